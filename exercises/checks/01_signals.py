"""The private part of the sheet 01_signals: variants, judges, hints and known mistakes.

The references sample, search and integrate where the solutions use formulas, so that one slip cannot sit in both.
"""

import math

import numpy as np
import sympy as sp
from scipy import integrate

from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

TAU = 2 * np.pi
TURN = np.arange(360) * TAU / 360


def tone_with(angle, extra=0):
    def tone(f, phase, count, fs):
        return np.array([math.cos(angle(f, phase, n, fs)) for n in range(count + extra)])

    return tone


def tone_angle(f, phase, n, fs):
    return TAU * (f * n / fs + phase / 360)


def tone_with_both_ends(f, phase, count, fs):
    return np.cos(tone_angle(f, phase, np.linspace(0, count, count), fs))


make_tone = Exercise(
    "make_tone",
    title="Make a tone",
    variable="tone",
    answer=Function(
        lambda g: tone_with(tone_angle),
        cases=lambda g, rng: {
            "an ordinary tone": (rng.uniform(200, 900), rng.uniform(20, 70), 50, 8000),
            "another sample rate": (rng.uniform(200, 900), -90, 30, 44100),
            "a slow tone": (rng.uniform(1, 4), rng.uniform(-70, -20), 12, 10),
            "a frequency of zero": (0, 60, 5, 100),
            "a single sample": (440, rng.uniform(100, 170), 1, 8000),
        },
        examples=[(1, 90, 4, 4), (1, 60, 3, 6)],
        mistakes=[
            Mistake(
                lambda g: tone_with(lambda f, phase, n, fs: TAU * f * n / fs + phase),
                "The phase comes in degrees, and `np.cos` takes radians.",
            ),
            Mistake(
                lambda g: tone_with(lambda f, phase, n, fs: tone_angle(f / TAU, phase, n, fs)),
                "The frequency comes in hertz, and each cycle is 2π radians.",
            ),
            Mistake(
                lambda g: tone_with(lambda f, phase, n, fs: tone_angle(f, phase, n, 1)),
                "Your instants are 0, 1, 2, … whole seconds. There should be `fs` of them in each second.",
            ),
            Mistake(
                lambda g: tone_with(lambda f, phase, n, fs: tone_angle(f, phase - 90, n, fs)),
                "That is a sine. The question asks for a cosine.",
            ),
            Mistake(
                lambda g: tone_with_both_ends,
                "Your instants are a little too far apart. `np.linspace` includes its end, "
                "and the last instant is `(count - 1) / fs`.",
            ),
            Mistake(lambda g: tone_with(tone_angle, extra=1), "One sample too many: the last is number `count - 1`."),
            Mistake(
                lambda g: tone_with(lambda f, phase, n, fs: math.radians(TAU * f * n / fs + phase)),
                "Convert only the phase to radians. 2πft is in radians already.",
            ),
            Mistake(
                lambda g: tone_with(lambda f, phase, n, fs: tone_angle(f, phase, n + 1, fs)),
                "Your first instant is `1 / fs`. It should be 0.",
            ),
            Mistake(
                lambda g: tone_with(lambda f, phase, n, fs: tone_angle(f, -phase, n, fs)),
                "The phase is added to 2πft, not subtracted.",
            ),
        ],
    ),
    hints=[
        "First make the array of instants. `np.arange(count)` is 0, 1, 2, and so on. How far apart should they be?",
        "Then write the formula as on paper. `np.pi` is $\\pi$, and `np.radians` converts from degrees.",
    ],
)


def clipped_ramp(t, g):
    return (t + g.c) * ((t >= -1) & (t <= g.end))


def span_of(argument, g):
    t = np.arange(-2400, 2400) / 120
    return t[clipped_ramp(argument(t).round(9), g) != 0][[0, -1]]


