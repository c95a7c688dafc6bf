"""Four ways from an analog filter to a digital one."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from dsplab._core.filter_forms import symbols_in
from dsplab._core.steps import wants_working
from dsplab._core.types import Ba, FilterLike, Sos, Zpk
from dsplab._core.validate import one_of, positive, whole_number
from dsplab.iir._arguments import in_form, radians
from dsplab.iir._invariance import sampled_impulse_response
from dsplab.response import frequency_response, to_zpk

if TYPE_CHECKING:
    from sympy import Expr

    from dsplab.symbolic import Working


def _per_sample(filter: FilterLike, fs: float) -> Zpk:
    """The analog filter in the variable sT, in which gains stay within a float's range."""
    (zeros, poles, gain), fs = to_zpk(filter, analog=True), positive(fs, "fs")
    if len(zeros) > len(poles):
        raise ValueError("the analog filter has more zeros than poles, so its gain grows without limit")
    if gain == 0:
        raise ValueError("the analog filter's gain is zero")
    size = math.exp(math.log(abs(gain)) - (len(poles) - len(zeros)) * math.log(fs))
    return zeros / fs, poles / fs, math.copysign(size, gain)


def _matched(digital: Zpk, per_sample: Zpk, w: float, advice: str) -> Zpk:
    """With the analog filter's magnitude at `w`, and at 0 its sign too."""
    wanted, found = frequency_response(per_sample, w, analog=True), frequency_response(digital, w)
    nearest_root = np.abs(np.concatenate(digital[:2]) - np.exp(1j * w)).min(initial=1)
    if nearest_root < 1e-12 or not 0 < abs(wanted) < np.inf:
        raise ValueError(f"the gains cannot be matched at a zero or a pole; {advice}")
    ratio = complex(wanted / found)
    return digital[0], digital[1], digital[2] * (ratio.real if w == 0 else math.copysign(abs(ratio), per_sample[2]))


def bilinear(
    filter: FilterLike,
    fs: float | Expr,
    *,
    prewarp: float | Expr | None = None,
    output: str = "sos",
    steps: bool = False,
) -> Sos | Ba | Zpk | Expr | Working:
    """The digital filter that the bilinear transform makes of an analog one.

    It works on the roots, so unlike `scipy.signal.bilinear` it never loses a small numerator.

    Symbols are kept, up to order 6. With a parameter in the filter, or with `fs=1/T`, the result is a formula in `z`,
    or for `output="ba"` two lists of formulas.

    Parameters
    ----------
    filter : filter
        H(s) for s in rad/s, as `(b, a)` in falling powers of s, `(z, p, k)`, sections, a formula or an `lti`.
    fs : float or sympy.Expr
        The sample rate 1/T, in Hz.
    prewarp : float or sympy.Expr, optional
        The frequency, in Hz, at which the two responses are to be equal. Without it, s = (2/T)(z - 1)/(z + 1).
    output : str
        The form of the result: "sos", "ba" or "zpk". A "ba" that rounding would ruin is refused.
    steps : bool
        Whether to return a `symbolic.Working`, which shows the design as it is done by hand and holds the result as
        `.answer`.

    Returns
    -------
    ndarray, tuple, sympy.Expr or Working
        The digital filter H(z), in the form named by `output`.

    Examples
    --------
    >>> [part.round(4) for part in bilinear(([10], [1, 10]), 16, prewarp=10 / (2 * np.pi), output="ba")]
    [array([0.2442, 0.2442]), array([ 1.    , -0.5116])]
    >>> import sympy as sp
    >>> s, T = sp.symbols("s T")
    >>> bilinear(1 / (s + 1), fs=1 / T)
    (T + T/z)/(T + 2 + (T - 2)/z)
    """
    steps = wants_working(steps)
    if symbols_in([filter, fs, prewarp]) - {"s", "z"}:
        from dsplab.iir import _in_symbols

        return _in_symbols.bilinear(filter, fs, prewarp, output, steps)
    fs = positive(fs, "fs")
    zeros, poles, gain = _per_sample(filter, fs)
    w = 0 if prewarp is None else radians(positive(prewarp, "prewarp"), fs, "prewarp").item()
    scale = w / math.tan(w / 2) if w else 2
    if np.isclose(poles, scale, rtol=1e-12, atol=0).any():
        raise ValueError(f"the pole at s = {scale * fs:g} maps to infinity; choose another sample rate")
    becomes_delay = np.isclose(zeros, scale, rtol=1e-12, atol=0)
    factor = np.prod(np.where(becomes_delay, -2 * scale, scale - zeros)) / np.prod(scale - poles)
    at_infinity, zeros = -np.ones(len(poles) - len(zeros)), zeros[~becomes_delay]
    mapped = np.append((scale + zeros) / (scale - zeros), at_infinity), (scale + poles) / (scale - poles)
    digital = (*mapped, float(gain * factor.real))
    found = in_form(digital, output)
    if not steps:
        return found
    from dsplab.iir._working import bilinear_working

    return bilinear_working(to_zpk(filter, analog=True), fs, w, scale * fs, digital, found)


