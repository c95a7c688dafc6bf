"""The private part of the sheet 02_fourier_series: variants, judges, hints and known mistakes.

The references measure the waveforms where the solutions use formulas, so that one slip cannot sit in both.
"""

import functools
import math

import numpy as np
from scipy import optimize, signal

from dsplab import data
from dsplab.checking import Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool

TAU = 2 * np.pi
CYCLE = (np.arange(6000) + 0.5) / 6000  # t/T, at the middles of thin slices


def measured(x):
    """C_k for k = 0, 1, ... and, from the end, k = -1, -2, ..., of the values x at CYCLE."""
    return np.fft.fft(x) / len(x) * np.exp(-1j * np.pi * np.fft.fftfreq(len(x)))


def two_tones(g):
    """The coefficients for a period of 1 s, which all of these signals have, so that k is in hertz."""
    return measured(g.c + 2 * np.cos(TAU * g.f1 * CYCLE) + g.b * np.sin(TAU * g.f2 * CYCLE))


read_a_series = Exercise(
    "read_a_series",
    title="A series with no integral",
    variable="series",
    points=3,
    given={
        "c": "the constant",
        "f1": "frequency of the cosine (Hz)",
        "b": "size of the sine",
        "f2": "its frequency (Hz)",
    },
    variants=[
        {"c": c, "f1": f1, "b": b, "f2": f2}
        for f1, f2 in [(12, 20), (18, 30), (40, 70), (45, 75)]
        for c, b in [(3, 5), (7, 6), (5, 9)]
    ],
    practice=[
        {"c": c, "f1": f1, "b": b, "f2": f2}
        for f1, f2 in [(6, 10), (15, 25), (21, 35), (24, 40), (20, 45), (16, 36), (30, 48), (27, 63), (50, 90)]
        for c, b in [(4, 3), (-3, 8), (6, -7), (1, 10)]
    ],
    answer=Parts(
        omega0=Number(
            lambda g: TAU * np.gcd.reduce(np.flatnonzero(abs(two_tones(g)[:100]) > 0.1)),
            unit="rad/s",
            mistakes=[
                Mistake(
                    lambda g: TAU * g.f1, "The faster tone is no whole multiple of that. The fundamental is lower."
                ),
                Mistake(
                    lambda g: TAU * (g.f2 - g.f1), "The difference is a harmonic, but are both tones multiples of it?"
                ),
                Mistake(
                    lambda g: TAU * math.lcm(g.f1, g.f2),
                    "That is above both tones. You need a common divisor of the frequencies, not a multiple.",
                ),
                Mistake(
                    lambda g: g.f1,
                    "That is the slower tone, in hertz. Both tones must be multiples of the fundamental, and ω = 2πf.",
                ),
            ],
        ),
        a0=Number(
            lambda g: 2 * two_tones(g)[0].real,
            mistakes=[
                Mistake(lambda g: g.c, "That is the mean, and the series writes its mean as a0/2."),
                Mistake(lambda g: g.c / 2, "The constant is a0/2, so a0 is the larger of the two."),
            ],
        ),
        C=Number(
            lambda g: two_tones(g)[g.f2],
            mistakes=[
                Mistake(lambda g: 0.5j * g.b, "That belongs to the negative frequency. Remember that 1/j = −j."),
                Mistake(lambda g: -1j * g.b, "Half of the sine belongs to the negative frequency."),
                Mistake(lambda g: g.b / 2, "That would be a cosine. A sine's coefficient is imaginary."),
                Mistake(lambda g: g.b, "That is the sine's own weight. Write the sine as two complex exponentials."),
                Mistake(lambda g: 1j * g.b, "Euler's formula for the sine divides by 2j, and 1/j = −j."),
            ],
        ),
    ),
    hints=[
        "Both frequencies must be whole multiples of the fundamental, and it is the largest for which they are.",
        "Write the sine with Euler's formula, and read off what multiplies the exponential with $+j$.",
    ],
)


def harmonic(g):
    return 2 * measured(g.a * np.cos(TAU * CYCLE) + g.b * np.sin(TAU * CYCLE))[1]


