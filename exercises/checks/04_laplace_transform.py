"""The private part of the sheet 04_laplace_transform: variants, judges, hints and known mistakes.

The references integrate, simulate and solve linear systems where the solutions use the table and the cover-up rule,
so that one slip cannot sit in both.
"""

import numpy as np
import sympy as sp
from scipy import signal

from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

OVER_S = {"s": np.array([0.6, 1.1, 2.3, 0.7 + 0.9j, 0.9 - 2.1j, 1.6 + 3.3j, 0.8 + 1.4j, 3.1 + 0.4j])}
OVER_T = {"t": (0, 4)}
NODES, WEIGHTS = np.polynomial.legendre.leggauss(20)


def transform(f, start=0, end=48):
    """The Laplace integral of a function that is smooth from `start` to `end`, and zero elsewhere."""
    edges = np.linspace(start, end, 49)
    half = (edges[1] - edges[0]) / 2
    times = (edges[:-1, None] + half * (1 + NODES)).ravel()
    weighted = half * np.tile(WEIGHTS, 48) * f(times)
    return lambda s: np.exp(-np.multiply.outer(s, times)) @ weighted


def motion(matrix, state):
    """The first entry of x(t), where x' = matrix @ x and x(0) = state. The eigenvalues must differ."""
    rates, vectors = np.linalg.eig(np.array(matrix, float))
    weights = vectors[0] * np.linalg.solve(vectors, state)
    return lambda t: (np.exp(np.multiply.outer(t, rates)) @ weights).real


def matched(numerator, *terms):
    """The weights with which the polynomials `terms` add up to `numerator`, by matching coefficients."""
    columns = [np.pad(np.atleast_1d(term), (len(terms) - np.size(term), 0)) for term in (*terms, numerator)]
    return np.linalg.solve(np.transpose(columns[:-1]), columns[-1])


from_the_table = Exercise(
    "from_the_table",
    title="From the table",
    variable="F",
    given={"A": "weight of the first term", "a": "decay rate (1/s)", "b": "frequency (rad/s)"},
    variants=pool(A=[3, 5], a=[2, 3, 4], b=[5, 6]),
    practice=pool(A=[2, 4, 7], a=[1, 2, 3, 5], b=[2, 3, 4], where=lambda g: g.a != g.b),
    answer=Expression(
        lambda g: transform(lambda t: np.exp(-g.a * t) * (g.A * t**2 + np.cos(g.b * t))),
        over=OVER_S,
        mistakes=[
            Mistake(
                lambda g: lambda s: g.A / (s + g.a) ** 3 + (s + g.a) / ((s + g.a) ** 2 + g.b**2),
                "The transform of a power of t has a factorial on top.",
            ),
            Mistake(
                lambda g: lambda s: 2 * g.A / (s + g.a) ** 3 + s / ((s + g.a) ** 2 + g.b**2),
                "The decay shifts every s, the one in the cosine's numerator too.",
            ),
            Mistake(
                lambda g: lambda s: 2 * g.A / (s + g.a) ** 3 + g.b / ((s + g.a) ** 2 + g.b**2),
                "You have used the sine's row of the table. The cosine's has another numerator.",
            ),
            Mistake(
                lambda g: lambda s: 2 * g.A / (s - g.a) ** 3 + (s - g.a) / ((s - g.a) ** 2 + g.b**2),
                "Your poles are in the right half-plane, but this signal decays.",
            ),
            Mistake(
                lambda g: lambda s: (2 * g.A / s**3 + s / (s**2 + g.b**2)) / (s + g.a),
                "A product of transforms is a convolution of signals. Multiplying by an exponential shifts s.",
            ),
            Mistake(
                lambda g: lambda s: 2 * g.A / (s + g.a) ** 2 + (s + g.a) / ((s + g.a) ** 2 + g.b**2),
                "The power of s in the denominator is one more than the power of t.",
            ),
            Mistake(
                lambda g: lambda s: 2 * g.A / (s + g.a) ** 3 + (s + g.a) / ((s + g.a) ** 2 + g.b),
                "The frequency is squared in the cosine's denominator.",
            ),
            Mistake(
                lambda g: lambda s: 2 * g.A / (s + g.a) ** 3 + s / (s**2 + g.b**2),
                "The decay multiplies both terms, so it shifts s in the cosine's transform too.",
            ),
            Mistake(
                lambda g: lambda s: 2 * g.A / s**3 + s / (s**2 + g.b**2),
                "That is the bracket alone. The decay in front of it shifts s.",
            ),
        ],
    ),
    hints=["Transform the bracket first, term by term.", "Which rule deals with an exponential factor?"],
)


def repeating(one_period, T):
    return lambda s: one_period(s) / (1 - np.exp(-T * s))


