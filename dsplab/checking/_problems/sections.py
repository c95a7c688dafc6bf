"""Cuts a solution notebook into its setup and a section for each exercise."""

import hashlib
import re
from dataclasses import dataclass
from typing import Any

SOLUTION_TAG, ANSWER_TAG = "solution", "answer"
ANSWER_LABEL = "**Your answer.**"
PROMPT = "*Double-click here, and write in place of this sentence.*"
_HEADING = re.compile(r"#{1,3} .*\n*")
_CHECK = re.compile(r"""\.check\(\s*["'](\w+)["']""")

Cell = dict[str, Any]


@dataclass(frozen=True)
class Section:
    """One exercise's cells, as far as the one that checks its answer."""

    statement: str  # without its heading
    solution: str
    preparation: tuple[str, ...]  # code that a student also has: a diagram, or a signal to work on
    answer_code: tuple[str, ...]
    cells: tuple[int, ...]  # places in the notebook, with the remarks after the answer


def _tags(cell: Cell) -> list[str]:
    return [str(tag).casefold() for tag in (cell.get("metadata") or {}).get("tags") or []]


def is_solution(cell: Cell) -> bool:
    return SOLUTION_TAG in _tags(cell)


def is_answer_cell(cell: Cell) -> bool:
    """Whether it is the Markdown cell for a written answer."""
    return cell["cell_type"] == "markdown" and (ANSWER_TAG in _tags(cell) or cell["source"].startswith(ANSWER_LABEL))


def digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:16]


def authors_text(cell: Cell) -> str:
    """A copy of a solution for reading shows symbols. Until a cell is edited, its placeholders still count."""
    kept = (cell.get("metadata") or {}).get("dsplab")
    if isinstance(kept, dict) and kept.get("shown") == digest(cell["source"]):
        return str(kept.get("written", cell["source"]))
    return cell["source"]


def _section(cells: list[Cell], start: int, check: int, end: int) -> Section:
    words = [cell for cell in cells[start:check] if cell["cell_type"] == "markdown" and not is_solution(cell)]
    if re.search(r"""\.check\(\s*["']\w+["']\s*\)""", cells[check]["source"]):  # it is a written question
        words = [cell for cell in words if not is_answer_cell(cell)]
    worked = [cell for cell in cells[start:end] if cell["cell_type"] == "markdown" and is_solution(cell)]
    code = [cell for cell in cells[start : check + 1] if cell["cell_type"] == "code"]
    # Once the numbers are fetched or a solution begins, the rest belongs to the answer.
    first_answer = next(
        index
        for index, cell in enumerate(code)
        if cell is code[-1] or is_solution(cell) or re.search(r"\.given\(|SOLUTION", cell["source"])
    )
    statement = "\n\n".join(map(authors_text, words))
    if heading := _HEADING.match(statement):
        statement = statement[heading.end() :]
    sources = tuple(cell["source"] for cell in code)
    solution = "\n\n".join(map(authors_text, worked))
    return Section(statement, solution, sources[:first_answer], sources[first_answer:], tuple(range(start, end)))


def read_sections(notebook: dict[str, Any]) -> tuple[tuple[str, ...], dict[str, Section]]:
    """The code that comes before every exercise, and each exercise's section by its id."""
    cells = notebook["cells"]
    checks: dict[str, int] = {}
    for index, cell in enumerate(cells):
        if cell["cell_type"] == "code":
            for id in _CHECK.findall(cell["source"]):
                checks.setdefault(id, index)
    opened = next((i for i, cell in enumerate(cells) if cell["cell_type"] == "code" and "Sheet(" in cell["source"]), -1)
    headings = [i for i, cell in enumerate(cells) if cell["cell_type"] == "markdown" and _HEADING.match(cell["source"])]
    starts, previous = {}, opened
    for check in sorted(set(checks.values())):
        between = [heading for heading in headings if previous < heading < check]
        numbered = [heading for heading in between if re.match(r"#+ \D{0,10}\d", cells[heading]["source"])]
        start = (numbered or between or [min(previous + 1, check)])[-1]
        while start < check and is_solution(cells[start]) and previous != opened:
            start += 1  # with no heading between them, this still belongs to the exercise before
        starts[check], previous = start, check
    sections = {}
    for id, check in checks.items():
        end = min((start for start in starts.values() if start > check), default=len(cells))
        sections[id] = _section(cells, starts[check], check, end)
    first = min(starts.values(), default=len(cells))
    return tuple(cell["source"] for cell in cells[:first] if cell["cell_type"] == "code"), sections
