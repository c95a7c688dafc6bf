"""Setting delays aside: X(z) as a polynomial in 1/z times a ratio G(z) that is short enough to expand."""

import math
from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.coefficients import (
    Polynomial,
    coefficients_of,
    divide,
    masked,
    multiply,
    tidy,
    written_out,
)
from dsplab.symbolic._algebra.expansion import Expansion, expand
from dsplab.symbolic._algebra.floats import without_floats
from dsplab.symbolic._algebra.numerical_roots import from_number, numerical_roots
from dsplab.symbolic._algebra.rational import (
    MAX_ORDER,
    MAX_SYMBOLIC_ORDER,
    Factors,
    Ratio,
    as_ratio,
    check_is_rational,
    degree_bound,
    order_of,
)
from dsplab.symbolic._algebra.symbols import z
from dsplab.symbolic._signals.sequence_pieces import MAX_DELAY
from dsplab.symbolic._z.modes import fingerprint

_MOST_COPIES = 40
_MOST_TERMS = 5000
_MOST_PRODUCTS = 100_000
_MOST_IMPULSES = 4  # past that, shifted copies are easier to read than unit samples that patch a formula
_DIGITS_TO_SPARE = 4
_ROUNDING, _EXACT = 1e-14, 1e-60
_ORIGIN = ((sp.S.One, sp.S.Zero), 1)


class Split(NamedTuple):
    """X(z) is G(z) times the sum of taps[k] z^-k. `expansion` is that of G(z)/z, which is written as `over_z`."""

    taps: dict[int, sp.Expr]
    expansion: Expansion
    over_z: sp.Expr
    canceled: Factors = ()

    @property
    def is_finite(self) -> bool:
        return self.over_z == 1 / z


def split_delays(X: sp.Expr, name: str, keep_canceled_poles: bool) -> Split:
    """Canceled poles can shorten the answer, as in u[n] - u[n - 100], but they would get in the way of a ring."""
    exact, rounded = without_floats(X)
    top, bottom, lowest = _sides(exact, name)
    order, limit = degree_bound(bottom, z), MAX_SYMBOLIC_ORDER if bottom.free_symbols - {z} else MAX_ORDER
    highest = lowest + len(top) - 1 - order  # X is like z^lowest near the origin, and like z^highest far out
    delay = min(-highest, 1 - lowest) if max(lowest, highest) < 0 else min(0, -min(highest, lowest - 1))
    late, early = max(0, 1 - lowest - delay), max(0, highest + delay)  # how many unit samples the expansion gives
    fits = max(late, early) <= _MOST_IMPULSES and order + max(late, early) <= limit
    if top and order and (fits or order > limit):
        over_z = sp.together(X * z ** (delay - 1))
        expansion = expand(as_ratio(X * z ** (delay - 1), z, name))
        radii = [abs(complex(pole.at)) for pole in expansion.poles if pole.at.is_number and pole.at != 0]
        # Unit samples that cancel the first values of a huge term would leave nothing of a float.
        lost = max((max(-late * math.log10(r), early * math.log10(r)) for r in radii if 0 < r < math.inf), default=0)
        if order > limit or (any(pole.at != 0 for pole in expansion.poles) and lost <= _DIGITS_TO_SPARE):
            return Split({delay: sp.S.One}, expansion, over_z)

    whole = as_ratio(1 / bottom, z, name)
    reduced, kept, canceled = _canceled(top, whole.factors, rounded)
    if not (kept and keep_canceled_poles and _count(top) < _count(reduced)):
        top, factors = reduced, kept
    else:
        factors, canceled = whole.factors, ()
    if factors and _count(top) > _MOST_COPIES:
        raise ValueError(
            f"the numerator of {name} has more than {_MOST_COPIES} terms, too many for a readable formula; "
            "for its samples, use scipy.signal.lfilter"
        )
    taps = {k - highest: tidy(tap * whole.numerator[0]) for k, tap in enumerate(top) if not tap.is_zero}
    order = order_of(factors)
    numerator, poles = ((sp.S.One, *[sp.S.Zero] * (order - 1)), factors) if order else ((sp.S.One,), (_ORIGIN,))
    expansion = expand(Ratio(z, numerator, poles, (), X.has(sp.Float), rounded))
    bases = (written_out(tuple(map(expansion.shown, base[1:])), z) + z ** (len(base) - 1) for base, _ in factors)
    over_z = z ** (order - 1) / sp.Mul(*(base**power for base, (_, power) in zip(bases, factors, strict=True)))
    return Split(taps, expansion, over_z, canceled)


def leading_term(X: sp.Expr, name: str) -> tuple[sp.Expr, int]:
    """The weight and the power of z that an exact ratio is like far from the origin."""
    top, bottom, lowest = _sides(X, name)
    if not top:
        return sp.S.Zero, 0
    below = coefficients_of(bottom, z)
    return tidy(top[0] / below[0]), lowest + len(top) - len(below)


