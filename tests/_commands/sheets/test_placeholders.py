"""Releasing an instructor's sheet whose words hold numbers, and handing out the solutions."""

import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from dsplab import Sheet
from dsplab._commands.sheets.reading_copy import reading_copy
from dsplab._commands.sheets.release import prepare
from dsplab._core.course import COURSE
from tests.support.quiz import RATE, SQUARE, dsplab, write_quiz

SOLUTION = "**Solution.** The PRIVATE rate is ${{2*f=}}$, or {{rate}} Hz."


def quiz(folder, statement, solution=SOLUTION):
    path = write_quiz(folder)
    notebook = nbformat.read(path, 4)
    notebook.cells = [
        new_code_cell('from dsplab import Sheet\nsheet = Sheet("quiz", student="")'),
        new_markdown_cell(f"## 1. Rate\n\n{statement}"),
        new_markdown_cell(solution, metadata={"tags": ["solution"]}),
        new_code_cell(f'given = sheet.given("rate")\n{RATE}'),
        new_markdown_cell("## 2. Square\n\nSquare it."),
        new_code_cell(SQUARE),
    ]
    nbformat.write(notebook, path)
    return path


def test_students_get_their_numbers_and_no_solution(tmp_path, monkeypatch, capsys):
    path = quiz(tmp_path / "private", "Sample $\\cos(2\\pi \\cdot {{f}}\\,t)$. <script>alert(1)</script>")
    assert dsplab("release", path, "--out", tmp_path / "students")[0] == 0
    released = "".join(file.read_text(encoding="utf-8") for file in (tmp_path / "students").iterdir())
    assert "PRIVATE" not in released and "{{f}}" not in released and '"format": 1' in released
    monkeypatch.chdir(tmp_path / "students")
    shown = []
    monkeypatch.setattr("dsplab.checking._shown.display", shown.append)
    sheet = Sheet("quiz", "ann")
    f = sheet.given("rate").f
    assert rf"\(\cos(2\pi \cdot {f}\,t)\)" in shown[0].html and "<script" not in shown[0].html
    assert sheet.solution("rate") == "This sheet comes without solutions."
    monkeypatch.chdir(tmp_path / "private")
    sheet = Sheet("quiz", "ann")
    sheet.check("rate", 2 * f)
    assert rf"$2f = 2 \cdot {f} = {2 * f}$, or {2 * f} Hz" in sheet.solution("rate")


def test_double_braces_that_are_latex_stay_as_they_are(tmp_path):
    statement = r"Is $x_{{max}} = \frac{{\rm d}y}{dt} + {{a + b}\over 2}$? See `{{ page.title }}`."
    release = prepare(quiz(tmp_path, statement, "**Solution.** Twice."))
    assert release.blank.cells[1].source.endswith(statement) and release.sheet.statement("rate", "") == statement


@pytest.mark.parametrize(
    ("statement", "solution", "words"),
    [
        ("A tone at {{freq}} Hz.", "Twice.", "freq is neither a given"),
        ("A tone at {{f}} Hz needs {{rate}}.", SOLUTION, "rate is neither a given"),
        ("A tone at {{f}} Hz.", "It is {{rat}}.", "rat is neither a given"),
        ("A tone at {{f +}} Hz.", SOLUTION, "not a Python expression"),
    ],
)
def test_a_faulty_placeholder_stops_the_release(tmp_path, monkeypatch, statement, solution, words):
    monkeypatch.setattr("dsplab._commands.sheets.release._verify", lambda *_: None)
    code, printed = dsplab("release", quiz(tmp_path, statement, solution))
    assert code == 2 and words in printed and not (tmp_path / "exercises").exists()


def test_a_solution_is_handed_out_in_symbols_and_can_still_be_released(tmp_path):
    name, course = "11_z_transform", COURSE / "exercises"
    (tmp_path / "checks").mkdir()
    (tmp_path / "checks" / f"{name}.py").write_bytes((course / "checks" / f"{name}.py").read_bytes())
    (copy := tmp_path / f"{name}.ipynb").write_bytes(reading_copy(COURSE / "solutions" / f"{name}.ipynb"))
    shown = "".join("".join(cell["source"]) for cell in json.loads(copy.read_bytes())["cells"])
    assert "{{" not in shown and r"B &= \frac{p + c}{p\,(p - q)} \\" in shown
    assert prepare(copy).files() == {file: (course / file).read_bytes() for file in prepare(copy).files()}
