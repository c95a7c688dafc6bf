"""One problem, stated and solved for any of its numbers."""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from dsplab._core.errors import InputError
from dsplab.checking._exercise import Exercise
from dsplab.checking._feedback import model_and_rubric
from dsplab.checking._form import is_written
from dsplab.checking._given import Given
from dsplab.checking._notation import values
from dsplab.checking._problems import running
from dsplab.checking._problems.placeholders import Template, mentioned_in
from dsplab.checking._problems.sections import Section, read_sections
from dsplab.checking.kinds._written import Written

Numbers = Mapping[str, Any]
IN_CODE = ("function", "design", "assembly")
_MARKER_LINE = re.compile(r"\s*[#;]+\s*(BEGIN|END) SOLUTION\s*|.*\.given\(\s*[\"'].*", re.I)
_LONGEST_SHOWN = 64  # values of an answer


@dataclass(frozen=True)
class Worked:
    """`text` is Markdown that ends in the answer. `answer` is the value that the solution's cell checks."""

    text: str
    answer: Any


class Setup:
    """A solution notebook's first cells, run once for all of its problems."""

    def __init__(self, sources: tuple[str, ...], folder: Path) -> None:
        self._sources, self.folder = sources, folder

    @cached_property
    def names(self) -> dict[str, Any]:
        return running.run(self._sources, {}, running.StandIn(), self.folder).names


def _assigned(sources: tuple[str, ...]) -> set[str]:
    try:
        nodes = [node for source in sources for node in ast.walk(ast.parse(running.as_python(source)))]
    except SyntaxError:
        return set()
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}


def _answer_text(answer: Any, form: Mapping[str, Any]) -> str:
    if form["kind"] == "choice":
        return f"**{answer}**"
    if form["kind"] in IN_CODE or (callable(answer) and not values.is_sympy(answer)):
        return "see the code below"
    if isinstance(answer, Mapping):  # roots with their multiplicities
        answer = [root for root, times in answer.items() for _ in range(times)]
    if form["kind"] == "array" and not values.is_sympy(answer):
        answer = list(answer) if hasattr(answer, "__iter__") else [answer]
        if len(answer) > _LONGEST_SHOWN:
            return "see the code below"
    # Four digits are too few where the tolerance is tight.
    is_tight = form["kind"] != "expression" and form["rtol"] < 1e-3 and values.is_rounded(answer)
    is_tight = is_tight and form["atol"] < 6e-4 * np.abs(np.asarray(answer, complex)).max()
    return f"${values.latex(answer, '.7g' if is_tight else '')}$ {form.get('unit', '')}".strip()


class Problem:
    """An exercise with its words. `name` is like "07_sampling/alias_frequency"."""

    def __init__(self, sheet: str, exercise: Exercise, section: Section, setup: Setup) -> None:
        self.sheet, self.exercise, self.section, self._setup = sheet, exercise, section, setup
        self.name = f"{sheet}/{exercise.id}"
        self.form = exercise.answer._form()

    def __repr__(self) -> str:
        return f"<Problem {self.name}>"

    @property
    def is_written(self) -> bool:
        return is_written(self.form)

    @property
    def rubric(self) -> dict[str, float]:
        """The points of each item of a written answer, by its Markdown. Any other problem has none."""
        kind = self.exercise.answer
        return dict(kind._rubric) if isinstance(kind, Written) else {}

    def model_answer(self, numbers: Numbers) -> str:
        """That of a written problem, in Markdown."""
        return self.exercise.answer._right_answer(Given(numbers))

    @cached_property
    def has_placeholders(self) -> bool:
        """Double braces that name nothing of the problem's are LaTeX, as they were before there were placeholders."""
        known = {*self.exercise.given, *_assigned(self.section.answer_code)}
        mentioned, in_prose = mentioned_in(self.section.statement + "\n\n" + self.section.solution)
        return bool(mentioned & known) or (bool(self.exercise.given) and in_prose)

    def template(self, text: str) -> Template:
        return Template(text, self.exercise.symbols, literal=not self.has_placeholders)

    @cached_property
    def _statement(self) -> Template:
        return self.template(self.section.statement)

    @cached_property
    def _solution(self) -> Template:
        return self.template(self.section.solution)

    @property
    def unstated(self) -> list[str]:
        """The givens that the statement does not show."""
        return [name for name in self.exercise.given if name not in self._statement.names()]

    def statement_pieces(self, numbers: Numbers) -> list[str]:
        return self._statement.filled_pieces(numbers)

    def statement(self, numbers: Numbers) -> str:
        return self._statement.filled(numbers)

    @cached_property
    def _prepared(self) -> Any:
        return running.run(self.section.preparation, self._setup.names, running.StandIn(), self._setup.folder)

    def pictures(self) -> list[Any]:
        """The statement's diagrams."""
        return self._prepared.pictures if any("show(" in source for source in self.section.preparation) else []

    def solve(self, numbers: Numbers) -> Worked:
        """Run the solution's cell for these numbers, and set its values into the solution's words."""
        sheet = running.StandIn(self.exercise.id, numbers)
        try:
            before = self._prepared.names
            names = running.run(self.section.answer_code, before, sheet, self._setup.folder).names
        except Exception as error:
            raise InputError(
                f"the solution of {self.name} does not run alone: {type(error).__name__}: {error}"
            ) from error
        set_here = {name: value for name, value in names.items() if name not in before or value is not before[name]}
        prose = self._solution.filled({**names, **numbers, **set_here})
        if self.is_written:
            model = self.model_answer(numbers)
            return Worked("\n\n".join(filter(None, [prose, model_and_rubric(model, self.rubric)])), model)
        return Worked("\n\n".join(filter(None, [prose, self._conclusion(sheet.answer)])), sheet.answer)

    def _conclusion(self, answer: Any) -> str:
        if self.form["kind"] == "parts":
            parts = self.form["parts"]
            each = answer if isinstance(answer, Mapping) else dict(zip(parts, answer, strict=True))
            lines = [f"- `{name}`: {_answer_text(each[name], form)}" for name, form in parts.items()]
            text = "\n".join(["**Answer.**", "", *lines])
        else:
            text = f"**Answer:** {_answer_text(answer, self.form)}"
        if "see the code below" not in text:
            return text
        before_check = re.split(
            rf"""(?m)^.*\.check\(\s*["']{self.exercise.id}["']""", "\n\n".join(self.section.answer_code)
        )[0]
        lines = before_check.split("\n")
        code = "\n".join(re.sub(r"\s*# SOLUTION\s*$", "", line) for line in lines if not _MARKER_LINE.fullmatch(line))
        heading = text if self.form["kind"] == "parts" else "**Answer.**"
        return f"{heading}\n\n```python\n{code.strip()}\n```"


def problems_in(
    notebook: dict[str, Any], sheet: str, judges: Mapping[str, Exercise], folder: Path
) -> dict[str, Problem]:
    """The problems of a solution notebook, by id. Its cells run in `folder`."""
    sources, sections = read_sections(notebook)
    setup = Setup(sources, folder)
    return {id: Problem(sheet, exercise, sections[id], setup) for id, exercise in judges.items() if id in sections}
