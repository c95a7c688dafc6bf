"""Frequency responses and roots of filters in any of SciPy's forms."""

from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsplab._core.filter_forms import Filter, parse_filter
from dsplab._core.roots import LONGEST_ROOTED
from dsplab._core.validate import finite_array
from dsplab.response import _phase
from dsplab.response._polyval import on_circle

Zpk = tuple[NDArray[np.complex128], NDArray[np.complex128], float]

_AT_A_ROOT = 1e-12  # a relative distance, or a polynomial's value relative to the size of its terms


def _from_roots(zeros: NDArray[Any], poles: NDArray[Any], gain: Any, point: NDArray[Any]) -> NDArray[Any]:
    """Summed as logarithms, since the products of a high-order analog filter overflow."""
    logarithm = np.array(np.log(np.full_like(point, gain, dtype=complex)))
    for roots, sign in ((zeros, 1), (poles, -1)):
        for root in roots:
            vector = point - root  # the complex logarithm is several times slower than its two parts
            logarithm.real += sign * np.log(np.abs(vector))
            logarithm.imag += sign * np.angle(vector)
    return np.exp(logarithm)


def _mend_cancellations(values: NDArray[Any], filter: Filter, points: NDArray[Any], analog: bool) -> None:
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


def frequency_response(filter: Any, w: ArrayLike, *, analog: bool = False) -> NDArray[np.complex128]:
    """H at `w` in rad/sample, or in rad/s for an analog filter. At a pole it is not finite.

    Where a zero cancels the pole, as at 0 Hz in a recursive moving average, it is the limit from either side.
    `filter` is FIR taps, `(b, a)`, `(z, p, k)` or second-order sections, and is evaluated in that form.

    >>> abs(frequency_response([0.5, 0.5], [0, np.pi / 2])).round(3)
    array([1.   , 0.707])
    """
    parsed = parse_filter(filter)
    w = finite_array(w, "w")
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
    return values.reshape(shape)[()]


def phase(filter: Any, w: ArrayLike, *, analog: bool = False) -> NDArray[np.float64]:
    """The unwrapped phase in radians, followed from frequency 0, so that no turn is lost between points of `w`.

    It starts at 0, or at π for a negative gain, plus π/2 for each zero at frequency 0 and -π/2 for each
    pole there. It jumps up by π where the response changes sign at a zero, and down at a pole.

    >>> phase([0, 0, 0, 0, 1], [np.pi]) / np.pi
    array([-4.])
    """
    w = finite_array(w, "w")
    with np.errstate(all="ignore"):
        return _phase.unwrapped(parse_filter(filter), w.ravel(), analog=analog).reshape(w.shape)[()]


def group_delay(filter: Any, w: ArrayLike, *, analog: bool = False) -> NDArray[np.float64]:
    """Minus the phase's slope: samples at `w` in rad/sample, or seconds at `w` in rad/s for an analog filter.

    At a zero on the unit circle or the jω axis it is the limit from either side. A narrow filter's `(b, a)` is
    evaluated as given, but rounding those coefficients has already changed the filter: prefer sections or roots.

    >>> group_delay(np.ones(8) / 8, [0, np.pi / 4])
    array([3.5, 3.5])
    """
    w = finite_array(w, "w")
    with np.errstate(all="ignore"):
        return _phase.slope(parse_filter(filter), w.ravel(), analog=analog).reshape(w.shape)[()]


def phase_delay(filter: Any, w: ArrayLike, *, analog: bool = False) -> NDArray[np.float64]:
    """Minus `phase` over `w`, in the units of `group_delay`. At 0 it is the limit from above, which may be infinite.

    >>> phase_delay([0.25, 0.5, 0.25], [0, 1]).round(6)
    array([1., 1.])
    """
    w = finite_array(w, "w")
    angle = phase(filter, w, analog=analog)
    with np.errstate(all="ignore"):
        delay = -angle / w
    starts_at_zero = (w == 0) & (np.abs(angle) < 1e-6)
    return np.where(starts_at_zero, group_delay(filter, 0, analog=analog), delay)[()]


def to_zpk(filter: Any, *, analog: bool = False) -> Zpk:
    """`(z, p, k)` with H = k Π(x - z) / Π(x - p), for up to 501 coefficients.

    Unlike `scipy.signal.tf2zpk`, it reads digital coefficients as `lfilter` does, so the roots at the origin are
    there, it drops no small numerator, and a repeated root is repeated exactly.

    >>> z, p, k = to_zpk(([1], [1, -0.5]))
    >>> z.real, p.real, k
    (array([0.]), array([0.5]), 1.0)
    """
    return parse_filter(filter).zpk(analog=analog)


def minimum_phase_and_allpass(filter: Any) -> tuple[Zpk, Zpk]:
    """Split a causal, stable digital filter into two `(z, p, k)` whose product it is.

    The first has the same gain, no zero outside the unit circle, no delay, and a positive first sample. The second has
    gain 1, and holds the rest of the phase. Zeros on the circle stay in the first.

    >>> (z, _, k), (_, p, _) = minimum_phase_and_allpass([0.5, 1])
    >>> z.real, k, p.real
    (array([-0.5]), 1.0, array([-0.5]))
    """
    parsed = parse_filter(filter)
    zeros, poles, gain = parsed.zpk()
    if reason := parsed.instability():
        raise ValueError(f"only a causal, stable filter can be split, and this one is {reason}")
    if len(zeros) > len(poles) or gain == 0:
        raise ValueError(
            "the filter's gain is zero" if gain == 0 else "the filter is not causal: it has more zeros than poles"
        )
    is_outside = np.abs(zeros) > 1 + 1e-7
    outside, delay = zeros[is_outside], np.zeros(len(poles) - len(zeros))
    mirrored = 1 / outside.conj()
    size = float(abs(gain) * np.abs(outside).prod())
    minimum = np.concatenate([zeros[~is_outside], mirrored, delay]), poles, size
    return minimum, (outside, np.concatenate([mirrored, delay]), gain / size)
