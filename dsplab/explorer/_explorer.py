"""`Explorer`: joins a drawing function, its controls, a stage and the picture widget."""

import inspect
import math
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeAlias

import ipywidgets as widgets
import numpy as np
from IPython.display import display, publish_display_data

from dsplab._core.scripts import REVIVE
from dsplab._core.validate import positive
from dsplab.audio import _player
from dsplab.explorer._controls import ControlLike
from dsplab.explorer._encoding import encode_png, encode_runs
from dsplab.explorer._figures import Panels, SubplotOptions, grid_shape
from dsplab.explorer._live_sound import LiveSound
from dsplab.explorer._picture import Picture, View, close_widget
from dsplab.explorer._points import Points
from dsplab.explorer._stage import Stage
from dsplab.explorer._still import is_static, still_bundle
from dsplab.explorer._widgets import answer_after_drawing, argument, make_controls, move, setting
from dsplab.plot._theme import INKS, ink_of

# Takes the axes, then a keyword for each control, and may return the readout.
Drawing: TypeAlias = Callable[..., str | None]

_DPI = 100
_LARGEST_INCHES = 30


def _figure_size(figsize: Any, panels: Panels) -> tuple[float, float]:
    rows, _ = grid_shape(panels)
    if figsize is None:
        return 8, min(round(1.4 + 1.7 * rows, 1), 9)
    if np.shape(figsize) != (2,) or max(positive(side, "figsize") for side in figsize) > _LARGEST_INCHES:
        raise ValueError(f"figsize is (width, height) in inches, each at most {_LARGEST_INCHES}, not {figsize}")
    return figsize[0], figsize[1]


def _sentence(error: BaseException, function: Callable[..., Any]) -> str:
    code = getattr(function, "__code__", None)
    lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code is code]
    place = f" at line {lines[-1]}" if lines else ""
    detail = " ".join(str(error).split())[:400].rstrip(".")
    cause = f"{type(error).__name__}{place}"
    if detail:
        cause += f": {detail}"
    advice = f" If a cell above was skipped, {REVIVE}" if type(error) is NameError else ""
    return f"This setting could not be drawn. {cause}.{advice}"


