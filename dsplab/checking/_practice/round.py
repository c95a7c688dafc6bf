"""One problem with one set of numbers: its words, and the judging of typed answers to it."""

import random
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dsplab.checking._definition import blaming_the_checks
from dsplab.checking._form import Form, Malformed, read
from dsplab.checking._given import Given
from dsplab.checking._notation import working
from dsplab.checking._notation.answers import TYPED_KINDS, Reading, constants_of, read_typed
from dsplab.checking._notation.tokens import LONGEST_TEXT
from dsplab.checking._notation.typeset import symbol
from dsplab.checking._notation.values import latex
from dsplab.checking._plain import to_plain
from dsplab.checking._problems.problem import Problem, Worked
from dsplab.checking._problems.revealing import stated
from dsplab.checking._problems.shuffling import Shuffle
from dsplab.checking._verdict import TO_BE_MARKED, Verdict, combine, malformed
from dsplab.checking.kinds._expression import Expression
from dsplab.checking.kinds._written import Written

WHOLE = ""  # the name of the only part of an answer that has no parts


@dataclass
class Judged:
    verdict: Verdict
    readings: dict[str, str] = field(default_factory=dict)  # the LaTeX of each part that was typed


class Round:
    def __init__(self, problem: Problem, numbers: Mapping[str, Any], seed: int) -> None:
        self.problem, self.numbers, self._seed = problem, numbers, seed
        self.forms: dict[str, Form] = problem.form.get("parts", {WHOLE: problem.form})
        statement = stated(problem, numbers)
        self._shuffle = Shuffle(problem.form, statement, random.Random(seed))
        self.statement = self._shuffle.text(statement)
        self.hints = [self._shuffle.text(hint) for hint in problem.exercise.hints]

    @property
    def is_for_paper(self) -> bool:
        return self.problem.is_written or all(form["kind"] in TYPED_KINDS for form in self.forms.values())

    @property
    def legend(self) -> str:
        """Hints speak in symbols, which a statement with numbers need not show."""
        symbols = self.problem.exercise.symbols
        numbers = constants_of(self.numbers)
        each = [f"${symbols.get(name) or symbol(name)} = {latex(value)}$" for name, value in numbers.items()]
        return f"Here {', '.join(each)}." if each else ""

    @cached_property
    def worked(self) -> Worked:
        worked = self.problem.solve(self.numbers)
        return Worked(self._shuffle.text(worked.text), self._shuffle.shown(worked.answer))

    def read(self, part: str, text: str) -> Reading:
        """One part's text. Where that is working, the answer is what it ends in."""
        form = self.forms[part]
        if form["kind"] in ("number", "expression"):
            text = working.last_step(text)
        return read_typed(";".join(working.lines_of(text)), form, self.numbers)

    def bad_step(self, text: str) -> str:
        """A sentence on the first step that does not equal the one before, or ""."""
        kinds = getattr(self.problem.exercise.answer, "_parts", {WHOLE: self.problem.exercise.answer}).values()
        domains: dict[str, Any] = {}
        for kind in kinds:
            if isinstance(kind, Expression):
                domains |= kind._points(Given(self.numbers), self._seed)[0]
        return working.first_bad_step(text, self.numbers, domains)

    def _by_part(self, answer: Any) -> dict[str, Any] | Verdict:
        if WHOLE in self.forms:
            return {WHOLE: answer}
        if isinstance(answer, str) and answer.strip():
            answer = self._parts_of_text(answer)
        if isinstance(answer, Mapping) and set(answer) <= set(self.forms):
            return {name: answer.get(name) for name in self.forms}
        return read(
            self.problem.form, to_plain(answer) if not isinstance(answer, list | tuple) else answer, self.numbers
        )

    def _parts_of_text(self, text: str) -> Any:
        """From "R = 5; C = 2", or from the parts in their order with `;` or line ends between them."""
        names = "|".join(sorted(map(re.escape, self.forms), key=len, reverse=True))
        before, *labeled = re.split(rf"(?:^|[;,\n])\s*({names})\s*[=:]", text[: 10 * LONGEST_TEXT].strip())
        if labeled and not before:
            return dict(zip(labeled[::2], labeled[1::2], strict=True))
        if strange := re.search(r"(?:^|[;,\n])\s*([^\W\d]\w*)\s*[=:]", text[:LONGEST_TEXT]):
            return {strange[1]: text}  # which is then refused, with the names that would do
        for separator in (r"[;\n]", r",\s"):
            if len(pieces := re.split(separator, text.strip())) == len(self.forms):
                return pieces
        return text

    def judge(self, answer: Any) -> Judged:
        """`answer` is what `sheet.check` takes, with typed text in the place of any part."""
        if isinstance(kind := self.problem.exercise.answer, Written):
            return Judged(kind._self_marked(to_plain(answer)) or TO_BE_MARKED)
        parts = self._by_part(answer)
        if isinstance(parts, Verdict):
            return Judged(parts)
        readings, unreadable, remarks = {}, {}, {}
        for name, text in parts.items():
            if not (isinstance(text, str) and text.strip() and self.forms[name]["kind"] in TYPED_KINDS):
                continue
            try:
                reading = self.read(name, text)
            except Malformed as problem:
                parts[name], unreadable[name] = None, malformed(str(problem))
                continue
            parts[name], readings[name] = reading.value, reading.latex
            if self.forms[name]["kind"] in ("number", "expression") and working.count_steps(text) > 1:
                remarks[name] = self.bad_step(text)
        plain = {name: to_plain(part) for name, part in parts.items()}
        with blaming_the_checks(self.problem.sheet, self.problem.exercise.id):
            whole = self._shuffle.released(plain.get(WHOLE, plain))
            verdict = self.problem.exercise._judge_for(whole, self.numbers, self._seed)
        verdicts = {name: unreadable.get(name) or verdict.parts.get(name, verdict) for name in parts}
        for name, remark in remarks.items():
            verdicts[name] = replace(verdicts[name], message=f"{remark} {verdicts[name].message}".strip())
        return Judged(verdicts[WHOLE] if WHOLE in verdicts else combine(verdicts), readings)
