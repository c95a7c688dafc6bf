"""Textbook problems, typed as a student types them, against answers found by hand or with NumPy and SciPy."""

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure
from scipy import linalg, signal
from sympy import Eq, I, Matrix, Piecewise, Rational, cos, exp, eye, pi, sin

from dsplab import analog, fir, iir, plot, response, structures
from dsplab import symbolic as sy
from dsplab.spec import Spec
from dsplab.symbolic import delta, n, omega, s, t, u, z
from tests.support.latex_formula import assert_same

x, y = sp.symbols("x y", cls=sp.Function)
K, N, a = sp.symbols("K N a")
k = sp.Symbol("k", integer=True)
DELAY = exp(-I * omega)
A = Matrix([[0, 1], [-2, -3]])
SECOND_ORDER = Eq(y(t).diff(t, 2) + 4 * y(t).diff(t) + 4 * y(t), x(t).diff(t) + 3 * x(t))
ADVANCED = Eq(y(n + 2) - 5 * y(n + 1) + 6 * y(n), 3 * x(n + 1) + 5 * x(n))


def train(impulse):
    return sp.Sum(impulse, (k, -sp.oo, sp.oo))


FORMULAS = {
    "exponential and pulse": (
        lambda: sy.convolve(exp(-2 * t) * u(t), u(t) - u(t - 3)),
        ((1 - exp(-2 * t)) * u(t) - (1 - exp(6 - 2 * t)) * u(t - 3)) / 2,
    ),
    "ramp and pulse": (
        lambda: sy.convolve(t * (u(t) - u(t - 1)), u(t + 1) - u(t - 1)),
        Piecewise((0, abs(t - 0.5) > 1.5), ((t + 1) ** 2, t < 0), (1, t < 1), (1 - (t - 1) ** 2, True)) / 2,
    ),
    "shifted sequences": (lambda: sy.convolve((1 / 2) ** (n - 2) * u(n - 2), u(n + 2)), (2 - 2**-n) * u(n)),
    "left-sided sequence": (lambda: sy.convolve(2**n * u(-n), u(n)), Piecewise((2, n >= 0), (2 ** (n + 1), True))),
    "half-wave rectifier": (
        lambda: sy.fourier_series(Piecewise((sin(t), t < pi), (0, True)), 2 * pi).partial_sum(3),
        1 / pi + sin(t) / 2 - 2 * cos(2 * t) / (3 * pi),
    ),
    "parabolic wave": (
        lambda: sy.fourier_series(t**2, 2, start=-1).partial_sum(2),
        Rational(1, 3) + (cos(2 * pi * t) - 4 * cos(pi * t)) / pi**2,
    ),
    "odd two-sided pulse": (lambda: sy.fourier_transform(t * exp(-3 * abs(t))), -12 * I * omega / (omega**2 + 9) ** 2),
    "damped cosine": (
        lambda: sy.fourier_transform(exp(-2 * t) * cos(5 * t) * u(t)),
        (2 + I * omega) / ((2 + I * omega) ** 2 + 25),
    ),
    "shifted sinc": (
        lambda: sy.inverse_fourier_transform(2 * sin(3 * (omega - 2 * pi)) / (omega - 2 * pi)),
        exp(2 * I * pi * t) * u(3 - abs(t)),
    ),
    "squared sinc": (lambda: sy.fourier_transform((sin(t) / (pi * t)) ** 2), sp.Max(2 - abs(omega), 0) / (2 * pi)),
    "shifted train and a constant": (
        lambda: sy.fourier_transform(1 + 3 * train(delta(t + 2 * k - 1))),
        2 * pi * delta(omega) + train(3 * pi * (-1) ** k * delta(omega - pi * k)),
    ),
    "scaled train of lines": (
        lambda: sy.inverse_fourier_transform(train(delta(2 * omega - 4 * k - 1))),
        train(I**k * delta(t - pi * k) / 4),
    ),
    "ramps": (
        lambda: sy.laplace_transform(t * sin(2 * t) * u(t) + t * u(t - 1)),
        4 * s / (s**2 + 4) ** 2 + exp(-s) * (s + 1) / s**2,
    ),
    "delayed pair": (
        lambda: sy.inverse_laplace((s + 3) * exp(-2 * s) / (s * (s**2 + 2 * s + 5))),
        ((3 + exp(-t) * (sin(2 * t) - 3 * cos(2 * t))) * u(t) / 5).subs(t, t - 2),
    ),
    "strip": (
        lambda: sy.inverse_laplace((s + 1) / (s**2 + 5 * s + 6), roc=(-3, -2)),
        2 * exp(-3 * t) * u(t) + exp(-2 * t) * u(-t),
    ),
    "resonant input": (
        lambda: sy.solve_ode(SECOND_ORDER, exp(-2 * t) * u(t), initial=[1, -1]).total,
        (t**2 / 2 + 2 * t + 1) * exp(-2 * t) * u(t),
    ),
    "conditions by name": (
        lambda: sy.solve_ode(SECOND_ORDER, initial={y(t).diff(t).subs(t, 0): -1, y(0): 1}).total,
        (t + 1) * exp(-2 * t) * u(t),
    ),
    "input on the left": (
        lambda: sy.solve_ode(Eq(cos(t), y(t).diff(t, 2) + y(t)), initial=[0, 1]).total,
        (t / 2 + 1) * sin(t) * u(t),
    ),
    "step and impulse": (
        lambda: sy.solve_ode(Eq(y(t).diff(t, 2) + 9 * y(t), u(t - 1) - delta(t - 2))).total,
        (1 - cos(3 * t - 3)) * u(t - 1) / 9 - sin(3 * t - 6) * u(t - 2) / 3,
    ),
    "series RLC": (
        lambda: sy.inverse_laplace((5 / s) / (2 + s + 5 / s) / s),
        (1 - exp(-t) * (cos(2 * t) + sin(2 * t) / 2)) * u(t),
    ),
    "double pole": (lambda: sy.dtft((n + 1) * (1 / 3) ** n * u(n)), (1 - DELAY / 3) ** -2),
    "shifted two-sided": (lambda: sy.dtft((1 / 2) ** abs(n - 1)), 3 * DELAY / (5 - 4 * cos(omega))),
    "ideal band-pass": (
        lambda: sy.inverse_dtft(Piecewise((1, (abs(omega) > pi / 4) & (abs(omega) < 3 * pi / 4)), (0, True))),
        sy.sinc(n / 4) * cos(pi * n / 2) / 2,
    ),
    "centered pulse": (lambda: sy.dtft(u(n + 2) - u(n - 3)), sin(5 * omega / 2) / sin(omega / 2)),
    "one line of any length": (lambda: sy.dft(delta(k - 1), N, inverse=True).subs(N, 7), exp(2 * I * pi * n / 7) / 7),
    "ring": (
        lambda: sy.z_transform(n * (1 / 2) ** n * u(n - 1) + 3**n * u(-n - 1)).X,
        2 * z / (2 * z - 1) ** 2 - z / (z - 3),
    ),
    "long division": (
        lambda: sy.inverse_z((1 + 2 / z + z**-2) / (1 - 1.5 / z + 0.5 / z**2), roc=abs(z) > 1),
        2 * delta(n) + (8 - 9 / 2**n) * u(n),
    ),
    "stable inverse": (
        lambda: sy.inverse_z(z / ((z - 1 / 2) * (z - 2) ** 2), roc="stable"),
        (4 * u(n) / 2**n + (4 - 3 * n) * 2**n * u(-n - 1)) / 9,
    ),
    "ringing recursion": (
        lambda: sy.solve_difference([1, -1, 0.5], u(n), initial=[1, 0]).total,
        (2 + sin(pi * n / 4) / sp.sqrt(2) ** n) * u(n),
    ),
    "advance form": (
        lambda: sy.solve_difference(ADVANCED, 2**-n * u(n), initial={-1: 11 / 6, -2: 37 / 36}).total,
        (26 / 2**n - 35 * 2**n + 54 * 3**n) * u(n) / 15,
    ),
    "state-space output": (
        lambda: sy.inverse_laplace(Matrix([[1, 0]]) * (s * eye(2) - A).inv() * Matrix([1, 1 / s]))[0],
        (1 + 2 * exp(-t) - exp(-2 * t)) * u(t) / 2,
    ),
}


