"""Both stability tests, on denominators built from poles whose places are known."""

from collections import Counter

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from dsplab.symbolic import bilinear_hurwitz, s, schur_cohn, z
from tests.support.laplace import displayed_lines
from tests.support.z_transform import assert_lines_hold, in_delays

g = sp.Symbol("g")
both = pytest.mark.parametrize("test", [schur_cohn, bilinear_hurwitz])
INSIDE = [z, 2 * z - 1, 3 * z + 2, 4 * z**2 + 1, 2 * z**2 - 2 * z + 1]
ON = [z - 1, z + 1, z**2 + 1, z**2 - z + 1, 5 * z**2 + 6 * z + 5]
OUTSIDE = [z - 2, 2 * z + 3, z**2 + 4, z**2 - 2 * z + 2]  # the mirror images of poles inside


@both
@settings(max_examples=120)
@given(factors=st.lists(st.sampled_from(INSIDE * 2 + ON * 2 + OUTSIDE), max_size=5), sign=st.sampled_from([1, -3]))
def test_the_verdict_follows_the_poles(test, factors, sign):
    counts = Counter(factors)
    worst = max(2 * any(counts[factor] for factor in OUTSIDE), *(counts[factor] for factor in ON))
    result = test(sign * sp.prod(factors))
    assert result.verdict == ["stable", "marginal", "unstable"][min(worst, 2)]
    assert getattr(result, "lost_degree", counts[z + 1]) == counts[z + 1]


@both
@pytest.mark.parametrize("seed", range(20))
def test_stable_means_that_lfilter_dies_away(test, seed):
    rng = np.random.default_rng(seed)
    poles = rng.choice([0.3, 0.6, 0.9, 0.97, 1.03], 3) * np.exp(1j * rng.uniform(0, np.pi, 3))
    a = np.poly([*poles, *poles.conj()]).real
    late = np.abs(signal.lfilter([1], a, signal.unit_impulse(2000))[-100:]).max()
    assert test(a).verdict == ("stable" if late < 1e-6 else "unstable")


@given(K=st.lists(st.integers(-19, 19).map(lambda k: sp.Rational(k, 20)), min_size=1, max_size=6))
def test_stepping_down_undoes_stepping_up(K):
    a = [1]
    for value in K:
        a = [first + value * second for first, second in zip([*a, 0], [0, *a[::-1]], strict=True)]
    assert dict(enumerate(K, 1)) == schur_cohn(a).K


@both
def test_every_way_to_write_a_denominator(test):
    forms = [[1, -0.7, 0.1], np.array([10, -7, 1]), in_delays([1, -0.7, 0.1]), (z - 0.5) * (1 - 0.2 / z)]
    forms += [(1 - 0.5 / z) * (1 - 0.2 / z), sp.Poly([10, -7, 1], sp.Symbol("z", real=True)), np.poly1d([1, -0.7, 0.1])]
    assert len({str(getattr(result, "K", None) or result.quotients) for result in map(test, forms)}) == 1
    assert (
        test([1, -sp.sqrt(2), 1]).verdict
        == test([1, -1.1, 0.1]).verdict
        == test([1, -4 / 3, 1 / 3]).verdict
        == "marginal"
    )
    assert test([1, -sp.sqrt(2), sp.pi / 4]).verdict == "stable"


def test_a_narrow_band_pass_is_unstable_once_multiplied_out():
    a = signal.butter(5, [55, 65], "bandpass", fs=16000)[1]
    assert schur_cohn(a).verdict == bilinear_hurwitz(a).verdict == "unstable"


@both
@pytest.mark.parametrize(
    "a",
    [
        [1, g],
        [1, g, 0.5],
        [1, 1, g],
        [1, g, 1],
        [1, 2 * g, g],
        [1, g, 0.5, 0.25],
        [1, 1 + g, g],
        [1, 2 + g, 1 + 2 * g, g],
        [1, 0, 0, g**2 - 2],
        [1, -1, 0, 0, g],
        [g, g / 2],
        [g, 1],
    ],
    ids=str,
)
def test_the_ranges_of_a_gain_agree_with_its_single_values(test, a):
    result = test(a, steps=True).answer
    for value in (sp.Rational(k, 4) for k in range(-9, 10)):
        numbers = [sp.sympify(c).subs(g, value) for c in a]
        if numbers[0] != 0:
            verdict = schur_cohn(numbers).verdict
            assert (value in result.stable_for, value in result.marginal_for) == (
                verdict == "stable",
                verdict == "marginal",
            )


