"""Downloads from Canvas and Moodle, their exported gradebooks, and Gradescope's layout."""

import csv
import io
import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from dsplab._commands.grading import submissions
from dsplab._commands.grading.roster import Roster
from dsplab._commands.grading.submissions import Student, students_in
from tests.support.classroom import HALF_RATE, arguments, grade, hand_in, notebook
from tests.support.quiz import SQUARE, dsplab, write_quiz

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


def as_csv(rows, encoding="utf-8", delimiter=",", end="\r\n"):
    csv.writer(text := io.StringIO(newline=""), delimiter=delimiter, lineterminator=end).writerows(rows)
    return text.getvalue().encode(encoding)


def zipped(files, path=None):
    with zipfile.ZipFile(content := path or io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path or content.getvalue()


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
    assert "someone&#x27; is not one that the export has for Roe" in (tmp_path / "out" / "summary.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    ("name", "owner"),
    [
        ("Zoë Müller_1201_assignsubmission_file_/quiz.ipynb", ("Zoë Müller", "1201")),
        ("Zoë Müller_1201_assignsubmission_file/a/quiz.ipynb.json", ("Zoë Müller", "1201")),
        ("course/Zoe\u0308_7_assignsubmission_file_my_1_2_quiz.ipynb", ("Zoë", "7")),
        ("LATE_anon_a7Bc_12_quiz.ipynb", ("anon_a7Bc", "")),
        ("ann.lee.ipynb", ("ann.lee", "")),
        ("lee_07_sampling.ipynb", ("lee_07_sampling", "")),
        ("ann/dsp-course/exercises/quiz.ipynb", ("ann", "")),
    ],
)
def test_whose_file_it_is(tmp_path, name, owner):
    with students_in(zipped({name: b"{}"}, tmp_path / "a.zip"), "quiz", []) as students:
        assert [(student.name, student.site_id) for student in students] == [owner]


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
def test_an_export_however_saved_changes_in_one_cell(tmp_path, rows, row, column, saved):
    rows = [["Exported in May"], [], *(each.copy() for each in rows), [""] * 7]
    (tmp_path / "export.csv").write_bytes(as_csv(rows, *saved))
    roster = Roster(tmp_path / "export.csv", "", "quiz")
    assert roster.row_of(Student("x", "1201")) == roster.row_of(Student("ZM1")) == row + 2
    roster.enter(row + 2, 1.25, 3)
    rows[row + 2][column] = "2.50" if column == 5 else "2,50"
    assert roster.content() == as_csv(rows, *saved)


@pytest.mark.parametrize(
    ("files", "export", "words"),
    [
        ({"../up.ipynb": b"{}"}, None, "leads out"),
        ({"C:\\up.ipynb": b"{}"}, None, "leads out"),
        ({"big.ipynb": bytes(2000)}, None, "past the limit"),
        ({"__MACOSX/a": b""}, None, "no submissions"),
        ({"a.ipynb": b"{}"}, b"name,mark\na,1\n", "neither a Canvas"),
        ({"a.ipynb": b"{}"}, as_csv(CANVAS).replace(b"Quiz", b"Test"), "Essay (7); Test (8)"),
    ],
)
def test_a_refusal_comes_before_any_work(tmp_path, monkeypatch, files, export, words):
    monkeypatch.setattr(submissions, "MOST_BYTES", 1000)
    options = ["--roster", hand_in(tmp_path, {"export.csv": export}) / "export.csv"] if export else []
    code, output = dsplab(*arguments(tmp_path, zipped(files, tmp_path / "a.zip"), *options))
    assert code == 2 and words in output and not (tmp_path / "out").exists()


@pytest.mark.skipif(os.name == "nt" or not shutil.which("bash"), reason="Gradescope runs Bash on Linux")
def test_the_gradescope_zip_runs_in_its_layout(tmp_path):
    write_quiz(tmp_path)
    hand_in(tmp_path, {"data/two.txt": b"2"})
    options = ["--out", tmp_path / "a.zip", "--include", tmp_path / "data"]
    assert dsplab("gradescope", tmp_path / "checks" / "quiz.py", *options)[0] == 0
    shutil.rmtree(tmp_path / "checks")
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        archive.extractall((root := tmp_path / "autograder") / "source")
        assert archive.getinfo("run_autograder").external_attr >> 16 & 0o111
        assert b"scipy" in archive.read("requirements.txt") and not any(
            "solutions" in name for name in archive.namelist()
        )
    subprocess.run(["bash", "-n", root / "source" / "setup.sh"], check=True)
    hand_in(root, {"venv/bin/python": f'#!/bin/sh\nexec "{sys.executable}" "$@"'.encode()})  # in place of setup.sh's
    (root / "venv" / "bin" / "python").chmod(0o755)

    def results(files):
        shutil.rmtree(root / "submission", ignore_errors=True)
        hand_in(root / "submission", files)
        environment = os.environ | {"AUTOGRADER_ROOT": str(root)}
        subprocess.run(["bash", root / "source" / "run_autograder"], env=environment, cwd=root, check=True)
        return json.loads((root / "results" / "results.json").read_text())

    cells = ["import dsplab; assert 'autograder' in dsplab.__file__\nrate = int(open('data/two.txt').read()) * given.f"]
    found = results({"mine.ipynb": notebook("ann", *cells), "notes.txt": b"hello"})
    assert found["score"] == 1 and [
        (test["status"], test["max_score"], test["visibility"]) for test in found["tests"]
    ] == [
        ("passed", 1, "after_published"),
        ("failed", 2, "after_published"),
    ]
    assert "Needs review: essay.pdf is not a notebook" in results({"essay.pdf": b"%PDF"})["output"]
