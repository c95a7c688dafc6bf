"""The marking scheme: which pieces form a group, what each group weighs, and how many of it are dropped."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from dsplab._commands.grading.names import letters, plain
from dsplab._commands.grading.spreadsheet import number
from dsplab._commands.totals.pieces import Piece
from dsplab._core.errors import InputError

HOMEWORK = "homework"


@dataclass
class Group:
    """Its pieces count the same, whatever each is out of."""

    name: str
    weight: float
    pieces: list[Piece]
    dropped: int = 0


def pair(text: str, option: str, example: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.rpartition("="))
    if not name or not value:
        raise InputError(f"{option} has {text[:80]!r}; write it as in {option} {example}")
    return name, value


def amount(text: str, option: str, example: str) -> tuple[str, float]:
    name, value = pair(text, option, example)
    if (found := number(value.removesuffix("%").strip())) is None:
        raise InputError(f"{option} has {text[:80]!r}; write a number after the =, as in {option} {example}")
    return name, found


def named(wanted: str, pieces: Sequence[Piece], option: str) -> list[Piece]:
    """By a list of sheets', folders' or columns' names, in which * stands for anything."""
    found = []
    for pattern in wanted.split(","):
        pattern = plain(pattern).rstrip("/\\").rpartition("/")[2].removesuffix(".csv")
        matching = [
            piece
            for piece in pieces
            for name in filter(None, [piece.name, piece.other_name, f"{piece.name} marks"])
            if (fnmatchcase(plain(name), pattern) if "*" in pattern else letters(name) == letters(pattern))
        ]
        if not matching:
            raise InputError(
                f"{option} has {pattern[:80]!r}, and the work is {', '.join(each.name for each in pieces)}"
            )
        found += matching
    return list(dict.fromkeys(found))


def _weighted(weights: Sequence[str], pieces: Sequence[Piece]) -> list[Group]:
    groups = [Group(*amount(text, "--weight", "midterm=30"), []) for text in weights]
    is_a_name = any(HOMEWORK in (plain(piece.name), plain(piece.other_name)) for piece in pieces)
    rest = next((group for group in groups if plain(group.name) == HOMEWORK and not is_a_name), None)
    for group in groups:
        if group is not rest:
            group.pieces = named(group.name, pieces, "--weight")
    if rest:
        taken = [piece for group in groups for piece in group.pieces]
        rest.pieces = [piece for piece in pieces if not piece.is_on_paper and piece not in taken]
        if not rest.pieces:
            raise InputError(f"--weight has {HOMEWORK}, but no graded folder is left for it")
    for piece in pieces:
        holders = [group.name for group in groups if piece in group.pieces]
        if not holders:
            raise InputError(f'{piece.name} has no weight; add --weight "{piece.name}=PERCENT", or leave it out')
        if len(holders) > 1:
            raise InputError(f"{piece.name} is weighted twice, under {' and '.join(holders)}")
    if not any(group.weight for group in groups):
        raise InputError("every --weight is 0")
    return groups


def groups_of(pieces: Sequence[Piece], weights: Sequence[str], drops: Sequence[str]) -> list[Group]:
    if weights:
        groups = _weighted(weights, pieces)
    else:
        folders = [piece for piece in pieces if not piece.is_on_paper]
        groups = [Group(HOMEWORK, len(folders), folders)] if folders else []
        groups += [Group(piece.name, 1, [piece]) for piece in pieces if piece.is_on_paper]
    several = [group for group in groups if len(group.pieces) > 1]
    for text in drops:
        name, _, count = (part.strip() for part in text.rpartition("="))
        chosen = [group for group in several if not name or plain(group.name) == plain(name)]
        if not count.isdecimal() or len(chosen) != 1:
            choices = " or ".join(f'--drop-lowest "{group.name}=1"' for group in several)
            advice = (
                f"write {choices}" if several else f"no weight covers several pieces, as --weight {HOMEWORK}=40 does"
            )
            raise InputError(f"--drop-lowest has {text[:80]!r}; {advice}")
        if int(count) >= len(chosen[0].pieces):
            raise InputError(f"--drop-lowest {count} leaves none of the {len(chosen[0].pieces)} in {chosen[0].name}")
        chosen[0].dropped = int(count)
    return groups


def described(groups: Sequence[Group], is_weighted: bool) -> list[str]:
    whole, lines = sum(group.weight for group in groups), []
    for group in groups:
        pieces = ", ".join(f"{piece.name} (out of {piece.possible:g})" for piece in group.pieces)
        dropping = f", less the lowest {group.dropped}" if group.dropped else ""
        lines.append(f"{100 * group.weight / whole:.3g}%: {pieces}{dropping}")
    if not is_weighted:
        lines.append("No --weight was given, so every piece of work counts the same.")
    elif not (math.isclose(whole, 100) or math.isclose(whole, 1)):
        lines.append(f"The weights add up to {whole:g}, and were scaled to 100.")
    return lines
