"""A formula in n as a sum of the table's modes.

It is first multiplied out into complex exponentials. There (-1)^n, cos(pi n) and cos(3 pi n) are plainly one thing, so
terms that cancel are seen to, and the region of convergence does not depend on how the formula was written.
"""

import zlib
from collections.abc import Iterable
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.coefficients import WORKING_DIGITS, expanded
from dsplab.symbolic._algebra.numerical_roots import to_number
from dsplab.symbolic._algebra.rational import MAX_ORDER
from dsplab.symbolic._algebra.symbols import n
from dsplab.symbolic._z.table import Mode

_MOST_TERMS = 60
_EXACT, _ROUNDED = 1e-60, 1e-13


class _Exponential(NamedTuple):
    """weight n^power (size exp(j angle))^n."""

    weight: sp.Expr
    power: int = 0
    size: sp.Expr = sp.S.One
    angle: sp.Expr = sp.S.Zero

    def pole(self, turn: int = 1) -> Any:
        return fingerprint(self.size) * fingerprint(_rotation(turn * self.angle))


@lru_cache(maxsize=4096)
def fingerprint(constant: sp.Expr) -> Any:
    """To many digits, with an arbitrary value for each parameter. Equal values then mean an identity."""
    arbitrary = {
        symbol: sp.Rational(2**32 + zlib.crc32(symbol.name.encode()), 2**33 + 1) * (-1 if symbol.is_negative else 1)
        for symbol in constant.free_symbols
    }
    # SymPy would try to take the exact root that a long fraction in an exponent stands for.
    in_exponents = set().union(*(power.exp.free_symbols for power in constant.atoms(sp.Pow)))
    arbitrary |= {symbol: sp.Float(arbitrary[symbol], 2 * WORKING_DIGITS) for symbol in in_exponents}
    number = constant.xreplace(arbitrary)
    if not (number.is_number and number.evalf().is_finite):
        raise ValueError(f"{constant} has no finite value; look for a division by zero")
    return to_number(number)


def _rotation(angle: sp.Expr) -> sp.Expr:
    return sp.cos(angle) + sp.I * sp.sin(angle)


def _without_phases(weight: sp.Expr) -> sp.Expr:
    """Phases multiply quickly as exponentials, but only as cosines and sines is a real weight seen to be real."""
    angles = {power: expanded(power.exp / sp.I) for power in weight.atoms(sp.exp) if power.has(sp.I)}
    return expanded(
        weight.xreplace({power: _rotation(angle) for power, angle in angles.items() if not angle.has(sp.I)})
    )


def is_zero(constant: sp.Expr, rounded: bool) -> bool:
    """Whether the terms of a sum cancel, as far as `rounded` floats can be expected to."""
    return _cancel([fingerprint(term) for term in sp.Add.make_args(constant)], rounded)


def _cancel(values: list[Any], rounded: bool) -> bool:
    return bool(abs(sum(values)) <= (_ROUNDED if rounded else _EXACT) * max(map(abs, values)))


def modes_in(formula: sp.Expr, rounded: bool) -> tuple[Mode, ...]:
    """In real form wherever an exponential has a partner that turns the other way."""
    rest, modes = _Reader(rounded).terms(formula), []
    while rest:
        term = rest.pop(0)
        mirror = term.pole(-1)
        partner = next((o for o in rest if o.power == term.power and _cancel([o.pole(), -mirror], rounded)), None)
        if _cancel([term.pole(), -mirror], rounded):
            modes.append(Mode(_without_phases(term.weight), term.power, term.size * sp.cos(term.angle)))
        elif partner is None:
            modes.append(Mode(term.weight, term.power, term.size * sp.exp(sp.I * term.angle)))
        else:
            rest.remove(partner)
            sign = (
                -1 if (term.angle.is_negative if term.angle.is_number else term.angle.could_extract_minus_sign()) else 1
            )
            for wave, first, second in ((sp.cos, 1, 1), (sp.sin, sign * sp.I, -sign * sp.I)):
                if not _cancel([fingerprint(first * term.weight), fingerprint(second * partner.weight)], rounded):
                    weight = _without_phases(first * term.weight + second * partner.weight)
                    modes.append(Mode(weight, term.power, term.size, sign * term.angle, wave))
    return tuple(modes)


