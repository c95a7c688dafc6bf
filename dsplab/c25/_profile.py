"""Cycles by source line."""

from collections import Counter
from typing import Any, NamedTuple

from dsplab.c25._program import Program


class Row(NamedTuple):
    line: int
    address: int
    text: str
    passes: int
    cycles: int


class Profile(list[Row]):
    @classmethod
    def of(cls, program: Program, passes: Counter[int], cycles: Counter[int]) -> "Profile":
        texts = ["", *program.source.split("\n")]
        lines = {address: program.lines.get(address, 0) for address in sorted(+cycles)}
        return cls(Row(line, at, texts[line].rstrip(), passes[at], cycles[at]) for at, line in lines.items())

    def __repr__(self) -> str:
        total = sum(row.cycles for row in self)
        rows = [
            f"{row.line:>4} {row.passes:>10,} {row.cycles:>11,} {row.cycles / total:>6.1%}  "
            + (row.text.expandtabs() or f"at {row.address:04X}")
            for row in self
        ]
        return "\n".join(["line     passes      cycles  share", *rows, f"{total:>27,} in all, estimated"])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))
