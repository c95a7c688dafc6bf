"""The private part of the sheet 15_fir_windows: variants, judges, hints and known mistakes.

The references measure, or ask SciPy, where the solutions use formulas, so that one slip cannot sit in both.
"""

from functools import cache

import numpy as np
from scipy import optimize, signal

from dsplab.checking import Array, Choice, Design, Exercise, Expression, Function, Mistake, Number, Parts, pool
from dsplab.spec import Spec

TAU = 2 * np.pi


def if_distinct(value, *others):
    """A mistake's value, or None where it could be taken for one of the others."""
    return None if np.isclose(value, others, rtol=0.012, atol=0).any() else value


def deviation_for(ripple_db):
    return optimize.brentq(lambda d: 20 * np.log10((1 + d) / (1 - d)) - ripple_db, 0, 0.9)


ONE_SIDE = "That spends the whole ripple on one side of 1. It runs from 1 − δp to 1 + δp."
HALF_EACH = "You gave each side half of the decibels. It is the gain that swings evenly, and not its logarithm."


tolerances = Exercise(
    "tolerances",
    title="From decibels to tolerances",
    variable="deltas",
    points=2,
    given={"ripple": "passband ripple, trough to crest (dB)", "attenuation": "stopband attenuation (dB)"},
    variants=pool(ripple=[0.3, 0.5, 0.8, 1.5], attenuation=[34, 45, 52, 66]),
    practice=pool(ripple=[0.25, 0.4, 0.6, 1, 1.2, 2], attenuation=[30, 38, 48, 55, 72]),
    symbols={"ripple": "A_p", "attenuation": "A_s"},
    answer=Parts(
        passband=Number(
            lambda g: deviation_for(g.ripple),
            mistakes=[
                Mistake(lambda g: 10 ** (g.ripple / 20) - 1, ONE_SIDE),
                Mistake(lambda g: 1 - 10 ** (-g.ripple / 20), ONE_SIDE),
                Mistake(lambda g: 10 ** (-g.ripple / 20), "That is a gain. δp is the gain's small distance from 1."),
                Mistake(
                    lambda g: deviation_for(2 * g.ripple),
                    "That is about twice too large. A ratio of gains is 10^(dB/20), and spans both sides of 1.",
                ),
                Mistake(lambda g: 10 ** (g.ripple / 40) - 1, HALF_EACH),
                Mistake(lambda g: 1 - 10 ** (-g.ripple / 40), HALF_EACH),
                Mistake(
                    lambda g: 10 ** (g.ripple / 20),
                    "That is the ratio of crest to trough. Set it equal to (1 + δp)/(1 − δp), and solve.",
                ),
            ],
        ),
        stopband=Number(
            lambda g: np.exp(-g.attenuation * np.log(10) / 20),
            mistakes=[
                Mistake(lambda g: 10 ** (-g.attenuation / 10), "That is a ratio of powers. δs is one of amplitudes."),
                Mistake(lambda g: 10 ** (g.attenuation / 20), "An attenuation is a loss, so δs is below 1."),
                Mistake(lambda g: np.exp(-g.attenuation / 20), "Decibels are undone by a power of 10, and not of e."),
            ],
        ),
    ),
    hints=[
        "Turn the ripple into a plain ratio first. It is the highest gain in the passband over the lowest.",
        "Set that ratio equal to $(1 + \\delta_p)/(1 - \\delta_p)$, and solve.",
    ],
)


def type_by_zeros(h):
    at_dc, at_nyquist = (bool(np.polyval(h, z) == 0) for z in (1, -1))
    return {(False, False): 1, (False, True): 2, (True, True): 3, (True, False): 4}[at_dc, at_nyquist]


def delay_ms(g):
    return 1000 * signal.group_delay((g.h, 1), [0.3])[1][0] / g.fs


