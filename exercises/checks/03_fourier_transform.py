"""The private part of the sheet 03_fourier_transform: variants, judges, hints and known mistakes.

The references integrate where the solutions use the table and its rules, so that one slip cannot sit in both.
"""

import functools

import numpy as np
import sympy as sp
from scipy import integrate

from dsplab import data, symbolic
from dsplab.checking import Array, Choice, Exercise, Expression, Function, Mistake, Number, Parts, pool
from dsplab.symbolic import omega, t

TAU = 2 * np.pi
NODES, WEIGHTS = np.polynomial.legendre.leggauss(64)


def integral(x, start, end, w=0.0):
    """The Fourier integral of x from start to end, by Gauss's rule."""
    time = start + (end - start) * (NODES + 1) / 2
    return np.exp(-1j * np.multiply.outer(w, time)) @ (x(time) * WEIGHTS) * (end - start) / 2


def ramp(g):
    return lambda time: g.A * (g.b - time) / (g.a + g.b)


two_areas = Exercise(
    "two_areas",
    title="Two answers with no transform",
    variable="areas",
    points=2,
    given={"A": "height at the start", "a": "the pulse starts at −a (s)", "b": "and ends at b (s)"},
    variants=pool(A=[3, 5, 8], a=[1, 2], b=[3, 5]),
    practice=pool(A=[2, 4, 6, 9], a=[1, 3, 4], b=[2, 5, 7]),
    symbols={"x0": "x(0)"},
    answer=Parts(
        at_zero=Number(
            lambda g: integral(ramp(g), -g.a, g.b).real,
            mistakes=[
                Mistake(lambda g: ramp(g)(0), "That is x(0). Put ω = 0 into the Fourier integral instead."),
                Mistake(lambda g: g.A * (g.a + g.b), "That is the area of a rectangle, and this pulse is a triangle."),
                Mistake(
                    lambda g: g.A * (g.b - g.a) / 2,
                    "The pulse starts at a negative time, so its base is the sum of the two distances from 0.",
                ),
                Mistake(lambda g: TAU * ramp(g)(0), "That is the area under X. X(0) is the area under x."),
            ],
        ),
        area=Number(
            lambda g: TAU * np.interp(0, [-g.a, g.b], [g.A, 0]),
            mistakes=[
                Mistake(lambda g: ramp(g)(0), "The inverse transform has a factor in front of its integral."),
                Mistake(lambda g: TAU * g.A, "That uses the pulse's peak. Which instant removes the exponential?"),
                Mistake(
                    lambda g: ramp(g)(0) / TAU,
                    "The inverse transform divides its integral by 2π. To get the integral alone, multiply.",
                ),
                Mistake(
                    lambda g: TAU * g.A * g.a / (g.a + g.b),
                    "That is 2π times how far the pulse has fallen by t = 0. You need the height that is left.",
                ),
                Mistake(
                    lambda g: TAU * g.A * (g.a + g.b) / 2,
                    "That is 2π X(0). The inverse transform gives a value of the signal, x(0).",
                ),
            ],
        ),
    ),
    hints=[
        "Write down the transform and its inverse. Which value of $\\omega$, or of $t$, makes the exponential 1?",
        "One answer is an area that you can read from a sketch. The other needs one value of the signal.",
    ],
)

symmetry = Exercise(
    "symmetry",
    title="What kind of spectrum?",
    variable="kind",
    answer=Choice(
        "b",
        reasons={
            "a": "That is the spectrum of a real, even signal. Look at all three factors, the bracket included.",
            "c": "A real signal has X(−ω) equal to the conjugate of X(ω), so its real part cannot be odd.",
            "d": "A real signal has X(−ω) equal to the conjugate of X(ω), so its imaginary part cannot be even.",
            "e": "Both parts appear only if the signal has an even part and an odd part. Replace t by −t.",
        },
    ),
    hints=[
        "Decide whether each factor is even or odd, and then whether their product is.",
        "Which of $\\cos\\omega t$ and $\\sin\\omega t$ is orthogonal to such a signal?",
    ],
)


