"""Turns signals at any sample rate into WAV files that every browser plays."""

import io
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import soundfile
from numpy.typing import ArrayLike, NDArray
from scipy import signal

from dsplab._core.validate import finite_array, positive

LONGEST_SECONDS = 600
HIGHEST_RATE = 10_000_000
_BROWSER_RATES = (8000, 16000, 22050, 32000, 44100, 48000)
_PEAK_AFTER_OVERLOAD = 0.5
_KAISER_BETA = 9.0  # images stay 90 dB down
_ZERO_CROSSINGS = 96  # the filter's edge is 6% of fs/2 wide, all of it below fs/2


def _checked(x: ArrayLike, fs: float) -> NDArray[Any]:
    x = finite_array(x, "the sound")
    if x.size == 0 or not (x.ndim == 1 or (x.ndim == 2 and x.shape[1] <= 2)):
        raise ValueError(f"a sound must have shape (samples,), or (samples, 2) for stereo, not {x.shape}")
    if not 1 <= fs <= HIGHEST_RATE:
        raise ValueError(f"fs must lie between 1 Hz and {HIGHEST_RATE:,} Hz, not {fs:g}")
    if len(x) / fs > LONGEST_SECONDS:
        raise ValueError(
            f"this sound lasts {len(x) / fs:,.0f} s and the limit is {LONGEST_SECONDS} s; "
            "check that fs is in Hz, or play a slice of it"
        )
    return x


def _at_browser_rate(x: NDArray[Any], fs: float) -> tuple[NDArray[Any], int]:
    """Band-limited interpolation, so that what is heard is what the samples stand for."""
    rate = next((rate for rate in _BROWSER_RATES if rate >= fs), _BROWSER_RATES[-1])
    if rate == fs:
        return x, rate
    # The pitch is then right to 1 part in 2,000 or better, under a hundredth of a semitone.
    ratio = Fraction(min(fs, rate) / max(fs, rate)).limit_denominator(max(1000, int(1000 * rate / fs) // 400))
    up, down = (ratio.denominator, ratio.numerator) if fs < rate else (ratio.numerator, ratio.denominator)
    stretch = max(up, down)
    taps = signal.firwin(2 * _ZERO_CROSSINGS * stretch + 1, 0.97 / stretch, window=("kaiser", _KAISER_BETA))
    return signal.resample_poly(x, up, down, window=taps), rate


def encode_together(sounds: Sequence[tuple[ArrayLike, float]]) -> tuple[list[bytes], float]:
    """One WAV file for each `(x, fs)`, and the gain they share: 1, unless one of them would clip."""
    converted = []
    for x, fs in sounds:
        fs = positive(fs, "fs")
        converted.append(_at_browser_rate(_checked(x, fs), fs))
    peak = max(float(np.abs(x).max()) for x, _ in converted)
    if not np.isfinite(peak):
        raise ValueError("the sound is too large to play; it may come from an unstable filter")
    gain = 1.0 if peak <= 1 else _PEAK_AFTER_OVERLOAD / peak
    files = []
    for x, rate in converted:
        file = io.BytesIO()
        soundfile.write(file, np.round(x * gain * 32767).astype(np.int16), rate, format="WAV")
        files.append(file.getvalue())
    return files, gain
