"""Downloads from Canvas and Moodle, their exported gradebooks, and what is kept out of the upload."""

import pytest

from dsplab._commands.grading import submissions
from dsplab._commands.grading.roster import Roster
from dsplab._commands.grading.upload import Upload
from tests.support.classroom import HALF_RATE, arguments, as_csv, canvas, grade, hand_in, notebook, worth, zipped
from tests.support.quiz import SQUARE, dsplab

pytestmark = pytest.mark.usefixtures("quick")

CANVAS = [
    ["Student", "ID", "SIS Login ID", "Section", "Essay (7)", "Quiz (8)", "Current Score"],
    ["    Points Possible", "", "", "", "5.00", "6.00", "(read only)"],
    ["Müller, Zoë", "1201", "zm1", "=A", "4", "", "80"],
    ["Roe, Sam", "1202", "sr2", "A", "", "1", ""],
    ["Away, Al", "1203", "aa3", "A", "", "EX", ""],
    ["Idle, Ida", "1204", "ii4", "A", "", "", ""],
    ["Pdf, Pat", "1205", "pp5", "A", "", "", ""],
]
MOODLE = [
    [
        "ID",
        "Vollständiger Name",
        "E-Mail-Adresse",
        "Status",
        "Bewertung",
        "Bestwertung",
        "Zuletzt geändert (Bewertung)",
    ],
    ["Teilnehmer/in1201", "Zoë Müller", "zm1@example.org", "Abgegeben", "", "6,00", "-"],
]


def test_a_canvas_class_from_download_to_upload(tmp_path):
    files = {
        "müllerzoë_1201_31_quiz.ipynb": notebook("zm1", HALF_RATE),
        "müllerzoë_LATE_1201_105_quiz-1.ipynb": notebook("zm1"),
        "roesam_1202_32_work.zip": zipped({"exercises/quiz.ipynb": notebook("someone", SQUARE)}),
        "awayal_1203_33_quiz.ipynb": notebook("aa3"),
        "pdfpat_1205_34_quiz.pdf": b"%PDF",
        "strangersue_9_35_quiz.ipynb": notebook("ss9"),
    }
    (tmp_path / "export.csv").write_bytes(as_csv(CANVAS))
    rows, output = grade(tmp_path, zipped(files, tmp_path / "submissions.zip"), "--roster", tmp_path / "export.csv")
    assert {name: row["total"] for name, row in rows.items()} == {
        "awayal": "3",
        "müllerzoë": "3",
        "pdfpat": "",
        "roesam": "2",
        "strangersue": "3",
    }
    expected = [row.copy() for row in CANVAS]
    expected[2][5], expected[3][5] = "6.00", "4.00"
    assert (tmp_path / "out" / "upload.csv").read_bytes() == as_csv(expected)
    assert all(
        words in output
        for words in ("scaled from 3", "Not matched: strangersue", "Not matched: Idle, Ida", "Away, Al is excused")
    )
    assert "is not one that the export has for Roe" in (tmp_path / "out" / "summary.html").read_text("utf-8")


@pytest.mark.parametrize(("rows", "row", "column"), [(CANVAS, 2, 5), (MOODLE, 1, 4)], ids=["canvas", "moodle"])
@pytest.mark.parametrize(
    "saved",
    [
        ("utf-8-sig", ",", "\r\n"),
        ("cp1252", ";", "\r\n"),
        ("utf-16", "\t", "\r\n"),
        ("mac-roman", ",", "\r"),
        ("utf-8", ",", "\n"),
    ],
    ids=lambda saved: saved[0],
)
def test_an_export_however_saved_changes_in_one_cell(rows, row, column, saved):
    rows = [["Exported in May"], [], *(each.copy() for each in rows), [""] * 7]
    roster = Roster(as_csv(rows, *saved), "export.csv")
    (person,) = roster.called("ZM1")
    assert person == roster.with_site_id(roster.site, "1201")
    upload = Upload(roster, "", "quiz")
    upload.enter(person, upload.mark_for(1.25, 3))
    rows[row + 2][column] = "2.50" if column == 5 else "2,50"
    assert upload.content() == as_csv(rows, *saved)


