"""An explorer's cell that is run before the cells above it."""

import pytest
from nbformat.v4 import new_code_cell

from dsplab._commands.lab.catching_up import load_ipython_extension
from tests.support.lecture import write_cells
from tests.support.shell import _shell

WIDGET = "Practice = lambda: None\nPractice(); seen = list(log)"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs some cells of a saved notebook in a new shell, and gives what the last one saw and all that was printed."""

    def run(order, second="log.append(2); print('noise')", tags=("explorer",)):
        sources = ["log = [1]", second, "log.append(3)", WIDGET]
        cells = [new_code_cell(source, id=str(number)) for number, source in enumerate(sources, start=1)]
        cells[-1].metadata.tags = list(tags)
        monkeypatch.setenv("JPY_SESSION_NAME", str(write_cells(tmp_path / "lesson.ipynb", *cells)))
        with _shell([]) as shell:
            load_ipython_extension(shell)
            for number in order:
                shell.run_cell(sources[number - 1], cell_id=str(number))
            return shell.user_ns.get("seen"), capsys.readouterr().out

    return run


@pytest.mark.parametrize(("order", "count"), [([4], "3 cells"), ([1, 4], "2 cells"), ([4, 4], "3 cells")])
def test_the_cells_above_run_once_and_unseen(run, order, count):
    assert run(order) == ([1, 2, 3], f"First ran {count} above that had not been run, as last saved.\n")


def test_nothing_is_added_to_a_run_in_order_or_to_one_that_skipped_a_cell(run):
    assert run([1, 2, 3, 4]) == ([1, 2, 3], "noise\n")
    assert run([1, 3, 4]) == ([1, 3], "")


def test_a_notebook_that_is_no_lesson_is_left_alone(run):
    assert run([4], tags=()) == (None, "")


def test_a_cell_above_that_fails_is_reported(run):
    assert "fails with ZeroDivisionError" in run([4], second="1 / 0")[1]


def test_any_other_cell_gets_advice_with_its_name_error(run):
    assert "Run All Above Selected Cell" in run([3])[1]
