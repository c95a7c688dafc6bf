"""A lesson as lecture mode sees it. Its code runs only as far as the explorer that is wanted."""

import contextlib
import re
from pathlib import Path
from typing import Any

from dsplab._core.course import lessons
from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook
from dsplab.explorer._cells import explorer_cells


class Lesson:
    def __init__(self, path: Path) -> None:
        notebook = read_notebook(path)
        self.path, self.slides, self._cells = path.resolve(), explorer_cells(notebook), notebook["cells"]
        prose = "\n".join(cell["source"] for cell in self._cells if cell["cell_type"] == "markdown")
        self.title = heading[1] if (heading := re.search(r"^# +(.+)", prose, re.M)) else path.stem
        self._names: dict[str, Any] = {"__name__": "__main__"}
        self._made: list[Any] = []
        self._failure = ""

    def _run(self, index: int) -> Any:
        """The explorer that the cell makes, or else why there is none. As in a notebook, later cells still run."""
        from IPython.core.getipython import get_ipython
        from IPython.core.inputtransformer2 import TransformerManager
        from IPython.display import display
        from IPython.utils.capture import capture_output

        from dsplab.explorer import Explorer

        self._names |= {"display": display, "get_ipython": get_ipython}
        before = list(self._names.values())
        try:
            with contextlib.chdir(self.path.parent), capture_output():
                exec(TransformerManager().transform_cell(self._cells[index]["source"]), self._names)
        except (Exception, SystemExit) as error:
            self._failure = self._failure or f"Cell {index + 1} failed with {type(error).__name__}: {error}"
        explorers = (value for value in self._names.values() if isinstance(value, Explorer))
        made = next((each for each in explorers if not any(each is old for old in before)), None)
        return made or self._failure or f"Cell {index + 1} makes no explorer."

    def explorer(self, number: int) -> Any:
        """An `Explorer`, or a sentence."""
        for index in range(len(self._made), self.slides[number].position + 1):
            self._made.append(self._run(index) if self._cells[index]["cell_type"] == "code" else "It is not code.")
        return self._made[self.slides[number].position]


def find_lesson(wanted: str) -> Lesson:
    """By its path, its name, its number (7, lab3), or its name without the number."""
    path, key = Path(wanted).expanduser(), wanted.lower().removesuffix(".ipynb")
    if not path.is_file():
        if number := re.fullmatch(r"(lab)?[ _-]?(\d{1,3})", key):
            key = f"{'lab_' * bool(number[1])}{int(number[2]):02}"
        spellings = {
            place: (name, place.stem, place.stem[3:], name.removesuffix(place.stem[2:]))
            for name, place in lessons().items()
        }
        if not (found := [place for place, names in spellings.items() if key in names]):
            raise InputError(f"{wanted!r} is neither a notebook's path nor one of {', '.join(lessons())}")
        path = found[0]
    if not (lesson := Lesson(path)).slides:
        raise InputError(f"{path.name} has no explorers: each is four tagged cells, as docs/writing-lessons.md says")
    return lesson
