"""A heartbeat detector for whole recordings.

It has the stages of Pan and Tompkins's, but need not decide as the samples come. So its filters have no delay, and its
levels are running percentiles over past and future, which an artifact or a flat stretch cannot lead astray.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage, signal

from dsplab._core.types import Array, Integers
from dsplab.bio._ecg import REFRACTORY, T_WAVE_WINDOW, band_passed, checked_ecg
from dsplab.bio._qrs_or_noise import FAINTEST, are_beats

_QRS_BAND, _SHAPE_BAND = (7, 28), (3, 40)  # Hz
_SMOOTHING = 0.18  # s, a Hann window about as heavy as a QRS is wide
_BLOCK = 1.5  # s, which holds a beat at any rate above 40 a minute
_THRESHOLD, _SECOND_THRESHOLD = 0.32, 0.14  # of the way from the noise level to the signal level
_P_WAVE_WINDOW = 0.3  # s before a beat
_LONG_GAP, _SPLIT_GAP = 1.5, 1.25  # of the usual interval
_CLEAR_OF_NOISE = 4.5


class _Peaks(NamedTuple):
    """The envelope's peaks. `sharpness` is the ratio of slope to size, which is low for P and T waves."""

    times: Array
    heights: Array
    scores: Array
    above_noise: Array
    sharpness: Array


def _running(values: Array, count: int, percentile: float = 50) -> Array:
    return ndimage.percentile_filter(values, percentile, min(count, len(values)), mode="reflect")


def _rms(x: Array, fs: float) -> Array:
    window = signal.windows.hann(round(_SMOOTHING * fs) | 1)
    return np.sqrt(np.maximum(signal.oaconvolve(x**2, window / window.sum(), "same"), 1e-30))


