"""One figure that is drawn on again and again, each time as if it were new."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib._pylab_helpers import Gcf
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray

from dsplab.explorer._fast.backdrop import Backdrop, keep_data_out_of_layout, live_artists, room_taken
from dsplab.explorer._fast.fingerprint import Fingerprinter
from dsplab.explorer._fast.renderer import RecordingRenderer
from dsplab.explorer._fast.snapshot import Snapshot, every_axes
from dsplab.plot._style import house_style

Panels = int | tuple[int, int] | str | list[list[str]]
Result = TypeVar("Result")

_BACKDROPS_KEPT = 12
_UNDERLAYS_KEPT = 2
_MOST_PANELS = 36


def grid_shape(panels: Panels) -> tuple[int, int]:
    """The rows and columns that `panels` asks for."""
    shape: Any = panels
    if isinstance(panels, int):
        shape = panels, 1
    elif isinstance(panels, str):
        rows = panels.replace(";", "\n").split()
        shape = len(rows), max(map(len, rows), default=0)
    elif isinstance(panels, list) and panels and all(isinstance(row, list) for row in panels):
        shape = len(panels), len(panels[0])
    if not (isinstance(shape, tuple) and len(shape) == 2 and all(isinstance(n, int) for n in shape)):
        raise TypeError(f'panels must be a count, (rows, columns) or a mosaic such as "AB;CC", not {panels!r}')
    if min(shape) < 1 or shape[0] * shape[1] > _MOST_PANELS:
        raise ValueError(f"panels must give between 1 and {_MOST_PANELS} panels, not {panels!r}")
    return shape


def add_panels(figure: Figure, panels: Panels, options: Mapping[str, Any]) -> Any:
    if isinstance(panels, str | list):
        return figure.subplot_mosaic(panels, **options)  # type: ignore[arg-type]
    return figure.subplots(*grid_shape(panels), **options)


class _Canvas(FigureCanvasAgg):
    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        plain = super().get_renderer()  # releases of Matplotlib round a fractional size differently
        self._recorder = RecordingRenderer(plain.width, plain.height, figure.dpi)

    def get_renderer(self) -> RecordingRenderer:
        return self._recorder


def _pyplot_contents() -> dict[int, int]:
    """How much each of pyplot's open figures holds."""
    return {
        number: sum(len(axes.get_children()) for axes in manager.canvas.figure.axes)
        for number, manager in Gcf.figs.items()
    }


class Stage:
    """Runs a drawing function on blank axes and returns the pixels."""

    def __init__(self, panels: Panels, figsize: tuple[float, float], dpi: float, options: Mapping[str, Any]) -> None:
        self.full_draws = 0
        self._used_pyplot = False
        self._settings: list[Any] = []
        self._backdrops: OrderedDict[Hashable, Backdrop] = OrderedDict()
        with self._exclusive():
            self.figure = Figure(figsize=figsize, dpi=dpi, layout="constrained")
            self._renderer = _Canvas(self.figure).get_renderer()
            self.axes = add_panels(self.figure, panels, options)
            self._bounds = self.figure.bbox.bounds
            self.panels = list(self.figure.axes)
            self._snapshot = Snapshot(self.figure)
            self._fingerprinter = Fingerprinter(self._snapshot, [self.figure, *self.panels])

    def panel(self, which: int | str) -> Any:
        """A panel by its number, or by its name in a mosaic."""
        known = dict(enumerate(self.panels)) | (self.axes if isinstance(self.axes, dict) else {})
        if which not in known:
            raise ValueError(f"there is no panel {which!r}; choose one of {', '.join(map(repr, known))}")
        return known[which]

    @contextmanager
    def _exclusive(self) -> Iterator[None]:
        # JupyterLab delivers widget messages on their own thread, while a cell may be drawing on another.
        with Figure._render_lock, house_style():  # type: ignore[attr-defined]
            yield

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
            for number in after.keys() - before.keys():
                Gcf.destroy(number)
        self._used_pyplot = after != before
        if self._used_pyplot:
            raise ValueError("draw on the axes that the function is given (ax.plot), not through pyplot (plt.plot)")

    def render(self, draw: Callable[[Any], Result]) -> tuple[NDArray[np.uint8], Result]:
        """The RGBA pixels, valid until the next call, and whatever `draw(axes)` returned."""
        with self._exclusive():
            self._snapshot.rewind()
            with self._refusing_pyplot():
                result = draw(self.axes.copy() if isinstance(self.axes, dict | np.ndarray) else self.axes)
            self._paint()
        return np.asarray(self._renderer.buffer_rgba()), result

    def _paint(self) -> None:
        figure, renderer = self.figure, self._renderer
        if figure.bbox.bounds != self._bounds:
            raise ValueError("the picture's size is fixed; set it with explore(figsize=...)")
        keep_data_out_of_layout(figure)
        all_axes = every_axes(figure)
        if figure.subfigs or any(axes.name == "3d" for axes in all_axes):
            self.full_draws += 1
            renderer.clear()
            figure.draw(renderer)
            return
        for axes in all_axes:
            axes.get_xlim(), axes.get_ylim()  # settles automatic limits
        if (settings := list(dict.values(mpl.rcParams))) != self._settings:
            self._settings = settings
            self._backdrops.clear()
        key = (
            self._fingerprinter.take(live_artists(figure)),
            room_taken(figure, renderer),
        )
        backdrop = self._backdrops.pop(key, None)
        if backdrop is not None and backdrop.suits(figure):
            backdrop.draw(figure, renderer, self._fingerprinter)
        else:
            self.full_draws += 1
            backdrop = Backdrop(figure, renderer)
        for older in list(self._backdrops.values())[:-_UNDERLAYS_KEPT]:
            older.drop_underlay()
        self._backdrops[key] = backdrop
        if len(self._backdrops) > _BACKDROPS_KEPT:
            self._backdrops.popitem(last=False)
