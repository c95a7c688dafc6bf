"""The private part of the sheet 21_correlation_and_spectra: variants, judges, hints and known mistakes.

The references use SciPy, searches and other estimators, where the solutions use the lesson's formulas.
"""

from functools import cache

import numpy as np
from scipy import signal

from dsplab import data
from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

by_hand = Exercise(
    "by_hand",
    title="A correlation by hand",
    variable="r",
    given={"a": "x[0]", "b": "x[2]"},
    variants=pool(a=[3, 4, -2], b=[5, -3, 6]),
    practice=pool(a=[2, 5, 6, 7, -3, -4], b=[3, 4, 8, -2, -5]),
    answer=Array(
        lambda g: signal.correlate([g.a, 1, g.b], [2, -1]),
        exact=True,
        mistakes=[
            Mistake(
                lambda g: np.convolve([g.a, 1, g.b], [2, -1]), "That is the convolution. Correlation does not flip y."
            ),
            Mistake(
                lambda g: signal.correlate([2, -1], [g.a, 1, g.b]), "That is r_yx. The lag is added to the index of x."
            ),
            Mistake(
                lambda g: [2 - g.b, 2 * g.a - 1, -g.a, 0],
                "You slid y the wrong way. At a positive lag, y[0] lies under a later sample of x.",
            ),
            Mistake(
                lambda g: [2 * g.b - g.a, 2 * g.a - 1, 2 - g.b, 2 * g.b - g.a],
                "That is a circular correlation. Outside its three samples x is zero, and does not repeat.",
            ),
            Mistake(lambda g: signal.correlate([g.a, 1, g.b], [2, 1]), "The minus sign of y[1] is lost."),
        ],
    ),
    hints=["Write out the sum: $y$ has only two samples.", "At lag $l$, $y[0]$ lies under $x[l]$."],
)


def gain(g, w):
    return np.abs(1 + g.c * np.exp(-2j * w))


ALREADY_SQUARED = "The number given is already the variance, σ². Do not square it again."
ROOT_TAKEN = "A power goes with the variance σ², and not with its root σ."


def psd_from_power(g, own):
    """The power is the autocorrelation at lag 0, and so the constant term."""
    power = own.power
    if not 0 < power < 10 * g.variance:
        raise ValueError("no power is negative, and a huge one would hide the cosine")
    return lambda omega: power + 2 * g.variance * g.c * np.cos(2 * omega)


