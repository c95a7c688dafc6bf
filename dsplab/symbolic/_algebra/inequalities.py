"""A region of convergence that is written as inequalities."""

from typing import Any

import sympy as sp
from sympy.core.relational import Relational


def is_inequality(roc: Any) -> bool:
    return isinstance(roc, Relational | sp.And)


def bounds_in(roc: sp.Basic, measure: type, variable: sp.Symbol) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The lower and the upper bounds that `roc` puts on measure(variable), which is |z| or the real part of s."""
    name, size = f"sp.{measure.__name__}({variable})", sp.Dummy(real=True)
    lower: list[sp.Expr] = []
    upper: list[sp.Expr] = []
    for relation in sp.And.make_args(roc):
        slope = gap = sp.nan
        if isinstance(relation, Relational) and relation.rel_op in ("<", "<=", ">", ">="):
            gap = relation.gts - relation.lts
            gap = gap.xreplace({measure(own): size for own in gap.free_symbols if own.name == variable.name})
            slope = gap.diff(size)
        is_left_over = any(symbol.name == variable.name for symbol in gap.free_symbols)
        if is_left_over or slope.has(size) or not (slope.is_positive or slope.is_negative):
            raise ValueError(f"write a region as {name} > 1, or as ({name} > 1) & ({name} < 2), not as {roc}")
        (lower if slope.is_positive else upper).append(-gap.xreplace({size: 0}) / slope)
    return lower, upper
