"""`dsplab release`: writes the student's notebook and the sheet's public part."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import nbformat

from dsplab._commands.grading.runner import mark
from dsplab._commands.sheets.blanking import blank_notebook, is_untouched, with_prompts
from dsplab._commands.sheets.reading_copy import in_symbols
from dsplab._core.authors_markdown import pictures_beside
from dsplab._core.errors import InputError
from dsplab._core.files import code_cells, read_notebook, write_atomically
from dsplab.checking import Parts, Written, _statements
from dsplab.checking._definition import (
    PUBLIC_SUFFIX,
    Definition,
    blaming_the_checks,
    changed_tasks,
    load_private,
    load_public,
    private_path,
)
from dsplab.checking._feedback import explanation
from dsplab.checking._form import Malformed, is_written
from dsplab.checking._given import Given
from dsplab.checking._plain import authors_plain
from dsplab.checking._problems.bank import lesson_of
from dsplab.checking._problems.problem import Problem, problems_in
from dsplab.checking._verdict import Status

_VARIANTS_TRIED, _SOLUTIONS_TRIED = 50, 5


def _spread(variants: Sequence[Any], most: int = _VARIANTS_TRIED) -> Sequence[Any]:
    return variants[:: max(1, math.ceil(len(variants) / most))]


@dataclass(frozen=True)
class Release:
    """A sheet's student version, not yet written."""

    sheet: Definition
    solution: dict[str, Any]
    blank: Any
    problems: dict[str, Problem]

    def files(self) -> dict[str, bytes]:
        return {
            f"{self.sheet.name}.ipynb": (nbformat.writes(self.blank) + "\n").encode(),
            f"{self.sheet.name}{PUBLIC_SUFFIX}": self.sheet.public_text().encode(),
        }


def prepare(path: Path) -> Release:
    solution, name = read_notebook(path), path.stem
    checks = private_path(name, path.resolve().parent)
    if checks is None:
        raise InputError(f"{path} has no checks file: put {name}.py in checks/ beside it, or in ../exercises/checks/")
    sheet = load_private(checks)
    problems = problems_in(solution, name, sheet.judges or {}, path.resolve().parent)
    try:
        blank = blank_notebook(with_prompts(in_symbols(solution, problems, with_solutions=False), problems))
        sheet = _with_statements(sheet, problems)
    except ValueError as error:
        raise InputError(f"{path}, {error}") from None
    code = "\n".join(code_cells(blank))
    if not re.search(rf"""Sheet\(\s*(name\s*=\s*)?["']{re.escape(name)}["']""", code):
        raise InputError(f'{path} must open its sheet by the name of the file: Sheet("{name}", student="")')
    for id, exercise in sheet.exercises.items():
        if is_written(exercise["form"]):
            if not re.search(rf"""\.check\(\s*["']{id}["']\s*\)""", code):
                raise InputError(f'{path} lacks the line sheet.check("{id}"). A written answer goes in no variable')
        elif not re.search(rf"""\.check\(\s*["']{id}["']\s*,\s*{exercise["variable"]}\s*,?\s*\)""", code):
            raise InputError(f'{path} lacks the line sheet.check("{id}", {exercise["variable"]})')
    return Release(sheet, solution, blank, problems)


def _with_statements(sheet: Definition, problems: dict[str, Problem]) -> Definition:
    exercises = dict(sheet.exercises)
    for id, problem in problems.items():
        if problem.exercise.given and problem.section.statement:
            pieces = [problem.statement_pieces(numbers) for numbers in problem.exercise.variants]
            exercises[id] = exercises[id] | {_statements.KEY: _statements.packed(pieces)}
    return replace(sheet, exercises=exercises)


