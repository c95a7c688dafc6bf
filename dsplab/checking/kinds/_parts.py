"""Answers in several parts, each with its share of the credit."""

import copy
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np

from dsplab.checking._form import is_written, read
from dsplab.checking._given import Given
from dsplab.checking._plain import authors_plain
from dsplab.checking._verdict import RIGHT, Status, Verdict, combine, wrong
from dsplab.checking.kinds._base import Kind

Rule = Callable[[Any, Any], object]
_SWAPPABLE = ("number", "array", "expression")


class _Own:
    """A student's other parts, as `own.name`. It notes which were asked for."""

    def __init__(self, parts: Mapping[str, Kind], answers: Mapping[str, Any], given: Given) -> None:
        self._parts, self._answers, self._given = parts, answers, given
        self._used: list[str] = []

    def __getattr__(self, name: str) -> Any:
        value = read(self._parts[name]._form(), self._answers[name], dict(self._given))
        if isinstance(value, Verdict):
            raise LookupError(f"{name} is blank or malformed")
        if isinstance(value, np.ndarray) and not np.isfinite(value).all():
            raise ArithmeticError(f"{name} is infinite")
        if name not in self._used:
            self._used.append(name)
        return self._parts[name]._for_a_rule(value, self._given)


class Parts(Kind):
    """Named parts of any kinds, worth the same. The answer is a dict, or a list in the same order.

    Parameters
    ----------
    **parts
        The kind of each part, by its name.

    Examples
    --------
    >>> from dsplab.checking import Number
    >>> tone = Parts(frequency=Number(lambda g: g.f, unit="Hz"), amplitude=Number(1))
    """

    def __init__(self, **parts: Kind) -> None:
        super().__init__(None)
        if not parts or not all(isinstance(part, Kind) for part in parts.values()):
            raise TypeError("Parts takes kinds by name, as in Parts(rate=Number(...), period=Number(...))")
        if any(is_written(part._form()) for part in parts.values()):
            raise TypeError("a Written answer cannot be one of several parts; give it an Exercise of its own")
        self._parts = parts
        self._rules: dict[str, Rule] = {}

    def following(self, **rules: Rule) -> Self:
        """Let a part earn its credit when it is right given the student's own, wrong, other parts.

        Parameters
        ----------
        **rules
            For each such part, `rule(given, own)`, which works it out from the student's other parts. `own.name`
            is a number, an array, an option, or for an expression a function of its variable.

        Returns
        -------
        Parts
            These parts, with the rules.

        Examples
        --------
        >>> from dsplab.checking import Number
        >>> sampling = Parts(rate=Number(lambda g: 2 * g.f), period=Number(lambda g: 0.5 / g.f))
        >>> sampling = sampling.following(period=lambda g, own: 1 / own.rate)
        """
        for name, rule in rules.items():
            if name not in self._parts or not callable(rule):
                raise TypeError(
                    f"following takes a rule for any of {', '.join(self._parts)}, as name=lambda g, own: ..."
                )
        self._rules |= rules
        return self

    def _form(self) -> dict[str, Any]:
        return {"kind": "parts", "parts": {name: part._form() for name, part in self._parts.items()}}

    def _right_answer(self, given: Given) -> dict[str, Any]:
        return {name: part._right_answer(given) for name, part in self._parts.items()}

    def _wrong_answers(self, given: Given) -> Iterator[tuple[Any, str]]:
        for name, part in self._parts.items():
            for answer, message in part._wrong_answers(given):
                yield self._right_answer(given) | {name: answer}, message

    def _compare(self, value: dict[str, Any], given: Given, seed: int) -> Verdict:
        first = {name: part._judge(value[name], given, seed) for name, part in self._parts.items()}
        verdicts = dict(first)
        for name, verdict in first.items():
            if verdict.status is Status.WRONG:
                verdicts[name] = (
                    self._followed_through(name, value, first, given, seed)
                    or self._swapped(name, value, first, given, seed)
                    or verdict
                )
        return combine(verdicts)

    def _by_rule(self, name: str, answers: Mapping[str, Any], given: Given) -> tuple[Kind, list[str]]:
        """The part's kind with the reference that follows from the student's answers, and the parts used.

        That list still grows while the kind judges, if the rule returns a function.
        """
        own = _Own(self._parts, answers, given)
        reference = self._rules[name](given, own)
        kind = copy.copy(self._parts[name])
        kind._reference, kind._mistakes = lambda _: reference, []
        return kind, own._used

    def _faulty_rule(self, given: Given, seed: int) -> str:
        """From the right answers, each rule must lead to the right answer. Says which does not, or ""."""
        right = authors_plain(self._right_answer(given))
        for name in self._rules:
            kind, used = self._by_rule(name, right, given)
            verdict = kind._judge(right[name], given, seed)
            if name in used or not used:
                return f"the rule for {name} must use other parts of `own`, and only those"
            if verdict.status is not Status.RIGHT:
                return f"the rule for {name} does not lead from the right {', '.join(used)} to the right {name}"
        return ""

    def _followed_through(
        self, name: str, answers: Mapping[str, Any], verdicts: Mapping[str, Verdict], given: Given, seed: int
    ) -> Verdict | None:
        if name not in self._rules or _is_trivial(answers[name]):
            return None
        try:
            kind, used = self._by_rule(name, answers, given)
            follows = kind._judge(answers[name], given, seed).status is Status.RIGHT
        except ConnectionError:
            raise  # the student's process was lost
        except Exception:
            return None  # nothing follows from so strange an answer. Releasing tries each rule on the right one
        causes = [f"`{other}`" for other in used if verdicts[other].status is not Status.RIGHT]
        if not (follows and causes):
            return None
        return replace(RIGHT, message=f"It follows from your own {' and '.join(causes)}, so it earns its credit.")

    def _swapped(
        self, name: str, answers: Mapping[str, Any], verdicts: Mapping[str, Verdict], given: Given, seed: int
    ) -> Verdict | None:
        kind = self._parts[name]._form()["kind"]
        if kind not in _SWAPPABLE or self._parts[name]._knows(verdicts[name].diagnosis):
            return None
        for other, part in self._parts.items():
            if other == name or verdicts[other].status is not Status.WRONG or part._form()["kind"] != kind:
                continue
            crossed = ((part, answers[name]), (self._parts[name], answers[other]))
            if all(judge._judge(answer, given, seed).status is Status.RIGHT for judge, answer in crossed):
                first, second = sorted([name, other], key=list(self._parts).index)
                return wrong(diagnosis=f"You have swapped `{first}` and `{second}`.")
        return None


def _is_trivial(answer: Any) -> bool:
    """Zero and infinity follow from zero by most rules, and show no method."""
    try:
        values = np.asarray(answer, complex)
        return not np.any(np.isfinite(values) & (values != 0))
    except (TypeError, ValueError):
        return False
