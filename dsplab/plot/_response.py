"""A digital filter against frequency, from 0 to fs/2: in Hz if `fs` is given, else in rad/sample."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from dsplab import response
from dsplab._core.filter_forms import parse_filter, sample_rate
from dsplab._core.filters import Filter
from dsplab._core.types import Array, FilterLike, Reals
from dsplab.plot._common import Style, check_axes
from dsplab.plot._marks import pi_ticks

__all__ = ["gain", "group_delay", "phase"]

_FEWEST_POINTS, _MOST_POINTS = 801, 16_001
_HIGHEST_ROOTED_ORDER = 24
_ON_THE_CIRCLE = 1e-12
_ENDLESS = 1e6  # a point this many times higher than both its neighbors is a pole
_AROUND_A_ROOT = np.sinh(np.linspace(-4, 4, 25))  # in units of its distance from the circle


def _frequencies(filter: Filter) -> Reals:
    """An even grid, with more points at each sharp peak or notch, which could otherwise fall between two."""
    size = filter.order()
    even = np.linspace(0, np.pi, int(np.clip(16 * size + 1, _FEWEST_POINTS, _MOST_POINTS)))
    is_cheap = min(size, filter.longest_polynomial - 1) <= _HIGHEST_ROOTED_ORDER
    zeros, peaks = filter.zpk()[:2] if is_cheap else (np.empty(0), filter.poles())
    roots = np.append(zeros, peaks[np.abs(np.abs(peaks) - 1) > _ON_THE_CIRCLE])  # an endless peak has no top to find
    distances = np.abs(np.abs(roots) - 1)
    sharp = distances < 0.03
    close = np.abs(np.angle(roots[sharp]))[:, None] + np.maximum(distances[sharp], 1e-6)[:, None] * _AROUND_A_ROOT
    return np.union1d(even, np.clip(close, 0, np.pi))


def _draw(ax: Axes, w: Array, y: Array, fs: float | None, ylabel: str, style: dict[str, Any]) -> Axes:
    check_axes(ax)
    scale = 1.0 if fs is None else fs / (2 * np.pi)
    ax.plot(w * scale, y, **style)
    ax.set(xlim=(0, np.pi * scale), xlabel=f"Frequency ({'rad/sample' if fs is None else 'Hz'})", ylabel=ylabel)
    return pi_ticks(ax) if fs is None else ax


def gain(
    ax: Axes, filter: FilterLike, fs: float | None = None, *, db: bool = True, floor: float = -80, **style: Style
) -> Axes:
    """Draw a digital filter's gain |H|. At a pole on the unit circle the curve has a gap.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    fs : float, optional
        The sample rate, in Hz, which a `dlti` may have as 1/dt. The axis runs to fs/2, or without it to π rad/sample.
    db : bool
        Whether the gain is in dB, and not a plain ratio.
    floor : float
        How far down the axis goes at most, in dB.
    **style
        Passed to `ax.plot`, such as `color` or `label`.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> gain(ax, [0.5, 0.5], fs=8000).get_xlim()[1].round()
    np.float64(4000.0)
    """
    filter = parse_filter(filter, analog=False)
    fs = sample_rate(filter, fs)
    w = _frequencies(filter)
    size = np.clip(np.abs(response.frequency_response(filter, w)), 1e-20, 1e20)
    around = np.pad(size, 1)
    size[size > _ENDLESS * np.maximum(around[:-2], around[2:])] = np.nan
    if not db:
        return _draw(ax, w, size, fs, "Gain", style)
    _draw(ax, w, 20 * np.log10(size), fs, "Gain (dB)", style)
    if ax.dataLim.y0 < floor < ax.dataLim.y1:
        ax.set_ylim(floor, ax.dataLim.y1 + 0.06 * (ax.dataLim.y1 - floor))
    return ax


def phase(ax: Axes, filter: FilterLike, fs: float | None = None, *, wrap: bool = False, **style: Style) -> Axes:
    """Draw a digital filter's phase θ, in radians.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    fs : float, optional
        The sample rate, in Hz, which a `dlti` may have as 1/dt. The axis runs to fs/2, or without it to π rad/sample.
    wrap : bool
        Whether to keep it within ±π. Otherwise it is unwrapped, as by `response.phase`.
    **style
        Passed to `ax.plot`, such as `color` or `label`.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> phase(ax, [0.5, 0.5]).get_ylabel()
    'Phase (rad)'
    """
    filter = parse_filter(filter, analog=False)
    fs = sample_rate(filter, fs)
    w = _frequencies(filter)
    angle = response.phase(filter, w)
    if wrap:
        angle = angle - 2 * np.pi * np.round(angle / (2 * np.pi) * (1 - 1e-9))
    return pi_ticks(_draw(ax, w, angle, fs, "Phase (rad)", style), "y")


def group_delay(ax: Axes, filter: FilterLike, fs: float | None = None, **style: Style) -> Axes:
    """Draw a digital filter's group delay -dθ/dω, in samples.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    fs : float, optional
        The sample rate, in Hz, which a `dlti` may have as 1/dt. The axis runs to fs/2, or without it to π rad/sample.
    **style
        Passed to `ax.plot`, such as `color` or `label`.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> group_delay(ax, [0.5, 0.5]).lines[0].get_ydata()[0]
    np.float64(0.5)
    """
    filter = parse_filter(filter, analog=False)
    fs = sample_rate(filter, fs)
    w = _frequencies(filter)
    return _draw(ax, w, response.group_delay(filter, w).round(9), fs, "Group delay (samples)", style)
