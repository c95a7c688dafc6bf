"""What the debugger shows, as rows of text and then as HTML."""

from collections.abc import Collection, Sequence
from itertools import islice
from typing import NamedTuple

from dsplab._core.html import render
from dsplab.c25 import Cpu, Program
from dsplab.c25._memory import B0_AS_DATA, B0_AS_PROGRAM, BLOCKS, MAPPED_REGISTERS

Rows = dict[str, tuple[str, ...]]

MOST_WORDS = 128
_LAST_OUTPUTS = 8
_NEXT_INPUTS = 4
_MODES = {
    "ARP": "The current auxiliary register",
    "DP": "The data page, set by LDPK",
    "PM": "The product mode, set by SPM",
    "SXM": "1: a word keeps its sign when it is loaded or added",
    "OVM": "1: ACC saturates. 0: it wraps",
    "OV": "1: ACC has overflowed",
    "C": "The carry out of ACC",
    "TC": "The result of the last test",
    "CNF": "1: block B0 is program memory, at 0FF00h",
    "INTM": "1: interrupts are shut out",
    "RPTC": "The repeat counter",
}
_MAPPED_NAMES = {address: name for name, address in MAPPED_REGISTERS.items()}


class _Row(NamedTuple):
    name: str
    cells: tuple[str, ...]
    meaning: str
    has_changed: bool


class _Line(NamedTuple):
    number: int
    text: str
    address: int | None  # of its instruction
    has_breakpoint: bool
    is_current: bool

    @property
    def margin(self) -> str:
        return f"{self.number:>3} " + ("    " if self.address is None else f"{self.address:04X}")


def _cells(word: int | None, bits: int = 16) -> tuple[str, ...]:
    """A long register's fraction is its value as Q31, which is what SACH with no shift stores as Q15."""
    if word is None:
        return "unset", "", ""
    signed = word - (word >> bits - 1 << bits)
    digits = f"{word:04X}" if bits == 16 else f"{word >> 16:04X} {word & 0xFFFF:04X}"
    return digits, str(signed), f"{signed / 2 ** (bits - 1):+.5f}"


def _word(cpu: Cpu, address: int) -> tuple[int, int | None]:
    """Where a data word is now, and its value. CNFP takes block B0 to program memory, and the view follows it."""
    if cpu.cnf and B0_AS_DATA.start <= address < B0_AS_DATA.stop:
        address += B0_AS_PROGRAM.start - B0_AS_DATA.start
        return address, cpu.program[address]
    return address, cpu.data[address]


def _memory(cpu: Cpu, addresses: list[int]) -> Rows:
    rows: Rows = {}
    for address in addresses[:MOST_WORDS]:
        place, word = _word(cpu, address)
        rows[f"{place:04X} {cpu._loaded._name_at(address) or _MAPPED_NAMES.get(address, '')}"] = _cells(word)
    return rows


def _next_words(words: Collection[int]) -> str:
    shown = " ".join(map(str, islice(words, _NEXT_INPUTS))) or "empty"
    return f"{shown} … ({len(words):,} waiting)" if len(words) > _NEXT_INPUTS else shown


def _last_words(words: Sequence[int]) -> str:
    shown = " ".join(map(str, words[-_LAST_OUTPUTS:]))
    return f"… {shown} (the last {_LAST_OUTPUTS} of {len(words):,})" if len(words) > _LAST_OUTPUTS else shown


def _ports(cpu: Cpu) -> Rows:
    inputs = {f"Port {port}": cpu._inputs[port] for port in sorted(cpu._fed)}
    if cpu._devices.serial_period:
        inputs["Serial"] = cpu._devices.arriving
    outputs = {f"Port {port}": cpu.output(port) for port in sorted({port for port, _ in cpu._sent})}
    outputs["Serial"] = cpu.output("serial")
    rows: Rows = {f"{name} in": (_next_words(words),) for name, words in inputs.items()}
    rows |= {f"{name} out": (_last_words(words.tolist()),) for name, words in outputs.items() if len(words)}
    return rows | ({"Overruns": (str(cpu.overruns),)} if cpu.overruns else {})


def default_addresses(cpu: Cpu) -> list[int]:
    """The program's variables, and whatever else has been stored on the chip."""
    named = {address for span in cpu._loaded._variables.values() for address in span[:MOST_WORDS]}
    stored = {address for block in BLOCKS.values() for address in block if _word(cpu, address)[1] is not None}
    return sorted(named | stored)


def sections(cpu: Cpu, addresses: list[int]) -> dict[str, Rows]:
    return {
        "registers": {"ACC": _cells(cpu.acc, 32), "P": _cells(cpu.p, 32), "T": _cells(cpu.t)},
        "modes": {name: (str(getattr(cpu, name.lower())),) for name in _MODES},
        "pointers": {f"AR{k}": (f"{word:04X}",) for k, word in enumerate(cpu.ar)} | {"Stack": (f"{cpu.stack[0]:04X}",)},
        "memory": _memory(cpu, addresses),
        "ports": _ports(cpu),
    }


def _compared(rows: Rows, before: Rows | None) -> list[_Row]:
    return [
        _Row(name, cells, _MODES.get(name, ""), before is not None and before.get(name, _cells(None)) != cells)
        for name, cells in rows.items()
    ]


def state_html(now: dict[str, Rows], before: dict[str, Rows], hidden_words: int) -> str:
    compared = {name: _compared(rows, before.get(name)) for name, rows in now.items()}
    return str(render("debugger/state.html", hidden_words=hidden_words, **compared))


def instruction_addresses(program: Program) -> dict[int, int]:
    """By line number."""
    return {line: address for address, line in reversed(program.lines.items()) if address not in program._tables}


def listing_html(cpu: Cpu, breakpoints: Collection[int]) -> str:
    addresses = instruction_addresses(cpu._loaded)
    current = cpu._loaded.lines.get(cpu.pc - 1 if cpu._is_idle else cpu.pc)
    lines: list[_Line] = []
    for number, text in enumerate(cpu._loaded.source.rstrip().split("\n"), 1):
        if lines or text.strip():
            address = addresses.get(number)
            lines.append(_Line(number, text.expandtabs(), address, address in breakpoints, number == current))
    return str(render("debugger/listing.html", lines=lines))
