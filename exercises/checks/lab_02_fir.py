"""The private part of the sheet lab_02_fir: variants, judges, hints and known mistakes.

The references convolve and search where the solutions use formulas and shifts.
"""

import bisect
import math
from fractions import Fraction
from types import SimpleNamespace

import numpy as np

from dsplab.checking import Array, Assembly, Choice, Exercise, Mistake, Number, Parts, pool

CLOCK = 10**7
HALF = Fraction(1, 2)


def altered(program, old, new):
    """A mistake's program: the right one with one piece of text changed."""

    def wrong(g):
        assert old in program(g), old
        return program(g).replace(old, new)

    return wrong


def unless_near(value, *others, rtol=0):
    """A mistake's answer, or None where it cannot be told from the right one or from an earlier mistake's."""
    return None if any(math.isclose(value, other, rel_tol=rtol) for other in others) else value


def gives(case, words):
    """Recognizes any program whose output for a test with a fixed input is within two steps of `words(g)`."""

    def recognizer(outputs, g):
        wanted = words(g)
        return len(outputs[case]) == len(wanted) and np.abs(np.subtract(outputs[case], wanted)).max() <= 2

    return recognizer


def filtered(taps, words, half=HALF):
    sums = np.convolve(np.array(words, np.int64), taps)[: len(words)]
    return np.clip((sums + int(half * 32768)) // 32768, -32768, 32767).tolist()


def last_output(taps, line):
    return filtered(taps, line[::-1])[-1]


def first_product(g):
    return last_output([0, 0, g.taps[2]], g.line)


def before_apac(g):
    return last_output([0, *g.taps[1:]], g.line)


trace = Exercise(
    "trace",
    title="Be the chip",
    variable="trace",
    points=2,
    given={"taps": "h[0], h[1], h[2], in Q15", "line": "the words at X, X+1, X+2"},
    variants=pool(
        taps=[[16384, -8192, 4096], [8192, 12288, -4096], [-12288, 4096, 8192]],
        line=[[1200, -560, 2400], [-880, 1600, 320], [2000, 720, -1440]],
    ),
    practice=pool(
        taps=[[12288, -4096, 8192], [-8192, 16384, 2048], [20480, 4096, -6144]],
        line=[
            [-480, 640, -3040],
            [1600, -1280, -480],
            [-2880, 2080, 2560],
            [-2080, -2560, 1920],
            [3040, 1120, 1440],
            [-1920, 1120, -960],
            [-2400, -2880, -2080],
            [1120, -2240, -2560],
            [-2720, -2880, -3040],
            [-2080, 3040, -2560],
        ],
    ),
    symbols={"taps": "H", "line": "w"},
    answer=Parts(
        early=Number(
            before_apac,
            exact=True,
            mistakes=[
                Mistake(lambda g: last_output(g.taps, g.line), "That is the whole sum. One product is still in P."),
                Mistake(
                    lambda g: last_output([*g.taps[:2], 0], g.line),
                    "The oldest sample goes first, and the newest last.",
                ),
                Mistake(
                    lambda g: last_output([0, g.taps[1], g.taps[0]], g.line),
                    "X+2 is the oldest sample, and meets the last tap.",
                ),
                Mistake(
                    lambda g: unless_near(first_product(g), last_output([0, g.taps[1], g.taps[0]], g.line)),
                    "That is the first product alone. The adder is only one pass behind the multiplier.",
                ),
                Mistake(
                    lambda g: 32768 * before_apac(g),
                    "That is the sum of the raw products. ACC holds twice that, and its high half is ACC over 65536.",
                ),
                Mistake(
                    lambda g: 65536 * before_apac(g) + 32768, "That is all of ACC. Its high half is ACC over 65536."
                ),
                Mistake(
                    lambda g: 65536 * before_apac(g), "That is the sum in all of ACC. Its high half is ACC over 65536."
                ),
                Mistake(
                    lambda g: unless_near(before_apac(g) // 2, first_product(g)),
                    "That is half the size. SPM 1 doubles each product.",
                ),
            ],
        ),
        output=Number(
            lambda g: last_output(g.taps, g.line),
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: last_output(g.taps[::-1], g.line), "X is the newest sample, and meets the first tap."
                ),
                Mistake(before_apac, "One product is missing. APAC adds it before the word is stored."),
                Mistake(
                    lambda g: 32768 * last_output(g.taps, g.line),
                    "That is the sum of the raw products. ACC holds twice that, and the word is ACC over 65536.",
                ),
                Mistake(
                    lambda g: last_output(g.taps, g.line) // 2, "That is half the size. SPM 1 doubles each product."
                ),
                Mistake(
                    lambda g: last_output(g.taps, g.line) + 1,
                    "Half a step does not reach the next word. SACH drops it with the low half.",
                ),
            ],
        ),
        line=Array(
            lambda g: [g.line[0], *g.line],
            exact=True,
            mistakes=[
                Mistake(lambda g: [0, *g.line], "A move is a copy. Nothing clears X."),
                Mistake(lambda g: [g.line[0]] * 4, "That flood comes from moving the newest sample first."),
                Mistake(
                    lambda g: [*g.line, 0], "Nothing has moved. Each pass of MACD copies its sample one address up."
                ),
                Mistake(lambda g: [*g.line, g.line[2]], "Every pass copies its sample, and not only the first."),
                Mistake(lambda g: [g.line[0], *g.line[:2], 0], "The oldest sample is copied too, into the spare word."),
                Mistake(
                    lambda g: [last_output(g.taps, g.line), *g.line],
                    "The output goes to Y. The delay line of an FIR filter holds only inputs.",
                ),
            ],
        ),
    ).following(output=lambda g, own: own.early + g.taps[0] * g.line[0] // 32768),
    hints=[
        "These taps are simple fractions of 32768, so each product is a whole number of steps.",
        "Each pass adds the product of the pass *before*, and copies its own sample one address up.",
    ],
)


def cost(g, taps):
    """The straight line through both measurements."""
    return Fraction(g.short * (50 - taps) + g.long * (taps - 20), 30 * 200)


def most_taps(g, cycles):
    """Searches by halves for the first length that misses the deadline."""
    return bisect.bisect(range(1, 2000), CLOCK, key=lambda taps: cycles(taps) * g.fs)


def longest(g):
    return most_taps(g, lambda taps: cost(g, taps))


def without_fixed_cost(g):
    return most_taps(g, lambda taps: cost(g, taps) - cost(g, 0))


def in_proportion(g, measured):
    """The longest filter, if the cost were in proportion to one of the profiles."""
    return most_taps(g, lambda taps: cost(g, measured) * taps / measured)


profile = Exercise(
    "profile",
    title="Two profiles",
    variable="limits",
    points=2,
    given={"short": "cycles with 20 taps", "long": "cycles with 50 taps", "fs": "the sample rate (Hz)"},
    variants=[
        {"short": 200 * (20 * c + fixed), "long": 200 * (50 * c + fixed), "fs": fs}
        for c, fixed in ((3, 41), (3, 56), (5, 34), (5, 49))
        for fs in (22050, 44100, 48000)
    ],
    practice=[
        {"short": 200 * (20 * c + fixed), "long": 200 * (50 * c + fixed), "fs": fs}
        for c, fixed, rates in (
            (2, 27, (11025, 24000, 32000)),
            (2, 45, (12000, 22050, 48000)),
            (3, 32, (16000, 24000, 44100)),
            (3, 64, (11025, 32000, 48000)),
            (4, 23, (12000, 16000, 22050)),
            (4, 51, (8000, 24000, 44100)),
            (5, 38, (11025, 16000, 32000)),
            (6, 29, (8000, 12000, 22050)),
            (6, 58, (16000, 24000, 32000)),
            (7, 44, (8000, 11025, 12000)),
        )
        for fs in rates
    ],
    symbols={"short": "T_{20}", "long": "T_{50}"},
    answer=Parts(
        rate=Number(
            lambda g: float(CLOCK / cost(g, 80)),
            unit="Hz",
            mistakes=[
                Mistake(lambda g: float(CLOCK / (cost(g, 80) - cost(g, 0))), "That leaves out the fixed cost."),
                Mistake(lambda g: float(CLOCK / (4 * cost(g, 20))), "Four times the taps is not four times the cost."),
                Mistake(
                    lambda g: float(CLOCK / (cost(g, 50) * 80 / 50)),
                    "The cost is not in proportion to the taps. A part of it is fixed, and two profiles show which.",
                ),
                Mistake(
                    lambda g: float(CLOCK / (200 * cost(g, 80))),
                    "The totals are for 200 samples. Find the cycles for one.",
                ),
                Mistake(
                    lambda g: float(cost(g, 80)), "Those are the cycles for one sample. How many such fit in a second?"
                ),
                Mistake(CLOCK / 95, "That is for the lab's MACD program. Get this one's costs from its profiles."),
            ],
        ),
        taps=Number(
            longest,
            exact=True,
            mistakes=[
                Mistake(lambda g: longest(g) + 1, "That is just too many. Round down."),
                Mistake(without_fixed_cost, "Take the fixed cost out of the budget first."),
                Mistake(
                    lambda g: unless_near(in_proportion(g, 20), longest(g), longest(g) + 1),
                    "That charges each tap a share of the fixed cost, which is paid only once for a sample.",
                ),
                Mistake(
                    lambda g: unless_near(in_proportion(g, 50), longest(g), longest(g) + 1),
                    "That charges each tap a share of the fixed cost, which is paid only once for a sample.",
                ),
                Mistake(
                    0,
                    "That leaves no time for any tap. The totals are for 200 samples: find the cycles for one.",
                    when=lambda taps, g: taps <= 0,
                ),
                Mistake(lambda g: CLOCK // g.fs, "That is the budget in cycles. How many taps does it pay for?"),
                Mistake(
                    lambda g: CLOCK // g.fs - int(cost(g, 0)),
                    "Those are the cycles left for the taps. A tap takes more than one.",
                ),
            ],
        ),
    ),
    hints=["Turn both totals into cycles for one sample.", "Their difference is the cost of 30 taps and nothing else."],
)


def error_of(power):
    """The RMS error, in steps, of this many roundings."""
    return math.sqrt(power / 12)


forecast = Exercise(
    "forecast",
    title="An error forecast",
    variable="forecast",
    points=2,
    given={"N": "taps", "rms": "the input's rms, in full scales"},
    variants=pool(N=[90, 140, 190, 240], rms=[0.15, 0.2, 0.25]),
    practice=pool(N=[48, 64, 80, 100, 120, 160], rms=[0.18, 0.22, 0.24, 0.28, 0.3]),
    symbols={"rms": r"x_\text{rms}"},
    answer=Parts(
        ours=Number(
            lambda g: math.hypot(1, *[g.rms] * g.N) / math.sqrt(12),
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: error_of(1 + g.N * g.rms), "The formula needs the power: the RMS squared."),
                Mistake(error_of(1), "That is the final rounding alone. The taps were rounded too."),
                Mistake(
                    lambda g: error_of(g.N * g.rms**2), "That is the taps' error alone. The sum is rounded too, once."
                ),
                Mistake(
                    lambda g: unless_near(
                        (1 + g.N * g.rms**2) / 12,
                        *map(error_of, (1, g.N * g.rms**2, 1 + g.N * g.rms**2)),
                        rtol=0.02,
                    ),
                    "That is the variance. Take its square root.",
                ),
                Mistake(
                    lambda g: error_of(1) + error_of(g.N * g.rms**2),
                    "You have added two RMS values. Unrelated errors add in power.",
                ),
                Mistake(
                    lambda g: error_of(1 + g.N),
                    "A tap's error is multiplied by a sample, so its power is multiplied by the input's.",
                ),
                Mistake(
                    lambda g: unless_near(math.sqrt(1 + g.N * g.rms**2), error_of(1 + g.N), rtol=0.02),
                    "One rounding has a mean square of 1/12, not of 1.",
                ),
            ],
        ),
        narrow=Number(
            lambda g: math.hypot(*[1, g.rms] * g.N) / math.sqrt(12),
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: g.N / math.sqrt(12), "Unrelated errors add in power, not in size."),
                Mistake(lambda g: error_of(g.N), "Those are the products' errors. Its taps are rounded too."),
                Mistake(lambda g: error_of(g.N * (1 + g.rms)), "The taps' share needs the power: the RMS squared."),
                Mistake(lambda g: g.N * (1 + g.rms**2) / 12, "That is the variance. Take its square root."),
                Mistake(
                    lambda g: error_of(g.N) + error_of(g.N * g.rms**2),
                    "You have added two RMS values. Unrelated errors add in power.",
                ),
                Mistake(
                    lambda g: error_of(2 * g.N * g.rms**2),
                    "Rounding a product is wrong by the same amount whatever the input's size.",
                ),
                Mistake(
                    lambda g: unless_near(error_of(g.N * (1 + g.N * g.rms**2)), g.N * (1 + g.rms**2) / 12, rtol=0.02),
                    "Only the roundings of results are more numerous. The taps' share is the same on both machines.",
                ),
            ],
        ),
    ).following(narrow=lambda g, own: math.sqrt(own.ours**2 + (g.N - 1) / 12)),
    hints=["List every rounding, with the power that it adds to the output.", "How many errors $e$ has each machine?"],
)


