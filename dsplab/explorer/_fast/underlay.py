"""A bitmap of everything that lies under the data, so that a frame can start from one copy."""

from collections.abc import Sequence

import numpy as np

from dsplab.explorer._fast.renderer import Recording, RecordingRenderer, replay


class Disturbed(Exception):
    """Something was drawn where a later panel should have covered it, so the bitmap gives the wrong order."""


class Underlay:
    """Made from the figure's background, and for each panel in turn its background, grid and ticks."""

    def __init__(self, background: Recording, panels: Sequence[Recording], renderer: RecordingRenderer) -> None:
        self._canvas = np.asarray(renderer.buffer_rgba()).view(np.uint32)[..., 0]
        self._regions = []
        for recording in panels:
            renderer.clear()
            blank = self._canvas[0, 0]
            replay(recording, renderer)
            inked = self._canvas != blank
            rows, columns = np.flatnonzero(inked.any(axis=1)), np.flatnonzero(inked.any(axis=0))
            self._regions.append(
                np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if rows.size else np.s_[:0]
            )
        renderer.clear()
        for recording in (background, *panels):
            replay(recording, renderer)
        self._pixels = self._canvas.copy()

    def restore(self, _: RecordingRenderer) -> None:
        self._canvas[...] = self._pixels

    def require_untouched(self, panel: int, _: RecordingRenderer) -> None:
        """Stands in for drawing a panel's background and axes, which the bitmap already holds."""
        region = self._regions[panel]
        if panel and not np.array_equal(self._canvas[region], self._pixels[region]):
            raise Disturbed
