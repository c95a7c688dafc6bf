"""The pages' names, the summary and details.csv. Whatever a student or a file's name supplied stays text."""

import itertools
import re
import statistics
from collections import Counter
from typing import Any

from dsplab._commands.grading import unmatched
from dsplab._commands.grading.gradebook import shown
from dsplab._commands.grading.job import Result
from dsplab._commands.grading.names import is_letter
from dsplab._commands.grading.record import Record
from dsplab._commands.grading.spreadsheet import as_text, for_spreadsheets
from dsplab._commands.grading.standing import TO_MARK, Standing
from dsplab._core.html import render
from dsplab.checking._definition import Definition

_COMMONEST = 15
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def name_pages(record: Record) -> None:
    """A page keeps its name, which is safe, and distinct, on every file system."""
    taken = {student.page.casefold() for student in record.students}
    for student in record.present:
        if student.page:
            continue
        stem = "".join(each if is_letter(each) or each in " ()-" else "_" for each in student.name).strip()[:60] or "_"
        if _WINDOWS_DEVICE.fullmatch(stem):
            stem += "_"
        names = itertools.chain([f"{stem}.html"], (f"{stem} {k}.html" for k in itertools.count(2)))
        student.page = next(name for name in names if name.casefold() not in taken)
        taken.add(student.page.casefold())


def page(template: str, **values: object) -> bytes:
    return render(f"grading/{template}", shown=shown, **values).encode("utf-8", "replace")


def _status(standing: Standing, id: str) -> str | None:
    """The machine's, or for a written answer what its mark amounts to."""
    if id not in standing.written_ids or id not in standing.marks:
        return standing.result["statuses"].get(id)
    if mark := standing.marks[id]:
        return "right" if mark >= standing.points[id] else "partly right"
    return "not attempted" if id in standing.student.blank else "wrong"


def _by_exercise(sheet: Definition, standings: list[Standing]) -> list[dict[str, Any]]:
    rows = []
    for id, exercise in sheet.exercises.items():
        if marks := [standing.marks[id] for standing in standings if id in standing.marks]:
            counts = Counter(_status(standing, id) for standing in standings)
            counts["wrong"] += counts["malformed"]
            rows.append(exercise | {"mean": statistics.fmean(marks), "counts": counts})
    return rows


def _commonest_mistakes(sheet: Definition, results: list[Result]) -> list[tuple[tuple[str, str], int]]:
    mistakes = Counter(
        (sheet.exercises[id]["title"], text)
        for result in results
        for id, texts in result["diagnoses"].items()
        for text in dict.fromkeys(texts)
        if id in sheet.exercises
    )
    return mistakes.most_common(_COMMONEST)


def summary(sheet: Definition, standings: list[Standing], remarks: list[str], to_mark: str) -> bytes:
    totals = [standing.total for standing in standings if standing.total is not None]
    return page(
        "summary.html",
        sheet=sheet.name,
        standings=standings,
        marked=len(totals),
        mean=statistics.fmean(totals) if totals else None,
        median=statistics.median(totals) if totals else None,
        possible=sum(exercise["points"] for exercise in sheet.exercises.values()),
        mistakes=_commonest_mistakes(sheet, [standing.result for standing in standings]),
        exercises=_by_exercise(sheet, standings),
        remarks=remarks,
        to_mark=to_mark,
        doubts=[(standing, doubt) for standing in standings for doubt in standing.doubts if doubt.key != TO_MARK],
        unmatched=unmatched.commonest(sheet, [standing.result for standing in standings], _COMMONEST),
    )


def details(standings: list[Standing]) -> bytes:
    """What gradebook.csv has no column for."""
    headings = "student,roster,id typed,file,late,machine total,hand marks,total,review,percent off for lateness"
    rows = [headings.split(",")]
    for standing in standings:
        student = standing.student
        by_hand = [*student.hand_marks, *(["total"] if student.hand_total else [])]
        cells = [
            standing.name,
            "; ".join(person.name for person in standing.people),
            standing.result["typed"] or "",
            standing.work.path if standing.work else "",
            standing.lateness,
            shown(standing.machine_total),
            " ".join(by_hand),
            shown(standing.total),
            " ".join(doubt.why for doubt in standing.doubts),
            shown(standing.late_percent or None),
        ]
        rows.append([as_text(cell) for cell in cells])
    return for_spreadsheets(rows)
