"""The private part of the sheet 10_dtft: variants, judges, hints and known mistakes.

The references simulate and integrate where the solutions use formulas, so that one slip cannot sit in both.
"""

import numpy as np
from scipy import signal

from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

TAU = 2 * np.pi
NODES, WEIGHTS = np.polynomial.legendre.leggauss(48)


def integral(function, low, high):
    return (high - low) / 2 * function((high - low) / 2 * NODES + (high + low) / 2) @ WEIGHTS


def transform(x, w, first=0):
    return np.polyval(np.asarray(x)[::-1], np.exp(-1j * w)) * np.exp(-1j * w * first)


def nulls(length, fs):
    angles = np.angle(np.roots(np.ones(length)))
    return np.sort(angles[angles > 0]) * fs / TAU


silent_tones = Exercise(
    "silent_tones",
    title="The tones that an average erases",
    variable="silent",
    given={"L": "length of the average", "fs": "sample rate (Hz)"},
    variants=pool(L=[7, 9, 11], fs=[1000, 8000, 16000, 44100]),
    answer=Array(
        lambda g: nulls(g.L, g.fs),
        unit="Hz",
        any_order=True,
        mistakes=[
            Mistake(lambda g: np.append(0, nulls(g.L, g.fs)), "At 0 Hz the formula reads 0/0. Average a constant."),
            Mistake(
                lambda g: np.arange(1, g.L) * g.fs / g.L,
                "Those above fs/2 are mirror images of the others. List only those up to fs/2.",
            ),
            Mistake(lambda g: nulls(g.L, TAU), "These are in rad/sample. Convert them to hertz."),
            Mistake(lambda g: nulls(g.L, g.fs)[:1], "That is the lowest. Two whole cycles average to nothing, too."),
        ],
    ),
    hints=["When do the $L$ arrows close up?", "The $L$ samples must span a whole number of cycles."],
)


without_the_transform = Exercise(
    "without_the_transform",
    title="Four facts, and no transform",
    variable="facts",
    points=4,
    given={"x": "the samples x[−1], x[0], ..., x[3]"},
    variants=[{"x": [a, b, c, -1, 2]} for a in (1, 4) for b in (3, 7) for c in (5, 8)],
    answer=Parts(
        at_0=Number(
            lambda g: transform(g.x, 0, -1).real,
            mistakes=[
                Mistake(lambda g: np.mean(g.x), "That is the mean. The DTFT has no 1/N."),
                Mistake(lambda g: g.x[1], "That is x[0]. Put ω = 0 into the sum, not n = 0."),
            ],
        ),
        at_pi=Number(
            lambda g: transform(g.x, np.pi, -1).real,
            mistakes=[
                Mistake(
                    lambda g: transform(g.x, np.pi).real, "The list starts at n = −1, so its first sign is a minus."
                )
            ],
        ),
        area=Number(
            lambda g: integral(lambda w: transform(g.x, w, -1), -np.pi, np.pi).real,
            mistakes=[
                Mistake(lambda g: g.x[1], "The inverse transform has a 1/2π in front, and this integral has none."),
                Mistake(lambda g: TAU * g.x[0], "The first entry of the list is x[−1]."),
            ],
        ),
        squared_area=Number(
            lambda g: integral(lambda w: abs(transform(g.x, w)) ** 2, -np.pi, np.pi),
            mistakes=[
                Mistake(lambda g: np.sum(np.square(g.x)), "That is the energy. Parseval's theorem has a 1/2π in it."),
                Mistake(lambda g: TAU * np.sum(g.x) ** 2, "Square each sample first, and then add."),
            ],
        ),
    ),
    hints=[
        "What is $e^{-j\\omega n}$ at $\\omega = 0$, and at $\\omega = \\pi$?",
        "The first integral is nearly the inverse transform at one value of $n$. The second is in Parseval's theorem.",
    ],
)


