"""Whether the peaks found in an ECG are heartbeats, which stand out, look alike and tend to keep time."""

from functools import lru_cache

import numpy as np
from scipy import linalg, ndimage

from dsplab._core.types import Array, Integers, Reals
from dsplab.bio._noise import around, contrasts, from_a_heart

FAINTEST = 1e-6  # of the largest sample
SHAPE_REACH = 0.2  # s to each side of a beat

_MAINS = (50, 60)  # Hz
_LIKE_BY_CHANCE, _ALIKE = 0.58, 0.85  # correlations between the shapes of nearby beats
_NOISE_SPACING = 0.4  # s between the peaks that are found in loud noise
_DIP = 0.2  # of a peak's height; the envelope of noise seldom falls so far
_STEADY = 0.1  # how much an interval may differ from the one before, relatively
# These are all evidence, in the unit of `contrasts`.
_LEAST_CONTRAST = 0.7
_LUCK = 0.5  # what a peak gains by being picked from e times as many
_ON_TIME = 0.1
_CHANGE = 0.7
_HOPELESS = -0.65


@lru_cache(maxsize=4)
def _hums(fs: float) -> tuple[Reals, Reals]:
    """The times at which a shape is taken, and an orthonormal basis of hum at those."""
    seconds = np.round(np.linspace(-SHAPE_REACH, SHAPE_REACH, 51) * fs) / fs
    angles = 2 * np.pi * np.outer(seconds, _MAINS)
    return seconds, linalg.orth(np.hstack([np.cos(angles), np.sin(angles)]), rcond=1e-6).astype(np.float32)


def shapes_at(filtered: Reals, beats: Integers, fs: float) -> Reals:
    """A row of length 1 for each beat."""
    seconds, hums = _hums(fs)
    rows = around(filtered, beats, seconds, fs)
    rows -= rows @ hums @ hums.T  # hum would make any two peaks look alike
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-30)


def likeness(rows: Reals) -> Reals:
    """Each shape's best correlation with one of the three before it or the three after."""
    best = np.zeros(len(rows))
    for lag in (1, 2, 3):
        correlations = np.einsum("ij,ij->i", rows[lag:], rows[:-lag])
        best[lag:] = np.maximum(best[lag:], correlations)
        best[:-lag] = np.maximum(best[:-lag], correlations)
    return best


def _is_between_dips(envelope: Reals, tops: Integers, fs: float) -> Array:
    seconds = np.linspace(0, 0.25, 14)
    before, after = (around(envelope, tops, way * seconds, fs).min(axis=1) for way in (-1, 1))
    return np.maximum(before, after) < _DIP * envelope[tops]


def _timing(times: Reals) -> Reals:
    """Evidence for a peak that keeps time. Against one that stands alone, as the pick of many is high by chance."""
    if len(times) < 3:
        return np.zeros(len(times))
    is_steady = np.pad(np.abs(np.diff(np.log(np.diff(times)))) < _STEADY, 1)
    is_steady = ndimage.binary_opening(is_steady, [True, True])  # two equal intervals come by chance, three seldom
    luck = _LUCK * np.log(np.maximum(np.gradient(times) / _NOISE_SPACING, 1))
    return np.where(is_steady, _ON_TIME, -luck)


def are_beats(envelope: Reals, tops: Integers, alike: Reals, fs: float) -> Array:
    """For each peak, which is at an index of `tops` in the envelope and has the `likeness` given in `alike`."""
    sides = contrasts(envelope, tops, fs, FAINTEST)
    # A beat stands out on both sides. One will do if it is like its neighbors, or parted from the noise on the other.
    contrast = np.where((alike > _ALIKE) | _is_between_dips(envelope, tops, fs), sides.max(axis=0), sides.min(axis=0))
    contrast *= np.interp(alike, [_LIKE_BY_CHANCE, 1], [1, 2])
    evidence = contrast - _LEAST_CONTRAST + _timing(tops / fs)
    return from_a_heart(evidence, tops / fs, len(envelope) / fs, _CHANGE) & (evidence > _HOPELESS)
