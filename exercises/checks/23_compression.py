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
    practice=[
        {"ratio": ratio, "prd": prd, "sigma": sigma}
        for ratio, prd in ((6, 0.3), (8, 0.4), (9, 0.5), (10, 0.7), (14, 0.8), (18, 1.2), (20, 1.4), (22, 1.5))
        for sigma in (50, 65, 80, 120)
    ],
    symbols={"ratio": "R", "prd": "P"},
    answer=Parts(
        ratio=Number(
            lambda g: 11 * 1000 / (1000 / g.ratio * (11 + 6)),
            mistakes=[
                Mistake(lambda g: g.ratio / 2, "A run length takes 6 bits, not a whole word of 11."),
                Mistake(lambda g: g.ratio * 17 / 11, "The run lengths are stored too, so the true ratio is smaller."),
                Mistake(lambda g: g.ratio * 11 / 6, "Each point takes its value's bits as well as its run length's."),
                Mistake(
                    lambda g: g.ratio, "That counts points. The true ratio counts bits, those of the run lengths too."
                ),
                Mistake(
                    lambda g: g.ratio * 6 / 17, "The original has 11 bits for each sample. The 6 are a run length's."
                ),
                Mistake(
                    lambda g: 17 / 11 / g.ratio,
                    "That is upside down. The ratio is the original's bits over those stored.",
                ),
            ],
        ),
        prd=Number(
            true_prd,
            unit="%",
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: true_prd(g) ** 2 / g.prd, "The PRD is a ratio of RMS values, not of powers."),
                Mistake(lambda g: g.prd**2 / true_prd(g), "The offset flatters the PRD, so the true one is larger."),
                Mistake(
                    lambda g: g.prd * (1024 + g.sigma) / g.sigma,
                    "An offset and a variation about it add in power, and not in amplitude.",
                ),
                Mistake(
                    lambda g: true_prd(g) * g.sigma / 100,
                    "That is the RMS error in counts. Give it in percent of the ECG's standard deviation.",
                ),
                Mistake(lambda g: g.prd, "The error stays the same, but what it is divided by does not."),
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


def kept_where(g, keeps_first):
    """By another rule, unless that gives the right list or an earlier mistake's."""
    kept = [g.x[0]]
    for first, second in zip(g.x[1::2], g.x[2::2], strict=True):
        kept.append(first if keeps_first(first - kept[-1], second - first) else second)
    others = [list(bio.turning_point(g.x).parts["kept"]), list(g.x[::2]), kept_by(g, np.array(g.x[:-1:2]))]
    return None if kept in others else kept


def first_of_each(g):
    kept = kept_where(g, lambda before, after: True)
    rules = [lambda before, after: before * after <= 0, lambda before, after: before * after >= 0]
    return None if kept in [kept_where(g, rule) for rule in rules] else kept


turning_points = Exercise(
    "turning_points",
    title="Turning points",
    variable="kept",
    given={"x": "samples"},
    variants=[{"x": [1, 3, 6, peak, 2, 4, low, -1, end]} for peak in (9, 12) for low in (0, 1) for end in (-4, 3)],
    practice=[
        *({"x": [8, 4, 6, 5, 9, peak, 7, a, end]} for peak in (12, 14) for a in (9, 10) for end in (2, 13)),
        *({"x": [0, 2, 3, peak, 5, 6, low, low, end]} for peak in (8, 10) for low in (1, 2) for end in (-3, 4)),
        *({"x": [5, 2, -1, dip, 0, -3, a, 9, end]} for dip in (-6, -8) for a in (4, 6) for end in (7, 11)),
        *({"x": [3, 7, 4, 5, a, -2, b, 8, end]} for a in (0, 1) for b in (2, 4) for end in (5, 10)),
    ],
    answer=Array(
        lambda g: bio.turning_point(g.x).parts["kept"],
        exact=True,
        mistakes=[
            Mistake(lambda g: g.x[::2], "That is plain downsampling. Keep the first of a pair where the slope turns."),
            Mistake(
                lambda g: kept_by(g, np.array(g.x[:-1:2])),
                "Measure the first slope from the last sample kept, which may not be the one just before the pair.",
            ),
            Mistake(
                lambda g: kept_where(g, lambda before, after: before * after <= 0),
                "A level step is no change of sign. Keep the first of a pair only if the product is below zero.",
            ),
            Mistake(
                lambda g: kept_where(g, lambda before, after: before * after >= 0),
                "The rule is the other way round. Where the slope turns, keep the first of the pair.",
            ),
            Mistake(
                lambda g: kept_where(g, lambda before, after: after < 0),
                "That keeps the larger of each pair. A dip is a turning point too, and a steady fall is none.",
            ),
            Mistake(
                first_of_each,
                "That keeps the first of every pair. Keep it only where the slope turns, and else the second.",
            ),
        ],
    ),
    hints=[
        "Take the samples after the first in pairs. Does the slope change sign at the first of a pair?",
        "After each pair, measure the next slope from the sample that you kept.",
    ],
)


def coded(g, tolerance=4):
    return bio.aztec(g.x, tolerance).parts


def pieces(x, lengths):
    return np.split(np.array(x), np.cumsum(np.abs(lengths))[:-1].astype(int))


def values_of(x, lengths, level=lambda piece: (piece.min() + piece.max()) // 2, end=lambda piece: piece[-1]):
    """What is stored with these lengths."""
    return [
        level(piece) if length > 0 else end(piece) for length, piece in zip(lengths, pieces(x, lengths), strict=True)
    ]


def values_from_lengths(g, own):
    if np.abs(own.lengths).sum() != len(g.x) or len(own.lengths) < 3:
        raise ValueError("these lengths do not cut the samples into lines")
    return values_of(g.x, own.lengths)


def one_slope(g):
    first, out, back, last = coded(g)["lengths"]
    return [first, out + back, last]


def unmerged(g, sign=-1):
    first, between, last = one_slope(g)
    return [first, *[sign] * -between, last]


def tip_given_to_the_second(g):
    return coded(g)["lengths"] + [0, 1, -1, 0]


def rises(g):
    values = coded(g)["values"]
    return [values[0], *np.diff(values[:3]), values[3]]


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
    practice=[
        {"x": [*first, *spike, *last]}
        for first in ([20, 24, 23], [25, 21, 22, 21], [18, 17, 21, 21, 20])
        for spike in ([40, 66, 47], [35, 58, 80, 61, 39], [9, -15, 2], [7, -12, -30, -4], [44, 72, 55, 36])
        for last in ([16, 14, 14], [22, 26, 25, 26])
    ],
    symbols={"first": "P", "last": "Q", "going": "A", "returning": "B"},
    answer=Parts(
        lengths=Array(
            lambda g: coded(g)["lengths"],
            exact=True,
            mistakes=[
                Mistake(lambda g: np.abs(coded(g)["lengths"]), "A slope's length is stored as a negative number."),
                Mistake(one_slope, "A slope ends where the direction reverses."),
                Mistake(unmerged, "Short lines that go the same way merge into one slope."),
                Mistake(lambda g: unmerged(g, 1), "Those are the lines. Go on, and merge the short ones into slopes."),
                Mistake(
                    lambda g: coded(g, 3)["lengths"],
                    "A span of exactly 4 is within the tolerance, and does not break a line.",
                ),
                Mistake(
                    lambda g: coded(g)["lengths"] * [1, *-np.sign(rises(g)[1:3]), 1],
                    "The minus sign marks every slope, whether it rises or falls.",
                ),
                Mistake(tip_given_to_the_second, "The tip of the spike belongs to the slope that leads to it."),
                Mistake(
                    lambda g: coded(g)["lengths"] + [1, 1, 0, 0],
                    "The sample that breaks a line is left out of it, and starts the next.",
                ),
            ],
        ),
        values=Array(
            lambda g: coded(g)["values"],
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: values_of(g.x, coded(g)["lengths"], level=np.mean),
                    "A plateau's value is midway between its maximum and its minimum, not its mean.",
                    when=lambda values, g: np.allclose(
                        values, values_of(g.x, coded(g)["lengths"], level=np.mean), rtol=0, atol=0.05
                    ),
                ),
                Mistake(
                    lambda g: values_of(g.x, coded(g)["lengths"], level=lambda piece: piece[0]),
                    "A plateau's value is midway between its maximum and its minimum, not its first sample.",
                ),
                Mistake(
                    lambda g: values_of(g.x, coded(g)["lengths"], end=lambda piece: piece[0]),
                    "A slope stores the value at which it ends.",
                ),
                Mistake(
                    lambda g: values_of(g.x, coded(g)["lengths"], end=lambda piece: (piece[0] + piece[-1]) / 2),
                    "Only a plateau stores its midpoint. A slope stores the value at which it ends.",
                ),
                Mistake(rises, "A slope stores its final value, and not how far it moves."),
                Mistake(
                    lambda g: values_of(g.x, unmerged(g)),
                    "Short lines that go the same way merge, and keep only their final value.",
                ),
            ],
        ),
    ).following(values=values_from_lengths),
    hints=[
        "First cut the samples into lines, and only then merge the short ones.",
        "A span of exactly 4 does not break a line.",
    ],
)