type_and_delay = Exercise(
    "type_and_delay",
    title="Read the taps",
    variable="reading",
    points=2,
    given={"h": "the taps", "fs": "sample rate (Hz)"},
    variants=pool(
        h=[
            [2, -1, 5, 5, -1, 2],
            [1, 4, -2, 0, 2, -4, -1],
            [3, 1, -4, 4, -1, -3],
            [1, -2, 3, 7, 3, -2, 1],
            [1, 3, 2, -6, 6, -2, -3, -1],
        ],
        fs=[250, 400, 2500],
    ),
    practice=pool(
        h=[
            [1, 3, 5, 3, 1],
            [2, -3, 1, 4, 6, 4, 1, -3, 2],
            [1, 4, 4, 1],
            [3, -1, 2, 5, 5, 2, -1, 3],
            [2, 5, 0, -5, -2],
            [1, -3, 2, 4, 0, -4, -2, 3, -1],
            [2, 5, -5, -2],
            [1, -2, 4, 3, 7, -7, -3, -4, 2, -1],
        ],
        fs=[125, 200, 800, 5000],
    ),
    answer=Parts(
        type=Number(
            lambda g: type_by_zeros(g.h),
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: {1: 2, 2: 1, 3: 4, 4: 3}[type_by_zeros(g.h)],
                    "The symmetry is right. Now count the taps, not the order: odd or even?",
                ),
                Mistake(
                    lambda g: (type_by_zeros(g.h) + 1) % 4 + 1,
                    "Read the taps backward. Are they the same, or negated?",
                ),
                Mistake(
                    lambda g: 5 - type_by_zeros(g.h),
                    "Check both things again: what reversing does to the taps, and whether their number is odd.",
                ),
            ],
        ),
        delay=Number(
            delay_ms,
            unit="ms",
            mistakes=[
                Mistake(lambda g: 500 * len(g.h) / g.fs, "The taps run from 0 to N − 1, so their middle is not N/2."),
                Mistake(lambda g: (len(g.h) - 1) / 2, "That is in samples. How many milliseconds is one sample?"),
                Mistake(
                    lambda g: if_distinct(1000 * (len(g.h) - 1) / g.fs, (len(g.h) - 1) / 2),
                    "That is the time from the first tap to the last. The delay is to the center.",
                ),
                Mistake(
                    lambda g: 500 * (len(g.h) + 1) / g.fs, "You counted the taps from 1. The first one has no delay."
                ),
                Mistake(
                    lambda g: None if len(g.h) % 2 else 500 * (len(g.h) - 2) / g.fs,
                    "Do not round. The center lies between two taps, so the delay ends in half a sample.",
                ),
            ],
        ),
    ),
    hints=[
        "Two things decide the type: what reversing does to the taps, and whether their number is odd.",
        "The group delay is the index of the center of symmetry, which may lie between two taps.",
    ],
)


def without_delay(g, w, delay=1.5):
    h = [g.a, g.b, -g.b, -g.a]
    return np.polyval(h[::-1], np.exp(-1j * w)) * np.exp(1j * delay * w) / 1j


signed_amplitude = Exercise(
    "signed_amplitude",
    title="The amplitude of four taps",
    variable="A",
    points=2,
    given={"a": "the tap h[0]", "b": "the tap h[1]"},
    variants=pool(a=[2, 3, 4, 5], b=[-3, -1, 1], where=lambda g: g.a != -g.b),
    practice=pool(
        a=[-5, -4, -3, -2, 3, 4, 5, 6, 7],
        b=[-5, -4, -2, 2, 3, 5],
        where=lambda g: -2.6 < g.b / g.a < 0.7 and g.a != -g.b,
    ),
    answer=Expression(
        lambda g: lambda omega: without_delay(g, omega).real,
        over={"omega": (0, TAU)},
        mistakes=[
            Mistake(lambda g: lambda omega: abs(without_delay(g, omega)), "That is the gain. A keeps its sign."),
            Mistake(
                lambda g: lambda omega: 2 * g.a * np.cos(1.5 * omega) + 2 * g.b * np.cos(omega / 2),
                "Cosines come from symmetric taps. In these the cosines cancel.",
            ),
            Mistake(
                lambda g: lambda omega: 2 * g.b * np.sin(1.5 * omega) + 2 * g.a * np.sin(omega / 2),
                "The outer taps lie farther from the center, so they go with the faster sine.",
            ),
            Mistake(
                lambda g: lambda omega: -without_delay(g, omega).real,
                "The sign is wrong. The first taps have negative offsets m, and A is minus the sum of h·sin(ωm).",
            ),
            Mistake(
                lambda g: lambda omega: without_delay(g, omega).real / 2,
                "A factor of 2 is missing. Each pair of taps gives 2j times a sine.",
            ),
            Mistake(
                lambda g: lambda omega: 1j * without_delay(g, omega).real, "A is real. The factor j stands outside it."
            ),
            Mistake(
                lambda g: lambda omega: 2 * g.a * np.sin(2 * omega) + 2 * g.b * np.sin(omega),
                "The center lies between the two middle taps, so each offset ends in a half.",
            ),
            Mistake(
                lambda g: lambda omega: 2 * g.a * np.sin(3 * omega) + 2 * g.b * np.sin(omega),
                "Measure each tap's offset from the center, and not from its partner.",
            ),
        ],
    ),
    hints=[
        "Take $e^{-j\\omega\\tau}$ out of the DTFT. What are the four offsets $m$?",
        "Pair the outer taps, and the inner ones, with $e^{j\\theta} - e^{-j\\theta} = 2j\\sin\\theta$.",
    ],
)


