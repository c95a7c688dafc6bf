"""Writes the output folder so that an interruption at any moment leaves it whole, and no edit is overwritten.

Files are first written aside. Then the record is saved, and only then are they moved into place.
"""

import hashlib
import itertools
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from dsplab._commands.grading import gradebook
from dsplab._commands.grading.record import RECORD, Record
from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically

_MOMENT, _LONGEST_WAIT = 0.3, 60  # seconds


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Busy(InputError):
    """Another process holds the folder."""


def _take(lock: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # some network drives have no locks
    return True


@contextmanager
def locked(out: Path, *, is_brief: bool = False) -> Iterator[None]:
    """The system lets go of the lock when the process ends, however it ends.

    The marking page holds it often but briefly, and says so, so that others wait for it and do not give up.
    """
    (out / RECORD).mkdir(parents=True, exist_ok=True)
    sign, start = out / RECORD / "held briefly", time.monotonic()
    with (out / RECORD / "lock").open("ab") as lock:
        last_seen = start
        while not _take(lock):
            now = time.monotonic()
            last_seen = now if sign.exists() else last_seen
            if now - last_seen > _MOMENT or now - start > _LONGEST_WAIT:
                raise Busy(f"another dsplab is grading into {out}; wait for it to end")
            time.sleep(0.02)
        sign.unlink(missing_ok=True)  # one that a crash left
        if is_brief:
            sign.touch()
        try:
            yield
        finally:
            sign.unlink(missing_ok=True)


def _aside(out: Path, run: int) -> Path:
    return out / RECORD / "pending" / str(run)


def recover(record: Record, out: Path) -> None:
    """If the last run saved its record but not its gradebook, the one that it meant to replace is still there."""
    if (_aside(out, record.run) / gradebook.NAME).exists():
        record.shown, record.replaced = record.replaced, {}
        record.points = record.replaced_points or record.points


class Outputs:
    def __init__(self, out: Path, record: Record) -> None:
        self._out, self._record = out, record
        self._aside = _aside(out, record.run)
        self._before, record.written = record.written, {}
        self._pending: list[str] = []
        self.remarks: list[str] = []
        shutil.rmtree(self._aside, ignore_errors=True)

    def _on_disk(self, name: str) -> str:
        return digest(path.read_bytes()) if (path := self._out / name).is_file() else ""

    def put(self, name: str, content: bytes) -> None:
        new, found, ours = digest(content), self._on_disk(name), self._before.get(name, [])
        self._record.written[name] = [new]
        is_edited = bool(found) and found not in ours
        if found == new or (is_edited and ours == [new] and name.startswith("feedback/")):
            return
        if found and not is_edited:
            self._record.written[name].insert(0, found)  # until it is replaced
        write_atomically(self._aside / name, content)
        self._pending.append(name)

    def leave(self, name: str) -> None:
        self._record.written[name] = self._before.get(name, [])

    def _set_aside(self, path: Path) -> None:
        names = (path.with_stem(f"{path.stem} (edited {k})") for k in itertools.count(1))
        kept = path.rename(next(other for other in names if not other.exists()))
        self.remarks.append(
            f"A file that you may have changed is kept as {kept.name}. Marks are read from gradebook.csv only."
        )

    def _move(self, name: str, is_read: bool) -> None:
        path = self._out / name
        path.parent.mkdir(exist_ok=True)
        try:
            if path.is_file() and not is_read and self._on_disk(name) not in self._before.get(name, []):
                self._set_aside(path)
            (self._aside / name).replace(path)
        except PermissionError:
            raise InputError(f"{path} cannot be replaced. Close it in your spreadsheet, and run this again") from None

    def commit(self, *, gradebook_was_read: bool) -> None:
        """If the gradebook was read, a person's changes to it are in the record."""
        for name in self._before.keys() - self._record.written.keys():
            if ".." not in Path(name).parts and self._on_disk(name) in self._before[name]:
                (self._out / name).unlink()
        self._record.save(self._out)
        for name in sorted(self._pending, key=lambda name: name != gradebook.NAME):
            self._move(name, gradebook_was_read and name == gradebook.NAME)
        shutil.rmtree(self._aside.parent, ignore_errors=True)
