"""A calculation's steps, for display."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from sympy.logic.boolalg import BooleanAtom
from sympy.printing.latex import LatexPrinter

Answer: TypeAlias = Any  # what the function returns without steps

SHOWN_DIGITS = 5


class CoursePrinter(LatexPrinter):
    """j for the imaginary unit, u for the step, and floats as a calculator's user would copy them."""

    def _print_Float(self, number: sp.Float) -> str:
        digits, _, exponent = f"{float(number):.{SHOWN_DIGITS}g}".partition("e")
        return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits

    def _print_Heaviside(self, step: sp.Heaviside, exp: str | None = None) -> str:
        argument = step.args[0]
        is_sequence = any(symbol.is_integer for symbol in argument.free_symbols)
        left, right = "[]" if is_sequence else "()"
        return "u" + (f"^{{{exp}}}" if exp else "") + rf"{{\left{left}{self._print(argument)}\right{right}}}"

    def _print_KroneckerDelta(self, delta: sp.KroneckerDelta, exp: str | None = None) -> str:
        place, index = sorted(delta.args[:2], key=lambda part: bool(part.free_symbols))
        return rf"\delta{{\left[{self._print(index - place)}\right]}}"


def latex(expression: Any) -> str:
    """LaTeX in the course's notation."""
    return CoursePrinter({"imaginary_unit": "j"}).doprint(expression)


@dataclass(frozen=True)
class Step:
    """A sentence of Markdown, and the lines of LaTeX that it introduces."""

    text: str
    lines: tuple[str, ...] = ()


def step(text: str, *lines: str) -> Step:
    return Step(text, lines)


def wants_steps(steps: object, variable: sp.Symbol) -> bool:
    """The argument `steps`. SymPy's users put the variable in its place, which does no harm and is let through."""
    if steps is None or isinstance(steps, np.bool_ | BooleanAtom) or (isinstance(steps, Integral) and steps in (0, 1)):
        return bool(steps)
    if isinstance(steps, sp.Symbol) and steps.name == variable.name:
        return False
    if isinstance(steps, sp.Symbol):
        advice = f"leave it out, since the symbols are fixed: the input is always in {variable}"
    else:
        advice = "leave it out, or write steps=True. Give an inverse its region by name, as in roc='stable'"
    raise TypeError(f"this argument is steps, which is True or False, not {steps!r}; {advice}")


class Working:
    """What a function returns with `steps=True`. A notebook shows the steps, and `.answer` is the usual result.

    Parameters
    ----------
    steps : iterable
        The steps in order, each a sentence and its lines of mathematics.
    answer : object
        What the function returns without `steps=True`.

    Examples
    --------
    >>> from dsplab.symbolic import inverse_laplace, s
    >>> inverse_laplace(1 / (s + 2), steps=True).answer
    exp(-2*t)*Heaviside(t)
    """

    def __init__(self, steps: Iterable[Step], answer: Answer) -> None:
        self._steps, self.answer = tuple(steps), answer

    def _repr_markdown_(self) -> str:
        return "\n\n".join(
            "\n\n".join([f"**{number}.** {step.text}", *(f"$${line}$$" for line in step.lines)])
            for number, step in enumerate(self._steps, 1)
        )

    def __repr__(self) -> str:
        return re.sub(r"\*\*|\$", "", self._repr_markdown_().replace("\n\n$$", "\n    ")).replace("\n\n", "\n")
