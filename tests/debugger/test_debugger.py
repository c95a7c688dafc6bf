"""The debugger's actions, without a browser."""

import re

import pytest

from dsplab import c25
from dsplab.debugger import _clicks, debug
from tests.c25.test_running import state

SOURCE = """\
        .bss X,1
        LDPK X/128       ; <b>$1 & $2</b>
LOOP    IN   X,PA0
        ADD  X
        SACL X
SEND    OUT  X,PA1
        B    LOOP"""


def fed(words):
    cpu = c25.Cpu(c25.assemble(SOURCE))
    cpu.feed(0, words)
    return cpu


def changed(debugger):
    return set(re.findall(r'data-name="([^"]*)" class="dsplab-changed"', debugger._widget.state))


def test_it_marks_what_a_step_changed_and_leaves_the_original_alone():
    cpu = fed([-16384, 1])
    debugger = debug(cpu)
    marks = [changed(debugger)] + [debugger.step() or changed(debugger) for _ in range(3)]
    assert marks == [set(), {"DP"}, {"0300 X", "Port 0 in"}, {"ACC", "C"}]
    assert "<td>C000</td><td>-16384</td><td>-0.50000</td>" in debugger._widget.state
    assert "&lt;b&gt;" in debugger._widget.listing and cpu.cycles == 0


def test_stepping_back_after_a_long_run_undoes_one_instruction():
    debugger, stepped = debug(fed([1] * 6000)), fed([1] * 6000)
    debugger.run()
    assert debugger.status == "Step 30,001, cycle 42,001. The input has run out."
    debugger.back(), debugger.back()
    for _ in range(29_999):
        stepped.step()
    assert state(debugger.cpu) == state(stepped) and len(debugger._timeline._copies) <= 24
    debugger.reset()
    assert state(debugger.cpu) == state(fed([]))


def test_breakpoints_faults_and_endless_programs():
    debugger = debug(fed([1, 2, 3]), breakpoints=["SEND"], watch="X")
    debugger.run(), debugger.run()
    assert debugger.cpu.acc == 3 and "breakpoint" in debugger.status
    debugger.toggle_breakpoint(6)
    debugger.run()
    assert list(debugger.cpu.output(1)) == [1, 3, 6]
    for source, words in ((" LAC 60h", "nothing has been stored"), ("L NOP\n B L", "Still running")):
        (other := debug(c25.assemble(source))).run()
        assert words in other.status
    with pytest.raises(ValueError, match="line 1 has no instruction"):
        debugger.toggle_breakpoint(1)
    with pytest.raises(TypeError, match="assemble"):
        debug(SOURCE)
    with pytest.raises(ValueError, match="not the label of an instruction"):
        debug(fed([]), breakpoints="X")
    assert 'data-name="0300 X"' in debug(fed([]), watch=0x300)._widget.state


def shown(debugger):
    return " ".join(re.sub("<[^>]*>", " ", debugger._widget.state).split())


def test_block_b0_stays_in_view_as_program_memory():
    cpu = c25.Cpu(c25.assemble('H .usect "B0",1\n CNFP\n NOP'))
    cpu.data["H"] = [7, 8]
    (debugger := debug(cpu)).run()
    assert "FF00 H 0007 7" in shown(debugger) and "FF01 0008 8" in shown(debugger)


def test_the_serial_port_is_named_with_its_queue_and_its_losses():
    cpu = c25.Cpu(c25.assemble(" RPTK 24\n NOP\n NOP"))
    cpu.feed("serial", [5, 6, 7], period=10)
    (debugger := debug(cpu, watch="DRR")).run()
    assert all(words in shown(debugger) for words in ("0000 DRR 0006", "Serial in 7", "Overruns 1"))


def test_a_port_that_is_cut_short_says_so():
    debugger = debug(fed([0] * 20))
    assert "0 0 0 0 … (20 waiting)" in shown(debugger)
    debugger.run()
    assert "… 0 0 0 0 0 0 0 0 (the last 8 of 20)" in shown(debugger)


def test_an_offset_is_watched_on_the_programs_page():
    for watch in ("QR", ()):
        (debugger := debug(c25.assemble("QR EQU 2\n LDPK 4\n LACK 9\n SACL QR"), watch=watch)).run()
        assert "0202 QR 0009" in shown(debugger)


def test_clicks_outlive_the_debugger_and_follow_edits(monkeypatch):
    def opened(source, cell="a", **options):
        monkeypatch.setattr(_clicks, "_running_cell", lambda: cell)
        return debug(c25.assemble(source), **options)

    def stops(debugger):
        return [int(line) for line in re.findall(r'data-line="(\d+)" aria-pressed="true"', debugger._widget.listing)]

    monkeypatch.setattr(_clicks, "_kept", [])
    first = opened(SOURCE, breakpoints="LOOP")
    for line in (3, 6):
        first._receive(None, {"line": line}, [])
    assert stops(opened(SOURCE, breakpoints="LOOP")) == [6]
    assert stops(opened(SOURCE, breakpoints=["LOOP", 4])) == [3, 4, 6]
    edited = "; a new line\n" + SOURCE.replace("PA1", "PA2")
    assert stops(opened(edited)) == [7]
    assert stops(opened(edited, cell="b")) == stops(opened(" NOP\n" * 9)) == []
