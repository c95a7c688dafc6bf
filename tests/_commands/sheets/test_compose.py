"""`dsplab problems` and `dsplab new --from`."""

import contextlib
import json
import zipfile
from collections import Counter

import nbformat
import pytest

from dsplab._commands.sheets.compose.checks import checks_file
from dsplab._commands.sheets.compose.plan import place
from dsplab._commands.sheets.sources import Finder
from dsplab.checking._definition import load_private
from dsplab.checking._given import Given
from dsplab.checking._problems import bank
from tests.support.course import run_here
from tests.support.quiz import dsplab


@pytest.fixture
def home(tmp_path):
    with contextlib.chdir(tmp_path):
        yield tmp_path


def new(name, *problems):
    code, said = dsplab("new", name, *(word for problem in problems for word in ("--from", problem)))
    assert code == 0, said
    return said


def names_listed(*words):
    code, said = dsplab("problems", *words)
    assert code == 0, said
    return [line.split()[0] for line in said.splitlines() if "/" in line.partition(" ")[0]]


def test_problems_are_found_by_lesson_words_and_kind():
    assert names_listed("lesson", "11") == names_listed("11_z_transform") == bank.problem_names(11)
    assert names_listed("9-10") == bank.problem_names(9) + bank.problem_names(10)
    assert "07_sampling/alias_frequency" in names_listed("7", "Aliasing")
    assert "07_sampling/anti_alias_filter" in set(names_listed("7", "lowpass")) - set(names_listed("7", "--paper"))
    assert names_listed("7", "--kind", "design") == ["07_sampling/anti_alias_filter"]
    assert "No problem" in dsplab("problems", "7", "wavelet")[1]
    assert dsplab("problems", "99")[0] == dsplab("problems", "--kind", "essay")[0] == 2


def test_a_listed_problem_has_its_title_kind_points_minutes_and_paper():
    row = dsplab("problems", "9/by_hand")[1].splitlines()[3]
    assert " ".join(row.split()) == "09_discrete_systems/by_hand A convolution by hand array+number 2 6 yes"


def test_clashing_ids_variables_and_set_up_names_are_kept_apart(home):
    # Two have the id remove_whistle, two answer in x, and `u` and `delta` are of t in one and of n in others.
    wanted = ["11/causal_inverse", "3/tone_and_step", "7/remove_whistle", "10/remove_whistle", "11/stable_inverse"]
    assert "public" in new("hw", *wanted, "7/why_filter_first", "9/network")
    assert dsplab("release", "hw.ipynb")[0] == 0
    sheet = load_private(home / "checks" / "hw.py")
    assert {"remove_whistle_3", "remove_whistle_4"} < sheet.exercises.keys()
    assert [each.lesson for each in sheet.judges.values()][:2] == ["11_z_transform", "03_fourier_transform"]
    text = (home / "exercises" / "hw.ipynb").read_text("utf-8")
    assert "## 4. Three taps against a whistle" in text and "../notebooks" not in text and "How did you do" not in text

    # A student who goes back to the first problem must find its own step and impulse.
    names = run_here(home / "hw.ipynb", "ab12")
    cells = [cell.source for cell in nbformat.read(home / "hw.ipynb", 4).cells if ".check(" in cell.source]
    for source in (cells[1], cells[0]):
        exec(source, names)
    assert [verdict.credit for id, verdict in names["sheet"]._verdicts.items() if id != "why_filter_first"] == [1] * 6


def test_few_of_80_students_share_numbers_and_none_has_those_of_the_bundled_sheet(home):
    new("hw3", "09_discrete_systems/by_hand", "11_z_transform/two_sided")
    sheet = load_private(home / "checks" / "hw3.py")
    dealt = [[json.dumps(sheet.variant(id, f"s{k}")) for k in range(80)] for id in sheet.exercises]
    assert all(max(Counter(numbers).values()) <= 8 for numbers in dealt)
    assert len(set(zip(*dealt, strict=True))) >= 74
    assert not set(dealt[0]) & set(map(json.dumps, bank.find("09_discrete_systems/by_hand").exercise.variants))


def test_an_own_sheets_problems_come_with_their_files_and_outlive_it(home):
    assert dsplab("new", "old/quiz")[0] == 0
    solution = nbformat.read(path := home / "old" / "quiz.ipynb", 4)
    solution.cells[2].source += '\nscale = float(open("scale.txt").read())'
    solution.cells[6].source += " Use exercise 1, and not exercise 7."
    solution.cells[3].source += ' <img src="a.png">'
    solution.cells[4].source += " ![](answer.png)"
    nbformat.write(solution, path)
    for picture in ("a.png", "answer.png"):
        (home / "old" / picture).write_text(picture)
    (home / "old" / "scale.txt").write_text("2")
    said = new("term/hw", "old/quiz/difference", "old/quiz.ipynb/rms", "9/by_hand")
    assert "cites exercise 7" in said and "uses scale.txt" in said
    assert "Use exercise 2" in (home / "term" / "hw.ipynb").read_text("utf-8")
    (home / "old").rename(home / "gone")
    assert dsplab("release", "term/hw.ipynb")[0] == 0
    assert [path.read_text() for path in (home / "term" / "exercises").glob("*.png")] == ["a.png"]
    assert dsplab("gradescope", "term/checks/hw.py", "--out", "hw.zip")[0] == 0
    assert any(name.endswith("hw.py") for name in zipfile.ZipFile("hw.zip").namelist())
    new("again", "term/hw/by_hand")
    assert load_private(home / "checks" / "again.py").judges["by_hand"].lesson == "09_discrete_systems"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["hw", "--from", "9/by_hnad"], "did you mean 'by_hand'"),
        (["hw", "--from", "nowhere/quiz.ipynb/rms"], "no solution notebook"),
        (["hw", "--from", "9/by_hand", "--from", "09_discrete_systems/by_hand"], "named twice"),
        (["hw", "--from", "9/by_hand,11/two_sided"], "a --from of its own"),
        (["07_sampling", "--from", "9/by_hand"], "bundled sheet"),
    ],
)
def test_a_slip_writes_nothing(home, arguments, message):
    code, said = dsplab("new", *arguments)
    assert code == 2 and message in said and not list(home.iterdir())


@pytest.mark.pools
@pytest.mark.parametrize("lesson", bank.sheet_names())
def test_each_copied_judge_is_the_banks(lesson, tmp_path):
    problems = place(Finder().picks(lesson))
    (path := tmp_path / "copy.py").write_text(checks_file("copy", problems), encoding="utf-8")
    copies = load_private(path).judges
    for placed in problems:
        original, copy = placed.problem.exercise, copies[placed.id]
        assert copy.variants == (original.practice or original.variants) and copy.hints == original.hints
        assert copy.answer._form() == original.answer._form()
        given = Given(copy.variants[0])
        causes = [[cause for _, cause in each.answer._wrong_answers(given)] for each in (copy, original)]
        assert causes[0] == causes[1]
