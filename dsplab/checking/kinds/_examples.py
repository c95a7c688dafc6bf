"""One call of a student's function, written out: its input, the right output and its own."""

from typing import Any

import numpy as np

from dsplab.checking._form import describe
from dsplab.checking._plain import Unusable
from dsplab.checking._verdict import quoted

MOST_SHOWN = 12  # values of one array
_LONGEST_CALL = 400  # characters


def size(value: Any) -> int:
    """How many numbers there are to read."""
    if isinstance(value, list | tuple):
        return sum(map(size, value))
    return len(value) if isinstance(value, str) else int(np.size(value))


def _number(value: complex, largest: float, digits: int) -> str:
    real, imaginary = (0.0 if abs(part) < 1e-12 * largest else part + 0.0 for part in (value.real, value.imag))
    if imaginary:
        return f"{real:.{digits}g}{imaginary:+.{digits}g}j"
    return str(int(real)) if real.is_integer() and abs(real) < 1e15 else f"{real:.{digits}g}"


def _written(value: Any, digits: int, start: int = 0, largest: float = 0) -> str:
    if isinstance(value, bool | str) or value is None:
        return repr(value)
    if isinstance(value, int | float | complex):
        return _number(complex(value), largest, digits)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_written(item, digits)}" for key, item in list(value.items())[:8]) + "}"
    if isinstance(value, np.ndarray):
        largest = float(np.abs(value[np.isfinite(value)] * 1.0).max(initial=0))
        return _written(
            value[: start + MOST_SHOWN + 1].tolist() if value.ndim else value.item(), digits, start, largest
        )
    if not isinstance(value, list | tuple):
        return describe(value)
    if isinstance(value, tuple):
        return "(" + ", ".join(_written(item, digits, start) for item in value[:MOST_SHOWN]) + ")"
    start = min(start, max(0, len(value) - MOST_SHOWN))
    items = [_written(item, digits, 0, largest) for item in value[start : start + MOST_SHOWN]]
    if start:
        items.insert(0, f"… from index {start}: {items.pop(0)}")
    if len(value) > start + MOST_SHOWN:
        items.append("…")
    return "[" + ", ".join(items) + "]"


def _first_difference(result: Any, right: Any) -> int:
    try:
        ours, theirs = np.asarray(result, complex), np.asarray(right, complex)
    except (TypeError, ValueError):
        return 0
    if ours.ndim != 1 or ours.shape != theirs.shape or isinstance(right, tuple):
        return 0
    return int(np.argmin(np.isclose(ours, theirs, rtol=1e-4, atol=1e-9)))


def example(arguments: tuple[Any, ...], result: Any, right: Any) -> str:
    """Long outputs are shown from where they first differ, and close ones with digits enough to differ."""
    first = _first_difference(result, right)
    start = 0 if first < MOST_SHOWN else first - 2
    digits = next((count for count in (4, 6, 8) if _written(result, count, start) != _written(right, count, start)), 4)
    call = quoted(", ".join(_written(argument, 6) for argument in arguments), _LONGEST_CALL)
    wanted = quoted(_written(right, digits, start), _LONGEST_CALL)
    own = (
        result.reason
        if isinstance(result, Unusable)
        else f"returns {quoted(_written(result, digits, start), _LONGEST_CALL)}"
    )
    return f"For example, with the input {call}\nthe expected output is {wanted}\nand yours {own}."
