"""A SymPy H(s) or H(z) as a parsed filter. Only `filter_forms` imports this, and only when it is given a formula."""

from fractions import Fraction
from functools import lru_cache

import numpy as np
import sympy as sp

from dsplab._core.exact import exact
from dsplab._core.filters import Direct, Filter, Roots
from dsplab._core.roots import LONGEST_ROOTED, roots
from dsplab._core.scipy_systems import from_falling_powers
from dsplab._core.types import Array

_HIGHEST_DEGREE = 20_000  # of a sum of powers; a power of a sum is held to the order that can be rooted
_DIGITS = 20
_SIGNALS = {"n": "symbolic.z_transform", "t": "symbolic.laplace_transform"}

Factors = list[tuple[sp.Expr, int]]


def from_formula(formula: sp.Basic) -> Filter:
    """The filter, which knows whether it is analog unless the formula is a constant."""
    if isinstance(formula, sp.Poly):
        formula = formula.as_expr()
    if not isinstance(formula, sp.Expr) or formula.is_Matrix:
        advice = "; symbolic.transfer_function gives H of an equation" if isinstance(formula, sp.Equality) else ""
        raise TypeError(f"a filter's formula is an expression in s or in z, not {type(formula).__name__}{advice}")
    if formula.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise ValueError("the formula is not finite; look for a division by zero")
    x = _variable(formula)
    if x is None:
        return Direct(_values([formula]), np.ones(1))
    floats = {number: _fraction(number) for number in formula.atoms(sp.Float)}
    formula = formula.xreplace(dict.fromkeys(formula.free_symbols, x) | floats)
    analog = x.name == "s"
    ratio, delay = _without_delay(formula, x) if analog else (formula, 0.0)
    filter = _from_ratio(*_factored(ratio, x), x)
    filter.analog, filter.delay = analog, delay
    return filter


def _fraction(number: sp.Float) -> sp.Rational:
    value = float(number)
    return sp.Rational(exact(value).fraction if 0 < abs(value) < np.inf else Fraction(str(number)))


def _variable(formula: sp.Expr) -> sp.Symbol | None:
    names = {symbol.name for symbol in formula.free_symbols}
    if names >= {"s", "z"}:
        raise ValueError("the formula holds both s and z; a filter is H(s) or H(z)")
    others = sorted(names - {"s", "z"})
    if not others:
        return sp.Symbol(names.pop()) if names else None
    if len(others) < len(names):
        raise ValueError(
            f"the formula holds {', '.join(others)}, and numbers are needed here; "
            f"put in a value for each, as in H.subs({others[0]}, 0.5)"
        )
    advice = next((f"; {_SIGNALS[name]} gives that of an impulse response" for name in others if name in _SIGNALS), "")
    raise ValueError(f"the formula is in {', '.join(others)}, but a filter is H(s) or H(z), in s or z{advice}")


def _without_delay(formula: sp.Expr, s: sp.Symbol) -> tuple[sp.Expr, float]:
    """H(s) as a ratio times exp(-sT), and T."""
    if not any(part.has(s) for part in formula.atoms(sp.exp)):
        return formula, 0.0
    kept, delay = [], sp.S.Zero
    for factor in sp.Mul.make_args(sp.factor_terms(sp.expand_power_exp(formula))):
        if isinstance(factor, sp.exp) and not (slope := factor.exp.diff(s)).has(s) and slope.is_real:
            kept.append(factor.subs(s, 0))
            delay -= slope
        elif any(part.has(s) for part in factor.atoms(sp.exp)):
            raise ValueError(
                f"H(s) may be a ratio of polynomials times one delay exp(-s*T), but it holds {factor}; "
                "for its values at the frequencies w, use symbolic.samples(H, 1j * w)"
            )
        else:
            kept.append(factor)
    if delay < 0:
        raise ValueError(f"the filter is not causal: {sp.exp(-delay * s)} is an advance, and a delay is exp(-s*T)")
    return sp.Mul(*kept), float(delay)


