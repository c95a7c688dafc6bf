"""From second-order sections to a table of 16-bit words, and from that to C25 assembly or a CMSIS-DSP header."""

import re
from dataclasses import dataclass

import numpy as np

from dsplab._core.filter_forms import parse_filter
from dsplab._core.types import FilterLike, Integers, Reals
from dsplab._core.validate import finite_array, whole_number
from dsplab.structures import cascade_sections

__all__ = ["Table", "assembly", "c_header", "quantize"]

_LARGEST_WORD = 32767  # in size: CMSIS adds products in pairs in 32 bits, which two words of -32768 can overflow
_LARGEST_POST_SHIFT = 6  # SACH shifts by at most 7
_MOST_SECTIONS = 127  # CMSIS counts them in an int8_t
_MOST_SECTIONS_ON_A_PAGE = 15  # 8 words each, and 5 more, in 128
_LONGEST_NAME = 48  # with its suffix, within the 63 characters that C promises to tell apart
_COLUMNS = "b0, b1, b2, -a1, -a2"


def _stable(a1: float, a2: float) -> bool:
    return parse_filter(([1], [1, a1, a2])).is_stable()


@dataclass(frozen=True, eq=False)
class Table:
    """A stable cascade as a chip stores it. `quantize` makes one, and so can you, from words of your own.

    Parameters
    ----------
    words : array_like
        A row b0, b1, b2, -a1, -a2 for each of up to 127 sections, in integers within ±32767. Each is its coefficient
        times 2**(15 - post_shift).
    post_shift : int
        In bits, from 0 to 6. With 1, the words are Q14.

    Examples
    --------
    >>> Table([[4096, 0, 0, 24576, -12288]], 1).sos
    array([[ 0.25,  0.  ,  0.  ,  1.  , -1.5 ,  0.75]])
    """

    words: Integers
    post_shift: int

    def __post_init__(self) -> None:
        words = finite_array(self.words, "words")
        if words.ndim != 2 or words.shape[1] != 5 or not 1 <= len(words) <= _MOST_SECTIONS:
            six = ". Leave out a CMSIS row's padding, and give SciPy's sections to `quantize`"
            raise ValueError(
                f"words has a row {_COLUMNS} for each of 1 to {_MOST_SECTIONS} sections, not the shape {words.shape}"
                + (six if words.shape[-1:] == (6,) else "")
            )
        if (words != np.rint(words)).any() or np.abs(words).max() > _LARGEST_WORD:
            raise ValueError(f"words must be integers within ±{_LARGEST_WORD}; `quantize` makes them from sections")
        object.__setattr__(self, "post_shift", whole_number(self.post_shift, "post_shift", 0, _LARGEST_POST_SHIFT))
        object.__setattr__(self, "words", words.astype(np.int64))
        self.words.flags.writeable = False
        for number, (b0, b1, b2, _, a1, a2) in enumerate(self.sos, 1):
            where = f"in Q{15 - self.post_shift}, section {number}"
            # Rounding a stable design can reach the edge of the triangle, but not get well past it.
            if abs(a1) > 1 + a2 + 2 ** (self.post_shift - 14) and _stable(-a1, -a2):
                raise ValueError(
                    f"{where} is unstable, and would be stable with the signs of its last two words changed. "
                    f"A row is {_COLUMNS}, where SciPy has a1 and a2"
                )
            if not _stable(a1, a2):
                raise ValueError(
                    f"{where} has a pole on or outside the unit circle. If the design is stable, it needs finer "
                    "words: lower the sample rate, widen the band, or use a smaller post-shift"
                )
            if not (b0 or b1 or b2):
                raise ValueError(
                    f"{where} has a numerator of zeros, so nothing would come out. Share the gain among the "
                    "sections with structures.scale_sections, or if that is done, lower the sample rate"
                )

    @property
    def sos(self) -> Reals:
        """The filter that the words make, as SciPy's sections."""
        gains = self.words * [1, 1, 1, -1, -1] / 2 ** (15 - self.post_shift)
        return np.ascontiguousarray(np.insert(gains, 3, 1, axis=1))  # sosfilt takes no other layout


