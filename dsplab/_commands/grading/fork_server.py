"""Imports the libraries once, and then forks a fresh process for each student.

It never loads a checks file, and never sees a notebook, so a child has nothing of either in its memory.
"""

import contextlib
import gc
import importlib
import json
import os
import signal
import socket
import sys
from typing import NoReturn

from dsplab._commands.grading import child, confinement

_PRELOADED = (
    "matplotlib.pyplot matplotlib.backends.backend_agg numpy.random scipy.signal scipy.integrate sympy "
    "sympy.printing.numpy sympy.codegen.ast sympy.tensor.tensor dsplab.audio dsplab.data dsplab.plot "
    "dsplab.checking._formula"
)
LONGEST_REQUEST = 2**17


def _become_child(request: dict[str, object], pipes: list[int]) -> NoReturn:
    try:
        os.setsid()
        for stream, pipe in enumerate(pipes):
            os.dup2(pipe, stream)
            os.close(pipe)
        sys.modules["numpy.random"].seed(0)
        confinement.confine(**request)  # type: ignore[arg-type]
        child.serve()
    except OSError as error:
        print(f"A student's process could not be confined: {error}", file=sys.stderr)
    finally:
        os._exit(1)


def _serve(control: socket.socket) -> None:
    for name in _PRELOADED.split():
        importlib.import_module(name)
    gc.freeze()  # or each child would copy every page that the collector touches
    while True:
        request, pipes, _, _ = socket.recv_fds(control, LONGEST_REQUEST, 2)
        if not request:
            return
        if (pid := os.fork()) == 0:
            control.close()
            _become_child(json.loads(request), pipes)
        for pipe in pipes:
            os.close(pipe)
        try:
            control.recv(1)  # the marker has finished, or has gone
        finally:
            for kill in (os.kill, os.killpg):
                with contextlib.suppress(OSError):
                    kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
        control.send(b".")


if __name__ == "__main__":
    with contextlib.suppress(ConnectionError):
        _serve(socket.socket(fileno=int(sys.argv[1])))
