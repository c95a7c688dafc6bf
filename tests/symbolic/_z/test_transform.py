"""The z-transform against its defining sum, inside the region that it reports and outside it."""

import copy

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Heaviside as u
from sympy import KroneckerDelta as delta
from sympy import Rational, cos, oo, pi, sin

from dsplab import plot
from dsplab.symbolic import inverse_z, n, rect, s, t, z, z_transform
from tests.support.laplace import value_of
from tests.support.z_transform import assert_lines_hold, own_lines, point_in, samples, series

HALF = sp.S.Half
a, w = sp.symbols("a w", positive=True)
N = sp.Symbol("N", integer=True, positive=True)

CASES = [
    (sp.S.Zero, (0, oo)),
    (3 * delta(n, -2) - delta(n - 4, 0) + delta(2 * n, 3), (0, oo)),
    (u(n) - u(n - 5), (0, oo)),
    (0.9**n * (u(n + 3) - u(n - 40)), (0, oo)),
    (u(3 - abs(n)) / (1 + n**2), (0, oo)),
    (sp.Piecewise((n, (n > 1) & (n <= 4)), (7, sp.Eq(n, -1)), (0, True)), (0, oo)),
    (u(n) * u(30 - n) / (n + 1), (0, oo)),
    (sp.Max(0, 3 - abs(n)) * sp.sign(n), (0, oo)),
    (u(n), (1, oo)),
    (u(n, 0), (1, oo)),
    (u(2 * n - 3), (1, oo)),
    (1 - u(-n - 3), (1, oo)),
    (n**3 * (-HALF) ** n * u(n + 2), (HALF, oo)),
    (sp.binomial(n, 2) * 2 ** (n - 2) * u(n), (2, oo)),
    ((1 - sp.exp(-n / 4)) * u(n), (1, oo)),
    (n**2 * 0.8**n * sin(0.3 * n + 1) * u(n - 2), (0.8, oo)),
    (cos(pi * n / 3) ** 2 * sin(n) * u(n), (1, oo)),
    (sp.cosh(n) * u(n), (sp.E, oo)),
    ((3 + 4 * sp.I) ** n * u(n), (5, oo)),
    (sp.exp((sp.I - 1) * n + sp.I) * u(n), (1 / sp.E, oo)),
    (2**n * u(-n), (0, 2)),
    (n * 3**n * cos(pi * n / 4) * u(2 - n), (0, 3)),
    (HALF ** abs(n - 1) * cos(pi * n / 2), (HALF, 2)),
    (0.5**n * u(n) - 3.0**n * u(-n - 1) + delta(n, 0), (0.5, 3)),
    # The largest terms cancel, however they are written.
    (((-1) ** n - cos(3 * pi * n) + HALF**n) * u(n), (HALF, oo)),
    ((cos(n + 1) ** 2 + sin(n + 1) ** 2 - 1 + HALF**n) * u(n), (HALF, oo)),
    ((sin(np.pi * n) + 0.5**n) * u(n), (0.5, oo)),
    (0.7**n * u(n) - 0.7**5 * 0.7 ** (n - 5) * u(n - 5), (0, oo)),
    (u(n) / (n + 1) - u(n - 3) / (n + 1), (0, oo)),
]


def samples_with_gaps(x, indices):
    """A formula that is infinite where its step is off counts as zero there."""
    x = x.replace(sp.Heaviside, lambda line, at=1: sp.Heaviside(line, 1 if at == HALF else at))
    switched = (x.xreplace({step: step.subs(n, k) for step in x.atoms(sp.Heaviside)}) for k in indices)
    return np.array([complex(formula.subs(n, k)) for formula, k in zip(switched, indices, strict=True)])


@pytest.mark.parametrize(("x", "ring"), CASES, ids=str)
def test_the_transform_its_region_its_working_and_the_way_back(x, ring):
    working = z_transform(x, steps=True)
    X, roc = working.answer
    assert [float(edge) for edge in roc] == pytest.approx([float(edge) for edge in ring])
    at, near = point_in(*roc), range(-12, 45)
    known = assert_lines_hold(own_lines(working), {"X": X}, at=at, rtol=1e-4)
    truth = samples_with_gaps(x, near)
    weights = abs(at) ** -np.array(near, float)
    np.testing.assert_allclose(samples(known["x"], near) * weights, truth * weights, atol=1e-4)
    np.testing.assert_allclose(samples(inverse_z(X, roc), near) * weights, truth * weights, atol=1e-10)
    assert series(known["x"], at) == pytest.approx(value_of(X, at), rel=1e-4)


TERMS = st.tuples(
    st.integers(1, 3),
    st.integers(0, 2),
    st.sampled_from([1, -1]),
    st.sampled_from([0, pi / 3, 1, pi]),
    st.integers(-3, 3),
)


@settings(max_examples=25)
@given(right=st.lists(TERMS, max_size=2), left=st.lists(TERMS, max_size=2))
def test_any_two_sided_sum_of_modes_matches_its_series(right, left):
    x = sum(c * n**k * (sign * HALF) ** n * cos(angle * n + 1) * u(n - at) for c, k, sign, angle, at in right)
    x += sum(c * n**k * (sign * 2) ** n * cos(angle * n) * u(at - n) for c, k, sign, angle, at in left)
    X, roc = z_transform(x)
    assert roc == (HALF if right else 0, 2 if left else oo)
    assert value_of(X, np.exp(0.7j)) == pytest.approx(series(x, np.exp(0.7j), reach=70), rel=1e-9)


