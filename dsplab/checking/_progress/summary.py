"""A course folder's events, summed up: marks for each sheet, what to do next, and the commonest mistakes."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from dsplab._core.course import COURSE, lessons
from dsplab.checking._definition import PUBLIC_SUFFIX, Definition, load_public
from dsplab.checking._progress.journal import Event, numbers_digest
from dsplab.checking._progress.schedule import Schedule
from dsplab.checking._verdict import Status

TOUR = "00_start_here"
_MISTAKES_SHOWN = 5
_GOOD_ENOUGH = 0.8  # of a sheet's points, to go on to the next lesson


@dataclass
class SheetStanding:
    name: str
    title: str
    possible: float
    lesson_path: str = ""  # within the course; empty for an instructor's sheet
    earned: float = 0
    student: str = ""
    answered: int = 0
    is_marked: bool = True
    unfinished: list[str] = field(default_factory=list)  # titles of exercises without full marks
    practiced: int = 0
    practiced_right: int = 0
    due: int = 0

    @property
    def is_begun(self) -> bool:
        return bool(self.answered or self.practiced)

    @property
    def is_done(self) -> bool:
        return self.earned >= _GOOD_ENOUGH * self.possible


@dataclass(frozen=True)
class CommonMistake:
    message: str
    count: int
    problems: list[str]


@cache
def _bundled() -> dict[str, tuple[Definition, str, str]]:
    """Each sheet of the course, with its lesson's title and path."""
    found = {}
    for name, path in lessons().items():
        if (public := COURSE / "exercises" / f"{name}{PUBLIC_SUFFIX}").is_file():
            heading = "".join(json.loads(path.read_bytes())["cells"][0]["source"]).partition("\n")[0]
            found[name] = load_public(public), re.sub(r"^#+\s*", "", heading), path.relative_to(COURSE).as_posix()
    return found


def latest_checks(events: Iterable[Event], sheet: Definition, student: str) -> dict[str, Event]:
    """The last check of each exercise by one student id, unless its numbers have changed since."""
    numbers = {id: numbers_digest(sheet.variant(id, student)) for id in sheet.exercises}
    mine = (each for each in events if (each.action, each.sheet, each.student) == ("check", sheet.name, student))
    return {event.exercise: event for event in mine if numbers.get(event.exercise) == event.numbers}


def _standing(name: str, events: Sequence[Event]) -> SheetStanding:
    checks = [event for event in events if event.action == "check"]
    # A student who has worked under two ids, such as none and then their own, sees the one last worked under.
    student = next((event.student for event in reversed(checks) if event.is_attempt), "")
    if name in _bundled():
        sheet, title, path = _bundled()[name]
        latest = latest_checks(checks, sheet, student)
        standing = SheetStanding(name, title, sum(each["points"] for each in sheet.exercises.values()), path)
        standing.unfinished = [
            exercise["title"] for id, exercise in sheet.exercises.items() if id not in latest or latest[id].credit < 1
        ]
    else:
        latest = {event.exercise: event for event in checks if event.student == student}
        standing = SheetStanding(name, name, checks[-1].sheet_points)
    standing.student = student
    standing.earned = sum(event.credit * event.points for event in latest.values())
    standing.answered = sum(event.is_attempt for event in latest.values())
    standing.is_marked = all(event.status != Status.UNCHECKED for event in latest.values())
    tries = [event for event in events if event.action in ("first try", "solution")]
    standing.practiced, standing.practiced_right = len(tries), sum(event.status == Status.RIGHT for event in tries)
    return standing


def _common_mistakes(events: Iterable[Event]) -> list[CommonMistake]:
    # The same mistake on the same numbers counts once, however often its cell is run.
    made = dict.fromkeys((message, event.problem, event.numbers) for event in events for message in event.mistakes)
    counts = Counter(message for message, _, _ in reversed(made))
    return [
        CommonMistake(message, count, list(dict.fromkeys(problem for each, problem, _ in made if each == message)))
        for message, count in counts.most_common(_MISTAKES_SHOWN)
    ]


class Summary:
    def __init__(self, events: Sequence[Event], now: float) -> None:
        events = [event for event in events if event.sheet != TOUR]
        own_sheets = sorted({event.sheet for event in events if event.action == "check"} - set(_bundled()))
        self.sheets = [
            _standing(name, [each for each in events if each.sheet == name]) for name in [*_bundled(), *own_sheets]
        ]
        due = Counter(name.partition("/")[0] for name in Schedule(events).due(now))
        for sheet in self.sheets:
            sheet.due = due[sheet.name] if sheet.lesson_path else 0
        self.due = sum(sheet.due for sheet in self.sheets)
        self.mistakes = _common_mistakes(events)
        attempts = [event for event in events if event.is_attempt]
        on_sheets = [event for event in attempts if event.action == "check"]
        self._last_sheet = (on_sheets or attempts)[-1].sheet if attempts else ""
        self.has_marks = bool(on_sheets)

    @property
    def next_sheet(self) -> SheetStanding | None:
        """The sheet last worked on; or, once that is nearly all right, the next that is not."""
        course = [sheet for sheet in self.sheets if sheet.lesson_path]
        names = [sheet.name for sheet in course]
        start = names.index(self._last_sheet) if self._last_sheet in names else 0
        return next((sheet for sheet in course[start:] + course[:start] if not sheet.is_done), None)

    def advice(self) -> list[str]:
        """What to do next, in plain sentences."""
        lines = (
            []
            if self.has_marks
            else ["No marks yet. Work that you have done counts once you run its sheet in Jupyter."]
        )
        if self.due:
            count = "1 problem is" if self.due == 1 else f"{self.due} problems are"
            lines.append(f"{count} due for practice. The card in notebooks/home.ipynb deals them out.")
        if (sheet := self.next_sheet) is None:
            lines.append("Every sheet is done. Practice keeps it fresh.")
        elif sheet.answered:
            lines.append(f"Go on with exercises/{sheet.name}.ipynb, at “{sheet.unfinished[0]}”.")
        else:
            lines.append(f"Read {sheet.lesson_path}, and then do exercises/{sheet.name}.ipynb.")
        return lines
