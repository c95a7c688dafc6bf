"""What numbers and arrays share: a tolerance, and the order in which slips are looked for."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._form import as_numbers
from dsplab.checking._given import Given
from dsplab.checking._plain import authors_plain
from dsplab.checking._verdict import RIGHT, Verdict, wrong
from dsplab.checking.kinds import _measuring
from dsplab.checking.kinds._base import NO_DIAGNOSIS, Kind, Mistake
from dsplab.checking.kinds._slips import Slip, angle_slips, first_match, value_slips

CALCULATOR_RTOL = 5e-3  # three significant digits always pass
NEAR = 5  # tolerances


@dataclass(frozen=True)
class Tolerance:
    rtol: float
    atol: float
    period: float | None = None
    componentwise: bool = False

    def __post_init__(self) -> None:
        if not (0 <= self.rtol < 1 and 0 <= self.atol < np.inf):
            raise ValueError(f"rtol must lie in [0, 1) and atol be at least 0, not {self.rtol} and {self.atol}")

    def close(self, value: NDArray[Any], right: NDArray[Any], widened: float = 1) -> NDArray[np.bool_]:
        """Element by element."""
        if self.componentwise:
            # A part that is nearly zero is held to a tenth of the whole number's tolerance.
            slack = widened * (self.atol + self.rtol * np.abs(right) / 10)
            parts = [(np.abs(part(value - right)), np.abs(part(right))) for part in (np.real, np.imag)]
            return np.all([error <= np.maximum(slack, widened * self.rtol * size) for error, size in parts], axis=0)
        error = value - right
        if self.period:
            error = error - self.period * np.round(error.real / self.period)
        size = np.where(np.isfinite(right), np.abs(right), 0)
        rounding = 1e-12 * (size.max(initial=0) or 1)  # a computed zero is rarely exactly zero
        if not self.rtol:
            rounding = min(rounding, 1e-6)  # and one count in a large integer is no rounding error
        return (value == right) | (np.abs(error) <= widened * (self.atol + self.rtol * size) + rounding)

    @property
    def is_exact(self) -> bool:
        return not (self.rtol or self.atol)

    def agree(self, value: NDArray[Any], right: NDArray[Any], widened: float = 1) -> bool:
        return value.shape == right.shape and bool(self.close(value, right, widened).all())


def numbers_of(reference: Any) -> NDArray[Any]:
    return as_numbers(authors_plain(reference), "a number or an array", "The checks file's answer")


class Numeric(Kind):
    def __init__(self, reference: Any, unit: str, tolerance: Tolerance, mistakes: Sequence[Mistake]) -> None:
        super().__init__(reference, mistakes)
        self._unit, self._tolerance = unit, tolerance

    def _form(self) -> dict[str, Any]:
        return {"unit": self._unit, "rtol": float(self._tolerance.rtol), "atol": float(self._tolerance.atol)}

    def _agree(self, value: NDArray[Any], right: NDArray[Any], widened: float = 1) -> bool:
        return self._tolerance.agree(value, right, widened)

    def _for_a_rule(self, value: NDArray[Any], given: Given) -> Any:
        return value[()]

    def _slips(self, right: NDArray[Any]) -> Iterator[Slip]:
        if self._tolerance.period:
            return angle_slips(right, self._unit, self._tolerance.period)
        return value_slips(right, self._unit)

    @abstractmethod
    def _measured(self, value: NDArray[Any], right: NDArray[Any], known: list[Slip], given: Given) -> str:
        """A diagnosis from what can be measured, once no single slip explains the answer."""

    def _is_slip(self, value: NDArray[Any], slip: NDArray[Any], right: NDArray[Any]) -> bool:
        """A slip that shrinks the answer shrinks `atol` too, or every small number would match it."""
        scale = np.abs(slip).max(initial=0) / np.abs(right).max(initial=0)
        return self._agree(value / scale, slip / scale) if 0 < scale < 0.2 else self._agree(value, slip)

    def _unexplained(self, value: NDArray[Any], right: NDArray[Any]) -> str:
        if self._agree(value, right, NEAR):
            return "Close, but outside the tolerance. That is a small slip in the method, or too few digits on the way."
        return NO_DIAGNOSIS

    def _compare(self, value: NDArray[Any], given: Given, seed: int) -> Verdict:
        right = numbers_of(self._right_answer(given))
        if self._agree(value, right):
            return RIGHT
        diagnosis = self._known_mistake(value[()], given, lambda answer: self._agree(value, numbers_of(answer)))
        diagnosis = diagnosis or first_match(self._slips(right), lambda slip: self._is_slip(value, slip, right))
        if not diagnosis and not self._tolerance.is_exact and _measuring.is_rounded_too_far(value, right):
            diagnosis = _measuring.TOO_FEW_DIGITS
        if not diagnosis and value.any() and not self._agree(value, right, NEAR):
            known = [(numbers_of(answer), message) for answer, message in self._wrong_answers(given)]
            diagnosis = self._measured(value, right, known, given)
        return wrong(diagnosis=diagnosis) if diagnosis else wrong(self._unexplained(value, right))
