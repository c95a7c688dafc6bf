"""The private part of the sheet 07_sampling: variants, judges, hints and known mistakes.

The references search and measure where the solutions use formulas, so that one slip cannot sit in both.
"""

import math
from functools import cache

import numpy as np
from scipy import signal

from dsplab.checking import Array, Choice, Design, Exercise, Expression, Function, Mistake, Number, Parts, pool
from dsplab.spec import Spec

TAU = 2 * np.pi


def slowest(f, fs):
    """The signed frequency of a wheel that turns as little as possible between two samples."""
    return np.angle(np.exp(1j * TAU * f / fs)) * fs / TAU


def folds(f, fs):
    return slowest(f, fs) < 0


def is_clear(low, high, fs):
    """Whether no multiple of fs/2 lies inside the band."""
    return not any(low < k * fs / 2 < high for k in range(int(2 * high / fs) + 2))


def if_folded(wrong):
    return lambda g: wrong(g) if folds(g.f, g.fs) else None


alias_frequency = Exercise(
    "alias_frequency",
    title="Where a tone lands",
    variable="apparent",
    points=2,
    given={"f": "frequency of the tone (Hz)", "phase": "its phase (degrees)", "fs": "sample rate (Hz)"},
    variants=pool(
        f=[10700, 13100, 14900, 17300, 21700, 22300, 23400],
        phase=[25, 40, 70, 115],
        fs=[5000, 6000, 8000],
        where=lambda g: folds(g.f, g.fs) and g.f > 2 * g.fs,
    ),
    practice=pool(f=[9300, 11600, 12700, 15800, 19100, 20600], phase=[35, 130], fs=[3000, 4000, 4400]),
    symbols={"phase": r"\varphi"},
    answer=Parts(
        frequency=Number(
            lambda g: abs(slowest(g.f, g.fs)),
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: g.fs - abs(slowest(g.f, g.fs)),
                    "That is an alias, but it lies above fs/2. There is a slower one.",
                ),
                Mistake(lambda g: g.f - g.fs, "Taking fs away once is not enough: the result is still above fs/2."),
                Mistake(
                    if_folded(lambda g: slowest(g.f, g.fs)),
                    "Make the frequency positive, and see what that does to the phase.",
                ),
                Mistake(
                    if_folded(lambda g: g.f % (g.fs / 2)),
                    "Aliases are fs apart, not fs/2. At fs/2 the axis folds back; it does not start again.",
                ),
                Mistake(
                    lambda g: g.f - g.fs / 2,
                    "Aliases are whole sample rates apart. Take away a multiple of fs, not fs/2.",
                ),
            ],
        ),
        phase=Number(
            lambda g: -g.phase if folds(g.f, g.fs) else g.phase,
            unit="degrees",
            rtol=0,
            atol=0.5,
            period=360,
            mistakes=[
                Mistake(
                    if_folded(lambda g: g.phase),
                    "This tone folds. Turning a negative frequency positive changes the phase.",
                ),
                Mistake(lambda g: 180 - g.phase, "That is the rule for the phase of a sine. This tone is a cosine."),
                Mistake(
                    if_folded(lambda g: g.phase + 180),
                    "Folding does not invert a cosine. Use cos(−θ) = cos θ on the whole angle.",
                ),
                Mistake(
                    lambda g: None if folds(g.f, g.fs) else -g.phase,
                    "The phase changes only if the nearest alias is negative. Look at its sign.",
                ),
            ],
        ),
    ),
    hints=[
        "Frequencies that differ by a whole number of sample rates give the same samples. Which is nearest to 0?",
        "If that frequency is negative, apply $\\cos(-\\theta) = \\cos\\theta$ to the *whole* angle, phase included.",
    ],
)


def highest_tone(g):
    """Read from the spectrum of one second of the signal."""
    t = np.arange(2**14) / 2**14
    spectrum = np.abs(np.fft.rfft(np.cos(g.a * np.pi * t) * np.sin(g.b * np.pi * t) ** 2))
    return np.flatnonzero(spectrum > 1).max()


nyquist_rate = Exercise(
    "nyquist_rate",
    title="The Nyquist rate of a product",
    variable="rate",
    given={"a": "the cosine's Ω is aπ rad/s", "b": "the sine's Ω is bπ rad/s"},
    variants=pool(a=[2200, 2600, 3400, 3800, 4600], b=[300, 420, 500, 700]),
    practice=pool(a=[1800, 2400, 2800, 3000, 4200, 5000], b=[150, 240, 350, 450, 550, 800]),
    answer=Number(
        lambda g: 2 * highest_tone(g),
        unit="Hz",
        mistakes=[
            Mistake(lambda g: g.a / 2 + g.b, "That is the signal's highest frequency. Its Nyquist rate is more."),
            Mistake(lambda g: g.a, "The faster factor alone does not decide it. Multiplying makes new frequencies."),
            Mistake(lambda g: g.a + g.b, "The sine is squared. What is the frequency of sin²?"),
            Mistake(lambda g: 2 * (g.a + 2 * g.b), "cos(aπt) has the frequency a/2 in hertz, since Ω = 2πf."),
            Mistake(
                lambda g: g.a - 2 * g.b, "That comes from the difference of the frequencies. Their sum is there too."
            ),
            Mistake(lambda g: g.a + 4 * g.b, "Squaring doubles the sine's frequency only once: sin²(bπt) has Ω = 2bπ."),
        ],
    ),
    hints=[
        "Write the signal as a *sum* of tones. Start with $\\sin^2\\theta = \\frac12 - \\frac12\\cos 2\\theta$.",
        "A product of two cosines holds the sum and the difference of their frequencies.",
        "Find the highest frequency in hertz, and then recall how the Nyquist rate is defined.",
    ],
)

