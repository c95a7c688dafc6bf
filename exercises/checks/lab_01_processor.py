"""The private part of the sheet lab_01_processor: variants, judges, hints and known mistakes.

The references use exact fractions where the solutions use shifts.
"""

import math
from fractions import Fraction

import numpy as np

from dsplab.checking import Array, Assembly, Choice, Exercise, Mistake, Number, Parts, pool

HALF = Fraction(1, 2)
LOUD = [32767, -32768, 30000, -30000]


def clipped(value):
    return sorted([-32768, value, 32767])[1]


def altered(program, old, new):
    """A mistake's program: the right one with one piece of text changed."""

    def wrong(g):
        assert old in program(g), old
        return program(g).replace(old, new)

    return wrong


def factors(g, one=32768):
    return [round(Fraction(str(value)) * one) for value in (g.x, g.gain)]


def in_steps(g):
    return Fraction(math.prod(factors(g)), 32768)


def unless_one_of(value, *others):
    """A mistake's answer, or None where it is the right one, or that of an earlier mistake."""
    return None if value in others else value


def truncated(g):
    return math.floor(in_steps(g))


def nearest(g):
    return math.floor(in_steps(g) + HALF)


def true_steps(g):
    return Fraction(str(g.x)) * Fraction(str(g.gain)) * 32768


def own_steps(own):
    """From a student's own two words."""
    sample, gain = own.words
    return Fraction(sample) * Fraction(gain) / 32768


product = Exercise(
    "product",
    title="A product by hand",
    variable="product",
    points=2,
    given={"x": "the sample", "gain": "the gain"},
    variants=pool(
        x=[-0.85, -0.7, -0.55, -0.45, -0.35, -0.9], gain=[0.65, 0.8, 0.95, 0.55], where=lambda g: in_steps(g) % 1 > HALF
    ),
    practice=pool(
        x=[-0.8, -0.65, -0.4, -0.15, 0.35, 0.85],
        gain=[-0.55, 0.2, 0.3, 0.45, 0.7, 0.9],
        where=lambda g: 0.01 < in_steps(g) % HALF < 0.49,
    ),
    symbols={"gain": "g"},
    answer=Parts(
        words=Array(
            factors,
            exact=True,
            mistakes=[
                Mistake(lambda g: factors(g, 65536), "One bit is the sign, which leaves 15 for the fraction."),
                Mistake(
                    lambda g: unless_one_of([int(32768 * g.x), int(32768 * g.gain)], factors(g)),
                    "You have dropped the decimals. Round each to the nearest integer.",
                ),
                Mistake(
                    lambda g: unless_one_of(factors(g, 32767), factors(g), [int(32768 * g.x), int(32768 * g.gain)]),
                    "The scale is 32768, although the largest word is 32767.",
                ),
                Mistake(
                    lambda g: unless_one_of([word % 65536 for word in factors(g)], factors(g)),
                    "Those are the right bits, read without a sign. Give signed words.",
                ),
            ],
        ),
        stored=Number(
            truncated,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: math.ceil(in_steps(g)),
                    "SACH does not round. Dropping bits moves a number down, even a negative one.",
                ),
                Mistake(lambda g: math.floor(in_steps(g) / 2), "That is without SPM 1, which doubles the product."),
                Mistake(
                    lambda g: math.floor(2 * in_steps(g)),
                    "That is doubled twice. The high half of ACC is ACC over 65536.",
                ),
                Mistake(lambda g: in_steps(g) * 65536, "That is all of ACC. SACH stores only its high half."),
                Mistake(
                    lambda g: in_steps(g) * 32768,
                    "That is the product in P. It is doubled into ACC, and the high half is stored.",
                ),
                Mistake(
                    lambda g: unless_one_of(truncated(g) % 65536, truncated(g)),
                    "Those are the right bits, read without a sign. Give a signed word.",
                ),
                Mistake(
                    lambda g: unless_one_of(math.floor(true_steps(g)), truncated(g), truncated(g) + 1),
                    "That comes from the decimals. The chip multiplies the rounded words.",
                ),
            ],
        ),
        rounded=Number(
            nearest,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: unless_one_of(truncated(g), nearest(g)), "That is truncated. Half a step is 32768 in ACC."
                ),
                Mistake(
                    lambda g: unless_one_of(truncated(g) + 1, nearest(g)),
                    "Half a step does not always reach the next word. Add it first, and then take the floor.",
                ),
                Mistake(
                    lambda g: math.floor(in_steps(g) / 2 + HALF), "That is without SPM 1, which doubles the product."
                ),
                Mistake(
                    lambda g: unless_one_of(nearest(g) % 65536, nearest(g)),
                    "Those are the right bits, read without a sign. Give a signed word.",
                ),
            ],
        ),
    ).following(
        stored=lambda g, own: math.floor(own_steps(own)), rounded=lambda g, own: math.floor(own_steps(own) + HALF)
    ),
    hints=[
        "Round both factors to integers first. The chip never sees the decimals.",
        "The high half of ACC is the floor of ACC divided by $2^{16}$. Which way is *down* for a negative number?",
    ],
)


