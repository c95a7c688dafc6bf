"""The DTFT: the z-transform on the unit circle, impulses for what never fades, and bands for sincs."""

from collections.abc import Iterator

import sympy as sp

from dsplab.symbolic._algebra.coefficients import coefficients_of, tidy
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, n, omega, z
from dsplab.symbolic._dtft.bands import band_spectrum, plus_constant, split_sincs
from dsplab.symbolic._dtft.periodic import folded, with_tones
from dsplab.symbolic._fourier.constants import Constants
from dsplab.symbolic._signals.pulses import with_even_edges
from dsplab.symbolic._signals.sequence_pieces import Piece, pieces_of
from dsplab.symbolic._steps.sequences import index_latex, with_dots
from dsplab.symbolic._steps.working import SHOWN_DIGITS, Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import PAIR, bracket, equation, total, written
from dsplab.symbolic._z.modes import modes_in
from dsplab.symbolic._z.regions import order_of_radii
from dsplab.symbolic._z.sequence import as_sequence
from dsplab.symbolic._z.table import Mode, Tail
from dsplab.symbolic._z.transform import Transformation, without_impulses

_MOST_MODES_JOINED = 4
_CIRCLE = {z: sp.exp(sp.I * omega)}


def dtft(x: ExprLike | NumbersLike, steps: bool = False) -> sp.Expr | Working:
    """X(ω), the sum of x[n] exp(-jωn) over all n, for -π < ω ≤ π.

    X repeats every 2π, but its impulses and ideal bands are written for that one period only, as in the course's table.
    So a constant gives 2π δ(ω), and (-1)ⁿ gives 2π δ(ω - π).

    `x` may be whatever `z_transform` takes, a tone or step that never fades, a sequence that repeats by `Mod(n, N)` or
    by an endless `Sum` of unit samples, or a product of sincs and tones. A sequence that grows exponentially is an
    error. Parameters are taken to be real, to let the sum converge, as |a| < 1 does in aⁿ u[n], and, if they are
    frequencies, to lie within the period. Floats give floats. Where the result reads 0/0, its limit is meant.

    Parameters
    ----------
    x : sympy.Expr, number or sequence
        The sequence x[n]: an expression in `n` (samples), or a list of the samples from n = 0 on.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    sympy.Expr or Working
        The spectrum X(ω), in the symbol `omega` (rad/sample).

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import dtft, n, u
    >>> dtft(u(n) / 2**n)
    1/(1 - exp(-I*omega)/2)
    >>> dtft(sp.cos(7 * sp.pi * n / 3))
    pi*DiracDelta(omega - pi/3) + pi*DiracDelta(omega + pi/3)
    """
    steps = wants_steps(steps, n)
    spectrum = _Spectrum(as_sequence(with_tones(x)))
    return Working(spectrum.steps(), spectrum.X) if steps else spectrum.X


