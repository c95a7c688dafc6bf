"""The private part of the sheet 05_analog_systems: variants, judges, hints and known mistakes.

The references find roots and measure where the solutions use formulas, so that one slip cannot sit in both.
"""

import numpy as np
from scipy import optimize, signal

from dsplab.checking import Array, Choice, Design, Exercise, Expression, Function, Mistake, Number, Parts, pool
from dsplab.spec import Spec

TAU = 2 * np.pi


def stability_of(denominator):
    roots = np.roots(denominator)
    on_axis = roots[abs(roots.real) < 1e-6]
    if roots.real.max() > 1e-6 or len(set(on_axis.imag.round(3))) < len(on_axis):
        return "unstable"
    return "marginal" if len(on_axis) else "stable"


# Twelve stable, twelve marginal and twelve unstable.
MORE_DENOMINATORS = [
    *([1, a, b, c] for a, b in ((2, 4), (3, 5), (4, 2), (2, 6), (5, 3), (3, 2)) for c in (a, a * b, a * (b + 2))),
    *([1, a, b, 2 * a, d] for a, b in ((2, 5), (3, 6), (1, 7)) for d in (3, 2 * (b - 2), 3 * (b - 2))),
    [2, 4, 5, 6],
    [1, 4, 6, 4, 1],
    [1, 1, 5, 3, 4, 1],
    [1, 3, 2, 0],
    [1, 0, 5, 0, 4],
    [1, 2, 4, 8, 3, 6],
    [1, 3, 4, 0, 0],
    [1, 0, 2, 0, 3],
    [1, 2, 2, 4, 1, 2],
]


stable_or_not = Exercise(
    "stable_or_not",
    title="Stable or not?",
    variable="verdict",
    given={"D": "coefficients of the denominator"},
    variants=pool(
        D=[
            [1, 3, 4, 10],
            [1, 2, 3, 9],
            [1, 4, 3, 12],
            [1, 5, 6, 0],
            [1, 2, 5, 0, 0],
            [1, 1, 8, 8, 16, 16],
            [1, 0, 7, 0, 10],
            [1, 0, 2, 0, 5],
            [2, 5, 4, 3],
            [1, 2, 6, 4, 1],
        ]
    ),
    practice=pool(D=MORE_DENOMINATORS),
    symbols={"polynomial": "D(s)", "rows": r"P & Q & \alpha s & P - \alpha s\,Q"},
    answer=Choice(
        lambda g: stability_of(g.D),
        reasons={
            "stable": "That needs as many positive quotients as the degree. Neither positive coefficients nor an "
            "expansion that ends early will do.",
            "marginal": "That needs an expansion that ends early, and then a full set of positive quotients of E/E′.",
            "unstable": "The zero on the right does no harm, and an early end is not yet a failure. Check the poles.",
        },
    ),
    hints=[
        "Only the denominator matters here. Divide its even and odd parts, the higher degree on top.",
        "If a remainder is zero too soon, or one part is zero from the start, go on with $E$ and its derivative.",
    ],
)


def alphas(denominator):
    """From the leading minors of the Hurwitz matrix, with no division of polynomials."""
    n, padded = len(denominator) - 1, np.pad(np.array(denominator, float), 8)
    matrix = np.array([[padded[9 + 2 * column - row] for column in range(n)] for row in range(n)])
    minors = np.array([1, *(np.linalg.det(matrix[:size, :size]) for size in range(1, n + 1))])
    leaders = np.append(denominator[0], minors[1:] / minors[:-1])
    return leaders[:-1] / leaders[1:]


def quartic(g):
    return [1, g.a, g.b, g.c, g.d]


def alphas_if_added(g):
    second = g.b + g.c / g.a
    third = g.c + g.a * g.d / second
    return [1 / g.a, g.a / second, second / third, third / g.d]


