"""Folders that dsplab 0.1.0 graded. Those in `released/` are its own output, for the files below."""

import shutil
from pathlib import Path

import pytest

from tests.support.classroom import HALF_RATE, notebook, rows_of, worth
from tests.support.quiz import RATE, SQUARE

RELEASED = Path(__file__).with_name("released")
CANVAS = {
    "müllerzoë_1201_31_quiz.ipynb": notebook("zm1", HALF_RATE, SQUARE),
    "roesam_LATE_1202_32_quiz.ipynb": notebook("sr2"),
    "pdfpat_1205_34_quiz.pdf": b"%PDF",
}
PLAIN = {
    "007.ipynb": notebook("007", HALF_RATE),
    "ed/hw/quiz.ipynb": notebook("ed", RATE),
    "flo/hw/quiz.ipynb": notebook("flo", SQUARE),
    "bob.ipynb": notebook("bob", RATE),
    "bob (1).ipynb": notebook("bob"),
}
LATE = {"idleida_1204_40_quiz.ipynb": worth(1, "ii4")}


def released(course, name):
    shutil.copytree(RELEASED / name, course.out)
    shutil.copy(RELEASED / "quiz.py.txt", course.home / "checks" / "quiz.py")
    return course


@pytest.mark.parametrize("lost", [None, ".dsplab-results", "feedback", "summary.html"])
def test_it_opens_whole_with_its_roster_and_hand_marks(course, lost):
    released(course, "with_roster").edit("müllerzoë", rate="0.5")
    course.edit("pdfpat", total="1")
    if lost:
        (course.out / lost).rename(course.home / "elsewhere")
    expected = {"idleida": "1", "müllerzoë": "2.5", "pdfpat": "1", "roesam": "3"}
    assert course.grade(LATE) == course.again() == expected
    if lost != "feedback":  # the pages alone had the files' names, and so Canvas's ids
        assert course.uploaded() == {"zm1": "5.00", "sr2": "6.00", "aa3": "EX", "ii4": "2.00", "pp5": "2.00"}
        assert course.again() and "Late, with no penalty taken: roesam" in course.said
    assert "PRIVATE diagnosis" in course.page("feedback/müllerzoë")
    assert rows_of(course.out / "upload.csv")[2] == ["Müller, Zoë", "1201", "zm1", "A", "4", "5.00", "80"]


def test_untouched_it_gives_the_same_gradebook_and_upload(course):
    released(course, "with_roster").again("--sheet", course.home / "checks" / "quiz.py")
    for name in ("gradebook.csv", "upload.csv"):
        assert (course.out / name).read_bytes() == (RELEASED / "with_roster" / name).read_bytes()
    assert not list(course.out.rglob("*edited*")) and "PRIVATE diagnosis" in course.page("summary")


def test_a_hand_mark_is_listed_only_if_its_work_has_changed(course):
    released(course, "with_roster").edit("müllerzoë", total="2.5")
    course.edit("roesam", total="1")
    course.edit("pdfpat", total="2")
    files = CANVAS | {"roesam_LATE_1202_32_quiz.ipynb": worth(2, "sr2")}
    assert course.grade(files) == {"müllerzoë": "2.5", "pdfpat": "2", "roesam": "?1"}


def test_students_whom_it_merged_or_split_come_right_when_graded_again(course):
    released(course, "plain").edit("hw", total="2.5")
    course.edit("bob (1)", rate="0.5")
    course.edit("007", student="7", total="1")
    assert course.grade({"cy.ipynb": worth(3, "cy")}) == {
        "007": "1",
        "bob": "1",
        "bob (1)": "2.5",
        "cy": "3",
        "hw": "2.5",
    }
    assert course.grade(PLAIN) == {"007": "1", "bob": "2.5", "cy": "3", "ed": "1", "flo": "2.5"}
    assert sorted(path.stem for path in (course.out / "feedback").iterdir()) == ["007", "bob", "cy", "ed", "flo"]


def test_changed_checks_hold_those_who_cannot_be_marked_again(course):
    checks = released(course, "with_roster").home / "checks" / "quiz.py"
    checks.write_text(checks.read_text().replace("points=2", "points=5"))
    assert course.grade(LATE) == {"idleida": "1", "müllerzoë": "?2", "pdfpat": "?", "roesam": "?3"}
    assert course.uploaded() == {"aa3": "EX", "ii4": "1.00"} and "Hand mark" not in course.said
    assert course.grade(CANVAS) == {"idleida": "1", "müllerzoë": "5", "pdfpat": "?", "roesam": "6"}


def test_a_column_of_another_title_waits_for_a_word(course):
    upload = released(course, "with_roster").out / "upload.csv"
    upload.write_bytes(before := upload.read_bytes().replace(b"Quiz", b"Midterm"))
    course.grade(LATE)
    assert "Do not use upload.csv yet" in course.said and upload.read_bytes() == before
    course.again("--assignment", "midterm")
    assert course.uploaded(column="Midterm (8)")["ii4"] == "2.00"


def test_what_would_lose_its_marks_is_refused(course):
    released(course, "plain")
    assert "the sheet 'quiz'" in course.refused(course.download(LATE), "--sheet", "07_sampling")
    course.edit("bob", total="two")
    assert "'two'" in course.refused(course.download(LATE), "--sheet", course.home / "checks" / "quiz.py")
