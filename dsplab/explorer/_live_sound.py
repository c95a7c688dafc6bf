"""The place of `audio.live` in an explorer. Its panel appears with the first frame that asks for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dsplab.audio._live import request


class LiveSound:
    def __init__(self, view: Any) -> None:
        self._view = view
        self.panel: Any = None

    @contextmanager
    def following(self) -> Iterator[None]:
        """Around the drawing of a frame. One that fails, or has no filter, silences the sound."""
        wanted = None
        try:
            with request.collecting() as requests:
                yield
            wanted = next(iter(requests), None)
        finally:
            if self.panel is not None:
                self.panel.update(wanted)
            elif wanted:
                from dsplab.audio._live.panel import Panel

                self.panel = Panel(wanted)
                self._view.children += (self.panel,)
