"""Starts the student's process, and exchanges messages with it under a deadline."""

import contextlib
import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dsplab.grading._wire import LONGEST_LINE, to_line


class ChildLost(ConnectionError):
    """The student's process died, stopped answering, or sent something that is no message."""


class Channel:
    """The marker's end of the pipes."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self.deadline = time.monotonic()
        self._process = process
        self._inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        # On a thread, so that a pipe that blocks cannot outlast the deadline, on Windows too.
        threading.Thread(target=self._carry, daemon=True).start()

    def _carry(self) -> None:
        assert self._process.stdin and self._process.stdout
        with (
            contextlib.suppress(OSError, ValueError),
            self._process.stdin as pipe_in,
            self._process.stdout as pipe_out,
        ):
            while True:
                self._inbox.put(pipe_out.readline(LONGEST_LINE))
                if (line := self._outbox.get()) is None:
                    break
                pipe_in.write(line)
                pipe_in.flush()
        self._inbox.put(b"")

    def receive(self) -> dict[str, Any]:
        try:
            line = self._inbox.get(timeout=max(0, self.deadline - time.monotonic()))
        except queue.Empty:
            raise ChildLost("it ran past the time limit and could not be interrupted") from None
        if not line:
            raise ChildLost("its Python process died")
        try:
            return dict(json.loads(line))
        except (ValueError, TypeError, RecursionError):
            raise ChildLost("it sent something that could not be read") from None

    def exchange(self, **message: Any) -> dict[str, Any]:
        self._outbox.put(to_line(message))
        return self.receive()

    def close(self) -> None:
        self._outbox.put(None)


@contextlib.contextmanager
def student_process(folder: Path) -> Iterator[Channel]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        settings = {"MPLBACKEND": "agg", "DSPLAB_STATIC": "1", "IPYTHONDIR": scratch}
        process = subprocess.Popen(
            # -P: a student's own signal.py or random.py must not replace the library's while starting.
            [sys.executable, "-P", "-m", "dsplab.grading._child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env=os.environ | settings,
        )
        channel = Channel(process)
        try:
            yield channel
        finally:
            process.kill()
            process.wait()
            channel.close()
