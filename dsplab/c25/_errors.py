"""What can go wrong with a program, and how its numbers and lines are quoted."""


class _Slip(ValueError):
    line = 0

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows. The fault is in the program's text, so Python's frames would only hide it."""
        return [f"{type(self).__name__}: {self}"]


class AssemblyError(_Slip):
    """A source line that cannot be assembled. It is a `ValueError`.

    Attributes
    ----------
    line : int
        The line's number, from 1.

    Examples
    --------
    >>> from dsplab import c25
    >>> try:
    ...     c25.assemble("  ZAC\\n  LAK 5")
    ... except c25.AssemblyError as error:
    ...     print(error.line)
    2
    """


class ProgramError(_Slip):
    """A running program did what it cannot have meant to. It is a `ValueError`.

    Attributes
    ----------
    line : int
        The source line's number, from 1, or 0 if that is unknown.

    Examples
    --------
    >>> from dsplab import c25
    >>> try:
    ...     c25.Cpu(c25.assemble("  LDPK 6\\n  LAC 300h")).run()  # nothing was stored there
    ... except c25.ProgramError as error:
    ...     print(error.line)
    2
    """


class Problem(Exception):
    """A cause and a suggestion, to which the assembler or the processor adds the place."""


def hexadecimal(value: int) -> str:
    """As TI's later assembler writes it."""
    text = f"{value:X}"
    if value < 10:
        return text
    return f"0{text}h" if text[0].isalpha() else f"{text}h"


def quoted_line(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 70 else f"{text[:69]}…"


OPERANDS_ARE_ADDRESSES = "Operands are addresses: they say where a word is, and not what it is."
_WITH_A_CONSTANT = {
    "MPY": "MPYK, which takes -4096 to 4095",
    "LAC": "LACK or LALK",
    "ZALS": "LACK or LALK",
    "ADD": "ADDK or ADLK",
    "SUB": "SUBK or SBLK",
    "AND": "ANDK",
    "OR": "ORK",
    "XOR": "XORK",
    "LAR": "LARK or LRLK",
    "LDP": "LDPK",
    "RPT": "RPTK",
}


def for_a_constant(mnemonic: str, operand: str) -> str:
    other = f"use {_WITH_A_CONSTANT[mnemonic]}, or " if mnemonic in _WITH_A_CONSTANT else ""
    return f"If it is meant as a number, {other}store {operand} in memory first, with LALK and SACL."


def in_program_memory(label: str) -> str:
    return (
        f"{label} is in program memory, and this instruction uses data memory. For a variable, put .data before its "
        "line and .text after, or use .bss. To read a table in program memory, use BLKP, TBLR or MAC."
    )
