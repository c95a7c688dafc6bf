"""Argument checks shared by the package, so that the same slip gets the same message everywhere."""

import math
import numbers
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.types import Array


def positive(value: Any, name: str) -> float:
    """`value` as a finite float above zero."""
    try:
        if isinstance(value, str | bytes | bool) or np.ndim(value) != 0 or np.iscomplexobj(value):
            raise TypeError
        number = float(value)
    except TypeError:
        raise TypeError(f"{name} must be one positive number, not {type(value).__name__}") from None
    if not (math.isfinite(number) and number > 0):
        raise ValueError(f"{name} must be a finite number above zero, not {value}")
    return number


def number_array(values: ArrayLike, name: str, *, allow_complex: bool = False) -> Array:
    """`values` as a float array, or a complex one where that is allowed and needed."""
    try:
        array = np.asarray(values)
        if array.dtype == object and values is not None:
            array = array.astype(complex)  # SymPy numbers and fractions
            array = array if array.imag.any() else array.real
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be numbers, in rows of equal length") from None
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must be numbers, not {type(values).__name__}")
    if array.dtype.kind == "c" and not allow_complex:
        raise TypeError(f"{name} must be real; take .real or abs() of complex values first")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def finite_array(values: ArrayLike, name: str, *, allow_complex: bool = False) -> Array:
    """As `number_array`, without NaN or infinity."""
    array = number_array(values, name, allow_complex=allow_complex)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} contains NaN or infinity")
    return array


def samples(values: ArrayLike, name: str = "x", *, allow_complex: bool = False) -> Array:
    """`values` as a one-dimensional, finite array with at least one sample."""
    array = finite_array(values, name, allow_complex=allow_complex)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a one-dimensional array of samples, not of shape {array.shape}")
    if array.size == 0:
        raise ValueError(f"{name} is empty; it needs at least one sample")
    return array


def long_samples(values: ArrayLike, name: str = "x") -> Array:
    """As `samples`, but a flat array of any real type is checked where it lies, and comes back as it is."""
    if not (type(values) is np.ndarray and values.dtype.kind in "iuf" and values.ndim == 1 and values.size):
        return samples(values, name)
    finite_array([values.min(), values.max()], name)
    return values


def whole_number(value: Any, name: str, low: int, high: int) -> int:
    """`value` as an int from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {type(value).__name__}")
    if not low <= int(value) <= high:
        raise ValueError(f"{name} must be from {low:,} to {high:,}, not {int(value):,}")
    return int(value)


def one_of(value: Any, options: Collection[str], name: str) -> str:
    """`value`, if it is one of the named options."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}")
    return value