four_quotients = Exercise(
    "four_quotients",
    title="Four quotients",
    variable="test",
    points=2,
    given={"a": "coefficient of s³", "b": "of s²", "c": "of s", "d": "the constant"},
    variants=pool(a=[2, 4], b=[5, 7], c=[4, 12], d=[3, 13]),
    practice=[
        {"a": a, "b": b, "c": a * ratio, "d": d}
        for a in (2, 3, 5)
        for b in (4, 6)
        for ratio in (1, 2, 5)
        for d in (2, 7)
    ],
    answer=Parts(
        alphas=Array(
            lambda g: alphas(quartic(g)),
            mistakes=[
                Mistake(
                    lambda g: 1 / alphas(quartic(g)), "Each is upside down. The part of higher degree goes on top."
                ),
                Mistake(alphas_if_added, "A remainder is the dividend minus quotient times divisor. You have added."),
                Mistake(
                    lambda g: alphas(quartic(g)[::-1]),
                    "You have divided from the lowest powers. Match the leading terms instead.",
                ),
                Mistake(
                    lambda g: abs(alphas(quartic(g))) if stability_of(quartic(g)) == "unstable" else None,
                    "The sizes are right. Keep the sign of each remainder: the signs are the test.",
                ),
                Mistake(
                    lambda g: np.divide(quartic(g)[:-1], quartic(g)[1:]),
                    "Those are ratios of the coefficients of D. After the first, each divisor is a remainder.",
                ),
                Mistake(
                    lambda g: 1 / np.cumprod(alphas(quartic(g))),
                    "Those are the divisors' leading coefficients, as in Routh's table. A quotient is a ratio of two.",
                ),
            ],
        ),
        on_the_right=Number(
            lambda g: (np.roots(quartic(g)).real > 0).sum(),
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: 0 if stability_of(quartic(g)) == "unstable" else None,
                    "Positive coefficients prove nothing at this degree. Look at the quotients' signs.",
                ),
                Mistake(1, "A lone root would be real, and no positive s makes a sum of positive terms zero."),
                Mistake(3, "An odd count needs a real root, and no positive s makes a sum of positive terms zero."),
                Mistake(4, "Count the negative quotients. The positive ones stand for the roots on the left."),
                Mistake(
                    lambda g: 2 if stability_of(quartic(g)) == "stable" else None,
                    "Complex roots need not lie on the right. Count the negative quotients.",
                ),
            ],
        ),
    ).following(on_the_right=lambda g, own: (own.alphas < 0).sum()),
    hints=[
        "Begin with $s^4 + bs^2 + d$ over $as^3 + cs$. The quotient is the ratio of their leading terms.",
        "Carry on with the old divisor over the new remainder, even if a quotient is negative.",
    ],
)


def loop_roots(g, gain):
    return np.roots(np.polyadd(np.poly([-g.a, -g.b, -g.c]), [gain]))


def edge_gain(g, toward):
    return optimize.brentq(lambda gain: loop_roots(g, gain).real.max(), 0, toward)


loop_gain = Exercise(
    "loop_gain",
    title="How much gain can the loop take?",
    variable="loop",
    points=2,
    given={"a": "first corner (rad/s)", "b": "second corner (rad/s)", "c": "third corner (rad/s)"},
    variants=pool(a=[1, 2], b=[3, 4], c=[5, 6, 8]),
    practice=pool(a=[1, 2, 3], b=[2, 4, 5, 6], c=[7, 9, 10], where=lambda g: g.a < g.b),
    answer=Parts(
        limits=Array(
            lambda g: [edge_gain(g, -1e4), edge_gain(g, 1e4)],
            any_order=True,
            mistakes=[
                Mistake(
                    lambda g: [0, edge_gain(g, 1e4)],
                    "The upper limit is right. But K may be negative: it is the whole constant that must be positive.",
                ),
                Mistake(
                    lambda g: np.array([edge_gain(g, -1e4), edge_gain(g, 1e4)]) + g.a * g.b * g.c,
                    "Those are the limits of the constant term, which holds abc as well as K.",
                ),
                Mistake(
                    lambda g: [edge_gain(g, -1e4), edge_gain(g, 1e4) + g.a * g.b * g.c],
                    "The lower limit is right. At the upper one too, the constant term holds abc as well as K.",
                ),
                Mistake(
                    lambda g: [g.a * g.b * g.c, edge_gain(g, 1e4)],
                    "The upper limit is right. Check the sign when you solve abc + K > 0 for K.",
                ),
                Mistake(
                    lambda g: [edge_gain(g, -1e4), np.inf],
                    "Positive coefficients are not enough for a cubic. The first remainder must be positive too.",
                ),
            ],
        ),
        ringing=Number(
            lambda g: loop_roots(g, edge_gain(g, 1e4)).imag.max(),
            unit="rad/s",
            mistakes=[
                Mistake(lambda g: loop_roots(g, edge_gain(g, 1e4)).imag.max() ** 2, "That is ω². Solve E(jω) = 0."),
                Mistake(lambda g: g.a + g.b + g.c, "That is the size of the real pole. The other two do the ringing."),
                Mistake(
                    lambda g: np.sqrt(edge_gain(g, 1e4) / (g.a + g.b + g.c)),
                    "The divisor's constant is abc + K, not K alone.",
                ),
            ],
        ),
    ).following(ringing=lambda g, own: np.sqrt((g.a * g.b * g.c + max(own.limits)) / (g.a + g.b + g.c))),
    hints=[
        "Multiply out, and carry $K$ through the divisions as a letter. Which quotients can change sign?",
        "At the upper limit a remainder vanishes. The divisor at that moment holds the poles on the axis.",
    ],
)


