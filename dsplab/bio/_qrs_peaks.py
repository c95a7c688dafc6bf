"""The envelope of an ECG's QRS band, and its peaks, each scored against the levels of signal and noise around it."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from dsplab._core.types import Array, Integers
from dsplab.bio._ecg import REFRACTORY
from dsplab.bio._long_ecg import LongEcg
from dsplab.bio._noise import BATCH, around, percentiles
from dsplab.bio._qrs_or_noise import FAINTEST

_QRS_BAND = (7, 28)  # Hz
_SMOOTHING = 0.17  # s, a Hann window about as heavy as a QRS is wide
_BLOCK = 1.5  # s, which holds a beat at any rate above 40 a minute
_STRETCH = 2**16  # samples of the envelope that are worked on at once


class Peaks(NamedTuple):
    """The envelope's peaks. `sharpness` is the ratio of slope to size, which is low for P and T waves."""

    times: Array
    heights: Array
    scores: Array
    above_noise: Array
    sharpness: Array


def running(values: Array, count: int, percentile: float = 50) -> Array:
    return ndimage.percentile_filter(values, percentile, min(count, len(values)), mode="reflect")


def _window(fs: float) -> Array:
    """A Hann window of the same duration at any rate, with a sum of 1."""
    reach = int(_SMOOTHING * fs / 2)
    window = np.cos(np.pi * np.arange(-reach, reach + 1) / (_SMOOTHING * fs)) ** 2
    return (window / window.sum()).astype(np.float32)


def _band_and_envelope(ecg: LongEcg) -> tuple[Array, Array]:
    """Both at the low rate. The envelope is the band's running RMS."""
    band, window = np.empty(math.ceil(ecg.length / ecg.step), np.float32), _window(ecg.low_rate)
    for start, stop in ecg.chunks():
        band[start // ecg.step : math.ceil(stop / ecg.step)] = ecg.filtered(_QRS_BAND, start, stop, at_low_rate=True)
    envelope, reach = np.zeros_like(band), len(window) // 2
    for start in range(0, len(band), _STRETCH):
        smoothed = envelope[start : start + _STRETCH]
        power = np.pad(band[max(start - reach, 0) : start + _STRETCH + reach] ** 2, (max(reach - start, 0), reach))
        for lag, weight in enumerate(window):  # for so few taps, this is faster than np.convolve
            smoothed += weight * power[lag : lag + len(smoothed)]
    return band, np.sqrt(np.maximum(envelope, 1e-30, out=envelope), out=envelope)


def _slopes(band: Array, at: Integers, fs: float) -> Array:
    """The RMS slope around each index."""
    window = _window(fs)
    seconds = (np.arange(len(window) + 1) - len(window) // 2) / fs
    batches = np.array_split(at, 1 + len(at) // BATCH)
    return np.sqrt(np.concatenate([np.diff(around(band, each, seconds, fs)) ** 2 @ window for each in batches]))


def _levels(envelope: Array, fs: float, times: Array) -> tuple[Array, Array]:
    """The signal and noise levels at `times`."""
    size = min(round(_BLOCK * fs), len(envelope))
    blocks = envelope[: len(envelope) // size * size].reshape(-1, size)
    maxima, centers = blocks.max(axis=1).astype(float), (np.arange(len(blocks)) + 0.5) * size / fs
    medians = percentiles(blocks[:, ::2], 50).astype(float)  # the envelope is smooth, so half its samples will do
    in_pairs = ndimage.maximum_filter1d(maxima, 2)  # for pauses, and hearts so slow that some blocks have no beat
    level, noise = np.maximum(running(maxima, 11, 30), 0.55 * running(in_pairs, 41, 30)), running(medians, 3)
    # Where the lead is off, there is only faint noise, and nothing in it may count as a beat.
    beating = maxima[(maxima > 3.5 * medians) & (maxima > FAINTEST)]
    usual = np.median(beating) if beating.size else maxima.max()
    is_silent = (level < 0.3 * usual) & (level < 2.8 * running(medians, 11))
    level = np.maximum(level, np.where(is_silent, 0.5, 0.05) * usual)
    return np.interp(times, centers, level), np.interp(times, centers, np.minimum(noise, 0.6 * level))


def _tops(envelope: Array, fs: float) -> tuple[Integers, Array]:
    """The indices of the peaks that have no higher one within the refractory time, and their times between samples."""
    found, context = [], round(_BLOCK * fs)
    for start in range(0, len(envelope), _STRETCH):
        first = max(start - context, 0)
        part = np.pad(envelope[first : start + _STRETCH + context], 1)  # so that an end can be a peak
        at = first + signal.find_peaks(part, distance=int(REFRACTORY * fs))[0] - 1
        found.append(at[(start <= at) & (at < start + _STRETCH)])
    at = np.concatenate(found)
    before, height, after = around(envelope, at, np.array([-1, 0, 1]) / fs, fs).T.astype(float)
    times = (at + 0.5 * (after - before) / np.maximum(2 * height - before - after, 1e-30)) / fs  # a parabola's top
    # Whole samples at this rate let a P wave through that is a few milliseconds too near its QRS.
    near = np.flatnonzero(np.diff(times) < REFRACTORY)
    lower = near + (height[near + 1] <= height[near])
    return np.delete(at, lower), np.delete(np.clip(times, 0, (len(envelope) - 1) / fs), lower)


def envelope_and_peaks(ecg: LongEcg) -> tuple[Array, Peaks]:
    (band, envelope), fs = _band_and_envelope(ecg), ecg.low_rate
    at, times = _tops(envelope, fs)
    (level, noise), heights = _levels(envelope, fs, times), envelope[at]
    return envelope, Peaks(
        times,
        heights,
        (heights - noise) / (level - noise),
        heights / noise,
        _slopes(band, at, fs) / heights,
    )
