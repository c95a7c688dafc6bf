"""The private part of the sheet 18_structures: variants, judges, hints and known mistakes.

The references fit, search and simulate where the solutions use recursions, so that one slip cannot sit in both.
"""

import itertools
from functools import cache

import numpy as np
from scipy import linalg, signal

from dsplab import data, structures
from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool


def forward_gains(g):
    """The impulse response, with the feedback taken out again."""
    h = signal.dimpulse((g.top, g.bottom, 1), n=3)[1][0].ravel()
    return np.convolve(h, np.poly(np.roots(g.bottom)))[:3]


def feedback_gains(g):
    return -np.poly(np.roots(g.bottom))[1:]


enter_coefficients = Exercise(
    "enter_coefficients",
    title="Entering the coefficients",
    variable="gains",
    points=2,
    given={"top": "the numerator, from the highest power of z", "bottom": "the denominator, likewise"},
    variants=pool(top=[[3, 1], [2, -5], [6, 1.5]], bottom=[[4, -2, 1], [5, 4, 2], [8, -6, 3], [10, 3, -4]]),
    practice=pool(
        top=[[4, 1], [3, -2], [7, 2], [1, -3], [-2, 6], [9, -4]],
        bottom=[[2, -1.6, 0.6], [4, 3, 2], [5, -3, 2], [8, 4, -2], [10, -7, 2], [5, 1, -3]],
    ),
    symbols={"top": "c", "bottom": "d"},
    answer=Parts(
        forward=Array(
            forward_gains,
            atol=1e-4,
            trailing_zeros=True,
            mistakes=[
                Mistake(
                    lambda g: np.roll(forward_gains(g), -1),
                    "Divide top and bottom by the same power of z. The numerator then starts a sample late.",
                ),
                Mistake(lambda g: [0, *g.top], "The numerator must be divided by the leading coefficient too."),
                Mistake(
                    lambda g: g.top,
                    "Divide top and bottom by the denominator's whole first term: its coefficient, and z².",
                ),
                Mistake(
                    lambda g: np.append(0, g.top[::-1]) / g.bottom[0],
                    "The highest power of z goes with the newest sample, and the constant with the oldest.",
                ),
            ],
        ),
        feedback=Array(
            feedback_gains,
            trailing_zeros=True,
            mistakes=[
                Mistake(lambda g: -feedback_gains(g), "Those are the a's. They change sides to become gains."),
                Mistake(lambda g: -np.array(g.bottom[1:]), "First make the coefficient of y[n] equal to 1."),
                Mistake(
                    lambda g: g.bottom[1:],
                    "Make the coefficient of y[n] equal to 1, and then move the other terms across.",
                ),
                Mistake(
                    lambda g: np.divide(g.bottom, g.bottom[0]),
                    "That is the denominator. Give only the gains of the two past outputs, on the right side.",
                ),
                Mistake(
                    lambda g: np.append(1, feedback_gains(g)),
                    "Leave out the leading 1. It belongs to y[n], on the left side.",
                ),
            ],
        ),
    ),
    hints=[
        "Divide top and bottom by the denominator's first term, $z^2$ and all, so that it begins with 1.",
        "Write $A(z)Y = B(z)X$ as a difference equation, and leave only $y[n]$ on the left.",
    ],
)


def cost(b, a, form):
    return structures.realize((b, a), form).cost


def general(order):
    return np.append(1, np.linspace(0.1, 0.2, order))


def folded_cost(g):
    return cost(0.3 * np.hamming(g.N), [1], "folded")


