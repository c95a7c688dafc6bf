"""What a marker does on the page. Each action names one change and no more, so two tabs cannot undo each other's."""

from dataclasses import dataclass, fields
from typing import Any

from dsplab._commands.grading import rubric
from dsplab._commands.grading.classroom import Outcome
from dsplab._commands.grading.gradebook import shown
from dsplab._commands.grading.marking.views import owner
from dsplab._commands.grading.record import HandMark, Item, Record, Student
from dsplab._commands.grading.spreadsheet import number
from dsplab._core.errors import InputError

_LONGEST_TEXT = 10_000


@dataclass(frozen=True)
class Action:
    """`key` is the answer's, and `work` the file that the marker saw. `was` is the comment that they started from."""

    name: str
    id: str
    key: str = ""
    work: str = ""
    item: str = ""
    text: str = ""
    was: str = ""
    value: str = ""


def read_action(sent: Any) -> Action:
    names = {each.name for each in fields(Action)}
    is_sound = isinstance(sent, dict) and {"name", "id"} <= sent.keys() <= names
    if not (is_sound and all(isinstance(text, str) for text in sent.values())):
        raise InputError("The page sent something that could not be read. Reload it.")
    if len(sent.get("text", "")) > _LONGEST_TEXT:
        raise InputError(f"A text may have {_LONGEST_TEXT:,} characters.")
    return Action(**{name: text.encode("utf-8", "replace").decode() for name, text in sent.items()})


def _items(record: Record, id: str) -> list[Item]:
    if id not in record.written_ids:
        raise InputError("Only a written question has a rubric.")
    return record.rubrics[id]


def _item(record: Record, action: Action) -> Item:
    for item in _items(record, action.id):
        if item.key == action.item:
            return item
    raise InputError("That item is not in the rubric any more.")


def _give(record: Record, student: Student, action: Action, mark: HandMark | None) -> None:
    before = student.hand_marks.pop(action.id, None)
    if mark:
        mark.settles = before.settles if before else []
        student.hand_marks[action.id] = mark
        if mark.items is not None:
            rubric.add_up(record, action.id)


def _by_items(record: Record, action: Action, own: list[str]) -> HandMark | None:
    """Taking off the last item leaves the answer unmarked, since a zero should be meant."""
    items = _items(record, action.id)
    if action.name == "all":
        keys = [item.key for item in items if item.stated_text and item.worth >= 0]
    elif action.name == "none":
        keys = []
    elif action.name == "tick":
        keys = [*own, _item(record, action).key]
    elif not (keys := [key for key in own if key != action.item]):
        return None
    return HandMark(0, record.points[action.id], action.work, items=keys)


def _typed(record: Record, action: Action, own: list[str]) -> HandMark:
    """Beside items it is an adjustment, so that a change in their worth still reaches it."""
    points, value = record.points[action.id], number(action.value)
    if value is None or round(value, 2) > round(points, 2):
        raise InputError(f"A mark is a number from 0 to {shown(points)}, not {action.value[:20]!r}.")
    if not own:
        return HandMark(value, points, action.work)
    earned = sum(item.worth for item in record.rubrics[action.id] if item.key in own)
    return HandMark(value, points, action.work, items=own, adjustment=round(value - earned, 6))


def _comment(student: Student, action: Action) -> None:
    text, stored = action.text.strip(), student.comments.get(action.id, "")
    if stored != action.was.strip() and stored not in text:  # another tab has written meanwhile
        text = f"{stored}\n\n{text}".strip()
    student.comments[action.id] = text
    if not text:
        del student.comments[action.id]


def _set_item(record: Record, action: Action) -> None:
    points, text = record.points[action.id], action.text.strip()
    typed = action.value.strip().replace("−", "-")
    size = number(typed.removeprefix("-").removeprefix("+"))
    if not text:
        raise InputError("An item needs its words.")
    if size is None or size > points:
        raise InputError(f"An item is worth from -{shown(points)} to {shown(points)}, not {action.value[:20]!r}.")
    worth = -size if typed.startswith("-") else size
    if action.item:
        item = _item(record, action)
        item.text, item.worth = text, worth
    else:
        _items(record, action.id).append(rubric.new_item(record, text, worth))
    rubric.add_up(record, action.id)


def _remove_item(record: Record, action: Action) -> None:
    item = _item(record, action)
    if item.stated_text:
        raise InputError("That item is the checks file's. Take it out there, or make it worth 0.")
    record.rubrics[action.id].remove(item)
    rubric.add_up(record, action.id)


def _on_an_answer(record: Record, student: Student, action: Action) -> None:
    mark = student.hand_marks.get(action.id)
    own = list(mark.items or []) if mark else []
    if action.work not in [work.digest for work in student.works]:
        raise InputError("That file is not the student's any more. Reload the page.")
    if action.name in ("tick", "untick", "all", "none"):
        _give(record, student, action, _by_items(record, action, own))
    elif action.name == "type" and action.value.strip():
        _give(record, student, action, _typed(record, action, own))
    elif action.name in ("type", "clear"):
        _give(record, student, action, None)
    elif action.name == "keep":
        if mark:
            mark.work = action.work
    elif action.name == "comment":
        _comment(student, action)
    else:
        raise InputError("The page asked for something that is not known. Reload it.")


def perform(outcome: Outcome, action: Action) -> None:
    record = outcome.record
    if action.id not in record.points:
        raise InputError("That question is not on the sheet any more. Reload the page.")
    if action.name == "set item":
        _set_item(record, action)
    elif action.name == "remove item":
        _remove_item(record, action)
    else:
        _on_an_answer(record, owner(outcome, action.id, action.key).student, action)
