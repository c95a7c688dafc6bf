"""Sincs and their relatives, whose spectra have edges: they are samples of a band-limited signal."""

from collections.abc import Callable

import sympy as sp

from dsplab.symbolic._algebra.complex_form import roots_of
from dsplab.symbolic._algebra.shapes import by_shape
from dsplab.symbolic._algebra.signs import Undecided
from dsplab.symbolic._algebra.symbols import n, omega, t
from dsplab.symbolic._dtft.periodic import place_of
from dsplab.symbolic._fourier.tidy import tidy
from dsplab.symbolic._fourier.transform import fourier_transform
from dsplab.symbolic._signals.gates import gated, with_steps
from dsplab.symbolic._signals.pieces import ALWAYS, Pieces, laurent, smooth
from dsplab.symbolic._signals.reader import Reader
from dsplab.symbolic._signals.sequence_pieces import Piece, pieces_of
from dsplab.symbolic._signals.terms import is_zero, terms_of, without_zeros
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import PAIR

_MOST_COPIES = 16


def _is_slow(part: sp.Basic) -> bool:
    is_quotient = part.is_Pow and part.base.has(n) and part.exp.is_negative
    return bool(is_quotient or (isinstance(part, sp.sinc) and part.has(n)))


def _parted(formula: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The terms that fade as a power of n does, and the others."""
    shapes = by_shape(formula, _is_slow)
    others = shapes.pop(sp.S.One, sp.S.Zero)
    return sp.Add(*(shape * part for shape, part in shapes.items())), others


def _no_row(formula: sp.Expr) -> ValueError:
    return ValueError(
        f"the table has no row for {formula}; what is divided by n must run both ways and be band-limited, as a sinc "
        "is. For a stretch of it, use a list of samples"
    )


def split_sincs(x: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """A smooth signal in t whose samples are the sincs in `x`, and the sequence that is left."""
    if not x.find(_is_slow):
        return sp.S.Zero, x
    pieces = pieces_of(x)
    endless = [piece for piece in pieces if piece.start.is_infinite or piece.stop.is_infinite]
    slow = [_parted(piece.formula)[0] for piece in endless]
    if not any(part != 0 for part in slow):
        return sp.S.Zero, sp.Add(*(_less(piece, sp.S.Zero) for piece in pieces))
    if len(slow) != 2 or not is_zero(slow[0] - slow[1]):
        raise _no_row(x)
    signal = _without_poles(_in_time(slow[0]))
    silent = [Piece(sp.S.Zero, left.stop, right.start) for left, right in zip(pieces, pieces[1:], strict=False)]
    rest = [gated(piece._replace(formula=_parted(piece.formula)[1]), n) for piece in endless]
    for piece in endless:  # a pole must not lie where its own formula counts
        for pole in _whole_poles(_in_time(piece.formula)):
            if (piece.start <= pole) == sp.true and (pole < piece.stop) == sp.true:
                _value_at(_in_time(_parted(piece.formula)[0]), pole)
    return signal, sp.Add(*rest, *(_less(piece, signal) for piece in pieces + silent if piece not in endless))


def _in_time(formula: sp.Expr) -> sp.Expr:
    angles = {p: sp.pi * p.exp.xreplace({n: t}) for p in formula.atoms(sp.Pow) if p.base == -1 and p.has(n)}
    alternating = {p: sp.cos(angle) if p.exp.is_integer else sp.exp(sp.I * angle) for p, angle in angles.items()}
    return formula.xreplace(alternating).xreplace({n: t})


def _whole_poles(signal: sp.Expr) -> set[sp.Expr]:
    bases = {p.base for p in signal.atoms(sp.Pow) if p.exp.is_negative and p.has(t) and p.base.is_polynomial(t)}
    return {root for base in bases for root in roots_of(base, t)[1] if root.is_integer}


def _without_poles(signal: sp.Expr) -> sp.Expr:
    """With the same samples away from its poles: a sinc is zero at every other whole number."""
    for pole in sp.ordered(_whole_poles(signal)):
        for power in sorted(power for power in laurent(signal, t, pole, 0) if power < 0):
            weight = sp.expand(laurent(signal, t, pole, 0).get(power, sp.S.Zero), complex=True)
            signal -= weight * sp.sin(sp.pi * (t - pole), evaluate=False) / sp.pi * (t - pole) ** (power - 1)
    return signal


def _value_at(signal: sp.Expr, index: sp.Expr) -> sp.Expr:
    if (value := signal.subs(t, index)).is_finite or not value.has(sp.nan, sp.zoo):
        return value
    series = laurent(signal, t, index, 0)
    if not all(is_zero(weight) for power, weight in series.items() if power < 0):
        raise ValueError(f"x has no finite value at n = {index}; give that sample its own case in a Piecewise")
    return sp.expand(series.get(0, sp.S.Zero), complex=True)


def _less(piece: Piece, signal: sp.Expr) -> sp.Expr:
    """The piece less the signal's samples."""
    if signal == 0 and not piece.formula.find(_is_slow):
        return gated(piece, n)
    if not (piece.stop - piece.start).is_Integer:
        raise _no_row(piece.formula)
    indices = (piece.start + k for k in range(piece.stop - piece.start))
    own = _in_time(piece.formula)
    return sp.Add(*((_value_at(own, k) - _value_at(signal, k)) * sp.KroneckerDelta(n, k) for k in indices))


def band_spectrum(signal: sp.Expr, tex: Callable[[sp.Expr], str]) -> tuple[sp.Expr, list[Step]]:
    """The DTFT of the signal's samples from -π to π, and the working."""
    try:
        whole: sp.Expr = fourier_transform(signal)
        jumps = Reader(omega).read(whole).jumps
        far = [terms_of(side, omega) for side in (jumps.get(ALWAYS, sp.S.Zero), sp.Add(*jumps.values()))]
    except Undecided:
        raise
    except ValueError:
        raise _no_row(signal.xreplace({t: n})) from None
    if any(without_zeros(side, omega) for side in far) or whole.has(sp.DiracDelta):
        raise _no_row(signal.xreplace({t: n}))
    jumps.pop(ALWAYS, None)
    reach = max((abs(place_of(edge)) for edge in jumps), default=0)
    text = "These are the samples, 1 apart, of a band-limited signal. Take its Fourier transform."
    working = [step(text, tex(signal) + PAIR + tex(whole))]
    if any(edge.free_symbols for edge in jumps):
        working.append(
            step("Frequencies that are parameters are taken to be small enough for no edge to cross $\\pm\\pi$.")
        )
    if reach < sp.pi:
        return whole, [*working, step(r"It lies within $|\omega| < \pi$, so it is also one period of the DTFT.")]
    if (count := int(reach / (2 * sp.pi)) + 1) > _MOST_COPIES:
        raise ValueError(f"the band of x is over {_MOST_COPIES} periods wide; take whole turns off its frequencies")
    period = Pieces()
    for shift in (2 * sp.pi * k for k in range(-count, count + 1)):
        for edge, jump in jumps.items():
            copy, place = jump.subs(omega, omega - shift), place_of(edge + shift)
            if place < sp.pi:
                period += smooth(copy) if place <= -sp.pi else Pieces({edge + shift: copy})
    X = with_steps(Pieces({e: tidy(terms_of(f, omega), omega) for e, f in period.jumps.items()}), omega)
    text = r"Sampling repeats it every $2\pi$. Add up the copies that reach into $|\omega| \le \pi$."
    return X, [*working, step(text, tex(X))]


def plus_constant(band: sp.Expr, constant: sp.Expr) -> sp.Expr:
    """A unit sample's spectrum added band by band, as when a high-pass filter is written as 1 less a low-pass."""
    if constant == 0:
        return band
    jumps = Reader(omega).read(band + constant).jumps
    return with_steps(Pieces({edge: sp.expand(jump) for edge, jump in jumps.items()}), omega)
