"""The private part of the sheet 22_biosignal_detection: variants, judges, hints and known mistakes.

The references use the package's detectors and SciPy's measurements, where the solutions work by hand.
"""

from functools import cache

import numpy as np
from scipy import signal

from dsplab import bio, data, response
from dsplab.checking import Array, Choice, Exercise, Function, Mistake, Number, Parts, pool


def scored(g):
    return bio.score_beats([*range(g.detected - g.false), *range(-g.false, 0)], range(g.labeled), fs=1)


score = Exercise(
    "score",
    title="Score a detector",
    variable="score",
    points=2,
    given={"labeled": "true beats", "detected": "beats reported", "false": "of those, false"},
    variants=pool(labeled=[600, 640], detected=[560, 580], false=[12, 31]),
    answer=Parts(
        sensitivity=Number(
            lambda g: 100 * scored(g).sensitivity,
            rtol=0,
            atol=0.1,
            mistakes=[
                Mistake(lambda g: 100 * g.detected / g.labeled, "False detections are not beats found."),
                Mistake(lambda g: scored(g).sensitivity, "Give it in percent."),
            ],
        ),
        predictivity=Number(
            lambda g: 100 * scored(g).positive_predictivity,
            rtol=0,
            atol=0.1,
            mistakes=[
                Mistake(
                    lambda g: 100 * scored(g).sensitivity,
                    "That is the share of the true beats. Divide by those reported.",
                ),
                Mistake(lambda g: scored(g).positive_predictivity, "Give it in percent."),
            ],
        ),
    ),
    hints=["How many true beats did it find?", "One share is of the true beats, and the other of the reported ones."],
)


def triangle(g):
    return signal.deconvolve(np.convolve(*[[1, *[0] * (g.m - 1), -1]] * 2), [1, -2, 1])[0]


def late_ms(g):
    return 1000 * response.group_delay(triangle(g), 0.01) / g.fs


def first_null(g):
    return np.abs(np.angle(response.to_zpk(triangle(g))[0])).min() * g.fs / (2 * np.pi)


low_pass = Exercise(
    "low_pass",
    title="The low-pass at another rate",
    variable="low_pass",
    points=3,
    given={"m": "samples in each sum", "fs": "sample rate (Hz)"},
    variants=pool(m=[7, 8, 10, 11], fs=[250, 360]),
    answer=Parts(
        gain=Number(
            lambda g: triangle(g).sum(),
            mistakes=[
                Mistake(lambda g: g.m, "That is one running sum. There are two in a row."),
                Mistake(0, "The zeros at z = 1 are cancelled by the poles there. Divide first."),
                Mistake(lambda g: g.m**2 / 32, "This filter has no divisor of 32."),
            ],
        ),
        delay=Number(
            late_ms,
            unit="ms",
            mistakes=[
                Mistake(lambda g: 1000 * g.m / g.fs, "That is the numerator's delay. The poles take one sample off."),
                Mistake(lambda g: g.m - 1, "That is in samples. Give milliseconds."),
            ],
        ),
        null=Number(
            first_null, unit="Hz", mistakes=[Mistake(0, "The poles fill in the null at 0 Hz. Where is the next?")]
        ),
    ),
    hints=["Expand one factor as a geometric sum.", "A symmetric FIR filter's delay is the index of its middle tap."],
)


def threshold_after(g, share=1 / 8, place=1 / 4, both=False):
    levels = np.array([g.NPK, 2.0])
    for peak in g.peaks:
        moved = slice(None) if both else int(peak > levels @ [1 - place, place])
        levels[moved] = (1 - share) * levels[moved] + share * peak
    return levels @ [1 - place, place]


levels = Exercise(
    "levels",
    title="Follow the levels",
    variable="T1",
    points=2,
    given={"NPK": "noise level at the start", "peaks": "heights"},
    variants=pool(NPK=[0.08, 0.16], peaks=[[2.8, 0.56, 1.2], [1.2, 0.48, 3.6], [3.6, 0.6, 2.4], [0.8, 0.4, 1.0]]),
    answer=Number(
        threshold_after,
        rtol=0.001,
        mistakes=[
            Mistake(
                lambda g: threshold_after(g, share=1 / 4),
                "A quarter is for beats found by search-back. These move an eighth.",
            ),
            Mistake(
                lambda g: threshold_after(g, both=True),
                "Each peak moves one level only: SPK if it is a beat, else NPK.",
            ),
            Mistake(lambda g: threshold_after(g) / 2, "That is T2, the threshold for search-back."),
        ],
    ),
    hints=["Make a table as in section 22.3.", "Judge each peak by the threshold as it stands *before* that peak."],
)


