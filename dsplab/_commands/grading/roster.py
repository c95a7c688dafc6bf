"""The instructor's export from Canvas or Moodle: who is in it, and what it says of them."""

import re
from collections import defaultdict
from dataclasses import dataclass

from dsplab._commands.grading.names import letters, personal_words, plain, words
from dsplab._commands.grading.record import Student
from dsplab._commands.grading.spreadsheet import Rows, read_table, whole_number
from dsplab._core.errors import InputError

_CANVAS_IDS = ("id", "sis user id", "sis login id", "integration id")
_PARTICIPANT = re.compile(r"([^\W\d_][^\d]*)(\d{1,18})")
_MOODLE_STATUS = ("status", "statut", "estado", "stato")
_MOODLE_GROUP = ("group", "gruppe", "groupe", "grupo", "gruppo", "groep", "grupa", "grupp")
_MOODLE_DRAFT = ("draft", "entwurf", "brouillon", "borrador", "bozza", "concept", "rascunho", "utkast")
MOODLE_GRADE = ("grade", "bewertung", "note", "calificación", "valutazione", "cijfer", "nota", "ocena", "betyg")


@dataclass(frozen=True)
class Person:
    """`ids` are what they might rightly type in `Sheet`. `groups` are the cells that may name their Moodle group."""

    row: int
    id: str
    name: str
    ids: frozenset[str]
    groups: tuple[str, ...] = ()
    status: str = ""

    @property
    def lateness(self) -> str:
        """Moodle's own words, in any language: the part of the status with a duration, and no date after a colon."""
        return next((part for part in self.status.split(" - ")[1:] if re.search(r"\d", part) and ":" not in part), "")

    @property
    def is_draft(self) -> bool:
        return plain(self.status).startswith(_MOODLE_DRAFT)

    def has_id(self, typed: str) -> bool:
        return not self.ids.isdisjoint({plain(typed), whole_number(typed)})


def _participant(cell: str) -> re.Match[str] | None:
    return _PARTICIPANT.fullmatch(cell.strip())


def _is_heading(rows: Rows) -> bool:
    following = next((row for row in rows[1:] if any(row)), [""])
    is_moodle = sum(map(bool, rows[0])) > 3 and bool(_participant(following[0]))
    return "id" in map(plain, rows[0][1:4]) or is_moodle


def _ids(site_id: str, cells: list[str]) -> frozenset[str]:
    typed = [plain(cell) for cell in cells]
    logins = [cell.partition("@")[0] for cell in typed]
    return frozenset({site_id, *typed, *logins, *map(whole_number, typed)} - {""})


