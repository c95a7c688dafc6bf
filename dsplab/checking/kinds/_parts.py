"""Answers in several parts, each with its share of the credit."""

from collections.abc import Iterator
from typing import Any

from dsplab.checking._given import Given
from dsplab.checking._verdict import Verdict, combine
from dsplab.checking.kinds._base import Kind


class Parts(Kind):
    """Named parts of any kinds, worth the same. The answer is a dict, or a list in the same order.

    >>> from dsplab.checking import Number
    >>> tone = Parts(frequency=Number(lambda g: g.f, unit="Hz"), amplitude=Number(1))
    """

    def __init__(self, **parts: Kind) -> None:
        super().__init__(None)
        if not parts or not all(isinstance(part, Kind) for part in parts.values()):
            raise TypeError("Parts takes kinds by name, as in Parts(rate=Number(...), period=Number(...))")
        self._parts = parts

    def _form(self) -> dict[str, Any]:
        return {"kind": "parts", "parts": {name: part._form() for name, part in self._parts.items()}}

    def _right_answer(self, given: Given) -> dict[str, Any]:
        return {name: part._right_answer(given) for name, part in self._parts.items()}

    def _wrong_answers(self, given: Given) -> Iterator[tuple[Any, str]]:
        for name, part in self._parts.items():
            for answer, message in part._wrong_answers(given):
                yield self._right_answer(given) | {name: answer}, message

    def _compare(self, value: dict[str, Any], given: Given, seed: int) -> Verdict:
        return combine({name: part._judge(value[name], given, seed) for name, part in self._parts.items()})
