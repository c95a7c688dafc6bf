"""The forward transform, the two limit theorems and differential equations, against numerical integration."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, signal

from dsplab.symbolic import final_value, initial_value, inverse_laplace, laplace_transform, rect, s, solve_ode, t
from tests.support.laplace import integral, precisely, value_of

u, delta, exp = sp.Heaviside, sp.DiracDelta, sp.exp
a, w, R, L, C, T = sp.symbols("a w R L C T", positive=True)
pytestmark = pytest.mark.filterwarnings("ignore:f is not zero before t = 0")
AT = 4 + 1j
small = st.integers(-2, 3)
shapes = st.one_of(
    st.builds(lambda p, k: (t + p) ** k, small, st.integers(1, 2)),
    st.builds(lambda p, q: exp(-abs(p) * t + q), small, small),
    st.builds(lambda wave, p, q: wave(p * t + q), st.sampled_from([sp.sin, sp.cos]), small, small),
    st.builds(lambda p, q: u(p * t + q), st.sampled_from([-2, 1, 0.8]), small),
)


@given(terms=st.lists(st.lists(shapes, min_size=1, max_size=3), min_size=1, max_size=2))
def test_the_table_agrees_with_the_integral(terms):
    f = sp.Add(*map(sp.prod, terms))
    assert value_of(laplace_transform(f), AT) == pytest.approx(integral(f, AT, decay=2), rel=1e-9, abs=1e-13)


@pytest.mark.parametrize(
    "f",
    [
        sp.Piecewise((t, t < 1), (1, t <= 2), (0, True)),
        sp.Piecewise((sp.sin(t), (t > 1) & (t < 3)), (2, (t < 0.5) | (t >= 3)), (0, True)),
        sp.Piecewise((5, sp.Eq(t, 1)), (t**2, True)),
        sp.Max(0, 1 - abs(t - 2)),
        sp.Min(t, 1, 3 - t) * sp.sign(t - 2),
        (u(t - 1) + u(2 - t)) ** 2,
        exp(-abs(t - 1)),
        sp.cosh(t + 1) * sp.sinh(2 * t) + 2**-t,
        sp.sin(t) ** 5 * t**3,
        exp(2 * sp.I * t),
        sp.floor(t) * (u(t) - u(t - 3)),
        sp.Piecewise((sp.floor(t), (t >= 0) & (t < 3)), (0, True)),
        sp.ceiling(t) * exp(-t) * u(2 - t),
        sp.Mod(t, 1) ** 2 * rect((t - 1) / 2),
        abs(sp.sin(sp.pi * t)) * u(3 - t),
        sp.Max(0, 4 - t**2),
        3 * delta(t) - delta(t - 1, 2) + u(t),
    ],
    ids=str,
)
def test_other_ways_to_write_a_signal(f):
    assert value_of(laplace_transform(f), AT) == pytest.approx(integral(f, AT, corners=[0.5, 1, 2, 3]), rel=1e-9)


@pytest.mark.parametrize(
    ("f", "F"),
    [
        (delta(t + 1), 0),
        (delta(2 - 4 * t), exp(-s / 2) / 4),
        (delta(-2 * t, 1), -s / 4),
        (exp(-3 * t) * delta(t, 1), s + 3),
        (t**2 * u(t) * delta(t - 3), 9 * exp(-3 * s)),
        (t * u(t) * delta(t), 0),
        (sp.sqrt(t) * delta(t - 4, 1), 2 * s * exp(-4 * s) - exp(-4 * s) / 4),
        (t**7 * delta(t, 8), -40320 * s),
        (sp.floor(2 * t) * delta(4 * t - 3), exp(-3 * s / 4) / 4),
        (delta(t) * u(a - t) * u(T - t), 1),
        (sp.Sum(u(t - w), (w, 1, 2)), exp(-s) / s + exp(-2 * s) / s),
        (sp.Derivative(u(t - 1) * t, t), exp(-s) + exp(-s) / s),
        (exp(-sp.Symbol("p") * t) * (u(t) - u(t + a)), 0),
        (u(t) - u(t - T), 1 / s - exp(-T * s) / s),
        (u(t - a) + u(t - T), exp(-a * s) / s + exp(-T * s) / s),
        (exp(-a * t) * sp.sin(w * t), w / ((s + a) ** 2 + w**2)),
        (sp.Symbol("t"), 1 / s**2),
    ],
    ids=str,
)
def test_impulses_and_parameters(f, F):
    assert laplace_transform(f) == F


@pytest.mark.parametrize(
    ("f", "period"), [(t, 2), (sp.sin(t), sp.pi), (sp.sign(0.25 - t), 0.75), (u(t - 1) * exp(-t), 3)]
)
def test_a_periodic_signal(f, period):
    one, length = sp.lambdify(t, f), float(period)
    pieces = (
        integrate.quad(
            lambda time, k=k: one(time) * np.exp(-2 * (time + k * length)),
            0,
            length,
            points=[0.25, 0.7, 1][: 2 + (length > 1)],
        )[0]
        for k in range(20)
    )
    assert value_of(laplace_transform(f, period=period), 2) == pytest.approx(sum(pieces), rel=1e-9)


def test_a_period_holds_the_impulse_at_its_start_but_not_that_at_its_end():
    assert laplace_transform(delta(t) + delta(t - T), period=T) == 1 / (1 - exp(-T * s))


def test_an_edge_is_not_assumed_to_lie_in_the_period():
    with pytest.raises(ValueError, match="sign of T - a"):
        laplace_transform(u(a - t), period=T)


def test_a_long_staircase():
    F = laplace_transform(sum(u(t - k) for k in range(100)))
    assert value_of(F, 0.01) == pytest.approx(np.exp(-0.01 * np.arange(100)).sum() / 0.01)


def test_a_float_frequency_cancels_its_period():
    assert not sp.numer(laplace_transform(sp.sin(2 * np.pi * 50 * t) * u(t - 0.02)) / exp(-0.02 * s)).has(s)


def test_an_inverse_can_be_transformed_back():
    F = (s**3 + exp(-2 * s)) / ((s + 400) * (s**2 + s + 1))
    assert value_of(laplace_transform(inverse_laplace(F)), AT) == pytest.approx(value_of(F, AT))


@pytest.mark.parametrize(
    ("f", "message"),
    [
        *((f, "no row") for f in (1 / (t + 1), sp.sqrt(t + 1), exp(t**2), u(sp.tan(t)), sp.Function("g")(t))),
        *((f, "too fast") for f in (1 / t, sp.cos(t) / t, t**-1.5)),
        (abs(sp.sin(t)), "without end"),
        (sp.floor(t), "without end"),
        (u(t - sp.Symbol("T")), "positive=True"),
        (u(t - a) * u(T - t), "put in numbers"),
        (u(t - a + T), "put in numbers"),
        (delta(t) * sp.floor(t) * u(3 - t), "jumps there"),
        (delta(t) * u(t), "jumps there"),
        (delta(t) ** 2, "no meaning"),
        (delta(t) / t, "no value"),
        (t**10**9, "below 20"),
        (sp.prod(sp.cos(2**k * t) for k in range(30)), "60 terms"),
        (sp.prod(u(t - k) + t for k in range(30)), "below 20"),
        (1 / s, "function of t"),
    ],
    ids=str,
)
def test_what_the_table_lacks_is_refused(f, message):
    with pytest.raises(ValueError, match=message):
        laplace_transform(f)


@pytest.mark.parametrize(
    ("f", "period"),
    [
        (abs(sp.sin(t)), sp.pi),
        (abs(sp.cos(3 * t - 4)), sp.pi / 3),
        (sp.Max(2 * sp.sin(t), 0), 2 * sp.pi),
        (sp.Min(-sp.cos(sp.pi * t), 0), 2),
        (sp.sign(sp.sin(1 - 2 * t)), sp.pi),
        (t * u(sp.cos(t)), 9),
        (sp.floor(t), 4),
        (sp.Min(sp.sin(t), 0.5), 2 * sp.pi),
        (abs(sp.sin(2 * np.pi * t)), 0.5),
    ],
    ids=str,
)
def test_rectified_and_square_waves_agree_with_the_integral(f, period):
    width = float(period) / 200_000
    times = (np.arange(200_000) + 0.5) * width
    first_period = width * sp.lambdify(t, f)(times) @ np.exp(-0.7 * times)
    expected = first_period / (1 - np.exp(-0.7 * float(period)))
    assert float(laplace_transform(f, period=period).subs(s, 0.7)) == pytest.approx(expected, abs=1e-4)


def test_a_rectified_sine_of_any_frequency_has_the_handbook_transform():
    F = laplace_transform(abs(sp.sin(w * t)), period=sp.pi / w)
    handbook = w / (s**2 + w**2) * sp.coth(sp.pi * s / (2 * w))
    assert float((F - handbook).subs({s: 0.7, w: 3})) == pytest.approx(0, abs=1e-12)
    with pytest.raises(ValueError, match="give its period"):
        laplace_transform(abs(sp.sin(t)))
    with pytest.raises(ValueError, match="over 64 edges"):
        laplace_transform(abs(sp.sin(t)), period=10**9)


@pytest.mark.parametrize(
    "function", [laplace_transform, inverse_laplace, initial_value, final_value, lambda x: solve_ode([1, 1], x)]
)
def test_a_function_of_another_letter_is_not_taken_for_a_constant(function):
    with pytest.raises(ValueError, match="holds only p"):
        function(1 / (sp.Symbol("p") + 1))
    function(2 * sp.Symbol("K"))
    function(1 / (w + 1))


def test_a_delay_written_as_a_power_of_a_float_gets_advice():
    with pytest.raises(ValueError, match="write a delay as"):
        inverse_laplace(np.e ** (-s) / s)


@pytest.mark.parametrize("period", [0, -1, sp.Symbol("T"), sp.Symbol("t", positive=True)])
def test_a_period_must_be_positive(period):
    with pytest.raises(ValueError, match="period must be"):
        laplace_transform(t, period=period)


@settings(max_examples=20)
@given(
    rest=st.lists(st.sampled_from([0, 1, 2, 3, -1, 0.3]), min_size=1, max_size=4),
    b=st.lists(st.sampled_from([1, -2, 0.5]), min_size=1, max_size=2),
    x=st.sampled_from([sp.S.One, t * exp(-t), sp.cos(t + 1), sp.Min(t, 1)]),
    start=st.lists(small, min_size=4, max_size=4),
)
def test_an_equation_agrees_with_a_simulation(rest, b, x, start):
    a, initial, times = [2, *rest], start[: len(rest)], np.linspace(0, 2, 2001)
    y = solve_ode(a, x, b=b, initial=initial)
    forced = signal.lsim((b, a), np.broadcast_to(sp.lambdify(t, x)(times), times.shape), times)[1][-1]
    free = integrate.solve_ivp(
        lambda _, state: [*state[1:], -np.dot(rest[::-1], state) / 2], (0, 2), initial, rtol=1e-9, atol=1e-11
    ).y[0, -1]
    assert [precisely(part, 2) for part in y] == pytest.approx([free + forced, free, forced], abs=1e-5)


def test_an_impulse_on_the_right_makes_the_output_jump():
    assert solve_ode([1, 1], 1, b=[1, 0], initial=[2]).total == 3 * exp(-t) * u(t)
    assert solve_ode([1, 1], delta(t), b=[1, 0]).total == delta(t) - exp(-t) * u(t)


def test_resonance_survives_rounding():
    y = solve_ode(np.array([1, 0, 2.0]), sp.cos(np.sqrt(2) * t)).total
    assert not y.has(sp.cos) and precisely(y, 3) == pytest.approx(3 * np.sin(3 * np.sqrt(2)) / np.sqrt(8))


def test_an_equation_with_parameters():
    assert solve_ode([R * C, 1], initial=[a]).total == a * exp(-t / (R * C)) * u(t)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"a": [1, 2, 3], "initial": [1]}, ValueError, "needs 2 initial values"),
        ({"a": [0, 1]}, ValueError, "must not be zero"),
        ({"a": []}, ValueError, "at least one"),
        ({"a": [1, t]}, ValueError, "constants"),
        ({"a": [1] * 30}, ValueError, "order 20"),
        ({"a": [1, 1], "initial": 3}, TypeError, "list of numbers"),
        ({"a": [1, 1], "x": [1, 2]}, TypeError, "SymPy expression"),
        ({"a": [1, np.nan]}, ValueError, "not finite"),
    ],
)
def test_a_malformed_equation_is_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        solve_ode(**arguments)


@given(top=st.lists(small, min_size=1, max_size=5), bottom=st.lists(st.integers(0, 4), min_size=1, max_size=4))
def test_the_limit_theorems_agree_with_the_signal(top, bottom):
    F = sp.Poly(top, s).as_expr() / sp.Poly([1, *bottom], s).as_expr()
    f = inverse_laplace(F).replace(delta, lambda *_: 0)
    assert complex(initial_value(F)) == pytest.approx(precisely(f, 1e-20), abs=1e-9)
    late = [f.subs(t, time).evalf() for time in (5000, 5001, 7000)]
    if max(abs(value - late[0]) for value in late) < 1e-9:
        assert complex(final_value(F)) == pytest.approx(complex(late[0]), abs=1e-9)
    else:
        with pytest.raises(ValueError, match="does not apply"):
            final_value(F)


@pytest.mark.parametrize(
    ("F", "first", "last"),
    [
        ((1 - exp(-3 * s)) / s**2, 0, 3),
        ((1 + exp(-sp.pi * s)) * s / (s**2 + 1), 1, 0),
        ((1 - exp(-0.02 * s)) / (s**2 + (100 * np.pi) ** 2), 0, 0),
        ((1 - exp(1 - s)) / (s - 1), 1, 0),
        (exp(-T * s) / s + 1 / (s + a), 1, 1),
        ((1 - exp(-T * s)) / (s**2 * (s + a)), 0, T / a),
        (1 / (s * (L * C * s**2 + R * C * s + 1)), 0, 1),
        ((s - 1) / (s**3 - s), 0, 1),
    ],
)
def test_limits_with_delays_and_parameters(F, first, last):
    assert (initial_value(F), final_value(F)) == (first, last)


@pytest.mark.parametrize(
    ("F", "reason"),
    [
        (1 / s**2, "s = 0, on the imaginary axis, so f.t. grows"),
        (1 / (s * (s - 2)), "s = 2, in the right half-plane"),
        (1 / (s**3 + s**2 + s + 2), "right half-plane"),
        (1 / sp.expand((s**2 + 1 / 3) * (s + 0.1)), "oscillates"),
        (1 / (s**2 + w**2), "oscillates"),
        ((1 - exp(-s)) / (s**2 + 1), "oscillates"),
        (1 / (s * (s + sp.Symbol("p"))), "depends on"),
        (1 / (s * (1 + exp(-s))), "repeats"),
    ],
)
def test_a_final_value_is_refused_with_the_reason(F, reason):
    with pytest.raises(ValueError, match=reason):
        final_value(F)


@pytest.mark.parametrize(
    "call",
    [
        lambda: final_value(1 / (s * (s**3 + a * s**2 + s + 1))),
        lambda: final_value(1 / (s * (s + a - 1))),
        lambda: inverse_laplace(exp(-s * (T - a)) / s),
        lambda: inverse_laplace(1 / (s**2 + a * s + 1)),
        lambda: inverse_laplace(1 / (s**2 + sp.Symbol("p") * s + 1)),
        lambda: laplace_transform(u(t - a) * u(T - t)),
    ],
)
def test_declaring_a_sign_is_not_advised_where_it_cannot_help(call):
    with pytest.raises(ValueError, match="put in numbers") as caught:
        call()
    assert "positive=True" not in str(caught.value)


def test_the_advice_names_the_symbol_that_has_no_sign():
    with pytest.raises(ValueError, match='Symbol."p", positive=True'):
        final_value(1 / (s * (s + a + sp.Symbol("p"))))
