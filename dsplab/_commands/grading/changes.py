"""Says what a run changed: in the gradebook, and in the upload, which it fills."""

import time
from pathlib import Path

from dsplab._commands.grading.doubts import option
from dsplab._commands.grading.gradebook import shown
from dsplab._commands.grading.lateness import Penalty
from dsplab._commands.grading.record import Record, Row
from dsplab._commands.grading.roster import Person, Roster
from dsplab._commands.grading.spreadsheet import number
from dsplab._commands.grading.standing import Standing
from dsplab._commands.grading.upload import Upload

LOG = "changes.txt"
_MOST_NAMED = 10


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
            if old.total is None and new.total is None:
                lines.append(f"Moved: {name}, with no total yet{detail}.")
            elif old.total == new.total:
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
        f"Say whose it is with {option('--match', f'{standing.name}=ID')}. If they have joined since, give a new "
        f"--roster; if they have left, {option('--drop', standing.name)}."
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
            elif standing.waits_only_for_marking:
                pass  # they are counted in one line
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


def to_mark(standings: list[Standing]) -> str:
    """What waits for `dsplab mark`, or ""."""
    waiting = [len(standing.to_mark) for standing in standings if standing.to_mark]
    if not waiting:
        return ""
    return f"Written answers to mark: {sum(waiting)}. Students kept out of the upload until then: {len(waiting)}."


def _cost(standing: Standing) -> str:
    if standing.student.hand_total:
        return "your total stands"
    return "excused" if standing.student.is_excused_late else f"{shown(standing.late_percent)}% off"


def on_lateness(standings: list[Standing], record: Record, roster: Roster | None) -> list[str]:
    late = [standing for standing in standings if standing.lateness]
    if not record.options.late_percent:
        return [f"Late, with no penalty taken: {', '.join(standing.name for standing in late)}."] if late else []
    lines = [f"Late: {', '.join(f'{standing.name} ({_cost(standing)})' for standing in late)}."] if late else []
    lines.append(
        f"Late work loses {Penalty(record.options.late_percent, record.options.is_late_per_day)}. If your site has a "
        "late policy of its own, it would apply twice; --late-penalty 0 ends this one."
    )
    has_worksheet = bool(roster and roster.site == "moodle")
    untold = [
        standing.name
        for standing in standings
        if standing.work
        and not standing.lateness
        and standing.student.days_late is None
        and standing.student.site != "canvas"
        and not (has_worksheet and standing.people and standing.work.run <= record.options.roster_run)
    ]
    if untold:
        more = f" and {len(untold) - _MOST_NAMED} more" if len(untold) > _MOST_NAMED else ""
        lines.append(
            f"Nothing says whether the work of {', '.join(untold[:_MOST_NAMED])}{more} is late, so it loses nothing. "
            "Give a fresh Moodle worksheet with --roster, or --days-late NAME=DAYS."
        )
    return lines


def add_to_log(out: Path, run: int, lines: list[str]) -> None:
    with (out / LOG).open("a", encoding="utf-8", errors="replace") as log:
        log.write("\n".join([f"Run {run}, {time.strftime('%Y-%m-%d %H:%M')}", *lines]) + "\n\n")
