"""IIR design: from a specification, from an analog filter, and from a digital low-pass."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from dsplab._core.filter_forms import parse_filter
from dsplab._core.validate import finite_array, one_of, positive, whole_number
from dsplab.analog._design import design_up_to
from dsplab.iir._invariance import sampled_impulse_response
from dsplab.response import frequency_response, to_zpk
from dsplab.spec import Spec
from dsplab.structures import cascade_sections

Zpk = tuple[NDArray[Any], NDArray[Any], float]

_HIGHEST_ORDER = 100


def _in_form(zpk: Zpk, output: str) -> Any:
    if one_of(output, ("sos", "ba", "zpk"), "output") == "zpk":
        return zpk
    return cascade_sections(zpk) if output == "sos" else parse_filter(zpk).ba()


def _per_sample(filter: Any, fs: float) -> Zpk:
    """The analog filter in the variable sT, in which gains stay within a float's range."""
    (zeros, poles, gain), fs = to_zpk(filter, analog=True), positive(fs, "fs")
    if len(zeros) > len(poles):
        raise ValueError("the analog filter has more zeros than poles, so its gain grows without limit")
    if gain == 0:
        raise ValueError("the analog filter's gain is zero")
    size = math.exp(math.log(abs(gain)) - (len(poles) - len(zeros)) * math.log(fs))
    return zeros / fs, poles / fs, math.copysign(size, gain)


def _radians(frequency: Any, fs: float, name: str, *, ends: bool = False) -> NDArray[Any]:
    w = finite_array(frequency, name) / positive(fs, "fs") * 2 * np.pi
    if ((w < 0) | (w > np.pi) if ends else (w <= 0) | (w >= np.pi)).any():
        raise ValueError(f"{name} is in Hz, and must lie between 0 and fs/2 = {fs / 2:g}, not at {frequency}")
    return w


def _matched(digital: Zpk, per_sample: Zpk, w: float, advice: str) -> Zpk:
    """With the analog filter's magnitude at `w`, and at 0 its sign too."""
    wanted, found = frequency_response(per_sample, w, analog=True), frequency_response(digital, w)
    nearest_root = np.abs(np.concatenate(digital[:2]) - np.exp(1j * w)).min(initial=1)
    if nearest_root < 1e-12 or not 0 < abs(wanted) < np.inf:
        raise ValueError(f"the gains cannot be matched at a zero or a pole; {advice}")
    ratio = complex(wanted / found)
    return digital[0], digital[1], digital[2] * (ratio.real if w == 0 else math.copysign(abs(ratio), per_sample[2]))


def bilinear(filter: Any, fs: float, *, prewarp: float | None = None, output: str = "sos") -> Any:
    """The bilinear transform. At `prewarp` Hz, the digital filter's response is exactly the analog one's.

    `filter` is in s (rad/s), `fs` is in Hz, and `output` is "sos", "ba" or "zpk".
    It works on the roots, so unlike `scipy.signal.bilinear` it never loses a small numerator.

    >>> [part.round(4) for part in bilinear(([10], [1, 10]), 16, prewarp=10 / (2 * np.pi), output="ba")]
    [array([0.2442, 0.2442]), array([ 1.    , -0.5116])]
    """
    zeros, poles, gain = _per_sample(filter, fs)
    w = 0 if prewarp is None else _radians(positive(prewarp, "prewarp"), fs, "prewarp").item()
    scale = w / math.tan(w / 2) if w else 2
    if np.isclose(poles, scale, rtol=1e-12, atol=0).any():
        raise ValueError(f"the pole at s = {scale * fs:g} maps to infinity; choose another sample rate")
    becomes_delay = np.isclose(zeros, scale, rtol=1e-12, atol=0)
    factor = np.prod(np.where(becomes_delay, -2 * scale, scale - zeros)) / np.prod(scale - poles)
    at_infinity, zeros = -np.ones(len(poles) - len(zeros)), zeros[~becomes_delay]
    mapped = np.append((scale + zeros) / (scale - zeros), at_infinity), (scale + poles) / (scale - poles)
    return _in_form((*mapped, float(gain * factor.real)), output)


def impulse_invariance(filter: Any, fs: float, *, scale: str = "T", output: str = "sos") -> Any:
    """The filter whose impulse response is samples of the analog one's, with its full value at t = 0⁺.

    With `scale="T"`, as in SciPy, h[n] = T·h(nT); with "none", h[n] = h(nT); and "dc" keeps the analog gain at 0 Hz.
    `filter` is in s (rad/s), and `fs` = 1/T is in Hz. Poles may be repeated. The order may be up to 40.

    >>> [part.round(4) for part in impulse_invariance(([1], [1, 2]), 10, scale="none", output="ba")]
    [array([1.]), array([ 1.    , -0.8187])]
    """
    per_sample = _per_sample(filter, fs)
    if len(per_sample[0]) == len(per_sample[1]):
        raise ValueError("with as many zeros as poles, h(t) holds an impulse, which cannot be sampled; use `bilinear`")
    zeros, poles, gain = sampled_impulse_response(*per_sample)
    if one_of(scale, ("T", "none", "dc"), "scale") == "dc":
        return _in_form(_matched((zeros, poles, gain), per_sample, 0, 'one lies at 0 Hz, so use scale="T"'), output)
    return _in_form((zeros, poles, gain * (fs if scale == "none" else 1)), output)


