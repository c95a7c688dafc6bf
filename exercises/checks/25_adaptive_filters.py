"""The private part of the sheet 25_adaptive_filters: variants, judges, hints and known mistakes.

The references simulate, or solve in one batch, where the solutions use formulas and recursions.
"""

import numpy as np
from scipy import linalg, signal

from dsplab import data
from dsplab.checking import Array, Choice, Exercise, Function, Mistake, Number, Parts, pool

TAU = 2 * np.pi


def unless_near(value, *others):
    """A mistake's answer, or None where it could not be told from one of the others."""
    return None if np.isclose(value, others, rtol=0.012, atol=0).any() else value


def rows(x, count):
    return linalg.toeplitz(np.asarray(x, float), np.zeros(count))


def stepped(g, factor=1, use_output=True, lines=None):
    w = np.zeros(2)
    for x, d in zip(rows([2, g.a], 2) if lines is None else np.array(lines), [3, g.b], strict=True):
        w = w + factor * g.mu * (d - use_output * w @ x) * x
    return w


two_steps = Exercise(
    "two_steps",
    title="Two steps of LMS",
    variable="weights",
    given={"a": "x[1]", "b": "d[1]", "mu": "step size"},
    variants=pool(a=[-3, -1, 3], b=[-4, 5], mu=[0.05, 0.1]),
    practice=pool(a=[-4, -2, 1, 3], b=[-5, -2, 2, 6], mu=[0.05, 0.08]),
    answer=Array(
        stepped,
        mistakes=[
            Mistake(lambda g: stepped(g, 2), "That is the update 2μ·e·x of some books. Ours has no factor of 2."),
            Mistake(lambda g: stepped(g, -1), "You stepped uphill. With e = d − y, the update is added."),
            Mistake(lambda g: stepped(g, 1, False), "At n = 1 the output is no longer zero, so the error is not d."),
            Mistake(lambda g: stepped(g)[::-1], "Weight 0 goes with the newest sample, so it moves first."),
            Mistake(lambda g: [6 * g.mu, 0], "Those are the weights after the first update. Do the one for n = 1 too."),
            Mistake(
                lambda g: stepped(g) - [6 * g.mu, 0],
                "That is only the second change. Add it to the weights that you had.",
            ),
            Mistake(
                lambda g: stepped(g, lines=[[2, 0], [2, g.a]]),
                "At n = 1 the line has shifted: x[1] comes first, and x[0] second.",
            ),
            Mistake(
                lambda g: stepped(g, lines=[[2, 0], [g.a, 0]]),
                "At n = 1 the line still holds x[0], in its second place.",
            ),
        ],
    ),
    hints=["Make a table with the columns x, y, e and new w.", "At n = 1, the line holds x[1] and then x[0]."],
)


def best_weights(g):
    return linalg.solve_toeplitz([g.r0, g.r1], [g.r1, g.r2])


def error_power(g, w):
    """Of the filter that turns the signal into the error."""
    taps = np.append(1, -np.asarray(w))
    return taps @ linalg.toeplitz([g.r0, g.r1, g.r2]) @ taps


def error_slips(g):
    """The least error, the power that is predicted, and the RMS error."""
    least = error_power(g, best_weights(g))
    return least, g.r0 - least, least**0.5


