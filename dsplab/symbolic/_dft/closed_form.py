"""The DFT of a formula whose length N is a parameter, by the geometric series."""

import sympy as sp

from dsplab.symbolic._algebra.coefficients import tidy
from dsplab.symbolic._algebra.symbols import n
from dsplab.symbolic._signals.pulses import with_even_edges
from dsplab.symbolic._signals.sequence_pieces import Piece, pieces_of
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import PAIR, written
from dsplab.symbolic._z.modes import modes_in


def closed_form(x: sp.Expr, size: sp.Expr, k: sp.Symbol, sign: int) -> tuple[sp.Expr, list[Step]]:
    """The sum of x[n] exp(sign · j2πkn/N) for 0 <= k < N, and the working. Edges are taken to lie within 0 to N."""
    terms = sp.Add.make_args(with_even_edges(x))
    samples = {term: place for term in terms if (place := _place(term)) is not None}
    sums = {}
    for sample, place in samples.items():
        is_outside = place.is_negative or (place - size).is_nonnegative
        weight = 0 if is_outside else sample.as_independent(n, as_Add=False)[0]
        sums[sample] = weight * sp.exp(sign * 2 * sp.pi * sp.I * k * place / size)
    if (rest := sp.Add(*(term for term in terms if term not in samples))) != 0:
        sums[rest] = sp.Add(*(_of_piece(piece, size, k, sign) for piece in pieces_of(rest)))
    lines = [written(term) + PAIR + written(value) for term, value in sums.items()]
    text = (
        r"Each term is a geometric series, $\sum_{m=0}^{L-1} q^m = (1 - q^L)/(1 - q)$, which is $L$ where $q = 1$. "
        f"A whole number of turns is 1. Every edge and bin is taken to lie between 0 and ${written(size)}$."
    )
    return sp.Add(*sums.values()), [step(text, *lines)]


def _place(term: sp.Expr) -> sp.Expr | None:
    """Where a term is, if it is a plain unit sample."""
    shape = term.as_independent(n, as_Add=False)[1]
    return sp.Add(*shape.args) - n if isinstance(shape, sp.KroneckerDelta) and n in shape.args else None


def _of_piece(piece: Piece, size: sp.Expr, k: sp.Symbol, sign: int) -> sp.Expr:
    start = sp.S.Zero if piece.start.is_extended_negative else piece.start
    stop = size if (piece.stop - size).is_extended_nonnegative else piece.stop
    if (stop - start).is_extended_nonpositive:
        return sp.S.Zero
    return sp.Add(
        *(
            weight * _geometric(Piece(n**mode.power, start, stop), radius, angle, size, k, sign)
            for mode in modes_in(piece.formula, rounded=False)
            for weight, radius, angle in mode.exponentials()
        )
    )


def _geometric(piece: Piece, radius: sp.Expr, angle: sp.Expr, size: sp.Expr, k: sp.Symbol, sign: int) -> sp.Expr:
    """The sum over the piece of its power of n times qⁿ, where q is radius · exp(j angle) times the bin's turn."""
    power, start, stop = piece
    q, total, polynomial, order = sp.Dummy(), sp.S.Zero, power, 0
    step_angle = angle + sign * 2 * sp.pi * k / size
    while polynomial != 0:  # summation by parts
        for end, way in ((stop, 1), (start, -1)):
            rotation = radius**end * sp.exp(sp.I * sp.expand(step_angle * end))
            total += way * polynomial.subs(n, end) * rotation * (-q) ** order / (q - 1) ** (order + 1)
        polynomial, order = sp.expand(polynomial.subs(n, n + 1) - polynomial), order + 1
    general = tidy(total).xreplace({q: radius * sp.exp(sp.I * sp.expand(step_angle))})
    own_bin = sp.expand(-sign * angle * size / (2 * sp.pi))  # where q is 1
    if radius != 1 or not (own_bin.is_integer or (own_bin / size).is_Rational):
        return general
    own_bin += size if own_bin.could_extract_minus_sign() else 0
    count = sp.factor(sp.summation(power, (n, start, stop - 1)))
    if general == 0:
        return count * sp.KroneckerDelta(k, own_bin)
    return sp.Piecewise((count, sp.Eq(k, own_bin)), (general, True))
