"""The lesson's algorithms, against batch solutions and the figures in its prose."""

import numpy as np
import pytest
from scipy import signal

from dsplab import data
from dsplab._core.files import read_notebook
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_rls_is_weighted_least_squares(lesson):
    rng = np.random.default_rng(0)
    rows, d, fading = rng.normal(size=(80, 4)), rng.normal(size=80), 0.95 ** (np.arange(80)[::-1] / 2)
    assert lesson["rls"](rows, d, 0.95, 1e8)[1] == pytest.approx(
        np.linalg.lstsq(rows * fading[:, None], d * fading)[0], abs=1e-6
    )


def test_the_cancelers_notch_is_as_wide_as_asked(lesson):
    h = lesson["cancel_hum"](signal.unit_impulse(7200), 2 * np.pi * 60 * np.arange(7200) / 360, 2)
    f, response = signal.freqz(h, 1, 2**15, fs=360)
    assert np.ptp(f[np.abs(response) < 0.5**0.5]) == pytest.approx(2, rel=0.03)


def test_only_rls_ignores_the_inputs_color(lesson):
    white, colored = (10 * np.log10(lesson["races"][rho].reshape(3, -1, 5).mean(axis=2)) for rho in (0, 0.97))
    assert white[:, 100:120].mean(axis=1).max() < -37 and colored[:2, 100:120].mean(axis=1).min() > -28
    assert max(curves[2, 6:12].mean() for curves in (white, colored)) < -37


def test_the_echo_goes_and_too_many_taps_are_slower(lesson):
    left = {N: np.sum(lesson["canceled"]["stays as it is", N][16_000:] ** 2) for N in (32, 256, 1024)}
    assert left[256] < 1e-3 * np.sum(lesson["microphone"][16_000:] ** 2) and left[256] < left[1024] < left[32]


def test_the_gain_outside_a_wide_notch(lesson):
    settled = lesson["cancel_hum"](np.ones(2000), 2 * np.pi * 60 * np.arange(2000) / 360, 10)[-1]
    assert settled == pytest.approx(1 / (1 - np.pi * 10 / 360)) and 1.09 < settled < 1.1


@pytest.mark.parametrize(("rate", "seconds"), [(8000, 5), (22_050, 0.05), (44_100, 1), (48_000, 4.5)])
def test_a_voice_of_any_rate_and_length_keeps_its_pitch(lesson_run, lesson, monkeypatch, rate, seconds):
    tone = np.sin(2 * np.pi * 200 * np.arange(round(seconds * rate)) / rate)
    monkeypatch.setattr(data, "recording", lambda name: (tone, rate))
    [source] = [cell["source"] for cell in read_notebook(lesson_run.path)["cells"] if cell["id"] == "far-voice"]
    exec(source, names := dict(lesson))
    assert len(names["far"]) == 8 * 8000 and np.abs(np.fft.rfft(names["far"])).argmax() == 8 * 200


@pytest.mark.parametrize("scale", [1e-3, 32768])
def test_the_recipe_learns_at_any_scale(lesson, scale):
    reference = scale * np.random.default_rng(1).normal(size=3000)
    left = lesson["cancel"](signal.lfilter([0, 1, -0.5], 1, reference), reference, 4)
    assert np.abs(left[-100:]).max() < 1e-4 * scale


def test_the_recipe_takes_a_converters_integers(lesson):
    reference = np.random.default_rng(0).normal(0, 3000, 500).astype(np.int16)
    reference[:50] //= 1000  # a quiet start, where epsilon matters
    noisy = signal.lfilter([0, 1, -0.5], 1, reference)
    assert lesson["cancel"](noisy, reference, 4) == pytest.approx(lesson["cancel"](noisy, 1.0 * reference, 4))
