"""`Sheet`: the student's side of an exercise sheet."""

import difflib
from collections import Counter
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import Markdown, display

from dsplab.checking import _feedback
from dsplab.checking._definition import Definition, find_sheet
from dsplab.checking._given import Given, student_key
from dsplab.checking._plain import to_plain
from dsplab.checking._verdict import NOT_ATTEMPTED, Verdict

__all__ = ["Sheet"]


def _open(name: str, student: str) -> Definition:
    """Under `dsplab check` this is replaced, and the answers go to another process."""
    return find_sheet(name, Path.cwd())


class _Shown:
    """A result that has been shown already, and stays quiet if it is also its cell's last value."""

    def _shown_now(self) -> Any:
        object.__setattr__(self, "_cell", _current_cell())
        return self

    def _ipython_display_(self) -> None:
        if self._cell != _current_cell():  # type: ignore[attr-defined]
            print(repr(self))


def _current_cell() -> int:
    return getattr(get_ipython(), "execution_count", 0)


class _ShownVerdict(_Shown, Verdict):
    pass


class _ShownGiven(_Shown, Given):
    __slots__ = ("_cell",)  # kept out of the given's own names


class Sheet:
    """An exercise sheet, with the numbers of one student.

    The sheet's files are looked for beside the notebook, then in the installed course. With only its
    public part at hand, a sheet checks the form of answers and gives no marks.

    >>> sheet = Sheet("07_sampling", student="ab1234")
    >>> sheet.check("alias_frequency", ...).credit
    Where a tone lands: ○ not attempted (0 / 2)
    0.0
    """

    def __init__(self, name: str, student: str | int = "") -> None:
        self.name, self.student = name, student_key(student)
        self._definition = _open(name, self.student)
        self._verdicts = dict.fromkeys(self._definition.exercises, NOT_ATTEMPTED)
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
        """Show your numbers for an exercise and the form of its answer, and return the numbers."""
        public = self._exercise(exercise)
        values = self._definition.variant(exercise, self.student)
        display(_feedback.given_panel(public, values))
        return _ShownGiven(values)._shown_now()

    def check(self, exercise: str, answer: Any) -> Verdict:
        """Judge an answer, show what was found, and return the verdict. The latest check counts."""
        public = self._exercise(exercise)
        verdict = self._verdicts[exercise] = self._definition.judge(exercise, self.student, to_plain(answer))
        display(_feedback.verdict_panel(public, verdict, marked=self._definition.judges is not None))
        return _ShownVerdict(**vars(verdict))._shown_now()

    def hint(self, exercise: str) -> None:
        """Show one more hint than last time. Hints cost nothing."""
        hints = self._exercise(exercise)["hints"]
        self._hints_taken[exercise] += 1
        shown = [
            f"**Hint {number} of {len(hints)}.** {hint}"
            for number, hint in enumerate(hints[: self._hints_taken[exercise]], start=1)
        ]
        text = "\n\n".join(shown) or "This exercise has no hints."
        if get_ipython() is None:
            print(text)
        else:
            display(Markdown(text))

    def progress(self) -> None:
        """Show how each exercise stands, and the total."""
        marked = self._definition.judges is not None
        display(_feedback.progress_panel(self._definition.exercises, self._verdicts, self.student, marked=marked))
