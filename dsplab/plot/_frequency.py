"""Signals against frequency."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike, NDArray
from scipy import fft, signal

from dsplab._core import validate
from dsplab.plot._common import ANGULAR_UNITS, FREQUENCY_UNITS, check_axes, check_lengths, stems, unit_size

_LEVEL_LABEL = "Level (dB re full scale)"
_MOST_POINTS = 1600  # two for each pixel across a figure


def _levels_db(x: NDArray[Any], size: int) -> NDArray[np.float64]:
    """The one-sided spectrum, scaled so that a steady tone of amplitude 1 reads 0 dB."""
    window = signal.windows.hann(len(x) + 2)[1:-1]
    amplitudes = 2 * np.abs(fft.rfft(x * window, size)) / window.sum()
    amplitudes[[0, -1]] /= 2  # 0 and fs/2 have no mirror image; `size` is even
    return 20 * np.log10(np.maximum(amplitudes, 1e-15))


def spectrum(
    ax: Axes,
    x: ArrayLike,
    fs: float,
    *,
    unit: str = "Hz",
    up_to: float | None = None,
    floor: float = -100,
    **style: Any,
) -> Axes:
    """Draw the spectrum of the real samples `x`, from 0 to `fs`/2 or `up_to` Hz, on an axis in "Hz", "kHz" or "MHz".

    The whole signal goes through one Hann window. A steady tone of amplitude 1 reads 0 dB, and the axis
    goes down to `floor` dB. Where frequencies crowd closer than pixels, the highest level is drawn.

    >>> tone = 0.1 * np.cos(2 * np.pi * 1000 * np.arange(800) / 8000)
    >>> round(float(spectrum(ax, tone, 8000).lines[0].get_ydata().max()))
    -20
    """
    check_axes(ax)
    x, fs = validate.samples(x), validate.positive(fs, "fs")
    size = 2 * fft.next_fast_len(2 * len(x))  # padded, so that a peak between bins loses under 0.1 dB
    levels, frequencies = _levels_db(x, size), fft.rfftfreq(size, 1 / fs) / unit_size(unit, FREQUENCY_UNITS)
    if up_to is not None:
        end = validate.positive(up_to, "up_to") / FREQUENCY_UNITS[unit]
        shown = np.searchsorted(frequencies, end) + 1
        levels, frequencies = levels[:shown], frequencies[:shown]
        ax.set_xlim(0, end)
    stride = -(-len(levels) // _MOST_POINTS)
    groups = np.pad(levels, (0, -len(levels) % stride), constant_values=-np.inf).reshape(-1, stride)
    kept = groups.argmax(axis=1) + stride * np.arange(len(groups))
    ax.plot(frequencies[kept], levels[kept], **{"linewidth": 1.0, **normalize_kwargs(style, Line2D)})
    ax.update_datalim([(0, floor), (frequencies[-1], floor)])
    top = max(0.0, 10 * np.ceil(levels.max() / 10), ax.get_ylim()[1] if ax.get_ylabel() == _LEVEL_LABEL else 0)
    ax.set(xlabel=f"Frequency ({unit})", ylabel=_LEVEL_LABEL, ylim=(floor, top))
    return ax


def lines(
    ax: Axes, frequencies: ArrayLike, heights: ArrayLike, *, unit: str = "Hz", base: float = 0, **style: Any
) -> Axes:
    """Draw a line spectrum: stems from `base` up to `heights`, at `frequencies` in Hz.

    With `unit` "rad/s" or "rad/sample", the frequencies are in that unit.

    >>> lines(ax, [1000, 3000], [1, 1 / 3], unit="kHz").get_xlabel()
    'Frequency (kHz)'
    """
    check_axes(ax)
    at, heights = (
        validate.finite_array(frequencies, "frequencies"),
        validate.number_array(heights, "heights"),
    )
    check_lengths(at, heights, "frequencies and heights")
    at = at / unit_size(unit, FREQUENCY_UNITS | ANGULAR_UNITS)
    stems(ax, at, np.where(heights == -np.inf, base, heights), base, style)
    ax.set_xlabel(f"Frequency ({unit})")
    ax.set_ylabel(ax.get_ylabel() or "Amplitude")
    return ax