filtered_noise = Exercise(
    "filtered_noise",
    title="Filtered noise",
    variable="noise",
    points=2,
    given={"variance": "of the input", "c": "the second tap"},
    variants=pool(variance=[3, 5], c=[-0.8, -0.4, 0.3, 0.6]),
    practice=pool(variance=[3, 6, 7, 8, 10], c=[-0.9, -0.7, -0.3, 0.2, 0.5, 0.7]),
    symbols={"variance": r"\sigma^2"},
    answer=Parts(
        power=Number(
            lambda g: g.variance * np.mean(gain(g, np.pi * np.arange(16) / 8) ** 2),
            mistakes=[
                Mistake(
                    lambda g: g.variance * (1 + g.c) ** 2, "That is the PSD at 0. Uncorrelated terms add in power."
                ),
                Mistake(lambda g: g.variance * (1 + abs(g.c)), "A gain of c multiplies the power by c²."),
                Mistake(lambda g: 1 + g.c**2, "That is the filter's power gain. The input's variance is not 1."),
                Mistake(lambda g: g.variance**2 * (1 + g.c**2), ALREADY_SQUARED),
                Mistake(lambda g: g.variance**0.5 * (1 + g.c**2), ROOT_TAKEN),
                Mistake(
                    lambda g: g.variance * (1 - g.c**2),
                    "The two powers add, whatever the sign of the tap: c² is positive.",
                ),
                Mistake(
                    lambda g: g.variance * (1 + g.c) if g.c < 0 else None,
                    "That is the gain at 0 Hz. Square each tap, and then add.",
                ),
                Mistake(lambda g: g.variance, "That is the input's power. The delayed term brings some more."),
            ],
        ),
        psd=Expression(
            lambda g: lambda omega: g.variance * gain(g, omega) ** 2,
            over={"omega": (-np.pi, np.pi)},
            mistakes=[
                Mistake(lambda g: lambda omega: g.variance * gain(g, omega), "Power takes the square of the gain."),
                Mistake(
                    lambda g: lambda omega: g.variance * (1 + g.c * np.exp(-2j * omega)),
                    "That is σ² times H itself. A PSD is real: it takes the squared magnitude of H.",
                ),
                Mistake(lambda g: lambda omega: gain(g, omega) ** 2, "That is |H|² alone. The input's PSD is not 1."),
                Mistake(
                    lambda g: lambda omega: g.variance * gain(g, omega / 2) ** 2, "The second tap is two samples late."
                ),
                Mistake(lambda g: lambda omega: (g.variance * gain(g, omega)) ** 2, ALREADY_SQUARED),
                Mistake(lambda g: lambda omega: g.variance**0.5 * gain(g, omega) ** 2, ROOT_TAKEN),
                Mistake(
                    lambda g: lambda omega: g.variance * (1 + g.c**2) + 0 * omega,
                    "The output is not white. Samples two apart share an input, and that makes a cosine term.",
                ),
                Mistake(
                    lambda g: lambda omega: g.variance * (1 + g.c**2 + g.c * np.cos(2 * omega)),
                    "The lags 2 and −2 both count, and their two exponentials add up to twice a cosine.",
                ),
                Mistake(
                    lambda g: lambda omega: g.variance * gain(g, omega + np.pi / 2) ** 2,
                    "The cosine has the wrong sign. It takes that of the second tap.",
                ),
                Mistake(
                    lambda g: lambda omega: g.variance * (1 + g.c * np.exp(-2j * omega)) ** 2,
                    "That squares H. A PSD is real: multiply H by its conjugate.",
                ),
                Mistake(
                    lambda g: lambda omega: g.variance * (1 + g.c * np.cos(2 * omega)) ** 2,
                    "That squares only the real part of H. Add the square of its imaginary part.",
                ),
            ],
        ),
    ).following(psd=psd_from_power),
    hints=["Which outputs share an input sample?", r"Either transform $r_{yy}$, or use $S_y = |H|^2 S_x$."],
)


def millivolts(g, low=1000, per_decade=10):
    return 1e3 * np.trapezoid([10 ** (g.level / per_decade)] * 2, [low, g.edge]) ** 0.5


def with_width(g, exponent):
    """The RMS value in one hertz, times a power of the width. On one variant these meet other mistakes."""
    in_one_hertz, width = millivolts(g, low=g.edge - 1), g.edge - 1000
    return None if np.isclose(in_one_hertz * width, 1e3, rtol=0.02) else in_one_hertz * width**exponent