count_the_parts = Exercise(
    "count_the_parts",
    title="Counting the parts",
    variable="counts",
    points=2,
    given={"M": "order of the numerator", "P": "order of the denominator", "N": "taps of the FIR filter"},
    variants=pool(M=[3, 4], P=[6, 7, 9], N=[31, 45, 63]),
    practice=[
        {"M": M, "P": P, "N": 13 + 3 * index}
        for index, (M, P) in enumerate(itertools.permutations([2, 3, 5, 6, 8, 10], 2))
    ]
    + pool(M=[4], P=[2, 5], N=[24, 51]),
    answer=Parts(
        delays_1=Number(
            lambda g: cost(general(g.M), general(g.P), "direct-1").delays,
            exact=True,
            mistakes=[
                Mistake(lambda g: g.M + g.P + 2, "The present input and the present output need no delay."),
                Mistake(
                    lambda g: max(g.M, g.P),
                    "That shares one delay line. Direct form I has one for x and another for y.",
                ),
                Mistake(
                    lambda g: g.M + g.P + 1, "That counts the multipliers. Count the past samples that must be stored."
                ),
            ],
        ),
        delays_2=Number(
            lambda g: cost(general(g.M), general(g.P), "direct-2").delays,
            exact=True,
            mistakes=[
                Mistake(lambda g: min(g.M, g.P), "The shared line must be long enough for both halves."),
                Mistake(
                    lambda g: g.M + g.P, "That keeps two delay lines. In direct form II both halves read the same one."
                ),
                Mistake(lambda g: max(g.M, g.P) + 1, "The present value of w needs no delay."),
            ],
        ),
        multipliers=Number(
            lambda g: folded_cost(g).multiplications,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: g.N // 2 if g.N % 2 else None,
                    "The middle tap has no partner, but it still needs a multiplier.",
                ),
                Mistake(lambda g: g.N, "That is the direct form. Folded, two equal taps share one multiplier."),
                Mistake(
                    lambda g: g.N / 2 if g.N % 2 else None,
                    "An odd number of taps makes some pairs, and one tap in the middle.",
                ),
                Mistake(
                    lambda g: None if g.N % 2 else g.N // 2 + 1,
                    "An even number of taps has no middle tap: all are in pairs.",
                ),
            ],
        ),
        additions=Number(
            lambda g: folded_cost(g).additions,
            exact=True,
            mistakes=[
                Mistake(lambda g: g.N // 2, "There are additions both before the multipliers and after them."),
                Mistake(lambda g: g.N, "One too many. Adding up three numbers takes only two additions."),
                Mistake(
                    lambda g: (g.N + 1) // 2 if g.N % 2 else g.N // 2 - 1,
                    "Folding saves multipliers, but no additions. Count those that form the pairs, and those after.",
                ),
            ],
        ),
    ).following(additions=lambda g, own: g.N // 2 + own.multipliers - 1),
    hints=[
        "How far back does each half of the difference equation look? Which form lets the halves share?",
        "Sketch the folded form for 5 and for 7 taps, and count.",
    ],
)


def graph_gain(g, z, back=None, inner=1, delay=-1):
    """The node equations for u, v and y, solved as a matrix. `inner` scales the branch from u to y in the loop."""
    c = g.c if back is None else back
    z = np.asarray(z, complex)
    matrix = np.tile(np.array([[1, 0, -c], [0, 1, 0], [-g.a * inner, -g.b, 1]], complex), (*z.shape, 1, 1))
    matrix[..., 1, 0] = -(z**delay)
    u, v, _ = np.moveaxis(np.linalg.inv(matrix)[..., 0], -1, 0)
    return (g.a * u + g.b * v).real


