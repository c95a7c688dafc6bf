"""What the assembler makes."""

import difflib
from collections.abc import Collection

from dsplab.c25._memory import MAPPED_REGISTERS


class Program:
    """An assembled program, which shows as its listing.

    `words` are the program words, unsigned, in the source's order. `symbols` maps each name to its value, `lines`
    each program address to its line number in `source`, and `entry` is where execution starts.

    >>> from dsplab.c25 import assemble
    >>> program = assemble("HERE  B  HERE", origin=0x20)
    >>> program.words, program.symbols, program.listing
    ([65408, 32], {'HERE': 32}, '   1  0020  FF80 0020  HERE  B  HERE')
    """

    def __init__(self) -> None:
        self.source, self.listing, self.entry = "", "", 0
        self.symbols: dict[str, int] = {}
        self.lines: dict[int, int] = {}
        self._code: dict[int, int] = {}
        self._data: dict[int, int] = {}
        self._pages: dict[int, int] = {}  # the data page that the direct operand at a program address is on
        self._tables: set[int] = set()
        self._variables: dict[str, range] = {}
        self._end: int | None = None

    def __repr__(self) -> str:
        return self.listing

    @property
    def words(self) -> list[int]:
        return list(self._code.values())

    def _is_table(self, address: int, word: int) -> bool:
        return address in self._tables and self._code[address] == word & 0xFFFF

    def _name_at(self, address: int) -> str:
        for name, span in self._variables.items():
            if address in span:
                return name if address == span.start else f"{name}+{address - span.start}"
        return next((name for name, value in self.symbols.items() if value == address and address >= 0x200), "")

    def _address_of(self, name: str) -> int:
        known = MAPPED_REGISTERS | self.symbols
        if (found := find_symbol(name, known)) is None:
            raise ValueError(f"the program has no symbol {name!r}. {suggestion(name, known)}".strip())
        return known[found] & 0xFFFF


def find_symbol(name: str, known: Collection[str]) -> str | None:
    """Case matters only between names that differ in nothing else."""
    if name in known:
        return name
    alike = [other for other in known if other.upper() == name.upper()]
    return alike[0] if len(alike) == 1 else None


def suggestion(name: str, known: Collection[str]) -> str:
    by_upper = {other.upper(): other for other in known}
    close = difflib.get_close_matches(name.upper()[:40], by_upper, n=3)
    return f"Did you mean {' or '.join(by_upper[each] for each in close)}?" if close else ""
