"""The size of an impulse response, in the three senses that scaling uses."""

import numpy as np
from scipy import fft

from dsplab._core.filters import Filter
from dsplab._core.stability import MARGIN
from dsplab._core.types import Array, Reals

NORMS = ("l1", "peak", "l2")

_TIME_CONSTANTS = 20
_LONGEST = 400_000


def impulse(filter: Filter, delays: int) -> Reals:
    """A unit sample, and zeros for as long as the filter rings."""
    if reason := filter.instability():
        raise ValueError(f"the filter is {reason}, so its response has no size")
    poles = filter.poles()
    radius = min(np.abs(poles).max(initial=0), 1 - MARGIN)  # a stable pole may be computed as outside the circle
    length = delays + 1 + (int((_TIME_CONSTANTS + len(poles)) / -np.log(radius)) + 1 if radius else 0)
    if length > _LONGEST:
        raise ValueError(f"a pole at radius {radius:.7g} rings for more than the limit of {_LONGEST:,} samples")
    return np.eye(1, length)[0]


def norm_of(response: Array, norm: str) -> float:
    if norm == "peak":
        return float(np.abs(fft.rfft(response, 2 * fft.next_fast_len(max(4096, 4 * len(response))))).max())
    return float(np.linalg.norm(response, 1 if norm == "l1" else 2))
