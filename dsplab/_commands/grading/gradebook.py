"""gradebook.csv: writing it, and reading it back after a spreadsheet has had it."""

import contextlib
import re
from collections import defaultdict
from dataclasses import dataclass, field

from dsplab._commands.grading.names import plain
from dsplab._commands.grading.record import Record, Row
from dsplab._commands.grading.spreadsheet import (
    Rows,
    Table,
    as_text,
    could_be_thousands,
    for_spreadsheets,
    number,
    read_table,
    whole_number,
)
from dsplab._core.errors import InputError

NAME = "gradebook.csv"
GRADED, NEEDS_REVIEW = "graded", "needs review"
_FIRST_COLUMNS = ["student", "status", "total", "max"]
_CODE_PAGES = ("cp1252", "mac-roman", "cp850", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257")


def shown(mark: float | None) -> str:
    return "" if mark is None else f"{round(mark, 2):g}"


def content(record: Record) -> bytes:
    """The instructor's own columns follow ours."""
    rows = [[*_FIRST_COLUMNS, *record.points, *map(as_text, record.added_columns)]]
    for student in record.present:
        row = record.shown[student.name]
        numbers = [row.total, sum(record.points.values()), *(row.marks[id] for id in record.points)]
        added = [student.added_cells.get(column, "") for column in record.added_columns]
        added = [cell if number(cell.lstrip("-")) is not None else as_text(cell) for cell in added]
        rows.append([as_text(student.name), row.status, *map(shown, numbers), *added])
    return for_spreadsheets(rows)


def refusal(cause: str) -> InputError:
    return InputError(
        f"{cause}. Nothing was changed. Mend {NAME} and run this again. If you move it away instead, it is written "
        "anew, with the hand marks that earlier runs took"
    )


@dataclass
class Line:
    """A row as it was found. An exercise whose cell is not there at all is not among its marks."""

    number: int
    name: str
    row: Row
    maximum: float | None
    added: dict[str, str]


@dataclass
class Reading:
    lines: dict[str, Line] = field(default_factory=dict)  # by the student's name in the record
    strangers: list[Line] = field(default_factory=list)
    added_columns: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def _is_heading(rows: Rows) -> bool:
    return {"student", "total"} <= set(map(plain, rows[0]))


class _Columns:
    def __init__(self, table: Table, exercises: list[str]) -> None:
        self._table = table
        free = dict(enumerate(table.head))

        def take(name: str) -> int | None:
            exact = [k for k, heading in free.items() if heading.strip() == name]
            alike = [k for k, heading in free.items() if plain(heading) == plain(name)]
            for column in [*exact, *alike]:
                del free[column]
                return column
            return None

        self._fixed = {name: take(name) for name in _FIRST_COLUMNS}
        self.exercises = {id: column for id in exercises if (column := take(id)) is not None}
        if twice := [heading for heading in free.values() if heading.strip() in ("student", "total", *exercises)]:
            raise refusal(f"{NAME} has two columns headed {twice[0]!r}")
        self.added: dict[str, int] = {}
        for column in [*free, *range(len(table.head), max(map(len, table.rows)))]:
            heading = free.get(column, "").strip()
            if heading or any(table.cell(row, column).strip() for row in table.body):
                is_usable = heading and heading not in self.added
                self.added[heading if is_usable else f"{heading or 'column'} {column + 1}"] = column

    def text(self, row: int, name: str) -> str:
        return "" if (column := self._fixed[name]) is None else self._table.cell(row, column).strip()

    def _mark(self, row: int, heading: str, cell: str) -> float | None:
        if not cell.strip():
            return None
        place = f"Line {row + 1} of {NAME} has {cell[:40]!r} for {heading} of {self.text(row, 'student')}"
        if (mark := number(cell)) is None:
            raise refusal(f"{place}. A mark is a number from 0, such as 2.5; comments go in a column of your own")
        if could_be_thousands(cell) and (number(self.text(row, "max")) or 0) >= 1000:
            raise refusal(f"{place}, which can be read two ways. Write it with two decimals or none")
        return mark

    def line(self, row: int) -> Line:
        cells = self._table.rows[row]
        if len(cells) > len(self._table.head) and cells[len(self._table.head)].strip().isdigit():
            raise refusal(f"Line {row + 1} of {NAME} has more cells than headings; a decimal comma needs quotes there")
        if len(cells) <= (self._fixed["total"] or 0):
            raise refusal(f"Line {row + 1} of {NAME} is cut short")
        total = self._mark(row, "the total", self.text(row, "total"))
        marks = {id: self._mark(row, id, cells[column]) for id, column in self.exercises.items() if column < len(cells)}
        added = {heading: self._table.cell(row, column) for heading, column in self.added.items()}
        found = Row(plain(self.text(row, "status")), total, marks)
        return Line(row + 1, self.text(row, "student"), found, number(self.text(row, "max")), added)


def _spellings(name: str) -> set[str]:
    """What a spreadsheet may make of a name: a number, other letters for those beyond ASCII, or question marks."""
    spellings = {name, as_text(name), re.sub(r"[^\0-\x7f]", "?", name), name.encode().decode("cp1252", "replace")}
    if not name.isascii():
        spellings |= {name.encode(page, "replace").decode("cp1252", "surrogateescape") for page in _CODE_PAGES}
    with contextlib.suppress(ValueError):
        spellings |= {f"{float(name):.{digits}E}" for digits in range(1, 15)} if len(name) > 11 else set()
        spellings |= {f"{float(name):g}"} if len(name) <= 6 else set()
    return {_loosely(spelling) for spelling in spellings}


def _loosely(name: str) -> str:
    return whole_number(name) or re.sub(r"(?<=^\d),(?=\d+e\+)", ".", plain(name).lstrip("'"))


def is_unchanged(found: Row, written: Row) -> bool:
    return found.total == written.total and all(written.marks.get(id) == mark for id, mark in found.marks.items())


def _told_apart(names: list[str], lines: list[Line], written: dict[str, Row]) -> dict[str, Line]:
    """For rows that a spreadsheet has given one name. Their order or their marks must leave no doubt."""
    if len(names) == 1 and all(is_unchanged(line.row, lines[0].row) for line in lines):
        return {names[0]: lines[0]}
    if len(names) == len(lines):
        in_order = dict(zip(names, lines, strict=True))
        by_marks, left = {}, list(lines)
        for name in names:
            if same := next((line for line in left if is_unchanged(line.row, written[name])), None):
                by_marks[name] = left.pop(left.index(same))
        if not left:
            return by_marks
        edited = [name for name, line in in_order.items() if not is_unchanged(line.row, written[name])]
        if len(edited) == 1 and [written[name] for name in names].count(written[edited[0]]) == 1:
            return in_order
    numbers = ", ".join(str(line.number) for line in lines)
    if len(names) == 1:
        raise refusal(f"Lines {numbers} of {NAME} give {names[0]} different marks")
    raise refusal(
        f"{NAME} has {lines[0].name!r} in line {numbers}, which could be {' or '.join(names)}. Type those names "
        "again, a number after an apostrophe, and save it as CSV UTF-8"
    )


def read(saved: bytes, current: dict[str, Row], earlier: dict[str, Row], exercises: list[str]) -> Reading:
    """`current` has the rows that were written, in their order. An older copy may have those of `earlier` too."""
    written = current | {name: row for name, row in earlier.items() if name not in current}
    try:
        table = read_table(saved, NAME, _is_heading)
    except InputError as error:
        raise refusal(str(error)) from None
    if table is None:
        raise refusal(f"{NAME} has no row of headings with 'student' and 'total'")
    columns = _Columns(table, exercises)
    reading = Reading(added_columns=list(columns.added))
    reading.remarks += [f"{NAME} had no column {id!r}. It is back." for id in exercises if id not in columns.exercises]
    candidates = defaultdict(list)
    for name in written:
        for spelling in _spellings(name):
            candidates[spelling].append(name)
    alike: dict[tuple[str, ...], list[Line]] = defaultdict(list)
    for row in table.body:
        name = columns.text(row, "student")
        if names := candidates.get(_loosely(name)):
            alike[tuple(names)].append(columns.line(row))
        elif name and plain(columns.text(row, "status")) in (GRADED, NEEDS_REVIEW):
            reading.strangers.append(columns.line(row))
        elif any(cell.strip() for cell in table.rows[row]):
            reading.remarks.append(
                f"Left out: line {row + 1} of {NAME} ({name or 'no name'}) is no student's. To add a student, give "
                f"their row a name and the status {GRADED}."
            )
    for group, lines in alike.items():
        names = [name for name in group if name in current or len(lines) == len(group)] or list(group)
        exact = {line.name: line for line in lines if line.name in names}
        is_as_written = all(is_unchanged(line.row, written[name]) for name, line in exact.items())
        if len(exact) == len(lines) and (len(lines) == len(names) or is_as_written):
            reading.lines |= exact
        else:
            reading.lines |= _told_apart(names, lines, written)
    return reading
