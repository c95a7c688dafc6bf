"""The private part of the sheet lab_02_fir: variants, judges, hints and known mistakes.

The references convolve, search and use exact fractions where the solutions use formulas and shifts.
"""

import math
from fractions import Fraction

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


def filtered(taps, words, half=HALF):
    sums = np.convolve(np.array(words, np.int64), taps)[: len(words)]
    return [sorted([-32768, math.floor(Fraction(int(total), 32768) + half), 32767])[1] for total in sums]


def last_output(taps, line):
    return filtered(taps, line[::-1])[-1]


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
    answer=Parts(
        early=Number(
            lambda g: last_output([0, *g.taps[1:]], g.line),
            exact=True,
            mistakes=[
                Mistake(lambda g: last_output(g.taps, g.line), "That is the whole sum. One product is still in P."),
                Mistake(
                    lambda g: last_output([*g.taps[:2], 0], g.line),
                    "The oldest sample goes first, and the newest last.",
                ),
            ],
        ),
        output=Number(
            lambda g: last_output(g.taps, g.line),
            exact=True,
            mistakes=[Mistake(lambda g: last_output(g.taps[::-1], g.line), "X is the newest sample, and meets h[0].")],
        ),
        line=Array(
            lambda g: [g.line[0], *g.line],
            exact=True,
            mistakes=[
                Mistake(lambda g: [0, *g.line], "A move is a copy. Nothing clears X."),
                Mistake(lambda g: [g.line[0]] * 4, "That flood comes from moving the newest sample first."),
            ],
        ),
    ),
    hints=[
        "These taps are simple fractions of 32768, so each product is a whole number of steps.",
        "Each pass adds the product of the pass *before*, and copies its own sample one address up.",
    ],
)


def cost(g, taps):
    """The straight line through both measurements."""
    return Fraction(g.short * (50 - taps) + g.long * (taps - 20), 30 * 200)


def most_taps(g, cycles):
    return max(taps for taps in range(1, 2000) if cycles(taps) * g.fs <= CLOCK)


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
    answer=Parts(
        rate=Number(
            lambda g: float(CLOCK / cost(g, 80)),
            unit="Hz",
            mistakes=[
                Mistake(lambda g: float(CLOCK / (cost(g, 80) - cost(g, 0))), "That leaves out the fixed cost."),
                Mistake(lambda g: float(CLOCK / (4 * cost(g, 20))), "Four times the taps is not four times the cost."),
            ],
        ),
        taps=Number(
            lambda g: most_taps(g, lambda taps: cost(g, taps)),
            exact=True,
            mistakes=[
                Mistake(lambda g: most_taps(g, lambda taps: cost(g, taps)) + 1, "That is just too many. Round down."),
                Mistake(
                    lambda g: most_taps(g, lambda taps: cost(g, taps) - cost(g, 0)),
                    "Take the fixed cost out of the budget first.",
                ),
            ],
        ),
    ),
    hints=["Turn both totals into cycles for one sample.", "Their difference is the cost of 30 taps and nothing else."],
)

