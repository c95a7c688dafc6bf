"""Both syntaxes, pasted listings, error messages, and the disassembler."""

import numpy as np
import pytest

from dsplab import c25

NEW = """\
; a table, summed
N       .set    3
        .bss    SUM,1
        .text
START:  LDPK    SUM/128
        LRLK    AR1, SUM        ; pointer
        ZAC
        RPTK    N - 1
        MAC     TABLE,*,AR1
DONE:   B       DONE
TABLE   .word   1, -2, 7FFFh
        .end
"""
OLD = """\
* A TABLE, SUMMED
       IDT  'SUM'
N      EQU  3
       DORG >300
SUM    BSS  1          THE TOTAL
       AORG 0
START  LDPK 6          PAGE OF SUM, IN B1
       LRLK 1,SUM      * POINTER
       ZAC             ADD NOTHING YET
       RPTK N-1        - THREE TIMES
       MAC  TABLE,*,1  ACC=(1/2) H X
DONE
       B    $
TABLE  DATA ?1,-2,>7FFF
       END
This is not read.
"""
WORDS = [0xC806, 0xD100, 0x0300, 0xCA00, 0xCB02, 0x5D89, 9, 0xFF80, 7, 1, 0xFFFE, 0x7FFF]
PASTED = {
    "as written": str,
    "lower case": str.lower,
    "CRLF and a byte-order mark": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no indentation": lambda text: "\n".join(line.lstrip() for line in text.splitlines()),
    "all indented": lambda text: "\n".join("    " + line for line in text.splitlines()),
    "tabs": lambda text: text.replace("    ", "\t"),
    "typography": lambda text: text.replace("-", "−").replace(" ", "\xa0"),
}


@pytest.mark.parametrize("source", [NEW, OLD], ids=["new", "old"])
@pytest.mark.parametrize("change", PASTED)
def test_both_syntaxes_however_pasted(source, change):
    program = c25.assemble(PASTED[change](source))
    assert program.words == WORDS
    assert {name.upper(): value for name, value in program.symbols.items()} == {
        "N": 3,
        "SUM": 0x300,
        "START": 0,
        "DONE": 7,
        "TABLE": 9,
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_in_any_usual_encoding(tmp_path, encoding):
    (tmp_path / "sum.asm").write_text("; ±1 µs\n" + NEW, encoding=encoding)
    program = c25.assemble(tmp_path / "sum.asm")
    assert program.words == WORDS and "±1 µs" in program.listing


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (" .word 10,0Ah,>A,0xA,1010b,?1010,'A',$,2+3*4,-7/2,1<<4|1", [10] * 6 + [65, 0, 14, 0xFFFD, 17]),
        (" .q15 0.5,-1,0.99999", [0x4000, 0x8000, 0x7FFF]),
        ("L BANZ L\n NORM  the default", [0xFB90, 0, 0xCEA2]),
        ("B .set 3\nLAC B\nSUB LAC B\nCALL SUB\nEND B END", [0x2003, 0x2003, 0xFE80, 1, 0xFF80, 4]),
        ("X .set Y+1\nY .set 2\n LACK X - offset of x", [0xCA03]),
        (" SACL *+,,AR2\n OUT DXR,PA15", [0x60AA, 0xEF01]),
        ('A .usect "B0",2\n .space 17\nZ BES 1\n .word A,Z', [0x200, 3]),
    ],
)
def test_spellings(source, words):
    assert c25.assemble(source).words == words


def test_sections_and_the_entry():
    program = c25.assemble(' .ds 300h\nK .word 5\n .sect "vectors"\n B GO\n .text\n NOP\nGO LDPK 6\n LAC K')
    cpu = c25.Cpu(program)
    assert (program.symbols["GO"], cpu.run(), cpu.acc) == (0x21, "end", 5)
    assert c25.assemble(" .ps 0FA00h\n NOP\n .entry\n NOP").entry == 0xFA01


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (" LAK 5", "LAK is not an instruction.*mean .*LAC"),
        ("LAK 5", "LAK is not an instruction"),
        ("APAK", "mean APAC"),
        (" LACC 5", "Here it is LAC"),
        (" LACK 300", "0 to 255.*Use LALK"),
        (" LAC #5", "no # operands"),
        (" LALK 0.5", "32768"),
        (" LALK FFh", "0FFh"),
        (" B LOPP", "mean LOOP"),
        (" ADD *+,AR2", r"shift must come here.*\*\+,0,AR2"),
        (" LT 60h,AR2", "indirect"),
        (" ADD 60h 8", "comma"),
        (" LACK 5 +1", "blank"),
        (" SACH 60h,8", "0 to 7"),
        (" MAC 20h", "address is missing"),
        (" LT *AR1", "LARP"),
        (" LDPK 300h", "128"),
        ("LOOP NOP", "already defined, on line 1"),
        ("X .set X+1", "itself"),
        (" .word 70000", "16 bits"),
        (" .word (1", "not closed"),
        (" .word 1/0", "zero"),
        (" .word 1<<999999", "shift"),
        (" DATA >2+3*4", "left to right"),
        (" SST *,AR1", "LARP"),
        (' .include "x.asm"', "Paste"),
    ],
)
def test_an_error_gives_the_line_the_cause_and_a_way_out(line, message):
    with pytest.raises(c25.AssemblyError, match=f"Line 2 .*{message}") as caught:
        c25.assemble(f"LOOP NOP\n{line}")
    assert caught.value.line == 2


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (" RPTK 3\n ADDK 1", "cannot be repeated"),
        (" NOP\n AORG 0\n NOP", "already in use"),
        (" DORG 300h\n NOP", "data section"),
        (" .bss X,N\nN .set 2", "further down"),
        ("fir.asm", "pathlib"),
        (" NOP\n" * 500_000, "limit"),
        (b"NOP", "is text"),
    ],
    ids=range(7),
)
def test_other_refusals(source, message):
    with pytest.raises((TypeError, ValueError), match=message):
        c25.assemble(source)


def test_no_garbled_source_raises_anything_else():
    rng = np.random.default_rng(0)
    for _ in range(1500):
        text = list([NEW, OLD][rng.integers(2)])
        for place in rng.integers(len(text), size=3):
            text[place] = rng.choice(["", *" \n,*;:'\"()>$-+9Aé"])
        try:
            assert all(0 <= word <= 0xFFFF for word in c25.assemble("".join(text)).words)
        except c25.AssemblyError as error:
            assert error.line


def test_every_word_survives_disassembly():
    for words in np.random.default_rng(0).permutation(0x10000).reshape(2, -1):
        source = c25.disassemble(words)
        assert c25.assemble(source).words == words.tolist()
        assert source.count(".word") < 0.4 * len(words)


@pytest.mark.parametrize("amount", [4700, -3100, 100])
def test_a_constant_used_as_an_address_is_explained(amount):
    with pytest.raises(ValueError, match="If it is meant as a number"):
        c25.Cpu(c25.assemble(f"AMOUNT .set {amount}\n LDPK 6\n ADDH AMOUNT")).run()
