"""A filter in any of SciPy's forms as a formula. `parse_filter` tells the forms apart, and the entries stay exact."""

from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from dsplab._core.filter_forms import parse_filter
from dsplab._core.filters import Filter
from dsplab._core.scipy_systems import is_system
from dsplab._core.types import FilterLike
from dsplab.symbolic._algebra.floats import without_floats
from dsplab.symbolic._algebra.symbols import ExprLike, as_expression

SystemLike: TypeAlias = ExprLike | FilterLike  # a formula, or a filter in any of SciPy's forms

_MOST_ENTRIES = 2000
_STAND_IN = 0.7310585786  # for an entry with a parameter, while the form is told: not 0, and not 1
_CONJUGATE = 1e-12  # how near, relatively, a computed root must be to its partner's mirror image

Row = list[sp.Expr]


def is_filter(H: Any) -> bool:
    """Whether `H` is written in one of SciPy's forms, and not as a formula."""
    return _is_row(H) or isinstance(H, Filter) or is_system(H)


def as_formula(H: Any, variable: sp.Symbol) -> Any:
    """`H` as a formula in `variable`, which is s or z. What is not in one of SciPy's forms comes back unchanged.

    Digital coefficients are in rising powers of 1/z and analog ones in falling powers of s. Entries may be exact or
    hold parameters. If every float was typed, all become fractions. Otherwise they stay floats, bit for bit, so that
    whatever reads the formula knows that it is rounded.
    """
    if not is_filter(H):
        return H
    tops, bottoms = factors_of(H, variable)
    return sp.Mul(*tops, *(1 / bottom for bottom in bottoms))


def factors_of(H: Any, variable: sp.Symbol) -> tuple[Row, Row]:
    """The factors of a filter's numerator and of its denominator, with nothing canceled."""
    analog = variable.name == "s"
    form, rows = _rows(H, analog)
    if any(symbol.name in ("s", "z") for row in rows for entry in row for symbol in entry.free_symbols):
        raise ValueError("a filter's coefficients and roots are constants, without s or z; or give H as one formula")
    rows = exact_rows(rows)
    if form == "zpk":
        zeros, poles, gain = rows
        return [*gain, *_root_factors(zeros, variable)], _root_factors(poles, variable)
    ratios = [rows] if form == "ba" else [[row[:3], row[3:]] for row in rows]
    return [_polynomial(b, variable) for b, _ in ratios], [_polynomial(a, variable) for _, a in ratios]


def exact_rows(rows: list[Row]) -> list[Row]:
    """With fractions for the floats if all were typed. If not, only whole numbers lose their point."""
    floats = set().union(*(entry.atoms(sp.Float) for row in rows for entry in row))
    if not without_floats(sp.Tuple(*floats))[1]:
        return [[without_floats(entry)[0] for entry in row] for row in rows]
    whole = {number: sp.Integer(int(number)) for number in floats if abs(number) < 1e6 and float(number).is_integer()}
    return [[entry.xreplace(whole) for entry in row] for row in rows]


def _is_row(thing: Any) -> bool:
    return isinstance(thing, list | tuple) or (isinstance(thing, np.ndarray) and thing.ndim > 0)


def _is_exact(thing: Any) -> bool:
    """Whether it holds anything that a float would spoil: a SymPy number, a parameter or a fraction."""
    if isinstance(thing, np.ndarray) and thing.dtype != object:
        return False
    if _is_row(thing):
        return any(map(_is_exact, thing))
    return not isinstance(thing, int | float | complex | np.number)


def _with_stand_ins(thing: Any) -> Any:
    if _is_row(thing):
        entries = [_with_stand_ins(entry) for entry in thing]
        return tuple(entries) if isinstance(thing, tuple) else entries
    entry = as_expression(thing, "each entry of the filter")
    value = complex(entry) if entry.is_number else complex(_STAND_IN)
    return value if value.imag else value.real


def _rows(H: Any, analog: bool) -> tuple[str, list[Row]]:
    """The form, and its parts: b and a; the zeros, the poles and the gain; or each section."""
    is_exact = _is_row(H) and _is_exact(H)
    filter = parse_filter(_with_stand_ins(H) if is_exact else H, analog=analog, causal=False)
    if sum(np.size(part) for part in filter.parts) > _MOST_ENTRIES:
        raise ValueError(f"a formula may have {_MOST_ENTRIES:,} coefficients at most")
    if not is_exact:
        parts = filter.parts if filter.sections is None else filter.sections
    else:
        parts = H if any(map(_is_row, H)) else (H, [1])
    return filter.form, [[_entry(value) for value in (part if _is_row(part) else [part])] for part in parts]


def _entry(value: Any) -> sp.Expr:
    return as_expression(value.item() if isinstance(value, np.generic) else value, "each entry of the filter")


def _polynomial(coefficients: Row, x: sp.Symbol) -> sp.Expr:
    if x.name == "s":
        return sp.Add(*(coefficient * x**power for power, coefficient in enumerate(reversed(coefficients))))
    return sp.Add(*(coefficient * x**-delay for delay, coefficient in enumerate(coefficients)))


def _root_factors(roots: Row, x: sp.Symbol) -> Row:
    """A factor for each root, or a real quadratic for each conjugate pair."""
    factors, left = [], list(roots)
    while left:
        root = left.pop(0)
        partner = next((other for other in left if _are_conjugates(root, other)), None)
        if partner is not None:
            left.remove(partner)
            real, imaginary = root.as_real_imag()
            factors.append(x**2 - 2 * real * x + sp.expand(real**2 + imaginary**2))
        elif root.has(sp.Float) and _are_conjugates(root, root):  # it is off the real axis only by rounding
            factors.append(x - sp.re(root))
        else:
            factors.append(x - root)
    return factors


def _are_conjugates(root: sp.Expr, other: sp.Expr) -> bool:
    if not (root.has(sp.I) and other.has(sp.I)):
        return False
    if root.is_number and other.is_number and root.has(sp.Float):
        return abs(complex(root) - complex(other).conjugate()) <= _CONJUGATE * abs(complex(root))
    return bool(sp.expand(sp.conjugate(root) - other) == 0)
