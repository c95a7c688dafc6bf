"""The private part of the sheet 11_z_transform: variants, judges, hints and known mistakes.

The references sum series, run recursions and search, where the solutions use tables and formulas.
"""

import numpy as np
from scipy import optimize, signal

from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

CIRCLE = np.exp(2j * np.pi * (np.arange(512) + 0.5) / 512)


def largest_pole(a):
    return np.abs(np.roots(a)).max()


def from_zero(values):
    """A list as a sequence that starts at n = 0."""
    return lambda n: np.where(n >= 0, values[np.maximum(n, 0).astype(int)], 0)


def impulse_response(b, a):
    return from_zero(signal.lfilter(b, a, signal.unit_impulse(40)))


def series(x, first, last):
    """The defining sum of the transform."""
    n = np.arange(first, last + 1.0)
    return lambda z: np.asarray(z)[..., None] ** -n @ x(n)


def hidden_taps(g):
    convolution = np.transpose([np.convolve(g.x, unit) for unit in np.eye(3)])
    return np.linalg.lstsq(convolution, g.y, rcond=None)[0].round(9)


identify = Exercise(
    "identify",
    title="What is in the box?",
    variable="h",
    given={"x": "the input, from n = 0", "y": "the output, from n = 0"},
    variants=[
        {"x": x, "y": np.convolve(x, h).tolist()}
        for x in ([1, 2], [1, -3], [1, 4])
        for h in ([2, -1, 3], [3, 1, -2], [4, -2, 1], [2, 5, -1])
    ],
    practice=[
        {"x": x, "y": np.convolve(x, h).tolist()}
        for x in ([1, 3], [1, -2], [1, 5], [1, -4], [1, 2])
        for h in ([3, -2, 5], [2, 3, -4], [5, 1, -3], [-2, 4, 1], [1, -5, 2], [4, 3, 2])
    ],
    symbols={"h0": "h[0]", "h1": "h[1]", "h2": "h[2]"},
    answer=Array(
        hidden_taps,
        mistakes=[
            Mistake(lambda g: np.convolve(g.x, g.y), "That is X times Y. The system function is their ratio."),
            Mistake(
                lambda g: np.convolve(g.x, g.y)[:3],
                "That is the start of X times Y. The system function is their ratio.",
            ),
            Mistake(
                lambda g: signal.lfilter(g.x, g.y, [1.0, 0, 0]),
                "You divided X by Y, which gives the inverse system. The output goes on top.",
            ),
            Mistake(lambda g: g.y[:3], "The output is the impulse response only if the input is a single 1."),
            Mistake(
                lambda g: signal.lfilter([1.0], [1, -g.x[1]], g.y)[:3],
                "In long division, each multiple of the divisor is subtracted. You have added it.",
            ),
        ],
    ),
    hints=[
        "Write the input and the output as polynomials in $z^{-1}$. How are they related to $H(z)$?",
        "Divide, starting from the constant terms. Nothing should be left over.",
    ],
)


def two_sided_sequence(g):
    return lambda n: np.where(n >= 0, g.p**n, g.c * float(g.q) ** n)


two_sided = Exercise(
    "two_sided",
    title="A transform and its ring",
    variable="transform",
    points=2,
    given={"p": "base of the right side", "c": "weight of the left side", "q": "base of the left side"},
    variants=pool(p=[-0.4, -0.6, -0.8], c=[2, 3], q=[1.5, 4]),
    practice=pool(p=[-0.2, -0.3, -0.5, -0.7], c=[2, 4, 5], q=[1.6, 2.5, 3]),
    answer=Parts(
        X=Expression(
            lambda g: series(two_sided_sequence(g), -60, 60),
            over={"z": CIRCLE[::16]},
            mistakes=[
                Mistake(
                    lambda g: lambda z: z / (z - g.p) + g.c * z / (z - g.q),
                    "The right side is right. The left-sided row of the table has a minus sign.",
                ),
                Mistake(
                    lambda g: lambda z: z / (z + g.p) - g.c * z / (z - g.q),
                    "The pole of pⁿ is at p itself, and your p is negative.",
                ),
                Mistake(
                    lambda g: lambda z: z / (z - g.p) - g.c * g.q / (z - g.q),
                    "Your left side includes n = 0, but u[−n−1] ends at n = −1.",
                ),
            ],
        ),
        roc=Array(
            lambda g: sorted(np.abs(np.roots(np.poly([g.p, g.q])))),
            mistakes=[
                Mistake(lambda g: [g.p, g.q], "The edges of the ring are radii, and a radius is not negative."),
                Mistake(lambda g: [-g.p, 1 / g.q], "The left side's series has the ratio z/q. When is that small?"),
                Mistake(lambda g: [g.q, np.inf], "That is the ROC of a causal sequence. This one has a left side too."),
                Mistake(
                    lambda g: [0, -g.p], "That is the ROC of a left-sided sequence. This one has a right side too."
                ),
                Mistake(lambda g: [-g.p, np.inf], "That is where the right side converges. The left side must too."),
            ],
        ),
    ),
    hints=[
        "Transform the two sides separately. Each is a geometric series with its own condition on $|z|$.",
        "For the left side, put $m = -n$ and sum from $m = 1$.",
    ],
)

