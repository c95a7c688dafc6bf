"""What repeats: periodic sequences, trains of impulses, and the one period that a spectrum is given for."""

import math
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.symbols import n, omega, own_symbol

_LONGEST_PERIOD = 24
_SMALL = sp.Rational(1, 1000)


def place_of(frequency: sp.Expr) -> sp.Expr:
    """As a number. Parameters are taken to be small, so that a cutoff lies between 0 and π."""
    return frequency.xreplace({own: -_SMALL if own.is_negative else _SMALL for own in frequency.free_symbols})


def folded(frequency: sp.Expr) -> sp.Expr:
    """Its alias in -π < ω ≤ π."""
    return frequency - 2 * sp.pi * sp.ceiling(sp.expand((place_of(frequency) - sp.pi) / (2 * sp.pi)))


def with_tones(x: Any) -> Any:
    """A sequence with its trains of unit samples, and what it does with Mod(n, N), as sums of cosines."""
    if not (isinstance(x, sp.Expr) and x.has(sp.Sum, sp.Mod)):
        return x
    x = x.xreplace({own_symbol(x, n): n}).replace(lambda part: isinstance(part, sp.Sum) and part.has(n), _train)
    remainders = [part for part in x.atoms(sp.Mod) if part.has(n)]
    if not remainders:
        return x
    is_plain = all(part.args[1].is_Integer and part.args[0].diff(n).is_Integer for part in remainders)
    if not is_plain or (period := math.lcm(*(int(part.args[1]) for part in remainders))) > _LONGEST_PERIOD:
        raise ValueError(f"a period must be a whole number up to {_LONGEST_PERIOD}; for more, use dft with series=True")
    terms = []
    for start in range(period):
        comb = sp.Add(*(sp.cos(2 * sp.pi * k * (n - start) / period) for k in range(period))) / period
        terms.append(comb * x.xreplace({part: part.subs(n, start) for part in remainders}))
    return sp.Add(*terms)


def _train(total: sp.Sum) -> sp.Expr:
    (index, first, last), *others = total.limits
    weight, sample = total.function.as_independent(index, as_Add=False)
    if others or last != sp.oo or not isinstance(sample, sp.KroneckerDelta):
        return total
    line = sample.args[0] - sample.args[1]
    place = sp.expand(n - line / line.diff(n))
    period = place.diff(index)
    if not (period.is_Integer and period != 0):
        return total
    gate = 1 if first == -sp.oo else sp.Heaviside(sp.sign(period) * (n - place.subs(index, first)), 1)
    return weight * gate * sp.KroneckerDelta(sp.Mod(n - place.subs(index, 0), abs(period)), 0)


def one_period(X: sp.Expr) -> sp.Expr:
    """A spectrum with each endless sum of shifted copies cut down to the copies of one period."""
    return X.replace(lambda part: isinstance(part, sp.Sum) and part.has(omega), _copies)


def _copies(total: sp.Sum) -> sp.Expr:
    (index, first, last), *others = total.limits
    if others or (first, last) != (-sp.oo, sp.oo):
        return total
    copy = total.function
    moved = [sp.expand(copy.subs(omega, omega + way * 2 * sp.pi)) for way in (1, -1)]
    for count in range(1, _LONGEST_PERIOD + 1):
        if sp.expand(copy.subs(index, index + count)) in moved:
            return sp.Add(*(copy.subs(index, k) for k in range(count)))
    raise ValueError(f"{total} is not seen to repeat every 2π; give one period of X, from -π to π")