band_power = Exercise(
    "band_power",
    title="Reading a density",
    variable="rms",
    given={"level": "of the PSD (dB re 1 V²/Hz)", "edge": "upper edge (Hz)"},
    variants=pool(level=[-72, -85, -93], edge=[3400, 5000, 9000]),
    practice=pool(level=[-64, -76, -78, -80, -88, -96], edge=[2500, 3000, 4000, 6000, 8000]),
    symbols={"level": "D", "edge": "f_2"},
    answer=Number(
        millivolts,
        unit="mV",
        mistakes=[
            Mistake(lambda g: millivolts(g, low=0), "The band starts at 1 kHz, not at 0."),
            Mistake(lambda g: millivolts(g, per_decade=20), "A PSD is a power, so its decibels are 10 log₁₀."),
            Mistake(lambda g: millivolts(g) * 2**0.5, "A one-sided PSD already counts the negative frequencies."),
            Mistake(
                lambda g: millivolts(g) / 2**0.5,
                "The root of the power is the RMS value already. Nothing needs halving.",
            ),
            Mistake(
                lambda g: millivolts(g) ** 2 / 1e3,
                "That is 1000 times the power in V². Take the root before you go to mV.",
            ),
            Mistake(
                lambda g: millivolts(g) ** 2 / 1e6, "That is the power, in V². Take its root, and give that in mV."
            ),
            Mistake(
                lambda g: millivolts(g) / 1e3**0.5,
                "A factor of 1000 is under the root. Take the width in Hz, and go from V to mV after the root.",
            ),
            Mistake(
                lambda g: with_width(g, 1),
                "Powers add across a band, and RMS values do not. Multiply by the width before you take the root.",
            ),
            Mistake(lambda g: with_width(g, 0), "That is the noise in one hertz. The band is wider."),
        ],
    ),
    hints=["Turn the level into V²/Hz first.", "Power is the area under the density."],
)

plan = Exercise(
    "plan",
    title="Plan a measurement",
    variable="plan",
    points=2,
    given={"fs": "sample rate (Hz)", "spacing": "of the bins (Hz)", "percent": "standard deviation (%)"},
    variants=pool(fs=[2000, 8000], spacing=[0.25, 4], percent=[5, 10]),
    practice=pool(fs=[1000, 6000, 16_000], spacing=[0.5, 2, 8, 10], percent=[2, 4, 20]),
    symbols={"spacing": r"\Delta f", "percent": "p"},
    answer=Parts(
        length=Number(
            lambda g: np.count_nonzero(np.arange(0, g.fs, g.spacing) < g.fs),
            unit="samples",
            exact=True,
            mistakes=[
                Mistake(lambda g: g.fs / g.spacing / 2, "The L bins span all of fs, though we plot only half."),
                Mistake(
                    lambda g: g.fs * g.spacing, "The spacing is fs/L, so closer bins need a longer segment. Divide."
                ),
                Mistake(
                    lambda g: g.fs / g.spacing * (100 / g.percent) ** 2,
                    "That is the whole recording. The length is that of one segment.",
                ),
            ],
        ),
        duration=Number(
            lambda g: next(k for k in range(1, 9999) if k * g.percent**2 >= 100**2) / g.spacing,
            unit="s",
            mistakes=[
                Mistake(
                    lambda g: 100 / g.percent / g.spacing,
                    "Averaging divides the variance by K, and the deviation by √K.",
                ),
                Mistake(lambda g: (100 / g.percent) ** 2, "That is the number of segments. How long does each last?"),
                Mistake(
                    lambda g: 1 / g.spacing,
                    "That is one segment, whose periodogram scatters by 100%. Many must be averaged.",
                ),
                Mistake(lambda g: (100 / g.percent) ** 2 * g.fs / g.spacing, "That is in samples. Give seconds."),
                Mistake(
                    lambda g: (100 / g.percent) ** 0.5 / g.spacing,
                    "The deviation is 1/√K of the mean. To find K, square; do not take another root.",
                ),
            ],
        ),
    ).following(duration=lambda g, own: (100 / g.percent) ** 2 * own.length / g.fs),
    hints=["The spacing depends on the segment alone.", "How far does one periodogram scatter? And the mean of $K$?"],
)

shrinking_peak = Exercise(
    "shrinking_peak",
    title="A peak that shrinks",
    variable="outcome",
    answer=Choice(
        "c",
        reasons={
            "a": "The noise's power in each hertz is a fact about the noise. The scaling keeps it, at any length.",
            "b": "That is what `scaling='spectrum'` would show. The default is a density.",
            "d": "A tone has no width of its own. What happens to its power per hertz when the bins widen?",
        },
    ),
    hints=["What are the units of the plot?", "The area under the tone's peak cannot change."],
)


