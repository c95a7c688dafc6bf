"""Finds the edges and impulses in a SymPy expression, however they are spelled."""

import operator

import sympy as sp

from dsplab.symbolic._algebra.signs import sign_of
from dsplab.symbolic._signals.edges import EdgeFinder, EndlessEdges, Span
from dsplab.symbolic._signals.pieces import (
    ALWAYS,
    MOST_EDGES,
    Pieces,
    apply,
    in_order,
    multiply,
    smooth,
)
from dsplab.symbolic._signals.terms import OutsideTable, is_zero, terms_of

_MOST_DERIVATIVES = 6
_STAIRS = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
_SWITCHES = (sp.Heaviside, sp.sign, sp.Abs, sp.Piecewise, sp.Min, sp.Max, sp.DiracDelta, sp.Derivative, sp.Sum)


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
    raise OutsideTable(condition)


class Reader:
    """Reads expressions in `variable`. With a `window`, only what happens from its start up to its end is kept.

    A step at the very start counts as one from the far past, unless `sharp_start` keeps it, for an impulse to meet.
    An impulse that multiplies a signal may have `most_derivatives`.
    """

    def __init__(
        self,
        variable: sp.Symbol,
        window: Span | None = None,
        *,
        sharp_start: bool = False,
        most_derivatives: int = _MOST_DERIVATIVES,
    ) -> None:
        self._most_derivatives = most_derivatives
        self._variable, self._window, self._sharp_start = variable, window, sharp_start
        self._edges = EdgeFinder(variable, window, sharp_start)

    @property
    def taken_as_positive(self) -> list[sp.Expr]:
        """What had to be assumed to put symbolic edges inside the window."""
        return self._edges.taken_as_positive

    def read(self, x: sp.Expr, span: Span | None = None) -> Pieces:
        """The result is true within `span`, outside which a gate will remove it."""
        variable, span = self._variable, span or self._window or (ALWAYS, sp.oo)
        if not x.has(variable) or not x.has(*_SWITCHES, *_STAIRS):
            return smooth(x)
        if x.is_Add:
            return sum((self.read(part, span) for part in x.args), Pieces())
        if x.is_Mul:
            return self._product(x.args, span)
        if isinstance(x, sp.DiracDelta):
            return self._edges.impulse(x)
        if isinstance(x, sp.Heaviside | sp.sign | sp.Abs):
            inner = self.read(x.args[0], span)
            sign = self._edges.by_stretch(self._edges.sign, inner, span)
            if isinstance(x, sp.Abs):
                return multiply(sign, inner, variable)
            return apply(lambda value: x.func(value, *x.args[1:]), sign)
        if isinstance(x, sp.Min | sp.Max):
            best, *rivals = (self.read(part, span) for part in x.args)
            way = 1 if isinstance(x, sp.Max) else -1
            for rival in rivals:
                sign = self._edges.by_stretch(self._edges.sign, apply(operator.sub, rival, best), span)
                best = apply(lambda lead, new, old: new if lead == way else old, sign, rival, best)
            return best
        if isinstance(x, sp.floor):
            return self._edges.by_stretch(self._edges.floor, self.read(x.args[0], span), span)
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
        raise OutsideTable(x)

    def read_assuming_nothing(self, x: sp.Expr) -> Pieces:
        """Refuses an edge that may or may not lie in the window, where `read` takes it to."""
        pieces = self.read(x)
        for depth in self.taken_as_positive:
            sign_of(depth)
        return pieces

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
            if not x.derivative_count.is_Integer or x.derivative_count > _MOST_DERIVATIVES:
                raise ValueError(f"a Derivative may have the order {_MOST_DERIVATIVES} at most")
            # SymPy differentiates a Piecewise branch by branch, and loses the impulses at its jumps.
            inner, t = Reader(self._variable).read(x.expr, span), self._variable
            for jump in inner.jumps.values():
                terms_of(jump, t)
            parts = [jump * sp.Heaviside(t - edge) if edge != ALWAYS else jump for edge, jump in inner.jumps.items()]
            parts += [weight * sp.DiracDelta(t - place, order) for (place, order), weight in inner.impulses.items()]
            return sp.Add(*parts).diff(t, x.derivative_count)
        return None

    def _product(self, factors: tuple[sp.Expr, ...], span: Span) -> Pieces:
        impulsive = [part for part in factors if part.has(sp.DiracDelta)]
        others = [part for part in factors if not part.has(sp.DiracDelta)]
        is_alone = len(impulsive) == 1 and not any(part.has(sp.Derivative) for part in others)  # which may make more
        if is_alone and isinstance(impulsive[0], sp.DiracDelta) and impulsive[0].has(self._variable):
            return self._sifted(sp.Mul(*others), impulsive[0])
        if is_alone and impulsive[0].is_Add:
            rest, impulses = impulsive[0].as_independent(sp.DiracDelta, as_Add=True)
            terms = (rest, *sp.Add.make_args(impulses))
            return sum((self.read(sp.Mul(term, *others), span) for term in terms), Pieces())
        product, endless = smooth(sp.S.One), []
        for factor in others:
            try:
                product = multiply(product, self.read(factor, span), self._variable)
            except EndlessEdges:
                endless.append(factor)
        for factor in endless + impulsive:  # sin(t) and 1/t meet before δ(t)
            product = self._gated(factor, product, span)
        return product

    def _sifted(self, signal: sp.Expr, delta: sp.DiracDelta) -> Pieces:
        """Only what the signal does at the impulse is read, so its other edges need no order and no end."""
        impulse = self._edges.impulse(delta)
        if not impulse.impulses:
            return impulse
        ((place, order),) = impulse.impulses
        if order > self._most_derivatives and signal.has(self._variable):
            raise ValueError(
                f"an impulse that multiplies a signal may have {self._most_derivatives} derivatives at most"
            )
        is_at_start = self._window is not None and place == sp.expand(self._window[0])
        there = Reader(self._variable, (place, place), sharp_start=self._sharp_start or not is_at_start)
        return multiply(there.read_assuming_nothing(signal), impulse, self._variable)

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
