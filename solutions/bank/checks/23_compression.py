"""More problems for lesson 23, for practice: variants, judges, hints and known mistakes.

The references use the package's coders and NumPy's linear algebra, where the solutions work by hand.
"""

import numpy as np

from dsplab import bio
from dsplab.checking import Array, Exercise, Mistake, Number, Parts, Written, pool


def decoded(g):
    return bio.dpcm(g.x, g.step).decode()


def open_loop(g):
    return np.round(np.diff(g.x) / g.step)


def rounded_by(g, rounding):
    """The stored integers, with another way of rounding."""
    rebuilt = [g.x[0]]
    for sample in g.x[1:]:
        rebuilt.append(rebuilt[-1] + g.step * rounding((sample - rebuilt[-1]) / g.step))
    return np.diff(rebuilt) / g.step


def tells_the_mistakes_apart(g):
    ways = [open_loop(g), *(rounded_by(g, rounding) for rounding in (np.round, np.floor, np.trunc))]
    return len({tuple(way) for way in ways}) == len(ways)


RAMPS = pool(
    x=[
        [start + change for change in changes]
        for start in (12, 31)
        for changes in (
            (0, 4, 12, 23, 9),
            (0, 11, 13, 24, 2),
            (0, -6, -17, -13, 4),
            (0, 8, 16, 6, -11),
            (0, 13, 26, 22, 9),
            (0, -12, -9, 3, 18),
            (0, 3, 6, 19, -4),
            (0, 17, 11, -2, -13),
            (0, -4, -8, -19, 6),
            (0, 6, 18, 31, 12),
            (0, 16, 20, 7, -6),
            (0, -13, -27, -8, 8),
        )
    ],
    step=[3, 5, 7, 9, 11],
    where=tells_the_mistakes_apart,
)


def rebuilt_from_stored(g, own):
    if not np.any(own.stored):
        raise ValueError("these leave nothing to rebuild")
    return g.x[0] + g.step * np.cumsum(own.stored)


ONLY_FOUR = "The first sample is sent as it is. List only the four that follow."

dpcm_by_hand = Exercise(
    "dpcm_by_hand",
    title="DPCM by hand",
    variable="coded",
    points=2,
    given={"x": "samples", "step": "of the rounding"},
    variants=RAMPS[:40:5],
    practice=RAMPS[:42],
    symbols={"step": r"\Delta", "errors": r"\hat x - x"} | {f"y{n}": rf"\hat x[{n}]" for n in range(5)},
    answer=Parts(
        stored=Array(
            lambda g: np.diff(decoded(g)) / g.step,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: [0, *np.diff(decoded(g)) / g.step], ONLY_FOUR, when=lambda stored, g: len(stored) == 5
                ),
                Mistake(open_loop, "You predict from the true samples. The decoder has only the rebuilt ones."),
                Mistake(lambda g: rounded_by(g, np.floor), "You round down. Round each residual to the nearest step."),
                Mistake(lambda g: rounded_by(g, np.trunc), "You cut off the fractions. Round to the nearest step."),
                Mistake(
                    lambda g: np.diff(decoded(g)), "Those are the rounded residuals. Store how many steps each is."
                ),
                Mistake(
                    lambda g: np.diff(g.x),
                    "Those are plain differences. Predict from the rebuilt samples, and round to whole steps.",
                ),
                Mistake(
                    lambda g: g.x[1:] - decoded(g)[:-1], "Those are the residuals. Divide each by the step, and round."
                ),
            ],
        ),
        rebuilt=Array(
            lambda g: decoded(g)[1:],
            exact=True,
            mistakes=[
                Mistake(decoded, ONLY_FOUR),
                Mistake(lambda g: g.x[1:], "Those are the true samples. The decoder can move only in whole steps."),
                Mistake(
                    lambda g: g.x[0] + g.step * np.cumsum(open_loop(g)),
                    "The errors pile up, since your encoder predicts from the true samples.",
                ),
                Mistake(
                    lambda g: g.x[:-1] + np.diff(decoded(g)),
                    "The decoder has no true samples. It adds to the last rebuilt one.",
                ),
                Mistake(
                    lambda g: g.x[0] + (decoded(g)[1:] - g.x[0]) / g.step,
                    "Each stored integer counts steps. Multiply it by the step before you add.",
                ),
                Mistake(lambda g: decoded(g)[1:] - g.x[0], "The decoder starts from the first sample, and not from 0."),
            ],
        ),
    ).following(rebuilt=rebuilt_from_stored),
    hints=[
        "Make a table: prediction, residual, stored integer, rebuilt sample.",
        "Each rebuilt sample is the next prediction. It should be within half a step of the true one.",
    ],
)

