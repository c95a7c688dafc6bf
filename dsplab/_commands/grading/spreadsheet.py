"""CSV files as spreadsheets save them: in any usual encoding, with any delimiter, under title rows."""

import codecs
import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from dsplab._commands.grading.names import plain
from dsplab._core.errors import InputError

_LARGEST = 50 * 10**6
_BYTE_ORDER_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_XLSX, _XLS = b"PK\3\4", b"\xd0\xcf"
_MOST_TITLE_ROWS = 20

Rows = list[list[str]]


@dataclass
class Table:
    """`top` is the row of headings. The rest is what it takes to write the file back as it came."""

    rows: Rows
    top: int
    delimiter: str
    line_end: str
    encoding: str
    byte_order_mark: bytes

    @property
    def head(self) -> list[str]:
        return self.rows[self.top]

    @property
    def body(self) -> range:
        return range(self.top + 1, len(self.rows))

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def content(self) -> bytes:
        text = as_csv(self.rows, self.delimiter, self.line_end)
        return self.byte_order_mark + text.encode(self.encoding, "surrogateescape")


def as_csv(rows: Rows, delimiter: str = ",", line_end: str = "\r\n") -> str:
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def for_spreadsheets(rows: Rows) -> bytes:
    """Excel takes a file for UTF-8 only if it has a byte order mark."""
    text = as_csv(rows)
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def as_text(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if cell.lstrip()[:1] in tuple("=+-@") or cell[:1] in ("\t", "\r") else cell


def read_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    if path.stat().st_size > _LARGEST:
        raise InputError(f"{path} is larger than the limit of {_LARGEST // 10**6} MB")
    return path.read_bytes()


def _decoded(content: bytes, name: str) -> tuple[str, str, bytes]:
    if content.startswith((_XLSX, _XLS)):
        raise InputError(f"{name} is a spreadsheet; save it as CSV")
    mark = next((mark for mark in _BYTE_ORDER_MARKS if content.startswith(mark)), b"")
    content = content.removeprefix(mark)
    by_first_zero = {0: "utf-16-be", 1: "utf-16-le"}
    encoding = _BYTE_ORDER_MARKS.get(mark) or by_first_zero.get(content[:2].find(0), "utf-8")
    try:
        return content.decode(encoding), encoding, mark
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{name} is cut short or damaged; save it again as CSV") from None
        # Whichever code page it is, each byte goes back as it came.
        return content.decode("cp1252", "surrogateescape"), "cp1252", mark


def _split(text: str, delimiter: str) -> Rows:
    try:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error:
        return []


def read_table(content: bytes, name: str, is_heading: Callable[[Rows], bool]) -> Table | None:
    """`is_heading` gets a row and the next few, and says whether the table starts there."""
    text, encoding, mark = _decoded(content, name)
    line_end = found[0] if (found := re.search(r"\r\n|\n|\r", text)) else "\r\n"
    readings = [(delimiter, _split(text, delimiter)) for delimiter in ",;\t|"]
    # Where Excel expects semicolons, it puts each whole line in one cell, and may save that in quotes.
    for _, rows in readings[1:3]:
        if not any(cell for row in rows for cell in row[1:]):
            readings.append((",", _split("\n".join("".join(row) for row in rows), ",")))
    for delimiter, rows in readings:
        for top in range(min(len(rows), _MOST_TITLE_ROWS)):
            if is_heading(rows[top : top + 4]):
                return Table(rows, top, delimiter, line_end, encoding, mark)
    return None


def whole_number(cell: str) -> str:
    """As a spreadsheet may have dressed it: 12,345 or 12345.0 or 012345. It is "" for anything else."""
    cell = re.sub(r"[.,]0{1,2}$", "", plain(cell).lstrip("'"))
    if len(cell) > 100 or not re.fullmatch(r"\d+|\d{1,3}([,.' ]\d{3})+", cell):
        return ""
    return str(int(re.sub(r"\D", "", cell)))


def could_be_thousands(cell: str) -> bool:
    return bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", plain(cell)))


def number(cell: str) -> float | None:
    """With a decimal point or comma, and perhaps grouped thousands. A lone point or comma is the decimal one."""
    text = plain(cell).lstrip("'+")
    if re.fullmatch(r"(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d\d?)?", text):
        return float(text.replace(",", "."))
    grouped = re.fullmatch(r"(\d{1,3}([,.'’ ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", text)
    if grouped:
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return None
