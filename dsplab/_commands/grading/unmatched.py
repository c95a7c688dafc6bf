"""The commonest wrong answers that no known mistake explains, so that an author can add them.

Students have different numbers, so two answers are alike if they are the same, or stand alike to their right ones.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from dsplab._commands.grading.attempts import Unmatched
from dsplab._commands.grading.job import Result
from dsplab.checking._definition import Definition

_MOST_EXAMPLES = 3


@dataclass(frozen=True)
class Group:
    exercise: str
    count: int
    likeness: str
    examples: list[str]


def _likenesses(wrong: Unmatched) -> list[str]:
    if not wrong["pair"]:
        return [wrong["answer"]]
    value, right = wrong["pair"]
    ratio = [f"{value / right:.3g} times the right answer"] if value and right else []
    offset = f"The right answer {'plus' if value > right else 'minus'} {abs(value - right):.4g}"
    return [wrong["answer"], *ratio, offset]


def _example(wrong: Unmatched, numbers: dict[str, object]) -> str:
    example = wrong["answer"] if wrong["pair"] else ""
    if wrong["pair"]:
        example += f" in place of `{wrong['pair'][1]:.6g}`"
    if numbers:
        example += f" for `{', '.join(f'{name}={value}' for name, value in numbers.items())}`"
    return example.strip()


def _groups(exercise: str, answers: list[tuple[Unmatched, dict[str, object]]]) -> Iterable[Group]:
    """Each answer goes to the largest group that it fits."""
    members = defaultdict(list)
    for place, (wrong, _) in enumerate(answers):
        for likeness in _likenesses(wrong):
            members[likeness].append(place)
    taken: set[int] = set()
    for likeness, places in sorted(members.items(), key=lambda each: -len(each[1])):
        left = [place for place in places if place not in taken]
        if len(left) > 1 or (left and likeness == answers[left[0]][0]["answer"]):
            taken.update(left)
            examples = dict.fromkeys(_example(*answers[place]) for place in left)
            yield Group(exercise, len(left), likeness, list(filter(None, examples))[:_MOST_EXAMPLES])


def commonest(sheet: Definition, results: Iterable[Result], most: int) -> list[Group]:
    answers = defaultdict(list)
    for result in results:
        for id, attempt in result.get("attempts", {}).items():
            exercise = sheet.exercises[id]
            for wrong in attempt["unmatched"]:
                answers[id, wrong["part"]].append((wrong, exercise["variants"][attempt["variant"]]))
    groups: list[Group] = []
    for (id, part), each in answers.items():
        title = sheet.exercises[id]["title"]
        groups += _groups(f"{title}, `{part}`" if part else title, each)
    return sorted(groups, key=lambda group: -group.count)[:most]
