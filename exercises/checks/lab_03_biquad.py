"""The private part of the sheet lab_03_biquad: variants, judges, hints and known mistakes.

The references find roots, add up impulse responses and divide where the solutions use formulas and shifts.
"""

import math
from functools import cache
from types import SimpleNamespace

import numpy as np

from dsplab.checking import Array, Assembly, Choice, Exercise, Mistake, Number, Parts, pool

ONE = 2**14


@cache
def feedback(f, r, fs):
    """-a1 and -a2."""
    pole = r * np.exp(2j * np.pi * f / fs)
    return tuple(-np.poly([pole, pole.conjugate()])[1:].real)


def feedback_words(f, r, fs=8000, one=ONE, rounding=round):
    return [rounding(one * c) for c in feedback(f, r, fs)]


@cache
def upper_pole(A1, A2, one=ONE):
    return complex(max(np.roots([one, -A1, -A2]), key=np.imag))


def unless_near(value, *others, rtol=0, atol=0):
    """A mistake's answer, or None where it cannot be told from the right one or from an earlier mistake's."""
    known = [other for other in others if other is not None]
    return None if any(np.allclose(value, other, rtol=rtol, atol=atol) for other in known) else value


def altered(program, old, new):
    """A mistake's program: the right one with one piece of text changed."""

    def wrong(g):
        assert old in program(g), old
        return program(g).replace(old, new)

    return wrong


def note_words(g, one=ONE, rounding=round):
    return feedback_words(g.f, g.r, 32000, one, rounding)


def hertz(angle):
    return angle * 32000 / (2 * np.pi)


def stored_frequency(g):
    return hertz(np.angle(upper_pole(*note_words(g))))


def rough_frequency(g):
    """What the lab's approximation gives, where that can be told from the exact answer and from the request."""
    return unless_near(hertz(math.sqrt(ONE - sum(note_words(g))) / 128), stored_frequency(g), g.f, atol=0.21)


def frequency_with_radius(g, radius):
    """What A1 gives with a radius that is not the stored one."""
    wrong = hertz(math.acos(note_words(g)[0] / (2 * ONE * radius)))
    return unless_near(wrong, stored_frequency(g), g.f, rough_frequency(g), atol=0.21)


def own_frequency(g, own):
    """From a student's own words, with whichever signs, in Q14 or Q15."""
    A1, A2 = np.abs(own.words)
    pole = upper_pole(A1, -A2, 2 * ONE if A1 > 2 * ONE else ONE)
    if A1 % 1 or A2 % 1 or not pole.imag:
        raise ValueError("these are not the words of a resonator")
    return hertz(np.angle(pole))