def axis_factor(D):
    roots = np.roots(D)
    return np.poly(roots[abs(roots.real) < 1e-6]).real.round(6)


early_end = Exercise(
    "early_end",
    title="An expansion that ends early",
    variable="oscillator",
    points=2,
    given={"D": "coefficients of the denominator"},
    variants=pool(
        D=[
            np.convolve([1, b, c], [1, 0, p + q, 0, p * q]).tolist()
            for b, c in ((2, 3), (3, 2), (1, 4))
            for p, q in ((1, 4), (2, 3), (2, 5), (1, 6))
        ]
    ),
    practice=pool(
        D=[
            np.convolve([1, b, c], [1, 0, p + q, 0, p * q]).tolist()
            for b, c in ((1, 2), (2, 5))
            for p in (1, 2, 3, 4)
            for q in (3, 4, 5, 6, 7, 9)
            if p < q and (p, q) not in ((1, 4), (2, 3), (2, 5), (1, 6))
        ]
    ),
    answer=Parts(
        E=Array(
            lambda g: axis_factor(g.D),
            atol=1e-6,
            mistakes=[
                Mistake(lambda g: axis_factor(g.D)[::2], "List the missing powers too, as zeros."),
                Mistake(
                    lambda g: g.D[-1] / axis_factor(g.D)[-1] * axis_factor(g.D),
                    "Scale E to a leading 1.",
                    when=lambda E, g: E[0] != 0 and np.allclose(E, E[0] * axis_factor(g.D), atol=1e-5),
                ),
                Mistake(
                    lambda g: np.polydiv(g.D, axis_factor(g.D))[0],
                    "That is the rest of D. The factor E is the last divisor, which has only even powers.",
                ),
                Mistake(
                    lambda g: g.D * np.array([1, 0, 1, 0, 1, 0, 1]),
                    "That is the even part of D. E is the last divisor, the one that leaves no remainder.",
                ),
                Mistake(lambda g: axis_factor(g.D)[::-1], "Put the highest power first."),
            ],
        ),
        frequencies=Array(
            lambda g: np.sort(np.roots(axis_factor(g.D)).imag)[2:],
            unit="rad/s",
            any_order=True,
            mistakes=[
                Mistake(lambda g: -np.roots(axis_factor(g.D)[::2]), "Those are the squares of the frequencies."),
                Mistake(lambda g: np.roots(axis_factor(g.D)[::2]), "Those are the values of s². Now put s = jω."),
            ],
        ),
    ).following(frequencies=lambda g, own: np.sqrt(-np.roots(own.E[::2] if len(own.E) == 5 else own.E) + 0j)),
    hints=["Divide until a remainder is zero. What was the divisor then?", "$E$ is a quadratic in $s^2$."],
)


def response_at(g, zero=None):
    zero = g.z if zero is None else zero
    return signal.freqs([20, -20 * zero], np.poly([-g.p, -g.p]), [float(g.w)])[1][0]


steady_tone = Exercise(
    "steady_tone",
    title="A tone, by arrows",
    variable="output",
    points=2,
    given={"z": "the zero (1/s)", "p": "the double pole is at −p (1/s)", "w": "the tone's frequency (rad/s)"},
    variants=pool(z=[1, 2], p=[3, 4], w=[5, 7, 9]),
    practice=pool(z=[1, 3, 4], p=[2, 5, 6], w=[7, 8, 10, 12]),
    symbols={"w": r"\omega", "to_zero": r"\theta_z", "to_pole": r"\theta_p"},
    answer=Parts(
        amplitude=Number(
            lambda g: abs(response_at(g)),
            mistakes=[
                Mistake(
                    lambda g: abs(response_at(g) * (g.p + 1j * g.w)), "The pole is double: its arrow counts twice."
                ),
                Mistake(lambda g: 20 * (g.w - g.z) / (g.w + g.p) ** 2, "You put s = ω. A tone is at s = jω."),
                Mistake(lambda g: abs(response_at(g)) / 20, "The arrows leave out the constant in front."),
                Mistake(
                    lambda g: abs(response_at(g)) ** 2 / 20,
                    "Those are the arrows' squared lengths. A length is a square root.",
                ),
                Mistake(
                    lambda g: abs(response_at(g) / (g.p + 1j * g.w) ** 2),
                    "p² + ω² is the square of the pole's arrow already. You have squared it again.",
                ),
            ],
        ),
        phase=Number(
            lambda g: np.angle(response_at(g), deg=True),
            unit="degrees",
            rtol=0,
            atol=0.5,
            period=360,
            mistakes=[
                Mistake(
                    lambda g: np.angle(response_at(g, -g.z), deg=True),
                    "The zero is on the right, so its arrow to jω points up and to the left.",
                ),
                Mistake(
                    lambda g: np.angle(-response_at(g), deg=True),
                    "You are 180° out. The arctangent gives the wrong quadrant for an arrow that points left.",
                ),
                Mistake(
                    lambda g: np.angle(response_at(g) * (g.p + 1j * g.w), deg=True),
                    "Take the double pole's angle away twice.",
                ),
                Mistake(
                    lambda g: np.angle(response_at(g) * (g.p + 1j * g.w) ** 4, deg=True),
                    "The angles from the poles are subtracted, since they are in the denominator.",
                ),
                Mistake(
                    lambda g: 180 - np.degrees(np.arctan(g.z / g.w) + 2 * np.arctan(g.p / g.w)),
                    "Your ratios are upside down. An angle is the arctangent of the imaginary part over the real.",
                ),
            ],
        ),
    ),
    hints=[
        "Mark the zero, the pole and the point $j\\omega$, and draw the arrows *to* that point.",
        "Measure each angle from the positive real direction.",
    ],
)


