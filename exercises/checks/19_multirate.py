"""The private part of the sheet 19_multirate: variants, judges, hints and known mistakes.

The references really insert and drop samples, and measure, where the solutions use formulas.
"""

import itertools
from functools import cache

import numpy as np
from scipy import interpolate, signal

from dsplab.checking import Array, Choice, Design, Exercise, Expression, Function, Mistake, Number, Parts, pool
from dsplab.spec import Spec

TAU = 2 * np.pi


def expanded(x, L):
    return np.kron(x, np.arange(L) == 0)


def factors(fs_in, fs_out):
    """L and M, from the first rate that is a multiple of both."""
    L = next(L for L in itertools.count(1) if L * fs_in % fs_out == 0)
    return L, L * fs_in // fs_out


def tones_in(x, fs):
    """The frequencies and amplitudes in a signal that holds whole periods."""
    amplitudes = 2 * abs(np.fft.rfft(x)) / len(x)
    bins = np.flatnonzero(amplitudes > 1e-6)
    return bins * fs / len(x), amplitudes[bins]


def tone(f, fs):
    """A tenth of a second."""
    return np.cos(TAU * f * np.arange(fs // 10) / fs)


SWAPPED = "L and M are swapped. The expander multiplies the rate, and the compressor divides it."
NOT_SMALLEST = "That is a multiple of the smallest. Cancel every common factor of the two rates."

plan = Exercise(
    "plan",
    title="Plan a converter",
    variable="plan",
    points=2,
    given={"fs_in": "input rate (Hz)", "fs_out": "output rate (Hz)"},
    variants=pool(fs_in=[20000, 22050, 50000], fs_out=[12000, 32000, 36000, 48000]),
    practice=pool(
        fs_in=[10000, 14000, 25000, 30000, 44100, 45000],
        fs_out=[8000, 12000, 16000, 18000, 36000, 48000],
        where=lambda g: min(factors(g.fs_in, g.fs_out)) > 1,
    ),
    symbols={"fs_in": r"f_\text{in}", "fs_out": r"f_\text{out}"},
    answer=Parts(
        L=Number(
            lambda g: factors(g.fs_in, g.fs_out)[0],
            exact=True,
            mistakes=[
                Mistake(lambda g: factors(g.fs_in, g.fs_out)[1], SWAPPED),
                Mistake(
                    lambda g: g.fs_out,
                    NOT_SMALLEST,
                    when=lambda L, g: L > 0 and L % factors(g.fs_in, g.fs_out)[0] == 0 == g.fs_out % L,
                ),
                Mistake(
                    lambda g: g.fs_out / g.fs_in, "That is the ratio L/M. Write it as a fraction of two whole numbers."
                ),
            ],
        ),
        M=Number(
            lambda g: factors(g.fs_in, g.fs_out)[1],
            exact=True,
            mistakes=[
                Mistake(lambda g: factors(g.fs_in, g.fs_out)[0], SWAPPED),
                Mistake(
                    lambda g: g.fs_in,
                    NOT_SMALLEST,
                    when=lambda M, g: M > 0 and M % factors(g.fs_in, g.fs_out)[1] == 0 == g.fs_in % M,
                ),
            ],
        ),
        cutoff=Number(
            lambda g: TAU * (min(g.fs_in, g.fs_out) / 2) / np.lcm(g.fs_in, g.fs_out),
            unit="rad/sample",
            mistakes=[
                Mistake(
                    lambda g: np.pi / min(factors(g.fs_in, g.fs_out)),
                    "That is the higher of the two limits. One filter must respect both.",
                ),
                Mistake(lambda g: min(g.fs_in, g.fs_out) / 2, "That is in Hz. Convert it, at the filter's own rate."),
                Mistake(
                    lambda g: np.pi * np.divide(*sorted([g.fs_in, g.fs_out])),
                    "That is at the higher of the two given rates. "
                    "The filter runs after the expander, at L times the input rate.",
                ),
            ],
        ),
    ).following(cutoff=lambda g, own: np.pi / max(own.L, own.M)),
    hints=[
        "Write the output rate over the input rate, and cancel.",
        "The expander needs one cutoff and the compressor another. Which satisfies both?",
    ],
)


def heard(g):
    return tones_in(tone(g.f, 48000)[:: g.M], 48000 / g.M)[0][0]


def unfolded(g):
    """Less whole sample rates, where that leaves the tone above the Nyquist frequency, and has moved it."""
    rest = g.f % (48000 / g.M)
    return rest if 24000 / g.M < rest < g.f else None


def mirrored(g):
    """The distance past the Nyquist frequency."""
    past = g.f - 24000 / g.M
    return None if past in (heard(g), unfolded(g), heard(g) * g.M) else past


compressed_tone = Exercise(
    "compressed_tone",
    title="A tone through a compressor",
    variable="tone",
    points=2,
    given={"f": "frequency of the tone (Hz)", "M": "M"},
    variants=pool(f=[6700, 7100, 7300, 7700, 13100, 14900], M=[4, 5, 6]),
    practice=pool(f=[8900, 10300, 11300, 13900, 15100, 17300, 18700, 21100], M=[3, 4, 5, 8]),
    answer=Parts(
        omega=Number(
            lambda g: TAU * heard(g) * g.M / 48000,
            unit="rad/sample",
            mistakes=[
                Mistake(lambda g: TAU * g.f * g.M / 48000, "That is above π. Find its alias between 0 and π."),
                Mistake(
                    lambda g: TAU * g.f / 48000 / g.M, "A compressor stretches the spectrum; an expander squeezes it."
                ),
                Mistake(
                    lambda g: unfolded(g) and TAU * unfolded(g) * g.M / 48000,
                    "You have taken off whole turns, but it is still above π. Take off one more, and drop the sign.",
                ),
                Mistake(
                    lambda g: TAU * g.f / 48000,
                    "That is the input's frequency. Dropping samples makes each step M times as large.",
                ),
                Mistake(
                    lambda g: TAU * heard(g) / 48000,
                    "That is the alias, measured at the old rate. The output runs at 48000/M.",
                ),
                Mistake(
                    lambda g: mirrored(g) and TAU * mirrored(g) * g.M / 48000,
                    "You took off π. Only whole turns of 2π leave the samples as they are.",
                ),
            ],
        ),
        heard=Number(
            heard,
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: heard(g) * g.M, "You converted to hertz at the old rate. The output runs at 48000/M."
                ),
                Mistake(lambda g: g.f, "The tone is above the new Nyquist frequency, so it cannot stay where it was."),
                Mistake(lambda g: g.f * g.M, "It is ω that grows M times. In hertz a tone stays put, or else aliases."),
                Mistake(
                    unfolded,
                    "That is still above the new Nyquist frequency. "
                    "Take off the new rate once more, and drop the sign.",
                ),
                Mistake(
                    mirrored,
                    "You took off the Nyquist frequency. Take off the nearest multiple of the new sample rate.",
                ),
            ],
        ),
    ).following(heard=lambda g, own: own.omega / TAU * 48000 / g.M),
    hints=[
        "Write the input as $\\cos\\omega n$, and put $nM$ in place of $n$.",
        "You may add any multiple of $2\\pi$ to a frequency, and change its sign. What is the new sample rate?",
    ],
)