def step_invariance(filter: Any, fs: float, *, output: str = "sos") -> Any:
    """The filter whose step response is samples of the analog one's, for an order below 40.

    `filter` is in s (rad/s), `fs` is in Hz, and `output` is "sos", "ba" or "zpk".

    >>> [part.round(4) for part in step_invariance(([2], [1, 2]), 10, output="ba")]
    [array([0.    , 0.1813]), array([ 1.    , -0.8187])]
    """
    zeros, poles, gain = _per_sample(filter, fs)
    zeros, poles, gain = sampled_impulse_response(zeros, np.append(poles, 0), gain)
    return _in_form((zeros[:-1], poles[:-1], gain), output)  # times (z - 1)/z


def matched_z(filter: Any, fs: float, *, match: float = 0, added_zeros: int | None = None, output: str = "sos") -> Any:
    """Map each root by z = exp(sT), and match the magnitudes at `match` Hz.

    `filter` is in s (rad/s), and `fs` = 1/T is in Hz.
    `added_zeros` go at z = -1. By default an all-pole filter gets one for each pole, and any other none.

    >>> z, p, k = matched_z(([1, 0], [1, 1]), 5, match=10 / (2 * np.pi), output="zpk")
    >>> z.real, p.real.round(4), round(k, 4)
    (array([1.]), array([0.8187]), 0.9067)
    """
    zeros, poles, _ = per_sample = _per_sample(filter, fs)
    if added_zeros is None:
        added_zeros = 0 if len(zeros) else len(poles)
    added = -np.ones(whole_number(added_zeros, "added_zeros", 0, len(poles) - len(zeros)))
    digital = np.append(np.exp(zeros), added), np.exp(poles), 1.0
    w = _radians(match, fs, "match", ends=True).item()
    return _in_form(_matched(digital, per_sample, w, "set `match` to a frequency in the passband, in Hz"), output)


def _allpass(kind: str, old: float, new: NDArray[Any]) -> tuple[int, list[float]]:
    """The sign and the denominator, in 1/z, of the all-pass that replaces 1/z."""
    if kind == "lowpass":
        return 1, [1, -np.sin((old - new[0]) / 2) / np.sin((old + new[0]) / 2)]
    if kind == "highpass":
        return -1, [1, -np.cos((old + new[0]) / 2) / np.cos((old - new[0]) / 2)]
    half_width = (new[1] - new[0]) / 2
    center = np.cos(new.mean()) / np.cos(half_width)
    if kind == "bandpass":
        k = np.tan(old / 2) / np.tan(half_width)
        return -1, [1, -2 * center * k / (k + 1), (k - 1) / (k + 1)]
    k = np.tan(old / 2) * np.tan(half_width)
    return 1, [1, -2 * center / (1 + k), (1 - k) / (1 + k)]


def transform_band(lowpass: Any, edge: float, kind: str, edges: Any, fs: float, *, output: str = "sos") -> Any:
    """Turn a digital low-pass into a "lowpass", "highpass", "bandpass" or "bandstop", by an all-pass in place of 1/z.

    The gain that it had at `edge` moves to `edges`: one frequency, or two for the last two kinds. All are in Hz.

    >>> b, a = transform_band([0.5, 0.5], 2000, "highpass", 2000, 8000, output="ba")
    >>> b.round(6)
    array([ 0.5, -0.5])
    """
    count = 1 + one_of(kind, ("lowpass", "highpass", "bandpass", "bandstop"), "kind").startswith("band")
    new = _radians(edges, fs, "each of edges").ravel()
    if len(new) != count or (np.diff(new) <= 0).any():
        raise ValueError(f"a {kind} filter takes {['one edge', 'two rising edges'][count - 1]}, not {edges}")
    sign, allpass = _allpass(kind, _radians(positive(edge, "edge"), fs, "edge").item(), new)
    zeros, poles, gain = to_zpk(lowpass)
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
    return _in_form((sides[0], sides[1], float(np.real(gain))), output)


def design(spec: Spec, family: str = "ellip", *, output: str = "sos") -> Any:
    """The lowest order, up to 100, of a family of `analog.design` that meets a digital `Spec`.

    The edges are prewarped, and the result is measured. `print(spec.measure(sos))` reports the margin in each band.

    >>> spec = Spec(1000, 1500, ripple_db=1, attenuation_db=50, fs=8000)
    >>> [spec.measure(design(spec, family)).order for family in ("butter", "cheby1", "ellip")]
    [14, 7, 5]
    """
    if not isinstance(spec, Spec) or spec.fs is None:
        raise TypeError("spec must be a digital dsplab.spec.Spec, one with fs; analog.design takes the others")
    passband, stopband = (np.tan(np.pi * np.array(edges) / spec.fs) for edges in (spec.passband, spec.stopband))
    unit = math.sqrt(np.min(passband) * np.max(passband))  # keeps the analog gain within a float's range
    prewarped = Spec(passband / unit, stopband / unit, spec.ripple_db, spec.attenuation_db, analog=True)
    zeros, poles, gain = signal.bilinear_zpk(*design_up_to(prewarped, family, _HIGHEST_ORDER), fs=0.5 / unit)
    found = _in_form((zeros, poles, float(gain)), output)
    if not spec.measure(found).meets:
        advice = 'use output="sos"' if output == "ba" else "lower the sample rate, or widen the bands"
        raise ValueError(f"at order {len(poles)}, rounding the coefficients makes the filter miss; {advice}")
    return found
