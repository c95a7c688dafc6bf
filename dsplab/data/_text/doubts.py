"""Tables that parse without a fault, and would still give the wrong samples."""

import re

import numpy as np

from dsplab._core.types import Integers, Reals
from dsplab.data._text import headings
from dsplab.data._text.cells import Row, is_value
from dsplab.data._text.columns import Column
from dsplab.data._times import counts_rows, rises_evenly

_OVERLOAD = (9.9e37, 9.91e37)  # what instruments write for "out of range" and "no reading"


def check_shape(sample: list[list[str]], columns: list[int], delimiter: str) -> None:
    if len(columns) > max(len(sample), 4):
        raise ValueError(f"its rows have {len(columns):,} values; put each sample on a line of its own")
    is_paired = delimiter == "," and all(map(_is_split_at_decimals, sample))
    if is_paired and any(re.match(r"0\d", cell) for cells in sample for cell in cells[1::2]):
        raise ValueError("commas seem to mark both its decimals and its columns; save it with points or semicolons")


def _is_split_at_decimals(cells: list[str]) -> bool:
    return bool(re.fullmatch(r"([-+]?\d+,\d+,)+,*", ",".join(cells) + ","))


def check_lone_axis(column: Column, sample: list[list[str]], heading: list[str]) -> None:
    """The only numbers count the rows or rise evenly, and the column beside them is empty or has words."""
    has_neighbor = any(len(cells) > column.place + 1 for cells in sample) or any(heading[column.place + 1 :])
    may_be_axis = not column.is_named or headings.is_index(column.name) or headings.is_x_axis(column.name)
    is_ramp = len(column.values) > 4 and (counts_rows(column.values) or rises_evenly(column.values))
    if has_neighbor and may_be_axis and is_ramp:
        raise ValueError(
            "its only column of numbers looks like row numbers or times, and the next is mostly empty or has words. "
            "Fill that in, or cut the file where it ends; if the first is the signal, head it 'signal'"
        )


def check_overload(x: Reals, numbers: Integers) -> None:
    if (rows := np.flatnonzero(np.isin(np.abs(x), _OVERLOAD))).size:
        raise ValueError(
            f"line {numbers[rows[0]]} has {x[rows[0]]:g}, an instrument's mark for a reading out of range; "
            "fill it in, or record again with a wider range"
        )


def check_blank_rows(lines: list[str], numbers: Integers) -> None:
    """In a lone column, a blank row may be an empty cell. A double-spaced file has one after every row."""
    gaps = np.diff(numbers)
    for row in np.flatnonzero(gaps > gaps.min(initial=2)):
        if not any(line.strip(' \t,;"') for line in lines[numbers[row] : numbers[row + 1] - 1]):
            raise ValueError(
                f"line {numbers[row] + 1} is blank, and may be a hole in the data; fill it in or remove it"
            )


def check_pairs(first_column: Reals) -> None:
    """Each time or count twice over is two channels, on alternate lines."""
    pairs = first_column[: len(first_column) // 2 * 2].reshape(-1, 2)
    if len(pairs) > 4 and (pairs[:, 0] == pairs[:, 1]).all() and rises_evenly(pairs[:, 0]):
        raise ValueError(
            "its first column has each value twice, as if two channels were on alternate lines; "
            "save each channel in a column of its own, or remove that column"
        )


def check_last_row(last: Row, sample: list[list[str]], first_column: int) -> None:
    """A spreadsheet's total or mean has a label where the samples have none."""
    line, cells = last
    label = " ".join(cells[:first_column]).strip()
    if label and not is_value(label) and not any(any(row[:first_column]) for row in sample[: len(sample) // 2]):
        raise ValueError(f"line {line} is labeled {label[:40]!r}, and may not be a sample; remove it")
