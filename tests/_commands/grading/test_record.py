"""The output folder over weeks: late files, changed checks, dropped students, and interruptions."""

import json
import random
import shutil
from pathlib import Path

import pytest

from dsplab._commands.grading import folder
from tests.support.classroom import canvas, hand_in, notebook, rows_of, worth
from tests.support.quiz import CHECKS, SQUARE, dsplab

CLASS = {"al_101_11_quiz.ipynb": worth(3, "al"), "bo_102_12_quiz.ipynb": worth(2, "bo")}
ROSTER = canvas("al", "bo", "cy")


def test_a_late_file_adds_to_the_class_and_the_roster_is_remembered(course):
    course.grade(CLASS, *course.roster(ROSTER))
    assert "Added 2: al, bo" in course.said and "Filled the column 'Quiz (8)' of upload.csv for 2 of 3" in course.said
    (course.home / "export.csv").unlink()
    assert course.grade({"cy_LATE_103_13_quiz.ipynb": worth(1, "cy")}) == {"al": "3", "bo": "2", "cy": "1"}
    assert course.uploaded() == {"al": "3.00", "bo": "2.00", "cy": "1.00"}
    assert "Added 1: cy" in course.said and "Late, with no penalty taken: cy" in course.said
    assert "Total: 3 / 3" in course.page("feedback/al") and "Handed in: late" in course.page("feedback/cy")
    assert [row[4] for row in rows_of(course.out / "details.csv")] == ["late", "", "", "late"]
    assert (course.out / "changes.txt").read_text().count("Added") == 2


def test_an_old_download_does_not_bring_an_old_file_back(course):
    first = course.download(CLASS | {"di.ipynb": worth(1, "di")})
    course.grade(first)
    course.grade({"bo_102_20_quiz.ipynb": worth(3, "bo"), "di.ipynb": worth(2, "di")})
    assert "Moved: bo, from 2 to 3 (rate 0 to 1)" in course.said
    assert course.grade(first) == course.grade({"bo_102_15_quiz.ipynb": worth(1, "bo")})
    assert course.again() == {"al": "3", "bo": "3", "di": "2"}


def test_a_file_that_is_put_back_in_its_place_counts_again(course):
    for total in (1, 3, 1):
        assert course.grade(hand_in(course.home / "in", {"di.ipynb": worth(total, "di")})) == {"di": str(total)}


def test_changed_checks_reach_those_who_were_not_handed_in_again(course):
    course.grade(CLASS)
    (course.home / "checks" / "quiz.py").write_text(CHECKS.replace("points=2", "points=4"))
    assert course.grade({"cy.ipynb": worth(1, "cy")}) == {"al": "5", "bo": "4", "cy": "1"}
    assert "Moved: al, from 3 to 5 (square 2 to 4)" in course.said


def test_nothing_runs_again_for_a_hand_mark_and_all_does_without_the_cache(course, quick):
    course.grade(CLASS)
    course.edit("bo", total="2.5")
    assert course.again() == {"al": "3", "bo": "2.5"} and len(quick) == 2
    shutil.rmtree(course.out / ".dsplab-results")
    assert course.again() == {"al": "3", "bo": "2.5"} and len(quick) == 4


def test_a_missing_module_is_held_and_included_files_are_remembered(course):
    files = {"al.ipynb": notebook("al", "import mylib; rate = mylib.TWO * given.f", SQUARE), "mylib.py": b"TWO = 2"}
    assert course.grade(files) == {"al": "?2"} and "No module named 'mylib'" in course.said
    assert course.again("--include", hand_in(course.home, {"mylib.py": b"TWO = 2"}) / "mylib.py") == {"al": "3"}
    assert course.grade({"bo.ipynb": worth(2, "bo")}) == {"al": "3", "bo": "2"}
    (course.home / "mylib.py").unlink()
    assert "--no-include" in course.refused()
    assert course.again("--no-include") == {"al": "?2", "bo": "2"}


