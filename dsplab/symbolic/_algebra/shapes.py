"""Multiplying an expression out just far enough to part its special factors from the rest."""

from collections.abc import Callable, Iterable

import sympy as sp

Shapes = dict[sp.Expr, sp.Expr]  # from each product of special factors, or 1, to what it multiplies

_MOST_SHAPES = 64


def by_shape(expression: sp.Expr, is_special: Callable[[sp.Basic], bool]) -> Shapes:
    """What holds nothing special keeps its factored form. What cannot be multiplied out, as 1/(1 + f), is a shape."""
    if not expression.find(is_special):
        return {sp.S.One: expression}
    if expression.is_Add:
        return _collected(item for term in expression.args for item in by_shape(term, is_special).items())
    if expression.is_Mul:
        factors = list(expression.args)
    elif expression.is_Pow and expression.base.is_Add and expression.exp.is_Integer and expression.exp > 0:
        factors = [expression.base] * min(int(expression.exp), _MOST_SHAPES)
    else:
        return {expression: sp.S.One}
    shapes = {sp.S.One: sp.S.One}
    for factor in factors:
        parts = by_shape(factor, is_special)
        shapes = _collected((a * b, first * second) for a, first in shapes.items() for b, second in parts.items())
    return shapes


def _collected(items: Iterable[tuple[sp.Expr, sp.Expr]]) -> Shapes:
    shapes: Shapes = {}
    for shape, part in items:
        shapes[shape] = shapes.get(shape, sp.S.Zero) + part
    if len(shapes) > _MOST_SHAPES:
        raise ValueError(f"the expression multiplies out to more than {_MOST_SHAPES} kinds of term; take it in parts")
    return {shape: part for shape, part in shapes.items() if part != 0}
