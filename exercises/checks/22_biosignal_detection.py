"""The private part of the sheet 22_biosignal_detection: variants, judges, hints and known mistakes.

The references use the package's detectors and SciPy's measurements, where the solutions work by hand.
"""

from functools import cache, lru_cache

import numpy as np
from scipy import signal

from dsplab import bio, data, response
from dsplab.checking import Array, Choice, Exercise, Function, Mistake, Number, Parts, pool


def scored(g):
    return bio.score_beats([*range(g.detected - g.false), *range(-g.false, 0)], range(g.labeled), fs=1)


def false_ones_added(g):
    """With few false beats, this is within the tolerance."""
    share = 100 * g.detected / (g.detected + g.false)
    return share if share > 100 * scored(g).positive_predictivity + 0.1 else None


def false_ones_off_the_true(g):
    share = 100 * (1 - g.false / g.labeled)
    return None if abs(share - 100 * scored(g).positive_predictivity) < 0.2 else share


score = Exercise(
    "score",
    title="Score a detector",
    variable="score",
    points=2,
    given={"labeled": "true beats", "detected": "beats reported", "false": "of those, false"},
    variants=pool(labeled=[600, 640], detected=[560, 580], false=[12, 31]),
    practice=[
        {"labeled": labeled, "detected": labeled + surplus, "false": false}
        for labeled in (350, 480, 720, 850)
        for surplus in (-45, -20, 35)
        for false in (46, 54, 70)
    ],
    symbols={
        "labeled": r"N_\text{true}",
        "detected": r"N_\text{reported}",
        "false": r"N_\text{false}",
        "found": r"N_\text{found}",
    },
    answer=Parts(
        sensitivity=Number(
            lambda g: 100 * scored(g).sensitivity,
            unit="%",
            rtol=0,
            atol=0.1,
            mistakes=[
                Mistake(lambda g: 100 * g.detected / g.labeled, "False detections are not beats found."),
                Mistake(lambda g: scored(g).sensitivity, "Give it in percent."),
                Mistake(
                    lambda g: 100 * scored(g).positive_predictivity,
                    "That is the share of the reported beats. Divide by the true ones.",
                ),
                Mistake(
                    false_ones_off_the_true,
                    "The false beats are among those reported. Take them off that count, not the true one.",
                ),
                Mistake(lambda g: 100 * (1 - scored(g).sensitivity), "That is the share missed. Give the share found."),
            ],
        ),
        predictivity=Number(
            lambda g: 100 * scored(g).positive_predictivity,
            unit="%",
            rtol=0,
            atol=0.1,
            mistakes=[
                Mistake(
                    lambda g: 100 * scored(g).sensitivity,
                    "That is the share of the true beats. Divide by those reported.",
                ),
                Mistake(lambda g: scored(g).positive_predictivity, "Give it in percent."),
                Mistake(
                    lambda g: 100 * g.false / g.detected,
                    "That is the share that is false. Give the share that is true.",
                ),
                Mistake(false_ones_added, "The count of reported beats has the false ones in it already."),
                Mistake(
                    lambda g: 100 * g.labeled / g.detected, "Not every true beat was found. Count only those that were."
                ),
                Mistake(
                    lambda g: 100 * (g.labeled - g.false) / g.detected,
                    "The false beats are among those reported. Take them off that count, not the true one.",
                ),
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
    practice=pool(m=[5, 6, 9, 12, 13, 14, 15, 16], fs=[240, 300, 400, 640]),
    answer=Parts(
        gain=Number(
            lambda g: triangle(g).sum(),
            mistakes=[
                Mistake(lambda g: g.m, "That is one running sum. There are two in a row."),
                Mistake(0, "The zeros at z = 1 are canceled by the poles there. Divide first."),
                Mistake(lambda g: g.m**2 / 32, "This filter has no divisor of 32."),
                Mistake(lambda g: 2 * g.m, "The gains of two filters in a row multiply. It is their delays that add."),
                Mistake(1, "At z = 1 the ratio is 0/0, which need not be 1. Write it as a sum first."),
            ],
        ),
        delay=Number(
            late_ms,
            unit="ms",
            mistakes=[
                Mistake(lambda g: 1000 * g.m / g.fs, "That is the numerator's delay. The poles take one sample off."),
                Mistake(lambda g: g.m - 1, "That is in samples. Give milliseconds."),
                Mistake(lambda g: late_ms(g) / 2, "That is one running sum. The delays of two in a row add."),
                Mistake(
                    lambda g: 2 * late_ms(g), "That is the index of the last tap. The delay is that of the middle one."
                ),
                Mistake(
                    lambda g: 1000 * (g.m - 0.5) / g.fs, "That is half the number of taps. Their indices start from 0."
                ),
                Mistake(lambda g: 500 * g.m / g.fs, "A sum of m samples delays by (m − 1)/2, and there are two sums."),
            ],
        ),
        null=Number(
            first_null,
            unit="Hz",
            mistakes=[
                Mistake(0, "The poles fill in the null at 0 Hz. Where is the next?"),
                Mistake(
                    lambda g: g.fs / (2 * g.m), "The numerator vanishes when ωm is a whole turn, 2π, and not at π."
                ),
                Mistake(lambda g: 2 * np.pi / g.m, "That is in rad/sample. Give hertz."),
                Mistake(lambda g: 1 / g.m, "That is in cycles per sample. Give hertz."),
                Mistake(lambda g: g.fs / (g.m - 1), "Each sum has m terms, though its last is delayed by m − 1."),
                Mistake(
                    lambda g: g.fs / (2 * g.m - 1),
                    "The taps are a triangle, not a box. Squaring a factor leaves its zeros where they were.",
                ),
            ],
        ),
    ),
    hints=["Expand one factor as a geometric sum.", "A symmetric FIR filter's delay is the index of its middle tap."],
)


def threshold_after(g, share=1 / 8, place=1 / 4, both=False, count=3):
    levels = np.array([g.NPK, 2.0])
    for peak in g.peaks[:count]:
        moved = slice(None) if both else int(peak > levels @ [1 - place, place])
        levels[moved] = (1 - share) * levels[moved] + share * peak
    return levels @ [1 - place, place]


def all_taken_for_beats(g):
    level = signal.lfilter([1 / 8], [1, -7 / 8], [8 * 2, *g.peaks])[-1]
    return None if min(g.peaks) > 0.9 else np.interp(0.25, [0, 1], [g.NPK, level])


def gap_not_taken(g):
    noise, signal_level = g.NPK, 2
    for peak in g.peaks:
        if peak > noise + signal_level / 4:
            signal_level += (peak - signal_level) / 8
        else:
            noise += (peak - noise) / 8
    return noise + signal_level / 4


def noise_level_fixed(g):
    """The threshold if NPK never moves, unless no peak would have moved it much."""
    level = 2
    for peak in g.peaks:
        if peak > np.interp(0.25, [0, 1], [g.NPK, level]):
            level += (peak - level) / 8
    threshold = np.interp(0.25, [0, 1], [g.NPK, level])
    others = [threshold_after(g), threshold_after(g, share=1 / 4), threshold_after(g, count=2)]
    return None if np.isclose(threshold, others, rtol=0.002).any() else threshold


def unless_like_a_quarter(g, threshold):
    return None if np.isclose(threshold, threshold_after(g, share=1 / 4), rtol=0.002) else threshold


levels = Exercise(
    "levels",
    title="Follow the levels",
    variable="T1",
    points=2,
    given={"NPK": "noise level at the start", "peaks": "heights"},
    variants=pool(NPK=[0.08, 0.16], peaks=[[2.8, 0.56, 1.2], [1.2, 0.48, 3.6], [3.6, 0.6, 2.4], [0.8, 0.4, 1.0]]),
    practice=pool(
        NPK=[0.12, 0.2, 0.32, 0.4],
        peaks=[
            [3.2, 0.44, 1.4],
            [0.52, 2.8, 1.2],
            [1.6, 3.0, 0.52],
            [0.48, 0.28, 3.2],
            [4.4, 0.64, 1.2],
            [1.0, 0.24, 0.48],
            [3.6, 1.2, 2.8],
            [0.56, 4.0, 0.68],
        ],
    ),
    symbols={"peaks": "(p_1, p_2, p_3)"}
    | {f"{letter}{k}": rf"\text{{{letter}PK}}_{k}" for letter in "SN" for k in range(4)},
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
            Mistake(
                lambda g: unless_like_a_quarter(g, threshold_after(g, count=2)),
                "That is the threshold that the third peak meets. That peak moves a level too.",
            ),
            Mistake(
                lambda g: threshold_after(g, share=7 / 8),
                "The weights are swapped. A level keeps 7/8 of itself, and takes 1/8 of the peak.",
            ),
            Mistake(
                lambda g: threshold_after(g, place=1 / 2),
                "The threshold is a quarter of the way from NPK to SPK, not half.",
            ),
            Mistake(
                lambda g: unless_like_a_quarter(g, gap_not_taken(g)),
                "Add to NPK a quarter of the gap between the levels, and not a quarter of SPK.",
            ),
            Mistake(all_taken_for_beats, "Not every peak is a beat. One below the threshold moves NPK instead."),
            Mistake(noise_level_fixed, "A peak below the threshold is not ignored. It moves NPK an eighth of the way."),
        ],
    ),
    hints=[
        r"For each peak, note $T_1 = \text{NPK} + (\text{SPK} - \text{NPK})/4$, the verdict and the new levels.",
        "Judge each peak by the threshold as it stands *before* that peak.",
    ],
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
    practice=pool(rate=[48, 50, 64, 75, 80, 100], share=[0.06, 0.08, 0.12, 0.16, 0.25]),
    symbols={"rate": "R", "share": "q", "RR": r"\text{RR}"},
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
                Mistake(
                    lambda g: 660 / (g.rate / 60),
                    "That is counted from when the beat was due. Count from the last beat.",
                ),
                Mistake(
                    lambda g: 1660 * g.rate / 60,
                    "The rate over 60 is beats in a second. The RR interval is its reciprocal.",
                ),
                Mistake(lambda g: 1.66 * g.rate, "That multiplies the rate. Turn it into an RR interval first."),
                Mistake(
                    lambda g: 1500 / (g.rate / 60), "That is 1.5 RR intervals. Pan and Tompkins wait a little longer."
                ),
                Mistake(
                    lambda g: 2000 / (g.rate / 60),
                    "That is two RR intervals, when the next beat is due. Search-back starts sooner.",
                ),
            ],
        ),
        amplitude=Number(
            lambda g: hump_share(g) ** 0.5,
            mistakes=[
                Mistake(hump_share, "That is the share of the hump. One of the stages squares the ECG."),
                Mistake(lambda g: hump_share(g, 1) ** 0.5, "That reaches T1. Search-back uses half of it."),
                Mistake(8**-0.5, "That is for NPK = 0. The noise level lifts both thresholds."),
                Mistake(lambda g: hump_share(g) ** 2, "The hump is the square of the ECG, so going back takes a root."),
                Mistake(
                    lambda g: hump_share(g, 1),
                    "That is T1, as a share of the hump. Go on to T2, and then undo the squaring stage.",
                ),
                Mistake(
                    lambda g: hump_share(g, 1) ** 0.5 / 2,
                    "It is the hump's threshold that is halved. Halve it before you take the root.",
                ),
                Mistake(
                    lambda g: ((g.share + 0.25) / 2) ** 0.5,
                    "T1 is NPK plus a quarter of the gap between the levels, and not a quarter of SPK.",
                ),
                Mistake(lambda g: 100 * hump_share(g) ** 0.5, "That is in percent. Give a share of 1."),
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
    """The peaks before a short gap. The gap after the last is like the one two before it."""
    gaps = np.diff(g.times)
    return np.array(g.times)[np.append(gaps, gaps[-2]) < gaps.mean()]


def starts_on_s1(g):
    return openers(g)[0] == g.times[0]


def sounds_over(g, seconds):
    """The rate from counting the S1 sounds in this time, unless that is too like another result."""
    rate = 60 * len(openers(g)) / seconds
    beat = np.diff(openers(g)).mean()
    others = [60 / beat, 60 * beat, 60 / np.diff(g.times).max()]
    return None if np.isclose(rate, others, rtol=0.025).any() else rate


TOO_SHORT_TO_COUNT = "The record is too short for counting sounds. Measure the time from one S1 to the next."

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
    practice=[
        {"times": np.cumsum([start, *gaps * 3]).round(2)}
        for systole in (0.28, 0.31, 0.34)
        for diastole in (0.44, 0.5, 0.56, 0.62, 0.76)
        for start, gaps in ((0.15, [systole, diastole]), (0.1, [diastole, systole]))
    ],
    symbols={"times": r"(t_1, \dots, t_7)", "s1": r"t_\text{S1}"},
    answer=Parts(
        s1=Array(
            openers,
            unit="s",
            mistakes=[
                Mistake(
                    lambda g: None if starts_on_s1(g) else g.times[::2],
                    "Loudness does not tell. Which gap is systole, the longer or the shorter?",
                ),
                Mistake(
                    lambda g: g.times[1::2] if starts_on_s1(g) else g.times[2::2],
                    "Those close the shorter gaps. S1 opens systole.",
                ),
                Mistake(
                    lambda g: g.times[:-1:2] if starts_on_s1(g) else None,
                    "One is missing. The sounds alternate right up to the last peak.",
                ),
                Mistake(
                    lambda g: None if starts_on_s1(g) else g.times[:-1:2],
                    "Those open the longer gaps. At rest, systole is the shorter one.",
                ),
                Mistake(lambda g: g.times, "Those are all the sounds. Only every second one is an S1."),
            ],
        ),
        rate=Number(
            lambda g: 60 / np.diff(openers(g)).mean(),
            unit="bpm",
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: 60 / np.diff(g.times).mean(), "Each beat makes two sounds."),
                Mistake(
                    lambda g: 60 / np.diff(g.times).min(), "That takes systole for a whole beat. A beat has both gaps."
                ),
                Mistake(
                    lambda g: 60 / np.diff(g.times).max(), "That takes diastole for a whole beat. A beat has both gaps."
                ),
                Mistake(lambda g: 1 / np.diff(openers(g)).mean(), "That is beats in a second. Give beats a minute."),
                Mistake(lambda g: sounds_over(g, g.times[-1]), TOO_SHORT_TO_COUNT),
                Mistake(lambda g: sounds_over(g, np.ptp(openers(g))), TOO_SHORT_TO_COUNT),
                Mistake(
                    lambda g: 60 * np.diff(openers(g)).mean(),
                    "Divide the minute by the length of a beat; do not multiply.",
                ),
            ],
        ),
    ).following(rate=lambda g, own: 60 / np.diff(own.s1).mean()),
    hints=["Write down the gaps.", "At rest, the ventricles fill for longer than they squeeze."],
)


