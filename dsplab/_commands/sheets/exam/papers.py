"""From a solution notebook to every version's files."""

import string
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import matplotlib

from dsplab._commands.grading.spreadsheet import as_text, for_spreadsheets
from dsplab._commands.outputs import write_outputs
from dsplab._commands.sheets import catalog, notes, on_paper
from dsplab._commands.sheets.exam import formulas, latex, page
from dsplab._commands.sheets.exam.figures import Album
from dsplab._commands.sheets.exam.latex_text import beyond_pdflatex
from dsplab._commands.sheets.exam.questions import Question, deal, question
from dsplab._commands.sheets.exam.version import Version, marks
from dsplab._commands.sheets.sources import Source, own_sheet
from dsplab._commands.totals.paper_marks import LESSON, OUT_OF
from dsplab._core.errors import InputError
from dsplab._core.markdown import formulas_not_set, pictures_of
from dsplab.checking._problems.bank import lesson_of
from dsplab.checking._problems.problem import Problem

_MANIFEST = ".dsplab-exam.json"


@dataclass(frozen=True)
class Request:
    solution: Path
    versions: int = 1
    title: str = ""
    minutes: int | None = None
    formulas: Path | None = None
    tables: bool = False
    seed: str = ""


def _pasted(source: Source, places: range | tuple[int, ...]) -> dict[str, str]:
    return {name: data for place in places for name, data in pictures_of(source.notebook["cells"][place]).items()}


def _with_pictures(asked: Question, problem: Problem, source: Source, album: Album) -> Question:
    pasted, place = _pasted(source, problem.section.cells), source.path.parent
    statement, solution = (album.gather(text, pasted, place) for text in (asked.statement, asked.solution))
    return replace(asked, statement=statement, solution=solution)


def versions(request: Request, source: Source, problems: list[Problem]) -> Iterator[Version]:
    album = Album()
    sheets = [formulas.own_formulas(request.formulas, album)] if request.formulas else []
    if request.tables:
        sheets.append(formulas.course_tables())
    opening = _pasted(source, range(problems[0].section.cells[0]))
    facts = album.gather(notes.notes(source.notebook, on_paper=True), opening, source.path.parent)
    title = request.title or notes.title(source.notebook, source.name)
    dealt = [deal(problem, request.versions, request.seed) for problem in problems]
    for index, letter in enumerate(string.ascii_uppercase[: request.versions]):
        questions = []
        for number, (problem, numbers) in enumerate(zip(problems, dealt, strict=True), start=1):
            asked = question(problem, number, numbers[index], f"{request.seed}/{letter}")
            questions.append(_with_pictures(asked, problem, source, album))
        yield Version(letter, title, request.minutes, facts, questions, "\n\n".join(sheets), album.figures)


def _files(version: Version) -> dict[str, bytes]:
    files = {name: text.encode() for name, text in (page.pages(version) | latex.sources(version)).items()}
    figures = [*version.pictures.values(), *(figure for each in version.questions for figure in each.figures)]
    return files | {figure.file: figure.png for figure in figures}


def _marks_form(problems: list[Problem]) -> bytes:
    rows = [
        ["student", "id", "version", *(f"Q{number}" for number in range(1, len(problems) + 1))],
        [OUT_OF, "", "", *(f"{problem.exercise.points:g}" for problem in problems)],
        [LESSON, "", "", *(as_text(lesson_of(problem.sheet, problem.exercise)) for problem in problems)],
    ]
    return for_spreadsheets(rows)


def _formula_warnings(version: Version) -> Iterator[str]:
    texts = {f"Question {each.number}": f"{each.statement}\n\n{each.solution}" for each in version.questions}
    for place, text in {"The cover": version.notes, **texts, "The formula sheet": version.formulas}.items():
        if unset := formulas_not_set(text):
            start = " ".join(unset[0].split())[:60]
            yield f"{place} has a formula that will not print: {start}. Mend it, and write out any macro of your own."


def write_exam(request: Request, out: Path, *, force: bool = False) -> list[str]:
    """Returns what to tell the instructor."""
    matplotlib.use("agg")  # or a problem's plt.show() would open a window
    source = own_sheet(request.solution if request.solution.suffix else request.solution.with_suffix(".ipynb"))
    reasons = {problem: on_paper.needs_a_computer(problem) for problem in source.problems.values()}
    left_out = [f"Left out {problem.exercise.id}: it {reason}." for problem, reason in reasons.items() if reason]
    problems = [problem for problem, reason in reasons.items() if not reason]
    if not problems:
        raise InputError("\n".join(["no problem here suits paper; `dsplab problems --paper` lists some", *left_out]))
    made = list(versions(request, source, problems))
    files = {name: content for version in made for name, content in _files(version).items()}
    form = f"{source.name}-marks.csv"
    kept = write_outputs(out / _MANIFEST, files | {form: _marks_form(problems)}, force=force, forms=[form])

    letters, minutes = ", ".join(version.letter for version in made), sum(map(catalog.minutes, problems))
    lines = [f"Wrote {letters} to {out}: a paper and a key for each (A.html, A-key.html), and their LaTeX.", *left_out]
    lines.append(f"Questions: {len(problems)}, with {marks(made[0].points)}, estimated at {minutes} minutes.")
    lines.append(f"Enter the marks in {out / form}, for dsplab totals.")
    for number, problem in enumerate(problems, start=1):
        if len(problem.exercise.practice or problem.exercise.variants) < request.versions:
            reason = "too few sets of numbers" if problem.exercise.given else "no numbers"
            lines.append(f"Question {number} has {reason}, so versions share it.")
    lines += _formula_warnings(made[0])
    if lacking := beyond_pdflatex(files["A.tex"].decode() + files["A-key.tex"].decode()):
        lines.append(f"pdflatex lacks {' '.join(lacking[:8])}: use lualatex, with a font that has them.")
    return [*lines, *(f"{path} is from an earlier run. It was edited, so it stays." for path in kept)]
