"""Marks typed into gradebook.csv, however a spreadsheet saved it."""

import pytest

from dsplab._commands.grading import results
from tests.support.classroom import as_csv, canvas, notebook, rows_of, worth
from tests.support.quiz import CHECKS, RATE

CLASS = {"al.ipynb": worth(3, "al"), "bo.ipynb": worth(2, "bo"), "cy.ipynb": worth(1, "cy")}
ODD_NAMES = ["007", "123456789012345", "=1+1", "Zoë", "李明", "王芳"]


@pytest.fixture
def graded(course):
    course.grade(CLASS, *course.roster(canvas("al", "bo", "cy", "di", points="6")))
    return course


def test_a_hand_mark_survives_and_reaches_the_page_and_the_upload(graded):
    graded.edit("bo", rate="0.5")
    graded.edit("cy", total="2,25")
    assert graded.grade(CLASS) == {"al": "3", "bo": "2.5", "cy": "2.25"}
    assert "Hand mark: bo, rate 0.5" in graded.said and "Moved: cy, from 1 to 2.25" in graded.said
    (graded.out / "gradebook.csv").unlink()
    assert graded.grade(CLASS) == {"al": "3", "bo": "2.5", "cy": "2.25"}
    assert graded.uploaded() == {"al": "6.00", "bo": "5.00", "cy": "4.50"}
    assert "Rate: 0.5 / 1 (set by your instructor)" in graded.page("feedback/bo")
    assert "Total: 2.25 / 3 (set by your instructor" in graded.page("feedback/cy")


def commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


def numbers_for_names(rows):
    return [
        [{"007": "7", "123456789012345": "1.23457E+14", "'=1+1": "=1+1"}.get(row[0], row[0]), *row[1:]] for row in rows
    ]


SAVED = {
    "semicolons": lambda rows: as_csv(commas(rows), "utf-8-sig", ";"),
    "quoted commas": lambda rows: as_csv(commas(rows)),
    "UTF-16": lambda rows: as_csv(rows, "utf-16", "\t"),
    "cp1252": lambda rows: as_csv(commas(rows), "cp1252", ";"),
    "old Mac": lambda rows: as_csv(rows, "mac-roman", ",", "\r"),
    "sorted": lambda rows: as_csv([rows[0], *reversed(rows[1:])]),
    "columns moved": lambda rows: as_csv([row[::-1] for row in rows]),
    "names as numbers": lambda rows: as_csv(numbers_for_names(rows)),
    "two decimals": lambda rows: as_csv([row[:2] + [f"{c}.00" if c.isdigit() else c for c in row[2:]] for row in rows]),
    "title and mean": lambda rows: as_csv([["Week 3"], [], *rows, [], ["Mean", "", "=AVERAGE(C2:C9)"]]),
    "capitals": lambda rows: as_csv([[f" {cell.upper()}" for cell in row] for row in rows]),
    "all in one column": lambda rows: as_csv([[",".join(row)] for row in rows]),
}


@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved(course, how):
    before = course.grade({f"{name}.ipynb": worth(1 + k % 3, "") for k, name in enumerate(ODD_NAMES)})
    edits = {"007": "0.5", "123456789012345": "1.5", "Zoë": "2.5", "王芳": "0.25"}
    for name, total in edits.items():
        course.edit(name, total=total)
    path = course.out / "gradebook.csv"
    path.write_bytes(saved := SAVED[how](rows_of(path)))
    assert course.again() == before | edits and course.said.count("Hand mark") == len(edits)
    assert rows_of(path)[0] == ["student", "status", "total", "max", "rate", "square"]
    assert saved in course.files().values()


def test_names_that_a_spreadsheet_made_alike_are_not_guessed(course):
    course.grade({"007.ipynb": worth(1, ""), "07.ipynb": worth(1, "")})
    course.edit("007", total="2", student="7")
    course.edit("07", student="7")
    assert "could be 007 or 07" in course.refused()
    (course.out / "gradebook.csv").unlink()
    course.again()
    course.again("--drop", "007")
    course.edit("07", total="2", student="7")
    assert course.again() == {"07": "2"}


def test_added_columns_stay_and_deleted_rows_come_back(graded):
    path = graded.out / "gradebook.csv"
    head, al, bo, _ = rows_of(path)
    path.write_bytes(as_csv([["comment", *head], ["see me, please", *bo], ["", *al]]))
    assert graded.grade({"di.ipynb": worth(3, "di")}) == {"al": "3", "bo": "2", "cy": "1", "di": "3"}
    assert "The row of cy was missing" in graded.said and "--drop" in graded.said
    assert [row[6] for row in rows_of(path)] == ["comment", "", "see me, please", "", ""]


