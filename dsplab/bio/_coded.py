"""A compressed signal as real bits. The decoder gets nothing else, so no table or length can go uncounted."""

from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.types import Array, Integers, Reals
from dsplab._core.validate import positive, samples
from dsplab.bio._huffman import canonical_code, huffman_code

_LARGEST = 2**24


def integer_samples(x: ArrayLike) -> Integers:
    values = samples(x)
    if (values != np.round(values)).any() or np.abs(values).max() > _LARGEST:
        raise ValueError("x must be a converter's whole numbers, of up to 24 bits; divide by its step and round first")
    return values.astype(np.int64)


def _number(value: int) -> str:
    """Five bits of length, and then the value with its sign folded in."""
    folded = 2 * value if value >= 0 else -2 * value - 1
    return f"{folded.bit_length():05b}{folded:b}" if folded else "00000"


def _plain(values: list[int]) -> str:
    """The count, the least value, a width, and then each value's excess in that many bits."""
    least = min(values, default=0)
    width = (max(values, default=0) - least).bit_length()
    return (
        _number(len(values))
        + _number(least)
        + f"{width:05b}"
        + "".join(f"{v - least:0{width}b}" for v in values if width)
    )


def _huffman(values: list[int]) -> str:
    counts = Counter(sorted(values))
    code = huffman_code(counts)
    table = _number(min(counts)) + _plain(np.diff(list(counts)).tolist())
    return (
        table
        + _plain([len(code[symbol]) for symbol in counts])
        + _number(len(values))
        + "".join(map(code.__getitem__, values))
    )


class _Reader:
    def __init__(self, bits: str) -> None:
        self.bits, self.at = bits, 0

    def take(self, width: int) -> int:
        self.at += width
        return int(self.bits[self.at - width : self.at] or "0", 2)

    def number(self) -> int:
        folded = self.take(self.take(5))
        return -(folded + 1) // 2 if folded % 2 else folded // 2

    def plain(self) -> list[int]:
        count, least, width = self.number(), self.number(), self.take(5)
        return [least + self.take(width) for _ in range(count)]

    def huffman(self) -> list[int]:
        symbols = np.cumsum([self.number(), *self.plain()]).tolist()
        meanings = {
            word: symbol for symbol, word in canonical_code(dict(zip(symbols, self.plain(), strict=True))).items()
        }
        values = []
        for _ in range(self.number()):
            end = self.at + 1
            while self.bits[self.at : end] not in meanings:
                end += 1
            values.append(meanings[self.bits[self.at : end]])
            self.at = end
        return values


class Coded:
    """What each coder returns. `bits` is the whole stream as text, and `len` of it the size.

    `parts` maps the name of each list in the stream to its integers. A list costs its count, its least value, and a
    fixed width for each entry, or a Huffman table and code.

    Attributes
    ----------
    sizes : dict
        The bits that each of the `parts` takes, by name.

    Examples
    --------
    >>> from dsplab.bio import turning_point
    >>> coded = turning_point([0, 9, 1, 2, 3])
    >>> coded.parts["kept"], coded.decode()
    (array([0, 9, 2]), array([0. , 4.5, 9. , 5.5, 2. ]))
    """

    def __init__(
        self, _count: int, _decoder: Callable[..., Array], _parts: Mapping[str, ArrayLike], _entropy_coded: str = ""
    ) -> None:
        lists = {name: np.asarray(part, np.int64).ravel().tolist() for name, part in _parts.items()}
        pieces = {name: (_huffman if name == _entropy_coded else _plain)(values) for name, values in lists.items()}
        self._bits, self.sizes = "".join(pieces.values()), {name: len(piece) for name, piece in pieces.items()}
        self._count, self._decoder, self._entropy_coded = _count, _decoder, _entropy_coded

    def __len__(self) -> int:
        return len(self.bits)

    def __repr__(self) -> str:
        return f"<{self._count:,} samples in {len(self):,} bits>"

    @property
    def bits(self) -> str:
        """The stream, as 0s and 1s. It cannot be changed, since the decoder trusts its counts and tables.

        Examples
        --------
        >>> from dsplab.bio import huffman
        >>> huffman([7, 7, -2, 7]).bits[-4:]
        '1101'
        """
        return self._bits

    @property
    def parts(self) -> dict[str, Integers]:
        """Each list of integers in the stream, by name.

        Examples
        --------
        >>> from dsplab.bio import fan
        >>> fan([0, 1, 2, 3], 0).parts
        {'runs': array([3]), 'kept': array([0, 3])}
        """
        reader = _Reader(self.bits)
        return {
            name: np.array(reader.huffman() if name == self._entropy_coded else reader.plain(), np.int64)
            for name in self.sizes
        }

    def decode(self) -> Reals:
        """Rebuild the signal from the bits alone.

        Returns
        -------
        ndarray
            The samples x̂[n], in the converter's counts.

        Examples
        --------
        >>> from dsplab.bio import fan
        >>> fan([0, 2, 2, 3], 1).decode()
        array([0., 1., 2., 3.])
        """
        return np.asarray(self._decoder(**self.parts), float)

    def ratio(self, word_length: int) -> float:
        """The compression ratio.

        Parameters
        ----------
        word_length : int
            The bits that each of the original's samples took.

        Returns
        -------
        float
            The original's bits over all the stored bits.

        Examples
        --------
        >>> from dsplab.bio import turning_point
        >>> round(turning_point(np.arange(10_000) % 256).ratio(8), 1)
        2.0
        """
        return self._count * positive(word_length, "word_length") / len(self)


def prd(x: ArrayLike, rebuilt: ArrayLike) -> float:
    """The percent RMS difference, relative to `x` without its mean, since an offset would flatter it.

    Parameters
    ----------
    x : array_like
        The original samples x[n].
    rebuilt : array_like
        The decoded samples x̂[n], in the same unit.

    Returns
    -------
    float
        100·‖x - x̂‖ / ‖x - mean(x)‖, in percent.

    Examples
    --------
    >>> round(prd([1001, 999], [1001.1, 998.9]), 6)
    10.0
    """
    if isinstance(rebuilt, Coded):
        raise TypeError("rebuilt must be samples; call the coded signal's .decode() first")
    x, rebuilt = samples(x), samples(rebuilt, "rebuilt")
    if x.shape != rebuilt.shape or not np.ptp(x):
        raise ValueError(
            f"x must vary, and be as long as the rebuilt signal; they have {len(x)} and {len(rebuilt)} samples"
        )
    return float(100 * np.linalg.norm(x - rebuilt) / np.linalg.norm(x - x.mean()))