discrete_period = Exercise(
    "discrete_period",
    title="A sampled tone's period",
    variable="tone",
    points=2,
    given={"f": "frequency of the tone (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(
        f=[450, 700, 1050, 1350, 1800, 2100, 2800],
        fs=[8000, 10000, 12000, 16000],
        where=lambda g: g.fs % g.f != 0 and abs(g.f / math.gcd(g.f, g.fs) - g.fs / g.f) > 1,
    ),
    practice=pool(
        f=[350, 600, 900, 1200, 1500, 2200, 2700, 3300],
        fs=[7000, 8000, 9600, 14000, 20000],
        where=lambda g: g.fs % g.f != 0 and abs(g.f / math.gcd(g.f, g.fs) - g.fs / g.f) > 1,
    )[:36],
    answer=Parts(
        omega=Number(
            lambda g: np.angle(np.exp(1j * TAU * g.f / g.fs)),
            unit="rad/sample",
            mistakes=[
                Mistake(
                    lambda g: TAU * g.f, "That is Ω, in rad/s. The small ω is the angle from one sample to the next."
                ),
                Mistake(lambda g: TAU * g.fs / g.f, "The ratio is upside down: faster sampling makes ω smaller."),
                Mistake(lambda g: g.f / g.fs, "That is in turns per sample. One turn is 2π radians."),
            ],
        ),
        period=Number(
            lambda g: next(n for n in range(1, g.fs + 1) if n * g.f % g.fs == 0),
            unit="samples",
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: g.fs / g.f,
                    "That is about one cycle of the continuous tone, which is not a whole number of samples.",
                    when=lambda period, g: abs(period - g.fs / g.f) < 1,
                ),
                Mistake(lambda g: g.f // math.gcd(g.f, g.fs), "That is the number of turns that fit in one period."),
                Mistake(
                    lambda g: half if (half := g.fs / math.gcd(g.f, g.fs) / 2) % 1 == 0 else None,
                    "After that many samples the tone has made an odd number of half turns. It needs whole turns.",
                ),
                Mistake(
                    lambda g: g.fs,
                    "The samples do repeat after that many, but they repeat sooner too. Reduce the fraction fully.",
                    when=lambda period, g: period > 0 and period % 1 == 0 and period * g.f % g.fs == 0,
                ),
            ],
        ),
    ),
    hints=[
        "$\\omega$ is the angle that the tone turns through in one sample period.",
        "The samples repeat after $N$ steps if $\\omega N$ is a whole number of turns. Write $f/f_s$ as a fraction.",
    ],
)


def two_tones(g, cosine_hz, sine_hz):
    return lambda t: g.A * np.cos(TAU * cosine_hz * t) + g.B * np.sin(TAU * sine_hz * t)


