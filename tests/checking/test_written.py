"""A written question: stating one, releasing it, and marking it alone."""

import pytest

from dsplab import Practice, Sheet
from dsplab.checking import Exercise, Number, Parts, Status, Written
from tests.support.essay import ANSWER, EssayCourse
from tests.support.quiz import dsplab


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: Written("", rubric={"A": 1}), "model answer"),
        (lambda: Written("So.", rubric=["A"]), "points of each item"),
        (lambda: Written("So.", rubric={"A": 0}), "more than 0"),
        (lambda: Exercise("why", title="Why", answer=Written("So.", rubric={"A": 2})), "adds up to 2"),
        (lambda: Exercise("rate", title="Rate", answer=Number(1)), "name the variable"),
        (lambda: Parts(why=Written("So.", rubric={"A": 1})), "of its own"),
    ],
)
def test_an_authors_slip_is_named(make, said):
    with pytest.raises((TypeError, ValueError), match=said):
        make()


def test_students_get_neither_the_model_nor_the_rubric_and_check_asks_for_machine_marks_only(tmp_path, monkeypatch):
    course = EssayCourse(tmp_path)
    assert dsplab("release", tmp_path / "quiz.ipynb")[0] == 0
    released = "".join(path.read_text() for path in (tmp_path / "exercises").iterdir())
    assert not any(secret in released for secret in ("MODEL", "RUBRIC", "AUTHOR"))
    assert released.count("**Your answer.**") == 2 and course.cells()[ANSWER]["metadata"] == {"tags": ["answer"]}
    (tmp_path / "mine.ipynb").write_bytes(course.notebook("It aliases."))
    status, said = dsplab("check", tmp_path / "mine.ipynb")
    assert status == 0 and "Total: 1 / 1" in said and "worth 4 more" in said
    monkeypatch.chdir(tmp_path / "exercises")
    assert Sheet("quiz").check("why", [1, 2]).status is Status.TO_BE_MARKED


def test_a_student_alone_marks_it_by_the_rubric(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(EssayCourse(tmp_path).home)
    sheet = Sheet("quiz")
    assert sheet.check("why").status is Status.TO_BE_MARKED
    shown = capsys.readouterr().out
    assert "MODEL" in shown and "1. RUBRIC: names aliasing (2 points)" in shown
    assert [sheet.check("why", items).credit for items in ([], [2], (1, 1), [2, 1])] == [0, 1 / 3, 2 / 3, 1]
    assert sheet.check("why", [3]).status is Status.MALFORMED
    with pytest.raises(TypeError, match="give your answer too"):
        sheet.check("rate")


def test_practice_shows_the_model_and_takes_a_students_own_marks(capsys):
    drill = Practice("07_sampling/why_filter_first")
    assert drill.check("It aliases.").status is Status.TO_BE_MARKED and drill.answer in capsys.readouterr().out
    assert drill.check([1, 2, 3]).status is Status.RIGHT
