"""The private part of the sheet 09_discrete_systems: variants, judges, hints and known mistakes.

The references run the systems where the solutions reason about them, so that one slip cannot sit in both.
"""

import re
from functools import cache

import numpy as np
from scipy import optimize, signal

from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

CLAP = signal.unit_impulse(16)
FROM_ZERO = {"n": range(12)}


def unless(wrong, *others):
    """A mistake's answer, or None where these numbers make it the same as another."""
    return None if any(np.allclose(wrong, other, rtol=0.02) for other in others) else wrong


def looked_up(g, index):
    return [dict(enumerate(g.x)).get(index(n), 0) for n in range(-2, 5)]


index_game = Exercise(
    "index_game",
    title="Reflect, shift and downsample",
    variable="y",
    given={"x": "the samples x[0] to x[5]", "d": "the shift"},
    variants=pool(x=[[3, 1, 4, 7, 5, 9], [2, 7, 1, 8, 6, 4], [6, 2, 9, 3, 8, 5], [5, 8, 2, 6, 1, 7]], d=[1, 3, 4]),
    practice=pool(
        x=[
            [4, 9, 2, 7, 1, 6],
            [8, 3, 5, 1, 9, 2],
            [1, 6, 4, 9, 7, 3],
            [7, -2, 5, 3, -4, 8],
            [-3, 5, 9, -1, 2, 4],
            [9, 4, -6, 2, 3, -5],
        ],
        d=[1, 3, 4, 5, 6],
    ),
    symbols={"at": "y"},
    answer=Array(
        lambda g: looked_up(g, lambda n: g.d - 2 * n),
        exact=True,
        mistakes=[
            Mistake(lambda g: looked_up(g, lambda n: 2 * n - g.d), "That is x[2n − d]. As n rises, d − 2n falls."),
            Mistake(lambda g: looked_up(g, lambda n: g.d - n), "That is x[d − n]. The index moves by 2 at each step."),
            Mistake(lambda g: looked_up(g, lambda n: 2 * (g.d - n)), "That is x[2(d − n)]. The 2 multiplies only n."),
            Mistake(lambda g: looked_up(g, lambda n: -g.d - 2 * n), "You shifted the wrong way. What is y[0]?"),
            Mistake(
                lambda g: looked_up(g, lambda n: g.d - 2 * n + 6 * (g.d < 2 * n)),
                "Python counts a negative index from the end. The sequence is zero there.",
            ),
            Mistake(
                lambda g: looked_up(g, lambda n: g.d + 2 * n),
                "That is x[d + 2n], with no reflection. As n rises, d − 2n falls.",
            ),
            Mistake(
                lambda g: looked_up(g, lambda n: g.d - 2 * (n + 2)),
                "Your list starts at n = 0. It must start at n = −2.",
            ),
            Mistake(
                lambda g: looked_up(g, lambda n: g.d - 2 * n - 1),
                "You counted the samples of x from 1. The first is x[0].",
            ),
            Mistake(lambda g: [g.d - 2 * n for n in range(-2, 5)], "Those are the indices. Look each one up in x."),
        ],
    ),
    hints=[
        "Make a row of $n$, and under it a row of $d - 2n$.",
        "Look each index up in $x$. A negative one gives 0 here, though Python would count from the end.",
    ],
)

SYSTEMS = {
    "x[n] + x[n + 1]": lambda x, n: x(n) + x(n + 1),
    "x[n] x[n - 1]": lambda x, n: x(n) * x(n - 1),
    "(-1)^n x[n]": lambda x, n: (-1) ** n * x(n),
    "x[3 - n]": lambda x, n: x(3 - n),
    "n^2 x[n + 1]": lambda x, n: n**2 * x(n + 1),
    "|x[n + 2]|": lambda x, n: abs(x(n + 2)),
    "x[n] + n": lambda x, n: x(n) + n,
    "the sum of x[k] over all k <= n + 1": lambda x, n: sum(x(k) for k in range(-20, n + 2)),
}

# For practice, each of these is done to each of these samples.
OPERATIONS = {
    "3 {}": lambda v, n: 3 * v,
    "{} + 2": lambda v, n: v + 2,
    "{}^2": lambda v, n: v**2,
    "n {}": lambda v, n: n * v,
    "(-1)^n {}": lambda v, n: (-1) ** n * v,
    "{} + n": lambda v, n: v + n,
    "n |{}|": lambda v, n: n * abs(v),
}
SAMPLES = {"x[n - 2]": lambda n: n - 2, "x[n + 3]": lambda n: n + 3, "x[2n]": lambda n: 2 * n}


def applied(operation, index):
    return lambda x, n: operation(x(index(n)), n)