amplitude_and_phase = Exercise(
    "amplitude_and_phase",
    title="One harmonic, one sinusoid",
    variable="harmonic",
    points=2,
    given={"a": "weight of the cosine", "b": "weight of the sine"},
    variants=pool(a=[-2, -3, -5], b=[-7, -4, 6, 8]),
    practice=pool(a=[-8, -4, -1, 3, 6, 9], b=[-11, -5, -2, 2, 7, 12]),
    answer=Parts(
        amplitude=Number(
            lambda g: abs(harmonic(g)),
            mistakes=[
                Mistake(
                    lambda g: abs(g.a) + abs(g.b), "The two never peak together. They add as sides of a right angle."
                ),
                Mistake(lambda g: np.hypot(g.a, g.b) / 2, "That is |C|. The amplitude counts both arrows."),
                Mistake(lambda g: g.a**2 + g.b**2, "That is the square of the amplitude. Take its root."),
            ],
        ),
        phase=Number(
            lambda g: np.angle(harmonic(g), deg=True),
            unit="degrees",
            rtol=0,
            atol=0.5,
            period=360,
            mistakes=[
                Mistake(
                    lambda g: np.degrees(np.arctan2(g.b, g.a)),
                    "The sign is wrong. Expand cos(θ + φ) and watch the sine.",
                ),
                Mistake(
                    lambda g: -np.degrees(np.arctan(g.b / g.a)) if g.a < 0 else None,
                    "That is half a turn off. The cosine's weight is negative, and the arctangent loses the quadrant.",
                ),
                Mistake(
                    lambda g: np.degrees(np.arctan(g.b / g.a)) if g.a < 0 else None,
                    "The plain arctangent has two faults here: the sign, and the quadrant.",
                ),
                Mistake(
                    lambda g: np.degrees(np.arctan2(g.a, g.b)), "That is the phase of a sine. Write it as a cosine."
                ),
                Mistake(
                    lambda g: -np.degrees(np.arctan(g.a / g.b)),
                    "Your ratio is upside down. The sine's weight goes on top, with a minus sign.",
                    when=lambda phase, g: (
                        min(abs((phase - np.degrees(np.arctan(sign * g.a / g.b)) + 90) % 180 - 90) for sign in (1, -1))
                        < 0.5
                    ),
                ),
            ],
        ),
    ),
    hints=[
        "Expand $A\\cos(\\theta + \\varphi)$, and match the cosine and the sine separately.",
        "Sketch the point $(A\\cos\\varphi, A\\sin\\varphi)$ to see which quadrant $\\varphi$ is in.",
    ],
)

symmetry = Exercise(
    "symmetry",
    title="What symmetry leaves",
    variable="terms",
    answer=Choice(
        "d",
        reasons={
            "a": "Compare x(−t) with x(t). Sines need an odd part, and is there one?",
            "b": "It is even, but there is more. Take away the mean, and shift what is left by half a period.",
            "c": "The wave never goes below 1, so its average cannot be zero.",
            "e": "Even harmonics are not the same thing as an even signal. They alone would repeat twice as often.",
        },
    ),
    hints=[
        "Sketch three periods. Is the wave even, odd or neither?",
        "A mean can hide half-wave symmetry. Subtract it and look again.",
    ],
)


def decay_coefficients(g):
    C = measured(g.A * np.exp(-g.a * g.T * CYCLE))
    return lambda k: C[np.rint(k).astype(int)]


repeated_decay = Exercise(
    "repeated_decay",
    title="A decay that restarts",
    variable="C",
    points=2,
    given={"A": "starting height", "a": "rate of decay (1/s)", "T": "period (s)"},
    variants=pool(A=[2, 5], a=[0.2, 0.3, 0.4], T=[3, 4]),
    practice=pool(A=[3, 4, 10], a=[0.1, 0.25, 0.5, 0.6], T=[2, 2.5, 5]),
    answer=Expression(
        decay_coefficients,
        over={"k": range(-8, 9)},
        mistakes=[
            Mistake(
                lambda g: lambda k: g.A * (1 - np.exp(-g.a * g.T)) / (g.a + 1j * TAU * k / g.T),
                "That is the integral. The coefficient is an average, so divide by the period.",
            ),
            Mistake(
                lambda g: lambda k: g.A / (g.a * g.T + 1j * TAU * k),
                "The integral stops at T, where the exponential has not died away.",
            ),
            Mistake(
                lambda g: lambda k: g.A * (1 - np.exp(-g.a * g.T)) / (g.a * g.T - 1j * TAU * k),
                "That is C at −k. The analysis integral has a minus sign in its exponent.",
            ),
            Mistake(
                lambda g: lambda k: g.A * (1 - np.exp(-g.a * g.T)) / (g.T * (g.a + 1j * k)),
                "Harmonic k has the frequency kω0, and ω0 = 2π/T is not 1 here.",
            ),
            Mistake(
                lambda g: lambda k: g.A * (1 + np.exp(-g.a * g.T)) / (g.a * g.T + 1j * TAU * k),
                "The values at the two limits are subtracted. At T, the complex exponential is +1.",
            ),
            Mistake(
                lambda g: lambda k: g.A * (1 - np.exp(-g.a * g.T) * np.cos(np.pi * k)) / (g.a * g.T + 1j * TAU * k),
                "At t = T harmonic k has made k whole turns, not k half turns.",
            ),
            Mistake(
                lambda g: lambda k: g.A * (1 - np.exp(-g.a * g.T)) / (g.a + 1j * TAU * k),
                "The period is missing from the denominator. Divide the integral by T, and put ω0 = 2π/T.",
            ),
            Mistake(
                lambda g: lambda k: g.A * (1 - np.exp(-g.a)) / (g.a * g.T + 1j * TAU * k),
                "The upper limit of the integral is T, not 1.",
            ),
        ],
    ),
    hints=[
        "Join the two exponentials in the integrand into one, and integrate from 0 to $T$.",
        "At the upper limit, $k\\omega_0 T$ is a whole number of turns.",
    ],
)


