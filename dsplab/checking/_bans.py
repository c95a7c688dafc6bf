"""Watches a function for the library calls that its exercise rules out. This runs in the student's process."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import Any

_LIBRARIES = ("numpy", "scipy", "sympy", "mpmath", "pywt", "dsplab", "pandas", "matplotlib")
_WRAPPERS = ("wrapper", "wrapped", "inner", "inner_f", "fn", "func", "new_func")


def _library_of(frame: FrameType) -> str:
    module = str(frame.f_globals.get("__name__", ""))
    if module.startswith("dsplab.checking."):
        return ""  # that calls what was handed in, which may be the banned function itself
    return module if module.partition(".")[0] in _LIBRARIES else ""


def _is_called_by_student(frame: FrameType) -> bool:
    """What a permitted function uses inside is its own affair. A decorator in between does not count."""
    caller = frame.f_back
    while caller is not None and _library_of(caller):
        if caller.f_code.co_name not in (*_WRAPPERS, "__ua_function__"):
            return False
        caller = caller.f_back
    return caller is not None


def _is_banned(module: str, function: str, ban: str) -> bool:
    """A ban is a function ("firwin"), a package ("scipy", "numpy.fft"), or a function of one ("numpy.convolve")."""
    package, _, name = ban.rpartition(".")
    return f"{module}.".startswith(f"{ban}.") or (function == name and module.startswith(package))


@contextmanager
def watching_for(bans: Sequence[str]) -> Iterator[list[str]]:
    """Yields a list, which gains the name of each banned function that is called, under whatever alias."""
    used: list[str] = []
    if not bans:
        yield used
        return

    def watch(frame: FrameType, event: str, built_in: Any) -> None:
        if event == "call":
            module, function = _library_of(frame), frame.f_code.co_name
            if not module or function.startswith(("_", "<")) or function in _WRAPPERS:
                return
            if any(_is_banned(module, function, ban) for ban in bans) and _is_called_by_student(frame):
                used.append(function)
        elif event == "c_call" and not _library_of(frame):
            owner = getattr(built_in, "__module__", None) or type(built_in.__self__).__module__
            if owner.startswith(_LIBRARIES) and any(_is_banned(owner, built_in.__name__, ban) for ban in bans):
                used.append(built_in.__name__)

    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield used
    finally:
        sys.setprofile(before if callable(before) else None)
