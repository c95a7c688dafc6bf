"""The unit step and the unit impulse, of a time or of an index."""

from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from dsplab.symbolic._algebra.floats import without_floats
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, as_expression


def u(x: ExprLike | NumbersLike) -> sp.Expr | NDArray[np.float64]:
    """The unit step: 1 where `x` is positive, and 0 where it is negative.

    At 0 a step in `n` is 1, and so is that of a plain number. A step in `t` or `omega` is 1/2 there, which no integral
    notices. Write u[n - 2] with round brackets, as `u(n - 2)`.

    Parameters
    ----------
    x : sympy.Expr, number or array
        The place, such as `t - 1` (seconds) or `-n - 1` (samples).

    Returns
    -------
    sympy.Expr or ndarray
        SymPy's `Heaviside`, or an array of zeros and ones for an array.

    Examples
    --------
    >>> from dsplab.symbolic import n, t, u
    >>> u(t - 1), u(n), u(n).subs(n, 0)
    (Heaviside(t - 1), Heaviside(n, 1), 1)
    >>> u(np.arange(-2, 3))
    array([0., 0., 1., 1., 1.])
    """
    if (places := _as_array(x)) is not None:
        return np.heaviside(places, 1.0)
    x = _as_place(x)
    return sp.Heaviside(x, 1) if _is_index(x) else sp.Heaviside(x)


def delta(x: ExprLike | NumbersLike) -> sp.Expr | NDArray[np.float64]:
    """The unit impulse of `t` or `omega`, which has area 1, or the unit sample of `n`, which has height 1.

    So `delta(2 * t)` is half of `delta(t)`, but `delta(2 * n)` is `delta(n)`. Plain numbers are taken as indices.
    For the derivative of an impulse, write `delta(t).diff(t)`.

    Parameters
    ----------
    x : sympy.Expr, number or array
        The place, such as `t - 1` (seconds) or `n - 3` (samples).

    Returns
    -------
    sympy.Expr or ndarray
        SymPy's `DiracDelta` or `KroneckerDelta`, or an array of zeros and ones for an array.

    Examples
    --------
    >>> from dsplab.symbolic import delta, n, t
    >>> delta(t - 1), delta(3 - n)
    (DiracDelta(t - 1), KroneckerDelta(3, n))
    >>> delta(np.arange(4) - 1)
    array([0., 1., 0., 0.])
    """
    if (places := _as_array(x)) is not None:
        if np.any(places != np.round(places)):
            raise ValueError("an impulse in time has no values to list; give whole-number indices, or the symbol t")
        return np.where(places == 0, 1.0, 0.0)
    x = _as_place(x)
    if not _is_index(x):
        return sp.DiracDelta(x)
    x = without_floats(x)[0]
    for index in x.free_symbols:
        if (index.name == "n" or len(x.free_symbols) == 1) and (slope := x.diff(index)).is_Rational and slope != 0:
            return sp.KroneckerDelta(index, sp.expand(index - x / slope))
    return sp.KroneckerDelta(x, 0)


def _as_array(x: Any) -> NDArray[np.float64] | None:
    if not isinstance(x, list | tuple | range | np.ndarray):
        return None
    places = np.asarray(x)
    if places.dtype.kind not in "iuf":
        raise TypeError("x must be one SymPy expression, such as n - 2, or an array of real numbers")
    return places.astype(float)


def _as_place(x: Any) -> sp.Expr:
    x = as_expression(x, "x")
    if x.is_extended_real is False or any(symbol.name in ("s", "z") for symbol in x.free_symbols):
        raise ValueError(f"a step or impulse takes a real place, such as t - 1, n + 2 or omega, not {x}")
    return x


def _is_index(x: sp.Expr) -> bool:
    names = {symbol.name for symbol in x.free_symbols}
    if names & {"t", "omega"}:
        return False
    return "n" in names or all(symbol.is_integer for symbol in x.free_symbols)
