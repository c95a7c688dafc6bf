"""The z-transform of an analog filter's sampled impulse response."""

from typing import Any

import mpmath
import numpy as np

from dsplab._core.roots import multiplicities
from dsplab._core.types import Array

_HIGHEST_ORDER = 40
_FASTEST_GROWTH = 50  # per sample, in nepers
_SPLIT_DIGITS = 25


def _polished_roots(precise: Any, polynomial: list[Any]) -> Array:
    """Zeros crowd near z = 1 at high sample rates, where a polynomial of floats cannot tell them apart."""
    rough = np.roots(np.array(polynomial, float))
    if len(rough) < 2:
        return rough.astype(complex)
    start = [precise.mpc(root) * (1 + 1e-9j * (k + 1)) for k, root in enumerate(rough)]
    with precise.workdps(20):
        try:
            return np.array(precise.polyroots(polynomial, 100, extraprec=200, roots_init=start), complex)
        except mpmath.libmp.NoConvergence:
            return rough.astype(complex)


def sampled_impulse_response(zeros: Array, poles: Array, gain: float) -> tuple[Array, Array, float]:
    """`(z, p, k)` for samples at t = 0⁺, 1, 2, … The poles keep their order, and the last zero is at the origin."""
    if len(poles) > _HIGHEST_ORDER:
        raise ValueError(f"the order is too high: the limit is {_HIGHEST_ORDER} poles, counting a step's")
    if poles.real.max() > _FASTEST_GROWTH:
        raise ValueError("the analog filter is unstable, and grows too fast for its samples to be computed")
    # Repeated poles are moved apart by far less than a float can see, with digits to spare for their huge residues.
    precise = mpmath.mp.clone()
    precise.dps = 40 + 8 * len(poles) + _SPLIT_DIGITS * max(count for _, count in multiplicities(poles))
    apart = [precise.mpc(pole) + k * precise.mpf(10) ** -_SPLIT_DIGITS for k, pole in enumerate(poles)]
    mapped = [precise.exp(pole) for pole in apart]
    residues = [
        precise.fprod(pole - zero for zero in zeros.tolist()) / precise.fprod(pole - p for p in apart if p is not pole)
        for pole in apart
    ]
    h = [precise.fsum(r * z**n for r, z in zip(residues, mapped, strict=True)).real for n in range(len(poles))]
    a = np.ones(1, object)
    for z in mapped:
        a = np.convolve(a, np.array([1, -z], object))
    is_late = len(poles) - len(zeros) > 1  # h(0⁺) = 0
    b = [precise.re(value) for value in np.convolve(a, np.array(h, object))[is_late : len(poles)]]
    if float(b[0]) == 0:
        raise ValueError("the impulse response has died away by the first sample; raise the sample rate")
    return np.append(_polished_roots(precise, b), 0), np.exp(poles), gain * float(b[0])
