"""Answers that are a formula, compared by their values so that every equivalent form passes."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._form import Malformed
from dsplab.checking._given import Given
from dsplab.checking._plain import Formula, authors_plain
from dsplab.checking._verdict import RIGHT, Verdict, malformed, wrong
from dsplab.checking.kinds import _formula_slips, _measuring
from dsplab.checking.kinds._base import Kind, Mistake, Reference, resolve
from dsplab.checking.kinds._evaluation import (
    POINTS_IN_AN_INTERVAL,
    Points,
    impulses_at,
    is_counting,
    spread,
    typical_size,
    values_at,
)
from dsplab.checking.kinds._numeric import CALCULATOR_RTOL, NEAR, Tolerance
from dsplab.checking.kinds._slips import first_match, value_slips

_FEW_POINTS = 2
_NOT_CLOSED = "The values are right, but that is the sum written out. Add it up to a closed form."


class Expression(Kind):
    """A SymPy expression, or a Python function of the same variables.

    Givens may appear as symbols. In one real variable, `DiracDelta` terms are compared by place and weight.

    Parameters
    ----------
    reference
        `reference(given)` returns a right expression or function.
    over
        The domain of each variable, by its name: `(low, high)`, a `range` or array of integers for a sample index, or
        an array of real or complex points; or a function of `given` that returns one of those.
    rtol, atol
        The relative and the absolute tolerance. `atol` defaults to `rtol` times the reference's typical size.
    most_uses
        Where a closed form is asked for: how often a formula may use its variable. A sum written out uses it more.
    mistakes
        The known wrong expressions.

    Examples
    --------
    >>> decay = Expression(lambda g: lambda n: g.a**n * (n >= 0), over={"n": range(-5, 20)})
    """

    def __init__(
        self,
        reference: Reference,
        *,
        over: Mapping[str, Reference],
        rtol: float = CALCULATOR_RTOL,
        atol: float | None = None,
        most_uses: int | None = None,
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        super().__init__(reference, mistakes)
        if not over:
            raise ValueError('over names the variables and their domains, as in over={"t": (0, 5)}')
        self._over, self._rtol, self._atol = dict(over), rtol, atol
        self._most_uses = most_uses

    def _form(self) -> dict[str, Any]:
        return {"kind": "expression", "variables": list(self._over), "rtol": float(self._rtol)}

    def _points(self, given: Given, seed: int) -> tuple[Points, list[str]]:
        rng = np.random.default_rng(seed)
        domains = {name: resolve(domain, given) for name, domain in self._over.items()}
        columns = [spread(domain, rng) for domain in domains.values()]
        if len(columns) > 1:
            count = max(POINTS_IN_AN_INTERVAL, *map(len, columns))
            columns = [rng.permutation(np.resize(column, count)) for column in columns]
        counting = [name for name, domain in domains.items() if is_counting(domain)]
        return dict(zip(domains, columns, strict=True)), counting

    def _agree(self, values: NDArray[Any], right: NDArray[Any], points: Points) -> NDArray[np.bool_]:
        slack = self._rtol * typical_size(right, points) if self._atol is None else self._atol
        return Tolerance(self._rtol, 0).close(values, right) | (np.abs(values - right) <= slack)

    def _compare(self, value: Any, given: Given, seed: int) -> Verdict:
        points, counting = self._points(given, seed)

        def values_of(answer: Any, at: Points = points) -> NDArray[Any]:
            return values_at(authors_plain(answer), at, counting, given)

        def has_impulses_of(answer: Any) -> bool:
            return not impulses.fault(impulses_at(authors_plain(answer), points, counting, given), self._rtol)

        try:
            impulses, values = impulses_at(value, points, counting, given), values_at(value, points, counting, given)
        except Malformed as problem:
            return malformed(str(problem))
        reference = self._right_answer(given)
        right = values_of(reference)
        close = self._agree(values, right, points)
        right_impulses = impulses_at(authors_plain(reference), points, counting, given)
        impulse_fault = impulses.fault(right_impulses, self._rtol)
        if close.all() and not impulse_fault:
            return wrong(diagnosis=_NOT_CLOSED) if self._is_written_out(value, points, counting) else RIGHT

        def agrees_with(other: NDArray[Any]) -> bool:
            return other.shape == values.shape and bool(self._agree(values, other, points).all())

        diagnosis = self._known_mistake(values, given, lambda it: agrees_with(values_of(it)) and has_impulses_of(it))
        if not diagnosis and not (impulses or right_impulses) and np.isfinite(values).all() and values.any():
            moved = _formula_slips.moved_slips(lambda at: values_of(reference, at), points, counting)
            diagnosis = first_match(
                itertools.chain(value_slips(right), moved, _formula_slips.delays(right, points)), agrees_with
            )
            diagnosis = diagnosis or _measuring.pattern(values, right, agrees_with, is_sequence=bool(counting))
            diagnosis = diagnosis or _formula_slips.missing_step(right, close, points)
            if not diagnosis:
                known = [(values_of(answer), message) for answer, message in self._wrong_answers(given)]
                diagnosis = first_match(_measuring.two_slips(right, known, value_slips, may_add=True), agrees_with)
            if not diagnosis and len(points) == 1 and np.count_nonzero(~close) > _FEW_POINTS:
                diagnosis = _formula_slips.compare_poles(
                    lambda at: (values_of(value, at), values_of(reference, at)), points, counting
                )
        if diagnosis:
            return wrong(diagnosis=diagnosis)
        if close.all():
            return wrong(
                f"Apart from impulses, your expression is right. {impulse_fault}" if right.any() else impulse_fault
            )
        return wrong(f"{self._where_it_differs(values, right, close, points)} {impulse_fault}".strip())

    def _for_a_rule(self, value: Any, given: Given) -> Callable[..., Any]:
        counting = self._points(given, 0)[1]

        def function(*columns: Any) -> Any:
            points = {name: np.atleast_1d(column) * 1.0 for name, column in zip(self._over, columns, strict=True)}
            return np.real_if_close(values_at(value, points, counting, given)).reshape(np.shape(columns[0]))[()]

        return function

    def _is_written_out(self, value: Any, points: Points, counting: list[str]) -> bool:
        if self._most_uses is None or not isinstance(value, Formula):
            return False
        uses = value.invoke(points, counting, "", next(iter(points)))
        return not isinstance(uses, int) or uses > self._most_uses

    def _where_it_differs(self, values: NDArray[Any], right: NDArray[Any], close: NDArray[Any], points: Points) -> str:
        def place(index: Any) -> str:
            return ", ".join(f"`{name}` = {column[index]:.4g}" for name, column in points.items())

        if not np.isfinite(values).all():
            return f"Your expression has no finite value at {place(np.isfinite(values).argmin())}."
        if np.count_nonzero(~close) <= _FEW_POINTS < np.count_nonzero(close & (right != 0)):
            return f"Your expression is right except at {' and '.join(map(place, np.flatnonzero(~close)))}."
        if self._agree(np.abs(values), np.abs(right), points).all():
            if "n" in points and len(set(points["n"][~close] % 2)) == 1:
                return _measuring.EVERY_OTHER_SIGN
            return "The magnitude is right everywhere, but the phase or sign is not."
        if np.all(np.abs(values - right) <= NEAR * self._rtol * (np.abs(right) + typical_size(right, points))):
            return "Close, but outside the tolerance. That is a small slip, or too few digits in a constant."
        # Two curves also agree where they cross, and where both have died away. Neither is worth telling.
        matters = np.abs(right) > 0.05 * np.abs(right).max()
        stretches = [len(list(run)) for agrees, run in itertools.groupby(close[matters]) if agrees]
        if len(points) == 1 and max(stretches, default=0) >= max(3, matters.sum() / 4):
            return f"Your expression is right over part of the range, but not at {place(close.argmin())}."
        return "Your expression takes other values than the right one. Try it at a point where you know the answer."
