"""The private part of the sheet lab_04_goertzel: variants, judges, hints and known mistakes.

The references filter, search and use exact fractions where the solutions use formulas and shifts.
"""

import math
import re
from fractions import Fraction
from functools import cache

import numpy as np
from scipy import optimize, signal

from dsplab.checking import Assembly, Choice, Exercise, Mistake, Number, Parts, pool

FS = 8000


def angle(f):
    return 2 * np.pi * f / FS


def nearest(value):
    """Ties go up, as they do when half a step is added."""
    return math.floor(value + Fraction(1, 2))


@cache
def word_for(f):
    return round(-np.poly(np.exp([1j * angle(f), -1j * angle(f)]))[1].real * 2**14)


@cache
def mistuning(f):
    return np.angle(np.roots([1, -word_for(f) / 2**14, 1])).max() * FS / (2 * np.pi) - f


def unless_near(value, *others, rtol=0.0):
    """A mistake's answer, or None where it cannot be told from the right one, or from another mistake's."""
    return None if any(math.isclose(value, other, rel_tol=rtol) for other in others) else value


def altered(program, old, new):
    """A mistake's program: the right one with one piece of text changed."""

    def wrong(g):
        assert old in program(g), old
        return program(g).replace(old, new)

    return wrong


def once(program, words):
    """The mistake of leaving out the branch back, after which each test gets only so many words."""
    return Mistake(
        lambda g: re.sub(r"\bB +\w+\n$", "\n", program(g)),
        "It stops when it has been through once. Branch back for more input.",
        when=lambda outputs, g: all(len(sent) == words for sent in outputs),
    )


def word_at(omega):
    return 2**15 * math.cos(omega)


def own_mistuning(g, own):
    """A word in the wrong format is read back in that format."""
    scale = min([2**14, 2**15, 2**16], key=lambda scale: abs(scale - own.word))
    return math.acos(own.word / scale) * FS / (2 * math.pi) - g.f


def largest_mistuning(g):
    return unless_near(FS / (2 * np.pi) * 2**-16 / np.sin(angle(g.f)), abs(mistuning(g.f)), rtol=0.07)


tuning = Exercise(
    "tuning",
    title="Tuning a low note",
    variable="tuning",
    points=2,
    given={"f": "frequency wanted (Hz)"},
    variants=pool(f=range(40, 200, 5), where=lambda g: abs(mistuning(g.f)) > 0.09),
    practice=pool(f=range(47, 105), where=lambda g: g.f % 5 and abs(mistuning(g.f)) > 0.11)[:30],
    symbols={"word": "C", "tuned": "f_C"},
    answer=Parts(
        word=Number(
            lambda g: word_for(g.f),
            exact=True,
            mistakes=[
                Mistake(lambda g: round(2**14 * np.cos(angle(g.f))), "The coefficient is twice the cosine."),
                Mistake(lambda g: round(2**16 * np.cos(angle(g.f))), "That is Q15, and it does not fit in a word."),
                Mistake(
                    lambda g: unless_near(int(word_at(angle(g.f))), word_for(g.f)),
                    "You have dropped the decimals. Round to the nearest integer.",
                ),
                Mistake(
                    lambda g: 2**15,
                    "That takes the cosine as 1. Is your calculator set to radians, and did you keep eight digits?",
                ),
                Mistake(lambda g: round(word_at(angle(g.f) / 2)), "Your angle is half of ω, which is 2π f / fs."),
                Mistake(
                    lambda g: unless_near(round(word_at(g.f / FS)), 2**15, round(word_at(angle(g.f) / 2))),
                    "f / fs is in cycles per sample. The cosine needs radians.",
                ),
                Mistake(
                    lambda g: 2 * math.cos(angle(g.f)),
                    "That is the coefficient itself. Turn it into a Q14 word.",
                    when=lambda word, g: abs(word - 2 * math.cos(angle(g.f))) < 0.01,
                ),
            ],
        ),
        error=Number(
            lambda g: mistuning(g.f),
            unit="Hz",
            rtol=0.03,
            mistakes=[
                Mistake(lambda g: angle(mistuning(g.f)), "That is in rad/sample. Convert it to hertz."),
                Mistake(lambda g: g.f + mistuning(g.f), "That is the frequency itself. Subtract the one wanted."),
                Mistake(
                    lambda g: -mistuning(g.f),
                    "The sign is reversed. Take the real frequency less the one wanted: a larger word tunes lower.",
                ),
                Mistake(
                    lambda g: 0,
                    "That comes from the exact coefficient. Go back from the rounded word, and keep eight digits.",
                ),
                Mistake(largest_mistuning, "That is the most that rounding could do. Find what it does to this word."),
            ],
        ),
    ).following(error=own_mistuning),
    hints=[
        "Q14 means that the word is the value times $2^{14}$, rounded.",
        "Go backward from the *rounded* word to $\\omega$. Keep eight digits, as the cosine is very flat here.",
    ],
)


