"""Writes a sum of exponentials as a textbook would. Each form tried is an identity, and the shortest wins."""

import functools
import itertools
from collections.abc import Iterator

import sympy as sp

from dsplab.symbolic._algebra.signs import Undecided
from dsplab.symbolic._signals.pieces import in_order
from dsplab.symbolic._signals.terms import Terms, combine, expanded_size, gather, without_zeros

# What a result is to the left of an edge and to the right of it, for each edge. The edges' shares add up.
Sides = dict[sp.Expr, tuple[Terms, Terms]]

# Past these sizes, SymPy's algebra would take longer than a shorter formula is worth.
_MOST_MONOMIALS = 120
_MOST_DEGREE = 20
_MOST_TERMS = 24
_J = sp.Dummy("j")


def _length(expression: sp.Expr) -> int:
    """A real form is worth some extra length."""
    return int(sp.count_ops(expression)) + expression.count(sp.I) + 10 * expression.has(sp.I)


def _factorings(polynomial: sp.Expr) -> list[sp.Expr]:
    """Fully, and by its common factor only. Over the rationals: SymPy would split ω² + 1 if it saw a j anywhere."""
    polynomial = sp.expand(polynomial)
    hidden = {part: sp.Dummy() for part in polynomial.atoms(sp.Function, sp.Pow) if not part.is_polynomial()}
    hidden[sp.I] = _J
    quick = all(max(abs(number.p), number.q) < 10**9 for number in polynomial.atoms(sp.Rational))
    forms = (way(polynomial.xreplace(hidden)) for way in ([sp.factor] if quick else []) + [sp.factor_terms])
    return [form.xreplace({dummy: part for part, dummy in hidden.items()}) for form in forms]


def _factored(polynomial: sp.Expr) -> sp.Expr:
    return min(_factorings(polynomial), key=_length)


