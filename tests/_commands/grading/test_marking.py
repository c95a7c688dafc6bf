"""Marking written answers, through the desk and the server behind the page."""

import json
import urllib.error
import urllib.request

import pytest

from dsplab._commands.grading import folder
from dsplab._commands.grading.final_marks import final_marks
from dsplab._commands.grading.marking import views
from dsplab._commands.grading.marking.desk import Desk
from dsplab._commands.grading.marking.server import serving
from dsplab._core.errors import InputError
from tests.support.classroom import canvas
from tests.support.essay import CHECK, RIGHT, SKETCH, act, code
from tests.support.quiz import dsplab


@pytest.fixture
def graded(essay):
    """Al and Bo have answered the first written question, and Cy neither."""
    answers = {"al_101_5": "It aliases.", "bo_102_6": "It folds.", "cy_103_7": ""}
    files = {f"{name}_quiz.ipynb": essay.notebook(why) for name, why in answers.items()}
    assert essay.grade(files, *essay.roster(canvas("al", "bo", "cy", points="5"))) == {"al": "?", "bo": "?", "cy": "1"}
    return essay


def test_unmarked_answers_hold_a_student_until_they_are_marked(graded, quick):
    assert "Written answers to mark: 2" in graded.said and graded.uploaded() == {"cy": "1.00"}
    assert graded.again("--accept", "all")["al"] == "?"
    quick.clear()
    act(desk := Desk(graded.out), "tick", student="al", item="1")
    act(desk, "comment", student="al", text="Is it *for good*?")
    desk.write_outputs()
    assert graded.uploaded() == {"al": "3.00", "cy": "1.00"} and not quick
    page = graded.page("feedback/al")
    assert "It aliases." in page and "✓RUBRIC: names aliasing" in page and "Is it for good?" in page
    assert "RUBRIC" not in graded.page("feedback/bo") and "MODEL" not in page
    graded.edit("bo", why="0.5")
    assert graded.again() == {"al": "3", "bo": "1.5", "cy": "1"}


def test_marks_outlast_a_restart_a_run_and_a_second_desk(graded):
    first, second = Desk(graded.out), Desk(graded.out)
    act(first, "tick", student="al", item="1")
    act(second, "tick", student="al", item="2")
    act(first, "comment", student="al", text="One.")
    act(second, "comment", student="al", text="Two.")
    assert graded.grade({"di_104_8_quiz.ipynb": graded.notebook("New.")})["al"] == "4"
    act(first, "none", student="di")
    act(first, "type", "rate", student="bo", value="0,25")
    act(first, "all", student="bo")
    assert graded.again() == {"al": "4", "bo": "3.25", "cy": "1", "di": "1"}
    assert "One. Two." in graded.page("feedback/al")
    act(first, "clear", "rate", student="bo")
    act(first, "untick", student="al", item="1")
    act(first, "untick", student="al", item="2")
    assert graded.again() == {"al": "?", "bo": "4", "cy": "1", "di": "1"}


def test_a_changed_item_changes_everyone_who_has_it(graded):
    act(desk := Desk(graded.out), "all", student="al")
    act(desk, "tick", student="bo", item="1")
    act(desk, "type", student="bo", value="2.5")
    act(desk, "set item", item="1", text="Names it", value="1.5")
    assert graded.again() == {"al": "3.5", "bo": "3", "cy": "1"}
    act(desk, "set item", text="Wrong units", value="-3")
    act(desk, "tick", student="bo", item="4")
    assert graded.again()["bo"] == "1" and "Wrong units" not in graded.page("feedback/al")
    act(desk, "remove item", item="4")
    # The checks file reorders the items, rewords one, and changes what both are worth.
    rubric = '{"RUBRIC: names aliasing": 2, "Says it is for good": 1}'
    changed = '{"Says that it is for good": 2, "RUBRIC: names aliasing": 1}'
    graded.checks.write_text(graded.checks.read_text().replace(rubric, changed))
    assert graded.again() == {"al": "4", "bo": "2", "cy": "1"} and "The rubric of why" in graded.said


def test_only_a_changed_answer_is_listed_for_review(graded):
    act(desk := Desk(graded.out), "all", student="al")
    act(desk, "all", student="bo")
    again = {
        "al_101_9_quiz.ipynb": graded.notebook("It aliases.", rate=RIGHT.replace("2 *", "2.0 *")),
        "bo_102_10_quiz.ipynb": graded.notebook("It folds, and hums."),
    }
    assert graded.grade(again) == {"al": "4", "bo": "?4", "cy": "1"} and "work has changed" in graded.said
    (entry,) = [each for each in views.overview(desk.look(), "why")["answers"] if each["state"] == "changed"]
    shown = views.paper(desk.look(), "why", entry["key"])["answer"]
    assert "It folds." in shown and "and hums" in shown
    act(desk, "keep", student="bo")
    assert graded.again()["bo"] == "4"


