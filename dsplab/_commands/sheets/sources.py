"""Finds the problems that an instructor names: the bank's, or those of a sheet of their own."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook
from dsplab.checking._definition import load_private, private_path
from dsplab.checking._problems import bank
from dsplab.checking._problems.problem import Problem, problems_in


@dataclass(frozen=True)
class Source:
    """A solution notebook with its checks file."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def is_bundled(self) -> bool:
        return self.path.parent in (bank.SOLUTIONS, bank.EXTRAS)

    @cached_property
    def notebook(self) -> dict[str, Any]:
        return read_notebook(self.path)

    @cached_property
    def checks(self) -> Path:
        found = private_path(self.name, self.path.parent)
        if found is None:
            raise InputError(f"{self.path} has no checks file: put {self.name}.py in checks/ beside it")
        return found

    @cached_property
    def problems(self) -> dict[str, Problem]:
        """In the notebook's order, which an author may have changed."""
        notebook = self.notebook
        judges = load_private(self.checks).judges or {}
        problems = problems_in(notebook, self.name, judges, self.path.parent)
        if not problems:
            raise InputError(f'{self.path} has no sheet.check("...") line for any exercise of {self.checks}')
        if not any(map(_has_a_solution, problems.values())):
            raise InputError(f"{self.path} has no solutions in it. Name the solution notebook, not the student's")
        return dict(sorted(problems.items(), key=lambda item: item[1].section.cells))


@dataclass(frozen=True)
class Pick:
    source: Source
    problem: Problem


def _has_a_solution(problem: Problem) -> bool:
    code = "\n".join(problem.section.answer_code)
    return problem.is_written or bool(problem.section.solution) or "SOLUTION" in code.upper()


def of_lesson(name: str) -> list[Source]:
    return [
        Source(path) for path in (bank.SOLUTIONS / f"{name}.ipynb", bank.EXTRAS / f"{name}.ipynb") if path.is_file()
    ]


def own_sheet(path: Path) -> Source:
    """A course folder's copy of a bundled solution has no checks of its own, and stands for the bundled one."""
    path = path.expanduser().resolve()
    read_notebook(path)
    is_a_copy = path.parent.name == "solutions" and path.stem in bank.sheet_names()
    if is_a_copy and private_path(path.stem, path.parent) is None:
        return of_lesson(path.stem)[0]
    return Source(path)


def _own_path(sheet: str, folders: list[Path]) -> Path | None:
    file = Path(sheet if sheet.endswith(".ipynb") else f"{sheet}.ipynb").expanduser()
    for folder in folders:
        for path in (folder / file, folder / "solutions" / file):
            if path.is_file() and (sheet.endswith(".ipynb") or private_path(path.stem, path.resolve().parent)):
                return path
    return None


class Finder:
    """Reads each sheet once. An instructor's own, in one of `folders`, comes before a bundled one of its name."""

    def __init__(self, *folders: Path) -> None:
        self._folders = list(folders)
        self._read: dict[Source, Source] = {}

    def picks(self, wanted: str) -> list[Pick]:
        """The problem "sheet/id", or all of "sheet"."""
        wanted = wanted.strip().replace("\\", "/").rstrip("/")
        sheet, id = wanted, ""
        if "/" in wanted and not wanted.endswith(".ipynb") and not _own_path(wanted, self._folders):
            sheet, _, id = wanted.rpartition("/")
        sources = [self._read.setdefault(source, source) for source in self._sources(sheet)]
        picks = {name: Pick(source, problem) for source in sources for name, problem in source.problems.items()}
        if id and id not in picks:
            raise InputError(f"{sheet} has no problem {id[:80]!r}; {bank._did_you_mean(id[:80], list(picks))}")
        return [picks[id]] if id else list(picks.values())

    def _sources(self, sheet: str) -> list[Source]:
        if path := _own_path(sheet, self._folders):
            source = own_sheet(path)
            return of_lesson(source.name) if source.is_bundled else [source]
        if re.search(r"/\w+[, ]+\w+$", sheet):
            raise InputError("give each problem a --from of its own, as in: --from 9/by_hand --from 11/two_sided")
        if re.search(r"/|\.ipynb$", sheet):
            raise InputError(f"there is no solution notebook {sheet[:200]}, with its checks file in checks/ beside it")
        try:
            return of_lesson(bank.lesson_name(sheet))
        except InputError as error:
            raise InputError(
                f"{error}\n`dsplab problems` lists the bank. Name a sheet of your own by its path"
            ) from None
