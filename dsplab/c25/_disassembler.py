"""From machine words back to source."""

from numpy.typing import ArrayLike

from dsplab.c25._decoding import Operation, decode, encode
from dsplab.c25._errors import hexadecimal
from dsplab.c25._memory import signed_words
from dsplab.c25._table import MODES, NEXT_ARP


def operation_text(operation: Operation) -> str:
    instruction, operands = operation.instruction, []
    has_next = operation.next is not None and NEXT_ARP not in instruction.fields
    for field in instruction.fields:
        if field.name == "m":
            operands.append(hexadecimal(operation.offset or 0) if operation.mode is None else MODES[operation.mode])
        elif field.name == "K":
            operands.append(hexadecimal(operation.K))
        elif (value := getattr(operation, field.name)) or has_next or not field.optional:
            operands.append({"auxiliary register": "AR", "port": "PA"}.get(field.noun, "") + str(value))
    if has_next:
        operands.append(f"AR{operation.next}")
    return f"{instruction.mnemonic} {','.join(operands)}".strip()


def disassemble(words: ArrayLike) -> str:
    """Source that assembles to exactly these words.

    Parameters
    ----------
    words : array_like of int
        Program words, signed or unsigned.

    Returns
    -------
    str
        A line for each instruction. A word that no instruction is written as becomes `.word`.

    Examples
    --------
    >>> print(disassemble([0x08AB, 0xD001, 0x7FFF, 0xCEFF]).replace(8 * " ", ""))
    ADD *+,8,AR3
    LALK 7FFFh
    .word 0CEFFh
    """
    waiting = [word & 0xFFFF for word in signed_words(words, "words")][::-1]
    lines, after_repeat = [], False
    while waiting:
        operation, text = decode(waiting[-1]), ""
        if operation is not None and len(waiting) >= operation.instruction.size:
            own, name = waiting[: -operation.instruction.size - 1 : -1], operation.instruction.mnemonic
            operation = operation._replace(K=own[1] if len(own) == 2 else 0)
            is_refused = (after_repeat and not operation.instruction.repeatable) or (
                name in ("SST", "SST1") and operation.next is not None
            )
            if encode(operation) == own and not is_refused:
                text = operation_text(operation)
                del waiting[-len(own) :]
        after_repeat = text.startswith("RPT")
        lines.append(8 * " " + (text or f".word {hexadecimal(waiting.pop())}"))
    return "\n".join(lines)
