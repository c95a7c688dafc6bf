"""Taps from samples of the amplitude, and the best values for the samples in a transition band."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linprog

from dsplab._core.types import Array
from dsplab._core.validate import samples, whole_number
from dsplab.fir._linear_phase import basis, forced_zeros, impossible, whole_taps

_MOST_TAPS, _MOST_FREE = 1001, 8
_POINTS_PER_BIN = 32


class Transition(NamedTuple):
    """All the amplitude samples, the taps that they give, and the stopband's peak in dB re 1."""

    amplitudes: Array
    taps: Array
    peak_db: float


def _all_samples(numtaps: int, amplitudes: ArrayLike, antisymmetric: bool) -> Array:
    count, given = (
        whole_number(numtaps, "numtaps", 1 + antisymmetric, _MOST_TAPS) // 2 + 1,
        samples(amplitudes, "amplitudes"),
    )
    if len(given) > count:
        raise ValueError(f"{numtaps} taps have {count} samples from 0 to fs/2, at k·fs/{numtaps}, not {len(given)}")
    padded = np.pad(given, (0, count - len(given)))
    for w in forced_zeros(numtaps, antisymmetric):
        if (w == 0 or numtaps % 2 == 0) and padded[-1 if w else 0]:
            raise impossible(numtaps, antisymmetric, w)
    return padded


def _half_taps(numtaps: int, amplitudes: Array, antisymmetric: bool) -> Array:
    """The inverse DFT, which for this symmetry is the transposed basis."""
    k = np.arange(len(amplitudes))
    matrix = basis(numtaps, antisymmetric, 2 * np.pi * k / numtaps)
    half = (np.where((k == 0) | (2 * k == numtaps), 0.5, 1) * amplitudes) @ matrix / numtaps
    if numtaps % 2 and not antisymmetric:
        half[-1] *= 2  # the center tap has no mirror image
    return half


def frequency_sampling(numtaps: int, amplitudes: ArrayLike, *, antisymmetric: bool = False) -> Array:
    """The linear-phase taps whose amplitude goes through the samples given.

    Parameters
    ----------
    numtaps : int
        The length N, up to 1,001.
    amplitudes : array_like
        The signed amplitude A at ω = 2πk/N rad/sample, for k from 0 to N // 2, as ratios and not in dB. Samples left
        off the end are 0.
    antisymmetric : bool
        Whether the taps are of type 3 or 4, whose response is j times the amplitude, delayed. Otherwise they are of
        type 1 or 2.

    Returns
    -------
    ndarray
        The taps h[n].

    Examples
    --------
    >>> frequency_sampling(5, [1])
    array([0.2, 0.2, 0.2, 0.2, 0.2])
    """
    if isinstance(amplitudes, list | tuple) and any(value is None for value in amplitudes):
        raise TypeError("amplitudes must all be numbers; `optimal_transition` chooses those marked None")
    half = _half_taps(numtaps, _all_samples(numtaps, amplitudes, antisymmetric), antisymmetric)
    return whole_taps(half, numtaps, antisymmetric)


def optimal_transition(
    numtaps: int, amplitudes: ArrayLike | Sequence[float | None], *, antisymmetric: bool = False
) -> Transition:
    """As `frequency_sampling`, choosing the transition samples so that the stopband's peak is least.

    The stopband is all that lies between two zero samples, and from a last zero sample on to fs/2. The amplitude is
    linear in the samples, so linear programming finds the true optimum.

    Parameters
    ----------
    numtaps : int
        The length N, up to 1,001.
    amplitudes : list
        The amplitude A at ω = 2πk/N rad/sample, as ratios, with None for each of up to 8 samples to be chosen.
    antisymmetric : bool
        Whether the taps are of type 3 or 4, whose response is j times the amplitude, delayed. Otherwise they are of
        type 1 or 2.

    Returns
    -------
    Transition
        All the `amplitudes`, the `taps` h[n], and the stopband's `peak_db`, in dB re 1.

    Examples
    --------
    >>> best = optimal_transition(33, [1] * 7 + [None])
    >>> round(float(best.amplitudes[7]), 3), round(best.peak_db, 1)
    (0.391, -42.5)
    """
    given = np.atleast_1d(np.array(amplitudes, object)).tolist()
    free = [k for k, value in enumerate(given) if value is None]
    if not 1 <= len(free) <= _MOST_FREE:
        raise ValueError(f"mark 1 to {_MOST_FREE} transition samples with None, as in [1, 1, None, 0], not {len(free)}")
    found = _all_samples(numtaps, [1 if value is None else value for value in given], antisymmetric)
    is_zero = np.append(found == 0, found[-1] == 0 and numtaps % 2 == 1)
    bins = np.flatnonzero(is_zero[:-1] & is_zero[1:])
    found[free] = 0
    if not bins.size or not found.any():
        raise ValueError("the samples need a passband, and a stopband of at least two zeros in a row")
    w = 2 * np.pi / numtaps * np.add.outer(bins, np.arange(1, _POINTS_PER_BIN) / _POINTS_PER_BIN).ravel()
    halves = [_half_taps(numtaps, each, antisymmetric) for each in [found, *np.eye(len(found))[free]]]
    responses = basis(numtaps, antisymmetric, w) @ np.transpose(halves)
    fixed, effects = responses[:, 0], responses[:, 1:]
    # Least squares gets close. What is left is scaled to 1, as the solver's tolerances are absolute.
    rough = np.linalg.lstsq(effects, -fixed)[0]
    size = np.abs(left := fixed + effects @ rough).max() or 1
    rows = np.block([[effects, -np.ones((len(w), 1))], [-effects, -np.ones((len(w), 1))]])
    best = linprog([0] * len(free) + [1], rows, np.append(-left, left) / size, bounds=(None, None))
    found[free] = rough + size * best.x[:-1]
    peak = max(np.abs(fixed + effects @ found[free]).max(), 1e-20)
    return Transition(
        found, frequency_sampling(numtaps, found, antisymmetric=antisymmetric), float(20 * np.log10(peak))
    )
