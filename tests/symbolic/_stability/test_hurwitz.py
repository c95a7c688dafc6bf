"""The Hurwitz test, against polynomials built from known roots."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from dsplab.symbolic import hurwitz, s, z
from dsplab.symbolic._stability.hurwitz import hurwitz_in

K = sp.Symbol("K")
# A few places, so that repeated roots and mirror images are common. Height 0 is one real root, any other a pair.
ROOTS = st.lists(st.tuples(st.sampled_from([-3, -2, -1, -1, -1, 0, 0, 1]), st.integers(0, 3)), min_size=1, max_size=6)


def built_from(roots, unit=1):
    return sp.prod([(s - a * unit) ** 2 + (b * unit) ** 2 if b else s - a * unit for a, b in roots])


def verdict_of(roots):
    on_axis = [root for root in roots if root[0] == 0]
    if any(a > 0 for a, _ in roots) or len(set(on_axis)) < len(on_axis):
        return "unstable"
    return "marginal" if on_axis else "stable"


@settings(max_examples=300)
@given(roots=ROOTS, scale=st.sampled_from([1, -1, 7, sp.Rational(-2, 3)]))
def test_the_verdict_is_that_of_the_roots(roots, scale):
    result = hurwitz(scale * built_from(roots))
    assert result.verdict == verdict_of(roots)
    if result.verdict == "marginal":
        assert result.even_factor == sp.expand(built_from([root for root in roots if root[0] == 0]))
    elif result.verdict == "unstable" and "at least" not in result.reason and "E" not in result.reason:
        assert f"so {sum(2 if b else 1 for a, b in roots if a > 0)} root" in result.reason


@given(roots=ROOTS)
def test_decimals_are_read_as_typed(roots):
    exact = sp.Poly(built_from(roots, sp.Rational(3, 10)), s).all_coeffs()
    assert hurwitz([float(value) for value in exact]) == hurwitz(exact)


@given(roots=ROOTS)
def test_the_quotients_fold_back_into_the_polynomial(roots):
    polynomial = sp.Poly(built_from([(a, b) for a, b in roots if a <= 0]), s)
    result = hurwitz(polynomial)
    higher, lower = sp.Poly(result.even_factor or 1, s), 0
    for quotient in reversed(result.quotients):
        higher, lower = higher * quotient + lower, higher
    assert (higher + lower).monic() == polynomial.monic()


@given(roots=ROOTS)
def test_steps_end_in_the_same_verdict(roots):
    working = hurwitz(-built_from(roots), steps=True)
    text = working._repr_markdown_()
    assert f"**{verdict_of(roots).capitalize()}:**" in text and working.answer.verdict == verdict_of(roots)
    assert text.count("{") == text.count("}") and "Change every sign" in text


@pytest.mark.parametrize("id", ["hurwitz-strict", "hurwitz-marginal"])
def test_worked_examples(reference, id):
    example = reference("worked_examples.jsonl")[id]
    result, expected = hurwitz(example["given"]["den"]), example["expected"]
    assert [str(quotient / s) for quotient in result.quotients] == expected["quotients"]
    assert [str(q / s) for q in result.even_factor_quotients] == expected.get("even_factor_quotients", [])
    assert sp.Poly(result.even_factor or 1, s).all_coeffs() == expected.get("even_factor", [1])
    assert result.verdict == ("stable" if expected["bibo_stable"] else "marginal")


@pytest.mark.parametrize(
    ("denominator", "verdict", "words"),
    [
        (5, "stable", "no roots"),
        ([0, 0, -1, -2, -3], "stable", "both quotients"),
        (s * (s + 1), "marginal", "at the origin"),
        (s**2 * (s + 1), "unstable", "repeated"),
        ((s**2 + 1) ** 2, "unstable", "repeated"),
        ((s**2 - 1) * (s + 2), "unstable", "quotient 2 of E/E′ is negative"),
        (s**4 + 1, "unstable", "of E/E′ is not of the form"),
        (s**3 + s + 1, "unstable", "quotient 1 is not of the form"),
        ([1, 1, 2, 2, 3], "unstable", "quotient 2 is not of the form"),
        ([1, 1 / 3, 2, 2 / 3], "marginal", "2 roots are simple"),
        ([1, 0.1, 3, 0.300000000001], "unstable", "2 roots lie"),
        (np.float32([1, 0.1, 3, 0.3]), "marginal", "2 roots are simple"),
        ((s + 0.1) * (s**2 + 0.7), "marginal", "2 roots are simple"),
        ((s + 1 + 2j) * (s + 1 - 2j), "stable", "both quotients"),
        (signal.butter(20, 6283.0, analog=True)[1], "stable", "all 20"),
        ([1e-300, 1e300, 1, 1e-200], "stable", "all 3"),
    ],
)
def test_special_cases(denominator, verdict, words):
    result = hurwitz(denominator, steps=True).answer
    assert result.verdict == verdict and words in result.reason and words in repr(result)


@pytest.mark.parametrize("unit", [sp.sqrt(2), 2000 * sp.pi, sp.sqrt(2) + sp.sqrt(3), sp.sqrt(2) * sp.pi])
@pytest.mark.parametrize("roots", [[(-1, 1), (0, 2)], [(-1, 0), (-1, 3)], [(-3, 0), (1, 3)], [(0, 1), (0, 1)]])
def test_irrational_coefficients_stay_exact(unit, roots):
    result, plain = hurwitz(built_from(roots, unit), steps=True).answer, hurwitz(built_from(roots))
    assert result.verdict == verdict_of(roots)
    scaled = [float(quotient.subs(s, unit)) for quotient in result.quotients]
    assert scaled == pytest.approx([float(quotient / s) for quotient in plain.quotients])


def test_the_divisions_are_written_out():
    text = hurwitz([1, 2, 3, 1], steps=True)._repr_markdown_()
    assert r"\frac{s^{3} + 3\,s}{2\,s^{2} + 1} = \frac{1}{2}\,s + \frac{\frac{5}{2}\,s}{2\,s^{2} + 1}" in text
    assert r"\frac{1}{2}\,s + \cfrac{1}{\frac{4}{5}\,s + \cfrac{1}{\frac{5}{2}\,s}}" in text


def test_other_variables():
    own, bilinear = sp.Symbol("s", positive=True), sp.Symbol("lambda")
    assert hurwitz(own + 2).quotients == (own / 2,)
    assert hurwitz_in([1, 2], bilinear).quotients == (bilinear / 2,)
    assert r"D(\lambda)" in hurwitz_in(bilinear + 2, bilinear, steps=True)._repr_markdown_()


@pytest.mark.parametrize(
    ("denominator", "reason"),
    [
        ((s + 1) ** 3 + K, "stable for -1 < K < 8; marginal for K = -1 or K = 8"),
        ([1, K, K, 3], "stable for K > sqrt(3); marginal for K = sqrt(3)"),
        (K * s**2 + s + 1, "stable for K ≥ 0"),
        (s**2 + s / K + 1, "stable for K > 0"),
        (K * (s + 1), "stable for K < 0 or K > 0"),
        (s**2 + K, "stable for no K; marginal for K > 0"),
        (s**3 + s + K, "stable for no K; marginal for K = 0"),
        (s**2 - s + K, "unstable for every K"),
    ],
)
def test_conditions_on_a_gain(denominator, reason):
    assert hurwitz(denominator, steps=True).answer.reason == reason


def test_a_gain_keeps_its_assumptions():
    assert hurwitz(s + sp.Symbol("Q", positive=True)).verdict == "stable"
    assert hurwitz(s + K).verdict == "conditional"


@settings(max_examples=25)
@given(
    fixed=st.lists(st.integers(0, 6), min_size=2, max_size=5), fed=st.lists(st.integers(-2, 2), min_size=1, max_size=3)
)
def test_the_stable_gains_are_those_with_stable_roots(fixed, fed):
    result = hurwitz(sp.Poly([1, *fixed], s).as_expr() + K * sp.Poly([*fed[:-1], fed[-1] or 1], s).as_expr())
    for gain in np.arange(-12, 12, 0.5):
        roots = np.roots(np.polyadd([1, *fixed], gain * np.array([*fed[:-1], fed[-1] or 1])))
        if roots.size and abs(roots.real.max()) > 1e-4:
            assert (sp.Rational(gain) in result.stable_for) == (roots.real.max() < 0)
            assert sp.Rational(gain) not in result.marginal_for


@pytest.mark.parametrize(
    ("denominator", "error", "words"),
    [
        ("s + 1", TypeError, "SymPy expression"),
        ([1, "2"], TypeError, "each coefficient"),
        ([], ValueError, "flat list"),
        (([1], [0, 0]), ValueError, "all zeros"),
        ([1, s], ValueError, "a coefficient holds s"),
        ([0, 0], ValueError, "is zero"),
        ([1, np.nan], ValueError, "not finite"),
        ([1, 1j], ValueError, "must be real"),
        (1 + 1 / (s + 1), ValueError, "sympy.denom"),
        (z + 1, ValueError, "holds z"),
        (K + 1, ValueError, "holds only K"),
        (s + K * sp.Symbol("L"), ValueError, "one symbolic gain"),
        (s + sp.sqrt(K), ValueError, "polynomial in K"),
        (s + sp.pi * K, ValueError, "decimals"),
        (s + sp.log(2), ValueError, "decimals"),
        (sp.prod([s + sp.sqrt(prime) for prime in (2, 3, 5, 7, 11)]), ValueError, "decimals"),
        ((s + 1) ** 10**6, ValueError, "highest degree"),
        ((s + 1) ** 9 + K, ValueError, "give K a value"),
        ((s + K) ** 8, ValueError, "give K a value"),
    ],
)
def test_bad_input_is_explained(denominator, error, words):
    with pytest.raises(error, match=words):
        hurwitz(denominator)


def test_the_result_is_not_mistaken_for_true():
    with pytest.raises(TypeError, match="verdict"):
        bool(hurwitz(s - 1))
