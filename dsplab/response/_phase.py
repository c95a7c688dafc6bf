"""The continuous phase of a filter's factors, and its slope. A filter's are the sums over its factors."""

from typing import NamedTuple

import numpy as np

from dsplab._core.filters import Filter
from dsplab._core.roots import multiplicities, roots, without_negligible_ends
from dsplab._core.types import Array
from dsplab.response._polyval import on_circle

_ON_THE_BOUNDARY = 1e-9  # how near the unit circle, or relatively the jω axis, a root counts as on it
_ON_THE_CIRCLE_IF_SYMMETRIC = 1e-5  # a symmetric polynomial's roots can leave the circle only in pairs
_SYMMETRIC = 1e-12
_LONGEST_ROOTED = 129  # finding roots takes cubic time
_AT_A_NULL = 1e-6  # rad/sample, for polynomials too long to be rooted
_NOISE = 1e-12
_DEEPEST_NULL = 6  # the highest multiplicity that is told apart without roots


class Phase(NamedTuple):
    """The phase at each frequency, and the net number of zeros at frequency 0."""

    angle: Array
    zeros_at_dc: int


def _side(w: Array) -> Array:
    """At a jump, the phase is the one on the side of frequency 0. At 0 itself it is the one just above."""
    return np.where(w > 0, -_ON_THE_BOUNDARY, _ON_THE_BOUNDARY)


def _analog_phase(found: Array, w: Array) -> Phase:
    """Of Π(jw - root)."""
    total = np.zeros(w.shape)
    for root, count in multiplicities(found):
        if abs(root.real) > _ON_THE_BOUNDARY * abs(root):
            total += count * (np.arctan((w - root.imag) / -root.real) + (np.pi if root.real > 0 else 0))
        else:  # two jumps of π in one place are no jump
            total += count * np.pi / 2 - np.pi * (count % 2) * (w + _side(w) * abs(root) < root.imag)
    return Phase(total, int((found == 0).sum()))


def _digital_phase(found: Array, w: Array, near: float = _ON_THE_BOUNDARY) -> Phase:
    """Of Π(1 - root / z) on the unit circle."""
    total, at_dc, turn = np.zeros(w.shape), 0, np.exp(1j * w)
    for root, count in multiplicities(found):
        if abs(abs(root) - 1) <= near:
            is_dc = abs(root - 1) <= near
            past = w - (0 if is_dc else np.angle(root))
            total += count * (np.pi - past) / 2 + np.pi * (count % 2) * np.floor((past + _side(w)) / (2 * np.pi))
            at_dc += count if is_dc else 0
        elif abs(root) < 1:
            total += count * np.angle(1 - root / turn)
        else:
            total += count * (np.angle(-root) - w + np.angle(1 - turn / root))
    return Phase(total, at_dc)


def _digital_delay(found: Array, w: Array) -> Array:
    """Of Π(1 - root / z). A root on the circle gives half a sample, even at its own frequency."""
    total = np.full(w.shape, len(found) / 2)
    for root in found[np.abs(np.abs(found) - 1) > _ON_THE_BOUNDARY]:
        radius = abs(root)
        squared_distance = (1 - radius) ** 2 + 4 * radius * np.sin((w - np.angle(root)) / 2) ** 2
        total += (radius - 1) * (radius + 1) / (2 * squared_distance)
    return total


def _core(taps: Array) -> tuple[Array, int]:
    """The taps without their zero ends, and the delay that the leading zeros make."""
    taps = without_negligible_ends(taps)
    return np.trim_zeros(taps), len(taps) - len(np.trim_zeros(taps, "f"))


def _is_symmetric(taps: Array) -> bool:
    """True of all four types of linear phase."""
    taps = taps / np.abs(taps).max()
    mirrored = taps[::-1].conj()
    return bool(np.abs(taps - mirrored * np.vdot(mirrored, taps) / np.vdot(taps, taps)).max() <= _SYMMETRIC)


def _touches_the_circle(found: Array) -> bool:
    return bool((np.abs(np.abs(found) - 1) <= _ON_THE_BOUNDARY).any())


def _is_noise(value: Array, taps: Array, moment: int = 0) -> Array:
    return np.abs(value) <= _NOISE * (np.abs(taps) @ np.arange(len(taps), dtype=float) ** moment)


def _delay_at_nulls(taps: Array, w: Array) -> Array:
    """The limit, by l'Hôpital's rule: at a null of multiplicity m, moment m is the first that does not vanish."""
    delay, pending, value = np.zeros(w.shape), np.ones(w.shape, bool), on_circle(taps, w, 1)
    for multiplicity in range(1, _DEEPEST_NULL + 1):
        following = on_circle(taps, w, multiplicity + 1)
        delay[pending] = (following / ((multiplicity + 1) * value)).real[pending]
        pending &= _is_noise(value, taps, multiplicity)
        if not pending.any():
            break
        value = following
    return delay


def _taps_delay(taps: Array, w: Array) -> Array:
    taps, late = _core(taps)
    if _is_symmetric(taps):
        return np.full(w.shape, late + (len(taps) - 1) / 2)
    if len(taps) <= _LONGEST_ROOTED and _touches_the_circle(found := roots(taps)):
        return late + _digital_delay(found, w)
    value, first = on_circle(taps, w), on_circle(taps, w, 1)
    delay = (first / value).real
    null = (np.abs(value) < _AT_A_NULL * np.abs(first)) | _is_noise(value, taps)
    if len(taps) > _LONGEST_ROOTED and null.any():
        delay[null] = _delay_at_nulls(taps, w[null])
    return late + delay