def henries(g):
    """The coil whose impedance cancels the capacitor's."""
    return abs(1 / (1j * TAU * g.f0 * g.C * 1e-9)) / (TAU * g.f0)


def ohms(g):
    """At resonance the current is 1/R, and the capacitor's voltage must be Q."""
    return abs(1 / (1j * TAU * g.f0 * g.C * 1e-9)) / g.Q


def peak_hz(g):
    f = g.f0 * np.linspace(0.3, 1.2, 9001)
    s = 1j * TAU * f
    return f[abs(1 + s * g.C * 1e-9 * (ohms(g) + s * henries(g))).argmin()]


tune_a_resonator = Exercise(
    "tune_a_resonator",
    title="Tune a resonator",
    variable="parts",
    points=3,
    given={"f0": "natural frequency (Hz)", "Q": "quality factor", "C": "capacitance (nF)"},
    variants=pool(f0=[2500, 4000], Q=[1.2, 1.5, 1.8], C=[47, 100]),
    practice=pool(f0=[1000, 1500, 3000, 5000], Q=[1.1, 1.4, 1.6], C=[22, 68, 220]),
    symbols={"w0": r"\omega_0", "farads": "C"},
    answer=Parts(
        L=Number(
            lambda g: 1000 * henries(g),
            unit="mH",
            mistakes=[
                Mistake(lambda g: 1000 * henries(g) * TAU**2, "The formula wants ω₀ in rad/s, not hertz."),
                Mistake(henries, "That is in henries. The question asks for millihenries."),
                Mistake(lambda g: 1000 * henries(g) * TAU * g.f0, "The square is missing: LC is 1/ω₀²."),
            ],
        ),
        R=Number(
            ohms,
            unit="Ω",
            mistakes=[
                Mistake(lambda g: ohms(g) * g.Q**2, "In a series circuit, more resistance means a lower Q."),
                Mistake(
                    lambda g: ohms(g) * g.Q,
                    "That is √(L/C), which makes Q equal to 1. Bring in the Q that is asked for.",
                ),
                Mistake(lambda g: ohms(g) * np.sqrt(1000), "L must be in henries and C in farads under the root."),
                Mistake(
                    lambda g: ohms(g) / 1000, "That is in kilohms, as comes of millihenries over nanofarads. Give ohms."
                ),
                Mistake(
                    lambda g: ohms(g) * TAU**2, "That comes of an L that was found with hertz in the place of rad/s."
                ),
            ],
        ),
        peak=Number(
            peak_hz,
            unit="Hz",
            mistakes=[
                Mistake(lambda g: g.f0, "That is the natural frequency. At so low a Q, the peak is well below it."),
                Mistake(
                    lambda g: g.f0 * np.sqrt(1 - 1 / (4 * g.Q**2)),
                    "That is the height of the poles, where the circuit rings. The gain peaks lower still.",
                ),
                Mistake(lambda g: peak_hz(g) ** 2 / g.f0, "The square root of the factor is missing."),
            ],
        ),
    ).following(R=lambda g, own: np.sqrt(own.L * 1e6 / g.C) / g.Q),
    hints=[
        "Work in rad/s, farads and henries, and convert at the end.",
        "$\\omega_0$ fixes $L$, and then $Q$ fixes $R$. The peak depends only on $\\omega_0$ and $Q$.",
    ],
)


