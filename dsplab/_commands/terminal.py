"""What the commands print: marks, progress, and users' own text."""

import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dsplab._commands.grading.classroom import Outcome
    from dsplab._commands.grading.runner import Report


def printable(text: str) -> str:
    """A user's text must not steer the terminal."""
    return "".join(character if character.isprintable() or character == "\n" else " " for character in text)


def print_report(report: "Report", blank: Collection[str] = ()) -> None:
    """`blank` are the written questions under which no answer was found."""
    from rich.console import Console
    from rich.table import Table

    from dsplab.checking._feedback import explanation, marks
    from dsplab.checking._verdict import Status

    assert report.sheet
    marked = report.sheet.judges is not None
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(
        printable(f"{report.sheet.name}, " + (f"student {report.student}" if report.student else "no student id"))
    )
    table = Table(box=None, pad_edge=False)
    for heading in ("Exercise", "Result", "Marks"):
        table.add_column(heading, no_wrap=True)
    for exercise, verdict in report.rows():
        earned = marks(verdict.credit * exercise["points"], exercise["points"]) if marked else ""
        if verdict.status is Status.TO_BE_MARKED:
            table.add_row(exercise["id"], "nothing written" if exercise["id"] in blank else verdict.status, "")
        else:
            table.add_row(exercise["id"], verdict.status, earned)
    console.print(table)
    notes = [
        f"{exercise['id']}: {line}"
        for exercise, verdict in report.rows()
        if verdict.status not in (Status.RIGHT, Status.UNCHECKED)
        for line in explanation(verdict)
    ]
    for note in [*notes, *report.problems]:
        print(printable(note))
    if report.own_files:
        print(
            printable(
                f"Warning: this notebook uses {', '.join(report.own_files)} from its folder. It is graded without your "
                "other files, so unless they came with the sheet, copy what it needs into a cell."
            )
        )
    print(f"Total: {marks(report.total, report.possible)}" if marked else "No marks: only the form is checked here.")
    if written := [exercise["points"] for exercise, verdict in report.rows() if verdict.status is Status.TO_BE_MARKED]:
        print(f"Written answers are marked by a person, and are worth {sum(written):g} more.")


def print_outcome(outcome: "Outcome", out: Path) -> None:
    """What changed, how things stand, and last, what waits for a person."""
    from dsplab._commands.grading.doubts import as_one_word, option
    from dsplab._commands.grading.standing import TO_MARK

    lines = [*(outcome.changes or ["No student was added, and no mark moved."]), *outcome.remarks]
    doubtful = [standing for standing in outcome.standings if standing.doubts and not standing.waits_only_for_marking]
    for standing in doubtful:
        for doubt in standing.doubts:
            if doubt.key != TO_MARK:
                lines += [f"Needs review: {standing.name}: {doubt.why}", f"    To settle it: {doubt.how}."]
    if doubtful:
        lines.append(f"To settle, add those options to: dsplab grade {option('--out', str(out))}")
    if outcome.to_mark:
        lines.append(f"{outcome.to_mark} Run: dsplab mark {as_one_word(str(out))}")
    counts = f"{len(outcome.standings)} students, {len(doubtful)} to review"
    if waiting := sum(standing.waits_only_for_marking for standing in outcome.standings if standing.doubts):
        counts += f", and {waiting} waiting for your marks"
    lines.append(f"{counts}. Start with {out / 'summary.html'}.")
    for line in lines:
        print(printable(line.replace("\n", " ")))


@contextmanager
def progress(doing: str, did: str) -> Iterator[Callable[[int, int], None]]:
    """A bar in a terminal, and a line for each tenth in a log."""
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), disable=not sys.stdout.isatty()) as bar:
        task = bar.add_task(doing, total=None)

        def show(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if bar.disable and done and 10 * done // total > 10 * (done - 1) // total:
                print(f"{did} {done} of {total}", flush=True)

        yield show
