"""What the plotting functions share: units, and stems."""

from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from dsplab._core.types import Array

Style: TypeAlias = Any  # the value of one of Matplotlib's keywords, such as a color or a width

TIME_UNITS = {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "\u03bcs": 1e-6, "us": 1e-6}
FREQUENCY_UNITS = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6}
ANGULAR_UNITS = {"rad/s": 1.0, "rad/sample": 1.0}


def unit_size(unit: str, units: dict[str, float]) -> float:
    if unit not in units:
        raise ValueError(f"unit must be one of {', '.join(units)}, not {unit!r}")
    return units[unit]


def check_axes(ax: object) -> None:
    if not isinstance(ax, Axes):
        raise TypeError(f"the first argument is the one Axes to draw on, not {type(ax).__name__}")


def check_lengths(a: Array, b: Array, names: str) -> None:
    if a.ndim != 1 or a.shape != b.shape:
        raise ValueError(f"{names} must be flat and of one length, not of shapes {a.shape} and {b.shape}")


def stems(ax: Axes, x: Array, y: Array, base: float, style: dict[str, Any]) -> None:
    """As `ax.stem`, but in the next color of the cycle and several times faster."""
    style = normalize_kwargs(style, Line2D)
    (heads,) = ax.plot(x, y, **{"marker": "o", **style, "linestyle": "none"})
    stalks = np.column_stack([np.full(len(y), base), y, np.full(len(y), np.nan)])
    ax.plot(
        np.repeat(x, 3),
        stalks.ravel(),
        color=heads.get_color(),
        alpha=heads.get_alpha(),
        linewidth=style.get("linewidth", 1.2),
        linestyle=style.get("linestyle", "-"),
        zorder=heads.get_zorder() - 0.01,
    )
