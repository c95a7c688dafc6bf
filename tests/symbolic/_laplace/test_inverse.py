"""Inversion and partial fractions, against the defining integral and against numerical inversion."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsplab.symbolic import inverse_laplace, partial_fractions, s, t, z
from dsplab.symbolic._algebra.expansion import expand
from dsplab.symbolic._algebra.rational import as_ratio
from tests.support.laplace import integral, precisely, value_of

u = sp.Heaviside
a, b, w, R, L, C, T = sp.symbols("a b w R L C T", positive=True)
small = st.integers(-3, 5)
factors = st.one_of(
    st.builds(lambda p: s + p, small),
    st.builds(lambda p, q: s**2 + p * s + q, small, small),
    st.builds(lambda p, q: s**3 + p * s + q, small, small),
)


def polynomial(coefficients, x=s):
    return sum(c * x**k for k, c in enumerate(reversed(list(coefficients))))


def multiplicities(F, x=s):
    return sorted(len(pole.residues) for pole in expand(as_ratio(F, x)).poles)


@given(
    top=st.lists(small, min_size=1, max_size=6),
    bottom=st.lists(st.tuples(factors, st.integers(1, 2)), min_size=1, max_size=3),
    scale=st.sampled_from([sp.S.One, sp.Float(0.7), sp.Float(2 / 3)]),
    delay=st.sampled_from([0, sp.Rational(1, 2), 0.3]),
)
def test_the_integral_of_the_answer_is_the_question(top, bottom, scale, delay):
    denominator = sp.expand(sp.prod(factor**power for factor, power in bottom).subs(s, scale * s))
    F = polynomial(top) / denominator * (1 + 2 * sp.exp(-delay * s))
    f, at = inverse_laplace(F), 8 + 1j
    assert not f.has(sp.I)
    assert integral(f, at, decay=2) == pytest.approx(value_of(F, at), rel=1e-7, abs=1e-13)
    assert value_of(partial_fractions(F), 0.4 + 0.7j) == pytest.approx(value_of(F, 0.4 + 0.7j), rel=1e-9)


@pytest.mark.parametrize(
    ("F", "time"),
    [
        (1 / (1e-21 * s**2 + 1e-9 * s + 1), 1e-9),
        (1e12 / (1e-9 * s**3 + 2e-3 * s**2 + 3e3 * s + 1e9), 2e-6),
        (1 / sp.expand((s + 1e-9) * (s + 1e12) * (s + 3.3)), 1),
        (1 / sp.expand((s + 1e12 / 3) ** 4 * (s + 1e-9 / 7) ** 3), 1e-11),
        (1 / ((s + 1.0) ** 5 * (s + 1.000001)), 2),
        (1 / sp.expand((s + 1) ** 5 - sp.Rational(1, 10**30)), 2),
        (1 / sp.prod(s + 1 / 3 + k * 1e-4 for k in range(8)), 9),
        (1 / sp.expand(sp.prod(s + 1 / 3 + k * 1e-4 for k in range(8))), 9),
        (1 / sp.prod(s + k for k in range(1, 21)).expand(), 2),
        (1 / polynomial(signal.butter(20, 1, analog=True)[1]), 12),
        (1 / polynomial(signal.bessel(10, 6283, analog=True)[1]), 1e-3),
        (1 / sp.prod(s - pole for pole in signal.cheb1ap(7, 1)[1]), 5),
        (1 / sp.expand((s**2 + sp.sqrt(2) * s + 1) ** 5), 5),
        (1 / ((s + sp.sqrt(2)) * (s**2 - 2)), 1),
        (1 / sp.expand(sp.prod(s + sp.sqrt(k) for k in (2, 3, 5, 7, 11))), 1),
        (1 / ((s + sp.cbrt(2)) * (s**3 + 2)), 1),
        (1 / ((s + sp.sin(1) ** 2) * (s + 1 - sp.cos(1) ** 2)), 1),
        (1 / (s**4 + 1) + 1 / (s**4 + 3 * s**2 + 1) + 1 / (s**4 - 3 * s**2 - 1), 1),
        (s / ((s + 1) ** 2 + sp.pi**2) ** 3 / (s + sp.pi) ** 4, 1),
        (1 / ((s + 1 + 2 * sp.I) * (s + 1 - 2 * sp.I)), 1),
    ],
)
def test_awkward_poles_agree_with_a_contour_integral(F, time):
    exact = F.xreplace({number: sp.Rational(number) for number in F.atoms(sp.Float)})
    with mpmath.workdps(40):
        expected = float(mpmath.invertlaplace(sp.lambdify(s, exact, "mpmath"), time, method="talbot"))
    f = inverse_laplace(F)
    assert not f.has(sp.I)
    assert precisely(f, time) == pytest.approx(expected, rel=1e-8, abs=0)


@given(
    powers=st.lists(st.integers(1, 4), min_size=1, max_size=3),
    pairs=st.integers(0, 2),
    seed=st.integers(0, 999),
    scale=st.sampled_from([1e-9, 1, 1e12]),
)
def test_rounding_does_not_split_a_repeated_pole(powers, pairs, seed, scale):
    rng = np.random.default_rng(seed)
    places = scale * (np.array([-1, -2.5, 0.7]) + rng.uniform(-0.2, 0.2, 3))
    pair = scale * complex(*rng.uniform(0.5, 2, 2))
    roots = [*np.repeat(places[: len(powers)], powers), *[pair, pair.conjugate()] * pairs]
    assert multiplicities(1 / polynomial(np.poly(roots).real)) == sorted(powers + ([pairs, pairs] if pairs else []))


def test_a_pole_that_two_rounded_factors_share_is_repeated():
    assert multiplicities(1 / (polynomial(np.poly(-np.arange(1, 11) / 3)) * (s + 1))) == [1] * 9 + [2]


def test_a_ring_of_true_neighbors_stays_apart():
    assert multiplicities(1 / sp.expand((s + 1 / 3) ** 5 + 1e-12)) == [1] * 5
    poles = signal.butter(10, 0.002, output="zpk")[1]
    assert multiplicities(1 / sp.prod(z - pole for pole in poles), z) == [1] * 10


def test_rounding_leaves_no_stray_terms():
    assert inverse_laplace(1 / sp.expand((s + 0.1) ** 5)) == sp.Float("0.0416666666666667") * t**4 * sp.exp(
        -0.1 * t
    ) * u(t)
    nearly_canceled = inverse_laplace(sp.expand((s + 1 / 3) ** 2) / sp.expand((s + 1 / 3) ** 5))
    assert nearly_canceled.atoms(sp.Add) == set() and nearly_canceled.has(t**2)
    assert not inverse_laplace(1 / sp.expand((s**2 + 1 / 3) * (s**2 + 2 / 7))).has(sp.exp, sp.cos)


def test_exact_poles_stay_exact_beside_numerical_ones():
    assert sp.Rational(1, 3) / s in partial_fractions(1 / (s * (s**3 + 2 * s**2 + 3 * s + 3))).args
    assert not inverse_laplace(1 / ((s**2 + 3 * s + 1) * (s**4 + 1) * (s**2 + s + 1) ** 2)).has(sp.Float)
    assert not inverse_laplace(1 / ((s + 1) * (s**2 + (100 * sp.pi) ** 2))).has(sp.Float)


def test_a_fast_pole_after_a_long_delay_can_be_plotted():
    f = sp.lambdify(t, inverse_laplace(sp.exp(-1e-3 * s) / (s * (1e-9 * s + 1))))
    np.testing.assert_allclose(f(np.array([0, 1e-3 + 1e-9, 1])), [0, 1 - np.exp(-1), 1], atol=1e-9)


@pytest.mark.parametrize(
    ("F", "f"),
    [
        (0, 0),
        (s**2 - 3, sp.DiracDelta(t, 2) - 3 * sp.DiracDelta(t)),
        (1 / (s + sp.Symbol("p")), sp.exp(-sp.Symbol("p") * t) * u(t)),
        (1 / (R * C * s + 1), sp.exp(-t / (R * C)) / (R * C) * u(t)),
        (w / (s**2 + w**2), sp.sin(w * t) * u(t)),
        (sp.exp(-s * T) / s, u(t - T)),
        (1 / (s - 2 * sp.I), sp.exp(2 * sp.I * t) * u(t)),
        (1 / (sp.Symbol("s", positive=True) + 1), sp.exp(-t) * u(t)),
    ],
)
def test_table_rows(F, f):
    assert inverse_laplace(F) == f


@pytest.mark.parametrize(
    "F",
    [
        (s + b) / (s * ((s + a) ** 2 + w**2) ** 2),
        1 / ((R * C * s + 1) * (s**2 + w**2)),
        s**3 / ((s + a) ** 2 * (s + b)),
        1 / (L * C * s**2 + 1) + 1 / (s**2 - a),
        a * sp.exp(-T * s) / (s**3 + 2 * s**2 + 3 * s + 1),
        1 / ((0.5 * s + a) * s),
    ],
)
def test_parameters_can_be_put_in_afterwards(F):
    numbers = dict(zip((a, b, w, R, L, C, T), (0.5, 1.25, 2, 3, 0.75, 0.25, 0.5), strict=True))
    expected = value_of(F.subs(numbers), 3 + 1j)
    assert integral(inverse_laplace(F).subs(numbers), 3 + 1j) == pytest.approx(expected, rel=1e-9)
    assert value_of(partial_fractions(F).subs(numbers), 3 + 1j) == pytest.approx(expected, rel=1e-9)


def test_partial_fractions_come_back_in_the_users_own_symbol():
    own = sp.Symbol("z", complex=True)
    assert partial_fractions(1 / (1 - 1 / (2 * own))) == 1 + sp.S.Half / (own - sp.S.Half)


@pytest.mark.parametrize(
    ("F", "message"),
    [
        (1 / sp.sqrt(s**2 + 1), "whole powers"),
        (sp.atan(s), "ratio of polynomials"),
        (s**a, "whole powers"),
        (sp.exp(-(s**2)), "delays exp"),
        (sp.exp(s) / s, "advance"),
        (sp.exp(-sp.Symbol("T") * s), "positive"),
        (1 / (s * (1 - sp.exp(-s))), "first period"),
        ((1 + sp.exp(-s)) ** 10**6, "24 different delays"),
        (1 / (s**21 + s + 1), "order 20"),
        (1 / (s + 1) ** 10**9, "order 20"),
        (s**10**9, "order 20"),
        (1 / (s + a) ** 7, "order 6"),
        (1 / sp.prod((s + p) ** 2 + q**2 for p, q in [(a, b), (w, R), (L, C)]), "2 parameters at most"),
        ((s + a + b + w + R + L + C) ** 20 / (s + 1), "too many terms"),
        (1 / (L * C * s**2 + R * C * s + 1), "real, repeated or complex"),
        (1 / (s**2 + sp.Symbol("w") ** 2), "positive=True"),
        (1 / (s**3 + a * s + 1), "put in numbers"),
        (1 / ((s + 1) ** 2 - s**2 - 2 * s - 1), "zero"),
        (1 / (s + sp.Float("1e400")), "out of range"),
        (1 / (s + t), "function of s"),
    ],
)
@pytest.mark.parametrize("function", [inverse_laplace, partial_fractions])
def test_what_is_not_known_is_refused(function, F, message):
    with pytest.raises(ValueError, match=message):
        function(F)


def test_text_and_other_variables_are_refused():
    with pytest.raises(TypeError, match="SymPy expression"):
        inverse_laplace("1/s")
    with pytest.raises(ValueError, match="of s or of z"):
        partial_fractions(1 / (sp.Symbol("x") + 1))


def test_library_traps(reference):
    traps = reference("library_traps.jsonl")
    for name, time in (("residue-fivefold-pole", 2), ("residue-close-poles", 5000)):
        trap = traps[name]
        for convert in (sp.sympify, sp.Float):
            F = 1 / polynomial(map(convert, trap["given"]["a"]))
            assert precisely(inverse_laplace(F), time) == pytest.approx(trap["expected"][f"h({time})"], rel=1e-12)
    cubic = traps["ilt-irreducible-cubic"]
    assert precisely(inverse_laplace(sp.sympify(cubic["given"]["F(s)"])), 2) == pytest.approx(cubic["expected"]["h(2)"])