def quantize(sos: FilterLike, post_shift: int | None = None) -> Table:
    """Round SciPy's second-order sections to the nearest words.

    The sections keep their order and their gains, so scale them first. A filter is refused if a coefficient reaches
    about ±64, or if rounding makes it unstable or silent.

    Parameters
    ----------
    sos : array_like, sympy.Expr or dlti
        A row [b0, b1, b2, 1, a1, a2] for each section. A formula H(z) or a `dlti` is first split, as by
        `structures.cascade_sections`.
    post_shift : int, optional
        In bits, up to 6. By default it is the least that holds every coefficient.

    Returns
    -------
    Table
        The 16-bit `words`, and their `post_shift`.

    Examples
    --------
    >>> table = quantize([[0.1, 0.2, 0.1, 1, -1.2, 0.6]])
    >>> table.words, table.post_shift
    (array([[ 1638,  3277,  1638, 19661, -9830]]), 1)
    """
    parsed = parse_filter(sos, analog=False)
    if parsed.analog is False:  # such a form has no way to spell out its sections
        parsed = parse_filter(cascade_sections(parsed))
    sections = parsed.sections
    if sections is None:
        raise ValueError(
            "sos must be an array with a row [b0, b1, b2, 1, a1, a2] for each section; "
            "structures.cascade_sections makes one from any other form"
        )
    if fault := parsed.instability():
        raise ValueError(f"even before rounding, the filter is {fault}")
    gains = sections[:, [0, 1, 2, 4, 5]] / sections[:, 3:4] * [1, 1, 1, -1, -1]
    sizes = np.abs(gains).max(axis=1)
    shifts = range(_LARGEST_POST_SHIFT + 1)
    fitting = [shift for shift in shifts if sizes.max() < (_LARGEST_WORD + 0.5) / 2 ** (15 - shift)]
    largest = f"section {sizes.argmax() + 1} has a coefficient of size {sizes.max():.6g}"
    if not fitting:
        raise ValueError(
            f"{largest}, and the words end just below {2**_LARGEST_POST_SHIFT}. Share the gain among the sections "
            "with structures.scale_sections, try them in another order, or lower the gain"
        )
    shift = fitting[0] if post_shift is None else whole_number(post_shift, "post_shift", 0, _LARGEST_POST_SHIFT)
    if shift not in fitting:
        raise ValueError(f"{largest}, which needs a post_shift of at least {fitting[0]}, not {shift}")
    return Table(np.rint(gains * 2 ** (15 - shift)), shift)


def _checked(table: object) -> Table:
    if not isinstance(table, Table):
        raise TypeError(f"table must be the result of codegen.quantize(sos), not {type(table).__name__}")
    return table


def _line(operation: str, operands: str = "", comment: str = "", label: str = "") -> str:
    code = f"{label:8}{operation:6}{operands}"
    return f"{code:27} ; {comment}" if comment else code.rstrip()


def _constants(post_shift: int, rounding: bool, saturate: bool) -> dict[str, str]:
    """The words that follow the table: each one's name, and its line."""
    lines = {}
    if saturate:
        lines["FENCE"] = _line(".word", f"{2**15 - 2 ** (14 - post_shift)}", "FENCE: from full scale to the end of ACC")
    if rounding:
        lines["HALF"] = _line(".word", f"{2 ** (14 - post_shift)}", "HALF")
    return lines


def _set_up(table: Table, rounding: bool, saturate: bool) -> list[str]:
    count = len(table.words)
    lines = [_line(".bss", f"S{k},3", f"section {k}'s output" if k else "the input") for k in range(count + 1)]
    lines += [_line(".bss", f"C{k},5", f"section {k}'s words") for k in range(1, count + 1)]
    constants = _constants(table.post_shift, rounding, saturate)
    lines += [_line(".bss", f"{name},1") for name in constants]
    lines += [
        "",
        _line(".text"),
        _line("SPM", "0", label="START"),
        _line("ROVM", "", "partial sums may wrap, as long as the total fits"),
        _line("LDPK", "6"),
        _line("LARP", "AR1"),
        _line("LRLK", "AR1,S0"),
        _line("ZAC"),
        _line("RPTK", f"{3 * (count + 1) - 1}"),
        _line("SACL", "*+", "start from rest"),
        _line("RPTK", f"{table.words.size + len(constants) - 1}"),
        _line("BLKP", "WORDS,*+", "copy the table to data memory"),
    ]
    return lines


def _section(k: int, post_shift: int, rounding: bool, saturate: bool) -> list[str]:
    x, y, words = f"S{k - 1}", f"S{k}", f"C{k}"
    clip = [
        _line("SOVM", "", "clip, against each end of ACC"),
        *(_line(operation, "FENCE") for operation in ("ADDH", "SUBH", "SUBH", "ADDH")),
        _line("ROVM"),
    ]
    return [
        f"; ---- Section {k}",
        _line("LAC", "HALF", "half a step, to round") if rounding else _line("ZAC"),
        _line("LT", f"{y}+2"),
        _line("MPY", f"{words}+4", "-a2 y[n-2]"),
        _line("LTA", f"{y}+1"),
        _line("MPY", f"{words}+3", "-a1 y[n-1]"),
        _line("LTA", f"{x}+2"),
        _line("MPY", f"{words}+2", "b2 x[n-2]"),
        _line("LTD", f"{x}+1"),
        _line("MPY", f"{words}+1", "b1 x[n-1]"),
        _line("LTD", x),
        _line("MPY", words, "b0 x[n]"),
        _line("APAC"),
        *(clip if saturate else []),
        _line("SACH", f"{y},{1 + post_shift}", f"y[n]: drop {15 - post_shift} bits"),
    ]


