import gc

import pytest

from tests.support.course import LESSONS
from tests.support.lessons import claims_file
from tests.support.shell import running


@pytest.fixture(scope="module", autouse=True)
def _no_leftovers():
    """Another test's event loop may complain when it is collected, and a notebook would get the blame."""
    gc.collect()


@pytest.fixture(scope="module")
def lesson_run(request):
    """The one run of the lesson that the test file is named for. A file's tests all go to one worker."""
    [path] = [path for path in LESSONS if claims_file(path) == request.path.name]
    with running(path) as run:
        yield run


@pytest.fixture(scope="module")
def lesson(lesson_run):
    """The variables that the lesson leaves."""
    return lesson_run.names


@pytest.fixture(scope="module")
def lab(lesson_run):
    return lesson_run.names
