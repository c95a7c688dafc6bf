"""Grading one notebook. A job holds all that it needs, so it can run on a machine that shares no disk."""

import hashlib
import json
import os
import re
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import NotRequired, TypedDict

from dsplab import __version__
from dsplab._commands.grading.attempts import Attempt, attempts_of
from dsplab._commands.grading.cell_roles import near_written_questions
from dsplab._commands.grading.confinement import MEMORY_BYTES, protection
from dsplab._commands.grading.process import confined_process, warm_up
from dsplab._commands.grading.runner import Report, mark_in
from dsplab._core.course import COURSE
from dsplab._core.errors import InputError
from dsplab.checking._definition import Definition, load_private
from dsplab.checking._feedback import verdict_panel
from dsplab.checking._verdict import Verdict

_LEAST_TOTAL_SECONDS, _TOTAL_IN_CELLS = 480, 8
_MOST_PROBLEMS = 30
_MOST_INCLUDED_BYTES = 200 * 10**6

# How Python, IPython and libsndfile say that a module or a file is not there.
_MISSING = re.compile(
    r"No module named '[^']+'|(FileNotFoundError|PermissionError): .+|File `?'.+'`? not found|Error opening '.+'"
    r"|there is no file .+"
)

_sheets: dict[str, Definition] = {}
_folders: list[tempfile.TemporaryDirectory[str]] = []
_drawing = threading.Lock()


class Result(TypedDict):
    """Plain data. `review` is why a person must look, or "". `typed` is the id in `Sheet(...)`, if that was reached."""

    typed: str | None
    review: str
    marks: dict[str, float]
    statuses: dict[str, str]
    diagnoses: dict[str, list[str]]
    problems: list[str]
    panels: dict[str, tuple[str, str]]  # as text and as HTML
    protection: str
    # Results from before dsplab kept these lack them.
    attempts: NotRequired[dict[str, Attempt]]
    errors: NotRequired[dict[str, str]]  # by the number of a code cell
    figures: NotRequired[dict[str, list[str]]]  # likewise, as PNG in base 64


@dataclass(frozen=True)
class Assignment:
    """`files` go beside each notebook. `hidden` are paths that the sandbox must hide, wherever they lie.

    `timeout` is for one cell, and `seconds` for a notebook, if that is not to follow from it. `memory` is in bytes.
    """

    checks: str
    source: bytes
    files: dict[str, bytes]
    timeout: float
    hidden: list[str]
    version: str = __version__
    seconds: float | None = None
    memory: int = MEMORY_BYTES

    @property
    def name(self) -> str:
        return self.checks.replace("\\", "/").rpartition("/")[2].removesuffix(".py")

    def contents(self) -> dict[str, str]:
        """The digest of each included file, and under "" that of the checks."""
        everything = {**self.files, "": self.source}
        return {name: hashlib.sha256(content).hexdigest() for name, content in everything.items()}

    def digest(self) -> str:
        return digest_of([self.version, self.name, self.timeout, self.contents()])

    def sheet(self) -> Definition:
        if (digest := self.digest()) not in _sheets:
            path = Path(self.checks)
            if not (path.is_file() and path.read_bytes() == self.source):
                path = self._unpacked()
            _sheets[digest] = load_private(path)
        return _sheets[digest]

    def _unpacked(self) -> Path:
        """For as long as this process lives, as a judge may read a file beside its own."""
        _folders.append(folder := tempfile.TemporaryDirectory())
        write_files(Path(folder.name), {**self.files, f"checks/{self.name}.py": self.source})
        return Path(folder.name, "checks", f"{self.name}.py")


def digest_of(data: object) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _checks_path(sheet: str) -> Path:
    bundled = COURSE / "exercises" / "checks"
    for path in (Path(os.path.expanduser(sheet)), bundled / f"{sheet}.py"):
        if path.suffix == ".py" and path.is_file():
            return path.resolve()
    meant = Path(sheet).parent / "checks" / f"{Path(sheet).stem}.py"
    if meant.is_file():
        raise InputError(f"{sheet!r} is not a checks file; did you mean {meant}?")
    names = ", ".join(sorted(path.stem for path in bundled.glob("*.py")))
    raise InputError(f"{sheet!r} is neither the path of a checks file, such as checks/quiz.py, nor one of {names}")


