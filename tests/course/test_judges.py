"""Every checks file, on every variant: the right answer passes, and each known mistake gets its message."""

import pytest

from dsplab._core.course import COURSE
from dsplab.checking import Status
from dsplab.checking._definition import load_private
from dsplab.checking._given import Given
from dsplab.checking._plain import to_plain
from tests.support.answers import ODD_ANSWERS, diagnoses, leaves

EXERCISES = [
    pytest.param(exercise, id=f"{path.stem}-{id}")
    for path in sorted((COURSE / "exercises" / "checks").glob("*.py"))
    for id, exercise in load_private(path).judges.items()
]


@pytest.mark.parametrize("exercise", EXERCISES)
def test_the_reference_passes_and_each_mistake_is_named(exercise):
    seen = set()
    for seed in range(max(len(exercise.variants), 5)):
        given = Given(exercise.variants[seed % len(exercise.variants)])
        assert exercise._judge(to_plain(exercise.answer._right_answer(given)), seed).status is Status.RIGHT, given
        for answer, message in exercise.answer._wrong_answers(given):
            verdict = exercise._judge(to_plain(answer), seed)
            assert verdict.credit < 1 and diagnoses(verdict) == [message], given
            seen.add(message)
    assert len(seen) >= 2, "an exercise needs two known mistakes of its own"
    unused = {mistake.message for kind in leaves(exercise.answer) for mistake in kind._mistakes} - seen
    assert not unused, "these mistakes apply to no variant"


@pytest.mark.parametrize("exercise", EXERCISES)
def test_no_odd_answer_passes_or_raises(exercise):
    parts = exercise.answer._form().get("parts")
    for name, make in ODD_ANSWERS.items():
        for answer in [make(), *([{part: make() for part in parts}] if parts else [])]:
            assert exercise._judge(to_plain(answer), 0).credit == 0, name


@pytest.mark.parametrize("exercise", EXERCISES)
def test_it_has_hints_and_its_numbers_vary(exercise):
    assert 2 <= len(exercise.hints) <= 3
    assert not exercise.given or len(exercise.variants) >= 8
