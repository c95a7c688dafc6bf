"""The private part of the sheet 23_compression: variants, judges, hints and known mistakes.

The references use the package's coders, and searches, where the solutions work by hand.
"""

from collections import Counter
from functools import cache

import numpy as np
from scipy import optimize, stats

from dsplab import bio, data
from dsplab.checking import Array, Exercise, Function, Mistake, Number, Parts, pool


def true_prd(g):
    x = 1024 + g.sigma * np.array([1, -1])
    return bio.prd(x, x * (1 + g.prd / 100))


honest_score = Exercise(
    "honest_score",
    title="An honest score",
    variable="honest",
    points=2,
    given={"ratio": "as reported", "prd": "as reported (%)", "sigma": "standard deviation (counts)"},
    variants=pool(ratio=[12, 15], prd=[0.6, 0.9], sigma=[70, 95]),
    answer=Parts(
        ratio=Number(
            lambda g: 11 * 1000 / (1000 / g.ratio * (11 + 6)),
            mistakes=[
                Mistake(lambda g: g.ratio / 2, "A run length takes 6 bits, not a whole word of 11."),
                Mistake(lambda g: g.ratio * 17 / 11, "The run lengths are stored too, so the true ratio is smaller."),
                Mistake(lambda g: g.ratio * 11 / 6, "Each point takes its value's bits as well as its run length's."),
            ],
        ),
        prd=Number(
            true_prd,
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: true_prd(g) ** 2 / g.prd, "The PRD is a ratio of RMS values, not of powers."),
                Mistake(lambda g: g.prd**2 / true_prd(g), "The offset flatters the PRD, so the true one is larger."),
            ],
        ),
    ),
    hints=[
        "Imagine 1000 samples. How many bits go in, and how many are stored?",
        "Work out the RMS error in counts first.",
    ],
)


def kept_by(g, reference):
    x = np.array(g.x)
    return [x[0], *np.where((x[1::2] - reference) * (x[2::2] - x[1::2]) < 0, x[1::2], x[2::2])]


turning_points = Exercise(
    "turning_points",
    title="Turning points",
    variable="kept",
    given={"x": "samples"},
    variants=[{"x": [1, 3, 6, peak, 2, 4, low, -1, end]} for peak in (9, 12) for low in (0, 1) for end in (-4, 3)],
    answer=Array(
        lambda g: bio.turning_point(g.x).parts["kept"],
        exact=True,
        mistakes=[
            Mistake(lambda g: g.x[::2], "That is plain downsampling. Keep the first of a pair where the slope turns."),
            Mistake(
                lambda g: kept_by(g, np.array(g.x[:-1:2])),
                "X0 is the last sample kept, which may not be the last sample.",
            ),
        ],
    ),
    hints=["Make a table like the lesson's.", "After each pair, the sample that you kept becomes $X_0$."],
)

aztec = Exercise(
    "aztec",
    title="AZTEC",
    variable="lines",
    points=2,
    given={"x": "samples"},
    variants=[
        {"x": [a, a + 4, a + 4, a + 3, 30, 52, top, 41, b, b + 2, b + 2]}
        for a in (6, 10)
        for top in (75, 90)
        for b in (8, 14)
    ],
    answer=Parts(
        lengths=Array(
            lambda g: bio.aztec(g.x, 4).parts["lengths"],
            exact=True,
            mistakes=[
                Mistake([4, 3, 1, 3], "A slope's length is stored as a negative number."),
                Mistake([4, -4, 3], "A slope ends where the direction reverses."),
            ],
        ),
        values=Array(
            lambda g: bio.aztec(g.x, 4).parts["values"],
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: [np.mean(g.x[:4]), g.x[6], g.x[7], np.mean(g.x[8:])],
                    "A plateau's value is midway between its maximum and its minimum, not its mean.",
                )
            ],
        ),
    ),
    hints=[
        "First cut the samples into lines, and only then merge the short ones.",
        "A span of exactly 4 does not break a line.",
    ],
)


def fits(g, last):
    return all(abs(last * n / 4 - sample) <= 2 + 1e-9 for n, sample in enumerate(g.samples, 1))


