"""The values of a typed formula. All arithmetic is in floating point, so none of it can take long."""

import ast
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from dsplab._core.types import Array
from dsplab.checking._form import Malformed
from dsplab.checking._notation.parser import holds
from dsplab.checking._plain import Formula, Unusable

LARGEST_EXPONENT = 100_000
_CONSTANTS = {"pi": np.pi, "e": np.e, "j": 1j, "inf": np.inf}
_FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "arctan", "exp", "abs")},
    **{name: getattr(np, name) for name in ("conj", "real", "imag", "sinc")},
    **{name: getattr(np.emath, name) for name in ("arcsin", "arccos", "log10", "log2", "sqrt")},
    "ln": np.emath.log,
    "floor": lambda x: np.floor(x.real),
    "ceil": lambda x: np.ceil(x.real),
    "sign": lambda x: np.sign(x.real),
    "radians": lambda x: x * np.pi / 180,
    "rect": lambda x: np.heaviside(0.5 - np.abs(x), 0.5),
    "u": lambda x: np.heaviside(x.real, 1),
}
_STEP_FOR_SLOPES = 1e-4


def _applied(node: ast.expr) -> tuple[str, ast.expr] | None:
    match node:
        case ast.Call(ast.Name(name), [argument]) | ast.Subscript(ast.Name(name), argument):
            return name, argument
    return None


def _operate(left: Array, operator: ast.operator, right: Array) -> Array:
    match operator:
        case ast.Add():
            return left + right
        case ast.Sub():
            return left - right
        case ast.Mult():  # where a step is off, what it multiplies need have no value
            return np.where((left == 0) | (right == 0), 0, left * right)
        case ast.Div():
            return left / right
    has_roots = not np.iscomplexobj(left) and np.any((left < 0) & (right != np.round(right.real)))
    return np.power(left + 0j if has_roots else left, right)


def values(node: ast.expr, names: Mapping[str, Any], is_sampled: bool = True) -> Array:
    """δ is the unit sample in a sequence. Elsewhere it is an impulse, and counts as 0 here."""
    if applied := _applied(node):
        name, argument = applied
        if name.startswith("delta") and not is_sampled:
            return np.zeros(())
        inside = values(argument, names, is_sampled)
        return (inside == 0) * 1.0 if name.startswith("delta") else np.asarray(_FUNCTIONS[name](inside))
    match node:
        case ast.Constant(float(number)):
            return np.asarray(number)
        case ast.Name(name):
            return np.asarray(names[name] if name in names else _CONSTANTS[name]) * 1.0
        case ast.UnaryOp(_, operand):
            return -values(operand, names, is_sampled)
        case ast.BinOp(left, operator, right):
            return np.asarray(_operate(values(left, names, is_sampled), operator, values(right, names, is_sampled)))
    raise AssertionError(f"the parser makes no {type(node).__name__}")


def refuse_huge_powers(tree: ast.expr, variables: Collection[str], constants: Mapping[str, float]) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow) and not holds(node.right, variables):
            with np.errstate(all="ignore"):
                is_huge = not abs(values(node.right, constants)) <= LARGEST_EXPONENT
                if not is_huge and not holds(node, [*variables, "inf"]) and values(node.left, constants) != 0:
                    is_huge = not np.isfinite(values(node, constants))
            if is_huge:
                raise Malformed("That power is too large to work out.")


def number(tree: ast.expr, constants: Mapping[str, float]) -> float | complex:
    with np.errstate(all="ignore"):
        result = complex(values(tree, constants))
    if math.isnan(abs(result.real) + abs(result.imag)) or (not np.isfinite(result) and not holds(tree, ["inf"])):
        raise Malformed("That has no finite value. Look for a division by zero, or a number that is too large.")
    return result if abs(result.imag) > 1e-14 * abs(result.real) else result.real


def _impulse_rows(tree: ast.expr, names: Mapping[str, Any], variable: str) -> Array | Unusable:
    """Rows of place, order of the derivative and weight, as `_formula` gives them for SymPy's impulses."""
    rows = []
    for node in ast.walk(tree):
        if not (isinstance(node, ast.expr) and (applied := _applied(node)) and applied[0].startswith("delta")):
            continue
        order = applied[0].count("'")
        at_0, at_1, at_3 = np.broadcast_to(values(applied[1], {**names, variable: np.array([0.0, 1, 3])}, False), 3)
        rate = at_1 - at_0
        if rate == 0 or np.iscomplexobj(rate) or not np.isclose(at_3, at_0 + 3 * rate):
            return Unusable("has an impulse whose argument is not linear")
        place = -at_0 / rate
        # Just after the place, so that a step that switches on there lets the impulse through.
        near = {**names, variable: place + _STEP_FOR_SLOPES * np.array([1e-8, 1, 2])}
        factor = _factor_of(tree, node, near)
        for taken in range(order + 1):
            slope = np.diff(factor, taken)[0] / _STEP_FOR_SLOPES**taken
            if taken == 0 or abs(slope) > 1e-3 * abs(factor).max():
                weight = (-1) ** taken * math.comb(order, taken) * slope / (abs(rate) * rate**order)
                rows.append([place, order - taken, np.round(weight, 9)])
    return np.array(rows, complex).reshape(-1, 3)


def _factor_of(tree: ast.expr, impulse: ast.expr, names: Mapping[str, Any]) -> Array:
    """What multiplies an impulse. Other terms are left out, as one may be infinite there, like 1/(jω) beside δ(ω)."""

    def factor(node: ast.expr) -> Array:
        if node is impulse:
            return np.ones(3)
        if isinstance(node, ast.UnaryOp):
            return -factor(node.operand)
        if not isinstance(node, ast.BinOp):
            return np.full(3, np.nan)
        on_the_left = any(each is impulse for each in ast.walk(node.left))
        inner, other = (node.left, node.right) if on_the_left else (node.right, node.left)
        if isinstance(node.op, ast.Add | ast.Sub):
            return -factor(inner) if isinstance(node.op, ast.Sub) and not on_the_left else factor(inner)
        is_linear = isinstance(node.op, ast.Mult) or (isinstance(node.op, ast.Div) and on_the_left)
        if not is_linear or holds(other, ["delta", "delta'", "delta''"]):
            return np.full(3, np.nan)
        return _operate(factor(inner), node.op, values(other, names, False))

    return factor(tree)


def as_formula(tree: ast.expr, variables: Collection[str], constants: Mapping[str, float]) -> Formula:
    """The tree as a judge takes a SymPy expression."""

    def invoke(points: Mapping[str, Array], counting: list[str], impulses_in: str = "", uses_of: str = "") -> Any:
        names = {**constants, **points}
        with np.errstate(all="ignore"):
            if uses_of:
                return sum(isinstance(node, ast.Name) and node.id == uses_of for node in ast.walk(tree))
            if impulses_in:
                return np.zeros((0, 3)) if counting else _impulse_rows(tree, names, impulses_in)
            return values(tree, names, bool(counting)) + np.zeros(len(next(iter(points.values()))), complex)

    return Formula(tuple(name for name in variables if holds(tree, [name])), invoke)
