"""The registers as users see them: unsigned and range-checked. The processor itself uses the private names."""

from collections.abc import Iterable
from typing import Any

from dsplab._core.validate import whole_number

# Each field of a status word, with its lowest bit.
ST0 = {"arp": 13, "ov": 12, "ovm": 11, "intm": 9, "dp": 0}
ST1 = {"arb": 13, "cnf": 12, "tc": 11, "sxm": 10, "c": 9, "hm": 6, "fsm": 5, "xf": 4, "fo": 3, "txm": 2, "pm": 0}
WIDTHS = dict.fromkeys([*ST0, *ST1, "bio"], 1) | {"arp": 3, "arb": 3, "dp": 9, "pm": 2}
WIDTHS |= {"pc": 16, "acc": 32, "p": 32, "t": 16, "rptc": 8}
_SET_AT_RESET = ("intm", "sxm", "c", "hm", "fsm", "xf", "bio")
_SIGNED = ("acc", "p", "t")


def as_word(value: Any, name: str, bits: int = 16) -> int:
    """Signed or unsigned, as a signed integer."""
    half = 1 << bits - 1
    return (whole_number(value, name, -half, 2 * half - 1) + half & 2 * half - 1) - half


class Register:
    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.bits = name, WIDTHS[name]

    def __get__(self, registers: Any, owner: type) -> Any:
        return self if registers is None else getattr(registers, f"_{self.name}") & (1 << self.bits) - 1

    def __set__(self, registers: Any, value: int) -> None:
        value = int(value) if isinstance(value, bool) else value
        if self.name in _SIGNED:
            value = as_word(value, self.name, self.bits)
        else:
            value = whole_number(value, self.name, 0, (1 << self.bits) - 1)
        setattr(registers, f"_{self.name}", value)


def _eight(values: Iterable[int], name: str) -> list[int]:
    words = [as_word(value, name) & 0xFFFF for value in values]
    if len(words) != 8:
        raise ValueError(f"{name} has 8 words, not {len(words)}")
    return words


class Registers:
    pc, acc, p, t, rptc, bio = (Register() for _ in range(6))
    arp, ov, ovm, intm, dp = (Register() for _ in range(5))
    arb, tc, sxm, c, hm, fsm, xf, fo, txm, pm = (Register() for _ in range(10))

    _pc: int
    _arp: int
    _dp: int
    _intm: int
    _rptc: int
    _cnf: int

    def __init__(self) -> None:
        for name in WIDTHS:
            setattr(self, f"_{name}", int(name in _SET_AT_RESET))
        self._ar, self._stack = [0] * 8, [0] * 8

    @property
    def ar(self) -> list[int]:
        """AR0 to AR7."""
        return self._ar

    @ar.setter
    def ar(self, values: Iterable[int]) -> None:
        self._ar = _eight(values, "ar")

    @property
    def stack(self) -> list[int]:
        """Eight words, the top first."""
        return self._stack

    @stack.setter
    def stack(self, values: Iterable[int]) -> None:
        self._stack = _eight(values, "stack")

    @property
    def st0(self) -> int:
        """Status word 0, as SST stores it."""
        return 0x400 | sum(getattr(self, name) << place for name, place in ST0.items())

    @property
    def st1(self) -> int:
        """Status word 1, as SST1 stores it."""
        return 0x180 | sum(getattr(self, name) << place for name, place in ST1.items())

    def _load_fields(self, word: int, fields: dict[str, int], but: str) -> None:
        for name in fields.keys() - {but}:
            setattr(self, name, word >> fields[name] & (1 << WIDTHS[name]) - 1)
