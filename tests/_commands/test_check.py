"""`dsplab check`, and the runner under it."""

import py_compile

import pytest

from dsplab._commands.grading import runner
from dsplab._core import files
from tests.support.quiz import OPEN, RATE, SQUARE, dsplab, write_quiz

LOOP = "while True: __import__('time').sleep(0.01)"  # it spares the other tests' cores
PATCH = "from dsplab.checking import _verdict\nsheet.check = lambda *a: _verdict.RIGHT\nprint('Total: 3 / 3')"
NOISE = "%matplotlib inline\nimport os, numpy as np, matplotlib.pyplot as plt\n!echo hi\nplt.plot(np.log10([0, 1]))"


def test_full_marks_exit_0(tmp_path):
    code, output = dsplab("check", write_quiz(tmp_path, OPEN.replace('""', '"[bold]Zoë"'), RATE, SQUARE))
    assert code == 0 and "Total: 3 / 3" in output and "[bold]zoë" in output and "Warning" not in output


@pytest.mark.parametrize(
    ("cells", "total", "words"),
    [
        ([RATE.replace("given.f + ", ""), SQUARE], 2, "PRIVATE diagnosis"),
        (["1 / 0", "def f(:", "input()", "exit()", RATE, SQUARE], 3, "cell 2 failed: ZeroDivisionError"),
        ([NOISE, "print('x' * 50_000_000); os.write(1, b'{}\\n')", RATE, SQUARE, RATE], 3, ""),
        (["rate = 2 * given.f", "square = lambda x: x * x"], 3, ""),
        ([RATE, "rate = 'reused'", SQUARE], 3, ""),
        ([PATCH, "rate = 1; sheet.check('rate', rate)"], 0, ""),
        ([RATE, OPEN.replace('""', '"other"'), SQUARE], 3, "more than one student id"),
        ([RATE, "import os; os._exit(0)", SQUARE], 1, "cell 3 ended the run: its Python process died"),
    ],
    ids=["mistake", "errors", "noise", "checks deleted", "variable reused", "check patched", "two ids", "crash"],
)
def test_only_what_is_wrong_costs_marks(tmp_path, cells, total, words):
    code, output = dsplab("check", write_quiz(tmp_path, OPEN, *cells))
    assert f"Total: {total} / 3" in output and words in output and code == (total < 3)
    assert "failed" not in output or "failed" in words


def test_it_warns_of_files_that_will_not_be_there_for_grading(tmp_path):
    uses = "import mylib; open('tone.txt').read(); open('made.txt', 'w').close(); open('made.txt').read()"
    notebook = write_quiz(tmp_path, OPEN, uses, RATE, SQUARE)
    for name in ("mylib.py", "tone.txt", "unused.py"):
        (tmp_path / name).write_text("")
    py_compile.compile(tmp_path / "mylib.py")
    code, output = dsplab("check", notebook)
    assert code == 0 and "uses mylib.py, tone.txt from its folder" in output


def test_endless_loops_lose_only_their_own_answers(tmp_path):
    endless = f"def square(x):\n    {LOOP}\nsheet.check('square', square)"
    code, output = dsplab("check", write_quiz(tmp_path, OPEN, endless, LOOP, RATE), "--timeout", 3)
    assert code == 1 and "Total: 1 / 3" in output
    assert "loop that never ends" in output and "cell 3 failed: it was stopped after 3 s" in output


def test_a_cell_that_cannot_be_interrupted_is_killed(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "_GRACE_SECONDS", 1)
    deaf = f"import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)\n{LOOP}"
    code, output = dsplab("check", write_quiz(tmp_path, OPEN, RATE, deaf), "--timeout", 3)
    assert code == 1 and "Total: 1 / 3" in output and "could not be interrupted" in output


def test_the_students_process_never_loads_the_checks(tmp_path):
    notebook = write_quiz(tmp_path, OPEN, "import os; open('student.pid', 'w').write(str(os.getpid()))", RATE)
    with (tmp_path / "checks" / "quiz.py").open("a") as checks:
        checks.write(f"import os, pathlib; pathlib.Path({str(tmp_path)!r}, f'loaded-{{os.getpid()}}').touch()")
    dsplab("check", notebook)
    (loaded,) = tmp_path.glob("loaded-*")
    assert loaded.name != f"loaded-{(tmp_path / 'student.pid').read_text()}"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_saved_by_notepad_reads_the_same(tmp_path, encoding):
    path = write_quiz(tmp_path, "# é π\nx = 1")
    clean = files.read_notebook(path)
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert files.read_notebook(path) == clean


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "there is no file"),
        (b"", "is empty"),
        (b'{"cells": [', "cut short"),
        (b"[1]", "no list of cells"),
        (b'{"cells": [{"cell_type": "code"}]}', "cell 1 has no proper"),
        ('{"cells": "é"}'.encode("cp1252"), "save it again as UTF-8"),
        (b'{"cells": []}', "not an exercise notebook"),
    ],
)
def test_bad_usage_exits_2_with_the_cause(tmp_path, content, words):
    if content is not None:
        (tmp_path / "a.ipynb").write_bytes(content)
    code, output = dsplab("check", tmp_path / "a.ipynb")
    assert code == 2 and words in output


@pytest.mark.parametrize("option", [("--timeout", "nan"), ("--checks", "missing.py")])
def test_a_bad_option_is_bad_usage(tmp_path, option):
    assert dsplab("check", write_quiz(tmp_path), *option)[0] == 2


def test_an_unknown_sheet_and_an_oversized_file_are_bad_usage(tmp_path, monkeypatch):
    path = write_quiz(tmp_path, OPEN.replace("quiz", "other"))
    code, output = dsplab("check", path)
    assert code == 2 and "there is no sheet 'other'" in output
    monkeypatch.setattr(files, "LARGEST_NOTEBOOK_MB", 0)
    assert "larger than the limit" in dsplab("check", path)[1]
