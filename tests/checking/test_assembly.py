"""Programs as answers."""

import re

import numpy as np
import pytest

from dsplab import c25
from dsplab._commands.sheets.blanking import blank_code
from dsplab.checking import Assembly, Mistake
from tests.checking.test_kinds import judge

TEMPLATE = " ZAC\n SACL 61h\n SOVM\nLOOP IN 60h,0\n{}\n SACH 62h\n OUT 62h,1\n DMOV 60h\n B LOOP"
BODY = " ZALH 60h\n ADDH 61h"
SUM = Assembly(
    TEMPLATE.format(BODY),
    cases=lambda g, rng: {"quiet noise": rng.integers(-3000, 3000, 30), "loud noise": rng.integers(-32768, 32768, 30)},
    expected=lambda g, x: np.clip(np.convolve(x, [1, 1])[:-1], -32768, 32767),
    max_cycles=lambda g, x: 5 + 9 * len(x),
    mistakes=[Mistake(TEMPLATE.format(" ZALH 60h\n SUBH 61h"), "That is the difference.")],
)


def test_another_route_passes_as_text_or_assembled():
    source = TEMPLATE.format(" zalh 61h\n addh 60h  newest last")
    assert judge(SUM, source).credit == judge(SUM, c25.assemble(source)).credit == 1


@pytest.mark.parametrize(
    ("source", "credit", "words"),
    [
        (
            TEMPLATE.format(" ZALH 61h\n NEG\n ADDH 60h"),
            0,
            "That is the difference. For quiet noise, .* sample 1: it gives",
        ),
        (TEMPLATE.format(" LAC 60h,15\n ADD 61h,15"), 0, "2 times too small"),
        (TEMPLATE.format(BODY + "\n SFL"), 0, "2 times too large"),
        (TEMPLATE.format(BODY + "\n NEG"), 0, "sign is reversed"),
        (TEMPLATE.format(BODY + "\n SUBK 1"), 0, "last bits"),
        (TEMPLATE.format(" ROVM\n" + BODY), 0.25, "should saturate.* loud noise"),
        (TEMPLATE.format(" ADDH 60h"), 0, "starts right"),
        (TEMPLATE.format(BODY + "\n RPTK 5\n NOP"), 0.5, "483 cycles, and the budget is 275. Line 8, `NOP`"),
        (TEMPLATE.format(BODY).replace("62h,1", "62h,2"), 0, "goes to port 2"),
        (TEMPLATE.format(BODY).replace(" OUT 62h,1", ""), 0, "Nothing comes out"),
        (TEMPLATE.format("L NOP").replace("B LOOP", "B L"), 0, "without reading any"),
        (TEMPLATE.format(BODY + "\n B ON\nON NOP").replace(" B LOOP", " OUT 62h,1"), 0, "with input left"),
        (TEMPLATE.format(BODY).replace(" B LOOP", ""), 0, "after one sample"),
        (TEMPLATE.format(" ZALH 63h"), 0, "line 5.*nothing has been stored"),
        (TEMPLATE.format("L NOP\n B L"), 0, "still running"),
        (TEMPLATE.format(" ZALX 60h"), 0, "does not assemble.*Line 5"),
        (5, 0, "text is needed"),
    ],
)
def test_feedback_names_the_cause(source, credit, words):
    verdict = judge(SUM, source)
    assert verdict.credit == credit and re.search(words, verdict.message), verdict.message


HANDLER = " B GO\n .ps 1Ah\n B GOT\n .ps 20h\nGO LACK 10h\n SACL IMR\nW IDLE\n B W\nGOT LAC DRR\n SACL DXR\n EINT\n RET"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("10h", "1", "never runs"),
        ("10h", "10", "IMR holds 10h"),
        ("SACL DXR", "NOP", "Nothing is stored in DXR"),
        ("SACL DXR", "OUT DRR,1", "goes to port 1"),
        ("LAC DRR", "IN 60h,0", "The input comes to DRR"),
        ("\n RET", "", "ends with EINT and RET"),
        ("W IDLE\n B W\nGOT LAC DRR\n SACL DXR\n EINT", " EINT\nW NOP\n B W\nGOT LAC DRR\n SACL DXR", "still off"),
    ],
)
def test_the_causes_of_a_silent_handler_are_told_apart(old, new, words):
    wire = Assembly(
        HANDLER,
        cases=lambda g, rng: {"words": rng.integers(-99, 99, 5)},
        expected=lambda g, x: x,
        period=40,
        mistakes=[Mistake(HANDLER.replace("10h", "0"), "The handler never runs.")],
    )
    assert words in judge(wire, HANDLER.replace(old, new)).message


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("SACL 61h\n OUT", "SACL 61h,1\n OUT", "first word is 2 times"), ("ADD", "ADDK 1\n ADD", "one step off")],
)
def test_with_feedback_the_first_wrong_word_is_diagnosed(old, new, words):
    source = " ZAC\n SACL 61h\nL IN 60h,0\n LAC 61h\n ADD 60h\n SACL 61h\n OUT 61h,1\n B L"
    total = Assembly(
        source, cases=lambda g, rng: {"words": rng.integers(100, 200, 8)}, expected=lambda g, x: x.cumsum()
    )
    assert words in judge(total, source.replace(old, new)).message


def test_words_in_memory():
    swap = Assembly(
        " LAC 60h\n BLKD 61h,60h\n SACL 61h",
        cases=lambda g, rng: {"two words": {0x60: rng.integers(-99, 99, 2)}},
        expected=lambda g, case: case[0x60][::-1],
        output=range(0x60, 0x62),
    )
    assert judge(swap, " PSHD 60h\n PSHD 61h\n POPD 60h\n POPD 61h").credit == 1
    assert "address 61h" in judge(swap, " BLKD 61h,60h").message


def test_a_released_skeleton_holds_no_solution_and_is_not_attempted():
    names = {}
    exec(
        blank_code(f'source = """{TEMPLATE.format(chr(10).join([" ; BEGIN SOLUTION", BODY, " ; END SOLUTION"]))}"""'),
        names,
    )
    assert "ZALH" not in names["source"] and judge(SUM, names["source"]).status == "not attempted"
    with pytest.raises(ValueError, match="not understood"):
        blank_code('source = """ ZAC ; SOLUTION\n"""')