one_tooth = Exercise(
    "one_tooth",
    title="One tooth, and a saw",
    variable="saw",
    points=2,
    given={"m": "slope of the tooth (1/s)", "w": "its width (s)", "T": "period of the saw (s)"},
    variants=pool(m=[2, 3, 5], w=[0.5, 0.75], T=[1.25, 2]),
    practice=pool(m=[3, 4, 6], w=[0.25, 0.4, 1.5, 2], T=[0.8, 1.2, 2.5, 3], where=lambda g: g.w < g.T),
    answer=Parts(
        single=Expression(
            lambda g: transform(lambda t: g.m * t, 0, g.w),
            over=OVER_S,
            mistakes=[
                Mistake(
                    lambda g: lambda s: g.m * (1 - np.exp(-g.w * s)) / s**2,
                    "This signal stops climbing but stays up there. The tooth also jumps back to 0.",
                ),
                Mistake(
                    lambda g: lambda s: g.m / s**2 - g.m * g.w * np.exp(-g.w * s) / s,
                    "This signal drops to 0 at the tooth's end and then climbs again. The slope changes there too.",
                ),
                Mistake(
                    lambda g: lambda s: g.m * (1 - np.exp(-g.w * s) * (1 + s)) / s**2,
                    "Check the size of the jump: how high has the tooth climbed by then?",
                ),
                Mistake(lambda g: lambda s: g.m / s**2, "That is a ramp that never ends. The tooth is switched off."),
                Mistake(
                    lambda g: lambda s: g.m / s**2 - np.exp(-g.w * s) * (g.m / s**2 - g.m * g.w / s),
                    "The jump at the tooth's end goes down, so its step is subtracted too.",
                ),
                Mistake(
                    lambda g: lambda s: g.m / s**2 - np.exp(g.w * s) * (g.m / s**2 + g.m * g.w / s),
                    "A delay has a minus sign in its exponent.",
                ),
            ],
        ),
        repeated=Expression(
            lambda g: lambda s: sum(np.exp(-k * g.T * s) for k in range(40)) * transform(lambda t: g.m * t, 0, g.w)(s),
            over=OVER_S,
            mistakes=[
                Mistake(
                    lambda g: lambda s: transform(lambda t: g.m * t, 0, g.w)(s) / (1 - np.exp(-g.w * s)),
                    "The copies are a period apart, not a tooth's width.",
                ),
                Mistake(
                    lambda g: lambda s: g.m / s**2 / (1 - np.exp(-g.T * s)),
                    "The numerator must be the transform of one period alone, and a ramp never ends.",
                ),
                Mistake(
                    lambda g: lambda s: transform(lambda t: g.m * t, 0, g.w)(s) / (1 + np.exp(-g.T * s)),
                    "With that sign in the denominator, every other tooth is upside down.",
                ),
                Mistake(
                    lambda g: lambda s: g.m * (1 - np.exp(-g.w * s)) / s**2 / (1 - np.exp(-g.T * s)),
                    "The rule for repeating is right, but the tooth that you repeat never jumps back to 0.",
                ),
                Mistake(
                    lambda g: lambda s: transform(lambda t: g.m * t, 0, g.w)(s) * (1 - np.exp(-g.T * s)),
                    "The sum of a geometric series divides by one minus the ratio. You have multiplied.",
                ),
                Mistake(
                    lambda g: lambda s: transform(lambda t: g.m * t, 0, g.w)(s) / (1 - np.exp(g.T * s)),
                    "Each copy is delayed, and a delay has a minus sign in its exponent.",
                ),
            ],
        ),
    ).following(repeated=lambda g, own: repeating(own.single, g.T)),
    hints=[
        "Sketch the tooth. Two things happen at its end: what happens to the value, and what to the slope?",
        "A jump is a delayed step, and a change of slope is a delayed ramp.",
        "The saw is the tooth plus copies delayed by $T$, $2T$, and so on. Sum the geometric series.",
    ],
)


def settling(g):
    """The zeros and poles of 1 - exp(-at) cos(bt), from a system that has it as its impulse response."""
    matrix = [[0, 0, 0], [0, -g.a, -g.b], [0, g.b, -g.a]]
    numerator, denominator = signal.ss2tf(matrix, [[1], [1], [0]], [[1, -1, 0]], 0)
    return np.roots(numerator[0].round(9)), np.roots(denominator)


