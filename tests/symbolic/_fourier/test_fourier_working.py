"""The working of Fourier transforms and series."""

import numpy as np
import pytest
import sympy as sp
from scipy import integrate

from dsplab.symbolic import fourier_series, fourier_transform, rect, samples, sinc, t
from dsplab.symbolic._fourier import working
from dsplab.symbolic._signals.terms import terms_of

step = sp.Heaviside
a, b, T = sp.symbols("a b T", positive=True)


@pytest.mark.parametrize(
    ("x", "shown"),
    [
        (sp.exp(-a * abs(t)), r"\int_{-\infty}^{0} e^{a t}"),
        (t * sp.exp(-2 * t) * step(t), "by parts"),
        (sp.cos(t) * rect(t), "two exponentials"),
        (sp.cos(3 * t), r"2\pi\,\delta(\omega)"),
        (sp.sign(t), "never fades"),
        (sinc(2 * t), r"\sin{\left(2 \pi t \right)}"),
        (sinc(t) * rect(t), "special functions"),
        (sp.exp(-(t**2)), r"e^{-a t^2}"),
        (1 / (t**2 + 4), r"a^2 + t^2"),
        (sp.DiracDelta(t - 1, 1), "derivative"),
        (step(t - a) - step(t - b), "X_{2}"),
        (sp.Add(*(step(t - k) * (-1) ** k for k in range(20))), "together"),
        (sp.S.Zero, "x(t) = 0"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_transform_is_worked(x, shown):
    worked = fourier_transform(x, steps=True)
    assert worked.answer == fourier_transform(x)
    assert shown in worked._repr_markdown_()


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        ((sp.sign(t), 2, -1), "is odd"),
        ((abs(t), 2, -1), "is even"),
        ((sp.Max(sp.sin(t), 0), 2 * sp.pi), r"\text{for}\: k = 1"),
        ((rect(t / a), T, -T / 2), "It is assumed"),
        ((t, 2 * T, 0), "T_p = 2 T"),
        ((sp.DiracDelta(t), T, -T / 2), r"C_k = \frac{1}{T}"),
        ((sp.floor(t), 12), "each interval"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_series_is_worked(arguments, shown):
    worked = fourier_series(*arguments, steps=True)
    assert worked.answer.c(3) == fourier_series(*arguments).c(3)
    assert shown in worked._repr_markdown_()


@pytest.mark.parametrize("seed", range(5))
def test_the_bracket_shown_is_the_integral(seed):
    power, rate, turn, w = map(int, np.random.default_rng(seed).integers([0, -2, 1, 4], [3, 3, 4, 8]))
    x = t**power * sp.exp(rate * t + 1) * sp.cos(turn * t + 1)
    start, end = samples(working._antiderivative(terms_of(x, t), -sp.I * w), [-1, 2])
    times = np.linspace(-1, 2, 2001)
    assert end - start == pytest.approx(integrate.simpson(samples(x, times) * np.exp(-1j * w * times), x=times))
