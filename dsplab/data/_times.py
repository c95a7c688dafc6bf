"""Columns of times and of counts: how to know them, and the sample rate that they give."""

from collections.abc import Callable

import numpy as np

from dsplab._core.types import Reals

_STEP_SPREAD = 0.6  # of the usual step; rounding to few decimals stays within it, and a lost row does not
_DRIFT = 0.35  # of a step, from the even grid
_DAY = 86_400
_USUAL_UNITS = (1e-12, 1e-9, 1e-6, 1e-3, 1, 60, 3600, _DAY)
_SPREADSHEET_DATES = (36_526, 73_051)  # the years 2000 to 2099, in days


def is_ordered(values: Reals) -> bool:
    """Nearly all one way, as even faulty times are."""
    steps = np.diff(values)
    return len(steps) > 0 and max((steps >= 0).mean(), (steps <= 0).mean()) > 0.9


def rises_evenly(values: Reals) -> bool:
    """But for rounding, or a few gaps."""
    steps = np.diff(values)
    if len(steps) < 2 or not steps.min() > 0:
        return False
    is_usual = np.abs(steps / np.median(steps) - 1) < 0.1
    return bool(steps.max() < 3 * steps.min() or is_usual.mean() > 0.9)


def counts_rows(values: Reals) -> bool:
    """It goes up by one, but for a few places where it wraps or skips."""
    by_one = np.diff(values) == 1
    return len(by_one) > 0 and bool(by_one.all() or (by_one.mean() > 0.8 and (values % 1 == 0).all()))


def check_count(counts: Reals, place: Callable[[int], str]) -> None:
    """A counter may wrap, as from 255 to 0. A single fall from any odd number is a new recording."""
    if len(counts) < 2:
        return
    wraps = (counts[:-1] == counts.max()) & (counts[1:] == counts.min())
    period = np.ptp(counts) + 1
    if wraps.sum() == 1 and np.log2(period) % 1 and np.log10(period) % 1:
        wraps[:] = False
    if (jumps := np.flatnonzero((np.diff(counts) != 1) & ~wraps)).size:
        raise ValueError(f"the row numbers jump at {place(jumps[0] + 1)}, so samples are missing; cut the file there")


def fits_some_unit(times: Reals, rate: float) -> bool:
    step = np.ptp(times) / max(len(times) - 1, 1)
    return any(abs(step * unit * rate - 1) < 0.01 for unit in _USUAL_UNITS)


def check_forward(times: Reals) -> None:
    if len(times) > 2 and times[-1] < times[0] and (np.diff(times) <= 0).all():
        raise ValueError("its times run backward; sort the rows with the oldest first")


def rate_of(times: Reals, unit: float, fs: float | None, place: Callable[[int], str]) -> float | None:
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
    times: Reals,
    stated: float | None,
    fs: float | None,
    place: Callable[[int], str],
    how_to_say: str = "Head the column 'time (s)' or 'time (ms)'",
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
        raise ValueError(f"the times go up by {1 / rate:g}, but in what unit? {how_to_say}, or give fs=")
    if known is None:
        return rate
    if is_doubtful or any(abs(rate / unit / known - 1) < 0.01 for unit in _USUAL_UNITS):
        return stated
    if stated is None:
        return rate
    if fs is None:
        raise ValueError(f"it states a rate of {stated:g} Hz, but its times give {rate:g} Hz; give the true one as fs=")
    return None