def images(g):
    return tones_in(expanded(g.A * tone(g.f, 8000), g.L), 8000 * g.L)


def shared_amplitude(g, own):
    if len(own.frequencies) < 2:
        raise ValueError("with no images there is nothing to share")
    return g.A / len(own.frequencies)


expanded_tone = Exercise(
    "expanded_tone",
    title="A tone through an expander",
    variable="tones",
    points=2,
    given={"f": "frequency of the tone (Hz)", "A": "its amplitude", "L": "L"},
    variants=pool(f=[700, 1300, 2900], A=[3, 7], L=[4, 5]),
    practice=[
        {"f": f, "A": A, "L": L}
        for f, A in zip(range(500, 4000, 300), itertools.cycle([6, 9, 12, 1.5, 2.4]))
        for L in (3, 4, 6)
    ],
    answer=Parts(
        frequencies=Array(
            lambda g: images(g)[0],
            unit="Hz",
            any_order=True,
            mistakes=[
                Mistake(lambda g: images(g)[0][::2], "Each multiple of the old rate has an image on both sides."),
                Mistake(lambda g: images(g)[0][1:], "Those are the images. The tone itself is still there too."),
                Mistake(
                    lambda g: g.f * np.arange(1, g.L + 1),
                    "Those are harmonics. Images lie beside the multiples of the old sample rate.",
                ),
                Mistake(
                    lambda g: np.append(g.f, images(g)[0][1::2]),
                    "Those lie below the multiples of the old rate. Each has an image above it too.",
                ),
                Mistake(
                    lambda g: [g.f],
                    "That is only the tone. The zeros also uncover its images, beside the multiples of 8 kHz.",
                ),
                Mistake(
                    lambda g: images(g)[0] / g.L,
                    "It is ω that shrinks L times. The rate grows L times too, so in hertz nothing moves.",
                ),
                Mistake(
                    lambda g: [g.f / g.L],
                    "It is ω that shrinks L times, and in hertz the tone stays put. There are images too.",
                ),
                Mistake(
                    lambda g: np.append(images(g)[0], 8000 * g.L - images(g)[0]),
                    "Some of those are above the output's Nyquist frequency, which is half of the new rate.",
                    when=lambda f, g: f.max() > 4000 * g.L and np.isin(images(g)[0], f).all(),
                ),
            ],
        ),
        amplitude=Number(
            lambda g: images(g)[1].mean(),
            mistakes=[
                Mistake(lambda g: g.A, "All these tones together must add up to the old samples, and no more."),
                Mistake(lambda g: g.A * g.L, "The gain L belongs to the filter, and here there is none."),
            ],
        ),
    ).following(amplitude=shared_amplitude),
    hints=[
        "Which frequencies have the same samples as $f$ at 8 kHz? Which of those are below the new Nyquist frequency?",
        "At $n = 0$ all the output's cosines are at their peaks. What must they add up to?",
    ],
)