def _count(polynomial: Polynomial) -> int:
    return sum(not coefficient.is_zero for coefficient in polynomial)


def _too_long(name: str) -> ValueError:
    return ValueError(f"{name} is past the limit of {MAX_DELAY} delays; use the shift property")


def _terms_at_most(polynomial: sp.Expr, name: str) -> int:
    """How many terms multiplying out leaves. It refuses what SymPy would take minutes over."""
    if polynomial.is_Pow and polynomial.exp.is_Integer and polynomial.exp > 0:
        count = math.comb(_terms_at_most(polynomial.base, name) + int(polynomial.exp) - 1, int(polynomial.exp))
    elif polynomial.is_Add or polynomial.is_Mul:
        counts = [_terms_at_most(part, name) for part in polynomial.args]
        count = sum(counts) if polynomial.is_Add else math.prod(counts)
    else:
        return 1
    collected = min(count, degree_bound(polynomial, z) + 1) if polynomial.free_symbols <= {z} else count
    if (count if polynomial.is_Pow else collected) > _MOST_TERMS:
        raise ValueError(f"{name} is past the limit of {_MOST_TERMS} terms when multiplied out; split it into parts")
    return collected


def _taps_in(factor: sp.Expr) -> dict[int, sp.Expr]:
    """The coefficient of each z^-k, if `factor` is just a sum of such terms."""
    taps: dict[int, sp.Expr] = {}
    for term in sp.Add.make_args(factor):
        tap, power = term.as_coeff_exponent(z)
        if tap.has(z):
            return {}
        taps[-int(power)] = taps.get(-int(power), 0) + tap
    return {k: tap for k, tap in taps.items() if not tidy(tap).is_zero}


def _sides(X: sp.Expr, name: str) -> tuple[Polynomial, sp.Expr, int]:
    """X as z^lowest times a numerator over a denominator, neither of which is zero at the origin."""
    check_is_rational(X, z, name)
    for factor in sp.Mul.make_args(X):
        # SymPy takes many seconds to put a long list of taps over a common denominator.
        if len(factor.args) > _MOST_COPIES and (taps := _taps_in(factor)):
            if max(map(abs, taps)) > 2 * MAX_DELAY:
                raise _too_long(name)
            rest, bottom, lowest = _sides(X / factor, name)
            listed = tuple(taps.get(k, sp.S.Zero) for k in range(min(taps), max(taps) + 1))
            if len(listed) * len(rest) > _MOST_PRODUCTS:
                raise ValueError(f"{name} multiplies two long polynomials; for its samples, use numpy.convolve")
            return multiply(listed, rest), bottom, lowest - max(taps)
    plain, unmask = masked(X)
    top, bottom = (side.xreplace(unmask) for side in sp.together(plain).as_numer_denom())
    lowest, stripped = 0, []
    for side, sign in ((top, 1), (bottom, -1)):
        if degree_bound(side, z) > 2 * (MAX_DELAY + MAX_ORDER):
            raise _too_long(name)
        _terms_at_most(side, name)
        factors = []
        for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(side)):
            if base.has(z):
                if not (coefficients := coefficients_of(base, z)):
                    if sign < 0:
                        raise ValueError(f"the denominator of {name} is zero")
                    return (), sp.S.One, 0
                zeros = next(i for i, c in enumerate(reversed(coefficients)) if not c.is_zero)
                lowest += sign * zeros * int(power)
                base = written_out(coefficients[: len(coefficients) - zeros], z)
            factors.append(base**power)
        stripped.append(sp.Mul(*factors))
    return coefficients_of(stripped[0], z), stripped[1], lowest


def _canceled(top: Polynomial, factors: Factors, rounded: bool) -> tuple[Polynomial, Factors, Factors]:
    """The numerator and the denominator's factors in lowest terms, and the factors that went."""
    kept, gone = [], []
    for base, power in factors:
        left = power
        while left and len(top) >= len(base) and _shares_roots(top, base, rounded):
            top, left = divide(top, base)[0], left - 1
        kept += [(base, left)] if left else []
        gone += [(base, power - left)] if left < power else []
    return top, tuple(kept), tuple(gone)


def _shares_roots(top: Polynomial, base: Polynomial, rounded: bool) -> bool:
    """Whether `top` is zero at each root of `base`. A long division that does not come out can take minutes."""
    roots = numerical_roots([(tuple(from_number(fingerprint(coefficient)) for coefficient in base), 1)], rounded)
    rising = [(k, fingerprint(coefficient)) for k, coefficient in enumerate(reversed(top)) if not coefficient.is_zero]
    rows = (
        [coefficient * math.comb(k, derivative) * root**k for k, coefficient in rising]
        for root, count in roots
        for derivative in range(count)
    )
    tolerance = _ROUNDING * len(top) if rounded else _EXACT
    return all(abs(sum(row)) <= tolerance * max(map(abs, row)) for row in rows)
