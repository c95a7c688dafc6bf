"""Submissions to the small quiz, and a class's gradebook."""

import csv
import io
import json

from tests.support.quiz import OPEN, RATE, SQUARE, dsplab, write_quiz

HALF_RATE = RATE.replace("given.f + ", "")


def notebook(id, *cells):
    """With no metadata and no ids, and with outputs that claim full marks."""
    outputs = [{"output_type": "stream", "name": "stdout", "text": "Total: 3 / 3"}]
    sources = [OPEN.replace('""', repr(id)), *(cells or (RATE, SQUARE))]
    return json.dumps(
        {"cells": [{"cell_type": "code", "source": text, "outputs": outputs} for text in sources]}
    ).encode()


def hand_in(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def arguments(home, source, *options):
    if not (home / "checks").exists():
        write_quiz(home)
    return ["grade", source, "--sheet", home / "checks" / "quiz.py", "--out", home / "out", *options]


def gradebook(home):
    text = (home / "out" / "gradebook.csv").read_text(encoding="utf-8-sig")
    return {row["student"]: row for row in csv.DictReader(io.StringIO(text))}


def grade(home, source, *options):
    code, output = dsplab(*arguments(home, source, *options))
    assert code == 0, output
    return gradebook(home), output
