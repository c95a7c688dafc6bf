"""The rounding rules by name: once for arrays of floats, and once as source text for loops over integers."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dsplab._core.types import Array

# Whether a magnitude goes up to the next integer, from its fraction, its whole part, and whether the number is above 0.
_GROWS: dict[str, Callable[[Array, Array, Array], Any]] = {
    "half-up": lambda part, whole, plus: (part > 0.5) | ((part == 0.5) & plus),
    "half-down": lambda part, whole, plus: (part > 0.5) | ((part == 0.5) & ~plus),
    "half-even": lambda part, whole, plus: (part > 0.5) | ((part == 0.5) & (whole % 2 == 1)),
    "half-away": lambda part, whole, plus: part >= 0.5,
    "half-toward-zero": lambda part, whole, plus: part > 0.5,
    "floor": lambda part, whole, plus: (part > 0) & ~plus,
    "ceil": lambda part, whole, plus: (part > 0) & plus,
    "toward-zero": lambda part, whole, plus: False,
    "away": lambda part, whole, plus: part > 0,
}

# What is added to the integer v before it is shifted right.
_BIAS = {
    "half-up": "{half}",
    "half-down": "{below_half}",
    "half-even": "{below_half} + ({v} >> {shift} & 1)",
    "half-away": "({below_half} if {v} < 0 else {half})",
    "half-toward-zero": "({half} if {v} < 0 else {below_half})",
    "floor": "",
    "ceil": "{all}",
    "toward-zero": "({all} if {v} < 0 else 0)",
    "away": "(0 if {v} < 0 else {all})",
}

ROUNDINGS = (*_GROWS, "truncate")


def rounded(values: Array, rule: str) -> Array:
    """To whole numbers. Adding 1/2 to a float would itself round. The two commonest rules take a short cut."""
    if rule == "floor":
        return np.floor(values) + 0.0
    if rule == "half-up":
        nearest = np.rint(values)
        return nearest + (values - nearest == 0.5)
    part, whole = np.modf(np.abs(values))
    return np.copysign(whole + _GROWS[rule](part, whole, values > 0), values) + 0.0


def shifted_source(name: str, shift: int, rule: str) -> str:
    """A Python expression for the integer variable `name` divided by 2**shift and rounded."""
    if shift <= 0:
        return f"{name} << {-shift}" if shift else name
    half = 1 << (shift - 1)
    bias = _BIAS[rule].format(v=name, shift=shift, half=half, below_half=half - 1, all=2 * half - 1)
    return f"({name} + {bias}) >> {shift}" if bias else f"{name} >> {shift}"
