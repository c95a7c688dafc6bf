"""The instructor's export from Canvas or Moodle, filled in. Every other cell stays as it was."""

import codecs
import csv
import io
import re
import unicodedata
from collections import defaultdict
from pathlib import Path

from dsplab._commands.grading.submissions import Student
from dsplab._core.errors import InputError

_LARGEST = 50 * 10**6
_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_CANVAS_IDS = ("id", "sis user id", "sis login id", "integration id")
_MOODLE_GRADE = ("grade", "bewertung", "note", "calificación", "valutazione", "cijfer", "nota", "ocena", "betyg")
_PARTICIPANT = re.compile(r"[^\W\d_][^\d]*(\d+)")


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _whole_number(cell: str) -> str:
    """As a spreadsheet may have dressed it: 12,345 or 12345.0 or 012345."""
    cell = re.sub(r"[.,]0{1,2}$", "", _plain(cell).lstrip("'"))
    return str(int(re.sub(r"\D", "", cell))) if re.fullmatch(r"\d+|\d{1,3}([,.' ]\d{3})+", cell) else ""


def _number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(r"\s*\d+([.,]\d+)?([eE][+-]?\d\d?)?\s*", cell) else None


class Roster:
    """`maximum` is the assignment's points on the site, if the file says."""

    def __init__(self, path: Path, assignment: str, sheet: str) -> None:
        if not path.is_file() or path.stat().st_size > _LARGEST:
            raise InputError(f"{path} is not a file of at most {_LARGEST // 10**6} MB")
        self._name = path.name
        self._parse(self._decoded(path.read_bytes()))
        head = [_plain(cell) for cell in self._rows[self._top]]
        body = range(self._top + 1, len(self._rows))
        if "id" in head[1:4]:
            self._ids = {k: _whole_number(self._cell(k, head.index("id"))) for k in body}
            self._name_column, self._column = head.index("id") - 1, self._canvas_column(head, assignment, sheet)
            self._id_columns = [k for k, name in enumerate(head) if name in _CANVAS_IDS]
            maxima = [self._cell(k, self._column) for k in body if not self._ids[k]]
        else:
            self._ids = {
                k: found[1] if (found := _PARTICIPANT.fullmatch(self._cell(k, 0).strip())) else "" for k in body
            }
            self._name_column, self._column = 1, self._moodle_column(head, assignment)
            self._id_columns = list(range(2, self._column - 1))  # the email, and perhaps an id number
            maxima = [self._cell(k, self._column + 1) for k in body if self._ids[k]]
        self._ids = {k: id for k, id in self._ids.items() if id}
        self.maximum = next(filter(None, map(_number, maxima)), None)
        self._has_commas = any("," in cell for cell in maxima) or (
            self._delimiter == ";" and not any("." in cell for cell in maxima)
        )
        self._by_key = defaultdict(set)
        for row, id in self._ids.items():
            for key in (f"#{id}", *map(_letters, self.ids_of(row)), *self._spellings(row)):
                self._by_key[key].add(row)
        if not self._ids:
            raise InputError(f"{self._name} lists no students")

    def _decoded(self, content: bytes) -> str:
        self._mark = next((mark for mark in _MARKS if content.startswith(mark)), b"")
        content = content.removeprefix(self._mark)
        if content.startswith((b"PK\3\4", b"\xd0\xcf")):
            raise InputError(f"{self._name} is a spreadsheet; save it as CSV")
        self._encoding = _MARKS.get(self._mark) or {0: "utf-16-be", 1: "utf-16-le"}.get(content[:2].find(0), "utf-8")
        try:
            return content.decode(self._encoding)
        except UnicodeDecodeError:
            self._encoding = "cp1252"  # whichever code page it is, each byte goes back as it came
            return content.decode(self._encoding, "surrogateescape")

    def _parse(self, text: str) -> None:
        self._line_end = found[0] if (found := re.search(r"\r\n|\n|\r", text)) else "\r\n"
        for self._delimiter in ",;\t|":
            try:
                self._rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=self._delimiter))
            except csv.Error:
                continue
            for top, row in enumerate(self._rows[:20]):
                following = next((later for later in self._rows[top + 1 : top + 4] if any(later)), [""])
                is_moodle = sum(map(bool, row)) > 3 and _PARTICIPANT.fullmatch(following[0].strip())
                if "id" in map(_plain, row[1:4]) or is_moodle:
                    self._top = top
                    return
        raise InputError(
            f"{self._name} is neither a Canvas gradebook, with an ID column, nor a Moodle grading worksheet"
        )

    def _cell(self, row: int, column: int) -> str:
        return self._rows[row][column] if column < len(self._rows[row]) else ""

    def _canvas_column(self, head: list[str], assignment: str, sheet: str) -> int:
        titles = {
            k: found.groups() for k, name in enumerate(head) if (found := re.fullmatch(r"(.*?) ?\((\d+)\)", name))
        }
        if assignment:
            matches = [k for k, name in enumerate(head) if _plain(assignment) in (name, *titles.get(k, ()))]
        else:
            matches = [k for k, (title, _) in titles.items() if len(titles) == 1 or _letters(title) == _letters(sheet)]
        if len(matches) != 1:
            listed = "; ".join(self._rows[self._top][k] for k in titles) or "none"
            raise InputError(
                f"say which column of {self._name} to fill, by title or id, with --assignment. It has: {listed}"
            )
        return matches[0]

    def _moodle_column(self, head: list[str], assignment: str) -> int:
        for wanted in [_plain(assignment)] if assignment else _MOODLE_GRADE:
            if wanted in head:
                return head.index(wanted)
        raise InputError(
            f"name the grade's column with --assignment. {self._name} has: {'; '.join(self._rows[self._top])}"
        )

    def name_of(self, row: int) -> str:
        return self._cell(row, self._name_column).strip()

    def _spellings(self, row: int) -> set[str]:
        last, _, first = self.name_of(row).partition(",")
        return {_letters(last + first), _letters(first + last)}

    def ids_of(self, row: int) -> set[str]:
        """What this student might rightly have typed in `Sheet`."""
        cells = [_plain(self._cell(row, column)) for column in self._id_columns]
        return {self._ids[row], *cells, *(cell.partition("@")[0] for cell in cells), *map(_whole_number, cells)} - {""}

    @property
    def rows(self) -> list[int]:
        return list(self._ids)

    def row_of(self, student: Student) -> int | None:
        """By the site's id. A plain file is matched by a login or a name that only one student has."""
        rows = self._by_key.get(f"#{int(student.site_id)}" if student.site_id else _letters(student.name), set())
        return next(iter(rows)) if len(rows) == 1 else None

    def is_excused(self, row: int) -> bool:
        return _plain(self._cell(row, self._column)) == "ex"

    def enter(self, row: int, total: float, possible: float) -> None:
        text = f"{total * (self.maximum or possible) / possible:.2f}"
        self._rows[row] += [""] * (self._column + 1 - len(self._rows[row]))
        self._rows[row][self._column] = text.replace(".", ",") if self._has_commas else text

    def content(self) -> bytes:
        text = io.StringIO(newline="")
        csv.writer(text, delimiter=self._delimiter, lineterminator=self._line_end).writerows(self._rows)
        return self._mark + text.getvalue().encode(self._encoding, "surrogateescape")
