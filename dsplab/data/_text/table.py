"""CSV and text: finding the table among the other lines, and the signal in the table."""

import math
import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsplab.data._common import Signal, choose
from dsplab.data._text import doubts, headings
from dsplab.data._text.cells import (
    COMMENT,
    MISSING,
    Row,
    clock_seconds,
    decimal_mark,
    delimiter_of,
    is_value,
    lines_of,
    number,
    rows_of,
)
from dsplab.data._times import check_forward, rate_of, unitless_rate

_MOST_BYTES = 500 * 10**6
_SAMPLE = 2000  # lines, from which the layout is worked out
_WIDEST = 1024
_FAULTY_NUMBER = re.compile(r"[-+]?[\d.,]+\w?\d*|[(<>~$€£]? ?[-+]?[\d.,]*\d ?[^\d\s]{0,3}")  # 1.2.3, (1.5), 1.5 mV


class _Layout(NamedTuple):
    columns: list[int]
    width: int
    decimal: str


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _filled(cells: list[str]) -> int:
    return max((k + 1 for k, cell in enumerate(cells) if cell), default=0)


def _layout(rows: list[Row], delimiter: str) -> _Layout:
    """By the later rows that hold numbers, as the earlier ones may be a preamble."""
    body = [cells for _, cells in rows if any(map(is_value, cells)) and not COMMENT.match(cells[0])]
    if not body:
        raise ValueError("no rows of numbers were found in it")
    body = body[len(body) // 2 :][-200:]
    width = int(np.quantile([len(cells) for cells in body], 0.5, method="higher"))
    if width > _WIDEST:
        raise ValueError(f"its rows have {width:,} values; put each sample on a line of its own")
    columns = [k for k in range(width) if sum(is_value(_cell(cells, k)) for cells in body) >= len(body) / 2]
    if not columns:
        raise ValueError("no column of numbers was found in it")
    return _Layout(
        columns, width, decimal_mark((_cell(cells, k) for _, cells in rows for k in columns), delimiter, len(columns))
    )


def _is_data(cells: list[str], layout: _Layout) -> bool:
    """Faulty rows count, so that one at either end is reported and not dropped."""
    own = [_cell(cells, k) for k in layout.columns]
    if COMMENT.match(cells[0]) or len(cells) <= layout.columns[-1] and len(own) > 1 and not all(map(is_value, cells)):
        return False
    values = sum(map(is_value, own))
    if len(own) > 1 and all(map(is_value, own[1:])) and re.search(r"\d[.,]\d", own[0]):
        return True
    if len(own) == 1:
        return bool(
            values or MISSING.fullmatch(own[0]) and len(cells) == layout.width or _FAULTY_NUMBER.fullmatch(own[0])
        )
    return bool(values) and (
        is_value(own[0]) and values >= len(own) / 2 or all(is_value(c) or MISSING.fullmatch(c) for c in own)
    )


def _numbers(rows: Iterator[Row], layout: _Layout, wanted: list[int]) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The wanted columns, and each row's line number."""
    values, lines, words, is_plain = array("d"), array("q"), None, layout.decimal == "."
    for line, cells in rows:
        try:
            row = [float(cells[k]) for k in wanted] if is_plain and len(cells) == layout.width else None
        except ValueError:
            row = None
        if row is None or not math.isfinite(sum(row)):
            is_too_narrow = len(cells) == layout.width and re.fullmatch("##+", cells[0])  # a spreadsheet's ####
            if COMMENT.match(cells[0]) and not is_too_narrow:
                continue
            if not _is_data(cells, layout):
                words = words or (line, cells)
                continue
            row = [_parsed(line, cells, k, layout) for k in wanted]
        if words:
            raise ValueError(
                f"line {words[0]} ({' '.join(words[1])[:40]!r}) interrupts the numbers; remove it, or split the file"
            )
        values.extend(row)
        lines.append(line)
    return np.reshape(values, (-1, len(wanted))), np.array(lines)


def _parsed(line: int, cells: list[str], column: int, layout: _Layout) -> float:
    cell = _cell(cells, column)
    if len(cells) <= layout.columns[-1] or _filled(cells) > layout.width:
        raise ValueError(
            f"line {line} has {len(cells)} cells, and the others {layout.width}; is the file cut off or mixed up?"
        )
    if (value := number(cell, layout.decimal)) is None and (value := clock_seconds(cell)) is None:
        what = (
            f"a hole in the data ({cell or 'an empty cell'})"
            if MISSING.fullmatch(cell)
            else f"{cell[:40]!r}, not a number"
        )
        raise ValueError(f"line {line} has {what}; fill it in, or cut the file there")
    return value


def _first_row(rows: list[Row], layout: _Layout) -> int:
    for k, (_, cells) in enumerate(rows):
        is_numbering = len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]  # pandas' default heading
        if (
            _is_data(cells, layout)
            and len(cells) > layout.columns[-1]
            and not (is_numbering and layout.columns[0] == 0)
        ):
            return k
    return 0


