"""The `dsplab` command. Each subcommand imports what it needs, so that `--help` is instant."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from dsplab import __version__
from dsplab._terminal import print_report, printable, progress

__all__ = ["app"]

_DEFAULT_WORKSPACE = Path("dsp-course")
_FIRST_NOTEBOOK = "notebooks/00_start_here.ipynb"
_BAD_USAGE = 2

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"dsplab {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """A digital signal processing course for JupyterLab."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows pipe may not have ✓ or π


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (ValueError, OSError) as error:
        print(printable(f"Error: {error}"), file=sys.stderr)
        raise typer.Exit(_BAD_USAGE) from None


@app.command("init")
def _init(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="Your copy of the course.")] = _DEFAULT_WORKSPACE,
    solutions: Annotated[bool, typer.Option("--solutions", help="Copy the worked solutions too.")] = False,
) -> None:
    """Copy the course to DIR. Run again, it updates untouched files and never overwrites edited ones."""
    from dsplab._workspace import init

    with _plain_errors():
        changes = init(directory.expanduser(), solutions=solutions)
    print(f"The course is in {directory}: {len(changes.added)} files added, {len(changes.updated)} updated.")
    for name in changes.kept:
        print(f"Kept your {name}. The course has another version: rename yours and run this again to get it.")
    for problem in changes.failed:
        print(printable(f"Could not update {problem}"), file=sys.stderr)


def _split_lab_arguments(arguments: list[str], flags: set[str]) -> tuple[Path, list[str]]:
    """DIR is the first word that is neither one of Jupyter's options nor the value of one."""
    for index, word in enumerate(arguments):
        before = arguments[index - 1] if index else ""
        is_value = before.startswith("-") and "=" not in before and before.lstrip("-") not in flags
        if not word.startswith("-") and not is_value:
            return Path(word).expanduser(), arguments[:index] + arguments[index + 1 :]
    return _DEFAULT_WORKSPACE, arguments


@app.command("lab", context_settings={"ignore_unknown_options": True})
def _lab(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(metavar="[DIR] [JUPYTER OPTIONS]", help="DIR is dsp-course unless you name another."),
    ] = None,
    solutions: Annotated[bool, typer.Option("--solutions", help="Copy the worked solutions too.")] = False,
) -> None:
    """Copy or update the course as init does, then open it in JupyterLab."""
    from jupyterlab.labapp import LabApp

    flags = {name for key in LabApp.flags for name in ([key] if isinstance(key, str) else key)}
    directory, options = _split_lab_arguments(arguments or [], flags)
    _init(directory, solutions)
    # As if the environment were activated, so that `!dsplab check` and Jupyter's terminals find it.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    os.chdir(directory)
    if not any("default_url" in option for option in options):
        options = [f"--LabApp.default_url=/lab/tree/{_FIRST_NOTEBOOK}", *options]
    LabApp.launch_instance(argv=options)


@app.command("check")
def _check(
    notebook: Annotated[Path, typer.Argument(help="An exercise notebook.")],
    timeout: Annotated[float, typer.Option(min=0.1, max=86400, help="The limit for one cell, in seconds.")] = 60,
    checks: Annotated[Path | None, typer.Option(help="The checks file to mark by, for a private sheet.")] = None,
) -> None:
    """Run an exercise notebook from the top and print its marks. Exits with 0 on full marks, else 1."""
    from dsplab._files import code_cells, read_notebook
    from dsplab.checking._definition import find_sheet, load_private
    from dsplab.grading._runner import mark

    with _plain_errors():
        sources = code_cells(read_notebook(notebook))
        if not any("Sheet" in source for source in sources):
            raise ValueError(f"{notebook} is not an exercise notebook: no cell opens a Sheet")
        sheet = load_private(checks) if checks else None
        report = mark(sources, notebook.parent, lambda name: sheet or find_sheet(name, notebook.parent), timeout)
        if report.sheet is None:
            raise ValueError("\n  ".join([f"{notebook} never opened its Sheet.", *report.problems]))
    print_report(report)
    raise typer.Exit(0 if report.full_marks else 1)


