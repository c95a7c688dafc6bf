"""The transform pair against numerical integration. Both sides meet a Gaussian, so that impulses count too."""

import random

import numpy as np
import pytest
import sympy as sp
from scipy import signal
from sympy import DiracDelta as delta
from sympy import Heaviside as u
from sympy import I, cos, exp, pi, sign, sin

from dsplab.symbolic import fourier_transform, inverse_fourier_transform, omega, rect, sinc, t

a, b = sp.symbols("a b", positive=True)
p, q = sp.symbols("p q")
HALF = sp.S.Half
NUMBERS = {a: 3 * HALF, b: sp.Integer(2), p: -sp.S.One, q: HALF}

# Gauss's rule on cells whose walls are the multiples of 1/4, where these tests put every edge.
# The nodes are crowded toward the walls, where a result may have a logarithmic peak.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)
_CROWDED = (15 * _NODES - 10 * _NODES**3 + 3 * _NODES**5) / 8
GRID = (np.arange(-56, 56)[:, None] + (_CROWDED + 1) / 2).ravel() / 4
WEIGHTS = np.tile(_WEIGHTS * 15 / 8 * (1 - _NODES**2) ** 2, 112) / 8
PROBE = exp(-((omega - 0.7) ** 2) / 2 + 0.4 * I * omega)
PROBE_TRANSFORM = (2 * np.pi) ** 0.5 * exp(-((t - 0.4) ** 2) / 2 - 0.7 * I * (t - 0.4))


def against(expression, probe, variable):
    """The integral of their product. A real pole is passed above and below, which gives its principal value."""
    expression, total = sp.sympify(expression).xreplace(NUMBERS), 0
    for impulse in expression.atoms(delta):
        marker = sp.Dummy()
        weight = expression.xreplace({impulse: marker}).diff(marker)
        order, slope = (*impulse.args, 0)[1], impulse.args[0].diff(variable)
        sifted = (weight * probe).diff(variable, order).subs(variable, -impulse.args[0].subs(variable, 0) / slope)
        total += complex(sifted / (-slope) ** order / abs(slope))
    rest = expression.replace(delta, lambda *_: sp.S.Zero).replace(sp.sinc, lambda x: sin(x) / x)
    values = sp.lambdify(variable, rest * probe, ["scipy", "numpy"], docstring_limit=0)
    has_kinks = rest.has(u, sign, sp.Abs, sp.Piecewise, sp.Max, sp.Min, sp.floor, sp.Si)
    paths = [GRID] if has_kinks else [GRID + 0.15j, GRID - 0.15j]
    return total + np.mean([np.sum(values(path) * WEIGHTS) for path in paths])


def assert_pair(x, X, tolerance=1e-7):
    assert against(X, PROBE, omega) == pytest.approx(against(x, PROBE_TRANSFORM, t), rel=tolerance, abs=tolerance)


SIGNALS = [
    3 + t**2,
    a * cos(p * t + q),
    sin(2 * t) ** 3,
    u(1 - t),
    sign(t - 1),
    abs(t + 1),
    t**2 * u(t - 1),
    cos(b * t) * u(t),
    t * sin(t) * u(-t),
    1 / t,
    1 / (t - 1) ** 2,
    cos(t) / t**3,
    t**3 / (t**2 - 4),
    t * exp(-a * t) * sin(b * t + q) * u(t - 1),
    exp(2 * t) * u(-t) + 2**-t * u(t),
    exp(-a * abs(t - p)),
    t**2 * exp(-a * (t - q) ** 2) * cos(2 * t),
    exp(I * t**2 / 4),
    t**2 * exp(-(t**2)) * u(t - 1),
    t * exp(t**2 / 2) * rect(t),
    sinc(2 * (t - 1) / pi) * cos(3 * t),
    (sin(a * t) / t) ** 2,
    sp.sinc(t) ** 3,
    sp.sinc(2 * t) * rect((t - 1) / 3),
    t / (t**2 + a**2) ** 2,
    1 / (t**2 + 2 * t + 5),
    1 / (t**4 + a**4),
    1 / (t**6 + 1),
    exp(I * t) / (t - 1 + 2 * I) ** 2,
    1 / (t**2 + I * t + 1 + I),
    u(t - p) - u(t - q),
    exp(p * t) * rect(t / a),
    sp.Max(0, sp.Min(1, 2 - abs(t))),
    sp.Piecewise((t, (t > 0) & (t < 1)), (2 - t, (t >= 1) & (t < 2)), (0, True)),
    sp.Piecewise((1, (t < -1) | (t > 2)), (t, t**2 < HALF**2), (0, True)),
    abs(sin(pi * t)) * (u(t + 1) - u(t - 2)),
    sp.Piecewise((sign(cos(pi * t)), abs(t) < 2), (0, True)),
    sp.floor(t) * rect(t / 4),
    delta(1 - 2 * t, 1) + a * delta(t - q),
    exp(-t) * cos(t) * delta(t - 1, 2),
    2.5 * exp(-0.3 * t) * cos(2.7 * t + 0.4) * u(t - 0.25),
    1 / (t**2 + 0.3),
    sp.sinc(t) * u(t),
    cos(t) * u(1 - t) / t,
    sp.Max(*(i * t - i**2 for i in range(-3, 4))) * rect(t / 8),
    exp(-(t**2)) * delta(t - 1, 3) / (t + 2),
]


