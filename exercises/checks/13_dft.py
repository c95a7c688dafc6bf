"""The private part of the sheet 13_dft: variants, judges, hints and known mistakes.

The references build signals and measure them where the solutions use formulas, and the other way round.
"""

import bisect
import itertools
from functools import cache

import numpy as np
from scipy import linalg, optimize

from dsplab import data
from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

TAU = 2 * np.pi


def unless(wrong, *others):
    """A mistake's answer, or None where these numbers make it the same as another."""
    return None if any(np.allclose(wrong, other, rtol=0.01, atol=0.02) for other in others) else wrong


four_points = Exercise(
    "four_points",
    title="A DFT by hand",
    variable="X",
    given={"x": "the four samples"},
    variants=[{"x": [a, b, c, d]} for a, b, c, d in itertools.product([3, 5], [1, 4], [-2, 2], [-3, 0])],
    practice=[
        {"x": [a, b, c, d]} for a, c in ((4, 1), (6, -1), (2, 5), (1, -4), (7, 3)) for b in (2, 5, -3) for d in (-1, 3)
    ],
    answer=Array(
        lambda g: np.fft.fft(g.x),
        atol=0.01,
        mistakes=[
            Mistake(lambda g: np.fft.fft(g.x).conj(), "Your W turns the wrong way. For N = 4, W = e^(−j2π/4) = −j."),
            Mistake(lambda g: np.fft.fft(g.x) / 4, "These are the Fourier series coefficients. The DFT has no 1/N."),
            Mistake(lambda g: np.abs(np.fft.fft(g.x)), "These are the magnitudes. Give the complex numbers."),
            Mistake(lambda g: np.fft.fft(np.roll(g.x, 1)), "The first sample has n = 0, so its factor is always 1."),
            Mistake(
                lambda g: np.fft.fft(g.x)[[0, 1, 2, 1]],
                "For real samples, X[3] is the conjugate of X[1], and not a copy.",
            ),
            Mistake(lambda g: np.fft.fft(g.x).real, "These are the real parts. Give the complex numbers."),
            Mistake(
                lambda g: np.fft.ifft(g.x),
                "That is the inverse DFT. The DFT has a minus sign in its exponent, and no 1/N.",
            ),
        ],
    ),
    hints=[
        "For $N = 4$ the powers of $W$ are $1, -j, -1, j$, and then they repeat.",
        "Bin $k$ takes every $k$th of those powers. Bin 2, for instance, uses $1, -1, 1, -1$.",
    ],
)


def unit_tone_height(g):
    return abs(np.fft.fft(np.cos(TAU * g.k * np.arange(g.N) / g.N))[g.k])


def cycles_in(g):
    return min(g.k, g.N - g.k)


