"""The lesson's own code, against textbook answers and other methods."""

import runpy

import numpy as np
import pytest
from scipy import signal

from dsplab._core.course import COURSE
from dsplab.checking._given import Given
from dsplab.checking._plain import to_plain
from dsplab.fixed import Q15, Format
from dsplab.structures import limit_cycle, realize
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture
def example(reference):
    def given_and_expected(name):
        found = reference("worked_examples.jsonl")[name]
        return found["given"], found["expected"]

    return given_and_expected


def test_butterfly_growth_example(lesson, example):
    given, expected = example("butterfly-growth")
    found = [2 * lesson["worst_part"](8), lesson["worst_part"](8), lesson["worst_part"](given["fft_size"])]
    np.testing.assert_allclose(found, [expected[key] for key in ("unscaled", "halved", "whole_fft")])


def test_fir_bound_example(lesson, example):
    given, expected = example("fir-quantization-bound")
    h = lesson["h"]
    for bits, bound in zip(given["total_bits"], expected["bounds"], strict=True):
        word = Format(bits, bits - 1)
        assert len(h) * word.step / 2 == bound
        assert bound / 10 < np.abs(np.fft.rfft(word.quantize(h) - h, 4096)).max() < bound


def test_pole_sensitivity_example(lesson, example):
    given, expected = example("pole-sensitivity")
    np.testing.assert_allclose(lesson["sensitivity"](np.array(given["poles"])), expected["dp_da"])


def test_hann_truncation_example(lesson, example):
    given, expected = example("hann-coefficient-truncation")
    taps = lesson["hann_taps"]
    assert lesson["relative_db"](taps)[800:].max() == pytest.approx(expected["peak_dB"]["exact"], abs=0.02)
    for B in given["frac_bits"]:
        word = Format(B + 1, B, rounding="toward-zero")
        peak = lesson["relative_db"](word.quantize(taps))[800:].max()
        assert peak == pytest.approx(expected["peak_dB"][f"bits{B}"], abs=0.02)
        if B in (16, 10):
            assert word.integers(taps)[:11].tolist() == expected[f"codes{B}"]


def test_the_integer_biquad_and_its_traps_match_cmsis(lesson, reference):
    trap, run = reference("library_traps.jsonl")["q15-biquad-scaling"], lesson["integer_biquad"]
    assert lesson["words"] == np.delete(trap["expected"]["coeffs"], 1).tolist()
    assert run(lesson["words"], 14, [8192] * 300)[-1] == trap["expected"]["last_output"]
    assert run(lesson["shrunk"], 15, [8192] * 300)[-1] == trap["naive_result"]["last_output_postShift0"]
    assert run(lesson["unflipped"], 14, [8192] * 300)[-1] == trap["naive_result"]["last_output_unflipped_signs"]


def test_the_hum_filter_is_stable_only_as_sections(lesson, reference):
    expected = reference("library_traps.jsonl")["ba-unstable-bandpass"]["expected"]
    assert np.sqrt(lesson["sos"][:, 5].max()) == pytest.approx(expected["max_pole_radius"])
    assert np.abs(np.roots(lesson["a"])).max() > 1


def test_the_direct_form_needs_23_bits_and_the_cascade_stands_8(lesson):
    def radius(a, bits):
        return np.abs(np.roots(lesson["stored"](a, bits))).max()

    a = signal.sos2tf(lesson["bandpass"])[1]
    assert [bits for bits in range(8, 41) if radius(a, bits) >= 1] == list(range(8, 23))
    assert radius(a, 16) == pytest.approx(1.130, abs=5e-4)
    assert max(radius(row[3:], bits) for row in lesson["bandpass"] for bits in range(8, 41)) < 1


def excess_db(lesson, *case):
    return 10 * np.log10(np.mean(lesson["trial"](*case)[0] ** 2) / lesson["expected"])


@pytest.mark.parametrize("level", range(-40, -9, 10))
def test_the_noise_model_holds_for_a_busy_input(lesson, level):
    assert abs(excess_db(lesson, "white noise", level, "all different", "half-up")) < 0.25


@pytest.mark.parametrize("case", ["Quiet input", "Periodic input", "Equal taps", "Toward zero"])
def test_the_noise_model_fails_where_the_lesson_says(lesson, case):
    assert abs(excess_db(lesson, *lesson["cases"][case])) > 4