def _levels(envelope: Array, fs: float, times: Array) -> tuple[Array, Array]:
    """The signal and noise levels at `times`."""
    size = min(round(_BLOCK * fs), len(envelope))
    blocks = envelope[: len(envelope) // size * size].reshape(-1, size)
    maxima, medians, centers = blocks.max(axis=1), np.median(blocks, axis=1), (np.arange(len(blocks)) + 0.5) * size / fs
    in_pairs = ndimage.maximum_filter1d(maxima, 2)  # for pauses, and hearts so slow that some blocks have no beat
    level, noise = np.maximum(_running(maxima, 11, 30), 0.55 * _running(in_pairs, 41, 30)), _running(medians, 3)
    # Where the lead is off, there is only faint noise, and nothing in it may count as a beat.
    beating = maxima[(maxima > 3.5 * medians) & (maxima > FAINTEST)]
    usual = np.median(beating) if beating.size else maxima.max()
    is_silent = (level < 0.3 * usual) & (level < 2.8 * _running(medians, 11))
    level = np.maximum(level, np.where(is_silent, 0.5, 0.05) * usual)
    return np.interp(times, centers, level), np.interp(times, centers, np.minimum(noise, 0.6 * level))


def _peaks(band: Array, envelope: Array, fs: float) -> _Peaks:
    at = signal.find_peaks(np.pad(envelope, 1), distance=round(REFRACTORY * fs))[0] - 1
    (level, noise), heights = _levels(envelope, fs, at / fs), envelope[at]
    return _Peaks(
        at / fs,
        heights,
        (heights - noise) / (level - noise),
        heights / noise,
        _rms(np.gradient(band), fs)[at] / heights,
    )


def _without_p_and_t_waves(peaks: _Peaks, candidates: Array) -> list[int]:
    times, heights = peaks.times.tolist(), peaks.heights.tolist()
    kept: list[int] = []
    for k in candidates.tolist():
        if kept and times[k] - times[kept[-1]] < T_WAVE_WINDOW and heights[k] < 0.5 * heights[kept[-1]]:
            continue
        if kept and times[k] - times[kept[-1]] < _P_WAVE_WINDOW and heights[kept[-1]] < 0.5 * heights[k]:
            kept.pop()
        kept.append(k)
    return kept


def _candidates(peaks: _Peaks) -> Array:
    """Those above the threshold, and small beats among large ectopic ones: sharper, and clear of the noise."""
    is_high = peaks.scores > _THRESHOLD
    if not is_high.any():
        return np.zeros(0, int)
    sharpness = np.interp(peaks.times, peaks.times[is_high], _running(peaks.sharpness[is_high], 9))
    is_small_beat = (
        (peaks.scores > _SECOND_THRESHOLD) & (peaks.above_noise > _CLEAR_OF_NOISE) & (peaks.sharpness > sharpness)
    )
    return np.flatnonzero(is_high | is_small_beat)


def _without_intruders(peaks: _Peaks, beats: list[int], interval: Array) -> list[int]:
    """A weak peak that splits one ordinary interval in two is noise."""
    usual = _running(peaks.heights[beats], 15)
    times, heights, kept = peaks.times, peaks.heights, beats[:1]
    for k, after, typical in zip(beats[1:-1], beats[2:], usual[1:], strict=False):
        is_weak = heights[k] < 0.75 * max(typical, min(heights[kept[-1]], heights[after]))
        if not (is_weak and times[after] - times[kept[-1]] < _SPLIT_GAP * interval[k]):
            kept.append(k)
    return [*kept, beats[-1]]


def _searched_back(peaks: _Peaks, beats: list[int], interval: Array) -> list[int]:
    """In each gap that is too long, the best peak above the second threshold."""
    times, found, gaps = peaks.times, list(beats), list(zip(beats, beats[1:], strict=False))
    while gaps:
        first, last = gaps.pop()
        if times[last] - times[first] > _LONG_GAP * interval[first]:
            inside = slice(first + 1, last)
            is_clear = times[inside] - times[first] > max(T_WAVE_WINDOW, 0.5 * interval[first])
            scores = np.where(is_clear & (times[last] - times[inside] > _P_WAVE_WINDOW), peaks.scores[inside], 0)
            if scores.max(initial=0) > _SECOND_THRESHOLD:
                found.append(best := first + 1 + int(scores.argmax()))
                gaps += [(first, best), (best, last)]
    return sorted(found)


def _largest_deflections(shape: Array, near: Array, fs: float) -> Array:
    reach = round(0.06 * fs)
    indices = np.clip(near[:, None] + np.arange(-reach, reach + 1), 0, len(shape) - 1)
    return indices[np.arange(len(near)), np.abs(shape[indices]).argmax(axis=1)]


def detect_qrs(x: ArrayLike, fs: float) -> Integers:
    """Find the heartbeats in a whole ECG.

    Scale, offset and polarity make no difference. Time and memory are in proportion to the length.

    It finds none in noise, hum or silence, and leaves out a stretch of several seconds in which noise has replaced or
    drowned the ECG. A click, or any burst as short as a QRS, counts as a beat.

    Parameters
    ----------
    x : array_like
        The samples of one ECG lead, in any unit.
    fs : float
        The sample rate, from 100 to 20,000 Hz.

    Returns
    -------
    ndarray
        The sample index of each beat's largest deflection.

    Examples
    --------
    >>> t = np.arange(2500) / 250
    >>> detect_qrs(np.exp(-(((t % 2 - 0.4) / 0.015) ** 2)), 250)
    array([ 100,  600, 1100, 1600, 2100])
    """
    x, fs = checked_ecg(x, fs)
    if len(x) < REFRACTORY * fs or not x.any():
        return np.zeros(0, np.int64)
    band = band_passed(x, fs, _QRS_BAND)
    envelope = _rms(band, fs)
    peaks = _peaks(band, envelope, fs)
    beats = _without_p_and_t_waves(peaks, _candidates(peaks))
    if len(beats) > 2:
        interval = np.interp(peaks.times, peaks.times[beats[1:]], _running(np.diff(peaks.times[beats]), 31))
        beats = _searched_back(peaks, _without_intruders(peaks, beats, interval), interval)
    tops = np.round(peaks.times[beats] * fs).astype(np.int64)
    shape = band_passed(x, fs, _SHAPE_BAND)
    found = _largest_deflections(shape, tops, fs)
    return found[are_beats(envelope, tops, shape, found, fs)]
