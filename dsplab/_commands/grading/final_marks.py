"""The marks of one graded folder, for joining with those of others."""

from dataclasses import dataclass
from pathlib import Path

from dsplab._commands.grading.graded import read_graded
from dsplab._commands.grading.record import roster_copy
from dsplab._commands.grading.roster import Person, Roster
from dsplab._commands.grading.standing import Standing
from dsplab.checking._problems.bank import sheet_names


@dataclass(frozen=True)
class StudentMarks:
    """One row of the gradebook. `people` are its rows of the roster: none, one, or the members of a group.

    `marks` are before any penalty, and lack an exercise that nobody has marked. `total` is final, and None while a mark
    is missing. `held` says why it must not be used yet, and is empty if it may.
    """

    name: str
    typed_id: str
    site: str
    site_id: str
    people: list[Person]
    marks: dict[str, float]
    total: float | None
    late_percent: float
    held: list[str]


@dataclass(frozen=True)
class FinalMarks:
    """`roster_file` is the folder's copy of the export, and `column` the heading in it that this sheet fills."""

    sheet: str
    points: dict[str, float]
    roster: Roster | None
    roster_file: Path | None
    column: str
    students: list[StudentMarks]
    lessons: dict[str, str]


def _marks_of(standing: Standing) -> StudentMarks:
    return StudentMarks(
        name=standing.name,
        typed_id=standing.result["typed"] or "",
        site=standing.student.site,
        site_id=standing.student.site_id,
        people=standing.people,
        marks=standing.marks,
        total=standing.total,
        late_percent=standing.late_percent,
        held=[doubt.why for doubt in standing.doubts if doubt.holds],
    )


def final_marks(folder: Path) -> FinalMarks:
    """As `dsplab grade` would give them with the checks of its last run. It runs no notebook, and writes nothing."""
    graded = read_graded(folder)
    record, options = graded.record, graded.record.options
    roster_file = roster_copy(folder, options) if graded.roster else None
    students = [_marks_of(standing) for standing in graded.standings]
    lessons = record.lessons or dict.fromkeys(record.points if record.sheet in sheet_names() else [], record.sheet)
    return FinalMarks(record.sheet, record.points, graded.roster, roster_file, options.column, students, lessons)
