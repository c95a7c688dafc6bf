"""Turns a solution notebook into the student's notebook."""

import ast
import difflib
import hashlib
import json
import re
from collections.abc import Mapping
from typing import Any

import nbformat
from IPython.core.inputtransformer2 import TransformerManager

from dsplab._core.errors import InputError
from dsplab.checking._problems.problem import Problem
from dsplab.checking._problems.sections import ANSWER_LABEL, ANSWER_TAG, PROMPT, SOLUTION_TAG, is_answer_cell

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}

_BEGIN = re.compile(r"(\s*)[#;]+\s*BEGIN SOLUTION\s*", re.IGNORECASE)
_END = re.compile(r"\s*[#;]+\s*END SOLUTION\s*", re.IGNORECASE)
_MARKED = re.compile(r"(.*\S)\s*#\s*SOLUTION\s*")
# What stays of a marked line: `name = `, `"key": ` or `return `.
_KEPT = re.compile(r"""(\s*(?:[\w.]+(?:\s*,\s*[\w.]+)*\s*=(?!=)|(["']).*?\2\s*:|return\b))(.*?)(,?)""")
_LOOKS_LIKE_A_MARKER = re.compile(r"#\s*SOLU|[#;]\s*(?:BEGIN|END|START)[\s_-]*SOLU|;\s*SOLUTION\s*$", re.IGNORECASE)
_STUDENT_ID = re.compile(
    r"""(\bSheet\(\s*(?:name\s*=\s*)?["'][^"']*["']\s*,\s*)(?:student\s*=\s*)?(?:"[^"]*"|'[^']*'|\d+)"""
)


def blank_code(source: str) -> str:
    """One code cell without its solutions. Anything doubtful is refused, since it could leak an answer."""
    lines, inside = [], False
    for line in source.split("\n"):
        if begin := _BEGIN.fullmatch(line):
            if inside:
                raise InputError("BEGIN SOLUTION comes twice without END SOLUTION")
            inside = True
            if line.lstrip().startswith(";"):  # within a string of assembly
                lines.append(f"{begin[1]}...  ; your code here")
            else:
                lines.append(f"{begin[1]}...  # your code here" if begin[1] else "# Your working goes here.")
        elif _END.fullmatch(line):
            if not inside:
                raise InputError("END SOLUTION has no BEGIN SOLUTION")
            inside = False
        elif inside:
            continue
        elif (marked := _MARKED.fullmatch(line)) and (kept := _KEPT.fullmatch(marked[1])):
            targets = kept[1].count(",") + 1 if kept[1].endswith("=") else 1
            lines.append(f"{kept[1]} {', '.join(['...'] * targets)}{kept[4]}")
        elif _LOOKS_LIKE_A_MARKER.search(line):
            raise InputError(
                f"the marker in {line.strip()!r} is not understood. Put `# SOLUTION` after a one-line assignment, "
                "dict entry or return, or `# BEGIN SOLUTION` and `# END SOLUTION` on lines of their own"
            )
        else:
            lines.append(line)
    if inside:
        raise InputError("BEGIN SOLUTION has no END SOLUTION")
    blank = _STUDENT_ID.sub(r'\1student=""', "\n".join(lines))
    try:
        ast.parse(TransformerManager().transform_cell(blank))
    except SyntaxError as error:
        raise InputError(f"without its solution it is not valid Python ({error.msg}, line {error.lineno})") from None
    return blank


def _digest(notebook: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps([cell["source"] for cell in notebook["cells"]]).encode()).hexdigest()[:16]


def is_untouched(notebook: dict[str, Any]) -> bool:
    """Whether a notebook's cells are still as `blank_notebook` made them."""
    try:
        return notebook["metadata"]["dsplab"]["released"] == _digest(notebook)
    except (KeyError, TypeError):
        return False


def with_prompts(solution: dict[str, Any], problems: Mapping[str, Problem]) -> dict[str, Any]:
    """A copy in which each written question has an empty answer cell: in place of the author's, or before its check."""
    cells = list(solution["cells"])
    written = [problem for problem in problems.values() if problem.is_written]
    for problem in sorted(written, key=lambda each: each.section.cells, reverse=True):
        id = problem.exercise.id
        own = [place for place in problem.section.cells if is_answer_cell(cells[place])]
        checks = re.compile(rf"""\.check\(\s*["']{id}["']""")
        place = (own or [place for place in problem.section.cells if checks.search(cells[place]["source"])])[0]
        for other in reversed(own):
            del cells[other]
        cell_id = "answer-" + re.sub("[^A-Za-z0-9_]", "-", id)[:50]
        empty = {"cell_type": "markdown", "source": f"{ANSWER_LABEL} {PROMPT}", "metadata": {"tags": [ANSWER_TAG]}}
        cells.insert(place, empty | {"id": cell_id})
    return solution | {"cells": cells}


def blank_notebook(solution: dict[str, Any]) -> Any:
    """Built anew from the sources, so that no output, widget state or metadata can carry an answer."""
    cells: list[Any] = []
    for number, cell in enumerate(solution["cells"], start=1):
        tags = (cell.get("metadata") or {}).get("tags") or []
        if SOLUTION_TAG in [str(tag).casefold() for tag in tags]:
            continue
        kind, source = cell["cell_type"], cell["source"]
        try:
            if near := difflib.get_close_matches(SOLUTION_TAG, [str(tag).casefold() for tag in tags], cutoff=0.75):
                raise InputError(
                    f"its tag `{near[0]}` is not understood. The tag that removes a cell is `{SOLUTION_TAG}`"
                )
            if kind == "code":
                source = blank_code(source)
            elif re.search(r"(BEGIN|END) SOLUTION", source):
                raise InputError(f"markers work in code only. Give this cell the tag `{SOLUTION_TAG}`")
        except ValueError as error:
            raise InputError(f"cell {number}: {error}") from None
        id = cell.get("id") if cell.get("id") not in [None, *(earlier.id for earlier in cells)] else f"cell-{number}"
        made = getattr(nbformat.v4, f"new_{kind}_cell")(source)
        made.update(id=id, metadata={"tags": tags} if tags else {})
        if attachments := {k: v for k, v in (cell.get("attachments") or {}).items() if f"attachment:{k}" in source}:
            made.update(attachments=attachments)
        cells.append(made)
    notebook = nbformat.v4.new_notebook(cells=cells)
    notebook.metadata.update(kernelspec=KERNEL, dsplab={"released": _digest(notebook)})
    return notebook
