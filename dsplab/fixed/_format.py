"""A fixed-point format: which numbers it holds, how others are made to fit, and their bit patterns."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsplab._core.types import Array, Integers, Reals
from dsplab._core.validate import finite_array, one_of, whole_number
from dsplab.fixed._rules import ROUNDINGS, rounded

Patterns: TypeAlias = str | list["Patterns"]

_CODES = ("twos-complement", "ones-complement", "sign-magnitude", "unsigned")
_OVERFLOWS = ("saturate", "wrap", "raise")
_MOST_BITS = 52  # so that every value, and every step of wrapping it, is exact in a float
_MOST_FRACTION_BITS = 128
_HUGE = 2.0**512  # any float past it is a multiple of every word's range, and scaling it cannot overflow


@dataclass(frozen=True)
class Format:
    """A fixed-point word, whose values are the multiples of `step` from `lowest` to `highest`.

    Q15 is `Format(16, 15)`, and Q1.14, which reaches ±2, is `Format(16, 14)`.

    Parameters
    ----------
    bits : int
        The word length, sign included: at most 52.
    fraction_bits : int
        How many bits lie after the binary point. The step Δ is 2**-fraction_bits.
    rounding : str
        "half-up", "half-down", "half-even", "half-away" and "half-toward-zero" go to the nearest value, with ties as
        named. "floor", "ceil", "toward-zero" and "away" always go in that direction. "truncate" drops the low bits,
        which is "floor" in two's complement and "toward-zero" in the other signed codes.
    overflow : str
        "saturate", "wrap" (drop the high bits, as an adder does), or "raise".
    code : str
        "twos-complement", "ones-complement", "sign-magnitude" or "unsigned".

    Examples
    --------
    >>> three_bits = Format(3, 2)
    >>> three_bits.quantize([0.3, -0.3, 1.4]), three_bits.overflows([0.3, -0.3, 1.4])
    (array([ 0.25, -0.25,  0.75]), 1)
    """

    bits: int
    fraction_bits: int
    _: KW_ONLY
    rounding: str = "half-up"
    overflow: str = "saturate"
    code: str = "twos-complement"

    def __post_init__(self) -> None:
        one_of(self.rounding, ROUNDINGS, "rounding")
        one_of(self.overflow, _OVERFLOWS, "overflow")
        one_of(self.code, _CODES, "code")
        fewest = 1 if self.code in ("unsigned", "twos-complement") else 2
        object.__setattr__(self, "bits", whole_number(self.bits, "bits", fewest, _MOST_BITS))
        limit = _MOST_FRACTION_BITS
        object.__setattr__(self, "fraction_bits", whole_number(self.fraction_bits, "fraction_bits", -limit, limit))

    def __str__(self) -> str:
        whole = self.bits - self.fraction_bits - (self.code != "unsigned")
        name = "UQ" if self.code == "unsigned" else "Q"
        name += f"{whole}.{self.fraction_bits}" if whole else str(self.fraction_bits)
        return f"{name} ({self.bits} bits, {self.code}, rounding {self.rounding}, overflow {self.overflow})"

    @property
    def _rule(self) -> str:
        if self.rounding != "truncate":
            return self.rounding
        return "floor" if self.code in ("twos-complement", "unsigned") else "toward-zero"

    @property
    def _range(self) -> tuple[int, int]:
        """The least and the greatest integer."""
        half = 2 ** (self.bits - 1)
        return {"unsigned": (0, 2 * half - 1), "twos-complement": (-half, half - 1)}.get(
            self.code, (1 - half, half - 1)
        )

    @property
    def step(self) -> float:
        """The distance Δ between neighboring values."""
        return 2.0**-self.fraction_bits

    @property
    def lowest(self) -> float:
        """The most negative value, or 0 if unsigned."""
        return self._range[0] * self.step

    @property
    def highest(self) -> float:
        """The largest value."""
        return self._range[1] * self.step

    def _steps(self, x: ArrayLike) -> tuple[Array, NDArray[np.bool_]]:
        """`x` as a whole number of steps, and where that is out of range."""
        steps = rounded(np.clip(finite_array(x, "x"), -_HUGE, _HUGE) / self.step, self._rule)
        return steps, (steps < self._range[0]) | (steps > self._range[1])

    def overflows(self, x: ArrayLike) -> int:
        """Count the values that do not fit.

        Parameters
        ----------
        x : array_like
            A real value, or an array of them, such as 0.5: not the stored integers.

        Returns
        -------
        int
            How many lie out of range once they are rounded.

        Examples
        --------
        >>> Q15.overflows([-1, 0.99999, 1])
        2
        """
        return int(self._steps(x)[1].sum())

    def integers(self, x: ArrayLike) -> Integers:
        """The words that store the values, as integers with their signs.

        Parameters
        ----------
        x : array_like
            A real value, or an array of them, such as 0.5: not the stored integers.

        Returns
        -------
        ndarray
            In units of the step Δ, in the shape of `x`.

        Examples
        --------
        >>> Q15.integers([0.5, -1, 1])
        array([ 16384, -32768,  32767])
        """
        return self._integers_and_overflows(x)[0]

    def _integers_and_overflows(self, x: ArrayLike) -> tuple[Array, int]:
        (steps, outside), (low, high) = self._steps(x), self._range
        if self.overflow == "raise" and outside.any():
            raise ValueError(
                f"{np.asarray(x)[outside].flat[0]} does not fit between {self.lowest} and {self.highest}; "
                f"{outside.sum():,} of {outside.size:,} values overflow"
            )
        if self.overflow != "wrap":
            steps = np.clip(steps, low, high)
        elif self.code == "sign-magnitude":
            steps = np.fmod(steps, high + 1)
        else:  # one's complement has one value fewer, which is what the end-around carry makes up for
            steps = (np.fmod(steps, high - low + 1) - low) % (high - low + 1) + low
        return np.asarray(steps).astype(np.int64)[()], int(np.count_nonzero(outside))

    def quantize(self, x: ArrayLike) -> Reals:
        """Round the values, and make them fit.

        Parameters
        ----------
        x : array_like
            A real value, or an array of them, such as 0.5: not the stored integers.

        Returns
        -------
        ndarray
            The stored values Q(x), as floats in the unit and the shape of `x`.

        Examples
        --------
        >>> Format(4, 3, rounding="truncate", overflow="wrap").quantize([0.3, -0.3, 1.25])
        array([ 0.25 , -0.375, -0.75 ])
        """
        return self.integers(x).astype(np.float64) * self.step

    def _word(self, integer: int) -> str:
        if integer < 0 and self.code == "sign-magnitude":
            integer = 2 ** (self.bits - 1) - integer
        elif integer < 0:
            integer += 2**self.bits - (self.code == "ones-complement")
        return f"{integer:0{self.bits}b}"

    def pattern(self, x: ArrayLike, *, point: bool = True) -> Patterns:
        """The stored bits as text, sign first.

        Parameters
        ----------
        x : array_like
            A real value, or an array of them, such as 0.5: not the stored integers.
        point : bool
            Whether to write the binary point, where it falls within the word.

        Returns
        -------
        str or list
            One pattern, or for an array, lists of them in its shape.

        Examples
        --------
        >>> Format(4, 3).pattern(-0.375), Format(4, 3, code="sign-magnitude").pattern([0.375, -0.375], point=False)
        ('1.101', ['0011', '1011'])
        """
        integers, before = np.asarray(self.integers(x)), self.bits - self.fraction_bits
        words = [self._word(integer) for integer in integers.ravel().tolist()]
        if point and 0 <= before < self.bits:
            words = [f"{word[:before]}.{word[before:]}" for word in words]
        return np.array(words, object).reshape(integers.shape).tolist()

    def value(self, pattern: Patterns | Sequence[str] | Array) -> float | Reals:
        """The number that a bit pattern stands for.

        Parameters
        ----------
        pattern : str or list
            Text such as "1.101", or a list of such. Spaces and underscores are ignored.

        Returns
        -------
        float or ndarray
            The value, or one for each pattern.

        Examples
        --------
        >>> Format(4, 3).value("1.101"), Format(4, 3, code="ones-complement").value(["1101", "1111"])
        (-0.375, array([-0.25,  0.  ]))
        """
        if isinstance(pattern, list | tuple | np.ndarray):
            return np.array([self.value(each) for each in pattern])
        if not isinstance(pattern, str):
            raise TypeError(f'a bit pattern is text, such as "0.101", not {type(pattern).__name__}')
        before, point, after = re.sub(r"[\s_]", "", pattern).removeprefix("0b").partition(".")
        word = before + after
        if not re.fullmatch(f"[01]{{{self.bits}}}", word):
            raise ValueError(f"{pattern[:80]!r} is not a word of {self.bits} bits, each 0 or 1")
        if point and len(after) != self.fraction_bits:
            raise ValueError(f"{pattern!r} has {len(after)} bits after the point, and this format {self.fraction_bits}")
        integer = int(word, 2)
        if word[0] == "1" and self.code == "sign-magnitude":
            integer = 2 ** (self.bits - 1) - integer
        elif word[0] == "1" and self.code != "unsigned":
            integer -= 2**self.bits - (self.code == "ones-complement")
        return integer * self.step


Q15 = Format(16, 15)
Q31 = Format(32, 31)
