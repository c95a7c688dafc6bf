"""The private part of the sheet 13_dft: variants, judges, hints and known mistakes.

The references build signals and measure them where the solutions use formulas, and the other way round.
"""

import itertools
from functools import cache

import numpy as np
from scipy import linalg, optimize

from dsplab import data
from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

TAU = 2 * np.pi

four_points = Exercise(
    "four_points",
    title="A DFT by hand",
    variable="X",
    given={"x": "the four samples"},
    variants=[{"x": [a, b, c, d]} for a, b, c, d in itertools.product([3, 5], [1, 4], [-2, 2], [-3, 0])],
    answer=Array(
        lambda g: np.fft.fft(g.x),
        atol=0.01,
        mistakes=[
            Mistake(lambda g: np.fft.fft(g.x).conj(), "Your W turns the wrong way. For N = 4, W = e^(−j2π/4) = −j."),
            Mistake(lambda g: np.fft.fft(g.x) / 4, "These are the Fourier series coefficients. The DFT has no 1/N."),
            Mistake(lambda g: np.abs(np.fft.fft(g.x)), "These are the magnitudes. Give the complex numbers."),
            Mistake(lambda g: np.fft.fft(np.roll(g.x, 1)), "The first sample has n = 0, so its factor is always 1."),
        ],
    ),
    hints=[
        "For $N = 4$ the powers of $W$ are $1, -j, -1, j$, and then they repeat.",
        "Bin $k$ takes every $k$th of those powers. Bin 2, for instance, uses $1, -1, 1, -1$.",
    ],
)


def unit_tone_height(g):
    return abs(np.fft.fft(np.cos(TAU * g.k * np.arange(g.N) / g.N))[g.k])


read_a_bin = Exercise(
    "read_a_bin",
    title="Reading a bin",
    variable="tone",
    points=2,
    given={"N": "samples", "fs": "sample rate (Hz)", "k": "the bin", "height": "|X[k]|"},
    variants=pool(N=[40, 64], fs=[6000, 10000], k=[35, 37], height=[112, 176]),
    answer=Parts(
        frequency=Number(
            lambda g: abs(np.fft.fftfreq(g.N, 1 / g.fs)[g.k]),
            unit="Hz",
            mistakes=[
                Mistake(lambda g: g.k * g.fs / g.N, "That lies above fs/2. What do the upper bins stand for?"),
                Mistake(lambda g: (g.k / g.N - 1) * g.fs, "That is the bin's frequency. The cosine's is positive."),
                Mistake(lambda g: (g.N - g.k) * g.fs / (g.N - 1), "The bins are fs/N apart: fs itself is not a bin."),
                Mistake(lambda g: (g.N - 1 - g.k) * g.fs / g.N, "The mirror image of bin k is N − k, not N − 1 − k."),
            ],
        ),
        amplitude=Number(
            lambda g: g.height / unit_tone_height(g),
            mistakes=[
                Mistake(lambda g: g.height / g.N, "This bin holds only one of the cosine's two complex tones."),
                Mistake(lambda g: 2 * g.height, "A bin is a sum of N samples, so it grows with N."),
            ],
        ),
    ),
    hints=[
        "Is this bin in the upper or the lower half? Which other bin must be just as tall?",
        "Write $A\\cos\\theta$ as two complex tones. What does one of them add up to over $N$ samples?",
    ],
)


def least_length(g, lobes=2):
    """The first length at which `lobes` bins of the unpadded record fit between the tones."""
    return next(L for L in itertools.count(1) if lobes * g.fs <= g.gap * L)


def least_size(fs, spacing):
    return next(2**p for p in itertools.count() if fs <= spacing * 2**p)


plan = Exercise(
    "plan",
    title="Planning a measurement",
    variable="sizes",
    points=2,
    given={"fs": "sample rate (Hz)", "gap": "distance between the tones (Hz)", "spacing": "widest bin spacing (Hz)"},
    variants=pool(fs=[1200, 3000, 4800], gap=[3, 4, 6], spacing=[0.25, 0.5]),
    answer=Parts(
        L=Number(
            least_length,
            exact=True,
            mistakes=[
                Mistake(lambda g: least_length(g, 1), "That would do for a rectangular window. Hann's lobe is wider."),
                Mistake(lambda g: least_length(g, 4), "The rule asks for half a main lobe between the tones."),
                Mistake(lambda g: g.fs / g.spacing, "Close bins can be had by padding. What must be measured?"),
            ],
        ),
        N=Number(
            lambda g: least_size(g.fs, g.spacing),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.fs / g.spacing, "That gives the spacing, but it is not a power of two."),
                Mistake(lambda g: least_size(g.fs, g.spacing) // 2, "Those bins are too far apart. They span all fs."),
            ],
        ),
    ),
    hints=[
        "One of the two numbers depends on the width of the window's main lobe, and the other only on the bins.",
        "The Hann window's main lobe is $8\\pi/L$ wide. How many hertz is half of that?",
    ],
)