def moved_decay(g):
    def y(time):
        return (g.a * time - g.b) * np.exp(-(g.a * time - g.b))

    return lambda omega: integral(y, g.b / g.a, (g.b + 25) / g.a, omega)


def by_the_rules(size, delay, stretch):
    return lambda omega: size * np.exp(-1j * omega * delay) / (1 + 1j * omega * stretch) ** 2


shift_and_scale = Exercise(
    "shift_and_scale",
    title="Shifted and squeezed",
    variable="Y",
    points=2,
    given={"a": "the factor on t", "b": "what is subtracted"},
    variants=pool(a=[2, 3, 4], b=[1, 5, 7]),
    practice=pool(a=[2, 3, 4, 5, 6], b=[2, 3, 4, 6, 8, 9, 10]),
    answer=Expression(
        moved_decay,
        over={"omega": (-8, 8)},
        mistakes=[
            Mistake(
                lambda g: by_the_rules(1 / g.a, g.b, 1 / g.a),
                "The constant in the bracket is not the delay. Take the factor on t out of the bracket first.",
            ),
            Mistake(lambda g: by_the_rules(1, g.b / g.a, 1 / g.a), "A squeezed pulse has less area. Check Y(0)."),
            Mistake(lambda g: by_the_rules(1 / g.a, -g.b / g.a, 1 / g.a), "That sign in the exponent is an advance."),
            Mistake(
                lambda g: by_the_rules(1 / g.a, g.b / g.a, g.a),
                "A shorter pulse has a wider spectrum, not a narrower one.",
            ),
            Mistake(
                lambda g: by_the_rules(1 / g.a, g.b / g.a, 1),
                "Squeezing in time also stretches the frequency axis. Divide the ω in X by the same factor.",
            ),
            Mistake(
                lambda g: by_the_rules(1 / g.a, g.b / g.a**2, 1 / g.a),
                "You have scaled the delay twice. At what time does y start?",
            ),
            Mistake(
                lambda g: by_the_rules(g.a, g.b / g.a, 1 / g.a),
                "Squeezing a pulse divides its area. You have multiplied.",
            ),
        ],
    ),
    hints=[
        "Write the argument as a factor times $(t - t_0)$. At what time does $y$ start?",
        "Scale first, and then delay by $t_0$.",
    ],
)


transform_of = functools.cache(symbolic.fourier_transform)


def switched(g, tone=1, impulse=1, tail=1):
    lines = sp.I * sp.pi * g.A * (sp.DiracDelta(omega + g.w0) - sp.DiracDelta(omega - g.w0))
    return tone * lines + impulse * g.B * sp.pi * sp.DiracDelta(omega) - tail * g.B / (sp.I * omega)


tone_and_step = Exercise(
    "tone_and_step",
    title="A tone and a step",
    variable="X",
    points=2,
    given={"A": "amplitude of the tone", "w0": "its frequency (rad/s)", "B": "height of the step"},
    variants=pool(A=[3, 4], w0=[5, 8], B=[2, 7]),
    practice=pool(A=[2, 6], w0=[2, 3, 4, 7, 10], B=[3, 4, 5]),
    symbols={"w0": r"\omega_0"},
    answer=Expression(
        lambda g: g.A * transform_of(sp.sin(g.w0 * t)) + g.B * transform_of(sp.Heaviside(-t)),
        over={"omega": (-12, 12)},
        mistakes=[
            Mistake(lambda g: switched(g, impulse=0), "The step has an average, and so an impulse at ω = 0."),
            Mistake(lambda g: switched(g, tail=-1), "That is for u(t). This step is reversed in time."),
            Mistake(lambda g: switched(g, tone=-1), "The sine's two impulses have their signs swapped."),
            Mistake(
                lambda g: switched(g, tone=1 / (2 * sp.pi)), "Those are the sine's weights in hertz. A 2π is missing."
            ),
            Mistake(lambda g: switched(g, impulse=2), "The step's average is half its height."),
            Mistake(
                lambda g: (
                    switched(g, tone=0) + sp.pi * g.A * (sp.DiracDelta(omega + g.w0) + sp.DiracDelta(omega - g.w0))
                ),
                "Those are a cosine's impulses. A sine's are imaginary, and of opposite signs.",
            ),
            Mistake(
                lambda g: switched(g, impulse=-1),
                "Reversing time does not negate the impulse at ω = 0: the step's average stays positive.",
            ),
            Mistake(lambda g: switched(g, tail=0), "The step's jump gives a term in 1/(jω) too, beside its impulse."),
        ],
    ),
    hints=[
        "Transform the two terms separately. Each exponential in the sine gives one impulse.",
        "Either use the scaling rule with $a = -1$, or write $u(-t) = 1 - u(t)$.",
    ],
)