def pulse(g):
    return np.array([g.a, -2, 1, g.b])


def peak_snr(g):
    output = signal.correlate(pulse(g), pulse(g))
    return output.max() ** 2 / (g.variance * np.linalg.norm(pulse(g)) ** 2)


matched = Exercise(
    "matched",
    title="A matched filter",
    variable="matched",
    points=3,
    given={"a": "s[0]", "b": "s[3]", "variance": "of the noise"},
    variants=pool(a=[3, 5], b=[-1, 4], variance=[0.2, 3]),
    practice=pool(a=[2, 4, 6, -3], b=[-5, 3, 7], variance=[0.4, 1.5, 5]),
    symbols={"variance": r"\sigma^2"},
    answer=Parts(
        taps=Array(
            lambda g: np.flip(pulse(g)),
            mistakes=[
                Mistake(pulse, "Convolution flips its taps, so store them flipped."),
                Mistake(lambda g: -pulse(g), "The pulse is to be reversed in time, and not in sign."),
                Mistake(
                    lambda g: np.flip(pulse(g)) / np.linalg.norm(pulse(g)),
                    "The order is right, but the taps are not to be scaled.",
                ),
            ],
        ),
        snr=Number(
            lambda g: 10 * np.log10(peak_snr(g)),
            unit="dB",
            rtol=0,
            atol=0.06,
            mistakes=[
                Mistake(lambda g: 10 * np.log10(peak_snr(g) ** 2 * g.variance), "The filter amplifies the noise too."),
                Mistake(
                    lambda g: 10 * np.log10(peak_snr(g) / g.variance), "The number given is already the variance, σ²."
                ),
                Mistake(
                    lambda g: 10 * np.log10(peak_snr(g) * g.variance**0.5),
                    "Divide by the noise's power σ², and not by σ.",
                ),
                Mistake(
                    lambda g: 10 * np.log10(peak_snr(g) / 4),
                    "That is the mean SNR of an input sample. The filter gathers the energy of all four.",
                ),
                Mistake(
                    lambda g: 10 * np.log10(peak_snr(g) * g.variance),
                    "That is the pulse's energy alone. Compare it with the noise.",
                ),
            ],
        ),
        index=Number(
            lambda g: np.convolve(np.pad(pulse(g), 20), np.flip(pulse(g))).argmax(),
            exact=True,
            mistakes=[
                Mistake(20, "A causal filter cannot peak until it has seen the whole pulse."),
                Mistake(24, "Count again: the pulse has four samples, and the first is at 20."),
                Mistake(3, "That is for a pulse that starts at n = 0. This one comes later."),
                Mistake(26, "That is where the output ends. It peaks when the taps line up with the pulse."),
            ],
        ),
    ),
    hints=[
        "The filter must correlate its input with the pulse. Section 21.7 of the lesson has the SNR that this reaches.",
        "When does the pulse's last sample arrive?",
    ],
)


def spikes_of(g, power=-1):
    """With D = 1, which only spaces the spikes."""
    return np.fft.irfft(np.log(np.abs(np.fft.rfft([1, power * g.a], 512)) ** power))[1:4]


