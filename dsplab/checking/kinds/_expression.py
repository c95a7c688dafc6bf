"""Answers that are a formula, compared by their values so that every equivalent form passes."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._form import Malformed, as_numbers, truth_as_number
from dsplab.checking._given import Given
from dsplab.checking._plain import Call, Formula, Unusable, to_plain
from dsplab.checking._verdict import RIGHT, Verdict, malformed, wrong
from dsplab.checking.kinds._base import Kind, Mistake, resolve
from dsplab.checking.kinds._impulses import Impulses
from dsplab.checking.kinds._numbers import CALCULATOR_RTOL, Tolerance
from dsplab.checking.kinds._slips import SHIFTED, Slip, first_match, value_slips

_POINTS_IN_AN_INTERVAL = 512

Points = dict[str, NDArray[Any]]


def _is_counting(domain: Any) -> bool:
    return not isinstance(domain, tuple) and np.asarray(domain).dtype.kind in "iu"


def _spread(domain: Any, rng: np.random.Generator) -> NDArray[Any]:
    """An interval gets one point in each of many equal parts, never a round number where 0/0 might sit."""
    if isinstance(domain, tuple) and len(domain) == 2:
        low, high = domain
        parts = np.arange(_POINTS_IN_AN_INTERVAL) + rng.uniform(0.05, 0.95, _POINTS_IN_AN_INTERVAL)
        return low + (high - low) * parts / _POINTS_IN_AN_INTERVAL
    return np.asarray(domain) * 1.0


def _with_constants(formula: Formula, points: Points, given: Given) -> Points:
    shape = next(iter(points.values())).shape
    return points | {name: np.full(shape, float(given[name])) for name in formula.symbols if name not in points}


def _impulses(answer: Any, points: Points, counting: list[str], given: Given) -> Impulses:
    """The `DiracDelta` terms of a plain formula, which make sense only in one real variable."""
    if not isinstance(answer, Formula):
        return Impulses(np.zeros((0, 3)))
    name, *others = points
    rows = answer.invoke(_with_constants(answer, points, given), counting, name)
    if not (isinstance(rows, np.ndarray) and rows.shape[1:] == (3,) and np.isfinite(rows).all()):
        raise Malformed(
            "Your expression has an impulse with no clear place or weight. Write each as `w * DiracDelta(x - a)`."
        )
    if len(rows) and (others or counting or np.iscomplexobj(points[name])):
        raise Malformed(
            "Your answer holds `DiracDelta`, an impulse with no value to compare. "
            "The unit sample is `KroneckerDelta(n, 0)`."
        )
    return Impulses(rows)


def _values(answer: Any, points: Points, counting: list[str], given: Given) -> NDArray[Any]:
    """A plain formula, function or constant at the points."""
    shape = next(iter(points.values())).shape
    if isinstance(answer, Formula):
        answer = answer.invoke(_with_constants(answer, points, given), counting)
    elif isinstance(answer, Call):
        function, answer = answer, answer.invoke(*points.values())
        if isinstance(answer, Unusable) and answer.raised:  # it may be written for one number at a time
            answer = _one_at_a_time(function, points, counting)
    values = as_numbers(truth_as_number(answer), "a number for each point", "Evaluated, your expression")
    if values.shape not in ((), shape):
        raise Malformed(f"For {shape[0]} points your expression gives an array of shape {values.shape}.")
    return np.broadcast_to(values, shape)


def _one_at_a_time(function: Call, points: Points, counting: list[str]) -> Any:
    columns = [(column.astype(int) if name in counting else column).tolist() for name, column in points.items()]
    values = []
    for point in zip(*columns, strict=True):
        values.append(function.invoke(*point))
        if isinstance(values[-1], Unusable):
            return values[-1]
    return values


def _typical_size(values: NDArray[Any], points: Points) -> NDArray[Any]:
    """At each point, the size against which an error counts as rounding.

    It is mostly one number, so that a zero crossing or a faint tail need not be matched in every digit.
    But the huge late values of a growing signal must not excuse errors near the origin.
    """
    sizes = np.nan_to_num(np.abs(values), posinf=0)
    outward = np.argsort(sum(np.abs(column) for column in points.values()), kind="stable")
    largest_so_far = np.maximum.accumulate(sizes[outward])
    a_little_further = np.minimum(np.arange(len(sizes)) + 1 + len(sizes) // 4, len(sizes) - 1)
    typical = np.empty(len(sizes))
    typical[outward] = np.minimum(largest_so_far[a_little_further], np.quantile(sizes, 0.9))
    return typical


class Expression(Kind):
    """A SymPy expression, or a Python function of the same variables.

    `reference(given)` returns either. `over` maps each variable's name to its domain, or to a function of
    `given` that returns it: `(low, high)`, a `range` or array of integers for a sample index, or an array
    of real or complex points. `atol` defaults to `rtol` times the reference's typical size.
    Givens may appear as symbols. In one real variable, `DiracDelta` terms are compared by place and weight.

    >>> decay = Expression(lambda g: lambda n: g.a**n * (n >= 0), over={"n": range(-5, 20)})
    """

    def __init__(
        self,
        reference: Any,
        *,
        over: Mapping[str, Any],
        rtol: float = CALCULATOR_RTOL,
        atol: float | None = None,
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        super().__init__(reference, mistakes)
        if not over:
            raise ValueError('over names the variables and their domains, as in over={"t": (0, 5)}')
        self._over, self._rtol, self._atol = dict(over), rtol, atol

    def _form(self) -> dict[str, Any]:
        return {"kind": "expression", "variables": list(self._over), "rtol": float(self._rtol)}

    def _points(self, given: Given, seed: int) -> tuple[Points, list[str]]:
        rng = np.random.default_rng(seed)
        domains = {name: resolve(domain, given) for name, domain in self._over.items()}
        columns = [_spread(domain, rng) for domain in domains.values()]
        if len(columns) > 1:
            count = max(_POINTS_IN_AN_INTERVAL, *map(len, columns))
            columns = [rng.permutation(np.resize(column, count)) for column in columns]
        counting = [name for name, domain in domains.items() if _is_counting(domain)]
        return dict(zip(domains, columns, strict=True)), counting

    def _agree(self, values: NDArray[Any], right: NDArray[Any], points: Points) -> NDArray[np.bool_]:
        slack = self._rtol * _typical_size(right, points) if self._atol is None else self._atol
        return Tolerance(self._rtol, 0).close(values, right) | (np.abs(values - right) <= slack)

    def _compare(self, value: Any, given: Given, seed: int) -> Verdict:
        points, counting = self._points(given, seed)

        def values_of(answer: Any, at: Points = points) -> NDArray[Any]:
            return _values(to_plain(answer), at, counting, given)

        def has_impulses_of(answer: Any) -> bool:
            return not impulses.fault(_impulses(to_plain(answer), points, counting, given), self._rtol)

        try:
            impulses, values = _impulses(value, points, counting, given), _values(value, points, counting, given)
        except Malformed as problem:
            return malformed(str(problem))
        reference = self._right_answer(given)
        right = values_of(reference)
        close = self._agree(values, right, points)
        right_impulses = _impulses(to_plain(reference), points, counting, given)
        impulse_fault = impulses.fault(right_impulses, self._rtol)
        if close.all() and not impulse_fault:
            return RIGHT

        def moved_slips() -> Iterator[Slip]:
            for name, column in points.items():
                moves = [(-column, f"This is the answer reversed: `{name}` has the opposite sign.")]
                moves += [(column + step, SHIFTED) for step in (1, -1) if name in counting]
                for moved, message in moves:
                    try:
                        yield values_of(reference, points | {name: moved}), message
                    except Malformed:
                        continue  # the reference is not defined out there

        def agrees_with(other: NDArray[Any]) -> bool:
            return bool(self._agree(values, other, points).all())

        diagnosis = self._known_mistake(values, given, lambda it: agrees_with(values_of(it)) and has_impulses_of(it))
        if not diagnosis and not (impulses or right_impulses):
            diagnosis = first_match(itertools.chain(value_slips(right), moved_slips()), agrees_with)
        if diagnosis:
            return wrong(diagnosis=diagnosis)
        if close.all():
            return wrong("Apart from impulses, your expression is right. " * bool(right.any()) + impulse_fault)
        return wrong(f"{self._where_it_differs(values, right, close, points)} {impulse_fault}".strip())

    def _where_it_differs(self, values: NDArray[Any], right: NDArray[Any], close: NDArray[Any], points: Points) -> str:
        def place(index: Any) -> str:
            return ", ".join(f"`{name}` = {column[index]:.4g}" for name, column in points.items())

        if not np.isfinite(values).all():
            return f"Your expression has no finite value at {place(np.isfinite(values).argmin())}."
        if self._agree(np.abs(values), np.abs(right), points).all():
            return "The magnitude is right everywhere, but the phase or sign is not."
        if close.mean() > 0.25:
            return f"Your expression is right over part of the range, but not at {place(close.argmin())}."
        return "Your expression takes other values than the right one. Try it at a point where you know the answer."
