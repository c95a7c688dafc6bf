"""Fixed-point structures, against CMSIS-DSP, loops written by hand, and measured noise."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsplab._core.filter_forms import parse_filter
from dsplab.fixed import Q15, Format
from dsplab.structures import limit_cycle, realize, scale_sections
from tests.response.test_response import seeds
from tests.structures.test_floating_point import ALL

CMSIS_DATA = replace(Q15, rounding="floor")


@pytest.fixture(scope="module")
def cmsis():
    return pytest.importorskip("cmsisdsp", reason="the extra `cmsis` is not installed")


def words(rng, count, reach=32767):
    return rng.integers(-reach, reach + 1, count).astype(np.int16)


@given(seed=seeds, half=st.integers(1, 20), reach=st.sampled_from([2000, 32767]))
def test_the_fir_equals_cmsis(cmsis, seed, half, reach):
    rng = np.random.default_rng(seed)
    taps, x = words(rng, 2 * half, reach), words(rng, 100)
    instance = cmsis.arm_fir_instance_q15()
    cmsis.arm_fir_init_q15(instance, len(taps), taps[::-1].copy(), np.zeros(len(taps) + len(x), np.int16))
    ours = realize(taps / 32768, "direct-1").fixed(CMSIS_DATA, Q15).run(x / 32768)
    np.testing.assert_array_equal(ours * 32768, cmsis.arm_fir_q15(instance, x))


@given(seed=seeds, stages=st.integers(1, 3), shift=st.integers(0, 3), reach=st.sampled_from([3000, 32767]))
def test_the_biquad_cascade_equals_cmsis(cmsis, seed, stages, shift, reach):
    rng = np.random.default_rng(seed)
    stored, x = words(rng, (stages, 6), reach), words(rng, 100)
    stored[:, 1] = 0
    instance = cmsis.arm_biquad_casd_df1_inst_q15()
    cmsis.arm_biquad_cascade_df1_init_q15(instance, stages, stored.ravel(), np.zeros(4 * stages, np.int16), shift)
    gains = stored / 2 ** (15 - shift)
    sos = np.column_stack([gains[:, [0, 2, 3]], np.ones(stages), -gains[:, 4:]])
    ours = realize(sos, "cascade").fixed(CMSIS_DATA, Format(16, 15 - shift))
    y = np.append(ours.run(x[:37] / 32768), ours.run(x[37:] / 32768))
    np.testing.assert_array_equal(y * 32768, cmsis.arm_biquad_cascade_df1_q15(instance, x))


def test_the_biquad_scaling_trap(reference):
    expected = reference("library_traps.jsonl")["q15-biquad-scaling"]["expected"]
    ours = realize(signal.butter(2, 500, fs=8000), "cascade").fixed(CMSIS_DATA)
    b0, b1, b2, _, a1, a2 = ours.filter[0] * 2 ** (15 - expected["postShift"])
    assert [b0, 0, b1, b2, -a1, -a2] == expected["coeffs"]
    assert ours.run(np.full(300, 0.25))[-1] * 32768 == expected["last_output"]


@pytest.mark.parametrize("rounding", ["half-up", "half-even", "truncate", "away"])
@pytest.mark.parametrize("overflow", ["saturate", "wrap"])
@pytest.mark.parametrize("code", ["twos-complement", "ones-complement", "sign-magnitude"])
def test_a_short_accumulator_against_a_loop_by_hand(rounding, overflow, code):
    data = Format(6, 5, rounding=rounding, overflow=overflow, code=code)
    accumulator, (b0, b1, c1, c2) = replace(data, bits=9, fraction_bits=7), (0.75, -0.625, 1.375, -0.875)
    x = data.quantize(np.random.default_rng(1).uniform(-0.9, 0.9, 100))
    w1 = w2 = 0
    expected, roomy = [], replace(accumulator, bits=20).quantize
    for sample in x:
        fed_back = accumulator.quantize(roomy(c1 * w1) + accumulator.quantize(c2 * w2))
        w = data.quantize(accumulator.quantize(sample + fed_back))
        expected.append(data.quantize(accumulator.quantize(roomy(b0 * w) + accumulator.quantize(b1 * w1))))
        w1, w2 = w, w1
    ours = realize(([b0, b1], [1, -c1, -c2]), "direct-2").fixed(data, 8, accumulator)
    np.testing.assert_array_equal(ours.run(x), expected)
    assert ours.overflows > 0


def test_wraps_within_a_sum_cancel_and_overflows_are_counted():
    wrapping = Format(8, 7, overflow="wrap")
    structure = realize([-1, 1, 1], "direct-1").fixed(wrapping, accumulator=wrapping)
    structure.state = [0.75, -0.75]
    assert (structure.step(-0.5), structure.overflows) == (0.5, 2)
    folded = realize([0.25, 0.25], "folded").fixed(Q15)
    assert list(folded.run([0.75, 0.75])) == [0.1875, 0.375] and folded.overflows == 0


@pytest.mark.parametrize(("form", "section"), ALL)
@pytest.mark.parametrize(("rounding", "short"), [("half-up", False), ("floor", False), ("half-even", True)])
def test_predicted_noise_is_within_1_db_of_measured(form, section, rounding, short):
    zeros = [0.9j, -0.9j, -0.8, 0.3]
    poles = [0.85 * np.exp(0.9j), 0.85 * np.exp(-0.9j), 0.6 * np.exp(0.5j), 0.6 * np.exp(-0.5j)]
    data, sos = replace(Q15, rounding=rounding), scale_sections((zeros, poles, 0.05))
    structure = realize(sos, form, section=section).fixed(data, accumulator=data if short else None)
    x = data.quantize(np.random.default_rng(0).uniform(-0.04, 0.04, 12_000))
    error = structure.run(x) - signal.lfilter(*_ba(structure.filter), x)
    predicted = structure.noise()
    assert structure.overflows == 0 and abs(10 * np.log10(error.var() / predicted.variance)) < 1
    assert error.mean() == pytest.approx(predicted.mean, abs=0.15 * error.std())


def _ba(filter):
    return (
        signal.sos2tf(filter)
        if isinstance(filter, np.ndarray)
        else signal.zpk2tf(*filter)
        if len(filter) == 3
        else filter
    )


@pytest.mark.parametrize("pole", [0.875, -0.875, 0.96875])
def test_the_first_order_dead_band(pole):
    data, structure = Format(10, 9, rounding="half-away"), realize(([1], [1, -pole]), "direct-1")
    bit_true = structure.fixed(data)
    cycle = limit_cycle(bit_true, reach=1)
    assert np.abs(cycle.output).max() == data.step / (2 * (1 - abs(pole))) and len(cycle.output) == 1 + (pole < 0)
    bit_true.state = cycle.state
    np.testing.assert_array_equal(bit_true.run(np.zeros(2 * len(cycle.output))), np.tile(cycle.output, 2))
    assert limit_cycle(structure.fixed(replace(data, rounding="toward-zero")), reach=1) is None


def test_saturation_cures_an_overflow_oscillation():
    structure = realize(([1], [1, -1.5, 0.75]), "direct-1")
    wrapped, saturated = (limit_cycle(structure.fixed(Format(12, 11, overflow=o)), 1) for o in ("wrap", "saturate"))
    assert np.abs(wrapped.output).max() > 0.5 and np.abs(saturated.output).max() < 0.01


def test_direct_form_poles_scatter_where_the_cascade_holds():
    zpk = signal.ellip(6, 0.17, 40, [0.3, 0.4], "bandpass", output="zpk")
    assert np.abs(np.roots(realize(zpk, "direct-2").quantized(16).filter[1])).max() > 1.02
    assert np.abs(signal.sos2zpk(realize(scale_sections(zpk), "cascade").quantized(16).filter)[1]).max() < 0.995


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.fixed(Q15, Q15), "1.5 does not fit"),
        (lambda s: s.fixed(16), "Format"),
        (lambda s: s.noise(), "floating point"),
        (lambda s: limit_cycle(s), "bit-true"),
        (lambda s: s.fixed(replace(Q15, rounding="toward-zero")).noise(), "sign"),
        (lambda s: s.fixed(replace(Q15, overflow="raise")).run([0.9, 0.9]), "overflows Q15"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call(realize(([1], [1, -1.5, 0.75]), "direct-1"))


NARROW = signal.butter(4, 100, fs=8000, output="sos")


@pytest.mark.parametrize("form", ["cascade", "direct-1", "direct-2", "transposed"])
def test_a_numerator_that_rounds_to_zero_is_refused(form):
    structure = realize(NARROW, form)
    with pytest.raises(ValueError, match="numerator.*rounds to 0.*scale_sections"):
        structure.fixed(Q15)
    rounded = structure.quantized(16)
    assert len(parse_filter(rounded.filter).poles()) == 4
    with pytest.raises(ValueError, match="scale_sections"):
        rounded.run([0.5])


@pytest.mark.parametrize("form", ["folded", "parallel", "lattice"])
def test_so_is_any_other_form_that_rounding_silences(form):
    faint = [1e-7, 3e-7, 1e-7] if form == "folded" else ([1e-7, 3e-7], [1, -0.5, 0.3])
    with pytest.raises(ValueError, match="rounds to 0"):
        realize(faint, form).fixed(Q15)


def test_scaling_cures_it_and_a_zero_filter_is_no_fault():
    assert realize(scale_sections(NARROW), "cascade").fixed(Q15).run(np.full(900, 0.5))[-1] == pytest.approx(0.5, 0.05)
    assert not realize([0], "direct-1").fixed(Q15).run([0.5]).any()