@pytest.mark.parametrize("problem", FORMULAS)
def test_formulas(problem):
    solve, answer = FORMULAS[problem]
    (variable,) = answer.free_symbols
    assert_same(solve(), answer, variable)


SETTLING = (10 * s + 5) / (s * (s**2 + 4 * s + 3))
BIQUAD, INDEX = ([1, 2, 1], [1, -0.75, 0.125]), np.arange(8)
NUMBERS = {
    "discrete series": (
        lambda: sy.dft(1 + sin(2 * pi * n / 5) + 3 * cos(2 * pi * n / 5), 5, series=True),
        [1, 1.5 - 0.5j, 0, 0, 1.5 + 0.5j],
    ),
    "limit values": (lambda: [sy.initial_value(SETTLING), sy.final_value(SETTLING)], [0, 5 / 3]),
    "four points": (lambda: sy.dft([1, 2, 0, -1]), np.fft.fft([1, 2, 0, -1])),
    "circular": (
        lambda: sy.convolve([1, 2, 0, -1], [1, 1, 0, 2], circular=4),
        linalg.circulant([1, 2, 0, -1]) @ [1, 1, 0, 2],
    ),
    "eight points": (
        lambda: sy.dft(cos(pi * n / 4) + (1 / 2) ** n, 8),
        np.fft.fft(np.cos(np.pi * INDEX / 4) + 0.5**INDEX),
    ),
    "any length": (lambda: sy.dft(a**n, N).subs({a: 0.7, N: 8, k: 3}), np.fft.fft(0.7**INDEX)[3]),
    "transition matrix": (
        lambda: sy.inverse_laplace((s * eye(2) - A).inv(), steps=True).answer.subs(t, 1),
        linalg.expm(np.array(A, float)),
    ),
    "matrix power": (
        lambda: sy.inverse_z(z * (z * eye(2) - Matrix([[0, 1], [-1 / 6, 5 / 6]])).inv()).subs(n, 5),
        np.linalg.matrix_power([[0, 1], [-1 / 6, 5 / 6]], 5),
    ),
    "matrix in a region": (lambda: sy.inverse_z(Matrix([z / (z - 2)]), roc=abs(z) < 2).subs(n, -1), np.array([[-0.5]])),
    "steady state": (lambda: response.frequency_response((s + 2) / (s**2 + 5 * s + 4), 2), (2 + 2j) / 10j),
    "linear phase": (lambda: [response.phase([1, 2, 1], 0.5), response.group_delay([1, 2, 1], 0.5)], [-0.5, 1]),
    "cascade": (lambda: structures.cascade_sections(BIQUAD)[0], np.concatenate(BIQUAD)),
    "parallel": (lambda: [b[0] for b, _ in structures.parallel_sections(BIQUAD)[1]], [18, -25]),
    "lattice": (lambda: structures.reflection_coefficients([1, 13 / 24, 5 / 8, 1 / 3]), [1 / 4, 1 / 2, 1 / 3]),
    "Butterworth": (
        lambda: abs(analog.design(Spec(10, 20, 2, 20, analog=True), "butter")[1]),
        [10 / (10**0.2 - 1) ** (1 / 8)] * 4,
    ),
    "bilinear": (
        lambda: iir.bilinear(1 / (1 + s / (2 * sp.tan(pi / 10))), fs=1, output="ba"),
        np.array(signal.butter(1, 0.2)),
    ),
    "impulse invariance": (
        lambda: signal.sosfilt(iir.impulse_invariance((s + 0.1) / ((s + 0.1) ** 2 + 9), fs=10), delta(INDEX)),
        0.1 * np.exp(-0.01 * INDEX) * np.cos(0.3 * INDEX),
    ),
    "Chebyshev": (
        lambda: iir.design(Spec(0.1, 0.15, 1, 15, fs=1), "cheby1", output="ba"),
        np.array(signal.cheby1(4, 1, 0.2)),
    ),
    "Kaiser": (
        lambda: fir.design(Spec(0.2, 0.3, 20 * np.log10(1.001 / 0.999), 60, fs=1), "kaiser"),
        signal.firwin(38, 0.5, window=("kaiser", 0.1102 * 51.3), scale=False),
    ),
}


