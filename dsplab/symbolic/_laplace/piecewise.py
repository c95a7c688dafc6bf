"""Taking a signal apart for its Laplace transform: impulses, and smooth pieces that switch on at known times."""

from functools import cmp_to_key, reduce
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from dsplab.symbolic._algebra.symbols import t

_MOST_TERMS = 200
_KINKS = (sp.Heaviside, sp.sign, sp.Abs, sp.Min, sp.Max, sp.Piecewise)


class Impulse(NamedTuple):
    """factor(t) times derivative number `order` of delta(t - at). The factor is smooth there."""

    at: sp.Expr
    order: int
    factor: sp.Expr


def terms_of(f: sp.Expr) -> list[sp.Expr]:
    """`f` as a sum, multiplied out just far enough that no term hides a step or an impulse inside a sum."""
    terms = [f]
    if f.has(sp.DiracDelta, *_KINKS) and f.is_Add:
        terms = [term for part in f.args for term in terms_of(part)]
    elif f.has(sp.DiracDelta, *_KINKS) and f.is_Mul:
        terms = [sp.S.One]
        for factor in f.args:
            terms = [term * part for part in terms_of(factor) for term in terms][: _MOST_TERMS + 1]
    if len(terms) > _MOST_TERMS:
        raise ValueError(f"f has more than {_MOST_TERMS} terms; transform it in parts, and add the results")
    return terms


def impulse_in(term: sp.Expr) -> Impulse | None:
    if not term.has(sp.DiracDelta):
        return None
    factor, delta = term.as_independent(sp.DiracDelta, as_Add=False)
    if not isinstance(delta, sp.DiracDelta) or not delta.has(t):
        raise ValueError(
            f"f holds {delta}; an impulse must be a factor of its term, one to a term, as in 2*DiracDelta(t - 1)"
        )
    if factor.has(sp.floor, sp.ceiling, sp.frac, sp.Mod):
        raise ValueError(f"an impulse multiplies {factor}, which may jump there; write its jumps with Heaviside")
    at, slope = _zero_of(delta.args[0]), delta.args[0].diff(t)
    order = int(delta.args[1]) if len(delta.args) > 1 else 0
    after, before = _smooth_at(factor, at, +1, set()), _smooth_at(factor, at, -1, set())
    jump = after - before
    if jump != 0 and any(jump.diff(t, k).subs(t, at).expand() != 0 for k in range(order + 1)):
        raise ValueError(
            f"f multiplies an impulse at t = {at} by a jump at that same time, "
            "which has no one meaning; keep the step out of that term"
        )
    return Impulse(at, order, after / (abs(slope) * slope**order))


def switchings(term: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Pairs (T, g) such that, for t > 0, `term` is the sum of g(t) u(t - T), and each g is smooth."""
    changes, at, earlier = [], sp.S.Zero, sp.S.Zero
    while at is not None:
        corners: set[sp.Expr] = set()
        piece = _smooth_at(term, at, +1, corners)
        changes.append((at, piece - earlier))
        later = [corner for corner in corners if compare(corner, at) > 0]
        at, earlier = min(later, key=cmp_to_key(compare), default=None), piece
    return changes


def compare(first: sp.Expr, second: sp.Expr) -> int:
    difference = sp.expand(first - second)
    if difference.is_zero or difference.is_positive or difference.is_negative:
        return 0 if difference.is_zero else 1 if difference.is_positive else -1
    raise ValueError(
        f"whether t = {first} comes before t = {second} is not known; put in numbers, "
        "or make symbols with Symbol('T', positive=True)"
    )


def _zero_of(line: sp.Expr) -> sp.Expr:
    slope = line.diff(t)
    if slope.has(t) or not (slope.is_positive or slope.is_negative):
        advice = "; for a rectified or square wave, give its period" if line.has(sp.sin, sp.cos) else ""
        raise ValueError(
            f"steps, impulses and conditions must switch at one known time, as t - 2 does, but f holds {line}{advice}"
        )
    return -line.subs(t, 0) / slope


def _smooth_at(part: sp.Basic, at: sp.Expr, side: int, corners: set[sp.Expr]) -> sp.Basic:
    """What `part` equals just after the time `at`, or with a `side` of -1 just before it.

    The times at which that formula may stop holding are added to `corners`.
    """

    def sign(line: sp.Expr) -> int:
        if not line.has(t):
            return compare(line, sp.S.Zero)
        corners.add(zero := _zero_of(line))
        return (compare(at, zero) or side) * (1 if line.diff(t).is_positive else -1)

    if not part.has(Relational, *_KINKS) or (isinstance(part, sp.Expr) and not part.has(t)):
        return part
    if isinstance(part, sp.Piecewise):
        for value, condition in part.args:
            if (holds := _smooth_at(condition, at, side, corners)) not in (sp.true, sp.false):
                raise ValueError(f"the condition {condition} cannot be decided; compare t with a time, as in t < 2")
            if holds:
                return _smooth_at(value, at, side, corners)
        return sp.S.Zero  # where no condition holds, the signal is off
    args = [_smooth_at(arg, at, side, corners) for arg in part.args]
    if isinstance(part, Relational):
        return part.func(sign(args[0] - args[1]), 0)
    if isinstance(part, sp.Heaviside | sp.sign):
        return part.func(sign(args[0]))
    if isinstance(part, sp.Abs):
        return sign(args[0]) * args[0]
    if isinstance(part, sp.Min | sp.Max):
        wanted = 1 if isinstance(part, sp.Max) else -1
        return reduce(lambda a, b: a if sign(a - b) == wanted else b, args)
    return part.func(*args)
