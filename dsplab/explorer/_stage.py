"""Runs a drawing function and returns the pixels: by the fast painter while that works, and else by the fresh one."""

import logging
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from dsplab.explorer._fast import RENDER_LOCK
from dsplab.explorer._fast.trial import fast_painter
from dsplab.explorer._figures import Blank, Panels, Plan, SubplotOptions
from dsplab.explorer._fresh import FreshPainter
from dsplab.plot._style import house_style

Result = TypeVar("Result")

_log = logging.getLogger("dsplab.explorer")


@contextmanager
def _exclusive() -> Iterator[None]:
    # JupyterLab delivers widget messages on their own thread, while a cell may be drawing on another.
    with RENDER_LOCK, house_style():
        yield


def _pyplot_contents() -> tuple[set[int], int]:
    """The numbers of pyplot's open figures, and how much the current one holds."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    if pyplot is None or not (numbers := set(pyplot.get_fignums())):
        return set(), 0
    return numbers, sum(len(axes.get_children()) for axes in pyplot.gcf().axes)


def _passed_through_matplotlib(error: Exception) -> bool:
    modules = (str(frame.f_globals.get("__name__")) for frame, _ in traceback.walk_tb(error.__traceback__))
    return any(name.startswith(("matplotlib", "mpl_toolkits")) for name in modules)


class Stage:
    """`figure` and `panels` are those of the last frame. `why_fresh` is "" for as long as frames are fast."""

    def __init__(self, panels: Panels, figsize: tuple[float, float], dpi: float, options: SubplotOptions) -> None:
        self.dpi, self.why_fresh = dpi, ""
        self._used_pyplot = False
        plan = Plan(panels, figsize, dpi, options)
        self._fresh = FreshPainter(plan)
        with _exclusive():
            try:
                self._painter: Any = fast_painter(plan)
                self._blank: Blank = self._painter.blank()
            except Exception as error:
                self._blank = self._fresh.blank()  # raises in its turn if the options are at fault
                self._fall_back(error)

    @property
    def figure(self) -> Figure:
        return self._blank.figure

    @property
    def panels(self) -> list[Any]:
        return self._blank.panels

    @property
    def full_draws(self) -> int:
        return self._painter.full_draws

    def panel(self, which: int | str) -> Any:
        """A panel by its number, or by its name in a mosaic."""
        known = dict(enumerate(self.panels)) | (self._blank.axes if isinstance(self._blank.axes, dict) else {})
        if which not in known:
            raise ValueError(f"there is no panel {which!r}; choose one of {', '.join(map(repr, known))}")
        return known[which]

    def render(self, draw: Callable[[Any], Result]) -> tuple[NDArray[np.uint8], Result]:
        """The RGBA pixels, valid until the next call, and whatever `draw(axes)` returned.

        Where an error may be the fast painter's, `draw` runs again on a fresh figure. If that fails too, the
        error is the function's own, and frames stay fast.
        """
        with _exclusive():
            if self.why_fresh:
                return self._render_fresh(draw)
            in_function = False
            try:
                self._blank = self._painter.blank()
                in_function = True
                result = self._run(draw)
                in_function = False
                return self._painter.paint(), result
            except Exception as error:
                if in_function and not _passed_through_matplotlib(error):
                    raise
                frame = self._render_fresh(draw)
                self._fall_back(error)
                return frame

    def _render_fresh(self, draw: Callable[[Any], Result]) -> tuple[NDArray[np.uint8], Result]:
        self._blank = self._fresh.blank()
        result = self._run(draw)
        return self._fresh.paint(), result

    def _fall_back(self, error: Exception) -> None:
        self._painter, self.why_fresh = self._fresh, f"{type(error).__name__}: {error}"
        _log.info("With Matplotlib %s, each frame is a fresh figure. %s", mpl.__version__, self.why_fresh)

    def _run(self, draw: Callable[[Any], Result]) -> Result:
        figure, axes, _ = self._blank
        bounds = figure.bbox.bounds
        with self._refusing_pyplot():
            result = draw(axes.copy() if isinstance(axes, dict | np.ndarray) else axes)
        if figure.bbox.bounds != bounds:
            raise ValueError("the picture's size is fixed; set it with explore(figsize=...)")
        return result

    @contextmanager
    def _refusing_pyplot(self) -> Iterator[None]:
        """`plt.plot` would draw on a figure that nobody sees, and leak one at each move."""
        # Off the main thread, a change may be the work of a cell that is running at the same time.
        if threading.current_thread() is not threading.main_thread() and not self._used_pyplot:
            yield
            return
        before = _pyplot_contents()
        try:
            yield
        finally:
            after = _pyplot_contents()
            for number in after[0] - before[0]:
                sys.modules["matplotlib.pyplot"].close(number)
        self._used_pyplot = after != before
        if self._used_pyplot:
            raise ValueError("draw on the axes that the function is given (ax.plot), not through pyplot (plt.plot)")
