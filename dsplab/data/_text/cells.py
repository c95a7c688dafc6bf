"""From a text file's bytes to rows of cells, and from a cell to a number."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

Row = tuple[int, list[str]]  # the line's number, and its cells

COMMENT = re.compile(r"""\s*["']?(#(?![¡¿]?[A-ZÀ-ÝА-Я/0]+[!?]|N/[AD]|NV\b|Н/Д)|%|//|!|;\s*[^\W\d])""")
MISSING = re.compile(r"[-+]?(nan|inf(inity)?|∞)|n/?a|null|none|#\S+|-+|\?|", re.I)
_GROUPS = {".": r"[1-9]\d{0,2}(?:[,' ]\d{3})+", ",": r"[1-9]\d{0,2}(?:[.' ]\d{3})+"}
_NUMBERS = {
    mark: re.compile(rf"[-+]?(?:(?:{groups}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
    for mark, groups in _GROUPS.items()
}
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)")
_TIMEDELTA = re.compile(r"(-?\d+) days?(?:,? \+?(\d+:\d\d:\d\d(?:[.,]\d+)?))?")
_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d.*")
_TIDY = str.maketrans("−–\xa0\u202f\u2009’０１２３４５６７８９．－（）", "--   '0123456789.-()", "\ufeff\u200b\x1a")
_PLAIN_NUMBERS = "save it with four decimals, or with no separator for thousands"
_MANY = 30  # among so many decimal fractions, one is all but sure to begin with 0
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
]


def lines_of(content: bytes) -> list[str]:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    head = content[:400]
    if encoding == "utf-8" and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise ValueError("it is cut off, or is not text or any other format that can be read") from None
        text = content.decode("cp1252", "replace")  # digits are the same in every legacy code page
    if re.search(r"[\x00-\x08]", text := text.rstrip("\0")):
        raise ValueError("it is not text, nor any other format that can be read")
    return re.split(r"\r*\n|\r", text if text.isascii() and "\x1a" not in text else text.translate(_TIDY))


def rows_of(lines: Iterable[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    """Without blank rows. The delimiter " " stands for any run of blanks."""
    for number, line in lines:
        if '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
        else:
            cells = line.split(None if delimiter == " " else delimiter)
        cells = [cell.strip().strip("'") for cell in cells]
        if (
            any(cells) and line.strip(" ,;\t")
        ) or line.strip() == '""':  # the latter is how a lone empty cell is written
            yield number, cells


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def number(cell: str, decimal: str) -> float | None:
    if not _NUMBERS[decimal].fullmatch(cell):
        return None
    return float(re.sub("[,' ]", "", cell) if decimal == "." else re.sub("[.' ]", "", cell).replace(",", "."))


def clock_seconds(cell: str) -> float | None:
    """Of 1:02:03.5, 02:03.5, pandas' 0 days 01:02:03.5, or an ISO date and time."""
    if found := _TIMEDELTA.fullmatch(cell):
        return 86_400 * int(found[1]) + (clock_seconds(found[2] or "0:00") or 0)
    if found := _CLOCK.fullmatch(cell):
        return 3600 * int(found[1] or 0) + 60 * int(found[2]) + float(found[3].replace(",", "."))
    try:
        stamp = datetime.fromisoformat(cell) if _STAMP.fullmatch(cell) else None
    except ValueError:
        return None
    return stamp.replace(tzinfo=stamp.tzinfo or UTC).timestamp() if stamp else None


def is_value(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _NUMBERS.values()) or clock_seconds(cell) is not None


def decimal_mark(cells: Iterable[str], delimiter: str, width: int) -> str:
    """From the cells that can be read only one way. 1,234 alone could be either, and so could 1.234 beside 987."""
    votes: Counter[str] = Counter()
    for cell in cells:
        fits = "".join(mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(cell))
        votes[fits] += 1
        if len(fits) == 2:
            votes["comma" if "," in cell else "point" if "." in cell else f"{len(cell.lstrip('+-'))} digits"] += 1
    if votes["."] or votes[","]:
        return "," if votes[","] > votes["."] else "."
    if votes["comma"] and (votes["3 digits"] or delimiter != ";"):
        raise ValueError("the comma in a number such as 1,234 could mark decimals or thousands; " + _PLAIN_NUMBERS)
    if votes["point"] and (votes["3 digits"] or (delimiter == ";" and width > 1)):
        raise ValueError("the point in a number such as 1.234 could mark decimals or thousands; " + _PLAIN_NUMBERS)
    return "," if votes["comma"] else "."


def _comma_is_decimal(body: list[str], heading: str) -> bool:
    """Is 3,25 one number or two?"""
    if not all(re.fullmatch(r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?", line) for line in body):
        return False
    if any(re.match(r"-0,|.*,0\d|.*[eE]", line) or "," not in line for line in body):
        return True
    firsts = [int(line.partition(",")[0]) for line in body]
    if (
        len(firsts) > 3
        and len(steps := {b - a for a, b in zip(firsts, firsts[1:], strict=False)}) == 1
        and steps.pop() > 0
    ):
        return False
    if "," in heading or (heading and len(body) < _MANY):
        return "," not in heading
    raise ValueError(
        f"is {body[0]} one number with a decimal comma, or two? Add a line above it that names each column, "
        "or save it with points"
    )


def delimiter_of(lines: list[str]) -> str:
    """From the lines that begin like numbers. For one column with decimal commas it is ";"."""
    is_body = [bool(re.match(r"""[\s,;"'|]*[-+]?[.,]?\d""", line)) for line in lines]
    body = [line.strip() for line, flag in zip(lines, is_body, strict=True) if flag] or lines
    body = body[len(body) // 4 :] if len(body) > 8 else body  # a preamble may have such lines too
    bare = [re.sub(r'"[^"]*"', "0", line) for line in body]
    for delimiter in ";\t|":
        if sum(delimiter in line for line in bare) > len(bare) / 2:
            return delimiter
    if sum(bool(re.fullmatch(r"[-+\d,eE]*\d( +[-+]?\d[-+\d,eE]*)+", line)) for line in bare) > len(bare) / 2:
        return " "
    if sum('","' in line for line in body) > len(body) / 2:
        return ","
    if any("," in line for line in bare):
        before = lines[: is_body.index(True)] if any(is_body) else []
        heading = next((line for line in reversed(before) if not COMMENT.match(line)), "")
        return ";" if _comma_is_decimal(bare, heading) else ","
    return " " if sum(" " in line for line in bare) > len(bare) / 2 else ";" if bare == body else ","