@functools.cache
def bell_transform(a):
    return sp.lambdify(omega, symbolic.fourier_transform(1 / (t**2 + a**2)))


duality = Exercise(
    "duality",
    title="A pair read backward",
    variable="spectrum",
    points=2,
    given={"A": "the numerator", "a": "the half-width (s)"},
    variants=pool(A=[2, 4, 7], a=[3, 5, 6]),
    practice=pool(A=[1, 3, 5, 6, 8, 12], a=[2, 4, 7, 8, 9, 10]),
    answer=Expression(
        lambda g: lambda omega: g.A * bell_transform(g.a)(omega),
        over={"omega": lambda g: (-4 / g.a, 4 / g.a)},
        mistakes=[
            Mistake(lambda g: lambda omega: g.A / (2 * g.a) * np.exp(-g.a * abs(omega)), "Duality brings a factor 2π."),
            Mistake(
                lambda g: lambda omega: np.pi * g.A / g.a * np.exp(-g.a * omega),
                "That is right for positive ω only. An even signal has an even spectrum.",
            ),
            Mistake(
                lambda g: lambda omega: TAU * g.A * np.exp(-g.a * abs(omega)),
                "The pair in the table has twice the rate in its numerator. Divide that out.",
            ),
            Mistake(
                lambda g: lambda omega: np.pi * g.A / g.a**2 * np.exp(-(g.a**2) * abs(omega)),
                "The constant in the denominator is the square of the rate. Take its root.",
            ),
            Mistake(
                lambda g: lambda omega: np.pi * g.A / g.a * np.exp(-abs(omega) / g.a),
                "A wider pulse has a narrower spectrum. The rate multiplies |ω| in the exponent.",
            ),
            Mistake(
                lambda g: lambda omega: np.pi * g.A / g.a * np.exp(-g.a * omega) * (omega > 0),
                "The negative frequencies are missing. A real, even signal has an even spectrum.",
            ),
        ],
    ),
    hints=[
        "Which signal in the lesson has a *spectrum* of this shape?",
        "If $x(t) \\leftrightarrow X(\\omega)$, then $X(t) \\leftrightarrow 2\\pi\\,x(-\\omega)$. Then scale it.",
    ],
)


def convolved(g):
    """The input is over at time 0, so h is integrated from the larger of 0 and t."""

    def y(t):
        ages = np.maximum(t, 0)[:, None] + 15 * (NODES + 1) / (g.a + g.b)
        return (np.exp(-g.a * ages + g.b * (t[:, None] - ages)) @ WEIGHTS) * 15 * g.A / (g.a + g.b)

    return y


def two_sides(g, before, after):
    return lambda t: g.A / (g.a + g.b) * np.where(t < 0, before * np.exp(g.b * t), after * np.exp(-g.a * t))


