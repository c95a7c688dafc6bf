"""Second-order sections for fixed point: which zeros go with which poles, in what order, and at what gain."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from dsplab._filter_forms import Filter, parse_filter, poles
from dsplab._roots import zeros_poles_gain
from dsplab._validate import one_of
from dsplab.structures._conversions import direct_coefficients
from dsplab.structures._norms import NORMS, impulse, norm_of

Array = NDArray[np.float64]

_HIGHEST_ORDER = 100


def _pairs(roots: NDArray[Any]) -> list[NDArray[Any]]:
    """Conjugates together, and real roots by size, so that an odd one left over is the smallest."""
    is_real = np.abs(roots.imag) <= 1e-9 * np.abs(roots)
    real = sorted(roots[is_real].real, key=lambda root: -abs(root))
    upper = roots[~is_real & (roots.imag > 0)]
    return [np.array([root, root.conjugate()]) for root in upper] + [
        np.array(real[k : k + 2]) for k in range(0, len(real), 2)
    ]


def _padded(roots: NDArray[Any], delay: int = 0) -> Array:
    return np.concatenate([np.zeros(delay), np.atleast_1d(np.poly(roots)).real, np.zeros(2 - delay - len(roots))])


def cascade_sections(filter: Any, *, pairing: str = "nearest", order: str = "rising") -> Array:
    """Second-order sections as SciPy has them, with the whole gain in the first, for a filter of order up to 100.

    Each pole pair, starting with the sharpest, takes the "nearest" or the "farthest" zeros that are left. The
    sections go by "rising" or "falling" pole radius. Unlike `tf2sos`, this keeps a delay at the start.

    >>> cascade_sections(([0, 2], [1, -0.5]))
    array([[ 0. ,  2. ,  0. ,  1. , -0.5,  0. ]])
    """
    parsed = parse_filter(filter)
    choose = np.argmin if one_of(pairing, ("nearest", "farthest"), "pairing") == "nearest" else np.argmax
    is_rising = one_of(order, ("rising", "falling"), "order") == "rising"
    if (size := max(map(len, direct_coefficients(parsed))) - 1) > _HIGHEST_ORDER:
        raise ValueError(f"the order is {size:,}, and the limit for a cascade is {_HIGHEST_ORDER}")
    zeros, roots, gain = zeros_poles_gain(parsed, analog=False)
    delay, tops, bottoms = len(roots) - len(zeros), _pairs(zeros[zeros != 0]), _pairs(roots[roots != 0])
    count = max(len(bottoms), len(tops), (int(np.count_nonzero(zeros)) + delay + 1) // 2, 1)
    bottoms = sorted(bottoms + [np.zeros(0)] * (count - len(bottoms)), key=lambda pair: -np.abs(pair).max(initial=0))
    tops += [np.zeros(0)] * (count - len(tops))
    sections = []
    for bottom in bottoms:
        like_it = [k for k, top in enumerate(tops) if len(top) == len(bottom)] or list(range(len(tops)))
        distances = [np.abs(np.subtract.outer(tops[k], bottom)).min(initial=np.inf) for k in like_it]
        top = tops.pop(like_it[choose(distances)])
        late = min(delay, 2 - len(top))
        delay -= late
        sections.append(np.append(_padded(top, late), _padded(bottom)))
    sos = np.array(sections[::-1] if is_rising else sections)
    sos[0, :3] *= np.real(gain)
    return sos + 0.0


def as_sections(filter: Filter) -> Array:
    """Sections stay as they are, in their order."""
    if filter.form != "sos":
        return cascade_sections(filter)
    if not filter.parts[0][:, 3].all():
        raise ValueError("the filter is not causal: a section's a[0] is zero")
    return filter.parts[0] / filter.parts[0][:, 3:4]


def scale_sections(filter: Any, norm: str = "peak") -> Array:
    """The same filter, with the gain from the input to each section's output made 1, but for the last section's.

    With the impulse response g to that point, `norm` is "l1" (Σ|g|: no input within ±1 can overflow), "peak"
    (the largest gain: no steady sinusoid can), or "l2" (√Σg²: white noise keeps its level). Those outputs are
    all that direct form I stores. For the inner nodes of other forms, see `Structure.gains`.

    >>> scale_sections([[1, 0, 0, 1, -0.5, 0], [1, 0, 0, 1, 0.5, 0]], "l1")[:, 0].round(6)
    array([0.5, 2. ])
    """
    one_of(norm, NORMS, "norm")
    sos = as_sections(parse_filter(filter)).copy()
    if not sos[:, :3].any(axis=1).all():
        raise ValueError("a section's numerator is zero, so there is nothing to scale")
    response = impulse(poles(Filter("sos", (sos,))), 2 * len(sos))
    for k in range(len(sos) - 1):
        response = signal.sosfilt(sos[k : k + 1], response)
        size = norm_of(response, norm)
        sos[k, :3] /= size
        sos[-1, :3] *= size
        response /= size
    return sos
