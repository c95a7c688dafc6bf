"""Adds the hand-ins of a run to the record: each to the student it belongs to, or as a new one."""

from collections import Counter, defaultdict

from dsplab._commands.grading.job import Assignment
from dsplab._commands.grading.migration import release_key
from dsplab._commands.grading.names import letters, person_key
from dsplab._commands.grading.owners import HandIn
from dsplab._commands.grading.record import Record, Student, Work
from dsplab._commands.grading.results import Results
from dsplab._commands.grading.roster import Roster


def _insert(student: Student, work: Work) -> None:
    """What comes later is later, unless Canvas's numbers say otherwise."""
    later = [k for k, other in enumerate(student.works) if 0 < work.attachment < other.attachment]
    student.works.insert(later[0] if later else len(student.works), work)


def _add(student: Student, work: Work) -> bool:
    """Whether it is new. Grading an old download again must not bring an old file back."""
    for known in student.works:
        if (known.digest, known.name, known.attachment) == (work.digest, work.name, work.attachment):
            place = (work.source, work.path)
            since = student.works[student.works.index(known) + 1 :]
            was_put_back = not work.attachment and any((other.source, other.path) == place for other in since)
            if not (was_put_back and (known.source, known.path) == place):
                known.late = work.late
                return False
            student.works.remove(known)
            break
    _insert(student, work)
    student.chosen = ""
    return True


def _has_hand_marks(student: Student) -> bool:
    return bool(student.hand_marks or student.hand_total)


def _are_both_marked(student: Student, other: Student) -> bool:
    """Then joining them would lose one's hand marks."""
    return _has_hand_marks(student) and _has_hand_marks(other)


def _choice_of_both(student: Student, other: Student) -> str:
    """A choice of file holds until another file comes, under whichever name."""
    latest = max([student, other], key=lambda each: max((work.run for work in each.works), default=0))
    return latest.chosen


def _absorb(student: Student, other: Student, record: Record) -> None:
    student.chosen = _choice_of_both(student, other)
    works, student.works = sorted([*student.works, *other.works], key=lambda work: (work.run, work.order)), []
    for work in works:
        _insert(student, work)
    if _has_hand_marks(other):
        student.hand_marks, student.hand_total = other.hand_marks, other.hand_total
    if not student.site_id:
        student.site, student.site_id = other.site, other.site_id
        student.label = other.label if other.site_id else student.label
    student.matched = student.matched or other.matched
    student.is_flagged |= other.is_flagged
    student.is_excused_late |= other.is_excused_late
    student.days_late = other.days_late if student.days_late is None else student.days_late
    student.comments = other.comments | student.comments
    student.added_cells = other.added_cells | student.added_cells
    record.students.remove(other)


