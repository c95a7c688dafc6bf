"""One run of `dsplab grade`: from the record, new files and a person's edits, to the gradebook, pages and upload."""

import copy
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from dsplab._commands.grading import changes, executors, folder, gradebook, hand_marks, pages, rubric
from dsplab._commands.grading.answers import Answers
from dsplab._commands.grading.decisions import accept, decide
from dsplab._commands.grading.doubts import find_doubts
from dsplab._commands.grading.executors import Workers
from dsplab._commands.grading.feedback import Feedback
from dsplab._commands.grading.intake import Intake
from dsplab._commands.grading.job import digest_of
from dsplab._commands.grading.owners import Arrival, hand_ins_of
from dsplab._commands.grading.questions import Questions
from dsplab._commands.grading.record import RECORD, Record, Row, Work
from dsplab._commands.grading.results import Results
from dsplab._commands.grading.setting import Request, Setting, handed_in_paths
from dsplab._commands.grading.standing import Standing, as_shown, standings_of
from dsplab._commands.grading.submissions import File, files_in
from dsplab.checking._problems.bank import lesson_of

Progress = Callable[[int, int], None]


@dataclass
class Outcome:
    """`changes` are what this run did, and `remarks` how things stand. `to_mark` tells what waits for a marker."""

    record: Record
    standings: list[Standing] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    to_mark: str = ""
    answers: Answers = field(init=False)