def assembly(table: Table, *, rounding: bool = False, saturate: bool = True) -> str:
    """A C25 program for up to 15 sections in direct form I, from Q15 words on port 0 to port 1.

    A sample takes an estimated 7 cycles, and 19 for each section, or 13 without clipping.

    The defaults give the words of CMSIS-DSP's `arm_biquad_cascade_df1_q15`, as long as each sum fits the 32-bit
    accumulator, which holds 2**(1 + post_shift) times full scale. Past that the chip can clip to the wrong end.

    Parameters
    ----------
    table : Table
        The cascade's words, as from `quantize`.
    rounding : bool
        Whether each section's sum goes to the nearest word, ties upward. Otherwise it is truncated.
    saturate : bool
        Whether the sum is then clipped. Otherwise it wraps.

    Returns
    -------
    str
        The source, for `c25.assemble`.

    Examples
    --------
    >>> from dsplab import c25
    >>> cpu = c25.Cpu(c25.assemble(assembly(quantize([[0.5, 0, 0, 1, -0.5, 0]]))))
    >>> cpu.feed(0, [100, 0, 0])
    >>> cpu.run(), cpu.output(1)
    ('input', array([50, 25, 12]))
    """
    count, shift = len(_checked(table).words), table.post_shift
    if count > _MOST_SECTIONS_ON_A_PAGE:
        raise ValueError(
            f"the filter has {count} sections, and one data page holds {_MOST_SECTIONS_ON_A_PAGE}; "
            "widen the transition bands, or use an elliptic design"
        )
    for name, flag in (("rounding", rounding), ("saturate", saturate)):
        if not isinstance(flag, bool | np.bool_):
            raise TypeError(f"{name} must be True or False, not {flag!r}")
    rounding, saturate = bool(rounding), bool(saturate)
    lines = [
        f"; A cascade of biquads in direct form I, made by dsplab.codegen. Sections: {count}.",
        f"; Port 0: Q15 samples. Port 1: the output. Coefficients are Q{15 - shift}.",
        f"; Sums are {'rounded' if rounding else 'truncated'}, and {'clipped' if saturate else 'wrap'} on overflow.",
        "; Each signal has three words, for its three latest samples.",
        "",
        *_set_up(table, rounding, saturate),
        "",
        _line("IN", "S0,PA0", label="SAMPLE"),
        *(line for k in range(1, count + 1) for line in _section(k, shift, rounding, saturate)),
        "; ---- The output, which no later section delays",
        _line("OUT", f"S{count},PA1", label="SEND"),
        _line("DMOV", f"S{count}+1"),
        _line("DMOV", f"S{count}"),
        _line("B", "SAMPLE"),
        "",
        f"; ---- The table: {_COLUMNS}",
    ]
    for k, row in enumerate(table.words):
        lines.append(_line(".word", ",".join(map(str, row)), label="" if k else "WORDS"))
    lines += _constants(shift, rounding, saturate).values()
    return "\n".join(lines) + "\n"


def c_header(table: Table, name: str) -> str:
    """A C header for CMSIS-DSP's `arm_biquad_cascade_df1_q15`, which needs only <stdint.h> itself.

    Parameters
    ----------
    table : Table
        The cascade's words, as from `quantize`.
    name : str
        Up to 48 ASCII letters, digits and single underscores between them, starting with a letter.

    Returns
    -------
    str
        Text that defines the array `name_coeffs`, and `NAME_STAGES`, `NAME_POST_SHIFT` and `NAME_STATE_WORDS`.

    Examples
    --------
    >>> print(c_header(quantize([[0.5, 0, 0, 1, -0.5, 0]]), "smooth").splitlines()[-4])
        16384,      0,      0,      0,  16384,      0,
    """
    _checked(table)
    if not isinstance(name, str):
        raise TypeError(f'name must be text, such as "lowpass", not {type(name).__name__}')
    # A leading or a doubled underscore would make names that C or C++ reserves.
    if len(name) > _LONGEST_NAME or not re.fullmatch(r"[A-Za-z](_?[A-Za-z0-9])*", name):
        raise ValueError(
            f"{name[:60]!r} cannot start a C identifier here. Use up to {_LONGEST_NAME} ASCII letters, digits and "
            'single underscores between them, with a letter first, as in "hum_50"'
        )
    upper = name.upper()
    rows = "\n".join("  " + "".join(f"{word:7}," for word in row) for row in np.insert(table.words, 1, 0, axis=1))
    return f"""\
/* A cascade of Q15 biquads for CMSIS-DSP, made by dsplab.codegen. After including arm_math.h:
 *
 *   static q15_t state[{upper}_STATE_WORDS];
 *   static arm_biquad_casd_df1_inst_q15 filter;
 *
 * Once:
 *   arm_biquad_cascade_df1_init_q15(&filter, {upper}_STAGES, {name}_coeffs, state, {upper}_POST_SHIFT);
 * For each block of samples:
 *   arm_biquad_cascade_df1_q15(&filter, input, output, block_size);
 */
#ifndef {upper}_BIQUADS_H
#define {upper}_BIQUADS_H

#include <stdint.h>

#define {upper}_STAGES {len(table.words)}
#define {upper}_POST_SHIFT {table.post_shift}
#define {upper}_STATE_WORDS (4 * {upper}_STAGES)

/* Each row is b0, 0, b1, b2, -a1, -a2 in Q{15 - table.post_shift}. The 0 is padding. */
static const int16_t {name}_coeffs[6 * {upper}_STAGES] = {{
{rows}
}};

#endif
"""
