"""The private part of the sheet 10_dtft: variants, judges, hints and known mistakes.

The references simulate and integrate where the solutions use formulas, so that one slip cannot sit in both.
"""

import numpy as np
from scipy import signal

from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

TAU = 2 * np.pi
NODES, WEIGHTS = np.polynomial.legendre.leggauss(48)


def unless(wrong, *others):
    """A mistake's answer, or None where these numbers make it the same as another."""
    return None if any(np.allclose(wrong, other, rtol=0.02, atol=0.02) for other in others) else wrong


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
    practice=pool(L=[5, 6, 8, 10, 12], fs=[600, 1200, 3000, 7200, 24000, 48000]),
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
            Mistake(
                lambda g: None if g.L % 2 else nulls(g.L, g.fs)[:-1],
                "One is missing. Average the tone at fs/2, which is 1, −1, 1, −1, …",
            ),
            Mistake(
                lambda g: nulls(2 * g.L, g.fs),
                "Your nulls are twice too dense. L samples must span whole cycles, not half cycles.",
            ),
            Mistake(lambda g: nulls(g.L - 1, g.fs), "You divided by L − 1. The average spans L samples."),
            Mistake(lambda g: nulls(g.L, 1), "These are in cycles per sample. Multiply by the sample rate."),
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
    practice=[
        {"x": [a, b, c, d, e]}
        for a, b in ((2, 5), (3, -2), (-4, 6), (6, 2), (1, -5))
        for c in (4, 7)
        for d, e in ((-2, 5), (1, 3), (-3, 6))
    ],
    symbols={"at": "x"},
    answer=Parts(
        at_0=Number(
            lambda g: transform(g.x, 0, -1).real,
            mistakes=[
                Mistake(lambda g: np.mean(g.x), "That is the mean. The DTFT has no 1/N."),
                Mistake(lambda g: g.x[1], "That is x[0]. Put ω = 0 into the sum, not n = 0."),
                Mistake(
                    lambda g: unless(sum(g.x[1:]), g.x[1], np.mean(g.x)),
                    "The sum runs over every n, and x[−1] counts too.",
                ),
            ],
        ),
        at_pi=Number(
            lambda g: transform(g.x, np.pi, -1).real,
            mistakes=[
                Mistake(
                    lambda g: transform(g.x, np.pi).real, "The list starts at n = −1, so its first sign is a minus."
                ),
                Mistake(
                    lambda g: unless(sum(g.x), transform(g.x, np.pi).real, transform(g.x, np.pi, -1).real),
                    "That is the value at ω = 0. At π the exponential is (−1)ⁿ.",
                ),
                Mistake(
                    lambda g: unless(-sum(g.x), transform(g.x, np.pi).real, transform(g.x, np.pi, -1).real),
                    "Only the samples at odd n change their sign: e^(−jπn) is (−1)ⁿ.",
                ),
            ],
        ),
        area=Number(
            lambda g: integral(lambda w: transform(g.x, w, -1), -np.pi, np.pi).real,
            mistakes=[
                Mistake(lambda g: g.x[1], "The inverse transform has a 1/2π in front, and this integral has none."),
                Mistake(lambda g: TAU * g.x[0], "The first entry of the list is x[−1]."),
                Mistake(
                    lambda g: g.x[1] / TAU, "The inverse transform divides the integral by 2π. To undo that, multiply."
                ),
                Mistake(
                    lambda g: unless(TAU * sum(g.x), TAU * g.x[0], TAU * g.x[1]),
                    "That treats X as constant. Which one sample does the inverse transform pick out?",
                ),
                Mistake(
                    lambda g: unless(TAU * g.x[2], TAU * g.x[0], TAU * g.x[1], TAU * sum(g.x)),
                    "The middle of the list is x[1]. The list starts at n = −1.",
                ),
            ],
        ),
        squared_area=Number(
            lambda g: integral(lambda w: abs(transform(g.x, w)) ** 2, -np.pi, np.pi),
            mistakes=[
                Mistake(lambda g: np.sum(np.square(g.x)), "That is the energy. Parseval's theorem has a 1/2π in it."),
                Mistake(lambda g: TAU * np.sum(g.x) ** 2, "Square each sample first, and then add."),
                Mistake(
                    lambda g: np.sum(np.square(g.x)) / TAU,
                    "Parseval's theorem divides the integral by 2π. To undo that, multiply.",
                ),
                Mistake(
                    lambda g: unless((TAU * g.x[1]) ** 2, TAU * np.sum(np.square(g.x)), TAU * sum(g.x) ** 2),
                    "That is the square of the area. Use Parseval's theorem for the area of the square.",
                ),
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


def tone_part(measure, *own_mistakes, **options):
    return Number(
        lambda g: measure(settled(g.a, TAU * g.f / g.fs)),
        mistakes=[
            Mistake(
                lambda g: measure(settled(-g.a, TAU * g.f / g.fs)),
                "The feedback term changes sign when you move it to the left side.",
            ),
            Mistake(lambda g: measure(settled(g.a, g.f / g.fs)), "The 2π is missing: ω = 2πf/fs."),
            Mistake(lambda g: measure(settled(g.a, np.pi * g.f / g.fs)), "ω = π belongs to fs/2, not to fs."),
            Mistake(
                lambda g: measure(settled(g.a, np.radians(TAU * g.f / g.fs))),
                "That is the response near 0 Hz. Work at ω = 2πf/fs, with your calculator set to radians.",
            ),
            *own_mistakes,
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
    practice=pool(a=[0.4, 0.55, 0.75, 0.8, 0.9], f=[1500, 1650, 1800], fs=[10000, 12000]),
    symbols={"im": "I", "phi": r"\varphi", "w": r"\omega"},
    answer=Parts(
        amplitude=tone_part(
            abs,
            Mistake(
                lambda g: 1 / abs(settled(g.a, TAU * g.f / g.fs)),
                "That is the magnitude of the denominator. H is 1 over it.",
            ),
            Mistake(
                lambda g: abs(settled(g.a, TAU * g.f / g.fs)) ** 2, "That is the squared gain. Take its square root."
            ),
        ),
        phase=tone_part(
            lambda H: np.angle(H, deg=True),
            Mistake(
                lambda g: -np.angle(settled(g.a, TAU * g.f / g.fs), deg=True),
                "That is the angle of the denominator. Dividing by a number subtracts its angle.",
            ),
            unit="degrees",
            rtol=0,
            atol=0.1,
            period=360,
        ),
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
    practice=[
        {"x": [a, b, c, d]} for a, c in ((6, 1), (8, 3), (4, 7), (1, -4), (9, 4)) for b in (2, 5, 7) for d in (-1, 3)
    ],
    answer=Parts(
        c=Array(
            series,
            atol=0.005,
            mistakes=[
                Mistake(lambda g: 4 * series(g), "That is the DFT. The coefficients of the series have a 1/N."),
                Mistake(lambda g: series(g).conj(), "The exponent has a minus sign when you find the coefficients."),
                Mistake(lambda g: abs(series(g)), "Those are the magnitudes. Give the complex numbers."),
                Mistake(
                    lambda g: series(g) * (-1j) ** np.arange(4),
                    "You counted the samples from n = 1. The first has n = 0, so its weight is always 1.",
                ),
                Mistake(
                    lambda g: series(g)[[0, 1, 2, 1]], "For a real sequence, c₃ is the conjugate of c₁, and not a copy."
                ),
                Mistake(lambda g: series(g).real, "Those are the real parts. Give the complex numbers."),
            ],
        ),
        power=Number(
            lambda g: np.sum(abs(series(g)) ** 2),
            mistakes=[
                Mistake(lambda g: np.sum(np.square(g.x)), "That is the energy of one period. Power is per sample."),
                Mistake(
                    lambda g: np.mean(abs(series(g)) ** 2), "Average over the samples, but add over the coefficients."
                ),
                Mistake(
                    lambda g: unless(np.mean(g.x) ** 2, np.mean(np.square(g.x)) / 4),
                    "That is the power of the mean alone. Square first, and then average.",
                ),
                Mistake(
                    lambda g: unless(np.sum(series(g) ** 2).real, np.mean(np.square(g.x)) / 4, np.mean(g.x) ** 2),
                    "Square the magnitudes of the coefficients, not the complex numbers.",
                ),
            ],
        ),
    ).following(power=lambda g, own: np.sum(abs(own.c) ** 2)),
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
    practice=pool(
        x=[[2, 3, 1, 5], [1, -2, 3, 4], [4, 1, 0, 2], [3, 2, -1, 5], [0, 5, 2, 1], [-1, 4, 2, 3]],
        g=[[2, 1, 0, 0], [1, 0, 3, 2], [3, -1, 1, 0], [1, 2, -1, 1], [0, 1, 3, -2]],
    ),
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
            Mistake(
                lambda g: around(g.x, np.roll(g.g[::-1], 1)), "You did not flip g. As m rises, the index n − m falls."
            ),
            Mistake(
                lambda g: unless(around(np.roll(g.x[::-1], 1), g.g), around(g.x, np.roll(g.g[::-1], 1))),
                "You used g[m − n]. As m rises, the index n − m falls.",
            ),
            Mistake(lambda g: around(g.x, g.g) / 4, "The sum has no 1/N in front."),
        ],
    ),
    hints=[
        "Each $g[m]$ adds a copy of $x$, delayed by $m$.",
        "What leaves the period on the right enters on the left.",
    ],
)


def decay(a, start, w):
    n = np.arange(start, 120)
    return transform(a**n, w, start)


late_decay = Exercise(
    "late_decay",
    title="A decay that starts late",
    variable="X",
    points=2,
    given={"a": "ratio of one sample to the last", "d": "first sample that is not zero"},
    variants=pool(a=[0.4, 0.5, 0.8, -0.6], d=[2, 3, 4]),
    practice=pool(a=[0.3, 0.6, 0.7, 0.75, 0.9, -0.4, -0.5, -0.8], d=[1, 2, 3, 5]),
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
            Mistake(
                lambda g: lambda omega: decay(g.a, 0, omega),
                "That is the whole decay, from n = 0. The step removes its first samples.",
            ),
            Mistake(
                lambda g: lambda omega: decay(-g.a, g.d, omega) * (-1) ** g.d,
                "Check the sign in the denominator. A geometric series has 1 minus its ratio there.",
            ),
            Mistake(
                lambda g: lambda omega: decay(g.a, g.d, omega) / g.a ** (2 * g.d),
                "Your constant is upside down. aⁿ is aᵈ times aⁿ⁻ᵈ.",
            ),
            Mistake(
                lambda g: lambda omega: decay(g.a, g.d, -omega) * np.exp(-2j * omega * g.d),
                "The ratio of the series is a·e^(−jω), with a minus sign in its exponent.",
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
    practice=pool(edge=[step / 100 for step in [*range(10, 47, 2), *range(54, 91, 2), 25, 45, 55, 75]]),
    symbols={"wc": r"\omega_c"},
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
            Mistake(
                lambda g: band_samples(g.edge, 1) * [1, -1, -1, -1],
                "h[0] is right. The low-pass filter's other samples are subtracted too.",
            ),
            Mistake(
                lambda g: band_samples(g.edge, 1) * [1, np.pi, np.pi, np.pi],
                "h[0] is right. The other samples have πn in their denominator.",
            ),
            Mistake(lambda g: band_samples(g.edge, 1) * [1, 1, 2, 3], "The denominator is πn, so it grows with n."),
            Mistake(
                lambda g: np.r_[1, band_samples(g.edge, 1)[1:]],
                "Only h[0] is wrong. The low-pass filter's is not 0: take the limit, or the area under H.",
            ),
            Mistake(
                lambda g: [1 - g.edge, *[-g.edge / 180 * np.pi] * 3],
                "h[0] is right. For the others, set your calculator to radians.",
            ),
        ],
    ),
    hints=["This response is 1 minus a response that you know.", "Which sequence has the transform 1?"],
)


def band_energy(g, weight):
    return integral(lambda w: weight(abs(transform([1, g.b], w))), -g.edge * np.pi, g.edge * np.pi) / TAU


def rougher_energies(g):
    return (
        band_energy(g, abs),
        band_energy(g, np.square) / 2,
        TAU * band_energy(g, np.square),
        g.edge,
        g.edge * (1 + g.b) ** 2,
    )


output_energy = Exercise(
    "output_energy",
    title="The energy that gets through",
    variable="energy",
    points=2,
    given={"edge": "the input's highest frequency ωc, as a fraction of π", "b": "the second tap"},
    variants=pool(edge=[0.2, 0.25, 0.4], b=[-0.8, -0.5, 0.75, 2]),
    practice=pool(edge=[0.15, 0.3, 0.35, 0.45, 0.55, 0.6], b=[-1.5, -0.6, 0.5, 1.5, 3]),
    symbols={"wc": r"\omega_c"},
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
            Mistake(
                lambda g: TAU * band_energy(g, np.square),
                "That is the integral alone. Parseval's theorem has a 1/2π in front.",
            ),
            Mistake(
                lambda g: unless(2 * g.edge * (1 + g.b**2) - band_energy(g, np.square), *rougher_energies(g)),
                "The cross term has the wrong sign. Multiply 1 + b·e^(−jω) by its conjugate again.",
            ),
            Mistake(
                lambda g: unless((g.edge * (1 + g.b**2) + band_energy(g, np.square)) / 2, *rougher_energies(g)),
                "Your cross term is half of what it should be. e^(jω) + e^(−jω) is 2 cos ω.",
            ),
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
    practice=pool(d=[3, 4, 6], b=[0.4, 0.8, -0.4, -0.6], w=[0.45, 0.7, 0.75]),
    symbols={"im": "I", "angle": r"\varphi", "own_delay": r"\tau_1"},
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
                Mistake(
                    lambda g: g.d - phase_lag(g, 0),
                    "The second factor's share has the wrong sign. e^(−jω) is cos ω − j sin ω.",
                ),
                Mistake(lambda g: g.d, "That is the first tap alone. The second tap turns the phase too."),
                Mistake(lambda g: -followed_phase(g, g.d, g.w), "That is the phase lag in radians. Divide it by ω."),
                Mistake(lambda g: np.pi * phase_lag(g, g.d), "Divide by ω in rad/sample, with its π."),
                Mistake(
                    lambda g: unless(g.d + 0.5, phase_lag(g, g.d), envelope_lag(g, g.d), g.d - phase_lag(g, 0)),
                    "The middle of the taps is the delay only when the two are equal.",
                ),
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
                Mistake(
                    lambda g: unless(g.d - envelope_lag(g, 0), g.d + 0.5, phase_lag(g, g.d)),
                    "The second factor's share has the wrong sign. The delay is minus the slope of the phase.",
                ),
                Mistake(lambda g: g.d, "That is the first tap alone. The second tap bends the phase too."),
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
        without=["scipy", "sympy", "mpmath", "dsplab.response"],
        examples=[(np.array([2, 1]), np.array([0, np.pi / 2, np.pi])), (np.array([0.0, 0, 1]), np.array([2.0]))],
        mistakes=[
            Mistake(lambda g: lambda h, w: delay_by_roots(h, w) + 1, "The first tap is at n = 0, not n = 1."),
            Mistake(lambda g: lambda h, w: abs(delay_ratio(h, w)), "Take the ratio's real part, not its magnitude."),
            Mistake(lambda g: delay_ratio, "Your result is complex. The delay is its real part."),
            Mistake(
                lambda g: lambda h, w: transform(np.arange(len(h)) * h, w).real / transform(h, w).real,
                "Divide first, and take the real part afterward.",
            ),
            Mistake(
                lambda g: lambda h, w: -np.gradient(np.unwrap(np.angle(transform(h, w))), w),
                "Differences of the phase are only approximate, and fail on a coarse grid. Use the exact formula.",
            ),
            Mistake(
                lambda g: lambda h, w: -np.diff(np.unwrap(np.angle(transform(h, w)))) / np.diff(w),
                "Differences of the phase give one value too few, and only roughly. Use the exact formula.",
            ),
            Mistake(
                lambda g: lambda h, w: -np.unwrap(np.angle(transform(h, w))) / w,
                "That is the phase over ω. The group delay is its slope.",
            ),
            Mistake(
                lambda g: lambda h, w: np.full(len(w), (len(h) - 1) / 2),
                "The middle of the taps is the delay only if they are symmetric or antisymmetric.",
            ),
            Mistake(
                lambda g: lambda h, w: delay_ratio(h, w).imag, "Take the ratio's real part, not its imaginary part."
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


def gain_in_db(taps):
    return 20 * np.log10(abs(transform(taps, TAU / 8)))


def gain_with(taps):
    if len(taps) != 3 or not taps[0]:
        raise ValueError("that is no filter of three taps")
    return gain_in_db(taps)


remove_whistle = Exercise(
    "remove_whistle",
    title="Three taps against a whistle",
    variable="repair",
    points=4,
    given={"f": "frequency of the whistle (Hz)"},
    variants=pool(f=[2900, 3100, 3300, 3500, 4500, 4700, 4900, 5100]),
    practice=pool(f=[*range(2850, 3700, 100), *range(4350, 6500, 100)]),
    symbols={"w0": r"\omega_0"},
    answer=Parts(
        taps=Array(
            lambda g: three_taps(whistle_of(g)),
            atol=0.001,
            mistakes=[
                Mistake(
                    lambda g: three_taps(whistle_of(g)) / three_taps(whistle_of(g))[0],
                    "The null is in the right place. Now scale the taps for a gain of 1 at 0 Hz.",
                ),
                Mistake(
                    lambda g: three_taps(np.pi - whistle_of(g)), "Your null is at fs/2 − f. Check the middle sign."
                ),
                Mistake(lambda g: three_taps(whistle_of(g) / 2), "Your null is at f/2. Remember that ω = 2πf/fs."),
                Mistake(
                    lambda g: three_taps(whistle_of(g)) * [1, -1, 1],
                    "The outer taps are right. Check the sign of the middle one: the three must add up to 1.",
                ),
                Mistake(
                    lambda g: np.linalg.solve([[np.cos(whistle_of(g)), 1], [2, 1]], [0, 1])[[0, 1, 0]],
                    "The two outer taps together give 2p cos ω. You have lost the 2.",
                ),
            ],
        ),
        gain=Number(
            lambda g: gain_in_db(three_taps(whistle_of(g))),
            unit="dB",
            atol=0.05,
            mistakes=[
                Mistake(lambda g: abs(transform(three_taps(whistle_of(g)), TAU / 8)), "Convert the gain to decibels."),
                Mistake(
                    lambda g: gain_in_db(three_taps(whistle_of(g))) / 2,
                    "The gain is a ratio of amplitudes, so take 20 log, not 10 log.",
                ),
                Mistake(
                    lambda g: -gain_in_db(three_taps(whistle_of(g))),
                    "That is the loss. A gain below 1 is negative in decibels.",
                ),
                Mistake(
                    lambda g: 20 * np.log10(abs(transform(three_taps(whistle_of(g)), TAU / 16))),
                    "That is the gain at 1 kHz. Remember that ω = 2πf/fs.",
                ),
            ],
        ),
        delay=Number(
            lambda g: delay_by_roots(three_taps(whistle_of(g)), [TAU / 8])[0] / 16000 * 1e6,
            unit="µs",
            mistakes=[
                Mistake(lambda g: 1, "That is in samples. How long is one sample?"),
                Mistake(lambda g: 1.5e6 / 16000, "The taps stand at n = 0, 1 and 2. Where is their middle?"),
                Mistake(2e6 / 16000, "That is the delay of the last tap. Symmetric taps delay by their middle."),
                Mistake(0, "The first tap stands at n = 0, so the middle one is late."),
            ],
        ),
    ).following(gain=lambda g, own: gain_with(own.taps)),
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
