"""The rows of the z-transform's table, and sequences made of them. Both directions of the transform use these."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.coefficients import expanded, written_out
from dsplab.symbolic._algebra.symbols import n, z
from dsplab.symbolic._steps.sequences import index_latex, power_latex, product_latex, taps_latex
from dsplab.symbolic._steps.writing import bracket, total, written

Shown = Callable[[sp.Expr], sp.Expr]  # turns a number into what the user should get: itself, or a float

_CENTER, _SQUARE = sp.Dummy(), sp.Dummy()


@cache
def _numerator(power: int, wave: Any) -> sp.Poly:
    """Of the row with n^power, less a constant factor. Each factor n is one more -z d/dz."""
    if power == 0:
        return sp.Poly(z * (z - _CENTER) if wave is sp.cos else z, z)
    top, bottom = _numerator(power - 1, wave), sp.Poly(z**2 - 2 * _CENTER * z + _SQUARE if wave else z - _CENTER, z)
    return (power * top * bottom.diff() - top.diff() * bottom) * sp.Poly(z, z)


class Mode(NamedTuple):
    """weight n^power base^n wave(frequency n), where the wave is cos, sin or None."""

    weight: sp.Expr
    power: int
    base: sp.Expr
    frequency: sp.Expr = sp.S.Zero
    wave: Any = None

    def at(self, index: sp.Expr, shown: Shown) -> sp.Expr:
        decay = 1 if (base := shown(self.base)) - 1 == 0 else base**index
        wave = self.wave(shown(self.frequency) * index) if self.wave else 1
        return _times(shown(self.weight), index**self.power * decay * wave)

    def exponentials(self) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        """By Euler's formula, as the weight, radius and angle of each term n^power (radius exp(j angle))^n."""
        sign, turn = self.base.as_coeff_Mul()
        if abs(sign) == 1 and isinstance(turn, sp.exp) and turn.has(sp.I):
            radius, angle = sp.exp(turn.exp.subs(sp.I, 0)), sp.expand(turn.exp).coeff(sp.I) + sp.arg(sign)
        elif self.base.is_number:
            radius, angle = abs(self.base), sp.arg(self.base)
        else:
            radius, angle = self.base, sp.S.Zero
        if self.wave is None:
            return [(self.weight, radius, angle)]
        half = self.weight / 2
        first, second = (half, half) if self.wave is sp.cos else (-sp.I * half, sp.I * half)
        return [(first, radius, angle + self.frequency), (second, radius, angle - self.frequency)]

    def transform(self, shown: Shown) -> sp.Expr:
        """Of the mode times u[n], and also of minus the mode times u[-n-1]."""
        center = self.base * sp.cos(self.frequency)
        top = _numerator(self.power, self.wave).all_coeffs()[:-1]
        scale = self.base * sp.sin(self.frequency) if self.wave is sp.sin else sp.S.One
        if self.power and not self.wave:
            scale, top = center, [sp.expand(c / _CENTER) for c in top]
        values = {_CENTER: center, _SQUARE: self.base**2}
        bottom = (-2 * center, self.base**2) if self.wave else (-center,)
        numerator = written_out(tuple(_whole(shown(expanded(c.xreplace(values)))) for c in top), z)
        denominator = z ** len(bottom) + written_out(tuple(_whole(shown(c)) for c in bottom), z)
        return _times(shown(self.weight * scale), z * numerator / denominator ** (self.power + 1))

    def latex(self, index: str, shown: Shown, digits: int, after: str = "") -> str:
        inside = index if index == "n" else bracket(index)
        shape = [inside if self.power == 1 else f"{inside}^{{{self.power}}}"] if self.power else []
        shape += [power_latex(shown(self.base), index, digits)]
        if self.wave:
            angle = written(shown(self.frequency) * n, digits, {n: inside})
            shape.append(rf"\{self.wave.__name__}{bracket(angle)}")
        return product_latex(shown(self.weight), [*shape, after], digits)


def _whole(number: sp.Expr) -> sp.Expr:
    """1 for 1.0, which SymPy would keep as a factor."""
    return sp.Integer(int(number)) if number.is_Float and abs(number) - 1 == 0 else number


def _times(weight: sp.Expr, rest: sp.Expr) -> sp.Expr:
    return _whole(weight) * rest


class Tail(NamedTuple):
    """The sum of the modes times u[n], or times u[-n-1] if it runs to the left, and then delayed by `shift`."""

    modes: tuple[Mode, ...]
    is_right: bool
    shift: Any = 0

    def signal(self, shown: Shown) -> sp.Expr:
        index = n - self.shift
        gate = sp.Heaviside(index if self.is_right else -index - 1, 1)
        return sp.Add(*(mode.at(index, shown) for mode in self.modes)) * gate

    def rows(self, shown: Shown) -> list[sp.Expr]:
        """The transform of each mode, before the delay."""
        return [mode.transform(shown) * (1 if self.is_right else -1) for mode in self.modes]

    def latex(self, shown: Shown, digits: int) -> str:
        index = index_latex(self.shift)
        if self.is_right:
            gate = index
        else:
            gate = "-n" if self.shift == 1 else total(["-n", written(sp.sympify(self.shift - 1))])
        if len(self.modes) == 1:
            return self.modes[0].latex(index, shown, digits, f"u[{gate}]")
        return f"{bracket(total(mode.latex(index, shown, digits) for mode in self.modes))} u[{gate}]"


@dataclass(frozen=True)
class Sequence:
    """Unit samples, by place, plus tails."""

    impulses: Mapping[Any, sp.Expr]
    tails: tuple[Tail, ...]
    shown: Shown
    digits: int

    def signal(self) -> sp.Expr:
        impulses = (_times(self.shown(weight), sp.KroneckerDelta(n, k)) for k, weight in self.impulses.items())
        return sp.Add(*impulses, *(tail.signal(self.shown) for tail in self.tails))

    def transform(self) -> sp.Expr:
        impulses = (_times(self.shown(weight), z**-k) for k, weight in self.impulses.items())
        return sp.Add(*impulses, *(row * z**-tail.shift for tail in self.tails for row in tail.rows(self.shown)))

    def impulses_latex(self) -> list[str]:
        return [
            product_latex(self.shown(weight), [rf"\delta[{index_latex(k)}]"], self.digits)
            for k, weight in self.impulses.items()
        ]

    def taps_latex(self) -> str:
        return taps_latex({k: self.shown(weight) for k, weight in self.impulses.items()}, self.digits)

    def latex(self) -> str:
        return total([*self.impulses_latex(), *(tail.latex(self.shown, self.digits) for tail in self.tails)])
