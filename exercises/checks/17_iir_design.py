"""The private part of the sheet 17_iir_design: variants, judges, hints and known mistakes.

The references search, simulate or call SciPy where the solutions use formulas, so that one slip cannot sit in both.
"""

import numpy as np
from scipy import optimize, signal

from dsplab import iir
from dsplab.checking import Array, Choice, Design, Exercise, Expression, Function, Mistake, Number, Parts, pool
from dsplab.spec import Spec

TAU = 2 * np.pi


def landing(f, fs):
    """The angle of the point to which the transform sends s = j2πf, in Hz."""
    return np.angle((2 * fs + 1j * TAU * f) / (2 * fs - 1j * TAU * f)) * fs / TAU


def aim(f, fs):
    z = np.exp(1j * TAU * np.asarray(f) / fs)
    return (2 * fs * (z - 1) / (z + 1)).imag / TAU


aim_high = Exercise(
    "aim_high",
    title="Aim high",
    variable="edge",
    points=2,
    given={"f": "the edge (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(f=[1400, 1700, 1900, 2100, 2300], fs=[10000, 11025, 12000]),
    answer=Parts(
        lands=Number(
            lambda g: landing(g.f, g.fs),
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: aim(g.f, g.fs), "That is the way from digital to analog. Warping moves an edge down."
                ),
                Mistake(
                    lambda g: landing(2 * g.f, g.fs) / 2, "A half is missing. The arctangent takes ΩT/2, and gives ω/2."
                ),
            ],
        ),
        aim=Number(
            lambda g: aim(g.f, g.fs),
            unit="Hz",
            mistakes=[
                Mistake(lambda g: landing(g.f, g.fs), "That is where f lands. To land on f, start above it."),
                Mistake(
                    lambda g: 2 * g.f - landing(g.f, g.fs),
                    "You added back the first shift. A higher edge slides farther, so invert the formula.",
                ),
            ],
        ),
    ),
    hints=[
        "Section 17.6 ties $\\Omega$ to $\\omega$. In each part, which of the two is the given frequency?",
        "Put $\\Omega = 2\\pi f_{\\text{analog}}$ and $\\omega = 2\\pi f_{\\text{digital}}/f_s$, and work in radians.",
    ],
)


def converted(b, a, g, method):
    b, a, _ = signal.cont2discrete((b, a), 1 / g.fs, method)
    return b.ravel(), a


def two_modes(g, method="impulse"):
    return converted([1, g.c], np.poly([-g.p, -g.q]), g, method)


sampled_modes = Exercise(
    "sampled_modes",
    title="Sample an impulse response",
    variable="sampled",
    points=3,
    given={"c": "c (1/s)", "p": "p (1/s)", "q": "q (1/s)", "fs": "sample rate (Hz)"},
    variants=pool(c=[7, 8], p=[1, 2], q=[4, 5], fs=[8, 10]),
    answer=Parts(
        b=Array(
            lambda g: two_modes(g)[0][:2],
            mistakes=[
                Mistake(lambda g: two_modes(g)[0][:2] * g.fs, "The factor T is missing: h[n] is T times the sample."),
                Mistake(
                    lambda g: np.poly([np.exp(-g.c / g.fs)]) / g.fs,
                    "You moved the zero as if it were a pole. Here the zero comes from adding the partial fractions.",
                ),
            ],
        ),
        a=Array(
            lambda g: two_modes(g)[1],
            mistakes=[
                Mistake(
                    lambda g: np.poly(np.exp(np.array([g.p, g.q]) / g.fs)),
                    "Your poles are outside the circle. The factor s + p has its pole at −p.",
                ),
                Mistake(lambda g: np.poly(np.exp([-g.p, -g.q])), "The exponent needs T: one step lasts 1/fs seconds."),
                Mistake(
                    lambda g: two_modes(g)[1] * [1, -1, -1],
                    "Those are the weights of the past outputs. `a` is the denominator, where they change sign.",
                ),
                Mistake(lambda g: abs(two_modes(g)[1]), "Check the middle sign. Each factor is 1 − (pole)·z⁻¹."),
            ],
        ),
    ),
    hints=[
        "Split $H_a$ into partial fractions, and map each term by the boxed rule of section 17.2.",
        "Put the two digital terms over a common denominator. `b[0]` should come out as $T\\,h_a(0^+)$.",
    ],
)


