"""Slips that would assemble and pick a wrong word, beside the right programs that look like them."""

import pytest

from dsplab import c25

NAMES = "N .set 4\n .bss A,1\n .bss B,1\n .bss SUM,4\nLOOP LDPK 6\n"


def refusal(source):
    with pytest.raises((c25.AssemblyError, c25.ProgramError)) as caught:
        c25.Cpu(c25.assemble(source)).run(1000)
    return str(caught.value)


@pytest.mark.parametrize(
    "line",
    [
        " .bss X 4",
        " .bss X      4",
        " .bss X N",
        " .bss X N+1",
        " .bss X 4 delay line",
        " .bss X 4   ; delay line",
        " .word 8192 4096",
        " .word 8192    4096    2048",
        " .word 1,2 3,4",
        " .word 1 -2",
        " .word 1 -2 3",
        " .word 1 N",
        " .word 1 2    the taps",
        " DATA >2000 >1000",
        " .q15 0.5 -0.25 .125",
        " ADD A B",
        " ADD  A  b",
        " MPY A B   product",
        " LAC A 15",
        " LAC A N",
        " LAC A      N",
        " LAC A N-1",
        " LAC A 0Fh",
        " LAC A 15    half a step",
        " LAC A 15 # half a step",
        " SACL *+ 0,AR2",
        " BANZ LOOP *-,AR1",
        " B LOOP *+",
        " MAC LOOP *-",
        " LARK AR1 N",
    ],
)
def test_a_forgotten_comma(line):
    with pytest.raises(c25.AssemblyError, match="Line 6 .*would be taken as a comment. Put a comma"):
        c25.assemble(NAMES + line)


@pytest.mark.parametrize(
    ("line", "comment"),
    [
        (" ADD A", " B is next"),
        (" ADD A", "     SUM"),
        (" ADD A", "\tB"),
        (" ADD B", " A+B"),
        (" LAC A", " a"),
        (" LAC A", " N times"),
        (" LAC A", " 2 times too small"),
        (" LAC A", " *"),
        (" LAC A", " # load"),
        (" LAC A", " // load"),
        (" LAC A,15", "   N"),
        (" B LOOP", " loop"),
        (" SACL A", " done"),
        (" .bss X,4", " 4 words"),
        (" .bss X", "    16 bit sample"),
        (" .word 8192", " 0.25"),
        (" .word 8192", " 1/4"),
        (" .word 8192", "    2000h"),
        (" .word 27980", " 697 Hz"),
        ("H0 .word 5", " H0"),
        (" .q15 0.5", " 16384"),
    ],
)
def test_a_comment_needs_no_semicolon(line, comment):
    with_it, without = c25.assemble(NAMES + line + comment), c25.assemble(NAMES + line)
    assert (with_it.words, with_it.symbols) == (without.words, without.symbols)


@pytest.mark.parametrize(
    "source",
    [
        "A .word 5\nB .word 22\n LT A\n MPY B",
        " LDPK 6\n LT A\n IDLE\nA .word 5",
        " LAC A+1\n IDLE\nA DATA 5,6",
        " LDPK 6\n SACL A\n IDLE\nA .q15 0.5",
        " ZAC\n SACL A\n LAC A\n IDLE\nA BSS 1",
        " .bss X,8\n LDPK 6\n SACL A\n LAC A\n IDLE\nA .word 0",
        " .ps 0FA00h\nA .word 5\n LT A",
        "A .word 5\nC .set A\n LT C",
        "A NOP\n LAC A",
        "A .word 5\n BLKD A,60h",
        "A .word 5\n LARK AR0,A\n LT *",
        " LRLK AR0,A\n RPTK 2\n NOP\n NOP\n LT *\n IDLE\nA .word 5",
    ],
)
def test_program_memory_is_not_data(source):
    assert "A is in program memory" in refusal(source) and ".data" in refusal(source)


@pytest.mark.parametrize(
    "source",
    [
        " .data\nA .word 22\n .text\n LDPK 6\n LAC A",
        " AORG 300h\nA BSS 1\n AORG 0\n LDPK 6\n LACK 22\n SACL A\n LAC A",
        " LDPK 6\n LACK 22\n SACL A\n LAC A\n IDLE\nA .word 0",
        " LACK A\n TBLR 60h\n LAC 60h\n IDLE\nA .word 22",
        " .data\nA .word 1,22\n .text\n LDPK 6\n LAC A+1-300h",
        " .data\nA .word 1,22\n .text\n LDPK 6\n LAC (A+1)&7Fh",
        " .data\nBASE .word 1\nA .word 22\n .text\n LDPK 6\n LAC A-BASE",
        "N .set 2\n .data\nA .word 1,2,22\n .text\n LDPK 6\n LAC A+2*N-2",
        "PERIOD .set 3\n LACK 22\n SACL PERIOD\n ZAC\n ADD PERIOD",
    ],
)
def test_unusual_ways_to_the_right_word(source):
    cpu = c25.Cpu(c25.assemble(source))
    cpu.run()
    assert cpu.acc == 22


