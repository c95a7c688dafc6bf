"""The cheapest analog filter of a family that meets a specification."""

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, signal, special

from dsplab.spec import Spec

Zpk = tuple[NDArray[np.complex128], NDArray[np.complex128], float]

_HIGHEST_ORDER = 200
_HIGHEST_BESSEL_PROTOTYPE = 50
_LEAST_RIPPLE_DB, _MOST_ATTENUATION_DB = 1e-9, 300
_WIDEST_RATIO = 1e100  # of the prototype's edges; order 1 does for anything wider


def design(spec: Spec, family: str) -> Zpk:
    """The lowest-order analog filter of a family that meets `spec`, as `(z, p, k)` in rad/s.

    `family` is "butter", "cheby1", "cheby2", "ellip" or "bessel". `spec` is analog and of any band type,
    with its edges in rad/s or Hz. The peak gain is 1 and the loss at the tighter passband edge is exactly
    `spec.ripple_db`, so whatever is gained by rounding the order up goes to the stopband.

    The result has been measured against `spec`. ValueError says why if there is none: the order would
    pass 200, no Bessel filter is steep enough, or `k` does not fit in a float. The ripple may be as small
    as 1e-9 dB, and the attenuation as large as 300 dB.

    >>> spec = Spec(1000, 1500, ripple_db=0.5, attenuation_db=50, analog=True, unit="Hz")
    >>> [len(design(spec, family)[1]) for family in ("butter", "cheby1", "cheby2", "ellip")]
    [17, 8, 8, 5]
    """
    return design_up_to(spec, family, _HIGHEST_ORDER)


def design_up_to(spec: Spec, family: str, highest_order: int) -> Zpk:
    _check(spec, family)
    center, width, ratio = _band(spec)
    poles_each = 2 if center else 1
    order = _order(family, ratio, spec.ripple_db, spec.attenuation_db)
    if order * poles_each > highest_order:
        advice = "" if family == "ellip" else ', or try "ellip"'
        raise ValueError(
            f'this mask needs a "{family}" filter of order {order * poles_each:,}, and the limit is '
            f"{highest_order}; widen the transition band or ask for less attenuation{advice}"
        )
    prototype = _PROTOTYPES[family](order, spec.ripple_db, spec.attenuation_db)
    filter = _transformed(prototype, spec.kind, center, width)
    if not (np.isfinite(np.append(*filter[:2])).all() and spec.measure(filter).meets):
        raise ValueError(
            f'rounding spoils the "{family}" filter of order {order * poles_each} that this mask needs; '
            "its edges are too close together, or too many decades apart"
        )
    return filter


def _check(spec: Any, family: Any) -> None:
    if not isinstance(spec, Spec):
        raise TypeError(f"spec must be a dsplab.spec.Spec, not {type(spec).__name__}")
    if not spec.analog:
        raise ValueError("spec is digital; make it with analog=True in place of fs")
    if not isinstance(family, str) or family not in _PROTOTYPES:
        raise ValueError(f"family must be one of {', '.join(map(repr, _PROTOTYPES))}, not {family!r}")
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


def _excess(loss_db: float) -> float:
    """1/|H|² − 1 at a loss: ε² at the passband's."""
    return math.expm1(loss_db * math.log(10) / 10)


def _order(family: str, ratio: float, ripple_db: float, attenuation_db: float) -> int:
    """Of the low-pass prototype with edges at 1 and `ratio`."""
    if family == "bessel":
        return _bessel_order(ratio, ripple_db, attenuation_db)
    discrimination = _excess(attenuation_db) / _excess(ripple_db)
    if family == "butter":
        exact = math.log(discrimination) / (2 * math.log(ratio))
    elif family == "ellip":
        exact = _period_ratio(1 / discrimination) / _period_ratio(ratio**-2)
    else:
        exact = math.acosh(math.sqrt(discrimination)) / math.acosh(ratio)
    return max(1, math.ceil(exact - 1e-9))  # a mask that an order just meets must not cost one more


def _period_ratio(modulus_squared: float) -> float:
    """K′/K, which is ln(1/q)/π for the modular constant q."""
    return float(special.ellipkm1(modulus_squared) / special.ellipk(modulus_squared))


def _bessel_log_excess(order: int) -> Callable[[float], float]:
    """ln(1/|H|² − 1) against ln ω, for unit delay. It is a polynomial in ω² of positive terms, so none cancel."""
    i = np.arange(order)
    log_terms = np.cumsum(np.log(2 * (order - i) / ((2 * order - i) * (2 * (order - i) - 1) * (i + 1))))
    return lambda log_w: float(np.logaddexp.reduce(log_terms + 2 * (i + 1) * log_w))


def _bessel_edge(order: int, loss_db: float) -> float:
    """Where the filter of unit delay has this loss, in rad/s."""
    curve, level = _bessel_log_excess(order), math.log(_excess(loss_db))
    return math.exp(optimize.brentq(lambda log_w: curve(log_w) - level, -50, 50))


def _bessel_order(ratio: float, ripple_db: float, attenuation_db: float) -> int:
    """By search: the loss at the stopband edge rises with the order, and then sinks to that of a Gaussian."""
    best_loss, best_order = 0.0, 0
    for order in range(1, _HIGHEST_BESSEL_PROTOTYPE + 1):
        log_excess = _bessel_log_excess(order)(math.log(ratio * _bessel_edge(order, ripple_db)))
        loss = float(np.logaddexp(0, log_excess)) * 10 / math.log(10)
        if loss >= attenuation_db - 1e-9:
            return order
        if loss < best_loss:
            break
        best_loss, best_order = loss, order
    reach = f"with a prototype of order up to {best_order}" if best_order == order else "of any order"
    raise ValueError(
        f"no Bessel filter {reach} meets this mask: the best, from the prototype of order {best_order}, loses "
        f"{best_loss:.3g} dB at the stopband edge, and {attenuation_db:g} dB is needed; "
        "widen the transition band, allow more loss in the passband, or choose another family"
    )


def _with_edge_at_1(prototype: Zpk, edge: float) -> Zpk:
    return signal.lp2lp_zpk(*prototype, 1 / edge)


def _cheby2(order: int, ripple_db: float, attenuation_db: float) -> Zpk:
    ratio = math.cosh(math.acosh(math.sqrt(_excess(attenuation_db) / _excess(ripple_db))) / order)
    return _with_edge_at_1(signal.cheb2ap(order, attenuation_db), 1 / ratio)


# Each takes the order and the two losses, and puts the passband edge at 1 rad/s.
_PROTOTYPES: dict[str, Callable[[int, float, float], Zpk]] = {
    "butter": lambda n, ripple, _: _with_edge_at_1(signal.buttap(n), _excess(ripple) ** (0.5 / n)),
    "cheby1": lambda n, ripple, _: signal.cheb1ap(n, ripple),
    "cheby2": _cheby2,
    "ellip": signal.ellipap,
    "bessel": lambda n, ripple, _: _with_edge_at_1(signal.besselap(n, norm="delay"), _bessel_edge(n, ripple)),
}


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


def _split(roots: NDArray[Any], center: float) -> NDArray[np.complex128]:
    """Both solutions of s² − root·s + center² = 0. The smaller comes from their product, or a wide band loses it."""
    half = roots.astype(complex) / 2
    offset = np.sqrt(half - center) * np.sqrt(half + center)  # this branch points the same way as `half`
    larger = half + offset
    larger.real[half.real == 0] = 0  # a null must stay exactly on the axis
    return np.concatenate([larger, center * (center / larger)])
