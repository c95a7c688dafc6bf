"""Putting numbers into an author's formula. This evaluates Python, so it only ever sees a solution notebook."""

import ast
import builtins
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from dsplab.checking._notation.typeset import GREEK
from dsplab.checking._notation.values import is_sympy, plain_number

_FROM_NUMPY = (
    "sqrt exp log log10 log2 sin cos tan sinh cosh tanh arcsin arccos arctan arctan2 arccosh arcsinh sinc "
    "floor ceil angle conj real imag degrees radians mean gcd lcm sign pi inf"
)
MATHEMATICS = {name: getattr(np, name) for name in _FROM_NUMPY.split()} | {"ln": np.log, "np": np}
_CONSTANTS = ("pi", "inf")


def names_in(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _is_number(node: ast.expr, value: int) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, numbers.Number) and node.value == value


def _without_minus(node: ast.expr) -> ast.expr | None:
    """The opposite of a term that starts with a minus sign, or None if it does not."""
    match node:
        case ast.Constant(value) if isinstance(value, numbers.Real) and value < 0:
            return ast.Constant(-value)
        case ast.Constant(value) if isinstance(value, complex) and value.real == 0 and value.imag < 0:
            return ast.Constant(-value)
        case ast.UnaryOp(ast.USub(), operand):
            return operand
    return None


def _negated(node: ast.expr) -> ast.expr:
    if _is_number(node, 0):
        return node
    return _without_minus(node) or ast.UnaryOp(ast.USub(), node)


def _tidied(left: ast.expr, operator: ast.operator, right: ast.expr) -> ast.expr:
    """The operation as a person would write it: no `+ -3`, `1·z`, `0·z` or `z^1`."""
    left_size, right_size = _without_minus(left), _without_minus(right)
    match operator:
        case ast.Add() | ast.Sub():
            adds = isinstance(operator, ast.Add)
            if _is_number(right, 0):
                return left
            if _is_number(left, 0):
                return right if adds else _negated(right)
            if right_size:
                return ast.BinOp(left, ast.Sub() if adds else ast.Add(), right_size)
        case ast.Mult() | ast.Div():
            multiplies = isinstance(operator, ast.Mult)
            if _is_number(left, 0) or (multiplies and _is_number(right, 0)):
                return ast.Constant(0)
            if left_size:
                return _negated(_tidied(left_size, operator, right))
            if right_size:
                return _negated(_tidied(left, operator, right_size))
            if _is_number(right, 1):
                return left
            if multiplies and _is_number(left, 1):
                return right
        case ast.Pow():
            if _is_number(right, 0):
                return ast.Constant(1)
            if _is_number(right, 1):
                return left
    return ast.BinOp(left, operator, right)


class Numbers:
    """What the names stand for. A letter that stands for nothing, such as n or z, stays a symbol."""

    def __init__(self, names: Mapping[str, Any]) -> None:
        self._names: dict[str, Any] = MATHEMATICS | dict(names)

    def _is_symbol(self, name: str) -> bool:
        if name in self._names:
            return (
                is_sympy(self._names[name])
                and self._names[name].is_Symbol
                and str(self._names[name]) in (name, "omega")
            )
        if len(name) == 1 or name in GREEK:
            return True
        if name in ("rect", "tri") or hasattr(builtins, name):
            return name in ("rect", "tri")
        raise NameError(f"{name} is neither a given nor, in a solution, a variable of the answer cell")

    def _has_symbols(self, node: ast.expr) -> bool:
        is_method = isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute)
        if is_method and not names_in(node.func) & {"np", "sp"}:  # type: ignore[attr-defined]
            return False  # such as x.subs(n, 0), which is left to Python
        if isinstance(node, ast.Name):
            return self._is_symbol(node.id)
        return any(self._has_symbols(child) for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr))

    def value(self, node: ast.expr) -> Any:
        code = compile(ast.fix_missing_locations(ast.Expression(node)), "<placeholder>", "eval")
        return plain_number(eval(code, dict(self._names)))

    def worked_out(self, tree: ast.expr) -> ast.expr:
        """The value; or, if it holds symbols, the formula with each constant part replaced by its value."""
        return self._folded(tree) if self._has_symbols(tree) else ast.Constant(self.value(tree))

    def _folded(self, node: ast.expr) -> ast.expr:
        match node:
            case ast.Name(name) if name in _CONSTANTS or self._is_symbol(name):
                return node
            case _ if not self._has_symbols(node) and "pi" not in names_in(node):
                return ast.Constant(self.value(node))
            case ast.BinOp(left, operator, right):
                return _tidied(self._folded(left), operator, self._folded(right))
            case ast.UnaryOp(ast.USub(), operand):
                return _negated(self._folded(operand))
        return self._with_children(node, self._folded)

    def put_in(self, node: ast.expr) -> ast.expr:
        """The formula with a number in place of each name, and no arithmetic done."""
        match node:
            case ast.Name(name) if name in _CONSTANTS or self._is_symbol(name):
                return node
            case ast.Attribute(ast.Name("np" | "sp" | "math")):
                return node
            case ast.Name() | ast.Attribute() | ast.Subscript() | ast.Call(ast.Name("len")) if not self._has_symbols(
                node
            ):
                return ast.Constant(self.value(node))
        return self._with_children(node, self.put_in)

    def _with_children(self, node: ast.expr, change: Any) -> ast.expr:
        match node:
            case ast.BinOp(left, operator, right):
                return ast.BinOp(change(left), operator, change(right))
            case ast.UnaryOp(operator, operand):
                return ast.UnaryOp(operator, change(operand))
            case ast.Call(ast.Name() | ast.Attribute(ast.Name("np" | "sp" | "math")) as function, arguments):
                return ast.Call(function, [change(argument) for argument in arguments], [])
            case ast.Subscript(signal, index):  # such as u[n - k]
                return ast.Subscript(signal, change(index))
            case ast.Compare(left, relations, others):
                return ast.Compare(change(left), relations, [change(other) for other in others])
            case ast.List(items) | ast.Tuple(items):
                return type(node)([change(item) for item in items])
        return ast.Constant(self.value(node))
