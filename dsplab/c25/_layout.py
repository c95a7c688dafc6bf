"""The assembler's first pass: an address for every statement and label. There is no linker, so sections have homes."""

import re
from typing import NamedTuple

from dsplab.c25._errors import Problem, hexadecimal
from dsplab.c25._memory import BLOCKS, SIZE
from dsplab.c25._source import CONSTANTS, RESERVING, WORDS, Statement
from dsplab.c25._symbols import Symbols
from dsplab.c25._table import INSTRUCTIONS

_PROGRAM_SECTIONS = ("text", "vectors")
_AFTER_THE_VECTORS = 0x20
_SWITCHES = {".TEXT": "text", "PSEG": "text", "PEND": "text", "DEND": "text", ".DATA": "B1", "DSEG": "B1"}
_ORIGINS = {"AORG": "text", "RORG": "text", ".PS": "text", "DORG": "data", ".DS": "data"}


class Placed(NamedTuple):
    statement: Statement
    address: int
    is_data: bool


def _section_name(text: str) -> str:
    return text.strip("\"'").lstrip(".").upper()


def _is_vectors(statement: Statement) -> bool:
    return statement.operation == ".SECT" and any(_section_name(name).startswith("VEC") for name in statement.operands)


class Layout:
    def __init__(self, statements: list[Statement], symbols: Symbols, origin: int) -> None:
        self._symbols, self._section = symbols, "text"
        start = max(origin, _AFTER_THE_VECTORS) if any(map(_is_vectors, statements)) else origin
        self._next = {"text": start, "vectors": 0, "data": BLOCKS["B1"].start}
        self._next |= {name: block.start for name, block in BLOCKS.items()}
        self.placed: list[Placed] = []
        self.variables: dict[str, range] = {}
        self.program_labels: dict[str, range] = {}
        self.reserving = {statement.label for statement in statements if statement.operation in RESERVING}
        for statement in statements:
            try:
                self._place(statement)
            except Problem as problem:
                raise statement.error(problem) from None

    def _arguments(self, statement: Statement, form: str) -> tuple[str, ...]:
        if len(statement.operands) != form.count(",") + 1:
            raise Problem(f"The form is {statement.operation} {form}.")
        return statement.operands

    def _number(self, text: str, noun: str, highest: int = SIZE - 1) -> int:
        value = self._symbols.evaluate(text, self._next[self._section])
        if not 0 <= value <= highest:
            raise Problem(f"The {noun} must be from 0 to {highest}, and this is {value}.")
        return value

    def _take(self, section: str, count: int, label: str, line: int) -> int:
        start = self._next[section]
        self._next[section] += count
        end = BLOCKS[section].stop if section in ("B0", "B2") else SIZE
        if start + count > end:
            raise Problem(f"There is no room: this would run past address {hexadecimal(end - 1)}.")
        if label:
            self._symbols.define(label, start, line)
            home = self.program_labels if section in _PROGRAM_SECTIONS else self.variables
            home[label] = range(start, start + max(count, 1))
        return start

    def _switch(self, statement: Statement) -> None:
        operation = statement.operation
        if operation in _ORIGINS:
            self._section = _ORIGINS[operation]
            if statement.operands or operation in ("AORG", "DORG"):
                self._next[self._section] = self._number(self._arguments(statement, "address")[0], "address")
        elif operation == ".SECT":
            self._arguments(statement, '"name"')
            self._section = "vectors" if _is_vectors(statement) else "text"
        else:
            self._section = _SWITCHES.get(operation, self._section)

    def _size(self, statement: Statement) -> int:
        operation = statement.operation
        if operation in INSTRUCTIONS:
            if self._section not in _PROGRAM_SECTIONS:
                raise Problem("This instruction is in a data section. Put .text or AORG before it.")
            return INSTRUCTIONS[operation].size
        if operation in ("BSS", "BES"):
            return self._number(self._arguments(statement, "count")[0], "count")
        if operation == ".SPACE":
            return -(-self._number(self._arguments(statement, "bits")[0], "number of bits", 16 * SIZE) // 16)
        if operation in WORDS and not statement.operands:
            raise Problem("The values are missing. List them with commas between.")
        return len(statement.operands) if operation in WORDS else 0

    def _place(self, statement: Statement) -> None:
        line, label, operation = statement.number, statement.label, statement.operation
        if operation in ("COPY", ".INCLUDE", ".COPY"):
            raise Problem("Other files are not read. Paste that file's text here.")
        if operation in (*CONSTANTS, ".USECT") and not label:
            raise Problem(f"The name is missing. It comes first, as in N {operation.lower()} …")
        self._switch(statement)
        section, address = self._section, self._next[self._section]
        if operation in CONSTANTS:
            self._symbols.define(label, (self._arguments(statement, "value")[0], address), line)
        elif operation in (".BSS", ".USECT"):
            if operation == ".BSS" and len(statement.operands) == 1:
                statement = statement._replace(operands=(*statement.operands, "1"))
            name, count = self._arguments(statement, "name,count" if operation == ".BSS" else '"block",count')
            if operation == ".BSS" and not re.fullmatch(r"[A-Za-z_]\w*", name):
                raise Problem("The form is .bss name,count.")
            section = _section_name(name) if operation == ".USECT" and _section_name(name) in BLOCKS else "B1"
            address = self._take(section, self._number(count, "count"), name if operation == ".BSS" else label, line)
        else:
            self._take(section, self._size(statement), "" if operation == "BES" else label, line)
            if operation == "BES":
                self._take(section, 0, label, line)
        self.placed.append(Placed(statement, address, section not in _PROGRAM_SECTIONS))
