"""The private part of the sheet 08_quantization: variants, judges, hints and known mistakes.

The references search, count and use `Format` where the solutions use formulas, so that one slip cannot sit in both.
"""

import math
from functools import cache

import numpy as np

from dsplab import data
from dsplab.checking import Array, Choice, Exercise, Function, Mistake, Number, Parts, pool
from dsplab.fixed import Format

EVEN_SPREAD = (np.arange(1000) + 0.5) / 1000 - 0.5  # stands in for a uniform random number within ±1/2


def db(power_ratio):
    return 10 * np.log10(power_ratio)


def step_volts(g):
    return g.Xm * Format(g.bits, g.bits - 1).step


def stored_bits(g):
    return sum(g.bits * g.fs * 60 for _ in range(g.channels))


converter_size = Exercise(
    "converter_size",
    title="A step and a minute",
    variable="logger",
    points=2,
    given={
        "bits": "word length, sign included",
        "Xm": "full scale (V)",
        "fs": "sample rate (Hz)",
        "channels": "number of channels",
    },
    variants=pool(bits=[10, 12, 14], Xm=[2.5, 5], fs=[500, 2000], channels=[3, 6]),
    practice=[
        {"bits": bits, "Xm": Xm, "fs": fs, "channels": channels}
        for bits in (8, 12, 14, 18)
        for Xm in (1, 2, 10)
        for fs, channels in ((250, 4), (800, 2), (1000, 5))
    ],
    symbols={"bits": "b", "channels": "C"},
    answer=Parts(
        step=Number(
            lambda g: 1000 * step_volts(g),
            unit="mV",
            mistakes=[
                Mistake(
                    lambda g: 500 * step_volts(g),
                    "That is half a step. The levels share the whole span from −Xm to Xm, which is 2Xm wide.",
                ),
                Mistake(step_volts, "That is in volts. The question asks for millivolts."),
                Mistake(lambda g: 2000 * g.Xm / g.bits, "Each bit doubles the number of levels: there are 2**bits."),
                Mistake(
                    lambda g: 2000 * step_volts(g), "That is two steps. The sign bit doubles the number of levels too."
                ),
            ],
        ),
        size=Number(
            lambda g: stored_bits(g) // 8,
            unit="bytes",
            exact=True,
            mistakes=[
                Mistake(stored_bits, "That is the number of bits. A byte holds eight."),
                Mistake(lambda g: stored_bits(g) / 8 / g.channels, "That is one channel."),
                Mistake(lambda g: stored_bits(g) / 8 * (g.bits - 1) / g.bits, "The sign bit has to be stored too."),
                Mistake(lambda g: stored_bits(g) / 8 / 60, "That is one second."),
                Mistake(lambda g: stored_bits(g) / g.bits * 2, "That gives each word two bytes. Here they are packed."),
                Mistake(
                    lambda g: stored_bits(g) / g.bits * 3 if g.bits > 16 else None,
                    "That gives each word three whole bytes. Here they are packed, with no gaps.",
                ),
            ],
        ),
    ),
    hints=[
        "How many levels can the word name, and how many volts do they share?",
        "Count the samples in a minute, over all channels. Then count their bits.",
    ],
)


def codes(g, bits=4, fraction_bits=3, **rules):
    return Format(bits, fraction_bits, **rules).integers(np.array(g.x) / g.Xm)


