"""The student's process: runs cells, hands over answers, and answers calls to its functions.

It gets only a sheet's public part, and computes no marks. `runner.py` is the other end.
"""

import _thread
import json
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from dsplab._commands.grading.confinement import confine
from dsplab._commands.grading.figures import Drawn, keeping_figures
from dsplab._commands.grading.own_files import OwnFiles
from dsplab._commands.grading.wire import Invoke, decode, encode, to_line
from dsplab.checking import sheet
from dsplab.checking._definition import Definition, parse_public
from dsplab.checking._plain import to_plain
from dsplab.checking._progress import journal
from dsplab.checking._verdict import UNCHECKED, Verdict


class _Shell(InteractiveShell):
    system = InteractiveShell.system_raw  # the usual one opens a terminal, which the sandbox forbids

    def enable_gui(self, gui: Any = None) -> None:
        """There is no screen."""

    def enable_matplotlib(self, gui: Any = None) -> tuple[None, str]:
        return None, "agg"

    def showtraceback(self, *args: Any, **kwargs: Any) -> None:
        """Nobody reads it, and formatting one is slow."""


class _Child:
    def __init__(self, own_files: OwnFiles | None) -> None:
        self._own_files = own_files
        # The pipes move off the standard streams, where the student's own input and output would mix in.
        self._requests, self._replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in (0, 1, 2):
            os.dup2(nowhere, stream)
        self._functions: list[Invoke] = []
        self._interruptible = False
        self._shell = _Shell.instance(config=Config(HistoryManager={"enabled": False}))
        signal.signal(signal.SIGINT, self._on_interrupt)
        sys.path.insert(0, "")
        sheet._open = self._open
        os.environ[journal.SWITCH] = "off"  # marking neither reads nor writes a student's progress

    def _on_interrupt(self, *_: Any) -> None:
        if self._interruptible:
            raise KeyboardInterrupt

    @contextmanager
    def _student_code(self, running: bool) -> Iterator[None]:
        """An interrupt in the middle of a message would leave the two ends out of step."""
        before, self._interruptible = self._interruptible, running
        try:
            yield
        finally:
            self._interruptible = before

    @contextmanager
    def _time_limit(self, seconds: float) -> Iterator[None]:
        finished = threading.Event()

        def watch() -> None:
            wait = seconds
            while not finished.wait(wait):
                wait = 1.0
                if hasattr(signal, "pthread_kill"):  # also wakes a sleep
                    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
                else:
                    _thread.interrupt_main()

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            finished.set()

    def _register(self, function: Invoke) -> int:
        self._functions.append(function)
        return len(self._functions) - 1

    def _ask(self, **message: Any) -> dict[str, Any]:
        """Send a message, serve the calls that follow, and return the first reply that is not a call."""
        with self._student_code(False):
            while True:
                self._replies.write(to_line(message))
                self._replies.flush()
                line = self._requests.readline()
                if not line:
                    os._exit(0)
                request = json.loads(line)
                if request["type"] != "call":
                    return request
                function, arguments = self._functions[request["function"]], decode(request["arguments"])
                with self._student_code(True):
                    result = function(*arguments)
                message = {"type": "result", "value": encode(result, self._register)}

    def _hand_over(self, exercise: str, student: str | None, answer: Any) -> None:
        self._ask(type="check", exercise=exercise, student=student, answer=encode(answer, self._register))

    def _open(self, name: str, student: str) -> Definition:
        reply = self._ask(type="open", name=name, student=student)
        if "error" in reply:
            raise ValueError(reply["error"])
        hand_over = self._hand_over

        class Relayed(Definition):
            def judge(self, exercise: str, student: str, answer: Any) -> Verdict:
                hand_over(exercise, student, answer)
                return UNCHECKED

        return Relayed(name, parse_public(reply["public"], name).exercises)

    def _perform(self, request: dict[str, Any], drawn: Drawn) -> None:
        if request.get("keeps_figures"):
            with keeping_figures(drawn):
                ran = self._shell.run_cell(request["source"], store_history=True)
                ran.raise_error()
                drawn.add(ran.result)
        elif request["type"] == "cell":
            self._shell.run_cell(request["source"], store_history=True).raise_error()
        else:
            self._hand_over(request["exercise"], None, to_plain(self._shell.user_ns.get(request["variable"])))

    def serve(self) -> None:
        error, drawn = "", Drawn()
        while True:
            own_files = self._own_files.used() if self._own_files else []
            request = self._ask(type="done", error=error, own_files=own_files, figures=drawn.pngs)
            drawn = Drawn()
            try:
                with self._time_limit(request["timeout"]), self._student_code(True):
                    self._perform(request, drawn)
                error = ""
            except KeyboardInterrupt:
                error = f"it was stopped after {request['timeout']:g} s"
            except BaseException as raised:
                kind = MemoryError if isinstance(raised, MemoryError) else type(raised)
                error = f"{kind.__name__}: {raised}"[:300]


def serve(own_files: OwnFiles | None = None) -> None:
    _Child(own_files).serve()


if __name__ == "__main__":
    if len(sys.argv) > 1:
        confine(**json.loads(sys.argv[1]))
        serve()
    else:
        serve(OwnFiles())
