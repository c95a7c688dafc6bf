"""Regions of convergence in s: how one is asked for, which side of it a pole lies on, and how it is written."""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy as sp

from dsplab.symbolic._algebra.inequalities import bounds_in, is_inequality
from dsplab.symbolic._algebra.signs import how_to_settle, known_sign
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, as_expression, s
from dsplab.symbolic._steps.writing import written

StripLike: TypeAlias = str | ExprLike | NumbersLike | sp.Basic  # a name, a real part, (left, right), or inequalities

_NAMED = {"causal": sp.oo, "anticausal": -sp.oo, "stable": sp.S.Zero}
_CHOICES = (
    'roc must be "causal", "anticausal", "stable", a real part inside the strip, the pair (left, right), '
    "or an inequality such as sp.re(s) > -1"
)
_TYPED, _ROUNDED = 1e-13, 1e-9


class Strip(NamedTuple):
    """left < Re s < right."""

    left: sp.Expr
    right: sp.Expr

    def latex(self, digits: int) -> str:
        left, right, real = written(self.left, digits), written(self.right, digits), r"\operatorname{Re} s"
        if self.left == -sp.oo:
            return r"\text{all } s" if self.right == sp.oo else f"{real} < {right}"
        return f"{real} > {left}" if self.right == sp.oo else f"{left} < {real} < {right}"

    @property
    def is_empty(self) -> bool:
        """False too if that depends on parameters."""
        return _order(self.left, self.right, 0) in (0, 1)


def strip_between(to_the_left: Iterable[sp.Expr], to_the_right: Iterable[sp.Expr]) -> Strip:
    """The widest strip that has these real parts on its two sides."""
    return Strip(sp.Max(-sp.oo, *to_the_left), sp.Min(sp.oo, *to_the_right))


def asked_strip(roc: Any) -> Strip:
    """What must lie in the region of convergence. A single line has equal edges."""
    if isinstance(roc, str):
        if roc not in _NAMED:
            raise ValueError(f"{_CHOICES}, not {roc!r}")
        return Strip(_NAMED[roc], _NAMED[roc])
    if is_inequality(roc):
        roc = strip_between(*bounds_in(roc, sp.re, s))
    if not (isinstance(roc, tuple | list | sp.Tuple) or np.ndim(roc) > 0):
        return Strip(_edge(roc), _edge(roc))
    if len(roc) != 2:
        raise ValueError(f"{_CHOICES}, not {len(roc)} numbers")
    strip = Strip(*map(_edge, roc))
    if strip.is_empty:
        raise ValueError(f"the strip from {strip.left} to {strip.right} is empty; give its left edge first")
    return strip


def _edge(value: Any) -> sp.Expr:
    if isinstance(value, float | np.floating | sp.Number) and abs(value) == np.inf:
        return sp.oo if value > 0 else -sp.oo
    try:
        edge = as_expression(value, "roc")
    except TypeError:
        raise TypeError(f"{_CHOICES}, not {type(value).__name__}") from None
    if edge.is_real is False or any(symbol.name in ("s", "t") for symbol in edge.free_symbols):
        raise ValueError(f"{_CHOICES}; an edge is a real constant, not {edge}")
    return edge


def _order(first: sp.Expr, second: sp.Expr, tolerance: float) -> int | None:
    """The sign of first - second, if it is known. Parameters count by their real parts."""
    if first == second:
        return 0
    if first.is_infinite or second.is_infinite:
        return 1 if first == sp.oo or second == -sp.oo else -1
    gap = sp.re(first) - sp.re(second)
    if gap.is_number and gap.has(sp.Float) and abs(gap) <= tolerance * max(abs(first), abs(second)):
        return 0
    return known_sign(gap)


def is_left_of(pole: sp.Expr, asked: Strip, rounded: bool) -> bool:
    """Whether a pole lies at or beyond the region's left edge, and not at or beyond its right one."""

    def is_past(edge: sp.Expr, of_several: Any, side: int) -> bool:
        edges = edge.args if isinstance(edge, of_several) else (edge,)
        return any(_order(pole, one, _ROUNDED if rounded else _TYPED) in (0, side) for one in edges)

    left, right = is_past(asked.left, sp.Max, -1), is_past(asked.right, sp.Min, 1)
    if left != right:
        return left
    if not left and (unknown := sp.Tuple(pole, *asked)).free_symbols:
        raise ValueError(
            f"which side of the region the pole at s = {pole} lies on depends on the parameters; "
            f"{how_to_settle(unknown)}"
        )
    real = sp.sstr(sp.re(pole), full_prec=False)
    if asked == (0, 0):
        raise ValueError(
            "a pole lies on the imaginary axis, so no region of convergence holds that axis and no inverse is stable; "
            'use roc="causal", "anticausal" or another real part'
        )
    if left:
        raise ValueError(f"a pole lies on the line Re s = {real}; give a real part that is between those of the poles")
    raise ValueError(f"a pole with the real part {real} lies in that strip; give one real part from the strip you mean")
