"""`run` against `step`, interrupts, the profile, and what a beginner is told."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsplab import c25
from dsplab.c25._decoding import Operation, encode
from dsplab.c25._registers import WIDTHS
from dsplab.c25._table import INSTRUCTIONS, MEMORY

TAME = [
    each
    for name, each in INSTRUCTIONS.items()
    if name not in ("LST", "LST1", "LDP", "LAR", "LARK", "TBLW", "TBLR", "RPT", "RPTK", "IDLE", "CNFP", "SST", "SST1")
    and (each.form == "pma[,*]" or not each.jumps)
] + [INSTRUCTIONS["MAC"], INSTRUCTIONS["MACD"]] * 8


def state(cpu):
    registers = {name: getattr(cpu, name) for name in [*WIDTHS, "cycles", "overruns", "ar", "stack"]}
    return registers, cpu.data[:6], cpu._words, cpu._sent, list(cpu.output("serial")), list(cpu.profile())


def random_loop(rng):
    """A loop that sets its pointers afresh on each lap, with a timer interrupt that counts in TICKS."""
    body = [word for r in range(8) for word in (0xD000 | r << 8, int(rng.integers(0x240, 0x3C0)) if r else 2)]
    body += [0x5589]
    for _ in range(14):
        each = TAME[rng.integers(len(TAME))]
        operands = {
            field.name: int(rng.integers(field.low, field.high + 1)) for field in each.fields if field.name != "m"
        }
        if MEMORY in each.fields and rng.random() < 0.3:
            operands["offset"] = int(rng.integers(127))
        elif any(field.name == "m" for field in each.fields):
            operands["mode"] = int(rng.choice([0, 1, 1, 2, 2, 4, 5, 6, 7]))
        if each.form == "ARr" or ("mode" in operands and each.form != "[*]" and rng.random() < 0.2):
            operands["next"] = int(rng.integers(1, 8))
        if each.repeatable and rng.random() < 0.5:
            body.append(0xCB00 + int(rng.integers(9)))
        special = {
            "page": {"k": int(rng.integers(4, 8))},
            "pma,m": {"K": 0x400},
            "dma,m": {"K": 0x300},
            "ARr,K": {"K": 0x300, "r": 3},
        }
        special["pma[,*]"] = {"K": 0x20 + len(body) + 3}
        body += encode(Operation(each, **operands | special.get(each.form, {}))) + [0xCE27] * each.jumps
    cpu = c25.Cpu(c25.assemble(" AORG 18h\n EINT\n RET"))
    cpu.program[0x20], cpu.pc, cpu.dp = [*body, 0xFF80, 0x20], 0x20, 6
    reach = rng.choice([300, 32767])
    cpu.program[0x400], cpu.data[0x200] = rng.integers(-reach, reach, 16), rng.integers(-reach, reach, 512)
    cpu.data["TIM"], cpu.data["PRD"], cpu.data["IMR"], cpu.intm = 50, int(rng.integers(300, 900)), 8, 0
    for port in range(16):
        cpu.feed(port, rng.integers(-9, 9, 700))
    return cpu


def outcome(advance):
    try:
        return advance()
    except c25.ProgramError as error:
        return "" if "still running" in str(error) else str(error)


@settings(max_examples=100)
@given(st.integers(0, 10**6))
def test_run_leaves_the_state_that_stepping_does(seed):
    fast = random_loop(np.random.default_rng(seed))
    slow = fast.copy()

    def by_steps():
        while slow.cycles < 3000:
            if reason := slow.step():
                return reason
        return slow.copy().step() if slow.cycles == 3000 else ""

    ours, theirs = outcome(lambda: fast.run(3000)), outcome(by_steps)
    assert ours == theirs or fast.cycles == 3000
    assert state(fast) == state(slow)


def test_most_of_those_loops_are_really_traced():
    cpus = [random_loop(np.random.default_rng(seed)) for seed in range(20)]
    assert sum(outcome(lambda cpu=cpu: cpu.run(3000)) == "" and any(cpu._traces.values()) for cpu in cpus) >= 15


ECHO = """
        AORG 0
        B    START
        AORG {vector}
        B    SAMPLE
        AORG 20h
START   LALK 99
        SACL PRD
        SACL TIM
        LACK {mask}
        SACL IMR
        EINT
WAIT    {wait}
        B    WAIT
SAMPLE  {read}
        NEG
        SACL DXR
        RPTK {work}
        NOP
        EINT
        RET
