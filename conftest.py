"""What the tests and the docstring examples share."""

import gc
import json
import os
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from hypothesis import settings
from matplotlib.figure import Figure

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
os.environ.pop("DSPLAB_STATIC", None)
# Sheets would leave a progress file beside the notebooks. A test that wants one unsets this.
os.environ["DSPLAB_PROGRESS"] = "off"
matplotlib.use("agg")
PRINT_OPTIONS = np.get_printoptions()


@pytest.fixture(autouse=True)
def _usual_print_options():
    """Some lessons set their own, and run in this process, in a test or in a fixture of wider scope."""
    np.set_printoptions(**PRINT_OPTIONS)


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture(autouse=True)
def _names_for_docstring_examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(np=np)


@pytest.fixture(scope="session")
def reference():
    """Reads a JSON-lines file of tests/examples, or one named by its full path, as a dict by id.

    worked_examples.jsonl has textbook problems, and library_traps.jsonl inputs on which a library misleads.
    Each entry has the values `given` and `expected`. A complex number is [re, im].
    """

    def read(name):
        lines = (Path(__file__).parent / "tests" / "examples" / name).read_text(encoding="utf-8").splitlines()
        return {entry["id"]: entry for entry in map(json.loads, lines)}

    return read


@pytest.fixture(scope="session")
def reference_data():
    """The folder of C25 vectors and real recordings, which may not be distributed."""
    folder = os.environ.get("DSPLAB_REFERENCE_DATA")
    if not folder:
        pytest.skip("DSPLAB_REFERENCE_DATA does not name the folder of C25 vectors and recordings")
    return Path(folder).resolve()


def pytest_collection_finish():
    """What the imports made is there to stay, so each later collection of garbage need not walk through it."""
    gc.freeze()
    gc.set_threshold(20_000)  # SymPy and Matplotlib make many short-lived objects


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("DSPLAB_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"DSPLAB_NO_SKIPS forbids this skip: {report.longrepr}"
    return report