def five_to_round(index):
    """In steps: a tie below zero, a sample past each end of the range, and two ordinary ones, in a varying order."""
    kinds = (
        [0.6, 1.8, 2.6, 3.8, 4.6, 5.8, 6.6],
        [-1.5, -3.5, -5.5],
        [7.6, 8.4, 7.8, 9.2],
        [-0.4, -2.2, -3.4, -4.4, -6.2],
        [-8.8, -9.4],
    )
    return np.roll([kind[index % len(kind)] for kind in kinds], index // 3)


five_samples = Exercise(
    "five_samples",
    title="Five samples by hand",
    variable="k",
    points=2,
    given={"Xm": "full scale (V)", "x": "the samples (V)"},
    variants=[
        {"Xm": Xm, "x": [steps * Xm / 8 for steps in row]}
        for Xm in (2, 4, 8)
        for row in (
            [2.8, -1.5, 7.6, -4.2, -9.2],
            [-3.5, 5.6, -8.8, 7.8, -0.4],
            [8.4, -2.2, 0.6, -5.5, -8.6],
            [-6.4, 3.8, -1.5, -9.6, 8.2],
        )
    ],
    practice=[{"Xm": Xm, "x": (five_to_round(index) * Xm / 8).tolist()} for index, Xm in enumerate([2, 4, 8, 16] * 9)],
    symbols={"step": r"\Delta"},
    answer=Array(
        codes,
        exact=True,
        mistakes=[
            Mistake(lambda g: codes(g, rounding="half-even"), "Look at the tie. Ours go upward, even below zero."),
            Mistake(lambda g: codes(g, bits=8), "Some of these levels do not exist. Saturate."),
            Mistake(lambda g: np.clip(codes(g, bits=8), -8, 8), "The top level is one step below full scale."),
            Mistake(lambda g: codes(g, code="sign-magnitude"), "The bottom level is −Xm itself."),
            Mistake(lambda g: codes(g, rounding="floor"), "You truncated. Add a half before taking the floor."),
            Mistake(lambda g: codes(g, 5, 4), "Your step is half the true one. One of the four bits is the sign."),
            Mistake(
                lambda g: codes(g) * g.Xm / 8 if g.Xm != 8 else None,
                "Those are the levels in volts. Give the number of steps in each.",
            ),
            Mistake(
                lambda g: codes(g, rounding="toward-zero"), "You cut off the fractions. Add a half, and take the floor."
            ),
            Mistake(
                lambda g: codes(g, overflow="wrap"),
                "Your samples wrap around at the ends of the range. This converter saturates.",
            ),
        ],
    ),
    hints=[
        "Find $B$ and the step, and then the smallest and largest $k$ that the word can hold.",
        "Divide by the step, add a half, and take the floor. The floor of $-3.7$ is $-4$.",
    ],
)


def sine_sqnr(g, noise_factor=1):
    """From the mean squares of one cycle and of evenly spread errors."""
    sine = g.A * np.sin(2 * np.pi * EVEN_SPREAD)
    return db(np.mean(sine**2) / np.mean((EVEN_SPREAD * step_volts(g)) ** 2) / noise_factor)


def decibels(reference, *mistakes):
    return Number(reference, unit="dB", rtol=0, atol=0.1, mistakes=mistakes)


quiet_sine = Exercise(
    "quiet_sine",
    title="A sine that does not fill the range",
    variable="sqnr",
    points=2,
    given={"bits": "word length, sign included", "Xm": "full scale (V)", "A": "amplitude of the sine (V)"},
    variants=pool(bits=[12, 14, 16], Xm=[2.5, 5], A=[0.3, 0.45, 0.7]),
    practice=pool(bits=[10, 12, 16, 18], Xm=[1, 2, 4], A=[0.15, 0.25, 0.4]),
    symbols={"bits": "b", "plain": r"\text{SQNR}"},
    answer=Parts(
        plain=decibels(
            sine_sqnr,
            Mistake(lambda g: sine_sqnr(g, 1 / 4), "You are 6 dB high. In 6.02B, the B does not count the sign bit."),
            Mistake(lambda g: sine_sqnr(g, 1 / 2), "You are 3 dB high. σ is the sine's RMS value, not its amplitude."),
            Mistake(lambda g: 6.02 * g.bits + 1.76, "That is for a sine that fills the range. This one is smaller."),
            Mistake(
                lambda g: sine_sqnr(g, 4), "You are 6 dB low. B is the word length less one, and the step is Xm/2**B."
            ),
            Mistake(
                lambda g: sine_sqnr(g, 2),
                "You are 3 dB low. The rule 6.02 dB a bit + 1.76 dB has the sine's √2 in it already.",
            ),
            Mistake(
                lambda g: sine_sqnr(g) + db(np.sqrt(2) * g.Xm / g.A),
                "Xm/σ is a ratio of amplitudes, so it takes 20 log.",
            ),
            Mistake(
                lambda g: None if g.Xm / g.A in (2, 4) else sine_sqnr(g) + db(g.Xm / g.A),
                "The sine's share of full scale, A/Xm, is a ratio of amplitudes, so it takes 20 log.",
            ),
        ),
        dithered=decibels(
            lambda g: sine_sqnr(g, 3),
            Mistake(sine_sqnr, "Dither that is not subtracted again adds to the noise."),
            Mistake(lambda g: sine_sqnr(g, 2), "That counts Δ²/6. The rounding adds its own error to the dither's."),
            Mistake(lambda g: sine_sqnr(g, 9), "The noise has three times the power, so use 10 log, not 20 log."),
            Mistake(lambda g: sine_sqnr(g, 1 / 3), "Dither adds noise, so the ratio must fall."),
        ),
    ).following(dithered=lambda g, own: own.plain - db(3)),
    hints=[
        "The sine's power is $A^2/2$. What is the noise's power, in terms of the step?",
        "With triangular dither only the noise's power changes. By what factor?",
    ],
)


def shortest_word(target, loading):
    """For a full scale of 1."""
    return next(bits for bits in range(2, 40) if db(12 / (loading * Format(bits, bits - 1).step) ** 2) >= target)


def is_clear_cut(g):
    """Rounded constants give the same word, and a full-scale sine would need at least two bits fewer."""
    needed = (g.target - db(12 / g.loading**2)) / db(4)
    return 0.15 < needed % 1 < 0.85 and math.ceil(needed - math.log2(g.loading / math.sqrt(2))) < math.ceil(needed) - 1


word_length = Exercise(
    "word_length",
    title="Buying a converter",
    variable="bits",
    points=2,
    given={"target": "least SQNR (dB)", "loading": "full scale over the RMS value"},
    variants=[
        {"target": target + 6 * more, "loading": loading}
        for loading, target in ((5, 47), (6, 45), (8, 43))
        for more in range(5)
    ],
    practice=pool(target=range(40, 100, 4), loading=[4, 5, 7, 10], where=is_clear_cut)[:36],
    symbols={"target": "S", "loading": "L"},
    answer=Number(
        lambda g: shortest_word(g.target, g.loading),
        exact=True,
        mistakes=[
            Mistake(
                lambda g: shortest_word(g.target, g.loading) - 1,
                "One bit short. Round the number of bits upward, and then add the sign bit.",
            ),
            Mistake(
                lambda g: shortest_word(g.target, math.sqrt(2)),
                "Too short. Use this signal's own loading, not a full-scale sine's. Then round up, and add the sign.",
                when=lambda bits, g: 0 < bits < shortest_word(g.target, g.loading) - 1,
            ),
            Mistake(
                lambda g: shortest_word(g.target, g.loading) + 1, "That meets the target, but so does a shorter word."
            ),
        ],
    ),
    hints=[
        "Put the loading into the SQNR formula, and solve for $B$.",
        "$B$ must be whole, and it is not yet the word length.",
    ],
)


def uniform_outputs(g):
    return Format(8, 0).quantize(g.x + EVEN_SPREAD)


def triangular_share(g, level):
    """Count the sums of two uniform dithers that round to this level."""
    spread = (np.arange(999) + 0.5) / 999 - 0.5  # another spacing, so that no sum falls on a threshold
    below, up_to = (np.searchsorted(spread, level + edge - g.x - EVEN_SPREAD) for edge in (-0.5, 0.5))
    return np.mean(up_to - below) / len(spread)


def unless_another_share(g, wrong):
    """A mistake's answer, or None where this input makes it the right one or that of a likelier mistake."""
    f = g.x % 1
    above = (0.5 + f) ** 2 / 2
    return None if np.isclose(wrong, [above, f, (0.5 - f) ** 2 / 2, 2 * above, 1 - above], rtol=0.02).any() else wrong


dither_odds = Exercise(
    "dither_odds",
    title="The odds under dither",
    variable="odds",
    points=2,
    given={"x": "the input (steps)"},
    variants=pool(x=[2.1, 2.15, 2.2, 2.35, 2.4, 3.1, 3.15, 3.2, 3.35, 3.4]),
    practice=pool(x=[round(level + part, 2) for level in (1, 4) for part in (0.05, 0.25, *np.arange(0.1, 0.41, 0.02))]),
    answer=Parts(
        power=Number(
            lambda g: np.mean((uniform_outputs(g) - g.x) ** 2),
            mistakes=[
                Mistake(1 / 12, "That is the noise model, or subtractive dither. Here the power depends on the input."),
                Mistake(1 / 4, "That is for triangular dither."),
                Mistake(
                    lambda g: None if abs(g.x % 1 * (1 - g.x % 1) - 1 / 6) < 0.002 else 1 / 6,
                    "That adds 1/12 for the dither and 1/12 for the rounding, which is the mean over all inputs. "
                    "For this one input, list the two possible errors and their probabilities.",
                ),
                Mistake(lambda g: (g.x % 1) ** 2, "That is without dither. Now two outputs are possible."),
                Mistake(
                    lambda g: ((g.x % 1) ** 2 + (1 - g.x % 1) ** 2) / 2,
                    "The two errors are not equally likely. Weight each by its probability.",
                ),
                Mistake(
                    lambda g: (g.x % 1) ** 3 + (1 - g.x % 1) ** 3,
                    "Your probabilities are swapped. The nearer level is the likelier one.",
                ),
            ],
        ),
        above=Number(
            lambda g: triangular_share(g, math.ceil(g.x)),
            mistakes=[
                Mistake(lambda g: g.x % 1, "That is for uniform dither. The triangle reaches further."),
                Mistake(
                    lambda g: triangular_share(g, math.floor(g.x) - 1), "That is the other corner of the triangle."
                ),
                Mistake(
                    lambda g: unless_another_share(g, (g.x % 1) ** 2 / 2),
                    "The output goes up at the threshold halfway between two levels, and not at the level itself.",
                ),
                Mistake(
                    lambda g: unless_another_share(g, 0.5 - g.x % 1),
                    "That is the distance to the threshold. Find the area of the triangle beyond it.",
                ),
                Mistake(
                    lambda g: unless_another_share(g, 0.5 + g.x % 1),
                    "That is the width of the corner beyond the threshold. The probability is its area.",
                ),
                Mistake(lambda g: (0.5 + g.x % 1) ** 2, "The corner is a triangle. Its area has a factor 1/2."),
                Mistake(
                    lambda g: 1 - triangular_share(g, math.ceil(g.x)),
                    "That is the probability of all the other outputs.",
                ),
            ],
        ),
    ),
    hints=[
        "Whole steps make no difference. Only the distance from the nearest level counts.",
        "For the power, list the two possible errors with their probabilities.",
        "How large must the dither be to reach the next threshold up? Shade that part of the triangle.",
    ],
)

where_to_dither = Exercise(
    "where_to_dither",
    title="From the studio to the CD",
    variable="plan",
    answer=Choice(
        "d",
        reasons={
            "a": "Rounding halves the largest error, but on a faint note that error still follows the music.",
            "b": "By then the distortion is in the samples. Noise can only cover it.",
            "c": "That dither is 256 times too small to decide which way a 16-bit rounding goes.",
            "e": "That removes the distortion, but the power of the hiss still depends on the signal.",
        },
    ),
    hints=[
        "Which rounding does the damage, and how large is its step?",
        "Two things must not depend on the signal: the error's mean, and its power.",
    ],
)


def fraction_bits(x):
    return 5 if 32 * x % 1 == 0 else 6


def sign_bit(g):
    return 2 ** fraction_bits(g.x)


def word(x, code):
    return int(Format(fraction_bits(x) + 1, fraction_bits(x), code=code).pattern(x, point=False), 2)


def sign_magnitude(g):
    return word(g.x, "sign-magnitude")


def ones(g):
    return word(g.x, "ones-complement")


def twos(g):
    return word(g.x, "twos-complement")


SIXTH_BIT = "That word has five fraction bits, which leave a remainder. This number needs the sixth."


def one_bit_short(code, g):
    """The word without its last bit, for a number that needs six, unless it is another code's word less the sign."""
    short = code(g) // 2
    return short if fraction_bits(g.x) == 6 and short != code(g) - sign_bit(g) else None


def read_as_decimal(code):
    return [
        Mistake(
            lambda g: int(f"{code(g):b}"),
            "Put `0b` in front, or the bits are read as a decimal number.",
            when=lambda value, g: value >= 1000 and not f"{value:.7g}".strip("01"),
        ),
        Mistake(
            lambda g: int(f"{code(g):b}") / 10 ** fraction_bits(g.x),
            "Drop the point, and put `0b` in front of the bits.",
            when=lambda value, g: 0 < value < 2 and value != 1 and not f"{value:.6f}".strip("01."),
        ),
        Mistake(
            lambda g: 2 * code(g),
            "Your word is too long. Count its fraction bits.",
            when=lambda value, g: value >= 2 * sign_bit(g),
        ),
        Mistake(
            lambda g: sign_bit(g) - sign_magnitude(g),
            "The word holds the sign as its first bit, so give it with no minus.",
            when=lambda value, g: value < 0,
        ),
    ]


def flipped(g, own):
    if own.sign_magnitude not in range(2 * sign_bit(g)):
        raise ValueError("that is no word of this length")
    return 2 * sign_bit(g) - 1 - own.sign_magnitude % sign_bit(g)


three_codes = Exercise(
    "three_codes",
    title="One number in three codes",
    variable="words",
    points=3,
    given={"x": "the number"},
    variants=pool(x=[-k / 32 for k in (5, 6, 7, 10, 11, 13, 14, 18, 19, 21, 22, 23, 25, 26, 28)]),
    practice=pool(x=[-k / 32 for k in range(1, 31) if k != 16] + [-k / 64 for k in range(11, 53, 2)]),
    symbols={
        "steps": "k",
        "sign": "w",
        "doublings": r"2r &= \text{the next bit} + \text{the next } r",
        "magnitude": r"b_1b_2\ldots",
        "flipped": r"\bar b_1\bar b_2\ldots",
        "plus_one": r"c_1c_2\ldots",
    },
    answer=Parts(
        sign_magnitude=Number(
            sign_magnitude,
            exact=True,
            mistakes=[
                Mistake(lambda g: sign_magnitude(g) - sign_bit(g), "That is the magnitude. Set the sign bit."),
                Mistake(lambda g: one_bit_short(sign_magnitude, g), SIXTH_BIT),
                *read_as_decimal(sign_magnitude),
                Mistake(twos, "That is two's complement. Here the magnitude's bits stay as they are."),
            ],
        ),
        ones=Number(
            ones,
            exact=True,
            mistakes=[
                Mistake(twos, "That is two's complement. Here nothing is added after flipping."),
                Mistake(lambda g: ones(g) - sign_bit(g), "Start from the positive number, and flip its sign bit too."),
                Mistake(lambda g: one_bit_short(ones, g), SIXTH_BIT),
                *read_as_decimal(ones),
            ],
        ),
        twos=Number(
            twos,
            exact=True,
            mistakes=[
                Mistake(ones, "That is one's complement. One step remains."),
                Mistake(lambda g: ones(g) - 1, "After flipping, add 1 in the last place. You subtracted it."),
                Mistake(lambda g: twos(g) - sign_bit(g), "A negative number has a sign bit of 1."),
                *read_as_decimal(twos),
            ],
        ),
    ).following(ones=flipped, twos=lambda g, own: own.ones + 1),
    hints=[
        "Find the fraction bits of $\\lvert x\\rvert$ by doubling, and put a 0 in front for the sign.",
        "As a check, in two's complement the sign bit is worth $-1$ and the others are positive.",
    ],
)


def chain_sum(numbers, overflow):
    total = 0
    for number in numbers:
        total = Format(5, 0, overflow=overflow).integers(total + number)
    return total


def as_fraction(numbers, overflow):
    return Mistake(lambda g: chain_sum(numbers(g), overflow) / 16, "The value is right. Count it in sixteenths.")


around_the_wheel = Exercise(
    "around_the_wheel",
    title="Around the wheel and back",
    variable="sums",
    points=3,
    given={"a": "first number (sixteenths)", "b": "second number (sixteenths)", "c": "third number (sixteenths)"},
    variants=pool(a=[9, 11, 13], b=[10, 12], c=[-11, -13, -14]),
    practice=pool(a=[6, 7, 8, 10, 12], b=[11, 13, 14], c=[-9, -10, -12], where=lambda g: g.a + g.b + g.c < 15)[:36],
    answer=Parts(
        halfway=Number(
            lambda g: chain_sum([g.a, g.b], "wrap"),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.a + g.b, "That is the true sum, and five bits cannot hold it."),
                Mistake(lambda g: g.a + g.b - 16, "Once around the wheel is 2, which is 32 sixteenths."),
                Mistake(15, "That is what a saturating adder gives."),
                as_fraction(lambda g: [g.a, g.b], "wrap"),
                Mistake(
                    lambda g: 16 - g.a - g.b if g.a + g.b != 24 else None,
                    "That reads the bits as sign-magnitude. In two's complement the sign bit is worth −16.",
                ),
            ],
        ),
        wrapped=Number(
            lambda g: chain_sum([g.a, g.b, g.c], "wrap"),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.a + g.b + g.c - 32, "That is below −1. The second addition wraps too."),
                Mistake(-16, "This adder never saturates. Keep walking around the wheel."),
                as_fraction(lambda g: [g.a, g.b, g.c], "wrap"),
            ],
        ),
        saturated=Number(
            lambda g: chain_sum([g.a, g.b, g.c], "saturate"),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.a + g.b + g.c, "The first sum saturates before c is added."),
                Mistake(lambda g: 16 + g.c, "The largest number is one step below 1."),
                as_fraction(lambda g: [g.a, g.b, g.c], "saturate"),
                Mistake(15, "The adder does not stay at its limit. Add c to what it has stored."),
            ],
        ),
    ).following(wrapped=lambda g, own: chain_sum([own.halfway, g.c], "wrap")),
    hints=[
        "Which whole numbers of sixteenths can five bits hold? How many places has the wheel?",
        "Apply the rule after *each* addition, not only at the end.",
    ],
)


