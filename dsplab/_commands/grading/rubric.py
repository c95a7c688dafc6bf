"""A written question's rubric in the record. Marks name its items, so a change to an item reaches all who have it."""

from collections.abc import Mapping
from difflib import SequenceMatcher

from dsplab._commands.grading.gradebook import shown
from dsplab._commands.grading.record import HandMark, Item, Record
from dsplab.checking import Written
from dsplab.checking._definition import Definition

_ALIKE = 0.6


def new_item(record: Record, text: str, worth: float) -> Item:
    record.items_made += 1  # a key is never used again, as an open page may still hold it
    return Item(str(record.items_made), text, worth)


def marks_by_rubric(record: Record, id: str) -> list[HandMark]:
    marks = (student.hand_marks.get(id) for student in record.students)
    return [mark for mark in marks if mark and mark.items is not None]


def add_up(record: Record, id: str) -> None:
    """Works out each mark that rests on the rubric, between 0 and the question's points."""
    worths, points = {item.key: item.worth for item in record.rubrics[id]}, record.points[id]
    for mark in marks_by_rubric(record, id):
        mark.items = [key for key in worths if key in (mark.items or [])]
        earned = sum(worths[key] for key in mark.items) + mark.adjustment
        mark.value, mark.out_of = round(min(max(earned, 0), points), 6), points


def _paired(items: list[Item], texts: list[str]) -> dict[str, Item]:
    """The item that each text of the checks file stands for: the same, a similar one, or the one in its place."""
    scores = [(SequenceMatcher(None, item.stated_text, text).ratio(), text, item) for item in items for text in texts]
    pairs: dict[str, Item] = {}
    for score, text, item in sorted(scores, key=lambda each: -each[0]):
        if score >= _ALIKE and text not in pairs and item not in pairs.values():
            pairs[text] = item
    if len(items) == len(texts):
        for text, item in zip(texts, items, strict=True):
            if text not in pairs and item not in pairs.values():
                pairs[text] = item
    return pairs


def _follow(record: Record, id: str, stated: Mapping[str, float]) -> list[str]:
    """A change made on the marking page stands until the checks file changes that same thing."""
    known = record.rubrics.get(id, [])
    pairs = _paired([item for item in known if item.stated_text], list(stated))
    items, changes = [], []
    for text, worth in stated.items():
        if (item := pairs.get(text)) is None:
            # The author may have copied in an item that was first added on the page.
            item = next((each for each in known if not each.stated_text and each.text == text), None)
        if item is None:
            item = new_item(record, text, worth)
            changes.append(f"{text!r} is new, and nobody has it yet")
        elif item.stated_text and item.stated_text != text:
            changes.append(f"{item.text!r} has become {text!r}")
            item.text = text
        if item.stated_worth != worth and item.worth != worth:
            changes.append(f"{item.text!r} is worth {shown(worth)} in place of {shown(item.worth)}")
            item.worth = worth
        item.stated_text, item.stated_worth = text, worth
        items.append(item)
    changes += [f"{item.text!r} is gone" for item in known if item.stated_text and item not in items]
    record.rubrics[id] = items + [item for item in known if not item.stated_text]
    add_up(record, id)
    return [f"The rubric of {id}: {change}." for change in changes] if marks_by_rubric(record, id) else []


def follow_the_checks(record: Record, sheet: Definition) -> list[str]:
    """Returns what changed under marks already given. A question that has left the checks keeps its rubric."""
    kinds = {id: exercise.answer for id, exercise in (sheet.judges or {}).items()}
    written = {id: kind for id, kind in kinds.items() if isinstance(kind, Written)}
    record.written_ids = list(written)
    return [change for id, kind in written.items() for change in _follow(record, id, kind._rubric)]