move_a_pulse = Exercise(
    "move_a_pulse",
    title="Move a pulse",
    variable="pulse",
    points=2,
    given={"c": "the ramp's offset", "end": "when the pulse ends (s)", "a": "time scale", "b": "shift (s)"},
    variants=pool(c=[3, 5], end=[3, 7], a=[2, 4], b=[5, 9, 11]),
    practice=pool(c=[4, 6, 7], end=[4, 5], a=[2, 5], b=[6, 7, 8]),
    symbols={"end": "t_1"},
    answer=Parts(
        span=Array(
            lambda g: span_of(lambda t: g.b - g.a * t, g),
            unit="s",
            any_order=True,
            mistakes=[
                Mistake(
                    lambda g: span_of(lambda t: g.a * (g.b - t), g),
                    "You have scaled the time but not the shift. Set the whole argument equal to each edge, and solve.",
                ),
                Mistake(
                    lambda g: span_of(lambda t: g.a * t - g.b, g),
                    "Your argument has the opposite sign. Here t has the minus, so the pulse is also reflected.",
                ),
                Mistake(
                    lambda g: [g.b + g.a, g.b - g.a * g.end],
                    "You put the old times in for t. They are the values that the whole argument must take.",
                ),
                Mistake(
                    lambda g: [g.b - g.end, g.b + 1],
                    "That is reflected and shifted. The factor on t also squeezes the pulse.",
                ),
                Mistake(
                    lambda g: [g.a * (g.b - g.end), g.a * (g.b + 1)],
                    "A factor above 1 on t squeezes the pulse. You have stretched it.",
                ),
            ],
        ),
        odd=Number(
            lambda g: (clipped_ramp(2, g) - clipped_ramp(-2, g)) / 2,
            mistakes=[
                Mistake(2, "The ramp's formula holds only inside the pulse. Is t = −2 inside?"),
                Mistake(lambda g: 2 + g.c, "The even and odd parts must add up to x, not to twice x."),
                Mistake(
                    lambda g: g.c,
                    "The odd part is half the difference of x(2) and x(−2), and x is 0 outside the pulse.",
                ),
                Mistake(
                    lambda g: -(2 + g.c) / 2,
                    "That is the odd part at t = −2. The difference is x(t) − x(−t), in that order.",
                ),
            ],
        ),
    ),
    hints=[
        "The new edges are where the whole argument equals $-1$, and where it equals the old end time.",
        "The odd part at $t = 2$ needs two values of $x$. Read both from a sketch.",
    ],
)


def first_repeat_ms(g):
    """Try each whole number of cycles of the first tone."""
    times = np.arange(1, 200) * 2 / g.a
    return 1000 * times[np.cos(g.b * np.pi * times) > 1 - 1e-9][0]


chord_period = Exercise(
    "chord_period",
    title="When a chord repeats",
    variable="period",
    given={"a": "the first tone's ω is aπ rad/s", "b": "the second tone's ω is bπ rad/s"},
    variants=pool(a=[240, 360, 600, 840], b=[1000, 1400, 1600, 2200]),
    practice=[
        {"a": 2 * common * slow, "b": 2 * common * fast}
        for common in (5, 8, 10, 25, 40, 50, 80, 125, 200)
        for slow, fast in ((3, 4), (3, 7), (4, 9), (5, 8))
    ],
    answer=Number(
        first_repeat_ms,
        unit="ms",
        mistakes=[
            Mistake(lambda g: 2000 / g.a, "That is the slower tone's period. Has the other finished a cycle then too?"),
            Mistake(
                lambda g: 1000 / math.gcd(g.a, g.b), "A frequency in hertz is half the factor on πt, since ω = 2πf."
            ),
            Mistake(
                lambda g: 2000 / math.lcm(g.a, g.b),
                "That is shorter than either period. You need a common divisor of the frequencies, not a multiple.",
            ),
            Mistake(lambda g: 2000 / g.b, "That is the faster tone's period. Has the other finished a cycle then too?"),
            Mistake(
                lambda g: 2000 / g.a + 2000 / g.b,
                "Periods do not add. Look for a time that holds a whole number of each.",
            ),
            Mistake(
                lambda g: 2000 / (g.b - g.a) if g.b - g.a > 2 * math.gcd(g.a, g.b) else None,
                "That is the period of the beat. Has each tone made whole cycles by then?",
            ),
        ],
    ),
    hints=[
        "Find each frequency in hertz, and write their ratio as a fraction in lowest terms.",
        "The fraction tells you how many cycles each tone makes before the two are back in step.",
    ],
)


def crest(wave):
    """The amplitude, and the phase in degrees, read off the highest point of one cycle."""
    angles = np.linspace(-np.pi, np.pi, 36_001)
    values = wave(angles)
    return values.max(), -np.degrees(angles[values.argmax()])


def mixture(g, second=np.sin, sign=-1):
    return crest(lambda angle: g.A * np.cos(angle + np.radians(g.alpha)) + sign * g.B * second(angle))


def in_radian_mode(g):
    """The phase from a calculator that is set to radians, unless that happens to look like something else."""
    phase = np.angle(g.A * np.exp(1j * g.alpha) + 1j * g.B, deg=True)
    return phase if min(abs(phase - mixture(g, sign=sign)[1]) for sign in (1, -1)) > 1 else None


def is_upside_down(phase, right):
    """Its tangent has the reciprocal size, in whichever quadrant."""
    return min(abs((phase + sign * right) % 180 - 90) for sign in (1, -1)) < 0.5


