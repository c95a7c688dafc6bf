"""The values of one symbolic gain for which a polynomial is stable, or marginal."""

from itertools import groupby
from typing import Any

import sympy as sp

from dsplab.symbolic._stability.continued_fraction import Expansion, from_coefficients


def _critical_values(expansion: Expansion, gain: sp.Symbol) -> list[sp.Expr]:
    """Where a leading coefficient is zero or infinite. Between two of these, no division changes shape or sign."""
    chains = [expansion.parts, *([expansion.factor] if expansion.factor else [])]
    leaders = [expansion.polynomial, *(division.divisor for chain in chains for division in chain.divisions)]
    ratios = [polynomial.rep.LC() for polynomial in leaders]
    sides = [side for ratio in ratios for side in (ratio.numer, ratio.denom)]
    sides += [value.denom for value in expansion.polynomial.rep.to_list()]
    factors = {factor.monic().as_expr() for side in sides for factor, _ in side.factor_list()[1]}
    # A plain symbol, because SymPy's real roots must not depend on what the gain is assumed to be.
    x = sp.Symbol("x")
    roots = [root for factor in factors for root in sp.Poly(factor.subs(gain, x), x).real_roots()]
    return sorted(roots, key=lambda root: root.evalf(60))


def _verdict_at(polynomial: sp.Poly, value: sp.Expr) -> str:
    field = sp.QQ if value.is_Rational else sp.QQ.algebraic_field(value)
    point = field.from_sympy(value) if value.is_Rational else field([1, 0])

    def at_point(side: Any) -> Any:
        total = field.zero
        for coefficient in side.to_dense():
            total = total * point + field.convert(coefficient)
        return total

    ratios = [(at_point(value.numer), at_point(value.denom)) for value in polynomial.rep.to_list()]
    if not all(bottom for _, bottom in ratios) or not any(top for top, _ in ratios):
        return "undefined"
    return Expansion(from_coefficients([top / bottom for top, bottom in ratios], polynomial.gen, field)).verdict


def _between(low: sp.Expr, high: sp.Expr) -> sp.Rational:
    if low.is_infinite or high.is_infinite:
        end = sp.Rational(abs((high if low.is_infinite else low).evalf(15))) if low != -high else 0
        return sp.Integer(2 * end + 1) * (-1 if low.is_infinite else 1)
    ends = [end if end.is_Rational else sp.Rational(end.evalf(60)) for end in (low, high)]
    if ends[1] - ends[0] <= abs(ends[0]) / 10**50:
        raise ValueError("two critical gains are too close to tell apart; give the gain a value")
    return sum(ends) / 2


def allowed_values(gain: sp.Symbol) -> sp.Set:
    """What the symbol's own assumptions leave of the real line."""
    if gain.is_nonnegative:
        return sp.Interval(0, sp.oo, left_open=bool(gain.is_positive))
    if gain.is_nonpositive:
        return sp.Interval(-sp.oo, 0, right_open=bool(gain.is_negative))
    return sp.S.Reals


def ranges(expansion: Expansion, gain: sp.Symbol) -> tuple[sp.Set, sp.Set]:
    """The stable gains and the marginal ones, from one exact test at each critical value and one in each gap."""
    edges = [-sp.oo, *_critical_values(expansion, gain), sp.oo]
    pieces = []
    for low, high in zip(edges, edges[1:], strict=False):
        pieces.append((_verdict_at(expansion.polynomial, _between(low, high)), low, high, True))
        if high.is_finite:
            pieces.append((_verdict_at(expansion.polynomial, high), high, high, False))
    found: dict[str, list[sp.Set]] = {"stable": [], "marginal": []}
    for verdict, run in groupby(pieces, key=lambda piece: piece[0]):
        first, *rest = run
        last = rest[-1] if rest else first
        if verdict in found:
            found[verdict].append(sp.Interval(first[1], last[2], first[3], last[3]) & allowed_values(gain))
    return sp.Union(*found["stable"]), sp.Union(*found["marginal"])
