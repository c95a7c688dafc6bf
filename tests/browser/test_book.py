"""A book of part of the course, read from disk in a browser that has no network."""

import base64
import re
import shutil
from importlib import import_module

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from dsplab import _MODULES
from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook
from tests.support.book import faults
from tests.support.lab import write_notebook
from tests.support.lecture import PNG, offline_page, write_cells
from tests.support.quiz import dsplab

PART = ["notebooks/04_laplace_transform.ipynb", "hardware_lab/instruction_set.md"]
PART += ["exercises/04_laplace_transform.ipynb", "solutions/04_laplace_transform.ipynb"]
# Its only formulas are in an output.
OWN_LESSON = [
    new_markdown_cell("# My lesson\n\nSee [your progress](home.ipynb). ![Beside it](my%20figure.png)"),
    new_markdown_cell("Read [this section](primer_math.ipynb#Partial-fractions) first."),
    new_markdown_cell(
        "![Pasted](attachment:a.png)", attachments={"a.png": {"image/png": base64.b64encode(PNG).decode()}}
    ),
    new_code_cell("from dsplab.audio._player import play\nplay([0.0] * 8000, 8000)"),
    new_code_cell('from dsplab import Practice\nPractice("04_laplace_transform")'),
]


@pytest.fixture(scope="module")
def book(browser, tmp_path_factory):
    course, out = tmp_path_factory.mktemp("my course"), tmp_path_factory.mktemp("book")
    for name in PART:
        (course / name).parent.mkdir(exist_ok=True)
        shutil.copy(COURSE / name, course / name)
    write_cells(course / "notebooks" / "30_mine.ipynb", *OWN_LESSON)
    primer = read_notebook(COURSE / "notebooks" / "primer_math.ipynb")["cells"]
    prose = [cell for cell in primer if cell["cell_type"] == "markdown"]  # its code is run elsewhere
    write_cells(course / "notebooks" / "primer_math.ipynb", *prose)
    (course / "notebooks" / "my figure.png").write_bytes(PNG)
    write_notebook(course / "notebooks" / "home.ipynb", "raise SystemExit('the home page must not be run')")
    (out / ".dsplab-book.json").write_text('{"format": 1, "files": ["dropped.html"]}')
    for name in ("dropped.html", "CNAME"):
        (out / name).write_text("earlier")
    code, output = dsplab("book", out, "--course", course)
    assert code == 0 and "WARNING" not in output and "ERROR" not in output, output
    return out


def assert_the_reference_is_whole(book):
    for module in ["dsplab", *(f"dsplab.{name}" for name in _MODULES)]:
        page = (book / "api" / f"{module}.html").read_text("utf-8")
        assert [name for name in import_module(module).__all__ if f'id="{module}.{name}"' not in page] == []
        assert not re.search(r"\n-{7}|:param |:returns:|class=\"problematic\"", page), module
    assert re.search(
        r">Parameters<.*<strong>fs</strong>", (book / "api" / "dsplab.audio.html").read_text("utf-8"), re.S
    )


def test_it_is_whole_and_works_offline(browser, book):
    """One test, so that parallel runs build the book once."""
    assert (book / "CNAME").exists() and not (book / "dropped.html").exists()
    pages = [path for folder in ("notebooks", "exercises", "hardware_lab") for path in (book / folder).glob("*.html")]
    assert len(pages) == 5 and not any("solution" in path.name.lower() for path in book.rglob("*"))
    assert not any("SOLUTION" in path.read_text("utf-8") for path in pages)
    assert_the_reference_is_whole(book)

    page, refused = offline_page(browser, 1280, 800)
    for name in ("index", "api/dsplab.symbolic", "hardware_lab/instruction_set", "exercises/04_laplace_transform"):
        assert faults(page, book / f"{name}.html") == [], name

    assert faults(page, book / "notebooks" / "04_laplace_transform.html") == []
    expect(page.locator(".cell_output mjx-container").first).to_be_visible()
    expect(page.locator(".dsplab-still img")).to_have_count(4)
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    expect(page.locator(".dsplab-still img").first).to_have_css("filter", re.compile("^invert"))
    fold = page.locator("article details:not(.admonition)").first
    expect(fold.locator("p").first).to_be_hidden()
    fold.locator("summary").click()
    expect(fold.locator("p").first).to_be_visible()

    assert faults(page, book / "notebooks" / "30_mine.html") == []
    expect(page.locator(".dsplab-problem mjx-container").first).to_be_visible()
    expect(page.locator("article img")).to_have_count(2)
    assert page.locator("audio").evaluate("async a => { a.muted = true; await a.play(); return a.duration }") == 1
    page.get_by_role("link", name="this section").click()
    expect(page.locator("article h2", has_text="Partial fractions")).to_be_in_viewport()
    assert faults(page, book / "notebooks" / "primer_math.html") == []

    page.goto(f"{(book / 'search.html').as_uri()}?q=partial+fractions")
    expect(page.locator("#search-results a", has_text="The Laplace transform").first).to_be_visible()
    assert refused == []
    page.close()
