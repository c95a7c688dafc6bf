"""The lesson's own code, against textbook answers and SciPy."""

import numpy as np
import pytest
from scipy import signal

from dsplab import data
from dsplab._core.files import read_notebook
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_the_cepstra_of_an_echo(lesson, reference):
    expected, h = reference("worked_examples.jsonl")["cepstrum-of-echo"]["expected"], [1, *[0] * 7, 0.5]
    assert lesson["real_cepstrum"](h, 4096)[8:33:8] == pytest.approx(expected["real_cepstrum"])
    cepstrum, delay = lesson["complex_cepstrum"]([0, 0, 0, *h], 4096)
    assert delay == 3 and cepstrum[8:33:8] == pytest.approx(expected["complex_cepstrum"])


def test_the_periodogram_keeps_the_mean_that_scipy_drops(lesson, reference):
    trap, x = reference("library_traps.jsonl")["periodogram-drops-dc"], 3 + np.cos(np.pi * np.arange(64) / 4)
    f, power = lesson["periodogram"](x, 1, np.ones(64))
    assert power.sum() * f[1] == pytest.approx(trap["expected"]["total_power"])


@pytest.mark.parametrize("length", [64, 1024, 32768])
def test_welchs_method_is_scipys(lesson, length):
    theirs = signal.welch(lesson["record"], 1000, nperseg=length, detrend=False)
    np.testing.assert_allclose(lesson["welch"](lesson["record"], 1000, length), theirs, atol=1e-12)


def test_liftering_gives_the_pulse_back_and_the_pitch_is_the_waveforms(lesson):
    assert np.abs(lesson["rebuilt"] - lesson["pulse"]).max() < 0.04
    frame = lesson["speech"][13_440:14_080]
    period = 64 + signal.correlate(frame, frame)[639 + 64 : 639 + 224].argmax()
    assert float(lesson["voice"].readout.split()[-2]) == pytest.approx(16_000 / period, rel=0.015)


def test_the_edge_of_the_pitch_search_is_no_peak(lesson):
    lesson["voice"].set(at=2.76)
    readout = lesson["voice"].readout
    lesson["voice"].reset()
    assert "no clear peak" in readout


@pytest.mark.parametrize("length", [7, 8])
def test_the_periodogram_is_scipys_at_odd_and_even_lengths(lesson, length):
    x = np.random.default_rng(length).normal(size=length)
    theirs = signal.periodogram(x, 50, "hann", detrend=False)
    np.testing.assert_allclose(lesson["periodogram"](x, 50, signal.get_window("hann", length)), theirs)


@pytest.mark.parametrize(("rate", "seconds"), [(8000, 5), (22_050, 0.1), (44_100, 1), (48_000, 0.02)])
def test_a_voice_of_any_rate_and_length_keeps_its_period(lesson_run, lesson, monkeypatch, rate, seconds):
    t = np.arange(round(seconds * rate)) / rate
    buzz = sum(np.cos(2 * np.pi * 200 * k * t) / k for k in range(1, 20))
    monkeypatch.setattr(data, "recording", lambda name: (buzz, rate))
    [source] = [
        cell["source"]
        for cell in read_notebook(lesson_run.path)["cells"]
        if 'data.recording("speech' in cell["source"] and cell["cell_type"] == "code"
    ]
    exec(source, names := dict(lesson))
    monkeypatch.setitem(lesson, "speech", names["speech"])
    lesson["voice"].set(at=3.4)
    readout = lesson["voice"].readout
    monkeypatch.undo()
    lesson["voice"].reset()
    assert readout == "The peak is at 5.00 ms, so the pitch is 200 Hz."


@pytest.mark.parametrize(("rate", "length"), [(8000, 40_000), (44_100, 999)])
def test_the_recipes_area_is_the_power(lesson, rate, length):
    f, power, _ = lesson["measure_psd"](np.cos(0.9 * np.arange(length)), rate, 10)
    assert power.sum() * f[1] == pytest.approx(0.5, rel=0.01)
