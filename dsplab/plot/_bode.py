"""An analog filter against a logarithmic frequency axis."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from matplotlib.ticker import Locator
from numpy.typing import ArrayLike

from dsplab import response
from dsplab._core import validate
from dsplab._core.filter_forms import parse_filter
from dsplab._core.types import Array, FilterLike, Reals
from dsplab.plot._asymptotes import Asymptotes
from dsplab.plot._common import Style, unit_size

__all__ = ["bode"]

Panels = TypeVar("Panels", bound=Axes | Sequence[Axes] | Array)

_RAD_PER_SECOND = {"rad/s": 1.0, "Hz": 2 * np.pi, "kHz": 2e3 * np.pi, "MHz": 2e6 * np.pi}
_POINTS = 601
_SHARP = 0.1  # a damping ratio
_NEAREST = 1e-4  # how closely, relatively, the curve approaches an infinite peak or notch
_AROUND_A_ROOT = np.sinh(np.linspace(-6, 6, 61))  # in units of its distance from the axis
_DELAY_SHOWN = 540  # degrees
_GAIN_LABEL = "Gain (dB)"
_STRAIGHT: dict[str, Any] = {"color": "0.15", "linestyle": "--", "linewidth": 1.1}


class _RightAngles(Locator):
    """Ticks at multiples of 45°, 90°, 180° and so on, whatever limits are set later."""

    def __call__(self) -> Any:
        return self.tick_values(*self.axis.get_view_interval())  # type: ignore[union-attr]

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted((vmin, vmax))
        span = max(high - low, 1e-9)
        step = 45 * 2 ** max(0, np.ceil(np.log2(span / 270))) if span >= 90 else 10 ** np.floor(np.log10(span / 1.5))
        return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)


def _panels(axes: Any) -> list[Axes]:
    panels = list(np.ravel(axes)) if isinstance(axes, list | tuple | np.ndarray) else [axes]
    if len(panels) not in (1, 2) or not all(isinstance(panel, Axes) for panel in panels):
        raise TypeError("the first argument is two Axes, for gain and phase, as from plt.subplots(2); or one, for gain")
    return panels


def _checked_band(band: ArrayLike) -> Reals:
    ends = validate.finite_array(band, "band")
    if ends.shape != (2,) or not 0 < ends[0] < ends[1]:
        raise ValueError(f"band is (low, high), with 0 < low < high since the axis is logarithmic, not {band!s}")
    return ends


def _whole_decades(corners: Array) -> Reals:
    """From more than a decade below the first corner to as far above the last, where the phase has settled."""
    decades = np.log10(corners) if corners.size else np.zeros(1)
    return 10.0 ** np.array([np.floor(decades.min() - 1.3), np.ceil(decades.max() + 1.3)])


def _frequencies(roots: Array, low: float, high: float) -> Reals:
    """Evenly spaced in ratio, with more points at each sharp peak or notch, which could fall between two."""
    sharp = roots[(roots.imag > 0) & (np.abs(roots.real) < _SHARP * np.abs(roots))]
    on_axis = np.abs(sharp.real) <= 1e-9 * sharp.imag
    distances = np.where(on_axis, 10 * _NEAREST * sharp.imag, np.abs(sharp.real))
    close = sharp.imag[:, None] + distances[:, None] * _AROUND_A_ROOT
    w = np.union1d(np.geomspace(low, high, _POINTS), close[(low < close) & (close < high)])
    is_infinite = (np.abs(w[:, None] / sharp.imag[on_axis] - 1) < _NEAREST).any(axis=1)
    return w[~is_infinite]


def _frame_the_delay(panel: Axes, without_delay: Reals) -> None:
    """Thousands of degrees at the right end would flatten all else."""
    floor, top = without_delay.min() - _DELAY_SHOWN, panel.dataLim.y1
    if panel.dataLim.y0 < floor < top:
        panel.set_ylim(floor, top + 0.05 * (top - floor))


def bode(
    axes: Panels,
    filter: FilterLike,
    *,
    asymptotes: bool = False,
    band: tuple[float, float] | None = None,
    unit: str = "rad/s",
    **style: Style,
) -> Panels:
    """Draw an analog filter's gain in dB, and its unwrapped phase in degrees.

    The phase is that of `response.phase`: a negative gain starts at +180°. A factor exp(-sT) in a formula adds
    its true phase -ωT, which has no straight line and falls without end: unless `band` is given, the axis follows it
    for one and a half turns.

    Parameters
    ----------
    axes : Axes, or two
        Two axes, for the gain and the phase, or one for the gain alone.
    filter : filter
        H(s), always for s in rad/s: `(b, a)` in falling powers of s, `(z, p, k)`, sections, a formula or an `lti`.
    asymptotes : bool
        Whether to add the dashed straight lines of a sketch. Each root turns their phase by 90°: a real one over a
        decade on each side of its corner, and a complex one over ζ = 1/(2Q) decades.
    band : (float, float), optional
        The `(low, high)` of the frequency axis, in `unit`. By default it holds every corner, or is that of the Bode
        plot already there.
    unit : str
        Of the frequency axis: "rad/s", "Hz", "kHz" or "MHz".
    **style
        Passed to `ax.plot` for the exact curves, such as `color` or `label`.

    Returns
    -------
    Axes, or two
        `axes`, as given.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> exact, straight = bode(ax, ([10], [1, 10]), asymptotes=True, band=(1, 1000)).lines
    >>> np.interp([10, 1000], *exact.get_data()).round(1), np.interp([10, 1000], *straight.get_data()).round(1)
    (array([ -3., -40.]), array([  0., -40.]))
    """
    panels, size = _panels(axes), unit_size(unit, _RAD_PER_SECOND)
    filter = parse_filter(filter, analog=True, delay=True)
    zeros, poles, gain = filter.zpk(analog=True)
    if gain == 0:
        raise ValueError("the filter's gain is zero at every frequency, which has no level in decibels")
    lines = Asymptotes(zeros, poles, gain) if asymptotes else None
    roots = np.concatenate([zeros, poles])
    if band is not None:
        ends = _checked_band(band)
    elif panels[0].get_xscale() == "log" and panels[0].get_ylabel() == _GAIN_LABEL:
        ends = np.sort(panels[0].get_xlim())
    else:
        corners = np.append(np.abs(roots[roots != 0]), [1 / filter.delay] if filter.delay else [])
        ends = _whole_decades(corners / size)
    low, high = ends * size

    w = _frequencies(roots, low, high)
    with np.errstate(divide="ignore"):
        curves = [20 * np.log10(np.abs(response.frequency_response(filter, w, analog=True)))]
    if len(panels) == 2:
        curves.append(np.degrees(response.phase(filter, w, analog=True)))
        panels[1].yaxis.set_major_locator(_RightAngles())
    style = normalize_kwargs(style, Line2D)
    for panel, curve, ylabel in zip(panels, curves, (_GAIN_LABEL, "Phase (degrees)"), strict=False):
        # Rounded, or the axis of a flat gain would zoom in on its rounding errors.
        (drawn,) = panel.plot(w / size, curve.round(9), **style)
        style = {**style, "color": drawn.get_color()}
        panel.set(xscale="log", xlim=ends, xlabel=f"Frequency ({unit})", ylabel=ylabel)
    if lines:
        knots = np.union1d([low, high], np.clip(lines.knots(), low, high))
        for panel, straight in zip(panels, (lines.gain(knots), lines.phase(knots)), strict=False):
            is_named = "asymptotes" in panel.get_legend_handles_labels()[1]
            panel.plot(knots / size, straight.round(9), **_STRAIGHT, label=None if is_named else "asymptotes")
    if filter.delay and band is None and len(panels) == 2:
        _frame_the_delay(panels[1], curves[1] + np.degrees(filter.delay * w))
    return axes