MEAN = np.array([10, 6])


def eigen(g):
    """The eigenvalues and the eigenvectors, the largest first."""
    values, vectors = np.linalg.eigh([[g.a, g.b], [g.b, g.a]])
    return values[::-1], vectors.T[::-1]


def along(g, x, k=0):
    shape = eigen(g)[1][k]
    return shape * (shape @ x)


def beats_own_error(g):
    error = np.sum(along(g, g.x - MEAN, 1) ** 2)
    return None if np.isclose(error, [*eigen(g)[0], eigen(g)[0][1] / 2]).any() else error


def error_from_eigenvalues(g, own):
    smaller, larger = sorted(own.eigenvalues)
    if not 0 < smaller < larger:
        raise ValueError("these leave no weaker shape to drop")
    return smaller


PAIRS = [
    {"a": a, "b": b, "x": x}
    for a, b in ((7, 4), (9, -6), (10, 7), (12, -7), (13, 8), (15, -12), (16, 11), (20, -13))
    for x in ([17, 7], [7, 11], [12, 2], [5, 3], [14, 12])
]

one_component = Exercise(
    "one_component",
    title="One component of two",
    variable="klt",
    points=3,
    given={"a": "variance of each sample", "b": "their covariance", "x": "a beat"},
    variants=PAIRS[:32:4],
    practice=PAIRS,
    symbols={"x": r"\mathbf{x}", "w": r"\frac{c}{\sqrt2}", "largest": r"\lambda_1", "smallest": r"\lambda_2"},
    answer=Parts(
        eigenvalues=Array(
            lambda g: eigen(g)[0],
            mistakes=[
                Mistake(lambda g: eigen(g)[0][::-1], "Those are the two, but the larger is to come first."),
                Mistake(
                    lambda g: [g.a, g.a], "The diagonal holds the eigenvalues only if the samples are uncorrelated."
                ),
                Mistake(lambda g: [g.a, g.b], "Those are the entries of C. Solve det(C − λI) = 0."),
            ],
        ),
        rebuilt=Array(
            lambda g: MEAN + along(g, g.x - MEAN),
            atol=0.01,
            mistakes=[
                Mistake(lambda g: along(g, g.x - MEAN), "Add the mean beat back."),
                Mistake(lambda g: MEAN + along(g, g.x), "Take the mean beat off before you find the weight."),
                Mistake(
                    lambda g: along(g, g.x),
                    "The shape mimics what is left without the mean beat. Take that off first, and add it back last.",
                ),
                Mistake(
                    lambda g: MEAN + along(g, g.x - MEAN, 1),
                    "That keeps the shape with the smaller eigenvalue. Mind the covariance's sign.",
                ),
                Mistake(
                    lambda g: MEAN + 2 * along(g, g.x - MEAN), "The shape must have the energy 1. Divide it by √2."
                ),
                Mistake(
                    lambda g: MEAN + 2**0.5 * along(g, g.x - MEAN),
                    "The shape's 1/√2 comes in twice: in the weight, and when you rebuild.",
                ),
                Mistake(lambda g: g.x, "That is the beat itself, which takes both components."),
                Mistake(
                    lambda g: [g.x[0], MEAN[1]],
                    "That keeps one sample. A component is an eigenvector of C, and has a share in both samples.",
                ),
            ],
        ),
        error=Number(
            lambda g: eigen(g)[0][1],
            mistakes=[
                Mistake(
                    lambda g: eigen(g)[0][0], "That is what the kept shape catches. The error is what is left out."
                ),
                Mistake(lambda g: eigen(g)[0][1] / 2, "That is for each sample. Give it for a whole beat."),
                Mistake(
                    lambda g: g.a,
                    "That is the variance of one sample. The coder drops an eigenvector, and not a sample.",
                ),
                Mistake(beats_own_error, "That is this one beat's squared error. Give the mean over all beats."),
            ],
        ),
    ).following(error=error_from_eigenvalues),
    hints=[
        "Multiply $C$ by $(1, 1)$ and by $(1, -1)$.",
        "Take the mean off, project onto the stronger eigenvector, scaled to the energy 1, and add the mean back.",
    ],
)


