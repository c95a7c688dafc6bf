"""What can be said of wrong values that no single known slip explains, without giving the right ones away."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from dsplab._core.types import Array
from dsplab.checking.kinds._slips import SHIFTED, Slip

Agrees = Callable[[Array], bool]

TOO_FEW_DIGITS = "That is the answer rounded too far. Give more digits: four are always enough."
CONSTANT_FACTOR = "The shape is right, but everything is off by one constant factor. Look at your gain or scaling."
CONSTANT_OFFSET = "The shape is right, but the same constant is added to everything, or is missing from it."
EVERY_OTHER_SIGN = (
    "The sizes are right, but every other sign is not. A factor (−1)ⁿ is lost or extra: "
    "note that `-2**n` is −(2ⁿ), where (−2)ⁿ is `(-2)**n`."
)
_LONGEST_SHIFT = 4


def _both(first: str, second: str) -> str:
    return f"This fits two slips at once, if it is not chance. First: {first} Second: {second}"


def two_slips(
    right: Array, known: Sequence[Slip], general: Callable[[Array], Iterator[Slip]], *, may_add: bool
) -> Iterator[Slip]:
    """Two known mistakes together, or one with a general slip. Each alone has been ruled out."""
    alike = [(values, message) for values, message in known if values.shape == right.shape]
    for (first, one), (second, other) in itertools.combinations(alike, 2):
        if one == other or not (first.any() and second.any()):
            continue
        yield np.where(right != 0, first * second / right, first + second), _both(one, other)
        if may_add:
            yield first + second - right, _both(one, other)
    for values, message in known:
        if values.any():
            for slipped, slip in general(values):
                yield slipped, _both(message, slip)


def shifts(values: Array, like: Array) -> Iterator[Slip]:
    """`values` a few samples early or late. What would come into view is unknown, and is taken from `like`."""
    if values.ndim != 1 or values.shape != like.shape:
        return
    for count in range(1, min(_LONGEST_SHIFT, len(values) // 2) + 1):
        message = SHIFTED if count == 1 else "The values are right but out of place. Check where your index starts."
        if len(np.unique(values[count:])) > 2:
            yield np.append(values[count:], like[-count:]), message
        if len(np.unique(values[:-count])) > 2:
            yield np.append(like[:count], values[:-count]), message


def is_rounded_too_far(value: Array, right: Array) -> bool:
    """Whether each value is the right one to one or two digits or decimals, and that is still near it."""
    ours, theirs = (np.append(each.real, each.imag) for each in (value, right))
    if value.shape != right.shape or not np.isfinite(theirs).all():
        return False
    if np.abs(ours - theirs).max() > 0.05 * np.abs(theirs).max():
        return False
    by_digits = (np.array([float(f"{part:.{digits}g}") for part in theirs]) for digits in (1, 2))
    by_decimals = (np.round(theirs, decimals) for decimals in range(5))
    return any(np.allclose(ours, each, rtol=1e-9, atol=0) for each in itertools.chain(by_digits, by_decimals))


def factors_of_givens(right: Array, given: Mapping[str, Any]) -> Iterator[Slip]:
    """A given that was left out, or used once too often. Small ones would match by chance."""
    for name, size in given.items():
        if isinstance(size, int | float) and (abs(size) >= 8 or 0 < abs(size) <= 1 / 8):
            yield right * size, f"You are off by a factor equal to `{name}`. Did you forget to divide by it?"
            yield right / size, f"You are off by a factor equal to `{name}`. Did you forget to multiply by it?"


def pattern(value: Array, right: Array, agrees: Agrees, *, is_sequence: bool) -> str:
    """How many values differ from the right ones in one way, or "" if they do not."""
    finite = np.isfinite(value).all() and np.isfinite(right).all()
    if value.shape != right.shape or not finite or not value.any() or np.count_nonzero(right) < 2:
        return ""
    if np.count_nonzero(~np.isclose(value, right, rtol=1e-9, atol=0)) < 2:
        return ""  # one large value would decide any fit
    factor = np.vdot(right, value) / np.vdot(right, right)
    varies = np.ptp(np.abs(right)) > 0.05 * np.abs(right).max()
    if varies and abs(factor) > 0 and agrees(factor * right):
        return CONSTANT_FACTOR
    if is_sequence and right.ndim == 1 and len(right) > 3:
        signs = (-1.0) ** np.arange(len(right))
        if agrees(signs * right) or agrees(-signs * right):
            return EVERY_OTHER_SIGN
    if varies and right.size > 2 and agrees(right + np.mean(value - right)):
        return CONSTANT_OFFSET
    return ""


def ordinal(index: int) -> str:
    """ "1st" for index 0."""
    count = index + 1
    ending = "th" if 11 <= count % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(count % 10, "th")
    return f"{count}{ending}"
