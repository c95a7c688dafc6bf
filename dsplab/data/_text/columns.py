"""What each column of numbers is: the time, a count of the rows, or a signal."""

import re
from typing import NamedTuple

import numpy as np

from dsplab._core.types import Reals
from dsplab.data._text import headings
from dsplab.data._text.cells import cell_at, clock_seconds, number
from dsplab.data._text.numbered_heading import is_numbering, is_rewritten_numbering
from dsplab.data._times import counts_rows, is_ordered, rises_evenly

_NEWER_COUNTERS = re.compile(r"seq(?!uence$)|count|cnt|packet|frame|num$|id$|[(\[]", re.I)


class Column(NamedTuple):
    """`first_cell` and `values` are from the early rows."""

    place: int
    name: str
    is_named: bool
    first_cell: str
    values: Reals


class Roles(NamedTuple):
    """The best of the `times` is first."""

    times: list[Column]
    counters: list[Column]
    signals: list[Column]


def columns_of(places: list[int], names: list[str], sample: list[list[str]], decimal: str) -> list[Column]:
    columns = []
    are_numbers = is_numbering(names) or is_rewritten_numbering(names, decimal)
    for place, name in zip(places, names, strict=True):
        cells = [cell_at(row, place) for row in sample]
        values = np.array([value for cell in cells if (value := number(cell, decimal)) is not None])
        columns.append(Column(place, name, bool(name) and not are_numbers, cells[0], values))
    return columns


def _is_called_time(column: Column, found: Roles) -> bool:
    if clock_seconds(column.first_cell) is not None:
        return True
    if column.name == "T" and (found.times or (found.signals and not rises_evenly(column.values))):
        return False  # a temperature, which may well rise all along
    return headings.is_time(column.name) and is_ordered(column.values)


def _is_counter(column: Column) -> bool:
    if column.is_named:
        return headings.is_index(column.name) and counts_rows(column.values)
    return counts_rows(column.values) and ((np.diff(column.values) == 1).all() or not rises_evenly(column.values))


def _looks_like_time(column: Column) -> bool:
    may_be_time = not column.is_named or headings.is_x_axis(column.name) or headings.time_unit(column.name)
    return bool(may_be_time) and rises_evenly(column.values)


def roles_of(columns: list[Column]) -> Roles:
    """A column that does not call itself the time is an axis only if it comes before the signals."""
    found = Roles([], [], [])
    for column in columns:
        is_leading = len(columns) > 1 and not found.signals
        if _is_called_time(column, found):
            found.times.append(column)
        elif is_leading and not found.counters and _is_counter(column):
            found.counters.append(column)
        elif is_leading and not found.times and _looks_like_time(column):
            found.times.append(column)
        else:
            found.signals.append(column)
    found.times.sort(key=lambda column: headings.time_unit(column.name) is None)
    return found


def had_number(column: Column, roles: Roles) -> bool:
    """Whether dsplab 0.1.0, which knew fewer kinds of axis, counted it as a channel."""
    if any(column is time for time in roles.times):
        return headings.is_x_axis(column.name) or (bool(column.name) and not column.is_named)
    if any(column is counter for counter in roles.counters):
        return bool((np.diff(column.values) != 1).any() or _NEWER_COUNTERS.search(column.name))
    return True
