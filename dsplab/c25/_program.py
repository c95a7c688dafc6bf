"""What the assembler makes."""

import difflib
from collections.abc import Collection

from dsplab.c25._flow import AT_START, UNKNOWN
from dsplab.c25._memory import BLOCKS, MAPPED_REGISTERS, PAGE_SIZE, is_ram


class Program:
    """An assembled program, which shows as its listing.

    `assemble` makes one.

    Attributes
    ----------
    source, listing : str
        The text, without and with the addresses and words.
    symbols : dict
        Each name's value.
    lines : dict
        Each program address's line number in `source`, from 1.
    entry : int
        The program address where execution starts.

    Examples
    --------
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
        self._labels: dict[str, range] = {}  # in program memory
        self._scratch: set[str] = set()  # labels whose addresses also serve as variables
        self._pointed_at: set[str] = set()  # labels that are loaded into an auxiliary register
        self._offsets: dict[str, set[int]] = {}  # names for a place within a page, and the pages they are used on
        self._if_constant: dict[int, str] = {}  # advice, by program address, where the operand may be meant as a number
        self._no_registers: set[int] = set()  # those of them that would make no sense of a mapped register
        self._end: int | None = None

    def __repr__(self) -> str:
        return self.listing

    @property
    def words(self) -> list[int]:
        """The program words, unsigned, in the source's order."""
        return list(self._code.values())

    def _is_table(self, address: int, word: int) -> bool:
        return address in self._tables and self._code[address] == word & 0xFFFF

    def _name_at(self, address: int) -> str:
        for name, span in self._variables.items():
            if address in span:
                return name if address == span.start else f"{name}+{address - span.start}"
        page, offset = divmod(address, PAGE_SIZE)
        for name, pages in self._offsets.items():
            if pages == {page} and self.symbols[name] == offset:
                return name
        return next((name for name, value in self.symbols.items() if value == address and address >= 0x200), "")

    def _table_at(self, data_address: int) -> str:
        """The label in program memory for which a pointer may have been sent to this address."""
        labels = sorted(self._pointed_at - self._scratch)
        return next((name for name in labels if data_address in self._labels[name]), "")

    def _symbol(self, written: str) -> tuple[str, int]:
        known = MAPPED_REGISTERS | self.symbols
        if (name := find_symbol(written, known)) is None:
            raise ValueError(f"the program has no symbol {written!r}. {suggestion(written, known)}".strip())
        return name, known[name] & 0xFFFF

    def _program_address(self, written: str) -> int:
        name, value = self._symbol(written)
        if name in self._variables or name not in self.symbols:
            raise ValueError(f"{name} is in data memory, and not the label of an instruction or of a program's table")
        return value

    def _data_address(self, written: str, dp: int) -> int:
        """`dp` is the page for a program that sets none."""
        name, value = self._symbol(written)
        if name in self._labels and name not in self._scratch:
            only_reserves_ram = value not in self.lines and is_ram(value)
            if not only_reserves_ram:
                raise ValueError(f"{name} is in program memory, not in data memory. Read it with cpu.program[{name!r}]")
        if name in self._offsets:
            pages = {dp if page == AT_START else page for page in self._offsets[name]}
            if len(pages) == 1 and UNKNOWN not in pages:
                return pages.pop() * PAGE_SIZE + value
            raise ValueError(
                f"{name} is word {value} of a data page, and the program does not keep to one page for it. "
                f"Give the whole address, which is 128 * page + {value}"
            )
        if value < BLOCKS["B2"].start and MAPPED_REGISTERS.get(name.upper()) != value:
            raise ValueError(
                f"{name} is the number {value}, and no instruction uses it as an address. If it is a place in a page, "
                f"give the whole address, which is 128 * page + {value}"
            )
        return value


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