def taps_with(g, extra, mirrored=True, angle=None):
    z = g.radius * np.exp(1j * (np.radians(g.angle) if angle is None else angle))
    return np.poly([z, z.conjugate(), *([1 / z, 1 / z.conjugate()] if mirrored else []), *extra]).real


zero_set = Exercise(
    "zero_set",
    title="One zero tells all",
    variable="taps",
    points=2,
    given={"radius": "radius of the known zero", "angle": "its angle (degrees)"},
    variants=pool(radius=[0.4, 0.5, 0.8], angle=[45, 60, 120, 135]),
    practice=pool(radius=[0.25, 0.4, 0.5, 0.6, 0.75, 0.8], angle=[30, 50, 75, 105, 150]),
    symbols={"radius": "r", "angle": r"\theta", "four": "g"},
    answer=Array(
        lambda g: taps_with(g, [1]),
        atol=0.005,
        trailing_zeros=True,
        mistakes=[
            Mistake(lambda g: taps_with(g, []), "These have linear phase, but they pass 0 Hz. One zero is missing."),
            Mistake(lambda g: taps_with(g, [-1]), "A zero at z = −1 blocks fs/2. Where on the circle is 0 Hz?"),
            Mistake(lambda g: taps_with(g, [1], False), "These taps have no symmetry. Add the mirror images."),
            Mistake(lambda g: taps_with(g, [1, -1]), "That also blocks fs/2, which costs a tap and was not asked for."),
            Mistake(
                lambda g: taps_with(g, [1], angle=np.radians(180 - g.angle)),
                "Check the middle sign of each pair's factor. A zero at z₀ gives 1 − z₀·z⁻¹.",
            ),
            Mistake(
                lambda g: taps_with(g, [1], angle=g.angle),
                "The angle is in degrees, and your cosine took it for radians.",
            ),
            Mistake(
                lambda g: taps_with(g, [1, 1]),
                "One zero at z = 1 is enough. It is its own conjugate and its own mirror image.",
            ),
            Mistake(
                lambda g: taps_with(g, [], False),
                "That is only the zero and its conjugate. Add the mirror images, and block 0 Hz.",
            ),
        ],
    ),
    hints=[
        "Real taps bring one partner, and linear phase brings two more. Blocking 0 Hz takes one further zero.",
        "A conjugate pair at the radius $r$ gives the factor $1 - 2r\\cos\\theta\\,z^{-1} + r^2z^{-2}$. "
        "Multiplying factors is convolving their taps.",
    ],
)

even_highpass = Exercise(
    "even_highpass",
    title="A high-pass filter that SciPy refuses",
    variable="way_out",
    given={"N": "number of taps"},
    variants=pool(N=range(40, 72, 4)),
    practice=pool(N=range(22, 150, 4)),
    answer=Choice(
        "d",
        reasons={
            "a": "The zero at fs/2 comes from the symmetry and the even length. No window changes either.",
            "b": "Type 4 can be a high-pass filter, but it turns every tone by 90°, which reshapes the pulses.",
            "c": "With an even length there is no center tap. A 1 beside the center spoils the symmetry.",
            "e": "A zero on one end moves nothing: the response is the same, with its zero at fs/2.",
        },
    ),
    hints=[
        "Which type has symmetric taps and an even length, and where is its forced zero?",
        "Two types can be high-pass filters. Which of them has a constant phase delay too?",
    ],
)


def seven_taps(g, window="hamming", pass_zero=False, stretch=1):
    return signal.firwin(7, g.cutoff * stretch, window=window, pass_zero=pass_zero, scale=False, fs=g.fs)


def rescaled_taps(g):
    """None where rescaling changes too little to be seen."""
    taps = signal.firwin(7, g.cutoff, pass_zero=False, fs=g.fs)
    return taps if abs(taps - seven_taps(g)).max() > 3e-4 else None


def with_center(taps, center):
    return [*taps[:3], center, *taps[4:]]


def in_degree_mode(g):
    m, wc = np.array([3, 2, 1, 1, 1, 2, 3]), TAU * g.cutoff / g.fs
    return with_center(-np.sin(np.radians(wc * m)) / (np.pi * m) * np.hamming(7), 1 - wc / np.pi)


