"""The DTFT and its inverse, against sums and integrals."""

import random

import numpy as np
import pytest
import sympy as sp
from sympy import I, Rational, cos, exp, pi, sin

from dsplab.symbolic import delta, dtft, inverse_dtft, n, omega, rect, samples, sinc, u

a, w0, wc = sp.Symbol("a"), sp.Symbol("omega_0"), sp.Symbol("omega_c", positive=True)
m, L = sp.Symbol("m", integer=True), sp.Symbol("L", integer=True, positive=True)
NUMBERS = {a: Rational(-2, 5), w0: 1, wc: pi / 2, m: -2, L: 4}
INDICES, FREQUENCIES = np.arange(-7, 8), np.array([-2.9, -1.3, 0.2, 0.9, 2.2])
DELAY = exp(-I * omega)


def integral(X, edges=()):
    """By Gauss's rule between the edges."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    ends, total = [-np.pi, *edges, np.pi], 0
    for start, stop in zip(ends, ends[1:], strict=False):
        w = (start + stop) / 2 + nodes * (stop - start) / 2
        total += np.exp(1j * np.outer(INDICES, w)) @ (weights * samples(X, w)) * (stop - start) / 2
    return total / (2 * np.pi)


@pytest.mark.parametrize(
    ("x", "X"),
    [
        (delta(n - m), DELAY**m),
        (a**n * u(n), 1 / (1 - a * DELAY)),
        (a ** abs(n), (1 - a**2) / (1 - 2 * a * cos(omega) + a**2)),
        (u(n) - u(n - L), exp(-I * omega * (L - 1) / 2) * sin(omega * L / 2) / sin(omega / 2)),
        (wc / pi * sinc(wc * n / pi), rect(omega / (2 * wc))),
        (sp.S.One, 2 * pi * delta(omega)),
        (exp(I * w0 * n), 2 * pi * delta(omega - w0)),
        (u(n), pi * delta(omega) + 1 / (1 - DELAY)),
        (cos(w0 * n), pi * delta(omega - w0) + pi * delta(omega + w0)),
        ((-1) ** n, 2 * pi * delta(omega - pi)),
        (n, 2 * pi * I * delta(omega).diff(omega)),
    ],
    ids=lambda value: getattr(value, "__name__", None) or str(value),
)
def test_the_table_goes_both_ways(x, X):
    difference = sp.expand(dtft(x, steps=True).answer - X).subs(NUMBERS)
    assert not difference.has(sp.DiracDelta)
    assert samples(difference, FREQUENCIES) == pytest.approx(0)
    back = inverse_dtft(X, steps=True).answer
    assert samples(back.subs(NUMBERS), INDICES) == pytest.approx(samples(x.subs(NUMBERS), INDICES))


@pytest.mark.parametrize("seed", range(6))
def test_fading_sequences_agree_with_the_sum(seed):
    pick, x = random.Random(seed).choice, 0
    for _ in range(2):
        side, base = pick([1, -1]), pick([Rational(1, 2), Rational(-1, 3), 0.4])
        shape = pick([1, n, cos(pi * n / 3), sin(pi * n / 2), exp(I * pi * n / 2)])
        x += pick([1, -2, 3]) * shape * base ** (side * n) * u(side * n - pick([-2, 0, 1]))
    X, indices = dtft(x), np.arange(-50, 51)
    expected = np.exp(-1j * np.outer(FREQUENCIES, indices)) @ samples(x, indices)
    assert samples(X, FREQUENCIES) == pytest.approx(expected)
    assert samples(inverse_dtft(X), INDICES) == pytest.approx(samples(x, INDICES), abs=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_bands_agree_with_the_integral(seed):
    pick = random.Random(seed).choice
    start, stop = pick([-pi / 2, -1, 0, pi / 4]), pick([pi / 2, 2 * pi / 3, 1])
    shapes = [1, omega, cos(omega), DELAY**2, exp(-I * omega / 2), I * omega * DELAY]
    X = sp.Piecewise((pick(shapes), (omega > start) & (omega < stop)), (pick([0, *shapes]), True))
    expected = integral(X, [float(start), float(stop)])
    assert samples(inverse_dtft(X, steps=True).answer, INDICES) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("x", "edges"),
    [
        (sinc(3 * n / 2), [-1 / 2, 1 / 2]),
        ((-1) ** n * sinc(n / 4), [-3 / 4, 3 / 4]),
        (sinc(n / 4) ** 2, [-1 / 2, 0, 1 / 2]),
        (delta(n - 1) - sin(pi * (n - 1) / 3) / (pi * (n - 1)), [-1 / 3, 1 / 3]),
        (sp.Piecewise((0, sp.Eq(n, 0)), ((-1) ** n / n, True)), []),
        (sp.Piecewise((5, sp.Eq(n, 0)), ((1 - (-1) ** n) / (pi * n), True)), [0]),
    ],
    ids=lambda value: getattr(value, "__name__", None) or str(value),
)
def test_sincs_alias_and_come_back_by_the_integral(x, edges):
    X = dtft(x, steps=True).answer
    assert integral(X, np.pi * np.array(edges)) == pytest.approx(samples(x, INDICES), abs=1e-9)


@pytest.mark.parametrize(
    "x",
    [u(-n), sp.sign(n), cos(pi * n / 3) * u(n - 1), n * u(n), sp.Mod(n, 3)],
    ids=lambda value: getattr(value, "__name__", None) or str(value),
)
def test_what_never_fades_comes_back(x):
    assert samples(inverse_dtft(dtft(x)), INDICES) == pytest.approx(samples(x, INDICES), abs=1e-9)


def test_impulses_repeat():
    assert dtft(exp(I * 7 * pi * n / 3)) == 2 * pi * delta(omega - pi / 3)
    assert dtft(sp.Sum(delta(n - 2 * m), (m, -sp.oo, sp.oo))) == pi * delta(omega) + pi * delta(omega - pi)
    assert inverse_dtft(sp.Sum(2 * pi * delta(omega - 1 - 2 * pi * m), (m, -sp.oo, sp.oo))) == exp(I * n)
    assert inverse_dtft(2 * pi * delta(omega + pi)) == (-1) ** n
    around_pi = inverse_dtft(rect((omega - pi) / (pi / 2)))
    assert samples(around_pi, INDICES) == pytest.approx((-1.0) ** INDICES * np.sinc(INDICES / 4) / 4)


@pytest.mark.parametrize(
    ("function", "given", "words"),
    [
        (dtft, 2**n * u(n), "diverges"),
        (dtft, a**n, "diverges"),
        (dtft, 1 / n, "no finite value"),
        (dtft, u(n - 1) / n, "no row"),
        (dtft, 1 / (n**2 + 1), "no row"),
        (inverse_dtft, 1 / (1 + I * omega), "no row"),
        (inverse_dtft, rect(omega / 8), "more than one period"),
        (inverse_dtft, sin(2 * omega) / sin(omega / 2), "does not repeat"),
        (inverse_dtft, delta(omega - pi) + delta(omega + pi), "write it once"),
        (inverse_dtft, 1 / (1 - 2 * a * DELAY), "put in numbers"),
    ],
    ids=lambda value: getattr(value, "__name__", None) or str(value),
)
def test_what_is_beyond_the_table_is_refused(function, given, words):
    with pytest.raises(ValueError, match=words):
        function(given)
