"""From machine words to operations."""

from functools import cache
from typing import NamedTuple

from dsplab.c25._table import BRANCH_MODE, INSTRUCTIONS, MEMORY, MODES, NORM_MODE, Instruction

# ZAC, NOP and LARP are special cases of LACK and MAR, so those with the fewest free bits are tried first.
_BY_SPECIFICITY = sorted(
    ((0xFFFF & ~sum(field.mask for field in each.fields), each) for each in INSTRUCTIONS.values()),
    key=lambda pair: -pair[0].bit_count(),
)


class Operation(NamedTuple):
    """An instruction with its operands. It has an `offset` if it is direct, and a `mode` if it is indirect."""

    instruction: Instruction
    offset: int | None = None
    mode: int | None = None
    next: int | None = None
    k: int = 0
    s: int = 0
    r: int = 0
    K: int = 0


@cache
def decode(word: int) -> Operation | None:
    """Of a first word, unsigned. The caller fills in `K` from the second."""
    instruction = next((each for fixed, each in _BY_SPECIFICITY if word & fixed == each.opcode), None)
    if instruction is None:
        return None
    operands: dict[str, int] = {}
    for field in instruction.fields:
        value = (word & field.mask) >> field.shift
        if field is NORM_MODE:
            operands["mode"] = value
        elif field is MEMORY and value < 0x80:
            operands["offset"] = value
        elif field is MEMORY or field is BRANCH_MODE:
            operands |= {"mode": value >> 4 & 7} | ({"next": value & 7} if value & 8 else {})
        elif field.name != "K":
            operands[field.name] = value - (field.high - field.low + 1) if value > field.high else value
    return Operation(instruction, **operands) if operands.get("mode", 0) in MODES else None


def encode(operation: Operation) -> list[int]:
    word = operation.instruction.opcode
    for field in operation.instruction.fields:
        if field.name != "m":
            word |= getattr(operation, field.name) << field.shift & field.mask
        elif operation.mode is None:
            word |= operation.offset or 0
        else:
            word |= 0x80 | operation.mode << 4 | (0 if operation.next is None else 8 | operation.next)
    return [word, operation.K & 0xFFFF][: operation.instruction.size]
