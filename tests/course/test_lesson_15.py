"""The lesson's own code, against textbook answers and other methods."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsplab.spec import Spec
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture
def expected(reference):
    return lambda name: reference("worked_examples.jsonl")[name]["expected"]


def side_lobes_db(lesson, window):
    w = np.linspace(0, np.pi + 0.01, 20_001)
    levels = lesson["db"](lesson["amplitude"](window, w) / window.sum())
    return -levels[signal.find_peaks(levels)[0]]


def test_kaiser_lowpass_example(lesson, expected):
    answer = expected("kaiser-lowpass")
    N, beta = lesson["kaiser_plan"](answer["A_db"], 0.2 * np.pi)
    h = lesson["lowpass"](N, np.pi / 2) * lesson["kaiser"](N, beta)
    assert (N - 1, beta) == pytest.approx((answer["M"], answer["beta"]))
    np.testing.assert_allclose(h, answer["h"], rtol=1e-6)
    errors = [
        abs(lesson["amplitude"](h, lesson[band]) - gain).max() for band, gain in (("passband", 1), ("stopband", 0))
    ]
    assert errors == pytest.approx([answer["pass_error"], answer["stop_error"]], rel=1e-4)


def test_kaiser_bandpass_example_misses(lesson, expected):
    answer = expected("kaiser-bandpass")
    assert lesson["kaiser_plan"](35, 0.2 * np.pi) == pytest.approx((answer["taps"], answer["beta"]))
    measured = lesson["band"].measure(lesson["estimate"])
    assert measured.attenuation_db == pytest.approx(answer["stop_atten_db"], rel=1e-3) and not measured.meets


def test_the_21_tap_examples(lesson, expected):
    ideal = lesson["lowpass"](21, 0.4 * np.pi)
    np.testing.assert_allclose(ideal, expected("window-lowpass")["rectangular"], atol=1e-9)
    np.testing.assert_allclose(ideal * np.hamming(21), expected("window-lowpass")["hamming"], atol=1e-9)
    np.testing.assert_allclose(ideal[:11], expected("truncated-lowpass-21")["h_half"], atol=1e-9)
    triangle = 1 - abs(2 * lesson["offsets"](21) / (21 + 1))
    np.testing.assert_allclose(triangle[:11], expected("triangular-lowpass-21")["w_half"])
    np.testing.assert_allclose((ideal * triangle)[:11], expected("triangular-lowpass-21")["h_half"], atol=1e-9)


def test_half_band_example(lesson, expected):
    answer, h = expected("fir-halfband-11"), lesson["lowpass"](11, np.pi / 2)
    np.testing.assert_allclose([h, h * np.hamming(11)], [answer["h"], answer["h_hamming"]], atol=1e-9)
    gains = lesson["db"](lesson["amplitude"](h, np.radians([0, 60, 90, 120, 180])))
    np.testing.assert_allclose(gains, answer["gain_dB"], rtol=1e-6)


@pytest.mark.parametrize("kind", [1, 2, 3, 4])
def test_each_type_has_its_form_and_its_forced_zeros(lesson, expected, kind):
    answer, antisymmetric = expected("linear-phase-forced-zeros"), kind > 2
    draw, w = np.random.default_rng(kind).normal(size=8 + kind % 2), np.linspace(0, np.pi, 30)
    h = draw + (-1) ** antisymmetric * draw[::-1]
    A = lesson["amplitude"](h, w, antisymmetric)
    response = 1j**antisymmetric * A * np.exp(-0.5j * (len(h) - 1) * w)
    np.testing.assert_allclose(response, signal.freqz(h, worN=w)[1], atol=1e-12)
    assert list(abs(A[[0, -1]]) < 1e-12) == [answer["zero_at_dc"][kind - 1], answer["zero_at_nyquist"][kind - 1]]


@pytest.mark.parametrize("N", [11, 21])
def test_rectangular_side_lobes(lesson, expected, N):
    answer = expected("rectangular-window-sidelobes")[f"atten_dB_{N}"]
    np.testing.assert_allclose(side_lobes_db(lesson, np.ones(N)), answer, atol=0.01)


def test_long_windows_have_the_side_lobes_of_continuous_ones(lesson, expected):
    answer = expected("continuous-window-sidelobes")
    for window, name in ((np.ones(201), "rectangular_dB"), (np.bartlett(201), "triangular_dB")):
        np.testing.assert_allclose(side_lobes_db(lesson, window)[:4], answer[name], rtol=0.005)
    for name in ("Hann", "Hamming"):
        assert -lesson["measure_window"](name, 501)[0] == pytest.approx(answer[f"{name.lower()}_highest_dB"], abs=0.05)


def test_dolph_chebyshev_example(lesson, expected):
    answer, (window, beta) = expected("dolph-chebyshev-21"), lesson["dolph"](21, 80)
    np.testing.assert_allclose([beta, *window[:11]], [answer["beta"], *answer["w_half"]], rtol=1e-6)


@given(N=st.integers(5, 60), attenuation=st.integers(46, 100))
def test_dolph_agrees_with_scipy_at_odd_and_even_lengths(lesson, N, attenuation):
    np.testing.assert_allclose(lesson["dolph"](N, attenuation)[0], signal.windows.chebwin(N, attenuation), atol=1e-8)


@pytest.mark.parametrize(
    ("zero", "count"), [(0.3 + 0.5j, 4), (-1.5 + 1j, 4), (0.6 + 0.8j, 2), (0.5 + 0j, 2), (1 + 0j, 1)]
)
def test_a_zero_gets_the_fewest_partners_that_give_linear_phase(lesson, zero, count):
    h = lesson["with_partners"](zero)
    assert len(h) == count + 1 and abs(np.polyval(h, zero)) < 1e-12
    np.testing.assert_allclose(signal.group_delay((h, 1), [0.4, 2, 3])[1], count / 2)


def test_kaisers_formula_misses_more_often_than_not(lesson):
    misses = []
    for As in range(30, 91, 10):
        for width in range(400, 1601, 300):
            N, beta = lesson["kaiser_plan"](As, 2 * np.pi * width / 16000)
            h = lesson["lowpass"](N, 0.3 * np.pi) * lesson["kaiser"](N, beta)
            misses.append(not Spec(2400 - width / 2, 2400 + width / 2, 1, As, fs=16000).measure(h).meets)
    assert 0.5 < np.mean(misses) < 1


def test_the_lengths_that_the_fold_outs_name(lesson):
    def worst_in_whistle(name, N):
        h = signal.firwin(N, 0.5, window=lesson["WINDOWS"][name][0], scale=False)
        return lesson["db"](signal.freqz(h, worN=np.linspace(4500, 5000, 200), fs=16000)[1]).max()

    passing = [(N, name) for N in range(21, 62, 4) for name in lesson["WINDOWS"] if worst_in_whistle(name, N) <= -50]
    assert passing[0] == (57, "Hamming")
    assert Spec(6000, 8000, 1, 50, fs=48000).measure(signal.firwin(81, 7000, fs=48000)).meets


def test_bartletts_filter_never_overshoots_but_may_ripple(lesson):
    w = np.linspace(0, np.pi, 4001)
    for N, crests in ((41, 0), (43, 9)):
        A = lesson["amplitude"](lesson["lowpass"](N, np.pi / 2) * np.bartlett(N), w)
        assert A.min() > 0 and A.max() < 1 and len(signal.find_peaks(A)[0]) == crests


@pytest.mark.parametrize("fs", [8000, 22050, 48000])
def test_the_recipe_keeps_the_lows_in_place_at_any_rate(lesson, fs):
    t = np.arange(fs // 4) / fs
    low, high = np.cos(2 * np.pi * 300 * t), np.cos(2 * np.pi * 1400 * t)
    np.testing.assert_allclose(lesson["remove_highs"](low + high, fs, 1000, 1400)[500:-500], low[500:-500], atol=0.002)
    assert len(lesson["remove_highs"](low[:5], fs, 1000, 1400)) == 5
