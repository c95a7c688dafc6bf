"""pandas heads columns that have no names 0, 1, 2…, which looks like a row of samples."""

import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dsplab._core.types import Reals
from dsplab.data._text.cells import Row, cell_at, number
from dsplab.data._times import rises_evenly

_MANY = 30  # rows, among which a writer that drops the ".0" is likely to show it
_ORDER = 6  # of the predictor: enough for three tones
_SPREADSHEET_DIGITS = 15  # Python writes up to 17


def _numbering(count: int) -> list[str]:
    return [str(k) for k in range(count)]


def is_numbering(names: list[str]) -> bool:
    """With or without the empty name of pandas' index."""
    return names in (_numbering(len(names)), ["", *_numbering(len(names) - 1)])


def is_rewritten_numbering(names: list[str], decimal: str) -> bool:
    """As 0.0, 1.0…, which is what the heading becomes if it is read as numbers and saved again."""
    return len(names) > 1 and [number(name, decimal) for name in names] == list(range(len(names)))


def _leads_into(first: float, column: Reals) -> bool:
    """Whether the column is predictable, as smooth curves and tones are, and comes to `first` if followed backward."""
    order = min(_ORDER, len(column) // 4)
    if not order:
        return False
    windows = sliding_window_view(np.r_[first, column], order + 1)
    earlier, later = windows[:, 0], np.c_[windows[:, 1:], np.ones(len(windows))]
    weights = np.linalg.lstsq(later[1:], earlier[1:], rcond=None)[0]
    errors = np.abs(later @ weights - earlier)
    is_predictable = errors[1:].mean() <= 0.25 * column.std() + 1e-9
    return bool(is_predictable and errors[0] <= 2 * errors[1:].max() + 0.01 * column.std() + 1e-9)


def _has_all_digits(cell: str) -> bool:
    return len(re.sub(r"\D", "", cell.lower().partition("e")[0]).lstrip("0")) > _SPREADSHEET_DIGITS


def _verdict(row: list[str], below: list[list[str]], values: Reals) -> bool | None:
    """Whether `row`, above the others, is a heading, or None if it could be either."""
    width, columns = values.shape[1], list(zip(*below, strict=True))
    if width > 1 and rises_evenly(values[:, 0]):  # times, of which the row is the first or is not
        return not abs(2 * values[0, 0] - values[1, 0]) < (values[1, 0] - values[0, 0]) / 2
    has_whole = [any(cell.lstrip("+-").isdigit() for cell in column) for column in columns]
    has_fraction = [not all(cell.lstrip("+-").isdigit() for cell in column) for column in columns]
    if not np.isfinite(values).all() or row in below or any(np.logical_and(has_whole, has_fraction)):
        return False  # pandas writes 2.0 in a column of fractions
    if any(has_fraction) and all(re.fullmatch(rf"-?{k}[.,]0+", cell) for k, cell in zip(row, below[0], strict=True)):
        return True  # the same numbers, written as this file's samples are
    if all(_leads_into(int(k), column) for k, column in zip(row, values.T, strict=True)):
        return False
    if any(_has_all_digits(cell) for column in columns for cell in column):
        return True
    if width == 1:  # many a signal starts from 0
        return None if has_fraction[0] and len(below) >= _MANY else False
    lies_outside = [not column.min() <= int(k) <= column.max() for k, column in zip(row, values.T, strict=True)]
    if width > 2 or (len(below) >= _MANY and (any(has_fraction) or all(lies_outside))):
        return True
    return None


def _rewritten_verdict(values: Reals) -> bool | None:
    """The same for a row 0.0, 1.0…, whose spelling tells nothing."""
    if len(values) < _MANY or not np.isfinite(values).all():
        return False
    if rises_evenly(values[:, 0]):
        return bool(values[0, 0] == 0)  # the time 0 does not come twice
    if any(len(np.unique(column)) < _MANY / 2 for column in values.T):
        return False  # a step, an impulse or a few levels, among which 0 and 1 are common

    def continues(first: int, column: Reals) -> bool:
        is_near = abs(column[0] - first) < 0.1 * column.std()
        return bool(is_near or _leads_into(first, column) or _leads_into(first, column[:_MANY]))

    return False if all(continues(k, column) for k, column in enumerate(values.T)) else None


def is_numbered_heading(rows: list[Row], position: int, columns: list[int], decimal: str) -> bool:
    line, cells = rows[position]
    while len(cells) > 1 and not cells[-1]:
        cells = cells[:-1]
    if len(cells) > 1 and cells[0] == "" and is_numbering(cells):
        return columns[0] == 0
    if not (is_numbering(cells) or is_rewritten_numbering(cells, decimal)) or columns[-1] >= len(cells):
        return False
    above = rows[position - 1][1] if position else []
    if len(above) >= len(columns) and all(above[: len(columns)]):
        return False  # the columns have names already
    later = ([cell_at(cells, column) for column in columns] for _, cells in rows[position + 1 :])
    below = [cells for cells in later if all(number(cell, decimal) is not None for cell in cells)]
    if len(below) < 2:
        return False
    values = np.array([[number(cell, decimal) for cell in cells] for cells in below])
    if is_numbering(cells):
        verdict = _verdict([cells[column] for column in columns], below, values)
    else:
        verdict = _rewritten_verdict(values)
    if verdict is None:
        raise ValueError(
            f"line {line} ({', '.join(cells)}) could be samples, or the heading that pandas gives to columns with no "
            "names. Remove it if it is a heading; if not, add a line above it that names each column"
        )
    return verdict
