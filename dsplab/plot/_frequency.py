"""Signals against frequency."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike
from scipy import fft, signal

from dsplab._core import validate
from dsplab._core.types import Array, Reals, SignalLike
from dsplab.plot._common import ANGULAR_UNITS, FREQUENCY_UNITS, Style, check_axes, check_lengths, stems, unit_size
from dsplab.plot._formulas import drawn, is_result
from dsplab.plot._long_signals import LONGEST_WINDOW, SEGMENT, segment_count

_LEVEL_LABEL = "Level (dB re full scale)"
_MOST_POINTS = 1600  # two for each pixel across a figure


def _levels_db(x: Array, length: int, size: int) -> Reals:
    """The one-sided spectrum, scaled so that a steady tone of amplitude 1 reads 0 dB.

    It is the mean power of segments of `length`, which overlap by half or more and cover all of `x`.
    """
    window = signal.windows.hann(length + 2)[1:-1]
    starts = np.linspace(0, len(x) - length, segment_count(len(x), length)).astype(int)
    magnitudes = (np.abs(fft.rfft(x[start : start + length] * window, size)) for start in starts)
    rms = next(magnitudes) if len(starts) == 1 else np.sqrt(sum(each**2 for each in magnitudes) / len(starts))
    amplitudes = 2 * rms / window.sum()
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
    **style: Style,
) -> Axes:
    """Draw a signal's spectrum in dB, in which a steady tone of amplitude 1 reads 0 dB.

    The whole signal goes through one Hann window. Past 524,288 samples, segments of 131,072 do, and the plot says that
    it shows their mean power. Where frequencies crowd closer than pixels, the highest level is drawn.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    x : array_like
        The real samples x[n], with full scale at 1.
    fs : float
        The sample rate, in Hz.
    unit : str
        Of the frequency axis: "Hz", "kHz" or "MHz".
    up_to : float, optional
        The highest frequency shown, in Hz. By default it is fs/2.
    floor : float
        The lowest level shown, in dB.
    **style
        Passed to `ax.plot`, such as `color` or `label`.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> tone = 0.1 * np.cos(2 * np.pi * 1000 * np.arange(800) / 8000)
    >>> round(float(spectrum(ax, tone, 8000).lines[0].get_ydata().max()))
    -20
    """
    check_axes(ax)
    if is_result(x):
        raise TypeError("a spectrum is measured on samples; take some, as in symbolic.samples(x, range(1000))")
    x, fs = validate.long_samples(x), validate.positive(fs, "fs")
    length = len(x) if len(x) <= LONGEST_WINDOW else SEGMENT
    size = 2 * fft.next_fast_len(2 * length)  # padded, so that a peak between bins loses under 0.1 dB
    levels, frequencies = _levels_db(x, length, size), fft.rfftfreq(size, 1 / fs) / unit_size(unit, FREQUENCY_UNITS)
    if up_to is not None:
        end = validate.positive(up_to, "up_to") / FREQUENCY_UNITS[unit]
        shown = np.searchsorted(frequencies, end) + 1
        levels, frequencies = levels[:shown], frequencies[:shown]
        ax.set_xlim(0, end)
    stride = -(-len(levels) // _MOST_POINTS)
    groups = np.pad(levels, (0, -len(levels) % stride), constant_values=-np.inf).reshape(-1, stride)
    kept = groups.argmax(axis=1) + stride * np.arange(len(groups))
    (curve,) = ax.plot(frequencies[kept], levels[kept], **{"linewidth": 1.0, **normalize_kwargs(style, Line2D)})
    ax.update_datalim([(0, floor), (frequencies[-1], floor)])
    top = max(0.0, 10 * np.ceil(levels.max() / 10), ax.get_ylim()[1] if ax.get_ylabel() == _LEVEL_LABEL else 0)
    ax.set(xlabel=f"Frequency ({unit})", ylabel=_LEVEL_LABEL, ylim=(floor, top))
    if length < len(x):
        note = f"Mean of {segment_count(len(x), length):,} segments of {length / fs:.3g} s"
        row = sum(text.get_text().startswith("Mean of") for text in ax.texts)
        ax.text(
            0.99,
            0.97 - 0.1 * row,
            note,
            transform=ax.transAxes,
            ha="right",
            va="top",
            size="small",
            color=curve.get_color(),
        )
    return ax


def lines(
    ax: Axes, frequencies: ArrayLike, heights: SignalLike, *, unit: str = "Hz", base: float = 0, **style: Style
) -> Axes:
    """Draw a line spectrum, as stems.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    frequencies : array_like
        Of the lines, in Hz. With `unit` "rad/s" or "rad/sample", they are in that unit.
    heights : array_like or sympy.Expr
        Where each stem ends, in any unit, or a formula in one symbol, which takes the values of `frequencies`.
    unit : str
        Of the frequency axis: "Hz", "kHz", "MHz", "rad/s" or "rad/sample".
    base : float
        Where each stem starts, in the unit of `heights`.
    **style
        Passed to `ax.plot`, such as `color` or `label`.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> lines(ax, [1000, 3000], [1, 1 / 3], unit="kHz").get_xlabel()
    'Frequency (kHz)'
    """
    check_axes(ax)
    at, heights = (
        validate.finite_array(frequencies, "frequencies"),
        drawn(heights, frequencies, "heights").values,
    )
    check_lengths(at, heights, "frequencies and heights")
    at = at / unit_size(unit, FREQUENCY_UNITS | ANGULAR_UNITS)
    stems(ax, at, np.where(heights == -np.inf, base, heights), base, style)
    ax.set_xlabel(f"Frequency ({unit})")
    ax.set_ylabel(ax.get_ylabel() or "Amplitude")
    return ax
