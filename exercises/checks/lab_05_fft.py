"""The private part of the sheet lab_05_fft: variants, judges, hints and known mistakes.

The references search and use complex numbers where the solutions use formulas and shifts.
"""

import math
import re

import numpy as np

from dsplab.checking import Array, Assembly, Choice, Exercise, Function, Mistake, Number, Parts, pool


def dealt(items):
    """Bit-reversed order, by dealing out the evens and the odds."""
    return list(items) if len(items) == 1 else dealt(items[::2]) + dealt(items[1::2])


def cut(z, offset=0.5):
    """Both parts of a complex number as words. Sums of products of words are exact in floating point."""
    return [math.floor(z.real + offset), math.floor(z.imag + offset)]


def altered(program, old, new):
    """A mistake's program: the right one with one piece of text changed."""

    def wrong(g):
        assert old in program(g), old
        return program(g).replace(old, new)

    return wrong


def once(program):
    """The mistake of leaving out the branch back."""
    return Mistake(
        lambda g: re.sub(r"\bB +\w+\n$", "\n", program(g)),
        "It stops when it has been through once. Branch back for more input.",
    )


def row(g):
    return dealt(range(g.N)).index(g.n)


landing = Exercise(
    "landing",
    title="Where a sample lands",
    variable="landing",
    points=2,
    given={"N": "complex points", "n": "index of the sample"},
    variants=pool(N=[32, 64, 128], n=[5, 11, 13, 19, 22, 26], where=lambda g: row(g) not in (g.n, 2 * g.n)),
    answer=Parts(
        ar0=Number(
            lambda g: 2 * dealt(range(g.N)).index(1),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.N // 2, "That suits real data. Here each point takes two words."),
                Mistake(lambda g: 2 * g.N, "That is the whole length of the array, in words."),
            ],
        ),
        address=Number(
            lambda g: 0x300 + 2 * row(g) + 1,
            exact=True,
            mistakes=[
                Mistake(lambda g: 0x300 + 2 * row(g), "That is the real part's address."),
                Mistake(lambda g: 0x300 + row(g) + 1, "Each row takes two words."),
                Mistake(lambda g: 0x300 + 2 * g.n + 1, "That is natural order. Reverse the bits of n."),
                Mistake(lambda g: 300 + 2 * row(g) + 1, "300h is hexadecimal, and is not three hundred."),
                Mistake(lambda g: 2 * row(g) + 1, "That is the place within the array. Add its start."),
            ],
        ),
    ),
    hints=[
        "AR0 is the first jump, from $x[0]$ to $x[1]$. In which row is $x[1]$?",
        "Write $n$ with $\\log_2 N$ bits, leading zeros included, before you reverse it.",
    ],
)


def halved_butterfly(g, offset=0.5, sign=1):
    a, W = complex(*g.a), complex(-g.C, sign * g.S) / 32768
    B = cut((a - W * complex(*g.b)) / 2, offset)
    return [g.a[0] - B[0], g.a[1] - B[1], *B]


def truncated_butterfly(g):
    return None if halved_butterfly(g, 0) == halved_butterfly(g) else halved_butterfly(g, 0)


by_hand = Exercise(
    "by_hand",
    title="A butterfly in words",
    variable="words",
    points=2,
    given={"a": "the words of a", "b": "the words of b", "C": "−cos θ, in Q15", "S": "−sin θ, in Q15"},
    variants=[
        {"a": a, "b": b, "C": C, "S": S}
        for a in ([12000, -7001], [-9003, 15000])
        for b in ([20000, 5000], [-6000, 17000])
        for C, S in ((-30274, -12540), (-12540, -30274), (12540, -30274))
    ],
    answer=Array(
        halved_butterfly,
        exact=True,
        mistakes=[
            Mistake(truncated_butterfly, "B is truncated there. The program rounds it."),
            Mistake(lambda g: np.roll(halved_butterfly(g), 2), "A and B are swapped. C and S carry a minus sign."),
            Mistake(lambda g: halved_butterfly(g, sign=-1), "The twiddle turns the wrong way. Check the signs of S."),
        ],
    ),
    hints=[
        "Find $B$ first, from the boxed formulas of section 5.2. The words $C$ and $S$ stand for fractions.",
        "Round each part of $B$ once, at the end. $A$ then needs no multiplication and no rounding.",
    ],
)


