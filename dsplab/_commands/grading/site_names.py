"""Reads the names that Canvas and Moodle give to students' files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

from dsplab._commands.grading.names import is_letter, letters, personal_words
from dsplab._commands.grading.roster import Roster

_MOODLE = re.compile(r"(.+?)(?:_(\d{1,18}))?_assignsubmission_.*")  # the default group has no number
_ANONYMOUS = re.compile(r"(LATE_)?anon_([^\W_]+)_(?:(\d{1,18})_.+|(?:text|link)\.html)")
# What follows the name in NAME[_LATE]_USER_ATTACHMENT_FILE, or in the entry of a text or a link.
_CANVAS_TAIL = re.compile(r"(?=_([1-9]\d{0,17})_(?:([1-9]\d{0,17})_(.+)|(?:text|link)\.html)$)")


@dataclass(frozen=True)
class SiteName:
    """`is_certain` is False for a name that a student could have made up as well."""

    site: str
    name: str
    id: str
    attachment: int = 0
    late: bool = False
    is_certain: bool = True


def _canvas_readings(
    part: str, sheet: str, roster: Roster | None, known: set[str]
) -> Iterator[tuple[list[int], SiteName]]:
    """A name may hold underscores and digits, so there can be several. Each comes with the evidence for it."""
    for found in _CANVAS_TAIL.finditer(part):
        name, (id, attachment, file) = part[: found.start()], found.groups("")
        late = name.endswith("_LATE")
        name = name.removesuffix("_LATE")
        person = roster.with_site_id("canvas", id) if roster else None
        has_their_name = bool(roster and person and person in roster.called(name))
        is_spelled_so = name == name.lower() and all(is_letter(each) or each == "_" for each in name)
        is_someone = not name or bool(personal_words(name, sheet))
        if has_their_name or (is_spelled_so and (is_someone or late or person)):
            is_known = bool(person) or id in known
            evidence = [
                late,
                has_their_name,
                is_known,
                letters(file).startswith(letters(sheet)),
                min(len(id), len(attachment)),
            ]
            yield evidence, SiteName("canvas", name or f"anon_{id}", id, int(attachment or 0), late, late or is_known)


def site_name(path: PurePosixPath, sheet: str, roster: Roster | None, known: set[str]) -> SiteName | None:
    """`known` are the Canvas ids of the students graded before."""
    for part in path.parts:
        if found := _MOODLE.fullmatch(part):
            return SiteName("moodle", found[1], str(int(found[2])) if found[2] else "")
    for part in path.parts:
        if found := _ANONYMOUS.fullmatch(part):
            return SiteName("canvas", f"anon_{found[2]}", f"anon_{found[2]}", int(found[3] or 0), bool(found[1]))
        if readings := list(_canvas_readings(part, sheet, roster, known)):
            return max(readings, key=lambda reading: reading[0])[1]
    return None
