"""What users stored with release 0.1.0 opens whole. That release wrote the files in released/; never edit them."""

import json
import shutil
from pathlib import Path

import pytest
import sympy as sp
from scipy import signal

from dsplab import Sheet
from dsplab._commands.book.site import _files_of_last_book
from dsplab._commands.workspace import init
from dsplab._core.course import COURSE
from dsplab.checking import Status
from dsplab.checking._definition import load_private, load_public
from dsplab.checking._given import Given
from dsplab.checking._plain import to_plain

RELEASED = Path(__file__).with_name("released")
STUDENTS = ["", "ab1234", " JOSÉ ", 20240017]
# For each exercise whose numbers vary, the place in `variants` that each of the students got.
PLACES = json.loads((RELEASED / "places.json").read_bytes())
# Designs for the student ab1234, with the verdicts that they got.
VERDICTS = json.loads((RELEASED / "verdicts.json").read_bytes())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_public_part_gives_its_numbers_and_hints(folder, capsys):
    assert [Sheet("quiz", student).given("rate").f for student in STUDENTS] == [1040, 1030, 1010, 1030]
    sheet = Sheet("quiz")
    sheet.hint("rate")
    sheet.hint("rate")
    assert "Twice ƒ." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("exercise", "well_formed", "ill_formed"),
    [
        ("rate", 2000, [1, 2, 3]),
        ("taps", [1, 2, 1], "many"),
        ("kind", "high", "middle"),
        ("decay", sp.exp(-2 * sp.Symbol("t")), sp.Symbol("q")),
        ("square", abs, 4),
        ("lowpass", signal.butter(2, 0.3), "elliptic"),
        ("both", {"gain": 2, "zeros": [1, -1]}, 2),
    ],
)
def test_a_public_part_checks_the_form_of_each_kind(folder, exercise, well_formed, ill_formed):
    sheet = Sheet("quiz", "ab1234")
    assert sheet.check(exercise, well_formed).status is Status.UNCHECKED
    assert sheet.check(exercise, ill_formed).status is not Status.UNCHECKED


@pytest.mark.parametrize("name", PLACES)
def test_an_id_keeps_its_numbers(name):
    """tests/course/pinned holds the lists of variants. This holds the choice among them."""
    sheet = load_public(COURSE / "exercises" / f"{name}.sheet.json")
    for exercise, places in PLACES[name].items():
        variants = sheet.exercises[exercise]["variants"]
        assert [sheet.variant(exercise, student) for student in STUDENTS] == [variants[place] for place in places]


def test_a_workspace_is_updated_around_the_edited_file(folder):
    mine, untouched, edited = folder / "workspace", "notebooks/01_signals.ipynb", "exercises/07_sampling.ipynb"
    changes = init(mine)
    assert (changes.updated, changes.kept, changes.failed) == ([untouched], [edited], [])
    assert (mine / untouched).read_bytes() == (COURSE / untouched).read_bytes()
    assert (mine / edited).read_bytes() == (RELEASED / "workspace" / edited).read_bytes()
    again = init(mine)
    assert (again.added, again.updated) == ([], [])


def test_a_books_folder_is_known_with_all_its_files(folder):
    (folder / "book" / "index.html").touch()
    recorded = json.loads((RELEASED / "book" / ".dsplab-book.json").read_bytes())["files"]
    assert "index.html" in recorded and _files_of_last_book(folder / "book") == recorded


@pytest.mark.parametrize("name", VERDICTS)
def test_a_checks_file_that_extends_design_judges_as_it_did(folder, name):
    sheet = Sheet(name, "ab1234")
    for case in VERDICTS[name]:
        assert type(sheet._definition.judges[case["exercise"]].answer).__name__ in ("ChipDesign", "StoredDesign")
        verdict = sheet.check(case["exercise"], case["answer"])
        assert (verdict.credit, verdict.diagnosis) == (case["credit"], case["diagnosis"])


@pytest.mark.parametrize("name", VERDICTS)
def test_a_checks_file_passes_its_own_answers(name):
    for id, exercise in load_private(RELEASED / "checks" / f"{name}.py").judges.items():
        answer = exercise.answer._right_answer(Given(exercise.variants[0]))
        assert exercise._judge(to_plain(answer), 0).status is Status.RIGHT, id
