"""The poles of a ratio, one real factor at a time: exact where its factors allow, numerical where they do not."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

import sympy as sp

from dsplab.symbolic._algebra.angles import by_pythagoras, polar
from dsplab.symbolic._algebra.coefficients import Polynomial, expanded, is_surd, opaque_parts, tidy, written_out
from dsplab.symbolic._algebra.numerical_roots import Root, coincide, from_number, numerical_roots, to_number
from dsplab.symbolic._algebra.rational import MOST_CONSTANTS, Factors, Ratio
from dsplab.symbolic._algebra.signs import declaring_would_settle, how_to_settle

# With pi, e or several square roots in the denominator, exact residues past this order are too long to read.
_MAX_IRRATIONAL_ORDER = 6
_MAX_TANGLED_ORDER = 3  # for several such constants together, or a root of a sum
_MOST_PAIR_WORK = 16  # order times parameters, with a quadratic; past it the residues fill pages, and take minutes


@dataclass(frozen=True)
class Factor:
    """(x - center)^power, or, with an `offset`, ((x - center)^2 - offset^2)^power: the poles center +- offset."""

    center: sp.Expr
    power: int
    offset: sp.Expr = sp.S.Zero  # real, or j times a frequency, which is positive unless it holds an angle's sine

    @property
    def polynomial(self) -> Polynomial:
        if self.offset == 0:
            return (sp.S.One, -self.center)
        return (sp.S.One, -2 * self.center, by_pythagoras(tidy(self.center**2 - self.offset**2)))

    @property
    def roots(self) -> tuple[sp.Expr, ...]:
        return (self.center,) if self.offset == 0 else (self.center + self.offset, self.center - self.offset)

    @property
    def is_complex_pair(self) -> bool:
        return bool(self.offset.as_coefficient(sp.I) is not None and self.offset != 0)


def find_poles(ratio: Ratio, *, however_long: bool = False) -> tuple[list[Factor], list[Factor], Factors]:
    """The exact factors, the numerical ones, and the exact polynomials that the numerical ones came from.

    `however_long` solves exactly whatever can be, for a caller that shortens the result itself and shows no working.
    """
    parameters = set().union(*(c.free_symbols for polynomial, _ in ratio.factors for c in polynomial))
    if not however_long:
        _check_parameters(ratio, len(parameters))
    if parameters or (however_long and not ratio.rounded) or _is_worth_solving_exactly(ratio):
        exact, unsolved = [], []
        for polynomial, power in ratio.factors:
            solved = _solved(polynomial, power)
            if solved is None and however_long:
                solved = _solved_at_length(polynomial, power)
            if solved is None and parameters and (not however_long or any(c.free_symbols for c in polynomial)):
                raise _ambiguous(polynomial, ratio.variable)
            exact += solved or []
            unsolved += [] if solved else [(polynomial, power)]
        exact = _with_conjugates_joined(_with_equal_roots_joined(exact))
        roots = numerical_roots(unsolved, rounded=False)
        # Constants can hide an identity, and then poles that look different are one.
        values = [root for root, _ in roots] + [to_number(r) for factor in exact for r in factor.roots if r.is_number]
        if not any(coincide(*two) for two in combinations(values, 2)):
            return exact, _as_factors(roots, rounded=False), tuple(unsolved)
        if parameters:
            raise ValueError("two poles are equal but written differently; write them alike, or put in numbers")
    return [], _as_factors(numerical_roots(ratio.factors, ratio.rounded), ratio.rounded), ratio.factors


def digits_lost(factors: list[Factor]) -> float:
    """How many leading digits cancel when the terms of close poles are added up."""
    roots = [(to_number(root), factor.power) for factor in factors for root in factor.roots if root.is_number]
    losses = [
        sum(
            power * math.log10(max(abs(root), abs(other)) / abs(root - other))
            for other, power in roots
            if other != root
        )
        for root, _ in roots
    ]
    return max([0.0, *losses])


def _check_parameters(ratio: Ratio, count: int) -> None:
    has_pair = any(len(polynomial) == 3 for polynomial, _ in ratio.factors)
    if has_pair and len(ratio.factors) > 1 and ratio.order * count > _MOST_PAIR_WORK:
        raise ValueError(
            f"a denominator of order {ratio.order} with a quadratic factor may hold "
            f"{_MOST_PAIR_WORK // ratio.order} parameters at most; put in numbers for the rest"
        )


def _is_worth_solving_exactly(ratio: Ratio) -> bool:
    constants = {part for polynomial, _ in ratio.factors for c in polynomial for part in opaque_parts(c)} - {sp.I}
    if ratio.rounded or len(constants) > MOST_CONSTANTS:
        return False
    if len(constants) <= 1 and all(map(is_surd, constants)):
        return True
    is_nested = any(part.is_Pow and part.base.is_Add for part in constants)
    is_mixed = len(constants) > 1 and not all(map(is_surd, constants))
    return ratio.order <= (_MAX_TANGLED_ORDER if is_nested or is_mixed else _MAX_IRRATIONAL_ORDER)


def _solved(polynomial: Polynomial, power: int) -> list[Factor] | None:
    if len(polynomial) == 2:
        return [Factor(-polynomial[1], power)]
    if len(polynomial) == 3:
        center = tidy(-polynomial[1] / 2)
        square = tidy(center**2 - polynomial[2])
        if square == 0:
            return [Factor(center, 2 * power)]
        if pair := polar(center, polynomial[2]):
            return [Factor(center, power, sp.I * pair[0] * sp.sin(pair[1]))]
        if not (square.is_positive or square.is_negative):
            return None
        return [Factor(center, power, sp.sqrt(square) if square.is_positive else sp.I * sp.sqrt(-square))]
    if len(polynomial) == 5 and polynomial[1] == polynomial[3] == 0 and all(c.is_Rational for c in polynomial):
        # x^4 + p x^2 + q, as in two coupled resonators, is a difference of two squares in one way or another.
        one, zero, p, _, q = polynomial
        if p**2 > 4 * q:
            halves = [(one, zero, (p + sign * sp.sqrt(p**2 - 4 * q)) / 2) for sign in (-1, 1)]
        elif sp.sqrt(q).is_Rational:
            halves = [(one, sign * sp.sqrt(2 * sp.sqrt(q) - p), sp.sqrt(q)) for sign in (-1, 1)]
        else:
            return None
        return [factor for half in halves for factor in _solved(half, power) or []]
    return None


def _solved_at_length(polynomial: Polynomial, power: int) -> list[Factor] | None:
    """x⁴ + q, by a fourth root."""
    if len(polynomial) != 5 or any(polynomial[1:4]) or not polynomial[4].is_nonnegative:
        return None
    side = sp.root(polynomial[4], 4) / sp.sqrt(2)
    return [Factor(center, power, sp.I * side) for center in (side, -side)]


def _ambiguous(polynomial: Polynomial, x: sp.Symbol) -> ValueError:
    factor = written_out(polynomial, x)
    if len(polynomial) > 3:
        return ValueError(f"the roots of {factor} have no simple formula; write it in factors, or put in numbers")
    if declaring_would_settle(discriminant := tidy(polynomial[1] ** 2 - 4 * polynomial[2])):
        advice = how_to_settle(discriminant)
    else:
        advice = f"put in numbers, or write it as ({x} + a)**2 + b**2 or as ({x} + a)*({x} + b)"
    return ValueError(f"the roots of {factor} may be real, repeated or complex, depending on the parameters; {advice}")


def _with_equal_roots_joined(factors: list[Factor]) -> list[Factor]:
    """Undoes what factoring with sqrt(2) as a plain symbol leaves, such as (x - sqrt(2)) (x^2 - 2)."""
    singles = {expanded(factor.center) for factor in factors if factor.offset == 0}
    joined: dict[tuple[sp.Expr, sp.Expr], Factor] = {}
    for whole in factors:
        is_shared = any(expanded(root) in singles for root in whole.roots)
        for factor in [Factor(root, whole.power) for root in whole.roots] if is_shared else [whole]:
            key = (expanded(factor.center), expanded(factor.offset))
            joined[key] = replace(factor, power=factor.power + joined[key].power) if key in joined else factor
    return list(joined.values())


def _with_conjugates_joined(factors: list[Factor]) -> list[Factor]:
    joined = list(factors)
    for first, second in combinations([factor for factor in factors if factor.offset == 0], 2):
        if first.power == second.power and first.center.has(sp.I):
            real, imaginary = first.center.as_real_imag()
            if imaginary.is_nonzero and expanded(second.center.expand(complex=True) - real + sp.I * imaginary) == 0:
                joined = [f for f in joined if f not in (first, second)] + [
                    Factor(real, first.power, sp.I * abs(imaginary))
                ]
    return joined


def _as_factors(roots: list[Root], rounded: bool) -> list[Factor]:
    factors = []
    for root, power in roots:
        if not root.imag or not any(coincide(root.conjugate(), other, rounded) and n == power for other, n in roots):
            factors.append(Factor(from_number(root), power))
        elif root.imag > 0:
            factors.append(Factor(from_number(root.real), power, sp.I * from_number(root.imag)))
    return factors