def spectrum_of(x):
    return lambda omega: np.polyval(x[::-1], np.exp(-1j * omega))


def decay(g):
    return g.a ** np.arange(120)


down_then_up = Exercise(
    "down_then_up",
    title="Down, and then up",
    variable="Y",
    points=2,
    given={"a": "a", "M": "M", "L": "L"},
    variants=pool(a=[0.7, 0.75, 0.8], M=[2, 3], L=[4, 5]),
    practice=pool(a=[0.6, 0.85, 0.9, -0.7], M=[2, 3, 4], L=[2, 3, 5], where=lambda g: g.L != g.M)
    + pool(a=[-0.8], M=[3, 5], L=[2, 4]),
    answer=Expression(
        lambda g: spectrum_of(expanded(decay(g)[:: g.M], g.L)),
        over={"omega": (-np.pi, np.pi)},
        mistakes=[
            Mistake(
                lambda g: lambda omega: spectrum_of(decay(g))(omega * g.L / g.M) / g.M,
                "That is only the copy with i = 0. This signal is not band-limited, so the others count too.",
            ),
            Mistake(
                lambda g: lambda omega: spectrum_of(decay(g))(omega * g.L / g.M),
                "You only rescaled ω. The compressor drops samples too, so that copies overlap. Follow it in time.",
            ),
            Mistake(lambda g: spectrum_of(decay(g)[:: g.M]), "That is after the compressor. Now insert the zeros."),
            Mistake(
                lambda g: spectrum_of(expanded(decay(g)[:: g.L], g.M)),
                "L and M are swapped: keep one sample in M, and then spread them L apart.",
            ),
            Mistake(
                lambda g: spectrum_of(expanded(decay(g)[:: g.M], g.L) / g.M),
                "The factor 1/M goes with the sum of M copies. Check the first sample of your result: it should be 1.",
            ),
            Mistake(
                lambda g: lambda omega: 1 / (1 - g.a * np.exp(-1j * omega * g.L)),
                "That is the expander alone. The compressor keeps one sample in M, which changes the ratio "
                "of the series.",
            ),
            Mistake(
                lambda g: lambda omega: 1 / (1 - g.a**g.M * np.exp(-1j * omega / g.L)),
                "The expander squeezes the spectrum: it puts ωL for ω, and not ω/L.",
            ),
            Mistake(
                lambda g: lambda omega: 1 / (1 - g.a**g.M * np.exp(-1j * omega * g.M * g.L)),
                "You left the kept samples M apart. The compressor moves them together.",
            ),
            Mistake(
                lambda g: lambda omega: g.L / (1 - g.a**g.M * np.exp(-1j * omega * g.L)),
                "The gain L belongs to an interpolator's filter, and here there is none.",
            ),
        ],
    ),
    hints=[
        "Write out the first few samples after each step.",
        "The result is still a geometric series. What is the ratio of one nonzero term of its DTFT to the last?",
    ],
)

