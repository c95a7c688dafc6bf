"""Says what a run changed: in the gradebook, and in the upload, which it fills."""

import time
from pathlib import Path

from dsplab._commands.grading.doubts import option
from dsplab._commands.grading.gradebook import shown
from dsplab._commands.grading.record import Record, Row
from dsplab._commands.grading.roster import Person
from dsplab._commands.grading.spreadsheet import number
from dsplab._commands.grading.standing import Standing
from dsplab._commands.grading.upload import Upload

LOG = "changes.txt"


def _move(before: float | None, after: float | None) -> str:
    return f"{shown(before) or 'no mark'} to {shown(after) or 'no mark'}"


def gradebook_changes(before: dict[str, Row], after: dict[str, Row]) -> list[str]:
    lines = []
    if added := [name for name in after if name not in before]:
        lines.append(f"Added {len(added)}: {', '.join(added)}.")
    for name, new in after.items():
        if (old := before.get(name)) is None:
            continue
        cells = [
            f"{id} {_move(old.marks.get(id), mark)}" for id, mark in new.marks.items() if mark != old.marks.get(id)
        ]
        if cells or old.total != new.total:
            detail = f" ({', '.join(cells)})" if cells else ""
            if old.total == new.total:
                lines.append(f"Moved: {name}, with the same total{detail}.")
            else:
                lines.append(f"Moved: {name}, from {_move(old.total, new.total)}{detail}.")
    return lines


def _unmatched(standing: Standing, upload: Upload) -> str:
    typed = standing.result["typed"] or ""
    typists = upload.roster.with_id(typed)
    hint = f" The id typed, {typed!r}, is that of {typists[0].name}." if len(typists) == 1 else ""
    return (
        f"Not matched: {standing.name} handed in work, but has no row of their own in the export.{hint} "
        f"Say whose it is with {option('--match', f'{standing.name}=ID')}."
    )


def fill(upload: Upload, standings: list[Standing], record: Record) -> list[str]:
    possible = sum(record.points.values())
    lines, filled = [], 0
    claimed: set[Person] = set()
    for standing in standings:
        claimed.update(standing.people)
        if not standing.people:
            lines.append(_unmatched(standing, upload))
        for person in standing.people:
            if upload.is_excused(person):
                lines.append(f"Left as it was: {person.name} is excused.")
            elif standing.is_held or standing.total is None:
                lines.append(f"Left as it was: {person.name} needs review.")
            else:
                old, new = upload.cell_of(person), upload.mark_for(standing.total, possible)
                if old not in ("", "-", new) and (number(old) is None or number(old) != number(new)):
                    lines.append(f"Replaced: the export has {old} for {person.name}, and upload.csv {new}.")
                if person.is_draft:
                    lines.append(f"Draft: Moodle says that {person.name} has not submitted the work that was marked.")
                upload.enter(person, new)
                filled += 1
    for person in upload.roster.people:
        if person not in claimed and not upload.is_excused(person):
            lines.append(f"Not matched: {person.name} is in the export, with no submission.")
    heading = [f"Filled the column {upload.heading!r} of upload.csv for {filled} of {len(upload.roster.people)}."]
    if upload.scale:
        heading.append(
            f"Its words start at: {', '.join(f'{word} {least:g}%' for word, least in upload.scale.items())}."
        )
    elif upload.maximum is None:
        heading.append(f"The export gives the assignment no points, so the marks are out of {possible:g}.")
    elif upload.maximum != possible:
        heading.append(f"In upload.csv the marks are scaled from {possible:g} points to the site's {upload.maximum:g}.")
    return heading + lines


def add_to_log(out: Path, run: int, lines: list[str]) -> None:
    with (out / LOG).open("a", encoding="utf-8", errors="replace") as log:
        log.write("\n".join([f"Run {run}, {time.strftime('%Y-%m-%d %H:%M')}", *lines]) + "\n\n")
