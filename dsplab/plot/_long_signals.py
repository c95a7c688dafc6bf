"""Signals with far more samples than a figure has pixels, taken in pieces so that none is copied whole."""

import math
from typing import Any

import numpy as np

from dsplab._core import validate
from dsplab._core.types import Array

LONGEST_WINDOW, SEGMENT = 2**19, 2**17
_LONGEST_CURVE, _COLUMNS = 500_000, 4000


def segment_count(total: int, length: int) -> int:
    return 1 + math.ceil(2 * (total - length) / length)


def _is_long(values: Any) -> bool:
    is_plain = type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "iuf"
    return is_plain and len(values) > _LONGEST_CURVE


def outline(t: Any, x: Any) -> tuple[Array, Array] | None:
    """The ends and extremes of each column of samples, in order. None for a short curve, or one that turns back."""
    t, x = (
        np.asarray(each) if isinstance(each, list | tuple | range) and len(each) > _LONGEST_CURVE else each
        for each in (t, x)
    )
    if not (_is_long(t) and _is_long(x) and len(t) == len(x)):
        return None
    validate.long_samples(t, "t")
    kept, width = [], math.ceil(len(x) / _COLUMNS)
    for start in range(0, len(x), width):
        times, column = t[start : start + width + 1], x[start : start + width]
        if (times[1:] < times[:-1]).any():
            return None
        chosen = {0, int(column.argmin()), int(column.argmax()), len(column) - 1}
        if np.isnan(column[column.argmin()]) and not np.isnan(column).all():  # it has a gap, which stays
            chosen |= {int(np.nanargmin(column)), int(np.nanargmax(column))}
        kept += sorted(start + index for index in chosen)
    return t[kept], x[kept]