def _try_judges(sheet: Definition) -> None:
    """A slip in the checks file must show now, not when a student gives the answer that reaches it."""
    for id, exercise in (sheet.judges or {}).items():
        for seed, numbers in enumerate([*_spread(exercise.variants), *_spread(exercise.practice)]):
            given = Given(numbers)
            with blaming_the_checks(sheet.name, id):
                lesson_of(sheet.name, exercise)
                if isinstance(exercise.answer, Written):
                    exercise.answer._right_answer(given)
                    continue
                verdict = exercise._judge_for(authors_plain(exercise.answer._right_answer(given)), numbers, seed)
                if verdict.status is not Status.RIGHT:
                    raise Malformed(
                        " ".join([f"its own answer for {given} is {verdict.status}.", *explanation(verdict)])
                    )
                if isinstance(exercise.answer, Parts) and (fault := exercise.answer._faulty_rule(given, seed)):
                    raise Malformed(f"for {given}, {fault}")
                for answer, _ in exercise.answer._wrong_answers(given):
                    exercise._judge_for(authors_plain(answer), numbers, seed)


def _try_solutions(problems: dict[str, Problem]) -> None:
    """A placeholder that fails must show now, not when a student asks for the solution."""
    for problem in problems.values():
        if problem.has_placeholders and "{{" in problem.section.solution:
            for numbers in _spread([*problem.exercise.variants, *problem.exercise.practice], _SOLUTIONS_TRIED):
                problem.solve(numbers)


def _verify(release: Release, path: Path) -> None:
    """The solution must earn everything, and what is left of it nothing."""
    solved = mark(code_cells(release.solution), path.parent, lambda _: release.sheet)
    faults = [
        " ".join([f"{exercise['id']} is {verdict.status}.", *explanation(verdict)])
        for exercise, verdict in solved.machine_rows()
        if verdict.status is not Status.RIGHT
    ]
    if not solved.full_marks:
        raise InputError("\n  ".join([f"{path} does not score full marks:", *solved.problems, *faults]))
    blank = mark(code_cells(release.blank), path.parent, lambda _: release.sheet)
    leaks = [
        f"{exercise['id']} is {verdict.status} before the student has started; is a SOLUTION marker missing?"
        for exercise, verdict in blank.rows()
        if verdict.credit
    ]
    if leaks or blank.problems:
        raise InputError("\n  ".join([f"the student's version of {path} is faulty:", *blank.problems, *leaks]))


def _refuse_losses(release: Release, folder: Path, force: bool, change_tasks: bool) -> None:
    notebook, public = (folder / name for name in release.files())
    if not force and notebook.exists() and not is_untouched(read_notebook(notebook)):
        raise InputError(f"{notebook} has been edited. Choose another folder with --out, or overwrite it with --force")
    if not change_tasks and public.exists() and (changed := changed_tasks(load_public(public), release.sheet)):
        raise InputError(
            f"this changes the id, variable or numbers of {', '.join(changed)}, so work done on the last release "
            "would be marked wrongly. If no student has that release, use --change-tasks"
        )


def _pictures(release: Release, home: Path, folder: Path, force: bool) -> dict[str, bytes]:
    """The files that the student's notebook shows. Those of the solution's own cells stay behind."""
    words = "\n".join(cell.source for cell in release.blank.cells if cell.cell_type == "markdown")
    names = [name for name in pictures_beside(words, home) if not Path(name).anchor and ".." not in Path(name).parts]
    pictures = {name: (home / name).read_bytes() for name in names}
    for name, content in pictures.items():
        if not force and (folder / name).is_file() and (folder / name).read_bytes() != content:
            raise InputError(f"{folder / name} differs from {home / name}; overwrite it with --force")
    return pictures


def release(path: Path, out: Path | None = None, *, force: bool = False, change_tasks: bool = False) -> list[Path]:
    """Write the student's files for one solution notebook, and return their paths."""
    prepared, home = prepare(path), path.resolve().parent
    folder = out or (home.parent if home.name == "solutions" else home) / "exercises"
    if folder.resolve() == home:
        raise InputError(f"this would overwrite {path} itself; choose another folder with --out")
    _refuse_losses(prepared, folder, force, change_tasks)
    files = prepared.files() | _pictures(prepared, home, folder, force)
    _try_judges(prepared.sheet)
    _verify(prepared, path)
    _try_solutions(prepared.problems)
    for name, content in files.items():
        write_atomically(folder / name, content)
    return [folder / name for name in files]
