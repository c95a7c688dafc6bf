"""One figure that is drawn on again and again, each time as if it were new."""

from collections.abc import Hashable
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray

from dsplab.explorer._fast.backdrop import Backdrop, live_artists, measure_ticks_once, room_taken
from dsplab.explorer._fast.fingerprint import Fingerprinter
from dsplab.explorer._fast.limits import Limits, Reach, binding_limits, every_axis, limits_of, reach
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
        self._backdrops: list[tuple[Hashable, Backdrop]] = []  # the latest used comes last
        self._last_limits: Limits = ()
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
        key = self._fingerprinter.take(live_artists(figure)), room_taken(figure, renderer), binding_limits(figure)
        limits = limits_of(figure)
        alike = [each for its_key, each in reversed(self._backdrops) if its_key == key and each.suits(figure)]
        backdrop = next((each for each in alike if each.limits == limits), None)
        # Limits that have come to rest get a backdrop of their own, which is faster from then on.
        if backdrop is None and alike and limits != self._last_limits:
            backdrop = self._with_room(alike, limits)
        self._last_limits = limits
        if backdrop is None:
            self.full_draws += 1
            backdrop = Backdrop(figure, renderer)
        else:
            backdrop.draw(figure, renderer, self._fingerprinter)
        others = [entry for entry in self._backdrops if entry[1] is not backdrop]
        for _, older in others[:-_UNDERLAYS_KEPT]:
            older.drop_underlay()
        self._backdrops = [*others, (key, backdrop)][-_BACKDROPS_KEPT:]

    def _with_room(self, backdrops: list[Backdrop], limits: Limits) -> Backdrop | None:
        """One whose layout these limits would give too. Ticks are measured with the panels where the first has them."""
        figure, all_axis = self._figure, every_axis(self._figure)
        places = [
            (box, box.frozen()) for axes in every_axes(figure) for box in (axes._originalPosition, axes._position)
        ]
        backdrops[0].place_panels(figure)

        @cache
        def measured(number: int) -> tuple[Reach, str]:
            measure_ticks_once(axis := all_axis[number])
            return reach(axis, self._renderer), axis.offsetText.get_text()

        for backdrop in backdrops:
            if backdrop.has_room_for({number: measured(number) for number in backdrop.moved(limits)}):
                return backdrop
        for box, first in places:
            box.set(first)
        return None
