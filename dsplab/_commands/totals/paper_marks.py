"""Reads a CSV of marks that were given on paper."""

import re
from collections.abc import Mapping
from pathlib import Path

from dsplab._commands.grading.names import letters, plain
from dsplab._commands.grading.spreadsheet import Rows, Table, number, read_bytes, read_table
from dsplab._commands.totals.pieces import Entry, Piece
from dsplab._core.errors import InputError
from dsplab.checking._problems import bank

OUT_OF, LESSON = "out of", "lesson"
_NAMES = ("student", "name", "fullname", "studentname", "lastname", "surname", "firstname")
_IDS = (
    "id",
    "studentid",
    "studentnumber",
    "login",
    "username",
    "email",
    "emailaddress",
    "idnumber",
    "sisuserid",
    "sisloginid",
)
_OTHER = ("version", "paper", "section", "group", "status", "comment", "comments", "note", "notes", "remarks", "marker")
_MAXIMUM = ("outof", "max", "maximum", "pointspossible", "possible")
_TOTALS = ("total", "mark", "marks", "score", "points", "grade")
_SUMMARY_ROWS = ("mean", "average", "median")
_WITH_MAXIMUM = re.compile(
    r"(.*?)\s*(?:\(?\s*(?:/|out of|max\.?)\s*|[(\[])([\d.,]+)\s*(?:marks|points|pts)?\s*[)\]]?", re.I
)
_QUESTION = re.compile(r"(?:q|question|p|problem|ex|exercise)?[ _.]*\d+[a-z]?\b.*")
_ABSENT = ("", "-", "–", "absent", "abs")
_EXCUSED = ("ex", "excused")


def _is_heading(rows: Rows) -> bool:
    return sum(map(bool, rows[0])) > 1 and any(letters(cell) in (*_NAMES, *_IDS) for cell in rows[0])


