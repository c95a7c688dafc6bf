"""From an instruction's operands, as text, to an operation."""

import re
from collections.abc import Callable

from dsplab.c25._decoding import Operation
from dsplab.c25._errors import OPERANDS_ARE_ADDRESSES, Problem, for_a_constant
from dsplab.c25._table import MEMORY, MODES, NEXT_ARP, NORM_MODE, Field, Instruction

_MODE_BITS = {text: bits for bits, text in MODES.items()}
_DEFAULT_MODES = {"BANZ": "*-", "NORM": "*+"}
_FOR_LARGER = {
    "LACK": "LALK",
    "ADDK": "ADLK",
    "SUBK": "SBLK",
    "LARK": "LRLK",
    "MPYK": "MPY, with the constant in memory,",
}
_PREFIXES = {"auxiliary register": "AR", "port": "PA"}


def _in_range(instruction: Instruction, field: Field, text: str, evaluate: Callable[[str], int]) -> int:
    named = re.fullmatch(r"(AR|PA)(\d\d?)", text, re.I)
    if named and _PREFIXES.get(field.noun) != named[1].upper():
        example = f", as in {instruction.mnemonic} *+,0,{text}" if field.name == "s" else ""
        raise Problem(f"The {field.noun} must come here, before {text}{example}.")
    value = int(named[2]) if named else evaluate(text)
    if not field.low <= value <= field.high:
        advice = ""
        if field.name == "k" and instruction.mnemonic in _FOR_LARGER:
            advice = f" Use {_FOR_LARGER[instruction.mnemonic]} for other values."
        elif field.name == MEMORY.name:
            advice = f" {OPERANDS_ARE_ADDRESSES} {for_a_constant(instruction.mnemonic, text)}"
        elif field.noun == "page" and value > 0:
            advice = f" For the page of an address, divide it by 128: {text}/128."
        raise Problem(f"The {field.noun} must be from {field.low} to {field.high}, and this is {value}.{advice}")
    return value


def _mode(text: str) -> int:
    if (bits := _MODE_BITS.get(text.upper().replace(" ", ""))) is None:
        raise Problem(f"{text} is not an indirect mode. They are {', '.join(_MODE_BITS)}; LARP chooses the register.")
    return bits


def operation_of(
    instruction: Instruction, operands: tuple[str, ...], evaluate: Callable[[str], int]
) -> tuple[Operation, int | None]:
    """The operation, and the whole address that a direct operand gave."""
    name, waiting, address = instruction.mnemonic, list(operands), None
    found: dict[str, int] = {}
    for field in instruction.fields:
        if not waiting and not field.optional:
            raise Problem(f"The {field.noun} is missing. The form is {name} {instruction.form}.")
        text = waiting.pop(0) if waiting else _DEFAULT_MODES.get(name, "*") if field.name == "m" else "0"
        if field is MEMORY and not text.startswith("*"):
            address = _in_range(instruction, field._replace(high=0xFFFF), text, evaluate)
            found["offset"] = address & 0x7F
        elif field.name == "m":
            found["mode"] = _mode(text)
        else:
            is_left_out = field.optional and not text
            found[field.name] = _in_range(instruction, field, "0" if is_left_out else text, evaluate)
    if waiting and "mode" in found and NORM_MODE not in instruction.fields:
        if name in ("SST", "SST1"):
            raise Problem(f"{name} ignores a next auxiliary register. Put a LARP after it.")
        found["next"] = _in_range(instruction, NEXT_ARP, waiting.pop(0), evaluate)
    if waiting:
        wants_next = waiting[0][:2].upper() == "AR" and address
        advice = "A next auxiliary register needs an indirect operand. " if wants_next else ""
        raise Problem(f"There are too many operands. {advice}The form is {name} {instruction.form}.")
    return Operation(instruction, **found), address
