"""Pole-zero diagrams."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from dsplab._core import validate
from dsplab._core.filter_forms import parse_either
from dsplab._core.roots import multiplicities
from dsplab._core.types import Array, FilterLike
from dsplab.plot._common import Style, check_axes

__all__ = ["pole_zero"]

_GUIDE: dict[str, Any] = {"color": "0.45", "linewidth": 0.9, "zorder": 1.6}
_REGION: dict[str, Any] = {"facecolor": "#DCEEDF", "linewidth": 0, "zorder": 0.2}
_CIRCLE = np.exp(2j * np.pi * np.arange(181) / 180)


def _ring(roc: tuple[float, float]) -> tuple[float, float]:
    try:
        inner, outer = (float(edge) for edge in roc)
    except (TypeError, ValueError):
        raise TypeError("roc is the pair (inner, outer) of radii, such as (0.5, np.inf)") from None
    if not inner < outer:
        raise ValueError(f"the region of convergence from {inner:g} to {outer:g} is empty")
    return inner, outer


def _shade(ax: Axes, roc: tuple[float, float], analog: bool, far: float) -> None:
    inner, outer = np.clip(_ring(roc), -far if analog else 0, far)
    if analog:
        edge = np.array([inner, outer, outer, inner]) + 1j * far * np.array([-1, -1, 1, 1])
    else:
        edge = np.concatenate([outer * _CIRCLE, inner * _CIRCLE[::-1]])
    ax.add_artist(Polygon(np.column_stack([edge.real, edge.imag]), **_REGION))  # `fill` is slow to find its limits


def _mark(ax: Axes, roots: Array, look: dict[str, Any], offset: tuple[int, int]) -> None:
    groups = multiplicities(roots)
    places = np.array([root for root, _ in groups], complex)
    (marks,) = ax.plot(places.real, places.imag, **{**look, "linestyle": "none"})
    for root, count in groups:
        if count > 1:
            note: dict[str, Any] = {
                "xytext": offset,
                "textcoords": "offset points",
                "color": marks.get_color(),
                "fontsize": 9,
            }
            ax.annotate(str(count), (root.real, root.imag), **note)


def pole_zero(
    ax: Axes,
    filter: FilterLike,
    *,
    analog: bool = False,
    roc: tuple[float, float] | None = None,
    reach: float | None = None,
    **style: Style,
) -> Axes:
    """Draw zeros as rings and poles as crosses, in the z-plane or the s-plane. A number marks a repeated root.

    The roots are those of `response.to_zpk`, so those at the origin are shown.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    analog : bool
        Whether the filter is H(s), and not H(z). A formula or an `lti` says so itself.
    roc : (float, float), optional
        A region of convergence `(inner, outer)` to shade: the ring between two radii, or in the s-plane the strip
        between two real parts, in 1/s.
    reach : float, optional
        The axes run to ±`reach`, which by default holds every root.
    **style
        Passed to `ax.plot`. A `label` names the poles.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> [text.get_text() for text in pole_zero(ax, [1, 3, 3, 1], roc=(0, np.inf)).texts]
    ['3', '3']
    """
    check_axes(ax)
    parsed, analog = parse_either(filter, analog, causal=False, delay=True)  # a delay has no roots
    zeros, poles, _ = parsed.zpk(analog=analog)
    names = ("Real part (1/s)", "Imaginary part (rad/s)") if analog else ("Real part", "Imaginary part")
    is_first = ax.get_xlabel() != names[0]
    if reach is None:
        parts = np.abs(np.concatenate([zeros.real, zeros.imag, poles.real, poles.imag, [0 if analog else 1]]))
        reach = max(1.25 * (parts.max() or 1), 0 if is_first else ax.get_xlim()[1])
    reach = validate.positive(reach, "reach")
    if roc is not None:
        _shade(ax, roc, analog, 10 * reach)
    if is_first:
        ax.axhline(0, **_GUIDE)
        ax.axvline(0, **_GUIDE)
        if not analog:
            ax.plot(_CIRCLE.real, _CIRCLE.imag, **_GUIDE)
    look = {"markersize": 8, "markeredgewidth": 1.7, "zorder": 3, **normalize_kwargs(style, Line2D)}
    _mark(ax, zeros, {"color": "C0", **look, "marker": "o", "markerfacecolor": "none", "label": None}, (6, 5))
    _mark(ax, poles, {"color": "C1", **look, "marker": "x"}, (6, -12))
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xlabel=names[0], ylabel=names[1])
    return ax
