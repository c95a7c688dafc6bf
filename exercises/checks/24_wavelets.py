"""The private part of the sheet 24_wavelets: variants, judges, hints and known mistakes.

The references use PyWavelets or sums of wavelets where the solutions work by hand, and other calls where they use it.
"""

import math

import numpy as np
import pywt

from dsplab import data
from dsplab.checking import Array, Choice, Exercise, Function, Mistake, Number, Parts, pool

ROOT = np.sqrt(2)


def unless_near(value, *others, rtol=0.012):
    """A mistake's answer, or None where it could not be told from one of the others."""
    return None if np.isclose(value, others, rtol=rtol, atol=0).any() else value


def haar(g):
    return np.concatenate(pywt.wavedec([g.a, 3, 1, g.b], "haar", level=2))


haar_by_hand = Exercise(
    "haar_by_hand",
    title="Haar by hand",
    variable="coefficients",
    given={"a": "x[0]", "b": "x[3]"},
    variants=pool(a=[6, 8, 11], b=[-3, 4, 5]),
    practice=pool(a=[-8, -2, 5, 7, 9, 12], b=[-5, -1, 2, 3, 6, 8]),
    answer=Array(
        haar,
        mistakes=[
            Mistake(
                lambda g: haar(g) / [2, 2, ROOT, ROOT], "Those are plain averages. Each level divides by √2, not by 2."
            ),
            Mistake(lambda g: haar(g) * [1, -1, -1, -1], "A detail is the first sample minus the second."),
            Mistake(lambda g: haar(g) * [ROOT, ROOT, 1, 1], "The second level divides by √2 again."),
            Mistake(lambda g: haar(g) * [2, 2, ROOT, ROOT], "Divide each sum and each difference by √2."),
            Mistake(
                lambda g: np.concatenate(pywt.dwt([g.a, 3, 1, g.b], "haar")), "That is one level. Now split A1 too."
            ),
            Mistake(lambda g: haar(g)[[2, 3, 1, 0]], "Those are the right numbers, finest first. Start with A2."),
            Mistake(
                lambda g: haar(g) * [1, 1, ROOT, ROOT],
                "Level 2 is right. The details of level 1 are divided by √2 too.",
            ),
            Mistake(lambda g: haar(g) / [1, 1, ROOT, ROOT], "The details of level 1 are divided by √2 only once."),
            Mistake(
                lambda g: np.append(haar(g)[:2], pywt.dwt(haar(g)[2:], "haar")),
                "Level 2 splits only A1. Leave D1 as it is.",
            ),
            Mistake(lambda g: haar(g) * [1, 1, 1, -1], "Check the last sign: it is the third sample minus the fourth."),
        ],
    ),
    hints=["Level 2 does to $A_1$ what level 1 did to $x$.", "The squares of your answer must add up to those of $x$."],
)


def shrunk(g, rule="soft", approximation=(5, 2)):
    return pywt.idwt(ROOT * np.array(approximation), pywt.threshold(ROOT * np.array([g.c, -0.5]), ROOT, rule), "haar")