poles_of_a_signal = Exercise(
    "poles_of_a_signal",
    title="The poles and the zero of a signal",
    variable="diagram_of_f",
    points=2,
    given={"a": "decay rate (1/s)", "b": "frequency (rad/s)"},
    variants=pool(a=[2, 4, 5], b=[3, 6, 7, 9]),
    practice=pool(a=[1, 2, 3, 4, 5, 8], b=[2, 4, 5, 8, 10, 12], where=lambda g: g.a != g.b),
    answer=Parts(
        poles=Array(
            lambda g: settling(g)[1],
            atol=0.005,
            any_order=True,
            mistakes=[
                Mistake(lambda g: [-g.a + 1j * g.b, -g.a - 1j * g.b], "The constant is a mode too. Where is its pole?"),
                Mistake(lambda g: [0, g.a + 1j * g.b, g.a - 1j * g.b], "A mode that decays has its poles on the left."),
                Mistake(
                    lambda g: [0, -g.b + 1j * g.a, -g.b - 1j * g.a],
                    "The real part is the decay, and the imaginary part is the frequency.",
                ),
                Mistake(
                    lambda g: [0, -g.a + 1j * g.b], "Complex poles of a real signal come in conjugate pairs. List both."
                ),
                Mistake(
                    lambda g: [0, -g.a, 1j * g.b, -1j * g.b],
                    "A product of signals does not keep the poles of its factors. The decay moves the cosine's poles.",
                ),
                Mistake(
                    lambda g: [1, -g.a + 1j * g.b, -g.a - 1j * g.b],
                    "A constant has the transform 1/s. Where is that infinite?",
                ),
            ],
        ),
        zero=Number(
            lambda g: settling(g)[0][0],
            mistakes=[
                Mistake(lambda g: -g.a, "That is a zero of one term alone. Put both terms over one denominator."),
                Mistake(
                    lambda g: -(g.b**2) / g.a,
                    "Check the constant term when you multiply out the quadratic: it holds two squares.",
                ),
                Mistake(
                    lambda g: (g.a**2 + g.b**2) / g.a,
                    "The zero is the s that makes the numerator vanish, so its sign is opposite to the constant's.",
                ),
                Mistake(
                    lambda g: -(g.a**2 + g.b**2) if g.a != 1 else None,
                    "That is minus the numerator's constant. Divide by its coefficient of s.",
                ),
            ],
        ),
    ),
    hints=[
        "The poles need no algebra: each mode $e^{pt}$ in the signal has one, and a cosine is two modes.",
        "Zeros belong to the whole sum. Transform both terms and put them over a common denominator.",
    ],
)


def with_modes(g, impulse, numerator, sign=-1):
    t = sp.Symbol("t", real=True)
    first, second = matched(numerator, [1, g.b], [1, g.a])
    return impulse * sp.DiracDelta(t) + first * sp.exp(sign * g.a * t) + second * sp.exp(sign * g.b * t)


def left_over(g):
    return np.polydiv([g.k, 0, g.c], np.poly([-g.a, -g.b]))[1]


def modes(g):
    """The answer without its impulse."""
    first, second = matched(left_over(g), [1, g.b], [1, g.a])
    return lambda t: first * np.exp(-g.a * t) + second * np.exp(-g.b * t)


equal_degrees = Exercise(
    "equal_degrees",
    title="Equal degrees",
    variable="f",
    given={"k": "coefficient of s²", "c": "constant on top", "a": "first decay rate (1/s)", "b": "second (1/s)"},
    variants=pool(k=[2, 3], c=[4, 10], a=[1, 2], b=[3, 4]),
    practice=[
        {"k": k, "c": c, "a": a, "b": b}
        for k, c in [(1, 3), (1, 8), (2, 6), (4, 2), (3, -6), (5, 1)]
        for a, b in [(1, 2), (1, 5), (2, 3), (2, 6), (3, 5)]
    ],
    answer=Expression(
        lambda g: with_modes(g, g.k, left_over(g)),
        over={"t": (0, 2)},
        mistakes=[
            Mistake(
                modes,
                "Your residues are right, but F(s) does not shrink to 0 for large s. Divide first.",
            ),
            Mistake(
                lambda g: lambda t: modes(g)(t) + g.k,
                "A constant in s is not a constant in time. Which signal has the transform 1?",
            ),
            Mistake(
                lambda g: with_modes(g, g.k, -left_over(g)),
                "Both residues have the wrong sign. Cover up a factor, and put its negative pole into the rest.",
            ),
            Mistake(
                lambda g: with_modes(g, g.k, [g.c]),
                "Taking out the polynomial part changes the numerator. Work out the remainder of the division.",
            ),
            Mistake(
                lambda g: with_modes(g, g.k, left_over(g), sign=1),
                "Your exponentials grow. A plus sign in a factor means a negative pole, and a decay.",
            ),
            Mistake(
                lambda g: with_modes(g, g.k, [g.k * (g.a + g.b), g.c + g.k * g.a * g.b]),
                "Check the sign of s² at the poles: the square of a negative number is positive.",
            ),
            Mistake(
                lambda g: with_modes(g, 1, left_over(g)) if g.k != 1 else None,
                "The impulse's area is the ratio of the leading coefficients, which is not 1 here.",
            ),
        ],
    ),
    hints=[
        "Compare the degrees of the numerator and the denominator before you do anything else.",
        "Write $F$ as a constant plus one fraction for each pole, and look up all three terms.",
    ],
)


