"""Every problem, alone, on every set of numbers: those of its sheet, and those for practice."""

import copy
import random
import re

import numpy as np
import pytest

from dsplab.checking import Function, Parts, Status, Written
from dsplab.checking._given import Given
from dsplab.checking._plain import authors_plain, to_plain
from dsplab.checking._practice.round import Round
from dsplab.checking._problems import bank
from dsplab.checking._problems.shuffling import Shuffle, lettered_choices
from dsplab.checking.kinds._base import resolve
from tests.support.answers import ODD_ANSWERS, leaves

NAMES = [f"{sheet}/{id}" for sheet in bank.sheet_names() for id in bank.ids_of_lesson(sheet)]
SMALLEST_POOL = 30
FUNCTION_SEEDS = 5
# What no typesetter would let through: "- -3", "+ -", "1.2000000001", and what Python prints.
UNSIGHTLY = re.compile(r"[-+] ?- ?\d|\.\d*(?:0{7}|9{7})\d|\bnan\b|np\.float|array\(|\{\{[a-z]+\}\}")

every_problem = pytest.mark.parametrize("name", NAMES)


def without_code(markdown):
    return re.sub(r"```.*?```|`[^`]*`", "", markdown, flags=re.S)


def worked_out(kind, given):
    """A copy of a kind that holds its reference and mistakes as values, so that each is computed once."""

    def constant(value):
        value = resolve(value, given)
        return lambda _: value

    kind = copy.copy(kind)
    kind._reference = constant(kind._reference)
    kind._mistakes = [type(each)(constant(each.wrong), each.message, each.when) for each in kind._mistakes]
    return kind


def vet(problem, pool):
    """Holds the solution, the words and each mistake on each set of numbers. Returns the mistakes that applied."""
    exercise, seen = problem.exercise, set()
    for seed, numbers in enumerate(pool):
        given, worked = Given(numbers), problem.solve(numbers)
        verdict = exercise._judge_for(to_plain(worked.answer), numbers, seed)
        assert verdict.status is (Status.TO_BE_MARKED if problem.is_written else Status.RIGHT), (given, verdict)
        for text in (problem.statement(numbers), worked.text):
            assert not UNSIGHTLY.search(without_code(text)), (given, UNSIGHTLY.search(without_code(text)))
        if isinstance(exercise.answer, Parts):
            assert not exercise.answer._faulty_rule(given, seed), given
        with np.errstate(all="ignore"):
            for kind in (worked_out(leaf, given) for leaf in leaves(exercise.answer)):
                for answer, message in kind._wrong_answers(given):
                    verdict = kind._judge(authors_plain(answer), given, seed)
                    assert verdict.credit < 1 and verdict.diagnosis == message, (given, verdict.message, message)
                    seen.add(message)
    return seen


@every_problem
def test_the_solution_is_right_and_each_mistake_is_named(name):
    problem = bank.find(name)
    variants = problem.exercise.variants
    # An exercise without numbers is tried several times, since a function's inputs vary with the seed.
    seen = vet(problem, variants if len(variants) > 1 else variants * FUNCTION_SEEDS)
    unused = {mistake.message for kind in leaves(problem.exercise.answer) for mistake in kind._mistakes} - seen
    for numbers in problem.exercise.practice:
        if not unused:
            break
        seen |= vet(problem, [numbers])
        unused -= seen
    assert problem.is_written or len(seen) >= 2, "an exercise needs two known mistakes of its own"
    assert not unused, "these mistakes apply to no variant"


@pytest.mark.pools
@every_problem
def test_each_practice_variant_is_sound(name):
    problem = bank.find(name)
    vet(problem, problem.exercise.practice)
    everything = [*problem.exercise.variants, *problem.exercise.practice]
    assert len(set(map(problem.statement, everything))) == len(everything), "other numbers give the same statement"


@every_problem
def test_the_reference_passes_and_no_odd_answer_does(name):
    exercise = bank.find(name).exercise
    reference = authors_plain(exercise.answer._right_answer(Given(exercise.variants[0])))
    assert exercise._judge(reference, 0).credit == (0 if isinstance(exercise.answer, Written) else 1)
    parts = exercise.answer._form().get("parts")
    for description, make in ODD_ANSWERS.items():
        if description == "True" and '"yes"' in str(exercise.answer._form()).replace("'", '"'):
            continue
        for answer in [make(), *([{part: make() for part in parts}] if parts else [])]:
            assert exercise._judge(to_plain(answer), 0).credit == 0, description


@every_problem
def test_it_is_complete(name):
    problem = bank.find(name)
    exercise, section = problem.exercise, problem.section
    assert 2 <= len(exercise.hints) <= 3
    assert section.statement
    if problem.is_written:
        assert 2 <= len(problem.rubric) <= 6
        models = {problem.model_answer(numbers) for numbers in exercise.variants}
        assert not any("{{" in model for model in models), "a model answer takes its numbers from g, in an f-string"
        assert len(models) > 1 or not exercise.given, "the model answer must be worked with the numbers"
    else:
        assert section.solution.startswith("**Solution.**")
    assert not re.search(r"[Ee]xercise \d|(previous|last) exercise", section.statement), "a problem stands alone"
    if exercise.given:
        assert len(exercise.variants) >= 8 and len(exercise.practice) >= SMALLEST_POOL
        assert not problem.unstated, "the statement must show every given"
        assert problem.is_written or problem.template(section.solution).names(), (
            "the solution must be worked with the numbers"
        )
    for text in (section.statement, section.solution):
        assert "{{" not in problem.template(text).in_symbols().replace("{{{", "")
        assert not problem.template(text).has_placeholders_in_prose(), "a placeholder goes in $...$ or `...`"
    if lettered_choices(problem.form):
        assert Shuffle(problem.form, section.statement, random.Random()), "list the options as - **a.** ..."
    for kind in leaves(exercise.answer):
        assert not isinstance(kind, Function) or kind._examples, "a function needs a small example"


def as_typed(value, form):
    if form["kind"] == "choice":
        return value
    if form["kind"] == "expression":
        return str(value).replace("**", "^") if hasattr(value, "free_symbols") else value
    numbers = np.ravel(to_plain(value)).tolist()
    digits = 4 if form["rtol"] >= 0.005 else 12
    return ", ".join(f"{number:.{digits}g}" if np.isfinite(number) else str(number) for number in numbers)


@every_problem
def test_a_paper_problem_takes_its_answer_as_typed_text(name):
    problem = bank.find(name)
    for seed, numbers in enumerate([*problem.exercise.practice, *problem.exercise.variants][:2]):
        dealt = Round(problem, numbers, seed)
        if problem.is_written:
            assert dealt.judge(dealt.worked.answer).verdict.status is Status.TO_BE_MARKED
            assert dealt.judge(range(1, len(problem.rubric) + 1)).verdict.status is Status.RIGHT
            continue
        if not dealt.is_for_paper:
            assert "```python" in dealt.worked.text
            continue
        answer = dealt.worked.answer
        answers = answer if "" not in dealt.forms else {"": answer}
        typed = {part: as_typed(answers[part], form) for part, form in dealt.forms.items()}
        verdict = dealt.judge(typed.get("", typed)).verdict
        assert verdict.status is Status.RIGHT, (typed, verdict)
