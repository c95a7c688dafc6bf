"""The breakpoints that were clicked, kept for the next time that the same cell is run."""

from difflib import SequenceMatcher
from typing import NamedTuple

from IPython.core.getipython import get_ipython

_MOST_KEPT = 200
_LEAST_LIKENESS = 0.5  # below which it is another program, and not an edit


class Clicks(NamedTuple):
    """`lines` has whether a click left each line's breakpoint set. `asked` is the `breakpoints` of the call."""

    cell: str | None
    source: str
    asked: tuple[int | str, ...]
    lines: dict[int, bool]


_kept: list[Clicks] = []


def _running_cell() -> str | None:
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel.get_parent().get("metadata", {}).get("cellId") if hasattr(kernel, "get_parent") and kernel else None


def _compared(old: str, new: str) -> SequenceMatcher[str]:
    old_lines, new_lines = ([" ".join(line.split()) for line in text.split("\n")] for text in (old, new))
    return SequenceMatcher(None, old_lines, new_lines)


def _new_numbers(old: str, new: str) -> dict[int, int]:
    """Where each line went, if it was kept or edited in its place."""
    numbers: dict[int, int] = {}
    for _, old_start, old_end, new_start, new_end in _compared(old, new).get_opcodes():
        if old_end - old_start == new_end - new_start:
            numbers |= {old_start + k: new_start + k for k in range(1, old_end - old_start + 1)}
    return numbers


def recall(source: str, asked: tuple[int | str, ...]) -> Clicks:
    """The clicks in this cell's last debugger for this program, moved along with any edits."""
    clicks = Clicks(_running_cell(), source, asked, {})

    def likeness(other: Clicks) -> float:
        if other.source == source:
            return 1
        return _compared(other.source, source).ratio() if clicks.cell else 0

    last = max((other for other in reversed(_kept) if other.cell == clicks.cell), key=likeness, default=None)
    if last and likeness(last) >= _LEAST_LIKENESS:
        numbers = _new_numbers(last.source, source)
        for line, is_set in last.lines.items():
            # A changed `breakpoints` argument outranks an old click that cleared one.
            if line in numbers and (is_set or last.asked == asked):
                clicks.lines[numbers[line]] = is_set
        _kept.remove(last)
        keep(clicks)
    return clicks


def keep(clicks: Clicks) -> None:
    others = [other for other in _kept if (other.cell, other.source) != (clicks.cell, clicks.source)]
    _kept[:] = [*others, clicks][-_MOST_KEPT:]
