"""`Workbench`: keeps its three panels on one signal."""

import contextlib
import html
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from dsplab._core.types import Array, Reals
from dsplab.explorer import Explorer
from dsplab.explorer._picture import View
from dsplab.explorer._still import is_static
from dsplab.explorer._widgets import argument
from dsplab.upload._button import show_with_note
from dsplab.upload._workbench import filtering, looking, source
from dsplab.upload._workbench.chooser import Chooser
from dsplab.upload._workbench.designing import Design
from dsplab.upload._workbench.source import Source

_IMPORTS = "import numpy as np\nfrom scipy import signal\nfrom dsplab import data\n\n"


class _Panel:
    """An explorer that is made anew for each signal, over the code that does the same."""

    def __init__(self, *extras: Any) -> None:
        self.explorer: Explorer | None = None
        self._holder, self._code = widgets.VBox(), widgets.HTML()
        self.view = View([self._holder, *extras, self._code]).add_class("dsplab-workbench")

    def replace(self, explorer: Explorer | None) -> None:
        old, self.explorer = self.explorer, explorer
        self._holder.children = [explorer._view if explorer else widgets.HTML("<b>There is no signal: see above.</b>")]
        if old:
            old.close()

    def show_code(self, code: str) -> None:
        listing = f'<pre style="line-height:1.4;overflow-x:auto">{html.escape(_IMPORTS + code)}</pre>'
        self._code.value = f"The same in SciPy:{listing}" if code else ""

    def show(self, what: str) -> None:
        if is_static() and self.explorer:
            display(self.explorer)
        else:
            show_with_note(self.view, "dsplab-workbench", what)


class Workbench:
    """Choose a signal, look at it, and filter it. Each of the three methods shows a panel, in a cell of its own.

    The panels follow the signal at once. The choice and the mask are remembered when the kernel restarts.

    Parameters
    ----------
    folder : str or path
        Where recordings are kept, and results are saved. No file is ever replaced.

    Examples
    --------
    >>> bench = Workbench("a folder with no recordings")
    >>> bench.name, bench.fs
    ("The course's example, speech", 16000)
    """

    def __init__(self, folder: str | os.PathLike[str] = "recordings") -> None:
        self._folder, self._saved = Path(folder).resolve(), widgets.HTML()
        self._design: Design | None = None
        savers = [
            self._saver("Save the filtered signal", filtering.save_sound),
            self._saver("Save the coefficients", filtering.save_coefficients),
        ]
        self._looking, self._filtering = _Panel(), _Panel(widgets.HBox([*savers, self._saved]))
        self._followers: list[Callable[[], None]] = []
        self._chooser = Chooser(self._folder, self._follow)

    def _follow(self) -> None:
        self._design, self._saved.value = None, ""
        for follow in self._followers:
            follow()

    def _start(self, follow: Callable[[], None]) -> None:
        if follow not in self._followers:
            self._followers.append(follow)
            follow()

    def _saver(self, label: str, save: Callable[[Path, Source, Design], Path]) -> Any:
        def clicked(_: Any) -> None:
            try:
                path = save(self._folder, self._source, self._made)
                words = f"Saved as {path.relative_to(self._folder.parent).as_posix()}."
                self._chooser.list_files()
            except (OSError, ValueError) as error:
                words = f"Nothing was saved: {error}."
            self._saved.value = html.escape(words)

        button = widgets.Button(description=label, layout={"width": "auto", "flex": "none"})
        button.on_click(clicked)
        return button

    def _remake_looking(self) -> None:
        chosen = self._chooser.source
        explorer = looking.explorer(chosen) if chosen else None
        self._looking.replace(explorer)
        self._looking.show_code("")
        if chosen and explorer:
            start, length = explorer.controls["start"], explorer.controls["length"]

            def show_code(_: Any = None) -> None:
                self._looking.show_code(looking.code(chosen, argument(start), argument(length)))

            start.observe(show_code, "value")
            length.observe(show_code, "value")
            show_code()

    def _remake_filtering(self) -> None:
        chosen, memory = self._chooser.source, source.recall(self._folder)

        def on_design(made: Design | None) -> None:
            self._design, self._saved.value = made, ""
            self._filtering.show_code(f"{chosen.code}\n{made.code}" if made and chosen else "")

        def keep(_: Any) -> None:
            assert chosen and explorer
            mask = {name: argument(control) for name, control in explorer.controls.items()}
            with contextlib.suppress(OSError):
                source.remember(self._folder, mask=mask, mask_rate=chosen.fs)

        explorer = None
        on_design(None)
        if chosen:
            settings = memory.get("mask", {}) if memory.get("mask_rate") == chosen.fs else {}
            explorer = filtering.explorer(chosen, settings, on_design)
            for control in explorer.controls.values():
                control.observe(keep, "value")
        self._filtering.replace(explorer)

    def choose(self) -> None:
        """Show the buttons that upload or record a signal, and the lists of files and channels."""
        show_with_note(self._chooser.view, "dsplab-upload", "the choice of a signal")

    def look(self) -> None:
        """Show the signal's waveform, spectrum and spectrogram, with controls that zoom them."""
        self._start(self._remake_looking)
        self._looking.show("the signal's picture")

    def filter(self) -> None:
        """Show a filter's mask to set, the signal before and after that filter, and the buttons that save them."""
        self._start(self._remake_filtering)
        self._filtering.show("the filter")

    @property
    def _source(self) -> Source:
        if self._chooser.source is None:
            raise ValueError(f"there is no signal. {self._chooser.fault}".rstrip("."))
        return self._chooser.source

    @property
    def _made(self) -> Design:
        if self._design is None:
            raise ValueError("there is no filter; run bench.filter(), and set a mask that can be met")
        return self._design

    @property
    def name(self) -> str:
        """The chosen file and channel."""
        return self._source.title

    @property
    def x(self) -> Reals:
        """A copy of the chosen signal's samples x[n]."""
        return self._source.x.copy()

    @property
    def fs(self) -> float:
        """Its sample rate, in Hz."""
        return self._source.fs

    @property
    def coefficients(self) -> Array:
        """The filter: second-order sections, or FIR taps."""
        return self._made.coefficients.copy()

    @property
    def y(self) -> Reals:
        """The whole signal after the filter."""
        return self._made.run(self._source.x)
