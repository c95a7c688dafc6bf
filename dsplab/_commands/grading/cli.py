"""The commands that mark notebooks. Each imports what it needs, so that `--help` is instant."""

import math
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from dsplab._commands.errors import plain_errors
from dsplab._commands.terminal import print_outcome, print_report, printable, progress
from dsplab._core.errors import InputError


def _a_number(value: float | None) -> float | None:
    if value is not None and math.isnan(value):  # it passes every comparison with a limit
        raise typer.BadParameter("it must be a number")
    return value


_Timeout = Annotated[
    float, typer.Option(min=0.1, max=86400, callback=_a_number, help="The limit for one cell, in seconds.")
]
_Include = Annotated[
    list[Path] | None, typer.Option(help="A file or folder to put beside each notebook. May be repeated.")
]
_SHEET_HELP = "A bundled sheet's name, or the path of your checks file."


def check(
    notebook: Annotated[Path, typer.Argument(help="An exercise notebook.")],
    timeout: _Timeout = 60,
    checks: Annotated[Path | None, typer.Option(help="The checks file to mark by, for a private sheet.")] = None,
) -> None:
    """Run an exercise notebook from the top and print its marks. Exits with 0 on full marks, else 1."""
    from dsplab._commands.grading.runner import mark
    from dsplab._core.files import code_cells, read_notebook
    from dsplab.checking._definition import find_sheet, load_private

    with plain_errors():
        sources = code_cells(read_notebook(notebook))
        if not any("Sheet" in source for source in sources):
            raise InputError(f"{notebook} is not an exercise notebook: no cell opens a Sheet")
        if checks and not checks.is_file():
            raise InputError(f"there is no checks file {checks}")
        sheet = load_private(checks) if checks else None
        report = mark(sources, notebook.parent, lambda name: sheet or find_sheet(name, notebook.parent), timeout)
        if report.sheet is None:
            raise InputError("\n  ".join([f"{notebook} never opened its Sheet.", *report.problems]))
    print_report(report)
    raise typer.Exit(0 if report.full_marks else 1)


def _names(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Settling doubts (each may be repeated)")


def grade(
    out: Annotated[Path, typer.Option(help="The folder for this sheet's marks. Each run adds to it.")],
    submissions: Annotated[
        Path | None, typer.Argument(help="A folder, zip or notebook, plain or from Canvas or Moodle.")
    ] = None,
    sheet: Annotated[str, typer.Option(help=_SHEET_HELP)] = "",
    roster: Annotated[Path | None, typer.Option(help="Your Canvas or Moodle CSV. A filled copy is upload.csv.")] = None,
    assignment: Annotated[str, typer.Option(help="The title or id of the roster's column to fill.")] = "",
    scale: Annotated[
        str, typer.Option(help='The least percentage for a Moodle scale\'s words: "Fail=0,Pass=50".')
    ] = "",
    include: _Include = None,
    no_include: Annotated[bool, typer.Option("--no-include", help="Forget the files included before.")] = False,
    timeout: Annotated[
        float | None,
        typer.Option(
            min=0.1, max=86400, callback=_a_number, help="The limit for one cell, in seconds. At first it is 60."
        ),
    ] = None,
    jobs: Annotated[int | None, typer.Option(min=1, help="Notebooks at a time. The default is every core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    accept: Annotated[
        list[str] | None, _names("NAME", "Let this student's marks stand, or with all, everyone's.")
    ] = None,
    use: Annotated[list[str] | None, _names("NAME=NUMBER", "Count this one of the student's files.")] = None,
    split: Annotated[list[str] | None, _names("NAME", "Make a student of each id typed in these files.")] = None,
    match: Annotated[list[str] | None, _names("NAME=ID", "Give the mark to these ids of the roster: ID,ID,...")] = None,
    drop: Annotated[list[str] | None, _names("NAME", "Take the student out of the gradebook.")] = None,
    undo: Annotated[list[str] | None, _names("NAME", "Undo --drop, or else the hand marks and decisions.")] = None,
) -> None:
    """Grade a class, add late files to it, or take in the marks that you typed into gradebook.csv.

    The folder remembers the sheet, the roster and the options. If a run is interrupted, the next finishes the rest.
    """
    from dsplab._commands.grading import classroom
    from dsplab._commands.grading.confinement import protection
    from dsplab._commands.grading.decisions import Decisions
    from dsplab._commands.grading.setting import Request

    request = Request(
        out=out,
        source=submissions,
        sheet=sheet,
        roster=roster,
        column=assignment,
        scale=scale,
        include=include or ([] if no_include else None),
        timeout=timeout,
        jobs=jobs,
        scheduler=scheduler,
        decisions=Decisions(accept or [], undo or [], drop or [], split or [], use or [], match or []),
    )
    with plain_errors():
        said = f"Grading on {scheduler}." if scheduler else protection()
        print(printable(said), flush=True)
        try:
            with progress("Grading", "Graded") as show:
                outcome = classroom.grade(request, show)
        except KeyboardInterrupt:
            print("Interrupted. Run the same command again to finish the rest.", file=sys.stderr)
            raise typer.Exit(130) from None
    outcome.remarks = [remark for remark in outcome.remarks if remark != said]
    print_outcome(outcome, out)


def gradescope(
    sheet: Annotated[str, typer.Argument(help=_SHEET_HELP)],
    out: Annotated[Path | None, typer.Option(help="The zip to write. The default is NAME-autograder.zip.")] = None,
    visibility: Annotated[
        str, typer.Option(help="When students see marks: visible, after_due_date, after_published or hidden.")
    ] = "after_published",
    include: _Include = None,
    timeout: _Timeout = 60,
    minutes: Annotated[
        float, typer.Option(min=2, max=1440, callback=_a_number, help="The autograder's timeout, as set on Gradescope.")
    ] = 10,
    memory: Annotated[int, typer.Option(min=768, help="The autograder's memory in MB, as set on Gradescope.")] = 768,
) -> None:
    """Write a Gradescope autograder for a sheet."""
    from dsplab._commands.grading.autograder import VISIBILITIES, Settings
    from dsplab._commands.grading.gradescope import autograder_zip
    from dsplab._commands.grading.job import prepare
    from dsplab._core.files import write_atomically

    with plain_errors():
        prepared = prepare(sheet, include or [], timeout, [])
        if (path := out or Path(f"{prepared.name}-autograder.zip")).suffix != ".zip":
            raise InputError(f"--out is the zip to write, so it must end in .zip, and {path} does not")
        if visibility not in VISIBILITIES:
            raise InputError(f"--visibility must be one of {', '.join(map(repr, VISIBILITIES))}, not {visibility!r}")
        settings = Settings(prepared.name, timeout, visibility, minutes, memory)
        write_atomically(path, autograder_zip(prepared, settings))
    print(printable(f"Wrote {path}. It holds the checks, so keep it from students."))
    print(
        f"A notebook gets {settings.notebook_seconds:g} s and {settings.notebook_megabytes} MB in all, to stay inside "
        f"Gradescope's {minutes:g} minutes and {memory} MB. If you raise those there, give --minutes and --memory."
    )
