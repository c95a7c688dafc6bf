"""A formula's values on an array: in floats with a bound on their rounding, and in many digits where that is large."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from dsplab._core.exact import exact
from dsplab._core.types import Array

_EPS = 2 * np.finfo(float).eps
_TRUSTED = 1e-9  # the relative error that a value in floats may have
_DIGITS = 250  # enough for 0/0 of order 8 at the nearer distance
_NEAR, _FAR = "1e-25", "1e-20"  # relative distances from a point, at which its limit is read
_NOISE = 1e-200
_SWITCHES = (sp.Heaviside, sp.KroneckerDelta, sp.sign, sp.floor, sp.ceiling, Relational)
_COMPARISONS = {"==": np.equal, "!=": np.not_equal, "<": np.less, "<=": np.less_equal}


class Bounded(NamedTuple):
    value: Array
    error: Array


def evaluate(formula: sp.Expr, points: Array) -> Array:
    """The values of a formula in one symbol at most, at flat `points`. They are real unless they cannot be."""
    floats = _InFloats(points)
    with np.errstate(all="ignore"):
        value, error = floats.of(formula)
        values, error = np.array(value, complex), np.array(error, float)
        sizes = np.abs(values)
        scale = min(1.0, sizes[np.isfinite(sizes) & (error <= _TRUSTED * sizes)].max(initial=0))
        doubtful = np.flatnonzero(~(np.isfinite(sizes) & (error <= _TRUSTED * (sizes + scale))))
        switches = {switch: floats.of(switch).value for switch in formula.atoms(*_SWITCHES)}
        values[sizes <= error] = 0  # what is left of cos(π/2)
        for index in doubtful:
            states = tuple((switch, states[index].item()) for switch, states in switches.items())
            values[index], error[index] = _limit(_smooth(formula, states), points[index].item()), 0
        is_real = (np.abs(values.imag) <= 10 * (error + _EPS * np.abs(values.real))).all()
    return values.real.copy() if is_real or not values.imag.any() else values


class _InFloats:
    """Walks a formula, and keeps each part's values with a bound on their error."""

    def __init__(self, points: Array) -> None:
        self._points = points
        self._known: dict[sp.Basic, Bounded] = {}
        self._is_cached = len(points) <= 10_000  # or the parts of a long formula would fill the memory

    def of(self, part: sp.Basic) -> Bounded:
        if part in self._known:
            return self._known[part]
        found = Bounded(*(np.broadcast_to(each, self._points.shape) for each in self._computed(part)))
        if self._is_cached:
            self._known[part] = found
        return found

    def _computed(self, part: sp.Basic) -> tuple[Any, Any]:
        if part.is_Symbol:
            return self._points, _EPS * np.abs(self._points)
        if part in (sp.true, sp.false):
            return bool(part), 0.0
        if isinstance(part, sp.Expr) and part.is_number:
            number = complex(part)
            return (number if number.imag else number.real), (0.0 if part.is_Integer else _EPS * abs(number))
        if part.is_Add:
            value: Any = 0.0
            error: Any = 0.0
            for term in map(self.of, part.args):
                value, error = value + term.value, error + term.error + _EPS * np.abs(term.value)
            return value, error
        if part.is_Mul:
            return self._product(part)
        if isinstance(part, sp.Piecewise):
            conditions = [self.of(condition).value for _, condition in part.args]
            values, errors = zip(*(self.of(value) for value, _ in part.args), strict=True)
            return np.select(conditions, values, np.nan), np.select(conditions, errors, 0.0)
        if isinstance(part, (*_SWITCHES, sp.And, sp.Or, sp.Not)):
            return self._switch(part), 0.0
        return self._function(part)

    def _product(self, product: sp.Expr) -> tuple[Any, Any]:
        """Where a step is off the product is 0, however large the rest is."""
        value: Any = 1.0
        error: Any = 0.0
        is_off: Any = False
        for factor in product.args:
            each = self.of(factor)
            error = error * (np.abs(each.value) + each.error) + np.abs(value) * each.error
            value = value * each.value
            if isinstance(factor, sp.Heaviside | sp.KroneckerDelta):
                is_off = is_off | (each.value == 0)
        return np.where(is_off, 0, value), np.where(is_off, 0, error + _EPS * np.abs(value))

    def _side(self, difference: sp.Expr) -> Array:
        """The sign. A point that misses an edge only by rounding is on it."""
        value, error = self.of(difference)
        if (np.abs(value.imag) > error).any():
            raise ValueError(f"{difference} is complex at these points, so it has no sign; give real points")
        return np.where(np.isfinite(value) & (np.abs(value) <= error), 0, np.sign(value.real))

    def _switch(self, part: Any) -> Array:
        if isinstance(part, sp.Heaviside):
            return np.heaviside(self._side(part.args[0]), float(part.args[1]))
        if isinstance(part, sp.KroneckerDelta):
            return (self._side(part.args[0] - part.args[1]) == 0).astype(float)
        if isinstance(part, sp.sign):
            return self._side(part.args[0])
        if isinstance(part, sp.floor | sp.ceiling):
            value, error = self.of(part.args[0])
            return np.floor(value.real + error) if isinstance(part, sp.floor) else np.ceil(value.real - error)
        if isinstance(part, Relational):
            part = part.reversed if part.rel_op in (">", ">=") else part
            return _COMPARISONS[part.rel_op](self._side(part.lhs - part.rhs), 0)
        truths = [self.of(each).value for each in part.args]
        if isinstance(part, sp.Not):
            return ~truths[0]
        return np.all(truths, axis=0) if isinstance(part, sp.And) else np.any(truths, axis=0)

    def _function(self, part: sp.Basic) -> tuple[Any, Any]:
        """Its error is what its arguments' errors do to it."""
        if not (part.is_Pow or isinstance(part, sp.Function | sp.Min | sp.Max)):
            raise ValueError(f"{part} cannot be evaluated; work it out first, as with .doit()")
        values, errors = zip(*map(self.of, part.args), strict=True)
        if part.is_Pow:
            base, power = values
            value = np.power(base + 0j if ((base.real < 0) & (power.real % 1 != 0)).any() else base, power)
            spread = np.abs(power) * errors[0] / np.abs(base) + np.abs(np.log(base + 0j)) * errors[1]
            return value, np.abs(value) * np.where((base == 0) & (errors[0] == 0), 0, spread + _EPS)
        try:
            function = _numpy_function(part.func, len(values))
            value = function(*values)
            moved = function(*(each + error for each, error in zip(values, errors, strict=True)))
        except (NameError, NotImplementedError, TypeError):  # NumPy lacks it, so mpmath is asked
            return np.nan, np.inf
        return value, np.abs(moved - value) + _EPS * np.abs(value)