def lead(g, method="zoh"):
    b, a = converted([1, g.c], [1, g.p], g, method)
    return lambda z: np.polyval(b, z) / np.polyval(a, z)


lead_controller = Exercise(
    "lead_controller",
    title="A controller that keeps its step",
    variable="H",
    points=3,
    given={"c": "c (1/s)", "p": "p (1/s)", "fs": "sample rate (Hz)"},
    variants=pool(c=[2, 3, 4], p=[10, 15], fs=[16, 20]),
    answer=Expression(
        lead,
        over={"z": (1.1, 4)},
        mistakes=[
            Mistake(
                lambda g: lambda z: lead(g)(z) / (1 - 1 / z),
                "That is the transform of the step response. Divide by the transform of the step that caused it.",
            ),
            Mistake(lambda g: lead(g, "bilinear"), "That is the bilinear transform, which does not keep the step."),
            Mistake(
                lambda g: lambda z: (z - np.exp(-g.c / g.fs)) / (z - np.exp(-g.p / g.fs)),
                "You moved both roots by z = exp(sT). Only the pole moves that way; start from the step response.",
            ),
        ],
    ),
    hints=[
        "Find the analog step response first, from the partial fractions of $H_a(s)/s$.",
        "Its samples are a constant plus a geometric sequence. Transform them: that is the *output* for a step.",
    ],
)


def matched_k(g, at=0.5):
    return iir.matched_z(([1, 0, 0], np.poly([-g.p, -g.q])), g.fs, match=at * g.fs, output="zpk")[2]


def analog_top_gain(g):
    return abs(signal.freqs_zpk([0, 0], [-g.p, -g.q], 1, [np.pi * g.fs])[1][0])


matched_highpass = Exercise(
    "matched_highpass",
    title="Match a high-pass",
    variable="matched",
    points=2,
    given={"p": "p (1/s)", "q": "q (1/s)", "fs": "sample rate (Hz)"},
    variants=pool(p=[20, 30, 40], q=[70, 90], fs=[50, 60]),
    answer=Parts(
        poles=Array(
            lambda g: np.roots(converted([1], np.poly([-g.p, -g.q]), g, "zoh")[1]),
            any_order=True,
            mistakes=[
                Mistake(
                    lambda g: np.exp(np.array([g.p, g.q]) / g.fs), "Those are unstable. The poles are at −p and −q."
                ),
                Mistake(
                    lambda g: [(2 * g.fs - p) / (2 * g.fs + p) for p in (g.p, g.q)],
                    "That is the bilinear map. The matched transform uses the exponential.",
                ),
            ],
        ),
        k=Number(
            matched_k,
            mistakes=[
                Mistake(
                    lambda g: matched_k(g) / analog_top_gain(g),
                    "That makes the gain 1 at fs/2. The analog gain reaches 1 only at infinity; find it at Ω = π·fs.",
                ),
                Mistake(
                    lambda g: 4 * matched_k(g), "You left out the two zeros at z = 1. What do they give at z = −1?"
                ),
            ],
        ),
    ),
    hints=[
        "Every root $r$ goes to $e^{rT}$, the two zeros at $s = 0$ included.",
        "The frequency $f_s/2$ is $z = -1$ in one filter, and $s = j\\pi f_s$ in the other.",
    ],
)


def butter_pair(g, kind="highpass", warp=lambda f, fs: f):
    return signal.butter(2, warp(g.f, g.fs), kind, fs=g.fs)


