"""No heart is found where there is none."""

import numpy as np
import pytest

from dsplab import bio, data
from tests.bio.test_qrs import errors

KINDS = ["white", "pink", "brown", "50 Hz", "60 Hz and harmonics", "hum and hiss", "silence", "constant", "drift"]


def heartless(kind, seconds, fs):
    t = np.arange(round(seconds * fs)) / fs
    white = np.random.default_rng(len(t)).normal(size=len(t))
    if kind in ("pink", "brown"):
        spectrum = np.fft.rfft(white)
        x = np.fft.irfft(spectrum / np.arange(1, len(spectrum) + 1) ** (0.5 if kind == "pink" else 1), len(t))
        return x / x.std()
    return {
        "white": white,
        "50 Hz": np.sin(2 * np.pi * 50 * t + 1),
        "60 Hz and harmonics": sum(np.sin(2 * np.pi * 60 * k * t + k) / k**2 for k in (1, 2, 3)),
        "hum and hiss": np.sin(2 * np.pi * 60 * t) + 0.05 * white,
        "silence": 0 * t,
        "constant": 0 * t + 3.3,
        "drift": np.sin(2 * t),
    }[kind]


def sounds(x, fs):
    return np.sort(np.concatenate(bio.heart_sounds(x, fs)))


@pytest.mark.parametrize("kind", KINDS)
def test_there_are_no_beats_and_no_sounds(kind):
    for fs, seconds in ((100, 120), (250, 0.5), (360, 30), (1000, 2)):
        assert len(bio.detect_qrs(heartless(kind, seconds, fs), fs)) == 0
    for fs, seconds in ((310, 60), (2000, 10), (8000, 3)):
        assert len(sounds(heartless(kind, seconds, fs), fs)) == 0


@pytest.mark.parametrize("kind", ["white", "pink"])
@pytest.mark.parametrize("level", [0.1, 0.5, 5])
@pytest.mark.parametrize("start", [0, 15, 30])
def test_noise_within_a_real_ecg_is_left_out(kind, level, start):
    x = data.recording("ecg")[0][360 * 240 : 360 * 280].copy()
    beats, span = bio.detect_qrs(x, 360), slice(360 * start, 360 * (start + 10))
    x[span] = np.median(x) + level * heartless(kind, 10, 360)
    found = bio.detect_qrs(x, 360)
    assert not ((span.start + 36 < found) & (found < span.stop - 36)).any()
    assert errors(found, beats[(beats < span.start) | (beats > span.stop)], 360) <= 2


@pytest.mark.parametrize("kind", ["white", "pink", "50 Hz", "silence"])
@pytest.mark.parametrize("level", [0.3, 30])
def test_noise_among_heart_sounds_is_left_out(kind, level):
    t = np.arange(20_000) / 1000
    x = sum(np.exp(-(((t % 1 - at) / 0.02) ** 2)) for at in (0.35, 0.65)) * np.sin(400 * t)
    x += 0.02 * heartless("white", 20, 1000)
    x[6000:12_000] = level * heartless(kind, 6, 1000)
    found = bio.heart_sounds(x, 1000)
    assert not ((sounds(x, 1000) > 6000) & (sounds(x, 1000) < 12_000)).any()
    assert errors(found.s1, 1000 * np.r_[0:6, 12:20] + 350, 1000, 0.03) <= 2


def test_two_seconds_of_a_real_ecg_are_enough():
    x = data.recording("ecg")[0]
    assert all(len(bio.detect_qrs(x[start : start + 720], 360)) >= 2 for start in range(360 * 240, 360 * 280, 1000))
