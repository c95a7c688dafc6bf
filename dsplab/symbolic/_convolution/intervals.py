"""Flip, slide, multiply and add up: on each interval, the same pieces overlap between the same limits."""

import itertools
from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.signs import Undecided
from dsplab.symbolic._algebra.symbols import n
from dsplab.symbolic._convolution.accumulation import Accumulator
from dsplab.symbolic._signals.pieces import ALWAYS, in_order
from dsplab.symbolic._signals.sequence_pieces import Piece

_MOST_PAIRS = 100


class Overlap(NamedTuple):
    """x's formula times h's flipped one, from `start` up to `stop`. The limits are in the output's variable."""

    own: sp.Expr
    flipped: sp.Expr
    start: sp.Expr
    stop: sp.Expr


class Interval(NamedTuple):
    result: Piece
    overlaps: list[Overlap]


def intervals_of(x: list[Piece], h: list[Piece], accumulator: Accumulator) -> tuple[list[Interval], bool]:
    """The intervals, and whether they follow one another. If not, each has no end, and their results add up."""
    if len(x) * len(h) > _MOST_PAIRS:
        raise ValueError(f"x and h have over {_MOST_PAIRS} pairs of pieces; convolve them in parts, or as lists")
    try:
        return _in_a_row(x, h, accumulator), True
    except Undecided:
        if any(piece.start.is_infinite for piece in x + h):
            raise
    pairs = itertools.product(_switched_on(x), _switched_on(h))
    return [_in_a_row([own], [other], accumulator)[-1] for own, other in pairs], False


def _switched_on(pieces: list[Piece]) -> list[Piece]:
    """As formulas that start at an edge and never stop, which need no order."""
    jumps: dict[sp.Expr, sp.Expr] = {}
    for formula, start, stop in pieces:
        jumps[start] = jumps.get(start, sp.S.Zero) + formula
        jumps[stop] = jumps.get(stop, sp.S.Zero) - formula
    return [Piece(jump, edge, sp.oo) for edge, jump in jumps.items() if edge != sp.oo]


def _in_a_row(x: list[Piece], h: list[Piece], accumulator: Accumulator) -> list[Interval]:
    variable = accumulator.variable
    ends = ([end for piece in pieces for end in piece[1:] if not end.is_infinite] for pieces in (x, h))
    edges = [ALWAYS, *in_order(sp.expand(a + b) for a, b in itertools.product(*ends)), sp.oo]
    front = variable + 1 if variable is n else variable  # a sum stops before its upper limit
    outer = sp.Dummy("outer", **variable.assumptions0)

    def is_past(index: int, first: sp.Expr, second: sp.Expr, if_opposite: bool) -> bool:
        """Whether that interval lies beyond the sum of two ends."""
        edge = sp.expand(first + second)
        return if_opposite if edge is sp.nan else edges.index(edge) <= index

    intervals = []
    for index, (start, stop) in enumerate(itertools.pairwise(edges)):
        overlaps = [
            Overlap(
                f,
                g,
                front - d if is_past(index, a, d, if_opposite=False) else a,
                b if is_past(index, b, c, if_opposite=True) else front - c,
            )
            for (f, a, b), (g, c, d) in itertools.product(x, h)
            if is_past(index, a, c, False) and not is_past(index, b, d, False)
        ]
        total = sp.S.Zero
        for own, flipped, *limits in overlaps:
            product = own * flipped.xreplace({variable: outer - variable})
            total += accumulator.between(product, *(limit.xreplace({variable: outer}) for limit in limits))
        formula = accumulator.collected(total.xreplace({outer: variable}))
        intervals.append(Interval(Piece(formula, start, stop), overlaps))
    return intervals
