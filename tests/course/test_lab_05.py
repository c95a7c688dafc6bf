"""The FFT program against plain integers, and the lab's predictions against measurements."""

import math

import numpy as np
import pytest

from tests.support.lessons import assert_clean_and_drive
from tests.support.traces import assert_trace


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def in_place(points, rounding):
    """The transform of a list of [real, imaginary] words, with the twiddles' true signs and no NumPy."""
    N, bits = len(points), len(points).bit_length() - 1
    rows = [points[int(f"{row:0{bits}b}"[::-1], 2)] for row in range(N)]
    for span in (2**stage for stage in range(bits)):
        for top in (row for row in range(N) if not row & span):
            theta = math.pi * (top % span) / span
            wr, wi = round(32768 * math.cos(theta)), -round(32768 * math.sin(theta))
            a, (br, bi) = rows[top], rows[top + span]
            turned = wr * br - wi * bi, wr * bi + wi * br
            lower = [(32768 * (part + rounding) - t) // 65536 for part, t in zip(a, turned, strict=True)]
            upper = [part - low for part, low in zip(a, lower, strict=True)]
            rows[top], rows[top + span] = ([(part + 32768) % 65536 - 32768 for part in z] for z in (upper, lower))
    return rows


@pytest.mark.parametrize("rounding", [True, False])
@pytest.mark.parametrize("N", [2, 4, 8, 16, 32, 64, 128, 256])
def test_chip_and_model_equal_plain_integers_on_random_and_extreme_blocks(lab, N, rounding):
    rng = np.random.default_rng(N)
    extremes = [rng.choice([-32768, 32767], (N, 2)), np.full((N, 2), -32768), lab["q15"](lab["corners"](N))]
    blocks = np.array([rng.integers(-32768, 32768, (N, 2)), rng.integers(-3, 4, (N, 2)), *extremes])
    expected = [in_place(block, rounding) for block in blocks.tolist()]
    assert lab["chip_fft"](blocks, rounding).tolist() == expected
    assert lab["model_fft"](blocks, rounding).tolist() == expected


def test_inputs_inside_the_circle_stay_near_numpy(lab):
    rng = np.random.default_rng(5)
    turns = np.vstack([np.outer(np.arange(256), np.arange(256)) / 256, rng.random((50, 256))])
    words = lab["q15"](0.9997 * np.exp(2j * np.pi * (turns + rng.integers(0, 8, (306, 1)) / 8)))
    assert abs(lab["model_fft"](words) @ [1, 1j] - np.fft.fft(words @ [1, 1j]) / 256).max() < 6


@pytest.mark.parametrize(("c", "fits"), [(0.785, True), (0.786, False)])
def test_corners_overflow_from_a_quarter_of_pi_and_leave_the_flag_clear(lab, c, fits):
    cpu = lab["loaded"](lab["q15"](c * lab["corners"](256)))
    cpu.run()
    assert (abs(cpu.output(1)[2] / 32768 - 4 * c / np.pi) < 1e-3) == fits
    assert not cpu.ov


def test_the_growth_example(lab, reference):
    expected = reference("worked_examples.jsonl")["butterfly-growth"]["expected"]
    A, _ = lab["butterfly"](lab["q15"](0.5), lab["q15"](0.5 + 0.5j), lab["twiddles"](8)[1])
    assert A[0] / 16384 == pytest.approx(expected["halved"], abs=1e-4)
    bins = lab["chip_fft"](lab["q15"](0.5 * lab["corners"](16)))
    assert bins[1, 0] / 16384 == pytest.approx(expected["whole_fft"], abs=2e-4)


def test_the_worked_butterfly_and_the_real_pair_that_wraps(lab):
    A, B = lab["butterfly"](np.array([16384, 8192]), np.array([8192, -16384]), lab["twiddles"](8)[1])
    assert [*A, *B] == [5296, -4593, 11088, 12785]
    assert lab["chip_fft"](np.array([[32767, 0], [-32768, 0]]))[1, 0] == -32768


def test_the_addresses_and_the_first_butterfly_that_the_text_describes(lab):
    assert list(lab["visits"](0x200, 256, 4)) == ["200h", "300h", "280h", "380h"]
    cpu = lab["loaded"](lab["ramp"])
    for _ in range(2):
        cpu.run(until="FLY")
    assert cpu.data.signed(0x200, 4).tolist() == [6553, 0, -6553, 0]


@pytest.mark.parametrize("rounding", [True, False])
@pytest.mark.parametrize("N", [4, 32, 256])
def test_the_error_of_every_bin_is_as_predicted(lab, N, rounding):
    words = np.random.default_rng(N).integers(-8000, 8000, (1500, N, 2))
    measured = np.mean(abs(lab["errors"](words, lab["model_fft"](words, rounding))) ** 2, axis=0)
    assert measured == pytest.approx(lab["predicted_error"](N, rounding), rel=0.15)


def test_the_snr_on_the_chip_is_as_predicted(lab):
    for (N, rounding), power in lab["measured"].items():
        assert abs(10 * np.log10(power / lab["predicted_error"](N, rounding).mean())) < 0.1
    assert 0 < 10 * np.log10(3 * lab["measured"][256, True]) < 0.6


def test_shifting_up_wins_back_the_bits(lab):
    plain, lifted = ((lab[name] - lab["before"]).std() for name in ("after", "better"))
    assert plain * 12**0.5 == pytest.approx(25, rel=0.05) and plain / lifted == pytest.approx(20, rel=0.1)


def test_the_cycle_estimate(lab):
    assert lab["flying"] == 22 * 1024 and round(lab["cpu"].cycles, -3) == 31_000


def test_the_trace_by_hand(lab):
    cpu = lab["loaded"](lab["ramp"])
    cpu.run(until="FLY")
    cpu.data[0x200] = [16384, 8192, 8192, -16384]
    cpu.data["NCOS"] = [-23170, -23170]
    assert_trace(5, "789e00d0", cpu, lab["program"])
    cpu.run(until="FLY")
    assert cpu.data.signed(0x200, 4).tolist() == [5296, -4593, 11088, 12785]


@pytest.mark.parametrize("N", [2, 8, 64])
def test_the_plain_loop_and_the_count_of_cycles(lab, N):
    words = np.random.default_rng(N).integers(-32768, 32768, (N, 2))
    assert lab["fft_loop"](words.tolist()) == in_place(words.tolist(), True)
    cpu, stages = lab["loaded"](words), N.bit_length() - 1
    cpu.run()
    assert cpu.cycles == 22 * stages * N // 2 + 24 * (N - 1) + 21 * stages + 9 * N + 29


def test_bin_0_has_a_bias_of_minus_two_steps(lab):
    words = np.random.default_rng(0).integers(-8000, 8000, (200, 256, 2))
    assert lab["errors"](words, lab["model_fft"](words))[:, 0].mean() == pytest.approx(-2 - 2j, abs=0.15)


def test_the_round_trips_error_is_n_over_3_only_on_average(lab):
    power = np.mean(abs(lab["round_trip"].reshape(-1, 256)) ** 2, axis=0)
    assert power.mean() == pytest.approx(256 / 3, rel=0.05)
    assert power[0] == pytest.approx(0, abs=1e-9)  # A + B = a, exactly, in every butterfly
