"""A processor that can go back in time, by replaying from a saved copy."""

from dsplab.c25 import Cpu

_FIRST_SPACING, _MOST_COPIES = 500, 24  # a copy takes a megabyte


class Timeline:
    def __init__(self, start: Cpu) -> None:
        self.cpu, self.position = start.copy(), 0
        self._copies, self._spacing = {0: start.copy()}, _FIRST_SPACING

    def step(self) -> str:
        if reason := self.cpu.step():
            return reason
        self.position += 1
        if self.position % self._spacing == 0:
            self._copies[self.position] = self.cpu.copy()
            if len(self._copies) > _MOST_COPIES:
                self._spacing *= 2
                self._copies = {at: copy for at, copy in self._copies.items() if at % self._spacing == 0}
        return ""

    def go_to(self, position: int) -> None:
        self.position = max(at for at in self._copies if at <= position)
        self.cpu = self._copies[self.position].copy()
        while self.position < position:
            self.step()
