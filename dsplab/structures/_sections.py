"""Second-order sections for fixed point: which zeros go with which poles, in what order, and at what gain."""

import numpy as np
from scipy import signal

from dsplab._core.filter_forms import parse_filter
from dsplab._core.filters import Filter
from dsplab._core.types import Array, FilterLike, Reals
from dsplab._core.validate import one_of
from dsplab.structures._norms import NORMS, impulse, norm_of

_HIGHEST_ORDER = 100
_MOST_GROWTH = 1e6  # of a rounding error, on its way from between two sections to the output


def _pairs(roots: Array) -> list[Array]:
    """Conjugates together, and real roots by size, so that an odd one left over is the smallest."""
    is_real = np.abs(roots.imag) <= 1e-9 * np.abs(roots)
    real = sorted(roots[is_real].real, key=lambda root: -abs(root))
    upper = roots[~is_real & (roots.imag > 0)]
    return [np.array([root, root.conjugate()]) for root in upper] + [
        np.array(real[k : k + 2]) for k in range(0, len(real), 2)
    ]


def _padded(roots: Array, delay: int = 0) -> Reals:
    return np.concatenate([np.zeros(delay), np.atleast_1d(np.poly(roots)).real, np.zeros(2 - delay - len(roots))])


def _log_gains(sos: Reals, roots: Array) -> Reals:
    """A row for each section, on a grid that includes the poles' angles so as not to miss a narrow peak."""
    w = np.append(np.linspace(0, np.pi, 512), np.abs(np.angle(roots)))
    powers = np.exp(-1j * np.outer(np.arange(3), w))
    top, bottom = (np.log(np.abs(half @ powers) + 1e-12) for half in (sos[:, :3], sos[:, 3:]))
    return top - bottom


def _log_growth(before: Reals, whole: Reals) -> Reals:
    """How large the signal gets at a cut, times how much the rest amplifies its rounding, beside the output."""
    return before.max(axis=-1) + (whole - before).max(axis=-1) - whole.max()


def _interleaved(gains: Reals) -> list[int]:
    """An order in which each section is the one that keeps the growth least."""
    left, whole = list(range(len(gains))), gains.sum(axis=0)
    chosen: list[int] = []
    while left:
        chosen.append(left.pop(int(_log_growth(gains[chosen].sum(axis=0) + gains[left], whole).argmin())))
    return chosen


def cascade_sections(filter: FilterLike, *, pairing: str = "nearest", order: str = "rising") -> Reals:
    """Second-order sections for a filter of order up to 100. Unlike `tf2sos`, this keeps a delay at the start.

    An FIR filter has no radii to go by, and in a long comb they would put neighboring roots in a row, which drowns the
    output in rounding errors. The sections of such filters are interleaved, whatever `order` says.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    pairing : str
        Whether each pole pair, starting with the sharpest, takes the "nearest" or the "farthest" zeros that are left.
    order : str
        Whether the sections go by "rising" or "falling" pole radius.

    Returns
    -------
    ndarray
        A row [b0, b1, b2, 1, a1, a2] for each section, as SciPy has them, with the whole gain in the first.

    Examples
    --------
    >>> cascade_sections(([0, 2], [1, -0.5]))
    array([[ 0. ,  2. ,  0. ,  1. , -0.5,  0. ]])
    """
    parsed = parse_filter(filter, analog=False)
    choose = np.argmin if one_of(pairing, ("nearest", "farthest"), "pairing") == "nearest" else np.argmax
    is_rising = one_of(order, ("rising", "falling"), "order") == "rising"
    if (size := max(map(len, parsed.ba())) - 1) > _HIGHEST_ORDER:
        raise ValueError(f"the order is {size:,}, and the limit for a cascade is {_HIGHEST_ORDER}")
    zeros, roots, gain = parsed.zpk()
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
    gains = _log_gains(sos, roots)
    if not roots.any() or _log_growth(gains.cumsum(axis=0), gains.sum(axis=0)).max() > np.log(_MOST_GROWTH):
        sos = sos[_interleaved(gains)]
    sos[0, :3] *= np.real(gain)
    return sos + 0.0


def as_sections(filter: Filter) -> Reals:
    """Sections stay as they are, in their order."""
    if filter.sections is None:
        return cascade_sections(filter)
    if not filter.sections[:, 3].all():
        raise ValueError("the filter is not causal: a section's a[0] is zero")
    return filter.sections / filter.sections[:, 3:4]


def scale_sections(filter: FilterLike, norm: str = "peak") -> Reals:
    """The same filter, with the gain from the input to each section's output made 1, but for the last section's.

    Those outputs are all that direct form I stores. For the inner nodes of other forms, see `Structure.gains`.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    norm : str
        How the gain is measured, from the impulse response g to that point: "l1" (Σ|g|: no input within ±1 can
        overflow), "peak" (the largest gain: no steady sinusoid can), or "l2" (√Σg²: white noise keeps its level).

    Returns
    -------
    ndarray
        A row [b0, b1, b2, 1, a1, a2] for each section. Sections that were given keep their order.

    Examples
    --------
    >>> scale_sections([[1, 0, 0, 1, -0.5, 0], [1, 0, 0, 1, 0.5, 0]], "l1")[:, 0].round(6)
    array([0.5, 2. ])
    """
    one_of(norm, NORMS, "norm")
    sos = as_sections(parse_filter(filter, analog=False)).copy()
    if not sos[:, :3].any(axis=1).all():
        raise ValueError("a section's numerator is zero, so there is nothing to scale")
    response = impulse(parse_filter(sos), 2 * len(sos))
    for k in range(len(sos) - 1):
        response = signal.sosfilt(sos[k : k + 1], response)
        size = norm_of(response, norm)
        sos[k, :3] /= size
        sos[-1, :3] *= size
        response /= size
    return sos
