"""The private part of the sheet 20_finite_word_length: variants, judges, hints and known mistakes.

The references simulate and search where the solutions use formulas. The last judge has its own integer loop,
where the solution uses the package's bit-true structures.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np
from scipy import signal

from dsplab import data
from dsplab.checking import Array, Choice, Design, Exercise, Function, Mistake, Number, Parts, Status, Verdict, pool
from dsplab.fixed import Q15, Format
from dsplab.spec import Spec
from dsplab.structures import realize

CLICK = signal.unit_impulse(2000)


def gains(g, sign=-1):
    return np.append(g.b, sign * np.array(g.a[1:]))


def biquad_variant(cutoff):
    b, a = signal.cheby1(2, 1, cutoff, fs=8000)
    return {"b": b.round(5).tolist(), "a": a.round(5).tolist()}


def fraction_bits(g):
    return next(B for B in (15, 14) if np.abs(gains(g)).max() * 2**B < 32767.5)


def stored_words(g, sign=-1, more_bits=0):
    """In a longer word, so that too many fraction bits show."""
    return Format(20, fraction_bits(g) + more_bits).integers(gains(g, sign))


def roughly(wrong, message):
    """A mistake in the words, however they were then rounded."""
    return Mistake(wrong, message, when=lambda words, g: np.abs(words - wrong(g)).max() <= 1)


coefficient_words = Exercise(
    "coefficient_words",
    title="Five words for a biquad",
    variable="words",
    given={"b": "numerator", "a": "denominator"},
    variants=[biquad_variant(cutoff) for cutoff in range(300, 900, 50)],
    practice=[
        biquad_variant(cutoff)
        for cutoff in [*range(325, 1000, 50), *range(1150, 2000, 50), 2500, 2600]
        if cutoff != 1650
    ],
    answer=Array(
        stored_words,
        exact=True,
        mistakes=[
            roughly(lambda g: stored_words(g, sign=1), "The chip adds all five products, so it needs −a1 and −a2."),
            roughly(
                lambda g: stored_words(g, more_bits=1),
                "That is one fraction bit too many: the largest word does not fit 16 bits.",
            ),
            roughly(
                lambda g: stored_words(g, more_bits=-1), "Those fit, but they would with one more fraction bit too."
            ),
            roughly(
                lambda g: stored_words(g, 1, 1),
                "Two things: the chip adds all five products, so it needs −a1 and −a2, and your largest "
                "word does not fit 16 bits.",
            ),
            roughly(
                lambda g: stored_words(g, 1, -1),
                "Two things: the chip adds all five products, so it needs −a1 and −a2, and one more "
                "fraction bit would fit.",
            ),
            roughly(
                lambda g: Q15.integers(gains(g)) if fraction_bits(g) < 15 else None,
                "Clipping a gain to fit moves the poles. Move the binary point instead.",
            ),
            roughly(
                lambda g: Q15.integers(gains(g) / np.abs(gains(g)).max()),
                "Dividing the feedback gains moves the poles. Move the binary point instead.",
            ),
            Mistake(
                lambda g: stored_words(g) % 2**16,
                "Those are the bit patterns, read without a sign. Give a negative word as a negative integer.",
            ),
            Mistake(
                lambda g: np.insert(stored_words(g), 3, 2 ** fraction_bits(g)),
                "There are only five products. The denominator's leading 1 is not stored.",
                when=lambda words, g: len(words) == 6,
            ),
            Mistake(
                lambda g: stored_words(g) - np.eye(5)[0],
                "Nearly. Round each word to the nearest integer, which may be the one farther from zero.",
                when=lambda words, g: np.abs(words - stored_words(g)).max() <= 1,
            ),
        ],
    ),
    hints=[
        "Write the difference equation with only additions. Which gain is the largest?",
        "How many bits does that gain need before the binary point? One more goes to the sign.",
    ],
)


def fewest_bits(g, room=None, worst=0.5):
    room = 10 ** (-g.needed / 20) - 10 ** (-g.designed / 20) if room is None else room
    return next(bits for bits in range(2, 40) if g.N * worst * Format(bits, bits - 1).step <= room)


def bits_for_spare_decibels(g):
    return fewest_bits(g, 10 ** ((g.needed - g.designed) / 20))


fir_bits = Exercise(
    "fir_bits",
    title="Bits that are sure to be enough",
    variable="bits",
    points=2,
    given={"N": "number of taps", "designed": "attenuation as designed (dB)", "needed": "attenuation needed (dB)"},
    variants=[
        {"N": N, "designed": needed + spare, "needed": needed}
        for N in (35, 51, 75)
        for needed in (50, 60, 70)
        for spare in (1, 2)
    ],
    practice=[
        {"N": N, "designed": needed + spare, "needed": needed}
        for N in (19, 41, 57, 111)
        for needed in (40, 55, 65, 80)
        for spare in (1, 2)
    ],
    symbols={"designed": "A_d", "needed": "A_n", "allowed": r"\delta_n", "used": r"\delta_d"},
    answer=Number(
        fewest_bits,
        exact=True,
        mistakes=[
            Mistake(
                lambda g: fewest_bits(g, 10 ** (-g.needed / 20)),
                "The design itself uses most of the allowed gain. The error may take only what is left.",
            ),
            Mistake(lambda g: fewest_bits(g) - 1, "One short. Did you count the sign bit, and round upward?"),
            Mistake(lambda g: fewest_bits(g, worst=1), "One too many. Rounding errs by half a step at most."),
            Mistake(
                bits_for_spare_decibels,
                "You subtracted the decibels, which divides the gains. Turn each into a gain first, and then subtract.",
            ),
            Mistake(
                lambda g: fewest_bits(g, 10 ** (-g.needed / 10) - 10 ** (-g.designed / 10)),
                "Those are powers. The error adds to the gain, which takes 20 log.",
            ),
            Mistake(
                lambda g: np.log2(g.N / (10 ** (-g.needed / 20) - 10 ** (-g.designed / 20))),
                "A word has a whole number of bits. Round so that the bound is sure to hold.",
            ),
        ],
    ),
    hints=[
        "Turn both attenuations into gains. How much may the rounding add?",
        "Section 20.2 bounds the added gain in terms of $N$ and $B$. The word is longer than $B$.",
    ],
)


def pole_motion(g, k):
    """By moving a coefficient a little each way."""
    nudge = 1e-9 * np.eye(4)[k]
    up, down = (np.roots(np.poly(g.poles) + sign * nudge).real.max() for sign in (1, -1))
    return (up - down) / 2e-9


crowded_poles = Exercise(
    "crowded_poles",
    title="Three crowded poles",
    variable="motion",
    points=2,
    given={"poles": "p1, p2 and p3"},
    variants=[{"poles": [p1, p2, p3]} for p1 in (0.95, 0.92) for p2 in (0.9, 0.85) for p3 in (0.8, 0.7, 0.6)],
    practice=[
        {"poles": [p1, p2, p3]} for p1 in (0.96, 0.94, 0.9) for p2 in (0.88, 0.8, 0.75) for p3 in (0.7, 0.65, 0.5, 0.4)
    ],
    symbols={"poles": "[p_1, p_2, p_3]"},
    answer=Array(
        lambda g: [pole_motion(g, 1), pole_motion(g, 3)],
        mistakes=[
            Mistake(
                lambda g: [pole_motion(g, 1) / g.poles[0], pole_motion(g, 3) * g.poles[0] ** 3],
                "The power of the pole is P − k, and not k.",
            ),
            Mistake(
                lambda g: np.array([pole_motion(g, 1), pole_motion(g, 3)]) * (g.poles[0] - g.poles[2]),
                "Multiply the distances to both other poles, not only to the nearest.",
            ),
            Mistake(lambda g: [-pole_motion(g, 1), -pole_motion(g, 3)], "Raising a coefficient moves this pole left."),
            Mistake(
                lambda g: np.array([pole_motion(g, 1), pole_motion(g, 3)]) * g.poles[0],
                "Each power of the pole is one too high. The last coefficient multiplies no z at all.",
            ),
            Mistake(
                lambda g: [pole_motion(g, 3), pole_motion(g, 1)],
                "The two are swapped. With the denominator in powers of z, a1 multiplies z², and a3 stands alone.",
            ),
            Mistake(
                lambda g: [-1, -1 / (g.poles[1] * g.poles[2])],
                "That holds the other two poles still. They move too, since the other coefficients must "
                "stay as they are.",
            ),
        ],
    ),
    hints=[
        "You need not multiply out the denominator: the formula of section 20.3 uses only the poles.",
        "The product below the line is the same for both. Which power of $z$ does each coefficient multiply?",
    ],
)


def modeled_noise(g, form):
    """The package finds the roundings and their paths in the flow graph."""
    return realize((g.b, [1, -g.p]), form).fixed(Q15, 40, accumulator=Q15).noise().variance * 12 / Q15.step**2


def energy(b, a):
    return np.sum(signal.lfilter(b, a, CLICK) ** 2)


def without_cross_term(g):
    """None where it happens to equal three errors through the whole filter."""
    power = 2 + np.dot(g.b, g.b) / (1 - g.p**2)
    return None if np.isclose(power, 3 * energy(g.b, [1, -g.p]), rtol=0.01) else power


two_noises = Exercise(
    "two_noises",
    title="The noise of two forms",
    variable="noise",
    points=3,
    given={"b": "b0 and b1", "p": "the pole"},
    variants=pool(b=[[0.3, 0.2], [0.4, -0.1], [0.15, 0.35]], p=[0.8, 0.85, 0.9, 0.95]),
    practice=pool(
        b=[[0.2, 0.3], [0.35, 0.15], [0.45, -0.15], [0.3, 0.4], [0.1, 0.45], [0.6, -0.2]],
        p=[0.6, 0.7, 0.78, 0.88, 0.92, 0.96],
    ),
    symbols={"energy": r"\sum h[n]^2"},
    answer=Parts(
        form_1=Number(
            lambda g: modeled_noise(g, "direct-1"),
            mistakes=[
                Mistake(lambda g: energy(1, [1, -g.p]), "That is one rounding. Here every product is rounded."),
                Mistake(lambda g: 3 * energy(g.b, [1, -g.p]), "The errors arise after the b's, and do not pass them."),
                Mistake(lambda g: 2 + energy(1, [1, -g.p]), "All three errors enter y, so all go round the loop."),
                Mistake(lambda g: 3 / (1 - g.p), "Sum the squares of g, not g itself."),
                Mistake(
                    lambda g: 2 * energy(1, [1, -g.p]),
                    "That counts two roundings. The feedback product is rounded too.",
                ),
                Mistake(
                    lambda g: 3 / (1 - g.p) ** 2, "That squares the sum of g. Square each sample first, and then sum."
                ),
            ],
        ),
        form_2=Number(
            lambda g: modeled_noise(g, "direct-2"),
            mistakes=[
                Mistake(lambda g: energy(g.b, [1, -g.p]), "That is the error made at w. Two more are made after it."),
                Mistake(lambda g: 2 + energy(1, [1, -g.p]), "The error made at w must pass the b's to get out."),
                Mistake(lambda g: 3 * energy(1, [1, -g.p]), "The forms differ: two errors now miss the loop."),
                Mistake(
                    lambda g: 3 * energy(g.b, [1, -g.p]),
                    "Only the feedback product's error enters where the input does. Follow the other two.",
                ),
                Mistake(
                    lambda g: 1 + energy(g.b, [1, -g.p]),
                    "One error is missing. Each of the two b's has a product that is rounded.",
                ),
                Mistake(
                    without_cross_term,
                    "Both b's carry the same error, so their paths are not independent. "
                    "Find h[n] first, and then square it.",
                ),
            ],
        ),
    ),
    hints=[
        "Draw each form, and mark its three multipliers. Follow each error to the output.",
        "An error that enters where the input does has $g = h$. Write $h[0]$ apart; the rest is geometric.",
    ],
)


def node_response(g):
    return signal.lfilter([1, -g.c], [1, -g.p], CLICK)


three_scales = Exercise(
    "three_scales",
    title="Three ways to scale a node",
    variable="scales",
    points=3,
    given={"c": "the zero", "p": "the pole"},
    variants=pool(c=[1.3, 1.45, 1.55], p=[0.6, 0.75, 0.8, 0.9]),
    practice=pool(
        c=[1.2, 1.35, 1.6, 1.8, 2.5, 3],
        p=[0.3, 0.45, 0.55, 0.7, 0.85, 0.9],
        where=lambda g: abs(g.c + g.p - 2) > 0.03 and abs(g.c * g.p - 1) > 0.03,
    ),
    answer=Parts(
        l1=Number(
            lambda g: np.abs(node_response(g)).sum(),
            mistakes=[
                Mistake(
                    lambda g: abs(node_response(g).sum()),
                    "Take the size of each sample before you add. They do not all have one sign.",
                ),
                Mistake(
                    lambda g: node_response(g).sum(),
                    "A scale cannot be negative. Take the size of each sample before you add.",
                ),
                Mistake(lambda g: np.abs(node_response(g)[1:]).sum(), "That is the geometric tail. Add g[0] too."),
                Mistake(
                    lambda g: (1 + g.c) / (1 - g.p),
                    "That takes the sizes of two overlapping sequences apart. Add them up to g[n] first.",
                ),
            ],
        ),
        peak=Number(
            lambda g: np.abs(np.fft.rfft(node_response(g))).max(),
            mistakes=[
                Mistake(
                    lambda g: np.abs(np.fft.rfft(node_response(g))).min(),
                    "That is the smallest gain. Look at the other end of the band.",
                ),
                Mistake(lambda g: 1, "That is the peak of g[n]. We need the peak of the frequency response."),
                Mistake(
                    lambda g: (1 + g.c) / (1 - g.p),
                    "The numerator is largest at one end of the band, and the denominator smallest at the other. "
                    "Use one ω for both.",
                ),
                Mistake(
                    lambda g: (1 - g.c) / (1 - g.p),
                    "That is G at 0 Hz, with its sign. Take the size, and look at both ends of the band.",
                ),
            ],
        ),
        l2=Number(
            lambda g: np.linalg.norm(node_response(g)),
            mistakes=[
                Mistake(lambda g: np.sum(node_response(g) ** 2), "That is a power. Take its square root."),
                Mistake(
                    lambda g: np.linalg.norm(node_response(g)[1:]),
                    "That is the geometric tail. Add the square of g[0] too.",
                ),
                Mistake(
                    lambda g: np.sqrt(1 + (g.c - g.p) ** 2 / (1 - g.p)),
                    "The squares fall by p² a sample, and not by p.",
                ),
            ],
        ),
    ),
    hints=[
        "Find $g[0]$ and $g[1]$. From there on, $g$ is a geometric sequence.",
        "The gain of a first-order filter changes in one direction all the way from $\\omega = 0$ to $\\pi$.",
    ],
)


def stuck_at(g):
    """Decay from far above, in exact fractions."""
    size, p = 1000, abs(Fraction(str(g.p)))
    while (following := int(p * size + Fraction(1, 2))) != size:
        size = following
    return size


def quiet_bits(g, steps, per_decade=20):
    return next(B for B in range(60) if per_decade * np.log10(steps * 2.0**-B) <= g.limit)


dead_band = Exercise(
    "dead_band",
    title="The hum that stays",
    variable="hum",
    points=3,
    given={"p": "the pole", "fs": "sample rate (Hz)", "limit": "highest level allowed (dB)"},
    variants=pool(p=[-0.93, -0.96, -0.97, -0.985], fs=[8000], limit=[-60, -70, -80]),
    practice=[
        {"p": p, "fs": fs, "limit": limit}
        for p, fs in [
            (-0.88, 16000),
            (-0.92, 48000),
            (-0.94, 44100),
            (-0.965, 32000),
            (-0.982, 22050),
            (-0.991, 12000),
            (0.93, 16000),
            (0.988, 8000),
        ]
        for limit in (-50, -65, -75, -90)
    ],
    symbols={"limit": "L", "steps": "K", "level": "A"},
    answer=Parts(
        steps=Number(
            stuck_at,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: 0.5 / (1 - abs(g.p)),
                    "That is the edge of the band. The output is a whole number of steps within it.",
                    when=lambda steps, g: stuck_at(g) < steps <= stuck_at(g) + 1,
                ),
                Mistake(lambda g: int(1 / (1 - abs(g.p))), "Rounding gives back half a step at most, not a whole one."),
                Mistake(
                    lambda g: 0 if g.p < 0 else None, "Use the size of the pole: a negative one has a dead band too."
                ),
            ],
        ),
        frequency=Number(
            lambda g: g.fs / 2 if g.p < 0 else 0,
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: 0 if g.p < 0 else None,
                    "It would be constant for a positive pole. This one flips the sign.",
                ),
                Mistake(
                    lambda g: g.fs if g.p < 0 else None, "The sign flips at every sample, so a whole cycle takes two."
                ),
                Mistake(
                    lambda g: g.fs / 2 if g.p > 0 else None,
                    "That is for a pole that flips the sign at every sample. Does this one?",
                ),
            ],
        ),
        B=Number(
            lambda g: quiet_bits(g, stuck_at(g)),
            exact=True,
            mistakes=[
                Mistake(lambda g: quiet_bits(g, 1), "That makes one step quiet enough. The hum is several."),
                Mistake(lambda g: quiet_bits(g, stuck_at(g)) + 1, "One too many. B does not count the sign bit."),
                Mistake(
                    lambda g: quiet_bits(g, stuck_at(g)) - 1,
                    "One too few: with that, the level is still a little too high. Round upward.",
                ),
                Mistake(
                    lambda g: quiet_bits(g, stuck_at(g), per_decade=10),
                    "That takes 10 log. The level is that of an amplitude, which takes 20 log.",
                ),
            ],
        ),
    ).following(B=lambda g, own: quiet_bits(g, own.steps)),
    hints=[
        "Which sizes $\\lvert y\\rvert$ come back unchanged from multiplying by $\\lvert p\\rvert$ and rounding?",
        "The number of steps does not depend on $B$, but the size of a step does.",
    ],
)

name_the_fault = Exercise(
    "name_the_fault",
    title="A fault report",
    variable="cure",
    answer=Choice(
        "c",
        reasons={
            "a": "More fraction bits shrink a granular limit cycle, which is a few steps high. How high is this one?",
            "b": "A pole outside the circle would not wait for a loud sound: any input would set it off.",
            "d": "That cures a cycle of a few steps. It does nothing about the top of the range.",
            "e": "The same band at a higher rate has its poles nearer to z = 1, and the sums can still wrap.",
        },
    ),
    hints=[
        "Three faults can make an output with no input. Which of them needs a loud signal to start it?",
        "What does the adder do with a sum that does not fit? See section 20.6.",
    ],
)


def tone_bin(g, halvings=None):
    x = g.A * 2**15 * np.cos(2 * np.pi * 5 * np.arange(g.N) / g.N)
    return abs(np.fft.fft(x)[5]) / (g.N if halvings is None else 2**halvings)


def largest_part(N):
    """The largest row sum of the real matrix that takes the inputs' parts to the outputs' real parts."""
    matrix = np.fft.fft(np.eye(N)) / N
    return np.abs(np.hstack([matrix.real, matrix.imag])).sum(axis=1).max()


fft_range = Exercise(
    "fft_range",
    title="An FFT in range",
    variable="fft",
    points=2,
    given={"N": "length of the FFT", "A": "amplitude of the tone"},
    variants=pool(N=[16, 32, 64], A=[0.3, 0.45, 0.6, 0.85]),
    practice=pool(N=[8, 16, 32, 128], A=[0.15, 0.2, 0.35, 0.4, 0.55, 0.65, 0.7, 0.9]),
    answer=Parts(
        word=Number(
            lambda g: round(tone_bin(g)),
            exact=True,
            mistakes=[
                roughly(lambda g: 2 * tone_bin(g), "A real cosine shares its amplitude between two bins."),
                Mistake(
                    lambda g: tone_bin(g, 0),
                    "That is the DFT itself. Every stage has halved it.",
                    when=lambda word, g: np.isclose(word, [tone_bin(g, 0), tone_bin(g, 0) / 2**15], rtol=0.005).any(),
                ),
                roughly(lambda g: tone_bin(g) / 2, "You have halved once too often, or used Q14. In Q15, 1 is 2¹⁵."),
                roughly(tone_bin, "Nearly. A word is a whole number: round to the nearest."),
                Mistake(
                    lambda g: tone_bin(g) / 2**15,
                    "That is the value. Give the integer that stores it.",
                    when=lambda word, g: np.isclose(word, g.A / 2),
                ),
            ],
        ),
        limit=Number(
            lambda g: 1 / largest_part(g.N),
            rtol=0,
            atol=1e-4,
            mistakes=[
                Mistake(
                    lambda g: 2 / (1 + np.sqrt(2)) if g.N > 8 else None,
                    "That protects one butterfly, and FFTs only up to N = 8.",
                ),
                Mistake(lambda g: 0.5**0.5, "That keeps the modulus below 1. It is safe, but not the largest."),
                Mistake(lambda g: np.pi / 4, "That is the limit for very large N. Work it out for yours."),
                Mistake(
                    1, "That is safe for real inputs. In a complex one, both parts add to each part of the output."
                ),
                Mistake(0.5, "That is safe, but not the largest. A cosine and a sine are never both 1 in size."),
                Mistake(
                    lambda g: largest_part(g.N),
                    "That is how much a part can grow. The input must be smaller by that factor.",
                ),
            ],
        ),
    ),
    hints=[
        "What is the DFT of a cosine that falls on a bin? What do $\\log_2 N$ halvings do to it?",
        "The worst input for bin 1 has parts of $\\pm c$, with the signs of the cosines and sines. See section 20.7.",
    ],
)


def half_up(value):
    return math.floor(value + Fraction(1, 2))


def half_away(value):
    return half_up(value) if value > 0 else -half_up(-value)


def clipped(word):
    return sorted([-32768, word, 32767])[1]


def wrapped(word):
    return (word + 32768) % 65536 - 32768


def form_2_with(sign=1, rounded=half_up, fit_w=clipped, fit_y=clipped, input_gain=1):
    """In exact fractions, with no shifts."""

    def run(words, x):
        b0, b1, b2, g1, g2 = (Fraction(word, 2**14) for word in words)
        w = [0, 0]
        for sample in x:
            w.append(fit_w(rounded(input_gain * sample + sign * (g1 * w[-1] + g2 * w[-2]))))
        return [fit_y(rounded(b0 * w[n] + b1 * w[n - 1] + b2 * w[n - 2])) for n in range(2, len(w))]

    return run


def form_1(words, x):
    x, y = [0, 0, *x], [0, 0]
    for n in range(2, len(x)):
        total = sum(word * value for word, value in zip(words, [x[n], x[n - 1], x[n - 2], y[-1], y[-2]], strict=True))
        y.append(clipped(half_up(Fraction(total, 2**14))))
    return y[2:]


def integer_cases(g, rng):
    words = [*rng.integers(1000, 4000, 3).tolist(), int(rng.integers(20000, 24000)), -int(rng.integers(10000, 12000))]
    return {
        "a quiet signal": (words, rng.integers(-900, 900, 30).tolist()),
        "an impulse": (words, [5000] + [0] * 19),
        "sums that lie halfway between two words": ([8192, 0, 0, 8192, 0], [1, 0, -4, 0, 0, 6, -9, 0]),
        "a signal that overflows w": (words, [25000] * 8 + [-25000] * 12),
        "a signal that overflows y": ([30000, 20000, 100, 500, -300], [25000] * 3 + [-25000] * 3),
    }


bit_true_biquad = Exercise(
    "bit_true_biquad",
    title="Direct form II, bit for bit",
    variable="form_2",
    points=3,
    answer=Function(
        lambda g: form_2_with(),
        cases=integer_cases,
        without=["scipy", "dsplab.structures"],
        examples=[
            ([8192, 0, 0, 8192, 0], [100, 0, 0]),
            ([8192, 0, 0, 8192, 0], [-6, 0, 0]),
            ([8192, 32767, 0, 8192, 0], [30000, 30000, 0]),
        ],
        exact=True,
        mistakes=[
            Mistake(lambda g: form_2_with(rounded=math.floor), "You drop the low bits. Add half a step first."),
            Mistake(
                lambda g: form_2_with(rounded=round),
                "Python's `round` sends a tie to the even word. This chip sends it upward.",
            ),
            Mistake(lambda g: form_2_with(fit_w=wrapped, fit_y=wrapped), "You wrap around. This chip saturates."),
            Mistake(lambda g: form_2_with(sign=-1), "The last two words are already −a1 and −a2. Just add."),
            Mistake(
                lambda g: form_2_with(fit_w=int, fit_y=int),
                "You do not saturate. Python's integers grow without limit, and a 16-bit word cannot.",
            ),
            Mistake(
                lambda g: form_2_with(fit_w=int), "You saturate only the output. The stored w is a 16-bit word too."
            ),
            Mistake(lambda g: form_2_with(fit_y=int), "You saturate only w. The output is a 16-bit word too."),
            Mistake(
                lambda g: form_2_with(rounded=half_away),
                "You send a negative tie away from zero. This chip sends every tie upward.",
            ),
            Mistake(
                lambda g: form_2_with(rounded=int), "`int` cuts toward zero. Add half a step, and then round downward."
            ),
            Mistake(
                lambda g: form_2_with(rounded=lambda value: int(value + Fraction(1, 2))),
                "You add half a step, but `int` then cuts a negative sum toward zero. Use `>>` or `//`.",
            ),
            Mistake(
                lambda g: form_2_with(input_gain=Fraction(1, 2**14)),
                "The products carry a factor of 2¹⁴, and your input does not. Scale it up before you add it.",
            ),
            Mistake(
                lambda g: form_1, "That is direct form I, with one sum. Form II has two, and stores w between them."
            ),
        ],
    ),
    hints=[
        "There are two sums, one for $w$ and one for $y$. Write a small function that rounds and saturates a sum.",
        "The products carry a factor of $2^{14}$, so the input needs one too before it joins them.",
    ],
)


@cache
def speech():
    return data.recording("speech")[0][6000:22000]


@cache
def mean_error(k, bits, rounding="floor"):
    word = Format(bits, bits - 1, rounding=rounding)
    x, pole = Format(bits, bits - 1).quantize(speech()), 1 - 2.0**-k
    y = realize(([1 - pole], [1, -pole]), "direct-1").fixed(word, 16).run(x)
    return np.mean(y - signal.lfilter([1 - pole], [1, -pole], x)) / word.step


truncated_speech = Exercise(
    "truncated_speech",
    title="What dropping bits does to speech",
    variable="offset",
    points=3,
    given={"k": "the shift", "bits": "word length"},
    variants=pool(k=[3, 4, 5], bits=[13, 14, 15, 16]),
    practice=pool(k=[2, 3, 4, 5, 6], bits=[12, 14, 16, 17, 18, 19, 20, 24], where=lambda g: g.bits - g.k > 7),
    answer=Number(
        lambda g: mean_error(g.k, g.bits),
        unit="steps",
        rtol=0.02,
        mistakes=[
            Mistake(
                lambda g: mean_error(g.k, g.bits) / 2 ** (g.bits - 1),
                "That is a fraction of full scale. Give it in steps.",
                when=lambda offset, g: np.isclose(offset * 2 ** (g.bits - 1), mean_error(g.k, g.bits), rtol=0.03),
            ),
            Mistake(
                lambda g: -0.5,
                "That is the size of the mean error of one shift. The loop adds those errors up.",
                when=lambda offset, g: -0.55 < offset < -0.4,
            ),
            Mistake(
                lambda g: mean_error(g.k, g.bits, "half-even"),
                "You have rounded, or cut toward zero, or left the steps as fractions. `>>` always goes downward.",
                when=lambda offset, g: abs(offset) <= 0.4,
            ),
            Mistake(
                lambda g: -(2.0 ** (g.k - 1)) if g.k < 6 else None,
                "That is the model for many dropped bits. With only k of them, the mean error is a little smaller.",
            ),
            Mistake(
                lambda g: -mean_error(g.k, g.bits),
                "That is the exact output less the integer one. Subtract the other way round.",
            ),
        ],
    ),
    hints=[
        "Run the loop on Python integers, and the exact filter with `signal.lfilter` on the same integers.",
        "To check it: the $k$ dropped bits take each of their $2^k$ patterns equally often. What is their mean, and "
        "what is the loop's gain at 0 Hz?",
    ],
)

NOT_MONIC = "Each row must have a0 = 1. Hand in the real coefficients, not integer words: the check rounds them."
TOO_LONG = "The chip runs three biquads at most, with real coefficients."
TOO_LARGE = "A gain does not fit between −2 and 2. Share the filter's gain out among the sections."
NO_MARGIN = "Your design meets the mask until its coefficients are rounded. Leave a margin, and scale the sections."
OVERFLOWS = "The speech overflows in a section. Scale the sections, so that the early ones have less gain."
TOO_NOISY = "The round-off noise is too strong. Scale the sections, so that the signal stays large in all of them."
DATA, ONE = Format(12, 11), 2**10  # a gain of 1, as a stored word


def mask(g):
    return Spec(g.edge, g.stop, 1, 50, fs=16000)


@lru_cache(maxsize=16)
def run_chip(table):
    """The output in steps, and the number of overflows."""
    x, overflows = DATA.integers(speech()).tolist(), 0
    for b0, b1, b2, _, a1, a2 in table:
        x1 = x2 = y1 = y2 = 0
        for n, x0 in enumerate(x):
            y0 = (b0 * x0 + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2 + ONE // 2) // ONE
            if not -2048 <= y0 <= 2047:
                y0, overflows = max(-2048, min(y0, 2047)), overflows + 1
            x[n], x1, x2, y1, y2 = y0, x0, x1, y0, y1
    return np.array(x), overflows


def on_the_chip(sos, given, by_mask):
    """A design must still meet its mask once it is rounded, and must then run cleanly on the speech."""
    if len(sos) > 3 or np.iscomplexobj(sos):
        return Verdict.wrong(diagnosis=TOO_LONG)
    if np.any(sos[:, 3] != 1):
        return Verdict.wrong(diagnosis=NOT_MONIC)
    signs = np.array([1, 1, 1, 1, -1, -1])
    words = np.floor(np.clip(sos * signs, -4, 4) * ONE + 0.5)
    if words.min() < -2 * ONE or words.max() >= 2 * ONE:
        return Verdict.wrong(diagnosis=TOO_LARGE)
    stored = words * signs / ONE
    if not stored[:, :3].any(axis=1).all():
        return Verdict.wrong(
            "A whole numerator rounds to zero.", diagnosis=NO_MARGIN if mask(given).measure(sos).meets else ""
        )
    verdict = by_mask(stored)
    if verdict.status is not Status.RIGHT:
        if mask(given).measure(sos).meets:
            details = verdict.message.removeprefix(verdict.diagnosis).strip()
            return replace(verdict, message=f"{NO_MARGIN} {details}", diagnosis=NO_MARGIN)
        return verdict
    y, overflows = run_chip(tuple(map(tuple, (words * signs).astype(int).tolist())))
    if overflows:
        return Verdict.wrong(
            f"It meets the mask, but there are {overflows:,} overflows.", diagnosis=OVERFLOWS, credit=0.5
        )
    ideal = signal.sosfilt(np.ascontiguousarray(stored), DATA.integers(speech()))
    ratio = 10 * np.log10(np.sum(ideal**2) / np.sum((y - ideal) ** 2))
    if ratio < given.snr:
        message = f"It meets the mask, but the speech is only {ratio:.1f} dB above the error."
        return Verdict.wrong(message, diagnosis=TOO_NOISY, credit=0.5)
    return verdict


def unscaled(g, order=6, ripple=0.5, attenuation=54):
    return signal.ellip(order, ripple, attenuation, g.edge, fs=16000, output="sos")


def scaled(sos, first=1):
    """A largest gain of 1 to the end of each section, or of `first` to the end of the first."""
    sos = sos.copy()
    for k, target in enumerate([first, 1]):
        factor = target / np.abs(signal.freqz_sos(sos[: k + 1], 2048)[1]).max()
        sos[k, :3] *= factor
        sos[k + 1, :3] /= factor
    return sos


def if_it_survives_rounding(sos, g):
    return sos if np.abs(sos).max() < 1.99 and mask(g).measure(np.round(sos * ONE) / ONE).meets else None


def is_too_gentle(gain_db, g):
    """The passband ends near its edge, and the gain is still on its way down where the stopband begins."""
    at_edge, midway, at_stop, beyond = gain_db([g.edge, (g.edge + g.stop) / 2, g.stop, 1.05 * g.stop])
    return -3.1 < at_edge < 0.5 and midway < -3 and at_stop > -45 and beyond < at_stop < midway


fixed_point_filter = Exercise(
    "fixed_point_filter",
    title="From a specification to a chip",
    variable="sections",
    points=6,
    given={
        "edge": "end of the passband (Hz)",
        "stop": "start of the stopband (Hz)",
        "snr": "least ratio of signal to error (dB)",
    },
    variants=[
        {"edge": edge, "stop": edge * 7 // 5, "snr": snr}
        for edge, snr in [
            (1200, 31),
            (1300, 32),
            (1400, 33),
            (1500, 34),
            (1600, 35),
            (1800, 36),
            (2000, 37),
            (2200, 38),
        ]
    ],
    practice=[
        {"edge": edge, "stop": stop, "snr": int(np.interp(edge, [1200, 1600, 2200], [31, 35, 38]))}
        for edge in (1250, 1350, 1450, 1550, 1650, 1700, 1750, 1850, 1900, 1950, 2050, 2100, 2150, 2300, 2400)
        for stop in (edge * 7 // 5, 10 * round(0.145 * edge))
    ],
    symbols={
        "edge": r"f_\text{pass}",
        "stop": r"f_\text{stop}",
        "snr": "S",
        "order": "P",
        "gain": "b_0",
        "ripple_db": "R",
        "attenuation_db": "A",
        "before": r"S_\text{unscaled}",
        "after": r"S_\text{scaled}",
    },
    answer=Design(
        mask,
        sections=True,
        judge=on_the_chip,
        example=lambda g: scaled(unscaled(g)),
        mistakes=[
            Mistake(lambda g: np.round(1024 * scaled(unscaled(g))), NOT_MONIC),
            Mistake(lambda g: scaled(unscaled(g), first=1 / 64), TOO_LARGE),
            Mistake(lambda g: scaled(unscaled(g, 5, 1, 50)), NO_MARGIN),
            Mistake(lambda g: if_it_survives_rounding(scaled(unscaled(g), first=4), g), OVERFLOWS),
            Mistake(lambda g: if_it_survives_rounding(unscaled(g), g), TOO_NOISY),
            Mistake(
                lambda g: unscaled(g, order=4),
                "The gain falls too slowly after the passband. Use all of the order 6, and the steepest family.",
                when=is_too_gentle,
            ),
        ],
    ),
    hints=[
        "Follow the steps of section 20.8. With so few bits the margin must be generous, and you have an order "
        "of 6 to spend on it.",
        "`iir.design` puts all the gain in the first section, which makes the signal there very small. What does "
        "`structures.scale_sections` do about that?",
        'Test it yourself with `realize(sections, "cascade").fixed(Format(12, 11), Format(12, 10))`, and its '
        "`filter`, `run` and `overflows`.",
    ],
)

EXERCISES = [
    coefficient_words,
    fir_bits,
    crowded_poles,
    two_noises,
    three_scales,
    dead_band,
    name_the_fault,
    fft_range,
    bit_true_biquad,
    truncated_speech,
    fixed_point_filter,
]