ramped_decay = Exercise(
    "ramped_decay",
    title="Two properties at once",
    variable="X",
    points=2,
    given={"p": "the base", "k": "the first n at which the step is on"},
    variants=pool(p=[0.4, 0.6, 0.7, 0.8], k=[2, 3]),
    practice=pool(
        p=[0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9], k=[2, 3, 4, 5], where=lambda g: g.p**g.k > 5e-4
    ),
    answer=Expression(
        lambda g: series(lambda n: n * g.p**n, g.k, 90),
        over={"z": 1.2 * CIRCLE[::16]},
        mistakes=[
            Mistake(
                lambda g: lambda z: z**-g.k * g.p * z / (z - g.p) ** 2,
                "That is the whole of n·pⁿ·u[n], delayed. Here only the step is delayed.",
            ),
            Mistake(
                lambda g: lambda z: g.p**g.k * z**-g.k * g.p * z / (z - g.p) ** 2,
                "You have transformed (n − k)·pⁿ·u[n − k]. The factor is n, which is (n − k) + k.",
            ),
            Mistake(
                lambda g: lambda z: g.p * z / (z - g.p) ** 2,
                "That includes the samples before n = k, which the step removes.",
            ),
            Mistake(
                lambda g: lambda z: z**-g.k * (g.p * z / (z - g.p) ** 2 + g.k * z / (z - g.p)),
                "A constant factor is lost. To shift, write pⁿ as pᵏ·pⁿ⁻ᵏ, and keep the pᵏ.",
            ),
        ],
    ),
    hints=[
        "The shift property needs every $n$ to appear as $n - k$. Start with $p^n = p^k\\,p^{n-k}$.",
        "Transform $p^n u[n-k]$ first. Which property then supplies the factor $n$?",
        "Or start from $np^nu[n]$, and take away the few samples that should not be there.",
    ],
)


def sampled_mode(g):
    """The ratio of two successive samples."""
    first, second = np.exp((g.sigma + 2j * np.pi * g.f) * np.array([3, 4]) / g.fs)
    return second / first


