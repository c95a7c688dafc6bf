"""The lesson's own code, against textbook answers and SciPy."""

import numpy as np
import pytest
from scipy import signal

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
