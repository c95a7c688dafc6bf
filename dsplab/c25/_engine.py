"""Fetching and executing: single steps, and traces where the same path is taken often."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

from dsplab.c25._decoding import Operation, decode
from dsplab.c25._disassembler import operation_text
from dsplab.c25._errors import Problem, ProgramError, hexadecimal, in_program_memory, quoted_line
from dsplab.c25._machine import Machine, Stopped
from dsplab.c25._memory import B0_AS_PROGRAM, MAPPED_REGISTERS, is_on_chip
from dsplab.c25._stepping import has_data_page, step_function
from dsplab.c25._tracing import Start, Trace, build_trace

_HOT = 12  # visits, after which compiling a trace pays
_SLOWER = 50  # to grow hot, where steps stand in for a trace that would not end before the next event
_ROOM = 150  # cycles; so near an event, steps are only filling time, and do not make a place hot
_INTERRUPT_CYCLES = 2


class _Fetched(NamedTuple):
    execute: Callable[[Any], int]
    operation: Operation
    cycles: int
    page: int | None
    spins: bool


class Engine(Machine):
    def __init__(self, strict: bool) -> None:
        super().__init__(strict)
        self._passes: Counter[int] = Counter()
        self._spent: Counter[int] = Counter()
        self._fetched: dict[int, _Fetched] = {}
        self._traces: dict[tuple[int, int, int], Trace | None] = {}
        self._visits: Counter[tuple[int, int, int]] = Counter()
        self._stops: frozenset[int] = frozenset()

    def _settle_counts(self) -> None:
        for trace in filter(None, self._traces.values()):
            for number, (spent, times) in enumerate(zip(trace.exits, trace.counts, strict=True)):
                for address, passes, cycles in spent if times else ():
                    self._passes[address] += passes * times
                    self._spent[address] += cycles * times
                trace.counts[number] = 0

    def _forget_code(self) -> None:
        self._settle_counts()
        self._fetched, self._traces, self._visits = {}, {}, Counter()

    def _poke_program(self, address: int, word: int) -> None:
        self._code[address] = word
        if address in self._fetched or address - 1 in self._fetched:
            self._forget_code()

    def _operation_at(self, address: int) -> Operation:
        first, second = (self._prefetched.get(at, self._code[at]) for at in (address, address + 1 & 0xFFFF))
        if first is None and address == self._loaded._end:
            raise Stopped("end")
        if first is None:
            raise Problem(
                "There is no instruction here. Look for a RET without a CALL, a branch to a data address, "
                "or an interrupt that has no branch at its vector."
            )
        if self._strict and self._loaded._is_table(address, first):
            raise Problem("These words are data, not instructions. Put a B, RET or IDLE before the table.")
        if (operation := decode(first & 0xFFFF)) is None:
            raise Problem(
                f"The word {hexadecimal(first & 0xFFFF)} is not an instruction. "
                "The program may have run into data, or branched into the middle of a two-word instruction."
            )
        if operation.instruction.size == 2 and second is None:
            raise Problem(f"{operation.instruction.mnemonic} needs a second word, and none follows.")
        return operation._replace(K=(second or 0) & 0xFFFF) if operation.instruction.size == 2 else operation

    def _fetch(self, address: int) -> _Fetched:
        operation = self._operation_at(address)
        instruction = operation.instruction
        page = self._loaded._pages.get(address) if self._strict and has_data_page(operation) else None
        execute = step_function(operation, address + instruction.size & 0xFFFF)
        fetched = _Fetched(
            execute, operation, instruction.cycles, page, instruction.mnemonic == "B" and address == operation.K
        )
        if address < B0_AS_PROGRAM.start - 1:  # what may be remapped is fetched afresh
            self._fetched[address] = fetched
        return fetched

    def _how_addressed(self) -> str:
        operation = self._operation_at(self._pc)
        if operation.offset is None:
            pointer = self._ar[self._arp]
            if label := self._loaded._table_at(pointer):
                return f"The pointer is AR{self._arp}. {in_program_memory(label)}"
            return f"The pointer is AR{self._arp} = {hexadecimal(pointer)}; LARP chooses it, and LRLK sets it."
        page = f"DP is {self._dp}, so direct addresses start at {hexadecimal(self._dp << 7)}; LDPK sets it."
        return f"{page} {self._loaded._if_constant.get(self._pc, '')}".strip()

    def _check_register(self, address: int) -> None:
        """A small number that was not meant as a data address lands on the chip's own registers."""
        program = self._loaded
        if not self._strict:
            return
        if self._pc in program._no_registers:
            cause = program._if_constant[self._pc]
        elif program._table_at(address) and self._operation_at(self._pc).offset is None:
            cause = self._how_addressed()
        else:
            return
        raise Problem(f"It uses data address {address}, the chip's register {list(MAPPED_REGISTERS)[address]}. {cause}")

    def _wrong_page(self, page: int, offset: int) -> Problem:
        meant, advice = page << 7 | offset, self._loaded._if_constant.get(self._pc, "")
        if advice and not is_on_chip(meant):
            return Problem(
                f"It reads data address {hexadecimal(meant)}, on page {page}, but DP is {self._dp}. {advice}"
            )
        return Problem(
            f"The operand is on data page {page}, but DP is {self._dp}, so the chip would use address "
            f"{hexadecimal(self._dp << 7 | offset)} instead. Put LDPK {page} before it. {advice}".strip()
        )

    def _fail(self, cause: str) -> NoReturn:
        line = self._loaded.lines.get(self._pc, 0)
        place = f"program address {hexadecimal(self._pc)}"
        if line:
            place = f"line {line} ({quoted_line(self._loaded.source.split(chr(10))[line - 1])})"
        elif self._pc in self._fetched:
            place += f" ({operation_text(self._fetched[self._pc].operation)})"
        error = ProgramError(f"At {place}: {cause}")
        error.line = line
        raise error from None

    def _spend(self, address: int, passes: int, cycles: int) -> None:
        self._passes[address] += passes
        self._spent[address] += cycles
        self.cycles += cycles
        if self.cycles >= self._devices.next_event:
            self._devices.catch_up(self.cycles)

    def _await_interrupt(self, address: int, lap: int) -> None:
        """Skip to the next event, in whole laps of the instruction that waits."""
        if self._intm or not self._devices.can_interrupt():
            raise Stopped("halt")
        self._spend(address, 0, int(-((self.cycles - self._devices.next_event) // lap)) * lap)

    def _advance(self) -> None:
        pc, devices = self._pc, self._devices
        if not self._intm and devices.enabled_requests and not (self._is_repeating or self._just_allowed):
            self._stack[:] = pc, *self._stack[:7]
            self._pc, self._intm, self._is_idle = devices.acknowledge(), 1, False
            return self._spend(self._pc, 0, _INTERRUPT_CYCLES)
        if devices.has_run_dry and not (devices.is_serial_enabled and (self._intm or self._just_allowed)):
            raise Stopped("input")
        if self._is_idle:
            return self._await_interrupt(pc - 1, 1)
        execute, operation, cycles, page, spins = self._fetched.get(pc) or self._fetch(pc)
        if page is not None and page != self._dp:
            raise self._wrong_page(page, operation.offset or 0)
        was_repeating, was_allowed = self._is_repeating, self._just_allowed
        if was_repeating and not operation.instruction.repeatable:
            raise Problem(f"{operation.instruction.mnemonic} cannot be repeated. Use a loop with BANZ instead.")
        if spins and not was_allowed:
            return self._await_interrupt(pc, cycles)
        following = execute(self)
        if was_allowed and operation.instruction.mnemonic != "EINT":
            self._just_allowed = False
        if was_repeating:
            cycles = 1 if self._pass else cycles
            if self._rptc:
                following, self._rptc, self._pass = pc, self._rptc - 1, self._pass + 1
            else:
                self._is_repeating, self._pass = False, 0
        if self._prefetched and following != pc and following not in self._prefetched:
            self._prefetched = {}
        self._pc = following
        return self._spend(pc, 1, cycles)

    def _step(self) -> str:
        try:
            self._advance()
        except Stopped as stop:
            return stop.args[0]
        except Problem as problem:
            self._fail(str(problem))
        return ""

    def _traceable(self, address: int) -> Operation | None:
        try:
            return self._fetch(address).operation if address < B0_AS_PROGRAM.start - 2 else None
        except (Problem, Stopped):
            return None

    def _trace_here(self, room: float, is_standing_in: bool) -> Trace | None:
        key = self._pc, self._arp, self._dp
        if key not in self._traces and room > _ROOM:
            self._visits[key] += 1 if is_standing_in else _SLOWER
            if self._visits[key] >= _HOT * _SLOWER:
                pages = self._loaded._pages if self._strict else {}
                self._traces[key] = build_trace(Start(*key), self._traceable, pages, self._stops)
                if self._traces[key]:
                    self._visits.clear()  # most of the places that were nearly hot lie inside it
        return self._traces.get(key)

    def _run(self, last_cycle: int, stops: frozenset[int]) -> str:
        """The reason for stopping, or "" at the cycle limit."""
        if stops != self._stops:
            self._forget_code()
            self._stops = stops
        devices, must_step, is_standing_in = self._devices, True, False
        while self.cycles < last_cycle:
            is_busy = must_step or self._is_repeating or self._is_idle or self._just_allowed or devices.has_run_dry
            if is_busy or (not self._intm and devices.enabled_requests):
                if reason := self._step():
                    return reason
                must_step = False
            else:
                deadline = min(last_cycle, devices.next_event)
                trace = self._trace_here(deadline - self.cycles, is_standing_in)
                must_step = (
                    trace.run(self, trace.counts, deadline)
                    if trace and trace.longest < deadline - self.cycles
                    else True
                )
                if trace:
                    is_standing_in = trace.longest >= deadline - self.cycles
            if self._pc in stops and not (self._pass or self._is_idle):
                return "breakpoint"
        return ""
