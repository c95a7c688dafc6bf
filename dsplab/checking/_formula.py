"""Evaluates a SymPy expression at many points."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray


def evaluate(expression: Any, points: Mapping[str, NDArray[Any]], counting: list[str]) -> NDArray[Any]:
    """Symbols are matched by name, whatever their assumptions. Those in `counting` are sample indices."""
    symbols = sorted(expression.free_symbols, key=str)
    if counting:  # SymPy's step is 1/2 at the origin, and the step sequence is 1
        expression = expression.replace(
            lambda part: isinstance(part, sympy.Heaviside) and len(part.pargs) == 1,
            lambda step: sympy.Heaviside(step.args[0], 1),
        )
    columns = [points[str(symbol)] for symbol in symbols]
    try:
        function = sympy.lambdify(symbols, expression, ["scipy", "numpy"], dummify=True)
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
