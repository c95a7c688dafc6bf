"""The private part of the sheet lab_03_biquad: variants, judges, hints and known mistakes.

The references find roots, add up impulse responses and use exact fractions where the solutions use formulas and shifts.
"""

import math
from fractions import Fraction

import numpy as np

from dsplab.checking import Array, Assembly, Choice, Exercise, Mistake, Number, Parts, pool

ONE = 2**14


def feedback_words(f, r, fs=8000, one=ONE):
    pole = r * np.exp(2j * np.pi * f / fs)
    return [round(-one * c) for c in np.poly([pole, pole.conjugate()])[1:].real]


def altered(program, old, new):
    """A mistake's program: the right one with one piece of text changed."""

    def wrong(g):
        assert old in program(g), old
        return program(g).replace(old, new)

    return wrong


def stored_frequency(g):
    A1, A2 = feedback_words(g.f, g.r, 32000)
    return np.angle(np.roots([ONE, -A1, -A2])).max() * 32000 / (2 * np.pi)


def rough_frequency(g):
    """What the lab's approximation gives, where that can be told from the exact answer and from the request."""
    rough = math.sqrt(ONE - sum(feedback_words(g.f, g.r, 32000))) / 128 * 32000 / (2 * np.pi)
    return rough if min(abs(rough - stored_frequency(g)), abs(rough - g.f)) > 0.21 else None


low_note = Exercise(
    "low_note",
    title="A low note",
    variable="note",
    points=2,
    given={"f": "wanted resonance (Hz)", "r": "pole radius"},
    variants=pool(
        f=[65, 73, 82, 87, 98, 110], r=[0.997, 0.998, 0.999], where=lambda g: abs(stored_frequency(g) - g.f) > 0.7
    ),
    answer=Parts(
        words=Array(
            lambda g: feedback_words(g.f, g.r, 32000),
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: np.negative(feedback_words(g.f, g.r, 32000)),
                    "Those have SciPy's signs. The program adds its products.",
                ),
                Mistake(lambda g: feedback_words(g.f, g.r, 32000, 2**15), "That is Q15, and does not fit a word."),
            ],
        ),
        frequency=Number(
            stored_frequency,
            unit="Hz",
            rtol=0,
            atol=0.2,
            mistakes=[
                Mistake(lambda g: g.f, "That is what you asked for. Work back from the rounded words."),
                Mistake(
                    rough_frequency, "That is the rough rule with S, which leaves out the radius. Use the exact a1."
                ),
            ],
        ),
    ),
    hints=[
        "Write $a_1$ and $a_2$ from the radius and the angle, and keep eight digits.",
        "Going back, get the stored radius from $A_2$ first. The angle needs it.",
    ],
)


def error_path(g):
    p, n = np.roots([ONE, -g.A1, -g.A2])[0], np.arange(3000)
    return (p ** (n + 1)).imag / p.imag


forecast = Exercise(
    "forecast",
    title="A noise forecast",
    variable="forecast",
    points=3,
    given={"A1": "the word for -a1, in Q14", "A2": "the word for -a2, in Q14"},
    variants=[
        dict(zip(("A1", "A2"), feedback_words(f, r), strict=True)) for f in (150, 250, 350, 450) for r in (0.94, 0.97)
    ],
    answer=Parts(
        rms=Number(
            lambda g: np.linalg.norm(error_path(g)) / math.sqrt(12),
            rtol=0.02,
            mistakes=[
                Mistake(lambda g: np.sum(error_path(g) ** 2) / 12, "That is the variance. Take its square root."),
                Mistake(lambda g: np.linalg.norm(error_path(g)), "One rounding has a variance of 1/12, not of 1."),
            ],
        ),
        offset=Number(
            lambda g: -error_path(g).sum() / 2,
            rtol=0.02,
            mistakes=[Mistake(-0.5, "That is the mean of one error. The loop amplifies it.")],
        ),
        hum=Number(
            lambda g: abs(error_path(g)).sum() / 2,
            rtol=0.02,
            mistakes=[
                Mistake(lambda g: abs(error_path(g)).sum(), "A rounding is wrong by at most half a step."),
                Mistake(lambda g: error_path(g).sum() / 2, "The worst errors follow the sign of g. Add up its sizes."),
                Mistake(lambda g: 0.5 / (1 + g.A2 / ONE), "That is the dead band, which is only an estimate."),
            ],
        ),
    ),
    hints=[
        "Turn the words back into $a_1$ and $a_2$, with their signs. The error passes through $1/A(z)$ alone.",
        "Section 3.3 has the first two. For the third, get $g[n]$ from `signal.lfilter`, and see section 3.6.",
    ],
)


def high_half(total, shift):
    return int.from_bytes(((total << shift) % 2**32).to_bytes(4, "big")[:2], "big", signed=True)