@pytest.mark.parametrize("percent", [-98, -90, -50, 40, 76, 90, 94, 98])
def test_the_output_sticks_at_the_edge_of_the_dead_band(lesson, percent):
    assert abs(lesson["decay"](percent / 100, 40, 70)[-1]) == 50 // (100 - abs(percent))
    assert lesson["decay"](percent / 100, 40, 70, "toward-zero")[-1] == 0


def test_the_hum_and_the_whistle_last_and_saturation_ends_the_whistle(lesson):
    assert np.abs(limit_cycle(lesson["chip"]).output).max() == 15 / 512
    assert np.abs(lesson["outputs"]["wrap"][-100:]).max() > 0.7
    assert np.abs(lesson["outputs"]["saturate"][-100:]).max() < 0.001


@pytest.mark.parametrize("N", [2, 8, 256])
def test_the_fixed_fft_is_the_dft_over_n(lesson, N):
    re, im = np.random.default_rng(N).integers(-23000, 23000, (2, N))
    found = np.dot([1, 1j], lesson["fixed_fft"](re, im))
    np.testing.assert_allclose(found, np.fft.fft(re + 1j * im) / N, atol=12)


def test_the_table_of_integers_meets_the_whole_specification(lesson):
    table, x = lesson["table"], Q15.integers(lesson["speech"])
    sos = np.insert(table * [1, 1, 1, -1, -1], 3, 2**14, axis=1) / 2**14
    assert np.abs(table).max() < 2**15 and lesson["spec"].measure(sos).meets
    ideal, y = signal.sosfilt(sos.copy(), x), np.array(lesson["samples"])
    assert np.sum(ideal**2) > 1e4 * np.sum((y - ideal) ** 2)
    np.testing.assert_array_equal(y, Q15.integers(lesson["y"]))


@pytest.fixture(scope="module")
def checks():
    return runpy.run_path(str(COURSE / "exercises" / "checks" / "20_finite_word_length.py"))


@pytest.mark.parametrize("first", [1, 4])
def test_the_judge_runs_the_chip_that_students_simulate(checks, first):
    sos = checks["scaled"](signal.ellip(6, 0.5, 54, 1400, fs=16000, output="sos"), first)
    chip = realize(sos, "cascade").fixed(Format(12, 11), Format(12, 10))
    y, overflows = checks["run_chip"](tuple(map(tuple, (chip.filter * 2**10).astype(int).tolist())))
    np.testing.assert_array_equal(y, chip.run(checks["speech"]()) * 2**11)
    assert overflows == chip.overflows


def test_the_judge_takes_sections_however_they_are_held(checks):
    exercise = checks["fixed_point_filter"]
    sos = exercise.answer._right_answer(Given(exercise.variants[0]))
    for answer in (sos.tolist(), np.asfortranarray(sos), np.round(sos * 2**10) / 2**10):
        assert exercise._judge(to_plain(answer), 0).credit == 1
    for answer in (sos[:1], sos * [0, 0, 0, 1, 1, 1], sos * [1, 1, 1, 1, -1, -1], sos * 2**10):
        assert exercise._judge(to_plain(answer), 0).credit == 0


def test_only_the_rms_error_of_the_fixed_fft_stays_below_two_steps(lesson):
    x = Q15.integers(lesson["busy"][:1024])
    error = abs(np.dot([1, 1j], lesson["fixed_fft"](x, 0 * x)) - np.fft.fft(x) / 1024)
    assert np.sqrt(np.mean(error**2)) < 2 and error.max() == pytest.approx(8.3, abs=0.05)


def test_every_reachable_pole_has_coefficients_of_whole_steps(lesson):
    poles = np.array(lesson["reachable"])
    steps = 16 * np.array([np.poly([pole, pole.conjugate()]) for pole in poles])
    np.testing.assert_allclose(steps, steps.round(), atol=1e-9)
    assert abs(poles).max() < 1 and (abs(poles - 1) < 0.3).sum() < (abs(poles - 1j) < 0.3).sum() / 5


@pytest.mark.parametrize(("form", "gain"), [("direct-1", 4.6875), ("direct-2", 2.3156)])
def test_the_noise_of_the_two_forms_by_hand(form, gain):
    machine = realize(([0.2, 0.3], [1, -0.6]), form).fixed(Q15, 24, Q15)
    assert machine.noise().variance / (Q15.step**2 / 12) == pytest.approx(gain, abs=0.001)
