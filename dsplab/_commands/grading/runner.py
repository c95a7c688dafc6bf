"""Marks a notebook. The judges run here, and the student's code in a child process."""

import math
import re
import time
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dsplab._commands.grading import cell_roles
from dsplab._commands.grading.figures import MOST_FIGURES
from dsplab._commands.grading.process import Channel, ChildLost, trusted_process
from dsplab._commands.grading.wire import Invoke, decode, encode
from dsplab.checking._definition import Definition
from dsplab.checking._form import is_written
from dsplab.checking._verdict import NOT_ATTEMPTED, TO_BE_MARKED, Status, Verdict, quoted

CELL_SECONDS = 60.0
_MIXED_IDS = "Answers were checked under more than one student id. Each was marked on the numbers of its own."
_START_SECONDS = 120
_GRACE_SECONDS = 10  # for an interrupted cell to stop
_PNG = re.compile(r"iVBORw0KGgo[A-Za-z0-9+/=]*")
_MOST_FIGURE_BYTES = 20_000_000  # of one notebook


@dataclass
class Report:
    """`sheet` is None if the notebook never opened one. `finished` is False if its process was lost, or
    ran out of memory or of time. `own_files` are those that it read from its folder, if it is the user's own.

    `answers` has each plain answer after the id that it was checked under. `errors` and `figures` are by code cell,
    counted from 1.
    """

    sheet: Definition | None = None
    student: str = ""
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    finished: bool = True
    own_files: list[str] = field(default_factory=list)
    answers: dict[str, tuple[str, Any]] = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)
    figures: dict[int, list[str]] = field(default_factory=dict)

    def rows(self) -> list[tuple[dict[str, Any], Verdict]]:
        exercises = self.sheet.exercises if self.sheet else {}
        return [
            (exercise, TO_BE_MARKED if is_written(exercise["form"]) else self.verdicts.get(id, NOT_ATTEMPTED))
            for id, exercise in exercises.items()
        ]

    def machine_rows(self) -> list[tuple[dict[str, Any], Verdict]]:
        """Without the written answers. The marks below are of these alone."""
        return [(exercise, verdict) for exercise, verdict in self.rows() if not is_written(exercise["form"])]

    @property
    def total(self) -> float:
        return sum(verdict.credit * exercise["points"] for exercise, verdict in self.machine_rows())

    @property
    def possible(self) -> float:
        return sum(exercise["points"] for exercise, _ in self.machine_rows())

    @property
    def full_marks(self) -> bool:
        return self.sheet is not None and all(verdict.credit == 1 for _, verdict in self.machine_rows())


class _Session:
    def __init__(self, channel: Channel, find: Callable[[str], Definition], timeout: float, total: float) -> None:
        self.report = Report()
        self._channel, self._find, self._timeout = channel, find, timeout
        self._total, self._end = total, time.monotonic() + total
        self.cell = 0  # the one that is running
        self.checked_in: dict[str, int] = {}  # the cell in which each exercise was last handed over

    def _seconds_left(self) -> float:
        if (left := self._end - time.monotonic()) <= 0:
            raise ChildLost(f"the notebook had used its {self._total:.0f} s")
        return left

    def request(self, **message: Any) -> str:
        """Have the child do one thing, judging what it hands over meanwhile. Returns its error, or ""."""
        timeout = min(self._timeout, self._seconds_left())
        self._channel.deadline = time.monotonic() + timeout + _GRACE_SECONDS
        event = self._channel.exchange(**message, timeout=timeout)
        while event.get("type") != "done":
            reply = self._open(event) if event.get("type") == "open" else self._check(event)
            event = self._channel.exchange(type="reply", **reply)
        self._seconds_left()
        if isinstance(own_files := event.get("own_files"), list):
            self.report.own_files = list(map(str, own_files))
        if message.get("keeps_figures") and isinstance(figures := event.get("figures"), list):
            self._keep(figures[:MOST_FIGURES])
        return str(event.get("error"))[:300]

    def _keep(self, figures: list[Any]) -> None:
        room = _MOST_FIGURE_BYTES - sum(len(png) for pngs in self.report.figures.values() for png in pngs)
        for png in figures:
            if isinstance(png, str) and len(png) <= room and _PNG.fullmatch(png):
                self.report.figures.setdefault(self.cell, []).append(png)
                room -= len(png)

    def _open(self, event: dict[str, Any]) -> dict[str, str]:
        name, report = str(event.get("name")), self.report
        try:
            report.sheet = report.sheet or self._find(name)
        except (ValueError, OSError) as error:
            return {"error": str(error)}
        if name != report.sheet.name:
            return {"error": f"this notebook is marked on the sheet {report.sheet.name!r}, not {name!r}"}
        if not report.verdicts:
            report.student = str(event.get("student"))
        return {"public": report.sheet.public_text()}

    def _check(self, event: dict[str, Any]) -> dict[str, str]:
        sheet, exercise, student = self.report.sheet, str(event.get("exercise")), event.get("student")
        if sheet is None or exercise not in sheet.exercises:
            raise ChildLost("it sent something that could not be read")
        student = self.report.student if student is None else str(student)
        if self.report.verdicts and student != self.report.student and _MIXED_IDS not in self.report.problems:
            self.report.problems.append(_MIXED_IDS)
        answer = self._decode(event.get("answer"))
        self.report.verdicts[exercise] = sheet.judge(exercise, student, answer)
        self.report.answers[exercise] = student, answer
        if event.get("student") is not None:
            self.checked_in[exercise] = self.cell
        return {}

    def _decode(self, data: Any) -> Any:
        try:
            return decode(data, self._remote)
        except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError):
            raise ChildLost("it sent something that could not be read") from None

    def _remote(self, number: int) -> Invoke:
        def invoke(*arguments: Any) -> Any:
            event = self._channel.exchange(type="call", function=number, arguments=encode(arguments))
            if event.get("type") != "result":
                raise ChildLost("a function that was being checked used the sheet itself")
            return self._decode(event.get("value"))

        return invoke


