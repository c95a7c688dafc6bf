"""The course's symbols, and how an expression written in a user's own symbols is taken in."""

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

t = sp.Symbol("t", real=True)
omega = sp.Symbol("omega", real=True)
n = sp.Symbol("n", integer=True)
s = sp.Symbol("s")
z = sp.Symbol("z")

ExprLike: TypeAlias = sp.Expr | complex  # a SymPy expression or a plain number
NumbersLike: TypeAlias = Iterable[ExprLike]  # a list or an array, which may hold parameters
PolynomialLike: TypeAlias = ExprLike | sp.Poly | NumbersLike  # a polynomial or its coefficients

_BY_NAME = {symbol.name: symbol for symbol in (t, omega, n, s, z)}


def as_expression(value: Any, name: str) -> sp.Expr:
    """`value` as a finite SymPy expression. Text is refused, since SymPy would run it as code."""
    if isinstance(value, sp.Poly):
        value = value.as_expr()
    try:
        expression = None if isinstance(value, bool) else sp.sympify(value, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise TypeError(
            f"{name} must be a SymPy expression, not {type(value).__name__}; "
            "build it from the symbols t, s, n, z and omega of dsplab.symbolic"
        )
    if expression.has(sp.nan, sp.zoo) or expression.is_infinite:
        raise ValueError(f"{name} is not finite; look for a division by zero")
    return expression


def adopt(value: Any, name: str, variable: sp.Symbol) -> sp.Expr:
    """`value` as an expression in `variable`, into which a user's own symbol of that name is turned.

    Any other of the course's five symbols means that the wrong function was called, or on the wrong side.
    """
    expression = as_expression(value, name)
    strangers = sorted({symbol.name for symbol in expression.free_symbols} & _BY_NAME.keys() - {variable.name})
    if strangers:
        raise ValueError(f"{name} must be a function of {variable}, but it holds {' and '.join(strangers)}")
    return expression.xreplace({own: variable for own in expression.free_symbols if own.name == variable.name})


def is_equation(thing: object) -> bool:
    """An expression that holds unknown signals stands for itself = 0."""
    return isinstance(thing, sp.Equality) or (isinstance(thing, sp.Expr) and thing.has(AppliedUndef, sp.Indexed))


def own_symbol(value: Any, variable: sp.Symbol) -> sp.Symbol:
    """The symbol that stands for `variable` in a user's `value`, so that a result can be given back in it."""
    return next((own for own in getattr(value, "free_symbols", ()) if own.name == variable.name), variable)


def as_constants(values: Any, name: str, highest: int, variables: str) -> tuple[sp.Expr, ...]:
    """An equation's coefficients or initial values, up to order `highest`, free of the two letters in `variables`."""
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list of numbers, such as [1, -0.5], not {type(values).__name__}")
    constants = tuple(as_expression(value, f"each entry of {name}") for value in islice(values, highest + 2))
    if len(constants) > highest + 1:
        raise ValueError(f"{name} is past the limit of order {highest}")
    if any(symbol.name in set(variables) for constant in constants for symbol in constant.free_symbols):
        raise ValueError(f"the entries of {name} must be constants, without {' or '.join(variables)}")
    return constants
