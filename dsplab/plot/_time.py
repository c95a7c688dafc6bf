"""Signals against time."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from dsplab._core import validate
from dsplab._core.types import Array, SignalLike
from dsplab.plot._common import TIME_UNITS, Style, check_axes, check_lengths, stems, unit_size
from dsplab.plot._formulas import drawn
from dsplab.plot._long_signals import outline
from dsplab.plot._marks import impulses


def _label(ax: Axes, xlabel: str) -> Axes:
    ax.set_xlabel(xlabel)
    ax.set_ylabel(ax.get_ylabel() or "Amplitude")
    return ax


def _times(t: ArrayLike, x: Array, unit: str) -> Array:
    times = validate.finite_array(t, "t")
    check_lengths(times, x, "t and x")
    return times / unit_size(unit, TIME_UNITS)


def waveform(ax: Axes, t: ArrayLike, x: SignalLike, *, unit: str = "s", **style: Style) -> Axes:
    """Draw a signal as a curve against time.

    Past 500,000 samples, the least and the greatest of each 4,000th of them are drawn, which looks the same. To see
    the samples of a short stretch, draw that slice.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    t : array_like
        The times t, in seconds.
    x : array_like or sympy.Expr
        The real values x(t), or a formula, which is evaluated as by `symbolic.samples`. Its impulses become arrows.
        A formula in `omega` is drawn against ω, which `t` then holds.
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
    if (points := outline(t, x)) is not None:
        t, x = points
    signal = drawn(x, t, "x", as_curve=True)
    if signal.is_sequence:
        raise ValueError("x is a sequence, which has no values between its samples; draw it with plot.samples")
    (curve,) = ax.plot(_times(t, signal.values, unit), signal.values, **style)
    if signal.impulses:
        places, areas = np.transpose(signal.impulses)
        impulses(ax, places / TIME_UNITS[unit], areas, color=curve.get_color())
    return _label(ax, "Frequency ω" if signal.is_spectrum else f"Time ({unit})")


def samples(ax: Axes, t: ArrayLike, x: SignalLike, *, unit: str | None = None, **style: Style) -> Axes:
    """Draw a signal as stems.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    t : array_like
        The times t, in seconds, or the sample indices n.
    x : array_like or sympy.Expr
        The real samples x[n], or a formula in `n` or in `t`, which is evaluated as by `symbolic.samples`.
    unit : str, optional
        Of the axis: "s", "ms" or "µs", or "samples" if `t` holds indices. Without it, integers are indices and floats
        are seconds, unless a formula's symbol says which.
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
    signal = drawn(x, t, "x")
    has_indices = np.asarray(t).dtype.kind in "iu" if signal.is_sequence is None else signal.is_sequence
    unit = unit or ("samples" if has_indices else "s")
    by_index = unit == "samples"
    stems(ax, _times(t, signal.values, "s" if by_index else unit), signal.values, 0.0, style)
    if not ax.margins()[0]:  # type: ignore[index]
        ax.set_xmargin(0.02)
    if by_index:
        ax.locator_params(axis="x", integer=True)
    return _label(ax, "n (samples)" if by_index else f"Time ({unit})")
