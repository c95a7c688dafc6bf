"""The memory map, and a memory as users see it."""

from collections.abc import Callable
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.types import Integers
from dsplab._core.validate import whole_number
from dsplab.c25._errors import hexadecimal
from dsplab.c25._registers import as_word

SIZE, PAGE_SIZE = 0x10000, 0x80
MAPPED_REGISTERS = {"DRR": 0, "DXR": 1, "TIM": 2, "PRD": 3, "IMR": 4, "GREG": 5}
BLOCKS = {"B0": range(0x200, 0x300), "B1": range(0x300, 0x400), "B2": range(0x60, 0x80)}
B0_AS_DATA, B0_AS_PROGRAM = slice(0x200, 0x300), slice(0xFF00, SIZE)

Place: TypeAlias = int | str  # an address, or a symbol of the program


def is_on_chip(address: int) -> bool:
    return 0x60 <= address < 0x80 or 0x200 <= address < 0x400


def is_ram(address: int) -> bool:
    return is_on_chip(address) or address >= 0x400


def why_unusable(address: int, cnf: int) -> str:
    """Why there is no memory at a data address past the mapped registers, or ""."""
    if cnf and address in BLOCKS["B0"]:
        return (
            f"data address {hexadecimal(address)} is in block B0, which CNFP has moved to program memory. "
            "Use B1, from 300h, or bring B0 back with CNFD"
        )
    if address < 0x400 and not is_on_chip(address):
        return f"data address {hexadecimal(address)} is reserved. The chip's RAM is at 60h-7Fh and 200h-3FFh"
    return ""


def signed_words(values: Any, name: str) -> list[int]:
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{name} must be integers; dsplab.fixed.Q15.integers(x) turns fractions into words")
    if array.ndim != 1:
        raise ValueError(f"{name} must be a flat list, not of shape {array.shape}")
    for extreme in (array.min(), array.max()) if array.size else ():
        as_word(extreme, f"each of {name}")
    return array.astype(np.int64).astype(np.int16).tolist()


class Memory:
    """65,536 words, by address, slice or symbol. A word reads as unsigned, or None if it was never set.

    Assign an integer, signed or unsigned, or a list of them, which is stored from that address on.
    """

    def __init__(
        self, peek: Callable[[int], int | None], poke: Callable[[int, int], None], locate: Callable[[Place], int]
    ) -> None:
        self._peek, self._poke, self._locate = peek, poke, locate

    def _span(self, start: Place, count: int) -> range:
        first = self._locate(start)
        return range(first, first + whole_number(count, "the number of words", 0, SIZE - first))

    @overload
    def __getitem__(self, where: Place) -> int | None: ...

    @overload
    def __getitem__(self, where: slice) -> list[int | None]: ...

    def __getitem__(self, where: Place | slice) -> int | None | list[int | None]:
        if isinstance(where, slice):
            return [self[address] for address in range(SIZE)[where]]
        word = self._peek(self._locate(where))
        return None if word is None else word & 0xFFFF

    def __setitem__(self, where: Place | slice, values: ArrayLike) -> None:
        words = signed_words(np.atleast_1d(values), "the words")
        addresses = range(SIZE)[where] if isinstance(where, slice) else self._span(where, len(words))
        if len(addresses) != len(words):
            raise ValueError(f"the slice has {len(addresses)} addresses, and there are {len(words)} words")
        for address, word in zip(addresses, words, strict=True):
            self._poke(address, word)

    def signed(self, start: Place, count: int = 1) -> Integers:
        """Words as signed integers.

        Parameters
        ----------
        start : int or str
            The first word's address, or its symbol.
        count : int
            How many words.

        Returns
        -------
        ndarray of int
            From -32768 to 32767. Divide by 32768 to read them as Q15.
        """
        words = [self._peek(address) for address in self._span(start, count)]
        if None in words:
            raise ValueError(f"nothing has been stored at {hexadecimal(self._locate(start) + words.index(None))}")
        return np.array(words, np.int64)
