"""The margin of `_core.stability`: with computed floats, a root that is all but on the boundary is on it."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import sympy as sp

from dsplab._core.stability import MARGIN, clears_the_margin
from dsplab.symbolic._algebra.numerical_roots import Number, numerical_roots

_PLAINLY_OUTSIDE = 1e-4  # for NumPy's roots
_SPLIT_BY_ROUNDING = 1e-6  # how far apart a double root's two halves may lie, relative


def within_rounding(polynomial: sp.Poly, verdict: str, reason: str, *, analog: bool) -> tuple[str, str]:
    """The exact test's verdict and reason, or those that the margin puts in their place."""
    monic = tuple(c if c.is_Rational else sp.Rational(c.evalf(80)) for c in polynomial.monic().all_coeffs())
    if verdict == "stable" and clears_the_margin([Fraction(c.p, c.q) for c in monic], analog=analog):
        return verdict, reason
    if verdict == "unstable" and _is_plainly_unstable(monic, analog):
        return verdict, reason
    roots = numerical_roots([(monic, 1)], rounded=False)
    if verdict == "unstable" and any(_depth(root, analog) < -MARGIN for root, _ in roots):
        return verdict, reason
    on_it = [root for root, count in roots if _depth(root, analog) <= MARGIN for _ in range(count)]
    is_repeated = any(abs(a - b) <= _SPLIT_BY_ROUNDING * abs(a) for a, b in combinations(on_it, 2))
    if verdict == ("unstable" if is_repeated else "marginal"):
        return verdict, reason
    place = "a root lies on the imaginary axis" if analog else "a pole lies on the unit circle"
    if is_repeated:
        return "unstable", f"to within the rounding of the coefficients, {place}, and is repeated"
    return "marginal", f"to within the rounding of the coefficients, {place}; none is repeated there, or lies beyond"


def _depth(root: Number, analog: bool) -> Number:
    """How far a root lies on the stable side, as the margin is measured."""
    if analog:
        return -root.real / abs(root) if root else 0
    return 1 - abs(root)


def _is_plainly_unstable(monic: tuple[sp.Expr, ...], analog: bool) -> bool:
    floats = np.array([float(c) for c in monic])
    if not np.isfinite(floats).all():
        return False
    return any(_depth(root, analog) < -_PLAINLY_OUTSIDE for root in np.roots(floats))