MORE_SYSTEMS = {
    form.format(sample): applied(operation, index)
    for form, operation in OPERATIONS.items()
    for sample, index in SAMPLES.items()
} | {
    "x[n] - x[n - 1]": lambda x, n: x(n) - x(n - 1),
    "x[n + 2] - x[n]": lambda x, n: x(n + 2) - x(n),
    "x[n] + x[4 - n]": lambda x, n: x(n) + x(4 - n),
    "x[n - 1] x[n + 1]": lambda x, n: x(n - 1) * x(n + 1),
    "x[n] x[5 - n]": lambda x, n: x(n) * x(5 - n),
    "|x[n - 3]|": lambda x, n: abs(x(n - 3)),
    "n^2 x[n]": lambda x, n: n**2 * x(n),
    r"\sum_{k \le n} x[k]": lambda x, n: sum(x(k) for k in range(-20, n + 1)),
    r"\sum_{k \le n} |x[k]|": lambda x, n: sum(abs(x(k)) for k in range(-20, n + 1)),
}


def probe(n):
    return np.sin(n * n + 1) * (n > -10)


def agree(left, right):
    return all(abs(left(n) - right(n)) < 1e-9 for n in range(-3, 4))


def is_linear(system):
    return agree(lambda n: system(lambda k: -2 * probe(k), n), lambda n: -2 * system(probe, n))


def is_time_invariant(system):
    return agree(lambda n: system(lambda k: probe(k - 1), n), lambda n: system(probe, n - 1))


def is_causal(system):
    return agree(lambda n: system(lambda k: probe(k) + (k > n), n), lambda n: system(probe, n))


def is_stable(system):
    return abs(system(lambda k: k >= 0, 200)) < 100


def yes_or_no(test, if_yes, if_no):
    return Choice(
        lambda g: "yes" if test((SYSTEMS | MORE_SYSTEMS)[g.system]) else "no", reasons={"yes": if_yes, "no": if_no}
    )


on_trial = Exercise(
    "on_trial",
    title="A system on trial",
    variable="verdicts",
    points=2,
    given={"system": "the output y[n]"},
    variants=pool(system=list(SYSTEMS)),
    practice=pool(system=list(MORE_SYSTEMS)),
    symbols={
        "rule": r"\mathcal{T}\{x[n]\}",
        "of_sum": r"\mathcal{T}\{a x_1[n] + b x_2[n]\}",
        "of_scaled": r"\mathcal{T}\{-2x[n]\}",
        "of_delayed": r"\mathcal{T}\{x[n - 1]\}",
        "delayed": r"\left.\mathcal{T}\{x[n]\}\right|_{n \to n - 1}",
        "latest": "m",
        "size": "B",
    },
    answer=Parts(
        linear=yes_or_no(
            is_linear,
            "Multiply the input by −2. Is the output multiplied by −2?",
            "Put in a sum of two inputs. Shifts and factors that depend only on n do no harm to linearity.",
        ),
        time_invariant=yes_or_no(
            is_time_invariant,
            "Delay the input, and then instead replace every n by n − 1. Are the two the same?",
            "Here n appears only as n plus a constant, in the choice of samples. Does the rule know the time?",
        ),
        causal=yes_or_no(
            is_causal,
            "Which input samples does y[1] need?",
            "Only future samples of the input count against causality. Does this use any?",
        ),
        stable=yes_or_no(
            is_stable,
            "Feed it a step, and wait.",
            "Suppose that no input is larger than 1. How large can the output be?",
        ),
    ),
    hints=[
        "One counterexample settles a no. Try $\\delta[n]$, $\\delta[n-1]$, $-\\delta[n]$ and $u[n]$.",
        "For time invariance, compare the output for the input $x[n-1]$ with $y[n-1]$.",
    ],
)

