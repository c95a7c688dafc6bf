"""Slips that only a formula can make: in its argument, its delay, its step or its poles."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._form import Malformed
from dsplab.checking.kinds import _modes
from dsplab.checking.kinds._evaluation import Points
from dsplab.checking.kinds._slips import SHIFTED, Slip

_EVEN_POINTS = 64


def moved_slips(right_at: Callable[[Points], NDArray[Any]], points: Points, counting: list[str]) -> Iterator[Slip]:
    """The right formula, of the wrong argument."""
    for name, column in points.items():
        moves = [(-column, f"This is the answer reversed: `{name}` has the opposite sign.")]
        if name in counting:
            moves += [(column + step, SHIFTED) for step in (1, -1)]
        elif name == "z":
            moves += [(1 / column, "This is the answer with z and 1/z swapped. A delay is 1/z.")]
        else:
            moves += [(column * 2.0**power, f"The shape is right, but `{name}` is scaled by 2.") for power in (1, -1)]
            in_hertz = f"The shape is right, but `{name}` is scaled by 2π. Look for a mix of Hz and rad/s."
            moves += [(column * (2 * np.pi) ** power, in_hertz) for power in (1, -1)]
        for moved, message in moves:
            try:
                yield right_at(points | {name: moved}), message
            except Malformed:
                continue  # the reference is not defined out there


def delays(right: NDArray[Any], points: Points) -> Iterator[Slip]:
    if "z" in points:
        for power in (1, -1, 2, -2, 3, -3, 4, -4):
            yield right * points["z"] ** power, "You are off by a power of z: a delay is lost, or one is too many."
    if "s" in points:
        for power in (1, -1):
            yield right * points["s"] ** power, "You are off by a factor of s. Is a step's 1/s lost, or one too many?"


def missing_step(right: NDArray[Any], close: NDArray[Any], points: Points) -> str:
    (name, column), *others = points.items()
    if others or name not in ("n", "t") or not right.any():
        return ""
    before = np.arange(len(right)) < np.flatnonzero(np.abs(right) > 1e-9 * np.abs(right).max())[0]
    if np.all(np.diff(column) > 0) and close[~before].all() and np.count_nonzero(~close) > 1:
        return (
            "That is right from where the signal starts, but it should be zero before. A step is missing or misplaced."
        )
    return ""


def compare_poles(both_at: Callable[[Points], tuple[Any, Any]], points: Points, counting: list[str]) -> str:
    ((name, column),) = points.items()
    try:
        if name in ("z", "s"):
            return _modes.compare_ratios(column, *both_at(points))
        if name == "n" and counting and np.all(np.diff(column) == 1):
            return _modes.compare_sequences(column, *both_at(points))
        if name == "t":
            times = np.linspace(max(0, column.min()), column.max(), _EVEN_POINTS + 1)[1:]
            return _modes.compare_signals(*both_at({name: times}))
    except (Malformed, np.linalg.LinAlgError, ValueError):
        pass  # values too wild to fit
    return ""
