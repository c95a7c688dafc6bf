"""Two classic heartbeat detectors, as published: causal, at 200 Hz, and with every stage kept for inspection."""

from collections import deque
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from dsplab._core.types import Array, Integers
from dsplab._core.validate import positive, whole_number
from dsplab.bio._ecg import REFRACTORY, T_WAVE_WINDOW, checked_ecg

_FS = 200
_LEARNING = 2 * _FS
# The recursions cancel their poles at z = 1, so these taps are the same filters, with no drift in floating point.
_LOW_PASS = np.convolve(np.ones(6), np.ones(6)) / 32
_HIGH_PASS = np.eye(32)[16] - 1 / 32
_DERIVATIVE = np.array([2, 1, 0, -1, -2]) / 8
_BAND_DELAY, _SLOPE_DELAY = 21, 2


class Peak(NamedTuple):
    """One decision. The pairs are for the integrated and the band-passed signal, as they stood when the peak came."""

    sample: int
    verdict: str
    heights: tuple[float, float]
    thresholds: tuple[float, float]
    signal_levels: tuple[float, float]
    noise_levels: tuple[float, float]


class Detection(NamedTuple):
    """`beats` index the input. `stages` are at `fs`, each late by its entry of `delays`, in samples."""

    beats: Integers
    fs: int
    stages: dict[str, Array]
    delays: dict[str, float]
    peaks: list[Peak]