@pytest.mark.parametrize(
    ("files", "export", "words"),
    [
        ({"../up.ipynb": b"{}"}, None, "leads out"),
        ({"C:\\up.ipynb": b"{}"}, None, "leads out"),
        ({"big.ipynb": bytes(2000)}, None, "past the limit"),
        ({"__MACOSX/a": b""}, None, "no submissions"),
        ({"a.ipynb": b"{}"}, b"name,mark\na,1\n", "neither a Canvas"),
        ({"a.ipynb": b"{}"}, as_csv(CANVAS).replace(b"Quiz", b"Test"), "Essay (7); Test (8)"),
        ({"a.ipynb": b"{}"}, as_csv(canvas("a", title="Midterm (77)")), "with --assignment. It has: Midterm (77)"),
        ({"a.ipynb": b"{}"}, as_csv(canvas("a", points="1,000")), "can be read two ways"),
        ({"a.ipynb": b"{}"}, as_csv(canvas("a", points="10 pts")), "make that a number"),
        ({"a.ipynb": b"{}"}, as_csv(CANVAS + CANVAS[-1:]), "1205 in two rows"),
        ({"a.ipynb": b"{}"}, as_csv(CANVAS, "utf-16")[:-1], "cut short"),
    ],
)
def test_a_refusal_comes_before_any_work(tmp_path, monkeypatch, files, export, words):
    monkeypatch.setattr(submissions, "MOST_BYTES", 1000)
    options = ["--roster", hand_in(tmp_path, {"export.csv": export}) / "export.csv"] if export else []
    code, output = dsplab(*arguments(tmp_path, zipped(files, tmp_path / "a.zip"), *options))
    assert code == 2 and words in output and not (tmp_path / "out").exists()


def test_a_zip_that_is_cut_short_is_bad_usage(course):
    path = course.download({"a.ipynb": b"{}"})
    path.write_bytes(path.read_bytes()[:-10])
    assert "a whole zip" in course.refused(path, "--sheet", "07_sampling")


def test_a_column_of_another_title_is_filled_when_named_and_then_remembered(course):
    roster = course.roster(canvas("al", "bo", title="Homework 3 (77)"))
    course.grade({"al.ipynb": worth(1, "al")}, *roster, "--assignment", "77")
    course.grade({"bo.ipynb": worth(2, "bo")}, *roster)
    assert course.uploaded(column="Homework 3 (77)") == {"al": "1.00", "bo": "2.00"}
    assert "Midterm (9)" in course.refused(*course.roster(canvas("al", "bo", title="Midterm (9)")))


@pytest.mark.parametrize(
    ("points", "mark"),
    [("1,000.00", "500.00"), ("1.000,00", "500,00"), ("1\xa0000,00", "500,00"), ("1'000.00", "500.00"), ("", "1.50")],
)
def test_marks_are_scaled_to_the_points_however_written(points, mark):
    assert Upload(Roster(as_csv(canvas("al", points=points)), "a.csv"), "", "quiz").mark_for(1.5, 3) == mark


def test_an_export_with_names_in_two_columns(course):
    rows = [["LastName", "FirstName", "ID", "Quiz (8)"], ["Lee", "Ann", "1", ""], ["Roe", "Ann", "2", "1"]]
    course.grade({"Ann Roe.ipynb": worth(2, "")}, *course.roster(rows))
    assert course.uploaded(key="ID") == {"2": "2.00"}
    assert "Lee, Ann is in the export" in course.said and "the export has 1 for Roe, Ann" in course.said


def worksheet(limit=("Maximum Grade", "3.00"), group="Group"):
    people = [
        (11, "Al A", "Submitted for grading - 2 days 1 hour late", "Team A"),
        (12, "Bo B", "Submitted for grading - Extension granted until: 3 May 2024", "Team B"),
        (13, "Cy C", "Draft (not submitted)", "Team A"),
    ]
    rows = [["Identifier", "Full name", "Email address", "Status", group, "Grade", limit[0], "Last modified (grade)"]]
    for id, name, status, team in people:
        rows.append([f"Participant {id}", name, f"{name[:2]}@example.org", status, team, "", limit[1], "-"])
    return rows if group else [row[:4] + row[5:] for row in rows]


TEAM = {"Team A_12_assignsubmission_file/quiz.ipynb": worth(2, "cy")}
BY_NAME = {"key": "Full name", "column": "Grade"}