by_hand = Exercise(
    "by_hand",
    title="A convolution by hand",
    variable="output",
    points=2,
    given={
        "x": "the input",
        "x_start": "index of its first sample",
        "h": "the impulse response",
        "h_start": "index of its first sample",
    },
    variants=[
        {"x": x, "x_start": x_start, "h": h, "h_start": h_start}
        for x, x_start in (([2, -1, 3, 1], 3), ([1, 4, -2, 3], 4), ([3, 1, -1, 2], 5), ([2, 3, 1, -4], 6))
        for h, h_start in (([1, 2, -1], -1), ([2, -1, 3], -2), ([3, 1, -2], -1))
    ],
    practice=[
        {"x": x, "x_start": x_start, "h": h, "h_start": h_start}
        for x, x_start in (
            ([1, 3, -2, 2], 2),
            ([4, -1, 2, 1], 7),
            ([2, 2, -3, 1], 4),
            ([-1, 2, 4, 3], 5),
            ([3, -2, 1, 4], -4),
            ([1, -3, 2, 5], -3),
        )
        for h, h_start in (([2, 1, -3], -1), ([1, -2, 4], -6), ([3, 2, 1], -1), ([-1, 3, 2], -1), ([1, 4, -2], -1))
    ],
    symbols={"x_start": "n_x", "h_start": "n_h", "first": "n_y"},
    answer=Parts(
        samples=Array(
            lambda g: np.polynomial.polynomial.polymul(g.x, g.h),
            exact=True,
            mistakes=[
                Mistake(lambda g: np.convolve(g.x, g.h[::-1]), "You slid h without flipping it."),
                Mistake(lambda g: np.convolve(g.x, g.h)[:4], "The output goes on after the input ends."),
                Mistake(lambda g: np.convolve(g.x, g.h, "valid"), "Partial overlaps give outputs too."),
                Mistake(
                    lambda g: np.convolve(g.x[::-1], g.h), "You slid the two past each other without flipping either."
                ),
                Mistake(
                    lambda g: np.multiply(g.x[:3], g.h),
                    "You multiplied sample by sample. Each input sample launches all of h.",
                ),
                Mistake(
                    lambda g: sum(g.x) * np.array(g.h), "Move each copy of h one place further right before you add."
                ),
            ],
        ),
        start=Number(
            lambda g: min(g.x_start + i + g.h_start + k for i in range(4) for k in range(3)),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.x_start, "This h starts before n = 0, so the output starts before the input."),
                Mistake(lambda g: g.x_start - g.h_start, "A response that starts early makes the output early."),
                Mistake(
                    lambda g: g.h_start,
                    "That is where h starts. Its first copy is delayed to the input's first sample.",
                ),
                Mistake(0, "Neither sequence starts at n = 0. Where does the first copy of h begin?"),
                Mistake(
                    lambda g: unless(g.x_start + g.h_start + 5, 0, g.x_start, g.h_start, g.x_start - g.h_start),
                    "That is the index of the last sample.",
                ),
            ],
        ),
    ),
    hints=[
        "Write one scaled copy of $h$ for each input sample, each one place further right, and add the columns.",
        "The first copy is $h[n - k]$, where $k$ is the input's first index. Where does it begin?",
    ],
)


def through_network(g, second=None, sign=-1, delay=2):
    middle = signal.lfilter(g.h1, 1, CLAP)
    return (signal.lfilter(second or g.h2, 1, middle) + sign * np.roll(middle, delay))[:5]


network = Exercise(
    "network",
    title="Three systems as one",
    variable="h",
    points=2,
    given={"h1": "the first impulse response", "h2": "the second"},
    variants=pool(h1=[[1, 2, 3], [2, -1, 1], [3, 1, -2], [1, -3, 2]], h2=[[2, 1], [1, -2], [3, 2]]),
    practice=pool(
        h1=[[2, 1, 3], [1, -2, 4], [3, 2, -1], [4, 1, 2], [2, -3, 1], [1, 4, -2]],
        h2=[[1, 3], [2, -1], [3, 1], [-1, 2], [2, 4]],
    ),
    answer=Array(
        through_network,
        exact=True,
        mistakes=[
            Mistake(lambda g: through_network(g, sign=1), "The delayed branch is subtracted."),
            Mistake(
                lambda g: np.append(np.convolve(g.h1, g.h2), 0) - np.roll(CLAP, 2)[:5],
                "The delayed branch is fed by the output of h1, not by the input.",
            ),
            Mistake(
                lambda g: np.pad(g.h1, (0, 2)) + np.pad([*g.h2, -1], (0, 2)),
                "Responses add in parallel. In series they are convolved.",
            ),
            Mistake(lambda g: through_network(g, second=g.h2[::-1]), "You slid h2 without flipping it."),
            Mistake(
                lambda g: through_network(g, sign=0), "That is the path through h2 alone. Subtract the delayed branch."
            ),
            Mistake(
                lambda g: through_network(g, delay=1),
                "Your branch is delayed by one sample. δ[n − 2] is the list 0, 0, 1.",
            ),
            Mistake(lambda g: through_network(g, delay=0), "The branch that is subtracted is two samples late."),
            Mistake(
                lambda g: np.convolve(np.convolve(g.h1, g.h2), [1, 0, -1])[:5],
                "You delayed the output of h2. The delayed branch starts before h2, in parallel with it.",
            ),
            Mistake(
                lambda g: np.convolve(np.convolve(g.h1, g.h2), [1, 0, -1]),
                "You put all three in series. The delayed branch is in parallel with h2.",
            ),
        ],
    ),
    hints=[
        "Combine the two parallel branches first. What is the impulse response of a delay?",
        "What is left is two systems in series.",
    ],
)


def response(g):
    n = np.arange(600)
    return (n + g.c) * g.alpha**n


