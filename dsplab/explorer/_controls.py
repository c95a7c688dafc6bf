"""Descriptions of controls: the labeled sliders, steppers, choices, switches and points that `explore` takes."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeAlias

import ipywidgets as widgets
import numpy as np

from dsplab._core.validate import positive
from dsplab.explorer._points import Points
from dsplab.explorer._stepper import Stepper

NO_DEFAULT = inspect.Parameter.empty
_WIDEST_BUTTON_ROW = 64  # characters; longer choices go in a drop-down list


@dataclass(frozen=True)
class Control:
    """Builds a widget once the default in the function's signature is known."""

    build: Callable[[Any], Any]


# One of ours, a widget, or an abbreviation of ipywidgets.interact such as (low, high, step) or a list of options.
ControlLike: TypeAlias = Control | widgets.Widget | bool | float | str | Iterable[object]


def _check_range(label: str, low: float, high: float) -> None:
    if not isinstance(label, str):
        raise TypeError('the first argument of a control is its label, such as "Cutoff (Hz)"')
    if not (isinstance(low, Real) and isinstance(high, Real)):
        raise TypeError(f"{label}: the ends of the range must be real numbers")
    if not (math.isfinite(low) and math.isfinite(high) and low < high):
        raise ValueError(f"{label}: the range must run from a low to a higher finite end, not {low} to {high}")


def readout_format(*numbers: float) -> str:
    exponents = [int(Decimal(f"{number:.6g}").normalize().as_tuple().exponent) for number in numbers]
    return f".{max(0, -min(exponents))}f"


def _start(default: Any, otherwise: Any) -> Any:
    return otherwise if default is NO_DEFAULT or default is None else default


def _fine_step(span: float) -> float:
    return 10.0 ** math.floor(math.log10(span / 100) + 1e-9)


def _log_slider(label: str, low: float, high: float, step: float | None, start: float) -> Any:
    first, last = math.log10(low), math.log10(high)
    if step is None:
        step = (last - first) / 100
        # The browser moves a value to the nearest step, so make one of the steps land on the default.
        if start > low:
            step = math.log10(start / low) / math.ceil(math.log10(start / low) / step)
    return widgets.FloatLogSlider(start, min=first, max=last, step=step, description=label, readout_format=".4r")


def slider(label: str, low: float, high: float, step: float | None = None, *, log: bool = False) -> Control:
    """A slider. It gives integers if the ends and the step are integers.

    Parameters
    ----------
    label : str
        What stands beside the control, with its unit if it has one.
    low, high : float
        The ends of the range, in the label's unit.
    step : float, optional
        The size of one move, in the label's unit, or in decades with `log`. By default integers move by 1, and
        floats by 1% of the range or less.
    log : bool
        Whether it gives floats that are evenly spaced in ratio.

    Returns
    -------
    Control
        A description to give to `explore`, under the name of the function's parameter.

    Examples
    --------
    >>> cutoff = slider("Cutoff (Hz)", 20, 20_000, log=True)
    """
    _check_range(label, low, high)
    if step is not None:
        positive(step, f"{label}: step")
    if log:
        positive(low, f"{label}: the low end of a log slider")
        return Control(lambda default: _log_slider(label, low, high, step, _start(default, low)))
    whole = all(isinstance(number, Integral) for number in (low, high, step or 1))
    stride = step or (1 if whole else _fine_step(high - low))
    kind = widgets.IntSlider if whole else widgets.FloatSlider
    return Control(
        lambda default: kind(
            _start(default, low),
            min=low,
            max=high,
            step=stride,
            description=label,
            readout_format=readout_format(low, stride),
        )
    )


def stepper(label: str, first: int, last: int, *, interval: float = 0.5) -> Control:
    """An integer slider with buttons to step back, step on and play.

    Parameters
    ----------
    label : str
        What stands beside the control, with its unit if it has one.
    first, last : int
        The first and the last step.
    interval : float
        The time from one step to the next while it plays, in seconds.

    Returns
    -------
    Control
        A description to give to `explore`, under the name of the function's parameter.

    Examples
    --------
    >>> stage = stepper("Stage", 0, 3)
    """
    _check_range(label, first, last)
    if not (isinstance(first, Integral) and isinstance(last, Integral)):
        raise TypeError(f"{label}: a stepper counts in integers, not from {first} to {last}")
    seconds = positive(interval, f"{label}: interval")
    return Control(
        lambda default: Stepper(_start(default, first), min=first, max=last, description=label, interval=seconds)
    )


