"""The lesson's own code and `Format`, against textbook answers and other methods."""

from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from dsplab.fixed import Format
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture
def example(reference):
    def given_and_expected(name):
        entry = reference("worked_examples.jsonl")[name]
        return entry["given"], entry["expected"]

    return given_and_expected


def test_midtread_example(lesson, example):
    asked, expected = example("midtread-codes")
    word = Format(asked["bits"], asked["bits"] - 1)
    assert lesson["quantize"](asked["x"], asked["bits"] - 1, asked["fsr"] / 2).tolist() == expected["levels"]
    assert word.quantize(asked["x"]).tolist() == expected["levels"]
    assert (word.step, word.pattern(asked["x"], point=False)) == (expected["step"], expected["codes"])


@pytest.mark.parametrize("code", ["ones", "twos"])
def test_complement_addition_example(lesson, example, code):
    asked, expected = example("complement-addition")
    word = Format(asked["fraction_bits"] + 1, asked["fraction_bits"], code=f"{code}-complement")
    operands = word.pattern(asked["operands"], point=False)
    total = lesson["add_words"](*operands, end_around=code == "ones")
    assert (operands, total) == (expected[f"{code}_operands_bits"], expected[f"{code}_sum_bits"])
    assert word.value(total) == expected["value"]


@pytest.mark.parametrize(("rounding", "key"), [("truncate", "trunc"), ("half-up", "round")])
def test_one_tenth_example(lesson, example, rounding, key):
    asked, expected = example("one-tenth-16-bits")
    x, bits = asked["value"], asked["frac_bits"]
    word = Format(bits, bits, code="unsigned", rounding=rounding)
    assert word.integers(x) == expected[f"{key}_code"]
    assert "0b" + word.pattern(x, point=False) == expected[f"{key}_bits"]
    assert word.quantize(x) - x == pytest.approx(expected[f"{key}_error"])
    ours = int(lesson["fraction_bits"](x, bits), 2) if key == "trunc" else lesson["quantize"](x, bits) * 2**bits
    assert ours == expected[f"{key}_code"]


def test_floating_point_example(lesson, example):
    asked, expected = example("toy-floating-point")
    total, bits = sum(asked["operands"]), asked["mantissa_bits"]
    assert lesson["to_float"](total, bits) == expected["sum_rounded"]
    assert lesson["to_float"](total, bits, "truncate") == expected["sum_truncated"]
    assert lesson["to_float"](np.prod(asked["operands"]), 5) == expected["product_M"] * 2 ** expected["product_c"]


def test_sqnr_example(lesson, example):
    asked, expected = example("adc-snr")
    sigma, B = 1 / asked["Xm_over_sigma"], asked["total_bits"] - 1
    assert lesson["sqnr_formula"](B, sigma) == pytest.approx(expected["snr_db"], rel=1e-9)
    assert lesson["sqnr_formula"](0, sigma) == pytest.approx(expected["offset_db"], rel=1e-9)
    x = stats.norm.ppf((np.arange(1_000_000) + 0.5) / 1_000_000, scale=sigma)
    word = Format(B + 1, B)
    assert word.overflows(x) / len(x) == pytest.approx(expected["clip_probability"], rel=0.03)
    fits = x[abs(x) < 0.99]
    variance = float(sp.sympify(expected["variance"]).subs("d", word.step))
    assert np.var(word.quantize(fits) - fits) == pytest.approx(variance, rel=0.01, abs=0)


@given(quarter_steps=st.integers(-600, 600), B=st.integers(0, 7))
def test_the_quantizer_takes_the_nearest_level_and_the_upper_of_two(lesson, quarter_steps, B):
    x = Fraction(quarter_steps, 4 * 2**B)
    nearest = min((Fraction(k, 2**B) for k in range(-(2**B), 2**B)), key=lambda level: (abs(level - x), -level))
    assert lesson["quantize"](float(x), B) == Format(B + 1, B).quantize(float(x)) == nearest


@given(bits=st.integers(2, 24))
def test_the_toy_float_agrees_with_sympy(lesson, bits):
    for x in np.random.default_rng(bits).normal(size=5) * 100:
        assert lesson["to_float"](x, bits) == float(sp.Float(x, precision=bits))


@pytest.mark.parametrize("x", [-1.5, 0, 0.1, 0.3, 0.5, 2.8])
def test_dither_has_the_mean_and_power_derived(lesson, x):
    powers = {("uniform", False): x % 1 * (1 - x % 1), ("triangular", False): 1 / 4, ("uniform", True): 1 / 12}
    for (kind, subtract), power in powers.items():
        error = lesson["dither_error"](x, kind, subtract)
        assert (error.mean(), np.mean(error**2)) == pytest.approx((0, power), abs=0.01)


@pytest.mark.parametrize("bits", [6, 8, 12, 16])
def test_on_music_the_formula_holds_until_the_peaks_clip(lesson, bits):
    predicted = lesson["sqnr_formula"](bits - 1, 10 ** (lesson["LEVELS"] / 20))
    shortfall = dict(zip(lesson["LEVELS"], predicted - lesson["measured_curve"](bits), strict=True))
    assert max(abs(shortfall[level]) for level in range(-24, -15, 2)) < 0.2
    assert shortfall[-6] > 15


def test_dither_keeps_the_ending_that_rounding_loses(lesson):
    ending = slice(-int(0.8 * lesson["fs"]), None)
    true = lesson["quiet"][ending]
    assert not lesson["rounded"][ending].any()
    assert lesson["noisy"][ending] @ true / (true @ true) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("kind", "peak", "melted"),
    [("triangular", 0.5, False), ("triangular", 1, True), ("uniform", 0.5, True), ("uniform", 0.75, False)],
)
def test_the_harmonics_melt_where_the_text_says(lesson, kind, peak, melted):
    explorer = lesson["melting_harmonics"]
    explorer.set(kind=kind, peak=peak)
    assert ("No harmonic" in explorer.readout) == melted


@pytest.mark.parametrize("code", ["ones-complement", "twos-complement"])
def test_every_sum_on_the_wheel_wraps_as_format_does(lesson, code):
    word = Format(4, 3, code=code, overflow="wrap")
    patterns = [f"{k:04b}" for k in range(16)]
    for a in patterns:
        for b in patterns:
            total = lesson["add_words"](a, b, end_around=code == "ones-complement")
            assert word.value(total) == word.quantize(word.value(a) + word.value(b))


@pytest.mark.parametrize("bits", [8, 16, 24])
def test_the_recipe_keeps_a_fraction_of_a_step_and_saturates(lesson, bits):
    full_scale = 2 ** (bits - 1)
    assert lesson["to_integers"](np.full(50_000, 0.3 / full_scale), bits).mean() == pytest.approx(0.3, abs=0.02)
    assert lesson["to_integers"]([-2, 2], bits).tolist() == [-full_scale, full_scale - 1]