worst_case = Exercise(
    "worst_case",
    title="The worst that can happen",
    variable="largest",
    points=2,
    given={"c": "the constant c", "alpha": "the base α", "A": "bound on the input"},
    variants=pool(c=[2, 3, 5], alpha=[-0.5, -0.6, -0.75], A=[6, 10]),
    practice=pool(
        c=[2, 3, 4, 6], alpha=[-0.2, -0.4, -0.8, -0.9], A=[4, 5], where=lambda g: (g.c, g.alpha, g.A) != (3, -0.9, 4)
    ),
    answer=Number(
        lambda g: g.A * np.sign(response(g)) @ response(g),
        mistakes=[
            Mistake(
                lambda g: g.A * response(g).sum(),
                "That is where a constant input settles. An input that changes sign can do worse.",
            ),
            Mistake(lambda g: abs(response(g)).sum(), "That is for inputs no larger than 1."),
            Mistake(lambda g: g.A * abs(response(g)).max(), "That is for one clap. Many echoes can arrive together."),
            Mistake(
                lambda g: g.A * (1 / (1 + g.alpha) ** 2 + g.c / (1 + g.alpha)),
                "The sum of n rⁿ has r in its numerator, not 1.",
            ),
            Mistake(lambda g: g.A * g.c / (1 + g.alpha), "That is the sum of c rⁿ alone. The term n rⁿ counts too."),
            Mistake(
                lambda g: g.A * (g.c - g.alpha) / (1 + g.alpha), "The sum of n rⁿ has (1 − r)² in its denominator."
            ),
            Mistake(
                lambda g: unless(
                    g.A * abs(response(g)[1:]).sum(),
                    abs(response(g)).sum(),
                    g.A * abs(response(g)).max(),
                    g.A * g.c / (1 + g.alpha),
                    g.A * (g.c - g.alpha) / (1 + g.alpha),
                ),
                "The sum starts at n = 0, and h[0] is not zero.",
            ),
        ],
    ),
    hints=[
        "The worst input makes every term of the convolution sum positive.",
        "With $h[n] = (n + c)\\,\\alpha^n$, "
        "split $\\sum (n + c)\\lvert\\alpha\\rvert^n$ into two sums that the lesson gives.",
    ],
)


def ticks(g, a=None, past=None, b=None):
    b, a = b or [1, g.r], a or [1, -g.p, -g.q]
    return signal.lfilter(b, a, g.x, zi=signal.lfiltic(b, a, past or g.past))[0]


register_table = Exercise(
    "register_table",
    title="Four ticks of the clock",
    variable="machine",
    points=3,
    given={
        "p": "gain on y[n-1]",
        "q": "gain on y[n-2]",
        "r": "gain on x[n-1]",
        "x": "the inputs x[0] to x[3]",
        "past": "y[-1] and y[-2], in that order",
    },
    variants=pool(p=[0.5, 1.5], q=[-0.5], r=[2, -3], x=[[4, 0, -2, 1], [2, 6, 0, -1]], past=[[4, -2], [-2, 8]]),
    practice=pool(p=[-0.5, 0.5, 1, 2], q=[-1.5, 0.25], r=[3, -2], x=[[2, -4, 1, 3]], past=[[8, 4], [-4, 16]]),
    symbols={"past": r"[y[-1],\ y[-2]]", "out": "y"},
    answer=Parts(
        y=Array(
            ticks,
            atol=0.005,
            mistakes=[
                Mistake(lambda g: ticks(g, past=[0, 0]), "You started from rest. The output registers are not empty."),
                Mistake(lambda g: ticks(g, past=g.past[::-1]), "You swapped y[-1] and y[-2]."),
                Mistake(lambda g: ticks(g, a=[1, g.p, g.q]), "Your feedback has the opposite sign."),
                Mistake(lambda g: ticks(g, b=[1, 0]), "You left out the term in x[n-1]."),
                Mistake(
                    lambda g: ticks(g, b=[1 + g.r, 0]), "You shifted the input in too soon: x[n-1] is the one before."
                ),
                Mistake(
                    lambda g: ticks(g, a=[1, -g.q, -g.p]) if g.p != -g.q else None,
                    "You swapped the gains on y[n-1] and y[n-2].",
                ),
                Mistake(lambda g: ticks(g, past=[g.past[0], 0]), "y[-2] is not zero. It goes into y[0]."),
                Mistake(lambda g: ticks(g, b=[1, -g.r]), "The term in x[n-1] has the wrong sign."),
            ],
        ),
        a=Array(
            lambda g: np.poly(np.linalg.eigvals([[g.p, g.q], [1, 0]])).real,
            trailing_zeros=True,
            mistakes=[
                Mistake(lambda g: [1, g.p, g.q], "Move the y terms to the left side first. That changes their signs."),
                Mistake(lambda g: [-g.p, -g.q], "The list starts with the coefficient of y[n] itself."),
                Mistake(lambda g: [1, g.r], "That is the list `b`, for the input. `a` has the coefficients of y."),
                Mistake(
                    lambda g: [1, -g.p, g.q], "The term in y[n-2] changes its sign too, when it moves to the left."
                ),
                Mistake(
                    lambda g: [1, g.p, -g.q], "The term in y[n-1] changes its sign too, when it moves to the left."
                ),
                Mistake(
                    lambda g: [1, -g.q, -g.p] if g.p != -g.q else None,
                    "The list runs from y[n] back in time: y[n-1] comes before y[n-2].",
                ),
            ],
        ),
    ),
    hints=[
        "Make columns for $x[n]$, $x[n-1]$, $y[n-1]$, $y[n-2]$ and $y[n]$. Fill in one row, and then shift.",
        "SciPy's `a` lists the coefficients with every $y$ term on the left side.",
    ],
)


