"""Reading the numbers of a table whose layout is known."""

import math
import re
from array import array
from collections.abc import Iterable

import numpy as np

from dsplab._core.types import Integers, Reals
from dsplab.data._text.cells import COMMENT, MISSING, Row, cell_at, clock_seconds, number
from dsplab.data._text.layout import Layout


def _is_comment(cells: list[str], layout: Layout) -> bool:
    is_too_narrow = len(cells) == layout.width and re.fullmatch("##+", cells[0])  # a spreadsheet's ####
    return bool(COMMENT.match(cells[0])) and not is_too_narrow


def _check_width(line: int, cells: list[str], layout: Layout) -> None:
    if not layout.reaches_every_column(cells) or any(cells[layout.width :]):
        raise ValueError(
            f"line {line} has {len(cells)} cells, and the others {layout.width}; is the file cut off or mixed up?"
        )


def _value(line: int, cell: str, decimal: str) -> float:
    if (value := number(cell, decimal)) is not None:
        return value
    if (value := clock_seconds(cell)) is not None:
        return value
    if MISSING.fullmatch(cell):
        fault = f"a hole in the data ({cell or 'an empty cell'})"
    else:
        fault = f"{cell[:40]!r}, not a number"
    raise ValueError(f"line {line} has {fault}; fill it in, or cut the file there")


def _plain_values(cells: list[str], wanted: list[int]) -> list[float] | None:
    """The quick way, which does for nearly every row."""
    try:
        values = [float(cells[column]) for column in wanted]
    except ValueError:
        return None
    return values if math.isfinite(sum(values)) else None


def read_columns(rows: Iterable[Row], layout: Layout, wanted: list[int]) -> tuple[Reals, Integers]:
    """The wanted columns, and each row's line number."""
    table, line_numbers = array("d"), array("q")
    footer: Row | None = None  # the first row of words; only more words may follow it
    plain_width = layout.width if layout.decimal == "." else None
    for line, cells in rows:
        values = _plain_values(cells, wanted) if len(cells) == plain_width else None
        if values is None:
            if _is_comment(cells, layout):
                continue
            if not layout.is_data(cells):
                footer = footer or (line, cells)
                continue
            _check_width(line, cells, layout)
            values = [_value(line, cell_at(cells, column), layout.decimal) for column in wanted]
        if footer:
            words = " ".join(footer[1])[:40]
            raise ValueError(f"line {footer[0]} ({words!r}) interrupts the numbers; remove it, or split the file")
        table.extend(values)
        line_numbers.append(line)
    return np.reshape(table, (-1, len(wanted))), np.array(line_numbers)
