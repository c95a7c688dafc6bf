"""For the functions that work in s or in z: which of the two a transform is in."""

from typing import Any

import sympy as sp

from dsplab._core.scipy_systems import is_system
from dsplab.symbolic._algebra.forms import as_formula, is_filter
from dsplab.symbolic._algebra.symbols import as_expression, s, z


def in_s_or_z(F: Any, analog: bool | None) -> tuple[sp.Expr, sp.Symbol]:
    """`F` as a formula in the user's own symbols, and its variable. A constant is in s unless `analog` is False."""
    if is_filter(F):
        if analog is None:
            analog = F.dt is None if is_system(F) else getattr(F, "analog", None)
        if analog is None:
            raise TypeError(
                "coefficients do not show whether F is in s or in z; add analog=True or analog=False, "
                "or give a SymPy expression"
            )
        F = as_formula(F, s if analog else z)
    formula = as_expression(F, "F")
    names = {symbol.name for symbol in formula.free_symbols}
    if analog is None:
        return formula, z if "z" in names else s
    return formula, s if analog else z
