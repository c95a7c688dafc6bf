"""From a digital low-pass to any type of band."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.filter_forms import parse_filter, sample_rate
from dsplab._core.steps import wants_working
from dsplab._core.types import Array, Ba, FilterLike, Sos, Zpk
from dsplab._core.validate import one_of, positive
from dsplab.iir._arguments import in_form, radians

if TYPE_CHECKING:
    from dsplab.symbolic import Working


def _constants(kind: str, old: float, new: Array) -> tuple[float, float]:
    """The α and k of the textbooks' table. One edge needs no k."""
    if kind == "lowpass":
        return np.sin((old - new[0]) / 2) / np.sin((old + new[0]) / 2), 1
    if kind == "highpass":
        return -np.cos((old + new[0]) / 2) / np.cos((old - new[0]) / 2), 1
    half_width = (new[1] - new[0]) / 2
    alpha = np.cos(new.mean()) / np.cos(half_width)
    if kind == "bandpass":
        return alpha, np.tan(old / 2) / np.tan(half_width)
    return alpha, np.tan(old / 2) * np.tan(half_width)


def _allpass(kind: str, alpha: float, k: float) -> tuple[int, list[float]]:
    """The sign and the denominator, in 1/z, of the all-pass that replaces 1/z."""
    if kind == "lowpass":
        return 1, [1, -alpha]
    if kind == "highpass":
        return -1, [1, alpha]
    if kind == "bandpass":
        return -1, [1, -2 * alpha * k / (k + 1), (k - 1) / (k + 1)]
    return 1, [1, -2 * alpha / (1 + k), (1 - k) / (1 + k)]


def transform_band(
    lowpass: FilterLike,
    edge: float,
    kind: str,
    edges: ArrayLike,
    fs: float,
    *,
    output: str = "sos",
    steps: bool = False,
) -> Sos | Ba | Zpk | Working:
    """Turn a digital low-pass into any type of band, by an all-pass in place of 1/z.

    Parameters
    ----------
    lowpass : filter
        H(z), as FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    edge : float
        A frequency of the low-pass, in Hz: usually its passband edge.
    kind : str
        "lowpass", "highpass", "bandpass" or "bandstop".
    edges : array_like
        Where the gain at `edge` moves to, in Hz: one frequency, or two rising ones for the last two kinds.
    fs : float
        The sample rate 1/T, in Hz.
    output : str
        The form of the result: "sos", "ba" or "zpk". A "ba" that rounding would ruin is refused.
    steps : bool
        Whether to return a `symbolic.Working`, which shows the design as it is done by hand and holds the result as
        `.answer`.

    Returns
    -------
    ndarray, tuple or Working
        The digital filter H(z), in the form named by `output`.

    Examples
    --------
    >>> b, a = transform_band([0.5, 0.5], 2000, "highpass", 2000, 8000, output="ba")
    >>> b.round(6)
    array([ 0.5, -0.5])
    """
    count = 2 if one_of(kind, ("lowpass", "highpass", "bandpass", "bandstop"), "kind").startswith("band") else 1
    new = radians(edges, fs, "each of edges").ravel()
    if len(new) != count or (np.diff(new) <= 0).any():
        raise ValueError(f"a {kind} filter takes {['one edge', 'two rising edges'][count - 1]}, not {edges!s}")
    parsed = parse_filter(lowpass, analog=False)
    sample_rate(parsed, fs)  # refuses a dlti that runs at another rate
    old = radians(positive(edge, "edge"), fs, "edge").item()
    constants = _constants(kind, old, new)
    sign, allpass = _allpass(kind, *constants)
    zeros, poles, gain = parsed.zpk()
    if len(zeros) > len(poles):
        raise ValueError("the filter is not causal: it has more zeros than poles")
    # z becomes top/bottom, so the factor z - root becomes (top - root·bottom)/bottom.
    top, bottom = np.array(allpass), sign * np.array(allpass[::-1])
    tops = [top - root * bottom for root in zeros] + [bottom] * (len(poles) - len(zeros))
    sides = []
    for power, factors in ((1, tops), (-1, [top - root * bottom for root in poles])):
        factors = [np.trim_zeros(np.where(np.abs(each) < 1e-14, 0, each), "f") for each in factors]
        sides.append(np.concatenate([np.zeros(0, complex), *map(np.roots, factors)]))
        gain = gain * np.prod([each[0] for each in factors]) ** power
    digital = sides[0], sides[1], float(np.real(gain))
    found = in_form(digital, output)
    if not wants_working(steps):
        return found
    from dsplab.iir._working import band_working

    return band_working(parsed, kind, (old, new), constants, (bottom, top), digital, found)
