"""Pieces written out as an expression again, with steps."""

import sympy as sp

from dsplab.symbolic._algebra.signs import Undecided
from dsplab.symbolic._signals.pieces import ALWAYS, Pieces, stretches
from dsplab.symbolic._signals.sequence_pieces import Piece
from dsplab.symbolic._signals.terms import is_zero


def gated(piece: Piece, variable: sp.Symbol) -> sp.Expr:
    """The formula from the piece's start up to its stop, and zero elsewhere. Both ends may be infinite."""
    formula, start, stop = piece
    at_edge = 1 if variable.is_integer else sp.S.Half
    if variable.is_integer and stop - start == 1:
        return formula.subs(variable, start) * sp.KroneckerDelta(variable, start)
    if variable.is_integer and any(p.base.has(variable) and p.exp.is_negative for p in formula.atoms(sp.Pow)):
        return sp.Piecewise((formula, (variable >= start) & (variable < stop)), (0, True))  # 0 times 1/0 is not 0
    if start == ALWAYS:
        last = stop - 1 if variable.is_integer else stop
        return formula if stop == sp.oo else formula * sp.Heaviside(last - variable, at_edge)
    ending = 0 if stop == sp.oo else sp.Heaviside(variable - stop, at_edge)
    return formula * (sp.Heaviside(variable - start, at_edge) - ending)


def stretches_of(pieces: Pieces) -> list[Piece]:
    """From left to right, without the impulses and without those that are zero."""
    found = stretches(pieces)
    stops = [*(edge for edge, _ in found[1:]), sp.oo]
    return [Piece(f, start, stop) for (start, (f,)), stop in zip(found, stops, strict=True) if not is_zero(f)]


def with_steps(pieces: Pieces, variable: sp.Symbol) -> sp.Expr:
    """Stretch by stretch, or jump by jump if the order of the edges is not known."""
    try:
        parts = stretches_of(pieces)
    except Undecided:
        parts = [Piece(jump, edge, sp.oo) for edge, jump in pieces.jumps.items()]
    impulses = (
        weight * (sp.DiracDelta(variable - place, order) if order else sp.DiracDelta(variable - place))
        for (place, order), weight in pieces.impulses.items()
    )
    return sp.Add(*(gated(part, variable) for part in parts), *impulses)
