"""A ratio of polynomials in any variable: reading one from an expression, and factoring its denominator."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import sympy as sp

from dsplab.symbolic._algebra.coefficients import (
    Polynomial,
    coefficients_of,
    divide,
    expanded,
    is_surd,
    masked,
    multiply,
    opaque_parts,
    tidy,
    trimmed,
    written_out,
)
from dsplab.symbolic._algebra.floats import has_long_numbers, without_floats

MAX_ORDER = 20
MAX_SYMBOLIC_ORDER = 6
MOST_CONSTANTS = 4  # such as pi or sqrt(2), in a denominator that is solved exactly
_MOST_PARAMETERS = 8
_MOST_TERMS = 3000
_MOST_COMPLEX_ROOTS = 16

Factors = tuple[tuple[Polynomial, int], ...]  # monic polynomials, each with its power


@dataclass(frozen=True)
class Ratio:
    """`numerator` over the product of `factors`. The coefficients are exact: floats have become fractions."""

    variable: sp.Symbol
    numerator: Polynomial
    factors: Factors
    canceled: Factors  # what the numerator and denominator had in common
    floats: bool  # the user gave floats, and expects them back
    rounded: bool  # some were computed, so what was meant to be equal may differ in the last digit

    @property
    def denominator(self) -> Polynomial:
        return product_of(self.factors)

    @property
    def order(self) -> int:
        return order_of(self.factors)


def product_of(factors: Factors) -> Polynomial:
    return multiply(*(polynomial for polynomial, power in factors for _ in range(power)))


def order_of(factors: Factors) -> int:
    return sum((len(polynomial) - 1) * power for polynomial, power in factors)


def as_ratio(expression: sp.Expr, x: sp.Symbol, name: str = "F") -> Ratio:
    """`expression` as a ratio of polynomials in `x`, in lowest terms. `name` is what errors call it."""
    exact, rounded = without_floats(expression)
    check_is_rational(exact, x, name)
    if len(exact.free_symbols - {x}) > _MOST_PARAMETERS:
        raise ValueError(f"{name} has more than {_MOST_PARAMETERS} parameters; put in numbers for some of them")
    plain, unmask = masked(exact)
    plain_top, plain_bottom = sp.together(plain).as_numer_denom()
    top, bottom = plain_top.xreplace(unmask), plain_bottom.xreplace(unmask)
    parameters = bottom.as_independent(x, as_Add=False)[1].free_symbols - {x}
    # Before anything is multiplied out, degrees can only be bounded: leave room for terms and factors that cancel.
    _check_order(degree_bound(top, x), degree_bound(bottom, x), parameters, name, room=2)

    bases = [factor.as_base_exp()[0] for factor in sp.Mul.make_args(plain_bottom)]
    if max(map(_term_bound, [plain_top, *bases])) > _MOST_TERMS:
        raise ValueError(
            f"{name} multiplies out to too many terms; put in decimals for some of its parameters and constants"
        )

    ratio = in_lowest_terms(top, bottom, x, name, rounded=rounded)
    _check_order(len(ratio.numerator) - 1, ratio.order, parameters, name)
    return replace(ratio, floats=expression.has(sp.Float))


def in_lowest_terms(top: sp.Expr, bottom: sp.Expr, x: sp.Symbol, name: str, *, rounded: bool) -> Ratio:
    """The ratio of two exact polynomials, whose size the caller has checked."""
    gain, bottom = bottom.as_independent(x, as_Add=False)
    typed: Counter[Polynomial] = Counter()
    for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(bottom)):
        polynomial = coefficients_of(base, x)
        if not polynomial:
            raise ValueError(f"the denominator of {name} is zero")
        gain *= polynomial[0] ** power
        typed[_monic(polynomial)] += int(power)
    numerator = trimmed(coefficient / gain for coefficient in coefficients_of(top, x))

    surds = {part for part in opaque_parts(bottom) if is_surd(part)} - {sp.I}
    factors: Counter[Polynomial] = Counter()
    for polynomial, power in typed.items():
        # An exact factor of rounded coefficients is an accident, which could tear a multiple root apart.
        keep_whole = rounded and not bottom.free_symbols - {x}
        for factor, count in [(polynomial, 1)] if keep_whole else _irreducible(polynomial, x, surds):
            if len(factor) > 1:
                factors[factor] += count * power

    canceled: Counter[Polynomial] = Counter()
    for factor in factors:
        while canceled[factor] < factors[factor] and not (division := divide(numerator, factor))[1]:
            numerator = division[0]
            canceled[factor] += 1
    kept = tuple((factors - canceled).items())
    return Ratio(x, numerator, kept, tuple((+canceled).items()), floats=False, rounded=rounded)


def check_is_in(expression: sp.Expr, x: sp.Symbol, name: str) -> None:
    """Refuses a function of some other letter, such as 1/(p + 1), which would pass for a constant.

    A gain K, a formula in several parameters and one in a positive parameter are constants, and are let through.
    """
    if len(expression.free_symbols) != 1 or expression.has(x):
        return
    (letter,) = expression.free_symbols
    if not letter.is_positive and (expression / letter).has(letter):
        raise ValueError(
            f"{name} must be a function of {x}, but it holds only {letter}; if that is a constant, "
            f"make it with Symbol('{letter}', positive=True)"
        )


def _monic(polynomial: Polynomial) -> Polynomial:
    return (sp.S.One, *(tidy(coefficient / polynomial[0]) for coefficient in polynomial[1:]))


def _irreducible(polynomial: Polynomial, x: sp.Symbol, surds: set[sp.Expr]) -> list[tuple[Polynomial, int]]:
    if len(polynomial) <= 2:
        return [(polynomial, 1)]
    whole = written_out(polynomial, x)
    if len(opaque_parts(whole)) > MOST_CONSTANTS:  # factoring in so many unknowns can take minutes
        return [(polynomial, 1)]
    # Factoring with a square root allowed is slow, and only needed where a plain symbol in its place finds nothing.
    if len(surds) == 1 and 3 < len(polynomial) <= 7 and whole.free_symbols == {x} and opaque_parts(whole) == surds:
        factors = [(factor.as_expr(), power) for factor, power in sp.Poly(whole, x, extension=True).factor_list()[1]]
    else:
        plain, unmask = masked(whole)
        factors = [(f.xreplace(unmask), power) for f, power in sp.factor_list(sp.numer(sp.together(plain)))[1]]
    found = [(_monic(coefficients_of(factor, x)), int(power)) for factor, power in factors if factor.has(x)]
    return [(part, count * power) for factor, power in found for part, count in _complex_factors(factor, x)]


def _complex_factors(polynomial: Polynomial, x: sp.Symbol) -> list[tuple[Polynomial, int]]:
    """The factors that are seen only by knowing that j² = -1, unless the quadratic formula finds them."""
    whole = written_out(polynomial, x)
    if len(polynomial) <= 2 or opaque_parts(whole) != {sp.I}:
        return [(polynomial, 1)]
    is_solvable = len(polynomial) == 3 and not expanded(polynomial[1] ** 2 - 4 * polynomial[2]).has(sp.I)
    is_slow = len(polynomial) - 1 > (_MOST_COMPLEX_ROOTS if whole.free_symbols == {x} else 4)
    if is_solvable or is_slow or has_long_numbers(whole):
        return [(polynomial, 1)]
    factors = sp.Poly(sp.expand(whole).as_numer_denom()[0], x).factor_list()[1]
    return [(_monic(coefficients_of(factor.as_expr(), x)), power) for factor, power in factors]


def check_is_rational(expression: sp.Expr, x: sp.Symbol, name: str) -> None:
    if expression.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        raise ValueError(f"{name} is not finite; look for a division by zero")
    for part in sp.ordered(opaque_parts(expression)):
        if part.has(x):
            raise ValueError(f"{name} must be a ratio of polynomials in {x}, with whole powers, but it holds {part}")
        if not part.free_symbols and not part.is_number:
            raise ValueError(f"{name} holds {part}, which has no value; put in a number or a symbol")
    if any(
        power.base.is_Add and abs(power.exp) > 2 * MAX_ORDER
        for power in expression.atoms(sp.Pow)
        if power.exp.is_Integer
    ):
        raise ValueError(f"{name} is past the limit of order {MAX_ORDER}; split it into smaller parts")


def degree_bound(polynomial: sp.Expr, x: sp.Symbol) -> int:
    if not polynomial.has(x):
        return 0
    if polynomial.is_Pow:
        return int(polynomial.exp) * degree_bound(polynomial.base, x)
    degrees = [degree_bound(part, x) for part in polynomial.args]
    return max(degrees) if polynomial.is_Add else sum(degrees) if polynomial.is_Mul else 1


def _term_bound(polynomial: sp.Expr) -> int:
    """The most terms that a polynomial in several symbols can have once it is multiplied out."""
    if polynomial.is_Pow:
        count = math.comb(_term_bound(polynomial.base) + int(polynomial.exp) - 1, int(polynomial.exp))
    else:
        count = (sum if polynomial.is_Add else math.prod)(map(_term_bound, polynomial.args))
    return min(count, math.prod(degree_bound(polynomial, symbol) + 1 for symbol in polynomial.free_symbols))


def _check_order(top: int, bottom: int, parameters: set[sp.Symbol], name: str, room: int = 1) -> None:
    if max(top, bottom) > room * MAX_ORDER:
        raise ValueError(f"{name} is past the limit of order {MAX_ORDER}; split it into smaller parts")
    if parameters and max(top, bottom) > room * MAX_SYMBOLIC_ORDER:
        raise ValueError(
            f"with parameters in its denominator, {name} may be of order {MAX_SYMBOLIC_ORDER} at most; "
            f"put in numbers for {', '.join(sorted(map(str, parameters)))}"
        )
