"""More problems for lesson 21, for practice: variants, judges, hints and known mistakes.

The references use SciPy's estimators and count windows, where the solutions work by hand.
"""

import numpy as np
from scipy import signal

from dsplab.checking import Array, Exercise, Mistake, Number, Parts, Written, pool


def lag_sum(x, lag):
    return signal.correlate(x, x)[len(x) - 1 + lag]


def wrapped_sum(g):
    return np.dot(g.x, np.roll(g.x, g.lag))


RECORDS = pool(
    x=[[a, -1, b, 2, -3, c] for a in (1, 4) for b in (-5, -4, 5, 6, 7, 9) for c in (-5, 3)],
    lag=[2, 4],
    where=lambda g: np.dot(g.x[2:], g.x[:-2]) != 0,
)
WRAPPED = "Your products wrap around. Those that would need a sample beyond the record are left out."
NOT_DIVIDED = "That is the sum of the products. An estimate of their mean must divide it."

two_estimates = Exercise(
    "two_estimates",
    title="Biased and unbiased",
    variable="estimates",
    points=2,
    given={"x": "samples", "lag": "in samples"},
    variants=RECORDS[:40:5],
    practice=RECORDS[:42],
    symbols={"lag": "l", "early": r"(x[0], x[1], \dots)", "late": r"(x[l], x[l + 1], \dots)"},
    answer=Parts(
        biased=Number(
            lambda g: lag_sum(g.x, g.lag) / 6,
            mistakes=[
                Mistake(lambda g: lag_sum(g.x, g.lag), NOT_DIVIDED),
                Mistake(
                    lambda g: lag_sum(g.x, g.lag) / (6 - g.lag),
                    "That divides by the number of products, which makes it unbiased.",
                ),
                Mistake(lambda g: lag_sum(g.x, g.lag) / 5, "Divide by the number of samples, and not by one less."),
                Mistake(lambda g: wrapped_sum(g) / 6, WRAPPED),
            ],
        ),
        unbiased=Number(
            lambda g: lag_sum(g.x, g.lag) / len(g.x[g.lag :]),
            mistakes=[
                Mistake(lambda g: lag_sum(g.x, g.lag), NOT_DIVIDED),
                Mistake(
                    lambda g: lag_sum(g.x, g.lag) / 6,
                    "That divides by the number of samples. There are fewer products.",
                ),
                Mistake(
                    lambda g: lag_sum(g.x, g.lag) / 5,
                    "N − 1 is right for the lag 1 only. Count the products at this lag.",
                ),
                Mistake(
                    lambda g: lag_sum(g.x, g.lag) / (7 - g.lag) if g.lag > 2 else None,
                    "You divide by one product too many. Count the pairs that overlap.",
                ),
                Mistake(
                    lambda g: lag_sum(g.x, g.lag) / g.lag,
                    "That divides by the lag, the number of products lost. Count those that are left.",
                ),
            ],
        ),
    ).following(unbiased=lambda g, own: own.biased * 6 / (6 - g.lag)),
    hints=[
        "Write the record under itself, shifted by the lag. How many pairs overlap?",
        "The two estimates share one sum, and differ in what it is divided by.",
    ],
)


def density(g, **options):
    return signal.periodogram(np.array(g.x, float), g.fs, **{"detrend": False} | options)[1]


FRAMES = pool(
    x=[[a, b, 1, c] for a in (5, 6) for b, c in ((2, -1), (-2, 1), (3, 1), (-1, -3), (0, 2))], fs=[10, 50, 200, 500]
)

four_samples = Exercise(
    "four_samples",
    title="A periodogram of four samples",
    variable="spectrum",
    points=2,
    given={"x": "samples (V)", "fs": "sample rate (Hz)"},
    variants=FRAMES[::5],
    practice=FRAMES,
    symbols={"X0": "X[0]", "X1": "X[1]", "X2": "X[2]", "P0": "P[0]", "P1": "P[1]", "P2": "P[2]"},
    answer=Parts(
        density=Array(
            density,
            unit="V²/Hz",
            mistakes=[
                Mistake(
                    lambda g: density(g) / [1, 2, 1],
                    "The middle bin has a mirror image at a negative frequency. Fold that in.",
                ),
                Mistake(
                    lambda g: density(g) * [2, 1, 2],
                    "The bins at 0 and fs/2 have no mirror image, and are not doubled.",
                ),
                Mistake(
                    lambda g: density(g) * [1, 1, 2], "The bin at fs/2 is its own mirror image, and is not doubled."
                ),
                Mistake(
                    lambda g: density(g, return_onesided=False), "That is two-sided. Fold the last bin onto its twin."
                ),
                Mistake(lambda g: density(g) * g.fs, "Divide by fs too, for power per hertz."),
                Mistake(lambda g: density(g) * 4, "Divide by the number of samples too."),
                Mistake(
                    lambda g: density(g, scaling="spectrum"),
                    "That is the power in each bin. Divide it by the bins' width.",
                ),
                Mistake(lambda g: density(g, detrend="constant"), "The mean has been removed. It belongs in bin 0."),
                Mistake(
                    lambda g: np.abs(np.fft.rfft(g.x)) * [1, 2, 1] / (4 * g.fs),
                    "A power takes the square of each magnitude.",
                ),
                Mistake(
                    lambda g: np.fft.rfft(g.x).real ** 2 * [1, 2, 1] / (4 * g.fs),
                    "X[1] is complex. Its imaginary part has power too.",
                ),
            ],
        ),
        power=Number(
            lambda g: np.mean(np.square(g.x)),
            unit="V²",
            mistakes=[
                Mistake(lambda g: density(g).sum(), "That adds up densities. An area needs the bins' width too."),
                Mistake(
                    lambda g: np.sum(np.square(g.x)),
                    "That is four times too much. The bins are fs/4 wide, and power is the mean of the squares.",
                ),
                Mistake(lambda g: np.sqrt(np.mean(np.square(g.x))), "That is the RMS value. The power is its square."),
                Mistake(lambda g: np.var(g.x), "That is the variance. The mean has power too."),
            ],
        ),
    ).following(power=lambda g, own: np.sum(own.density) * g.fs / 4),
    hints=[
        r"A DFT of four samples needs only the factors $1$, $-j$, $-1$ and $j$.",
        r"Take $\lvert X[k]\rvert^2/(f_sN)$. Which bins have a mirror image?",
    ],
)