def _degree(expression: sp.Expr, x: sp.Symbol) -> int:
    """An upper bound, found without multiplying out. What is not a ratio of polynomials is refused."""
    if expression == x or not expression.has(x):
        return int(expression == x)
    if expression.is_Add or expression.is_Mul:
        degrees = [_degree(part, x) for part in expression.args]
        return max(degrees) if expression.is_Add else sum(degrees)
    if not (expression.is_Pow and expression.exp.is_Integer):
        raise ValueError(f"H({x}) must be a ratio of polynomials in {x}, with whole powers, but it holds {expression}")
    degree = abs(int(expression.exp)) * _degree(expression.base, x)
    limit = _HIGHEST_DEGREE if expression.base == x or expression.exp == -1 else LONGEST_ROOTED - 1
    if degree > limit:
        raise ValueError(f"H({x}) holds a power of degree {degree:,}, and the limit is {limit:,}")
    return degree


@lru_cache(maxsize=32)  # a figure reads one formula several times
def _factored(ratio: sp.Expr, x: sp.Symbol) -> tuple[Factors, Factors]:
    """The numerator and the denominator, in the factors that were written."""
    _degree(ratio, x)
    top, bottom = (
        [(base, int(power)) for base, power in _powers(side, x)] for side in sp.together(ratio).as_numer_denom()
    )
    return top, bottom


def _powers(product: sp.Expr, x: sp.Symbol) -> Factors:
    constant, rest = product.as_independent(x, as_Add=False)
    return [(constant, 1), *(factor.as_base_exp() for factor in sp.Mul.make_args(rest) if factor != 1)]


def _from_ratio(top: Factors, bottom: Factors, x: sp.Symbol) -> Filter:
    """Factors stay apart, as roots, unless there is nothing to lose by multiplying them out."""
    order = max(sum(power * _degree(base, x) for base, power in side if base != x) for side in (top, bottom))
    sums = max(sum(power for base, power in side if base.is_Add and base.has(x)) for side in (top, bottom))
    if sums <= 1 or order <= 2:
        above, below = (_coefficients(sp.Mul(*(base**power for base, power in side)), x) for side in (top, bottom))
        lead = _leading(below)
        b, a = (_values([coefficient / lead for coefficient in side]) for side in (above, below))
        return from_falling_powers(b, a, analog=x.name == "s")
    if max(sum(power * _degree(base, x) for base, power in side) for side in (top, bottom)) >= LONGEST_ROOTED:
        raise ValueError(f"a formula in factors may be of order {LONGEST_ROOTED - 1} at most")
    (zeros, above), (poles, below) = _roots(top, x), _roots(bottom, x)
    return Roots(zeros, poles, _values([above / _leading([below])]).item())


def _roots(factors: Factors, x: sp.Symbol) -> tuple[Array, sp.Expr]:
    """The roots of a product, and its leading coefficient."""
    found, gain = [np.zeros(0, complex)], sp.S.One
    for base, power in factors:
        coefficients = _coefficients(base, x)
        gain *= coefficients[0] ** power
        if len(coefficients) > 1:
            found += [roots(_values([each / coefficients[0] for each in coefficients]))] * power
    return np.concatenate(found), gain


def _leading(coefficients: list[sp.Expr]) -> sp.Expr:
    if coefficients[0] == 0:
        raise ValueError("the denominator is zero")
    return coefficients[0]


def _coefficients(polynomial: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """From the highest power down. A zero in disguise, such as cos(1)² + sin(1)² - 1, is a zero."""
    coefficients = sp.Poly(polynomial, x, domain=sp.EXRAW).all_coeffs()
    coefficients = [sp.S.Zero if _is_lost(coefficient) else coefficient for coefficient in coefficients]
    while len(coefficients) > 1 and coefficients[0] == 0:
        del coefficients[0]
    return coefficients


def _is_lost(number: sp.Expr) -> bool:
    return not number.is_Rational and (value := number.evalf(_DIGITS)).is_Float and not value.is_comparable


def _values(numbers: list[sp.Expr]) -> Array:
    try:
        values = np.array([complex(number.evalf(_DIGITS)) for number in numbers])
    except TypeError:
        raise ValueError("the formula holds a function that has no value; put in a number for it") from None
    if not np.isfinite(values).all():
        raise ValueError("a coefficient of the formula is too large for a float; scale the frequency")
    is_real = (np.abs(values.imag) <= 10.0**-_DIGITS * np.abs(values.real)).all()
    return values.real if is_real else values
