"""Notices the files that a notebook reads from its own folder. `dsplab grade` would run it without them."""

import os
import sys
from pathlib import Path
from typing import Any

from dsplab._core.course import PACKAGE

_MOST = 10
_SETTINGS_FOLDERS = ("AppData", "Library")  # the notebook may lie in the home folder itself


class OwnFiles:
    def __init__(self) -> None:
        self._folder = os.getcwd()
        libraries = [sys.prefix, sys.base_prefix, str(PACKAGE), *filter(None, sys.path)]
        self._libraries = [Path(path) for path in libraries if not Path(self._folder).is_relative_to(path)]
        self._read: set[str] = set()
        self._written: set[str] = set()
        sys.addaudithook(self._notice)

    def _notice(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or not isinstance(arguments[0], str | os.PathLike):
            return
        path = os.path.normpath(os.path.join(self._folder, os.fsdecode(arguments[0])))
        if not path.startswith(self._folder):
            return
        if arguments[2] & (os.O_WRONLY | os.O_RDWR):
            self._written.add(path)
        elif path not in self._written:
            self._read.add(path)

    def used(self) -> list[str]:
        names = set()
        for path in map(Path, list(self._read)):
            if not path.is_relative_to(self._folder) or any(map(path.is_relative_to, self._libraries)):
                continue
            if path.parent.name == "__pycache__":  # a module that was imported before
                path = path.parent.with_name(f"{path.name.partition('.')[0]}.py")
            inside = path.relative_to(self._folder)
            is_setting = any(part.startswith(".") or part in _SETTINGS_FOLDERS for part in inside.parts)
            if path.is_file() and not is_setting and str(path) not in self._written:
                names.add(inside.as_posix())
        return sorted(names)[:_MOST]
