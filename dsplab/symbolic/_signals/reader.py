"""Finds the edges and impulses in a SymPy expression, however they are spelled."""

import functools
import operator
from collections.abc import Callable

import sympy as sp

from dsplab.symbolic._algebra.signs import Undecided, known_sign, sign_of, unsigned
from dsplab.symbolic._signals.pieces import (
    ALWAYS,
    MOST_DERIVATIVES,
    MOST_EDGES,
    Pieces,
    apply,
    from_stretches,
    in_order,
    multiply,
    smooth,
    stretches,
    too_many_edges,
)
from dsplab.symbolic._signals.poles import factorize
from dsplab.symbolic._signals.terms import MOST_DEGREE, is_zero, powers_of, terms_of, unknown

Span = tuple[sp.Expr, sp.Expr]

_STAIRS = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
_SWITCHES = (sp.Heaviside, sp.sign, sp.Abs, sp.Piecewise, sp.Min, sp.Max, sp.DiracDelta, sp.Derivative, sp.Sum)


class EndlessEdges(ValueError):
    """Something switches periodically, and no gate is known to stop it."""


def _indicator(condition: sp.Basic) -> sp.Expr:
    """1 where the condition holds and 0 elsewhere, as steps."""
    if condition in (sp.true, sp.false):
        return sp.Integer(bool(condition))
    if isinstance(condition, sp.And):
        return sp.Mul(*map(_indicator, condition.args))
    if isinstance(condition, sp.Or):
        return 1 - sp.Mul(*(1 - _indicator(part) for part in condition.args))
    if isinstance(condition, sp.Eq | sp.Ne):
        differs = sp.sign(condition.lhs - condition.rhs, evaluate=False) ** 2
        return differs if isinstance(condition, sp.Ne) else 1 - differs
    if isinstance(condition, sp.Rel):
        return sp.Heaviside(condition.gts - condition.lts, int(isinstance(condition, sp.Ge | sp.Le)))
    if isinstance(condition, sp.Not | sp.ITE | sp.Xor) and condition.to_nnf(False) != condition:
        return _indicator(condition.to_nnf(False))
    raise unknown(condition)