def double_pole_weights(g):
    return matched([1, g.c], [1, g.b], np.poly([-g.a, -g.b]), np.poly([-g.a, -g.a]))


double_pole = Exercise(
    "double_pole",
    title="A double pole",
    variable="weights",
    given={"a": "the double pole is at −a", "b": "the simple pole is at −b", "c": "the zero is at −c"},
    variants=pool(a=[1, 2], b=[4, 5, 6], c=[9, 11]),
    practice=pool(a=[1, 3, 4], b=[2, 5, 6], c=[7, 8, 10, 12]),
    answer=Array(
        double_pole_weights,
        mistakes=[
            Mistake(
                lambda g: double_pole_weights(g) * [1, 0, 1],
                "The lower power has a term too. Its coefficient is a derivative of what is left after covering up.",
            ),
            Mistake(
                lambda g: double_pole_weights(g)[[1, 0, 2]],
                "Covering up gives the coefficient of the highest power, and the derivative that of the lower one.",
            ),
            Mistake(
                lambda g: double_pole_weights(g) * [1, -1, 1],
                "B has the wrong sign. Check the quotient rule, or match the coefficients of s².",
            ),
            Mistake(
                lambda g: double_pole_weights(g) * [1, 0.5, 1], "The first derivative is divided by 1!, not by 2!."
            ),
            Mistake(
                lambda g: double_pole_weights(g) * [1, 1, g.a - g.b] if abs(g.a - g.b) > 1 else None,
                "When you cover up the simple pole, the factor that is left is still squared.",
            ),
            Mistake(
                lambda g: double_pole_weights(g) * [1, 1, -1],
                "C has the wrong sign. The squared factor that is left is positive.",
            ),
            Mistake(
                lambda g: double_pole_weights(g)[[0, 0, 2]],
                "Covering up gives only the highest power's coefficient. The lower one needs a derivative.",
            ),
            Mistake(
                lambda g: [(g.a + g.c) / (g.a + g.b), (g.b - g.c) / (g.a + g.b) ** 2, (g.b + g.c) / (g.a + g.b) ** 2],
                "You have put in positive values of s. A factor with a plus sign vanishes at a negative s.",
            ),
            Mistake(
                lambda g: double_pole_weights(g) * [1, g.b - g.a, 1] if abs(g.a - g.b) > 1 else None,
                "A and C are right. The quotient rule squares the denominator.",
            ),
        ],
    ),
    hints=[
        "Two of the three come straight from the cover-up rule.",
        "For $B$, cover up the squared factor, differentiate what is left, and only then put in its pole.",
    ],
)


def ringing(g):
    """M exp(j phi), from the real weights of the pair's sine and cosine."""
    quadratic = [1, 2 * g.a, g.a**2 + g.b**2]
    _, cosine, sine = matched([g.K], quadratic, np.poly([-g.a, -g.c]), g.b * np.array([1, g.c]))
    return sine + 1j * cosine


