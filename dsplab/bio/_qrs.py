"""A heartbeat detector for whole recordings.

It has the stages of Pan and Tompkins's, but need not decide as the samples come. So its filters have no delay, and its
levels are running percentiles over past and future, which an artifact or a flat stretch cannot lead astray.
"""

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core import validate
from dsplab._core.types import Array, Integers
from dsplab.bio._ecg import REFRACTORY, T_WAVE_WINDOW, checked_rate
from dsplab.bio._long_ecg import LongEcg
from dsplab.bio._qrs_or_noise import SHAPE_REACH, are_beats, likeness, shapes_at
from dsplab.bio._qrs_peaks import Peaks, envelope_and_peaks, running

_SHAPE_BAND = (3, 40)  # Hz
_THRESHOLD, _SECOND_THRESHOLD = 0.32, 0.14  # of the way from the noise level to the signal level
_P_WAVE_WINDOW = 0.3  # s before a beat
_LONG_GAP, _SPLIT_GAP = 1.5, 1.25  # of the usual interval
_CLEAR_OF_NOISE = 4.5
_DEFLECTION_REACH = 0.06  # s from the envelope's peak


def _without_p_and_t_waves(peaks: Peaks, candidates: Array) -> list[int]:
    times, heights = peaks.times.tolist(), peaks.heights.tolist()
    kept: list[int] = []
    for k in candidates.tolist():
        if kept and times[k] - times[kept[-1]] < T_WAVE_WINDOW and heights[k] < 0.5 * heights[kept[-1]]:
            continue
        if kept and times[k] - times[kept[-1]] < _P_WAVE_WINDOW and heights[kept[-1]] < 0.5 * heights[k]:
            kept.pop()
        kept.append(k)
    return kept


def _candidates(peaks: Peaks) -> Array:
    """Those above the threshold, and small beats among large ectopic ones: sharper, and clear of the noise."""
    is_high = peaks.scores > _THRESHOLD
    if not is_high.any():
        return np.zeros(0, int)
    sharpness = np.interp(peaks.times, peaks.times[is_high], running(peaks.sharpness[is_high], 9))
    is_small_beat = (
        (peaks.scores > _SECOND_THRESHOLD) & (peaks.above_noise > _CLEAR_OF_NOISE) & (peaks.sharpness > sharpness)
    )
    return np.flatnonzero(is_high | is_small_beat)


def _without_intruders(peaks: Peaks, beats: list[int], interval: Array) -> list[int]:
    """A weak peak that splits one ordinary interval in two is noise."""
    times, heights = peaks.times[beats].tolist(), peaks.heights[beats].tolist()
    usual, longest = running(peaks.heights[beats], 15).tolist(), (_SPLIT_GAP * interval[beats]).tolist()
    kept = [0]
    for k in range(1, len(beats) - 1):
        splits = times[k + 1] - times[kept[-1]] < longest[k]
        if not (splits and heights[k] < 0.75 * max(usual[k], min(heights[kept[-1]], heights[k + 1]))):
            kept.append(k)
    return [beats[k] for k in [*kept, -1]]


def _searched_back(peaks: Peaks, beats: list[int], interval: Array) -> list[int]:
    """In each gap that is too long, the best peak above the second threshold."""
    times, found = peaks.times, list(beats)
    is_long = np.diff(times[beats]) > _LONG_GAP * interval[beats[:-1]]
    gaps = [(beats[k], beats[k + 1]) for k in np.flatnonzero(is_long)]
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


def _deflections(ecg: LongEcg, near: Integers) -> tuple[Integers, Array]:
    """The index of the largest deflection near each index, and how like its neighbors it looks."""
    reach = round(_DEFLECTION_REACH * ecg.fs)
    context = reach + round(SHAPE_REACH * ecg.fs) + 1
    found, shapes = [], []
    for start, stop in ecg.chunks():
        first = max(start - context, 0)
        shape = ecg.filtered(_SHAPE_BAND, first, min(stop + context, ecg.length))
        here = near[np.searchsorted(near, start) : np.searchsorted(near, stop)] - first
        indices = np.clip(here[:, None] + np.arange(-reach, reach + 1), 0, len(shape) - 1)
        largest = indices[np.arange(len(here)), np.abs(shape[indices]).argmax(axis=1)]
        found.append(first + largest)
        shapes.append(shapes_at(shape, largest, ecg.fs))
    return np.concatenate(found), likeness(np.concatenate(shapes))


def detect_qrs(x: ArrayLike, fs: float) -> Integers:
    """Find the heartbeats in a whole ECG.

    Scale, offset and polarity make no difference. Time and memory are in proportion to the length: a day at 360 Hz
    takes less memory than its samples do.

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
    ecg = LongEcg(validate.long_samples(x), checked_rate(fs))
    if ecg.length < REFRACTORY * ecg.fs or not ecg.peak:
        return np.zeros(0, np.int64)
    envelope, peaks = envelope_and_peaks(ecg)
    beats = _without_p_and_t_waves(peaks, _candidates(peaks))
    if len(beats) > 2:
        interval = np.interp(peaks.times, peaks.times[beats[1:]], running(np.diff(peaks.times[beats]), 31))
        beats = _searched_back(peaks, _without_intruders(peaks, beats, interval), interval)
    tops = np.round(peaks.times[beats] * ecg.low_rate).astype(np.int64)
    found, alike = _deflections(ecg, tops * ecg.step)
    return found[are_beats(envelope, tops, alike, ecg.low_rate)]
