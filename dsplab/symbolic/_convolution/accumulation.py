"""Integrals and sums of powers times exponentials times sinusoids, in real form."""

from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.angles import by_pythagoras
from dsplab.symbolic._algebra.coefficients import expanded, opaque_parts, tidy
from dsplab.symbolic._algebra.signs import known_sign
from dsplab.symbolic._algebra.symbols import n, t
from dsplab.symbolic._laplace.modes import modes_from
from dsplab.symbolic._z.modes import modes_in
from dsplab.symbolic._z.regions import order_of_radii

_MOST_WORK = 8  # the power, times the constants in each divisor, which count twice with a sinusoid


class Accumulator:
    """Integrates over `t`, or sums over `n`. It notes what the parameters must satisfy for that to hold."""

    def __init__(self, variable: sp.Symbol, rounded: bool) -> None:
        self.variable, self._rounded = variable, rounded
        self.fading: set[sp.Expr] = set()  # rates that must be negative, or ratios that must be below 1
        self.divisors: set[sp.Expr] = set()  # what must not be zero
        self._reciprocals: dict[sp.Expr, sp.Expr] = {}

    def modes(self, formula: sp.Expr) -> list[Any]:
        """Each has a weight, a power, a rate or a base, a frequency and a wave."""
        return list(modes_in(formula, self._rounded)) if self.variable is n else modes_from(formula, sp.S.Zero)

    def collected(self, formula: sp.Expr) -> sp.Expr:
        """With like terms together."""
        modes = (mode._replace(weight=self._finished(mode.weight)) for mode in self.modes(formula))
        if self.variable is n:
            terms = ((mode.at(n, lambda number: number), mode.base.is_number) for mode in modes)
            return sp.Add(*(term if is_number else sp.powsimp(term, combine="exp") for term, is_number in terms))
        return sp.Add(*(sp.powsimp(mode.signal(t), combine="exp") for mode in modes))

    def _finished(self, weight: sp.Expr) -> sp.Expr:
        """In lowest terms, unless that would take several sums of cosines over one denominator."""
        held = [symbol for symbol in self._reciprocals.values() if weight.has(symbol)]
        divisors = {symbol: 1 / divisor for divisor, symbol in self._reciprocals.items()}
        if sum(divisors[symbol].has(sp.cos) for symbol in held) > 1:
            return sp.collect(weight, held).xreplace(divisors)
        return by_pythagoras(tidy(weight.xreplace(divisors)))

    def _reciprocal(self, divisor: sp.Expr) -> sp.Expr:
        """Held as a symbol if it is a sum, so that nothing multiplies it out."""
        return self._reciprocals.setdefault(divisor, sp.Dummy()) if divisor.has(sp.Add) else 1 / divisor

    def between(self, formula: sp.Expr, start: sp.Expr, stop: sp.Expr) -> sp.Expr:
        """From `start` up to `stop`, which a sum leaves out. They may hold a symbol other than the variable."""
        total = sp.S.Zero
        if self.variable is t and any(power.has(sp.I) for power in formula.atoms(sp.exp)):
            # A complex exponential may cancel one half of a sinusoid.
            formula = formula.replace(lambda part: isinstance(part, sp.cos | sp.sin), lambda part: part.rewrite(sp.exp))
        for mode in self.modes(formula):
            for end, sign in ((stop, 1), (start, -1)):
                if end.is_infinite:
                    self._check_fades(mode[2], sign)
                else:
                    total += sign * mode.weight * self._primitive(*mode[1:]).xreplace({self.variable: end})
        return total

    def _check_fades(self, rate: sp.Expr, side: int) -> None:
        if self.variable is n:
            growth = abs(rate) ** side
            order, opposite = order_of_radii(growth, sp.S.One, 1e-13 if self._rounded else 1e-40), 1 / growth
        else:
            growth = sp.expand(side * sp.re(rate))
            order, opposite = known_sign(growth), -growth
        if order in (0, 1) or opposite in self.fading:
            raise ValueError(
                f"the convolution diverges: the product of x and the flipped h does not fade toward "
                f"{'+' if side > 0 else '-'}infinity; if a signal should start at 0, multiply it by u({self.variable})"
            )
        if order is None:
            self.fading.add(growth)

    def _primitive(self, power: int, rate: sp.Expr, frequency: sp.Expr, wave: Any) -> sp.Expr:
        """By parts. Each step divides the complex amplitude, cosine - j sine, by real + j imaginary."""
        x, is_sum = self.variable, self.variable is n
        if is_sum:
            real, imaginary = rate * sp.cos(frequency) - 1, rate * sp.sin(frequency)
            envelope = sp.Mul(*(sp.exp(f.exp * x) if isinstance(f, sp.exp) else f**x for f in sp.Mul.make_args(rate)))
        else:
            real, imaginary, envelope = expanded(rate), expanded(frequency), sp.exp(rate * x)
        if real == 0 and imaginary == 0:
            whole = sp.bernoulli(power + 1, x) if is_sum else x ** (power + 1)
            return sp.S.Zero if wave is sp.sin else sp.expand(whole / (power + 1))
        norm = by_pythagoras(tidy(real**2 + imaginary**2))
        constants = len(opaque_parts(norm) | norm.free_symbols) * (1 if imaginary == 0 else 2)
        if power * constants > _MOST_WORK:
            raise ValueError(
                "the exact result would fill pages, with such high powers; "
                "convolve samples of the two signals with numpy.convolve"
            )
        if norm.is_zero is None and imaginary.is_zero is not False:
            self.divisors.add(sp.numer(tidy(real)) if imaginary == 0 else sp.numer(norm))
        cosine, sine = (sp.S.Zero, sp.S.One) if wave is sp.sin else (sp.S.One, sp.S.Zero)
        if imaginary == 0:
            first, second = self._reciprocal(tidy(real)), sp.S.Zero
        else:
            first, second = real * self._reciprocal(norm), imaginary * self._reciprocal(norm)
        total, polynomial = sp.S.Zero, x**power
        while polynomial != 0:
            cosine, sine = expanded(cosine * first - sine * second), expanded(cosine * second + sine * first)
            total += polynomial * (cosine * sp.cos(frequency * x) + sine * sp.sin(frequency * x))
            if is_sum:
                polynomial = sp.expand(polynomial - polynomial.xreplace({x: x + 1}))
                cosine, sine = cosine * (real + 1) + sine * imaginary, sine * (real + 1) - cosine * imaginary
            else:
                polynomial = -polynomial.diff(x)
        return total * envelope