def fits(g, last):
    return all(abs(last * n / 4 - sample) <= 2 + 1e-9 for n, sample in enumerate(g.samples, 1))


def allowed(g):
    inside = [k / 3 for k in range(-120, 120) if fits(g, k / 3)]
    return np.array([inside[0], inside[-1]])


def widest(g):
    ends = [4 * (sample + side) / n for n, sample in enumerate(g.samples, 1) for side in (-2, 2)]
    return [min(ends), max(ends)]


fan = Exercise(
    "fan",
    title="Close the fan",
    variable="limits",
    points=2,
    given={"samples": "x[1], x[2] and x[3]"},
    variants=[{"samples": [a, 2 * a + 1 + k, 3 * a + k]} for a in (2, 3, 4, 5) for k in (0, 1)],
    practice=[
        {"samples": [a, 2 * a + second, 3 * a + third]}
        for a in (-7, -5, -4, 6, 7)
        for second, third in ((2, 1), (-2, -1), (3, 2), (1, -1), (-1, 1), (3, 5))
    ],
    symbols={"samples": "(x[1], x[2], x[3])", "x1": "x[1]", "x2": "x[2]", "x3": "x[3]"},
    answer=Array(
        allowed,
        mistakes=[
            Mistake(lambda g: allowed(g) / 4, "Those are the slopes. What values do they reach at n = 4?"),
            Mistake(
                lambda g: allowed(g) + [-2, 2], "The line must end exactly on x[4], so its own tolerance does not help."
            ),
            Mistake(lambda g: 4 / 3 * (g.samples[2] + np.array([-2, 2])), "The earlier samples narrow the fan too."),
            Mistake(
                widest, "That is every slope that some sample allows. The fan holds only those that all of them allow."
            ),
            Mistake(lambda g: allowed(g) * 3 / 4, "Those are the fan's edges at n = 3. Carry them on to n = 4."),
            Mistake(
                lambda g: g.samples[2] + allowed(g) / 4,
                "The fan's lines start at the point kept, x[0], and not at x[3].",
            ),
            Mistake(
                lambda g: 4 / 3 * g.samples[2] + np.array([-2, 2]),
                "The tolerance is for the samples that the line passes on its way. Find the slopes that each allows.",
            ),
        ],
    ),
    hints=["Find the range of slopes that each sample allows.", "The fan is what all three ranges have in common."],
)