def address_bits(g):
    return f"{int(g.start[:-1], 16) + g.index:016b}"


def page_of(g):
    return int(address_bits(g)[:9], 2)


def offset_of(g):
    return int(address_bits(g)[9:], 2)


def start_of(g):
    return int(g.start[:-1], 16)


def read_as_decimal(g):
    """The page and the offset, if the start is taken for a decimal number. One with a letter cannot be."""
    return divmod(int(g.start[:-1]) + g.index, 128) if g.start[:-1].isdigit() else (None, None)


place = Exercise(
    "place",
    title="Page and offset",
    variable="place",
    points=1,
    given={"start": "the table's address", "index": "the entry wanted"},
    variants=pool(start=["250h", "268h", "348h", "370h"], index=[61, 75, 90]),
    practice=pool(start=["234h", "25Ch", "276h", "28Ah", "31Eh", "344h", "36Bh", "392h"], index=[23, 47, 70, 101]),
    symbols={"index": "i"},
    answer=Parts(
        page=Number(
            page_of,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: unless_one_of(start_of(g) // 128, page_of(g)),
                    "The table starts on that page, but runs off its end.",
                ),
                Mistake(
                    lambda g: int(address_bits(g)[:8], 2),
                    "That is too low. A page has 128 words, not 256, and the start is in hexadecimal.",
                ),
                Mistake(
                    lambda g: unless_one_of(read_as_decimal(g)[0], page_of(g) // 2),
                    "The start is in hexadecimal, and you have read it as a decimal.",
                ),
                Mistake(lambda g: 128 * page_of(g), "That is the page's first address. LDPK takes the page's number."),
            ],
        ),
        offset=Number(
            offset_of,
            exact=True,
            mistakes=[
                Mistake(lambda g: g.index, "The offset counts from the start of the page, not of the table."),
                Mistake(lambda g: offset_of(g) + 128, "An offset has 7 bits, so it ends at 127."),
                Mistake(
                    lambda g: unless_one_of(start_of(g) % 128, g.index, offset_of(g)),
                    "That is the offset of entry 0. Add the index first.",
                ),
                Mistake(
                    lambda g: unless_one_of(read_as_decimal(g)[1], g.index, offset_of(g), start_of(g) % 128),
                    "The start is in hexadecimal, and you have read it as a decimal.",
                ),
                Mistake(lambda g: offset_of(g) - 1, "The table starts with entry 0, so the index is added as it is."),
                Mistake(
                    lambda g: start_of(g) + g.index,
                    "That is the whole address. The offset is what is left after the whole pages.",
                ),
            ],
        ),
    ),
    hints=["The digits of the address are worth 256, 16 and 1.", "Add the index first. Then divide by 128."],
)