def lost_per_second(g):
    return g.fs - CLOCK / (g.N + 19)


overrun = Exercise(
    "overrun",
    title="A new whistle",
    variable="overrun",
    points=2,
    given={"N": "taps", "fs": "the sample rate (Hz)", "f": "the tone (Hz)"},
    variants=[
        {"N": taps, "fs": fs, "f": f}
        for fs, lengths in ((50000, (191, 195, 199)), (62500, (149, 152)))
        for taps in lengths
        for f in (6000, 7000)
    ],
    practice=[
        {"N": taps, "fs": fs, "f": f}
        for fs, lengths, tones in (
            (40000, (238, 243, 250), (5000, 8000)),
            (48000, (196, 201, 206), (5500, 9000)),
            (50000, (187, 193, 202), (6500, 8000)),
            (64000, (142, 146, 150), (7500, 9000)),
            (80000, (109, 112, 115), (8500, 12000)),
        )
        for taps in lengths
        for f in tones
    ],
    answer=Parts(
        lost=Number(
            lost_per_second,
            mistakes=[
                Mistake(lambda g: CLOCK / (g.N + 19), "That is how many it deals with. How many more arrive?"),
                Mistake(lambda g: g.fs - CLOCK / (g.N + 15), "That is the cost without the interrupt."),
                Mistake(lambda g: g.fs - CLOCK / g.N, "That counts the taps alone. A sample has a fixed cost too."),
                Mistake(
                    lambda g: g.fs * (g.fs * (g.N + 19) / CLOCK - 1),
                    "For the share lost, divide the excess cycles by what a sample takes, and not by the budget.",
                ),
                Mistake(
                    lambda g: lost_per_second(g) / g.fs, "That is the share that is lost. How many is it in a second?"
                ),
                Mistake(
                    lambda g: 100 * lost_per_second(g) / g.fs,
                    "That is the percentage that is lost. How many is it in a second?",
                ),
                Mistake(
                    lambda g: g.N + 19 - CLOCK / g.fs,
                    "Those are the cycles by which each sample is late. How many samples does it finish in a second?",
                ),
            ],
        ),
        whistle=Number(
            lambda g: g.f - lost_per_second(g),
            unit="Hz",
            mistakes=[
                Mistake(lambda g: g.f + lost_per_second(g), "That line is above the tone, in the stopband."),
                Mistake(lost_per_second, "That is the spacing of the lines. They are counted from the tone."),
                Mistake(
                    lambda g: g.f - 2 * lost_per_second(g),
                    "That is the second line. The spacing is the rate of loss itself.",
                ),
                Mistake(
                    lambda g: g.f * CLOCK / (g.N + 19) / g.fs,
                    "The tone is not slowed down. It jumps in phase at each loss, and the jumps make lines beside it.",
                ),
            ],
        ),
    ).following(whistle=lambda g, own: abs(g.f - own.lost)),
    hints=[
        "A chip that never sleeps finishes one sample every $C$ cycles. How many is that in a second?",
        "The jumps in phase repeat at the rate of loss. Section 2.8's explorer shows where that puts the lines.",
    ],
)

