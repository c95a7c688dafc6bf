"""Answers that are a Python function, tried on inputs that the student has not seen."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._form import Malformed, as_numbers, describe, truth_as_number
from dsplab.checking._given import Given
from dsplab.checking._plain import Call, Unusable, to_plain
from dsplab.checking._verdict import RIGHT, Status, Verdict, malformed, wrong
from dsplab.checking.kinds._base import Kind, Mistake
from dsplab.checking.kinds._numbers import Tolerance
from dsplab.checking.kinds._slips import first_match, length_slips, order_slips, value_slips

Cases = Callable[[Any, np.random.Generator], Mapping[str, tuple[Any, ...]]]


def _outputs(result: Any, several: bool) -> list[NDArray[Any]]:
    """A function's result as one array for each value that it returns."""
    items = result if several and isinstance(result, list | tuple | np.ndarray) else [result]
    return [as_numbers(truth_as_number(item), "a number or an array", "A function's result") for item in items]


def _with_plain_scalars(value: Any) -> Any:
    """NumPy's scalars cross a pipe as Python's, so they must be Python's in the notebook too."""
    if isinstance(value, list | tuple):
        return type(value)(map(_with_plain_scalars, value))
    if isinstance(value, dict):
        return {key: _with_plain_scalars(item) for key, item in value.items()}
    return value.item() if isinstance(value, np.generic) else value


class Function(Kind):
    """A function that returns a number, an array, or a tuple of them.

    `reference(given)` returns a right function. `cases(given, rng)` returns a dict from a description,
    which the student is shown on a failure, to a tuple of arguments. Put an ordinary case first: once
    that passes, credit is the share of cases passed. `exact` is for integers.

    >>> mean = Function(
    ...     lambda g: np.mean,
    ...     cases=lambda g, rng: {"random samples": (rng.normal(size=9),), "one sample": (np.ones(1),)},
    ... )
    """

    def __init__(
        self,
        reference: Any,
        *,
        cases: Cases,
        rtol: float = 1e-6,
        atol: float = 1e-9,
        exact: bool = False,
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        super().__init__(reference, mistakes)
        self._cases, self._tolerance = cases, Tolerance(0, 0) if exact else Tolerance(rtol, atol)

    def _form(self) -> dict[str, Any]:
        return {"kind": "function"}

    def _fault(self, result: Any, right: Any) -> str:
        """What is wrong with one result, as words that follow "your function", or ""."""
        if isinstance(result, Unusable):
            return result.reason
        if isinstance(right, Unusable) or right is None:
            return "differs"  # from a known mistake that fails here
        if result is None:
            return "returns nothing; look for a missing `return`"
        expected = _outputs(right, isinstance(right, tuple))
        try:
            outputs = _outputs(result, isinstance(right, tuple))
        except Malformed:
            return f"returns {describe(result)}, which is not a number or an even array of numbers"
        if len(outputs) != len(expected):
            return f"returns {describe(result)}, where {len(expected)} values are needed"
        for output, wanted in zip(outputs, expected, strict=True):
            if output.shape != wanted.shape and not output.size == wanted.size == 1:
                return f"returns shape {output.shape}, where {wanted.shape} is needed"
            if np.isnan(output).any():
                return "returns NaN; look for 0/0"
            if not self._tolerance.close(output, wanted).all():
                return "returns wrong values"
        return ""

    def _compare(self, value: Call, given: Given, seed: int) -> Verdict:
        cases = _with_plain_scalars(dict(self._cases(given, np.random.default_rng(seed))))
        if not cases or not all(isinstance(arguments, tuple) for arguments in cases.values()):
            raise TypeError("cases must return a dict from descriptions to tuples of arguments")

        def results_of(function: Any) -> list[Any]:
            call = to_plain(function)
            return [call.invoke(*arguments) for arguments in cases.values()]

        rights = results_of(self._right_answer(given))
        for description, right in zip(cases, rights, strict=True):
            if right is None or isinstance(right, Unusable):
                raise ValueError(f"the reference function fails for {description}: {right}")
        results = []
        for description, arguments in cases.items():
            results.append(value.invoke(*arguments))
            if isinstance(results[-1], Unusable) and results[-1].interrupted:
                return wrong(f"For {description}, your function {results[-1].reason}.")
        if all(result is None for result in results):
            return Verdict(Status.NOT_ATTEMPTED, message="Your function returns nothing. Is a `return` missing?")
        faults = {
            description: fault
            for description, result, right in zip(cases, results, rights, strict=True)
            if (fault := self._fault(result, right))
        }
        if not faults:
            return RIGHT

        def behaves_like(function: Any) -> bool:
            return all(self._same(a, b) for a, b in zip(results, results_of(function), strict=True))

        description, fault = next(iter(faults.items()))
        failure = f"For {description}, your function {fault}."
        diagnosis = self._known_mistake(results, given, behaves_like) or self._slip(results[0], rights[0])
        if all(isinstance(result, Unusable) for result in results) and not diagnosis:
            return malformed(failure)
        passed = len(cases) - len(faults)
        credit = 0 if next(iter(cases)) in faults else passed / len(cases)
        return wrong(f"{failure} It passes {passed} of {len(cases)} tests.", diagnosis=diagnosis, credit=credit)

    def _same(self, result: Any, other: Any) -> bool:
        if isinstance(other, Unusable):
            return isinstance(result, Unusable)
        if isinstance(result, np.ndarray) and isinstance(other, np.ndarray):
            return self._tolerance.agree(np.nan_to_num(result * 1.0), np.nan_to_num(other * 1.0))
        return not self._fault(result, other)

    def _slip(self, result: Any, right: Any) -> str:
        if isinstance(right, tuple) or not self._fault(result, right):
            return ""
        (wanted,) = _outputs(right, several=False)
        slips = itertools.chain(value_slips(wanted), length_slips(wanted), order_slips(wanted))
        return first_match(slips, lambda slip: not self._fault(result, slip))
