"""Answers that are one number."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking._given import Given
from dsplab.checking.kinds import _measuring
from dsplab.checking.kinds._base import NO_DIAGNOSIS, Mistake, Reference
from dsplab.checking.kinds._numeric import CALCULATOR_RTOL, NEAR, Numeric, Tolerance
from dsplab.checking.kinds._slips import LOGARITHMIC, Slip, first_match, value_slips

_BEYOND_CHANCE = 0.001  # how nearly a guessed slip must match
_DECIMAL_POINT = "The digits are right, but the decimal point is not. You are off by a power of ten."
_ROOT_TWO = "You are off by a factor of √2. Are a peak value and an RMS value mixed up?"


class Number(Numeric):
    """One real or complex number, right if within `atol + rtol * |reference|`.

    Parameters
    ----------
    reference
        The right number, or a function of `given` that computes it.
    unit
        Shown to the student. The common slips of "Hz", "kHz", "MHz", "rad/s", "rad/sample", "rad", "degrees", "dB",
        "s", "ms", "µs" and "%" are recognized.
    rtol, atol
        The relative tolerance, and the absolute one in `unit`. Set `atol` if the answer can be 0.
    exact
        No tolerance: for integers up to 2⁵³.
    period
        Answers that differ by whole periods are the same, as phases are. In `unit`.
    mistakes
        The known wrong answers.

    Examples
    --------
    >>> phase = Number(lambda g: -g.phase, unit="rad", atol=0.01, period=2 * np.pi)
    """

    def __init__(
        self,
        reference: Reference,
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

    def _form(self) -> dict[str, Any]:
        return {"kind": "number", **super()._form()}

    def _slips(self, right: NDArray[Any]) -> Iterator[Slip]:
        if self._tolerance.is_exact:
            for step in (1, -1):
                yield right + step, "You are off by one. Check how you rounded, and whether you counted from 0."
        yield from super()._slips(right)
        if not self._tolerance.period and self._unit not in LOGARITHMIC:
            yield (
                1 / right,
                "This is the reciprocal of the answer. Is a ratio upside down, or an exponent's sign wrong?",
            )

    def _measured(self, value: NDArray[Any], right: NDArray[Any], known: list[Slip], given: Given) -> str:
        if self._tolerance.is_exact and np.all(right == np.round(right)) and np.any(value != np.round(value)):
            return "The answer is a whole number, and yours is not. Decide which way it must be rounded."
        if self._tolerance.period and self._unit == "rad" and abs((value - np.degrees(right) + 180) % 360 - 180) < 0.6:
            return "This is the answer in degrees; the question asks for radians."
        if self._tolerance.period or abs(value) <= NEAR * self._tolerance.atol:
            return ""
        # One number says little. The more candidates are tried, the likelier a match by chance, so these are few.
        slips: list[Slip] = []
        if np.iscomplexobj(right) and abs(right.imag) > 0.01 * abs(right):
            slips += [(np.abs(right), "That is the magnitude. The answer is a complex number, with a phase too.")]
            slips += [(right.real, "That is only the real part. The answer is a complex number.")]
        if not self._tolerance.is_exact:
            slips += _measuring.two_slips(right, known, self._of_sign_or_unit, may_add=self._unit in LOGARITHMIC)
        if self._unit not in LOGARITHMIC:
            slips += _measuring.factors_of_givens(right, dict(given))
            slips += [(right * 10.0**power, _DECIMAL_POINT) for power in (1, 2, 4, 5, 9, -1, -2, -4, -5, -9)]
            if not self._tolerance.is_exact:
                slips += [(right**2, "This is the square of the answer. Is a square root missing?")]
                slips += [(np.sqrt(np.abs(right)), "This is the square root of the answer. Is a square missing?")]
                slips += [(right * 2**power, _ROOT_TWO) for power in (0.5, -0.5)]
        return first_match(iter(slips), lambda slip: bool(abs(value - slip) <= _BEYOND_CHANCE * abs(slip)))

    def _of_sign_or_unit(self, values: NDArray[Any]) -> Iterator[Slip]:
        return (slip for slip in value_slips(values, self._unit) if "sign" in slip[1] or "the answer in" in slip[1])

    def _unexplained(self, value: NDArray[Any], right: NDArray[Any]) -> str:
        if self._agree(value, right, NEAR) or self._tolerance.period or not (value.any() and right.any()):
            return super()._unexplained(value, right)
        if np.iscomplexobj(value) and not np.iscomplexobj(right):
            return "Your answer is complex, and the right one is real."
        if np.iscomplexobj(right) and self._agree(np.abs(value), np.abs(right)):
            return "The magnitude is right, but the phase is not."
        if abs(np.log10(abs(value / right))) > 1:
            size = "large" if abs(value) > abs(right) else "small"
            advice = "Check the units of each number that you put in." if self._unit else "Estimate it roughly first."
            return f"Yours is more than ten times too {size}. {advice}"
        if not np.iscomplexobj(right) and value * right < 0:
            return "The sign is wrong, and the size too. Ask first which sign the answer must have."
        return NO_DIAGNOSIS
