"""The private part of the sheet 06_analog_prototypes: variants, judges, hints and known mistakes.

The references ask SciPy and measure its filters, where the solutions use the lesson's formulas.
"""

from functools import cache

import numpy as np
from scipy import optimize, signal, special

from dsplab.checking import Array, Choice, Design, Exercise, Expression, Function, Mistake, Number, Parts, pool
from dsplab.spec import Spec

TAU = 2 * np.pi
ZPK = {"analog": True, "output": "zpk"}
HALF_POWER_DB = 10 * np.log10(2)


def loss(filter, w):
    return -20 * np.log10(abs(signal.freqs_zpk(*filter, [float(w)])[1][0]))


def crossing(filter, loss_db, low, high):
    """The frequency between low and high at which the filter has this loss."""
    return optimize.brentq(lambda w: loss(filter, w) - loss_db, low, high)


def solve(function, value):
    return optimize.brentq(lambda x: function(x) - value, 0, 200)


read_mask = Exercise(
    "read_mask",
    title="From a data sheet to a mask",
    variable="mask",
    points=3,
    given={"least": "least gain in the passband", "most": "greatest gain in the stopband"},
    variants=pool(least=[0.8, 0.85, 0.92, 0.95], most=[0.002, 0.005, 0.02, 0.04]),
    practice=pool(least=[0.75, 0.78, 0.88, 0.9, 0.94, 0.98], most=[0.001, 0.003, 0.008, 0.01, 0.03, 0.05]),
    symbols={"least": "G_p", "most": "G_s"},
    answer=Parts(
        Ap=Number(
            lambda g: solve(lambda a: 10 ** (-a / 20), g.least),
            unit="dB",
            mistakes=[
                Mistake(
                    lambda g: -20 * np.log10(1 - g.least),
                    "That is the deviation δp in decibels. The loss comes from the gain itself, 1 − δp.",
                ),
                Mistake(lambda g: -20 * np.log(g.least), "Decibels use the logarithm to base 10, not the natural one."),
                Mistake(
                    lambda g: 20 * np.log10(g.least), "That is the gain in dB. A loss is its opposite, and is positive."
                ),
            ],
        ),
        As=Number(
            lambda g: solve(lambda a: 10 ** (-a / 20), g.most),
            unit="dB",
            mistakes=[
                Mistake(lambda g: -20 * np.log(g.most), "Decibels use the logarithm to base 10: `np.log10`."),
                Mistake(
                    lambda g: -20 * np.log10(1 - g.most),
                    "In the stopband the gain is the small number itself, not 1 minus it.",
                ),
                Mistake(
                    lambda g: 20 * np.log10(g.most), "That is the gain in dB. A loss is its opposite, and is positive."
                ),
            ],
        ),
        epsilon=Number(
            lambda g: solve(lambda e: 1 / abs(1 + 1j * e), g.least),
            mistakes=[
                Mistake(lambda g: g.least**-2 - 1, "That is ε². One step remains."),
                Mistake(lambda g: np.sqrt(1 / g.least - 1), "It is the gain squared that equals 1/(1 + ε²)."),
                Mistake(lambda g: 1 - g.least, "That is the deviation δp. The ripple factor is the ε in 1/(1 + ε²)."),
            ],
        ),
    ).following(epsilon=lambda g, own: np.sqrt(10 ** (own.Ap / 10) - 1)),
    hints=[
        "A loss is $-20\\log_{10}$ of a gain.",
        "At the passband edge $F = 1$. What is $\\lvert H\\rvert^2$ there, in terms of $\\varepsilon$?",
    ],
)


def butterworth_order(g):
    return signal.buttord(g.fp, g.f_stop, g.Ap, g.As, analog=True)[0]


def cutoff_for(g, f, loss_db):
    return f / crossing(signal.buttap(butterworth_order(g)), loss_db, 0.01, 100)


def unrounded_order(g):
    return np.log((10 ** (g.As / 10) - 1) / (10 ** (g.Ap / 10) - 1)) / (2 * np.log(g.f_stop / g.fp))


def unrounded_cutoff(g):
    """None where the tolerance cannot tell it from the lowest cutoff that works."""
    cutoff = g.fp / (10 ** (g.Ap / 10) - 1) ** (0.5 / unrounded_order(g))
    return cutoff if cutoff > 1.01 * cutoff_for(g, g.fp, g.Ap) else None