low_note = Exercise(
    "low_note",
    title="A low note",
    variable="note",
    points=2,
    given={"f": "wanted resonance (Hz)", "r": "pole radius"},
    variants=pool(
        f=[65, 73, 82, 87, 98, 110], r=[0.997, 0.998, 0.999], where=lambda g: abs(stored_frequency(g) - g.f) > 0.7
    ),
    practice=[
        {"f": f, "r": r}
        for r, notes in (
            (0.9955, (55, 62, 78, 123, 156, 175)),
            (0.996, (55, 69, 92, 123, 156, 175)),
            (0.9975, (58, 69, 117, 123, 156, 175)),
            (0.9985, (58, 78, 117, 123, 139, 165)),
            (0.9995, (55, 78, 117, 131, 156, 175)),
        )
        for f in notes
    ],
    symbols={"r_stored": "r'", "angle": r"\theta'", "cosine": r"\cos\theta'"},
    answer=Parts(
        words=Array(
            note_words,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: np.negative(note_words(g)), "Those have SciPy's signs. The program adds its products."
                ),
                Mistake(lambda g: note_words(g, 2**15), "That is Q15, and does not fit a word."),
                Mistake(lambda g: np.abs(note_words(g)), "The second word stands for -a2, and a2 is positive."),
                Mistake(lambda g: -np.abs(note_words(g)), "The first word stands for -a1, and a1 is negative."),
                Mistake(
                    lambda g: unless_near(note_words(g, rounding=int), note_words(g)),
                    "You have dropped the decimals. Round each word to the nearest integer.",
                ),
                Mistake(lambda g: [note_words(g)[0], round(-ONE * g.r)], "a2 is the square of the radius."),
                Mistake(
                    lambda g: [note_words(g, ONE // 2)[0], note_words(g)[1]],
                    "The first word is half the size. Two poles add up to 2r cos θ.",
                ),
                Mistake(
                    lambda g: feedback_words(math.radians(g.f), g.r, 32000),
                    "Your cosine is 1. Keep eight decimals of it, and take the angle 2πf/fs in radians, not degrees.",
                ),
                Mistake(
                    lambda g: np.add(note_words(g), [-2, 0]),
                    "That is close. Keep eight decimals of the cosine and the square, and round only at the end.",
                    when=lambda words, g: not np.any(words % 1) and np.abs(words - note_words(g)).max() <= 3,
                ),
            ],
        ),
        frequency=Number(
            stored_frequency,
            unit="Hz",
            rtol=0,
            atol=0.2,
            mistakes=[
                Mistake(lambda g: g.f, "That is what you asked for. Work back from the rounded words."),
                Mistake(rough_frequency, "That is the rough rule, which leaves out the radius. Use the exact a1."),
                Mistake(
                    lambda g: frequency_with_radius(g, g.r),
                    "That uses the radius that you asked for. The second word was rounded too: get the radius from it.",
                ),
                Mistake(lambda g: frequency_with_radius(g, 1), "That takes the radius to be 1. a1 is -2r cos θ."),
                Mistake(
                    lambda g: stored_frequency(g) / hertz(1),
                    "That is far too small. Give hertz, and not kilohertz or the angle in radians.",
                ),
            ],
        ),
    ).following(frequency=own_frequency),
    hints=[
        "Write $a_1$ and $a_2$ from the radius and the angle, and keep eight digits.",
        "Going back, get the stored radius from $A_2$ first. The angle needs it.",
    ],
)


@cache
def impulse_response(A1, A2):
    p, n = upper_pole(A1, A2), np.arange(3000)
    return (p ** (n + 1)).imag / p.imag


def error_path(g):
    return impulse_response(g.A1, g.A2)


def path_in_q15(g):
    """The path of one who takes the words for Q15."""
    return impulse_response(g.A1 / 2, g.A2 / 2)


def noise(path):
    return np.linalg.norm(path) / math.sqrt(12)


def rough_noise(g):
    pole = upper_pole(g.A1, g.A2)
    rough = 1 / math.sqrt(48 * (1 - abs(pole))) / math.sin(np.angle(pole))
    return unless_near(rough, noise(error_path(g)), rtol=0.022)


IN_Q15 = "You have read the words as Q15. They are Q14, so a coefficient of 1 is 16384."

