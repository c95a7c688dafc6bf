"""A lesson as lecture mode sees it. Its code runs only as far as the explorer that is wanted."""

import os
import re
import sys
from pathlib import Path
from typing import Any

from dsplab._commands.demo.media import with_media
from dsplab._commands.demo.slides import find_slides
from dsplab._core.course import lessons
from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook


class Lesson:
    """`notes` names the tagged cells that belong to none of the `slides`."""

    def __init__(self, path: Path) -> None:
        self.path, self._cells = path.resolve(), read_notebook(path)["cells"]
        self.slides, self.notes = find_slides(self._cells)
        prose = "\n".join(cell["source"] for cell in self._cells if cell["cell_type"] == "markdown")
        self.title = heading[1] if (heading := re.search(r"^# +(.+)", prose, re.M)) else path.stem
        self._names: dict[str, Any] = {}
        self._made: list[Any] = []  # for each cell that has been run, its explorer or None
        self._failures: dict[int, str] = {}

    def text(self, indices: list[int]) -> str:
        """The Markdown of some cells, with their pictures inside it."""
        return "\n\n".join(with_media(self._cells[index], self.path.parent) for index in indices)

    def _move_in(self) -> None:
        """Become the notebook's kernel, and stay so: an explorer may read a file or import a module at any move."""
        from IPython.core.getipython import get_ipython
        from IPython.display import display

        os.chdir(self.path.parent)
        sys.path.insert(0, str(self.path.parent))
        if (shell := get_ipython()) is not None:
            self._names = shell.user_ns  # where %run and %time look for variables
        self._names |= {"__name__": "__main__", "display": display, "get_ipython": get_ipython}
        self._names |= {"exit": sys.exit, "quit": sys.exit}  # the shell's own would end the lecture

    def _run(self, index: int) -> Any:
        """The explorer that the cell makes, if any. As in a notebook, later cells still run after one fails."""
        from IPython.core.inputtransformer2 import TransformerManager
        from IPython.utils.capture import capture_output

        from dsplab.explorer import Explorer

        before = list(self._names.values())
        try:
            with capture_output():
                exec(TransformerManager().transform_cell(self._cells[index]["source"]), self._names)
        except (Exception, SystemExit) as error:
            self._failures[index] = f"Cell {index + 1} failed with {type(error).__name__}: {error}"
        explorers = (value for value in self._names.values() if isinstance(value, Explorer))
        return next((each for each in explorers if not any(each is old for old in before)), None)

    def explorer(self, number: int) -> Any:
        """An `Explorer`, or a sentence that says why there is none. The process moves to the notebook's folder."""
        code = self.slides[number].code
        if not self._made:
            self._move_in()
        for index in range(len(self._made), code[-1] + 1):
            self._made.append(self._run(index) if self._cells[index]["cell_type"] == "code" else None)
        if made := [self._made[index] for index in code if self._made[index] is not None]:
            return made[-1]
        # The first failure is often the cause of the explorer's own, but may be a stray cell's.
        failures = [failure for index, failure in self._failures.items() if index <= code[-1]]
        if any(index in self._failures for index in code):
            return "\n".join(dict.fromkeys([failures[0], failures[-1]]))
        return f"Cell {code[-1] + 1} makes no explorer."


def _by_name(wanted: str) -> Path:
    key = wanted.lower().removesuffix(".ipynb")
    if number := re.fullmatch(r"(lab)?[ _-]?(\d{1,3})", key):
        prefix = "lab_" if number[1] else ""
        key = f"{prefix}{int(number[2]):02}"
    numbered = {name: path for name, path in lessons().items() if path.stem[:2].isdecimal()}
    for name, path in numbered.items():
        if key in (name, path.stem, path.stem[3:], name.removesuffix(path.stem[2:])):
            return path
    if os.path.isdir(os.path.expanduser(wanted)):
        raise InputError(f"{wanted} is a folder; name one notebook in it, or nothing for the gallery")
    raise InputError(f"{wanted!r} is neither a notebook's path nor one of {', '.join(numbered)}")


def find_lesson(wanted: str) -> Lesson:
    """By its path, its name, its number (7, lab3), or its name without the number."""
    path = os.path.expanduser(wanted)
    lesson = Lesson(Path(path) if os.path.isfile(path) else _by_name(wanted))
    if not lesson.slides:
        advice = f"{lesson.path.name} has no explorers: each is four tagged cells, as docs/writing-lessons.md says."
        raise InputError(" ".join([advice, *lesson.notes]))
    return lesson
