"""The four types of linear phase, as sums of cosines or of sines."""

import numpy as np

from dsplab._core.types import Array


def basis(numtaps: int, antisymmetric: bool, w: Array) -> Array:
    """The matrix from the first half of the taps to A at `w`, where H = A·exp(-jwτ), times j if antisymmetric."""
    offsets = (numtaps - 1) / 2 - np.arange((numtaps + (not antisymmetric)) // 2)
    return (np.sin if antisymmetric else np.cos)(np.outer(w, offsets)) * np.where(offsets == 0, 1, 2)


def whole_taps(half: Array, numtaps: int, antisymmetric: bool) -> Array:
    mirrored = half[: numtaps // 2][::-1] * (-1 if antisymmetric else 1)
    return np.concatenate([half, np.zeros(numtaps - len(half) - len(mirrored)), mirrored])


def forced_zeros(numtaps: int, antisymmetric: bool) -> list[float]:
    """In rad/sample."""
    is_odd = numtaps % 2 == 1
    if antisymmetric:
        return [0.0, np.pi] if is_odd else [0.0]
    return [] if is_odd else [np.pi]


def impossible(numtaps: int, antisymmetric: bool, w: float) -> ValueError:
    kind = 1 + (numtaps % 2 == 0) + 2 * antisymmetric
    advice = "use one tap more or fewer, or ask for 0 there" if w else "ask for 0 there"
    return ValueError(f"{numtaps} taps of type {kind} always have gain 0 at {'fs/2' if w else '0 Hz'}; {advice}")