def sketched_db(g, w):
    """In a sketch, each factor is as large as the larger of its two terms."""
    return 20 * np.log10(g.k * max(w, g.a) / (w * max(w, g.b) ** 2))


def exact_db(g, w):
    return 20 * np.log10(abs(g.k * (1j * w + g.a) / (1j * w * (1j * w + g.b) ** 2)))


bode_sketch = Exercise(
    "bode_sketch",
    title="A sketch with a ruler",
    variable="sketch",
    points=2,
    given={"k": "the constant", "a": "the zero's corner (rad/s)", "b": "the double pole's corner (rad/s)"},
    variants=pool(k=[20_000, 300_000], a=[2, 5], b=[40, 50, 80]),
    practice=pool(k=[8000, 50_000, 200_000], a=[3, 4, 8], b=[20, 60, 100, 200]),
    symbols={"start": "L_1", "plateau": "L_b"},
    answer=Parts(
        levels=Array(
            lambda g: [sketched_db(g, w) for w in (1, g.b, 10 * g.b)],
            unit="dB",
            rtol=0,
            atol=0.1,
            mistakes=[
                Mistake(
                    lambda g: [exact_db(g, w) for w in (1, g.b, 10 * g.b)],
                    "Those are on the exact curve. The question asks for the straight lines.",
                ),
                Mistake(
                    lambda g: [sketched_db(g, w) + 20 * np.log10(g.b**2 / g.a) for w in (1, g.b, 10 * g.b)],
                    "The shape is right, but k is not the Bode constant. Make each factor start with 1 first.",
                ),
                Mistake(
                    lambda g: [sketched_db(g, 1), sketched_db(g, g.b), sketched_db(g, g.b) - 20],
                    "A double pole bends the line twice as much as a single one.",
                ),
                Mistake(
                    lambda g: [sketched_db(g, w) + 20 * np.log10(w) for w in (1, g.b, 10 * g.b)],
                    "The pole at the origin is missing. The line falls from the very start.",
                ),
                Mistake(
                    lambda g: [sketched_db(g, 1), sketched_db(g, 1), sketched_db(g, 1) - 40],
                    "The first level is right. The line goes on falling from there, as far as the zero's corner.",
                ),
                Mistake(
                    lambda g: [sketched_db(g, w) + 20 * np.log10(g.b) for w in (1, g.b, 10 * g.b)],
                    "The shape is right. The double pole puts b into the Bode constant twice.",
                ),
                Mistake(
                    lambda g: [sketched_db(g, w) - 20 * np.log10(g.a) for w in (1, g.b, 10 * g.b)],
                    "The shape is right. The zero's factor puts an a into the Bode constant.",
                ),
            ],
        ),
        final_phase=Number(
            lambda g: np.degrees(np.angle(1e9j + g.a) - np.angle(1e9j) - 2 * np.angle(1e9j + g.b)),
            unit="degrees",
            rtol=0,
            atol=0.5,
            mistakes=[
                Mistake(-90, "Count every root: the pole at the origin once, and the double pole twice."),
                Mistake(-270, "The zero gives some phase back."),
                Mistake(180, "A pole takes phase away, and a zero adds it. Follow the phase without wrapping it."),
                Mistake(-360, "A zero on the left adds phase. Only the poles take it away."),
                Mistake(
                    0,
                    "The s in the denominator is a pole. Its phase stays the same at every frequency, and is not zero.",
                ),
            ],
        ),
    ),
    hints=[
        "Write $H$ as a constant times factors $s$ and $1 + s/\\omega_c$.",
        "At 1 rad/s only the constant and the $1/s$ count. From there, follow the slopes from corner to corner.",
    ],
)


def lag(g, w):
    """Minus the phase, followed in small steps from zero."""
    s = 1j * np.linspace(0, w, 500)
    return -np.unwrap(np.angle(np.exp(-s * g.T) * g.a / (s + g.a)))[-1]


def lag_slope(g):
    return (lag(g, g.w + 1e-4) - lag(g, g.w - 1e-4)) / 2e-4