def has_slack(g):
    """The order is clear of a whole number, and rounding it up leaves a range of cutoffs."""
    needed = unrounded_order(g)
    return needed > 2 and needed % 1 > 0.1 and (g.f_stop / g.fp) ** (1 - needed / np.ceil(needed)) > 1.04


def amplitude_order(g):
    return np.ceil(np.log((10 ** (g.As / 20) - 1) / (10 ** (g.Ap / 20) - 1)) / (2 * np.log(g.f_stop / g.fp)))


butterworth_design = Exercise(
    "butterworth_design",
    title="A Butterworth design",
    variable="design",
    points=2,
    given={
        "fp": "passband edge (Hz)",
        "Ap": "most loss up to there (dB)",
        "f_stop": "stopband edge (Hz)",
        "As": "least loss from there on (dB)",
    },
    variants=pool(
        fp=[300, 400],
        Ap=[0.2, 1],
        f_stop=[900, 1100, 1400],
        As=[30, 45],
        where=lambda g: cutoff_for(g, g.f_stop, g.As) > 1.03 * cutoff_for(g, g.fp, g.Ap),
    ),
    practice=pool(fp=[200, 250, 500], Ap=[0.5, 2], f_stop=[1000, 1500, 1800], As=[25, 40, 50], where=has_slack)[:36],
    answer=Parts(
        order=Number(
            butterworth_order,
            exact=True,
            mistakes=[
                Mistake(lambda g: butterworth_order(g) - 1, "One too few. The order is always rounded up."),
                Mistake(
                    unrounded_order,
                    "An order is a number of poles, so it must be whole. Which way do you round?",
                    when=lambda n, g: abs(n - unrounded_order(g)) < 0.06,
                ),
                Mistake(
                    lambda g: 2 * butterworth_order(g),
                    "That is about twice too many. The power of the frequency ratio is 2n.",
                    when=lambda n, g: n in (2 * butterworth_order(g) - 1, 2 * butterworth_order(g)),
                ),
                Mistake(lambda g: butterworth_order(g) + 1, "That order meets the mask, but so does a lower one."),
                Mistake(
                    lambda g: amplitude_order(g) if amplitude_order(g) < butterworth_order(g) - 1 else None,
                    "Too few. The losses compare powers here, so the exponents are A/10, not A/20.",
                ),
            ],
        ),
        cutoff=Number(
            lambda g: cutoff_for(g, g.f_stop, g.As),
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: cutoff_for(g, g.fp, g.Ap),
                    "That is about the lowest cutoff that works. With the rounded order, the other edge allows more.",
                ),
                Mistake(
                    unrounded_cutoff, "You have used the order before rounding it up. The whole order allows more."
                ),
                Mistake(lambda g: g.fp, "That is the passband edge. At the cutoff the loss is 3 dB."),
                Mistake(
                    lambda g: cutoff_for(g, g.f_stop, g.As) ** 2 / g.f_stop,
                    "The loss goes with the frequency to the power 2n, so take the 2n-th root, not the n-th.",
                ),
                Mistake(
                    lambda g: g.f_stop**2 / cutoff_for(g, g.f_stop, g.As),
                    "That lies in the stopband. The cutoff is below the edge, so divide by the root.",
                ),
            ],
        ),
    ).following(cutoff=lambda g, own: g.f_stop / (10 ** (g.As / 10) - 1) ** (0.5 / own.order)),
    hints=[
        "Find $\\varepsilon^2$ and the discrimination $D$. Only the ratio of the edges matters for the order.",
        "As you raise the cutoff, which of the two requirements fails first? Match that one, with the rounded order.",
    ],
)


def by_residues(b, a):
    poles = np.roots(a)
    residues = np.polyval(b, poles) / np.polyval(np.polyder(a), poles)
    return lambda t: (np.exp(np.multiply.outer(t, poles)) @ residues).real


@cache
def second_order(wc):
    return signal.butter(2, wc, analog=True)[1]