through_a_system = Exercise(
    "through_a_system",
    title="An input that ends at zero",
    variable="y",
    points=3,
    given={"A": "the input's final value", "b": "its rate of growth (1/s)", "a": "the system's rate of decay (1/s)"},
    variants=pool(A=[6, 10], b=[1, 3], a=[2, 4, 5]),
    practice=pool(
        A=[4, 9, 12], b=[1, 2, 3, 4, 5], a=[1, 3, 6, 7], where=lambda g: abs(g.a - g.b) > 1 and g.a + g.b < 11
    ),
    answer=Expression(
        convolved,
        over={"t": (-2, 2)},
        mistakes=[
            Mistake(lambda g: two_sides(g, 0, 1), "The input was on long before t = 0, and so was the output."),
            Mistake(lambda g: two_sides(g, 1, 0), "The system remembers, so its output outlasts the input."),
            Mistake(lambda g: two_sides(g, -1, 1), "A positive input and a positive h cannot give a negative output."),
            Mistake(
                lambda g: lambda t: g.A / (g.a + g.b) * (np.exp(-g.a * t) - np.exp(g.b * t)) * (t > 0),
                "A growing exponential has no transform. The fraction with −jω belongs to negative times.",
            ),
            Mistake(
                lambda g: lambda t: two_sides(g, 1, 1)(-t),
                "The two rates are swapped. Before t = 0 the output follows the input, and after it the system.",
            ),
            Mistake(
                lambda g: two_sides(g, g.a + g.b, g.a + g.b),
                "The shape is right. Add your two fractions up again: a constant is left on top, to divide out.",
            ),
            Mistake(
                lambda g: lambda t: g.A / (g.b - g.a) * (np.exp(-g.a * t) - np.exp(-g.b * t)) * (t > 0),
                "That is for an input that decays after t = 0. This one is reversed in time, so its transform has −jω.",
            ),
        ],
    ),
    hints=[
        "The input is a decay reversed in time, so its transform has $-\\omega$ in place of $\\omega$.",
        "$HX$ has two factors below. Add up one over each of them, and compare that sum with $HX$.",
    ],
)


def squared_sinc_energy(g):
    time = np.arange(-400, 401) / (8 * g.B)
    return integrate.trapezoid((g.A * np.sinc(g.B * time) ** 2) ** 2, time)


energy = Exercise(
    "energy",
    title="An energy that is easier in frequency",
    variable="energy",
    points=2,
    given={"A": "the peak", "B": "zeros per second (Hz)"},
    variants=pool(A=[3, 5, 7], B=[4, 10, 25]),
    practice=pool(A=[4, 6, 8, 9, 10, 12], B=[2, 5, 8, 20, 50, 100]),
    answer=Number(
        squared_sinc_energy,
        mistakes=[
            Mistake(lambda g: TAU * squared_sinc_energy(g), "An integral over ω needs 1/2π in front."),
            Mistake(lambda g: g.A**2 / g.B, "That is for a plain sinc, or a triangle that you did not square."),
            Mistake(lambda g: squared_sinc_energy(g) / 2, "The negative frequencies hold as much again."),
            Mistake(
                lambda g: squared_sinc_energy(g) / g.A,
                "Energy goes as the square of the signal, so the factor in front is squared too.",
            ),
            Mistake(
                lambda g: 2 * g.A**2 / g.B,
                "You took the spectrum for a rectangle. Squaring the sinc makes it a triangle.",
            ),
            Mistake(
                lambda g: g.A**2 / (2 * g.B),
                "The square of a straight slope averages a third of its peak's square, not a quarter.",
            ),
        ],
    ),
    hints=[
        "A sinc has a rectangular spectrum. What does squaring the signal do to that?",
        "Sketch the rectangle convolved with itself, and mind the $1/2\\pi$. Then square that, and find its area.",
    ],
)


def extension_coefficients(g):
    """Measured on one period of the overlapping copies."""

    def extension(time):
        return sum(np.exp(-g.b * abs(time + m * g.T)) for m in range(-40, 41))

    return integral(extension, 0, g.T, TAU * np.arange(3) / g.T).real / g.T


def decay_spectrum(g, w):
    return 2 * g.b / (g.b**2 + w**2)


