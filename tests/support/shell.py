"""Runs a notebook in this process, and records what a kernel would show. Starting a kernel costs seconds."""

import atexit
import contextlib
import io
import logging
import sys
import traceback
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from dsplab._core.files import code_cells, read_notebook
from dsplab.explorer import Explorer


@dataclass
class Run:
    """`shown` holds the data and the metadata of each rich output. `stderr` includes warnings and log messages."""

    path: Path
    names: dict = field(default_factory=dict)
    shown: list = field(default_factory=list)
    stderr: str = ""


class _Publisher(DisplayPublisher):
    def publish(self, data, metadata=None, *_, **__):
        self.shell.shown.append((data, metadata or {}))

    def clear_output(self, wait=False):
        pass


class _LastValue(DisplayHook):
    def write_format_data(self, format_dict, md_dict=None):
        self.shell.shown.append((format_dict, md_dict or {}))


@contextlib.contextmanager
def _shell(shown):
    """An IPython shell that adds its outputs to `shown`. Other tests must find none afterwards."""
    config = Config({"HistoryManager": {"enabled": False}})
    main = sys.modules["__main__"]
    shell = InteractiveShell.instance(config=config, display_pub_class=_Publisher, displayhook_class=_LastValue)
    atexit.unregister(shell.atexit_operations)  # each shell would collect garbage, for seconds in all
    shell.shown = shown
    # An output that fails to render leaves a traceback, but no error in its cell.
    shell.showtraceback = lambda error=None, *_, **__: traceback.print_exception(*(error or sys.exc_info()))
    shell.display_formatter.active_types = shell.display_formatter.format_types
    # As the inline backend does, show a figure that is a cell's value, and any that the cell leaves open.
    shell.display_formatter.formatters["image/png"].for_type(plt.Figure, lambda figure: "a bare figure")
    try:
        yield shell
    finally:
        InteractiveShell.clear_instance()
        sys.modules["__main__"] = main


@contextlib.contextmanager
def complaints():
    """Collects all that a kernel would write to stderr, which pytest would otherwise take for itself."""
    stderr = io.StringIO()
    handler = logging.StreamHandler(stderr)
    handler.setLevel(logging.WARNING)
    with warnings.catch_warnings(), contextlib.redirect_stderr(stderr):
        warnings.simplefilter("always")
        for hidden in (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning):
            warnings.simplefilter("ignore", hidden)
        warnings.filterwarnings("always", category=DeprecationWarning, module="__main__")
        warnings.showwarning = lambda *warning: stderr.write(warnings.formatwarning(*warning[:4]))
        logging.root.addHandler(handler)
        try:
            yield stderr
        finally:
            logging.root.removeHandler(handler)


@contextlib.contextmanager
def running(path):
    """The notebook's `Run`. An error in any cell raises. The notebook's style and print options last for the block."""
    run = Run(path)
    with mpl.rc_context(), np.printoptions():
        mpl.rcdefaults()
        plt.close("all")
        with contextlib.chdir(path.parent), _shell(run.shown) as shell, complaints() as stderr:
            for source in code_cells(read_notebook(path)):
                with contextlib.redirect_stdout(io.StringIO()):
                    result = shell.run_cell(source)
                result.raise_error()
                run.shown += [({"image/png": "a bare figure"}, {}) for _ in plt.get_fignums()]
                plt.close("all")
        run.names, run.stderr = shell.user_ns, stderr.getvalue()
        yield run
    for value in run.names.values():
        if isinstance(value, Explorer):
            value.close()  # or ipywidgets would keep it, and the whole notebook with it
