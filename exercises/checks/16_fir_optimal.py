"""The private part of the sheet 16_fir_optimal: variants, judges, hints and known mistakes.

The references use other methods than the solutions, so that one slip cannot sit in both.
"""

from functools import cache
from itertools import groupby

import numpy as np
from scipy import signal

from dsplab import fir
from dsplab.checking import Array, Choice, Design, Exercise, Function, Mistake, Number, Parts, pool
from dsplab.spec import Spec

TAU = 2 * np.pi


def ones_below(g):
    return int(np.sum(np.fft.rfftfreq(g.N, 1 / g.fs) < g.edge))


def is_instructive(g):
    """The edge is well clear of the samples, and no two routes lead to the same frequency."""
    edge, middle = g.edge * g.N / g.fs, ones_below(g) - 0.5
    routes = np.sort([edge, middle, middle * g.N / (g.N - 1), middle - 0.207])
    return 0.05 < edge % 1 < 0.95 and (routes[1:] / routes[:-1]).min() > 1.012


sample_grid = Exercise(
    "sample_grid",
    title="Where the samples fall",
    variable="layout",
    points=2,
    given={"N": "number of taps", "edge": "samples below this frequency are 1 (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(N=[21, 25, 35, 45], edge=[1100, 1500, 2300], fs=[8000, 12000], where=is_instructive),
    answer=Parts(
        ones=Number(
            ones_below,
            exact=True,
            mistakes=[
                Mistake(lambda g: ones_below(g) - 1, "That is the index of the last 1. The sample at 0 Hz counts too."),
                Mistake(lambda g: 2 * ones_below(g) - 1, "Count from 0 to fs/2 only, without the mirror images."),
            ],
        ),
        half_gain=Number(
            lambda g: np.fft.rfftfreq(g.N, 1 / g.fs)[ones_below(g) - 1 :][:2].mean(),
            unit="Hz",
            mistakes=[
                Mistake(lambda g: g.edge, "The filter knows only its samples, not where between them your edge was."),
                Mistake(
                    lambda g: (ones_below(g) - 0.5) * g.fs / (g.N - 1),
                    "Your samples are fs/(N − 1) apart, which counts fs as a sample. It is the same point as 0 Hz.",
                ),
                Mistake(lambda g: (ones_below(g) - 0.707) * g.fs / g.N, "That is the 3 dB point. Half gain is 6 dB."),
            ],
        ),
    ),
    hints=[
        "The samples lie at $kf_s/N$, starting from $k = 0$.",
        "Between the last 1 and the first 0 the amplitude falls almost in a straight line.",
    ],
)


def by_inverse_dft(N, A, factor=1):
    return np.fft.irfft(factor * np.asarray(A) * np.exp(-1j * np.pi * np.arange(len(A)) * (N - 1) / N), N)


seven_samples = Exercise(
    "seven_samples",
    title="Seven taps from four samples",
    variable="taps",
    points=2,
    given={"A": "the amplitudes at k = 0, 1, 2 and 3"},
    variants=[{"A": A} for T in (0.3, 0.4, 0.6, 0.7) for A in ([1, 1, T, 0], [0, T, 1, 1], [T, 1, 1, 0])],
    answer=Array(
        lambda g: by_inverse_dft(7, g.A),
        rtol=0,
        atol=5e-4,
        mistakes=[
            Mistake(lambda g: np.fft.irfft(g.A, 7), "These are centered on n = 0. Use m = n − 3 in the cosines."),
            Mistake(
                lambda g: by_inverse_dft(7, g.A, [1, 0.5, 0.5, 0.5]),
                "Each sample after the first has a mirror image at the negative frequency, and counts twice.",
            ),
            Mistake(
                lambda g: by_inverse_dft(7, g.A, [2, 1, 1, 1]) if g.A[0] else None,
                "The sample at 0 Hz has no mirror image. It counts once.",
            ),
        ],
    ),
    hints=[
        "The offsets are $m = -3, \\dots, 3$, and one bin is $2\\pi/7$. By symmetry you need only four sums.",
        "As a check, the taps must add up to $A_0$.",
    ],
)


def antisymmetric_cases(g, rng):
    def samples(N):
        return N, np.append(0, rng.uniform(0.2, 1, N // 2))

    return {
        "9 taps": samples(9),
        "8 taps, with a sample at π": samples(8),
        "2 taps": samples(2),
        "31 taps": samples(31),
    }


def scaling_the_last(factor):
    return lambda N, A: by_inverse_dft(N, np.append(A[:-1], A[-1] * (1 if N % 2 else factor)), 1j)


antisymmetric_sampling = Exercise(
    "antisymmetric_sampling",
    title="Frequency sampling for types 3 and 4",
    variable="antisymmetric_taps",
    points=3,
    answer=Function(
        lambda g: scaling_the_last(1),
        cases=antisymmetric_cases,
        mistakes=[
            Mistake(lambda g: scaling_the_last(0), "For even N the sample at π is missing. Type 4 has no zero there."),
            Mistake(lambda g: scaling_the_last(2), "The sample at π is its own mirror image, and counts only once."),
            Mistake(
                lambda g: lambda N, A: by_inverse_dft(N, A, -1j),
                "Your response is −jA. The j times the 2j of a sine leaves a minus sign.",
            ),
        ],
    ),
    hints=[
        "Each sample contributes a sine in $m$. Most stand for a pair, at $\\pm\\omega_k$.",
        "Which sample has no partner, and for which $N$ does it exist?",
    ],
)


@cache
def best_transition(N, ones):
    return fir.optimal_transition(N, [1] * ones + [None])


def peak_from(g, T, first):
    h = fir.frequency_sampling(g.N, [1] * g.ones + [T])
    return 20 * np.log10(abs(signal.freqz(h, worN=np.linspace(TAU * first / g.N, np.pi, 1000))[1]).max())


transition_sample = Exercise(
    "transition_sample",
    title="Tune a transition sample",
    variable="tuned",
    points=3,
    given={"N": "number of taps", "ones": "number of samples equal to 1"},
    variants=[
        {"N": N, "ones": ones}
        for N, ones in [(15, 2), (15, 3), (17, 2), (19, 3), (19, 5), (23, 2), (25, 3), (27, 4), (41, 3), (45, 4)]
    ],
    answer=Parts(
        T=Number(
            lambda g: best_transition(g.N, g.ones).amplitudes[g.ones],
            rtol=0,
            atol=0.001,
            mistakes=[
                Mistake(lambda g: 0.5, "A straight ramp is not the best. Search for the lowest stopband peak."),
                Mistake(
                    lambda g: 0,
                    "Your stopband seems to include the free sample. It starts at the first zero, one bin later.",
                    when=lambda T, g: abs(T) < 0.2,
                ),
            ],
        ),
        peak=Number(
            lambda g: best_transition(g.N, g.ones).peak_db,
            unit="dB",
            rtol=0,
            atol=0.2,
            mistakes=[
                Mistake(lambda g: peak_from(g, 0.5, g.ones + 1), "That is the peak for T = 0.5. It can be far lower."),
                Mistake(
                    lambda g: -300,
                    "You looked only at the samples, where the gain is zero by construction. Use a dense grid.",
                    when=lambda peak, g: peak.real < -150,
                ),
            ],
        ),
    ),
    hints=[
        "Write a function from $T$ to the peak. The first zero sample has the index `ones + 1`.",
        "The peak has a single dip between 0 and 1. Use a golden-section search, or try values 0.0001 apart.",
    ],
)


def deviations(g):
    return np.tanh(g.ripple * np.log(10) / 40), np.exp(-g.attenuation * np.log(10) / 20)


def length_estimate(g, width=1, db=10):
    return 1 + (-db * np.log10(deviations(g)).sum() - 13) / (14.6 * width * (g.stop - g.edge) / g.fs)


weights_and_length = Exercise(
    "weights_and_length",
    title="Plan an equiripple filter",
    variable="plan",
    points=2,
    given={
        "edge": "end of the passband (Hz)",
        "stop": "start of the stopband (Hz)",
        "ripple": "passband ripple, trough to crest (dB)",
        "attenuation": "stopband attenuation (dB)",
        "fs": "sample rate (Hz)",
    },
    variants=pool(edge=[9000], stop=[10500, 11000], ripple=[0.2, 0.5, 0.8], attenuation=[55, 70], fs=[48000]),
    answer=Parts(
        weight=Number(
            lambda g: np.divide(*deviations(g)),
            mistakes=[
                Mistake(lambda g: 1 / np.divide(*deviations(g)), "The smaller tolerance needs the larger weight."),
                Mistake(lambda g: g.attenuation / g.ripple, "Divide the deviations δ, not the decibels."),
                Mistake(lambda g: np.divide(*deviations(g)) ** 2, "That is the square. Only `firls` wants squares."),
            ],
        ),
        N=Number(
            length_estimate,
            mistakes=[
                Mistake(lambda g: length_estimate(g, width=2), "Δf is a fraction of fs, not of fs/2."),
                Mistake(lambda g: length_estimate(g, width=TAU), "This formula takes Δf in cycles per sample, not Δω."),
                Mistake(lambda g: length_estimate(g, db=20), "The product of the two deviations goes with 10·log₁₀."),
                Mistake(lambda g: length_estimate(g) - 1, "That is the order. There is one tap more."),
            ],
        ),
    ),
    hints=[
        "Turn both decibel figures into deviations, as in section 15.1.",
        "The exchange makes $W\\delta$ the same in both bands.",
    ],
)


def alternations(peaks):
    top = max(map(abs, peaks))
    return len(list(groupby(peak for peak in peaks if abs(peak) == top)))


count_alternations = Exercise(
    "count_alternations",
    title="Is it optimal?",
    variable="counts",
    points=2,
    given={"N": "number of taps", "peaks": "the weighted error at its peaks, in thousandths"},
    variants=pool(
        N=[15, 17, 19],
        peaks=[
            [8, -8, 8, -5, 8, -8, 8, -8, 8, -6],
            [-4, 6, -6, 6, -6, 3, -6, 6, -6, 6],
            [9, -9, 7, -9, 9, -9, 9, -4, 9, -9],
        ],
        where=lambda g: len(g.peaks) <= (g.N + 1) // 2 + 2,
    ),
    answer=Parts(
        found=Number(
            lambda g: alternations(g.peaks),
            exact=True,
            mistakes=[
                Mistake(lambda g: len(g.peaks), "Only the peaks that reach the largest size count."),
                Mistake(
                    lambda g: sum(abs(peak) == max(map(abs, g.peaks)) for peak in g.peaks),
                    "Two full-size peaks in a row with the same sign count as one.",
                ),
            ],
        ),
        needed=Number(
            lambda g: len(range(0, g.N, 2)) + 1,
            exact=True,
            mistakes=[
                Mistake(lambda g: (g.N + 1) // 2, "That is r, the number of cosines. The theorem asks for more."),
                Mistake(lambda g: g.N + 1, "Symmetric taps come in pairs, so there are fewer than N cosines."),
            ],
        ),
    ),
    hints=[
        "Strike out every peak that is smaller than the largest. Do the signs of the rest alternate?",
        "How many taps can be chosen freely? That is $r$.",
    ],
)


def leveled(g, weights=None, signs=(1, -1, 1)):
    """h[0], h[1] and ρ, from the three equations."""
    w = np.radians([0, g.edge, g.stop])
    spread = np.divide(signs, [1, 1, g.weight] if weights is None else weights)
    return np.linalg.solve(np.column_stack([2 * np.cos(w), np.ones(3), spread]), [1, 1, 0])


one_exchange = Exercise(
    "one_exchange",
    title="One step of the exchange",
    variable="leveled",
    points=3,
    given={"edge": "end of the passband (degrees)", "stop": "start of the stopband (degrees)", "weight": "its weight"},
    variants=pool(edge=[45, 60], stop=[120, 135], weight=[2, 3, 4]),
    answer=Parts(
        rho=Number(
            lambda g: leveled(g)[2],
            mistakes=[
                Mistake(lambda g: leveled(g, [1, 1, 1])[2], "The stopband's weight is missing from its equation."),
                Mistake(lambda g: leveled(g, [1, 1, 1 / g.weight])[2], "W·(D − A) = ±ρ, so ρ is divided by W."),
                Mistake(lambda g: -leveled(g)[2], "The size is right. ρ is D − A at ω = 0: is A above 1 there?"),
            ],
        ),
        taps=Array(
            lambda g: leveled(g)[[0, 1, 0]],
            mistakes=[
                Mistake(
                    lambda g: leveled(g)[[0, 1, 0]] * [2, 1, 2],
                    "The two outer taps share the cosine's coefficient: each gets half.",
                ),
                Mistake(lambda g: leveled(g, [1, 1, 1])[[0, 1, 0]], "These taps are for equal weights."),
            ],
        ),
    ),
    hints=[
        "Write $a_0 + a_1\\cos\\omega_k + (-1)^k\\rho/W_k = D_k$ for the three frequencies.",
        "Subtracting the first two equations gives $\\rho$ in terms of $a_1$.",
    ],
)

spare_margin = Exercise(
    "spare_margin",
    title="A miss with room to spare",
    variable="remedy",
    given={"miss": "the stopband misses by (dB)"},
    variants=pool(miss=[0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0]),
    answer=Choice(
        "b",
        reasons={
            "a": "The error already alternates, so the exchange has finished. More iterations change nothing.",
            "c": "Only the ratio of the weights matters. Scaling both gives the very same filter.",
            "d": "Least squares lowers the error's energy. With the same weighting its peak can only be higher.",
            "e": "A window smears the response, so the transition band widens and the gain at its edge rises.",
        },
    ),
    hints=[
        "The filter is optimal for the weights that it was given. Were they the right ones?",
        "At a fixed length the product $\\delta_p\\delta_s$ stays about the same. Which factor could you let grow?",
    ],
)


def slope_gain(g, h=None):
    """The ideal taps come from integrating the wish numerically."""
    w = (np.arange(4000) + 0.5) * np.pi / 4000
    taps = [np.mean(-w * np.sin(w * m)) for m in (-1.5, -0.5, 0.5, 1.5)] if h is None else h
    return abs(signal.freqz(taps, worN=[g.f], fs=g.fs)[1][0]) * g.fs


four_tap_slope = Exercise(
    "four_tap_slope",
    title="A speedometer with four taps",
    variable="speed",
    points=2,
    given={"f": "frequency of the vibration (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(f=[30, 40, 50, 60], fs=[400, 500, 800]),
    answer=Number(
        slope_gain,
        mistakes=[
            Mistake(lambda g: TAU * g.f, "That is the true peak speed. Four taps give only an approximation of it."),
            Mistake(lambda g: slope_gain(g) / g.fs, "That is in millimeters per sample. The question asks per second."),
            Mistake(
                lambda g: slope_gain(g, np.array([1 / 9, 1, -1, -1 / 9]) * 4 / np.pi),
                "Check the signs of the outer taps: sin(πm) changes sign from m = 1/2 to m = 3/2.",
            ),
        ],
    ),
    hints=[
        "Four taps are type 4, with $m = \\pm\\frac12, \\pm\\frac32$.",
        "Find $A(\\omega)$ at $\\omega = 2\\pi f/f_s$. It is a slope per sample.",
    ],
)


def complex_filter(x, h, delay=None):
    both = 1j * h + signal.unit_impulse(len(h), len(h) // 2 if delay is None else delay)
    return signal.lfilter(both, 1, x)


def envelope_cases(g, rng):
    def transformer(N):
        return -fir.remez(N, [0.1, 0.4], [1], type="hilbert")

    return {
        "50 samples and 11 taps": (rng.normal(size=50), transformer(11)),
        "three taps": (rng.normal(size=9), transformer(3)),
        "a signal shorter than the delay": (rng.normal(size=4), transformer(15)),
    }


envelope_function = Exercise(
    "envelope_function",
    title="An envelope follower",
    variable="envelope",
    points=3,
    answer=Function(
        lambda g: lambda x, h: abs(complex_filter(x, h)),
        cases=envelope_cases,
        mistakes=[
            Mistake(
                lambda g: lambda x, h: abs(complex_filter(x, h, 0)),
                "The transformer's output is τ samples late. Delay the real branch to match.",
            ),
            Mistake(
                lambda g: lambda x, h: abs(complex_filter(x, h, len(h) // 2 + 1)),
                "Your real branch is one sample too late. The delay is (N − 1)/2.",
            ),
            Mistake(
                lambda g: lambda x, h: np.hypot(np.roll(x, len(h) // 2), complex_filter(x, h).imag),
                "`np.roll` brings the end of the signal around to the start. Shift zeros in.",
            ),
            Mistake(lambda g: lambda x, h: abs(complex_filter(x, h)) ** 2, "That is the square of the envelope."),
        ],
    ),
    hints=[
        "The imaginary part is `signal.lfilter(h, 1, x)`. How late is it?",
        "Put that many zeros in front of `x`, cut it to its old length, and take the magnitude of the pair.",
    ],
)

SPEECH_RATE = 16000


def hiss_spec(g):
    return Spec(g.edge, g.edge + 500, 0.5, g.attenuation, fs=SPEECH_RATE)


@cache
def equiripple(taps, edge, weight):
    return fir.remez(taps, [0, edge, edge + 500, SPEECH_RATE / 2], [1, 0], weight=[1, weight], fs=SPEECH_RATE)


def right_weight(g):
    return np.tanh(0.5 * np.log(10) / 40) * 10 ** (g.attenuation / 20)


def ripple_ratio(gain_db, g):
    passing, stopping = np.linspace(0, g.edge, 400), np.linspace(g.edge + 500, SPEECH_RATE / 2, 400)
    return abs(10 ** (gain_db(passing) / 20) - 1).max() / 10 ** (gain_db(stopping).max() / 20)


def has_ratio(gain_db, g, ratio):
    return abs(ripple_ratio(gain_db, g) / ratio - 1) < 0.1


speech_hiss = Exercise(
    "speech_hiss",
    title="Clean the speech on a budget",
    variable="cleaner",
    points=4,
    given={"edge": "end of the passband (Hz)", "attenuation": "least attenuation (dB)", "taps": "most taps allowed"},
    variants=[
        {"edge": edge, "attenuation": attenuation, "taps": taps}
        for edge in (3000, 3400, 3800, 4200)
        for attenuation, taps in ((56, 72), (60, 75), (66, 81))
    ],
    answer=Design(
        hiss_spec,
        example=lambda g: equiripple(g.taps, g.edge, right_weight(g)),
        max_order=lambda g: g.taps - 1,
        fir=True,
        mistakes=[
            Mistake(
                lambda g: equiripple(g.taps, g.edge, 1),
                "Both bands have the same ripple, as from a window or equal weights. The passband can take far more.",
                when=lambda gain_db, g: 0.6 < ripple_ratio(gain_db, g) < 1.6 and abs(gain_db(g.edge)) < 0.5,
            ),
            Mistake(
                lambda g: equiripple(g.taps, g.edge, 1 / right_weight(g)),
                "Your weights are the wrong way around. The stopband has the smaller tolerance.",
                when=lambda gain_db, g: has_ratio(gain_db, g, 1 / right_weight(g)),
            ),
            Mistake(
                lambda g: equiripple(g.taps - 8, g.edge, right_weight(g)),
                "The weights are right, but the length is not. Measure, and find the shortest that passes.",
                when=lambda gain_db, g: has_ratio(gain_db, g, right_weight(g)),
            ),
        ],
    ),
    hints=[
        "A window needs far more taps than you have. Find $\\delta_p$ and $\\delta_s$, and from them the weights.",
        "Start from the length formula, and lengthen the filter until `spec.measure(h).meets` is true.",
    ],
)

EXERCISES = [
    sample_grid,
    seven_samples,
    antisymmetric_sampling,
    transition_sample,
    weights_and_length,
    count_alternations,
    one_exchange,
    spare_margin,
    four_tap_slope,
    envelope_function,
    speech_hiss,
]
