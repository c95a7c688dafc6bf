"""The size of an impulse response, in the three senses that scaling uses."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

NORMS = ("l1", "peak", "l2")

_TIME_CONSTANTS = 20
_LONGEST = 400_000


def impulse(poles: NDArray[Any], delays: int) -> NDArray[np.float64]:
    """A unit sample, and zeros for as long as a filter with these poles rings."""
    radius = np.abs(poles).max(initial=0)
    if radius >= 1:
        raise ValueError(f"the filter is unstable, with a pole at radius {radius:.6g}, so its response has no size")
    length = delays + 1 + (int((_TIME_CONSTANTS + len(poles)) / -np.log(radius)) + 1 if radius else 0)
    if length > _LONGEST:
        raise ValueError(f"a pole at radius {radius:.7g} rings for more than the limit of {_LONGEST:,} samples")
    return np.eye(1, length)[0]


def norm_of(response: NDArray[Any], norm: str) -> float:
    if norm == "peak":
        return float(np.abs(fft.rfft(response, 2 * fft.next_fast_len(max(4096, 4 * len(response))))).max())
    return float(np.linalg.norm(response, 1 if norm == "l1" else 2))
