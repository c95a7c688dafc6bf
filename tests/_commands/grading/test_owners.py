"""Whose file is it? Each case is graded twice, as the second run must find the same students."""

import os

import pytest

from tests.support.classroom import canvas, hand_in, worth

CASES = {  # the files, each with its total and typed id; then the gradebook
    "a subfolder that all have": ({"ed/hw/quiz": (1, "x"), "flo/hw/quiz": (2, "y")}, {"ed": "1", "flo": "2"}),
    "one of any name": ({"ed/maths/quiz": (1, ""), "flo/maths/quiz": (2, "")}, {"ed": "1", "flo": "2"}),
    "and a copied id": ({"ed/maths/quiz": (1, "x"), "flo/maths/quiz": (2, "x")}, {"ed": "1", "flo": "2"}),
    "a file name that all have": ({"ed/tones": (1, "x"), "flo/tones": (2, "y")}, {"ed": "1", "flo": "2"}),
    "sections": (
        {"secA/a": (1, "w"), "secA/b": (2, "x"), "secB/a": (3, "y"), "secB/b": (0, "z")},
        {"secA/a": "1", "secA/b": "2", "secB/a": "3", "secB/b": "0"},
    ),
    "sections with no ids": (
        {"secA/a": (1, ""), "secA/b": (2, ""), "secB/a": (3, ""), "secB/b": (0, "")},
        {"secA/a": "1", "secA/b": "2", "secB/a": "3", "secB/b": "0"},
    ),
    "sections of folders": (
        {"secA/ed/quiz": (1, "x"), "secA/flo/quiz": (2, "y"), "secB/ed/quiz": (3, "z")},
        {"secA/ed": "1", "flo": "2", "secB/ed": "3"},
    ),
    "like Canvas": (
        {"quiz_2024_1_ann": (1, "x"), "quiz_2024_1_bob": (2, "y")},
        {"quiz_2024_1_ann": "1", "quiz_2024_1_bob": "2"},
    ),
    "more like Canvas": (
        {"ee210_2024_1_ann": (1, ""), "ee210_2024_1_bob": (2, "")},
        {"ee210_2024_1_ann": "1", "ee210_2024_1_bob": "2"},
    ),
    "numbered students": ({"s_1": (1, "x"), "s_2": (2, "y"), "s": (3, "z")}, {"s_1": "1", "s_2": "2", "s": "3"}),
    "a second download": ({"bob": (1, "x"), "bob (1)": (3, "x")}, {"bob": "3"}),
    "Jupyter's copy": ({"Bob": (1, ""), "bob-Copy1": (3, "x")}, {"Bob": "3"}),
    "a second upload": ({"bob": (3, "x"), "bob-1": (3, "x")}, {"bob": "3"}),
    "versions": ({"bob_v1": (1, "x"), "bob_v2": (2, "x"), "bob_final": (3, "x")}, {"bob_v1": "3"}),
    "a final version": ({"di/quiz": (1, "x"), "di/quiz_final": (3, "x")}, {"di": "3"}),
    "another try": ({"di/quiz": (3, "x"), "di/tones": (3, "x"), "ed/quiz": (1, "y")}, {"di": "3", "ed": "1"}),
    "capitals": ({"gus/Quiz": (2, "x")}, {"gus": "2"}),
    "the id's folder": ({"class/gus/tones": (2, "gus")}, {"gus": "2"}),
    "the course's folders": ({"ann/dsp-course/exercises/quiz": (2, "x")}, {"ann": "2"}),
    "on time and late": ({"a/bob": (3, "x"), "a/cy": (1, "y"), "b/bob": (3, "x")}, {"bob": "3", "cy": "1"}),
    "a copy under its own name": ({"ann/x": (3, "x"), "cy/x": (3, "x")}, {"ann/x": "3", "cy/x": "3"}),
    "names that are nearly one": (
        {"1_11": (1, ""), "11_1": (2, ""), "My Le": (3, ""), "Le": (0, ""), " ": (1, "")},
        {"1_11": "1", "11_1": "2", "My Le": "3", "Le": "0", "_": "1"},
    ),
    "no name at all": ({"quiz": (1, "x"), "quiz (1)": (2, "y")}, {"x": "1", "y": "2"}),
    "dots and the sheet's name": ({"ann.lee": (1, "x"), "lee_quiz": (2, "y")}, {"ann.lee": "1", "lee_quiz": "2"}),
    "one name, two ids": ({"bob": (1, "x"), "bob (1)": (3, "y")}, {"bob": "?3"}),
    "no order": ({"di/quiz": (1, "x"), "di/tones": (3, "x")}, {"di": "?3"}),
    "Devanagari": ({"शर्मारवि_101_5001_quiz": (2, "x")}, {"शर्मारवि": "2"}),
    "Canvas groups": (
        {"team_a_101_5001_quiz": (1, "x"), "group_1_103_5003_quiz": (2, "y"), "group_1_104_5004_a_1_2_b": (3, "z")},
        {"team_a": "1", "group_1 (103)": "2", "group_1 (104)": "3"},
    ),
    "anonymous": (
        {"LATE_anon_a7Bc_12_quiz": (1, "x"), "anon_b8_13_quiz": (2, "y")},
        {"anon_a7Bc": "1", "anon_b8": "2"},
    ),
    "Moodle": (
        {
            "Zoë M_1201_assignsubmission_file_/a/quiz": (1, "x"),
            "course/Zoe\u0308_7_assignsubmission_file_my_1_2_quiz": (2, "y"),
            "Default group_assignsubmission_file/quiz": (3, "z"),
        },
        {"Zoë M": "1", "Zoë": "2", "Default group": "3"},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_whose_file_it_is(course, case):
    files, expected = CASES[case]
    download = course.download({f"{path}.ipynb": worth(*what) for path, what in files.items()})
    assert course.grade(download) == expected
    assert course.grade(download) == expected and "no mark moved" in course.said


def test_what_lies_beside_a_notebook_is_no_student(course):
    files = {"ed/hw/quiz.ipynb": worth(3, "x"), "ed/notes.pdf": b"%PDF", "ed/hw/data/a.wav": b"", "flo.pdf": b"%PDF"}
    files |= {"ann_101_5_quiz.ipynb": worth(1, "y"), "ann_101_text.html": b"", "bo_LATE_102_link.html": b""}
    assert course.grade(files) == {"ed": "3", "flo": "?", "ann": "1", "bo": "?"}


def test_the_roster_settles_where_a_canvas_name_ends(course):
    files = {"group_101_102_5_a.ipynb": worth(1, "bo"), "शर्मा_103_77_quiz.ipynb": worth(2, "cy")}
    course.grade(files, *course.roster([row for row in canvas("al", "bo", "cy") if row[2] != "al"]))
    assert course.uploaded() == {"bo": "1.00", "cy": "2.00"}


def test_the_time_of_a_plain_file_says_which_is_the_latest(course):
    folder = hand_in(course.home / "in", {"bob.ipynb": worth(1, "x"), "bob (1).ipynb": worth(3, "x")})
    os.utime(folder / "bob (1).ipynb", (1e9, 1e9))
    assert course.grade(folder) == {"bob": "1"}


def test_moodles_times_are_those_of_the_download(course):
    files = {f"Al_7_assignsubmission_file/{name}.ipynb": worth(total, "x") for name, total in (("a", 3), ("b", 1))}
    folder = hand_in(course.home / "in", files)
    os.utime(folder / "Al_7_assignsubmission_file/a.ipynb", (1e9, 1e9))
    assert course.grade(folder) == {"Al": "?1"} and "Nothing says which file is the latest" in course.said


def test_namesakes_of_different_runs_are_held_and_can_be_split(course):
    first, second = course.download({"al.ipynb": worth(1, "x")}), course.download({"al.ipynb": worth(3, "y")})
    course.grade(first)
    course.edit("al", rate="0.5")
    assert course.grade(second) == {"al": "?2.5"} and "--split al" in course.said
    assert course.again("--split", "al") == {"al": "0.5", "al (y)": "3"}
    assert course.grade(second) == course.grade(first) == {"al": "0.5", "al (y)": "3"}
    assert course.grade({"al.ipynb": worth(2, "y")}) == {"al": "0.5", "al (y)": "2"}


def test_a_file_that_came_by_mail_joins_the_sites(course):
    course.grade({"alsonal_101_5_quiz.ipynb": worth(1, "al")}, *course.roster(canvas("al", "bo")))
    mailed = hand_in(course.home / "mail", {"AL.ipynb": worth(2, "al"), "Bo Boson.ipynb": worth(3, "")})
    assert course.grade(mailed / "AL.ipynb") == {"alsonal": "2"}
    assert course.grade(mailed) == {"alsonal": "2", "Bo Boson": "3"}
    assert course.uploaded() == {"al": "2.00", "bo": "3.00"}


def test_and_ends_a_choice_among_the_earlier_files(course):
    files = {"alsonal_101_5_quiz.ipynb": worth(1, "al"), "alsonal_LATE_101_6_quiz.ipynb": worth(0, "al")}
    course.grade(files, *course.roster(canvas("al")))
    assert course.again("--use", "alsonal=1") == {"alsonal": "1"}
    assert course.grade({"Al Alson.ipynb": worth(3, "al")}) == {"alsonal": "3"}
    assert course.uploaded() == {"al": "3.00"}


def test_a_total_that_stands_is_not_said_to_move(course):
    course.grade({"al.ipynb": worth(3, "al")})
    course.edit("al", total="2.5")
    course.again()
    course.grade({"al.ipynb": worth(2, "al")})
    assert "Moved: al, with the same total (rate 1 to 0)" in course.said


def test_a_file_with_no_name_replaces_nobodys_in_silence(course):
    course.grade({"ann.ipynb": worth(3, "x")})
    assert course.grade({"quiz.ipynb": worth(1, "x")}) == {"ann": "?1"} and "Only the id typed" in course.said
