"""Gathers the new sheet's files, and what its author must be told."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import unquote

from dsplab._commands.sheets.compose.checks import checks_file
from dsplab._commands.sheets.compose.notebook import CITATION, old_number, own_cells, solution_notebook
from dsplab._commands.sheets.compose.plan import Placed, place
from dsplab._commands.sheets.new import sheet_files, write_new
from dsplab._commands.sheets.sources import Finder
from dsplab._core.errors import InputError
from dsplab.checking._problems import bank
from dsplab.checking._problems.sections import read_sections


def _files_used(placed: Placed) -> list[Path]:
    """The data, pictures and modules beside an instructor's sheet that this problem names, relative to it."""
    texts = [*read_sections(placed.source.notebook)[0], *(cell["source"] for cell in own_cells(placed))]
    text = "\n".join(texts)
    names = re.findall(r"""["'(<]([\w %./-]{1,200}\.\w{1,5})(?=["')>]| ")""", text)
    names += map(unquote, names.copy())  # a picture's address has %20 for a space
    names += [f"{module}.py" for module in re.findall(r"(?m)^(?:from|import) (\w+)", text)]
    inside = [Path(name) for name in dict.fromkeys(names) if ".." not in name and not name.startswith("/")]
    return [path for path in inside if path.suffix != ".ipynb" and (placed.source.path.parent / path).is_file()]


def _remarks(problems: Sequence[Placed]) -> Iterator[str]:
    for placed in problems:
        label, exercise = f"Problem {placed.number}", placed.problem.exercise
        kept = {old_number(other) for other in problems if other.source == placed.source}
        words = "\n".join(cell["source"] for cell in own_cells(placed) if cell["cell_type"] == "markdown")
        missing = [found[0] for found in CITATION.finditer(words) if found[2] not in kept]
        for citation in dict.fromkeys([*missing, *(found[0] for found in CITATION.finditer(" ".join(exercise.hints)))]):
            yield f"{label} cites {citation.lower()} of {placed.source.name}. Reword it, or its hint."
        if not exercise.given and not placed.problem.is_written:
            yield f"{label} has no numbers, so it is the same for every student."
        elif exercise.given and not exercise.practice:
            yield f"{label} has no practice numbers, so it keeps the {len(exercise.variants)} sets that it has."
        if not placed.source.is_bundled:
            for path in _files_used(placed):
                yield f"{label} uses {path}. Hand it out too, and grade with --include."
    if any(placed.source.is_bundled for placed in problems):
        yield "The solutions of bank problems are public: they come with dsplab, and it works them for any numbers."


def compose(path: Path, wanted: Sequence[str]) -> tuple[list[Path], list[str]]:
    """Write a sheet of the named problems. Returns the files written, and remarks for its author."""
    notebook, checks = sheet_files(path)
    if notebook.stem in bank.sheet_names():
        raise InputError(f"{notebook.stem} is the name of a bundled sheet; choose another, such as hw1")
    finder = Finder(Path(), notebook.parent)
    problems = place([pick for name in wanted for pick in finder.picks(name)])
    try:
        files = {
            notebook: solution_notebook(notebook.stem, problems).encode(),
            checks: checks_file(notebook.stem, problems).encode(),
        }
    except SyntaxError as error:
        raise InputError(f"a cell of one of these problems is not valid Python: {(error.text or '').strip()}") from None
    for placed in problems:
        for used in [] if placed.source.is_bundled else _files_used(placed):
            content, copy = (placed.source.path.parent / used).read_bytes(), notebook.parent / used
            if files.get(copy, copy.read_bytes() if copy.is_file() else content) != content:
                raise InputError(f"{placed.problem.name} uses {used}, and {copy} is another file; rename one of them")
            if not copy.is_file():
                files[copy] = content
    return write_new(files), list(_remarks(problems))
