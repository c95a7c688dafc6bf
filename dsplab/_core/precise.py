"""Polynomials with 80 digits, which make up for what multiplying out many factors loses."""

from collections.abc import Iterable

import mpmath
import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.types import Array

CONTEXT = mpmath.mp.clone()
CONTEXT.dps = 80


def precise(values: ArrayLike) -> Array:
    """An array of mpmath numbers."""
    return np.array([CONTEXT.mpmathify(value) for value in np.asarray(values).tolist()], object)


def product(polynomials: Iterable[Array]) -> Array:
    total = precise([1])
    for polynomial in polynomials:
        total = np.convolve(total, polynomial)
    return total


def real_product(factors: Iterable[Array]) -> Array:
    """The product of polynomials of floats, which must be real, without its trailing zeros."""
    values = product(map(precise, factors))
    if max(abs(value.imag) for value in values) > 1e-9 * max(abs(value) for value in values):
        raise ValueError("a structure needs real coefficients, so each complex root needs its conjugate")
    last = max((k for k, value in enumerate(values) if value.real != 0), default=0)
    return np.array([value.real for value in values[: last + 1]], object)