def allowed(g):
    inside = [k / 3 for k in range(90) if fits(g, k / 3)]
    return np.array([inside[0], inside[-1]])


fan = Exercise(
    "fan",
    title="Close the fan",
    variable="limits",
    points=2,
    given={"samples": "x[1], x[2] and x[3]"},
    variants=[{"samples": [a, 2 * a + 1 + k, 3 * a + k]} for a in (2, 3, 4, 5) for k in (0, 1)],
    answer=Array(
        allowed,
        mistakes=[
            Mistake(lambda g: allowed(g) / 4, "Those are the slopes. What values do they reach at n = 4?"),
            Mistake(
                lambda g: allowed(g) + [-2, 2], "The line must end exactly on x[4], so its own tolerance does not help."
            ),
            Mistake(lambda g: 4 / 3 * (g.samples[2] + np.array([-2, 2])), "The earlier samples narrow the fan too."),
        ],
    ),
    hints=["Find the range of slopes that each sample allows.", "The fan is what all three ranges have in common."],
)


def code_length(counts):
    return sum(len(word) * counts[symbol] for symbol, word in bio.huffman_code(counts).items())


def one_long_branch(g):
    total = np.cumsum(sorted(g.counts))[1:].sum()
    return None if total == code_length(dict(enumerate(g.counts))) else total


huffman = Exercise(
    "huffman",
    title="A Huffman code",
    variable="code",
    points=2,
    given={"counts": "of the five symbols"},
    variants=[{"counts": [a, 5, b, 6, c]} for a in (14, 30) for b in (7, 9) for c in (3, 4)],
    answer=Parts(
        total=Number(
            lambda g: code_length(dict(enumerate(g.counts))),
            exact=True,
            mistakes=[
                Mistake(
                    one_long_branch,
                    "A merged node goes back among the others, and may not be one of the two smallest.",
                ),
                Mistake(
                    lambda g: code_length(dict(enumerate(g.counts))) / sum(g.counts),
                    "That is the mean length. Give the total.",
                ),
                Mistake(lambda g: 3 * sum(g.counts), "That gives every symbol 3 bits. The common ones get fewer."),
            ],
        ),
        entropy=Number(
            lambda g: stats.entropy(g.counts, base=2),
            mistakes=[Mistake(lambda g: stats.entropy(g.counts), "Bits take the logarithm to base 2.")],
        ),
    ),
    hints=["Sort the counts again after each merge.", "Each merge adds one bit to every occurrence under it."],
)


def residual_db(g, a):
    taps = np.array([1, -a])
    return 10 * np.log10(taps @ [[1, g.rho], [g.rho, 1]] @ taps)


def best(g):
    return optimize.minimize_scalar(lambda a: residual_db(g, a), bounds=(0, 1))


prediction_gain = Exercise(
    "prediction_gain",
    title="What prediction gains",
    variable="prediction",
    points=3,
    given={"rho": "correlation of neighbors"},
    variants=pool(rho=[0.3, 0.35, 0.4, 0.6, 0.7, 0.75, 0.8, 0.85]),
    answer=Parts(
        a=Number(
            lambda g: best(g).x, mistakes=[Mistake(1, "A gain of 1 is best only if the neighbors are identical.")]
        ),
        gain=Number(
            lambda g: -best(g).fun,
            unit="dB",
            rtol=0,
            atol=0.05,
            mistakes=[
                Mistake(lambda g: -10 * np.log10(1 - g.rho), "Put a = ρ into the residual's power again: ρ is squared.")
            ],
        ),
        plain=Number(
            lambda g: -residual_db(g, 1),
            unit="dB",
            rtol=0,
            atol=0.05,
            mistakes=[
                Mistake(
                    lambda g: -10 * np.log10(1 - g.rho), "Both samples bring their power: a factor of 2 is missing."
                )
            ],
        ),
    ),
    hints=[r"Expand $E[(x[n] - a\,x[n-1])^2]$.", "Set its derivative in $a$ to zero. A gain may be negative."],
)


