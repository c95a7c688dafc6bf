"""The processor's state, and what its instructions call on when they meet anything but an ordinary word."""

from collections import deque

from dsplab.c25._errors import Problem, hexadecimal
from dsplab.c25._memory import B0_AS_DATA, B0_AS_PROGRAM, MAPPED_REGISTERS, SIZE, is_on_chip, why_unusable
from dsplab.c25._peripherals import Peripherals
from dsplab.c25._program import Program
from dsplab.c25._registers import ST0, ST1, Registers

_FIRST_PLAIN = len(MAPPED_REGISTERS)


class Stopped(Exception):
    """The program has come to a proper end. The argument is the reason."""


class Machine(Registers):
    """Words are signed. None marks one that is unset, mapped or reserved, so that one test finds all three."""

    def __init__(self, strict: bool) -> None:
        super().__init__()
        self.cycles, self._strict, self._loaded = 0, strict, Program()
        self._words: list[int | None] = [None] * SIZE
        self._code: list[int | None] = [None] * SIZE
        self._behind_b0: list[int | None] = []
        self._prefetched: dict[int, int | None] = {}
        self._devices = Peripherals()
        self._inputs: list[deque[int]] = [deque() for _ in range(16)]
        self._fed: set[int] = set()
        self._sent: list[tuple[int, int]] = []
        self._pass, self._is_repeating, self._is_idle, self._just_allowed = 0, False, False, False

    @property
    def cnf(self) -> int:
        """1 while block B0 is program memory. Setting it moves the block, contents and all."""
        return self._cnf

    @cnf.setter
    def cnf(self, value: int) -> None:
        if value not in (0, 1):
            raise ValueError(f"cnf must be 0 or 1, not {value!r}")
        words, code = self._words, self._code
        if value and not self._cnf:
            self._behind_b0, code[B0_AS_PROGRAM], words[B0_AS_DATA] = (
                code[B0_AS_PROGRAM],
                words[B0_AS_DATA],
                [None] * 256,
            )
        elif self._cnf and not value:
            words[B0_AS_DATA], code[B0_AS_PROGRAM] = code[B0_AS_PROGRAM], self._behind_b0
        self._cnf = int(value)

    def _remap(self, cnf: int) -> None:
        """The next two words are already in the pipeline."""
        ahead = [address for address in (self._pc + 1, self._pc + 2) if B0_AS_PROGRAM.start <= address < SIZE]
        self._prefetched = {address: self._prefetched.get(address, self._code[address]) for address in ahead}
        self.cnf = cnf

    def _load_st0(self, word: int) -> None:
        self._load_fields(word, ST0, but="intm")

    def _load_st1(self, word: int) -> None:
        self._load_fields(word, ST1, but="cnf")
        self._remap(word >> ST1["cnf"] & 1)
        self._arp = self.arb

    def _repeat(self, count: int) -> None:
        self._rptc, self._is_repeating = count, True

    def _allow_interrupts(self) -> None:
        self._intm, self._just_allowed = 0, True

    def _wait(self) -> None:
        self._intm, self._is_idle = 0, True

    def _how_addressed(self) -> str:
        raise NotImplementedError

    def _check_register(self, address: int) -> None:
        raise NotImplementedError

    def _check_usable(self, address: int) -> None:
        if address < _FIRST_PLAIN:
            self._check_register(address)
        elif reason := why_unusable(address, self._cnf):
            raise Problem(f"{reason[0].upper()}{reason[1:]}. {self._how_addressed()}")

    def _check_movable(self, address: int) -> None:
        if self._strict and not is_on_chip(address):
            self._check_usable(address)
            raise Problem(
                f"The copy to the next address works only in on-chip RAM, and {hexadecimal(address)} is outside it. "
                "Put the delay line in block B1, from 300h."
            )

    def _read_data(self, address: int) -> int:
        if (word := self._words[address]) is not None:
            return word
        self._check_usable(address)
        if address < _FIRST_PLAIN:
            return self._devices.read(address, self.cycles)
        if not self._strict:
            return 0
        name = self._loaded._name_at(address)
        place = f"{hexadecimal(address)} ({name})" if name else hexadecimal(address)
        raise Problem(
            f"It reads data address {place}, where nothing has been stored: "
            f"on a real chip that is a random number. Store a value or clear it first. {self._how_addressed()}"
        )

    def _read_program(self, address: int) -> int:
        if (word := self._code[address]) is not None or not self._strict:
            return word or 0
        advice = "Check the table's address, and that a repeat runs k + 1 times for RPTK k."
        if address >= B0_AS_PROGRAM.start:
            advice = "Copy the table to 200h first, and then use CNFP. " + advice if self._cnf else "Is CNFP missing?"
        elif any(address in span for span in self._loaded._variables.values()):
            advice = f"{self._loaded._name_at(address)} is in data memory. Put the table after .text, past the code."
        raise Problem(f"It reads program address {hexadecimal(address)}, where nothing has been stored. {advice}")

    def _store(self, address: int, word: int) -> None:
        if address < _FIRST_PLAIN:
            self._devices.write(address, word, self.cycles)
        else:
            self._words[address] = word

    def _move(self, address: int, word: int) -> None:
        if is_on_chip(address) and is_on_chip(address + 1):
            self._words[address + 1] = word

    def _run_dry(self, port: int) -> None:
        if port in self._fed:
            raise Stopped("input")
        fed = f"The input is on port {min(self._fed)}." if self._fed else f"Call cpu.feed({port}, words) first."
        raise Problem(f"It reads port {port}, to which nothing is connected. {fed}")
