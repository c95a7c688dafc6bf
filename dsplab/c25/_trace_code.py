"""The lines of Python that stand for one instruction, or for one repeat, in a trace.

They use the names of `_table`, and these: `a` is the data address, `words` and `code` are the two memories, and in
them None marks a word that is unset, mapped or reserved.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from operator import mul
from typing import Any

from dsplab.c25._decoding import Operation
from dsplab.c25._effects import compiled, effect_lines, mirrored, needs, table_start
from dsplab.c25._memory import BLOCKS, SIZE
from dsplab.c25._table import MODES

_STORE, _COPY = "words[a] = {}", "words[a + 1] = d"
_STRIDES = {"*": 0, "*-": -1, "*+": 1}  # the other modes step by AR0
_LAST_ON_CHIP = BLOCKS["B1"][-1]
_CANNOT_COPY = f"a >= {_LAST_ON_CHIP} or words[a + 1] is None"


@dataclass
class Code:
    """`loads` change nothing. If any of the `doubts` is then true, the trace leaves. Otherwise `effect` follows."""

    loads: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    effect: list[str] = field(default_factory=list)


def indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _indexed_addresses(start: int, index: int, mode: str, count: int) -> list[int]:
    """Those of a repeat in one of the modes that use AR0."""
    sign = 1 if mode.endswith("+") else -1
    if "BR" in mode:
        return [mirrored(mirrored(start) + k * sign * mirrored(index) & 0xFFFF) for k in range(count)]
    return [start + k * sign * index & 0xFFFF for k in range(count)]


@lru_cache(maxsize=512)
def trace_function(source: str) -> Any:
    return compiled(source, indexed_addresses=_indexed_addresses, mul=mul)


def _address(operation: Operation, dp: int) -> str:
    return "AR" if operation.offset is None else str(dp << 7 | operation.offset)


def _table_memory(operation: Operation) -> str:
    return "words" if needs(operation.instruction).table == "data" else "code"


def once(operation: Operation, dp: int, following: int) -> Code:
    wanted, code = needs(operation.instruction), Code()
    if wanted.reads or wanted.writes:
        code.loads += [f"a = {_address(operation, dp)}", "d = words[a]"]
        code.doubts.append("d is None")
    if wanted.copies:
        code.doubts.append(_CANNOT_COPY)
    if wanted.table:
        code.loads.append(f"q = {_table_memory(operation)}[{table_start(operation)}]")
        code.doubts.append("q is None")
    if operation.instruction.mnemonic == "IN":
        code.doubts.append(f"not inputs[{operation.k}]")
    code.effect = effect_lines(operation, following, _STORE, _COPY)
    return code


def _check_neighbors(code: Code, first: str, stride: int, count: int, copies: bool) -> str:
    """Words side by side are checked as one slice, `row`. Returns the expression for their addresses."""
    lowest = first if stride > 0 else f"{first} - {count - 1}"
    length, end = (count + 1, _LAST_ON_CHIP) if copies else (count, SIZE)
    code.loads += [f"low = {lowest}", f"row = words[low : low + {length}]"]
    code.doubts.append(f"low < 0 or low + {count} > {end} or None in row")
    return f"range({first}, {first} + {stride * count}, {stride})"


def _check_each(code: Code, addresses: str, copies: bool) -> str:
    """Other words are checked one by one. Returns the expression for their addresses."""
    is_odd = f"words[a] is None or {_CANNOT_COPY}" if copies else "words[a] is None"
    code.loads.append(f"places = {addresses}")
    code.doubts.append(f"[a for a in places if {is_odd}]")
    return "places"


def _dot_product(stride: int, count: int, copies: bool, otherwise: list[str]) -> list[str]:
    """A repeated MAC in one go, where the products are too small for any partial sum to overflow."""
    at_once = [
        "p = terms.pop()",  # the last product stays in P
        "v = terms.pop() << pm",  # and the one before is added alone, for its carry
        "r = acc + (sum(terms) << pm)",
        "acc = r + v",
        "c = (acc >= 0 or v < 0) if r < 0 else v < 0 <= acc",
        "t = row[-1]",
        f"AR = AR + {stride * count} & 0xFFFF",
    ]
    if copies:
        at_once.append(f"words[low + 1 : low + {count + 1}] = row[::-1]")
    in_order_of_use = [f"row = row[{count - 1} :: -1]"] if stride < 0 else []
    return [
        *in_order_of_use,
        "terms = [p, *map(mul, row, table)]",
        "if pm < 2 and abs(acc) + (sum(map(abs, terms)) << pm) <= 0x7FFFFFFF:",
        *indented(at_once),
        "else:",
        *indented(otherwise),
    ]


def repeated(operation: Operation, dp: int, count: int) -> Code:
    """All its words are checked first, so that the loop need not leave midway."""
    wanted, code = needs(operation.instruction), Code()
    first, mode = _address(operation, dp), MODES[operation.mode or 0]
    stride = _STRIDES.get(mode)
    if not (wanted.reads or wanted.writes):
        addresses = f"range({count})"
    elif stride is None:
        addresses = _check_each(code, f"indexed_addresses(AR, AR0, {mode!r}, {count})", wanted.copies)
    elif stride == 0:
        addresses = _check_each(code, f"[{first}] * {count}", wanted.copies)
    else:
        addresses = _check_neighbors(code, first, stride, count, wanted.copies)

    each_pass = ["d = words[a]"] if wanted.reads else []
    if wanted.table:
        memory = _table_memory(operation)
        code.loads += [f"f = {table_start(operation)}", f"table = {memory}[f : f + {count}]"]
        code.doubts.append(f"len(table) < {count} or None in table")
        each_pass += [f"q = {memory}[f]", "f += 1"]
    if operation.instruction.mnemonic == "IN":
        code.doubts.append(f"len(inputs[{operation.k}]) < {count}")
    each_pass += effect_lines(operation, 0, _STORE, _COPY)
    code.effect = [f"for a in {addresses}:", *indented(each_pass)]

    # MACD going up would read the words that it has just copied.
    if stride and (operation.instruction.mnemonic, mode) in (("MAC", "*+"), ("MAC", "*-"), ("MACD", "*-")):
        code.effect = _dot_product(stride, count, wanted.copies, otherwise=code.effect)
    return code