read_a_graph = Exercise(
    "read_a_graph",
    title="A graph with a catch",
    variable="H",
    points=2,
    given={"a": "gain from u to y", "b": "gain from v to y", "c": "gain from y to u"},
    variants=pool(a=[2, 3], b=[1.5, 4, 5], c=[0.1, -0.2, -0.25]),
    practice=pool(
        a=[0.5, 1.5, 4],
        b=[-1, 2, 2.5, -3],
        c=[0.2, -0.1, -0.4, 0.125],
        where=lambda g: abs(g.b * g.c) < 0.55 * (1 - g.a * g.c),
    ),
    answer=Expression(
        lambda g: lambda z: graph_gain(g, z),
        over={"z": (2, 4)},
        mistakes=[
            Mistake(
                lambda g: lambda z: graph_gain(g, z, back=-g.c),
                "A node adds its branches, so the loop's gain is subtracted when it moves to the left side.",
            ),
            Mistake(
                lambda g: lambda z: graph_gain(g, z, inner=0),
                "There are two ways round the loop, and you have missed the one without a delay.",
            ),
            Mistake(lambda g: lambda z: graph_gain(g, z, back=0), "You have left out the branch from y back to u."),
            Mistake(lambda g: lambda z: graph_gain(g, z, delay=1), "A delay is 1/z, not z."),
            Mistake(
                lambda g: lambda z: (g.a + g.b / z) / (1 - g.a * g.c),
                "There are two ways round the loop, and you have missed the one through the delay.",
            ),
            Mistake(lambda g: lambda z: 1 + g.c * graph_gain(g, z), "That is U/X. The output is the node y."),
            Mistake(lambda g: lambda z: 1 / graph_gain(g, z), "That is X/Y. The output goes on top."),
        ],
    ),
    hints=[
        "Write one equation for each of $U$, $V$ and $Y$, from the branches that enter it.",
        "Express $Y$ through $U$ alone, and then put in $U$'s own equation.",
    ],
)

what_transposing_keeps = Exercise(
    "what_transposing_keeps",
    title="Changing forms in mid-stream",
    variable="outcome",
    answer=Choice(
        "d",
        reasons={
            "a": "The transfer functions agree, but they describe a start from rest. What does each register mean?",
            "b": "Transposing changes no path's product, so the poles stay where they were.",
            "c": "A linear filter's output is the response to the input plus that to the state. Does the second last?",
            "e": "The order of the registers is not the trouble. One form stores w, and the other partial sums.",
        },
    ),
    hints=[
        "In the explorer of section 18.4, compare the registers of the two forms at the same tick.",
        "A wrong state adds a zero-input response to the right output. What does that do in a stable filter?",
    ],
)


def partial_sums(b, a, x):
    """From the past inputs and outputs, and not by running the registers."""
    return signal.lfiltic(b, a, signal.lfilter(b, a, x)[::-1], x[::-1])


def flipped(a):
    return np.append(a[0], -np.array(a[1:]))


def updated_backward(b, a, x, state):
    """The last register first, so that each takes the new value of the next."""
    b, a, y = np.divide(b, a[0]), np.divide(a, a[0]), []
    for sample in x:
        y.append(b[0] * sample + state[0])
        state = np.cumsum((b[1:] * sample - a[1:] * y[-1])[::-1])[::-1]
    return np.array(y), state


def one_tick_early(g):
    early, outputs = signal.lfilter([1], g.a, g.x)[1::-1], signal.lfilter(g.b, g.a, g.x)[:0:-1]
    return None if np.allclose(early, outputs) else early