def snr_at(level, N, error=1 / 3):
    power = 10 ** (level / 10) * 32768**2
    while N > 1:
        power, N = power / 2, N // 2
    return 10 * np.log10(power / error)


def longest(g):
    return max(2**m for m in range(1, 20) if snr_at(g.level, 2**m) >= g.wanted)


def at_full_scale(g):
    """None where leaving out the level gives the same as leaving out the halvings."""
    return None if abs(snr_at(0, g.N) - snr_at(g.level, 1)) < 1 else snr_at(0, g.N)


budget = Exercise(
    "budget",
    title="A noise budget",
    variable="budget",
    points=2,
    given={"level": "10 log₁₀ P of the input (dB)", "N": "points", "wanted": "SNR wanted (dB)"},
    variants=pool(level=[-15, -21, -27], N=[512, 2048], wanted=[39, 45, 51]),
    answer=Parts(
        snr=Number(
            lambda g: snr_at(g.level, g.N),
            unit="dB",
            rtol=0,
            atol=0.3,
            mistakes=[
                Mistake(lambda g: snr_at(g.level, g.N**2), "A stage costs the power of a noise 3 dB, not 6."),
                Mistake(lambda g: snr_at(g.level, g.N, 1 / 6), "That counts only the last stage's rounding."),
                Mistake(lambda g: snr_at(g.level, g.N, 1 / 12), "That is one real rounding. A bin holds more error."),
                Mistake(lambda g: snr_at(g.level, 1), "The halvings shrink the signal too."),
                Mistake(at_full_scale, "That is for P = 1. This input is quieter."),
            ],
        ),
        longest=Number(
            longest,
            exact=True,
            mistakes=[
                Mistake(lambda g: 2 * longest(g), "That length falls just short of the SNR. Round down."),
                Mistake(lambda g: longest(g).bit_length() - 1, "That is the number of stages. Give the points."),
            ],
        ),
    ),
    hints=[
        "What is the mean square of a bin, in steps squared? And that of its error?",
        "For the second part, see how many decibels you have to spare, and what each stage costs.",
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
            "a": "A wrong shuffle would spoil weak signals just as much as strong ones.",
            "c": "Bias is a few steps at any level, so it shows most on weak signals.",
            "d": "Saturation acts when the accumulator overflows, and that would have set OV.",
            "e": "Rounded twiddles give errors of under a step, which grow smoothly with the level.",
        },
    ),
    hints=["Which faults depend on the level?", "What is the modulus of a sample whose parts are both 0.9?"],
)


def error_after(halved=0.5, whole=2.0, new=1 / 6):
    def total(halves):
        gains = [halved if each else whole for each in halves]
        return sum(new * math.prod(gains[stage + 1 :]) for stage in range(len(gains)))

    return total


schedule = Exercise(
    "schedule",
    title="Any schedule of halvings",
    variable="error_power",
    points=2,
    answer=Function(
        lambda g: error_after(),
        cases=lambda g, rng: {
            "a mixed schedule": ([True, False, True, *(rng.random(4) < 0.5).tolist()],),
            "halving at every stage": ([True] * 8,),
            "halving only early": ([True] * 3 + [False] * 3,),
            "halving only late": ([False] * 3 + [True] * 3,),
            "one stage": ([False],),
        },
        mistakes=[
            Mistake(lambda g: error_after(whole=1), "Without halving the old error grows: a and b each bring one."),
            Mistake(lambda g: error_after(whole=4), "The errors of a and b add in power, and not in amplitude."),
            Mistake(lambda g: lambda halves: error_after()(halves) ** 0.5, "That is the RMS. Give the mean square."),
            Mistake(lambda g: error_after(0.25, 1), "Each output of a butterfly collects the errors of two inputs."),
            Mistake(lambda g: error_after(new=1 / 12), "Both the real and the imaginary part are rounded."),
            Mistake(lambda g: lambda halves: error_after()(halves[::-1]), "The list begins with the first stage."),
        ],
    ),
    hints=[
        "Go through the stages in order, keeping one number: the error's mean square so far.",
        "Redo the first bullet of section 5.6 for a butterfly that does not halve.",
    ],
)


def unshuffle_program(g):
    return f"""
M       .set  {g.M}
KEEP    .set  {g.K}
        LARP  AR1
        LARK  AR0,M/2
BLOCK   LRLK  AR1,300h
        RPTK  M-1
        IN    *BR0+,PA0
        RPTK  KEEP-1
        OUT   *+,PA1
        B     BLOCK
"""


