"""An exercise as a checks file states it."""

import itertools
import json
import keyword
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeAlias

import numpy as np

from dsplab._core.validate import positive
from dsplab.checking._given import Given
from dsplab.checking._verdict import Verdict
from dsplab.checking.kinds._base import Kind
from dsplab.checking.kinds._written import Written

_MOST_VARIANTS = 1000

Condition: TypeAlias = Callable[[Any], bool]
Variant: TypeAlias = dict[str, Any]  # one student's numbers, by name


def pool(where: Condition | None = None, **values: Iterable[object]) -> list[Variant]:
    """Every combination of some values, as the variants of an exercise.

    Parameters
    ----------
    where
        `where(given)` turns down the combinations for which it is false.
    **values
        The values that each given may take, by its name.

    Returns
    -------
    list of dict
        The combinations, in a fixed order.

    Examples
    --------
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

    Parameters
    ----------
    id
        Its name. Students' saved work holds it, so it may not change once the sheet is out.
    title
        Shown with each verdict.
    variable
        The name that holds the answer in the notebook. It may not change either. A `Written` answer needs none.
    answer
        The kind of answer, with its reference.
    hints
        Markdown, shown one at a time.
    points
        What a right answer earns.
    given
        The label and unit of each number, by its name.
    variants
        The sets of numbers. A student's id picks one, so the list may not change once the sheet is out.
    practice
        More sets, for practice and for solutions shown beforehand. It may change. Any in `variants` are left out.
    symbols
        The LaTeX of a name in a placeholder, where its spelling would not give that, as in `{"y1": "y[-1]"}`.
    lesson
        The lesson that it tests, such as 11 or "lab3", for the weak lessons that `dsplab totals` shows.

    Examples
    --------
    >>> from dsplab.checking import Number
    >>> exercise = Exercise(
    ...     "nyquist_rate", title="The Nyquist rate", variable="rate", answer=Number(lambda g: 2 * g.f, unit="Hz"),
    ...     given={"f": "highest frequency (Hz)"}, variants=pool(f=[300, 400]), hints=["Two samples a cycle."],
    ... )
    """

    id: str
    _: KW_ONLY
    title: str
    variable: str = ""
    answer: Kind
    hints: Sequence[str] = ()
    points: float = 1
    given: Mapping[str, str] = field(default_factory=dict)
    variants: Sequence[Variant] = ({},)
    practice: Sequence[Variant] = ()
    symbols: Mapping[str, str] = field(default_factory=dict)
    lesson: str | int = ""

    def __post_init__(self) -> None:
        if self.variable == "":
            if not isinstance(self.answer, Written):
                raise TypeError(f'{self.id}: name the variable that holds the answer, as in variable="rate"')
            self.variable = self.id
        for name in (self.id, self.variable, *self.given):
            if not (isinstance(name, str) and name.isidentifier()) or keyword.iskeyword(name):
                raise ValueError(f"{name!r} cannot be an id, a variable or a given: it must be a Python name")
        if not isinstance(self.answer, Kind):
            raise TypeError(f"{self.id}: answer must be a kind such as Number(...), not {type(self.answer).__name__}")
        if isinstance(self.hints, str):
            raise TypeError(f"{self.id}: hints is a list of strings")
        positive(self.points, f"{self.id}: points")
        if isinstance(self.answer, Written):
            worth = sum(self.answer._rubric.values())
            if not math.isclose(worth, self.points):
                raise ValueError(
                    f"{self.id}: its rubric adds up to {worth:g} points, and it has points={self.points:g}"
                )
        if not 1 <= len(self.variants) <= _MOST_VARIANTS:
            raise ValueError(f"{self.id}: it needs 1 to {_MOST_VARIANTS} variants, and has {len(self.variants)}")
        self.variants = self._as_stored(self.variants)
        graded = {json.dumps(variant, sort_keys=True) for variant in self._as_floats(self.variants)}
        practice = self._as_stored(self.practice)
        keyed = zip((json.dumps(each, sort_keys=True) for each in self._as_floats(practice)), practice, strict=True)
        self.practice = [variant for key, variant in dict(keyed).items() if key not in graded]

    @staticmethod
    def _as_floats(variants: Sequence[Variant]) -> list[Variant]:
        """So that 2 and 2.0 are the same number."""
        return json.loads(json.dumps(variants), parse_int=float)

    def _as_stored(self, variants: Sequence[Variant]) -> list[Variant]:
        """The judge must see the numbers just as the public part stores them."""
        if any(variant.keys() != self.given.keys() for variant in variants):
            raise ValueError(f"{self.id}: each variant must hold exactly the names in given: {list(self.given)}")
        try:
            return json.loads(json.dumps(list(variants), default=_json_value, allow_nan=False))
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
        return self._judge_for(answer, self.variants[seed % len(self.variants)], seed)

    def _judge_for(self, answer: Any, numbers: Mapping[str, Any], seed: int) -> Verdict:
        with np.errstate(all="ignore"):
            return self.answer._judge(answer, Given(numbers), seed)
