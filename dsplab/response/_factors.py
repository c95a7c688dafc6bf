"""A filter taken apart: into its roots, and into a minimum-phase filter and an all-pass."""

import numpy as np

from dsplab._core.filter_forms import parse_either, parse_filter
from dsplab._core.types import FilterLike, Zpk


def to_zpk(filter: FilterLike, *, analog: bool = False) -> Zpk:
    """The zeros, the poles and the gain factor of a filter with up to 501 coefficients.

    Unlike `scipy.signal.tf2zpk`, it reads digital coefficients as `lfilter` does, so the roots at the origin are there,
    it drops no small numerator, and a repeated root is repeated exactly.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    analog : bool
        Whether the filter is H(s), and not H(z). A formula or an `lti` says so itself.

    Returns
    -------
    (z, p, k)
        With H = k Π(x - z) / Π(x - p), where x is z, or s in rad/s.

    Examples
    --------
    >>> z, p, k = to_zpk(([1], [1, -0.5]))
    >>> z.real, p.real, k
    (array([0.]), array([0.5]), 1.0)
    """
    parsed, analog = parse_either(filter, analog, causal=False)
    return parsed.zpk(analog=analog)


def minimum_phase_and_allpass(filter: FilterLike) -> tuple[Zpk, Zpk]:
    """Split a causal, stable digital filter into two whose product it is.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.

    Returns
    -------
    minimum_phase : (z, p, k)
        It has the same gain, no zero outside the unit circle, no delay, and a positive first sample. Zeros on the
        circle stay here.
    allpass : (z, p, k)
        It has gain 1, and holds the rest of the phase.

    Examples
    --------
    >>> (z, _, k), (_, p, _) = minimum_phase_and_allpass([0.5, 1])
    >>> z.real, k, p.real
    (array([-0.5]), 1.0, array([-0.5]))
    """
    parsed = parse_filter(filter, analog=False)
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
