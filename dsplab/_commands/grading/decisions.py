"""What an instructor settles by options: whose a file is, which counts, and who leaves the gradebook."""

import difflib
from collections import defaultdict
from dataclasses import dataclass, field

from dsplab._commands.grading.names import plain
from dsplab._commands.grading.record import Record, Student
from dsplab._commands.grading.results import Results
from dsplab._commands.grading.roster import Roster
from dsplab._commands.grading.standing import Standing
from dsplab._core.errors import InputError

EVERYONE = "all"


@dataclass
class Decisions:
    """Each is a list of names as gradebook.csv has them. In `use`, `match` and `days_late`, =VALUE follows a name."""

    accept: list[str] = field(default_factory=list)
    undo: list[str] = field(default_factory=list)
    drop: list[str] = field(default_factory=list)
    split: list[str] = field(default_factory=list)
    use: list[str] = field(default_factory=list)
    match: list[str] = field(default_factory=list)
    days_late: list[str] = field(default_factory=list)
    excuse_late: list[str] = field(default_factory=list)
    no_excuse_late: list[str] = field(default_factory=list)


def _student(record: Record, name: str, flag: str) -> Student:
    for fits in (lambda each: each == name, lambda each: plain(each) == plain(name).removeprefix("'")):
        if found := [student for student in record.students if fits(student.name)]:
            return found[0]
    similar = difflib.get_close_matches(name, [student.name for student in record.students], n=3, cutoff=0.5)
    advice = f"Did you mean {' or '.join(map(repr, similar))}?" if similar else "Spell it as gradebook.csv does."
    raise InputError(f"{flag}: there is no student {name!r}, and nothing was changed. {advice}")


def _pair(record: Record, text: str, flag: str, example: str) -> tuple[Student, str]:
    name, _, value = text.rpartition("=")
    if not name or not value.strip():
        raise InputError(f'{flag} takes a name and a value, as in {flag} "ann={example}", not {text!r}')
    return _student(record, name.strip(), flag), value.strip()


def _undo(student: Student) -> str:
    if student.is_dropped:
        student.is_dropped = False
        return f"Undone: {student.name} is back."
    is_marked = student.hand_total or student.hand_marks or student.comments
    is_lateness_set = student.is_excused_late or student.days_late is not None
    if not (is_marked or is_lateness_set or student.accepted or student.chosen or student.matched):
        return f"Nothing to undo for {student.name}."
    student.hand_total, student.hand_marks, student.comments = None, {}, {}
    student.is_excused_late, student.days_late = False, None
    student.accepted, student.matched, student.chosen = [], [], ""
    return f"Undone: the hand marks and decisions for {student.name}."


def _split(record: Record, student: Student, results: Results) -> str:
    """The name stays with the work that was marked by hand, or else with the earliest."""
    by_id = defaultdict(list)
    for work in student.works:
        by_id[results[work]["typed"] or ""].append(work)
    if len(by_id) < 2:
        return f"Nothing to split: the files of {student.name} have one id."
    by_hand = {mark.work for mark in [student.hand_total, *student.hand_marks.values()] if mark}
    kept = max(by_id, key=lambda id: (any(work.digest in by_hand for work in by_id[id]), bool(id)))
    student.works, student.chosen = by_id.pop(kept), ""
    added = []
    for id, works in by_id.items():
        added.append(record.free_name(f"{student.label} ({id[:60] or 'no id'})"))
        record.students.append(Student(added[-1], student.label, works=works))
    return f"Split: {student.name} keeps the id {kept!r}. The other files are those of {', '.join(added)}."


def _use(student: Student, which: str) -> str:
    found = [work for k, work in enumerate(student.works, start=1) if which in (str(k), work.path, work.name)]
    if len(found) != 1:
        listed = "; ".join(f"{k} is {work.path}" for k, work in enumerate(student.works, start=1)) or "there is none"
        raise InputError(f"--use: give the number of one file of {student.name}: {listed}")
    student.chosen = found[0].digest
    return f"Chosen: {found[0].path} counts for {student.name}, until another file of theirs comes."


def _match(student: Student, ids: str, roster: Roster | None) -> str:
    if roster is None:
        raise InputError("--match names a row of the roster, so it needs --roster")
    people = []
    for id in [ids] if roster.called(ids) and not ids.replace(",", "").isdigit() else ids.split(","):
        by_number = roster.with_site_id(roster.site, id.strip())
        if len(found := [by_number] if by_number else roster.called(id)) != 1:
            raise InputError(f"--match: {id!r} must be the id, login or name of one student in {roster.name}")
        people += found
    student.matched = [person.id for person in people]
    return f"Matched: the mark of {student.name} goes to {' and '.join(person.name for person in people)}."


def _days_late(student: Student, days: str) -> str:
    if not (days.isascii() and days.isdigit() and len(days) < 5):
        raise InputError(f"--days-late takes a whole number of days, with 0 for on time, not {days!r}")
    student.days_late = int(days)
    return f"Days late: {student.days_late} for {student.name}."


def _excuse_late(record: Record, name: str, is_excused: bool) -> str:
    is_everyone = name == EVERYONE and not any(student.name == EVERYONE for student in record.students)
    flag = "--excuse-late" if is_excused else "--no-excuse-late"
    students = record.students if is_everyone else [_student(record, name, flag)]
    for student in students:
        student.is_excused_late = is_excused
    who = "everyone graded so far" if is_everyone else students[0].name
    return f"{'Excused' if is_excused else 'Not excused'} from the late penalty: {who}."


def decide(decisions: Decisions, record: Record, results: Results, roster: Roster | None) -> list[str]:
    """All but `accept`, which answers the doubts that are left after these."""
    remarks = [_undo(_student(record, name, "--undo")) for name in decisions.undo]
    remarks += [_split(record, _student(record, name, "--split"), results) for name in decisions.split]
    remarks += [_use(*_pair(record, text, "--use", "1")) for text in decisions.use]
    remarks += [_match(*_pair(record, text, "--match", "ab1234"), roster) for text in decisions.match]
    remarks += [_days_late(*_pair(record, text, "--days-late", "2")) for text in decisions.days_late]
    remarks += [_excuse_late(record, name, True) for name in decisions.excuse_late]
    remarks += [_excuse_late(record, name, False) for name in decisions.no_excuse_late]
    for name in decisions.drop:
        (student := _student(record, name, "--drop")).is_dropped = True
        remarks.append(f"Dropped: {student.name}. To bring them back, use --undo.")
    return remarks


def accept(names: list[str], record: Record, standings: list[Standing]) -> list[str]:
    is_everyone = EVERYONE in names and not any(student.name == EVERYONE for student in record.students)
    named = [_student(record, name, "--accept") for name in names if not (is_everyone and name == EVERYONE)]
    remarks = []
    for standing in standings:
        if is_everyone or standing.student in named:
            accepted = [doubt for doubt in standing.doubts if doubt.acceptable]
            standing.student.accepted += [doubt.key for doubt in accepted]
            standing.student.is_flagged = False
            standing.doubts = [doubt for doubt in standing.doubts if not doubt.acceptable]
            remarks += [f"Accepted: {standing.name}: {doubt.why}" for doubt in accepted]
            if not accepted and standing.student in named:
                remarks.append(f"Nothing for --accept to settle for {standing.name}.")
    return remarks
