"""The Remez exchange, written to be read."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.types import Array
from dsplab._core.validate import one_of, positive, samples, whole_number
from dsplab.fir._linear_phase import basis, forced_zeros, impossible, whole_taps

MOST_TAPS = 1001
_POINTS_PER_PEAK = 24
_MOST_ITERATIONS = 60
_LEVEL = 1e-6  # how nearly the highest peak must equal the ripple
_EXACT = 1e-11  # an error this small is rounding, and has no peaks to exchange
_GROWTH = 1.5
_LARGEST_TAP = 1e6  # times the largest gain asked for
_EASY_FROM_SCRATCH = 24  # taps


class Iteration(NamedTuple):
    """The `taps` whose weighted `error` over `frequencies` is ±`ripple` at the indices `extremals`."""

    taps: Array
    frequencies: Array
    error: Array
    extremals: Array
    ripple: float


class _Task(NamedTuple):
    edges: Array  # rad/sample, one row for each band
    desired: Array
    weight: Array
    type: str
    fs: float

    @property
    def antisymmetric(self) -> bool:
        return self.type != "bandpass"


class _Grid(NamedTuple):
    w: Array
    band: Array
    desired: Array
    weight: Array


def _task(numtaps: int, bands: ArrayLike, desired: ArrayLike, weight: ArrayLike | None, type: str, fs: float) -> _Task:
    antisymmetric = one_of(type, ("bandpass", "differentiator", "hilbert"), "type") != "bandpass"
    whole_number(numtaps, "numtaps", 1 + antisymmetric, MOST_TAPS)
    edges, gains = samples(np.ravel(bands), "bands"), samples(desired, "desired")
    weights = np.ones(len(gains)) if weight is None else samples(weight, "weight")
    if len(edges) != 2 * len(gains) or len(weights) != len(gains):
        raise ValueError("bands needs two edges, and weight one number, for each gain in desired")
    if edges[0] < 0 or edges.max() > positive(fs, "fs") / 2:
        raise ValueError(f"the edges must lie from 0 to fs/2 = {fs / 2:g}; give fs if they are in Hz")
    if (np.diff(edges) <= 0).any():
        raise ValueError("the edges must rise, so that each band, and each gap between two, has some width")
    if (weights <= 0).any():
        raise ValueError("each weight must be above 0")
    task = _Task((edges / fs * 2 * np.pi).reshape(-1, 2), gains, weights, type, fs)
    for w in forced_zeros(numtaps, antisymmetric):
        end = -1 if w else 0
        if np.isclose(task.edges.flat[end], w, rtol=0, atol=1e-12) and gains[end] and (w or type != "differentiator"):
            raise impossible(numtaps, antisymmetric, w)
    return task


def _grid(task: _Task, numtaps: int) -> _Grid:
    widths = np.diff(task.edges).ravel()
    counts = np.maximum(
        np.ceil(_POINTS_PER_PEAK * (numtaps / 2 + 2) * widths / widths.sum()), 2 * _POINTS_PER_PEAK
    ).astype(int)
    # The peaks crowd toward a band's edges, and so do the points.
    spreads = [0.5 * u + 0.5 * np.sin(np.pi / 2 * u) ** 2 for u in (np.linspace(0, 1, count) for count in counts)]
    w = np.concatenate(
        [low + width * spread for (low, _), width, spread in zip(task.edges, widths, spreads, strict=True)]
    )
    is_free = np.abs(np.subtract.outer(w, forced_zeros(numtaps, task.antisymmetric))).min(axis=1, initial=1) > 1e-12
    w, band = w[is_free], np.repeat(np.arange(len(counts)), counts)[is_free]
    desired, weight = task.desired[band], task.weight[band]
    if task.type == "differentiator":  # as in SciPy: a slope per cycle/sample, and a relative error
        desired, weight = desired * w / (2 * np.pi), np.where(desired == 0, weight, weight * 2 * np.pi / w)
    return _Grid(w, band, desired, weight)


def _highest_of_each_sign(indices: Array, error: Array) -> Array:
    runs = np.split(indices, np.flatnonzero(np.diff(error[indices] > 0)) + 1)
    return np.array([run[np.abs(error[run]).argmax()] for run in runs])


def _alternating_peaks(error: Array, floor: float, count: int) -> Array:
    """Of the peaks that reach `floor`, drop the lowest until `count` are left, with their signs still alternating."""
    peaks = _highest_of_each_sign(np.flatnonzero(np.abs(error) >= floor), error)
    while len(peaks) > count:
        heights = np.abs(error[peaks])
        weaker_end = 0 if heights[0] < heights[-1] else -1
        peaks = _highest_of_each_sign(
            np.delete(peaks, weaker_end if len(peaks) == count + 1 else heights.argmin()), error
        )
    return peaks


def _exchange(task: _Task, numtaps: int, grid: _Grid, extremals: Array) -> Iterator[Iteration]:
    waves = basis(numtaps, task.antisymmetric, grid.w)
    signs, last_ripple = (-1.0) ** np.arange(len(extremals)), 0.0
    for _ in range(_MOST_ITERATIONS):
        # Find the taps whose error at the extremals is +ρ, -ρ, +ρ, …
        equations = np.column_stack([waves[extremals], signs / grid.weight[extremals]])
        try:
            solution = np.linalg.solve(equations, grid.desired[extremals])
        except np.linalg.LinAlgError:
            solution = np.linalg.lstsq(equations, grid.desired[extremals])[0]
        half, ripple = solution[:-1], abs(float(solution[-1]))
        error = grid.weight * (grid.desired - waves @ half)
        taps = whole_taps(half, numtaps, task.antisymmetric)
        yield Iteration(taps, grid.w * task.fs / (2 * np.pi), error, extremals, ripple)
        # Then move the extremals to where that error really peaks.
        peaks = _alternating_peaks(error, np.abs(error[extremals]).min(), len(extremals))
        is_level = np.abs(error).max() <= ripple * (1 + _LEVEL)
        is_lost = ripple < last_ripple  # it can only grow, unless rounding has taken over
        if is_level or is_lost or len(peaks) < len(extremals) or np.array_equal(peaks, extremals):
            return
        extremals, last_ripple = peaks, ripple


def _distinct(indices: Array, size: int) -> Array:
    """Rising indices below `size`, as near as may be to those given."""
    steps = np.arange(len(indices))
    return np.minimum(np.maximum.accumulate(np.round(indices) - steps), size - len(indices)).astype(int) + steps


def _first_guess(task: _Task, numtaps: int, grid: _Grid, shorter: Iteration | None) -> Array:
    """Spread over the bands by their widths, or in the pattern of a shorter filter's extremals."""
    count = (numtaps + (not task.antisymmetric)) // 2 + 1
    spans = [grid.w[grid.band == band][[0, -1]] for band in range(len(task.edges))]
    patterns, shares = spans, np.diff(task.edges).ravel()
    counts = np.full(len(spans), 1.0 if count >= len(spans) else 0.0)
    if shorter is not None:
        known = shorter.frequencies[shorter.extremals] * 2 * np.pi / task.fs
        inside = [known[(low - 1e-12 <= known) & (known <= high + 1e-12)] for low, high in task.edges]
        patterns = [own if len(own) > 1 else span for own, span in zip(inside, spans, strict=True)]
        counts = np.array([len(own) for own in inside], float)
    counts = counts + np.diff(np.round(np.append(0, np.cumsum(shares)) / shares.sum() * (count - counts.sum())))
    guess = [
        np.interp(np.linspace(0, 1, int(size)), np.linspace(0, 1, len(pattern)), pattern)
        for size, pattern in zip(counts, patterns, strict=True)
    ]
    return _distinct(np.interp(np.concatenate(guess), grid.w, np.arange(len(grid.w))), len(grid.w))


