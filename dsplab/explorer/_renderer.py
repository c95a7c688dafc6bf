"""An Agg renderer that can record what it is asked to draw and draw it again.

Almost all of the time Matplotlib spends on ticks, labels and text goes to working out what to draw.
Replaying the resulting calls skips that work and gives the same pixels, in the same stacking order.
"""

import copy
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path
from matplotlib.transforms import TransformedPath, TransformNode

Recording = list[tuple[Callable[..., None], tuple[Any, ...], dict[str, Any]]]

_TEXTS_KEPT = 128


def _frozen(argument: Any) -> Any:
    """A copy that later changes to the figure cannot reach."""
    if isinstance(argument, GraphicsContextBase):
        frozen = copy.copy(argument)
        if (rectangle := argument.get_clip_rectangle()) is not None:
            frozen.set_clip_rectangle(rectangle.frozen())  # type: ignore[arg-type]
        path, transform = argument.get_clip_path()
        if path is not None and transform is not None:
            frozen.set_clip_path(TransformedPath(_frozen(path), transform.frozen()))
        return frozen
    if isinstance(argument, TransformNode):
        return argument.frozen()
    if isinstance(argument, Path):
        return argument.deepcopy()
    if isinstance(argument, np.ndarray):
        return argument.copy()
    return argument


class _Tap:
    """Stands in for Agg's C renderer, and notes each drawing call on its way through."""

    def __init__(self, target: Any, recording: Recording) -> None:
        self._target, self._recording = target, recording

    def __getattr__(self, name: str) -> Any:
        method = getattr(self._target, name)
        if not name.startswith("draw_"):
            return method

        def noted(*args: Any, **kwargs: Any) -> None:
            self._recording.append((method, tuple(map(_frozen, args)), kwargs))
            method(*args, **kwargs)

        return noted


def replay(recording: Recording, renderer: Any = None) -> None:
    """Draw a recording again. `renderer` lets this stand in for an artist's `draw`."""
    for method, args, kwargs in recording:
        method(*args, **kwargs)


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
            replay(recording)
        self._recordings[key] = recording
        if len(self._recordings) > self._kept:
            self._recordings.popitem(last=False)


class RecordingRenderer(RendererAgg):
    """Offers `record`, and uses it so that text which has not moved is rasterized only once."""

    def __init__(self, width: int, height: int, dpi: float) -> None:
        super().__init__(width, height, dpi)
        self._agg = self._renderer  # type: ignore[has-type]
        self._texts = Recordings(_TEXTS_KEPT)

    def record(self, draw: Callable[[], None]) -> Recording:
        """Run `draw`, and return the calls that it made."""
        recording: Recording = []
        self._route_to(_Tap(self._agg, recording))
        try:
            draw()
        finally:
            self._route_to(self._agg)
        return recording

    def _route_to(self, target: Any) -> None:
        self._renderer = target
        self._update_methods()  # type: ignore[attr-defined]

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False, mtext: Any = None
    ) -> None:
        def draw() -> None:
            RendererAgg.draw_text(self, gc, x, y, s, prop, angle, ismath, mtext)

        if self._renderer is not self._agg or gc.get_clip_path()[0] is not None:
            return draw()
        clip = gc.get_clip_rectangle()
        ink = gc.get_rgb(), gc.get_alpha(), gc.get_antialiased(), None if clip is None else clip.bounds
        shaping = getattr(mtext, "_features", None), getattr(mtext, "_language", None)
        self._texts.draw((x, y, s, hash(prop), angle, ismath, ink, shaping), draw, self)