def _failed_cells(report: Report, sources: Sequence[str], exercise: dict[str, Any], checked_in: int) -> list[int]:
    """Those that were to give the answer, and before them any that was to set a name that they lacked."""
    own = [
        cell
        for cell in report.errors
        if cell != checked_in
        and (
            exercise["id"] in cell_roles.checked_in(sources[cell - 1])
            or cell_roles.sets(sources[cell - 1], exercise["variable"])
        )
    ]
    lacked = [name for cell in own for name in re.findall(r"^NameError: name '(\w+)'", report.errors[cell])]
    causes = [cell for cell in report.errors if any(cell_roles.sets(sources[cell - 1], name) for name in lacked)]
    return sorted({*own, *(cell for cell in causes if cell < own[-1])})


def _name_the_lost(session: _Session, sources: Sequence[str], ending: str) -> None:
    """An answer that an error kept from its check was attempted. `ending` is why the run stopped early, if it did."""
    report = session.report
    for exercise, verdict in report.machine_rows():
        if verdict.status is Status.RIGHT:
            continue
        cells = _failed_cells(report, sources, exercise, session.checked_in.get(exercise["id"], 0))
        lines = [f"Code cell {cell} failed: {quoted(report.errors[cell], 300)}" for cell in cells]
        if ending and exercise["id"] not in report.verdicts:
            lines.append(f"{ending}, so this answer was not checked.")
        if lines and verdict.status is Status.NOT_ATTEMPTED:
            report.verdicts[exercise["id"]] = Verdict(Status.LOST, message="\n".join(lines))
        elif lines:  # what was judged may be what the variable held before the error
            report.verdicts[exercise["id"]] = replace(verdict, message="\n".join([verdict.message, *lines]).strip())


def mark(
    sources: Sequence[str], folder: Path, find: Callable[[str], Definition], timeout: float = CELL_SECONDS
) -> Report:
    """Run the user's own code cells in `folder`, and judge by the sheet that `find` gives for its name."""
    return mark_in(trusted_process(folder), sources, find, timeout)


def mark_in(
    process: AbstractContextManager[Channel],
    sources: Sequence[str],
    find: Callable[[str], Definition],
    timeout: float,
    total_seconds: float = math.inf,
    drawing: Collection[int] = (),
) -> Report:
    """`drawing` are the places in `sources` of the cells whose figures are wanted."""
    with process as channel:
        try:
            channel.deadline = time.monotonic() + _START_SECONDS
            channel.receive()
        except ChildLost as lost:
            raise OSError(f"Python could not be started for a notebook: {lost}") from None
        session = _Session(channel, find, timeout, total_seconds)
        report, place, ending = session.report, "", ""
        try:
            for number, source in enumerate(sources, start=1):
                place, session.cell = f"Code cell {number}", number
                if error := session.request(type="cell", source=source, keeps_figures=number - 1 in drawing):
                    report.errors[number] = error
                    report.problems.append(f"{place} failed: {error}")
                    report.finished &= not error.startswith("MemoryError")
            for exercise, _ in report.machine_rows():
                if exercise["id"] not in report.verdicts:  # its check was deleted, or never reached
                    place = f"Reading {exercise['variable']}"
                    session.request(type="variable", exercise=exercise["id"], variable=exercise["variable"])
        except ChildLost as lost:
            ending = f"{place} ended the run: {lost}"
            report.problems.append(f"{ending}. Answers checked before it count.")
            report.finished = False
    _name_the_lost(session, sources, ending)
    return report