three_words = Exercise(
    "three_words",
    title="There and back",
    variable="sums",
    points=2,
    given={"U": "the first word", "V": "the second word", "W": "the third word"},
    variants=[
        {"U": sign * u, "V": sign * v, "W": -sign * w}
        for sign in (1, -1)
        for u, v in ((21000, 17500), (26400, 15100), (19300, 24800))
        for w in (14200, 20900)
    ],
    practice=[
        {"U": sign * u, "V": sign * v, "W": -sign * w}
        for sign in (1, -1)
        for u, v in ((18500, 16200), (23000, 14600), (27300, 12900), (20400, 22700))
        for w in (11800, 15600, 19500, 24300)
    ],
    answer=Parts(
        wrapping=Number(
            lambda g: g.U + g.V + g.W,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: g.U + g.V + g.W - math.copysign(65536, g.U),
                    "That does not fit a word either. The second addition wraps too.",
                ),
                Mistake(
                    lambda g: g.U + g.V - math.copysign(65536, g.U),
                    "That is the first sum, wrapped. The third word is still to be added.",
                ),
                Mistake(
                    lambda g: g.U + g.V + g.W - math.copysign(32768, g.U),
                    "A wrap moves a sum by 65536, the whole range of a word, and not by 32768.",
                ),
                Mistake(
                    lambda g: clipped(-65536 * g.U), "After ROVM nothing is clipped. The second addition wraps too."
                ),
            ],
        ),
        saturating=Number(
            lambda g: clipped(clipped(g.U + g.V) + g.W),
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: g.U + g.V + g.W, "The adder cannot know that the sum will come back. It clips at once."
                ),
                Mistake(
                    lambda g: clipped(g.U + g.V), "ACC does not stick at the limit. The third word is still added."
                ),
                Mistake(
                    lambda g: (32768 if g.U > 0 else -32767) + g.W, "Check the limit: a word goes from −32768 to 32767."
                ),
            ],
        ),
    ),
    hints=[
        "All three words go into the high half, so ACC overflows just where a word would.",
        "Take one addition at a time. After each, wrap by 65,536 or clip.",
    ],
)

message = Exercise(
    "message",
    title="Read the message",
    variable="cure",
    points=1,
    answer=Choice(
        "d",
        reasons={
            "a": "DP serves direct addresses only, and this store goes through a pointer.",
            "b": "The count is right for 20 words. The program fails long before the end of the table.",
            "c": "LARK holds only 0 to 255, and AR1 is not the pointer that the message names.",
            "e": "Silencing a message cures nothing. A real chip would still not clear the table.",
        },
    ),
    hints=[
        "Which register does the message call the pointer?",
        "Follow ARP through the first pass, and into the second.",
    ],
)


def shift_program(g):
    return f"""
AMOUNT  .set  {g.K}
        .bss  X,1
        .bss  K,1
        LDPK  6
        SOVM
        LALK  AMOUNT
        SACL  K
SAMPLE  IN    X,PA0
        ZALH  X
        ADDH  K
        SACH  X
        OUT   X,PA1
        B     SAMPLE
"""


shift = Exercise(
    "shift",
    title="Your first program",
    variable="shifted",
    points=2,
    given={"K": "the word to add"},
    variants=pool(K=[-9000, -7500, -5200, -3100, 2800, 4700, 6400, 8300]),
    practice=pool(K=[sign * size for sign in (1, -1) for size in range(1250, 11750, 700)]),
    answer=Assembly(
        shift_program,
        cases=lambda g, rng: {
            "quiet words": rng.integers(-20000, 20000, 12),
            "words at both ends of the range": [32767, -32768, 31000, -31000, 0, -1],
        },
        expected=lambda g, words: [clipped(int(word) + g.K) for word in words],
        max_cycles=lambda g, words: 9 * len(words) + 15,
        mistakes=[
            Mistake(
                altered(shift_program, "SOVM", "ROVM"),
                "The sum wraps. It needs SOVM, and it must be formed in the high half of ACC.",
            ),
            Mistake(altered(shift_program, "SACH", "SACL"), "The sum is in one half of ACC, and you store the other."),
            Mistake(altered(shift_program, "ADDH", "ADD "), "The two words are in different halves of ACC."),
            Mistake(
                altered(shift_program, "ADDH", "SUBH"), "The word is subtracted. Add it as it is, with its own sign."
            ),
        ],
    ),
    hints=[
        "Start from the mixer's outline: variables, set-up, and a loop from `IN` to `OUT` and `B`.",
        "`SOVM` acts only at the ends of the 32-bit ACC. Which instructions put a word in its high half?",
    ],
)