read_a_bin = Exercise(
    "read_a_bin",
    title="Reading a bin",
    variable="tone",
    points=2,
    given={"N": "samples", "fs": "sample rate (Hz)", "k": "the bin", "height": "|X[k]|"},
    variants=pool(N=[40, 64], fs=[6000, 10000], k=[35, 37], height=[112, 176]),
    practice=[
        {"N": N, "fs": fs, "k": k, "height": height}
        for N, k, height in (
            (32, 27, 80),
            (32, 6, 56),
            (50, 41, 75),
            (50, 32, 140),
            (80, 14, 100),
            (80, 57, 260),
            (100, 88, 35),
            (100, 23, 450),
            (128, 100, 96),
            (200, 170, 380),
        )
        for fs in (1600, 8000, 48000)
    ],
    symbols={"height": r"\lvert X[k]\rvert"},
    answer=Parts(
        frequency=Number(
            lambda g: abs(np.fft.fftfreq(g.N, 1 / g.fs)[g.k]),
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: (g.N - cycles_in(g)) * g.fs / g.N,
                    "That lies above fs/2. What do the upper bins stand for?",
                ),
                Mistake(
                    lambda g: (g.k / g.N - 1) * g.fs if 2 * g.k > g.N else None,
                    "That is the bin's frequency. The cosine's is positive.",
                ),
                Mistake(
                    lambda g: cycles_in(g) * g.fs / (g.N - 1) if g.N < 200 else None,
                    "The bins are fs/N apart: fs itself is not a bin.",
                ),
                Mistake(
                    lambda g: (g.N - 1 - g.k) * g.fs / g.N if 2 * g.k > g.N else None,
                    "The mirror image of bin k is N − k, not N − 1 − k.",
                ),
                Mistake(lambda g: cycles_in(g) * g.fs / (2 * g.N), "The N bins span the whole of fs, and not fs/2."),
                Mistake(cycles_in, "That is the number of cycles in the record. The bins are fs/N apart."),
                Mistake(
                    lambda g: (g.k / g.N - 0.5) * g.fs if 2 * g.k > g.N else None,
                    "The upper bins mirror the lower ones. Count down from N, not up from N/2.",
                ),
                Mistake(
                    lambda g: (g.k - 1) * g.fs / g.N if 2 * g.k < g.N else None,
                    "That is one bin too low. Counting from 0, bin k lies k bins above 0 Hz.",
                ),
                Mistake(
                    lambda g: (cycles_in(g) + 1) * g.fs / g.N,
                    "That is one bin too high. Bin 0 is at 0 Hz, and bin N would be at fs.",
                ),
            ],
        ),
        amplitude=Number(
            lambda g: g.height / unit_tone_height(g),
            mistakes=[
                Mistake(lambda g: g.height / g.N, "This bin holds only one of the cosine's two complex tones."),
                Mistake(lambda g: 2 * g.height, "A bin is a sum of N samples, so it grows with N."),
                Mistake(lambda g: g.height, "That is the bin's height. It grows with N, and the amplitude does not."),
                Mistake(lambda g: g.height / (2 * g.N), "The bin holds half of the cosine, so the 2 multiplies."),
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
    return bisect.bisect_left(range(10**6), lobes * g.fs, key=lambda L: g.gap * L)


def least_size(fs, spacing):
    return next(2**p for p in itertools.count() if fs <= spacing * 2**p)


plan = Exercise(
    "plan",
    title="Planning a measurement",
    variable="sizes",
    points=2,
    given={"fs": "sample rate (Hz)", "gap": "distance between the tones (Hz)", "spacing": "widest bin spacing (Hz)"},
    variants=pool(fs=[1200, 3000, 4800], gap=[3, 4, 6], spacing=[0.25, 0.5]),
    practice=pool(fs=[500, 1000, 2500, 6000], gap=[5, 7, 8, 12], spacing=[0.2, 1]),
    symbols={"gap": r"\Delta f", "spacing": r"\delta f"},
    answer=Parts(
        L=Number(
            least_length,
            exact=True,
            mistakes=[
                Mistake(lambda g: least_length(g, 1), "That would do for a rectangular window. Hann's lobe is wider."),
                Mistake(lambda g: least_length(g, 4), "The rule asks for half a main lobe between the tones."),
                Mistake(lambda g: g.fs / g.spacing, "Close bins can be had by padding. What must be measured?"),
                Mistake(
                    lambda g: 2 * g.fs // g.gap if 2 * g.fs % g.gap else None,
                    "With that many the lobes are still just too wide. Round up.",
                ),
                Mistake(
                    lambda g: 2 * g.fs / g.gap if 2 * g.fs % g.gap else None,
                    "Samples come in whole numbers. Which way must you round?",
                    when=lambda L, g: L % 1 != 0 and 0 < least_length(g) - L < 1,
                ),
                Mistake(
                    lambda g: least_size(2 * g.fs, g.gap),
                    "That is enough, but not the fewest. Only the padded length must be a power of two.",
                ),
            ],
        ),
        N=Number(
            lambda g: least_size(g.fs, g.spacing),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.fs / g.spacing, "That gives the spacing, but it is not a power of two."),
                Mistake(lambda g: least_size(g.fs, g.spacing) // 2, "Those bins are too far apart. They span all fs."),
                Mistake(lambda g: 2 * least_size(g.fs, g.spacing), "That is enough, but not the least."),
                Mistake(
                    lambda g: np.log2(least_size(g.fs, g.spacing)), "That is the exponent. Give the length itself."
                ),
                Mistake(
                    lambda g: unless(
                        least_size(2 * g.fs, g.gap), least_size(g.fs, g.spacing), least_size(g.fs, g.spacing) // 2
                    ),
                    "That holds the record, but its bins are too far apart.",
                ),
                Mistake(
                    lambda g: least_size(g.fs, g.spacing) - least_length(g),
                    "That is the number of zeros. Give the whole length.",
                ),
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


def all_bins(g, X4=None):
    half = given_bins(g)
    return np.append(half, [half[2].conj() if X4 is None else X4, half[1].conj()])


def unless_another_x0(g, wrong, *others):
    return unless(wrong, samples_of(g)[0], g.real[0] / 6, all_bins(g).sum(), *others)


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
    practice=[
        {"real": [first, R1, R2, last], "imag": [0, I1, I2, 0]}
        for first, last in ((10, 2), (12, -4), (5, 7), (9, -3), (16, 6))
        for (R1, I1), (R2, I2) in itertools.product([(3, -2), (-1, 4)], [(4, 1), (2, -5), (6, -3)])
    ],
    symbols={"real": "R", "imag": "I", "bins": "X"},
    answer=Parts(
        X4=Number(
            lambda g: np.fft.fft(samples_of(g))[4],
            mistakes=[
                Mistake(lambda g: given_bins(g)[2], "That is the right partner, but the phase folds with a change."),
                Mistake(lambda g: given_bins(g)[1].conj(), "That is X[5]. Bin k pairs with bin N − k."),
                Mistake(
                    lambda g: -given_bins(g)[2].conj(),
                    "That is the right partner. Conjugating changes the sign of the imaginary part, not the real one.",
                ),
                Mistake(
                    lambda g: -given_bins(g)[2],
                    "That is the right partner. Conjugating changes the sign of the imaginary part alone.",
                ),
                Mistake(lambda g: given_bins(g)[1], "Bin k pairs with bin N − k, and the two are conjugates."),
                Mistake(
                    lambda g: unless(g.real[0], g.real[3]),
                    "The bins repeat after N = 6, not after 4. Which bin is the mirror image of bin 4?",
                ),
                Mistake(lambda g: g.real[3], "That is X[3], the middle of the mirror. Bin k pairs with bin N − k."),
            ],
        ),
        x0=Number(
            lambda g: samples_of(g)[0],
            atol=0.005,
            mistakes=[
                Mistake(lambda g: g.real[0] / 6, "X[0]/N is the mean of the samples. Put n = 0 in the inverse DFT."),
                Mistake(lambda g: given_bins(g).sum() / 6, "The inverse DFT sums over all six bins."),
                Mistake(
                    lambda g: unless(all_bins(g).sum().real, samples_of(g)[0], g.real[0] / 6),
                    "That is the sum of the bins. The inverse DFT has a factor 1/N.",
                ),
                Mistake(
                    lambda g: unless_another_x0(g, g.real[0]),
                    "That is X[0], the sum of the samples. Put n = 0 in the inverse DFT.",
                ),
                Mistake(lambda g: unless_another_x0(g, sum(g.real) / 6), "The two bins that are not given count too."),
                Mistake(
                    lambda g: unless_another_x0(g, sum(g.real) / 3, sum(g.real) / 6, g.real[0]),
                    "Bins 0 and N/2 have no partner, so count them once.",
                ),
                Mistake(lambda g: given_bins(g).sum() / 4, "The DFT has six bins. Add all six, and divide by 6."),
            ],
        ),
        energy=Number(
            lambda g: np.sum(samples_of(g) ** 2),
            mistakes=[
                Mistake(lambda g: 6 * np.sum(samples_of(g) ** 2), "Plancherel's theorem has a factor 1/N."),
                Mistake(lambda g: np.sum(abs(given_bins(g)) ** 2) / 6, "The two bins that are not given count too."),
                Mistake(lambda g: np.sum(abs(given_bins(g)) ** 2) / 3, "Bins 0 and N/2 have no partner: count once."),
                Mistake(
                    lambda g: unless(np.sum(abs(given_bins(g)) ** 2), np.sum(abs(all_bins(g)) ** 2)),
                    "Add all six bins, and remember the factor 1/N.",
                ),
                Mistake(
                    lambda g: np.sum(samples_of(g) ** 2) / 6,
                    "That is the power, the mean of x². The energy has one factor 1/N, not two.",
                ),
                Mistake(
                    lambda g: unless(
                        np.mean(all_bins(g) ** 2).real,
                        np.sum(abs(given_bins(g)) ** 2) / 6,
                        np.sum(samples_of(g) ** 2) / 6,
                    ),
                    "Square the magnitudes of the bins, not the complex numbers.",
                ),
            ],
        ),
    ).following(
        x0=lambda g, own: all_bins(g, own.X4).mean(), energy=lambda g, own: np.mean(abs(all_bins(g, own.X4)) ** 2)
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
    practice=pool(a=[0.75, 0.8, 0.85, 0.9, 0.95, -0.9], m=[1, 3, 7, 8, 9]),
    answer=Expression(
        lambda g: decay_bins(g, g.m),
        over={"k": range(12)},
        most_uses=10,
        mistakes=[
            Mistake(lambda g: decay_bins(g, 0), "That is X[k]. Now apply the shift."),
            Mistake(lambda g: decay_bins(g, -g.m), "Your shift is an advance. Check the sign of its exponent."),
            Mistake(
                lambda g: lambda k: decay_bins(g, g.m)(k) / (1 - g.a**12),
                "You summed the series to infinity. The record stops after 12 samples.",
            ),
            Mistake(
                lambda g: lambda k: decay_bins(g, 0)(k) / (1 - g.a**12),
                "You summed the series to infinity, and left out the shift. The record stops after 12 samples.",
            ),
            Mistake(
                lambda g: lambda k: decay_bins(g, g.m)(k) - g.a**11 * np.exp(-1j * TAU * k * (11 + g.m) / 12),
                "Your series has 11 terms. From n = 0 to 11 there are 12.",
            ),
            Mistake(
                lambda g: lambda k: decay_bins(g, g.m)(k) * (1 - g.a**11) / (1 - g.a**12),
                "The power in the numerator is the number of terms. From n = 0 to 11 there are 12.",
            ),
            Mistake(
                lambda g: lambda k: decay_bins(g, 0)(k) * np.exp(-1j * TAU * g.m / 12),
                "The shift turns each bin by its own angle, so its exponent needs k.",
            ),
            Mistake(
                lambda g: lambda k: decay_bins(g, 0)(k - g.m),
                "You shifted the bins. A delay in time leaves them in place, and turns their phases.",
            ),
            Mistake(
                lambda g: lambda k: decay_bins(g, g.m)(k) / g.a**g.m,
                "A circular delay only moves the samples, so it brings no power of a.",
            ),
            Mistake(
                lambda g: lambda k: decay_bins(g, g.m)(k) * g.a**g.m,
                "A circular delay only moves the samples around, so it does not scale them.",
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
    practice=pool(
        x=[
            [6, 2, -1, 4, 3, -2, 1, 5, 2],
            [1, 5, 3, -2, 7, 4, -3, 2, 5],
            [3, -4, 2, 6, 1, 5, 2, -1, 4],
            [7, 1, 4, -3, 2, 6, -2, 3, -1],
            [2, 3, -5, 1, 6, -1, 4, 2, 7],
            [5, 4, 1, 2, -3, 3, 6, -2, 1],
            [-2, 6, 3, 5, 1, -4, 2, 7, 3],
            [4, -1, 5, 3, 2, 7, -4, 1, 6],
            [1, 2, 7, -5, 3, 4, 5, -1, 2],
            [8, 3, -2, 1, -4, 2, 3, 6, 5],
        ],
        N=[2, 3, 4],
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
            Mistake(
                lambda g: [sum(g.x[start : start + g.N]) for start in range(0, 9, g.N)],
                "You added neighboring samples. Those that share a factor are N apart.",
            ),
            Mistake(
                lambda g: from_dtft_samples(g) / g.N,
                "The 1/N of the inverse DFT is used up by its sum of N terms. The samples simply add.",
            ),
            Mistake(
                lambda g: np.reshape(g.x[:8], (-1, g.N)).sum(axis=0) if g.N == 2 else None,
                "The ninth sample goes around too.",
            ),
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
    practice=pool(
        x=[[1, 3, 0, 2, 4], [2, -1, 3, 1, 2], [4, 1, 2, 0, -1], [3, 2, -1, 4, 1], [1, 0, 5, -2, 3], [-1, 2, 1, 3, 2]],
        h=[[2, 3], [3, 1, 2], [1, -2, 4], [2, 1, 3, -1], [1, 2, 0, -1, 3]],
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
                Mistake(
                    lambda g: np.multiply(g.x, np.pad(g.h, (0, 5 - len(g.h)))),
                    "It is the bins that multiply, not the samples.",
                ),
                Mistake(
                    lambda g: by_dft(g.x, g.h[::-1], 5),
                    "Your taps are backward. h[0] goes with x as it stands, and h[1] with x delayed by one.",
                ),
            ],
        ),
        size=Number(
            lambda g: len(np.convolve(g.x, g.h)),
            exact=True,
            mistakes=[
                Mistake(lambda g: len(g.x) + len(g.h), "That is enough, but not the least."),
                Mistake(lambda g: len(g.x), "That holds the longer input. The output must fit too."),
                Mistake(
                    lambda g: 8 if len(g.h) == 2 else 16 if len(g.h) == 5 else None,
                    "That is enough, but a DFT's size need not be a power of two.",
                ),
                Mistake(
                    lambda g: 9 if len(g.h) < 4 else None,
                    "That is enough, but not the least. The zeros that pad h do not count.",
                ),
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


def offset_of(g):
    return abs(cycles_of(g) - round(cycles_of(g)))


between_bins = Exercise(
    "between_bins",
    title="A tone between two bins",
    variable="loss",
    given={"f": "frequency of the tone (Hz)", "fs": "sample rate (Hz)", "L": "samples"},
    variants=pool(f=[1024, 1108, 1226, 1312, 1426, 1505], fs=[8000], L=[100, 200]),
    practice=pool(
        f=[617, 734, 868, 1017, 1137, 1283, 1362, 1571, 1729, 1891, 2126, 2343],
        fs=[8000],
        L=[80, 160, 200, 400],
        where=lambda g: 0.16 < offset_of(g) < 0.44,
    ),
    symbols={"cycles": "c", "ratio": "G"},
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
            Mistake(
                lambda g: unless(
                    -20 * np.log10(np.sinc(offset_of(g) / np.pi)), 10 ** (-shortfall_db(g.L, cycles_of(g)) / 20)
                ),
                "A π is missing. One bin is 2π/L, so the kernel's numerator is the sine of π times the offset.",
            ),
            Mistake(
                lambda g: -shortfall_db(g.L, cycles_of(g)),
                "That is the bin's level. The shortfall is the same number, taken as positive.",
            ),
            Mistake(
                lambda g: unless(shortfall_db(g.L, cycles_of(g)) / 2, 10 ** (-shortfall_db(g.L, cycles_of(g)) / 20)),
                "A bin's height is an amplitude, so take 20 log, not 10 log.",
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


def has_every_bin(results, g):
    """The first two tests have 20 and 8 samples."""
    return [len(amplitudes) for _, amplitudes in results[:2]] == [20, 8]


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
        examples=[(np.array([5, 3, 1, 3]), 8), (np.array([3.0, 1]), 10), (np.array([4.0, 1, 1]), 6)],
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
            Mistake(
                lambda g: lambda x, fs: fitted_amplitudes(x, fs)[::-1],
                "Return the frequencies first, and then the amplitudes.",
            ),
            Mistake(
                lambda g: scaled_by(lambda N: N),
                "Those are the heights of the bins. Divide by N, and count each cosine's mirror bin.",
            ),
            Mistake(
                lambda g: lambda x, fs: (np.fft.rfftfreq(len(x), 1 / fs), len(x) * fitted_amplitudes(x, fs)[1]),
                "A bin is a sum of N samples. Divide by N.",
            ),
            Mistake(
                lambda g: lambda x, fs: fitted_amplitudes(x, 1),
                "Your frequencies are in cycles per sample. Multiply by fs.",
            ),
            Mistake(
                lambda g: lambda x, fs: fitted_amplitudes(x, 1 / fs),
                "`rfftfreq` takes the time between samples, 1/fs, and not the rate.",
            ),
            Mistake(
                lambda g: lambda x, fs: fitted_amplitudes(x, len(x)),
                "Those are the bins' numbers. The bins are fs/N apart.",
            ),
            Mistake(
                lambda g: lambda x, fs: (np.fft.fftfreq(len(x), 1 / fs), np.abs(np.fft.fft(x)) / len(x)),
                "You return all N bins. Keep those from 0 up to fs/2.",
                when=has_every_bin,
            ),
            Mistake(
                lambda g: lambda x, fs: (np.fft.rfftfreq(len(x), 1 / fs), 2 * np.fft.rfft(x) / len(x)),
                "Your amplitudes are complex. Take the magnitudes of the bins.",
                when=lambda results, g: np.any(np.abs(np.imag(results[1][1])) > 1e-6),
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
    return np.array([block[n : n + len(h)] @ h[::-1] for n in range(len(new))]), block[len(new) :]


def step_with(outputs=None, memory=None):
    def step(new, saved, h):
        block, right = np.concatenate([saved, new]), direct_step(new, saved, h)
        y = np.fft.ifft(np.fft.fft(block) * np.fft.fft(h, len(block))).real
        return outputs(y, len(new)) if outputs else right[0], memory(new, saved, y) if memory else right[1]

    return step


def without_the_length(new, saved, h):
    block = np.concatenate([saved, new])
    return np.fft.irfft(np.fft.rfft(block) * np.fft.rfft(h, len(block)))[len(saved) :], block[len(new) :]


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
        without=[
            "convolve",
            "correlate",
            "polymul",
            "toeplitz",
            "circulant",
            "convolution_matrix",
            "scipy.signal",
            "scipy.ndimage",
        ],
        examples=[
            (np.array([3.0, 4, 5]), np.array([1.0]), np.array([1.0, 10])),
            (np.array([3.0]), np.array([1.0, 2]), np.array([1.0, 10, 100])),
            (np.array([1.0, 2]), np.array([]), np.array([3.0])),
        ],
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
            Mistake(lambda g: without_the_length, "`irfft` assumes an even length. Give it the block's length too."),
            Mistake(
                lambda g: lambda new, saved, h: (direct_step(new, 0 * saved, h)[0], direct_step(new, saved, h)[1]),
                "Your first outputs start from rest. Put `saved` in front of `new`.",
            ),
            Mistake(
                lambda g: step_with(memory=lambda new, saved, y: saved),
                "The outputs are right, but `saved` comes back unchanged. The next call needs the latest inputs.",
            ),
            Mistake(
                lambda g: step_with(outputs=lambda y, R: y[len(y) - R + 1 :]),
                "You discard one output too many. The wrap spoils only the first N − 1.",
            ),
            Mistake(
                lambda g: lambda new, saved, h: direct_step(new, saved, h[::-1]),
                "Your taps are backward. Multiply the two DFTs as they are, with no flip or conjugate.",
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
def guitar():
    return data.recording("guitar")


def height_at(f, start, windowed=True):
    samples, fs = guitar()
    n = np.arange(PIECE)
    piece = samples[start : start + PIECE] * (np.sin(np.pi * n / PIECE) ** 2 if windowed else 1)
    return abs(piece @ np.exp(-1j * TAU * f * n / fs))


@cache
def guitar_peak(start, windowed=True):
    """The frequency and height of the top of the DTFT near 370 Hz, by a search on the sum itself."""

    def depth(f):
        return -height_at(f, start, windowed)

    coarse = min(range(355, 386, 2), key=depth)
    best = optimize.minimize_scalar(depth, bounds=(coarse - 2, coarse + 2), method="bounded")
    return best.x, -best.fun


def amplitude_at(f, start):
    if not 355 <= f <= 385:
        raise ValueError("that is not the partial")
    return 4 * height_at(f, start) / PIECE


def tallest_bin(start):
    piece = guitar()[0][start : start + PIECE]
    return 4 * abs(np.fft.rfft(piece * np.hanning(PIECE))[36:39]).max() / PIECE


def unless_right(g, amplitude):
    return amplitude if abs(amplitude * PIECE / (4 * guitar_peak(g.start)[1]) - 1) > 0.011 else None


# Thousands of samples at which the peak stands clear of the bin at 370 Hz, and of the peak without a window.
CLEAR_PEAKS = [20, 21, 23, 35, 36, 39, 42, 43, 44, 48, 49, 51, 52, 56, 68]
CLEAR_PEAKS += [71, 79, 80, 84, 86, 88, 90, 95, 96, 101, 105, 107, 109, 111, 113]


def unless_near(g, f):
    others = 370, guitar_peak(g.start)[0], guitar_peak(g.start, windowed=False)[0]
    return f if all(abs(f - other) > 0.06 for other in others) else None


guitar_partial = Exercise(
    "guitar_partial",
    title="Measure a guitar",
    variable="partial",
    points=3,
    given={"start": "index of the first sample"},
    variants=pool(start=[38000, 50000, 62000, 82000, 94000, 102000, 118000, 122000]),
    practice=pool(start=[1000 * thousands for thousands in CLEAR_PEAKS]),
    symbols={"start": "n_0", "top": "i", "peak": "P", "total": "S"},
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
                Mistake(
                    lambda g: guitar_peak(g.start)[0] - 355,
                    "That counts from the start of the range. Add its first frequency.",
                ),
                Mistake(
                    lambda g: unless_near(g, round(guitar_peak(g.start)[0])),
                    "That is to the nearest hertz. Pad further, so that the bins are 0.05 Hz apart.",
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
    ).following(amplitude=lambda g, own: amplitude_at(own.frequency, g.start)),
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