add_two_tones = Exercise(
    "add_two_tones",
    title="Two tones become one",
    variable="total",
    points=2,
    given={"A": "amplitude of the cosine", "alpha": "its phase (degrees)", "B": "amplitude of the sine"},
    variants=pool(A=[5, 6, 8], alpha=[142, 148, 155], B=[2, 3]),
    practice=pool(A=[4, 7, 10], alpha=[115, 130, 160, 230], B=[2, 6, 9]),
    symbols={"re": "p", "im": "q"},
    answer=Parts(
        amplitude=Number(
            lambda g: mixture(g)[0],
            mistakes=[
                Mistake(lambda g: g.A + g.B, "Amplitudes add only when the tones are in step. Add the arrows."),
                Mistake(lambda g: mixture(g, sign=1)[0], "Check the sine's phasor. The term is minus a sine."),
                Mistake(lambda g: mixture(g, np.cos)[0], "Turn the sine into a cosine before you take its phasor."),
                Mistake(
                    lambda g: math.hypot(g.A, g.B),
                    "The two arrows are not at right angles. Add their real parts, and their imaginary parts.",
                ),
                Mistake(
                    lambda g: abs(g.A - g.B),
                    "Amplitudes subtract only when the tones are exactly opposed. Add the arrows.",
                ),
            ],
        ),
        phase=Number(
            lambda g: mixture(g)[1],
            unit="degrees",
            rtol=0,
            atol=0.5,
            period=360,
            mistakes=[
                Mistake(
                    lambda g: mixture(g)[1] - 180,
                    "That arrow points the opposite way. The arctangent does not know that the real part is negative.",
                ),
                Mistake(lambda g: mixture(g, sign=1)[1], "A sine is a cosine at −90°. Where is minus a sine?"),
                Mistake(lambda g: mixture(g, np.cos)[1], "You have given the sine the phasor of a cosine."),
                Mistake(
                    lambda g: 180 - mixture(g)[1],
                    "The arctangent of the sizes is only the angle to the real axis. Sketch the arrow's quadrant.",
                ),
                Mistake(
                    in_radian_mode,
                    "The first tone's phase is in degrees, and your cosine and sine took it for radians.",
                ),
                Mistake(
                    lambda g: 90 - mixture(g)[1] if abs(mixture(g)[1] % 90 - 45) > 1 else None,
                    "Your ratio is upside down. An angle is the arctangent of the imaginary part over the real.",
                    when=lambda phase, g: is_upside_down(phase, mixture(g)[1]),
                ),
            ],
        ),
    ),
    hints=[
        "Write $-\\sin\\omega t$ as a cosine with a phase.",
        "Add the two phasors in rectangular form, and sketch the result before you take its angle.",
    ],
)


def roots_of(n, number):
    return np.roots([1, *[0] * (n - 1), -number])


complex_roots = Exercise(
    "complex_roots",
    title="All the roots",
    variable="roots",
    given={"n": "the power", "r": "the size of the right side"},
    variants=pool(n=[3, 4, 5], r=[10, 20, 50, 90]),
    practice=pool(n=[3, 4, 5, 6], r=[2, 5, 8, 16, 27, 32, 64, 81, 100]),
    symbols={"theta": r"\theta_k"},
    answer=Array(
        lambda g: roots_of(g.n, -1j * g.r),
        any_order=True,
        mistakes=[
            Mistake(lambda g: g.r * roots_of(g.n, -1j), "The angles are right. The length needs its root too."),
            Mistake(
                lambda g: roots_of(g.n, 1j * g.r),
                "Those belong to +j. Which way does −j point? Its angle is divided by the power too.",
            ),
            Mistake(
                lambda g: roots_of(g.n, -g.r),
                "Those belong to a negative real number. The angle of −j is −90°, and it is divided by the power too.",
            ),
            Mistake(
                lambda g: roots_of(g.n, -1j * g.r)[:1],
                "That is one root. Add whole turns to the angle before you divide it, and you will find more.",
                when=lambda roots, g: len(roots) == 1 and abs(roots[0] ** g.n / g.r + 1j) < 0.05,
            ),
            Mistake(
                lambda g: roots_of(g.n, g.r),
                "Those belong to a positive number. The angle of −j is divided by the power too.",
            ),
            Mistake(
                lambda g: g.r / g.n * roots_of(g.n, -1j),
                "The angles are right. The length takes a root: it is not divided by the power.",
            ),
            Mistake(
                lambda g: g.r ** (1 / g.n) * np.exp(1j * (360 * np.arange(g.n) - 90) / g.n),
                "The lengths are right. An angle in an exponent must be in radians, not degrees.",
            ),
            Mistake(
                lambda g: g.r ** (1 / g.n) * np.exp(1j * np.pi * (np.arange(g.n) - 0.5) / g.n),
                "Your roots cover only half the circle. Add whole turns to the angle, not half turns.",
            ),
        ],
    ),
    hints=[
        "Write the right side in polar form. Its angle is fixed only up to whole turns.",
        "Add $k$ whole turns to the angle, and divide by the power. Each $k$ gives a root, until they repeat.",
    ],
)

