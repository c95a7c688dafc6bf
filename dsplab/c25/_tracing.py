"""Compiles a path through a program into one Python function, which is what makes `run` faster than stepping.

A trace keeps the registers in local variables and knows ARP and DP as constants. It does only the ordinary. Before an
unset word, a mapped register, an empty port or anything else that needs thought, it leaves, and a single step follows.
"""

import re
from collections.abc import Callable, Collection
from functools import lru_cache
from operator import mul
from typing import Any, NamedTuple

from dsplab.c25._decoding import Operation
from dsplab.c25._effects import compiled, effect_lines, mirrored, needs, next_arp, table_start
from dsplab.c25._memory import is_on_chip
from dsplab.c25._stepping import STATE, has_data_page

_LONGEST = 120  # instructions
_STORE, _COPY = "words[a] = {}", "words[a + 1] = d"
_STRIDES = {0: 0, 1: -1, 2: 1}

Spent = tuple[tuple[int, int, int], ...]  # address, passes and cycles of each instruction on the way to an exit


class Trace(NamedTuple):
    """`run(cpu, counts, deadline)` counts each exit that it takes, and returns whether a single step must follow."""

    run: Callable[[Any, list[int], float], bool]
    exits: list[Spent]
    counts: list[int]
    longest: int  # cycles


def _walk(start: int, index: int, mode: int, count: int) -> list[int]:
    """The addresses of a repeat in one of the modes that use AR0."""
    if mode in (5, 6):
        return [start + k * (index if mode == 6 else -index) & 0xFFFF for k in range(count)]
    return [mirrored(mirrored(start) + k * (1 if mode == 7 else -1) * mirrored(index) & 0xFFFF) for k in range(count)]


@lru_cache(maxsize=512)
def _function(source: str) -> Any:
    return compiled(source, walk=_walk, mul=mul)


def _indented(lines: list[str]) -> list[str]:
    return [f"    {line}" for line in lines]


class _Tracer:
    def __init__(self, start: int, arp: int, dp: int) -> None:
        self.start, self.arp, self.dp = (start, arp, dp), arp, dp
        self.lines: list[str] = []
        self.spent: Spent = ()
        self.exits: list[Spent] = []

    def exit(self, pc: int | str, must_step: bool = False) -> str:
        self.exits.append(self.spent)
        counted = f"counts[{len(self.exits) - 1}] += 1; cycles += {sum(cost for *_, cost in self.spent)}"
        if not must_step and (pc, self.arp, self.dp) == self.start:
            return f"{counted}; continue"
        return f"{counted}; end = {pc}, {self.arp}, {self.dp}, {must_step}; break"

    def add(self, lines: list[str]) -> None:
        self.lines += [re.sub(r"\bAR(\d?)\b", lambda found: f"ar{found[1] or self.arp}", line) for line in lines]

    def address(self, operation: Operation) -> str:
        return "AR" if operation.offset is None else str(self.dp << 7 | operation.offset)

    def once(self, pc: int, operation: Operation, following: int) -> None:
        wanted, doubts = needs(operation.instruction), []
        if wanted.reads or wanted.writes:
            self.add([f"a = {self.address(operation)}", "d = words[a]"])
            doubts.append("d is None")
        if wanted.copies:
            doubts.append("a >= 0x3FF or words[a + 1] is None")
        if wanted.table:
            self.add([f"q = {'words' if wanted.table == 'data' else 'code'}[{table_start(operation)}]"])
            doubts.append("q is None")
        if operation.instruction.mnemonic == "IN":
            doubts.append(f"not inputs[{operation.k}]")
        if doubts:
            self.add([f"if {' or '.join(doubts)}: {self.exit(pc, must_step=True)}"])
        if operation.instruction.mnemonic == "LDPK":
            self.dp = operation.k
        else:
            self.add(effect_lines(operation, following, _STORE, _COPY))
        if (arp := next_arp(operation)) is not None:
            self.add([f"arb = {self.arp}"])
            self.arp = arp
        self.spent += ((pc, 1, operation.instruction.cycles),)

    def repeated(self, pc: int, operation: Operation, count: int) -> None:
        """From the RPTK at `pc`. All its words are checked first, so that the loop need not leave midway."""
        wanted, stride, doubts = needs(operation.instruction), _STRIDES.get(operation.mode or 0), []
        first, loads, space = self.address(operation), [], "words" if wanted.table == "data" else "code"
        if (wanted.reads or wanted.writes) and stride:
            low = first if stride > 0 else f"{first} - {count - 1}"
            self.add([f"low = {low}", f"row = words[low : low + {count + wanted.copies}]"])
            doubts.append(f"low < 0 or low + {count} > {0x3FF if wanted.copies else 0x10000} or None in row")
            places = f"range({first}, {first} + {stride * count}, {stride})"
        elif wanted.reads or wanted.writes:
            walk = f"[{first}] * {count}" if stride == 0 else f"walk(AR, AR0, {operation.mode}, {count})"
            self.add([f"places = {walk}"])
            odd = "words[a] is None" + " or a >= 0x3FF or words[a + 1] is None" * wanted.copies
            doubts.append(f"None in [None for a in places if {odd}]")
            places = "places"
        else:
            places = f"range({count})"
        if wanted.table:
            self.add([f"f = {table_start(operation)}", f"table = {space}[f : f + {count}]"])
            doubts.append(f"len(table) < {count} or None in table")
            loads = [f"q = {space}[f]", "f += 1"]
        if operation.instruction.mnemonic == "IN":
            doubts.append(f"len(inputs[{operation.k}]) < {count}")
        if doubts:
            self.add([f"if {' or '.join(doubts)}: {self.exit(pc, must_step=True)}"])
        body = [*["d = words[a]"] * wanted.reads, *loads, *effect_lines(operation, 0, _STORE, _COPY)]
        loop = [f"for a in {places}:", *_indented(body)]
        is_dot_product = operation.instruction.mnemonic in ("MAC", "MACD") and stride in (-1, 1 - 2 * wanted.copies)
        self.add(self.dot_product(count, stride or 0, wanted.copies, loop) if is_dot_product else loop)
        self.spent += (pc, 1, 1), (pc + 1, count, operation.instruction.cycles + count - 1)

    @staticmethod
    def dot_product(count: int, stride: int, copies: bool, otherwise: list[str]) -> list[str]:
        """A repeated MAC in one go, where the products are too small for any partial sum to overflow."""
        at_once = [
            "p = terms.pop()",
            "v = terms.pop() << pm",
            "r = acc + (sum(terms) << pm)",
            "acc = r + v",
            "c = (acc >= 0 or v < 0) if r < 0 else v < 0 <= acc",
            "t = row[-1]",
            f"AR = AR + {stride * count} & 0xFFFF",
            *[f"words[low + 1 : low + {count + 1}] = row[::-1]"] * copies,
        ]
        return [
            *[f"row = row[{count - 1} :: -1]"] * (stride < 0),
            "terms = [p, *map(mul, row, table)]",
            "if pm < 2 and abs(acc) + (sum(map(abs, terms)) << pm) <= 0x7FFFFFFF:",
            *_indented(at_once),
            "else:",
            *_indented(otherwise),
        ]

    def source(self, longest: int) -> str:
        text = "\n".join(self.lines)
        state, pointers = sorted(set(re.findall(STATE, text))), sorted(set(re.findall(r"\bar(\d)\b", text)))
        homes = {name: f"cpu._{name}" for name in state} | {f"ar{k}": f"ar[{k}]" for k in pointers}
        changed = [name for name in homes if re.search(rf"\b{name} (<<|[&|^])?= ", text)]
        body = [
            "ar = cpu._ar; code = cpu._code; cycles = cpu.cycles",
            *(f"{name} = {home}" for name, home in homes.items()),
            f"deadline -= {longest}",
            "while cycles < deadline:",
            *_indented(self.lines),
            "else:",
            f"    end = {(*self.start, True)}",
            *(f"{homes[name]} = {name}" for name in changed),
            "cpu.cycles = cycles",
            "cpu._pc, cpu._arp, cpu._dp, must_step = end",
            "return must_step",
        ]
        return "\n".join(["def run(cpu, counts, deadline):", *_indented(body)])


