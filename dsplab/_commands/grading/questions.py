"""The sheet's words as HTML, for any student's numbers: statements, hints, model answers and worked solutions."""

import contextlib
import json
from collections.abc import Callable, Collection
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from dsplab._commands.grading.job import Assignment, digest_of
from dsplab._commands.grading.results import CACHE
from dsplab._core.authors_markdown import from_notebook, pictures_beside, with_plain_pictures
from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook, write_atomically
from dsplab._core.markdown import pictures_of, to_page_html
from dsplab.checking import _statements
from dsplab.checking._definition import blaming_the_checks, with_statements
from dsplab.checking._given import Given
from dsplab.checking._problems.problem import Problem, problems_in
from dsplab.checking._problems.revealing import stated
from dsplab.checking._problems.sections import read_sections


def solution_notebook(assignment: Assignment, handed_in: Collection[Path]) -> dict[str, Any] | None:
    """The author's, from where `release` would have had it. Its code is run, so a student's file must never pass."""
    home = Path(assignment.checks).parent
    in_a_course = [home.parent.parent / "solutions"] if home.parent.name == "exercises" else []
    for folder in [*in_a_course, home.parent, home] if home.name == "checks" else [home]:
        path = folder / f"{assignment.name}.ipynb"
        if path.is_file() and path.resolve() not in handed_in:
            with contextlib.suppress(InputError):
                notebook = read_notebook(path)
                if "released" not in str((notebook.get("metadata") or {}).get("dsplab")):
                    return notebook | {"folder": str(folder)}
    return None


def _picture_files(notebook: dict[str, Any]) -> dict[str, str]:
    words = "\n".join(cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "markdown")
    return pictures_beside(words, Path(notebook["folder"]))


class Questions:
    """Whatever has been set once is kept with the results, since diagrams and solutions run the author's code."""

    def __init__(self, assignment: Assignment, out: Path, handed_in: Collection[Path]) -> None:
        self.sheet, self._home = assignment.sheet(), Path(assignment.checks).parent
        self._notebook = solution_notebook(assignment, handed_in)
        self.has_solutions = self._notebook is not None
        self.faults: dict[str, str] = {}
        words = self._notebook["cells"] if self._notebook else self._public.exercises
        self._files = _picture_files(self._notebook) if self._notebook else {}
        self._path = out / CACHE / "words" / f"{digest_of([assignment.digest(), words, self._files])[:32]}.json"
        try:
            self._kept = dict(json.loads(self._path.read_bytes()))
        except (OSError, ValueError, TypeError):
            self._kept = {}
        self._saved = len(self._kept)

    @cached_property
    def _public(self) -> Any:
        return with_statements(self.sheet, self._home.parent)

    @cached_property
    def _problems(self) -> dict[str, Problem]:
        if not self._notebook:
            return {}
        return problems_in(self._notebook, self.sheet.name, self.sheet.judges or {}, Path(self._notebook["folder"]))

    def _released(self) -> str:
        # These import nbformat, which takes longer than all the rest of a run that grades nothing.
        from dsplab._commands.sheets.blanking import blank_notebook, with_prompts
        from dsplab._commands.sheets.reading_copy import in_symbols

        assert self._notebook
        without_numbers = in_symbols(self._notebook, self._problems, with_solutions=False)
        blank = blank_notebook(with_prompts(without_numbers, self._problems))
        sections = read_sections(blank)[1]
        return json.dumps({id: [blank.cells[place].source for place in each.cells] for id, each in sections.items()})

    @property
    def released(self) -> dict[str, list[str]]:
        """The sources of each exercise's section, as students got it."""
        return json.loads(self._once("released/", self._released) or "{}") if self._notebook else {}

    def _once(self, key: str, make: Callable[[], str]) -> Markup:
        if key not in self._kept:
            try:
                self._kept[key] = str(make())
            except Exception as error:  # the author's words or code; the marks do not depend on them
                self.faults[key.rpartition("/")[0]] = str(error)
                return Markup()
        return Markup(self._kept[key])

    def _numbers(self, id: str, variant: int) -> dict[str, Any]:
        return self.sheet.exercises[id]["variants"][variant]

    def _as_html(self, markdown: str, id: str) -> Markup:
        places = self._problems[id].section.cells if id in self._problems else ()
        cells = [self._notebook["cells"][place] for place in places] if self._notebook else []
        pasted = {name: each for cell in cells for name, each in pictures_of(cell).items()}
        return to_page_html(with_plain_pictures(from_notebook(markdown)), self._files | pasted)

    def _statement(self, id: str, variant: int) -> str:
        numbers = self._numbers(id, variant)
        if id in self._problems:
            return self._as_html(stated(self._problems[id], numbers), id)
        exercise = self._public.exercises[id]
        listed = [f"- `{name}` = `{numbers[name]}`: {label}" for name, label in exercise["given"].items()]
        return self._as_html("\n".join([_statements.unpacked(exercise, variant), "", *listed]), id)

    def _pictures(self, id: str) -> str:
        if id not in self._problems or "show(" not in "".join(self._problems[id].section.preparation):
            return ""
        _open_no_window()
        return "".join(picture._repr_html_() for picture in self._problems[id].pictures())

    def _solution(self, id: str, variant: int) -> str:
        _open_no_window()
        return self._as_html(self._problems[id].solve(self._numbers(id, variant)).text, id)

    def statement(self, id: str, variant: int) -> Markup:
        words = self._once(f"statement/{id}/{variant}", lambda: self._statement(id, variant))
        return words + self._once(f"diagrams/{id}/", lambda: self._pictures(id))

    def hints(self, id: str) -> list[Markup]:
        hints = enumerate(self.sheet.exercises[id]["hints"])
        return [self._once(f"hint/{id}/{k}", partial(to_page_html, hint)) for k, hint in hints]

    def model_answer(self, id: str, variant: int) -> Markup:
        def make() -> str:
            assert self.sheet.judges
            with blaming_the_checks(self.sheet.name, id):
                return to_page_html(self.sheet.judges[id].answer._right_answer(Given(self._numbers(id, variant))))

        return self._once(f"model/{id}/{variant}", make)

    def solution(self, id: str, variant: int) -> Markup:
        if id not in self._problems:
            return Markup()
        return self._once(f"solution/{id}/{variant}", lambda: self._solution(id, variant))

    def save(self) -> None:
        if len(self._kept) > self._saved:
            write_atomically(self._path, json.dumps(self._kept).encode())
            self._saved = len(self._kept)

    def remarks(self) -> list[str]:
        if self.has_solutions:
            return [
                f"The pages lack some of the sheet's words: {fault}" for fault in dict.fromkeys(self.faults.values())
            ]
        return [
            f"For the pages to show every question, put the solution notebook {self.sheet.name}.ipynb beside its "
            "checks folder. A file that was graded as a student's does not count."
        ]


def _open_no_window() -> None:
    import matplotlib

    matplotlib.use("agg")