def given_bins(g):
    return np.array(g.real) + 1j * np.array(g.imag)


def samples_of(g):
    return np.fft.irfft(given_bins(g), 6)


half_the_bins = Exercise(
    "half_the_bins",
    title="Half the bins are enough",
    variable="found",
    points=3,
    given={"real": "real parts of X[0] to X[3]", "imag": "their imaginary parts"},
    variants=[
        {"real": [first, 2, real, last], "imag": [0, imag, 3, 0]}
        for first, real, last, imag in itertools.product([8, 14], [-1, 5], [4, -6], [-4, 1])
    ],
    answer=Parts(
        X4=Number(
            lambda g: np.fft.fft(samples_of(g))[4],
            mistakes=[
                Mistake(lambda g: given_bins(g)[2], "That is the right partner, but the phase folds with a change."),
                Mistake(lambda g: given_bins(g)[1].conj(), "That is X[5]. Bin k pairs with bin N − k."),
            ],
        ),
        x0=Number(
            lambda g: samples_of(g)[0],
            atol=0.005,
            mistakes=[
                Mistake(lambda g: g.real[0] / 6, "X[0]/N is the mean of the samples. Put n = 0 in the inverse DFT."),
                Mistake(lambda g: given_bins(g).sum() / 6, "The inverse DFT sums over all six bins."),
            ],
        ),
        energy=Number(
            lambda g: np.sum(samples_of(g) ** 2),
            mistakes=[
                Mistake(lambda g: 6 * np.sum(samples_of(g) ** 2), "Plancherel's theorem has a factor 1/N."),
                Mistake(lambda g: np.sum(abs(given_bins(g)) ** 2) / 6, "The two bins that are not given count too."),
                Mistake(lambda g: np.sum(abs(given_bins(g)) ** 2) / 3, "Bins 0 and N/2 have no partner: count once."),
            ],
        ),
    ),
    hints=[
        "For a real sequence, how is $X[N - k]$ related to $X[k]$? Write out all six bins first.",
        "What do the factors $W^{-kn}$ of the inverse DFT become at $n = 0$?",
        "The energy can be summed over the bins, as in section 13.6.",
    ],
)


def decay_bins(g, shift, length=12):
    bins = np.fft.fft(np.roll(g.a ** np.arange(length), shift))
    return lambda k: bins[np.asarray(k, int) % length]


closed_form = Exercise(
    "closed_form",
    title="A DFT in closed form",
    variable="Y",
    points=2,
    given={"a": "the ratio of the decay", "m": "the circular delay (samples)"},
    variants=pool(a=[0.8, 0.85, 0.9, 0.95], m=[2, 4, 5]),
    answer=Expression(
        lambda g: decay_bins(g, g.m),
        over={"k": range(12)},
        mistakes=[
            Mistake(lambda g: decay_bins(g, 0), "That is X[k]. Now apply the shift."),
            Mistake(lambda g: decay_bins(g, -g.m), "Your shift is an advance. Check the sign of its exponent."),
            Mistake(
                lambda g: lambda k: decay_bins(g, g.m)(k) / (1 - g.a**12),
                "You summed the series to infinity. The record stops after 12 samples.",
            ),
        ],
    ),
    hints=[
        "Find $X[k]$ first. It is a finite geometric series, with the ratio $aW^k$.",
        "$W^{12} = 1$ tidies the numerator. Then look up the circular shift in section 13.6.",
    ],
)


def from_dtft_samples(g):
    return np.fft.ifft(np.polyval(g.x[::-1], np.exp(-1j * TAU * np.arange(g.N) / g.N))).real.round(9)


