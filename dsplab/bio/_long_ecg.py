"""Band-passes an ECG of any length with no delay, a few minutes at a time and in single precision."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal

from dsplab._core.types import Array, Reals

_LEAST_RATE = 100  # Hz, which holds all that an envelope needs
_FRAME = 2048  # samples at the low rate in one FFT
_SETTLING = 1.0  # s at each end of a frame, which are spoiled by the wrap-around
_CHUNK = 2**17  # samples, so that a chunk stays in the processor's cache
_SAMPLES_FOR_CENTER = 10_000


@lru_cache(maxsize=4)
def _gains(band: tuple[float, float], fs: float, size: int, step: int) -> Reals:
    """Of a Butterworth filter that runs forward and backward, for an FFT whose inverse has one sample in `step`."""
    sos = signal.butter(2, band, "bandpass", fs=fs, output="sos")
    frequencies = fft.rfftfreq(size, 1 / fs)[: size // step // 2 + 1]
    gains = np.abs(signal.freqz_sos(sos, frequencies, fs=fs)[1]) ** 2
    if step > 1:  # a spectrum that is cut off short would ring for seconds after an artifact
        gains *= 1 - (frequencies / frequencies[-1]) ** 16
    return (gains / step).astype(np.float32)


class LongEcg:
    """Its samples are scaled to a peak of 1 about their median, so that no unit or offset can matter.

    The *low rate* has one sample for each `step` of the ECG's.
    """

    def __init__(self, x: Array, fs: float) -> None:
        self._x, self.fs, self.length = x, fs, len(x)
        self._center = float(np.median(x[:: math.ceil(len(x) / _SAMPLES_FOR_CENTER)]))
        self.peak = max(float(x.max()) - self._center, self._center - float(x.min()))
        self.step = max(1, int(fs // _LEAST_RATE))
        self.low_rate = fs / self.step
        self._margin = math.ceil(_SETTLING * self.low_rate)

    def _scaled(self, start: int, stop: int) -> Array:
        """Beyond its ends, the ECG stays at its last value."""
        inside = np.subtract(self._x[max(start, 0) : stop], self._center, dtype=float)
        inside /= self.peak
        return np.pad(inside.astype(np.float32), (max(-start, 0), max(stop - self.length, 0)), "edge")

    def chunks(self) -> Iterator[tuple[int, int]]:
        hop = (_FRAME - 2 * self._margin) * self.step
        size = hop * max(4, _CHUNK // hop // 4 * 4)  # the FFT does four frames at once
        return ((start, min(start + size, self.length)) for start in range(0, self.length, size))

    def filtered(self, band: tuple[float, float], start: int, stop: int, *, at_low_rate: bool = False) -> Array:
        """The samples from `start` to `stop`, by overlap and save."""
        size, margin = _FRAME * self.step, self._margin * self.step
        hop = size - 2 * margin
        padded = self._scaled(start - margin, start + math.ceil((stop - start) / hop) * hop + margin)
        spectra = fft.rfft(sliding_window_view(padded, size)[::hop])
        step = self.step if at_low_rate else 1
        gains = _gains(band, self.fs, size, step)
        frames = fft.irfft(spectra[:, : len(gains)] * gains, size // step)
        return frames[:, margin // step : -margin // step].ravel()[: math.ceil((stop - start) / step)]