def rectified(g):
    """The coefficients over one period of the mains."""
    return measured(abs(g.A * np.sin(TAU * CYCLE)))


rectifier_ripple = Exercise(
    "rectifier_ripple",
    title="The hum of a power supply",
    variable="supply",
    points=3,
    given={"A": "peak voltage (V)", "f": "frequency of the mains (Hz)"},
    variants=pool(A=[9, 12, 17, 24, 34], f=[50, 60, 400]),
    practice=pool(A=[6, 8, 10, 15, 18, 20, 25, 30, 40, 48, 170, 325], f=[50, 60, 400]),
    answer=Parts(
        mean=Number(
            lambda g: rectified(g)[0].real,
            unit="V",
            mistakes=[
                Mistake(lambda g: 4 * g.A / np.pi, "That is a0. The mean is half of it."),
                Mistake(lambda g: g.A / np.pi, "That is for a half-wave rectifier. This one keeps both arches."),
                Mistake(lambda g: g.A / np.sqrt(2), "That is the root of the mean square. Average the voltage itself."),
                Mistake(lambda g: 0, "That is the mean of the sine. The rectifier turns its negative arches up."),
                Mistake(lambda g: g.A / 2, "An arch of a sine is fuller than a triangle. Integrate it."),
            ],
        ),
        frequency=Number(
            lambda g: g.f * (1 + abs(rectified(g)[1:20]).argmax()),
            unit="Hz",
            mistakes=[
                Mistake(lambda g: g.f, "Sketch the rectified wave. How soon does it repeat?"),
                Mistake(lambda g: 4 * g.f, "That is the rectified wave's second harmonic. Its first is stronger."),
            ],
        ),
        amplitude=Number(
            lambda g: 2 * abs(rectified(g)[1:20]).max(),
            unit="V",
            mistakes=[
                Mistake(lambda g: 2 * g.A / (3 * np.pi), "That is |C|. A real harmonic's amplitude is twice as much."),
                Mistake(lambda g: -4 * g.A / (3 * np.pi), "That is a1. An amplitude is positive; the sign is a phase."),
                Mistake(
                    lambda g: g.A, "That is the peak of the whole wave. The harmonic needs its Fourier coefficient."
                ),
                Mistake(
                    lambda g: g.A / 2,
                    "The ripple is no pure sinusoid, so half its swing will not do. Find the Fourier coefficient.",
                ),
                Mistake(
                    lambda g: 4 * g.A / (15 * np.pi),
                    "That is the rectified wave's second harmonic. Its fundamental is stronger.",
                ),
            ],
        ),
    ),
    hints=[
        "One period of the output is a single arch of the sine, in which you can drop the absolute value.",
        "The wave is even, so only $a_k$ is needed. Use $2\\sin\\alpha\\cos\\beta = \\sin(\\alpha + \\beta) + "
        "\\sin(\\alpha - \\beta)$.",
    ],
)


@functools.cache
def duty_that_lacks(missing):
    """The smallest duty cycle at which that harmonic, added up from thin slices of the pulse, is zero."""
    return optimize.brentq(lambda duty: np.cos(TAU * missing * duty * (CYCLE - 0.5)).mean(), 1e-3, 1.5 / missing)


def height_for(g, width):
    duty = width * g.spacing / 1000
    if not 0 < duty < 1:
        raise ValueError("such pulses do not fit in the period")
    return g.first / (2 * duty * np.sinc(duty))