@pytest.mark.parametrize("line", ["ADD A+B", "LAC 3*A", "LAC A*B", "LAC A/2", "LAC A>>1", "LAC B-A", "SACL A + B"])
def test_arithmetic_on_variables(line):
    message = refusal(f"{NAMES} SACL A\n SACL B\n {line}")
    assert "Line 8" in message and "Operands are addresses" in message and "LDPK" not in message


@pytest.mark.parametrize(("mnemonic", "other"), [("MPY", "MPYK"), ("ADD", "ADDK")])
@pytest.mark.parametrize(("page", "value"), [(6, 1638), (6, 8192), (6, -900), (6, 100), (6, 0), (0, 3), (0, 40)])
def test_a_constant_as_an_operand(mnemonic, other, page, value):
    store = " SACL X" if page else ""
    message = refusal(f"TAP1 .set {value}\n .bss X,1\n LDPK {page}\n{store}\n {mnemonic} TAP1")
    assert "Operands are addresses" in message and other in message and "Put LDPK" not in message


@pytest.mark.parametrize("indent", ["", "  ", "HERE "])
@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("MUL A", "Here it is MPY"),
        ("mul B", "Here it is MPY"),
        ("MULL A", "here it is MPY"),
        ("JMP LOOP", "Here it is B."),
        ("JMP END", "Here it is B."),
        ("GOTO LOOP", "Here it is B."),
        ("JNZ LOOP", "Here it is BNZ"),
        ("# comment", "Use ;"),
        ("#LAC A", "Use ;"),
        ("// add it", "Use ;"),
        ("/* comment */", "Use ;"),
        ("LAC A# comment", "Use ;"),
        ("LAC A// comment", "Use ;"),
        ("LAC A//comment", "; for a comment"),
    ],
)
def test_habits_from_other_languages(indent, line, advice):
    message = refusal(f"{NAMES}END NOP\n{indent}{line}")
    assert message.startswith("Line 7") and advice in message


def test_another_processors_mnemonic_may_be_a_label():
    assert c25.assemble("MUL ZAC\nHALT B HALT\nSTORE\n B MUL").words == [0xCA00, 0xFF80, 1, 0xFF80, 0]


def test_a_notebook_shows_the_message_alone():
    with pytest.raises(c25.AssemblyError) as caught:
        c25.assemble(" LAK 5")
    assert caught.value._render_traceback_() == [f"AssemblyError: {caught.value}"]


@pytest.mark.parametrize(
    "source",
    [
        "QR EQU 2\n LDPK 4\n LAC QR",
        " DORG 0\nPR BSS 2\nQR BSS 1\n AORG 0\n LDPK 4\n LAC QR",
        "QR EQU 2\n LDPK 0\n SACL IMR\n LDPK 4\n LAC QR",
        "QR EQU 2\n B GO\nUSE LAC QR\n RET\nGO LDPK 4\n CALL USE\n LDPK 6",
    ],
)
def test_a_name_for_an_offset_is_the_word_that_the_program_uses(source):
    cpu = c25.Cpu(c25.assemble(source))
    cpu.data["QR"] = 77
    assert cpu.data["TIM"] == 0xFFFF and cpu.data[0x202] == 77
    assert (cpu.run(), cpu.acc, cpu.data["qr"], cpu.data.signed("QR")[0]) == ("end", 77, 77, 77)


def test_without_ldpk_the_page_is_the_processors():
    cpu = c25.Cpu(c25.assemble("QR EQU 2\n LAC QR"))
    cpu.dp, cpu.data["QR"] = 5, 77
    assert cpu.data[0x282] == 77


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("QR EQU 2\n LDPK 4\n SACL QR\n LDPK 5\n SACL QR", "one page"),
        ("QR EQU 2\n LDP 60h\n SACL QR", "one page"),
        ("QR EQU 2\n LDPK 4\n LACK QR", "the number 2"),
        (" IDLE\nQR .word 5", "program memory"),
    ],
)
def test_a_name_that_is_no_one_data_word(source, message):
    with pytest.raises(ValueError, match=message):
        c25.Cpu(c25.assemble(source)).data["QR"] = 1


def test_data_memory_is_not_program():
    source = " .data\nH .word 5\n .text\n LDPK 6\n MAC H,H"
    assert "H is in data memory" in refusal(source)
    with pytest.raises(ValueError, match="H is in data memory"):
        c25.Cpu(c25.assemble(source)).run(until="H")