highpass_by_hand = Exercise(
    "highpass_by_hand",
    title="Seven taps on paper",
    variable="highpass",
    points=2,
    given={"cutoff": "cutoff (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(cutoff=[900, 1100, 1400, 1800], fs=[6000, 8000, 10000]),
    practice=pool(cutoff=[700, 850, 1000, 1300, 1600, 1900], fs=[4800, 5000, 7200, 9000, 12000]),
    symbols={"cutoff": "f_c", "wc": r"\omega_c", "ideal": "d", "side": "g"},
    answer=Array(
        seven_taps,
        rtol=0,
        atol=2e-4,
        mistakes=[
            Mistake(lambda g: seven_taps(g, pass_zero=True), "That is the low-pass filter. Subtract it from δ[m]."),
            Mistake(lambda g: seven_taps(g, "boxcar"), "These are the ideal taps. Multiply them by the window."),
            Mistake(lambda g: seven_taps(g, "hann"), "That window is Hann's. Hamming's ends at 0.08, not at 0."),
            Mistake(
                lambda g: seven_taps(g, "boxcar") * signal.get_window("hamming", 7),
                "Your window is lopsided. Its cosine needs N − 1, not N.",
            ),
            Mistake(rescaled_taps, "These have been rescaled, as `firwin` does unless you say `scale=False`."),
            Mistake(lambda g: seven_taps(g, stretch=0.5), "Your cutoff is half of what was asked: ωc = 2π·fc/fs."),
            Mistake(
                lambda g: 1 - seven_taps(g, pass_zero=True),
                "You subtracted every tap from 1. The filter that passes everything has a 1 in the center only.",
            ),
            Mistake(
                lambda g: -seven_taps(g, pass_zero=True), "You negated the low-pass taps. Now add 1 to the center."
            ),
            Mistake(
                lambda g: with_center(seven_taps(g, pass_zero=True), seven_taps(g)[3]),
                "The center is right. Subtracting the low-pass filter also negates every other tap.",
            ),
            Mistake(
                lambda g: with_center(seven_taps(g), 2 * g.cutoff / g.fs),
                "The center tap is still the low-pass filter's. Subtract it from 1.",
            ),
            Mistake(
                lambda g: np.hamming(7) - seven_taps(g, pass_zero=True),
                "You subtracted every ideal tap from 1. The filter that passes everything has a 1 in the center only.",
            ),
            Mistake(lambda g: in_degree_mode(g), "Your calculator is in degree mode, and ωc is in radians."),
        ],
    ),
    hints=[
        "Tabulate the ideal low-pass taps for $m = 0, 1, 2, 3$. The center is $\\omega_c/\\pi$.",
        "Negate them all, and add 1 to the center. Then apply the window, with $N - 1 = 6$, and mirror.",
    ],
)


def kaiser_estimate(g, deviation=min, width=min, nyquist=0.5):
    gaps = g.passband[0] - g.stopband[0], g.stopband[1] - g.passband[1]
    return signal.kaiserord(-20 * np.log10(deviation(g.dp, g.ds)), width(gaps) / (nyquist * g.fs))


def strictest_db(g):
    return -20 * np.log10(min(g.dp, g.ds))


def other_branch(g):
    """β from the formula that does not apply, where that shows."""
    As = strictest_db(g)
    beta = 0.5842 * (As - 21) ** 0.4 + 0.07886 * (As - 21) if As > 50 else 0.1102 * (As - 8.7)
    return if_distinct(beta, kaiser_estimate(g)[1])


def rounds_alike(g):
    """SciPy's formula has 7.95 where the lesson's has 8."""
    gap = min(g.passband[0] - g.stopband[0], g.stopband[1] - g.passband[1])
    exact = 1 + (strictest_db(g) - 8) / (2.285 * TAU * gap / g.fs)
    return np.ceil(exact) == kaiser_estimate(g)[0] and 0.1 < exact % 1 < 0.9


kaiser_numbers = Exercise(
    "kaiser_numbers",
    title="Kaiser's estimates",
    variable="plan",
    points=3,
    given={
        "passband": "edges of the passband (Hz)",
        "stopband": "the stopbands end and begin here (Hz)",
        "dp": "passband tolerance δp",
        "ds": "stopband tolerance δs",
        "fs": "sample rate (Hz)",
    },
    variants=pool(
        passband=[[1200, 2000]],
        stopband=[[800, 2700], [600, 2350], [900, 2500]],
        dp=[0.0005, 0.002, 0.005],
        ds=[0.02],
        fs=[8000, 10000],
        where=rounds_alike,
    ),
    practice=[
        numbers
        for dp, ds in [(0.001, 0.01), (0.008, 0.05), (0.02, 0.0003), (0.03, 0.006)]
        for numbers in pool(
            passband=[[1500, 2500]],
            stopband=[[1000, 3300], [700, 2900], [1250, 3000], [900, 2800]],
            dp=[dp],
            ds=[ds],
            fs=[8000, 12000, 16000],
            where=rounds_alike,
        )
    ][:36],
    symbols={"dp": r"\delta_p", "ds": r"\delta_s", "gap": r"\Delta f", "dw": r"\Delta\omega"},
    answer=Parts(
        beta=Number(
            lambda g: kaiser_estimate(g)[1],
            mistakes=[
                Mistake(
                    lambda g: kaiser_estimate(g, deviation=max)[1],
                    "That serves one band only. A window gives both bands the same ripple: which is stricter?",
                ),
                Mistake(
                    other_branch, "That is the other branch of the formula for β. Is your attenuation above 50 dB?"
                ),
            ],
        ),
        N=Number(
            lambda g: kaiser_estimate(g)[0],
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: kaiser_estimate(g, width=max)[0],
                    "That is too short. The narrower transition band and the stricter tolerance both decide.",
                    when=lambda N, g: any(
                        abs(N - kaiser_estimate(g, *slip)[0]) <= 1 for slip in [(min, max), (max, min), (max, max)]
                    ),
                ),
                Mistake(lambda g: kaiser_estimate(g)[0] - 1, "Round up, and then add 1: N taps have the order N − 1."),
                Mistake(
                    lambda g: kaiser_estimate(g, nyquist=1)[0],
                    "That is twice too long. Δω is 2π·Δf/fs, and `kaiserord` wants Δf as a fraction of fs/2.",
                    when=lambda N, g: abs(N - kaiser_estimate(g, nyquist=1)[0]) <= 1,
                ),
                Mistake(
                    lambda g: kaiser_estimate(g, nyquist=np.pi)[0],
                    "Your Δω is in cycles per sample. In rad/sample it is 2π times that.",
                    when=lambda N, g: abs(N / kaiser_estimate(g, nyquist=np.pi)[0] - 1) < 0.01,
                ),
            ],
        ),
    ),
    hints=[
        "One window makes both edges and both bands. Which tolerance, and which transition band, is the harder?",
        "Turn that tolerance into $A_s$ in dB, and that width into rad/sample. Mind which branch $\\beta$ takes.",
    ],
)


