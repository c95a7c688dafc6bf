"""What the page shows, as plain data. None of it says whose an answer is."""

import hashlib
from typing import Any

from dsplab._commands.grading.classroom import Outcome
from dsplab._commands.grading.feedback import as_html, panel_of
from dsplab._commands.grading.names import letters, words
from dsplab._commands.grading.record import Record
from dsplab._commands.grading.standing import Standing
from dsplab._core.errors import InputError
from dsplab._core.html import render

TO_DO, CHANGED = "to mark", "changed"


def key_of(standing: Standing, id: str) -> str:
    """It also orders a question's answers, so that nobody is always first, and an order gives no name away."""
    return hashlib.sha256(f"{id}\0{standing.name}".encode("utf-8", "replace")).hexdigest()[:16]


def pile(outcome: Outcome, id: str) -> dict[str, Standing]:
    """The answers to one question, by key. A file that could not be marked at all has none."""
    if id not in outcome.record.points:
        raise InputError("That question is not on the sheet any more. Reload the page.")
    keyed = {key_of(standing, id): standing for standing in outcome.standings if id in standing.result["marks"]}
    return dict(sorted(keyed.items()))


def owner(outcome: Outcome, id: str, key: str) -> Standing:
    if (standing := pile(outcome, id).get(key)) is None:
        raise InputError("That answer is not in the gradebook any more. Reload the page.")
    return standing


def find(outcome: Outcome, id: str, name: str) -> dict[str, Any]:
    """The key of one student's answer, for a marker who has been asked to look at it again."""
    exact, partial = [], []
    for key, standing in pile(outcome, id).items():
        names = [standing.name, standing.known_as, standing.result["typed"] or ""]
        if letters(name) and letters(name) in map(letters, names):
            exact.append(key)
        elif set(words(name)) <= set(words(" ".join(names))):
            partial.append(key)
    if len(found := exact or partial) != 1:
        raise InputError(f"{len(found) or 'No'} students here fit {name[:60]!r}. Give the gradebook's name for one.")
    return {"key": found[0]}


def _state(standing: Standing, id: str) -> str:
    student = standing.student
    if mark := student.hand_marks.get(id):
        is_seen = mark.work == student.counted or f"changed:{student.counted}" in student.accepted
        return "marked" if is_seen else CHANGED
    if id in standing.written_ids:
        return "blank" if id in student.blank else TO_DO
    return standing.result["statuses"][id]


def _entry(key: str, standing: Standing, id: str) -> dict[str, Any]:
    mark = standing.student.hand_marks.get(id)
    return {
        "key": key,
        "work": standing.student.counted,
        "state": _state(standing, id),
        "mark": standing.marks.get(id),
        "items": (mark and mark.items) or [],
        "comment": standing.student.comments.get(id, ""),
    }


def _rubric(record: Record, id: str) -> list[dict[str, Any]]:
    items = record.rubrics[id] if id in record.written_ids else []
    return [
        {
            "key": each.key,
            "text": each.text,
            "html": as_html(each.text),
            "worth": each.worth,
            "isOwn": not each.stated_text,
        }
        for each in items
    ]


def overview(outcome: Outcome, id: str) -> dict[str, Any]:
    """The list of questions, and the marks for one. Without an `id` it is the first that has answers waiting."""
    record, questions = outcome.record, []
    for each, exercise in outcome.answers.questions.sheet.exercises.items():
        states = [_state(standing, each) for standing in outcome.standings if each in standing.result["marks"]]
        waiting, is_written = sum(state in (TO_DO, CHANGED) for state in states), each in record.written_ids
        questions.append({"id": each, "title": exercise["title"], "isWritten": is_written, "waiting": waiting})
    if id not in record.points:
        id = max(questions, key=lambda question: (question["waiting"] > 0, question["isWritten"]))["id"]
    return {
        "questions": questions,
        "id": id,
        "points": record.points[id],
        "rubric": _rubric(record, id),
        "answers": [_entry(key, standing, id) for key, standing in pile(outcome, id).items()],
    }


def paper(outcome: Outcome, id: str, key: str) -> dict[str, Any]:
    """One answer as HTML, under the question with its numbers."""
    standing, answers = owner(outcome, id, key), outcome.answers
    student, work, questions = standing.student, standing.work, answers.questions
    assert work
    result = answers.results.in_full(work)
    variant, is_written = answers.variant(result, id), id in standing.written_ids
    earlier = None
    if _state(standing, id) == CHANGED:
        marked = next((each for each in student.works if each.digest == student.hand_marks[id].work), None)
        earlier = answers.written(marked).get(id)
    answer = render(
        "grading/marking_answer.html",
        is_written=is_written,
        written=answers.written(work).get(id),
        earlier=earlier,
        is_changed=_state(standing, id) == CHANGED,
        has_hand_total=bool(student.hand_total),
        attempt=result.get("attempts", {}).get(id),
        panel=panel_of(result, id),
    )
    return {
        "work": work.digest,
        "statement": questions.statement(id, variant),
        "answer": answer,
        "model": questions.model_answer(id, variant) if is_written else "",
    }
