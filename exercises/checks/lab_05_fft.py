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


def unless_one_of(value, *others):
    """A mistake's answer, or None where it is the right one, or that of another mistake."""
    return None if value in others else value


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


def address(row):
    return 0x300 + 2 * row + 1


def reversed_in(bits):
    """The mistake of reversing too many bits or too few."""

    def wrong(g):
        mistaken = dealt(range(2 ** bits(g))).index(g.n)
        return unless_one_of(address(mistaken), address(row(g)), address(g.n), 0x300 + row(g) + 1)

    return wrong


def as_hex_digits(g):
    digits = f"{address(row(g)):x}"
    return unless_one_of(int(digits), 300 + 2 * row(g) + 1) if digits.isdigit() else None


def own_address(g, own):
    """Where the pointer goes with the student's AR0, if that is for one word a point or for four."""
    if own.ar0 not in (g.N // 2, g.N, 2 * g.N):
        raise ValueError("no address follows from this AR0")
    return 0x300 + 2 * own.ar0 * row(g) / g.N + 1


landing = Exercise(
    "landing",
    title="Where a sample lands",
    variable="landing",
    points=2,
    given={"N": "complex points", "n": "index of the sample"},
    variants=pool(N=[32, 64, 128], n=[5, 11, 13, 19, 22, 26], where=lambda g: row(g) not in (g.n, 2 * g.n)),
    practice=pool(
        N=[16, 32, 64, 128],
        n=[3, 7, 10, 14, 23, 25, 29, 38, 44, 53, 58, 75, 100],
        where=lambda g: g.n < g.N and row(g) not in (g.n, 2 * g.n),
    )[:30],
    symbols={"row": "r"},
    answer=Parts(
        ar0=Number(
            lambda g: 2 * dealt(range(g.N)).index(1),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.N // 2, "That suits real data. Here each point takes two words."),
                Mistake(lambda g: 2 * g.N, "That is the whole length of the array, in words."),
                Mistake(lambda g: 2, "That steps through the points in natural order. In which row must x[1] land?"),
                Mistake(lambda g: 0x300, "That is where the pointer starts. AR0 is what each step adds to it."),
                Mistake(lambda g: g.N - 1, "AR0 is no loop count. It is the pointer's first jump, in words."),
            ],
        ),
        address=Number(
            lambda g: address(row(g)),
            exact=True,
            mistakes=[
                Mistake(lambda g: 0x300 + 2 * row(g), "That is the real part's address."),
                Mistake(lambda g: 0x300 + row(g) + 1, "Each row takes two words."),
                Mistake(lambda g: 0x300 + 2 * g.n + 1, "That is natural order. Reverse the bits of n."),
                Mistake(lambda g: 300 + 2 * row(g) + 1, "300h is hexadecimal, and is not three hundred."),
                Mistake(lambda g: 2 * row(g) + 1, "That is the place within the array. Add its start."),
                Mistake(
                    reversed_in(lambda g: g.n.bit_length()),
                    "The leading zeros of n are missing. Write it with log₂ N bits before you reverse it.",
                ),
                Mistake(
                    reversed_in(lambda g: g.N.bit_length()),
                    "The row is doubled twice, or n was reversed in one bit too many. It has log₂ N bits.",
                ),
                Mistake(as_hex_digits, "Those are the hexadecimal digits. Write 0x before them, or convert them."),
            ],
        ),
    ).following(address=own_address),
    hints=[
        "AR0 is the first jump, from $x[0]$ to $x[1]$. In which row is $x[1]$?",
        "Write $n$ with $\\log_2 N$ bits, leading zeros included, before you reverse it.",
    ],
)


def turned(g, sign=1):
    return complex(-g.C, sign * g.S) / 32768 * complex(*g.b)


def stored_with(g, B):
    return [g.a[0] - B[0], g.a[1] - B[1], *B]


def halved_butterfly(g, offset=0.5, sign=1):
    return stored_with(g, cut((complex(*g.a) - turned(g, sign)) / 2, offset))


def truncated_butterfly(g):
    return None if halved_butterfly(g, 0) == halved_butterfly(g) else halved_butterfly(g, 0)


def unhalved(g):
    return cut(complex(*g.a) + turned(g)) + cut(complex(*g.a) - turned(g))


def decimals_dropped(g):
    B = (complex(*g.a) - turned(g)) / 2
    return unless_one_of(stored_with(g, [int(B.real), int(B.imag)]), halved_butterfly(g), halved_butterfly(g, 0))


def roughly(wrong, message):
    """A mistake that is recognized however its words were rounded."""
    return Mistake(wrong, message, when=lambda words, g: np.allclose(words, wrong(g), rtol=0, atol=1))


