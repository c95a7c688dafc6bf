"""The lesson's own code and claims, against textbook answers and other methods."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture(scope="module")
def examples(reference):
    return {id: (entry["given"], entry["expected"]) for id, entry in reference("worked_examples.jsonl").items()}


def readout(explorer, **setting):
    explorer.set(**{**explorer._defaults, **setting})
    return explorer.readout


def peaks_read(lesson, **setting):
    listed = readout(lesson["two_tones"], **setting).partition(": ")[2]
    return [float(peak) for peak in listed.removesuffix("π.").split("π, ")]


@pytest.mark.parametrize(
    "id, key, size",
    [
        ("three-point-dft", "X_c", 3),
        ("dft-five-ones", "X5", 5),
        ("dft-five-ones", "X10", 10),
        ("dft-zero-padding", "X4", 4),
        ("dft-zero-padding", "X8", 8),
    ],
)
def test_dft_examples(lesson, examples, id, key, size):
    problem, expected = examples[id]
    x = np.pad(problem["x"], (0, size - len(problem["x"])))
    np.testing.assert_allclose(lesson["dft"](x), np.array(expected[key]) @ [1, 1j], atol=1e-8)


def test_circular_convolution_examples(lesson, examples):
    problem, expected = examples["circular-convolution"]
    np.testing.assert_allclose(lesson["circular"](problem["x1"], problem["x2"], problem["N"]), expected["y"])
    assert [float(readout(lesson["circles"], n=n).rpartition("= ")[2]) for n in range(4)] == expected["y"]
    _, expected = examples["circular-convolution-boxes"]
    for size in (6, 12):
        assert str(expected[f"y{size}"]) in readout(lesson["wrapping_tail"], N=size)
    assert readout(lesson["wrapping_tail"], N=expected["min_size"]).endswith("spoiled: 0.")
    assert readout(lesson["wrapping_tail"], N=expected["min_size"] - 1).endswith("spoiled: 1.")


def test_resolution_example(lesson, examples):
    problem, expected = examples["two-tone-resolution"]
    for L, peaks, lobe in zip(problem["L"], expected["peaks"], expected["mainlobe"], strict=True):
        assert len(peaks_read(lesson, L=L)) == peaks
        assert abs(lesson["dirichlet"](lobe / 2, L)) < 1e-8


def test_planning_example(lesson, examples):
    problem, expected = examples["dft-parameter-choice"]
    assert (lesson["T"], lesson["N"]) == (problem["T_s"], expected["N"])


def test_the_phase_decides_at_50_samples_and_not_at_100(lesson):
    assert len(peaks_read(lesson, L=50, phase=-120)) == 1
    for phase in range(-180, 180, 15):
        np.testing.assert_allclose(peaks_read(lesson, L=100, phase=phase), [0.22, 0.25], atol=0.004)


@pytest.mark.parametrize("ms, window, count", [(20, "boxcar", 1), (30, "boxcar", 2), (40, "hann", 1), (80, "hann", 2)])
def test_when_the_bell_splits(lesson, ms, window, count):
    fs = lesson["fs_bell"]
    f, level = lesson["levels"](lesson["bell"][fs // 2 :][: ms * fs // 1000], fs, window, fs)
    peaks = f[signal.find_peaks(level, height=-60, prominence=2)[0]]
    assert sum(abs(peaks - partial).min() < 12 for partial in lesson["pair"]) == count


@given(size=st.integers(1, 40), w=st.floats(-7, 7))
def test_the_bins_give_back_the_samples_and_the_whole_dtft(lesson, size, w):
    x = np.random.default_rng(size).normal(size=(size, 2)) @ [1, 1j]
    X = lesson["dft"](x)
    np.testing.assert_allclose(X, np.fft.fft(x), atol=1e-10)
    np.testing.assert_allclose(lesson["idft"](X), x, atol=1e-10)
    rebuilt = X @ lesson["dirichlet"](w - 2 * np.pi * np.arange(size) / size, size)
    np.testing.assert_allclose([rebuilt, lesson["dtft"](x, w)], x @ np.exp(-1j * w * np.arange(size)), atol=1e-6)


def test_the_hann_window_is_three_kernels(lesson):
    w, D, L = np.linspace(-3, 3, 41), lesson["dirichlet"], 20
    formula = L * (D(w, L) / 2 - D(w - 2 * np.pi / L, L) / 4 - D(w + 2 * np.pi / L, L) / 4)
    np.testing.assert_allclose(formula, signal.freqz(signal.get_window("hann", L), worN=w)[1], atol=1e-10)


@pytest.mark.parametrize("window", ["boxcar", "hann"])
def test_a_tone_reads_its_amplitude_whatever_the_padding(lesson, window):
    f, level = lesson["levels"](0.1 * np.cos(2 * np.pi * 1005 * np.arange(800) / 8000), 8000, window, 16000)
    assert (f[level.argmax()], level.max()) == (1005, pytest.approx(-20, abs=0.02))


def test_every_listed_property_holds(lesson):
    for name, sides in lesson["claims"].items():
        np.testing.assert_allclose(*sides, atol=1e-10, err_msg=name)


@pytest.mark.parametrize("method", ["overlap_add", "overlap_save"])
@given(length=st.integers(1, 60), taps=st.integers(1, 12), hop=st.integers(1, 20))
def test_block_convolution_is_convolution(lesson, method, length, taps, hop):
    x, h = np.split(np.random.default_rng(length).normal(size=length + taps), [length])
    np.testing.assert_allclose(lesson[method](x, h, hop + taps - 1), np.convolve(x, h), atol=1e-10)


@pytest.mark.parametrize("method", ["overlap-add", "overlap-save"])
def test_the_blocks_drawn_add_up_to_the_convolution(lesson, method):
    for block in range(6):
        assert readout(lesson["block_by_block"], method=method, block=block).endswith(" 0.000000000000.")


@pytest.mark.parametrize("phase", [-150, -90, 0, 60, 180])
def test_the_two_scores_are_the_bin(lesson, phase):
    X = np.fft.fft(np.cos(2 * np.pi * 3 * np.arange(32) / 32 + np.radians(phase)))
    assert readout(lesson["two_scores"], phase=phase) == f"C = {X[3].real:z.1f} and S = {-X[3].imag:z.1f}."
    assert readout(lesson["two_scores"], phase=phase, k=4) == "C = 0.0 and S = 0.0."


def test_the_spectrum_read_in_the_table(lesson):
    assert np.flatnonzero(lesson["magnitude"] > 1e-9).tolist() == [0, 2, 6, 14, 18]
    np.testing.assert_allclose(lesson["magnitude"][[0, 2, 6]], [10, 20, 10])
    np.testing.assert_allclose(lesson["phase"][[0, 2, 6, 14, 18]], [0, 60, -90, 90, -60], atol=1e-9)


def test_the_rule_of_thumb_can_fail_either_way(lesson):
    assert len(peaks_read(lesson, L=70, phase=180)) == 1
    assert len(peaks_read(lesson, L=25, phase=105)) == 2


def test_at_20_ms_the_bells_upper_partial_is_displaced(lesson):
    fs, pair = lesson["fs_bell"], lesson["pair"]
    x = lesson["bell"][fs // 2 :][: fs // 50]
    tones = np.exp(2j * np.pi * np.outer(np.arange(len(x)), pair) / fs)
    taper = signal.get_window("hann", len(x))
    amounts = np.linalg.lstsq(tones * taper[:, None], x * taper)[0]
    lower, upper = amounts * np.fft.fft(tones, fs, axis=0)[1343]
    assert abs(lower + upper) < 0.15 * abs(upper)
    lower, upper = amounts * np.fft.fft(tones, fs, axis=0)[1371]
    assert abs(lower + upper) > abs(upper) > abs(lower)


@pytest.mark.parametrize(("fs", "length"), [(8000, 101), (22050, 2000), (44100, 4410), (48000, 999)])
def test_the_recipe_reads_a_tone_at_any_rate(lesson, fs, length):
    f, amplitude, _ = lesson["tone_spectrum"](0.3 * np.cos(2 * np.pi * 1234 * np.arange(length) / fs), fs)
    assert f[amplitude.argmax()] == pytest.approx(1234, abs=fs / length / 16)
    assert amplitude.max() == pytest.approx(0.3, rel=0.005)