@cache
def impulse_response(f, N):
    return signal.lfilter([1], [1, -2 * np.cos(angle(f)), 1], signal.unit_impulse(N))


def ringing(g):
    return impulse_response(g.f, g.N)


def bits_for(size):
    return next(s for s in range(20) if 2**s > size)


def safe_shift(g):
    return bits_for(np.abs(ringing(g)).sum())


def tone_peak(g):
    """The last state, for a tone that is in step with the ringing."""
    return np.sum(ringing(g) ** 2) * np.sin(angle(g.f))


def other_shift(size):
    return lambda g: None if bits_for(size(g)) == safe_shift(g) else bits_for(size(g))


def suits_the_estimates(g):
    """The lab's formulas for a tone and for the worst input are only approximate."""
    is_close = abs(tone_peak(g) * 2 * np.sin(angle(g.f)) / g.N - 1) < 0.01
    return is_close and 0.1 < np.log2(np.abs(ringing(g)).sum()) % 1 < 0.9


headroom = Exercise(
    "headroom",
    title="Room to ring",
    variable="room",
    points=3,
    given={"f": "frequency of the filter (Hz)", "N": "samples in a block"},
    variants=pool(
        f=[350, 440, 480, 620],
        N=[240, 320, 400, 480, 560],
        where=lambda g: 0.08 < np.log2(np.abs(ringing(g)).sum()) % 1 < 0.9,
    ),
    practice=pool(f=[300, 400, 425, 450, 540, 600], N=[100, 160, 200, 280, 360, 640, 800], where=suits_the_estimates)[
        :30
    ],
    symbols={"peak": r"v_{\text{tone}}", "worst": r"v_{\text{worst}}", "shift": "s"},
    answer=Parts(
        peak=Number(
            tone_peak,
            rtol=0.03,
            mistakes=[
                Mistake(lambda g: g.N / 2, "That is |X|. The state is larger: look at its impulse response."),
                Mistake(lambda g: np.abs(ringing(g)).sum(), "That is for the worst input. A tone does a little less."),
                Mistake(
                    lambda g: 2 * tone_peak(g),
                    "That is twice too large. Check that ω is 2π f / fs, and that a squared sine averages 1/2.",
                ),
                Mistake(
                    lambda g: 1 / np.sin(angle(g.f)), "That is the ringing of one sample. A tone adds up N of them."
                ),
                Mistake(
                    lambda g: g.N / (2 * np.sin(np.radians(angle(g.f)))),
                    "Your calculator took ω as degrees. It is in radians.",
                ),
                Mistake(
                    lambda g: g.N / (2 * np.sin(g.f / FS)), "f / fs is in cycles per sample. The sine needs radians."
                ),
            ],
        ),
        shift=Number(
            safe_shift,
            exact=True,
            mistakes=[
                Mistake(other_shift(tone_peak), "That is enough for a tone, but a square wave would overflow."),
                Mistake(other_shift(lambda g: g.N / 2), "That makes room for |X|, but not for the state."),
                Mistake(lambda g: 2 ** safe_shift(g), "That is the divisor. Give its exponent."),
                Mistake(
                    lambda g: unless_near(safe_shift(g) - 1, bits_for(tone_peak(g)), bits_for(g.N / 2)),
                    "That divisor is smaller than the largest state. Round the logarithm up.",
                ),
                Mistake(
                    lambda g: safe_shift(g) + 1,
                    "That is safe, but not the least. The worst input meets |sin|, which averages 2/π and not 1.",
                ),
            ],
        ),
        error=Number(
            lambda g: math.hypot(*[2.0 ** safe_shift(g) / 32768 / math.sqrt(12)] * g.N),
            rtol=0.02,
            mistakes=[
                Mistake(lambda g: math.sqrt(g.N / 12), "That is in steps of the state. What is one step worth in X?"),
                Mistake(
                    lambda g: 2.0 ** (safe_shift(g) - 15) * g.N / math.sqrt(12),
                    "Uncorrelated errors add in power, not in amplitude.",
                ),
                Mistake(
                    lambda g: math.sqrt(g.N / 12) / 32768,
                    "That is the error in the scaled result. Undoing the shift enlarges it.",
                ),
                Mistake(
                    lambda g: 2.0 ** safe_shift(g) * math.sqrt(g.N / 12),
                    "That is in steps of the input. X is made of fractions: what is a Q15 step worth?",
                ),
                Mistake(
                    lambda g: 2.0 ** (safe_shift(g) - 15) / math.sqrt(12),
                    "That is one rounding. The state is rounded at every sample.",
                ),
                Mistake(
                    lambda g: 2.0 ** (safe_shift(g) - 15) * np.linalg.norm(ringing(g)) / math.sqrt(12),
                    "That is the error in the state. An error reaches X as a sample does, with a gain of size 1.",
                ),
            ],
        ),
    ).following(
        shift=lambda g, own: math.ceil(math.log2(4 / math.pi * own.peak)),
        error=lambda g, own: 2.0 ** (own.shift - 15) * math.sqrt(g.N / 12),
    ),
    hints=[
        "The impulse response from the input to the state is a sinusoid. What is its amplitude?",
        "The worst input has the sign of that response. The rounding errors enter where the scaled input does.",
    ],
)