butterworth_impulse = Exercise(
    "butterworth_impulse",
    title="A Butterworth filter in time",
    variable="h",
    points=2,
    given={"wc": "3 dB cutoff (rad/s)"},
    variants=pool(wc=range(3, 13)),
    practice=pool(wc=[2, *np.arange(1.5, 13), *range(13, 33)]),
    symbols={"wc": r"\omega_c"},
    answer=Expression(
        lambda g: by_residues([g.wc**2], second_order(g.wc)),
        over={"t": lambda g: (0.001, min(1.5, 18 / g.wc))},
        mistakes=[
            Mistake(
                lambda g: by_residues([g.wc], second_order(g.wc)),
                "The shape is right, but the area is not 1. A faster impulse response must also be taller.",
            ),
            Mistake(
                lambda g: by_residues([1], second_order(1)), "That is the prototype's, with its cutoff at 1 rad/s."
            ),
            Mistake(
                lambda g: by_residues([g.wc**2], [*second_order(g.wc), 0]),
                "That is the step response. The impulse response is its derivative.",
            ),
            Mistake(
                lambda g: by_residues([g.wc**2], [1, g.wc, g.wc**2]),
                "That pair belongs to order 3. For order 2 the angles are 45° and 135°.",
            ),
            Mistake(
                lambda g: by_residues([np.sqrt(2) * g.wc, g.wc**2], second_order(g.wc)),
                "A cosine needs an s in the numerator. With a constant there, h starts from 0.",
            ),
            Mistake(
                lambda g: by_residues([g.wc**2 / np.sqrt(2)], second_order(g.wc)),
                "The shape is right. The table's row has the sine's frequency on top, so divide your constant by it.",
            ),
            Mistake(
                lambda g: by_residues([g.wc**3 / np.sqrt(2)], second_order(g.wc)),
                "The shape is right, but you kept the whole numerator. The table's row uses up the sine's frequency.",
            ),
            Mistake(
                lambda g: by_residues([g.wc**2], second_order(g.wc) * [1, -1, 1]),
                "That grows. A stable filter takes the poles on the left.",
            ),
            Mistake(
                lambda g: by_residues([g.wc**2], [1, np.sqrt(2) * g.wc, 1.5 * g.wc**2]),
                "The sine's frequency is the poles' imaginary part, not their distance from the origin.",
            ),
            Mistake(
                lambda g: by_residues([np.sqrt(2) * g.wc**2], [1, np.sqrt(2) * g.wc, 1.5 * g.wc**2]),
                "The decay is right. The sine's frequency is the poles' imaginary part, which is less than the cutoff.",
            ),
            Mistake(
                lambda g: by_residues([np.sqrt(2) * g.wc**2], [1, 2 * g.wc, 2 * g.wc**2]),
                "The cutoff is the distance of the poles from the origin. Their two parts are each less than that.",
            ),
        ],
    ),
    hints=[
        "Start with the prototype. Where are its two poles?",
        "Complete the square in the denominator, and use $b/((s + a)^2 + b^2) \\leftrightarrow e^{-at}\\sin bt$.",
        "Scaling by $\\alpha$ turns $h(t)$ into $\\alpha h(\\alpha t)$.",
    ],
)


def chebyshev(g):
    return signal.cheby1(4, g.Ap, g.wp, **ZPK)


def upper(roots):
    return roots[roots.imag > 0]


def on_an_ellipse(g, stretch=1, across=np.sinh, up=np.cosh):
    a, angles = stretch * np.arcsinh((10 ** (g.Ap / 10) - 1) ** -0.5) / 4, np.radians([22.5, 67.5])
    return g.wp * (-across(a) * np.sin(angles) + 1j * up(a) * np.cos(angles))


