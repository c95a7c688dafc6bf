"""The private part of the sheet 12_poles_and_zeros: variants, judges, hints and known mistakes.

The references search and measure where the solutions use formulas, so that one slip cannot sit in both.
"""

import math
from functools import cache

import numpy as np
from scipy import optimize, signal

from dsplab import response
from dsplab.checking import Array, Choice, Design, Exercise, Expression, Function, Mistake, Number, Parts, pool
from dsplab.spec import Spec

TAU = 2 * np.pi
HALF_POWER = 0.5**0.5


def unless(wrong, *others):
    """A mistake's answer, or None where these numbers make it the same as another."""
    return None if any(np.allclose(wrong, other, rtol=0.01) for other in others) else wrong


def ringing_at(g, radius):
    return math.acos(-g.a1 / (2 * radius)) * g.fs / TAU


def upper_pole(a1, a2):
    return max(np.roots([1, a1, a2]), key=np.imag)


read_the_poles = Exercise(
    "read_the_poles",
    title="Read a waveform from its poles",
    variable="waveform",
    points=3,
    given={"a1": "coefficient of z", "a2": "constant term", "m": "poles at the origin", "fs": "sample rate (Hz)"},
    variants=pool(a1=[-1.2, -0.6, 0.8], a2=[0.64, 0.81], m=[2, 3], fs=[8000]),
    practice=[
        {"a1": a1, "a2": a2, "m": m, "fs": fs}
        for a1, m in ((-1.1, 2), (-0.8, 4), (-0.5, 3), (0.7, 5), (1.05, 1))
        for a2 in (0.49, 0.7225, 0.9025)
        for fs in (1000, 12000)
    ],
    answer=Parts(
        frequency=Number(
            lambda g: np.angle(upper_pole(g.a1, g.a2)) * g.fs / TAU,
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: np.angle(upper_pole(-g.a1, g.a2)) * g.fs / TAU,
                    "Your poles are on the wrong side of the imaginary axis. "
                    "Their real part is minus half the coefficient of z.",
                ),
                Mistake(
                    lambda g: np.arccos(-g.a1 / 2) * g.fs / TAU,
                    "The poles are not on the circle: the coefficient of z is −2r cos θ.",
                ),
                Mistake(
                    lambda g: np.angle(upper_pole(g.a1, g.a2)),
                    "That is the poles' angle, in rad/sample. A whole turn is fs hertz.",
                ),
                Mistake(
                    lambda g: ringing_at(g, g.a2) if abs(g.a1) < 2 * g.a2 else None,
                    "The constant term is the square of the poles' radius. Take its root first.",
                ),
                Mistake(
                    lambda g: np.angle(upper_pole(g.a1, g.a2), deg=True),
                    "That is the poles' angle in degrees. A whole turn is fs hertz.",
                ),
                Mistake(lambda g: np.angle(upper_pole(g.a1, g.a2)) * g.fs / np.pi, "ω = π belongs to fs/2, not to fs."),
            ],
        ),
        decay=Number(
            lambda g: abs(upper_pole(g.a1, g.a2)),
            mistakes=[
                Mistake(lambda g: g.a2, "The constant term is the product of both poles."),
                Mistake(
                    lambda g: 1 - abs(upper_pole(g.a1, g.a2)), "That is the share lost. Give the share that is left."
                ),
                Mistake(
                    lambda g: unless(abs(g.a1) / 2, g.a2, 1 - g.a2**0.5),
                    "That is the size of the poles' real part. The envelope follows their radius.",
                ),
            ],
        ),
        start=Number(
            lambda g: np.flatnonzero(
                signal.dimpulse(([1, 0.5], np.pad([1, g.a1, g.a2], (0, g.m)), 1), n=8)[1][0].round(9)
            )[0],
            exact=True,
            mistakes=[
                Mistake(lambda g: g.m + 2, "That counts the poles. Each zero brings the start one sample earlier."),
                Mistake(lambda g: 1, "The poles at the origin count too."),
                Mistake(
                    lambda g: unless(g.m, 1),
                    "That counts only the poles at the origin. Count all the poles, less the zeros.",
                ),
                Mistake(lambda g: g.m + 3, "A zero brings the start earlier, not later."),
                Mistake(0, "X(z) vanishes for large z, so x[0] is 0. Count the poles and the zeros."),
            ],
        ),
    ).following(frequency=lambda g, own: ringing_at(g, own.decay)),
    hints=[
        "Multiply out $(z - re^{j\\theta})(z - re^{-j\\theta})$, and compare its coefficients with yours.",
        "What power of $z$ does $X(z)$ look like when $z$ is large?",
    ],
)


def evaluated(g, zero=None, k=None):
    z = np.exp(1j * TAU * g.f / g.fs)
    return (k or g.k) * (z - (zero or g.c)) / (z**2 + g.r**2)


def arrows_of(g):
    return np.exp(1j * TAU * g.f / g.fs) - np.array([g.c, 1j * g.r, -1j * g.r])


