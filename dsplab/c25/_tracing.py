"""Compiles a path through a program into one Python function, which is what makes `run` faster than stepping.

A trace keeps the registers in local variables and knows ARP and DP as constants. It does only the ordinary. Before an
unset word, a mapped register, an empty port or anything else that needs thought, it leaves, and a single step follows.

This file chooses the path, and puts the function together. `_trace_code` writes the lines for each instruction.
"""

import re
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from dsplab.c25._decoding import Operation
from dsplab.c25._effects import next_arp
from dsplab.c25._memory import is_ram
from dsplab.c25._stepping import STATE, has_data_page
from dsplab.c25._trace_code import Code, indented, once, repeated, trace_function

_LONGEST = 120  # instructions
_COMPUTED = "target"  # the variable in which an instruction such as RET leaves the next address
_FIRST_INDEXED_MODE = 4  # it and the later ones step by AR0

Fetch = Callable[[int], Operation | None]


class Start(NamedTuple):
    """A trace holds only for the ARP and the DP with which it was entered."""

    pc: int
    arp: int
    dp: int


class Cost(NamedTuple):
    address: int
    passes: int
    cycles: int


class Trace(NamedTuple):
    """`run(cpu, counts, deadline)` counts each exit that it takes, and returns whether a single step must follow."""

    run: Callable[[Any, list[int], float], bool]
    exits: list[tuple[Cost, ...]]  # the instructions on the way to each
    counts: list[int]
    longest: int  # cycles


class _Writer:
    """Collects the body of the function's loop, and follows ARP, DP and the cycles along it."""

    def __init__(self, start: Start) -> None:
        self.arp, self.dp = start.arp, start.dp
        self.costs: list[Cost] = []
        self._start = start
        self._lines: list[str] = []
        self._exits: list[tuple[Cost, ...]] = []

    @property
    def _cycles(self) -> int:
        return sum(cost.cycles for cost in self.costs)

    def _add(self, *lines: str) -> None:
        """AR0 to AR7 become local variables, and a bare AR the current one of them."""
        for line in lines:
            self._lines.append(re.sub(r"\bAR(\d?)\b", lambda found: f"ar{found[1] or self.arp}", line))

    def _exit(self, pc: int | str, must_step: bool = False) -> str:
        """The statements that leave for `pc`, or begin another lap if that is the start."""
        count = f"counts[{len(self._exits)}] += 1; cycles += {self._cycles}"
        self._exits.append(tuple(self.costs))
        if not must_step and (pc, self.arp, self.dp) == self._start:
            return f"{count}; continue"
        return f"{count}; end = {pc}, {self.arp}, {self.dp}, {must_step}; break"

    def _add_guarded(self, pc: int, code: Code) -> None:
        self._add(*code.loads)
        if code.doubts:
            self._add(f"if {' or '.join(code.doubts)}: {self._exit(pc, must_step=True)}")
        self._add(*code.effect)

    def add_instruction(self, pc: int, operation: Operation) -> None:
        instruction = operation.instruction
        if instruction.mnemonic == "LDPK":
            self.dp = operation.k
        else:
            self._add_guarded(pc, once(operation, self.dp, following=pc + instruction.size))
        if (arp := next_arp(operation)) is not None:
            self._add(f"arb = {self.arp}")
            self.arp = arp
        self.costs.append(Cost(pc, 1, instruction.cycles))

    def add_repeat(self, pc: int, operation: Operation, count: int) -> None:
        """The RPTK at `pc`, with the operation that it repeats."""
        self._add_guarded(pc, repeated(operation, self.dp, count))
        self.costs.append(Cost(pc, 1, 1))
        self.costs.append(Cost(pc + 1, count, operation.instruction.cycles + count - 1))

    def add_branch(self, target: int) -> None:
        self._add(f"if taken: {self._exit(target)}")

    def _homes(self) -> dict[str, str]:
        """Each local variable that the body uses, and where the processor keeps it."""
        body = "\n".join(self._lines)
        registers = {name: f"cpu._{name}" for name in sorted(set(re.findall(STATE, body)))}
        pointers = {f"ar{k}": f"ar[{k}]" for k in sorted(set(re.findall(r"\bar(\d)\b", body)))}
        return registers | pointers

    def _source(self) -> str:
        homes, body = self._homes(), "\n".join(self._lines)
        assigned = [name for name in homes if re.search(rf"\b{name} (<<|[&|^])?= ", body)]
        lines = [
            "ar = cpu._ar; code = cpu._code; cycles = cpu.cycles",
            *(f"{name} = {home}" for name, home in homes.items()),
            f"deadline -= {self._cycles}",  # a lap begins only if all of it fits
            "while cycles < deadline:",
            *indented(self._lines),
            "else:",
            f"    end = {(*self._start, True)}",
            *(f"{homes[name]} = {name}" for name in assigned),
            "cpu.cycles = cycles",
            "cpu._pc, cpu._arp, cpu._dp, must_step = end",
            "return must_step",
        ]
        return "\n".join(["def run(cpu, counts, deadline):", *indented(lines)])

    def finish(self, pc: int | str) -> Trace:
        self._add(self._exit(pc))
        return Trace(trace_function(self._source()), self._exits, [0] * len(self._exits), self._cycles)