predictor = Exercise(
    "predictor",
    title="The best predictor",
    variable="predictor",
    points=2,
    given={"r0": "r[0]", "r1": "r[1]", "r2": "r[2]"},
    variants=pool(r0=[10, 11], r1=[7, 8], r2=[3.5, 4]),
    practice=pool(r0=[8, 10], r1=[-5, -3, 2, 5], r2=[-1, 4, 4.5, 6]),
    symbols={"r0": "r[0]", "r1": "r[1]", "r2": "r[2]", "predicted": r"\mathbf{p}^T\mathbf{w}"},
    answer=Parts(
        weights=Array(
            best_weights,
            mistakes=[
                Mistake(
                    lambda g: [g.r1 / g.r0, g.r2 / g.r0], "That treats the two taps as uncorrelated. R is not diagonal."
                ),
                Mistake([1, 0], "That copies a tap. The desired sample is one step newer than the first tap."),
                Mistake(
                    lambda g: best_weights(g)[::-1],
                    "The weights are swapped. The first goes with x[n − 1], so p starts with r[1].",
                ),
                Mistake(
                    lambda g: -best_weights(g),
                    "Those are taps of the filter that gives the error. The predictor has the opposite signs.",
                ),
                Mistake(
                    lambda g: linalg.solve_toeplitz([g.r0, g.r2], [g.r1, g.r2]),
                    "The two taps are one sample apart, so R has r[1] off its diagonal.",
                ),
                Mistake(
                    lambda g: linalg.toeplitz([g.r0, g.r1]) @ [g.r1, g.r2], "That is R times p. Solve R·w = p instead."
                ),
            ],
        ),
        error=Number(
            lambda g: error_power(g, best_weights(g)),
            mistakes=[
                Mistake(
                    lambda g: g.r0 - error_power(g, best_weights(g)),
                    "That is the power that is predicted. What is left?",
                ),
                Mistake(lambda g: error_power(g, best_weights(g)) ** 0.5, "That is the RMS error. Give its power."),
                Mistake(
                    0,
                    "No error is left only if a tap holds x[n] itself. These are older, so p starts with r[1].",
                ),
                Mistake(
                    lambda g: 2 * g.r0 - error_power(g, best_weights(g)),
                    "The predicted power is taken from r[0], not added to it.",
                ),
                Mistake(
                    lambda g: unless_near(g.r0 - g.r1 * best_weights(g)[0], *error_slips(g)),
                    "The predicted power p·w has two terms. The second weight counts too.",
                ),
            ],
        ),
    ).following(error=lambda g, own: g.r0 - own.weights @ [g.r1, g.r2]),
    hints=[
        "What is $d$ here, and what does each tap hold?",
        r"$\mathbf{p}$ holds the correlation of $x[n]$ with each tap.",
    ],
)


def eigenvalues(g, scale=1.0, noise=((1, 0), (0, 1))):
    tone = rows(g.A * np.cos(np.pi / 3 * np.arange(7)), 2)[1:]
    return np.linalg.eigvalsh(scale * tone.T @ tone / 6 + g.variance * np.array(noise))


def spread_of(values):
    return values.max() / values.min()


def other_spread(g, spread):
    return unless_near(spread, 3, spread_of(eigenvalues(g)), spread_of(eigenvalues(g, 2)))


def other_limit(g, largest):
    """The limit from a wrong eigenvalue, unless it is that of a commoner slip."""
    return unless_near(2 / largest, *2 / eigenvalues(g), 2 / eigenvalues(g).sum(), 2 / eigenvalues(g, 2)[1])


def noise_in_the_cosine(g):
    """The limit if r[1] is taken for half of r[0], noise and all."""
    largest = eigenvalues(g, noise=[[1, 0.5], [0.5, 1]])[1]
    others = [eigenvalues(g, noise=np.full((2, 2), share))[1] for share in (0, 1)]
    return None if unless_near(largest, *others) is None else other_limit(g, largest)


