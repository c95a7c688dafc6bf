"""What a run works with: the options given, and for those left out, what the output folder remembers."""

import time
from dataclasses import dataclass, field
from pathlib import Path

from dsplab._commands.grading import folder, migration
from dsplab._commands.grading import record as records
from dsplab._commands.grading.decisions import Decisions
from dsplab._commands.grading.gradebook import GRADED
from dsplab._commands.grading.job import Assignment, prepare
from dsplab._commands.grading.lateness import Penalty
from dsplab._commands.grading.questions import solution_notebook
from dsplab._commands.grading.record import RECORD, Record, Remembered, roster_copy
from dsplab._commands.grading.roster import Roster
from dsplab._commands.grading.spreadsheet import read_bytes
from dsplab._commands.grading.upload import Upload
from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically


@dataclass
class Request:
    """None, or "", is an option that was left out."""

    out: Path
    source: Path | None = None
    sheet: str = ""
    roster: Path | None = None
    column: str = ""
    scale: str = ""
    include: list[Path] | None = None
    timeout: float | None = None
    jobs: int | None = None
    scheduler: str | None = None
    solutions: bool | None = None
    penalty: Penalty | None = None
    decisions: Decisions = field(default_factory=Decisions)


def handed_in_paths(record: Record) -> set[Path]:
    works = [work for student in record.students for work in student.works if work.source]
    return {Path(work.source, inside) for work in works for inside in ("", work.path)}


