"""Gain, phase and delay against frequency."""

from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.filter_forms import parse_either, sample_rate
from dsplab._core.filters import Filter
from dsplab._core.roots import LONGEST_ROOTED
from dsplab._core.types import Array, Complexes, FilterLike, Reals
from dsplab._core.validate import finite_array
from dsplab.response import _phase
from dsplab.response._polyval import on_circle

_AT_A_ROOT = 1e-12  # a relative distance, or a polynomial's value relative to the size of its terms


def _from_roots(zeros: Array, poles: Array, gain: Any, point: Array) -> Array:
    """Summed as logarithms, since the products of a high-order analog filter overflow."""
    logarithm = np.array(np.log(np.full_like(point, gain, dtype=complex)))
    for roots, sign in ((zeros, 1), (poles, -1)):
        for root in roots:
            vector = point - root  # the complex logarithm is several times slower than its two parts
            logarithm.real += sign * np.log(np.abs(vector))
            logarithm.imag += sign * np.angle(vector)
    return np.exp(logarithm)


def _mend_cancellations(values: Array, filter: Filter, points: Array, analog: bool) -> None:
    """Where a zero lies on a pole, 0/0 gave NaN or noise. Put the limit there."""
    if filter.longest_polynomial > LONGEST_ROOTED:
        return
    zeros, poles, gain = filter.zpk(analog=analog)
    reach = _AT_A_ROOT * np.abs(points)
    for pole in np.unique(poles):
        here = np.abs(points - pole) <= reach
        at_zeros, at_poles = (np.abs(roots - pole) <= _AT_A_ROOT * abs(pole) for roots in (zeros, poles))
        if here.any() and at_zeros.any():
            surplus = at_zeros.sum() - at_poles.sum()
            rest = _from_roots(zeros[~at_zeros], poles[~at_poles], gain, points[here])
            values[here] = rest if surplus == 0 else 0 if surplus > 0 else np.inf


def _read(filter: FilterLike, w: ArrayLike, analog: bool, fs: float | None) -> tuple[Filter, Reals, bool]:
    """The filter, the frequencies in radians, and whether they are per second."""
    parsed, analog = parse_either(filter, analog, delay=True)
    w = finite_array(w, "w")
    if fs is None:
        return parsed, w, analog
    if analog:
        raise ValueError("an analog filter has no sample rate; leave out fs, and for f in Hz give w = 2*np.pi*f")
    return parsed, 2 * np.pi * (w / (sample_rate(parsed, fs) or fs)), analog


def frequency_response(filter: FilterLike, w: ArrayLike, *, analog: bool = False, fs: float | None = None) -> Complexes:
    """The frequency response, evaluated in the form in which the filter is given.

    At a pole it is not finite. Where a zero cancels the pole, as at 0 Hz in a recursive moving average, it is the limit
    from either side.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    w : array_like
        The frequencies ω, in rad/sample, or in rad/s for an analog filter. With `fs` they are in Hz.
    analog : bool
        Whether the filter is H(s), and not H(z). A formula or an `lti` says so itself, and H(s) may hold a delay.
    fs : float, optional
        A digital filter's sample rate, in Hz. It sets the unit of `w`, and not that of the result.

    Returns
    -------
    ndarray
        The complex gain H(exp(jω)), or H(jω), in the shape of `w`.

    Examples
    --------
    >>> abs(frequency_response([0.5, 0.5], [0, np.pi / 2])).round(3)
    array([1.   , 0.707])
    """
    parsed, w, analog = _read(filter, w, analog, fs)
    shape, w = w.shape, w.ravel()
    points = 1j * w if analog else np.exp(1j * w)
    with np.errstate(all="ignore"):
        if not parsed.ratios:
            zeros, poles, gain = parsed.zpk(analog=analog)
            values = _from_roots(zeros, poles, gain, points)
            off_the_path = np.abs(poles.real) if analog else np.abs(np.abs(poles) - 1)
            may_cancel = (off_the_path <= _AT_A_ROOT * np.abs(poles)).any()
        else:
            factors, may_cancel = [], False
            for b, a in parsed.ratios:
                top, bottom = (np.polyval(part, points) if analog else on_circle(part, w) for part in (b, a))
                factors.append(top / bottom)
                size = np.polyval(np.abs(a), np.abs(w)) if analog else np.abs(a).sum()
                may_cancel |= (np.abs(bottom) <= _AT_A_ROOT * size).any()
            values = reduce(np.multiply, factors)
        if may_cancel:
            _mend_cancellations(values, parsed, points, analog)
        if parsed.delay:
            values = values * np.exp(-parsed.delay * points)
    return values.reshape(shape)[()]