tone_in_noise = Exercise(
    "tone_in_noise",
    title="A tone in noise",
    variable="bowl",
    points=2,
    given={"A": "amplitude of the tone", "variance": "variance of the noise"},
    variants=pool(A=[1.5, 2, 3], variance=[0.3, 0.5, 0.8]),
    practice=pool(A=[1.2, 1.6, 2, 2.4, 3, 4], variance=[0.15, 0.2, 0.4, 0.6, 0.75]),
    symbols={
        "variance": r"\sigma^2",
        "r0": "r[0]",
        "r1": "r[1]",
        "largest": r"\lambda_{\max}",
        "least": r"\lambda_{\min}",
    },
    answer=Parts(
        spread=Number(
            lambda g: spread_of(eigenvalues(g)),
            mistakes=[
                Mistake(lambda g: spread_of(eigenvalues(g, 2)), "A tone of amplitude A has power A²/2."),
                Mistake(
                    3,
                    "That is the spread of the tone alone. The noise adds to r[0], but r[1] comes from the tone only.",
                ),
                Mistake(
                    lambda g: 1 / spread_of(eigenvalues(g)),
                    "The spread is the largest eigenvalue over the least, so it is at least 1.",
                ),
                Mistake(
                    lambda g: spread_of(eigenvalues(g, noise=np.ones((2, 2)))),
                    "White noise adds to r[0] alone, and not to r[1].",
                ),
                Mistake(
                    lambda g: other_spread(g, spread_of(eigenvalues(g, noise=g.variance * np.eye(2)))),
                    "The variance is the noise's power already. Do not square it.",
                ),
                Mistake(
                    lambda g: other_spread(g, 2 + 4 * g.variance / g.A**2),
                    "That is r[0]/r[1]. The entries of R are not its eigenvalues.",
                ),
            ],
        ),
        limit=Number(
            lambda g: 2 / eigenvalues(g)[1],
            mistakes=[
                Mistake(
                    lambda g: 2 / eigenvalues(g).sum(),
                    "That is 2/tr R, the cautious rule for LMS. Steepest descent can go further.",
                ),
                Mistake(
                    lambda g: 2 / eigenvalues(g)[0],
                    "The steepest direction sets the limit, so use the largest eigenvalue.",
                ),
                Mistake(lambda g: 2 / eigenvalues(g, 2)[1], "A tone of amplitude A has power A²/2."),
                Mistake(
                    lambda g: other_limit(g, 2 * eigenvalues(g)[1]),
                    "That is 1/λmax, the limit in books whose update has 2μ. Here 1 − μλ must stay above −1.",
                ),
                Mistake(
                    lambda g: other_limit(g, eigenvalues(g).mean()),
                    "That is 2/r[0]. The largest eigenvalue is larger than the diagonal of R.",
                ),
                Mistake(
                    lambda g: other_limit(g, eigenvalues(g, noise=np.ones((2, 2)))[1]),
                    "White noise adds to r[0] alone, and not to r[1].",
                ),
                Mistake(
                    lambda g: other_limit(g, eigenvalues(g, noise=np.zeros((2, 2)))[1]),
                    "That is the tone alone. The noise adds to both eigenvalues.",
                ),
                Mistake(
                    noise_in_the_cosine,
                    "The cosine multiplies only the tone's power. White noise has no share in r[1].",
                ),
            ],
        ),
    ),
    hints=[
        "Find $r[0]$ and $r[1]$. White noise adds to only one of them.",
        "Multiply $R$ by $(1, 1)$ and by $(1, -1)$.",
    ],
)


def step_for(g):
    return g.percent / 50 / np.trace(g.rms**2 * np.eye(g.N))


misadjustment = Exercise(
    "misadjustment",
    title="Speed against jitter",
    variable="trade",
    points=2,
    given={"N": "taps", "rms": "RMS value of the input", "percent": "misadjustment (%)"},
    variants=pool(N=[32, 50, 120], rms=[0.2, 0.3, 3], percent=[4, 5]),
    practice=pool(N=[40, 64, 80, 250], rms=[0.1, 0.4, 1.5, 5], percent=[2, 8]),
    symbols={
        "rms": r"x_\text{rms}",
        "percent": "m",
        "M": r"\mathcal{M}",
        "power": "E[x^2]",
        "trace": r"\operatorname{tr} R",
    },
    answer=Parts(
        mu=Number(
            step_for,
            mistakes=[
                Mistake(lambda g: step_for(g) * g.N, "Every tap adds its jitter: tr R is N times the input's power."),
                Mistake(
                    lambda g: step_for(g) * g.rms, "The trace holds the input's power, the square of its RMS value."
                ),
                Mistake(lambda g: step_for(g) * 100, "The formula takes a share, not a percentage."),
                Mistake(
                    lambda g: step_for(g) / 2,
                    "That suits books whose update has 2μ. With ours, the misadjustment is μ·tr R/2.",
                ),
                Mistake(
                    lambda g: step_for(g) * g.rms**2, "The input's power is not 1, and tr R is N times that power."
                ),
            ],
        ),
        samples=Number(
            lambda g: -1 / np.log(1 - step_for(g) * g.rms**2),
            mistakes=[
                Mistake(lambda g: 1 / step_for(g), "The time is 1/(μλ), and the eigenvalue is not 1 here."),
                Mistake(
                    lambda g: 0.5 / step_for(g) / g.rms**2,
                    "That is the time for the excess power. The distance takes twice as long.",
                ),
                Mistake(
                    lambda g: 1 / (step_for(g) * g.N * g.rms**2),
                    "The time goes by one eigenvalue, and not by tr R, which is the sum of all N.",
                ),
                Mistake(
                    lambda g: 1 / (step_for(g) * g.rms),
                    "The eigenvalue is the input's power, the square of its RMS value.",
                ),
            ],
        ),
    ).following(samples=lambda g, own: 1 / (own.mu * g.rms**2)),
    hints=[r"What is on the diagonal of $R$?", r"For white input, $R$ is the input's power times the identity."],
)