register_table = Exercise(
    "register_table",
    title="Three ticks by hand",
    variable="registers",
    points=2,
    given={"b": "numerator", "a": "denominator", "x": "the inputs x[0], x[1] and x[2]"},
    variants=pool(
        b=[[2, 3, 1], [1, -2, 3]], a=[[1, -0.5, 0.25], [1, 0.5, 0.75]], x=[[4, 2, -1], [4, -2, 3], [8, 1, 2]]
    ),
    practice=pool(
        b=[[3, 1, 2], [2, -1, 4], [1, 4, -2]],
        a=[[1, -1, 0.5], [1, 0.5, -0.25], [1, -0.5, 0.75]],
        x=[[2, 3, -1], [4, -1, 2], [-4, 3, 1], [8, -2, 5]],
    ),
    answer=Parts(
        direct=Array(
            lambda g: signal.lfilter([1], g.a, g.x)[:0:-1],
            atol=0.001,
            mistakes=[
                Mistake(lambda g: signal.lfilter([1], flipped(g.a), g.x)[:0:-1], "The feedback gains are −a1 and −a2."),
                Mistake(
                    lambda g: signal.lfilter(g.b, g.a, g.x)[:0:-1],
                    "Those are the last outputs. The registers hold w, which has not met the b's yet.",
                ),
                Mistake(
                    one_tick_early,
                    "That is one tick early. After the third sample, the newest is w[2].",
                ),
                Mistake(
                    lambda g: g.x[:0:-1],
                    "Those are the last inputs, which direct form I keeps. Here the feedback is added first.",
                ),
            ],
        ),
        transposed=Array(
            lambda g: partial_sums(g.b, g.a, g.x),
            atol=0.001,
            mistakes=[
                Mistake(lambda g: partial_sums(g.b, flipped(g.a), g.x), "Subtract a1·y and a2·y; you have added them."),
                Mistake(lambda g: partial_sums(g.b, g.a, g.x[:2]), "That is one tick early. Update after y[2] too."),
                Mistake(
                    lambda g: updated_backward(g.b, g.a, g.x, [0, 0])[1],
                    "You refilled s2 first. The new s1 takes the old s2, from the tick before.",
                ),
                Mistake(
                    lambda g: signal.lfilter(g.b, g.a, g.x)[:0:-1],
                    "Those are the last outputs. The registers hold partial sums of the outputs to come.",
                ),
            ],
        ),
    ),
    hints=[
        "Make a table with a row for each tick. In direct form II you need only the equation for $w[n]$.",
        "In the transposed form, find $y[n]$ first, then $s_1$ from the old $s_2$, and $s_2$ last.",
    ],
)


def fitted_fractions(g):
    """The weights with which an impulse and the poles' powers make up the first samples of the response."""
    h, n = signal.lfilter(g.b, np.poly(g.poles), np.eye(3)[0]), np.arange(3)
    return np.linalg.solve(np.column_stack([n == 0, *(p**n for p in g.poles)]), h)


def covered_up(b, poles, power=-1):
    """Each pole's own factor left out, with the pole to this power in place of 1/z."""
    p = np.array(poles)
    return np.polyval(b[::-1], p**power) / (1 - p[::-1] * p**power)


parallel_form = Exercise(
    "parallel_form",
    title="A parallel form",
    variable="branches",
    points=2,
    given={"b": "numerator, in powers of 1/z", "poles": "p1 and p2"},
    variants=pool(b=[[2, 1, 3], [1, -3, 4], [3, 2, -2]], poles=[[0.5, -0.25], [0.8, 0.4], [0.5, 0.2], [0.4, -0.5]]),
    practice=pool(
        b=[[3, 1, 2], [2, -3, 5], [1, 4, -2], [4, -1, 3], [5, 2, -1], [2, 5, 4]],
        poles=[[0.5, 0.25], [0.5, -0.5], [0.8, -0.2], [0.25, -0.5], [0.4, 0.2], [-0.5, -0.25]],
    ),
    symbols={"poles": "[p_1, p_2]"},
    answer=Parts(
        constant=Number(
            lambda g: fitted_fractions(g)[0],
            mistakes=[
                Mistake(lambda g: g.b[0], "That divides the first coefficients. The quotient must remove the last."),
                Mistake(lambda g: 0, "The numerator's order is as high as the denominator's, so there is a quotient."),
                Mistake(
                    lambda g: g.b[2],
                    "Divide the numerator's last coefficient by the denominator's last, once that is multiplied out.",
                ),
                Mistake(
                    lambda g: -fitted_fractions(g)[0],
                    "Check the sign of the denominator's last term: it is the product of −p1 and −p2.",
                ),
            ],
        ),
        residues=Array(
            lambda g: fitted_fractions(g)[1:],
            atol=0.001,
            mistakes=[
                Mistake(
                    lambda g: fitted_fractions(g)[1:] * g.poles,
                    "Those belong to terms R/(z − p). Ours are R/(1 − p/z).",
                ),
                Mistake(lambda g: fitted_fractions(g)[:0:-1], "Give the residue of p1 first."),
                Mistake(
                    lambda g: covered_up(g.b, g.poles, 1),
                    "You put p in place of 1/z. The factor 1 − p/z vanishes at z = p, where 1/z is 1/p.",
                ),
                Mistake(
                    lambda g: np.polyval(g.b[::-1], g.poles) / (1 - np.divide(g.poles[::-1], g.poles)),
                    "In the numerator you put p in place of 1/z. At z = p, its powers of 1/z are 1/p and 1/p².",
                ),
                Mistake(
                    lambda g: covered_up(g.b[:2], g.poles),
                    "You have dropped the numerator's last term. Use all of it, or the remainder of the division.",
                ),
                Mistake(
                    lambda g: np.polyval(g.b[::-1], 1 / np.array(g.poles)),
                    "That is the numerator at each pole. Divide by the other pole's factor too.",
                ),
            ],
        ),
    ).following(residues=lambda g, own: covered_up((g.b - own.constant * np.poly(g.poles))[:2], g.poles)),
    hints=[
        "Multiply out the denominator. Which multiple of it has the same $z^{-2}$ term as the numerator?",
        "Cover up the factor $1 - pz^{-1}$, and put $z^{-1} = 1/p$ in what is left. Then check against $h[0]$.",
    ],
)