def _with_short_columns(above: list[Row], sample: list[list[str]], layout: _Layout) -> list[int]:
    """A named column that is mostly holes is still a channel. Left out, it would give its number to the next."""
    heading = above[-1][1] if above else []

    def is_short(column: int) -> bool:
        cells = [cell for row in sample if (cell := _cell(row, column))]
        return bool(_cell(heading, column) and cells) and all(is_value(c) or MISSING.fullmatch(c) for c in cells)

    return [k for k in range(layout.width) if k in layout.columns or is_short(k)]


def _axis_columns(
    names: list[str], sample: list[list[str]], columns: list[int], decimal: str
) -> tuple[list[int], list[int]]:
    """The positions of the time columns, the best first, and of those that only number the rows."""
    times, counters = [], []
    for k, (name, column) in enumerate(zip(names, columns, strict=True)):
        cells = [_cell(cells, column) for cells in sample]
        steps = np.diff([value for cell in cells if (value := number(cell, decimal)) is not None])
        is_even = len(steps) > 1 and steps.min() > 0 and steps.max() < 3 * steps.min()
        is_ordered = len(steps) > 0 and max((steps >= 0).mean(), (steps <= 0).mean()) > 0.9
        if clock_seconds(cells[0]) is not None or (headings.is_time(name) and is_ordered):
            times.append(k)
        elif k <= len(times) and len(names) > 1 and len(steps) and (steps == 1).all() and headings.is_index(name):
            counters.append(k)
        elif k == len(counters) and len(names) > 1 and is_even and (not name or headings.time_unit(name)):
            times.append(k)
    return sorted(times, key=lambda k: headings.time_unit(names[k]) is None), counters


def _unit(name: str, first: str, preamble: list[str]) -> tuple[float | None, str | None]:
    """A time column's unit in seconds, if the file gives it, and else any reason not to assume seconds."""
    if re.fullmatch(r"\d+:\d\d", first) and "mm:ss" not in name.lower():
        return None, f"{first} could be hours and minutes, or minutes and seconds"
    unit = 1.0 if clock_seconds(first) is not None else headings.time_unit(name)
    return unit, None if unit else headings.doubt_about_seconds(name, preamble)


def _timed_rate(
    times: NDArray[np.float64],
    numbers: NDArray[np.int64],
    unit: float | None,
    doubt: str | None,
    stated: float | None,
    fs: float | None,
) -> float | None:
    def place(row: int) -> str:
        return f"line {numbers[row]}"

    if unit:
        return rate_of(times, unit, fs, place) or (None if fs else stated)
    if not doubt:
        return unitless_rate(times, stated, fs, place)
    check_forward(times)
    if fs is None and stated is None:
        raise ValueError(f"{doubt}; head a column of plain numbers 'time (s)' or 'time (ms)', or give fs=")
    return stated


def read(path: Path, channel: Any, fs: float | None) -> Signal:
    if (size := path.stat().st_size) > _MOST_BYTES:
        raise ValueError(f"it has {size:,} bytes of text, and the limit is {_MOST_BYTES:,}; cut it into parts")
    lines = lines_of(path.read_bytes())
    delimiter = delimiter_of(list(islice((line for line in lines if line.strip(' \t,;"')), _SAMPLE)))
    rows = rows_of(enumerate(lines, 1), delimiter)
    early = list(islice(rows, _SAMPLE))
    layout = _layout(early, delimiter)
    start = _first_row(early, layout)
    above, sample = early[:start], [cells for _, cells in early[start:] if _is_data(cells, layout)]
    doubts.check_shape(sample, layout.columns, delimiter)
    columns = _with_short_columns(above, sample, layout)
    names = headings.names_of(above, columns, delimiter)
    times, counters = _axis_columns(names, sample, columns, layout.decimal)
    signals = [k for k in range(len(names)) if k not in times + counters]
    if not signals:
        raise ValueError("it has a time column, but no column of numbers beside it; are units or words in the cells?")
    chosen = signals[choose([names[k] for k in signals], channel, "columns of values")]
    table, numbers = _numbers(
        chain(early[start:], rows), layout, [columns[k] for k in [chosen, *(times + counters)[:1]]]
    )
    doubts.check_overload(table[:, 0], numbers)
    preamble = lines[: early[start][0] - 1]
    rate = headings.stated_rate(preamble, above)
    if times:
        unit, doubt = _unit(names[times[0]], _cell(sample[0], columns[times[0]]), preamble)
        rate = _timed_rate(table[:, 1], numbers, unit, doubt, rate, fs)
    elif counters:
        if (jumps := np.flatnonzero(np.diff(table[:, 1]) != 1)).size:
            raise ValueError(
                f"the row numbers jump at line {numbers[jumps[0] + 1]}, so samples are missing; cut the file there"
            )
    elif len(numbers):
        if len(columns) == 1:
            doubts.check_blank_rows(lines, numbers)
        doubts.check_last_row(next(rows_of([(numbers[-1], lines[numbers[-1] - 1])], delimiter)), sample, columns[0])
    return table[:, 0].copy(), rate
