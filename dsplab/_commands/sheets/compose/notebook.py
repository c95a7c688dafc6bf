"""Writes the solution notebook: an introduction, one set-up cell, and each problem's cells."""

import re
from collections.abc import Sequence
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from dsplab._commands.sheets.blanking import KERNEL
from dsplab._commands.sheets.catalog import kinds
from dsplab._commands.sheets.compose.plan import Placed
from dsplab._commands.sheets.compose.setup import Setups
from dsplab._commands.sheets.notes import HOW_TO_ANSWER, advice, notes, without_course_links
from dsplab._commands.sheets.sources import of_lesson
from dsplab.checking._problems import bank
from dsplab.checking._problems.sections import SOLUTION_TAG, Cell, authors_text

CITATION = re.compile(r"\b([Ee]xercise|[Pp]roblem|[Qq]uestion) (\d+)\b")
_INSTRUCTIONS = (
    "Put your student id between the quotes below, and run each cell to see your own numbers and the accuracy wanted. "
    "Replace each `...` with your answer, and run the cell again. For a hint, take the `#` off a `sheet.hint` line."
)
_FOR_A_KIND = {
    "choice": 'The letter or word of a choice goes in quotes, as in `"a"`.',
    "array": "A list is written `[-2, 0.5]`, and $3 - j2$ is `3 - 2j`.",
    "expression": "A formula is a SymPy expression, in which $j$ is `sp.I` and $e^{-2}$ is `sp.exp(-2)`.",
}
_FOR_THE_AUTHOR = """\
**For the author.** This cell has the tag `solution`, so students do not get it. Edit any words here, and the points in
`checks/{name}.py`. Then run `dsplab release {name}.ipynb`, or `dsplab exam {name}.ipynb --out papers`.

{origins}"""


def _introduction(name: str, problems: Sequence[Placed]) -> str:
    sources = [placed.source for placed in problems if placed.source.path.parent != bank.EXTRAS]
    sources += [of_lesson(placed.source.name)[0] for placed in problems if placed.source.is_bundled]
    facts = dict.fromkeys(without_course_links(notes(source.notebook)) for source in sources)
    sentences = [_INSTRUCTIONS]
    for placed in problems:
        sentences += [_FOR_A_KIND[kind] for kind in kinds(placed.problem) if kind in _FOR_A_KIND]
        sentences += advice(placed.source.notebook, kinds(placed.problem))
    how = " ".join([HOW_TO_ANSWER, *dict.fromkeys(sentences)])
    return "\n\n".join(filter(None, [f"# {name}", *facts, how]))


def own_cells(placed: Placed) -> list[Cell]:
    """Its section, without the closing cells of the sheet that it came from."""
    cells: list[Cell] = []
    is_answered = False
    for place in placed.problem.section.cells:
        cell = placed.source.notebook["cells"][place]
        is_code = cell["cell_type"] == "code"
        closes = ".progress()" in cell["source"] if is_code else re.match(r"##? ", cell["source"])
        if is_answered and closes:
            break
        is_answered = is_answered or (is_code and ".check(" in cell["source"])
        cells.append(cell)
    return cells


def old_number(placed: Placed) -> str:
    heading = re.match(r"#+ \D{0,10}(\d+)", own_cells(placed)[0]["source"])
    return heading[1] if heading else ""


def _renamed(text: str, placed: Placed) -> str:
    exercise = placed.problem.exercise
    if placed.variable != exercise.variable:
        check = rf"""(?m)^(\s*?)([^#\n]*\.check\(\s*["']{exercise.id}["']\s*,\s*){exercise.variable}\b"""
        alias = f"{placed.variable} = {exercise.variable}  # another problem's answer has the same name"
        text = re.sub(check, rf"\g<1>{alias}\n\g<2>{placed.variable}", text)
    return re.sub(rf"""(\.(?:given|check|hint|solution)\(\s*["']){exercise.id}(?=["'])""", rf"\g<1>{placed.id}", text)


def _section(placed: Placed, setups: Setups, numbers: dict[str, int]) -> list[Any]:
    def cited(found: re.Match[str]) -> str:
        return f"{found[1]} {numbers.get(found[2], found[2])}"

    told = [placed.problem.section.statement, *advice(placed.source.notebook, kinds(placed.problem))]
    offered = " ".join(re.findall(r"`([^`]*)`", " ".join(told)))
    cells: list[Any] = []
    earlier: list[str] = []
    for cell in own_cells(placed):
        text = _renamed(authors_text(cell), placed)
        if cell["cell_type"] == "code":
            again = setups.before(placed, text, earlier, offered if ".check(" in text else "")
            earlier.append(text)
            text = f"{again}\n\n{text}" if again else text
        else:
            is_first = not cells and re.match(r"#{1,3} ", text)
            text = CITATION.sub(cited, without_course_links(text.partition("\n")[2].lstrip("\n") if is_first else text))
        made = getattr(nbformat.v4, f"new_{cell['cell_type']}_cell")(text)
        made.metadata.update({key: value for key, value in (cell.get("metadata") or {}).items() if key == "tags"})
        if cell.get("attachments"):
            made.attachments = nbformat.from_dict(cell["attachments"])
        cells.append(made)
    heading = f"## {placed.number}. {placed.problem.exercise.title}"
    if cells[0].cell_type == "markdown" and not cells[0].metadata.get("tags"):
        cells[0].source = f"{heading}\n\n{cells[0].source}".strip()
        return cells
    return [new_markdown_cell(heading), *cells]


def solution_notebook(name: str, problems: Sequence[Placed]) -> str:
    setups = Setups(problems)
    origins = "\n".join(f"{placed.number}. `{placed.problem.name}`" for placed in problems)
    cells = [
        new_markdown_cell(_introduction(name, problems)),
        new_markdown_cell(_FOR_THE_AUTHOR.format(name=name, origins=origins), metadata={"tags": [SOLUTION_TAG]}),
        new_code_cell(setups.shared_cell(name)),
    ]
    for placed in problems:
        numbers = {old_number(other): other.number for other in problems if other.source == placed.source}
        cells += _section(placed, setups, numbers)
    cells += [new_markdown_cell("## Before you hand it in"), new_code_cell("sheet.progress()")]
    for number, cell in enumerate(cells, start=1):
        cell.id = f"cell-{number}"
    return str(nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL}))) + "\n"
