"""Finding a written answer, whatever the student did with its cell."""

import pytest

from dsplab._commands.grading.job import prepare
from dsplab._commands.grading.questions import Questions
from dsplab._commands.grading.written_answers import Finder
from dsplab.checking._problems.sections import PROMPT
from tests.support.essay import ANSWER, CHECK, PIXEL, STATEMENT, EssayCourse, code, text

SAID = "It aliases."


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    course = EssayCourse(tmp_path_factory.mktemp("essay"))
    questions = Questions(prepare(str(course.checks), [], 60, []), course.out, [])
    return course, Finder(questions.sheet, questions.released), Finder(questions.sheet, {})


def replaced(cells, place, *new, count=1):
    return [*cells[:place], *new, *cells[place + count :]]


def appended(cells, place, more):
    return replaced(cells, place, cells[place] | {"source": cells[place]["source"] + more})


ANSWERED = {
    "in its cell": lambda cells: replaced(cells, ANSWER, text(f"**Your answer.** {SAID}")),
    "after the prompt": lambda cells: appended(cells, ANSWER, f"\n\n{SAID}"),
    "in a retyped cell": lambda cells: replaced(cells, ANSWER, text(SAID)),
    "split in two": lambda cells: replaced(cells, ANSWER, text("**Your answer.** It"), text("aliases.")),
    "as code": lambda cells: replaced(cells, ANSWER, code(f"**Your answer.** {SAID}")),
    "as bare code": lambda cells: replaced(cells, ANSWER, code(SAID)),
    "as a raw cell": lambda cells: replaced(cells, ANSWER, {"cell_type": "raw", "source": SAID}),
    "in the check's cell": lambda cells: appended(cells, CHECK, f"\n{SAID}"),
    "below the check": lambda cells: replaced(cells, CHECK, cells[CHECK], text(SAID)),
    "in the statement's cell": lambda cells: appended(cells, STATEMENT, f"\n\n{SAID}"),
    "on the statement's line": lambda cells: appended(cells, STATEMENT + 1, f" {SAID}"),
    "with the check deleted": lambda cells: replaced(cells, ANSWER, text(SAID), count=2),
    "with the heading deleted": lambda cells: replaced(cells, STATEMENT, text(SAID), count=3),
    "with both deleted": lambda cells: replaced(cells, STATEMENT, text(SAID), count=4),
}
BLANK = {
    "left as the prompt": lambda cells: cells,
    "deleted": lambda cells: replaced(cells, ANSWER),
    "emptied": lambda cells: replaced(cells, ANSWER, text("**Your answer.** **"), text(""), code("")),
    "the prompt as code": lambda cells: replaced(cells, ANSWER, code(f"**Your answer.** {PROMPT}")),
    "a hint taken, and full marks claimed": lambda cells: replaced(
        cells, CHECK, code('sheet.check("why", [1, 2])\nsheet.hint("why")')
    ),
    "the statement as it was before a correction": lambda cells: replaced(
        cells, STATEMENT, text(cells[STATEMENT]["source"].replace("before", "befor"))
    ),
    "the statement as code": lambda cells: replaced(cells, STATEMENT, code(cells[STATEMENT]["source"])),
}


@pytest.mark.parametrize("slip", ANSWERED)
def test_an_answer_is_found_whole_and_under_its_own_question(sheet, slip):
    course, finder, _ = sheet
    cells = ANSWERED[slip](course.cells())
    assert " ".join(piece.text for piece in finder.answer(cells, "why")).strip() == SAID
    assert finder.answer(cells, "sketch") == []


@pytest.mark.parametrize("slip", BLANK)
def test_what_came_with_the_sheet_is_no_answer(sheet, slip):
    course, finder, _ = sheet
    assert finder.answer(BLANK[slip](course.cells()), "why") == []


@pytest.mark.parametrize("slip", ANSWERED)
def test_without_the_solution_notebook_no_answer_counts_as_blank(sheet, slip):
    course, _, finder = sheet
    assert finder.answer(ANSWERED[slip](course.cells()), "why")


def test_another_exercises_name_inside_an_answer_does_not_end_it(sheet):
    course, finder, _ = sheet
    own = [text("### Rate"), code('given = sheet.given("rate")'), code('sheet.check("rate", rate)'), text(SAID)]
    assert finder.answer(replaced(course.cells(), ANSWER, *own), "why")[-1].text == SAID


def test_a_picture_alone_is_an_answer_and_a_students_heading_ends_nothing(sheet):
    course, finder, _ = sheet
    pasted = text("![](attachment:a.png)", attachments={"a.png": {"image/png": PIXEL}})
    pieces = finder.answer(replaced(course.cells(), ANSWER, pasted, text("## Step 2\n\nMore.")), "why")
    assert pieces[0].pictures == {"a.png": f"data:image/png;base64,{PIXEL}"} and "More." in pieces[1].text
