"""Polynomial values that survive cancellation, as in the passband of a narrow filter in direct form."""

from typing import Any

import numpy as np

from dsplab._core.types import Array

_SPLITTER = 2.0**27 + 1
_CANCELLED = 1e-7  # of the terms' total size: below it, plain arithmetic keeps under nine digits
_LONGEST_COMPENSATED = 65  # longer polynomials are FIR taps, whose deep nulls need no digits
_LONGEST_SPARSE = 501  # unless they are combs, whose nulls may be there to cancel poles


def _two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _halves(a: Any) -> tuple[Array, Array]:
    high = _SPLITTER * a - (_SPLITTER * a - a)
    return high, a - high


def _two_product(a: Any, b: Array) -> tuple[Array, Array]:
    """The rounded product and its rounding error, after Dekker. One factor may be complex."""
    product, (a_high, a_low), (b_high, b_low) = a * b, _halves(a), _halves(b)
    return product, a_low * b_low - (((product - a_high * b_high) - a_low * b_high) - a_high * b_low)


def _compensated_horner(coefficients: Array, x: Array) -> Array:
    value, error = np.zeros_like(x), np.zeros_like(x)
    for coefficient in coefficients:
        (first, lost_1), (second, lost_2) = _two_product(value, x.real), _two_product(1j * value, x.imag)
        product, lost_3 = _two_sum(first, second)
        value, lost_4 = _two_sum(product, coefficient)
        error = error * x + (lost_1 + lost_2 + lost_3 + lost_4)
    return value + error


def on_circle(taps: Array, w: Array, moment: int = 0) -> Array:
    """The sum of k**moment · taps[k] · exp(-jwk), with twice the working precision where it is needed."""
    x = np.exp(-1j * np.atleast_1d(w))
    weighted, lost = _two_product(taps, np.arange(len(taps), dtype=float) ** moment)
    values = np.polyval(weighted[::-1], x)
    cancelled = np.abs(values) < _CANCELLED * np.abs(weighted).sum()
    if np.count_nonzero(taps) <= _LONGEST_COMPENSATED and len(taps) <= _LONGEST_SPARSE and cancelled.any():
        values[cancelled] = _compensated_horner(weighted[::-1], x[cancelled]) + np.polyval(lost[::-1], x[cancelled])
    return values.reshape(np.shape(w))