energy_and_power = Exercise(
    "energy_and_power",
    title="Energy and power",
    variable="size",
    points=2,
    given={"A": "first sample of the sequence", "r": "its ratio", "B": "the constant", "C": "amplitude of the tone"},
    variants=pool(A=[3, 5], r=[0.6, 0.7, 0.8], B=[2, 3], C=[5, 7]),
    practice=[
        {"A": A, "r": r, "B": B, "C": C}
        for A, B in ((2, 4), (8, 5), (10, 6))
        for r in (0.4, 0.5, 0.75, 0.9)
        for C in (7, 8, 9)
    ],
    answer=Parts(
        energy=Number(
            lambda g: sum((g.A * g.r**n) ** 2 for n in range(400)),
            mistakes=[
                Mistake(lambda g: g.A / (1 - g.r), "That is the sum of the samples. Energy sums their squares."),
                Mistake(
                    lambda g: g.A**2 / (1 - g.r),
                    "Squaring a sample squares the power of the ratio too. What is the series' ratio?",
                ),
                Mistake(
                    lambda g: (g.A * g.r) ** 2 / (1 - g.r**2), "The sum starts at n = 0. You have left that sample out."
                ),
                Mistake(lambda g: -(g.A**2) / (2 * np.log(g.r)), "That is an integral. In discrete time it is a sum."),
                Mistake(
                    lambda g: (g.A / (1 - g.r)) ** 2,
                    "That is the square of the sum. Square each sample first, and then add.",
                ),
                Mistake(lambda g: g.A / (1 - g.r**2), "Squaring a sample squares the factor in front too."),
            ],
        ),
        power=Number(
            lambda g: np.mean((g.B + g.C * np.cos(TURN + 1)) ** 2),
            mistakes=[
                Mistake(lambda g: (g.B**2 + g.C**2) / 2, "The half is the average of cos². A constant has no half."),
                Mistake(lambda g: g.C**2 / 2, "That is the tone alone. The constant heats a resistor too."),
                Mistake(lambda g: g.B**2 + g.C**2, "The tone is not always at its peak. What is the average of cos²?"),
                Mistake(lambda g: (g.B + g.C) ** 2 / 2, "A constant and a tone do not merge. Multiply out the square."),
                Mistake(lambda g: np.sqrt(g.B**2 + g.C**2 / 2), "That is the RMS value. Power is its square."),
                Mistake(lambda g: g.B + g.C**2 / 2 if g.B != 2 else None, "The constant must be squared too."),
                Mistake(lambda g: g.B**2, "The tone averages to zero, but its square does not."),
            ],
        ),
    ),
    hints=[
        "The squares of $x[n]$ make a geometric series. The lesson's pocket table has its sum.",
        "Multiply out $y^2$, and average each of its three terms over one period.",
    ],
)


def milliwatts_out(g, cable_ratio=None, exponent=2):
    return g.p_in * (cable_ratio or 10 ** (-g.loss / 10)) * g.factor**exponent


def dbm(milliwatts):
    return 10 * math.log(milliwatts) / math.log(10)


signal_budget = Exercise(
    "signal_budget",
    title="A cable and an amplifier",
    variable="output",
    points=2,
    given={"p_in": "input power (mW)", "loss": "the cable's loss (dB)", "factor": "the amplifier's voltage gain"},
    variants=pool(p_in=[0.2, 0.5, 4], loss=[7, 11], factor=[15, 25, 40]),
    practice=pool(p_in=[0.25, 0.4, 2, 5], loss=[4, 9, 15], factor=[12, 30, 60]),
    symbols={
        "p_in": r"P_\text{in}",
        "loss": "L",
        "factor": "G",
        "level": r"L_\text{out}",
        "start": r"L_\text{in}",
        "gain": r"G_\text{dB}",
    },
    answer=Parts(
        dBm=Number(
            lambda g: dbm(milliwatts_out(g)),
            unit="dBm",
            rtol=0,
            atol=0.1,
            mistakes=[
                Mistake(
                    lambda g: dbm(milliwatts_out(g, exponent=1)), "The amplifier's factor is a ratio of amplitudes."
                ),
                Mistake(lambda g: dbm(milliwatts_out(g)) + 2 * g.loss, "A loss is a negative gain."),
                Mistake(lambda g: dbm(milliwatts_out(g)) + dbm(g.p_in), "Milliwatts are a power: use 10 log for them."),
                Mistake(lambda g: dbm(milliwatts_out(g)) - 30, "That compares with 1 W. dBm compares with 1 mW."),
                Mistake(
                    lambda g: dbm(milliwatts_out(g)) - dbm(g.p_in),
                    "That is the gain of the chain. Add the input's level in dBm.",
                ),
                Mistake(
                    lambda g: dbm(milliwatts_out(g)) - dbm(g.p_in) + g.p_in,
                    "The input is in milliwatts. Turn it into dBm before you add decibels to it.",
                ),
                Mistake(
                    lambda g: dbm(g.p_in) - g.loss + g.factor if (g.p_in, g.factor) != (0.5, 25) else None,
                    "The amplifier's factor is a plain ratio. Turn it into decibels before you add it.",
                ),
            ],
        ),
        mW=Number(
            milliwatts_out,
            unit="mW",
            rtol=0.025,  # as much as the 0.1 dB of the level
            mistakes=[
                Mistake(lambda g: np.sqrt(milliwatts_out(g)), "dBm measures power, so undo it with 10, not with 20."),
                Mistake(lambda g: milliwatts_out(g, exponent=1), "Power goes as the square of the voltage."),
                Mistake(lambda g: milliwatts_out(g, 10 ** (g.loss / 10)), "The cable should make the power smaller."),
                Mistake(
                    lambda g: milliwatts_out(g, 10 ** (-g.loss / 20)),
                    "The cable's decibels become a ratio of powers with 10, not with 20.",
                ),
                Mistake(
                    lambda g: milliwatts_out(g, 10 ** (-g.loss / 20), exponent=1),
                    "That treats the milliwatts like a voltage. A power takes 10 log, and a voltage gain squared.",
                ),
            ],
        ),
    ).following(mW=lambda g, own: 10 ** (own.dBm / 10)),
    hints=[
        "Put all three things in decibels, asking each time whether you have a power or an amplitude. Then add.",
        "To get milliwatts back, undo $10\\log_{10}$.",
    ],
)