@app.command("release")
def _release(
    solutions: Annotated[list[Path], typer.Argument(metavar="SOLUTION...", help="Solution notebooks.")],
    out: Annotated[Path | None, typer.Option(help="Where to write. The default is the exercises folder.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Overwrite a student's notebook that was edited.")] = False,
    change_tasks: Annotated[
        bool, typer.Option("--change-tasks", help="Allow other ids, variables or numbers than last time.")
    ] = False,
) -> None:
    """Write the student's version of each sheet: a notebook without answers, and the public part."""
    from dsplab._release import release

    with _plain_errors():
        for solution in solutions:
            for path in release(solution, out, force=force, change_tasks=change_tasks):
                print(f"Wrote {path}")


@app.command("new")
def _new(name: Annotated[Path, typer.Argument(help="The sheet's name, perhaps after a folder.")]) -> None:
    """Start a sheet of your own from a commented example: a solution notebook, and its checks file."""
    from dsplab._new_sheet import new_sheet

    with _plain_errors():
        for path in new_sheet(name):
            print(f"Wrote {path}")


_Timeout = Annotated[float, typer.Option(min=0.1, max=86400, help="The limit for one cell, in seconds.")]
_Include = Annotated[
    list[Path] | None, typer.Option(help="A file or folder to put beside each notebook. May be repeated.")
]
_SHEET_HELP = "A bundled sheet's name, or the path of your checks file."


@app.command("grade")
def _grade(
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
    from dsplab.grading._classroom import grade
    from dsplab.grading._confinement import protection
    from dsplab.grading._job import prepare

    with _plain_errors():
        prepared = prepare(sheet, include or [], timeout, [submissions, out, *filter(None, [roster])])
        said = "" if scheduler else protection()
        print(said or f"Grading on {printable(str(scheduler))}.", flush=True)
        try:
            with progress("Grading", "Graded") as show:
                outcome = grade(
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


@app.command("gradescope")
def _gradescope(
    sheet: Annotated[str, typer.Argument(help=_SHEET_HELP)],
    out: Annotated[Path | None, typer.Option(help="The zip to write. The default is NAME-autograder.zip.")] = None,
    visibility: Annotated[
        str, typer.Option(help="When students see marks: visible, after_due_date, after_published or hidden.")
    ] = "after_published",
    include: _Include = None,
    timeout: _Timeout = 60,
) -> None:
    """Write a Gradescope autograder for a sheet."""
    from dsplab._files import write_atomically
    from dsplab._validate import one_of
    from dsplab.grading._gradescope import VISIBILITIES, autograder
    from dsplab.grading._job import prepare

    with _plain_errors():
        prepared = prepare(sheet, include or [], timeout, [])
        if (path := out or Path(f"{prepared.name}-autograder.zip")).suffix != ".zip":
            raise ValueError(f"--out is the zip to write, so it must end in .zip, and {path} does not")
        write_atomically(path, autograder(prepared, one_of(visibility, VISIBILITIES, "--visibility")))
    print(f"Wrote {path}. It holds the checks, so keep it from students.")


@app.command("demo")
def _demo(
    lesson: Annotated[
        str, typer.Argument(help="7, sampling, lab3, or a notebook's path. Without it, the gallery.")
    ] = "",
    port: Annotated[int, typer.Option(min=1, max=65535, help="If it is taken, a nearby one is used.")] = 8866,
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
) -> None:
    """Show a lesson's explorers one at a time, for a projector. It listens on this machine only."""
    from dsplab._demo._lesson import find_lesson
    from dsplab._demo._server import serve

    with _plain_errors():
        serve(find_lesson(lesson).path if lesson else None, port, browser)


@app.command("book")
def _book(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder, or one with an earlier book.")],
    course: Annotated[Path | None, typer.Option(help="Your own copy of the course, to build from that.")] = None,
) -> None:
    """Build the lessons and labs as a static site that needs no network."""
    from dsplab._book._site import build
    from dsplab._course import COURSE

    with _plain_errors(), progress("Running", "Ran") as show:
        warnings = build((course or COURSE).expanduser().resolve(), directory.expanduser(), show)
    for line in warnings:
        print(printable(line), file=sys.stderr)
    print(printable(f"The book starts at {directory / 'index.html'}."))
