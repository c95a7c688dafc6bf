"""Takes what a person changed in gradebook.csv into the record."""

import os
from pathlib import Path

from dsplab._commands.grading import gradebook
from dsplab._commands.grading.gradebook import GRADED, NAME, NEEDS_REVIEW, Line, Reading, is_unchanged, refusal, shown
from dsplab._commands.grading.record import RECORD, HandMark, Record, Row, Student
from dsplab._commands.grading.spreadsheet import read_bytes
from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically

RUN_DOUBT = "run:"  # how the key starts of the one doubt that a mark for a single exercise settles
_ROUNDING = 0.0051  # of one cell


def _differs(found: Row | None, written: Row | None) -> bool:
    if found is None or written is None:
        return found is not written
    return not is_unchanged(found, written) or found.status not in ("", written.status)


def _stale_rows(record: Record, found: dict[str, Row]) -> list[str]:
    """The rows that the last run changed, if the file was saved by a spreadsheet that had it open before that run."""
    if not record.replaced:
        return []
    ours = [name for name in record.shown if _differs(record.replaced.get(name), record.shown[name])]
    if not found or any(_differs(found.get(name), record.replaced.get(name)) for name in ours if name in found):
        return []
    if any(name in record.replaced and name not in found for name in ours):
        return []
    has_other_edits = any(_differs(found[name], row) for name, row in record.replaced.items() if name in found)
    return ours if has_other_edits or (len(ours) > 1 and not record.was_saved_stale) else []


def _place_strangers(record: Record, reading: Reading, written: dict[str, Row]) -> list[str]:
    """A row with an unknown name is a student's under another name, or else a student added by hand."""
    remarks = []
    for line in reading.strangers:
        missing = [name for name in written if name not in reading.lines]
        same = [name for name in missing if is_unchanged(line.row, written[name])]
        if same and (len(same) == 1 or not any(line.added.values())):
            reading.lines[same[0]] = line
            remarks.append(f"{NAME} had {line.name!r} in place of {same[0]}. Names cannot be changed there.")
        elif missing:
            raise refusal(
                f"Line {line.number} of {NAME} has the unknown student {line.name!r}, and the row of "
                f"{', '.join(missing[:5])} is missing. Put the name back; or to add a student, delete no row"
            )
        elif record.free_name(line.name) != line.name:
            raise refusal(f"Line {line.number} of {NAME} adds {line.name}, who is there twice or was dropped (--undo)")
        else:
            record.students.append(Student(line.name, line.name))
            reading.lines[line.name] = line
    return remarks


def _take_marks(student: Student, found: Row, written: Row, record: Record) -> list[str]:
    remarks, points = [], record.points
    is_total_edited = found.total != written.total
    edited = {id: mark for id, mark in found.marks.items() if mark != written.marks.get(id)}
    is_every_cell_edited = edited.keys() == points.keys()
    settles = [key for key in student.doubts if is_total_edited or is_every_cell_edited or key.startswith(RUN_DOUBT)]
    for id, mark in edited.items():
        if mark is None:
            had_one = student.hand_marks.pop(id, None)
            remarks.append(f"{'Hand mark undone' if had_one else 'Empty cell filled again'}: {student.name}, {id}.")
        elif mark == student.machine_marks.get(id) and id in student.hand_marks:
            del student.hand_marks[id]
            remarks.append(f"Hand mark undone: {student.name}, {id}.")
        else:
            before = student.hand_marks[id].settles if id in student.hand_marks else []
            is_only_read = id in record.written_ids and not (is_total_edited or is_every_cell_edited)
            student.hand_marks[id] = HandMark(
                mark, points[id], student.counted, before + ([] if is_only_read else settles)
            )
            remarks.append(f"Hand mark: {student.name}, {id} {shown(mark)}.")
    if not is_total_edited:
        if edited and student.hand_total:
            remarks.append(f"Your total of {shown(found.total)} for {student.name} stands. Empty its cell to add up.")
        return remarks
    cells = [
        student.hand_marks[id].value if id in student.hand_marks else student.machine_marks.get(id) for id in points
    ]
    is_their_sum = None not in cells and abs(sum(filter(None, cells)) - (found.total or 0)) < _ROUNDING * len(cells)
    if found.total is None or (is_their_sum and (edited or student.hand_total)):
        if student.hand_total:
            remarks.append(f"Hand mark undone: {student.name}, total.")
        elif found.total is None and not edited:
            remarks.append(f"Empty cell filled again: {student.name}, total.")
        student.hand_total = None
    else:
        before = student.hand_total.settles if student.hand_total else []
        student.hand_total = HandMark(found.total, sum(points.values()), student.counted, [*before, *settles])
        remarks.append(f"Hand mark: {student.name}, total {shown(found.total)}.")
    return remarks


