"""The one policy that decides whether a causal system is stable.

Stable means that every pole lies strictly inside the unit circle, or strictly left of the imaginary axis. The poles
are the true roots of the coefficients, never what a root finder makes of them: `np.roots` can move a fourfold pole by
1e-4, and so across the circle. What the coefficients are follows the rule of `exact`:

- If all are typed, they are those decimals and fractions. So [1, -1.9, 0.9] has a pole at 1, and is not stable.
- If any is computed, all are taken bit for bit, as `lfilter` gets them. So `np.poly([0.9999] * 4)` is stable, and a
  narrow Butterworth (b, a) whose poles rounding has pushed out is not, whatever was designed.

Rounding moves a pole that was meant to be on the boundary a little to either side. So with computed coefficients, and
with any past order 40, a pole within `MARGIN` of the boundary is on it: its radius must be below 1 - MARGIN, or its
angle to the imaginary axis above MARGIN. The numerator is not looked at, nor is the rounding of a running filter.
"""

import decimal
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsplab._core.exact import all_typed

MARGIN = 2.0**-40  # just under 1e-12

_HIGHEST_EXACT_ORDER = 40
_PRECISIONS = (25, 50, 100, 200, 400, 800)  # in digits
_AGREEMENT = Decimal("1e-3")  # relative

Row = NDArray[Any]  # Decimals or Fractions, highest power first


def is_stable(denominator: ArrayLike, *, analog: bool) -> bool:
    """Whether the finite coefficients `a`, real or complex and in SciPy's order, have only stable poles.

    A digital denominator that starts with 0 has a pole at infinity. An analog one is only of lower order.
    """
    a = np.trim_zeros(np.atleast_1d(denominator), "f" if analog else "b")
    if a.size == 0 or a[0] == 0:
        return False
    if a.size == 1 or (not analog and np.abs(a[1:].astype(complex)).sum() < 0.9999 * abs(complex(a[0]))):
        return True  # on and outside the circle, the first term outweighs the rest
    values = np.concatenate([a.real, a.imag]) if np.iscomplexobj(a) and a.imag.any() else a.real
    typed = all_typed(values)
    parts = typed or [Fraction(float(value)) for value in values]
    real, imaginary = parts[: len(a)], parts[len(a) :]
    if clears_the_margin(real, imaginary, analog=analog):
        return True
    if typed is None or len(a) - 1 > _HIGHEST_EXACT_ORDER:
        return False
    row = _real_row(real, imaginary)
    return all(pivot > 0 for pivot in (_routh(row) if analog else _step_down(row)))


def are_stable(poles: ArrayLike, *, analog: bool) -> bool:
    """The same verdict for poles that are given one by one. Each is judged as the denominator [1, -pole]."""
    poles = np.asarray(poles, dtype=complex).ravel()
    depth = -np.cos(np.angle(poles)) * np.sign(np.abs(poles)) if analog else 1 - np.abs(poles)
    return all(is_stable([1, -pole], analog=analog) for pole in poles[depth < 2 * MARGIN])


def clears_the_margin(real: Sequence[Fraction], imaginary: Sequence[Fraction] = (), *, analog: bool) -> bool:
    """Whether every root is on the stable side by more than `MARGIN`, given the parts of the coefficients."""

    def rounded(values: Sequence[Fraction]) -> list[Decimal]:
        return [Decimal(value.numerator) / value.denominator for value in values]

    def pivots() -> list[Decimal]:
        row = _real_row(rounded(real), rounded(imaginary))
        return list(_routh(_turned(row)) if analog else _step_down(_stretched(row)))

    return _all_positive(pivots)


def _all_positive(pivots: Callable[[], list[Decimal]]) -> bool:
    """Doubles the digits until that stops changing the pivots. One that never settles is a zero."""
    earlier: list[Decimal] | None = None
    for digits in _PRECISIONS:
        with decimal.localcontext(decimal.Context(prec=digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)):
            found = pivots()
            if earlier is not None and len(earlier) == len(found):
                changes = (abs(new - old) <= _AGREEMENT * abs(new) for new, old in zip(found, earlier, strict=True))
                if all(changes):
                    return all(pivot > 0 for pivot in found)
        earlier = found
    return False


def _step_down(row: Row) -> Iterator[Any]:
    """The Schur–Cohn test: 1 - K² for each reflection coefficient K, up to the first that is not positive."""
    while len(row) > 1:
        reflection = row[-1] / row[0]
        yield (pivot := 1 - reflection**2)
        if pivot <= 0:
            return
        row = row[:-1] - reflection * row[:0:-1]


def _routh(row: Row) -> Iterator[Any]:
    """The Routh–Hurwitz test: the ratios down the table's first column, up to the first that is not positive."""
    while len(row) > 1:
        yield (pivot := row[1] / row[0])
        if pivot <= 0:
            return
        lower, row = row[3::2], row[1:].copy()
        row[1 : 2 * len(lower) : 2] -= lower / pivot


def _stretched(row: Row) -> Row:
    """With the roots moved outward by the margin."""
    stretch = 1 / (1 - Decimal(MARGIN))
    return row * np.cumprod(np.full(len(row), stretch, dtype=object))


def _turned(row: Row) -> Row:
    """With each root twice: turned about the origin by the margin, one way and the other."""
    slope, turns = +Decimal(MARGIN), [(Decimal(1), Decimal(0))]
    for _ in row[1:]:
        real, imaginary = turns[-1]
        turns.append((real - slope * imaginary, imaginary + slope * real))
    real_parts, imaginary_parts = np.array(turns, dtype=object).T
    return _real_row(row * real_parts, row * imaginary_parts)


def _real_row(real: Sequence[Any] | Row, imaginary: Sequence[Any] | Row) -> Row:
    """A complex polynomial times its conjugate, whose roots are their mirror images. A real one is left as it is."""
    real, imaginary = np.array(real, dtype=object), np.array(imaginary, dtype=object)
    return np.convolve(real, real) + np.convolve(imaginary, imaginary) if imaginary.size else real
