"""Finding a lesson, and reading one that its teacher has edited."""

import base64
import sys

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from dsplab._commands.demo.gallery import gallery, notebooks
from dsplab._commands.demo.lesson import Lesson, find_lesson
from dsplab._commands.demo.media import with_media
from dsplab._core.course import COURSE, lessons
from dsplab.explorer._cells import explorer_cells
from tests.support.lecture import four_cells, write_cells
from tests.support.quiz import dsplab

DRAW = "from dsplab import explore\n@explore(k=(0, 3), figsize=(2, 2))\ndef draw(ax, k=0):\n    return {}"


@pytest.fixture(autouse=True)
def _own_folder_and_modules(monkeypatch, tmp_path):
    """Running a lesson moves the process into its folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())


@pytest.mark.parametrize("name", ["7", "07", "sampling", "07_sampling", "07_Sampling.ipynb"])
def test_a_lesson_is_found_however_it_is_named(name):
    assert find_lesson(name).path == COURSE / "notebooks" / "07_sampling.ipynb"


def test_a_lab_is_not_the_lesson_of_its_number():
    assert {find_lesson(name).path.name for name in ("lab3", "Lab 3", "lab_03_biquad", "biquad")} == {"03_biquad.ipynb"}
    assert find_lesson("3").path.name == "03_fourier_transform.ipynb"
    assert find_lesson("fft").path.name == "14_fft.ipynb"


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        ("99", "07_sampling"),
        ("home", "neither a notebook's path"),
        ("~nobody at all/x", "neither a notebook's path"),
        ("x" * 5000, "neither a notebook's path"),
        (COURSE, "is a folder"),
        (COURSE / "README.md", "is not a notebook"),
        (COURSE / "exercises" / "07_sampling.ipynb", "has no explorers"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_cannot_be_shown_is_refused(wanted, words):
    code, output = dsplab("demo", wanted)
    assert code == 2 and words in output


def test_the_course_is_read_as_its_conventions_say():
    for lesson in map(Lesson, lessons().values()):
        strict = explorer_cells({"cells": lesson._cells})
        assert [(s.title, s.code) for s in lesson.slides] == [(each.title, [each.position]) for each in strict]
        assert lesson.notes == []


def test_files_and_modules_beside_the_notebook_serve_every_move(tmp_path):
    (folder := tmp_path / "week 3").mkdir()
    (folder / "level2.txt").write_text("two")
    (folder / "my_units.py").write_text("UNIT = 'volts'")
    readout = "k and open(f'level{k}.txt').read() + __import__('my_units').UNIT"
    explorer = Lesson(write_cells(folder / "a.ipynb", *four_cells("A", DRAW.format(readout)))).explorer(0)
    explorer.set(k=2)
    assert (explorer.error, explorer.readout) == ("", "twovolts")


@pytest.mark.parametrize("stray", ["1 / 0", "def (", "exit()", "import missing_library"])
def test_a_stray_cell_that_fails_costs_no_explorer(tmp_path, stray):
    cells = [new_code_cell(stray), *four_cells("A", DRAW.format("'fine'")), *four_cells("B", "x = 1")]
    lesson = Lesson(write_cells(tmp_path / "a.ipynb", *cells))
    assert (lesson.explorer(0).readout, lesson.explorer(1)) == ("fine", "Cell 8 makes no explorer.")


def test_a_failed_cell_is_named_in_the_explorers_place(tmp_path):
    path = write_cells(tmp_path / "a.ipynb", new_code_cell("import missing_library"), *four_cells("A", "explore"))
    first, own = Lesson(path).explorer(0).splitlines()
    assert first.startswith("Cell 1 failed with ModuleNotFoundError") and own.startswith("Cell 4 failed with NameError")


@pytest.mark.parametrize(
    ("order", "slides", "left_out"),
    [
        ("T P . C E t p c e", [("A", 1, 1), ("B", 1, 1)], []),
        ("T . P C . E t p c e", [("A", 1, 1), ("B", 1, 1)], []),
        ("T P P C C E E t p c e", [("A", 2, 2), ("B", 1, 1)], []),
        ("T C t p c", [("A", 0, 0), ("B", 1, 0)], []),
        ("T P C E p c e", [("A", 1, 1), ("Explorer 2", 1, 1)], []),
        ("T P E t p c e", [("B", 1, 1)], [1, 2, 3]),
        ("E T P C E t", [("A", 1, 1)], [1, 6]),
        ("T P ! E t p c e", [("B", 1, 1)], [1, 2, 3, 4]),
    ],
)
def test_cells_that_were_added_split_or_deleted(tmp_path, order, slides, left_out):
    """Capitals are the cells of explorer A, and small letters B's. A dot has no tag, and ! is code turned to prose."""
    kinds = dict(zip("TPCEtpce", [*four_cells("A", "a"), *four_cells("B", "b")], strict=True))
    kinds |= {".": {"cell_type": "code", "source": "pass"}, "!": {**kinds["C"], "cell_type": "markdown"}}
    lesson = Lesson(write_cells(tmp_path / "a.ipynb", *map(kinds.get, order.split())))
    assert [(each.title, len(each.prediction), len(each.explanation)) for each in lesson.slides] == slides
    assert sorted(int(note.split()[1]) for note in lesson.notes) == left_out


