"""Where a smooth formula changes sign or passes a whole number, and which of those edges lie in a window."""

import functools
from collections.abc import Callable

import sympy as sp

from dsplab.symbolic._algebra.complex_form import roots_of
from dsplab.symbolic._algebra.signs import Undecided, known_sign, sign_of, unsigned
from dsplab.symbolic._signals.pieces import (
    ALWAYS,
    MOST_EDGES,
    Pieces,
    from_stretches,
    in_order,
    multiply,
    smooth,
    stretches,
    too_many_edges,
)
from dsplab.symbolic._signals.terms import MOST_DEGREE, OutsideTable, is_zero, powers_of, terms_of

Span = tuple[sp.Expr, sp.Expr]


class EndlessEdges(ValueError):
    """Something switches periodically, and no gate is known to stop it."""


class EdgeFinder:
    """Turns the sign or the floor of a smooth formula into steps. The arguments are those of `Reader`."""

    def __init__(self, variable: sp.Symbol, window: Span | None, sharp_start: bool) -> None:
        self._variable, self._window, self._sharp_start = variable, window, sharp_start
        self.taken_as_positive: list[sp.Expr] = []

    def _side(self, place: sp.Expr, end: sp.Expr, inward: int) -> int:
        """The sign of place - end. Positive parameters that leave it open are taken to lie inside the window."""
        if end == sp.oo:
            return -1
        depth = sp.expand(inward * (place - end))
        if known_sign(depth) is None and not unsigned(depth):
            if any(known_sign(depth + other) in (0, -1) for other in self.taken_as_positive):
                raise Undecided(f"the edge at {place} and the others cannot all lie in one period; put in numbers")
            if depth not in self.taken_as_positive:
                self.taken_as_positive.append(depth)
            return inward
        return inward * sign_of(depth)

    def _step(self, edge: sp.Expr) -> Pieces:
        edge = sp.expand(edge)
        if self._window and edge != ALWAYS:
            side = self._side(edge, self._window[0], 1)
            if side < 0 or (side == 0 and not self._sharp_start):
                edge = ALWAYS
            elif side > 0 and self._side(edge, self._window[1], -1) >= 0:
                return Pieces()
        return Pieces({edge: sp.S.One})

    def _staircase(self, levels: list[tuple[sp.Expr, sp.Expr]]) -> Pieces:
        jumps = from_stretches(levels).jumps.items()
        return sum((multiply(self._step(edge), smooth(jump), self._variable) for edge, jump in jumps), Pieces())

    def _line(self, argument: sp.Expr, whole: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The offset and slope of an argument that must be a real straight line."""
        if argument.is_polynomial(self._variable) and not argument.has(sp.I):
            terms_of(argument, self._variable)
            offset, slope, *higher = powers_of(argument, self._variable, 2)
            if not any(higher) and slope != 0:
                return offset, slope
        raise OutsideTable(whole)

    def impulse(self, x: sp.DiracDelta) -> Pieces:
        (offset, slope), order = self._line(x.args[0], x), (*x.args, sp.S.Zero)[1]
        if order > MOST_DEGREE:
            raise ValueError(f"an impulse may be differentiated {MOST_DEGREE} times at most")
        place = sp.expand(-offset / slope)
        if self._window and (self._side(place, self._window[0], 1) < 0 or self._side(place, self._window[1], -1) >= 0):
            return Pieces()
        return Pieces({}, {(place, int(order)): 1 / (abs(slope) * slope**order)})

    def by_stretch(self, function: Callable[[sp.Expr, Span], Pieces], inner: Pieces, span: Span) -> Pieces:
        if inner.impulses:
            raise ValueError("a step or absolute value of an impulse has no meaning")
        found, total = stretches(inner), Pieces()
        for (start, (value,)), end in zip(found, [*(edge for edge, _ in found[1:]), sp.oo], strict=True):
            gate = Pieces({start: sp.S.One} | ({} if end == sp.oo else {end: sp.S.NegativeOne}))
            within = span[0] if start == ALWAYS else start, span[1] if end == sp.oo else end
            total += multiply(gate, function(value, within), self._variable)
        return total

    def _crossings(self, line: tuple[sp.Expr, sp.Expr], levels: list[sp.Expr], span: Span) -> list[sp.Expr]:
        """When a line passes each of the levels plus any integer, from just before the span to just after."""
        offset, slope = line
        if ALWAYS in span or sp.oo in span:
            raise EndlessEdges("the signal has edges without end; gate it, or use fourier_series if it is periodic")
        times = []
        for level in levels:
            ends = [sp.expand(offset + slope * end - level) for end in span]
            if not all(end.is_number for end in ends):
                raise Undecided(f"the number of edges between {span[0]} and {span[1]} is not known; put in numbers")
            if abs(ends[1] - ends[0]) > MOST_EDGES:
                raise too_many_edges(MOST_EDGES)
            counts = range(sp.ceiling(min(ends)) - 1, sp.floor(max(ends)) + 2)
            times += [sp.expand((level + count - offset) / slope) for count in counts]
        return in_order(times)

    def _sampled(self, function: Callable[[sp.Expr], sp.Expr], edges: list[sp.Expr]) -> Pieces:
        """A function that is constant between the edges."""
        middles = [(a + b) / 2 for a, b in zip(edges, edges[1:], strict=False)]
        return self._staircase(list(zip([ALWAYS, *edges[1:]], map(function, middles), strict=False)))

    def floor(self, x: sp.Expr, span: Span) -> Pieces:
        if not x.has(self._variable):
            return smooth(sp.floor(x))
        edges = self._crossings(self._line(x, sp.floor(x)), [sp.S.Zero], span)
        return self._sampled(lambda time: sp.floor(sp.expand(x.subs(self._variable, time))), edges)

    def sign(self, x: sp.Expr, span: Span) -> Pieces:
        t = self._variable
        offset, rest = x.as_coeff_Add()
        slope, shape = rest.as_coeff_Mul()
        if shape == t and offset.is_Rational and slope.is_Rational:  # by far the commonest, so worth a short cut
            way = sp.sign(slope)
            return self._staircase([(ALWAYS, -way), (-offset / slope, way)])
        terms = terms_of(x, t)
        if x.has(sp.I):
            raise OutsideTable(sp.Abs(x, evaluate=False))
        if all(map(is_zero, terms.values())):
            return Pieces()
        if not x.has(t) or x.is_positive or x.is_negative:
            return smooth(sp.Integer(sign_of(x)))
        if x.is_rational_function(t):
            leading, roots = roots_of(x if x.is_polynomial(t) else sp.Mul(*sp.together(x).as_numer_denom()), t)
            edges = in_order(root for root, count in roots.items() if count % 2 and sign_of(sp.im(root)) == 0)
            first = sign_of(leading) * (-1) ** len(edges)
            return self._staircase([(edge, sp.Integer(first * (-1) ** i)) for i, edge in enumerate([ALWAYS, *edges])])
        if x.is_Mul or (x.is_Pow and x.exp.is_Integer):
            factors = x.args if x.is_Mul else [x.base] * (2 - int(x.exp) % 2)
            return functools.reduce(lambda a, b: multiply(a, b, t), (self.sign(part, span) for part in factors))
        constant, varying = x.as_independent(t, as_Add=True)
        scale, shape = varying.as_independent(t, as_Add=False)
        level = -constant / scale
        if isinstance(shape, sp.exp) and sign_of(level) > 0:
            return self.sign(scale * (shape.args[0] - sp.log(level)), span)
        if not isinstance(shape, sp.sin | sp.cos):
            raise ValueError(f"cannot find where {x} changes sign; write the signal as a Piecewise with its edges")
        if sign_of(level**2 - 1) >= 0:
            return smooth(sp.Integer(sign_of(constant)))
        offset, slope = self._line(shape.args[0] - (sp.pi / 2 if isinstance(shape, sp.sin) else 0), x)
        turn = sp.Rational(1, 4) - sp.asin(level) / (2 * sp.pi)  # unlike acos, it lets opposite levels cancel
        edges = self._crossings((offset / (2 * sp.pi), slope / (2 * sp.pi)), [turn, -turn], span)
        return self._sampled(lambda time: sp.Integer(sign_of(x.subs(t, time))), edges)
