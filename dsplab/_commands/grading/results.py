"""Keeps a copy of each notebook, and runs those that have no result yet. A result is on disk as soon as it comes."""

import json
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from dsplab._commands.grading.executors import Workers
from dsplab._commands.grading.job import Assignment, Result, digest_of, grade_one, unmarked
from dsplab._commands.grading.record import RECORD, Work
from dsplab._commands.grading.submissions import File
from dsplab._core.errors import InputError
from dsplab._core.files import code_cells, read_notebook, write_atomically

CACHE = ".dsplab-results"


class Results:
    """A result is filed under a digest of the assignment and the notebook's code, so a change to either regrades it."""

    def __init__(self, out: Path, assignment_digest: str) -> None:
        self._out, self._digest = out, assignment_digest
        self._brief: dict[str, Result] = {}
        self._failed: dict[str, str] = {}

    def _copy_of(self, digest: str) -> Path:
        return self._out / RECORD / "notebooks" / f"{digest}.ipynb"

    def _result_of(self, work: Work) -> Path:
        return self._out / CACHE / f"{digest_of([self._digest, work.code])[:32]}.json"

    def keep(self, file: File) -> Work:
        """Copies what the student wrote, so that changed checks can mark it again. Outputs are left out."""
        try:
            notebook = file.notebook()
        except InputError as error:
            return Work(str(file.path), file.digest()[:32], fault=str(error))
        cells = [
            {key: cell[key] for key in ("cell_type", "source", "attachments") if key in cell}
            for cell in notebook["cells"]
        ]
        work = Work(str(file.path), digest_of(cells)[:32], code=digest_of(code_cells(notebook))[:32])
        content = json.dumps({"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": cells}).encode()
        if not (copy := self._copy_of(work.digest)).is_file() or copy.stat().st_size != len(content):
            write_atomically(copy, content)
        return work

    def notebook(self, work: Work) -> dict[str, Any]:
        return read_notebook(self._copy_of(work.digest))

    def cells(self, work: Work) -> list[str]:
        return code_cells(self.notebook(work))

    def in_full(self, work: Work) -> Result:
        if work.carried:
            return work.carried.result
        if cause := work.fault or self._failed.get(work.code):
            return unmarked(cause)
        return json.loads(self._result_of(work).read_bytes())

    def __getitem__(self, work: Work) -> Result:
        """Without the panels and figures, which are large and stay on disk."""
        if work.carried or work.fault:
            return self.in_full(work)
        if work.code not in self._brief:
            result = self.in_full(work)
            if not Result.__required_keys__ <= result.keys():
                raise ValueError("this is no result")
            self._brief[work.code] = result | {"panels": {}, "figures": {}}
        return self._brief[work.code]

    def typed(self, works: Iterable[Work]) -> set[str]:
        """The ids typed in these files. A blank one is none."""
        return {typed for work in works if (typed := self[work]["typed"])}

    def _is_there(self, work: Work) -> bool:
        try:
            return bool(self[work])
        except (OSError, ValueError, AttributeError):
            return False

    def _is_done(self, work: Work) -> bool:
        """A result that does not say what the answers were is made again, for the sake of its page."""
        if not self._is_there(work):
            return False
        return bool(work.carried) or not self[work]["marks"] or "attempts" in self[work]

    def do_without(self, works: Iterable[Work], cause: str) -> None:
        """For a reader that runs nothing: work with no result counts as not marked."""
        self._failed |= {work.code: cause for work in works if not self._is_there(work)}

    def _store(self, future: Future[Result], work: Work) -> None:
        self._brief.pop(work.code, None)
        try:
            write_atomically(self._result_of(work), json.dumps(future.result()).encode())
        except Exception as error:
            if type(error).__name__ != "KilledWorker":  # Dask's word that several workers in a row died of this job
                raise
            self._failed[work.code] = "The workers that tried it died. Another run will try it again."

    def complete(
        self,
        assignment: Assignment,
        works: Iterable[Work],
        start: Callable[[int], AbstractContextManager[Workers]],
        progress: Callable[[int, int], None],
    ) -> None:
        """Only a few notebooks are in memory at a time. `start` gives workers for a number of jobs."""
        waiting = list({work.code: work for work in works if not self._is_done(work)}.values())
        if not (total := len(waiting)):
            return
        running: dict[Future[Result], Work] = {}
        progress(0, total)
        with start(total) as workers:
            while waiting or running:
                while waiting and len(running) < workers.window:
                    work = waiting.pop(0)
                    try:
                        running[workers.executor.submit(grade_one, assignment, self.cells(work))] = work
                    except InputError:
                        self._failed[work.code] = f"Its copy in {RECORD} is missing or damaged."
                if not (done := wait(running, timeout=1, return_when=FIRST_COMPLETED).done):
                    workers.watch()
                for future in done:
                    self._store(future, running.pop(future))
                    progress(total - len(waiting) - len(running), total)
