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


def if_distinct(value, *others):
    """A mistake's value, or None where it could be taken for one of the others."""
    return None if np.isclose(value, others, rtol=0.012, atol=0).any() else value


def ones_below(g):
    return int(np.sum(np.fft.rfftfreq(g.N, 1 / g.fs) < g.edge))


def is_instructive(g):
    """The edge is well clear of the samples, and no two routes lead to the same frequency."""
    edge, middle = g.edge * g.N / g.fs, ones_below(g) - 0.5
    routes = np.sort([edge, middle, middle * g.N / (g.N - 1), middle - 0.207])
    return 0.05 < edge % 1 < 0.95 and (routes[1:] / routes[:-1]).min() > 1.012


def frequency_of(g, k):
    """Of sample k, unless another mistake leads there too."""
    middle = ones_below(g) - 0.5
    others = g.edge * g.N / g.fs, middle * g.N / (g.N - 1), middle - 0.207
    return if_distinct(k * g.fs / g.N, *np.multiply(others, g.fs / g.N))


def half_gain_on_half_the_span(g):
    """With the N samples spread over fs/2, unless another route leads there too."""
    middle = ones_below(g) - 0.5
    others = [g.edge * g.N / g.fs, middle * g.N / (g.N - 1), *(middle + np.array([-0.5, -0.207, 0, 0.5, 1]))]
    k = (int(2 * g.edge * g.N / g.fs) + 0.5) / 2
    return None if np.isclose(k, others, rtol=0.006, atol=0).any() else k * g.fs / g.N