two_thirds = Exercise(
    "two_thirds",
    title="Two thirds, by hand",
    variable="y",
    points=2,
    given={"x": "the input", "h": "the taps"},
    variants=pool(
        x=[[2, -1, 4, 3, 5], [3, 5, -2, 1, 4], [4, 1, 6, -3, 2], [5, 2, -3, 6, 1]],
        h=[[1, 4, 3, 2], [2, 5, 4, 1], [1, 3, 5, 2]],
    ),
    practice=pool(
        x=[[1, 4, -2, 5, 3], [6, -2, 3, 1, 4], [2, 5, 1, -4, 3], [-3, 2, 4, 1, 6], [4, 3, -1, 2, -5], [3, -4, 2, 6, 1]],
        h=[[2, 3, 1, 4], [1, 5, 2, 3], [3, 4, -1, 2], [2, 1, 5, -3], [4, 2, 3, 1], [1, -2, 4, 3]],
    ),
    answer=Array(
        lambda g: np.convolve(expanded(g.x, 2), g.h)[:12:3],
        exact=True,
        mistakes=[
            Mistake(lambda g: signal.upfirdn(g.h, g.x, 3, 2)[:4], "That is 3/2. Expand by 2, and compress by 3."),
            Mistake(
                lambda g: signal.upfirdn(g.h[::-1], g.x, 2, 3)[:4],
                "Your taps are reversed. In a convolution h[0] meets the newest sample.",
            ),
            Mistake(
                lambda g: np.convolve(np.repeat(g.x, 2), g.h)[:12:3], "The expander inserts zeros; it does not repeat."
            ),
            Mistake(lambda g: signal.upfirdn(g.h, g.x, 2, 1)[:4], "That is the filter's output. Keep one value in 3."),
            Mistake(
                lambda g: 2 * signal.upfirdn(g.h, g.x, 2, 3)[:4],
                "You have added a gain of L. Use the taps exactly as they are given.",
            ),
            Mistake(
                lambda g: signal.upfirdn(g.h, g.x, 2, 1)[2::3],
                "You kept the third value of every three. The first one kept is at index 0.",
            ),
            Mistake(
                lambda g: signal.upfirdn(g.h, g.x, 2, 1)[1::3],
                "You kept the second value of every three. The first one kept is at index 0.",
            ),
            Mistake(
                lambda g: np.append(np.convolve(g.x, g.h)[::3], 0),
                "You have not expanded. Put a zero after each input before you filter.",
            ),
            Mistake(
                lambda g: signal.upfirdn(g.h, g.x[::3], 2, 1)[:4],
                "You compressed first, which throws samples away. Expand, filter, and compress last.",
            ),
        ],
    ),
    hints=[
        "Put one zero after each input. You need the convolution only at the indices 0, 3, 6 and 9.",
        "At each of those, only two of the four taps meet a sample that is not an inserted zero.",
    ],
)


@cache
def interpolated_tones(f, L):
    x = tone(f, 8000)
    return tones_in(np.interp(np.arange(len(x) * L) / L, np.arange(len(x)), x, period=len(x)), 8000 * L)[1]


def joined_dots(g):
    """The amplitudes of the tone and its images, in order of frequency."""
    return interpolated_tones(g.f, g.L)


def with_analog_lines(g):
    """None where it cannot be told from leaving out the tone's droop."""
    rejection = 40 * np.log10((8000 - g.f) / g.f)
    return None if abs(rejection + 20 * np.log10(joined_dots(g)[1])) < 0.12 else rejection


straight_lines = Exercise(
    "straight_lines",
    title="How good are straight lines?",
    variable="rejection",
    points=2,
    given={"f": "frequency of the tone (Hz)", "L": "L"},
    variants=pool(f=[1300, 1500, 1700, 1900, 2100, 2300], L=[3, 4]),
    practice=pool(f=[600, 800, 1000, 1200, 1600, 2000, 2400, 2600, 2800], L=[3, 4, 5, 6]),
    answer=Number(
        lambda g: 20 * np.log10(joined_dots(g)[0] / joined_dots(g)[1:].max()),
        unit="dB",
        rtol=0,
        atol=0.06,
        mistakes=[
            Mistake(
                lambda g: -20 * np.log10(joined_dots(g)[1]),
                "That compares the image with the input. The tone has drooped too.",
            ),
            Mistake(
                lambda g: 20 * np.log10(joined_dots(g)[0] / joined_dots(g)[2]),
                "That is the image at 8000 + f. The one below 8000 Hz is stronger.",
            ),
            Mistake(
                lambda g: 10 * np.log10(joined_dots(g)[0] / joined_dots(g)[1]),
                "That is half the answer. The response is a square, and it is an amplitude, so it takes 20 log.",
            ),
            Mistake(
                with_analog_lines,
                "That is the sinc² of straight lines in continuous time. "
                "At L points a sample, the response has a sine below the line too.",
            ),
        ],
    ),
    hints=[
        "The expander leaves the tone and its images equally strong. Where are they, in rad/sample at the new rate?",
        "Evaluate the linear interpolator's response, from section 19.3, at the tone and at the lowest image.",
    ],
)

allowed_swap = Exercise(
    "allowed_swap",
    title="Which swap is allowed?",
    variable="pair",
    answer=Choice(
        "d",
        reasons={
            "a": "Follow x[1] through each. Can an expander bring back a sample that was dropped?",
            "b": "One of these keeps the odd samples and the other the even. A compressor is not time-invariant.",
            "c": "The first uses the odd samples, and the second has thrown them away.",
            "e": "Try an impulse. The two ones come out 4 samples apart in the first, and side by side in the second.",
        },
    ),
    hints=[
        "Write each output in terms of $x$, or send the samples 1, 2, 3, 4 through both.",
        "A delay of one sample at the low rate lasts as long as how many at the high rate?",
    ],
)