def as_sequence(samples):
    return lambda n: samples[np.asarray(n).astype(int)]


def clap_response(b, a):
    return as_sequence(signal.lfilter(b, a, CLAP))


def without_parentheses(g):
    """Python reads -0.5**n as -(0.5**n)."""
    weights, roots, _ = signal.residuez([1, g.r], [1, -g.p, -g.q])
    return as_sequence((weights * np.sign(roots)) @ abs(roots)[:, None] ** np.arange(16))


def has_negated_roots(h, g):
    """Whatever their weights, the modes of the negated roots obey the equation with −p."""
    return h[2:].any() and np.allclose(h[2:], -g.p * h[1:-1] + g.q * h[:-2], rtol=1e-3, atol=1e-5)


two_modes = Exercise(
    "two_modes",
    title="An impulse response in closed form",
    variable="h_n",
    points=3,
    given={"p": "gain on y[n-1]", "q": "gain on y[n-2]", "r": "gain on x[n-1]"},
    variants=[
        {"p": p, "q": q, "r": r} for p, q in ((0.3, 0.4), (0.1, 0.2), (0.4, 0.45), (0.2, 0.48)) for r in (1, 2, -2)
    ],
    practice=[
        {"p": round(first + second, 2), "q": round(-first * second, 2), "r": r}
        for first, second in (
            (0.6, -0.4),
            (0.7, -0.3),
            (0.9, -0.1),
            (0.4, -0.6),
            (0.3, -0.7),
            (0.6, -0.2),
            (0.2, -0.8),
            (0.3, -0.5),
        )
        for r in (1, 2, 3, -1)
    ],
    symbols={"root1": r"\lambda_1", "root2": r"\lambda_2", "h1": "h[1]"},
    answer=Expression(
        lambda g: clap_response([1, g.r], [1, -g.p, -g.q]),
        over=FROM_ZERO,
        mistakes=[
            Mistake(
                lambda g: clap_response([1], [1, -g.p, -g.q]),
                "The roots are right, but the clap also reaches h[1] through x[n-1].",
            ),
            Mistake(
                lambda g: clap_response([1, g.r], [1, g.p, g.q]),
                "Move the y terms to the left before you read off the characteristic equation.",
            ),
            Mistake(
                lambda g: clap_response([1, 2 * g.p + g.r], [1, g.p, -g.q]),
                "Your first two samples fit, but both roots have the wrong sign.",
            ),
            Mistake(
                lambda g: clap_response([1, g.r - g.p], [1, -g.p, -g.q]),
                "h[1] is more than the input's share: h[0] is fed back into it.",
            ),
            Mistake(without_parentheses, "Put the negative root in parentheses: `-0.5**n` means `-(0.5**n)`."),
            Mistake(
                lambda g: clap_response([1, g.r], [1, g.p, -g.q]),
                "Your roots have the wrong sign. Put each back into the characteristic equation to test it.",
                when=has_negated_roots,
            ),
            Mistake(
                lambda g: clap_response([1, -g.p - g.r], [1, -g.p, -g.q]),
                "The roots and the weights are right, but each weight stands with the other's root.",
            ),
        ],
    ),
    hints=[
        "Put $y[n] = \\lambda^n$ into the equation with no input, and solve the quadratic.",
        "Run the equation by hand for $h[0]$ and $h[1]$, and fit $C_1\\lambda_1^n + C_2\\lambda_2^n$ to them.",
    ],
)


def first_order(g, drive, start):
    x = drive * g.beta ** np.arange(16)
    return as_sequence(signal.lfilter([1], [1, -g.p], x, zi=signal.lfiltic([1], [1, -g.p], [start]))[0])


