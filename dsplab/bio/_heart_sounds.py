"""Heart sounds: their envelope, which is S1 and which S2, and how loud the gaps between them are."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from dsplab._core.types import Array, Integers, Reals
from dsplab._core.validate import finite_array, positive, samples
from dsplab.bio._ecg import band_passed
from dsplab.bio._eeg import checked_band
from dsplab.bio._noise import contrasts, from_a_heart

_BAND, _LOW_BAND = (25, 400), (25, 150)  # Hz; S1 and S2 lie lower than most murmurs
_SMOOTHING = 0.06  # s
_PERIODS, _SHORTEST_SYSTOLE = (0.33, 1.5), 0.16  # s
_HALF_SOUND = 0.05  # s
_TIMING_SPREAD = (0.12, 0.25)  # of systole, and of diastole, which varies more
_RESTART = 3.0  # what a break in the alternation costs, in usual peaks
_LEAST_CONTRAST = 0.9  # of a sound, as `contrasts` has it
_CHANGE = 1.0  # the evidence that it takes to pass from heart to noise
_FAINTEST = 1e-6  # of the largest sample


class HeartSounds(NamedTuple):
    """Sample indices."""

    s1: Integers
    s2: Integers


class Murmur(NamedTuple):
    """In dB, relative to S1 and S2."""

    systolic_db: float
    diastolic_db: float


def _check_rate(fs: float, band: tuple[float, float]) -> None:
    if positive(fs, "fs") <= 2 * band[1]:
        raise ValueError(f"fs must be above {2 * band[1]} Hz, to hold the sounds up to {band[1]} Hz, not {fs:g}")


def heart_sound_envelope(x: ArrayLike, fs: float, *, band: tuple[float, float] = _BAND) -> Reals:
    """The running RMS of a sound within one band, over about 30 ms and with no delay.

    Parameters
    ----------
    x : array_like
        The samples of the sound, in any unit.
    fs : float
        The sample rate, in Hz.
    band : (float, float)
        The lowest and the highest frequency kept, in Hz.

    Returns
    -------
    ndarray
        The envelope at each sample, in the unit of `x`.

    Examples
    --------
    >>> tone = np.sin(2 * np.pi * 100 * np.arange(2000) / 2000)
    >>> round(float(heart_sound_envelope(tone, 2000)[1000]), 2)
    0.71
    """
    inside = band_passed(samples(x), fs, checked_band(band, fs), order=4)
    window = signal.windows.hann(max(3, round(_SMOOTHING * fs) | 1))
    return np.sqrt(np.maximum(signal.oaconvolve(inside**2, window / window.sum(), "same"), 0))


def _where_it_beats(envelope: Array, fs: float, faintest: float) -> Array:
    """For each sample, whether the loud peak nearest to it is in a stretch of heart sounds."""
    tops = signal.find_peaks(envelope, distance=0.25 * fs)[0]
    if not tops.size:
        return np.zeros(len(envelope), bool)
    evidence = contrasts(envelope, tops, fs, faintest).min(axis=0) - _LEAST_CONTRAST
    is_heart = from_a_heart(evidence, tops / fs, len(envelope) / fs, _CHANGE)
    return np.interp(np.arange(len(envelope)), tops, is_heart) > 0.5


def _gaps(envelope: Array, is_heart: Array, fs: float) -> tuple[float, float]:
    """Systole and diastole in seconds. The envelope repeats with the cycle, and half repeats after the shorter gap."""
    centered = np.where(is_heart, envelope - envelope[is_heart].mean(), 0)
    r = signal.correlate(centered, centered)[len(centered) - 1 :]
    tops = signal.find_peaks(r[: round(_PERIODS[1] * fs)])[0]
    cycles = tops[tops >= _PERIODS[0] * fs]
    if not cycles.size:
        raise ValueError("no heart cycle from 40 to 180 a minute was found in the recording")
    period = cycles[r[cycles].argmax()]
    halves = cycles[(np.abs(2 * cycles - period) < 0.1 * period) & (r[cycles] > 0.8 * r[period])]
    period = halves[0] if halves.size else period
    systoles = tops[(tops >= _SHORTEST_SYSTOLE * fs) & (tops <= 0.5 * period)]
    systole = systoles[r[systoles].argmax()] if systoles.size else 0.45 * period
    return systole / fs, (period - systole) / fs


def _best_path(times: list[float], rewards: list[float], gaps: tuple[float, float]) -> list[tuple[int, int]]:
    """The peaks, each as S1 (0) or S2 (1), that best trade loudness against odd timing. Viterbi's algorithm."""
    score: dict[tuple[int, int], float] = {}
    before: dict[tuple[int, int], tuple[int, int] | None] = {}
    best = None
    for k, now in enumerate(times):
        for label in (0, 1):
            options: list[tuple[float, tuple[int, int] | None]] = [(0.0, None)]
            options += [(score[best] - _RESTART, best)] if best else []
            gap, spread, j = gaps[1 - label], _TIMING_SPREAD[1 - label], k - 1
            while j >= 0 and now - times[j] < 2 * gap:
                options.append(
                    (score[j, 1 - label] - 0.5 * (np.log((now - times[j]) / gap) / spread) ** 2, (j, 1 - label))
                )
                j -= 1
            total, before[k, label] = max(options, key=lambda option: option[0])
            score[k, label] = total + rewards[k]
        best = max([(k, 0), (k, 1), *([best] if best else [])], key=score.__getitem__)
    path = []
    while best:
        path.append(best)
        best = before[best]
    return path[::-1]


