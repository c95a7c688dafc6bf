"""What a code cell has to do with an exercise, as far as its text tells."""

import re
from collections.abc import Sequence

from dsplab.checking._definition import Definition
from dsplab.checking._form import is_written

_CHECK = re.compile(r"""\.check\(\s*["'](\w+)["']""")


def written_ids(sheet: Definition) -> list[str]:
    return [id for id, exercise in sheet.exercises.items() if is_written(exercise["form"])]


def checked_in(source: str) -> set[str]:
    return set(_CHECK.findall(re.sub(r"(?m)^[ \t]*#.*", "", source)))


def sets(source: str, variable: str) -> bool:
    name = re.escape(variable)
    assignment = rf"[ \t]*(?:\w+ *, *)*{name}(?: *, *\w+)* *=(?!=)"
    return bool(re.search(rf"(?m)^(?:{assignment}|def +{name}\b)", source))


def near_written_questions(sources: Sequence[str], sheet: Definition) -> set[int]:
    """The places of the cells whose figures could be part of a written answer."""
    if not (written := set(written_ids(sheet))):
        return set()
    named = [checked_in(source) & sheet.exercises.keys() for source in sources]
    is_one_lost = not written <= set().union(*named)  # its check was deleted, so it could be anywhere
    near = set()
    for place, own in enumerate(named):
        before = next(filter(None, reversed(named[:place])), set())
        after = next(filter(None, named[place:]), set())
        if own & written or (not own and (is_one_lost or written & (before | after))):
            near.add(place)
    return near
