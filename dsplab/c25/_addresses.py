"""What the data addresses in a program mean, and those that cannot mean what was written.

An instruction holds only the low seven bits of an address, so any number would assemble, and pick some word.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from dsplab.c25._decoding import Operation
from dsplab.c25._effects import needs
from dsplab.c25._errors import OPERANDS_ARE_ADDRESSES, Problem, for_a_constant, in_program_memory
from dsplab.c25._expressions import NAME
from dsplab.c25._flow import AT_START, possible_pages
from dsplab.c25._layout import Layout
from dsplab.c25._memory import BLOCKS, MAPPED_REGISTERS, PAGE_SIZE, is_ram
from dsplab.c25._program import Program
from dsplab.c25._source import Statement
from dsplab.c25._stepping import has_data_page
from dsplab.c25._symbols import Symbols

_FIRST_RAM = BLOCKS["B2"].start
_NUDGE = 4  # words; see `_follows`


class Use(NamedTuple):
    """An operand that is a data address: `text` as written, and its `value`, in the instruction at `place`."""

    statement: Statement
    place: int
    operation: Operation
    text: str
    value: int

    @property
    def stores(self) -> bool:
        return needs(self.operation.instruction).writes and not self.is_block_source

    @property
    def is_block_source(self) -> bool:
        return self.statement.operation == "BLKD" and self.text == self.statement.operands[0]


class Addresses:
    def __init__(self, program: Program, layout: Layout, symbols: Symbols, operations: dict[int, Operation]) -> None:
        self._program, self._layout, self._symbols, self._operations = program, layout, symbols, operations
        # A label below the RAM is an offset, as after DORG 0.
        self._variables = {name for name, span in layout.variables.items() if span.start >= _FIRST_RAM}
        self._uses_of: dict[str, list[Use]] = defaultdict(list)
        self._named_words: set[int] = set()

    @cached_property
    def _pages(self) -> dict[int, set[int]]:
        return possible_pages(self._operations, self._program.entry)

    def _pages_at(self, use: Use) -> set[int]:
        return self._pages[use.place] if has_data_page(use.operation) else {0}

    def _follows(self, use: Use, names: set[str]) -> bool:
        """An address moves with its labels. A sum or a product of labels does not."""
        try:
            moved = self._symbols.evaluate_moved(use.text, use.place, names, _NUDGE)
        except Problem:
            return False
        return moved - use.value in (_NUDGE, _NUDGE - PAGE_SIZE)  # the latter for X & 7Fh at a page's end

    def _check_arithmetic(self, use: Use, variables: set[str]) -> None:
        if self._follows(use, variables):
            return
        # X-BASE is an offset, in a program that writes all its operands so.
        is_offset = len(variables) == 2 and re.fullmatch(rf"{NAME} ?- ?{NAME}([-+]\w+)?", use.text)
        has_plain_use = any(each.text == name for name in variables for each in self._uses_of[name])
        if not is_offset or has_plain_use:
            raise Problem(
                f"{OPERANDS_ARE_ADDRESSES} So {use.text} is arithmetic on addresses, and not on the words stored "
                "there. Work on one word at a time: LAC and ADD for a sum, or LT and MPY for a product."
            )

    def _serves_as_variable(self, use: Use, label: str) -> bool:
        """Its address may still pick a free word of RAM, which does no harm where no first value is wanted."""
        uses = self._uses_of[label]
        if label not in self._layout.reserving and not (uses[0].stores and not all(each.stores for each in uses)):
            return False
        if use.value >= PAGE_SIZE:
            places = [use.value]
        else:
            places = [max(page, 0) * PAGE_SIZE + use.value for page in self._pages_at(use)]
        is_taken = any(place in span for place in places for span in self._layout.variables.values())
        return all(map(is_ram, places)) and not is_taken

    def _check_program_labels(self, use: Use, labels: set[str]) -> None:
        label = min(labels)
        if self._follows(use, labels) and self._serves_as_variable(use, label):
            self._program._scratch.add(label)
        elif len(labels) == 1 or not re.fullmatch(rf"{NAME} ?- ?{NAME}", use.text):  # a distance is just a number
            raise Problem(in_program_memory(label))

    def _note_constant(self, use: Use, names: set[str]) -> None:
        """A constant may well name an address, so only the run can tell, unless the word has another name."""
        if any(each.stores for name in names for each in self._uses_of[name]) or use.stores:
            return
        mnemonic = use.statement.operation
        advice = f"{OPERANDS_ARE_ADDRESSES} {for_a_constant(mnemonic, use.text)}"
        self._program._if_constant[use.place] = advice
        if not names or use.value >= PAGE_SIZE or use.is_block_source:
            return
        is_multiplied = use.operation.instruction.group == "Multiplier"
        is_added = mnemonic.startswith(("ADD", "SUB")) and use.value != MAPPED_REGISTERS["TIM"]
        if (is_multiplied or is_added) and use.value != MAPPED_REGISTERS["DRR"]:
            self._program._no_registers.add(use.place)
        if len(pages := self._pages_at(use)) == 1 and (word := min(pages) * PAGE_SIZE + use.value) in self._named_words:
            raise Problem(f"{use.text} is {use.value}, so this would read {self._program._name_at(word)}. {advice}")

    def _check(self, use: Use) -> None:
        names = self._symbols.names_in(use.text)
        if labels := names & self._layout.program_labels.keys():
            self._check_program_labels(use, labels)
        elif variables := names & self._variables:
            self._check_arithmetic(use, variables)
        elif not names & self._layout.variables.keys() and use.text.upper() not in MAPPED_REGISTERS:
            self._note_constant(use, names)

    def _offsets(self) -> Iterator[tuple[str, set[int]]]:
        """Each name for a place within a page, with the pages on which the program uses it."""
        for name, uses in self._uses_of.items():
            value = self._program.symbols[name]
            # In X+N, N is not the address; in QR+1, QR is.
            own = [use for use in uses if use.value < PAGE_SIZE and use.text.upper().startswith(name.upper())]
            if own and 0 <= value < PAGE_SIZE and name not in self._variables:
                yield name, {page for use in own for page in self._pages_at(use)}

    def settle(self, uses: list[Use]) -> None:
        """Refuse what is surely a slip, and leave in the program what its run will need to know."""
        for use in uses:
            names = self._symbols.names_in(use.text)
            for name in names:
                self._uses_of[name].append(use)
            if names & self._variables:
                self._named_words.add(use.value)
        for use in uses:
            try:
                self._check(use)
            except Problem as problem:
                raise use.statement.error(problem) from None
        self._program._offsets = dict(self._offsets())
        sets_page = any(each.instruction.mnemonic in ("LDPK", "LDP", "LST") for each in self._operations.values())
        if sets_page:  # then it starts as after a reset; otherwise whoever runs it chooses the page
            for name, pages in self._program._offsets.items():
                self._program._offsets[name] = {0 if page == AT_START else page for page in pages}
