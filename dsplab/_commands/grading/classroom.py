"""`dsplab grade`: from the submissions to the gradebook, the pages and the filled-in export."""

import hashlib
import itertools
import json
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from dsplab._commands.grading import executors, pages
from dsplab._commands.grading.job import Assignment
from dsplab._commands.grading.pages import Entry
from dsplab._commands.grading.results import Results
from dsplab._commands.grading.roster import Roster
from dsplab._commands.grading.submissions import Student, students_in
from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically
from dsplab.checking._definition import Definition

_RECORDS = ".dsplab-results"


@dataclass
class Outcome:
    entries: list[Entry]
    remarks: list[str]


class _Folder:
    """The output folder. A file that someone has changed since it was written is kept under another name."""

    def __init__(self, path: Path) -> None:
        self._path, self._record = path, path / _RECORDS / "written.json"
        self._written: dict[str, str] = {}
        self.kept: list[str] = []
        try:
            self._before = dict(json.loads(self._record.read_bytes()))
        except (OSError, ValueError, TypeError):
            self._before = {}

    def _is_ours(self, name: str) -> bool:
        return hashlib.sha256((self._path / name).read_bytes()).hexdigest() == self._before.get(name)

    def write(self, name: str, content: bytes) -> None:
        path = self._path / name
        if path.is_file() and not self._is_ours(name) and path.read_bytes() != content:
            names = (path.with_stem(f"{path.stem} (edited {k})") for k in itertools.count(1))
            self.kept.append(path.rename(next(other for other in names if not other.exists())).name)
        write_atomically(path, content)
        self._written[name] = hashlib.sha256(content).hexdigest()

    def close(self) -> None:
        for name in self._before.keys() - self._written.keys():
            if ".." not in Path(name).parts and (self._path / name).is_file() and self._is_ours(name):
                (self._path / name).unlink()
        write_atomically(self._record, json.dumps(self._written).encode())


def _page_name(name: str, taken: set[str]) -> str:
    """Safe, and distinct, on every file system."""
    stem = re.sub(r"[^\w ()\-]", "_", name).strip()[:60] or "_"
    stem += "_" * bool(re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem, re.I))
    names = itertools.chain([stem], (f"{stem} {k}" for k in itertools.count(2)))
    taken.add((page := next(each for each in names if each.casefold() not in taken)).casefold())
    return f"{page}.html"


def _entry(student: Student, results: Results, sheet: Definition, folder: _Folder, taken: set[str]) -> Entry:
    """The latest file that is this sheet counts."""
    found = {file: results[file] for file in student.files}
    counted = next((file for file in reversed(found) if found[file]["marks"]), student.files[-1])
    entry = Entry(student.name, _page_name(student.name, taken), found.pop(counted))
    for file, other in found.items():
        fate = (
            f"would score {round(sum(other['marks'].values()), 2):g}"
            if other["marks"]
            else f"was not marked: {other['review']}"
        )
        entry.notes.append(f"More than one file. {counted.path.name} counts, and {file.path.name} {fate}")
    folder.write(f"feedback/{entry.page}", pages.feedback(sheet, entry.name, counted.path.name, entry.result))
    entry.result["panels"] = {}
    return entry


def _note_ids(entries: list[Entry]) -> None:
    uses = Counter(entry.result["typed"] for entry in entries)
    for entry in entries:
        if (typed := entry.result["typed"]) == "":
            entry.notes.append("The id in Sheet(...) is blank.")
        elif typed and uses[typed] > 1:
            entry.notes.append(f"The id {typed!r} is shared by {uses[typed]} students.")
        entry.notes += [problem for problem in entry.result["problems"] if "more than one student id" in problem]


def _fill(roster: Roster, students: list[Student], entries: list[Entry], possible: float) -> list[str]:
    rows, remarks = [roster.row_of(student) for student in students], []
    claims = Counter(rows)
    if roster.maximum not in (None, possible):
        remarks.append(f"In upload.csv the marks are scaled from {possible:g} points to the site's {roster.maximum:g}.")
    for row, entry in zip(rows, entries, strict=True):
        if row is None or claims[row] > 1:
            remarks.append(f"Not matched: {entry.name} handed in work, but has no row of their own in the export.")
            continue
        if (typed := entry.result["typed"]) and typed not in roster.ids_of(row):
            entry.notes.append(f"The id {typed!r} is not one that the export has for {roster.name_of(row)}.")
        if roster.is_excused(row) or entry.result["review"]:
            remarks.append(
                f"Left as it was: {roster.name_of(row)} {'is excused' if roster.is_excused(row) else 'needs review'}."
            )
        else:
            roster.enter(row, entry.total, possible)
    absent = [row for row in roster.rows if not claims[row] and not roster.is_excused(row)]
    return remarks + [f"Not matched: {roster.name_of(row)} is in the export, with no submission." for row in absent]


def grade(
    source: Path,
    assignment: Assignment,
    out: Path,
    *,
    jobs: int | None,
    scheduler: str | None,
    export: Path | None,
    column: str,
    progress: Callable[[int, int], None],
) -> Outcome:
    if source.resolve() == out.resolve():
        raise InputError("--out must not be the folder of submissions itself")
    sheet, roster = assignment.sheet(), Roster(export, column, assignment.name) if export else None
    results, folder, taken = Results(out / _RECORDS, assignment), _Folder(out), set[str]()
    with students_in(source, sheet.name, [out, *filter(None, [export])]) as students:
        (out / _RECORDS).mkdir(parents=True, exist_ok=True)
        files, done = [file for student in students for file in student.files], itertools.count(1)
        local = executors.on_this_machine(min(jobs or executors.cores(), len(files)))
        progress(0, len(files))
        results.complete(
            files, executors.on_a_cluster(scheduler) if scheduler else local, lambda: progress(next(done), len(files))
        )
    entries = [_entry(student, results, sheet, folder, taken) for student in students]
    _note_ids(entries)
    remarks = sorted({entry.result["protection"] for entry in entries} - {""})
    if roster:
        remarks += _fill(roster, students, entries, pages.possible(sheet))
        folder.write("upload.csv", roster.content())
    folder.write("gradebook.csv", pages.gradebook(sheet, entries))
    folder.write("summary.html", pages.summary(sheet, entries, remarks))
    folder.close()
    return Outcome(entries, remarks + [f"A file that you had changed is kept as {name}." for name in folder.kept])
