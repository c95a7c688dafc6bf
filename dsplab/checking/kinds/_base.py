"""What all kinds of answer share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from dsplab.checking._form import read
from dsplab.checking._given import Given
from dsplab.checking._verdict import Verdict

Reference: TypeAlias = object  # a value, or a function of the student's numbers that returns one
Recognizer: TypeAlias = Callable[[Any, Any], bool]

NO_DIAGNOSIS = "That is not it, and it matches no mistake known here. Go over your steps, or take a hint."


def resolve(value: Any, given: Given) -> Any:
    """What depends on a student's numbers is written as a function of them; anything else stands as it is."""
    return value(given) if callable(value) and not hasattr(value, "free_symbols") else value


@dataclass(frozen=True)
class Mistake:
    """A wrong answer, and what to tell the student who gives it.

    Parameters
    ----------
    wrong
        `wrong(given)` returns the answer that the mistake leads to, or None where it makes no difference.
    message
        What an answer that agrees with it is told.
    when
        Where many answers show the same mistake, as in a design, `when(answer, given)` recognizes them.
        `wrong` is then only the example that tests use.

    Examples
    --------
    >>> halved = Mistake(lambda g: g.f, "That is the highest frequency. The rate must be higher.")
    """

    wrong: Reference
    message: str
    when: Recognizer | None = None


class Kind(ABC):
    """A way of judging, with the reference answer and the known mistakes."""

    def __init__(self, reference: Any, mistakes: Sequence[Mistake] = ()) -> None:
        if not all(isinstance(mistake, Mistake) for mistake in mistakes):
            raise TypeError("mistakes is a list of Mistake(wrong, message)")
        self._reference, self._mistakes = reference, list(mistakes)

    @abstractmethod
    def _form(self) -> dict[str, Any]:
        """The description that goes in the public part. It must not give the answer away."""

    @abstractmethod
    def _compare(self, value: Any, given: Given, seed: int) -> Verdict:
        """Judge an answer of the right form."""

    def _judge(self, answer: Any, given: Given, seed: int) -> Verdict:
        value = read(self._form(), answer, dict(given))
        return value if isinstance(value, Verdict) else self._compare(value, given, seed)

    def _right_answer(self, given: Given) -> Any:
        return resolve(self._reference, given)

    def _wrong_answers(self, given: Given) -> Iterator[tuple[Any, str]]:
        """Each known mistake that applies to these numbers, with its message."""
        for mistake in self._mistakes:
            if (answer := resolve(mistake.wrong, given)) is not None:
                yield answer, mistake.message

    def _for_a_rule(self, value: Any, given: Given) -> Any:
        """An answer of the right form, as a rule of `Parts.following` gets it."""
        return value

    def _knows(self, diagnosis: str) -> bool:
        return any(mistake.message == diagnosis for mistake in self._mistakes)

    def _known_mistake(self, value: Any, given: Given, agrees_with: Callable[[Any], bool]) -> str:
        """The message of the first mistake that explains `value`, or ""."""
        for mistake in self._mistakes:
            if mistake.when is None:
                answer = resolve(mistake.wrong, given)
                if answer is not None and agrees_with(answer):
                    return mistake.message
                continue
            try:
                if mistake.when(value, given):
                    return mistake.message
            except (ArithmeticError, LookupError, TypeError, ValueError):
                continue  # an answer stranger than the author foresaw is simply not this mistake
        return ""
