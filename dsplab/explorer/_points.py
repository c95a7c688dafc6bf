"""The control behind draggable points: their values, and boxes to type them in."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets
from numpy.typing import NDArray

from dsplab._core.validate import finite_array
from dsplab.explorer._picture import close_widget

Range = tuple[float, float]

_ROW_PIXELS = 32
_PLACES = 9  # along each axis, for a new point
_CLEAR_INCHES = 0.45  # a handle's width, in a picture that has been scaled down


class Points(widgets.VBox, widgets.ValueWidget):
    """`value` is a tuple of `(x, y)` pairs. It may be set to pairs or complex numbers, any number of them.

    With `most` there may be no more than that many, and `row` holds this box beside a button that adds one.
    """

    value = traitlets.Any()
    children: Any

    def __init__(
        self,
        start: Any,
        *,
        label: str,
        ranges: tuple[Range, Range],
        steps: Range,
        panel: int | str,
        most: int | None = None,
    ) -> None:
        super().__init__()
        self.most = most
        # How far a place is from the nearest handle, in inches. The explorer knows, and sets this.
        self.clearance: Callable[[Any], float] = lambda _: math.inf
        if most is not None:
            self._adder = widgets.Button(description=f"Add {label.lower()}", layout={"width": "7em", "flex": "none"})
            self._adder.on_click(lambda _: self.add())
            self.row = widgets.HBox([self._adder, self]).add_class("dsplab-points")
            # Two to a line, with room kept for all, so that nothing moves from under the mouse as points come and go.
            height = f"{_ROW_PIXELS * ((most + 1) // 2)}px"
            self.layout = {"flex_flow": "row wrap", "align_content": "flex-start", "flex": "1", "min_height": height}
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
        if self.most is not None and len(given) > self.most:
            raise ValueError(f"{self.description}: there may be at most {self.most} points, not {len(given)}")
        lows, highs = np.transpose(self.ranges)
        return tuple((x, y) for x, y in np.clip(given, lows, highs).tolist())

    def as_array(self) -> NDArray[Any]:
        pairs = np.reshape(self.value, (-1, 2))
        return pairs[:, 0] + 1j * pairs[:, 1] if self._is_complex else pairs

    def name_of(self, index: int) -> str:
        return self.description if len(self.value) == 1 else f"{self.description} {index + 1}"

    def move(self, index: int, x: float, y: float) -> None:
        """Put one point at the nearest place on the grid."""
        self.value = [self._snapped(x, y) if number == index else pair for number, pair in enumerate(self.value)]

    def add(self) -> None:
        """Put a new point near the middle, clear of every handle. A click too many does nothing."""
        if self.most is not None and len(self.value) >= self.most:
            return
        lows, highs = np.transpose(self.ranges)
        shares = sorted(product(np.linspace(0, 1, _PLACES), repeat=2), key=lambda share: math.dist(share, (0.5, 0.5)))
        places = [self._snapped(*(lows + share * (highs - lows))) for share in shares]
        # Of the places that are clear enough, max gives the first.
        best = max(
            places, key=lambda place: (tuple(place) not in self.value, min(self.clearance(place), _CLEAR_INCHES))
        )
        self.value = [*self.value, best]

    def remove(self, index: int) -> None:
        self.value = [pair for number, pair in enumerate(self.value) if number != index]

    def _snapped(self, x: float, y: float) -> list[float]:
        return [float(f"{round(v / step) * step:.12g}") for v, step in zip((x, y), self.steps, strict=True)]

    def nudge(self, index: int, right: int, up: int) -> None:
        x, y = self.value[index]
        self.move(index, x + right * self.steps[0], y + up * self.steps[1])

    @traitlets.observe("value")
    def _show(self, _: Any) -> None:
        self._showing = True
        try:
            # Rows that are still needed are kept, and with them the keyboard's focus.
            kept, spare = self.children[: len(self.value)], self.children[len(self.value) :]
            self.children = [*kept, *map(self._row, range(len(kept), len(self.value)))]
            for row in spare:
                close_widget(row)
            for index, (row, pair) in enumerate(zip(self.children, self.value, strict=True)):
                row.children[0].value = self.name_of(index)
                row.children[1].value, row.children[2].value = pair
            if self.most is not None:
                self._adder.disabled = len(self.value) == self.most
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
        parts = [widgets.Label(), *boxes]
        if self.most is not None:
            tip = f"Remove {self.description.lower()} {index + 1}"
            parts.append(remover := widgets.Button(description="Remove", tooltip=tip))
            remover.on_click(lambda _: self.remove(index))
            for part, width in zip(parts, ("3.6em", "7.6em", "7.6em", "auto"), strict=True):
                part.layout.width = width
        return widgets.HBox(parts).add_class("dsplab-point")

    def _typed(self, index: int, axis: int, change: Any) -> None:
        if not self._showing:
            pairs = [list(pair) for pair in self.value]
            pairs[index][axis] = change["new"]
            self.value = pairs