def pair_numerator(g, conjugate=False):
    """The first two samples of the pair's response, with the feedback taken out again."""
    R, p = complex(*g.R), complex(*g.p)
    h = 2 * (R * (p.conjugate() if conjugate else p) ** np.arange(2)).real
    return np.convolve(h, pair_denominator(g))[:2]


def pair_denominator(g):
    return np.poly([complex(*g.p), complex(*g.p).conjugate()])


conjugate_section = Exercise(
    "conjugate_section",
    title="Two complex terms, one real section",
    variable="section",
    points=2,
    given={"R": "real and imaginary part of the residue", "p": "real and imaginary part of the pole"},
    variants=pool(R=[[2, 1], [3, -2], [1.5, 4]], p=[[0.6, 0.3], [-0.4, 0.7], [0.2, 0.8], [0.7, 0.4]]),
    practice=pool(
        R=[[1, 2], [2, -3], [-1, 1.5], [4, 1], [0.5, 3], [3, 5]],
        p=[[0.5, 0.4], [-0.6, 0.5], [0.3, 0.7], [0.8, 0.2], [-0.2, 0.6], [0.4, -0.8]],
    ),
    answer=Parts(
        b=Array(
            pair_numerator,
            atol=0.001,
            trailing_zeros=True,
            mistakes=[
                Mistake(
                    lambda g: pair_numerator(g, conjugate=True),
                    "Over the common denominator, each residue meets the other term's pole: you need R·conj(p).",
                ),
                Mistake(lambda g: pair_numerator(g) / 2, "A number plus its conjugate is twice its real part."),
                Mistake(
                    lambda g: pair_numerator(g) * [1, -1],
                    "Each residue is multiplied by 1 minus a pole over z, so b1 has a minus sign.",
                ),
                Mistake(
                    lambda g: [2 * g.R[0], -2 * g.R[0] * g.p[0]],
                    "The real part of a product is not the product of the real parts. The imaginary parts count too.",
                ),
            ],
        ),
        a=Array(
            pair_denominator,
            trailing_zeros=True,
            mistakes=[
                Mistake(lambda g: pair_denominator(g) * [1, -1, 1], "The middle coefficient is minus the poles' sum."),
                Mistake(
                    lambda g: [*pair_denominator(g)[:2], np.hypot(*g.p)],
                    "The last coefficient is the poles' product, which is the radius squared.",
                ),
                Mistake(
                    lambda g: [1, -2 * g.p[0], g.p[0] ** 2 - g.p[1] ** 2],
                    "In p·conj(p) the squares of the two parts add, since j·(−j) = 1.",
                ),
                Mistake(lambda g: pair_denominator(g) * [1, 0.5, 1], "The poles' sum is twice the real part."),
                Mistake(
                    lambda g: flipped(pair_denominator(g)),
                    "Those have the signs of feedback gains. Give the denominator's own coefficients.",
                ),
            ],
        ),
    ),
    hints=[
        "Put the two terms over the denominator $(1 - pz^{-1})(1 - p^*z^{-1})$.",
        "Each coefficient is then a number plus, or times, its own conjugate.",
    ],
)


