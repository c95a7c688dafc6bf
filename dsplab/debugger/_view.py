"""What the debugger shows, as rows of text and then as HTML."""

from collections.abc import Collection, Iterable
from html import escape

from dsplab.c25 import Cpu
from dsplab.c25._memory import BLOCKS

Rows = dict[str, tuple[str, ...]]

MOST_WORDS = 128
_LAST_OUTPUTS = 8
_MODES = ("arp", "dp", "pm", "sxm", "ovm", "ov", "c", "tc", "cnf", "intm", "rptc")


def _cells(word: int | None, bits: int = 16) -> tuple[str, ...]:
    """A long register's fraction is its value as Q31, which is what SACH with no shift stores as Q15."""
    if word is None:
        return "unset", "", ""
    signed = word - (word >> bits - 1 << bits)
    digits = f"{word:04X}" if bits == 16 else f"{word >> 16:04X} {word & 0xFFFF:04X}"
    return digits, str(signed), f"{signed / 2 ** (bits - 1):+.5f}"


def default_addresses(cpu: Cpu) -> list[int]:
    """The program's variables, and whatever else has been stored on the chip."""
    named = {address for span in cpu._loaded._variables.values() for address in span[:MOST_WORDS]}
    stored = {address for block in BLOCKS.values() for address in block if cpu._words[address] is not None}
    return sorted(named | stored)


def sections(cpu: Cpu, addresses: list[int]) -> dict[str, Rows]:
    ports = sorted({port for port, _ in cpu._sent})
    outputs = {f"Port {port}": cpu.output(port) for port in ports} | {"DXR": cpu.output("serial")}
    data = cpu.data
    return {
        "registers": {"ACC": _cells(cpu.acc, 32), "P": _cells(cpu.p, 32), "T": _cells(cpu.t)},
        "modes": {name.upper(): (str(getattr(cpu, name)),) for name in _MODES},
        "pointers": {f"AR{k}": (f"{word:04X}",) for k, word in enumerate(cpu.ar)} | {"Stack": (f"{cpu.stack[0]:04X}",)},
        "memory": {f"{at:04X} {cpu._loaded._name_at(at)}": _cells(data[at]) for at in addresses[:MOST_WORDS]},
        "ports": {
            f"Port {port} in": (" ".join(map(str, list(cpu._inputs[port])[:4])) or "empty",)
            for port in sorted(cpu._fed)
        }
        | {f"{name} out": (" ".join(map(str, out[-_LAST_OUTPUTS:])),) for name, out in outputs.items() if len(out)},
    }


def _marked(name: str, rows: Rows, before: Rows | None) -> str:
    has_changed = before is not None and before.get(name, _cells(None)) != rows[name]
    return f' data-name="{escape(name.strip())}"' + ' class="dsplab-changed"' * has_changed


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
