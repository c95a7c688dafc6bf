"""The commands that mark notebooks. Each imports what it needs, so that `--help` is instant."""

import math
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from dsplab._commands.errors import plain_errors
from dsplab._commands.grading.lateness import Penalty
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
_LATENESS = "Lateness"
_LatePenalty = Annotated[
    str, typer.Option(metavar="PERCENT", help="The share that late work loses. 0 is none.", rich_help_panel=_LATENESS)
]
_PerDay = Annotated[
    bool, typer.Option("--per-day", help="Take the penalty for each day begun.", rich_help_panel=_LATENESS)
]


def _penalty(percent: str, per_day: bool) -> Penalty | None:
    if not percent:
        if per_day:
            raise InputError("--per-day goes with a penalty, as in --late-penalty 10 --per-day")
        return None
    try:
        number = float(percent.strip().removesuffix("%"))
    except ValueError:
        number = math.nan
    if not 0 <= number <= 100:
        raise InputError(f"--late-penalty is a percentage from 0 to 100, such as 10 or 12.5, not {percent!r}")
    if 0 < number < 1 and "%" not in percent:
        raise InputError(f"--late-penalty {percent} can be read two ways. Write {100 * number:g}% or {number:g}%")
    return Penalty(number, per_day and number > 0)


def check(
    notebook: Annotated[Path, typer.Argument(help="An exercise notebook.")],
    timeout: _Timeout = 60,
    checks: Annotated[Path | None, typer.Option(help="The checks file to mark by, for a private sheet.")] = None,
) -> None:
    """Run an exercise notebook from the top and print its marks. Exits with 0 on full machine marks, else 1."""
    from dsplab._commands.grading import runner
    from dsplab._commands.grading.cell_roles import written_ids
    from dsplab._commands.grading.written_answers import Finder
    from dsplab._core.files import code_cells, read_notebook
    from dsplab.checking._definition import find_sheet, load_private

    with plain_errors():
        sources = code_cells(content := read_notebook(notebook))
        if not any("Sheet" in source for source in sources):
            raise InputError(f"{notebook} is not an exercise notebook: no cell opens a Sheet")
        if checks and not checks.is_file():
            raise InputError(f"there is no checks file {checks}")
        sheet = load_private(checks) if checks else None
        report = runner.mark(sources, notebook.parent, lambda name: sheet or find_sheet(name, notebook.parent), timeout)
        if report.sheet is None:
            raise InputError("\n  ".join([f"{notebook} never opened its Sheet.", *report.problems]))
        finder = Finder(report.sheet, {})
        blank = [id for id in written_ids(report.sheet) if not finder.answer(content["cells"], id)]
    print_report(report, blank)
    raise typer.Exit(0 if report.full_marks else 1)


def _names(metavar: str, help: str, panel: str = "Settling doubts (each may be repeated)") -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=panel)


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
    solutions: Annotated[
        bool | None, typer.Option("--solutions/--no-solutions", help="Put the worked solutions on the feedback pages.")
    ] = None,
    late_penalty: _LatePenalty = "",
    per_day: _PerDay = False,
    excuse_late: Annotated[
        list[str] | None, _names("NAME", "Spare this student the penalty, or with all, everyone.", _LATENESS)
    ] = None,
    no_excuse_late: Annotated[list[str] | None, _names("NAME", "Take that back.", _LATENESS)] = None,
    days_late: Annotated[
        list[str] | None, _names("NAME=DAYS", "Say how late the work is, in place of the site.", _LATENESS)
    ] = None,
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
        solutions=solutions,
        decisions=Decisions(
            accept=accept or [],
            undo=undo or [],
            drop=drop or [],
            split=split or [],
            use=use or [],
            match=match or [],
            days_late=days_late or [],
            excuse_late=excuse_late or [],
            no_excuse_late=no_excuse_late or [],
        ),
    )
    with plain_errors():
        request.penalty = _penalty(late_penalty, per_day)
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


def mark(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that dsplab grade wrote.")],
    port: Annotated[int, typer.Option(min=0, max=65535, help="If it is taken, a free one is used.")] = 8877,
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
) -> None:
    """Mark written answers on a page, one question at a time, or change any mark. It listens on this machine only."""
    from dsplab._commands.grading.marking.desk import Desk
    from dsplab._commands.grading.marking.server import serve_until_stopped

    with plain_errors():
        with progress("Grading", "Graded") as show:
            desk = Desk(directory.expanduser(), show)
        if desk.outcome.changes:  # not told here, as they name students
            print(printable(f"The folder was brought up to date first: see {directory / 'changes.txt'}."))
        serve_until_stopped(desk, port, browser)
        print("\nYour marks are saved. Writing the gradebook, the pages and the upload.", flush=True)
        desk.write_outputs()
    desk.outcome.changes = [f"The marks that moved are in {directory / 'changes.txt'}."]
    print_outcome(desk.outcome, directory)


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
    late_penalty: _LatePenalty = "",
    per_day: _PerDay = False,
    excuse_late: Annotated[
        list[str] | None, _names("EMAIL", "Spare this student the penalty, or with all, everyone.", _LATENESS)
    ] = None,
) -> None:
    """Write a Gradescope autograder for a sheet."""
    from dsplab._commands.grading.autograder import VISIBILITIES, Settings
    from dsplab._commands.grading.gradescope import advice, autograder_zip
    from dsplab._commands.grading.job import prepare
    from dsplab._core.files import write_atomically

    with plain_errors():
        prepared = prepare(sheet, include or [], timeout, [])
        if (path := out or Path(f"{prepared.name}-autograder.zip")).suffix != ".zip":
            raise InputError(f"--out is the zip to write, so it must end in .zip, and {path} does not")
        if visibility not in VISIBILITIES:
            raise InputError(f"--visibility must be one of {', '.join(map(repr, VISIBILITIES))}, not {visibility!r}")
        penalty = _penalty(late_penalty, per_day) or Penalty()
        excused = [email.strip().casefold() for email in excuse_late or []]
        if strange := [email for email in excused if email != "all" and "@" not in email]:
            raise InputError(f"--excuse-late takes a student's email on Gradescope, or all, not {strange[0]!r}")
        settings = Settings(
            prepared.name, timeout, visibility, minutes, memory, penalty.percent, penalty.is_per_day, excused
        )
        write_atomically(path, autograder_zip(prepared, settings))
    print(printable(f"Wrote {path}. It holds the checks, so keep it from students."))
    print(
        f"A notebook gets {settings.notebook_seconds:g} s and {settings.notebook_megabytes} MB in all, to stay inside "
        f"Gradescope's {minutes:g} minutes and {memory} MB. If you raise those there, give --minutes and --memory."
    )
    for line in advice(prepared.sheet(), settings):
        print(printable(line))