def heart_sounds(x: ArrayLike, fs: float) -> HeartSounds:
    """Find the first and second heart sounds.

    S1 is taken to open the shorter gap. That holds at rest, but above about 120 beats a minute the two may be swapped.
    It finds none in noise, hum or silence, and leaves out a stretch of several seconds that holds nothing else.

    Parameters
    ----------
    x : array_like
        At least 3 s of sound, in any unit.
    fs : float
        The sample rate, above 300 Hz.

    Returns
    -------
    HeartSounds
        The sample indices `s1` and `s2`.

    Examples
    --------
    >>> t = np.arange(8000) / 2000
    >>> thumps = sum(np.exp(-(((t % 1 - at) / 0.02) ** 2)) for at in (0.2, 0.5)) * np.sin(2 * np.pi * 60 * t)
    >>> (heart_sounds(thumps, 2000).s1 / 2000).round(2)
    array([0.2, 1.2, 2.2, 3.2])
    """
    _check_rate(fs, _LOW_BAND)
    x = samples(x)
    if len(x) < 3 * fs:
        raise ValueError("it takes at least 3 s of heart sounds to tell S1 from S2")
    envelope = heart_sound_envelope(x, fs, band=_LOW_BAND)
    is_heart = _where_it_beats(envelope, fs, _FAINTEST * (np.abs(x).max() or 1))
    if not is_heart.any():
        return HeartSounds(np.zeros(0, np.int64), np.zeros(0, np.int64))
    usual, loudest = np.quantile(envelope[is_heart], [0.97, 1])
    envelope = np.minimum(envelope / usual, 1 + 0.01 * envelope / loudest)  # knocks
    tops = signal.find_peaks(envelope, 0.03, distance=_HALF_SOUND * fs)[0]
    tops = tops[is_heart[tops]]
    path = _best_path((tops / fs).tolist(), (2 * envelope[tops]).tolist(), _gaps(envelope, is_heart, fs))
    return HeartSounds(*(np.array([tops[k] for k, label in path if label == wanted], np.int64) for wanted in (0, 1)))


def murmur_levels(
    x: ArrayLike, fs: float, s1: ArrayLike, s2: ArrayLike, *, band: tuple[float, float] = (100, 400)
) -> Murmur:
    """How loud the gaps between the heart sounds are. Noise raises both gaps, and a murmur only one.

    Parameters
    ----------
    x : array_like
        The samples of the sound, in any unit.
    fs : float
        The sample rate, above 800 Hz.
    s1 : array_like
        The sample indices of the first sounds. Each sound takes 50 ms on either side.
    s2 : array_like
        The sample indices of the second sounds.
    band : (float, float)
        The frequencies between which the gaps' power is measured, in Hz.

    Returns
    -------
    Murmur
        `systolic_db` and `diastolic_db`: medians over the cycles, in dB relative to the power of S1 and S2 from 25 to
        400 Hz.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=8000)
    >>> round(murmur_levels(noise, 2000, [400, 2400, 4400], [1000, 3000, 5000], band=(25, 400)).systolic_db)
    0
    """
    x = samples(x)
    _check_rate(fs, _BAND)
    events = sorted(
        (int(at), label) for label, each in enumerate((s1, s2)) for at in finite_array(each, "s1 and s2").ravel()
    )
    if events and not 0 <= events[0][0] <= events[-1][0] < len(x):
        raise ValueError(f"s1 and s2 must be sample indices from 0 to {len(x) - 1:,}")
    whole, inside = (band_passed(x, fs, checked_band(each, fs), order=4) ** 2 for each in (_BAND, band))
    half, powers = round(_HALF_SOUND * fs), {0: list[float](), 1: list[float]()}
    for (start, label), (end, following) in zip(events, events[1:], strict=False):
        if label != following and end - start > 2 * half:
            powers[label].append(inside[start + half : end - half].mean())
    if not (powers[0] and powers[1]):
        raise ValueError("it takes a whole cycle: an S1, an S2 and another S1, as sample indices over 100 ms apart")
    sounds = np.median([whole[max(0, at - half) : at + half].mean() for at, _ in events]) or 1e-300
    return Murmur(*(float(10 * np.log10(max(np.median(powers[label]) / sounds, 1e-20))) for label in (0, 1)))