def test_a_spreadsheet_left_open_undoes_no_marking(graded):
    opened = (graded.out / "gradebook.csv").read_bytes()
    desk = Desk(graded.out)
    for student in ("al", "bo"):
        act(desk, "all", student=student)
        desk.write_outputs()
    (graded.out / "gradebook.csv").write_bytes(opened)
    graded.edit("al", rate="0.5")
    assert graded.again() == {"al": "3.5", "bo": "4", "cy": "1"}
    graded.edit("bo", why="1")
    act(desk, "type", student="bo", value="2")  # the later of the two counts
    assert graded.again()["bo"] == "3"


def test_a_plot_reaches_the_marker_and_a_students_own_marks_reach_nothing(essay):
    cells = essay.cells()
    cells[CHECK] = code('sheet.check("why", [1, 2])')
    drawing = "import matplotlib.pyplot as plt\nplt.figure(figsize=(1, 1)).add_axes((0, 0, 1, 1)).axis('off')\n"
    cells.insert(SKETCH + 1, code(f"{drawing}plt.show()\n{drawing}1 / 0"))
    assert essay.grade({"al.ipynb": essay.notebook(cells=cells)}) == {"al": "?"}
    assert final_marks(essay.out).students[0].marks == {"why": 0, "rate": 1}
    outcome = Desk(essay.out).outcome
    shown = views.paper(outcome, "sketch", views.key_of(outcome.standings[0], "sketch"))["answer"]
    assert shown.count("<img") == 2 and "ZeroDivisionError" in shown


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("type", {"value": "3.5"}),
        ("type", {"value": "nan"}),
        ("tick", {"item": "9"}),
        ("tick", {"item": "1", "work": "other"}),
        ("set item", {"text": "", "value": "1"}),
        ("set item", {"text": "More", "value": "4"}),
        ("remove item", {"item": "1"}),
        ("comment", {"text": 1}),
    ],
)
def test_a_slip_is_refused_and_changes_nothing(graded, name, more):
    desk = Desk(graded.out)
    before = graded.files()
    with pytest.raises(InputError):
        act(desk, name, student="al", **more)
    assert graded.files() == before


def test_the_server_wants_its_token_tells_no_name_and_waits_for_a_run(graded):
    def ask(path, token, action=None):
        address = f"http://127.0.0.1:{server.server_address[1]}{path}token={token}"
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with opener.open(address, action and json.dumps(action).encode(), timeout=30) as reply:
                return reply.status, reply.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, ""

    with serving(Desk(graded.out), 0) as server:
        assert server.server_address[0] == "127.0.0.1"
        assert ask("/?", "")[0] == ask("/overview?", "%C3%A9")[0] == 403
        overview = ask("/overview?", server.token)[1]
        entry = next(each for each in json.loads(overview)["answers"] if each["state"] == "to mark")
        paper = ask(f"/paper?id=why&key={entry['key']}&", server.token)[1]
        assert "MODEL" in paper and not any(word in overview + paper for word in ("Alson", "Boson", "_quiz", '"al"'))
        action = {"name": "all", "id": "why", "key": entry["key"], "work": entry["work"]}
        with folder.locked(graded.out):
            assert ask("/action?", server.token, action)[0] == 503
        assert [ask("/action?", token, action)[0] for token in ("", server.token)] == [403, 200]
    assert sorted(graded.again().values()) == ["1", "4", "?"]


def test_a_student_is_found_by_any_of_their_names(graded):
    outcome = Desk(graded.out).outcome
    for name in ("bo", "Bo Boson", "boson"):
        assert views.find(outcome, "why", name) == {"key": views.key_of(outcome.standings[1], "why")}
    with pytest.raises(InputError, match="No students"):
        views.find(outcome, "why", "Zed")


def test_final_marks_honor_edits_and_write_nothing(graded):
    graded.edit("al", why="2")
    graded.again("--late-penalty", "50", "--days-late", "al=1")
    graded.edit("al", rate="0.5")
    graded.checks.unlink()
    before = graded.files()
    final = final_marks(graded.out)
    assert graded.files() == before and final.roster_file.is_file()
    assert (final.sheet, final.points) == ("quiz", {"why": 3, "rate": 1, "sketch": 1})
    rows = [(each.people[0].id, each.total, bool(each.held)) for each in final.students]
    assert rows == [("101", 1.25, False), ("102", None, True), ("103", 1, False)]


def test_a_folder_with_nothing_graded_is_refused(tmp_path):
    status, said = dsplab("mark", tmp_path / "nowhere")
    assert status == 2 and "nothing has been graded" in said and not (tmp_path / "nowhere").exists()