NOT_PREWARPED = "You did not prewarp, so the cutoff has landed too low."

highpass_by_hand = Exercise(
    "highpass_by_hand",
    title="A high-pass by hand",
    variable="highpass",
    points=3,
    given={"f": "cutoff (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(f=[1100, 1200, 1300, 1400, 1500, 1600], fs=[8000, 9000]),
    answer=Parts(
        b=Array(
            lambda g: butter_pair(g)[0],
            mistakes=[
                Mistake(lambda g: butter_pair(g, warp=landing)[0], NOT_PREWARPED),
                Mistake(lambda g: butter_pair(g, "lowpass")[0], "That is the low-pass. Here the numerator is s²."),
                Mistake(lambda g: [1, -2, 1], "When you scale `a` to start with 1, scale `b` by the same number."),
            ],
        ),
        a=Array(
            lambda g: butter_pair(g)[1],
            mistakes=[
                Mistake(lambda g: butter_pair(g, warp=landing)[1], NOT_PREWARPED),
                Mistake(
                    lambda g: butter_pair(g)[1] / butter_pair(g)[0][0], "Divide through, so that `a` starts with 1."
                ),
            ],
        ),
    ),
    hints=[
        "Prewarp first. With $K = 1$ the analog cutoff is $\\tan(\\omega_c/2)$.",
        "Substitute, and multiply above and below by $(1 + z^{-1})^2$. Then collect the powers of $z^{-1}$.",
    ],
)


def scipys_order(g):
    return signal.buttord(g.f_pass, g.f_stop, 1, g.loss, fs=g.fs)


def unwarped_order(g):
    return signal.buttord(g.f_pass, g.f_stop, 1, g.loss, analog=True)[0]


order_and_cutoff = Exercise(
    "order_and_cutoff",
    title="Order and cutoff",
    variable="butterworth",
    points=3,
    given={
        "f_pass": "passband edge (Hz)",
        "f_stop": "stopband edge (Hz)",
        "loss": "least loss in the stopband (dB)",
        "fs": "sample rate (Hz)",
    },
    variants=pool(f_pass=[1500, 1700, 1900], f_stop=[2800, 3000], loss=[30, 40], fs=[8000]),
    answer=Parts(
        order=Number(
            lambda g: scipys_order(g)[0],
            exact=True,
            mistakes=[
                Mistake(unwarped_order, "That is the order for the edges as they stand. Prewarp them first."),
                Mistake(lambda g: scipys_order(g)[0] - 1, "One too few would miss the stopband. Round up."),
            ],
        ),
        cutoff=Number(
            lambda g: scipys_order(g)[1],
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: aim(scipys_order(g)[1], g.fs),
                    "That is the analog prototype's cutoff. Where does the transform put it?",
                ),
                Mistake(lambda g: g.f_pass, "There the loss is 1 dB. The 3 dB point lies higher."),
            ],
        ),
    ),
    hints=[
        "Prewarp both edges. From there on it is the analog problem of lesson 6.",
        "A loss of $A$ dB at $\\Omega$ means $(\\Omega/\\Omega_c)^{2n} = 10^{A/10} - 1$. Use the whole-number order.",
        "The cutoff that you find is analog. One more step brings it to the digital axis.",
    ],
)

stubborn_stopband = Exercise(
    "stubborn_stopband",
    title="A stopband that will not go down",
    variable="change",
    answer=Choice(
        "d",
        reasons={
            "a": "The analog edges are ω/T, so the poles grow as T shrinks. What happens to the product pT?",
            "b": "That factor scales both bands alike, and here it is 1.",
            "c": "Step invariance samples a response too, so it aliases too. It promises nothing about a mask.",
            "e": "That cures the stopband. But where does the passband edge land, with no prewarping?",
        },
    ),
    hints=[
        "Which of the maps send each digital frequency to just one analog frequency?",
        "The mask has two edges, and both must end up in the right place.",
    ],
)


