"""Answers in words or pictures, which a person marks."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from dsplab.checking._given import Given
from dsplab.checking._verdict import RIGHT, TO_BE_MARKED, Verdict, malformed, wrong
from dsplab.checking.kinds._base import Kind, Reference

_OWN_MARK = "That is your own mark. It counts toward no grade."


class Written(Kind):
    """An explanation, a derivation or a plot, which a person marks by a rubric.

    The student answers in a Markdown cell, and the exercise needs no `variable`.

    Parameters
    ----------
    model
        A model answer in Markdown, or a function of `given` that returns one.
    rubric
        What a full answer has, item by item in Markdown, and the points that each is worth. They add up to the
        exercise's points.

    Examples
    --------
    >>> why = Written(
    ...     "An alias has the same samples as a tone in the band, so no later filter can tell them apart.",
    ...     rubric={"Says that an alias lands in the band": 1, "Says that the samples are the same": 1},
    ... )
    """

    def __init__(self, model: Reference, *, rubric: Mapping[str, float]) -> None:
        super().__init__(model)
        if not (callable(model) or (isinstance(model, str) and model.strip())):
            raise TypeError("the model answer is text, or a function of the givens that returns text")
        if not (isinstance(rubric, Mapping) and rubric and all(isinstance(t, str) and t.strip() for t in rubric)):
            raise TypeError('a rubric gives the points of each item, as in rubric={"Names aliasing": 1, ...}')
        for text, worth in rubric.items():
            if isinstance(worth, bool) or not isinstance(worth, Real) or not 0 < float(worth) < math.inf:
                raise ValueError(f"the rubric's item {text!r} must be worth more than 0 points, not {worth!r}")
        self._rubric = {text: float(worth) for text, worth in rubric.items()}

    def _form(self) -> dict[str, Any]:
        return {"kind": "written"}

    def _right_answer(self, given: Given) -> str:
        model = super()._right_answer(given)
        if not isinstance(model, str):
            raise TypeError(f"the model answer must be text, not {type(model).__name__}")
        return model

    def _compare(self, value: Any, given: Given, seed: int) -> Verdict:
        """No machine gives credit for it."""
        return TO_BE_MARKED

    def _self_marked(self, answer: Any) -> Verdict | None:
        """A student's own verdict, if the plain `answer` lists items by their numbers. No grader calls this."""
        if hasattr(answer, "tolist"):
            answer = answer.tolist()
        if not isinstance(answer, list | tuple | int | float):
            return None
        items: Any = answer if isinstance(answer, list | tuple) else [answer]
        worths = dict(enumerate(self._rubric.values(), start=1))
        if not all(type(item) in (int, float) and item in worths for item in items):
            return malformed(f"List the items that your answer has by their numbers, from 1 to {len(worths)}.")
        if set(items) == worths.keys():
            return Verdict(RIGHT.status, 1.0, _OWN_MARK)
        return wrong(_OWN_MARK, credit=sum(worths[item] for item in set(items)) / sum(worths.values()))
