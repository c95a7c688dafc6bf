"""Frequency responses of filters in any of SciPy's forms."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsplab._filter_forms import parse_filter
from dsplab._validate import finite_array

__all__ = ["frequency_response"]


def frequency_response(filter: Any, w: ArrayLike, *, analog: bool = False) -> NDArray[np.complex128]:
    """H at `w` in rad/sample, or in rad/s for an analog filter. At a pole it is not finite.

    `filter` is FIR taps, `(b, a)`, `(z, p, k)` or second-order sections, and is evaluated in that form.

    >>> abs(frequency_response([0.5, 0.5], [0, np.pi / 2])).round(3)
    array([1.   , 0.707])
    """
    form, parts = parse_filter(filter)
    w = finite_array(w, "w")
    point = 1j * w if analog else np.exp(1j * w)

    def ratio(b: NDArray[Any], a: NDArray[Any]) -> NDArray[Any]:
        if analog:
            return np.polyval(b, point) / np.polyval(a, point)
        return np.polyval(b[::-1], point.conj()) / np.polyval(a[::-1], point.conj())

    with np.errstate(all="ignore"):
        if form == "ba":
            return ratio(*parts)
        if form == "sos":
            return np.prod([ratio(section[:3], section[3:]) for section in parts[0]], axis=0)
        zeros, poles, gain = parts
        # Summed as logarithms, since the products of a high-order analog filter overflow.
        logarithm = np.log(np.full_like(point, gain))
        for roots, sign in ((zeros, np.add), (poles, np.subtract)):
            for root in roots:
                logarithm = sign(logarithm, np.log(point - root))
        return np.exp(logarithm)
