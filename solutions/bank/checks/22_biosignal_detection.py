"""More problems for lesson 22, for practice: variants, judges, hints and known mistakes.

The references fit lines and run signals through the filters, where the solutions use formulas.
"""

from collections import deque

import numpy as np

from dsplab.checking import Choice, Exercise, Mistake, Number, Parts, Written, pool

DERIVATIVE = np.array([2, 1, 0, -1, -2]) / 8


def fitted(g):
    """The slope of the best straight line, which the filter overstates by 10/8."""
    return np.polyfit(range(5), g.p, 1)[0] * 10 / 8


def gain_at(omega):
    return abs(np.polyval(DERIVATIVE, np.exp(1j * omega)))


FLANKS = pool(
    p=[[2, 6, 15, 28, 35], [40, 34, 21, 9, 3], [-4, 1, 12, 20, 22], [18, 11, -3, -14, -19], [5, 9, 24, 46, 52]],
    f=[8, 10, 12, 15, 18, 20, 24, 30],
)

five_point_slope = Exercise(
    "five_point_slope",
    title="The five-point derivative",
    variable="derivative",
    points=2,
    given={"p": "samples, oldest first", "f": "frequency (Hz)"},
    variants=FLANKS[::5],
    practice=FLANKS,
    symbols={"w": r"\omega"},
    answer=Parts(
        output=Number(
            fitted,
            mistakes=[
                Mistake(
                    lambda g: -fitted(g),
                    "The samples are in the wrong order. The newest, the last in the list, has the weight +2.",
                ),
                Mistake(lambda g: 8 * fitted(g), "The division by 8 is missing."),
                Mistake(
                    lambda g: 0.8 * fitted(g),
                    "That is the fitted line's true slope. This filter divides by 8, not by 10.",
                ),
                Mistake(
                    lambda g: np.dot([0, -2, -1, 1, 2], g.p) / 8,
                    "The middle sample has no tap. The last two terms are delayed by 3 and by 4.",
                ),
            ],
        ),
        gain=Number(
            lambda g: gain_at(2 * np.pi * g.f / 200),
            mistakes=[
                Mistake(
                    lambda g: 2 * np.pi * g.f / 200,
                    "That is the gain of an ideal differentiator. Use this filter's taps.",
                ),
                Mistake(
                    lambda g: 1.25 * 2 * np.pi * g.f / 200,
                    "That puts each angle in the place of its sine, which is too rough at this frequency.",
                ),
                Mistake(
                    lambda g: gain_at(np.radians(2 * np.pi * g.f / 200)),
                    "Your calculator is set to degrees, and ω is in radians.",
                ),
                Mistake(
                    lambda g: gain_at(np.pi * g.f / 200),
                    "Your ω is half what it should be. The sample rate is a whole turn, 2π.",
                ),
                Mistake(lambda g: gain_at(g.f / 200), "f/fs is in cycles per sample. Multiply by 2π for ω."),
                Mistake(lambda g: 8 * gain_at(2 * np.pi * g.f / 200), "The division by 8 is missing."),
            ],
        ),
    ),
    hints=[
        "The last sample in the list is $p[4]$. Put $n = 4$ into the equation.",
        r"Take $e^{-j2\omega}$ out of $H$, and pair the terms that are left into sines.",
    ],
)


def is_regular(g):
    return 92 * sum(g.intervals) <= 800 * g.latest <= 116 * sum(g.intervals)


def average(g, takes_it, room=8):
    """The mean of a memory that has been offered the latest interval."""
    memory = deque(g.intervals, room)
    if takes_it:
        memory.append(g.latest)
    return np.mean(memory)


RHYTHMS = [
    {"intervals": [usual + jitter for jitter in (45, -20, 4, -30, 9, -10, 14, -4)], "latest": round(usual * share)}
    for usual in (560, 640, 720, 800, 880, 960, 1040)
    for share in (0.75, 0.875, 0.95, 1.1, 1.125, 1.18)
]
ONLY_EIGHT = "That keeps nine intervals. The oldest drops out when a new one comes in."

two_averages = Exercise(
    "two_averages",
    title="Two averages of the rhythm",
    variable="rhythm",
    points=3,
    given={"intervals": "RR intervals, oldest first (ms)", "latest": "the next one (ms)"},
    variants=RHYTHMS[::5],
    practice=RHYTHMS,
    symbols={"intervals": r"(R_1, \dots, R_8)", "latest": "R_9", "oldest": "R_1", "before": "A", "after": "A'"},
    answer=Parts(
        regular=Choice(
            lambda g: "yes" if is_regular(g) else "no",
            reasons={
                "yes": "Divide the new interval by the old AVG2. It must be within both limits, 0.92 and 1.16.",
                "no": "Divide the new interval by the old AVG2. A regular one need only lie between 0.92 and 1.16.",
            },
        ),
        rate=Number(
            lambda g: 60_000 / average(g, True),
            unit="bpm",
            rtol=0.0007,  # AVG1 may have been rounded to a millisecond
            atol=0.05,
            mistakes=[
                Mistake(
                    lambda g: 60_000 / average(g, False),
                    "That is the rate before. AVG1 takes in every interval, regular or not.",
                ),
                Mistake(
                    lambda g: 60_000 / g.latest, "That is from the latest interval alone. The rate comes from AVG1."
                ),
                Mistake(lambda g: 60_000 / average(g, True, room=9), ONLY_EIGHT),
                Mistake(
                    lambda g: average(g, True),
                    "That is AVG1, in ms. How many such intervals fit in a minute?",
                    when=lambda rate, g: abs(rate - average(g, True)) < 0.6,
                ),
            ],
        ),
        average=Number(
            lambda g: average(g, is_regular(g)),
            unit="ms",
            rtol=0,
            atol=0.51,
            mistakes=[
                Mistake(
                    lambda g: average(g, not is_regular(g)),
                    "AVG2 takes in the new interval if it is regular, and only then.",
                ),
                Mistake(lambda g: average(g, True, room=9), ONLY_EIGHT),
                Mistake(
                    lambda g: 1.66 * average(g, is_regular(g)), "That is the wait before search-back. Give AVG2 itself."
                ),
            ],
        ),
    ).following(average=lambda g, own: average(g, own.regular == "yes")),
    hints=[
        "At first both averages are the mean of the eight intervals. Judge the new one by that.",
        "AVG1 takes in every interval, and AVG2 only a regular one. The oldest then drops out.",
    ],
)