def boost_program(g):
    return f"""
EXTRA   .set  {g.G}
        .bss  X,1
        .bss  G,1
        .bss  ONE,1
        LDPK  6
        SPM   1
        SOVM
        LACK  1
        SACL  ONE
        LALK  EXTRA
        SACL  G
        LT    G
SAMPLE  IN    X,PA0
        LAC   ONE,15
        ADDH  X
        MPY   X
        APAC
        SACH  X
        OUT   X,PA1
        B     SAMPLE
"""


boost = Exercise(
    "boost",
    title="A gain above 1",
    variable="boost",
    points=3,
    given={"G": "the gain less 1, in Q15"},
    variants=pool(G=[round(32768 * (10 ** (tenths / 200) - 1)) for tenths in range(20, 60, 5)]),
    practice=pool(G=[round(32768 * percent / 100) for percent in range(11, 71, 2)]),
    answer=Assembly(
        boost_program,
        cases=lambda g, rng: {
            "quiet words": rng.integers(-16000, 16000, 30),
            "loud words": [*LOUD, *rng.integers(-32768, 32768, 12)],
            "the smallest words": range(-4, 5),
        },
        expected=lambda g, words: [clipped(math.floor(int(x) * (1 + Fraction(g.G, 32768)) + HALF)) for x in words],
        max_cycles=lambda g, words: 10 * len(words) + 20,
        mistakes=[
            Mistake(
                altered(boost_program, "APAC", "PAC"),
                "That is the product alone. Add the sample in the high half of ACC, where no PAC overwrites it.",
                when=lambda outputs, g: np.allclose(outputs[1][:4], np.array(LOUD) * g.G / 32768, rtol=0, atol=2),
            ),
            Mistake(altered(boost_program, "LAC   ONE,15", "ZAC"), "The sum is truncated. Start it from half a step."),
            Mistake(altered(boost_program, "SPM   1", "SPM   0"), "The product is added at half its size."),
            Mistake(
                altered(boost_program, "SOVM", "ROVM"), "Loud words wrap. The adder has to saturate at full scale."
            ),
            Mistake(altered(boost_program, "SACH", "SACL"), "The sum is in one half of ACC, and you store the other."),
        ],
    ),
    hints=[
        "The output is a sum of three things: half a step, the sample itself, and a product. Line them up in ACC.",
        "If you are one cycle over: which factor never changes, and how often must T be loaded?",
    ],
)


def center_program(g):
    return f"""
N       .set  {g.N}
LEVEL   .set  {g.L}
        .bss  MEAN,1
        .bss  L,1
        .bss  BLOCK,N
        LDPK  6
        LALK  LEVEL
        SACL  L
        LARP  AR1
READ    LRLK  AR1,BLOCK
        RPTK  N-1
        IN    *+,PA0
        LRLK  AR1,BLOCK
        ZAC
        RPTK  N-1
        ADD   *+,{17 - g.N.bit_length()}
        SACH  MEAN
        LRLK  AR1,BLOCK
        LARK  AR2,N-1
EACH    LAC   *
        SUB   MEAN
        ADD   L
        SACL  *
        OUT   *+,PA1,AR2
        BANZ  EACH,*-,AR1
        B     READ
"""


def altered_for_eight(old, new):
    """For a mistake that `subtracts` recognizes at any N. Its tests need an example at only one."""
    wrong = altered(center_program, old, new)
    return lambda g: wrong(g) if g.N == 8 else None