pulses_from_lines = Exercise(
    "pulses_from_lines",
    title="From the lines back to the pulses",
    variable="pulses",
    points=2,
    given={"spacing": "distance between lines (Hz)", "missing": "the first missing harmonic", "first": "amplitude (V)"},
    variants=pool(spacing=[125, 400], missing=[3, 4, 5], first=[1.5, 2.4]),
    practice=pool(spacing=[50, 100, 200, 250], missing=[3, 4, 5], first=[0.8, 2, 3.6]),
    symbols={"spacing": "f_0", "missing": "m", "first": "A_1"},
    answer=Parts(
        width=Number(
            lambda g: 1000 * duty_that_lacks(g.missing) / g.spacing,
            unit="ms",
            mistakes=[
                Mistake(
                    lambda g: 1000 / g.spacing, "That is the period. The width is told by the envelope's first zero."
                ),
                Mistake(
                    lambda g: 500 / (g.spacing * g.missing), "That is half the width: the pulse runs from −τ/2 to τ/2."
                ),
                Mistake(
                    lambda g: 2000 / (g.spacing * g.missing),
                    "That puts the envelope's second zero on the missing harmonic. The lines fall toward its first.",
                ),
                Mistake(
                    lambda g: 1000 / (g.spacing * (g.missing + 1)),
                    "Count the fundamental as harmonic 1. The envelope's zero lies on the missing harmonic itself.",
                ),
                Mistake(lambda g: 1 / g.missing, "That is the duty cycle. Multiply by the period."),
            ],
        ),
        height=Number(
            lambda g: g.first / abs(2 * measured(duty_that_lacks(g.missing) > CYCLE)[1]),
            unit="V",
            mistakes=[
                Mistake(
                    lambda g: g.first * g.missing / np.sinc(1 / g.missing),
                    "You took the amplitude for C1. The instrument shows 2|C1|.",
                ),
                Mistake(
                    lambda g: g.first * g.missing / 2,
                    "The fundamental is already some way down the sinc. Allow for that.",
                ),
                Mistake(
                    lambda g: g.first * g.missing / 2 / np.sinc(1 / g.missing / np.pi),
                    "You used sin(v)/v. Our sinc is sin(πv)/(πv).",
                ),
            ],
        ),
    ).following(height=lambda g, own: height_for(g, own.width)),
    hints=[
        "The spacing gives the period. For which $k$ is $\\operatorname{sinc}(k\\tau/T)$ first zero?",
        "With the duty cycle known, write the fundamental's amplitude in terms of the height, and solve.",
    ],
)


def line_powers(g):
    return abs(measured(g.duty > CYCLE)[: g.n + 1]) ** 2


def power_kept(g):
    C = measured(g.duty > CYCLE)
    C[g.n + 1 : -g.n] = 0
    return 100 * np.mean(abs(np.fft.ifft(C) * len(C)) ** 2) / np.mean(g.duty > CYCLE)


power_in_band = Exercise(
    "power_in_band",
    title="How much gets through",
    variable="percent",
    points=2,
    given={"duty": "duty cycle", "n": "the highest harmonic that passes"},
    variants=pool(duty=[0.1, 0.15, 0.2, 0.22], n=[2, 3]),
    practice=pool(
        duty=[0.09, 0.13, 0.14, 0.16, 0.17, 0.18, 0.19, 0.25, 0.26],
        n=[1, 2, 3, 4],
        where=lambda g: g.duty * g.n < 0.9,
    ),
    symbols={"duty": "d", "lines": r"[C_1, \dots, C_n]", "side": "S", "passed": r"P_\text{out}"},
    answer=Number(
        power_kept,
        unit="%",
        mistakes=[
            Mistake(lambda g: 100 * line_powers(g).sum() / g.duty, "The lines at negative k carry power too."),
            Mistake(lambda g: 200 * line_powers(g).sum() / g.duty, "The mean has no partner at −k, so count it once."),
            Mistake(lambda g: 200 * line_powers(g)[1:].sum() / g.duty, "The mean gets through as well."),
            Mistake(lambda g: power_kept(g) * g.duty, "Compare with the power of the pulses, which is less than 1."),
            Mistake(lambda g: power_kept(g) / 100, "That is the fraction. Give it in percent."),
            Mistake(
                lambda g: 100 * g.duty * (np.sinc(np.arange(-g.n, g.n + 1) * g.duty / np.pi) ** 2).sum(),
                "You used sin(v)/v. Our sinc is sin(πv)/(πv), with the angle in radians.",
            ),
            Mistake(
                lambda g: 100 * (line_powers(g)[0] + 4 * line_powers(g)[1:].sum()) / g.duty,
                "A sinusoid's power is half the square of its amplitude.",
            ),
            Mistake(
                lambda g: 100 * g.duty,
                "Only the mean is left in that. Did you omit the harmonics, or take their sines in degree mode?",
            ),
            Mistake(
                lambda g: (
                    100 * (2 * line_powers(g)[:-1].sum() - line_powers(g)[0]) / g.duty
                    if g.n > 1 and g.duty * g.n < 0.8 and g.duty != 0.22
                    else None
                ),
                "You stopped one harmonic short. The last one passes too.",
            ),
            Mistake(
                lambda g: 100 * (2 * np.sqrt(line_powers(g)).sum() - g.duty) if (g.duty, g.n) != (0.2, 3) else None,
                "You added the coefficients themselves. Each line's power is its square.",
            ),
        ],
    ),
    hints=[
        "Find the whole power from the waveform. That is much easier than an infinite sum.",
        "By Parseval's theorem, add $\\lvert C_k\\rvert^2$ over the lines that pass, at both signs of $k$.",
    ],
)


