"""Roots and partial fractions one complex pole at a time, for algebra that goes on with them.

What is found numerically comes as a fraction, so that conjugate pairs stay exact pairs, and terms still cancel.
"""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.coefficients import written_out
from dsplab.symbolic._algebra.expansion import Expansion, Pole, expand
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS
from dsplab.symbolic._algebra.numerical_roots import coincide, to_number
from dsplab.symbolic._algebra.poles import find_poles
from dsplab.symbolic._algebra.rational import MAX_SYMBOLIC_ORDER, degree_bound, in_lowest_terms

_MOST_POLES = 16
_GUARD_DIGITS = 5
_NAME = "the expression"


class ComplexForm(NamedTuple):
    """`polynomial`, plus weight / (x - pole)^order for each (pole, order, weight) of `fractions`."""

    polynomial: sp.Expr
    fractions: tuple[tuple[sp.Expr, int, sp.Expr], ...] = ()
    digits: int = DOUBLE_DIGITS  # that floats made from it need


@lru_cache(maxsize=256)
def complex_form(rational: sp.Expr, x: sp.Symbol, rounded: bool) -> ComplexForm:
    """Of an exact function. If its numbers came from `rounded` floats, poles that only rounding parts are one."""
    if rational.is_polynomial(x):
        return ComplexForm(rational)
    top, bottom = sp.together(rational).as_numer_denom()
    _check_size(bottom, x)
    # A polynomial in jω is real in s, where it factors much faster.
    turn = -sp.I if bottom.as_independent(x, as_Add=False)[1].has(sp.I) else sp.S.One
    top, bottom = (side.xreplace({x: turn * x}) for side in (top, bottom))
    expansion = expand(in_lowest_terms(top, bottom, x, _NAME, rounded=False), however_long=True)
    poles, digits = expansion.poles, expansion.digits
    if rounded and digits > DOUBLE_DIGITS:
        joined = expand(in_lowest_terms(top, bottom, x, _NAME, rounded=True), however_long=True)
        poles, digits = [_exact_twin(pole, expansion) for pole in joined.poles], joined.digits
    fractions = tuple(
        (sp.expand(turn * _as_fractions(pole.at, digits)), order, turn**order * _as_fractions(residue, digits))
        for pole in poles
        for order, residue in enumerate(pole.residues, 1)
        if residue != 0
    )
    return ComplexForm(written_out(expansion.quotient, x / turn), fractions, digits)


def roots_of(polynomial: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, dict[sp.Expr, int]]:
    """The leading coefficient of an exact polynomial, and each root with its multiplicity."""
    if not (slope := polynomial.diff(x)).has(x) and slope != 0:
        return slope, {sp.expand(-polynomial.subs(x, 0) / slope): 1}
    _check_size(polynomial, x)
    ratio = in_lowest_terms(sp.S.One, polynomial, x, _NAME, rounded=False)
    exact, numerical, _ = find_poles(ratio, however_long=True)
    roots = {
        sp.expand(_as_fractions(root, DOUBLE_DIGITS)): factor.power
        for factor in exact + numerical
        for root in factor.roots
    }
    return 1 / ratio.numerator[0], roots


def _check_size(polynomial: sp.Expr, x: sp.Symbol) -> None:
    if degree_bound(polynomial, x) > _MOST_POLES:
        raise ValueError(f"a polynomial whose roots are needed may have degree {_MOST_POLES} at most")
    for base, _ in (factor.as_base_exp() for factor in sp.Mul.make_args(polynomial)):
        if degree_bound(base, x) > MAX_SYMBOLIC_ORDER and len(base.free_symbols) > 2:
            raise ValueError(f"{base} is too large to factor; write it in factors, or put in numbers")


def _exact_twin(pole: Pole, exact: Expansion) -> Pole:
    """A pole that was not joined keeps its exact terms, so that the one at 0 of a step still matches its impulse."""
    for twin in exact.poles:
        is_comparable = twin.at.is_number and pole.at.is_number and len(twin.residues) == len(pole.residues)
        if is_comparable and coincide(to_number(twin.at), to_number(pole.at), rounded=True):
            return twin
    return pole


def _as_fractions(value: sp.Expr, digits: int) -> sp.Expr:
    floats = value.atoms(sp.Float)
    return value.xreplace({number: sp.Rational(str(sp.Float(number, digits + _GUARD_DIGITS))) for number in floats})