def step_for_width(g):
    """From the pole radius of a notch that wide."""
    return (1 - np.exp(-np.pi * g.width / g.fs) ** 2) / g.C**2


notch_width = Exercise(
    "notch_width",
    title="The width of the notch",
    variable="mu",
    given={"width": "width of the notch (Hz)", "fs": "sample rate (Hz)", "C": "amplitude of each reference"},
    variants=pool(width=[0.4, 0.8], fs=[500, 1000], C=[0.3, 3, 5]),
    practice=pool(width=[0.2, 0.5, 0.7, 1.2], fs=[360, 480, 800], C=[0.2, 1.5, 10]),
    symbols={"width": "B", "omega": r"\Delta\omega"},
    answer=Number(
        step_for_width,
        rtol=0.02,
        mistakes=[
            Mistake(lambda g: g.width / g.C**2, "The formula's width is in rad/sample, and this one is in hertz."),
            Mistake(
                lambda g: step_for_width(g) * g.C, "The reference acts twice, in the update and in the output: C²."
            ),
            Mistake(lambda g: step_for_width(g) * g.C**2, "The width depends on the reference's amplitude too."),
            Mistake(
                lambda g: g.width / g.fs / g.C**2,
                "That takes the width in cycles per sample. The formula wants rad/sample.",
            ),
            Mistake(
                lambda g: step_for_width(g) / 2,
                "That is half the step. The whole width is μC², and one hertz is 2π/fs rad/sample.",
            ),
            Mistake(
                lambda g: step_for_width(g) * 2,
                "That is twice the step. μC²/2 is the poles' distance from the circle, and the width is twice that.",
            ),
            Mistake(
                lambda g: TAU * g.width / g.C**2,
                "That takes the width in rad/s. Divide by the sample rate, for rad/sample.",
            ),
        ],
    ),
    hints=["Section 25.6 gives the width in rad/sample.", r"One hertz is $2\pi/f_s$ rad/sample."],
)

hollow_voice = Exercise(
    "hollow_voice",
    title="The pilot's voice",
    variable="remedy",
    answer=Choice(
        "b",
        reasons={
            "a": "More taps cancel more of whatever the two microphones share. What do they share, besides the engine?",
            "c": "The filter's output is its estimate of the noise. You would send the engine.",
            "d": "RLS finds the same optimum sooner, and it is the optimum that is the trouble.",
        },
    ),
    hints=["What does the orthogonality principle say about $e$?", "What does the microphone on the earcup hear?"],
)


def taps_needed(g, per_decade=20):
    h = 10 ** (-60 / per_decade * np.arange(3 * g.fs * g.T60) / (g.fs * g.T60))
    left = np.cumsum(h[::-1] ** 2)[::-1]
    return g.fs * g.delay_ms / 1000 + np.argmax(10 * np.log10(left / left[0]) <= -g.erle)