forecast = Exercise(
    "forecast",
    title="A noise forecast",
    variable="forecast",
    points=3,
    given={"A1": "the word for -a1, in Q14", "A2": "the word for -a2, in Q14"},
    variants=[
        dict(zip(("A1", "A2"), feedback_words(f, r), strict=True)) for f in (150, 250, 350, 450) for r in (0.94, 0.97)
    ],
    practice=[
        dict(zip(("A1", "A2"), feedback_words(f, r), strict=True))
        for f in (120, 180, 220, 280, 320, 400)
        for r in (0.93, 0.95, 0.96, 0.975, 0.98)
    ],
    answer=Parts(
        rms=Number(
            lambda g: noise(error_path(g)),
            rtol=0.02,
            mistakes=[
                Mistake(lambda g: noise(error_path(g)) ** 2, "That is the variance. Take its square root."),
                Mistake(
                    lambda g: unless_near(np.linalg.norm(error_path(g)), noise(error_path(g)) ** 2, rtol=0.022),
                    "One rounding has a variance of 1/12, not of 1.",
                ),
                Mistake(lambda g: np.sum(error_path(g) ** 2), "That is the noise gain. What noise does it multiply?"),
                Mistake(math.sqrt(1 / 12), "That is one rounding error. The loop amplifies it."),
                Mistake(lambda g: noise(path_in_q15(g)), IN_Q15),
                Mistake(rough_noise, "That is the approximate noise gain, which is too rough here. Use the exact one."),
            ],
        ),
        offset=Number(
            lambda g: -error_path(g).sum() / 2,
            rtol=0.02,
            mistakes=[
                Mistake(-0.5, "That is the mean of one error. The loop amplifies it."),
                Mistake(lambda g: error_path(g).sum() / 2, "Truncation rounds down. Which sign has its mean error?"),
                Mistake(lambda g: -error_path(g).sum(), "Truncation loses half a step on average, not a whole one."),
                Mistake(
                    lambda g: -ONE / 2 / (ONE + g.A1 + g.A2),
                    "The words stand for -a1 and -a2. Change their signs before you work out A(1).",
                ),
                Mistake(lambda g: -path_in_q15(g).sum() / 2, IN_Q15),
            ],
        ),
        hum=Number(
            lambda g: abs(error_path(g)).sum() / 2,
            rtol=0.02,
            mistakes=[
                Mistake(lambda g: abs(error_path(g)).sum(), "A rounding is wrong by at most half a step."),
                Mistake(
                    lambda g: error_path(g).sum() / 2,
                    "The worst errors follow the sign of the impulse response. Add up its sizes.",
                ),
                Mistake(0.5, "That is the most that one rounding does. The loop amplifies it."),
                Mistake(
                    lambda g: unless_near(0.5 / (1 + g.A2 / ONE), error_path(g).sum() / 2, rtol=0.022),
                    "That is the dead band, which is only an estimate.",
                ),
                Mistake(lambda g: abs(path_in_q15(g)).sum() / 2, IN_Q15),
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


def fence_word(g):
    return (0x7FFFFFFF - (32768 * 2**g.bits - 1)) // 65536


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
    practice=[
        {"total": round(size * 2 ** (15 + bits)), "bits": bits}
        for bits, sizes in (
            (9, (1.0713, 1.3377, 1.8059, -1.1931, -1.4523, -1.7247)),
            (10, (1.1609, 1.5281, 1.7433, -1.0857, -1.3719, -1.8803)),
            (11, (1.2347, 1.4711, 1.9021, -1.1283, -1.5539, -1.6917)),
            (12, (1.0459, 1.3061, 1.6673, -1.2141, -1.4987, -1.8329)),
            (13, (1.1993, 1.5867, 1.7751, -1.0537, -1.3413, -1.7679)),
        )
        for size in sizes
    ],
    symbols={"total": "T", "bits": "b"},
    answer=Parts(
        stored=Number(
            lambda g: high_half(g.total, 16 - g.bits),
            exact=True,
            mistakes=[
                Mistake(lambda g: 32767 if g.total > 0 else -32768, "SACH never saturates, and ACC is not full."),
                Mistake(lambda g: g.total >> g.bits, "That is the true result, which does not fit 16 bits."),
                Mistake(
                    lambda g: (g.total >> g.bits) + 1, "That is about the true result, which does not fit 16 bits."
                ),
                Mistake(
                    lambda g: high_half(g.total, 16 - g.bits) + 1,
                    "SACH does not round. Dropping bits moves a number down, even a negative one.",
                ),
                Mistake(lambda g: high_half(g.total, 2), "That drops 14 bits, as for Q14. This program drops fewer."),
                Mistake(lambda g: high_half(g.total, 0), "That is the high half with no shift, which drops 16 bits."),
                Mistake(lambda g: high_half(g.total, 16), "That is the low half of ACC. Drop the fraction bits first."),
                Mistake(
                    lambda g: (g.total >> g.bits) - (32768 if g.total > 0 else -32768),
                    "A wrap moves a word by the whole range of 16 bits, which is two full scales.",
                ),
            ],
        ),
        fence=Number(
            fence_word,
            exact=True,
            mistakes=[
                Mistake(0x6000, "That is the fence for Q14. Where does full scale lie in this sum?"),
                Mistake(lambda g: fence_word(g) * 65536, "That is the whole fence. ADDH takes its high word."),
                Mistake(
                    lambda g: 32768 - fence_word(g),
                    "That is the high word of full scale. The fence is the distance from there to the top of ACC.",
                ),
                Mistake(
                    lambda g: fence_word(g) - 1,
                    "That is one short. Measure from full scale to 2^31, or from the largest sum to 2^31 - 1.",
                ),
                Mistake(
                    lambda g: unless_near(32768 - 2**g.bits, 0x6000),
                    "That clips at twice full scale. Full scale is 2^15 steps, and not 2^16.",
                ),
                Mistake(
                    lambda g: int(f"{fence_word(g):X}") if f"{fence_word(g):X}".isdigit() else None,
                    "Those are hexadecimal digits, and were read as decimal. Convert them, or put 0x in front.",
                ),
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


def stored_first(program, shift):
    """The mistake of moving y[n-1] up only after the new output has replaced it."""
    store = f"SACH  Y,{shift}\n"
    return lambda g: altered(program, store, f"{store} DMOV Y\n")(g).replace("LTD   Y", "LTA   Y")


NO_OLDEST = "The term in y[n-2] is missing. The old y[n-1] has to move up, and that product has to be added."
STORED_FIRST = "Both feedback products use y[n-1]. Move the old output up before you store the new one over it."
SUBTRACTED = "The feedback is subtracted. These words have their signs changed already, so add every product."
CROSSED = "The feedback words are swapped. A1 goes with y[n-1], and A2 with y[n-2]."


def rings_as(words):
    """Recognizes any program that answers the click as a biquad with the Q14 words `words(g)` does, wraps included."""

    def recognizer(outputs, g):
        B0, B1, B2, A1, A2 = words(g)
        wanted = recursion(
            [-20000, 0, 0, 0], lambda x, y: high_half(B0 * x[-1] + B1 * x[-2] + B2 * x[-3] + A1 * y[-1] + A2 * y[-2], 2)
        )
        return len(outputs[1]) >= 4 and np.abs(outputs[1][:4] - wanted).max() <= 8

    return recognizer


def moves_too_soon(outputs, g):
    """x[n-2] has been replaced by x[n-1], or x[n-1] by x[n], or both."""
    numerators = [(ONE, g.B1 + ONE, 0), (ONE + g.B1, ONE, 0), (2 * ONE + g.B1, 0, 0)]
    return any(rings_as(lambda g, b=b: (*b, g.A1, g.A2))(outputs, g) for b in numerators)


def notch_words(f, r):
    return dict(zip(("B1", "A1", "A2"), [-feedback_words(f, 1)[0], *feedback_words(f, r)], strict=True))


notch = Exercise(
    "notch",
    title="A quick notch",
    variable="notch",
    points=3,
    given={"B1": "the word for b1", "A1": "the word for -a1", "A2": "the word for -a2"},
    variants=[notch_words(f, r) for f in (440, 700, 1100, 2600) for r in (0.9, 0.95)],
    practice=[
        notch_words(f, r) for f in (500, 620, 850, 1000, 1250, 1500, 2450, 2750, 3000, 3300) for r in (0.88, 0.92, 0.94)
    ],
    answer=Assembly(
        notch_program,
        cases=lambda g, rng: {
            "random words": rng.integers(-9000, 9000, 30),
            "a click": [-20000] + [0] * 15,
            "a faint signal": rng.integers(-9, 9, 15),
        },
        expected=lambda g, words: recursion(
            words, lambda x, y: x[-1] + x[-3] + (g.B1 * x[-2] + g.A1 * y[-1] + g.A2 * y[-2]) // ONE
        ),
        max_cycles=lambda g, words: 16 * len(words) + 30,
        mistakes=[
            Mistake(
                altered(notch_program, "Y,2\n", "Y,1\n"),
                "The sum is stored at half size. These words are Q14.",
                when=rings_as(lambda g: (ONE // 2, g.B1 // 2, ONE // 2, g.A1 // 2, g.A2 // 2)),
            ),
            Mistake(
                altered(notch_program, "LTD   Y", "LTA   Y"),
                NO_OLDEST,
                when=rings_as(lambda g: (ONE, g.B1, ONE, g.A1, 0)),
            ),
            Mistake(
                altered(notch_program, "LTD   X\n", "APAC\n"),
                "The input never enters its delay line.",
                when=rings_as(lambda g: (ONE, 0, 0, g.A1, g.A2)),
            ),
            Mistake(
                altered(notch_program, "LTD   X+1", "LTA   X+1"),
                "The term in x[n-2] is missing. The old x[n-1] has to move up.",
                when=rings_as(lambda g: (ONE, g.B1, 0, g.A1, g.A2)),
            ),
            Mistake(
                altered(notch_program, "LTD   X\n", "DMOV  X\n"),
                "The term in x[n-1] is missing. Does the last product ever leave P?",
                when=rings_as(lambda g: (ONE, 0, ONE, g.A1, g.A2)),
            ),
            Mistake(
                altered(notch_program, ",WORDA1,WORDA2", ",-WORDA1,-WORDA2"),
                SUBTRACTED,
                when=rings_as(lambda g: (ONE, g.B1, ONE, -g.A1, -g.A2)),
            ),
            Mistake(
                altered(notch_program, "LDPK  6", "LDPK  6\n        SPM   1"),
                "The products are twice too large beside x[n]. Leave SPM at 0, and let SACH do the shifting.",
                when=rings_as(lambda g: (ONE, 2 * g.B1, ONE, 2 * g.A1, 2 * g.A2)),
            ),
            Mistake(
                altered(notch_program, ",14", ""),
                "x[n] and x[n-2] are all but lost. Shift them into line with the Q14 products.",
                when=rings_as(lambda g: (1, g.B1, 1, g.A1, g.A2)),
            ),
            Mistake(
                stored_first(notch_program, 2), STORED_FIRST, when=rings_as(lambda g: (ONE, g.B1, ONE, g.A1 + g.A2, 0))
            ),
            Mistake(
                altered(notch_program, "WORDA1,WORDA2", "WORDA2,WORDA1"),
                CROSSED,
                when=rings_as(lambda g: (ONE, g.B1, ONE, g.A2, g.A1)),
            ),
            Mistake(
                altered(notch_program, "ADD   X+2", "ADD   X+1"),
                "An input is overwritten too soon. Use each before the next moves up, and move the oldest first.",
                when=moves_too_soon,
            ),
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
        nearest = math.floor((g.B * x[-1] + g.A1 * y[-1] + g.A2 * y[-2]) / 8192 + 0.5)
        return sorted([-32768, nearest, 32767])[1]

    return recursion(words, step)


def stores_the_click_as(word):
    """Recognizes a program by its first output for a full-scale click, which it should clip."""
    return lambda outputs, g: abs(outputs[2][0] - word(g)) <= 1


def feedback_slips(program, shift, acts_as=lambda words: None):
    """The ways to wire a resonator's products wrongly. `acts_as(words)` may recognize their effect."""
    return [
        Mistake(
            altered(program, "APAC", "NOP"),
            "Nothing but zeros comes out. Does the input's product ever leave P, and is the sum stored?",
            when=lambda outputs, g: all(len(words) and not words.any() for words in outputs),
        ),
        Mistake(altered(program, "LTD   Y", "LTA   Y"), NO_OLDEST, when=acts_as(lambda g: (g.A1, 0))),
        Mistake(stored_first(program, shift), STORED_FIRST, when=acts_as(lambda g: (g.A1 + g.A2, 0))),
        Mistake(
            altered(program, "WORDA1,WORDA2", "-WORDA1,-WORDA2"), SUBTRACTED, when=acts_as(lambda g: (-g.A1, -g.A2))
        ),
        Mistake(altered(program, "WORDA1,WORDA2", "WORDA2,WORDA1"), CROSSED, when=acts_as(lambda g: (g.A2, g.A1))),
    ]


def resonator(gain, f, r):
    return dict(zip(("B", "A1", "A2"), [gain, *feedback_words(f, r, one=8192)], strict=True))


safe = Exercise(
    "safe",
    title="A resonator that cannot scream",
    variable="safe",
    points=3,
    given={"B": "the word for b0, in Q13", "A1": "the word for -a1, in Q13", "A2": "the word for -a2, in Q13"},
    variants=[resonator(gain, f, 0.96) for f in (600, 900, 1300, 2900) for gain in (18500, 22100)],
    practice=[
        resonator(gain, f, r)
        for f in (700, 850, 1000, 1150, 1400, 1550, 2500, 2700, 3050, 3200)
        for gain, r in ((17300, 0.97), (19900, 0.95), (23300, 0.94))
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
            Mistake(
                altered(resonator_program, "7000h", "0"),
                "The output wraps. SACH never saturates, so it takes both a fence and SOVM to clip the sum.",
                when=stores_the_click_as(lambda g: high_half(32767 * g.B, 3)),
            ),
            Mistake(
                altered(resonator_program, "7000h", "6000h"),
                "That fence is for Q14. In Q13 it lets the sum wrap.",
                when=lambda outputs, g: outputs[2][0] == -1,
            ),
            Mistake(
                altered(resonator_program, "Y,3", "Y,2"),
                "A loud click comes out at half scale. SACH shifts too little for Q13, or the fence is too big.",
                when=stores_the_click_as(lambda g: 16383),
            ),
            *feedback_slips(resonator_program, 3),
            Mistake(altered(resonator_program, ",4096,", ",0,"), "The sum is truncated. Start it from half a step."),
            Mistake(
                altered(resonator_program, ",4096,", ",8192,"), "That half step is for Q14. In Q13 it is a whole step."
            ),
            Mistake(
                altered(resonator_program, "        SUBH  FENCE\n        ADDH  FENCE\n", ""),
                "Only the top is clipped. A large negative sum needs the fence too.",
            ),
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
        sums.append(g.B * x[-1] + g.A1 * y[-1] + g.A2 * y[-2])
        return sum(sums) // ONE - sum(y)

    return recursion(words, step)


STEP = [-15000] * 20


def rises_with(words, count=3):
    """Recognizes a program whose step response starts as if its feedback words were `words(g)`."""

    def recognizer(outputs, g):
        A1, A2 = words(g)
        wanted = with_saved_fractions(SimpleNamespace(B=g.B, A1=A1, A2=A2), STEP[:count])
        return np.abs(outputs[2][:count] - wanted).max() <= 6

    return recognizer


def has_wrong_remainder(outputs, g):
    """The step response starts within a few steps of the right one, and is not it."""
    return rises_with(lambda g: (g.A1, g.A2))(outputs, g) and outputs[2].tolist() != with_saved_fractions(g, STEP)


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
    practice=[smoother(f, r) for f in (35, 50, 70, 90, 110, 125) for r in (0.93, 0.94, 0.955, 0.96, 0.975)],
    answer=Assembly(
        saving_program,
        cases=lambda g, rng: {
            "random words": rng.integers(-30000, 30000, 30),
            "a steady input of 20": [20] * 30,
            "a large negative step": STEP,
        },
        expected=with_saved_fractions,
        max_cycles=lambda g, words: 16 * len(words) + 30,
        mistakes=[
            Mistake(
                altered(saving_program, "Y,2\n", "Y,1\n"),
                "The sum is stored at half size. These words are Q14.",
                when=lambda outputs, g: outputs[2][0] == -15000 * g.B // (2 * ONE),
            ),
            *feedback_slips(saving_program, 2, rises_with),
            Mistake(
                altered(saving_program, "SUB   Y,14", "ZAC"), "That is plain truncation. The dropped bits are lost."
            ),
            Mistake(
                altered(saving_program, "SUB   Y,14", "ANDK  0FFFFh"),
                "You carry 16 bits over, but two of those were stored. Only 14 were dropped.",
            ),
            Mistake(
                altered(saving_program, "X,PA0\n", "X,PA0\n        LALK  8192\n"),
                "That is plain rounding. Each sum must start from what the last one dropped.",
            ),
            Mistake(
                altered(saving_program, "SUB   Y,14", "SUB   Y"),
                "The stored word is still in the next sum. Take it away, shifted: in the sum, one step is 2^14. "
                "And see that no old product is added.",
                when=rises_with(lambda g: (g.A1 + ONE, g.A2), count=2),
            ),
            Mistake(
                altered(saving_program, "SUB   Y,14", "ANDK  7FFFh"),
                "The products are right, and what is carried over is not. It is the sum's low 14 bits and nothing "
                "else: unshifted, and never negative.",
                when=has_wrong_remainder,
            ),
        ],
    ),
    hints=[
        "After `SACH`, the whole sum is still in ACC. How do you take away the part that you stored?",
        "`IN`, `OUT`, `LT` and `B` leave ACC alone, so the remainder needs no variable.",
    ],
)

EXERCISES = [low_note, forecast, overflow, fault, notch, safe, saving]
