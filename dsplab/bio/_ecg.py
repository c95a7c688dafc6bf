"""What the heartbeat detectors share, and how one is scored."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from dsplab._core.types import Reals
from dsplab._core.validate import finite_array, positive, samples

REFRACTORY = 0.2  # s; no heart beats again so soon
T_WAVE_WINDOW = 0.36  # s after a beat, within which a peak may be its T wave
_RATES = (100, 20_000)


class Score(NamedTuple):
    """Counts of beats, and the two shares that they give."""

    found: int
    missed: int
    false: int
    sensitivity: float
    positive_predictivity: float


def checked_rate(fs: float) -> float:
    fs = positive(fs, "fs")
    if not _RATES[0] <= fs <= _RATES[1]:
        raise ValueError(f"fs must be from {_RATES[0]} to {_RATES[1]:,} Hz, not {fs:g}; resample the ECG first")
    return fs


def checked_ecg(x: ArrayLike, fs: float) -> tuple[Reals, float]:
    """With its median at 0 and its peak at 1, so that no unit or offset can matter."""
    x, fs = samples(x), checked_rate(fs)
    x = x - np.median(x)
    return x / (np.abs(x).max() or 1), fs


def band_passed(x: Reals, fs: float, band: tuple[float, float], order: int = 2) -> Reals:
    """With no delay."""
    sos = signal.butter(order, band, "bandpass", fs=fs, output="sos")
    return signal.sosfiltfilt(sos, x, padtype="constant", padlen=min(len(x) - 1, round(fs / 2)))


def _sorted_indices(beats: ArrayLike, name: str, reach: float) -> list[float]:
    if hasattr(beats, "beats"):
        raise TypeError(f"{name} must be sample indices; pass the detector's .beats")
    indices = np.sort(finite_array(beats, name).ravel())
    # Times in seconds would all lie within reach of each other, and so get a perfect score.
    if len(indices) > 1 and (indices % 1).any() and np.median(np.diff(indices)) < reach:
        raise ValueError(f"{name} must be sample indices, and these look like seconds; multiply them by fs")
    return indices.tolist()


def score_beats(detected: ArrayLike, labeled: ArrayLike, fs: float, tolerance: float = 0.15) -> Score:
    """Match detected beats to labeled ones, one to one.

    Parameters
    ----------
    detected : array_like
        The sample indices of the beats that a detector found.
    labeled : array_like
        The sample indices of the true beats.
    fs : float
        The sample rate, in Hz.
    tolerance : float
        How far apart two may be and still match, in seconds.

    Returns
    -------
    Score
        The counts `found`, `missed` and `false`, the `sensitivity` found/labeled, and the `positive_predictivity`
        found/detected. A share of nothing is 1.

    Examples
    --------
    >>> score_beats([100, 300, 420], [102, 200, 305, 500], fs=100)[:4]
    (2, 2, 1, 0.5)
    """
    reach = positive(tolerance, "tolerance") * positive(fs, "fs")
    ours, theirs = _sorted_indices(detected, "detected", reach), _sorted_indices(labeled, "labeled", reach)
    i = j = found = 0
    while i < len(ours) and j < len(theirs):
        if abs(ours[i] - theirs[j]) <= reach:
            i, j, found = i + 1, j + 1, found + 1
        elif ours[i] < theirs[j]:
            i += 1
        else:
            j += 1
    shares = (found / len(beats) if beats else 1.0 for beats in (theirs, ours))
    return Score(found, len(theirs) - found, len(ours) - found, *shares)
