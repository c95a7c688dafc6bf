"""The lesson's own code, against textbook answers and other methods."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_rational_resampling_example(lesson, reference):
    example = reference("worked_examples.jsonl")["rational-resampling"]
    x, h, expected = np.array(example["given"]["x"]), lesson["linear_taps"](3), example["expected"]
    assert_allclose(h, example["given"]["h"])
    assert_allclose(lesson["polyphase"](x, h, 3, 2), expected["y"])
    # With each tap holding the number of its branch, an impulse shows which branch made each output.
    assert list(lesson["polyphase"](np.ones(1), np.arange(12) % 3, 3, 2)) == expected["branch"]
    gains = abs(lesson["dtft"](3 * lesson["lowpass"](3), [0, expected["ideal_cutoff"]]))
    assert_allclose(gains, expected["ideal_gain"] * np.array([1, 0.5]), rtol=1e-3)


def test_decimate_loses_level_and_the_lessons_decimator_does_not(lesson, reference):
    trap, level = reference("library_traps.jsonl")["decimate-dc-gain"], np.full(2000, 100.0)
    assert lesson["decimate"](level, 4)[250] == pytest.approx(trap["expected"]["mid_sample"])
    assert signal.decimate(level, 4)[250] == pytest.approx(trap["naive_result"]["mid_sample"])


@given(L=st.integers(1, 7), M=st.integers(1, 7), samples=st.integers(1, 20), taps=st.integers(1, 25))
def test_polyphase_is_expand_filter_compress(lesson, L, M, samples, taps):
    rng = np.random.default_rng(19)
    x, h = rng.normal(size=samples), rng.normal(size=taps)
    assert_allclose(lesson["polyphase"](x, h, L, M), signal.upfirdn(h, x, L, M), atol=1e-12)


def test_the_guitar_is_scipys(lesson):
    theirs = signal.resample_poly(lesson["guitar"], 160, 147, window=lesson["studio"] / 160)
    assert_allclose(lesson["ours"], theirs, rtol=0, atol=1e-13)


@pytest.mark.parametrize("f", [100, 5000, 19900])
def test_the_studio_converter_gives_the_tone_sampled_at_the_new_rate(lesson, f):
    y = lesson["convert"](np.sin(2 * np.pi * f * np.arange(1323) / 44100), lesson["studio"], 160, 147)
    assert_allclose(y[480:960], np.sin(2 * np.pi * f * np.arange(480, 960) / 48000), atol=2e-5)


def test_the_cheap_filters_are_the_cheap_methods(lesson):
    x, instants = np.random.default_rng(19).normal(size=147), np.arange(150) * 147 / 160
    lines, nearest = (
        lesson["convert"](x, lesson["FILTERS"][name], 160, 147)[:150] for name in ("Straight lines", "Nearest sample")
    )
    assert_allclose(lines, np.interp(instants, np.arange(147), x), atol=1e-12)
    assert_allclose(nearest, x[np.ceil(instants - 0.5).astype(int)])


def test_the_whine_lands_where_the_example_says_unless_filtered_first(lesson):
    whine = np.sin(2 * np.pi * 15625 * np.arange(44100) / 44100)
    assert abs(np.fft.rfft(whine[::4])).argmax() == 4600
    assert abs(lesson["decimate"](whine, 4)[50:-50]).max() < 1e-4


def test_a_lower_cutoff_keeps_the_level_and_stops_what_would_alias(lesson):
    n, instants = np.arange(400), np.arange(50, 350, np.e / 1.4)
    y = lesson["values_at"](np.sin(0.5 * n) + np.sin(2.5 * n), instants, cutoff=0.5)
    assert_allclose(y, np.sin(0.5 * instants), atol=1e-4)


@pytest.mark.parametrize(("fs_in", "fs_out"), [(8000, 22050), (48000.0, 44100), (44100, 8000), (8000, 8000)])
def test_the_recipe_converts_between_any_rates(lesson, fs_in, fs_out):
    y = lesson["change_rate"](np.sin(2 * np.pi * 3000 * np.arange(fs_in // 10) / fs_in), fs_in, fs_out)
    wanted = np.sin(2 * np.pi * 3000 * np.arange(fs_out // 10) / fs_out)
    assert_allclose(y[200:-200], wanted[200:-200], atol=3e-4)
    assert len(lesson["change_rate"]([1, 2], fs_in, fs_out)) == np.ceil(2 * fs_out / fs_in)


def test_the_test_bench_reads_what_its_explanation_says(lesson):
    bench = lesson["tone_test"]
    for name, level in (("Nearest sample", -18), ("Straight lines", -36)):
        bench.set(name=name, tone=5000)
        assert bench.readout.endswith(f"{level} dB, at 8.9 kHz.")
