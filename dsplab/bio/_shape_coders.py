"""Coders that keep a few points or lines of the waveform. All take a converter's integers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.types import Array, Integers
from dsplab._core.validate import finite_array, whole_number
from dsplab.bio._coded import Coded, integer_samples

_LONGEST_LINE, _SHORTEST_PLATEAU = 50, 3
_PARABOLIC = np.array([-2, 3, 6, 7, 6, 3, -2]) / 21


def _tolerance(value: float) -> float:
    if (tolerance := finite_array(value, "tolerance")).ndim or tolerance < 0:
        raise ValueError(f"tolerance is one number of the converter's steps, 0 or more, not {value}")
    return float(tolerance)


def _turning_points(x: Integers) -> Integers:
    kept = [int(x[0])]
    for first, second in zip(x[1::2].tolist(), x[2::2].tolist(), strict=False):
        kept.append(first if (first - kept[-1]) * (second - first) < 0 else second)
    return np.array(kept)


def turning_point(x: ArrayLike) -> Coded:
    """Keep one of each pair of samples: the first if the slope turns there, else the second. Decoding interpolates.

    Parameters
    ----------
    x : array_like
        The samples x[n], in a converter's whole counts, of up to 24 bits.

    Returns
    -------
    Coded
        Its parts are the signal's `length`, and the samples `kept`.

    Examples
    --------
    >>> turning_point([0, 9, 1, 2, 3]).parts["kept"]
    array([0, 9, 2])
    """
    x = integer_samples(x)

    def decoder(length: Integers, kept: Integers) -> Array:
        return np.interp(np.arange(length[0]), 2 * np.arange(len(kept)), kept)

    return Coded(len(x), decoder, {"length": len(x), "kept": _turning_points(x)})


def _lines(x: Integers, tolerance: float) -> Iterator[tuple[int, int]]:
    """The length and the middle value of each stretch that stays within `tolerance`."""
    length, low, high = 0, int(x[0]), int(x[0])
    for sample in x.tolist():
        if length == _LONGEST_LINE or max(high, sample) - min(low, sample) > tolerance:
            yield length, (low + high) // 2
            length, low, high = 0, sample, sample
        length, low, high = length + 1, min(low, sample), max(high, sample)
    yield length, (low + high) // 2


def _from_plateaus_and_slopes(lengths: Integers, values: Integers) -> Array:
    starts = np.where(lengths > 0, values, np.append(values[0], values[:-1]))
    counts = np.abs(lengths)
    progress = (np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts) + 1) / np.repeat(counts, counts)
    return np.repeat(starts, counts) + progress * np.repeat(values - starts, counts)


def aztec(x: ArrayLike, tolerance: float) -> Coded:
    """Store a signal as plateaus of 3 to 50 samples, and slopes between them.

    Parameters
    ----------
    x : array_like
        The samples x[n], in a converter's whole counts, of up to 24 bits.
    tolerance : float
        The most that a plateau's samples may span, in counts.

    Returns
    -------
    Coded
        Its parts are the `lengths` in samples, negative for a slope, and the `values` in counts.

    Examples
    --------
    >>> aztec([5, 5, 6, 5, 20, 40, 60, 60, 61, 60], 2).parts
    {'lengths': array([ 4, -2,  4]), 'values': array([ 5, 40, 60])}
    """
    x, direction = integer_samples(x), 0
    lengths: list[int] = []
    values: list[int] = []
    for length, value in _lines(x, _tolerance(tolerance)):
        way = int(np.sign(value - values[-1])) if values else 0
        if length < _SHORTEST_PLATEAU and way and way == direction and length - lengths[-1] <= _LONGEST_LINE:
            lengths[-1], values[-1] = lengths[-1] - length, value
        else:
            lengths.append(length if length >= _SHORTEST_PLATEAU else -length)
            values.append(value)
        direction = way if length < _SHORTEST_PLATEAU else 0
    return Coded(len(x), _from_plateaus_and_slopes, {"lengths": lengths, "values": values})


def _from_plateaus_and_points(lengths: Integers, plateaus: Integers, points: Integers) -> Array:
    is_plateau = np.repeat(lengths > 0, np.abs(lengths))
    n, x = np.arange(len(is_plateau)), np.zeros(len(is_plateau))
    is_point = ~is_plateau & (n % 2 == 0)
    x[is_plateau], x[is_point] = np.repeat(plateaus, lengths[lengths > 0]), points
    x = np.interp(n, n[is_plateau | is_point], x[is_plateau | is_point])
    return np.where(is_plateau, np.convolve(np.pad(x, 3, mode="edge"), _PARABOLIC, "valid"), x)


def cortes(x: ArrayLike, tolerance: float, shortest: int = 8) -> Coded:
    """Store AZTEC's plateaus where they are long, and turning points elsewhere.

    Decoding smooths the plateaus alone, with a seven-point parabola.

    Parameters
    ----------
    x : array_like
        The samples x[n], in a converter's whole counts, of up to 24 bits.
    tolerance : float
        The most that a plateau's samples may span, in counts.
    shortest : int
        The least length of a plateau, in samples.

    Returns
    -------
    Coded
        Its parts are the `lengths` in samples, negative for a run of points, the `plateaus` and the `points`.

    Examples
    --------
    >>> cortes([5] * 10 + [20, 60, 30, 9, 0], 2).parts
    {'lengths': array([10, -5]), 'plateaus': array([5]), 'points': array([20, 60,  0])}
    """
    x, shortest = integer_samples(x), whole_number(shortest, "shortest", 1, _LONGEST_LINE)
    lengths: list[int] = []
    plateaus = []
    for length, value in _lines(x, _tolerance(tolerance)):
        if length >= shortest:
            lengths.append(length)
            plateaus.append(value)
        elif lengths and lengths[-1] < 0 and length - lengths[-1] <= 63:  # so that a length takes 7 bits
            lengths[-1] -= length
        else:
            lengths.append(-length)
    points = _turning_points(x)[np.repeat(np.less(lengths, 0), np.abs(lengths))[::2]]
    return Coded(len(x), _from_plateaus_and_points, {"lengths": lengths, "plateaus": plateaus, "points": points})


def _from_corners(runs: Integers, kept: Integers) -> Array:
    return np.interp(np.arange(runs.sum() + 1), np.append(0, np.cumsum(runs)), kept)


def fan(x: ArrayLike, tolerance: float, longest: int = 64) -> Coded:
    """Store a signal as straight lines between some of its samples.

    Parameters
    ----------
    x : array_like
        The samples x[n], in a converter's whole counts, of up to 24 bits.
    tolerance : float
        The most by which a line may miss a sample, in counts.
    longest : int
        The most steps that one line may take.

    Returns
    -------
    Coded
        Its parts are the lines' `runs` in samples, and the samples `kept`.

    Examples
    --------
    >>> fan([0, 1, 2, 4, 9, 9, 9], 1).parts
    {'runs': array([3, 1, 2]), 'kept': array([0, 4, 9, 9])}
    """
    x, tolerance, longest = integer_samples(x), _tolerance(tolerance), whole_number(longest, "longest", 1, 2**24)
    values, corners, low, high = x.tolist(), [0], -np.inf, np.inf
    for n in range(1, len(x)):
        if n - corners[-1] > longest or not low <= (values[n] - values[corners[-1]]) / (n - corners[-1]) <= high:
            corners.append(n - 1)
            low, high = -np.inf, np.inf
        rise, run = values[n] - values[corners[-1]], n - corners[-1]
        low, high = max(low, (rise - tolerance) / run), min(high, (rise + tolerance) / run)
    if len(x) > 1:
        corners.append(len(x) - 1)
    return Coded(len(x), _from_corners, {"runs": np.diff(corners), "kept": x[corners]})