class Roster:
    """`column` is the heading that the instructor gave for the marks, if any: Moodle's ids stand before it."""

    def __init__(self, content: bytes, name: str, column: str = "") -> None:
        if not (table := read_table(content, name, _is_heading)):
            raise InputError(f"{name} is neither a Canvas gradebook, with an ID column, nor a Moodle grading worksheet")
        self.name, self.table = name, table
        self.head = [plain(cell) for cell in table.head]
        # Moodle's worksheet may have a column ID too, for the institution's own numbers.
        is_moodle = "id" not in self.head[1:4] or not {"identifier", "kennung"}.isdisjoint(self.head[:1])
        self.site = "moodle" if is_moodle else "canvas"
        self.people = self._in_moodle(plain(column)) if is_moodle else self._in_canvas()
        if not self.people:
            raise InputError(f"{name} lists no students")
        self._by_site_id = {person.id: person for person in self.people}
        if len(self._by_site_id) < len(self.people):
            twice = next(person for person in self.people if self._by_site_id[person.id] is not person)
            raise InputError(f"{name} has the id {twice.id} in two rows; export it again")
        self._by_spelling: dict[str, list[Person]] = defaultdict(list)
        for person in self.people:
            last, _, first = person.name.partition(",")
            if not first:
                first, _, last = person.name.rpartition(" ")
            for spelling in {letters(last + first), letters(first + last), *map(letters, person.ids)} - {""}:
                self._by_spelling[spelling].append(person)
        self._by_group: dict[str, list[tuple[str, Person]]] = defaultdict(list)
        for person in self.people:
            for group in filter(letters, set(person.groups)):
                self._by_group[letters(group)].append((plain(group.replace("_", " ")), person))

    def _in_canvas(self) -> list[Person]:
        id_column = self.head.index("id", 1)
        is_split = self.head[max(0, id_column - 2)].replace(" ", "") == "lastname"
        name_columns = range(id_column - 2 if is_split else id_column - 1, id_column)
        people = []
        for row in self.table.body:
            if id := whole_number(self.table.cell(row, id_column)):
                name = ", ".join(filter(None, (self.table.cell(row, k).strip() for k in name_columns)))
                cells = [self.table.cell(row, k) for k, heading in enumerate(self.head) if heading in _CANVAS_IDS]
                people.append(Person(row, id, name, _ids(id, cells)))
        return people

    def _in_moodle(self, column: str) -> list[Person]:
        """The columns are: identifier, name, ids, status, group, marker, grade. Not all need be there."""
        grade = next((self.head.index(each) for each in (column, *MOODLE_GRADE) if each and each in self.head), 0)
        status = next((k for k in range(1, grade) if self.head[k] in _MOODLE_STATUS), max(1, grade - 1))
        groups = [k for k, heading in enumerate(self.head) if heading in _MOODLE_GROUP]
        if not groups:  # in another language, it follows the status, or was taken for it
            groups = list(range(status + 1 if self.head[status] in _MOODLE_STATUS else max(2, status), grade))
        has_names = status > 1 or not grade  # anonymous marking has none
        people = []
        for row in self.table.body:
            if found := _participant(self.table.cell(row, 0)):
                cells = [self.table.cell(row, k).strip() for k in range(len(self.head))]
                id, name = str(int(found[2])), cells[1] if has_names else cells[0]
                ids = _ids(id, [cells[k] for k in range(2, status) if k not in groups])
                people.append(Person(row, id, name, ids, tuple(cells[k] for k in groups), cells[status]))
        return people

    def with_site_id(self, site: str, site_id: str) -> Person | None:
        return self._by_site_id.get(site_id) if site == self.site else None

    def called(self, name: str) -> list[Person]:
        """By a login, an id or a whole name."""
        return self._by_spelling.get(letters(name)) or self._by_spelling.get(whole_number(name), [])

    def with_id(self, typed: str) -> list[Person]:
        return [person for person in self.called(typed) if person.has_id(typed)]

    def group(self, name: str) -> list[Person]:
        """Moodle takes from a group's name what a file's name cannot hold."""
        alike = self._by_group.get(letters(name), [])
        if exact := [person for group, person in alike if group == plain(name)]:
            return exact
        return [person for _, person in alike] if len({group for group, _ in alike}) == 1 else []

    def could_be(self, person: Person, name: str) -> bool:
        """Whether the name that Moodle put on a file fits the worksheet's, as far as a code page lets one tell."""
        if self.table.encoding == "cp1252" and not name.isascii() or "?" in person.name:
            return True
        ours, theirs = set(words(name)), set(words(person.name))
        return ours <= theirs or theirs <= ours or letters(name) in letters(person.name)

    def people_of(self, student: Student, typed: set[str], sheet: str) -> list[Person]:
        """Whose mark this student's is: nobody's, one person's, or that of each member of a group."""
        if student.matched:
            return [person for person in self.people if person.id in student.matched]
        person = self.with_site_id(student.site, student.site_id)
        if person and (self.site == "canvas" or letters(person.name) == letters(student.label)):
            return [person]
        if members := self.group(student.label):
            return members
        if student.site == self.site and student.site_id:
            return [person] if person and self.could_be(person, student.label) else []
        return self._by_name(student.label, typed, sheet)

    def _by_name(self, name: str, typed: set[str], sheet: str) -> list[Person]:
        """The id that was typed chooses among namesakes, or bears out a part of a name. Alone it is not enough."""
        own = personal_words(name, sheet)
        named = self.called(name) or self.called("".join(own))
        if len(named) == 1:
            return named
        typists = {person for id in typed for person in self.with_id(id)}
        spelled = {word for word in own if not word.isdigit()}
        fitting = [
            person
            for person in typists
            if person in named or any(map(person.has_id, own)) or (spelled and spelled <= set(words(person.name)))
        ]
        return fitting if len(fitting) == 1 else []