comb_cepstrum = Exercise(
    "comb_cepstrum",
    title="The cepstrum of a pole",
    variable="spikes",
    given={"a": "feedback gain"},
    variants=pool(a=[0.3, 0.4, 0.45, 0.6, 0.7, 0.75, 0.8, 0.9]),
    practice=pool(a=[*(k / 20 for k in range(-19, 20) if abs(k) >= 3), 0.32, 0.48, 0.64, 0.72]),
    answer=Array(
        spikes_of,
        mistakes=[
            Mistake(lambda g: 2 * spikes_of(g), "That is the complex cepstrum. The real one is its even part."),
            Mistake(
                lambda g: spikes_of(g, 1), "That is a single echo, 1 + a·z⁻ᴰ. This filter has it in the denominator."
            ),
            Mistake(lambda g: [g.a, g.a**2, g.a**3], "That is the impulse response. Take the logarithm first."),
            Mistake(
                lambda g: 2 * spikes_of(g, 1),
                "That is the complex cepstrum of a single echo. Here the echo is fed back, and the real one is wanted.",
            ),
            Mistake(lambda g: spikes_of(g) * [1, 2, 3], "The logarithm's series divides its k-th term by k."),
            Mistake(
                lambda g: spikes_of(g) * [1, 1, 1 / 2],
                "The logarithm's series divides by k. It is the exponential's that divides by k!.",
            ),
            Mistake(
                lambda g: -spikes_of(g),
                "That is the cepstrum of the denominator. Taking 1 over it changes the logarithm's sign.",
            ),
        ],
    ),
    hints=[
        r"$\log(1/v) = -\log v$. Use the series with $u = -a z^{-D}$.",
        "How is the real cepstrum related to the complex one?",
    ],
)


def scipys(**options):
    defaults = {"noverlap": 0, "detrend": False}
    return lambda x, fs, L: signal.welch(x, fs, "boxcar", L, **defaults | options)[1]