pole_map = Exercise(
    "pole_map",
    title="From s to z",
    variable="pole",
    points=2,
    given={"sigma": "real part of the pole (1/s)", "f": "its frequency (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(sigma=[-300, -500, -800], f=[1300, 1450, 1700], fs=[1600, 2000], where=lambda g: g.f < g.fs),
    practice=pool(sigma=[-400, -600, -900], f=[1500, 1650, 1800, 2100], fs=[2200, 2400, 2500]),
    answer=Parts(
        radius=Number(
            lambda g: abs(sampled_mode(g)),
            mistakes=[
                Mistake(lambda g: 1 + g.sigma / g.fs, "That is only the first two terms of the exponential's series."),
                Mistake(lambda g: np.exp(2 * np.pi * g.sigma / g.fs), "σ is in 1/s already. It needs no 2π."),
                Mistake(
                    lambda g: np.exp(-g.sigma / g.fs), "σ is negative already. A decaying mode lies inside the circle."
                ),
            ],
        ),
        angle=Number(
            lambda g: np.angle(sampled_mode(g), deg=True),
            unit="degrees",
            rtol=0,
            atol=0.5,
            mistakes=[
                Mistake(lambda g: 360 * g.f / g.fs, "That is the right point, but name it by an angle within ±180°."),
                Mistake(
                    lambda g: -np.angle(sampled_mode(g), deg=True),
                    "That is where its conjugate lands. This pole has gone on past z = −1, into the lower half.",
                ),
            ],
        ),
    ),
    hints=[
        "Split $z = e^{sT}$ into a real exponential and a rotation.",
        "One sample rate is one whole turn. Is this pole inside the strip from $-f_s/2$ to $f_s/2$?",
    ],
)


def modes(g, weights, delay=0):
    return lambda n: (weights[0] * g.p ** (n - delay) + weights[1] * g.q ** (n - delay)) * (n >= delay)


def cover_up(g, power):
    return [(p + g.c) / (p**power * (p - q)) for p, q in ((g.p, g.q), (g.q, g.p))]


causal_inverse = Exercise(
    "causal_inverse",
    title="Back to the sequence",
    variable="x",
    points=2,
    given={"c": "the zero is at −c", "p": "one pole", "q": "the other pole"},
    variants=pool(c=[1, 2, 3], p=[0.5, 0.8], q=[-0.4, -0.25]),
    practice=pool(c=[1, 2, 3, 4, 5], p=[0.2, 0.25, 0.4, 0.5], q=[-0.5, -0.8], where=lambda g: g.p != -g.q),
    symbols={"at_0": "A", "at_p": "B", "at_q": "C"},
    answer=Expression(
        lambda g: impulse_response([0, 1, g.c], np.poly([g.p, g.q])),
        over={"n": range(-3, 16)},
        mistakes=[
            Mistake(
                lambda g: modes(g, cover_up(g, 1)),
                "Only x[0] is wrong. X(z)/z has a pole at the origin too: what sequence does its term become?",
            ),
            Mistake(
                lambda g: modes(g, cover_up(g, 0)),
                "Your sequence is one sample early. You expanded X, whose terms c/(z − p) lack the z on top.",
            ),
            Mistake(
                lambda g: lambda n: modes(g, cover_up(g, 1))(n) + g.c / (g.p * g.q) * (n >= 0),
                "A constant in X(z) is a unit sample, not a step.",
            ),
            Mistake(
                lambda g: lambda n: np.dot(cover_up(g, 1), [g.p**n, g.q**n]) + g.c / (g.p * g.q) * (n == 0),
                "That is right from n = 0 on. A causal sequence is zero before that, so its modes need a step.",
            ),
        ],
    ),
    hints=[
        "Expand $X(z)/z$. How many poles does it have?",
        "Multiply by $z$ again and look up each term. Check $x[0]$ against $X(\\infty)$.",
    ],
)


def sided(g, left):
    """The inverse with `left(n)` in the place of the outer pole's step."""
    return lambda n: (g.p**n * (n >= 0) - float(g.q) ** n * left(n)) / (g.p - g.q)


stable_inverse = Exercise(
    "stable_inverse",
    title="The stable one of three",
    variable="h_stable",
    points=2,
    given={"p": "one pole", "q": "the other pole"},
    variants=pool(p=[0.25, 0.5, 0.75], q=[-2, 1.5, 2.5, 3]),
    practice=pool(p=[-0.5, -0.25, 0.2, 0.4, 0.6, 0.8], q=[-3, -1.5, 1.6, 2, 4]),
    answer=Expression(
        lambda g: lambda n: np.mean(CIRCLE ** (n[:, None] + 1) / ((CIRCLE - g.p) * (CIRCLE - g.q)), axis=1).real,
        over={"n": range(-10, 11)},
        mistakes=[
            Mistake(lambda g: sided(g, lambda n: n >= 0), "That is the causal inverse, and it grows."),
            Mistake(
                lambda g: sided(g, lambda n: n < 0),
                "Each pole is on its proper side, but the left-sided term has lost its minus sign.",
            ),
            Mistake(
                lambda g: sided(g, lambda n: -1.0 * (n <= 0)),
                "Only h[0] is wrong. The left-sided term has u[−n−1], which ends at n = −1.",
            ),
        ],
    ),
    hints=[
        "Which of the three rings holds the unit circle?",
        "Expand $H(z)/z$. A pole within the ring's inner edge gives $u[n]$. What does one beyond its outer edge give?",
    ],
)

causal_or_stable = Exercise(
    "causal_or_stable",
    title="Causal? Stable?",
    variable="kind",
    given={"p": "the pole"},
    variants=pool(p=[-0.9, -0.7, -0.5, -0.3, 0.2, 0.4, 0.6, 0.8]),
    practice=pool(p=[step / 20 for step in range(-19, 20) if step]),
    answer=Choice(
        "b",
        reasons={
            "a": "An exterior is not enough for causality. What does H do as z goes to infinity?",
            "c": "Test stability by the ROC: does it hold the unit circle? And look at H for large z.",
            "d": "Only one of the two fails. A numerator of higher degree is an advance, which changes no sum of |h|.",
        },
    ),
    hints=["Write $H$ as a power of $z$ times a row of the table.", "Where is the first sample of $h[n]$?"],
)


def run_equation(g):
    """The first samples of h[n], from y[n+3] + a1 y[n+2] + a3 y[n] = b0 x[n+1] + b1 x[n]."""
    y = np.zeros(12)  # y[k] is the output at n = k - 3
    for n in range(-3, 6):
        y[n + 6] = g.b0 * (n == -1) + g.b1 * (n == 0) - g.a1 * y[n + 5] - g.a3 * y[n + 3]
    return y[3:11]


positive_powers = Exercise(
    "positive_powers",
    title="From the page to lfilter",
    variable="response",
    points=2,
    given=dict.fromkeys(["b0", "b1"], "in the numerator") | dict.fromkeys(["a1", "a3"], "in the denominator"),
    variants=pool(b0=[2, 3], b1=[-1, 4], a1=[-0.5, 0.6], a3=[0.2, -0.3]),
    practice=pool(b0=[1, 4, 5], b1=[-2, 3], a1=[-0.4, 0.5, -0.8], a3=[0.3, -0.2]),
    symbols={"response": "h"},
    answer=Array(
        run_equation,
        atol=0.002,
        mistakes=[
            Mistake(
                lambda g: signal.lfilter([g.b0, g.b1], [1, g.a1, 0, g.a3], signal.unit_impulse(8)),
                "This starts two samples early. `lfilter` reads powers of 1/z, so pad the numerator on the left.",
            ),
            Mistake(
                lambda g: signal.lfilter([0, g.b0, g.b1], [1, g.a1, 0, g.a3], signal.unit_impulse(8)),
                "This starts one sample early. Pad the numerator to the denominator's length, zeros included.",
            ),
            Mistake(
                lambda g: signal.lfilter([0, g.b0, g.b1], [1, g.a1, g.a3], signal.unit_impulse(8)),
                "You took the denominator for a quadratic. It is a cubic, whose coefficient of z is zero.",
            ),
            Mistake(
                lambda g: signal.lfilter([0, 0, g.b0, g.b1], [1, g.a1, g.a3], signal.unit_impulse(8)),
                "The delay is right, but the denominator lacks a power of z, and its list needs a zero there.",
            ),
            Mistake(
                lambda g: signal.lfilter([0, 0, g.b0, g.b1], [1, -g.a1, 0, -g.a3], signal.unit_impulse(8)),
                "`lfilter` takes the denominator's own coefficients. Their signs change only in the recursion.",
            ),
        ],
    ),
    hints=[
        "Divide top and bottom by the highest power of $z$, so that the denominator starts with 1.",
        "Each list needs an entry for every power of $z^{-1}$, from $z^0$ on, even where that entry is zero.",
    ],
)


def free_run(g, latest, earlier):
    y = [earlier, latest]
    for _ in range(30):
        y.append(-g.a1 * y[-1] - g.a2 * y[-2])
    return from_zero(np.array(y[2:]))


initial_values = Exercise(
    "initial_values",
    title="Left to itself",
    variable="y",
    points=2,
    given={"a1": "coefficient of y[n−1]", "a2": "coefficient of y[n−2]", "y1": "y[−1]", "y2": "y[−2]"},
    variants=[
        {"a1": a1, "a2": a2, "y1": y1, "y2": y2}
        for a1, a2 in ((-0.3, -0.4), (-0.1, -0.2), (-1.3, 0.4))
        for y1 in (2, 5)
        for y2 in (-3, 9)
    ],
    practice=[
        {"a1": a1, "a2": a2, "y1": y1, "y2": y2}
        for a1, a2 in ((-0.2, -0.24), (0.1, -0.3), (-0.7, 0.1), (0.3, -0.1), (-0.4, -0.32))
        for y1 in (1, 4, -3)
        for y2 in (-6, 8)
    ],
    symbols={"y1": "y[-1]", "y2": "y[-2]", "at_p": "A", "at_q": "B"},
    answer=Expression(
        lambda g: free_run(g, g.y1, g.y2),
        over={"n": range(14)},
        mistakes=[
            Mistake(lambda g: free_run(g, g.y2, g.y1), "You have swapped y[−1] and y[−2]."),
            Mistake(
                lambda g: impulse_response([-g.a1 * g.y1 - g.a2 * g.y2], [1, g.a1, g.a2]),
                "y[0] is right. But y[n−2] brings in two old samples, and one of them comes with a factor 1/z.",
            ),
            Mistake(0, "With no input the zero-state response is zero, but the registers are not empty."),
        ],
    ),
    hints=[
        "Take one-sided transforms. $y[n-1]$ brings in one initial value, and $y[n-2]$ brings in both.",
        "Solve for $Y^+(z)$, factor its denominator, and expand $Y^+(z)/z$. Check $y[0]$ against the equation.",
    ],
)


def stepped_up(K):
    a = np.ones(1)
    for value in K:
        a = np.append(a, 0) + value * np.append(0, a[::-1])
    return a


TRIPLES = [[K3, K2, K1] for K1 in (-1.2, 0.8, 1.4) for K2 in (-0.4, 0.5) for K3 in (-0.5, 0.6)]
MORE_TRIPLES = [[K3, K2, K1] for K1 in (-1.5, -0.7, 0.6, 0.9, 1.2) for K2 in (-0.6, -0.3, 0.4) for K3 in (-0.4, 0.5)]


def reflections(a):
    """The three that step up to `a`, highest first."""
    return next(K for K in TRIPLES + MORE_TRIPLES if np.allclose(stepped_up(K[::-1]), a))


def slipped(a, sign, divisor):
    a, K = np.array(a), []
    while len(a) > 1:
        K.append(a[-1])
        a = ((a + sign * K[-1] * a[::-1]) / divisor(K[-1]))[:-1]
    return K


step_down = Exercise(
    "step_down",
    title="Schur–Cohn by hand",
    variable="K",
    points=2,
    given={"a": "the coefficients of 1, 1/z, 1/z² and 1/z³"},
    variants=[{"a": stepped_up(K[::-1]).round(6).tolist()} for K in TRIPLES],
    practice=[{"a": stepped_up(K[::-1]).round(6).tolist()} for K in MORE_TRIPLES],
    answer=Array(
        lambda g: reflections(g.a),
        atol=0.005,
        mistakes=[
            Mistake(lambda g: g.a[:0:-1], "Only K₃ can be read from A₃. Step down before you read the next."),
            Mistake(lambda g: slipped(g.a, -1, lambda K: 1), "Divide by 1 − K², so that each row starts with 1."),
            Mistake(
                lambda g: None if g.a[1] == g.a[2] else slipped(g.a, -1, lambda K: 1 - K),
                "You divided by 1 − K. The row that is left starts with 1 − K², so divide by that.",
            ),
            Mistake(
                lambda g: slipped(g.a, 1, lambda K: 1 - K**2),
                "Subtract K times the reversed row. If you add it, the last coefficient does not vanish.",
            ),
        ],
    ),
    hints=[
        "Write the coefficients in a row, and the same row reversed beneath it.",
        "After each step the first coefficient must be 1 and the last must have vanished. If not, look for a slip.",
    ],
)


def safe_gains(denominator):
    """By bisection from the best gain toward each side."""
    gains = np.linspace(-12, 12, 97)
    best = min(gains, key=lambda gain: largest_pole(denominator(gain)))
    return [optimize.brentq(lambda gain: largest_pole(denominator(gain)) - 1, best, end) for end in (-50, 50)]


gain_range = Exercise(
    "gain_range",
    title="Taming an unstable plant",
    variable="gains",
    points=2,
    given={"p": "the plant's pole", "c": "the plant's gain"},
    variants=pool(p=[1.1, 1.2, 1.3, 1.6], c=[0.2, 0.25, 0.4]),
    practice=pool(p=[1.05, 1.15, 1.25, 1.4, 1.5, 1.7, 1.8], c=[0.2, 0.25, 0.4, 0.5, 0.8]),
    answer=Array(
        lambda g: safe_gains(lambda gain: [1, -g.p, g.c * gain]),
        any_order=True,
        mistakes=[
            Mistake(lambda g: [-1 / g.c, 1 / g.c], "That is the condition on a₂ alone. The triangle has three sides."),
            Mistake(lambda g: [g.p - 1, 1], "Those are the limits on a₂. How does a₂ depend on G?"),
            Mistake(
                lambda g: safe_gains(lambda gain: [1, -g.p, -g.c * gain]),
                "The feedback's sign changes when it moves to the left of the equals sign.",
            ),
            Mistake(
                lambda g: safe_gains(lambda gain: [1, g.c * gain - g.p]),
                "That is for a loop with one delay. The measurement and the plant each add one.",
            ),
        ],
    ),
    hints=[
        "Put the controller's rule into the plant's equation, and collect the terms in $y$ on the left.",
        "The denominator is a quadratic in $z^{-1}$. Which $a_1$ and $a_2$ does it have, and where is the triangle?",
    ],
)


def by_division(y, gain, delay):
    """The stable inverse has the frequency response 1/H. The padding leaves room for both of its tails."""
    size = 2**13
    response = 1 + gain * np.exp(-2j * np.pi * np.arange(size // 2 + 1) * delay / size)
    return np.fft.irfft(np.fft.rfft(y, size) / response, size)[: len(y)]


def run_forward(y, gain, delay):
    return signal.lfilter([1], np.r_[1, np.zeros(delay - 1), gain], y)


def with_loud(inverse):
    return lambda y, gain, delay: (inverse if abs(gain) > 1 else by_division)(y, gain, delay)


remove_echo = Exercise(
    "remove_echo",
    title="An echo louder than the voice",
    variable="remove_echo",
    points=4,
    answer=Function(
        lambda g: by_division,
        cases=lambda g, rng: {
            "a quiet echo": (rng.normal(size=30), 0.6, 4),
            "a loud echo": (rng.normal(size=40), 1.5, 5),
            "a loud echo that is upside down": (rng.normal(size=25), -2.0, 3),
            "a loud echo, in an array of integers": (rng.integers(1, 9, 20), 1.25, 2),
            "a loud echo with a delay of 1": (rng.normal(size=12), 3.0, 1),
        },
        examples=[
            (np.array([2.0, 4, 2, 0]), 0.5, 2),
            (np.array([1.0, 2, 2, 4]), 2.0, 2),
            (np.array([1, 2, 3, 1]), 2.0, 2),
        ],
        mistakes=[
            Mistake(
                lambda g: run_forward,
                "That is the causal inverse. With a loud echo its poles are outside the circle. Which ring is stable?",
            ),
            Mistake(
                lambda g: with_loud(lambda y, gain, delay: run_forward(y[::-1], 1 / gain, delay)[::-1] / gain),
                "The loud case is D samples late. Solving for the earlier sample gives x[n − D], not x[n].",
            ),
            Mistake(
                lambda g: with_loud(lambda y, gain, delay: gain * by_division(y, gain, delay)),
                "The loud case is too large by the factor g. Divide the whole equation by it.",
            ),
            Mistake(
                lambda g: lambda y, gain, delay: by_division(y, -gain, delay),
                "You add the echo again. Check the sign of g in your recursion.",
            ),
        ],
    ),
    hints=[
        "The inverse of $1 + gz^{-D}$ has $D$ poles, all at one radius. For which $g$ are they inside the circle?",
        "If they are outside, the stable inverse is left-sided. Look again at the opening of the lesson.",
        "Solve $y[n] = x[n] + g\\,x[n-D]$ for $x[n-D]$, and let $n$ run downward from the end.",
    ],
)

EXERCISES = [
    identify,
    two_sided,
    ramped_decay,
    pole_map,
    causal_inverse,
    stable_inverse,
    causal_or_stable,
    positive_powers,
    initial_values,
    step_down,
    gain_range,
    remove_echo,
]
