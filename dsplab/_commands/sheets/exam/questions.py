"""One problem as a version of the paper sets it, and as its key answers it. All text is Markdown."""

import random
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dsplab._commands.sheets import on_paper
from dsplab._commands.sheets.exam import wrong_formulas
from dsplab._commands.sheets.exam.figures import Figure, figures_of
from dsplab._core.errors import InputError
from dsplab.checking import Expression
from dsplab.checking._definition import blaming_the_checks
from dsplab.checking._feedback import expected
from dsplab.checking._given import Given
from dsplab.checking._notation import values
from dsplab.checking._plain import authors_plain
from dsplab.checking._problems.problem import Problem, _answer_text
from dsplab.checking._problems.shuffling import Shuffle
from dsplab.checking._verdict import Status

Numbers = Mapping[str, Any]
_ROOM_CM, _ROOM_CM_A_POINT, _MOST_ROOM_CM = 1.5, 2, 12
_MOST_TRIED = 8


@dataclass(frozen=True)
class Slot:
    """Where one part of the answer goes. It has a line to write on, or options to circle."""

    label: str
    unit: str
    options: list[str]


@dataclass(frozen=True)
class Question:
    number: int
    title: str
    points: float
    statement: str
    figures: list[Figure]
    slots: list[Slot]
    room_cm: float
    solution: str
    marking: str
    wrong_answers: list[tuple[str, str]]  # each with its cause


def _literal(message: str) -> str:
    """A check's message is plain text, but for its backticks."""
    pieces = message.split("`")
    pieces[::2] = [re.sub(r"([\\*_$\[\]<>|#&])", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)


def _right(problem: Problem, numbers: Numbers) -> Any:
    return problem.exercise.answer._right_answer(Given(numbers))


def _is_accepted(problem: Problem, answer: Any, numbers: Numbers) -> bool:
    return problem.exercise._judge_for(authors_plain(answer), numbers, 0).status is Status.RIGHT


def _least_copied(problem: Problem, pool: list[Numbers], answers: list[Any]) -> Numbers:
    """The numbers for which these answers earn least, of the first few for which none is right."""
    tried: list[tuple[float, Numbers]] = []
    for numbers in pool:
        credits = [problem.exercise._judge_for(authors_plain(answer), numbers, 0).credit for answer in answers]
        if not any(credits):
            return numbers
        if max(credits) < 1:
            tried.append((sum(credits), numbers))
        if len(tried) == _MOST_TRIED:
            break
    return min(tried, key=lambda each: each[0])[1] if tried else pool[0]


def deal(problem: Problem, count: int, seed: str) -> list[Numbers]:
    """Numbers for each version. An answer copied from a neighbor is wrong in each part, as far as the pool allows.

    More versions leave the earlier ones as they were.
    """
    pool: list[Numbers] = list(problem.exercise.practice or problem.exercise.variants)
    random.Random(f"{seed}/{problem.name}").shuffle(pool)
    dealt: list[Numbers] = []
    with blaming_the_checks(problem.sheet, problem.exercise.id):
        while pool and len(dealt) < count:
            answers = [] if problem.is_written else [_right(problem, numbers) for numbers in dealt]
            dealt.append(pool.pop(pool.index(_least_copied(problem, pool, answers))))
    return [dealt[index % len(dealt)] for index in range(count)]


def _slots(problem: Problem) -> list[Slot]:
    if problem.is_written:
        return []
    return [
        Slot(on_paper.part_label(name) if name else "Answer", _literal(form.get("unit", "")), form.get("options", []))
        for name, form in on_paper.forms_of(problem).items()
    ]


def _marking(problem: Problem) -> str:
    forms, sentences = on_paper.forms_of(problem), []
    if len(forms) > 1:
        sentences.append(f"Its {len(forms)} parts are worth the same.")
    for name in getattr(problem.exercise.answer, "_rules", {}):
        sentences.append(f"Give the marks for {on_paper.part_label(name)} if it follows from an earlier wrong answer.")
    limits = {name: expected(form).partition("right to within ")[2] for name, form in forms.items()}
    if len(set(limits.values())) == 1:
        limits = {"": next(iter(limits.values()))}
    for name, limit in limits.items():
        if limit:
            sentences.append(f"Accept {on_paper.part_label(name) if name else 'numbers'} to within {_literal(limit)}.")
    return " ".join(sentences)


def _wrong_answers(problem: Problem, numbers: Numbers, shuffle: Shuffle) -> Iterator[tuple[str, str]]:
    whole, given = problem.exercise.answer, Given(numbers)
    for name, form in on_paper.forms_of(problem).items():
        kind = whole._parts[name] if name else whole  # type: ignore[attr-defined]
        rows = []
        for answer, cause in kind._wrong_answers(given):
            if kind._judge(authors_plain(answer), given, 0).status is Status.RIGHT:
                continue  # with these numbers the mistake does no harm
            if isinstance(kind, Expression) and callable(answer) and not values.is_sympy(answer):
                text = wrong_formulas.as_markdown(answer, kind, given)
            else:
                text = shuffle.text(_answer_text(answer, form)).replace("see the code below", "a long list")
            label = f"{on_paper.part_label(name)}: " if name else ""
            rows.append((label + text, on_paper.for_paper(_literal(cause), problem, numbers)))
        yield from sorted(rows) if form["kind"] == "choice" else rows


def question(problem: Problem, number: int, numbers: Numbers, seed: str) -> Question:
    statement = on_paper.statement(problem, numbers)
    shuffle = Shuffle(problem.form, statement, random.Random(f"{seed}/{problem.name}"))
    worked = problem.solve(numbers)
    with blaming_the_checks(problem.sheet, problem.exercise.id), np.errstate(all="ignore"):
        agrees = problem.is_written or _is_accepted(problem, worked.answer, numbers)
        wrong_answers = list(_wrong_answers(problem, numbers, shuffle))
    if not agrees:
        raise InputError(
            f"the solution of {problem.name} and its check disagree for {Given(numbers)}; mend one of them"
        )
    slots, points = _slots(problem), problem.exercise.points
    is_a_choice = len(slots) == 1 and slots[0].options
    return Question(
        number,
        _literal(problem.exercise.title),
        points,
        shuffle.text(statement),
        figures_of(problem, numbers),
        slots,
        _ROOM_CM if is_a_choice else min(_MOST_ROOM_CM, _ROOM_CM + _ROOM_CM_A_POINT * points),
        shuffle.text(on_paper.for_paper(worked.text, problem, numbers)),
        _marking(problem),
        wrong_answers,
    )
