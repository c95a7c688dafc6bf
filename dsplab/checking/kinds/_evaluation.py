"""The values and impulses of a formula or a function, at points spread over its domain."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._form import Malformed, as_numbers, truth_as_number
from dsplab.checking._given import Given
from dsplab.checking._plain import Call, Formula, Unusable
from dsplab.checking.kinds._impulses import Impulses

POINTS_IN_AN_INTERVAL = 512

Points = dict[str, NDArray[Any]]


def is_counting(domain: Any) -> bool:
    return not isinstance(domain, tuple) and np.asarray(domain).dtype.kind in "iu"


def spread(domain: Any, rng: np.random.Generator) -> NDArray[Any]:
    """An interval gets one point in each of many equal parts, never a round number where 0/0 might sit."""
    if isinstance(domain, tuple) and len(domain) == 2:
        low, high = domain
        parts = np.arange(POINTS_IN_AN_INTERVAL) + rng.uniform(0.05, 0.95, POINTS_IN_AN_INTERVAL)
        return low + (high - low) * parts / POINTS_IN_AN_INTERVAL
    return np.asarray(domain) * 1.0


def _with_constants(formula: Formula, points: Points, given: Given) -> Points:
    shape = next(iter(points.values())).shape
    return points | {name: np.full(shape, float(given[name])) for name in formula.symbols if name not in points}


def impulses_at(answer: Any, points: Points, counting: list[str], given: Given) -> Impulses:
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


def values_at(answer: Any, points: Points, counting: list[str], given: Given) -> NDArray[Any]:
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


def typical_size(values: NDArray[Any], points: Points) -> NDArray[Any]:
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
