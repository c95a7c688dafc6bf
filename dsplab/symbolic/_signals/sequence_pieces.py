"""Cutting a sequence into stretches of the integers, on each of which it has one formula with no step in it."""

from functools import cmp_to_key, reduce
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from dsplab.symbolic._algebra.symbols import n

MAX_DELAY = 1000
_MOST_PIECES = 100
_SWITCHES = (sp.Heaviside, sp.KroneckerDelta, sp.sign, sp.Abs, sp.Min, sp.Max, sp.Piecewise, Relational)


class Piece(NamedTuple):
    """`formula` for start <= n < stop. Either end may be infinite, but not both."""

    formula: sp.Expr
    start: sp.Expr
    stop: sp.Expr


def pieces_of(x: sp.Expr) -> list[Piece]:
    """From left to right, without those that are plainly zero."""
    pieces: list[Piece] = []
    start = -sp.oo
    for _ in range(_MOST_PIECES):
        place = _Place(start)
        formula = place.formula(x)
        stop = min(place.cuts_ahead, key=cmp_to_key(_compare), default=sp.oo)
        if pieces and pieces[-1].formula == formula:
            start = pieces.pop().start
        pieces.append(Piece(formula, start, stop))
        if stop is sp.oo:
            if start is -sp.oo:
                pieces = [Piece(formula, start, sp.S.Zero), Piece(formula, sp.S.Zero, stop)]
            return [piece for piece in pieces if piece.formula != 0]
        start = stop
    raise ValueError(f"x changes its formula more than {_MOST_PIECES} times; transform it in parts, or give a list")


def checked_index(index: sp.Expr) -> sp.Expr:
    if index.is_number and abs(index) > MAX_DELAY + 1:
        raise ValueError(f"x switches near n = {index}, and the limit is ±{MAX_DELAY}; use the shift property")
    return index


def _compare(first: sp.Expr, second: sp.Expr) -> int:
    difference = sp.expand(first - second)
    if difference.is_zero or difference.is_positive or difference.is_negative:
        return 0 if difference.is_zero else 1 if difference.is_positive else -1
    raise _unordered(first, second)


def _unordered(first: sp.Expr, second: sp.Expr) -> ValueError:
    return ValueError(f"whether n = {first} comes before n = {second} is not known; {_advice(first - second)}")


def _advice(place: sp.Expr) -> str:
    for symbol in sp.ordered(place.free_symbols):
        if not (symbol.is_integer and symbol.is_positive):
            return f"put in numbers, or use Symbol('{symbol}', integer=True, positive=True)"
    return "put in numbers"


class _Place:
    """Settles every switch as it stands at one index, and notes the later indices at which one of them flips."""

    def __init__(self, index: sp.Expr) -> None:
        self._index = index
        self.cuts_ahead: set[sp.Expr] = set()

    def formula(self, part: sp.Basic) -> sp.Basic:
        if not part.has(*_SWITCHES) or not part.has(n):
            return part
        if isinstance(part, sp.Piecewise):
            # Where no condition holds, the sequence is off.
            return next((self.formula(value) for value, test in part.args if self._holds(test)), sp.S.Zero)
        args = [self.formula(arg) for arg in part.args]
        if isinstance(part, sp.Heaviside):
            if not self._is_on(args[0]):
                return sp.S.Zero
            # SymPy's default of 1/2 is read as the step sequence's 1. Any other value was asked for.
            return args[1] if args[1] not in (sp.S.Half, 1) and self._is_on(-args[0]) else sp.S.One
        if isinstance(part, sp.KroneckerDelta):
            return sp.Integer(self._is_on(args[0] - args[1]) and self._is_on(args[1] - args[0]))
        if isinstance(part, sp.sign):
            return sp.Integer(self._is_on(args[0]) - self._is_on(-args[0]))
        if isinstance(part, sp.Abs):
            return args[0] if self._is_on(args[0]) else -args[0]
        if isinstance(part, sp.Min | sp.Max):
            return reduce(lambda a, b: a if self._is_on(a - b) == isinstance(part, sp.Max) else b, args)
        if isinstance(part, Relational):
            line, relation = args[0] - args[1], part.rel_op
            lines = {">=": [line], "<": [line], "<=": [-line], ">": [-line]}.get(relation, [line, -line])
            return sp.sympify(all(map(self._is_on, lines)) != (relation in ("<", ">", "!=")))
        return part.func(*args)

    def _holds(self, condition: sp.Basic) -> bool:
        if (settled := self.formula(condition)) not in (sp.true, sp.false):
            raise ValueError(f"the condition {condition} cannot be decided; compare n with a number, as in n < 2")
        return bool(settled)

    def _is_on(self, line: sp.Expr) -> bool:
        """Whether line >= 0."""
        if line.is_number and line.is_real:
            return bool(line >= 0)
        slope = line.diff(n) if line.is_polynomial(n) else n
        if slope.has(n) or not (slope.is_positive or slope.is_negative):
            raise ValueError(f"steps and conditions must switch at one known n, as n - 2 does, but x holds {line}")
        zero = -line.subs(n, 0) / slope
        if not (zero.is_integer or (zero.is_number and zero.is_real)):
            raise ValueError(f"x switches at n = {zero}, which may not be a whole number; {_advice(zero)}")
        cut = checked_index(sp.ceiling(zero) if slope.is_positive else sp.floor(zero) + 1)
        is_ahead = self._index is -sp.oo or sp.expand(cut - self._index).is_positive
        if is_ahead is None:
            raise _unordered(self._index, cut)
        if is_ahead:
            self.cuts_ahead.add(cut)
        return bool(is_ahead) != bool(slope.is_positive)
