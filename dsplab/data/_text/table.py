"""CSV and text: from the file's lines to its table, from the table to one signal, and then to its sample rate."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from dsplab._core.types import Integers, Reals
from dsplab.data._common import Channel, Signal
from dsplab.data._numbering import Entry, choose_signal
from dsplab.data._text import audacity, doubts, headings
from dsplab.data._text.cells import Row, clock_seconds, delimiter_of, lines_of, rows_of
from dsplab.data._text.columns import Column, Roles, columns_of, had_number, roles_of
from dsplab.data._text.layout import Layout, first_data_row, layout_of, with_short_columns
from dsplab.data._text.values import read_columns
from dsplab.data._times import check_count, check_forward, fits_some_unit, rate_of, unitless_rate

_MOST_BYTES = 500 * 10**6
_EARLY = 2000  # rows, from which the layout is worked out


class _Table(NamedTuple):
    delimiter: str
    layout: Layout
    preamble: list[str]  # the lines above the numbers
    above: list[Row]  # the same, as cells
    sample: list[list[str]]  # the early rows of numbers
    columns: list[Column]
    rows: Iterator[Row]  # all from the first numbers on


def _find_table(lines: list[str]) -> _Table:
    filled_lines = (line for line in lines if line.strip(' \t,;"'))
    delimiter = delimiter_of(list(islice(filled_lines, _EARLY)))
    rows = rows_of(enumerate(lines, 1), delimiter)
    early = list(islice(rows, _EARLY))
    layout = layout_of(early, delimiter)

    start = first_data_row(early, layout)
    above, below = early[:start], early[start:]
    sample = [cells for _, cells in below if layout.is_data(cells)]
    doubts.check_shape(sample, layout.columns, delimiter)

    places = with_short_columns(layout, above[-1][1] if above else [], sample)
    columns = columns_of(places, headings.names_of(above, places, delimiter), sample, layout.decimal)
    first_line, _ = below[0]
    return _Table(delimiter, layout, lines[: first_line - 1], above, sample, columns, chain(below, rows))


def _chosen(table: _Table, roles: Roles, channel: Channel, fs: float | None) -> Column:
    if not roles.signals:
        raise ValueError("it has a time column, but no column of numbers beside it; are units or words in the cells?")
    if len(table.columns) == 1 and channel != table.columns[0].name:
        doubts.check_lone_axis(table.columns[0], table.sample, table.above[-1][1] if table.above else [])
    signal_places = {column.place for column in roles.signals}
    entries = [Entry(column.name, column.place in signal_places, had_number(column, roles)) for column in table.columns]
    has_times = any(not had_number(column, roles) for column in roles.times)
    has_rate = bool(fs or has_times or headings.stated_rate(table.preamble, table.above))
    return table.columns[choose_signal(entries, channel, "columns of values", has_rate)]


def _unit(time: Column, preamble: list[str]) -> tuple[float | None, str | None]:
    """A time column's unit in seconds, if the file gives it, and else any reason not to assume seconds."""
    if re.fullmatch(r"\d+:\d\d", time.first_cell) and "mm:ss" not in time.name.lower():
        return None, f"{time.first_cell} could be hours and minutes, or minutes and seconds"
    if clock_seconds(time.first_cell) is not None:
        return 1.0, None
    if unit := headings.time_unit(time.name):
        return unit, None
    may_name_a_unit = time.is_named and not headings.is_x_axis(time.name)
    return None, headings.doubt_about_seconds(time.name if may_name_a_unit else "", preamble)


def _timed_rate(table: _Table, time: Column, times: Reals, line_numbers: Integers, fs: float | None) -> float | None:
    def place(row: int) -> str:
        return f"line {line_numbers[row]}"

    stated = headings.stated_rate(table.preamble, table.above)
    by_interval = headings.rate_of_interval(table.preamble, fs)
    if stated is None and by_interval and fits_some_unit(times, by_interval):
        stated = by_interval
    unit, doubt = _unit(time, table.preamble)
    if unit:
        return rate_of(times, unit, fs, place) or (None if fs else stated)
    if not doubt:
        return unitless_rate(times, stated, fs, place)
    check_forward(times)
    if fs is None and stated is None:
        raise ValueError(f"{doubt}; head a column of plain numbers 'time (s)' or 'time (ms)', or give fs=")
    return stated


def _check_bare_rows(table: _Table, lines: list[str], line_numbers: Integers) -> None:
    """With no time and no count, only the rows themselves can show a hole, or a total at the end."""
    if len(table.columns) == 1:
        doubts.check_blank_rows(lines, line_numbers)
    else:
        doubts.check_pairs(table.columns[0].values)
    last = int(line_numbers[-1])
    last_row = next(rows_of([(last, lines[last - 1])], table.delimiter))
    doubts.check_last_row(last_row, table.sample, table.columns[0].place)


def read(path: Path, channel: Channel, fs: float | None) -> Signal:
    if (size := path.stat().st_size) > _MOST_BYTES:
        raise ValueError(f"it has {size:,} bytes of text, and the limit is {_MOST_BYTES:,}; cut it into parts")
    lines = lines_of(path.read_bytes())
    audacity.check_scale(lines, path.name)
    if arrangement := audacity.arrangement_of(lines):
        return audacity.read(lines, arrangement, channel)

    table = _find_table(lines)
    roles = roles_of(table.columns)
    wanted = [_chosen(table, roles, channel, fs), *(roles.times + roles.counters)[:1]]
    values, line_numbers = read_columns(table.rows, table.layout, [column.place for column in wanted])
    x = values[:, 0].copy()
    doubts.check_overload(x, line_numbers)

    if roles.times:
        return x, _timed_rate(table, roles.times[0], values[:, 1], line_numbers, fs)
    if roles.counters:
        check_count(values[:, 1], lambda row: f"line {line_numbers[row]}")
    elif len(x):
        _check_bare_rows(table, lines, line_numbers)
    return x, headings.stated_rate(table.preamble, table.above) or headings.rate_of_interval(table.preamble, fs)