class Explorer:
    """A live picture, as `explore` returns it. Making one directly is the same, but does not show it.

    Parameters
    ----------
    function : callable
        Draws on the axes that it is given, as for `explore`.
    controls : dict
        The description of each parameter's control, by the parameter's name.
    panels : int, tuple or str
        A count of stacked panels, `(rows, columns)`, or a mosaic such as "AB;CC".
    figsize : tuple, optional
        Width and height, in inches.
    subplots : dict, optional
        Further arguments for `Figure.subplots`.

    Attributes
    ----------
    controls : dict
        The widget of each parameter, by its name.

    Examples
    --------
    >>> level = Explorer(lambda ax, volts=1: f"{volts} V", {"volts": (0, 5)})
    >>> level.set(volts=3)
    >>> level.readout
    '3 V'
    """

    def __init__(
        self,
        function: Drawing,
        controls: Mapping[str, ControlLike],
        *,
        panels: Panels = 1,
        figsize: tuple[float, float] | None = None,
        subplots: SubplotOptions | None = None,
    ) -> None:
        self.controls: dict[str, Any] = make_controls(function, controls)
        self._function, self._name, self._run = function, getattr(function, "__name__", "explorer"), 0
        self._panels, self._figsize, self._subplots = (
            panels,
            _figure_size(figsize, panels),
            dict(subplots or {}),
        )
        self._stage = Stage(panels, self._figsize, _DPI, self._subplots)
        self._points = {name: w for name, w in self.controls.items() if isinstance(w, Points)}
        for control in self._points.values():
            self._stage.panel(control.panel)
            control.clearance = partial(self._clearance, control)
        self._defaults = {name: widget.value for name, widget in self.controls.items()}
        self._clips: list[_player.Clip] = []
        self._pixels: Any = None  # kept only while the widget's frame is not a PNG
        self._to_data: dict[str, Any] = {}
        self._drawing, self._outdated = threading.Lock(), False

        alt = " ".join((inspect.getdoc(function) or self._name.replace("_", " ")).split())
        self._picture = Picture(alt=alt, size=[round(side * _DPI) for side in self._figsize])
        shown = [w for w in self.controls.values() if isinstance(w, widgets.DOMWidget)]
        self._view = View([*(getattr(w, "row", w) for w in shown), self._picture])
        self._view.add_class("dsplab-explorer")
        self._live = LiveSound(self._view)
        for widget in self.controls.values():
            widget.observe(self._refresh, "value")
        for widget in [*shown, self._picture]:
            answer_after_drawing(widget)
        self._picture.observe(self._refresh, "pixel_ratio")
        self._picture.observe(self._on_drag, "drag")
        self._picture.on_msg(self._on_message)
        self._refresh()

    @property
    def frame(self) -> bytes:
        """The current picture, as a PNG file."""
        return self._picture.frame if self._pixels is None else encode_png(self._pixels)

    @property
    def readout(self) -> str:
        """The text under the picture."""
        return self._picture.readout

    @property
    def error(self) -> str:
        """The sentence that is shown in place of the picture, or "" when there is none."""
        return self._picture.error

    def set(self, **values: object) -> None:
        """Move any number of controls, and draw once.

        Parameters
        ----------
        **values
            The new value of each control, by its parameter's name, in the unit of its label.
        """
        for name in values:
            if name not in self.controls:
                raise ValueError(f"there is no control {name!r}; the controls are {', '.join(self.controls)}")
        with self._holding():
            for name, value in values.items():
                move(self.controls[name], value)

    def reset(self) -> None:
        """Put every control back where it started."""
        self.set(**self._defaults)

    def close(self) -> None:
        """Remove the live picture and free what it holds."""
        for widget in self.controls.values():
            if self._picture.comm is not None:
                widget.unobserve(self._refresh, "value")
        close_widget(self._view)

    @contextmanager
    def _holding(self) -> Iterator[None]:
        try:
            with self._drawing:
                yield
        finally:
            self._catch_up()

    def _refresh(self, _: Any = None) -> None:
        self._outdated = True
        self._catch_up()

    def _catch_up(self) -> None:
        """Moves that arrive during a frame only mark it outdated, so the next frame skips to the last of them."""
        while self._outdated and self._drawing.acquire(blocking=False):
            try:
                self._outdated = False
                self._draw()
            finally:
                self._drawing.release()

    def _arguments(self) -> dict[str, Any]:
        return {name: argument(widget) for name, widget in self.controls.items()}

    def _call_function(self, axes: Any) -> tuple[str | None, list[_player.Clip]]:
        with _player.collecting() as clips, self._live.following():
            return self._function(axes, **self._arguments()), clips

    def _draw(self) -> None:
        picture = self._picture
        with picture.hold_sync():
            picture.moves += 1
            try:
                if (dpi := _DPI * picture.pixel_ratio) != self._stage.dpi:
                    self._stage = Stage(self._panels, self._figsize, dpi, self._subplots)
                pixels, (result, clips) = self._stage.render(self._call_function)
                picture.handles = self._locate_handles()
            except (Exception, KeyboardInterrupt, SystemExit) as error:
                self._clips, picture.readout, picture.error = [], "", _sentence(error, self._function)
                return
            self._clips = clips
            runs = encode_runs(pixels) if picture.is_local else None
            self._pixels = pixels.copy() if runs else None
            picture.frame, picture.error = runs or encode_png(pixels), ""
            picture.readout = result if isinstance(result, str) else ""
            picture.sounds = [clip.label for clip in clips]
            # It never goes back, or a dark page would flash as a control moves.
            picture.ink = max(picture.ink, ink_of(self._stage.figure), key=INKS.index)

    def _locate_handles(self) -> list[dict[str, Any]]:
        """Where each draggable point is, in fractions of the picture from its top left corner."""
        handles = []
        for name, control in self._points.items():
            to_figure = (self._stage.panel(control.panel).transData - self._stage.figure.transFigure).frozen()
            self._to_data[name] = to_figure.inverted()
            for index, point in enumerate(control.value):
                x, y = np.clip(np.nan_to_num(to_figure.transform(point)), 0, 1).tolist()
                handles.append({"control": name, "index": index, "label": control.name_of(index), "x": x, "y": 1 - y})
        return handles

    def _clearance(self, control: Points, place: tuple[float, float]) -> float:
        """How far a place in a control's panel is from the nearest handle of any control, in inches."""
        name = next(name for name, each in self._points.items() if each is control)
        if name not in self._to_data:  # no frame could be drawn yet
            return math.inf
        x, y = self._to_data[name].inverted().transform(place)
        width, height = self._figsize
        gaps = (math.hypot(width * (x - at["x"]), height * (1 - y - at["y"])) for at in self._picture.handles)
        return min(gaps, default=math.inf)

    def _on_drag(self, change: Any) -> None:
        drag = change["new"]
        x, y = self._to_data[drag["control"]].transform((drag["x"], 1 - drag["y"]))
        self._points[drag["control"]].move(drag["index"], x, y)

    def _on_message(self, _: Any, message: dict[str, Any], __: Any) -> None:
        if message["type"] == "nudge":
            self._points[message["control"]].nudge(message["index"], message["right"], message["up"])
        elif message["type"] == "sound":
            try:
                files, note = _player.encode(self._clips) if self._clips else ([], "")
            except Exception as error:
                files, note = [], f"This setting cannot be played: {error}."
            reply = {**message, "note": note, "moves": self._picture.moves}
            self._picture.send(reply, files[message["index"] :][:1])

    def _ipython_display_(self) -> None:
        static = is_static()
        if not static:
            display(self._view)
        settings = "; ".join(setting(w) for w in self.controls.values() if isinstance(w, widgets.DOMWidget))
        advice = "" if static else f"This is a still picture. To move its controls in Jupyter, {REVIVE}"
        caption = [settings, self.error or self.readout, advice]
        png = b"" if self.error else self.frame
        picture = self._picture
        publish_display_data(**still_bundle(png, picture.size[0], picture.alt, picture.ink, caption))
        if static and self._clips:
            display(_player.Players(self._clips))