def test_a_dropped_student_stays_out_until_it_is_undone(course):
    course.grade(CLASS, *course.roster(ROSTER))
    course.edit("bo", total="1")
    assert course.again("--drop", "BO") == course.grade(CLASS) == {"al": "3"}
    assert course.uploaded() == {"al": "3.00"} and not (course.out / "feedback" / "bo.html").exists()
    assert course.again("--undo", "bo") == {"al": "3", "bo": "1"}
    assert "Did you mean 'bo'" in course.refused("--drop", "al", "--drop", "bob")


def test_another_sheet_is_refused(course):
    course.grade(CLASS)
    assert "an --out of its own" in course.refused(course.download(CLASS), "--sheet", "07_sampling")
    (course.home / "checks" / "quiz.py").write_text(CHECKS.replace('"rate"', '"a"').replace('"square"', '"b"'))
    assert "with other exercises (rate, square)" in course.refused()


def test_a_record_that_cannot_be_used_is_left_alone(course):
    course.grade(CLASS)
    path = course.out / ".dsplab-record" / "record.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 99, "rubrics": []}))
    assert "upgrade dsplab" in course.refused()
    path.write_text('{"format": 1, "stud')
    assert "is damaged" in course.refused()
    shutil.rmtree(path.parent)
    assert "has lost its hidden folder" in course.refused("--sheet", course.home / "checks" / "quiz.py")


def test_two_runs_cannot_share_a_folder(course):
    course.grade(CLASS)
    with folder.locked(course.out):
        assert "another dsplab" in course.refused()


def test_edited_pages_and_uploads_are_never_overwritten(course):
    course.grade(CLASS, *course.roster(ROSTER))
    hand_in(course.out, dict.fromkeys(["feedback/al.html", "feedback/bo.html", "upload.csv"], b"mine"))
    course.edit("bo", total="1")
    course.again()
    mine = {path.name for path, content in course.files().items() if content == b"mine"}
    assert mine == {"al.html", "bo (edited 1).html", "upload (edited 1).csv"}


def test_an_interruption_at_any_write_loses_nothing_and_invents_nothing(course, monkeypatch):
    course.grade(CLASS, *course.roster(ROSTER))
    course.edit("al", rate="0.5")
    start = shutil.copytree(course.out, course.home / "start")
    late = course.download({"bo_102_20_quiz.ipynb": worth(3, "bo"), "cy_103_21_quiz.ipynb": worth(1, "cy")})
    replace = Path.replace
    for moment in range(100):
        shutil.rmtree(course.out)
        shutil.copytree(start, course.out)
        writes = iter(range(moment))

        def replace_or_stop(path, target, writes=writes):
            if next(writes, None) is None:
                raise KeyboardInterrupt
            return replace(path, target)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", replace_or_stop)
            code, _ = dsplab("grade", late, "--out", course.out)
        course.edit("al", square="1")
        assert course.grade(late) == {"al": "1.5", "bo": "3", "cy": "1"}, moment
        assert [row[6] for row in rows_of(course.out / "details.csv")[1:]] == ["rate square", "", ""]
        assert course.uploaded() == {"al": "1.50", "bo": "3.00", "cy": "1.00"}
        assert not list(course.out.rglob("*edited*"))
        if code == 0:
            break
    assert 10 < moment < 99


@pytest.mark.parametrize("seed", range(3))
def test_a_random_term_agrees_with_a_dictionary(course, seed):
    rng, machine, by_hand = random.Random(seed), {}, {}
    for upload in range(1, 16):
        name, files = rng.choice(["al", "bo", "cy"]), None
        if name in machine and rng.random() < 0.5:
            by_hand[name] = rng.choice(["0.25", "1.75", ""])
            course.edit(name, total=by_hand[name])
        if name not in machine or rng.random() < 0.5:
            machine[name] = rng.randint(1, 3)
            files = {f"{name}_{101 + 'abc'.index(name[0])}_{upload}_quiz.ipynb": worth(machine[name], name)}
        course.grade(files, *(course.roster(ROSTER) if upload == 1 else ()))
        assert course.uploaded() == {each: f"{float(by_hand.get(each) or machine[each]):.2f}" for each in machine}
