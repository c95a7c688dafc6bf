"""An exercise as a checks file states it."""

import itertools
import json
import keyword
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from dsplab._core.validate import positive
from dsplab.checking._given import Given
from dsplab.checking._verdict import Verdict
from dsplab.checking.kinds._base import Kind

_MOST_VARIANTS = 1000


def pool(where: Callable[[Any], bool] | None = None, **values: Iterable[Any]) -> list[dict[str, Any]]:
    """Every combination of the values, less those that `where(given)` turns down, in a fixed order.

    >>> pool(f=[3, 5], fs=[4, 8], where=lambda given: given.f > given.fs / 2)
    [{'f': 3, 'fs': 4}, {'f': 5, 'fs': 4}, {'f': 5, 'fs': 8}]
    """
    variants = (dict(zip(values, row, strict=True)) for row in itertools.product(*values.values()))
    return [variant for variant in variants if where is None or where(Given(variant))]


def _json_value(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.integer | np.floating | np.bool_):
        return value.tolist()
    raise TypeError(f"{value!r} is not a real number, a string or a list of them")


@dataclass
class Exercise:
    """One exercise of a sheet.

    `id` and `variable`, the name that holds the answer in the notebook, are kept in students' saved work.
    `answer` is the kind of answer, with its reference. `given` maps the name of each number to its label
    and unit, and `variants` lists their values. A student gets one variant, so the list may not change
    once the sheet is out.

    >>> from dsplab.checking import Number
    >>> exercise = Exercise(
    ...     "nyquist_rate", title="The Nyquist rate", variable="rate", answer=Number(lambda g: 2 * g.f, unit="Hz"),
    ...     given={"f": "highest frequency (Hz)"}, variants=pool(f=[300, 400]), hints=["Two samples a cycle."],
    ... )
    """

    id: str
    _: KW_ONLY
    title: str
    variable: str
    answer: Kind
    hints: Sequence[str] = ()
    points: float = 1
    given: Mapping[str, str] = field(default_factory=dict)
    variants: Sequence[Mapping[str, Any]] = ({},)

    def __post_init__(self) -> None:
        for name in (self.id, self.variable, *self.given):
            if not (isinstance(name, str) and name.isidentifier()) or keyword.iskeyword(name):
                raise ValueError(f"{name!r} cannot be an id, a variable or a given: it must be a Python name")
        if not isinstance(self.answer, Kind):
            raise TypeError(f"{self.id}: answer must be a kind such as Number(...), not {type(self.answer).__name__}")
        if isinstance(self.hints, str):
            raise TypeError(f"{self.id}: hints is a list of strings")
        positive(self.points, f"{self.id}: points")
        if not 1 <= len(self.variants) <= _MOST_VARIANTS:
            raise ValueError(f"{self.id}: it needs 1 to {_MOST_VARIANTS} variants, and has {len(self.variants)}")
        if any(variant.keys() != self.given.keys() for variant in self.variants):
            raise ValueError(f"{self.id}: each variant must hold exactly the names in given: {list(self.given)}")
        try:
            # The judge must see the numbers just as the public part stores them.
            self.variants = json.loads(json.dumps(list(self.variants), default=_json_value, allow_nan=False))
        except (TypeError, ValueError) as error:
            raise ValueError(f"{self.id}: a variant cannot be stored: {error}") from None

    def _public(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "title": self.title,
            "variable": self.variable,
            "points": self.points,
            "form": self.answer._form(),
            "hints": list(self.hints),
            "given": dict(self.given),
            "variants": list(self.variants),
        }

    def _judge(self, answer: Any, seed: int) -> Verdict:
        with np.errstate(all="ignore"):
            return self.answer._judge(answer, Given(self.variants[seed % len(self.variants)]), seed)
