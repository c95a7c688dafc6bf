"""How a command ends when it cannot go on: bad input and a bug of ours look different."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from dsplab._commands.terminal import printable
from dsplab._core.errors import InputError

BAD_USAGE = 2
BUG = 70  # EX_SOFTWARE of sysexits.h
TRACEBACK_VARIABLE = "DSPLAB_TRACEBACK"


@contextmanager
def plain_errors() -> Iterator[None]:
    """Ends the command with one message in place of a traceback, unless the user asked for that."""
    try:
        yield
    except (typer.Exit, typer.Abort, typer.BadParameter):
        raise
    except Exception as error:
        is_bad_input = isinstance(error, InputError | OSError)
        if os.environ.get(TRACEBACK_VARIABLE, "0") not in ("", "0"):
            sys.excepthook(type(error), error, error.__traceback__)
        if is_bad_input:
            print(printable(f"Error: {error}"), file=sys.stderr)
            raise typer.Exit(BAD_USAGE) from None
        print(printable(f"dsplab failed with {type(error).__name__}: {error}"), file=sys.stderr)
        print("This is a bug in dsplab. To see where it is, run: dsplab --traceback COMMAND ...", file=sys.stderr)
        raise typer.Exit(BUG) from None