def stored_error(x, **rules):
    return Format(5, 4, **rules).quantize(x) - x


def with_three_bits(x, **rules):
    """None where the fourth bit is 0, and makes no difference."""
    stored = Format(4, 3, **rules).quantize(x)
    return None if stored == Format(5, 4, **rules).quantize(x) else stored - x


def error_part(rule, other, message):
    return Number(
        lambda g: stored_error(g.x, **rule),
        rtol=0,
        atol=1e-4,
        mistakes=[
            Mistake(lambda g: stored_error(g.x, rounding=other), message),
            Mistake(lambda g: -stored_error(g.x, **rule), "The error is the stored value minus the true one."),
            Mistake(lambda g: g.x + stored_error(g.x, **rule), "That is the stored value. Give its error."),
            Mistake(lambda g: 16 * stored_error(g.x, **rule), "That is in steps. Multiply by the size of a step."),
            Mistake(lambda g: with_three_bits(g.x, **rule), "That keeps three fraction bits. The sign bit is extra."),
        ],
    )


dropped_bits = Exercise(
    "dropped_bits",
    title="Dropping bits",
    variable="errors",
    points=2,
    given={"x": "the number"},
    variants=pool(x=[-0.17, -0.23, -0.29, -0.36, -0.42, -0.55, -0.61, -0.67, -0.73, -0.79, -0.86, -0.92]),
    practice=pool(x=[-k / 1000 for k in range(115, 1000, 10)], where=lambda g: 0.1 < abs(16 * g.x % 1 - 0.5) < 0.4)[
        :36
    ],
    symbols={"below": r"k_\text{below}", "above": r"k_\text{above}"},
    answer=Parts(
        twos=error_part({"rounding": "truncate"}, "ceil", "In two's complement, dropping bits never raises a number."),
        sign_magnitude=error_part(
            {"rounding": "truncate", "code": "sign-magnitude"}, "floor", "Here it is the magnitude that gets smaller."
        ),
    ),
    hints=[
        "Measure $x$ in steps of $2^{-4}$. Between which two levels does it lie?",
        "One code moves every number downward, and the other moves it toward zero.",
    ],
)

