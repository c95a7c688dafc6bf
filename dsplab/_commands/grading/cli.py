"""The commands that mark notebooks. Each imports what it needs, so that `--help` is instant."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from dsplab._commands.errors import plain_errors
from dsplab._commands.terminal import print_report, printable, progress
from dsplab._core.errors import InputError

_Timeout = Annotated[float, typer.Option(min=0.1, max=86400, help="The limit for one cell, in seconds.")]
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
        sheet = load_private(checks) if checks else None
        report = mark(sources, notebook.parent, lambda name: sheet or find_sheet(name, notebook.parent), timeout)
        if report.sheet is None:
            raise InputError("\n  ".join([f"{notebook} never opened its Sheet.", *report.problems]))
    print_report(report)
    raise typer.Exit(0 if report.full_marks else 1)


def grade(
    submissions: Annotated[Path, typer.Argument(help="A folder or a zip, plain or from Canvas or Moodle.")],
    sheet: Annotated[str, typer.Option(help=_SHEET_HELP)],
    out: Annotated[Path, typer.Option(help="The folder for the gradebook, the feedback and the summary.")],
    roster: Annotated[Path | None, typer.Option(help="Your Canvas or Moodle CSV. A filled copy is upload.csv.")] = None,
    assignment: Annotated[str, typer.Option(help="The title or id of the roster's column to fill.")] = "",
    include: _Include = None,
    timeout: _Timeout = 60,
    jobs: Annotated[int | None, typer.Option(min=1, help="Notebooks at a time. The default is every core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
) -> None:
    """Grade a class. If it is interrupted, run it again, and it finishes the rest."""
    from dsplab._commands.grading.classroom import grade as grade_class
    from dsplab._commands.grading.confinement import protection
    from dsplab._commands.grading.job import prepare

    with plain_errors():
        prepared = prepare(sheet, include or [], timeout, [submissions, out, *filter(None, [roster])])
        said = "" if scheduler else protection()
        print(said or f"Grading on {printable(str(scheduler))}.", flush=True)
        try:
            with progress("Grading", "Graded") as show:
                outcome = grade_class(
                    submissions,
                    prepared,
                    out,
                    jobs=jobs,
                    scheduler=scheduler,
                    export=roster,
                    column=assignment,
                    progress=show,
                )
        except KeyboardInterrupt:
            print("Interrupted. Run the same command again to finish the rest.", file=sys.stderr)
            raise typer.Exit(130) from None
    doubtful = [
        f"Needs review: {entry.name}: {entry.result['review']}" for entry in outcome.entries if entry.result["review"]
    ]
    for line in [*doubtful, *(remark for remark in outcome.remarks if remark != said)]:
        print(printable(line))
    print(printable(f"{len(outcome.entries)} students, {len(doubtful)} to review. Start with {out / 'summary.html'}."))


def gradescope(
    sheet: Annotated[str, typer.Argument(help=_SHEET_HELP)],
    out: Annotated[Path | None, typer.Option(help="The zip to write. The default is NAME-autograder.zip.")] = None,
    visibility: Annotated[
        str, typer.Option(help="When students see marks: visible, after_due_date, after_published or hidden.")
    ] = "after_published",
    include: _Include = None,
    timeout: _Timeout = 60,
) -> None:
    """Write a Gradescope autograder for a sheet."""
    from dsplab._commands.grading.gradescope import VISIBILITIES, autograder
    from dsplab._commands.grading.job import prepare
    from dsplab._core.files import write_atomically

    with plain_errors():
        prepared = prepare(sheet, include or [], timeout, [])
        if (path := out or Path(f"{prepared.name}-autograder.zip")).suffix != ".zip":
            raise InputError(f"--out is the zip to write, so it must end in .zip, and {path} does not")
        if visibility not in VISIBILITIES:
            raise InputError(f"--visibility must be one of {', '.join(map(repr, VISIBILITIES))}, not {visibility!r}")
        write_atomically(path, autograder(prepared, visibility))
    print(f"Wrote {path}. It holds the checks, so keep it from students.")
