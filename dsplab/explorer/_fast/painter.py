"""One figure that is drawn on again and again, each time as if it were new."""

from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray

from dsplab.explorer._fast.backdrop import Backdrop, live_artists, room_taken
from dsplab.explorer._fast.fingerprint import Fingerprinter
from dsplab.explorer._fast.renderer import RecordingRenderer
from dsplab.explorer._fast.snapshot import Snapshot
from dsplab.explorer._figures import Blank, Plan, every_axes, keep_data_out_of_layout

_BACKDROPS_KEPT = 12
_UNDERLAYS_KEPT = 2


class _Canvas(FigureCanvasAgg):
    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        plain = super().get_renderer()  # releases of Matplotlib round a fractional size differently
        self._recorder = RecordingRenderer(plain.width, plain.height, figure.dpi)

    def get_renderer(self) -> RecordingRenderer:
        return self._recorder


class FastPainter:
    """Is used as `FreshPainter` is, and gives the same pixels, which last until the next frame."""

    def __init__(self, plan: Plan) -> None:
        self.full_draws = 0
        self._settings: list[Any] = []
        self._backdrops: OrderedDict[Hashable, Backdrop] = OrderedDict()
        self._blank = plan.build()
        self._figure = self._blank.figure
        self._renderer = _Canvas(self._figure).get_renderer()
        self._snapshot = Snapshot(self._figure)
        self._fingerprinter = Fingerprinter(self._snapshot, [self._figure, *self._blank.panels])

    def blank(self) -> Blank:
        self._snapshot.rewind()
        return self._blank

    def paint(self) -> NDArray[np.uint8]:
        keep_data_out_of_layout(self._figure)
        all_axes = every_axes(self._figure)
        if self._figure.subfigs or any(axes.name == "3d" for axes in all_axes):
            self.full_draws += 1
            self._renderer.clear()
            self._figure.draw(self._renderer)
        else:
            for axes in all_axes:
                axes.get_xlim(), axes.get_ylim()  # settles automatic limits
            self._paint_with_backdrop()
        return np.asarray(self._renderer.buffer_rgba())

    def _paint_with_backdrop(self) -> None:
        figure, renderer = self._figure, self._renderer
        if (settings := list(dict.values(mpl.rcParams))) != self._settings:
            self._settings = settings
            self._backdrops.clear()
        key = self._fingerprinter.take(live_artists(figure)), room_taken(figure, renderer)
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
