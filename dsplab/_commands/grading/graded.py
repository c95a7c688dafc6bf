"""A graded folder as it stands, read without running a notebook or writing a file."""

from dataclasses import dataclass
from pathlib import Path

from dsplab._commands.grading import folder, hand_marks
from dsplab._commands.grading import record as records
from dsplab._commands.grading.doubts import find_doubts, option
from dsplab._commands.grading.job import digest_of
from dsplab._commands.grading.record import Record, roster_copy
from dsplab._commands.grading.results import Results
from dsplab._commands.grading.roster import Roster
from dsplab._commands.grading.setting import Request, Setting
from dsplab._commands.grading.standing import Standing, standings_of
from dsplab._core.errors import InputError


@dataclass
class Graded:
    record: Record
    roster: Roster | None
    standings: list[Standing]


def load_record(out: Path) -> Record:
    if record := records.load(out):
        return record
    command = f"dsplab grade {option('--out', str(out))} --sheet SHEET"
    if (out / "gradebook.csv").is_file():
        raise InputError(f"{out} has no record, as after dsplab 0.1.0. To make one, run: {command}")
    raise InputError(f"nothing has been graded into {out}; name the folder that was the --out of dsplab grade")


def _roster(record: Record, out: Path) -> Roster | None:
    options = record.options
    if not options.roster:
        return None
    if not (path := roster_copy(out, options)).is_file():
        raise InputError(f"the copy of the roster in {out} is gone; give --roster to dsplab grade again")
    return Roster(path.read_bytes(), options.roster_name, options.column)


def read_graded(out: Path) -> Graded:
    """With the edits in gradebook.csv that no run has taken in yet."""
    record = load_record(out)
    if not record.assignment:  # a record of format 1 does not say under which name its results are filed
        assignment = Setting(Request(out)).assignment
        record.assignment, record.checks = assignment.digest(), digest_of(assignment.contents())
    folder.recover(record, out)
    hand_marks.take_edits(record, out)
    results, roster = Results(out, record.assignment), _roster(record, out)
    works = [work for student in record.present for work in student.works]
    results.do_without(works, f"Its result is not at hand. Run: dsplab grade {option('--out', str(out))}")
    standings = standings_of(record, results, roster)
    find_doubts(standings, roster, record.checks)
    return Graded(record, roster, standings)