class Intake:
    def __init__(self, record: Record, results: Results, assignment: Assignment) -> None:
        self._record, self._results, self._assignment = record, results, assignment
        self._taken: set[str] = set()  # the students who have had their hand-in in this run
        self.remarks: list[str] = []
        self._holders = {(work.path, work.digest): each for each in record.students for work in each.works}
        self._arriving: Counter[tuple[str, str]] = Counter()  # by a file's name and the id typed in it
        self._namesakes: dict[str, list[Student]] = defaultdict(list)
        self._carried: dict[str, list[Student]] = defaultdict(list)  # by a file's name
        for student in record.students:
            self._namesakes[person_key(student.label, record.sheet)].append(student)
            for work in student.works:
                if work.carried:
                    self._carried[work.name].append(student)

    def _holder_of_a_file(self, hand_in: HandIn) -> Student | None:
        return next(
            filter(None, (self._holders.get((each.work.path, each.work.digest)) for each in hand_in.arrivals)), None
        )

    def _by_site_id(self, hand_in: HandIn) -> Student | None:
        for student in self._record.students:
            has_the_id = hand_in.site and (student.site, student.site_id) == (hand_in.site, hand_in.site_id)
            # On Moodle a group and a participant may have the same number.
            if has_the_id and (hand_in.site == "canvas" or letters(student.label) == letters(hand_in.label)):
                return student
        return None

    def _by_name(self, hand_in: HandIn, *, with_the_same_id: bool) -> Student | None:
        is_unnamed = all(each.work.is_unnamed for each in hand_in.arrivals)
        if is_unnamed and not hand_in.typed:
            return None
        free = [each for each in self._record.students if each.name not in self._taken]
        namesakes = [
            student
            for student in self._namesakes[person_key(hand_in.label, self._record.sheet)]
            if student.name not in self._taken and not (hand_in.site and student.site)
        ]
        if with_the_same_id:
            candidates = free if is_unnamed else namesakes
            namesakes = [student for student in candidates if hand_in.typed & self._results.typed(student.works)]
            namesakes = [student for student in namesakes if student.name == hand_in.label] or namesakes
        elif hand_in.has_namesake or len(namesakes) > 1:
            paths = {each.work.path for each in hand_in.arrivals}
            namesakes = [student for student in namesakes if paths & {work.path for work in student.works}]
        return namesakes[0] if len(namesakes) == 1 else None

    def _misnamed(self, hand_in: HandIn) -> list[Student]:
        """dsplab 0.1.0 may have named a student after the wrong part of a file's path, or made two of one."""
        return [
            student
            for arrival in hand_in.arrivals
            for student in self._carried.get(arrival.work.name, [])
            if student.name not in self._taken
            and self._arriving[arrival.work.name, arrival.typed] == 1
            and any(part == student.name or part.startswith(f"{student.name}_") for part in arrival.parts)
            and any(old.carried and (old.carried.result["typed"] or "") == arrival.typed for old in student.works)
        ]

    def _replace_carried(self, student: Student, work: Work) -> None:
        """If it is the very file that was marked by hand, the hand marks need no review."""
        for old in [each for each in student.works if each.carried and each.name == work.name]:
            assert old.carried
            if work.fault:
                is_same = old.carried.result["review"] == work.fault
            else:
                is_same = release_key(self._assignment, self._results.cells(work)) in old.carried.keys
            if is_same:
                student.works.remove(old)
                for mark in filter(None, [student.hand_total, *student.hand_marks.values()]):
                    mark.work = work.digest if mark.work == old.digest else mark.work
            elif old.carried.result["typed"] == self._results[work]["typed"] and not work.late:
                student.works.remove(old)

    def _give(self, student: Student, hand_in: HandIn) -> None:
        for other in self._misnamed(hand_in):
            if other is not student and other in self._record.students and not _are_both_marked(student, other):
                self.remarks.append(f"Joined: {other.name} is {student.name}.")
                _absorb(student, other, self._record)
        self._taken.add(student.name)
        if hand_in.site:
            student.site, student.site_id, student.label = hand_in.site, hand_in.site_id, hand_in.label
        had_files = bool(student.works) and not all(work.carried for work in student.works)
        for arrival in hand_in.arrivals:
            work = arrival.work
            # After --split, the files of one name have several owners.
            holder = self._holders.get((work.path, work.digest), student)
            self._replace_carried(holder, work)
            if _add(holder, work) and had_files:
                fate = ", who stays dropped until --undo" if holder.is_dropped else ""
                cause = "" if arrival.result["marks"] else f" It was not marked: {arrival.result['review']}"
                self.remarks.append(f"New file: {work.path}, for {holder.name}{fate}.{cause}")

    def _new_student(self, hand_in: HandIn) -> Student:
        wanted = [hand_in.full_name] if hand_in.has_namesake else [hand_in.label, hand_in.full_name]
        self._record.students.append(student := Student(self._record.free_name(*wanted), hand_in.label))
        return student

    def take(self, hand_ins: list[HandIn]) -> None:
        """The surest evidence is used first, for everyone, so that a namesake cannot take another's place."""
        for arrival in (each for hand_in in hand_ins for each in hand_in.arrivals):
            self._arriving[arrival.work.name, arrival.typed] += 1
        for find in (
            self._by_site_id,
            self._holder_of_a_file,
            lambda hand_in: self._by_name(hand_in, with_the_same_id=True),
            lambda hand_in: self._by_name(hand_in, with_the_same_id=False),
            self._new_student,
        ):
            left = []
            for hand_in in hand_ins:
                student = find(hand_in)
                if student and student in self._record.students:
                    self._give(student, hand_in)
                else:
                    left.append(hand_in)
            hand_ins = left

    def join_by_roster(self, roster: Roster) -> None:
        """A file that came by mail, under a login, and one from the site are one student's."""
        claims = defaultdict(list)
        for student in self._record.present:
            people = roster.people_of(student, self._results.typed(student.works), self._record.sheet)
            if len(people) == 1 and not roster.group(student.label):
                claims[people[0]].append(student)
        for person, students in claims.items():
            first, *others = sorted(students, key=lambda each: (each.name not in self._record.shown, not each.site))
            for other in others:
                is_one_id = len(self._results.typed([*first.works, *other.works])) <= 1
                if is_one_id and not _are_both_marked(first, other) and not (first.site_id and other.site_id):
                    self.remarks.append(f"Joined: {other.name} and {first.name} are both {person.name}.")
                    _absorb(first, other, self._record)
