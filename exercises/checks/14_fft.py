"""The private part of the sheet 14_fft: variants, judges, hints and known mistakes.

The references use recursions and whole DFTs where the solutions use formulas and butterflies.
"""

import itertools
from functools import cache

import numpy as np
from scipy import signal

from dsplab import data
from dsplab.checking import Array, Choice, Exercise, Function, Mistake, Number, Parts, pool

TAU = 2 * np.pi


def products(N, radix=2):
    """Twiddles in an FFT whose small DFTs are free of multiplications."""
    return 0 if N == 1 else radix * products(N // radix, radix) + (radix - 1) * N // radix


def if_distinct(value, *others):
    """A mistake's value, or None where it could be taken for one of the others."""
    return None if np.isclose(value, others, rtol=0.012, atol=0).any() else value


def stages(N):
    return N.bit_length() - 1


def has_other_base(count, per_stage, N):
    return np.isclose(count / per_stage, [np.log(N), np.log10(N)], rtol=0.01).any()


BASE_TWO = "The stages are counted by the logarithm to base 2: how often can N be halved?"


counts = Exercise(
    "counts",
    title="Counting the work",
    variable="work",
    points=2,
    given={"N": "points"},
    variants=pool(N=[2**p for p in (5, 6, 7, 8, 9, 11, 12, 13, 14, 15)]),
    practice=pool(N=[2**p for p in (2, 3, 4, 10, *range(16, 42))]),
    symbols={"half": r"\frac{N}{2}"},
    answer=Parts(
        multiplications=Number(
            lambda g: products(g.N),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.N * stages(g.N), "A butterfly's two outputs share one product."),
                Mistake(lambda g: g.N**2, "That is the direct DFT."),
                Mistake(lambda g: g.N // 2, "That is one stage. How many stages are there?"),
                Mistake(
                    lambda g: g.N / 2 * np.log(g.N), BASE_TWO, when=lambda count, g: has_other_base(count, g.N / 2, g.N)
                ),
            ],
        ),
        additions=Number(
            lambda g: 2 * products(g.N),
            exact=True,
            mistakes=[
                Mistake(lambda g: products(g.N), "A butterfly adds and subtracts, and both count as additions."),
                Mistake(lambda g: g.N * (g.N - 1), "Those are the direct DFT's additions."),
                Mistake(lambda g: g.N * np.log(g.N), BASE_TWO, when=lambda count, g: has_other_base(count, g.N, g.N)),
                Mistake(
                    lambda g: if_distinct(g.N, products(g.N)),
                    "That is one stage's additions. How many stages are there?",
                ),
            ],
        ),
    ).following(additions=lambda g, own: 2 * own.multiplications),
    hints=[
        "How many times can $N$ be halved? How many butterflies does it take to touch all $N$ numbers once?",
        "Look at one butterfly, and count its arrowheads and its dots.",
    ],
)


def dealt(samples):
    """Evens before odds, again and again."""
    return samples if len(samples) == 1 else dealt(samples[0::2]) + dealt(samples[1::2])


