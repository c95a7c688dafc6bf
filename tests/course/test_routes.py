"""What every lesson and lab gives the student who finds it hard."""

import re

import nbformat
import pytest

from dsplab._core.course import COURSE
from dsplab.checking._problems import bank
from tests.support import route
from tests.support.course import LESSONS, short_name

FULL_LESSONS = [path for path in LESSONS if re.match(r"(?!00)\d\d_", path.name)]
# Each of these stands for a derivation that is missing.
SKIPPED_STEP = r"works? out to|one finds|less something|it can be shown|it turns out|after some algebra|obviously"


@pytest.fixture(scope="module", params=FULL_LESSONS, ids=short_name)
def path(request):
    return request.param


@pytest.fixture(scope="module")
def notebook(path):
    return nbformat.read(path, 4)


def prose(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def test_the_stated_times_are_the_estimated_ones(notebook):
    assert route.table(notebook).strip() in route.route_cell(notebook).source, "run tests/support/route.py on it"


def test_sittings_are_about_45_minutes_and_end_in_a_self_test(notebook):
    sittings = route.sittings(notebook)
    assert sittings
    for number, sitting in enumerate(sittings, 1):
        assert sitting.ending.startswith(f"### End of sitting {number}: ")
        assert sitting.sections, "a sitting ends where a section does"
        assert sitting.core < 57.5 and 22.5 < sitting.core + sitting.optional < 72.5, sitting.topic
        assert "**Test yourself" in sitting.ending and "<details>" in sitting.ending


def test_each_exercise_is_set_after_one_sitting(path, notebook):
    sheet = path.stem if path.parent.name == "notebooks" else f"lab_{path.stem}"
    headings = re.findall(r"(?m)^## (\d+)\. ", prose(nbformat.read(COURSE / "exercises" / f"{sheet}.ipynb", 4)))
    assert 0 < len(headings) <= len(bank.problem_names(sheet))
    set_after = []
    for sitting in route.sittings(notebook):
        advice = sitting.ending.partition("**Now try**")[2]
        assert f"../exercises/{sheet}.ipynb" in advice, sitting.topic
        for numbers in re.findall(r"[Ee]xercises? (\d+(?:(?:, | and )\d+)*)", advice):
            set_after += re.findall(r"\d+", numbers)
    assert sorted(set_after, key=int) == headings


def test_it_has_derivations_a_recipe_and_further_reading(notebook):
    text = prose(notebook)
    assert r"\begin{aligned}" in text
    assert re.search(r"(?m)^## Recipe: ", text) and re.search(r"(?m)^## Further reading$", text)
    assert not re.findall(SKIPPED_STEP, text, flags=re.I)


def test_times_add_up_as_by_hand():
    text, code = nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell
    cells = [
        text("## 1.1 Core\n" + "word " * 197),
        code("x = 1\n" * 10),
        text("## 1.2 More\n\n*Optional.* " + "word " * 96),
        text("### Explorer: it"),
        code("", metadata={"tags": ["explorer"]}),
        text("### End of sitting 1: all\n**Test yourself.** " + "word " * 92),
    ]
    [sitting] = route.sittings(nbformat.v4.new_notebook(cells=cells))
    assert sitting.sections == ["1.1", "1.2"]
    assert sitting.core == pytest.approx(2 + 1 + 1 + 3)
    assert sitting.optional == pytest.approx(1 + 3 / 100 + 3)
