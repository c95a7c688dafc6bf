"""Splits source text into statements, as forgivingly as a listing pasted from a book needs."""

import codecs
import os
import re
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

from dsplab.c25._errors import AssemblyError, Problem, quoted_line
from dsplab.c25._expressions import NAME, number
from dsplab.c25._misspellings import FOREIGN, check_comment_mark, unknown
from dsplab.c25._program import find_symbol
from dsplab.c25._table import INSTRUCTIONS

WORDS = ("DATA", ".WORD", ".INT", ".Q15")
CONSTANTS = ("EQU", ".SET", ".EQU")
RESERVING = ("BSS", "BES", ".SPACE")
DEFINING = {*WORDS, *CONSTANTS, *RESERVING, ".USECT"}
IGNORED = {"DEF", "REF", "IDT", "TITL", "PAGE", "OPTION", "LIST", "UNL", ".GLOBAL", ".DEF", ".REF", ".TITLE"}
IGNORED |= {".MMREGS", ".LIST", ".NOLIST", ".PAGE", ".WIDTH", ".LENGTH", ".OPTION", ".VERSION"}
_BARE = {".TEXT", ".DATA", "DSEG", "DEND", "PSEG", "PEND"}
_OTHERS = {"AORG", "RORG", "DORG", ".SECT", ".PS", ".DS", ".BSS", ".ENTRY", "END", ".END", "COPY", ".INCLUDE", ".COPY"}
OPERATIONS = {*INSTRUCTIONS, *DEFINING, *IGNORED, *_BARE, *_OTHERS}
_WORTH_SUGGESTING = OPERATIONS - {name for name in IGNORED if not name.startswith(".")}

_LONGEST = 2_000_000  # characters
_TYPOGRAPHY = str.maketrans("−–‐∗‘’“”\xa0\u2009\f", "---*''\"\"   ", "\ufeff\u200b\x1a")
# Blanks continue the operands beside a comma, and singly on both sides of an operator.
_PIECE = r"""(?:"[^"]*"|'[^']{1,2}'|[^\s;,"])+"""
_OPERANDS = re.compile(rf"(?:{_PIECE})?(?:\s*,\s*(?:{_PIECE})?| (?:[-+*/&|]|<<|>>) {_PIECE})*")


class Statement(NamedTuple):
    """`operation` is in upper case, or "" for a line with only a label or a comment."""

    number: int
    text: str
    label: str = ""
    operation: str = ""
    operands: tuple[str, ...] = ()
    comment: str = ""  # from the end of the operands to any semicolon, with its blanks

    @property
    def name(self) -> str:
        """The symbol that it defines, or ""."""
        return self.operands[0] if self.operation == ".BSS" and self.operands else self.label

    def error(self, problem: Problem | str) -> AssemblyError:
        error = AssemblyError(f"Line {self.number} ({quoted_line(self.text)}): {problem}")
        error.line = self.number
        return error


def read(source: Any) -> str:
    """Text, or the file at a path object, with plain line ends and without a margin that all lines share."""
    if isinstance(source, os.PathLike):
        with Path(source).open("rb") as file:
            content = file.read(4 * _LONGEST + 1)
        try:
            is_wide = content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
            source = content.decode("utf-16" if is_wide else "utf-8-sig")
        except UnicodeDecodeError:
            source = content.decode("cp1252", "replace")
    if isinstance(source, list | tuple) and all(isinstance(line, str) for line in source):
        source = "\n".join(line.rstrip("\r\n") for line in source)
    if not isinstance(source, str):
        raise TypeError(f"the source is text, a list of lines or a pathlib.Path, not {type(source).__name__}")
    if len(source) > _LONGEST:
        raise ValueError(f"the source is longer than the limit of {_LONGEST:,} characters")
    if "\0" in source:
        raise ValueError("the source is not text; save it as UTF-8")
    if re.fullmatch(r"[^\s;*][^\n;]*\.asm", source, re.I):
        raise ValueError(f"that looks like a file's name; pass pathlib.Path({source!r})")
    return textwrap.dedent(re.sub(r"\r+\n?", "\n", source).translate(_TYPOGRAPHY))


def _first_word(text: str) -> tuple[str, str]:
    found = re.match(r"\s*([^\s;:]*:?)\s*(.*)", text)
    assert found
    return found[1], found[2]