def centered(g, words, mean=lambda block: Fraction(sum(block), len(block))):
    blocks = [[int(word) for word in words[at : at + g.N]] for at in range(0, len(words), g.N)]
    return [word - math.floor(mean(block)) + g.L for block in blocks for word in block]


def fixed_blocks(g):
    return {
        "a block with a mean just below zero": [-1] + [0] * (g.N - 1),
        "a constant block after another": [0] * (g.N - 1) + [-20000] + [5] * g.N,
    }


def subtracts(mean):
    """Recognizes any program that takes `mean(block, g)` for the mean, by what it makes of the fixed blocks."""

    def recognize(outputs, g):
        predicted = [centered(g, words, lambda block: mean(block, g)) for words in fixed_blocks(g).values()]
        return [words.tolist() for words in outputs[2:]] == predicted

    return recognize


center = Exercise(
    "center",
    title="A drifting sensor",
    variable="center",
    points=4,
    given={"N": "samples in a block", "L": "the level wanted"},
    variants=pool(N=[8, 16, 32], L=[-1500, 512, 2048]),
    practice=pool(N=[4, 8, 16, 32, 64], L=[-4000, -2500, -800, 300, 1000, 3000]),
    answer=Assembly(
        center_program,
        cases=lambda g, rng: {
            "two random blocks": rng.integers(-9000, 9000, 2 * g.N),
            "a block far above zero": rng.integers(28000, 32768, g.N),
            **fixed_blocks(g),
        },
        expected=centered,
        max_cycles=lambda g, words: (9 * g.N + 25) * len(words) // g.N + 20,
        mistakes=[
            Mistake(
                altered_for_eight("ZAC\n        RPTK  N-1", "ZAC\n        RPTK  N-2"),
                "The last word of the block is missing from the sum.",
                when=subtracts(lambda block, g: sum(block[:-1]) / g.N),
            ),
            Mistake(
                altered_for_eight("ADD   L", "NOP"),
                "The blocks are moved to 0. The level is never added.",
                when=subtracts(lambda block, g: sum(block) / g.N + g.L),
            ),
            Mistake(
                altered_for_eight("*+,13", "*+,12"),
                "Your mean is half what it should be. Check the shift that divides by N.",
                when=subtracts(lambda block, g: sum(block) / g.N / 2),
            ),
            Mistake(
                altered_for_eight("*+,13", "*+,14"),
                "Your mean is twice what it should be. Check the shift that divides by N.",
                when=subtracts(lambda block, g: 2 * sum(block) / g.N),
            ),
            Mistake(
                altered_for_eight("ZAC", "LALK  1,15"),
                "Your mean is rounded, or cut toward zero. It should be the floor.",
                when=subtracts(lambda block, g: sum(block) / g.N + 0.5),
            ),
            Mistake(
                altered_for_eight("SUB   MEAN", "ADD   MEAN"),
                "The mean is added. Subtract it from each sample.",
                when=subtracts(lambda block, g: -(sum(block) // g.N)),
            ),
            Mistake(
                altered_for_eight("ADD   L", "SUB   L"),
                "The level is subtracted. Add it as it is, with its own sign.",
                when=subtracts(lambda block, g: sum(block) / g.N + 2 * g.L),
            ),
            Mistake(altered(center_program, "SACH  MEAN", "SACL  MEAN"), "The mean is in the other half of ACC."),
            Mistake(altered(center_program, "ZAC", "NOP"), "The sum starts from whatever the last block left in ACC."),
        ],
    ),
    hints=[
        "Walk through the block three times: to read it, to add it up, and to correct and send it.",
        "The sum may not fit 16 bits. What shift on each `ADD` leaves the sum over $N$ in the high half of ACC?",
        "The first two walks are one repeated instruction each. Only the third needs `BANZ`.",
    ],
)

EXERCISES = [product, place, three_words, message, shift, boost, center]
