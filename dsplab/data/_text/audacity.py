"""Audacity's Sample Data Export, where it is not a plain table of samples."""

import re
from enum import Enum

import numpy as np

from dsplab.data._common import Channel, Signal, choose
from dsplab.data._text.cells import number
from dsplab.data._text.headings import stated_rate

_HEADER = 12  # lines, at most
_EARLY = 2000  # lines
_DEFAULT_NAME = "sample-data"


class Arrangement(Enum):
    """Each value is how the header says it."""

    SAME_LINE = "right channel on same line"
    ALTERNATE = "on alternate lines"
    LEFT_FIRST = "left channel first"
    ROWS = "one row per channel"


def _are_bare_levels(lines: list[str]) -> bool:
    """As it writes them by default: in dB, to five decimals, with no header."""
    levels = [re.split(r"[\t,]", line)[-1] for line in lines[:_EARLY] if line]
    return all(re.fullmatch(r"-\d+\.\d{5}|0\.0{5}", level) for level in levels) and any(float(x) < -1 for x in levels)


def check_scale(lines: list[str], file_name: str) -> None:
    is_stated = any("values on db scale" in line.lower() for line in lines[:_HEADER])
    has_silence = any("[-inf]" in line and "dB" not in line for line in lines[:_EARLY])
    if is_stated or has_silence or (file_name.startswith(_DEFAULT_NAME) and _are_bare_levels(lines)):
        raise ValueError(
            "its values are levels on Audacity's dB scale, which have lost their signs. "
            "Export it again with the measurement scale Linear, or as WAV"
        )


def arrangement_of(lines: list[str]) -> Arrangement | None:
    header = "\n".join(lines[:_HEADER]).lower()
    return next((each for each in Arrangement if each.value in header), None)


def _numbers(line: str, arrangement: Arrangement) -> list[float] | None:
    """None for a line of words."""
    line = re.sub(r'\b[LR]: |"', "", line).strip(" \t,;")
    commas_divide = "." in line or (arrangement is Arrangement.ROWS and not re.search(r"[\t;]", line))
    cells = re.split(r"[\s,;]+", line) if commas_divide else re.split(r"[\s;]+", line.replace(",", "."))
    values = [value for cell in cells if (value := number(cell, ".")) is not None]
    return values if len(values) == len(cells) else None


def _blocks(lines: list[str], arrangement: Arrangement) -> list[list[list[float]]]:
    """The rows of numbers: in one block, or in two if the right channel follows the left."""
    blocks: list[list[list[float]]] = [[]]
    for count, line in enumerate(lines, 1):
        if not line.strip(" \t,;"):
            continue
        if row := _numbers(line, arrangement):
            blocks[-1].append(row)
        elif blocks[0] and line.lower().lstrip('"').startswith("right channel"):
            blocks.append([])
        elif blocks[0]:
            raise ValueError(f"line {count} ({line[:40]!r}) interrupts the numbers; remove it, or export it again")
    return blocks


def _channels(blocks: list[list[list[float]]], arrangement: Arrangement) -> list[list[float]]:
    """A sample may have its count or its time before it."""
    rows = [row for block in blocks for row in block]
    if arrangement is Arrangement.ROWS:
        return rows
    if len({len(row) for row in rows}) != 1:
        return []
    if arrangement is Arrangement.SAME_LINE:
        return [[row[len(row) // 2 - 1] for row in rows], [row[-1] for row in rows]] if len(rows[0]) in (2, 4) else []
    samples = [row[-1] for row in rows]
    if arrangement is Arrangement.ALTERNATE:
        return [samples[0::2], samples[1::2]]
    return [[row[-1] for row in block] for block in blocks] if len(blocks) == 2 else []


def read(lines: list[str], arrangement: Arrangement, channel: Channel) -> Signal:
    channels = _channels(_blocks(lines, arrangement), arrangement)
    if len(channels) not in (1, 2) or len(channels[0]) != len(channels[-1]):
        raise ValueError("its rows do not make two channels of one length, so it is cut off or edited; export it again")
    names = ["left", "right"] if len(channels) == 2 else [""]
    return np.array(channels[choose(names, channel)]), stated_rate(lines[:_HEADER], [])
