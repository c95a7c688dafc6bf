"""A book of part of the course, read from disk in a browser that has no network."""

import shutil

import pytest
from playwright.sync_api import expect

from dsplab._core.course import COURSE
from tests.support.book import faults
from tests.support.lab import write_notebook
from tests.support.lecture import offline_page
from tests.support.quiz import dsplab

PART = ["notebooks/00_start_here.ipynb", "notebooks/04_laplace_transform.ipynb", "hardware_lab/instruction_set.md"]
PART += ["exercises/04_laplace_transform.ipynb", "solutions/04_laplace_transform.ipynb"]


@pytest.fixture(scope="module")
def book(browser, tmp_path_factory):
    course, out = tmp_path_factory.mktemp("my course"), tmp_path_factory.mktemp("book")
    for name in PART:
        (course / name).parent.mkdir(exist_ok=True)
        shutil.copy(COURSE / name, course / name)
    (out / ".dsplab-book.json").write_text('{"format": 1, "files": ["dropped.html"]}')
    for name in ("dropped.html", "CNAME"):
        (out / name).write_text("earlier")
    code, output = dsplab("book", out, "--course", course)
    assert code == 0 and "WARNING" not in output and "ERROR" not in output, output
    return out


def test_it_is_whole_and_works_offline(browser, book):
    """One test, so that parallel runs build the book once."""
    assert (book / "CNAME").exists() and not (book / "dropped.html").exists()
    pages = [path for folder in ("notebooks", "exercises", "hardware_lab") for path in (book / folder).glob("*.html")]
    assert len(pages) == 4 and not any("solution" in path.name.lower() for path in book.rglob("*"))
    assert not any("SOLUTION" in path.read_text("utf-8") for path in pages)
    for width in (390, 1280):
        page, refused = offline_page(browser, width, 800)
        for path in [book / "index.html", book / "api" / "dsplab.symbolic.html", *pages]:
            assert faults(page, path) == [], path
        assert refused == []

    page.goto((book / "notebooks" / "04_laplace_transform.html").as_uri())
    expect(page.locator(".cell_output mjx-container").first).to_be_visible()
    expect(page.locator(".dsplab-still img")).to_have_count(4)
    fold = page.locator("article details:not(.admonition)").first
    expect(fold.locator("p").first).to_be_hidden()
    fold.locator("summary").click()
    expect(fold.locator("p").first).to_be_visible()

    page.goto((book / "notebooks" / "00_start_here.html").as_uri())
    assert page.locator("audio").first.evaluate("async a => { a.muted = true; await a.play(); return a.duration }") == 5

    page.goto(f"{(book / 'search.html').as_uri()}?q=partial+fractions")
    expect(page.locator("#search-results a", has_text="The Laplace transform").first).to_be_visible()
    assert refused == []


def test_other_peoples_files_are_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    code, output = dsplab("book", tmp_path)
    assert code == 2 and "not a dsplab book" in output and (tmp_path / "index.html").read_text() == "mine"
    assert "not a copy of the course" in dsplab("book", tmp_path / "new", "--course", tmp_path)[1]


def test_a_lesson_that_fails_is_named(tmp_path):
    (tmp_path / "notebooks").mkdir()
    write_notebook(tmp_path / "notebooks" / "01_mine.ipynb", "1 / 0")
    code, output = dsplab("book", tmp_path / "out", "--course", tmp_path)
    assert code == 2 and "01_mine.ipynb fails with ZeroDivisionError" in output
    assert not any((tmp_path / "out").iterdir())
