"""Fixed-point formats, bit for bit against APyTypes and against arithmetic on the patterns themselves."""

import itertools

import numpy as np
import pytest
from apytypes import APyFixedArray, OverflowMode, QuantizationMode
from hypothesis import given, settings
from hypothesis import strategies as st

from dsplab.fixed import Q15, Format
from dsplab.fixed._rules import rounded, shifted_source

MODES = {
    "half-up": QuantizationMode.RND,
    "half-down": QuantizationMode.RND_MIN_INF,
    "half-even": QuantizationMode.RND_CONV,
    "half-away": QuantizationMode.RND_INF,
    "half-toward-zero": QuantizationMode.RND_ZERO,
    "floor": QuantizationMode.TRN,
    "truncate": QuantizationMode.TRN,
    "ceil": QuantizationMode.TRN_INF,
    "toward-zero": QuantizationMode.TRN_ZERO,
    "away": QuantizationMode.TRN_AWAY,
}
OVERFLOWS = {"saturate": OverflowMode.SAT, "wrap": OverflowMode.WRAP}
CODES = ["twos-complement", "ones-complement", "sign-magnitude", "unsigned"]


@pytest.mark.parametrize(("rounding", "overflow"), list(itertools.product(MODES, OVERFLOWS)))
@settings(max_examples=10)
@given(bits=st.integers(2, 52), fraction=st.integers(-4, 60))
def test_it_equals_apytypes_bit_for_bit(rounding, overflow, bits, fraction):
    rng = np.random.default_rng([bits, fraction + 4])
    steps = np.concatenate([rng.uniform(-1, 1, 40) * 2.0 ** (bits + 1), np.arange(-12, 13) / 4])
    edges = np.add.outer([-(2.0 ** (bits - 1)), 2.0 ** (bits - 1)], np.arange(-6, 7) / 4).ravel()
    x = np.concatenate([steps, edges, np.nextafter([0.5, 0.5, -0.5, -0.5], [0, 1, 0, -1])]) * 2.0**-fraction
    exact = APyFixedArray.from_float(x, int_bits=80, frac_bits=150)
    cast = exact.cast(bits=bits, frac_bits=fraction, quantization=MODES[rounding], overflow=OVERFLOWS[overflow])
    ours = Format(bits, fraction, rounding=rounding, overflow=overflow)
    assert [int(word, 2) for word in ours.pattern(x, point=False)] == list(cast.to_bits())
    stored = APyFixedArray(cast.to_bits(), bits=bits, frac_bits=fraction).to_numpy()
    np.testing.assert_array_equal(ours.quantize(x), stored)
    roomy = exact.cast(int_bits=80, frac_bits=fraction, quantization=MODES[rounding])
    assert ours.overflows(x) == (roomy.to_numpy() != stored).sum()


@pytest.mark.parametrize("rule", sorted(MODES.keys() - {"truncate"}))
@pytest.mark.parametrize("shift", [-2, 0, 1, 3])
def test_the_integer_rules_are_the_float_ones(rule, shift):
    shifted = eval(f"lambda v: {shifted_source('v', shift, rule)}")
    assert [shifted(v) for v in range(-40, 41)] == list(rounded(np.arange(-40, 41) / 2**shift, rule))


@pytest.mark.parametrize("code", CODES)
def test_every_value_survives_its_pattern(code):
    word = Format(5, 3, code=code)
    values = np.arange(word.lowest, word.highest + word.step / 2, word.step)
    assert len(values) == 32 - (code in CODES[1:3])
    np.testing.assert_array_equal(word.value(word.pattern(values)), values)


def test_ones_complement_wraps_as_an_adder_with_end_around_carry():
    word = Format(4, 3, code="ones-complement", overflow="wrap")
    for first, second in itertools.product(range(16), repeat=2):
        carry, total = divmod(first + second, 16)
        operands = word.value([f"{first:04b}", f"{second:04b}"])
        assert word.quantize(operands.sum()) == word.value(f"{total + carry:04b}")


@pytest.mark.parametrize("code", CODES[:3])
def test_truncation_drops_the_low_bits_of_the_pattern(code):
    values = np.arange(-31, 32) / 32
    short, cut = Format(3, 2, code=code, rounding="truncate"), Format(6, 5, code=code).pattern(values)
    np.testing.assert_array_equal(short.quantize(values), short.value([word[:4] for word in cut]))


def test_by_hand():
    assert Format(4, 3, code="sign-magnitude", overflow="wrap").quantize(-1.25) == -0.25
    assert Format(16, 16, code="unsigned").pattern(0.1) == ".0001100110011010"
    assert Q15.value("1000 0000 0000 0000") == -1 and Q15.quantize(1e300) == Q15.highest
    assert Format(8, 0, overflow="wrap").quantize(1e308) == 0
    assert Q15.quantize(np.zeros((2, 3))).shape == (2, 3) and Q15.pattern([]) == []
    assert str(Format(16, 14)).startswith("Q1.14 (16 bits") and str(Q15).startswith("Q15 (")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Format(64, 63), "from 1 to 52"),
        (lambda: Format(16.5, 15), "whole number"),
        (lambda: Format(16, 15, rounding="round"), "'half-up'"),
        (lambda: Q15.quantize([np.nan]), "NaN"),
        (lambda: Q15.quantize(1j), "must be real"),
        (lambda: Format(3, 2, overflow="raise").quantize([0, 1.5]), "1.5 does not fit .* 1 of 2"),
        (lambda: Format(3, 2).value("0102"), "not a word of 3 bits"),
        (lambda: Format(3, 2).value("01.0"), "after the point"),
        (lambda: Format(3, 2).value(101), "is text"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
