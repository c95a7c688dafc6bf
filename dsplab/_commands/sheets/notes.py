"""What a sheet's introduction says of all its problems, and must go with any that is taken from it.

A bundled solution notebook lists this under `metadata.dsplab.notes`: its `facts`, and advice for each kind of answer.
"""

import re
from collections.abc import Collection
from typing import Any

from dsplab.checking._problems.sections import authors_text, is_solution, read_sections

HOW_TO_ANSWER = "**How to answer.**"
_SENTENCE = re.compile(r"(?:`[^`]*`|\$[^$]*\$|\]\([^)]*\)|[^`$])+?(?:[.?!](?=\s)|\Z)\s*|[`$]", re.S)
_HOW_SHEETS_WORK = re.compile(r"student id between|`\.\.\.`|sheet\.\w|`hint`|\brun\b.*\bcell|\bcell\b.*\brun", re.I)
_OF_THE_KEYBOARD = re.compile(r"`|\b(?:Python|SymPy|NumPy|SciPy)\b")


def title(notebook: dict[str, Any], otherwise: str) -> str:
    heading = re.search(r"(?m)^# +(.+)", _introduction(notebook))
    return heading[1].strip() if heading else otherwise


def _introduction(notebook: dict[str, Any]) -> str:
    first = min((section.cells[0] for section in read_sections(notebook)[1].values() if section.cells), default=0)
    cells = [cell for cell in notebook["cells"][:first] if cell["cell_type"] == "markdown" and not is_solution(cell)]
    return "\n\n".join(map(authors_text, cells))


def notes(notebook: dict[str, Any], *, on_paper: bool = False) -> str:
    """The facts, as Markdown. An instructor's sheet gives its introduction, less the title and how sheets work."""
    if (listed := _listed(notebook)) is not None:
        return listed.get("facts", "")
    unwanted = [_HOW_SHEETS_WORK, _OF_THE_KEYBOARD] if on_paper else [_HOW_SHEETS_WORK]
    lines = []
    for line in re.sub(r"(?m)^# .*", "", _introduction(notebook)).split("\n"):
        kept = [each for each in _SENTENCE.findall(line) if not any(pattern.search(each) for pattern in unwanted)]
        if not line.startswith(HOW_TO_ANSWER):
            lines.append("".join(kept).rstrip())
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def advice(notebook: dict[str, Any], kinds: Collection[str]) -> list[str]:
    """Sentences on how to type answers of these kinds."""
    listed = _listed(notebook) or {}
    return [each.strip() for kind in kinds for each in _SENTENCE.findall(listed.get(kind, ""))]


def _listed(notebook: dict[str, Any]) -> dict[str, str] | None:
    ours = (notebook.get("metadata") or {}).get("dsplab")
    return ours.get("notes") if isinstance(ours, dict) else None


def without_course_links(text: str) -> str:
    """A handout can lie anywhere, so a link into the course becomes words."""

    def words(link: re.Match[str]) -> str:
        is_numbered = re.search(r"(?i)\b(?:lesson|lab|section) \d", link[1])
        return link[1] if is_numbered else f"{link[1]} ({link[2]} in the course)"

    return re.sub(r"(?<!!)\[([^\]]+)\]\((?:\.\./)+((?:notebooks|hardware_lab|exercises)/[^)#]*)[^)]*\)", words, text)
