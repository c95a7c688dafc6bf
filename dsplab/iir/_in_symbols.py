"""The bilinear transform of a filter or a sample rate that holds symbols."""

from typing import Any

import sympy as sp

from dsplab._core.validate import one_of, positive
from dsplab.iir._arguments import radians
from dsplab.iir._working import DIFFERENCE, clearing
from dsplab.symbolic._algebra.coefficients import Polynomial, masked, multiply, written_out
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.forms import as_formula
from dsplab.symbolic._algebra.rational import as_ratio, check_is_in
from dsplab.symbolic._algebra.symbols import adopt, as_expression, s, z
from dsplab.symbolic._steps.working import Working, step
from dsplab.symbolic._steps.writing import over, scaled, total, written

_PERIODS = {"T", "Ts", "T_s", "Td", "T_d", "dt"}
_HIGHEST_ORDER = 6


def bilinear(filter: Any, fs: Any, prewarp: Any, output: str, steps: bool) -> Any:
    """H(z) as a formula, or for "ba" as two lists."""
    if one_of(output, ("sos", "ba", "zpk"), "output") == "zpk":
        raise ValueError('with symbols the result is a formula; leave out output, or use output="ba"')
    H = adopt(as_formula(filter, s), "H", s)
    check_is_in(H, s, "H")
    analog, (constant, is_rounded) = as_ratio(H, s, "H"), _constant(fs, prewarp)
    order = max(len(analog.numerator) - 1, analog.order)
    if order > _HIGHEST_ORDER:
        raise ValueError(f"with symbols the order may be {_HIGHEST_ORDER} at most; put in numbers")
    c = sp.Dummy("c")
    in_c = [_substituted(side, c, order) for side in (analog.numerator, analog.denominator)]
    b, a = _without_fractions(*([each.xreplace({c: constant}) for each in side] for side in in_c))
    if a[0] == 0:
        raise ValueError(f"the pole at s = {constant} maps to infinity; choose another sample rate")

    def shown(value: sp.Expr) -> sp.Expr:
        return as_floats(value, DOUBLE_DIGITS) if analog.rounded or is_rounded else value

    b, a = [shown(each) for each in b], [shown(each) for each in a]
    if output == "ba":
        answer: Any = [each / a[0] for each in b], [each / a[0] for each in a]
    else:
        answer = sp.Mul(_in_delays(b), 1 / _in_delays(a))
    if not steps:
        return answer
    rule = "2 f_s" if prewarp is None else r"\frac{2\pi f_0}{\tan(\pi f_0/f_s)}"
    given = over(*(written(shown(written_out(side, s))) for side in (analog.numerator, analog.denominator)))
    in_letters = [[shown(each) for each in side] for side in in_c]
    working = [
        step("Start from the analog filter.", f"H(s) = {given}"),
        step("Substitute.", rf"s = c\,{DIFFERENCE}, \qquad c = {rule} = {written(shown(constant))}"),
        step(clearing(order), f"H(z) = {over(*map(_latex, in_letters))}"),
        step("Put in $c$, and clear the fractions.", f"H(z) = {over(_latex(b), _latex(a))}"),
    ]
    return Working(working, answer)


def _rate(value: Any, name: str) -> sp.Expr:
    rate = as_expression(value, name)
    if rate.is_number:
        positive(value, name)
    elif rate.is_nonpositive or {symbol.name for symbol in rate.free_symbols} & {"s", "z"}:
        raise ValueError(f"{name} must be a constant above zero, not {rate}")
    return rate


def _constant(fs: Any, prewarp: Any) -> tuple[sp.Expr, bool]:
    """The c of s = c (z - 1)/(z + 1), and whether it came from a computed float."""
    rate = _rate(fs, "fs")
    if rate.is_Symbol and rate.name in _PERIODS:
        raise ValueError(f"the second argument is the sample rate, and {rate} looks like a period; give fs=1/{rate}")
    frequency = sp.S.Zero if prewarp is None else _rate(prewarp, "prewarp")
    (rate, frequency), is_rounded = without_floats(sp.Tuple(rate, frequency), with_pi=True)
    if prewarp is None:
        return 2 * rate, is_rounded
    if rate.is_number and frequency.is_number:
        radians(float(frequency), float(rate), "prewarp")
    return 2 * sp.pi * frequency / sp.tan(sp.pi * frequency / rate), is_rounded


def _substituted(polynomial: Polynomial, c: sp.Expr, order: int) -> list[sp.Expr]:
    """The sum of p[k] c^k (1 - 1/z)^k (1 + 1/z)^(order - k), in rising powers of 1/z."""
    one, sums = sp.S.One, [sp.S.Zero] * (order + 1)
    for k, coefficient in enumerate(reversed(polynomial)):
        weights = multiply(*[(one, -one)] * k, *[(one, one)] * (order - k))
        sums = [so_far + weight * coefficient * c**k for so_far, weight in zip(sums, weights, strict=True)]
    return sums


def _without_fractions(b: list[sp.Expr], a: list[sp.Expr]) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """Both sides times the common denominator of all their coefficients, and over their common factor."""
    q = sp.Dummy()
    plain, unmask = masked(written_out((*b, *a), q))
    top = sp.Poly(sp.numer(sp.together(plain)), q).primitive()[1]
    cleared = [sp.factor_terms(top.nth(k)).xreplace(unmask) for k in reversed(range(len(b) + len(a)))]
    return cleared[: len(b)], cleared[len(b) :]


def _in_delays(coefficients: list[sp.Expr]) -> sp.Expr:
    return sp.Add(*(coefficient * z**-delay for delay, coefficient in enumerate(coefficients)))


def _latex(coefficients: list[sp.Expr]) -> str:
    return total(
        scaled(each, f"z^{{-{delay}}}") if delay else written(each)
        for delay, each in enumerate(coefficients)
        if each != 0
    )