complex_pair = Exercise(
    "complex_pair",
    title="The size and phase of a ring",
    variable="ring",
    points=2,
    given={
        "K": "gain",
        "c": "the real pole is at −c",
        "a": "the pair's decay rate (1/s)",
        "b": "its frequency (rad/s)",
    },
    variants=pool(K=[40, 90], c=[1, 2], a=[4, 6], b=[6, 9]),
    practice=[
        {"K": K, "c": c, "a": a, "b": b}
        for K, b in [(20, 10), (60, 4), (50, 5), (120, 8)]
        for c, a in [(1, 2), (1, 3), (3, 6), (1, 7), (2, 9), (3, 2), (4, 2), (8, 1)]
    ],
    answer=Parts(
        size=Number(
            lambda g: abs(ringing(g)),
            mistakes=[
                Mistake(
                    lambda g: g.b * abs(ringing(g)), "That is the size of Φ. The sine's row has the frequency on top."
                ),
                Mistake(
                    lambda g: abs(ringing(g)) / 2, "That is the size of one residue. The pair has two, which add up."
                ),
                Mistake(
                    lambda g: g.K / abs(g.c + g.a + 1j * g.b) / g.b, "The pole's real part is negative: check its sign."
                ),
                Mistake(
                    lambda g: g.K / abs(g.c + 1j * g.b) / g.b if abs(g.c - g.a) != g.c else None,
                    "You put in an imaginary s. The upper pole has a real part too.",
                ),
            ],
        ),
        phase=Number(
            lambda g: np.angle(ringing(g), deg=True),
            unit="degrees",
            rtol=0,
            atol=0.5,
            period=360,
            mistakes=[
                Mistake(
                    lambda g: np.angle(ringing(g), deg=True) + 180,
                    "That is half a turn out. An arctangent cannot tell opposite quadrants apart: sketch Φ.",
                ),
                Mistake(
                    lambda g: -np.angle(ringing(g), deg=True),
                    "The sign is wrong. Use the upper pole, and remember that dividing subtracts angles.",
                ),
                Mistake(
                    lambda g: np.angle(ringing(g), deg=True) - 90, "That is the phase for a cosine. This is a sine."
                ),
                Mistake(
                    lambda g: 180 - np.angle(ringing(g), deg=True),
                    "The arctangent of the sizes is only the angle to the real axis. Sketch the quadrant of Φ.",
                ),
                Mistake(
                    lambda g: -np.angle(g.c + g.a + 1j * g.b, deg=True),
                    "The pole's real part is negative: check its sign.",
                ),
            ],
        ),
    ),
    hints=[
        "Cover up the whole quadratic, and evaluate what is left at the pair's upper pole.",
        "That gives a complex number $\\Phi$. Section 4.5 turns its size and angle into those of a damped sine.",
    ],
)


def ends(g):
    """The signal's values at 0 and long after, read from a simulation."""
    return signal.impulse(([g.a, g.b, g.c], [2, g.p, g.q, 0]), T=[0, 200])[1]


first_and_last = Exercise(
    "first_and_last",
    title="First and last values",
    variable="values",
    points=2,
    given={name: f"{name} in the formula" for name in "abcpq"},
    variants=pool(a=[6, 10], b=[7], c=[12, 18], p=[3, 5], q=[8, 20]),
    practice=[
        {"a": a, "b": b, "c": c, "p": p, "q": q}
        for a, b in [(5, 2), (8, 1), (14, 9), (-4, 3)]
        for c in (6, 15, -9)
        for p, q in [(4, 10), (7, 5), (6, 25)]
    ],
    answer=Parts(
        initial=Number(
            lambda g: ends(g)[0],
            mistakes=[
                Mistake(lambda g: 0, "That is the limit of F(s). The theorem takes the limit of s F(s)."),
                Mistake(lambda g: g.a, "The denominator's leading coefficient is not 1."),
                Mistake(lambda g: g.c / g.q, "Small s tells about late times. For the start, let s grow."),
            ],
        ),
        final=Number(
            lambda g: ends(g)[1],
            mistakes=[
                Mistake(lambda g: g.a / 2, "Large s tells about the start. For late times, let s go to 0."),
                Mistake(lambda g: 0, "Not every mode dies: there is a pole at 0."),
                Mistake(
                    lambda g: g.c / 2 if g.c != g.a else None,
                    "At s = 0 the constant terms are what is left, on top and below.",
                ),
            ],
        ),
    ),
    hints=[
        "Both theorems are about $sF(s)$, so cancel the $s$ first.",
        "For large $s$ only the highest powers count, and for small $s$ only the lowest.",
    ],
)

which_settles = Exercise(
    "which_settles",
    title="Which one settles?",
    variable="settles",
    answer=Choice(
        "d",
        reasons={
            "a": "It has poles at ±3j, on the imaginary axis: the signal swings about 1 forever.",
            "b": "Factor the quadratic. One of its roots is in the right half-plane.",
            "c": "The pole at 0 is double, so s F(s) still has one there. The signal holds a ramp.",
            "e": "Complete the square: the real part of these poles is positive, so the ringing grows.",
        },
    ),
    hints=["Find the poles of $sF(s)$ for each.", "Do the zeros have any say in whether a mode decays?"],
)


def free(g, value, slope):
    return motion([[0, 1], [-g.q, -g.p]], [value, slope])


def driven(g, jump):
    """The step response, whose slope jumps at 0 when the input's derivative, an impulse, arrives."""
    return motion([[0, 1, 0], [-g.q, -g.p, g.k], [0, 0, 0]], [0, jump, 1])


