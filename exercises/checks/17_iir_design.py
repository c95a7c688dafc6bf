"""The private part of the sheet 17_iir_design: variants, judges, hints and known mistakes.

The references search, simulate or call SciPy where the solutions use formulas, so that one slip cannot sit in both.
"""

import numpy as np
from scipy import optimize, signal

from dsplab import iir
from dsplab.checking import Array, Choice, Design, Exercise, Expression, Function, Mistake, Number, Parts, Verdict, pool
from dsplab.spec import Spec

TAU = 2 * np.pi


def if_distinct(value, *others):
    """A mistake's value, or None where it could be taken for one of the others."""
    return None if np.isclose(value, others, rtol=0.012, atol=0).any() else value


DEGREE_MODE = "Your calculator is in degree mode. These angles are in radians."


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
    practice=pool(
        f=[1200, 1500, 1600, 1800, 2000, 2400, 2800, 3200, 3600],
        fs=[6000, 8000, 9000, 10000, 12000, 16000],
        where=lambda g: 0.14 < g.f / g.fs < 0.32,
    ),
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
                Mistake(lambda g: landing(g.f, g.fs) * 180 / np.pi, DEGREE_MODE),
                Mistake(
                    lambda g: g.f,
                    "The transform does not keep frequencies. It squeezes the whole analog axis in below fs/2.",
                ),
                Mistake(
                    lambda g: landing(g.f, g.fs) * TAU / g.fs, "That is in rad/sample. The question asks for hertz."
                ),
                Mistake(lambda g: landing(g.f / TAU, g.fs), "The formula takes Ω in rad/s, which is 2π·f."),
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
                Mistake(lambda g: g.fs / np.pi * np.tan(np.radians(np.pi * g.f / g.fs)), DEGREE_MODE),
                Mistake(lambda g: g.f, "An edge at f slides down. To land on f, start above it."),
                Mistake(
                    lambda g: aim(2 * g.f, g.fs) / 2 if 4 * g.f != g.fs else None,
                    "A half is missing. The tangent takes ω/2, which is π·f/fs.",
                ),
                Mistake(lambda g: np.tan(np.pi * g.f / g.fs), "That is only the tangent. Scale it back to hertz."),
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


def numerator_for(g, slow, fast):
    """The b that goes with the digital poles that come from p and from q."""
    weight = (g.c - g.p) / (g.q - g.p)
    return np.array([1, -(weight * fast + (1 - weight) * slow)]) / g.fs


def numerator_for_own_poles(g, own):
    slow, fast = sorted(np.roots(own.a), key=lambda pole: abs(np.log(abs(pole))))
    return numerator_for(g, slow, fast)


def has_its_own_zero(g):
    """The zero is clear of the origin, and of where the mistakes would put it."""
    slow, fast, moved = np.exp(-np.array([g.p, g.q, g.c]) / g.fs)
    zero, crossed = -numerator_for(g, slow, fast)[1] * g.fs, -numerator_for(g, fast, slow)[1] * g.fs
    return zero > 0.1 and all(
        if_distinct(one, other) for one, other in [(zero, moved), (zero, crossed), (moved, crossed)]
    )


