"""Runs the jobs, keeping each result on disk as it comes, so that a second run does only what is left."""

import hashlib
import json
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path

from dsplab._commands.grading.job import Assignment, Result, grade_one, unmarked
from dsplab._commands.grading.submissions import File
from dsplab._core.files import write_atomically


class Results:
    """A result is filed under a digest of the assignment and the notebook's code, so a change to either regrades it."""

    def __init__(self, folder: Path, assignment: Assignment) -> None:
        self._folder, self._assignment, self._digest = folder, assignment, assignment.digest()
        self._keys: dict[File, str] = {}
        self._unreadable: dict[File, str] = {}

    def __getitem__(self, file: File) -> Result:
        if file in self._unreadable:
            return unmarked(self._unreadable[file])
        return json.loads((self._folder / self._keys[file]).read_bytes())

    def _is_done(self, file: File) -> bool:
        try:
            return self[file].keys() == Result.__annotations__.keys()
        except (OSError, ValueError, AttributeError):
            return False

    def _cells_to_grade(self, file: File) -> list[str] | None:
        try:
            cells = file.cells()
        except ValueError as error:
            self._unreadable[file] = str(error)
            return None
        self._keys[file] = hashlib.sha256(json.dumps([self._digest, cells]).encode()).hexdigest()[:32] + ".json"
        return None if self._is_done(file) else cells

    def _keep(self, future: Future[Result], file: File) -> None:
        try:
            write_atomically(self._folder / self._keys[file], json.dumps(future.result()).encode())
        except BrokenExecutor:
            raise OSError(
                "a grading process was killed, perhaps for want of memory. Run again, with fewer --jobs"
            ) from None
        except Exception as error:
            if type(error).__name__ != "KilledWorker":  # Dask's word that several workers in a row died of this job
                raise
            self._unreadable[file] = "The workers that tried it died. Another run will try it again."

    def complete(
        self, files: Sequence[File], workers: AbstractContextManager[tuple[Executor, int]], advance: Callable[[], None]
    ) -> None:
        """Only a few notebooks are in memory at a time. The workers start when the first is needed."""
        running: dict[Future[Result], File] = {}

        def wait_until_at_most(count: int) -> None:
            while len(running) > count:
                for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    self._keep(future, running.pop(future))
                    advance()

        with ExitStack() as stack:
            executor = None
            for file in files:
                if (cells := self._cells_to_grade(file)) is None:
                    advance()
                    continue
                if executor is None:
                    executor, window = stack.enter_context(workers)
                running[executor.submit(grade_one, self._assignment, cells)] = file
                wait_until_at_most(window - 1)
            wait_until_at_most(0)
