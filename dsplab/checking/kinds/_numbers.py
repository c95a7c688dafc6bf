"""Answers that are a number or an array."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._form import as_numbers
from dsplab.checking._given import Given
from dsplab.checking._plain import to_plain
from dsplab.checking._verdict import RIGHT, Verdict, wrong
from dsplab.checking.kinds._base import NO_DIAGNOSIS, Kind, Mistake
from dsplab.checking.kinds._slips import Slip, first_match, length_slips, order_slips, value_slips

CALCULATOR_RTOL = 5e-3  # three significant digits always pass
_NEAR = 5  # tolerances


@dataclass(frozen=True)
class Tolerance:
    rtol: float
    atol: float
    period: float | None = None

    def __post_init__(self) -> None:
        if not (0 <= self.rtol < 1 and 0 <= self.atol < np.inf):
            raise ValueError(f"rtol must lie in [0, 1) and atol be at least 0, not {self.rtol} and {self.atol}")

    def close(self, value: NDArray[Any], right: NDArray[Any], widened: float = 1) -> NDArray[np.bool_]:
        """Element by element."""
        error = value - right
        if self.period:
            error = error - self.period * np.round(error.real / self.period)
        size = np.where(np.isfinite(right), np.abs(right), 0)
        rounding = 1e-12 * (size.max(initial=0) or 1)  # a computed zero is rarely exactly zero
        if not self.rtol:
            rounding = min(rounding, 1e-6)  # and one count in a large integer is no rounding error
        return (value == right) | (np.abs(error) <= widened * (self.atol + self.rtol * size) + rounding)

    def agree(self, value: NDArray[Any], right: NDArray[Any], widened: float = 1) -> bool:
        return value.shape == right.shape and bool(self.close(value, right, widened).all())


def numbers_of(reference: Any) -> NDArray[Any]:
    return as_numbers(to_plain(reference), "a number or an array", "The checks file's answer")


class _Numeric(Kind):
    def __init__(self, reference: Any, unit: str, tolerance: Tolerance, mistakes: Sequence[Mistake]) -> None:
        super().__init__(reference, mistakes)
        self._unit, self._tolerance = unit, tolerance

    def _form(self) -> dict[str, Any]:
        return {"unit": self._unit, "rtol": float(self._tolerance.rtol), "atol": float(self._tolerance.atol)}

    def _agree(self, value: NDArray[Any], right: NDArray[Any], widened: float = 1) -> bool:
        return self._tolerance.agree(value, right, widened)

    def _slips(self, right: NDArray[Any]) -> Iterator[Slip]:
        return value_slips(right, self._unit)

    def _unexplained(self, value: NDArray[Any], right: NDArray[Any]) -> str:
        if self._agree(value, right, _NEAR):
            return "Close, but outside the tolerance. Keep more digits on the way, and avoid approximations."
        return NO_DIAGNOSIS

    def _compare(self, value: NDArray[Any], given: Given, seed: int) -> Verdict:
        right = numbers_of(self._right_answer(given))
        if self._agree(value, right):
            return RIGHT
        diagnosis = self._known_mistake(value[()], given, lambda answer: self._agree(value, numbers_of(answer)))
        diagnosis = diagnosis or first_match(self._slips(right), lambda slip: self._agree(value, slip))
        return wrong(diagnosis=diagnosis) if diagnosis else wrong(self._unexplained(value, right))


class Number(_Numeric):
    """One real or complex number, right if within `atol + rtol * |reference|`.

    `reference(given)` computes it. `unit` is shown to the student, and the common slips of "Hz", "kHz",
    "MHz", "rad/s", "rad/sample", "rad", "degrees" and "dB" are recognized. `exact` is for integers up to 2⁵³. With
    `period`, answers that differ by whole periods are the same, as phases are.

    >>> phase = Number(lambda g: -g.phase, unit="rad", atol=0.01, period=2 * np.pi)
    """

    def __init__(
        self,
        reference: Any,
        *,
        unit: str = "",
        rtol: float = CALCULATOR_RTOL,
        atol: float = 0,
        exact: bool = False,
        period: float | None = None,
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        tolerance = Tolerance(0, 0, period) if exact else Tolerance(rtol, atol, period)
        super().__init__(reference, unit, tolerance, mistakes)
        self._exact = exact

    def _form(self) -> dict[str, Any]:
        return {"kind": "number", **super()._form()}

    def _slips(self, right: NDArray[Any]) -> Iterator[Slip]:
        if self._exact:
            for step in (1, -1):
                yield (
                    right + step,
                    "You are off by one. Check how you rounded, and whether you counted from 0.",
                )
        yield from super()._slips(right)
        yield 1 / right, "This is the reciprocal of the answer. A ratio is upside down."


class Array(_Numeric):
    """An array with `ndim` dimensions, each entry judged as a `Number` is.

    `any_order` is for a flat list such as roots, where only the values and how often each occurs count.

    >>> poles = Array(lambda g: [g.r * 1j, -g.r * 1j], any_order=True)
    """

    def __init__(
        self,
        reference: Any,
        *,
        unit: str = "",
        rtol: float = CALCULATOR_RTOL,
        atol: float = 0,
        exact: bool = False,
        ndim: int = 1,
        any_order: bool = False,
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        if ndim < 1 or (any_order and ndim != 1):
            raise ValueError("ndim must be at least 1, and exactly 1 with any_order")
        super().__init__(reference, unit, Tolerance(0, 0) if exact else Tolerance(rtol, atol), mistakes)
        self._ndim, self._any_order = ndim, any_order

    def _form(self) -> dict[str, Any]:
        return {"kind": "array", **super()._form(), "ndim": self._ndim, "any_order": self._any_order}

    def _agree(self, value: NDArray[Any], right: NDArray[Any], widened: float = 1) -> bool:
        if not self._any_order or value.shape != right.shape:
            return super()._agree(value, right, widened)
        from scipy.optimize import linear_sum_assignment

        close = self._tolerance.close(value[:, None], right[None, :], widened)
        return bool(close[linear_sum_assignment(close, maximize=True)].all())

    def _slips(self, right: NDArray[Any]) -> Iterator[Slip]:
        yield from super()._slips(right)
        if not self._any_order:
            yield from length_slips(right)
            yield from order_slips(right)

    def _unexplained(self, value: NDArray[Any], right: NDArray[Any]) -> str:
        if value.size != right.size:
            amount = "many" if value.size > right.size else "few"
            return f"You give {value.size} value{'s' * (value.size != 1)}, which is too {amount}."
        if value.shape != right.shape:
            return f"The number of values is right, but the shape {value.shape} is not."
        if not self._any_order and not self._agree(value, right, _NEAR):
            close = self._tolerance.close(value, right)
            if close.any():
                first = ", ".join(map(str, np.argwhere(~close)[0]))
                return f"{close.sum()} of {close.size} values are right. The first wrong one is at index {first}."
        return super()._unexplained(value, right)
