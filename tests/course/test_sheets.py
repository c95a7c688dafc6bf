"""Every sheet: released afresh, and stable for saved work."""

import hashlib
import json
import re
from pathlib import Path

import pytest

from dsplab._commands.sheets.release import prepare
from dsplab._core.course import COURSE
from dsplab._core.files import code_cells, read_notebook
from dsplab.checking._definition import load_private
from dsplab.checking._problems import bank
from tests.support.course import SHEETS, SOLUTIONS, short_name

PINNED = Path(__file__).with_name("pinned")


@pytest.mark.parametrize("path", SOLUTIONS, ids=short_name)
def test_the_released_sheet_is_not_stale(path):
    for name, content in prepare(path).files().items():
        assert (COURSE / "exercises" / name).read_bytes() == content, f"run: dsplab release solutions/{path.name}"


@pytest.mark.parametrize("path", SHEETS, ids=short_name)
def test_each_answer_cell_fetches_its_own_numbers(path):
    """Otherwise a student who goes back to an exercise would compute with a later one's `given`."""
    exercises = load_private(path.parent / "checks" / f"{path.stem}.py").exercises
    for source in code_cells(read_notebook(path)):
        for id in re.findall(r'sheet\.check\("(\w+)"', source):
            assert not exercises[id]["given"] or f'sheet.given("{id}")' in source


def test_every_sheet_has_a_solution():
    assert [path.name for path in SHEETS] == [path.name for path in SOLUTIONS]


@pytest.mark.parametrize("path", SOLUTIONS, ids=short_name)
def test_each_exercise_is_a_problem(path):
    """`test_problems` then runs it on every variant."""
    exercises = load_private(COURSE / "exercises" / "checks" / f"{path.stem}.py").exercises
    assert sorted(bank.on_sheet(path.stem)) == sorted(exercises)
    assert bank.ids_of_lesson(path.stem) == list(bank.of_lesson(path.stem))
    assert len(exercises) >= (4 if path.name.startswith("lab_") else 6)


@pytest.mark.parametrize("path", SHEETS, ids=short_name)
def test_a_students_notebook_shows_symbols(path):
    assert not re.search(r"\{\{(?!\{)[^{}\\]*\}\}", path.read_text(encoding="utf-8"))


def pins(name):
    found = {}
    for id, exercise in load_private(COURSE / "exercises" / "checks" / f"{name}.py").exercises.items():
        numbers = hashlib.sha256(json.dumps(exercise["variants"], sort_keys=True).encode()).hexdigest()[:12]
        parts = ",".join(exercise["form"].get("parts", []))
        found[id] = f"{exercise['variable']}({parts}) {numbers}"
    return found


@pytest.mark.parametrize(
    "name", sorted({path.stem for path in [*PINNED.glob("*.json"), *COURSE.glob("exercises/checks/*.py")]})
)
def test_ids_variables_and_numbers_never_change(name):
    """Saved work depends on them. Add a line to the pinned file for a new exercise; never edit one."""
    path = PINNED / f"{name}.json"
    pinned, current = json.loads(path.read_text()) if path.exists() else {}, pins(name)
    assert {id: current.get(id) for id in pinned} == pinned
    new = {id: value for id, value in current.items() if id not in pinned}
    assert not new, f"add to {PINNED.name}/{path.name}: {json.dumps(new, indent=1)}"