FLOATS = [(m / 16, c) for c in range(8) for m in range(8, 16)]


def nearest_float(g):
    return min(FLOATS, key=lambda pair: abs(pair[0] * 2 ** pair[1] - g.a - g.b))


def rounds_up(g):
    return nearest_float(g)[0] > math.frexp(g.a + g.b)[0]


floating_sum = Exercise(
    "floating_sum",
    title="A floating-point sum",
    variable="total",
    points=2,
    given={"a": "first number", "b": "second number"},
    variants=[
        {"a": a * scale, "b": b * scale}
        for a, b in ((13, 4.5), (14, 5.5), (15, 2.75), (11, 6.5), (15, 6.5), (14, 3.25))
        for scale in (1, 2)
    ],
    practice=[
        {"a": a * scale, "b": b * scale}
        for a, b in (
            (12, 4.5),
            (12, 7.5),
            (13, 3.75),
            (13, 6.5),
            (14, 2.75),
            (14, 4.5),
            (14, 7.5),
            (15, 3.25),
            (15, 4.5),
            (15, 7.5),
            (11, 7.5),
            (10, 7.5),
        )
        for scale in (1, 2, 4)
    ],
    symbols={"exact": "m_0"},
    answer=Parts(
        m=Number(
            lambda g: nearest_float(g)[0],
            rtol=0,
            atol=0.001,
            mistakes=[
                Mistake(lambda g: math.frexp(g.a + g.b)[0], "That is exact, and needs more than four bits. Round it."),
                Mistake(
                    lambda g: nearest_float(g)[0] - 1 / 16 if rounds_up(g) else None,
                    "You truncated. The next mantissa up is nearer.",
                ),
                Mistake(
                    lambda g: None if rounds_up(g) else nearest_float(g)[0] + 1 / 16,
                    "You rounded up. The next mantissa down is nearer.",
                ),
                Mistake(
                    lambda g: 16 * nearest_float(g)[0], "That is the mantissa in sixteenths. Give it as a fraction."
                ),
                Mistake(
                    lambda g: int(f"{round(16 * nearest_float(g)[0]):b}") / 10**4,
                    "Those are the mantissa's bits, taken for a decimal number. Give its value, as a fraction.",
                ),
                Mistake(
                    lambda g: 2 * nearest_float(g)[0],
                    "Normalize: the mantissa must be below 1.",
                    when=lambda m, g: 1 <= m < 2,
                ),
            ],
        ),
        c=Number(
            lambda g: nearest_float(g)[1],
            exact=True,
            mistakes=[
                Mistake(lambda g: math.frexp(g.a)[1], "The mantissas add up to more than 1. Normalizing changes c."),
                Mistake(
                    lambda g: math.frexp(g.a)[1] + math.frexp(g.b)[1],
                    "Exponents are added for a product. For a sum they are made equal.",
                ),
            ],
        ),
    ).following(c=lambda g, own: round(math.log2((g.a + g.b) / own.m))),
    hints=[
        "Write both numbers with the exponent of the larger one, and add the mantissas.",
        "Normalize first. Then round the mantissa to a multiple of 1/16.",
    ],
)


