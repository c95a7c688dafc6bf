"""The independent reference for explorer frames: a new figure, drawn by plain Matplotlib."""

import io

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

# At most this many pixels may differ from a fresh figure by more than this many levels of 255.
STRAY_PIXELS, LEVELS = 4, 2


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"))


def fresh_pixels(draw, panels, figsize, dpi=100, **options):
    with matplotlib.style.context("dsplab.house"):
        figure = Figure(figsize=figsize, dpi=dpi, layout="constrained")
        canvas = FigureCanvasAgg(figure)
        if isinstance(panels, str | list):
            draw(figure.subplot_mosaic(panels, **options))
        else:
            draw(figure.subplots(*np.atleast_1d(panels).tolist(), **options))
        # The documented layout rule: nothing inside a panel takes up margin.
        for ax in [*figure.axes, *(inset for parent in figure.axes for inset in parent.child_axes)]:
            for artist in [*ax.texts, *ax.lines, *ax.patches, *ax.collections, *ax.artists, *ax.tables]:
                artist.set_in_layout(False)
            if ax.get_legend() and ax.get_legend()._bbox_to_anchor is None:
                ax.get_legend().set_in_layout(False)
        canvas.draw()
        return np.array(canvas.buffer_rgba())


def differing_pixels(a, b):
    assert a.shape == b.shape
    unequal = np.flatnonzero(a != b)
    far_apart = unequal[np.abs(a.flat[unequal].astype(int) - b.flat[unequal]) > LEVELS]
    return len(np.unique(far_apart // a.shape[2]))
