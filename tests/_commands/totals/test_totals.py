"""`dsplab totals` on paper marks, and on who is who."""

import contextlib

import pytest

from dsplab._commands.grading.record import RECORD
from dsplab._commands.grading.roster import Roster
from dsplab._commands.totals.members import Members
from dsplab._commands.totals.pieces import Entry, Piece
from tests.support.classroom import as_csv, canvas, rows_of
from tests.support.quiz import dsplab

EXAMS = [
    ["student", "quiz 1 (10)", "quiz 2 /20", "final (50)"],
    ["Ann Annson", "5", "20", "40"],
    ["bo", "EX", "10", "25"],
    ["Cyson, Cy", "", "7.5", "EX"],
]
SCHEME = ["--weight", "quiz*=40", "--weight", "final=60%"]


@pytest.fixture
def home(tmp_path):
    (tmp_path / "export.csv").write_bytes(as_csv(canvas("ann", "bo", "cy")))
    (tmp_path / "exams.csv").write_bytes(as_csv(EXAMS))
    with contextlib.chdir(tmp_path):
        yield tmp_path


def totals(home, *options):
    code, said = dsplab("totals", "exams.csv", "--roster", "export.csv", *options)
    assert code == 0, said
    return [row[3] for row in rows_of(home / "totals" / "gradebook.csv")[1:]], said


def test_weights_drops_and_excuses_as_by_hand(home):
    assert totals(home, *SCHEME)[0] == ["78", "50", "18.75"]
    assert totals(home, *SCHEME, "--drop-lowest", 1)[0] == ["88", "50", "37.5"]
    assert totals(home, *SCHEME, "--excuse", "101=final")[0][0] == "75"
    marks, said = totals(home)
    assert marks[0] == "76.67" and "every piece of work counts the same" in said and "counts as 0, for: Cyson" in said


@pytest.mark.parametrize("saved", [{"delimiter": ";"}, {"encoding": "utf-16", "delimiter": "\t"}, {"end": "\r"}])
def test_marks_as_spreadsheets_save_them(home, saved):
    rows = [["Marks for the term"], [], *([cell.replace(".", ",") for cell in row] for row in EXAMS), [""] * 4]
    (home / "exams.csv").write_bytes(as_csv([*rows, ["Average", "5", "12", "30"]], **saved))
    assert totals(home, *SCHEME)[0] == ["78", "50", "18.75"]


def test_a_mistyped_name_holds_whoever_lacks_that_mark_until_it_is_matched(home):
    (home / "exams.csv").write_bytes(as_csv([*EXAMS[:2], ["=Bob<b>", *EXAMS[2][1:]], EXAMS[3]]))
    marks, said = totals(home, *SCHEME)
    assert marks == ["78", "", "18.75"] and "--match" in said
    assert [row[-1] for row in rows_of(home / "totals" / "upload.csv")] == ["Term total", "100", "78.00", "", "18.75"]
    assert "=Bob&lt;b&gt;" in (home / "totals" / "summary.html").read_text("utf-8")
    assert totals(home, *SCHEME, "--match", "=Bob<b>=bo")[0][1] == "50"
    assert totals(home, *SCHEME, "--without", "=Bob<b>")[0][1] == "0"


