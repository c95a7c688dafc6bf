"""Whether a wrong formula at least has the right poles, found from its values alone."""

import warnings

import numpy as np

from dsplab._core.types import Array

_MOST_POLES = 5
_EXACT = 1e-9  # of the largest value: what is left after a fit that is no approximation
_SAME_POLE = 0.01

RIGHT_POLES = "The poles are right, but not their weights. Go over your partial fractions or initial values."
RIGHT_POLES_OF_RATIO = "The poles are right, but the numerator is not. Go over the weight of each term."
PHASE_TOO = " The phase is part of the weight, and `cos` and `sin` take radians, not degrees."
OPPOSITE_POLES = "Your poles have the opposite signs. A factor (x − p) is zero at +p, and (x + p) at −p."
WRONG_SIDE = "The poles are right, but a mode lies on the wrong side of n = 0, or on both. Look at your steps."


def modes(samples: Array) -> Array | None:
    """The bases p of the terms c·pⁿ that evenly spaced samples are a sum of, or None if they are no short sum."""
    if not np.isfinite(samples).all():
        return None
    if not np.abs(samples).max(initial=0) > 1e-12:
        return np.zeros(0)
    for order in range(1, min(_MOST_POLES, (len(samples) - 2) // 2) + 1):
        windows = np.lib.stride_tricks.sliding_window_view(samples, order + 1)
        _, sizes, rows = np.linalg.svd(windows)
        if sizes[-1] <= _EXACT * sizes[0]:
            return np.roots(rows[-1].conj()[::-1])
    return None


def poles(points: Array, values: Array) -> Array | None:
    """The poles of a ratio of polynomials, apart from any at the origin, or None if the values fit no short one."""
    from scipy.interpolate import AAA

    if not np.isfinite(values).all() or not values.any():
        return None
    for tolerance in (_EXACT, 1e-5):  # a reference may be a series that was cut short
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fit = AAA(points, values, rtol=tolerance, max_terms=_MOST_POLES + 4)
            if np.abs(fit(points) - values).max() <= tolerance * np.abs(values).max():
                found, scale = fit.poles(), np.median(np.abs(points))
                return found[(np.abs(found) > 0.02 * scale) & (np.abs(found) < 100 * scale)]
    return None


def same(ours: Array | None, theirs: Array | None) -> bool:
    """Whether two sets of poles agree, each as often. Two empty ones do."""
    if ours is None or theirs is None or len(ours) != len(theirs):
        return False
    left = list(ours)
    for pole in theirs:
        nearest = int(np.argmin(np.abs(np.array(left) - pole)))
        if abs(left.pop(nearest) - pole) > _SAME_POLE * abs(pole):
            return False
    return True


def _with_phase(message: str, found: Array) -> str:
    return message + PHASE_TOO if np.any(np.abs(found.imag) > _SAME_POLE * np.abs(found)) else message


def compare_sequences(n: Array, values: Array, right: Array) -> str:
    """The first samples on each side are left out, since unit samples and delays live there."""
    later, earlier = n >= 2, n <= -1
    our_right, their_right = modes(values[later]), modes(right[later])
    our_left, their_left = modes(values[earlier]), modes(right[earlier])
    if our_right is None or their_right is None or their_left is None:
        return ""
    theirs = np.append(their_right, their_left)
    if not theirs.size:
        return ""
    if same(our_right, their_right) and same(our_left, their_left):
        return _with_phase(RIGHT_POLES, theirs)
    if our_left is not None and same(np.append(our_right, our_left), theirs):
        return WRONG_SIDE
    return OPPOSITE_POLES if their_right.size and same(-our_right, their_right) else ""


def compare_signals(values: Array, right: Array) -> str:
    """For a signal in continuous time, from evenly spaced values."""
    ours, theirs = modes(values), modes(right)
    if ours is None or theirs is None or not theirs.size or not (ours.all() and theirs.all()):
        return ""
    # A base near 1 says little, so the exponents are compared. A constant's exponent is 0, give or take rounding.
    ours, theirs = (np.round(np.log(bases.astype(complex)), 5) for bases in (ours, theirs))
    if same(ours, theirs):
        return _with_phase(RIGHT_POLES, theirs)
    return OPPOSITE_POLES if same(-ours, theirs) else ""


def compare_ratios(points: Array, values: Array, right: Array) -> str:
    ours, theirs = poles(points, values), poles(points, right)
    if ours is None or theirs is None or not theirs.size:
        return ""
    if same(ours, theirs):
        return RIGHT_POLES_OF_RATIO
    return OPPOSITE_POLES if same(-ours, theirs) else ""
