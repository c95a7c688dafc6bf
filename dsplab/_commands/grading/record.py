"""What an output folder remembers from run to run: the students, their files, and what people have decided."""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from dsplab._commands.grading.job import Result
from dsplab._commands.grading.names import plain
from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically

FORMAT = 2
RECORD = ".dsplab-record"


@dataclass
class Carried:
    """The marks of a file that dsplab 0.1.0 graded. It kept no notebooks, so they cannot be made again.

    `keys` are the names under which it filed such a result. `checks` is the digest of the checks, and the
    included files, when the folder was taken over.
    """

    result: Result
    keys: list[str]
    points: dict[str, float]
    checks: str


@dataclass(eq=False)
class Work:
    """One file that was handed in. Its copy is filed under `digest`, unless `fault` says why it is no notebook."""

    path: str
    digest: str
    code: str = ""  # the digest of its code cells
    fault: str = ""
    source: str = ""  # the folder or zip that it came in
    run: int = 0
    order: list[float] = field(default_factory=list)  # among one student's files of one run
    attachment: int = 0  # Canvas numbers uploads as they come
    late: bool = False
    is_unnamed: bool = False  # only the id typed in it says whose it is
    carried: Carried | None = None

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).name


@dataclass
class HandMark:
    """`work` is the digest of the file that counted, and `settles` the doubts that stood, when it was given.

    A mark by a rubric has the keys of its `items`, and its value follows from their worth and the `adjustment`.
    """

    value: float
    out_of: float
    work: str
    settles: list[str] = field(default_factory=list)
    items: list[str] | None = None
    adjustment: float = 0


@dataclass(eq=False)
class Item:
    """Of a rubric. What the checks file last stated of it is kept too; one added on the marking page has none."""

    key: str
    text: str
    worth: float
    stated_text: str = ""
    stated_worth: float = 0


@dataclass
class Row:
    """A student's line of gradebook.csv. None is an empty cell."""

    status: str
    total: float | None
    marks: dict[str, float | None]


@dataclass(eq=False)
class Student:
    """One row of the gradebook, which may be a group. `label` is the name that its files bear."""

    name: str
    label: str
    site: str = ""  # "canvas", "moodle", or neither
    site_id: str = ""
    page: str = ""
    works: list[Work] = field(default_factory=list)  # the latest comes last
    hand_marks: dict[str, HandMark] = field(default_factory=dict)  # by exercise
    hand_total: HandMark | None = None
    counted: str = ""  # the digest of the file that counted in the last run
    machine_marks: dict[str, float] = field(default_factory=dict)  # for that file, rounded as they are shown
    doubts: list[str] = field(default_factory=list)  # the keys of those that the last run told
    accepted: list[str] = field(default_factory=list)
    chosen: str = ""  # the digest of the file that a person says counts
    matched: list[str] = field(default_factory=list)  # the roster's ids, if a person gave them
    is_flagged: bool = False  # a person set the status to "needs review"
    is_dropped: bool = False
    added_cells: dict[str, str] = field(default_factory=dict)  # in the instructor's own columns
    comments: dict[str, str] = field(default_factory=dict)  # a marker's, by exercise
    blank: list[str] = field(default_factory=list)  # the written questions with no answer in the file that counts
    earlier_rows: list[Row] = field(default_factory=list)  # as gradebook.csv had them before marking on the page
    days_late: int | None = None  # if a person said
    is_excused_late: bool = False


@dataclass
class Remembered:
    """The options that need not be given again. `roster` is the digest of the export's copy."""

    sheet: str = ""
    include: list[str] = field(default_factory=list)
    timeout: float = 60
    roster: str = ""
    roster_name: str = ""
    roster_date: str = ""
    roster_is_filled: bool = False  # it is an upload.csv, and still has our marks in it
    column: str = ""
    scale: str = ""
    roster_run: int = 0  # the run that it came in
    shows_solutions: bool = False
    late_percent: float = 0
    is_late_per_day: bool = False


@dataclass
class Record:
    """`shown` is gradebook.csv as it was last written, so that any other value there is a person's.

    `replaced` is the gradebook that this one replaced, which a spreadsheet may still have open. `written` has the
    digests of the other files, by which an edited one is known. `assignment` is the digest under which the last run
    filed its results, and `checks` that of its checks and included files.
    """

    sheet: str
    run: int = 0
    options: Remembered = field(default_factory=Remembered)
    points: dict[str, float] = field(default_factory=dict)
    students: list[Student] = field(default_factory=list)
    shown: dict[str, Row] = field(default_factory=dict)
    replaced: dict[str, Row] = field(default_factory=dict)
    replaced_points: dict[str, float] = field(default_factory=dict)
    was_saved_stale: bool = False
    added_columns: list[str] = field(default_factory=list)
    written: dict[str, list[str]] = field(default_factory=dict)
    assignment: str = ""
    checks: str = ""
    written_ids: list[str] = field(default_factory=list)  # the exercises that a person marks
    rubrics: dict[str, list[Item]] = field(default_factory=dict)
    items_made: int = 0
    lessons: dict[str, str] = field(default_factory=dict)  # by exercise

    @property
    def present(self) -> list[Student]:
        kept = (student for student in self.students if not student.is_dropped)
        return sorted(kept, key=lambda student: (student.name.casefold(), student.name))

    def free_name(self, *wanted: str) -> str:
        """The first that no student has, even to a spreadsheet that ignores case."""
        taken = {plain(student.name) for student in self.students}
        tidy = [re.sub("[\0-\x1f\x7f\ud800-\udfff]", "_", name).strip() or "_" for name in wanted]
        numbered = (f"{tidy[0]} #{k}" for k in range(2, len(taken) + 3))
        return next(name for name in (*tidy, *numbered) if plain(name) not in taken)

    def save(self, out: Path) -> None:
        write_atomically(path_in(out), json.dumps({"format": FORMAT, **asdict(self)}, indent=1).encode())


def path_in(out: Path) -> Path:
    return out / RECORD / "record.json"


def roster_copy(out: Path, options: Remembered) -> Path:
    return out / RECORD / "rosters" / f"{options.roster}.csv"


def _student(fields: dict[str, Any]) -> Student:
    student = Student(**fields)
    student.works = [
        Work(**work | {"carried": work["carried"] and Carried(**work["carried"])}) for work in fields["works"]
    ]
    student.hand_marks = {id: HandMark(**mark) for id, mark in fields["hand_marks"].items()}
    student.hand_total = fields["hand_total"] and HandMark(**fields["hand_total"])
    student.earlier_rows = [Row(**row) for row in fields.get("earlier_rows", [])]
    return student


def load(out: Path) -> Record | None:
    if not (path := path_in(out)).is_file():
        return None
    try:
        fields = json.loads(path.read_bytes())
        if (version := fields.pop("format")) <= FORMAT:
            record = Record(**fields)
            record.options = Remembered(**fields["options"])
            record.students = [_student(student) for student in fields["students"]]
            record.shown = {name: Row(**row) for name, row in fields["shown"].items()}
            record.replaced = {name: Row(**row) for name, row in fields["replaced"].items()}
            record.rubrics = {id: [Item(**item) for item in items] for id, items in fields.get("rubrics", {}).items()}
            return record
    except (ValueError, TypeError, KeyError, AttributeError):
        raise InputError(
            f"{path} is damaged, and nothing was changed. Restore it from a backup, or grade into a new --out and "
            "copy your hand marks into its gradebook.csv"
        ) from None
    raise InputError(f"{out} was graded by a newer dsplab (format {version}); upgrade dsplab to open it")