def with_right_b(wrong_a):
    return lambda g: [*wrong_a(np.array(g.a), np.array(halved_butterfly(g)[2:])), *halved_butterfly(g)[2:]]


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
    practice=[
        {"a": a, "b": b, "C": C, "S": S}
        for a, b in (
            ([8000, 3001], [14000, -9000]),
            ([-15001, 6000], [7000, 11000]),
            ([5003, -18000], [-13000, -4000]),
            ([-4000, -10001], [3000, -21000]),
            ([19000, 2005], [-16000, 10000]),
        )
        for C, S in (
            (-30274, -12540),
            (-23170, -23170),
            (-12540, -30274),
            (12540, -30274),
            (23170, -23170),
            (30274, -12540),
        )
    ],
    symbols={"real_sum": r"\Sigma_r", "imaginary_sum": r"\Sigma_i"},
    answer=Array(
        halved_butterfly,
        exact=True,
        mistakes=[
            Mistake(truncated_butterfly, "B is truncated there. The program rounds it."),
            Mistake(decimals_dropped, "You have dropped the decimals of B. Round each part to the nearest word."),
            roughly(lambda g: np.roll(halved_butterfly(g), 2), "A and B are swapped. C and S carry a minus sign."),
            roughly(lambda g: halved_butterfly(g, sign=-1), "The twiddle turns the wrong way. Check the signs of S."),
            roughly(
                lambda g: np.roll(halved_butterfly(g, sign=-1), 2),
                "The terms with C have the wrong sign. C is already the negative of the cosine.",
            ),
            roughly(unhalved, "The results are not halved. This butterfly divides both by 2."),
            roughly(
                lambda g: stored_with(g, unhalved(g)[2:]),
                "B is not halved. The sum has 30 fraction bits, and its high word is the sum over 2¹⁶.",
            ),
            roughly(
                lambda g: np.take(halved_butterfly(g), [0, 2, 1, 3]),
                "The order is wrong. Give both parts of A, and then both parts of B.",
            ),
            roughly(with_right_b(lambda a, B: a + B), "B is right, but A is not a + B. The two results add up to a."),
            roughly(
                with_right_b(lambda a, B: a / 2 - B), "B is right, but a is not halved again. The results add up to a."
            ),
            Mistake(
                lambda g: np.add(halved_butterfly(g), [0.25, 0, -0.25, 0]),
                "Only the rounding is off. Keep every digit, round each part of B once, and subtract that word from a.",
                when=lambda words, g: np.allclose(words, halved_butterfly(g), rtol=0, atol=2),
            ),
        ],
    ),
    hints=[
        "Find $B$ first, with $W = -C + jS$. The words $C$ and $S$ stand for fractions, so divide them by $2^{15}$.",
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


def level_as_amplitude(g):
    snr = snr_at(g.level / 2, g.N)
    return None if abs(snr - snr_at(g.level, g.N, 1 / 12)) < 1 else snr


def unshrunk_errors(g):
    """None where it cannot be told from leaving out the error, whose power is then taken as 1."""
    error = math.log2(g.N) / 6
    return None if error < 1.2 else snr_at(g.level, g.N, error)


def unrounded_length(g):
    return 10 ** ((snr_at(g.level, 1) - g.wanted) / 10)


def own_longest(g, own):
    length = g.N * 2 ** math.floor((own.snr - g.wanted) / (10 * math.log10(2)))
    if length < 2:
        raise ValueError("no FFT is so short")
    return length


budget = Exercise(
    "budget",
    title="A noise budget",
    variable="budget",
    points=2,
    given={"level": "10 log₁₀ P of the input (dB)", "N": "points", "wanted": "SNR wanted (dB)"},
    variants=pool(level=[-15, -21, -27], N=[512, 2048], wanted=[39, 45, 51]),
    practice=[
        {"level": level, "N": N, "wanted": wanted}
        for level, wishes in ((-10, (48, 60)), (-14, (40, 50)), (-18, (42, 55)), (-25, (30, 44)), (-32, (35, 46)))
        for wanted in wishes
        for N in (128, 1024, 4096)
    ],
    symbols={"level": "L", "wanted": "R", "before_any_stage": r"\text{SNR}_0", "stages": "m"},
    answer=Parts(
        snr=Number(
            lambda g: snr_at(g.level, g.N),
            unit="dB",
            rtol=0,
            atol=0.3,
            mistakes=[
                Mistake(lambda g: snr_at(g.level, g.N**2), "A stage costs the power of a noise 3 dB, not 6."),
                Mistake(
                    lambda g: snr_at(g.level, g.N, 1 / 6),
                    "That has half the error's power. Count both parts of each result, and every stage.",
                ),
                Mistake(
                    lambda g: snr_at(g.level, g.N, 1 / 12),
                    "6 dB too high. A bin holds more error than one real rounding, and full scale is 2¹⁵ steps.",
                ),
                Mistake(lambda g: snr_at(g.level, 1), "The halvings shrink the signal too."),
                Mistake(
                    unshrunk_errors,
                    "That adds up the errors of all stages in full. Later halvings shrink the earlier ones.",
                ),
                Mistake(at_full_scale, "That is for P = 1. This input is quieter."),
                Mistake(level_as_amplitude, "The level is 10 log of a power, and not 20 log of an amplitude."),
                Mistake(lambda g: snr_at(g.level, g.N, 1), "That is the signal alone. Divide by the error's power."),
                Mistake(
                    lambda g: snr_at(g.level, g.N, 2**15 / 3), "Full scale is 2¹⁵ steps, and a power has that squared."
                ),
                Mistake(lambda g: 2 * snr_at(g.level, g.N), "That is 20 log. The SNR is a ratio of powers."),
            ],
        ),
        longest=Number(
            longest,
            exact=True,
            mistakes=[
                Mistake(lambda g: 2 * longest(g), "That length falls just short of the SNR. Round down."),
                Mistake(lambda g: longest(g).bit_length() - 1, "That is the number of stages. Give the points."),
                Mistake(lambda g: longest(g) // 2, "That length is good enough, but there are decibels to spare."),
                Mistake(
                    unrounded_length,
                    "That is the bound on the length. Take the power of two below it.",
                    when=lambda length, g: abs(length / unrounded_length(g) - 1) < 0.07,
                ),
            ],
        ),
    ).following(longest=own_longest),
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


def error_after(halved=0.5, whole=2.0, new=1 / 6, start=0.0):
    def total(halves):
        gains = [halved if each else whole for each in halves]
        made = sum(new * math.prod(gains[stage + 1 :]) for stage in range(len(gains)))
        return start * math.prod(gains) + made

    return total


def rounded_too_early(halves):
    """Each stage's new error goes through that stage's own gain."""
    return error_after(start=1 / 6)(halves) - 1 / 6


schedule = Exercise(
    "schedule",
    title="Any schedule of halvings",
    variable="error_power",
    points=2,
    answer=Function(
        lambda g: error_after(),
        cases=lambda g, rng: {
            "a mixed schedule": ([True, False, True, *(rng.random(3) < 0.5).tolist(), False],),
            "halving at every stage": ([True] * 8,),
            "halving only early": ([True] * 3 + [False] * 3,),
            "halving only late": ([False] * 3 + [True] * 3,),
            "one stage": ([False],),
        },
        examples=[([True, True],), ([True, False],), ([False, False, True],)],
        mistakes=[
            Mistake(lambda g: error_after(whole=1), "Without halving the old error grows: a and b each bring one."),
            Mistake(lambda g: error_after(whole=4), "The errors of a and b add in power, and not in amplitude."),
            Mistake(lambda g: lambda halves: error_after()(halves) ** 0.5, "That is the RMS. Give the mean square."),
            Mistake(lambda g: error_after(0.25, 1), "Each output of a butterfly collects the errors of two inputs."),
            Mistake(lambda g: error_after(new=1 / 12), "Both the real and the imaginary part are rounded."),
            Mistake(lambda g: lambda halves: error_after()(halves[::-1]), "The list begins with the first stage."),
            Mistake(lambda g: error_after(halved=1), "Halving a value divides its power by 4, and not by 2."),
            Mistake(lambda g: error_after(2, 0.5), "True marks a stage that halves, and False one that does not."),
            Mistake(lambda g: error_after(start=1 / 6), "The input is exact, so the error starts at 0."),
            Mistake(lambda g: rounded_too_early, "A stage rounds last, so its own gain does not act on its new error."),
            Mistake(lambda g: error_after(new=1 / 3), "Follow one output. Each of its two parts is rounded once."),
        ],
    ),
    hints=[
        "Go through the stages in order, keeping one number: the error's mean square so far.",
        "An output collects the errors of two inputs. What does halving do to their power, and what does rounding add?",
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


def too_short_a_jump(g):
    """It fills half the array, so with more words to send than that it reads an unfilled one."""
    return altered(unshuffle_program, "AR0,M/2", "AR0,M/4")(g) if g.K <= g.M // 2 else None


SLOW_READING = "LARK AR2,M-1\nREAD IN *BR0+,PA0,AR2\n BANZ READ,*-,AR1"

unshuffle = Exercise(
    "unshuffle",
    title="Back in order",
    variable="unshuffle",
    points=2,
    given={"M": "words in a block", "K": "words to send"},
    variants=pool(M=[16, 32, 64], K=[6, 9, 11, 13]),
    practice=pool(M=[16, 32, 64, 128], K=[4, 5, 7, 10, 12, 14, 20, 24, 28], where=lambda g: g.K < g.M)[:30],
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
                "begins, that AR0 is set for real words, and that the array starts at a multiple of its length.",
            ),
            once(unshuffle_program),
            Mistake(
                lambda g: unshuffle_program(g).replace("*+", "*BR0+"),
                "The words leave as they came. Reverse on the way in or on the way out, but not both.",
            ),
            Mistake(altered(unshuffle_program, "KEEP-1", "KEEP"), "One word too many: RPTK k runs k + 1 times."),
            Mistake(
                altered(unshuffle_program, "KEEP-1", "M-1"), "The whole block is sent. Send only its first K bins."
            ),
            Mistake(
                altered(unshuffle_program, "RPTK  M-1", "RPTK  M"),
                "Each block reads one word too many: RPTK k runs k + 1 times.",
            ),
            Mistake(
                altered(unshuffle_program, "RPTK  M-1\n        IN    *BR0+,PA0", SLOW_READING),
                "Spend no branch on each word: RPTK repeats IN or OUT at one cycle a word.",
            ),
            Mistake(
                too_short_a_jump,
                "The count is right, and the words are not the ones wanted. For real words AR0 is half the block's "
                "length. The array must start at a multiple of its length, and each pass at its start.",
                when=lambda outputs, g: [len(words) for words in outputs] == [g.K, 3 * g.K],
            ),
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
SHORT_SUM = "ADD SECOND,15\n SACH Y,1\n LAC Y,15\n SACH Y"


def b_times(factor):
    """Recognizes a right A with a B that is off by this factor, however it was rounded."""

    def is_scaled(outputs, g):
        scaled = (np.reshape(mirror_words(g, WIDE), (-1, 4)) * [1, 1, factor, factor]).ravel()
        return len(outputs[1]) == len(scaled) and np.allclose(outputs[1], scaled, rtol=0, atol=1.5 * abs(factor) + 0.75)

    return is_scaled


def wraps_in_a(outputs, g):
    """The real part of the first A in WIDE is half of a sum of 17 bits."""
    return abs(outputs[1][0] - (WIDE[0] + WIDE[2] - 65536) / 2) < 1


def has_one_wrong_part(outputs, g):
    is_off = (np.abs(outputs[1] - mirror_words(g, WIDE)) > 2).reshape(-1, 4).any(axis=0)
    return not is_off[:2].any() and is_off[2:].sum() == 1


def twiddle(angle):
    return {"cosine": round(32768 * math.cos(angle)), "sine": round(32768 * math.sin(angle))}


mirror = Exercise(
    "mirror",
    title="The other butterfly",
    variable="other_butterfly",
    points=3,
    given={"cosine": "cos θ, in Q15", "sine": "sin θ, in Q15"},
    variants=[twiddle(k * math.pi / 16) for k in (1, 2, 3, 5, 6, 7, 10, 13)],
    practice=[twiddle(k * math.pi / 64) for k in range(3, 62, 2)],
    symbols={"cosine": "W_c", "sine": "W_s"},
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
                when=b_times(0.5),
            ),
            Mistake(
                lambda g: mirror_program(g).replace("LALK  ", "LALK  -"),
                "B has the wrong sign. D is half of a − b, and the twiddle's words are not negated here.",
                when=b_times(-1),
            ),
            Mistake(
                altered(mirror_program, "ADD   SECOND,15\n        SACH  Y", SHORT_SUM),
                "A sum is stored in a word before it is halved, and wraps. Halve it while it is still in ACC.",
                when=wraps_in_a,
            ),
            Mistake(
                altered(mirror_program, "SPAC", "APAC"),
                "A is right, and so is one part of B. Multiply out again for the other: which word of D meets the "
                "sine, and with which sign? Start its sum afresh.",
                when=has_one_wrong_part,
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
        """Each has a negative word, so that a missing ABS shows in the same way whatever the seed."""
        return np.concatenate([rng.permutation([peak, -5, *rng.integers(-9, 10, g.M - 2)]) for peak in peaks])

    return {
        "blocks of different sizes": blocks(3000, -700, 150, -5000),
        "peaks on each side of a power of two": blocks(2047, 2048, -2047, -2048, 8191, 8192),
        "a power of two alone in silence": np.outer([8192, -1024], np.eye(g.M, dtype=int)[-1]).ravel(),
        "loud blocks": blocks(32767, -32768, 16384),
        "a faint block, and silence": np.append(blocks(10), [0] * g.M),
    }


def shifts(outputs, g):
    """The shifts sent in each test. The peaks are not random, so these show a mistake without running its program."""
    return [np.reshape(sent, (-1, g.M + 1))[:, 0].tolist() for sent in outputs]


def doubles_too_often(outputs, g):
    return shifts(outputs, g)[1] == [4, 3, 4, 3, 2, 1]


def reaches_the_limit(outputs, g):
    return shifts(outputs, g)[0] == [2, 4, min(6, g.most), 1] and shifts(outputs, g)[2] == [1, 4]


def carries_its_peak(outputs, g):
    """Whether the peak is doubled in place, or a copy of it is."""
    sizes, edges, _, _, faint = shifts(outputs, g)
    carried = [([2, 0, 0, 0], [3, 0, 0, 0, 0, 0]), ([2, 2, 2, 1], [3, 2, 2, 2, 1, 0])]
    return (sizes, edges) in carried and faint[0] == min(10, g.most)


def leaves_negative_blocks(outputs, g):
    return shifts(outputs, g)[2] == [0, 0] and shifts(outputs, g)[4][1] == g.most


def shifts_the_lowest_word(outputs, g):
    first, lowest, last = shifts(outputs, g)[3]
    return first == last == 0 < lowest and shifts(outputs, g)[2] == [0, 3]


lift = Exercise(
    "lift",
    title="Filling the word",
    variable="lift",
    points=4,
    given={"M": "words in a block", "most": "the largest shift allowed"},
    variants=pool(M=[6, 8, 10], most=[7, 8, 9]),
    practice=pool(M=[3, 4, 5, 7, 9], most=[4, 5, 6, 10, 11, 12]),
    symbols={"most": r"s_{\max}"},
    answer=Assembly(
        lift_program,
        cases=lift_cases,
        expected=lifted,
        max_cycles=lambda g, words: (20 * g.M + 15 * g.most + 30) * len(words) // g.M + 20,
        mistakes=[
            Mistake(
                altered(lift_program, "2000h", "4000h"),
                "The shift is one too large. Stay below 16384.",
                when=doubles_too_often,
            ),
            Mistake(
                altered(lift_program, "BGEZ", "BGZ"),
                "One word reaches 16384, and must stay below it.",
                when=reaches_the_limit,
            ),
            Mistake(
                altered(lift_program, "BLOCK   ZAC\n        SACL  BITS", " ZAC\n SACL BITS\nBLOCK ZAC"),
                "The first block is right, but its peak is carried into the next. Start each search afresh.",
                when=carries_its_peak,
            ),
            Mistake(
                altered(lift_program, "ABS", "NOP"),
                "A negative word looks huge. Take magnitudes first.",
                when=leaves_negative_blocks,
            ),
            Mistake(
                altered(lift_program, "ZALS  BITS", "LAC   BITS"),
                "The magnitude of -32768 is read back as negative. Load it without sign extension.",
                when=shifts_the_lowest_word,
            ),
            Mistake(
                altered(lift_program, "MOST-1", "MOST"),
                "Silence is shifted once more than is allowed. A BANZ loop from k runs k + 1 times.",
                when=lambda outputs, g: shifts(outputs, g)[4][1] == g.most + 1,
            ),
            Mistake(
                altered(lift_program, "ABS", "BGEZ PLUS\n ZAC\nPLUS NOP"),
                "Negative words are overlooked. The largest magnitude may belong to one.",
                when=lambda outputs, g: shifts(outputs, g)[2] == [0, g.most],
            ),
            Mistake(
                altered(lift_program, "MOST-1", "MOST-2"),
                "The search ends one doubling too soon. The largest shift is itself allowed.",
                when=lambda outputs, g: shifts(outputs, g)[4][1] == g.most - 1,
            ),
            once(lift_program),
        ],
    ),
    hints=[
        "You need only the highest bit that any magnitude uses. One logical operation collects that with no branch.",
        "Double the collected word, and count, until one more doubling would be too many. Silence must end too.",
        "`OR` combines a word with the low half of ACC, `ZALS` loads one as unsigned, and `SBLK` subtracts a constant.",
    ],
)

EXERCISES = [landing, by_hand, budget, fault, schedule, unshuffle, mirror, lift]