class _Run:
    def __init__(self, request: Request, setting: Setting) -> None:
        self._request, self._out, self._setting = request, request.out, setting
        self._record, self._assignment = setting.record, setting.assignment
        self._results = Results(request.out, setting.assignment.digest())
        self._arrived: dict[Work, float] = {}
        self.outcome = Outcome(setting.record, changes=list(setting.changes))

    def _workers(self, jobs: int) -> AbstractContextManager[Workers]:
        if self._request.scheduler:
            return executors.on_a_cluster(self._request.scheduler)
        return executors.on_this_machine(min(self._request.jobs or executors.cores(), jobs))

    def mark(self, files: list[File], progress: Progress) -> None:
        """This is the slow part. It only adds copies and results, so it may be interrupted freely."""
        for file in files:
            work = self._results.keep(file)
            work.run, work.source = self._record.run + 1, str(Path(self._request.source or "").resolve())
            self._arrived[work] = file.time
        known = [work for student in self._record.students for work in student.works]
        self._results.complete(self._assignment, [*self._arrived, *known], self._workers, progress)

    def _take_in(self) -> None:
        roster, decisions = self._setting.roster, self._request.decisions
        arrivals = [Arrival(work, time, self._results[work]) for work, time in self._arrived.items()]
        intake = Intake(self._record, self._results, self._assignment)
        intake.take(hand_ins_of(arrivals, self._record, roster))
        decided = decide(decisions, self._record, self._results, roster)
        if roster:
            intake.join_by_roster(roster)
        self.outcome.changes += intake.remarks + decided

    def _judge(self, answers: Answers) -> None:
        record, roster = self._record, self._setting.roster
        sheet = self._assignment.sheet()
        record.points = {id: exercise["points"] for id, exercise in sheet.exercises.items()}
        record.lessons = {id: lesson_of(sheet.name, exercise) for id, exercise in (sheet.judges or {}).items()}
        record.assignment, record.checks = self._assignment.digest(), digest_of(self._assignment.contents())
        self.outcome.changes += rubric.follow_the_checks(record, self._assignment.sheet())
        standings = self.outcome.standings = standings_of(record, self._results, roster)
        for standing in standings:
            answers.take_note(standing)
        find_doubts(standings, roster, record.checks)
        self.outcome.changes += accept(self._request.decisions.accept, record, standings)

    def _note_the_state(self) -> None:
        """For the next run to read a person's edits against."""
        for standing in self.outcome.standings:
            student = standing.student
            student.counted = standing.work.digest if standing.work else ""
            student.machine_marks = {id: as_shown(mark) or 0 for id, mark in standing.machine_marks.items()}
            student.doubts = [doubt.key for doubt in standing.doubts if doubt.acceptable]
        self._record.shown = {standing.name: standing.row() for standing in self.outcome.standings}

    def _remarks(self) -> list[str]:
        standings = self.outcome.standings
        remarks = sorted({standing.result["protection"] for standing in standings} - {""})
        remarks += changes.on_lateness(standings, self._record, self._setting.roster)
        if carried := sum(bool(standing.work and standing.work.carried) for standing in standings):
            remarks.append(
                f"{carried} students have the marks that dsplab 0.1.0 gave, which kept no notebooks. For changed "
                "checks to reach them, grade their files once more."
            )
        if upload := self._setting.upload:
            remarks += changes.fill(upload, standings, self._record)
        return remarks + self._setting.remarks

    def _write(self, found: dict[str, Row], answers: Answers) -> None:
        record, sheet, standings = self._record, self._assignment.sheet(), self.outcome.standings
        book = gradebook.content(record)
        on_disk = self._out / gradebook.NAME
        if found and folder.digest(on_disk.read_bytes()) not in record.written.get(gradebook.NAME, []):
            hand_marks.keep_a_copy(self._out, record.run)
        self._setting.keep_roster()
        pages.name_pages(record)
        outputs = folder.Outputs(self._out, record)
        outputs.put(gradebook.NAME, book)
        feedback = Feedback(record, answers)
        for standing in standings:
            outputs.put(f"feedback/{standing.student.page}", feedback.page(standing))
        answers.questions.save()
        self.outcome.remarks += answers.questions.remarks()
        outputs.put("details.csv", pages.details(standings))
        outputs.put("summary.html", pages.summary(sheet, standings, self.outcome.remarks, self.outcome.to_mark))
        if self._setting.upload:
            outputs.put("upload.csv", self._setting.upload.content())
        else:
            outputs.leave("upload.csv")
        outputs.commit(gradebook_was_read=bool(found))
        self.outcome.changes += outputs.remarks

    def conclude(self) -> None:
        """The gradebook is read only here, as it may have been edited while the notebooks ran."""
        record = self._record
        before, points_before = record.shown, record.points
        found, edits = hand_marks.take_edits(record, self._out)
        self.outcome.changes += edits
        self._take_in()
        questions = Questions(self._assignment, self._out, handed_in_paths(record))
        answers = self.outcome.answers = Answers(self._results, questions)
        self._judge(answers)
        self._note_the_state()
        record.run += 1
        on_disk = self._out / gradebook.NAME
        if not on_disk.is_file() or on_disk.read_bytes() != gradebook.content(record):
            record.replaced, record.replaced_points = found, points_before
        self.outcome.changes += changes.gradebook_changes(before, record.shown)
        self.outcome.remarks = self._remarks()
        self.outcome.to_mark = changes.to_mark(self.outcome.standings)
        self._write(found, answers)
        if self.outcome.changes:
            changes.add_to_log(self._out, record.run, self.outcome.changes)


def grade(request: Request, progress: Progress, *, is_locked: bool = False) -> Outcome:
    """Whatever can be refused is refused before a notebook runs, and before the folder is touched.

    With `is_locked`, the caller holds the folder already.
    """
    with ExitStack() as stack:
        has_record = (request.out / RECORD).is_dir()
        if has_record and not is_locked:
            stack.enter_context(folder.locked(request.out))
        setting = Setting(request)
        hand_marks.take_edits(copy.deepcopy(setting.record), request.out)
        skipped = [request.out, *filter(None, [request.roster])]
        files = stack.enter_context(files_in(request.source, skipped)) if request.source else []
        if not has_record:
            stack.enter_context(folder.locked(request.out))
        run = _Run(request, setting)
        run.mark(files, progress)
        run.conclude()
    return run.outcome
