"""How descriptions of controls become widgets, and how those are read and moved."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets

from dsplab.explorer._controls import NO_DEFAULT, Control, readout_format, same_value
from dsplab.explorer._points import Points


def make_controls(function: Callable[..., Any], descriptions: Mapping[str, Any]) -> dict[str, Any]:
    """A widget for each parameter that has a description, or a default that serves as one."""
    if not callable(function):
        raise TypeError("explore decorates a function, and takes its controls by name: @explore(f=(1, 20))")
    parameters = list(inspect.signature(function).parameters.values())
    if not parameters or parameters[0].name in descriptions:
        raise TypeError("the function's first parameter receives the axes, as in def draw(ax, f=3)")
    named = {p.name: p.default for p in parameters[1:] if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    unknown = [name for name in descriptions if name not in named]
    if unknown and parameters[-1].kind is not parameters[-1].VAR_KEYWORD:
        raise TypeError(f"there is a control for {unknown[0]!r}, but the function has no such parameter")
    controls = {}
    for name, default in {**named, **dict.fromkeys(unknown, NO_DEFAULT)}.items():
        if name in descriptions:
            controls[name] = _make_widget(name, descriptions[name], default)
        elif default is NO_DEFAULT:
            raise TypeError(f"the parameter {name!r} needs a control or a default")
        elif isinstance(default, bool | int | float | str | tuple | list | dict | widgets.ValueWidget | Control):
            controls[name] = _make_widget(name, default, NO_DEFAULT)
    return controls


def _make_widget(name: str, description: Any, default: Any) -> Any:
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
            widget.readout_format = readout_format(widget.min, widget.step)
    takes_default = isinstance(description, Control | tuple | list | dict) and not isinstance(widget, Points)
    if takes_default and not (default is NO_DEFAULT or default is None or same_value(widget.value, default)):
        advice = ""
        if isinstance(widget, widgets.IntSlider) and isinstance(default, float):
            advice = "; write an end as a float, such as 1.0, to get fractions"
        raise ValueError(f"the default {name}={default!r} is not a value that its control can take{advice}")
    if widget.has_trait("description") and not widget.description:
        widget.description = name
    return widget


def move(widget: Any, value: Any) -> None:
    """Set a widget's value. A selection goes by index, as ipywidgets cannot look up an array."""
    options = getattr(widget, "_options_values", ())
    index = next((index for index, option in enumerate(options) if same_value(option, value)), None)
    if index is not None and isinstance(widget.index, int):
        widget.index = index
    else:
        widget.value = value


def answer_after_drawing(widget: Any) -> None:
    """ipywidgets echoes each move to the browser, which handles that first. The frame is the more urgent."""
    take_state = widget.set_state

    def set_state(state: dict[str, Any]) -> None:
        comm, waiting = widget.comm, []
        if comm is None or "send" in vars(comm):
            return take_state(state)
        comm.send = lambda *arguments, **options: waiting.append((arguments, options))
        try:
            take_state(state)
        finally:
            del comm.send
            for arguments, options in waiting:
                comm.send(*arguments, **options)

    widget.set_state = set_state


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