@cache
def walk(k, L=147, M=160):
    """The newest input and the fine steps past it, by moving on one output at a time."""
    newest = past = 0
    for _ in range(k):
        past += M
        while past >= L:
            newest, past = newest + 1, past - L
    return newest, past


UPWARD = "That is for 44.1 to 48 kHz. Here the rate goes down, so L is the smaller number."

inside_polyphase = Exercise(
    "inside_polyphase",
    title="Inside a polyphase converter",
    variable="inside",
    points=3,
    given={"k": "index of the output", "N": "number of taps"},
    variants=pool(k=[211, 305, 418, 523, 640, 777], N=[147 * 32, 147 * 64]),
    practice=[
        {"k": k, "N": 147 * taps}
        for k, taps in zip(range(103, 1100, 26), itertools.cycle([12, 16, 20, 24, 28, 36, 40, 48]))
        if k % 7
    ],
    answer=Parts(
        branch=Number(
            lambda g: walk(g.k)[1],
            exact=True,
            mistakes=[
                Mistake(lambda g: walk(g.k, 160, 147)[1], UPWARD),
                Mistake(lambda g: g.k % 147, "The branches are not taken in turn. Each output moves on M fine steps."),
                Mistake(
                    lambda g: None if g.k % 21 == 0 else 147 - walk(g.k)[1],
                    "That is the distance to the next input. Count the fine steps since the last one.",
                ),
            ],
        ),
        newest=Number(
            lambda g: walk(g.k)[0],
            exact=True,
            mistakes=[
                Mistake(lambda g: walk(g.k, 160, 147)[0], UPWARD),
                Mistake(lambda g: walk(g.k)[0] + 1, "That input has not arrived yet. Round the position down."),
                Mistake(
                    lambda g: g.k * 160, "That is the position on the fine grid. The inputs lie L fine steps apart."
                ),
            ],
        ),
        multiplications=Number(
            lambda g: 300 * sum(len(range(walk(k)[1], g.N, 147)) for k in range(147)),
            mistakes=[
                Mistake(lambda g: g.N * 44100, "That uses every tap for each output. Only one branch does any work."),
                Mistake(lambda g: g.N / 147 * 48000, "A branch is run once for each output, not for each input."),
                Mistake(lambda g: g.N / 160 * 44100, "The taps are dealt out among L branches, and not among M."),
                Mistake(lambda g: g.N / 147, "That is for one output. How many outputs are there in a second?"),
                Mistake(
                    lambda g: g.N * 48000,
                    "That uses every tap for each input. Only the outputs that are kept need computing, "
                    "each from one branch.",
                ),
                Mistake(
                    lambda g: g.N * 147 * 48000,
                    "That is the plain filter at the fine rate. "
                    "The polyphase form skips the zeros, and the outputs that are dropped.",
                ),
            ],
        ),
    ).following(branch=lambda g, own: 160 * g.k - 147 * own.newest),
    hints=[
        "Find $L$ and $M$ first. Output $k$ is at position $kM$ of the fine grid, and the inputs are $L$ apart.",
        "How many taps has one branch, and how many times a second is a branch used?",
    ],
)


def highest_safe_edge(g):
    """Going up from 1 kHz, the first frequency that the first compressor folds to 1 kHz or below."""
    f = np.arange(1050, 48000, 50)
    return f[abs(np.angle(np.exp(1j * TAU * f / g.middle))) * g.middle / TAU < 1001][0]


def two_stage_work(g, edge, per="output"):
    stages = [(96000, edge, g.middle), (g.middle, 1000, 2000)]
    return sum(4 * high / (stop - g.keep) * (low if per == "output" else high) for high, stop, low in stages)