fault = Exercise(
    "fault",
    title="A fault report",
    variable="cause",
    points=1,
    answer=Choice(
        "b",
        reasons={
            "a": "Then the response would be 400, 300, 200, 100. All four taps would be there.",
            "c": "A stale product adds to the second output, and the first would still be right.",
            "d": "One pass too many reads a word outside the line. It does not remove a tap.",
            "e": "That would halve every word, and remove none.",
        },
    ),
    hints=["Which tap is missing, and when is its product formed?", "Where is that product when the repeat ends?"],
)


def three_program(g):
    return f"""
TAP0    .set  {g.H0}
TAP1    .set  {g.H1}
TAP2    .set  {g.H2}
        .bss  X,4
        .bss  H,3
        .bss  ONE,1
        .bss  Y,1
        LDPK  6
        SPM   1
        LALK  TAP0
        SACL  H
        LALK  TAP1
        SACL  H+1
        LALK  TAP2
        SACL  H+2
        LACK  1
        SACL  ONE
        ZAC
        SACL  X+1
        SACL  X+2
SAMPLE  IN    X,PA0
        LAC   ONE,15
        LT    X+2
        MPY   H+2
        LTD   X+1
        MPY   H+1
        LTD   X
        MPY   H
        APAC
        SACH  Y
        OUT   Y,PA1
        B     SAMPLE
"""