class Setting:
    """Making one reads the folder, refuses what cannot work, and writes nothing."""

    def __init__(self, request: Request) -> None:
        self._request, self._out = request, request.out
        self.changes: list[str] = []
        self.remarks: list[str] = []
        self.roster: Roster | None = None
        self.upload: Upload | None = None
        self._export = b""
        self._check_paths()
        record = records.load(self._out)
        self._options = record.options if record else Remembered()
        self.assignment = self._assignment()
        self.record = record or self._first_record()
        self.record.options = self._options
        folder.recover(self.record, self._out)
        self._check_sheet()
        self._open_roster()
        self._take_solutions()
        self._take_penalty()

    def _take_solutions(self) -> None:
        wanted, options = self._request.solutions, self._options
        handed_in = handed_in_paths(self.record) | {path.resolve() for path in filter(None, [self._request.source])}
        if wanted and not solution_notebook(self.assignment, handed_in):
            raise InputError(
                f"--solutions needs the solution notebook {self.record.sheet}.ipynb beside the checks folder. "
                "A file that is graded as a student's does not count"
            )
        if wanted is not None and wanted != options.shows_solutions:
            options.shows_solutions = wanted
            self.changes.append(f"The pages show {'the' if wanted else 'no'} worked solutions.")

    def _take_penalty(self) -> None:
        penalty, options = self._request.penalty, self._options
        if penalty and penalty != Penalty(options.late_percent, options.is_late_per_day):
            options.late_percent, options.is_late_per_day = penalty.percent, penalty.is_per_day
            self.changes.append(f"The late penalty is {penalty}." if penalty.percent else "There is no late penalty.")

    def _check_paths(self) -> None:
        if self._out.exists() and not self._out.is_dir():
            raise InputError(f"--out must be a folder, and {self._out} is a file")
        if self._request.source and self._request.source.resolve() == self._out.resolve():
            raise InputError("--out must not be the folder of submissions itself")

    def _check_sheet(self) -> None:
        known, given = self.record.points, self.assignment.sheet().exercises
        if self.record.sheet != self.assignment.name:
            held = f"the sheet {self.record.sheet!r}"
        elif known and known.keys().isdisjoint(given):
            held = f"a sheet of that name with other exercises ({', '.join(known)})"
        else:
            return
        raise InputError(
            f"{self._out} holds the marks of {held}, and nothing was changed. "
            f"Give {self.assignment.name!r} an --out of its own"
        )

    def _assignment(self) -> Assignment:
        request, options = self._request, self._options
        if not (sheet := request.sheet or options.sheet):
            raise InputError("name the sheet with --sheet: a bundled one such as 07_sampling, or your checks file")
        if not request.sheet and sheet.endswith(".py") and not Path(sheet).is_file():
            raise InputError(f"the checks were in {sheet}, which is gone; say where they are with --sheet")
        if request.include is not None:
            include = [str(path.absolute()) for path in request.include]
            if left_out := sorted(
                {Path(path).name for path in options.include} - {Path(path).name for path in include}
            ):
                self.changes.append(f"Not included any more: {', '.join(left_out)}.")
            options.include = include
        elif gone := [path for path in options.include if not Path(path).exists()]:
            raise InputError(f"{gone[0]} was included before, and is gone; give --include again, or --no-include")
        options.timeout = request.timeout or options.timeout
        hidden = [self._out, *filter(None, [request.source, request.roster])]
        assignment = prepare(sheet, list(map(Path, options.include)), float(options.timeout), hidden)
        options.sheet = assignment.checks if sheet.endswith(".py") else sheet
        return assignment

    def _first_record(self) -> Record:
        if record := migration.migrate(self._out, self.assignment):
            self.changes += migration.remarks_on(self._out, record)
            if not self._request.roster and (self._out / "upload.csv").is_file():
                self._take_export(self._out / "upload.csv")
                self._options.roster_is_filled = True
            return record
        if not self._request.source:
            raise InputError(f"nothing has been graded into {self._out} yet; name the folder or zip of submissions")
        return Record(self.assignment.name)

    def _copy_of_roster(self) -> Path:
        return roster_copy(self._out, self._options)

    def _take_export(self, path: Path) -> None:
        self._export = read_bytes(path)
        options, digest = self._options, folder.digest(self._export)[:32]
        if digest != options.roster:
            options.roster_date = time.strftime("%Y-%m-%d", time.localtime(path.stat().st_mtime))
        options.roster, options.roster_name = digest, path.name
        options.roster_is_filled = path.resolve() == (self._out / "upload.csv").resolve()

    def _upload(self, roster: Roster) -> Upload:
        """The column that was filled before is filled again, if the export still has it."""
        request, options = self._request, self._options
        remembered = options.column if options.column in roster.table.head else ""
        upload = Upload(roster, request.column or remembered, self.record.sheet, request.scale or options.scale)
        if request.scale and not upload.scale:
            raise InputError(
                f"--scale is for a Moodle assignment with a scale, and {roster.name} has none. "
                "For another worksheet, give --roster and --scale together"
            )
        if upload.heading != options.column:
            self.changes.append(f"The column to fill is {upload.heading!r} of {roster.name}.")
        options.column, options.scale = upload.heading, request.scale or options.scale
        if options.roster_is_filled:
            self._take_back_our_marks(upload)
        return upload

    def _take_back_our_marks(self, upload: Upload) -> None:
        """Or a student who comes into doubt would keep the old mark in the upload."""
        roster, possible = upload.roster, sum(self.record.points.values())
        for student in self.record.students:
            row = self.record.shown.get(student.name)
            if not row or row.status != GRADED or row.total is None:
                continue
            people = roster.people_of(student, set(), self.record.sheet)
            if roster.group(student.label):  # dsplab 0.1.0 gave its mark to whoever had the group's number
                people = [
                    each for each in roster.people if upload.cell_of(each) == upload.mark_for(row.total, possible)
                ]
            for person in people:
                if not upload.is_excused(person):
                    upload.enter(person, "")
        self._export = upload.content()
        self._options.roster, self._options.roster_is_filled = folder.digest(self._export)[:32], False

    def _open_roster(self) -> None:
        request, options = self._request, self._options
        if request.roster:
            self._take_export(request.roster)
            options.roster_run = self.record.run + 1
        elif not options.roster:
            if request.column or request.scale:
                self.remarks.append("There is no upload.csv to fill without --roster.")
            return
        elif not self._export:
            if not self._copy_of_roster().is_file():
                raise InputError(f"the copy of the roster in {self._out / RECORD} is gone; give --roster again")
            self._export = self._copy_of_roster().read_bytes()
        self.roster = Roster(self._export, options.roster_name, request.column or options.column)
        try:
            self.upload = self._upload(self.roster)
        except InputError as error:
            if request.roster or request.column or request.scale:
                raise
            self.remarks.append(f"Do not use upload.csv yet. It is left as it was: {error}")
            return
        if not request.roster:
            self.remarks.append(
                f"The roster is {options.roster_name} of {options.roster_date}. If marks have changed on your site "
                "since, give a new export with --roster, or the upload would set them back."
            )

    def keep_roster(self) -> None:
        if self._export:
            write_atomically(self._copy_of_roster(), self._export)
