"""The roster's column for this sheet, filled in. Every other cell of the export stays as it was."""

import re

from dsplab._commands.grading.names import letters, plain
from dsplab._commands.grading.roster import MOODLE_GRADE, Person, Roster
from dsplab._commands.grading.spreadsheet import could_be_thousands, number
from dsplab._core.errors import InputError

_CANVAS_HEADING = re.compile(r"(.*?) ?\((\d+)\)")


def _canvas_column(roster: Roster, assignment: str, sheet: str) -> int:
    titles = {
        k: found.groups() for k, heading in enumerate(roster.head) if (found := _CANVAS_HEADING.fullmatch(heading))
    }
    if assignment:
        matches = [k for k, heading in enumerate(roster.head) if plain(assignment) in (heading, *titles.get(k, ()))]
    else:
        matches = [k for k, (title, _) in titles.items() if letters(title) == letters(sheet)]
    if len(matches) == 1:
        return matches[0]
    listed = "; ".join(roster.table.head[k] for k in titles) or "none"
    raise InputError(
        f"{roster.name} has {'more than one' if matches else 'no'} column titled {assignment or sheet!r}. "
        f"Say which to fill, by title or id, with --assignment. It has: {listed}"
    )


def _moodle_column(roster: Roster, assignment: str) -> int:
    for wanted in [plain(assignment)] if assignment else MOODLE_GRADE:
        if wanted in roster.head:
            return roster.head.index(wanted)
    raise InputError(f"name the grade's column with --assignment. {roster.name} has: {'; '.join(roster.table.head)}")


def _thresholds(scale: str, steps: list[str], name: str) -> dict[str, float]:
    """The least percentage for each of a Moodle scale's words."""
    example = ",".join(f"{step}={100 * k // len(steps)}" for k, step in enumerate(steps))
    advice = f'Give the least percentage for each word, from 0, as in --scale "{example}"'
    if not scale:
        raise InputError(f"in {name} the assignment has a scale, and Moodle takes only its words. {advice}")
    spelled = {plain(step): step for step in steps}
    thresholds: dict[str, float] = {}
    for part in scale.split(","):
        word, _, least = part.rpartition("=")
        percent = number(least.strip().removesuffix("%"))
        if plain(word) not in spelled or percent is None or percent > 100 or percent in thresholds.values():
            raise InputError(f"--scale has {part.strip()!r}. {advice}")
        thresholds[spelled[plain(word)]] = percent
    if 0 not in thresholds.values():
        raise InputError(f"--scale has no word for the lowest marks. {advice}")
    return thresholds


class Upload:
    """`maximum` is the assignment's points on the site, if the file says."""

    def __init__(self, roster: Roster, assignment: str, sheet: str, scale: str = "") -> None:
        self.roster, self._table = roster, roster.table
        if roster.site == "canvas":
            self._column = _canvas_column(roster, assignment, sheet)
            rows = set(self._table.body) - {person.row for person in roster.people}
            cells = [self._table.cell(row, self._column) for row in sorted(rows)]
        else:
            self._column = _moodle_column(roster, assignment)
            cells = [self._table.cell(person.row, self._column + 1) for person in roster.people]
        cells = [cell.strip() for cell in cells if cell.strip()]
        self.heading = self._table.head[self._column]
        self.scale: dict[str, float] = {}
        stated = next((cell for cell in cells if number(cell) is not None and "\n" not in cell), "")
        if roster.site == "moodle" and cells and not stated:
            self.scale = _thresholds(scale, [step.strip() for step in re.split(r"[\r\n,]+", cells[0])], roster.name)
        elif not stated and (odd := [cell for cell in cells if re.search(r"\d", cell)]):
            raise InputError(f"{roster.name} has {odd[0]!r} for the points of {self.heading}; make that a number")
        elif could_be_thousands(stated) and (self._table.delimiter, stated[-4]) not in ((",", "."), (";", ",")):
            raise InputError(
                f"{roster.name} has {stated!r} for the points of {self.heading}, which can be read two ways. "
                f"Write {stated[:-4]}{stated[-3:]} or {stated[:-1]} there"
            )
        self.maximum = number(stated) or None
        decimal = re.search(r"([.,])\d+$", stated)
        self._has_commas = decimal[1] == "," if decimal else self._table.delimiter == ";"

    def cell_of(self, person: Person) -> str:
        return self._table.cell(person.row, self._column).strip()

    def is_excused(self, person: Person) -> bool:
        return plain(self.cell_of(person)) == "ex"

    def mark_for(self, total: float, possible: float) -> str:
        if self.scale:
            reached = [word for word, least in self.scale.items() if round(100 * total / possible, 6) >= least]
            return max(reached, key=self.scale.__getitem__)
        text = f"{total * (self.maximum or possible) / possible:.2f}"
        return text.replace(".", ",") if self._has_commas else text

    def enter(self, person: Person, mark: str) -> None:
        row = self._table.rows[person.row]
        row.extend("" for _ in range(len(row), self._column + 1))
        row[self._column] = mark

    def content(self) -> bytes:
        return self._table.content()
