"""The rows of the table that are no ratio of polynomials: any power of t, and division by t."""

import math
from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.coefficients import expanded
from dsplab.symbolic._algebra.floats import without_floats
from dsplab.symbolic._algebra.rational import MAX_ORDER
from dsplab.symbolic._algebra.shapes import by_shape
from dsplab.symbolic._algebra.symbols import s, t
from dsplab.symbolic._laplace.delays import split_delays
from dsplab.symbolic._laplace.inversion import Inversion
from dsplab.symbolic._laplace.modes import collected, modes_from, no_row
from dsplab.symbolic._laplace.regions import Strip, is_left_of
from dsplab.symbolic._laplace.table import Mode
from dsplab.symbolic._signals.pieces import laurent
from dsplab.symbolic._signals.terms import is_zero
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import PAIR, equation, written


class Row(NamedTuple):
    """Modes that are transformed together."""

    modes: list[Mode]
    transform: sp.Expr


def _is_odd_power(part: sp.Basic, variable: sp.Symbol) -> bool:
    return bool(part.is_Pow and part.base.has(variable) and not part.exp.is_Integer)


def _is_special(part: sp.Basic) -> bool:
    return _is_odd_power(part, t) or bool(part.is_Pow and part.base.has(t) and part.exp.is_negative)


def modes_after(f: sp.Expr, start: sp.Expr) -> list[Mode]:
    """f(t + start) as modes, whose powers need not be whole or positive."""
    f = f.replace(
        lambda part: isinstance(part, sp.sinc) and part.has(t), lambda part: sp.sin(*part.args) / part.args[0]
    )
    modes, time = [], sp.Dummy(positive=True)
    for shape, rest in by_shape(f, _is_special).items():
        moved = shape.xreplace({t: time + start}).replace(lambda part: part.is_Add, sp.expand_mul)
        since = sp.powsimp(sp.expand_power_base(moved))
        weight, varying = since.as_independent(time, as_Add=False)
        base, power = varying.as_base_exp() if varying.has(time) else (time, sp.S.Zero)
        if base != time or power.has(time):
            raise no_row(shape if start == 0 else f"{shape} from t = {start} on")
        for mode in modes_from(rest, start):
            total = power + mode.power
            modes.append(mode._replace(weight=weight * mode.weight, power=int(total) if total.is_Integer else total))
    return collected(modes)


def is_plain(mode: Mode) -> bool:
    return isinstance(mode.power, int) and mode.power >= 0


def irrational_rows(modes: list[Mode]) -> list[Row]:
    """Of the modes that are not plain. Those that are divided by t converge only together."""
    divided = [mode for mode in modes if isinstance(mode.power, int) and mode.power < 0]
    rows = [Row([mode], _of_power(mode)) for mode in modes if not isinstance(mode.power, int)]
    return rows + ([Row(divided, _of_quotient(divided))] if divided else [])


def _diverges(f: sp.Expr) -> ValueError:
    return ValueError(f"{f} grows too fast near t = 0 for the integral to converge; a power of t must be above -1")


def _of_power(mode: Mode) -> sp.Expr:
    count, shifted = mode.power + 1, s - mode.rate
    lowest = count + (1 if mode.wave is sp.sin else 0)  # a sine is like t near 0
    if lowest.is_nonpositive:
        raise _diverges(mode.signal(t))
    scale = mode.weight * (sp.factorial(mode.power) if mode.power.is_integer else sp.gamma(count))
    if mode.frequency.is_zero:
        return scale * shifted**-count
    return (
        scale * mode.wave(count * sp.atan(mode.frequency / shifted)) / (shifted**2 + mode.frequency**2) ** (count / 2)
    )


