"""Slips that are common to every exercise: each turns the right values into recognizable wrong ones."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Slip = tuple[NDArray[Any], str]

LOGARITHMIC = ("dB", "dBm")
SHIFTED = "The values are right but one sample out of place. Check where your index starts."
REVERSED = "The values are right but in reverse order."

_OPPOSITE_SIGN = "The size is right, but the sign is the opposite."
_STRAY_TWO = "A factor of 2 has gone astray. Go over each place where one comes in."
_TWO_PI = 2 * math.pi
_FACTORS_BY_UNIT = {
    "Hz": [
        (_TWO_PI, "This is the answer in rad/s; the question asks for Hz."),
        (1e-3, "This is the answer in kHz; the question asks for Hz."),
    ],
    "kHz": [(1e3, "This is the answer in Hz; the question asks for kHz.")],
    "MHz": [
        (1e6, "This is the answer in Hz; the question asks for MHz."),
        (1e3, "This is the answer in kHz; the question asks for MHz."),
    ],
    "rad/s": [(1 / _TWO_PI, "This is the answer in Hz; the question asks for rad/s.")],
    "rad/sample": [
        (1 / _TWO_PI, "This is the answer in cycles per sample; the question asks for rad/sample."),
        (1 / math.pi, "This is the answer as a multiple of π; the question asks for rad/sample."),
    ],
    "s": [(1e3, "This is the answer in ms; the question asks for seconds.")],
    "ms": [(1e-3, "This is the answer in seconds; the question asks for ms.")],
    "µs": [
        (1e-6, "This is the answer in seconds; the question asks for µs."),
        (1e-3, "This is the answer in ms; the question asks for µs."),
    ],
    "%": [(0.01, "This is the answer as a fraction; the question asks for percent.")],
    "rad": [(180 / math.pi, "This is the answer in degrees; the question asks for radians.")],
    "degrees": [(math.pi / 180, "This is the answer in radians; the question asks for degrees.")],
    "dB": [
        (
            0.5,
            "Your decibels are half what they should be. Amplitudes take 20 log₁₀; only powers take 10 log₁₀.",
        ),
        (
            2,
            "Your decibels are twice what they should be. Powers take 10 log₁₀; only amplitudes take 20 log₁₀.",
        ),
        (math.log(10), "You took the natural logarithm. Decibels use `np.log10`."),
    ],
}
_FACTORS = [
    (-1, _OPPOSITE_SIGN),
    (_TWO_PI, "You are a factor of 2π too high. Look for a mix of Hz and rad/s, or a missing 1/2π."),
    (1 / _TWO_PI, "You are a factor of 2π too low. Look for a mix of Hz and rad/s, or an extra 1/2π."),
    (2, _STRAY_TWO),
    (0.5, _STRAY_TWO),
    (1e3, "You are a factor of 1000 too high. Check the unit's prefix."),
    (1e-3, "You are a factor of 1000 too low. Check the unit's prefix."),
    (1e6, "You are a factor of a million too high. Check the unit's prefix."),
    (1e-6, "You are a factor of a million too low. Check the unit's prefix."),
]


def angle_slips(right: NDArray[Any], unit: str, turn: float) -> Iterator[Slip]:
    """Whole turns are lost on an angle, so most factors would match it by chance."""
    yield -right, _OPPOSITE_SIGN
    yield (
        right + turn / 2,
        "You are half a turn off. Look for a lost minus sign, or the wrong quadrant of an arctangent.",
    )
    for quarter in (turn / 4, -turn / 4):
        yield right + quarter, "You are a quarter turn off. Is it the phase of a cosine that is wanted, or of a sine?"
    if unit == "degrees":  # the other way round would spread over many turns
        for angle in (right, right % turn, right % turn - turn):
            yield np.radians(angle.real), _FACTORS_BY_UNIT[unit][0][1]


def value_slips(right: NDArray[Any], unit: str = "") -> Iterator[Slip]:
    """Wrong units, wrong factors and conjugation."""
    if np.iscomplexobj(right):
        yield (
            right.conj(),
            "This is the complex conjugate of the answer. Check the sign of j in your exponent.",
        )
    if unit == "dB":
        for per_decade in (20, -20, 10, -10):
            yield 10 ** (right / per_decade), "This is a plain ratio; the question asks for decibels."
    if unit in LOGARITHMIC:  # a stray factor adds to a level, and does not multiply it
        yield from ((factor * right, message) for factor, message in [*_FACTORS_BY_UNIT.get(unit, []), _FACTORS[0]])
        for decibels in (3.0103, -3.0103, 6.0206, -6.0206):
            yield (
                right + decibels,
                f"You are {abs(decibels):.0f} dB off. Has a factor of 2 gone astray in the logarithm?",
            )
        return
    for factor, message in [*_FACTORS_BY_UNIT.get(unit, []), *_FACTORS]:
        yield factor * right, message


def length_slips(right: NDArray[Any]) -> Iterator[Slip]:
    if right.ndim == 1 and len(right) > 2:
        yield right * len(right), "Every value is N times too large, N being their number. A 1/N is missing."
        yield (
            right / len(right),
            "Every value is N times too small, N being their number. There is a 1/N too many.",
        )


def order_slips(right: NDArray[Any]) -> Iterator[Slip]:
    if right.ndim == 1 and len(right) > 1:
        yield right[::-1], REVERSED
    if right.ndim == 1 and len(right) > 2:
        late, early = np.append(0, right), np.append(right[1:], 0)
        for shifted in (late, late[:-1], early, early[:-1], np.roll(right, 1), np.roll(right, -1)):
            yield shifted, SHIFTED


def first_match(slips: Iterator[Slip], agrees_with: Callable[[NDArray[Any]], bool]) -> str:
    return next((message for values, message in slips if agrees_with(values)), "")