overflow = Exercise(
    "overflow",
    title="Over the top",
    variable="overflow",
    points=2,
    given={"total": "the sum in ACC", "bits": "fraction bits of the coefficients"},
    variants=[
        {"total": round(size * 2 ** (15 + bits)), "bits": bits}
        for bits in (12, 13)
        for size in (1.1371, 1.4203, -1.2719, -1.6057)
    ],
    answer=Parts(
        stored=Number(
            lambda g: high_half(g.total, 16 - g.bits),
            exact=True,
            mistakes=[
                Mistake(lambda g: 32767 if g.total > 0 else -32768, "SACH never saturates, and ACC is not full."),
                Mistake(lambda g: g.total >> g.bits, "That is the true result, which does not fit 16 bits."),
            ],
        ),
        fence=Number(
            lambda g: (0x7FFFFFFF - (32768 * 2**g.bits - 1)) // 65536,
            exact=True,
            mistakes=[
                Mistake(0x6000, "That is the fence for Q14. Where does full scale lie in this sum?"),
                Mistake(lambda g: 2**31 - 2 ** (15 + g.bits), "That is the whole fence. ADDH takes its high word."),
            ],
        ),
    ),
    hints=[
        "Drop the fraction bits, and then keep only the low 16 bits of what is left, as a signed word.",
        "The fence reaches from full scale to $2^{31}$. `ADDH` adds its word times $2^{16}$.",
    ],
)

fault = Exercise(
    "fault",
    title="A fault report",
    variable="cure",
    points=1,
    answer=Choice(
        "c",
        reasons={
            "a": "The signal is far from full scale, so nothing overflows and there is nothing to clip.",
            "b": "That guards the accumulator against overflow, and this sum is small.",
            "d": "The high-pass already blocks 0 Hz in its input. This offset arises after the zeros.",
            "e": "The offset is a fixed number of steps, so a smaller signal only makes it matter more.",
        },
    ),
    hints=[
        "Is this error tied to the size of the signal?",
        "Which error always has the same sign, and where does it enter?",
    ],
)


def recursion(words, step):
    """The outputs of y = step(x, y), where x[-1] is the present input and y[-1] the last output."""
    x, y = [0, 0], [0, 0]
    for word in words:
        x.append(int(word))
        y.append(step(x, y))
    return y[2:]


def notch_program(g):
    return f"""
WORDB1  .set  {g.B1}
WORDA1  .set  {g.A1}
WORDA2  .set  {g.A2}
        .bss  X,3
        .bss  Y,2           ; y[n-1], y[n-2]
        .bss  COEF,3
        LDPK  6
        LARP  AR1
        LRLK  AR1,X
        ZAC
        RPTK  4
        SACL  *+
        RPTK  2
        BLKP  WORDS,*+
SAMPLE  IN    X,PA0
        LAC   X,14
        ADD   X+2,14
        LT    Y+1
        MPY   COEF+2
        LTD   Y
        MPY   COEF+1
        LTD   X+1
        MPY   COEF
        LTD   X
        SACH  Y,2
        OUT   Y,PA1
        B     SAMPLE
WORDS   .word WORDB1,WORDA1,WORDA2
"""


notch = Exercise(
    "notch",
    title="A quick notch",
    variable="notch",
    points=3,
    given={"B1": "the word for b1", "A1": "the word for -a1", "A2": "the word for -a2"},
    variants=[
        dict(zip(("B1", "A1", "A2"), [-feedback_words(f, 1)[0], *feedback_words(f, r)], strict=True))
        for f in (440, 700, 1100, 2600)
        for r in (0.9, 0.95)
    ],
    answer=Assembly(
        notch_program,
        cases=lambda g, rng: {
            "random words": rng.integers(-9000, 9000, 30),
            "a click": [-20000] + [0] * 15,
            "a faint signal": rng.integers(-9, 9, 15),
        },
        expected=lambda g, words: recursion(
            words, lambda x, y: x[-1] + x[-3] + math.floor(Fraction(g.B1 * x[-2] + g.A1 * y[-1] + g.A2 * y[-2], ONE))
        ),
        max_cycles=lambda g, words: 16 * len(words) + 30,
        mistakes=[
            Mistake(altered(notch_program, "Y,2\n", "Y,1\n"), "The sum is stored at half size. These words are Q14."),
            Mistake(altered(notch_program, "LTD   Y", "LTA   Y"), "y[n-2] stays 0. The old y[n-1] has to move up."),
            Mistake(altered(notch_program, "LTD   X\n", "APAC\n"), "The input never enters its delay line."),
        ],
    ),
    hints=[
        "A coefficient of 1 needs no multiplier: `LAC` and `ADD` can shift a sample into line with the products.",
        "Once `LTD` has moved $y[n-1]$ up, its place is free for the new output. And the last `APAC` can be an `LTD`.",
    ],
)


def resonator_program(g):
    return f"""
GAIN    .set  {g.B}
WORDA1  .set  {g.A1}
WORDA2  .set  {g.A2}
        .bss  X,1
        .bss  Y,2           ; y[n-1], y[n-2]
        .bss  COEF,3
        .bss  HALF,1
        .bss  FENCE,1
        LDPK  6
        LARP  AR1
        LRLK  AR1,Y
        ZAC
        SACL  *+
        SACL  *+
        RPTK  4
        BLKP  WORDS,*+
        SOVM
SAMPLE  IN    X,PA0
        LAC   HALF
        LT    Y+1
        MPY   COEF+2
        LTD   Y
        MPY   COEF+1
        LTA   X
        MPY   COEF
        APAC
        ADDH  FENCE
        SUBH  FENCE
        SUBH  FENCE
        ADDH  FENCE
        SACH  Y,3
        OUT   Y,PA1
        B     SAMPLE
WORDS   .word GAIN,WORDA1,WORDA2,4096,7000h
"""


