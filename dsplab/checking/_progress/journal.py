"""The file in which verdicts and practice are kept.

It has one line of JSON for each event, and only ever grows, by one write at a time. So two kernels cannot undo each
other's work, and a crash costs at most the line being written.
"""

import hashlib
import json
import math
import os
import sys
import time
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Literal

from dsplab.checking._verdict import Status, Verdict

FORMAT = 1
FILE_NAME = ".dsplab-progress.jsonl"
SWITCH = "DSPLAB_PROGRESS"  # "off" keeps nothing on disk, and reads nothing
_WORKSPACE_MARK = ".dsplab-workspace.json"
_COURSE_FOLDERS = ("notebooks", "exercises", "hardware_lab", "solutions")

# "check" is on a sheet. The others are practice: the first answer to a set of numbers, a later one, and no answer.
Action = Literal["check", "first try", "retry", "solution", "skip"]


@dataclass(frozen=True)
class Event:
    action: Action
    sheet: str
    exercise: str
    numbers: str  # a digest of the givens
    status: str = Status.NOT_ATTEMPTED
    credit: float = 0.0
    mistakes: list[str] = field(default_factory=list)
    student: str = ""
    points: float = 0.0
    sheet_points: float = 0.0
    time: float = field(default_factory=time.time)

    @property
    def problem(self) -> str:
        return f"{self.sheet}/{self.exercise}"

    @property
    def is_attempt(self) -> bool:
        return self.status != Status.NOT_ATTEMPTED


def numbers_digest(numbers: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(numbers, sort_keys=True).encode()).hexdigest()[:12]


def outcome(verdict: Verdict) -> dict[str, Any]:
    """What an event keeps of a verdict."""
    return {"status": str(verdict.status), "credit": verdict.credit, "mistakes": verdict.diagnoses()}


def course_folder(start: Path) -> Path:
    """The student's copy of the course that `start` lies in; or, outside any, `start` itself."""
    start = start.resolve()
    for folder in (start, *start.parents):
        if (folder / _WORKSPACE_MARK).is_file():
            return folder
    return start.parent if start.name in _COURSE_FOLDERS else start


def _event(line: bytes) -> Event | None:
    """None for a line that was cut short, or is in any other way not an event."""
    try:
        stored = json.loads(line)
        event = Event(**{each.name: stored[each.name] for each in fields(Event)})
        Status(event.status)
        texts = [event.action, event.sheet, event.exercise, event.numbers, event.student, *event.mistakes]
        amounts = [event.credit, event.points, event.sheet_points, event.time]
        is_sound = all(isinstance(text, str) for text in texts) and all(map(math.isfinite, amounts))
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    return event if is_sound and stored.get("format") == FORMAT else None


def _is_newer(line: bytes) -> bool:
    try:
        return json.loads(line)["format"] > FORMAT
    except (ValueError, TypeError, KeyError, RecursionError):
        return False


def _append(path: Path, event: Event) -> None:
    line = json.dumps({"format": FORMAT, **asdict(event)}).encode()
    with path.open("ab", buffering=0) as file:
        file.write(b"\n" + line)  # the line end comes first, in case the last writer died in the middle of its line


class Journal:
    """The events of one course folder. Without a folder they last only as long as this object."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._unsaved: list[Event] = []
        self._known: dict[bytes, Event | None] = {}
        self._said: set[str] = set()

    def _paths(self) -> list[Path]:
        """The course folder's own file, and the one that stands in for it while the folder is read-only."""
        from platformdirs import user_data_path

        if self.folder is None:
            return []
        name = hashlib.sha256(os.fsencode(self.folder)).hexdigest()[:16]
        return [self.folder / FILE_NAME, user_data_path("dsplab", appauthor=False) / "progress" / f"{name}.jsonl"]

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            print(message, file=sys.stdout)

    def add(self, event: Event) -> None:
        for path in self._paths():
            try:
                if path.name != FILE_NAME:
                    path.parent.mkdir(parents=True, exist_ok=True)
                _append(path, event)
            except OSError:
                continue
            if path.name != FILE_NAME:
                self._say_once(f"Nothing can be saved in {self.folder}, so your progress is kept in {path.parent}.")
            return
        self._unsaved.append(event)
        if self.folder is not None:
            self._say_once(
                f"Nothing can be saved in {self.folder}, so your progress lasts only until the kernel stops."
            )

    def events(self) -> list[Event]:
        """All of them, oldest first, with those that other kernels have added."""
        sources = [self._read(path) for path in self._paths()] + [self._unsaved]
        events = [event for source in sources for event in source]
        # One file is in order already, even if the clock was once set back.
        return sorted(events, key=lambda event: event.time) if sum(map(bool, sources)) > 1 else events

    def _read(self, path: Path) -> list[Event]:
        try:
            lines = path.read_bytes().replace(b"\0", b"\n").splitlines()  # a power cut can leave zeros
        except OSError:
            return []
        for line in lines:
            if line not in self._known:
                self._known[line] = _event(line)
                if self._known[line] is None and _is_newer(line):
                    self._say_once(f"Some of the progress in {path} was saved by a newer dsplab; upgrade to see it.")
        return [event for line in lines if (event := self._known[line]) is not None]


_journals: dict[Path, Journal] = {}


def journal_here() -> Journal:
    """That of the notebook that is running. A solution notebook is not the student's work, and neither is the book."""
    here = Path.cwd()
    folder = course_folder(here)
    is_off = os.environ.get(SWITCH) == "off" or os.environ.get("DSPLAB_STATIC", "0") not in ("", "0")
    if is_off or here.resolve().is_relative_to(folder / "solutions") or here.parts[-2:] == ("solutions", "bank"):
        return Journal(None)
    return _journals.setdefault(folder, Journal(folder))
