"""The autograder's zip, run in Gradescope's layout."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest

from dsplab._commands.grading import autograder, job
from dsplab._commands.grading.autograder import Settings
from tests.support.classroom import hand_in, notebook
from tests.support.essay import EssayCourse
from tests.support.quiz import CHECKS, OPEN, RATE, SQUARE, dsplab, write_quiz


@pytest.mark.skipif(os.name == "nt" or not shutil.which("bash"), reason="Gradescope runs Bash on Linux")
def test_the_gradescope_zip_runs_in_its_layout(tmp_path):
    write_quiz(tmp_path)
    hand_in(tmp_path, {"data/two.txt": b"2"})
    options = ["--out", tmp_path / "a.zip", "--include", tmp_path / "data"]
    assert dsplab("gradescope", tmp_path / "checks" / "quiz.py", *options)[0] == 0
    shutil.rmtree(tmp_path / "checks")
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        archive.extractall((root := tmp_path / "autograder") / "source")
        assert archive.getinfo("run_autograder").external_attr >> 16 & 0o111
        assert b"scipy" in archive.read("requirements.txt") and not any(
            "solutions" in name for name in archive.namelist()
        )
        assert b"jinja2" in archive.read("requirements.txt").lower()
        assert "lib/dsplab/_core/templates/grading/feedback.html" in archive.namelist()
        settings = Settings(**json.loads(archive.read("settings.json")))
        assert settings.notebook_seconds <= 480 and settings.notebook_megabytes < 400
    subprocess.run(["bash", "-n", root / "source" / "setup.sh"], check=True)
    hand_in(root, {"venv/bin/python": f'#!/bin/sh\nexec "{sys.executable}" "$@"'.encode()})  # in place of setup.sh's
    (root / "venv" / "bin" / "python").chmod(0o755)

    def results(files):
        shutil.rmtree(root / "submission", ignore_errors=True)
        hand_in(root / "submission", files)
        environment = os.environ | {"AUTOGRADER_ROOT": str(root)}
        subprocess.run(["bash", root / "source" / "run_autograder"], env=environment, cwd=root, check=True)
        return json.loads((root / "results" / "results.json").read_text())

    cells = ["import dsplab; assert 'autograder' in dsplab.__file__\nrate = int(open('data/two.txt').read()) * given.f"]
    cells += ["half_a_gigabyte = bytearray(2**29)"]
    found = results({"mine (1).ipynb": notebook("ann", *cells), "mine.ipynb": notebook("ann"), "notes.txt": b"hello"})
    assert ("Needs review" in found["output"]) == (sys.platform == "linux") and "MemoryError" not in found["output"]
    assert found["score"] == 1 and [
        (test["status"], test["max_score"], test["visibility"]) for test in found["tests"]
    ] == [
        ("passed", 1, "after_published"),
        ("failed", 2, "after_published"),
    ]
    assert "Needs review: essay.pdf is not a notebook" in results({"essay.pdf": b"%PDF"})["output"]


def test_written_answers_are_left_to_a_person_and_lateness_comes_off_the_score(tmp_path):
    course, root = EssayCourse(tmp_path), tmp_path / "autograder"
    said = dsplab("gradescope", course.checks, "--out", tmp_path / "a.zip", "--late-penalty", "25")[1]
    assert "Why filter first (3)" in said and "twice" in said
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        archive.extractall(root / "source", ["settings.json", "checks/quiz.py"])
    metadata = {"created_at": "2026-03-05T10:00:00Z", "assignment": {"due_date": "2026-03-01T10:00:00Z"}}
    files = {"submission/a.ipynb": course.notebook("So."), "submission_metadata.json": json.dumps(metadata).encode()}
    autograder.main(hand_in(root, files))
    found = json.loads((root / "results" / "results.json").read_text())
    assert found["score"] == 0.75 and [test["name"] for test in found["tests"]] == ["Rate"]
    assert "Why filter first" in found["output"] and "costs 25%" in found["output"]


def test_the_limit_for_a_notebook_cuts_a_cell_short():
    assignment = replace(job.Assignment("quiz.py", CHECKS.encode(), {}, 600, []), seconds=3)
    result = job.grade_one(assignment, [OPEN, RATE, "import time; time.sleep(600)", SQUARE])
    assert result["marks"] == {"rate": 1, "square": 0} and "had used its 3 s" in result["review"]