forecast = Exercise(
    "forecast",
    title="An error forecast",
    variable="forecast",
    points=2,
    given={"N": "taps", "rms": "the input's rms, in full scales"},
    variants=pool(N=[90, 140, 190, 240], rms=[0.15, 0.2, 0.25]),
    answer=Parts(
        ours=Number(
            lambda g: math.hypot(1, *[g.rms] * g.N) / math.sqrt(12),
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: math.sqrt((1 + g.N * g.rms) / 12), "The formula needs the power: the RMS squared."),
                Mistake(math.sqrt(1 / 12), "That is the final rounding alone. The taps were rounded too."),
                Mistake(lambda g: (1 + g.N * g.rms**2) / 12, "That is the variance. Take its square root."),
            ],
        ),
        narrow=Number(
            lambda g: math.hypot(*[1, g.rms] * g.N) / math.sqrt(12),
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: g.N / math.sqrt(12), "Unrelated errors add in power, not in size."),
                Mistake(lambda g: math.sqrt(g.N / 12), "Those are the products' errors. Its taps are rounded too."),
            ],
        ),
    ),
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
    answer=Parts(
        lost=Number(
            lost_per_second,
            mistakes=[
                Mistake(lambda g: CLOCK / (g.N + 19), "That is how many it deals with. How many more arrive?"),
                Mistake(lambda g: g.fs - CLOCK / (g.N + 15), "That is the cost without the interrupt."),
                Mistake(
                    lambda g: g.fs * (g.fs * (g.N + 19) / CLOCK - 1),
                    "The share lost is the excess over C, not over the budget.",
                ),
            ],
        ),
        whistle=Number(
            lambda g: g.f - lost_per_second(g),
            unit="Hz",
            mistakes=[Mistake(lambda g: g.f + lost_per_second(g), "That line is above the tone, in the stopband.")],
        ),
    ),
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
            Mistake(altered(three_program, "        APAC\n", ""), "The last product never leaves P."),
            Mistake(altered(three_program, "LT    X+2", "LTD   X+2"), "The first LTD adds a stale product."),
            Mistake(altered(three_program, "LTD   X+1", "LTA   X+1"), "x[n-2] stays 0. x[n-1] has to move up."),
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


matched = Exercise(
    "matched",
    title="One cycle a tap",
    variable="matched",
    points=3,
    given={"taps": "h[0], h[1], ... in Q15"},
    variants=[{"taps": chirp(count, sweep)} for count in (12, 14, 15, 17) for sweep in (0.9, 1.3)],
    answer=Assembly(
        matched_program,
        cases=lambda g, rng: {
            "random words": rng.integers(-32768, 32768, 24),
            "a click": [-32768] + [0] * (len(g.taps) + 1),
        },
        expected=lambda g, words: filtered(g.taps, words, half=0),
        max_cycles=lambda g, words: (len(g.taps) + 16) * len(words) + 100,
        mistakes=[
            Mistake(lambda g: matched_program(g, order=1), "The taps are backward. MACD meets the last one first."),
            Mistake(altered(matched_program, "        MPYK  0\n", ""), "The first pass adds a stale product."),
            Mistake(altered(matched_program, "        APAC\n", ""), "The last product never leaves P."),
            Mistake(altered(matched_program, "MACD", "MAC "), "The delay line never moves. That is the D of MACD."),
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


def echoed(g, words):
    return filtered([32768, *[0] * (g.D - 1), g.G], words, half=0)


echo = Exercise(
    "echo",
    title="An echo in real time",
    variable="echo",
    points=4,
    given={"D": "the delay (samples)", "G": "the echo's gain, in Q15"},
    variants=pool(D=[21, 22, 24, 25], G=[19661, -22938]),
    answer=Assembly(
        echo_program,
        cases=lambda g, rng: {
            "quiet words": rng.integers(-15000, 15000, g.D + 20),
            "loud words": [30000, -30000] * 2 + [0] * (g.D - 4) + [30000, 30000, -30000, -30000],
        },
        expected=echoed,
        period=50,
        mistakes=[
            Mistake(altered(echo_program, "LACK  10h", "LACK  0"), "The handler never runs. Look at IMR."),
            Mistake(altered(echo_program, "SOVM", "ROVM"), "Loud words wrap. The sum has to saturate."),
            Mistake(
                altered(echo_program, "RPTK  DELAY-1", "RPTK  DELAY-2"),
                "No echo comes. The samples never reach the end of the line: count the moves.",
            ),
        ],
    ),
    hints=[
        "Start from the lab's interrupt program: the vectors, `IMR` and the two waiting lines stay as they are.",
        "Only one tap needs the multiplier, but the whole line must move. `DMOV` can be repeated.",
        "`DRR` and `DXR` are on page 0. Reach the line through a pointer, and DP need never change.",
    ],
)

EXERCISES = [trace, profile, forecast, overrun, fault, three, matched, echo]