@cache
def first_zero_hz(N, attenuation, fs):
    """Measured on SciPy's window."""
    window, m = signal.windows.chebwin(N, attenuation), np.arange(N) - (N - 1) / 2
    w = np.linspace(0, 40 / N, 401)
    past = np.flatnonzero(np.cos(np.outer(w, m)) @ window < 0)[0]
    return optimize.brentq(lambda w: np.cos(w * m) @ window, w[past - 1], w[past]) * fs / TAU


chebyshev_lobe = Exercise(
    "chebyshev_lobe",
    title="The price of a low floor",
    variable="first_zero",
    points=2,
    given={"N": "length of the window", "attenuation": "side lobes below the peak (dB)", "fs": "sample rate (Hz)"},
    variants=pool(N=[15, 19, 25], attenuation=[50, 70, 90], fs=[8000]),
    practice=pool(N=[9, 11, 13, 17, 21], attenuation=[48, 60, 80], fs=[1000, 12000]),
    symbols={"attenuation": "A_s", "w": r"\omega", "first_zero": "f"},
    answer=Number(
        lambda g: first_zero_hz(g.N, g.attenuation, g.fs),
        unit="Hz",
        mistakes=[
            Mistake(
                lambda g: g.fs / np.pi * np.arccos(1 / np.cosh(np.arccosh(10 ** (g.attenuation / 20)) / (g.N - 1))),
                "There the main lobe has fallen to the height of the side lobes. The zero is a little farther out.",
            ),
            Mistake(lambda g: first_zero_hz(g.N + 1, g.attenuation, g.fs), "N points give the degree N − 1, not N."),
            Mistake(lambda g: g.fs / g.N, "That is the rectangular window's first zero. Low side lobes cost width."),
            Mistake(
                lambda g: if_distinct(
                    first_zero_hz(g.N, 2 * g.attenuation, g.fs), 2 * first_zero_hz(g.N, g.attenuation, g.fs)
                ),
                "You took the decibels for a ratio of powers. The side lobes are amplitudes: divide by 20.",
            ),
            Mistake(
                lambda g: first_zero_hz(g.N, g.attenuation, TAU), "That is in rad/sample. The question asks for hertz."
            ),
            Mistake(lambda g: first_zero_hz(g.N, g.attenuation, g.fs) / 2, "The arccosine gives ω/2. Double it."),
            Mistake(
                lambda g: first_zero_hz(g.N, g.attenuation, g.fs) * 180 / np.pi,
                "Your arccosine is in degrees. Work in radians.",
            ),
        ],
    ),
    hints=[
        "As $\\omega$ rises from 0, the argument $u = \\beta\\cos(\\omega/2)$ falls. Which zero of $T_{N-1}$ "
        "does it meet first?",
        "$\\cos(M\\arccos u)$ is first zero where $M\\arccos u = \\pi/2$.",
    ],
)