too_few_samples = Exercise(
    "too_few_samples",
    title="Too few samples of a spectrum",
    variable="wrapped",
    given={"x": "the samples x[0] to x[8]", "N": "samples taken of the DTFT"},
    variants=pool(
        x=[
            [4, 1, -2, 3, 5, -1, 2, 6, 3],
            [2, 7, 1, -3, 4, 2, -5, 1, 6],
            [5, -2, 3, 1, 2, 4, 7, -3, 1],
            [1, 3, 6, -4, 2, 5, -1, 2, 4],
            [3, -1, 4, 2, -6, 1, 5, 3, 2],
        ],
        N=[3, 4],
    ),
    answer=Array(
        from_dtft_samples,
        atol=0.01,
        mistakes=[
            Mistake(lambda g: g.x[: g.N], "That is what `np.fft.fft(x, N)` keeps. The DTFT depends on every sample."),
            Mistake(
                lambda g: np.add(g.x[: g.N], g.x[g.N : 2 * g.N]),
                "The signal is long enough to go around more than twice.",
            ),
            Mistake(lambda g: g.x, "The inverse DFT of N numbers has only N samples."),
        ],
    ),
    hints=[
        "At $\\omega = 2\\pi k/N$, which samples of $x$ are multiplied by the same factor?",
        "Write $x$ in rows of $N$ samples, one row under another.",
    ],
)


def by_dft(x, h, N):
    return np.fft.ifft(np.fft.fft(x, N) * np.fft.fft(h, N)).real.round(9)


around_the_circle = Exercise(
    "around_the_circle",
    title="Around the circle",
    variable="result",
    points=2,
    given={"x": "the first sequence", "h": "the second"},
    variants=pool(
        x=[[2, 1, 0, 3, 1], [1, 4, 2, -1, 3], [3, -1, 2, 1, 2], [1, 2, -2, 4, 1]],
        h=[[1, 2, 3], [2, -1, 1], [1, 3, -1, 2]],
    ),
    answer=Parts(
        y=Array(
            lambda g: by_dft(g.x, g.h, 5),
            atol=0.01,
            mistakes=[
                Mistake(lambda g: np.convolve(g.x, g.h), "That is the linear convolution. Only five places exist."),
                Mistake(lambda g: np.convolve(g.x, g.h)[:5], "The tail is not lost. It comes back at the start."),
                Mistake(
                    lambda g: linalg.circulant(np.pad(g.h, (0, 5 - len(g.h)))).T @ g.x,
                    "You did not flip h. On the inner wheel it runs the other way.",
                ),
            ],
        ),
        size=Number(
            lambda g: len(np.convolve(g.x, g.h)),
            exact=True,
            mistakes=[
                Mistake(lambda g: len(g.x) + len(g.h), "That is enough, but not the least."),
                Mistake(lambda g: len(g.x), "That holds the longer input. The output must fit too."),
            ],
        ),
    ),
    hints=[
        "Pad $h$ with zeros to five samples, and use the circles or the circulant matrix.",
        "Or find the linear convolution first. How long is it, and where does its tail go?",
    ],
)


def shortfall_db(L, cycles):
    """Of the tallest bin of a complex tone, which has no mirror image to disturb it."""
    return -20 * np.log10(np.abs(np.fft.fft(np.exp(1j * TAU * cycles * np.arange(L) / L))).max() / L)


def cycles_of(g):
    return g.f * g.L / g.fs


between_bins = Exercise(
    "between_bins",
    title="A tone between two bins",
    variable="loss",
    given={"f": "frequency of the tone (Hz)", "fs": "sample rate (Hz)", "L": "samples"},
    variants=pool(f=[1024, 1108, 1226, 1312, 1426, 1505], fs=[8000], L=[100, 200]),
    answer=Number(
        lambda g: shortfall_db(g.L, cycles_of(g)),
        unit="dB",
        rtol=0,
        atol=0.02,
        mistakes=[
            Mistake(lambda g: shortfall_db(g.L, 0.5), "That is the worst case, half a bin off. This tone is closer."),
            Mistake(
                lambda g: -20 * np.log10(np.sinc(0.5 + abs(cycles_of(g) % 1 - 0.5))),
                "That is the bin on the tone's far side. The tallest is the nearest one.",
            ),
            Mistake(
                lambda g: 10 ** (-shortfall_db(g.L, cycles_of(g)) / 20),
                "That is the ratio of the heights. Turn it into decibels.",
            ),
        ],
    ),
    hints=[
        "How many cycles does the tone make in the record? How far is that from the nearest whole number?",
        "The bins sample $L\\,D_L(\\omega - \\omega_0)$, and one bin is $2\\pi/L$.",
    ],
)

