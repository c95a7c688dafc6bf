"""Formulas in the place of arrays. SymPy is imported only once a formula is given."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core import validate
from dsplab._core.filter_forms import is_formula
from dsplab._core.types import Array

_HAIR = 1e-9  # of the spacing of the points


class Drawn(NamedTuple):
    """What there is to draw of a signal."""

    values: Array
    is_sequence: bool | None = None  # known only of a formula that holds its variable
    impulses: tuple[tuple[float, float], ...] = ()  # each one's place and area
    is_spectrum: bool = False  # a formula in omega


def is_result(x: Any) -> bool:
    """A formula, or what `symbolic` wraps one in."""
    return is_formula(x) or type(x).__module__.startswith("dsplab.symbolic.")


def drawn(x: Any, at: ArrayLike, name: str, *, as_curve: bool = False) -> Drawn:
    """`x` as real values. A formula is evaluated at the points, and has a gap at each pole."""
    if not is_result(x):
        return Drawn(validate.number_array(x, name))
    from dsplab.symbolic._systems.samples import formula_of, impulses_within, is_sequence, without_impulses

    formula, points = formula_of(x), validate.finite_array(at, "the points")
    names = {symbol.name for symbol in formula.free_symbols}
    if names & {"s", "z"}:
        raise ValueError(
            f"{name} is a transform, in s or z, and not a signal; draw its inverse, or use plot.bode or plot.gain"
        )
    values, impulses = without_impulses(formula, points), impulses_within(formula, points)
    if as_curve and points.ndim == 1 and len(points) > 1 and not is_sequence(formula):
        # A curve that starts or ends on a jump shows its own side of it, and not the middle.
        inside = without_impulses(formula, points[[0, -1]] + _HAIR * (points[[1, -2]] - points[[0, -1]]))
        is_jump = np.isfinite(values[[0, -1]]) & ~np.isclose(inside, values[[0, -1]]) & np.isreal(inside)
        values[[0, -1]] = np.where(is_jump, inside.real, values[[0, -1]])
    if np.iscomplexobj(values) or any(abs(area.imag) > 1e-12 * abs(area) for area in impulses.values()):
        raise TypeError(f"{name} is complex; draw sp.re, sp.im or sp.Abs of it, or a part of symbolic.samples(x, at)")
    arrows = tuple((place, area.real) for (place, order), area in impulses.items() if as_curve and not order)
    if len(arrows) < len(impulses):
        left_out = "the derivative of an impulse" if as_curve else "a Dirac impulse"
        warnings.warn(f"{name} holds {left_out}, which has no height and is not drawn", stacklevel=3)
    values = np.where(np.isfinite(values), values, np.nan)
    return Drawn(values, is_sequence(formula) if names else None, arrows, "omega" in names)