def lattice_taps(h0, K):
    """By clicking the lattice."""
    f = g = h0 * np.eye(len(K) + 1)[0]
    for k in K:
        f, g = f + k * np.roll(g, 1), k * f + np.roll(g, 1)
    return f.round(10).tolist()


REFLECTIONS = {
    tuple(lattice_taps(h0, K)): K
    for h0 in (2, 4)
    for K in [
        [0.5, -0.25, 0.6],
        [-0.4, 0.5, 0.2],
        [0.8, 0.25, -0.5],
        [-0.6, -0.5, 0.4],
        [0.2, 0.75, 0.5],
        [1.5, 0.4, -0.6],
    ]
}
MORE_REFLECTIONS = {
    tuple(lattice_taps(h0, K)): list(K)
    for h0, K in zip(
        itertools.cycle([2, 5, 4, 10, 8]),
        itertools.product([-0.8, -0.25, 0.3, 1.2], [-0.4, 0.2, 0.6], [-0.5, 0.4, 0.8]),
    )
}


def reflections(g):
    return (REFLECTIONS | MORE_REFLECTIONS)[tuple(g.h)]


def slipped_step_down(h, sign=-1, divisor=lambda K: 1 - K**2):
    a, K = np.array(h) / h[0], []
    while len(a) > 1:
        K.insert(0, a[-1])
        a = (a + sign * a[-1] * a[::-1])[:-1] / divisor(a[-1])
    return K


taps_to_lattice = Exercise(
    "taps_to_lattice",
    title="From taps to a lattice",
    variable="K",
    points=2,
    given={"h": "the taps"},
    variants=[{"h": list(h)} for h in REFLECTIONS],
    practice=[{"h": list(h)} for h in MORE_REFLECTIONS],
    answer=Array(
        reflections,
        atol=0.001,
        mistakes=[
            Mistake(lambda g: reflections(g)[::-1], "The step-down finds K3 first. List them from K1."),
            Mistake(
                lambda g: np.array(g.h[1:]) / g.h[0],
                "Only the last tap is a reflection coefficient. Step down to uncover the next one.",
            ),
            Mistake(
                lambda g: slipped_step_down(g.h, divisor=lambda K: 1),
                "After each step, divide by 1 − K², to begin with 1 again.",
            ),
            Mistake(
                lambda g: [0, 0, g.h[-1]],
                "Take h[0] out first, so that the polynomial begins with 1.",
                when=lambda K, g: abs(K[-1] - g.h[-1]) < 1e-3,
            ),
            Mistake(
                lambda g: slipped_step_down(g.h, sign=1),
                "Stepping down subtracts K times the reversed list. Adding it steps up.",
            ),
            Mistake(
                lambda g: slipped_step_down(g.h, divisor=lambda K: 1 + K**2),
                "The divisor is 1 − K², which is what the first entry has become.",
            ),
            Mistake(
                lambda g: slipped_step_down(g.h, divisor=lambda K: 1 - K),
                "The divisor has K squared in it: it is what the first entry has become.",
            ),
        ],
    ),
    hints=[
        "Divide by $h[0]$. The last coefficient is then one of the answers.",
        "Subtract that $K$ times the reversed list, drop the last entry, and rescale. Check by stepping up again.",
    ],
)


def fitted_weights(g, first=None, reverse=True):
    """The numerator as a combination of the three polynomials on the lower rail."""
    K1 = structures.reflection_coefficients(g.a)[0] if first is None else first
    rails = [[1, 0, 0], [K1, 1, 0], g.a[::-1]] if reverse else [[1, 0, 0], [1, K1, 0], g.a]
    return np.linalg.solve(np.transpose(rails), g.b)


