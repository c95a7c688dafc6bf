"""Finishing a figure for the page: its legend, and showing it with alt text."""

from __future__ import annotations

import base64
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dsplab._core.html import render
from dsplab.plot._common import Style, check_axes
from dsplab.plot._theme import ink_of

_PIXEL_RATIO = 2


def legend(ax: Axes, **options: Style) -> Axes:
    """Put the legend in one row above the panel's right end, where it covers no data.

    Parameters
    ----------
    ax : Axes
        The axes whose labeled curves it names.
    **options
        Passed to `ax.legend`, such as `ncols`.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = ax.plot([0, 1], label="ramp")
    >>> legend(ax).get_legend().get_texts()[0].get_text()
    'ramp'
    """
    check_axes(ax)
    count = len(ax.get_legend_handles_labels()[1])
    look = {
        "frameon": False,
        "borderaxespad": 0.1,
        "borderpad": 0.2,
        "columnspacing": 1.2,
        "handlelength": 1.6,
    }
    ax.legend(**{"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": max(count, 1), **look, **options})
    return ax


class Picture:
    """A figure as notebook output. JupyterLab gives alt text only to an image in HTML."""

    def __init__(self, figure: Figure, alt: str) -> None:
        file = io.BytesIO()
        figure.savefig(file, format="png", dpi=_PIXEL_RATIO * figure.dpi)
        self._png = base64.b64encode(file.getvalue()).decode()
        self._alt, self._width = " ".join(alt.split()), round(figure.get_figwidth() * figure.dpi)
        self._ink = ink_of(figure)

    def __repr__(self) -> str:
        return f"<Figure: {self._alt}>"

    def _repr_html_(self) -> str:
        return str(render("plot/picture.html", png=self._png, alt=self._alt, width=self._width, ink=self._ink))

    def _repr_png_(self) -> tuple[str, dict[str, Any]]:
        return self._png, {"alt": self._alt, "width": self._width}


_collector: ContextVar[Callable[[Picture], None] | None] = ContextVar("collector", default=None)


@contextmanager
def collecting_pictures() -> Iterator[list[Picture]]:
    """Within this, `show` adds its picture to the list, and shows nothing."""
    pictures: list[Picture] = []
    token = _collector.set(pictures.append)
    try:
        yield pictures
    finally:
        _collector.reset(token)


def show(figure: Figure, alt: str) -> None:
    """Show a figure, as `plt.show` does, with a description for readers who cannot see it.

    Parameters
    ----------
    figure : Figure
        The figure, which is then closed.
    alt : str
        What it shows, in a sentence or two.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> show(Figure(), "A blank figure")
    <Figure: A blank figure>
    """
    if not isinstance(figure, Figure) or not isinstance(alt, str) or not alt.strip():
        raise TypeError('show takes a figure and its description, as in show(fig, "A decaying sine")')
    hand_over = _collector.get() or display
    hand_over(Picture(figure, alt))
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)
