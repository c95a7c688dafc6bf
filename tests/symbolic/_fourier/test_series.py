"""Fourier series against numerical integration over one period."""

import random

import numpy as np
import pytest
import sympy as sp
from sympy import DiracDelta as delta
from sympy import Heaviside as u
from sympy import cos, exp, pi, sin

from dsplab.symbolic import fourier_series, rect, t, taper

k, m = sp.symbols("k m", integer=True)
T, tau, A = sp.symbols("T tau A", positive=True)
HARMONICS = np.arange(-3, 5)


def integrated(x, period, start):
    """C(k) by Gauss's rule on 120 cells. Every edge in these tests is on a cell's wall."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    phase = (np.arange(120)[:, None] + (nodes + 1) / 2).ravel() / 120 + float(start / period)
    values = sp.lambdify(t, x, docstring_limit=0)(phase * float(period)) * np.tile(weights, 120) / 240
    return {h: np.sum(values * np.exp(-2j * np.pi * h * phase)) for h in range(-4, 5)}


def assert_series(x, period, start=0, numbers=None):
    """Each kind of coefficient, asked for by number and read from the formula in k."""
    series, numbers = fourier_series(x, period, start), numbers or {}
    c = integrated(*(sp.sympify(part).subs(numbers) for part in (x, period, start)))
    for method, expected in [
        (series.c, [c[h] for h in HARMONICS]),
        (series.a, [c[h] + c[-h] for h in HARMONICS]),
        (series.b, [1j * (c[h] - c[-h]) for h in HARMONICS]),
    ]:
        formula = method(k).subs(numbers)
        np.testing.assert_allclose([complex(method(h).subs(numbers)) for h in HARMONICS], expected, atol=1e-9)
        np.testing.assert_allclose([complex(formula.subs(k, h)) for h in HARMONICS], expected, atol=1e-9)


@pytest.mark.parametrize(
    ("x", "period", "start"),
    [
        (sp.Max(sin(t), 0), 2 * pi, 0),
        (abs(sin(t)), pi, 0),
        (abs(cos(t + pi / 3)), 2 * pi, -pi),
        (sp.Min(cos(t), 0.5), 2 * pi, 0),
        (sp.sign(sin(2 * t)), 2 * pi, 0),
        (t * sin(t), 2 * pi, 0),
        (cos(t) ** 3, 2 * pi, 1),
        (exp(sp.I * t) * u(t - pi / 2), 2 * pi, 0),
        (1 - abs(t), 4, -2),
        (sp.Mod(t, 1) ** 2, 3, 0),
        (sp.Piecewise((t, t < 1), (exp(1 - t), t < 2), (0, True)), 3, 0),
        (abs(sin(2 * np.pi * 50 * t)), 0.02, 0),
        (sin(2 * np.pi / 0.7234567 * t), 0.7234567, 0),
        (sin(314.159 * t), 0.02, 0),
    ],
    ids=str,
)
def test_against_integration(x, period, start):
    assert_series(x, period, start)


@pytest.mark.parametrize("seed", range(8))
def test_random_pieces(seed):
    pick = random.Random(seed).choice
    period, start = pick([2, 3, 6]), pick([0, -1, sp.S.Half])
    shapes = [1, t, t**2, exp(-t), sin(2 * pi * t / period), cos(t), t * cos(4 * pi * t / period)]
    edge = start + period * sp.Rational(pick([1, 2, 3, 5]), 6)
    assert_series(sp.Piecewise((pick(shapes), t < edge), (-2 * pick(shapes), True)), period, start)


@pytest.mark.parametrize(
    ("x", "period", "start"),
    [(A * rect(t / tau), T, -T / 2), (exp(-t / tau), T, 0), (A * abs(sin(2 * pi * t / T)), T, 0), (t, T, tau)],
    ids=str,
)
def test_symbolic_parameters(x, period, start):
    assert_series(x, period, start, {T: 3, tau: 1, A: 2})


@pytest.mark.parametrize("value", [0, 1, 2])
def test_a_harmonic_whose_number_is_a_symbol(value):
    assert_series(cos(m * t) + sin(t), 2 * pi, 0, {m: value})


@pytest.mark.parametrize("height", [3, 4.2])
def test_a_clipped_sine_has_no_mean_and_no_even_harmonics(height):
    clipped = fourier_series(sp.Min(sp.Max(height * sin(t), -1), 1), 2 * pi)
    assert [clipped.a(0), clipped.a(2), clipped.b(2)] == [0, 0, 0]
    angle = np.linspace(0, 2 * np.pi, 100_000, endpoint=False)
    assert float(clipped.b(3)) == pytest.approx(2 * np.mean(np.clip(height * np.sin(angle), -1, 1) * np.sin(3 * angle)))


def test_a_zero_in_disguise_is_zero_and_a_small_number_is_not():
    assert fourier_series(sp.atan(2) + sp.atan(3) - 3 * pi / 4, 0.5).c(0) == 0
    assert float(fourier_series(exp(-400), 0.5).c(0)) / np.exp(-400) == pytest.approx(1)


def test_sympys_way_of_giving_the_period_is_answered_with_ours():
    with pytest.raises(TypeError, match="start=-sp.pi"):
        fourier_series(t, (t, -pi, pi))


@pytest.mark.parametrize(
    "x", [rect(2 * t), rect(t - 2), 1 + rect(t), sp.Max(0, 1 - abs(t)), sp.sign(t), abs(t), delta(t + 0.5)], ids=str
)
def test_a_period_that_was_not_chosen_does_not_cut_a_signal_in_silence(x):
    with pytest.warns(UserWarning, match="start=-1 ") as caught:
        series = fourier_series(x, 2)
    assert caught[0].filename == __file__ and series.c(1) == fourier_series(x, 2, start=0).c(1)


def test_a_symbolic_pulse_is_not_cut_in_silence_and_the_advice_works():
    with pytest.warns(UserWarning, match="edge at t = -tau/2.*start=-T/2"):
        fourier_series(rect(t / tau), T)
    assert fourier_series(rect(t / tau), T, start=-T / 2).c(0) == tau / T


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("x", "mean"), [(rect(t - 0.5), 0.5), (t * (u(t) - u(t - 2)), 1), (u(1 - t), 0.5), (abs(sin(pi * t)), 2 / np.pi)]
)
def test_a_signal_that_is_written_from_zero_on_gets_no_warning(x, mean):
    assert float(fourier_series(x, 2).c(0)) == pytest.approx(mean)


def test_what_is_assumed_is_said():
    series = fourier_series(u(tau - t), T)
    assert series.assumes == (T - tau > 0,) and "if T - tau > 0" in repr(series)
    assert fourier_series(u(T / 4 - t), T).assumes == ()


def test_an_impulse_counts_at_the_start_of_the_period_and_not_at_its_end():
    assert fourier_series(delta(t) + delta(t - T), T).c(k) == 1 / T
    assert fourier_series(delta(t) * (u(t) - u(t - T)), T).c(k) == 1 / T
    assert fourier_series(delta(t - 1, 1), 2).c(k) == sp.I * pi * k * (-1) ** k / 2


def test_a_symbol_for_k_needs_no_assumptions():
    plain, positive = sp.Symbol("k"), sp.Symbol("k", positive=True, integer=True)
    series = fourier_series(t, 2 * pi, -pi)
    assert series.b(positive) == -2 * (-1) ** positive / positive
    assert [series.b(plain).subs(plain, h) for h in range(3)] == [0, 2, -1]


def test_partial_sums_with_tapers_in_the_users_own_t():
    time, times = sp.Symbol("t"), np.linspace(0, 3, 7)
    series, c = fourier_series(exp(-time), 3), integrated(exp(-t), 3, 0)
    for weights, total in [
        (np.ones(9), series.partial_sum(4)),
        (taper("hamming", 4), series.partial_sum(4, taper="hamming")),
        (taper("kaiser", 4, 3), series.partial_sum(4, taper="kaiser", beta=3)),
        (taper("fejer", 4), series.partial_sum(4, taper=taper("fejer", 4))),
    ]:
        expected = sum(weights[h + 4] * c[h] * np.exp(2j * np.pi * h * times / 3) for h in c)
        assert total.free_symbols == {time}
        np.testing.assert_allclose(sp.lambdify(time, total)(times), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: fourier_series(t, 0), ValueError, "above zero"),
        (lambda: fourier_series(t, sp.Symbol("T")), ValueError, "declare T positive"),
        (lambda: fourier_series(2, t), ValueError, "must be a constant"),
        (lambda: fourier_series("t", 1), TypeError, "SymPy expression"),
        (lambda: fourier_series(1 / t, 1), ValueError, "outside the table"),
        (lambda: fourier_series(sp.sqrt(t), 1), ValueError, "outside the table"),
        (lambda: fourier_series(abs(sin(A * t)), 1), ValueError, "number of edges"),
        (lambda: fourier_series(u(t - tau) + u(t - tau + T), T), ValueError, "cannot all lie"),
        (lambda: fourier_series(sp.Symbol("t", positive=True), 2, -1), ValueError, "real=True"),
        (lambda: fourier_series(t, 1).a(1.5), ValueError, "integer"),
        (lambda: fourier_series(t, 1).a([1, 2]), TypeError, "one harmonic"),
        (lambda: fourier_series(t, 1).partial_sum(10**6), ValueError, "from 0 to 1,000"),
        (lambda: fourier_series(t, 1).partial_sum(2, [1, 1, 1]), ValueError, "5 symmetric weights"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