ideal_output = Exercise(
    "ideal_output",
    title="What an ideal player gives back",
    variable="y",
    points=2,
    given={
        "A": "amplitude of the cosine",
        "f1": "its frequency (Hz)",
        "B": "amplitude of the sine",
        "f2": "its frequency (Hz)",
        "fs": "sample rate (Hz)",
    },
    variants=pool(A=[2, 4], f1=[1150, 1250, 2100], B=[3, 7], f2=[600, 700, 1650], fs=[1000]),
    practice=[
        {"A": A, "f1": fs * first // 100, "B": B, "f2": fs * second // 100, "fs": fs}
        for fs in (800, 1200, 2000)
        for first, second in ((110, 70), (220, 85), (130, 160), (205, 180), (140, 290), (315, 65))
        for A, B in ((3, 5), (6, 2))
    ],
    symbols={"alias1": "f_{a1}", "alias2": "f_{a2}"},
    answer=Expression(
        lambda g: two_tones(g, slowest(g.f1, g.fs), slowest(g.f2, g.fs)),
        over={"t": (-0.005, 0.005)},
        rtol=0.01,
        mistakes=[
            Mistake(
                lambda g: two_tones(g, slowest(g.f1, g.fs), -slowest(g.f2, g.fs)),
                "Both frequencies are right. But one tone has folded, and a sine is an odd function.",
            ),
            Mistake(
                lambda g: lambda t: -two_tones(g, slowest(g.f1, g.fs), -slowest(g.f2, g.fs))(t),
                "The cosine is even: it does not change sign, whether it folds or not.",
            ),
            Mistake(
                lambda g: two_tones(g, g.f1 % (g.fs / 2), g.f2 % (g.fs / 2)),
                "Aliases are fs apart, not fs/2. At fs/2 the axis folds back; it does not start again.",
            ),
            Mistake(
                lambda g: two_tones(g, g.f1, g.f2),
                "That is the input. The ideal filter lets nothing above fs/2 through, so this cannot come out.",
            ),
            Mistake(
                lambda g: two_tones(g, g.f1 % g.fs, g.f2 % g.fs),
                "Your signal has the right samples, but one of its tones is still above fs/2.",
            ),
            Mistake(
                lambda g: two_tones(g, slowest(g.f1, g.fs) / TAU, slowest(g.f2, g.fs) / TAU),
                "The 2π is missing: a tone of f hertz is cos(2πft).",
            ),
            Mistake(
                lambda g: two_tones(g, slowest(g.f1, g.fs) / g.fs, slowest(g.f2, g.fs) / g.fs),
                "That is the sequence x[n] with t in the place of n. The output runs in seconds: n = fs·t.",
            ),
            Mistake(0, "Tones above fs/2 do not vanish. No anti-alias filter stopped them, so they alias."),
            Mistake(
                lambda g: two_tones(g, slowest(g.f1, g.fs), 0),
                "The sine does not vanish. No anti-alias filter stopped it, so it aliases too.",
            ),
        ],
    ),
    hints=[
        "Treat each tone on its own. The player returns the alias that lies between $-f_s/2$ and $f_s/2$.",
        "Keep the sign of each alias frequency while you write the tone down, and simplify afterward.",
    ],
)

remove_whistle = Exercise(
    "remove_whistle",
    title="A whistle in the recording",
    variable="remedy",
    given={"whistle": "frequency of the whistle (Hz)"},
    variants=pool(whistle=range(5100, 7500, 200)),
    practice=pool(whistle=range(4650, 7800, 100)),
    symbols={"whistle": "f_w"},
    answer=Choice(
        "c",
        reasons={
            "a": "Work out where the whistle lies in the samples. Is it in that filter's stopband?",
            "b": "That removes the whistle, but also the speech at the same frequency: the two are now one.",
            "d": "Interpolation adds no information. It rebuilds the alias faithfully, not the whistle that caused it.",
            "e": "The reconstruction filter removes images above fs/2. The alias lies below, among the speech.",
        },
    ),
    hints=[
        "At what frequency does the whistle appear in the samples?",
        "Follow the signal along the chain of section 7.6. What is the last point at which whistle and speech differ?",
    ],
)


def lowest_clear_rates(low, high):
    """A rate can turn safe or unsafe only where a crease meets an edge, so try between all such rates."""
    turning = sorted({2 * edge / k for edge in (low, high) for k in range(1, 200)})
    return next([a, b] for a, b in zip(turning, turning[1:], strict=False) if is_clear(low, high, (a + b) / 2))


def guarded(g):
    return g.f_low - g.guard, g.f_high + g.guard


def rates_for(low, high, order):
    return [2 * high / (order + 1), 2 * low / order]


def highest_order(low, high):
    return int(low / (high - low))


def rates_with_guard(g, share):
    low, high = g.f_low - share * g.guard, g.f_high + share * g.guard
    return rates_for(low, high, highest_order(low, high))


def twice_the_width(g):
    return 2 * np.ptp(guarded(g))


def is_higher_interval(rates, g):
    others = [rates_for(*guarded(g), order) for order in range(1, highest_order(*guarded(g)))]
    return any(np.allclose(np.sort(rates), other, rtol=0, atol=0.06) for other in others)


BANDPASS_MISTAKES = [
    Mistake(
        lambda g: rates_with_guard(g, 0), "Those rates suit the bare band. Widen both edges by the guard band first."
    ),
    Mistake(
        lambda g: rates_with_guard(g, 0.5), "Each edge moves by the whole guard band, so the width grows by twice G."
    ),
    Mistake(lambda g: rates_with_guard(g, -1), "Guard bands widen the band: fL goes down and fH goes up."),
    Mistake(
        lambda g: rates_for(g.f_low, g.f_high, highest_order(*guarded(g))),
        "Your l is right. Use the widened edges in the two limits too.",
    ),
    Mistake(
        lambda g: rates_for(*guarded(g), highest_order(*guarded(g)) + 1),
        "Your l is too large: its lower limit comes out above its upper one. Round fL/W down, after widening.",
    ),
    Mistake(
        lambda g: rates_for(*guarded(g), 1),
        "Those rates are safe, but a lower interval is safe too. How large can l be?",
        when=is_higher_interval,
    ),
]


def routes_differ(g):
    """No two of the answers may be close enough to be taken for each other."""
    answers = np.sort([rates_with_guard(g, 1), *(mistake.wrong(g) for mistake in BANDPASS_MISTAKES)])
    distances = np.abs(answers[:, None] - answers).max(axis=2)
    return (distances < 0.15).sum() == len(answers) and np.ptp(answers[0]) > 0.2


bandpass_rates = Exercise(
    "bandpass_rates",
    title="Sampling a radio band",
    variable="rates",
    points=2,
    given={"f_low": "lower edge (MHz)", "f_high": "upper edge (MHz)", "guard": "guard band on each side (MHz)"},
    variants=pool(
        f_low=range(38, 75, 3),
        f_high=range(46, 90, 2),
        guard=[1, 1.5],
        where=lambda g: 8 <= g.f_high - g.f_low <= 13 and routes_differ(g),
    ),
    practice=pool(
        f_low=range(25, 100, 5),
        f_high=range(31, 110),
        guard=[0.5, 2],
        where=lambda g: 6 <= g.f_high - g.f_low <= 10 and routes_differ(g),
    )[:36],
    symbols={"f_low": "f_1", "f_high": "f_2", "guard": "G", "low": "f_L", "high": "f_H", "largest": "l"},
    answer=Array(
        lambda g: lowest_clear_rates(*guarded(g)),
        unit="MHz",
        rtol=0,
        atol=0.05,
        any_order=True,
        mistakes=[
            *BANDPASS_MISTAKES,
            Mistake(
                lambda g: [twice_the_width(g), 2 * twice_the_width(g)],
                "No rate below twice the width is safe, but that rate itself need not be. "
                "Each end of the interval comes from one edge of the band.",
                when=lambda rates, g: abs(min(rates) - twice_the_width(g)) < 0.01,
            ),
            Mistake(
                lambda g: [2 * guarded(g)[1], 4 * guarded(g)[1]],
                "That samples at twice the band's frequency. A narrow band allows far lower rates, between its images.",
                when=lambda rates, g: min(rates) >= 2 * guarded(g)[0],
            ),
        ],
    ),
    hints=[
        "The guard bands count as part of the signal. What are $f_L$, $f_H$ and $W$ then?",
        "The larger $l$ is, the lower the rates. Up to which $l$ is the lower limit still below the upper one?",
    ],
)


def hold_with(impulse_response):
    """The hold as a filter: zeros between the samples, then a convolution."""

    def hold(x, L):
        return signal.upfirdn(impulse_response(np.arange(L) / L), np.asarray(x, float), up=L)[: len(x) * L]

    return hold


extrapolating = hold_with(lambda u: np.append(1 + u, -u))


def starting_from(first):
    return lambda x, L: extrapolating(np.append(first(x), x), L)[L:]


first_order_hold = Exercise(
    "first_order_hold",
    title="Build a first-order hold",
    variable="first_order_hold",
    points=3,
    answer=Function(
        lambda g: extrapolating,
        cases=lambda g, rng: {
            "random samples that start and end with 0": (np.pad(rng.normal(size=9), 1), 4),
            "samples that do not start with 0": (rng.uniform(1, 2, 6), 5),
            "an array of integers": (np.pad(rng.permutation(7) + 1, 1), 8),
            "a single sample": (rng.uniform(1, 2, 1), 3),
            "L = 1": (rng.normal(size=5), 1),
        },
        examples=[(np.array([2, 3]), 2), (np.array([4.0, 0, 2]), 4)],
        mistakes=[
            Mistake(
                lambda g: hold_with(lambda u: np.append(u, 1 - u)),
                "This is the delayed linear interpolator. The first-order hold starts each interval at x[n].",
            ),
            Mistake(
                lambda g: lambda x, L: np.interp(np.arange(len(x) * L) / L, np.arange(len(x) + 1), np.append(x, 0)),
                "You join x[n] to x[n+1], which looks ahead. Use the slope from x[n−1] to x[n].",
            ),
            Mistake(
                lambda g: lambda x, L: np.interp(np.arange(len(x) * L) / L, np.arange(len(x)), x),
                "That interpolates toward x[n+1], which a hold does not know yet. Use the slope from x[n−1] to x[n].",
            ),
            Mistake(
                lambda g: hold_with(lambda u: np.append(1 + u * len(u), -u * len(u))),
                "u is a fraction of the period: divide by L.",
            ),
            Mistake(
                lambda g: hold_with(lambda u: np.append(1 + u + 1 / len(u), -u - 1 / len(u))),
                "Each interval starts at u = 0.",
            ),
            Mistake(
                lambda g: hold_with(lambda u: 1 + u), "Your previous sample stays at 0. Update it after each interval."
            ),
            Mistake(lambda g: hold_with(np.ones_like), "This is the zero-order hold. Add the slope."),
            Mistake(
                lambda g: starting_from(lambda x: x[-1]),
                "In Python `x[-1]` is the last sample, and `np.roll` wraps around too. Before the start, use 0.",
            ),
            Mistake(
                lambda g: starting_from(lambda x: x[0]), "Your first interval is flat. The sample before x[0] is 0."
            ),
            Mistake(
                lambda g: hold_with(lambda u: np.append(1 + np.linspace(0, 1, len(u)), -np.linspace(0, 1, len(u)))),
                "Your fraction u runs up to 1, which belongs to the next interval. It should stop at (L − 1)/L.",
            ),
            Mistake(
                lambda g: (
                    lambda x, L: (
                        extrapolating(x, L).round(9).astype(x.dtype) if x.dtype.kind == "i" else extrapolating(x, L)
                    )
                ),
                "Your output takes the integer type of its input, which cuts off the fractions.",
            ),
        ],
    ),
    hints=[
        "In interval $n$ the output is $x[n] + (x[n] - x[n-1])\\,u$. Which $L$ values does $u$ take?",
        "Two nested loops will do. Keep the previous sample in a variable that starts at 0.",
    ],
)


def staircase_level_db(g, f):
    """The strength of frequency f in the staircase of a unit tone, by summing one step in thin slices."""
    t = (np.arange(10_000) + 0.5) / 10_000 / g.fs
    return 20 * np.log10(abs(np.exp(-1j * TAU * f * t).mean()))


def loss_db(gain):
    return -20 * np.log10(abs(gain))


dac_images = Exercise(
    "dac_images",
    title="Droop and images of a DAC",
    variable="dac",
    points=3,
    given={"f": "frequency of the tone (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(f=[2900, 3400, 4300, 5100, 6200], fs=[11025, 16000, 22050], where=lambda g: 0.18 < g.f / g.fs < 0.42),
    practice=pool(
        f=[1700, 2300, 2700, 3100, 3700, 4600, 5500, 7000, 9000, 11000],
        fs=[8000, 10000, 12000, 15000, 20000, 24000, 32000, 48000],
        where=lambda g: 0.18 < g.f / g.fs < 0.42,
    )[:36],
    answer=Parts(
        droop=Number(
            lambda g: -staircase_level_db(g, g.f),
            unit="dB",
            atol=0.005,
            mistakes=[
                Mistake(lambda g: loss_db(np.sinc(g.f / g.fs / np.pi)), "You used sin(u)/u. Our sinc is sin(πu)/(πu)."),
                Mistake(
                    lambda g: loss_db(np.sinc(np.pi * g.f / g.fs)), "`np.sinc` has its π built in; leave yours out."
                ),
                Mistake(
                    lambda g: loss_db(np.sin(np.radians(np.pi * g.f / g.fs)) / (np.pi * g.f / g.fs)),
                    "Your calculator is set to degrees. The angle πf/fs is in radians.",
                ),
                Mistake(lambda g: loss_db(2 / np.pi), "That is the droop at fs/2. The tone lies lower."),
                Mistake(
                    lambda g: loss_db(np.sinc(2 * g.f / g.fs)),
                    "The hold's first null is at fs, so the sinc's argument is f/fs, and not f/(fs/2).",
                ),
                Mistake(
                    lambda g: -loss_db(np.sinc(g.f / g.fs)), "That is the gain. A loss is given as a positive number."
                ),
            ],
        ),
        image=Number(
            lambda g: min(image for k in range(-3, 4) if (image := abs(g.f + k * g.fs)) > g.fs / 2),
            unit="Hz",
            mistakes=[
                Mistake(lambda g: g.fs + g.f, "That is an image, but there is a lower one, and it is stronger."),
                Mistake(
                    lambda g: 2 * g.f,
                    "That is a harmonic. A hold is linear and makes none; its images lie beside multiples of fs.",
                    when=lambda image, g: image in (2 * g.f, 3 * g.f),
                ),
                Mistake(lambda g: g.fs / 2 + g.f, "Images lie beside multiples of fs, not beside fs/2."),
                Mistake(
                    lambda g: g.fs,
                    "The images lie on each side of a multiple of fs, as far from it as the tone is from 0.",
                ),
            ],
        ),
        rejection=Number(
            lambda g: staircase_level_db(g, g.f) - staircase_level_db(g, g.fs - g.f),
            unit="dB",
            atol=0.05,
            mistakes=[
                Mistake(
                    lambda g: loss_db(np.sinc(1 - g.f / g.fs)),
                    "That compares the image with the input. Compare it with the drooped tone at the output.",
                ),
                Mistake(
                    lambda g: loss_db(g.f / (g.fs + g.f)),
                    "That is for the image at fs + f, which is not the strongest.",
                ),
                Mistake(lambda g: (g.fs - g.f) / g.f, "That is the ratio of the amplitudes. Put it into decibels."),
                Mistake(
                    lambda g: loss_db(np.sinc((1 - g.f / g.fs) / np.pi) / np.sinc(g.f / g.fs / np.pi)),
                    "You used sin(u)/u for both tones. Our sinc is sin(πu)/(πu).",
                ),
            ],
        ),
    ).following(rejection=lambda g, own: loss_db(np.sinc(own.image / g.fs)) - own.droop),
    hints=[
        "The samples hold equal tones at all of $kf_s \\pm f$. The hold weights each by $\\operatorname{sinc}(fT)$ "
        "at that tone's own frequency.",
        "A gain $G$ is a loss of $-20\\log_{10} G$ dB. For the last part, divide the two sincs.",
    ],
)


def least_order(design_order, g):
    return int(design_order(g.edge, g.fs / 2, g.ripple, 40, analog=True)[0])


def chebyshev(g, order):
    return signal.cheby1(order, g.ripple, TAU * g.edge, analog=True, output="zpk")


def with_chebyshev_order(edge, ripple, fs):
    discrimination = (10**4 - 1) / (10 ** (ripple / 10) - 1)
    order = math.ceil(math.acosh(math.sqrt(discrimination)) / math.acosh(fs / 2 / edge))
    return {"edge": edge, "ripple": ripple, "fs": fs, "order": order}


anti_alias_filter = Exercise(
    "anti_alias_filter",
    title="Design an anti-alias filter",
    variable="anti_alias",
    points=3,
    given={
        "edge": "highest frequency to keep (Hz)",
        "ripple": "most loss up to there (dB)",
        "fs": "sample rate (Hz)",
        "order": "highest order allowed",
    },
    variants=[
        {"edge": edge, "ripple": ripple, "fs": fs, "order": order}
        for edge, fs, orders in [
            (3400, 12000, (6, 6)),
            (4500, 16000, (6, 6)),
            (7000, 22050, (7, 6)),
            (10000, 32000, (7, 6)),
            (15000, 44100, (7, 7)),
            (15000, 48000, (7, 6)),
        ]
        for ripple, order in zip((0.5, 1), orders, strict=True)
    ],
    practice=[
        with_chebyshev_order(round(share * fs / 100) * 100, ripple, fs)
        for fs in (8000, 11025, 20000, 24000, 40000, 64000)
        for share in (0.28, 0.31, 0.34)
        for ripple in (0.25, 1)
    ],
    symbols={"edge": "f_p", "ripple": "A_p", "order": "N", "passband": r"\Omega_p", "stopband": r"\Omega_\text{stop}"},
    answer=Design(
        lambda g: Spec(g.edge, g.fs / 2, g.ripple, 40, analog=True, unit="Hz"),
        example=lambda g: chebyshev(g, least_order(signal.cheb1ord, g)),
        max_order=lambda g: g.order,
        mistakes=[
            Mistake(
                lambda g: signal.butter(g.order, TAU * g.edge, analog=True),
                "Your filter is 3 dB down at the edge of the band. A Butterworth cutoff is not a passband edge.",
                when=lambda gain_db, g: abs(gain_db(g.edge) + 3.01) < 0.02,
            ),
            Mistake(
                lambda g: signal.iirdesign(TAU * g.edge, TAU * (g.fs - g.edge), g.ripple, 40, True, "cheby1"),
                "It gets to 40 dB too late. That protects only the band you keep; the guard rule starts at fs/2.",
                when=lambda gain_db, g: (
                    abs(gain_db(g.edge)) < g.ripple + 0.01
                    and gain_db(g.fs / 2) > -39.9
                    and gain_db(g.fs - g.edge) < -40
                ),
            ),
            Mistake(
                lambda g: signal.cheby2(g.order, 40, TAU * g.edge, analog=True),
                "`cheby2` takes the edge of the stopband, not of the passband.",
                when=lambda gain_db, g: abs(gain_db(g.edge) + 40) < 0.02,
            ),
            Mistake(
                lambda g: signal.iirdesign(TAU * g.edge, TAU * g.fs / 2, g.ripple, 40, True, "butter", "zpk"),
                "A Butterworth filter cannot do this within the order. Allowing ripple buys a steeper edge.",
            ),
            Mistake(
                lambda g: signal.ellip(g.order, g.ripple, 40, g.edge, analog=True),
                "Your edges are in Hz, but SciPy's analog designs take rad/s.",
                when=lambda gain_db, g: (
                    abs(gain_db(g.edge / TAU)) < g.ripple + 0.01 and gain_db(g.fs / 2 / TAU) < -39.9
                ),
            ),
        ],
    ),
    hints=[
        "The passband ends at the highest frequency to keep. By the guard rule, where must the stopband begin?",
        "`signal.buttord`, `cheb1ord` and `ellipord` tell you what order each family needs. "
        "`signal.butter`, `cheby1` and `ellip` then build the filter.",
        "Give each of them `analog=True`. Every frequency is then in rad/s.",
    ],
)

CD_RATE = 44100


def partial_band(g):
    return g.partial - g.width / 2, g.partial + g.width / 2


@cache
def steps_clear_of(low, high):
    return [M for M in range(1, 200) if is_clear(low, high, CD_RATE / M)]


def clear_steps(g):
    return steps_clear_of(*partial_band(g))


def first_gap(g):
    return next(M for M in range(1, 200) if M not in clear_steps(g))


def width_limit(g):
    return int(CD_RATE / (2 * g.width))


def landing(g):
    return slowest(g.partial, CD_RATE / clear_steps(g)[-1])


def landings_for_smaller_steps(g):
    """Those that have moved, and cannot be taken for the right answer or for its unfolded alias."""
    places = np.abs(slowest(g.partial, CD_RATE / np.array(clear_steps(g)[:-1])))
    taken = [g.partial, abs(landing(g)), g.partial % (CD_RATE / clear_steps(g)[-1])]
    return places[np.abs(places[:, None] - taken).min(axis=1) > 12]


def is_instructive(g):
    """The wrong routes must all lead to different places."""
    best = clear_steps(g)[-1]
    routes = {best, int(CD_RATE / 2 / partial_band(g)[1]), width_limit(g)}
    return len(routes) == 3 and first_gap(g) < best and width_limit(g) - best > 1


def heard_with(g, own):
    if 2 * g.partial * own.M < CD_RATE:
        raise ValueError("at so high a rate the partial stays in place, and there is nothing to work out")
    return abs(slowest(g.partial, CD_RATE / own.M))


bell_partial = Exercise(
    "bell_partial",
    title="One partial of the bell, on a budget",
    variable="budget",
    points=4,
    given={"partial": "frequency of the partial (Hz)", "width": "width of the band around it (Hz)"},
    variants=pool(partial=[3621, 6738], width=range(500, 1300, 40), where=is_instructive),
    practice=pool(
        partial=[2480, 3050, 4310, 4870, 5275, 5930, 7420, 7940, 8650],
        width=range(500, 1200, 100),
        where=lambda g: (
            is_instructive(g) and first_gap(g) < clear_steps(g)[-2] and CD_RATE / clear_steps(g)[-1] < g.partial
        ),
    )[:36],
    symbols={"partial": "f", "width": "W", "f_low": "f_L", "f_high": "f_H", "safe": r"M_\text{safe}", "heard": "f'"},
    answer=Parts(
        M=Number(
            lambda g: clear_steps(g)[-1],
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: int(CD_RATE / 2 / partial_band(g)[1]),
                    "That keeps fs above twice the top of the band. A narrow band allows a far lower rate.",
                ),
                Mistake(
                    lambda g: first_gap(g) + next(k for k in range(200) if first_gap(g) + k in clear_steps(g)[:-1]),
                    "That M is safe, but so is a larger one. Safe and forbidden rates alternate, so keep looking.",
                    when=lambda M, g: M in clear_steps(g),
                ),
                Mistake(
                    lambda g: width_limit(g) + 3,
                    "That rate is below 2W, so the images must overlap.",
                    when=lambda M, g: width_limit(g) < M,
                ),
                Mistake(
                    width_limit,
                    "A rate above 2W is not enough. With this M a multiple of fs/2 falls inside the band.",
                    when=lambda M, g: M in range(1, width_limit(g) + 1),
                ),
            ],
        ),
        heard=Number(
            lambda g: abs(landing(g)),
            unit="Hz",
            atol=1,
            mistakes=[
                Mistake(
                    lambda g: landings_for_smaller_steps(g)[-1],
                    "That is where it lands for a smaller safe M. Find the largest M, then fold again.",
                    when=lambda heard, g: np.abs(landings_for_smaller_steps(g) - heard).min() <= 1,
                ),
                Mistake(
                    lambda g: g.partial,
                    "It stays in place only while it is below fs/2. At the rate asked for, it aliases.",
                ),
                Mistake(
                    lambda g: g.partial % (CD_RATE / clear_steps(g)[-1]) if landing(g) < 0 else None,
                    "That alias lies above fs/2. Fold it.",
                ),
            ],
        ),
    ).following(heard=heard_with),
    hints=[
        "The rate is $44100/M$. It is safe if no multiple of half that rate lies inside the band.",
        "No rate below $2W$ is safe, which limits $M$. Try every $M$ up to that limit in a loop.",
        "With $M$ found, the partial aliases like any other tone.",
    ],
)


