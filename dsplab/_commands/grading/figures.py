"""Keeps the figures that one cell draws, as a notebook would show them. This runs in the student's process."""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

MOST_FIGURES = 8  # of one cell
_WIDEST = 1200  # pixels


class Drawn:
    """`pngs` are in base 64."""

    def __init__(self) -> None:
        self.pngs: list[str] = []
        self._seen: list[Any] = []

    def add(self, value: Any) -> None:
        """A figure, or an axes' figure. Anything else is passed over."""
        from matplotlib.axes import Axes
        from matplotlib.figure import Figure

        figure = value.figure if isinstance(value, Axes) else value
        if isinstance(figure, Figure) and figure.axes and figure not in self._seen and len(self.pngs) < MOST_FIGURES:
            self._seen.append(figure)
            with suppress(ValueError, OverflowError, RuntimeError):  # in a notebook too, the cell would go on
                dpi = min(120, _WIDEST / max(figure.get_size_inches()))
                figure.savefig(file := io.BytesIO(), format="png", dpi=dpi, bbox_inches="tight")
                self.pngs.append(base64.b64encode(file.getvalue()).decode())

    def add_open_figures(self) -> None:
        from matplotlib import pyplot

        for number in pyplot.get_fignums():
            self.add(pyplot.figure(number))
        pyplot.close("all")


@contextmanager
def keeping_figures(drawn: Drawn) -> Iterator[None]:
    from matplotlib import pyplot

    from dsplab.plot._page import collecting_pictures

    pyplot.close("all")  # a notebook closes them after each cell
    show = pyplot.show
    pyplot.show = lambda *_, **__: drawn.add_open_figures()  # Matplotlib sets attributes on it, which no method takes
    try:
        with collecting_pictures() as pictures:
            yield
    finally:
        pyplot.show = show
        drawn.pngs += [picture._repr_png_()[0] for picture in pictures]
        drawn.add_open_figures()
