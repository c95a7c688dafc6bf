"""The cheapest analog filter of a family that meets a specification."""

from __future__ import annotations

import math
import sys
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import signal

from dsplab._core.steps import wants_working
from dsplab._core.types import Array, Complexes, Zpk
from dsplab.analog._prototypes import PROTOTYPES, lowest_order
from dsplab.spec import Spec

if TYPE_CHECKING:
    from dsplab.symbolic import Working

_HIGHEST_ORDER = 200
_LEAST_RIPPLE_DB, _MOST_ATTENUATION_DB = 1e-9, 300
_WIDEST_RATIO = 1e100  # of the prototype's edges; order 1 does for anything wider


class Plan(NamedTuple):
    """A design, with the numbers that led to it."""

    spec: Spec
    family: str
    center: float  # in rad/s, and 0 for a single edge
    width: float  # in rad/s
    ratio: float  # the prototype's stopband edge
    order: int  # the prototype's
    prototype: Zpk
    filter: Zpk


def design(spec: Spec, family: str, *, steps: bool = False) -> Zpk | Working:
    """The lowest-order analog filter of a family that meets `spec`.

    The peak gain is 1 and the loss at the tighter passband edge is exactly `spec.ripple_db`, so whatever is gained by
    rounding the order up goes to the stopband.

    The result has been measured against `spec`. ValueError says why if there is none: the order would pass 200, no
    Bessel filter is steep enough, or `k` does not fit in a float.

    Parameters
    ----------
    spec : Spec
        An analog specification of any band type, with its edges in rad/s or Hz. The ripple may be as small as 1e-9 dB,
        and the attenuation as large as 300 dB.
    family : str
        "butter", "cheby1", "cheby2", "ellip" or "bessel".
    steps : bool
        Whether to return a `symbolic.Working`, which shows the design as it is done by hand and holds the result as
        `.answer`.

    Returns
    -------
    (z, p, k) or Working
        The zeros and the poles of H(s), in rad/s, and its gain factor.

    Examples
    --------
    >>> from dsplab.spec import Spec
    >>> spec = Spec(1000, 1500, ripple_db=0.5, attenuation_db=50, analog=True, unit="Hz")
    >>> [len(design(spec, family)[1]) for family in ("butter", "cheby1", "cheby2", "ellip")]
    [17, 8, 8, 5]
    """
    plan = plan_up_to(spec, family, _HIGHEST_ORDER)
    if not wants_working(steps):
        return plan.filter
    from dsplab.analog._working import design_working

    return design_working(plan)


def plan_up_to(spec: Spec, family: str, highest_order: int) -> Plan:
    _check(spec, family)
    center, width, ratio = _band(spec)
    poles_each = 2 if center else 1
    order = lowest_order(family, ratio, spec.ripple_db, spec.attenuation_db)
    if order * poles_each > highest_order:
        advice = "" if family == "ellip" else ', or try "ellip"'
        raise ValueError(
            f'this mask needs a "{family}" filter of order {order * poles_each:,}, and the limit is '
            f"{highest_order}; widen the transition band or ask for less attenuation{advice}"
        )
    prototype = PROTOTYPES[family](order, spec.ripple_db, spec.attenuation_db)
    filter = _transformed(prototype, spec.kind, center, width)
    if not (np.isfinite(np.append(*filter[:2])).all() and spec.measure(filter).meets):
        raise ValueError(
            f'rounding spoils the "{family}" filter of order {order * poles_each} that this mask needs; '
            "its edges are too close together, or too many decades apart"
        )
    return Plan(spec, family, center, width, ratio, order, prototype, filter)


def _check(spec: Any, family: Any) -> None:
    if not isinstance(spec, Spec):
        raise TypeError(f"spec must be a dsplab.spec.Spec, not {type(spec).__name__}")
    if not spec.analog:
        raise ValueError("spec is digital; make it with analog=True in place of fs")
    if not isinstance(family, str) or family not in PROTOTYPES:
        raise ValueError(f"family must be one of {', '.join(map(repr, PROTOTYPES))}, not {family!r}")
    if spec.ripple_db < _LEAST_RIPPLE_DB or spec.attenuation_db > _MOST_ATTENUATION_DB:
        raise ValueError(
            f"ripple_db must be at least {_LEAST_RIPPLE_DB:g} and attenuation_db at most {_MOST_ATTENUATION_DB}, "
            f"not {spec.ripple_db:g} and {spec.attenuation_db:g}"
        )


def _band(spec: Spec) -> tuple[float, float, float]:
    """The transformation's center (0 for a single edge) and width in rad/s, and the prototype's stopband edge."""
    passing, stopping = (np.ravel(edges) * spec._radians_per_unit for edges in (spec.passband, spec.stopband))
    passes_inside = spec.kind in ("lowpass", "bandpass")
    inner, outer = (passing, stopping) if passes_inside else (stopping, passing)
    # Centering on the inner pair gives the largest ratio. For a band-stop mask that is the stopband.
    center = float(np.sqrt(inner).prod()) if len(inner) == 2 else 0.0
    inner_width = float(inner[-1] - inner[0] if center else inner[0])
    with np.errstate(over="ignore"):
        outer_width = float(np.abs(outer - center * (center / outer)).min())
    if not 0 < inner_width < outer_width:
        raise ValueError("the edges differ only by rounding; widen the transition band")
    return center, inner_width if passes_inside else outer_width, min(outer_width / inner_width, _WIDEST_RATIO)


def _transformed(prototype: Zpk, kind: str, center: float, width: float) -> Zpk:
    """Transforms at unit width and scales afterward, so that only the final gain can overflow."""
    zeros, poles, gain = prototype
    zeros, poles = np.atleast_1d(zeros, poles)  # ellipap(1) returns its pole as a scalar
    with np.errstate(all="ignore"):
        if kind in ("highpass", "bandstop"):
            zeros, poles, gain = signal.lp2hp_zpk(zeros, poles, gain)
        surplus = len(poles) - len(zeros)
        if center:
            zeros, poles = np.append(_split(zeros, center / width), np.zeros(surplus)), _split(poles, center / width)
        decades = math.log10(gain) + surplus * math.log10(width)
        if not sys.float_info.min_10_exp < decades < sys.float_info.max_10_exp:
            raise ValueError(
                f"at order {len(poles)} the gain k would be about 1e{decades:+.0f}, which no float can hold; "
                f"choose a family that needs a lower order, or divide all edges by about {width:.0e} "
                "and count time in a unit to match"
            )
        return (zeros * width).astype(complex), (poles * width).astype(complex), 10**decades


def _split(roots: Array, center: float) -> Complexes:
    """Both solutions of s² − root·s + center² = 0. The smaller comes from their product, or a wide band loses it."""
    half = roots.astype(complex) / 2
    offset = np.sqrt(half - center) * np.sqrt(half + center)  # this branch points the same way as `half`
    larger = half + offset
    larger.real[half.real == 0] = 0  # a null must stay exactly on the axis
    return np.concatenate([larger, center * (center / larger)])
