"""Whole runs: the manual's path, interruption, a cluster, and agreement with a real kernel."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import dask
import pytest
from distributed import LocalCluster

from dsplab._commands.grading import executors, results
from dsplab._commands.grading.job import Assignment, grade_one, prepare
from dsplab._core.course import COURSE
from dsplab._core.files import code_cells, read_notebook
from tests._commands.test_check import NOISE
from tests.support.classroom import HALF_RATE, arguments, grade, hand_in, notebook
from tests.support.course import run_in_kernel
from tests.support.lab import write_notebook
from tests.support.quiz import CHECKS, RATE, SQUARE, dsplab

SLOW = "import time; time.sleep(0.2)"
CLASS = {f"s{k:02}.ipynb": notebook(f"s{k}", SLOW, HALF_RATE if k % 3 else RATE, *[SQUARE] * (k % 2)) for k in range(8)}
TOTALS = {f"s{k:02}": str((k % 3 == 0) + 2 * (k % 2)) for k in range(8)}


def test_the_manual_leads_from_nothing_to_a_gradebook(tmp_path, monkeypatch, quick):
    monkeypatch.chdir(tmp_path)
    new, release, grading = re.findall(r"^dsplab (.*)", (COURSE / "docs" / "grading.md").read_text("utf-8"), re.M)[:3]
    assert [dsplab(*shlex.split(line))[0] for line in (new, release)] == [0, 0]
    handed_out = "".join(path.read_text("utf-8") for path in (tmp_path / "exercises").iterdir())
    assert not any(secret in handed_out for secret in ("sqrt", "np.append", "mean square", "For the author"))
    blank = (tmp_path / "exercises" / "quiz.ipynb").read_bytes()
    mistaken = blank.replace(b"rms = ...", b"rms = given.A")
    shutil.make_archive(
        "submissions",
        "zip",
        hand_in(tmp_path / "in", {"ann.ipynb": (tmp_path / "quiz.ipynb").read_bytes(), "bo.ipynb": mistaken}),
    )
    assert dsplab(*shlex.split(grading))[0] == 0
    assert (tmp_path / "graded" / "gradebook.csv").read_text().splitlines()[1:] == [
        "ann,graded,5,5,2,3",
        "bo,graded,0,5,0,0",
    ]
    assert "That is the peak" in (tmp_path / "graded" / "feedback" / "bo.html").read_text("utf-8")
    assert "exists already" in dsplab(*shlex.split(new))[1]


def start(home, *options):
    line = [sys.executable, "-m", "dsplab", *map(str, arguments(home, hand_in(home / "in", CLASS), *options))]
    # A shell's background job ignores Ctrl+C, and its children would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        process = subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    finally:
        signal.signal(signal.SIGINT, before)
    while len(finished(home)) < 2:
        assert process.poll() is None, process.communicate()[0]
        time.sleep(0.02)
    return process


def finished(home):
    return {path.name: path.stat().st_mtime_ns for path in home.glob("out/.dsplab-results/[0-9a-f]*.json")}


@pytest.mark.parametrize("how", [signal.SIGINT, getattr(signal, "SIGKILL", signal.SIGTERM)][os.name == "nt" :], ids=str)
def test_a_second_run_finishes_the_rest(tmp_path, how, quick):
    (process := start(tmp_path, "--jobs", 1)).send_signal(how)
    assert ("Run the same command" in process.communicate(timeout=60)[0]) == (how == signal.SIGINT)
    before = finished(tmp_path)
    rows, _ = grade(tmp_path, tmp_path / "in")
    assert len(before) < len(CLASS) and before.items() <= finished(tmp_path).items()
    assert {name: row["total"] for name, row in rows.items()} == TOTALS


def cluster_in(folder, workers):
    """Its workers are threads of this process, which saves importing everything again for each."""
    settings = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, local_directory=str(folder), silence_logs=50, **settings
    )


@contextmanager
def once(condition, action):
    over = threading.Event()

    def wait():
        while not over.wait(0.02):
            if condition():
                return action()

    (thread := threading.Thread(target=wait)).start()
    try:
        yield
    finally:
        over.set()
        thread.join()


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_that_loses_a_worker_gives_the_same_gradebook(tmp_path):
    done_by_then = []

    def lose_one():
        done_by_then.append(len(finished(tmp_path)))
        cluster.sync(cluster.workers[0].close, executor_wait=False)

    with cluster_in(tmp_path, 2) as cluster, once(lambda: finished(tmp_path), lose_one):
        rows, _ = grade(tmp_path, hand_in(tmp_path / "in", CLASS), "--scheduler", cluster.scheduler_address)
    assert done_by_then[0] < len(CLASS) and {name: row["total"] for name, row in rows.items()} == TOTALS


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("lost", "words"), [("workers", "no workers left"), ("scheduler", "stopped answering")])
def test_a_cluster_that_is_lost_ends_the_run_with_a_line(tmp_path, monkeypatch, lost, words):
    monkeypatch.setattr(executors, "_CLUSTER_PATIENCE", 2)
    started, over = tmp_path / "started", tmp_path / "over"

    def endless(assignment, cells):
        started.touch()
        while not over.exists():
            time.sleep(0.02)

    monkeypatch.setattr(results, "grade_one", endless)

    def lose():
        if lost == "workers":
            cluster.sync(cluster.workers[0].close, executor_wait=False)
        else:
            cluster.sync(cluster.scheduler.close)

    folder = hand_in(tmp_path / "in", {"a.ipynb": notebook("a")})
    impatient = dask.config.set({"distributed.comm.timeouts.connect": "3s"})  # in closing what is lost
    with impatient, cluster_in(tmp_path, 1) as cluster, once(started.exists, lose):
        try:
            code, output = dsplab(*arguments(tmp_path, folder, "--scheduler", cluster.scheduler_address))
        finally:
            over.touch()
    assert code == 2 and words in output and "run the same command again" in output and "Traceback" not in output


@pytest.mark.parametrize("address", ["nonsense://127.0.0.1", "tcp://127.0.0.1:port", "tcp://[::1"])
def test_a_malformed_address_is_bad_usage(tmp_path, address):
    code, output = dsplab(*arguments(tmp_path, hand_in(tmp_path / "in", CLASS), "--scheduler", address))
    assert code == 2 and "tcp://HOST:8786" in output


def test_a_job_needs_no_file_of_the_graders():
    elsewhere = Assignment("C:\\no\\such\\quiz.py", CHECKS.encode(), {}, 60, [])
    assert grade_one(elsewhere, [cell["source"] for cell in json.loads(notebook("a"))["cells"]])["marks"] == {
        "rate": 1,
        "square": 2,
    }


def spoiled(name):
    """A bundled solution, with some answers made wrong."""
    cells = code_cells(read_notebook(COURSE / "solutions" / f"{name}.ipynb"))
    cells = [re.sub(r"\b2\b", "3", cell) if k % 3 == 2 else cell for k, cell in enumerate(cells)]
    return [NOISE, *(cell.replace('student=""', 'student="ann"') for cell in cells)]


def test_the_marks_are_those_that_a_real_kernel_showed(tmp_path):
    """On every kind of answer. The sheets share one kernel, which is slow to start."""
    sheets = {name: spoiled(name) for name in ("07_sampling", "03_fourier_transform", "lab_03_biquad")}
    tell = "print([v.credit for v in sheet._verdicts.values()])"
    write_notebook(
        tmp_path / "mine.ipynb", *(cell for cells in sheets.values() for cell in [*cells, tell, "%reset -f"])
    )
    ran = run_in_kernel(tmp_path / "mine.ipynb", "pass", allow_errors=True)
    shown = [json.loads(cell.outputs[0].text) for cell in ran.cells if cell.source == tell]
    for (name, cells), credits in zip(sheets.items(), shown, strict=True):
        assignment = prepare(name, [], 60, [])
        marks, exercises = grade_one(assignment, cells)["marks"], assignment.sheet().exercises
        assert [marks[id] / each["points"] for id, each in exercises.items()] == pytest.approx(credits), name
        assert 0 < sum(credits) < len(credits)