def test_irrational_edges_and_a_gain_with_a_sign():
    assert bilinear_hurwitz([1, g**2 - 1]).marginal_for == sp.FiniteSet(-sp.sqrt(2), 0, sp.sqrt(2))
    positive = sp.Symbol("g", positive=True)
    assert schur_cohn([1, positive]).stable_for == sp.Interval.open(0, 1)
    assert schur_cohn([1 + positive, 1]).verdict == "stable"


@pytest.mark.parametrize(
    "a",
    [
        [1, -1.2, 0.9, -0.4],
        [4, 3, 2, 1, 1],
        [1, 2, 3],
        [2, -1, 2, -1],
        [1, 0.3, 0.999999],
        [1, -sp.sqrt(2) / 2, sp.S.Half],
    ],
    ids=str,
)
def test_each_line_of_the_working_is_true(a):
    at, order = 0.4 + 1.1j, len(a) - 1
    working = schur_cohn(a, steps=True)
    known = {f"K{i}": K for i, K in working.answer.K.items()} | {f"A{order}": in_delays(a) / a[0]}
    assert_lines_hold(displayed_lines(working), known, at=at, rtol=1e-3)
    image = (in_delays(a).subs(z, (1 + z) / (1 - z))) * (1 + z) ** order
    lines = displayed_lines(bilinear_hurwitz(a, steps=True))[:2]
    assert_lines_hold(lines, {"A": in_delays(a), "D": image}, at=at, rtol=1e-3)


def test_a_lost_degree_overrules_the_hurwitz_test():
    working = bilinear_hurwitz([1, 0.5, -0.5], steps=True)
    assert "fallen from 2 to 1" in repr(working) and "marginal" in repr(working).splitlines()[-1]
    assert str(working.answer.polynomial) == "3*λ + 1"


def test_the_lattice_example(reference):
    example = reference("worked_examples.jsonl")["lattice-ladder"]
    result = schur_cohn([sp.Rational(c) for c in example["given"]["a"]])
    assert [str(result.K[i]) for i in (1, 2)] == example["expected"]["K"] and result.verdict == "stable"


@both
@pytest.mark.parametrize(
    ("a", "words"),
    [
        ([0, 1, 2], "must not be zero"),
        ([0], "zero"),
        ([], "flat list"),
        (([1], [0, 1, 2]), "must not be zero"),
        ([1, 1j], "real"),
        ([1, np.nan], "finite"),
        (np.ones(100), "highest degree"),
        (1 + z ** -(10**9), "highest degree"),
        (1 + g / (z - 2), "denom"),
        (sp.exp(z), "polynomial in z"),
        (s + 1, "function of z"),
        ([1, g, sp.Symbol("h")], "one symbolic gain"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_is_refused(test, a, words):
    with pytest.raises(ValueError, match=words):
        test(a)


@both
def test_a_result_is_not_a_truth_value(test):
    with pytest.raises(TypeError, match="verdict"):
        bool(test([1, 2]))


@both
def test_a_narrow_design_is_tested_bit_for_bit(test):
    """Five poles at 1 - 2**-10 are exact in floats. Rounded to 15 digits, the coefficients put one outside."""
    a = np.poly([1 - 2.0**-10] * 5)
    assert test([float(f"{c:.15g}") for c in a]).verdict != "stable"
    assert test(a).verdict == test(a.tolist()).verdict == test(a, steps=True).answer.verdict == "stable"


@both
def test_the_noise_of_multiplying_short_decimals_is_ignored(test):
    assert test(np.poly([1, 0.9, 0.3])).verdict == test(np.poly([-1, 0.1, 0.7])).verdict == "marginal"