class Reader:
    """Reads expressions in `variable`. With a `period`, only what happens from its start up to its end is kept."""

    def __init__(self, variable: sp.Symbol, period: Span | None = None) -> None:
        self._variable, self._period = variable, period
        self.taken_as_positive: list[sp.Expr] = []

    def read(self, x: sp.Expr, span: Span | None = None) -> Pieces:
        """The result is true within `span`, outside which a gate will remove it."""
        variable, span = self._variable, span or self._period or (ALWAYS, sp.oo)
        if not x.has(variable) or not x.has(*_SWITCHES, *_STAIRS):
            return smooth(x)
        if x.is_Add:
            return sum((self.read(part, span) for part in x.args), Pieces())
        if x.is_Mul:
            return self._product(x.args, span)
        if isinstance(x, sp.DiracDelta):
            return self._impulse(x)
        if isinstance(x, sp.Heaviside | sp.sign | sp.Abs):
            inner = self.read(x.args[0], span)
            sign = self._by_stretch(self._sign, inner, span)
            if isinstance(x, sp.Abs):
                return multiply(sign, inner, variable)
            return apply(lambda value: x.func(value, *x.args[1:]), sign)
        if isinstance(x, sp.Min | sp.Max):
            best, *rivals = (self.read(part, span) for part in x.args)
            way = 1 if isinstance(x, sp.Max) else -1
            for rival in rivals:
                sign = self._by_stretch(self._sign, apply(operator.sub, rival, best), span)
                best = apply(lambda lead, new, old: new if lead == way else old, sign, rival, best)
            return best
        if isinstance(x, sp.floor):
            return self._by_stretch(self._floor, self.read(x.args[0], span), span)
        if isinstance(x, sp.Piecewise):
            total, remaining = Pieces(), smooth(sp.S.One)
            for value, condition in x.args:
                gate = multiply(remaining, self.read(_indicator(condition), span), variable)
                total += self._gated(value, gate, span)
                remaining += multiply(gate, smooth(sp.S.NegativeOne), variable)
            return total
        if (spelled_out := self._spell_out(x, span)) is not None:
            return self.read(spelled_out, span)
        if (x.is_Pow or isinstance(x, sp.Function)) and all(isinstance(part, sp.Expr) for part in x.args):
            return apply(x.func, *(self.read(part, span) for part in x.args))
        raise unknown(x)

    def _spell_out(self, x: sp.Expr, span: Span) -> sp.Expr | None:
        if isinstance(x, sp.ceiling):
            return -sp.floor(-x.args[0])
        if isinstance(x, sp.frac | sp.Mod):
            value, modulus = (*x.args, 1)[:2]
            return value - modulus * sp.floor(value / modulus)
        if isinstance(x, sp.Sum):
            index, first, last = x.limits[0]
            if len(x.limits) > 1 or not (last - first).is_Integer or not 0 <= last - first < MOST_EDGES:
                raise ValueError(
                    f"a Sum needs one index and at most {MOST_EDGES} terms; for no end, use fourier_series"
                )
            return sp.Add(*(x.function.subs(index, first + i) for i in range(last - first + 1)))
        if isinstance(x, sp.Derivative) and x.free_symbols >= {self._variable} == set(x._wrt_variables):
            if not x.derivative_count.is_Integer or x.derivative_count > MOST_DERIVATIVES:
                raise ValueError(f"a Derivative may have the order {MOST_DERIVATIVES} at most")
            # SymPy differentiates a Piecewise branch by branch, and loses the impulses at its jumps.
            inner, t = Reader(self._variable).read(x.expr, span), self._variable
            for jump in inner.jumps.values():
                terms_of(jump, t)
            parts = [jump * sp.Heaviside(t - edge) if edge != ALWAYS else jump for edge, jump in inner.jumps.items()]
            parts += [weight * sp.DiracDelta(t - place, order) for (place, order), weight in inner.impulses.items()]
            return sp.Add(*parts).diff(t, x.derivative_count)
        return None

    def _product(self, factors: tuple[sp.Expr, ...], span: Span) -> Pieces:
        product, endless = smooth(sp.S.One), []
        for factor in sorted(factors, key=lambda part: part.has(sp.DiracDelta)):  # sin(t) and 1/t meet before δ(t)
            try:
                product = multiply(product, self.read(factor, span), self._variable)
            except EndlessEdges:
                endless.append(factor)
        for factor in endless:
            product = self._gated(factor, product, span)
        return product

    def _gated(self, x: sp.Expr, gate: Pieces, span: Span) -> Pieces:
        try:
            return multiply(gate, self.read(x, span), self._variable)
        except EndlessEdges:
            if gate.impulses or not gate.jumps:
                raise
            edges = in_order(gate.jumps)
            ends = is_zero(sp.Add(*gate.jumps.values()))
            narrower = in_order([edges[0], span[0]])[-1], edges[-1] if ends else span[1]
            return multiply(gate, self.read(x, narrower), self._variable)

    def _side(self, place: sp.Expr, end: sp.Expr, inward: int) -> int:
        """The sign of place - end. Positive parameters that leave it open are taken to lie inside the period."""
        depth = sp.expand(inward * (place - end))
        if known_sign(depth) is None and not unsigned(depth):
            if any(known_sign(depth + other) in (0, -1) for other in self.taken_as_positive):
                raise Undecided(f"the edge at {place} and the others cannot all lie in one period; give numbers")
            if depth not in self.taken_as_positive:
                self.taken_as_positive.append(depth)
            return inward
        return inward * sign_of(depth)

    def _step(self, edge: sp.Expr) -> Pieces:
        edge = sp.expand(edge)
        if self._period and edge != ALWAYS:
            if self._side(edge, self._period[0], 1) <= 0:
                edge = ALWAYS
            elif self._side(edge, self._period[1], -1) >= 0:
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
        raise unknown(whole)

    def _impulse(self, x: sp.DiracDelta) -> Pieces:
        (offset, slope), order = self._line(x.args[0], x), (*x.args, sp.S.Zero)[1]
        if order > MOST_DEGREE:
            raise ValueError(f"an impulse may be differentiated {MOST_DEGREE} times at most")
        place = sp.expand(-offset / slope)
        if self._period and (self._side(place, self._period[0], 1) < 0 or self._side(place, self._period[1], -1) >= 0):
            return Pieces()
        return Pieces({}, {(place, int(order)): 1 / (abs(slope) * slope**order)})

    def _by_stretch(self, function: Callable[[sp.Expr, Span], Pieces], inner: Pieces, span: Span) -> Pieces:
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
                raise Undecided(f"the number of edges between {span[0]} and {span[1]} is not known; give numbers")
            if abs(ends[1] - ends[0]) > MOST_EDGES:
                raise too_many_edges()
            counts = range(sp.floor(min(ends)), sp.ceiling(max(ends)) + 1)
            times += [sp.expand((level + count - offset) / slope) for count in counts]
        return in_order(times)

    def _sampled(self, function: Callable[[sp.Expr], sp.Expr], edges: list[sp.Expr]) -> Pieces:
        """A function that is constant between the edges."""
        middles = [(a + b) / 2 for a, b in zip(edges, edges[1:], strict=False)]
        return self._staircase(list(zip([ALWAYS, *edges[1:]], map(function, middles), strict=False)))

    def _floor(self, x: sp.Expr, span: Span) -> Pieces:
        if not x.has(self._variable):
            return smooth(sp.floor(x))
        edges = self._crossings(self._line(x, sp.floor(x)), [sp.S.Zero], span)
        return self._sampled(lambda time: sp.floor(sp.expand(x.subs(self._variable, time))), edges)

    def _sign(self, x: sp.Expr, span: Span) -> Pieces:
        t = self._variable
        terms = terms_of(x, t)
        if x.has(sp.I):
            raise unknown(sp.Abs(x, evaluate=False))
        if all(map(is_zero, terms.values())):
            return Pieces()
        if not x.has(t) or x.is_positive or x.is_negative:
            return smooth(sp.Integer(sign_of(x)))
        if x.is_rational_function(t):
            leading, roots = factorize(sp.Mul(*sp.together(x).as_numer_denom()), t)
            edges = in_order(root for root, count in roots.items() if count % 2 and sign_of(sp.im(root)) == 0)
            first = sign_of(leading) * (-1) ** len(edges)
            return self._staircase([(edge, sp.Integer(first * (-1) ** i)) for i, edge in enumerate([ALWAYS, *edges])])
        if x.is_Mul or (x.is_Pow and x.exp.is_Integer):
            factors = x.args if x.is_Mul else [x.base] * (2 - int(x.exp) % 2)
            return functools.reduce(lambda a, b: multiply(a, b, t), (self._sign(part, span) for part in factors))
        constant, varying = x.as_independent(t, as_Add=True)
        scale, shape = varying.as_independent(t, as_Add=False)
        level = -constant / scale
        if isinstance(shape, sp.exp) and sign_of(level) > 0:
            return self._sign(scale * (shape.args[0] - sp.log(level)), span)
        if not isinstance(shape, sp.sin | sp.cos):
            raise ValueError(f"cannot find where {x} changes sign; write the signal as a Piecewise with its edges")
        if sign_of(level**2 - 1) >= 0:
            return smooth(sp.Integer(sign_of(constant)))
        offset, slope = self._line(shape.args[0] - (sp.pi / 2 if isinstance(shape, sp.sin) else 0), x)
        turn = sp.Rational(1, 4) - sp.asin(level) / (2 * sp.pi)  # unlike acos, it lets opposite levels cancel
        edges = self._crossings((offset / (2 * sp.pi), slope / (2 * sp.pi)), [turn, -turn], span)
        return self._sampled(lambda time: sp.Integer(sign_of(x.subs(t, time))), edges)
