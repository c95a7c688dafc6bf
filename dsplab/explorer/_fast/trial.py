"""Whether this Matplotlib is as the fast painter expects, found by drawing a small scene both ways.

The scene is ours, since a user's function may be slow, have side effects, or draw other noise at each call.
"""

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.ticker import FixedLocator
from numpy.typing import NDArray

from dsplab.explorer._figures import Plan
from dsplab.explorer._fresh import FreshPainter

if TYPE_CHECKING:
    from dsplab.explorer._fast.painter import FastPainter

_PLAN = Plan(panels=1, figsize=(2.4, 1.8), dpi=60, options={})
# At most this many pixels may differ from a fresh figure, by more than this many levels of 255.
_STRAY_PIXELS, _LEVELS = 4, 2


class Unfit(Exception):
    """The fast painter cannot be trusted with this Matplotlib."""


def fast_painter(plan: Plan) -> "FastPainter":
    if fault := find_fault():
        raise Unfit(fault)
    from dsplab.explorer._fast.painter import FastPainter

    return FastPainter(plan)


@cache
def find_fault() -> str:
    """What goes wrong, or "" if nothing does. The trial is held once in a process."""
    try:
        _compare_painters()
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return ""


def _clutter(ax: Any) -> None:
    """Changes that must be gone from the next frame."""
    ax.plot([0, 3], [1, 2])
    ax.set(facecolor="yellow", ylabel="gone", yscale="log")
    ax.spines["left"].set_color("red")
    ax.figure.text(0.5, 0.5, "gone")


def _frame(
    painter: Any, level: int, right: float = 2, label: str = "t", under_the_grid: bool = False
) -> NDArray[np.int16]:
    """`level` changes the data, the title and the legend, `right` the limits, and `label` the axes."""
    ax = painter.blank().axes
    ax.plot([0, 1, 2], [1, level, 1], marker="o", label=str(level))
    if under_the_grid:
        ax.plot([], [], zorder=0)  # shows nothing, but rules out the underlay
    ax.set(xlim=(0, right), ylim=(0.5, 3), xlabel=label, title=f"at {level}")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(FixedLocator([1]))  # ticks are most of a small figure's cost
    ax.legend(loc="upper right")
    return painter.paint().astype(np.int16)


def _compare_painters() -> None:
    from dsplab.explorer._fast.painter import FastPainter

    fast = FastPainter(_PLAN)
    _clutter(fast.blank().axes)
    _frame(fast, 1, label="s")
    frames = {"drawn in full": _frame(fast, 2)}
    _frame(fast, 1)
    frames["drawn over the underlay"] = _frame(fast, 2)
    frames["replayed"] = _frame(fast, 2, under_the_grid=True)
    fresh = dict.fromkeys(frames, _frame(FreshPainter(_PLAN), 2))
    frames["rescaled"], fresh["rescaled"] = (_frame(painter, 2, right=3) for painter in (fast, FreshPainter(_PLAN)))
    for how, frame in frames.items():
        if np.count_nonzero(np.abs(frame - fresh[how]).max(axis=2) > _LEVELS) > _STRAY_PIXELS:
            raise Unfit(f"a frame that is {how} differs from a fresh figure")