echo_taps = Exercise(
    "echo_taps",
    title="How long a canceler?",
    variable="taps",
    given={"T60": "reverberation time (s)", "delay_ms": "delay (ms)", "erle": "wanted (dB)", "fs": "sample rate (Hz)"},
    variants=pool(T60=[0.3, 0.45], delay_ms=[12], erle=[25, 35], fs=[8000, 16000]),
    practice=pool(T60=[0.2, 0.25, 0.4, 0.6], delay_ms=[8, 15], erle=[24, 36], fs=[8000, 16000]),
    symbols={"delay_ms": "t_0", "erle": r"\text{ERLE}"},
    answer=Number(
        taps_needed,
        rtol=0.01,
        mistakes=[
            Mistake(
                lambda g: g.fs * g.T60 * g.erle / 60, "The taps must also span the time before the first sound arrives."
            ),
            Mistake(lambda g: g.fs * (g.T60 + g.delay_ms / 1000), "That reaches all 60 dB. Fewer taps will do."),
            Mistake(
                lambda g: taps_needed(g, 10),
                "A decibel is the same for amplitude and for power: do not halve the time.",
            ),
            Mistake(
                lambda g: taps_needed(g, 40),
                "A decibel is the same for amplitude and for power: do not double the time.",
            ),
            Mistake(lambda g: taps_needed(g) / g.fs, "That is the time in seconds. How many samples is it?"),
            Mistake(
                lambda g: g.fs * (g.delay_ms + g.T60 * g.erle / 60),
                "The delay is in milliseconds, and the other time in seconds.",
            ),
            Mistake(
                lambda g: g.fs * (g.T60 * g.erle / 60 - g.delay_ms / 1000),
                "The delay needs taps of its own. Add it, and do not subtract it.",
            ),
            Mistake(
                lambda g: g.fs * (g.T60 * (1 - g.erle / 60) + g.delay_ms / 1000),
                "You timed the decibels that remain to 60. The taps must cover the first part of the decay.",
            ),
        ],
    ),
    hints=[
        "What is left uncanceled is the response's energy beyond the last tap.",
        "The tail of an exponential is a scaled copy of the whole. How many dB smaller, after a time $t$?",
    ],
)


def leaky(late_error=False, output=False, oldest_first=False, leak_after=False, divisor=lambda energy: 0.001 + energy):
    def run(x, d, N, mu, leak):
        w, errors = np.zeros(N), []
        for row, wanted in zip(rows(x, N), d, strict=True):
            step = mu * (wanted - row @ w) * row / divisor(np.sum(row**2))
            new = (w + step) * (1 - leak) if leak_after else w - leak * w + step
            errors.append(row @ w if output else wanted - row @ (new if late_error else w))
            w = new
        return np.array(errors), w[::-1] if oldest_first else w

    return run


def leaky_cases(g, rng):
    x = rng.normal(size=40)
    d = signal.lfilter(rng.normal(size=3), 1, x)
    return {
        "noise through three taps": (x, d, 3, 0.5, 0.02),
        "one tap": (x, d, 1, 1.0, 0.1),
        "an input that begins with silence": (np.append(np.zeros(5), x[5:]), d, 4, 0.3, 0.01),
        "whole numbers": (rng.integers(-9, 9, 12), rng.integers(-9, 9, 12), 2, 0.8, 0.05),
    }


leaky_nlms = Exercise(
    "leaky_nlms",
    title="Leaky NLMS",
    variable="leaky_nlms",
    points=2,
    answer=Function(
        lambda g: leaky(),
        cases=leaky_cases,
        examples=[(np.array([1, 2]), np.array([2, 3]), 2, 0.5, 0.1), (np.array([0, 0.1]), np.array([1, 1]), 1, 1, 0)],
        mistakes=[
            Mistake(lambda g: leaky(late_error=True), "You report the error after the update. It is the one before."),
            Mistake(lambda g: leaky(output=True), "You return the filter's output y. The error is d − y."),
            Mistake(
                lambda g: leaky(oldest_first=True), "The weights are reversed. Weight 0 goes with the newest sample."
            ),
            Mistake(lambda g: leaky(leak_after=True), "The leak shrinks only the old weights, not the new step."),
            Mistake(
                lambda g: lambda x, d, N, mu, leak: leaky()(x, d, N, mu, 0),
                "Nothing leaks. Multiply the old weights by 1 − leak.",
            ),
            Mistake(
                lambda g: leaky(divisor=lambda energy: 0.001 + energy**0.5),
                "Divide by the line's energy, the sum of its squares, and not by its norm.",
            ),
            Mistake(
                lambda g: lambda x, *others: leaky()(np.append(0, x[:-1]), *others),
                "Your line is one sample late. Shift x[n] in before you find the error.",
            ),
            Mistake(
                lambda g: leaky(divisor=lambda energy: 1),
                "That is plain LMS. Divide the step by 0.001 plus the line's energy.",
            ),
            Mistake(
                lambda g: leaky(divisor=lambda energy: energy),
                "In silence you divide 0 by 0. Add 0.001 to the line's energy.",
                when=lambda results, g: np.isfinite(results[0][0]).all() and np.isnan(results[2][0]).any(),
            ),
        ],
    ),
    hints=[
        "Keep the delay line as an array of N floats, and shift it at each sample.",
        "The order is: shift, error, update.",
    ],
)