def hump_middle(g):
    """The center of gravity of the hump that a unit sample at n = 0 makes."""
    high_pass = np.eye(g.M)[g.M // 2] - 1 / g.M
    x = np.convolve(np.convolve(np.ones(g.m), np.ones(g.m)), high_pass)
    hump = np.convolve(np.convolve(x, DERIVATIVE) ** 2, np.ones(g.W))
    return np.average(np.arange(len(hump)), weights=hump)


CHAINS = [
    {"fs": fs, "m": m, "M": M, "W": W, "middle": middle}
    for fs, m, M, widths in (
        (200, 6, 33, (27, 31)),
        (250, 8, 41, (35, 39)),
        (360, 11, 57, (51, 55)),
        (400, 12, 65, (57, 61)),
        (500, 15, 81, (71, 75)),
    )
    for W in widths
    for middle in (340, 515, 730, 905)
]

late_hump = Exercise(
    "late_hump",
    title="When was the beat?",
    variable="timing",
    points=2,
    given={
        "fs": "sample rate (Hz)",
        "m": "samples in each sum",
        "M": "in the high-pass's mean",
        "W": "in the integrator",
        "middle": "index of the hump's middle",
    },
    variants=CHAINS[::5],
    practice=CHAINS,
    symbols={"middle": "n_0"},
    answer=Parts(
        delay=Number(
            hump_middle,
            unit="samples",
            rtol=0,
            atol=0.05,
            mistakes=[
                Mistake(
                    lambda g: hump_middle(g) - 2,
                    "The derivative delays too. Its taps are antisymmetric about the middle one.",
                ),
                Mistake(
                    lambda g: hump_middle(g) - (g.W - 1) / 2, "The integrator is a filter too, and delays the hump."
                ),
                Mistake(
                    lambda g: hump_middle(g) - (g.M - 1) / 2,
                    "The high-pass delays too, since it must wait for the samples after its middle one.",
                ),
                Mistake(
                    lambda g: hump_middle(g) - (g.m - 1) / 2,
                    "The low-pass has two running sums, and each has its delay.",
                ),
                Mistake(
                    lambda g: 2 * hump_middle(g),
                    "That adds up the last taps' indices. Each delay is that of the middle tap.",
                ),
                Mistake(
                    lambda g: hump_middle(g) + 2,
                    "A filter of N taps delays by (N − 1)/2, and not by N/2.",
                    when=lambda delay, g: 0.9 < delay - hump_middle(g) < 2.6,
                ),
                Mistake(
                    lambda g: 2 * g.m + g.M + 5 + g.W, "That adds up the lengths. Each delay is the middle tap's index."
                ),
            ],
        ),
        time=Number(
            lambda g: 1000 * (g.middle - hump_middle(g)) / g.fs,
            unit="ms",
            rtol=0,
            atol=0.6,
            mistakes=[
                Mistake(lambda g: 1000 * g.middle / g.fs, "That is the time of the hump. The beat came earlier."),
                Mistake(
                    lambda g: 1000 * (g.middle + hump_middle(g)) / g.fs,
                    "The hump comes after the beat, so take the delay off.",
                ),
                Mistake(lambda g: g.middle - hump_middle(g), "That is the beat's index. Give milliseconds."),
                Mistake(lambda g: 1000 * hump_middle(g) / g.fs, "That is the delay in ms. At what time was the beat?"),
                Mistake(
                    lambda g: 1000 * g.middle / g.fs - hump_middle(g),
                    "That takes a delay in samples off a time in ms. Put both in one unit first.",
                ),
            ],
        ),
    ).following(time=lambda g, own: 1000 * (g.middle - own.delay) / g.fs),
    hints=[
        "A symmetric or antisymmetric filter's delay is the index of its middle tap.",
        "The delays of stages in a row add. Does squaring take any time?",
    ],
)

why_not_a_threshold = Exercise(
    "why_not_a_threshold",
    title="Why a plain threshold miscounts",
    points=4,
    answer=Written(
        "The baseline drifts and the beats vary in size, so real beats can stay below the line, or ride wholly "
        "above it. Tall T waves and noise can cross it where there is no beat. The band-pass and the derivative "
        "keep the steep QRS complex, near 10 Hz, and weaken the slower drift and T waves and the faster hum. The "
        "threshold then lies between running levels of the recent beats and the recent noise, so it follows when "
        "either changes.",
        rubric={
            "Gives a cause of missed beats: a drifting baseline, or beats that shrink": 1,
            "Gives a cause of false beats: T waves, noise or artifacts that cross the line": 1,
            "Says that the filters pick out the QRS by its band or steepness, not by its height": 1,
            "Says that the threshold adapts, staying between the recent beats and the recent noise": 1,
        },
    ),
    hints=[
        "What else in an ECG can be 0.6 mV high? What can move a beat away from the line?",
        "What has a QRS complex that a T wave has not? And what do SPK and NPK keep track of?",
    ],
)

EXERCISES = [five_point_slope, two_averages, late_hump, why_not_a_threshold]
