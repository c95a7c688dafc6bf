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
    answer=Parts(
        step=Number(
            lambda g: 1000 * step_volts(g),
            unit="mV",
            mistakes=[
                Mistake(
                    lambda g: 500 * step_volts(g),
                    "That is half a step. The levels share the span from −Xm to Xm, so B does not count the sign.",
                ),
                Mistake(step_volts, "That is in volts. The question asks for millivolts."),
                Mistake(lambda g: 2000 * g.Xm / g.bits, "Each bit doubles the number of levels: there are 2**bits."),
            ],
        ),
        size=Number(
            lambda g: stored_bits(g) // 8,
            unit="bytes",
            mistakes=[
                Mistake(stored_bits, "That is the number of bits. A byte holds eight."),
                Mistake(lambda g: stored_bits(g) / 8 / g.channels, "That is one channel."),
                Mistake(lambda g: stored_bits(g) / 8 * (g.bits - 1) / g.bits, "The sign bit has to be stored too."),
                Mistake(lambda g: stored_bits(g) / 8 / 60, "That is one second."),
                Mistake(lambda g: stored_bits(g) / g.bits * 2, "That gives each word two bytes. Here they are packed."),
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
    answer=Parts(
        plain=decibels(
            sine_sqnr,
            Mistake(lambda g: sine_sqnr(g, 1 / 4), "You are 6 dB high. B does not count the sign bit."),
            Mistake(lambda g: sine_sqnr(g, 1 / 2), "You are 3 dB high. σ is the sine's RMS value, not its amplitude."),
            Mistake(lambda g: 6.02 * g.bits + 1.76, "That is for a sine that fills the range. This one is smaller."),
        ),
        dithered=decibels(
            lambda g: sine_sqnr(g, 3),
            Mistake(sine_sqnr, "Dither that is not subtracted again adds to the noise."),
            Mistake(lambda g: sine_sqnr(g, 2), "That counts Δ²/6. The rounding adds its own error to the dither's."),
            Mistake(lambda g: sine_sqnr(g, 9), "The noise has three times the power, so use 10 log, not 20 log."),
            Mistake(lambda g: sine_sqnr(g, 1 / 3), "Dither adds noise, so the ratio must fall."),
        ),
    ),
    hints=[
        "The sine's power is $A^2/2$. What is the noise's power, in terms of the step?",
        "With triangular dither only the noise's power changes. By what factor?",
    ],
)


def shortest_word(target, loading):
    """For a full scale of 1."""
    return next(bits for bits in range(2, 40) if db(12 / (loading * Format(bits, bits - 1).step) ** 2) >= target)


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
    answer=Number(
        lambda g: shortest_word(g.target, g.loading),
        exact=True,
        mistakes=[
            Mistake(
                lambda g: shortest_word(g.target, g.loading) - 1,
                "One bit short. Round B upward, and then add the sign bit.",
            ),
            Mistake(
                lambda g: shortest_word(g.target, math.sqrt(2)),
                "Too short. This signal leaves far more of the range unused than a full-scale sine does.",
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
    spread = (np.arange(999) + 0.5) / 999 - 0.5  # another spacing, so that no sum falls on a threshold
    return np.mean(abs(g.x + np.add.outer(EVEN_SPREAD, spread) - level) < 0.5)


dither_odds = Exercise(
    "dither_odds",
    title="The odds under dither",
    variable="odds",
    points=2,
    given={"x": "the input (steps)"},
    variants=pool(x=[2.1, 2.15, 2.2, 2.35, 2.4, 3.1, 3.15, 3.2, 3.35, 3.4]),
    answer=Parts(
        power=Number(
            lambda g: np.mean((uniform_outputs(g) - g.x) ** 2),
            mistakes=[
                Mistake(1 / 12, "That is the noise model, or subtractive dither. Here the power depends on the input."),
                Mistake(1 / 4, "That is for triangular dither."),
                Mistake(lambda g: (g.x % 1) ** 2, "That is without dither. Now two outputs are possible."),
            ],
        ),
        above=Number(
            lambda g: triangular_share(g, math.ceil(g.x)),
            mistakes=[
                Mistake(lambda g: g.x % 1, "That is for uniform dither. The triangle reaches further."),
                Mistake(
                    lambda g: triangular_share(g, math.floor(g.x) - 1), "That is the other corner of the triangle."
                ),
                Mistake(lambda g: (0.5 + g.x % 1) ** 2, "The corner is a triangle. Its area has a factor 1/2."),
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


def word(x, code):
    return int(Format(6, 5, code=code).pattern(x, point=False), 2)


def sign_magnitude(g):
    return word(g.x, "sign-magnitude")


def ones(g):
    return word(g.x, "ones-complement")


def twos(g):
    return word(g.x, "twos-complement")


def read_as_decimal(code):
    return [
        Mistake(lambda g: int(f"{code(g):b}"), "Put `0b` in front, or Python reads it as decimal."),
        Mistake(lambda g: int(f"{code(g):b}") / 10**5, "The bits are right. Drop the point, and put `0b` in front."),
    ]


three_codes = Exercise(
    "three_codes",
    title="One number in three codes",
    variable="words",
    points=3,
    given={"x": "the number"},
    variants=pool(x=[-k / 32 for k in (5, 6, 7, 10, 11, 13, 14, 18, 19, 21, 22, 23, 25, 26, 28)]),
    answer=Parts(
        sign_magnitude=Number(
            sign_magnitude,
            exact=True,
            mistakes=[
                Mistake(lambda g: sign_magnitude(g) - 32, "That is the magnitude. Set the sign bit."),
                *read_as_decimal(sign_magnitude),
                Mistake(twos, "That is two's complement. Here the magnitude's bits stay as they are."),
            ],
        ),
        ones=Number(
            ones,
            exact=True,
            mistakes=[
                Mistake(twos, "That is two's complement. Here nothing is added after flipping."),
                Mistake(lambda g: ones(g) - 32, "Start from the positive number, and flip its sign bit too."),
                *read_as_decimal(ones),
            ],
        ),
        twos=Number(
            twos,
            exact=True,
            mistakes=[
                Mistake(ones, "That is one's complement. One step remains."),
                Mistake(lambda g: ones(g) - 1, "After flipping, add 1 in the last place. You subtracted it."),
                Mistake(lambda g: twos(g) - 32, "A negative number has a sign bit of 1."),
                *read_as_decimal(twos),
            ],
        ),
    ),
    hints=[
        "Find the five fraction bits of $\\lvert x\\rvert$ by doubling, and put a 0 in front for the sign.",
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
    answer=Parts(
        halfway=Number(
            lambda g: chain_sum([g.a, g.b], "wrap"),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.a + g.b, "That is the true sum, and five bits cannot hold it."),
                Mistake(lambda g: g.a + g.b - 16, "Once around the wheel is 2, which is 32 sixteenths."),
                Mistake(15, "That is what a saturating adder gives."),
                as_fraction(lambda g: [g.a, g.b], "wrap"),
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
            ],
        ),
    ),
    hints=[
        "Which whole numbers of sixteenths can five bits hold? How many places has the wheel?",
        "Apply the rule after *each* addition, not only at the end.",
    ],
)


def stored_error(x, **rules):
    return Format(5, 4, **rules).quantize(x) - x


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
        ],
    )


dropped_bits = Exercise(
    "dropped_bits",
    title="Dropping bits",
    variable="errors",
    points=2,
    given={"x": "the number"},
    variants=pool(x=[-0.17, -0.23, -0.29, -0.36, -0.42, -0.55, -0.61, -0.67, -0.73, -0.79, -0.86, -0.92]),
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
    answer=Parts(
        m=Number(
            lambda g: nearest_float(g)[0],
            rtol=0,
            atol=0.001,
            mistakes=[
                Mistake(lambda g: math.frexp(g.a + g.b)[0], "That is exact, and needs more than four bits. Round it."),
                Mistake(lambda g: nearest_float(g)[0] - 1 / 16, "You truncated. The next mantissa up is nearer."),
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
    ),
    hints=[
        "Write both numbers with the exponent of the larger one, and add the mantissas.",
        "Normalize first. Then round the mantissa to a multiple of 1/16.",
    ],
)


def shortener(extra_bits=0, **rules):
    return lambda samples, bits: Format(bits + extra_bits, bits - 16, **rules).integers(samples)


def wrapping_in_int16(samples, bits):
    half = 2 ** (16 - bits) // 2
    return Format(16, 0, overflow="wrap").integers(samples.astype(int) + half) >> (16 - bits)


def cast_after_adding_half(samples, bits):
    return Format(bits, 0, rounding="toward-zero").integers(samples / 2 ** (16 - bits) + 0.5)


def int16(*values):
    return np.array(values, np.int16)


shorten_words = Exercise(
    "shorten_words",
    title="Shorten a sound file's words",
    variable="shorten",
    points=3,
    answer=Function(
        lambda g: shortener(),
        cases=lambda g, rng: {
            "random samples and 8 bits": (int16(*rng.integers(-30000, 30000, 40) | 1), 8),
            "random samples and 3 bits": (int16(*rng.integers(-24000, 24000, 40) | 1), 3),
            "samples halfway between two levels": (int16(*16 * np.arange(-4, 4) + 8), 12),
            "the largest and smallest samples": (int16(32767, 32700, -32768, -32767), 8),
            "16 bits, where nothing should change": (int16(*rng.integers(-30000, 30000, 10)), 16),
        },
        exact=True,
        mistakes=[
            Mistake(lambda g: shortener(rounding="floor"), "You truncate. Add half of the new step first."),
            Mistake(lambda g: shortener(rounding="half-even"), "`np.round` sends ties to the even side. Ours go up."),
            Mistake(lambda g: shortener(rounding="toward-zero"), "`astype(int)` cuts toward zero. It does not round."),
            Mistake(lambda g: cast_after_adding_half, "Below zero, `int` and `astype(int)` cut upward. Use the floor."),
            Mistake(lambda g: shortener(extra_bits=1), "The largest samples round up past the top level. Saturate."),
            Mistake(lambda g: wrapping_in_int16, "Adding to an `int16` array wraps. Convert it to a wider type first."),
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


doorbell = Exercise(
    "doorbell",
    title="A bell for a doorbell chip",
    variable="chip",
    points=4,
    given={"peak": "largest magnitude after scaling", "target": "least SQNR over the whole recording (dB)"},
    variants=pool(peak=[0.8, 0.9, 0.95], target=[34, 40, 46, 52]),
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
            ],
        ),
        ending=decibels(
            lambda g: at_best(g)[1],
            Mistake(lambda g: at_best(g)[0], "That is for the whole bell. Take both powers over the last second."),
            Mistake(lambda g: at_best(g, 1)[1], "That is for a word one bit longer. Does your B count the sign?"),
            Mistake(lambda g: at_best(g, -1)[1], "That is for a word one bit shorter."),
        ),
    ),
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
