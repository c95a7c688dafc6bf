"""A filter as the browser runs it: direct forms in a row, each with only the coefficients that are not zero."""

from typing import Any

import numpy as np
from scipy import signal

from dsplab._core.filters import Filter
from dsplab._core.types import Array

# A slow laptop does about twice this, and two filters run while one fades into the other.
_MOST_PRODUCTS_A_SECOND = 50_000_000


def _stage(b: Array, a: Array) -> dict[str, Any]:
    first = np.flatnonzero(a)[0]
    b, a = np.real(b[first:]) / a[first].real, np.real(a[first:]) / a[first].real
    forward, backward = np.flatnonzero(b), np.flatnonzero(a)[1:]
    return {"b": b[forward].tolist(), "bLags": forward.tolist(), "a": a[backward].tolist(), "aLags": backward.tolist()}


def stages_of(filter: Filter, fs: float) -> list[dict[str, Any]]:
    if not filter.is_real:
        raise ValueError("a sound needs a real filter; give each complex root its conjugate")
    ratios = filter.ratios
    if not ratios:
        zeros, poles, gain = filter.zpk()
        # SciPy's sections leave out the delay of a filter with fewer zeros than poles.
        ratios = [(row[:3], row[3:]) for row in signal.zpk2sos(zeros, poles, np.real(gain))]
        ratios.append((np.append(np.zeros(len(poles) - len(zeros)), 1), np.ones(1)))
    stages = [_stage(b, a) for b, a in ratios]
    count, most = sum(len(stage["b"]) + len(stage["a"]) for stage in stages), int(_MOST_PRODUCTS_A_SECOND / fs)
    if count > most:
        raise ValueError(f"at {fs:g} Hz a live filter may have {most:,} coefficients, not {count:,}; use a lower rate")
    return stages
