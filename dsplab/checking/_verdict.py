"""The result of judging one answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeAlias

Mask: TypeAlias = tuple[Any, Any]  # a `Spec`, and a filter that misses it


class Status(StrEnum):
    """How an answer stands. `UNCHECKED` is an answer of the right form on a sheet without its private part.

    `TO_BE_MARKED` is a written answer, which waits for a person. `LOST` is one that a failing cell kept from a grader.

    >>> print(Status.PARTLY_RIGHT)
    partly right
    """

    NOT_ATTEMPTED = "not attempted"
    MALFORMED = "malformed"
    WRONG = "wrong"
    PARTLY_RIGHT = "partly right"
    RIGHT = "right"
    UNCHECKED = "form accepted"
    TO_BE_MARKED = "to be marked"
    LOST = "lost to an error"


@dataclass(frozen=True)
class Verdict:
    """What was found of one answer.

    Parameters
    ----------
    status
        How the answer stands.
    credit
        The share of the exercise's points, from 0 to 1.
    message
        What the student is told: plain text, with `code` in backticks.
    diagnosis
        The part of the message that names a recognized mistake, the same for every student who makes it.
    parts
        The verdict on each part of an answer in parts.
    missed_mask
        The `(spec, filter)` of a design that is worth drawing.

    Examples
    --------
    >>> Verdict(Status.PARTLY_RIGHT, 0.5, "The phase has the wrong sign.").credit
    0.5
    """

    status: Status
    credit: float = 0.0
    message: str = ""
    diagnosis: str = ""
    parts: Mapping[str, "Verdict"] = field(default_factory=dict)
    missed_mask: Mask | None = field(default=None, compare=False, repr=False)

    def diagnoses(self) -> list[str]:
        """The mistakes that were recognized.

        Returns
        -------
        list of str
            The diagnosis of the whole answer, and those of its parts.
        """
        own = [self.diagnosis] if self.diagnosis else []
        return own + [each for part in self.parts.values() for each in part.diagnoses()]

    @staticmethod
    def wrong(message: str = "", *, diagnosis: str = "", credit: float = 0.0) -> "Verdict":
        """The verdict on an answer that is wrong, or partly right.

        Parameters
        ----------
        message
            What was measured of this answer.
        diagnosis
            The cause, in words that are the same for every student. It is shown first.
        credit
            The share of the points that the answer still earns, below 1.

        Returns
        -------
        Verdict

        Examples
        --------
        >>> Verdict.wrong("It reaches 1.2.", diagnosis="A section clips.", credit=0.5).message
        'A section clips. It reaches 1.2.'
        """
        if not 0 <= credit < 1:
            raise ValueError(f"a wrong answer's credit is at least 0 and below 1, not {credit}")
        return wrong(message, diagnosis=diagnosis, credit=credit)


NOT_ATTEMPTED = Verdict(Status.NOT_ATTEMPTED)
RIGHT = Verdict(Status.RIGHT, 1.0)
UNCHECKED = Verdict(Status.UNCHECKED, message="The form is right. This sheet is marked after you hand it in.")
TO_BE_MARKED = Verdict(Status.TO_BE_MARKED)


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
    if len(line) > longest:
        line = line[:longest] + "…"
    return "`" + line.replace("`", "'") + "`"
