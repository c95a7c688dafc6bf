"""The plain way to make a frame: a new figure each time, through public Matplotlib alone."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from numpy.typing import NDArray

from dsplab.explorer._figures import Blank, Plan, keep_data_out_of_layout


class FreshPainter:
    """`blank` gives a figure to draw in, and `paint` then gives its RGBA pixels."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.full_draws = 0

    def blank(self) -> Blank:
        blank = self._plan.build()
        self._canvas = FigureCanvasAgg(blank.figure)
        return blank

    def paint(self) -> NDArray[np.uint8]:
        self.full_draws += 1
        keep_data_out_of_layout(self._canvas.figure)
        self._canvas.draw()
        return np.asarray(self._canvas.buffer_rgba())