two_responses = Exercise(
    "two_responses",
    title="Zero-input and zero-state",
    variable="response",
    points=2,
    given={"p": "coefficient of y′", "q": "coefficient of y", "k": "coefficient of x", "y0": "y(0⁻)", "v0": "y′(0⁻)"},
    variants=[
        {"p": p, "q": q, "k": k, "y0": y0, "v0": v0}
        for p, q in [(5, 4), (6, 8), (7, 10)]
        for k in (12, 20)
        for y0, v0 in [(2, 1), (1, 4)]
    ],
    practice=[
        {"p": p, "q": q, "k": k, "y0": y0, "v0": v0}
        for p, q, k in [(3, 2, 8), (4, 3, 6), (5, 6, 12), (7, 12, 24), (8, 12, 36), (6, 5, 10), (8, 15, 30), (7, 6, 12)]
        for y0, v0 in [(1, 2), (3, -1), (2, 5), (-1, 8)]
    ],
    symbols={"y0": "y(0^-)", "v0": "y'(0^-)"},
    answer=Parts(
        zero_input=Expression(
            lambda g: free(g, g.y0, g.v0),
            over=OVER_T,
            mistakes=[
                Mistake(
                    lambda g: free(g, g.y0, g.v0 - g.p * g.y0),
                    "Your answer starts with the wrong slope. The term in y′ brings an initial value too.",
                ),
                Mistake(
                    lambda g: free(g, -g.y0, -g.v0),
                    "The initial values enter with a minus, and change sign when you move them to the right.",
                ),
                Mistake(
                    lambda g: free(g, g.v0, g.y0 + g.p * (g.y0 - g.v0)),
                    "In the transform of y″, it is y(0⁻) that gets the factor s, not y′(0⁻).",
                ),
                Mistake(
                    lambda g: free(g, g.y0, 0),
                    "Your answer starts with no slope. The transform of y″ brings y′(0⁻) too.",
                ),
                Mistake(
                    lambda g: lambda t: driven(g, 3)(t) + free(g, g.y0, g.v0)(t),
                    "That is the total. The zero-input part leaves the input out.",
                ),
            ],
        ),
        zero_state=Expression(
            lambda g: driven(g, 3),
            over=OVER_T,
            mistakes=[
                Mistake(
                    lambda g: driven(g, 0),
                    "The step's derivative is not 0, but an impulse. From 0⁻, x′ transforms to s X(s).",
                ),
                Mistake(
                    lambda g: free(g, 3, g.k - 3 * g.p),
                    "That is the impulse response, the inverse of H(s). Multiply by X(s) first.",
                ),
                Mistake(
                    lambda g: lambda t: driven(g, 3)(t) + free(g, g.y0, g.v0)(t),
                    "That is the total. The zero-state part starts from rest.",
                ),
                Mistake(
                    lambda g: lambda t: driven(g, 3)(t) - g.k / g.q,
                    "The step's own pole, at s = 0, gives a constant term too.",
                ),
            ],
        ),
    ),
    hints=[
        "Transform every term. On the left both derivatives bring initial values; on the right $x(0^-) = 0$.",
        "Solve for $Y(s)$, and keep the terms with $y(0^-)$ and $y'(0^-)$ apart from those with $X(s) = 1/s$.",
        "The denominator factors into two real poles. Cover up.",
    ],
)


def node_voltage(g, v0, i0, source):
    """The state is v, the inductor's current and the constant 1."""
    return motion([[-1 / (g.R * g.C), -1 / g.C, source / g.C], [1 / g.L, 0, 0], [0, 0, 0]], [v0, i0, 1])


def unshifted(g):
    """The inverse of V(s) if the s of its numerator is taken for s + a."""
    decay = 1 / (2 * g.R * g.C)
    return node_voltage(g, g.v0, g.i0, g.J + g.C * decay * g.v0)


def ring_of(g):
    """The ring's pole, and the phasor P for which v is the real part of P exp(pole t)."""
    pole = max(np.roots([g.C, 1 / g.R, 1 / g.L]), key=np.imag)
    slope = (g.J - g.i0 - g.v0 / g.R) / g.C
    return pole, g.v0 + 1j * (pole.real * g.v0 - slope) / pole.imag


def sine_scaled(g):
    pole, phasor = ring_of(g)
    weight = -phasor.imag
    if np.isclose(pole.imag, 1) or np.isclose(weight * pole.imag, weight - pole.real * g.v0 / pole.imag):
        return None  # it makes no difference, or it looks like an unshifted numerator
    return lambda t: ((phasor.real + 1j * phasor.imag * pole.imag) * np.exp(pole * t)).real


def phase_in_degrees(g):
    pole, phasor = ring_of(g)
    degrees = np.angle(phasor, deg=True)
    if abs(np.angle(np.exp(1j * degrees) / phasor)) < 0.1:
        return None
    return lambda t: abs(phasor) * np.exp(pole * t + 1j * degrees).real