def code_length(counts):
    return sum(len(word) * counts[symbol] for symbol, word in bio.huffman_code(counts).items())


def one_long_branch(g):
    total = np.cumsum(sorted(g.counts))[1:].sum()
    return None if total == total_bits(g) else total


def total_bits(g):
    return code_length(dict(enumerate(g.counts)))


def mean_length(g):
    return total_bits(g) / sum(g.counts)


def entropy(g):
    return stats.entropy(g.counts, base=2)


def unless_near_entropy(g, bits):
    return None if np.isclose(bits, entropy(g), rtol=0.01) else bits


huffman = Exercise(
    "huffman",
    title="A Huffman code",
    variable="code",
    points=2,
    given={"counts": "of the five symbols"},
    variants=[{"counts": [a, 5, b, 6, c]} for a in (14, 30) for b in (7, 9) for c in (3, 4)],
    practice=[
        {"counts": [b, a, c, d, e]}
        for a in (13, 19, 24)
        for b, d in ((8, 2), (4, 11), (10, 5), (6, 9), (2, 12))
        for c, e in ((3, 7), (8, 7))
    ],
    symbols={"counts": r"(n_1, \dots, n_5)", "p": r"(p_1, \dots, p_5)", "bits": r"\text{total}"}
    | {f"sorted{k}": rf"[a_{k}, b_{k}, \dots]" for k in range(1, 5)},
    answer=Parts(
        total=Number(
            total_bits,
            unit="bits",
            exact=True,
            mistakes=[
                Mistake(
                    one_long_branch,
                    "A merged node goes back among the others, and may not be one of the two smallest.",
                ),
                Mistake(
                    mean_length,
                    "That is the mean length. Give the total.",
                    when=lambda total, g: abs(total - mean_length(g)) < 0.05,
                ),
                Mistake(lambda g: 3 * sum(g.counts), "That gives every symbol 3 bits. The common ones get fewer."),
                Mistake(
                    lambda g: total_bits(g) - sum(g.counts),
                    "The last merge, at the root, adds a bit to every word too.",
                ),
                Mistake(
                    lambda g: total_bits(g) + sum(g.counts),
                    "Add up the merges only. The five counts that you start from are not merges.",
                ),
                Mistake(
                    lambda g: sum(g.counts), "That is the number of symbols sent. Each takes the bits of its word."
                ),
                Mistake(
                    lambda g: sum(map(len, bio.huffman_code(dict(enumerate(g.counts))).values())),
                    "That sends each word once. Weight each length by its symbol's count.",
                ),
                Mistake(
                    lambda g: sum(g.counts) * entropy(g),
                    "That is the entropy's bound. Huffman's words have whole lengths.",
                    when=lambda total, g: total % 1 and abs(total / sum(g.counts) - entropy(g)) < 0.01,
                ),
            ],
        ),
        entropy=Number(
            entropy,
            unit="bits",
            mistakes=[
                Mistake(lambda g: stats.entropy(g.counts), "Bits take the logarithm to base 2."),
                Mistake(
                    lambda g: stats.entropy(g.counts, base=10),
                    "That is with the logarithm to base 10. Divide it by log₁₀ 2 for bits.",
                ),
                Mistake(
                    lambda g: sum(g.counts) * entropy(g),
                    "That is for the whole message. Give the bits for each symbol.",
                ),
                Mistake(
                    lambda g: unless_near_entropy(g, mean_length(g)),
                    "That is the code's mean length. The entropy comes from the probabilities alone.",
                ),
                Mistake(
                    lambda g: None if np.isclose(mean_length(g), np.log2(5), rtol=0.01) else np.log2(5),
                    "That is for five symbols that are equally common. These are not.",
                ),
                Mistake(
                    lambda g: np.log2(sum(g.counts) / np.array(g.counts)).sum(),
                    "Weight each logarithm by its symbol's probability.",
                ),
            ],
        ),
    ),
    hints=["Sort the counts again after each merge.", "Each merge adds one bit to every occurrence under it."],
)