def impulse_invariance(filter: FilterLike, fs: float, *, scale: str = "T", output: str = "sos") -> Sos | Ba | Zpk:
    """The filter whose impulse response is samples of the analog one's, with its full value at t = 0⁺.

    Poles may be repeated. The order may be up to 40.

    Parameters
    ----------
    filter : filter
        H(s) for s in rad/s, as `(b, a)` in falling powers of s, `(z, p, k)`, sections, a formula or an `lti`.
    fs : float
        The sample rate 1/T, in Hz.
    scale : str
        With "T", as in SciPy, h[n] = T·h(nT); with "none", h[n] = h(nT); and "dc" keeps the analog gain at 0 Hz.
    output : str
        The form of the result: "sos", "ba" or "zpk". A "ba" that rounding would ruin is refused.

    Returns
    -------
    ndarray or tuple
        The digital filter H(z), in the form named by `output`.

    Examples
    --------
    >>> [part.round(4) for part in impulse_invariance(([1], [1, 2]), 10, scale="none", output="ba")]
    [array([1.]), array([ 1.    , -0.8187])]
    """
    per_sample = _per_sample(filter, fs)
    if len(per_sample[0]) == len(per_sample[1]):
        raise ValueError("with as many zeros as poles, h(t) holds an impulse, which cannot be sampled; use `bilinear`")
    zeros, poles, gain = sampled_impulse_response(*per_sample)
    if one_of(scale, ("T", "none", "dc"), "scale") == "dc":
        return in_form(_matched((zeros, poles, gain), per_sample, 0, 'one lies at 0 Hz, so use scale="T"'), output)
    return in_form((zeros, poles, gain * (fs if scale == "none" else 1)), output)


def step_invariance(filter: FilterLike, fs: float, *, output: str = "sos") -> Sos | Ba | Zpk:
    """The filter whose step response is samples of the analog one's, for an order below 40.

    Parameters
    ----------
    filter : filter
        H(s) for s in rad/s, as `(b, a)` in falling powers of s, `(z, p, k)`, sections, a formula or an `lti`.
    fs : float
        The sample rate 1/T, in Hz.
    output : str
        The form of the result: "sos", "ba" or "zpk". A "ba" that rounding would ruin is refused.

    Returns
    -------
    ndarray or tuple
        The digital filter H(z), in the form named by `output`.

    Examples
    --------
    >>> [part.round(4) for part in step_invariance(([2], [1, 2]), 10, output="ba")]
    [array([0.    , 0.1813]), array([ 1.    , -0.8187])]
    """
    zeros, poles, gain = _per_sample(filter, fs)
    zeros, poles, gain = sampled_impulse_response(zeros, np.append(poles, 0), gain)
    return in_form((zeros[:-1], poles[:-1], gain), output)  # times (z - 1)/z


def matched_z(
    filter: FilterLike, fs: float, *, match: float = 0, added_zeros: int | None = None, output: str = "sos"
) -> Sos | Ba | Zpk:
    """The filter whose roots are the analog one's, each mapped by z = exp(sT).

    Parameters
    ----------
    filter : filter
        H(s) for s in rad/s, as `(b, a)` in falling powers of s, `(z, p, k)`, sections, a formula or an `lti`.
    fs : float
        The sample rate 1/T, in Hz.
    match : float
        The frequency, in Hz, at which the two magnitudes are made equal.
    added_zeros : int, optional
        How many zeros to add at z = -1. By default an all-pole filter gets one for each pole, and any other none.
    output : str
        The form of the result: "sos", "ba" or "zpk". A "ba" that rounding would ruin is refused.

    Returns
    -------
    ndarray or tuple
        The digital filter H(z), in the form named by `output`.

    Examples
    --------
    >>> z, p, k = matched_z(([1, 0], [1, 1]), 5, match=10 / (2 * np.pi), output="zpk")
    >>> z.real, p.real.round(4), round(k, 4)
    (array([1.]), array([0.8187]), 0.9067)
    """
    zeros, poles, _ = per_sample = _per_sample(filter, fs)
    if added_zeros is None:
        added_zeros = 0 if len(zeros) else len(poles)
    added = -np.ones(whole_number(added_zeros, "added_zeros", 0, len(poles) - len(zeros)))
    digital = np.append(np.exp(zeros), added), np.exp(poles), 1.0
    w = radians(match, fs, "match", ends=True).item()
    return in_form(_matched(digital, per_sample, w, "set `match` to a frequency in the passband, in Hz"), output)
