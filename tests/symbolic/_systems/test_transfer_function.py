"""Formulas of filters, equations and models, against SciPy and hand results."""

import numpy as np
import pytest
import sympy as sp
from scipy import signal

from dsplab import symbolic
from dsplab.symbolic import n, s, samples, t, transfer_function, z
from dsplab.symbolic._algebra.forms import as_formula

x, y, v = sp.symbols("x y v", cls=sp.Function)
X, Y = sp.IndexedBase("x"), sp.IndexedBase("y")
a, R, C, tau = sp.symbols("a R C tau", positive=True)
W = np.linspace(0.1, 3, 5)


@pytest.mark.parametrize(
    ("system", "variable", "expected"),
    [
        ([1, 2, 3, 4], z, 1 + 2 / z + 3 / z**2 + 4 / z**3),
        (([1], [1, -0.1]), z, 10 * z / (10 * z - 1)),
        (([1], [1, -0.1]), s, 10 / (10 * s - 1)),
        ((1, [1, -a]), z, z / (z - a)),
        (([], [0.5 + 0.5j, 0.5 - 0.5j], 2), z, 4 / (2 * z**2 - 2 * z + 1)),
        (([0], [-a], sp.sqrt(2)), s, sp.sqrt(2) * s / (s + a)),
        ([[1, 0, 0, 1, -a, 0]] * 4, z, (z / (z - a)) ** 4),
        (signal.dlti([1], [1, -0.5]), None, 2 / (2 * z - 1)),
        (signal.lti([1], [1, 3, 2]).to_ss(), None, 1 / (s**2 + 3 * s + 2)),
        (([[-1]], [[2]], [[3]], [[4]]), s, 6 / (s + 1) + 4),
        ((sp.Matrix([[0, 1], [-a, -1]]), sp.Matrix([0, 1]), sp.Matrix([[1, 0]]), 0), z, 1 / (z**2 + z + a)),
        (([[0, 1], [-1, -sp.sqrt(2)]], [0, 1], [0, 0.1], 0), s, s / 10 / (s**2 + sp.sqrt(2) * s + 1)),
        (sp.Eq(y(n) - 0.9 * y(n - 1), x(n) + x(n - 2)), None, (1 + z**-2) / (1 - 9 / (10 * z))),
        (sp.Eq(Y[n + 2], a * Y[n + 1] + X[n]), None, 1 / (z**2 - a * z)),
        (sp.Eq(y(n), sp.Sum(x(n - a), (a, 0, 2))), None, 1 + 1 / z + 1 / z**2),
        (([[0.5]], 1, 1, 0), z, 2 / (2 * z - 1)),
        (y(n) - (x(n) + x(n - 1)) / 2, z, (1 + 1 / z) / 2),
        (sp.Eq(R * C * y(t).diff(t) + y(t), x(t - 2)), None, sp.exp(-2 * s) / (R * C * s + 1)),
        (sp.Eq(y(t), x(t - 1).diff(t)), s, s * sp.exp(-s)),
        (sp.Eq(y(t) + sp.Integral(2 * y(tau), (tau, 0, t)), x(t)), None, s / (s + 2)),
        (1 / (sp.Symbol("s", real=True) + 1), None, 1 / (s + 1)),
    ],
    ids=lambda value: str(value)[:24],
)
def test_hand_results(system, variable, expected):
    H = transfer_function(system, variable)
    assert not H.has(sp.Float)
    assert sp.cancel(H - expected) == 0


def test_another_output_and_the_flag():
    assert transfer_function(sp.Eq(x(t), v(t).diff(t) + v(t)), output="v") == 1 / (s + 1)
    assert transfer_function(([1], [1, 1]), analog=True) == 1 / (s + 1)
    assert transfer_function(([1], [1, 1]), analog=False) == 1 / (1 + 1 / z)