chebyshev_poles = Exercise(
    "chebyshev_poles",
    title="Guillemin's construction",
    variable="chebyshev",
    points=3,
    given={"Ap": "ripple (dB)", "wp": "ripple edge (rad/s)"},
    variants=pool(Ap=[0.25, 0.75, 1.5, 2], wp=[2, 3, 5]),
    practice=pool(Ap=[0.1, 0.2, 0.5, 1, 1.2, 2.5], wp=[1.5, 4, 6, 8, 10, 20]),
    symbols={"wp": r"\omega_p", "epsilon": r"\varepsilon"},
    answer=Parts(
        poles=Array(
            lambda g: upper(chebyshev(g)[1]),
            unit="rad/s",
            any_order=True,
            rtol=0.01,
            componentwise=True,
            mistakes=[
                Mistake(lambda g: upper(chebyshev(g)[1]) / g.wp, "Those are the prototype's. Scale them to the edge."),
                Mistake(
                    lambda g: -upper(chebyshev(g)[1]).conj(), "Those belong to H(−s). A stable filter takes the left."
                ),
                Mistake(
                    lambda g: upper(signal.cheby1(4, 10 * np.log10(1 + (10 ** (g.Ap / 10) - 1) ** 2), g.wp, **ZPK)[1]),
                    "You have put ε² where ε belongs: 10^(Ap/10) − 1 is its square.",
                ),
                Mistake(
                    lambda g: on_an_ellipse(g, across=np.cosh, up=np.sinh),
                    "Your ellipse lies on its side. The real parts take sinh a, and the imaginary parts cosh a.",
                ),
                Mistake(lambda g: on_an_ellipse(g, stretch=4), "Divide asinh(1/ε) by the order to get a."),
                Mistake(
                    lambda g: g.wp * upper(signal.buttap(4)[1]),
                    "Those are on Butterworth's circle. Squeeze it into an ellipse, with sinh a and cosh a.",
                ),
                Mistake(lambda g: chebyshev(g)[1], "All four are right. List only the two above the real axis."),
            ],
        ),
        K=Number(
            lambda g: chebyshev(g)[2],
            mistakes=[
                Mistake(
                    lambda g: chebyshev(g)[2] * 10 ** (g.Ap / 20),
                    "That makes the gain 1 at DC, and the ripples then rise above 1. The order is even.",
                ),
                Mistake(lambda g: chebyshev(g)[2] / g.wp**4, "That is the prototype's. Scaling changes K too."),
                Mistake(
                    lambda g: chebyshev(g)[2] / abs(upper(chebyshev(g)[1]).prod()),
                    "That has two poles in it. The product runs over all four, conjugates included.",
                ),
                Mistake(
                    lambda g: chebyshev(g)[2] / 10 ** (g.Ap / 20),
                    "1/(1 + ε²) is the square of the gain at DC. Take its root.",
                ),
            ],
        ),
    ).following(K=lambda g, own: abs(own.poles.prod()) ** 2 / 10 ** (g.Ap / 20)),
    hints=[
        "Find $\\varepsilon$, and from it $a$. The upper poles have the angles 22.5° and 67.5°.",
        "Build the prototype with its ripple edge at 1, and then scale it.",
        "$K = H(0)\\prod(-p_i)$, over all four poles. Is $H(0)$ at the top of a ripple, or at the bottom?",
    ],
)


def inverse_chebyshev(g):
    return signal.cheby2(g.n, g.As, g.f_stop, **ZPK)


def first_null(g):
    return abs(inverse_chebyshev(g)[0]).min()


def half_power(g):
    return crossing(inverse_chebyshev(g), HALF_POWER_DB, 1, g.f_stop)


chebyshev2_null = Exercise(
    "chebyshev2_null",
    title="Type II, inside out",
    variable="inverse",
    points=2,
    given={"n": "order", "As": "least stopband loss (dB)", "f_stop": "stopband edge (Hz)"},
    variants=pool(n=[3, 4], As=[30, 45, 55], f_stop=[800, 2400]),
    practice=pool(n=[3, 4, 5, 6], As=[25, 40, 50], f_stop=[500, 1200, 3000]),
    answer=Parts(
        null=Number(
            first_null,
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: g.f_stop**2 / first_null(g), "That lies below the stopband. Tn takes ωs/ω, not ω/ωs."
                ),
                Mistake(
                    lambda g: g.f_stop,
                    "That is the edge, and the first null lies a little beyond it. If you took a cosine, use radians.",
                ),
                Mistake(
                    lambda g: g.f_stop / np.cos(np.pi / g.n),
                    "There Tn is −1, which is the top of a ripple. Where is cos(nx) first zero?",
                ),
                Mistake(
                    lambda g: abs(inverse_chebyshev(g)[0]).max() if g.n > 3 else None,
                    "That is a null, but the highest. The largest root of Tn gives the lowest.",
                ),
            ],
        ),
        half_power=Number(
            half_power,
            unit="Hz",
            mistakes=[
                Mistake(lambda g: g.f_stop**2 / half_power(g), "That lies in the stopband. Tn takes ωs/ω, not ω/ωs."),
                Mistake(
                    lambda g: g.f_stop / np.cosh(np.arccosh(10 ** (g.As / 10) - 1) / g.n),
                    "It is Tn squared that must equal 10^(As/10) − 1.",
                ),
                Mistake(
                    lambda g: g.f_stop / np.sqrt(10 ** (g.As / 10) - 1),
                    "The order is missing. Divide the acosh by n before you take the cosh.",
                ),
                Mistake(
                    lambda g: g.f_stop / (10 ** (g.As / 10) - 1) ** (0.5 / g.n),
                    "That is Butterworth's cutoff. Here the power of the frequency is replaced by Tn.",
                ),
            ],
        ),
    ),
    hints=[
        "Write down $\\lvert H\\rvert^2$ for type II. What must $T_n(\\omega_s/\\omega)$ be for 0? And for ½?",
        "Use $T_n(x) = \\cos(n \\arccos x)$ where $x \\le 1$, and $\\cosh(n \\operatorname{acosh} x)$ where $x > 1$.",
    ],
)


