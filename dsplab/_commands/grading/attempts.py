"""What a student gave for each exercise, as plain data for the feedback page and the summary."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypedDict

import numpy as np

from dsplab._commands.grading import cell_roles
from dsplab._commands.grading.runner import Report
from dsplab.checking._form import read
from dsplab.checking._given import Given
from dsplab.checking._plain import Call, Formula, Unusable, authors_plain
from dsplab.checking._verdict import Status, Verdict
from dsplab.checking.kinds._base import Kind

_MOST_ENTRIES, _MOST_CELLS = 24, 3
_LONGEST_VALUE, _LONGEST_CODE = 600, 6000  # characters


class Unmatched(TypedDict):
    """A wrong answer, or part of one, with no diagnosis. `pair` is it and the right one, if both are real numbers."""

    part: str
    answer: str
    pair: list[float]


class Attempt(TypedDict):
    """`variant` is the place of the student's numbers in the pool. `lines` give the answer, one for each part."""

    variant: int
    lines: list[str]
    code: str
    unmatched: list[Unmatched]


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[:longest] + " …"


def as_text(value: Any) -> str:
    """A plain value as it would be typed. A function has no text of its own."""
    if isinstance(value, np.ndarray):
        value = value[: _MOST_ENTRIES + 1].tolist() if value.ndim else value.item()
    if isinstance(value, list | tuple):
        more = ["…"] if len(value) > _MOST_ENTRIES else []
        return _cut(f"[{', '.join([*map(as_text, value[:_MOST_ENTRIES]), *more])}]", _LONGEST_VALUE)
    if isinstance(value, dict):
        entries = (f"{key}: {as_text(item)}" for key, item in list(value.items())[:_MOST_ENTRIES])
        return _cut("{" + ", ".join(entries) + "}", _LONGEST_VALUE)
    if isinstance(value, float | complex):
        return f"{value:.8g}"
    if isinstance(value, Formula):
        return _cut(str(value.written), _LONGEST_VALUE)
    if isinstance(value, Call | Unusable):
        return "(see the code)"
    return "..." if value is None else _cut(repr(value), _LONGEST_VALUE)


def _by_part(form: Mapping[str, Any], answer: Any) -> dict[str, Any]:
    parts = read(form, answer, {}) if form["kind"] == "parts" else None
    return parts if isinstance(parts, dict) else {"": answer}


def _pair(kind: Kind, answer: Any, given: Given) -> list[float]:
    if kind._form()["kind"] == "number":
        with contextlib.suppress(TypeError, ValueError):
            pair = np.append(answer, authors_plain(kind._right_answer(given)))
            if pair.dtype.kind in "if" and np.isfinite(pair).all():
                return pair.astype(float).tolist()
    return []


def _unmatched(kind: Kind, parts: Mapping[str, Any], verdict: Verdict, given: Given) -> Iterator[Unmatched]:
    for name, answer in parts.items():
        own = verdict.parts.get(name, verdict)
        if own.status in (Status.WRONG, Status.PARTLY_RIGHT) and not own.diagnoses():
            part = getattr(kind, "_parts", {}).get(name, kind)
            is_code = isinstance(answer, Call) or part._form()["kind"] in ("design", "assembly")
            text = own.message if is_code else f"`{as_text(answer)}`"
            yield Unmatched(part=name, answer=text, pair=_pair(part, answer, given))


def _code(sources: Sequence[str], id: str, variable: str) -> str:
    """The last cells that set or check the answer, less any line with the student's id, which a marker must not see."""
    own = [source for source in sources if cell_roles.sets(source, variable) or id in cell_roles.checked_in(source)]
    lines = [line for line in "\n\n".join(own[-_MOST_CELLS:]).splitlines() if "Sheet(" not in line]
    return _cut("\n".join(lines), _LONGEST_CODE)


def attempts_of(report: Report, sources: Sequence[str]) -> dict[str, Attempt]:
    assert report.sheet and report.sheet.judges
    attempts = {}
    for exercise, verdict in report.rows():
        id, form = exercise["id"], exercise["form"]
        student, answer = report.answers.get(id, (report.student, None))
        attempt = attempts[id] = Attempt(variant=report.sheet._place(id, student), lines=[], code="", unmatched=[])
        if verdict.status in (Status.NOT_ATTEMPTED, Status.TO_BE_MARKED):
            continue
        attempt["code"] = _code(sources, id, exercise["variable"])
        if answer is None or isinstance(answer, Call | Unusable) or form["kind"] == "assembly":
            parts = {"": answer}
        else:
            parts = _by_part(form, answer)
            attempt["lines"] = [f"{name or exercise['variable']} = {as_text(part)}" for name, part in parts.items()]
        given = Given(exercise["variants"][attempt["variant"]])
        attempt["unmatched"] = list(_unmatched(report.sheet.judges[id].answer, parts, verdict, given))
    return attempts
