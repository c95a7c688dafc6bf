"""An Agg renderer that can record what it is asked to draw and draw it again.

Almost all of the time Matplotlib spends on ticks, labels and text goes to working out what to draw.
Replaying the resulting calls skips that work and gives the same pixels, in the same stacking order.
"""

import copy
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path
from matplotlib.transforms import TransformedPath, TransformNode

Recording = list[tuple[Callable[..., None], tuple[Any, ...], dict[str, Any]]]

_TEXTS_KEPT = 128
_GLYPHS_KEPT = 512


def _frozen(argument: Any) -> Any:
    """A copy that later changes to the figure cannot reach."""
    if isinstance(argument, GraphicsContextBase):
        frozen = copy.copy(argument)
        if (rectangle := argument.get_clip_rectangle()) is not None:
            frozen.set_clip_rectangle(rectangle.frozen())
        path, transform = argument.get_clip_path()
        if path is not None and transform is not None:
            frozen.set_clip_path(TransformedPath(_frozen(path), _frozen(transform)))
        return frozen
    if isinstance(argument, TransformNode):
        return argument.frozen()
    if isinstance(argument, Path):
        return argument.deepcopy()
    if isinstance(argument, np.ndarray):
        return argument.copy()
    if isinstance(argument, FT2Font):  # Matplotlib 3.10 passes the font that holds the text's bitmap
        return argument.get_image().copy()
    return argument


class _Tap:
    """Stands in for Agg's C renderer, and notes each drawing call on its way through."""

    def __init__(self, target: Any) -> None:
        self._target = target
        self.recording: Recording = []

    def __getattr__(self, name: str) -> Any:
        method = getattr(self._target, name)
        return partial(self._note, method) if name.startswith("draw_") else method

    def _note(self, method: Callable[..., None], *args: Any, **kwargs: Any) -> None:
        self.recording.append((method, tuple(map(_frozen, args)), kwargs))
        method(*args, **kwargs)


def replay(recording: Recording, renderer: "RecordingRenderer") -> None:
    """Draw a recording again."""
    for method, args, kwargs in recording:
        method(*args, **kwargs)
    if renderer.recording is not None:
        renderer.recording.extend(recording)


class Recordings:
    """The most recently used recordings of things that tend to recur from frame to frame."""

    def __init__(self, kept: int) -> None:
        self._kept = kept
        self._recordings: OrderedDict[Hashable, Recording] = OrderedDict()

    def draw(self, key: Hashable, draw: Callable[[], None], renderer: "RecordingRenderer") -> None:
        """Replay what was drawn under `key`, or else run `draw` and keep that."""
        recording = self._recordings.pop(key, None)
        if recording is None:
            recording = renderer.record(draw)
        else:
            replay(recording, renderer)
        self._recordings[key] = recording
        if len(self._recordings) > self._kept:
            self._recordings.popitem(last=False)


def _ink(gc: Any) -> Hashable:
    clip = gc.get_clip_rectangle()
    shaped_clip = object() if gc.get_clip_path()[0] is not None else None  # equals no other
    return gc.get_rgb(), gc.get_alpha(), gc.get_antialiased(), clip and clip.bounds, shaped_clip


class RecordingRenderer(RendererAgg):
    """Offers `record`, and uses it so that text which has not moved is rasterized only once."""

    _renderer: Any

    def __init__(self, width: float, height: float, dpi: float) -> None:
        super().__init__(width, height, dpi)
        self._agg, self._tap = self._renderer, _Tap(self._renderer)
        self._texts, self._glyphs = Recordings(_TEXTS_KEPT), Recordings(_GLYPHS_KEPT)

    @property
    def recording(self) -> Recording | None:
        """The recording that is under way."""
        return self._tap.recording if self._renderer is self._tap else None

    def record(self, draw: Callable[[], None]) -> Recording:
        """Run `draw`, and return the calls that it made. Recordings may nest."""
        if (outer := self.recording) is not None:
            start = len(outer)
            draw()
            return outer[start:]
        self._tap.recording = []
        self._route_to(self._tap)
        try:
            draw()
        finally:
            self._route_to(self._agg)
        return self._tap.recording

    def _route_to(self, target: Any) -> None:
        self._renderer = target
        self._update_methods()

    def _is_filtering(self) -> bool:
        """An artist with an Agg filter is drawn on a buffer of its own, which recordings know nothing of."""
        return self._renderer not in (self._agg, self._tap)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        draw = partial(super().draw_text, gc, x, y, s, prop, angle, ismath, mtext)
        if self._is_filtering():
            return draw()
        shaping = getattr(mtext, "_features", None), getattr(mtext, "_language", None)
        self._texts.draw((x, y, s, hash(prop), angle, ismath, _ink(gc), shaping), draw, self)

    def _draw_text_glyphs_and_boxes(
        self, gc: Any, x: float, y: float, angle: float, glyphs: Iterable[Any], boxes: list[Any]
    ) -> None:
        """In a live title only the digits change. Matplotlib calls this from 3.11 on."""
        draw = partial(super()._draw_text_glyphs_and_boxes, gc, x, y, angle)
        if self._is_filtering():
            return draw(glyphs, boxes)
        pen = x, y, angle, _ink(gc)
        for glyph in glyphs:
            self._glyphs.draw((pen, glyph), partial(draw, [glyph], []), self)
        if boxes:
            draw([], boxes)
