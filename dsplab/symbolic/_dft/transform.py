"""The exact DFT, its inverse, and the discrete Fourier series."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, as_expression, n
from dsplab.symbolic._dft.closed_form import closed_form
from dsplab.symbolic._dft.sums import rotated_sums
from dsplab.symbolic._signals.pulses import with_even_edges
from dsplab.symbolic._steps.sequences import product_latex
from dsplab.symbolic._steps.working import SHOWN_DIGITS, Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import bracket, equation, total, written
from dsplab.symbolic._z.sequence import as_sequence, is_list

_MOST_POINTS = 64
_MOST_WRITTEN_OUT = 8  # terms of a sum


def dft(
    values: ExprLike | NumbersLike,
    N: int | sp.Expr | None = None,
    *,
    inverse: bool = False,
    series: bool = False,
    steps: bool = False,
) -> list[sp.Expr] | sp.Expr | Working:
    """X[k], the sum of x[n] exp(-j2πkn/N) from n = 0 to N - 1, exactly.

    Typed decimals become fractions, and computed floats give floats. There may be 64 points; for more, use
    `numpy.fft.fft`.

    Parameters
    ----------
    values : sequence or sympy.Expr
        The samples from index 0 on, which may hold parameters, or a formula in `n` (samples). For the inverse, a
        formula may be in an integer symbol named k.
    N : int or sympy.Expr, optional
        The number of points. A shorter list is padded with zeros, and a formula needs it. If it is a symbol, the
        result is a formula, and the formula's edges and tones are taken to lie within the N points.
    inverse : bool, optional
        Whether `values` are X[k], from which to find x[n]: the exponent changes its sign, and the sum is divided by N.
    series : bool, optional
        Whether to use the scaling of the discrete Fourier series: one period x[n] gives c[k] = X[k]/N, and the inverse
        sums c[k] with no division.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    list, sympy.Expr or Working
        The N values from index 0 on. With a symbolic N, a formula in `Symbol("k", integer=True)`, or in `n` for the
        inverse, which holds from 0 to N - 1.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import dft, n
    >>> dft([1, 2, 3, 4])
    [10, -2 + 2*I, -2, -2 - 2*I]
    >>> dft([10, -2 + 2j, -2, -2 - 2j], inverse=True)
    [1, 2, 3, 4]
    >>> dft(sp.sin(2 * sp.pi * n / 5), 5, series=True)
    [0, -I/2, 0, 0, I/2]
    """
    steps, is_listed = wants_steps(steps, n), is_list(values)
    if isinstance(values, sp.MatrixBase) and 1 in values.shape:
        values, is_listed = list(values), True
    if inverse and isinstance(values, sp.Expr) and not any(own.name == "n" for own in values.free_symbols):
        values = values.xreplace({own: n for own in values.free_symbols if own.name == "k"})
    if isinstance(N, sp.Symbol) and N.name != "n" and _may_count(N):
        counted = sp.Symbol(N.name, integer=True, positive=True)
        result = dft(as_sequence(values).xreplace({N: counted}), counted, inverse=inverse, series=series, steps=steps)
        if isinstance(result, Working):
            return Working(result._steps, result.answer.xreplace({counted: N}))
        return sp.sympify(result).xreplace({counted: N})
    size = _size(N, len(values) if is_listed else None)  # type: ignore[arg-type]
    x, rounded = without_floats(as_sequence(values), with_pi=True)
    problem = _Problem(size, inverse, series)
    if size.is_number:
        samples = [_sample(x, m) for m in range(size)]
        answer = [sp.expand_mul(problem.scale * value) for value in rotated_sums(samples, problem.sign)]
        if rounded:
            samples, answer = ([as_floats(value, DOUBLE_DIGITS) for value in row] for row in (samples, answer))
        return Working(problem.steps(samples, answer), answer) if steps else answer
    if any(own.name == "k" for own in x.free_symbols):
        raise ValueError("k is the index of the result; give the parameter another name")
    k = sp.Symbol("k", integer=True)
    sums, working = closed_form(x, size, k, problem.sign)
    formula = (problem.scale * sums).xreplace({k: n} if inverse else {})
    formula = as_floats(formula, DOUBLE_DIGITS) if rounded else formula
    last = step("Add up.", equation(problem.target(problem.outer), written(formula)))
    return Working([problem.definition(), *([] if inverse else working), last], formula) if steps else formula


def _may_count(N: sp.Symbol) -> bool:
    """Whether N could be a number of points, but was not declared as one."""
    return False not in (N.is_integer, N.is_positive) and not (N.is_integer and N.is_positive)


def _size(N: Any, length: int | None) -> sp.Expr:
    if N is None and length is None:
        raise ValueError("a formula needs the number of points, as in dft(x, 8); or give a list of samples")
    if isinstance(N, bool):
        raise TypeError("the second argument is N, the number of points; give inverse=True or steps=True by name")
    size = without_floats(as_expression(length if N is None else N, "N"))[0]
    if not (size.is_integer and size.is_positive):
        raise ValueError(f"N must be at least 1 and whole, or Symbol('N', integer=True, positive=True), not {size}")
    if size.is_number and size > _MOST_POINTS:
        raise ValueError(f"an exact DFT may have {_MOST_POINTS} points, not {size}; use numpy.fft.fft")
    if size.is_number and length is not None and length > size:
        raise ValueError(f"there are {length} values, more than N = {size}; cut the list, or wrap it around, first")
    return size


def _sample(x: sp.Expr, index: int) -> sp.Expr:
    x = with_even_edges(x)
    plain = {edge: sp.Heaviside(edge.args[0], 1) for edge in x.atoms(sp.Heaviside) if edge.args[1] == sp.S.Half}
    value = x.xreplace(plain).subs(n, index)
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise ValueError(f"the formula has no finite value at {index}; give that sample its own case in a Piecewise")
    return value


class _Problem:
    """One of the four sums, and the names that its working uses."""

    def __init__(self, size: sp.Expr, inverse: bool, series: bool) -> None:
        self._size, self._inverse, self._series = size, inverse, series
        self.sign = 1 if inverse else -1
        self.scale = 1 / size if inverse != series else sp.S.One
        self.inner, self.outer = ("k", "n") if inverse else ("n", "k")

    def _name(self, is_spectrum: bool, index: object) -> str:
        return f"x[{index}]" if not is_spectrum else f"c_{{{index}}}" if self._series else f"X[{index}]"

    def target(self, index: object) -> str:
        return self._name(not self._inverse, index)

    def _scaled(self, text: str, needs_bracket: bool = True) -> str:
        return text if self.scale == 1 else f"{written(self.scale)} {bracket(text) if needs_bracket else text}"

    def definition(self) -> Step:
        power = "-kn" if self._inverse else "kn"
        term = rf"{self._name(self._inverse, self.inner)}\, W^{{{power}}}"
        terms = rf"\sum_{{{self.inner}=0}}^{{{written(self._size - 1)}}} {term}"
        root = rf"W = e^{{-j 2\pi/{written(self._size) if self._size.is_Atom else bracket(written(self._size))}}}"
        return step(
            "Start from the definition.", rf"{self.target(self.outer)} = {self._scaled(terms, False)}, \qquad {root}"
        )

    def steps(self, samples: list[sp.Expr], answer: list[sp.Expr]) -> Iterator[Step]:
        size = len(samples)
        yield self.definition()
        yield step("The values, from index 0 on.", equation(self._name(self._inverse, self.inner), _listed(samples)))
        angles = [-2 * sp.pi * m / size for m in range(size)]
        if size <= _MOST_WRITTEN_OUT:
            powers = [f"W^{{{m}}} = {written(sp.cos(a) + sp.I * sp.sin(a))}" for m, a in enumerate(angles)]
            rows = (r", \quad ".join(powers[start : start + 4]) for start in range(0, size, 4))
            yield step(f"Since $W^{{{size}}} = 1$, exponents count modulo {size}.", *rows)
        is_real = all(sample.is_real for sample in samples)
        direct = size // 2 + 1 if is_real else size
        present = {m: sample for m, sample in enumerate(samples) if sample != 0}
        lines = []
        for k in range(direct):
            exponents = {m: -self.sign * k * m % size for m in present}
            terms = (product_latex(present[m], [f"W^{{{e}}}" if e else ""], SHOWN_DIGITS) for m, e in exponents.items())
            sums = [self._scaled(total(terms))] if len(present) <= _MOST_WRITTEN_OUT else []
            lines.append(equation(self.target(k), *sums, written(answer[k])))
        yield step(f"Sum for each ${self.outer}$.", *lines)
        if direct < size:
            mirrored = (
                equation(self.target(k), f"{self.target(size - k)}^*", written(answer[k])) for k in range(direct, size)
            )
            yield step("The values are real, so the rest are conjugates of those.", *mirrored)


def _listed(values: list[sp.Expr]) -> str:
    return r"\left\{" + r",\; ".join(map(written, values)) + r"\right\}"
