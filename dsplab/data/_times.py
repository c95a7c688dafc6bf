"""The sample rate that a column of times gives."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_STEP_SPREAD = 0.6  # of the usual step; rounding to few decimals stays within it, and a lost row does not
_DRIFT = 0.35  # of a step, from the even grid
_DAY = 86_400
_USUAL_UNITS = (1e-12, 1e-9, 1e-6, 1e-3, 1, 60, 3600, _DAY)
_SPREADSHEET_DATES = (36_526, 73_051)  # the years 2000 to 2099, in days


def check_forward(times: NDArray[np.float64]) -> None:
    if len(times) > 2 and times[-1] < times[0] and (np.diff(times) <= 0).all():
        raise ValueError("its times run backward; sort the rows with the oldest first")


def rate_of(times: NDArray[np.float64], unit: float, fs: float | None, place: Callable[[int], str]) -> float | None:
    """`unit` is in seconds. With `fs` given, uneven times give None."""
    check_forward(times)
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
    rate = 1 / (step * unit)
    # The roundest rate that fits the times as well as their own rounding allows.
    doubt = rate * max(2 * drift.max() / (step * len(times)), 1e-12)
    return next((short for digits in range(1, 13) if abs((short := float(f"{rate:.{digits}g}")) - rate) <= doubt), rate)


def _is_round(value: float) -> bool:
    return abs(float(f"{value:.2g}") / value - 1) < 1e-4


def unitless_rate(
    times: NDArray[np.float64], stated: float | None, fs: float | None, place: Callable[[int], str]
) -> float | None:
    """Times with no unit are seconds, unless they look like something else. A known rate has to fit some unit."""
    known = stated or fs
    if (rate := rate_of(times, 1, known, place)) is None:
        return stated
    is_days = _SPREADSHEET_DATES[0] < times[0] < _SPREADSHEET_DATES[1] or (
        _is_round(rate / _DAY) and not _is_round(rate)
    )
    is_doubtful = rate < 1.001 or is_days
    if known is None and is_doubtful:
        raise ValueError(
            f"the times go up by {1 / rate:g}, but in what unit? Head the column 'time (s)' or 'time (ms)', or give fs="
        )
    if known is None:
        return rate
    if is_doubtful or any(abs(rate / unit / known - 1) < 0.01 for unit in _USUAL_UNITS):
        return stated
    if stated is None:
        return rate
    if fs is None:
        raise ValueError(f"it states a rate of {stated:g} Hz, but its times give {rate:g} Hz; give the true one as fs=")
    return None