def step(t):
    return 1.0 * (t >= 0)


SYSTEMS = {
    "y(t) = t x(t)": lambda x, t: t * x(t),
    "y(t) = x(t + 1) − x(t)": lambda x, t: x(t + 1) - x(t),
    "y(t) = |x(t − 1)|": lambda x, t: abs(x(t - 1)),
    "y(t) = x(t/2)": lambda x, t: x(t / 2),
    "y(t) = x(t − 2) + 3": lambda x, t: x(t - 2) + 3,
    "y(t) = x(t) x(t + 1)": lambda x, t: x(t) * x(t + 1),
    "y(t) = x(t) + t": lambda x, t: x(t) + t,
    "y(t) = x(t) u(t)": lambda x, t: x(t) * step(t),
    "y(t) = t x(1 − t)": lambda x, t: t * x(1 - t),
    "y(t) = exp(x(t))": lambda x, t: np.exp(x(t)),
}
MORE_SYSTEMS = {
    "y(t) = 3 x(t - 2)": lambda x, t: 3 * x(t - 2),
    "y(t) = x(t) - x(t - 3)": lambda x, t: x(t) - x(t - 3),
    "y(t) = x(t - 1) + 2 x(t)": lambda x, t: x(t - 1) + 2 * x(t),
    "y(t) = 2 x(t + 3)": lambda x, t: 2 * x(t + 3),
    "y(t) = x(t - 1) + x(t + 1)": lambda x, t: x(t - 1) + x(t + 1),
    r"y(t) = x(t) \cos(3t)": lambda x, t: x(t) * np.cos(3 * t),
    "y(t) = x(t - 1) u(t)": lambda x, t: x(t - 1) * step(t),
    "y(t) = x(t) u(2 - t)": lambda x, t: x(t) * step(2 - t),
    "y(t) = x(2t)": lambda x, t: x(2 * t),
    "y(t) = x(3 - t)": lambda x, t: x(3 - t),
    "y(t) = x(t) + x(-t)": lambda x, t: x(t) + x(-t),
    "y(t) = t^2 x(t)": lambda x, t: t**2 * x(t),
    "y(t) = t x(t - 2)": lambda x, t: t * x(t - 2),
    "y(t) = x(t - 1) + t x(t)": lambda x, t: x(t - 1) + t * x(t),
    "y(t) = t x(t + 1)": lambda x, t: t * x(t + 1),
    "y(t) = t x(2t)": lambda x, t: t * x(2 * t),
    "y(t) = x(t)^2": lambda x, t: x(t) ** 2,
    "y(t) = 2 x(t) + 1": lambda x, t: 2 * x(t) + 1,
    "y(t) = x(t) x(t - 2)": lambda x, t: x(t) * x(t - 2),
    r"y(t) = \cos(x(t))": lambda x, t: np.cos(x(t)),
    "y(t) = |x(t + 2)|": lambda x, t: abs(x(t + 2)),
    "y(t) = x(t + 1) - 4": lambda x, t: x(t + 1) - 4,
    "y(t) = x(t + 3)^2": lambda x, t: x(t + 3) ** 2,
    "y(t) = x(t) + u(t)": lambda x, t: x(t) + step(t),
    r"y(t) = x(t) + \cos(2t)": lambda x, t: x(t) + np.cos(2 * t),
    "y(t) = x(2t) + 1": lambda x, t: x(2 * t) + 1,
    "y(t) = |x(-t)|": lambda x, t: abs(x(-t)),
    "y(t) = t x(t)^2": lambda x, t: t * x(t) ** 2,
    "y(t) = x(t - 1) - 2t": lambda x, t: x(t - 1) - 2 * t,
    "y(t) = t |x(t)|": lambda x, t: t * abs(x(t)),
    "y(t) = x(t + 1) + t": lambda x, t: x(t + 1) + t,
    "y(t) = t x(-t)^2": lambda x, t: t * x(-t) ** 2,
}
TIMES = np.linspace(-4, 4, 41)