def seen_by_prototype(passband, stopband):
    """For each stopband edge, the prototype frequency whose image under `lp2bp_zpk` lies there."""
    low, high = passband

    def images(r):
        return np.sort(abs(signal.lp2bp_zpk([], [1j * r], 1, np.sqrt(low * high), high - low)[1]))

    return [optimize.brentq(lambda r, k=k: images(r)[k] - stopband[k], 1, 100) for k in (0, 1)]


def seen_prewarped(g):
    return seen_by_prototype(aim(g.passband, 8000), aim(g.stopband, 8000))


prototype_edge = Exercise(
    "prototype_edge",
    title="From a band to a prototype",
    variable="r",
    points=2,
    given={"passband": "passband edges (Hz)", "stopband": "stopband edges (Hz)"},
    variants=pool(
        passband=[[1800, 2400], [1900, 2500], [2000, 2600]],
        stopband=[[1200, 2900], [1400, 3100], [1500, 3200], [1600, 3000]],
        where=lambda g: (
            np.diff(np.log(np.sort([*seen_prewarped(g), min(seen_by_prototype(g.passband, g.stopband))]))).min() > 0.02
        ),
    ),
    answer=Number(
        lambda g: min(seen_prewarped(g)),
        mistakes=[
            Mistake(lambda g: max(seen_prewarped(g)), "That serves one stopband edge, and leaves the other too high."),
            Mistake(
                lambda g: min(seen_by_prototype(g.passband, g.stopband)),
                "You used the edges as they stand. Prewarp all four first.",
            ),
        ],
    ),
    hints=[
        "Follow steps 2 and 3 of the band-pass example in section 17.7.",
        "You get a value for each stopband edge. Which of them asks for the steeper prototype?",
    ],
)


def by_evaluation(b, a, c, clear=True):
    """Evaluate both polynomials around the unit circle, and take the inverse DFT."""
    delay = np.exp(-1j * TAU * np.arange(len(a)) / len(a))
    cleared = (1 - c * delay) ** (len(a) - 1)
    b, a = (np.fft.ifft(np.polyval(part[::-1], (delay - c) / (1 - c * delay)) * cleared).real for part in (b, a))
    return (b / a[0], a / a[0]) if clear else (b, a)


retune = Exercise(
    "retune",
    title="A tuning knob",
    variable="retune",
    points=4,
    answer=Function(
        lambda g: by_evaluation,
        cases=lambda g, rng: {
            "a second-order low-pass": (*signal.butter(2, rng.uniform(0.2, 0.4)), rng.uniform(0.2, 0.6)),
            "a fifth-order filter and a negative c": (*signal.ellip(5, 1, 40, rng.uniform(0.3, 0.5)), -0.3),
            "c = 0": (*signal.butter(3, rng.uniform(0.2, 0.8)), 0.0),
            "an FIR filter of integers": (rng.integers(1, 9, 4), np.array([1, 0, 0, 0]), 0.25),
            "a plain gain": (rng.uniform(1, 2, 1), np.ones(1), 0.5),
        },
        mistakes=[
            Mistake(
                lambda g: lambda b, a, c: by_evaluation(b, a, -c),
                "Your c has the opposite sign. In rising powers of z⁻¹, the numerator z⁻¹ − c is `[-c, 1]`.",
            ),
            Mistake(
                lambda g: lambda b, a, c: by_evaluation(b, a, c, clear=False),
                "The filter is right, but not scaled. Divide both arrays by the new `a[0]`.",
            ),
        ],
    ),
    hints=[
        "For order $P$, multiply above and below by $(1 - cz^{-1})^P$. What has the term $z^{-k}$ become?",
        "`np.convolve` multiplies polynomials. Build each term from $k$ factors of one kind and $P - k$ of the other.",
    ],
)


def about(center, reach):
    return center - reach, center + reach


