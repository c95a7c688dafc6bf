"""Any result of this module, evaluated on an array."""

import warnings
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike
from sympy.core.function import AppliedUndef

from dsplab._core.types import Array
from dsplab._core.validate import finite_array
from dsplab.symbolic._algebra.floats import without_floats
from dsplab.symbolic._algebra.symbols import ExprLike, as_expression
from dsplab.symbolic._signals.reader import Reader
from dsplab.symbolic._steps.working import Working
from dsplab.symbolic._systems.evaluation import evaluate
from dsplab.symbolic._systems.sums import written_out

ResultLike: TypeAlias = ExprLike | Working | Iterable  # a formula, or a result that holds one

_VARIABLES = ("t", "n", "omega", "s", "z")


def samples(x: ResultLike, at: ArrayLike) -> Array:
    """The values of a formula at each point of an array.

    A step is 1 at its edge in a sequence, and 1/2 in `t` or `omega`. Where the formula reads 0/0 the value is its
    limit, at a pole it is `inf`, and what a step has switched off is 0, however large. A Dirac impulse has no value:
    the rest of the formula is returned, and a warning says so if one lies within the span of the points.

    Parameters
    ----------
    x : sympy.Expr or number
        A formula in one symbol, such as `n`, `t`, `omega`, `s` or `z`, with numbers put in for its parameters. Of a
        `Working` its answer is taken, of a solved equation its total, and of a transform with a region the transform.
    at : array_like
        The symbol's values: whole numbers for `n`, seconds for `t`, and real or complex numbers for `s` and `z`.

    Returns
    -------
    ndarray
        In the shape of `at`: floats, or complex numbers if any value is complex.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import inverse_z, t, z
    >>> samples(inverse_z(1 + 1 / (1 - 0.5 / z)), range(-1, 3))
    array([0.  , 2.  , 0.5 , 0.25])
    >>> samples(sp.sin(t) / t, [0, np.pi / 2]).round(4)
    array([1.    , 0.6366])
    """
    formula, points = formula_of(x), finite_array(at, "at", allow_complex=True)
    values = without_impulses(formula, points)
    if _may_hold_an_impulse(formula, points):
        warnings.warn(
            "the formula has a Dirac impulse among these points. It has an area but no value, so it is left out; "
            "plot.waveform draws it as an arrow",
            stacklevel=2,
        )
    return values


def formula_of(result: Any) -> sp.Expr:
    """The formula that a result holds, which must be in one symbol at most."""
    result = result.answer if isinstance(result, Working) else result
    if hasattr(result, "partial_sum"):
        raise TypeError("a Fourier series holds several formulas; give series.partial_sum(10), or series.c(k)")
    if hasattr(result, "total"):
        result = result.total
    elif hasattr(result, "roc"):
        result = next(iter(result))
    formula = as_expression(result, "x")
    if unknown := formula.atoms(AppliedUndef):
        raise ValueError(f"the formula holds {min(map(str, unknown))}, an unknown function, which has no values")
    names = sorted({symbol.name for symbol in formula.free_symbols})
    if len(names) > 1:
        parameters = [name for name in names if name not in _VARIABLES] or names
        raise ValueError(
            f"the formula holds {', '.join(names)}, and only one symbol can take the points; "
            f"put in a number for each parameter, as in x.subs({parameters[0]}, 0.5)"
        )
    return formula.xreplace(dict.fromkeys(formula.free_symbols, variable_of(formula)))


def variable_of(formula: sp.Expr) -> sp.Symbol | None:
    return next(sp.ordered(formula.free_symbols), None)


def is_sequence(formula: sp.Expr) -> bool:
    return any(symbol.is_integer or symbol.name == "n" for symbol in formula.free_symbols)


def without_impulses(formula: sp.Expr, points: Array) -> Array:
    variable = variable_of(formula)
    if variable is not None and variable.is_real and points.imag.any():
        raise ValueError(f"{variable} is real, and some of the points are complex")
    if is_sequence(formula):
        whole = np.round(points.real)
        if not np.allclose(points, whole, rtol=1e-12, atol=1e-12):
            raise ValueError(f"a sequence has values only at whole numbers {variable}; give such points as range(20)")
        points = whole
    return evaluate(_prepared(formula), points.ravel()).reshape(points.shape)[()]


def _prepared(formula: sp.Expr) -> sp.Expr:
    """With exact numbers and no impulses, and with every jump written as one of the switches that `evaluate` knows."""
    in_samples = is_sequence(formula)
    formula = formula.xreplace(dict.fromkeys(formula.atoms(sp.DiracDelta), sp.S.Zero))
    formula = formula.replace(lambda part: isinstance(part, sp.Sum), written_out)
    formula = formula.replace(lambda part: isinstance(part, sp.Derivative), lambda part: part.doit())
    formula = formula.xreplace(dict.fromkeys(formula.atoms(sp.DiracDelta), sp.S.Zero))
    typed = {number: without_floats(number, with_pi=True) for number in formula.atoms(sp.Float)}
    formula = formula.xreplace({number: value for number, (value, rounded) in typed.items() if not rounded})

    def as_switch(part: sp.Basic) -> sp.Basic:
        if isinstance(part, sp.Heaviside) and in_samples and part.args[1] == sp.S.Half:
            return sp.Heaviside(part.args[0], 1)
        if isinstance(part, sp.Mod):
            return part.args[0] - part.args[1] * sp.floor(part.args[0] / part.args[1])
        if isinstance(part, sp.frac):
            return part.args[0] - sp.floor(part.args[0])
        if part.is_Pow and part.base.is_zero:
            return sp.Piecewise((1, sp.Eq(part.exp, 0)), (0, part.exp > 0), (sp.oo, True))
        return part.to_nnf() if isinstance(part, sp.ITE | sp.Xor) else part

    return formula.replace(lambda part: not part.is_Atom, as_switch)


def impulses_within(formula: sp.Expr, points: Array) -> dict[tuple[float, int], complex]:
    """The areas of the impulses from the first point to the last, by place and by order of derivative."""
    if not (formula.has(sp.DiracDelta) and formula.free_symbols and points.size):
        return {}
    low, high, real = points.real.min(), points.real.max(), sp.Dummy(real=True)
    formula = without_floats(formula, with_pi=True)[0].xreplace({variable_of(formula): real})
    terms = [term for term in sp.Add.make_args(formula) if term.has(sp.DiracDelta)]
    margin = sp.Rational((high - low) or 1) / 8
    pieces = Reader(real, (sp.Rational(low) - margin, sp.Rational(high) + margin)).read(sp.Add(*terms))
    rounding = 1e-12 * max(abs(low), abs(high))
    return {
        (float(place), order): complex(area)
        for (place, order), area in pieces.impulses.items()
        if low - rounding <= float(place) <= high + rounding
    }


def _may_hold_an_impulse(formula: sp.Expr, points: Array) -> bool:
    try:
        return bool(impulses_within(formula, points))
    except ValueError:  # where they lie is not known
        return True