def test_the_gallery_outlives_a_damaged_notebook_and_tells_copies_apart(tmp_path):
    bundled = find_lesson("7")
    (damaged := tmp_path / "damaged.ipynb").write_text("{")
    cells = [new_markdown_cell(f"# {bundled.title}"), *four_cells("<b>x</b>", "a"), four_cells("Lost", "b")[0]]
    paths = notebooks(write_cells(tmp_path / "07_sampling.ipynb", *cells))
    page = gallery({name: paths[name] for name in ("yours", "07_sampling")} | {"a": damaged, "b": tmp_path / "gone"})
    assert f">{bundled.title}</a>" in page and f">{bundled.title} (your {tmp_path.name}/07_sampling.ipynb)</a>" in page
    assert "&lt;b&gt;x" in page and page.count("<li>") == 1 + len(bundled.slides)
    assert "Cell 6 is left out" in page and "is cut short" in page and "there is no file" in page
    assert not {"yours", "home"} & notebooks(bundled.path).keys()


@pytest.mark.parametrize(
    "form",
    [
        "![a [b]](my%20fig(1).png)",
        '![a](<my fig(1).png> "Title")',
        "![a](../{folder}/my%20fig(1).png?raw=1)",
        "![a][r]\n\n[r]: my%20fig(1).png",
        '<img width=9 src="my fig(1).png">',
        "<IMG SRC='./my fig(1).png'/>",
        "![a](attachment:pasted%20one.png)",
        '<img src="attachment:pasted one.png">',
    ],
)
def test_a_picture_goes_into_the_text(tmp_path, form):
    (tmp_path / "my fig(1).png").write_bytes(b"picture")
    encoded = base64.b64encode(b"picture").decode()
    cell = {"source": form.format(folder=tmp_path.name), "attachments": {"pasted one.png": {"image/png": encoded}}}
    text = with_media(cell, tmp_path)
    assert f"data:image/png;base64,{encoded}" in text and ".png" not in text


def test_what_is_no_picture_at_hand(tmp_path):
    (tmp_path / "marks.csv").write_text("private")
    for kept in ("![a](https://example.org/a.png)", "`![a](a.png)`", "[a](a.png)", "[r]: notes.md", "x![n] (a)"):
        assert with_media({"source": kept}, tmp_path) == kept
    assert with_media({"source": "![a](a.png)"}, tmp_path) == "(`a.png` was not found beside the notebook)"
    assert "is not attached" in with_media({"source": "![a](attachment:a.png)"}, tmp_path)
    assert "is not a picture" in with_media({"source": "![a](marks.csv)"}, tmp_path)