def nome(k):
    """The modular constant, exactly."""
    return np.exp(-np.pi * special.ellipkm1(k**2) / special.ellipk(k**2))


def elliptic_order(g):
    return signal.ellipord(g.fp, g.f_stop, g.Ap, g.As, analog=True)[0]


def achieved(g, order):
    """By the exact degree equation, without taking qⁿ to be small."""
    k1 = np.exp(solve(lambda x: np.log(nome(np.exp(-0.1 - x))), order * np.log(nome(g.fp / g.f_stop))) + 0.1)
    return 10 * np.log10(1 + (10 ** (g.Ap / 10) - 1) * k1**2)


def order_for(g, q):
    """Before rounding up."""
    return np.log(16 * (10 ** (g.As / 10) - 1) / (10 ** (g.Ap / 10) - 1)) / np.log(1 / q)


elliptic_budget = Exercise(
    "elliptic_budget",
    title="An elliptic filter's budget",
    variable="budget",
    points=3,
    given={
        "fp": "passband edge (Hz)",
        "Ap": "ripple (dB)",
        "f_stop": "stopband edge (Hz)",
        "As": "least loss from there on (dB)",
    },
    variants=pool(
        fp=[3400, 3600, 3800],
        Ap=[0.1, 0.25],
        f_stop=[4000, 4600],
        As=[45, 70],
        # Clear of a whole order on both sides, so that three digits of q settle it.
        where=lambda g: achieved(g, elliptic_order(g) - 1) + 0.5 < g.As < achieved(g, elliptic_order(g)) - 1.5,
    ),
    practice=pool(
        fp=[3000, 3200, 3500, 3700],
        Ap=[0.2, 0.5],
        f_stop=[3900, 4200, 4400],
        As=[40, 60],
        where=lambda g: 0.12 < order_for(g, nome(g.fp / g.f_stop)) % 1 < 0.85,
    )[:36],
    symbols={"epsilon2": r"\varepsilon^2"},
    answer=Parts(
        q=Number(
            lambda g: nome(g.fp / g.f_stop),
            mistakes=[
                Mistake(lambda g: (g.fp / g.f_stop) ** 2 / 16, "k²/16 holds only for small k. Go through ρ and u."),
                Mistake(lambda g: g.fp / g.f_stop, "That is the selectivity k. The modular constant follows from it."),
                Mistake(
                    lambda g: nome(np.sqrt(g.fp / g.f_stop)),
                    "You have k where k² belongs. ρ is the fourth root of 1 − k², and SciPy's `ellipk` takes k² too.",
                ),
                Mistake(
                    lambda g: nome(np.sqrt(1 - (1 - (g.fp / g.f_stop) ** 2) ** 2)),
                    "ρ is the fourth root of 1 − k², not its square root.",
                ),
            ],
        ),
        order=Number(
            elliptic_order,
            exact=True,
            mistakes=[
                Mistake(lambda g: elliptic_order(g) - 1, "One too few. Did you keep the 16, and round up?"),
                Mistake(lambda g: elliptic_order(g) + 1, "That order meets the mask, but so does a lower one."),
                Mistake(
                    lambda g: signal.cheb1ord(g.fp, g.f_stop, g.Ap, g.As, analog=True)[0],
                    "That is the order of a Chebyshev filter. The elliptic order comes from q.",
                ),
                Mistake(
                    lambda g: order_for(g, nome(g.fp / g.f_stop)),
                    "An order is a number of poles, so it must be whole. Which way do you round?",
                    when=lambda n, g: n % 1 and abs(n - order_for(g, nome(g.fp / g.f_stop))) < 0.06,
                ),
            ],
        ),
        achieved=Number(
            lambda g: achieved(g, elliptic_order(g)),
            unit="dB",
            rtol=0,
            atol=0.2,
            mistakes=[
                Mistake(lambda g: g.As, "That is what was asked for. Rounding the order up buys more."),
                Mistake(
                    lambda g: achieved(g, elliptic_order(g)) + 10 * np.log10(16),
                    "That is 12 dB too much: the 16 is missing.",
                ),
                Mistake(
                    lambda g: -10 * np.log10(16 * nome(g.fp / g.f_stop) ** elliptic_order(g)),
                    "That is F² in decibels. The loss has ε² in it too.",
                ),
            ],
        ),
    ).following(
        order=lambda g, own: np.ceil(order_for(g, own.q)),
        achieved=lambda g, own: 10 * np.log10(1 + (10 ** (g.Ap / 10) - 1) / (16 * own.q**own.order)),
    ),
    hints=[
        "Go from the selectivity $k$ to $\\rho$, to $u$, to $q$. Keep five digits.",
        "$F^2$ reaches $1/(16q^n)$ in the stopband. That gives the order, and then the loss.",
    ],
)


