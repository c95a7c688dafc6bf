"""The solution of a differential or difference equation, and how a notebook shows it."""

from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._steps.sequences import with_dots
from dsplab.symbolic._steps.writing import written


class Response(NamedTuple):
    """y(t) from t = 0⁻ on, and the two parts that it is the sum of."""

    total: sp.Expr
    zero_input: sp.Expr  # from the initial conditions alone
    zero_state: sp.Expr  # from the input alone

    def _rows(self) -> dict[str, sp.Expr]:
        return self._asdict()

    def _repr_latex_(self) -> str:
        rows = (rf"\text{{{name.replace('_', ' ')}:}} &\quad {written(y)}" for name, y in self._rows().items())
        return r"$\displaystyle \begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$"


class SequenceResponse(Response):
    """y[n] from n = 0 on, and two ways to part it. It unpacks to the three fields of a `Response`."""

    natural: sp.Expr  # the terms that solve the equation with no input
    forced: sp.Expr  # the rest, which has the shape of the input

    def _rows(self) -> dict[str, sp.Expr]:
        return self._asdict() | vars(self)

    def _repr_latex_(self) -> str:
        return with_dots(super()._repr_latex_())
