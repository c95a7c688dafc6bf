"""The options of `dsplab totals`."""

from pathlib import Path
from typing import Annotated

import typer

from dsplab._commands.errors import plain_errors
from dsplab._commands.terminal import printable

Repeated = list[str] | None


def totals(
    sources: Annotated[list[Path], typer.Argument(metavar="WORK...", help="Graded folders, and CSVs of paper marks.")],
    out: Annotated[Path, typer.Option(help="Where to write.")] = Path("totals"),
    weight: Annotated[
        Repeated,
        typer.Option(metavar="WORK=PERCENT", help="As in midterm=30, hw*=40, or homework=40 for all other folders."),
    ] = None,
    drop_lowest: Annotated[
        Repeated, typer.Option(metavar="[WORK=]N", help="Leave out each student's N lowest of those under one weight.")
    ] = None,
    excuse: Annotated[Repeated, typer.Option(metavar="STUDENT=WORK", help="That work does not count for them.")] = None,
    out_of: Annotated[Repeated, typer.Option(metavar="WORK=POINTS", help="For a CSV that does not say.")] = None,
    match: Annotated[Repeated, typer.Option(metavar="NAME=ID", help="Whose the marks under NAME are.")] = None,
    without: Annotated[Repeated, typer.Option(metavar="NAME", help="Leave out someone who has left.")] = None,
    roster: Annotated[Path | None, typer.Option(help="A Canvas gradebook or Moodle worksheet to fill.")] = None,
    assignment: Annotated[str, typer.Option(help="Its column. For Canvas the default is a new one, Term total.")] = "",
    scale: Annotated[str, typer.Option(help='For a Moodle scale, as in "Fail=0,Pass=50".')] = "",
    force: Annotated[bool, typer.Option("--force", help="Overwrite a gradebook that was edited.")] = False,
) -> None:
    """Join a term's graded folders and paper marks into one gradebook and one upload, and show the weak lessons."""
    from dsplab._commands.totals import term

    request = term.Request(
        sources,
        out,
        weights=weight or [],
        drop_lowest=drop_lowest or [],
        excuses=excuse or [],
        out_of=out_of or [],
        matches=match or [],
        left_out=without or [],
        roster=roster,
        assignment=assignment,
        scale=scale,
        force=force,
    )
    with plain_errors():
        lines = term.totals(request)
    print("\n".join(map(printable, lines)))
