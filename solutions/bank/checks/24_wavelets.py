"""More problems for lesson 24: variants, judges, hints and known mistakes.

The references integrate numerically or call PyWavelets, where the solutions work by hand.
"""

import itertools

import numpy as np
import pywt

from dsplab.checking import Array, Exercise, Mistake, Number, Parts, Written, pool


def correlation(start, width):
    """Of the parabola with a Haar wavelet of height 1, by the midpoint rule."""
    places = (np.arange(200) + 0.5) / 200
    return width * np.mean(3 * (start + width * places) ** 2 * np.sign(0.5 - places))


def transformed(g):
    return correlation(g.u, g.s) / np.sqrt(g.s)


def all_different(values, gap):
    return all(abs(first - second) > gap for first, second in itertools.combinations(values, 2))


def mistaken_points(g):
    return {
        "unscaled": correlation(g.u, g.s),
        "over s": correlation(g.u, g.s) / g.s,
        "sign": -transformed(g),
        "centered": correlation(g.u - g.s / 2, g.s) / np.sqrt(g.s),
        "added": ((g.u + g.s) ** 3 - g.u**3) / np.sqrt(g.s),
        "unstretched": correlation(g.u, 1) / np.sqrt(g.s),
        "moved left": correlation(-g.u, g.s) / np.sqrt(g.s),
    }


def point_mistake(name, message):
    return Mistake(lambda g: mistaken_points(g)[name], message)


POINTS = pool(
    s=[2, 4, 6, 8, 10],
    u=[-9, -8, -7, -6, 1, 2, 3, 4, 5, 6],
    where=lambda g: all_different([transformed(g), *mistaken_points(g).values()], 0.03 * abs(transformed(g))),
)

scalogram_point = Exercise(
    "scalogram_point",
    title="One point of a scalogram",
    variable="W",
    given={"s": "scale", "u": "shift"},
    variants=POINTS[:40:5],
    practice=POINTS[:40],
    answer=Number(
        transformed,
        mistakes=[
            point_mistake("unscaled", "That is the integral. Now divide by the square root of the scale."),
            point_mistake("over s", "Divide by the square root of the scale, not by the scale."),
            point_mistake("sign", "The wavelet is +1 on its first half: take the second area from the first."),
            point_mistake("centered", "This wavelet starts at the shift u. It is not centered there."),
            point_mistake("added", "You have added the two areas. The wavelet is −1 on its second half."),
            point_mistake("unstretched", "The wavelet is stretched: it lasts s, and not 1."),
            point_mistake("moved left", "The wavelet starts where t − u is zero, at t = u, and not at −u."),
        ],
    ),
    hints=[
        "For which $t$ is the wavelet's argument 0, one half and 1?",
        "Split the integral in two, one for each half of the wavelet.",
    ],
)

DB2 = pywt.Wavelet("db2")


def banded(g, taps, start):
    """The output of the analysis filter, which is `taps` reversed, once it covers the samples from `start` on."""
    return np.convolve(g.x, taps[::-1])[start + 3]


def outputs(g, taps):
    """The right output, and those of a convolution, of a step of one sample, and of counting from 1."""
    start = 2 * g.k
    return [banded(g, taps, start), banded(g, taps[::-1], start), banded(g, taps, g.k), banded(g, taps, start - 2)]


UNREVERSED = np.array(DB2.rec_lo) * [1, -1, 1, -1]


def is_telling(g):
    """Whether each mistake has a result of its own."""
    details = outputs(g, DB2.rec_hi)
    wrong_filters = [-details[0], banded(g, UNREVERSED, 2 * g.k), banded(g, DB2.dec_lo, 2 * g.k)]
    return all_different([0, *outputs(g, DB2.rec_lo)], 0.2) and all_different([0, *details, *wrong_filters], 0.2)


