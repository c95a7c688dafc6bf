"""The bit-true biquad, beside the same loop on APyTypes scalars.   python -m benchmarks.bit_true_biquad"""

import timeit
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from apytypes import APyFixed, OverflowMode, QuantizationMode
from numpy.typing import NDArray
from scipy import signal

from dsplab.fixed import Q15
from dsplab.structures import realize

LENGTH = 50_000
DESIGN = signal.butter(2, 1500, fs=8000)


def ours(x: NDArray[np.float64]) -> NDArray[np.float64]:
    return realize(DESIGN, "direct-1").fixed(replace(Q15, rounding="floor")).run(x)


def with_apytypes(x: NDArray[np.float64]) -> list[float]:
    b0, b1, b2, a1, a2 = (APyFixed.from_float(c, int_bits=1, frac_bits=15) for c in [*DESIGN[0], *-DESIGN[1][1:]])
    x1 = x2 = y1 = y2 = APyFixed(0, int_bits=1, frac_bits=15)
    floor, saturate, y = QuantizationMode.TRN, OverflowMode.SAT, []
    for sample in x.tolist():
        x0 = APyFixed.from_float(sample, int_bits=1, frac_bits=15)
        y0 = (b0 * x0 + b1 * x1 + b2 * x2 + a1 * y1 + a2 * y2).cast(1, 15, floor, saturate)
        y.append(float(y0))
        x1, x2, y1, y2 = x0, x1, y0, y1
    return y


def seconds(function: Callable[..., object], x: NDArray[np.float64]) -> float:
    return min(timeit.repeat(lambda: function(x), number=1, repeat=5))


if __name__ == "__main__":
    noise = Q15.quantize(np.random.default_rng(0).uniform(-1, 1, 100 * LENGTH))
    if not np.array_equal(ours(noise[:LENGTH]), with_apytypes(noise[:LENGTH])):
        raise SystemExit("the two loops give different output")
    own, baseline = seconds(ours, noise[:LENGTH]), seconds(with_apytypes, noise[:LENGTH])
    print(f"{LENGTH / own:,.0f} samples/s, {baseline / own:.1f} times as fast as APyTypes scalars")
    for factor in (10, 100):
        print(f"{factor} times the samples: {seconds(ours, noise[: factor * LENGTH]) / own:.1f} times the time")