sampled_modes = Exercise(
    "sampled_modes",
    title="Sample an impulse response",
    variable="sampled",
    points=3,
    given={"c": "c (1/s)", "p": "p (1/s)", "q": "q (1/s)", "fs": "sample rate (Hz)"},
    variants=pool(c=[7, 8], p=[1, 2], q=[4, 5], fs=[8, 10]),
    practice=pool(c=[6, 9, 10], p=[1, 2, 3], q=[4, 5, 7], fs=[10, 12], where=has_its_own_zero)[:36],
    answer=Parts(
        b=Array(
            lambda g: two_modes(g)[0][:2],
            trailing_zeros=True,
            mistakes=[
                Mistake(lambda g: two_modes(g)[0][:2] * g.fs, "The factor T is missing: h[n] is T times the sample."),
                Mistake(
                    lambda g: np.poly([np.exp(-g.c / g.fs)]) / g.fs,
                    "You moved the zero as if it were a pole. Here the zero comes from adding the partial fractions.",
                ),
                Mistake(
                    lambda g: numerator_for(g, *np.exp(-np.array([g.q, g.p]) / g.fs)),
                    "Over the common denominator, each residue is multiplied by the other term's factor.",
                ),
                Mistake(
                    lambda g: two_modes(g)[0][:2] * [1, -1], "Check the sign of `b[1]`. Each factor is 1 − (pole)·z⁻¹."
                ),
                Mistake(
                    lambda g: two_modes(g)[0] - two_modes(g)[1] / (2 * g.fs),
                    "You halved the first sample. This problem asks for its full value.",
                ),
            ],
        ),
        a=Array(
            lambda g: two_modes(g)[1],
            trailing_zeros=True,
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
                Mistake(
                    lambda g: two_modes(g, "bilinear")[1] if g.q > 0.45 * g.fs else None,
                    "That is the bilinear map. Sampling sends a pole through the exponential.",
                ),
            ],
        ),
    ).following(b=numerator_for_own_poles),
    hints=[
        "Split $H_a$ into partial fractions, and map each term by the boxed rule of section 17.2.",
        "Put the two digital terms over a common denominator. `b[0]` should come out as $T\\,h_a(0^+)$.",
    ],
)


def lead(g, method="zoh"):
    b, a = converted([1, g.c], [1, g.p], g, method)
    return lambda z: np.polyval(b, z) / np.polyval(a, z)


def lead_with(settled, decaying, pole):
    return lambda z: settled + decaying * (z - 1) / (z - pole)


lead_controller = Exercise(
    "lead_controller",
    title="A controller that keeps its step",
    variable="H",
    points=3,
    given={"c": "c (1/s)", "p": "p (1/s)", "fs": "sample rate (Hz)"},
    variants=pool(c=[2, 3, 4], p=[10, 15], fs=[16, 20]),
    practice=pool(c=[1, 2, 3, 5], p=[12, 20, 25, 40], fs=[12, 25, 30], where=lambda g: 0.6 < g.p / g.fs <= 1.7),
    symbols={"settled": "A", "decaying": "B"},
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
            Mistake(
                lambda g: lead_with(g.c / g.p, 1 - g.c / g.p, np.exp(-g.p)),
                "The exponent needs T: one step lasts 1/fs seconds.",
            ),
            Mistake(
                lambda g: lead_with(g.c / g.p, g.c / g.p - 1, np.exp(-g.p / g.fs)),
                "Check the sign of the decaying term. The step response must start at 1.",
            ),
            Mistake(
                lambda g: lambda z: lead(g)(z) / g.fs,
                "Step invariance has no factor T. The samples of the step response are kept as they are.",
            ),
            Mistake(
                lambda g: lambda z: 1 + (g.c - g.p) / g.fs * z / (z - np.exp(-g.p / g.fs)),
                "That samples the impulse response. Sample the step response instead.",
            ),
            Mistake(
                lambda g: lambda z: lead(g)(z) / z,
                "An extra delay has crept in. Dividing by the step's transform is multiplying by 1 − 1/z.",
            ),
            Mistake(
                lambda g: (
                    lambda z: (
                        g.c
                        / g.p
                        * (1 - np.exp(-g.p / g.fs))
                        / (1 - np.exp(-g.c / g.fs))
                        * (z - np.exp(-g.c / g.fs))
                        / (z - np.exp(-g.p / g.fs))
                    )
                ),
                "That is the matched z-transform. It keeps the DC gain, but not the step response.",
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


def gain_for_poles(g, poles, analog_gain):
    first, second = poles
    return analog_gain * abs((1 + first) * (1 + second)) / 4


def true_poles(g):
    return np.exp(-np.array([g.p, g.q]) / g.fs)


def gain_at(g, W):
    return W**2 / abs((1j * W + g.p) * (1j * W + g.q))


matched_highpass = Exercise(
    "matched_highpass",
    title="Match a high-pass",
    variable="matched",
    points=2,
    given={"p": "p (1/s)", "q": "q (1/s)", "fs": "sample rate (Hz)"},
    variants=pool(p=[20, 30, 40], q=[70, 90], fs=[50, 60]),
    practice=pool(p=[10, 25, 35, 50], q=[60, 80, 100], fs=[40, 80, 100]),
    symbols={"W": r"\Omega", "analog_gain": "G"},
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
                Mistake(lambda g: np.exp([-g.p, -g.q]), "The exponent needs T: one step lasts 1/fs seconds."),
                Mistake(lambda g: [-g.p, -g.q], "Those are the analog poles. Send each through z = exp(sT)."),
                Mistake(
                    lambda g: -true_poles(g),
                    "Those are the coefficients of z⁻¹. The factor 1 − u·z⁻¹ has its root at +u.",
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
                Mistake(
                    lambda g: gain_for_poles(g, true_poles(g), gain_at(g, g.fs / 2)),
                    "The analog gain needs the frequency in rad/s, which is 2π times fs/2.",
                ),
                Mistake(
                    lambda g: gain_for_poles(g, -true_poles(g), analog_top_gain(g)),
                    "At z = −1, the factor 1 − u·z⁻¹ is 1 + u.",
                ),
                Mistake(
                    lambda g: gain_for_poles(
                        g, true_poles(g), (np.pi * g.fs) ** 2 / ((np.pi * g.fs + g.p) * (np.pi * g.fs + g.q))
                    ),
                    "You put in a real s. On the frequency axis s = jΩ, so take magnitudes.",
                ),
            ],
        ),
    ).following(k=lambda g, own: gain_for_poles(g, own.poles, analog_top_gain(g))),
    hints=[
        "Every root $r$ goes to $e^{rT}$, the two zeros at $s = 0$ included.",
        "The frequency $f_s/2$ is $z = -1$ in one filter, and $s = j\\pi f_s$ in the other.",
    ],
)


