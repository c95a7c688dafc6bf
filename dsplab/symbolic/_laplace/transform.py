"""The one-sided Laplace transform, by table and properties."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.coefficients import DOUBLE_DIGITS, as_floats, expanded, without_floats
from dsplab.symbolic._algebra.rational import MAX_ORDER, check_is_in
from dsplab.symbolic._algebra.symbols import adopt, as_expression, s, t
from dsplab.symbolic._laplace.piecewise import compare, impulse_in, switchings, terms_of
from dsplab.symbolic._laplace.rectified import without_rectifiers
from dsplab.symbolic._laplace.table import Mode

_MOST_MODES = 60


def laplace_transform(f: Any, period: Any = None) -> sp.Expr:
    """F(s), the integral of f(t) exp(-st) from t = 0⁻ on. With t in seconds, s is in 1/s.

    `f` is made of sums and products of powers of t (below 20), exponentials, sines and cosines, of steps
    (`Heaviside`), `Piecewise`, `Abs`, `Min` and `Max`, and of impulses (`DiracDelta`) and their derivatives. An
    impulse at t = 0 counts in full, and whatever happens before then is ignored.

    With a `period` T, the signal is the part of `f` in 0 <= t < T, repeated forever. Then a sinusoid may also be
    rectified or made square, as in Abs(sin(t)), Max(sin(t), 0) and sign(sin(t)).

    >>> from dsplab.symbolic import t
    >>> laplace_transform(t * sp.exp(-3 * t) + sp.DiracDelta(t))
    1 + (s + 3)**(-2)
    >>> laplace_transform(sp.Heaviside(1 - t), period=4)
    (1/s - exp(-s)/s)/(1 - exp(-4*s))
    """
    f = adopt(f, "f", t)
    check_is_in(f, t, "f")
    if period is None:
        return transform(f)
    period = as_expression(period, "period")
    if not period.is_positive or any(symbol.name in ("t", "s") for symbol in period.free_symbols):
        raise ValueError(f"period must be a positive number or a positive symbol other than t and s, not {period}")
    return transform(f, until=period) / (1 - sp.exp(-period * s))


def transform(f: sp.Expr, until: sp.Expr | None = None) -> sp.Expr:
    """The transform of `f`, which is switched off at the time `until`."""
    floats = f.has(sp.Float) or (until is not None and until.has(sp.Float))
    f, until = without_floats(f)[0], until and without_floats(until)[0]
    if until is not None:
        f = without_rectifiers(f, until)
    rows: list[tuple[sp.Expr, sp.Expr, int]] = []  # delay, weight and power of s
    modes: dict[sp.Expr, list[Mode]] = {}
    for term in terms_of(f):
        if (impulse := impulse_in(term)) is None:
            for delay, piece in switchings(term if until is None else term * sp.Heaviside(until - t)):
                modes.setdefault(delay, []).extend(_modes(piece, delay))
        elif compare(impulse.at, sp.S.Zero) >= 0 and (until is None or compare(impulse.at, until) < 0):
            rows += [
                (impulse.at, weight, power) for weight, power in _sifted(impulse.factor, impulse.at, impulse.order)
            ]

    def shown(value: Any) -> Any:
        return as_floats(value, DOUBLE_DIGITS) if floats and isinstance(value, sp.Expr) else value

    terms = [shown(weight) * s**power * sp.exp(-shown(delay) * s) for delay, weight, power in rows]
    for delay, found in modes.items():
        terms += [Mode(*map(shown, mode)).transform() * sp.exp(-shown(delay) * s) for mode in _collected(found)]
    return sp.Add(*terms)


def _sifted(factor: sp.Expr, at: sp.Expr, order: int) -> Iterator[tuple[sp.Expr, int]]:
    """The weight of each power of s in the transform of factor(t) times a derivative of an impulse, delay apart."""
    if order > MAX_ORDER:
        raise ValueError(f"derivatives of an impulse may be of order {MAX_ORDER} at most, not {order}")
    for k in range(order + 1):
        value = factor.diff(t, k).subs(t, at)
        if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise ValueError(f"an impulse at t = {at} multiplies {factor}, which has no value there")
        yield (-1) ** k * sp.binomial(order, k) * value, order - k


def _modes(f: sp.Expr, start: sp.Expr) -> list[Mode]:
    """f(t + start) as a sum of the table's rows."""
    if not f.has(t):
        if f.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise ValueError("f is not finite; look for a division by zero")
        return [Mode(f)]
    if f == t:
        return [Mode(sp.S.One, 1), Mode(start)]
    if f.is_Add:
        return _collected(mode for term in f.args for mode in _modes(term, start))
    if f.is_Mul:
        return reduce(_product, (_modes(factor, start) for factor in f.args))
    if f.is_Pow and f.exp.is_Integer and f.exp > 0:
        if f.exp >= MAX_ORDER:
            raise ValueError(f"f holds {f}; powers must be below {MAX_ORDER}")
        return reduce(_product, [_modes(f.base, start)] * int(f.exp))
    if f.is_Pow and f.base.is_positive and not f.base.has(t):
        return _modes(sp.exp(f.exp * sp.log(f.base), evaluate=False), start)
    if isinstance(f, sp.exp | sp.cos | sp.sin | sp.cosh | sp.sinh) and not (slope := f.args[0].diff(t)).has(t):
        phase = expanded(f.args[0].subs(t, start))
        if isinstance(f, sp.exp):
            return [Mode(sp.exp(phase), rate=slope)]
        if isinstance(f, sp.cosh | sp.sinh):
            sign = 1 if isinstance(f, sp.cosh) else -1
            return [Mode(sp.exp(phase) / 2, rate=slope), Mode(sign * sp.exp(-phase) / 2, rate=-slope)]
        sine = sp.cos(phase) if isinstance(f, sp.sin) else -sp.sin(phase)
        return [Mode(f.func(phase), frequency=slope), Mode(sine, frequency=slope, wave=sp.sin)]
    raise ValueError(
        f"the table has no row for {f}; use whole powers of t, exponentials, sines, cosines, steps and impulses"
    )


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
    return _collected(modes)


def _collected(modes: Iterable[Mode]) -> list[Mode]:
    weights: dict[tuple[Any, ...], sp.Expr] = {}
    for weight, power, rate, frequency, wave in modes:
        if frequency.could_extract_minus_sign():
            weight, frequency = (-weight if wave is sp.sin else weight), -frequency
        if frequency != 0 or wave is sp.cos:
            shape = (power, rate, frequency, wave)
            weights[shape] = weights.get(shape, 0) + weight
    collected = [Mode(total, *shape) for shape, weight in weights.items() if (total := expanded(weight)) != 0]
    if len(collected) > _MOST_MODES:
        raise ValueError(
            f"f multiplies out to more than {_MOST_MODES} terms; transform it in parts, and add the results"
        )
    return collected