@pytest.mark.parametrize("x", SIGNALS, ids=str)
def test_transform(x):
    assert_pair(x, fourier_transform(x))


@pytest.mark.parametrize("x", SIGNALS[::2], ids=str)
def test_inverse(x):
    X = x.subs(t, omega)
    assert_pair(inverse_fourier_transform(X), X)


def random_signal(seed):
    """A table entry that has been scaled, shifted, modulated and multiplied by a power of t."""
    pick = random.Random(seed).choice
    entry = pick(
        [u(t), sign(t), 1 / t, rect(t), exp(-t) * u(t), exp(-abs(t)), exp(-(t**2)), sp.sinc(t), 1 / (t**2 + 4)]
    )
    moved = entry.subs(t, pick([1, -1, 2, -HALF]) * (t - pick([0, 1, -HALF])))
    return moved * pick([1, cos(2 * t), sin(t + pi / 3), exp(-I * t), cos(t + 0.3)]) * t ** pick([0, 0, 1, 2])


@pytest.mark.parametrize("seed", range(24))
def test_random_signals_there_and_back(seed):
    x = random_signal(seed)
    X = fourier_transform(x)
    assert_pair(x, X)
    assert_pair(inverse_fourier_transform(X), X)


@pytest.mark.parametrize(
    ("x", "X"),
    [
        (u(t), pi * delta(omega) + 1 / (I * omega)),
        (sign(t), 2 / (I * omega)),
        (sin(a * t), I * pi * delta(omega + a) - I * pi * delta(omega - a)),
        (exp(-a * t) * u(t), 1 / (a + I * omega)),
        (exp(-a * abs(t)), 2 * a / (a**2 + omega**2)),
        (u(t + 1) - u(t - 1), 2 * sin(omega) / omega),
        (sin(a * t) / (pi * t), u(omega + a) - u(omega - a)),
        (exp(-(t**2)), sp.sqrt(pi) * exp(-(omega**2) / 4)),
        (exp(-0.5 * t) * u(t), 1 / (0.5 + I * omega)),
    ],
    ids=str,
)
def test_table_pairs_come_out_as_a_table_writes_them(x, X):
    assert (fourier_transform(x), inverse_fourier_transform(X)) == (X, x)


def test_a_step_through_a_filter_whose_formula_reads_zero_over_zero():
    ramp = inverse_fourier_transform(fourier_transform(u(t)) * fourier_transform(rect(t)))
    assert [ramp.subs(t, time) for time in (-1, 0, HALF / 2, 7)] == [0, HALF, 3 * HALF / 2, 1]


def test_a_derivative_of_an_impulse_at_the_center_of_a_sinc():
    assert fourier_transform(delta(t, 2) * sp.sinc(t)) == -(omega**2) - sp.Rational(1, 3)


def test_the_derivative_of_a_piecewise_keeps_its_impulses():
    assert fourier_transform(sp.Derivative(sp.Piecewise((1, abs(t) < 1), (0, True)), t)) == 2 * I * sin(omega)


def test_numerical_poles_at_radio_frequencies():
    denominator = [1, 2.613e6, 3.414e12, 2.613e18, 1e24]
    h = inverse_fourier_transform(1e24 / sum(value * (I * omega) ** (4 - i) for i, value in enumerate(denominator)))
    times, expected = signal.impulse(([1], [1, 2.613, 3.414, 2.613, 1]), T=np.linspace(0, 10, 21))
    np.testing.assert_allclose(sp.lambdify(t, h)(times / 1e6) / 1e6, expected, atol=1e-10)


def in_j_omega(coefficients):
    return sum(value * (I * omega) ** k for k, value in enumerate(reversed(coefficients)))


@pytest.mark.parametrize(
    "poles",
    [[-(2**0.5)] * 3, [-0.1] * 5, [-np.pi] * 4 + [-1], [-0.3 + 3**0.5 * 1j, -0.3 - 3**0.5 * 1j] * 3, [-1 / 3] * 8],
    ids=str,
)
def test_a_repeated_pole_given_as_floats_is_one_pole(poles):
    denominator, times = np.poly(poles).real, np.linspace(0, 8, 17)
    H, system = 1 / in_j_omega(denominator), ([1], denominator)
    for X, simulate in ((H, signal.impulse), (H * fourier_transform(u(t)), signal.step)):
        x = inverse_fourier_transform(X)
        assert len(x.atoms(exp)) == len(set(np.real(poles))) and x.subs(t, -1) == 0
        np.testing.assert_allclose(sp.lambdify(t, x)(times), simulate(system, T=times)[1], atol=1e-9)