soft_threshold = Exercise(
    "soft_threshold",
    title="Shrink, and go back",
    variable="samples",
    given={"c": "the first detail, over √2"},
    variants=pool(c=[-4.5, -4, -3, -2.5, 2.5, 3, 3.5, 4.5]),
    practice=pool(c=[sign * fifths / 5 for sign in (1, -1) for fifths in range(7, 27) if fifths % 5]),
    symbols={"shrunk": "c'"},
    answer=Array(
        shrunk,
        mistakes=[
            Mistake(lambda g: shrunk(g, "hard"), "That is the hard rule. The soft one also shrinks what it keeps."),
            Mistake(
                lambda g: shrunk(g, approximation=(4, 1)), "Only the details are thresholded, not the approximation."
            ),
            Mistake(lambda g: shrunk(g)[[0, 2, 1, 3]], "Each A and D give two neighboring samples."),
            Mistake(lambda g: [5 + g.c, 5 - g.c, 1.5, 2.5], "That is the signal itself. Threshold the details first."),
            Mistake(
                lambda g: shrunk(g) + [0, 0, 0.5, -0.5], "A detail smaller than λ stops at zero, and does not cross it."
            ),
            Mistake(
                lambda g: [4 + g.c, 6 - g.c, 2, 2] if g.c < 0 else None,
                "A negative detail moves toward zero too, so λ is added to it.",
            ),
            Mistake(lambda g: shrunk(g)[[1, 0, 2, 3]], "The first of each pair is A + D, and the second A − D."),
            Mistake(lambda g: shrunk(g) * ROOT, "Going back divides each sum and each difference by √2, too."),
            Mistake(lambda g: shrunk(g) / ROOT, "Going back divides by √2, not by 2."),
            Mistake(
                lambda g: shrunk(g) + [0, 0, -0.5, 0.5], "The second detail is smaller than λ, so it becomes zero."
            ),
            Mistake(
                lambda g: shrunk(g) + (ROOT - 1) * np.sign(g.c) * np.array([-1, 1, 0, 0]),
                "Take λ off the whole detail, its factor √2 included, and not off the number before that factor.",
            ),
        ],
    ),
    hints=[
        r"Soft: what is below $\lambda$ becomes 0, and the rest moves toward 0 by $\lambda$.",
        r"Add and subtract the formulas for $A$ and $D$.",
    ],
)


def level_of(g):
    return next(i for i in range(1, 20) if g.f > g.fs / 2 ** (i + 1))


scale_and_level = Exercise(
    "scale_and_level",
    title="Which scale, which level?",
    variable="where",
    points=2,
    given={"f": "frequency of the burst (Hz)", "fs": "sample rate (Hz)", "fc": "center at scale 1 (cycles/sample)"},
    variants=pool(f=[11, 22, 45], fs=[500, 1000], fc=[0.25, 0.8]),
    practice=pool(f=[9, 15, 35, 70], fs=[200, 360, 800, 1500], fc=[0.4, 0.7]),
    symbols={"level": "i"},
    answer=Parts(
        scale=Number(
            lambda g: g.fc * pywt.frequency2scale("cmor1.5-1.0", g.f / g.fs),
            mistakes=[
                Mistake(lambda g: g.f / g.fs / g.fc, "A larger scale is a lower frequency: stretching divides it."),
                Mistake(lambda g: g.fc / g.f, "That is in seconds. Turn the burst's frequency into cycles per sample."),
                Mistake(lambda g: g.fs / g.f, "That is the burst's period. This wavelet's period at scale 1 is not 1."),
                Mistake(
                    lambda g: g.fs / g.f / g.fc,
                    "The scale s looks at fc/s, so a higher fc needs a larger scale. Multiply by fc.",
                ),
                Mistake(lambda g: g.fc * g.fs / g.f / 2, "Cycles per sample are f/fs, and not a share of fs/2."),
            ],
        ),
        level=Number(
            level_of,
            exact=True,
            mistakes=[
                Mistake(lambda g: level_of(g) + 1, "Level 1 is already the octave below fs/2, not below fs."),
                Mistake(
                    lambda g: level_of(g) - 1,
                    "That level's octave lies just above the burst. Level 1 covers fs/4 to fs/2.",
                ),
                Mistake(
                    lambda g: np.log2(g.fs / g.f),
                    "A level is a whole number. Which octave holds the burst?",
                    when=lambda value, g: value % 1 != 0 and abs(value - np.log2(g.fs / g.f)) < 0.06,
                ),
            ],
        ),
    ),
    hints=["What does stretching by $s$ do to a frequency?", "Write down the bands of $D_1$, $D_2$, and so on."],
)


