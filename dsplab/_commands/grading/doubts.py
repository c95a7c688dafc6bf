"""What a person must look at before a mark is used, and how they settle it."""

import os
import re
import shlex
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from dsplab._commands.grading.gradebook import NAME, shown
from dsplab._commands.grading.hand_marks import RUN_DOUBT
from dsplab._commands.grading.job import digest_of
from dsplab._commands.grading.roster import Person, Roster
from dsplab._commands.grading.standing import TO_MARK, Doubt, Standing

_BY_HAND = f"type the total into {NAME}"


def as_one_word(value: str) -> str:
    """Ready to paste into a shell. A student chose the name, so it must stay one word there."""
    if os.name == "nt" or re.fullmatch(r"[\w ()',.#=/-]+", value):
        return value if re.fullmatch(r"[\w.=/-]+", value) else '"' + re.sub(r'["$`%]', "", value) + '"'
    return shlex.quote(value)


def option(flag: str, value: str) -> str:
    quoted = as_one_word(value)
    return f"{flag}={quoted}" if value.startswith("-") else f"{flag} {quoted}"


def _about_the_run(standing: Standing, checks: str) -> Iterator[Doubt]:
    work, review = standing.work, standing.result["review"]
    accept = option("--accept", standing.name)
    if standing.total is None and not standing.to_mark:
        yield Doubt("unmarked", review, f"grade another file of theirs, or {_BY_HAND}", acceptable=False)
    elif work and review and standing.result["marks"]:
        include = "give the file with --include, " if "not there when it is graded" in review else ""
        yield Doubt(RUN_DOUBT + work.digest, review, f"{include}{_BY_HAND}, or keep the marks with {accept}")
    carried = work.carried if work and standing.result["marks"] else None
    if carried and (carried.checks, carried.points) != (checks, standing.points):
        why = "The checks have changed, and dsplab 0.1.0 kept no copy of this file to mark again."
        yield Doubt(f"carried:{checks}", why, f"grade their file again, or keep the marks with {accept}")


def _is_a_correction(standing: Standing) -> bool:
    """The site says whose the files are, and the student has sent their own id after a wrong one."""
    work, typed = standing.work, standing.result["typed"] or ""
    is_own = any(person.has_id(typed) for person in standing.people)
    with_other_ids = [other for other, result in standing.results.items() if result["typed"] not in (None, "", typed)]
    return bool(work and standing.student.site_id and is_own and all(each.run < work.run for each in with_other_ids))


def _about_the_files(standing: Standing) -> Iterator[Doubt]:
    if not (work := standing.work) or standing.student.chosen or not standing.result["marks"]:
        return
    others = [other for other, result in standing.results.items() if other is not work and result["marks"]]
    if not others:
        return
    listed = f"What counts is {standing.describe(work)}, and not {' or '.join(map(standing.describe, others))}."
    accept, use = option("--accept", standing.name), option("--use", f"{standing.name}=NUMBER")
    choose = f"keep that with {accept}, or choose a file with {use}"
    split = f"if they are different students, {option('--split', standing.name)}; if not, {choose}"
    ids = {standing.results[each]["typed"] for each in [work, *others]} - {""}
    scores = {other: round(sum(standing.results[other]["marks"].values()), 2) for other in others}
    score = round(standing.machine_total or 0, 2)
    statuses = {status for id, status in standing.result["statuses"].items() if id not in standing.student.blank}
    is_blank = statuses <= {"not attempted"}
    key = f"files:{digest_of(sorted(each.digest for each in [work, *others]))[:16]}"
    if len(ids) > 1 and not _is_a_correction(standing):
        yield Doubt(key, f"Its files have different ids typed in them. {listed}", split)
    elif score < max(scores.values()) and (standing.lateness or is_blank):
        yield Doubt(key, f"A {'late' if standing.lateness else 'blank'} file lowers the mark. {listed}", choose)
    elif any(
        (other.run, other.order) == (work.run, work.order)
        and (scores[other] != score or (standing.written_ids and other.digest != work.digest))
        for other in others
    ):
        yield Doubt(key, f"Nothing says which file is the latest. {listed}", choose)
    elif work.is_unnamed and any(other.run < work.run and not other.is_unnamed for other in others):
        yield Doubt(key, f"Only the id typed in the new file says whose it is. {listed}", choose)


def _about_the_id(standing: Standing, roster: Roster) -> Iterator[Doubt]:
    typed = standing.result["typed"]
    if not typed or not standing.people or any(person.has_id(typed) for person in standing.people):
        return
    if owners := roster.with_id(typed):
        why = f"The id typed, {typed!r}, is the roster's for {owners[0].name}, and not for {standing.people[0].name}."
        how = f"keep the marks with {option('--accept', standing.name)}, or {_BY_HAND}"
        yield Doubt(f"id:{typed}:{standing.work.digest if standing.work else ''}", why, how)


