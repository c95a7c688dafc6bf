"""The terms of an expansion as a person writes them: real fractions, with each complex pair kept together."""

from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.coefficients import Polynomial, tidy, trimmed
from dsplab.symbolic._algebra.expansion import Expansion, Group, real_numerators

_CANCELED = 1e-14


class Fraction(NamedTuple):
    """numerator / base^power, where the base is of degree 1, or of degree 2 with complex roots."""

    numerator: Polynomial
    base: Polynomial
    power: int


def fractions_of(expansion: Expansion, group: Group) -> list[Fraction]:
    """One group's terms that are not zero, each pole's highest power first."""
    factor = group.factor
    powers = range(factor.power, 0, -1)
    if factor.is_complex_pair:
        fractions = [
            Fraction(trimmed([v, constant_term(u, v, factor.center)]), factor.polynomial, power)
            for power, (_, (u, v)) in zip(powers, real_numerators(group, expansion.remainder), strict=True)
        ]
    else:
        fractions = [
            Fraction((pole.residues[power - 1],), (sp.S.One, -pole.at), power)
            for pole in group.poles
            for power in powers
        ]
    return [fraction for fraction in fractions if any(not part.is_zero for part in fraction.numerator)]


def constant_term(u: sp.Expr, v: sp.Expr, center: sp.Expr) -> sp.Expr:
    """That of u + v (x - center)."""
    constant = tidy(u - v * center)
    return sp.S.Zero if constant.is_Float and u.is_Float and abs(constant) < _CANCELED * abs(u) else constant
