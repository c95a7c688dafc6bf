"""What every lesson must pass, beside its own claims."""

from dsplab._core.files import read_notebook
from dsplab.explorer._cells import explorer_cells
from tests.support.driving import drive_all
from tests.support.shell import complaints


def assert_clean(run):
    assert not run.stderr, run.stderr
    for data, metadata in run.shown:
        if "image/png" in data:
            assert metadata.get("image/png", {}).get("alt"), "show figures with plot.show(fig, alt)"


def count_explorers(path):
    return len(explorer_cells(read_notebook(path)))


def assert_clean_and_drive(run):
    assert_clean(run)
    with complaints() as stderr:
        drive_all(run.names, count_explorers(run.path))
    assert not stderr.getvalue(), stderr.getvalue()


def claims_file(path):
    """The name of the test file that runs a lesson: test_lesson_07.py, test_lab_03.py."""
    kind = "lab" if path.parent.name == "hardware_lab" else "lesson"
    return f"test_{kind}_{path.stem.partition('_')[0]}.py"