def joined(g):
    return np.interp(range(6), [0, 2, 5], [g.x[0], g.x[2], g.x[5]])


def with_the_mean_in(g):
    return 100 * np.linalg.norm(g.x - joined(g)) / np.linalg.norm(g.x)


SPIKES = pool(
    x=[
        [
            level + sample
            for sample in (0, top // 2 + first, top, top - fall + second, top - 2 * fall + third, top - 3 * fall)
        ]
        for level in (12, 25)
        for top, fall in ((12, 5), (16, 4), (18, 7), (20, 6), (24, 9))
        for first in (-2, -1, 1, 2)
        for second in (-2, -1, 1, 2)
        for third in (-2, 1)
    ],
    where=lambda g: sum(g.x) % 6 == 0,
)

join_the_dots = Exercise(
    "join_the_dots",
    title="Join the dots, and score them",
    variable="result",
    points=2,
    given={"x": "samples"},
    variants=SPIKES[:40:5],
    practice=SPIKES[:42],
    symbols={
        "flattered": r"100\sqrt{E/\sum x^2}",
        "y": r"\hat x",
        "m": r"\bar x",
        "errors": r"x - \hat x",
        "centered": r"x - \bar x",
    },
    answer=Parts(
        rebuilt=Array(
            joined,
            mistakes=[
                Mistake(
                    lambda g: np.repeat([g.x[0], g.x[2], g.x[5]], [2, 3, 1]),
                    "That holds each point until the next. The decoder draws sloping lines.",
                ),
                Mistake(
                    lambda g: [*joined(g)[:3], *[(g.x[2] + g.x[5]) / 2] * 2, g.x[5]],
                    "The second line takes three steps, so its inner samples are 1/3 and 2/3 of the way.",
                ),
                Mistake(lambda g: g.x, "Those are the true samples. The decoder has only three of them."),
                Mistake(
                    lambda g: joined(g)[[1, 3, 4]],
                    "Those are the ones between. List all six, with the three that were kept.",
                ),
            ],
        ),
        prd=Number(
            lambda g: bio.prd(g.x, joined(g)),
            unit="%",
            mistakes=[
                Mistake(with_the_mean_in, "The mean is still in your denominator, and flatters the result."),
                Mistake(lambda g: bio.prd(g.x, joined(g)) ** 2 / 100, "That is a ratio of energies. Take its root."),
                Mistake(
                    lambda g: bio.prd(g.x, joined(g)) * 2**0.5,
                    "The errors are averaged over all six samples, the three that are exact too.",
                ),
                Mistake(
                    lambda g: bio.prd(g.x, joined(g)) / 6**0.5,
                    "One of your sums is divided by 6. Divide both, or neither.",
                ),
                Mistake(
                    lambda g: bio.prd(g.x, joined(g)) * 6**0.5,
                    "Only your denominator is a mean. Divide both sums by 6, or neither.",
                ),
            ],
        ),
    ).following(prd=lambda g, own: bio.prd(g.x, own.rebuilt)),
    hints=[
        "Each line's slope is its rise over its number of steps.",
        "Compare the sum of the squared errors with the sum of the squares about the mean.",
    ],
)

why_predict_from_rebuilt = Exercise(
    "why_predict_from_rebuilt",
    title="Why DPCM predicts from rebuilt samples",
    points=4,
    answer=Written(
        "Neighboring samples are alike, so their differences are small and take few values, which need few bits. "
        "The decoder adds up the rounded differences, so it adds up their rounding errors too, and the encoder "
        "never sees that. DPCM subtracts the last rebuilt sample instead, which is the very prediction that the "
        "decoder has. Any past error is then part of the next residual, and is put right. Only the latest "
        r"rounding is left, and that is at most $\Delta/2$.",
        rubric={
            "Says that neighbors are alike, so the differences are small or have a low entropy": 1,
            "Says that the decoder sums the differences, so the rounding errors pile up": 1,
            "Says that DPCM predicts from the rebuilt samples, as the decoder does": 1,
            "Says that past errors then enter the next residual, which leaves the error of one rounding": 1,
        },
    ),
    hints=[
        "Try a ramp that climbs by less than half a step for each sample. What does the decoder get?",
        "Which samples has the decoder got? What if the encoder subtracted those?",
    ],
)

EXERCISES = [dpcm_by_hand, one_component, join_the_dots, why_predict_from_rebuilt]