ladder = Exercise(
    "ladder",
    title="The rungs of a ladder",
    variable="v",
    points=2,
    given={"b": "numerator", "a": "denominator"},
    variants=pool(
        b=[[1, 2, 3], [2, -1, 0.5], [1, 3, -2]], a=[[1, -0.9, 0.5], [1, 0.5, 0.25], [1, -1.2, 0.6], [1, 0.3, -0.4]]
    ),
    practice=pool(
        b=[[2, 1, 3], [1, -2, 2], [3, 4, -1], [2, 3, 1.5], [4, -1, 2], [1, 0.5, -3]],
        a=[[1, -0.6, 0.5], [1, 0.75, 0.25], [1, -0.8, 0.6], [1, 0.6, -0.25], [1, -0.3, -0.5], [1, 0.9, 0.8]],
    ),
    answer=Array(
        fitted_weights,
        atol=0.001,
        mistakes=[
            Mistake(lambda g: g.b, "Only the last weight is a numerator coefficient. Its B2 spills into the others."),
            Mistake(lambda g: fitted_weights(g, first=g.a[1]), "K1 is not a1. Step the denominator down first."),
            Mistake(lambda g: fitted_weights(g, reverse=False), "The lower rail carries the reversed polynomials."),
            Mistake(lambda g: fitted_weights(g)[::-1], "You found v2 first. List them from v0."),
            Mistake(
                lambda g: fitted_weights(g, first=g.a[1] / (1 - g.a[2])),
                "Check the step down to K1. Its divisor 1 − a2² cancels against a factor 1 − a2 on top.",
            ),
            Mistake(
                lambda g: fitted_weights(g, first=0),
                "Only v0 is wrong. Both B1 and B2 have a constant term, and both shares must come off b0.",
                when=lambda v, g: len(v) == 3 and np.allclose(v[1:], fitted_weights(g)[1:], atol=0.002),
            ),
        ],
    ),
    hints=[
        "Find $K_1$, and write down $B_0$, $B_1$ and $B_2$.",
        "Only one of them has a $z^{-2}$ term. Subtract the right amount of it from the numerator, and go on.",
    ],
)


def by_matrices(b, a, x, state):
    """The state-space equations, transposed."""
    A, B, C, D = linalg.companion(a), np.eye(len(state))[0], (b[1:] - a[1:] * b[0] / a[0]) / a[0], b[0] / a[0]
    y = np.zeros(len(x))
    for n, sample in enumerate(x):
        y[n], state = B @ state + D * sample, A.T @ state + C * sample
    return y, state


def block_cases(g, rng):
    def stable(order):
        return np.poly(rng.uniform(-0.8, 0.8, order))

    return {
        "a biquad at rest": (rng.normal(size=3), stable(2), rng.normal(size=8), np.zeros(2)),
        "a biquad that is not at rest": (rng.normal(size=3), stable(2), rng.normal(size=8), rng.normal(size=2)),
        "a filter of order 5": (rng.normal(size=6), stable(5), rng.normal(size=12), rng.normal(size=5)),
        "a filter of order 1": (rng.normal(size=2), stable(1), rng.normal(size=5), rng.normal(size=1)),
        "a[0] other than 1": (rng.normal(size=3), 4 * stable(2), rng.normal(size=6), np.zeros(2)),
        "samples that are integers": (rng.normal(size=3), stable(2), rng.integers(1, 9, 6), np.zeros(2)),
    }


