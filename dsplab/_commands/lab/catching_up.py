"""An IPython extension for a lesson that was reopened or restarted, whose kernel knows none of its names.

When the cell of an explorer, a debugger or a practice card is run before the cells above it, those run first.
"""

import os
import re
from pathlib import Path
from typing import Any

from IPython.utils.capture import capture_output

from dsplab._core.scripts import REVIVE

_SHOWS_A_WIDGET = re.compile(r"^@explore\b|\b(debug|Practice)\(", re.M)


def _saved_lesson() -> dict[str, str]:
    """The code of this kernel's notebook by cell id, if it is a lesson. Others may do what must not be done unasked."""
    from dsplab._core.files import read_notebook

    try:
        cells = read_notebook(Path(os.environ["JPY_SESSION_NAME"]))["cells"]
        if any("explorer" in cell.get("metadata", {}).get("tags", ()) for cell in cells):
            return {cell["id"]: cell["source"] for cell in cells if cell["cell_type"] == "code"}
    except (KeyError, OSError, TypeError, ValueError):
        pass
    return {}


class _CatchingUp:
    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._done: set[str] = set()

    def _skipped(self, lesson: dict[str, str], cell: str) -> list[str]:
        ids = list(lesson)
        above = ids[: ids.index(cell)] if cell in lesson else []
        return [each for each in above if each not in self._done and lesson[each].strip()]

    def before_cell(self, info: Any) -> None:
        request = getattr(self._shell, "parent_header", None) or {}
        self._done.update(request.get("metadata", {}).get("deletedCells", ()))
        if _SHOWS_A_WIDGET.search(info.raw_cell):
            lesson = _saved_lesson()
            if skipped := self._skipped(lesson, info.cell_id):
                ids = list(lesson)
                later = set(ids[ids.index(skipped[0]) :]) - {info.cell_id}
                if not later & self._done:  # or the earlier cells would overwrite what the later ones have made
                    self._run({each: lesson[each] for each in skipped})

    def _run(self, cells: dict[str, str]) -> None:
        for cell, source in cells.items():
            with capture_output():
                result = self._shell.run_cell(source, silent=True)
            if not result.success:
                error = result.error_before_exec or result.error_in_exec
                print(f"A cell above had not been run, and fails with {type(error).__name__}. To see it, {REVIVE}")
                return
            self._done.add(cell)
        count = "1 cell" if len(cells) == 1 else f"{len(cells)} cells"
        print(f"First ran {count} above that had not been run, as last saved.")

    def after_cell(self, result: Any) -> None:
        if result is None:  # the cell was interrupted before it began
            return
        if type(result.error_in_exec) is not NameError:
            self._done.add(result.info.cell_id)
        elif self._skipped(_saved_lesson(), result.info.cell_id):
            print(f"Some cells above have not been run since the kernel started. To mend that, {REVIVE}")


def load_ipython_extension(shell: Any) -> None:
    hooks = _CatchingUp(shell)
    shell.events.register("pre_run_cell", hooks.before_cell)
    shell.events.register("post_run_cell", hooks.after_cell)
