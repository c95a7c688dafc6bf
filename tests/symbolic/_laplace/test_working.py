"""The working is read back from the LaTeX that a student sees, and each line of it must hold."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from dsplab.symbolic import inverse_laplace, partial_fractions, s, solve_ode, t, z
from tests.support.laplace import Reader, assert_lines_are_true, displayed_lines, value_of

a, w, A = sp.symbols("a w A", positive=True)
NUMBERS = {"a": sp.Rational(3, 4), "w": sp.Integer(2)}
AT = 2.5 + 1j
EXACT, ROUNDED = 1e-8, 3e-3

CASES = [
    (sp.S.Zero, EXACT),
    (s**5 - 2, EXACT),
    (3 / (2 * s + 1), EXACT),
    ((s**3 + 1) / (s**2 + 5 * s + 6), EXACT),
    ((s**2 - 1) / (s**3 + 3 * s**2 + 2 * s), EXACT),
    ((s**2 + 2 * s + 1) / (s + 1), EXACT),
    ((s + 3) / (s * (s + 1) ** 6), EXACT),
    (s**3 / (s + 2) ** 4, EXACT),
    (16 / (s * (s**2 + 4) ** 2), EXACT),
    (1 / (s**2 + 1) ** 2, EXACT),
    ((s**4 - 1) / ((s**2 + s + 1) ** 3 * (s + 2) ** 2 * (s**2 + 3 * s + 1)), EXACT),
    (1 / (s**4 + 3 * s**2 + 1), EXACT),
    (1 / ((s + 1) * (s**2 + sp.pi**2)), EXACT),
    (1 / ((s - sp.I) * (s**2 + 2 * s + 5)), EXACT),
    ((s + 1) / (s * ((s + a) ** 2 + w**2)), EXACT),
    (1 / ((s + a + 1) ** 2 * (w * s + 1)), EXACT),
    ((1 - 2 * sp.exp(-s) + sp.exp(-2 * s)) / (s**2 * (s + 1)), EXACT),
    (sp.exp(-s / 2) * s**2 / (s**2 + 2 * s + 2) + sp.exp(-a * s) / (s + 3), EXACT),
    (1 / (s * (s**3 + 2 * s**2 + 3 * s + 1)), ROUNDED),
    (s / (s**3 + 2 * s**2 + 3 * s + 1) ** 2, ROUNDED),
    ((s + 2) / sp.expand((s + 0.1) ** 5), ROUNDED),
    (s / sp.expand((s**2 + 1 / 3) ** 2 * (s + 2 / 3)), ROUNDED),
    (1 / ((s + 1.0) * (s + 1.000001)), ROUNDED),
    (sp.exp(-0.25 * s) * (0.3 * s**2 + 1) / (s**2 + 3.1 * s + 0.7), ROUNDED),
]


@pytest.mark.parametrize(("F", "rtol"), CASES, ids=str)
def test_each_line_of_an_inversion_is_true(F, rtol):
    working = inverse_laplace(F, steps=True)
    known = assert_lines_are_true(
        displayed_lines(working), {"F": F.subs({a: NUMBERS["a"], w: 2}), **NUMBERS}, at=AT, rtol=rtol
    )
    assert "f" in known and working.answer == inverse_laplace(F)


@settings(max_examples=20)
@given(
    top=st.lists(st.integers(-4, 4), min_size=1, max_size=5),
    bottom=st.lists(
        st.tuples(st.integers(0, 1), st.integers(1, 3), st.integers(0, 5), st.integers(1, 2)), min_size=1, max_size=3
    ),
)
def test_each_line_of_an_expansion_in_z_is_true(top, bottom):
    F = sum(c * z**k for k, c in enumerate(top)) / sp.prod((p * z**2 + q * z + r) ** power for p, q, r, power in bottom)
    working = partial_fractions(F, steps=True)
    assert_lines_are_true(displayed_lines(working), {"F": F}, at=AT, rtol=EXACT)
    assert working.answer == partial_fractions(F)


def test_circuit_sized_numbers_are_shown_truly():
    F = (2e-9 * s + 1) / (s * (1e-18 * s**2 + 1e-9 * s + 1))
    assert_lines_are_true(displayed_lines(inverse_laplace(F, steps=True)), {"F": F}, at=2e9, decay=1e9, rtol=ROUNDED)


@pytest.mark.parametrize(
    ("right", "slip"),
    [
        ("= -7", "= 7"),
        (r"\frac{B}{s + 3}", r"\frac{B}{s - 3}"),
        ("{s=-2}", "{s=2}"),
        ("26 e^{-3 t}", "26 e^{-2 t}"),
        (r"\delta'", r"\delta"),
    ],
)
def test_the_reader_would_notice_a_false_line(right, slip):
    F = (s**3 + 1) / (s**2 + 5 * s + 6)
    lines = [line.replace(right, slip) for line in displayed_lines(inverse_laplace(F, steps=True))]
    with pytest.raises(AssertionError):
        assert_lines_are_true(lines, {"F": F}, at=AT, rtol=ROUNDED)


def test_the_steps_are_those_of_a_hand_solution_in_order():
    text = repr(inverse_laplace(sp.exp(-s) * s**5 / ((s + 1) ** 2 * (s**2 + 2 * s + 5)), steps=True))
    words = [
        "delays aside",
        "Divide",
        "Factor",
        "form",
        "Cover up",
        "derivative",
        "imaginary",
        "table",
        "square",
        "delay by",
    ]
    places = [text.index(word) for word in words]
    assert places == sorted(places)


def test_an_unknown_does_not_take_a_parameters_name():
    form = displayed_lines(partial_fractions(A / (s * (s + 1)), steps=True))[1]
    assert form.endswith(r"\frac{B}{s} + \frac{C}{s + 1}")


@pytest.mark.parametrize(
    ("a", "x", "b", "initial"),
    [
        ([1, 3, 2], 4 * sp.exp(-3 * t), [2, -1], [1, -2]),
        ([2, 0, 8], sp.Heaviside(t - 1) - t, [1], [0, 3]),
        ([-1, -2], 1, [1], [0]),
        ([1, 3, 3, 1], 0, [1], [1, 0, -2]),
    ],
)
def test_each_line_of_an_equations_solution_is_true(a, x, b, initial):
    working = solve_ode(a, x, b=b, initial=initial, steps=True)
    first, second, *lines = displayed_lines(working)
    known = {"x": x * sp.Heaviside(t), "y": working.answer.total}
    known["X"] = Reader(second.split(" = ")[1], {}).whole()
    known["Y"] = sp.laplace_transform(sp.expand(working.answer.total), t, s, noconds=True)
    assert_lines_are_true([r"x(t) \longleftrightarrow X(s)"], known, at=AT, rtol=EXACT)
    left, right = (Reader(side, known).whole() for side in first.split(" = "))
    assert complex((left - right).subs(t, 1.5)) == pytest.approx(0, abs=1e-9)
    # These lines hold for y continued smoothly through t = 0, where the answer is switched on with a step.
    for k, line in enumerate(lines[: len(initial)], 1):
        shown = Reader(line.split(r"\longleftrightarrow")[1], known).whole()
        rule = s**k * known["Y"] - sum(s ** (k - 1 - i) * initial[i] for i in range(k))
        assert value_of(shown, AT) == pytest.approx(value_of(rule, AT))
    assert_lines_are_true(lines[len(initial) :], known, at=AT, rtol=EXACT)
