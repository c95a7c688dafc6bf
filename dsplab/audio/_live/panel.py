"""The kernel's end of `panel.js`. Filters and the recording go out to the browser, and no sound comes back."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets
from IPython.display import display
from scipy import signal

from dsplab._core.html import render
from dsplab._core.scripts import with_shared
from dsplab._core.widget import Unprinted
from dsplab.audio._live.request import Request
from dsplab.explorer._still import is_static

_HERE = Path(__file__).parent
_LONGEST_LOOP = 60  # s
_LOUDEST_LOOP = 0.5


MICROPHONE_SCRIPT = _HERE / "microphone.js"


def loop_of(request: Request) -> bytes:
    """The recording at the filter's rate, as 32-bit floats."""
    from dsplab import data

    x, rate = request.recording or data.recording("speech")
    x = np.asarray(x[: int(_LONGEST_LOOP * rate)], float)
    ratio = Fraction(request.fs / rate).limit_denominator(max(1000, int(rate / request.fs) + 1))
    x = signal.resample_poly(x, ratio.numerator, ratio.denominator)
    peak = np.abs(x).max()
    return np.asarray(x * _LOUDEST_LOOP / peak if peak > 1 else x, "<f4").tobytes()


class Panel(Unprinted, anywidget.AnyWidget):
    _esm = with_shared(MICROPHONE_SCRIPT, *(_HERE / name for name in ("spectrogram.js", "engine.js", "panel.js")))
    _css = with_shared(_HERE / "panel.css")

    processor = traitlets.Unicode((_HERE / "processor.js").read_text(encoding="utf-8")).tag(sync=True)
    # One trait, so that a filter never meets another filter's rate.
    setting = traitlets.Dict().tag(sync=True)

    def __init__(self, request: Request) -> None:
        super().__init__()
        self._request, self._recordings = request, 0
        self.update(request)
        self.on_msg(self._receive)

    def update(self, request: Request | None) -> None:
        """None stands for a setting that has no filter."""
        request = request or self._request._replace(stages=[], refusal="this setting has no filter")
        old, new = self._request.recording, request.recording
        if (old is None) != (new is None) or (old and new and (old[1] != new[1] or not np.array_equal(old[0], new[0]))):
            self._recordings += 1
        self._request = request
        fields = {"stages": request.stages, "fs": request.fs, "upTo": request.up_to, "refusal": request.refusal}
        self.setting = fields | {"recording": self._recordings}

    def _receive(self, _: Any, message: dict[str, Any], __: Any) -> None:
        self.send(message, [loop_of(self._request)])


def show(request: Request) -> None:
    from IPython.core.getipython import get_ipython

    words = f"<Live sound at {request.fs:g} Hz>"
    if get_ipython() is None:
        print(words)
        return
    if not is_static():
        display(Panel(request))
    note = render("widget_note.html", widget="dsplab-live", what="live sound", is_live=not is_static())
    display({"text/html": str(note), "text/plain": words}, raw=True)
