"""Where each student stands: the file that counts, the machine's marks under a person's, and whose mark it is."""

from collections import Counter
from dataclasses import dataclass, field

from dsplab._commands.grading.gradebook import GRADED, NEEDS_REVIEW, shown
from dsplab._commands.grading.job import Result, unmarked
from dsplab._commands.grading.lateness import Penalty, days_in
from dsplab._commands.grading.record import Record, Row, Student, Work
from dsplab._commands.grading.results import Results
from dsplab._commands.grading.roster import Person, Roster

TO_MARK = "to mark"  # the key of the doubt about written answers that nobody has marked
_NO_WORK = unmarked("No file was handed in.")


@dataclass(frozen=True)
class Doubt:
    """`key` stays the same while the cause does, so that it is settled once. `how` says how to settle it.

    One that `holds` keeps the student out of the upload. One that is not `acceptable` needs more than a yes.
    """

    key: str
    why: str
    how: str
    holds: bool = True
    acceptable: bool = True


@dataclass
class Standing:
    """`results` has one for each of the student's files, without panels."""

    student: Student
    points: dict[str, float]
    results: dict[Work, Result]
    people: list[Person] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    written_ids: list[str] = field(default_factory=list)
    penalty: Penalty = Penalty()

    @property
    def name(self) -> str:
        return self.student.name

    @property
    def known_as(self) -> str:
        """As the roster has them, unless it is in doubt whose row is theirs."""
        if not self.people or any(doubt.key == "row" for doubt in self.doubts):
            return self.name
        return " and ".join(person.name for person in self.people)

    @property
    def work(self) -> Work | None:
        """The one that was chosen, or else the latest that is this sheet, or else the latest."""
        works = self.student.works
        chosen = [work for work in works if work.digest == self.student.chosen]
        marked = [work for work in works if self.results[work]["marks"]]
        return (chosen or marked or works)[-1] if works else None

    @property
    def result(self) -> Result:
        return self.results[self.work] if self.work else _NO_WORK

    @property
    def machine_marks(self) -> dict[str, float]:
        """The only written answer that the machine marks is a blank one."""
        for_a_person = set(self.written_ids) - set(self.student.blank)
        return {id: mark for id, mark in self.result["marks"].items() if id in self.points and id not in for_a_person}

    @property
    def to_mark(self) -> list[str]:
        """The written answers that the total waits for."""
        if self.student.hand_total or not self.written_ids:
            return []
        marks = self.marks
        return [id for id in self.written_ids if id in self.result["marks"] and id not in marks]

    @property
    def waits_only_for_marking(self) -> bool:
        return [doubt.key for doubt in self.doubts] == [TO_MARK]

    @property
    def marks(self) -> dict[str, float]:
        by_hand = {id: mark.value for id, mark in self.student.hand_marks.items() if id in self.points}
        return self.machine_marks | by_hand

    @property
    def machine_total(self) -> float | None:
        return sum(self.machine_marks.values()) if self.result["marks"] else None

    @property
    def total(self) -> float | None:
        """None, and not 0, for work that nobody has marked."""
        if self.student.hand_total:
            return self.student.hand_total.value
        if self.to_mark or not (self.result["marks"] or self.marks.keys() == self.points.keys()):
            return None
        return sum(self.marks.values()) * (1 - self.late_percent / 100)

    @property
    def is_hand_marked(self) -> bool:
        """Whether a person has overruled the machine."""
        by_machine = self.points.keys() - self.written_ids
        return bool(self.student.hand_total or self.student.hand_marks.keys() & by_machine)

    @property
    def is_held(self) -> bool:
        return any(doubt.holds for doubt in self.doubts)

    @property
    def lateness(self) -> str:
        """In the site's words, unless a person said."""
        if (days := self.student.days_late) is not None:
            return f"{days} {'day' if days == 1 else 'days'} late" if days else ""
        if self.work and self.work.late:
            return "late"
        return next((person.lateness for person in self.people if person.lateness), "")

    @property
    def days_late(self) -> int | None:
        """None if it is late, and nothing says by how much."""
        return days_in(self.lateness) if self.lateness else 0

    @property
    def is_penalized(self) -> bool:
        """A total by hand is final."""
        is_spared = self.student.is_excused_late or self.student.hand_total
        return bool(self.penalty.percent and self.lateness and not is_spared)

    @property
    def late_percent(self) -> float:
        return self.penalty.percent_off(self.days_late or 1) if self.is_penalized else 0

    def row(self) -> Row:
        marks = self.marks
        cells = {id: as_shown(marks.get(id)) for id in self.points}
        return Row(NEEDS_REVIEW if self.doubts else GRADED, as_shown(self.total), cells)

    def describe(self, work: Work) -> str:
        """With its number, by which --use knows it."""
        result = self.results[work]
        score = f"scores {shown(sum(result['marks'].values()))}" if result["marks"] else "is not marked"
        facts = [score, *([f"id {result['typed']!r}"] if result["typed"] else []), *(["late"] if work.late else [])]
        return f"file {self.student.works.index(work) + 1}, {work.path} ({', '.join(facts)})"


def as_shown(mark: float | None) -> float | None:
    return None if mark is None else float(shown(mark))


def _notes(standing: Standing, uses: Counter[str | None], roster: Roster | None) -> list[str]:
    """What is worth knowing, and holds nothing up."""
    notes = []
    counted, typed = standing.work, standing.result["typed"]
    for work, result in standing.results.items():
        if counted and work is not counted:
            fate = f"would score {shown(sum(result['marks'].values()))}"
            fate = fate if result["marks"] else f"was not marked: {result['review']}"
            number = standing.student.works.index(work) + 1
            notes.append(f"More than one file. {counted.name} counts, and {work.name} {fate} (file {number}).")
    if typed == "":
        notes.append("The id in Sheet(...) is blank.")
    elif typed and uses[typed] > 1:
        notes.append(f"The id {typed!r} is shared by {uses[typed]} students.")
    if roster and typed and standing.people and not any(person.has_id(typed) for person in standing.people):
        notes.append(f"The id {typed!r} is not one that the export has for {standing.people[0].name}.")
    return notes + [problem for problem in standing.result["problems"] if "more than one student id" in problem]


def standings_of(record: Record, results: Results, roster: Roster | None) -> list[Standing]:
    standings = [
        Standing(student, record.points, {work: results[work] for work in student.works}) for student in record.present
    ]
    uses = Counter(standing.result["typed"] for standing in standings)
    penalty = Penalty(record.options.late_percent, record.options.is_late_per_day)
    for standing in standings:
        standing.written_ids, standing.penalty = record.written_ids, penalty
        if roster:
            standing.people = roster.people_of(standing.student, results.typed(standing.student.works), record.sheet)
        standing.notes = _notes(standing, uses, roster)
    return standings
