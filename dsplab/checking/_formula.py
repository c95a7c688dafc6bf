"""Evaluates a SymPy expression at many points, and lists its impulses."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from dsplab._core.filter_forms import parse_filter


@lru_cache(maxsize=64)  # one check evaluates the reference many times
def _as_function(expression: Any, symbols: tuple[Any, ...]) -> Any:
    return sympy.lambdify(symbols, expression, ["scipy", "numpy"], dummify=True, docstring_limit=0)


@lru_cache(maxsize=64)
def _impulses(expression: Any, constants: tuple[tuple[str, Any], ...], name: str) -> NDArray[Any]:
    """Rows of place, order of the derivative and weight, with scaled arguments and sifted factors worked out."""
    variable = sympy.Dummy(real=True)
    expression = expression.xreplace(
        {
            own: variable if str(own) == name else sympy.Float(dict(constants)[str(own)])
            for own in expression.free_symbols
        }
    )
    marks = {impulse: sympy.Dummy() for impulse in expression.atoms(sympy.DiracDelta)}
    marked, rows = expression.xreplace(marks), []
    terms = sympy.Add.make_args(marked)
    for impulse, mark in marks.items():
        factor, rate = sympy.Add(*(term.diff(mark) for term in terms if term.has(mark))), impulse.args[0].diff(variable)
        if factor.has(*marks.values()) or not (rate.is_number and rate.is_real and rate != 0):
            raise ValueError("an impulse needs a linear argument, and cannot multiply another")
        place, order = -impulse.args[0].subs(variable, 0) / rate, int(impulse.args[1]) if impulse.args[1:] else 0
        # A step that switches on at an impulse lets it through, as transforms from 0⁻ have it.
        steps = factor.atoms(sympy.Heaviside)
        factor = factor.xreplace({u: sympy.Heaviside(u.args[0].subs(variable, place), 1) for u in steps})
        if order == 0:
            rows.append([complex(place), 0, complex(factor.subs(variable, place)) / abs(float(rate))])
            continue
        for taken in range(order + 1):
            sifted = (-1) ** taken * sympy.binomial(order, taken) * factor.diff(variable, taken).subs(variable, place)
            rows.append([complex(place), order - taken, complex(sifted / (abs(rate) * rate**order))])
    return np.array(rows, complex).reshape(-1, 3)


def _as_filter(expression: Any) -> tuple[Any, bool] | str:
    """Its `(b, a)` or `(z, p, k)` and whether it is analog, or why it is no filter."""
    try:
        filter = parse_filter(expression)
    except (TypeError, ValueError) as error:
        return str(error)
    if filter.direct and [len(side) for side in filter.direct] == [6, 6]:  # or they could be read as two sections
        b, a = filter.direct
        return (np.pad(b, (1, 0) if filter.analog else (0, 1)), a), bool(filter.analog)
    return filter.parts, bool(filter.analog)


def evaluate(
    expression: Any,
    points: Mapping[str, NDArray[Any]],
    counting: list[str],
    impulses_in: str = "",
    uses_of: str = "",
    as_filter: bool = False,
) -> Any:
    """The values between the impulses; or the impulses in one variable; or how often one occurs; or the filter it is.

    Symbols are matched by name, whatever their assumptions. Those in `counting` are sample indices.
    """
    if as_filter:
        return _as_filter(expression)
    if uses_of:
        return sum(part.is_Symbol and str(part) == uses_of for part in sympy.preorder_traversal(expression))
    if impulses_in:
        if not expression.has(sympy.DiracDelta):
            return np.zeros((0, 3), complex)
        constants = tuple((name, column[0]) for name, column in points.items() if name != impulses_in)
        return _impulses(expression, constants, impulses_in)
    symbols = sorted(expression.free_symbols, key=str)
    expression = expression.xreplace(dict.fromkeys(expression.atoms(sympy.DiracDelta), sympy.S.Zero))
    if counting:  # SymPy's step is 1/2 at the origin, and the step sequence is 1
        expression = expression.replace(
            lambda part: isinstance(part, sympy.Heaviside) and len(part.pargs) == 1,
            lambda step: sympy.Heaviside(step.args[0], 1),
        )
    columns = [points[str(symbol)] for symbol in symbols]
    try:
        function = _as_function(expression, tuple(symbols))
        values = np.array(np.broadcast_to(function(*columns), columns[0].shape), dtype=complex)
    except Exception:
        values = np.full(columns[0].shape, np.nan, dtype=complex)
    # SymPy itself is slow, but knows the root of a negative number and functions that NumPy lacks.
    for index in np.flatnonzero(~np.isfinite(values)):
        point = {
            symbol: round(column[index]) if str(symbol) in counting else column[index]
            for symbol, column in zip(symbols, columns, strict=True)
        }
        values[index] = complex(expression.subs(point).evalf())
    return values
