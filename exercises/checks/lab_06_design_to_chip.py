"""The private part of the sheet lab_06_design_to_chip: variants, judges, hints and known mistakes.

The references search, perturb and use exact fractions where the solutions use formulas and the generator.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
from scipy import signal

from dsplab import codegen, iir, structures
from dsplab.checking import Array, Assembly, Choice, Design, Exercise, Mistake, Number, Parts, Status, Verdict, pool
from dsplab.spec import Spec


def gains(g, sign=-1):
    return np.array([*g.b, sign * g.a[1], sign * g.a[2]])


def least_shift(g):
    return next(s for s in range(7) if abs(gains(g)).max() * 2 ** (15 - s) < 32767.5)


def row_for(g, shift, sign=-1):
    return np.insert(np.rint(gains(g, sign) * 2.0 ** (15 - shift)), 1, 0)


def five_words(g, rounding=np.rint):
    return rounding(gains(g) * 2 ** (15 - least_shift(g)))


def cut_row(g):
    cut = five_words(g, np.trunc)
    return None if np.array_equal(cut, five_words(g)) else np.insert(cut, 1, 0)


def section(f, gain):
    b, a = signal.cheby1(2, 1, f, "highpass", fs=8000)
    return {"b": (gain * b).round(5).tolist(), "a": a.round(5).tolist()}


one_row = Exercise(
    "one_row",
    title="One row of a header",
    variable="row",
    points=2,
    given={"b": "numerator", "a": "denominator"},
    variants=[section(f, gain) for f in (300, 450, 600, 750) for gain in (1.9, 3.7)],
    practice=[section(f, gain) for f in (200, 350, 500, 650, 800, 900, 950, 1000) for gain in (0.9, 1.7, 3.3, 6.5)],
    answer=Parts(
        post_shift=Number(
            least_shift,
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: 1 if least_shift(g) > 1 else None,
                    "That would hold the feedback. Look at the numerator too.",
                ),
                Mistake(lambda g: least_shift(g) + 1, "That is the shift of SACH, or one more than you need."),
                Mistake(lambda g: 15 - least_shift(g), "That is the number of fraction bits, which is 15 - s."),
                Mistake(
                    lambda g: 2 ** least_shift(g) if least_shift(g) > 1 else None,
                    "That is the factor by which the coefficients are divided. The post-shift is its exponent.",
                ),
                Mistake(0, "With no post-shift the words are Q15, which holds only sizes below 1."),
            ],
        ),
        words=Array(
            lambda g: np.insert(five_words(g), 1, 0),
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: row_for(g, least_shift(g), sign=1),
                    "The feedback has SciPy's signs. CMSIS adds its products.",
                ),
                Mistake(
                    lambda g: np.insert(five_words(g), 3, 0),
                    "The padding does not go where a0 was. It follows b0.",
                ),
                Mistake(lambda g: np.append(five_words(g), 0), "The padding does not go at the end. It follows b0."),
                Mistake(cut_row, "The fractions are cut off. Round each word to the nearest integer."),
                Mistake(five_words, "Those are the five coefficients. A CMSIS row also has a word of padding."),
                Mistake(
                    lambda g: np.delete(row_for(g, least_shift(g), sign=1), 1),
                    "Two things: a CMSIS row has a word of padding, and it adds its feedback products, "
                    "where SciPy subtracts.",
                ),
                Mistake(
                    lambda g: np.insert(five_words(g), 3, 2 ** (15 - least_shift(g))),
                    "The denominator's leading 1 is not stored. The sixth word is padding.",
                    when=lambda words, g: abs(words[3]) == 2 ** (15 - least_shift(g)),
                ),
                Mistake(
                    lambda g: row_for(g, 0),
                    "Those are Q15, and do not fit 16 bits. Divide by 2 to the post-shift first.",
                ),
                Mistake(
                    lambda g: row_for(g, 1) if least_shift(g) > 1 else None,
                    "Those are Q14, and the largest does not fit 16 bits. Use your post-shift.",
                ),
            ],
        ),
    ).following(words=lambda g, own: row_for(g, own.post_shift)),
    hints=[
        "Which power of two first exceeds the size of every coefficient?",
        "Look at the comment above the table in section 6.6.",
    ],
)


@cache
def low_pass(cutoff, fs):
    return signal.butter(2, cutoff, fs=fs)


def worst_change(g, q=2.0**-14, top=3, bottom=2):
    """The numerator grown by all of its roundings, and the denominator shrunk by all of its own."""
    b, a = low_pass(g.cutoff, g.fs)
    return 20 * math.log10((1 + top * q / 2 / b.sum()) / (1 - bottom * q / 2 / a.sum()))


room = Exercise(
    "room",
    title="Room for rounding",
    variable="change",
    points=2,
    given={"cutoff": "cutoff (Hz)", "fs": "sample rate (Hz)"},
    variants=pool(cutoff=[180, 220, 260, 300], fs=[12000, 16000, 22050]),
    practice=pool(cutoff=[200, 240, 280, 350, 400, 500, 640, 800], fs=[8000, 11025, 16000, 24000]),
    symbols={"cutoff": "f_c"},
    answer=Number(
        worst_change,
        unit="dB",
        rtol=0.02,
        mistakes=[
            Mistake(lambda g: worst_change(g, q=2.0**-13), "Rounding moves a coefficient by half the spacing at most."),
            Mistake(
                lambda g: worst_change(g, q=2.0**-15),
                "That is half the answer. Either you used Q15, which is not this post-shift's grid, or 10 "
                "log for 20 log.",
            ),
            Mistake(lambda g: worst_change(g) / 8.686, "That is the change as a fraction. Turn it into decibels."),
            Mistake(
                lambda g: worst_change(g, top=0),
                "That counts two roundings. The bound takes all five at their worst, the numerator's too.",
            ),
            Mistake(lambda g: worst_change(g, bottom=3), "The denominator's leading 1 is not stored, so not rounded."),
            Mistake(
                lambda g: worst_change(g, bottom=0),
                "That counts the numerator's three roundings. The denominator has two more.",
            ),
            Mistake(
                lambda g: worst_change(g, bottom=-2),
                "That is one rounding's worth. Five add up if the numerator grows while the denominator shrinks.",
            ),
        ],
    ),
    hints=[
        "At 0 Hz, each polynomial is the sum of its coefficients.",
        "What is the spacing $q$ for this post-shift? And how do $B$ and $A$ compare, where the gain is 1?",
    ],
)


def most_sections(g, each, overhead=7, share=None):
    return max(k for k in range(200) if (overhead + each * k) * g.fs * 100 <= (share or g.share) * 10**7)


def highest_order(each, other, message):
    """For sections of `each` cycles. `message` is for an answer that takes the `other` number."""

    def right(g):
        return 2 * most_sections(g, each)

    def without_overhead(g):
        order = 2 * most_sections(g, each, overhead=0)
        return None if order == right(g) else order

    def in_all_the_time(g):
        order = 2 * most_sections(g, each, share=100)
        return None if order == 2 * most_sections(g, other) else order

    return Number(
        right,
        exact=True,
        mistakes=[
            Mistake(lambda g: most_sections(g, each), "That is the number of sections. What order do they make?"),
            Mistake(lambda g: 2 * most_sections(g, other), message),
            Mistake(
                without_overhead,
                "That is one section too many. Set aside the cycles that every sample needs, and then round down.",
            ),
            Mistake(
                lambda g: None if without_overhead(g) or right(g) + 2 == 2 * most_sections(g, other) else right(g) + 2,
                "The last of those sections does not quite fit. Round down.",
            ),
            Mistake(
                lambda g: right(g) + 1,
                "An odd order takes a whole section more. Round down to whole sections first, and then double.",
            ),
            Mistake(in_all_the_time, "That uses all of the chip's time. The filter may have only its share."),
        ],
    )


time_budget = Exercise(
    "time_budget",
    title="What fits in the time",
    variable="orders",
    points=2,
    given={"fs": "sample rate (Hz)", "share": "the filter's share of the time (%)"},
    variants=pool(fs=[32000, 44100, 48000], share=[40, 45, 50, 55, 60]),
    practice=pool(fs=[8000, 12000, 16000, 22050, 24000, 36000], share=[28, 32, 38, 65, 75, 80]),
    symbols={"share": "S"},
    answer=Parts(
        clipping=highest_order(19, other=13, message="That is without the fence. Clipping makes each section longer."),
        wrapping=highest_order(13, other=19, message="Without the fence, a section is six cycles shorter."),
    ),
    hints=[
        "How many cycles pass between two samples?",
        "Set aside what every sample needs. Only whole sections will do.",
    ],
)

mismatch = Exercise(
    "mismatch",
    title="The board disagrees",
    variable="cause",
    points=1,
    answer=Choice(
        "b",
        reasons={
            "a": "Rounding would change about half of the words, in quiet passages too, and only by a little.",
            "c": "A wrong post-shift makes another filter, which would differ at every level.",
            "d": "The same words go in, so the clock has no part in which words come out.",
            "e": "Both do the same integer arithmetic, so they would fall into the same limit cycle.",
        },
    ),
    hints=["Which differences depend on how loud the signal is?", "See the table in section 6.6."],
)


def cascade(rows, post_shift, words):
    """What CMSIS computes, for rows of b0, b1, b2, -a1, -a2."""
    for row in rows:
        x, y = [0, 0, *map(int, words)], [0, 0]
        for n in range(len(words)):
            total = sum(c * v for c, v in zip(row, [x[n + 2], x[n + 1], x[n], y[-1], y[-2]], strict=True))
            y.append(sorted([-32768, math.floor(Fraction(total * 2**post_shift, 32768)), 32767])[1])
        words = y[2:]
    return words


def header_variant(f, gain):
    sos = structures.scale_sections(signal.ellip(4, 1, 30, f, fs=8000, output="sos"))
    sos[1, :3] *= gain
    return {"coeffs": np.insert(codegen.quantize(sos, 2).words, 1, 0, axis=1).ravel().tolist()}


def header_rows(g):
    return [[g.coeffs[k], *g.coeffs[k + 2 : k + 6]] for k in (0, 6)]


def ported(g, post_shift=2, **options):
    return codegen.assembly(codegen.Table(header_rows(g), post_shift), **options)


port = Exercise(
    "port",
    title="The other way round",
    variable="ported",
    points=2,
    given={"coeffs": "the twelve words of the header"},
    variants=[header_variant(f, gain) for f in (900, 1100, 1300, 1500) for gain in (1.7, 2.1)],
    practice=[header_variant(f, gain) for f in range(850, 1800, 100) for gain in (1.5, 1.9, 2.3)],
    answer=Assembly(
        ported,
        cases=lambda g, rng: {
            "a quiet signal": rng.integers(-3000, 3000, 16),
            "a square wave at full scale": [32767] * 10 + [-32768] * 10,
        },
        expected=lambda g, words: cascade(header_rows(g), 2, words),
        max_cycles=lambda g, words: 45 * len(words) + 50,
        mistakes=[
            Mistake(lambda g: ported(g, 1), "The post-shift is wrong, and so every coefficient is halved."),
            Mistake(lambda g: ported(g, rounding=True), "You round the sums, and CMSIS truncates them."),
            Mistake(lambda g: ported(g, saturate=False), "Your sums wrap, and CMSIS clips them."),
            Mistake(
                lambda g: codegen.assembly(codegen.Table(header_rows(g)[::-1], 2)),
                "The stages are in the other order. The filter is the same, but it truncates and clips elsewhere.",
            ),
        ],
    ),
    hints=[
        "`codegen.Table(words, post_shift)` takes words that you already have, five to a row.",
        "Which column is the padding? And which of the generator's options match CMSIS?",
    ],
)


def band_variant(low, high):
    a = signal.butter(2, [low, high], "bandpass", fs=8000, output="sos")[:, 3:]
    sos = structures.scale_sections(np.hstack([[[1, 0, -1], [0.02, 0, -0.02]], a]))
    return dict(zip(("first", "second"), codegen.quantize(sos, 1).words.tolist(), strict=True))


def tuned_program(g):
    words = ",".join(str(row[k]) for row in (g.first, g.second) for k in (0, 3, 4))
    return f"""
        .bss  X,3
        .bss  U,3           ; the first section's output
        .bss  Y,2           ; y[n-1], y[n-2]
        .bss  COEF,6
        LDPK  6
        LARP  AR1
        LRLK  AR1,X
        ZAC
        RPTK  7
        SACL  *+
        RPTK  5
        BLKP  WORDS,*+