class _Reader:
    def __init__(self, rounded: bool) -> None:
        self._rounded = rounded

    def terms(self, f: sp.Expr) -> list[_Exponential]:
        if not f.has(n):
            return self._collected([_Exponential(f)])
        if f == n:
            return [_Exponential(sp.S.One, 1)]
        if f.is_Add:
            return self._collected(term for part in f.args for term in self.terms(part))
        if f.is_Mul:
            return reduce(self._product, map(self.terms, f.args))
        if f.is_Pow and f.exp.is_Integer and f.exp > 0:
            return reduce(self._product, [self.terms(f.base)] * _small(f.exp, f))
        if isinstance(f, sp.binomial) and f.args[1].is_Integer and f.args[1] > 0:
            return self.terms(sp.Mul(*((f.args[0] - k) / (k + 1) for k in range(_small(f.args[1], f)))))
        if f.is_Pow and not f.base.has(n) and not f.base.is_zero and _is_linear(f.exp):
            weight, base = f.base ** f.exp.subs(n, 0), f.base ** f.exp.diff(n)
            if base.is_number and not base.is_positive:
                return [_Exponential(weight, 0, abs(base), sp.arg(base))]
            return [_Exponential(weight, 0, base)]
        if isinstance(f, sp.exp) and _is_linear(f.args[0]):
            return [self._exponential(f.args[0], sp.S.One)]
        if isinstance(f, sp.cos | sp.sin | sp.cosh | sp.sinh) and _is_linear(f.args[0]):
            unit = sp.I if isinstance(f, sp.cos | sp.sin) else sp.S.One
            weights = (sp.S.Half, sp.S.Half) if isinstance(f, sp.cos | sp.cosh) else (1 / (2 * unit), -1 / (2 * unit))
            return self._collected(map(self._exponential, (unit * f.args[0], -unit * f.args[0]), weights))
        raise ValueError(
            f"the table has no row for {f}; use whole powers of n, powers such as 0.5**n, "
            "sines, cosines, steps and unit samples"
        )

    def _exponential(self, exponent: sp.Expr, weight: sp.Expr) -> _Exponential:
        """weight exp(exponent)."""
        (start, phase), (growth, angle) = self._parts(exponent.subs(n, 0)), self._parts(exponent.diff(n))
        return _Exponential(weight * sp.exp(start) * sp.exp(sp.I * phase), 0, sp.exp(growth), angle)

    def _parts(self, exponent: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """What stands without j, and what multiplies j."""
        exponent = expanded(exponent)
        angle = exponent.coeff(sp.I)
        return expanded(exponent - sp.I * angle), angle

    def _product(self, first: list[_Exponential], second: list[_Exponential]) -> list[_Exponential]:
        return self._collected(
            _Exponential(a.weight * b.weight, a.power + b.power, a.size * b.size, a.angle + b.angle)
            for a in first
            for b in second
        )

    def _collected(self, terms: Iterable[_Exponential]) -> list[_Exponential]:
        alike: list[tuple[Any, list[_Exponential]]] = []
        for term in terms:
            if term.power >= MAX_ORDER:
                raise ValueError(f"x holds n**{term.power}; powers must be below {MAX_ORDER}")
            if term.angle.is_number:
                term = term._replace(angle=term.angle - 2 * sp.pi * round((term.angle / 2 / sp.pi).evalf()))
            pole = term.pole()
            for other, group in alike:
                if group[0].power == term.power and _cancel([pole, -other], self._rounded):
                    group.append(term)
                    break
            else:
                alike.append((pole, [term]))
            if len(alike) > _MOST_TERMS:
                raise ValueError(f"x multiplies out to more than {_MOST_TERMS} terms; transform it in parts")
        return [
            group[0]._replace(weight=expanded(sp.Add(*(term.weight for term in group))))
            for _, group in alike
            if not _cancel(
                [fingerprint(part) for term in group for part in sp.Add.make_args(term.weight)], self._rounded
            )
        ]


def _is_linear(exponent: sp.Expr) -> bool:
    return bool(exponent.is_polynomial(n)) and not exponent.diff(n).has(n)


def _small(count: sp.Integer, f: sp.Expr) -> int:
    if count >= MAX_ORDER:
        raise ValueError(f"x holds {f}; powers must be below {MAX_ORDER}")
    return int(count)