def test_a_student_who_handed_in_on_paper_is_a_new_row(graded):
    with (graded.out / "gradebook.csv").open("a") as book:
        book.write("di,graded,1.5,3,,\n")
    assert graded.again()["di"] == graded.again()["di"] == "1.5" and graded.uploaded()["di"] == "3.00"
    assert graded.grade({"di.ipynb": worth(3, "di")})["di"] == "?1.5"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (None, b"my corrections", "no row of headings"),
        (None, b"", "no row of headings"),
        (None, b"PK\3\4", "save it as CSV"),
        (None, "student,total".encode("utf-16")[:-1], "cut short"),
        (b"bo,graded,2", b"bo,graded,02.Mai", "Line 3 of gradebook.csv has '02.Mai' for the total of bo"),
        (b"bo,graded,2", b"bo,graded,-1", "a number from 0"),
        (b"bo,graded,2", b"bo,graded,nan", "a number from 0"),
        (b"bo,graded,2", b"bo,graded,2,5", "a decimal comma needs quotes"),
        (b"bo,graded,2", b"bo,excused,2", "the status 'excused'"),
        (b"bo,graded,2", b"bob,graded,1", "the row of bo is missing"),
        (b"cy,graded", b"bo,graded", "give bo different marks"),
        (b"max", b"total", "two columns"),
    ],
)
def test_what_cannot_be_read_stops_the_run_and_changes_nothing(graded, old, new, words):
    path = graded.out / "gradebook.csv"
    path.write_bytes(path.read_bytes().replace(old, new) if old else new)
    assert words in graded.refused(graded.download({"di.ipynb": worth(3, "di")}))


@pytest.mark.parametrize("how", ["empty", "the machine's", "option"])
@pytest.mark.parametrize(("column", "machine"), [("total", "2"), ("rate", "0")])
def test_undoing(graded, how, column, machine):
    graded.edit("bo", **{column: "0.5"})
    graded.again()
    if how != "option":
        graded.edit("bo", **{column: "" if how == "empty" else machine})
    assert graded.again(*(["--undo", "bo"] if how == "option" else []))["bo"] == "2"
    assert "undone" in graded.said.lower()
    assert graded.grade({"bo.ipynb": worth(3, "bo")})["bo"] == "3"


def test_a_total_that_was_added_up_by_hand_follows_its_cells(graded):
    graded.edit("cy", square="1", total="2")
    graded.again()
    graded.edit("cy", rate="0")
    assert graded.again()["cy"] == "1"


def test_changed_work_keeps_the_hand_mark_and_is_listed(graded):
    graded.edit("bo", total="2.5")
    assert graded.grade({"bo.ipynb": worth(0, "bo")})["bo"] == graded.again()["bo"] == "?2.5"
    assert "The work has changed under your hand mark" in graded.said and graded.uploaded()["bo"] == "5.00"
    assert graded.again("--accept", "bo")["bo"] == graded.again()["bo"] == "2.5"
    assert graded.grade({"bo.ipynb": worth(3, "bo")})["bo"] == "?2.5"


def test_changed_points_keep_the_hand_mark_and_are_listed(graded):
    graded.edit("cy", square="1.5")
    graded.edit("bo", rate="0.5")
    (graded.home / "checks" / "quiz.py").write_text(CHECKS.replace("points=2", "points=4"))
    assert graded.again() == {"al": "5", "bo": "4.5", "cy": "?2.5"} and "1.5 out of 2 for square" in graded.said


def test_more_than_full_marks_needs_a_second_word(graded):
    graded.edit("bo", total="25")
    assert graded.again()["bo"] == "?25" and "bo" not in graded.uploaded()
    graded.edit("bo", total="3.5")
    assert graded.again()["bo"] == "?3.5"
    assert graded.again("--accept", "bo")["bo"] == "3.5" and graded.uploaded()["bo"] == "7.00"


def test_a_hand_mark_settles_what_could_not_be_marked(graded):
    dies = notebook("al", RATE, "import os; os.abort()")
    assert graded.grade({"al.ipynb": dies, "di.pdf": b"%PDF"}) == {"al": "?1", "bo": "2", "cy": "1", "di": "?"}
    graded.edit("al", square="1")
    graded.edit("di", rate="1")
    assert graded.again("--accept", "di") == {"al": "2", "bo": "2", "cy": "1", "di": "?"}
    graded.edit("di", square="0")
    assert graded.again()["di"] == "1" and graded.uploaded() == {"al": "4.00", "bo": "4.00", "cy": "2.00", "di": "2.00"}


def test_the_status_holds_and_releases(graded):
    for status, uploaded in [("needs review", None), ("graded", "4.00")] * 2:
        graded.edit("bo", status=status)
        graded.again()
        graded.again()
        assert graded.uploaded().get("bo") == uploaded


def test_a_spreadsheet_left_open_does_not_turn_old_marks_into_hand_marks(graded):
    path = graded.out / "gradebook.csv"
    graded.edit("al", rate="0")
    open_copy = path.read_bytes()
    graded.grade({"bo.ipynb": worth(3, "bo"), "di.ipynb": worth(1, "di")})
    for total in ("0.5", "1.5"):
        path.write_bytes(open_copy)
        graded.edit("cy", total=total)
        open_copy = path.read_bytes()
        assert graded.again() == {"al": "2", "bo": "3", "cy": total, "di": "1"} and "was open" in graded.said
    graded.edit("bo", total="2", rate="0")
    assert graded.again()["bo"] == "2"


def test_an_edit_made_while_notebooks_run_is_taken(graded, monkeypatch):
    grade_one = results.grade_one
    monkeypatch.setattr(results, "grade_one", lambda *job: graded.edit("bo", total="1") or grade_one(*job))
    assert graded.grade({"di.ipynb": worth(3, "di")})["bo"] == "1"
