import base64
import html
import io
import re

import numpy as np
import pytest
import soundfile

from dsplab import audio, data
from dsplab._core.course import COURSE
from dsplab.audio import _player


@pytest.fixture
def played(monkeypatch):
    """Calls `play`, and returns the decoded clips and the page."""
    shown = []
    monkeypatch.setattr(_player, "display", shown.append)

    def play(*arguments, **options):
        audio.play(*arguments, **options)
        page = shown.pop()._repr_html_()
        return [
            soundfile.read(io.BytesIO(base64.b64decode(text))) for text in re.findall(r'base64,([^"]+)', page)
        ], page

    return play


def tone(f, fs, seconds=1.0, amplitude=0.5):
    return amplitude * np.sin(2 * np.pi * f * np.arange(round(seconds * fs)) / fs)


def test_a_quiet_sound_stays_quiet(played, reference):
    [(x, _)], _ = played(tone(1000, 8000, amplitude=0.001), 8000)
    trap = reference("library_traps.jsonl")["audio-autonormalise"]
    assert abs(x.max() * 32768 - trap["expected"]["pcm_peak"]) <= 1  # 32.77, rounded where the reference truncates


def test_clips_that_would_clip_are_turned_down_together(played):
    [(loud, _), (soft, _)], page = played(
        {"a": tone(1000, 8000, amplitude=50), "b": tone(1000, 8000, amplitude=5)}, 8000
    )
    assert (loud.max(), soft.max()) == pytest.approx((0.5, 0.05), rel=1e-3)
    assert "turned down by 40.0 dB" in page


@pytest.mark.parametrize("fs", [50, 360, 1000, 3150, 44100 / 13, 7999.5, 8000, 11025, 44100, 96000, 2_400_000])
def test_any_rate_keeps_pitch_level_and_length_and_adds_no_images(played, fs):
    f, seconds = min(0.3 * fs, 5000), max(0.5, 2000 / fs)
    [(x, rate)], _ = played(tone(f, fs, seconds), fs)
    assert 8000 <= rate <= 48000 and len(x) / rate == pytest.approx(seconds, rel=1e-3)
    spectrum = np.abs(np.fft.rfft(x * np.kaiser(len(x), 12)))
    frequencies = np.fft.rfftfreq(len(x), 1 / rate)
    assert frequencies[spectrum.argmax()] == pytest.approx(f, rel=2e-3)
    assert np.std(x[len(x) // 4 : -len(x) // 4]) == pytest.approx(0.5 / np.sqrt(2), rel=0.01)
    assert spectrum[np.abs(frequencies - f) > 0.05 * f].max() < 1e-4 * spectrum.max()


def test_a_tone_too_high_to_play_does_not_alias(played):
    [(x, _)], _ = played(tone(40_000, 96_000), 96_000)
    assert np.abs(x[1000:-1000]).max() < 1e-4


def test_stereo_integers_and_labels(played):
    [(x, rate)], page = played(np.array([[-32768, 100]] * 40, np.int16), 8000, label='<b>"me"</b>')
    assert x.shape == (40, 2) and x[0, 0] == pytest.approx(-0.5, abs=1e-4)
    assert "<b>" not in page and '"me"' not in page and html.unescape(page).count('<b>"me"</b>') == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([0.1],), "needs the sample rate"),
        (([0.1], 0), "above zero"),
        (([0.1], 1e12), "must lie between"),
        (([], 8000), "shape"),
        (({}, 8000), "nothing to play"),
        ((np.zeros((2, 100)), 8000), r"\(samples, 2\)"),
        (([np.nan], 8000), "NaN"),
        (([1j], 8000), "must be real"),
        (("song.wav", 8000), "must be numbers"),
        ((np.zeros(44100), 44.1), "check that fs is in Hz"),
    ],
)
def test_bad_input_is_named(played, arguments, words):
    with pytest.raises((TypeError, ValueError), match=words):
        played(*arguments)


def test_the_recordings_are_small_audible_and_credited():
    files = list((COURSE / "dsplab" / "data" / "recordings").iterdir())
    assert sum(file.stat().st_size for file in files) < 3_000_000
    for name in (file.stem for file in files if file.suffix == ".flac"):
        x, fs = data.recording(name)
        full_scale = 5.12 if name == "ecg" else 1  # the ECG is in mV, from an 11-bit converter
        assert x.ndim == 1 and x.dtype == np.float64 and 0.1 < np.abs(x).max() / full_scale <= 1 and len(x) > fs
        assert f"| `{name}` |" in data.credits()
    with pytest.raises(ValueError, match="bell, ecg, guitar, speech"):
        data.recording("../violin")
