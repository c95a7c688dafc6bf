"""Rectified sinusoids and square waves, written out over one period as pieces that switch at known times."""

import sympy as sp

from dsplab.symbolic._algebra.symbols import t

_MOST_HALF_CYCLES = 24


def without_rectifiers(f: sp.Expr, until: sp.Expr) -> sp.Expr:
    """`f` for 0 <= t < until, with a Piecewise wherever a sinusoid is in Abs, sign, Heaviside, or Max or Min with 0."""

    def rewritten(kink: sp.Expr) -> sp.Expr:
        is_extreme = isinstance(kink, sp.Max | sp.Min)
        waves = [arg for arg in kink.args if arg != 0] if is_extreme else kink.args[:1]
        if len(waves) != 1 or (sign := _sign_of(waves[0], until)) is None:
            return kink
        if is_extreme:
            return waves[0] * (1 + (sign if isinstance(kink, sp.Max) else -sign)) / 2
        return {sp.Abs: waves[0] * sign, sp.sign: sign, sp.Heaviside: (1 + sign) / 2}[kink.func]

    return f.replace(lambda part: isinstance(part, sp.Abs | sp.sign | sp.Heaviside | sp.Max | sp.Min), rewritten)


def _sign_of(wave: sp.Expr, until: sp.Expr) -> sp.Expr | None:
    """None unless `wave` is a sinusoid whose zero crossings before `until` can be listed."""
    size, shape = wave.as_independent(t, as_Add=False)
    if not isinstance(shape, sp.sin | sp.cos) or not (size.is_positive or size.is_negative):
        return None
    # The wave is a sine of pi times this, so it crosses zero wherever this is a whole number.
    half_cycles = shape.args[0] / sp.pi + (sp.S.Half if isinstance(shape, sp.cos) else 0)
    rate, start, end = half_cycles.diff(t), half_cycles.subs(t, 0), sp.expand(half_cycles.subs(t, until))
    if rate.has(t) or not rate.is_positive or not (start.is_comparable and end.is_comparable):
        return None
    if end - start > _MOST_HALF_CYCLES:
        raise ValueError(f"{shape} changes sign more than {_MOST_HALF_CYCLES} times in the period; give a shorter one")
    counts = range(sp.floor(start), sp.ceiling(end))
    return sp.sign(size) * sp.Piecewise(*((sp.S.NegativeOne**k, t < (k + 1 - start) / rate) for k in counts))
