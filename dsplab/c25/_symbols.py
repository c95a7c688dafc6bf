"""The symbol table. A constant is worked out when it is first needed, so it may name later lines."""

import re

from dsplab.c25._errors import Problem
from dsplab.c25._expressions import evaluate, names_in
from dsplab.c25._memory import MAPPED_REGISTERS
from dsplab.c25._program import find_symbol, suggestion

_DEEPEST = 20
_PREDEFINED = MAPPED_REGISTERS | {f"AR{k}": k for k in range(8)} | {f"PA{k}": k for k in range(16)}


class Symbols:
    def __init__(self, is_old_style: bool, defined_later: set[str]) -> None:
        self._is_old_style, self._later = is_old_style, defined_later
        self._values: dict[str, int | tuple[str, int]] = {}
        self._lines: dict[str, int] = {}
        self._definitions: dict[str, tuple[str, int]] = {}
        self._made_of: dict[str, set[str]] = {}
        self._working_on: list[str] = []
        self.used: set[str] = set()

    def define(self, name: str, value: int | tuple[str, int], line: int) -> None:
        """`value` may be an expression with the address that its $ stands for."""
        if name in self._values:
            raise Problem(f"{name} is already defined, on line {self._lines[name]}. Choose another name.")
        self._values[name], self._lines[name] = value, line
        if isinstance(value, tuple):
            self._definitions[name] = value

    def value_of(self, written: str) -> int:
        name = None if written in self._later - self._values.keys() else find_symbol(written, self._values)
        if name is None:
            return self._undefined(written)
        self.used.add(name)
        if isinstance(value := self._values[name], tuple):
            if name in self._working_on or len(self._working_on) > _DEEPEST:
                raise Problem(f"{name} is defined in terms of itself, or through too many other symbols.")
            self._working_on.append(name)
            value = self._values[name] = self.evaluate(*value)
            self._working_on.pop()
        return value

    def _undefined(self, name: str) -> int:
        if find_symbol(name, self._later - self._values.keys()):
            raise Problem(f"The value of {name} is needed here, but it is defined further down. Move that line up.")
        if name.upper() in _PREDEFINED:
            return _PREDEFINED[name.upper()]
        if re.fullmatch(r"[0-9A-F]+H", name, re.I):
            raise Problem(f"{name} is not defined. A hexadecimal number starts with a digit: 0{name}.")
        advice = suggestion(name, self._values) or "Define it with a label, .set or .bss."
        raise Problem(f"{name} is not defined. {advice}")

    def evaluate(self, text: str, here: int) -> int:
        return evaluate(
            text, lambda name: here if name == "$" else self.value_of(name), is_old_style=self._is_old_style
        )

    def names_in(self, text: str) -> set[str]:
        """The program's own symbols in an expression, with those from which its constants are made."""
        found = {name for written in names_in(text) if (name := find_symbol(written, self._values))}
        for name in found & self._definitions.keys():
            if name not in self._made_of:
                self._made_of[name] = self.names_in(self._definitions[name][0])
            found |= self._made_of[name]
        return found

    def evaluate_moved(self, text: str, here: int, labels: set[str], distance: int) -> int:
        """What the expression would be if these labels lay `distance` words further on."""
        moved = Symbols(self._is_old_style, set())
        for name in self.names_in(text):
            value = self.value_of(name) + distance if name in labels else self.value_of(name)
            moved.define(name, self._definitions.get(name, value), 0)
        return moved.evaluate(text, here)

    def all_values(self) -> dict[str, int]:
        return {name: self.value_of(name) for name in self._values}
