"""The timer, the serial port and the interrupt requests. They act at known cycles, so nothing is counted down."""

import math
from collections import deque

from dsplab.c25._effects import s16
from dsplab.c25._memory import MAPPED_REGISTERS

VECTORS = (0x02, 0x04, 0x06, 0x18, 0x1A, 0x1C)  # by their bit in IMR, which is also their priority
_TIMER, _RECEIVE, _TRANSMIT = 8, 16, 32
_DRR, _DXR, _TIM, _PRD, _IMR, _GREG = MAPPED_REGISTERS.values()


class Peripherals:
    def __init__(self) -> None:
        self.words = [0, 0, -1, -1, 0, 0]
        self.requests = self.overruns = self.serial_period = 0
        self.arriving: deque[int] = deque()
        self.transmitted: list[int] = []
        self.has_run_dry = self._is_unread = self._is_sending = False
        self._timer_due, self._serial_due = 0x10000, math.inf
        self.next_event: float = self._timer_due

    @property
    def enabled_requests(self) -> int:
        return self.requests & self.words[_IMR]

    @property
    def is_serial_enabled(self) -> bool:
        return bool(self.words[_IMR] & _RECEIVE)

    def can_interrupt(self) -> bool:
        coming = _TIMER
        if self._serial_due < math.inf:
            coming |= _RECEIVE | _TRANSMIT if self._is_sending else _RECEIVE
        return bool((self.requests | coming) & self.words[_IMR])

    def start_serial(self, now: int, period: int) -> None:
        self.serial_period, self.has_run_dry = period, False
        self._serial_due = min(self._serial_due, now + period)
        self.catch_up(now)

    def peek(self, address: int, now: int) -> int:
        return s16(self._timer_due - now - 1) if address == _TIM else self.words[address]

    def read(self, address: int, now: int) -> int:
        self._is_unread &= address != _DRR
        return self.peek(address, now)

    def write(self, address: int, word: int, now: int) -> None:
        self.words[address] = word
        if address == _DXR:
            self.transmitted.append(word)
            self._is_sending = True
        elif address == _TIM:
            self._timer_due = now + (word & 0xFFFF) + 1
            self.catch_up(now)

    def catch_up(self, now: int) -> None:
        while self._timer_due <= now:
            self.overruns += bool(self.enabled_requests & _TIMER)
            self.requests |= _TIMER
            self._timer_due += (self.words[_PRD] & 0xFFFF) + 1
        while self._serial_due <= now:
            self._frame()
        self.next_event = min(self._timer_due, self._serial_due)

    def _frame(self) -> None:
        if self._is_sending:
            self.requests |= _TRANSMIT
        self._is_sending = False
        if not self.arriving:
            self.has_run_dry, self._serial_due = True, math.inf
            return
        self.overruns += self._is_unread
        self.words[_DRR], self._is_unread = self.arriving.popleft(), True
        self.requests |= _RECEIVE
        self._serial_due += self.serial_period

    def acknowledge(self) -> int:
        """Clear the most urgent request, and give its vector."""
        lowest = self.enabled_requests & -self.enabled_requests
        self.requests ^= lowest
        return VECTORS[lowest.bit_length() - 1]