two_delays = Exercise(
    "two_delays",
    title="Two delays",
    variable="delays",
    points=2,
    given={"T": "the pipe's delay (s)", "a": "the sensor's corner (rad/s)", "w": "the carrier's frequency (rad/s)"},
    variants=pool(T=[0.5, 0.6], a=[2, 3, 4], w=[6, 8]),
    practice=pool(T=[0.4, 0.45, 0.7], a=[1.5, 2, 3], w=[7, 8, 9, 10]),
    symbols={"w": r"\omega"},
    answer=Parts(
        carrier=Number(
            lambda g: lag(g, g.w) / g.w,
            unit="s",
            mistakes=[
                Mistake(lambda g: (lag(g, g.w) - TAU) / g.w, "The phase has passed −π by then. Use it unwrapped."),
                Mistake(lag_slope, "That is the tangent's slope, which delays the envelope. Use the secant."),
                Mistake(lambda g: lag(g, g.w) / g.w - g.T, "That is the sensor alone. The pipe adds to the phase."),
                Mistake(
                    lambda g: g.T + np.degrees(lag(g, g.w) / g.w - g.T),
                    "Your arctangent is in degrees. A phase must be in radians before you divide it by ω.",
                ),
                Mistake(lambda g: g.T, "That is the pipe alone. The sensor adds to the phase."),
                Mistake(lambda g: lag(g, g.w), "That is the phase lag, in radians. Divide it by ω to get a time."),
                Mistake(
                    lambda g: 2 * g.T - lag(g, g.w) / g.w,
                    "The sensor's pole makes the phase lag too, so the two delays add.",
                ),
            ],
        ),
        envelope=Number(
            lag_slope,
            unit="s",
            mistakes=[
                Mistake(lambda g: lag(g, g.w) / g.w, "That is the phase delay. The envelope follows the tangent."),
                Mistake(lambda g: g.T + 1 / g.a, "That is the delay at ω = 0. Take the slope at the carrier."),
                Mistake(lambda g: lag_slope(g) - g.T, "That is the sensor alone. The pipe delays the envelope too."),
                Mistake(
                    lambda g: g.T + 1 / (1 + (g.w / g.a) ** 2),
                    "The derivative of arctan(ω/a) has a factor from the chain rule.",
                ),
                Mistake(lambda g: g.T, "That is the pipe alone. The sensor's phase has a slope too."),
                Mistake(
                    lambda g: 2 * g.T - lag_slope(g),
                    "The sensor's phase falls as the pipe's does, so the two delays add.",
                ),
            ],
        ),
    ),
    hints=[
        "Write $\\theta(\\omega)$ as the sum of the two factors' phases, in radians. Done so, it never wraps.",
        "One delay divides $\\theta$ by $\\omega$, and the other differentiates it.",
    ],
)


def turns_between(H):
    return np.angle(H[1:] / H[:-1])


def measurement(w, delay, rng):
    return w, rng.uniform(0.5, 2) * np.exp(-1j * w * delay) / (1 + 1j * w / 3)


measured_delay = Exercise(
    "measured_delay",
    title="Group delay from a measurement",
    variable="group_delay",
    points=2,
    answer=Function(
        lambda g: lambda w, H: -turns_between(H) / np.diff(w),
        cases=lambda g, rng: {
            "a phase that wraps several times": measurement(np.linspace(0, 20, 81), rng.uniform(1, 2), rng),
            "a phase that never wraps": measurement(np.linspace(0, 2, 30), 0, rng),
            "unevenly spaced frequencies": measurement(np.geomspace(0.1, 10, 60), rng.uniform(0.5, 1), rng),
            "only two frequencies": measurement(np.array([1.0, 1.5]), 2.5, rng),
        },
        examples=[(np.array([1.0, 2, 4, 5]), np.array([1, -1j, -1, 1j]))],
        mistakes=[
            Mistake(
                lambda g: lambda w, H: -np.diff(np.angle(H)) / np.diff(w),
                "Your delay has a spike wherever `np.angle` jumps by 2π. Those jumps are not in the system.",
            ),
            Mistake(
                lambda g: lambda w, H: -turns_between(H) / (w[1] - w[0]),
                "You have assumed that the frequencies are evenly spaced.",
            ),
            Mistake(lambda g: lambda w, H: -turns_between(H), "A slope is a change of phase over a change of ω."),
            Mistake(
                lambda g: lambda w, H: -np.gradient(np.unwrap(np.angle(H)), w),
                "`np.gradient` gives a slope at each frequency. You need one between each pair of neighbors.",
            ),
            Mistake(
                lambda g: lambda w, H: -np.diff(np.unwrap(np.arctan(H.imag / H.real))) / np.diff(w),
                "The arctangent of a ratio jumps by π, which `np.unwrap` leaves in. Use `np.angle`.",
            ),
            Mistake(
                lambda g: lambda w, H: turns_between(H) / np.diff(w),
                "A delay makes the phase fall. Take minus the slope.",
            ),
        ],
    ),
    hints=[
        "`np.angle` gives the phase, and `np.diff` the differences between neighbors.",
        "Plot your phase for a long delay before you take differences. Section 5.10 names the cure.",
    ],
)


