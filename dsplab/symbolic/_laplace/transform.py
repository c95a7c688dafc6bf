"""The one-sided Laplace transform, by table and properties."""

from collections.abc import Iterable
from functools import reduce
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.coefficients import expanded
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.rational import MAX_ORDER, check_is_in
from dsplab.symbolic._algebra.symbols import ExprLike, adopt, as_expression, s, t
from dsplab.symbolic._laplace.table import Mode
from dsplab.symbolic._signals.edges import EndlessEdges
from dsplab.symbolic._signals.pieces import ALWAYS, Pieces
from dsplab.symbolic._signals.reader import Reader
from dsplab.symbolic._signals.terms import OutsideTable

_MOST_MODES = 60


def laplace_transform(f: ExprLike, period: ExprLike | None = None) -> sp.Expr:
    """F(s), the integral of f(t) exp(-st) from t = 0⁻ on.

    `f` is made of sums and products of powers of t (below 20), exponentials, sines and cosines, of steps (`Heaviside`),
    `rect`, `Piecewise`, `Abs`, `sign`, `Min` and `Max`, and of impulses (`DiracDelta`) and their derivatives. An
    impulse at t = 0 counts in full, and whatever happens before then is ignored.

    What switches forever, as floor(t), Mod(t, 1), Abs(sin(t)) and sign(sin(t)) do, needs a gate that ends it or a
    `period`, with at most 64 edges in that time.

    Parameters
    ----------
    f : sympy.Expr or number
        The signal f(t), in the symbol `t` (seconds).
    period : sympy.Expr or number, optional
        The period T, in seconds. With it, the signal is the part of `f` in 0 ≤ t < T, repeated forever.

    Returns
    -------
    sympy.Expr
        F(s), in the symbol `s` (1/s).

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import laplace_transform, t
    >>> laplace_transform(t * sp.exp(-3 * t) + sp.DiracDelta(t))
    1 + (s + 3)**(-2)
    >>> laplace_transform(sp.Heaviside(1 - t), period=4)
    (1/s - exp(-s)/s)/(1 - exp(-4*s))
    """
    f = adopt(f, "f", t)
    check_is_in(f, t, "f")
    if period is None:
        return transform(f)
    T = as_expression(period, "period")
    if not T.is_positive or any(symbol.name in ("t", "s") for symbol in T.free_symbols):
        raise ValueError(
            f"period must be a positive number or a positive symbol other than t and s, not {T}; "
            "leave it out if f does not repeat"
        )
    return transform(f, until=T) / (1 - sp.exp(-T * s))


def transform(f: sp.Expr, until: sp.Expr = sp.oo) -> sp.Expr:
    """The transform of `f`, which is switched off at the time `until`."""
    floats = f.has(sp.Float) or until.has(sp.Float)
    f, until = (without_floats(part, with_pi=True)[0] for part in (f, until))
    pieces = _pieces(f, until)
    jumps = dict(pieces.jumps)
    jumps[sp.S.Zero] = jumps.pop(ALWAYS, sp.S.Zero) + jumps.get(sp.S.Zero, sp.S.Zero)
    if until != sp.oo:
        jumps[until] = -sp.Add(*pieces.jumps.values())

    def shown(value: Any) -> Any:
        return as_floats(value, DOUBLE_DIGITS) if floats and isinstance(value, sp.Expr) else value

    terms = [shown(weight) * s**order * sp.exp(-shown(at) * s) for (at, order), weight in pieces.impulses.items()]
    for delay, jump in jumps.items():
        modes = _collected(_modes(jump, delay))
        terms += [Mode(*map(shown, mode)).transform() * sp.exp(-shown(delay) * s) for mode in modes]
    return sp.Add(*terms)


def _pieces(f: sp.Expr, until: sp.Expr) -> Pieces:
    reader = Reader(t, (sp.S.Zero, until), sharp_start=f.has(sp.DiracDelta), most_derivatives=MAX_ORDER)
    try:
        return reader.read_assuming_nothing(f)
    except EndlessEdges:
        raise ValueError("f has edges without end; gate it with steps, or give its period if it repeats") from None
    except OutsideTable as error:
        raise _no_row(error.part) from None


def _no_row(part: sp.Basic | str) -> ValueError:
    return ValueError(
        f"the table has no row for {part}; use whole powers of t, exponentials, sines, cosines, steps and impulses"
    )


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
    raise _no_row(f)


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