def amplitude(g, q_sign=1):
    return abs(g.p - q_sign * g.q * np.exp(-1j * angle(g.f))) * 2**7 / 32768 / 50


def with_coefficient(g, c):
    """The amplitude that comes of a wrong c."""
    return math.sqrt(g.p**2 + g.q**2 - c * g.p * g.q) * 2**7 / 32768 / 50


def wrong_coefficient(index):
    """Without the 2, without the whole term, and in degrees."""

    def wrong(g):
        slips = [np.cos(angle(g.f)), 0, 2 * np.cos(np.radians(angle(g.f)))]
        found = [with_coefficient(g, c) for c in slips]
        return unless_near(found[index], amplitude(g), amplitude(g, -1), *found[:index], rtol=0.025)

    return wrong


def without_half(g):
    return unless_near(amplitude(g) / 2, amplitude(g, -1), with_coefficient(g, 2), rtol=0.025)


reading = Exercise(
    "reading",
    title="Reading the states",
    variable="amplitude",
    points=1,
    given={"f": "frequency of the filter (Hz)", "p": "the word v[99]", "q": "the word v[98]"},
    variants=pool(f=[800, 1040, 1200], p=[5200, 7400], q=[2100, 6300, 8800]),
    practice=pool(
        f=[720, 960, 1360],
        p=[-4600, 1500, 3800, 8200],
        q=[-2900, 4400, 9500],
        where=lambda g: amplitude(g) < 0.95 and without_half(g),
    )[:30],
    symbols={"size": r"\lvert X\rvert"},
    answer=Number(
        amplitude,
        rtol=0.01,
        mistakes=[
            Mistake(lambda g: amplitude(g, -1), "Check the sign of the term c p q."),
            Mistake(lambda g: amplitude(g) / 2**7, "The input was scaled down on its way in. Undo that."),
            Mistake(lambda g: amplitude(g) * 50, "That is |X|. How large is |X| for a tone of amplitude A?"),
            Mistake(wrong_coefficient(0), "The coefficient c is twice the cosine."),
            Mistake(wrong_coefficient(1), "p and q are not a real and an imaginary part. The power has a third term."),
            Mistake(wrong_coefficient(2), "That takes the cosine as nearly 1. Is your calculator set to radians?"),
            Mistake(without_half, "That is half the amplitude. A real tone gives |X| = A N / 2, and not A N."),
            Mistake(lambda g: amplitude(g) * 32768, "That is in steps. Give it as a fraction of full scale."),
            Mistake(lambda g: amplitude(g) / 2**14, "The input was divided by 2⁷, so to undo that you multiply."),
            Mistake(
                lambda g: amplitude(g) ** 2 * 50 * 2**8, "p² + q² − c p q is the square of |X|. Take its root first."
            ),
        ],
    ),
    hints=[
        "Find $\\lvert X\\rvert$ in steps first. Its square is $p^2 + q^2 - cpq$, with $c = 2\\cos\\omega$.",
        "One step is $2^{-15}$, the input was divided by $2^7$, and a tone gives $\\lvert X\\rvert = AN/2$.",
    ],
)


