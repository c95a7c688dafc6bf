"""What the debugger shows, as rows of text and then as HTML."""

from collections.abc import Collection, Iterable
from html import escape
from itertools import islice

from dsplab.c25 import Cpu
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


def _ports(cpu: Cpu) -> Rows:
    inputs = {f"Port {port}": cpu._inputs[port] for port in sorted(cpu._fed)}
    if cpu._devices.serial_period:
        inputs["Serial"] = cpu._devices.arriving
    outputs = {f"Port {port}": cpu.output(port) for port in sorted({port for port, _ in cpu._sent})}
    outputs["Serial"] = cpu.output("serial")
    rows: Rows = {
        f"{name} in": (" ".join(map(str, islice(words, _NEXT_INPUTS))) or "empty",) for name, words in inputs.items()
    }
    rows |= {f"{name} out": (" ".join(map(str, out[-_LAST_OUTPUTS:])),) for name, out in outputs.items() if len(out)}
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


def _marked(name: str, rows: Rows, before: Rows | None) -> str:
    has_changed = before is not None and before.get(name, _cells(None)) != rows[name]
    meaning = f' title="{_MODES[name]}"' if name in _MODES else ""
    return f'{meaning} data-name="{escape(name.strip())}"' + ' class="dsplab-changed"' * has_changed


def _table(head: Iterable[str], rows: Rows, before: Rows | None) -> str:
    body = "".join(
        f"<tr{_marked(name, rows, before)}><th>{escape(name)}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
        for name, cells in rows.items()
    )
    return f"<table><thead><tr>{''.join(f'<th>{cell}</th>' for cell in head)}</tr></thead><tbody>{body}</tbody></table>"


def _chips(rows: Rows, before: Rows | None) -> str:
    chips = (f"<span{_marked(name, rows, before)}><b>{name}</b> {cells[0]}</span>" for name, cells in rows.items())
    return f'<div class="dsplab-chips">{" ".join(chips)}</div>' if rows else ""


def state_html(now: dict[str, Rows], before: dict[str, Rows], hidden_words: int) -> str:
    more = f"<p>{hidden_words:,} more words; choose some with <code>watch=</code>.</p>" * (hidden_words > 0)
    memory = _table(["Memory", "hex", "integer", "Q15"], now["memory"], before.get("memory"))
    return (
        "<div>"
        + _table(["Register", "hex", "integer", "Q15 / Q31"], now["registers"], before.get("registers"))
        + "".join(_chips(now[name], before.get(name)) for name in ("modes", "pointers", "ports"))
        + f'</div><div class="dsplab-memory" tabindex="0">{memory}{more}</div>'
    )


def listing_html(cpu: Cpu, breakpoints: Collection[int]) -> str:
    program, addresses = cpu._loaded, {}
    for address, line in reversed(program.lines.items()):
        if address not in program._tables:
            addresses[line] = address
    rows: list[str] = []
    current = program.lines.get(cpu.pc - cpu._is_idle)
    for line, text in enumerate(program.source.rstrip().split("\n"), 1):
        if not rows and not text.strip():
            continue
        toggle, place = "<i></i>", "    "
        if line in addresses:
            is_set, place = addresses[line] in breakpoints, f"{addresses[line]:04X}"
            toggle = (
                f'<button data-line="{line}" aria-pressed="{str(is_set).lower()}" '
                f'aria-label="Breakpoint at line {line}" title="Breakpoint"></button>'
            )
        mark = ' aria-current="step"' * (line == current)
        shown = f"<small>{line:>3} {place}</small> {'▶' if mark else ' '} {escape(text.expandtabs())}"
        rows.append(f"<div{mark}>{toggle}<code>{shown}</code></div>")
    return "".join(rows)
