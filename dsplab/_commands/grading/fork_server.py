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
from dsplab._core import html

_PRELOADED = (
    "matplotlib.pyplot matplotlib.backends.backend_agg numpy.random scipy.signal scipy.integrate sympy "
    "sympy.printing.numpy sympy.codegen.ast sympy.tensor.tensor dsplab.audio dsplab.data dsplab.plot "
    "dsplab.checking._formula sympy.sets.setexpr PIL.Image"
)
_SHEETS_TEMPLATES = ("checking/", "plot/", "audio/", "code_spans")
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


def _preload() -> None:
    """Whatever is done here is not done again for each student."""
    for name in _PRELOADED.split():
        importlib.import_module(name)
    sys.modules["PIL.Image"].preinit()
    templates = html._environment()
    for name in templates.list_templates(filter_func=lambda name: name.startswith(_SHEETS_TEMPLATES)):
        templates.get_template(name)


def _serve(control: socket.socket) -> None:
    _preload()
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