def stage_with(g, series_in=True, parallel_across=True):
    def H(s):
        joined = [
            (r * 1e3, 1 / (s * c * 1e-9), in_series)
            for r, c, in_series in ((g.R1, g.C1, series_in), (g.R2, g.C2, not parallel_across))
        ]
        before, across = (r + z if in_series else r * z / (r + z) for r, z, in_series in joined)
        return -across / before

    return H


op_amp_stage = Exercise(
    "op_amp_stage",
    title="An op-amp stage",
    variable="H",
    points=2,
    given={"R1": "input resistor (kΩ)", "C1": "input capacitor (nF)", "R2": "feedback (kΩ)", "C2": "feedback (nF)"},
    variants=pool(R1=[5, 10], C1=[200, 500], R2=[40, 100], C2=[1, 2]),
    practice=pool(R1=[4, 8, 20], C1=[250, 1000], R2=[50, 80, 120], C2=[0.5, 1]),
    symbols={"low": r"\tau_1", "high": r"\tau_2"},
    answer=Expression(
        stage_with,
        over={"s": 1j * np.geomspace(10, 1e6, 60)},
        mistakes=[
            Mistake(lambda g: lambda s: -stage_with(g)(s), "All but the sign: this stage inverts."),
            Mistake(lambda g: lambda s: 1 / stage_with(g)(s), "Upside down: the feedback impedance goes on top."),
            Mistake(lambda g: stage_with(g, parallel_across=False), "R₂ and C₂ are in parallel: add admittances."),
            Mistake(lambda g: stage_with(g, series_in=False), "R₁ and C₁ are in series: add impedances."),
            Mistake(lambda g: lambda s: stage_with(g)(s * 1e6), "Convert kilohms to ohms, and nanofarads to farads."),
            Mistake(
                lambda g: lambda s: stage_with(g)(s * 1e3),
                "Your time constants are 1000 times too long. kΩ times nF is µs.",
            ),
            Mistake(
                lambda g: lambda s: stage_with(g)(s / 1e3),
                "Your time constants are 1000 times too short. kΩ times nF is µs.",
            ),
            Mistake(
                lambda g: lambda s: 1 - stage_with(g)(s),
                "That is the rule for a non-inverting stage. Here the input goes to the − side.",
            ),
            Mistake(
                lambda g: lambda s: -g.R2 / g.R1 + 0 * s,
                "That is the resistors alone. Each capacitor has the impedance 1/(sC).",
            ),
            Mistake(
                lambda g: lambda s: -g.R2 * 1e3 / (1 + s * g.R2 * g.C2 * 1e-6) / (g.R1 * 1e3 + s * g.C1 * 1e-9),
                "The impedance of C₁ is 1/(sC₁). You have added its admittance to R₁.",
            ),
        ],
    ),
    hints=[
        "The − input is at 0 V and takes no current. Find the impedance on each side of it.",
        "A check: the capacitors are open at $s = 0$ and shorts at high frequency. What should $H$ be at each end?",
    ],
)


def section_weights(g):
    """Make the two sides agree at three points."""
    s = np.array([0.0, 1.0, 2.0])
    pair = s**2 + 2 * s + g.q
    return np.linalg.solve(np.column_stack([1 / (s + g.p), s / pair, 1 / pair]), (s**2 + g.c) / ((s + g.p) * pair))


def weights_from(g, A):
    """What comparing coefficients makes of a wrong A."""
    return [A, 1 - A, (g.c - A * g.q) / g.p]


parallel_sections = Exercise(
    "parallel_sections",
    title="Parallel sections",
    variable="weights",
    points=2,
    given={"c": "the numerator's constant", "p": "the real pole is at −p", "q": "the quadratic's constant"},
    variants=pool(c=[17, 23, 31], p=[3, 4], q=[2, 5]),
    practice=pool(c=[7, 11, 19, 25], p=[2, 3, 5], q=[2, 5, 10]),
    answer=Array(
        section_weights,
        atol=0.002,
        mistakes=[
            Mistake(
                lambda g: section_weights(g) * [1, 0, 1],
                "A second-order section needs its Bs. Compare the s² terms of the two numerators.",
            ),
            Mistake(
                lambda g: weights_from(g, (g.p**2 + g.c) / (g.p**2 + 2 * g.p + g.q)),
                "To cover up s + p, put s = −p.",
            ),
            Mistake(
                lambda g: section_weights(g) * [1, 1, g.p],
                "A and B are right. In the constant terms, C is multiplied by p.",
            ),
            Mistake(
                lambda g: [A := section_weights(g)[0], 1 - A, (g.c + A * g.q) / g.p],
                "A and B are right. In the constant terms, Aq changes sign as it crosses to the other side.",
            ),
            Mistake(
                lambda g: section_weights(g) - [0, 1, 0],
                "A and C are right. The left side has an s² term, so A + B is not 0.",
            ),
            Mistake(
                lambda g: weights_from(g, (g.c - g.p**2) / (g.p**2 - 2 * g.p + g.q)),
                "Check s² in the numerator at the pole: the square of a negative number is positive.",
            ),
            Mistake(
                lambda g: weights_from(g, (g.c - g.p**2) / (g.q - g.p**2 - 2 * g.p)) if g.c != g.p**2 else None,
                "Check s² at the pole, on top and below: the square of a negative number is positive.",
            ),
        ],
    ),
    hints=[
        "Cover up $s + p$ to find $A$.",
        "Put the right side over one denominator, and compare the highest and the lowest powers of the numerators.",
    ],
)


