"""Descriptions of controls, and how they and `interact`'s abbreviations become widgets."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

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


def _check_range(label: str, low: float, high: float) -> None:
    if not isinstance(label, str):
        raise TypeError('the first argument of a control is its label, such as "Cutoff (Hz)"')
    if not (isinstance(low, Real) and isinstance(high, Real)):
        raise TypeError(f"{label}: the ends of the range must be real numbers")
    if not (math.isfinite(low) and math.isfinite(high) and low < high):
        raise ValueError(f"{label}: the range must run from a low to a higher finite end, not {low} to {high}")


def _readout_format(*numbers: float) -> str:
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
    """A slider from `low` to `high`. Put the unit in the label.

    It gives integers if the ends and the step are integers. With `log`, it gives floats evenly spaced
    in ratio, and `step` is in decades. Without `step`, integers move by 1 and floats by 1% of the
    range or less.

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
            readout_format=_readout_format(low, stride),
        )
    )


def stepper(label: str, first: int, last: int, *, interval: float = 0.5) -> Control:
    """An integer slider with buttons to step back, step on and play, `interval` seconds to a step.

    >>> stage = stepper("Stage", 0, 3)
    """
    _check_range(label, first, last)
    if not (isinstance(first, Integral) and isinstance(last, Integral)):
        raise TypeError(f"{label}: a stepper counts in integers, not from {first} to {last}")
    seconds = positive(interval, f"{label}: interval")
    return Control(
        lambda default: Stepper(_start(default, first), min=first, max=last, description=label, interval=seconds)
    )


def choice(label: str, options: Iterable[Any] | Mapping[str, Any]) -> Control:
    """One of several options: a list of values, or a dict from what is shown to what the function gets.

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
        index = next((index for index, (_, value) in enumerate(pairs) if _same_value(value, default)), 0)
        return kind(options=pairs, index=index, description=label, equals=_same_value)

    return Control(build)


def switch(label: str) -> Control:
    """A check box, which gives True or False.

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
    """Points to drag on one panel, within the ranges `x` and `y` in that panel's data units.

    The function's default lists the points. Complex numbers come back as a complex array, and `(x, y)`
    pairs as an array of shape `(points, 2)`. The function draws them itself. A range with equal ends
    locks that coordinate. `step` is the grid that points snap to, one number or one for each axis.
    With `most`, buttons add and remove points, and the function gets from none to that many.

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


def _same_value(a: Any, b: Any) -> bool:
    """Equality that also works for arrays."""
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    if isinstance(a, float) and isinstance(b, Real):
        return math.isclose(a, b, rel_tol=1e-9)
    try:
        return a is b or bool(a == b)
    except ValueError:  # containers of arrays, such as two filters
        return False


def make_widget(name: str, description: Any, default: Any) -> Any:
    """The widget for one parameter."""
    if isinstance(description, Control):
        widget = description.build(default)
    elif isinstance(description, widgets.ValueWidget | widgets.fixed):
        widget = description
    else:
        widget = widgets.interactive.widget_from_abbrev(description, NO_DEFAULT if default is None else default)
        if widget is None:
            raise TypeError(
                f"{name}={description!r} does not describe a control; "
                "use (low, high, step), a list of options, True or False, or a widget"
            )
        if isinstance(widget, widgets.FloatSlider):
            widget.readout_format = _readout_format(widget.min, widget.step)
    takes_default = isinstance(description, Control | tuple | list | dict) and not isinstance(widget, Points)
    if takes_default and not (default is NO_DEFAULT or default is None or _same_value(widget.value, default)):
        advice = "; write an end as a float, such as 1.0, to get fractions" * (
            isinstance(widget, widgets.IntSlider) and isinstance(default, float)
        )
        raise ValueError(f"the default {name}={default!r} is not a value that its control can take{advice}")
    if widget.has_trait("description") and not widget.description:
        widget.description = name
    return widget


def move(widget: Any, value: Any) -> None:
    """Set a widget's value. A selection goes by index, as ipywidgets cannot look up an array."""
    options = getattr(widget, "_options_values", ())
    index = next((index for index, option in enumerate(options) if _same_value(option, value)), None)
    if index is not None and isinstance(widget.index, int):
        widget.index = index
    else:
        widget.value = value


def argument(widget: Any) -> Any:
    """What the drawing function gets from a widget."""
    if isinstance(widget, Points):
        return widget.as_array()
    if isinstance(widget, widgets.FloatLogSlider):
        return float(f"{widget.value:.4g}")  # as its readout shows it
    if isinstance(widget, widgets.FloatSlider):
        return float(f"{widget.value:.12g}")  # the browser sends 0.30000000000000004 for 0.3
    return widget.get_interact_value()


def setting(widget: Any) -> str:
    """A widget's label and value in words."""
    shown = getattr(widget, "label", None) or widget.value
    if shown is None:
        shown = "not chosen"
    elif isinstance(widget, Points):
        shown = ", ".join(f"({x:g}, {y:g})" for x, y in widget.value)
    elif isinstance(shown, bool):
        shown = "on" if shown else "off"
    elif isinstance(shown, float):
        shown = f"{shown:.6g}"
    return f"{widget.description}: {shown}"
