"""Finding problems: the course's own, and those of a sheet beside a notebook."""

import difflib
import re
from functools import cache
from pathlib import Path

from dsplab._core.course import COURSE
from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook
from dsplab.checking._definition import (
    PUBLIC_SUFFIX,
    Definition,
    changed_tasks,
    load_private,
    load_public,
    private_path,
)
from dsplab.checking._exercise import Exercise
from dsplab.checking._problems.problem import IN_CODE, Problem, problems_in

SOLUTIONS = COURSE / "solutions"
# Problems that are on no sheet. A released sheet keeps its total, so new ones go here, under their lesson's name.
EXTRAS = SOLUTIONS / "bank"


def sheet_names() -> list[str]:
    return [path.stem for path in sorted(SOLUTIONS.glob("*.ipynb"))]


def read_problems(solution: Path) -> dict[str, Problem]:
    checks = private_path(solution.stem, solution.parent)
    if checks is None:
        raise InputError(f"{solution} has no checks file: put {solution.stem}.py in checks/ beside it")
    return problems_in(read_notebook(solution), solution.stem, load_private(checks).judges or {}, solution.parent)


@cache
def on_sheet(name: str) -> dict[str, Problem]:
    """The problems of a bundled sheet, by id."""
    return read_problems(SOLUTIONS / f"{name}.ipynb")


@cache
def of_lesson(name: str) -> dict[str, Problem]:
    """Those of its sheet, and then its extras."""
    extras = EXTRAS / f"{name}.ipynb"
    return on_sheet(name) | (read_problems(extras) if extras.is_file() else {})


def ids_of_lesson(name: str) -> list[str]:
    """The keys of `of_lesson`, without the time that running a checks file takes."""
    paths = [path for path in (SOLUTIONS / f"{name}.ipynb", EXTRAS / f"{name}.ipynb") if path.is_file()]
    text = "".join(path.read_text(encoding="utf-8") for path in paths)
    return list(dict.fromkeys(re.findall(r'sheet\.check\(\\"(\w+)', text)))


@cache
def _public(lesson: str) -> Definition:
    return load_public(COURSE / "exercises" / f"{lesson}{PUBLIC_SUFFIX}")


def needs_code(name: str) -> bool:
    """Whether a sheet's problem is answered with a function, a design or a program. It runs no checks file."""
    lesson, _, id = name.partition("/")
    form = _public(lesson).exercises.get(id, {}).get("form", {})
    return any(each.get("kind") in IN_CODE for each in [form, *form.get("parts", {}).values()])


def _did_you_mean(wanted: str, names: list[str]) -> str:
    similar = difflib.get_close_matches(wanted, names, n=1)
    return f"did you mean {similar[0]!r}?" if similar else f"choose from {', '.join(names)}"


def lesson_name(wanted: str | int) -> str:
    """A sheet's name, from that name, its number, its words or "lab3"."""
    names, text = sheet_names(), str(wanted).strip().casefold().removesuffix(".ipynb")
    if numbered := re.fullmatch(r"(lab)?[ _]?(\d{1,2})", text):
        text = f"{'lab_' if numbered[1] else ''}{int(numbered[2]):02}_"
        matches = [name for name in names if name.startswith(text)]
    else:
        matches = [name for name in names if text.replace(" ", "_") in (name, re.sub(r"^\d+_", "", name))]
    if len(matches) != 1:
        advice = _did_you_mean("" if numbered else text[:80], names)
        raise InputError(f"there is no lesson {str(wanted)[:80]!r}; {advice}")
    return matches[0]


def lesson_of(sheet: str, exercise: Exercise) -> str:
    """The name of the lesson that an exercise tests, or "" if nothing says."""
    if exercise.lesson != "":
        return lesson_name(exercise.lesson)
    return sheet if (SOLUTIONS / f"{sheet}.ipynb").is_file() else ""


def problem_names(wanted: str | int) -> list[str]:
    """The full names of a lesson's problems, or of the one in "lesson/id"."""
    lesson, _, id = str(wanted).partition("/")
    lesson = lesson_name(lesson)
    ids = ids_of_lesson(lesson)
    if id and id not in ids:
        raise InputError(f"{lesson} has no problem {id[:80]!r}; {_did_you_mean(id[:80], ids)}")
    return [f"{lesson}/{each}" for each in ([id] if id else ids)]


def find(name: str) -> Problem:
    lesson, _, id = name.partition("/")
    return of_lesson(lesson)[id]


def behind(sheet: Definition, folder: Path) -> dict[str, Problem]:
    """The problems of a sheet that was opened in `folder`, if its private part and its solutions are at hand."""
    if sheet.judges is None:
        return {}
    if sheet.name in sheet_names():
        bundled = on_sheet(sheet.name)
        as_installed = Definition(sheet.name, {id: problem.exercise._public() for id, problem in bundled.items()})
        if not changed_tasks(sheet, as_installed):
            return bundled
    for place in (folder, folder.parent / "solutions", folder.parent):
        path = place / f"{sheet.name}.ipynb"
        if path.is_file() and re.search(rb'SOLUTION|"solution"', path.read_bytes()):
            return problems_in(read_notebook(path), sheet.name, sheet.judges, place)
    return {}
