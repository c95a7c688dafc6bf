"""Regions of convergence: how one is asked for, which side of it a pole lies on, and how it is written."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy as sp

from dsplab.symbolic._algebra.inequalities import bounds_in, is_inequality
from dsplab.symbolic._algebra.signs import known_sign
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, as_expression, z

RegionLike: TypeAlias = str | ExprLike | NumbersLike | sp.Basic  # a name, a radius, (inner, outer), or inequalities

_NAMED = {"causal": sp.oo, "anticausal": sp.S.Zero, "stable": sp.S.One}
_CHOICES = (
    'roc must be "causal", "anticausal", "stable", a radius inside the ring, or the pair (inner, outer), '
    "or an inequality such as abs(z) > 1"
)
_DIGITS = 60
_FLOAT_TOLERANCE = 1e-13


class Ring(NamedTuple):
    """inner < |z| < outer."""

    inner: sp.Expr
    outer: sp.Expr

    def text(self, show: Callable[[sp.Expr], str], ends: tuple[bool, bool] = (True, True)) -> str:
        """`ends` says whether z = 0 and z = ∞ belong to a ring that reaches them. It is empty for the whole plane."""
        low = "" if self.inner.is_zero and ends[0] else show(self.inner)
        high = "" if self.outer is sp.oo and ends[1] else show(self.outer)
        if high:
            return f"{low} < |z| < {high}" if low else f"|z| < {high}"
        return low and f"|z| > {low}"

    def is_empty(self, tolerance: float) -> bool:
        """False too if that depends on parameters."""
        return (
            self.inner != 0 and self.outer is not sp.oo and order_of_radii(self.inner, self.outer, tolerance) in (0, 1)
        )


def ring_between(inside: Iterable[sp.Expr], outside: Iterable[sp.Expr]) -> Ring:
    """The widest ring that has these radii on its two sides."""

    def extreme(radii: list[sp.Expr], numerical: Any, symbolic: Any, default: sp.Expr) -> sp.Expr:
        numbers = [radius for radius in radii if radius.is_number]
        rest = [radius for radius in radii if not radius.is_number]
        rest += [numerical(numbers, key=lambda radius: radius.evalf(_DIGITS))] if numbers else []
        return symbolic(*rest) if rest else default

    return Ring(extreme(list(inside), max, sp.Max, sp.S.Zero), extreme(list(outside), min, sp.Min, sp.oo))


def order_of_radii(radius: sp.Expr, edge: sp.Expr, tolerance: float) -> int | None:
    """The sign of radius - edge, if it is known. The radius is taken to be neither zero nor infinite."""
    if edge is sp.oo or edge.is_zero:
        return 1 if edge.is_zero else -1
    ratio = radius / edge
    if ratio.is_number:
        excess = sp.re(ratio.evalf(_DIGITS)) - 1
        slack = max(tolerance, _FLOAT_TOLERANCE) if edge.has(sp.Float) else tolerance
        return 0 if abs(excess) <= slack else 1 if excess > 0 else -1
    if isinstance(ratio, sp.exp):  # as in the pole exp(-aT)
        return known_sign(ratio.args[0]) if ratio.args[0].is_real else None
    difference = sp.factor(sp.expand(radius - edge))
    return 1 if difference.is_positive else -1 if difference.is_negative else None


def asked_ring(roc: Any) -> Ring:
    """What must lie in the region of convergence. A single circle has equal edges."""
    if isinstance(roc, str):
        if roc not in _NAMED:
            raise ValueError(f"{_CHOICES}, not {roc!r}")
        return Ring(_NAMED[roc], _NAMED[roc])
    if is_inequality(roc):
        lower, upper = (
            [abs(edge) if edge.free_symbols else edge for edge in edges] for edges in bounds_in(roc, sp.Abs, z)
        )
        roc = ring_between(lower, upper)
    is_pair = isinstance(roc, tuple | list | sp.Tuple) or (isinstance(roc, np.ndarray) and roc.ndim > 0)
    if is_pair and len(roc) != 2:
        raise ValueError(f"{_CHOICES}, not {len(roc)} numbers")
    ring = Ring(*map(_radius, roc if is_pair else (roc, roc)))
    if is_pair and (ring.inner is sp.oo or ring.outer.is_zero or ring.is_empty(0)):
        raise ValueError(f"the ring from {ring.inner} to {ring.outer} is empty; give the inner radius first")
    return ring


def _radius(value: Any) -> sp.Expr:
    if value is sp.oo or (isinstance(value, float | np.floating) and value == np.inf):
        return sp.oo
    try:
        radius = as_expression(value, "roc")
    except TypeError:
        raise TypeError(f"{_CHOICES}, not {type(value).__name__}") from None
    if radius.is_nonnegative is False or any(symbol.name in ("z", "n") for symbol in radius.free_symbols):
        raise ValueError(f"{_CHOICES}; a radius is a real constant that is not negative, not {radius}")
    return radius


Chooser = Callable[[sp.Expr, Ring, float], bool]  # as `is_inside`


def is_inside(radius: sp.Expr, asked: Ring, tolerance: float) -> bool:
    """Whether a pole lies within the region's inner edge, and not beyond its outer one."""

    def is_past(edge: sp.Expr, of_several: Any, side: int) -> bool:
        edges = edge.args if isinstance(edge, of_several) else (edge,)
        return any(order_of_radii(radius, one, tolerance) in (0, side) for one in edges)

    inside, outside = is_past(asked.inner, sp.Max, -1), is_past(asked.outer, sp.Min, 1)
    if inside != outside:
        return inside
    if not (radius.is_number and asked.inner.is_number and asked.outer.is_number):
        raise ValueError(
            f"which side of the region the pole at radius {radius} lies on depends on the parameters; "
            'put in numbers, or use roc="causal" or "anticausal"'
        )
    at = f"{float(radius):.12g}"
    if asked == (1, 1):
        raise ValueError(
            "a pole lies on the unit circle, so no region of convergence holds that circle and no inverse is stable; "
            'use roc="causal", "anticausal" or another radius'
        )
    if inside:
        raise ValueError(f"a pole lies on the circle |z| = {at}; give a radius that is between the poles' radii")
    raise ValueError(f"a pole at radius {at} lies in that ring; give just one radius, from inside the ring you mean")