def all_doubled(x, fs, L):
    return 2 * scipys(return_onesided=False)(x, fs, L)[: L // 2 + 1]


def last_never_doubled(x, fs, L):
    density = all_doubled(x, fs, L)
    density[[0, -1]] /= 2
    return density


def averaged_first(x, fs, L):
    return scipys()(np.reshape(x[: len(x) // L * L], (-1, L)).mean(axis=0), fs, L)


def rescaled(factor):
    return lambda x, fs, L: scipys()(x, fs, L) * factor(len(x), fs, L)


bartlett = Exercise(
    "bartlett",
    title="Bartlett's method",
    variable="bartlett",
    points=2,
    answer=Function(
        lambda g: scipys(),
        cases=lambda g, rng: {
            "four whole segments": (1 + rng.normal(size=64), 250, 16),
            "a record with samples left over": (rng.normal(size=70), 8000, 16),
            "an odd segment length": (rng.normal(size=45), 100, 15),
            "one segment": (rng.normal(size=8), 2, 8),
        },
        examples=[(np.array([4.0, 1, 0, 1, 2, 0, 2, 0, 5]), 10, 4), (np.array([3.0, 0, 0]), 2, 3)],
        mistakes=[
            Mistake(lambda g: scipys(detrend="constant"), "The mean has been removed. It belongs in bin 0."),
            Mistake(
                lambda g: scipys(scaling="spectrum"),
                "That is power in each bin. Divide by the bins' width for power per hertz.",
            ),
            Mistake(lambda g: all_doubled, "The bins at 0 and fs/2 have no mirror image, and are not doubled."),
            Mistake(
                lambda g: lambda *case: all_doubled(*case) / 2,
                "A one-sided spectrum doubles the bins that have mirror images.",
            ),
            Mistake(
                lambda g: last_never_doubled, "When L is odd, no bin lies at fs/2. The last one has a mirror image too."
            ),
            Mistake(
                lambda g: rescaled(lambda N, fs, L: fs),
                "That is power per cycle-per-sample. Divide by fs for power per hertz.",
            ),
            Mistake(lambda g: rescaled(lambda N, fs, L: L), "A periodogram divides |X|² by the segment's length too."),
            Mistake(
                lambda g: rescaled(lambda N, fs, L: fs * L),
                "That is |X|² unscaled. A density divides it by fs and by L.",
            ),
            Mistake(
                lambda g: rescaled(lambda N, fs, L: N // L), "That is the sum of the periodograms. Take their mean."
            ),
            Mistake(
                lambda g: rescaled(lambda N, fs, L: L / N),
                "Each periodogram is divided by its segment's length, not the record's.",
            ),
            Mistake(
                lambda g: averaged_first,
                "Square each DFT before you average. Averaged first, their random phases cancel.",
            ),
            Mistake(
                lambda g: scipys(noverlap=None),
                "Your segments overlap by half, as in Welch's method. Here they must not.",
            ),
            Mistake(
                lambda g: scipys(return_onesided=False),
                "That is the two-sided spectrum. Keep the bins from 0 to fs/2, and fold the others onto them.",
            ),
            Mistake(
                lambda g: lambda x, fs, L: scipys()(np.pad(x, (0, -len(x) % L)), fs, L),
                "The samples left over are to be dropped, and not padded into one more segment.",
            ),
            Mistake(
                lambda g: lambda x, fs, L: signal.welch(x, fs, nperseg=L)[1],
                "By default `welch` uses a Hann window, overlaps, and removes the mean. None of that is wanted here.",
            ),
        ],
    ),
    hints=["`np.reshape` can put one segment in each row.", "Is there a bin at $f_s/2$ when $L$ is odd?"],
)


@cache
def speech():
    return data.recording("speech")[0]


def best_shift(first, second):
    """By the phase of the cross-spectrum, without its 0 Hz."""
    size = 2 * max(len(first), len(second))
    cross = np.fft.rfft(second - second.mean(), size) * np.fft.rfft(first - first.mean(), size).conj()
    return (np.fft.irfft(cross).argmax() + size // 2) % size - size // 2


def delay_cases(g, rng):
    def case(late, offset=0.0, length=4000):
        start = rng.integers(12_000, 16_000)
        first, second = speech()[start:][:4000], 0.4 * speech()[start - late :][:length]
        return first + offset + rng.normal(0, 0.01, 4000), second + offset + rng.normal(0, 0.01, length)

    return {
        "a later second microphone": case(rng.integers(10, 90)),
        "an earlier second microphone": case(-rng.integers(10, 90)),
        "large offsets": case(rng.integers(40, 90), offset=5.0),
        "unequal lengths": case(rng.integers(10, 90), length=3500),
    }


delay = Exercise(
    "delay",
    title="Which microphone is nearer?",
    variable="delay",
    points=2,
    answer=Function(
        lambda g: best_shift,
        cases=delay_cases,
        exact=True,
        examples=[
            (np.array([5.0, 9, 5, 5]), np.array([2.0, 2, 2, 6])),
            (np.array([0.0, 0, 0, 4, 0, 0]), np.array([0.0, 2, 0, 0])),
        ],
        mistakes=[
            Mistake(
                lambda g: lambda a, b: -best_shift(a, b),
                "The sign is reversed. The lag is positive when the first argument of `correlate` is later.",
            ),
            Mistake(
                lambda g: lambda a, b: best_shift(a, b) + len(a) - 1,
                "That is the peak's index. Lag 0 is not at index 0.",
            ),
            Mistake(
                lambda g: lambda a, b: signal.correlate(b, a).argmax() - len(a) + 1,
                "The offsets correlate too. Remove the means.",
            ),
            Mistake(
                lambda g: lambda a, b: signal.correlate(a, b).argmax() - len(b) + 1,
                "There are two slips. Remove the means, and give `correlate` the second recording first.",
            ),
            Mistake(
                lambda g: lambda a, b: len(b) - 1 - best_shift(a, b),
                "That is the peak's index, with the arrays in the other order. Lag 0 is not at index 0.",
            ),
            Mistake(
                lambda g: lambda a, b: best_shift(a, b) - 1,
                "You are one too low. Lag 0 is at the index len − 1, since indices start from 0.",
            ),
            Mistake(
                lambda g: lambda a, b: best_shift(a, b) + 1,
                "You are one too high. Lag 0 is at the index len − 1, since indices start from 0.",
            ),
            Mistake(lambda g: lambda a, b: abs(best_shift(a, b)), "Keep the sign: it says which microphone is nearer."),
            Mistake(
                lambda g: lambda a, b: best_shift(a, b) + len(a) - len(b),
                "The index of lag 0 comes from the other array's length. `signal.correlation_lags` works it out.",
            ),
        ],
    ),
    hints=[
        "Try it on a signal and a copy that you have delayed yourself.",
        "What is the correlation of two constants?",
    ],
)


def by_differences(frame, fs):
    """The shortest shift at which the waveform nearly repeats."""
    lags = np.arange(round(fs / 250), round(fs / 80))
    misfit = np.array([np.mean((frame[lag:] - frame[:-lag]) ** 2) for lag in lags])
    return fs / lags[misfit.argmin()]


def strongest(frame, fs):
    return np.abs(np.fft.rfft(frame * np.hanning(len(frame)), fs)).argmax()


def strongest_in_range(frame, fs):
    return 80 + np.abs(np.fft.rfft(frame * np.hanning(len(frame)), fs))[80:251].argmax()


# In seconds: steady stretches, on which every method agrees. Each group has its own pitch, so no one number passes.
VOWELS = [(0.86, 0.88, 0.9), (2.52, 2.56), (1.96, 3.22), (1.74,)]


def pitch_cases(g, rng):
    """At 8 kHz the voice is low. A search that assumes 16 kHz would find two periods of a higher one, and be right."""
    fourth, first, third, second = (speech()[round(16_000 * rng.choice(group)) - 320 :][:960] for group in VOWELS)
    narrow = signal.sosfilt(signal.butter(6, [300, 3400], "bandpass", fs=16_000, output="sos"), fourth)
    return {
        "a vowel": (first[320:], 16_000),
        "a quiet vowel sampled at 12 kHz": (0.01 * signal.resample_poly(second, 3, 4)[240:], 12_000),
        "a vowel sampled at 8 kHz": (signal.resample_poly(third, 1, 2)[160:], 8000),
        "a vowel by telephone": (narrow[320:], 16_000),
    }


pitch = Exercise(
    "pitch",
    title="The pitch of a real voice",
    variable="pitch",
    points=3,
    answer=Function(
        lambda g: by_differences,
        cases=pitch_cases,
        rtol=0.03,
        examples=[(np.tile([8.0, -2, -5, 3, 1, -1, 0, 0, 0, 0], 4), 1000)],
        mistakes=[
            Mistake(
                lambda g: strongest,
                "That is the strongest harmonic, which lies near a formant. The pitch is their spacing.",
            ),
            Mistake(
                lambda g: lambda frame, fs: fs / by_differences(frame, fs), "That is the period in samples. Give hertz."
            ),
            Mistake(
                lambda g: lambda frame, fs: 16_000 / fs * by_differences(frame, fs), "Use the `fs` that you are given."
            ),
            Mistake(
                lambda g: strongest_in_range,
                "You look for the fundamental in the spectrum, where it may be faint or missing. Find the period.",
            ),
            Mistake(
                lambda g: lambda frame, fs: 1 / by_differences(frame, fs), "That is the period in seconds. Give hertz."
            ),
            Mistake(
                lambda g: lambda frame, fs: fs / (fs / by_differences(frame, fs) - round(fs / 250)),
                "`argmax` counts from the start of your slice. Add that start back to get the period.",
            ),
            Mistake(
                lambda g: lambda frame, fs: fs,
                "Your period is only a few samples. Search only those that belong to pitches from 80 to 250 Hz.",
                when=lambda results, g: all(result > 2000 for result in results),
            ),
        ],
    ),
    hints=[
        "Plot the real cepstrum of samples 13440 to 14079 of the bundled sentence, windowed.",
        "Which quefrencies, in samples, belong to 250 Hz and to 80 Hz? Search only between them, and mind the offset.",
    ],
)

EXERCISES = [by_hand, filtered_noise, band_power, plan, shrinking_peak, matched, comb_cepstrum, bartlett, delay, pitch]