def least_squares_gain(x, d, forgetting, start=100):
    """RLS is exactly this ratio of fading sums, in which the start counts as 1/P of earlier energy."""
    x, fading = np.asarray(x, float), [1, -forgetting]
    energy = signal.lfilter([1], fading, x**2) + forgetting ** np.arange(1, len(x) + 1) / start
    return signal.lfilter([1], fading, x * d) / energy


def misplaced_forgetting(in_k=1, in_p=1):
    """RLS with these powers of the forgetting factor in its two places."""

    def run(x, d, forgetting):
        w, p, path = 0, 100, []
        for sample, wanted in zip(x, d, strict=True):
            k = p * sample / (forgetting**in_k + sample**2 * p)
            w, p = w + k * (wanted - w * sample), p * (1 - k * sample) / forgetting**in_p
            path.append(w)
        return np.array(path)

    return run


def gain_cases(g, rng):
    x, gain = rng.normal(size=50), np.linspace(2, rng.uniform(-1, 1), 50)
    return {
        "a drifting gain": (x, gain * x + rng.normal(0, 0.1, 50), 0.9),
        "no forgetting": (x, gain * x, 1.0),
        "a silent stretch": (x * (np.abs(np.arange(50) - 20) > 8), gain * x, 0.8),
    }


track_gain = Exercise(
    "track_gain",
    title="RLS with one weight",
    variable="track_gain",
    points=2,
    answer=Function(
        lambda g: least_squares_gain,
        cases=gain_cases,
        examples=[(np.array([1, 1, 2]), np.array([2, 4, 2]), 0.5)],
        mistakes=[
            Mistake(
                lambda g: lambda x, d, f: np.append(0, least_squares_gain(x, d, f)[:-1]),
                "Store the weight after its update.",
            ),
            Mistake(
                lambda g: lambda x, d, f: least_squares_gain(x, d, 1.0),
                "Nothing is forgotten. λ appears in k and in P.",
            ),
            Mistake(lambda g: lambda x, d, f: least_squares_gain(x, d, f, 1000), "Start from P = 100."),
            Mistake(lambda g: misplaced_forgetting(in_p=0), "P never grows back. Divide the new P by λ."),
            Mistake(lambda g: misplaced_forgetting(in_k=0), "The denominator of k starts with λ, not with 1."),
            Mistake(
                lambda g: lambda x, d, f: least_squares_gain(x, d, f)[-1],
                "That is only the last weight. Return one for each sample.",
            ),
            Mistake(
                lambda g: lambda x, d, f: np.append(0, least_squares_gain(x, d, f)),
                "Leave out the starting weight. Return one for each sample.",
            ),
            Mistake(
                lambda g: misplaced_forgetting(in_p=-1),
                "P is the inverse of the energy, so forgetting divides it by λ.",
            ),
            Mistake(
                lambda g: lambda x, d, f: d - x * np.append(0, least_squares_gain(x, d, f)[:-1]),
                "Those are the errors. Return the weights.",
            ),
        ],
    ),
    hints=["With one weight, $P$ and $k$ are plain numbers.", "Find $k$ from the old $P$, and $e$ from the old $w$."],
)


def fitted_hum(noisy, reference, taps=2):
    """The Wiener filter of the whole record."""
    inputs = rows(reference, taps)
    return inputs @ np.linalg.lstsq(inputs[taps:], noisy[taps:])[0]