def uncentered(x, template):
    energies = np.convolve(x**2, np.ones(len(template)), "valid")
    return np.correlate(x, template, "valid") / np.sqrt(energies * np.sum(template**2))


def coefficients(x, template):
    return np.corrcoef(template, [x[n : n + len(template)] for n in range(len(x) - len(template) + 1)])[0, 1:]


def unscaled(x, template):
    return np.correlate(x, template - template.mean(), "valid")


likeness = Exercise(
    "likeness",
    title="Slide a template",
    variable="likeness",
    points=2,
    answer=Function(
        lambda g: coefficients,
        cases=lambda g, rng: {
            "noise with a drift": (rng.normal(size=60) + np.arange(60) / 9, rng.normal(size=8) + 1),
            "a large offset": (rng.normal(size=30) + 500, rng.normal(size=5)),
            "a template as long as x": (rng.normal(size=6), rng.normal(size=6)),
        },
        without=["dsplab.bio"],
        examples=[(np.array([0.0, 4, 2, 0, 1]), np.array([1.0, 3, 2]))],
        mistakes=[
            Mistake(lambda g: uncentered, "Remove the template's mean, and each stretch's own."),
            Mistake(
                lambda g: lambda x, template: uncentered(x - x.mean(), template - template.mean()),
                "Each stretch has its own mean. That of all of x will not do.",
            ),
            Mistake(
                lambda g: lambda x, template: coefficients(x, template[::-1]),
                "The template is reversed. Correlation does not flip.",
            ),
            Mistake(
                lambda g: unscaled,
                "That is the dot product alone. Divide it by the sizes of the stretch and the template.",
            ),
            Mistake(
                lambda g: lambda x, template: np.correlate(x, template, "valid"),
                "That is the plain matched filter. Remove both means, and divide by both sizes.",
            ),
            Mistake(
                lambda g: lambda x, template: coefficients(x, template) ** 2 / unscaled(x, template),
                "You divide by the product of the two energies. Take its square root.",
            ),
            Mistake(
                lambda g: lambda x, template: len(template) * coefficients(x, template),
                "A standard deviation has a mean in it, not a sum. Take the mean of the products too.",
            ),
            Mistake(
                lambda g: lambda x, template: coefficients(x, template)[:-1],
                "The last position is missing. The template still fits when it ends on the last sample.",
            ),
        ],
    ),
    hints=["A plain loop over $n$ is fine.", "There are `len(x) - len(template) + 1` positions."],
)