def band_limited_value(g, width=1):
    """The inverse Fourier integral of the samples' spectrum, from -fs/2 to fs/2, with T = 1."""
    f = ((np.arange(4000) + 0.5) / 4000 - 0.5) * width
    spectrum = np.exp(-1j * TAU * f[:, None] * np.arange(3)) @ g.x
    return (spectrum * np.exp(1j * TAU * f * g.u)).mean().real


between_samples = Exercise(
    "between_samples",
    title="Between the samples",
    variable="value",
    given={"x": "the samples x[0], x[1] and x[2]", "u": "the instant, t/T"},
    variants=pool(x=[[4, 2, -3], [3, 5, -4], [6, 1, -5], [2, 6, -6]], u=[0.25, 0.5, 0.75]),
    practice=pool(
        x=[[5, 2, -4], [3, 4, -2], [1, 5, -3], [4, 6, -5], [7, 3, -6], [2, 3, -5], [6, 4, -3], [5, 7, -4], [8, 2, -7]],
        u=[0.2, 0.4, 0.5, 0.7],
    ),
    symbols={"value": "x(uT)"},
    answer=Number(
        band_limited_value,
        mistakes=[
            Mistake(lambda g: np.interp(g.u, range(3), g.x), "That joins the dots with a straight line. Use sincs."),
            Mistake(lambda g: band_limited_value(g, 1 / np.pi), "You used sin(u)/u. Our sinc is sin(πu)/(πu)."),
            Mistake(
                lambda g: np.sinc(g.u - np.arange(2)) @ g.x[:2],
                "You used the two neighbors only. Every sample's sinc reaches this instant.",
            ),
            Mistake(
                lambda g: np.sinc(g.u + np.arange(3)) @ g.x,
                "The sinc of sample n is centered at t = nT, so its argument is t/T − n.",
            ),
            Mistake(
                lambda g: np.sin(np.radians(angles := np.pi * (g.u - np.arange(3)))) / angles @ g.x,
                "Your calculator is set to degrees. The angle in a sinc is in radians.",
            ),
        ],
    ),
    hints=[
        "Each sample contributes a sinc that is centered on it and as tall as it is.",
        "How many sample periods lie between the instant and each of the three samples?",
    ],
)