two_causes = Exercise(
    "two_causes",
    title="Zero input and zero state",
    variable="responses",
    points=4,
    given={"p": "feedback gain", "beta": "base of the input", "start": "the stored value y[-1]"},
    variants=pool(p=[0.75, 0.8, -0.6], beta=[0.5, -0.25], start=[4, -5]),
    practice=pool(p=[0.5, 0.6, 0.9, -0.4, -0.8], beta=[0.25, 0.7, -0.2], start=[3, -6]),
    symbols={"start": "y[-1]"},
    answer=Parts(
        zero_input=Expression(
            lambda g: first_order(g, 0, g.start),
            over=FROM_ZERO,
            mistakes=[
                Mistake(
                    lambda g: first_order(g, 0, g.start / g.p),
                    "The stored value is y[-1]. By n = 0 it has been around the loop once.",
                ),
                Mistake(
                    lambda g: lambda n: (g.p * g.start + g.p / (g.p - g.beta)) * g.p**n,
                    "That is the whole homogeneous part. Some of it is stirred up by the input.",
                ),
                Mistake(
                    lambda g: first_order(g, 1, g.start),
                    "That is the total response. Zero input means that x is left out.",
                ),
                Mistake(
                    lambda g: lambda n: g.start * (-g.p) ** (n + 1),
                    "Your mode has the wrong sign. Each output is p times the last.",
                ),
                Mistake(lambda g: lambda n: g.p ** (n + 1), "The mode is right. Scale it by the stored value."),
                Mistake(
                    lambda g: lambda n: g.start * g.beta ** (n + 1),
                    "With no input, only the system's own mode is left, and not the input's.",
                ),
            ],
        ),
        zero_state=Expression(
            lambda g: first_order(g, 1, 0),
            over=FROM_ZERO,
            mistakes=[
                Mistake(
                    lambda g: lambda n: g.beta ** (n + 1) / (g.beta - g.p),
                    "That is the particular solution. Add the mode, and fit it to a start from rest.",
                ),
                Mistake(lambda g: first_order(g, 1, g.start), "That is the total. Zero state means y[-1] = 0."),
                Mistake(
                    lambda g: lambda n: (g.beta**n - g.p**n) * g.beta / (g.beta - g.p),
                    "You fitted y[0] = 0. At rest it is y[-1] that is 0, and x[0] arrives at once.",
                ),
                Mistake(lambda g: lambda n: (g.beta * g.p) ** n, "You multiplied x by h. The output is x * h, a sum."),
                Mistake(lambda g: lambda n: g.p**n, "That is the impulse response. This input goes on after n = 0."),
                Mistake(
                    lambda g: lambda n: (g.beta**n - g.p**n) / (g.beta - g.p),
                    "Your response is one sample late. From rest, y[0] = x[0].",
                ),
                Mistake(
                    lambda g: lambda n: (g.beta**n + (g.beta - g.p - 1) * g.p**n) / (g.beta - g.p),
                    "Check the particular solution. Divided by βⁿ⁻¹, the input βⁿ leaves β, and not 1.",
                ),
            ],
        ),
    ),
    hints=[
        "With no input, each output is $p$ times the last. What is $y[0]$?",
        "For a particular solution, put $K\\beta^n$ into the equation and divide by $\\beta^{n-1}$.",
        "Add $Cp^n$, and choose $C$ so that $y[0]$ is what the equation gives from rest.",
    ],
)

finite_or_not = Exercise(
    "finite_or_not",
    title="Which one stops ringing?",
    variable="finite",
    answer=Choice(
        "c",
        reasons={
            "a": "Its response halves forever. It gets small, but never reaches zero.",
            "b": "At n = 3 the loop brings 0.125 and the input takes away 1. The rest goes on ringing.",
            "d": "At n = 3 the input takes away only an eighth of what is in the loop. The rest stays forever.",
            "e": "At n = 3 this loop brings −0.125, so the input doubles it instead of canceling it.",
        },
    ),
    hints=[
        "Feed each a unit sample, and work out $h[0]$ to $h[4]$.",
        "The ringing stops only if the delayed input cancels exactly what comes around the loop.",
    ],
)


@cache
def loop_gain(delay, fs, seconds, fall_db=60):
    return optimize.brentq(lambda gain: 20 * np.log10(gain) * seconds * fs / delay + fall_db, 1e-30, 1)


def settles_at(gain):
    return np.sum(gain ** np.arange(2000))


def worst_with(gain):
    if not 0 < gain < 1:
        raise ValueError("only a loop that dies away has a worst case")
    return 1 / (1 - gain)


