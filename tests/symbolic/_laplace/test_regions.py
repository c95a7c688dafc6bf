"""The two-sided transform, the warning of the one-sided one, and the rows that are no ratio."""

import random

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from sympy import cos, exp, oo, sin

from dsplab.symbolic import delta, inverse_laplace, laplace_transform, rect, s, samples, sinc, t, u

a, b, p = sp.Symbol("a"), sp.Symbol("b", positive=True), sp.Symbol("p", positive=True)
m = sp.Symbol("m", integer=True, nonnegative=True)
TIMES = np.array([-2.3, -0.7, 0.3, 1.6])


def integral(f, point, edges):
    integrand = sp.lambdify(t, f * exp(-point * t))
    return sum(quad(integrand, start, stop)[0] for start, stop in zip(edges, edges[1:], strict=False))


@pytest.mark.parametrize("seed", range(6))
def test_two_sided_signals_agree_with_the_integral_and_come_back(seed):
    pick = random.Random(seed).choice
    sides = (pick([1, t, cos(2 * t)]) * exp(-pick([1, 2]) * way * t) * u(way * t - pick([-1, 0, 1])) for way in (1, -1))
    f = sp.Add(*sides) + pick([0, rect(t / 2)])
    _, (left, right) = found = laplace_transform(f, two_sided=True, steps=True).answer
    assert left <= -1 and right >= 1
    assert samples(found, 0.2) == pytest.approx(integral(f, 0.2, [-40, -1, 0, 1, 40]))
    assert samples(inverse_laplace(found, steps=True).answer, TIMES) == pytest.approx(samples(f, TIMES))


def test_the_poles_of_a_pulse_cancel():
    pulse = cos(2 * t) * rect(t / 2)
    found = laplace_transform(pulse, two_sided=True)
    assert found[1] == (-oo, oo)
    assert samples(inverse_laplace(found), TIMES) == pytest.approx(samples(pulse, TIMES))


def test_each_way_to_give_a_region():
    F, real = 3 / ((s + 1) * (s - 2)), sp.re(s)
    for roc in ("stable", 1, (-1, 2), (real > -1) & (real < 2)):
        assert inverse_laplace(F, roc=roc) == -exp(-t) * u(t) - exp(2 * t) * u(-t)
    for roc in ("anticausal", real < -1, (-np.inf, -1)):
        assert inverse_laplace(F, roc=roc) == (exp(-t) - exp(2 * t)) * u(-t)
    assert inverse_laplace(F, roc=real > 2) == inverse_laplace(([3], [1, -1, -2])) == inverse_laplace(F)
    assert laplace_transform(exp(-p * abs(t)), two_sided=True)[1] == (-p, p)
    assert laplace_transform(rect(t) + delta(t + 1), two_sided=True)[1] == (-oo, oo)


@pytest.mark.parametrize(
    ("roc", "words"), [(2, "on the line"), ((0, 3), "in that strip"), ((2, 1), "empty"), (s > 2, "write a region")]
)
def test_a_region_that_is_none_is_refused(roc, words):
    with pytest.raises(ValueError, match=words):
        inverse_laplace(1 / (s - 2), roc=roc)


@pytest.mark.parametrize("f", [sp.S.One, cos(t), exp(abs(t))], ids=str)
def test_a_signal_with_no_region_is_refused(f):
    with pytest.raises(ValueError, match="converges nowhere"):
        laplace_transform(f, two_sided=True)


@pytest.mark.parametrize("f", [exp(-abs(t)), u(t + 1), exp(t) * u(-t), delta(t + 1), rect(t), u(t + p)], ids=str)
def test_cutting_off_a_signal_warns(f):
    with pytest.warns(UserWarning, match="two_sided=True"):
        laplace_transform(f)


@pytest.mark.parametrize("f", [exp(-t), 1 - u(t - 1), cos(t) + u(t), u(t) * u(1 - t), t + abs(t), delta(t)], ids=str)
def test_the_usual_shorthand_does_not_warn(f, recwarn):
    laplace_transform(f)
    assert not recwarn


@pytest.mark.parametrize(
    "f",
    [t**1.5, exp(-t) / sp.sqrt(t), sin(t) / t, sinc(t), (1 - cos(t)) / t, sin(t) ** 2 / t**2, (t - sin(t)) / t**3]
    + [cos(2 * t) * sp.sqrt(t), (exp(-t) - exp(-3 * t)) / t + t],
    ids=str,
)
def test_powers_and_quotients_agree_with_the_integral(f):
    assert float(laplace_transform(f, steps=True).answer.subs(s, 2)) == pytest.approx(integral(f, 2, [0, 1, 20]))


@pytest.mark.parametrize(
    ("f", "F"),
    [
        (t**m * exp(-a * t), sp.factorial(m) / (s + a) ** (m + 1)),
        (t**p, sp.gamma(p + 1) / s ** (p + 1)),
        (sin(b * t) / t, sp.atan(b / s)),
        (exp(-a * t) * cos(b * t), (s + a) / ((s + a) ** 2 + b**2)),
        (exp(-a * t) * sin(b * t), b / ((s + a) ** 2 + b**2)),
    ],
    ids=str,
)
def test_rows_with_parameters_go_both_ways(f, F):
    assert sp.simplify(laplace_transform(f * u(t)) - F) == 0
    assert inverse_laplace(F, steps=True).answer == f * u(t)