QUADRATURE = np.polynomial.legendre.leggauss(64)


def integrated(N, low, high, fs, window="blackman", pass_zero=True):
    """The ideal taps come from integrating the wish numerically, since the exercise bans `firwin`."""
    m = np.arange(N) - N // 2
    nodes, weights = QUADRATURE
    f = (low + high + (high - low) * nodes) / 2
    band = np.cos(TAU * np.outer(m, f) / fs) @ weights * (high - low) / fs
    return (signal.unit_impulse(N, "mid") - band if pass_zero else band) * signal.get_window(window, N, fftbins=False)


def periodic_bandstop(N, *band):
    return integrated(N, *band, window="boxcar") * signal.get_window("blackman", N)


bandstop_function = Exercise(
    "bandstop_function",
    title="Write a band-stop designer",
    variable="bandstop",
    points=3,
    answer=Function(
        lambda g: integrated,
        cases=lambda g, rng: {
            "21 taps at 8 kHz": (21, rng.uniform(500, 1200), rng.uniform(2000, 3000), 8000),
            "201 taps at 44.1 kHz": (201, rng.uniform(3000, 4000), rng.uniform(5000, 9000), 44100),
            "five taps": (5, rng.uniform(0.1, 0.2), rng.uniform(0.3, 0.4), 1),
        },
        without=["firwin", "firwin2", "firls", "remez", "dsplab.fir"],
        examples=[(5, 1000, 2000, 8000), (7, 1000, 3000, 12000)],
        mistakes=[
            Mistake(
                lambda g: lambda *args: integrated(*args, pass_zero=False),
                "This is the band-pass filter. Subtract it from δ[m].",
            ),
            Mistake(lambda g: lambda *args: integrated(*args, window="boxcar"), "The window is missing."),
            Mistake(
                lambda g: lambda *args: integrated(*args, window="hamming"),
                "That window is Hamming's. Blackman's has a second cosine.",
            ),
            Mistake(
                lambda g: lambda *args: integrated(*args) / integrated(*args).sum(),
                "You rescaled the taps to a gain of 1 at 0 Hz. Leave them as they come.",
            ),
            Mistake(lambda g: periodic_bandstop, "Your window is lopsided. Its cosines need N − 1, not N."),
            Mistake(
                lambda g: lambda N, low, high, fs: integrated(N, low, high, 2 * fs),
                "Your cutoffs are at half their frequencies: ωc/π is 2·fc/fs.",
            ),
            Mistake(
                lambda g: lambda N, low, high, fs: integrated(N, high, low, fs),
                "You added the band instead of taking it away. Check which cutoff's low-pass is subtracted.",
            ),
            Mistake(
                lambda g: lambda *args: -integrated(*args, pass_zero=False),
                "The filter that passes everything is missing. Add 1 to the center tap.",
            ),
            Mistake(
                lambda g: lambda *args: np.blackman(args[0]) - integrated(*args, pass_zero=False),
                "You subtracted every tap from 1. The filter that passes everything has a 1 in the center only.",
            ),
        ],
    ),
    hints=[
        "Start with the offsets `m`, and a helper that gives the ideal low-pass taps for one cutoff.",
        "Everything, less what lies below the upper cutoff, plus what lies below the lower one. `m == 0` is δ[m].",
    ],
)


def gains_from(h, edge, fs, count=2048):
    return abs(signal.zoom_fft(h, [edge, fs / 2], count, fs=fs, endpoint=True))


def loss_db(gain):
    return -20 * np.log10(gain)


# This one test is fixed, so that what a function makes of it can be read as a symptom.
# Its edge lies just past a point of the usual grids of 512 to 4096 points, so none of them passes by luck.
ON_THE_SLOPE = (signal.firwin(61, 1000, fs=8000), 1125.25, 8000)


def excess_on_the_slope(results):
    return float(np.squeeze(results[1])) - loss_db(gains_from(*ON_THE_SLOPE, count=2)[0])


def from_the_next_point(h, edge, fs):
    f, H = signal.freqz(h, fs=fs)
    return loss_db(abs(H[f >= edge]).max())


def measuring_cases(g, rng):
    def lowpass(N):
        return signal.firwin(N, rng.uniform(950, 1050), fs=8000)

    return {
        "a low-pass filter": (lowpass(41), 1500, 8000),
        "an edge that lies on the slope": ON_THE_SLOPE,
        "a filter with a passband gain of 3": (3 * lowpass(30), 1700, 8000),
        "a filter whose worst point is at fs/2": (np.array([1, -rng.uniform(0.3, 0.6)]) / 4, 100, 1000),
    }