SAMPLE  IN    X,PA0
        LT    U+2
        MPY   COEF+2
        LTP   U+1
        MPY   COEF+1
        LTA   X+2
        MPY   COEF
        DMOV  X+1
        LTS   X
        MPY   COEF
        LTD   X
        SACH  U,2
        LT    Y+1
        MPY   COEF+5
        LTP   U+2
        MPY   COEF+3
        LTS   Y
        MPY   COEF+4
        DMOV  Y
        DMOV  U+1
        LTD   U
        MPY   COEF+3
        APAC
        SACH  Y,2
        OUT   Y,PA1
        B     SAMPLE
WORDS   .word {words}
"""


def without(*lines):
    def program(g):
        source = tuned_program(g)
        for line in lines:
            assert line in source, line
            source = source.replace(line, "NOP\n")
        return source

    return program


tuned = Exercise(
    "tuned",
    title="Beat the generator",
    variable="tuned",
    points=3,
    given={"first": "the first section's words, in Q14", "second": "the second section's"},
    variants=[band_variant(low, low + width) for low in (500, 700, 900, 1100) for width in (300, 400)],
    practice=[band_variant(low, low + width) for low in range(550, 1500, 100) for width in (250, 350, 450)],
    answer=Assembly(
        tuned_program,
        cases=lambda g, rng: {"random words": rng.integers(-12000, 12000, 24), "a click": [-32768] + [0] * 11},
        expected=lambda g, words: cascade([g.first, g.second], 1, words),
        max_cycles=lambda g, words: 30 * len(words) + 40,
        mistakes=[
            Mistake(without("DMOV  X+1\n"), "x[n-1] is never multiplied, but it still has to move up to x[n-2]."),
            Mistake(without("DMOV  X+1\n", "DMOV  U+1\n"), "Neither section moves its x[n-1] up, so x[n-2] stays 0."),
            Mistake(
                without("DMOV  U+1\n"), "The first section's output moves up only once, so its oldest word stays 0."
            ),
            Mistake(
                lambda g: without("DMOV  X+1\n")(g).replace("LTD   X\n", "LTD   X\n DMOV X+1\n"),
                "x[n] floods the input's delay line. Move x[n-1] up first, and then x[n].",
            ),
            Mistake(
                without("DMOV  Y\n"), "The last section's output is not delayed. No later section does it for you."
            ),
            Mistake(
                lambda g: tuned_program(g).replace("LTS", "LTA"),
                "You add the product of x[n-2] with b0. Its word is b2, which has the other sign.",
            ),
        ],
    ),
    hints=[
        "Print the generator's program with `saturate=False`. Which of its lines achieve nothing for these words?",
        "A word that is not multiplied must still be moved, by `DMOV`. And `LTP` starts a sum with no `ZAC`.",
    ],
)

TOO_LONG = "That takes more than three sections. Use the family that needs the lowest order, and a smaller margin."
DOES_NOT_FIT = "The generator refuses these sections."
NO_MARGIN = "The design meets the mask, but its stored words do not. Leave a margin, and check that it is scaled."
CLIPS = "The words meet the mask, but a steady tone of amplitude 0.9 would clip inside the cascade."


def mask(g):
    return Spec((g.hum - 30, g.hum + 36), (g.hum - 4, g.hum + 4), 0.3, 40, fs=2000)


def as_stored(sos, given, by_mask):
    """Sections must still meet the mask as words, with room for a tone at each section's output."""
    if len(sos) > 3:
        return Verdict.wrong(diagnosis=TOO_LONG)
    try:
        stored = codegen.quantize(sos).sos
    except ValueError as refusal:
        return Verdict.wrong(f"It says: {refusal}.", diagnosis=DOES_NOT_FIT)
    verdict = by_mask(stored)
    if verdict.status is not Status.RIGHT:
        if not mask(given).measure(sos).meets:
            return verdict
        details = verdict.message.removeprefix(verdict.diagnosis).strip()
        return replace(verdict, message=f"{NO_MARGIN} {details}", diagnosis=NO_MARGIN)
    peak = max(abs(signal.freqz_sos(stored[:count], 8192)[1]).max() for count in range(1, len(stored) + 1))
    if 0.9 * peak >= 1:
        return Verdict.wrong(f"It would reach {0.9 * peak:.2f}.", diagnosis=CLIPS, credit=0.5)
    return verdict


