"""Spells an operation's effect out as lines of Python, for single steps and for traces alike."""

import re
from functools import cache
from typing import Any, NamedTuple

from dsplab.c25._decoding import Operation
from dsplab.c25._table import UPDATES, Instruction

_MIRRORED_BYTES = [int(f"{byte:08b}"[::-1], 2) for byte in range(256)]
_LIMITED = [
    "if not -0x80000000 <= r <= 0x7FFFFFFF:",
    "    ov = 1",
    "    r = (-0x80000000 if r < 0 else 0x7FFFFFFF) if ovm else s32(r)",
    "acc = r",
]
# The carries are those of the unsigned sum and difference, told from the signs.
_MACROS = {
    "add": ["v = {}", "r = acc + v", "c = (r >= 0 or v < 0) if acc < 0 else v < 0 <= r", *_LIMITED],
    "sub": ["v = {}", "r = acc - v", "c = (r >= 0 or v >= 0) if acc < 0 else v >= 0 <= r", *_LIMITED],
    "push": ["stack.insert(0, {})", "stack.pop()"],
    "pop": ["top = stack.pop(0)", "stack.append(stack[-1])"],
}
_SHORTHANDS = {
    "ext": "(d if sxm else d & 0xFFFF)",
    "u": "(d & 0xFFFF)",
    "ps": "(p if not pm else p << 1 if pm == 1 and -0x40000000 <= p < 0x40000000 else shifted(p, pm))",
}


def s16(value: int) -> int:
    return (value + 0x8000 & 0xFFFF) - 0x8000


def s32(value: int) -> int:
    return (value + 0x80000000 & 0xFFFFFFFF) - 0x80000000


def shifted(product: int, mode: int) -> int:
    return product >> 6 if mode == 3 else s32(product << (0, 1, 4)[mode])


def mirrored(word: int) -> int:
    return _MIRRORED_BYTES[word & 255] << 8 | _MIRRORED_BYTES[word >> 8]


def compiled(source: str, **more: Any) -> Any:
    """The function `run` that `source` defines. Only the table's text and integers ever enter it."""
    names = {"s16": s16, "s32": s32, "shifted": shifted, "mirrored": mirrored, **more}
    exec(source, names)
    return names["run"]


class Needs(NamedTuple):
    """What an instruction touches. `table` is the memory that `q` comes from: "program", "data" or ""."""

    reads: bool
    writes: bool
    copies: bool
    table: str


@cache
def needs(instruction: Instruction) -> Needs:
    names = set(re.findall(r"\w+", instruction.effect))
    table = "" if "q" not in names else "data" if instruction.form == "dma,m" else "program"
    return Needs(bool(names & {"d", "u", "ext", "copy"}), "w" in names, "copy" in names, table)


def table_start(operation: Operation) -> str:
    return str(operation.K) if operation.instruction.size == 2 else "(acc & 0xFFFF)"


def next_arp(operation: Operation) -> int | None:
    return None if operation.instruction.mnemonic in ("LST", "LST1", "SST", "SST1") else operation.next


def effect_lines(operation: Operation, following: int, store: str, copy: str) -> list[str]:
    """`d` and `q` are taken as read. `store` has a place for the value. The next ARP is left to the caller."""
    effect = operation.instruction.effect.format(following=following, **operation._asdict())
    update = f"AR = {UPDATES[operation.mode]}" if operation.mode else "pass"
    effect = effect.replace("update()", update) if "update()" in effect else f"{effect}; {update}"
    effect = re.sub(r"\b(ext|u|ps)\b", lambda found: _SHORTHANDS[found[1]], effect.replace("copy()", copy))
    lines = []
    for statement in filter(None, effect.split("; ")):
        if call := re.fullmatch(r"(add|sub|push|pop)\((.*)\)", statement):
            lines += [line.format(call[2]) for line in _MACROS[call[1]]]
        elif statement.startswith("w = "):
            lines.append(store.format(f"(({statement[4:]}) + 0x8000 & 0xFFFF) - 0x8000"))
        else:
            lines.append(statement)
    return lines