measure_function = Exercise(
    "measure_function",
    title="Measure it yourself",
    variable="attenuation",
    points=3,
    answer=Function(
        lambda g: lambda h, edge, fs: loss_db(gains_from(h, edge, fs).max()),
        cases=measuring_cases,
        rtol=0,
        atol=0.05,
        without=["dsplab.spec"],
        examples=[
            (np.array([0.5, 0.5]), 490, 1000),
            (np.array([0.25, -0.25]), 100, 1000),
            (np.array([1, 1, 1, 1]), 250, 1000),
        ],
        mistakes=[
            Mistake(
                lambda g: lambda h, edge, fs: loss_db(gains_from(h, edge, fs)[0]),
                "You measured at the edge only. A ripple farther on may be higher.",
            ),
            Mistake(
                lambda g: lambda h, edge, fs: loss_db(gains_from(h, edge, fs).max() / gains_from(h, 0, fs).max()),
                "You measured from the filter's own peak. Measure from a gain of 1.",
            ),
            Mistake(
                lambda g: lambda h, edge, fs: -loss_db(gains_from(h, edge, fs).max()),
                "That is the gain in dB. An attenuation is its negative.",
            ),
            Mistake(
                lambda g: lambda h, edge, fs: loss_db(gains_from(h, edge, fs).max()) / 2,
                "A gain is an amplitude, so its decibels are 20·log₁₀.",
            ),
            Mistake(
                lambda g: lambda h, edge, fs: -20 * np.log(gains_from(h, edge, fs).max()),
                "`np.log` is the natural logarithm. Decibels use `np.log10`.",
            ),
            Mistake(
                lambda g: lambda h, edge, fs: gains_from(h, edge, fs).max(),
                "That is the highest gain as a plain number. Turn it into decibels of loss.",
            ),
            Mistake(
                lambda g: from_the_next_point,
                "Your grid starts a little past the edge, where the slope has already fallen. Start it exactly there.",
                when=lambda results, g: 0.05 < excess_on_the_slope(results) < 2.5,
            ),
            Mistake(
                lambda g: lambda h, edge, fs: loss_db(gains_from(h, edge, fs).min() + 1e-12),
                "That loss is far too great. The least loss is at the highest gain, not at the lowest or the average.",
                when=lambda results, g: excess_on_the_slope(results) > 25,
            ),
            Mistake(
                lambda g: lambda h, edge, fs: loss_db(gains_from(h, 0, fs).max()),
                "Your frequencies take in the passband. Use only `edge` to fs/2, and tell `freqz` the sample rate.",
                when=lambda results, g: abs(float(np.squeeze(results[1]))) < 0.1,
            ),
        ],
    ),
    hints=[
        "The attenuation is set by the highest gain anywhere in the stopband, both ends included.",
        "`signal.freqz(h, worN=f, fs=fs)` takes your own array `f` of frequencies. Use a few thousand.",
    ],
)


def less_its_lows(x, h, late=0):
    start = (len(h) - 1) // 2 - late
    return x - signal.lfilter(h, 1, np.pad(x, (0, len(h))))[start : start + len(x)]


def with_a_lost_tail(x, h):
    delay = len(h) // 2
    return x - np.pad(signal.lfilter(h, 1, x), (0, delay))[delay:]


remove_rumble = Exercise(
    "remove_rumble",
    title="Subtract the rumble",
    variable="without_lows",
    points=3,
    answer=Function(
        lambda g: less_its_lows,
        cases=lambda g, rng: {
            "60 samples and 11 taps": (rng.normal(size=60), signal.firwin(11, 0.2)),
            "three taps": (rng.normal(size=8), np.array([0.25, 0.5, 0.25])),
            "a signal shorter than the filter": (rng.normal(size=6), signal.firwin(15, 0.3)),
        },
        examples=[
            (np.array([4.0, 8, 0, 4]), np.array([0.25, 0.5, 0.25])),
            (np.array([10.0, 20]), np.array([0.1, 0.2, 0.4, 0.2, 0.1])),
        ],
        mistakes=[
            Mistake(
                lambda g: lambda x, h: x - signal.lfilter(h, 1, x),
                "The filter's output is τ samples late, so it does not cancel the input. Line the two up first.",
            ),
            Mistake(
                lambda g: lambda x, h: less_its_lows(x, h, late=-1),
                "You moved the output one sample too far. The delay is (N − 1)/2.",
            ),
            Mistake(lambda g: lambda x, h: x - less_its_lows(x, h), "That is the rumble itself. Take it from x."),
            Mistake(
                lambda g: lambda x, h: x - np.convolve(x, h, "same"),
                "`np.convolve` with `same` has the length of the longer input. Slice the full convolution yourself.",
            ),
            Mistake(
                lambda g: with_a_lost_tail,
                "The last τ values are lost. The filter goes on after x has ended, and you need that tail.",
            ),
            Mistake(
                lambda g: lambda x, h: x - np.convolve(x, h)[len(h) - 1 :],
                "You moved the output by the whole order. The delay is half of that.",
            ),
        ],
    ),
    hints=[
        "`np.convolve(x, h)` is longer than `x`. At which index does the copy of `x[0]` stand?",
        "Slice `len(x)` values from there, and subtract.",
    ],
)

