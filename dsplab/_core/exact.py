"""The one rule that turns a float into the exact number that it stands for.

A float is the first of these that it matches to within the rounding of a few operations:

1. a decimal of up to 12 digits, so 0.1 + 0.2 is 3/10;
2. a fraction with a denominator up to 1000, so 1 / 3 is a third;
3. in a signal, a short decimal or such a fraction times π or over π, so 2 * np.pi * 50 can cancel a period of 0.02.

Those are *typed*. Any other float is *computed*, and stands for itself, bit for bit.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

_ROUNDING = 2e-15  # relative
# How near a decimal of so many digits must be. Long ones lie close together, and are more easily hit by chance.
_REACH_OF_DECIMALS = {9: _ROUNDING, 12: 5e-16}
_DIGITS_BESIDE_PI = 8
_LARGEST_DENOMINATOR = 1000
_LARGEST_NUMERATOR = 10**9


class Exact(NamedTuple):
    """The number `fraction` times π to the `power_of_pi`."""

    fraction: Fraction
    is_typed: bool
    power_of_pi: int = 0


def exact(value: float | np.floating, *, with_pi: bool = False) -> Exact:
    """What a finite float stands for. `with_pi` is for signals; products in a polynomial hide any π."""
    if isinstance(value, np.float16 | np.float32):
        decimal = f"{value:.{np.finfo(value.dtype).precision}g}"
        if type(value)(decimal) == value:
            return Exact(Fraction(decimal), is_typed=True)
    value = float(value)
    for digits, reach in _REACH_OF_DECIMALS.items():
        if (typed := decimal_near(value, digits, reach)) is not None:
            return Exact(typed, is_typed=True)
    if (typed := _fraction_near(value)) is not None:
        return Exact(typed, is_typed=True)
    for power in (1, -1) if with_pi else ():
        multiple = value / math.pi**power
        typed = decimal_near(multiple, _DIGITS_BESIDE_PI, _ROUNDING) or _fraction_near(multiple)
        if typed and abs(typed.numerator) < _LARGEST_NUMERATOR:
            return Exact(typed, is_typed=True, power_of_pi=power)
    return Exact(Fraction(value), is_typed=False)


def all_typed(values: Iterable[float | np.floating]) -> list[Fraction] | None:
    """The numbers that were typed, or None if any was computed: then one that looks typed does so by chance."""
    fractions = []
    for value in values:
        number = exact(value)
        if not number.is_typed:
            return None
        fractions.append(number.fraction)
    return fractions


def decimal_near(value: float, digits: int, reach: float) -> Fraction | None:
    """The decimal of so many digits that is within the relative `reach` of `value`, if there is one."""
    text = f"{value:.{digits}g}"
    return Fraction(text) if math.isfinite(value) and math.isclose(float(text), value, rel_tol=reach) else None


def _fraction_near(value: float) -> Fraction | None:
    if not abs(value) < _LARGEST_NUMERATOR:
        return None
    fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    is_near = math.isclose(fraction, value, rel_tol=_ROUNDING)
    return fraction if is_near and abs(fraction.numerator) < _LARGEST_NUMERATOR else None
