"""The real sandbox, against files and loopback servers that the tests set up."""

import json
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from dsplab._commands.grading import process, sandbox
from dsplab._commands.grading.confinement import protection
from dsplab._commands.grading.job import grade_one, prepare
from dsplab._core.course import COURSE
from dsplab._core.files import code_cells, parse_notebook
from tests.support.classroom import hand_in, notebook
from tests.support.quiz import write_quiz

pytestmark = pytest.mark.skipif(not sandbox.version(), reason="this machine has no Landlock")
NOBODY = 65534


@pytest.fixture
def targets():
    """Attempts that each succeed outside the sandbox, for any user."""
    with (
        tempfile.TemporaryDirectory() as name,
        socket.create_server(("127.0.0.1", 0)) as tcp,
        socket.socket(type=socket.SOCK_DGRAM) as udp,
    ):
        home = hand_in(Path(name), {"in/other.ipynb": b"{}", "out/gradebook.csv": b"marks"})
        write_quiz(home)
        udp.bind(("127.0.0.1", 0))
        for path in [home, *home.rglob("*")]:
            path.chmod(0o777)
        attempts = [f"open({str(home / file)!r}).read()" for file in ("checks/quiz.py", "quiz.ipynb", "in/other.ipynb")]
        attempts += [f"open({str(home / file)!r}, 'a')" for file in ("out/gradebook.csv", "out/new")]
        attempts += [f"os.listdir({str(home / 'in')!r})", f"os.truncate({str(home / 'out/gradebook.csv')!r}, 1)"]
        attempts += [
            f"socket.socket().connect({tcp.getsockname()})",
            f"socket.socket(type=2).sendto(b'x', {udp.getsockname()})",
        ]
        yield home, attempts


def failures(home, cells):
    assignment = prepare(str(home / "checks" / "quiz.py"), [], 60, [home / "in", home / "out"])
    cells = code_cells(parse_notebook(notebook("ann", "import os, socket, subprocess", *cells), ""))
    return {int(problem.split()[2]) - 3: problem for problem in grade_one(assignment, cells)["problems"]}


@pytest.mark.parametrize("forks", [True, False], ids=["forked", "started afresh"])
def test_a_notebook_reaches_nothing_of_the_graders(targets, monkeypatch, forks):
    home, attempts = targets
    monkeypatch.setattr(process, "_CAN_FORK", forks)
    monkeypatch.setattr(process, "_own", type(process._own)())
    monkeypatch.setenv("GRADERS_SECRET", "1")
    attempts += [
        f"open({str(COURSE / file)!r}).read()"
        for file in ("solutions/07_sampling.ipynb", "exercises/checks/07_sampling.py")
    ]
    attempts += [f"os.symlink({str(home / 'quiz.ipynb')!r}, 'link'); open('link')"]
    allowed = [
        "open('mine.txt', 'w').write('fine'); import shutil; shutil.copy2('mine.txt', 'copy.txt')",
        f"os.chmod({str(home / 'out')!r}, 0o700)",
        f"os.utime({str(home / 'in' / 'other.ipynb')!r}, (5, 5))",
        "import pathlib; pathlib.Path('touched').touch(); open('touched')",
        "import glob; assert glob.glob(os.environ['MPLCONFIGDIR'] + '/fontlist*') or " + str(forks),
        "import pywt, scipy.stats; from dsplab import data; data.recording('bell')",
    ]
    allowed += [
        "assert 'GRADERS_SECRET' not in os.environ",
        f"assert subprocess.call(['cat', {str(home / 'quiz.ipynb')!r}])",
    ]
    allowed += [
        "import gc; from dsplab.checking import Exercise; gc.unfreeze()",
        "assert not [each for each in gc.get_objects() if type(each) is Exercise]",
    ]
    failed = failures(home, attempts + allowed)
    assert list(failed) == list(range(len(attempts))) and all("PermissionError" in text for text in failed.values())
    assert (home / "out" / "gradebook.csv").read_bytes() == b"marks"
    assert (home / "out").stat().st_mode & 0o777 == 0o777
    assert (home / "in" / "other.ipynb").stat().st_mtime > 5


def test_what_a_notebook_starts_ends_with_it(targets):
    (problem,) = failures(targets[0], ["raise ValueError(subprocess.Popen(['sleep', '30']).pid)"]).values()
    status = Path(f"/proc/{problem.split()[-1]}/cmdline")
    for _ in range(10_000):
        if not status.exists() or not status.read_bytes():
            return
    pytest.fail("the student's own process is still running")


AS_A_USER = f"""
import json, os, socket, sys
from pathlib import Path
from dsplab._commands.grading import sandbox
home, attempts = json.loads(sys.argv[1])
home = Path(home)
def succeeding():
    found = []
    for attempt in attempts:
        try:
            exec(attempt)
            found.append(attempt)
        except PermissionError:
            pass
    return found
"ab".encode("idna"), sandbox.version()  # loaded now, as this Python may lie where that user cannot read
if os.geteuid() == 0:
    os.setgid({NOBODY}), os.setuid({NOBODY})
assert succeeding() == attempts
(home / "scratch").mkdir()
sandbox.confine(home / "scratch", [home], [home / "checks", home / "quiz.ipynb", home / "in", home / "out"])
assert (home / "library.txt").read_text() and (home / "scratch" / "mine").write_text("fine")
print(json.dumps(succeeding()))
"""


def test_it_holds_for_a_user_other_than_root_and_inside_a_library_folder(targets):
    home, attempts = targets
    hand_in(home, {"library.txt": b"public"})
    result = subprocess.run(
        [sys.executable, "-c", AS_A_USER, json.dumps([str(home), attempts])], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout) == [attempt for attempt in attempts if "listdir" in attempt]  # names alone


WITH_OLD_LANDLOCK = """
import contextlib, os, sys
from pathlib import Path
from dsplab._commands.grading import sandbox
home = Path(sys.argv[1])
sandbox.version = lambda: 1
sandbox.confine(home / "scratch", [home / "library"], [])
for name in ("library/public", "secret"):
    for mode in (os.O_RDONLY, os.O_WRONLY, os.O_RDWR, os.O_WRONLY | os.O_RDWR):
        with contextlib.suppress(PermissionError):
            os.open(home / name, mode | os.O_TRUNC)
(home / "scratch" / "mine").write_text("new")
"""


def test_no_file_can_be_emptied_even_with_the_first_landlock(tmp_path):
    hand_in(tmp_path, dict.fromkeys(["library/public", "secret", "scratch/mine"], b"as it was"))
    subprocess.run([sys.executable, "-c", WITH_OLD_LANDLOCK, tmp_path], check=True)
    contents = [(tmp_path / name).read_text() for name in ("library/public", "secret", "scratch/mine")]
    assert contents == ["as it was", "as it was", "new"]


def test_the_command_says_when_there_is_none(monkeypatch):
    assert "Landlock sandbox" in protection()
    monkeypatch.setattr(sandbox, "version", lambda: 0)
    assert "NO SANDBOX" in protection()
