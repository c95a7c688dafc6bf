"""Runs on Gradescope: marks one submission, and writes `results.json`."""

import json
import sys
import time
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from dsplab._commands.grading.cell_roles import written_ids
from dsplab._commands.grading.job import Assignment, Result, grade_one, prepare, unmarked
from dsplab._commands.grading.lateness import Penalty, days_begun
from dsplab._commands.grading.names import version_of
from dsplab._commands.grading.submissions import File, files_in
from dsplab._core.errors import InputError
from dsplab._core.files import code_cells
from dsplab.checking._definition import Definition

VISIBILITIES = ("visible", "after_due_date", "after_published", "hidden")
_SHARE_OF_THE_TIME = 0.8  # the rest is for starting, stopping and drawing, on half a CPU
_OUR_OWN_MB = 400  # the marker and the fork server
_MOST_CAUSES = 5


@dataclass(frozen=True)
class Settings:
    """`minutes` and `megabytes` are the assignment's limits on Gradescope. Past either, the score would be 0."""

    sheet: str
    timeout: float
    visibility: str
    minutes: float
    megabytes: int
    late_percent: float = 0
    is_late_per_day: bool = False
    excused: list[str] = field(default_factory=list)  # emails, or "all"
    format: int = 1

    @property
    def penalty(self) -> Penalty:
        return Penalty(self.late_percent, self.is_late_per_day)

    @property
    def notebook_seconds(self) -> float:
        return _SHARE_OF_THE_TIME * 60 * self.minutes

    @property
    def notebook_megabytes(self) -> int:
        return self.megabytes - _OUR_OWN_MB


def _assignment(root: Path, settings: Settings) -> Assignment:
    checks = root / "source" / "checks"
    included = sorted((root / "source" / "files").glob("*"))
    hidden = [checks, root / "submission", root / "results"]
    assignment = prepare(str(checks / f"{settings.sheet}.py"), included, settings.timeout, hidden)
    return replace(assignment, memory=settings.notebook_megabytes * 2**20)


def _latest_first(files: list[File]) -> list[File]:
    """The files' times are those of the upload, so only their names can tell."""
    return sorted(files, key=lambda file: (file.is_notebook, version_of(file.path.name), file.path), reverse=True)


def _first_with_marks(files: list[File], assignment: Assignment, seconds: float) -> Result:
    """All of the files share the time."""
    deadline = time.monotonic() + seconds
    causes = []
    for file in files:
        if (left := deadline - time.monotonic()) <= 0:
            break
        try:
            result = grade_one(replace(assignment, seconds=left), code_cells(file.notebook()))
        except InputError as error:
            result = unmarked(str(error))
        if result["marks"]:
            return result
        causes.append(result["review"])
    return unmarked(" ".join(causes[:_MOST_CAUSES]))


def _mark(submission: Path, assignment: Assignment, seconds: float) -> Result:
    try:
        with files_in(submission, []) as files:
            return _first_with_marks(_latest_first(files), assignment, seconds)
    except InputError:
        return unmarked("No notebook was handed in.")


def _tests(sheet: Definition, result: Result, visibility: str) -> list[dict[str, Any]]:
    return [
        {
            "name": sheet.exercises[id]["title"],
            "score": round(mark, 2),
            "max_score": sheet.exercises[id]["points"],
            "status": "passed" if result["statuses"][id] == "right" else "failed",
            "output": result["panels"][id][0],
            "output_format": "text",
            "visibility": visibility,
        }
        for id, mark in result["marks"].items()
        if id not in written_ids(sheet)
    ]


def _late_cost(root: Path, settings: Settings) -> tuple[float, str]:
    """The percentage off, and what to tell. A student's own due date holds any extension."""
    if not settings.late_percent:
        return 0, ""
    try:
        metadata = json.loads((root / "submission_metadata.json").read_bytes())
        users = metadata.get("users") or []
        own_dates = [(user.get("assignment") or {}).get("due_date") for user in users]
        due = max(map(datetime.fromisoformat, list(filter(None, own_dates)) or [metadata["assignment"]["due_date"]]))
        days = days_begun((datetime.fromisoformat(metadata["created_at"]) - due).total_seconds())
        names = {"all", *(str(user.get("email")).casefold() for user in users)}
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return 0, "Needs review: Gradescope did not say when this was due or handed in, so no late penalty is taken."
    if not days:
        return 0, ""
    if names.intersection(settings.excused):
        return 0, "It was late, and you are excused from the penalty."
    percent = settings.penalty.percent_off(days)
    return percent, f"It was late (days begun: {days}), which costs {percent:g}% of the autograder's score."


def _message(result: Result, visibility: str) -> str:
    """Students see this at once. An error's text could carry a hidden test's input back to them."""
    if not result["marks"]:
        return f"Needs review: {result['review']}"
    shows_errors = visibility == "visible"
    lines = []
    if result["review"]:
        cause = "The notebook did not run to its end, or needs a file or a module that is not there."
        lines.append(f"Needs review: {result['review'] if shows_errors else cause}")
    lines.append(f"Marked on the numbers for the student id {result['typed']!r}.")
    if shows_errors:
        lines += result["problems"]
    return "\n".join(lines)


def main(root: Path) -> None:
    settings = Settings(**json.loads((root / "source" / "settings.json").read_bytes()))
    (root / "results").mkdir(exist_ok=True)
    assignment = _assignment(root, settings)
    result = _mark(root / "submission", assignment, settings.notebook_seconds)
    print(result["protection"])  # for the instructor's log
    percent, lateness = _late_cost(root, settings)
    sheet = assignment.sheet()
    titles = ", ".join(sheet.exercises[id]["title"] for id in written_ids(sheet))
    by_hand = f"Marked by a person, and not in this score: {titles}." if titles else ""
    results = {
        "score": round(sum(result["marks"].values()) * (1 - percent / 100), 2),
        "output": "\n".join(filter(None, [_message(result, settings.visibility), lateness, by_hand])),
        "output_format": "text",
        "tests": _tests(sheet, result, settings.visibility),
    }
    (root / "results" / "results.json").write_text(json.dumps(results, indent=1))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