def hum_left(results):
    """The typical amplitude near 50 and 60 Hz in the worst result, or NaN if they are not all records of samples."""
    if not all(isinstance(y, np.ndarray | list) and np.shape(y) == (1800,) for y in results):
        return np.nan
    band = signal.butter(2, [47, 63], "bandpass", fs=360, output="sos")
    bounded = np.clip(np.nan_to_num(np.real(results), nan=1e6), -1e6, 1e6)
    throughout = np.median(np.abs(signal.hilbert(signal.sosfiltfilt(band, bounded))), axis=1).max()
    # A filter that is still settling leaves hum that fades over the first seconds. A burst in the ECG is in only one.
    seconds = bounded[:, :1080].reshape(-1, 3, 360) * np.hanning(360)
    amplitudes = np.abs(np.fft.rfft(seconds))[:, :, [50, 60]].max(axis=2) / 90
    at_first = (amplitudes * [1, 1.4, 2]).min(axis=1).max()
    return max(throughout, at_first)


def steady_hum(level):
    """A flat line at 0.5 mV, under a hum of exactly 60 Hz."""
    phase = TAU * np.arange(4320) / 6
    return 0.5 + np.cos(phase + np.pi / 3), level * np.cos(phase)


def blows_up(results):
    records = [np.asarray(y, float) for y in results if isinstance(y, np.ndarray | list)]
    return any(not np.all(np.abs(y) < 100) for y in records)


def hum_cases(g, rng):
    ecg, t = data.recording("ecg")[0], np.arange(4320) / 360

    def case(mains, level):
        start, phase = (
            rng.integers(0, 100_000),
            TAU * np.cumsum(mains + 0.4 * np.sin(0.5 * t + rng.uniform(0, 6))) / 360,
        )
        return ecg[start : start + 4320] + 0.9 * np.cos(phase + rng.uniform(1, 2)), level * np.cos(phase)

    return {
        "60 Hz mains": case(60, 5),
        "50 Hz mains": case(50, 5),
        "a faint reference": case(60, 0.01),
        "a strong reference": case(50, 3000),
    }


remove_hum = Exercise(
    "remove_hum",
    title="Clean a real ECG",
    variable="remove_hum",
    points=3,
    answer=Function(
        lambda g: lambda noisy, reference: (noisy - fitted_hum(noisy, reference))[-1800:],
        cases=hum_cases,
        examples=[steady_hum(1), steady_hum(0.01)],
        rtol=0,
        atol=0.05,
        mistakes=[
            Mistake(
                lambda g: lambda d, x: (d - 1e6 * fitted_hum(d, x))[-1800:],
                "Your filter blows up. Is the update added, with e = d − y? "
                "And does its step suit any level of the reference?",
                when=lambda results, g: blows_up(results),
            ),
            Mistake(
                lambda g: lambda d, x: d,
                "You return the whole record. Return its last 1800 samples.",
                when=lambda results, g: all(np.shape(y) == (4320,) for y in results),
            ),
            Mistake(
                lambda g: lambda d, x: fitted_hum(d, x)[-1800:],
                "That is the hum, the filter's output. The ECG is the error.",
                when=lambda results, g: (
                    hum_left(results) > 0.5 and np.std(np.convolve(results[0], np.ones(6) / 6)) < 0.04
                ),
            ),
            Mistake(
                lambda g: lambda d, x: (d - fitted_hum(d, x, 1))[-1800:],
                "One weight can set the hum's size, but not its phase.",
            ),
            Mistake(
                lambda g: lambda d, x: (d - 0.8 * fitted_hum(d, x))[-1800:],
                "Some hum is left. Have you two weights or more, and a step that suits any level of the reference? "
                "A tiny step, or a large ε, has not settled in 7 s.",
                when=lambda results, g: hum_left(results) > 0.04,
            ),
            Mistake(
                lambda g: lambda d, x: 1.2 * (d - fitted_hum(d, x))[-1800:],
                "The hum has all but gone, yet some samples are off. A wide notch bends the beats, so try a smaller "
                "step, unless the errors are all at the start.",
                when=lambda results, g: hum_left(results) <= 0.04,
            ),
        ],
    ),
    hints=[
        "A delayed copy of the reference has another phase. How many weights set both amplitude and phase?",
        "Which algorithm does not care about the reference's level?",
        "Plot your output minus `ecg`. Hum that lingers wants a larger step, and bursts at the beats a smaller one.",
    ],
)

EXERCISES = [
    two_steps,
    predictor,
    tone_in_noise,
    misadjustment,
    notch_width,
    hollow_voice,
    echo_taps,
    leaky_nlms,
    track_gain,
    remove_hum,
]
