"""Convolution, against sums and integrals."""

import random

import numpy as np
import pytest
import sympy as sp
from sympy import I, Rational, cos, exp, pi, sin

from dsplab.symbolic import convolve, delta, n, rect, samples, sinc, t, u

a, b = sp.symbols("a b")
T, W = sp.symbols("T W", positive=True)
N = sp.Symbol("N", integer=True, positive=True)


def random_signal(pick, x):
    """It fades on each side where it does not stop."""
    start, side = pick([-2, 0, 1]), pick([1, -1])
    shape = pick([1, 2, x, cos(pi * x / 2), sin(pi * x / 3), exp(I * pi * x / 2)])
    fading = exp(-pick([1, 2]) * side * x) if x is t else pick([Rational(1, 2), Rational(-1, 3)]) ** (side * x)
    return shape * pick([u(x - start) - u(x - start - pick([1, 3, 4])), fading * u(side * (x - start))])


@pytest.mark.parametrize("seed", range(8))
def test_sequences_agree_with_the_sum(seed):
    pick = random.Random(seed).choice
    x, h = random_signal(pick, n) + pick([0, delta(n - 1)]), random_signal(pick, n)
    expected = np.convolve(*(samples(signal, range(-45, 46)) for signal in (x, h)))[82:99]
    assert samples(convolve(x, h, steps=True).answer, range(-8, 9)) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_signals_agree_with_the_integral(seed):
    pick = random.Random(seed).choice
    x, h = random_signal(pick, t), random_signal(pick, t)
    # Every edge is at a multiple of 1/2, so Gauss's rule on each half second is all but exact.
    nodes, weights = np.polynomial.legendre.leggauss(6)
    tau = np.add.outer(np.arange(-25, 25, 0.5), (nodes + 1) / 4)
    times = np.array([-3.5, -0.5, 0.5, 2.5, 5.5])
    first, second = (sp.lambdify(t, signal) for signal in (x, h))
    expected = [np.sum(first(tau) * second(time - tau) * weights) / 4 for time in times]
    assert samples(convolve(x, h, steps=True).answer, times) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("x", "h", "numbers"),
    [
        (exp(-a * t) * u(t), exp(-b * t) * u(t), {a: 1, b: 3}),
        (rect(t / T), rect(t / W), {T: 1, W: 3}),
        (rect(t / T), rect(t / W), {T: 3, W: 1}),
        (a**n * u(n), b**n * u(n), {a: -2, b: 3}),
        (a**n * u(n), u(n) - u(n - N), {a: 2, N: 3}),
    ],
    ids=str,
)
def test_parameters_agree_with_numbers(x, h, numbers):
    y, places = convolve(x, h, steps=True).answer, np.arange(-3, 6) + (0.25 if x.has(t) else 0)
    expected = samples(convolve(x.subs(numbers), h.subs(numbers)), places)
    assert samples(y.subs(numbers), places) == pytest.approx(expected)


def test_impulses_tones_sincs_and_lists():
    assert convolve(delta(2 * t - 2), sinc(t)) == sinc(t - 1) / 2
    assert convolve(delta(t).diff(t), exp(-t) * u(t)) == delta(t) - exp(-t) * u(t)
    assert convolve(cos(t), exp(-t) * u(t)) == (cos(t) + sin(t)) / 2
    assert convolve(sinc(t), sinc(2 * t)) == sin(pi * t) / (2 * pi * t)
    assert convolve(sinc(n / 2) / 2, cos(pi * n / 4) + (-1) ** n) == cos(pi * n / 4)
    x, h = np.random.default_rng(1).integers(-9, 9, (2, 6))
    assert convolve(x, h, steps=True).answer == list(np.convolve(x, h))
    assert convolve(x, h, circular=6) == list(np.fft.ifft(np.fft.fft(x) * np.fft.fft(h)).real.round().astype(int))


def test_the_working_goes_interval_by_interval():
    working = repr(convolve(u(t) - u(t - 1), u(t) - u(t - 3), steps=True))
    assert all(f"For {where} " in working for where in ("t < 0", "0 < t < 1", "1 < t < 3", "3 < t < 4", "t > 4"))
    assert r"\int_{t - 3}^{1}" in working
    assert r"a - b \ne 0" in repr(convolve(a**n * u(n), b**n * u(n), steps=True))


@pytest.mark.parametrize(
    ("x", "h", "words"),
    [
        (u(t), u(-t), "diverges"),
        (cos(t), u(t), "diverges"),
        (exp(a * t), sp.S.One, "diverges"),
        (2**n, 3**n * u(n), "diverges"),
        (u(t), u(n), "both be signals in t"),
        (sp.sqrt(t) * u(t), u(t), "outside the table"),
        (n**6 * a**n * u(n), n**6 * b**n * u(n), "fill pages"),
        ([], [1], "at least one"),
    ],
    ids=str,
)
def test_what_has_no_answer_is_refused(x, h, words):
    with pytest.raises(ValueError, match=words):
        convolve(x, h)
