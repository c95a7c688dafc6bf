"""Arithmetic on coefficients and on lists of them, highest power first. They may be exact, symbolic or floats.

SymPy's `Poly` would pick a slow domain for surds, and would treat exp(-1000) as a power of degree 1000.
"""

from collections.abc import Iterable
from itertools import zip_longest

import sympy as sp

Polynomial = tuple[sp.Expr, ...]  # the zero polynomial is empty

WORKING_DIGITS = 80
_MOST_TERMS = 400
_MOST_TERMS_TO_FACTOR = 30


def opaque_parts(expression: sp.Expr) -> set[sp.Expr]:
    """What cannot be built from fractions and symbols by arithmetic: pi, j, sqrt(2), exp(-a) and the like."""
    if expression.is_Number or expression.is_Symbol:
        return set()
    if expression.is_Add or expression.is_Mul or (expression.is_Pow and expression.exp.is_Integer):
        return set().union(*map(opaque_parts, expression.args))
    return {expression}


def masked(expression: sp.Expr) -> tuple[sp.Expr, dict[sp.Dummy, sp.Expr]]:
    """`expression` with a plain symbol for each opaque part, and the replacements that undo that."""
    masks = {part: sp.Dummy() for part in sp.ordered(opaque_parts(expression))}
    return expression.xreplace(masks), {mask: part for part, mask in masks.items()}


def is_surd(value: sp.Expr) -> bool:
    return value is sp.I or bool(value.is_Pow and value.base.is_Rational and value.exp is sp.S.Half)


def expanded(value: sp.Expr) -> sp.Expr:
    if value.is_Number:
        return value
    value = sp.expand(value, power_exp=False, power_base=False, log=False)
    if len(sp.Add.make_args(value)) > _MOST_TERMS:
        raise ValueError(f"the coefficients grow past {_MOST_TERMS} terms; put in numbers for some of the parameters")
    return value


def tidy(value: sp.Expr) -> sp.Expr:
    """A coefficient in lowest terms, so that a zero looks like one. Far quicker than `simplify`."""
    if value.is_Number:
        return value
    parts = opaque_parts(value)
    if value.has(sp.Float) or (value.is_number and len(parts) <= 3 and all(map(is_surd, parts))):
        return expanded(value if value.has(sp.Float) else sp.radsimp(value))
    plain, unmask = masked(value)
    top, bottom = sp.fraction(sp.together(plain))
    # Multiplied out with the masks off, sqrt(2)^2 becomes 2.
    top, bottom = expanded(top.xreplace(unmask)), bottom.xreplace(unmask)
    if len(sp.Add.make_args(top)) > _MOST_TERMS_TO_FACTOR or (value.is_number and not bottom.has(sp.Add)):
        return top / bottom
    plain, unmask = masked(top / bottom)
    return sp.factor(plain).xreplace(unmask)


def trimmed(coefficients: Iterable[sp.Expr]) -> Polynomial:
    kept = [tidy(coefficient) for coefficient in coefficients]
    while kept and kept[0].is_zero:
        del kept[0]
    return tuple(kept)


def coefficients_of(expression: sp.Expr, x: sp.Symbol) -> Polynomial:
    plain, unmask = masked(expression)
    return trimmed(coefficient.xreplace(unmask) for coefficient in sp.Poly(plain, x).all_coeffs())


def written_out(polynomial: Polynomial, x: sp.Expr) -> sp.Expr:
    return sp.Add(*(coefficient * x**power for power, coefficient in enumerate(reversed(polynomial))))


def subtract(first: Polynomial, second: Polynomial) -> Polynomial:
    differences = [a - b for a, b in zip_longest(reversed(first), reversed(second), fillvalue=sp.S.Zero)]
    return trimmed(reversed(differences))


def multiply(*polynomials: Polynomial) -> Polynomial:
    product = [sp.S.One]
    for polynomial in polynomials:
        sums = [sp.S.Zero] * (len(product) + len(polynomial) - 1)
        for i, a in enumerate(product):
            for k, b in enumerate(polynomial):
                sums[i + k] += a * b
        product = [expanded(total) for total in sums]
    return trimmed(product)


def divide(dividend: Polynomial, monic: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient and the remainder."""
    rest, count = list(dividend), max(len(dividend) - len(monic) + 1, 0)
    for i in range(count):
        rest[i] = expanded(rest[i])
        for k, coefficient in enumerate(monic[1:], 1):
            rest[i + k] -= rest[i] * coefficient
    return trimmed(rest[:count]), trimmed(rest[count:])


def derivative(polynomial: Polynomial) -> Polynomial:
    return tuple(coefficient * (len(polynomial) - i) for i, coefficient in enumerate(polynomial[:-1], 1))