def _peak(iteration: Iteration) -> float:
    return float(np.abs(iteration.error).max())


def _iterations(task: _Task, numtaps: int, shorter: Iteration | None) -> list[Iteration]:
    grid = _grid(task, numtaps)
    return list(_exchange(task, numtaps, grid, _first_guess(task, numtaps, grid, shorter)))


def _has_converged(iteration: Iteration) -> bool:
    return _peak(iteration) <= 1.001 * iteration.ripple


def remez_steps(
    numtaps: int,
    bands: ArrayLike,
    desired: ArrayLike,
    *,
    weight: ArrayLike | None = None,
    type: str = "bandpass",
    fs: float = 1,
) -> list[Iteration]:
    """Every iteration of the exchange, from evenly spread guesses to the optimum.

    Parameters
    ----------
    numtaps : int
        The length N, up to 1,001.
    bands : array_like
        Two edges for each band, rising from 0 to fs/2, in the unit of `fs`.
    desired : array_like
        Each band's gain D, as a ratio.
    weight : array_like, optional
        How much each band's error counts, W. By default all count alike.
    type : str
        "bandpass" for symmetric taps. "hilbert" and "differentiator" give antisymmetric ones, with the response +j·D
        and +j·D·f/fs.
    fs : float
        The sample rate, in Hz. With the default of 1, frequencies are in cycles per sample.

    Returns
    -------
    list of Iteration
        Each has its `taps`, the weighted `error` (desired minus actual) at `frequencies` in the unit of `fs`, and the
        indices `extremals` at which that error was made ±`ripple`. The last one's highest peak is its ripple.

    Examples
    --------
    >>> last = remez_steps(11, [0, 0.1, 0.25, 0.5], [1, 0])[-1]
    >>> len(last.extremals), round(last.ripple, 3), round(float(abs(last.error).max()), 3)
    (7, 0.022, 0.022)
    """
    iterations = _iterations(_task(numtaps, bands, desired, weight, type, fs), numtaps, None)
    if not _has_converged(iterations[-1]):
        raise ValueError(
            f"with {numtaps} taps the first ripple is lost in rounding; use fewer, or `remez` for the result"
        )
    return iterations


