"""Weights that fade out the harmonics of a truncated Fourier series."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from dsplab._core import validate
from dsplab._core.types import Reals

_MOST_HARMONICS = 1_000_000
_SHAPES: dict[str, Callable[[Reals], Reals]] = {
    "rectangular": np.ones_like,
    "fejer": lambda u: 1 - np.abs(u),
    "lanczos": lambda u: np.where(np.abs(u) < 1, np.sinc(u), 0),  # np.sinc(1) is rounding error
    "hann": lambda u: 0.5 + 0.5 * np.cos(np.pi * u),
    "hamming": lambda u: 0.54 + 0.46 * np.cos(np.pi * u),
}


def highest_harmonic(n: Any, most: int) -> int:
    """`n` as an int from 0 to `most`."""
    if isinstance(n, bool) or np.ndim(n) != 0 or not hasattr(n, "__index__"):
        raise TypeError(f"n, the highest harmonic, must be an integer, not {type(n).__name__}")
    if not 0 <= n <= most:
        raise ValueError(f"n, the highest harmonic, must be from 0 to {most:,}, not {n}")
    return operator.index(n)


def _kaiser(u: Reals, beta: Any) -> Reals:
    if beta is None:
        raise ValueError("the Kaiser taper needs beta; try beta=6, or more for less ripple and a wider edge")
    beta = validate.finite_array(beta, "beta")
    if beta.ndim != 0 or beta < 0:
        raise ValueError(f"beta must be one number, 0 or more, not {beta}")
    argument = beta * np.sqrt(1 - u**2)
    return special.i0e(argument) / special.i0e(beta) * np.exp(argument - beta)  # I₀ itself overflows past 700


def taper(name: str, n: int, beta: float | None = None) -> Reals:
    """The 2n + 1 weights for the harmonics k = -n … n. The middle one, for k = 0, is 1.

    | `name`        | Weight, with u = k/n       |
    |---------------|----------------------------|
    | "rectangular" | 1                          |
    | "fejer"       | 1 - abs(u)                 |
    | "lanczos"     | sin(πu)/(πu)               |
    | "hann"        | 0.5 + 0.5 cos(πu)          |
    | "hamming"     | 0.54 + 0.46 cos(πu)        |
    | "kaiser"      | I₀(β √(1 - u²)) / I₀(β)    |

    Capitals and the accent of Fejér make no difference.

    Parameters
    ----------
    name : str
        One of the names in the table.
    n : int
        The highest harmonic.
    beta : float, optional
        The shape β, 0 or more. Only "kaiser" takes it, and needs it.

    Returns
    -------
    ndarray
        The 2n + 1 weights, without a unit.

    Examples
    --------
    >>> from dsplab.symbolic import taper
    >>> taper("fejer", 2)
    array([0. , 0.5, 1. , 0.5, 0. ])
    """
    names = ", ".join([*_SHAPES, "kaiser"])
    if not isinstance(name, str):
        raise TypeError(f"the taper's name comes first, as text: one of {names}")
    key, n = name.lower().replace("é", "e"), highest_harmonic(n, _MOST_HARMONICS)
    u = np.arange(-n, n + 1) / max(n, 1)
    if key == "kaiser":
        return _kaiser(u, beta)
    if key not in _SHAPES:
        raise ValueError(f"there is no taper called {name!r}; choose one of {names}")
    if beta is not None:
        raise ValueError(f"only the Kaiser taper has a beta; leave it out for {name!r}")
    return _SHAPES[key](u)
