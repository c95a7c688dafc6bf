"""Reads steps, gates, absolute values and impulses into one form: what a signal does at each of its edges."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import sympy as sp

from dsplab.symbolic._algebra.signs import Undecided, sign_of
from dsplab.symbolic._signals.terms import OutsideTable, is_zero, powers_of, terms_of

Sums = dict[sp.Basic, sp.Expr]

ALWAYS = -sp.oo
MOST_EDGES = 64  # of a Fourier problem, and of anything that switches periodically
_MOST_EDGES_HELD = 400


@dataclass
class Pieces:
    """A sum of smooth functions, each switched on at an edge for good, and of impulses.

    Sums need no order among the edges, so u(t - a) - u(t - b) can be held whichever of a and b is larger.
    """

    jumps: dict[sp.Expr, sp.Expr] = field(default_factory=dict)  # by edge; the edge ALWAYS is the far past
    impulses: dict[tuple[sp.Expr, int], sp.Expr] = field(default_factory=dict)  # weights, by place and derivative

    def __add__(self, other: "Pieces") -> "Pieces":
        total = Pieces(_sum_by_key(other.jumps.items(), self.jumps), _sum_by_key(other.impulses.items(), self.impulses))
        return checked_count(total, _MOST_EDGES_HELD)


def checked_count(pieces: Pieces, most: int) -> Pieces:
    if len(pieces.jumps) + len(pieces.impulses) > most + 1:
        raise too_many_edges(most)
    return pieces


def too_many_edges(most: int) -> ValueError:
    return ValueError(f"the signal has over {most} edges and impulses; take a shorter stretch of it")


def _sum_by_key(pairs: Iterable[tuple[sp.Basic, sp.Expr]], start: Sums | None = None) -> Sums:
    sums = dict(start or {})
    for key, value in pairs:
        sums[key] = sums.get(key, sp.S.Zero) + value
    return {key: value for key, value in sums.items() if value is not sp.S.Zero}


def smooth(value: sp.Expr) -> Pieces:
    return Pieces(_sum_by_key([(ALWAYS, value)]))


def compare(a: sp.Expr, b: sp.Expr) -> int:
    if a == b:
        return 0
    return -1 if a is ALWAYS else 1 if b is ALWAYS else sign_of(a - b)


def in_order(edges: Iterable[sp.Expr]) -> list[sp.Expr]:
    return sorted(sorted(set(edges), key=sp.default_sort_key), key=functools.cmp_to_key(compare))


def stretches(*signals: Pieces) -> list[tuple[sp.Expr, list[sp.Expr]]]:
    """Each edge in order, with the formula that each signal follows from there to the next."""
    values, found = [sp.S.Zero] * len(signals), []
    for edge in in_order([ALWAYS, *(edge for signal in signals for edge in signal.jumps)]):
        values = [value + signal.jumps.get(edge, 0) for value, signal in zip(values, signals, strict=True)]
        found.append((edge, values))
    return found


def from_stretches(values: Iterable[tuple[sp.Expr, sp.Expr]]) -> Pieces:
    pairs = itertools.pairwise([(ALWAYS, sp.S.Zero), *values])
    return Pieces(_sum_by_key((edge, value - before) for (_, before), (edge, value) in pairs))


def apply(function: Callable[..., sp.Expr], *signals: Pieces) -> Pieces:
    """A function of signals, taken stretch by stretch."""
    if any(signal.impulses for signal in signals):
        raise ValueError("a power or other function of an impulse has no meaning; an impulse can only be scaled")
    values = [(edge, function(*values)) for edge, values in stretches(*signals)]
    if any(value.has(sp.zoo, sp.nan, sp.oo, -sp.oo) for _, value in values):
        raise ValueError("the signal is infinite over a whole stretch; look for a division by zero")
    return from_stretches(values)


def laurent(function: sp.Expr, variable: sp.Symbol, place: sp.Expr, highest: int) -> dict[int, sp.Expr]:
    """The coefficients of the powers of (variable - place), up to the highest. A pole gives negative powers."""
    found: dict[int, sp.Expr] = {}
    for exponent, value in terms_of(function, variable).items():
        parts = (*sp.together(value).as_numer_denom(), exponent)
        top, bottom, (constant, rate, curvature) = (
            powers_of(part.subs(variable, variable + place), variable, 3) for part in parts
        )
        pole = next(power for power, coefficient in enumerate(bottom) if not is_zero(coefficient))
        growth, series = [sp.S.Zero, sp.S.One], list[sp.Expr]()  # the exponential's series, after a leading 0
        for i in range(pole + highest + 1):
            above = sp.Add(*(a * b for a, b in zip(top, growth[:0:-1], strict=False)))
            known = sp.Add(*(a * b for a, b in zip(bottom[pole + 1 :], series[::-1], strict=False)))
            series.append(sp.expand((above - known) / bottom[pole]))
            growth.append(sp.expand((rate * growth[-1] + 2 * curvature * growth[-2]) / (i + 1)))
            found[i - pole] = found.get(i - pole, sp.S.Zero) + series[-1] * sp.exp(constant)
    return found


def _derivatives_at(function: sp.Expr, variable: sp.Symbol, place: sp.Expr, highest: int) -> list[sp.Expr]:
    """From the value up, even where the formula reads 0/0, as a sinc's does at its center."""
    denominator, has_sinc = function.as_numer_denom()[1], function.has(sp.sinc)
    if not (highest and has_sinc) and not is_zero(denominator.subs(variable, place)):
        derivatives = [function]
        for _ in range(highest):
            derivatives.append(derivatives[-1].diff(variable))
        values = [derivative.subs(variable, place) for derivative in derivatives]
        if not any(value.has(sp.zoo, sp.nan, sp.oo, -sp.oo) for value in values):
            return values
    try:
        series = laurent(function, variable, place, highest)
    except OutsideTable:
        series = None
    if series is None or not all(is_zero(value) for power, value in series.items() if power < 0):
        raise ValueError(f"an impulse at {variable} = {place} multiplies {function}, which has no value there")
    return [math.factorial(i) * series.get(i, sp.S.Zero) for i in range(highest + 1)]


