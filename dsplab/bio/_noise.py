"""Telling a heart from noise. Noise has peaks too, but they stand little above what lies around them.

One peak proves nothing either way, so each gives some evidence, and whole stretches are judged by its sum.
"""

import numpy as np
from scipy import ndimage

from dsplab._core.types import Array, Integers, Reals

BATCH = 20_000  # peaks whose surroundings are gathered at once

_SIDE = 0.7  # s before or after a peak, in which a heart is quiet for part of the time
_QUIET_PERCENT = 30
_ENOUGH = (1.0, 2.5)  # what a stretch of heart must have in all: in a recording of up to 1 s, and of 10 s or more
_DOUBTFUL = -0.15  # a mean evidence above this, in a recording with a heart in it, is that heart under noise
_EDGE = 0.1  # s at each end, where a filter's transient makes a peak out of steady hum
_SLIGHT = 0.05  # evidence that keeps a peak beside real ones, and proves nothing alone


def around(x: Reals, at: Integers, seconds: Reals, fs: float) -> Reals:
    """A row for each index in `at`, of the samples so many seconds from it, in order. `x` is mirrored at its ends."""
    indices = at[:, None] + np.round(seconds * fs).astype(int)
    near_an_end = (indices[:, [0, -1]] < 0).any(axis=1) | (indices[:, [0, -1]] >= len(x)).any(axis=1)
    mirrored = np.abs(indices[near_an_end]) % (2 * len(x))
    indices[near_an_end] = np.minimum(mirrored, 2 * len(x) - 1 - mirrored)
    return x.take(indices)


def percentiles(rows: Array, percent: float) -> Array:
    """Of each row, as `np.percentile` gives them. Sorting is several times faster for short rows."""
    ordered = np.sort(rows, axis=1)
    below, share = divmod((rows.shape[1] - 1) * percent / 100, 1)
    return (1 - share) * ordered[:, int(below)] + share * ordered[:, min(int(below) + 1, rows.shape[1] - 1)]


def contrasts(envelope: Reals, at: Integers, fs: float, faintest: float) -> Reals:
    """ln(peak / quiet level), in a row for the time before each peak and one for after. In noise it is about 0.5."""
    seconds = np.linspace(0, _SIDE, 36)
    quiet = [percentiles(around(envelope, at, way * seconds, fs), _QUIET_PERCENT) for way in (-1, 1)]
    return np.log(np.maximum(envelope[at], faintest) / np.maximum(quiet, faintest))


def _likeliest_states(evidence: Reals, change: float) -> Array:
    """Heart (True) or noise at each peak, so that the heart's evidence less the changes' cost is greatest (Viterbi)."""
    leads, lead = [], 0.0  # how far the best path that ends in heart is ahead of the best that ends in noise
    for each in evidence.tolist():
        lead = each + (change if lead > change else -change if lead < -change else lead)
        leads.append(lead)
    states, is_heart = [], lead > 0
    for lead in reversed(leads):
        if abs(lead) > change:
            is_heart = lead > 0
        states.append(is_heart)
    return np.array(states[::-1], bool)


def _stretches(is_marked: Array) -> list[tuple[slice, ...]]:
    return ndimage.find_objects(ndimage.label(is_marked)[0]) if is_marked.any() else []


def from_a_heart(evidence: Reals, times: Reals, duration: float, change: float) -> Array:
    """Which of the peaks at `times` lie in a stretch of heart, given each one's evidence for (+) or against (-).

    `change` is the evidence that it takes to pass from heart to noise, or back.
    """
    at_an_end = (times < _EDGE) | (times > duration - _EDGE)
    evidence = np.where(at_an_end, np.minimum(evidence, _SLIGHT), evidence)
    is_heart, enough = _likeliest_states(evidence, change), np.interp(duration, [1, 10], _ENOUGH)
    for stretch in _stretches(is_heart):
        if evidence[stretch].sum() < enough:
            is_heart[stretch] = False
    if is_heart.any():
        for stretch in _stretches(~is_heart):
            is_heart[stretch] = evidence[stretch].mean() > _DOUBTFUL
    return is_heart
