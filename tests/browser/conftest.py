import sys

import pytest

from tests.support.lab import chromium, find_browser, serving


@pytest.fixture(scope="package")
def browser():
    if find_browser() is None:
        pytest.skip("no Chromium, Chrome or Edge was found; DSPLAB_CHROMIUM can name one")
    with chromium() as started:
        yield started


@pytest.fixture(scope="package")
def workspace(tmp_path_factory):
    return tmp_path_factory.mktemp("student") / "my course"


@pytest.fixture(scope="package")
def server(browser, workspace, tmp_path_factory):
    command = [sys.executable, "-m", "dsplab", "lab", str(workspace)]
    with serving(command, tmp_path_factory.mktemp("jupyter"), workspace.parent) as started:
        yield started
