"""A signal that knows where it came from, and the memory of which one was chosen."""

import json
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dsplab import data
from dsplab._core.files import write_atomically
from dsplab._core.types import Reals
from dsplab.data._common import UnchosenChannel

EXAMPLES = ("speech", "guitar", "bell", "ecg")
EXAMPLE_MARK = "example/"  # no file's name has a slash
_MEMORY, _FORMAT = ".dsplab-workbench.json", 1


@dataclass(frozen=True)
class Source:
    """`code` is the line that loads it."""

    x: Reals
    fs: float
    stem: str
    title: str
    code: str

    @property
    def duration(self) -> float:
        return len(self.x) / self.fs

    def __str__(self) -> str:
        return f"{self.title}: {len(self.x):,} samples at {self.fs:,.10g} Hz, {self.duration:.4g} s"


def channel_names(path: Path) -> list[str]:
    """As the error for a channel that is not there lists them."""
    try:
        data.load(path, channel=-1)
    except ValueError as error:
        if isinstance(error.__context__, UnchosenChannel):
            return list(error.__context__.names)
    return []


def example(name: str) -> Source:
    return Source(*data.recording(name), name, f"The course's example, {name}", f'x, fs = data.recording("{name}")')


def own(path: Path, channel: int | None, channel_name: str, fs: float | None) -> Source:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of a channel's number, which here was chosen by its name
        x, rate = data.load(path, fs, channel)
    options = "".join(f", {name}={value!r}" for name, value in (("fs", fs), ("channel", channel)) if value is not None)
    place = json.dumps(f"{path.parent.name}/{path.name}", ensure_ascii=False)
    title = ", ".join(filter(None, [path.name, channel_name]))
    return Source(x, rate, path.stem, title, f"x, fs = data.load({place}{options})")


def recall(folder: Path) -> dict[str, Any]:
    """Nothing, if the memory is missing, damaged or from a later version."""
    try:
        memory = json.loads((folder / _MEMORY).read_bytes())
        return dict(memory) if memory["format"] == _FORMAT else {}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def remember(folder: Path, **values: Any) -> None:
    memory = recall(folder)
    if (fresh := memory | values | {"format": _FORMAT}) != memory:
        write_atomically(folder / _MEMORY, json.dumps(fresh).encode())
