"""A formula in t as a sum of the table's modes."""

from collections.abc import Iterable
from functools import reduce
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.angles import by_pythagoras
from dsplab.symbolic._algebra.coefficients import expanded, tidy
from dsplab.symbolic._algebra.floats import without_floats
from dsplab.symbolic._algebra.rational import MAX_ORDER
from dsplab.symbolic._algebra.symbols import t
from dsplab.symbolic._laplace.table import Mode

_MOST_MODES = 60


def no_row(part: sp.Basic | str) -> ValueError:
    return ValueError(
        f"the table has no row for {part}; use powers of t, exponentials, sines, cosines, steps and impulses"
    )


def modes_from(f: sp.Expr, start: sp.Expr) -> list[Mode]:
    """f(t + start) as a sum of the table's rows."""
    if not f.has(t):
        if f.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise ValueError("f is not finite; look for a division by zero")
        return [Mode(f)]
    if f == t:
        return [Mode(sp.S.One, 1), Mode(start)]
    if f.is_Add:
        return collected(mode for term in f.args for mode in modes_from(term, start))
    if f.is_Mul:
        return reduce(_product, (modes_from(factor, start) for factor in f.args))
    if f.is_Pow and f.exp.is_Integer and f.exp > 0:
        if f.exp >= MAX_ORDER:
            raise ValueError(f"f holds {f}; powers must be below {MAX_ORDER}")
        return reduce(_product, [modes_from(f.base, start)] * int(f.exp))
    if f.is_Pow and f.base.is_positive and not f.base.has(t):
        return modes_from(sp.exp(f.exp * sp.log(f.base), evaluate=False), start)
    if isinstance(f, sp.exp | sp.cos | sp.sin | sp.cosh | sp.sinh) and not (slope := f.args[0].diff(t)).has(t):
        phase = expanded(f.args[0].subs(t, start))
        if isinstance(f, sp.exp):
            return [Mode(sp.exp(phase), rate=slope)]
        if isinstance(f, sp.cosh | sp.sinh):
            sign = 1 if isinstance(f, sp.cosh) else -1
            return [Mode(sp.exp(phase) / 2, rate=slope), Mode(sign * sp.exp(-phase) / 2, rate=-slope)]
        sine = sp.cos(phase) if isinstance(f, sp.sin) else -sp.sin(phase)
        return [Mode(f.func(phase), frequency=slope), Mode(sine, frequency=slope, wave=sp.sin)]
    raise no_row(f)


def _product(first: list[Mode], second: list[Mode]) -> list[Mode]:
    modes = []
    for a in first:
        for b in second:
            half = Mode(a.weight * b.weight / 2, a.power + b.power, a.rate + b.rate)
            # The signs of the waves at the sum and at the difference of the two frequencies.
            signs = (-1 if a.wave is b.wave is sp.sin else 1, -1 if (a.wave, b.wave) == (sp.cos, sp.sin) else 1)
            wave = sp.cos if a.wave is b.wave else sp.sin
            for sign, frequency in zip(signs, (a.frequency + b.frequency, a.frequency - b.frequency), strict=True):
                modes.append(half._replace(weight=sign * half.weight, frequency=frequency, wave=wave))
    return collected(modes)


def collected(modes: Iterable[Mode]) -> list[Mode]:
    weights: dict[tuple[Any, ...], sp.Expr] = {}
    for weight, power, rate, frequency, wave in modes:
        if frequency.could_extract_minus_sign():
            weight, frequency = (-weight if wave is sp.sin else weight), -frequency
        if frequency != 0 or wave is sp.cos:
            shape = (power, rate, frequency, wave)
            weights[shape] = weights.get(shape, 0) + weight
    modes = [Mode(total, *shape) for shape, weight in weights.items() if (total := expanded(weight)) != 0]
    if len(modes) > _MOST_MODES:
        raise ValueError(
            f"f multiplies out to more than {_MOST_MODES} terms; transform it in parts, and add the results"
        )
    return modes


def vanishes(parts: list[sp.Expr], floats: bool) -> bool:
    """Whether the parts add up to zero, as far as `floats` can."""
    if not all(part.is_number for part in parts):
        return bool(by_pythagoras(tidy(sp.expand(sp.Add(*parts)))).is_zero)
    values = [part.evalf(50) for part in parts]
    size = max((abs(value) for value in values), default=0)
    return bool(abs(sp.Add(*values)) <= size * (1e-12 if floats else 1e-40))


def lasting_rates(delayed: list[tuple[Mode, sp.Expr]], floats: bool = False) -> set[sp.Expr]:
    """The real parts of the rates that are left once every mode has started, at its delay. A pulse leaves none."""
    late = without_floats(sp.Add(*(mode.signal(t - delay) for mode, delay in delayed)), with_pi=True)[0]
    modes = modes_from(late, sp.S.Zero)
    return {sp.re(mode.rate) for mode in modes if not vanishes(list(sp.Add.make_args(mode.weight)), floats)}