def is_linear(system):
    mixed = system(lambda t: -2 * np.cos(t) + np.sin(3 * t), TIMES)
    return np.allclose(mixed, -2 * system(np.cos, TIMES) + system(lambda t: np.sin(3 * t), TIMES))


def is_time_invariant(system):
    return np.allclose(system(lambda t: np.cos(t - 1.3), TIMES), system(np.cos, TIMES - 1.3))


def is_causal(system):
    return all(system(lambda t, now=now: np.cos(t) + (t > now), now) == system(np.cos, now) for now in TIMES)


def is_stable(system):
    return abs(system(np.cos, 1e6 + TIMES)).max() < 100


def yes_or_no(test, *, if_yes, if_no):
    systems = SYSTEMS | MORE_SYSTEMS
    return Choice(lambda g: "yes" if test(systems[g.system]) else "no", reasons={"yes": if_yes, "no": if_no})


classify_system = Exercise(
    "classify_system",
    title="Four questions for a system",
    variable="properties",
    points=2,
    given={"system": "the system"},
    variants=pool(system=SYSTEMS),
    practice=pool(system=MORE_SYSTEMS),
    symbols={
        "system": r"y(t) = \text{a rule in } x \text{ and } t",
        "of_mix": "y_3(t)",
        "mix": r"c\,y_1(t) + y_2(t)",
        "of_delayed": "y_4(t)",
        "delayed": "y(t - t_0)",
        "instants": r"\tau",
        "now": "t_1",
        "needed": r"\tau_1",
        "bound": "K",
        "steady": "y(t)",
    },
    answer=Parts(
        linear=yes_or_no(
            is_linear,
            if_yes="Multiply the input by −2. Is the whole output multiplied by −2?",
            if_no="Put in c·x₁ + x₂ and expand. Whatever is done with t alone does not spoil linearity.",
        ),
        time_invariant=yes_or_no(
            is_time_invariant,
            if_yes="Delaying the output replaces every t by t − t₀. Does delaying the input do the same?",
            if_no="Write out the response to x(t − t₀), and then y(t − t₀), and compare them.",
        ),
        causal=yes_or_no(
            is_causal,
            if_yes="Which instants of the input do y(2) and y(−2) need?",
            if_no="Only the argument of x counts. Is it ever later than t?",
        ),
        stable=yes_or_no(
            is_stable,
            if_yes="Try the input x = 1, and wait for a long time.",
            if_no="Suppose that |x| never passes 10. Can you name a number that |y| never passes?",
        ),
    ),
    hints=[
        "Look for counterexamples first, with simple inputs: zero, a constant, a short pulse early and the same late.",
        "If you find none, try the definitions in section 1.6 on a general input.",
    ],
)


def sifted(g):
    """With a narrow bell in the place of the impulse."""
    t = g.t0 + np.linspace(-0.01, 0.01, 4001)

    def bell(x):
        return np.exp(-((x / 1e-3) ** 2)) / (1e-3 * np.sqrt(np.pi))

    return integrate.trapezoid(t**3 * (bell(g.a * (g.t0 - t)) + np.gradient(bell(t - g.t0), t)), t)


sifting = Exercise(
    "sifting",
    title="Sifting",
    variable="value",
    given={"a": "the scale", "t0": "where the impulses are"},
    variants=pool(a=[2, 3, 5, 8], t0=[2, 3, 5]),
    practice=pool(a=[2, 4, 5, 6, 10], t0=[-5, -4, -1, 1, 5, 7, 10]),
    answer=Number(
        sifted,
        mistakes=[
            Mistake(lambda g: g.t0**3 - 3 * g.t0**2, "The first impulse is squeezed, which changes its area."),
            Mistake(lambda g: -(g.t0**3) / g.a - 3 * g.t0**2, "Reflecting an impulse does not make its area negative."),
            Mistake(lambda g: g.t0**3 / g.a + 3 * g.t0**2, "Integrating δ′ by parts brings a minus sign."),
            Mistake(lambda g: g.t0**3 * g.a - 3 * g.t0**2, "Squeezing a pulse makes its area smaller, not larger."),
            Mistake(
                lambda g: g.t0**3 / g.a if (g.a, g.t0) != (2, 2) else None,
                "That is the first term alone. The impulse's derivative sifts out a slope, which is not 0.",
            ),
            Mistake(
                lambda g: g.t0**3 / g.a + g.t0**3 if g.t0 != 3 else None,
                "δ′ does not sift out the function's value. It sifts out minus its slope.",
            ),
        ],
    ),
    hints=[
        "Take the two terms separately. Write the first impulse as a multiple of a plain shifted impulse.",
        "The second term sifts out a slope. Section 1.7 says with which sign.",
    ],
)

t = sp.Symbol("t", real=True)


def decay(g):
    return g.B * sp.exp(-g.a * t) * sp.Heaviside(t)