def _about_the_row(standing: Standing, roster: Roster, claims: dict[Person, list[str]]) -> Iterator[Doubt]:
    student, match = standing.student, option("--match", f"{standing.name}=ID")
    for person in standing.people:
        if rivals := [name for name in claims[person] if name != standing.name]:
            why = f"The roster's row for {person.name} is that of {' and '.join(rivals)} too."
            yield Doubt("row", why, f"say whose each is with {match}, or --drop one of them", acceptable=False)
            return
    if student.site != "moodle" or student.matched or roster.group(student.label):
        return
    numbered = roster.with_site_id("moodle", student.site_id)
    if numbered and not roster.could_be(numbered, student.label):
        why = f"Its number, {student.site_id}, is the worksheet's for {numbered.name}. It may be a group's number."
        members = option("--match", f"{standing.name}=ID,ID")
        how = f"give this assignment's worksheet, with its Group column, or say whose it is with {members}"
        yield Doubt("row", why, how, acceptable=False)


def _about_hand_marks(standing: Standing) -> Iterator[Doubt]:
    student, digest = standing.student, standing.work.digest if standing.work else ""
    marks = {id: (mark, standing.points.get(id, 0)) for id, mark in student.hand_marks.items()}
    if student.hand_total:
        marks["the total"] = student.hand_total, sum(standing.points.values())
    how = f"keep it with {option('--accept', student.name)}, change it in {NAME}, or {option('--undo', student.name)}"
    if changed := [what for what, (mark, _) in marks.items() if mark.work != digest]:
        machine = "no marks" if standing.machine_total is None else shown(standing.machine_total)
        why = f"The work has changed under your hand mark for {', '.join(changed)}, which stands."
        why += f" The machine gives {machine}."
        yield Doubt(f"changed:{digest}", why, how, holds=False)
    for what, (mark, points) in marks.items():
        if points and mark.value > points + 0.005:
            why = f"Your hand mark for {what}, {shown(mark.value)}, is more than its {shown(points)} points."
            yield Doubt(f"over:{what}:{mark.value}:{points}", why, how)
        elif shown(mark.out_of) != shown(points):
            now = f"is out of {shown(points)}" if points else "is not in the checks"
            why = f"You gave {shown(mark.value)} out of {shown(mark.out_of)} for {what}, which {now}."
            yield Doubt(f"points:{what}:{points}", why, how, holds=False)


def _about_lateness(standing: Standing) -> Iterator[Doubt]:
    if standing.is_penalized and standing.penalty.is_per_day and standing.days_late is None:
        why = f"The penalty is per day, and the number of days cannot be read from the site's {standing.lateness!r}."
        days, accept = option("--days-late", f"{standing.name}=DAYS"), option("--accept", standing.name)
        how = f"give it with {days}, count one day with {accept}, or {option('--excuse-late', standing.name)}"
        yield Doubt(f"days:{standing.work.digest if standing.work else ''}", why, how)


def _doubts(standing: Standing, roster: Roster | None, claims: dict[Person, list[str]], checks: str) -> list[Doubt]:
    student = standing.student
    doubts = [*_about_the_run(standing, checks), *_about_the_files(standing)]
    if student.hand_total:  # these put the machine's marks in doubt, and a person's total does not rest on those
        doubts = [replace(doubt, holds=False) for doubt in doubts]
    if roster:
        doubts += [*_about_the_id(standing, roster), *_about_the_row(standing, roster, claims)]
    doubts += [*_about_hand_marks(standing), *_about_lateness(standing)]
    if to_mark := standing.to_mark:
        why = f"Nobody has marked the written answer to {', '.join(to_mark)}."
        doubts.append(Doubt(TO_MARK, why, f"run dsplab mark, or type the mark into {NAME}", acceptable=False))
    if student.is_flagged:
        doubts.append(Doubt("flagged", f"You set that status in {NAME}.", option("--accept", student.name)))
    settled = set(student.accepted) - {"flagged"}
    for mark in filter(None, [student.hand_total, *student.hand_marks.values()]):
        settled |= set(mark.settles) - {"flagged"}
    return [doubt for doubt in doubts if doubt.key not in settled]


def find_doubts(standings: list[Standing], roster: Roster | None, checks: str) -> None:
    """`checks` is the digest of the checks and the included files."""
    claims = defaultdict(list)
    for standing in standings:
        for person in standing.people:
            claims[person].append(standing.name)
    for standing in standings:
        standing.doubts = _doubts(standing, roster, claims, checks)
