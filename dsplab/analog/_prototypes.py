"""Each family's low-pass prototype, and the order that it needs."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, signal, special

from dsplab._core.types import Zpk

_HIGHEST_BESSEL_PROTOTYPE = 50


def excess(loss_db: float) -> float:
    """1/|H|² − 1 at a loss: ε² at the passband's."""
    return math.expm1(loss_db * math.log(10) / 10)


def lowest_order(family: str, ratio: float, ripple_db: float, attenuation_db: float) -> int:
    """Of the low-pass prototype with edges at 1 and `ratio`."""
    if family == "bessel":
        return _bessel_order(ratio, ripple_db, attenuation_db)
    exact = exact_order(family, ratio, ripple_db, attenuation_db)
    return max(1, math.ceil(exact - 1e-9))  # a mask that an order just meets must not cost one more


def exact_order(family: str, ratio: float, ripple_db: float, attenuation_db: float) -> float:
    """Before it is rounded up. Bessel filters have no such formula."""
    discrimination = excess(attenuation_db) / excess(ripple_db)
    if family == "butter":
        return math.log(discrimination) / (2 * math.log(ratio))
    if family == "ellip":
        return _period_ratio(1 / discrimination) / _period_ratio(ratio**-2)
    return math.acosh(math.sqrt(discrimination)) / math.acosh(ratio)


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
    curve, level = _bessel_log_excess(order), math.log(excess(loss_db))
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


def cheby2_edge(order: int, ripple_db: float, attenuation_db: float) -> float:
    """Where the stopband starts if the passband ends at 1."""
    return math.cosh(math.acosh(math.sqrt(excess(attenuation_db) / excess(ripple_db))) / order)


def _cheby2(order: int, ripple_db: float, attenuation_db: float) -> Zpk:
    ratio = cheby2_edge(order, ripple_db, attenuation_db)
    return _with_edge_at_1(signal.cheb2ap(order, attenuation_db), 1 / ratio)


# Each takes the order and the two losses, and puts the passband edge at 1 rad/s.
PROTOTYPES: dict[str, Callable[[int, float, float], Zpk]] = {
    "butter": lambda n, ripple, _: _with_edge_at_1(signal.buttap(n), excess(ripple) ** (0.5 / n)),
    "cheby1": lambda n, ripple, _: signal.cheb1ap(n, ripple),
    "cheby2": _cheby2,
    "ellip": signal.ellipap,
    "bessel": lambda n, ripple, _: _with_edge_at_1(signal.besselap(n, norm="delay"), _bessel_edge(n, ripple)),
}
