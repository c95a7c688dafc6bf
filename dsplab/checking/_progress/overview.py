"""`Progress`: the map of the course, with a student's marks on it."""

import os
import time
from pathlib import Path

from dsplab._core.errors import InputError
from dsplab._core.html import render
from dsplab.checking._progress.journal import Journal, course_folder, journal_here
from dsplab.checking._progress.summary import SheetStanding, Summary

# Each part of the course, by the number of its first lesson.
_PARTS = {1: "Continuous time", 7: "Discrete time", 15: "Filters", 21: "Real signals"}


def _part_of(sheet: SheetStanding) -> str:
    if not sheet.lesson_path:
        return "Other sheets"
    if sheet.name.startswith("lab_"):
        return "Hardware lab"
    return _PARTS[max(first for first in _PARTS if first <= int(sheet.name[:2]))]


def _marks(sheet: SheetStanding) -> str:
    return f"{round(sheet.earned, 2):g}/{round(sheet.possible, 2):g}"


def _remarks(sheet: SheetStanding) -> str:
    remarks = []
    if not sheet.is_marked:
        remarks.append(f"{sheet.answered} answered, marked after you hand it in")
    if sheet.student:
        remarks.append(f"as {sheet.student}")
    if sheet.practiced:
        remarks.append(f"practice: {sheet.practiced_right} of {sheet.practiced} right")
    if sheet.due:
        remarks.append(f"{sheet.due} due")
    return ", ".join(remarks)


class Progress:
    """How far you are: your marks on each sheet, what to do next, and the mistakes that you make most.

    A notebook shows it as a map of the course, and `print` as a table. Each time, it is read afresh.

    Parameters
    ----------
    folder
        Your copy of the course, or a folder in it. The default is the one that the notebook lies in.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     print(str(Progress(folder)).splitlines()[-1])
    Read notebooks/01_signals.ipynb, and then do exercises/01_signals.ipynb.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        if folder is not None and not Path(folder).is_dir():
            raise InputError(f"there is no folder {folder}; name your copy of the course")
        self._journal = journal_here() if folder is None else Journal(course_folder(Path(folder)))

    def _summary(self) -> Summary:
        return Summary(self._journal.events(), time.time())

    def __repr__(self) -> str:
        summary = self._summary()
        width = max(len(sheet.name) for sheet in summary.sheets)
        lines = [f"{sheet.name:<{width}}  {_marks(sheet):>9}  {_remarks(sheet)}".rstrip() for sheet in summary.sheets]
        if summary.mistakes:
            lines += ["", "Your commonest mistakes:"]
            lines += [f"{each.count:>3} × {each.message} ({', '.join(each.problems[:3])})" for each in summary.mistakes]
        return "\n".join([*lines, "", "Next:", *summary.advice()])

    def _repr_html_(self) -> str:
        summary = self._summary()
        parts: dict[str, list[SheetStanding]] = {}
        for sheet in summary.sheets:
            parts.setdefault(_part_of(sheet), []).append(sheet)
        try:
            root = Path(os.path.relpath(self._journal.folder or course_folder(Path.cwd()))).as_posix()
        except ValueError:  # on another drive
            root = ".."
        return str(render("checking/map.html", summary=summary, parts=parts, root=root, marks=_marks, remarks=_remarks))