overlapping_copies = Exercise(
    "overlapping_copies",
    title="Copies that overlap",
    variable="C",
    points=2,
    given={"b": "rate of decay (1/s)", "T": "spacing of the copies (s)"},
    variants=pool(b=[0.5, 0.8, 1.2], T=[2.5, 3, 4]),
    practice=pool(b=[0.4, 0.6, 0.75, 1, 1.5, 2], T=[0.5, 1.5, 2, 2.5, 3.5, 5], where=lambda g: 0.45 < g.b * g.T < 8),
    answer=Array(
        extension_coefficients,
        mistakes=[
            Mistake(
                lambda g: decay_spectrum(g, TAU * np.arange(3) / g.T), "Those are values of X. Divide by the period."
            ),
            Mistake(lambda g: decay_spectrum(g, np.arange(3) / g.T) / g.T, "X takes rad/s, so harmonic k is at 2πk/T."),
            Mistake(
                lambda g: 2 * integral(lambda s: np.exp(-g.b * s), 0, g.T / 2, TAU * np.arange(3) / g.T).real / g.T,
                "You cut the pulse off at ±T/2. The tails of all the other copies reach into this period.",
            ),
            Mistake(
                lambda g: extension_coefficients(g) * [1, 2, 2],
                "Those are the harmonics' amplitudes. The complex coefficients share each between k and −k.",
            ),
            Mistake(lambda g: decay_spectrum(g, np.arange(3)) / g.T, "You took X at ω = k. Harmonic k is at 2πk/T."),
            Mistake(
                lambda g: 1 / (g.b + 1j * TAU * np.arange(3) / g.T) / g.T,
                "That is for a one-sided decay. This pulse has a left side too.",
            ),
        ],
    ),
    hints=[
        "Do not add up the copies. Repeating is a convolution with an impulse train.",
        "The coefficients are values of one pulse's transform, scaled.",
    ],
)


def causal_imaginary_part(g):
    return lambda omega: integral(lambda time: np.full(len(time), g.A), 0, g.D, omega).imag


causal_partner = Exercise(
    "causal_partner",
    title="The other half of a causal response",
    variable="H_I",
    points=3,
    given={"A": "the factor in front (1/s)", "D": "the time in the sine (s)"},
    variants=pool(A=[3, 4, 6], D=[0.5, 1.5, 2]),
    practice=pool(A=[1, 2, 5, 7, 8, 10], D=[0.25, 0.4, 0.75, 1, 2.5, 3]),
    answer=Expression(
        causal_imaginary_part,
        over={"omega": (-10, 10)},
        mistakes=[
            Mistake(
                lambda g: lambda omega: g.A * (1 - np.cos(omega * g.D)) / omega,
                "That system would answer before it is asked. Check the sign of the sine integral.",
            ),
            Mistake(
                lambda g: lambda omega: g.A * (np.cos(omega * g.D) - 1) / (2 * omega),
                "For t > 0, h is twice its even part.",
            ),
            Mistake(
                lambda g: lambda omega: 1j * g.A * (np.cos(omega * g.D) - 1) / omega,
                "Leave out the j. The imaginary part is the real function that multiplies it.",
            ),
            Mistake(
                lambda g: lambda omega: -g.A * np.cos(omega * g.D) / omega,
                "That is infinite at ω = 0, where the imaginary part of this response must be 0. Find h(t) first.",
            ),
            Mistake(
                lambda g: lambda omega: g.A * np.cos(omega * g.D) / omega,
                "The integral has a lower limit too, at t = 0.",
            ),
            Mistake(
                lambda g: lambda omega: g.A * np.sin(omega * g.D) / omega,
                "That is the real part again. The imaginary part comes from the integral against the sine.",
            ),
            Mistake(
                lambda g: lambda omega: g.A * (np.cos(omega * g.D / 2) - 1) / omega,
                "Check the rectangle's width: it reaches as far each way as the factor on ω in the sine.",
            ),
        ],
    ),
    hints=[
        "Go through time, and you need no principal value. $H_R$ is the transform of which part of $h$?",
        "That part is a rectangle. Add the odd part that cancels it for $t < 0$, and transform the result.",
    ],
)


def correlate(x, y):
    """Each diagonal of the table of products belongs to one lag. The mistakes must keep to the ban too."""
    products = np.outer(x, np.conj(y))
    return np.array([np.trace(products, -m) for m in range(1 - len(x), len(x))])


def convolve(x, y):
    return correlate(x, np.conj(y[::-1]))


def wrapped_around(x, y):
    N = len(x)
    return np.array([sum(x[i + m] * np.conj(y[i]) for i in range(N) if i + m < N) for m in range(1 - N, N)])


def correlation_by(rule):
    return lambda g: lambda x, y, dt: rule(x, y) * dt


