"""Every notebook runs cleanly in a real kernel, and every explorer works at every setting tried."""

import pytest

from dsplab import explore
from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook
from dsplab.explorer import slider
from dsplab.explorer._cells import explorer_cells
from tests.support.course import NOTEBOOKS, SHEETS, run_in_kernel, short_name
from tests.support.driving import drive

DRIVE = """
import sys; sys.path.insert(0, {root!r})
import warnings; warnings.simplefilter("error", RuntimeWarning); warnings.simplefilter("error", UserWarning)
from tests.support.driving import drive_all; drive_all(dict(globals()), {count})
"""


@pytest.mark.parametrize("path", NOTEBOOKS, ids=short_name)
def test_it_runs_without_error_or_warning(path):
    count = len(explorer_cells(read_notebook(path)))
    notebook = run_in_kernel(path, DRIVE.format(root=str(COURSE), count=count))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    for output in outputs:
        if "image/png" in output.get("data", {}):
            assert output.metadata.get("image/png", {}).get("alt"), "show figures with plot.show(fig, alt)"
    if path in SHEETS:
        shown = [output.get("data", {}) for output in outputs]
        verdicts = [data["text/plain"] for data in shown if "dsplab-verdict" in data.get("text/html", "")]
        assert verdicts and all("not attempted" in verdict for verdict in verdicts)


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