reverberation = Exercise(
    "reverberation",
    title="Tune a loop",
    variable="room",
    points=2,
    given={"D": "delay of the loop (samples)", "fs": "sample rate (Hz)", "T60": "reverberation time (s)"},
    variants=pool(D=[1613, 2111, 2309], fs=[32000, 48000], T60=[0.8, 1.1, 1.5]),
    practice=pool(
        D=[1200, 1500, 1800, 2400],
        fs=[16000, 24000, 44100],
        T60=[0.6, 1.2, 1.8],
        where=lambda g: (g.D, g.fs, g.T60) != (1800, 44100, 0.6),
    ),
    answer=Parts(
        gain=Number(
            lambda g: loop_gain(g.D, g.fs, g.T60),
            rtol=0,
            atol=0.001,
            mistakes=[
                Mistake(
                    lambda g: loop_gain(g.D, g.fs, g.T60, 120),
                    "The gain multiplies amplitudes, and for those 60 dB is a factor of 1000.",
                ),
                Mistake(
                    lambda g: loop_gain(1, g.fs, g.T60), "That is the fall for each sample. The gain acts once a trip."
                ),
                Mistake(0.001, "That is the fall over the whole time. Share it among the trips around the loop."),
                Mistake(
                    lambda g: 1 / loop_gain(g.D, g.fs, g.T60),
                    "That loop grows. The echoes fall, so the exponent is negative.",
                ),
                Mistake(
                    lambda g: 60 * g.D / (g.fs * g.T60),
                    "That is the loss of one trip in decibels. Turn it into a ratio.",
                ),
                Mistake(
                    lambda g: 1 - loop_gain(g.D, g.fs, g.T60),
                    "That is the share lost on a trip. The gain is the share that is left.",
                ),
                Mistake(
                    lambda g: np.exp(-g.D / (g.fs * g.T60)),
                    "That takes T60 for a time constant. In that time the echoes must fall by 60 dB, not by 1/e.",
                ),
            ],
        ),
        worst=Number(
            lambda g: settles_at(loop_gain(g.D, g.fs, g.T60)),
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: 1 + loop_gain(g.D, g.fs, g.T60), "That counts one echo. The echoes have echoes."),
                Mistake(lambda g: settles_at(loop_gain(g.D, g.fs, g.T60)) - 1, "The direct sound, h[0], counts too."),
                Mistake(
                    lambda g: settles_at(loop_gain(g.D, g.fs, g.T60) ** 2), "That is the energy of h. Sum |h|, not h²."
                ),
                Mistake(
                    lambda g: 1 / (1 + loop_gain(g.D, g.fs, g.T60)),
                    "The echoes all have one sign, and add up. Check the sign in the geometric series.",
                ),
            ],
        ),
    ).following(worst=lambda g, own: worst_with(own.gain)),
    hints=[
        "How many trips fit in the reverberation time? How many decibels must each one lose?",
        "Write down the samples of $h$ that are not zero, and add their magnitudes.",
    ],
)


def block_filter(x, h, registers):
    """As the tail of one long convolution with everything that the registers remember."""
    history = np.concatenate([registers[::-1], x])
    return np.convolve(history, h)[len(registers) : len(history)], history[::-1][: len(registers)]


def blocks(g, rng):
    def case(length, taps):
        return rng.normal(size=length), rng.normal(size=taps), rng.normal(size=taps - 1)

    return {
        "a block of 9 samples and 4 taps": case(9, 4),
        "a block shorter than the filter": case(2, 6),
        "a block of one sample": case(1, 3),
        "one tap, and so no registers": case(5, 1),
        "whole-number samples": (rng.integers(1, 9, 6), rng.normal(size=3), rng.integers(1, 9, 2)),
    }


block_by_block = Exercise(
    "block_by_block",
    title="A filter that remembers",
    variable="filter_block",
    points=4,
    answer=Function(
        lambda g: block_filter,
        cases=blocks,
        examples=[
            (np.array([1.0, 2]), np.array([1.0, 10, 100]), np.array([3.0, 4])),
            (np.array([5]), np.array([0.5, 10, 100]), np.array([3, 4])),
            (np.array([1.0, 2]), np.array([3.0]), np.array([])),
        ],
        mistakes=[
            Mistake(
                lambda g: lambda x, h, r: (block_filter(x, h, 0 * r)[0], block_filter(x, h, r)[1]),
                "Your first outputs start from rest. Use what the registers hold.",
            ),
            Mistake(
                lambda g: lambda x, h, r: block_filter(x, h[::-1], r),
                "Your taps are backward: h[0] multiplies the newest sample.",
            ),
            Mistake(
                lambda g: lambda x, h, r: (block_filter(x, h, r)[0], block_filter(x, h, r)[1][::-1]),
                "The outputs are right, but the registers must come back newest first.",
            ),
            Mistake(
                lambda g: lambda x, h, r: block_filter(x, h, r[::-1]),
                "You read the registers oldest first. `registers[0]` is the sample just before the block.",
            ),
            Mistake(
                lambda g: lambda x, h, r: (block_filter(x, h, r)[0], r),
                "The outputs are right, but you return the registers as they were before the block.",
            ),
            Mistake(
                lambda g: lambda x, h, r: (block_filter(x, h, r)[0], x[::-1][: len(r)]),
                "After a short block, some registers still hold samples from before it.",
            ),
            Mistake(
                lambda g: lambda x, h, r: (np.convolve(x, h), block_filter(x, h, r)[1]),
                "That is the whole convolution, from rest. Give one output for each input, and use the registers.",
            ),
            Mistake(
                lambda g: (
                    lambda x, h, r: (block_filter(x, h, r)[0], np.append(block_filter(x, h, r)[0][::-1], r)[: len(r)])
                ),
                "The registers of an FIR filter hold old inputs, not old outputs.",
            ),
            Mistake(
                lambda g: lambda x, h, r: (block_filter(x, h, r)[0], np.append(x[::-1], r)[: len(h)]),
                "You return one register too many. Drop the oldest sample after each tick.",
            ),
            Mistake(
                lambda g: lambda x, h, r: (block_filter(x, h, r[::-1])[0], np.append(r, x)[len(x) :]),
                "You keep the registers oldest first. They come, and go back, newest first.",
            ),
            Mistake(
                lambda g: lambda x, h, r: (block_filter(x, h, r[::-1])[0], block_filter(x, h, r)[1]),
                "The registers that you return are right, but for the outputs you read the old ones oldest first.",
            ),
        ],
    ),
    hints=[
        "At each tick, put the new sample in front of the registers. That row lines up with `h`.",
        "Multiply the row by `h` and add. The same row, without its last entry, is the new registers.",
    ],
)


