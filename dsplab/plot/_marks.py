"""Marks that textbooks use and Matplotlib lacks: impulse arrows, and ticks at multiples of π."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, Locator
from numpy.typing import ArrayLike

from dsplab._core import validate
from dsplab.plot._common import Style, check_axes, check_lengths, stems

__all__ = ["impulses", "pi_ticks"]

_MOST_TICKS = 8


def impulses(ax: Axes, at: ArrayLike, weights: ArrayLike, **style: Style) -> Axes:
    """Draw impulses as arrows whose heights are their areas. It labels no axis, as they may be in time or frequency.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    at : array_like
        Where the impulses are, in the unit of the x axis.
    weights : array_like
        Their areas. A negative one points down.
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
    >>> _ = impulses(ax, [-3, 3], [np.pi, -np.pi], label="impulses")
    """
    check_axes(ax)
    at, weights = np.atleast_1d(validate.finite_array(at, "at"), validate.finite_array(weights, "weights"))
    check_lengths(at, weights, "at and weights")
    up, down = weights > 0, weights < 0
    style = {"markersize": 7, "linewidth": 1.6, **style}
    stems(ax, at[up], weights[up], 0.0, {**style, "marker": "^"})
    color = ax.lines[-1].get_color()
    stems(ax, at[down], weights[down], 0.0, {**style, "marker": "v", "color": color, "label": None})
    ax.set_xmargin(ax.get_xmargin() or 0.05)
    return ax


class _PiLocator(Locator):
    def __call__(self) -> Any:
        assert self.axis is not None
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted((vmin / np.pi, vmax / np.pi))
        room = getattr(self.axis, "get_tick_space", lambda: _MOST_TICKS)()
        step = 2.0 ** np.ceil(np.log2(max(high - low, 1e-9) / np.clip(room - 1, 2, _MOST_TICKS - 2)))
        return np.pi * step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1)


class _PiFormatter(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        multiple = Fraction(x / np.pi).limit_denominator(2**30)
        top = {0: "0", 1: "π", -1: "-π"}.get(multiple.numerator, f"{multiple.numerator}π")
        return self.fix_minus(top if multiple.denominator == 1 else f"{top}/{multiple.denominator}")

    def format_data_short(self, value: float) -> str:
        return f"{value / np.pi:.3g}π"


def pi_ticks(ax: Axes, axis: str = "x") -> Axes:
    """Tick an axis that is in radians at round multiples of π.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    axis : str
        "x" or "y".

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = ax.set_xlim(0, np.pi)
    >>> [label.get_text() for label in pi_ticks(ax).get_xticklabels()]
    ['0', 'π/4', 'π/2', '3π/4', 'π']
    """
    check_axes(ax)
    if axis not in ("x", "y"):
        raise ValueError(f'axis must be "x" or "y", not {axis!r}')
    ticked = ax.xaxis if axis == "x" else ax.yaxis
    ticked.set_major_locator(_PiLocator())
    ticked.set_major_formatter(_PiFormatter())
    return ax