three = Exercise(
    "three",
    title="Three taps, written out",
    variable="three",
    points=3,
    given={"H0": "h[0] in Q15", "H1": "h[1] in Q15", "H2": "h[2] in Q15"},
    variants=pool(H0=[14011, 11503], H1=[-9973, 8807], H2=[5309, -6701]),
    practice=pool(H0=[13007, -10501, 7919, 15121, -6007], H1=[9203, -7517, -4801], H2=[6311, -8209]),
    answer=Assembly(
        three_program,
        cases=lambda g, rng: {
            "random words": rng.integers(-32768, 32768, 30),
            "a click": [32767, 0, 0, 0, 0],
            "a faint signal": rng.integers(-9, 9, 12),
        },
        expected=lambda g, words: filtered([g.H0, g.H1, g.H2], words),
        max_cycles=lambda g, words: 15 * len(words) + 30,
        mistakes=[
            Mistake(
                altered(three_program, "        APAC\n", ""),
                "The first tap is missing. The last product never leaves P.",
                when=gives(1, lambda g: [0, g.H1, g.H2, 0, 0]),
            ),
            Mistake(
                altered(three_program, "LT    X+2", "LTD   X+2"),
                "The first LTD or LTA adds a stale product, left in P by the sample before.",
                when=gives(1, lambda g: [g.H0, g.H0 + g.H1, g.H2, 0, 0]),
            ),
            Mistake(
                altered(three_program, "LTD   X+1", "LTA   X+1"),
                "The last tap is missing. x[n-1] has to move up to x[n-2], and that product has to be added.",
                when=gives(1, lambda g: [g.H0, g.H1, 0, 0, 0]),
            ),
            Mistake(
                altered(three_program, "LTD ", "LTA "),
                "Only the first tap shows. The samples never move along the delay line.",
                when=gives(1, lambda g: [g.H0, 0, 0, 0, 0]),
            ),
            Mistake(
                altered(three_program, "LT    X+2", "DMOV  X\n        DMOV  X+1\n        LT    X+2"),
                "The newest sample floods the line. Take the oldest first, and move each only as it is used.",
                when=gives(1, lambda g: [g.H0 + g.H1 + g.H2, 0, 0, 0, 0]),
            ),
            Mistake(
                lambda g: three_program(SimpleNamespace(H0=g.H2, H1=g.H1, H2=g.H0)),
                "The taps are backward. The newest sample meets the first tap.",
                when=gives(1, lambda g: [g.H2, g.H1, g.H0, 0, 0]),
            ),
            Mistake(altered(three_program, "LAC   ONE,15", "ZAC"), "The sum is truncated. Start it from half a step."),
        ],
    ),
    hints=[
        "With everything on one page you need no pointers: `LTD X+1` and `MPY H+1` will do.",
        "The oldest sample need not move, and has no product before it. Which instruction suits it better than `LTD`?",
    ],
)


