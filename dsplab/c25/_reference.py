"""The instruction table, as a page to read."""

import re

from dsplab.c25._program import suggestion
from dsplab.c25._table import INSTRUCTIONS, Instruction

_KEY = """\
`m` is a data address within the page, or one of `*`, `*+`, `*-`, `*0+`, `*0-`, `*BR0+` and `*BR0-`, which use the
current auxiliary register and then step it. After an indirect mode, a last operand `ARr` selects the next one.
`k` is a constant from 0 to 255, `±k` one from -4096 to 4095, and `K` a 16-bit one. A `shift` is 0 to 15 bits left.
`pma` and `dma` are program and data addresses. Brackets mark what may be left out.
Cycles are estimates, for on-chip memory. Each further pass of a repeat takes one."""


class _Markdown(str):
    def _repr_markdown_(self) -> str:
        return str(self)


def _row(instruction: Instruction) -> str:
    effect = instruction.effect.replace("add(", "c = ov = (").replace("sub(", "c = ov = (")
    flags = " ".join(flag.upper() for flag in ("c", "ov", "tc") if re.search(rf"\b{flag} = ", effect))
    form = f"{instruction.mnemonic} {instruction.form}".strip()
    cells = f"`{form}`", instruction.summary, flags, f"{instruction.opcode:04X}", instruction.size, instruction.cycles
    return f"| {' | '.join(map(str, cells))} | {'yes' if instruction.repeatable else 'no'} |"


def reference(*mnemonics: str) -> str:
    """A table of instructions.

    Parameters
    ----------
    *mnemonics : str
        The instructions to show. With none, it is all 133, with a key.

    Returns
    -------
    str
        Markdown, which a notebook renders.

    Examples
    --------
    >>> reference("apac").splitlines()[-1]
    '| `APAC` | Add the product | C OV | CE15 | 1 | 1 | yes |'
    """
    for name in mnemonics:
        if not isinstance(name, str) or name.upper() not in INSTRUCTIONS:
            raise ValueError(f"there is no instruction {name!r}. {suggestion(str(name), INSTRUCTIONS)}".strip())

    def table(instructions: list[Instruction]) -> str:
        head = "| Instruction | Does | Flags | Opcode | Words | Cycles | Repeats |\n" + "|:--" * 7 + "|"
        return "\n".join([head, *map(_row, instructions)])

    if mnemonics:
        return _Markdown(table([INSTRUCTIONS[name.upper()] for name in mnemonics]))
    groups = dict.fromkeys(each.group for each in INSTRUCTIONS.values())
    tables = [
        f"## {group}\n\n{table([each for each in INSTRUCTIONS.values() if each.group == group])}" for group in groups
    ]
    return _Markdown("\n\n".join([_KEY, *tables]))
