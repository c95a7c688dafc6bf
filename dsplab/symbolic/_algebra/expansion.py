"""The partial-fraction expansion of a ratio in any variable: its polynomial part, poles and residues.

The two poles center +- w of a quadratic factor are handled together. Every value there has the form u + v w, so
the arithmetic needs only w^2: it stays real, and free of square roots.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.angles import by_pythagoras
from dsplab.symbolic._algebra.coefficients import WORKING_DIGITS, Polynomial, divide, expanded, multiply, subtract, tidy
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats
from dsplab.symbolic._algebra.poles import Factor, digits_lost, find_poles
from dsplab.symbolic._algebra.rational import Factors, Ratio, product_of

Pair = tuple[sp.Expr, sp.Expr]  # (u, v), for u + v w; at a single pole v is 0

_NOISE = 1e-50
_ROUNDING_NOISE = 1e-14
_DIGITS_TO_SPARE = 4
_ZERO: Pair = (sp.S.Zero, sp.S.Zero)


class Pole(NamedTuple):
    """The terms residues[k] / (x - at)^(k + 1). A residue may be zero."""

    at: sp.Expr
    residues: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Group:
    """The terms of one factor of the denominator."""

    factor: Factor
    others: Factors  # the rest of the denominator
    residues: tuple[Pair, ...]  # at the pole center + offset, for the powers 1, 2, ...
    numerical: bool

    @property
    def poles(self) -> list[Pole]:
        offsets = (self.factor.offset, -self.factor.offset)
        return [
            Pole(root, tuple(u + (expanded(v * w) if v.is_number else v * w) for u, v in self.residues))
            for root, w in zip(self.factor.roots, offsets, strict=False)
        ]


@dataclass(frozen=True)
class Expansion:
    """`quotient` plus the terms of `groups`. Numerical values carry many digits: pass results through `shown`."""

    ratio: Ratio
    quotient: Polynomial
    remainder: Polynomial  # the numerator that is left after dividing
    groups: tuple[Group, ...]
    lost: float  # the digits that cancel between the terms of close poles

    @property
    def poles(self) -> list[Pole]:
        """Every distinct pole, with both members of a complex pair, the upper one first."""
        return [pole for group in self.groups for pole in group.poles]

    @property
    def digits(self) -> int:
        """How many a float needs to survive the cancellation between close poles."""
        return DOUBLE_DIGITS + (math.ceil(self.lost) if self.lost > _DIGITS_TO_SPARE else 0)

    def shown(self, value: sp.Expr) -> sp.Expr:
        """A coefficient as the user should get it: exact, or in floats."""
        if not (self.ratio.floats or value.has(sp.Float)):
            return value
        return as_floats(value, self.digits)


def expand(ratio: Ratio, *, however_long: bool = False) -> Expansion:
    """The expansion of `ratio`, with its poles in order from right to left. `however_long` is as for `find_poles`."""
    exact, numerical, unsolved = find_poles(ratio, however_long=however_long)
    lost = digits_lost(exact + numerical)
    if numerical and lost > WORKING_DIGITS - 2 * DOUBLE_DIGITS:
        raise ValueError("the poles are too close to tell apart numerically; make those that are meant to be equal so")
    quotient, remainder = divide(ratio.numerator, ratio.denominator)
    noise = _ROUNDING_NOISE / 10**lost if ratio.rounded else _NOISE
    groups = []
    for factor in exact:
        others = _powers(exact, factor) + unsolved
        groups.append(Group(factor, others, residues_at(factor, ratio.numerator, others), numerical=False))
    for factor in numerical:
        others = tuple((_numerical(polynomial), power) for polynomial, power in _powers(exact + numerical, factor))
        residues = residues_at(factor, _numerical(ratio.numerator), others, noise)
        groups.append(Group(factor, others, residues, numerical=True))
    return Expansion(ratio, quotient, remainder, tuple(sorted(groups, key=_place)), lost)


def residues_at(factor: Factor, numerator: Polynomial, others: Factors, noise: float = 0) -> tuple[Pair, ...]:
    """Cover up the pole, and read the residues from the Taylor series of what is left."""
    count, at = factor.power, _Arithmetic(factor)
    series = at.taylor(numerator, count + 1)
    series = at.without_noise(series, noise)[:count]
    divisors = [(at.taylor(polynomial, count), power) for polynomial, power in others]
    if factor.offset != 0:  # the partner of the covered pole
        divisors.append(([(sp.S.Zero, sp.Integer(2)), (sp.S.One, sp.S.Zero), *[_ZERO] * count], count))
    for divisor, power in divisors:
        inverse = at.reciprocal(divisor[0])
        for _ in range(power):
            series = at.divided(series, divisor, inverse)
    return tuple(reversed(at.without_noise([at.finished(value) for value in series], min(noise, _NOISE), noise)))


def real_numerators(group: Group, numerator: Polynomial) -> Iterator[tuple[Polynomial, Pair]]:
    """For a quadratic factor q, the numerators u + v (x - center) over its powers, from the highest power down.

    Each comes with the polynomial that, over the other factors, has that value at the pole.
    """
    factor, at = group.factor, _Arithmetic(group.factor)
    numerator = _numerical(numerator) if group.numerical else numerator
    # Its highest residue times (2w)^power is the value sought, and it has already been cleared of noise.
    value = group.residues[-1]
    for _ in range(factor.power):
        value = at.times(value, (sp.S.Zero, sp.Integer(2)))
    for remaining in reversed(range(factor.power)):
        u, v = at.finished(value)
        yield numerator, (u, v)
        if remaining:
            found = multiply((v, u - v * factor.center), product_of(group.others))
            numerator = divide(subtract(numerator, found), factor.polynomial)[0]
            simple = Factor(factor.center, 1, factor.offset)
            residue = residues_at(simple, numerator, group.others, _NOISE if group.numerical else 0)[0]
            value = at.times(residue, (sp.S.Zero, sp.Integer(2)))


def _powers(factors: list[Factor], omitted: Factor) -> Factors:
    return tuple((factor.polynomial, factor.power) for factor in factors if factor is not omitted)


def _numerical(polynomial: Polynomial) -> Polynomial:
    return tuple(c if c.is_Integer else expanded(c.evalf(WORKING_DIGITS, maxn=1000)) for c in polynomial)


def _place(group: Group) -> tuple[bool, bool, float, float]:
    pole = group.factor.roots[0]
    value = complex(pole) if pole.is_number else 0j
    return group.factor.is_complex_pair, not pole.is_number, -value.real, value.imag


class _Arithmetic:
    """Pairs, and Taylor series of pairs, at one factor's pole."""

    def __init__(self, factor: Factor) -> None:
        self._pole: Pair = (factor.center, sp.S.Zero if factor.offset == 0 else sp.S.One)
        self._square = expanded(factor.offset**2)
        self._reciprocals: dict[sp.Dummy, sp.Expr] = {}  # held as symbols, so that nothing multiplies them out

    def times(self, a: Pair, b: Pair, plus: Pair = _ZERO) -> Pair:
        return (
            expanded(a[0] * b[0] + a[1] * b[1] * self._square + plus[0]),
            expanded(a[0] * b[1] + a[1] * b[0] + plus[1]),
        )

    def reciprocal(self, value: Pair) -> Pair:
        u, v = value
        partner, norm = ((sp.S.One, v), u) if v == 0 else ((u, -v), u**2 - v**2 * self._square)
        if norm.has(sp.I) and norm.is_number:
            partner = self.times(partner, (sp.conjugate(norm), sp.S.Zero))
            norm = expanded(norm * sp.conjugate(norm))
        if (norm := by_pythagoras(tidy(norm))).is_zero:
            raise ValueError("two poles are equal but written differently; write them alike, or put in numbers")
        scale = tidy(1 / norm)
        if sp.denom(scale).has(sp.Add):
            self._reciprocals[held := sp.Dummy()] = scale
            scale = held
        return self.times(partner, (scale, sp.S.Zero))

    def finished(self, value: Pair) -> Pair:
        u, v = (by_pythagoras(tidy(part.xreplace(self._reciprocals))) for part in value)
        return u, v

    def taylor(self, polynomial: Polynomial, count: int) -> list[Pair]:
        rest, series = [(coefficient, sp.S.Zero) for coefficient in polynomial], []
        for _ in range(count):
            for i in range(1, len(rest)):
                rest[i] = self.times(rest[i - 1], self._pole, plus=rest[i])
            series.append(rest.pop() if rest else _ZERO)
        return series

    def divided(self, series: list[Pair], divisor: list[Pair], inverse: Pair) -> list[Pair]:
        result: list[Pair] = []
        for value in series:
            for (u, v), earlier in zip(divisor[1:], reversed(result), strict=False):
                value = self.times((-u, -v), earlier, plus=value)
            result.append(self.times(value, inverse))
        return result

    def without_noise(self, series: list[Pair], across: float, within: float = 0) -> list[Pair]:
        """Zeros for parts below `across` times the largest term, or below `within` times their own term."""
        if not across or not all(part.is_number for value in series for part in value):
            return series
        width = sp.sqrt(abs(self._square))
        radius = abs(self._pole[0]) + width
        if radius == 0:
            return series
        sizes = [(abs(u) * radius**k, abs(v) * width * radius**k) for k, (u, v) in enumerate(series)]
        floors = [max(across * max(map(max, sizes)), within * max(size)) for size in sizes]
        return [
            (u if size[0] > floor else sp.S.Zero, v if size[1] > floor else sp.S.Zero)
            for (u, v), size, floor in zip(series, sizes, floors, strict=True)
        ]