def high_pass(g, k):
    return signal.freqs([g.RC / 1000, 0], [g.RC / 1000, 1], [TAU * k * 1000 / g.T])[1][0]


def sawtooth_out(g, k_for_gain=None):
    return 2 * measured(g.A * CYCLE)[g.k] * high_pass(g, k_for_gain or g.k)


sawtooth_through_filter = Exercise(
    "sawtooth_through_filter",
    title="A sawtooth through a coupling capacitor",
    variable="output",
    points=3,
    given={"A": "height (V)", "T": "period (ms)", "RC": "time constant (ms)", "k": "the harmonic"},
    variants=pool(A=[5, 8], T=[20, 25], RC=[0.6, 0.8], k=[2, 3]),
    practice=pool(A=[4, 6, 10], T=[10, 16, 40], RC=[0.5, 1.5], k=[2, 4]),
    symbols={"RC": "RC", "wRC": "v", "gain": r"\lvert H\rvert"},
    answer=Parts(
        amplitude=Number(
            lambda g: abs(sawtooth_out(g)),
            unit="V",
            mistakes=[
                Mistake(lambda g: g.A / (np.pi * g.k), "That is the harmonic at the input. Multiply by the gain."),
                Mistake(lambda g: abs(sawtooth_out(g, 1)), "That uses the gain at ω0. This harmonic lies at kω0."),
                Mistake(
                    lambda g: abs(sawtooth_out(g)) / 2, "That is |C| at the output. The amplitude is twice as much."
                ),
                Mistake(
                    lambda g: g.A / (np.pi * g.k) * abs(1 - high_pass(g, g.k)),
                    "That is the low-pass circuit of the lesson. Here the input is differentiated too.",
                ),
                Mistake(
                    lambda g: abs(sawtooth_out(g, g.k / TAU)),
                    "You took the gain at the frequency in hertz. H needs ω, which is 2π times that.",
                ),
                Mistake(
                    lambda g: abs(high_pass(g, g.k)),
                    "That is the circuit's gain alone. Multiply by the harmonic's amplitude at the input.",
                ),
            ],
        ),
        phase=Number(
            lambda g: np.angle(sawtooth_out(g), deg=True),
            unit="degrees",
            rtol=0,
            atol=0.5,
            period=360,
            mistakes=[
                Mistake(
                    lambda g: np.angle(high_pass(g, g.k), deg=True),
                    "A quarter turn is missing. Add the input harmonic's own phase, and that of the j on top of H.",
                ),
                Mistake(
                    lambda g: np.angle(-sawtooth_out(g), deg=True),
                    "That is half a turn off. Check your arctangent's quadrant, and the sign of the input's harmonic: "
                    "a rising sawtooth starts below its mean, so its sines are negative.",
                ),
                Mistake(
                    lambda g: np.angle(sawtooth_out(g), deg=True) + 90,
                    "That is the phase of a sine. The harmonic is to be written as a cosine.",
                ),
                Mistake(lambda g: 90, "That is the harmonic's phase at the input. Add the circuit's."),
                Mistake(
                    lambda g: np.angle(sawtooth_out(g, 1), deg=True),
                    "That uses the circuit's phase at ω0. This harmonic lies at kω0.",
                ),
                Mistake(
                    lambda g: np.angle(sawtooth_out(g, g.k / TAU), deg=True),
                    "You took the phase at the frequency in hertz. H needs ω, which is 2π times that.",
                ),
                Mistake(
                    lambda g: -np.angle(sawtooth_out(g), deg=True),
                    "The angle of the denominator of H is subtracted, not added.",
                ),
            ],
        ),
    ),
    hints=[
        "Find the input's $C_k$ by parts. It is imaginary.",
        "Put $x = e^{j\\omega t}$ and $y = He^{j\\omega t}$ into the equation to find $H$.",
        "The output's coefficient is $H(k\\omega_0)\\,C_k$. Its amplitude and phase come from that one number.",
    ],
)


