import json
import shutil
from collections import Counter

import pytest

from dsplab import Sheet
from dsplab._core.course import COURSE
from dsplab.checking import Status
from dsplab.checking._definition import load_private
from dsplab.checking._given import seed_for
from tests.support.quiz import write_quiz


@pytest.fixture
def folder(tmp_path, monkeypatch):
    write_quiz(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def public_only(folder):
    (folder / "quiz.sheet.json").write_text(load_private(folder / "checks" / "quiz.py").public_text())
    shutil.rmtree(folder / "checks")
    return folder / "quiz.sheet.json"


def test_the_choice_of_variant_is_pinned():
    # printf '07_sampling\0alias_frequency\0ab1234' | sha256sum
    assert seed_for("07_sampling", "alias_frequency", "ab1234") == 0x855C3D656C8E467F
    assert dict(Sheet("07_sampling", "ab1234").given("alias_frequency")) == {"f": 23400, "phase": 115, "fs": 8000}


def test_an_id_is_the_same_however_it_is_typed():
    assert len({seed_for("s", "e", id) for id in ("José7", " josé7\u00a0", "JOSE\u03017")}) == 1
    assert seed_for("s", "e", 1234) == seed_for("s", "e", "1234") != seed_for("s", "e", "1235")
    with pytest.raises(TypeError, match="your id in quotes"):
        Sheet("07_sampling", student=None)


def test_students_spread_evenly_over_the_variants():
    counts = Counter(seed_for("s", "e", number) % 10 for number in range(2000))
    assert len(counts) == 10 and min(counts.values()) > 150 and max(counts.values()) < 250


def test_checks_hints_and_progress(folder, capsys):
    sheet = Sheet("quiz", "<i>me")
    given = sheet.given("rate")
    assert f"= {given.f} " in capsys.readouterr().out
    assert sheet.check("rate", given.f).diagnosis == "PRIVATE diagnosis"
    assert sheet.check("rate", 2 * given.f).status is Status.RIGHT
    capsys.readouterr()
    for expected in (1, 2, 2):
        sheet.hint("rate")
        assert capsys.readouterr().out.count("Hint") == expected
    sheet.progress()
    assert "Total: 1 / 3" in capsys.readouterr().out
    sheet.check("rate", 0)
    sheet.progress()
    assert "Total: 0 / 3" in capsys.readouterr().out


def test_changing_the_givens_does_not_change_the_question(folder):
    sheet = Sheet("quiz")
    sheet.given("rate").f = 1
    assert sheet.check("rate", 2).status is Status.WRONG


def test_with_only_the_public_part_just_the_form_is_checked(public_only):
    sheet = Sheet("quiz", "me")
    f = sheet.given("rate").f
    assert sheet.check("rate", f).message == sheet.check("rate", 2 * f).message
    statuses = [sheet.check("rate", answer).status for answer in (2 * f, "x", ...)]
    assert statuses == [Status.UNCHECKED, Status.MALFORMED, Status.NOT_ATTEMPTED]
    assert "PRIVATE" not in public_only.read_text()


def test_a_handed_out_copy_of_a_bundled_sheet_is_marked_but_a_namesake_is_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = json.loads((COURSE / "exercises" / "07_sampling.sheet.json").read_bytes())
    for status in (Status.WRONG, Status.UNCHECKED):
        (tmp_path / "07_sampling.sheet.json").write_text(json.dumps(public))
        assert Sheet("07_sampling").check("nyquist_rate", 1).status is status
        public["exercises"][1]["variants"] = [{"a": 1, "b": 2}]


def test_a_students_script_of_the_same_name_is_not_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "07_sampling.py").write_text("raise SystemExit")
    assert Sheet("07_sampling").check("remove_whistle", "c").credit == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_public_part_saved_by_notepad_loads(public_only, encoding):
    before = dict(Sheet("quiz").given("rate"))
    public_only.write_text(public_only.read_text(), encoding=encoding, newline="\r\n")
    assert dict(Sheet("quiz").given("rate")) == before


@pytest.mark.parametrize(
    ("content", "words"),
    [("", "damaged"), ("[]", "damaged"), ('{"format": 1, "exercises": [{}]}', "damaged"), ('{"format": 2}', "upgrade")],
)
def test_a_bad_public_part_is_named(public_only, content, words):
    public_only.write_text(content)
    with pytest.raises(ValueError, match=words):
        Sheet("quiz")


def test_a_kind_from_a_later_release_asks_for_an_upgrade(public_only):
    public_only.write_text(public_only.read_text().replace('"kind": "function"', '"kind": "hologram"'))
    with pytest.raises(ValueError, match="upgrade"):
        Sheet("quiz")


def test_slips_in_using_a_sheet_are_named(folder):
    with pytest.raises(ValueError, match="sheets found are 01_signals, .*07_sampling"):
        Sheet("7_sampling")
    with pytest.raises(ValueError, match="named like its notebook"):
        Sheet("../quiz")
    with pytest.raises(ValueError, match="did you mean 'rate'"):
        Sheet("quiz").check("rates", 1)
    with pytest.raises(TypeError, match="name the exercise first"):
        Sheet("quiz").check(1, "rate")
    (folder / "checks" / "quiz.py").write_text("\n1 / 0")
    with pytest.raises(ValueError, match="line 2 fails: ZeroDivisionError"):
        Sheet("quiz")