@lru_cache(maxsize=128)
def _numpy_function(function: type, count: int) -> Callable[..., Array]:
    arguments = sp.symbols(f"x:{count}")
    return sp.lambdify(arguments, function(*arguments), ["scipy", "numpy"])


@lru_cache(maxsize=256)
def _smooth(formula: sp.Expr, states: tuple[tuple[sp.Basic, Any], ...]) -> Callable[[Any], Any] | complex:
    """The formula for mpmath with its switches set, so that what is switched off is gone."""
    settings = {switch: state if isinstance(state, bool) else sp.Rational(state) for switch, state in states}
    smooth = formula.xreplace({switch: sp.sympify(state) for switch, state in settings.items()})
    if smooth.has(sp.nan):
        return complex(np.nan)
    if not smooth.free_symbols:
        return complex(np.inf if smooth.has(sp.zoo) else smooth)
    smooth = smooth.xreplace({number: sp.Rational(number) for number in smooth.atoms(sp.Float)})
    try:
        return sp.lambdify(list(smooth.free_symbols), smooth, "mpmath", docstring_limit=0)
    except NotImplementedError:
        raise ValueError(f"{smooth} holds a function that cannot be evaluated") from None


def _meant(part: float) -> Any:
    number = exact(part, with_pi=True)
    return mpmath.mpf(number.fraction.numerator) / number.fraction.denominator * mpmath.pi**number.power_of_pi


def _limit(function: Callable[[Any], Any] | complex, point: complex) -> complex:
    """The mean of the limits from both sides, read so close to the point that no float can tell."""
    if not callable(function):
        return function
    with mpmath.workdps(_DIGITS):
        center = mpmath.mpc(_meant(point.real), _meant(point.imag)) if point.imag else _meant(point.real)
        near, far = (mpmath.mpf(distance) * (abs(center) or 1) for distance in (_NEAR, _FAR))
        try:
            left, right, farther = (function(center + offset) for offset in (-near, near, far))
        except ZeroDivisionError:
            return complex(np.inf)
        except NameError as error:
            raise ValueError(f"the formula holds {error.name}, a function that cannot be evaluated") from None
        if abs(right) > 1.1 * abs(farther) + _NOISE:
            is_negative = mpmath.re(left) < 0 and mpmath.re(right) < 0 and not mpmath.im(right)
            return complex(-np.inf if is_negative else np.inf)
        if abs(right) < 0.9 * abs(farther) and abs(left) < 0.9 * abs(farther):
            return 0j
        mean = (left + right) / 2
        parts = (part if abs(part) > 1e-20 * abs(right) else 0 for part in (mpmath.re(mean), mpmath.im(mean)))
        return complex(*map(float, parts))
