"""The initial- and final-value theorems, with the conditions that they need."""

import math

import sympy as sp

from dsplab.symbolic._algebra.coefficients import Polynomial, divide, tidy, written_out
from dsplab.symbolic._algebra.expansion import expand, residues_at
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats
from dsplab.symbolic._algebra.poles import Factor
from dsplab.symbolic._algebra.rational import Ratio, as_ratio
from dsplab.symbolic._algebra.signs import declaring_would_settle, how_to_settle
from dsplab.symbolic._algebra.symbols import s
from dsplab.symbolic._laplace.delays import split_delays
from dsplab.symbolic._laplace.modes import vanishes
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import bracket, equation, written

_ORIGIN = (sp.S.One, sp.S.Zero)


def initial_level(F: sp.Expr) -> tuple[sp.Expr, list[Step]]:
    """f(0⁺), and the working."""
    ratios = [(delay, as_ratio(part, s)) for delay, part in split_delays(F).items()]
    value, rest, working = sp.S.Zero, F, []
    for delay, ratio in ratios:
        quotient, remainder = divide(ratio.numerator, ratio.denominator) if delay.is_zero else ((), ())
        value += remainder[0] if remainder and len(remainder) == ratio.order else 0
        if quotient:
            rest = written_out(remainder, s) / written_out(ratio.denominator, s)
            text = "Divide first: the polynomial part stands for impulses, which are over by $t = 0^+$."
            working.append(step(text, written(written_out(quotient, s) + rest)))
    value = as_floats(value, DOUBLE_DIGITS) if F.has(sp.Float) else value
    limit = equation("f(0^+)", rf"\lim_{{s \to \infty}} s {bracket(written(rest))}", written(value))
    return value, [*working, step("Multiply by $s$, and let $s$ grow. Delayed terms add nothing.", limit)]


def final_level(F: sp.Expr) -> tuple[sp.Expr, list[Step]]:
    """The limit of f(t), and the working."""
    floats = F.has(sp.Float)
    # Once every delay has passed, f(t) is a sum of terms t^k exp(pt). These are the parts of each term's weight.
    tail: dict[tuple[sp.Expr, int], list[sp.Expr]] = {}
    for delay, part in split_delays(F).items():
        for pole, residues in _lasting_poles(as_ratio(part, s)):
            pole = next((seen for seen, _ in tail if vanishes([seen, -pole], floats)), pole)
            for k, residue in enumerate(residues):
                for power in range(k + 1):
                    shift = math.comb(k, power) * (-delay) ** (k - power) if k > power else 1
                    tail.setdefault((pole, power), []).append(
                        residue * shift * sp.exp(-pole * delay) / math.factorial(k)
                    )
    constant = tail.pop((sp.S.Zero, 0), [])
    for (pole, _), parts in tail.items():
        if not vanishes(parts, floats):
            raise ValueError(_objection(pole))
    value = sp.S.Zero if vanishes(constant, floats) else tidy(sp.Add(*constant))
    value = as_floats(value, DOUBLE_DIGITS) if floats or value.has(sp.Float) else value
    limit = equation(r"\lim_{t \to \infty} f(t)", rf"\lim_{{s \to 0}} s {bracket(written(F))}", written(value))
    return value, [
        step("No pole of $s F(s)$ lies on the imaginary axis or to the right of it, so the theorem holds."),
        step("Take the limit.", limit),
    ]


def _lasting_poles(ratio: Ratio) -> list[tuple[sp.Expr, tuple[sp.Expr, ...]]]:
    """The poles that are not known to decay, with their residues."""
    others = tuple((polynomial, power) for polynomial, power in ratio.factors if polynomial != _ORIGIN)
    doubtful = tuple((polynomial, power) for polynomial, power in others if not _plainly_decays(polynomial))
    if not doubtful:  # so s^2 + R s/L + 1/(L C) needs no solving
        power = dict(ratio.factors).get(_ORIGIN, 0)
        residues = residues_at(Factor(sp.S.Zero, power), ratio.numerator, others) if power else ()
        return [(sp.S.Zero, tuple(u for u, _ in residues))]
    if any(coefficient.free_symbols for polynomial, _ in others for coefficient in polynomial):
        for polynomial, _ in doubtful:
            if len(polynomial) > 3 or not all(c.is_zero or c.is_positive or c.is_negative for c in polynomial):
                raise _depends_on(polynomial)
    return [pole for pole in expand(ratio).poles if not sp.re(pole.at).is_negative]


def _depends_on(polynomial: Polynomial) -> ValueError:
    """Declaring signs can settle a factor of degree 1 or 2, but never a higher one."""
    coefficients = sp.Tuple(*polynomial)
    if len(polynomial) <= 3 and declaring_would_settle(*polynomial):
        advice = how_to_settle(coefficients)
    elif len(coefficients.free_symbols) == 1:
        advice = "put in numbers; hurwitz finds the values for which that polynomial is stable"
    else:
        advice = "put in numbers for the parameters"
    return ValueError(f"whether f(t) settles depends on the roots of {written_out(polynomial, s)}; {advice}")


def _plainly_decays(polynomial: Polynomial) -> bool:
    return len(polynomial) <= 3 and all(coefficient.is_positive for coefficient in polynomial)


def _objection(pole: sp.Expr) -> str:
    real = sp.re(pole)
    place = str(pole).replace("I", "j")
    if pole.is_number:
        value = complex(pole)
        place = f"{value.real:.4g}" if value.real or not value.imag else ""
        if value.imag:
            place += f"{value.imag:+.4g}j"
    if pole == 0:
        reason = "on the imaginary axis, so f(t) grows without limit"
    elif real.is_zero:
        reason = "on the imaginary axis, so f(t) oscillates forever"
    elif real.is_positive:
        reason = "in the right half-plane, so f(t) grows without limit"
    else:
        return f"whether f(t) settles depends on the pole at s = {place}; put in numbers for the parameters"
    return f"the final-value theorem does not apply: s F(s) has a pole at s = {place.removeprefix('+')}, {reason}"
