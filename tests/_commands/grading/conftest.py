"""Most of these tests are about names and the record, and need no fresh processes for each run."""

import copy
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest

from dsplab._commands.grading import executors, job, results
from tests.support.classroom import Course
from tests.support.essay import EssayCourse


@pytest.fixture(scope="session")
def _shared_marker():
    with ThreadPoolExecutor(1) as thread:
        yield thread, {}


@pytest.fixture
def quick(_shared_marker, monkeypatch):
    """Notebooks really run, but on one marker for all tests, and each only once. Gives those sent to it."""
    thread, known = _shared_marker
    sent = []

    def grade_once(assignment, cells):
        sent.append(cells)
        if (key := (assignment.digest(), *cells)) not in known:
            known[key] = job.grade_one(assignment, cells)
        return copy.deepcopy(known[key])

    monkeypatch.setattr(results, "grade_one", grade_once)
    monkeypatch.setattr(executors, "on_this_machine", lambda jobs: nullcontext(executors.Workers(thread, 2)))
    return sent


@pytest.fixture
def course(tmp_path, quick):
    return Course(tmp_path)


@pytest.fixture
def essay(tmp_path, quick):
    return EssayCourse(tmp_path)