def settled(a, w):
    """What multiplies a complex tone once the transient has died."""
    x = np.exp(1j * w * np.arange(400))
    return signal.lfilter([1], [1, -a], x)[-1] / x[-1]


def tone_part(measure, **options):
    return Number(
        lambda g: measure(settled(g.a, TAU * g.f / g.fs)),
        mistakes=[
            Mistake(
                lambda g: measure(settled(-g.a, TAU * g.f / g.fs)),
                "The feedback term changes sign when you move it to the left side.",
            ),
            Mistake(lambda g: measure(settled(g.a, g.f / g.fs)), "The 2π is missing: ω = 2πf/fs."),
            Mistake(lambda g: measure(settled(g.a, np.pi * g.f / g.fs)), "ω = π belongs to fs/2, not to fs."),
        ],
        **options,
    )


steady_tone = Exercise(
    "steady_tone",
    title="A tone through feedback",
    variable="output",
    points=2,
    given={"a": "feedback coefficient", "f": "frequency of the tone (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(a=[0.5, 0.6, 0.7], f=[900, 1100, 1300], fs=[8000]),
    answer=Parts(
        amplitude=tone_part(abs),
        phase=tone_part(lambda H: np.angle(H, deg=True), unit="degrees", rtol=0, atol=0.1, period=360),
    ),
    hints=[
        "Put $x[n] = e^{j\\omega n}$ and $y[n] = He^{j\\omega n}$ into the equation, and solve for $H$.",
        "Write the denominator as real part plus imaginary part. Dividing by it negates its angle.",
    ],
)


def series(g):
    """The weights that rebuild the samples, by solving the four equations."""
    return np.linalg.solve(np.exp(1j * TAU * np.outer(range(4), range(4)) / 4), g.x)


fourier_series = Exercise(
    "fourier_series",
    title="A series of four terms",
    variable="series",
    points=2,
    given={"x": "one period, x[0] to x[3]"},
    variants=[{"x": [a, b, 2, d]} for a in (5, 7) for b in (3, 6) for d in (-2, 1)],
    answer=Parts(
        c=Array(
            series,
            atol=0.005,
            mistakes=[
                Mistake(lambda g: 4 * series(g), "That is the DFT. The coefficients of the series have a 1/N."),
                Mistake(lambda g: series(g).conj(), "The exponent has a minus sign when you find the coefficients."),
                Mistake(lambda g: abs(series(g)), "Those are the magnitudes. Give the complex numbers."),
            ],
        ),
        power=Number(
            lambda g: np.sum(abs(series(g)) ** 2),
            mistakes=[
                Mistake(lambda g: np.sum(np.square(g.x)), "That is the energy of one period. Power is per sample."),
                Mistake(
                    lambda g: np.mean(abs(series(g)) ** 2), "Average over the samples, but add over the coefficients."
                ),
            ],
        ),
    ),
    hints=[
        "For $N = 4$ the exponential is $(-j)^{kn}$, so each sum needs only signs and factors of $j$.",
        "Since $x$ is real, $c_3$ follows from $c_1$. Find the power both ways as a check.",
    ],
)


def around(x, g):
    return np.convolve(np.tile(x, 2), g)[len(x) : 2 * len(x)]


periodic_convolution = Exercise(
    "periodic_convolution",
    title="Convolving one period",
    variable="y",
    points=2,
    given={"x": "one period of x, from n = 0", "g": "one period of g, from n = 0"},
    variants=pool(x=[[1, 2, 0, 3], [2, -1, 4, 1], [3, 0, 1, 5]], g=[[1, 2, 0, 0], [2, 0, 1, -1], [1, -1, 3, 0]]),
    answer=Array(
        lambda g: around(g.x, g.g),
        exact=True,
        mistakes=[
            Mistake(
                lambda g: np.convolve(g.x, g.g)[:4], "You took the samples before n = 0 for zeros. They repeat too."
            ),
            Mistake(
                lambda g: np.convolve(g.x, g.g), "That is the ordinary convolution. The periodic one has period 4."
            ),
            Mistake(lambda g: np.multiply(g.x, g.g), "It is the coefficients that multiply, not the samples."),
        ],
    ),
    hints=[
        "Each $g[m]$ adds a copy of $x$, delayed by $m$.",
        "What leaves the period on the right enters on the left.",
    ],
)


def decay(a, start, w):
    n = np.arange(start, 150)
    return transform(a**n, w, start)


late_decay = Exercise(
    "late_decay",
    title="A decay that starts late",
    variable="X",
    points=2,
    given={"a": "ratio of one sample to the last", "d": "first sample that is not zero"},
    variants=pool(a=[0.4, 0.5, 0.8, -0.6], d=[2, 3, 4]),
    answer=Expression(
        lambda g: lambda omega: decay(g.a, g.d, omega),
        over={"omega": (-np.pi, np.pi)},
        mistakes=[
            Mistake(
                lambda g: lambda omega: decay(g.a, g.d, omega) / g.a**g.d,
                "That is for a decay that starts at 1. How large is the first sample here?",
            ),
            Mistake(
                lambda g: lambda omega: decay(g.a, 0, omega) * g.a**g.d,
                "The magnitude is right. A delay also turns the phase.",
            ),
            Mistake(
                lambda g: lambda omega: decay(g.a, g.d, omega) * np.exp(2j * omega * g.d),
                "Your shift goes the wrong way. A delay has a minus sign in its exponent.",
            ),
        ],
    ),
    hints=[
        "The shift property needs $n - d$ everywhere that $n$ stands, the exponent included.",
        "Write $a^n$ as a constant times $a^{n-d}$.",
    ],
)


def band_samples(low, high):
    return np.array([integral(lambda w, n=n: np.cos(w * n), low * np.pi, high * np.pi) / np.pi for n in range(4)])


ideal_highpass = Exercise(
    "ideal_highpass",
    title="The ideal high-pass filter",
    variable="h",
    points=2,
    given={"edge": "the cutoff ωc, as a fraction of π"},
    variants=pool(edge=[0.15, 0.2, 0.3, 0.35, 0.4, 0.6, 0.7, 0.8]),
    answer=Array(
        lambda g: band_samples(g.edge, 1),
        atol=0.0005,
        mistakes=[
            Mistake(lambda g: band_samples(0, g.edge), "That is the low-pass filter."),
            Mistake(lambda g: 1 - band_samples(0, g.edge), "A transform of 1 belongs to δ[n], not to a constant."),
            Mistake(lambda g: -band_samples(0, g.edge), "Only h[0] is wrong. Find it from the area under H."),
            Mistake(
                lambda g: band_samples(0, g.edge) * [1, -1, 1, -1],
                "Shifting the low-pass filter by π moves its edge to π − ωc.",
            ),
        ],
    ),
    hints=["This response is 1 minus a response that you know.", "Which sequence has the transform 1?"],
)


def band_energy(g, weight):
    return integral(lambda w: weight(abs(transform([1, g.b], w))), -g.edge * np.pi, g.edge * np.pi) / TAU


output_energy = Exercise(
    "output_energy",
    title="The energy that gets through",
    variable="energy",
    points=2,
    given={"edge": "the input's highest frequency ωc, as a fraction of π", "b": "the second tap"},
    variants=pool(edge=[0.2, 0.25, 0.4], b=[-0.8, -0.5, 0.75, 2]),
    answer=Number(
        lambda g: band_energy(g, np.square),
        mistakes=[
            Mistake(lambda g: band_energy(g, abs), "Energy goes with the square of the gain."),
            Mistake(
                lambda g: g.edge * (1 + g.b**2),
                "Energies do not simply multiply. The squared gain has a cross term, which depends on ω.",
            ),
            Mistake(lambda g: band_energy(g, np.square) / 2, "The band runs from −ωc to ωc. Count both halves."),
            Mistake(lambda g: g.edge, "That is the input's energy. Weight its spectrum by the squared gain."),
            Mistake(lambda g: g.edge * (1 + g.b) ** 2, "That uses the gain at ω = 0 for the whole band."),
        ],
    ),
    hints=[
        "The sum over $n$ is hard, but the input's transform is very simple.",
        "Multiply $1 + be^{-j\\omega}$ by its conjugate, and integrate where $X$ is not zero.",
    ],
)


def followed_phase(g, d, fraction):
    return np.unwrap(np.angle(transform([1, g.b], np.linspace(0, fraction * np.pi, 200), d)))[-1]


def phase_lag(g, d):
    return -followed_phase(g, d, g.w) / (g.w * np.pi)


def envelope_lag(g, d):
    return (followed_phase(g, d, g.w - 1e-5) - followed_phase(g, d, g.w + 1e-5)) / (2e-5 * np.pi)


two_delays = Exercise(
    "two_delays",
    title="Two delays",
    variable="delays",
    points=2,
    given={"d": "delay of the first tap (samples)", "b": "the second tap", "w": "the frequency ω, as a fraction of π"},
    variants=pool(d=[3, 5], b=[0.5, -0.5, -0.7], w=[0.5, 0.6]),
    answer=Parts(
        phase=Number(
            lambda g: phase_lag(g, g.d),
            unit="samples",
            rtol=0,
            atol=0.006,
            mistakes=[
                Mistake(
                    lambda g: -np.angle(transform([1, g.b], g.w * np.pi, g.d)) / (g.w * np.pi),
                    "You divided the principal phase. Unwrap it first: the delay of d samples turns it past −π.",
                ),
                Mistake(lambda g: envelope_lag(g, g.d), "That is the slope of the phase, which is the group delay."),
                Mistake(lambda g: phase_lag(g, 0), "Add the delay of d samples that both taps share."),
            ],
        ),
        group=Number(
            lambda g: envelope_lag(g, g.d),
            unit="samples",
            rtol=0,
            atol=0.006,
            mistakes=[
                Mistake(
                    lambda g: g.d + 0.5, "The middle of the taps is the delay only when the two are equal in size."
                ),
                Mistake(lambda g: phase_lag(g, g.d), "That is the phase over ω. The group delay is its slope."),
                Mistake(lambda g: envelope_lag(g, 0), "Add the delay of d samples that both taps share."),
            ],
        ),
    ),
    hints=[
        "Take $e^{-j\\omega d}$ out as a factor. The phases of factors add, and so do their delays.",
        "The other factor has a positive real part, so its principal phase needs no unwrapping.",
        "For its group delay, differentiate an arctangent, or use the formula of section 10.7.",
    ],
)


def delay_by_roots(h, w):
    roots = np.roots(h)[:, None] * np.exp(-1j * np.asarray(w))
    return np.flatnonzero(h)[0] - (roots / (1 - roots)).real.sum(axis=0)


def delay_ratio(h, w):
    return transform(np.arange(len(h)) * h, w) / transform(h, w)


fir_group_delay = Exercise(
    "fir_group_delay",
    title="Write a group delay",
    variable="fir_group_delay",
    points=3,
    answer=Function(
        lambda g: delay_by_roots,
        cases=lambda g, rng: {
            "random taps": (rng.normal(size=6), np.linspace(0.1, 3, 12)),
            "a long delay and three frequencies far apart": (np.append(np.zeros(20), [1, 0.3]), np.array([0.2, 1, 3])),
            "a single frequency": (rng.normal(size=4), rng.uniform(0.5, 2.5, 1)),
            "taps that are integers": (np.array([5, -2, 1]), rng.uniform(0, 3, 5)),
        },
        atol=1e-6,
        mistakes=[
            Mistake(lambda g: lambda h, w: delay_by_roots(h, w) + 1, "The first tap is at n = 0, not n = 1."),
            Mistake(lambda g: lambda h, w: abs(delay_ratio(h, w)), "Take the ratio's real part, not its magnitude."),
            Mistake(lambda g: delay_ratio, "Your result is complex. The delay is its real part."),
            Mistake(
                lambda g: lambda h, w: transform(np.arange(len(h)) * h, w).real / transform(h, w).real,
                "Divide first, and take the real part afterward.",
            ),
        ],
    ),
    hints=[
        "Differences of the phase are only approximate, and need a fine grid. Section 10.7 has an exact formula.",
        "You need two transforms: that of $h[n]$, and that of $n\\,h[n]$.",
    ],
)

more_terms = Exercise(
    "more_terms",
    title="What more terms buy",
    variable="outcome",
    answer=Choice(
        "b",
        reasons={
            "a": "That would be uniform convergence. Can continuous curves converge uniformly to one with a jump?",
            "c": "The error's energy is the energy of the samples left out, and there are now fewer of those.",
            "d": "The sum of |h| does grow, but the energy of h is finite. Which of the two bounds the error's energy?",
        },
    ),
    hints=[
        "Does this response have a jump? What does that say about the sum of $\\lvert h[n]\\rvert$?",
        "Apply Parseval's theorem to the samples that are left out.",
    ],
)


def three_taps(w, total=1):
    """Symmetric taps with a null at w and the given sum, by solving those two conditions."""
    outer, middle = np.linalg.solve([[2 * np.cos(w), 1], [2, 1]], [0, total])
    return np.array([outer, middle, outer])


def whistle_of(g):
    return TAU * g.f / 16000


remove_whistle = Exercise(
    "remove_whistle",
    title="Three taps against a whistle",
    variable="repair",
    points=4,
    given={"f": "frequency of the whistle (Hz)"},
    variants=pool(f=[2900, 3100, 3300, 3500, 4500, 4700, 4900, 5100]),
    answer=Parts(
        taps=Array(
            lambda g: three_taps(whistle_of(g)),
            mistakes=[
                Mistake(
                    lambda g: three_taps(whistle_of(g)) / three_taps(whistle_of(g))[0],
                    "The null is in the right place. Now scale the taps for a gain of 1 at 0 Hz.",
                ),
                Mistake(
                    lambda g: three_taps(np.pi - whistle_of(g)), "Your null is at fs/2 − f. Check the middle sign."
                ),
                Mistake(lambda g: three_taps(whistle_of(g) / 2), "Your null is at f/2. Remember that ω = 2πf/fs."),
            ],
        ),
        gain=Number(
            lambda g: 20 * np.log10(abs(transform(three_taps(whistle_of(g)), TAU / 8))),
            unit="dB",
            atol=0.05,
            mistakes=[
                Mistake(lambda g: abs(transform(three_taps(whistle_of(g)), TAU / 8)), "Convert the gain to decibels.")
            ],
        ),
        delay=Number(
            lambda g: delay_by_roots(three_taps(whistle_of(g)), [TAU / 8])[0] / 16000 * 1e6,
            unit="µs",
            mistakes=[
                Mistake(lambda g: 1, "That is in samples. How long is one sample?"),
                Mistake(lambda g: 1.5e6 / 16000, "The taps stand at n = 0, 1 and 2. Where is their middle?"),
            ],
        ),
    ),
    hints=[
        "Write out $H(e^{j\\omega})$ for the taps $p, q, p$, and take out the factor $e^{-j\\omega}$.",
        "What is left is real. It must be 0 at the whistle, and 1 at $\\omega = 0$.",
    ],
)

EXERCISES = [
    silent_tones,
    without_the_transform,
    steady_tone,
    fourier_series,
    periodic_convolution,
    late_decay,
    ideal_highpass,
    more_terms,
    output_energy,
    two_delays,
    fir_group_delay,
    remove_whistle,
]
