"""Progress that lasts, and the solutions that it opens."""

import json
import re
import shutil
import threading

import pytest

from dsplab import Practice, Progress, Sheet
from dsplab._core.course import COURSE
from dsplab.checking._progress import journal
from dsplab.checking._progress.journal import FILE_NAME, Event, Journal
from tests.support.lab import write_notebook
from tests.support.quiz import dsplab

NAME = "11_z_transform"


def restarted(student="ann"):
    journal._journals.clear()
    return Sheet(NAME, student)


def solve_gains(sheet):
    given = sheet.given("gain_range")
    return sheet.check("gain_range", [(given.p - 1) / given.c, 1 / given.c])


def total(sheet, capsys):
    capsys.readouterr()
    sheet.progress()
    return re.search(r"Total: (\S+) /", capsys.readouterr().out)[1]


def test_the_latest_check_outlasts_the_kernel_for_each_id(course, capsys):
    solve_gains(restarted())
    assert [total(restarted(student), capsys) for student in (" Ann", "bob")] == ["2", "0"]
    restarted().check("gain_range", [0, 1])
    assert total(restarted(), capsys) == "0"


def test_the_command_and_the_map_show_marks_mistakes_and_what_is_next(course):
    sheet = restarted()
    solve_gains(sheet)
    for _ in range(3):
        sheet.check("identify", sheet.given("identify").y[:3])
    drill = Practice(f"{NAME}/identify")
    drill.check(drill.given.y[:3])
    code, printed = dsplab("progress", course / "exercises")
    assert code == 0 and re.search(rf"{NAME} +2/24  as ann, practice: 0 of 1 right, 1 due", printed)
    assert re.search(r"07_sampling +0/\d+\n", printed) and "2 × The output is the impulse response only" in printed
    assert f"Go on with exercises/{NAME}.ipynb, at “What is in the box?”" in printed
    page = Progress()._repr_html_()
    assert f'href="../exercises/{NAME}.ipynb"' in page and "2/24" in page and "2 times" in page
    assert dsplab("progress", course / "missing")[0] == 2


def test_a_students_text_stays_text_on_the_map(course):
    solve_gains(restarted("<img src=x>"))
    assert "<img" not in Progress()._repr_html_()


@pytest.mark.parametrize(
    "damage", [b'\n{"format": 1, "action": "che', b"\0" * 50, b"\n\xff\xfe\n[]\n7", b'\n{"format": 2}']
)
def test_a_damaged_line_costs_nothing_else(course, capsys, damage):
    solve_gains(restarted())
    with (course / FILE_NAME).open("ab") as file:
        file.write(damage)
    restarted().check("causal_or_stable", "b")
    assert total(restarted(), capsys) == "3"
    assert damage in (course / FILE_NAME).read_bytes()


def test_writers_at_once_lose_nothing(course):
    def write(name):
        own = Journal(course)
        for count in range(200):
            own.add(Event("skip", name, str(count), ""))

    writers = [threading.Thread(target=write, args=(name,)) for name in "abcd"]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    assert len({event.problem for event in Journal(course).events()}) == 800


def test_a_folder_that_cannot_be_written_keeps_progress_elsewhere_and_says_so_once(course, capsys):
    (course / FILE_NAME).mkdir()  # permissions do not stop root
    sheet = restarted()
    solve_gains(sheet)
    sheet.check("causal_or_stable", "b")
    assert capsys.readouterr().out.count("Nothing can be saved") == 1
    assert total(restarted(), capsys) == "3"


def test_with_nowhere_to_write_it_lasts_for_the_kernel(course, capsys):
    (course / FILE_NAME).mkdir()
    (course.parent / "user data").write_text("")
    solve_gains(sheet := restarted())
    assert "until the kernel stops" in capsys.readouterr().out and total(sheet, capsys) == "2"


def test_running_a_solution_notebook_earns_nothing(course, monkeypatch):
    (course / "solutions").mkdir()
    monkeypatch.chdir(course / "solutions")
    solve_gains(restarted())
    assert not (course / FILE_NAME).exists()


def test_the_marker_neither_reads_nor_writes_progress_and_shows_no_solution(course):
    solve_gains(restarted())
    before = (course / FILE_NAME).read_bytes()
    cells = [
        f"from dsplab import Practice, Sheet\nsheet = Sheet('{NAME}', student='ann')",
        "sheet.check('identify', [1, 2, 3])",
        "assert sheet.solution('gain_range') == 'This sheet comes without solutions.'\nPractice(11).next()",
        "sheet.check('causal_or_stable', 'b')",
    ]
    write_notebook(course / "exercises" / "mine.ipynb", *cells)
    printed = dsplab("check", course / "exercises" / "mine.ipynb")[1]
    assert "1 / 24" in printed and "Error" not in printed and (course / FILE_NAME).read_bytes() == before


def test_the_solution_has_other_numbers_until_the_answer_is_right(course):
    sheet = restarted()
    given = sheet.given("gain_range")
    own = rf"\frac{{{given.p} - 1}}{{{given.c}}}"
    for _ in range(4):
        sheet.check("gain_range", [0, 1])
    before = sheet.solution("gain_range")
    assert "with other numbers" in before and "runs away" in before and own not in before
    assert (
        sheet.check("gain_range", json.loads(re.search(r"Answer:\*\* \$(.*)\$", before)[1].replace("\\;", ""))).credit
        == 0
    )
    solve_gains(sheet)
    assert own in restarted().solution("gain_range")


@pytest.mark.parametrize(("id", "wrong"), [("remove_echo", lambda y, g, D: y), ("causal_or_stable", "a")])
def test_a_solution_that_would_give_the_answer_away_waits_for_three_tries(course, id, wrong):
    for left in ("3 more tries", "2 more tries", "1 more try"):
        sheet = restarted()
        sheet.check(id, ...)
        assert left in sheet.solution(id)
        sheet.check(id, wrong)
    assert restarted().solution(id).startswith("**Solution.**")


def test_the_statement_has_the_students_numbers_even_beside_a_public_part_without_any(course, capsys):
    public = json.loads((COURSE / "exercises" / f"{NAME}.sheet.json").read_text(encoding="utf-8"))
    for exercise in public["exercises"]:
        exercise.pop("statement", None)
    (course / "exercises" / f"{NAME}.sheet.json").write_text(json.dumps(public))
    shutil.copytree(COURSE / "exercises" / "checks", course / "exercises" / "checks")
    given = restarted().given("gain_range")
    assert rf"$y[n] = {given.p}\,y[n - 1] + {given.c}\,v[n - 1]$" in capsys.readouterr().out
