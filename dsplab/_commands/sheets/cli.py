"""The commands for those who set work. Each imports what it needs, so that `--help` is instant."""

from pathlib import Path
from typing import Annotated

import typer

from dsplab._commands.errors import plain_errors
from dsplab._commands.terminal import printable


def problems(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[WORDS]", help="Lessons (11, 9-12, lab3), your own sheet's notebook, and words to find."
        ),
    ] = None,
    kind: Annotated[str, typer.Option(help="Only this kind of answer, such as number, design or written.")] = "",
    paper: Annotated[bool, typer.Option("--paper", help="Only problems that suit a paper exam.")] = False,
    show: Annotated[bool, typer.Option("--show", help="Print each statement too.")] = False,
) -> None:
    """List and search the bank of problems."""
    from dsplab._commands.sheets import catalog

    with plain_errors():
        found = catalog.search(words or [], kind=kind.casefold(), paper=paper)
        lines = catalog.listing(found, with_statements=show)
    if not found:
        lines = ["No problem matches all of that. Try fewer words, or a lesson's number."]
    print("\n".join(map(printable, lines)))


def new(
    name: Annotated[Path, typer.Argument(help="The sheet's name, perhaps after a folder.")],
    sources: Annotated[
        list[str] | None,
        typer.Option(
            "--from",
            metavar="PROBLEM",
            help="A problem to take, such as 11_z_transform/two_sided or my_quiz/rms, or a whole sheet. Repeat it.",
        ),
    ] = None,
) -> None:
    """Start a sheet of your own, from other sheets' problems or a commented example: a solution notebook and checks."""
    from dsplab._commands.sheets.compose.sheet import compose
    from dsplab._commands.sheets.new import new_sheet

    with plain_errors():
        paths, remarks = compose(name, sources) if sources else (new_sheet(name), [])
    print("\n".join(map(printable, [*(f"Wrote {path}" for path in paths), *remarks])))


def exam(
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solution notebook, as `dsplab new` writes.")],
    out: Annotated[Path | None, typer.Option(help="Where to write. The default is NAME-papers beside it.")] = None,
    versions: Annotated[int, typer.Option(min=1, max=26, help="How many, each with its own numbers.")] = 1,
    title: Annotated[str, typer.Option(help="For the cover. The default is the notebook's first heading.")] = "",
    minutes: Annotated[int | None, typer.Option(min=1, help="The time allowed, for the cover.")] = None,
    formulas: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A Markdown file or a notebook, to add as a formula sheet.")
    ] = None,
    tables: Annotated[bool, typer.Option("--tables", help="Add the course's transform tables as one.")] = False,
    seed: Annotated[str, typer.Option(help="Any other word gives other numbers, as for a resit.")] = "",
    force: Annotated[bool, typer.Option("--force", help="Overwrite papers that were edited.")] = False,
) -> None:
    """Write a paper exam: for each version a paper and its key, as HTML to print and as LaTeX."""
    from dsplab._commands.sheets.exam.papers import Request, write_exam

    folder = out or solution.with_name(f"{solution.stem}-papers")
    with plain_errors():
        lines = write_exam(Request(solution, versions, title, minutes, formulas, tables, seed), folder, force=force)
    print("\n".join(map(printable, lines)))