def chirp(count, sweep):
    """The taps' sizes add up to less than 1."""
    return [round(32000 / count * math.cos(0.4 + sweep * k * k / count)) for k in range(count)]


def matched_program(g, order=-1):
    return f"""
N       .set  {len(g.taps)}
        .bss  Y,1
        .bss  X,N+1
        LDPK  6
        SPM   1
        LARP  AR1
        LRLK  AR1,X
        ZAC
        RPTK  N-1
        SACL  *+
SAMPLE  IN    X,PA0
        LRLK  AR1,X+N-1
        ZAC
        MPYK  0
        RPTK  N-1
        MACD  TAPS,*-
        APAC
        SACH  Y
        OUT   Y,PA1
        B     SAMPLE
TAPS    .word {",".join(str(tap) for tap in g.taps[::order])}
"""


def clicked(taps):
    """The output for the click of the tests, whose size is -1."""
    return np.negative([*taps, 0, 0])


matched = Exercise(
    "matched",
    title="One cycle a tap",
    variable="matched",
    points=3,
    given={"taps": "h[0], h[1], ... in Q15"},
    variants=[{"taps": chirp(count, sweep)} for count in (12, 14, 15, 17) for sweep in (0.9, 1.3)],
    practice=[{"taps": chirp(count, sweep)} for count in (8, 9, 10, 11, 13, 16) for sweep in (0.8, 1, 1.2, 1.5, 1.8)],
    symbols={"taps": "H"},
    answer=Assembly(
        matched_program,
        cases=lambda g, rng: {
            "random words": rng.integers(-32768, 32768, 24),
            "a click": [-32768] + [0] * (len(g.taps) + 1),
        },
        expected=lambda g, words: filtered(g.taps, words, half=0),
        max_cycles=lambda g, words: (len(g.taps) + 16) * len(words) + 100,
        mistakes=[
            Mistake(
                lambda g: matched_program(g, order=1),
                "The taps are backward. MACD meets the last one first.",
                when=gives(1, lambda g: clicked(g.taps[::-1])),
            ),
            Mistake(
                altered(matched_program, "        MPYK  0\n", ""),
                "The first pass adds a stale product.",
                when=gives(1, lambda g: clicked([g.taps[0], g.taps[0] + g.taps[1], *g.taps[2:]])),
            ),
            Mistake(
                altered(matched_program, "        APAC\n", ""),
                "The first tap is missing. The last product never leaves P.",
                when=gives(1, lambda g: clicked([0, *g.taps[1:]])),
            ),
            Mistake(
                altered(matched_program, "MACD", "MAC "),
                "The delay line never moves. That is the D of MACD.",
                when=gives(1, lambda g: clicked([g.taps[0]] + [0] * (len(g.taps) - 1))),
            ),
            Mistake(
                lambda g: matched_program(g).replace("X+N-1", "X").replace("TAPS,*-", "TAPS,*+"),
                "The newest sample floods the line. Start at the oldest, and walk down.",
                when=gives(1, lambda g: clicked([sum(g.taps)] + [0] * (len(g.taps) - 1))),
            ),
            Mistake(
                altered(matched_program, "N-1\n        MACD", "N-2\n        MACD"),
                "Nothing but zeros comes out. Does the repeat reach the newest sample, and is the sum stored?",
                when=lambda outputs, g: all(len(words) and not words.any() for words in outputs),
            ),
        ],
    ),
    hints=[
        "`MACD` walks up its table while the pointer walks down the samples. Which tap must the table begin with?",
        "Put the table after the last branch, where the chip will not run into it. Leave a spare word after the line.",
    ],
)


