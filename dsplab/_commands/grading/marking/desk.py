"""The graded folder while it is being marked. Each change is saved in the record at once, and the outputs follow."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dsplab._commands.grading import classroom, folder, gradebook
from dsplab._commands.grading.classroom import Outcome, Progress
from dsplab._commands.grading.graded import load_record
from dsplab._commands.grading.record import Record, path_in
from dsplab._commands.grading.setting import Request
from dsplab._core.errors import InputError

_PAUSE = 3  # seconds without a change, after which the outputs are written
_MOST_EARLIER_ROWS = 30


def _silent(_done: int, _total: int) -> None:
    """A page has no progress bar."""


class Desk:
    """`outcome` is that of the last run, with the changes since in its record. `trouble` is why no run has followed."""

    outcome: Outcome

    def __init__(self, out: Path, progress: Progress = _silent) -> None:
        self.out = out.resolve()  # an author's code runs in another folder
        self.trouble = ""
        self._changed_at: float | None = None
        self._turn = threading.Lock()
        load_record(out)
        with folder.locked(self.out):
            self._run(progress)

    @property
    def is_behind(self) -> bool:
        """Whether the gradebook, pages and upload lack a change."""
        return self._changed_at is not None

    def _on_disk(self, path: Path) -> str:
        return folder.digest(path.read_bytes()) if path.is_file() else ""

    def _run(self, progress: Progress = _silent) -> None:
        self.outcome = classroom.grade(Request(self.out), progress, is_locked=True)
        self._known = self._on_disk(path_in(self.out))
        self._changed_at, self.trouble = None, ""

    def _is_outdated(self) -> bool:
        """Another dsplab has written the record."""
        return self._on_disk(path_in(self.out)) != self._known

    def _has_edits(self) -> bool:
        return self._on_disk(self.out / gradebook.NAME) not in self.outcome.record.written.get(gradebook.NAME, [])

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with self._turn, folder.locked(self.out, is_brief=True):
            yield

    def _take_in_others(self) -> None:
        """Edits in a spreadsheet are taken first, so that a later mark on the page outranks them."""
        if self._is_outdated():
            self._run()
        elif self._has_edits():
            try:
                self._run()
            except InputError as error:  # marking can go on while the spreadsheet is mended
                self.trouble = str(error)

    def look(self) -> Outcome:
        """It waits for nothing unless the folder has changed."""
        if self._is_outdated() or self._has_edits():
            with suppress(folder.Busy), self._locked():
                self._take_in_others()
        return self.outcome

    def change(self, apply: Callable[[Outcome], None]) -> None:
        """`apply` refuses before it changes anything."""
        with self._locked():
            self._take_in_others()
            apply(self.outcome)
            self._keep_earlier_rows(self.outcome.record)
            self._known = ""  # if saving fails, what is on disk is read again
            self.outcome.record.save(self.out)
            self._known, self._changed_at = self._on_disk(path_in(self.out)), time.monotonic()

    def _keep_earlier_rows(self, record: Record) -> None:
        for standing in self.outcome.standings:
            student, row = standing.student, record.shown[standing.name]
            if row not in student.earlier_rows and standing.row().marks != row.marks:
                student.earlier_rows = [*student.earlier_rows, row][-_MOST_EARLIER_ROWS:]

    def write_outputs(self) -> None:
        with self._locked():
            self._run()

    def write_after_a_pause(self) -> None:
        if self._changed_at is not None and time.monotonic() - self._changed_at > _PAUSE:
            try:
                self.write_outputs()
            except (InputError, OSError) as error:
                self.trouble, self._changed_at = str(error), time.monotonic()