@cache
def threshold_for(snr):
    return optimize.brentq(lambda rho: 10 * np.log10(rho / (1 - rho)) - snr, 1e-6, 1 - 1e-6)


@cache
def longest_block(samples, in_a_row):
    def always_fills(N):
        return all((start + samples) // N - math.ceil(start / N) >= in_a_row for start in (0, 1, N - 1))

    return max(N for N in range(2, samples) if always_fills(N))


def solved_backward(g):
    ratio = 10 ** (g.snr / 10)
    return unless_near(ratio / (1 - ratio), threshold_for(g.snr / 2), rtol=0.025)


def one_less_noise(g):
    others = threshold_for(g.snr / 2), 1 - threshold_for(g.snr), g.snr / (1 + g.snr)
    return unless_near(1 - 10 ** (-g.snr / 10), *others, rtol=0.025)


receiver_plan = Exercise(
    "receiver_plan",
    title="A receiver to order",
    variable="plan",
    points=2,
    given={"snr": "SNR at which keys may start to vanish (dB)", "press": "shortest press (ms)"},
    variants=pool(snr=[-7, -5, -2, 2], press=[50, 60, 70, 90]),
    practice=pool(snr=[-8, -6, -4, -3, 1, 3, 4, 5, 6], press=[40, 45, 48, 55, 64, 65, 75, 80, 85, 100])[::3],
    symbols={"snr": r"\text{SNR}_{\text{dB}}", "press": "T", "ratio": "r", "samples": "L"},
    answer=Parts(
        threshold=Number(
            lambda g: threshold_for(g.snr),
            rtol=0.01,
            mistakes=[
                Mistake(lambda g: threshold_for(g.snr / 2), "The SNR is a ratio of powers: use 10 log, not 20 log."),
                Mistake(lambda g: 10 ** (g.snr / 10), "That is the SNR itself. The energy includes the tones too."),
                Mistake(lambda g: g.snr / (1 + g.snr), "The formula takes the SNR as a ratio, and not in decibels."),
                Mistake(
                    lambda g: 1 - threshold_for(g.snr), "That is the noise's share of the energy. Give the tones'."
                ),
                Mistake(one_less_noise, "That takes the noise as a share of the tones' energy. The whole holds both."),
                Mistake(solved_backward, "ρ / (1 − ρ) gives the SNR from the purity. Solve it for ρ."),
                Mistake(lambda g: 100 * threshold_for(g.snr), "That is in percent. Give a share between 0 and 1."),
            ],
        ),
        length=Number(
            lambda g: longest_block(8 * g.press, 3),
            exact=True,
            mistakes=[
                Mistake(
                    lambda g: 8 * g.press // 3,
                    "Three such blocks fit only if the press starts just as a block does.",
                    when=lambda length, g: abs(length - 8 * g.press / 3) < 1,
                ),
                Mistake(lambda g: 8 * g.press, "That is the whole press. It must hold three blocks, however it falls."),
                Mistake(
                    lambda g: 8 * g.press // 5,
                    "That is safe, but not the longest. Only the wait for the first whole block is wasted.",
                ),
                Mistake(lambda g: 2 * g.press + 0.25, "That is the bound. A block is a whole number of samples."),
                Mistake(
                    lambda g: g.press / 4,
                    "That is in milliseconds. Give it in samples.",
                    when=lambda length, g: abs(length - g.press / 4) < 1,
                ),
            ],
        ),
    ),
    hints=[
        "What share of the energy do the tones hold at that SNR?",
        "Draw the blocks, and start the press at the worst moment. How many of its samples are wasted?",
    ],
)

fault = Exercise(
    "fault",
    title="A fault report",
    variable="cause",
    points=1,
    answer=Choice(
        "d",
        reasons={
            "a": "Overflow needs a loud input, and could not leave a power standing through block after block.",
            "b": "A mistuned filter reads too little during the press. In silence it still reads 0.",
            "c": "From rest, silence leaves every state at exactly 0, whether it is truncated or rounded.",
            "e": "The threshold only judges the powers. It does not change them.",
        },
    ),
    hints=["Where are the poles of a Goertzel filter?", "What does such a filter do when its input stops?"],
)


def filter_program(g):
    return f"""
N       .set  {g.N}
WORD    .set  {g.C}
        .bss  V,2
        .bss  X,1
        .bss  COEF,1
        .bss  ONE,1
        LDPK  6
        LALK  WORD
        SACL  COEF
        LACK  1
        SACL  ONE
        LARP  AR1
BLOCK   ZAC
        SACL  V
        SACL  V+1
        LARK  AR1,N-1
SAMPLE  IN    X,PA0
        LAC   X,9
        ADD   ONE,13
        SUB   V+1,14
        LT    V
        MPY   COEF
        LTD   V
        SACH  V,2
        BANZ  SAMPLE
        OUT   V,PA1
        OUT   V+1,PA1
        B     BLOCK
"""


def last_states(g, words):
    found = []
    for block in np.reshape(words, (-1, g.N)).tolist():
        v = [0, 0]
        for x in block:
            v.append(nearest(Fraction(x, 32) + Fraction(g.C, 16384) * v[-1] - v[-2]))
        found += [v[-1], v[-2]]
    return found


def filter_cases(g, rng):
    in_step = np.sin(np.arccos(g.C / 32768) * np.arange(g.N, 0, -1))
    return {
        "three blocks of noise": rng.integers(-20000, 20000, 3 * g.N),
        "the worst input, and then silence": np.append(np.where(in_step < 0, -32768, 32767), [0] * g.N),
        "a faint signal": rng.integers(-40, 40, g.N),
    }


one_filter = Exercise(
    "one_filter",
    title="One filter",
    variable="one_filter",
    points=3,
    given={"N": "samples in a block", "C": "the coefficient, in Q14"},
    variants=pool(N=[12, 16, 20], C=[26510, 21281, -18205, -24917]),
    practice=pool(N=[6, 8, 10], C=[word_for(f) for f in (697, 770, 852, 941, 1209, 1336, 1477, 1633, 2600, 3100)]),
    answer=Assembly(
        filter_program,
        cases=filter_cases,
        expected=last_states,
        max_cycles=lambda g, words: 12 * len(words) + 12 * len(words) // g.N + 20,
        mistakes=[
            Mistake(
                altered(filter_program, "B     BLOCK", "LARK AR1,N-1\n B SAMPLE"),
                "The states are carried over from block to block. Clear both.",
            ),
            Mistake(altered(filter_program, "LTD   V", "APAC"), "v[n-2] stays 0. The old v[n-1] has to move up."),
            Mistake(
                altered(filter_program, "LTD   V\n        SACH  V,2", "APAC\n SACH V,2\n DMOV V"),
                "Both states hold v[n]. Move v[n-1] up before you store over it.",
            ),
            Mistake(
                altered(filter_program, "X,9", "X,5"),
                "The input is 16 times too small. The sum has 14 bits below the step: where does x/32 go in it?",
            ),
            Mistake(altered(filter_program, "SUB   V+1", "ADD   V+1"), "v[n-2] is added, and should be subtracted."),
            Mistake(
                altered(filter_program, "V,PA1\n        OUT   V+1", "V+1,PA1\n OUT V"),
                "The two states are right, but v[N-1] must be sent first.",
            ),
            Mistake(
                altered(filter_program, "SACH  V,2", "SACH  V,1"),
                "The state is stored at half its size. C is Q14, so SACH must drop 14 bits, and not 15.",
            ),
            Mistake(
                altered(filter_program, "X,9", "X,14"), "The input is not divided by 32. Load it with a smaller shift."
            ),
            Mistake(
                altered(filter_program, "V+1,14", "V+1,15"),
                "v[n-2] is doubled. The Q14 product has 14 bits below the step, not 15.",
            ),
            once(filter_program, words=2),
            Mistake(altered(filter_program, "ADD   ONE,13", "NOP"), "The state is truncated. Add half a step first."),
            Mistake(altered(filter_program, "ONE,13", "ONE,15"), "That is half a step of the high word, not of v."),
            Mistake(
                altered(filter_program, "LAC   X,9", "LAC X,11\n SACH X\n LAC X,14"),
                "x/32 is cut to a word before it is added. Put it in the sum with all its bits, and round once.",
            ),
        ],
    ),
    hints=[
        "The product of a Q14 coefficient and a state has 14 bits below the step. Line everything else up with it.",
        "With one filter you need no pointers. Keep $v[n-2]$ one address above $v[n-1]$, and let `LTD` do two jobs.",
    ],
)


def ending_program(g):
    return f"""
COSINE  .set  {g.cosine}
SINE    .set  {g.sine}
        .bss  V,2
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
PAIR    IN    V,PA0
        IN    V+1,PA0
        LAC   V,15
        ADD   ONE,14
        LT    V+1
        MPY   TURN
        MPYS  TURN+1
        SACH  Y,1
        OUT   Y,PA1
        LAC   ONE,14
        APAC
        SACH  Y,1
        OUT   Y,PA1
        B     PAIR
"""


def complex_results(g, words):
    turn = complex(g.cosine, -g.sine) / 32768  # products of two words are exact in floating point
    results = [p - turn * q for p, q in np.reshape(words, (-1, 2)).tolist()]
    return [nearest(Fraction(part)) for y in results for part in (y.real, y.imag)]


def misplaces_the_products(outputs, g):
    """The largest states are p alone, twice, and then q alone. Doubled products may wrap."""
    p_alone, q_alone = outputs[1][:4], outputs[1][6:]
    right = np.array([g.cosine, -g.sine])
    errors = [(q_alone - factor * right + 32768) % 65536 - 32768 for factor in (0.5, 2)]
    return p_alone.tolist() == [32767, 0, -32768, 0] and any(np.abs(error).max() <= 2 for error in errors)


def turn_at(f):
    return {"cosine": round(32768 * math.cos(angle(f))), "sine": round(32768 * math.sin(angle(f)))}


def makes_ties(turn):
    """Only an odd word can put a result halfway between two words."""
    return turn["cosine"] % 2 or turn["sine"] % 2


with_phase = Exercise(
    "with_phase",
    title="Keeping the phase",
    variable="ending",
    points=2,
    given={"cosine": "cos ω, in Q15", "sine": "sin ω, in Q15"},
    variants=[turn_at(f) for f in (600, 750, 900, 1100, 1300, 1700, 2400, 2900)],
    practice=[turn_at(f) for f in range(315, 3800, 70) if abs(f - 2000) > 50 and makes_ties(turn_at(f))][:30],
    symbols={"cosine": "W_c", "sine": "W_s"},
    answer=Assembly(
        ending_program,
        cases=lambda g, rng: {
            "random states": rng.integers(-16000, 16000, 32),
            "the largest states": [32767, 0, -32768, 0, 0, 32767, 0, -32768],
            "results that lie halfway between two words": [5, 16384, 5, -16384, -7, 8192],
        },
        expected=complex_results,
        max_cycles=lambda g, words: 10 * len(words) + 20,
        mistakes=[
            Mistake(altered(ending_program, "APAC", "SPAC"), "That is the conjugate. Two minus signs meet in Im y."),
            Mistake(altered(ending_program, "MPYS", "MPYA"), "The real part adds q cos ω, and should subtract it."),
            Mistake(altered(ending_program, "LACK  1", "LACK  0"), "The results are truncated. Add half a step."),
            once(ending_program, words=2),
            Mistake(
                altered(ending_program, "LDPK  6", "LDPK  6\n        SPM   1"),
                "p is right, and the products are out by a factor of 2 beside it. A product of two Q15 words needs "
                "one shift to the left, from SPM or from SACH.",
                when=misplaces_the_products,
            ),
            Mistake(
                altered(ending_program, "LAC   V,15", "LAC   V,14"),
                "p comes out at half its size. These products have 15 bits below the step: line p up with them.",
            ),
            Mistake(
                altered(ending_program, "ONE,14", "ONE,15"),
                "You add a whole step. SACH with a shift of 1 drops 15 bits: what is half a step then?",
            ),
            Mistake(
                altered(ending_program, "LAC   ONE,14\n", "\n"),
                "The real part is still in ACC when the imaginary part is added. Start that sum afresh.",
            ),
        ],
    ),
    hints=[
        "Write $e^{-j\\omega} = \\cos\\omega - j\\sin\\omega$, and collect the real and imaginary parts.",
        "These factors are Q15, so the products have 15 bits below the step. T can hold $q$ for both.",
    ],
)


def modem_program(g):
    return f"""
WORD0   .set  {word_for(g.f0)}
WORD1   .set  {word_for(g.f1)}
        .bss  U,2           ; the states of the filter for 0
        .bss  V,2           ; and for 1
        .bss  COEF,2
        .bss  HALVES,2      ; c p / 2 for each
        .bss  X,1
        LDPK  6
        LALK  WORD0
        SACL  COEF
        LALK  WORD1
        SACL  COEF+1
        LARP  AR1
BLOCK   ZAC
        SACL  U
        SACL  U+1
        SACL  V
        SACL  V+1
        LARK  AR1,15
SAMPLE  IN    X,PA0
        LAC   X,9
        SUB   U+1,14
        LT    U
        MPY   COEF
        LTD   U
        SACH  U,2
        LAC   X,9
        SUB   V+1,14
        LT    V
        MPY   COEF+1
        LTD   V
        SACH  V,2
        BANZ  SAMPLE
        LT    U
        MPY   COEF
        LTP   V
        SACH  HALVES,1
        MPY   COEF+1
        PAC
        SACH  HALVES+1,1
        SQRA  V
        LTP   V+1
        MPY   V+1
        MPYA  HALVES+1
        SPAC
        SQRS  U             ; ACC is now the power for 1
        SQRS  U+1
        MPYS  HALVES
        APAC
        APAC                ; less the power for 0
        BGZ   MARK
        ZAC
        B     SEND
MARK    LACK  1
SEND    SACL  X
        OUT   X,PA1
        B     BLOCK
"""


# The loud and the faint test send known bits, in random phases, so that a mistake can be told by which of them fails.
LOUD_BITS = [0, 1, 1, 0, 1, 0, 0, 1, 0, 1]
FAINT_BITS = [1, 0, 0, 1, 0, 1, 1, 0]


def wrapped_power(blocks, f, shift):
    """The power that a filter finds in each block, if its states wrap at full scale."""
    c, p, q = 2 * math.cos(angle(f)), 0, 0
    for x in blocks.T:
        p, q = (x / 2**shift + c * p - q + 1) % 2 - 1, p
    return p**2 + q**2 - c * p * q


@cache
def hardest_blocks(f0, f1):
    """Loud blocks, some with a little of the other tone, chosen so that too small a shift misreads them.

    Most blocks would not do: a state that has wrapped is still larger than that of a filter which hears nothing.
    """
    rng = np.random.default_rng(0)
    sizes, phases = rng.uniform(0.7, 1, (200, 1)), rng.uniform(0, 2 * np.pi, (2, 200, 1))
    rivals = sizes * rng.choice([0, 0.25], (200, 1))
    chosen = []
    for bit, shift in zip(LOUD_BITS, [0, 0, 1, 1, 2, 2, 3, 3, 4, 4], strict=True):
        sent, other = (f1, f0) if bit else (f0, f1)
        blocks = sizes * np.cos(angle(sent) * np.arange(16) + phases[0])
        blocks = np.clip(blocks + rivals * np.cos(angle(other) * np.arange(16) + phases[1]), -1, 1)
        lead = wrapped_power(blocks, sent, shift) - wrapped_power(blocks, other, shift)
        chosen.append(blocks[np.argmin((lead + 2) % 4 - 2)])  # ACC wraps too, at ±2
    return np.rint(32767 * np.ravel(chosen)).astype(int)


def modem_cases(g, rng):
    def sent(bits, size, noise):
        f = np.where(bits, g.f1, g.f0)[:, None]
        x = size * np.cos(angle(f) * np.arange(16) + rng.uniform(0, 2 * np.pi, f.shape))
        return np.rint(32767 * (x + size * noise * rng.uniform(-1, 1, x.shape))).astype(int).ravel()

    return {
        "a moderate signal in noise": sent(rng.permutation([0, 1] * 4), 0.04, 0.5),
        "a signal at full scale": np.append(sent(LOUD_BITS, 1, 0), hardest_blocks(g.f0, g.f1)),
        "a faint signal": sent(FAINT_BITS, 0.002, 0.2),
    }


def stronger_bin(g, words):
    spectra = np.abs(np.fft.fft(np.reshape(words, (-1, 16))))
    return spectra[:, g.f1 // 500] > spectra[:, g.f0 // 500]


def reads(loud, faint):
    """Recognizes a receiver by how it reads those two tests: "right", "inverted" or "wrong"."""

    def outcome(words, bits):
        if len(words) != len(bits) or not set(words) <= {0, 1}:
            return "no bits"
        return {0: "right", len(bits): "inverted"}.get(np.count_nonzero(words != bits), "wrong")

    return lambda outputs, g: (outcome(outputs[1], 2 * LOUD_BITS), outcome(outputs[2], FAINT_BITS)) == (loud, faint)


modem = Exercise(
    "modem",
    title="A modem",
    variable="modem",
    points=4,
    given={"f0": "the tone for a 0 (Hz)", "f1": "the tone for a 1 (Hz)"},
    variants=pool(f0=[1000, 1500, 2500, 3000], f1=[1000, 1500, 2500, 3000], where=lambda g: g.f0 != g.f1),
    practice=pool(f0=range(500, 4000, 500), f1=range(500, 4000, 500), where=lambda g: g.f0 != g.f1),
    symbols={"word0": "C_0", "word1": "C_1"},
    answer=Assembly(
        modem_program,
        cases=modem_cases,
        expected=stronger_bin,
        max_cycles=lambda g, words: 25 * len(words) + 30,
        mistakes=[
            Mistake(
                altered(modem_program, "BGZ", "BLZ"),
                "Every bit is inverted. Which tone stands for a 1?",
                when=reads(loud="inverted", faint="inverted"),
            ),
            Mistake(
                altered(modem_program, "X,9", "X,12"),
                "A faint signal is read, and a loud one is not, so a state or a power overflows. Scale it down.",
                when=reads(loud="wrong", faint="right"),
            ),
            Mistake(
                altered(modem_program, "BGZ   MARK", "SACH X\n LAC X\n BGZ MARK"),
                "A faint signal is lost. Its powers are too small to show in a high word, so keep all 32 bits, and "
                "scale the input down no further than you must.",
                when=reads(loud="right", faint="wrong"),
            ),
            Mistake(
                altered(modem_program, "B     BLOCK", "LARK  AR1,15\n  B  SAMPLE"),
                "Loud and faint signals are both misread. Check that all four states are cleared for each block, that "
                "each filter has its own coefficient, and that the powers are compared in all 32 bits.",
                when=reads(loud="wrong", faint="wrong"),
            ),
            once(modem_program, words=1),
        ],
    ),
    hints=[
        "Run two filters side by side. To choose the shift, bound their states by $2N/(\\pi\\sin\\omega)$.",
        "Only the sign of the difference of the powers matters, so build that difference in ACC and never store it.",
        "`SQRS` subtracts the last product and squares a word. `MPYS` subtracts it and multiplies.",
    ],
)

EXERCISES = [tuning, headroom, reading, receiver_plan, fault, one_filter, with_phase, modem]