def residual_db(g, a):
    taps = np.array([1, -a])
    return 10 * np.log10(taps @ [[1, g.rho], [g.rho, 1]] @ taps)


def best(g):
    return optimize.minimize_scalar(lambda a: residual_db(g, a), bounds=(-1, 1))


def gain_from_a(g, own):
    if own.a == 1:
        raise ValueError("that is the gain of plain differences, which is a part of its own")
    return -residual_db(g, own.a)


prediction_gain = Exercise(
    "prediction_gain",
    title="What prediction gains",
    variable="prediction",
    points=3,
    given={"rho": "correlation of neighbors"},
    variants=pool(rho=[0.3, 0.35, 0.4, 0.6, 0.7, 0.75, 0.8, 0.85]),
    practice=pool(
        rho=[
            k / 100
            for k in (
                -80,
                -60,
                -40,
                25,
                28,
                32,
                38,
                42,
                45,
                55,
                58,
                65,
                68,
                72,
                74,
                76,
                78,
                82,
                84,
                86,
                88,
                *range(90, 99),
            )
        ]
    ),
    answer=Parts(
        a=Number(
            lambda g: best(g).x,
            mistakes=[
                Mistake(1, "A gain of 1 is best only if the neighbors are identical."),
                Mistake(
                    lambda g: g.rho**2,
                    "That is the share of the power that is predicted. Set the residual power's derivative to zero.",
                ),
                Mistake(lambda g: 2 * g.rho, "The derivative of a² is 2a, and that 2 cancels the cross term's."),
                Mistake(lambda g: g.rho / 2, "The cross term of the square comes twice."),
            ],
        ),
        gain=Number(
            lambda g: -best(g).fun,
            unit="dB",
            rtol=0,
            atol=0.05,
            mistakes=[
                Mistake(
                    lambda g: -10 * np.log10(1 - g.rho), "Put a = ρ into the residual's power again: ρ is squared."
                ),
                Mistake(
                    lambda g: -20 * np.log10(1 - g.rho),
                    "The residual is not (1 − ρ) times the signal. Expand its square, and take the mean of each term.",
                ),
                Mistake(
                    lambda g: 10 * np.log10(1 - g.rho**2),
                    "That is the residual over the signal. The gain is the signal over the residual.",
                ),
                Mistake(
                    lambda g: -10 * np.log10(1 + g.rho**2) if abs(g.rho) > 0.33 else None,
                    "The cross term is missing. Neighbors are correlated, so their product does not average to zero.",
                ),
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
                ),
                Mistake(
                    lambda g: residual_db(g, 1),
                    "That is the residual over the signal. The gain is the signal over the residual.",
                ),
                Mistake(lambda g: -10 * np.log10(2 - g.rho), "The cross term of the square comes twice."),
            ],
        ),
    ).following(gain=gain_from_a),
    hints=[r"Expand $E[(x[n] - a\,x[n-1])^2]$.", "Set its derivative in $a$ to zero. A gain may be negative."],
)