def clipped_resonator(g, words):
    def step(x, y):
        nearest = math.floor(Fraction(g.B * x[-1] + g.A1 * y[-1] + g.A2 * y[-2], 8192) + Fraction(1, 2))
        return sorted([-32768, nearest, 32767])[1]

    return recursion(words, step)


safe = Exercise(
    "safe",
    title="A resonator that cannot scream",
    variable="safe",
    points=3,
    given={"B": "the word for b0, in Q13", "A1": "the word for -a1, in Q13", "A2": "the word for -a2, in Q13"},
    variants=[
        dict(zip(("B", "A1", "A2"), [gain, *feedback_words(f, 0.96, one=8192)], strict=True))
        for f in (600, 900, 1300, 2900)
        for gain in (18500, 22100)
    ],
    answer=Assembly(
        resonator_program,
        cases=lambda g, rng: {
            "a quiet signal": rng.integers(-400, 400, 24),
            "a loud signal": rng.integers(-32768, 32767, 24),
            "two full-scale clicks": [32767, 0, 0, 0, 0, 0, -32768] + [0] * 9,
        },
        expected=clipped_resonator,
        max_cycles=lambda g, words: 20 * len(words) + 30,
        mistakes=[
            Mistake(altered(resonator_program, "7000h", "0"), "The output wraps. SOVM alone does not guard SACH."),
            Mistake(
                altered(resonator_program, "7000h", "6000h"), "That fence is for Q14. In Q13 it lets the sum wrap."
            ),
            Mistake(altered(resonator_program, ",4096,", ",0,"), "The sum is truncated. Start it from half a step."),
        ],
    ),
    hints=[
        "With Q13 words, three things change: the half step, the shift of `SACH`, and the fence.",
        "Add up the sizes of the coefficients. Can a partial sum reach the end of ACC? If not, `SOVM` may stay on.",
    ],
)


def saving_program(g):
    return f"""
GAIN    .set  {g.B}
WORDA1  .set  {g.A1}
WORDA2  .set  {g.A2}
        .bss  X,1
        .bss  Y,2           ; y[n-1], y[n-2]
        .bss  COEF,3
        LDPK  6
        LARP  AR1
        LRLK  AR1,Y
        ZAC                 ; between samples, ACC holds what was dropped
        SACL  *+
        SACL  *+
        RPTK  2
        BLKP  WORDS,*+
SAMPLE  IN    X,PA0
        LT    Y+1
        MPY   COEF+2
        LTD   Y
        MPY   COEF+1
        LTA   X
        MPY   COEF
        APAC
        SACH  Y,2
        SUB   Y,14
        OUT   Y,PA1
        B     SAMPLE
WORDS   .word GAIN,WORDA1,WORDA2
"""


def with_saved_fractions(g, words):
    """Nothing is ever lost, so the outputs so far add up to the floor of all the exact sums so far."""
    sums = []

    def step(x, y):
        sums.append(Fraction(g.B * x[-1] + g.A1 * y[-1] + g.A2 * y[-2], ONE))
        return math.floor(sum(sums)) - sum(y)

    return recursion(words, step)


def smoother(f, r):
    A1, A2 = feedback_words(f, r)
    return {"B": ONE - A1 - A2, "A1": A1, "A2": A2}


saving = Exercise(
    "saving",
    title="Keep the change",
    variable="saving",
    points=4,
    given={"B": "the word for b0", "A1": "the word for -a1", "A2": "the word for -a2"},
    variants=[smoother(f, r) for f in (40, 60, 80, 100) for r in (0.95, 0.97)],
    answer=Assembly(
        saving_program,
        cases=lambda g, rng: {
            "random words": rng.integers(-30000, 30000, 30),
            "a steady input of 20": [20] * 30,
            "a large negative step": [-15000] * 20,
        },
        expected=with_saved_fractions,
        max_cycles=lambda g, words: 16 * len(words) + 30,
        mistakes=[
            Mistake(
                altered(saving_program, "SUB   Y,14", "ZAC"), "That is plain truncation. The dropped bits are lost."
            ),
            Mistake(
                altered(saving_program, "SUB   Y,14", "ANDK  0FFFFh"),
                "You carry 16 bits over, but two of those were stored. Only 14 were dropped.",
            ),
        ],
    ),
    hints=[
        "After `SACH`, the whole sum is still in ACC. How do you take away the part that you stored?",
        "`IN`, `OUT`, `LT` and `B` leave ACC alone, so the remainder needs no variable.",
    ],
)

EXERCISES = [low_note, forecast, overflow, fault, notch, safe, saving]