def _is_plain(operation: Operation | None, dp: int, page: int | None) -> bool:
    if operation is None or "cpu." in operation.instruction.effect:
        return False
    if not has_data_page(operation):
        return True
    address = dp << 7 | (operation.offset or 0)
    return page in (None, dp) and (is_on_chip(address) or address >= 0x400)


def build_trace(
    start: tuple[int, int, int], fetch: Callable[[int], Operation | None], pages: dict[int, int], stops: Collection[int]
) -> Trace | None:
    """From `start`, which is PC, ARP and DP. `fetch` gives None for what cannot be traced."""
    tracer, pc = _Tracer(*start), start[0]
    seen: set[int] = set()
    loop_head = None
    while pc not in seen and len(seen) < _LONGEST and pc not in stops and (operation := fetch(pc)) is not None:
        seen.add(pc)
        instruction, following = operation.instruction, pc + operation.instruction.size
        if instruction.mnemonic == "RPTK":
            inner = fetch(following)
            if inner is None or following in stops or not _is_plain(inner, tracer.dp, pages.get(following)):
                break
            if not inner.instruction.repeatable or inner.next is not None or inner.instruction.mnemonic == "LAR":
                break
            if inner.mode and inner.mode >= 4 and tracer.arp == 0:  # the index changes as it is used
                break
            tracer.repeated(pc, inner, operation.k + 1)
            pc = following + inner.instruction.size
            continue
        if not _is_plain(operation, tracer.dp, pages.get(pc)) or (instruction.mnemonic == "B" and pc == operation.K):
            break
        tracer.once(pc, operation, following)
        if "target" in instruction.effect:
            pc = -1
            break
        is_certain = "taken = True" in instruction.effect
        if instruction.jumps and not is_certain:
            tracer.add([f"if taken: {tracer.exit(operation.K)}"])
        if is_certain and pc > operation.K and loop_head is None:
            loop_head = operation.K
        pc = operation.K if is_certain else following
    if len(seen) >= _LONGEST and loop_head is not None and loop_head not in stops:
        return build_trace(start, fetch, pages, {*stops, loop_head})  # or each lap would begin a trace somewhere new
    if not tracer.spent:
        return None
    tracer.add([tracer.exit("target" if pc < 0 else pc)])
    longest = sum(cost for *_, cost in tracer.spent)
    return Trace(_function(tracer.source(longest)), tracer.exits, [0] * len(tracer.exits), longest)