def with_real_poles(g):
    z = np.exp(1j * TAU * g.f / g.fs)
    return g.k * (z - g.c) / (z**2 - g.r**2)


arrows = Exercise(
    "arrows",
    title="A response from arrows",
    variable="answer",
    points=2,
    given={
        "k": "constant factor",
        "c": "the zero",
        "r": "radius of the poles",
        "f": "frequency (Hz)",
        "fs": "sample rate (Hz)",
    },
    variants=pool(k=[-2, -3], c=[0.5, -0.6], r=[0.7, 0.9], f=[100, 300], fs=[1000]),
    practice=pool(k=[-1.5, -4], c=[0.8, -0.4], r=[0.6, 0.8], f=[100, 200, 400, 500], fs=[1200]),
    symbols={"here": "z", "l0": r"\ell_0", "l1": r"\ell_1", "l2": r"\ell_2", "phi": r"\varphi"},
    answer=Parts(
        gain=Number(
            lambda g: abs(evaluated(g)),
            mistakes=[
                Mistake(lambda g: abs(evaluated(g, k=1)), "The diagram does not show k, but the gain includes it."),
                Mistake(lambda g: abs(evaluated(g, zero=-g.c)), "The arrow from the zero is z − c, not z + c."),
                Mistake(lambda g: -abs(evaluated(g)), "A gain is never negative. The sign of k goes in the phase."),
                Mistake(
                    lambda g: abs(with_real_poles(g)), "Your poles are at ±r. They lie on the imaginary axis, at ±jr."
                ),
                Mistake(
                    lambda g: g.k**2 / abs(evaluated(g)),
                    "The distances from the zeros go on top, and those from the poles below.",
                ),
                Mistake(lambda g: abs(evaluated(g) * arrows_of(g)[2]), "The pole at −jr has an arrow too."),
                Mistake(lambda g: 20 * np.log10(abs(evaluated(g))), "That is in decibels. Give the plain ratio."),
            ],
        ),
        phase=Number(
            lambda g: np.angle(evaluated(g), deg=True),
            unit="degrees",
            rtol=0,
            atol=0.6,
            period=360,
            mistakes=[
                Mistake(
                    lambda g: np.angle(-evaluated(g), deg=True),
                    "You are 180° off. Count the angle of k, and let each arrow run from its root to the circle.",
                ),
                Mistake(
                    lambda g: -np.angle(evaluated(g), deg=True),
                    "The zeros' angles add and the poles' subtract, all counterclockwise.",
                ),
                Mistake(
                    lambda g: np.angle(evaluated(g, zero=-g.c), deg=True),
                    "The arrow from the zero is z − c, not z + c.",
                ),
                Mistake(
                    lambda g: np.angle(with_real_poles(g), deg=True),
                    "Your poles are at ±r. They lie on the imaginary axis, at ±jr.",
                ),
                Mistake(
                    lambda g: unless(np.angle(g.k * arrows_of(g).prod(), deg=True), np.angle(-evaluated(g), deg=True)),
                    "You added all three angles. Those of the poles subtract.",
                ),
            ],
        ),
    ),
    hints=[
        "Stand on the unit circle at the angle $360° \\cdot f/f_s$, and subtract each root from that point.",
        "An arrow that points left has an angle beyond 90°, which a plain arctangent misses. And $k$ is negative.",
    ],
)


def fewest_sections(g, level=HALF_POWER, scale=1):
    gain = abs(1 + np.exp(-1j * np.pi * g.edge * scale)) / 2
    return next(M for M in range(1, 5000) if gain**M <= level)


def is_clear_of_a_tie(g):
    """So that a calculator's rounding cannot change the count."""
    return 0.15 < np.log(HALF_POWER) / np.log(np.cos(np.pi * g.edge / 2)) % 1 < 0.85


sections_needed = Exercise(
    "sections_needed",
    title="How many two-point averages?",
    variable="M",
    given={"edge": "highest cutoff allowed, as a fraction of π"},
    variants=pool(edge=[0.06, 0.07, 0.08, 0.09, 0.1, 0.11, 0.12, 0.14]),
    practice=pool(edge=[step / 1000 for step in [*range(45, 100, 2), *range(102, 200, 6)]], where=is_clear_of_a_tie),
    symbols={"wc": r"\omega_c", "each": "G", "bound": r"M_{\min}"},
    answer=Number(
        fewest_sections,
        exact=True,
        mistakes=[
            Mistake(lambda g: fewest_sections(g) - 1, "With that many the cutoff is still just too high. Round up."),
            Mistake(lambda g: fewest_sections(g, level=0.5), "At 3 dB the power is halved, not the gain."),
            Mistake(lambda g: fewest_sections(g, scale=2), "One section's gain is cos(ω/2), not cos ω."),
            Mistake(
                lambda g: np.log(HALF_POWER) / np.log(np.cos(np.pi * g.edge / 2)),
                "Sections come in whole numbers. Which way must you round?",
                when=lambda M, g: M % 1 != 0 and 0 < fewest_sections(g) - M < 1,
            ),
            Mistake(
                lambda g: fewest_sections(g, scale=1 / np.pi), "The frequency in rad/sample includes its factor π."
            ),
            Mistake(
                lambda g: unless(fewest_sections(g, level=HALF_POWER**0.5), fewest_sections(g) - 1),
                "You compared the squared gain with 1/√2. At 3 dB, the gain itself is 1/√2.",
            ),
        ],
    ),
    hints=["What is the gain of $M$ sections at the given frequency?", "Take logarithms to bring $M$ down."],
)


