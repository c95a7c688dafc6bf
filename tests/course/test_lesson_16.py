"""The lesson's own code, against textbook answers and other methods."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsplab import fir
from dsplab._core.course import COURSE
from dsplab._core.files import code_cells, read_notebook
from dsplab.spec import Spec
from tests.support.lessons import assert_clean_and_drive

LESSON = COURSE / "notebooks" / "16_fir_optimal.ipynb"


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture
def expected(reference):
    return lambda name: reference("worked_examples.jsonl")[name]["expected"]


def lowpass_grid(edge, stop, weight):
    """The frequencies, wishes and weights for edges in cycles per sample."""
    f = np.append(np.linspace(0, edge, round(2000 * edge)), np.linspace(stop, 0.5, round(2000 * (0.5 - stop))))
    return 2 * np.pi * f, 1.0 * (f <= edge), np.where(f <= edge, 1, weight)


@pytest.mark.parametrize(("name", "N", "A"), [("odd", 9, [1, 1, 0.5]), ("even", 8, [1, 0.5])])
def test_frequency_sampling_examples(lesson, expected, name, N, A):
    np.testing.assert_allclose(lesson["from_samples"](N, A), expected(f"frequency-sampling-{name}")["h"], rtol=1e-7)


def test_transition_sample_examples(lesson, expected):
    half, best = expected("freq-sampling-half-transition"), expected("freq-sampling-one-optimum")

    def peak(T):
        return lesson["stopband_peak"](21, [1] * 5 + [T])

    np.testing.assert_allclose(lesson["from_samples"](21, [1] * 5 + [0.5])[:11], half["h_half"], rtol=1e-7)
    assert peak(0.5) == pytest.approx(half["stopband_peak_dB"], abs=0.01)
    T = lesson["golden"](peak)
    assert (T, peak(T)) == pytest.approx((best["A5"], best["stopband_peak_dB"]), rel=1e-3)


def test_odd_or_even_example(lesson, expected):
    """The example's even length has its samples half a bin lower than the lesson's."""
    for N, shift in ((20, 0.5), (21, 0)):
        answer = expected("freq-sampling-odd-or-even")[f"N{N}"]
        cutoffs = lesson["cutoff_3db"](N, np.arange(10) - shift)
        last = np.flatnonzero(cutoffs <= 0.4 * np.pi)[-1]
        assert (last, cutoffs[last]) == pytest.approx((answer["n_p"], answer["cutoff"]))


def test_the_valley_search_ends_at_the_linear_programs_optimum(lesson):
    best, path = fir.optimal_transition(33, [1] * 7 + [None] * 2), lesson["path"]
    assert len(path) == 9, "the explorer's text describes three rounds"
    np.testing.assert_allclose(path[-1], best.amplitudes[7:9], atol=1e-3)
    assert lesson["height"](*path[-1]) == pytest.approx(best.peak_db, abs=0.1)
    assert lesson["height"](*lesson["valley_search"](1e-7)[-1]) > lesson["height"](*path[-1])


def test_tuning_one_sample_at_a_time_gets_stuck(lesson):
    T2 = lesson["golden"](lambda T2: lesson["height"](1, T2))
    assert lesson["golden"](lambda T1: lesson["height"](T1, T2)) > 0.999


@pytest.mark.parametrize("N", [23, 25])
def test_remez_examples(lesson, expected, N):
    answer, (w, D, W) = expected(f"remez-{N}"), lowpass_grid(0.215, 0.315, 25)
    h = lesson["exchange"](N, w, D, W)
    np.testing.assert_allclose(h[: N // 2 + 1], answer["h_half"], atol=2e-4)
    error = abs(D - lesson["amplitude"](h, w))
    dp, ds = error[D == 1].max(), error[D == 0].max()
    assert (dp, ds) == pytest.approx((answer["delta_pass"], answer["delta_stop"]), rel=0.01)
    assert (dp <= 0.025 and ds <= 0.001) == answer["meets_spec"]
    last = fir.remez_steps(N, [0, 0.215, 0.315, 0.5], [1, 0], weight=[1, 25])[-1]
    np.testing.assert_allclose(last.frequencies[last.extremals], answer["extremal_freqs"], atol=0.002)


def test_length_estimates_and_the_band_pass_example(lesson, expected):
    assert lesson["estimate"](0.025, 0.001, 0.1) == pytest.approx(expected("remez-25")["length_estimate"])
    answer, dp, ds = expected("equiripple-bandpass"), 10 ** (-24.5 / 20), 10 ** (-35 / 20)
    assert np.ceil(lesson["estimate"](dp, ds, 0.1)) == answer["estimate"]
    assert len(fir.design(Spec((40, 60), (20, 80), 1.036, 35, fs=200))) == answer["taps"]


def test_the_exchange_by_hand(lesson):
    wishes, ones = np.array([1, 1, 0]), np.ones(3)
    for last, rho, line in ((np.pi, -1 / 8, (5 / 8, 1 / 2)), (2 * np.pi / 3, -1 / 6, (1 / 2, 2 / 3))):
        found, A = lesson["level"](np.array([0, np.pi / 3, last]), wishes, ones)
        w = np.linspace(0, np.pi, 7)
        np.testing.assert_allclose([found, *A(w)], [rho, *(line[0] + line[1] * np.cos(w))], atol=1e-12)


@given(half=st.integers(2, 15), edge=st.integers(8, 32), weight=st.sampled_from([0.2, 1, 10]))
def test_the_lessons_exchange_is_as_good_as_the_packages(lesson, half, edge, weight):
    N, bands = 2 * half + 1, [0, edge / 100, edge / 100 + 0.08, 0.5]
    w, D, W = lowpass_grid(*bands[1:3], weight)
    ours, best = (
        abs(W * (D - lesson["amplitude"](h, w))).max()
        for h in (lesson["exchange"](N, w, D, W), fir.remez(N, bands, [1, 0], weight=[1, weight]))
    )
    assert ours == pytest.approx(best, rel=0.015)


def test_the_lower_bound_rises_at_every_step_shown_and_the_peak_does_not_always_fall(lesson):
    for run in lesson["RUNS"].values():
        assert (np.diff([step.ripple for step in run]) > 0).all()
        assert (np.diff([abs(step.error).max() for step in run]) > 0).any()


@pytest.mark.parametrize("N", [20, 21])
def test_differentiator_and_hilbert_taps_are_the_inverse_transforms_of_their_wishes(lesson, N):
    w = (np.arange(-20_000, 20_000) + 0.5) * np.pi / 20_000
    inverse = np.exp(1j * np.outer(lesson["offsets"](N), w)) / len(w)
    np.testing.assert_allclose(lesson["differentiator"](N), inverse @ (1j * w), atol=1e-6)
    np.testing.assert_allclose(lesson["hilbert_taps"](N), inverse @ (-1j * np.sign(w)), atol=1e-6)


def test_a_cosine_becomes_a_late_complex_tone_and_remez_has_the_other_sign(lesson):
    n = np.arange(400)
    np.testing.assert_allclose(lesson["analytic"](np.cos(n), 101)[100:], np.exp(1j * (n[100:] - 50)), atol=0.003)
    assert signal.remez(11, [0.05, 0.45], [1], type="hilbert") @ lesson["hilbert_taps"](11) < 0


def test_scipys_remez_is_under_no_slider_and_in_no_exercise():
    explorers = [source for source in code_cells(read_notebook(LESSON)) if "@explore" in source]
    sheet = list(code_cells(read_notebook(COURSE / "solutions" / LESSON.name)))
    assert explorers and not any("signal.remez" in source for source in explorers + sheet)


def test_the_search_for_three_samples_lands_where_the_text_says(lesson):
    found = lesson["stopband_peak"](33, [1] * 7 + list(lesson["three"]))
    two, three = (fir.optimal_transition(33, [1] * 7 + [None] * count).peak_db for count in (2, 3))
    assert (two - found, found - three) == pytest.approx((20, 7), abs=0.6)


@pytest.mark.parametrize(
    ("rate", "length"), [(8000, 4000), (22050, 11025), (44100, 22050), (48000, 24000), (44100, 20)]
)
def test_a_recording_of_any_rate_keeps_its_pitch_and_is_shifted_by_180_hz(lesson, rate, length):
    tone, played = np.cos(2 * np.pi * 440 * np.arange(length) / rate), []
    names = {
        **lesson,
        "data": SimpleNamespace(recording=lambda name: (tone, rate)),
        "audio": SimpleNamespace(play=lambda clips, fs: played.append((clips, fs))),
    }
    for source in code_cells(read_notebook(LESSON)):
        if "data.recording(" in source:
            exec(source, names)
    for x, (_, fs), pitch in zip((names["guitar"], names["shifted"]), played, (440, 620), strict=True):
        assert len(x) / fs == pytest.approx(length / rate, abs=1e-4)
        if length > 1000:
            assert abs(np.fft.rfft(x, fs)).argmax() == pitch


@pytest.mark.parametrize("fs", [8000, 44100])
def test_the_recipe_meets_its_specification(lesson, fs):
    _, H = signal.freqz(lesson["equiripple_lowpass"](fs, 1000, 2500, 0.5, 60), worN=np.arange(fs // 2), fs=fs)
    assert np.ptp(lesson["db"](H[:1001])) <= 0.5 and lesson["db"](H[2500:]).max() <= -60