def by_shifting(samples, bits):
    """In integers, and without `Format`, which the exercise bans. The last bit to go decides the rounding."""
    halves = (2 * samples.astype(int)) >> (16 - bits)
    return np.minimum((halves >> 1) + (halves & 1), 2 ** (bits - 1) - 1)


def rounding_by(rule, extra_bits=0):
    def shorten(samples, bits):
        limit = 2 ** (bits + extra_bits - 1)
        return np.clip(rule(samples / 2 ** (16 - bits)), -limit, limit - 1)

    return shorten


def wrapping_in_int16(samples, bits):
    half = 2 ** (16 - bits) // 2
    return (samples.astype(int) + half).astype(np.int16) >> (16 - bits)


def int16(*values):
    return np.array(values, np.int16)


shorten_words = Exercise(
    "shorten_words",
    title="Shorten a sound file's words",
    variable="shorten",
    points=3,
    answer=Function(
        lambda g: by_shifting,
        cases=lambda g, rng: {
            "random samples and 8 bits": (int16(*rng.integers(-30000, 30000, 40) | 1), 8),
            "random samples and 3 bits": (int16(*rng.integers(-24000, 24000, 40) | 1), 3),
            "samples halfway between two levels": (int16(*16 * np.arange(-4, 4) + 8), 12),
            "the largest and smallest samples": (int16(32767, 32700, -32768, -32767), 8),
            "16 bits, where nothing should change": (int16(*rng.integers(-30000, 30000, 10)), 16),
        },
        exact=True,
        without=["dsplab"],
        examples=[(int16(400, 128, -384, -500), 8), (int16(32767, -32768), 8), (int16(5, -5), 16)],
        mistakes=[
            Mistake(lambda g: rounding_by(np.floor), "You truncate. Add half of the new step first."),
            Mistake(lambda g: rounding_by(np.round), "`np.round` sends ties to the even side. Ours go up."),
            Mistake(lambda g: rounding_by(np.trunc), "`astype(int)` cuts toward zero. It does not round."),
            Mistake(
                lambda g: rounding_by(lambda steps: np.trunc(steps + 0.5)),
                "Below zero, `int` and `astype(int)` cut upward. Use the floor.",
            ),
            Mistake(
                lambda g: rounding_by(lambda steps: np.floor(steps + 0.5), extra_bits=1),
                "The largest samples round up past the top level. Saturate.",
            ),
            Mistake(lambda g: wrapping_in_int16, "Adding to an `int16` array wraps. Convert it to a wider type first."),
            Mistake(
                lambda g: lambda samples, bits: by_shifting(samples, bits) * 2 ** (16 - bits),
                "Those are in the old steps. Return the number of new steps.",
            ),
            Mistake(
                lambda g: lambda samples, bits: np.maximum(by_shifting(samples, bits), 1 - 2 ** (bits - 1)),
                "The range is lopsided: it reaches one step further down than up.",
            ),
        ],
    ),
    hints=[
        "How many of the old steps make one new step? What is the range of the new word?",
        "Try your function on 32767. What happens when you add to it, and what should it round to?",
    ],
)