def echo_program(g):
    return f"""
DELAY   .set  {g.D}
GAIN    .set  {g.G}
        .bss  G,1
        .bss  X,DELAY+1
        .ps   0
        B     START
        .ps   1Ah
        B     SAMPLE
        .ps   20h
START   SPM   1
        SOVM
        LDPK  6
        LALK  GAIN
        SACL  G
        LT    G
        LDPK  0
        LARP  AR1
        LRLK  AR1,X
        ZAC
        RPTK  DELAY
        SACL  *+
        LACK  10h
        SACL  IMR
WAIT    IDLE
        B     WAIT
SAMPLE  LRLK  AR1,X
        ZALH  DRR
        SACH  *
        ADRK  DELAY
        MPY   *-
        APAC
        SACH  DXR
        RPTK  DELAY-1
        DMOV  *-
        EINT
        RET
"""


def echoed(words, delay, gain):
    return filtered([32768, *[0] * (delay - 1), gain], words, half=0)


def loud_words(g):
    return [30000, -30000] * 2 + [0] * (g.D - 4) + [30000, 30000, -30000, -30000]


echo = Exercise(
    "echo",
    title="An echo in real time",
    variable="echo",
    points=4,
    given={"D": "the delay (samples)", "G": "the echo's gain, in Q15"},
    variants=pool(D=[21, 22, 24, 25], G=[19661, -22938]),
    practice=pool(D=[18, 19, 20, 23, 26], G=[9830, 13107, 26214, -11469, -18022, -29491]),
    answer=Assembly(
        echo_program,
        cases=lambda g, rng: {
            "quiet words": rng.integers(-15000, 15000, g.D + 20),
            "loud words": loud_words(g),
        },
        expected=lambda g, words: echoed(words, g.D, g.G),
        period=50,
        mistakes=[
            Mistake(
                altered(echo_program, "RPTK  DELAY-1", "RPTK  DELAY-2"),
                "No echo comes. Do the samples reach the end of the line, and is the product added? Count the moves.",
                when=gives(1, loud_words),
            ),
            Mistake(
                altered(echo_program, "SPM   1", "SPM   0"),
                "The echo is half as loud as it should be. A product of two Q15 words has to be doubled.",
                when=gives(1, lambda g: echoed(loud_words(g), g.D, g.G // 2)),
            ),
            Mistake(
                lambda g: echo_program(SimpleNamespace(D=g.D - 1, G=g.G)),
                "The echo comes one sample early. If x[n] is at X, where is x[n-D]? Use it before the line moves.",
                when=gives(1, lambda g: echoed(loud_words(g), g.D - 1, g.G)),
            ),
            Mistake(
                lambda g: echo_program(SimpleNamespace(D=g.D + 1, G=g.G)),
                "The echo comes one sample late. If x[n] is at X, where is x[n-D]?",
                when=gives(1, lambda g: echoed(loud_words(g), g.D + 1, g.G)),
            ),
            Mistake(
                altered(
                    echo_program,
                    "RPTK  DELAY-1\n        DMOV  *-",
                    "LRLK  AR1,X\n        RPTK  DELAY-1\n        DMOV  *+",
                ),
                "The echo comes after one sample, because the newest floods the line. Move the oldest first.",
                when=gives(1, lambda g: echoed(loud_words(g), 1, g.G)),
            ),
            Mistake(
                lambda g: echo_program(g).replace("EINT", "NOP").replace("WAIT    IDLE\n", " EINT\nWAIT"),
                "The handler runs only once. An interrupt holds all others back, so end it with EINT and RET.",
                when=lambda outputs, g: all(len(words) == 1 for words in outputs),
            ),
            Mistake(altered(echo_program, "SOVM", "ROVM"), "Loud words wrap. The sum has to saturate."),
            Mistake(altered(echo_program, "LACK  10h", "LACK  0"), "The handler never runs. Look at IMR."),
        ],
    ),
    hints=[
        "Start from the lab's interrupt program: the vectors, `IMR` and the two waiting lines stay as they are.",
        "Only one tap needs the multiplier, but the whole line must move. `DMOV` can be repeated.",
        "`DRR` and `DXR` are on page 0. Reach the line through a pointer, and DP need never change.",
    ],
)

EXERCISES = [trace, profile, forecast, overrun, fault, three, matched, echo]
