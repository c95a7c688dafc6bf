"""The widget that shows an explorer's frame, readout, drag handles and sound buttons."""

from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from dsplab._core.html import render
from dsplab._core.scripts import with_shared
from dsplab._core.widget import Unprinted

_HERE = Path(__file__).parent


class View(Unprinted, widgets.VBox):
    """The outermost box of a cell's output."""


class Picture(anywidget.AnyWidget):
    """The kernel's end of `picture.js`."""

    _esm = with_shared(_HERE / "fitting.js", _HERE / "picture.js")
    _css = with_shared(_HERE / "picture.css") + str(render("plot/dark.css"))

    # From the kernel.
    frame = traitlets.Bytes().tag(sync=True)
    size = traitlets.List(traitlets.Int()).tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    ink = traitlets.Unicode("lines").tag(sync=True)  # how a dark page shows it: see plot/_theme.py
    readout = traitlets.Unicode().tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)
    sounds = traitlets.List(traitlets.Unicode()).tag(sync=True)
    handles = traitlets.List(traitlets.Dict()).tag(sync=True)
    # Counts the moves, as a sound can change while the picture stays the same.
    moves = traitlets.Int().tag(sync=True)

    # From the browser. As state, unlike messages, these are dropped when they go stale in a fast drag.
    drag = traitlets.Dict().tag(sync=True)
    is_local = traitlets.Bool(False).tag(sync=True)  # then a frame's size matters less than its decoding
    pixel_ratio = traitlets.Float(1.0, min=1.0, max=3.0).tag(sync=True)


def close_widget(widget: Any) -> None:
    """Release a widget and its parts, which ipywidgets otherwise keeps for the life of the kernel."""
    parts = [getattr(widget, name, None) for name in ("layout", "style", "link")]
    for part in [*getattr(widget, "children", ()), *parts]:
        if part is not None:
            close_widget(part)
    widget.close()