@functools.cache
def long_sum_near_the_jump():
    """A thousand harmonics of a square wave that jumps from 0 to 1, just after the jump."""
    odd = np.arange(1, 1000, 2)
    return 0.5 + 2 / np.pi * np.sin(np.outer(np.linspace(0, 0.01, 400), odd)) @ (1 / odd)


at_a_jump = Exercise(
    "at_a_jump",
    title="At a jump",
    variable="jump",
    points=2,
    given={"low": "the lower level (V)", "high": "the upper level (V)"},
    variants=pool(low=[-7, -4, -2], high=[3, 5, 9]),
    practice=pool(low=[-8, -7, -6, -5, -3, -1, 1], high=[4, 6, 7, 8, 10], where=lambda g: g.low != -g.high),
    symbols={"low": "V_0", "high": "V_1", "size": "J"},
    answer=Parts(
        value=Number(
            lambda g: g.low + (g.high - g.low) * long_sum_near_the_jump()[0],
            unit="V",
            mistakes=[
                Mistake(
                    lambda g: g.high, "The series cannot see how x is defined at one instant. It looks at both sides."
                ),
                Mistake(lambda g: (g.high + 3 * g.low) / 4, "That is the mean. Only the two sides of the jump matter."),
                Mistake(
                    lambda g: (g.high - g.low) / 2,
                    "That is half the jump. Measure it from the lower level, not from 0.",
                ),
                Mistake(lambda g: g.low, "That is the level just before the jump. The series looks at both sides."),
            ],
        ),
        peak=Number(
            lambda g: g.low + (g.high - g.low) * long_sum_near_the_jump().max(),
            unit="V",
            rtol=0,
            atol=0.015,
            mistakes=[
                Mistake(lambda g: 1.0895 * g.high, "The overshoot is a share of the jump, not of the upper level."),
                Mistake(
                    lambda g: g.high + 0.179 * (g.high - g.low),
                    "The lesson's peak of 1.18 belongs to a jump of 2, from −1 to 1. What share of the jump is that?",
                ),
                Mistake(lambda g: g.high, "More terms make the overshoot narrower, but not lower."),
                Mistake(
                    lambda g: 0.0895 * (g.high - g.low), "That is the overshoot. Add the level that it overshoots."
                ),
                Mistake(
                    lambda g: g.high + 0.0895 * (g.high - g.low) / 2,
                    "The overshoot is that share of the whole jump, not of half of it.",
                ),
            ],
        ),
    ),
    hints=[
        "Center the Dirichlet kernel on the jump. How much of it sees each level?",
        "The overshoot is the same share of every jump, whatever the levels and the duty cycle.",
    ],
)


def summed(C, theta, taper=signal.windows.hann, mean=1, pair=1, turn=1):
    """The complex form, with both halves written out."""
    n = len(C) - 1
    both = np.concatenate([pair * np.conj(C[:0:-1]), [mean * C[0]], pair * C[1:]]) * taper(2 * n + 1)
    return (np.exp(turn * 1j * np.outer(theta, np.arange(-n, n + 1))) @ both).real


def summed_with(**slip):
    return lambda g: functools.partial(summed, **slip)


def random_coefficients(rng, n):
    return np.append(rng.uniform(1, 2), rng.normal(size=(n, 2)) @ [1, 1j])


