"""The cell convention by which an explorer is found in its lesson, with the text that goes with it."""

from typing import Any, NamedTuple

TAGS = ("explorer-title", "explorer-predict", "explorer", "explorer-explain")


class ExplorerCells(NamedTuple):
    """The sources of one explorer's four cells. `position` is the index of its code cell."""

    title: str
    prediction: str
    code: str
    explanation: str
    position: int


def role_of(cell: dict[str, Any]) -> str | None:
    """Which of the four tags a cell has, if any."""
    metadata = cell.get("metadata")
    tags = metadata.get("tags") if isinstance(metadata, dict) else None
    return next((tag for tag in tags if tag in TAGS), None) if isinstance(tags, list) else None


def heading_text(source: str) -> str:
    return source.strip().partition("\n")[0].lstrip("# ").removeprefix("Explorer: ")


def explorer_cells(notebook: dict[str, Any]) -> list[ExplorerCells]:
    """Each run of four cells that carry the four tags, in order. A stray tag is an error."""
    cells = notebook["cells"]
    roles = [role_of(cell) for cell in cells]
    found, index = [], 0
    while index < len(cells):
        if roles[index] is None:
            index += 1
            continue
        if tuple(roles[index : index + len(TAGS)]) != TAGS:
            raise ValueError(
                f"from cell {index + 1} on, an explorer needs four cells in a row tagged {', '.join(TAGS)}"
            )
        title, prediction, code, explanation = (cell["source"] for cell in cells[index : index + len(TAGS)])
        found.append(ExplorerCells(heading_text(title), prediction, code, explanation, index + 2))
        index += len(TAGS)
    return found