def _take_status(student: Student, found: Row, written: Row) -> list[str]:
    if found.status in ("", written.status):
        return []
    if found.status == GRADED:
        student.accepted += student.doubts
        student.is_flagged = False
        return [f"You set {student.name} to {GRADED}."]
    if found.status == NEEDS_REVIEW:
        student.is_flagged = True
        return []
    raise refusal(
        f"{NAME} gives {student.name} the status {found.status[:40]!r}. It must be {GRADED} or {NEEDS_REVIEW}; "
        "comments go in a column of your own, and a student is excused on your site"
    )


def _cells_changed(found: Row, written: Row) -> int:
    return (found.total != written.total) + sum(mark != written.marks.get(id) for id, mark in found.marks.items())


def _take_line(student: Student, line: Line, written: Row, record: Record) -> list[str]:
    student.added_cells = {column: cell for column, cell in line.added.items() if cell}
    # A spreadsheet may have stayed open while answers were marked on the page. Its edits are to the row that it had.
    edited = min([written, *student.earlier_rows], key=lambda row: _cells_changed(line.row, row))
    remarks = _take_marks(student, line.row, edited, record) + _take_status(student, line.row, edited)
    if edited is not written:
        remarks.append(
            f"{NAME} had the row of {student.name} from before you marked on the page. Only what you changed in "
            "that older row is taken. To take a mark back, unmark it on the page."
        )
    return remarks


def _other_formats(out: Path) -> list[str]:
    saved = (out / NAME).stat().st_mtime
    return [
        f"{path.name} is newer than {NAME}, and is not read. To use its marks, save it as {NAME}."
        for ending in ("xlsx", "xls", "ods", "numbers")
        if (path := out / f"gradebook.{ending}").exists() and path.stat().st_mtime > saved
    ]


def _refuse_if_open(path: Path) -> None:
    """Windows lets nobody replace a file that Excel has open."""
    if os.name == "nt":
        try:
            path.open("r+b").close()
        except PermissionError:
            raise InputError(f"{path} is open in a spreadsheet. Save it, close it, and run this again") from None


def take_edits(record: Record, out: Path) -> tuple[dict[str, Row], list[str]]:
    """Returns the rows as they were found, and what to tell. It raises before any file is changed."""
    if not (out / NAME).exists() or not record.points:
        return {}, []
    _refuse_if_open(out / NAME)
    saved = read_bytes(out / NAME)
    reading = gradebook.read(saved, record.shown, record.replaced, list(record.points))
    remarks, written = reading.remarks + _other_formats(out), record.shown
    stale = _stale_rows(record, {name: line.row for name, line in reading.lines.items()})
    if stale:
        written = record.replaced
        record.was_saved_stale = True
        remarks.append(
            f"{NAME} was saved from a copy that was open during the last run, so its older rows for {', '.join(stale)} "
            "are not taken as hand marks. If you meant them, type them again. Open the file anew after each run."
        )
    remarks += _place_strangers(record, reading, {name: row for name, row in written.items() if name in record.shown})
    record.added_columns = reading.added_columns
    for student in record.present:
        if line := reading.lines.get(student.name):
            remarks += _take_line(student, line, written.get(student.name, Row(GRADED, None, {})), record)
        elif student.name in written:
            remarks.append(f"The row of {student.name} was missing from {NAME}, and is back. To drop them, use --drop.")
    maxima = {shown(line.maximum) for line in reading.lines.values()} - {"", shown(sum(record.points.values()))}
    if maxima and not stale:
        remarks.append(f"The column max of {NAME} cannot be changed there: it follows the points in the checks file.")
    found = {name: line.row for name, line in reading.lines.items()}
    if not stale and any(_differs(found.get(name), row) for name, row in record.shown.items()):
        record.was_saved_stale = False
    return found, remarks


def keep_a_copy(out: Path, run: int) -> None:
    """Of the gradebook as a person saved it, with whatever could not be taken from it."""
    write_atomically(out / RECORD / "gradebooks" / f"before run {run}.csv", (out / NAME).read_bytes())