hann_sum = Exercise(
    "hann_sum",
    title="Build a tapered sum",
    variable="hann_sum",
    points=3,
    answer=Function(
        summed_with(),
        cases=lambda g, rng: {
            "complex coefficients up to harmonic 6": (random_coefficients(rng, 6), rng.uniform(-3, 3, 9)),
            "complex coefficients up to harmonic 3": (random_coefficients(rng, 3), rng.uniform(-3, 3, 6)),
            "real coefficients": (rng.normal(size=5), rng.uniform(-3, 3, 5)),
            "n = 1": (random_coefficients(rng, 1), rng.uniform(-3, 3, 4)),
            "angles that are integers": (random_coefficients(rng, 30), np.arange(8)),
        },
        examples=[(np.array([1, 2, 5]), np.array([0, np.pi])), (np.array([1, 2j, 5]), np.array([0, np.pi / 2]))],
        mistakes=[
            Mistake(summed_with(taper=np.ones), "This is the plain partial sum. Weight each harmonic."),
            Mistake(summed_with(mean=2), "You doubled the mean. It has no partner at −k."),
            Mistake(summed_with(mean=0), "The mean C[0] is missing."),
            Mistake(summed_with(pair=0.5), "Your harmonics are half their size. Each has a partner at −k."),
            Mistake(summed_with(turn=-1), "Time runs backward. The minus sign belongs to analysis, not synthesis."),
            Mistake(
                summed_with(taper=lambda size: signal.windows.hann(size + 2)[1:-1]),
                "Your n is one too large: C holds n + 1 values.",
            ),
            Mistake(
                lambda g: lambda C, theta: summed(C.real, theta),
                "The imaginary parts are lost. Take the real part after multiplying by the exponential.",
            ),
            Mistake(
                summed_with(taper=lambda size: 0.5 + 0.5 * np.cos(np.linspace(-TAU, TAU, size))),
                "Your taper makes a whole cycle. It should fall just once, from 1 at k = 0 to 0 at k = n.",
            ),
        ],
    ),
    hints=[
        "The terms for $k$ and $-k$ are conjugates, so together they are twice the real part of one.",
        "Start from the mean, and add one weighted harmonic in each pass of a loop. What is $n$, given `len(C)`?",
    ],
)


def clipped_powers(g):
    """Of the harmonics 1, 2, 3, ..."""
    return 2 * abs(measured(np.clip(g.A * np.sin(TAU * CYCLE), -g.limit, g.limit))[1:2000]) ** 2


def distortion(g):
    return 100 * np.sqrt(clipped_powers(g)[1:].sum() / clipped_powers(g)[0])


def distortion_for(g, fundamental):
    return 100 * math.sqrt(clipped_powers(g).sum() / (fundamental**2 / 2) - 1)


clipping = Exercise(
    "clipping",
    title="An overdriven amplifier",
    variable="amplifier",
    points=3,
    given={"A": "amplitude that the output should have (V)", "limit": "the most that it can give (V)"},
    variants=pool(A=[30, 36, 42, 48], limit=[8, 10, 12]),
    practice=pool(A=[24, 27, 32, 33, 35, 40, 45], limit=range(6, 13), where=lambda g: 2.6 < g.A / g.limit < 5),
    symbols={"limit": "L"},
    answer=Parts(
        fundamental=Number(
            lambda g: np.sqrt(2 * clipped_powers(g)[0]),
            unit="V",
            rtol=0.004,  # three digits pass, and a square wave's fundamental does not
            mistakes=[
                Mistake(lambda g: g.limit, "A flattened wave holds a fundamental that is taller than the wave itself."),
                Mistake(lambda g: np.sqrt(clipped_powers(g)[0] / 2), "That is |C1|. The amplitude is twice as much."),
                Mistake(
                    lambda g: g.A,
                    "That is the amplitude before clipping. Cutting the peaks off weakens the fundamental too.",
                ),
                Mistake(
                    lambda g: 4 * g.limit / np.pi,
                    "That is for a square wave. These sides still slope, which makes the fundamental smaller.",
                ),
                Mistake(
                    lambda g: np.sqrt(clipped_powers(g)[0]),
                    "That is the fundamental's RMS value. The amplitude is its peak.",
                ),
            ],
        ),
        thd=Number(
            distortion,
            unit="%",
            mistakes=[
                Mistake(lambda g: distortion(g) ** 2 / 100, "That is the ratio of the powers. Take its square root."),
                Mistake(lambda g: distortion(g) / 100, "That is the plain ratio. Give it in percent."),
                Mistake(
                    lambda g: 100 * np.sqrt(1 - clipped_powers(g)[0] / clipped_powers(g).sum()),
                    "You divided by the whole power. Divide by the fundamental's.",
                ),
                Mistake(
                    lambda g: 100 * np.sqrt(clipped_powers(g)[2] / clipped_powers(g)[0]),
                    "That is the third harmonic alone. Parseval's theorem gives all the others at once.",
                ),
                Mistake(
                    lambda g: 100 * np.sqrt(np.pi**2 / 8 - 1),
                    "That is for a square wave. These sides still slope, which makes the harmonics weaker.",
                ),
            ],
        ),
    ).following(thd=lambda g, own: distortion_for(g, own.fundamental)),
    hints=[
        "Make one period with `np.clip`, at a few thousand evenly spaced instants. Each integral is then a `np.mean`.",
        "There is no need to find every harmonic: take the fundamental's power away from the whole.",
    ],
)


