"""What can go wrong with a program, and how its numbers and lines are quoted."""


class AssemblyError(ValueError):
    """A source line that cannot be assembled. `line` is its number, from 1.

    >>> from dsplab import c25
    >>> try:
    ...     c25.assemble("  ZAC\\n  LAK 5")
    ... except c25.AssemblyError as error:
    ...     print(error.line)
    2
    """

    line = 0


class ProgramError(ValueError):
    """A running program did what it cannot have meant to. `line` is the source line, or 0 if that is unknown.

    >>> from dsplab import c25
    >>> try:
    ...     c25.Cpu(c25.assemble("  LDPK 6\\n  LAC 300h")).run()  # nothing was stored there
    ... except c25.ProgramError as error:
    ...     print(error.line)
    2
    """

    line = 0


class Problem(Exception):
    """A cause and a suggestion, to which the assembler or the processor adds the place."""


def hexadecimal(value: int) -> str:
    """As TI's later assembler writes it."""
    text = f"{value:X}"
    return text if value < 10 else f"{'0' * text[0].isalpha()}{text}h"


def quoted_line(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 70 else f"{text[:69]}…"


IF_A_CONSTANT = "This operand is an address. If it is meant as a number, store it in memory first, with LALK and SACL."
