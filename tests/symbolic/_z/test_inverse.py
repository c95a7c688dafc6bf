"""The inverse z-transform against long division, `lfilter` and the contour integral."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from sympy import I, Rational, cos, pi, sin

from dsplab.symbolic import inverse_z, n, s, z
from tests.support.z_transform import assert_lines_hold, in_delays, long_division, own_lines, samples

HALF = sp.S.Half
a, b = sp.symbols("a b", positive=True)
FACTORS = [[1, -1], [2, -1], [3, 2], [1, 3], [1, 0, 1], [2, -2, 1], [1, -1, -1], [5, 3, 4], [4, 0, 1, -1]]
DENOMINATORS = st.lists(st.sampled_from(FACTORS), min_size=1, max_size=3)
NUMERATORS = st.lists(st.integers(-3, 3), min_size=1, max_size=9)


def product(factors):
    result = [1]
    for factor in factors:
        result = np.convolve(result, factor)
    return result.tolist()


def contour(X, radius, indices):
    points = radius * np.exp(2j * np.pi * (np.arange(2048) + 0.3) / 2048)
    values = sp.lambdify(z, X)(points)
    return np.array([np.mean(values * points**k) for k in indices])


def assert_close(found, truth, tolerance=1e-9):
    truth = np.array(truth, complex)
    np.testing.assert_allclose(found, truth, rtol=tolerance, atol=tolerance * np.abs(truth).max())


@given(top=NUMERATORS, factors=DENOMINATORS)
def test_the_causal_inverse_is_long_division_in_delays(top, factors):
    x = inverse_z(in_delays(top) / in_delays(product(factors)))
    assert not x.has(I)
    assert_close(samples(x, range(-3, 16)), [0, 0, 0, *long_division(top, product(factors), 16)])


@settings(max_examples=25)
@given(top=NUMERATORS, factors=DENOMINATORS)
def test_the_anticausal_inverse_is_long_division_in_advances(top, factors):
    X = (in_delays(top) / sp.prod(map(in_delays, factors))).subs(z, 1 / z)
    x = inverse_z(X, "anticausal")
    assert_close(samples(x, range(3, -16, -1)), [0, 0, 0, *long_division(top, product(factors), 16)])


@pytest.mark.parametrize("seed", range(12))
def test_float_filters_agree_with_lfilter(seed):
    rng = np.random.default_rng(seed)
    pairs = rng.uniform(0.3, 1.1, seed % 4) * np.exp(1j * rng.uniform(0.1, 3, seed % 4))
    bottom = np.poly([*pairs, *pairs.conj(), *rng.uniform(-1, 1, 1 + seed % 3)]).real
    top = rng.normal(size=rng.integers(1, 14))
    x = inverse_z(in_delays(top) / in_delays(bottom))
    assert_close(samples(x, range(40)), signal.lfilter(top, bottom, signal.unit_impulse(40)), 1e-8)


EXACT, ROUNDED = 1e-7, 5e-3
CASES = [
    (sp.S.Zero, 1, EXACT),
    (z**2 - 3 + 2 / z**4, 1, EXACT),
    ((1 - z**-6) / (1 - 1 / z) / 6, 1, EXACT),
    (1 / (z - HALF), 1, EXACT),
    (z / (z - HALF) ** 4, Rational(1, 4), EXACT),
    ((z**3 + 1) / (z**2 * (z + 3)), 1, EXACT),
    ((z**4 + 1) / (z - HALF), 1, EXACT),
    (z**5 / (z - 2), 1, EXACT),
    (z**-7 / (1 + 1 / (3 * z)), 1, EXACT),
    ((1 - 3 * z**-9) / (1 + z**-2 / 4), 1, EXACT),
    ((z**2 - 4) / ((z - 2) * (2 * z - 1)), 2, EXACT),
    ((z + 1) / ((z**2 - z + HALF) * (z - 2) ** 2), 1, EXACT),
    (z / (z**2 + 2 * z + 5) ** 3, 1, EXACT),
    (z**2 / (z**2 - z + 1) ** 2, 2, EXACT),
    (z / (z**2 - 2 * z - 1), 1, EXACT),
    (z / ((z - I / 2) ** 2 * (z - 2)), 1, EXACT),
    ((z + I) / (z**2 + 4), 1, EXACT),
    (z / ((z - I) ** 2 + 9), 7, EXACT),
    (z * sin(1) / (z**2 - 2 * z * cos(1) + 1), 2, EXACT),
    (1 / (z**3 - 4 * z**2 + z - 1), 1.4, ROUNDED),
    (1 / sp.expand((1 - 0.9 / z) ** 5), 2, ROUNDED),
    (1 / in_delays(np.poly([1 / 3, 1 / 3, 2.1j, -2.1j])), 1, ROUNDED),
    (1 / ((z - 0.5) * (z - 0.500001)), 1, ROUNDED),
    ((1 + z**-3) / (1 - 1e-6 / z), 1, ROUNDED),
]


@pytest.mark.parametrize(("X", "radius", "rtol"), CASES, ids=str)
def test_any_ring_gives_the_contour_integral_and_each_line_is_true(X, radius, rtol):
    working, near = inverse_z(X, radius, steps=True), np.arange(-9, 14)
    weights = float(radius) ** -near.astype(float)
    assert_close(samples(working.answer, near) * weights, contour(X, float(radius), near) * weights)
    assert_lines_hold(own_lines(working), {"X": X, "x": working.answer}, at=float(radius) * np.exp(0.7j), rtol=rtol)


@pytest.mark.parametrize(
    ("right", "slip"), [("u[-n - 1]", "u[-n]"), (r"\sin", r"\cos"), (r"\delta[n]", r"\delta[n - 1]"), ("{n -1}", "{n}")]
)
def test_the_reader_would_notice_a_false_line(right, slip):
    X = (z + 1) / ((z**2 - z + HALF) * (z - 2) ** 2)
    lines = [line.replace(right, slip) for line in own_lines(inverse_z(X, 1, steps=True))]
    with pytest.raises(AssertionError):
        assert_lines_hold(lines, {"X": X}, at=np.exp(0.7j), rtol=ROUNDED)


def test_every_way_to_name_a_ring():
    X = 1 / (1 - 2.5 / z + z**-2)
    names = [
        ["anticausal", 0, 0.2, (0, 0.5)],
        ["stable", 1, np.float32(1.9), (0.5, 2), [0.6, 0.7], np.array([HALF, 2])],
        ["causal", 3, np.inf, (2, sp.oo), (2.0, np.inf)],
    ]
    answers = [{inverse_z(X, roc) for roc in same} for same in names]
    assert [len(found) for found in answers] == [1, 1, 1] and len(set.union(*answers)) == 3


def test_plain_substitution_is_right_at_the_origin():
    assert [inverse_z(z / (z - HALF), roc).subs(n, k) for roc in (1, 0) for k in (-1, 0)] == [0, 1, -2, 0]
    assert sp.lambdify(n, inverse_z(z / (z + 0.5)))(np.arange(-1, 2)).tolist() == [0, 1, -0.5]


def test_a_fivefold_pole_stays_one_pole():
    """`residuez` splits it into five, with residues of 5e10."""
    x = inverse_z(1 / in_delays(np.poly([0.9] * 5)))
    assert {power.base for power in x.atoms(sp.Pow) if power.exp == n} == {sp.Float(0.9)}
    assert_close(samples(x, range(200)), [sp.binomial(k + 4, 4) * 0.9**k for k in range(200)])


def test_a_numerator_in_positive_powers_keeps_its_delay():
    assert samples(inverse_z(1 / (z - 0.5)), range(3)).tolist() == [0, 1, 0.5]


@pytest.mark.parametrize(
    ("top", "bottom"),
    [
        ([1, *[0] * 14, 1], [1, -0.01]),
        ([1, *[0] * 299, -1], [1, -0.9]),
        ([1, *[0] * 99, -1], [1, -1]),
        ([1], [1, *[0] * 19, -0.5]),
        ([0, 1], [1, *[0] * 19, -0.5]),
        (np.hanning(300), [2]),
    ],
)
def test_long_delays_lose_no_digits_in_plain_floats(top, bottom):
    x = sp.lambdify(n, inverse_z(in_delays(top) / in_delays(bottom)), "math", docstring_limit=0)
    truth = signal.lfilter(top, bottom, signal.unit_impulse(320))
    assert_close([x(k) for k in range(320)], truth, 1e-11)


@pytest.mark.parametrize(
    "X", [z / (z - a) ** 2, 1 / ((z - a) * (z + b)), z**2 / ((z - a) ** 2 + b**2), z**-4 / (z - a)], ids=str
)
@pytest.mark.parametrize(("roc", "radius"), [("causal", 3), ("anticausal", 0.3)])
def test_parameters(X, roc, radius):
    numbers = {a: Rational(3, 4), b: 1}
    x = inverse_z(X, roc, steps=True).answer.subs(numbers)
    assert_close(samples(x, range(-5, 7)), contour(X.subs(numbers), radius, range(-5, 7)))


def test_a_long_delay_over_irrational_poles_is_a_shifted_copy():
    G = 1 / (1 - sp.sqrt(2) / z + pi / 4 / z**2)
    g = inverse_z(G)
    assert_close(samples(inverse_z(G * (1 - z**-1000)), range(998, 1006)), -samples(g, range(-2, 6)))


def test_exact_angles_and_a_users_own_symbol():
    own = sp.Symbol("z", positive=True)
    assert inverse_z(own / (own**2 - sp.sqrt(2) * own + 1)) == sp.sqrt(2) * sin(pi * n / 4) * sp.Heaviside(n, 1)


@pytest.mark.parametrize(
    ("X", "roc", "words"),
    [
        (z / (z - 1), "stable", "on the unit circle"),
        (1 / in_delays(np.convolve([1, -2 * np.cos(0.3), 1], [1, -1 / 3])), "stable", "on the unit circle"),
        (z / (z - Rational(1, 3)), 1 / 3, "on the circle"),
        (z / (z - 0.5), (0.2, 0.8), "lies in that ring"),
        (z / (z - 0.5), (2, 1), "empty"),
        (z / (z - 0.5), (1, 2, 3), "roc must be"),
        (z / (z - 0.5), "right", "roc must be"),
        (z / (z - 0.5), -1, "not negative"),
        (z / (z - 0.5), 1j, "real"),
        (z / (z - 0.5), np.nan, "not finite"),
        (z / (z - a), "stable", "depends on the parameters"),
        (z / (z**2 + a * z + b), "causal", "put in numbers"),
        (sp.sin(1 / z), "causal", "ratio of polynomials"),
        (sp.sqrt(z), "causal", "ratio of polynomials"),
        (1 / (s + 1), "causal", "function of z"),
        (1 / ((z + 1) ** 2 - z**2 - 2 * z - 1), "causal", "zero"),
        (1 / (1 - z**-100 / 2), "causal", "order 20"),
        (((1 + z) ** 40 + 1) ** 40, "causal", "multiplied out"),
        ((a + b * z + a * b * z**2 + z**3) ** 40, "causal", "multiplied out"),
        ((1 + z) ** 10**6, "causal", "limit"),
        (z ** -(10**9), "causal", "limit"),
        (in_delays(range(1, 60)) / (z - 2), "causal", "lfilter"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_is_refused(X, roc, words):
    with pytest.raises(ValueError, match=words):
        inverse_z(X, roc)


@pytest.mark.parametrize(("X", "roc"), [("1/z", 1), (1 / z, None), (1 / z, True), (1 / z, {1: 2})])
def test_other_types_are_refused(X, roc):
    with pytest.raises(TypeError):
        inverse_z(X, roc)


def test_a_weight_does_not_run_into_a_decimal_base():
    assert r"4.0 \cdot {0.8}^{n}" in inverse_z(4 * z / (z - 0.8))._repr_latex_()
    assert sp.latex(3 * 0.7**n) == r"3 \cdot {0.7}^{n}"
    assert r"\cdot" not in sp.latex(3 * (-0.7) ** n + 2 * a * z)


def test_a_function_of_another_letter_is_not_taken_for_a_constant():
    capital = sp.Symbol("Z")
    with pytest.raises(ValueError, match="function of z, but it holds only Z"):
        inverse_z(capital / (capital - 0.5))
