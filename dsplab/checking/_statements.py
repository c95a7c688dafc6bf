"""An exercise's statement in a public part: the words once, and what goes between them for each variant.

It is text that was filled in at release, and is only ever joined up.
"""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

KEY = "statement"


def packed(pieces_by_variant: Sequence[Sequence[str]]) -> dict[str, Any]:
    words: list[str] = [""]
    numbers: list[list[str]] = [[] for _ in pieces_by_variant]
    for pieces in zip(*pieces_by_variant, strict=True):
        if len(set(pieces)) == 1:
            words[-1] += pieces[0]
            continue
        words.append("")
        for row, piece in zip(numbers, pieces, strict=True):
            row.append(piece)
    return {"words": words, "numbers": numbers}


def unpacked(exercise: Mapping[str, Any], variant: int) -> str:
    """The statement for one variant, or "" if the public part has none that can be read."""
    try:
        stored = exercise[KEY]
        return "".join(
            word + number for word, number in zip_longest(stored["words"], stored["numbers"][variant], fillvalue="")
        )
    except (LookupError, TypeError):
        return ""