def _is_label(first: str, second: str, in_column_1: bool, declared: set[str]) -> bool:
    if first.endswith(":"):
        return True
    if first.upper() not in OPERATIONS:
        return in_column_1 or second.upper() in OPERATIONS
    if not in_column_1 or second.upper() not in OPERATIONS:
        return False
    # A mnemonic in column 1 has lost its indentation, unless it can only be a label that happens to be spelled so.
    if second.upper() == "EQU" or second.startswith("."):
        return True
    instruction = INSTRUCTIONS.get(first.upper())
    if instruction is None:
        return first.upper() in ("END", "DATA") and second.upper() in (*INSTRUCTIONS, *DEFINING)
    return bool(instruction.fields) and second not in declared and (not instruction.jumps or second.upper() in DEFINING)


def _operands(operation: str, rest: str, names: set[str]) -> tuple[tuple[str, ...], str]:
    """And the comment after them."""
    instruction = INSTRUCTIONS.get(operation)
    if operation in IGNORED or operation in _BARE or (instruction and not instruction.fields):
        return (), ""
    found = _OPERANDS.match(rest)
    field = found[0] if found else ""
    # Words that only look like more of an expression are a comment.
    while (
        (more := re.search(rf" \S\S? ({NAME})\S*$", field))
        and "," not in more[0][:3]
        and not find_symbol(more[1], names)
    ):
        field = field[: more.start()]
    if operation == "NORM" and not field.startswith("*"):
        return (), ""
    if operation in ("END", ".END", ".ENTRY") and not find_symbol(field, names) and number(field) is None:
        return (), ""
    after = rest[len(field) :].partition(";")[0]
    comment = after.strip()
    if instruction and re.fullmatch(r"\d\d?|(AR|PA)\d\d?", comment, re.I):
        raise Problem(f"{comment} would be taken as a comment. Put a comma before it, or a semicolon.")
    if field.endswith("//"):
        check_comment_mark("//")
    if operation in WORDS and re.fullmatch(r"-\w+", comment):
        raise Problem(f"{comment} would be taken as a comment. Put a comma before it, or remove the blank to subtract.")
    if re.fullmatch(r"[-+] ?\w*|\w+", comment) and (comment[0] in "+-" or re.fullmatch(r"[^*]+[-+*/]", field)):
        raise Problem(f"The operands end at the first blank, so {comment} would be a comment. Remove the blank.")
    parts = re.findall(r"""(?:^|,)((?:"[^"]*"|'[^']{1,2}'|[^,])*)""", field)
    return tuple(part.strip() for part in parts) if field else (), after


def _check_words(line: Statement, rest: str, names: set[str]) -> None:
    """The label and the operation, as they were written."""
    check_comment_mark(line.label)
    check_comment_mark(line.operation)
    if line.operation and line.operation.upper() not in OPERATIONS:
        raise unknown(line.operation, line.label, _WORTH_SUGGESTING, names)
    # In JMP END or MUL B, the operand happens to be spelled like an operation.
    is_operand = find_symbol(line.operation, names) and not rest.partition(";")[0].strip()
    if line.label.upper() in FOREIGN and is_operand and f"{line.label}:" not in line.text:
        raise unknown(line.label, "", _WORTH_SUGGESTING)
    if line.label and not re.fullmatch(NAME, line.label, re.ASCII):
        raise Problem(f"{quoted_line(line.label)} cannot be a label, which is letters, digits and _ after a letter.")


def statements(source: str) -> list[Statement]:
    """One for each line up to END."""
    declaring = "|".join(map(re.escape, DEFINING))
    declared = {
        name
        for groups in re.findall(
            rf"^[ \t]*(?:({NAME})(?::|[ \t]+(?:{declaring})\b)|\.bss[ \t]+({NAME}))", source, re.I | re.M
        )
        for name in groups
    } - {""}
    lines = []
    for count, text in enumerate(source.split("\n"), 1):
        first, rest = ("", "") if text.lstrip().startswith("*") else _first_word(text)
        label = ""
        if first and _is_label(first, _first_word(rest)[0], not text[0].isspace(), declared):
            label, (first, rest) = first.removesuffix(":"), _first_word(rest)
        lines.append(
            (Statement(count, text, label, "" if first.startswith("*") and label and len(first) == 1 else first), rest)
        )
    names = declared | {line.label for line, _ in lines if line.label}
    found = []
    for line, rest in lines:
        operation = line.operation.upper()
        try:
            _check_words(line, rest, names)
            operands, comment = _operands(operation, rest, names) if operation else ((), "")
        except Problem as problem:
            raise line.error(problem) from None
        found.append(line._replace(operation=operation, operands=operands, comment=comment))
        if operation in ("END", ".END"):
            break
    return found
