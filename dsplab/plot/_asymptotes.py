"""The straight lines of a Bode sketch, from an analog filter's roots."""

import numpy as np

from dsplab._core.roots import come_in_conjugates, multiplicities
from dsplab._core.types import Array

_ON_THE_AXIS = 1e-9  # a damping ratio; the same as for the exact phase
_STEEPEST = 1e-7  # decades: half the width of the ramp that stands for a jump


class Asymptotes:
    """A root r turns the gain's slope by 20 dB a decade at |r|, and the phase by 90°.

    The phase turns along a ramp from ζ decades below |r| to ζ decades above, where ζ = |Re r| / |r|. That is the
    usual decade on each side for a real root, a steeper ramp for a resonant pair, and a jump on the jω axis.
    """

    def __init__(self, zeros: Array, poles: Array, gain: complex) -> None:
        if np.imag(gain) or not (come_in_conjugates(zeros) and come_in_conjugates(poles)):
            raise ValueError("asymptotes need a real filter, in which each complex root has its conjugate")
        self._at_origin = int((zeros == 0).sum() - (poles == 0).sum())
        groups = [
            (root, count, sign)
            for roots, sign in ((zeros, 1), (poles, -1))
            for root, count in multiplicities(roots[roots != 0])
        ]
        roots, counts, signs = (np.array([group[column] for group in groups]) for column in range(3))
        damping = np.abs(roots.real) / np.abs(roots)
        self._corners, self._slopes = np.log10(np.abs(roots)), signs * counts
        self._widths = np.maximum(damping, _STEEPEST)
        # On the axis the phase jumps only where the response changes sign, so not at a double root.
        self._turns = 90 * signs * np.where(damping <= _ON_THE_AXIS, counts % 2, -np.sign(roots.real) * counts)
        self._level = np.log10(abs(gain)) + self._slopes @ self._corners
        # Each real root on the right is a negative factor at s = 0. Complex ones come in twos, and make no difference.
        is_negative = (np.real(gain) < 0) ^ bool(counts[roots.real > _ON_THE_AXIS * np.abs(roots)].sum() % 2)
        self._start = (180 if is_negative else 0) + 90 * self._at_origin

    def knots(self) -> Array:
        """Every frequency, in rad/s, at which either line bends."""
        return 10 ** np.unique([self._corners - self._widths, self._corners, self._corners + self._widths])

    def gain(self, w: Array) -> Array:
        """In dB, at `w` in rad/s."""
        decades = np.log10(w)
        past = np.maximum(decades[:, None] - self._corners, 0)
        return 20 * (self._level + self._at_origin * decades + past @ self._slopes)

    def phase(self, w: Array) -> Array:
        """In degrees, on the same turn as `response.phase`."""
        progress = np.clip(0.5 + (np.log10(w)[:, None] - self._corners) / (2 * self._widths), 0, 1)
        return self._start + progress @ self._turns