@pytest.mark.parametrize("seed", range(6))
def test_designs_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    design = rng.integers(1, 5), 1, 40, rng.uniform(0.2, 0.8)
    expected = signal.freqz(*signal.ellip(*design), W)[1]
    for form in ("ba", "zpk", "sos"):
        H = transfer_function(signal.ellip(*design, output=form), z)
        assert not H.has(sp.I)
        np.testing.assert_allclose(samples(H, np.exp(1j * W)), expected, rtol=1e-8)
    ba = signal.ellip(*design, analog=True)
    for system in (ba, signal.tf2zpk(*ba), signal.tf2ss(*ba)):
        np.testing.assert_allclose(samples(transfer_function(system, s), 1j * W), signal.freqs(*ba, W)[1], rtol=1e-8)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((([1], [1, 2]),), "analog or digital"),
        (([1], [1, 2]), "one argument"),
        (((1, 2, 3, 4), z), "four numbers"),
        (((np.ones((1, 1)),) * 3, z), "give D = 0"),
        (((np.eye(2), np.eye(2), np.eye(2), 0), s), "one input"),
        ((signal.lti([1], [1, 1]), z), "is analog"),
        ((sp.Eq(y(n), x(n)), s), "is digital"),
        ((y(n) == x(n),), "sp.Eq"),
        ((sp.Eq(y(n), x(n) ** 2),), "not linear"),
        ((sp.Eq(y(n), x(n) * y(n - 1)),), "not linear"),
        ((sp.Eq(y(n), n * x(n)),), "constant coefficients"),
        ((sp.Eq(y(n), x(2 * n)),), "time-invariant"),
        ((sp.Eq(y(n), x(n - 0.5)),), "whole number"),
        ((sp.Eq(y(n), x(n) + 1),), "neither signal"),
        ((sp.Eq(y(n), y(n - 1)),), "two unknown"),
        ((sp.Eq(v(n), x(n)),), "which signal"),
        ((sp.Eq(y(n), x(t)),), "all be in n"),
        ((0.5**n,), "z_transform"),
        ((([1], [1, z]), z), "constants"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_nothing_is_guessed(arguments, words):
    with pytest.raises((ValueError, TypeError), match=words):
        transfer_function(*arguments)


def test_a_formula_passes_and_an_lti_is_not_in_z():
    for H in (3, 0.5 / (s + 1)):
        assert as_formula(H, s) is H
    with pytest.raises(ValueError, match="is analog"):
        as_formula(signal.lti([1], [1, 1]), z)


@pytest.mark.parametrize(("pole", "verdict"), [(0.5, "stable"), (1, "marginal"), (2, "unstable")])
def test_the_stability_tests_take_whole_systems(pole, verdict):
    digital = [([1, -3], [1, -pole]), ([3], [pole], 1), [[1, -3, 0, 1, -pole, 0]], signal.dlti([1], [1, -pole])]
    for H in [*digital, (z - 3) / (z - pole), (1 - 3 / z) / (1 - pole / z), [1, -pole]]:
        assert symbolic.schur_cohn(H).verdict == symbolic.bilinear_hurwitz(H).verdict == verdict
    root = pole - 1
    for H in [([1, -3], [1, -root]), ([3], [root], 1), signal.lti([1], [1, -root]), (s - 3) / (s - root)]:
        assert symbolic.hurwitz(H).verdict == verdict


def test_sections_are_judged_without_rounding_their_product():
    assert symbolic.schur_cohn(signal.butter(10, 0.005, output="sos")).verdict == "stable"
    assert symbolic.schur_cohn(signal.butter(10, 0.005)).verdict == "unstable"
    assert symbolic.schur_cohn(([1, 2, 3], [1])).verdict == "stable"
    assert symbolic.hurwitz(([1], [1, 3, 2, sp.Symbol("K")])).stable_for == sp.Interval.open(0, 6)


def test_an_analog_filter_is_a_spectrum():
    assert symbolic.inverse_fourier_transform(([1], [1, 2])) == sp.exp(-2 * t) * sp.Heaviside(t)
