"""What `sheet.solution` may show, so that it teaches the method and does not hand over the student's own answer."""

import random
from collections.abc import Mapping
from typing import Any

from dsplab.checking._given import Given
from dsplab.checking._plain import authors_plain
from dsplab.checking._problems.problem import Problem
from dsplab.checking._verdict import Verdict

TRIES_BEFORE_SOLUTION = 3
_MOST_COMPARED = 12


def stated(problem: Problem, numbers: Mapping[str, Any]) -> str:
    """The statement, with a list of any numbers that it does not show itself."""
    labels = problem.exercise.given
    lines = [f"- `{name}` = `{numbers[name]}`: {labels[name]}" for name in problem.unstated]
    return "\n\n".join(filter(None, [problem.statement(numbers), "\n".join(lines)]))


def other_numbers(problem: Problem, own: Mapping[str, Any], seed: int) -> Mapping[str, Any] | None:
    """Numbers whose answer earns as little as possible for the student's own. None if each has the very same."""
    exercise = problem.exercise
    others = [numbers for numbers in exercise.practice or exercise.variants if numbers != own]
    random.Random(seed).shuffle(others)
    best, least = None, 1.0
    for numbers in others[:_MOST_COMPARED]:
        answer = authors_plain(exercise.answer._right_answer(Given(numbers)))
        credit = _outright_credit(exercise._judge_for(answer, own, seed))
        if credit < least:
            best, least = numbers, credit
        if credit == 0:
            break
    return best


def _outright_credit(verdict: Verdict) -> float:
    """Without what a part earns by following from another."""
    if verdict.parts:
        return sum(map(_outright_credit, verdict.parts.values())) / len(verdict.parts)
    return 0 if verdict.credit == 1 and verdict.message else verdict.credit


def solution_text(problem: Problem, own: Mapping[str, Any], seed: int, *, is_right: bool, tries: int) -> str:
    """Markdown: the student's own solution, that of the same problem with other numbers, or how long to wait."""
    if is_right or problem.is_written:  # nothing could tell when a written answer has been tried
        return problem.solve(own).text
    if other := other_numbers(problem, own, seed):
        opening = "*The same problem, with other numbers. Your own is worked here once your answer is right.*"
        return "\n\n".join([opening, stated(problem, other), problem.solve(other).text])
    if tries >= TRIES_BEFORE_SOLUTION:
        return problem.solve(own).text
    left = TRIES_BEFORE_SOLUTION - tries
    more = "1 more try" if left == 1 else f"{left} more tries"
    return f"The solution would give your answer away, so it opens once you are right, or after {more}. Hints are free."
