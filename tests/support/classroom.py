"""Submissions to the small quiz, and a class's gradebook."""

import csv
import html
import io
import json
import re
import zipfile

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


def as_csv(rows, encoding="utf-8", delimiter=",", end="\r\n"):
    csv.writer(text := io.StringIO(newline=""), delimiter=delimiter, lineterminator=end).writerows(rows)
    return text.getvalue().encode(encoding, "replace")


def rows_of(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"), newline="")))


def zipped(files, path=None):
    with zipfile.ZipFile(content := path or io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path or content.getvalue()


def worth(total, id):
    """A notebook that scores 0, 1, 2 or 3. That of 0 is blank."""
    return notebook(id, *[["pass"], [RATE], [HALF_RATE, SQUARE], [RATE, SQUARE]][total])


class Course:
    """An instructor's folder, from run to run. `said` is what the last run printed."""

    def __init__(self, home):
        self.home, self.out, self.said = home, home / "out", ""
        self._downloads = 0
        write_quiz(home)

    def roster(self, rows):
        (self.home / "export.csv").write_bytes(as_csv(rows))
        return "--roster", self.home / "export.csv"

    def download(self, files):
        self._downloads += 1
        return zipped(files, self.home / f"download{self._downloads}.zip")

    def grade(self, files=None, *options):
        """Returns each student's total, after a ? if they need review."""
        source = [] if files is None else [self.download(files) if isinstance(files, dict) else files]
        sheet = [] if files is None else ["--sheet", self.home / "checks" / "quiz.py"]
        code, self.said = dsplab("grade", *source, *sheet, "--out", self.out, *options)
        assert code == 0, self.said
        marks = {"graded": "", "needs review": "?"}
        return {name: marks[row["status"]] + row["total"] for name, row in gradebook(self.home).items()}

    def again(self, *options):
        return self.grade(None, *options)

    def refused(self, *arguments):
        """Returns the message, having made sure that no file was touched."""
        before = self.files()
        code, said = dsplab("grade", "--out", self.out, *arguments)
        assert code == 2 and self.files() == before, said
        return said

    def files(self):
        return {path: path.read_bytes() for path in self.out.rglob("*") if path.is_file() and path.name != "lock"}

    def edit(self, name, **cells):
        head, *rows = rows_of(self.out / "gradebook.csv")
        (row,) = [row for row in rows if row[0] == name]
        for column, value in cells.items():
            row[head.index(column)] = value
        (self.out / "gradebook.csv").write_bytes(as_csv([head, *rows]))

    def uploaded(self, key="SIS Login ID", column="Quiz (8)"):
        head, *rows = rows_of(self.out / "upload.csv")
        pairs = [(row[head.index(key)], row[head.index(column)]) for row in rows]
        return {who: mark for who, mark in pairs if who and mark}

    def page(self, name):
        """Its text."""
        page = (self.out / f"{name}.html").read_text("utf-8")
        return " ".join(html.unescape(re.sub("<[^>]*>", "", page)).split())


def canvas(*logins, points="3.00", title="Quiz (8)"):
    """An export in which the students have the ids 101, 102 and so on."""
    people = [[f"{login.title()}son, {login.title()}", str(101 + k), login, ""] for k, login in enumerate(logins)]
    return [["Student", "ID", "SIS Login ID", title], ["Points Possible", "", "", points], *people]
