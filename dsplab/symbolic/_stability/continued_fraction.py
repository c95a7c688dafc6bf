"""Euclid's algorithm on a polynomial's even and odd parts, and what it says about the roots."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp


class Division(NamedTuple):
    dividend: sp.Poly
    divisor: sp.Poly
    quotient: sp.Poly
    remainder: sp.Poly


def leading_sign(polynomial: sp.Poly) -> int:
    """The coefficient is exactly known not to be zero, so enough digits always settle its sign."""
    leading = polynomial.LC()
    return 1 if (leading if leading.is_Rational else leading.evalf(5, maxn=100_000, strict=True)) > 0 else -1


@dataclass(frozen=True)
class Chain:
    """The divisions that expand one ratio. They stop at a zero remainder, or at a quotient that is not αs."""

    divisions: tuple[Division, ...]
    common_factor: sp.Poly | None
    """Monic. It is None if the chain broke off at a quotient of a higher degree."""

    @cached_property
    def negatives(self) -> list[int]:
        """The places of the negative quotients, counted from 1."""
        return [place for place, division in enumerate(self.divisions, 1) if leading_sign(division.quotient) < 0]

    @property
    def ends_early(self) -> bool:
        return self.common_factor is not None and self.common_factor.degree() > 0

    @property
    def is_positive(self) -> bool:
        return self.common_factor is not None and not self.negatives


def expand_ratio(dividend: sp.Poly, divisor: sp.Poly) -> Chain:
    divisions = []
    while not divisor.is_zero:
        quotient, remainder = dividend.div(divisor)
        divisions.append(Division(dividend, divisor, quotient, remainder))
        if quotient.degree() != 1:  # an odd polynomial of degree 1 can only be αs
            return Chain(tuple(divisions), None)
        dividend, divisor = divisor, remainder
    return Chain(tuple(divisions), dividend.monic())


def from_coefficients(coefficients: list[Any], variable: sp.Symbol, field: Any) -> sp.Poly:
    return sp.Poly.from_list(coefficients, variable, domain=field)


def split(polynomial: sp.Poly) -> tuple[sp.Poly, sp.Poly]:
    """The even and odd parts, with the one that holds the highest power first."""
    field, coefficients = polynomial.domain, polynomial.rep.to_list()
    higher, lower = (
        [value if place % 2 == parity else field.zero for place, value in enumerate(coefficients)] for parity in (0, 1)
    )
    return from_coefficients(higher, polynomial.gen, field), from_coefficients(lower, polynomial.gen, field)


class Expansion:
    """Both stages of the test, for a polynomial over a field.

    With no root in the right half-plane, it is E·H, where E has the roots on the axis and H is strictly
    Hurwitz. E is even or odd, so it cancels from the ratio of the parts and leaves the quotients of H. And
    E′/E is a sum of positive multiples of 1/(s − jω), whose quotients are positive too. So a negative or
    misshapen quotient, at either stage, proves a root in the right half-plane.
    """

    def __init__(self, polynomial: sp.Poly) -> None:
        self.polynomial = polynomial
        self.parts = expand_ratio(*split(polynomial))

    @cached_property
    def factor(self) -> Chain | None:
        """The chain of E/E′, if the first chain leaves a factor E."""
        even = self.parts.common_factor
        return expand_ratio(even, even.diff()) if even is not None and self.parts.ends_early else None

    @property
    def verdict(self) -> str:
        if not self.parts.is_positive:
            return "unstable"
        if self.factor is None:
            return "stable"
        return "marginal" if self.factor.is_positive and not self.factor.ends_early else "unstable"