def test_questions_make_one_piece_and_a_doubtful_row_is_held(home):
    rows = [["id", "Q1", "Q2", "Total"], ["out of", 4, 6, ""], ["lesson", 7, "lab1", ""]]
    (home / "exams.csv").write_bytes(as_csv([*rows, ["ann", 1, 6, 7], ["bo", 1, 2, 8], ["cy", 3, "", ""]]))
    marks, said = totals(home)
    assert marks == ["70", "", ""] and "add up to 3, and its total is 8" in said and "Q2 has no mark" in said
    assert rows_of(home / "totals" / "lessons.csv")[:2] == [
        ["student", "id", "07_sampling", "lab_01_processor"],
        ["Annson, Ann", "101", "25", "100"],
    ]


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (EXAMS, ["--weight", "final=60"], "quiz 1 has no weight"),
        (EXAMS, [*SCHEME, "--weight", "quiz 1=5"], "weighted twice"),
        (EXAMS, [*SCHEME, "--drop-lowest", "2"], "leaves none"),
        (EXAMS, ["--excuse", "dee=final"], "nobody's name or id"),
        (EXAMS, ["exams.csv"], "there twice"),
        ([["name", "final"], ["bo", "7"]], [], "--out-of"),
        ([["name", "final"], ["bo", "77"]], ["--out-of", "final=50"], "'77' under final, which is out of 50"),
        ([["name", "final (50)"], ["bo", "3-Apr"]], [], "row 2, has '3-Apr'"),
    ],
)
def test_a_slip_is_named_and_nothing_is_written(home, rows, options, message):
    (home / "exams.csv").write_bytes(as_csv(rows))
    code, said = dsplab("totals", "exams.csv", *options)
    assert code == 2 and message in said and not (home / "totals").exists()


def test_an_edited_gradebook_is_not_lost(home):
    totals(home)
    (home / "totals" / "gradebook.csv").write_text("mine")
    code, said = dsplab("totals", "exams.csv")
    assert code == 2 and "has been edited" in said and (home / "totals" / "gradebook.csv").read_text() == "mine"


def test_moodles_numbers_for_one_assignment_do_not_name_students_in_another():
    def worksheet(*names):
        rows = [[f"Participant {k}", name, f"{name[:2]}@example.org", "", "", 10] for k, name in enumerate(names, 1)]
        return Roster(as_csv([["Identifier", "Full name", "Email", "Status", "Grade", "Maximum"], *rows]), "w.csv")

    earlier, members = worksheet("Ann Lee", "Bo Ng"), Members(worksheet("Bo Ng", "Ann Lee"), {})
    piece = Piece("hw", 10, [Entry(person.name, k, people=[person]) for k, person in enumerate(earlier.people)])
    members.take([piece])
    assert {member.name: member.entries[piece][0].total for member in members.all} == {"Ann Lee": 0, "Bo Ng": 1}


def test_without_a_roster_files_join_by_name_and_a_typed_id_alone_is_no_proof():
    first = Piece("hw1", 10, [Entry("ann_lee", 1, typed_id="a1"), Entry("bo", 2, typed_id="b2")])
    second = Piece("hw2", 10, [Entry("ann", 3, typed_id="a1"), Entry("cy", 4, typed_id="b2")])
    paper = Piece("mid", 10, [Entry("Lee, Ann", 5), Entry("b2", 6)], is_on_paper=True)
    members = Members(None, {})
    members.take([paper, first, second])
    found = {member.name: [entries[0].total for entries in member.entries.values()] for member in members.all}
    assert found == {"ann_lee": [1, 3, 5], "bo": [2], "cy": [4]} and [entry.name for _, entry in members.strays] == [
        "b2"
    ]


def test_namesakes_are_told_apart_and_canvass_test_student_is_left_out(home):
    others = [["Annson, Ann", "104", "ann2", ""], ["Student, Test", "999", "abc", ""]]
    (home / "export.csv").write_bytes(as_csv([*canvas("ann"), *others]))
    (home / "exams.csv").write_bytes(as_csv([["student", "id", "final (10)"], *[["Ann Annson", "", 5]] * 2]))
    marks, said = totals(home)
    assert marks == ["", ""] and "give each its id" in said and "No total for Annson, Ann (104)" in said
    rows = [["student", "id", "final (10)"], ["Ann Annson", 104, 5], ["Ann Annson", 101, 7]]
    (home / "exams.csv").write_bytes(as_csv(rows))
    assert totals(home)[0] == ["70", "50"]


@pytest.mark.parametrize(("source", "advice"), [("graded", "name each one"), ("graded/hw/gradebook.csv", "itself")])
def test_a_path_above_or_inside_a_graded_folder_points_to_it(home, source, advice):
    (home / "graded" / "hw" / RECORD).mkdir(parents=True)
    (home / "graded" / "hw" / "gradebook.csv").write_bytes(as_csv(EXAMS))
    code, said = dsplab("totals", source)
    assert code == 2 and advice in said
