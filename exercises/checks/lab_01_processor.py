"""The private part of the sheet lab_01_processor: variants, judges, hints and known mistakes.

The references use exact fractions where the solutions use shifts.
"""

import math
from fractions import Fraction

from dsplab.checking import Array, Assembly, Choice, Exercise, Mistake, Number, Parts, pool

HALF = Fraction(1, 2)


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


product = Exercise(
    "product",
    title="A product by hand",
    variable="product",
    points=2,
    given={"x": "the sample", "gain": "the gain"},
    variants=pool(
        x=[-0.85, -0.7, -0.55, -0.45, -0.35, -0.9], gain=[0.65, 0.8, 0.95, 0.55], where=lambda g: in_steps(g) % 1 > HALF
    ),
    answer=Parts(
        words=Array(
            factors,
            exact=True,
            mistakes=[Mistake(lambda g: factors(g, 65536), "One bit is the sign, which leaves 15 for the fraction.")],
        ),
        stored=Number(
            lambda g: math.floor(in_steps(g)),
            exact=True,
            mistakes=[
                Mistake(lambda g: math.ceil(in_steps(g)), "Dropping bits moves a number down, even a negative one."),
                Mistake(lambda g: math.floor(in_steps(g) / 2), "That is without SPM 1, which doubles the product."),
            ],
        ),
        rounded=Number(
            lambda g: math.floor(in_steps(g) + HALF),
            exact=True,
            mistakes=[Mistake(lambda g: math.floor(in_steps(g)), "That is truncated. Half a step is 32768 in ACC.")],
        ),
    ),
    hints=[
        "Round both factors to integers first. The chip never sees the decimals.",
        "The high half of ACC is the floor of ACC divided by $2^{16}$. Which way is *down* for a negative number?",
    ],
)


def address_bits(g):
    return f"{int(g.start[:-1], 16) + g.index:016b}"


place = Exercise(
    "place",
    title="Page and offset",
    variable="place",
    points=1,
    given={"start": "the table's address", "index": "the entry wanted"},
    variants=pool(start=["250h", "268h", "348h", "370h"], index=[61, 75, 90]),
    answer=Parts(
        page=Number(
            lambda g: int(address_bits(g)[:9], 2),
            exact=True,
            mistakes=[
                Mistake(lambda g: int(g.start[:-1], 16) // 128, "The table starts on that page, but runs off its end."),
                Mistake(lambda g: int(address_bits(g)[:8], 2), "A page has 128 words, not 256."),
            ],
        ),
        offset=Number(
            lambda g: int(address_bits(g)[9:], 2),
            exact=True,
            mistakes=[
                Mistake(lambda g: g.index, "The offset counts from the start of the page, not of the table."),
                Mistake(lambda g: int(address_bits(g)[9:], 2) + 128, "An offset has 7 bits, so it ends at 127."),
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
    answer=Parts(
        wrapping=Number(
            lambda g: g.U + g.V + g.W,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: g.U + g.V + g.W - math.copysign(65536, g.U),
                    "That does not fit a word either. The second addition wraps too.",
                )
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
    answer=Assembly(
        boost_program,
        cases=lambda g, rng: {
            "quiet words": rng.integers(-16000, 16000, 30),
            "loud words": [32767, -32768, 30000, -30000, *rng.integers(-32768, 32768, 12)],
            "the smallest words": range(-4, 5),
        },
        expected=lambda g, words: [clipped(math.floor(int(x) * (1 + Fraction(g.G, 32768)) + HALF)) for x in words],
        max_cycles=lambda g, words: 10 * len(words) + 20,
        mistakes=[
            Mistake(altered(boost_program, "LAC   ONE,15", "ZAC"), "The sum is truncated. Start it from half a step."),
            Mistake(altered(boost_program, "SPM   1", "SPM   0"), "The product is added at half its size."),
            Mistake(
                altered(boost_program, "SOVM", "ROVM"), "Loud words wrap. The adder has to saturate at full scale."
            ),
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


def centered(g, words):
    blocks = [[int(word) for word in words[at : at + g.N]] for at in range(0, len(words), g.N)]
    return [word - math.floor(Fraction(sum(block), g.N)) + g.L for block in blocks for word in block]


center = Exercise(
    "center",
    title="A drifting sensor",
    variable="center",
    points=4,
    given={"N": "samples in a block", "L": "the level wanted"},
    variants=pool(N=[8, 16, 32], L=[-1500, 512, 2048]),
    answer=Assembly(
        center_program,
        cases=lambda g, rng: {
            "two random blocks": rng.integers(-9000, 9000, 2 * g.N),
            "a block far above zero": rng.integers(28000, 32768, g.N),
            "a block with a mean just below zero": [-1] + [0] * (g.N - 1),
            "a constant block after another": [0] * (g.N - 1) + [-20000] + [5] * g.N,
        },
        expected=centered,
        max_cycles=lambda g, words: (9 * g.N + 25) * len(words) // g.N + 20,
        mistakes=[
            Mistake(altered(center_program, "SACH  MEAN", "SACL  MEAN"), "The mean is in the other half of ACC."),
            Mistake(
                altered(center_program, "ZAC\n        RPTK  N-1", "ZAC\n        RPTK  N-2"),
                "The last word of the block is missing from the sum.",
            ),
            Mistake(altered(center_program, "ZAC", "NOP"), "The sum starts from whatever the last block left in ACC."),
            Mistake(altered(center_program, "ADD   L", "NOP"), "The blocks are moved to 0. The level is never added."),
        ],
    ),
    hints=[
        "Walk through the block three times: to read it, to add it up, and to correct and send it.",
        "The sum may not fit 16 bits. What shift on each `ADD` leaves the sum over $N$ in the high half of ACC?",
        "The first two walks are one repeated instruction each. Only the third needs `BANZ`.",
    ],
)

EXERCISES = [product, place, three_words, message, shift, boost, center]
