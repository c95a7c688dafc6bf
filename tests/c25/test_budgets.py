"""The lab sheets' budgets of cycles hold for each sample, however little of the set-up's share is used."""

import re
import runpy

import numpy as np
import pytest

from dsplab import c25
from dsplab._core.course import COURSE
from dsplab.checking import Assembly
from dsplab.checking._given import Given

PROGRAMS = {
    f"{path.stem}-{exercise.id}": exercise
    for path in sorted(COURSE.glob("exercises/checks/lab_*.py"))
    for exercise in runpy.run_path(str(path))["EXERCISES"]
    if isinstance(exercise.answer, Assembly)
}


def slowed(source, cycles):
    """With more cycles just before the program's last branch or return."""
    last = list(re.finditer(r"^ +(B +\w+|EINT)\b", source, re.M))[-1].start()
    return source[:last] + " NOP\n" * cycles + source[last:]


def cycles_for(source, words):
    cpu = c25.Cpu(c25.assemble(source))
    cpu.feed(0, words)
    cpu.run()
    return cpu.cycles


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_last_cycle_of_the_budget_passes_and_one_more_does_not(name):
    kind, given = PROGRAMS[name].answer, Given(PROGRAMS[name].variants[0])
    source = kind._right_answer(given)

    def spare_cycles_a_lap(words):
        twice = np.tile(words, 2)
        cost, slower = (cycles_for(text, twice) - cycles_for(text, words) for text in (source, slowed(source, 1)))
        return (kind._max_cycles(given, twice) - kind._max_cycles(given, words) - cost) // (slower - cost)

    if kind._period:
        spare = kind._period - (given.D + 16)
    else:
        spare = min(map(spare_cycles_a_lap, kind._cases(given, np.random.default_rng(0)).values()))
    assert kind._judge(slowed(source, spare), given, 0).credit == 1
    assert kind._judge(slowed(source, spare + 1), given, 0).credit == 0.5


NO_SET_UP = """
        .ds   60h
X       .word 0,0,0,0
H       .word {H0},{H1},{H2}
ONE     .word 1
Y       .word 0
        .text
SAMPLE  IN    X,PA0
        LAC   ONE,14
        LT    X+2
        MPY   H+2
        LTD   X+1
        MPY   H+1
        LTD   X
        MPY   H
        APAC
        SACH  Y,1
        OUT   Y,PA1
        B     SAMPLE
"""


def test_a_program_with_no_set_up_may_not_spend_that_share_on_its_loop():
    exercise = PROGRAMS["lab_02_fir-three"]
    given = Given(exercise.variants[0])
    at_15, at_16 = (exercise.answer._judge(slowed(NO_SET_UP.format(**given), more), given, 0) for more in (1, 2))
    assert (at_15.credit, at_16.credit) == (1, 0.5)
    assert "16 cycles for each word of input, and the budget is 15" in at_16.message