def _rough_phase(taps: Array, w: Array) -> Array:
    """To within π, from a grid much finer than the lobes."""
    size, middle = 2 ** int(np.ceil(np.log2(64 * len(taps)))), (len(taps) - 1) / 2
    grid = 2 * np.pi * (np.arange(size + 1) + 0.5) / size
    spectrum = np.fft.fft(taps * np.exp(-1j * grid[0] * np.arange(len(taps))), size)
    centered = np.append(spectrum, spectrum[0]) * np.exp(1j * middle * grid)
    steps = np.angle(centered[1:] / centered[:-1])
    steps[steps < -np.pi + 1e-3] += 2 * np.pi  # a null is a jump upward
    unwrapped = np.angle(centered[0]) + np.append(0, np.cumsum(np.nan_to_num(steps)))
    turns, within = np.divmod(w - grid[0], 2 * np.pi)
    angle = np.interp(within + grid[0], grid, unwrapped) + turns * (unwrapped[-1] - unwrapped[0])
    return np.where((w >= 0) & (w < grid[0]), unwrapped[0], angle) - middle * w


def _long_taps_phase(taps: Array, w: Array) -> Array:
    """A null has no phase of its own, so it gets the line through two points beside it."""

    def polished(at: Array, value: Array) -> Array:
        estimate = _rough_phase(taps, at)
        return estimate + np.where(_is_noise(value, taps), 0, np.angle(value * np.exp(-1j * estimate)))

    value = on_circle(taps, w)
    null = _is_noise(value, taps)
    step = np.sign(_side(w[null])) * 2 * np.pi / (32 * len(taps))
    beside = np.concatenate([w[null] + step, w[null] + 2 * step])
    angles = polished(np.append(w, beside), np.append(value, on_circle(taps, beside)))
    angle, near, far = np.split(angles, [len(w), len(w) + len(step)])
    angle[null] = 2 * near - far
    return angle


def _taps_phase(taps: Array, w: Array) -> Phase:
    taps, late = _core(taps)
    if len(taps) > _LONGEST_ROOTED:
        at_dc = next((m for m in range(_DEEPEST_NULL) if not _is_noise(on_circle(taps, np.zeros(1), m), taps, m)), 0)
        return Phase(_long_taps_phase(taps, w) - late * w, at_dc)
    found, is_symmetric = roots(taps), _is_symmetric(taps)
    estimate, at_dc = _digital_phase(found, w, _ON_THE_CIRCLE_IF_SYMMETRIC if is_symmetric else _ON_THE_BOUNDARY)
    estimate = estimate + np.angle(taps[0])
    # The estimate picks the turn. The value itself gives the digits, unless it is a null.
    value = on_circle(taps, w)
    correction = np.angle(value * np.exp(-1j * estimate))
    is_null = _is_noise(value, taps)
    is_null &= is_symmetric | _touches_the_circle(found) | (np.abs(correction) > 1) | (value == 0)
    return Phase(estimate + np.where(is_null, 0, correction) - late * w, at_dc)


def _check_not_zero(filter: Filter) -> None:
    if filter.is_zero:
        raise ValueError("the filter's gain is zero at every frequency, so it has no phase")


def unwrapped(filter: Filter, w: Array, *, analog: bool) -> Array:
    _check_not_zero(filter)
    w = np.append(0.0, w)
    if analog or not filter.direct:  # sections are taken together, since a repeated zero may be spread over several
        zeros, poles, gain = filter.zpk(analog=analog)
        of_roots = _analog_phase if analog else _digital_phase
        pairs = [(of_roots(zeros, w), of_roots(poles, w))]
        total = np.angle(gain) + (0 if analog else len(zeros) - len(poles)) * w
    else:
        pairs, total = [(_taps_phase(b, w), _taps_phase(a, w)) for b, a in filter.ratios], np.zeros(w.shape)
    total = total + sum(top.angle - bottom.angle for top, bottom in pairs)
    start = total[0] - np.pi / 2 * sum(top.zeros_at_dc - bottom.zeros_at_dc for top, bottom in pairs)
    return total[1:] - 2 * np.pi * np.ceil(start / (2 * np.pi) - 0.5 - 1e-6)


def slope(filter: Filter, w: Array, *, analog: bool) -> Array:
    """The group delay, which is minus the phase's slope."""
    _check_not_zero(filter)
    if analog:
        total = np.zeros(w.shape)
        for found, sign in zip(filter.zpk(analog=True)[:2], (1, -1), strict=True):
            for root in found[np.abs(found.real) > _ON_THE_BOUNDARY * np.abs(found)]:
                total += sign * root.real / (root.real**2 + (w - root.imag) ** 2)
        return total
    if not filter.ratios:
        zeros, poles, _ = filter.zpk()
        return _digital_delay(zeros, w) - _digital_delay(poles, w) + len(poles) - len(zeros)
    return np.sum([_taps_delay(b, w) - _taps_delay(a, w) for b, a in filter.ratios], axis=0)