def _of_quotient(modes: list[Mode]) -> sp.Expr:
    """Each division by t integrates from s to infinity. What diverges in one term cancels against the others."""
    f = sp.Add(*(mode.signal(t) for mode in modes))
    if min(mode.power for mode in modes) <= -MAX_ORDER:
        raise no_row(f)
    if not all(is_zero(weight) for power, weight in laurent(f, t, sp.S.Zero, 0).items() if power < 0):
        raise _diverges(f)
    terms, polynomial = [], sp.S.Zero
    for weight, power, rate, b, wave in modes:
        k, shifted = -power - 1, s - rate
        scale = weight * (-1) ** k / math.factorial(k)
        # (shifted - jb)^k is real + j imaginary, and log(shifted - jb) is size - j angle.
        parts = [math.comb(k, i) * (-1) ** ((i + 1) // 2) * b**i * shifted ** (k - i) for i in range(k + 1)]
        real, imaginary = sp.Add(*parts[::2]), sp.Add(*parts[1::2])
        size, angle = sp.log(shifted) if b.is_zero else sp.log(shifted**2 + b**2) / 2, sp.atan(b / shifted)
        own, other = (real, -imaginary) if wave is sp.cos else (imaginary, real)
        terms += [-scale * own * size, scale * other * angle]
        polynomial += scale * own * sp.harmonic(k)
    return sp.Add(*terms, expanded(polynomial))


def _is_transcendental(part: sp.Basic) -> bool:
    return isinstance(part, sp.log | sp.atan | sp.acot) and part.has(s)


def split_irrational(F: sp.Expr, strip: Strip | None) -> tuple[sp.Expr, sp.Expr, list[Step]]:
    """The part of `F` that is made of ratios, and the signal of the rest with its working."""
    if not F.find(lambda part: _is_odd_power(part, s) or _is_transcendental(part)):
        return F, sp.S.Zero, []
    rational, signal, working = sp.S.Zero, sp.S.Zero, []
    for delay, part in split_delays(F, with_advances=strip is not None).items():
        pairs = []
        if part.find(_is_transcendental):
            pairs.append(_by_derivative(part, strip))
        else:
            shapes = by_shape(part, lambda piece: _is_odd_power(piece, s))
            rational += shapes.pop(sp.S.One, sp.S.Zero) * sp.exp(-delay * s)
            pairs += [_of_root(shape * rest, strip) for shape, rest in shapes.items()]
        signal += sp.Add(*(f for f, _ in pairs)).xreplace({t: t - delay})
        working += [found for _, found in pairs]
        if pairs and delay != 0:
            working.append(step(f"The factor ${written(sp.exp(-delay * s))}$ replaces $t$ by ${written(t - delay)}$."))
    return rational, signal, working


def _outside_table(F: sp.Expr) -> ValueError:
    return ValueError(
        f"F must be a ratio of polynomials in s, with whole powers, but it holds {F}; the only other transforms in the "
        "table are those of right-sided signals, such as (s + a)**-p with a positive p, atan(b/s) and log(1 + a/s)"
    )


def _of_root(F: sp.Expr, strip: Strip | None) -> tuple[sp.Expr, Step]:
    """A constant over any power of s - p."""
    weight, varying = F.as_independent(s, as_Add=False)
    base, power = sp.powsimp(varying, combine="exp").as_base_exp()
    slope, count = base.diff(s), -power
    if slope.has(s) or power.has(s) or not slope.is_positive or count.is_nonpositive:
        raise _outside_table(F)
    pole = -base.subs(s, 0) / slope
    if strip is not None and not is_left_of(pole, strip, rounded=False):
        raise _outside_table(F)
    scale = sp.factorial(count - 1) if count.is_integer else sp.gamma(count)
    f = weight * slope**power / scale * t ** (count - 1) * sp.exp(pole * t) * sp.Heaviside(t)
    text = r"For any $\nu > 0$, $1/(s - p)^{\nu}$ is $t^{\nu - 1} e^{pt}/\Gamma(\nu)$."
    return f, step(text, written(F) + PAIR + written(f))


def _by_derivative(F: sp.Expr, strip: Strip | None) -> tuple[sp.Expr, Step]:
    """Logarithms and arctangents, whose derivative is a ratio: -F'(s) is the transform of t f(t)."""
    derivative = sp.together(-F.diff(s))
    if not derivative.is_rational_function(s) or not _fades(without_floats(F)[0]):
        raise _outside_table(F)
    times_t = Inversion(derivative).signal
    if strip is not None and Inversion(derivative, strip=strip).signal != times_t:
        raise _outside_table(F)
    return times_t / t, step(
        "The derivative is a ratio, and $-F'(s)$ is the transform of $t f(t)$. Invert it, and divide by $t$.",
        equation("-F'(s)", written(sp.factor(derivative))) + PAIR + written(times_t),
    )


def _fades(F: sp.Expr) -> bool:
    """Whether F tends to 0 far to the right, as the transform of a signal without impulses does."""
    far = sp.Dummy(positive=True)
    real = {own: sp.Dummy(positive=True) for own in F.free_symbols - {s} if not own.is_real}
    return bool(sp.limit(F.xreplace(real | {s: far}), far, sp.oo) == 0)