def has_only_its_phase_wrong(values, g):
    """However the degrees were rounded. Each value was taken somewhere in its own equal part of the interval."""
    pole, phasor = ring_of(g)
    mode = np.exp(pole * OVER_T["t"][1] * (np.arange(len(values)) + 0.5) / len(values))
    basis = np.transpose([mode.real, -mode.imag])
    weights = np.linalg.lstsq(basis, values, rcond=None)[0]
    is_that_ring = np.linalg.norm(basis @ weights - values) < 0.03 * np.linalg.norm(values)
    ratio = weights @ [1, 1j] / phasor
    return is_that_ring and abs(abs(ratio) - 1) < 0.01 and abs(np.angle(ratio)) > 0.05


one_node = Exercise(
    "one_node",
    title="A circuit with one node",
    variable="v",
    points=2,
    given={
        "R": "resistance (Ω)",
        "L": "inductance (H)",
        "C": "capacitance (F)",
        "J": "height of the current step (A)",
        "v0": "v(0⁻) (V)",
        "i0": "the inductor's current at 0⁻ (A)",
    },
    variants=[
        {"R": R, "L": L, "C": C, "J": 5, "v0": v0, "i0": i0}
        for R, L, C in [(2, 0.8, 0.25), (2, 0.4, 0.25), (2.5, 0.5, 0.2)]
        for v0 in (3, 6)
        for i0 in (1, 2)
    ],
    practice=[
        {"R": R, "L": L, "C": C, "J": J, "v0": v0, "i0": i0}
        for R, L, C in [(5, 2, 0.1), (5, 1, 0.1), (2.5, 0.5, 0.1), (2.5, 1.25, 0.1), (10, 2, 0.05), (2.5, 1, 0.2)]
        for J, v0, i0 in [(4, 2, 1), (6, 5, 2), (3, 4, -1), (8, -2, 3), (2, 6, 4)]
    ],
    symbols={"v0": "v(0^-)", "i0": "i(0^-)", "top": "K", "constant": "D"},
    answer=Expression(
        lambda g: node_voltage(g, g.v0, g.i0, g.J),
        over=OVER_T,
        mistakes=[
            Mistake(
                lambda g: node_voltage(g, g.v0, -g.i0, g.J),
                "The inductor's source points the wrong way. Its current leaves the node.",
            ),
            Mistake(
                lambda g: node_voltage(g, -g.v0, g.i0, g.J),
                "Your voltage starts at −v(0⁻). The capacitor's source pushes current into the node.",
            ),
            Mistake(
                lambda g: node_voltage(g, g.v0 / g.C, g.i0, g.J),
                "Your voltage jumps at t = 0. In the parallel form, the capacitor's source is C v(0⁻).",
            ),
            Mistake(lambda g: node_voltage(g, g.v0, 0, g.J), "The inductor's initial current is missing."),
            Mistake(lambda g: node_voltage(g, 0, 0, g.J), "That is the zero-state part. The circuit is not at rest."),
            Mistake(
                unshifted, "The damped cosine's numerator is s plus the decay rate. That changes the sine's weight."
            ),
            Mistake(
                sine_scaled, "The damped sine's row has its frequency on top. Divide the constant that is left by it."
            ),
            Mistake(
                phase_in_degrees,
                "Only the phase is wrong. An angle inside cos or sin must be in radians; check its sign too.",
                when=has_only_its_phase_wrong,
            ),
        ],
    ),
    hints=[
        "All the elements share one voltage, so use the parallel forms, with a current source for each initial value.",
        "The currents leaving through $R$, $sL$ and $1/(sC)$ add up to what the three sources bring. Mind the arrows.",
        "Make the coefficient of $s^2$ equal to 1, and complete the square.",
    ],
)


def residues_by_matching(numerator, poles):
    return matched(numerator, *(np.poly(np.delete(poles, i)) for i in range(len(poles))))


def covering(top, distance):
    return lambda b, poles: np.array(
        [top(b, p) / np.prod(distance(p, np.delete(poles, i))) for i, p in enumerate(poles)]
    )


