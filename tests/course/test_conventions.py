"""What can be checked by reading the notebooks and the docs."""

import json
import re
from urllib.parse import unquote

import nbformat
import pytest

from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook
from dsplab.explorer._cells import explorer_cells
from tests.support.course import LESSONS, NOTEBOOKS, SHEETS, short_name

PAGES = [COURSE / "README.md", *sorted(COURSE.glob("docs/*.md"))]
FULL_LESSONS = [path for path in LESSONS if re.match(r"(?!00)\d\d_", path.name)]


def prose(path):
    if path.suffix == ".md":
        text = path.read_text(encoding="utf-8")
    else:
        text = "\n\n".join(cell["source"] for cell in read_notebook(path)["cells"] if cell["cell_type"] == "markdown")
    return re.sub(r"```.*?```", "", text, flags=re.S)


def links(path):
    text = re.sub(r"`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", prose(path), flags=re.S)
    in_markdown = re.findall(r"\]\(((?:[^()\s]|\([^()\s]*\))+)\)", text)
    in_html = re.findall(r"""<a\b[^<>]*\shref=["']([^"']+)""", text)
    return [link for link in [*in_markdown, *in_html] if not link.startswith("http")]


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), flags=re.M)
    if path.suffix == ".md":
        return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
    return {heading.replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", [*NOTEBOOKS, *PAGES], ids=short_name)
def test_links_resolve(path):
    for link in links(path):
        file, _, anchor = unquote(link).partition("#")
        target = path.parent / file if file else path
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
        if path.suffix == ".ipynb":
            folder = target.resolve().relative_to(COURSE).parts[0]
            assert folder in ("notebooks", "exercises", "hardware_lab"), f"a student's workspace lacks {link}"


@pytest.mark.parametrize(
    "link",
    [
        "[a](missing.ipynb)",
        "[a](notes.md#no-such-heading)",
        "[a](notes.md#one-(optional))",
        '<a href="notes.md#no-such-heading">a</a>',
    ],
)
def test_a_dead_link_is_found(link, tmp_path):
    (page := tmp_path / "notes.md").write_text(f"# One\n\n[alive](#one) {link}")
    with pytest.raises(AssertionError, match="missing|no-such|optional"):
        test_links_resolve(page)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=short_name)
def test_it_is_stored_clean(path):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    ids = [cell["id"] for cell in notebook["cells"]]
    assert len(set(ids)) == len(ids)
    nbformat.validate(notebook)
    assert notebook["metadata"]["kernelspec"]["name"] == "python3"
    assert not {"widgets", "jupytext"} & notebook["metadata"].keys()
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook["cells"])


@pytest.mark.parametrize("path", LESSONS, ids=short_name)
def test_explorers_follow_the_cell_convention(path):
    notebook = read_notebook(path)
    explorers = explorer_cells(notebook)
    decorated = [index for index, cell in enumerate(notebook["cells"]) if re.search("^@explore", cell["source"], re.M)]
    assert [explorer.position for explorer in explorers] == decorated
    for explorer in explorers:
        assert explorer.title and "\n" not in explorer.title
        assert "**Predict:**" in explorer.prediction
        assert explorer.explanation.startswith("<details><summary>") and explorer.explanation.endswith("</details>")


def test_a_stray_explorer_tag_is_refused():
    cells = [{"metadata": {"tags": [tag]}, "source": ""} for tag in ("explorer-title", "explorer")]
    with pytest.raises(ValueError, match="four cells in a row"):
        explorer_cells({"cells": cells})


@pytest.mark.parametrize("path", FULL_LESSONS, ids=short_name)
def test_a_lesson_has_explorers_a_sheet_and_a_place_on_the_map(path):
    assert len(explorer_cells(read_notebook(path))) >= 3
    sheet = COURSE / "exercises" / (path.name if path.parent.name == "notebooks" else f"lab_{path.name}")
    assert sheet in SHEETS and f"../exercises/{sheet.name}" in links(path)
    course_map = COURSE / "notebooks" / "00_start_here.ipynb"
    assert path in [(course_map.parent / link).resolve() for link in links(course_map)]
