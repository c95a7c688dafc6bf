"""What lateness costs, from each site's own account of it."""

import json

import pytest

from dsplab._commands.grading import autograder
from dsplab._commands.grading.lateness import days_in
from tests.support.classroom import canvas, worth

CANVAS = {"al_LATE_101_5_quiz.ipynb": worth(3, "al"), "bo_102_6_quiz.ipynb": worth(3, "bo")}


@pytest.mark.parametrize(
    ("words", "days"),
    [
        ("5 secs late", 1),
        ("23 hours 59 mins late", 1),
        ("1 day late", 1),
        ("2 days 1 hour late", 3),
        ("1 year 2 days late", 367),
        ("2 Tage 3 Stunden später", 3),
        ("En retard de 1 jour 2 heures", 2),
        ("'3 dias' atrasado", 3),
        ("2 días 1 hora después", 3),
        ("2 gün 3 saat sonrası", None),
        ("late", None),
    ],
)
def test_each_day_begun_counts(words, days):
    assert days_in(words) == days


def test_the_penalty_is_remembered_taken_once_and_can_be_excused(course):
    roster = course.roster(canvas("al", "bo"))
    assert course.grade(CANVAS, *roster, "--late-penalty", "10%") == course.again() == {"al": "2.7", "bo": "3"}
    assert course.uploaded() == {"al": "2.70", "bo": "3.00"} and "twice" in course.said
    assert "lateness costs 10%" in course.page("feedback/al")
    course.edit("al", rate="0")
    assert course.again()["al"] == "1.8"
    assert course.again("--excuse-late", "al")["al"] == course.again("--late-penalty", "50")["al"] == "2"
    assert course.again("--no-excuse-late", "al")["al"] == "1"
    course.edit("al", total="1.5")
    assert course.again()["al"] == "1.5" and "your total stands" in course.said
    course.edit("al", total="")
    assert course.again("--excuse-late", "all")["al"] == "2"
    assert course.again("--no-excuse-late", "all", "--late-penalty", "0")["al"] == "2"


def test_per_day_waits_where_the_site_gives_no_days(course):
    assert course.grade(CANVAS, "--late-penalty", "10", "--per-day")["al"] == "?2.7"
    assert course.again("--days-late", "al=3")["al"] == "2.1"
    assert course.again("--days-late", "al=11")["al"] == "0"
    assert course.again("--days-late", "al=0")["al"] == "3"


def test_per_day_follows_moodles_worksheet(course):
    files = {f"{name}_assignsubmission_file/quiz.ipynb": worth(3, "") for name in ("Al A_11", "Bo B_12")}
    course.grade(files, "--late-penalty", "10", "--per-day")
    assert "Nothing says whether the work of Al A, Bo B is late" in course.said
    rows = [
        ["Identifier", "Full name", "Status", "Grade", "Maximum Grade", "Last modified (grade)"],
        ["Participant 11", "Al A", "Submitted for grading - 1 day 2 hours late", "", "3.00", "-"],
        ["Participant 12", "Bo B", "Submitted for grading", "", "3.00", "-"],
    ]
    assert course.again(*course.roster(rows)) == {"Al A": "2.4", "Bo B": "3"} and "Nothing says" not in course.said


def test_a_doubtful_option_is_refused(course):
    course.grade(CANVAS)
    for percent in ("ten", "-5", "101", "nan", "0.1"):
        assert "--late-penalty" in course.refused("--late-penalty", percent)
    assert "goes with a penalty" in course.refused("--per-day")
    assert "no student" in course.refused("--excuse-late", "zed")
    assert "whole number" in course.refused("--days-late", "al=1.5")


@pytest.mark.parametrize(
    ("handed_in", "user", "percent"),
    [
        ("2026-03-02T06:59:00+00:00", {}, 0),
        ("2026-03-02T07:01:00+00:00", {}, 10),
        ("2026-03-03T23:30:00.5-08:00", {}, 30),
        ("2026-03-03T23:30:00-08:00", {"assignment": {"due_date": "2026-03-03T23:00:00-08:00"}}, 10),
        ("2026-03-03T23:30:00-08:00", {"email": "Ill@example.com"}, 0),
    ],
)
def test_gradescope_goes_by_the_students_own_due_date(tmp_path, handed_in, user, percent):
    assignment = {"due_date": "2026-03-01T23:00:00.000000-08:00", "late_due_date": "2026-03-08T23:00:00-08:00"}
    metadata = {"created_at": handed_in, "assignment": assignment, "users": [user]}
    (tmp_path / "submission_metadata.json").write_text(json.dumps(metadata))
    settings = autograder.Settings("quiz", 60, "visible", 10, 768, 10, True, ["ill@example.com"])
    assert autograder._late_cost(tmp_path, settings)[0] == percent