def remez(
    numtaps: int,
    bands: ArrayLike,
    desired: ArrayLike,
    *,
    weight: ArrayLike | None = None,
    type: str = "bandpass",
    fs: float = 1,
) -> Array:
    """The equiripple taps. It is called like `scipy.signal.remez`, which can crash or fail to converge.

    A long filter starts from the extremals of a shorter one. Where more taps would only make the error smaller than
    rounding lets the exchange see, the shorter filter comes back, padded with zeros to the delay asked for. Nothing
    limits the gain outside the bands. If it takes taps a million times the gain asked for, they are refused.

    Parameters
    ----------
    numtaps : int
        The length N, up to 1,001.
    bands : array_like
        Two edges for each band, rising from 0 to fs/2, in the unit of `fs`.
    desired : array_like
        Each band's gain D, as a ratio.
    weight : array_like, optional
        How much each band's error counts, W. By default all count alike.
    type : str
        "bandpass" for symmetric taps. "hilbert" and "differentiator" give antisymmetric ones, with the response +j·D
        and +j·D·f/fs.
    fs : float
        The sample rate, in Hz. With the default of 1, frequencies are in cycles per sample.

    Returns
    -------
    ndarray
        The taps h[n].

    Examples
    --------
    >>> remez(3, [0, 0.1, 0.4, 0.5], [1, 0]).round(3)
    array([0.276, 0.5  , 0.276])
    """
    task = _task(numtaps, bands, desired, weight, type, fs)
    taps = _best_taps(task, numtaps)
    if np.abs(taps).max() > _LARGEST_TAP * np.abs(task.desired).max():
        raise ValueError(
            f"the gain soars outside the bands, and the taps reach {np.abs(taps).max():.0e}; let the bands reach from "
            f"0 to fs/2 = {fs / 2:g}, narrow the widest gap between them, or use fewer taps"
        )
    return taps


def unchecked_remez(numtaps: int, bands: ArrayLike, desired: ArrayLike, weight: ArrayLike) -> Array:
    """As `remez`, in cycles per sample, for a caller that looks between the bands itself."""
    return _best_taps(_task(numtaps, bands, desired, weight, "bandpass", 1), numtaps)


def _best_taps(task: _Task, numtaps: int) -> Array:
    floor = _EXACT * np.abs(task.desired).max() * task.weight.max()
    size = min(numtaps, _EASY_FROM_SCRATCH + numtaps % 2)
    while not _has_converged(best := _iterations(task, size, None)[-1]) and size > 2 + task.antisymmetric:
        size -= 2
    stride = max(2, int(size * (_GROWTH - 1)) // 2 * 2)
    while size < numtaps and stride and _peak(best) > floor:
        longer = _iterations(task, min(size + stride, numtaps), best)[-1]
        if _has_converged(longer):
            best, size = longer, len(longer.taps)
            stride = max(2, min(2 * stride, int(size * (_GROWTH - 1)) // 2 * 2))
        else:
            stride = min(stride, numtaps - size) // 4 * 2
    return np.pad(best.taps, (numtaps - size) // 2)