@cache
def bessel(n, delay=1.0, norm="delay"):
    return signal.bessel(n, 1 / delay, norm=norm, **ZPK)


def bessel_denominator(g):
    return np.poly(bessel(g.n)[1]).real


def bessel_cutoff(g):
    return crossing(bessel(g.n, g.delay / 1000), HALF_POWER_DB, 1, 1e6) / TAU


bessel_delay = Exercise(
    "bessel_delay",
    title="A Bessel delay line",
    variable="line",
    points=2,
    given={"n": "order", "delay": "delay at DC (ms)"},
    variants=pool(n=[5, 6], delay=[0.2, 0.4, 0.8, 1.5, 2.5]),
    practice=pool(n=[3, 4, 5, 6, 7], delay=[0.1, 0.25, 0.5, 1.2, 2, 4, 5]),
    symbols={"delay": r"\tau", "seconds": r"\tau", "w3": r"\omega_3", "rows": r"B_m &= (2m - 1)B_{m-1} + s^2B_{m-2}"},
    answer=Parts(
        polynomial=Array(
            bessel_denominator,
            rtol=1e-6,
            mistakes=[
                Mistake(lambda g: bessel_denominator(g)[::-1], "Put the highest power first."),
                Mistake(
                    lambda g: np.polyadd(
                        (2 * g.n + 1) * np.poly(bessel(g.n - 1)[1]).real, [*np.poly(bessel(g.n - 2)[1]).real, 0, 0]
                    ),
                    "The recurrence multiplies the previous polynomial by 2n − 1, where n is the new order.",
                ),
                Mistake(
                    lambda g: np.poly(bessel(g.n - 1)[1]).real,
                    "That is one order too low. The order is the highest power of s.",
                ),
            ],
        ),
        cutoff=Number(
            bessel_cutoff,
            unit="Hz",
            mistakes=[
                Mistake(
                    lambda g: 1000 / g.delay / TAU,
                    "The prototype of unit delay does not have its 3 dB point at 1 rad/s.",
                ),
                Mistake(lambda g: TAU * bessel_cutoff(g), "That is in rad/s. The question asks for Hz."),
                Mistake(
                    lambda g: bessel_cutoff(g) * (g.delay / 1000) ** 2,
                    "A shorter delay means higher frequencies. Divide by the delay.",
                ),
                Mistake(lambda g: bessel_cutoff(g) / 1000, "The delay is in milliseconds. Put it into seconds first."),
            ],
        ),
    ),
    hints=[
        "Start from $B_0 = 1$ and $B_1 = s + 1$, and use $B_n = (2n - 1)B_{n-1} + s^2B_{n-2}$.",
        "Scaling by $\\alpha$ multiplies every frequency by $\\alpha$. What does it do to a delay of one second?",
        "Scale the prototype's 3 dB point, with the delay in seconds. That gives rad/s.",
    ],
)


def highpass_with(gain=None, pad=True, move=lambda roots, wc: wc / roots):
    """Without SciPy, which the exercise bans. The right constant is the prototype's gain at DC."""

    def transform(z, p, k, wc):
        at_dc = k * (np.atleast_1d(np.poly(z))[-1] / np.poly(p)[-1]).real
        zeros = np.pad(move(z, wc), (0, len(p) - len(z) if pad else 0))
        return zeros, move(p, wc), at_dc if gain is None else gain(k)

    return transform


