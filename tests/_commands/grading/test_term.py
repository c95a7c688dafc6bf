"""The 12-week plan of docs/instructors.md, played through its own commands with a generated class."""

import contextlib
import csv
import io
import json
import re
import shlex

import pytest

from dsplab._commands.grading import process, runner
from dsplab._commands.sheets import release
from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook
from tests.support.classroom import as_csv, rows_of, zipped
from tests.support.quiz import dsplab

CLASS = {"ann": ("Lee, Ann", 101), "bo": ("Ng, Bo", 102), "cy": ("Oz, Cy", 103)}
HOMEWORK = [f"hw{k}" for k in range(1, 6)]


@pytest.fixture
def quick_release(_shared_marker, monkeypatch, tmp_path_factory):
    """Release runs its notebooks in forks of the grader's process, since ten fresh ones would each import SciPy."""
    thread, _ = _shared_marker

    def mark(sources, _folder, find):
        forked = process.confined_process(tmp_path_factory.mktemp("release"), [], 2**31)
        return thread.submit(runner.mark_in, forked, sources, find, runner.CELL_SECONDS).result()

    monkeypatch.setattr(release, "mark", mark)


def plan():
    text = (COURSE / "docs" / "instructors.md").read_text("utf-8").partition("## Other routes")[0]
    return [shlex.split(line)[1:] for line in re.findall(r"(?m)^dsplab .*", text)]


def run(*arguments):
    code, said = dsplab(*arguments)
    assert code == 0, said
    return said


def handed_in(home, sheet, login, skipping="no such problem", late=False):
    """The released notebook, with the solution's cells but for one, and a written answer."""
    solved = {cell["id"]: cell["source"] for cell in read_notebook(home / f"{sheet}.ipynb")["cells"]}
    notebook = read_notebook(home / "exercises" / f"{sheet}.ipynb")
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code" and f'"{skipping}"' not in cell["source"]:
            cell["source"] = solved[cell["id"]].replace('student=""', f'student="{login}"')
        elif cell["source"].startswith("**Your answer.**"):
            cell["source"] = "**Your answer.** The whistle folds to $1$ kHz."
    name, id = CLASS[login]
    file = f"{re.sub('[^a-z]', '', name.lower())}{'_LATE' if late else ''}_{id}_9_{sheet}.ipynb"
    return {file: json.dumps(notebook)}


def edit(path, change):
    rows = rows_of(path)
    change(rows)
    path.write_bytes(as_csv(rows))


def mark_written(home, marks):
    def change(rows):
        for row in rows[1:]:
            row[rows[0].index("why_filter_first")] = marks[row[0][:2]]

    edit(home / "graded" / "hw1" / "gradebook.csv", change)


def term(home):
    text = (home / "term" / "gradebook.csv").read_text("utf-8-sig")
    return {row["student"]: row for row in csv.DictReader(io.StringIO(text))}


def test_the_term(tmp_path, quick, quick_release):
    home = tmp_path
    people = [[name, id, login, *[""] * 5] for login, (name, id) in CLASS.items()]
    heading = ["Student", "ID", "SIS Login ID", *(f"{name} ({k})" for k, name in enumerate(HOMEWORK))]
    (home / "export.csv").write_bytes(as_csv([heading, ["Points Possible", "", "", *[10] * 5], *people]))
    *before, grade, mark, grade_late, new_exam, exam, totals = plan()
    with contextlib.chdir(home):
        for command in before:
            run(*command)
        zipped(handed_in(home, "hw1", "bo") | handed_in(home, "hw1", "cy", late=True), home / "hw1.zip")
        zipped(handed_in(home, "hw1", "ann", late=True), home / "hw1-late.zip")
        run(*grade)
        run(*mark, "--help")  # the page has tests of its own, and here the marks are typed into the gradebook
        mark_written(home, {"ng": 3, "oz": 1})
        run(*grade_late)
        for sheet in HOMEWORK[1:]:
            files = handed_in(home, sheet, "cy", skipping="two_sided")
            files |= handed_in(home, sheet, "bo", skipping="causal_inverse") if sheet not in ("hw4", "hw5") else {}
            files |= handed_in(home, sheet, "ann") if sheet != "hw3" else {}
            zipped(files, home / f"{sheet}.zip")
            run(*(word.replace("hw1", sheet) for word in grade))
        run(*new_exam)
        assert "Left out" not in run(*exam)
        papers = [
            ["Ann Lee", "", "A", 2, 2, 2, 2, 2, 3],
            ["", "bo", "B", 2, 2, 2, 2, 0, 0],
            ["Cy Oz", "", "C", *[1] * 6],
        ]
        edit(home / "papers" / "midterm-marks.csv", lambda rows: rows.extend(papers))

        assert "No total for Lee, Ann. hw1" in run(*totals)
        assert rows_of(home / "term" / "upload.csv")[2][-1] == ""
        mark_written(home, {"le": 2, "ng": 3, "oz": 1})
        said = run(*totals)

    # By hand. hw1 is out of 7, hw3 of 6 and the midterm of 13. Cy loses 10% of hw1, and Ann's lateness is excused.
    expected = {
        "Lee, Ann": 40 * 1 + 60 * 13 / 13,  # hw3 is excused, and hw1 dropped
        "Ng, Bo": 40 * (1 + 1 + 4 / 6 + 0) / 4 + 60 * 8 / 13,  # one of two missing ones is dropped
        "Oz, Cy": 40 * (1 + 4 / 6 + 1 + 1) / 4 + 60 * 6 / 13,  # hw1 is dropped
    }
    rows, uploaded = term(home), rows_of(home / "term" / "upload.csv")
    assert {name: float(row["total"]) for name, row in rows.items()} == pytest.approx(expected, abs=0.006)
    assert [float(row[-1]) for row in uploaded[2:]] == pytest.approx(list(expected.values()), abs=0.006)
    assert (uploaded[0][-1], uploaded[1][-1]) == ("Term total", "100")
    assert (rows["Lee, Ann"]["hw1"], rows["Lee, Ann"]["hw3"], rows["Oz, Cy"]["hw1"]) == ("85.71", "EX", "64.29")
    assert rows["Ng, Bo"]["weak lessons"] == "11_z_transform; 12_poles_and_zeros"
    assert re.search(r"weakest lessons, at 61%: 11\. ", said)