cover_up = Exercise(
    "cover_up",
    title="Teach the computer to cover up",
    variable="residues",
    points=2,
    answer=Function(
        lambda g: residues_by_matching,
        cases=lambda g, rng: {
            "four real poles": (rng.uniform(1, 3, 3), -np.arange(1, 5) + rng.uniform(-0.3, 0.3, 4)),
            "a complex pair and a pole at 0": (rng.uniform(1, 3, 2), np.array([0, -1 + 2j, -1 - 2j])),
            "integer coefficients and poles": (rng.integers(1, 9, 2), np.array([-1, -8, 3])),
            "two slow poles, 0.0005 apart": (rng.uniform(1, 3, 1), np.array([-0.001, -0.0005])),
            "a single pole": (rng.uniform(1, 3, 1), np.array([-2.5])),
        },
        examples=[(np.array([1, 4]), np.array([-1, -3])), (np.array([2]), np.array([1j, -1j]))],
        mistakes=[
            Mistake(
                lambda g: covering(np.polyval, lambda p, others: others - p),
                "Each remaining factor is s − (other pole), with s at this pole. Your differences are backward.",
            ),
            Mistake(
                lambda g: covering(lambda b, p: np.polyval(b[::-1], p), lambda p, others: p - others),
                "The coefficients come with the highest power first, as `np.polyval` takes them.",
            ),
            Mistake(
                lambda g: covering(lambda b, p: np.polyval(b, -p), lambda p, others: others - p),
                "You are given the poles themselves: the factor for a pole p is s − p, and it vanishes at s = p.",
            ),
            Mistake(
                lambda g: lambda b, poles: residues_by_matching(b, poles).real,
                "The imaginary parts are lost. An array from `np.zeros` drops them, unless it has `dtype=complex`.",
            ),
            Mistake(
                lambda g: covering(lambda b, p: 1, lambda p, others: p - others),
                "The numerator is missing. Evaluate it at each pole.",
            ),
        ],
    ),
    hints=[
        "With one factor covered, what is left is the numerator over the product of all the other factors.",
        "`np.polyval(b, p)` evaluates the numerator, and `np.delete(poles, i)` is every pole but one.",
    ],
)

# A straight line through the partial's level, from 0.5 s to 3 s, falls by 9.3 dB a second.
BELL_OMEGA, BELL_DECAY = 2 * np.pi * 3621, 1.07


def coil(g):
    """L and R, from the coefficients of L s² + R s + 1/C that have the bell's poles as roots."""
    polynomial = np.poly([-BELL_DECAY + 1j * BELL_OMEGA, -BELL_DECAY - 1j * BELL_OMEGA]).real
    return polynomial[:2] / (polynomial[2] * g.C * 1e-9)


electric_bell = Exercise(
    "electric_bell",
    title="An electric bell",
    variable="parts",
    points=2,
    given={"C": "capacitance (nF)"},
    variants=pool(C=[2.2, 3.3, 4.7, 6.8, 10, 15, 22, 33, 47, 68]),
    practice=pool(
        C=[
            round(size * decade, 1)
            for size in (1.1, 1.2, 1.3, 1.6, 1.8, 2, 2.4, 2.7, 3, 3.6, 3.9, 4.3, 5.1, 5.6, 7.5, 8.2)
            for decade in (1, 10)
        ]
    ),
    symbols={"slope": "m"},
    answer=Parts(
        L=Number(
            lambda g: coil(g)[0],
            unit="H",
            mistakes=[
                Mistake(
                    lambda g: coil(g)[0] * (2 * np.pi) ** 2, "The poles' height is in rad/s, and 3621 is in hertz."
                ),
                Mistake(lambda g: coil(g)[0] * 1e-9, "The capacitance is given in nanofarads."),
                Mistake(lambda g: coil(g)[0] * BELL_OMEGA, "1/(LC) is the square of the frequency."),
                Mistake(lambda g: coil(g)[0] * 1e-3, "A nanofarad is 10⁻⁹ F, not 10⁻⁶ F."),
                Mistake(lambda g: coil(g)[0] * 2 * np.pi, "The whole of 2πf is squared, the 2π too."),
            ],
        ),
        R=Number(
            lambda g: coil(g)[1],
            unit="Ω",
            rtol=0.15,
            mistakes=[
                Mistake(
                    lambda g: coil(g)[1] * 20 / np.log(10),
                    "The slope is in dB a second. How many decibels is a factor of e?",
                ),
                Mistake(lambda g: coil(g)[1] / 2, "Complete the square: the poles' real part is only half of −R/L."),
                Mistake(lambda g: coil(g)[1] * 2, "The level is that of an amplitude, so it is 20 log, not 10 log."),
                Mistake(
                    lambda g: coil(g)[1] * 2.5,
                    "R is too large. Did you divide the fall in decibels by the time that it takes?",
                ),
            ],
        ),
    ).following(R=lambda g, own: 2 * BELL_DECAY * own.L),
    hints=[
        "Read the level at two times well apart, such as 0.5 s and 3 s, through the middle of the ripple.",
        "An envelope $e^{\\sigma t}$ has the level $20\\log_{10}e^{\\sigma t}$, a straight line. What is its slope?",
        "The loop's poles are the roots of $s^2 + (R/L)s + 1/(LC)$. Find $L$ from their height, and then $R$.",
    ],
)

EXERCISES = [
    from_the_table,
    one_tooth,
    poles_of_a_signal,
    equal_degrees,
    double_pole,
    complex_pair,
    first_and_last,
    which_settles,
    two_responses,
    one_node,
    cover_up,
    electric_bell,
]
