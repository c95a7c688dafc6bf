"""The Laplace transform of one signal, by table and properties, and its working."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.rational import MAX_ORDER
from dsplab.symbolic._algebra.signs import Undecided, known_sign
from dsplab.symbolic._algebra.symbols import s, t
from dsplab.symbolic._laplace.irrational import Row, irrational_rows, is_plain, modes_after
from dsplab.symbolic._laplace.modes import lasting_rates, no_row
from dsplab.symbolic._laplace.regions import Strip, strip_between
from dsplab.symbolic._laplace.table import Mode, since_latex, switched_on
from dsplab.symbolic._signals.edges import EndlessEdges
from dsplab.symbolic._signals.pieces import ALWAYS, Pieces, in_order
from dsplab.symbolic._signals.reader import Reader
from dsplab.symbolic._signals.terms import OutsideTable, is_zero
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import PAIR, bracket, equation, primes, scaled, total, written

_DIGITS = 6


class _Tail(NamedTuple):
    """Modes that start at `delay`, or that end there, and their transforms before the delay."""

    rows: list[Row]
    delay: sp.Expr
    is_right: bool

    @property
    def modes(self) -> list[Mode]:
        return [mode for row in self.rows for mode in row.modes]


class Transformation:
    """`F` is the transform of `f`, which is switched off at the time `until`. Two-sided, it converges in `strip`."""

    def __init__(self, f: sp.Expr, until: sp.Expr = sp.oo, *, two_sided: bool = False) -> None:
        self._floats, self._two_sided = f.has(sp.Float) or until.has(sp.Float), two_sided
        f, until = (without_floats(part, with_pi=True)[0] for part in (f, until))
        pieces = _pieces(f, None if two_sided else (sp.S.Zero, until))
        jumps = dict(pieces.jumps)
        past = jumps.pop(ALWAYS, sp.S.Zero)
        first = _in_order([*jumps] or [sp.S.Zero])[0] if two_sided else sp.S.Zero
        jumps[first] = past + jumps.get(first, sp.S.Zero)
        if until != sp.oo:
            jumps[until] = -sp.Add(*pieces.jumps.values())
        tails = [self._tail(past, first, is_right=False)] if two_sided else []
        tails += [self._tail(jumps[delay], delay, is_right=True) for delay in _in_order([*jumps])]
        self._tails = [tail for tail in tails if tail.rows]
        self._impulses = [(self._shown(at), order, self._shown(w)) for (at, order), w in pieces.impulses.items()]
        self.F = sp.Add(
            *(weight * s**order * sp.exp(-at * s) for at, order, weight in self._impulses),
            *(row.transform * sp.exp(-tail.delay * s) for tail in self._tails for row in tail.rows),
        )
        if two_sided:
            self.strip = self._strip(past, jumps)

    def _shown(self, value: Any) -> Any:
        return as_floats(value, DOUBLE_DIGITS) if self._floats and isinstance(value, sp.Expr) else value

    def _tail(self, f: sp.Expr, delay: sp.Expr, is_right: bool) -> _Tail:
        exact = modes_after(f, delay)
        plain = [Mode(*map(self._shown, mode)) for mode in exact if is_plain(mode)]
        rows = [Row([mode], mode.transform() * (1 if is_right else -1)) for mode in plain]
        for modes, transform in irrational_rows(exact):
            if not is_right:
                raise no_row(f"{f} before t = {delay}")
            rows.append(Row([Mode(*map(self._shown, mode)) for mode in modes], self._shown(transform)))
        return _Tail(rows, self._shown(delay), is_right)

    def _strip(self, past: sp.Expr, jumps: dict[sp.Expr, sp.Expr]) -> Strip:
        """Only what the signal does far out counts, and there the terms of a pulse have canceled."""
        late = [(mode, delay) for delay, jump in jumps.items() for mode in modes_after(jump, delay)]
        future = lasting_rates([(mode, delay) for mode, delay in late if is_plain(mode)])
        future |= {sp.re(mode.rate) for mode, _ in late if not is_plain(mode)}
        sides = future, [sp.re(mode.rate) for mode in modes_after(past, sp.S.Zero)]
        strip = Strip(*(edge if edge.is_infinite else self._shown(edge) for edge in strip_between(*sides)))
        if strip.is_empty:
            left, right = (sp.sstr(edge, full_prec=False) for edge in strip)
            raise ValueError(
                f"f has no two-sided transform: its right side needs Re s > {left} and its left side needs "
                f"Re s < {right}, so the integral converges nowhere; if f should start at t = 0, multiply it by u(t)"
            )
        return strip

    def steps(self, name: str) -> Iterator[Step]:
        """`name` is the transform's LaTeX, and its first letter in lower case names the signal."""
        impulses = [
            scaled(weight, rf"\delta{primes(order)}({since_latex(at, _DIGITS)})", _DIGITS)
            for at, order, weight in self._impulses
        ]
        signals = [switched_on(tail.modes, _DIGITS, tail.delay, tail.is_right) for tail in self._tails]
        text = "Write the signal in the terms of the table"
        text += "." if self._two_sided else ", from $t = 0^-$ on."
        if any(tail.delay != 0 for tail in self._tails):
            text += " What a step switches at $t = T$ is written as a function of $t - T$."
        yield step(text, equation(f"{name[0].lower()}{name[1:]}(t)", total(impulses + signals)))
        terms = [written(weight * s**order * sp.exp(-at * s), _DIGITS) for at, order, weight in self._impulses]
        if impulses:
            text = "An impulse at $t = T$ becomes $e^{-sT}$, and each derivative multiplies by $s$."
            yield step(text, total(impulses) + PAIR + total(terms))
        for tail, signal in zip(self._tails, signals, strict=True):
            yield self._look_up(tail)
            rows = total(written(row.transform, _DIGITS) for row in tail.rows)
            if tail.delay != 0:
                delay = written(sp.exp(-tail.delay * s), _DIGITS)
                rows = f"{delay} {bracket(rows)}"
                text = f"Replacing $t$ by ${since_latex(tail.delay, _DIGITS)}$ multiplies by ${delay}$."
                yield step(text, signal + PAIR + rows)
            terms.append(rows)
        line = equation(f"{name}(s)", total(terms))
        if self._two_sided:
            text = "Add up. The region of convergence is set by the terms that last, on the right and on the left."
            yield step(text, rf"{line}, \qquad {self.strip.latex(_DIGITS)}")
        else:
            yield step("Add up.", line)

    def _look_up(self, tail: _Tail) -> Step:
        text = "Look up each term" + ("." if tail.delay == 0 else ", leaving the shift aside.")
        if not tail.is_right:
            text = f"A left-sided term takes a minus sign, and converges to the left of its poles. {text}"
        if any(mode.rate != 0 for mode in tail.modes):
            text += " A factor $e^{pt}$ replaces $s$ by $s - p$."
        if any(is_plain(mode) and mode.power and mode.frequency != 0 for mode in tail.modes):
            text += " Each factor $t$ is one $-d/ds$."
        if any(not isinstance(mode.power, int) for mode in tail.modes):
            text += r" For $\nu > -1$, $t^{\nu}$ becomes $\Gamma(\nu + 1)/s^{\nu + 1}$."
        if any(isinstance(mode.power, int) and mode.power < 0 for mode in tail.modes):
            text += r" Each division by $t$ integrates the transform from $s$ to $\infty$."
        lines = []
        for modes, transform in tail.rows:
            line = switched_on(modes, _DIGITS, is_right=tail.is_right) + PAIR + written(transform, _DIGITS)
            if self._two_sided:
                rates = [sp.re(mode.rate) for mode in modes]
                strip = strip_between(rates, []) if tail.is_right else strip_between([], rates)
                line += rf", \qquad {strip.latex(_DIGITS)}"
            lines.append(line)
        return step(text, *lines)