shuffle = Exercise(
    "shuffle",
    title="The shuffle",
    variable="samples",
    given={"N": "points", "rows": "three rows, counted from 0"},
    variants=pool(N=[64, 128, 256], rows=[[3, 22, 44], [5, 26, 39], [7, 20, 58], [11, 28, 49]]),
    practice=pool(
        N=[32, 64, 128],
        rows=[
            [1, 12, 26],
            [2, 13, 24],
            [3, 10, 29],
            [6, 11, 20],
            [7, 18, 25],
            [4, 19, 30],
            [5, 14, 23],
            [8, 13, 22],
            [9, 16, 28],
            [6, 15, 19],
            [3, 14, 21],
        ],
    ),
    symbols={"bits": "B", "samples": "n"},
    answer=Array(
        lambda g: np.array(dealt(list(range(g.N))))[g.rows],
        exact=True,
        mistakes=[
            Mistake(
                lambda g: [int(f"{row:b}"[::-1], 2) for row in g.rows],
                "Write each row with all log₂N bits, leading zeros included, before you reverse it.",
            ),
            Mistake(lambda g: [g.N - 1 - row for row in g.rows], "You flipped each bit. Reverse their order instead."),
            Mistake(
                lambda g: [2 * row % g.N + 2 * row // g.N for row in g.rows],
                "That is the order after one split into evens and odds. Each half is split again.",
            ),
            Mistake(
                lambda g: g.rows, "Those are the rows themselves. The samples are not loaded in their natural order."
            ),
            Mistake(
                lambda g: [int(f"{row:0{stages(g.N) + 1}b}"[::-1], 2) for row in g.rows],
                "You used one bit too many. The largest index is N − 1, not N.",
            ),
            Mistake(
                lambda g: [int(f"{row:0{stages(g.N)}b}"[::-1]) for row in g.rows],
                "Those are the binary digits. Turn each into an ordinary number.",
            ),
        ],
    ),
    hints=["How many bits does an index below $N$ have?", "Write the row in binary, and read it backward."],
)


def wings(g):
    return complex(*g.a), complex(*g.b), np.exp(-1j * TAU * g.k / 16)


def in_time(a, b, w):
    return np.fft.fft([a, w * b])


def in_frequency(a, b, w):
    return np.fft.fft([a, b]) * [1, w]


def backward(butterfly, g):
    a, b, w = wings(g)
    return butterfly(a, b, 1 / w)


def with_eighths(butterfly, g):
    a, b, w = wings(g)
    return butterfly(a, b, w**2)


EIGHTHS = "Your twiddle turns twice too far. One step of W₁₆ is a sixteenth of a turn."


two_butterflies = Exercise(
    "two_butterflies",
    title="Two butterflies",
    variable="outputs",
    points=2,
    given={"a": "upper input, [real, imaginary]", "b": "lower input", "k": "the power of W₁₆"},
    variants=pool(a=[[3, 1], [-2, 4]], b=[[1, -2], [2, 3]], k=[1, 2, 3, 6]),
    practice=pool(a=[[1, 2], [4, -1], [-3, 2]], b=[[2, -1], [-1, 3]], k=[1, 2, 3, 5, 7]),
    symbols={"w": "W", "turned": "t", "difference": "d"},
    answer=Parts(
        time=Array(
            lambda g: in_time(*wings(g)),
            atol=0.02,
            mistakes=[
                Mistake(lambda g: backward(in_time, g), "The twiddle turns clockwise: its exponent is negative."),
                Mistake(lambda g: in_frequency(*wings(g)), "In time, the twiddle comes before the sum and difference."),
                Mistake(lambda g: with_eighths(in_time, g), EIGHTHS),
                Mistake(lambda g: in_time(*wings(g)[:2], 1), "The twiddle is missing. Turn the lower input first."),
                Mistake(
                    lambda g: [wings(g)[0] + wings(g)[1], in_time(*wings(g))[1]],
                    "The upper output needs the twiddle too: both use the same product.",
                ),
            ],
        ),
        frequency=Array(
            lambda g: in_frequency(*wings(g)),
            atol=0.02,
            mistakes=[
                Mistake(lambda g: backward(in_frequency, g), "This butterfly's twiddle has a negative exponent too."),
                Mistake(lambda g: in_time(*wings(g)), "In frequency, the twiddle comes after the subtraction."),
                Mistake(lambda g: in_frequency(*wings(g)) * [1, -1], "Subtract the lower input from the upper one."),
                Mistake(lambda g: with_eighths(in_frequency, g), EIGHTHS),
                Mistake(lambda g: in_frequency(*wings(g)[:2], 1), "The twiddle is missing. Turn the difference."),
                Mistake(
                    lambda g: in_time(*wings(g)[:2], 1) * wings(g)[2],
                    "Only the difference is turned. The sum goes out as it is.",
                ),
                Mistake(
                    lambda g: [wings(g)[0] + wings(g)[1], in_time(*wings(g))[1]],
                    "The twiddle turns the whole difference, and not the lower input alone.",
                ),
            ],
        ),
    ),
    hints=[
        "$W_{16}^k = \\cos(2\\pi k/16) - j\\sin(2\\pi k/16)$.",
        "Both butterflies have the twiddle on the lower wire. On which side of the crossing is it in each graph?",
    ],
)

RECORDS = [[a, 1, b, 4, -1, c, 2, -2] for a, b, c in itertools.product([2, 5], [-3, 6], [0, 3, 7])]


def halves(first, second):
    return np.concatenate([np.fft.fft(first), np.fft.fft(second)])


def stage_two(a, w):
    """From the array `a` as loaded, with `w` for the one twiddle that is not 1."""
    sums = np.fft.fft(np.reshape(a, (2, 2, 2))) * [[1, 1], [1, w]]
    return np.fft.fft(sums, axis=1).ravel()


through_the_graph = Exercise(
    "through_the_graph",
    title="Through the flow graph",
    variable="array",
    points=2,
    given={"x": "the samples x[0] to x[7]"},
    variants=pool(x=RECORDS),
    practice=pool(
        x=[[a, 2, b, -3, c, 5, 1, d] for a, b, c, d in itertools.product([1, 3, 6], [-2, 4], [-4, 0, 2], [-1, 4])]
    ),
    answer=Array(
        lambda g: halves(g.x[0::2], g.x[1::2]),
        atol=0.02,
        mistakes=[
            Mistake(lambda g: stage_two(g.x, -1j), "Load the samples in bit-reversed order first."),
            Mistake(lambda g: stage_two(dealt(g.x), 1j), "W₈² is −j, not +j."),
            Mistake(lambda g: stage_two(dealt(g.x), np.exp(-1j * TAU / 8)), "Stage 2 uses W₈⁰ and W₈², not W₈¹."),
            Mistake(lambda g: np.fft.fft(g.x), "That is the finished DFT. Stop one stage earlier."),
            Mistake(
                lambda g: np.fft.fft(np.reshape(dealt(g.x), (4, 2))).ravel(),
                "That is the array after stage 1. Go one stage further.",
            ),
            Mistake(
                lambda g: stage_two(dealt(g.x), 1), "Stage 2 has twiddles: in each half, the second butterfly uses W₈²."
            ),
            Mistake(
                lambda g: stage_two(g.x[0::2] + g.x[1::2], -1j),
                "You split into evens and odds only once. Split each half again before you load it.",
            ),
        ],
    ),
    hints=[
        "Draw the graph of section 14.3, and write the samples down its left side in the order shown there.",
        "Stage 1 is sums and differences of neighbors. Stage 2 pairs rows two apart, with the twiddles $1$ and $-j$.",
    ],
)

BUGS = {
    "a": lambda x: np.fft.fft(x).conj(),
    "b": lambda x: np.array(dealt(list(np.fft.fft(x)))),
    "c": lambda x: np.fft.fft(dealt(x)),
    "d": lambda x: np.fft.fft(x) / 8,
}


def symptom(bug, n, height):
    x = [height if index == n else 0 for index in range(8)]
    X = BUGS[bug](x)
    return {"x": x, "magnitudes": np.abs(X).round(3).tolist(), "degrees": degrees_of(X)}


def degrees_of(X):
    return [180 - (180 - round(angle)) % 360 for angle in np.angle(X, deg=True).tolist()]


def bug_behind(g):
    seen = np.array(g.magnitudes) * np.exp(1j * np.radians(g.degrees))
    (bug,) = (bug for bug, faulty in BUGS.items() if np.allclose(faulty(g.x), seen))
    return bug


find_the_bug = Exercise(
    "find_the_bug",
    title="Find the bug",
    variable="bug",
    given={"x": "the test input", "magnitudes": "of the program's eight outputs", "degrees": "their phases"},
    variants=[symptom(bug, n, height) for n, height in [(1, 2), (3, 4), (1, 6)] for bug in BUGS],
    practice=[
        symptom(bug, n, height)
        for n, heights in [(1, (3, 4, 5)), (3, (2, 5, 8)), (6, (2, 4, 7))]
        for height in heights
        for bug in BUGS
    ],
    symbols={
        "n": "n_0",
        "height": "A",
        "mirrored": "n_1",
        "expected": r"\text{right phases}",
        "degrees": r"\text{phases}",
    },
    answer=Choice(
        bug_behind,
        reasons={
            "a": "That would give the right phases with their signs changed. Work out the right ones, and compare.",
            "b": "That would give the right values in another order, with bins 0, 2, 5 and 7 still in their places.",
            "c": "That would give the true DFT of an impulse at another place: the bit reversal of this one's.",
            "d": "That would change the magnitudes, and leave the phases right.",
        },
    ),
    hints=[
        "The DFT of an impulse at $n$ is its height times $W_8^{kn}$. Write down the eight phases.",
        "Does the program's phase change by equal steps? If so, which impulse would give that step?",
    ],
)


def by_rows_and_columns(L, M, twiddles=True):
    return sum(M * M for _ in range(L)) + twiddles * L * M + sum(L * L for _ in range(M))


other_splits = Exercise(
    "other_splits",
    title="Other ways to split",
    variable="cost",
    points=2,
    given={"L": "rows", "M": "columns", "size": "points of the radix-4 FFT"},
    variants=pool(L=[5, 7], M=[9, 12], size=[64, 256, 4096]),
    practice=[
        {"L": L, "M": M, "size": 4 ** (2 + (L + M) % 7)} for L in (2, 3, 4, 6, 8) for M in (5, 7, 10, 11, 13, 15)
    ],
    symbols={"size": "N", "stages": "S"},
    answer=Parts(
        split=Number(
            lambda g: by_rows_and_columns(g.L, g.M),
            exact=True,
            mistakes=[
                Mistake(lambda g: by_rows_and_columns(g.L, g.M, False), "Each entry is twiddled between the passes."),
                Mistake(lambda g: g.L**2 + g.M**2 + g.L * g.M, "Every row needs a DFT, and so does every column."),
                Mistake(lambda g: g.L * g.M * (g.L + g.M - 2), "Those are the additions."),
                Mistake(lambda g: (g.L * g.M) ** 2, "That is the direct DFT of all the points, with no table."),
                Mistake(
                    lambda g: by_rows_and_columns(g.L, g.M, False) + (g.L - 1) * (g.M - 1),
                    "Count a twiddle on every entry, even where it is 1.",
                ),
            ],
        ),
        radix_4=Number(
            lambda g: products(g.size, 4),
            exact=True,
            mistakes=[
                Mistake(lambda g: products(g.size), "A 4-point butterfly needs a twiddle on only three of its inputs."),
                Mistake(lambda g: 2 * products(g.size, 4), "A radix-4 FFT has log₄N stages, not log₂N."),
                Mistake(
                    lambda g: 3 * g.size // 4,
                    "That is one stage. Count every stage, even one whose twiddles are all 1.",
                ),
                Mistake(
                    lambda g: if_distinct(products(g.size, 4) - 3 * g.size // 4, 3 * g.size // 4),
                    "One stage is missing. Its twiddles count, although they are all 1.",
                ),
                Mistake(
                    lambda g: if_distinct(
                        products(g.size, 4) // 3, 3 * g.size // 4, products(g.size, 4) - 3 * g.size // 4
                    ),
                    "That is the number of butterflies. How many twiddles has each?",
                ),
            ],
        ),
    ),
    hints=[
        "For the table, count three steps: the DFTs of the rows, the twiddles, and the DFTs of the columns.",
        "For radix 4, multiply the stages, the butterflies in a stage, and the twiddles in a butterfly.",
    ],
)


def cost_per_output(K, taps, transforms=2):
    return 4 * (transforms * products(K) + K) / (K - taps + 1)


def usable_sizes(taps):
    return [2**p for p in range(20) if 2**p >= taps]


def best_size(g):
    return min(usable_sizes(g.taps), key=lambda K: cost_per_output(K, g.taps))


def dearer_cost(g, K):
    """The cost at the size K, unless it is so near the least that it passes."""
    cost = cost_per_output(K, g.taps)
    return cost if cost > 1.006 * cost_per_output(best_size(g), g.taps) else None


def slipped_costs(g):
    """With one transform, without the products by H[k], and with one output too few."""
    K = best_size(g)
    outputs = K - g.taps + 1
    taken = [cost_per_output(size, g.taps) for size in (K // 2, K, 2 * K)] + [cost_per_output(K, 1)]
    slips = cost_per_output(K, g.taps, 1), 8 * products(K) / outputs, taken[1] * outputs / (outputs - 1)
    return [if_distinct(slip, *taken) for slip in slips]


def has_clear_best(g):
    K = best_size(g)
    return dearer_cost(g, K // 2) and dearer_cost(g, 2 * K)


def cost_at_own_size(g, own):
    if own.K not in usable_sizes(g.taps):
        raise ValueError("no such block")
    return cost_per_output(int(own.K), g.taps)


block_size = Exercise(
    "block_size",
    title="The cheapest block",
    variable="block",
    points=2,
    given={"taps": "length of the filter"},
    variants=pool(taps=[45, 90, 100, 180, 200, 350, 400, 700, 750, 1400]),
    practice=pool(
        taps=[12, 16, *range(20, 60, 4), *range(60, 200, 15), *range(220, 700, 40), *range(800, 2800, 200)],
        where=has_clear_best,
    ),
    symbols={"taps": "N"},
    answer=Parts(
        K=Number(
            best_size,
            exact=True,
            mistakes=[
                Mistake(lambda g: usable_sizes(g.taps)[0], "The filter just fits, but few new samples do. Go on."),
                Mistake(lambda g: best_size(g) // 2, "Close. The next size up is cheaper still."),
                Mistake(lambda g: best_size(g) * 2, "You have passed the minimum."),
            ],
        ),
        cost=Number(
            lambda g: cost_per_output(best_size(g), g.taps),
            mistakes=[
                Mistake(lambda g: cost_per_output(best_size(g), g.taps) / 4, "Each complex product is four real ones."),
                Mistake(lambda g: cost_per_output(best_size(g), g.taps, 3), "H[k] is computed once, not per block."),
                Mistake(lambda g: cost_per_output(best_size(g), 1), "A block yields fewer than K new outputs."),
                Mistake(lambda g: dearer_cost(g, best_size(g) // 2), "That is the cost at a K beside the best one."),
                Mistake(lambda g: dearer_cost(g, best_size(g) * 2), "That is the cost at a K beside the best one."),
                Mistake(lambda g: slipped_costs(g)[0], "A block takes two FFTs: one forward, and one back."),
                Mistake(
                    lambda g: slipped_costs(g)[1], "Between the two FFTs, each of the K bins is multiplied by H[k]."
                ),
                Mistake(lambda g: slipped_costs(g)[2], "N taps spoil only N − 1 outputs of a block, not N."),
                Mistake(
                    lambda g: cost_per_output(best_size(g), g.taps) * (best_size(g) - g.taps + 1),
                    "That is a whole block's cost. Divide by the outputs that it delivers.",
                ),
            ],
        ),
    ).following(cost=cost_at_own_size),
    hints=[
        "What does one block cost, and how many outputs does it deliver?",
        "Make a table for the powers of two above the filter's length, until the cost starts to rise.",
    ],
)


def resonate(g, sign=1):
    return signal.lfilter([1], [1, -sign * 2 * np.cos(TAU * g.k / 6), 1], [*g.x, 0]).round(9)


def tells_slips_apart(g):
    before, last = resonate(g)[-2:]
    return before != 0 and last != 0


goertzel_by_hand = Exercise(
    "goertzel_by_hand",
    title="Goertzel by hand",
    variable="run",
    points=2,
    given={"x": "the six samples", "k": "the bin"},
    variants=pool(x=[[a, 1, b, 3, -2, 2] for a, b in itertools.product([1, 2, 4], [-4, 1])], k=[1, 2]),
    practice=pool(
        x=[[a, b, 2, -1, c, 3] for a, b, c in itertools.product([1, 3, -2], [4, -3], [-5, 0, 4])],
        k=[1, 2],
        where=tells_slips_apart,
    ),
    symbols={"w": "W_6^k", "direct": r"\operatorname{Re} X"},
    answer=Parts(
        v=Array(
            resonate,
            atol=0.01,
            mistakes=[
                Mistake(lambda g: resonate(g)[:-1], "Take one more step, with x[6] = 0."),
                Mistake(lambda g: resonate(g, -1), "Check the sign of 2cos(2πk/N): that term is added."),
                Mistake(lambda g: resonate(g, 0.5), "The coefficient is twice the cosine."),
                Mistake(
                    lambda g: signal.lfilter([1], [1, -2 * np.cos(TAU * g.k / 6), -1], [*g.x, 0]),
                    "The value from two steps back is subtracted, not added.",
                ),
                Mistake(
                    lambda g: [0, 0, *resonate(g)],
                    "Leave out the two zeros before the start. The list begins with v[0].",
                ),
            ],
        ),
        X=Number(
            lambda g: np.fft.fft(g.x)[g.k],
            atol=0.02,
            mistakes=[
                Mistake(
                    lambda g: np.fft.fft(g.x)[g.k] * np.exp(-1j * TAU * g.k / 6),
                    "The magnitude is right, but you finished one step early. Use v[6] and v[5].",
                ),
                Mistake(lambda g: np.fft.fft(g.x)[-g.k], "The last step uses Wᵏ, whose imaginary part is negative."),
                Mistake(
                    lambda g: if_distinct(
                        2 * resonate(g)[-1] - np.fft.fft(g.x)[g.k],
                        *np.fft.fft(g.x)[[g.k, -g.k]],
                        np.fft.fft(g.x)[g.k] * np.exp(-1j * TAU * g.k / 6),
                    ),
                    "In the last step the product with Wᵏ is subtracted, not added.",
                ),
            ],
        ),
    ).following(X=lambda g, own: own.v[-1] - np.exp(-1j * TAU * g.k / 6) * own.v[-2]),
    hints=[
        "For $N = 6$ the coefficient is a whole number. Start from $v[-1] = v[-2] = 0$.",
        "Only the last step is complex, and it needs the last two values of $v$.",
    ],
)


def path(g):
    return np.exp(1j * TAU * np.linspace(g.low, g.high, g.L) / 8000)


def w_in_degrees(g):
    return np.angle(path(g)[0] / path(g)[1], deg=True)


aim_the_zoom = Exercise(
    "aim_the_zoom",
    title="Aim the zoom",
    variable="zoom",
    points=3,
    given={"N": "samples", "low": "first frequency (Hz)", "high": "last frequency (Hz)", "L": "points wanted"},
    variants=pool(N=[300, 450], low=[600, 720], high=[800, 880], L=[41, 81]),
    practice=[
        {"N": N, "low": low, "high": low + width, "L": L}
        for N, L in [(200, 21), (250, 51), (400, 26), (500, 61), (640, 31)]
        for low, width in [(400, 100), (900, 300), (1000, 150), (1300, 240), (1700, 600), (2200, 450)]
    ],
    symbols={"low": "f_1", "high": "f_2", "spacing": r"\Delta f"},
    answer=Parts(
        a=Number(
            lambda g: np.angle(path(g)[0], deg=True),
            unit="degrees",
            mistakes=[
                Mistake(lambda g: -np.angle(path(g)[0], deg=True), "`a` is the first point itself, not its inverse."),
                Mistake(lambda g: 180 * g.low / 8000, "A whole turn is fs, so 180° is fs/2."),
                Mistake(lambda g: 720 * g.low / 8000, "You took fs/2 for a whole turn. A whole turn is fs."),
            ],
        ),
        w=Number(
            w_in_degrees,
            unit="degrees",
            mistakes=[
                Mistake(
                    lambda g: -w_in_degrees(g), "That is the turn from one point to the next. The points are a·w⁻ᵏ."
                ),
                Mistake(lambda g: w_in_degrees(g) * (g.L - 1) / g.L, "Between L points there are L − 1 steps."),
                Mistake(
                    lambda g: w_in_degrees(g) * (g.L - 1),
                    "That is the whole band. `w` makes one step, from a point to the next.",
                ),
                Mistake(
                    lambda g: -w_in_degrees(g) * (g.L - 1) / g.L,
                    "Between L points there are L − 1 steps, and `w` turns against them.",
                ),
                Mistake(lambda g: w_in_degrees(g) / 2, "A whole turn is fs, so 180° is fs/2."),
                Mistake(lambda g: 2 * w_in_degrees(g), "You took fs/2 for a whole turn. A whole turn is fs."),
            ],
        ),
        size=Number(
            lambda g: len(range(1 - g.N, g.L)),
            exact=True,
            mistakes=[
                Mistake(lambda g: 2 * g.N + g.L - 2, "That avoids all wrapping, but discarded outputs may be spoiled."),
                Mistake(lambda g: g.N, "The chirp must fit too. Over what range does k − n run?"),
                Mistake(
                    lambda g: 2 ** (g.N + g.L - 2).bit_length(),
                    "That would do, but the size need not be a power of two. Give the least.",
                ),
                Mistake(lambda g: g.N + g.L, "One too many. Count the lags k − n, from the lowest to the highest."),
                Mistake(
                    lambda g: 2 * g.N - 1, "That is for as many frequencies as samples. Here k runs only to L − 1."
                ),
            ],
        ),
    ),
    hints=[
        "The frequency $f$ is the point of the unit circle at the angle $360° \\cdot f/f_s$.",
        "Find $z_0$ and $V$ as in section 14.8, and then read what section 14.9 says about `signal.czt`.",
    ],
)


def dft_matrix(N):
    """The references obey the exercises' ban on library transforms."""
    return np.vander(np.exp(-1j * TAU * np.arange(N) / N), increasing=True)


def apart(Z):
    F = dft_matrix(len(Z))
    z = np.linalg.solve(F, Z)
    return F @ z.real, F @ z.imag


def apart_with(mirror, divisor=2j):
    return lambda Z: ((Z + mirror(Z)) / 2, (Z - mirror(Z)) / divisor)


def reflected(Z):
    return np.roll(Z[::-1], 1)


TRANSFORMS = [
    "fft",
    "ifft",
    "rfft",
    "irfft",
    "hfft",
    "ihfft",
    "fft2",
    "ifft2",
    "fftn",
    "ifftn",
    "dft",
    "czt",
    "zoom_fft",
    "freqz",
]


two_for_one = Exercise(
    "two_for_one",
    title="Two FFTs for the price of one",
    variable="untangle",
    points=3,
    answer=Function(
        lambda g: apart,
        cases=lambda g, rng: {
            description: (rng.normal(size=N) + 1j * rng.normal(size=N),)
            for description, N in [
                ("16 bins", 16),
                ("10 bins", 10),
                ("an odd number of bins", 7),
                ("two bins", 2),
                ("one bin", 1),
            ]
        },
        without=TRANSFORMS,
        examples=[(np.array([4 + 2j, 1 + 3j, 5 - 1j]),), (np.array([2 + 4j, 6, 2j, 2 - 2j]),)],
        mistakes=[
            Mistake(
                lambda g: lambda Z: (Z.real, Z.imag), "X and Y are complex themselves, so both parts of Z mix them."
            ),
            Mistake(lambda g: apart_with(lambda Z: Z[::-1].conj()), "`Z[::-1]` is Z[N − 1 − k]. Bin 0 must stay put."),
            Mistake(lambda g: apart_with(reflected), "The mirror bin must be conjugated as well."),
            Mistake(lambda g: apart_with(lambda Z: reflected(Z).conj(), 2), "Your second result is jY. Divide by j."),
            Mistake(lambda g: apart_with(lambda Z: reflected(Z).conj(), -2j), "Y has the wrong sign: 1/j is −j."),
            Mistake(
                lambda g: lambda Z: tuple(2 * part for part in apart(Z)),
                "Both are twice too large: z + z* is 2x, and z − z* is 2jy.",
            ),
        ],
    ),
    hints=[
        "$x = (z + z^*)/2$. Find a like formula for $y$.",
        "What is the DFT of $z^*[n]$? See the table in section 13.6.",
        "`Z[-np.arange(len(Z))]` is $Z[-k]$, with the index taken modulo $N$.",
    ],
)


def joined(A, B, C):
    x = np.linalg.solve(dft_matrix(len(A)), np.column_stack([A, B, C])).ravel()
    return dft_matrix(len(x)) @ x


def joined_with(factors):
    def join(*parts):
        k = np.arange(3 * len(parts[0]))
        weights = factors(np.exp(-1j * TAU * k / len(k)))
        return sum(weight * np.tile(part, 3) for weight, part in zip(weights, parts, strict=True))

    return join


radix_three = Exercise(
    "radix_three",
    title="Invent radix 3",
    variable="join",
    points=3,
    answer=Function(
        lambda g: joined,
        cases=lambda g, rng: {
            description: tuple(rng.normal(size=(3, M)) + 1j * rng.normal(size=(3, M)))
            for description, M in [("three DFTs of 9 points", 9), ("three DFTs of 4 points", 4), ("single samples", 1)]
        },
        without=TRANSFORMS,
        examples=[tuple(np.array([[1], [2], [4]], complex)), tuple(np.array([[1, 2], [3, 0], [0, 1]], complex))],
        mistakes=[
            Mistake(lambda g: joined_with(lambda w: (1, w, w)), "The samples x[3m + 2] are two steps late, not one."),
            Mistake(lambda g: joined_with(lambda w: (1, 1 / w, 1 / w**2)), "Your twiddles turn the wrong way."),
            Mistake(lambda g: joined_with(lambda w: (1, w**3, w**6)), "The twiddles belong to the full size, N = 3M."),
            Mistake(
                lambda g: lambda A, B, C: joined(A, B, C)[: len(A)],
                "These are the first M bins. Go on to 3M: A, B and C repeat, but the twiddles do not.",
            ),
            Mistake(
                lambda g: joined_with(lambda w: (1, 1, 1)),
                "The twiddles are missing. B's samples are one step late, and C's two.",
            ),
            Mistake(lambda g: joined_with(lambda w: (1, w**2, w)), "You have swapped the twiddles of B and C."),
        ],
    ),
    hints=[
        "Split the DFT's sum into $n = 3m$, $3m + 1$ and $3m + 2$, as section 14.2 did into two.",
        "An $M$-point DFT repeats every $M$ bins, so index it with `k % M`.",
    ],
)


@cache
def hum_bin(start, N):
    guitar, fs = data.recording("guitar")
    bins = np.fft.rfft(guitar[start : start + N])
    k = max((50 * N // fs, 60 * N // fs), key=lambda k: abs(bins[k]))
    return k, bins[k]


def hum_phase(g):
    return np.angle(hum_bin(g.start, g.N)[1], deg=True)


def own_bin(g, own):
    if own.k not in range(1, g.N // 2):
        raise ValueError("no such bin")
    guitar, _ = data.recording("guitar")
    return np.fft.rfft(guitar[g.start : g.start + g.N])[int(own.k)]


hum = Exercise(
    "hum",
    title="The hum in the guitar",
    variable="hum",
    points=3,
    given={"start": "index of the first sample", "N": "samples"},
    variants=pool(start=[110400, 121000, 132500, 143500], N=[13230, 17640, 22050]),
    practice=pool(
        start=[116000, 119000, 124000, 127000, 130000, 135000, 138000, 141000, 146000, 150000], N=[13230, 17640, 22050]
    ),
    symbols={"phi": r"\varphi", "weaker": r"\lvert X \rvert"},
    answer=Parts(
        k=Number(
            lambda g: hum_bin(g.start, g.N)[0],
            exact=True,
            mistakes=[
                Mistake(lambda g: 50 * g.N // 44100, "That bin is nearly empty. Try the other mains frequency."),
                Mistake(lambda g: 60, "That is a frequency in hertz. Which bin lies there?"),
                Mistake(lambda g: g.N - hum_bin(g.start, g.N)[0], "That is the mirror bin. Give the one below N/2."),
                Mistake(
                    lambda g: if_distinct(120 * g.N // 44100, 60),
                    "The bins are fs/N apart, so all N of them span fs, and not fs/2.",
                ),
            ],
        ),
        amplitude=Number(
            lambda g: 2 * abs(hum_bin(g.start, g.N)[1]) / g.N,
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: abs(hum_bin(g.start, g.N)[1]), "That is |X[k]|. Scale it to a cosine's amplitude."),
                Mistake(lambda g: abs(hum_bin(g.start, g.N)[1]) / g.N, "The mirror bin holds the other half."),
            ],
        ),
        phase=Number(
            hum_phase,
            unit="degrees",
            rtol=0,
            atol=0.1,
            period=360,
            mistakes=[
                Mistake(lambda g: hum_phase(g) - 360 * 60 / 44100, "You are one sample behind: take the extra step."),
                Mistake(lambda g: -hum_phase(g), "You have the conjugate. Check the sign in Wᵏ."),
                Mistake(lambda g: hum_phase(g) + 360 * 60 / 44100, "You are one sample ahead: append just one zero."),
                Mistake(lambda g: hum_phase(g) + 90, "That is the phase of a sine. The question asks for a cosine's."),
            ],
        ),
    ).following(
        amplitude=lambda g, own: 2 * abs(own_bin(g, own)) / g.N,
        phase=lambda g, own: np.angle(own_bin(g, own), deg=True),
    ),
    hints=[
        "Bin $k$ lies at $kf_s/N$. Both candidates fall exactly on bins of this record.",
        "`signal.lfilter` can run the recursion for $v$. Remember to append the zero.",
        "A cosine on bin $k$ gives $X[k] = \\frac{NA}{2} e^{j\\varphi}$.",
    ],
)

EXERCISES = [
    counts,
    shuffle,
    two_butterflies,
    through_the_graph,
    find_the_bug,
    other_splits,
    block_size,
    goertzel_by_hand,
    aim_the_zoom,
    two_for_one,
    radix_three,
    hum,
]