unshuffle = Exercise(
    "unshuffle",
    title="Back in order",
    variable="unshuffle",
    points=2,
    given={"M": "words in a block", "K": "words to send"},
    variants=pool(M=[16, 32, 64], K=[6, 9, 11, 13]),
    answer=Assembly(
        unshuffle_program,
        cases=lambda g, rng: {
            "one block": rng.integers(-32768, 32768, g.M),
            "three blocks": rng.integers(-32768, 32768, 3 * g.M),
        },
        expected=lambda g, words: np.reshape(words, (-1, g.M))[:, np.argsort(dealt(range(g.M)))[: g.K]].ravel(),
        max_cycles=lambda g, words: (2 * g.M + g.K + 10) * len(words) // g.M + 10,
        mistakes=[
            Mistake(  # matched by every program that reads an unfilled word, so the message names each cause
                altered(unshuffle_program, "AR0,M/2", "AR0,M"),
                "The pointer strays from the words that you stored. Check its mode, where it stands when the output "
                "begins, and that AR0 is set for real words.",
            ),
            once(unshuffle_program),
            Mistake(
                lambda g: unshuffle_program(g).replace("*+", "*BR0+"),
                "The words leave as they came. Reverse on the way in or on the way out, but not both.",
            ),
            Mistake(altered(unshuffle_program, "KEEP-1", "KEEP"), "One word too many: RPTK k runs k + 1 times."),
        ],
    ),
    hints=[
        "Reversing the bits twice changes nothing, so the shuffle is its own inverse.",
        "`IN` takes any indirect mode, and can be repeated. Where is the pointer after $M$ bit-reversed steps?",
    ],
)


def mirror_program(g):
    return f"""
COSINE  .set  {g.cosine}
SINE    .set  {g.sine}
        .bss  FIRST,2       ; a
        .bss  SECOND,2      ; b
        .bss  DIFF,2
        .bss  TURN,2
        .bss  Y,1
        .bss  ONE,1
        LDPK  6
        LALK  COSINE
        SACL  TURN
        LALK  SINE
        SACL  TURN+1
        LACK  1
        SACL  ONE
FLY     IN    FIRST,PA0
        IN    FIRST+1,PA0
        IN    SECOND,PA0
        IN    SECOND+1,PA0
        LAC   FIRST,15
        ADD   SECOND,15
        SACH  Y
        OUT   Y,PA1
        SUBH  SECOND
        SACH  DIFF
        LAC   FIRST+1,15
        ADD   SECOND+1,15
        SACH  Y
        OUT   Y,PA1
        SUBH  SECOND+1
        SACH  DIFF+1
        LAC   ONE,14
        LT    DIFF
        MPY   TURN
        LTA   DIFF+1
        MPY   TURN+1
        MPYA  TURN
        SACH  Y,1
        OUT   Y,PA1
        LAC   ONE,14
        LTA   DIFF
        MPY   TURN+1
        SPAC
        SACH  Y,1
        OUT   Y,PA1
        B     FLY
"""


def mirror_words(g, words):
    found = []
    for a, b in np.reshape(words, (-1, 2, 2)) @ [1, 1j]:
        found += cut((a + b) / 2, 0) + cut(complex(*cut((a - b) / 2, 0)) * complex(g.cosine, -g.sine) / 32768)
    return found


WIDE = [32001, 0, 32000, -1, 1, -32000, 0, 32001, -32001, 0, 32000, 0]


def halved_twice(outputs, g):
    """However B was rounded."""
    halved = (np.reshape(mirror_words(g, WIDE), (-1, 4)) / [1, 1, 2, 2]).ravel()
    return len(outputs[1]) == len(halved) and np.allclose(outputs[1], halved, rtol=0, atol=1.5)