correlation = Exercise(
    "correlation",
    title="Build a correlator",
    variable="correlation",
    points=3,
    answer=Function(
        correlation_by(correlate),
        cases=lambda g, rng: {
            "complex signals": (rng.normal(size=(5, 2)) @ [1, 1j], rng.normal(size=(5, 2)) @ [1, 1j], 0.25),
            "real signals": (rng.normal(size=8), rng.normal(size=8), 0.1),
            "arrays of integers": (rng.permutation(6), rng.permutation(6), 0.3),
            "one value each": (rng.normal(size=1), rng.normal(size=1), 2.0),
        },
        without=[
            *("correlate", "correlate1d", "correlate2d", "convolve", "convolve1d", "convolve2d"),
            *("fftconvolve", "oaconvolve", "polymul", "lfilter", "numpy.fft", "scipy.fft", "scipy.fftpack"),
        ],
        examples=[(np.array([1, 2]), np.array([3, 4]), 0.5), (np.array([1, 2j]), np.array([1j, 3]), 0.5)],
        mistakes=[
            Mistake(correlation_by(lambda x, y: correlate(x, np.conj(y))), "Conjugate y."),
            Mistake(correlation_by(lambda x, y: correlate(x, y).conj()), "You conjugated x in place of y."),
            Mistake(correlation_by(lambda x, y: correlate(x, y)[::-1]), "Your lags run backward. Shift x, not y."),
            Mistake(
                correlation_by(lambda x, y: correlate(y, x)),
                "You swapped the signals. It is x that is shifted, and y that is conjugated.",
            ),
            Mistake(
                correlation_by(lambda x, y: correlate(x, y).real),
                "The imaginary parts are lost. An array from `np.zeros` drops them, unless it has `dtype=complex`.",
            ),
            Mistake(correlation_by(convolve), "That is a convolution. Correlation conjugates y, and has no flip."),
            Mistake(
                correlation_by(lambda x, y: convolve(x, np.conj(y))),
                "That is a convolution. Correlation has no flip.",
            ),
            Mistake(lambda g: lambda x, y, dt: correlate(x, y), "Multiply the sum by dt to make it an integral."),
            Mistake(
                correlation_by(wrapped_around),
                "A negative index has wrapped around to the end of x. Outside its array, x is zero.",
            ),
        ],
    ),
    hints=[
        "For the lag $m$, which values of $i$ keep both $i$ and $i + m$ inside the arrays?",
        "A negative index does not raise an error in Python: it wraps around. Keep clear of that.",
    ],
)


@functools.cache
def unit_gaussian_bandwidth():
    """Δf in hertz for σ = 1 s, measured on the spectrum."""
    w = np.linspace(-8, 8, 161)
    density = abs(integral(lambda time: np.exp(-(time**2) / 2), -8, 8, w)) ** 2
    return np.sqrt(np.sum(w**2 * density) / density.sum()) / TAU


shortest_beep = Exercise(
    "shortest_beep",
    title="The shortest beep with a pitch",
    variable="beep",
    points=2,
    given={"f": "frequency of the beep (Hz)", "percent": "the most that Δf may be, in percent of f"},
    variants=pool(f=[440, 660, 880, 1320], percent=[2, 3, 6]),
    practice=pool(f=[250, 350, 500, 750, 1000, 1500, 2000, 3000, 4000], percent=[1, 2.5, 4, 5]),
    symbols={"percent": "p", "spread": r"\Delta f", "least": r"\Delta t"},
    answer=Parts(
        duration=Number(
            lambda g: 1e5 * unit_gaussian_bandwidth() / (g.f * g.percent) * np.sqrt(0.5),
            unit="ms",
            mistakes=[
                Mistake(lambda g: 5e4 / (g.f * g.percent), "The bound of one half is for Δω. Convert Δf to rad/s."),
                Mistake(lambda g: 1e5 / (g.f * g.percent), "That is the rule of thumb 1/Δf. Use the exact bound."),
                Mistake(
                    lambda g: 1e3 / (2 * TAU * g.f * g.percent), "The spread is that many percent of f: divide by 100."
                ),
                Mistake(lambda g: 1e5 / (TAU * g.f * g.percent), "The least value of Δt·Δω is one half, not 1."),
            ],
        ),
        sigma=Number(
            lambda g: 1e5 * unit_gaussian_bandwidth() / (g.f * g.percent),
            unit="ms",
            mistakes=[
                Mistake(
                    lambda g: 1e5 / (2 * TAU * g.f * g.percent),
                    "Δt is the spread of x², which is narrower than x itself.",
                ),
                Mistake(lambda g: 1e5 / (TAU * g.f * g.percent), "Squaring halves the variance, not the deviation."),
                Mistake(
                    lambda g: 1e5 / (2 * np.sqrt(2) * TAU * g.f * g.percent),
                    "The factor is upside down. The envelope is wider than its square, so σ is more than Δt.",
                ),
            ],
        ),
    ).following(sigma=lambda g, own: np.sqrt(2) * own.duration),
    hints=[
        "Turn the percentage into $\\Delta\\omega$, and use the uncertainty principle with equality.",
        "Square the envelope, and compare it with a bell curve $e^{-t^2/(2\\Delta t^2)}$.",
    ],
)