def slope_with_impulse(g, area):
    return -g.a * decay(g) + area * sp.DiracDelta(t)


def slope_of_step_response(g):
    step_response = (g.A + g.B * sp.exp(-g.a * t)) * sp.Heaviside(t)
    return step_response.diff(t)


step_to_impulse = Exercise(
    "step_to_impulse",
    title="From step to impulse",
    variable="h",
    points=2,
    given={"A": "the final value", "B": "size of the part that decays", "a": "its rate (1/s)"},
    variants=pool(A=[2, 3], B=[5, 7], a=[2, 4, 6]),
    practice=pool(A=[4, 6, 9], B=[-2, 3, 8], a=[3, 5, 8, 10], where=lambda g: g.a != g.B),
    answer=Expression(
        slope_of_step_response,
        over={"t": (-1, 2)},
        mistakes=[
            Mistake(
                lambda g: lambda t: -g.a * g.B * np.exp(-g.a * t) * step(t),
                "Right for t > 0. But g also jumps at t = 0. What is its slope there?",
            ),
            Mistake(
                lambda g: slope_with_impulse(g, g.A), "The impulse is as large as the whole jump, from 0 to g(0⁺)."
            ),
            Mistake(lambda g: slope_with_impulse(g, 1), "The impulse's area is the size of the jump, which is not 1."),
            Mistake(
                lambda g: -g.a * g.B * sp.exp(-g.a * t) + (g.A + g.B) * sp.DiracDelta(t),
                "Before t = 0, g is flat. Switch the exponential on with a step.",
            ),
            Mistake(
                lambda g: slope_with_impulse(g, g.B), "The constant is switched on at t = 0 too, and adds to the jump."
            ),
            Mistake(
                lambda g: g.a * decay(g) + (g.A + g.B) * sp.DiracDelta(t),
                "The impulse is right. Differentiating the exponential brings down its rate, with the minus sign.",
            ),
            Mistake(
                lambda g: decay(g) + (g.A + g.B) * sp.DiracDelta(t),
                "The impulse is right. The exponential must be differentiated too, which brings down its rate.",
            ),
            Mistake(
                lambda g: (g.A + g.B) * sp.DiracDelta(t),
                "That is the jump alone. The product rule has a second term, for the slope after t = 0.",
            ),
            Mistake(
                lambda g: lambda t: -g.a * g.B * np.exp(-g.a * t),
                "You have left the step out. It keeps h at 0 before t = 0, and its own derivative is an impulse.",
            ),
        ],
    ),
    hints=[
        "Sketch $g(t)$, starting a little before $t = 0$. The impulse response is its slope everywhere.",
        "Use the product rule, and then $x(t)\\,\\delta(t) = x(0)\\,\\delta(t)$.",
    ],
)

NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def overlap_area(g):
    def y(times):
        length = np.maximum(times, 0)[..., None]
        tau = length * (NODES + 1) / 2
        return (g.A * np.exp(-g.a * tau) * np.exp(-g.b * (length - tau)) * length / 2) @ WEIGHTS

    return y


def two_decays(g, t):
    return g.A * (np.exp(-g.a * t) - np.exp(-g.b * t))


convolve_decays = Exercise(
    "convolve_decays",
    title="A convolution",
    variable="y",
    points=2,
    given={"A": "the input's starting value", "a": "the input's rate (1/s)", "b": "the system's rate (1/s)"},
    variants=pool(A=[6, 10], a=[1, 2], b=[5, 6, 7]),
    practice=pool(A=[3, 12], a=[1, 2, 3, 4, 6], b=[1, 2, 4, 5, 8], where=lambda g: abs(g.a - g.b) > 1),
    answer=Expression(
        overlap_area,
        over={"t": (-0.5, 3)},
        mistakes=[
            Mistake(
                lambda g: lambda t: g.A * np.exp(-(g.a + g.b) * t) * step(t),
                "That is the product x(t)h(t). Convolution flips one, slides it, and integrates the product.",
            ),
            Mistake(
                lambda g: lambda t: two_decays(g, t) / (g.b - g.a),
                "Right for t > 0. Before that the two do not overlap, so multiply by the step u(t).",
            ),
            Mistake(
                lambda g: lambda t: two_decays(g, t) * step(t),
                "The shape is right. Integrating an exponential also divides by its rate.",
            ),
            Mistake(
                lambda g: lambda t: g.A * (1 - np.exp(-(g.a + g.b) * t)) / (g.a + g.b) * step(t),
                "You integrated x(τ)h(τ). The second factor should be h(t − τ).",
            ),
            Mistake(
                lambda g: lambda t: g.A / (g.b - g.a) * np.exp(-g.a * t) * step(t),
                "The integral has a lower limit too, at τ = 0. The output must start from 0.",
            ),
            Mistake(
                lambda g: lambda t: two_decays(g, t) / (g.a - g.b) * step(t),
                "Two positive signals cannot give a negative output. Check the rate that you divide by.",
            ),
            Mistake(
                lambda g: lambda t: two_decays(g, t) / (g.a + g.b) * step(t),
                "In h(t − τ) the exponent of τ is positive, so the two rates subtract inside the integral.",
            ),
            Mistake(
                lambda g: lambda t: g.A * (np.exp(-g.a * t) + np.exp(-g.b * t)) / (g.b - g.a) * step(t),
                "The value at the lower limit is subtracted. The output must start from 0.",
            ),
        ],
    ),
    hints=[
        "Sketch $x(\\tau)$ and $h(t - \\tau)$ against $\\tau$. Between which limits do they overlap?",
        "Whatever does not hold $\\tau$ can come out of the integral, which leaves one exponential inside.",
    ],
)