def filtered_at_2k(g, taps):
    """The output of a causal filter with these taps, unless it is too like another result."""
    output = np.convolve(g.x, taps)[2 * g.k]
    known = [*outputs(g, taps), *(banded(g, other, 2 * g.k) for other in (UNREVERSED, DB2.dec_lo))]
    return None if np.isclose(abs(output), np.abs(known), rtol=0, atol=0.06).any() else output


def bank_mistakes(taps):
    return [
        Mistake(lambda g: outputs(g, taps)[1], "You reversed the taps, as in a convolution. This is a correlation."),
        Mistake(lambda g: outputs(g, taps)[2], "The filter moves two samples for each k, so it starts at n = 2k."),
        Mistake(lambda g: outputs(g, taps)[3], "That is the coefficient before. Both k and n count from 0."),
        Mistake(
            lambda g: filtered_at_2k(g, taps),
            "That is a convolution, which runs back from x[2k]. Here the index is n − 2k, so the taps run forward.",
        ),
    ]


SIGNALS = [[(seed * 7**n) % 101 % 12 - 2 for n in range(10)] for seed in range(1, 61)]
STEPS = pool(x=SIGNALS, k=[1, 3], where=is_telling)

bank_step = Exercise(
    "bank_step",
    title="One step of the filter bank",
    variable="step",
    points=2,
    given={"x": "the signal", "k": "the index of the coefficient"},
    variants=STEPS[:8],
    practice=STEPS[8:40],
    symbols={"low": r"h[n]\,v[n]", "high": r"g[n]\,v[n]", "approximation": "A[k]", "detail": "D[k]"},
    answer=Parts(
        approximation=Number(
            lambda g: pywt.dwt(g.x, DB2, "zero")[0][g.k + 1], rtol=0, atol=0.02, mistakes=bank_mistakes(DB2.rec_lo)
        ),
        detail=Number(
            lambda g: pywt.dwt(g.x, DB2, "zero")[1][g.k + 1],
            rtol=0,
            atol=0.02,
            mistakes=[
                *bank_mistakes(DB2.rec_hi),
                Mistake(
                    lambda g: -banded(g, DB2.rec_hi, 2 * g.k),
                    "Reverse h first, and then alternate the signs: g[0] = +h[3].",
                ),
                Mistake(
                    lambda g: banded(g, DB2.dec_lo, 2 * g.k), "Reversing h leaves a low-pass. Alternate the signs too."
                ),
                Mistake(
                    lambda g: banded(g, UNREVERSED, 2 * g.k),
                    "The signs of g alternate, but its taps must also be reversed.",
                ),
            ],
        ),
    ),
    hints=[
        "For which $n$ is $n - 2k$ equal to 0, 1, 2 and 3?",
        "Write out the four taps of $g$ first. They must add up to zero, apart from rounding.",
    ],
)


def haar_of(g):
    approximation, (top, left, diagonal) = pywt.dwt2([[g.a, g.b], [g.c, g.d]], "haar")
    return np.ravel([approximation, left, top, diagonal])


def error_without(coefficients, dropped):
    """By rebuilding the image from the other coefficients."""
    lost = np.zeros(4)
    lost[dropped] = coefficients[dropped]
    approximation, left, top, diagonal = lost.reshape(4, 1, 1)
    return np.sum(pywt.idwt2((approximation, (top, left, diagonal)), "haar") ** 2)


def smallest(coefficients, count=2):
    return np.argsort(np.abs(coefficients))[:count]


def least_error(g):
    return error_without(haar_of(g), smallest(haar_of(g)))


def error_by_signed_rank(g):
    dropped = np.argsort(haar_of(g))[:2]
    return None if set(dropped) == set(smallest(haar_of(g))) else error_without(haar_of(g), dropped)


