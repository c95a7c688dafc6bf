"""A differential equation and its initial values as they are written, turned into lists of coefficients."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from dsplab.symbolic._algebra.rational import MAX_ORDER
from dsplab.symbolic._algebra.symbols import adopt, t


class Equation(NamedTuple):
    """The coefficients of the output and of the input x, the highest derivative's first."""

    a: list[sp.Expr]
    b: list[sp.Expr]
    x: sp.Expr
    output: str


def read_equation(typed: sp.Basic, x: sp.Expr) -> Equation:
    """The output is y, or else the one unknown that is not x. A formula in t on either side is the input."""
    zero = typed.lhs - typed.rhs if isinstance(typed, sp.Equality) else typed
    if any(own.name == "n" for own in zero.free_symbols):
        raise ValueError("the equation is in n; a differential equation is in t, and solve_difference takes this one")
    zero = adopt(zero, "the equation", t)
    if zero.has(sp.Integral):
        raise ValueError("the equation holds an integral; differentiate it once, or make the integral the unknown")
    zero = zero.replace(lambda part: isinstance(part, sp.Derivative), lambda part: part.doit(deep=False))
    signals = zero.atoms(AppliedUndef)
    for signal in signals:
        if signal.args != (t,):
            raise ValueError(f"each unknown must be a function of t alone, with no delay, and {signal} is not")
    names = {signal.name for signal in signals}
    outputs = {"y"} if "y" in names else names if len(names) == 1 else names - {"x"}
    if len(outputs) != 1 or len(names) > 2:
        raise ValueError(f"the equation must hold the output y and one input at most, not {sorted(names)}")
    output = outputs.pop()

    marks = {term: sp.Dummy() for term in signals | zero.atoms(sp.Derivative)}
    marked = zero.xreplace(marks)
    left: dict[int, sp.Expr] = {}
    right: dict[int, sp.Expr] = {}
    for term, mark in marks.items():
        weight = marked.diff(mark)
        if weight.has(t, *marks.values()):
            raise ValueError(f"the equation must be linear with constant coefficients, and it is not so in {term}")
        name, order = _name_and_order(term)
        if not sp.expand(weight).is_zero:
            side, sign = (left, 1) if name == output else (right, -1)
            side[order] = sign * weight
    if not left or max([*left, *right]) > MAX_ORDER:
        raise ValueError(f"the output must not cancel out of the equation, whose order may be {MAX_ORDER} at most")
    forcing = -marked.xreplace(dict.fromkeys(marks.values(), sp.S.Zero))
    if right and forcing != 0:
        raise ValueError(f"the equation has two inputs, an unknown and {forcing}; solve for each, and add the results")
    if x != 0 and not right:
        raise ValueError("x is given, but the equation holds no input for it; write one, such as x(t), or leave x out")
    sign = -1 if left[max(left)].could_extract_minus_sign() else 1
    if not right:
        return Equation(_falling(left, sign), [sp.S.One], sign * forcing, output)
    return Equation(_falling(left, sign), _falling(right, sign), x, output)


def initial_values(conditions: Mapping[Any, Any], output: str) -> list[Any]:
    """From keys as `sympy.dsolve` takes them, to a list with the lowest derivative first."""
    values = {_order_at_zero(key, output): value for key, value in conditions.items()}
    if sorted(values) != list(range(len(conditions))):
        raise ValueError(f"initial needs {output}(0) and each derivative below the equation's order, once each")
    return [values[order] for order in sorted(values)]


def _order_at_zero(key: Any, output: str) -> int:
    if isinstance(key, AppliedUndef) and key.name == output and key.args == (0,):
        return 0
    if isinstance(key, sp.Subs) and tuple(key.point) == (0,) and isinstance(key.expr, sp.Derivative):
        name, order = _name_and_order(key.expr)
        if name == output:
            return order
    raise ValueError(
        f"the keys of initial are {output}(0), {output}(t).diff(t).subs(t, 0) and so on, not {key}; "
        "or give a list, lowest derivative first"
    )


def _name_and_order(term: sp.Expr) -> tuple[str, int]:
    signal, order = (term.expr, term.derivative_count) if isinstance(term, sp.Derivative) else (term, 0)
    if not isinstance(signal, AppliedUndef) or not sp.sympify(order).is_Integer:
        raise ValueError(f"{term} is not a derivative of one unknown, such as y(t).diff(t, 2)")
    return signal.name, int(order)


def _falling(weights: dict[int, sp.Expr], sign: int) -> list[sp.Expr]:
    return [sign * weights.get(order, sp.S.Zero) for order in range(max(weights), -1, -1)]
