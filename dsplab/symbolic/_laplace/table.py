"""The one row of the Laplace table from which all the others follow, read in either direction."""

import math
from typing import Any, NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.coefficients import tidy
from dsplab.symbolic._algebra.expansion import Expansion, Group
from dsplab.symbolic._algebra.symbols import s
from dsplab.symbolic._steps.writing import bracket, scaled, total, written


class Mode(NamedTuple):
    """weight t^power exp(rate t) wave(frequency t), where the wave is cos or sin."""

    weight: sp.Expr
    power: Any = 0  # a whole number, except in the rows of `irrational`
    rate: sp.Expr = sp.S.Zero
    frequency: sp.Expr = sp.S.Zero
    wave: Any = sp.cos

    def signal(self, time: sp.Expr) -> sp.Expr:
        return self.weight * time**self.power * sp.exp(self.rate * time) * self.wave(self.frequency * time)

    def transform(self) -> sp.Expr:
        shifted, b, count = s - self.rate, self.frequency, self.power + 1
        scale = self.weight * math.factorial(self.power)
        if b.is_zero:
            return scale * self.wave(0) / shifted**count
        # The real or imaginary part of 1/(shifted - jb)^count, which is (shifted + jb)^count over a real denominator.
        powers = range(0 if self.wave is sp.cos else 1, count + 1, 2)
        top = sp.Add(*((-1) ** (k // 2) * math.comb(count, k) * b**k * shifted ** (count - k) for k in powers))
        return sp.Mul(scale, top, (shifted**2 + b**2) ** -count)


def modes_of(expansion: Expansion, group: Group) -> list[Mode]:
    """One group's part of the inverse Laplace transform, with its numbers as the user should get them."""
    shown, factor = expansion.shown, group.factor
    if factor.is_complex_pair:
        frequency = factor.offset / sp.I
        modes = [
            Mode(shown(2 * weight / math.factorial(k)), k, shown(factor.center), shown(frequency), wave)
            for k, (u, v) in enumerate(group.residues)
            for weight, wave in ((u, sp.cos), (tidy(-v * frequency), sp.sin))
        ]
    else:
        modes = [
            Mode(shown(pole.residues[k] / math.factorial(k)), k, shown(pole.at))
            for pole in group.poles
            for k in reversed(range(factor.power))
        ]
    return [mode for mode in modes if not mode.weight.is_zero]


def since_latex(delay: sp.Expr, digits: int) -> str:
    """t - delay."""
    if delay.is_Add:
        return f"t - {bracket(written(delay, digits))}"
    if delay.could_extract_minus_sign():
        return f"t + {written(-delay, digits)}"
    return "t" if delay.is_zero else f"t - {written(delay, digits)}"


def switched_on(modes: list[Mode], digits: int, delay: sp.Expr = sp.S.Zero, is_right: bool = True) -> str:
    """LaTeX for the modes, delayed, with the step that keeps one side of them."""
    since = since_latex(delay, digits)
    time = since if since == "t" else bracket(since)
    gate = f"u({since})" if is_right else "u(-t)" if delay.is_zero else f"u({written(delay, digits)} - t)"
    terms = []
    for weight, power, rate, frequency, wave in modes:
        shape = [time if power == 1 else f"{time}^{{{written(sp.sympify(power), digits)}}}"] if power != 0 else []
        shape += [] if rate.is_zero else [f"e^{{{scaled(rate, time, digits)}}}"]
        shape += [] if frequency.is_zero else [rf"\{wave.__name__}{bracket(scaled(frequency, time, digits))}"]
        if len(modes) == 1:
            return scaled(weight, r" \, ".join([*shape, gate]), digits)
        terms.append(scaled(weight, " ".join(shape), digits) if shape else written(weight, digits))
    return f"{bracket(total(terms))} {gate}"
