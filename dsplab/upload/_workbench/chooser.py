"""The controls that choose the signal: a file, its channel, and its rate if it states none."""

import contextlib
import html
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from dsplab.explorer._picture import View
from dsplab.upload._button import Button
from dsplab.upload._workbench import source, typed
from dsplab.upload._workbench.source import EXAMPLE_MARK, EXAMPLES, Source

_WIDE: dict[str, Any] = {"style": {"description_width": "130px"}, "layout": {"width": "440px"}}
_AUDIO_SUFFIXES = (".wav", ".flac", ".ogg", ".mp3", ".aif", ".aiff", ".opus")


class Chooser:
    """`source` is None while the choice cannot be loaded, and `fault` then says why."""

    def __init__(self, folder: Path, on_change: Callable[[], None]) -> None:
        self._folder, self._on_change, self._is_busy = folder, on_change, True
        self.source: Source | None = None
        self.fault = ""
        self._button = Button(folder)
        self._button._on_saved = self._take_upload
        self._file = widgets.Dropdown(description="Signal", **_WIDE)
        self._channel = widgets.Dropdown(description="Channel", **_WIDE)
        self._rate = widgets.Text(
            description="Sample rate (Hz)",
            placeholder="only if the file does not say",
            continuous_update=False,
            **_WIDE,
        )
        self._status = widgets.HTML()
        self.view = View([self._button._widget, self._file, self._channel, self._rate, self._status])
        self.view.add_class("dsplab-chooser")
        memory = source.recall(folder)
        self.choose(str(memory.get("file", EXAMPLE_MARK + EXAMPLES[0])), memory.get("channel"), memory.get("rate", ""))
        for control in (self._file, self._channel, self._rate):
            control.observe(self._on_control, "value")

    def _on_control(self, change: Any) -> None:
        if self._is_busy:
            return
        if change["owner"] is self._file:
            self._button._widget.status = ""  # it names the last upload
            self.choose(change["new"], is_new=True)
        else:
            self._load(is_new=True)

    def _take_upload(self, path: Path) -> None:
        self.choose(path.name, is_new=True)

    def list_files(self, chosen: str | None = None) -> None:
        """A chosen file that has gone stays listed, so that nothing else takes its place in silence."""
        chosen = chosen or self._file.value
        own = {path.name for path in self._folder.glob("[!.]*") if path.is_file()}
        own |= set() if chosen.startswith(EXAMPLE_MARK) else {chosen}
        was_busy, self._is_busy = self._is_busy, True
        examples = [(f"Example: {name}", EXAMPLE_MARK + name) for name in EXAMPLES]
        self._file.options = [*((name, name) for name in sorted(own, key=str.casefold)), *examples]
        self._file.value = chosen
        self._is_busy = was_busy

    def choose(self, file: str, channel: Any = None, rate: Any = "", *, is_new: bool = False) -> None:
        self._is_busy = True
        is_example = file.removeprefix(EXAMPLE_MARK) in EXAMPLES and file.startswith(EXAMPLE_MARK)
        file = file if is_example else Path(file).name
        self.list_files(file)
        names = [] if is_example else source.channel_names(self._folder / file)
        options: list[tuple[str, int]] = [(name or f"channel {k}", k) for k, name in enumerate(names)]
        if len(options) < 2:
            options = [("the only one", -1)]
        elif file.casefold().endswith(_AUDIO_SUFFIXES):
            options.append(("all, mixed", -1))
        self._channel.options = options
        self._channel.value = channel if channel in dict(options).values() else options[0][1]
        self._rate.value = str(rate)
        self._channel.disabled, self._rate.disabled = len(options) < 2, is_example
        self._is_busy = False
        self._load(is_new=is_new)

    def _read(self) -> Source:
        file, channel, rate = self._file.value, self._channel.value, self._rate.value.strip()
        if file.startswith(EXAMPLE_MARK):
            return source.example(file.removeprefix(EXAMPLE_MARK))
        fs = typed.sample_rate(rate) if rate else None
        name = "" if self._channel.disabled else self._channel.label
        return source.own(self._folder / file, None if channel < 0 else channel, name, fs)

    def _load(self, *, is_new: bool) -> None:
        try:
            self.source, self.fault = self._read(), ""
        except (ValueError, ImportError, MemoryError) as error:
            words = str(error).replace("give it as fs=, in Hz", "type it in above").replace("Leave fs out", "Empty it")
            self.source, self.fault = None, f"{words[:1].upper()}{words[1:]}." if words else "It is too large."
        self._status.value = f"<b>{html.escape(str(self.source or self.fault))}</b>"
        if is_new:
            with contextlib.suppress(OSError):  # a folder that cannot be written can still be read from
                source.remember(self._folder, file=self._file.value, channel=self._channel.value, rate=self._rate.value)
        self._on_change()
