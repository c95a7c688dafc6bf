"""The assembler's second pass: the words, the listing and the entry point."""

import difflib
import os
import re
from collections.abc import Sequence

from dsplab._core.validate import whole_number
from dsplab.c25._addresses import Addresses, Use
from dsplab.c25._commas import check_commas
from dsplab.c25._decoding import Operation, encode
from dsplab.c25._errors import Problem, hexadecimal
from dsplab.c25._expressions import NAME
from dsplab.c25._layout import Layout, Placed
from dsplab.c25._memory import MAPPED_REGISTERS, why_unusable
from dsplab.c25._operands import operation_of
from dsplab.c25._program import Program, find_symbol
from dsplab.c25._source import CONSTANTS, WORDS, Statement, read, statements
from dsplab.c25._symbols import Symbols
from dsplab.c25._table import INSTRUCTIONS, MEMORY

_NO_OPERANDS = [name for name, instruction in INSTRUCTIONS.items() if not instruction.fields]


def _is_old_style(lines: list[Statement]) -> bool:
    has_old_hex = any(re.search(r"(?<!>)>[0-9A-F]", text, re.I) for line in lines for text in line.operands)
    has_old_origin = any(line.operation in ("AORG", "DORG") for line in lines)
    return (has_old_hex or has_old_origin) and not any(line.operation.startswith(".") for line in lines)


