"""`Sheet`: the student's side of an exercise sheet."""

import difflib
from collections import Counter
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from IPython.core.getipython import get_ipython
from IPython.display import Markdown, display

from dsplab.checking import _feedback
from dsplab.checking._definition import Definition, blaming_the_checks, find_sheet, with_statements
from dsplab.checking._form import is_written
from dsplab.checking._given import Given, seed_for, student_key
from dsplab.checking._plain import to_plain
from dsplab.checking._progress.journal import Event, journal_here, numbers_digest, outcome
from dsplab.checking._progress.summary import latest_checks
from dsplab.checking._shown import show_given, show_text, show_verdict
from dsplab.checking._verdict import NOT_ATTEMPTED, TO_BE_MARKED, Status, Verdict
from dsplab.checking.kinds._written import Written

if TYPE_CHECKING:
    from dsplab.checking._problems.problem import Problem

__all__ = ["Sheet"]

_NO_ANSWER = object()
_MARKED_LATER = "A person marks this after you hand it in. Write your answer in its Markdown cell, and save."


def _open(name: str, student: str) -> Definition:
    """Under `dsplab check` this is replaced, and the answers go to another process."""
    return with_statements(find_sheet(name, Path.cwd()), Path.cwd())


class Sheet:
    """An exercise sheet, with the numbers of one student.

    The sheet's files are looked for beside the notebook, then in the installed course. With only its
    public part at hand, a sheet checks the form of answers and gives no marks. Verdicts are kept in your course
    folder, so they outlast the kernel.

    Parameters
    ----------
    name
        The sheet's name, which is that of its notebook.
    student
        Your id, which picks your numbers. Case and surrounding spaces make no difference.

    Examples
    --------
    >>> sheet = Sheet("07_sampling", student="ab1234")
    >>> sheet.check("alias_frequency", ...).credit
    Where a tone lands: ○ not attempted (0 / 2)
    0.0
    """

    def __init__(self, name: str, student: str | int = "") -> None:
        self.name, self.student = name, student_key(student)
        self._definition = _open(name, self.student)
        self._folder, self._journal = Path.cwd().resolve(), journal_here()
        self._verdicts = dict.fromkeys(self._definition.exercises, NOT_ATTEMPTED)  # of this object's own checks
        self._hints_taken: Counter[str] = Counter()

    def __repr__(self) -> str:
        return f"Sheet({self.name!r}, student={self.student!r})"

    def _exercise(self, id: str) -> dict[str, Any]:
        exercises = self._definition.exercises
        if not isinstance(id, str):
            raise TypeError(f'name the exercise first, as in sheet.check("{next(iter(exercises))}", answer)')
        if id not in exercises:
            similar = difflib.get_close_matches(id, exercises, n=1)
            advice = f"did you mean {similar[0]!r}?" if similar else f"its exercises are {', '.join(exercises)}"
            raise ValueError(f"{self.name} has no exercise {id!r}; {advice}")
        return exercises[id]

    def given(self, exercise: str) -> Given:
        """Show an exercise with your numbers in it, and the form of its answer.

        Parameters
        ----------
        exercise
            Its id.

        Returns
        -------
        Given
            Your numbers, as in `given.fs`.
        """
        public = self._exercise(exercise)
        values = self._definition.variant(exercise, self.student)
        statement = self._definition.statement(exercise, self.student)
        return show_given(_feedback.given_panel(public, values, statement), values)

    def check(self, exercise: str, answer: object = _NO_ANSWER) -> Verdict:
        """Judge an answer, and show what was found. The latest check counts.

        Parameters
        ----------
        exercise
            Its id.
        answer
            In the form that `given` describes. A written answer stands in its Markdown cell, so leave this out; or to
            mark it yourself, list the numbers of the rubric's items that it has.

        Returns
        -------
        Verdict
            Its `status`, its `credit` from 0 to 1, and its `message`.
        """
        public = self._exercise(exercise)
        if is_written(public["form"]):
            return self._check_written(public, None if answer is _NO_ANSWER else to_plain(answer))
        if answer is _NO_ANSWER:
            raise TypeError(f'give your answer too, as in sheet.check("{exercise}", {public["variable"]})')
        verdict = self._verdicts[exercise] = self._definition.judge(exercise, self.student, to_plain(answer))
        self._keep(exercise, verdict)
        return show_verdict(_feedback.verdict_panel(public, verdict, marked=self._is_marked), verdict)

    def _check_written(self, public: dict[str, Any], answer: Any) -> Verdict:
        id = public["id"]
        kind = self._definition.judges[id].answer if self._definition.judges else None
        if not isinstance(kind, Written):
            verdict = Verdict(Status.TO_BE_MARKED, message=_MARKED_LATER)
            return show_verdict(_feedback.verdict_panel(public, verdict, marked=False), verdict)
        if own := kind._self_marked(answer):
            self._verdicts[id] = own
            self._keep(id, own)
            return show_verdict(_feedback.verdict_panel(public, own, marked=True), own)
        with blaming_the_checks(self.name, id):
            model = kind._right_answer(Given(self._definition.variant(id, self.student)))
        panel = _feedback.self_marking_panel(model, kind._rubric, f'sheet.check("{id}", ', is_open=False)
        return show_verdict(panel, TO_BE_MARKED)

    def hint(self, exercise: str) -> None:
        """Show one more hint than last time. Hints cost nothing.

        Parameters
        ----------
        exercise
            Its id.
        """
        hints = self._exercise(exercise)["hints"]
        self._hints_taken[exercise] += 1
        text = _feedback.hints_text(hints, self._hints_taken[exercise])
        if self._is_marked and self._hints_taken[exercise] >= len(hints) and exercise in self._problems:
            text += f'\n\nStill stuck? Try `sheet.solution("{exercise}")`.'
        if get_ipython() is None:
            print(text)
        else:
            display(Markdown(text))

    def solution(self, exercise: str) -> str:
        """Show a worked solution: your own once your answer is right, and before that one with other numbers.

        Where other numbers would have the same answer, or there are none, it waits until you have tried three times.

        Parameters
        ----------
        exercise
            Its id.

        Returns
        -------
        str
            What was shown, as Markdown.
        """
        from dsplab.checking._problems.revealing import solution_text

        self._exercise(exercise)
        if exercise not in self._problems:
            return show_text(_feedback.notice_panel("This sheet comes without solutions.", Status.NOT_ATTEMPTED))
        checks = self._checks_of(exercise)
        text = solution_text(
            self._problems[exercise],
            self._definition.variant(exercise, self.student),
            seed_for(self.name, exercise, self.student),
            is_right=any(event.status == Status.RIGHT for event in checks),
            tries=sum(event.is_attempt for event in checks),
        )
        return show_text(_feedback.words_panel(text, "solution"))

    def progress(self) -> None:
        """Show how each exercise stood when it was last checked, in this kernel or an earlier one, and the total."""
        verdicts = {
            id: TO_BE_MARKED if is_written(exercise["form"]) else NOT_ATTEMPTED
            for id, exercise in self._definition.exercises.items()
        }
        for id, event in latest_checks(self._journal.events(), self._definition, self.student).items():
            verdicts[id] = Verdict(Status(event.status), event.credit)
        display(_feedback.progress_panel(self._definition.exercises, verdicts, self.student, marked=self._is_marked))

    @property
    def _is_marked(self) -> bool:
        return self._definition.judges is not None

    @cached_property
    def _problems(self) -> "dict[str, Problem]":
        if not self._is_marked:
            return {}
        from dsplab.checking._problems.bank import behind

        return behind(self._definition, self._folder)

    def _checks_of(self, exercise: str) -> list[Event]:
        mine = (
            "check",
            self.name,
            exercise,
            self.student,
            numbers_digest(self._definition.variant(exercise, self.student)),
        )
        return [e for e in self._journal.events() if (e.action, e.sheet, e.exercise, e.student, e.numbers) == mine]

    def _keep(self, exercise: str, verdict: Verdict) -> None:
        # Running a whole sheet again adds nothing, unless an answer is wrong: each such check is a try.
        earlier = self._checks_of(exercise)
        before = earlier[-1].status if earlier else Status.NOT_ATTEMPTED
        if verdict.status == before and before in (Status.RIGHT, Status.NOT_ATTEMPTED, Status.UNCHECKED):
            return
        exercises = self._definition.exercises
        event = Event(
            "check",
            self.name,
            exercise,
            numbers_digest(self._definition.variant(exercise, self.student)),
            student=self.student,
            points=exercises[exercise]["points"],
            sheet_points=sum(each["points"] for each in exercises.values()),
            **outcome(verdict),
        )
        self._journal.add(event)
