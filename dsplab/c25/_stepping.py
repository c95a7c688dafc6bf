"""One pass of one operation, as a function of the processor. Every check is made before anything changes."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from dsplab.c25._decoding import Operation
from dsplab.c25._effects import compiled, effect_lines, needs, next_arp, table_start
from dsplab.c25._registers import WIDTHS

STATE = rf"(?<![\w.])({'|'.join([*WIDTHS, 'stack', 'inputs', 'sent', 'words'])})\b"


def has_data_page(operation: Operation) -> bool:
    return operation.offset is not None and operation.instruction.mnemonic not in ("SST", "SST1", "MAR")


@lru_cache(maxsize=8192)
def step_function(operation: Operation, following: int) -> Callable[[Any], int]:
    """It returns the address of the next instruction."""
    wanted, lines = needs(operation.instruction), []
    if wanted.reads or wanted.writes:
        direct = f"dp << 7 | {operation.offset}" if has_data_page(operation) else operation.offset
        lines.append(f"a = {'AR' if operation.offset is None else direct}")
    if wanted.writes:
        lines.append("if words[a] is None: cpu._check_usable(a)")
    if wanted.copies:
        lines.append("cpu._check_movable(a)")
    if wanted.table:
        lines.append(f"q = cpu._read_{wanted.table}({table_start(operation)} + cpu._pass & 0xFFFF)")
    if operation.instruction.mnemonic == "IN":
        lines.append(f"if not inputs[{operation.k}]: cpu._run_dry({operation.k})")
    if wanted.reads:
        lines += ["d = words[a]", "if d is None: d = cpu._read_data(a)"]
    lines += effect_lines(operation, following, "cpu._store(a, {})", "cpu._move(a, d)")
    if next_arp(operation) is not None:
        lines += ["arb = arp", f"arp = {operation.next}"]
    if "taken" in operation.instruction.effect:
        lines.append(f"if taken: return {operation.K}")
    lines.append(f"return {'target' if 'target' in operation.instruction.effect else following}")
    body = "\n".join(f"    {line}" for line in lines)
    body = re.sub(r"\bAR(\d?)\b", lambda found: f"cpu._ar[{found[1] or 'arp'}]", body)
    return compiled("def run(cpu):\n" + re.sub(STATE, r"cpu._\1", body))