def whistle_spec(g):
    return Spec(about(g.center, 300), about(g.center, 100), 0.5, 50, fs=16000)


wandering_whistle = Exercise(
    "wandering_whistle",
    title="A wandering whistle",
    variable="bandstop",
    points=4,
    given={"center": "center of the whistle's band (Hz)"},
    variants=pool(center=range(2600, 3800, 100)),
    answer=Design(
        whistle_spec,
        example=lambda g: iir.design(whistle_spec(g), "ellip"),
        max_order=8,
        mistakes=[
            Mistake(
                lambda g: iir.bilinear(
                    signal.ellip(4, 0.5, 50, TAU * np.array(about(g.center, 300)), "bandstop", True, "zpk"), 16000
                ),
                "Your stopband has landed too low. Prewarp the edges, or let a digital design function do it.",
                when=lambda gain_db, g: gain_db(landing(g.center, 16000)) < -45 and gain_db(g.center + 100) > -10,
            ),
            Mistake(
                lambda g: signal.ellip(4, 0.5, 50, about(g.center, 100), "bandstop", fs=16000, output="sos"),
                "`ellip` and `cheby1` take the edges of the passband, and you gave those of the stopband.",
                when=lambda gain_db, g: np.allclose(gain_db(about(g.center, 100)), -0.5, atol=0.01),
            ),
            Mistake(
                lambda g: signal.ellip(8, 0.5, 50, about(g.center, 300), "bandstop", fs=16000, output="sos"),
                "A band-stop has twice the order that you pass to the design function.",
            ),
        ],
    ),
    hints=[
        "Write down the four edges. In a band-stop filter, the stopband's pair lies inside the passband's.",
        "Ask `buttord`, `cheb1ord` and `ellipord`, with `fs=16000`. Each gives half the order of the finished filter.",
    ],
)


def partial_spec(g):
    return Spec(about(1309, g.half_width), about(1309, 2 * g.half_width), 1, g.loss, fs=44100)


def partial_filter(g, output="sos", kind="bandpass"):
    return signal.ellip(6, 1, g.loss, about(1309, g.half_width), kind, fs=44100, output=output)


lift_partial = Exercise(
    "lift_partial",
    title="Lift one note out of the noise",
    variable="bandpass",
    points=4,
    given={"half_width": "half the width of the passband (Hz)", "loss": "least loss in the stopbands (dB)"},
    variants=pool(half_width=[10, 12, 15, 20], loss=[60, 65, 70]),
    answer=Design(
        partial_spec,
        example=partial_filter,
        max_order=12,
        mistakes=[
            Mistake(
                lambda g: partial_filter(g, "ba"),
                'In so narrow a band, rounding the coefficients of `(b, a)` scatters the poles. Use `output="sos"`.',
                # The passband has vanished, and nothing has taken its place.
                when=lambda gain_db, g: gain_db(np.linspace(1, 22049, 4000)).max() < -3,
            ),
            Mistake(
                lambda g: partial_filter(g, kind="bandstop"),
                "This removes the partial and keeps the hiss. The passband's pair of edges goes inside.",
                when=lambda gain_db, g: gain_db(1309) < -30 and gain_db([500, 5000]).min() > -3,
            ),
            Mistake(
                lambda g: iir.design(partial_spec(g), "butter"),
                "A Butterworth filter cannot do this within the order. Let both bands ripple.",
            ),
        ],
    ),
    hints=[
        "`signal.iirdesign` takes the pair of passband edges, the pair of stopband edges, the two losses and `fs=`.",
        "If a design that should work comes out unstable, reread the end of section 17.11.",
    ],
)

EXERCISES = [
    aim_high,
    sampled_modes,
    lead_controller,
    matched_highpass,
    highpass_by_hand,
    order_and_cutoff,
    stubborn_stopband,
    prototype_edge,
    retune,
    wandering_whistle,
    lift_partial,
]