def butter_pair(g, kind="highpass", warp=lambda f, fs: f):
    return signal.butter(2, warp(g.f, g.fs), kind, fs=g.fs)


NOT_PREWARPED = "You did not prewarp, so the cutoff has landed too low."


def with_cutoff(x):
    """The pair (b, a) from the analog cutoff x, with K = 1."""
    a = np.array([1 + np.sqrt(2) * x + x**2, 2 * x**2 - 2, 1 - np.sqrt(2) * x + x**2])
    return np.array([1, -2, 1]) / a[0], a / a[0]


def slipped_pair(g, scale, part):
    """With the tangent's angle wrong by the factor `scale`."""
    return with_cutoff(np.tan(scale * np.pi * g.f / g.fs))[part]


def numerator_for_own_denominator(g, own):
    """A high-pass has the gain 1 at z = −1."""
    a0, a1, a2 = own.a
    return np.array([1, -2, 1]) * (a0 - a1 + a2) / 4


WHOLE_ANGLE = "A half is missing. The tangent takes ωc/2, which is π·f/fs."


highpass_by_hand = Exercise(
    "highpass_by_hand",
    title="A high-pass by hand",
    variable="highpass",
    points=3,
    given={"f": "cutoff (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(f=[1100, 1200, 1300, 1400, 1500, 1600], fs=[8000, 9000]),
    practice=pool(
        f=[700, 850, 950, 1050, 1150, 1350, 1450, 1800, 2100, 2700],
        fs=[5000, 6000, 7500, 10000, 12000],
        where=lambda g: 0.1 < g.f / g.fs < 0.38 and g.fs not in (4 * g.f, 6 * g.f),
    )[:36],
    answer=Parts(
        b=Array(
            lambda g: butter_pair(g)[0],
            mistakes=[
                Mistake(lambda g: butter_pair(g, warp=landing)[0], NOT_PREWARPED),
                Mistake(lambda g: butter_pair(g, "lowpass")[0], "That is the low-pass. Here the numerator is s²."),
                Mistake(lambda g: [1, -2, 1], "When you scale `a` to start with 1, scale `b` by the same number."),
                Mistake(lambda g: slipped_pair(g, np.pi / 180, 0), DEGREE_MODE),
                Mistake(lambda g: slipped_pair(g, 2, 0), WHOLE_ANGLE),
                Mistake(
                    lambda g: abs(butter_pair(g)[0]), "Check the middle sign. The numerator is the square of 1 − z⁻¹."
                ),
            ],
        ),
        a=Array(
            lambda g: butter_pair(g)[1],
            mistakes=[
                Mistake(lambda g: butter_pair(g, warp=landing)[1], NOT_PREWARPED),
                Mistake(
                    lambda g: butter_pair(g)[1] / butter_pair(g)[0][0], "Divide through, so that `a` starts with 1."
                ),
                Mistake(lambda g: slipped_pair(g, np.pi / 180, 1), DEGREE_MODE),
                Mistake(lambda g: slipped_pair(g, 2, 1) if g.fs != 6 * g.f else None, WHOLE_ANGLE),
                Mistake(
                    lambda g: butter_pair(g)[1] * [1, -1, -1],
                    "Those are the weights of the past outputs. `a` is the denominator, where they change sign.",
                ),
                Mistake(
                    lambda g: butter_pair(g)[1] * [1, -1, 1],
                    "Check the middle sign. The square of 1 − z⁻¹ gives −2, and that of 1 + z⁻¹ gives +2.",
                ),
            ],
        ),
    ).following(b=numerator_for_own_denominator),
    hints=[
        "Prewarp first. With $K = 1$ the analog cutoff is $\\tan(\\omega_c/2)$.",
        "Substitute, and multiply above and below by $(1 + z^{-1})^2$. Then collect the powers of $z^{-1}$.",
    ],
)


def scipys_order(g):
    return signal.buttord(g.f_pass, g.f_stop, 1, g.loss, fs=g.fs)


def unwarped_order(g):
    return signal.buttord(g.f_pass, g.f_stop, 1, g.loss, analog=True)[0]


EPSILON = np.sqrt(10**0.1 - 1)


def exact_order(g, warp=aim):
    ratio = warp(g.f_stop, g.fs) / warp(g.f_pass, g.fs)
    return np.log(np.sqrt(10 ** (g.loss / 10) - 1) / EPSILON) / np.log(ratio)


def rounds_clearly(g):
    """The order is not near a whole number, and prewarping changes it."""
    order = exact_order(g)
    return 0.1 < order % 1 < 0.9 and np.ceil(order) < np.ceil(exact_order(g, lambda f, fs: f)) and order < 10


def cutoff_at_order(g, order):
    return landing(aim(g.f_pass, g.fs) / EPSILON ** (1 / order), g.fs)


def cutoff_from_the_stopband(g):
    order = scipys_order(g)[0]
    return landing(aim(g.f_stop, g.fs) / (10 ** (g.loss / 10) - 1) ** (0.5 / order), g.fs)


def slipped_cutoffs(g):
    """Without any warping, and with the loss exact at the other edge."""
    order, cutoff = scipys_order(g)
    unwarped, taken = g.f_pass / EPSILON ** (1 / order), (cutoff, aim(cutoff, g.fs), g.f_pass)
    return if_distinct(unwarped, *taken), if_distinct(cutoff_from_the_stopband(g), unwarped, *taken)


def cutoff_never_warped(g):
    """With the order, too, from the edges as they stand."""
    cutoff, order = scipys_order(g)[1], unwarped_order(g)
    taken = [cutoff, aim(cutoff, g.fs), g.f_pass, cutoff_at_order(g, order), cutoff_from_the_stopband(g)]
    value = g.f_pass / EPSILON ** (1 / order)
    return None if np.isclose(value, taken, rtol=0.006, atol=0).any() else value


UNWARPED_CUTOFF = "You scaled the digital edge itself. Scale the prewarped edge, and then warp back."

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
    practice=pool(
        f_pass=[1400, 1800, 2200], f_stop=[3200, 3600, 3900], loss=[25, 35, 45], fs=[9000, 10000], where=rounds_clearly
    )[:36],
    symbols={
        "loss": "A_s",
        "passing": r"\Omega_p",
        "stopping": r"\Omega_s",
        "eps2": r"\varepsilon^2",
        "analog": r"\Omega_c",
    },
    answer=Parts(
        order=Number(
            lambda g: scipys_order(g)[0],
            exact=True,
            mistakes=[
                Mistake(unwarped_order, "That is the order for the edges as they stand. Prewarp them, in radians."),
                Mistake(lambda g: scipys_order(g)[0] - 1, "One too few would miss the stopband. Round up."),
                Mistake(
                    lambda g: if_distinct(np.ceil(2 * exact_order(g)), unwarped_order(g)),
                    "That is about twice too high. The frequency ratio is raised to the power 2n, not n.",
                ),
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
                Mistake(lambda g: slipped_cutoffs(g)[0], UNWARPED_CUTOFF),
                Mistake(cutoff_never_warped, UNWARPED_CUTOFF),
                Mistake(
                    lambda g: slipped_cutoffs(g)[1],
                    "That filter meets the stopband exactly. This one must lose exactly 1 dB at the passband's edge.",
                ),
                Mistake(lambda g: scipys_order(g)[1] * 180 / np.pi, DEGREE_MODE),
            ],
        ),
    ).following(cutoff=lambda g, own: cutoff_at_order(g, own.order)),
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


def tells_slips_apart(g):
    """By the formula, since the search is too slow for building a pool."""

    def seen(passband, stopband):
        (low, high), edges = passband, np.array(stopband)
        return abs(edges**2 - low * high) / (edges * (high - low))

    routes = [*seen(aim(g.passband, 8000), aim(g.stopband, 8000)), min(seen(g.passband, g.stopband))]
    return np.diff(np.log(np.sort(routes))).min() > 0.02


def unless_taken(g, value):
    return if_distinct(value, *seen_prewarped(g), min(seen_by_prototype(g.passband, g.stopband)))


def smaller_edge_ratio(g):
    passing, stopping = aim(g.passband, 8000), aim(g.stopband, 8000)
    return min(passing[0] / stopping[0], stopping[1] / passing[1])


def ratio_of_widths(g):
    return np.ptp(aim(g.stopband, 8000)) / np.ptp(aim(g.passband, 8000))


prototype_edge = Exercise(
    "prototype_edge",
    title="From a band to a prototype",
    variable="r",
    points=2,
    given={"passband": "passband edges (Hz)", "stopband": "stopband edges (Hz)"},
    variants=pool(
        passband=[[1800, 2400], [1900, 2500], [2000, 2600]],
        stopband=[[1200, 2900], [1400, 3100], [1500, 3200], [1600, 3000]],
        where=tells_slips_apart,
    ),
    practice=pool(
        passband=[[1400, 2000], [1500, 2200], [1600, 2100], [1700, 2300], [1800, 2200]],
        stopband=[
            [800, 2600],
            [900, 2800],
            [1000, 2500],
            [1000, 3000],
            [1100, 2700],
            [1200, 2600],
            [1200, 3100],
            [700, 2900],
        ],
        where=tells_slips_apart,
    )[:36],
    symbols={"W1": r"\Omega_1", "W2": r"\Omega_2", "below": r"\Omega_3", "above": r"\Omega_4"},
    answer=Number(
        lambda g: min(seen_prewarped(g)),
        mistakes=[
            Mistake(lambda g: max(seen_prewarped(g)), "That serves one stopband edge, and leaves the other too high."),
            Mistake(
                lambda g: min(seen_by_prototype(g.passband, g.stopband)),
                "You used the edges as they stand. Prewarp all four first, with the tangent in radians.",
            ),
            Mistake(
                lambda g: unless_taken(g, smaller_edge_ratio(g)),
                "That is a ratio of two edges, as for a low-pass. A band-pass has a map of its own.",
            ),
            Mistake(
                lambda g: unless_taken(g, ratio_of_widths(g)),
                "The ratio of the widths serves only if both bands have the same center. Map each stopband edge.",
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


def only_shifted(b, a, c):
    """With z⁻¹ − c in the place of z⁻¹."""
    b, a = (np.polynomial.Polynomial(part)(np.polynomial.Polynomial([-c, 1])).coef for part in (b, a))
    a = np.pad(a, (0, len(b) - len(a)))
    return b / a[0], a / a[0]


def with_only_a_scaled(b, a, c):
    b, a = by_evaluation(b, a, c, clear=False)
    return b, a / a[0]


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
        examples=[
            (np.array([0.5, 0.5]), np.array([1.0, 0]), 0.5),
            (np.array([1.0, 2, 1]), np.array([1, 0.5, 0.25]), 0.5),
            (np.array([1, 2]), np.array([1, 0]), 0.25),
        ],
        mistakes=[
            Mistake(
                lambda g: lambda b, a, c: by_evaluation(b, a, -c),
                "Your c has the opposite sign. In rising powers of z⁻¹, the numerator z⁻¹ − c is `[-c, 1]`.",
            ),
            Mistake(
                lambda g: lambda b, a, c: by_evaluation(b, a, c, clear=False),
                "The filter is right, but not scaled. Divide both arrays by the new `a[0]`.",
            ),
            Mistake(
                lambda g: with_only_a_scaled,
                "Only `a` is scaled. Divide `b` by the same `a[0]`, before that has become 1.",
            ),
            Mistake(
                lambda g: only_shifted,
                "You left out the denominator of the substitution. Clearing it gives each term powers of 1 − c·z⁻¹.",
            ),
            Mistake(
                lambda g: lambda b, a, c: by_evaluation(b[::-1], a[::-1], c),
                "You read the arrays backward. Entry k goes with k factors of z⁻¹ − c.",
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


TOO_LONG = "Let both bands ripple, and remember that a band filter has twice the order that you pass to its function."


def minding_the_order(filter, g, by_mask):
    """Many designs meet the mask at too high an order, and all for the same two reasons."""
    verdict = by_mask(filter)
    if 0 < verdict.credit < 1 and not verdict.diagnosis:
        return Verdict.wrong(verdict.message, diagnosis=TOO_LONG, credit=verdict.credit)
    return verdict


TOO_GENTLE = "The gain falls too slowly beyond the passband: the order is too low for this family. Ask `ellipord`."
BUTTERWORTH = "The passband's edges are 3 dB down, as from `butter`. That family is too gentle here: ask `ellipord`."
TOO_NARROW = "The stopband is right, but the gain rises too slowly from it: this order needs a steeper family."
TOO_SHALLOW = "The passband is right, but the stopband's ripples are too high. Give the design function the full loss."


def highest_ripple(gains):
    """The highest peak inside a stopband, in dB, whatever the gain is at its ends."""
    return gains[signal.argrelmax(gains)].max(initial=-np.inf)


def both_lose(gains, least, most):
    """Whether a band's two edges have the same loss, as a design function gives them, between these limits."""
    return np.ptp(gains) < 0.02 and least <= -gains[0] <= most


def whistle_gains(gain_db, g):
    return gain_db(np.linspace(*about(g.center, 100), 201))


def keeps_the_speech(gain_db, g):
    return abs(gain_db([500, *about(g.center, 300), 7500])).max() < 0.51


def whistle_filter(g, order=4, loss=50):
    return signal.ellip(order, 0.5, loss, about(g.center, 300), "bandstop", fs=16000, output="sos")


wandering_whistle = Exercise(
    "wandering_whistle",
    title="A wandering whistle",
    variable="bandstop",
    points=4,
    given={"center": "center of the whistle's band (Hz)"},
    variants=pool(center=range(2600, 3800, 100)),
    practice=pool(center=range(2550, 5600, 100)),
    symbols={"center": "f_0"},
    answer=Design(
        whistle_spec,
        example=lambda g: iir.design(whistle_spec(g), "ellip"),
        max_order=8,
        judge=minding_the_order,
        mistakes=[
            Mistake(
                lambda g: iir.bilinear(
                    signal.ellip(4, 0.5, 50, TAU * np.array(about(g.center, 300)), "bandstop", True, "zpk"), 16000
                ),
                "Your stopband has landed too low. Prewarp the edges, or let a digital design function do it.",
                when=lambda gain_db, g: (
                    gain_db(landing(g.center, 16000)) < -45 and gain_db([500, g.center + 100]).min() > -10
                ),
            ),
            Mistake(
                lambda g: signal.ellip(4, 0.5, 50, about(g.center, 100), "bandstop", fs=16000, output="sos"),
                "`ellip` and `cheby1` take the edges of the passband, and you gave those of the stopband.",
                when=lambda gain_db, g: (
                    np.allclose(gain_db(about(g.center, 100)), -0.5, atol=0.01) and gain_db(500) > -3
                ),
            ),
            Mistake(
                lambda g: signal.ellip(8, 0.5, 50, about(g.center, 300), "bandstop", fs=16000, output="sos"),
                "A band-stop has twice the order that you pass to the design function.",
            ),
            Mistake(
                lambda g: signal.ellip(4, 0.5, 50, about(g.center, 100), "bandpass", fs=16000, output="sos"),
                "This keeps the whistle and removes the speech. The stopband's pair of edges goes inside.",
                when=lambda gain_db, g: gain_db(g.center) > -3 and gain_db([500, 7500]).max() < -30,
            ),
            Mistake(
                lambda g: signal.butter(4, about(g.center, 300), "bandstop", fs=16000, output="sos"),
                BUTTERWORTH,
                when=lambda gain_db, g: (
                    both_lose(gain_db(about(g.center, 300)), 2.99, 3.03) and gain_db(g.center + 100) > -50
                ),
            ),
            Mistake(
                lambda g: signal.cheby2(4, 50, about(g.center, 100), "bandstop", fs=16000, output="sos"),
                TOO_NARROW,
                when=lambda gain_db, g: (
                    both_lose(gain_db(about(g.center, 100)), 49.9, 60)
                    and gain_db(about(g.center, 300)).min() < -0.51
                    and abs(gain_db(500)) < 0.1
                ),
            ),
            Mistake(
                lambda g: whistle_filter(g, loss=40),
                TOO_SHALLOW,
                when=lambda gain_db, g: (
                    keeps_the_speech(gain_db, g) and -49.9 < highest_ripple(whistle_gains(gain_db, g)) < -10
                ),
            ),
            Mistake(
                lambda g: whistle_filter(g, order=3),
                TOO_GENTLE,
                when=lambda gain_db, g: (
                    keeps_the_speech(gain_db, g)
                    and both_lose(gain_db(about(g.center, 300)), 0.05, 0.51)
                    and whistle_gains(gain_db, g).max() > -49.9
                ),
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


def partial_filter(g, output="sos", kind="bandpass", order=6, less_db=0):
    return signal.ellip(order, 1, g.loss - less_db, about(1309, g.half_width), kind, fs=44100, output=output)


def keeps_the_partial(gain_db, g):
    return abs(gain_db(np.linspace(*about(1309, g.half_width), 9))).max() < 1.01


def is_too_shallow(gain_db, g):
    gains = gain_db(1309 + np.geomspace(2 * g.half_width, 20000, 200))
    ripple = max(highest_ripple(gains), gains[-1])  # an even order has its last crest at fs/2
    return keeps_the_partial(gain_db, g) and 0.1 - g.loss < ripple < -10


def is_too_narrow(gain_db, g):
    starts_in_place = both_lose(gain_db(about(1309, 2 * g.half_width)), g.loss - 0.1, g.loss + 10)
    return starts_in_place and gain_db(about(1309, g.half_width)).min() < -1.01 and abs(gain_db(1309)) < 0.1


def is_too_gentle(gain_db, g):
    """The passband ends where it should, and the gain is still on its way down at the stopband."""
    ends_in_place = both_lose(gain_db(about(1309, g.half_width)), 0.05, 1.01)
    return ends_in_place and gain_db(about(1309, 2 * g.half_width)).max() > 0.1 - g.loss


SCATTERED = 'In so narrow a band, rounding the coefficients of `(b, a)` scatters the poles. Use `output="sos"`.'


def is_lost_in_rounding(b, a):
    """Whether the denominator, at the partial, is no larger than the rounding errors of its coefficients."""
    return np.any(b) and abs(np.polyval(a, np.exp(1j * TAU * 1309 / 44100))) < 1e-14 * np.abs(a).sum()


def minding_the_form(filter, g, by_mask):
    if not isinstance(filter, np.ndarray) and len(filter) == 2 and is_lost_in_rounding(*filter):
        return Verdict.wrong(diagnosis=SCATTERED)
    return minding_the_order(filter, g, by_mask)


lift_partial = Exercise(
    "lift_partial",
    title="Lift one note out of the noise",
    variable="bandpass",
    points=4,
    given={"half_width": "half the width of the passband (Hz)", "loss": "least loss in the stopbands (dB)"},
    variants=pool(half_width=[10, 12, 15, 20], loss=[60, 65, 70]),
    practice=pool(half_width=[8, 11, 14, 16, 18, 22], loss=[58, 62, 64, 66, 72]),
    symbols={"half_width": "B", "loss": "A_s"},
    answer=Design(
        partial_spec,
        example=partial_filter,
        max_order=12,
        judge=minding_the_form,
        mistakes=[
            Mistake(
                lambda g: partial_filter(g, kind="bandstop"),
                "This removes the partial and keeps the hiss. The passband's pair of edges goes inside.",
                when=lambda gain_db, g: gain_db(1309) < -30 and gain_db([500, 5000]).min() > -3,
            ),
            Mistake(
                lambda g: signal.ellip(6, 1, g.loss, about(1309, 2 * g.half_width), "bandpass", fs=44100, output="sos"),
                "`ellip` and `cheby1` take the edges of the passband, and you gave those of the stopband.",
                when=lambda gain_db, g: np.allclose(gain_db(about(1309, 2 * g.half_width)), -1, atol=0.01),
            ),
            Mistake(
                lambda g: signal.ellip(6, 1, g.loss, about(1309, g.half_width / 2), "bandpass", fs=44100, output="sos"),
                "Your passband is half as wide as it should be. The distance given is to each side.",
                when=lambda gain_db, g: (
                    np.allclose(gain_db(about(1309, g.half_width / 2)), -1, atol=0.01)
                    and gain_db(1309 + g.half_width) < -10
                ),
            ),
            Mistake(
                lambda g: signal.iirdesign(
                    about(1309, g.half_width),
                    about(1309, 2 * g.half_width),
                    1,
                    g.loss,
                    ftype="butter",
                    fs=44100,
                    output="zpk",
                ),
                "A Butterworth filter cannot do this within the order. Let both bands ripple.",
            ),
            Mistake(lambda g: partial_filter(g, "ba"), SCATTERED),
            Mistake(
                lambda g: signal.cheby2(6, g.loss, about(1309, 2 * g.half_width), "bandpass", fs=44100, output="sos"),
                TOO_NARROW,
                when=is_too_narrow,
            ),
            Mistake(lambda g: partial_filter(g, less_db=10), TOO_SHALLOW, when=is_too_shallow),
            Mistake(lambda g: partial_filter(g, order=3), TOO_GENTLE, when=is_too_gentle),
            Mistake(
                lambda g: signal.butter(6, about(1309, g.half_width), "bandpass", fs=44100, output="sos"),
                BUTTERWORTH,
                when=lambda gain_db, g: (
                    both_lose(gain_db(about(1309, g.half_width)), 2.99, 3.03)
                    and gain_db(1309 + 2 * g.half_width) > -g.loss
                ),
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