def anti_hum(g, sign=-1, quarter=1):
    return crest(lambda angle: sign * (g.first * np.cos(angle) + quarter * g.later * np.sin(angle)))


def leftover_db(g, turns_per_cycle=1.0):
    lag = turns_per_cycle * TAU * g.f * g.late / 1000
    return 10 * np.log10(np.mean((np.cos(TURN) - np.cos(TURN - lag)) ** 2) / np.mean(np.cos(TURN) ** 2))


cancel_the_hum = Exercise(
    "cancel_the_hum",
    title="Cancel the hum",
    variable="anti",
    points=3,
    given={
        "f": "frequency of the hum (Hz)",
        "first": "the hum's value at t = 0",
        "later": "its value a quarter of a period later",
        "late": "the loudspeaker's lateness (ms)",
    },
    variants=pool(f=[200, 240, 300], first=[0.09, -0.06], later=[0.04, -0.11], late=[0.05, 0.12]),
    practice=[
        {"f": f, "first": first, "later": later, "late": late}
        for f, late in ((100, 0.2), (120, 0.5), (180, 0.08), (250, 0.15), (360, 0.25), (400, 0.02))
        for first, later in ((0.08, 0.03), (0.05, -0.12), (-0.07, 0.1), (-0.11, -0.05), (0.02, 0.09), (-0.1, 0.03))
    ],
    symbols={"first": "x_0", "later": "x_1", "late": "d", "lag": r"\theta", "chord": r"\ell"},
    answer=Parts(
        amplitude=Number(
            lambda g: anti_hum(g)[0],
            mistakes=[
                Mistake(
                    lambda g: abs(g.first) + abs(g.later),
                    "The two readings are the arrow's shadows in two directions at right angles.",
                ),
                Mistake(lambda g: anti_hum(g)[0] / np.sqrt(2), "That is the RMS value. The amplitude is the peak."),
            ],
        ),
        phase=Number(
            lambda g: anti_hum(g)[1],
            unit="degrees",
            rtol=0,
            atol=0.5,
            period=360,
            mistakes=[
                Mistake(
                    lambda g: anti_hum(g, sign=1)[1],
                    "That is the hum's own phase, and would double it. Turn the arrow around, and check its quadrant.",
                ),
                Mistake(
                    lambda g: anti_hum(g, quarter=-1)[1],
                    "A quarter period on, the phasor X has become jX. What is the real part of j(a + jb)?",
                ),
                Mistake(
                    lambda g: anti_hum(g, sign=1, quarter=-1)[1],
                    "Two things: the second reading is minus the phasor's imaginary part, and the tone must oppose "
                    "the hum.",
                ),
                Mistake(
                    lambda g: 90 - anti_hum(g)[1],
                    "Your ratio is upside down. The reading at t = 0 is the phasor's real part, which goes below.",
                    when=lambda phase, g: is_upside_down(phase, anti_hum(g)[1]),
                ),
            ],
        ),
        leftover=Number(
            leftover_db,
            unit="dB",
            rtol=0,
            atol=0.1,
            mistakes=[
                Mistake(lambda g: leftover_db(g) / 2, "The arrows' lengths are amplitudes, so use 20 log."),
                Mistake(lambda g: leftover_db(g, 1 / TAU), "A delay turns a phasor by ω times the delay, and ω = 2πf."),
                Mistake(lambda g: -leftover_db(g), "What is left is weaker than the hum, so its level is negative."),
                Mistake(
                    lambda g: leftover_db(g) - 20 * np.log10(2),
                    "What is left is the whole chord between the two arrows' tips, and you have half of it.",
                ),
            ],
        ),
    ),
    hints=[
        "Write the hum as $\\operatorname{Re}(Xe^{j\\omega t})$ with $X = a + jb$, and put in the two instants.",
        "Putting $t - d$ for $t$ multiplies a phasor by $e^{-j\\omega d}$. Add the late arrow to the hum's.",
    ],
)

EXERCISES = [
    make_tone,
    move_a_pulse,
    chord_period,
    add_two_tones,
    complex_roots,
    energy_and_power,
    signal_budget,
    classify_system,
    sifting,
    step_to_impulse,
    convolve_decays,
    cancel_the_hum,
]
