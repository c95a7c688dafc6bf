"""The control behind draggable points: their values, and boxes to type them in."""

from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets
from numpy.typing import NDArray

from dsplab._validate import finite_array
from dsplab.explorer._picture import close_widget

Range = tuple[float, float]


class Points(widgets.VBox, widgets.ValueWidget):
    """`value` is a tuple of `(x, y)` pairs. It may be set to pairs or complex numbers, any number of them."""

    value = traitlets.Any()
    children: Any

    def __init__(self, start: Any, *, label: str, ranges: tuple[Range, Range], steps: Range, panel: int | str) -> None:
        super().__init__()
        self.description, self.ranges, self.steps, self.panel = label, ranges, steps, panel
        given = finite_array(start, label, allow_complex=True)
        self._is_complex = given.ndim < 2
        self._showing = False
        self.value = start
        if not np.array_equal(self.as_array(), given):
            raise ValueError(f"{label}: the default points must lie within x={ranges[0]} and y={ranges[1]}")

    @traitlets.validate("value")
    def _as_pairs(self, proposal: Any) -> tuple[Range, ...]:
        given = finite_array(proposal["value"], self.description, allow_complex=True)
        if given.ndim == 1 and (self._is_complex or given.size == 0):
            given = np.column_stack([given.real, given.imag])
        if given.ndim != 2 or given.shape[1] != 2 or np.iscomplexobj(given):
            raise ValueError(f"{self.description}: points are a list of complex numbers or of (x, y) pairs")
        lows, highs = np.transpose(self.ranges)
        return tuple((x, y) for x, y in np.clip(given, lows, highs).tolist())

    def as_array(self) -> NDArray[Any]:
        pairs = np.reshape(self.value, (-1, 2))
        return pairs[:, 0] + 1j * pairs[:, 1] if self._is_complex else pairs

    def name_of(self, index: int) -> str:
        return self.description if len(self.value) == 1 else f"{self.description} {index + 1}"

    def move(self, index: int, x: float, y: float) -> None:
        """Put one point at the nearest place on the grid."""
        snapped = [float(f"{round(v / step) * step:.12g}") for v, step in zip((x, y), self.steps, strict=True)]
        self.value = [snapped if number == index else pair for number, pair in enumerate(self.value)]

    def nudge(self, index: int, right: int, up: int) -> None:
        x, y = self.value[index]
        self.move(index, x + right * self.steps[0], y + up * self.steps[1])

    @traitlets.observe("value")
    def _show(self, _: Any) -> None:
        self._showing = True
        try:
            if len(self.children) != len(self.value):
                old, self.children = self.children, [self._row(index) for index in range(len(self.value))]
                for row in old:
                    close_widget(row)
            for row, pair in zip(self.children, self.value, strict=True):
                row.children[1].value, row.children[2].value = pair
        finally:
            self._showing = False

    def _row(self, index: int) -> Any:
        names = ("Re", "Im") if self._is_complex else ("x", "y")
        boxes = [
            widgets.BoundedFloatText(low, min=low, max=high, step=step, description=name, disabled=low == high)
            for name, (low, high), step in zip(names, self.ranges, self.steps, strict=True)
        ]
        for axis, box in enumerate(boxes):
            box.observe(partial(self._typed, index, axis), "value")
        return widgets.HBox([widgets.Label(self.name_of(index)), *boxes]).add_class("dsplab-point")

    def _typed(self, index: int, axis: int, change: Any) -> None:
        if not self._showing:
            pairs = [list(pair) for pair in self.value]
            pairs[index][axis] = change["new"]
            self.value = pairs