@functools.cache
def vowel_powers(start, length):
    """The share of the power in the mean and in each harmonic."""
    period = data.recording("speech")[0][start : start + length]
    powers = signal.periodogram(period, detrend=False, scaling="spectrum")[1]
    return powers / powers.sum()


def strongest(g):
    return 1 + vowel_powers(g.start, g.length)[1:].argmax()


def percent_at(g, frequency):
    number = frequency * g.length / 16000
    if round(number) < 1 or abs(number - round(number)) > 0.05:
        raise ValueError("no harmonic lies there")
    return 100 * vowel_powers(g.start, g.length)[round(number)]


# Each begins and ends at a rising zero crossing, and has one harmonic, above the first, that is clearly the strongest.
MORE_PERIODS = {
    10363: 123,
    10486: 123,
    12826: 119,
    12945: 120,
    13305: 115,
    13701: 111,
    13977: 108,
    14192: 107,
    14299: 106,
    14827: 106,
    16341: 113,
    19246: 117,
    19382: 117,
    26181: 107,
    26569: 115,
    27177: 135,
    28326: 150,
    39890: 115,
    40005: 115,
    40499: 121,
    40839: 121,
    41154: 122,
    42352: 128,
    43004: 138,
    51468: 137,
    51605: 136,
    52295: 147,
    52743: 157,
    53166: 169,
    53682: 176,
    53774: 179,
    53918: 183,
}


strongest_harmonic = Exercise(
    "strongest_harmonic",
    title="The strongest harmonic of a voice",
    variable="strongest",
    points=3,
    given={"start": "where the period begins in the recording", "length": "how many values it holds"},
    variants=[
        {"start": start, "length": length}
        for start, length in [
            (12659, 121),
            (14699, 106),
            (19098, 116),
            (25887, 106),
            (26664, 124),
            (28221, 150),
            (40275, 120),
            (40696, 122),
            (41044, 122),
            (51925, 141),
        ]
    ],
    practice=[{"start": start, "length": length} for start, length in MORE_PERIODS.items()],
    symbols={
        "length": "N",
        "best": "k",
        "line": r"\lvert C_k\rvert",
        "whole": "P",
        "first_six": r"[\lvert C_1\rvert, \dots, \lvert C_6\rvert]",
    },
    answer=Parts(
        frequency=Number(
            lambda g: strongest(g) * 16000 / g.length,
            unit="Hz",
            mistakes=[
                Mistake(lambda g: 16000 / g.length, "That is the fundamental. In this vowel another line is stronger."),
                Mistake(strongest, "That is the harmonic's number. Multiply by the fundamental frequency."),
                Mistake(
                    lambda g: (strongest(g) - 1) * 16000 / g.length if strongest(g) > 2 else None,
                    "That is one harmonic too low. If your list starts at k = 1, its index 0 is the fundamental.",
                ),
                Mistake(
                    lambda g: (strongest(g) + 1) * 16000 / g.length,
                    "That is one harmonic too high. If your list starts at k = 0, its index is k itself.",
                ),
            ],
        ),
        percent=Number(
            lambda g: 100 * vowel_powers(g.start, g.length)[strongest(g)],
            unit="%",
            mistakes=[
                Mistake(lambda g: 50 * vowel_powers(g.start, g.length)[strongest(g)], "Count the line at −k as well."),
                Mistake(
                    lambda g: 200 * vowel_powers(g.start, g.length)[strongest(g)],
                    "A sinusoid's power is half the square of its amplitude.",
                ),
            ],
        ),
    ).following(percent=lambda g, own: percent_at(g, own.frequency)),
    hints=[
        "The period lasts $N/f_s$ seconds if it holds $N$ values, and value $i$ lies at the angle $2\\pi i/N$.",
        "$C_k$ is the mean of the values times $e^{-jk\\theta}$. Twenty harmonics are enough to search.",
    ],
)

EXERCISES = [
    read_a_series,
    amplitude_and_phase,
    symmetry,
    repeated_decay,
    rectifier_ripple,
    pulses_from_lines,
    power_in_band,
    sawtooth_through_filter,
    at_a_jump,
    hann_sum,
    clipping,
    strongest_harmonic,
]
