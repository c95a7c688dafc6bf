"""The explorers of a notebook that somebody may have edited: cells added, split, copied or deleted."""

from dataclasses import dataclass, field
from typing import Any

from dsplab.explorer._cells import TAGS, heading_text, role_of

_TITLE, _PREDICT, _CODE, _EXPLAIN = TAGS
_HOLD = "hold-picture"


@dataclass
class Slide:
    """The lists hold the indices of cells. A slide that `is_held` opens with its picture held back."""

    title: str = ""
    prediction: list[int] = field(default_factory=list)
    code: list[int] = field(default_factory=list)
    explanation: list[int] = field(default_factory=list)
    is_held: bool = False


def _runs(roles: dict[int, str]) -> list[list[int]]:
    """The tagged cells, cut wherever a title comes or the order of the tags starts again."""
    runs: list[list[int]] = []
    for index, role in roles.items():
        if not runs or role == _TITLE or TAGS.index(role) < TAGS.index(roles[runs[-1][-1]]):
            runs.append([])
        runs[-1].append(index)
    return runs


def find_slides(cells: list[dict[str, Any]]) -> tuple[list[Slide], list[str]]:
    """The slides, and a sentence for each tagged cell that is left out. Untagged cells may stand anywhere."""
    roles, notes = {}, []
    for index, cell in enumerate(cells):
        if (role := role_of(cell)) is None or not cell["source"].strip():
            continue
        wanted = "code" if role == _CODE else "markdown"
        if cell["cell_type"] == wanted:
            roles[index] = role
        else:
            notes.append(f"Cell {index + 1} is left out: it is tagged {role}, but is not a {wanted} cell.")

    slides: list[Slide] = []
    for run in _runs(roles):
        titles, prediction, code, explanation = ([index for index in run if roles[index] == tag] for tag in TAGS)
        if code:
            title = heading_text(cells[titles[0]]["source"]) if titles else f"Explorer {len(slides) + 1}"
            is_held = any(_HOLD in cells[index]["metadata"]["tags"] for index in run)
            slides.append(Slide(title, prediction, code, explanation, is_held))
        else:
            notes += [
                f"Cell {index + 1} is left out: it is tagged {roles[index]}, but no cell tagged {_CODE} goes with it."
                for index in run
            ]
    return slides, notes