def choice(label: str, options: Iterable[object] | Mapping[str, object]) -> Control:
    """One of several options, as a row of buttons or, if they are long, a drop-down list.

    Parameters
    ----------
    label : str
        What stands beside the control, with its unit if it has one.
    options : list or dict
        The values, or a dict from what is shown to what the function gets.

    Returns
    -------
    Control
        A description to give to `explore`, under the name of the function's parameter.

    Examples
    --------
    >>> family = choice("Family", {"Butterworth": "butter", "Chebyshev": "cheby1"})
    """
    if not isinstance(label, str) or isinstance(options, str):
        raise TypeError('choice takes a label and a list, as in choice("Window", ["hann", "hamming"])')
    pairs = list(options.items()) if isinstance(options, Mapping) else [(str(o), o) for o in options]
    if not pairs:
        raise ValueError(f"{label}: there are no options to choose from")
    fits_a_row = sum(len(str(shown)) + 3 for shown, _ in pairs) <= _WIDEST_BUTTON_ROW
    kind = widgets.ToggleButtons if fits_a_row else widgets.Dropdown

    def build(default: Any) -> Any:
        index = next((index for index, (_, value) in enumerate(pairs) if same_value(value, default)), 0)
        return kind(options=pairs, index=index, description=label, equals=same_value)

    return Control(build)


def switch(label: str) -> Control:
    """A check box, which gives True or False.

    Parameters
    ----------
    label : str
        What stands beside the control, with its unit if it has one.

    Returns
    -------
    Control
        A description to give to `explore`, under the name of the function's parameter.

    Examples
    --------
    >>> filtered = switch("Anti-alias filter")
    """
    return Control(lambda default: widgets.Checkbox(bool(_start(default, False)), description=label))


def points(
    label: str,
    *,
    x: tuple[float, float],
    y: tuple[float, float],
    step: float | tuple[float, float] | None = None,
    panel: int | str = 0,
    most: int | None = None,
) -> Control:
    """Points to drag on one panel. The function's default lists them, and the function draws them itself.

    Complex numbers come back as a complex array, and `(x, y)` pairs as an array of shape `(points, 2)`.

    Parameters
    ----------
    label : str
        What one point is called, such as "Pole".
    x, y : tuple
        The range `(low, high)` of each coordinate, in the panel's data units. Equal ends lock that coordinate.
    step : float or tuple, optional
        The grid that points snap to, in data units: one number, or one for each axis.
    panel : int or str
        The panel's number, from 0, or its name in a mosaic.
    most : int, optional
        With it, buttons add and remove points, and the function gets from none to that many.

    Returns
    -------
    Control
        A description to give to `explore`, under the name of the function's parameter.

    Examples
    --------
    >>> poles = points("Pole", x=(-1.2, 1.2), y=(0, 1.2), step=0.01)
    """
    for low, high in (x, y):
        if low != high:
            _check_range(label, low, high)
    if most is not None and not (isinstance(most, Integral) and most >= 1):
        raise ValueError(f"{label}: most is the largest number of points, a whole number from 1 up, not {most!r}")
    steps = step if isinstance(step, tuple) else (step, step)
    grid = [
        positive(given, f"{label}: step") if given is not None else _fine_step(b - a or 1)
        for given, (a, b) in zip(steps, (x, y), strict=True)
    ]

    def build(default: Any) -> Points:
        if default is NO_DEFAULT:
            raise TypeError(f"{label}: give the starting points as the parameter's default")
        return Points(default, label=label, ranges=(x, y), steps=(grid[0], grid[1]), panel=panel, most=most)

    return Control(build)


def same_value(a: Any, b: Any) -> bool:
    """Equality that also works for arrays."""
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    if isinstance(a, float) and isinstance(b, Real):
        return math.isclose(a, b, rel_tol=1e-9)
    try:
        return a is b or bool(a == b)
    except ValueError:  # containers of arrays, such as two filters
        return False
