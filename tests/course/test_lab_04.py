"""The DTMF receiver against plain integers, and the lab's predictions against measurements."""

import math
from fractions import Fraction

import numpy as np
import pytest

from dsplab import c25
from dsplab.fixed import Q15
from tests.support.lessons import assert_clean_and_drive
from tests.support.traces import assert_trace

N, KEYS = 205, "123A456B789C*0#D"
TONES = np.array([697, 770, 852, 941, 1209, 1336, 1477, 1633])
OMEGA = 2 * np.pi * TONES / 8000
WORDS = [round(32768 * math.cos(omega)) for omega in OMEGA]


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def run(lab, x, **constants):
    cpu = c25.Cpu(lab["build"](**constants))
    cpu.feed(0, Q15.integers(x))
    assert cpu.run() == "input"
    return cpu


def heard(lab, x, **constants):
    """What the chip reads, which the model must read too."""
    keys = "".join(map(chr, run(lab, x, **constants).output(1)))
    purity = constants.get("PURITY", 7872) / (128 * N)
    assert keys == "".join(lab["debounce"](lab["verdicts"](*lab["measure"](x), purity)).values())
    return keys


def report(block):
    """A block's nine words, in unlimited integers, so that any overflow shows."""
    powers = []
    for word in WORDS:
        p = q = 0
        for x in block:
            p, q = math.floor(Fraction(64 * x + word * p, 16384) - q + Fraction(1, 2)), p
        powers.append((p**2 + q**2 - 2 * (word * p // 32768) * q) // 16384)
    return [*powers, sum(x**2 // 65536 for x in block) // 256]


def key_five(blocks, row=0.1, column=0.1):
    n = np.arange(round(blocks * N))
    return row * np.sin(OMEGA[1] * n) + column * np.sin(OMEGA[5] * n)


def test_chip_and_model_equal_plain_integers_on_random_and_extreme_blocks(lab):
    rng = np.random.default_rng(4)
    worst = np.where(np.sin(np.outer(OMEGA, np.arange(N, 0, -1))) < 0, -32768, 32767)
    rails = [[-32768] * N, [32767] * N, [0] * N]
    blocks = np.vstack([rng.integers(-32768, 32768, (4, N)), rng.integers(-300, 300, (2, N)), worst, ~worst, rails])
    expected = [report(block) for block in blocks.tolist()]
    assert run(lab, blocks.ravel() / 32768).output(2).reshape(-1, 9).tolist() == expected
    assert np.column_stack(lab["measure"](blocks.ravel() / 32768)).tolist() == expected


@pytest.mark.parametrize(("shift", "fits"), [(7, False), (8, True)])
def test_eight_is_the_least_safe_shift(lab, shift, fits):
    worst = Q15.integers(np.sign(np.sin(OMEGA[0] * np.arange(N, 0, -1))))
    cpu = c25.Cpu(lab["build"](SHIFT=shift))
    cpu.feed(0, worst)
    cpu.run(until="FINISH")
    state = cpu.data.signed("V", 16)[14]
    assert state == lab["states"](worst[None], shift)[-1, 0, 0]
    assert (abs(state - 252.06 * 2 ** (15 - shift)) < 130) == fits


def test_the_worked_example_in_the_accumulator(lab):
    cpu = c25.Cpu(lab["program"])
    cpu.feed(0, [16384, 8192, -4096])
    for _ in range(2):
        cpu.run(until="SAMPLE")
    cpu.run(until=lab["program"].symbols["TONE"] + 6)
    assert cpu.acc == 2_323_200 == 0x237300
    cpu.run()
    assert cpu.data.signed("V", 16)[14:].tolist() == [161, 141]


@pytest.mark.parametrize("snr", [np.inf, 0])
def test_it_reads_every_key_and_repeated_keys(lab, snr):
    assert heard(lab, lab["dial"](KEYS + "77", snr)) == KEYS + "77"


@pytest.mark.parametrize(
    ("row", "column", "keys"),
    [(0.49, 0.49, "5"), (0.023, 0.023, "5"), (0.017, 0.03, ""), (0.03, 0.017, ""), (0.3, 0, "")]
    + [(0.25, 0.1, "5"), (0.1, 0.25, "5"), (0.33, 0.1, ""), (0.1, 0.33, "")],
)
def test_level_and_balance(lab, row, column, keys):
    assert heard(lab, key_five(4, row, column)) == keys


@pytest.mark.parametrize(
    ("blocks", "keys"), [([1, 0, 1, 0], ""), ([1, 1, 0, 1, 1], "5"), ([1, 1, 0, 0, 1, 1], "55"), ([1] * 6, "5")]
)
def test_debouncing(lab, blocks, keys):
    assert heard(lab, np.repeat(blocks, N) * key_five(len(blocks))) == keys


def test_chip_and_model_agree_where_verdicts_are_marginal(lab):
    assert 0 < len(heard(lab, lab["dial"](KEYS, -4))) < 16
    assert heard(lab, lab["dial"](KEYS, -12), PURITY=0) not in ("", KEYS)


def test_a_voice_dials_only_with_a_low_threshold(lab):
    assert heard(lab, lab["voices"][175], PURITY=2624) == "D"
    assert heard(lab, lab["voices"][175]) == ""
    assert not any(lab["debounce"](lab["verdicts"](*each)) for each in lab["spoken"].values())


@pytest.mark.parametrize("shift", [8, 11])
def test_the_rounding_error_is_as_predicted(lab, shift):
    errors = lab["chip_error"](shift, np.random.default_rng(shift).integers(-20000, 20000, (50, N)))
    assert np.sqrt(np.mean(abs(errors) ** 2)) == pytest.approx(2.0 ** (shift - 15) * np.sqrt(N / 12), rel=0.08)


def test_the_tuning_error_is_as_bounded(lab):
    assert abs(np.arccos(lab["COEF"] / 32768) * 8000 / (2 * np.pi) - TONES).max() < 0.04


@pytest.mark.parametrize("threshold", [0.1, 0.3, 0.5])
def test_half_the_keys_are_lost_within_a_decibel_of_the_prediction(lab, threshold):
    edge = 10 * np.log10(threshold / (1 - threshold))
    below, above = (
        lab["share_right"](lab["measure"](lab["dial"](KEYS * 8, edge + offset)), KEYS * 8, threshold)
        for offset in (-1, 1)
    )
    assert below < 0.5 < above


def test_even_the_last_sample_of_a_block_is_done_in_time(lab):
    x = Q15.integers(key_five(2))
    cpu = run(lab, x[:-1] / 32768)
    before = cpu.cycles
    cpu.feed(0, x[-1:])
    cpu.run()
    assert cpu.output(1).tolist() == [ord("5")] and 200 < cpu.cycles - before < 600


@pytest.mark.parametrize("number", ["", "call me", "12x"])
def test_dialing_refuses_what_is_no_key(lab, number):
    with pytest.raises(ValueError, match="keys"):
        lab["dial"](number)


def test_the_trace_by_hand_and_90_cycles_a_sample(lab):
    cpu = c25.Cpu(lab["program"])
    cpu.feed(0, [16384, 8192, -4096])
    for _ in range(3):
        cpu.run(until="SAMPLE")
    start = cpu.cycles
    cpu.run(until="TONE")
    assert_trace(4, "2e072125", cpu, lab["program"])
    cpu.run(until="SAMPLE")
    assert cpu.cycles - start == 90


def test_the_power_by_hand(lab):
    cpu = c25.Cpu(lab["program"])
    cpu.feed(0, [0] * N)
    cpu.run(until="FINISH")
    cpu.data[lab["program"].symbols["V"] + 14] = [1200, -300]
    cpu.run()
    assert cpu.output(2)[0] == 130


def test_a_shift_of_nine_quarters_the_power(lab):
    assert run(lab, key_five(1), SHIFT=9).output(2)[1] == 26


@pytest.mark.parametrize("rate", [8000, 22050, 44100, 48000])
def test_the_recipe_at_any_rate(lab, rate):
    words = Q15.integers(0.9 * np.cos(2 * np.pi * 1000 * np.arange(rate // 50) / rate + 1))
    assert lab["tone_amplitude"](words, 1000, rate) == pytest.approx(0.9, rel=0.01)
