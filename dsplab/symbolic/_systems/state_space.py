"""The transfer function of a state-space model (A, B, C, D)."""

from typing import Any

import numpy as np
import sympy as sp

from dsplab._core.scipy_systems import state_space_ratio
from dsplab.symbolic._algebra.coefficients import masked, written_out
from dsplab.symbolic._algebra.forms import exact_rows
from dsplab.symbolic._algebra.symbols import as_expression

_MOST_STATES = 20
_MOST_STATES_UNLESS_RATIONAL = 6


def is_state_space(system: Any) -> bool:
    """Only a model starts with a matrix. What could be a model or something else is refused."""
    if not isinstance(system, list | tuple) or len(system) not in (3, 4, 5):
        return False
    depths = [_depth(part) for part in system]
    if isinstance(system, tuple) and depths == [0, 0, 0, 0]:
        raise ValueError(
            "four numbers could be FIR taps, or (A, B, C, D) with one state. For taps, give a list, [b0, b1, b2, b3]; "
            "for a model, give matrices: ([[A]], [[B]], [[C]], [[D]])"
        )
    if depths[0] != 2 or depths == [2, 1, 0]:  # the latter is (b, a, dt) from cont2discrete
        return False
    if len(system) == 3:
        raise ValueError("a state-space model is (A, B, C, D); give D = 0 if the input does not reach the output")
    return True


def _depth(part: Any) -> int:
    if isinstance(part, list | tuple):
        return 1 + max(map(_depth, part), default=0)
    return len(getattr(part, "shape", ()))


def of_state_space(system: Any, x: sp.Symbol) -> sp.Expr:
    """C (xI - A)⁻¹ B + D. Nothing is canceled, so the denominator is the characteristic polynomial of A."""
    if len(system) == 5 and x.name == "s":
        raise ValueError("(A, B, C, D, dt) is a digital model, so its transfer function is in z")
    arrays = [np.array(part, dtype=object) for part in system[:4]]
    size = _checked_size(*arrays)
    rows = exact_rows([[as_expression(entry, "each entry of a matrix") for entry in array.flat] for array in arrays])
    entries = sp.Tuple(*(entry for row in rows for entry in row))
    if any(symbol.name in ("s", "z", "t", "n") for symbol in entries.free_symbols):
        raise ValueError("the entries of A, B, C and D must be constants, without s, z, t or n")
    shapes = (size, size), (size, 1), (1, size), (1, 1)
    if not entries.free_symbols and not entries.has(sp.I) and entries.has(sp.Float):
        sides = state_space_ratio(
            *(np.array(row, float).reshape(shape) for row, shape in zip(rows, shapes, strict=True))
        )
        top, bottom = exact_rows([[sp.Float(value) for value in side] for side in sides])
    else:
        if size > _MOST_STATES_UNLESS_RATIONAL and not all(entry.is_Rational for entry in entries):
            raise ValueError(f"past {_MOST_STATES_UNLESS_RATIONAL} states, the entries must be fractions or floats")
        A, B, C, D = (sp.Matrix(*shape, row) for row, shape in zip(rows, shapes, strict=True))
        bottom, fed_back = _characteristic(A), _characteristic(A - B * C)
        # det(xI - A + BC) = det(xI - A) (1 + C (xI - A)⁻¹ B)
        top = [sp.expand(closed + (D[0] - 1) * own) for closed, own in zip(fed_back, bottom, strict=True)]
    return sp.Mul(written_out(tuple(top), x), 1 / written_out(tuple(bottom), x))


def _checked_size(A: np.ndarray, B: np.ndarray, C: np.ndarray, D: np.ndarray) -> int:
    size = len(A)
    if A.shape != (size, size):
        raise ValueError(f"A must be a square matrix, not of shape {A.shape}")
    if size > _MOST_STATES:
        raise ValueError(f"the model has {size} states, and the limit is {_MOST_STATES}")
    is_column, is_row = B.shape[1:] in ((), (1,)), C.shape[:-1] in ((), (1,))
    if not (is_column and is_row) or (B.size, C.size, D.size) != (size, size, 1):
        raise ValueError(
            f"with one input, one output and A of size {size}, B is a column of {size}, C a row of {size} and D one "
            f"number, but their shapes are {B.shape}, {C.shape} and {D.shape}"
        )
    return size


def _characteristic(A: sp.Matrix) -> list[sp.Expr]:
    """The coefficients of det(xI - A), from the highest power down."""
    plain = []
    unmask: dict[sp.Dummy, sp.Expr] = {}
    for entry in A:
        value, masks = masked(entry)
        plain.append(value)
        unmask |= masks
    coefficients = sp.Matrix(*A.shape, plain).charpoly(sp.Dummy(), simplify=lambda value: value).all_coeffs()
    return [sp.expand(coefficient.xreplace(unmask)) for coefficient in coefficients]