def hump_share(g, divisor=2):
    return np.interp(0.25, [0, 1], [g.share, 1]) / divisor


search_back = Exercise(
    "search_back",
    title="When is a beat overdue?",
    variable="overdue",
    points=2,
    given={"rate": "beats a minute", "share": "NPK / SPK"},
    variants=pool(rate=[54, 72, 96], share=[0.04, 0.1, 0.2]),
    answer=Parts(
        wait=Number(
            lambda g: 1660 / (g.rate / 60),
            unit="ms",
            mistakes=[
                Mistake(
                    lambda g: 1160 / (g.rate / 60),
                    "That is where an interval stops being regular. Search-back waits longer.",
                ),
                Mistake(
                    lambda g: 60_000 / g.rate, "That is one RR interval, when the beat is due but not yet overdue."
                ),
            ],
        ),
        amplitude=Number(
            lambda g: hump_share(g) ** 0.5,
            mistakes=[
                Mistake(hump_share, "That is the share of the hump. One of the stages squares the ECG."),
                Mistake(lambda g: hump_share(g, 1) ** 0.5, "That reaches T1. Search-back uses half of it."),
                Mistake(8**-0.5, "That is for NPK = 0. The noise level lifts both thresholds."),
            ],
        ),
    ),
    hints=["Find the RR interval first.", "If the ECG is halved, what happens to the integrator's output?"],
)

double_count = Exercise(
    "double_count",
    title="Twice the pulse",
    variable="missing",
    answer=Choice(
        "c",
        reasons={
            "a": "The refractory period lasts 200 ms, so it would not reach the second detection.",
            "b": "Search-back can only add beats, and there are too many already.",
            "d": "The learning phase matters for the first seconds only.",
        },
    ),
    hints=["What follows each QRS by about 280 ms?", "How does that wave differ from a QRS of the same height?"],
)


def openers(g):
    gaps = np.diff(g.times)
    return np.array(g.times[:-1])[gaps < gaps.mean()]


lub_dub = Exercise(
    "lub_dub",
    title="Lub or dub?",
    variable="heart",
    points=2,
    given={"times": "of the peaks (s)"},
    variants=[
        {"times": np.cumsum([0.2, *[diastole, systole] * 3]).round(2)}
        for systole in (0.3, 0.33)
        for diastole in (0.46, 0.52, 0.58, 0.64)
    ],
    answer=Parts(
        s1=Array(
            openers,
            mistakes=[
                Mistake(
                    lambda g: g.times[::2], "Loudness does not tell. Which gap is systole, the longer or the shorter?"
                ),
                Mistake(lambda g: g.times[2::2], "Those close the shorter gaps. S1 opens systole."),
            ],
        ),
        rate=Number(
            lambda g: 60 / np.diff(openers(g)).mean(),
            rtol=0.01,
            mistakes=[Mistake(lambda g: 60 / np.diff(g.times).mean(), "Each beat makes two sounds.")],
        ),
    ),
    hints=["Write down the gaps.", "At rest, the ventricles fill for longer than they squeeze."],
)


def uncentered(x, template):
    energies = np.convolve(x**2, np.ones(len(template)), "valid")
    return np.correlate(x, template, "valid") / np.sqrt(energies * np.sum(template**2))


likeness = Exercise(
    "likeness",
    title="Slide a template",
    variable="likeness",
    points=2,
    answer=Function(
        lambda g: lambda x, template: bio.match_template(x, template)[1],
        cases=lambda g, rng: {
            "noise with a drift": (rng.normal(size=60) + np.arange(60) / 9, rng.normal(size=8) + 1),
            "a large offset": (rng.normal(size=30) + 500, rng.normal(size=5)),
            "a template as long as x": (rng.normal(size=6), rng.normal(size=6)),
        },
        mistakes=[
            Mistake(lambda g: uncentered, "Remove the template's mean, and each stretch's own."),
            Mistake(
                lambda g: lambda x, template: uncentered(x - x.mean(), template - template.mean()),
                "Each stretch has its own mean. That of all of x will not do.",
            ),
            Mistake(
                lambda g: lambda x, template: bio.match_template(x, template[::-1])[1],
                "The template is reversed. Correlation does not flip.",
            ),
        ],
    ),
    hints=["A plain loop over $n$ is fine.", "There are `len(x) - len(template) + 1` positions."],
)


