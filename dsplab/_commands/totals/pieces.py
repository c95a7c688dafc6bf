"""A piece of work: one homework or one exam, with what each student got for it."""

from dataclasses import dataclass, field
from pathlib import Path

from dsplab._commands.grading.final_marks import FinalMarks, StudentMarks, final_marks
from dsplab._commands.grading.record import RECORD
from dsplab._commands.grading.roster import Person, Roster
from dsplab._commands.grading.upload import Upload
from dsplab._core.errors import InputError


@dataclass(eq=False)
class Entry:
    """One student's result, and all that says who they are. `held` says why it cannot be used yet."""

    name: str
    total: float | None
    marks: dict[str, float] = field(default_factory=dict)
    held: str = ""
    is_excused: bool = False
    ids: tuple[str, ...] = ()  # those that the instructor wrote down
    typed_id: str = ""  # which the student may have mistyped
    canvas_id: str = ""
    people: list[Person] = field(default_factory=list)  # in the piece's own roster


@dataclass(eq=False)
class Piece:
    """`points` and `lessons` are by exercise or question. `other_name` is the sheet's, where the folder's differs."""

    name: str
    possible: float
    entries: list[Entry]
    points: dict[str, float] = field(default_factory=dict)
    lessons: dict[str, str] = field(default_factory=dict)
    is_on_paper: bool = False
    other_name: str = ""
    roster: Roster | None = None


def _entry(student: StudentMarks, site: str) -> Entry:
    held = student.held[0] if student.held else "It has no mark yet." if student.total is None else ""
    canvas_id = student.site_id if student.site == "canvas" else ""
    if site == "canvas" and len(student.people) == 1:
        canvas_id = student.people[0].id
    return Entry(
        student.name,
        student.total,
        student.marks,
        held,
        typed_id=student.typed_id,
        canvas_id=canvas_id,
        people=student.people,
    )


def _excused_on_canvas(final: FinalMarks) -> list[Entry]:
    if not final.roster or final.roster.site != "canvas":
        return []
    upload = Upload(final.roster, final.column, final.sheet)
    excused = filter(upload.is_excused, final.roster.people)
    return [Entry(person.name, None, is_excused=True, canvas_id=person.id, people=[person]) for person in excused]


def from_folder(folder: Path) -> Piece:
    if not folder.is_dir():
        raise InputError(f"there is no folder or file {folder}")
    if not (folder / RECORD).exists() and (inner := sorted(path.parent for path in folder.glob(f"*/{RECORD}"))):
        raise InputError(f"{folder} holds graded folders; name each one that counts: {' '.join(map(str, inner))}")
    final = final_marks(folder)
    entries = [_entry(student, final.roster.site if final.roster else "") for student in final.students]
    return Piece(
        final.sheet,
        sum(final.points.values()),
        entries + _excused_on_canvas(final),
        final.points,
        final.lessons,
        other_name=folder.resolve().name,
        roster=final.roster,
    )
