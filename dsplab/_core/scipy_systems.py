"""SciPy's `lti` and `dlti` objects, in each of their three representations, as parsed filters."""

import math
import sys
from fractions import Fraction
from typing import Any

import numpy as np

from dsplab._core.exact import all_typed
from dsplab._core.filters import Direct, Filter, Roots
from dsplab._core.types import Array, Ba
from dsplab._core.validate import finite_array, positive

MOST_STATES = 40
_ROUNDING = 1e-14  # of a sum, relative to the size of its terms


def is_system(thing: Any) -> bool:
    signal = sys.modules.get("scipy.signal")  # whoever has one has imported it
    return signal is not None and isinstance(thing, signal.lti | signal.dlti)


def from_system(system: Any) -> Filter:
    """The filter, which knows whether it is analog, and its sample rate if `dt` is a number."""
    if (system.inputs, system.outputs) != (1, 1):
        raise ValueError("a filter has one input and one output, and this system has more; take one pair at a time")
    analog = system.dt is None
    filter: Filter
    if hasattr(system, "gain"):
        zeros, poles, gain = (_numbers(part) for part in (system.zeros, system.poles, system.gain))
        filter = Roots(zeros.ravel(), poles.ravel(), gain.item())
    elif hasattr(system, "num"):
        filter = from_falling_powers(_numbers(system.num).ravel(), _numbers(system.den), analog=analog)
    else:
        matrices = (finite_array(part, "the matrices") for part in (system.A, system.B, system.C, system.D))
        filter = from_falling_powers(*state_space_ratio(*matrices), analog=analog)
    filter.analog = analog
    if not analog and system.dt is not True:
        filter.fs = 1 / positive(system.dt, "the system's dt")
    return filter


def from_falling_powers(top: Array, bottom: Array, *, analog: bool) -> Direct:
    """The ratio of two polynomials in s or in z. A digital `(b, a)` is in powers of 1/z, so the shorter is padded."""
    if not bottom.any():
        raise ValueError("the denominator is zero")
    top, bottom = np.trim_zeros(top, "f") if top.any() else np.zeros(1), np.trim_zeros(bottom, "f")
    if analog:
        return Direct(top, bottom)
    size = max(len(top), len(bottom))
    b, a = (np.pad(side, (size - len(side), 0)) for side in (top, bottom))
    return Direct(np.trim_zeros(b, "b") if b.any() else np.zeros(1), np.trim_zeros(a, "b"))


def _numbers(values: Any) -> Array:
    return finite_array(values, "the system", allow_complex=True)


def state_space_ratio(A: Array, B: Array, C: Array, D: Array) -> Ba:
    """C (xI - A)⁻¹ B + D, by the Faddeev–LeVerrier recursion in whole numbers.

    `scipy.signal.ss2tf` subtracts two rounded polynomials, which leaves false zeros far out and loses a small gain.
    """
    if len(A) > MOST_STATES:
        raise ValueError(f"the model has {len(A)} states, and the limit is {MOST_STATES}; give its zeros and poles")
    (a, a_scale), (b, b_scale), (c, c_scale) = (_whole_numbers(part) for part in (A, B, C))
    identity = np.eye(len(A), dtype=int).astype(object)
    adjugate, top, bottom = identity, [Fraction(0)], [Fraction(1)]
    for k in range(1, len(A) + 1):
        weight, size = (c @ adjugate @ b).item(), (abs(c) @ abs(adjugate) @ abs(b)).item()
        is_noise = not any(top) and abs(weight) <= Fraction(_ROUNDING) * size
        top.append(Fraction(0 if is_noise else weight, b_scale * c_scale * a_scale ** (k - 1)))
        product = a @ adjugate
        coefficient = -np.trace(product) // k
        bottom.append(Fraction(coefficient, a_scale**k))
        adjugate = product + coefficient * identity
    direct, direct_scale = _whole_numbers(D)
    top = [own + Fraction(direct.item(), direct_scale) * below for own, below in zip(top, bottom, strict=True)]
    return np.array(top, float), np.array(bottom, float)


def _whole_numbers(matrix: Array) -> tuple[Array, int]:
    """The matrix times the common denominator of its entries, and that denominator."""
    entries = all_typed(matrix.flat) or [Fraction(entry) for entry in matrix.flat]
    scale = math.lcm(*(entry.denominator for entry in entries))
    return np.array([int(entry * scale) for entry in entries], object).reshape(matrix.shape), scale
