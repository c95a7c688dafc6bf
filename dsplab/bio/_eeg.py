"""Finding rhythms and known shapes by correlation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from dsplab._core.types import Integers, Reals
from dsplab._core.validate import finite_array, positive, samples
from dsplab.bio._ecg import band_passed

_EDGE_SLACK = 1.01  # so that a tone on the band's edge is not lost to the error of measuring it


class Rhythm(NamedTuple):
    """Its frequency in Hz, and how much of the correlation comes back after one period, from 0 to 1."""

    frequency: float
    strength: float


def checked_band(band: ArrayLike, fs: float) -> tuple[float, float]:
    edges = finite_array(band, "band")
    if edges.shape != (2,) or not 0 < edges[0] < edges[1] < positive(fs, "fs") / 2:
        raise ValueError(f"band must be two rising frequencies between 0 and fs/2 = {fs / 2:g} Hz, not {edges}")
    return float(edges[0]), float(edges[1])


def eeg_rhythm(
    x: ArrayLike, fs: float, other: ArrayLike | None = None, *, band: tuple[float, float] = (4, 30)
) -> Rhythm:
    """The rhythm that a signal has, or that it shares with another.

    The period runs from the normalized correlation's highest peak to its neighbors, and their height is the strength. A
    pure tone has nearly 1. In the default band, a few seconds of white noise have under 0.2.

    Parameters
    ----------
    x : array_like
        The samples of one channel, in any unit.
    fs : float
        The sample rate, in Hz.
    other : array_like, optional
        A second channel, as long as `x`.
    band : (float, float)
        The frequencies between which to look, in Hz. Keep it wide: any noise rings in a narrow band, and from 8 to 13
        Hz it has a strength of about 0.7.

    Returns
    -------
    Rhythm
        Its `frequency` in Hz, and its `strength` from 0 to 1. With no such peak, or if a faster rhythm such as mains
        hum prevails, both are 0.

    Examples
    --------
    >>> round(eeg_rhythm(np.sin(2 * np.pi * 10 * np.arange(2000) / 250), 250).frequency, 1)
    10.0
    """
    band, pair = checked_band(band, fs), [samples(x), samples(x if other is None else other, "other")]
    reach = round(fs / band[0])
    if len(pair[0]) != len(pair[1]) or len(pair[0]) < 4 * reach:
        raise ValueError(
            f"the signals must be equally long, with at least {4 * reach} samples: four of the slowest periods"
        )
    first, second = (band_passed(each - each.mean(), fs, band) for each in pair)
    lags = slice(len(first) - 1 - 2 * reach, len(first) + 2 * reach)
    r = signal.correlate(first, second)[lags] / (np.linalg.norm(first) * np.linalg.norm(second) or 1)
    tops = signal.find_peaks(r)[0]
    central = tops[np.abs(tops - 2 * reach) <= reach]
    if len(tops) < 3 or not central.size:
        return Rhythm(0.0, 0.0)
    main = central[r[central].argmax()]
    sides = [tops[(side * (tops - main) > 0) & (side * (tops - main) <= reach)] for side in (-1, 1)]
    if not all(side.size for side in sides):
        return Rhythm(0.0, 0.0)
    # The nearest peak that is about the highest, as a steady rhythm peaks again at twice its period.
    near = [side[r[side] >= r[side].max() - 0.1][end] for side, end in zip(sides, (-1, 0), strict=True)]
    exact = [k + (r[k - 1] - r[k + 1]) / (2 * (r[k - 1] - 2 * r[k] + r[k + 1]) or 1) for k in near]
    frequency, strength = float(2 * fs / (exact[1] - exact[0])), float(r[near].mean())
    return Rhythm(frequency, strength) if strength > 0 and frequency <= _EDGE_SLACK * band[1] else Rhythm(0.0, 0.0)


def match_template(x: ArrayLike, template: ArrayLike, threshold: float = 0.7) -> tuple[Integers, Reals]:
    """Find where a known shape, such as a spike-and-wave, occurs in a signal.

    Parameters
    ----------
    x : array_like
        The samples to search, in any unit.
    template : array_like
        The shape's samples, at the same rate.
    threshold : float
        The least correlation coefficient that counts as a match, from -1 to 1.

    Returns
    -------
    starts : ndarray
        The sample indices of gamma's peaks above `threshold`, at least three quarters of the template apart.
    gamma : ndarray
        γ[n], the correlation coefficient, means removed, of the template and the samples from n on.

    Examples
    --------
    >>> match_template([0, 0, 5, 25, 15, 0, 0, 0], [1, 5, 3], threshold=0.99)[0]
    array([2])
    """
    x, template = samples(x), samples(template, "template")
    if not np.ptp(template) or len(template) > len(x):
        raise ValueError("the template must vary, and be no longer than x")
    if finite_array(threshold, "threshold").ndim or not -1 <= threshold <= 1:
        raise ValueError(f"threshold is a correlation coefficient, from -1 to 1, not {threshold}")
    x, template, box = x - x.mean(), template - template.mean(), np.ones(len(template))
    energy = signal.oaconvolve(x**2, box, "valid") - signal.oaconvolve(x, box, "valid") ** 2 / len(box)
    is_flat = energy <= 1e-12 * max((x**2).max() * len(box), 1e-300)
    gamma = signal.oaconvolve(x, template[::-1], "valid") / np.sqrt(
        np.where(is_flat, np.inf, energy) * (template @ template)
    )
    starts = signal.find_peaks(np.pad(gamma, 1, constant_values=-2), threshold, distance=max(1, 0.75 * len(box)))[0] - 1
    return starts, np.clip(gamma, -1, 1)
