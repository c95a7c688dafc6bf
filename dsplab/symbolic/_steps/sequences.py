"""LaTeX for sequences, and for polynomials in 1/z."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp

from dsplab.symbolic._steps.writing import bracket, scaled, total, written


def with_dots(latex: str) -> str:
    """SymPy puts nothing between 4 and 0.8^n, so that their product reads as 40.8^n."""
    return re.sub(r"(?<=[\d}]) (?=\{\d)", r" \\cdot ", latex)


def power_latex(base: sp.Expr, exponent: str, digits: int) -> str:
    return "" if base - 1 == 0 else f"{bracket(written(base, digits))}^{{{exponent}}}"


def product_latex(weight: sp.Expr, factors: list[str], digits: int) -> str:
    text = r" \, ".join(filter(None, factors))
    return with_dots(scaled(weight, text, digits, r" \, ") if text else written(weight, digits))


def index_latex(shift: Any) -> str:
    """n - shift."""
    return "n" if shift == 0 else total(["n", written(-sp.sympify(shift))])


def delay_latex(delay: Any) -> str:
    """z^-delay, or nothing for no delay."""
    return "" if delay == 0 else "z" if delay == -1 else f"z^{{{written(-sp.sympify(delay))}}}"


def taps_latex(taps: Mapping[Any, sp.Expr], digits: int) -> str:
    """The sum of taps[k] z^-k."""
    return total(product_latex(tap, [delay_latex(k)], digits) for k, tap in taps.items() if not tap.is_zero)