mirror = Exercise(
    "mirror",
    title="The other butterfly",
    variable="other_butterfly",
    points=3,
    given={"cosine": "cos θ, in Q15", "sine": "sin θ, in Q15"},
    variants=[
        {"cosine": round(32768 * math.cos(k * math.pi / 16)), "sine": round(32768 * math.sin(k * math.pi / 16))}
        for k in (1, 2, 3, 5, 6, 7, 10, 13)
    ],
    answer=Assembly(
        mirror_program,
        cases=lambda g, rng: {
            "random points": rng.integers(-16000, 16000, 32),
            "sums and differences that need 17 bits": WIDE,
        },
        expected=mirror_words,
        max_cycles=lambda g, words: 11 * len(words) + 20,
        mistakes=[
            Mistake(altered(mirror_program, "LACK  1", "LACK  0"), "B is truncated. Add half a step to each part."),
            Mistake(altered(mirror_program, "LALK  SINE", "LALK  -SINE"), "The twiddle turns the wrong way."),
            Mistake(
                altered(mirror_program, "Y,1", "Y"),
                "B is half its size. D already holds the factor 1/2, so these products need their doubling.",
                when=halved_twice,
            ),
            once(mirror_program),
        ],
    ),
    hints=[
        "Load with a shift of 15, and the high word is half the sum, even when the sum needs 17 bits.",
        "Multiply out $(D_r + jD_i)(\\cos\\theta - j\\sin\\theta)$. Each part is two products and half a step.",
    ],
)


def lift_program(g):
    return f"""
M       .set  {g.M}
MOST    .set  {g.most}
        .bss  BITS,1        ; every magnitude, ORed together
        .bss  COUNT,1
        .bss  Y,1
        .bss  ARRAY,M
        LDPK  6
BLOCK   ZAC
        SACL  BITS
        SACL  COUNT
        LRLK  AR1,ARRAY
        LARK  AR2,M-1
        LARP  AR1
READ    IN    *,PA0
        LAC   *+,0,AR2
        ABS
        OR    BITS
        SACL  BITS
        BANZ  READ,*-,AR1
        LARK  AR1,MOST-1
TRY     ZALS  BITS          ; unsigned, as the magnitude of -32768 needs all 16 bits
        SBLK  2000h
        BGEZ  SEND
        LAC   BITS,1
        SACL  BITS
        LAC   COUNT
        ADDK  1
        SACL  COUNT
        BANZ  TRY
SEND    OUT   COUNT,PA1
        LT    COUNT
        LRLK  AR1,ARRAY
        LARK  AR2,M-1
WRITE   LACT  *+,AR2
        SACL  Y
        OUT   Y,PA1
        BANZ  WRITE,*-,AR1
        B     BLOCK
"""


def lifted(g, words):
    found = []
    for block in np.reshape(words, (-1, g.M)):
        shift = max((s for s in range(g.most + 1) if np.abs(block).max() * 2**s < 16384), default=0)
        found += [shift, *(block * 2**shift)]
    return found


def lift_cases(g, rng):
    def blocks(*peaks):
        return np.concatenate([rng.permutation([peak, *rng.integers(-9, 10, g.M - 1)]) for peak in peaks])

    return {
        "blocks of different sizes": blocks(3000, -700, 150, -5000),
        "peaks on each side of a power of two": blocks(2047, 2048, -2047, -2048, 8191, 8192),
        "a power of two alone in silence": np.outer([8192, -1024], np.eye(g.M, dtype=int)[-1]).ravel(),
        "loud blocks": blocks(32767, -32768, 16384),
        "a faint block, and silence": np.append(blocks(10), [0] * g.M),
    }


lift = Exercise(
    "lift",
    title="Filling the word",
    variable="lift",
    points=4,
    given={"M": "words in a block", "most": "the largest shift allowed"},
    variants=pool(M=[6, 8, 10], most=[7, 8, 9]),
    answer=Assembly(
        lift_program,
        cases=lift_cases,
        expected=lifted,
        max_cycles=lambda g, words: (20 * g.M + 15 * g.most + 30) * len(words) // g.M + 20,
        mistakes=[
            Mistake(altered(lift_program, "2000h", "4000h"), "The shift is one too large. Stay below 16384."),
            Mistake(altered(lift_program, "BGEZ", "BGZ"), "One word reaches 16384, and must stay below it."),
            once(lift_program),
            Mistake(altered(lift_program, "ABS", "NOP"), "A negative word looks huge. Take magnitudes first."),
            Mistake(
                altered(lift_program, "ZALS  BITS", "LAC   BITS"),
                "The magnitude of -32768 is read back as negative. Load it without sign extension.",
            ),
        ],
    ),
    hints=[
        "You need only the highest bit that any magnitude uses. One logical operation collects that with no branch.",
        "Double the collected word, and count, until one more doubling would be too many. Silence must end too.",
        "`OR` combines a word with the low half of ACC, `ZALS` loads one as unsigned, and `SBLK` subtracts a constant.",
    ],
)

EXERCISES = [landing, by_hand, budget, fault, schedule, unshuffle, mirror, lift]
