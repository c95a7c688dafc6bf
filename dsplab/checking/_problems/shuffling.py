"""Deals a choice's letters out anew, so that the right one cannot be told by its place."""

import random
import re
from collections.abc import Mapping
from typing import Any

_OPTION_LIST = re.compile(r"(?:^- \*\*[a-z]\.\*\* .*(?:\n|\Z)(?:^  .*(?:\n|\Z))*)+", re.M)
_BOLD_LETTER = re.compile(r"(?<=\*\*)[a-z](?=\.?\*\*)")


def lettered_choices(form: Mapping[str, Any]) -> dict[str, list[str]]:
    """The options of each choice among letters, by the name of its part, or by "" for the whole answer."""
    forms = form.get("parts", {"": form})
    choices = {name: each["options"] for name, each in forms.items() if each["kind"] == "choice"}
    return {name: options for name, options in choices.items() if all(len(option) == 1 for option in options)}


class Shuffle:
    """Options are listed as `- **a.** ...`, and mentioned as `**a**`. Any other choice keeps its letters."""

    def __init__(self, form: Mapping[str, Any], statement: str, rng: random.Random) -> None:
        self._parts = lettered_choices(form)
        lists = [re.findall(r"^- \*\*([a-z])", found, re.M) for found in _OPTION_LIST.findall(statement)]
        letters = next(iter(self._parts.values()), [])
        is_listed = bool(lists) and all(each == letters for each in [*lists, *self._parts.values()])
        self._new = dict(zip(letters, rng.sample(letters, len(letters)), strict=True)) if is_listed else {}
        self._old = {new: old for old, new in self._new.items()}

    def __bool__(self) -> bool:
        return bool(self._new)

    def text(self, markdown: str) -> str:
        if not self:
            return markdown

        def in_order(options: re.Match[str]) -> str:
            return "".join(sorted(re.split(r"(?m)^(?=- \*\*)", options[0].rstrip("\n") + "\n")))

        return _OPTION_LIST.sub(in_order, _BOLD_LETTER.sub(lambda old: self._new.get(old[0], old[0]), markdown))

    def shown(self, answer: Any) -> Any:
        """The solution's answer, in the letters that the student sees."""
        return self._translated(answer, self._new)

    def released(self, answer: Any) -> Any:
        """The student's answer, in the letters that the judge knows."""
        return self._translated(answer, self._old)

    def _translated(self, answer: Any, letters: Mapping[str, str]) -> Any:
        if isinstance(answer, dict) and "" not in self._parts:
            return {name: self._letter(part, letters) if name in self._parts else part for name, part in answer.items()}
        return self._letter(answer, letters) if "" in self._parts else answer

    @staticmethod
    def _letter(answer: Any, letters: Mapping[str, str]) -> Any:
        if not isinstance(answer, str):
            return answer
        return letters.get("".join(answer.split()).strip("().").casefold(), answer)