@cache
def designed(spec, ripple, attenuation):
    return structures.scale_sections(iir.design(replace(spec, ripple_db=ripple, attenuation_db=attenuation), "ellip"))


def lopsided(g, factor):
    sos = designed(mask(g), 0.2, 42).copy()
    sos[0, :3] *= factor
    sos[-1, :3] /= factor
    return sos


def unless_it_survives(sos, g):
    return None if mask(g).measure(codegen.quantize(sos).sos).meets else sos


hum = Exercise(
    "hum",
    title="A filter to order",
    variable="sections",
    points=4,
    given={"hum": "frequency to remove (Hz)"},
    variants=pool(hum=[150, 180, 200, 240, 250, 300, 350, 360]),
    practice=pool(hum=range(160, 860, 20)),
    symbols={"hum": "f_h", "order": "P", "post_shift": "s", "ripple_db": "R", "attenuation_db": "A"},
    answer=Design(
        mask,
        sections=True,
        judge=as_stored,
        example=lambda g: designed(mask(g), 0.2, 42),
        mistakes=[
            Mistake(lambda g: np.tile(designed(mask(g), 0.2, 42), (2, 1)), TOO_LONG),
            Mistake(lambda g: lopsided(g, 1000), DOES_NOT_FIT),
            Mistake(lambda g: unless_it_survives(designed(mask(g), 0.3, 40), g), NO_MARGIN),
            Mistake(lambda g: lopsided(g, 1.2), CLIPS),
        ],
    ),
    hints=[
        "Write the `Spec`, and judge `codegen.quantize(sections).sos` by it, as the checker will.",
        "Design to a stricter copy of it, with the family that needs the lowest order, and then scale.",
    ],
)

EXERCISES = [one_row, room, time_budget, mismatch, port, tuned, hum]