def prepare(sheet: str, include: list[Path], timeout: float, hidden: list[Path]) -> Assignment:
    checks, paths = _checks_path(sheet), dict[str, Path]()
    for root in include:
        if not root.exists():
            raise InputError(f"there is no file or folder {root} to include")
        inside = [root] if root.is_file() else sorted(path for path in root.rglob("*") if path.is_file())
        paths |= {Path(root.resolve().name, path.relative_to(root)).as_posix(): path for path in inside}
    solutions = [folder / f"{checks.stem}.ipynb" for folder in (checks.parent, checks.parent.parent)]
    if {checks, *solutions} & {path.resolve() for path in paths.values()}:
        raise InputError("the included files hold the checks or the solution, which students' code could then read")
    if sum(path.stat().st_size for path in paths.values()) > _MOST_INCLUDED_BYTES:
        raise InputError(f"the included files are larger than the limit of {_MOST_INCLUDED_BYTES // 10**6} MB")
    secrets = [checks, checks.parent / "__pycache__", *solutions, *(path.resolve() for path in hidden)]
    files = {name: path.read_bytes() for name, path in paths.items()}
    return Assignment(str(checks), checks.read_bytes(), files, timeout, list(map(str, secrets)))


def unmarked(cause: str) -> Result:
    return Result(typed=None, review=cause, marks={}, statuses={}, diagnoses={}, problems=[], panels={}, protection="")


def _diagnoses(verdict: Verdict) -> list[str]:
    own = [verdict.diagnosis] if verdict.diagnosis else []
    return own + [each for part in verdict.parts.values() for each in _diagnoses(part)]


def _why_to_review(report: Report, feedback: list[str]) -> str:
    if not report.finished:
        return [problem for problem in report.problems if "MemoryError" in problem or "ended the run" in problem][-1]
    if not report.full_marks and (missing := _MISSING.search("\n".join([*report.problems, *feedback]))):
        return (
            f"It needs a file or a module that is not there when it is graded ({missing[0][:200]}), "
            "and may have lost marks for that alone."
        )
    return ""


def grade_one(assignment: Assignment, cells: list[str]) -> Result:
    if assignment.version != __version__:
        raise InputError(f"a worker has dsplab {__version__}, and this command {assignment.version}; install the same")
    warm_up()
    sheet = assignment.sheet()

    def find(name: str) -> Definition:
        if name != sheet.name:
            raise InputError(f"this is the sheet {name[:60]!r}, not {sheet.name!r}")
        return sheet

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        write_files(Path(scratch), assignment.files)
        total = assignment.seconds or max(_LEAST_TOTAL_SECONDS, _TOTAL_IN_CELLS * assignment.timeout)
        process = confined_process(Path(scratch), assignment.hidden, assignment.memory)
        try:
            report = mark_in(process, cells, find, assignment.timeout, total, near_written_questions(cells, sheet))
        except ValueError as error:  # a judge failed on this answer; the others are still worth grading
            return unmarked(str(error))
    if report.sheet is None:
        return unmarked(" ".join([f"It never opened Sheet({sheet.name!r}).", *report.problems[:1]]))
    rows = {exercise["id"]: (exercise, verdict) for exercise, verdict in report.rows()}
    with _drawing:
        panels = {id: verdict_panel(*row, marked=True) for id, row in rows.items()}
    return Result(
        typed=report.student[:200],
        review=_why_to_review(report, [panel.text for panel in panels.values()]),
        marks={id: verdict.credit * exercise["points"] for id, (exercise, verdict) in rows.items()},
        statuses={id: str(verdict.status) for id, (_, verdict) in rows.items()},
        diagnoses={id: _diagnoses(verdict) for id, (_, verdict) in rows.items()},
        problems=report.problems[:_MOST_PROBLEMS],
        panels={id: (panel.text, panel.html) for id, panel in panels.items()},
        protection=protection(),
        attempts=attempts_of(report, cells),
        errors={str(cell): error for cell, error in list(report.errors.items())[:_MOST_PROBLEMS]},
        figures={str(cell): pngs for cell, pngs in report.figures.items()},
    )
