"""The modes that each pole of X(z)/z stands for."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.angles import by_pythagoras, polar
from dsplab.symbolic._algebra.coefficients import expanded, tidy
from dsplab.symbolic._algebra.expansion import Expansion, Group, Pole
from dsplab.symbolic._algebra.real_form import Fraction, fractions_of
from dsplab.symbolic._algebra.symbols import n
from dsplab.symbolic._z.table import Mode

_CANCELED = 1e-40
_LONGEST_SIMPLIFIED = 40  # operations


class Part(NamedTuple):
    """One pole away from the origin, or one complex pair: its partial fractions, and their modes."""

    fractions: list[Fraction]
    modes: tuple[Mode, ...]

    @property
    def radius(self) -> sp.Expr:
        return abs(self.modes[0].base)


def parts_of(expansion: Expansion) -> Iterator[Part]:
    for group in expansion.groups:
        if group.factor.is_complex_pair and not group.factor.center.has(sp.I):
            found = [Part(fractions_of(expansion, group), _pair_modes(group))]
        else:
            found = [_single(pole) for pole in group.poles if not pole.at.is_zero]
        yield from (part for part in found if part.modes)


def impulses_of(expansion: Expansion) -> dict[int, sp.Expr]:
    """The polynomial part of X(z)/z gives the samples before n = 0, and a pole at the origin those from there on."""
    impulses = dict(enumerate(expansion.quotient, -len(expansion.quotient)))
    impulses |= {k: c for pole in expansion.poles if pole.at.is_zero for k, c in enumerate(pole.residues)}
    return {k: weight for k, weight in impulses.items() if not weight.is_zero}


def _by_power_of_n(weights: list[sp.Expr]) -> list[sp.Expr]:
    """The sum of weights[k] C(n, k), as coefficients of n^0, n^1 and so on."""
    columns: list[list[sp.Expr]] = [[] for _ in weights]
    binomial = sp.Poly(1, n, domain=sp.QQ)
    for k, weight in enumerate(weights):
        for (power,), share in binomial.terms():
            columns[power].append(weight * share)
        binomial *= sp.Poly((n - k) / (k + 1), n)
    return [_sum(column) for column in columns]


def _sum(terms: list[sp.Expr]) -> sp.Expr:
    value = tidy(sp.Add(*terms))
    is_noise = value.has(sp.Float) and value.is_number and abs(value) < _CANCELED * max(map(abs, terms))
    return sp.S.Zero if is_noise else value


def _single(pole: Pole) -> Part:
    """z/(z - p)^(k+1) is C(n, k) p^(n-k)."""
    is_numerical = pole.at.has(sp.Float)
    inverse = tidy(sp.conjugate(pole.at) / abs(pole.at) ** 2 if is_numerical and pole.at.is_number else 1 / pole.at)
    weights = _by_power_of_n([residue * inverse**k for k, residue in enumerate(pole.residues)])
    fractions = [Fraction((c,), (sp.S.One, -pole.at), k) for k, c in enumerate(pole.residues, 1) if not c.is_zero]
    modes = tuple(Mode(weight, power, pole.at) for power, weight in enumerate(weights) if not weight.is_zero)
    return Part(fractions[::-1], modes)


def _pair_modes(group: Group) -> tuple[Mode, ...]:
    """With p = center + jb = r exp(j angle), the terms (u ± jbv) p^n of the two poles add up to a real wave."""
    center, height = group.factor.center, group.factor.offset / sp.I
    square = group.factor.polynomial[2]
    radius, angle = polar(center, square) or (sp.sqrt(square), sp.acos(tidy(center / sp.sqrt(square))))
    if angle.is_number and square.has(sp.Float):
        angle = sp.re(angle.evalf(80))
    cosines, sines = [], []
    for k, (u, v) in enumerate(group.residues):
        for _ in range(k):  # divide by p
            u, v = expanded(u * center + v * height**2), expanded(v * center - u)
        cosines.append(2 * u / square**k)
        sines.append(-2 * v / square**k)
    if height.has(sp.cos) and angle.is_number and not angle.has(sp.acos):
        height = radius * sp.sin(angle)
    weights = zip(_by_power_of_n(cosines), _by_power_of_n(sines), strict=True)
    return tuple(
        Mode(_shortened(weight), power, radius, angle, wave)
        for power, (cosine, sine) in enumerate(weights)
        for weight, wave in ((cosine, sp.cos), (tidy(sine * height), sp.sin))
        if not weight.is_zero
    )


def _shortened(weight: sp.Expr) -> sp.Expr:
    """Factoring does not know that 1 - cos² is sin²."""
    is_worth_it = weight.has(sp.cos) and weight.is_number and sp.count_ops(weight) < _LONGEST_SIMPLIFIED
    if not is_worth_it:
        return by_pythagoras(weight)
    top, bottom = (expanded(side) for side in sp.fraction(weight))
    squares = {
        power: 1 - sp.sin(power.base.args[0]) ** 2
        for power in (top + bottom).atoms(sp.Pow)
        if isinstance(power.base, sp.cos) and power.exp == 2
    }
    return min(weight, tidy(top.xreplace(squares) / bottom.xreplace(squares)), key=sp.count_ops)