def four_taps(degrees):
    """Every orthonormal low-pass of four taps is one of these."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([1 - c + s, 1 + c + s, 1 + c - s, 1 - c - s]) / (2 * ROOT)


def completed(g):
    return np.append(g.taps, ROOT - sum(g.taps))


def mirrored(g, last):
    return pywt.qmf([*g.taps, last])


complete_bank = Exercise(
    "complete_bank",
    title="Complete the bank",
    variable="g",
    given={"taps": "h0, h1 and h2"},
    variants=[{"taps": four_taps(degrees)[:3].round(5)} for degrees in (25, 30, 35, 40, 50, 55, 65, 70)],
    practice=[
        {"taps": four_taps(degrees)[:3].round(4)} for degrees in range(11, 83, 2) if degrees not in (25, 35, 55, 65)
    ],
    symbols={"taps": "h", "h0": "h[0]", "h1": "h[1]", "h2": "h[2]", "h3": "h[3]"},
    answer=Array(
        lambda g: pywt.qmf(completed(g)),
        atol=6e-4,
        mistakes=[
            Mistake(
                lambda g: completed(g) * [1, -1, 1, -1], "The signs alternate, but the taps must also be reversed."
            ),
            Mistake(
                lambda g: -pywt.qmf(completed(g)), "That is the other books' g. Ours reverses first, so g[0] = +h[3]."
            ),
            Mistake(lambda g: completed(g)[::-1], "That is still a low-pass. Alternate the signs."),
            Mistake(completed, "That is h, and its last tap is right. Now mirror it."),
            Mistake(
                lambda g: pywt.qmf(completed(g) * [1, 1, 1, -1]), "Check the sign of h3: two products must cancel."
            ),
            Mistake(
                lambda g: mirrored(g, -g.taps[1] * (g.taps[0] + g.taps[2]) / g.taps[2]),
                "That makes h orthogonal to its shift by 1. Shift it by 2, so that only two taps overlap.",
            ),
            Mistake(
                lambda g: mirrored(g, -g.taps[0] * g.taps[1] / g.taps[2]),
                "A shift by 2 pairs h[0] with h[2], and h[1] with h[3]. You have paired neighbors.",
            ),
            Mistake(lambda g: completed(g)[3:], "That is h[3], and it is right. Now list all four taps of g."),
        ],
    ),
    hints=["Write $h$ above a copy moved two places. Which taps overlap?", "The taps of $g$ must add up to 0."],
)


def gain_at(g):
    return gain_of_taps(g, 2 * g.degree + 2)


def gain_of_taps(g, taps):
    """Raises for a length that is odd, or above 12."""
    moments = {2 * p: p for p in range(1, 7)}[taps]
    return abs(np.polyval(pywt.Wavelet(f"db{moments}").dec_lo, np.exp(1j * np.pi / g.over)))


def gain_from_taps(g, own):
    gain = gain_of_taps(g, own.taps)
    if np.isclose(gain, ROOT, rtol=0.0021):
        raise ValueError("this filter is so flat that its gain can be guessed")
    return gain


def gain_by_formula(g, terms, angle):
    p, y = g.degree + 1, np.sin(angle) ** 2
    return np.sqrt(2 * (1 - y) ** p * sum(math.comb(p - 1 + k, k) * y**k for k in range(terms)))


def wrong_gain(g, slip):
    """The gain after a slip, or None if that is too near the right gain or that of an earlier slip."""
    p, omega, right = g.degree + 1, np.pi / g.over, gain_at(g)
    gains = {
        "squared": right**2,
        "unit gain": right / ROOT,
        "one moment less": gain_of_taps(g, 2 * p - 2),
        "no P": gain_by_formula(g, 1, omega / 2),
        "whole angle": gain_by_formula(g, p, omega),
        "at zero": ROOT,
        "one term less": gain_by_formula(g, p - 1, omega / 2),
        "one term more": gain_by_formula(g, p + 1, omega / 2),
    }
    earlier = list(gains.values())[: list(gains).index(slip)]
    return unless_near(gains[slip], right, *earlier, rtol=0.0024)


vanishing = Exercise(
    "vanishing",
    title="Make a curve vanish",
    variable="shortest",
    points=2,
    given={"degree": "of the drift", "over": "π divided by ω"},
    variants=pool(degree=[2, 3, 4], over=[2.5, 3, 4]),
    practice=pool(degree=[1, 2, 3, 4], over=[1.2, 1.25, 1.4, 1.5, 1.6, 1.8, 2.25, 2.4]),
    symbols={"degree": "d", "over": "m", "c": "c_k", "terms": r"c_k\,y^k", "power": "|H|^2"},
    answer=Parts(
        taps=Number(
            lambda g: pywt.Wavelet(f"db{g.degree + 1}").dec_len,
            exact=True,
            mistakes=[
                Mistake(lambda g: 2 * g.degree, "p vanishing moments remove the degrees 0 to p − 1 only."),
                Mistake(
                    lambda g: g.degree + 1 if g.degree > 1 else None,
                    "That is the number of vanishing moments. Each takes two taps.",
                ),
                Mistake(
                    lambda g: 2 * g.degree + 1, "That is the filter's order. It has one tap more than it has zeros."
                ),
                Mistake(
                    lambda g: 2 * g.degree + 4,
                    "That filter would do, but a shorter one does too. p moments remove the degrees 0 to p − 1.",
                ),
            ],
        ),
        gain=Number(
            gain_at,
            rtol=0.002,
            mistakes=[
                Mistake(lambda g: wrong_gain(g, "squared"), "That is |H|². Take the root."),
                Mistake(lambda g: wrong_gain(g, "unit gain"), "The gain at 0 is √2, not 1."),
                Mistake(
                    lambda g: wrong_gain(g, "one moment less"),
                    "That is the next shorter filter's gain. Here p is the degree plus 1.",
                ),
                Mistake(
                    lambda g: wrong_gain(g, "no P"),
                    "That is only the factor with the zeros at π. Multiply by P(y) too.",
                ),
                Mistake(lambda g: wrong_gain(g, "whole angle"), "y is the squared sine of half of ω, not of ω."),
                Mistake(
                    lambda g: wrong_gain(g, "at zero"),
                    "That is the gain at ω = 0. If you worked it out, use radians, and keep more digits.",
                ),
                Mistake(
                    lambda g: wrong_gain(g, "one term less"),
                    "The last term of P is missing. It has p terms, for k = 0 to p − 1.",
                ),
                Mistake(
                    lambda g: wrong_gain(g, "one term more"), "P has one term too many. The sum stops at k = p − 1."
                ),
            ],
        ),
    ).following(gain=gain_from_taps),
    hints=[
        "Haar has one vanishing moment. Which polynomials does it remove?",
        "Section 24.5 gives $|H|^2$ in terms of $y$.",
    ],
)


def middle(values):
    return sorted(values)[len(values) // 2]


def seven_details(median):
    """With this median magnitude, in tenths. The order and the signs change with it."""
    tenths = [median // 3, -(2 * median + 1), 12 * median + 3, -median, median - 2, median + 5, -(median // 2)]
    return np.roll(tenths, median) * (-1) ** median / 10


def threshold_from(g, typical):
    """With another typical size in the place of the median magnitude, unless it is that of an earlier mistake."""
    median = middle(np.abs(g.D1))
    if unless_near(typical, median, abs(middle(g.D1)), median * 0.6745, median * 0.6745**2, median / 4.5) is None:
        return None
    return typical * 4.5 * 1.4826


noise_level = Exercise(
    "noise_level",
    title="A threshold from the data",
    variable="threshold",
    given={"D1": "finest details"},
    variants=[{"D1": [0.3, -1.1, spike, -a, 0.1, 1.6, -0.2]} for a in (0.5, 0.7, 0.8, 0.6) for spike in (9.4, -12.5)],
    practice=[{"D1": seven_details(median)} for median in range(9, 41)],
    symbols={"sizes": r"\operatorname{sort}|D_1|"},
    answer=Number(
        lambda g: middle(np.abs(g.D1)) * 4.5 * 1.4826,
        mistakes=[
            Mistake(
                lambda g: 4.5 * np.std(g.D1),
                "The spike dominates a standard deviation. Use the median.",
                when=lambda value, g: 4.4 * np.std(g.D1) < value.real < 4.6 * np.std(g.D1, ddof=1),
            ),
            Mistake(lambda g: middle(np.abs(g.D1)) * 1.4826, "That is σ. The threshold is a multiple of it."),
            Mistake(lambda g: middle(np.abs(g.D1)) * 4.5 * 0.6745, "The median is less than σ, so divide by 0.6745."),
            Mistake(lambda g: 4.5 * middle(np.abs(g.D1)), "The median magnitude is only 0.6745 σ."),
            Mistake(lambda g: abs(middle(g.D1)) * 4.5 * 1.4826, "Take the magnitudes first, and then their median."),
            Mistake(
                lambda g: threshold_from(g, np.mean(np.abs(g.D1))),
                "The spike pulls a mean up. Use the median of the magnitudes.",
            ),
            Mistake(
                lambda g: threshold_from(g, np.median(np.sort(np.abs(g.D1))[:-1])),
                "Leave the spike in the list. The median needs no such help.",
            ),
            Mistake(
                lambda g: threshold_from(g, abs(g.D1[3])),
                "That uses the middle of the list as it stands. Sort the magnitudes first.",
            ),
        ],
    ),
    hints=[
        "Which average does one huge value not disturb?",
        "Half of all Gaussian values lie within what multiple of σ?",
    ],
)

not_sparse = Exercise(
    "not_sparse",
    title="When it does not work",
    variable="worst",
    answer=Choice(
        "c",
        reasons={
            "a": "Each step or spike touches only a few wavelets at each level, and those are large.",
            "b": "db4 gives a parabola no details at all. It lies in the approximation, which is left alone.",
            "d": "All of the clicks' energy is in a few coefficients, far above the threshold.",
        },
    ),
    hints=[
        "Thresholding keeps large coefficients. Which signal has none?",
        "Picture each signal on the wavelets' tiles.",
    ],
)


def bands_of(c):
    return np.split(np.asarray(c, float), 2 ** np.arange(int(np.log2(len(c)))))


def rebuilt(gain=1.0, sign=1):
    """As the sum of the Haar functions, each times its coefficient."""

    def run(c):
        first, *details = bands_of(c)
        signal = np.full(len(c), first[0]) * (gain / ROOT) ** len(details)
        for detail in details:
            width = len(c) // len(detail)
            wavelet = np.repeat([sign, -sign], width // 2) * (gain / ROOT) ** np.log2(width)
            signal += np.kron(detail, wavelet)
        return signal

    return run


def end_to_end(c):
    signal, *details = bands_of(c)
    for detail in details:
        signal = np.append(signal + detail, signal - detail) / ROOT
    return signal


inverse_haar = Exercise(
    "inverse_haar",
    title="The whole way back",
    variable="inverse_haar",
    points=2,
    answer=Function(
        lambda g: rebuilt(),
        cases=lambda g, rng: {
            "eight coefficients": (rng.normal(size=8),),
            "16 coefficients": (rng.normal(size=16),),
            "two coefficients": (rng.normal(size=2),),
            "64 whole numbers": (rng.integers(-9, 9, 64),),
            "one coefficient": (rng.normal(size=1),),
        },
        without=["pywt"],
        examples=[(np.array([4.0, 2, 0, 0]),), (np.array([4, 2, 1, -3]),)],
        mistakes=[
            Mistake(lambda g: rebuilt(gain=ROOT), "Going back divides by √2 at each level, too."),
            Mistake(lambda g: rebuilt(gain=1 / ROOT), "Each level divides by √2, not by 2."),
            Mistake(lambda g: rebuilt(sign=-1), "The first of each pair is A + D, and the second A − D."),
            Mistake(
                lambda g: end_to_end, "You put all the sums before all the differences. Interleave them, pair by pair."
            ),
        ],
    ),
    hints=["At each level, there are as many details as approximations.", "`x[::2]` and `x[1::2]` can be assigned to."],
)


def sparse(
    size=np.abs,
    wavelet="db2",
    mode="periodization",
    levels=3,
    shrinks=False,
    spares_approximation=False,
    positive=False,
):
    def run(image, count):
        c, layout, shapes = pywt.ravel_coeffs(pywt.wavedecn(image, wavelet, mode, levels))
        competing = c[layout[0].stop :] if spares_approximation else c
        order = np.argsort(size(competing))
        competing[order[:-count]] = 0
        if positive:
            c = np.maximum(c, 0)
        if shrinks:
            c = pywt.threshold(c, abs(c[order[-count]]), "soft")
        return pywt.waverecn(pywt.unravel_coeffs(c, layout, shapes), wavelet, mode)

    return run


def bright_corner():
    """Three levels take 8 by 8 pixels down to one approximation, and that alone rebuilds as their mean."""
    image = np.ones((8, 8))
    image[0, 1] = 9
    return image


def photo_cases(g, rng):
    def piece(height, width):
        top, left = rng.integers(100, 200, 2)
        return pywt.data.camera()[top : top + height, left : left + width] + rng.uniform(0, 1, (height, width))

    return {
        "a square piece": (piece(64, 64), 300),
        "an oblong piece": (piece(32, 64), 100),
        "very few": (piece(64, 64), 20),
    }


keep_largest = Exercise(
    "keep_largest",
    title="Compress a photograph",
    variable="keep_largest",
    points=2,
    answer=Function(
        lambda g: sparse(),
        cases=photo_cases,
        examples=[(bright_corner(), 1), (bright_corner(), 3)],
        atol=1e-6,
        mistakes=[
            Mistake(
                lambda g: sparse(size=np.positive), "Large negative coefficients matter as much. Rank by magnitude."
            ),
            Mistake(lambda g: lambda image, count: sparse()(image, count - 1), "You keep one coefficient too few."),
            Mistake(lambda g: lambda image, count: sparse()(image, count + 1), "You keep one coefficient too many."),
            Mistake(lambda g: sparse(mode="symmetric"), "Give mode='periodization', both there and back."),
            Mistake(lambda g: sparse(levels=None), "Ask for level=3. By default PyWavelets goes as deep as it can."),
            Mistake(
                lambda g: sparse(shrinks=True),
                "You also shrink what you keep. `pywt.threshold` is soft unless you ask for 'hard'.",
            ),
            Mistake(
                lambda g: sparse(spares_approximation=True),
                "You keep the whole approximation as well. It must compete with the details.",
            ),
            Mistake(
                lambda g: sparse(positive=True),
                "You zero the large negative coefficients too. Compare magnitudes with the limit.",
            ),
            Mistake(lambda g: sparse(levels=2), "That is two levels. Take three."),
            Mistake(lambda g: sparse(wavelet="haar"), "That is Haar's wavelet, db1. Use db2."),
        ],
    ),
    hints=[
        "`pywt.coeffs_to_array` returns one array, and the layout for `array_to_coeffs`.",
        'Give `array_to_coeffs` the format `"wavedec2"`.',
    ],
)


def cleaner(
    rule="hard",
    extra_levels=0,
    keeps_baseline=False,
    mode="periodization",
    trims=True,
    sigmas=3,
    bands=slice(4),
    own_sigma=False,
):
    def run(x, fs):
        details, top, length = [], fs / 2, len(x)
        while top > 0.8 / 2**extra_levels:
            x, detail = pywt.dwt(x, "sym4", mode)
            details, top = [*details, detail], top / 2
        x, limit = x * keeps_baseline, sigmas * np.quantile(np.abs(details[0]), 0.5) / 0.6745
        thresholded = range(1, len(details) + 1)[bands]
        for level, detail in reversed(list(enumerate(details, 1))):
            if own_sigma:
                limit = sigmas * np.quantile(np.abs(detail), 0.5) / 0.6745
            kept = pywt.threshold(detail, limit, rule) if level in thresholded else detail
            x = pywt.idwt(x[: len(kept)], kept, "sym4", mode)
        return x[:length] if trims else x

    return run


def ecg_cases(g, rng):
    def stretch(every, noise):
        return data.recording("ecg")[0][rng.integers(90_000) :: every][:4096] + rng.normal(0, noise, 4096)

    return {
        "an ECG at 360 Hz": (stretch(1, 0.08), 360),
        "more noise": (stretch(1, 0.2), 360),
        "an ECG at 180 Hz": (stretch(2, 0.08), 180),
        "an odd number of samples": (stretch(1, 0.08)[:4001], 360),
    }


def spike_on_a_level(length, noise):
    """At 25 Hz there are four levels, and at 50 Hz five. Each takes a length of 7 times 2 to that power."""
    x = 2 + noise * (np.arange(length) ** 2 % 13 - 6.0)
    x[3] = 10
    return x


clean_ecg = Exercise(
    "clean_ecg",
    title="Clean a real ECG",
    variable="clean",
    points=3,
    answer=Function(
        lambda g: cleaner(),
        cases=ecg_cases,
        examples=[(spike_on_a_level(113, 0), 25), (spike_on_a_level(224, 0.1), 50)],
        atol=1e-6,
        mistakes=[
            Mistake(
                lambda g: cleaner(rule="soft"), "That is the soft rule, which is PyWavelets' default. Ask for 'hard'."
            ),
            Mistake(
                lambda g: cleaner(extra_levels=1), "One level too many: the first approximation already ends at fs/4."
            ),
            Mistake(lambda g: cleaner(keeps_baseline=True), "The baseline is still there. Zero the approximation."),
            Mistake(lambda g: cleaner(extra_levels=-1), "One level too few: that approximation reaches past 0.8 Hz."),
            Mistake(lambda g: cleaner(mode="symmetric"), "Give mode='periodization', both there and back."),
            Mistake(lambda g: cleaner(trims=False), "An odd length comes back one sample too long. Cut it."),
            Mistake(
                lambda g: cleaner(bands=slice(-4, None)),
                "Those are the four coarsest details. In `wavedec`'s list the finest come last.",
            ),
            Mistake(lambda g: cleaner(bands=slice(None)), "You threshold every detail. Leave all but the four finest."),
            Mistake(lambda g: cleaner(bands=slice(3)), "You threshold only three details. It should be four."),
            Mistake(lambda g: cleaner(sigmas=3 * 0.6745), "The median magnitude is not σ. Divide it by 0.6745."),
            Mistake(lambda g: cleaner(sigmas=1), "You threshold at σ. The threshold is 3σ."),
            Mistake(
                lambda g: lambda x, fs: cleaner()(x, 360),
                "Your depth suits 360 Hz only. Work it out from the `fs` that you are given.",
            ),
            Mistake(
                lambda g: cleaner(own_sigma=True), "You find a σ for each level. Use the one from D1 for all four."
            ),
        ],
    ),
    hints=[
        "The band of $A_1$ ends at $f_s/4$. Where does that of $A_L$ end?",
        "In `wavedec`'s list, $D_1$ comes last.",
    ],
)

EXERCISES = [
    haar_by_hand,
    soft_threshold,
    scale_and_level,
    complete_bank,
    vanishing,
    noise_level,
    not_sparse,
    inverse_haar,
    keep_largest,
    clean_ecg,
]
