"""Splitting a Laplace transform into parts F_k(s) exp(-s T_k)."""

import sympy as sp

from dsplab.symbolic._algebra.floats import as_floats, without_floats
from dsplab.symbolic._algebra.signs import how_to_settle
from dsplab.symbolic._algebra.symbols import s

MAX_DELAYS = 24

Parts = dict[sp.Expr, sp.Expr]  # from each delay to what it multiplies


def split_delays(F: sp.Expr, *, with_advances: bool = False) -> Parts:
    """The parts of `F`, earliest first. Each keeps the factored form that it was given in."""
    if any(power.base.is_number and power.exp.has(s) for power in F.atoms(sp.Pow)):
        raise ValueError("F holds a number to the power of s; write a delay as sympy.exp(-s*T)")
    parts = {delay: part for delay, part in _split(F).items() if part != 0}
    for delay in [] if with_advances else parts:
        if delay.is_negative:
            raise ValueError(
                f"{sp.exp(-delay * s)} is an advance, which would start the signal before t = 0; a delay is exp(-s*T). "
                "For a two-sided transform, give inverse_laplace its roc"
            )
        if not delay.is_nonnegative:
            raise ValueError(f"the delay {delay} must be known to be positive; {how_to_settle(delay)}")
    order = sorted(parts, key=lambda delay: (0, float(delay), "") if delay.is_number else (1, 0, str(delay)))
    if any(power.exp.has(s) and power.exp.has(sp.Float) for power in F.atoms(sp.exp)):
        return {as_floats(delay, 15): parts[delay] for delay in order}
    return {delay: parts[delay] for delay in order}


def _split(F: sp.Expr) -> Parts:
    if not any(power.has(s) for power in F.atoms(sp.exp)):
        return {sp.S.Zero: F}
    if isinstance(F, sp.exp) and not (slope := F.exp.diff(s)).has(s):
        # As fractions, 0.1 + 0.2 and 0.3 are the same delay.
        return {without_floats(-slope)[0]: sp.exp(F.exp.subs(s, 0))}
    if F.is_Add:
        return _collected([item for term in F.args for item in _split(term).items()])
    if F.is_Mul:
        return _product([_split(factor) for factor in F.args])
    if F.is_Pow and F.exp.is_Integer:
        base = _split(F.base)
        if len(base) == 1:
            return {delay * F.exp: part**F.exp for delay, part in base.items()}
        if F.exp > 0:
            return _product([base] * min(int(F.exp), MAX_DELAYS))
        raise ValueError(
            f"F has a delay in its denominator, {F.base}, so it has endless poles and its signal repeats or echoes "
            "forever; for a periodic signal, work with the transform of the first period"
        )
    raise ValueError(f"F must be made of ratios of polynomials in s and of delays exp(-s*T), but it holds {F}")


def _product(factors: list[Parts]) -> Parts:
    parts = {sp.S.Zero: sp.S.One}
    for factor in factors:
        parts = _collected([(a + b, first * second) for a, first in parts.items() for b, second in factor.items()])
    return parts


def _collected(items: list[tuple[sp.Expr, sp.Expr]]) -> Parts:
    parts: Parts = {}
    for delay, part in items:
        parts[delay] = parts.get(delay, 0) + part
    if len(parts) > MAX_DELAYS:
        raise ValueError(f"F has more than {MAX_DELAYS} different delays; split it into smaller parts")
    return parts