def high_pass(corner_hz, Q):
    w0 = TAU * corner_hz
    return [1, 0, 0], [1, w0 / Q, w0**2]


def quality(gain_db, g):
    """The Q of a second-order high-pass: its gain where its two asymptotes meet."""
    low, plateau = g.hum / 100, gain_db(1000 * g.edge)
    corner = low * 10 ** ((plateau - gain_db(low)) / 40)
    is_second_order = abs(gain_db(low) - gain_db(low / 10) - 40) < 0.5 and abs(plateau) < 1
    return 10 ** ((gain_db(corner) - plateau) / 20) if is_second_order else np.nan


hum_filter = Exercise(
    "hum_filter",
    title="Take the hum out of a voice",
    variable="hum_filter",
    points=3,
    given={"hum": "frequency of the hum (Hz)", "loss": "least loss there (dB)", "edge": "edge of the passband (Hz)"},
    variants=[
        {"hum": hum, "loss": loss, "edge": ratio * hum}
        for hum in (50, 60)
        for ratio, loss in ((4, 17), (5, 21), (6, 24), (7, 27))
    ],
    practice=[
        {"hum": hum, "loss": int(40 * np.log10(0.7 * edge / hum) - 0.3), "edge": edge}
        for hum in (50, 60)
        for edge in range(180, 390, 10)
    ],
    symbols={"hum": r"f_\text{hum}", "loss": "A_s", "edge": "f_p", "w0": r"\omega_0"},
    answer=Design(
        lambda g: Spec(g.edge, g.hum, ripple_db=1, attenuation_db=g.loss, analog=True, unit="Hz"),
        example=lambda g: signal.cheby1(2, 0.5, TAU * g.edge, "highpass", analog=True),
        max_order=2,
        mistakes=[
            Mistake(
                lambda g: high_pass(g.edge, np.sqrt(0.5)),
                "The asymptotes fit, but the curve is 3 dB down at its corner. Move the corner away from the edge.",
            ),
            Mistake(
                lambda g: high_pass(0.7 * g.edge, 0.5),
                "Two real poles make too round a knee for this mask. Raise Q.",
                when=lambda gain_db, g: quality(gain_db, g) < 0.51,
            ),
            Mistake(
                lambda g: high_pass(g.edge, 2),
                "Your Q is so high that the peak breaks through the top of the passband.",
                when=lambda gain_db, g: quality(gain_db, g) > 0.9 and gain_db(g.edge * np.linspace(1, 3, 50)).max() > 1,
            ),
            Mistake(
                lambda g: ([(TAU * g.edge) ** 2], high_pass(g.edge, 0.7)[1]),
                "Your gain falls at high frequencies. To level off, N needs the same degree as D.",
                when=lambda gain_db, g: gain_db(1e4 * g.edge) < gain_db(1e3 * g.edge) - 15,
            ),
            Mistake(
                lambda g: ([1, 0], [1, np.pi * g.edge]),
                "Your gain falls by only 20 dB a decade toward 0, which is too slow. Put a second zero at the origin.",
                when=lambda gain_db, g: abs(gain_db(g.hum / 100) - gain_db(g.hum / 1000) - 20) < 0.5,
            ),
            Mistake(
                lambda g: high_pass(g.hum, np.sqrt(0.5)),
                "Your corner is at the hum, which then loses only 3 dB. It belongs between the hum and the edge.",
            ),
        ],
    ),
    hints=[
        "To be flat at high frequencies and fall by 40 dB a decade toward 0, what must the numerator be?",
        "Take the resonator's denominator, with the highest $Q$ that gives no peak. That leaves only $\\omega_0$.",
        "Slide the corner between the hum and the edge, and watch the gain at both.",
    ],
)

EXERCISES = [
    stable_or_not,
    four_quotients,
    loop_gain,
    early_end,
    steady_tone,
    tune_a_resonator,
    bode_sketch,
    two_delays,
    measured_delay,
    op_amp_stage,
    parallel_sections,
    hum_filter,
]
