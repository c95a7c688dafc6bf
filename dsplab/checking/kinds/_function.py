"""Answers that are a Python function, tried on inputs that the student has not seen."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._form import Malformed, as_numbers, describe, truth_as_number
from dsplab.checking._given import Given
from dsplab.checking._plain import Call, Unusable, authors_plain
from dsplab.checking._verdict import RIGHT, Status, Verdict, malformed, wrong
from dsplab.checking.kinds import _examples, _measuring
from dsplab.checking.kinds._base import Kind, Mistake, Reference, resolve
from dsplab.checking.kinds._numeric import Tolerance
from dsplab.checking.kinds._slips import Slip, length_slips, order_slips, value_slips

Cases = Callable[[Any, np.random.Generator], Mapping[str, tuple[Any, ...]]]

_MOST_SWAPPED = 4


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

    One that passes at least half of its tests earns that share of the credit, unless it ignores its input.

    Parameters
    ----------
    reference
        `reference(given)` returns a right function.
    cases
        `cases(given, rng)` returns the tests: a dict from a description, which the student is shown on a failure,
        to a tuple of arguments.
    rtol, atol
        The relative and the absolute tolerance on each value.
    exact
        No tolerance, for integers.
    without
        What the function may not call: a library's function ("firwin", "numpy.convolve") or package ("scipy").
    examples
        Tuples of arguments small enough to work by hand, or a function of `given` that returns them. The first
        that a wrong function fails is shown, with the right output. They earn nothing.
    mistakes
        The known wrong functions.

    Examples
    --------
    >>> mean = Function(
    ...     lambda g: np.mean,
    ...     cases=lambda g, rng: {"random samples": (rng.normal(size=9),), "one sample": (np.ones(1),)},
    ... )
    """

    def __init__(
        self,
        reference: Reference,
        *,
        cases: Cases,
        rtol: float = 1e-6,
        atol: float = 1e-9,
        exact: bool = False,
        without: Sequence[str] = (),
        examples: Reference = (),
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        super().__init__(reference, mistakes)
        if isinstance(without, str):
            raise TypeError(f'without is a list of names, as in without=["{without}"]')
        self._without, self._examples = list(without), examples
        self._cases, self._tolerance = cases, Tolerance(0, 0) if exact else Tolerance(rtol, atol)

    def _form(self) -> dict[str, Any]:
        return {"kind": "function", "without": self._without} if self._without else {"kind": "function"}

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

    def _tests(self, given: Given, seed: int) -> dict[str, tuple[Any, ...]]:
        cases = _with_plain_scalars(dict(self._cases(given, np.random.default_rng(seed))))
        if not cases or not all(isinstance(arguments, tuple) for arguments in cases.values()):
            raise TypeError("cases must return a dict from descriptions to tuples of arguments")
        return cases

    def _right_result(self, given: Given, arguments: tuple[Any, ...], description: str) -> Any:
        right = authors_plain(self._right_answer(given)).invoke(*arguments)
        if right is None or isinstance(right, Unusable):
            raise ValueError(f"the reference function fails for {description}: {right}")
        return right

    def _compare(self, value: Call, given: Given, seed: int) -> Verdict:
        cases = self._tests(given, seed)
        rights = [self._right_result(given, arguments, description) for description, arguments in cases.items()]
        results = []
        for description, arguments in cases.items():
            results.append(result := value.invoke_without(self._without, arguments))
            if isinstance(result, Unusable) and result.broke_a_ban:
                return wrong(diagnosis=f"Your function {result.reason}.")
            if isinstance(result, Unusable) and result.interrupted:
                return wrong(f"For {description}, your function {result.reason}.")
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
            call = authors_plain(function)
            return all(self._same(ours, call.invoke(*case)) for ours, case in zip(results, cases.values(), strict=True))

        description, fault = next(iter(faults.items()))
        failure = f"For {description}, your function {fault}."
        failed = [index for index, each in enumerate(cases) if each in faults]
        diagnosis = self._known_mistake(results, given, behaves_like)
        diagnosis = diagnosis or self._slip([results[index] for index in failed], [rights[index] for index in failed])
        if all(isinstance(result, Unusable) for result in results) and not diagnosis:
            return malformed(f"{failure}\n{self._example(value, given, seed, faults)}".strip())
        passed = len(cases) - len(faults)
        ignores_its_input = all(self._same(result, results[0]) for result in results[1:])
        credit = passed / len(cases) if 2 * passed >= len(cases) and not ignores_its_input else 0
        message = f"{failure} It passes {passed} of {len(cases)} tests.\n{self._example(value, given, seed, faults)}"
        return wrong(message, diagnosis=diagnosis, credit=credit)

    def _example(self, function: Call, given: Given, seed: int, failed: Mapping[str, str]) -> str:
        """A small call that goes wrong. Its random numbers are not the tests', so storing its output gains nothing."""
        fresh = [arguments for name, arguments in self._tests(given, seed + 1).items() if name in failed]
        small = _with_plain_scalars(list(resolve(self._examples, given)))
        for arguments in [*small, *sorted(fresh, key=_examples.size)[:2]]:
            result, right = function.invoke(*arguments), self._right_result(given, arguments, "an example")
            if isinstance(result, Unusable) and result.interrupted:
                break
            if self._fault(result, right):
                return _examples.example(arguments, result, right)
        return ""

    def _same(self, result: Any, other: Any) -> bool:
        if isinstance(other, Unusable):
            return isinstance(result, Unusable)
        if isinstance(result, np.ndarray) and isinstance(other, np.ndarray):
            return self._tolerance.agree(np.nan_to_num(result * 1.0), np.nan_to_num(other * 1.0))
        try:
            return not self._fault(result, other)
        except Malformed:
            return False

    def _slip(self, results: list[Any], rights: list[Any]) -> str:
        """A general slip, if the same one explains every failed test that has values enough to tell."""
        found = [self._slips_in(result, right) for result, right in zip(results, rights, strict=True)]
        telling = [slips for slips, right in zip(found, rights, strict=True) if _examples.size(right) > 3] or found
        return next((slip for slip in telling[0] if all(slip in slips for slips in telling)), "")

    def _slips_in(self, result: Any, right: Any) -> list[str]:
        several = isinstance(right, tuple)
        try:
            outputs, expected = _outputs(result, several), _outputs(right, several)
        except Malformed:
            return []
        if len(outputs) != len(expected):
            return []
        if 1 < len(outputs) <= _MOST_SWAPPED and any(
            all(map(self._tolerance.agree, order, expected)) for order in itertools.permutations(outputs)
        ):
            return ["The results are right, but they are returned in another order."]
        differing = [
            index for index, pair in enumerate(zip(outputs, expected, strict=True)) if not self._tolerance.agree(*pair)
        ]
        if not differing:
            return []
        each = [self._slips_of_values(outputs[index], expected[index]) for index in differing]
        which = f"In the {_measuring.ordinal(differing[0])} result: " if several and len(differing) == 1 else ""
        return [which + slip for slip in each[0] if all(slip in slips for slips in each)]

    def _slips_of_values(self, output: NDArray[Any], wanted: NDArray[Any]) -> list[str]:
        def agrees(other: NDArray[Any]) -> bool:
            return self._tolerance.agree(output, other)

        if not output.any():
            return []
        slips: Iterator[Slip] = itertools.chain(
            value_slips(wanted), length_slips(wanted), order_slips(wanted), _measuring.shifts(wanted, output)
        )
        found = [message for values, message in slips if agrees(values)]
        if pattern := _measuring.pattern(output, wanted, agrees, is_sequence=True):
            found.append(pattern)
        if output.ndim == wanted.ndim == 1 and len(output) != len(wanted):
            shared = min(len(output), len(wanted))
            if shared > 1 and self._tolerance.agree(output[:shared], wanted[:shared]):
                found.append(
                    f"The values start rightly, but there are too {'few' if shared == len(output) else 'many'}."
                )
        is_whole = output.shape == wanted.shape and np.all(output == np.round(output.real))
        if is_whole and np.all(np.abs(output - wanted) < 1) and np.any(wanted != np.round(wanted.real)):
            found.append("Your results are whole numbers, and have lost their fractions. Is your array of integers?")
        return found
