"""A slider with step and play buttons."""

from typing import Any

import ipywidgets as widgets


class Stepper(widgets.IntSlider):
    """The control itself is the slider; `row` is the slider with its buttons."""

    def __init__(self, value: int, *, interval: float, **options: Any) -> None:
        super().__init__(value, **options)
        self.back = widgets.Button(icon="step-backward", tooltip="One step back")
        self.forward = widgets.Button(icon="step-forward", tooltip="One step on")
        self.back.on_click(lambda _: self._step(-1))
        self.forward.on_click(lambda _: self._step(1))
        player = widgets.Play(self.value, min=self.min, max=self.max, interval=round(1000 * interval))
        self.link = widgets.jslink((self, "value"), (player, "value"))
        self.row = widgets.HBox([self, self.back, self.forward, player]).add_class("dsplab-stepper")

    def _step(self, by: int) -> None:
        self.value += by