def echo_gain(f, g):
    """Twice the mean square of the output of a unit tone, over one second."""
    x = np.cos(TAU * f * np.arange(g.fs + g.D) / g.fs)
    return np.sqrt(2 * np.mean((x[g.D :] - x[: -g.D]) ** 2))


def unless_another_gain(g, wrong):
    """A mistake's answer, or None where these numbers make it the right one or that of a likelier mistake."""
    angle = TAU * g.D * g.f / g.fs
    taken = [2 * np.sin(angle / 2), np.sin(angle / 2), 2 * np.cos(angle / 2), 1 - np.cos(angle)]
    taken += [2 * np.sin(angle / 2 / g.D), 2 * np.sin(angle / 2 / TAU)]
    return None if np.isclose(wrong, np.abs(taken), rtol=0.02).any() else wrong


chain_gain = Exercise(
    "chain_gain",
    title="The chain as an analog filter",
    variable="gain",
    points=2,
    given={"D": "delay (samples)", "f": "frequency of the tone (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(D=[2, 3], f=[350, 450, 550, 750], fs=[8000, 10000]),
    practice=pool(
        D=[3, 4, 5], f=[300, 600, 700, 1100], fs=[8000, 12000, 16000], where=lambda g: g.D * g.f / g.fs != 0.25
    ),
    answer=Number(
        lambda g: echo_gain(g.f, g),
        mistakes=[
            Mistake(lambda g: abs(1 - np.exp(-1j * g.D * g.f / g.fs)), "The 2π is missing: ω = ΩT, and Ω is 2πf."),
            Mistake(
                lambda g: abs(1 - np.exp(-1j * TAU * g.f / g.fs)),
                "That is for a delay of one sample. D samples turn the tone D times as far.",
            ),
            Mistake(
                lambda g: 1 - np.cos(TAU * g.D * g.f / g.fs), "That is the real part of H. The gain is its magnitude."
            ),
            Mistake(
                lambda g: abs(1 + np.exp(-1j * TAU * g.D * g.f / g.fs)), "You added the delayed sample. Subtract it."
            ),
            Mistake(
                lambda g: 2 * np.sin(np.radians(np.pi * g.D * g.f / g.fs)),
                "Your calculator is set to degrees. The angle ωD is in radians.",
            ),
            Mistake(
                lambda g: echo_gain(g.f, g) / 2,
                "That is half the gain. The difference of e^(jθ) and e^(−jθ) is 2j sin θ.",
            ),
            Mistake(
                lambda g: unless_another_gain(g, 2 * abs(np.sin(TAU * g.D * g.f / g.fs))),
                "Your angle is twice too large. Taking out half of ωD leaves the sine of ωD/2.",
            ),
            Mistake(
                lambda g: unless_another_gain(g, 2 * abs(np.sin(np.pi / 2 * g.D * g.f / g.fs))),
                "Your angle is half of what it should be. A whole turn is fs, so ω = 2πf/fs.",
            ),
            Mistake(
                lambda g: unless_another_gain(g, 20 * np.log10(echo_gain(g.f, g))),
                "That is the gain in decibels. Give the plain factor.",
            ),
        ],
    ),
    hints=[
        "Put $x[n] = e^{j\\omega n}$ into the rule for $y[n]$, and take $e^{j\\omega n}$ out as a factor.",
        "What is left is $H(e^{j\\omega})$. The gain is its magnitude at $\\omega = \\Omega T$.",
    ],
)

EXERCISES = [
    alias_frequency,
    nyquist_rate,
    discrete_period,
    between_samples,
    ideal_output,
    remove_whistle,
    bandpass_rates,
    first_order_hold,
    dac_images,
    chain_gain,
    anti_alias_filter,
    bell_partial,
]
