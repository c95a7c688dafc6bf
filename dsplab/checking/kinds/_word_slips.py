"""The likely cause, where a fixed-point program's words are not the right ones."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from dsplab import c25

Words = NDArray[np.int64]

_LIMITS = (-32768, 32767)
_FEW_STEPS = 2


def _near(words: Words, others: Words, steps: int) -> bool:
    """Modulo 2¹⁶, since a result that is too large wraps."""
    return bool((np.abs((words - others + 32768) % 65536 - 32768) <= steps).all())


def _causes(words: Words, right: Words, cpu: c25.Cpu) -> Iterator[tuple[object, str]]:
    yield cpu.overruns, "Samples were lost, because the program was still busy when the next one came."
    yield not len(words), "Nothing comes out. Check the port's number, and that the program reaches its output."
    yield len(words) == 1 < len(right), "It stops after one sample. Branch back for the next."
    yield len(words) != len(right), "The count is wrong. RPTK k and a BANZ loop from k both run k + 1 times."
    yield (
        not words.any(),
        "Nothing but zeros comes out. Does each product leave P, and is the result stored where it is read?",
    )
    differs, is_large = words != right, np.abs(right).max() > 64
    yield (
        np.isin(right[differs], _LIMITS).all(),
        "It wraps where it should saturate. SOVM limits ACC, but SACH never does.",
    )
    yield (
        np.isin(words[differs], _LIMITS).all(),
        "It saturates where it should not. Look at OVM, and at each partial sum.",
    )
    yield (
        is_large and _near(words, right, _FEW_STEPS),
        "Only the last bits differ. Look at where you round or truncate: SACH drops bits, and never rounds.",
    )
    yield (
        _near(words, -right, _FEW_STEPS * is_large),
        "The sign is reversed. Look at ADD against SUB, or APAC against SPAC.",
    )
    for bits in range(1, 9) if is_large else ():
        advice = "Check the shift of SACH, and SPM: a product of two Q15 words needs one shift to the left."
        yield _near(words, right >> bits, 1), f"Every word is {2**bits} times too small. {advice}"
        yield _near(words, right << bits, 2**bits), f"Every word is {2**bits} times too large. {advice}"
    if len(right) > 3:
        yield (words[1:] == right[:-1]).all(), "The output is one sample late. Look at the order of the stores."
        yield (words[:-1] == right[1:]).all(), "The output is one sample early. Look at where the delay line moves."
        yield (words == right[::-1]).all(), "The words are in reverse order."
    yield not cpu.sxm, "SXM is 0, so negative words are loaded as large positive ones."
    yield cpu.ov and differs.mean() < 0.5, "Most words are right, and ACC overflowed on the way."
    # With feedback a slip spreads, and only the first word that it touches shows it plainly.
    first = int(np.argmax(differs))
    word, wanted = int(words[first]), int(right[first])
    if abs(wanted) > 64:
        yield abs(word - wanted) == 1, "The first wrong word is one step off. Look at what the sum starts from."
        for bits in range(1, 4) if first == 0 else ():
            advice = "Check the shifts, and SPM."
            yield (
                abs(word - (wanted >> bits)) <= 1 < abs(word),
                f"The first word is {2**bits} times too small. {advice}",
            )
            yield abs(word - (wanted << bits)) <= 2**bits, f"The first word is {2**bits} times too large. {advice}"
    yield (
        len(right) > 3 and not differs[0] and differs.mean() > 0.5,
        "It starts right. Look at any terms that are still 0 then, and at what one sample leaves for the next: "
        "the delay line, ACC, P and the pointers.",
    )


def likely_cause(words: Words, right: Words, cpu: c25.Cpu) -> str:
    return next((cause for applies, cause in _causes(words, right, cpu) if applies), "")
