"""Floats into exact numbers, by the rule of `_core.exact`, and back again."""

from fractions import Fraction

import numpy as np
import sympy as sp

from dsplab._core.exact import Exact, exact

DOUBLE_DIGITS = 15
_LARGEST_EXPONENT = 308
_FLOAT_TYPES: dict[int, type[np.floating]] = {11: np.float16, 24: np.float32, 53: np.float64}  # by bits of precision


def without_floats(expression: sp.Expr, *, with_pi: bool = False) -> tuple[sp.Expr, bool]:
    """`expression` with exact numbers for floats, and whether it is *rounded*: any float was computed, not typed."""
    meant = {number: _meant(number, with_pi) for number in expression.atoms(sp.Float)}
    numbers = {number: sp.Rational(each.fraction) * sp.pi**each.power_of_pi for number, each in meant.items()}
    return expression.xreplace(numbers), not all(each.is_typed for each in meant.values())


def as_stored(expression: sp.Expr) -> sp.Expr:
    """`expression` with every float taken bit for bit."""
    return expression.xreplace({number: sp.Rational(number) for number in expression.atoms(sp.Float)})


def _meant(number: sp.Float, with_pi: bool) -> Exact:
    if not number.is_zero and not 1e-320 < abs(number) < 10.0**_LARGEST_EXPONENT:
        raise ValueError(
            f"the number {number:.3e} is out of range; choose units that bring it nearer to 1, "
            "or write it exactly, as in sp.exp(-1000)"
        )
    if number._prec in _FLOAT_TYPES:
        return exact(_FLOAT_TYPES[number._prec](float(number)), with_pi=with_pi)
    return Exact(Fraction(str(number)), is_typed=True)  # someone has chosen its digits, as sp.N(x, 30) does


def as_floats(value: sp.Expr, digits: int) -> sp.Expr:
    """A coefficient with its numbers as floats, each the one nearest to a decimal of that many digits."""
    if value.is_number:
        value = value.evalf(digits + 5, maxn=1000)
    else:
        value = sp.nfloat(value, digits + 5)
        value = value.replace(
            lambda part: part.is_Mul and part.args[0] == sp.Float(1), lambda part: sp.Mul(*part.args[1:])
        )
    return value.xreplace({number: sp.Float(str(sp.Float(number, digits)), digits) for number in value.atoms(sp.Float)})


def with_decimal_bases(sequence: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """With 0.5**n again where exact arithmetic has left 2**-n or (1/2)**n."""

    def decimal(power: sp.Pow) -> sp.Expr:
        base, exponent = (1 / power.base, -power.exp) if power.exp.diff(index).is_negative else power.args
        return power if base.is_Integer else as_floats(base, DOUBLE_DIGITS) ** exponent

    return sequence.replace(lambda part: part.is_Pow and part.base.is_Rational and part.exp.has(index), decimal)


def has_long_numbers(expression: sp.Expr) -> bool:
    """Whether it holds a fraction that nobody would type, such as a numerical root leaves."""
    return any(min(abs(number.p), number.q) > 10**DOUBLE_DIGITS for number in expression.atoms(sp.Rational))
