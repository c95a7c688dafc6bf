"""Impulse and step responses of analog filters, accurate at high order.

SciPy multiplies the poles out into one polynomial, which ruins a filter of order 25 or so. Partial fractions
cancel almost as badly, and fail at repeated poles. Here the filter stays a chain of first-order sections.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.filter_forms import parse_filter
from dsplab._core.filters import Filter
from dsplab._core.roots import come_in_conjugates
from dsplab._core.types import Array, Complexes, FilterLike, Reals
from dsplab._core.validate import finite_array

_HIGHEST_ORDER = 200
_LONGEST = 1e12  # radians of the fastest pole; beyond that, rounding t alone shifts the phase visibly
_TAYLOR_TERMS = 19  # 1/19! is below the precision of a float
_BLOCK = 4096  # instants at a time, to bound the memory


def impulse_response(filter: FilterLike, t: ArrayLike) -> Reals:
    """The impulse response of a real analog filter of order up to 200.

    A filter with as many zeros as poles also passes the impulse itself, times k: that term is left out.

    Parameters
    ----------
    filter : filter
        H(s) for s in rad/s, as `(b, a)` in falling powers of s, `(z, p, k)`, sections, a formula or an `lti`.
    t : array_like
        The times t, in seconds, in any order and spacing.

    Returns
    -------
    ndarray
        h(t), in 1/s, in the shape of `t`. It is 0 before t = 0, and h(0⁺) at 0.

    Examples
    --------
    >>> impulse_response(([], [-1, -1], 1), [-1, 0, 1]).round(4)  # t·exp(−t)
    array([0.    , 0.    , 0.3679])
    """
    parsed = parse_filter(filter, analog=True, delay=True)
    return _inverse_transform(*_factored(parsed), finite_array(t, "t") - parsed.delay)


def step_response(filter: FilterLike, t: ArrayLike) -> Reals:
    """The response to a unit step of a real analog filter at rest, of order up to 200.

    Parameters
    ----------
    filter : filter
        H(s) for s in rad/s, as `(b, a)` in falling powers of s, `(z, p, k)`, sections, a formula or an `lti`.
    t : array_like
        The times t, in seconds, in any order and spacing.

    Returns
    -------
    ndarray
        y(t), in units of the step's height, in the shape of `t`. At t = 0 it is the value just after the step.

    Examples
    --------
    >>> step_response(([1, 0], [1, 1]), [-1, 0, 1]).round(4)  # a high-pass filter: exp(−t)
    array([0.    , 1.    , 0.3679])
    """
    parsed = parse_filter(filter, analog=True, delay=True)
    zeros, poles, gain = _factored(parsed)
    return _inverse_transform(zeros, np.append(poles, 0), gain, finite_array(t, "t") - parsed.delay)


def _factored(parsed: Filter) -> tuple[Complexes, Complexes, float]:
    _check_order(parsed.order(analog=True))
    zeros, poles, gain = parsed.zpk(analog=True, join_repeated=False)
    if len(zeros) > len(poles):
        raise ValueError(
            f"the filter has more zeros ({len(zeros)}) than poles ({len(poles)}), so it differentiates its input; "
            "give an analog filter whose numerator has at most the degree of its denominator"
        )
    if abs(np.imag(gain)) > 1e-9 * abs(gain) or not (come_in_conjugates(zeros) and come_in_conjugates(poles)):
        raise ValueError("the filter is not real; each complex pole or zero needs its conjugate")
    return zeros, poles, float(np.real(gain))


def _check_order(order: int) -> None:
    if order > _HIGHEST_ORDER:
        raise ValueError(f"the filter has order {order:,}, and the limit is {_HIGHEST_ORDER}")


def _sections(zeros: Complexes, poles: Complexes) -> list[tuple[complex | None, complex]]:
    """Each pole with its nearest zero, if any, ordered so that no stretch of the chain is sharply resonant."""
    partner: dict[int, complex] = {}
    distance = np.abs(zeros[:, None] - poles)
    for _ in zeros:
        row, column = np.unravel_index(distance.argmin(), distance.shape)
        partner[int(column)] = zeros[row]
        distance[row], distance[:, column] = np.inf, np.inf
    # Leja's order: next comes the pole at which the chain so far has the least gain.
    log_gain, order = np.zeros(len(poles)), []
    for _ in poles:
        order.append(best := int(log_gain.argmin()))
        log_gain -= np.log(np.abs(poles - poles[best]) + 1e-16)
        if best in partner:
            log_gain += np.log(np.abs(poles - partner[best]) + 1e-16)
        log_gain[best] = np.inf
    return [(partner.get(index), poles[index]) for index in order]


def _state_space(zeros: Complexes, poles: Complexes) -> tuple[Complexes, Complexes, Complexes, float]:
    """A, B and C of the chain, and the logarithm of the gain that was taken out to keep them near 1."""
    count = len(poles)
    a, b, c = np.zeros((count, count), complex), np.zeros(count, complex), np.zeros(count, complex)
    direct, log_gain = 1.0, 0.0
    for i, (zero, pole) in enumerate(_sections(zeros, poles)):
        a[i], b[i] = c, direct  # each section is fed the output of those before it
        a[i, i] = pole
        size = abs(pole) or 1.0
        if zero is None:
            scale, through, weight = size, 0.0, complex(size)
        else:
            scale = through = size / max(size, abs(zero))
            weight = scale * (pole - zero)
        c, direct, log_gain = c * through, direct * through, log_gain - math.log(scale)
        c[i] = weight
    return a, b, c, log_gain


def _inverse_transform(zeros: Complexes, poles: Complexes, gain: float, t: Array) -> Reals:
    result, started = np.zeros(t.shape), t >= 0
    if not (gain and len(poles) and started.any()):
        return result
    rate = float(np.abs(poles).max()) or 1 / (float(t.max()) or 1.0)
    if float(t.max()) * rate > _LONGEST:
        raise ValueError(
            f"t reaches {t.max():g} s, and the limit for a pole at {rate:.3g} rad/s is {_LONGEST / rate:.3g} s"
        )
    with np.errstate(all="ignore"):
        a, b, c, log_gain = _state_space(zeros / rate, poles / rate)
        log_gain += math.log(abs(gain)) + (len(zeros) - len(poles) + 1) * math.log(rate)
        result[started] = np.copysign(np.exp(log_gain), gain) * _evolve(a, b, c, t[started] * rate)
    if not np.isfinite(result).all():
        cause = "the filter is unstable" if poles.real.max() > 0 else "its gain is too large"
        raise ValueError(f"the response outgrows a float by t = {t[~np.isfinite(result)].min():g} s: {cause}")
    return result


def _evolve(a: Complexes, b: Complexes, c: Complexes, t: Array) -> Reals:
    """C·exp(At)·B. Whole steps are taken in jumps of 1, 2, 4, …, and the last fraction by Taylor's series."""
    steps_per_unit = max(1.0, float(np.abs(a).sum(axis=1).max()))
    term, jump, readers = np.eye(len(a), dtype=complex), np.zeros_like(a), [c]
    for power in range(1, _TAYLOR_TERMS):
        term = term @ a / (steps_per_unit * power)
        jump += term
        readers.append(c @ term)
    fraction, whole = np.modf(t * steps_per_unit)
    steps = whole.astype(np.int64)
    jumps = [jump]  # each is exp(A·time) − I, since adding the I would round a slow pole away
    while len(jumps) < int(steps.max()).bit_length():
        jumps.append(2 * jumps[-1] + jumps[-1] @ jumps[-1])

    result = np.empty(len(t))
    for start in range(0, len(t), _BLOCK):
        block = slice(start, start + _BLOCK)
        reached, states = np.zeros(1, np.int64), b[None, :]
        for bit in reversed(range(len(jumps))):  # instants that share their leading bits share the work
            wanted = np.unique(steps[block] >> bit)
            states, odd = states[np.searchsorted(reached, wanted >> 1)], wanted % 2 == 1
            states[odd] += states[odd] @ jumps[bit].T
            reached = wanted
        series = (np.array(readers) @ states.T).real[:, np.searchsorted(reached, steps[block])]
        result[block] = np.polynomial.polynomial.polyval(fraction[block], series, tensor=False)
    return result