def spectral_peak(x, fs):
    f, size = np.fft.rfftfreq(2 * len(x), 1 / fs), np.abs(np.fft.rfft(x * np.hanning(len(x)), 2 * len(x)))
    return f[(f > 8) & (f < 13)][size[(f > 8) & (f < 13)].argmax()]


def alpha_cases(g, rng):
    """The three rhythms are far enough apart that no one number passes."""
    frequencies = iter(rng.permutation([8.6, 9.75, 10.9]) + rng.uniform(0, 0.3, 3))

    def case(fs, drift=0):
        t = np.arange(20 * fs) / fs
        wave = np.cos(2 * np.pi * next(frequencies) * t + np.sin(0.7 * t))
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
        without=["periodogram", "welch", "csd", "spectrogram", "psd"],
        examples=[(offset + np.cos(2 * np.pi * 10 * np.arange(5000) / 250), 250) for offset in (0, 500)],
        mistakes=[
            Mistake(lambda g: lambda x, fs: 1 / spectral_peak(x, fs), "That is the period in seconds. Give hertz."),
            Mistake(lambda g: lambda x, fs: 1000 / spectral_peak(x, fs), "That is the period in ms. Give hertz."),
            Mistake(lambda g: unfiltered, "The offset and the drift tilt the autocorrelation. Filter them out first."),
            Mistake(lambda g: lambda x, fs: fs / spectral_peak(x, fs), "That is the period in samples. Give hertz."),
            Mistake(lambda g: lambda x, fs: 250 / fs * spectral_peak(x, fs), "Use the `fs` that you are given."),
            Mistake(
                lambda g: lambda x, fs: fs / (fs / spectral_peak(x, fs) - int(fs / 13)),
                "That is far above the band. Search only the lags from fs/13 to fs/8. "
                "If you do, remember that `argmax` counts from the start of your slice.",
                when=lambda results, g: all(result > 18 for result in results),
            ),
        ],
    ),
    hints=["Which lags belong to 8 Hz and to 13 Hz?", "Plot the autocorrelation of a tone plus a large, slow drift."],
)


