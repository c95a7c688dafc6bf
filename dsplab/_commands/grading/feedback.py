"""A student's feedback page. They read it, so it tells no doubt that names anybody else."""

from functools import lru_cache
from typing import Any

from markupsafe import Markup

from dsplab._commands.grading.answers import Answers, WrittenAnswer
from dsplab._commands.grading.job import Result
from dsplab._commands.grading.pages import page
from dsplab._commands.grading.record import HandMark, Item, Record
from dsplab._commands.grading.standing import Standing
from dsplab._core.markdown import to_page_html
from dsplab.checking.kinds._base import NO_DIAGNOSIS

as_html = lru_cache(maxsize=1024)(to_page_html)  # a class shares its rubric, and many of its comments


def panel_of(result: Result, id: str) -> Markup:
    """The verdict, without the advice that is for a student who is still at work."""
    html = result["panels"][id][1] if id in result["panels"] else ""
    return Markup(html.replace(NO_DIAGNOSIS, "That is wrong, and it matches no mistake known here."))


def _ticked(rubric: list[Item], mark: HandMark | None) -> list[dict[str, Any]]:
    """The rubric as one student fared. What a marker added is shown only to those who have it."""
    if mark is None or mark.items is None:
        return []
    return [
        {"text": as_html(item.text), "worth": item.worth, "has": item.key in mark.items}
        for item in rubric
        if item.key in mark.items or (item.stated_text and item.worth > 0)
    ]


class Feedback:
    def __init__(self, record: Record, answers: Answers) -> None:
        self._record, self._answers, self._questions = record, answers, answers.questions

    def _exercise(self, id: str, standing: Standing, result: Result, written: WrittenAnswer | None) -> dict[str, Any]:
        exercise, student, questions = self._questions.sheet.exercises[id], standing.student, self._questions
        variant, is_written = self._answers.variant(result, id), id in self._record.written_ids
        has_numbers = result["typed"] is not None or not exercise["given"]
        has_lost_marks = id in standing.marks and round(standing.marks[id], 2) < round(exercise["points"], 2)
        solution = Markup()
        if self._record.options.shows_solutions and has_numbers:
            solution = questions.model_answer(id, variant) if is_written else questions.solution(id, variant)
        return exercise | {
            "statement": questions.statement(id, variant) if has_numbers else "",
            "is_written": is_written,
            "written": written.html() if written and written.pieces else "",
            "attempt": result.get("attempts", {}).get(id),
            "panel": "" if is_written else panel_of(result, id),
            "hand": student.hand_marks.get(id),
            "rubric": _ticked(self._record.rubrics.get(id, []), student.hand_marks.get(id)),
            "comment": as_html(student.comments[id]) if id in student.comments else "",
            "hints": questions.hints(id) if has_lost_marks else [],
            "solution": solution,
        }

    def page(self, standing: Standing) -> bytes:
        result = self._answers.results.in_full(standing.work) if standing.work else standing.result
        written = self._answers.written(standing.work)
        exercises = [self._exercise(id, standing, result, written.get(id)) for id in standing.points]
        possible = sum(standing.points.values())
        return page(
            "feedback.html", sheet=self._record.sheet, standing=standing, exercises=exercises, possible=possible
        )
