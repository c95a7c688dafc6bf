"""What the book refuses, and how it rewrites links and docstrings."""

from pathlib import Path

import pytest

from dsplab._commands.book.contents import front_page
from dsplab._commands.book.docstrings import as_restructured
from dsplab._commands.book.pages import load, mend_markdown
from tests.support.lab import write_notebook
from tests.support.lecture import write_cells
from tests.support.quiz import dsplab


def test_other_peoples_files_are_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    code, output = dsplab("book", tmp_path)
    assert code == 2 and "not a dsplab book" in output and (tmp_path / "index.html").read_text() == "mine"
    assert "is a file" in dsplab("book", tmp_path / "index.html")[1]
    assert "not a copy of the course" in dsplab("book", tmp_path / "new", "--course", tmp_path)[1]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("hardware_lab/other.txt", b"", "01_mine.ipynb fails with ZeroDivisionError"),
        ("hardware_lab/notes.md", b"caf\xe9", "notes.md is not text in UTF-8"),
        ("exercises/01_mine.ipynb", b"{", "01_mine.ipynb is not a notebook"),
    ],
)
def test_a_file_at_fault_is_named(tmp_path, name, content, words):
    for folder in ("notebooks", "hardware_lab", "exercises"):
        (tmp_path / folder).mkdir()
    write_notebook(tmp_path / "notebooks" / "01_mine.ipynb", "1 / 0")
    (tmp_path / name).write_bytes(content)
    code, output = dsplab("book", tmp_path / "out", "--course", tmp_path)
    assert code == 2 and words in output
    assert not any((tmp_path / "out").iterdir())


def test_a_notebook_needs_neither_ids_nor_metadata(tmp_path):
    (cell,) = load(write_cells(tmp_path / "a.ipynb", {"cell_type": "code", "source": "1"})).cells
    assert (cell.source, cell.metadata, cell.outputs) == ("1", {}, [])


@pytest.mark.parametrize(
    ("written", "mended"),
    [
        ("[Home](home.ipynb)", "Home"),
        ("[Home](../notebooks/home.ipynb#Next)", "Home"),
        ('<a href="home.ipynb">Home</a>', "<a>Home</a>"),
        ("[Next](02_b.ipynb#The-Idea)", "[Next](02_b.ipynb#the-idea)"),
        ("[Next](02_b.ipynb#2.5-Why?-(optional))", "[Next](02_b.ipynb#25-why-optional)"),
        ("[Next](02_b.ipynb#2.5-Why%3F-%28optional%29)", "[Next](02_b.ipynb#25-why-optional)"),
        ("<a href='02_b.ipynb#The-Idea'>Next</a>", "<a href='02_b.html#the-idea'>Next</a>"),
        ("<a href='02_b.ipynb#2.1-Why'>Next</a>", "<a href='02_b.html'>Next</a>"),
        ("`[Home](home.ipynb)`", "`[Home](home.ipynb)`"),
    ],
)
def test_a_link_leads_to_a_page_or_is_plain_text(written, mended):
    pages = [Path("notebooks/01_a.ipynb"), Path("notebooks/02_b.ipynb")]
    assert mend_markdown(written, pages[0], pages) == mended


def test_the_primers_follow_the_tour_in_the_contents():
    names = ["00_start_here", "01_signals", "primer_math", "reference"]
    contents = front_page([Path(f"notebooks/{name}.ipynb") for name in names])
    assert ":caption: Begin\n:maxdepth: 1\nnotebooks/00_start_here\nnotebooks/primer_math\n```" in contents


def test_a_docstring_keeps_its_sections_and_its_text_is_no_markup():
    docstring = "|H|\n\n  a  b\n\nParameters\n----------\n*x : int\n    2*`a*b`\n\nExamples\n--------\n>>> 2*3"
    assert as_restructured(docstring) == (
        "\\|H\\|\n\n::\n\n     a  b\n\nParameters\n----------\n*x : int\n    2\\*`a*b`\n\nExamples\n--------\n>>> 2*3"
    )
