"""The result of judging one answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any


class Status(StrEnum):
    """How an answer stands. `UNCHECKED` is an answer of the right form on a sheet without its private part.

    >>> print(Status.PARTLY_RIGHT)
    partly right
    """

    NOT_ATTEMPTED = "not attempted"
    MALFORMED = "malformed"
    WRONG = "wrong"
    PARTLY_RIGHT = "partly right"
    RIGHT = "right"
    UNCHECKED = "form accepted"


@dataclass(frozen=True)
class Verdict:
    """`credit` is the share of the exercise's points, from 0 to 1.

    `message` is plain text, with `code` in backticks. `diagnosis` is the part of it that names a
    recognized mistake, the same for every student who makes it. `parts` holds the verdicts of an answer
    in parts, and `missed_mask` the `(spec, filter)` of a design that is worth drawing.

    >>> Verdict(Status.PARTLY_RIGHT, 0.5, "The phase has the wrong sign.").credit
    0.5
    """

    status: Status
    credit: float = 0.0
    message: str = ""
    diagnosis: str = ""
    parts: Mapping[str, "Verdict"] = field(default_factory=dict)
    missed_mask: tuple[Any, Any] | None = field(default=None, compare=False, repr=False)


NOT_ATTEMPTED = Verdict(Status.NOT_ATTEMPTED)
RIGHT = Verdict(Status.RIGHT, 1.0)
UNCHECKED = Verdict(Status.UNCHECKED, message="The form is right. This sheet is marked after you hand it in.")


def malformed(message: str) -> Verdict:
    return Verdict(Status.MALFORMED, message=message)


def wrong(message: str = "", *, diagnosis: str = "", credit: float = 0.0, **details: Any) -> Verdict:
    status = Status.PARTLY_RIGHT if credit else Status.WRONG
    return Verdict(status, credit, f"{diagnosis} {message}".strip(), diagnosis, **details)


def combine(parts: Mapping[str, Verdict]) -> Verdict:
    """The verdict on an answer whose parts count equally."""
    credit = sum(part.credit for part in parts.values()) / len(parts)
    statuses = {part.status for part in parts.values()}
    if len(statuses) == 1:
        (status,) = statuses
    elif credit:
        status = Status.PARTLY_RIGHT
    else:
        status = next(s for s in (Status.WRONG, Status.MALFORMED, Status.UNCHECKED) if s in statuses)
    return Verdict(status, credit, parts=parts)


def quoted(text: object, longest: int = 160) -> str:
    """A student's own text, made safe to put in a message."""
    line = " ".join("".join(c if c.isprintable() else " " for c in str(text)[: 4 * longest]).split())
    return "`" + (line[:longest] + "…" * (len(line) > longest)).replace("`", "'") + "`"