@cache
def bell_sqnr(peak, bits):
    """Over the whole recording, and over its last second. With no `peak`, at the recording's own level."""
    bell, fs = data.recording("bell")
    x = bell * peak / max(bell.max(), -bell.min()) if peak else bell
    error = Format(bits, bits - 1).quantize(x) - x
    return tuple(db(x[start:] @ x[start:] / (error[start:] @ error[start:])) for start in (0, -int(fs)))


def bell_bits(peak, target):
    return next(bits for bits in range(6, 17) if bell_sqnr(peak, bits)[0] >= target)


def at_best(g, more=0):
    return bell_sqnr(g.peak, bell_bits(g.peak, g.target) + more)


def ending_with(g, own):
    if own.bits not in range(6, 25):
        raise ValueError("no converter for a bell has such a word")
    return bell_sqnr(g.peak, int(own.bits))[1]


doorbell = Exercise(
    "doorbell",
    title="A bell for a doorbell chip",
    variable="chip",
    points=4,
    given={"peak": "largest magnitude after scaling", "target": "least SQNR over the whole recording (dB)"},
    variants=pool(peak=[0.8, 0.9, 0.95], target=[34, 40, 46, 52]),
    practice=pool(peak=[0.75, 0.85, 0.92, 0.98], target=range(33, 58, 3)),
    symbols={
        "peak": "P",
        "target": "S",
        "shortest": "b",
        "too_low": r"\text{SQNR}_{b-1}",
        "whole": r"\text{SQNR}_b",
        "ending": r"\text{SQNR}_\text{end}",
    },
    answer=Parts(
        bits=Number(
            lambda g: bell_bits(g.peak, g.target),
            exact=True,
            mistakes=[
                Mistake(lambda g: bell_bits(g.peak, g.target) - 1, "One bit short. Did you count the sign?"),
                Mistake(
                    lambda g: bell_bits(None, g.target), "A shorter word will do. Did you scale the bell up first?"
                ),
                Mistake(
                    lambda g: shortest_word(g.target, math.sqrt(2)),
                    "That would do for a full-scale sine. A bell's RMS value is far below its peak, so measure.",
                ),
                Mistake(
                    24,
                    "That is more than enough. Try the lengths from short to long, and stop at the first to pass.",
                    when=lambda bits, g: bits > bell_bits(g.peak, g.target),
                ),
            ],
        ),
        ending=decibels(
            lambda g: at_best(g)[1],
            Mistake(lambda g: at_best(g)[0], "That is for the whole bell. Take both powers over the last second."),
            Mistake(lambda g: at_best(g, 1)[1], "That is for a word one bit longer. Does your B count the sign?"),
            Mistake(lambda g: at_best(g, -1)[1], "That is for a word one bit shorter."),
        ),
    ).following(ending=ending_with),
    hints=[
        "Divide by `abs(bell).max()` and multiply by the peak. Then try each word length in a loop.",
        "The SQNR is ten times the logarithm of the signal's mean square over the error's.",
        "The last second is `x[-fs:]`. Keep the scale that you set for the whole recording.",
    ],
)

EXERCISES = [
    converter_size,
    five_samples,
    quiet_sine,
    word_length,
    dither_odds,
    where_to_dither,
    three_codes,
    around_the_wheel,
    dropped_bits,
    floating_sum,
    shorten_words,
    doorbell,
]