@cache
def ecg():
    return data.recording("ecg")[0]


def beat_cases(g, rng):
    """From two stretches with no artifact, on whose count good detectors agree.

    Three are played faster or slower, so that the count cannot be guessed from the length.
    """

    def stretch(seconds, up=1, down=1, fs=360):
        start = rng.integers(*[(240 * 360, 268 * 360), (122 * 360, 135 * 360)][rng.integers(2)])
        return signal.resample_poly(ecg()[start:][: 360 * 30], up, down, padtype="edge")[: fs * seconds]

    t = np.arange(9000) / 360
    hum = 0.4 * np.sin(2 * np.pi * 60 * t) * signal.windows.tukey(9000, 0.05)
    return {
        "a clean stretch": (stretch(30), 360),
        "a stretch upside down, in µV": (-1000 * stretch(20, 7, 8), 360),
        "hum and drift": (stretch(25, 8, 7) + hum + np.sin(2 * t), 360),
        "another stretch, at 1 kHz": (stretch(20, 13, 4, fs=1000), 1000),
    }


@lru_cache(maxsize=16)
def beats_in(samples, fs):
    return len(bio.detect_qrs(np.frombuffer(samples), fs))


def detected(x, fs):
    """Each count is made once, before any function is watched, so the reference does not break its own ban."""
    return beats_in(np.asarray(x, float).tobytes(), fs)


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
        without=["dsplab.bio"],
        examples=lambda g: [(scale * ecg()[240 * 360 : 270 * 360], 360) for scale in (1, -1000)],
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
            Mistake(
                lambda g: lambda x, fs: np.arange(detected(x, fs)),
                "That is a whole array. Return the number of beats.",
                when=lambda results, g: all(np.size(result) > 1 for result in results),
            ),
            Mistake(
                lambda g: lambda x, fs: 9 * detected(x, fs),
                "That is several for each beat. Smooth each QRS into one hump, count each hump once, "
                "and keep 200 ms or more between beats.",
                when=lambda results, g: np.all(np.array(results) > [115, 85, 85, 60]),
            ),
            Mistake(
                lambda g: lambda x, fs: detected(x, fs) if np.ptp(x) < 100 else 0,
                "Your count goes astray on an ECG that is upside down and in other units. Square the signal, "
                "and take the threshold from its own size.",
                when=lambda results, g: 40 < results[0] < 60 and not 28 < results[1] < 48,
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
