"""One student's numbers for one exercise, and the rule that picks them."""

import copy
import hashlib
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any


def student_key(student: str | int) -> str:
    """An id as it counts: case and surrounding spaces make no difference."""
    if isinstance(student, bool) or not isinstance(student, str | int):
        raise TypeError(f'student is your id in quotes, as in student="ab1234", not {type(student).__name__}')
    return unicodedata.normalize("NFC", str(student)).strip().casefold()


def seed_for(sheet: str, exercise: str, student: str | int) -> int:
    """Picks the variant and the test inputs. Saved work depends on this, so it may never change."""
    text = "\0".join([sheet, exercise, student_key(student)])
    return int.from_bytes(hashlib.sha256(text.encode("utf-8", "surrogatepass")).digest()[:8], "big")


class Given:
    """Read as `given.fs` or `given["fs"]`; `dict(given)` and `**given` work too."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        vars(self).update(copy.deepcopy(dict(values)))

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"{name!r} is not given in this exercise; it gives {', '.join(self) or 'no numbers'}")

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def keys(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        return ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