def left_over(g):
    """The RMS error in a sample, for 0, 1, 2, … components."""
    return np.sqrt((np.sum(g.eigenvalues) - np.cumsum([0, *g.eigenvalues])) / 200)


def needed(g):
    return int(np.argmax(left_over(g) <= g.rms))


components = Exercise(
    "components",
    title="How many components?",
    variable="klt",
    points=2,
    given={"eigenvalues": "counts²", "rms": "error allowed (counts)"},
    variants=pool(
        eigenvalues=[[400_000, 90_000, 30_000, k, 4000, 3000, 1500] for k in (9000, 11_000, 12_000, 12_500)], rms=[5, 8]
    ),
    answer=Parts(
        components=Number(
            needed,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: np.sum(np.array(g.eigenvalues) > 200 * g.rms**2),
                    "All the eigenvalues that are left out add to the error, not only the largest.",
                ),
                Mistake(7, "The error allowed is for each sample. A whole beat may have 200 times its square."),
            ],
        ),
        error=Number(
            lambda g: left_over(g)[needed(g)],
            mistakes=[
                Mistake(lambda g: left_over(g)[needed(g)] ** 2, "That is the mean square. Take the root."),
                Mistake(
                    lambda g: left_over(g)[needed(g)] * 200**0.5,
                    "The eigenvalues' sum is for a whole beat of 200 samples.",
                ),
            ],
        ),
    ),
    hints=["What squared error is allowed for a whole beat?", "Add up the eigenvalues from the small end."],
)


def by_prefixes(bits, words):
    for number, word in enumerate(words):
        if bits.startswith(word):
            return [number, *by_prefixes(bits[len(word) :], words)]
    return []


def message_cases(g, rng):
    def case(counts, tail=""):
        words = list(bio.huffman_code(dict(enumerate(counts))).values())
        return "".join(words[k] for k in [*rng.integers(len(words), size=20), 1]) + tail, words

    return {
        "five words": case([9, 2, 5, 1, 14]),
        "two words": case([1, 1]),
        "a cut-off word": case([9, 2, 5, 1, 14], "11"),
    }


decode = Exercise(
    "decode",
    title="Walk the tree",
    variable="decode",
    points=2,
    answer=Function(
        lambda g: by_prefixes,
        cases=message_cases,
        exact=True,
        mistakes=[
            Mistake(
                lambda g: lambda *case: by_prefixes(*case)[:-1],
                "The last whole word is missing. Look for a match after each bit.",
            ),
            Mistake(lambda g: lambda *case: np.add(by_prefixes(*case), 1), "The first word stands for 0."),
        ],
    ),
    hints=["Read one bit at a time, and keep those since the last word.", "`words.index(word)` gives a word's number."],
)


@cache
def counts_of_the_ecg():
    return np.round(200 * data.recording("ecg")[0]).astype(int)


def closed_loop(x, step):
    """With this predictor the rebuilt signal is simply x, rounded to the step."""
    return Counter(np.diff(np.round(x / step), prepend=0))


dpcm_bits = Exercise(
    "dpcm_bits",
    title="The cost of a real ECG",
    variable="dpcm_bits",
    points=3,
    answer=Function(
        lambda g: lambda x, step: code_length(closed_loop(x, step)),
        cases=lambda g, rng: {
            f"a step of {step}": (counts_of_the_ecg()[rng.integers(100_000) :][:1500], step) for step in (7, 1, 21)
        },
        exact=True,
        mistakes=[
            Mistake(
                lambda g: lambda x, step: code_length(Counter(np.round(np.diff(x, prepend=0) / step))),
                "You predict from the true samples. The decoder has only the rebuilt ones.",
            ),
            Mistake(
                lambda g: lambda x, step: len(x) * stats.entropy(list(closed_loop(x, step).values()), base=2),
                "That is the entropy's bound. Huffman's words have whole lengths.",
            ),
        ],
    ),
    hints=[
        "First make the list of stored integers, and check that the error stays within half a step.",
        "The total is the sum of the merges.",
    ],
)

EXERCISES = [honest_score, turning_points, aztec, fan, huffman, prediction_gain, components, decode, dpcm_bits]
