"""A solution notebook with symbols in the place of its placeholders, for a page that has no numbers."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat

from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook
from dsplab.checking._problems.bank import read_problems
from dsplab.checking._problems.problem import Problem
from dsplab.checking._problems.sections import authors_text, digest, is_solution


def in_symbols(notebook: dict[str, Any], problems: Mapping[str, Problem], *, with_solutions: bool) -> dict[str, Any]:
    """A copy. Each changed cell keeps what its author wrote in its metadata, so the copy can still be released."""
    notebook = copy.deepcopy(notebook)
    for problem in problems.values():
        for place in problem.section.cells:
            cell = notebook["cells"][place]
            if cell["cell_type"] != "markdown" or (is_solution(cell) and not with_solutions):
                continue
            written = authors_text(cell)
            try:
                cell["source"] = problem.template(written).in_symbols()
            except InputError as error:
                raise InputError(f"cell {place + 1}: {error}") from None
            if cell["source"] != written:
                cell.setdefault("metadata", {})["dsplab"] = {"written": written, "shown": digest(cell["source"])}
    return notebook


def reading_copy(path: Path) -> bytes:
    notebook = in_symbols(read_notebook(path), read_problems(path), with_solutions=True)
    return (nbformat.writes(nbformat.from_dict(notebook)) + "\n").encode()
