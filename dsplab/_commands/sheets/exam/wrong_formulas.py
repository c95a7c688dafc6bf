"""A checks file may give a wrong expression as a function of arrays. A marker needs it as a formula."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp
from numpy.lib.mixins import NDArrayOperatorsMixin

from dsplab.checking._given import Given
from dsplab.checking._notation import values
from dsplab.checking._notation.typeset import symbol
from dsplab.checking._plain import authors_plain
from dsplab.checking.kinds._evaluation import values_at
from dsplab.checking.kinds._expression import Expression

_LONGEST_LATEX, _VALUES_SHOWN = 220, 4
_AWKWARD = 1e5


def _step(difference: Any, at_zero: int) -> Any:
    """Of a sample index, n > 0 is u[n - 1]."""
    is_index = all(each.is_integer for each in difference.free_symbols)
    return sp.Heaviside(difference - 1 if is_index and not at_zero else difference, 1)


_IN_SYMPY: dict[Callable[..., Any], Callable[..., Any]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.bitwise_and: operator.mul,
    np.divide: operator.truediv,
    np.power: operator.pow,
    np.float_power: operator.pow,
    np.negative: operator.neg,
    np.absolute: sp.Abs,
    np.conjugate: sp.conjugate,
    np.exp: sp.exp,
    np.log: sp.log,
    np.sqrt: sp.sqrt,
    np.sin: sp.sin,
    np.cos: sp.cos,
    np.tan: sp.tan,
    np.greater_equal: lambda a, b: _step(a - b, 1),
    np.greater: lambda a, b: _step(a - b, 0),
    np.less_equal: lambda a, b: _step(b - a, 1),
    np.less: lambda a, b: _step(b - a, 0),
    np.equal: sp.KroneckerDelta,
    np.sinc: lambda x: sp.sin(sp.pi * x) / (sp.pi * x),
    np.where: lambda condition, a, b: condition * a + (1 - condition) * b,
    np.polyval: lambda coefficients, x: sum(c * x**k for k, c in enumerate(reversed(coefficients))),
}


def _in_sympy(value: Any) -> Any:
    if isinstance(value, _Traced):
        return value.formula
    if np.ndim(value):
        return [_in_sympy(each) for each in value]
    number = complex(value)
    real, imaginary = (int(part) if part.is_integer() else part for part in (number.real, number.imag))
    return sp.sympify(real) + sp.I * imaginary


class _Traced(NDArrayOperatorsMixin):
    """Stands in for an array, and keeps what NumPy is asked to do to it as a formula."""

    def __init__(self, formula: Any) -> None:
        self.formula = formula

    def __array_ufunc__(self, function: Any, _method: str, *arguments: Any, **_: Any) -> "_Traced":
        return _Traced(_IN_SYMPY[function](*map(_in_sympy, arguments)))

    def __array_function__(self, function: Any, _types: Any, arguments: Any, _options: Any) -> "_Traced":
        return self.__array_ufunc__(function, "", *arguments)


def _sizes(formula: Any) -> list[float]:
    return [abs(float(number)) for number in formula.atoms(sp.Float, sp.Integer) if number]


def _as_one_ratio(formula: Any, variable: Any) -> Any:
    """Ohms and farads, as the checks multiply them, leave fractions within fractions and numbers like 10^-15."""
    exact = formula.xreplace({number: sp.Rational(f"{float(number):.12g}") for number in formula.atoms(sp.Float)})
    top, bottom = (sp.Poly(part, variable) for part in sp.fraction(sp.cancel(exact)))
    top_terms, bottom_terms = (sp.nfloat(part.monic().as_expr()) for part in (top, bottom))
    return sp.Mul(sp.N(top.LC() / bottom.LC()), top_terms, 1 / bottom_terms)


def _with_pi(wave: Any) -> Any:
    """cos(1131 t) as cos(360 pi t), which is how a student would have it."""
    rate, rest = wave.args[0].as_coeff_Mul()
    if values.is_short(float(rate)) or not values.is_short(float(rate) / np.pi):
        return wave
    return wave.func(_in_sympy(round(float(rate) / np.pi, 9)) * sp.pi * rest, evaluate=False)


def _tidied(formula: Any, variables: list[Any]) -> Any:
    is_awkward = any(not 1 / _AWKWARD < size < _AWKWARD for size in _sizes(formula))
    if is_awkward and len(variables) == 1 and formula.is_rational_function(*variables):
        return _as_one_ratio(formula, *variables)
    return formula.xreplace({wave: _with_pi(wave) for wave in formula.atoms(sp.sin, sp.cos)})


def as_markdown(function: Callable[..., Any], kind: Expression, given: Given) -> str:
    """Its formula, if one is found that has the function's values. Otherwise, a few of those values."""
    points, counting = kind._points(given, 0)
    true = values_at(authors_plain(function), points, counting, given)
    variables = [sp.Symbol(name, integer=True) if name in counting else sp.Symbol(name) for name in points]
    try:
        formula = _tidied(_in_sympy(function(*map(_Traced, variables))), variables)
        latex = values.latex(formula)
        agrees = np.allclose(values_at(authors_plain(formula), points, counting, given), true, 1e-6, 1e-9)
        agrees &= all(values.latex(size) != "0" for size in _sizes(formula))
    except Exception:  # it does more than the table above knows
        agrees = False
    if agrees and len(latex) <= _LONGEST_LATEX:
        return f"${latex}$"
    name, column = next(iter(points.items()))
    first = int(np.argmax(column >= 0)) if counting else 0
    places = range(first, len(column), 1 if counting else max(1, len(column) // _VALUES_SHOWN))[:_VALUES_SHOWN]
    shown, at = np.real_if_close(true[list(places)]), np.real_if_close(column[list(places)])
    return f"a formula with the values ${values.latex(shown)}$ at ${symbol(name)} = {values.latex(at)}$"
