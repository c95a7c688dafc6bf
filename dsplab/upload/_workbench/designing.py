"""A filter from its mask, by the same calls of SciPy that are shown to the student."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import signal

from dsplab._core.types import Array, Reals
from dsplab.spec import Spec
from dsplab.upload._workbench.typed import mask_edges

KAISER = "kaiser"
FAMILIES = {
    "Elliptic": "ellip",
    "Chebyshev I": "cheby1",
    "Chebyshev II": "cheby2",
    "Butterworth": "butter",
    "FIR, Kaiser window": KAISER,
}
_ORDER_OF = {"ellip": signal.ellipord, "cheby1": signal.cheb1ord, "cheby2": signal.cheb2ord, "butter": signal.buttord}
_HIGHEST_ORDER, _MOST_TAPS = 40, 4001
_WIDEN = "Widen the gap between the edges, ask for fewer decibels, or choose the elliptic family"


@dataclass(frozen=True)
class Design:
    """`coefficients` are FIR taps, or second-order sections."""

    spec: Spec
    coefficients: Array
    code: str

    @property
    def is_fir(self) -> bool:
        return self.coefficients.ndim == 1

    def run(self, x: Reals) -> Reals:
        if self.is_fir:
            return signal.oaconvolve(x, self.coefficients)[: len(x)]
        return signal.sosfilt(self.coefficients, x)


def _written(values: Any) -> str:
    numbers = [f"{value:.10g}" for value in np.ravel(values)]
    return numbers[0] if len(numbers) == 1 else f"[{', '.join(numbers)}]"


def _kaiser(spec: Spec, fs: float) -> Design:
    cutoff = np.add(spec.passband, spec.stopband) / 2
    width = np.abs(np.subtract(spec.passband, spec.stopband)).min() / (fs / 2)
    needed = max(spec.attenuation_db, -20 * np.log10(np.tanh(spec.ripple_db * np.log(10) / 40)), 8)
    for extra in range(10):  # Kaiser's formula is an estimate, and may fall a little short
        count, beta = signal.kaiserord(needed + extra, width)
        if count > _MOST_TAPS:
            raise ValueError(f"this needs {count:,} taps, and the limit here is {_MOST_TAPS:,}. {_WIDEN}")
        count, beta = count | 1, round(float(beta), 3)
        taps = signal.firwin(count, cutoff, window=("kaiser", beta), pass_zero=spec.kind, fs=fs)
        if spec.measure(taps).meets:
            break
    call = f'signal.firwin({count}, {_written(cutoff)}, window=("kaiser", {beta}), pass_zero="{spec.kind}", fs=fs)'
    return Design(spec, taps, f"taps = {call}\ny = signal.lfilter(taps, 1, x)")


def design(passband: str, stopband: str, ripple: float, attenuation: float, family: str, fs: float) -> Design:
    passed, stopped = mask_edges(passband, stopband)
    spec = Spec(passed, stopped, ripple, attenuation, fs)
    if family == KAISER:
        return _kaiser(spec, fs)
    mask = spec.passband, spec.stopband, ripple, attenuation
    if (order := _ORDER_OF[family](*mask, fs=fs)[0]) > _HIGHEST_ORDER:
        raise ValueError(f"this needs the order {order}, and the limit here is {_HIGHEST_ORDER}. {_WIDEN}")
    sos = signal.iirdesign(*mask, ftype=family, output="sos", fs=fs)
    call = f'signal.iirdesign({", ".join(map(_written, mask))}, ftype="{family}", output="sos", fs=fs)'
    return Design(spec, sos, f"sos = {call}\ny = signal.sosfilt(sos, x)")