@pytest.mark.parametrize("heading", ["Group", "Ryhmä"])
def test_a_moodle_groups_mark_goes_to_each_member(course, heading):
    assert course.grade(TEAM, *course.roster(worksheet(group=heading))) == {"Team A": "2"}
    assert course.uploaded(**BY_NAME) == {"Al A": "2.00", "Cy C": "2.00"}
    assert "Handed in: 2 days 1 hour late" in course.page("feedback/Team A") and "Draft: Moodle says" in course.said
    assert course.grade({"Bo B_12_assignsubmission_file/quiz.ipynb": worth(1, "bo")}) == {"Team A": "2", "Bo B": "1"}
    assert "Handed in" not in course.page("feedback/Bo B")


def test_a_groups_number_is_not_taken_for_a_participants(course):
    assert course.grade(TEAM, *course.roster(worksheet(group=""))) == {"Team A": "?2"}
    assert course.again("--accept", "all") == {"Team A": "?2"} and not course.uploaded(**BY_NAME)
    assert course.again("--match", "Team A=11,cy") == {"Team A": "2"}
    assert course.uploaded(**BY_NAME) == {"Al A": "2.00", "Cy C": "2.00"}


def test_a_moodle_scale_gets_its_own_words(course):
    roster = course.roster(worksheet(("Scale", "Not yet\nPass\nMerit")))
    files = {f"{name}.ipynb": worth(total, name) for name, total in (("al", 1), ("bo", 2), ("cy", 3))}
    start = [course.download(files), "--sheet", course.home / "checks" / "quiz.py", *roster]
    assert '--scale "Not yet=0,Pass=33,Merit=66"' in course.refused(*start)
    assert "'Good=50'" in course.refused(*start, "--scale", "Not yet=0,Good=50")
    course.grade(files, *roster, "--scale", "not yet=0, pass=50%, merit=100")
    assert course.again() and course.uploaded(**BY_NAME) == {"Al A": "Not yet", "Bo B": "Pass", "Cy C": "Merit"}


@pytest.mark.parametrize("typed", ["bo", "102", "BO "])
def test_someone_elses_id_is_held_until_a_person_says(course, typed):
    course.grade({"al_101_5_quiz.ipynb": worth(3, typed)}, *course.roster(canvas("al", "bo")))
    assert "the roster's for Boson, Bo" in course.said and "--accept al" in course.said
    assert "Boson" not in course.page("feedback/al")
    course.edit("al", rate="0.5")  # as one might for the whole class
    assert course.again() == {"al": "?2.5"} and not course.uploaded()
    assert course.again("--accept", "al") == course.again() == {"al": "2.5"} and course.uploaded() == {"al": "2.50"}


def test_a_student_may_correct_a_borrowed_id(course):
    course.grade({"al_101_5_quiz.ipynb": worth(3, "bo")}, *course.roster(canvas("al", "bo")))
    assert course.grade({"al_101_6_quiz.ipynb": worth(2, "al")}) == {"al": "2"}


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize(("settle", "total"), [(("--use", "al=1"), "3"), (("--accept", "al"), "0")])
def test_a_blank_late_file_is_held(course, together, settle, total):
    on_time, late = {"al_101_5_quiz.ipynb": worth(3, "al")}, {"al_LATE_101_6_quiz.ipynb": worth(0, "al")}
    course.grade(on_time | late if together else on_time, *course.roster(canvas("al")))
    assert course.grade(late) == {"al": "?0"} and not course.uploaded() and "--use al=NUMBER" in course.said
    assert course.again(*settle) == course.grade(late) == {"al": total} and course.uploaded() == {"al": f"{total}.00"}


def test_two_students_for_one_row_are_held_and_a_stranger_can_be_matched(course):
    files = {"al_101_5_quiz.ipynb": worth(3, "al"), "Al Alson.ipynb": worth(1, "x"), "mine.ipynb": worth(2, "bo")}
    assert course.grade(files, *course.roster(canvas("al", "bo", "cy"))) == {"al": "?3", "Al Alson": "?1", "mine": "2"}
    assert not course.uploaded() and "The id typed, 'bo', is that of Boson, Bo" in course.said
    assert "one student in export.csv" in course.refused("--match", "mine=zed")
    course.again("--match", "Al Alson=Cyson, Cy", "--match", "mine=bo")
    assert course.uploaded() == {"al": "3.00", "bo": "2.00", "cy": "1.00"}
