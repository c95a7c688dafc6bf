"""The upload button. A file comes in pieces, since Jupyter drops one large message without a word."""

import itertools
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import traitlets
from IPython.display import display

from dsplab import data
from dsplab._core.html import render
from dsplab._core.scripts import with_shared
from dsplab._core.types import Reals
from dsplab._core.widget import Unprinted
from dsplab.audio._live.panel import MICROPHONE_SCRIPT
from dsplab.data._common import MOST_BYTES
from dsplab.explorer._still import is_static

_HERE = Path(__file__).parent


class _Widget(Unprinted, anywidget.AnyWidget):
    _esm = with_shared(MICROPHONE_SCRIPT, _HERE / "recorder.js", _HERE / "button.js")
    _css = with_shared(_HERE / "button.css")

    status = traitlets.Unicode().tag(sync=True)


def free_path(folder: Path, name: str) -> Path:
    """A safe spelling of the name, numbered if a file has it already."""
    safe = Path(re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", name).strip(". ")[-120:] or "recording")
    names = itertools.chain([safe.name], (f"{safe.stem} ({k}){safe.suffix}" for k in itertools.count(2)))
    return next(path for each in names if not (path := folder / each).exists())


def show_with_note(widget: Any, css_class: str, what: str) -> None:
    """The note stands for the widget in a saved or exported notebook."""
    if not is_static():
        display(widget)
    note = str(render("widget_note.html", widget=css_class, what=what, is_live=not is_static()))
    display({"text/html": note, "text/plain": f"<In a running notebook: {what}>"}, raw=True)


class Button:
    """Buttons that upload one file of up to 2 GB, or record up to 5 minutes from the microphone.

    Make it a cell's last line, and call `load` in a later cell.

    Parameters
    ----------
    folder : str or path
        Where the file is saved. It never replaces another.

    Attributes
    ----------
    path : Path or None
        The saved file, or None before there is one.

    Examples
    --------
    >>> Button().path is None
    True
    """

    def __init__(self, folder: str | os.PathLike[str] = "recordings") -> None:
        self.path: Path | None = None
        self._folder, self._widget = Path(folder).resolve(), _Widget()
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._on_saved: Callable[[Path], None] | None = None
        self._widget.on_msg(self._receive)

    def load(self, fs: float | None = None, channel: int | str | None = None) -> tuple[Reals, float]:
        """Read the uploaded recording, as `data.load` does.

        Parameters
        ----------
        fs : float, optional
            The sample rate, in Hz, for a file that does not state it.
        channel : int or str, optional
            Which channel to read, by its number from 0 or by its name.

        Returns
        -------
        x : ndarray
            The samples x[n].
        fs : float
            The sample rate, in Hz.
        """
        if self.path is None:
            raise ValueError("no file has been uploaded yet; press the button, and wait until it says Saved")
        return data.load(self.path, fs, channel)

    def _take(self, name: str, size: int, offset: int, piece: bytes) -> bool:
        """Whether more is wanted."""
        if offset == 0:
            self.path = None
            if not 0 < size <= MOST_BYTES:
                raise ValueError(f"it has {size:,} bytes, and the limit is {MOST_BYTES:,}" if size else "it is empty")
            self._folder.mkdir(parents=True, exist_ok=True)
            self._scratch = tempfile.TemporaryDirectory(prefix=".", dir=self._folder)
        if self._scratch is None:
            raise ValueError("the upload was interrupted; choose the file again")
        with (partial := Path(self._scratch.name) / "partial").open("ab") as file:
            if file.tell() != offset or not 0 < len(piece) <= size - offset:
                raise ValueError("a piece was lost; choose the file again")
            file.write(piece)
        if offset + len(piece) < size:
            self._widget.status = f"Uploading {name}: {(offset + len(piece)) / size:.0%}"
            return True
        self.path = partial.rename(free_path(self._folder, name))
        advice = "" if self._on_saved else " Now run the next cell."
        self._widget.status = f"Saved as {self._folder.name}/{self.path.name}.{advice}"
        return False

    def _receive(self, _: Any, message: dict[str, Any], buffers: list[Any]) -> None:
        if message["offset"] == 0:
            self._drop_scratch()
        try:
            wants_more = self._take(message["name"], message["size"], message["offset"], bytes(buffers[0]))
        except (OSError, ValueError) as error:
            wants_more, self._widget.status = False, f"{message['name']} was not saved: {error}."
        if wants_more:
            self._widget.send({"offset": message["offset"] + len(bytes(buffers[0])), "upload": message["upload"]})
        else:
            self._drop_scratch()
            if self.path and self._on_saved:
                self._on_saved(self.path)

    def _drop_scratch(self) -> None:
        if self._scratch is not None:
            self._scratch.cleanup()
            self._scratch = None

    def _ipython_display_(self) -> None:
        show_with_note(self._widget, "dsplab-upload", "an upload button")
