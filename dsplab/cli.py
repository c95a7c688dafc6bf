"""The `dsplab` command. Each subcommand imports what it needs, so that `--help` is instant."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from dsplab import __version__
from dsplab._commands.errors import TRACEBACK_VARIABLE, plain_errors
from dsplab._commands.grading import cli as grading
from dsplab._commands.sheets import cli as sheets
from dsplab._commands.terminal import printable, progress
from dsplab._commands.totals.cli import totals

__all__ = ["app"]

_DEFAULT_WORKSPACE = Path("dsp-course")

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"dsplab {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
    traceback: Annotated[bool, typer.Option("--traceback", help="If the command fails, show where.")] = False,
) -> None:
    """A digital signal processing course for JupyterLab."""
    if traceback:
        os.environ[TRACEBACK_VARIABLE] = "1"
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows pipe may not have ✓ or π


@app.command("init")
def _init(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="Your copy of the course.")] = _DEFAULT_WORKSPACE,
    solutions: Annotated[bool, typer.Option("--solutions", help="Copy the worked solutions too.")] = False,
) -> None:
    """Copy the course to DIR. Run again, it updates untouched files and never overwrites edited ones."""
    from dsplab._commands.workspace import init

    with plain_errors():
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
    from dsplab._commands.lab.launch import flags, launch

    directory, options = _split_lab_arguments(arguments or [], flags())
    _init(directory, solutions)
    launch(directory, options)


app.command("check")(grading.check)


@app.command("progress")
def _progress(
    directory: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Your copy of the course: this folder, or dsp-course in it.")
    ] = None,
) -> None:
    """Print your marks on each sheet, your commonest mistakes, and what to do next."""
    from dsplab.checking._progress.journal import FILE_NAME, course_folder
    from dsplab.checking._progress.overview import Progress

    if directory is None:
        directory = _DEFAULT_WORKSPACE if _DEFAULT_WORKSPACE.is_dir() else Path()
    with plain_errors():
        folder = course_folder(directory.expanduser())
        lines = [f"Progress in {folder}", "", *str(Progress(directory.expanduser())).splitlines()]
    if not any((folder / name).exists() for name in ("exercises", FILE_NAME)):
        lines += ["", f"{folder} is not a copy of the course. Name yours, as in: dsplab progress my-course"]
    print("\n".join(map(printable, lines)))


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
    from dsplab._commands.sheets.release import release

    with plain_errors():
        for solution in solutions:
            for path in release(solution, out, force=force, change_tasks=change_tasks):
                print(f"Wrote {path}")


app.command("problems")(sheets.problems)
app.command("new")(sheets.new)
app.command("exam")(sheets.exam)
app.command("grade")(grading.grade)
app.command("mark")(grading.mark)
app.command("gradescope")(grading.gradescope)
app.command("totals")(totals)


@app.command("demo")
def _demo(
    lesson: Annotated[
        str, typer.Argument(help="7, sampling, lab3, or a notebook's path. Without it, the gallery.")
    ] = "",
    port: Annotated[int, typer.Option(min=1, max=65535, help="If it is taken, a nearby one is used.")] = 8866,
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
) -> None:
    """Show a lesson's explorers one at a time, for a projector. It listens on this machine only."""
    from dsplab._commands.demo.lesson import find_lesson
    from dsplab._commands.demo.server import serve

    with plain_errors():
        serve(find_lesson(lesson).path if lesson else None, port, browser)


@app.command("book")
def _book(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder, or one with an earlier book.")],
    course: Annotated[Path | None, typer.Option(help="Your own copy of the course, to build from that.")] = None,
) -> None:
    """Build the lessons and labs as a static site that needs no network."""
    from dsplab._commands.book.site import build
    from dsplab._core.course import COURSE

    with plain_errors(), progress("Running", "Ran") as show:
        warnings = build((course or COURSE).expanduser().resolve(), directory.expanduser(), show)
    for line in warnings:
        print(printable(line), file=sys.stderr)
    print(printable(f"The book starts at {directory / 'index.html'}."))