class _Marks:
    """The table, with what each of its columns and rows is."""

    def __init__(self, table: Table, path: Path) -> None:
        self._table, self._path = table, path
        self.titles: dict[int, str] = {}
        self.maxima: dict[int, float] = {}
        self.lessons: dict[int, str] = {}
        kinds = [letters(heading) for heading in table.head]
        self._names = [k for k, kind in enumerate(kinds) if kind in _NAMES]
        self._ids = [k for k, kind in enumerate(kinds) if kind in _IDS]
        for k, heading in enumerate(table.head):
            if kinds[k] and kinds[k] not in (*_NAMES, *_IDS, *_OTHER, *_MAXIMUM):
                stated = _WITH_MAXIMUM.fullmatch(heading.strip())
                self.titles[k] = stated[1] if stated else heading.strip()
                self._set_maximum(k, stated[2] if stated else "")
        self.rows = [
            row for row in table.body if any(cell.strip() for cell in table.rows[row]) and self._is_student(row)
        ]
        self.totals = [k for k, title in self.titles.items() if letters(title) in _TOTALS]
        for k in (k for k, kind in enumerate(kinds) if kind in _MAXIMUM and self.rows and self.titles):
            self._set_maximum((self.totals or list(self.titles))[-1], table.cell(self.rows[0], k))

    def _set_maximum(self, column: int, cell: str) -> None:
        if maximum := number(cell.strip()):
            self.maxima[column] = maximum

    def _is_student(self, row: int) -> bool:
        """A row of maxima or of lessons is taken in on the way."""
        label = letters("".join(self._table.cell(row, k) for k in [*self._names, *self._ids]))
        for k in self.titles:
            cell = self._table.cell(row, k).strip()
            if label in _MAXIMUM:
                self._set_maximum(k, cell)
            elif label == LESSON and cell:
                self.lessons[k] = bank.lesson_name(cell)
        if not label and any(self._table.cell(row, k).strip() not in ("", "0") for k in self.titles):
            raise InputError(f"{self._path}, row {row + 1}, has marks but no student")
        return label not in ("", LESSON, *_MAXIMUM, *_SUMMARY_ROWS)

    def _mark(self, row: int, column: int, maximum: float | None) -> float | None:
        cell = self._table.cell(row, column).strip()
        if plain(cell) in (*_ABSENT, *_EXCUSED):
            return None
        mark, place = number(cell), f"{self._path}, row {row + 1}, has {cell[:40]!r} under {self.titles[column]}"
        if mark is None:
            raise InputError(f"{place}. Write a number, EX for excused, or nothing for absent")
        if maximum and mark > maximum:
            raise InputError(f"{place}, which is out of {maximum:g}")
        return mark

    def entry(self, row: int, questions: list[int], total: int | None, possible: float) -> Entry:
        names, ids = ([self._table.cell(row, k).strip().lstrip("'") for k in each] for each in (self._names, self._ids))
        given = {self.titles[k]: self._mark(row, k, self.maxima.get(k)) for k in questions}
        marks = {title: mark for title, mark in given.items() if mark is not None}
        stated = None if total is None else self._mark(row, total, possible)
        summed = sum(marks.values()) if marks else None
        held = ""
        if stated is not None and summed is not None and abs(stated - summed) > 0.011:
            held = f"Its questions add up to {summed:g}, and its total is {stated:g}."
        elif stated is None and marks and len(marks) < len(questions):
            blank = next(title for title, mark in given.items() if mark is None)
            held = f"Question {blank} has no mark; write 0 if it earned none."
        elif summed and summed > possible:
            held = f"Its questions add up to {summed:g}, out of {possible:g}."
        cells = [plain(self._table.cell(row, k)) for k in [*questions, *([] if total is None else [total])]]
        return Entry(
            " ".join(filter(None, names)) or next(filter(None, ids)),
            summed if stated is None else stated,
            marks,
            held,
            is_excused=any(cell in _EXCUSED for cell in cells),
            ids=tuple(filter(None, ids)),
        )

    def piece(self, name: str, questions: list[int], total: int | None, out_of: Mapping[str, float]) -> Piece:
        points = {self.titles[k]: self.maxima[k] for k in questions if k in self.maxima}
        possible = out_of.get(letters(name)) or self.maxima.get(-1 if total is None else total)
        if not possible and questions and len(points) == len(questions):
            possible = sum(points.values())
        if not possible:
            raise InputError(
                f"{self._path} does not say what {name} is out of. Add a row that begins '{OUT_OF}', or give "
                f'--out-of "{name}=POINTS"'
            )
        entries = [self.entry(row, questions, total, possible) for row in self.rows]
        if not any(entry.total is not None for entry in entries):
            raise InputError(f"{self._path} has no marks for {name} yet; fill them in, or leave that out")
        lessons = {self.titles[k]: self.lessons[k] for k in questions if k in self.lessons and k in self.maxima}
        return Piece(name, possible, entries, points, lessons, is_on_paper=True)


def from_csv(path: Path, out_of: Mapping[str, float]) -> list[Piece]:
    """Numbered questions or a total make one piece, named after the file. Other columns are a piece each."""
    table = read_table(read_bytes(path), str(path), _is_heading)
    if table is None:
        raise InputError(f"{path} needs a row of headings, such as: student, id, midterm (40)")
    marks = _Marks(table, path)
    if not marks.titles:
        raise InputError(f"{path} has no column of marks")
    if twice := [title for title in marks.titles.values() if list(marks.titles.values()).count(title) > 1]:
        raise InputError(f"{path} has two columns headed {twice[0]!r}")
    others = [k for k in marks.titles if k not in marks.totals[-1:]]
    if marks.totals or all(_QUESTION.fullmatch(plain(marks.titles[k])) for k in others):
        name = re.sub(r"[-_ ]marks$", "", path.stem)
        return [marks.piece(name, others, marks.totals[-1] if marks.totals else None, out_of)]
    return [marks.piece(marks.titles[k], [], k, out_of) for k in others]