def _usual_peak(x: Array) -> float:
    blocks = np.array_split(x, max(1, len(x) // _LEARNING))
    return float(np.median([np.abs(block - np.median(block)).max() for block in blocks])) or 1.0


def _at_200_hz(x: ArrayLike, fs: float) -> tuple[Array, float]:
    """Scaled so that a usual beat's peak is 1, and starting from 0. Also the input samples for each of these."""
    x, fs = checked_ecg(x, fs)
    ratio = Fraction(_FS / fs).limit_denominator(1000)
    x = signal.resample_poly(x, ratio.numerator, ratio.denominator, padtype="edge") if ratio != 1 and len(x) > 1 else x
    return (x - x[0]) / _usual_peak(x), float(1 / ratio)


def _in_input(indices: list[int], scale: float, x: ArrayLike) -> Integers:
    return np.clip(np.round(np.array(indices) * scale), 0, np.size(x) - 1).astype(np.int64)


def derivative_qrs(x: ArrayLike, fs: float, *, threshold: float = 1.0) -> Detection:
    """The detector that adds and smooths the first and second differences.

    Parameters
    ----------
    x : array_like
        The samples of one ECG lead, in any unit.
    fs : float
        The sample rate, from 100 to 20,000 Hz.
    threshold : float
        A beat is where the smoothed sum passes it, and 6 of the next 8 samples do too. The sum is scaled so that it
        usually peaks at 2.

    Returns
    -------
    Detection
        As for `pan_tompkins`, with the stages "input", "first", "second", "sum" and "smoothed", and no `peaks`.

    Examples
    --------
    >>> t = np.arange(1000) / 200
    >>> len(derivative_qrs(np.exp(-(((t % 1 - 0.4) / 0.012) ** 2)), 200).beats)
    5
    """
    ecg, scale = _at_200_hz(x, fs)
    first, second = (np.abs(signal.lfilter(taps, 1, ecg)) for taps in ([1, 0, -1], [1, 0, -2, 0, 1]))
    total = 1.3 * first + 1.1 * second
    smoothed = signal.lfilter(np.ones(8) / 8, 1, total)
    ecg, first, second, total, smoothed = np.array([ecg, first, second, total, smoothed]) * 2 / _usual_peak(smoothed)
    is_above = smoothed >= positive(threshold, "threshold")
    beats: list[int] = []
    for start in np.flatnonzero(np.diff(is_above.astype(int), prepend=0) == 1).tolist():
        if is_above[start + 1 : start + 9].sum() >= 6 and (not beats or start - beats[-1] > REFRACTORY * _FS):
            beats.append(start + int(smoothed[start : start + 20].argmax()) - 5)
    stages = {"input": ecg, "first": first, "second": second, "sum": total, "smoothed": smoothed}
    return Detection(_in_input(beats, scale, x), _FS, stages, dict(zip(stages, [0, 1, 2, 1.5, 5], strict=True)), [])


class _Decider:
    def __init__(self, stages: dict[str, Array], width: int, t_wave_test: bool) -> None:
        self.integrated, self.band, self.slope = (
            stages["integrated"],
            np.abs(stages["band-pass"]),
            np.abs(stages["derivative"]),
        )
        self.width, self.t_wave_test = width, t_wave_test
        start = np.array([self.integrated[:_LEARNING], self.band[:_LEARNING]])
        self.signal, self.noise = start.max(axis=1) / 3, start.mean(axis=1) / 2
        self.recent: deque[int] = deque(maxlen=8)
        self.regular: deque[int] = deque(maxlen=8)
        self.is_irregular = False
        self.peaks: list[Peak] = []
        self.beats: list[int] = []
        self.passed_over: list[int] = []  # positions in `peaks`, since the last beat

    def window(self, index: int, delay: int = 0) -> slice:
        return slice(max(0, index - delay - self.width + 1), max(1, index - delay + 1))

    def thresholds(self) -> Array:
        return (self.noise + (self.signal - self.noise) / 4) / (2 if self.is_irregular else 1)

    def is_t_wave(self, index: int) -> bool:
        if not (self.t_wave_test and self.beats and index - self.beats[-1] < T_WAVE_WINDOW * _FS):
            return False
        return bool(self.slope[self.window(index)].max() < self.slope[self.window(self.beats[-1])].max() / 2)

    def accept(self, peak: Peak, share: float) -> None:
        self.signal = self.signal + share * (peak.heights - self.signal)
        if self.beats:
            self.recent.append(interval := peak.sample - self.beats[-1])
            self.is_irregular = bool(self.regular) and not 0.92 <= interval / np.mean(self.regular) <= 1.16
            if not self.is_irregular:
                self.regular.append(interval)
            elif len(self.recent) == 8 and not set(self.recent) & set(self.regular):
                self.regular = self.recent.copy()  # the rate has changed for good
        self.beats.append(peak.sample)
        self.passed_over = [k for k in self.passed_over if self.peaks[k].sample - peak.sample >= REFRACTORY * _FS]

    def search_back(self, now: int) -> None:
        while self.regular and now - self.beats[-1] > 1.66 * np.mean(self.regular):
            second = self.thresholds() / 2
            self.passed_over = [
                k
                for k in self.passed_over
                if (self.peaks[k].heights > second).all() and not self.is_t_wave(self.peaks[k].sample)
            ]
            if not self.passed_over:
                return
            best = max(self.passed_over, key=lambda k: self.peaks[k].heights)
            self.peaks[best] = self.peaks[best]._replace(verdict="search-back")
            self.accept(self.peaks[best], 1 / 4)

    def decide(self, index: int) -> None:
        heights = np.array([self.integrated[index], self.band[self.window(index, _SLOPE_DELAY)].max()])
        if self.beats and index - self.beats[-1] < REFRACTORY * _FS:
            verdict = "refractory"
        elif not (heights > self.thresholds()).all():
            verdict = "noise"
        else:
            verdict = "T wave" if self.is_t_wave(index) else "beat"
        pairs: Any = (tuple(pair.tolist()) for pair in (heights, self.thresholds(), self.signal, self.noise))
        self.peaks.append(Peak(index, verdict, *pairs))
        if verdict == "beat":
            self.accept(self.peaks[-1], 1 / 8)
        elif verdict != "refractory":
            self.noise = self.noise + (heights - self.noise) / 8
            if verdict == "noise":
                self.passed_over.append(len(self.peaks) - 1)


def pan_tompkins(
    x: ArrayLike, fs: float, *, width: int = 30, t_wave_test: bool = True, search_back: bool = True
) -> Detection:
    """Pan and Tompkins's detector, on the ECG resampled to 200 Hz and scaled to a usual peak of 1.

    The first 2 s set the levels, and are then searched too. Like the original, it can stay blind after a large
    artifact, and it finds beats in noise. `detect_qrs` does neither.

    Parameters
    ----------
    x : array_like
        The samples of one ECG lead, in any unit.
    fs : float
        The sample rate, from 100 to 20,000 Hz.
    width : int
        The integrator's length N, in samples at 200 Hz.
    t_wave_test : bool
        Whether a peak within 360 ms of a beat, with under half its slope, is taken for a T wave.
    search_back : bool
        Whether a gap that is too long is searched again at half the thresholds.

    Returns
    -------
    Detection
        `beats` are indices into `x`, with the delays taken out. `stages` and their `delays` in samples, at its `fs`,
        are "input", "low-pass", "band-pass", "derivative", "squared" and "integrated". `peaks` has, for each peak of
        the last stage, its `sample`, its `verdict` ("beat", "noise", "refractory", "T wave" or "search-back"), and
        pairs, for the integrated and the band-passed signal, of `heights`, first `thresholds`, `signal_levels` and
        `noise_levels`.

    Examples
    --------
    >>> t = np.arange(1000) / 200
    >>> pan_tompkins(np.exp(-(((t % 1 - 0.4) / 0.015) ** 2)), 200).beats
    array([ 80, 280, 480, 680, 880])
    """
    (ecg, scale), width = _at_200_hz(x, fs), whole_number(width, "width", 1, _FS)
    stages = {"input": ecg, "low-pass": signal.lfilter(_LOW_PASS, 1, ecg)}
    stages["band-pass"] = signal.lfilter(_HIGH_PASS, 1, stages["low-pass"])
    stages["derivative"] = signal.lfilter(_DERIVATIVE, 1, stages["band-pass"])
    stages["squared"] = stages["derivative"] ** 2
    stages["integrated"] = integrated = signal.lfilter(np.ones(width) / width, 1, stages["squared"])
    # A peak counts once the signal has fallen to half of it on both sides, so ripples on one hump are one peak.
    tops = signal.find_peaks(integrated, prominence=np.maximum(integrated / 2, 1e-12), wlen=2 * _FS)[0]
    decider = _Decider(stages, width, t_wave_test)
    for index in [*tops.tolist(), len(ecg)]:
        if search_back:
            decider.search_back(index)
        if index < len(ecg):
            decider.decide(index)
    windows = [decider.window(index, _SLOPE_DELAY) for index in decider.beats]
    beats = [window.start + int(decider.band[window].argmax()) - _BAND_DELAY for window in windows]
    late = _BAND_DELAY + _SLOPE_DELAY
    delays = dict(zip(stages, [0, 5, _BAND_DELAY, late, late, late + (width - 1) / 2], strict=True))
    return Detection(_in_input(beats, scale, x), _FS, stages, delays, decider.peaks)