def _sift(impulses: Pieces, signal: Pieces, variable: sp.Symbol) -> Pieces:
    """The impulses of one factor times the rest of the other: f δ' = f(0) δ' - f'(0) δ, and so on."""
    weights = []
    for (place, order), weight in impulses.impulses.items():
        sides = {edge: compare(edge, place) for edge in signal.jumps}
        before = sp.Add(*(jump for edge, jump in signal.jumps.items() if sides[edge] < 0))
        change = sp.Add(*(jump for edge, jump in signal.jumps.items() if sides[edge] == 0))
        if not all(map(is_zero, _derivatives_at(change, variable, place, order))):
            raise ValueError(
                f"an impulse at {variable} = {place} multiplies a signal that jumps there, which has no meaning; "
                "keep the impulse outside the step, as a term of its own"
            )
        for i, value in enumerate(_derivatives_at(before, variable, place, order)):
            weights.append(((place, order - i), (-1) ** i * math.comb(order, i) * weight * value))
    return Pieces({}, _sum_by_key(weights))


def multiply(left: Pieces, right: Pieces, variable: sp.Symbol) -> Pieces:
    if any(compare(a, b) == 0 for a, _ in left.impulses for b, _ in right.impulses):
        raise ValueError("the product of two impulses at one place has no meaning")
    return _jumps_of_product(left, right) + _sift(left, right, variable) + _sift(right, left, variable)


def _jumps_of_product(left: Pieces, right: Pieces) -> Pieces:
    for factor, other in ((left, right), (right, left)):
        if factor.jumps.keys() == {ALWAYS}:
            return Pieces(_sum_by_key((edge, factor.jumps[ALWAYS] * jump) for edge, jump in other.jumps.items()))
    try:
        return apply(sp.Mul, Pieces(left.jumps), Pieces(right.jumps))
    except Undecided:  # the order within each factor does not matter: u(t - a) u(t - b) starts at the later edge
        if len(left.jumps) * len(right.jumps) > MOST_EDGES:
            raise
        pairs = itertools.product(left.jumps.items(), right.jumps.items())
        return Pieces(_sum_by_key((a if compare(a, b) > 0 else b, f * g) for (a, f), (b, g) in pairs))
