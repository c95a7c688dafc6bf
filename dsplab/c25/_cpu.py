"""The processor as users see it."""

import contextlib
import copy
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.types import Integers
from dsplab._core.validate import whole_number
from dsplab.c25._effects import s16
from dsplab.c25._engine import Engine
from dsplab.c25._errors import ProgramError, hexadecimal
from dsplab.c25._memory import MAPPED_REGISTERS, Memory, Place, signed_words, why_unusable
from dsplab.c25._profile import Profile
from dsplab.c25._program import Program

_SERIAL = "serial"


class Cpu(Engine):
    """A TMS320C25 just after reset, with `program` loaded if one is given.

    The registers are attributes, which read as unsigned and may be set to signed or unsigned values: `pc`, `acc`, `p`,
    `t`, `ar`, `stack`, `rptc`, the pin `bio`, and the status fields `arp`, `arb`, `dp`, `pm`, `ov`, `ovm`, `sxm`, `c`,
    `tc`, `cnf`, `intm`, `hm`, `fsm`, `xf`, `fo` and `txm`. `data` and `program` are the memories, indexed by address,
    slice or symbol; `data.signed(start, count)` gives an array. `cycles` is an estimate, for on-chip memory.

    Parameters
    ----------
    program : Program, optional
        The result of `assemble`.
    strict : bool
        A real chip carries on after a read of unset memory or a wrong data page. This one raises `ProgramError`,
        unless `strict` is False: then unset words read as 0, and pages go unchecked.

    Examples
    --------
    >>> from dsplab.c25 import assemble
    >>> cpu = Cpu(assemble('''
    ... LOOP  IN   60h,PA0
    ...       LAC  60h,15    ; halve it
    ...       SACH 60h
    ...       OUT  60h,PA1
    ...       B    LOOP
    ... '''))
    >>> cpu.feed(0, [100, -7])
    >>> cpu.run(), cpu.output(1), cpu.cycles
    ('input', array([50, -4]), 14)
    """

    def __init__(self, program: Program | None = None, *, strict: bool = True) -> None:
        super().__init__(strict)
        if program is not None:
            self.load(program)

    def __repr__(self) -> str:
        return f"<Cpu PC={self.pc:04X} ACC={self.acc:08X} P={self.p:08X} T={self.t:04X} after {self.cycles:,} cycles>"

    def _locate_data(self, where: Place) -> int:
        if isinstance(where, str):
            return self._loaded._data_address(where, self._dp)
        return whole_number(where, "an address", 0, 0xFFFF)

    def _locate_program(self, where: Place) -> int:
        if isinstance(where, str):
            return self._loaded._program_address(where)
        return whole_number(where, "an address", 0, 0xFFFF)

    def _peek_data(self, address: int) -> int | None:
        return self._devices.peek(address, self.cycles) if address < len(MAPPED_REGISTERS) else self._words[address]

    def _poke_data(self, address: int, word: int) -> None:
        if address >= len(MAPPED_REGISTERS) and (reason := why_unusable(address, self._cnf)):
            raise ValueError(reason)
        self._store(address, word)

    @property
    def data(self) -> Memory:
        """Data memory."""
        return Memory(self._peek_data, self._poke_data, self._locate_data)

    @property
    def program(self) -> Memory:
        """Program memory."""
        return Memory(self._code.__getitem__, self._poke_program, self._locate_program)

    def load(self, program: Program) -> None:
        """Store an assembled program and its initial data, and point PC at its entry. Nothing else changes.

        Parameters
        ----------
        program : Program
            The result of `assemble`.
        """
        if not isinstance(program, Program):
            raise TypeError(f"load takes the result of c25.assemble(source), not {type(program).__name__}")
        for address, word in program._data.items():
            self._poke_data(address, s16(word))
        for address, word in program._code.items():
            self._code[address] = s16(word)
        self._forget_code()
        self._passes.clear()
        self._spent.clear()
        self._loaded, self._pc = program, program.entry
        self._is_idle, self._is_repeating, self._pass, self._rptc = False, False, 0, 0

    def feed(self, port: int | str, words: ArrayLike, *, period: int | None = None) -> None:
        """Queue input for the program.

        Parameters
        ----------
        port : int or "serial"
            A port from 0 to 15, for IN to read. On "serial", each word arrives in DRR and requests an interrupt.
        words : array_like of int
            16-bit words, signed or unsigned.
        period : int, optional
            For "serial" alone: the cycles between words. At 10 million cycles a second, 8 kHz is a period of 1250.
        """
        queued = signed_words(words, "the words")
        if (port == _SERIAL) != (period is not None):
            raise ValueError('give period, in cycles between samples, for the port "serial" and for no other')
        if port == _SERIAL:
            period = whole_number(period, "period", 1, 10**9)
            self._devices.arriving.extend(queued)
            self._devices.start_serial(self.cycles, period)
        else:
            self._fed.add(number := whole_number(port, "port", 0, 15))
            self._inputs[number].extend(queued)

    def output(self, port: int | str) -> Integers:
        """All that the program has sent.

        Parameters
        ----------
        port : int or "serial"
            A port of OUT, from 0 to 15, or "serial" for what was stored in DXR.

        Returns
        -------
        ndarray of int
            Signed words, the oldest first.
        """
        if port == _SERIAL:
            return np.array(self._devices.transmitted, np.int64)
        port = whole_number(port, "port", 0, 15)
        return np.array([word for to, word in self._sent if to == port], np.int64)

    @property
    def overruns(self) -> int:
        """Serial samples and enabled timer interrupts that were lost, because the last one was not yet dealt with."""
        return self._devices.overruns

    def interrupt(self, pin: int) -> None:
        """Request an external interrupt.

        Parameters
        ----------
        pin : int
            0, 1 or 2, for INT0, INT1 or INT2.
        """
        self._devices.requests |= 1 << whole_number(pin, "pin", 0, 2)

    def step(self) -> str:
        """Do one instruction, one pass of a repeat, or one entry into an interrupt.

        Returns
        -------
        str
            "", or if there was nothing to do, the reason as `run` gives it.
        """
        return self._step()

    def run(self, max_cycles: int = 10_000_000, *, until: Place | Iterable[Place] = ()) -> str:
        """Run until the program stops.

        Parameters
        ----------
        max_cycles : int
            A program that needs more further cycles than this raises `ProgramError`, and can be run on from there.
        until : int or str, or a list of them
            Program addresses or labels at which to stop.

        Returns
        -------
        str
            Why it stopped.

            - "end": it has done its last line.
            - "halt": it is in IDLE, or branches to itself, and no interrupt can come.
            - "input": IN, or the serial port, has no word left. Feed more, and run again.
            - "breakpoint": PC has come to a place in `until`.
        """
        places = until if isinstance(until, Iterable) and not isinstance(until, str) else [until]
        stops = frozenset(map(self._locate_program, places))
        last_cycle = self.cycles + whole_number(max_cycles, "max_cycles", 1, 10**12)
        reason = self._run(last_cycle, stops)
        if not reason and self.cycles == last_cycle:
            with contextlib.suppress(ProgramError):
                reason = self.copy().step()  # it may have needed exactly that many
        if not reason:
            self._fail(
                f"The program is still running after {max_cycles:,} cycles. If it should have ended, check this "
                f"loop's counter and its branch (AR{self._arp} is {hexadecimal(self._ar[self._arp])}); "
                "if not, raise max_cycles."
            )
        return reason

    def profile(self) -> Profile:
        """Where the cycles went since the program was loaded.

        Returns
        -------
        list
            It shows as a table. Each row has the `line` number, `address`, `text`, `passes` and `cycles` of one
            instruction.
        """
        self._settle_counts()
        return Profile.of(self._loaded, self._passes, self._spent)

    def copy(self) -> "Cpu":
        """Make a twin, to run on its own.

        Returns
        -------
        Cpu
            An independent processor in the same state.
        """
        self._settle_counts()
        twin = copy.copy(self)
        twin._fetched, twin._traces = {}, {}
        for name in ("_words", "_code", "_ar", "_stack", "_sent", "_fed", "_passes", "_spent", "_visits", "_devices"):
            setattr(twin, name, copy.copy(getattr(self, name)))
        twin._inputs = [queue.copy() for queue in self._inputs]
        for name in ("words", "arriving", "transmitted"):
            setattr(twin._devices, name, getattr(self._devices, name).copy())
        return twin