def _in_order(edges: list[sp.Expr]) -> list[sp.Expr]:
    """The transform is the same in any order, so one that is not known does no harm."""
    try:
        return in_order(edges)
    except Undecided:
        return edges


def _pieces(f: sp.Expr, window: tuple[sp.Expr, sp.Expr] | None) -> Pieces:
    reader = Reader(t, window, sharp_start=f.has(sp.DiracDelta), most_derivatives=MAX_ORDER)
    try:
        return reader.read_assuming_nothing(f)
    except EndlessEdges:
        raise ValueError("f has edges without end; gate it with steps, or give its period if it repeats") from None
    except OutsideTable as error:
        raise no_row(error.part) from None


def is_cut_off(f: sp.Expr) -> bool:
    """Whether `f` is not zero before t = 0, and was written to say so.

    A formula with no edge, such as exp(-t), or with later edges only, as 1 - u(t - 1), is the usual shorthand.
    """
    f = without_floats(f, with_pi=True)[0]
    try:
        return _has_past(f) and any(_has_past(term) and _speaks_of_past(term) for term in sp.Add.make_args(f))
    except ValueError:  # with no window, edges may be endless or in no known order
        return False


def _has_past(f: sp.Expr) -> bool:
    pieces = _pieces(f, None)
    early = (jump for edge, jump in pieces.jumps.items() if edge == ALWAYS or known_sign(edge) == -1)
    return not all(map(is_zero, early)) or any(known_sign(at) == -1 for at, _ in pieces.impulses)


def _speaks_of_past(term: sp.Expr) -> bool:
    pieces = _pieces(term, None)
    return (
        any(edge != ALWAYS and known_sign(edge) in (-1, 0) for edge in pieces.jumps)
        or any(known_sign(at) == -1 for at, _ in pieces.impulses)
        or any(gate.args[0].diff(t).is_negative for gate in term.atoms(sp.Heaviside))
    )
