"""The two-sided z-transform, by table and properties, with its region of convergence."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.coefficients import expanded
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, n
from dsplab.symbolic._signals.pulses import with_even_edges
from dsplab.symbolic._signals.sequence_pieces import Piece, checked_index, pieces_of
from dsplab.symbolic._steps.sequences import delay_latex, with_dots
from dsplab.symbolic._steps.working import Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import PAIR, bracket, equation, total, written
from dsplab.symbolic._z.modes import is_zero, modes_in
from dsplab.symbolic._z.regions import Ring, ring_between
from dsplab.symbolic._z.sequence import as_sequence
from dsplab.symbolic._z.table import Sequence, Tail

_LONGEST_LISTED = 16  # a longer stretch gets a closed form, if the table has one
_DIGITS = 6


@dataclass(frozen=True, repr=False)
class ZTransform:
    """What `z_transform` found. It unpacks to `X, roc`."""

    X: sp.Expr
    roc: tuple[sp.Expr, sp.Expr]
    _ends: tuple[bool, bool]  # whether z = 0 and z = ∞ belong to a ring that reaches them

    def __iter__(self) -> Iterator[Any]:
        return iter((self.X, self.roc))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: int) -> Any:
        return (self.X, self.roc)[index]

    def __repr__(self) -> str:
        def plain(value: sp.Expr) -> str:
            return "∞" if value is sp.oo else str(sp.sstr(value, full_prec=False))

        return f"{plain(self.X)}, for {Ring(*self.roc).text(plain, self._ends) or 'all z'}"

    def _region_latex(self) -> str:
        return Ring(*self.roc).text(_tex, self._ends) or r"\text{all } z"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {_tex(self.X)}, \qquad {self._region_latex()}$"


def z_transform(x: ExprLike | NumbersLike, steps: bool = False) -> ZTransform | Working:
    """X(z), the sum of x[n] z^-n over all n, and the region of convergence.

    `x` is made of sums and products of powers of n (below 20), powers such as 0.5**n, exponentials, sines and cosines,
    of steps (`Heaviside`), unit samples (`KroneckerDelta`), `rect`, `Piecewise`, `Abs`, `Min` and `Max`, which may
    switch within ±1000. A plain `Heaviside(n)` is u[n], which is 1 at n = 0. A stretch of finite length may have any
    formula. One of more than 16 samples may come in closed form, which is 0/0 where its poles cancel. A sequence whose
    sum converges nowhere, such as a cosine with no step, is an error.

    Floats give floats. Symbols for frequencies are taken to be real, and what is written differently to differ.

    Parameters
    ----------
    x : sympy.Expr, number or sequence
        The sequence x[n]: an expression in `n` (samples), or a list of the samples from n = 0 on.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    ZTransform or Working
        It unpacks to `X, roc`. `X` is in the symbol `z`, and `roc` is the pair `(inner, outer)` of radii, as
        `inverse_z` and `plot.pole_zero` take it.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import n, z_transform
    >>> z_transform(n * 0.5**n * sp.Heaviside(n))
    0.5*z/(z - 0.5)**2, for |z| > 0.5
    >>> X, roc = z_transform(sp.Rational(1, 3) ** abs(n))
    >>> X, roc
    (z/(z - 1/3) - z/(z - 3), (1/3, 3))
    """
    steps = wants_steps(steps, n)
    transformation = Transformation(as_sequence(x))
    return Working(transformation.steps(), transformation.result) if steps else transformation.result


def _tex(expression: sp.Expr) -> str:
    return with_dots(written(expression, _DIGITS))


class Transformation:
    """The transform of one sequence, and its working. `from_zero` makes it one-sided."""

    def __init__(self, x: sp.Expr, from_zero: bool = False) -> None:
        self._floats = x.has(sp.Float)
        x, self._rounded = without_floats(x, with_pi=True)
        impulses, terms = without_impulses(with_even_edges(x))
        if from_zero:
            impulses = [(k, weight * sp.Heaviside(k, 1)) for k, weight in impulses]
            terms = [term * sp.Heaviside(n) for term in terms]
        pieces = pieces_of(sp.Add(*terms))
        ring = self._ring(pieces)
        if ring.is_empty(1e-13 if self._rounded else 1e-50):
            inner, outer = (sp.sstr(self._shown(edge), full_prec=False) for edge in ring)
            raise ValueError(
                f"x has no z-transform: its right side needs |z| > {inner} and its left side needs |z| < {outer}, "
                "so the sum converges nowhere; if x should start at n = 0, multiply it by Heaviside(n)"
            )
        self.sequence = self._assembled(impulses, self._term_by_term(terms, ring) or pieces)
        ends = self._is_silent(side=1) and ring.inner == 0, self._is_silent(side=-1) and ring.outer is sp.oo
        self.result = ZTransform(self.sequence.transform(), (self._shown(ring.inner), self._shown(ring.outer)), ends)

    def _shown(self, value: sp.Expr) -> sp.Expr:
        return as_floats(value, DOUBLE_DIGITS) if self._floats and value not in (0, sp.oo) else value

    def _term_by_term(self, terms: list[sp.Expr], ring: Ring) -> list[Piece]:
        """The pieces of each term as it was typed, unless terms cancel far out and must be taken together."""
        try:
            pieces = [piece for term in terms for piece in pieces_of(term)]
            return pieces if self._ring(pieces) == ring else []
        except ValueError:  # the terms that the table lacks have canceled
            return []

    def _tail(self, formula: sp.Expr, is_right: bool, shift: sp.Expr) -> Tail:
        return Tail(modes_in(formula.xreplace({n: n + shift}), self._rounded), is_right, shift)

    def _ring(self, pieces: list[Piece]) -> Ring:
        def radii(is_right: bool) -> list[sp.Expr]:
            endless = [piece for piece in pieces if (piece.stop if is_right else piece.start).is_infinite]
            return [abs(mode.base) for piece in endless for mode in modes_in(piece.formula, self._rounded)]

        return ring_between(radii(True), radii(False))

    def _assembled(self, impulses: list[tuple[sp.Expr, sp.Expr]], pieces: list[Piece]) -> Sequence:
        formulas: dict[tuple[bool, sp.Expr], sp.Expr] = {}
        for formula, start, stop in pieces:
            if start.is_infinite or stop.is_infinite:
                switched = [((True, start) if stop.is_infinite else (False, stop), formula)]
            elif self._is_listed(formula, stop - start):
                impulses = impulses + [(start + k, sample_of(formula, start + k)) for k in range(stop - start)]
                switched = []
            else:
                switched = [((True, start), formula), ((True, stop), -formula)]
            for place, part in switched:
                formulas[place] = formulas.get(place, sp.S.Zero) + part
        weights: dict[sp.Expr, list[sp.Expr]] = {}
        for k, weight in sorted(impulses, key=lambda impulse: (0, impulse[0]) if impulse[0].is_number else (1, 0)):
            weights.setdefault(k, []).append(weight)
        sums = {k: expanded(sp.Add(*parts)) for k, parts in weights.items()}
        tails = (self._tail(formula, *place) for place, formula in formulas.items())
        return Sequence(
            {k: weight for k, weight in sums.items() if not is_zero(weight, self._rounded)},
            tuple(tail for tail in tails if tail.modes),
            self._shown,
            _DIGITS,
        )

    def _is_listed(self, formula: sp.Expr, length: sp.Expr) -> bool:
        if not length.is_number or length <= _LONGEST_LISTED:
            return bool(length.is_number)
        try:
            modes_in(formula, self._rounded)
        except ValueError:
            return True
        return False

    def _is_silent(self, side: int) -> bool:
        """Whether every sample on one side of n = 0 is known to be zero, given that those far out are."""
        sequence = self.sequence
        places = [*sequence.impulses, *(tail.shift - int(not tail.is_right) for tail in sequence.tails)]
        beyond = [side * place for place in places if not (side * place).is_nonpositive]
        if not all(place.is_number for place in beyond):
            return False
        tails = sp.Add(*(tail.signal(lambda value: value) for tail in sequence.tails))
        indices = (sp.Integer(side * k) for k in range(max(beyond, default=0), 0, -1))
        return all(is_zero(sequence.impulses.get(k, 0) + tails.xreplace({n: k}), self._rounded) for k in indices)

    def steps(self) -> Iterator[Step]:
        sequence = self.sequence
        yield step(
            "Write the sequence in the terms of the table: unit samples, and powers and waves switched by a step.",
            equation("x[n]", sequence.latex()),
        )
        if sequence.impulses:
            line = total(sequence.impulses_latex()) + PAIR + sequence.taps_latex()
            yield step("A unit sample at $n = k$ becomes $z^{-k}$.", line)
        for tail in sequence.tails:
            yield from self._look_up(tail)
        text = "Add up. The region of convergence is where all the regions overlap."
        radii = [[abs(m.base) for t in sequence.tails if t.is_right == side for m in t.modes] for side in (True, False)]
        if tuple(map(self._shown, ring_between(*radii))) != self.result.roc:
            text = "Add up. Far out, terms cancel, and their poles with them, so the region is wider than the overlap."
        elif not sequence.tails:
            text = "The sum is finite, so it converges wherever its powers of $z$ are finite."
        elif all(radii) and not (self.result.roc[0] / self.result.roc[1]).is_number:
            text += " The transform exists only for parameters that leave this ring some width."
        terms = [sequence.taps_latex()] if sequence.impulses else []
        terms += [self._delayed(tail) for tail in sequence.tails]
        yield step(text, rf"{equation('X(z)', total(terms))}, \qquad {self.result._region_latex()}")

    def _look_up(self, tail: Tail) -> Iterator[Step]:
        lines = []
        for mode, row in zip(tail.modes, tail.rows(self._shown), strict=True):
            signal = Tail((mode,), tail.is_right).latex(self._shown, _DIGITS)
            edge = _tex(self._shown(abs(mode.base)))
            lines.append(rf"{signal}{PAIR}{_tex(row)}, \qquad |z| {'>' if tail.is_right else '<'} {edge}")
        if tail.is_right:
            text = "A right-sided term converges outside its poles. Look up each one"
        else:
            text = "A left-sided term converges inside its poles, and takes a minus sign. Look up each one"
        yield step(text + (", leaving the shift aside." if tail.shift else "."), *lines)
        if tail.shift:
            yield step(
                f"Replacing $n$ by ${total(['n', _tex(-tail.shift)])}$ multiplies by ${delay_latex(tail.shift)}$.",
                tail.latex(self._shown, _DIGITS) + PAIR + self._delayed(tail),
            )

    def _delayed(self, tail: Tail) -> str:
        rows = total(map(_tex, tail.rows(self._shown)))
        return f"{delay_latex(tail.shift)} {bracket(rows)}" if tail.shift else rows


def without_impulses(x: sp.Expr) -> tuple[list[tuple[sp.Expr, sp.Expr]], list[sp.Expr]]:
    """The places and weights of the terms that are plain unit samples, and the other terms."""
    impulses, others = [], []
    for term in sp.Add.make_args(x):
        weight, shape = term.as_independent(n, as_Add=False)
        place = next(iter(set(shape.args) - {n})) if isinstance(shape, sp.KroneckerDelta) and n in shape.args else n
        if place.is_integer and not place.has(n):
            impulses.append((checked_index(place), weight))
        else:
            others.append(term)
    return impulses, others


def sample_of(formula: sp.Expr, index: sp.Expr) -> sp.Expr:
    if any(
        abs(power.exp.xreplace({n: index})) > 10**5
        for power in formula.atoms(sp.Pow)
        if power.exp.free_symbols == {n} and index.is_number
    ):
        raise ValueError(f"an exponent in x is too large at n = {index}; shorten the sequence")
    value = formula.xreplace({n: index})
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise ValueError(f"x has no finite value at n = {index}; give that sample its own case in a Piecewise")
    return value