def starts(g, overlap=None):
    """The first sample of each window that fits."""
    shared = g.L * (g.overlap if overlap is None else overlap) // 100
    return range(0, g.seconds * g.fs - g.L + 1, g.L - shared)


def hops_in_the_record(g):
    count = g.seconds * g.fs // starts(g).step
    return None if count - len(starts(g)) in (0, 1) else count


def columns_from_step(g, own):
    return (g.seconds * g.fs - g.L) // round(own.step * g.fs / 1000) + 1


GRIDS = pool(fs=[5000, 8000, 10_000, 16_000], L=[128, 256, 512, 640, 1024], overlap=[25, 75], seconds=[3])

spectrogram_grid = Exercise(
    "spectrogram_grid",
    title="The grid of a spectrogram",
    variable="grid",
    points=3,
    given={"fs": "sample rate (Hz)", "L": "window (samples)", "overlap": "of the windows (%)", "seconds": "recorded"},
    variants=[grid | {"seconds": 2} for grid in GRIDS[::5]],
    practice=GRIDS[4:],
    symbols={"overlap": "p", "seconds": "T"},
    answer=Parts(
        spacing=Number(
            lambda g: np.fft.rfftfreq(g.L, 1 / g.fs)[1],
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: 1 / g.seconds,
                    "That is for one DFT of the whole recording. Each column has only a window of it.",
                ),
                Mistake(lambda g: g.fs / g.L / 2, "The L bins span all of fs, though we plot only half."),
                Mistake(lambda g: g.fs / starts(g).step, "The bins depend on the window's length, and not on the hop."),
            ],
        ),
        step=Number(
            lambda g: 1000 * starts(g)[1] / g.fs,
            unit="ms",
            mistakes=[
                Mistake(
                    lambda g: 1000 * starts(g, 100 - g.overlap).step / g.fs,
                    "That is the part that two windows share. The window moves on by the rest.",
                ),
                Mistake(
                    lambda g: 1000 * g.L / g.fs, "That is the window's length. Windows that overlap move on by less."
                ),
                Mistake(lambda g: starts(g).step, "That is in samples. Give milliseconds."),
            ],
        ),
        columns=Number(
            lambda g: len(starts(g)),
            exact=True,
            mistakes=[
                Mistake(lambda g: len(starts(g)) - 1, "That counts the hops. The first window needs none."),
                Mistake(
                    lambda g: len(starts(g)) + 1,
                    "That is one window too many: the last would run past the end. Count only those that fit.",
                ),
                Mistake(hops_in_the_record, "The last window would run past the end. Count only those that fit."),
                Mistake(
                    lambda g: len(starts(g, 0)), "That is with no overlap. The window moves on by less than its length."
                ),
                Mistake(
                    lambda g: g.L // 2 + 1, "That is the number of rows, one for each frequency. The columns are times."
                ),
            ],
        ),
    ).following(columns=columns_from_step),
    hints=[
        "By how many samples does the window move from one column to the next?",
        "Place the first window. How many whole hops fit in the samples that are left?",
    ],
)

why_still_ragged = Exercise(
    "why_still_ragged",
    title="Why a longer record is no smoother",
    points=4,
    answer=Written(
        "Each bin is the sum of the squares of just two random numbers, its real and imaginary parts, so its "
        "standard deviation equals its mean at any length. The longer record only gives 100 times as many bins, "
        "closer together. She should cut it into 100 segments of 1 s, and average their periodograms. The "
        r"variance then falls by 100, so the scatter falls to $1/\sqrt{100}$, or 10%. She gives up resolution: the "
        "bins are 1 Hz apart again, instead of 0.01 Hz.",
        rubric={
            "Says that each bin rests on the same few random values at any length, and more samples only add bins": 1,
            "Cuts the record into segments, and averages their periodograms": 1,
            "Finds that 100 segments divide the scatter by 10, or the variance by 100": 1,
            "Says that the price is coarser frequency resolution": 1,
        },
    ),
    hints=[
        "How many random numbers go into the squared size of one DFT bin?",
        "What does averaging $K$ uncorrelated values do to a variance? Where could she get $K$ periodograms?",
    ],
)

EXERCISES = [two_estimates, four_samples, spectrogram_grid, why_still_ragged]