hidden_tone = Exercise(
    "hidden_tone",
    title="A faint neighbor",
    variable="remedy",
    answer=Choice(
        "d",
        reasons={
            "a": "Padding samples the same curve more densely. The faint tone is under that curve's side lobes.",
            "b": "The duration is the same, so the lobes keep their width in hertz, and their height.",
            "c": "That scales the faint tone and the strong tone's leakage alike.",
            "e": "That window is still near 1 where the samples stop, so a sharp edge remains.",
        },
    ),
    hints=[
        "How many bins apart are the tones? Is the faint one inside the strong one's main lobe?",
        "Side lobes come from the sharp ends of the record. Which option softens both of them?",
    ],
)


def fitted_amplitudes(x, fs):
    """The cosines that add up to x, by least squares."""
    N = len(x)
    frequencies, t = np.arange(N // 2 + 1) * fs / N, np.arange(N) / fs
    angles = TAU * np.outer(t, frequencies)
    weights = np.linalg.lstsq(np.hstack([np.cos(angles), np.sin(angles)]), x, rcond=1e-9)[0]
    return frequencies, np.hypot(*weights.reshape(2, -1))


def scaled_by(factors):
    return lambda x, fs: (np.fft.rfftfreq(len(x), 1 / fs), np.abs(np.fft.rfft(x)) * factors(len(x)) / len(x))


amplitude_spectrum = Exercise(
    "amplitude_spectrum",
    title="A spectrum in volts and hertz",
    variable="amplitude_spectrum",
    points=2,
    answer=Function(
        lambda g: fitted_amplitudes,
        cases=lambda g, rng: {
            "two tones that fall on bins": (rng.uniform(1, 2, 2) @ np.cos(np.outer([3, 7], range(20)) * TAU / 20), 50),
            "a signal with a mean": (rng.uniform(1, 2) + np.sin(TAU * np.arange(8) / 4), 8000),
            "a tone at fs/2": (rng.uniform(1, 2) * (-1.0) ** np.arange(6), 1000),
            "an odd number of samples": (rng.normal(size=9), 360),
            "a single sample": (rng.normal(size=1), 100),
        },
        mistakes=[
            Mistake(lambda g: scaled_by(lambda N: 1), "Each cosine has half its amplitude in the mirror bin."),
            Mistake(lambda g: scaled_by(lambda N: 2), "Bins that are their own mirror image must not be doubled."),
            Mistake(
                lambda g: scaled_by(lambda N: np.r_[1, np.full(N // 2, 2)]),
                "Bin 0 is right. For even N, another bin has no partner.",
            ),
            Mistake(
                lambda g: scaled_by(lambda N: np.where(np.arange(N // 2 + 1) % max(N // 2, 1), 2, 1)),
                "For odd N the last bin lies below fs/2, and does have a partner.",
            ),
            Mistake(  # the same slip, made by halving the first and last bins, which for N = 1 are one bin
                lambda g: scaled_by(lambda N: np.r_[1, np.full(N // 2 - 1, 2), 1] if N > 1 else 0.5),
                "The last bin is its own mirror image only if N is even.",
            ),
            Mistake(
                lambda g: lambda x, fs: (np.linspace(0, fs / 2, len(x) // 2 + 1), fitted_amplitudes(x, fs)[1]),
                "For odd N the bins stop short of fs/2. They are fs/N apart.",
            ),
        ],
    ),
    hints=[
        "`np.fft.rfft` and `np.fft.rfftfreq` return the bins that you need.",
        "Double a bin only if its mirror image, $N - k$, is a different bin. List them for $N = 4$ and $N = 5$.",
    ],
)


def direct_step(new, saved, h):
    block = np.concatenate([saved, new])
    return np.convolve(block, h, "valid"), block[len(new) :]


def step_with(outputs=None, memory=None):
    def step(new, saved, h):
        block, right = np.concatenate([saved, new]), direct_step(new, saved, h)
        y = np.fft.ifft(np.fft.fft(block) * np.fft.fft(h, len(block))).real
        return outputs(y, len(new)) if outputs else right[0], memory(new, saved, y) if memory else right[1]

    return step


live_filter = Exercise(
    "live_filter",
    title="A filter for live sound",
    variable="filter_block",
    points=3,
    answer=Function(
        lambda g: direct_step,
        cases=lambda g, rng: {
            description: (rng.normal(size=new), rng.normal(size=taps - 1), rng.normal(size=taps))
            for description, new, taps in [
                ("12 new samples and 5 taps", 12, 5),
                ("a block of odd length", 9, 3),
                ("fewer new samples than saved ones", 3, 8),
                ("one new sample", 1, 2),
                ("a filter of one tap, which saves nothing", 6, 1),
            ]
        },
        mistakes=[
            Mistake(
                lambda g: step_with(outputs=lambda y, R: y[:R]), "The wrapped outputs are the first, not the last."
            ),
            Mistake(lambda g: step_with(outputs=lambda y, R: y), "Discard the outputs that the wrap has spoiled."),
            Mistake(
                lambda g: step_with(memory=lambda new, saved, y: y[len(new) :]),
                "Overlap-save keeps old inputs, not old outputs.",
            ),
            Mistake(
                lambda g: step_with(memory=lambda new, saved, y: new[-len(saved) :]),
                "Take the samples to save from the whole block: `new` may be too short. And `[-0:]` is everything.",
            ),
            Mistake(
                lambda g: step_with(memory=lambda new, saved, y: np.concatenate([saved, new])[-len(saved) :]),
                "With one tap nothing is saved, but the slice `[-0:]` is the whole array. Count from the front.",
            ),
        ],
    ),
    hints=[
        "Join `saved` and `new` into one block. Its length is the DFT size $K$.",
        "Convolve the block circularly with `h`. Which outputs has the wrap spoiled?",
        "Give `irfft` the length $K$, and remember that `a[-0:]` is all of `a`.",
    ],
)

PIECE = 4410


@cache
def guitar_peak(start, windowed=True):
    """The frequency and height of the top of the DTFT near 370 Hz, by a search on the sum itself."""
    guitar, fs = data.recording("guitar")
    n = np.arange(PIECE)
    piece = guitar[start : start + PIECE] * (np.sin(np.pi * n / PIECE) ** 2 if windowed else 1)

    def depth(f):
        return -abs(piece @ np.exp(-1j * TAU * f * n / fs))

    coarse = min(range(355, 386), key=depth)
    best = optimize.minimize_scalar(depth, bounds=(coarse - 1, coarse + 1), method="bounded")
    return best.x, -best.fun


def tallest_bin(start):
    piece = data.recording("guitar")[0][start : start + PIECE]
    return 4 * abs(np.fft.rfft(piece * np.hanning(PIECE))[36:39]).max() / PIECE


def unless_right(g, amplitude):
    return amplitude if abs(amplitude * PIECE / (4 * guitar_peak(g.start)[1]) - 1) > 0.011 else None


guitar_partial = Exercise(
    "guitar_partial",
    title="Measure a guitar",
    variable="partial",
    points=3,
    given={"start": "index of the first sample"},
    variants=pool(start=[38000, 50000, 62000, 82000, 94000, 102000, 118000, 122000]),
    answer=Parts(
        frequency=Number(
            lambda g: guitar_peak(g.start)[0],
            unit="Hz",
            rtol=0,
            atol=0.06,
            mistakes=[
                Mistake(lambda g: 370, "That is the nearest of bins 10 Hz apart. Look between them."),
                Mistake(
                    lambda g: guitar_peak(g.start, windowed=False)[0],
                    "Without the window, leakage from other partials pulls the peak aside. Window first, then pad.",
                ),
            ],
        ),
        amplitude=Number(
            lambda g: 4 * guitar_peak(g.start)[1] / PIECE,
            rtol=0.01,
            mistakes=[
                Mistake(
                    lambda g: 2 * guitar_peak(g.start)[1] / PIECE,
                    "A factor of 2 is missing: either the mirror bin's share, or what the window takes away.",
                ),
                Mistake(lambda g: guitar_peak(g.start)[1], "That is the height of the peak. Scale it to an amplitude."),
                Mistake(
                    lambda g: guitar_peak(g.start)[1] / PIECE,
                    "Divide by the sum of the window, not by its length, and count the mirror bin too.",
                ),
                Mistake(
                    lambda g: unless_right(g, 2 * guitar_peak(g.start, windowed=False)[1] / PIECE),
                    "That is the peak without the window. Apply the Hann window, and divide by its sum.",
                ),
                Mistake(
                    lambda g: unless_right(g, tallest_bin(g.start)),
                    "That is the tallest bin, which stands beside the peak. Pad to find the top.",
                ),
            ],
        ),
    ),
    hints=[
        "The plain DFT's bins are 10 Hz apart. How long must a DFT be for bins 0.05 Hz apart?",
        "Window the 4410 samples, pad, and search only between 355 and 385 Hz.",
        "Under a window, a cosine of amplitude $A$ piles up to $\\frac{A}{2}\\sum w[n]$.",
    ],
)

EXERCISES = [
    four_points,
    read_a_bin,
    plan,
    half_the_bins,
    closed_form,
    too_few_samples,
    around_the_circle,
    between_bins,
    hidden_tone,
    amplitude_spectrum,
    live_filter,
    guitar_partial,
]
