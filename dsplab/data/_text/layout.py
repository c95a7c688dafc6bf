"""Where the table is among a file's lines, and which of its columns hold numbers."""

import re
from typing import NamedTuple

import numpy as np

from dsplab.data._text.cells import COMMENT, MISSING, Row, cell_at, decimal_mark, is_value
from dsplab.data._text.numbered_heading import is_numbered_heading

_WIDEST = 1024
_ENOUGH_ROWS = 200
_FAULTY_NUMBER = re.compile(r"[-+]?[\d.,]+\w?\d*|[(<>~$€£]? ?[-+]?[\d.,]*\d ?[^\d\s]{0,3}")  # 1.2.3, (1.5), 1.5 mV


def _is_value_or_hole(cell: str) -> bool:
    return is_value(cell) or bool(MISSING.fullmatch(cell))


class Layout(NamedTuple):
    """A row has `width` cells, with numbers in `columns`. `decimal` is their decimal mark."""

    columns: list[int]
    width: int
    decimal: str

    def reaches_every_column(self, cells: list[str]) -> bool:
        return len(cells) > self.columns[-1]

    def is_data(self, cells: list[str]) -> bool:
        """Faulty rows count, so that one at either end is reported and not dropped."""
        if COMMENT.match(cells[0]):
            return False
        own = [cell_at(cells, column) for column in self.columns]
        if len(own) == 1:
            is_hole = MISSING.fullmatch(own[0]) and len(cells) == self.width
            return bool(is_value(own[0]) or is_hole or _FAULTY_NUMBER.fullmatch(own[0]))
        if not self.reaches_every_column(cells) and not all(map(is_value, cells)):
            return False  # a title, and not a row that was cut off
        first, *others = own
        if all(map(is_value, others)) and re.search(r"\d[.,]\d", first):
            return True  # even with a word beside the first number
        count = sum(map(is_value, own))
        if is_value(first) and count >= len(own) / 2:
            return True
        return count > 0 and all(map(_is_value_or_hole, own))


def layout_of(rows: list[Row], delimiter: str) -> Layout:
    """By the later rows that hold numbers, as the earlier ones may be a preamble."""
    numeric = [cells for _, cells in rows if any(map(is_value, cells)) and not COMMENT.match(cells[0])]
    if not numeric:
        raise ValueError("no rows of numbers were found in it")
    later = numeric[len(numeric) // 2 :][-_ENOUGH_ROWS:]
    width = int(np.quantile([len(cells) for cells in later], 0.5, method="higher"))
    if width > _WIDEST:
        raise ValueError(f"its rows have {width:,} values; put each sample on a line of its own")

    def is_mostly_numbers(column: int) -> bool:
        return sum(is_value(cell_at(cells, column)) for cells in later) >= len(later) / 2

    columns = list(filter(is_mostly_numbers, range(width)))
    if not columns:
        raise ValueError("no column of numbers was found in it")
    every_cell = (cell_at(cells, column) for _, cells in rows for column in columns)
    return Layout(columns, width, decimal_mark(every_cell, delimiter, len(columns)))


def first_data_row(rows: list[Row], layout: Layout) -> int:
    """Its position in `rows`."""
    for position, (_, cells) in enumerate(rows):
        is_data = layout.is_data(cells) and layout.reaches_every_column(cells)
        if is_data and not is_numbered_heading(rows, position, layout.columns, layout.decimal):
            return position
    return 0


def with_short_columns(layout: Layout, heading: list[str], sample: list[list[str]]) -> list[int]:
    """A named column that is mostly holes is still a channel. Left out, it would give its number to the next."""

    def is_short(column: int) -> bool:
        filled = [cell for cells in sample if (cell := cell_at(cells, column))]
        return bool(cell_at(heading, column) and filled) and all(map(_is_value_or_hole, filled))

    return [column for column in range(layout.width) if column in layout.columns or is_short(column)]
