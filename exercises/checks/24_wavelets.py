"""The private part of the sheet 24_wavelets: variants, judges, hints and known mistakes.

The references use PyWavelets where the solutions work by hand, and single steps where they call PyWavelets.
"""

import numpy as np
import pywt

from dsplab import data
from dsplab.checking import Array, Choice, Exercise, Function, Mistake, Number, Parts, pool

ROOT = np.sqrt(2)


def haar(g):
    return np.concatenate(pywt.wavedec([g.a, 3, 1, g.b], "haar", level=2))


haar_by_hand = Exercise(
    "haar_by_hand",
    title="Haar by hand",
    variable="coefficients",
    given={"a": "x[0]", "b": "x[3]"},
    variants=pool(a=[6, 8, 11], b=[-3, 4, 5]),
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
    answer=Parts(
        scale=Number(
            lambda g: g.fc * pywt.frequency2scale("cmor1.5-1.0", g.f / g.fs),
            mistakes=[
                Mistake(lambda g: g.f / g.fs / g.fc, "A larger scale is a lower frequency: stretching divides it."),
                Mistake(lambda g: g.fc / g.f, "That is in seconds. Turn the burst's frequency into cycles per sample."),
                Mistake(lambda g: g.fs / g.f, "That is the burst's period. This wavelet's period at scale 1 is not 1."),
            ],
        ),
        level=Number(
            level_of,
            exact=True,
            mistakes=[Mistake(lambda g: level_of(g) + 1, "Level 1 is already the octave below fs/2, not below fs.")],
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


complete_bank = Exercise(
    "complete_bank",
    title="Complete the bank",
    variable="g",
    given={"taps": "h0, h1 and h2"},
    variants=[{"taps": four_taps(degrees)[:3].round(5)} for degrees in (25, 30, 35, 40, 50, 55, 65, 70)],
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
        ],
    ),
    hints=["Write $h$ above a copy moved two places. Which taps overlap?", "The taps of $g$ must add up to 0."],
)


def gain_at(g):
    return abs(np.polyval(pywt.Wavelet(f"db{g.degree + 1}").dec_lo, np.exp(1j * np.pi / g.over)))


vanishing = Exercise(
    "vanishing",
    title="Make a curve vanish",
    variable="shortest",
    points=2,
    given={"degree": "of the drift", "over": "π divided by ω"},
    variants=pool(degree=[2, 3, 4], over=[2.5, 3, 4]),
    answer=Parts(
        taps=Number(
            lambda g: pywt.Wavelet(f"db{g.degree + 1}").dec_len,
            exact=True,
            mistakes=[
                Mistake(lambda g: 2 * g.degree, "p vanishing moments remove the degrees 0 to p − 1 only."),
                Mistake(lambda g: g.degree + 1, "That is the number of vanishing moments. Each takes two taps."),
            ],
        ),
        gain=Number(
            lambda g: gain_at(g),
            rtol=0.002,
            mistakes=[
                Mistake(lambda g: gain_at(g) ** 2, "That is |H|². Take the root."),
                Mistake(lambda g: gain_at(g) / ROOT, "The gain at 0 is √2, not 1."),
            ],
        ),
    ),
    hints=[
        "Haar has one vanishing moment. Which polynomials does it remove?",
        "Section 24.5 gives $|H|^2$ in terms of $y$.",
    ],
)


def middle(values):
    return sorted(values)[len(values) // 2]


noise_level = Exercise(
    "noise_level",
    title="A threshold from the data",
    variable="threshold",
    given={"D1": "finest details"},
    variants=[{"D1": [0.3, -1.1, spike, -a, 0.1, 1.6, -0.2]} for a in (0.5, 0.7, 0.8, 0.6) for spike in (9.4, -12.5)],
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
    def run(c):
        first, *details = bands_of(c)
        return pywt.waverec([first, *(sign * gain**-k * D for k, D in enumerate(details))], "haar") * gain ** len(
            details
        )

    return run


inverse_haar = Exercise(
    "inverse_haar",
    title="The whole way back",
    variable="inverse_haar",
    points=2,
    answer=Function(
        lambda g: rebuilt(),
        cases=lambda g, rng: {
            "eight coefficients": (rng.normal(size=8),),
            "two coefficients": (rng.normal(size=2),),
            "64 whole numbers": (rng.integers(-9, 9, 64),),
            "one coefficient": (rng.normal(size=1),),
        },
        mistakes=[
            Mistake(lambda g: rebuilt(gain=ROOT), "Going back divides by √2 at each level, too."),
            Mistake(lambda g: rebuilt(gain=1 / ROOT), "Each level divides by √2, not by 2."),
            Mistake(lambda g: rebuilt(sign=-1), "The first of each pair is A + D, and the second A − D."),
        ],
    ),
    hints=["At each level, there are as many details as approximations.", "`x[::2]` and `x[1::2]` can be assigned to."],
)


def sparse(size=np.abs, wavelet="db2"):
    def run(image, count):
        c, layout, shapes = pywt.ravel_coeffs(pywt.wavedecn(image, wavelet, "periodization", 3))
        c[np.argsort(size(c))[:-count]] = 0
        return pywt.waverecn(pywt.unravel_coeffs(c, layout, shapes), wavelet, "periodization")

    return run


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
        atol=1e-6,
        mistakes=[
            Mistake(
                lambda g: sparse(size=np.positive), "Large negative coefficients matter as much. Rank by magnitude."
            ),
            Mistake(lambda g: lambda image, count: sparse()(image, count - 1), "You keep one coefficient too few."),
        ],
    ),
    hints=[
        "`pywt.coeffs_to_array` returns one array, and the layout for `array_to_coeffs`.",
        'Give `array_to_coeffs` the format `"wavedec2"`.',
    ],
)


def cleaner(rule="hard", extra_levels=0, keeps_baseline=False, mode="periodization", trims=True):
    def run(x, fs):
        details, top, length = [], fs / 2, len(x)
        while top > 0.8 / 2**extra_levels:
            x, detail = pywt.dwt(x, "sym4", mode)
            details, top = [*details, detail], top / 2
        x, limit = x * keeps_baseline, 3 * np.quantile(np.abs(details[0]), 0.5) / 0.6745
        for level, detail in reversed(list(enumerate(details, 1))):
            kept = pywt.threshold(detail, limit, rule) if level <= 4 else detail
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


clean_ecg = Exercise(
    "clean_ecg",
    title="Clean a real ECG",
    variable="clean",
    points=3,
    answer=Function(
        lambda g: cleaner(),
        cases=ecg_cases,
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