@cache
def blocker_pole(w, level=HALF_POWER):
    z = np.exp(1j * w)
    return optimize.brentq(lambda p: (1 + p) / 2 * abs((z - 1) / (z - p)) - level, -0.999, 0.9999)


def cutoff_of(g):
    return TAU * g.cutoff / g.fs


one_pole_highpass = Exercise(
    "one_pole_highpass",
    title="A high-pass filter by placement",
    variable="highpass",
    points=2,
    given={"cutoff": "3 dB frequency (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(cutoff=[600, 700, 800, 900], fs=[6000, 8000]),
    practice=pool(cutoff=[650, 750, 850, 950, 1000, 1100, 1150, 1300], fs=[7200, 9000, 10000, 12000]),
    symbols={"cutoff": "f_c", "wc": r"\omega_c"},
    answer=Parts(
        p=Number(
            lambda g: blocker_pole(cutoff_of(g)),
            mistakes=[
                Mistake(
                    lambda g: -blocker_pole(cutoff_of(g)),
                    "That puts the cutoff at fs/2 minus the one wanted. Replacing z by −z moves the cutoff too.",
                ),
                Mistake(lambda g: 1 / blocker_pole(cutoff_of(g)), "That is the other root, and it is unstable."),
                Mistake(lambda g: 1 - cutoff_of(g), "That is the quick rule, which is too rough for so high a cutoff."),
                Mistake(
                    lambda g: blocker_pole(cutoff_of(g) / 2), "That cutoff is half as high. Remember that ω = 2πf/fs."
                ),
                Mistake(
                    lambda g: blocker_pole(2 * cutoff_of(g)),
                    "That cutoff is twice as high. The tangent in the formula is of half the angle.",
                ),
                Mistake(
                    lambda g: np.exp(-cutoff_of(g)) if cutoff_of(g) > 0.45 else None,
                    "That maps an analog pole, which is only roughly right. Solve for a squared gain of exactly 1/2.",
                ),
                Mistake(
                    lambda g: np.cos(cutoff_of(g)),
                    "That is the cosine of the cutoff. It equals 2p/(1 + p²), so solve for p.",
                ),
            ],
        ),
        k=Number(
            lambda g: 1 / abs(signal.freqz([1, -1], [1, -blocker_pole(cutoff_of(g))], [np.pi])[1][0]),
            mistakes=[
                Mistake(
                    lambda g: (1 - blocker_pole(cutoff_of(g))) / 2,
                    "That is the low-pass filter's k. Measure the distances from z = −1.",
                ),
                Mistake(lambda g: 1, "With k = 1 the gain at fs/2 is above 1. Find it from the two distances."),
                Mistake(
                    lambda g: 2 / (1 + blocker_pole(cutoff_of(g))),
                    "That is the gain at fs/2 without k. The constant must undo it.",
                ),
                Mistake(
                    lambda g: 1 + blocker_pole(cutoff_of(g)),
                    "That allows for the pole alone. The zero is at a distance of 2 from z = −1.",
                ),
            ],
        ),
    ).following(k=lambda g, own: (1 + own.p) / 2),
    hints=[
        "Start from the low-pass filter whose cutoff is $\\pi - \\omega_c$. Its $\\alpha$ will be negative.",
        "Replace $z$ by $-z$ in it. Where does the pole go?",
    ],
)


def notch(f0, width, fs):
    zeros = np.exp(1j * TAU * f0 / fs * np.array([1, -1]))
    return signal.zpk2tf(zeros, (1 - np.pi * width / fs) * zeros, 1)


def leveled(b, a):
    return b / abs(signal.freqz(b, a, [0])[1][0])


def numerator_for(g, a):
    """With a gain of 1 at 0 Hz, over any quadratic."""
    a = np.trim_zeros(a, "b")
    if len(a) != 3:
        raise ValueError("that is no quadratic")
    zeros = notch(g.f0, g.width, g.fs)[0]
    return zeros * a.sum() / zeros.sum()


quick_notch = Exercise(
    "quick_notch",
    title="A quick notch for a heart monitor",
    variable="notch",
    points=2,
    given={"f0": "mains frequency (Hz)", "width": "width of the notch (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(f0=[50, 60], width=[6, 8], fs=[300, 360, 500]),
    practice=pool(f0=[50, 60], width=[5, 7, 9, 10], fs=[250, 256, 320, 400]),
    symbols={"width": r"\text{BW}", "w0": r"\omega_0"},
    answer=Parts(
        b=Array(
            lambda g: leveled(*notch(g.f0, g.width, g.fs)),
            rtol=0,
            atol=0.001,
            trailing_zeros=True,
            mistakes=[
                Mistake(lambda g: notch(g.f0, g.width, g.fs)[0], "With k = 1 the gain at 0 Hz is only near 1."),
                Mistake(
                    lambda g: leveled(*notch(g.f0, g.width, g.fs)) * [1, -1, 1],
                    "The middle coefficient is minus the sum of the zeros.",
                ),
                Mistake(
                    lambda g: notch(g.f0, g.width, g.fs)[0] ** 2 / leveled(*notch(g.f0, g.width, g.fs)),
                    "You multiplied by the gain at 0 Hz. Divide by it.",
                ),
                Mistake(
                    lambda g: None if g.fs == 6 * g.f0 else leveled(notch(g.f0, g.width, g.fs)[0], [1]),
                    "That makes the numerator 1 at 0 Hz. The gain has the denominator in it too.",
                ),
                Mistake(
                    lambda g: leveled(*notch(g.f0 / 2, g.width, g.fs)),
                    "Your notch is at half the frequency. Remember that ω = 2πf/fs.",
                ),
                Mistake(
                    lambda g: leveled(*notch(g.f0, 2 * g.width, g.fs)),
                    "The zeros are right, but the scale is for a notch twice as wide.",
                ),
            ],
        ),
        a=Array(
            lambda g: notch(g.f0, g.width, g.fs)[1],
            rtol=0,
            atol=0.001,
            trailing_zeros=True,
            mistakes=[
                Mistake(
                    lambda g: notch(g.f0, 2 * g.width, g.fs)[1],
                    "That notch is twice as wide. The pole's distance from the circle is half the width.",
                ),
                Mistake(
                    lambda g: notch(g.f0, g.width, g.fs)[1] / [1, 1, 1 - np.pi * g.width / g.fs],
                    "The last coefficient is the product of both poles, r².",
                ),
                Mistake(
                    lambda g: notch(g.f0, g.width, g.fs)[1] * [1, -1, -1],
                    "Those are the feedback weights. The denominator has their opposite signs.",
                ),
                Mistake(
                    lambda g: signal.iirnotch(g.f0, g.f0 / g.width, fs=g.fs)[1],
                    "That is the exact notch. The quick rule keeps the poles at the zeros' angle.",
                ),
                Mistake(
                    lambda g: notch(g.f0 / 2, g.width, g.fs)[1],
                    "Your poles are at half the frequency. Remember that ω = 2πf/fs.",
                ),
                Mistake(
                    lambda g: notch(g.f0, g.width, g.fs)[1] / [1, 1 - np.pi * g.width / g.fs, 1],
                    "The middle coefficient is minus the sum of the poles, so it has a factor r.",
                ),
                Mistake(
                    lambda g: notch(g.f0, g.width, g.fs)[1] * [1, -1, 1],
                    "The middle coefficient is minus the sum of the poles.",
                ),
                Mistake(
                    lambda g: notch(g.f0, g.width / np.pi, g.fs)[1],
                    "The poles' distance from the circle is half the width in rad/sample. You have lost a π.",
                ),
                Mistake(
                    lambda g: notch(g.f0, g.width / 2, g.fs)[1],
                    "That notch is half as wide. The rule takes the whole width, from edge to edge.",
                ),
            ],
        ),
    ).following(b=lambda g, own: numerator_for(g, own.a)),
    hints=[
        "A pair at $re^{\\pm j\\omega_0}$ gives $1 - 2r\\cos\\omega_0\\, z^{-1} + r^2z^{-2}$.",
        "At 0 Hz, $z = 1$, and the gain is the sum of `b` over the sum of `a`.",
    ],
)


def peak_denominator(center, width, fs):
    return signal.iirpeak(center, center / width, fs=fs)[1]


exact_bandpass = Exercise(
    "exact_bandpass",
    title="An exact band-pass filter",
    variable="knobs",
    points=2,
    given={"center": "center frequency (Hz)", "width": "3 dB width (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(center=[697, 852, 1209, 1477], width=[400, 600], fs=[8000]),
    practice=pool(center=[770, 1100, 1336, 1633, 2600, 3100], width=[300, 450, 500, 700, 800], fs=[8000]),
    symbols={"center": "f_0", "width": r"\text{BW}", "w0": r"\omega_0"},
    answer=Parts(
        alpha=Number(
            lambda g: peak_denominator(g.center, g.width, g.fs)[2],
            mistakes=[
                Mistake(
                    lambda g: peak_denominator(g.center, g.width / 2, g.fs)[2],
                    "That band is half as wide. The formula takes the whole width, from edge to edge.",
                ),
                Mistake(
                    lambda g: 1 / peak_denominator(g.center, g.width, g.fs)[2],
                    "That root of the quadratic makes the filter unstable.",
                ),
                Mistake(
                    lambda g: peak_denominator(g.center, 2 * g.width, g.fs)[2],
                    "That band is twice as wide. The tangent in the formula is of half the width.",
                ),
                Mistake(
                    lambda g: np.cos(TAU * g.width / g.fs),
                    "That is the cosine of the width. It equals 2α/(1 + α²), so solve for α.",
                ),
                Mistake(
                    lambda g: unless(1 - np.pi * g.width / g.fs, peak_denominator(g.center, g.width / 2, g.fs)[2]),
                    "That is the poles' radius by the quick rule. α is their product, and must be exact.",
                ),
                Mistake(
                    lambda g: (1 - np.pi * g.width / g.fs) ** 2,
                    "That is the quick rule, which is too rough for so wide a band.",
                ),
            ],
        ),
        beta=Number(
            lambda g: -signal.iirnotch(g.center, 5, fs=g.fs)[0][1] / signal.iirnotch(g.center, 5, fs=g.fs)[0][0] / 2,
            mistakes=[
                Mistake(lambda g: np.cos(np.pi * g.center / g.fs), "ω = π belongs to fs/2, not to fs."),
                Mistake(lambda g: TAU * g.center / g.fs, "That is the center in rad/sample. β is its cosine."),
                Mistake(
                    lambda g: -np.cos(TAU * g.center / g.fs),
                    "That puts the peak at fs/2 minus the center. The denominator has its minus sign already.",
                ),
                Mistake(
                    lambda g: np.cos(np.radians(TAU * g.center / g.fs)),
                    "That puts the peak near 0 Hz. Is your calculator set to radians?",
                ),
            ],
        ),
    ),
    hints=[
        "Convert both frequencies to rad/sample first.",
        "The width fixes $\\alpha$ alone, and the center $\\beta$.",
    ],
)


def comb_nulls(g, sign):
    angles = np.angle(np.roots(np.r_[1, np.zeros(g.L - 1), sign]))
    return np.abs(angles[(angles > -1e-9) | (angles < 1e-9 - np.pi)]) * g.fs / TAU


comb_teeth = Exercise(
    "comb_teeth",
    title="The teeth of a comb",
    variable="teeth",
    points=2,
    given={"L": "delay (samples)", "g": "feedback coefficient", "fs": "sample rate (Hz)"},
    variants=pool(L=[6, 8], g=[0.3, 0.5], fs=[4800, 12000]),
    practice=pool(L=[4, 5, 7, 9, 10], g=[0.2, 0.4, 0.6], fs=[2520, 12600]),
    symbols={"odds": r"1, 3, \dots"},
    answer=Parts(
        nulls=Array(
            lambda g: comb_nulls(g, 1),
            unit="Hz",
            any_order=True,
            atol=0.01,
            mistakes=[
                Mistake(lambda g: comb_nulls(g, -1), "Those are the nulls of 1 − z^(−L). Where is 1 + 1/z zero?"),
                Mistake(lambda g: [g.fs / 2 / g.L], "That is the lowest. The pattern repeats every fs/L."),
                Mistake(
                    lambda g: np.sort(comb_nulls(g, 1))[:-1] if g.L % 2 else None,
                    "One is missing. For odd L, try z = −1.",
                ),
                Mistake(
                    lambda g: np.arange(1, 2 * g.L, 2) * g.fs / (2 * g.L),
                    "Those above fs/2 are mirror images of the others. List only those up to fs/2.",
                ),
                Mistake(
                    lambda g: np.arange(1, g.L + 1) * g.fs / (2 * g.L),
                    "At every other one of those, the two inputs add instead of canceling.",
                ),
                Mistake(
                    lambda g: np.sort(comb_nulls(g, -1))[1:],
                    "Those are the multiples of fs/L, where x[n − L] equals x[n], and the two add.",
                ),
            ],
        ),
        radius=Number(
            lambda g: abs(np.roots(np.r_[1, np.zeros(g.L - 1), g.g])).max(),
            mistakes=[
                Mistake(lambda g: g.g, "That is for L = 1. The comb's poles are Lth roots."),
                Mistake(lambda g: g.g**g.L, "It is z to the power L that has magnitude g. Take a root, not a power."),
                Mistake(
                    lambda g: -(g.g ** (1 / g.L)),
                    "A radius is never negative. The sign of −g goes into the poles' angles.",
                ),
                Mistake(
                    lambda g: g.g / g.L, "It is z to the power L that has magnitude g. Take a root, and do not divide."
                ),
                Mistake(1, "That is the radius of the zeros. The poles come from the feedback."),
            ],
        ),
    ),
    hints=["This is $G(z^L)$. Find the null and the pole of $G$ first.", "Solve $z^L = -1$ and $z^L = -g$."],
)


def allpass_lag(p, omega):
    """The slope of the phase, over a very short step."""
    before, after = (np.exp(-1j * (omega + step)) for step in (-1e-6, 1e-6))
    return np.angle((before - p) / (1 - p * before) / ((after - p) / (1 - p * after))) / 2e-6


@cache
def pole_with_delay(D):
    return optimize.brentq(lambda p: signal.group_delay(([-p, 1], [1, -p]), [0])[1][0] - D, -0.9, 0.9)


def with_slip(g, formula):
    return lambda omega: formula(pole_with_delay(g.D), omega)


allpass_delay = Exercise(
    "allpass_delay",
    title="An all-pass filter to order",
    variable="tau",
    points=2,
    given={"D": "group delay at 0 Hz (samples)"},
    variants=pool(D=[0.25, 0.4, 0.5, 1.5, 2.5, 3, 4, 5]),
    practice=pool(
        D=[
            0.2,
            0.3,
            0.35,
            0.45,
            0.55,
            0.6,
            0.65,
            0.7,
            0.75,
            0.8,
            1.2,
            1.25,
            1.3,
            1.4,
            1.6,
            1.75,
            1.8,
            2,
            2.2,
            2.4,
            2.75,
            3.2,
            3.5,
            2.6,
            2.8,
            3.4,
            3.6,
            3.8,
            4.2,
            4.5,
        ]
    ),
    answer=Expression(
        lambda g: lambda omega: allpass_lag(pole_with_delay(g.D), omega),
        over={"omega": (0, np.pi)},
        mistakes=[
            Mistake(
                lambda g: lambda omega: allpass_lag(-pole_with_delay(g.D), omega),
                "That has the wanted delay at π. Your pole is on the wrong side of the origin.",
            ),
            Mistake(
                lambda g: lambda omega: allpass_lag(1 / pole_with_delay(g.D), omega),
                "Your delay is negative, which a stable all-pass filter's never is. Use the pole, not the zero.",
            ),
            Mistake(
                lambda g: lambda omega: g.D + 0 * omega, "It cannot be constant: the area from 0 to π has to be π."
            ),
            Mistake(
                lambda g: lambda omega: pole_with_delay(g.D) + 0 * omega,
                "That is the pole. Put it into the formula for the delay.",
            ),
            Mistake(
                lambda g: lambda omega: allpass_lag(pole_with_delay(g.D), omega) / (1 - pole_with_delay(g.D) ** 2),
                "The denominator is right. The numerator depends on p too.",
            ),
            Mistake(
                lambda g: lambda omega: allpass_lag(pole_with_delay(g.D), omega) / g.D,
                "The shape is right, but the numerator is 1 − p², not (1 − p)².",
            ),
            Mistake(
                lambda g: with_slip(g, lambda p, omega: (1 - p) / (1 + p**2 - 2 * p * np.cos(omega))),
                "The denominator is right, but the numerator is 1 − p², not 1 − p.",
            ),
            Mistake(
                lambda g: with_slip(g, lambda p, omega: (1 - p**2) / (1 + p**2 - p * np.cos(omega))),
                "The cosine has lost its 2. The squared distance to the pole is 1 + p² − 2p cos ω.",
            ),
            Mistake(
                lambda g: (lambda omega: allpass_lag(1 - 1 / g.D, omega)) if g.D > 1 else None,
                "Your pole solves D = 1/(1 − p). At ω = 0, the delay's numerator has a factor 1 + p too.",
            ),
        ],
    ),
    hints=[
        "For a real pole the delay is $(1 - p^2)/(1 + p^2 - 2p\\cos\\omega)$, whichever sign $p$ has.",
        "Put $\\omega = 0$, cancel a factor $1 - p$, and solve for $p$.",
    ],
)

which_inverse = Exercise(
    "which_inverse",
    title="Which can be undone?",
    variable="invertible",
    answer=Choice(
        "d",
        reasons={
            "a": "It is stable itself, as every FIR filter is. But its zero, at 2, becomes the inverse's pole.",
            "b": "Its zero is on the circle, at −1. Nothing can bring back the frequency that it removes.",
            "c": "Its finite zero is inside, but it starts with a delay. Undoing that means looking ahead.",
            "e": "Its gain is flat, but its zero lies outside, as the zeros of a stable all-pass filter must.",
        },
    ),
    hints=["Turn each upside down. Where are the poles now?", "Is the result causal? Count its poles and zeros."],
)


def smallest_lag(taps):
    zeros, _, gain = response.minimum_phase_and_allpass(taps)[0]
    return gain * np.atleast_1d(np.poly(zeros)).real


def inner_and_outer(g):
    return sorted(np.roots(g.h), key=abs)


split_by_hand = Exercise(
    "split_by_hand",
    title="Split a filter by hand",
    variable="split",
    points=3,
    given={"h": "the taps h[0], h[1] and h[2]"},
    variants=[
        {"h": [1, round(-outer - inner, 6), round(outer * inner, 6)]}
        for outer in (2.5, 4, -2, -5)
        for inner in (0.6, -0.8)
    ],
    practice=[
        {"h": [1, round(-outer - inner, 6), round(outer * inner, 6)]}
        for outer in (2, 5, 1.25, -1.6, -2.5, -4)
        for inner in (0.3, 0.7, -0.1, -0.6, 0.9)
    ],
    symbols={"outside": "c", "inside": "d"},
    answer=Parts(
        taps=Array(
            lambda g: smallest_lag(g.h),
            atol=0.005,
            mistakes=[
                Mistake(
                    lambda g: smallest_lag(g.h) / smallest_lag(g.h)[0],
                    "The zeros are right, but the gain has dropped. Reflecting a zero c multiplies k by |c|.",
                ),
                Mistake(lambda g: g.h[::-1], "Reversing the taps reflects both zeros. One was inside already."),
                Mistake(lambda g: smallest_lag(g.h)[::-1], "That is the maximum-phase filter."),
                Mistake(lambda g: -smallest_lag(g.h), "The gain is right. Make the first tap positive."),
                Mistake(
                    lambda g: smallest_lag(g.h) * [1, -1, 1],
                    "Both zeros have the wrong sign. A zero at c makes the factor 1 − c/z.",
                ),
                Mistake(
                    lambda g: smallest_lag(g.h) / smallest_lag(g.h)[0] ** 2,
                    "The zeros are right, but you divided by |c|. Reflecting a zero c multiplies k by |c|.",
                ),
                Mistake(
                    lambda g: [1, -inner_and_outer(g)[0]], "That drops the outside zero. Reflect it, and keep the gain."
                ),
                Mistake(lambda g: g.h, "That is the filter as it was. One of its zeros is outside the circle."),
            ],
        ),
        pole=Number(
            lambda g: response.minimum_phase_and_allpass(g.h)[1][1][0].real,
            mistakes=[
                Mistake(lambda g: inner_and_outer(g)[1], "That is the all-pass factor's zero. Its pole is stable."),
                Mistake(lambda g: inner_and_outer(g)[0], "The zero that was inside stays in the minimum-phase factor."),
                Mistake(
                    lambda g: -1 / inner_and_outer(g)[1],
                    "Check the sign. A zero at c makes the factor 1 − c/z, and its reflection 1/c has the sign of c.",
                ),
                Mistake(
                    lambda g: 1 / inner_and_outer(g)[0],
                    "You reflected the zero that was inside. That pole is unstable.",
                ),
            ],
        ),
    ),
    hints=[
        "Find the two zeros. Which is outside the circle?",
        "The all-pass factor must restore the old zero, and cancel the new one.",
    ],
)


def reflected(h, moves=lambda c: abs(c) > 1, scale=True):
    zeros = np.roots(h)
    gain = abs(h[0]) * np.prod(abs(zeros[moves(zeros)])) if scale else abs(h[0])
    return gain * np.atleast_1d(np.poly(np.where(moves(zeros), 1 / zeros.conj(), zeros))).real


def taps_with(rng, radius, real_zero, first):
    pair = radius * np.exp(1j * rng.uniform(0.5, 2.5) * np.array([1, -1]))
    return (first * np.poly([*pair, real_zero]).real,)


def from_the_gain(h):
    """With no roots: the logarithm of a minimum-phase response is the transform of a causal sequence."""
    cepstrum = np.fft.irfft(np.log(abs(np.fft.rfft(h, 1024))))
    causal = np.append(cepstrum[0], 2 * cepstrum[1:512])
    return np.fft.irfft(np.exp(np.fft.rfft(causal, 1024)))[: len(h)]


minimum_phase = Exercise(
    "minimum_phase",
    title="Write the reflection",
    variable="minimum_phase",
    points=3,
    answer=Function(
        lambda g: from_the_gain,
        cases=lambda g, rng: {
            "a pair of zeros outside and a real zero inside": taps_with(rng, 1.6, 0.4, 1),
            "a filter that is minimum phase already": taps_with(rng, 0.7, -0.5, 2),
            "a negative real zero outside": taps_with(rng, 0.8, -2.5, 0.5),
            "a negative first tap": taps_with(rng, 1.3, 1.8, -3),
        },
        without=["scipy", "sympy", "mpmath", "dsplab.response"],
        examples=[(np.array([1.0, -2]),), (np.array([2.0, 5, -3]),), (np.array([-1.0, 0, -4]),)],
        mistakes=[
            Mistake(lambda g: lambda h: reflected(h, scale=False), "Each reflected zero c multiplies the gain by |c|."),
            Mistake(
                lambda g: lambda h: reflected(h, moves=lambda c: c != 0), "Leave the zeros inside the circle alone."
            ),
            Mistake(
                lambda g: lambda h: reflected(h) / abs(h[0]),
                "`np.poly` starts with 1, so the first tap's size is lost. Put it back.",
            ),
            Mistake(lambda g: lambda h: reflected(h) * np.sign(h[0]), "The first tap of the result must be positive."),
            Mistake(
                lambda g: lambda h: h, "You return the taps as they came. Move the zeros that are outside the circle."
            ),
            Mistake(
                lambda g: lambda h: h[::-1],
                "Reversing the taps reflects every zero. Leave those inside the circle alone.",
            ),
            Mistake(
                lambda g: lambda h: reflected(h)[::-1],
                "That is the maximum-phase filter. It is the zeros outside that must move.",
            ),
            Mistake(
                lambda g: lambda h: reflected(h) / reflected(h)[0],
                "The zeros are right, but `np.poly` starts with 1. Keep track of the gain as well.",
            ),
            Mistake(
                lambda g: lambda h: reflected(h, scale=False) * np.sign(h[0]),
                "Each reflected zero c multiplies the gain by |c|. And the first tap must be positive.",
            ),
            Mistake(
                lambda g: lambda h: reflected(h) * (h[0] / reflected(h)[0]) ** 2,
                "You divided the gain by |c|. Each reflected zero multiplies it.",
            ),
            Mistake(
                lambda g: lambda h: reflected(h) * (-1) ** np.sum(np.roots(h)[np.isreal(np.roots(h))].real < -1),
                "Multiply the gain by |c|, not by c, so that the first tap stays positive.",
            ),
        ],
    ),
    hints=[
        "`np.roots` finds the zeros, and `np.poly` makes taps of them again, with a first tap of 1.",
        "Keep a running gain. It starts at $\\lvert h[0]\\rvert$, and grows with each zero that you move.",
    ],
)

CD_RATE = 44100


def hum_spec(g):
    return Spec((g.hum - g.spare, g.hum + g.spare), (g.hum - g.drift, g.hum + g.drift), 1, 20, fs=CD_RATE)


def exact_notch(center, width):
    return signal.iirnotch(center, center / width, fs=CD_RATE)


def has_null(gain_db, g):
    return gain_db(g.hum) < -40


drifting_hum = Exercise(
    "drifting_hum",
    title="A hum that will not hold still",
    variable="dehum",
    points=4,
    given={
        "hum": "nominal frequency of the hum (Hz)",
        "drift": "how far it strays to either side (Hz)",
        "spare": "distance beyond which the music must be spared (Hz)",
    },
    variants=[
        {"hum": hum, "drift": drift, "spare": spare}
        for hum in (50, 60, 100, 120)
        for drift, spare in ((0.2, 6), (0.3, 9), (0.4, 12))
    ],
    practice=[
        {"hum": hum, "drift": drift, "spare": spare}
        for hum in (50, 60, 100, 120, 150, 180)
        for drift, spare in ((0.1, 4), (0.15, 5), (0.2, 8), (0.25, 10), (0.35, 11))
    ],
    symbols={"hum": "f_0", "drift": r"\delta_1", "spare": r"\delta_2", "width": r"\text{BW}", "w0": r"\omega_0"},
    answer=Design(
        hum_spec,
        example=lambda g: exact_notch(g.hum, 23 * g.drift),
        max_order=2,
        mistakes=[
            Mistake(
                lambda g: exact_notch(g.hum, 2 * g.drift),
                "The notch is in the right place, but too narrow. Its 3 dB width is far more than its 20 dB width.",
                when=lambda gain_db, g: (
                    has_null(gain_db, g) and gain_db(g.hum + g.drift) > -20 and gain_db(g.hum + g.spare) > -1
                ),
            ),
            Mistake(
                lambda g: exact_notch(g.hum, 2 * g.spare),
                "The notch is in the right place, but too wide. At its 3 dB edges it is well past the 1 dB allowed.",
                when=lambda gain_db, g: has_null(gain_db, g) and -30 < gain_db(g.hum + g.spare) < -1,
            ),
            Mistake(
                lambda g: notch(g.hum, 1, CD_RATE)[0],
                "The zeros take the music along. Put poles just behind them.",
                when=lambda gain_db, g: has_null(gain_db, g) and gain_db(4 * g.hum) < -30,
            ),
            Mistake(
                lambda g: exact_notch(g.hum / 2, 23 * g.drift),
                "Your notch is at half the hum's frequency. Remember that ω = 2πf/fs.",
                when=lambda gain_db, g: gain_db(g.hum / 2) < -40 and gain_db(g.hum) > -10,
            ),
        ],
    ),
    hints=[
        "At $\\delta$ hertz from the center, a notch BW wide has a gain near "
        "$\\delta/\\sqrt{\\delta^2 + (\\text{BW}/2)^2}$.",
        "The drift gives a least width, and the music a greatest. Choose one between them.",
    ],
)

EXERCISES = [
    read_the_poles,
    arrows,
    sections_needed,
    one_pole_highpass,
    quick_notch,
    exact_bandpass,
    comb_teeth,
    allpass_delay,
    which_inverse,
    split_by_hand,
    minimum_phase,
    drifting_hum,
]