def test_factors_that_differ_by_rounding_are_a_double_pole():
    x = inverse_fourier_transform(1 / ((I * omega + 2**0.5) * (I * omega + 2 / 2**0.5)))
    assert float(x.subs(t, 2)) == pytest.approx(2 * np.exp(-2 * 2**0.5), rel=1e-12)


def test_close_poles_get_the_digits_that_they_need():
    x = inverse_fourier_transform(1 / sp.expand((I * omega + 1) ** 3 - sp.Rational(2, 10**15)))
    assert float(x.subs(t, 2).evalf(30)) == pytest.approx(2 * np.exp(-2), rel=1e-10)


@pytest.mark.parametrize(
    "X",
    [
        1 / sp.expand((omega + 1 + I) * (omega + 2 + 3 * I)),
        1 / (I * omega + a) ** 8,
        1 / ((omega**2 + a**2) * (omega**2 + b**2) * (omega**2 + 2 * omega + 5)),
        1 / (omega**4 + 2),
    ],
    ids=str,
)
def test_poles_that_have_a_formula_stay_exact(X):
    x = inverse_fourier_transform(X)
    assert not x.has(sp.Float)
    assert_pair(x, X)


def test_a_parameter_beside_numerical_poles():
    X = 1 / ((I * omega + a) * in_j_omega([1, 2, 3, 1]))
    assert_pair(inverse_fourier_transform(X), X)


def test_own_symbols():
    time, frequency = sp.symbols("t omega")
    assert fourier_transform(p * exp(-abs(time))) == 2 * p / (omega**2 + 1)
    assert inverse_fourier_transform(1 / (1 + I * frequency)) == exp(-t) * u(t)


def test_the_pulses_are_numpys_sinc_and_a_unit_rectangle():
    times = np.linspace(-3, 3, 25)
    np.testing.assert_allclose(sp.lambdify(t, sinc(t))(times), np.sinc(times), atol=1e-15)
    np.testing.assert_array_equal(sp.lambdify(t, rect(t))(times), (1 + np.sign(0.5 - abs(times))) / 2)


def test_library_traps(reference):
    traps, f = reference("library_traps.jsonl"), sp.Symbol("f", real=True)
    for name in ("ft-cosine-zero", "ft-missing-abs"):
        X = fourier_transform(sp.sympify(traps[name]["given"]["x(t)"]))
        expected = sp.sympify(traps[name]["expected"]["X(f)"], {"f": f}).subs(f, omega / (2 * pi))
        assert against(X, PROBE, omega) == pytest.approx(against(expected, PROBE, omega), rel=1e-9, abs=0)
    assert float(X.subs(omega, -pi / 2)) == pytest.approx(traps[name]["expected"]["X(-0.25)"])


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (exp(t) * u(t), r"grows without bound as t goes to \+infinity"),
        (exp(-t), "grows without bound as t goes to -infinity"),
        (exp(t**2), "grows"),
        (exp(-p * t) * u(t), "sign of p; declare p positive"),
        (exp(-p * t**2), "declare p positive"),
        (1 / (t**2 + p**2), "declare p positive"),
        (rect(t / p), "declare p positive"),
        (u(t - a) * u(b - t), "put in numbers"),
        (1 / (t**3 + a * t + b), "write it in factors"),
        (1 / abs(t), "diverges"),
        (u(t) / t, "diverges"),
        (abs(sin(t)), "use fourier_series"),
        (delta(t) * u(t), "jumps there"),
        (delta(t) / t, "no value there"),
        (delta(t) ** 2, "no meaning"),
        (delta(t) * delta(t, 1), "no meaning"),
        (sp.tan(t), "outside the table"),
        (sp.Function("g")(t), "outside the table"),
        (exp(-(t**2)) / (1 + t**2), "outside the table"),
        (exp(-t) * u(t) / (1 + t), "outside the table"),
        (sp.oo * t, "not finite"),
        ((1 + t) ** 1000, "too large"),
        (cos(t) ** 500, "too large"),
        (2 ** (10**9 * t) * rect(t), "thousands of digits"),
        (delta(t, 20) * sinc(t) ** 4, "6 derivatives at most"),
        (sp.Derivative(sinc(t) ** 3, (t, 20)), "order 6 at most"),
        ((a + b + p + q + t) ** 20, "too large"),
        (sign(sin(1000 * t)) * rect(t), "over 64 edges"),
        (exp(-(sp.Symbol("x") ** 2)), "must be named t"),
        (exp(-abs(sp.Symbol("tau", real=True))), "must be named t"),
        (sp.Symbol("theta") ** 2, "must be named t"),
        (exp(3 * sp.Symbol("j") * t) * rect(t), "j = sp.I"),
        (cos(sp.Symbol("t", positive=True)), "real=True"),
        (1 / (1 + I * omega), "function of t"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_what_it_does_not_know_is_refused(x, message):
    with pytest.raises(ValueError, match=message):
        fourier_transform(x)


@pytest.mark.parametrize("x", ["exp(-t)", None, np.ones(3)])
def test_only_expressions_are_taken(x):
    with pytest.raises(TypeError, match="SymPy expression"):
        fourier_transform(x)
