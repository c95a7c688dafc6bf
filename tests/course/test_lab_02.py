"""The FIR programs against plain integers, and the lab's predictions against measurements."""

import numpy as np
import pytest
from scipy import signal

from dsplab import c25
from dsplab.debugger import debug
from tests.support.lessons import assert_clean_and_drive
from tests.support.traces import assert_trace

TAPS = [13107, 9830, 6554, -3277]


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def integer_fir(taps, x):
    line, y = [0] * len(taps), []
    for word in x:
        line, total = [*line[1:], word], 32768
        for tap, sample in zip(reversed(taps), line, strict=True):
            product = -(2**31) if tap == sample == -32768 else 2 * tap * sample
            total = sorted([-(2**31), total + product, 2**31 - 1])[1]
        y.append(total // 65536)
    return y


@pytest.mark.parametrize(
    ("count", "size"), [(1, 32768), (2, 32768), (7, 32768), (7, 4000), (40, 32768), (129, 300), (255, 2000)]
)
def test_all_five_programs_and_the_model_give_the_words_of_plain_integers(lab, count, size):
    rng = np.random.default_rng(count)
    taps = [-size, *rng.integers(-size, size, count - 1).tolist()]
    x = [-32768, -32768, 32767, 32767, 0, -1, 1, *rng.integers(-32768, 32768, count + 20).tolist()]
    expected = integer_fir(taps, x)
    for name, source in lab["programs"](count).items():
        assert lab["run"](source, taps, x).output(1).tolist() == expected, name
    assert lab["live"](taps, x, period=300).output("serial").tolist() == expected
    assert lab["model"](taps, x).tolist() == expected


def test_the_output_worked_by_hand(lab):
    assert lab["taps"].tolist() == TAPS
    cpu = lab["run"](lab["SOURCES"]["ltd"], TAPS, [1000, -2000])
    cpu.feed(0, [3001])
    cpu.run(until="STORE")
    assert cpu.acc == 52_488_982
    cpu.run()
    assert cpu.output(1)[-1] == 800


def test_without_mpyk_the_first_tap_is_added_to_the_second(lab):
    source = lab["SOURCES"]["ltd"].replace("MPYK  0", "NOP")
    assert lab["run"](source, TAPS, [1000, 0, 0, 0, 0]).output(1).tolist() == [400, 700, 200, -100, 0]


@pytest.mark.parametrize(
    ("name", "each", "fixed", "most"),
    [("plain loop", 6, 13, 39), ("LTD, looped", 4, 15, 58), ("LTD, unrolled", 2, 14, 118), ("MACD", 1, 15, 235)],
)
def test_the_costs_in_the_recap(lab, name, each, fixed, most):
    def cycles(count):
        one, two = (lab["run"](lab["programs"](count)[name], [1] * count, [0] * n).cycles for n in (1, 2))
        return two - one

    assert lab["COSTS"][name] == (each, fixed)
    assert cycles(120) == 120 * each + fixed
    assert cycles(most) <= 250 < cycles(most + 1)


def test_one_interrupt_in_the_debugger(lab):
    cpu = lab["chip"](lab["SOURCES"]["serial"], TAPS)
    cpu.feed("serial", [1000, -2000], period=250)
    debugger = debug(cpu)
    debugger.step()
    debugger.step()
    assert debugger.cpu.cycles == cpu.cycles + 250
    debugger.step()
    assert (debugger.cpu.pc, debugger.cpu.intm, debugger.cpu.stack[0]) == (0x1A, 1, cpu.pc + 1)


@pytest.mark.parametrize(("count", "period"), [(231, 250), (232, 250), (255, 250), (11, 30), (12, 30), (10, 20)])
def test_the_samples_that_survive_are_the_predicted_ones(lab, count, period):
    # One tap of -1 sends each sample's own index back.
    cpu = lab["live"]([-32768] + [0] * (count - 1), np.arange(300), period)
    assert (-cpu.output("serial")).tolist() == lab["survivors"](300, count, period).tolist()
    assert cpu.overruns == pytest.approx(300 * max(0, 1 - period / (count + 19)), abs=1)
    assert (cpu.overruns == 0) == (count + 19 <= period)


@pytest.mark.parametrize("count", [15, 101])
def test_the_error_is_as_predicted(lab, count):
    rng = np.random.default_rng(count)
    h, x = rng.uniform(-1, 1, count) / count, rng.integers(-16384, 16384, 6000)
    words = np.rint(32768 * h).astype(int)
    y = lab["run"](lab["SOURCES"]["macd"], words, x).output(1)
    assert np.std(y - signal.lfilter(words / 32768, 1, x)) == pytest.approx(12**-0.5, rel=0.03)
    predicted = np.sqrt((1 + np.sum((words - 32768 * h) ** 2)) / 12)
    assert np.std(y - signal.lfilter(h, 1, x)) == pytest.approx(predicted, rel=0.04)


def test_the_opening_clip_cannot_saturate_and_loses_its_whistle(lab):
    assert abs(lab["noisy"]).max() * abs(lab["lowpass"](201)).sum() < 32768
    tone = np.hanning(80_000) * np.exp(2j * np.pi * np.arange(80_000) / 8)
    assert abs(lab["cleaned"] @ tone) < 1e-3 * abs(lab["noisy"] @ tone)


def test_255_taps_turn_the_whistle_into_one_at_1500_hz(lab):
    y = lab["as_played"](255, lab["whistle"])[400:]
    assert np.fft.rfftfreq(len(y), 1 / 40_000)[abs(np.fft.rfft(y)).argmax()] == pytest.approx(1496, abs=5)


def test_the_trace_by_hand(lab):
    source = lab["unrolled"](4)
    cpu = lab["run"](source, TAPS, [1000, -2000])
    cpu.feed(0, [3001])
    for _ in range(3):  # IN, ADRK and LRLK
        cpu.step()
    assert_trace(2, "hand-trace", cpu, c25.assemble(source))


def test_the_plain_loop_gives_the_words_of_plain_integers(lab):
    x = np.random.default_rng(2).integers(-32768, 32768, 50).tolist()
    assert lab["fir_loop"](TAPS, x) == integer_fir(TAPS, x)


def test_the_openings_taps_cannot_show_a_missing_mpyk(lab):
    words, x = np.rint(32768 * lab["lowpass"](201)).astype(int), lab["noisy"][:300]
    source = lab["SOURCES"]["ltd"].replace("MPYK  0", "NOP")
    assert lab["run"](source, words, x).output(1).tolist() == lab["model"](words, x).tolist()


def test_with_255_taps_sample_11_is_the_first_lost(lab):
    assert lab["survivors"](30, 255)[:12].tolist() == [*range(11), 12]