to_highpass = Exercise(
    "to_highpass",
    title="Write the high-pass transformation",
    variable="to_highpass",
    points=3,
    answer=Function(
        lambda g: highpass_with(),
        cases=lambda g, rng: {
            "a Chebyshev I prototype of order 4": (*signal.cheb1ap(4, rng.uniform(0.5, 2)), rng.uniform(2, 9)),
            "a Bessel prototype of order 3": (*signal.besselap(3, norm="mag"), rng.uniform(20, 90)),
            "an elliptic prototype of order 5": (*signal.ellipap(5, 1, rng.uniform(30, 60)), rng.uniform(2, 9)),
            "as many zeros as poles": (*signal.cheb2ap(4, rng.uniform(30, 60)), rng.uniform(2, 9)),
        },
        without=["scipy", "roots", "polyroots", "eigvals"],
        examples=[
            (np.array([]), np.array([-2.0]), 1.0, 6.0),
            (np.array([2j, -2j]), np.array([-1.0, -2, -4]), 1.0, 8.0),
        ],
        mistakes=[
            Mistake(lambda g: highpass_with(pad=False), "The prototype's zeros at infinity must appear at the origin."),
            Mistake(
                lambda g: highpass_with(gain=lambda k: k),
                "The constant changes too. The new gain at infinity is the prototype's gain at DC.",
            ),
            Mistake(
                lambda g: highpass_with(gain=lambda k: 1.0),
                "A constant of 1 suits only a prototype whose gain at DC is 1. An even Chebyshev I has less.",
            ),
            Mistake(
                lambda g: lambda z, p, k, wc: highpass_with()(z, p, k * (-1) ** (len(p) - len(z)), wc),
                "At an odd order your constant has the wrong sign. Each factor leaves minus its root behind.",
            ),
            Mistake(
                lambda g: highpass_with(move=lambda roots, wc: wc * roots),
                "Multiplying the roots by wc is low-pass scaling. Solve wc/s = p for s.",
            ),
            Mistake(
                lambda g: highpass_with(move=lambda roots, wc: 1 / roots),
                "Your roots are those for a cutoff of 1. Solve wc/s = p for s.",
            ),
        ],
    ),
    hints=[
        "Put $\\omega_c/s$ for $s$ in one factor $s - p$, and write the result as a constant times $(s - \\ldots)/s$.",
        "Count the factors of $s$ that are left over, and collect the constants.",
    ],
)


def stopband_edges(g):
    """Measured on a real band-stop filter, whose prototype has a known loss at r."""
    notch = signal.butter(1, [g.f1, g.f2], "bandstop", **ZPK)
    center, level = abs(notch[0][0]), loss(signal.buttap(1), g.r)
    return np.array([crossing(notch, level, g.f1, 0.999 * center), crossing(notch, level, 1.001 * center, g.f2)])


def around(g, width):
    return (np.sqrt(width**2 + 4 * g.f1 * g.f2) + np.array([-width, width])) / 2


bandstop_edges = Exercise(
    "bandstop_edges",
    title="Where the stopband lands",
    variable="edges",
    points=2,
    given={"f1": "lower passband edge (Hz)", "f2": "upper passband edge (Hz)", "r": "the prototype's stopband edge"},
    variants=pool(f1=[200, 300], f2=[900, 1400], r=[1.6, 2.5, 4]),
    practice=pool(f1=[100, 150, 250], f2=[800, 1200, 2000], r=[1.5, 2, 3, 5]),
    answer=Array(
        stopband_edges,
        unit="Hz",
        any_order=True,
        mistakes=[
            Mistake(
                lambda g: (g.f1 + g.f2) / 2 + np.array([-0.5, 0.5]) * (g.f2 - g.f1) / g.r,
                "The width is right, but the center of a band is the geometric mean of its edges.",
            ),
            Mistake(
                lambda g: around(g, (g.f2 - g.f1) * g.r),
                "That is the band-pass rule. This stopband lies between the passband edges.",
            ),
            Mistake(
                lambda g: np.sqrt(g.f1 * g.f2) + np.array([-0.5, 0.5]) * (g.f2 - g.f1) / g.r,
                "The edges are not equally far from the center. It is their product that equals its square.",
            ),
            Mistake(
                lambda g: [g.f1 * g.r, g.f2 / g.r],
                "That scales each edge as if it were a filter of its own. Here it is the width that r divides.",
            ),
            Mistake(
                lambda g: around(g, (g.f2 - g.f1) / g.r * 2), "Your stopband is twice too wide. Δ/r is its whole width."
            ),
        ],
    ),
    hints=[
        "Find the width and the center of the transformation from the two passband edges.",
        "You need two numbers with a known difference and a known product.",
    ],
)

