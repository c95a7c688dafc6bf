"""Every notebook runs whole and cleanly. A lesson that has a test file of its own runs there."""

from pathlib import Path

import pytest

from dsplab import explore
from dsplab._core.course import COURSE
from dsplab.checking import Status
from dsplab.explorer import slider
from tests.support.course import BANK, LESSONS, SHEETS, SOLUTIONS, run_in_kernel, short_name
from tests.support.driving import drive
from tests.support.lab import write_notebook
from tests.support.lessons import assert_clean, assert_clean_and_drive, claims_file, count_explorers
from tests.support.shell import Run, running

WITH_CLAIMS = [path for path in LESSONS if Path(__file__).with_name(claims_file(path)).exists()]
IN_A_KERNEL = [
    *(path for path in LESSONS if path not in WITH_CLAIMS),
    COURSE / "solutions" / "lab_01_processor.ipynb",
    COURSE / "exercises" / "11_z_transform.ipynb",
]
DRIVE = """
import sys; sys.path.insert(0, {root!r})
from tests.support.driving import drive_all; drive_all(dict(globals()), {count})
"""


def assert_nothing_is_attempted(run):
    verdicts = [data["text/plain"] for data, _ in run.shown if "dsplab-verdict" in data.get("text/html", "")]
    assert verdicts and all("not attempted" in verdict for verdict in verdicts)


@pytest.mark.parametrize("path", WITH_CLAIMS, ids=short_name)
def test_a_lessons_own_file_drives_it(path):
    source = Path(__file__).with_name(claims_file(path)).read_text(encoding="utf-8")
    assert "assert_clean_and_drive(lesson_run)" in source


@pytest.mark.parametrize("path", IN_A_KERNEL, ids=short_name)
def test_it_runs_cleanly_in_a_real_kernel(path):
    notebook = run_in_kernel(path, DRIVE.format(root=str(COURSE), count=count_explorers(path)))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    run = Run(
        path,
        shown=[(output.data, output.metadata) for output in outputs if "data" in output],
        stderr="".join(output.text for output in outputs if output.get("name") == "stderr"),
    )
    assert_clean(run)
    if path in SHEETS:
        assert_nothing_is_attempted(run)


@pytest.mark.parametrize("path", [*SOLUTIONS, *BANK], ids=short_name)
def test_a_solution_runs_cleanly_and_is_right(path):
    with running(path) as run:
        assert_clean_and_drive(run)
    sheet = run.names["sheet"]
    for id, verdict in sheet._verdicts.items():
        is_for_a_person = sheet._definition.exercises[id]["form"]["kind"] == "written"
        assert verdict.status is (Status.NOT_ATTEMPTED if is_for_a_person else Status.RIGHT), id


@pytest.mark.parametrize("path", SHEETS, ids=short_name)
def test_a_blank_sheet_runs_cleanly(path):
    with running(path) as run:
        assert_clean_and_drive(run)
    assert_nothing_is_attempted(run)


FAULTS = {
    "an error": ("1 / 0", "division by zero"),
    "a syntax error": ("x = (", "never closed|incomplete"),
    "a NumPy warning": ("np.log(0)", "RuntimeWarning"),
    "a deprecation": ("warnings.warn('Going', DeprecationWarning)", "Going"),
    "a log message": ("logging.getLogger('matplotlib').warning('No such font')", "No such font"),
    "a line on stderr": ("print('Oops', file=sys.stderr)", "Oops"),
    "a figure left open": ("plt.plot([1, 2]);", "plot.show"),
    "a figure as the cell's value": ("plt.Figure()", "plot.show"),
    "plt.show": ("plt.plot([1, 2]); plt.show()", "plot.show|cannot be shown"),
    "an output that cannot be shown": ("type('Bad', (), {'_repr_html_': lambda self: 1 / 0})()", "division by zero"),
    "an explorer without its cells": ("stray = explore()(lambda ax: None)", "0 explorer cells"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_run_without_a_kernel_finds(fault, tmp_path):
    imports = "import logging, sys, warnings, numpy as np, matplotlib.pyplot as plt"
    source, complaint = FAULTS[fault]
    write_notebook(tmp_path / "faulty.ipynb", imports, "from dsplab.explorer import explore", source)
    with pytest.raises(Exception, match=complaint), running(tmp_path / "faulty.ipynb") as run:
        assert_clean_and_drive(run)


def test_driving_finds_a_dead_control():
    @explore(a=slider("A (V)", 0, 5), b=slider("B (V)", 0, 5))
    def deaf(ax, a=1, b=1):
        """Ignores b."""
        ax.set(title=str(a), xlabel="x")

    with pytest.raises(AssertionError, match="control b does not change"):
        drive("deaf", deaf)


def test_driving_finds_an_end_that_fails():
    @explore(a=slider("A (V)", 0, 5))
    def fragile(ax, a=1):
        """Divides by a."""
        ax.set(title=str(1 / a), xlabel="x")

    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        drive("fragile", fragile)