@pytest.mark.parametrize("problem", NUMBERS)
def test_numbers(problem):
    solve, answer = NUMBERS[problem]
    assert np.array(solve(), complex) == pytest.approx(answer, abs=1e-9)


@pytest.mark.parametrize(
    ("test", "system", "low", "high"),
    [
        (sy.hurwitz, Eq(1 + K / (s * (s + 1) * (s + 2)), 0), 0, 6),
        (sy.hurwitz, Eq(s**3 + s**2 + 2 * s, -K), 0, 2),
        (sy.schur_cohn, [1, a, 0.5], -1.5, 1.5),
        (sy.schur_cohn, Eq(1 + 0.5 * K / (z - 0.5), 0), -1, 3),
        (sy.bilinear_hurwitz, Eq(1 + K / z / (1 - 0.5 / z), 0), -0.5, 1.5),
    ],
)
def test_stable_gains(test, system, low, high):
    assert test(system).stable_for == sp.Interval.open(Rational(low), Rational(high))


def test_bode_asymptotes():
    sketch = plot.bode(Figure().subplots(), 100 * (s + 1) / (s * (s + 10) * (s + 100)), asymptotes=True).lines[1]
    w, gain = sketch.get_data()
    assert np.interp([-1, 0.5, 2, 3], np.log10(w), gain) == pytest.approx([0, -20, -40, -80], abs=0.2)


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (lambda: sy.hurwitz(1 + K / (s + 1)), "characteristic equation"),
        (lambda: sy.hurwitz(Eq(1 + exp(-s) / s, 0)), "no delay"),
        (lambda: sy.hurwitz(SECOND_ORDER), "transfer_function"),
        (lambda: sy.solve_ode(ADVANCED), "solve_difference"),
        (lambda: sy.solve_ode(y(t).diff(t) == y(t)), "sp.Eq"),
        (lambda: sy.solve_ode(Eq(y(t).diff(t), y(t) ** 2)), "linear"),
        (lambda: sy.solve_ode(Eq(y(t).diff(t), t * y(t))), "constant"),
        (lambda: sy.solve_ode(Eq(y(t).diff(t), y(t - 1))), "no delay"),
        (lambda: sy.solve_ode(Eq(y(t).diff(t), x(t) + 1)), "two inputs"),
        (lambda: sy.solve_ode(Eq(y(t).diff(t), 1), u(t)), "no input"),
        (lambda: sy.solve_ode(SECOND_ORDER, b=[2]), "leave b out"),
        (lambda: sy.solve_ode(SECOND_ORDER, initial={y(0): 1, y(1): 2}), "keys of initial"),
        (lambda: sy.fourier_transform(train(k * delta(t - k))), "fourier_series"),
        (lambda: sy.inverse_laplace(eye(7) / s), "36 entries"),
    ],
)
def test_a_slip_gets_advice(slip, advice):
    with pytest.raises((TypeError, ValueError), match=advice):
        slip()
