"""Signals against time."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from dsplab._core import validate
from dsplab._core.types import Array
from dsplab.plot._common import TIME_UNITS, Style, check_axes, check_lengths, stems, unit_size


def _label(ax: Axes, xlabel: str) -> Axes:
    ax.set_xlabel(xlabel)
    ax.set_ylabel(ax.get_ylabel() or "Amplitude")
    return ax


def _times(t: ArrayLike, x: Array, unit: str) -> Array:
    times = validate.finite_array(t, "t")
    check_lengths(times, x, "t and x")
    return times / unit_size(unit, TIME_UNITS)


def waveform(ax: Axes, t: ArrayLike, x: ArrayLike, *, unit: str = "s", **style: Style) -> Axes:
    """Draw a signal as a curve against time.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    t : array_like
        The times t, in seconds.
    x : array_like
        The real values x(t).
    unit : str
        Of the time axis: "s", "ms" or "µs".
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
    >>> t = np.linspace(0, 0.01, 200)
    >>> waveform(ax, t, np.sin(2 * np.pi * 440 * t), unit="ms").get_xlabel()
    'Time (ms)'
    """
    check_axes(ax)
    x = validate.number_array(x, "x")
    ax.plot(_times(t, x, unit), x, **style)
    return _label(ax, f"Time ({unit})")


def samples(ax: Axes, t: ArrayLike, x: ArrayLike, *, unit: str | None = None, **style: Style) -> Axes:
    """Draw a signal as stems.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    t : array_like
        The times t, in seconds, or the sample indices n.
    x : array_like
        The real samples x[n].
    unit : str, optional
        Of the axis: "s", "ms" or "µs", or "samples" if `t` holds indices. Without it, integers are indices and floats
        are seconds.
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
    >>> samples(ax, range(4), [1, 0.5, 0.25, 0.125]).get_xlabel()
    'n (samples)'
    """
    check_axes(ax)
    x = validate.number_array(x, "x")
    unit = unit or ("samples" if np.asarray(t).dtype.kind in "iu" else "s")
    by_index = unit == "samples"
    stems(ax, _times(t, x, "s" if by_index else unit), x, 0.0, style)
    if not ax.margins()[0]:  # type: ignore[index]
        ax.set_xmargin(0.02)
    if by_index:
        ax.locator_params(axis="x", integer=True)
    return _label(ax, "n (samples)" if by_index else f"Time ({unit})")