def echo_taps(D, gain):
    return np.concatenate([[1], np.zeros(D - 1), [gain]])


def in_own_type(y, D, gain):
    x = y.copy()
    for n in range(D, len(x)):
        x[n] = y[n] - gain * x[n - D]
    return x


def wrapping(y, D, gain):
    x = y.astype(float)
    for n in range(len(x)):
        x[n] = y[n] - gain * x[n - D]
    return x


def counts_with_a_fraction(results, g):
    """Every call raised what Python and NumPy raise when the gain is used as a delay."""
    complaint = r"interpreted as an integer|only integers|indices must be integers|of type 'float'"
    return all(re.search(complaint, getattr(result, "reason", "")) for result in results)


remove_echo = Exercise(
    "remove_echo",
    title="Take the echo out of a voice",
    variable="unecho",
    points=4,
    answer=Function(
        lambda g: lambda y, D, gain: signal.lfilter([1], echo_taps(D, gain), y),
        cases=lambda g, rng: {
            "60 samples and a delay of 7": (rng.normal(size=60), 7, rng.uniform(0.4, 0.8)),
            "a negative gain": (rng.normal(size=40), 3, rng.uniform(-0.8, -0.4)),
            "a delay of one sample": (rng.normal(size=20), 1, 0.5),
            "a delay longer than the recording": (rng.normal(size=5), 8, 0.7),
            "whole-number samples": (rng.integers(1, 20, 12), 2, 0.3),
        },
        examples=[
            (np.array([4.0, 8, 0, 0, 0, 0]), 2, 0.5),
            (np.array([1, 2, 3]), 1, 0.5),
            (np.array([1.0, 2]), 3, 0.5),
        ],
        mistakes=[
            Mistake(
                lambda g: lambda y, D, gain: signal.lfilter(echo_taps(D, -gain), [1], y),
                "Subtracting the delayed recording leaves an echo of the echo. Subtract the delayed clean signal.",
            ),
            Mistake(
                lambda g: lambda y, D, gain: signal.lfilter([1], echo_taps(D, -gain), y),
                "Your feedback has the wrong sign, and adds echoes.",
            ),
            Mistake(
                lambda g: lambda y, D, gain: signal.lfilter([1], echo_taps(D + 1, gain), y),
                "Your delay is one sample too long. Between the two taps lie D − 1 zeros.",
            ),
            Mistake(
                lambda g: lambda y, D, gain: signal.lfilter(echo_taps(D, gain), [1], y),
                "That adds the echo a second time. You need the inverse system.",
            ),
            Mistake(lambda g: in_own_type, "A copy of an integer array drops the fractions. Work in floats."),
            Mistake(
                lambda g: lambda y, gain, D: in_own_type(y, D, gain),
                "Your function counts samples with a fraction. Are its arguments swapped? "
                "In `unecho(y, D, g)` the delay comes before the gain.",
                when=counts_with_a_fraction,
            ),
            Mistake(
                lambda g: lambda y, gain, D: in_own_type(1.0 * y, int(D), gain),
                "You have swapped the arguments. In `unecho(y, D, g)` the delay comes before the gain.",
            ),
            Mistake(lambda g: lambda y, D, gain: y, "You return the recording as it came, with its echo."),
            Mistake(
                lambda g: wrapping, "Python counts a negative index from the end. The first D samples have no echo."
            ),
        ],
    ),
    hints=[
        "Solve the echo's equation for $x[n]$. When you come to $n$, which samples of $x$ do you know already?",
        "The first $D$ samples have no echo in them. Work forward from there, in a new array of floats.",
    ],
)

EXERCISES = [
    index_game,
    on_trial,
    by_hand,
    network,
    worst_case,
    register_table,
    finite_or_not,
    two_modes,
    two_causes,
    reverberation,
    block_by_block,
    remove_echo,
]
