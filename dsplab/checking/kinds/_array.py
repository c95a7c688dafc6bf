"""Answers that are a list or an array of numbers."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._given import Given
from dsplab.checking.kinds import _measuring
from dsplab.checking.kinds._base import NO_DIAGNOSIS, Mistake, Reference
from dsplab.checking.kinds._numeric import CALCULATOR_RTOL, NEAR, Numeric, Tolerance
from dsplab.checking.kinds._slips import Slip, first_match, length_slips, order_slips

_LONGEST_PAIRED = 200


class Array(Numeric):
    """An array, each entry of which is judged as a `Number` is.

    Parameters
    ----------
    reference
        The right array, or a function of `given` that computes it.
    unit, rtol, atol, exact, mistakes
        As for `Number`.
    ndim
        The number of dimensions.
    any_order
        For a flat list such as roots, where only the values and how often each occurs count.
    trailing_zeros
        Zeros at the end make no difference, as in coefficients of powers of 1/z.
    componentwise
        Real and imaginary parts are each held to the tolerance, as a pole near an axis needs.

    Examples
    --------
    >>> poles = Array(lambda g: [g.r * 1j, -g.r * 1j], any_order=True)
    """

    def __init__(
        self,
        reference: Reference,
        *,
        unit: str = "",
        rtol: float = CALCULATOR_RTOL,
        atol: float = 0,
        exact: bool = False,
        ndim: int = 1,
        any_order: bool = False,
        trailing_zeros: bool = False,
        componentwise: bool = False,
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        if ndim < 1 or ((any_order or trailing_zeros) and ndim != 1):
            raise ValueError("ndim must be at least 1, and exactly 1 with any_order or trailing_zeros")
        tolerance = Tolerance(0, 0) if exact else Tolerance(rtol, atol, componentwise=componentwise)
        super().__init__(reference, unit, tolerance, mistakes)
        self._ndim, self._any_order, self._trailing_zeros = ndim, any_order, trailing_zeros

    def _form(self) -> dict[str, Any]:
        return {"kind": "array", **super()._form(), "ndim": self._ndim, "any_order": self._any_order}

    def _matched(self, value: NDArray[Any], right: NDArray[Any], widened: float = 1) -> NDArray[np.bool_]:
        """For the best pairing of two lists in any order, whether each pair agrees."""
        from scipy.optimize import linear_sum_assignment

        close = self._tolerance.close(value[:, None], right[None, :], widened)
        return close[linear_sum_assignment(close, maximize=True)]

    def _agree(self, value: NDArray[Any], right: NDArray[Any], widened: float = 1) -> bool:
        if self._trailing_zeros and right.ndim == 1:
            length = max(len(value), len(right))
            value, right = (np.pad(each, (0, length - len(each))) for each in (value, right))
        if self._any_order and value.shape == right.shape:
            return bool(self._matched(value, right, widened).all())
        return super()._agree(value, right, widened)

    def _slips(self, right: NDArray[Any]) -> Iterator[Slip]:
        yield from super()._slips(right)
        if not self._any_order:
            yield from length_slips(right)
            yield from order_slips(right)

    def _measured(self, value: NDArray[Any], right: NDArray[Any], known: list[Slip], given: Given) -> str:
        def agrees(other: NDArray[Any]) -> bool:
            return self._agree(value, other)

        def general(values: NDArray[Any]) -> Iterator[Slip]:
            yield from self._slips(values)
            if not self._any_order:
                yield from _measuring.shifts(values, value)

        if value.shape != right.shape:
            return self._wrong_length(value, right) if right.ndim == 1 else ""
        if self._tolerance.is_exact and np.all(right == np.round(right)) and np.any(value != np.round(value)):
            return "The answer is in whole numbers, and yours is not. Decide how each must be rounded."
        slips = itertools.chain(
            [] if self._any_order else _measuring.shifts(right, value),
            [(right.T, "The values are right, but rows and columns are swapped.")],
            _measuring.factors_of_givens(right, dict(given)),
            [(1 / right, "These are the reciprocals. Is a ratio upside down, or are z and 1/z mixed up?")],
        )
        diagnosis = first_match(slips, agrees)
        if not diagnosis and self._tolerance.agree(np.abs(value), np.abs(right)) and not self._any_order:
            every_other = _measuring.pattern(value, right, agrees, is_sequence=True)
            return every_other or "The sizes are all right, but some signs or phases are not."
        diagnosis = diagnosis or first_match(_measuring.two_slips(right, known, general, may_add=True), agrees)
        diagnosis = diagnosis or _measuring.pattern(value, right, agrees, is_sequence=not self._any_order)
        if not diagnosis and right.ndim == 1 and len(right) <= _LONGEST_PAIRED and self._matched(value, right).all():
            return "The values are all there, but in another order."
        return diagnosis

    def _wrong_length(self, value: NDArray[Any], right: NDArray[Any]) -> str:
        shared = min(len(value), len(right))
        is_short = len(value) < len(right)
        if self._any_order:
            if max(len(value), len(right)) <= _LONGEST_PAIRED and self._matched(value, right).all():
                if is_short:
                    return "Those are right, but some are missing. Count conjugates, repeats and any at the origin."
                return "The right ones are all there, but so are others that do not belong."
        elif shared > 1 and self._tolerance.agree(value[:shared], right[:shared]):
            return "The values start rightly, but " + ("stop too soon." if is_short else "go on too long.")
        elif shared > 1 and self._tolerance.agree(value[-shared:], right[-shared:]):
            return (
                "The values end rightly, but "
                + ("some are missing" if is_short else "there are extra ones")
                + " at the start."
            )
        return ""

    def _unexplained(self, value: NDArray[Any], right: NDArray[Any]) -> str:
        if value.size != right.size:
            count = "1 value" if value.size == 1 else f"{value.size} values"
            return f"You give {count}, which is too {'many' if value.size > right.size else 'few'}."
        if value.shape != right.shape:
            return f"The number of values is right, but the shape {value.shape} is not."
        if self._agree(value, right, NEAR):
            return super()._unexplained(value, right)
        close = self._matched(value, right) if self._any_order else self._tolerance.close(value, right)
        if not close.any():
            return NO_DIAGNOSIS
        first = np.argwhere(~close)[0].tolist()
        place = f"the {_measuring.ordinal(first[0])} in your list" if close.ndim == 1 else f"at index {first}"
        return f"{close.sum()} of {close.size} values are right. The first wrong one is {place}."
