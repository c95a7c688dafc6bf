"""A specification's forbidden regions, with a design drawn over them."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from dsplab._core.filter_forms import parse_filter
from dsplab._core.types import FilterLike
from dsplab.plot._common import Style, check_axes
from dsplab.spec import Measurement, Spec

_FORBIDDEN: dict[str, Any] = {"facecolor": "0.86", "edgecolor": "0.55", "linewidth": 0.8, "zorder": 1}
_FAR = 1000  # dB, beyond any axis
_NARROW = 0.1  # of the whole axis


def _passband_miss(spec: Spec, filter: FilterLike, measured: Measurement) -> float:
    """The window is drawn around a peak that fits in it, and then the miss is the lowest point."""
    if not 0 < spec.gain_db(filter, measured.ripple_at) <= spec.ripple_db:
        return measured.ripple_at
    f = np.concatenate([np.linspace(low, high if high < np.inf else 100 * low, 4000) for low, high in spec.passbands])
    return float(f[spec.gain_db(filter, f).argmin()])


def _worst_points(spec: Spec, filter: FilterLike, measured: Measurement) -> dict[str, float]:
    """The frequency at which each kind of band is missed by most. One that is met, or missed at infinity, has none."""
    worst = {}
    if not measured.meets_passband:
        worst["passband"] = _passband_miss(spec, filter, measured)
    if not measured.meets_stopband:
        worst["stopband"] = measured.attenuation_at
    return {band: at for band, at in worst.items() if np.isfinite(at)}


def _around(frequencies: list[float], spare: float, spec: Spec) -> tuple[float, float]:
    end = np.inf if spec.fs is None else spec.fs / 2
    return max(0, min(frequencies) - spare), min(end, max(frequencies) + spare)


def _overview(spec: Spec, worst: list[float], end: float) -> tuple[float, float]:
    """The whole axis, unless a miss would be lost on it."""
    if not worst:
        return 0, end
    matters = [*np.append(spec.passband, spec.stopband), *worst]
    width = max(matters) - min(matters)
    return _around(matters, width, spec) if width < _NARROW * end else (0, end)


def mask(
    ax: Axes,
    spec: Spec,
    filter: FilterLike | None = None,
    *,
    passband: bool = False,
    xlim: tuple[float, float] | None = None,
    **style: Style,
) -> Axes:
    """Shade where `spec` forbids the gain to go, and draw `filter` with its misses marked.

    The passband window may slide, as `Spec` explains, and is drawn where it suits the filter best. If the filter
    misses a mask whose edges lie within a tenth of the axis, the view closes in on the edges and the miss.

    Parameters
    ----------
    ax : Axes
        The axes to draw on. Its frequency axis may already be logarithmic.
    spec : Spec
        The specification, digital or analog.
    filter : filter, optional
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    passband : bool
        Whether to zoom in on the passband.
    xlim : (float, float), optional
        The lowest and the highest frequency shown, in the specification's unit.
    **style
        Passed to `ax.plot`, such as `color` or `label`.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from dsplab.spec import Spec
    >>> ax = Figure().subplots()
    >>> mask(ax, Spec(1000, 3000, 3, 20, fs=8000), [0.25, 0.5, 0.25]).get_ylabel()
    'Gain (dB)'
    """
    check_axes(ax)
    if not isinstance(spec, Spec):
        raise TypeError(f"spec must be a dsplab.spec.Spec, not {type(spec).__name__}")
    end = 2 * max(np.max(spec.passband), np.max(spec.stopband)) if spec.fs is None else spec.fs / 2
    if xlim is not None:
        if np.shape(xlim) != (2,) or not 0 <= xlim[0] < xlim[1] < np.inf:
            raise ValueError(f"xlim is two rising frequencies in {spec.unit}, not {xlim}")
        end = max(end, xlim[1]) if spec.analog else end
    if filter is not None:
        filter = parse_filter(filter, analog=spec.analog, delay=True)
    top, worst = 0.0, []
    if filter is not None:
        measured = spec.measure(filter)
        top, worst = min(measured.peak_db, spec.ripple_db), list(_worst_points(spec, filter, measured).values())
    allowed = [(band, top - spec.ripple_db, top) for band in spec.passbands]
    allowed += [(band, -_FAR, -spec.attenuation_db) for band in spec.stopbands]
    for (low, high), bottom, ceiling in allowed:
        ax.fill_between([low, min(high, end)], ceiling, _FAR, **_FORBIDDEN)
        ax.fill_between([low, min(high, end)], -_FAR, bottom, **_FORBIDDEN)
    if passband:
        first, last = spec.passbands[0][0], min(spec.passbands[-1][1], end)
        spare = 0.1 * (last - first)
        natural, ylim = (
            (max(0, first - spare), min(end, last + spare)),
            (top - 3 * spec.ripple_db, top + spec.ripple_db),
        )
    else:
        natural = (0, end) if ax.get_xscale() == "log" else _overview(spec, worst, end)
        ylim = (-1.5 * spec.attenuation_db - 10, 0.1 * spec.attenuation_db + 3)
    has_closed_in = xlim is None and not passband and natural != (0, end)
    xlim, is_log = natural if xlim is None else xlim, ax.get_xscale() == "log"
    if is_log and xlim[0] == 0:
        xlim = 0.1 * min(np.min(spec.passband), np.min(spec.stopband)), xlim[1]
    if filter is not None:
        f = np.union1d((np.geomspace if is_log else np.linspace)(*xlim, 2000), np.append(spec.passband, spec.stopband))
        worst = [at for at in worst if xlim[0] <= at <= xlim[1]]
        f = np.union1d(f, worst)
        if has_closed_in:  # the caller may widen the view again
            f = np.union1d(f, np.linspace(0, end, 2000))
        gain = spec.gain_db(filter, f)
        ax.plot(f, gain, **style)
        missed = np.zeros(len(f), bool)
        for (low, high), bottom, ceiling in allowed:
            missed |= (low <= f) & (f <= high) & ((gain < bottom - 1e-3) | (gain > ceiling + 1e-3))
        if missed.any():
            # Held inside the frame, so that a miss far off the scale still shows.
            shown = np.where(missed, np.clip(gain, *ylim), np.nan)
            # A miss at a single frequency makes no line, so the worst points get a dot.
            dots: dict[str, Any] = {"marker": "o", "markersize": 5, "markevery": np.searchsorted(f, worst).tolist()}
            ax.plot(f, shown, color="C1", linewidth=4, solid_capstyle="round", label="outside the mask", **dots)
    if not is_log:
        ax.locator_params(axis="x", nbins=5)  # frequencies make long labels
    ax.set(xlim=xlim, ylim=ylim, xlabel=f"Frequency ({spec.unit})", ylabel="Gain (dB)")
    return ax


def missed_bands(spec: Spec, filter: FilterLike) -> list[str]:
    """Which of "passband" and "stopband" have a miss that `enlarge_miss` can show."""
    return list(_worst_points(spec, filter, spec.measure(filter)))


def enlarge_miss(ax: Axes, spec: Spec, filter: FilterLike, band: str) -> Axes:
    """Close in on a band's worst point, so that a miss shows however narrow or slight it is."""
    measured = spec.measure(filter)
    at = _worst_points(spec, filter, measured)[band]
    edges = np.unique(np.append(spec.passband, spec.stopband))
    gaps = np.diff(edges)
    nearest_edge = np.abs(edges - at).min()
    mask(ax, spec, filter, passband=band == "passband", xlim=_around([at], max(gaps.min(), nearest_edge / 4), spec))
    if band == "stopband":
        reach = max(-3 * measured.stopband_margin_db, 0.5)
        ax.set_ylim(*np.clip([-spec.attenuation_db - reach, -spec.attenuation_db + reach], *ax.get_ylim()))
    ax.locator_params(axis="x", nbins=3)
    return ax
