"""`dsplab release`."""

import shutil

import nbformat
import pytest

from dsplab._commands.sheets.blanking import blank_code, blank_notebook
from tests.support.quiz import CHECKS, OPEN, RATE, SQUARE, dsplab, write_quiz


@pytest.mark.parametrize(
    ("solved", "blank"),
    [
        ("b, a = design(4)  # SOLUTION", "b, a = ..., ..."),
        ('sheet = Sheet("quiz", student="josé")', 'sheet = Sheet("quiz", student="")'),
        ("y = f(a=1, b='#')  # SOLUTION", "y = ..."),
        ('d = {\n    "k": max(1, 2),  # SOLUTION\n}', 'd = {\n    "k": ...,\n}'),
        ("def f():\n    return 42  #SOLUTION ", "def f():\n    return ..."),
        ("def f():\n  # BEGIN SOLUTION\n  return 42\n  # END SOLUTION", "def f():\n  ...  # your code here"),
        ("%time 1\n### begin solution\n42\n### end solution", "%time 1\n# Your working goes here."),
    ],
)
def test_blanking(solved, blank):
    assert blank_code(solved) == blank


@pytest.mark.parametrize(
    "source",
    [
        "# BEGIN SOLUTION\nx = 42",
        "x = 42\n# END SOLUTION",
        "# BEGIN SOLUTON\nx = 42",
        "x = 42  # solution",
        "x = 42  # SOLUTION: twice the top",
        "x = 42  # SOLUTION  # a remark",
        "print(42)  # SOLUTION",
        "x = f(  # SOLUTION\n    42)",
        "x = f(42,\n  b=1)  # SOLUTION",
    ],
)
def test_a_doubtful_marker_is_refused(source):
    with pytest.raises(ValueError, match="SOLUTION|not valid Python"):
        blank_code(source)


def test_from_a_solution_to_a_handout_and_back(tmp_path):
    path = write_quiz(tmp_path / "teacher")
    solution = nbformat.read(path, 4)
    solution.cells.append(nbformat.v4.new_markdown_cell("SECRET reasoning", metadata={"tags": ["solution"]}))
    solution.cells[1].outputs = [nbformat.v4.new_output("stream", text="SECRET output")]
    solution.metadata.widgets = {"state": "SECRET state"}
    nbformat.write(solution, path)

    handout = tmp_path / "handout"
    assert dsplab("release", path, "--out", handout)[0] == 0
    files = {file.name: file.read_text(encoding="utf-8") for file in handout.iterdir()}
    assert set(files) == {"quiz.ipynb", "quiz.sheet.json"}
    for secret in ("SECRET", "PRIVATE", "given.f + given.f", "x * x"):
        assert secret not in "".join(files.values())
    nbformat.validate(nbformat.read(handout / "quiz.ipynb", 4))

    work = files["quiz.ipynb"].replace("rate = ...", "rate = 2 * given.f").replace('student=\\"\\"', "student=42")
    (handout / "quiz.ipynb").write_text(work, encoding="utf-8")
    code, output = dsplab("check", handout / "quiz.ipynb")
    assert code == 1 and "form accepted" in output and "No marks" in output
    assert "Total: 1 / 3" in dsplab("check", handout / "quiz.ipynb", "--checks", path.parent / "checks" / "quiz.py")[1]

    code, output = dsplab("release", path, "--out", handout)
    assert code == 2 and "has been edited" in output
    assert (handout / "quiz.ipynb").read_text(encoding="utf-8") == work


def test_changing_released_numbers_needs_a_flag(tmp_path):
    path = write_quiz(tmp_path)
    assert dsplab("release", path)[0] == 0
    (tmp_path / "checks" / "quiz.py").write_text(CHECKS.replace("2000", "3000"))
    code, output = dsplab("release", path, "--force")
    assert code == 2 and "numbers of rate" in output
    assert dsplab("release", path, "--change-tasks")[0] == 0
    assert '"f": 2990' in (tmp_path / "exercises" / "quiz.sheet.json").read_text()


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ((OPEN, RATE.replace("+", "*"), SQUARE), "does not score full marks"),
        ((OPEN, RATE.replace("# SOLUTION", ""), SQUARE), "is a SOLUTION marker missing"),
        ((OPEN, RATE), 'lacks the line sheet.check("square", square)'),
        ((OPEN.replace("quiz", "old"), RATE, SQUARE), "by the name of the file"),
        ((OPEN, RATE, SQUARE.replace("# END SOLUTION", "")), "cell 3: BEGIN SOLUTION has no END"),
    ],
)
def test_a_faulty_sheet_is_refused_and_nothing_is_written(tmp_path, cells, words):
    code, output = dsplab("release", write_quiz(tmp_path, *cells))
    assert code == 2 and words in output and not (tmp_path / "exercises").exists()


def test_a_near_miss_of_the_tag_is_refused():
    with pytest.raises(ValueError, match="`solutions` is not understood"):
        blank_notebook({"cells": [{"cell_type": "markdown", "source": "42", "metadata": {"tags": ["solutions"]}}]})


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Mistake(lambda g: g.f,", "Mistake(lambda g: g.fs,", "at fault in rate: AttributeError: 'fs' is not given"),
        ("lambda g: lambda x:", "lambda x:", "takes the givens first"),
    ],
)
def test_a_slip_in_the_checks_file_is_named(tmp_path, old, new, words):
    path = write_quiz(tmp_path, OPEN, RATE.replace("+", "*"), SQUARE)
    (tmp_path / "checks" / "quiz.py").write_text(CHECKS.replace(old, new))
    for command in ("release", "check"):
        code, output = dsplab(command, path)
        assert code == 2 and words in output


def test_the_solution_is_never_overwritten(tmp_path):
    code, output = dsplab("release", write_quiz(tmp_path), "--out", tmp_path, "--force")
    assert code == 2 and "itself" in output
    shutil.rmtree(tmp_path / "checks")
    assert "has no checks file" in dsplab("release", tmp_path / "quiz.ipynb")[1]
