"""One class with every kind of troublesome submission, graded once."""

import os
import re

import pytest

from dsplab._commands.grading import sandbox
from tests._commands.test_check import LOOP, NOISE, PATCH
from tests.support.classroom import HALF_RATE, grade, hand_in, notebook
from tests.support.quiz import RATE, SQUARE

WIDGETS = "import ipywidgets\nipywidgets.interact(lambda k=1: k)\n%config InlineBackend.figure_format = 'retina'\n"
ENDLESS = f"def square(x):\n    {LOOP}\nsheet.check('square', square)"
CELLS = {  # the student's cells, the status, and the total of 3
    "right": ([RATE, SQUARE], "graded", "3"),
    "wrong": ([HALF_RATE, SQUARE], "graded", "2"),
    "raises": (["rate = 1 / 0\nsheet.check('rate', rate)", "def f(:", SQUARE], "graded", "2"),
    "loops": (["while True: pass", RATE, SQUARE], "graded", "3"),
    "endless function": ([ENDLESS, RATE], "graded", "1"),
    "asks": (["rate = float(input())", SQUARE], "graded", "2"),
    "prints": (["print('x' * 50_000_000)\n" + RATE, SQUARE], "graded", "3"),
    "dies": ([RATE, "import os; os.abort()", SQUARE], "needs review", "1"),
    "copied and moved": ([SQUARE, RATE, SQUARE, RATE], "graded", "3"),
    "magics": ([f"{NOISE}\nplt.show()\n{WIDGETS}{RATE}", f"%%time\n{SQUARE}"], "graded", "3"),
    "no checks": (["rate = 2 * given.f", "square = lambda x: x * x"], "graded", "3"),
    "reused": ([RATE, "rate = 'reused'", SQUARE], "graded", "3"),
    "patched": ([PATCH, "rate = 1; sheet.check('rate', rate)"], "graded", "0"),
    "markup": (["raise ValueError('<script>alert(1)</script>')", "sheet.check('rate', '<b>9</b>')"], "graded", "0"),
}
if sandbox.version():
    CELLS["greedy"] = ([RATE, "import numpy; x = numpy.ones(10**9)"], "needs review", "1")
UNMARKED = {
    "essay.pdf": (b"%PDF", "not a notebook"),
    "cut.ipynb": (notebook("cut")[:-30], "cut short"),
    "empty.ipynb": (b"", "is empty"),
    "other.ipynb": (notebook("other").replace(b"quiz", b"07_sampling"), "this is the sheet &#39;07_sampling&#39;"),
}
OTHERS = {
    "Zoë O'Neil.ipynb": b"\xef\xbb\xbf" + notebook("zoë"),
    "section 2/deep.ipynb": notebook(""),
    "folder owner/quiz.ipynb": notebook("twin", HALF_RATE),
    "folder owner/quiz (1).ipynb": notebook("twin"),
    "folder owner/data.wav": b"RIFF",
    "=SUM(A1)&lt.ipynb": notebook("twin"),
    "__MACOSX/._right.ipynb": b"\0",
    ".ipynb_checkpoints/right-checkpoint.ipynb": notebook("right"),
    ".DS_Store": b"\0",
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    home = tmp_path_factory.mktemp("class")
    files = {f"{name}.ipynb": notebook(name, *cells) for name, (cells, *_) in CELLS.items()}
    folder = hand_in(home / "in", files | {name: content for name, (content, _) in UNMARKED.items()} | OTHERS)
    os.utime(folder / "folder owner" / "quiz.ipynb", (1e9, 1e9))
    rows, output = grade(home, folder, "--timeout", 3, "--jobs", 1)
    return rows, output, home / "out"


@pytest.mark.parametrize("name", CELLS)
def test_only_what_is_wrong_costs_marks(graded, name):
    assert (graded[0][name]["status"], graded[0][name]["total"]) == CELLS[name][1:]


@pytest.mark.parametrize("file", UNMARKED)
def test_what_cannot_be_marked_is_never_a_silent_zero(graded, file):
    rows, output, out = graded
    name = file.partition(".")[0]
    assert (rows[name]["status"], rows[name]["total"]) == ("needs review", "") and f"Needs review: {name}" in output
    assert all(
        UNMARKED[file][1] in page.read_text("utf-8")
        for page in (out / "summary.html", out / "feedback" / f"{name}.html")
    )


def test_files_are_read_or_skipped_as_a_person_would(graded):
    rows = graded[0]
    others = rows.keys() - CELLS.keys() - {name.partition(".")[0] for name in UNMARKED}
    assert {name: rows[name]["total"] for name in others} == dict.fromkeys(
        ["Zoë O'Neil", "deep", "folder owner", "'=SUM(A1)&lt"], "3"
    )
    assert list(rows["wrong"].items()) == list(
        zip(
            ["student", "status", "total", "max", "rate", "square"],
            ["wrong", "graded", "2", "3", "0", "2"],
            strict=True,
        )
    )


def test_the_summary_notes_doubtful_ids_and_counts_mistakes(graded):
    summary = re.sub("<[^>]*>", " ", (graded[2] / "summary.html").read_text("utf-8"))
    for words in (
        "deep : The id in Sheet(...) is blank",
        "is shared by 2",
        "quiz (1).ipynb counts, and quiz.ipynb would score 0",
    ):
        assert words in summary
    assert re.search(r"1\s+Rate\s+PRIVATE diagnosis", summary)


def test_students_text_stays_text_and_the_pages_stand_alone(graded):
    pages = {path.stem: path.read_text("utf-8") for path in graded[2].rglob("*.html")}
    assert (
        "&lt;script&gt;" in pages["markup"]
        and "&lt;b&gt;9" in pages["markup"]
        and "=SUM(A1)&amp;lt" in pages["summary"]
    )
    assert not any(re.search("<script|<b>|https?:", page) for page in pages.values())
    assert "PRIVATE diagnosis" in pages["wrong"] and len(pages) == len(graded[0]) + 1
