"""A stretch of the signal as a waveform, a spectrum and a spectrogram."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import fft, signal

from dsplab import audio, plot
from dsplab._core.types import Reals
from dsplab.explorer import Explorer, slider
from dsplab.upload._workbench.source import Source

_OPENING_SAMPLES, _FEWEST_SAMPLES = 2**21, 16
_LONGEST_HEARD = 30  # s
_COLUMNS, _RANGE_DB = 300, 80


def stretch(source: Source, start: float, length: float) -> tuple[int, int]:
    """The indices of `length` seconds, moved back from the end if need be."""
    count = min(len(source.x), max(_FEWEST_SAMPLES, round(length * source.fs)))
    first = min(round(start * source.fs), len(source.x) - count)
    return first, first + count


def useful_band(source: Source) -> float:
    """Up to a few times the highest strong frequency, so that a slow tone in a fast capture is not lost at 0 Hz."""
    x = source.x[:_OPENING_SAMPLES]
    levels = np.abs(fft.rfft((x - x.mean()) * signal.windows.hann(len(x))))
    strong = np.flatnonzero(levels > max(levels.max() / 100, 10 * np.median(levels)))
    return min(source.fs / 2, 4 * max(strong[-1], 4) * source.fs / len(x)) if len(strong) else source.fs / 2


def narrowed(x: Reals, fs: float, top: float) -> tuple[Reals, float]:
    """At a rate that still holds all up to `top`, where that saves work and sharpens the picture."""
    factor = min(int(fs / top / 4), len(x) // 64)
    if factor < 2:
        return x, fs
    return signal.resample_poly(x, 1, factor, window=("kaiser", 10), padtype="mean"), fs / factor


def frequency_unit(top: float) -> tuple[str, float]:
    return ("MHz", 1e6) if top > 5e6 else ("kHz", 1e3) if top > 5e3 else ("Hz", 1)


def spectrum(ax: Axes, x: Reals, fs: float, top: float, **style: Any) -> None:
    """With its floor set by the signal's size, since that may be in volts or in counts."""
    peak = 20 * np.log10(max(abs(x.max()), abs(x.min()), 1e-12))
    ceiling = 10 * np.ceil(peak / 10 + 0.5)
    plot.spectrum(ax, *narrowed(x, fs, top), up_to=top, unit=frequency_unit(top)[0], floor=ceiling - 110, **style)
    ax.set(ylim=(ceiling - 110, ceiling), ylabel="Level (dB re 1)")


def _spectrogram(ax: Axes, x: Reals, fs: float, top: float, times: tuple[float, float]) -> None:
    x, fs = narrowed(x, fs, top)
    size = int(np.clip(4 * np.sqrt(len(x)), 4, min(len(x), 2048)))
    segments = np.lib.stride_tricks.sliding_window_view(np.pad(x, (size // 2, (size - 1) // 2)), size)
    columns = segments[np.linspace(0, len(segments) - 1, _COLUMNS).astype(int)]
    levels = 20 * np.log10(np.abs(fft.rfft(columns * signal.get_window("hann", size), 2 * size)).T + 1e-15)
    unit, hertz = frequency_unit(top)
    limits = {"vmin": levels.max() - _RANGE_DB, "vmax": levels.max()}
    ax.imshow(levels, origin="lower", aspect="auto", extent=(*times, 0, fs / 2 / hertz), cmap="magma", **limits)
    ax.set(ylim=(0, top / hertz), ylabel=f"Frequency ({unit})")
    ax.grid(False)


def heard(x: Reals, fs: float) -> Reals:
    return x[: int(_LONGEST_HEARD * fs)]


def explorer(source: Source) -> Explorer:
    whole, nyquist = source.duration, source.fs / 2
    lowest, shortest = min(4 / whole, nyquist / 4), min(_FEWEST_SAMPLES / source.fs, whole / 2)
    controls = {
        "start": slider("Start (s)", 0.0, whole, float(f"{whole / 1000:.1g}")),
        "length": slider("Length (s)", shortest, whole, log=True),
        "top": slider("Highest frequency (Hz)", lowest, nyquist, log=True),
    }
    opening, band = min(whole, _OPENING_SAMPLES / source.fs), max(lowest, useful_band(source))

    def look(axes: dict[str, Axes], start: float = 0.0, length: float = opening, top: float = band) -> str:
        """The waveform, spectrogram and spectrum of a stretch of the signal."""
        first, end = stretch(source, start, length * 1.0005)  # a log slider's value has four digits
        x, top = source.x[first:end], min(top, nyquist)
        unit, seconds = ("s", 1) if len(x) / source.fs > 0.1 else ("ms", 1e-3)
        style = {"marker": "o", "markersize": 3} if len(x) <= 100 else {"linewidth": 0.6}
        times = first / source.fs / seconds, end / source.fs / seconds
        plot.waveform(axes["W"], np.arange(first, end) / source.fs, x, unit=unit, **style).set_xlim(times)
        axes["W"].set_title(source.title[:50], parse_math=False)
        _spectrogram(axes["G"], x, source.fs, top, times)
        axes["G"].set(xlabel=f"Time ({unit})", title=f"Spectrogram: its top {_RANGE_DB} dB")
        spectrum(axes["S"], x, source.fs, top)
        audio.play(lambda: heard(x, source.fs), source.fs, label="Listen")
        return f"{source.title}, samples {first:,} to {end - 1:,}: mean {x.mean():.4g}, RMS about it {x.std():.4g}."

    return Explorer(look, controls, panels="WG;SS", figsize=(8, 4.2))


def code(source: Source, start: float, length: float) -> str:
    first, end = stretch(source, start, length * 1.0005)
    return "\n".join(
        [
            source.code,
            f"part = x[{first}:{end}]",
            'f, power = signal.periodogram(part, fs, "hann", scaling="spectrum", detrend=False)',
            "level = 10 * np.log10(2 * power + 1e-30)  # dB: a tone of amplitude 1 reads 0",
            f'f_rows, t_columns, S = signal.spectrogram(part, fs, "hann", nperseg={min(512, end - first)})',
        ]
    )