sample_grid = Exercise(
    "sample_grid",
    title="Where the samples fall",
    variable="layout",
    points=2,
    given={"N": "number of taps", "edge": "samples below this frequency are 1 (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(N=[21, 25, 35, 45], edge=[1100, 1500, 2300], fs=[8000, 12000], where=is_instructive),
    practice=pool(
        N=[15, 19, 24, 27, 32],
        edge=[900, 1300, 1900, 2700],
        fs=[6000, 10000, 16000],
        where=lambda g: is_instructive(g) and 2 <= ones_below(g) < g.N // 2,
    )[:36],
    symbols={"edge": "f_e", "last": "k", "spacing": r"\Delta f"},
    answer=Parts(
        ones=Number(
            ones_below,
            exact=True,
            mistakes=[
                Mistake(lambda g: ones_below(g) - 1, "That is the index of the last 1. The sample at 0 Hz counts too."),
                Mistake(lambda g: 2 * ones_below(g) - 1, "Count from 0 to fs/2 only, without the mirror images."),
                Mistake(
                    lambda g: if_distinct(int(2 * g.edge * g.N / g.fs) + 1, 2 * ones_below(g) - 1),
                    "The N samples span all of fs, and not fs/2.",
                ),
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
                Mistake(
                    lambda g: frequency_of(g, ones_below(g) - 1),
                    "That is the last sample of 1, where the gain is still 1.",
                ),
                Mistake(
                    lambda g: frequency_of(g, ones_below(g)),
                    "That is the first sample of 0, where the gain has fallen all the way.",
                ),
                Mistake(
                    lambda g: frequency_of(g, ones_below(g) + 0.5),
                    "One bin too high. The samples are counted from 0, so the last 1 has an index below their number.",
                ),
                Mistake(
                    half_gain_on_half_the_span,
                    "Your samples are half as far apart as they should be. The N span all of fs.",
                ),
            ],
        ),
    ).following(half_gain=lambda g, own: (own.ones - 0.5) * g.fs / g.N),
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
    practice=[
        {"A": A}
        for T in (0.2, 0.25, 0.5, 0.75, 0.8)
        for A in ([1, 1, T, 0], [0, T, 1, 1], [T, 1, 1, 0], [1, T, 0, 0], [0, 0, T, 1], [1, T, 0, 1], [0, 1, T, 0])
    ],
    symbols={"taps": "h"},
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
            Mistake(lambda g: 7 * by_inverse_dft(7, g.A), "The inverse DFT divides by the number of taps."),
            Mistake(
                lambda g: np.roll(by_inverse_dft(7, g.A), 1),
                "Your center is at n = 4. Seven taps run from 0 to 6, so it is at n = 3.",
            ),
            Mistake(
                lambda g: by_inverse_dft(7, g.A)[3:],
                "Those are the taps from the center on. Mirror them, to list all seven.",
            ),
            Mistake(
                lambda g: (g.A[0] + 2 * np.cos(np.radians(TAU / 7 * np.outer(range(-3, 4), [1, 2, 3]))) @ g.A[1:]) / 7,
                "Your calculator is in degree mode, and 2π/7 is in radians.",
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


def summed(N, A, wave=np.sin, center=None):
    m = np.arange(N) - ((N - 1) / 2 if center is None else center)
    return -sum((1 if 2 * k == N else 2) * A[k] * wave(TAU * k * m / N) for k in range(len(A))) / N


antisymmetric_sampling = Exercise(
    "antisymmetric_sampling",
    title="Frequency sampling for types 3 and 4",
    variable="antisymmetric_taps",
    points=3,
    answer=Function(
        lambda g: scaling_the_last(1),
        cases=antisymmetric_cases,
        without=["dsplab.fir"],
        examples=[(3, np.array([0.0, 1])), (4, np.array([0.0, 1, 2]))],
        mistakes=[
            Mistake(lambda g: scaling_the_last(0), "For even N the sample at π is missing. Type 4 has no zero there."),
            Mistake(lambda g: scaling_the_last(2), "The sample at π is its own mirror image, and counts only once."),
            Mistake(
                lambda g: lambda N, A: by_inverse_dft(N, A, -1j),
                "Your response is −jA. The j times the 2j of a sine leaves a minus sign.",
            ),
            Mistake(
                lambda g: lambda N, A: summed(N, A, center=0),
                "These are not centered. Use the offset m = n − (N − 1)/2 in the sines.",
            ),
            Mistake(
                lambda g: lambda N, A: summed(N, A, center=N // 2),
                "For even N the center lies between two taps: it is (N − 1)/2, not rounded.",
            ),
            Mistake(
                lambda g: lambda N, A: summed(N, A, center=(N - 1) // 2),
                "For even N the center lies between two taps: it is (N − 1)/2, not rounded.",
            ),
            Mistake(
                lambda g: lambda N, A: -summed(N, A, np.cos),
                "Cosines make symmetric taps. With the factor j, each pair of samples gives a sine.",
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


def near_miss(g):
    """A small step away from the rule of thumb, which has a message of its own."""
    return np.copysign(0.005, best_transition(g.N, g.ones).amplitudes[g.ones] - 0.39)


def is_nearly_best(T, g):
    return abs(T - best_transition(g.N, g.ones).amplitudes[g.ones]) < 0.02


def peak_from(g, T, first):
    h = fir.frequency_sampling(g.N, [1] * g.ones + [T])
    return 20 * np.log10(abs(signal.freqz(h, worN=np.linspace(TAU * first / g.N, np.pi, 1000))[1]).max())


def peak_at_own_sample(g, own):
    if not 0 < own.T < 1:
        raise ValueError("no transition sample")
    return peak_from(g, own.T, g.ones + 1)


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
    practice=pool(N=[16, 21, 26, 31, 37, 48], ones=range(1, 7), where=lambda g: 2 * (g.ones + 3) < g.N),
    symbols={"ones": "L", "coarse": "T_1"},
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
                    when=lambda T, g: abs(T) < 0.05,
                ),
                Mistake(
                    lambda g: 0.39 if abs(best_transition(g.N, g.ones).amplitudes[g.ones] - 0.39) > 0.002 else None,
                    "0.39 is a rule of thumb. Each length and bandwidth has its own best T: search in finer steps.",
                ),
                Mistake(
                    lambda g: best_transition(g.N, g.ones).amplitudes[g.ones] + near_miss(g),
                    "Close. Either your search is too coarse, in T or in ω, or you are a sample out: "
                    "the ones end at k = L − 1, and T stands at k = L.",
                    when=is_nearly_best,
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
                Mistake(
                    lambda g: best_transition(g.N, g.ones).peak_db * -1,
                    "That is the attenuation. The peak is a gain below 1, so its decibels are negative.",
                ),
                Mistake(
                    lambda g: 10 ** (best_transition(g.N, g.ones).peak_db / 20),
                    "That is not a stopband's gain in decibels. Take 20·log₁₀ of the peak, and leave the passband out.",
                ),
            ],
        ),
    ).following(peak=peak_at_own_sample),
    hints=[
        "Write a function from $T$ to the peak. The first zero sample has the index `ones + 1`.",
        "The peak has a single dip between 0 and 1. Use a golden-section search, or try values 0.0001 apart.",
    ],
)


def deviations(g):
    return np.tanh(g.ripple * np.log(10) / 40), np.exp(-g.attenuation * np.log(10) / 20)


def length_estimate(g, width=1, db=10):
    return 1 + (-db * np.log10(deviations(g)).sum() - 13) / (14.6 * width * (g.stop - g.edge) / g.fs)


def length_with(g, dp):
    return 1 + (-10 * np.log10(dp * deviations(g)[1]) - 13) * g.fs / (14.6 * (g.stop - g.edge))


def one_sided(g):
    return 10 ** (g.ripple / 20) - 1


WHOLE_SWING = "Your δp is about twice too large. The ripple runs from 1 − δp to 1 + δp."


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
    practice=[
        {"edge": edge, "stop": stop, "ripple": ripple, "attenuation": attenuation, "fs": fs}
        for edge, stop, fs in [(1000, 1400, 8000), (3000, 3500, 16000), (40, 55, 500)]
        for ripple in (0.1, 0.3, 1)
        for attenuation in (45, 50, 60, 65)
    ],
    symbols={
        "edge": r"f_\text{pass}",
        "stop": r"f_\text{stop}",
        "ripple": "A_p",
        "attenuation": "A_s",
        "dp": r"\delta_p",
        "ds": r"\delta_s",
        "df": r"\Delta f",
        "level": "L",
    },
    answer=Parts(
        weight=Number(
            lambda g: np.divide(*deviations(g)),
            mistakes=[
                Mistake(lambda g: 1 / np.divide(*deviations(g)), "The smaller tolerance needs the larger weight."),
                Mistake(lambda g: g.attenuation / g.ripple, "Divide the deviations δ, not the decibels."),
                Mistake(lambda g: np.divide(*deviations(g)) ** 2, "That is the square. Only `firls` wants squares."),
                Mistake(
                    lambda g: one_sided(g) / deviations(g)[1],
                    WHOLE_SWING,
                    when=lambda weight, g: 1.85 < weight / np.divide(*deviations(g)) < 2.15,
                ),
                Mistake(
                    lambda g: 1 / deviations(g)[1],
                    "That weight goes with 1/δp in the passband. Scale both so that the passband's is 1.",
                ),
            ],
        ),
        N=Number(
            length_estimate,
            mistakes=[
                Mistake(lambda g: length_estimate(g, width=2), "Δf is a fraction of fs, not of fs/2."),
                Mistake(lambda g: length_estimate(g, width=TAU), "This formula takes Δf in cycles per sample, not Δω."),
                Mistake(lambda g: length_estimate(g, db=20), "The product of the two deviations goes with 10·log₁₀."),
                Mistake(lambda g: length_estimate(g) - 1, "That is the order. There is one tap more."),
                Mistake(lambda g: length_with(g, one_sided(g)), WHOLE_SWING),
                Mistake(
                    lambda g: length_estimate(g, width=g.fs),
                    "Δf is in cycles per sample. Divide the width in hertz by fs.",
                ),
            ],
        ),
    ).following(N=lambda g, own: length_with(g, own.weight * deviations(g)[1])),
    hints=[
        "Turn both decibel figures into deviations, as in section 15.1.",
        "The exchange makes $W\\delta$ the same in both bands.",
    ],
)


def alternations(peaks):
    top = max(map(abs, peaks))
    return len(list(groupby(peak for peak in peaks if abs(peak) == top)))


def peaks_with(N, size, small):
    """As many alternating peaks as N taps can have, of which those at the places `small` fall short."""
    count = (N + 1) // 2 + 2
    small = [place % count for place in small]
    return [(-1) ** (place + size) * (size - 1 - place % 3 if place in small else size) for place in range(count)]


def full_size(g):
    return sum(abs(peak) == max(map(abs, g.peaks)) for peak in g.peaks)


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
    practice=[
        {"N": N, "peaks": peaks_with(N, size, small)}
        for N, size in [(9, 7), (11, 6), (13, 9), (15, 5), (21, 8)]
        for small in [[0], [-1], [2], [3, 4], [1, 4], [0, 3], [-3, -1]]
    ],
    answer=Parts(
        found=Number(
            lambda g: alternations(g.peaks),
            exact=True,
            mistakes=[
                Mistake(lambda g: len(g.peaks), "Only the peaks that reach the largest size count."),
                Mistake(
                    lambda g: if_distinct(full_size(g), alternations(g.peaks)),
                    "Two full-size peaks in a row with the same sign count as one.",
                ),
                Mistake(
                    lambda g: alternations(g.peaks) - 1,
                    "One too few. Count the peaks that alternate, and not the changes of sign between them.",
                ),
            ],
        ),
        needed=Number(
            lambda g: len(range(0, g.N, 2)) + 1,
            exact=True,
            mistakes=[
                Mistake(lambda g: (g.N + 1) // 2, "That is r, the number of cosines. The theorem asks for more."),
                Mistake(lambda g: g.N + 1, "Symmetric taps come in pairs, so there are fewer than N cosines."),
                Mistake(
                    lambda g: (g.N + 1) // 2 + 2,
                    "One too many. The theorem asks for one more than the number of cosines, the constant among them.",
                ),
                Mistake(lambda g: g.N + 2, "Symmetric taps come in pairs, so there are fewer than N cosines."),
            ],
        ),
    ),
    hints=[
        "Strike out every peak that is smaller than the largest. Do the signs of the rest alternate?",
        "How many taps can be chosen freely? That is $r$.",
    ],
)


def leveled(g, weights=None, signs=(1, -1, 1), to_radians=np.radians):
    """h[0], h[1] and ρ, from the three equations."""
    w = to_radians([0, g.edge, g.stop])
    spread = np.divide(signs, [1, 1, g.weight] if weights is None else weights)
    return np.linalg.solve(np.column_stack([2 * np.cos(w), np.ones(3), spread]), [1, 1, 0])


def taps_for_own_ripple(g, own):
    """From the two equations of the passband."""
    outer = -own.rho / (1 - np.cos(np.radians(g.edge)))
    return [outer, 1 - own.rho - 2 * outer, outer]


one_exchange = Exercise(
    "one_exchange",
    title="One step of the exchange",
    variable="leveled",
    points=3,
    given={"edge": "end of the passband (degrees)", "stop": "start of the stopband (degrees)", "weight": "its weight"},
    variants=pool(edge=[45, 60], stop=[120, 135], weight=[2, 3, 4]),
    practice=pool(edge=[30, 50, 70], stop=[110, 130, 140, 150], weight=[2, 3, 5]),
    symbols={"edge": r"\omega_p", "stop": r"\omega_s", "weight": "W_s"},
    answer=Parts(
        rho=Number(
            lambda g: leveled(g)[2],
            mistakes=[
                Mistake(lambda g: leveled(g, [1, 1, 1])[2], "The stopband's weight is missing from its equation."),
                Mistake(lambda g: leveled(g, [1, 1, 1 / g.weight])[2], "W·(D − A) = ±ρ, so ρ is divided by W."),
                Mistake(lambda g: -leveled(g)[2], "The size is right. ρ is D − A at ω = 0: is A above 1 there?"),
                Mistake(
                    lambda g: leveled(g, to_radians=np.array)[2],
                    "The edges are in degrees, and your cosines took them for radians.",
                ),
                Mistake(
                    lambda g: leveled(g, signs=(1, -1, -1))[2],
                    "The signs must alternate: at the stopband's edge the weighted error is +ρ again.",
                ),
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
                Mistake(
                    lambda g: leveled(g)[[1, 0, 1]],
                    "The constant a₀ is the center tap. The cosine's coefficient is shared by the outer two.",
                ),
                Mistake(
                    lambda g: leveled(g)[[1, 0]] * [1, 2], "Those are a₀ and a₁. Turn them into three symmetric taps."
                ),
            ],
        ),
    ).following(taps=taps_for_own_ripple),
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
    practice=pool(miss=[step / 20 for step in range(2, 42)]),
    symbols={"miss": "m"},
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
    practice=pool(f=[15, 20, 25, 35, 45, 55], fs=[360, 450, 600, 750, 1000]),
    symbols={"w": r"\omega"},
    answer=Number(
        slope_gain,
        unit="mm/s",
        mistakes=[
            Mistake(lambda g: TAU * g.f, "That is the true peak speed. Four taps give only an approximation of it."),
            Mistake(lambda g: slope_gain(g) / g.fs, "That is in millimeters per sample. The question asks per second."),
            Mistake(
                lambda g: slope_gain(g, np.array([1 / 9, 1, -1, -1 / 9]) * 4 / np.pi),
                "Check the signs of the outer taps: sin(πm) changes sign from m = 1/2 to m = 3/2.",
            ),
            Mistake(lambda g: slope_gain(g) / 2, "A factor of 2 is missing. Each sine stands for a pair of taps."),
            Mistake(
                lambda g: slope_gain(g, np.array([0, 1, -1, 0]) * 4 / np.pi),
                "That is the inner pair of taps alone. Add the outer pair.",
            ),
            Mistake(
                lambda g: g.fs * 8 / (3 * np.pi) * np.radians(TAU * g.f / g.fs),
                "Your calculator is in degree mode, and ω is in radians.",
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


def looking_ahead(x, h):
    return np.hypot(x, np.convolve(x, h)[len(h) // 2 :][: len(x)])


envelope_function = Exercise(
    "envelope_function",
    title="An envelope follower",
    variable="envelope",
    points=3,
    answer=Function(
        lambda g: lambda x, h: abs(complex_filter(x, h)),
        cases=envelope_cases,
        examples=[
            (np.array([3.0, 4, 0, 2]), np.array([-1.0, 0, 1])),
            (np.array([3.0, 4]), np.array([-1.0, 0, -2, 0, 2, 0, 1])),
        ],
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
            Mistake(
                lambda g: looking_ahead,
                "You moved the transformer's output earlier, which a causal system cannot do. Delay x instead.",
            ),
            Mistake(
                lambda g: lambda x, h: abs(complex_filter(x, h).imag),
                "That is the imaginary part alone. The delayed input is the real part.",
            ),
            Mistake(lambda g: complex_filter, "That is the analytic signal itself. Take its magnitude."),
            Mistake(
                lambda g: lambda x, h: abs(signal.hilbert(x)),
                "`signal.hilbert` looks at the whole signal at once. Filter with the taps `h`.",
            ),
            Mistake(
                lambda g: lambda x, h: abs(complex_filter(x, h).real + complex_filter(x, h).imag),
                "The transformer's output is the imaginary part. Multiply it by j before you add.",
            ),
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
    practice=[
        {"edge": edge, "attenuation": attenuation, "taps": taps}
        for edge in (2800, 3200, 3600, 4000, 4400)
        for attenuation, taps in ((54, 71), (56, 73), (58, 75), (60, 76), (62, 79), (64, 81))
    ],
    symbols={
        "edge": "f_p",
        "attenuation": "A_s",
        "taps": r"N_{\max}",
        "attenuation_db": r"A_\text{measured}",
        "ripple_db": r"R_\text{measured}",
        "dp": r"\delta_p",
        "ds": r"\delta_s",
    },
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
            Mistake(
                lambda g: equiripple(g.taps, g.edge, 2.06 * right_weight(g)),
                "The stopband's weight is about twice too high. The 0.5 dB runs from 1 − δp to 1 + δp.",
                when=lambda gain_db, g: has_ratio(gain_db, g, 2.06 * right_weight(g)),
            ),
            Mistake(
                lambda g: equiripple(g.taps, g.edge, right_weight(g) / 4),
                "The passband has ripple to spare. Give the stopband more weight: the ratio of the two tolerances.",
                when=lambda gain_db, g: (
                    1.6 <= ripple_ratio(gain_db, g) < 0.9 * right_weight(g)
                    and abs(gain_db(np.linspace(0, g.edge, 400))).max() < 0.2
                ),
            ),
            Mistake(
                lambda g: signal.firwin(g.taps, g.edge, fs=SPEECH_RATE),
                "This looks like a window design, which needs far more taps. Use the exchange, with weights.",
                when=lambda gain_db, g: (
                    np.any(abs(gain_db([g.edge, g.edge + 250]) + 6.02) < 0.15) and abs(gain_db(g.edge / 2)) < 0.5
                ),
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
