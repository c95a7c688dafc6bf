"""The sample rate that a column of times gives."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_STEP_SPREAD = 0.6  # of the usual step; rounding to few decimals stays within it, and a lost row does not
_DRIFT = 0.35  # of a step, from the even grid


def rate_of(
    times: NDArray[np.float64], unit: float | None, fs: float | None, place: Callable[[int], str]
) -> float | None:
    """`unit` is in seconds, or None if the file does not say. With `fs` given, doubtful times give None."""
    if len(times) < 2:
        return None
    steps, index = np.diff(times), np.arange(len(times)) - (len(times) - 1) / 2
    usual = np.quantile(steps, 0.5, method="lower")
    centered = times - times[0] - (times - times[0]).mean()
    step = index @ centered / (index @ index)
    drift = np.abs(centered - step * index)
    odd = np.flatnonzero(~(np.abs(steps - usual) <= _STEP_SPREAD * usual))
    if not usual > 0 or odd.size or not drift.max() <= _DRIFT * step:
        if fs is not None:
            return None
        row = int(odd[0] + 1 if odd.size else max(1, drift.argmax()))
        raise ValueError(
            f"the time steps are uneven at {place(row)}: {steps[row - 1]:.6g} there, and usually {usual:.6g}. "
            "Rows may be missing: interpolate onto even times, or give fs= to take the rows as evenly spaced"
        )
    if unit is None and fs is not None:
        return None
    if unit is None and step > 0.999:
        raise ValueError(
            f"the times go up by {step:g}, but in what unit? Head the column 'time (s)' or 'time (ms)', or give fs="
        )
    rate = 1 / (step * (unit or 1))
    # The roundest rate that fits the times as well as their own rounding allows.
    doubt = rate * max(2 * drift.max() / (step * len(times)), 1e-12)
    return next((short for digits in range(1, 13) if abs((short := float(f"{rate:.{digits}g}")) - rate) <= doubt), rate)