two_stages = Exercise(
    "two_stages",
    title="Two stages",
    variable="stages",
    points=3,
    given={"middle": "the rate between the stages (Hz)", "keep": "highest frequency to keep (Hz)"},
    variants=pool(middle=[6000, 8000, 12000], keep=[700, 750, 800, 850]),
    practice=pool(
        middle=[4000, 6000, 8000, 12000, 16000, 24000],
        keep=[400, 500, 600, 680, 840, 900],
        where=lambda g: 80 * (1000 - g.keep) > g.middle,
    ),
    symbols={"middle": "f_m", "keep": "f_p", "stop": "f_1", "first": "N_1", "second": "N_2"},
    answer=Parts(
        stopband=Number(
            highest_safe_edge,
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: g.middle / 2,
                    "That is safe, but it can be higher. The second stage removes aliases that land above 1 kHz.",
                ),
                Mistake(lambda g: g.middle - g.keep, "That protects only the passband. Keep aliases out up to 1 kHz."),
                Mistake(
                    1000,
                    "That is what a single stage needs. The first compressor folds only much higher "
                    "frequencies into the band.",
                ),
                Mistake(lambda g: g.middle, "That lands on 0 Hz. Frequencies a little below it land in the band too."),
                Mistake(
                    lambda g: None if g.middle == 4000 else g.middle - 2000,
                    "That protects the band up to 2 kHz. Only half of the final rate needs it.",
                ),
            ],
        ),
        multiplications=Number(
            lambda g: two_stage_work(g, highest_safe_edge(g)),
            mistakes=[
                Mistake(
                    lambda g: two_stage_work(g, highest_safe_edge(g), per="input"),
                    "You ran each filter at its input rate. Only the outputs that are kept need computing.",
                ),
                Mistake(
                    lambda g: two_stage_work(g, g.middle / 2),
                    "That is for a first stopband from half the middle rate. Its transition can be wider.",
                ),
                Mistake(
                    lambda g: 4 * 96000 / (highest_safe_edge(g) - g.keep) * g.middle,
                    "That is the first stage alone. Add the second.",
                ),
                Mistake(
                    lambda g: 4 * 96000 / (highest_safe_edge(g) - g.keep) + 4 * g.middle / (1000 - g.keep),
                    "That is the number of taps. Multiply each filter's length by its outputs in a second.",
                ),
                Mistake(
                    lambda g: 4 * 96000 / (1000 - g.keep) * 2000,
                    "That is the cost of a single stage, from 96 kHz straight to 2 kHz.",
                ),
            ],
        ),
    ).following(multiplications=lambda g, own: two_stage_work(g, own.stopband)),
    hints=[
        "Which is the lowest frequency above 1 kHz that the first compressor folds onto 1 kHz?",
        "Both transitions start at the highest frequency that must pass. "
        "Multiply each filter's length by the rate at which it must give outputs.",
    ],
)


def masked_shares(x, h, M):
    """Filter at the full rate with all but one branch's taps zeroed, and compress."""
    return np.array([signal.lfilter(h * (np.arange(len(h)) % M == p), [1.0], x)[::M] for p in range(M)])


def advanced_shares(x, h, M):
    return np.array([signal.lfilter(h[p::M], [1.0], np.append(x, np.zeros(M))[p::M])[: len(x[::M])] for p in range(M)])