class _Path:
    """Walks through the program: past each conditional branch, and along each certain one."""

    def __init__(self, start: Start, fetch: Fetch, pages: dict[int, int], stops: Collection[int]) -> None:
        self.writer = _Writer(start)
        self.loop_head: int | None = None  # where the first certain branch backward goes
        self.seen: set[int] = set()
        self._fetch, self._pages, self._stops = fetch, pages, stops

    def _ordinary_at(self, pc: int) -> Operation | None:
        """The operation there, unless it needs a single step."""
        operation = None if pc in self._stops else self._fetch(pc)
        if operation is None or "cpu." in operation.instruction.effect:
            return None
        if not has_data_page(operation):
            return operation
        dp = self.writer.dp
        is_on_its_page = self._pages.get(pc) in (None, dp)
        return operation if is_on_its_page and is_ram(dp << 7 | (operation.offset or 0)) else None

    def _moves_steadily(self, operation: Operation) -> bool:
        """Whether the addresses of all its passes are known before the first."""
        changes_pointer = operation.next is not None or operation.instruction.mnemonic == "LAR"
        steps_its_own_index = (operation.mode or 0) >= _FIRST_INDEXED_MODE and self.writer.arp == 0
        return not (changes_pointer or steps_its_own_index)

    def _take_repeat(self, pc: int, count: int) -> int | None:
        operation = self._ordinary_at(pc + 1)
        if operation is None or not operation.instruction.repeatable or not self._moves_steadily(operation):
            return None
        self.writer.add_repeat(pc, operation, count)
        return pc + 1 + operation.instruction.size

    def _take_instruction(self, pc: int) -> int | str | None:
        operation = self._ordinary_at(pc)
        if operation is None or (operation.instruction.mnemonic == "B" and pc == operation.K):  # which only waits
            return None
        instruction = operation.instruction
        self.writer.add_instruction(pc, operation)
        if _COMPUTED in instruction.effect:
            return _COMPUTED
        if "taken = True" in instruction.effect:
            if pc > operation.K and self.loop_head is None:
                self.loop_head = operation.K
            return operation.K
        if instruction.jumps:
            self.writer.add_branch(operation.K)
        return pc + instruction.size

    def follow(self, start: int) -> int | str:
        """Take in instructions for as long as possible. Returns where the program goes on."""
        pc: int | str = start
        while isinstance(pc, int) and pc not in self.seen and pc not in self._stops and len(self.seen) < _LONGEST:
            if (operation := self._fetch(pc)) is None:
                break
            self.seen.add(pc)
            if operation.instruction.mnemonic == "RPTK":
                following: int | str | None = self._take_repeat(pc, operation.k + 1)
            else:
                following = self._take_instruction(pc)
            if following is None:
                break
            pc = following
        return pc


def build_trace(start: Start, fetch: Fetch, pages: dict[int, int], stops: Collection[int]) -> Trace | None:
    """`fetch` gives None for what cannot be traced, and `pages` the data page that each direct operand needs."""
    path = _Path(start, fetch, pages, stops)
    end = path.follow(start.pc)
    if len(path.seen) >= _LONGEST and path.loop_head is not None and path.loop_head not in stops:
        # The loop is too long for one trace. End at its head, or each lap would begin a trace somewhere new.
        return build_trace(start, fetch, pages, {*stops, path.loop_head})
    return path.writer.finish(end) if path.writer.costs else None
