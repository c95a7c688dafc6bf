"""The course's notebooks, found by folder so that a new one is tested without being listed."""

import contextlib
import io

import nbformat
from nbclient import NotebookClient

from dsplab._core.course import COURSE
from dsplab._core.files import code_cells, read_notebook

LESSONS = sorted([*COURSE.glob("notebooks/*.ipynb"), *COURSE.glob("hardware_lab/*.ipynb")])
SOLUTIONS = sorted(COURSE.glob("solutions/*.ipynb"))
BANK = sorted(COURSE.glob("solutions/bank/*.ipynb"))
SHEETS = sorted(COURSE.glob("exercises/*.ipynb"))
NOTEBOOKS = [*LESSONS, *SOLUTIONS, *BANK, *SHEETS]


def short_name(path):
    return f"{path.parent.name}/{path.stem}"


def run_in_kernel(path, *more_code, **options):
    """The notebook, run in a real kernel in its own folder. An error in any cell raises."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.extend(nbformat.v4.new_code_cell(code) for code in more_code)
    resources = {"metadata": {"path": str(path.parent)}}
    return NotebookClient(notebook, timeout=900, resources=resources, store_widget_state=False, **options).execute()


def run_here(path, student=""):
    """The variables that a notebook leaves, without the cost of a kernel."""
    names = {"__name__": "__main__"}
    with contextlib.chdir(path.parent), contextlib.redirect_stdout(io.StringIO()):
        for source in code_cells(read_notebook(path)):
            exec(source.replace('student=""', f"student={student!r}"), names)
    return names
