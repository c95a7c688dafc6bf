"""`Practice`: deals out problems with fresh numbers, and keeps count."""

import random
import time
from collections.abc import Callable, Iterable
from typing import Any, Self

from IPython.display import display

from dsplab.checking import _feedback
from dsplab.checking._feedback import Panel
from dsplab.checking._given import Given
from dsplab.checking._notation import working
from dsplab.checking._practice.round import Judged, Round
from dsplab.checking._problems import bank
from dsplab.checking._progress.journal import Action, Event, journal_here, numbers_digest, outcome
from dsplab.checking._progress.schedule import Schedule
from dsplab.checking._shown import show_text, show_verdict
from dsplab.checking._verdict import NOT_ATTEMPTED, Status, Verdict

_JUDGED = (Status.RIGHT, Status.PARTLY_RIGHT, Status.WRONG)


class Practice:
    """Problems with fresh numbers, as many as you like. Shown in a notebook, it is a card to answer on.

    What you get wrong comes back soon, and what you get right comes back later. Practice never changes your marks.

    Parameters
    ----------
    problems
        One problem, such as "11_z_transform/causal_inverse"; a lesson, such as "11_z_transform", 11 or "lab3"; or a
        list of those. Without it, whatever is due from the lessons that you have begun.
    seed
        The same seed deals the same problems and numbers again.

    Examples
    --------
    >>> drill = Practice("11_z_transform/gain_range", seed=1)
    >>> drill.check([(drill.given.p - 1) / drill.given.c, 1 / drill.given.c]).credit
    Taming an unstable plant: ✓ right
    1.0
    """

    def __init__(self, problems: str | int | Iterable[str | int] | None = None, *, seed: int | None = None) -> None:
        if seed is not None and not isinstance(seed, int | str) and not hasattr(seed, "__index__"):
            raise TypeError(f"seed is a whole number, not {type(seed).__name__}")
        self._names = None if problems is None else _names_of(problems)
        self._rng = random.Random(None if seed is None else str(seed))
        self._journal = journal_here()
        # What was done before would make a seed deal differently each time.
        self._own_events: list[Event] | None = [] if seed is not None and problems is not None else None
        self._listeners: list[Callable[[], None]] = []
        self._deal(self._choose(""))

    @property
    def name(self) -> str:
        """The problem at hand, such as "11_z_transform/causal_inverse"."""
        return self._round.problem.name

    @property
    def statement(self) -> str:
        """The problem with its numbers in, as Markdown."""
        return self._round.statement

    @property
    def given(self) -> Given:
        """Its numbers, as in `drill.given.fs`."""
        return Given(self._round.numbers)

    @property
    def answer(self) -> object:
        """The right answer, as a Python value. Looking at it counts as looking at the solution."""
        self._give_up()
        return self._round.worked.answer

    def check(self, answer: object) -> Verdict:
        """Judge an answer, and show what was found.

        Parameters
        ----------
        answer
            Text as you would write it, such as "2 (0.5)^n u[n] - δ[n-1]" or "1.5 kHz", or a Python value. For an
            answer in parts, a dict of those. Several lines are working, one step to a line, that ends in the answer.
            A written answer shows a model and a rubric; then list the numbers of the items that yours has.

        Returns
        -------
        Verdict
            Its `status`, its `credit` from 0 to 1, and its `message`.
        """
        judged = self._judge(answer)
        return show_verdict(self._verdict_panel(judged), judged.verdict)

    def check_working(self, lines: str) -> str:
        """Show the first line of your working that does not equal the one before.

        Parameters
        ----------
        lines
            One step to a line. A line such as "A = ..." starts on something new, and later lines may use `A`.

        Returns
        -------
        str
            What was shown.
        """
        if not isinstance(lines, str):
            raise TypeError(f"working is text, with one step to a line, not {type(lines).__name__}")
        return show_text(self._working_panel(lines))

    def hint(self) -> str:
        """Show one more hint than last time.

        Returns
        -------
        str
            The hints so far, as Markdown.
        """
        return show_text(self._hint_panel())

    def solution(self) -> str:
        """Show the solution, worked with these numbers. Unless you had it right, the problem will come back soon.

        Returns
        -------
        str
            The solution, as Markdown.
        """
        return show_text(self._solution_panel())

    def next(self, *, same: bool = False) -> Self:
        """Go on to another problem, or to other numbers.

        Parameters
        ----------
        same
            Stay with this problem, and change only its numbers.

        Returns
        -------
        Practice
            This one, so that a notebook shows its card.
        """
        if not self._is_decided:
            self._note("skip")
        self._deal(self.name if same else self._choose(self.name))
        for listener in self._listeners:
            listener()
        return self

    def __repr__(self) -> str:
        return f"{self._heading()}\n\n{self.statement}"

    def _ipython_display_(self) -> None:
        from dsplab.checking._practice.card import Card
        from dsplab.explorer._still import is_static

        if is_static():
            display(self._statement_panel())
        else:
            Card(self).show()

    def _history(self) -> list[Event]:
        return self._journal.events() if self._own_events is None else self._own_events

    def _choose(self, last: str) -> str:
        schedule = Schedule(self._history())
        names = self._names
        if names is None:
            begun = [lesson for lesson in schedule.lessons_begun() if lesson in bank.sheet_names()]
            names = _names_of(begun or bank.sheet_names()[0])
        if len({name.partition("/")[0] for name in names}) > 1:
            # One lesson is taken in its own order. Several are mixed, since telling them apart is part of the skill.
            names = self._rng.sample(names, len(names))
            names.sort(key=lambda name: name.partition("/")[0] == last.partition("/")[0])
        return schedule.choose(sorted(names, key=bank.needs_code), time.time(), last)

    def _deal(self, name: str) -> None:
        problem = bank.find(name)
        pool = {numbers_digest(numbers): numbers for numbers in problem.exercise.practice or problem.exercise.variants}
        used: set[str] = set()
        latest = ""
        for event in self._history():
            if event.problem == name and event.action not in ("check", "retry") and event.numbers in pool:
                latest = event.numbers
                used = set() if len(used | {latest}) == len(pool) else used | {latest}
        fresh = [digest for digest in pool if digest not in used and digest != latest] or list(pool)
        self._round = Round(problem, pool[self._rng.choice(fresh)], self._rng.getrandbits(63))
        self._is_decided, self._hints_taken = False, 0

    def _note(self, action: Action, verdict: Verdict = NOT_ATTEMPTED) -> None:
        problem = self._round.problem
        event = Event(
            action, problem.sheet, problem.exercise.id, numbers_digest(self._round.numbers), **outcome(verdict)
        )
        self._journal.add(event)
        if self._own_events is not None:
            self._own_events.append(event)
        self._is_decided = True

    def _give_up(self) -> None:
        if not self._is_decided:
            self._note("solution")

    def _judge(self, answer: Any) -> Judged:
        judged = self._round.judge(answer)
        verdict = judged.verdict
        # An answer that is right so far, with a part still blank or unreadable, is not yet a wrong one.
        parts = list(verdict.parts.values()) or [verdict]
        if verdict.status is Status.RIGHT or any(part.status in _JUDGED and part.credit < 1 for part in parts):
            self._note("retry" if self._is_decided else "first try", verdict)
        return judged

    def _heading(self) -> str:
        return f"{self._round.problem.exercise.title} ({self.name})"

    def _statement_panel(self) -> Panel:
        heading = f"**{self._round.problem.exercise.title}** &emsp; `{self.name}`"
        return _feedback.words_panel(f"{heading}\n\n{self.statement}", "problem", self._round.problem.pictures())

    def _verdict_panel(self, judged: Judged) -> Panel:
        if judged.verdict.status is Status.TO_BE_MARKED:
            problem = self._round.problem
            model = problem.model_answer(self._round.numbers)
            return _feedback.self_marking_panel(model, problem.rubric, "drill.check(", is_open=True)
        title = {"title": self._round.problem.exercise.title}
        return _feedback.joined(
            _feedback.readings_panel(judged.readings), _feedback.verdict_panel(title, judged.verdict, marked=False)
        )

    def _working_panel(self, lines: str) -> Panel:
        if working.count_steps(lines) < 2:
            return _feedback.notice_panel("Write at least two steps, one to a line.", Status.NOT_ATTEMPTED)
        if fault := self._round.bad_step(lines):
            return _feedback.notice_panel(fault, Status.WRONG)
        sound = "Each step equals the one before. If the answer is still wrong, look at the line that you start from."
        return _feedback.notice_panel(sound, Status.RIGHT)

    def _hint_panel(self) -> Panel:
        self._hints_taken += 1
        hints = _feedback.hints_text(self._round.hints, self._hints_taken)
        return _feedback.words_panel(f"{hints}\n\n{self._round.legend}".strip(), "hint")

    def _solution_panel(self) -> Panel:
        self._give_up()
        return _feedback.words_panel(self._round.worked.text, "solution")


def _names_of(problems: Any) -> list[str]:
    wanted = [problems] if isinstance(problems, str) or not isinstance(problems, Iterable) else list(problems)
    if not wanted:
        raise ValueError('the list of problems is empty; name at least one lesson, such as "07_sampling"')
    return list(dict.fromkeys(name for each in wanted for name in bank.problem_names(each)))
