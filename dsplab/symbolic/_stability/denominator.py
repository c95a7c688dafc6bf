"""What the two stability tests in z share: the denominator as an exact polynomial, and the form of a verdict."""

from dataclasses import dataclass
from typing import Any, NamedTuple, NoReturn

import sympy as sp

from dsplab.symbolic._algebra.symbols import adopt, z
from dsplab.symbolic._stability.polynomial import (
    FOR_A_SUM,
    HIGHEST_DEGREE,
    exact_polynomial,
    from_list,
    is_coefficient_list,
    is_computed,
    of_system,
)
from dsplab.symbolic._stability.words import readable
from dsplab.symbolic._steps.sequences import delay_latex, product_latex
from dsplab.symbolic._steps.writing import total, written


@dataclass(frozen=True, repr=False)
class Stability:
    verdict: str
    reason: str
    stable_for: sp.Set | None
    marginal_for: sp.Set | None

    def __bool__(self) -> NoReturn:
        raise TypeError('the result is neither true nor false; ask whether its .verdict == "stable"')


class Denominator(NamedTuple):
    """z^P A(z), whose coefficients from the highest power down are a[0] to a[P]."""

    polynomial: sp.Poly
    gain: sp.Symbol | None
    decimals: bool  # the user works in decimals
    is_computed: bool
    digits: int = 5

    def shown(self, value: sp.Expr) -> sp.Expr:
        short = readable(value, self.decimals)
        return value.evalf(self.digits) if short.is_Float else short

    def number(self, value: sp.Expr) -> str:
        return written(self.shown(value), self.digits)

    def latex(self, coefficients: list[sp.Expr]) -> str:
        """In powers of 1/z."""
        terms = ((self.shown(c), [delay_latex(k)]) for k, c in enumerate(coefficients) if c != 0)
        return total(product_latex(*term, self.digits) for term in terms)


def read_denominator(denominator: Any) -> Denominator:
    denominator = of_system(denominator, z)
    if is_coefficient_list(denominator):
        expression = from_list(denominator, z)
        if len(list(denominator)) > 1 and sp.sympify(list(denominator)[0]).is_zero:
            raise ValueError("a[0] multiplies y[n] and must not be zero; leave out the leading zeros")
    else:
        expression = _in_positive_powers(adopt(denominator, "the denominator", z))
    polynomial, gain = exact_polynomial(expression, z)
    return Denominator(polynomial, gain, expression.has(sp.Float), is_computed(expression, z))


def _in_positive_powers(expression: sp.Expr) -> sp.Expr:
    """A polynomial in 1/z, times the power of z that clears it. Nothing is multiplied out, so floats stay as typed."""
    if expression.is_polynomial(z):
        return expression
    cleared = _cleared(expression)
    if cleared is None:
        raise ValueError(f"the denominator must be a polynomial in z or in 1/z; {FOR_A_SUM}")
    if cleared[1] > HIGHEST_DEGREE:
        raise ValueError(f"the highest degree allowed is {HIGHEST_DEGREE}")
    return cleared[0]


def _cleared(expression: sp.Expr) -> tuple[sp.Expr, int] | None:
    """The polynomial expression · z^k, and k."""
    if expression.is_polynomial(z):
        return expression, 0
    if expression.is_Pow and expression.exp.is_Integer:
        if expression.base == z:
            return sp.S.One, -int(expression.exp)
        base = _cleared(expression.base) if expression.exp > 0 else None
        return base and (base[0] ** expression.exp, base[1] * int(expression.exp))
    parts = [part for part in map(_cleared, expression.args) if part is not None]
    if len(parts) < len(expression.args) or not (expression.is_Add or expression.is_Mul):
        return None
    if expression.is_Mul:
        return sp.Mul(*(part for part, _ in parts)), sum(k for _, k in parts)
    most = max(k for _, k in parts)
    return sp.Add(*(part * z ** (most - k) for part, k in parts)), most