def wrapped_shares(x, h, M):
    rounds = M * len(h)  # whole copies of x in front, enough to fill the filter and a multiple of M long
    return masked_shares(np.tile(x, rounds + 1), h, M)[:, rounds * len(x) // M :]


def wraps_at_first(results, g):
    """The one fixed test shows a wrapped index, whatever is done where the index runs out of `x` altogether."""
    return np.allclose(results[0], wrapped_shares(*FIRST_SHARES))


FIRST_SHARES = (np.sin(np.arange(1, 13) ** 2), np.cos(np.arange(1, 7) ** 2), 3)

shares = Exercise(
    "shares",
    title="A polyphase decimator",
    variable="shares",
    points=4,
    answer=Function(
        lambda g: masked_shares,
        cases=lambda g, rng: {
            "12 samples, 6 taps and M = 3": FIRST_SHARES,
            "lengths that are not multiples of M": (rng.normal(size=14), rng.normal(size=9), 4),
            "M = 1": (rng.normal(size=6), rng.normal(size=3), 1),
            "more taps than samples": (rng.normal(size=3), rng.normal(size=8), 2),
            "integer samples": (rng.integers(-9, 9, 10), rng.normal(size=5), 2),
        },
        examples=[
            (np.array([1.0, 2, 3, 4]), np.array([1.0, 10, 100]), 2),
            (np.array([1, 2, 3, 4, 5]), np.array([0.5, 0.1, 10]), 3),
        ],
        mistakes=[
            Mistake(
                lambda g: advanced_shares,
                "You fed branch p with x[kM + p]. It needs x[kM − p], which is a delay, and starts before x[0].",
            ),
            Mistake(
                lambda g: wrapped_shares,
                "Near the start your index goes negative, and Python wraps it to the end of `x`. Use zero there.",
                when=wraps_at_first,
            ),
            Mistake(
                lambda g: lambda x, h, M: masked_shares(x, h, M).sum(axis=0),
                "That is the decimator's output. Return the M shares, before they are added.",
            ),
            Mistake(lambda g: lambda x, h, M: masked_shares(x, h, M).T, "Put each share in a row, not a column."),
            Mistake(
                lambda g: lambda x, h, M: masked_shares(x, h, M)[:, : len(x) // M],
                "You lose the last column when M does not divide the length. Every k with kM < len(x) has one.",
            ),
        ],
    ),
    hints=[
        "For a fixed $p$ the sum is a convolution of two short sequences. Which two?",
        "To get $x[kM - p]$, put $p$ zeros in front of `x` and keep one sample in $M$.",
    ],
)


def hermite(x, instants, ends="constant"):
    """The kernel's curve is the cubic through each two samples with the slopes of centered differences."""
    padded = np.pad(x * 1.0, 2, mode=ends)
    return interpolate.CubicHermiteSpline(np.arange(-2, len(x) + 2), padded, np.gradient(padded))(instants)


def from_two_samples(x, instants):
    distances = abs(instants[:, None] - np.arange(len(x)))
    return np.where(distances <= 1, 1.5 * distances**3 - 2.5 * distances**2 + 1, 0) @ x


def with_kernel(kernel, four_nearest=False):
    """The sum over all the samples, or over four, for a kernel of the signed distance t − m."""

    def interpolated(x, instants):
        distances = instants[:, None] - np.arange(len(x))
        counts = (distances >= -2) & (distances < 2) if four_nearest else True
        return np.where(counts, kernel(distances), 0) @ x

    return interpolated


def two_pieces(t):
    return np.where(t <= 1, 1.5 * t**3 - 2.5 * t**2 + 1, -0.5 * t**3 + 2.5 * t**2 - 4 * t + 2)


SIGNED_DISTANCE = "Your kernel is not even. For a sample after the instant, t − m is negative: take its size first."

cubic_at = Exercise(
    "cubic_at",
    title="Any instant, from four samples",
    variable="cubic_at",
    points=4,
    answer=Function(
        lambda g: hermite,
        cases=lambda g, rng: {
            "instants well inside the signal": (rng.normal(size=12), rng.uniform(2, 9, 8)),
            "whole-number instants": (rng.normal(size=6), np.arange(6.0)),
            "instants near both ends": (rng.normal(size=7), np.array([0.3, 0.8, 5.2, 5.9])),
            "integer samples": (rng.integers(-9, 9, 9), rng.uniform(1, 7, 5)),
        },
        examples=[
            (np.array([0.0, 0, 16, 0]), np.array([1.5])),
            (np.array([16.0, 0, 0, 32]), np.array([0.5, 2.5, 3])),
            (np.array([0, 0, 1, 0]), np.array([1.25])),
        ],
        mistakes=[
            Mistake(
                lambda g: lambda x, instants: np.interp(instants, np.arange(len(x)), x),
                "Those are straight lines. Weight four samples by the cubic kernel.",
            ),
            Mistake(
                lambda g: lambda x, instants: hermite(x, instants, "edge"),
                "You repeat the end samples. Outside `x` the signal is zero.",
            ),
            Mistake(
                lambda g: lambda x, instants: hermite(np.append(x[-1], x), instants + 1),
                "Near the start your index goes negative, and Python wraps it to the end of `x`. Use zero there.",
            ),
            Mistake(
                lambda g: from_two_samples,
                "You use only the two nearest samples. The kernel reaches two samples each way.",
            ),
            Mistake(lambda g: with_kernel(lambda t: two_pieces(t) * (t < 2)), SIGNED_DISTANCE),
            Mistake(lambda g: with_kernel(two_pieces, four_nearest=True), SIGNED_DISTANCE),
            Mistake(
                lambda g: with_kernel(lambda t: two_pieces(abs(t))),
                "Your kernel's outer piece goes on forever. From a distance of 2 on, the kernel is zero.",
            ),
        ],
    ),
    hints=[
        "Split an instant into $i + \\mu$. Which four samples are less than 2 away from it?",
        "Weight each by $g$ of its distance from the instant. `np.pad` supplies the zeros at the ends.",
    ],
)


def fine_rate(g):
    return 16000 * factors(16000, g.fs_out)[0]


def conversions(rates, widths):
    return [
        {
            "fs_out": fs_out,
            "keep": fs_out // 2 - width,
            "taps": 10 * round(0.44 * 16000 * factors(16000, fs_out)[0] / width) + 1,
        }
        for fs_out in rates
        for width in widths
    ]


def is_designed_for(fs):
    """Taps made for a lower rate have their transition higher by the ratio of the rates."""

    def recognize(gain_db, g):
        ratio = fine_rate(g) / fs(g)
        return abs(gain_db(g.keep * ratio)) < 0.3 and gain_db(g.fs_out / 2 * ratio) < -5

    return recognize


def falls_just_short(gain_db, g):
    leak = gain_db(g.fs_out / 2 + np.arange(0, 600, 4)).max()
    return -60 < leak < -56 and abs(gain_db(np.linspace(0, g.keep, 20))).max() < 0.1


def windowed(g, cutoff=None, fs=None, beta=6.2):
    """A Kaiser design of the greatest length allowed."""
    cutoff = cutoff or (g.keep + g.fs_out / 2) / 2
    return signal.firwin(g.taps, cutoff, window=("kaiser", beta), fs=fs or fine_rate(g))


rescue_voice = Exercise(
    "rescue_voice",
    title="Rescue a voice on its way down",
    variable="taps",
    points=4,
    given={"fs_out": "output rate (Hz)", "keep": "highest frequency to keep (Hz)", "taps": "most taps allowed"},
    variants=conversions([6000, 6400, 9600, 12000], widths=[500, 600, 700]),
    practice=conversions([4800, 6000, 6400, 9600, 12000, 12800], widths=[650, 750, 800, 900, 1000]),
    symbols={
        "fs_out": r"f_\text{out}",
        "keep": r"f_\text{pass}",
        "stop": r"f_\text{stop}",
        "fine": r"f_\text{fine}",
        "taps": r"N_\text{max}",
        "width": r"\Delta f",
        "cutoff": "f_c",
    },
    answer=Design(
        lambda g: Spec(g.keep, g.fs_out / 2, 0.2, 60, fs=fine_rate(g)),
        example=windowed,
        max_order=lambda g: g.taps - 1,
        fir=True,
        mistakes=[
            Mistake(
                lambda g: windowed(g, 8000),
                "A cutoff at 8 kHz removes only the images. The rate goes down, so the compressor needs a lower one.",
                when=lambda gain_db, g: abs(gain_db(8000) + 6.02) < 0.05 and abs(gain_db(0)) < 0.3,
            ),
            Mistake(
                lambda g: windowed(g, fs=16000),
                "You designed it for 16 kHz. The filter comes after the expander, so it runs L times as fast.",
                when=is_designed_for(lambda g: 16000),
            ),
            Mistake(
                lambda g: windowed(g, fs=g.fs_out),
                "You designed it for the output rate. The filter comes before the compressor, so it runs M "
                "times as fast.",
                when=is_designed_for(lambda g: g.fs_out),
            ),
            Mistake(
                lambda g: windowed(g, g.keep),
                "A window design is 6 dB down at its cutoff, so that cannot be the passband's edge. "
                "Put it in the middle of the transition.",
                when=lambda gain_db, g: abs(gain_db(g.keep) + 6) < 0.3 and abs(gain_db(0)) < 0.3,
            ),
            Mistake(
                lambda g: windowed(g, g.fs_out / 2),
                "A window design is only 6 dB down at its cutoff. Put the cutoff in the middle of the transition.",
                when=lambda gain_db, g: abs(gain_db(g.fs_out / 2) + 6) < 0.3 and abs(gain_db(0)) < 0.3,
            ),
            Mistake(
                lambda g: windowed(g) * fine_rate(g) / 16000,
                "Your gain is L. That suits `upfirdn`, but `resample_poly` multiplies by L itself.",
                when=lambda gain_db, g: abs(gain_db(0) - 20 * np.log10(fine_rate(g) / 16000)) < 0.3,
            ),
            Mistake(
                lambda g: windowed(g, beta=5.1),
                "The stopband falls just short. Design formulas such as Kaiser's are only estimates: ask "
                "for 2 or 3 dB more than you need.",
                when=falls_just_short,
            ),
            Mistake(
                lambda g: windowed(g, beta=3),
                "The cutoff is in the right place. You need more taps, or a window with lower side lobes: "
                "the default Hamming window gives only about 53 dB.",
                when=lambda gain_db, g: (
                    abs(gain_db((g.keep + g.fs_out / 2) / 2) + 6) < 0.3
                    and gain_db(g.fs_out / 2 + np.arange(0, 600, 4)).max() > -56
                ),
            ),
        ],
    ),
    hints=[
        "Find $L$ and $M$. At what sample rate does the filter between them run?",
        "`kaiserord` takes the transition's width as a fraction of half that rate. Ask it for a little over 60 dB.",
    ],
)

EXERCISES = [
    plan,
    compressed_tone,
    expanded_tone,
    down_then_up,
    two_thirds,
    straight_lines,
    allowed_swap,
    inside_polyphase,
    two_stages,
    shares,
    cubic_at,
    rescue_voice,
]
