"""Starts the student's process, and exchanges messages with it under a deadline."""

import atexit
import contextlib
import functools
import json
import os
import queue
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from dsplab._commands.grading.confinement import MATPLOTLIB_FOLDER, starting_environment
from dsplab._commands.grading.wire import LONGEST_LINE, to_line
from dsplab._core.files import write_atomically

# -P: a student's own signal.py or random.py must not replace the library's while starting.
_PYTHON = [sys.executable, "-P", "-m"]
_CAN_FORK = sys.platform == "linux"  # Windows cannot, and macOS's libraries do not survive it
_own = threading.local()


class ChildLost(ConnectionError):
    """The student's process died, stopped answering, or sent something that is no message."""


class Channel:
    """The marker's end of the pipes."""

    def __init__(self, to_child: IO[bytes], from_child: IO[bytes]) -> None:
        self.deadline = time.monotonic()
        self._pipes = to_child, from_child
        self._inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        # On a thread, so that a pipe that blocks cannot outlast the deadline, on Windows too.
        threading.Thread(target=self._carry, daemon=True).start()

    def _carry(self) -> None:
        with contextlib.suppress(OSError, ValueError), self._pipes[0] as pipe_in, self._pipes[1] as pipe_out:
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
def _spawned(folder: Path, environment: dict[str, str], *arguments: str) -> Iterator[Channel]:
    process = subprocess.Popen(
        [*_PYTHON, "dsplab._commands.grading.child", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=folder,
        env=environment,
    )
    assert process.stdin and process.stdout
    channel = Channel(process.stdin, process.stdout)
    try:
        yield channel
    finally:
        process.kill()
        process.wait()
        channel.close()


@contextlib.contextmanager
def trusted_process(folder: Path) -> Iterator[Channel]:
    """For the user's own notebook: in its folder, with the user's rights and environment."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        settings = {"MPLBACKEND": "agg", "DSPLAB_STATIC": "1", "IPYTHONDIR": scratch}
        with _spawned(folder, os.environ | settings) as channel:
            yield channel


class _ForkServer:
    def __init__(self) -> None:
        self.control, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with theirs:
            self.process = subprocess.Popen(
                [*_PYTHON, "dsplab._commands.grading.fork_server", str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=starting_environment(),
                start_new_session=True,  # Ctrl+C is for the grader; this ends when its socket closes
            )
        atexit.register(self.close)

    def close(self) -> None:
        self.control.close()
        self.process.wait()

    @contextlib.contextmanager
    def child(self, request: str) -> Iterator[Channel]:
        (child_reads, we_write), (we_read, child_writes) = os.pipe(), os.pipe()
        socket.send_fds(self.control, [request.encode()], [child_reads, child_writes])
        os.close(child_reads)
        os.close(child_writes)
        channel = Channel(os.fdopen(we_write, "wb"), os.fdopen(we_read, "rb"))
        try:
            yield channel
        finally:
            with contextlib.suppress(ConnectionError):  # then it has died, and the next student gets a new one
                self.control.send(b".")
                self.control.recv(1)
            channel.close()


def warm_up() -> None:
    """Start this thread's fork server, so that its imports overlap the caller's."""
    if _CAN_FORK and (not hasattr(_own, "server") or _own.server.process.poll() is not None):
        _own.server = _ForkServer()


@functools.cache
def _font_cache() -> dict[str, bytes]:
    """Matplotlib's list of fonts, which takes seconds to make."""
    import matplotlib.font_manager  # makes it, if this machine has none yet

    return {path.name: path.read_bytes() for path in Path(matplotlib.get_cachedir()).glob("fontlist-*.json")}


@contextlib.contextmanager
def confined_process(scratch: Path, hidden: list[str], memory: int) -> Iterator[Channel]:
    """For someone else's notebook: in `scratch`, with limits, and where there is a sandbox, in that."""
    request = json.dumps({"scratch": str(scratch), "hidden": hidden, "memory": memory})
    if _CAN_FORK:
        warm_up()
        process = _own.server.child(request)
    else:
        for name, content in _font_cache().items():
            write_atomically(scratch / MATPLOTLIB_FOLDER / name, content)
        process = _spawned(scratch, starting_environment(), request)
    with process as channel:
        yield channel