"""


@pytest.mark.parametrize("wait", ["IDLE", "NOP", "B WAIT"])
@pytest.mark.parametrize("source", ["timer", "serial"])
def test_a_program_runs_once_for_each_sample(wait, source):
    wiring = (
        {"vector": 0x1A, "mask": 16, "read": "LAC DRR"}
        if source == "serial"
        else {"vector": 0x18, "mask": 8, "read": "IN 60h,0\n LAC 60h"}
    )
    cpu = c25.Cpu(c25.assemble(ECHO.format(wait=wait, work=20, **wiring)))
    cpu.feed("serial", range(200), period=100) if source == "serial" else cpu.feed(0, range(200))
    assert cpu.run() == "input" and cpu.overruns == 0
    assert list(cpu.output("serial")) == [-k for k in range(200)]
    assert 20_100 <= cpu.cycles <= 20_120 and sum(row.cycles for row in cpu.profile()) == cpu.cycles


def test_a_slow_handler_loses_samples():
    cpu = c25.Cpu(c25.assemble(ECHO.format(wait="IDLE", work=189, vector=0x1A, mask=16, read="LAC DRR")))
    cpu.feed("serial", range(200), period=100)
    assert cpu.run() == "input"
    assert cpu.overruns + len(set(cpu.output("serial"))) == 200 and 95 <= cpu.overruns <= 101


def test_priority_and_what_holds_an_interrupt_back():
    cpu = c25.Cpu(c25.assemble(" AORG 20h\n EINT\n RPTK 1\n NOP\n NOP"))
    cpu.data["IMR"] = 6
    for pin in range(3):
        cpu.interrupt(pin)
    assert [(cpu.step(), cpu.pc)[1] for _ in range(5)] == [0x21, 0x22, 0x22, 0x23, 4]
    assert (cpu.stack[0], cpu.intm, cpu.data["TIM"]) == (0x23, 1, 0xFFFF - 6)


def test_the_two_words_after_a_remap_come_from_the_old_map():
    cpu = c25.Cpu(c25.assemble(" AORG 0FF00h\n CNFP\n ADDK 1\n ADDK 2\n ADDK 4"))
    cpu.data[0x200] = c25.assemble(" NOP\n NOP\n NOP\n ADDK 8").words
    assert (cpu.run(), cpu.acc) == ("end", 11)


def test_breakpoints_the_profile_and_changed_code():
    cpu = c25.Cpu(c25.assemble(" LARK 0,99\nLOOP ADDK 1\nMID RPTK 2\n NOP\n BANZ LOOP"))
    assert [(cpu.run(until="mid"), cpu.acc) for _ in range(40)][-1] == ("breakpoint", 40)
    cpu.program["LOOP"] = c25.assemble(" ADDK 2").words
    assert (cpu.run(701 - cpu.cycles), cpu.acc) == ("end", 160)
    assert [(row.line, row.passes, row.cycles) for row in cpu.profile()] == [
        (1, 1, 1),
        (2, 100, 100),
        (3, 100, 100),
        (4, 300, 300),
        (5, 100, 200),
    ]
    assert "42.8%   NOP" in repr(cpu.profile())


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("L ADDK 1\n B L", r"line \d .*still running after 5,000 cycles"),
        (" .bss X,2\n LDPK 6\n LAC X+1", r"line 3 .*301h \(X\+1\), where nothing has been stored"),
        (" .bss X,1\n SACL X", "line 2 .*page 6, but DP is 0.*LDPK 6"),
        (" LDPK 6\n SACL DXR", "page 0, but DP is 6"),
        (" SACL 10", "reserved.*LDPK"),
        (" LARK 0,80h\n SACL *", "reserved.*AR0 = 80h"),
        (" CNFP\n LDPK 4\n SACL 0", "CNFP has moved"),
        (" SACL 60h\n MAC 0FF00h,60h", "CNFP missing"),
        (" LALK 0CEFFh\n SACL 60h\n LACK 99\n TBLW 60h\n BACC", "0CEFFh is not an instruction"),
        (" NOP\n .word 1\n NOP", "line 2 .*data, not instructions"),
        (" B 500", "1F4h: There is no instruction"),
        (" IN 60h,2", "port 2, to which nothing"),
        (" LDPK 8\n SACL 0\n DMOV 0", "on-chip"),
    ],
)
def test_a_beginner_is_told_what_to_do(source, message):
    with pytest.raises(c25.ProgramError, match=message):
        c25.Cpu(c25.assemble(source)).run(5000)


def test_a_lenient_processor_carries_on():
    cpu = c25.Cpu(c25.assemble(" LDPK 4\n LAC 300h\n ADDK 1"), strict=False)
    assert (cpu.run(), cpu.acc) == ("end", 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda cpu: cpu.feed(0, [0.5]), "Q15.integers"),
        (lambda cpu: cpu.feed(0, [70000]), "65,535"),
        (lambda cpu: cpu.feed("serial", [1]), "period"),
        (lambda cpu: cpu.data.signed(0x300), "nothing has been stored"),
        (lambda cpu: cpu.data.__setitem__(0x100, 1), "reserved"),
        (lambda cpu: cpu.data["PRT"], "mean PRD"),
        (lambda cpu: setattr(cpu, "dp", 512), "0 to 511"),
        (lambda cpu: cpu.load("NOP"), "assemble"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call(c25.Cpu())