block_filter = Exercise(
    "block_filter",
    title="Write your own lfilter",
    variable="run_block",
    points=3,
    answer=Function(
        lambda g: by_matrices,
        cases=block_cases,
        without=["lfilter", "sosfilt", "dlsim", "dsplab.structures"],
        examples=[
            tuple(map(np.array, example))
            for example in [
                ([1.0, 0.0], [1.0, -0.5], [0.0, 0.0], [8.0]),
                ([1.0, 2.0, 3.0], [1.0, -0.5, 0.25], [4, 1], [0.0, 0.0]),
                ([4.0, 2.0], [2.0, -1.0], [1.0, 0.0], [0.0]),
            ]
        ],
        mistakes=[
            Mistake(
                lambda g: lambda b, a, x, state: by_matrices(b, flipped(a), x, state),
                "Your feedback has the wrong sign: subtract a[k]·y.",
            ),
            Mistake(
                lambda g: lambda b, a, x, state: by_matrices(b, a, x, 0 * state),
                "You start from rest every time. Start from the state that you are given.",
            ),
            Mistake(
                lambda g: lambda b, a, x, state: by_matrices(b, np.append(1, a[1:]), x, state),
                "Divide both b and a by a[0] first.",
            ),
            Mistake(
                lambda g: lambda b, a, x, state: (by_matrices(b, a, x, state)[0], state),
                "Return the registers as the last sample left them.",
            ),
            Mistake(
                lambda g: lambda b, a, x, state: by_matrices(b * a[0], a, x, state),
                "You divide a by a[0], but not b. Once a is divided, its first entry is 1: keep the old one.",
            ),
            Mistake(
                lambda g: updated_backward,
                "You refill the last register first. Each must take the old value of the next.",
            ),
        ],
    ),
    hints=[
        "Start from `transposed_biquad` in section 18.4. What is the pattern in its updates of $s_1$ and $s_2$?",
        "Each register takes the old value of the next. Pretend that there is one more, which always holds 0.",
    ],
)


@cache
def opening():
    guitar, fs = data.recording("guitar")
    return guitar[:fs], fs


@cache
def high_pass(cutoff):
    return signal.butter(4, cutoff, "highpass", fs=opening()[1], output="sos")


def tone_control(g):
    return high_pass(g.cutoff)


def peak_through(*factors):
    x = opening()[0]
    for b, a in factors:
        x = signal.lfilter(b, a, x)
    return np.abs(x).max()


def inner_peaks(g, feed_first=True):
    first, second = tone_control(g)
    before = [(first[:3], first[3:])] * feed_first
    return [peak_through(([1], first[3:])), peak_through(*before, ([1], second[3:]))]


def junction_peaks(g):
    first, second = ((row[:3], row[3:]) for row in tone_control(g))
    return [peak_through(first), peak_through(first, second)]


guitar_headroom = Exercise(
    "guitar_headroom",
    title="How large does the guitar get inside?",
    variable="headroom",
    points=3,
    given={"cutoff": "cutoff of the high-pass filter (Hz)"},
    variants=pool(cutoff=range(150, 700, 50)),
    practice=pool(cutoff=range(120, 860, 20)),
    symbols={
        "cutoff": "f_c",
        "peak1": r"\max\lvert w_1\rvert",
        "between": r"\max\lvert y_1\rvert",
        "peak2": r"\max\lvert w_2\rvert",
    },
    answer=Array(
        inner_peaks,
        mistakes=[
            Mistake(junction_peaks, "Those are the sections' outputs. The registers hold w, before the zeros."),
            Mistake(
                lambda g: inner_peaks(g, feed_first=False),
                "The second section is fed by the first one's output, not by the guitar.",
            ),
            Mistake(
                lambda g: [peak_through(*[([1], row[3:]) for row in tone_control(g)[:count]]) for count in (1, 2)],
                "The second section is fed by the first one's output, after its zeros, and not by its w.",
            ),
        ],
    ),
    hints=[
        "In direct form II, $w$ is the section's input after its poles alone.",
        "Use `signal.lfilter` with a numerator of `[1]`, or look at the names in the `trace` of "
        '`realize(sos, "cascade", section="direct-2")`.',
    ],
)

EXERCISES = [
    enter_coefficients,
    count_the_parts,
    read_a_graph,
    register_table,
    what_transposing_keeps,
    parallel_form,
    conjugate_section,
    taps_to_lattice,
    ladder,
    block_filter,
    guitar_headroom,
]