def spectral_peak(x, fs):
    f, power = signal.periodogram(x, fs, "hann", 4 * len(x))
    return f[(f > 8) & (f < 13)][power[(f > 8) & (f < 13)].argmax()]


def alpha_cases(g, rng):
    def case(fs, drift=0):
        t = np.arange(20 * fs) / fs
        wave = np.cos(2 * np.pi * rng.uniform(8.6, 11.2) * t + np.sin(0.7 * t))
        return 20 * wave + rng.normal(0, 10, len(t)) + drift * (3 + np.sin(3 * t)), fs

    return {"an EEG at 250 Hz": case(250), "an EEG at 500 Hz": case(500), "an offset and a drift": case(250, 300)}


def unfiltered(x, fs):
    r, shortest = signal.correlate(x, x)[len(x) - 1 :], int(fs / 13)
    return fs / (shortest + r[shortest : int(fs / 8) + 1].argmax())


alpha = Exercise(
    "alpha",
    title="The alpha rhythm",
    variable="alpha_frequency",
    points=2,
    answer=Function(
        lambda g: spectral_peak,
        cases=alpha_cases,
        rtol=0.04,
        mistakes=[
            Mistake(lambda g: lambda x, fs: 1 / spectral_peak(x, fs), "That is the period in seconds. Give hertz."),
            Mistake(lambda g: unfiltered, "The offset and the drift tilt the autocorrelation. Filter them out first."),
        ],
    ),
    hints=["Which lags belong to 8 Hz and to 13 Hz?", "Plot the autocorrelation of a tone plus a large, slow drift."],
)


@cache
def ecg():
    return data.recording("ecg")[0]


def beat_cases(g, rng):
    """From two stretches with no artifact, on whose count good detectors agree. No one number suits all the lengths."""

    def stretch(seconds):
        return ecg()[rng.integers(*[(240 * 360, 268 * 360), (122 * 360, 135 * 360)][rng.integers(2)]) :][
            : 360 * seconds
        ]

    t = np.arange(9000) / 360
    return {
        "a clean stretch": (stretch(30), 360),
        "one upside down, in µV": (-1000 * stretch(20), 360),
        "hum and drift": (
            stretch(25) + 0.4 * np.sin(2 * np.pi * 60 * t) * signal.windows.tukey(9000, 0.05) + np.sin(2 * t),
            360,
        ),
        "a rate of 1 kHz": (signal.resample_poly(stretch(15), 25, 9), 1000),
    }


def detected(x, fs):
    return len(bio.detect_qrs(x, fs))


count_beats = Exercise(
    "count_beats",
    title="Count real heartbeats",
    variable="count_beats",
    points=3,
    answer=Function(
        lambda g: detected,
        cases=beat_cases,
        rtol=0,
        atol=2.01,
        mistakes=[
            Mistake(
                lambda g: lambda x, fs: 2 * detected(x, fs),
                "That is twice the count. Are you counting each T wave too, or both flanks of each QRS?",
            ),
            Mistake(
                lambda g: lambda x, fs: 60 * fs * detected(x, fs) / len(x),
                "That is the rate in beats a minute. Return the number of beats.",
            ),
            Mistake(
                lambda g: lambda x, fs: np.sum((x[1:] > 0.6) & (x[:-1] <= 0.6)),
                "A plain threshold fails on drift, and in other units. Filter first.",
            ),
        ],
    ),
    hints=[
        "Band-pass, square, smooth. Give each constant in hertz or seconds, and work it out from `fs`.",
        "`signal.find_peaks` takes a least height and a least distance. Where can the height come from?",
        "Plot your smoothed signal with its threshold. Are the wide beats above it? One tall beat should not set it.",
    ],
)

EXERCISES = [score, low_pass, levels, search_back, double_count, lub_dub, likeness, alpha, count_beats]
