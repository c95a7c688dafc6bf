"""Angles and delays that are parameters, regions as inequalities, series, and equations as written."""

import random

import numpy as np
import pytest
import sympy as sp
from scipy import signal
from sympy import Rational, cos, exp, log, sin

from dsplab.symbolic import delta, inverse_z, n, samples, solve_difference, u, z, z_transform

a, r, w0 = sp.symbols("a r omega_0")
L = sp.Symbol("L", integer=True, positive=True)
x, y = sp.symbols("x y", cls=sp.Function)
NUMBERS, INDICES = {a: Rational(-1, 2), r: Rational(4, 5), w0: 4, L: 3}, np.arange(-5, 9)


@pytest.mark.parametrize(
    "sequence",
    [r**n * cos(w0 * n) * u(n), r**n * sin(w0 * n) * u(n), n * sin(w0 * n) * u(-n - 1), cos(w0 * n + 1) * u(n - 1)]
    + [-(a**n) * u(-n - 1), (n + 1) * a**n * u(n), a**n * (u(n) - u(n - L)), delta(n - L)],
    ids=str,
)
def test_what_z_transform_gives_comes_back(sequence):
    back = inverse_z(z_transform(sequence), steps=True).answer
    assert samples(back.subs(NUMBERS), INDICES) == pytest.approx(samples(sequence.subs(NUMBERS), INDICES))


@pytest.mark.parametrize(
    ("X", "roc", "radius"),
    [
        (log(1 + a / z), abs(z) > abs(a), 1),
        (log(1 - 2 * z) / z, abs(z) < 0.5, 0.25),
        (log((1 - 0.5 / z) * (3 - z)), "stable", 1),
        (exp(a / z) * (1 + z), "causal", 1),
        (exp(z) + 1 / (1 - 0.5 / z), abs(z) > 0.5, 1),
        (z / ((z - 2) * (2 * z - 1)), (abs(z) > 0.5) & (abs(z) < 2), 1),
        (1 / (1 - 2 * r * cos(w0) / z + r**2 / z**2) / (1 - a / z), "causal", 1.5),
    ],
    ids=str,
)
def test_it_agrees_with_the_contour_integral(X, roc, radius):
    circle = radius * np.exp(2j * np.pi * np.arange(64) / 64)
    expected = np.mean(sp.lambdify(z, X.subs(NUMBERS))(circle) * circle ** INDICES[:, None], axis=1)
    assert samples(inverse_z(X, roc, steps=True).answer.subs(NUMBERS), INDICES) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("X", "roc", "words"),
    [
        (log(1 - 2 * z), "causal", "no power series"),
        (z**-a, "causal", "whole number"),
        (1 / (1 - z**-L), "causal", "delay on top"),
        (z / (z - 2), abs(z) > 1, "lies in that ring"),
        (z / (z - 2), z > 2, "write a region"),
    ],
    ids=str,
)
def test_what_has_no_inverse_is_refused(X, roc, words):
    with pytest.raises(ValueError, match=words):
        inverse_z(X, roc)


def test_a_filter_in_any_form_is_inverted():
    b, poles = [1, 2, 1], [1, -0.25, -0.125]
    expected = signal.lfilter(b, poles, signal.unit_impulse(8))
    for form in ((b, poles), signal.tf2zpk(b, poles), signal.tf2sos(b, poles), signal.dlti(b, poles)):
        assert samples(inverse_z(form), range(8)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(6))
def test_an_equation_as_written_is_satisfied(seed):
    pick = random.Random(seed).choice
    p, q, ahead = pick([1, 2, -1]), pick([2, Rational(1, 2)]), pick([0, 1, 2])
    forcing, first = pick([0, 3, n, 2**n, delta(n - 2)]), pick([-2, -1, 0, 1])

    def left(signal):
        return signal(n + ahead) - (p + q) * signal(n + ahead - 1) + p * q * signal(n + ahead - 2)

    solved = solve_difference(sp.Eq(left(y), forcing), initial={y(first): 1, first + 1: -2}, steps=True).answer
    given = {first: 1, first + 1: -2}
    assert all(solved.total.subs(n, k) == value for k, value in given.items() if k >= 0)
    values = sp.Lambda(n, sp.Piecewise(*((v, sp.Eq(n, k)) for k, v in given.items()), (solved.total, True)))
    assert all((left(values) - forcing).subs(n, k) == 0 for k in range(max(0, min(first, 0) + 2 - ahead), 7))
    assert all((solved.natural + solved.forced - solved.total).subs(n, k) == 0 for k in range(6))
    assert left(sp.Lambda(n, solved.natural)).subs(n, 8) == 0


def test_natural_and_forced_parts():
    solved = solve_difference(sp.Eq(y(n) - 3 * y(n - 1) - 4 * y(n - 2), x(n) + 2 * x(n - 1)), 4**n)
    assert solved.forced == 6 * n * 4**n * u(n) / 5
    assert solved == solve_difference([1, -3, -4], 4**n, b=[1, 2])
    Y = sp.IndexedBase("y")
    assert solve_difference(sp.Eq(Y[n], a * Y[n - 1]), initial={Y[0]: r}).natural == r * a**n * u(n)


@pytest.mark.parametrize(
    ("equation", "options", "words"),
    [
        (sp.Eq(y(n), y(n - 1) ** 2), {}, "linear"),
        (sp.Eq(y(n), n * y(n - 1)), {}, "constant coefficients"),
        (sp.Eq(y(2 * n), y(n)), {}, "whole number"),
        (sp.Eq(y(n + 1), y(n)), {"initial": [1]}, "say where"),
        (sp.Eq(y(n), y(n - 1)), {"x": 1}, "no input"),
        (sp.Eq(y(n), y(n - 2)), {"initial": {0: 1}}, "needs 2"),
        (sp.Eq(y(n), y(n - 2)), {"initial": {0: 1, 2: 1}}, "do not fix"),
    ],
    ids=str,
)
def test_a_bad_equation_is_refused(equation, options, words):
    with pytest.raises(ValueError, match=words):
        solve_difference(equation, **options)
