"""Answers that are one of several options."""

from collections.abc import Iterator, Mapping
from typing import Any

from dsplab.checking._given import Given
from dsplab.checking._verdict import RIGHT, Verdict, wrong
from dsplab.checking.kinds._base import Kind, Reference


class Choice(Kind):
    """One option, given by its key. The notebook states the options.

    Parameters
    ----------
    right
        The right option, or a function of `given` that returns it.
    reasons
        Why each wrong option is wrong. If `right` is a function, every option needs one.

    Examples
    --------
    >>> stable = Choice("yes", reasons={"no": "Look at the radius of the pole, not at its sign."})
    """

    def __init__(self, right: Reference, *, reasons: Mapping[str, str]) -> None:
        super().__init__(right)
        options: set[Any] = {*reasons, *([] if callable(right) else [right])}
        if len(options) < 2 or not all(isinstance(option, str) for option in options):
            raise ValueError("a choice needs at least two options, each a string")
        self._reasons, self._options = dict(reasons), sorted(options)  # sorted, to hide which is right

    def _form(self) -> dict[str, Any]:
        return {"kind": "choice", "options": self._options}

    def _wrong_answers(self, given: Given) -> Iterator[tuple[Any, str]]:
        return (entry for entry in self._reasons.items() if entry[0] != self._right_answer(given))

    def _compare(self, value: str, given: Given, seed: int) -> Verdict:
        return RIGHT if value == self._right_answer(given) else wrong(diagnosis=self._reasons[value])