def _fractions(value: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    top, bottom = sp.together(value).as_numer_denom()
    if any(count > _MOST_MONOMIALS or degree > _MOST_DEGREE for count, degree in map(expanded_size, (top, bottom))):
        return
    if all(term.could_extract_minus_sign() for term in sp.Add.make_args(sp.expand(bottom))):
        top, bottom = -top, sp.expand(-bottom)
    yield from (above / below for above, below in itertools.product(_factorings(top), [*_factorings(bottom), bottom]))
    if bottom.has(sp.I) and not bottom.has(variable) and expanded_size(top * bottom)[0] <= _MOST_MONOMIALS:
        mirror = bottom.subs(sp.I, -sp.I)
        yield _factored(top * mirror) / _factored(bottom * mirror)


@functools.lru_cache(maxsize=1024)
def neat(value: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """A rational function, over one denominator if that is shorter."""
    if value.is_Atom:
        return value
    return min([*_fractions(value, variable), value], key=_length)


def _real_and_imaginary(exponent: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    parts = sp.Add.make_args(exponent)
    angle = sp.Add(*(part / sp.I for part in parts if sp.I in sp.Mul.make_args(part)))
    return sp.expand(exponent - sp.I * angle), angle


def _compact(argument: sp.Expr) -> sp.Expr:
    if expanded_size(argument)[0] > _MOST_TERMS:
        return argument
    return min(argument, sp.factor_terms(argument), _factored(argument), key=sp.count_ops)


def _with_sinusoids(terms: Terms, variable: sp.Symbol, *, lone_too: bool = False) -> sp.Expr:
    """Euler's formula for each pair of opposite angles."""
    weights: dict[tuple[sp.Expr, sp.Expr], list[sp.Expr]] = {}
    for exponent, value in terms.items():
        decay, angle = _real_and_imaginary(exponent)
        backward = angle.could_extract_minus_sign()
        weights.setdefault((decay, -angle if backward else angle), [sp.S.Zero] * 2)[backward] += value
    by_decay: dict[sp.Expr, sp.Expr] = {}
    for (decay, angle), (forward, backward) in weights.items():
        angle = _compact(angle)
        if angle != 0 and (lone_too or (forward != 0 and backward != 0)):
            cosine, sine = neat(forward + backward, variable), neat(sp.I * forward - sp.I * backward, variable)
            part = cosine * sp.cos(angle) + sine * sp.sin(angle)
        else:
            part = neat(forward, variable) * sp.exp(sp.I * angle) + neat(backward, variable) * sp.exp(-sp.I * angle)
        by_decay[decay] = by_decay.get(decay, sp.S.Zero) + part
    return sp.Add(*(part * sp.exp(_compact(decay)) for decay, part in by_decay.items()))


def tidy(terms: Terms, variable: sp.Symbol) -> sp.Expr:
    forms = [_with_sinusoids(terms, variable)]
    if len(terms) <= _MOST_TERMS:
        phases = {exponent: _real_and_imaginary(exponent)[1].subs(variable, 0) for exponent in terms}
        if any(phases.values()):
            turned = ((e - sp.I * p, terms[e] * (sp.cos(p) + sp.I * sp.sin(p))) for e, p in phases.items())
            forms.append(_with_sinusoids(gather(turned), variable))
        if forms[-1].has(sp.I):
            forms.append(_with_sinusoids(terms, variable, lone_too=True))
        forms += [_common_factor(form) for form in forms]
    # Multiplied afresh, as factoring can leave 2·(a + b), which SymPy does not take as equal to what a user types.
    return sp.Mul(*sp.Mul.make_args(min(forms, key=_length)))


def _common_factor(expression: sp.Expr) -> sp.Expr:
    """Taken out of a sum, with the arguments of its functions left as they are."""
    hidden = {part: sp.Dummy() for part in expression.atoms(sp.Function)}
    return sp.factor_terms(expression.xreplace(hidden)).xreplace({dummy: part for part, dummy in hidden.items()})


def _folded(left: Terms, right: Terms, edge: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """One formula in |variable - edge| for both sides, if they are mirror images or each other's negatives."""
    distance = sp.Dummy(positive=True)

    def fold(terms: Terms, side: int, angles_too: bool) -> Terms:
        pairs = []
        for exponent, value in terms.items():
            kept = sp.S.Zero if angles_too else sp.I * _real_and_imaginary(exponent)[1]
            moved = {variable: edge + side * distance}
            pairs.append((sp.expand(exponent - kept).xreplace(moved) + kept, value.xreplace(moved)))
        return gather(pairs)

    for angles_too in (False, True):
        mirrored, folded = fold(left, -1, angles_too), fold(right, 1, angles_too)
        for parity, factor in ((1, 1), (-1, sp.sign(variable - edge))):
            if not without_zeros(combine((1, folded), (-parity, mirrored)), distance):
                return factor * tidy(folded, distance).xreplace({distance: abs(variable - edge)})
    return None


def _gated(jumps: dict[sp.Expr, Terms], variable: sp.Symbol) -> sp.Expr:
    """A result of finite extent, piece by piece, so that it is exactly zero outside."""
    edges, value, pieces = in_order(jumps), Terms(), []
    for edge in edges[:-1]:
        value = without_zeros(combine((1, value), (1, jumps[edge])), variable)
        pieces.append(value)

    def gate(start: sp.Expr, end: sp.Expr) -> sp.Expr:
        return sp.Heaviside(variable - start) - sp.Heaviside(variable - end)

    if len(pieces) == 2 and (both := _folded(pieces[0], pieces[1], edges[1], variable)) is not None:
        return both * gate(edges[0], edges[2])
    return sp.Add(*(tidy(piece, variable) * gate(*edges[i : i + 2]) for i, piece in enumerate(pieces)))


def tidy_with_edges(everywhere: Terms, sides: Sides, variable: sp.Symbol) -> sp.Expr:
    """With steps if the result starts somewhere, and with absolute values and signs where it is symmetric."""
    if not sides:
        return tidy(everywhere, variable)

    def vanishes(side: int, extra: Terms) -> bool:
        return not without_zeros(combine((1, extra), *((1, pair[side]) for pair in sides.values())), variable)

    for extra, rest in ((everywhere, Terms()), (Terms(), everywhere)):
        starts, ends = vanishes(0, extra), vanishes(1, extra)
        if not (starts or ends):
            continue
        way = 1 if starts else -1
        jumps = {edge: combine((way, right), (-way, left)) for edge, (left, right) in sides.items()}
        if starts and ends:
            try:
                return tidy(rest, variable) + _gated(jumps, variable)
            except Undecided:
                pass  # steps hold in any order
        steps = (tidy(jump, variable) * sp.Heaviside(way * (variable - edge)) for edge, jump in jumps.items())
        return sp.Add(tidy(rest, variable), *steps)

    total = tidy(everywhere, variable)
    for edge, (left, right) in sides.items():
        both = _folded(left, right, edge, variable)
        if both is None:
            both = tidy(left, variable) * sp.Heaviside(edge - variable)
            both += tidy(right, variable) * sp.Heaviside(variable - edge)
        total += both
    return total