@functools.cache
def likenesses(start):
    """By Wiener and Khinchin's route."""
    stretch = data.recording("speech")[0][start : start + 640]
    r = np.fft.irfft(abs(np.fft.rfft(stretch, 2048)) ** 2)
    return r / r[0]


def best_lag(start):
    lag = 64 + likenesses(start)[64:201].argmax()
    return lag, likenesses(start)[lag]


def likeness_at(g, pitch):
    if not 40 <= pitch <= 500:
        raise ValueError("that is no pitch of a voice")
    return likenesses(g.start)[round(16000 / pitch)]


# In each of these stretches one peak stands clearly above the others.
MORE_STARTS = [
    *(7200, 8000, 8300, 9600, 10200, 12800, 13400, 14400, 15000, 15900, 16200, 19000, 19900, 20200, 26300, 26600),
    *(27200, 28000, 31500, 32700, 33300, 39600, 41100, 42000, 42900, 45100, 51100, 51900, 52400, 52700, 53300, 53600),
]


voice_pitch = Exercise(
    "voice_pitch",
    title="The pitch of a voice",
    variable="voice",
    points=3,
    given={"start": "where your 40 ms begin in the recording"},
    variants=pool(start=[7800, 10600, 13800, 14200, 19400, 25800, 27800, 32200, 40600, 41800, 51400, 52200]),
    practice=pool(start=MORE_STARTS),
    symbols={"lag": "m", "peak": "r(m)", "energy": "r(0)"},
    answer=Parts(
        pitch=Number(
            lambda g: 16000 / best_lag(g.start)[0],
            unit="Hz",
            rtol=0.01,
            mistakes=[
                Mistake(
                    lambda g: 16000 / (best_lag(g.start)[0] - 64),
                    "`argmax` counts from the start of the slice that you gave it. Add the first lag back.",
                ),
                Mistake(lambda g: best_lag(g.start)[0] / 16, "That is the period in milliseconds. Give the frequency."),
                Mistake(
                    lambda g: best_lag(g.start)[0] if abs(best_lag(g.start)[0] - 126.5) > 2 else None,
                    "That is the lag in samples. The pitch is the sample rate over it.",
                ),
            ],
        ),
        likeness=Number(
            lambda g: best_lag(g.start)[1],
            atol=0.006,
            mistakes=[
                Mistake(lambda g: 1, "That is the peak at lag 0, where every signal matches itself."),
                Mistake(lambda g: best_lag(g.start)[1] ** 2, "Do not square the ratio: r is an energy already."),
            ],
        ),
    ).following(likeness=lambda g, own: likeness_at(g, own.pitch)),
    hints=[
        "`signal.correlate(x, x)` gives the autocorrelation, and `signal.correlation_lags` the lag of each entry.",
        "Plot it. Then keep only the lags between 1/250 s and 1/80 s, and find the largest value among those.",
    ],
)

EXERCISES = [
    two_areas,
    symmetry,
    shift_and_scale,
    tone_and_step,
    duality,
    through_a_system,
    energy,
    overlapping_copies,
    causal_partner,
    correlation,
    shortest_beep,
    voice_pitch,
]
