"""The programs of lab 1 against plain integers, and its predictions against measurements."""

import itertools

import numpy as np
import pytest

from dsplab import c25
from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook
from dsplab.debugger import debug
from tests.support.lessons import assert_clean_and_drive
from tests.support.traces import assert_trace

EXTREMES = [-32768, -32767, -1, 0, 1, 32767]


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def wrapped(total):
    return int.from_bytes((total % 2**32).to_bytes(4, "big"), "big", signed=True)


def mixed(samples, gains, rounding, saturate):
    total = 32768 * rounding
    for sample, gain in zip(samples, gains, strict=True):
        total += wrapped(2 * sample * gain)
        total = sorted([-(2**31), total, 2**31 - 1])[1] if saturate else wrapped(total)
    return total // 65536


@pytest.mark.parametrize("rounding", [0, 1])
@pytest.mark.parametrize(
    ("name", "saturate"), [("SOVM, SPM 1", True), ("ROVM, SPM 1", False), ("SOVM, SACH Y,1", False)]
)
def test_the_mixers_and_the_model_give_the_words_of_plain_integers(lab, name, saturate, rounding):
    rng = np.random.default_rng(rounding)
    pairs = [*itertools.product(EXTREMES, repeat=2), *rng.integers(-32768, 32768, (60, 2)).tolist()]
    x1, x2 = np.transpose(pairs)
    for gains in [(32767, 32767), (-32768, 32767), (-32767, -32767), *rng.integers(-32768, 32768, (5, 2)).tolist()]:
        expected = [mixed(pair, gains, rounding, saturate) for pair in pairs]
        assert lab["mix"](lab["MIXERS"][name], x1, x2, gains, rounding).tolist() == expected
        assert lab["model"](x1, x2, gains, rounding, saturate).tolist() == expected


@pytest.mark.parametrize("gain", [24576, -32768, 32767, -12345])
def test_the_block_program_scales_every_word_of_every_block(lab, gain):
    x = EXTREMES + np.random.default_rng(0).integers(-32768, 32768, 18).tolist()
    cpu = c25.Cpu(lab["block_gain"])
    cpu.data["GAIN"] = gain
    cpu.feed(0, x)
    cpu.run()
    assert cpu.output(1).tolist() == [wrapped(2 * gain * word) // 65536 for word in x]


def test_the_first_program_adds_in_six_steps(lab):
    cpu = c25.Cpu(lab["first"])
    assert (cpu.run(), cpu.cycles, cpu.data[0x301]) == ("end", 6, 123)
    assert {0xCA64, 0x6001} <= set(lab["first"].words)


@pytest.mark.parametrize(("spm", "shift", "word"), [(0, 0, -2950), (1, 0, -5899), (0, 1, -5899), (1, 1, -11797)])
def test_the_product_worked_by_hand(lab, spm, shift, word):
    cpu = lab["multiply"](19661, -9830, spm, shift)
    assert (wrapped(cpu.p), cpu.data.signed("Y")[0]) == (-193_267_630, word)


def test_rounding_finds_the_nearest_word_and_minus_one_squared_is_minus_one(lab):
    assert lab["mix"](lab["mixer"], [19661], [0], [-9830, 0]).tolist() == [-5898]
    assert lab["mix"](lab["mixer"], [-32768], [0], [-32768, 0]).tolist() == [-32768]


@pytest.mark.parametrize(("name", "total", "word"), [("wrapping", 0x9000_0000, -28672), ("mixer", 0x7FFF_FFFF, 32767)])
def test_the_loud_sample_in_the_debugger(lab, name, total, word):
    cpu = c25.Cpu(lab[name])
    cpu.data["G1"], cpu.data["G2"], cpu.data["ROUND"] = 24576, 24576, 0
    cpu.feed(0, [28672, 20480])
    debugger = debug(cpu, breakpoints=["STORE"])
    debugger.run()
    assert (debugger.cpu.acc, debugger.cpu.ov) == (total, 1)
    debugger.back()
    assert (debugger.cpu.acc, 2 * debugger.cpu.p) == (0x5400_0000, 0x3C00_0000)
    cpu.run()
    assert cpu.output(1).tolist() == [word]


@pytest.mark.parametrize(("rounding", "mean"), [(1, 0), (0, -0.5)])
def test_the_error_is_as_predicted(lab, rounding, mean):
    x = np.random.default_rng(7).integers(-32768, 32768, (2, 20000))
    error = lab["mix"](lab["mixer"], *x, [9830, 19661], rounding) - (0.3 * x[0] + 0.6 * x[1])
    assert (error.mean(), error.std()) == pytest.approx((mean, 0.387), abs=0.008)
    assert abs(error - mean).max() <= 1.1


def test_halving_with_rounding_is_a_quarter_step_high(lab):
    x = np.arange(-100, 100)
    assert np.mean(lab["mix"](lab["mixer"], x, x, [16384, 0]) - x / 2) == 0.25


def test_the_pointer_ends_past_the_four_words_that_it_added(lab):
    lab["pointer_walk"].set(operand="*+", passes=4)
    assert lab["pointer_walk"].readout == "ACC = 5 + 9 + 2 + 6 = 22, and AR1 = 308h."


def test_the_traces_by_hand(lab):
    cpu = c25.Cpu(lab["first"])
    cpu.data[0x300] = [0, 0]
    assert_trace(1, "ba3a1f73", cpu, lab["first"])

    cpu = c25.Cpu(lab["mixer"])
    cpu.data["G1"] = [9830, 19661, 1, 0]
    cpu.feed(0, [1001, 503])
    cpu.run(until="SAMPLE")
    assert_trace(1, "hand-trace", cpu, lab["mixer"])

    cpu = c25.Cpu(lab["block_gain"])
    cpu.data["GAIN"] = 24576
    cpu.feed(0, [100] * 8)
    cpu.run(until="SCALE")
    assert_trace(1, "loop-trace", cpu, lab["block_gain"])

    program = c25.assemble(" LARP AR1\n LRLK AR1,300h\n ZAC\n RPTK 2\n ADD *+")
    cpu = c25.Cpu(program)
    cpu.data[0x300] = [7, 2, 6]
    assert_trace(1, "table-sum", cpu, program)


def test_a_true_tie_goes_up_and_the_sum_just_below_one_goes_down(lab):
    assert lab["mix"](lab["mixer"], [-3], [0], [16384, 0]).tolist() == [-1]
    assert (
        lab["mix"](lab["mixer"], [3], [-4], [9830, 19661]).tolist() == lab["mixer_loop"]([3], [-4], 9830, 19661) == [-2]
    )


def test_the_program_that_the_text_writes():
    cells = read_notebook(COURSE / "hardware_lab" / "01_processor.ipynb")["cells"]
    [text] = ["".join(cell["source"]) for cell in cells if cell["id"] == "9ee43394"]
    cpu = c25.Cpu(c25.assemble(text.split("```")[1].removeprefix("text")))
    cpu.feed(0, [0, -30000])
    cpu.run()
    assert (cpu.output(1).tolist(), cpu.cycles) == ([-5000, -32768], 5 + 2 * 8)
