"""The convolution of two formulas, and its working."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.floats import with_decimal_bases
from dsplab.symbolic._algebra.signs import Undecided
from dsplab.symbolic._algebra.symbols import n, t
from dsplab.symbolic._convolution.accumulation import Accumulator
from dsplab.symbolic._convolution.intervals import Interval, intervals_of
from dsplab.symbolic._convolution.lists import list_steps, products_of, summed
from dsplab.symbolic._dtft.inverse import inverse_dtft
from dsplab.symbolic._dtft.transform import dtft
from dsplab.symbolic._fourier.constants import Constants
from dsplab.symbolic._fourier.transform import fourier_transform, inverse_fourier_transform
from dsplab.symbolic._signals.edges import EndlessEdges
from dsplab.symbolic._signals.gates import gated, stretches_of, with_steps
from dsplab.symbolic._signals.pieces import MOST_EDGES, Pieces, checked_count
from dsplab.symbolic._signals.pulses import with_even_edges
from dsplab.symbolic._signals.reader import Reader
from dsplab.symbolic._signals.sequence_pieces import Piece, pieces_of
from dsplab.symbolic._steps.sequences import with_dots
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import bracket, equation, total, written
from dsplab.symbolic._z.transform import sample_of, without_impulses

_LONGEST_LISTED = 2  # a longer stretch of a sequence keeps its formula, if the table has it


class _Signal(NamedTuple):
    impulses: dict[tuple[sp.Expr, int], sp.Expr]  # weights, by place and derivative
    pieces: list[Piece]


class Convolution:
    """`y` is x * h: shifted copies for the impulses, and for the rest an integral or sum on each interval."""

    def __init__(self, x: sp.Expr, h: sp.Expr, variable: sp.Symbol) -> None:
        self._variable, self._constants = variable, Constants([x, h], variable)
        self._accumulator = Accumulator(variable, self._constants.rounded)
        taken = {symbol.name for symbol in x.free_symbols | h.free_symbols}
        names = ("k", "m", "l", "i") if variable is n else ("tau", "lambda", "xi", "eta")
        self._inner = sp.Symbol(next((name for name in names if name not in taken), "nu"), **variable.assumptions0)
        self._x, self._h = (self._read(self._constants.take(signal)) for signal in (x, h))
        self._intervals: list[Interval] = []
        self._spectra: list[sp.Expr] = []
        self._in_a_row, self._smooth = True, sp.S.Zero
        self._copies = self._shifted(self._x, self._h) + self._shifted(self._h, self._x._replace(impulses={}))
        if self._x.pieces and self._h.pieces:
            is_tabled = all(self._is_tabled(piece.formula) for piece in self._x.pieces + self._h.pieces)
            self._smooth = self._by_intervals() if is_tabled else self._by_transform()
        self.y = self._shown(self._copies + self._smooth)

    def _shown(self, expression: sp.Expr) -> sp.Expr:
        shown = self._constants.give(expression, self._variable)
        return with_decimal_bases(shown, n) if self._constants.has_floats else shown

    def _is_tabled(self, formula: sp.Expr) -> bool:
        try:
            self._accumulator.modes(formula)
        except ValueError:
            return False
        return True

    def _read(self, x: sp.Expr) -> _Signal:
        if self._variable is t:
            try:
                read = checked_count(Reader(t).read(x), MOST_EDGES)
            except EndlessEdges:
                raise ValueError("a signal has edges without end; gate it with steps") from None
            return _Signal(read.impulses, stretches_of(read))
        samples, terms = without_impulses(with_even_edges(x))
        pieces: list[Piece] = []
        for formula, start, stop in pieces_of(sp.Add(*terms)):
            length = stop - start
            if length.is_Integer and (length <= _LONGEST_LISTED or not self._is_tabled(formula)):
                samples += [(start + k, sample_of(formula, start + k)) for k in range(length)]
            elif pieces and (pieces[-1].formula, pieces[-1].stop) == (formula, start):
                pieces[-1] = pieces[-1]._replace(stop=stop)
            else:
                pieces.append(Piece(formula, start, stop))
        weights: dict[tuple[sp.Expr, int], sp.Expr] = {}
        for place, weight in samples:
            weights[place, 0] = weights.get((place, 0), sp.S.Zero) + weight
        return _Signal({key: weight for key, weight in weights.items() if weight != 0}, pieces)

    def _gated(self, pieces: list[Piece]) -> sp.Expr:
        return sp.Add(*(gated(piece, self._variable) for piece in pieces))

    def _shifted(self, impulsive: _Signal, other: _Signal) -> sp.Expr:
        """The impulses of one signal, convolved with the other."""
        variable, body = self._variable, self._gated(other.pieces)
        if variable is n:
            meetings = products_of(_samples(impulsive), _samples(other)).items()
            copies = [summed(pairs) * sp.KroneckerDelta(n, place) for place, pairs in meetings]
        else:
            copies, body = [], body + with_steps(Pieces({}, other.impulses), t)
        for (place, order), weight in impulsive.impulses.items():
            copy = with_steps(Reader(t).read(sp.Derivative(body, (t, order))), t) if order else body
            copies += [weight * term.xreplace({variable: variable - place}) for term in sp.Add.make_args(copy)]
        return sp.Add(*copies)

    def _by_intervals(self) -> sp.Expr:
        self._intervals, self._in_a_row = intervals_of(self._x.pieces, self._h.pieces, self._accumulator)
        results: list[Piece] = []
        for result, _ in self._intervals:
            if self._in_a_row and results and results[-1].formula == result.formula:
                result = result._replace(start=results.pop().start)
            results.append(result)
        return self._gated(results)

    def _by_transform(self) -> sp.Expr:
        there, back = (dtft, inverse_dtft) if self._variable is n else (fourier_transform, inverse_fourier_transform)
        try:
            self._spectra = [there(self._gated(signal.pieces)) for signal in (self._x, self._h)]
            return back(sp.Mul(*self._spectra))
        except Undecided:
            raise
        except ValueError as error:
            raise ValueError(
                "x and h are not both made of powers, exponentials and sinusoids between edges, and multiplying their "
                f"spectra does not work either: {error}"
            ) from None

    def _tex(self, expression: sp.Expr) -> str:
        return with_dots(written(self._shown(expression)))

    def _named(self, letter: str, place: str | None = None) -> str:
        place = place or self._variable.name
        return f"{letter}[{place}]" if self._variable is n else f"{letter}({place})"

    def steps(self) -> Iterator[Step]:
        tex, inner, variable = self._tex, written(self._inner), self._variable
        if variable is n and not self._x.pieces and not self._h.pieces:
            yield from list_steps(_samples(self._x), _samples(self._h), None, self._shown)
        else:
            product = rf"{self._named('x', inner)}\, {self._named('h', f'{variable} - {inner}')}"
            yield step("Start from the definition.", equation(self._named("y"), self._over(product, -sp.oo, sp.oo)))
            if self._copies != 0:
                text = "An impulse gives a copy of the other signal, shifted to its place and scaled by its weight."
                if any(order for signal in (self._x, self._h) for _, order in signal.impulses):
                    text += " The derivative of an impulse also differentiates it."
                yield step(text, tex(self._copies))
        if self._spectra:
            lines = (equation(rf"{name}(\omega)", tex(X)) for name, X in zip("XH", self._spectra, strict=True))
            yield step("This one is easier in frequency, where convolution is a product.", *lines)
            yield step(r"Multiply, and transform $X(\omega) H(\omega)$ back.", tex(self._smooth))
        if self._intervals:
            yield from self._interval_steps()
        text = "In all:"
        limit = "1" if variable is n else "0"
        conditions = [f"${tex(growth)} < {limit}$" for growth in self._accumulator.fading]
        conditions += [rf"${tex(divisor)} \ne 0$" for divisor in self._accumulator.divisors]
        if conditions:
            text = f"In all, provided that {' and '.join(sorted(set(conditions)))}:"
        yield step(text, equation(self._named("y"), self._result_latex()))

    def _result_latex(self) -> str:
        """Case by case where there are several."""
        cases = [result for result, _ in self._intervals if result.formula != 0]
        if len(cases) < 2 or not self._in_a_row:
            return with_dots(written(self.y))
        rows = [rf"\displaystyle {self._tex(f)}, & {self._range(self._variable.name, a, b)}" for f, a, b in cases]
        rows += [r"0, & \text{otherwise}"] if len(cases) < len(self._intervals) else []
        table = r"\begin{cases} " + r" \\[1ex] ".join(rows) + r" \end{cases}"
        return table if self._copies == 0 else f"{self._tex(self._copies)} + {table}"

    def _over(self, product: str, start: sp.Expr, stop: sp.Expr) -> str:
        inner = written(self._inner)
        if self._variable is n:
            return rf"\sum_{{{inner}={self._tex(start)}}}^{{{self._tex(stop - 1)}}} {product}"
        return rf"\int_{{{self._tex(start)}}}^{{{self._tex(stop)}}} {product} \, d{inner}"

    def _range(self, name: str, start: sp.Expr, stop: sp.Expr) -> str:
        low, high = self._tex(start), self._tex(stop - 1 if self._variable is n else stop)
        below, above = (r"\le", r"\ge") if self._variable is n else ("<", ">")
        if start.is_infinite:
            return rf"\text{{all }} {name}" if stop.is_infinite else f"{name} {below} {high}"
        if stop.is_infinite:
            return f"{name} {above} {low}"
        return f"{name} = {low}" if low == high else f"{low} {below} {name} {below} {high}"

    def _interval_steps(self) -> Iterator[Step]:
        variable, inner, tex = self._variable, self._inner, self._tex
        name, front = written(inner), variable + 1 if variable is n else variable

        def factor(formula: sp.Expr, place: sp.Expr) -> str:
            text = with_dots(
                written(self._shown(formula), names={variable: bracket(written(place)) if place.is_Add else name})
            )
            return bracket(text) if formula.is_Add or text.startswith("-") else text

        lines = [
            rf"{self._named('x', name)} = {factor(f, inner)}, \qquad {self._range(name, a, b)}"
            for f, a, b in self._x.pieces
        ]
        lines += [
            rf"{self._named('h', f'{variable} - {name}')} = {factor(g, variable - inner)}, \qquad "
            + self._range(name, front - d, front - c)
            for g, c, d in self._h.pieces
        ]
        text = "Flip $h$, and slide it by " + f"${variable}$. Outside these ranges the signals are zero"
        yield step(text + (", impulses aside." if self._copies != 0 else "."), *lines)
        if not self._in_a_row:
            yield step(
                "Which edge meets which first depends on the parameters. So write each signal as formulas that a step "
                "switches on for good, convolve each pair, and add."
            )
        left = self._named("y" if self._in_a_row and self._copies == 0 else "g")
        for (result, start, stop), overlaps in self._intervals:
            where = f"For ${self._range(variable.name, start, stop)}$"
            if not overlaps:
                yield step(f"{where} nothing overlaps, so ${left} = 0$.")
                continue
            parts = (
                self._over(rf"{factor(f, inner)} \cdot {factor(g, variable - inner)}", a, b) for f, g, a, b in overlaps
            )
            ranges = " and ".join(f"${self._range(name, a, b)}$" for _, _, a, b in overlaps)
            yield step(f"{where} they overlap on {ranges}.", equation(left, total(parts), tex(result)))


def _samples(signal: _Signal) -> dict[sp.Expr, sp.Expr]:
    return {place: weight for (place, _), weight in signal.impulses.items()}