def phase(filter: FilterLike, w: ArrayLike, *, analog: bool = False, fs: float | None = None) -> Reals:
    """The unwrapped phase, followed from frequency 0, so that no turn is lost between points of `w`.

    It starts at 0, or at π for a negative gain, plus π/2 for each zero at frequency 0 and -π/2 for each pole there. It
    jumps up by π where the response changes sign at a zero, and down at a pole.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    w : array_like
        The frequencies ω, in rad/sample, or in rad/s for an analog filter. With `fs` they are in Hz.
    analog : bool
        Whether the filter is H(s), and not H(z). A formula or an `lti` says so itself, and H(s) may hold a delay.
    fs : float, optional
        A digital filter's sample rate, in Hz. It sets the unit of `w`, and not that of the result.

    Returns
    -------
    ndarray
        The phase θ(ω), in radians, in the shape of `w`.

    Examples
    --------
    >>> phase([0, 0, 0, 0, 1], [np.pi]) / np.pi
    array([-4.])
    """
    parsed, w, analog = _read(filter, w, analog, fs)
    with np.errstate(all="ignore"):
        return (_phase.unwrapped(parsed, w.ravel(), analog=analog).reshape(w.shape) - parsed.delay * w)[()]


def group_delay(filter: FilterLike, w: ArrayLike, *, analog: bool = False, fs: float | None = None) -> Reals:
    """The delay of a narrow band's envelope, which is minus the phase's slope.

    At a zero on the unit circle or the jω axis it is the limit from either side. A narrow filter's `(b, a)` is
    evaluated as given, but rounding those coefficients has already changed the filter: prefer sections or roots.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    w : array_like
        The frequencies ω, in rad/sample, or in rad/s for an analog filter. With `fs` they are in Hz.
    analog : bool
        Whether the filter is H(s), and not H(z). A formula or an `lti` says so itself, and H(s) may hold a delay.
    fs : float, optional
        A digital filter's sample rate, in Hz. It sets the unit of `w`, and not that of the result.

    Returns
    -------
    ndarray
        -dθ/dω, in samples, or in seconds for an analog filter, in the shape of `w`.

    Examples
    --------
    >>> group_delay(np.ones(8) / 8, [0, np.pi / 4])
    array([3.5, 3.5])
    """
    parsed, w, analog = _read(filter, w, analog, fs)
    with np.errstate(all="ignore"):
        return (_phase.slope(parsed, w.ravel(), analog=analog).reshape(w.shape) + parsed.delay)[()]


def phase_delay(filter: FilterLike, w: ArrayLike, *, analog: bool = False, fs: float | None = None) -> Reals:
    """The delay of a steady sinusoid. At frequency 0 it is the limit from above, which may be infinite.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    w : array_like
        The frequencies ω, in rad/sample, or in rad/s for an analog filter. With `fs` they are in Hz.
    analog : bool
        Whether the filter is H(s), and not H(z). A formula or an `lti` says so itself, and H(s) may hold a delay.
    fs : float, optional
        A digital filter's sample rate, in Hz. It sets the unit of `w`, and not that of the result.

    Returns
    -------
    ndarray
        -θ(ω)/ω, in samples, or in seconds for an analog filter, in the shape of `w`.

    Examples
    --------
    >>> phase_delay([0.25, 0.5, 0.25], [0, 1]).round(6)
    array([1., 1.])
    """
    filter, w, analog = _read(filter, w, analog, fs)
    angle = phase(filter, w, analog=analog)
    with np.errstate(all="ignore"):
        delay = -angle / w
    starts_at_zero = (w == 0) & (np.abs(angle) < 1e-6)
    return np.where(starts_at_zero, group_delay(filter, 0, analog=analog), delay)[()]