def block_of(mean, details):
    """The pixels with this mean and these details, as whole numbers."""
    left, top, diagonal = details
    signs = {"a": (1, 1), "b": (-1, 1), "c": (1, -1), "d": (-1, -1)}
    return {name: mean + (x * left + y * top + x * y * diagonal) // 2 for name, (x, y) in signs.items()}


SMALL_PAIRS = [
    (-2, 3),
    (5, 1),
    (4, -3),
    (-6, 2),
    (-1, -4),
    (3, 5),
    (2, -7),
    (1, 2),
    (-5, 4),
    (6, -1),
    (3, -6),
    (-5, -2),
    (7, 4),
    (-1, 3),
]
DETAILS = [
    np.roll([(-1) ** (i + turn) * (9 + i % 5), *pair], turn).tolist()
    for i, pair in enumerate(SMALL_PAIRS)
    for turn in range(3)
]
BLOCKS = [block_of(14 + index % 9, details) for index, details in enumerate(DETAILS)]

four_pixels = Exercise(
    "four_pixels",
    title="Four pixels",
    variable="block",
    points=2,
    given={"a": "top left", "b": "top right", "c": "bottom left", "d": "bottom right"},
    variants=BLOCKS[::5],
    practice=BLOCKS,
    answer=Parts(
        coefficients=Array(
            haar_of,
            mistakes=[
                Mistake(lambda g: haar_of(g) / 2, "Those are plain averages. Each of the two passes divides by √2."),
                Mistake(lambda g: haar_of(g) * np.sqrt(2), "The rows divide by √2, and the columns do so again."),
                Mistake(lambda g: haar_of(g) * 2, "Divide each sum and each difference by √2, in both passes."),
                Mistake(
                    lambda g: haar_of(g)[[0, 2, 1, 3]], "The middle two are swapped. Left against right comes first."
                ),
                Mistake(lambda g: haar_of(g) * [1, -1, -1, 1], "A detail is left minus right, or top minus bottom."),
            ],
        ),
        error=Number(
            least_error,
            mistakes=[
                Mistake(error_by_signed_rank, "Large negative coefficients matter as much. Rank by magnitude."),
                Mistake(
                    lambda g: np.sum(haar_of(g) ** 2) - least_error(g),
                    "That is the energy that is kept. The error is what was dropped.",
                ),
                Mistake(
                    lambda g: error_without(haar_of(g), [1, 2, 3]),
                    "That drops all three details. The largest of them is kept.",
                ),
                Mistake(
                    lambda g: error_without(haar_of(g), smallest(haar_of(g), 1)),
                    "That keeps three coefficients. The approximation counts as one of the two.",
                ),
                Mistake(lambda g: least_error(g) / 4, "That is the mean over the four pixels. Give the sum."),
                Mistake(lambda g: np.sqrt(least_error(g)), "Give the sum of the squares, without a root."),
            ],
        ),
    ).following(error=lambda g, own: error_without(own.coefficients, smallest(own.coefficients))),
    hints=[
        "Replace each row by its sum and its difference, over $\\sqrt2$. Then do the same to each column.",
        "An orthonormal transform keeps the energy, also that of an error.",
    ],
)

why_thresholding_keeps_spikes = Exercise(
    "why_thresholding_keeps_spikes",
    title="Why thresholding keeps a spike",
    points=4,
    answer=Written(
        "The spikes and the noise share the high frequencies. A low-pass filter treats every instant alike, so it "
        "must keep or lose those frequencies for both. Wavelets are local in time, so a spike makes a few large "
        "details, and the smooth stretches make almost none. White noise gives every coefficient the same small "
        r"standard deviation $\sigma$. A threshold of a few $\sigma$ therefore keeps the fine details at the "
        "spikes, and zeroes them everywhere else.",
        rubric={
            "Says that spikes and noise share the high frequencies, which a fixed filter treats alike at all times": 1,
            "Says that a spike is concentrated in a few large wavelet coefficients": 1,
            "Says that white noise is spread evenly over all the coefficients, so each is small": 1,
            "Concludes that the threshold keeps fine detail only where the spikes are": 1,
        },
    ),
    hints=[
        "Which frequencies does a spike need? When does a low-pass filter remove them?",
        "Picture the fine details of the clean ECG, and those of the noise alone. How do their sizes differ?",
    ],
)

EXERCISES = [scalogram_point, bank_step, four_pixels, why_thresholding_keeps_spikes]