CD_RATE = 44100


def whine_spec(g):
    return Spec((g.whine - 700, g.whine + 700), (g.whine - 200, g.whine + 200), 0.1, g.attenuation, fs=CD_RATE)


def kaiser_bandstop(g, half_width=450, more_db=0):
    N, beta = signal.kaiserord(g.attenuation + more_db, 500 / (CD_RATE / 2))
    return signal.firwin(N | 1, [g.whine - half_width, g.whine + half_width], window=("kaiser", beta), fs=CD_RATE)


def is_half_at(gain_db, f):
    return abs(gain_db(f) + 6) < 0.4


def shortfall(gain_db, g):
    return gain_db(g.whine + np.linspace(-200, 200, 201)).max() + g.attenuation


guitar_whine = Exercise(
    "guitar_whine",
    title="Take the whine out of the guitar",
    variable="cleaner",
    points=4,
    given={"whine": "center of the whine (Hz)", "attenuation": "least attenuation (dB)", "taps": "most taps allowed"},
    variants=[
        {"whine": whine, "attenuation": attenuation, "taps": taps}
        for whine in (2600, 3100, 3700, 4300)
        for attenuation, taps in ((55, 331), (60, 365), (65, 399))
    ],
    practice=[
        {"whine": whine, "attenuation": attenuation, "taps": taps}
        for whine in (2400, 2900, 3400, 4000, 4600)
        for attenuation, taps in ((52, 313), (55, 331), (57, 345), (58, 351), (60, 365), (65, 399))
    ],
    symbols={
        "whine": "f_0",
        "attenuation": "A_s",
        "taps": r"N_{\max}",
        "planned": "A",
        "attenuation_db": r"A_\text{measured}",
        "ripple_db": r"R_\text{measured}",
    },
    answer=Design(
        whine_spec,
        example=lambda g: kaiser_bandstop(g, more_db=5),
        max_order=lambda g: g.taps - 1,
        fir=True,
        mistakes=[
            Mistake(
                lambda g: signal.firwin(g.taps, [g.whine - 450, g.whine + 450], pass_zero=False, fs=CD_RATE),
                "This is a band-pass filter: it keeps the whine, and removes the guitar.",
                when=lambda gain_db, g: gain_db(g.whine) > -1 and gain_db([500, 10000]).max() < -20,
            ),
            Mistake(
                kaiser_bandstop,
                "The cutoffs are right, and it misses by little. Ask Kaiser's formulas for a little more, and measure.",
                when=lambda gain_db, g: is_half_at(gain_db, g.whine + 450) and 0 < shortfall(gain_db, g) < 6,
            ),
            Mistake(
                lambda g: kaiser_bandstop(g, half_width=200),
                "Your cutoffs are on the stopband's edges, where the gain is then −6 dB. Put them in mid-transition.",
                when=lambda gain_db, g: is_half_at(gain_db, g.whine + 200),
            ),
            Mistake(
                lambda g: kaiser_bandstop(g, half_width=700),
                "Your cutoffs are on the passbands' edges, where the gain is then −6 dB. Put them in mid-transition.",
                when=lambda gain_db, g: is_half_at(gain_db, g.whine + 700),
            ),
            Mistake(
                lambda g: signal.firwin(g.taps, [g.whine - 450, g.whine + 450], window="boxcar", fs=CD_RATE),
                "The cutoffs are right, but the window or the length falls far short. Use Kaiser's formulas.",
                when=lambda gain_db, g: abs(gain_db(g.whine + 450) + 6) < 1 and shortfall(gain_db, g) >= 6,
            ),
        ],
    ),
    hints=[
        "Each transition band is 500 Hz wide, with a cutoff in its middle. A band-stop filter needs an odd length.",
        "Get a first design from `signal.kaiserord` and `signal.firwin`, and print `spec.measure` of it.",
        "While it misses, plan for half a decibel more than before. That raises both $\\beta$ and $N$.",
    ],
)

EXERCISES = [
    tolerances,
    type_and_delay,
    signed_amplitude,
    zero_set,
    even_highpass,
    highpass_by_hand,
    kaiser_numbers,
    chebyshev_lobe,
    bandstop_function,
    measure_function,
    remove_rumble,
    guitar_whine,
]
