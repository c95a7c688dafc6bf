"""The inverse of a ratio in z, by partial fractions of X(z)/z and a table."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.coefficients import tidy
from dsplab.symbolic._algebra.real_form import Fraction
from dsplab.symbolic._algebra.symbols import z
from dsplab.symbolic._steps.expansion import expansion_steps
from dsplab.symbolic._steps.sequences import index_latex, power_latex, product_latex, taps_latex
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import PAIR, Writer, bracket, equation, over, scaled, total, written
from dsplab.symbolic._z.delays import split_delays
from dsplab.symbolic._z.poles import Part, impulses_of, parts_of
from dsplab.symbolic._z.regions import Chooser, asked_ring, is_inside, ring_between
from dsplab.symbolic._z.table import Sequence, Tail


class Inversion:
    """The inverse transform of one X(z), and its working."""

    def __init__(self, X: sp.Expr, roc: Any = "causal", name: str = "X", is_within: Chooser = is_inside) -> None:
        asked = asked_ring(roc)
        self._X, self._split = X, split_delays(X, name, keep_canceled_poles=asked.inner is sp.oo or asked.outer == 0)
        expansion = self._split.expansion
        self._write, self._shown = Writer(expansion), expansion.shown
        # Rounded coefficients move a pole that was meant to be on a circle, and close poles move further.
        tolerance = min(10 ** (expansion.lost - 13), 1e-6) if expansion.ratio.rounded else 1e-40
        self._parts = [(part, is_within(part.radius, asked, tolerance)) for part in parts_of(expansion)]
        tails = (
            _tail([part for part, inside in self._parts if inside == is_right], is_right) for is_right in (True, False)
        )
        self._undelayed = Sequence(
            impulses_of(expansion), tuple(tail for tail in tails if tail.modes), self._shown, self._write.digits
        )
        self.sequence = _filtered(self._undelayed, self._split.taps)
        self.signal = self.sequence.signal()
        self.is_shifted = self._split.taps != {0: 1}

    @property
    def sequences(self) -> list[tuple[sp.Expr, Sequence]]:
        """As a `Combination` has them: each with its delay."""
        return [(sp.S.Zero, self.sequence)]

    def latex(self) -> str:
        return self.sequence.latex()

    def steps(self, name: str) -> list[Step]:
        """`name` is the transform's LaTeX, and its first letter in lower case names the sequence."""
        split, digits, own = self._split, self._write.digits, name[0].lower() + name[1:]
        typed, answer = written(self._X, digits), equation(f"{own}[n]", self.sequence.latex())
        taps = taps_latex({k: self._shown(tap) for k, tap in split.taps.items()}, digits)
        canceled = f"Cancel the common factor ${self._write.product(split.canceled)}$. " if split.canceled else ""
        if split.is_finite:
            return [
                step(f"{canceled}Write it as a sum of powers of $z$.", equation(f"{name}(z)", typed, taps)),
                step("The coefficient of $z^{-k}$ is the sample at $n = k$.", answer),
            ]
        if not self.is_shifted:
            return list(self._undelayed_steps(name, own, typed))
        G = written(split.over_z * z, digits)
        copies = [product_latex(self._shown(tap), [f"g[{index_latex(k)}]"], digits) for k, tap in split.taps.items()]
        return [
            step(
                f"{canceled}Set the shifts aside, and invert what they multiply.",
                equation("G(z)", G),
                equation(f"{name}(z)", typed, rf"{bracket(taps) if len(copies) > 1 else taps} \, G(z)"),
            ),
            *self._undelayed_steps("G", "g", typed=""),
            step(
                "A factor $z^{-k}$ is a delay by $k$: replace every $n$ by $n - k$, in the step too.",
                equation(f"{own}[n]", total(copies)),
                answer,
            ),
        ]

    def _undelayed_steps(self, name: str, own: str, typed: str) -> Iterator[Step]:
        split, sequence = self._split, self._undelayed
        yield step(
            "Every row of the table has a factor $z$ on top. So divide by $z$, and expand that, in positive powers.",
            *([equation(f"{name}(z)", typed)] if typed else []),
            equation("F(z)", over(f"{name}(z)", "z"), written(split.over_z, sequence.digits)),
        )
        yield from expansion_steps(split.expansion, split.over_z, "F")
        terms = [sequence.taps_latex()] if sequence.impulses else []
        terms += [self._times_z(fraction) for part, _ in self._parts for fraction in part.fractions]
        yield step("Multiply by $z$ again.", equation(f"{name}(z)", total(terms)))
        if sequence.impulses:
            text = "A term $z^{-k}$ is a unit sample at $n = k$."
            if min(sequence.impulses) < 0:
                text += " Positive powers come before $n = 0$, so no region makes this sequence causal."
            yield step(text, sequence.taps_latex() + PAIR + total(sequence.impulses_latex()))
        for is_right in (True, False):
            yield from self._look_ups([part for part, inside in self._parts if inside == is_right], is_right)
        yield step("Add the terms up.", equation(f"{own}[n]", sequence.latex()))

    def _times_z(self, fraction: Fraction) -> str:
        return self._write.fraction(fraction._replace(numerator=(*fraction.numerator, sp.S.Zero)))

    def _look_ups(self, parts: list[Part], is_right: bool) -> Iterator[Step]:
        if not parts:
            return
        radii = ([part.radius for part, inside in self._parts if inside == side] for side in (True, False))
        text = f"The region of convergence is ${ring_between(*radii).text(self._write.number)}$. "
        if is_right:
            text += "Poles within its inner edge give right-sided terms, with $u[n]$."
        else:
            text += "Poles beyond its outer edge give left-sided terms, with $u[-n-1]$ and a minus sign."
        singles = [fraction for part in parts if not part.modes[0].wave for fraction in part.fractions]
        if any(fraction.power > 1 for fraction in singles):
            text += r" A repeated pole uses the row for $z/(z - p)^{k+1}$, which has $\binom{n}{k} p^{n-k}$."
        yield step(text, *(self._single_look_up(fraction, is_right) for fraction in singles))
        yield from (self._pair_look_up(part, is_right) for part in parts if part.modes[0].wave)

    def _single_look_up(self, fraction: Fraction, is_right: bool) -> str:
        k, digits = fraction.power - 1, self._write.digits
        factors = [
            "" if k == 0 else "n" if k == 1 else rf"\binom{{n}}{{{k}}}",
            power_latex(self._shown(-fraction.base[1]), index_latex(k), digits),
            "u[n]" if is_right else "u[-n - 1]",
        ]
        weight = self._shown(fraction.numerator[0] * (1 if is_right else -1))
        return self._times_z(fraction) + PAIR + product_latex(weight, factors, digits)

    def _pair_look_up(self, part: Part, is_right: bool) -> Step:
        write, first = self._write, part.modes[0]
        units = (written(mode._replace(weight=sp.S.One).transform(self._shown), write.digits) for mode in part.modes)
        rows = [
            scaled(self._shown(mode.weight), bracket(unit) if unit.startswith("-") else unit, write.digits, r" \cdot ")
            for mode, unit in zip(part.modes, units, strict=True)
        ]
        signals = (_tail([Part([], (mode,))], is_right).latex(self._shown, write.digits) for mode in part.modes)
        radius, angle = equation("r", write.number(first.base)), equation(r"\omega_{0}", write.number(first.frequency))
        regrouped = equation(total(map(self._times_z, part.fractions)), total(rows))
        return step(
            rf"Match ${write.polynomial(part.fractions[0].base)}$ with $z^2 - 2r\cos(\omega_0) z + r^2$: the radius "
            f"is ${radius}$, and the angle ${angle}$. "
            "Regroup their terms into the table's rows for a cosine and a sine"
            + (", times powers of $n$." if any(mode.power for mode in part.modes) else "."),
            *([regrouped] if " = " in regrouped else []),
            *(row + PAIR + signal for row, signal in zip(rows, signals, strict=True)),
        )


def _tail(parts: list[Part], is_right: bool) -> Tail:
    modes = [mode for part in parts for mode in part.modes]
    return Tail(tuple(modes if is_right else (mode._replace(weight=-mode.weight) for mode in modes)), is_right)


def _filtered(sequence: Sequence, taps: dict[int, sp.Expr]) -> Sequence:
    """The sum of taps[k] times the sequence delayed by k. With several taps it has one unit sample at most."""
    impulses = {k + at: tidy(tap * weight) for k, tap in taps.items() for at, weight in sequence.impulses.items()}
    tails = (
        Tail(tuple(mode._replace(weight=tidy(tap * mode.weight)) for mode in tail.modes), tail.is_right, k)
        for k, tap in taps.items()
        for tail in sequence.tails
    )
    return Sequence(impulses, tuple(tails), sequence.shown, sequence.digits)
