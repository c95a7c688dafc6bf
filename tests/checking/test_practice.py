"""`Practice`: fresh numbers, typed answers, shuffled choices, and what comes back when."""

import re
import time
from collections import Counter

import pytest

from dsplab import Practice, Sheet
from dsplab.checking import Status
from dsplab.checking._problems import bank
from dsplab.checking._progress.journal import Event, journal_here
from dsplab.checking._progress.schedule import Schedule

INVERSE, GAINS, POLE, CHOICE = (
    f"11_z_transform/{id}" for id in ("causal_inverse", "gain_range", "pole_map", "causal_or_stable")
)
DAY = 86_400


def right_gains(drill):
    return f"{(drill.given.p - 1) / drill.given.c}, {1 / drill.given.c}"


def test_a_seed_deals_the_same_again_whatever_was_done_before(course):
    def dealt():
        drill = Practice([11, "07_sampling/alias_frequency"], seed=3)
        return [drill.next().statement for _ in range(4)]

    assert dealt() == dealt()
    assert len({Practice(GAINS, seed=seed).statement for seed in range(8)}) > 4


def test_the_pool_is_used_up_before_any_repeats_even_across_kernels(course):
    exercise, seen = bank.find(GAINS).exercise, []
    for _ in range(2 * len(exercise.practice)):
        drill = Practice(GAINS)
        seen.append(dict(drill.given))
        drill.check(right_gains(drill))
    for half in (seen[: len(exercise.practice)], seen[len(exercise.practice) :]):
        assert all(numbers in half for numbers in exercise.practice)
    assert not any(numbers in exercise.variants for numbers in seen)


def test_typed_text_is_read_back_and_judged(capsys):
    drill = Practice(INVERSE, seed=1)
    c, p, q = drill.given.c, drill.given.p, drill.given.q
    modes = f"({(p + c) / (p - q):.4g} ({p})^(n−1) + ({(q + c) / (q - p):.4g})({q})^(n-1))"
    assert f"z + {c}" in drill.statement and "{{" not in drill.statement
    assert drill.check(f"x[n] = {modes} u[n-1]").status is Status.RIGHT
    assert r"Read as $" in capsys.readouterr().out
    assert drill.check(modes).status is Status.WRONG
    assert drill.check("2 (0.5^n").message == "There is a `(` that no `)` closes."
    assert drill.check("  ").status is Status.NOT_ATTEMPTED
    assert drill.check(drill.answer).status is Status.RIGHT


@pytest.mark.parametrize("text", ["radius = {0}; angle = {1}°", "angle: {1}\nradius: {0}", "{0}; {1}", "{0}, {1} deg"])
def test_parts_may_be_typed_in_one_text(text):
    drill = Practice(POLE, seed=0)
    assert drill.check(text.format(*drill.answer.values())).status is Status.RIGHT


def test_a_part_under_an_unknown_name_is_not_taken_by_its_place():
    assert "The keys are" in Practice(POLE, seed=0).check("φ = -35; r = 0.7").message


def test_a_hint_says_what_its_symbols_stand_for():
    drill = Practice(POLE, seed=0)
    assert rf"$\sigma = {drill.given.sigma}$" in drill.hint()


def test_one_unreadable_part_leaves_the_other_its_credit():
    drill = Practice(POLE, seed=0)
    verdict = drill.check({"radius": "e^(sigma/fs)", "angle": "4 +"})
    assert verdict.credit == 0.5 and verdict.parts["angle"].status is Status.MALFORMED


def test_working_is_followed_to_its_first_bad_line():
    drill = Practice(POLE, seed=0)
    verdict = drill.check({"angle": "360 f/fs - 360\n= 360 (f/fs - 1)\n= 360 (f - 1)/fs\n= 7"})
    assert verdict.parts["angle"].message.startswith("Line 3 does not equal line 2")
    assert drill.check_working("1/2 + 1/3\n= 2/5").startswith("Line 2")
    assert drill.check_working("1/2 + 1/3\n= 5/6").startswith("Each step")


def test_a_choice_is_shuffled_in_its_statement_solution_and_reasons():
    letters = Counter()
    for seed in range(40):
        drill = Practice(CHOICE, seed=seed)
        options = dict(re.findall(r"- \*\*(\w)\.\*\* (.*)", drill.statement))
        assert list(options) == ["a", "b", "c", "d"] and options[drill.answer] == "Stable, but not causal."
        assert f"option **{drill.answer}**" in drill.solution() and drill.check(drill.answer.upper()).credit == 1
        neither = next(letter for letter, text in options.items() if text == "Neither.")
        assert "Only one of the two fails" in drill.check(neither).message
        letters[drill.answer] += 1
    assert min(letters[letter] for letter in "abcd") >= 4


def test_a_function_is_answered_from_a_cell():
    drill = Practice("11/remove_echo")
    assert drill.check(drill.answer).credit == 1 and "def remove_echo" in drill.solution()
    assert "SOLUTION" not in drill.solution() and "sheet." not in drill.solution()
    assert drill.hint().count("**Hint") == 1 and drill.hint().count("**Hint") == 2


@pytest.mark.parametrize(
    ("wanted", "words"),
    [("11_z_transfrom", "did you mean '11_z_transform'"), ("11/gain", "no problem"), (99, "no lesson"), ([], "empty")],
)
def test_a_wrong_name_is_explained(wanted, words):
    with pytest.raises(ValueError, match=words):
        Practice(wanted)


def test_what_was_wrong_comes_back_after_two_others(course):
    drill = Practice(11)
    first = drill.name
    drill.check("9, 9, 9")
    later = [drill.next().name for _ in range(3)]
    assert later[2] == first and len(set(later)) == 3


def test_with_no_argument_it_mixes_the_lessons_begun(course):
    assert Practice().name.startswith("01_signals/")
    Sheet("07_sampling").check("alias_frequency", [1, 1])
    drill = Practice(GAINS)
    drill.check(right_gains(drill))
    drill = Practice()
    assert drill.name == "07_sampling/alias_frequency"
    names = [drill.next().name for _ in range(6)]
    assert {name[:2] for name in names} == {"07", "11"} and GAINS not in names


def test_right_answers_wait_longer_each_time_and_a_wrong_one_starts_over():
    def wait_after(*tries):
        events = [Event("first try", "a", "b", "", status, time=day * DAY) for day, status in tries]
        return Schedule(events).standings["a/b"].due_at / DAY - tries[-1][0]

    assert wait_after((0, "right")) == 1
    assert wait_after((0, "right"), (1, "right"), (4, "right")) == 7
    assert wait_after((0, "right"), (0.25, "right"), (0.5, "right")) == 0.5  # cramming
    assert wait_after((0, "right"), (1, "right"), (4, "wrong")) == 0


def test_a_right_answer_after_the_solution_is_no_success_and_no_mark(course, capsys):
    drill = Practice(GAINS)
    drill.solution()
    assert drill.check(right_gains(drill)).credit == 1
    assert Schedule(journal_here().events()).due(time.time()) == [GAINS]
    Sheet("11_z_transform").progress()
    assert "Total: 0 /" in capsys.readouterr().out
