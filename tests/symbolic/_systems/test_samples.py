"""Formulas on arrays, and in the plots."""

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure
from scipy import signal, special

from dsplab import plot, symbolic
from dsplab.symbolic import n, omega, rect, s, samples, sinc, t, z

step, impulse = sp.Heaviside, sp.DiracDelta
k = sp.Symbol("k", integer=True)


@pytest.mark.parametrize(
    ("x", "at", "expected"),
    [
        (3, [0, 1], [3, 3]),
        (step(n), [-1, 0, 1], [0, 1, 1]),
        (step(t), [-1, 0, 1], [0, 0.5, 1]),
        (step(t - 0.3), [0.1 + 0.2], [0.5]),
        (rect(n / 4), range(-3, 4), [0, 0.5, 1, 1, 1, 0.5, 0]),
        (sp.KroneckerDelta(n, 2), [1, 2], [0, 1]),
        (0**n * step(n), [-1, 0, 1], [0, 1, 0]),
        (2**n * step(-n - 1) + 0.5**n * step(n), [-5000, -1, 5000], [0, 0.5, 0]),
        (3**n * (step(n) - step(n - 3)), [2, 5000], [9, 0]),
        ((-2) ** n, [-1, 3], [-0.5, -8]),
        (step(n - 1) / n, [0, 2], [0, 0.5]),
        (step(n) / sp.factorial(n), [-1, 3, 200], [0, 1 / 6, 0]),
        (2**n * step(n) / sp.factorial(n), [2000], [0]),
        (sp.Piecewise((1, sp.Eq(n, 0) | (n > 2)), (1 / n, True)), [0, 2, 3], [1, 0.5, 1]),
        (sp.sin(sp.pi * n / 4) / (sp.pi * n), [0, 2], [0.25, 0.5 / np.pi]),
        (sinc(t), [0, 0.5, 1], [1, 2 / np.pi, 0]),
        ((1 - sp.cos(t)) / t**2, [0, 1e-9, 1e-5], [0.5] * 3),
        (sp.sin(5 * omega / 2) / sp.sin(omega / 2), [0, 2 * np.pi, 6 * np.pi], [5] * 3),
        ((1 - z**-8) / (1 - 1 / z), np.exp(2j * np.pi * np.array([0, 0.5, 1])), [8, 0, 8]),
        (sp.exp(sp.I * sp.pi * n / 2), [0, 1], [1, 1j]),
        (1 / (t - 0.3) ** 2, [0.3, 1.3], [np.inf, 1]),
        (step(t) * sp.sqrt(t), [-1, 0, 4], [0, 0, 2]),
        (t * sp.log(abs(t)), [0], [0]),
        (sp.Mod(t, 2) + sp.Max(t, 0) + sp.sign(t), [-0.5, 3], [0.5, 5]),
        (sp.Si(t) + sp.erf(t), [1], special.sici(1)[0] + special.erf([1])),
        (sp.Sum(sp.KroneckerDelta(n, 2 * k), (k, 0, 3)), [0, 1, 6, 8], [1, 0, 1, 0]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_hand_values(x, at, expected):
    found = samples(x, at)
    np.testing.assert_allclose(found, expected, atol=1e-10)
    assert np.iscomplexobj(found) == np.iscomplexobj(expected) or x.has(z)


@pytest.mark.parametrize("seed", range(6))
def test_inverses_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    b, a = rng.normal(size=5).round(1), np.append(1, rng.uniform(-0.6, 0.6, 3).round(1))
    h = symbolic.inverse_z(symbolic.transfer_function((b, a), z))
    np.testing.assert_allclose(samples(h, range(-3, 20)), signal.lfilter(b, a, np.arange(-3, 20) == 0), atol=1e-9)
    times, system = np.linspace(0, 4, 9), ([1, b[0]], a)
    h = symbolic.inverse_laplace(symbolic.transfer_function(system, s))
    np.testing.assert_allclose(samples(h, times[1:]), signal.impulse(system, T=times)[1][1:], atol=1e-8)


def test_close_poles_lose_no_digits():
    h = symbolic.inverse_laplace(1 / ((s + 1) * (s + 1 + sp.Rational(1, 10**14))))
    np.testing.assert_allclose(samples(h, [1, 2]), [np.exp(-1), 2 * np.exp(-2)])


def test_results_are_unwrapped_and_shapes_kept():
    assert samples(symbolic.inverse_z(z / (z - 2), steps=True), 3) == 8
    assert samples(symbolic.z_transform(step(n)), [[2], [3]]).tolist() == [[2], [1.5]]
    assert samples(symbolic.fourier_series(sp.sign(t), 2, -1).b(k), [0, 1]) == pytest.approx([0, 4 / np.pi])
    assert samples(t, []).shape == (0,)


def test_an_impulse_is_never_dropped_in_silence():
    x = impulse(t - 0.25) + t
    with pytest.warns(UserWarning, match="Dirac"):
        assert samples(x, [0, 1]).tolist() == [0, 1]
    assert samples(x, [1, 2]).tolist() == [1, 2]
    with pytest.warns(UserWarning, match="Dirac"):
        assert samples(sp.Sum(impulse(t - k), (k, -sp.oo, sp.oo)), [0.5, 1.5]).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("x", "at", "words"),
    [
        (sp.Symbol("a") ** n, [0], r"x\.subs\(a"),
        (n, [0.5], "whole numbers"),
        (t, [1j], "is real"),
        (t, [np.nan], "NaN"),
        ("t", [0], "SymPy expression"),
        (sp.Function("u")(t), [0], "unknown function"),
        (sp.Integral(sp.exp(-(t**4)), t), [1], "cannot be evaluated"),
        (sp.Sum(t**k, (k, 0, sp.oo)), [0.5], "fixed limits"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_has_no_values_is_explained(x, at, words):
    with pytest.raises((ValueError, TypeError), match=words):
        samples(x, at)


def test_the_plots_take_formulas():
    def new():
        return Figure().subplots()

    ax = plot.samples(new(), np.arange(3.0), 0.5**n * step(n))
    assert (ax.lines[0].get_ydata().tolist(), ax.get_xlabel()) == ([1, 0.5, 0.25], "n (samples)")
    assert plot.samples(new(), range(3), t).get_xlabel() == "Time (s)"
    ax = plot.waveform(new(), [0, 1, 2], t + (t + 2) * impulse(2 * t - 2), unit="ms")
    assert ax.lines[1].get_xydata().tolist() == [[1000, 1.5]]
    assert plot.waveform(new(), [0, 1, 2], step(t)).lines[0].get_ydata().tolist() == [1, 1, 1]
    assert plot.lines(new(), [1, 2], 1 / omega, unit="rad/s").lines[0].get_ydata().tolist() == [1, 0.5]
    for x, words in ((step(n), "plot.samples"), (sp.exp(sp.I * t), "complex"), (1 / (s + 1), "transform")):
        with pytest.raises((ValueError, TypeError), match=words):
            plot.waveform(new(), [0, 1], x)