def left_over(g):
    """The RMS error in a sample, for 0, 1, 2, … components."""
    return np.sqrt((np.sum(g.eigenvalues) - np.cumsum([0, *g.eigenvalues])) / 200)


def needed(g):
    return int(np.argmax(left_over(g) <= g.rms))


def unless_needed(g, count):
    return None if count == needed(g) else count


def each_too_large(g):
    return np.sum(np.array(g.eigenvalues) > 200 * g.rms**2)


def limit_not_squared(g):
    count = int(np.argmax(left_over(g) ** 2 <= g.rms))
    return None if count in (needed(g), each_too_large(g), 7, 7 - needed(g)) else count


def error_from_count(g, own):
    return dict(enumerate(left_over(g)))[own.components]


components = Exercise(
    "components",
    title="How many components?",
    variable="klt",
    points=2,
    given={"eigenvalues": "counts²", "rms": "error allowed (counts)"},
    variants=pool(
        eigenvalues=[[400_000, 90_000, 30_000, k, 4000, 3000, 1500] for k in (9000, 11_000, 12_000, 12_500)], rms=[5, 8]
    ),
    practice=pool(
        eigenvalues=[
            [250_000, 60_000, 16_000, 6500, 3000, 2600, 1000],
            [500_000, 120_000, 26_000, 18_000, 7000, 2800, 2200],
            [320_000, 45_000, 12_000, 5500, 2400, 1600, 600],
            [180_000, 70_000, 24_000, 11_000, 6000, 2500, 1400],
            [600_000, 85_000, 19_000, 9500, 4500, 3100, 1800],
            [150_000, 28_000, 14_000, 7000, 2000, 1700, 1200],
        ],
        rms=[4, 6, 9, 12, 14],
    ),
    symbols={"eigenvalues": r"(\lambda_1, \dots, \lambda_7)", "rms": r"\varepsilon", "left_out": "E_K"}
    | {f"l{k}": rf"\lambda_{k}" for k in range(1, 8)},
    answer=Parts(
        components=Number(
            needed,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: unless_needed(g, each_too_large(g)),
                    "All the eigenvalues that are left out add to the error, not only the largest.",
                ),
                Mistake(7, "The error allowed is for each sample. A whole beat may have 200 times its square."),
                Mistake(
                    lambda g: None if 7 - needed(g) == each_too_large(g) else 7 - needed(g),
                    "That is how many can be left out. Count those that are kept.",
                ),
                Mistake(
                    limit_not_squared,
                    "That is more than you need. The eigenvalues are squared errors, so square the error allowed too.",
                ),
            ],
        ),
        error=Number(
            lambda g: left_over(g)[needed(g)],
            unit="counts",
            mistakes=[
                Mistake(lambda g: left_over(g)[needed(g)] ** 2, "That is the mean square. Take the root."),
                Mistake(0, "Only all seven components leave no error. Fewer will do."),
                Mistake(
                    lambda g: left_over(g)[needed(g)] * 200**0.5,
                    "The eigenvalues' sum is for a whole beat of 200 samples.",
                ),
                Mistake(
                    lambda g: g.rms,
                    "That is the error allowed. Find the one that the eigenvalues left out really make.",
                ),
                Mistake(
                    lambda g: left_over(g)[needed(g)] / 200**0.5,
                    "Divide the squared error by 200 before you take the root.",
                ),
                Mistake(
                    lambda g: 200 * left_over(g)[needed(g)] ** 2,
                    "That is a whole beat's squared error. Share it among the samples, and take the root.",
                ),
                Mistake(
                    lambda g: np.sqrt(sum(g.eigenvalues[: needed(g)]) / 200),
                    "That is from the eigenvalues kept. The error is what those left out would have caught.",
                ),
                Mistake(
                    lambda g: np.sqrt(g.eigenvalues[needed(g)] / 200) if needed(g) < 6 else None,
                    "All the eigenvalues that are left out add to the error, not only the largest.",
                ),
            ],
        ),
    ).following(error=error_from_count),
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
        examples=[("1101011", ["10", "0", "11"]), ("0101", ["10", "0", "11"])],
        exact=True,
        mistakes=[
            Mistake(
                lambda g: lambda *case: by_prefixes(*case)[:-1],
                "The last whole word is missing. Look for a match after each bit.",
            ),
            Mistake(lambda g: lambda *case: np.add(by_prefixes(*case), 1), "The first word stands for 0."),
            Mistake(
                lambda g: lambda *case: by_prefixes(*case)[:1],
                "Only the first word is read. After a match, forget the bits gathered, and go on.",
            ),
            Mistake(
                lambda g: lambda bits, words: [words[k] for k in by_prefixes(bits, words)],
                "Those are the words. Return the number that each stands for.",
                when=lambda results, g: all(
                    isinstance(result, list) and set(result[0]) <= {"0", "1"} for result in results
                ),
            ),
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


def cost_of(integers):
    return lambda x, step: code_length(Counter(integers(x, step).tolist()))


def truncated(x, step):
    rebuilt = [0]
    for sample in x.tolist():
        rebuilt.append(rebuilt[-1] + step * int((sample - rebuilt[-1]) / step))
    return np.diff(rebuilt)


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
        examples=[(np.array([11, 13, 15, 17, 19, 12]), 5)],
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
            Mistake(
                lambda g: cost_of(lambda x, step: np.diff(np.round(x / step))),
                "The first sample is stored too. Its prediction is 0.",
            ),
            Mistake(
                lambda g: cost_of(lambda x, step: np.diff(x // step, prepend=0)),
                "You round down. Round each residual to the nearest step.",
            ),
            Mistake(lambda g: cost_of(truncated), "`int` cuts toward zero. Round each residual to the nearest step."),
            Mistake(
                lambda g: cost_of(lambda x, step: np.round(x / step)),
                "You code the rebuilt samples. DPCM stores the rounded residuals.",
            ),
            Mistake(
                lambda g: lambda x, step: code_length(closed_loop(x, step)) - len(x),
                "The last merge, at the root, adds a bit to every word too.",
            ),
            Mistake(
                lambda g: lambda x, step: code_length(closed_loop(x, step)) / len(x),
                "That is the bits for each sample. Return the total.",
            ),
        ],
    ),
    hints=[
        "First make the list of stored integers, and check that the error stays within half a step.",
        "The total is the sum of the merges.",
    ],
)

EXERCISES = [honest_score, turning_points, aztec, fan, huffman, prediction_gain, components, decode, dpcm_bits]