class _Spectrum:
    """x is split into sincs, tones that last for all n, and a rest whose left side fades."""

    def __init__(self, x: sp.Expr) -> None:
        self._constants = Constants([x], n)
        signal, x = split_sincs(with_even_edges(self._constants.take(x)))
        self._band, self._band_steps = band_spectrum(signal, self._tex) if signal != 0 else (sp.S.Zero, [])
        self._fading: set[sp.Expr] = set()  # what must be below 1 for the sum to converge
        samples, terms = without_impulses(x)
        pieces = pieces_of(sp.Add(*terms))
        left, right = (self._lasting(pieces, side) for side in (-1, 1))
        self._tones, self._switched = left, _sum_of(modes_in(right - left, self._constants.rounded))
        self._rest = Transformation(x - left).sequence
        self._pulse = pieces[0] if len(pieces) == 1 and not samples else None
        self._sum = sp.Add(
            *(weight * _delay(k) for k, weight in self._rest.impulses.items()),
            *(_row(mode, tail) * _delay(tail.shift) for tail in self._rest.tails for mode in tail.modes),
        )
        self._joined = self._shortened()
        short = self._sum if self._joined is None else self._joined
        smooth = plus_constant(self._band, short) if self._band != 0 and short.is_number else self._band + short
        X = smooth + 2 * self._impulses(left) + self._impulses(self._switched)
        self.X = self._constants.give(X, omega)

    def _lasting(self, pieces: list[Piece], side: int) -> sp.Expr:
        """The terms that neither fade nor grow far to one side."""
        rounded, lasting = self._constants.rounded, []
        for piece in pieces:
            for mode in (
                modes_in(piece.formula, rounded) if (piece.stop if side > 0 else piece.start).is_infinite else ()
            ):
                growth = abs(mode.base) ** side
                order = order_of_radii(growth, sp.S.One, 1e-13 if rounded else 1e-40)
                if order == 1 or (order is None and 1 / growth in self._fading):
                    raise ValueError(
                        f"x has no DTFT: its term {self._constants.give(_sum_of([mode]), n)} grows as n goes to "
                        f"{'+' if side > 0 else '-'}infinity, so the sum diverges; "
                        "gate it with a step, or use z_transform"
                    )
                if order is None:
                    self._fading.add(growth)
                elif order == 0:
                    lasting.append(mode)
        return _sum_of(lasting)

    def _impulses(self, tones: sp.Expr) -> sp.Expr:
        """Half of those that the tones have if they last for all n. Each factor n is one j d/dω."""
        terms = []
        for mode in modes_in(tones, self._constants.rounded):
            for weight, radius, angle in mode.exponentials():
                offset = omega - folded(angle + (sp.arg(radius) if radius.free_symbols else 0))
                impulse = sp.DiracDelta(offset, mode.power) if mode.power else sp.DiracDelta(offset)
                terms.append(sp.pi * weight * sp.I**mode.power * impulse)
        return sp.Add(*terms)

    def _dirichlet(self) -> sp.Expr | None:
        """The closed form of a rectangular pulse."""
        if self._pulse is None or self._pulse.formula.has(n) or (self._pulse.stop - self._pulse.start).is_infinite:
            return None
        height, start, stop = self._pulse
        return (
            height * _delay(sp.factor((start + stop - 1) / 2)) * sp.sin(omega * (stop - start) / 2) / sp.sin(omega / 2)
        )

    def _shortened(self) -> sp.Expr | None:
        """A pulse that is too long to list, or an even sequence in cosines."""
        rest = self._rest
        if rest.tails and (pulse := self._dirichlet()) is not None:
            return pulse
        if not rest.tails:
            is_even = all(k.is_number and rest.impulses.get(-k) == weight for k, weight in rest.impulses.items())
            return sp.Add(*(w * sp.cos(k * omega) for k, w in rest.impulses.items())) if is_even else None
        places = [*rest.impulses, *(tail.shift for tail in rest.tails)]
        is_small = (
            sum(len(tail.modes) * (1 + max(m.power for m in tail.modes)) for tail in rest.tails) <= _MOST_MODES_JOINED
        )
        if len({tail.is_right for tail in rest.tails}) == 1 or not is_small or not set(places) <= {-1, 0, 1}:
            return None
        whole = rest.transform()
        if whole.has(sp.I):
            return None
        sides = [coefficients_of(side, z) for side in sp.fraction(tidy(whole))]
        middle = sp.Rational(len(sides[1]) - 1, 2)
        top = (*[sp.S.Zero] * (len(sides[1]) - len(sides[0])), *sides[0])
        if not middle.is_Integer or len(top) != len(sides[1]) or any(side != side[::-1] for side in (top, sides[1])):
            return None
        sign = -1 if sides[1][middle].could_extract_minus_sign() else 1
        above, below = (
            sp.Add(*(sp.expand(sign * c) * sp.cos((k - middle) * omega) for k, c in enumerate(side)))
            for side in (top, sides[1])
        )
        return above / below

    def _tex(self, expression: sp.Expr) -> str:
        return with_dots(written(self._constants.give(expression, omega)))

    def _shown(self, number: sp.Expr) -> sp.Expr:
        return self._constants.give(number, omega)

    def steps(self) -> Iterator[Step]:
        yield from self._band_steps
        rest, tex = self._rest, self._tex
        if self._tones != 0:
            yield step(
                r"A tone $e^{j\omega_0 n}$ that lasts for all $n$ is $2\pi\,\delta(\omega - \omega_0)$, with "
                r"$\omega_0$ brought between $-\pi$ and $\pi$. By Euler's formula, a cosine or a sine is two tones.",
                tex(self._tones) + PAIR + tex(2 * self._impulses(self._tones)),
            )
        samples = sp.Add(*(weight * sp.KroneckerDelta(n, k) for k, weight in rest.impulses.items()))
        tails = [tail.latex(self._shown, SHOWN_DIGITS) for tail in rest.tails]
        listed = [tex(weight * sp.KroneckerDelta(n, k)) for k, weight in rest.impulses.items()]
        if samples != 0 or tails:
            is_whole = self._tones == 0 and self._band == 0
            line = total(listed + tails)
            text = f"Write {'the sequence' if is_whole else 'what is left'} in the terms of the table."
            yield step(text, equation("x[n]", line) if is_whole else line)
        if samples != 0:
            taps = total(tex(weight * _delay(k)) for k, weight in rest.impulses.items())
            yield step(r"A unit sample at $n = m$ becomes $e^{-j\omega m}$.", total(listed) + PAIR + taps)
        for tail, line in zip(rest.tails, tails, strict=True):
            yield from self._look_up(tail, line)
        if self._switched != 0:
            yield step(
                "A tone that is switched on and never fades also has impulses, as $u[n]$ has: half of those that it "
                "would have if it lasted for all $n$.",
                tex(self._impulses(self._switched)),
            )
        text, sides = "Add up.", [with_dots(written(self.X))]
        if self._band == 0 and (pulse := self._dirichlet()) is not None:
            text = "Add up. That is a geometric series: sum it, and take half of the angle out of its top and bottom."
            sides.append(tex(pulse))
        elif self._joined is not None and self._joined.has(sp.cos):
            text = "Add up, and join opposite exponents into cosines."
        if self._fading:
            text += f" The sum converges only if {' and '.join(sorted(f'${tex(g)} < 1$' for g in self._fading))}."
        if self.X.has(sp.DiracDelta, sp.Heaviside) or self._band != 0:
            text += r" This is one period, $-\pi < \omega \le \pi$. It repeats every $2\pi$."
        yield step(text, equation(r"X(\omega)", *sides))

    def _look_up(self, tail: Tail, line: str) -> Iterator[Step]:
        rows = [self._tex(_row(mode, tail)) for mode in tail.modes]
        signals = (Tail((mode,), tail.is_right).latex(self._shown, SHOWN_DIGITS) for mode in tail.modes)
        if tail.is_right:
            text = r"Sum each geometric series: $a^n u[n]$ gives $1/(1 - a e^{-j\omega})$."
        else:
            text = r"Sum each geometric series to the left: $a^n u[-n - 1]$ gives $-1/(1 - a e^{-j\omega})$."
        if any(mode.wave for mode in tail.modes):
            text += " A cosine or a sine is two of them."
        if any(mode.power for mode in tail.modes):
            text += r" Each factor $n$ is one $j\, d/d\omega$."
        yield step(text, *(signal + PAIR + row for signal, row in zip(signals, rows, strict=True)))
        if tail.shift:
            delay = self._tex(_delay(tail.shift))
            text = f"Replacing $n$ by ${index_latex(tail.shift)}$ multiplies by ${delay}$."
            yield step(text, f"{line}{PAIR}{delay} {bracket(total(rows))}")


def _sum_of(modes: list[Mode] | tuple[Mode, ...]) -> sp.Expr:
    return sp.Add(*(mode.at(n, lambda number: number) for mode in modes))


def _delay(k: sp.Expr) -> sp.Expr:
    return sp.exp(-sp.I * omega * k)


def _row(mode: Mode, tail: Tail) -> sp.Expr:
    """The row of the z table in powers of 1/z, on the unit circle."""
    factors = [1 if tail.is_right else -1]
    for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(mode.transform(lambda number: number))):
        if base.is_Add and base.has(z):
            degree = max(term.as_coeff_exponent(z)[1] for term in base.args)
            factors += [z ** (degree * power), sp.Add(*(term / z**degree for term in base.args)) ** power]
        else:
            factors.append(base**power)
    return sp.Mul(*factors).xreplace(_CIRCLE)