def _q15(text: str) -> int:
    try:
        value = float(text)
    except ValueError:
        raise Problem(f"{text} is not a decimal fraction.") from None
    if not -1 <= value < 1:
        raise Problem(f"Q15 holds values from -1 to just below 1, not {text}. Scale it down first.")
    return min(int((value * 32768 + 0.5) // 1), 32767)


class _Assembly:
    def __init__(self, source: str, origin: int) -> None:
        lines = statements(source)
        check_commas(lines)
        self.symbols = Symbols(_is_old_style(lines), {line.name for line in lines} - {""})
        self.layout = Layout(lines, self.symbols, origin)
        self.program, self.after_repeat = Program(), False
        self.entry: int | None = None
        self.instructions: dict[int, Operation] = {}
        self.uses: list[Use] = []
        self.program.source, self.program._variables = source, self.layout.variables
        self.program._labels = self.layout.program_labels

    def page_of(self, text: str, address: int) -> int | None:
        """Unknown for a small number, which may be meant as an offset into any page."""
        names = re.findall(NAME, text)
        is_variable = address >= 0x60 and any(find_symbol(name, self.layout.variables) for name in names)
        return address >> 7 if address >= 0x80 or is_variable or MAPPED_REGISTERS.get(text.upper()) == address else None

    def instruction_words(self, statement: Statement, address: int) -> list[int]:
        instruction = INSTRUCTIONS[statement.operation]
        if self.after_repeat and not instruction.repeatable:
            raise Problem(f"{instruction.mnemonic} cannot be repeated. Use a loop with BANZ instead.")
        operation, direct = operation_of(
            instruction, statement.operands, lambda text: self.symbols.evaluate(text, address)
        )
        if direct is not None:
            text = statement.operands[instruction.fields.index(MEMORY)]
            self.uses.append(Use(statement, address, operation, text, direct))
            if (page := self.page_of(text, direct)) is not None:
                self.program._pages[address] = page
            if page and instruction.mnemonic in ("SST", "SST1"):
                raise Problem(f"{instruction.mnemonic} always stores on page 0. Use an address from 60h to 7Fh, or *.")
        if instruction.mnemonic == "BLKD":
            self.uses.append(Use(statement, address, operation, statement.operands[0], operation.K))
        if instruction.mnemonic in ("LARK", "LRLK"):
            self.program._pointed_at |= self.symbols.names_in(statement.operands[1]) & self.program._labels.keys()
        self.instructions[address] = operation
        self.program._end = address + instruction.size
        return encode(operation)

    def data_words(self, statement: Statement, address: int) -> list[int]:
        if statement.operation == ".Q15":
            return [_q15(text) & 0xFFFF for text in statement.operands]
        values = [self.symbols.evaluate(text, address) for text in statement.operands]
        if misfits := [value for value in values if not -0x8000 <= value <= 0xFFFF]:
            raise Problem(f"{misfits[0]} does not fit in 16 bits, which hold -32768 to 65535.")
        return [value & 0xFFFF for value in values]

    def emit(self, placed: Placed) -> list[int]:
        statement, address, is_data = placed
        program, operation = self.program, statement.operation
        if operation in CONSTANTS:
            self.symbols.value_of(statement.label)
        if operation == ".ENTRY" or (operation in ("END", ".END") and statement.operands):
            self.entry = (
                self.symbols.evaluate(statement.operands[0], address) & 0xFFFF if statement.operands else address
            )
        if operation not in INSTRUCTIONS and operation not in WORDS:
            return []
        words = (self.data_words if operation in WORDS else self.instruction_words)(statement, address)
        self.after_repeat = operation in ("RPT", "RPTK")
        for at, word in enumerate(words, address):
            if at in (memory := program._data if is_data else program._code):
                raise Problem(f"Address {hexadecimal(at)} is already in use. Move one of the two origins.")
            if is_data and (reason := why_unusable(at, cnf=0)):
                raise Problem(f"The {reason}.")
            memory[at] = word
            if not is_data:
                program.lines[at] = statement.number
        if operation in WORDS and not is_data:
            program._tables.update(range(address, address + len(words)))
        return words

    def check_lone_label(self, statement: Statement) -> None:
        """Without its indentation, a misspelled mnemonic would pass as a label."""
        label = statement.label
        if label and not statement.operation and label not in self.symbols.used and f"{label}:" not in statement.text:
            close = difflib.get_close_matches(label.upper(), _NO_OPERANDS, n=1, cutoff=0.66)
            if close:
                raise statement.error(f"{label} is not an instruction. Did you mean {close[0]}? Else add a colon.")

    def finish(self) -> Program:
        program, listing = self.program, []
        for placed in self.layout.placed:
            try:
                listing += _listed(placed, self.emit(placed))
            except Problem as problem:
                raise placed.statement.error(problem) from None
        for placed in self.layout.placed:
            self.check_lone_label(placed.statement)
        program.symbols, program.listing = self.symbols.all_values(), "\n".join(listing).rstrip()
        first = 0 if 0 in self.instructions else next(iter(self.instructions or program._code), 0)
        program.entry = first if self.entry is None else self.entry
        Addresses(program, self.layout, self.symbols, self.instructions).settle(self.uses)
        return program


def _listed(placed: Placed, words: list[int]) -> list[str]:
    statement, address, _ = placed
    pairs = [" ".join(f"{word:04X}" for word in words[k : k + 2]) for k in range(0, len(words), 2)] or [""]
    has_address = words or statement.operation == ".BSS" or (statement.label and statement.operation not in CONSTANTS)
    place = f"{address:04X}" if has_address else ""
    first = f"{statement.number:>4}  {place:4}  {pairs[0]:9}  {statement.text.expandtabs()}"
    more = [f"      {address + 2 * k:04X}  {pair}" for k, pair in enumerate(pairs[1:], 1)]
    return [first.rstrip(), *more] if statement.text.strip() else []


def assemble(source: str | Sequence[str] | os.PathLike[str], origin: int = 0) -> Program:
    """Turn assembly into a program.

    Both of TI's syntaxes are read, in either case and with or without indentation; whatever follows the operands is a
    comment, unless it reads as one more operand.

    Parameters
    ----------
    source : str, list of str, or pathlib.Path
        The text, its lines, or its file. It may have 2 million characters.
    origin : int
        The program address of the first word, from 0 to 65535.

    Returns
    -------
    Program
        For `Cpu` to run. It shows as its listing.

    Raises
    ------
    AssemblyError
        For a faulty line.

    Examples
    --------
    >>> [f"{word:04X}" for word in assemble("ADD *+,8,AR3   then use AR3\\nlalk >7FFF").words]
    ['08AB', 'D001', '7FFF']
    """
    return _Assembly(read(source), whole_number(origin, "origin", 0, 0xFFFF)).finish()
