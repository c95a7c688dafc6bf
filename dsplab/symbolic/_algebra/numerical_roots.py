"""The roots of a polynomial with their multiplicities, to far more digits than a float has.

Rounding the coefficients of (x + 0.1)^5 scatters its root into a ring of five, about a thousandth apart. No fixed
distance tells such a ring from five true neighbors. So roots are joined only if a polynomial with the multiple root
has the same coefficients, to within their rounding.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from dsplab._core.exact import decimal_near
from dsplab.symbolic._algebra.coefficients import WORKING_DIGITS, Polynomial

Number = Any  # mpmath's, of the context below
Root = tuple[Number, int]

_mp = mpmath.mp.clone()
_mp.dps = WORKING_DIGITS
_MOST_SWEEPS = 300
_SHORT_DIGITS = 12
# How far coefficients may be off, and how near two roots must be to count as one: both relative.
_ROUNDED = (1e-14, 1e-13)
_EXACT = (1e-70, 1e-30)
# Solving magnifies the rounding, so such a root may be this far from its twin in another factor.
_SOLVED_FROM_ROUNDED = 1e-9
# The most that joining roots may change the polynomial, as seen from the nearest root outside the group.
_ISOLATION = 1e-2


def to_number(value: sp.Expr) -> Number:
    return _mp.mpc(*(_mp.mpf(sp.Float(part, _mp.dps)._mpf_) for part in value.evalf(_mp.dps, maxn=1000).as_real_imag()))


def from_number(value: Number) -> sp.Expr:
    real, imaginary = (sp.Float(part, _mp.dps) if part else sp.S.Zero for part in (value.real, value.imag))
    return real + sp.I * imaginary


def coincide(first: Number, second: Number, rounded: bool = False) -> bool:
    return bool(abs(first - second) <= (_ROUNDED if rounded else _EXACT)[1] * abs(first))


def numerical_roots(factors: Iterable[tuple[Polynomial, int]], rounded: bool) -> list[Root]:
    """The distinct roots of a product of powers of monic polynomials, whose coefficients may be `rounded` floats.

    Each factor is solved alone, since multiplying them out would lose what the factored form says about close roots.
    """
    found: list[Root] = []
    for polynomial, power in sorted(factors, key=lambda factor: len(factor[0])):  # the best-known roots first
        reach = _SOLVED_FROM_ROUNDED if rounded and len(polynomial) > 2 else (_ROUNDED if rounded else _EXACT)[1]
        for root, count in _roots([to_number(coefficient) for coefficient in polynomial], rounded):
            root = _cleaned(root, rounded)
            twin = next((i for i, (other, _) in enumerate(found) if abs(root - other) <= reach * abs(root)), None)
            if twin is None:
                found.append((root, count * power))
            else:
                found[twin] = (found[twin][0], found[twin][1] + count * power)
    return found


def _cleaned(root: Number, rounded: bool) -> Number:
    """`root` without the noise that would keep it off an axis, or off a short decimal."""
    parts = []
    for part in (root.real, root.imag):
        short = decimal_near(float(part), _SHORT_DIGITS, _ROUNDED[0]) if rounded else None
        is_noise = coincide(root, root + part, rounded)
        parts.append(0 if is_noise else part if short is None else _mp.mpf(short.numerator) / short.denominator)
    return _mp.mpc(*parts)


def _roots(coefficients: list[Number], rounded: bool) -> list[Root]:
    zeros = next(i for i, coefficient in enumerate(reversed(coefficients)) if coefficient)
    coefficients = coefficients[: len(coefficients) - zeros]
    at_origin = [(_mp.mpc(0), zeros)] if zeros else []
    if len(coefficients) <= 2:
        return at_origin + [(-coefficient, 1) for coefficient in coefficients[1:]]
    simple = _aberth(coefficients)
    tolerance = (_ROUNDED if rounded else _EXACT)[0]
    # Rounding errors are in proportion to what the coefficients would be if nothing in them canceled.
    slack = [tolerance * size for size in _from_roots([(-abs(root), 1) for root in simple])]
    grouped = _groups(simple, simple, coefficients, slack)
    fitted = _fit(grouped, coefficients, slack) if len(grouped) < len(simple) else None
    return at_origin + (fitted or [(root, 1) for root in simple])


def _from_roots(roots: Iterable[Root]) -> list[Number]:
    product = [_mp.mpf(1)]
    for root, count in roots:
        for _ in range(count):
            product = [high - root * low for high, low in zip([*product, 0], [0, *product], strict=True)]
    return product


def _aberth(coefficients: list[Number]) -> list[Number]:
    """Newton's method on all roots at once, each repelled by the others, starting from NumPy's estimates."""
    degree = len(coefficients) - 1
    scale = max(abs(coefficient) ** (_mp.mpf(1) / i) for i, coefficient in enumerate(coefficients) if i)
    smallest = abs(coefficients[-1]) / scale ** (degree - 1)
    estimates = np.roots([complex(coefficient / scale**i) for i, coefficient in enumerate(coefficients)])
    # The nudges part equal estimates, and let a real estimate leave the real axis.
    roots = [
        (scale * complex(estimate) or smallest) * (1 + 1e-7 * _mp.expj(i + 1)) for i, estimate in enumerate(estimates)
    ]
    sizes = [abs(coefficient) * _mp.eps * 1000 for coefficient in coefficients]
    moving = set(range(degree))
    for _ in range(_MOST_SWEEPS):
        for i in sorted(moving):
            value, slope = _mp.polyval(coefficients, roots[i], derivative=True)
            if abs(value) <= _mp.polyval(sizes, abs(roots[i])):
                moving.remove(i)
            else:
                roots[i] -= value / (
                    slope - value * sum(1 / (roots[i] - other) for other in roots if other != roots[i])
                )
        if not moving:
            return roots
    raise ValueError("the roots of the denominator could not be found; give it as a product of smaller factors")


def _taylor(coefficients: Sequence[Number], at: Number, count: int) -> list[Number]:
    rest, series = list(coefficients), []
    for _ in range(count):
        for i in range(1, len(rest)):
            rest[i] += at * rest[i - 1]
        series.append(rest.pop())
    return series


def _groups(members: list[Number], roots: list[Number], coefficients: list[Number], slack: list[Number]) -> list[Root]:
    """`members` as one multiple root if they can be that, or else whatever their two most distant parts can be."""
    count, center = len(members), sum(members) / len(members)
    if count == 1:
        return [(center, 1)]
    gap = min([abs(center), *(abs(root - center) for root in roots if root not in members)])
    if max(abs(member - center) for member in members) < gap * _ISOLATION ** (1 / count):
        for _ in range(3):  # a root of multiplicity m is a simple root of derivative m - 1
            *_, value, slope = _taylor(coefficients, center, count + 1)
            center -= value / (count * slope)
        errors = zip(_taylor(coefficients, center, count), _taylor(slack, abs(center), count), strict=True)
        if all(abs(error) <= allowed for error, allowed in errors):
            return [(center, count)]
    return [root for part in _two_parts(members) for root in _groups(part, roots, coefficients, slack)]


def _two_parts(members: list[Number]) -> list[list[Number]]:
    """Single-linkage clustering by relative distance, stopped at two clusters."""
    labels = list(range(len(members)))
    links = [(abs(a - b) / (abs(a) + abs(b)), i, k) for i, a in enumerate(members) for k, b in enumerate(members[:i])]
    for _, i, k in sorted(links):
        if len(set(labels)) == 2:
            break
        labels = [labels[i] if label == labels[k] else label for label in labels]
    return [[member for member, own in zip(members, labels, strict=True) if own == label] for label in set(labels)]


def _fit(roots: list[Root], coefficients: list[Number], slack: list[Number]) -> list[Root] | None:
    """Roots of the same multiplicities whose polynomial is within `slack` of the given one, by Gauss-Newton steps."""

    def weighted(values: Iterable[Number], scale: Number) -> list[complex]:
        return [complex(value * scale / allowed) for value, allowed in zip(values, slack[1:], strict=True)]

    for attempt in range(8):
        misfit = weighted((have - want for have, want in zip(_from_roots(roots)[1:], coefficients[1:], strict=True)), 1)
        if attempt and math.hypot(*map(abs, misfit)) <= 1:
            return roots
        columns = [
            weighted(_from_roots([*roots[:i], (root, count - 1), *roots[i + 1 :]]), count * root * slack[0])
            for i, (root, count) in enumerate(roots)
        ]
        moves = np.linalg.lstsq(np.transpose(columns), np.array(misfit), rcond=None)[0]
        roots = [
            (root * (1 + complex(move) * slack[0]), count) for (root, count), move in zip(roots, moves, strict=True)
        ]
    return None