@pytest.mark.parametrize(
    ("x", "X", "roc"),
    [
        (a**n * u(n), z / (z - a), (a, oo)),
        (-n * a**n * u(-n - 1), a * z / (z - a) ** 2, (0, a)),
        (a**n * sin(w * n) * u(n), a * sin(w) * z / (z**2 - 2 * a * cos(w) * z + a**2), (a, oo)),
        (a ** abs(n), z / (z - a) - z / (z - 1 / a), (a, 1 / a)),
        (u(n) - u(n - N), (1 - z**-N) / (1 - 1 / z), (0, oo)),
        (delta(n, N), z**-N, (0, oo)),
        (sp.Symbol("b") ** sp.Symbol("n") * u(sp.Symbol("n")), z / (z - sp.Symbol("b")), (abs(sp.Symbol("b")), oo)),
        (np.array([1, 2, 0, -1]), 1 + 2 / z - z**-3, (0, oo)),
    ],
    ids=str,
)
def test_parameters_own_symbols_and_lists(x, X, roc):
    found = z_transform(x, steps=True).answer
    assert sp.simplify(found.X - X) == 0 and found.roc == roc


@pytest.mark.parametrize(
    ("x", "region"),
    [
        (delta(n, 0), "all z"),
        (delta(n, 1), "|z| > 0"),
        (delta(n, -1), "|z| < ∞"),
        (u(n + 1) - u(n - 2), "0 < |z| < ∞"),
        (u(n + 1), "1 < |z| < ∞"),
        ((n + 1) * u(n + 1), "|z| > 1"),
        (u(-n), "|z| < 1"),
        (u(1 - n), "0 < |z| < 1"),
    ],
    ids=str,
)
def test_the_text_says_whether_zero_and_infinity_belong(x, region):
    assert repr(z_transform(x)).endswith(f", for {region}")


def test_the_result_is_a_pair_that_the_plot_takes(ax):
    result = copy.deepcopy(z_transform(HALF ** abs(n)))
    assert (result[0], result[1]) == tuple(result) and r"\frac{1}{2} < |z| < 2" in result._repr_latex_()
    corners = plot.pole_zero(ax, ([1], [1, -2.5, 1]), roc=result.roc).patches[0].get_xy()
    assert set(np.hypot(*corners.T).round(9)) == {0.5, 2}


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (1, "converges nowhere"),
        (cos(n), "multiply it by Heaviside"),
        (a**n, "converges nowhere"),
        (2 ** abs(n), r"needs \|z\| > 2 and its left side needs \|z\| < 1/2"),
        (u(n) / (n + 1), "no row"),
        (u(n) / sp.factorial(n), "no row"),
        (HALF ** (n**2), "no row"),
        (sp.Function("f")(n) * u(n), "no row"),
        (sp.Function("f")(n) * delta(n, 0), "no finite value"),
        (u(n) * u(3 - n) / n, "no finite value at n = 0"),
        (u(cos(n)), "one known n"),
        (u(n - a), "integer=True"),
        (u(n - N) - u(n - 5), "is not known; put in numbers$"),
        (u(2 * n - N), "whole number; put in numbers$"),
        (sp.DiracDelta(n), "KroneckerDelta"),
        (sp.Sum(n, (a, 0, 3)), "doit"),
        (HALF ** sp.Symbol("n", positive=True), "fixed sign"),
        (z / (z - 1), "function of n"),
        (s, "function of n"),
        ([1, n], "holds n"),
        ([1, np.nan], "not finite"),
        (np.ones(5000), "limit"),
        (u(n - 10**9), "limit"),
        (delta(n, 10**9), "limit"),
        (n**500 * u(n), "below 20"),
        (2 ** (10**9 * n) * u(n), "exponent"),
        (2 ** (n**9) * u(n) * u(50 - n), "too large"),
        (sp.prod(cos(2**k * n / 1000) for k in range(12)) * u(n), "more than 60"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_what_has_no_transform_or_no_row_is_refused(x, words):
    with pytest.raises(ValueError, match=words):
        z_transform(x)


@pytest.mark.parametrize("x", ["0.5**n", None, [[1, 2]], {1: 2}])
def test_other_types_are_refused(x):
    with pytest.raises(TypeError):
        z_transform(x)


def test_floats_give_floats_and_fractions_stay_exact():
    assert z / (z - 0.25) == z_transform(0.25**n * u(n)).X
    assert z / (z - Rational(1, 4)) == z_transform(Rational(1, 4) ** n * u(n)).X


@pytest.mark.parametrize(
    "x",
    [
        rect(n / 4),
        rect(n / 5),
        rect(-n / 40),
        rect((n - 2) / 4),
        rect(n - HALF),
        0.5**n * rect(0.25 * n),
        rect(t).subs(t, n / 4),
        rect((t - 3) / 4).subs(t, n),
    ],
    ids=str,
)
def test_a_rectangle_has_its_own_values_on_both_edges(x):
    at = np.exp(0.7j)
    expected = sum(complex(x.subs(n, k)) * at**-k for k in range(-21, 22))
    assert value_of(z_transform(x).X, at) == pytest.approx(expected)


def test_a_rectangle_is_symmetric_and_plain_steps_still_start_at_one():
    assert z**2 / 2 + z + 1 + 1 / z + z**-2 / 2 == z_transform(rect(n / 4)).X
    assert sp.simplify(z_transform(rect(n / (2 * N))).X.subs(N, 2) - z_transform(rect(n / 4)).X) == 0
    assert z_transform(u(n / 2) - u(n / 2 - 1)).X == z_transform(u(n) - u(n - 2)).X == 1 + 1 / z
