"""Finds a student's written answer in their notebook.

It is whatever they added to the question's section, whatever became of the cell that was meant for it.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

from dsplab._commands.grading.cell_roles import checked_in
from dsplab._commands.grading.names import letters
from dsplab._core.markdown import pictures_of
from dsplab.checking._definition import Definition
from dsplab.checking._problems.sections import PROMPT

Cell = Mapping[str, Any]

_LONGEST = 50_000  # characters of one cell, without its pictures
_CUT = "\n\n(The rest is too long to show. It is in the notebook.)"
_REWORDED = 0.85  # a line this like the released one is the author's, from before a correction
_HEADING = re.compile(r"\s*#{1,6} +(?:\D{0,10}\d+[.:)]? +)?(.*)")
_LABEL = re.compile(r"\A[\s#]*\*\*Your answer[.:]?\*\*[.:]?")
_PROMPT = re.compile(r"\*?" + r"[\s#]+".join(map(re.escape, PROMPT.strip("*.").split())) + r"\.?\*?")
_SHEET_CALL = re.compile(
    r"""[\s#]*(?:\w+ *= *)?\w+\.(?:(?:check|given|hint|solution)\(\s*["']\w+["'][\s\d,.\[\]]*\)|progress\(\))\s*"""
)
_INLINE_PICTURE = re.compile(r"data:image/[\w+]+;base64,[A-Za-z0-9+/=]+")


@dataclass(frozen=True)
class Piece:
    """Markdown with its pasted `pictures`, or code. `cell` counts code cells from 1, and is 0 for any other."""

    text: str
    is_code: bool = False
    pictures: dict[str, str] = field(default_factory=dict)
    cell: int = field(default=0, compare=False)


def _title(source: str) -> str:
    found = _HEADING.match(source[:300])
    return letters(found[1]) if found else ""


def _is_numbered(cell: Cell) -> bool:
    return bool(re.match(r"\s*#+ +\D{0,10}\d", cell["source"]))


class Finder:
    """`released` has the sources of each exercise's section as students got it, if the solution notebook is at hand."""

    def __init__(self, sheet: Definition, released: Mapping[str, Sequence[str]]) -> None:
        self._ids = list(sheet.exercises)
        self._titles = {
            id: {letters(exercise["title"]), *map(_title, released.get(id, [])[:1])} - {""}
            for id, exercise in sheet.exercises.items()
        }
        self._released = [source for section in released.values() for source in section]
        self._released_lines = {line.strip() for source in self._released for line in source.splitlines()}

    def _headed(self, cell: Cell) -> set[str]:
        """The exercises whose heading it could start with. A heading that has become code still reads as one."""
        is_comment = cell["cell_type"] == "code" and not cell["source"].startswith("## ")
        title = "" if is_comment else _title(cell["source"])
        return {id for id, titles in self._titles.items() if title in titles}

    def _start(self, cells: Sequence[Cell], id: str, headed: list[set[str]], checked: list[set[str]]) -> int:
        if own := [place for place, ids in enumerate(headed) if id in ids]:
            # Two exercises may have one title. The next check then tells whose heading it is.
            return next((place for place in own if id in next(filter(None, checked[place:]), {id})), own[0])
        own_check = next((place for place, ids in enumerate(checked) if id in ids), len(cells))
        earlier = set(self._ids[: self._ids.index(id)])
        before = [place for place in range(own_check) if checked[place] & earlier or "Sheet(" in cells[place]["source"]]
        return max(before, default=-1) + 1

    def _section(self, cells: Sequence[Cell], id: str) -> list[int]:
        """From its heading to the next exercise's. Where a heading is gone, the checks tell."""
        checked = [checked_in(cell["source"]) & set(self._ids) for cell in cells]
        headed = [self._headed(cell) for cell in cells]
        numbered = set().union(*(ids for ids, cell in zip(headed, cells, strict=True) if _is_numbered(cell)))
        # A student's own heading may have the words of a title, but has not its number.
        headed = [ids if _is_numbered(cell) else ids - numbered for ids, cell in zip(headed, cells, strict=True)]
        start = self._start(cells, id, headed, checked)
        places = []
        for place in range(start, len(cells)):
            if place > start and headed[place] - {id}:
                break
            if not checked[place] or id in checked[place]:
                places.append(place)
            elif checked[place] - set().union(*headed):
                break
        return places

    def _added_to(self, source: str, released: str) -> str:
        """What was typed into a cell that came with words of its own."""
        old, added = released.splitlines(), []
        for line in source.splitlines():
            if line.strip() and line in old:
                continue
            if start := max((each for each in old if len(each) > 10 and line.startswith(each)), key=len, default=""):
                added.append(line.removeprefix(start))
            elif not line.strip() or not any(_is_reworded(line, each) for each in old):
                added.append(line)
        return "\n".join(added)

    def _words(self, cell: Cell) -> Piece | None:
        source, pictures = cell["source"], pictures_of(cell)
        for number, address in enumerate(_INLINE_PICTURE.findall(source)):
            pictures[f"inline{number}.png"] = address
            source = source.replace(address, f"attachment:inline{number}.png", 1)
        if len(source) > _LONGEST:
            source = source[:_LONGEST] + _CUT
        opening = source.partition("\n")[0]
        if not _LABEL.match(source):
            if alike := [each for each in self._released if _opens_alike(opening, each.partition("\n")[0])]:
                source = min((self._added_to(source, each) for each in alike), key=len)
            elif self._headed(cell) and not self._released:
                return None  # nothing tells the statement from what was added to it
        text = _PROMPT.sub("", _LABEL.sub("", source)).strip()
        return Piece(text, pictures=pictures) if re.search(r"[^\W_]", text) else None

    def _code(self, cell: Cell, number: int) -> Piece | None:
        lines = [line for line in cell["source"].splitlines() if not _SHEET_CALL.fullmatch(line)]
        source = "\n".join(line for line in lines if "Sheet(" not in line).strip()  # the id would tell whose it is
        if _LABEL.match(source) or self._headed(cell):  # Markdown that was turned into code
            return self._words({"cell_type": "markdown", "source": source})
        if all(line.strip() in self._released_lines or line.strip() in ("", "...") for line in source.splitlines()):
            return None
        return Piece(source[:_LONGEST], is_code=True, cell=number)

    def answer(self, cells: Sequence[Cell], id: str) -> list[Piece]:
        """It is empty for a blank answer."""
        pieces: list[Piece] = []
        for place in self._section(cells, id):
            cell = cells[place]
            if cell["cell_type"] != "code":
                pieces += filter(None, [self._words(cell)])
                continue
            number = sum(each["cell_type"] == "code" for each in cells[: place + 1])
            if piece := self._code(cell, number):
                pieces.append(piece)
            elif any(piece.is_code for piece in pieces):  # the author's code may draw what the student's computed
                pieces.append(Piece("", is_code=True, cell=number))
        return pieces


def _is_reworded(line: str, released: str) -> bool:
    matcher = SequenceMatcher(None, line.split(), released.split(), autojunk=False)
    return matcher.real_quick_ratio() > _REWORDED and matcher.ratio() > _REWORDED


def _opens_alike(line: str, released: str) -> bool:
    is_continued = len(released) > 10 and line.startswith(released)
    return is_continued or (bool(line) and line == released) or _is_reworded(line, released)