choose_family = Exercise(
    "choose_family",
    title="Choose a family",
    variable="family",
    answer=Choice(
        "c",
        reasons={
            "a": "Its gain is smooth, but work out its order: this mask needs 15.",
            "b": "Its order is within the limit, but its passband gain rises and falls.",
            "d": "It has the lowest order, but its passband gain rises and falls.",
            "e": "Its passband is smooth, but no Bessel filter of any order is this steep.",
        },
    ),
    hints=["Which families have no ripple in the passband?", "Work out the order that each of those needs."],
)


def whistle_spec(g, drift=None, attenuation=None):
    drift = g.drift if drift is None else drift
    stopband = g.whistle - drift, g.whistle + drift
    return Spec((g.below, g.above), stopband, 1, attenuation or 20 * np.log10(g.factor), analog=True, unit="Hz")


@cache
def notch(spec, family="ellip"):
    edges = TAU * np.array([spec.passband, spec.stopband])
    return signal.iirdesign(*edges, spec.ripple_db, spec.attenuation_db, ftype=family, **ZPK)


def keeps_speech(gain_db, g):
    return min(gain_db(g.below), gain_db(g.above)) > -1.01


def has_half_the_loss(gain_db, g):
    """Or a little more, as when the decibels were rounded up for a margin."""
    least = -gain_db(g.whistle + np.linspace(-g.drift, g.drift, 99)).max()
    return -1 < least - 10 * np.log10(g.factor) < 2


remove_whistle = Exercise(
    "remove_whistle",
    title="Rescue a recording",
    variable="notch",
    points=3,
    given={
        "whistle": "the whistle's middle frequency (Hz)",
        "drift": "how far it wanders to each side (Hz)",
        "factor": "by how much its amplitude must be divided",
        "below": "keep the speech up to here (Hz)",
        "above": "and from here on (Hz)",
        "order": "highest order allowed",
    },
    variants=[
        {"whistle": f, "drift": 100, "factor": factor, "below": f - 250, "above": f + 400, "order": order}
        for f in (1500, 1800, 2100, 2400)
        for factor, order in ((200, 8), (1500, 10))
    ],
    practice=[
        {"whistle": f, "drift": 100, "factor": factor, "below": f - 250, "above": f + 400, "order": order}
        for f in range(1100, 3400, 200)
        for factor, order in ((40, 6), (500, 8), (3000, 10))
    ],
    symbols={
        "whistle": "f_w",
        "drift": "d",
        "factor": "M",
        "below": "f_1",
        "above": "f_2",
        "mirror": "f_2'",
        "low": "f_{s1}",
        "high": "f_{s2}",
        "order": "N",
    },
    answer=Design(
        whistle_spec,
        example=lambda g: notch(whistle_spec(g)),
        max_order=lambda g: g.order,
        mistakes=[
            Mistake(
                lambda g: notch(whistle_spec(g, attenuation=10 * np.log10(g.factor))),
                "You have half the decibels that you need. The factor is one of amplitude, so it takes 20 log.",
                when=lambda gain_db, g: keeps_speech(gain_db, g) and has_half_the_loss(gain_db, g),
            ),
            Mistake(
                lambda g: notch(whistle_spec(g), "butter"),
                "A Butterworth filter cannot do this within the order. Which family needs the fewest poles?",
            ),
            Mistake(
                lambda g: signal.ellip(
                    g.order, 1, 20 * np.log10(g.factor), [TAU * g.below, TAU * g.above], "bandstop", **ZPK
                ),
                "SciPy's first argument is the order of the prototype. A band-stop filter has twice that.",
            ),
            Mistake(
                lambda g: signal.ellip(
                    g.order // 2, 1, 60, TAU * np.array(whistle_spec(g).stopband), "bandstop", **ZPK
                ),
                "`ellip` and `cheby1` take the edges of the passband, even for a band-stop filter.",
                when=lambda gain_db, g: all(abs(gain_db(f) + 1) < 0.01 for f in whistle_spec(g).stopband),
            ),
        ],
    ),
    hints=[
        "Write the mask first: two passband edges, two stopband edges, and two losses in dB.",
        "A band-stop filter has twice the order of its prototype. Which family can make do with so few poles?",
        '`signal.ellipord` takes pairs of edges in rad/s, and `signal.ellip` takes `btype="bandstop"`.',
    ],
)

EXERCISES = [
    read_mask,
    butterworth_design,
    butterworth_impulse,
    chebyshev_poles,
    chebyshev2_null,
    elliptic_budget,
    bessel_delay,
    bandstop_edges,
    to_highpass,
    choose_family,
    remove_whistle,
]
