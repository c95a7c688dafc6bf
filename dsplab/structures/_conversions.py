"""Coefficients of the parallel and lattice forms. Extra precision makes up for what long polynomials lose."""

from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.filter_forms import is_formula, parse_filter
from dsplab._core.precise import CONTEXT, precise, product
from dsplab._core.roots import multiplicities
from dsplab._core.scipy_systems import is_system
from dsplab._core.types import FilterLike, Reals
from dsplab._core.validate import finite_array, samples

_HIGHEST_ORDER, _HIGHEST_PARALLEL_ORDER = 200, 40
_UNIT_REFLECTION = 1e-12


def _check_order(order: int, limit: int) -> None:
    if order > limit:
        raise ValueError(f"the order is {order:,}, and the limit for this form is {limit}")


def _step_down(a: Reals) -> list[Reals]:
    """A_0 to A_P, in mpmath numbers."""
    _check_order(len(a) - 1, _HIGHEST_ORDER)
    polynomials = [a]
    while len(a) > 2:
        if abs(abs(a[-1]) - 1) < _UNIT_REFLECTION:
            raise ValueError(
                f"the step-down stops at K{len(a) - 1} = {float(a[-1]):.0f}, where it would divide by 1 - K² = 0; "
                "this happens for every linear-phase FIR filter, and for poles on the unit circle"
            )
        polynomials.append(a := ((a - a[::-1] * a[-1]) / (1 - a[-1] ** 2))[:-1])
    if len(a) == 2:
        polynomials.append(a[:1])
    return polynomials[::-1]


def reflection_coefficients(polynomial: FilterLike) -> Reals:
    """The lattice coefficients of a polynomial, by the step-down recursion.

    Parameters
    ----------
    polynomial : array_like or sympy.Expr
        A(z) in powers of 1/z: FIR taps, or a denominator, as a list or a formula. It is first divided by its first
        coefficient.

    Returns
    -------
    ndarray
        K1 to KP, where P is the order.

    Examples
    --------
    >>> reflection_coefficients([1, -1, 2 / 9]).round(4)
    array([-0.8182,  0.2222])
    """
    if is_formula(polynomial) or is_system(polynomial):
        polynomial, feedback = parse_filter(polynomial, analog=False).ba()
        if len(feedback) > 1:
            raise ValueError("this H(z) has poles; give its denominator A(z) alone, or use ladder_weights(H)")
    a = samples(cast(ArrayLike, polynomial), "the polynomial")
    if a[0] == 0:
        raise ValueError("the first coefficient is zero; a lattice has no plain delay, so take that out first")
    return np.array([each[-1] for each in _step_down(precise(a) / a[0])[1:]], float)


def step_up(reflections: ArrayLike) -> Reals:
    """The polynomial that has these lattice coefficients.

    Parameters
    ----------
    reflections : array_like
        K1 to KP.

    Returns
    -------
    ndarray
        A(z) in powers of 1/z, beginning with 1.

    Examples
    --------
    >>> step_up([2, 0.5, -1])
    array([ 1. ,  2.5, -2.5, -1. ])
    """
    a, values = np.ones(1), np.atleast_1d(finite_array(reflections, "the reflection coefficients"))
    if values.ndim != 1:
        raise ValueError(f"the reflection coefficients must be a flat list, not of shape {values.shape}")
    for reflection in values:
        a = np.append(a, 0) + reflection * np.append(0, a[::-1])
    return a


def ladder_weights(filter: FilterLike) -> tuple[Reals, Reals]:
    """The coefficients of the lattice-ladder. A longer numerator gets extra stages with K = 0.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.

    Returns
    -------
    K : ndarray
        The reflection coefficients K1 to KP.
    v : ndarray
        The ladder's weights v0 to vP.

    Examples
    --------
    >>> ladder_weights(([1, -3 / 4, 1 / 8], [1, -1, 2 / 9]))[1].round(4)
    array([ 0.4609, -0.625 ,  0.125 ])
    """
    b, a = parse_filter(filter, analog=False).precise_ba()
    b, a = (np.append(part, precise([0] * (max(len(b), len(a)) - len(part)))) for part in (b, a))
    polynomials, weights = _step_down(a), []
    for polynomial in polynomials[::-1]:
        weights.append(b[-1])
        b = (b - polynomial[::-1] * b[-1])[:-1]
    return np.array([each[-1] for each in polynomials[1:]], float), np.array(weights[::-1], float)


def parallel_sections(filter: FilterLike) -> tuple[Reals, list[tuple[Reals, Reals]]]:
    """The terms whose sum is the filter, for an order up to 40.

    A real pole gives a first-order section, and a complex pair a second-order one. A repeated pole stays in one section
    of higher order.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.

    Returns
    -------
    taps : ndarray
        The polynomial part, in powers of 1/z.
    sections : list of (b, a)
        Real coefficients in powers of 1/z, by falling pole radius.

    Examples
    --------
    >>> taps, sections = parallel_sections(([1, 2, 1], [1, -0.75, 0.125]))
    >>> taps, sections[0]
    (array([8.]), (array([18.]), array([ 1. , -0.5])))
    """
    parsed = parse_filter(filter, analog=False)
    b, a = parsed.precise_ba()
    if len(a) == 1:
        return b.astype(float), []
    _check_order(max(len(a), len(b)) - 1, _HIGHEST_PARALLEL_ORDER)
    poles = parsed.zpk()[1]
    poles = np.where(np.abs(poles.imag) < 1e-12 * np.abs(poles), poles.real, poles)
    denominators = []
    for pole, count in sorted(multiplicities(poles[(poles != 0) & (poles.imag >= 0)]), key=lambda g: -abs(g[0])):
        factor = [1, -2 * pole.real, abs(pole) ** 2] if pole.imag else [1, -pole.real]
        denominators.append(product([precise(factor)] * count))
    # b = taps·a + Σ numerator·(the other denominators) is linear in the unknown coefficients.
    size = max(len(b), len(a) - 1)
    blocks = [(product(denominators), size - len(a) + 1)]
    blocks += [(product([d for d in denominators if d is not own]), len(own) - 1) for own in denominators]
    columns = [[0] * k + list(base) + [0] * (size - k - len(base)) for base, count in blocks for k in range(count)]
    solution = CONTEXT.lu_solve(CONTEXT.matrix(columns).T, [*b, *[0] * (size - len(b))])
    taps, *numerators = np.split(np.array(list(solution), float), np.cumsum([count for _, count in blocks])[:-1])
    sections = [(top, bottom.astype(float)) for top, bottom in zip(numerators, denominators, strict=True)]
    for top, _ in sections:
        top[np.abs(top) < 1e-14 * np.abs(top).max()] = 0
    return taps if taps.size else np.zeros(1), sections
