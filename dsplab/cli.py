"""The `dsplab` command. Each subcommand imports what it needs, so that `--help` is instant."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dsplab import __version__

if TYPE_CHECKING:
    from dsplab.grading._runner import Report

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


def _printable(text: str) -> str:
    """A user's text must not steer the terminal."""
    return "".join(character if character.isprintable() or character == "\n" else " " for character in text)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (ValueError, OSError) as error:
        print(_printable(f"Error: {error}"), file=sys.stderr)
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
        print(_printable(f"Could not update {problem}"), file=sys.stderr)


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


def _print_report(report: "Report") -> None:
    from rich.console import Console
    from rich.table import Table

    from dsplab.checking._feedback import explanation, marks
    from dsplab.checking._verdict import Status

    assert report.sheet
    marked = report.sheet.judges is not None
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(
        _printable(f"{report.sheet.name}, " + (f"student {report.student}" if report.student else "no student id"))
    )
    table = Table(box=None, pad_edge=False)
    for heading in ("Exercise", "Result", "Marks"):
        table.add_column(heading, no_wrap=True)
    for exercise, verdict in report.rows():
        table.add_row(
            exercise["id"],
            verdict.status,
            marks(verdict.credit * exercise["points"], exercise["points"]) * marked,
        )
    console.print(table)
    notes = [
        f"{exercise['id']}: {line}"
        for exercise, verdict in report.rows()
        if verdict.status not in (Status.RIGHT, Status.UNCHECKED)
        for line in explanation(verdict)
    ]
    for note in [*notes, *report.problems]:
        print(_printable(note))
    print(f"Total: {marks(report.total, report.possible)}" if marked else "No marks: only the form is checked here.")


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
    _print_report(report)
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
