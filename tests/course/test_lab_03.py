"""The biquad programs against plain integers, and the lab's predictions against measurements."""

import numpy as np
import pytest
from scipy import signal

from dsplab import c25
from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook
from tests.support.biquads import hard_input, integer_cascade, stable_rows
from tests.support.lessons import assert_clean_and_drive
from tests.support.traces import assert_trace


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.mark.parametrize("half", [0, 8192])
def test_the_biquad_and_its_model_give_the_words_of_plain_integers(lab, half):
    rng = np.random.default_rng(half)
    for row in [*stable_rows(rng, 10, 1), [-32768] * 5]:
        x = hard_input(rng)
        wrapping, clipping = (integer_cascade([row], 1, x, rounding=half > 0, saturate=clip) for clip in (False, True))
        assert lab["run"](lab["biquad"], x, COEF=row, HALF=half).tolist() == wrapping
        assert lab["model"](row, x, half).tolist() == wrapping
        assert lab["model"](row, x, half, clip=True).tolist() == clipping


@pytest.mark.parametrize("fence", [0, 0x6000])
@pytest.mark.parametrize("half", [0, 8192])
@pytest.mark.parametrize("count", [1, 2, 5, 12])
def test_the_cascade_gives_the_words_of_plain_integers(lab, count, half, fence):
    rng = np.random.default_rng(count)
    rows, x = stable_rows(rng, count, 1), hard_input(rng)
    expected = integer_cascade(rows, 1, x, rounding=half > 0, saturate=fence > 0)
    assert lab["run_cascade"](rows, x, half, fence).tolist() == expected


def test_the_resonator_for_100_hz(lab):
    assert lab["to_words"]([], lab["pair"](0.999, 100, 48000)).tolist() == [32732, -16351]
    true = np.angle(np.roots([16384, -32732, 16351])).max() * 48000 / (2 * np.pi)
    assert lab["resonance"](32732, -16351, 48000) == pytest.approx(true) == pytest.approx(103.1, abs=0.05)


def test_the_three_samples_worked_by_hand_take_19_cycles_each(lab):
    assert lab["tone"].tolist() == [16384, -24389, 13867, 25980, -15735]
    cpu = c25.Cpu(lab["biquad"])
    cpu.data["COEF"], cpu.data["HALF"] = lab["tone"], 8192
    cpu.feed(0, [1000, 0, 0])
    sums, cycles = [], []
    while cpu.run(until="STORE") == "breakpoint":
        sums.append(cpu.acc)
        cycles.append(cpu.cycles)
    assert sums == [16_392_192, 0x1866D8, 660_252]
    assert (cpu.output(1).tolist(), np.diff(cycles).tolist()) == ([1000, 97, 40], [19, 19])


@pytest.mark.parametrize("a", [(-1.5857, 0.9604), (1.9, 0.95), (0.3, -0.5), (-0.9, 0)])
def test_the_noise_gain_is_the_sum_of_squares(lab, a):
    g = signal.lfilter([1], [1, *a], signal.unit_impulse(3000))
    assert lab["noise_gain"](*a) == pytest.approx(g @ g)


@pytest.mark.parametrize("half", [0, 8192])
@pytest.mark.parametrize(("radius", "f"), [(0.98, 100), (0.98, 800), (0.8, 2100), (0.95, 3700)])
def test_noise_and_offset_are_as_predicted(lab, radius, f, half):
    words = lab["to_words"]([0.021, 0, -0.021], lab["pair"](radius, f))
    error = lab["error"](words, np.random.default_rng(f).integers(-9000, 9000, 40000), half)[500:]
    mean, rms = lab["predicted"](words, half)
    assert error.std() == pytest.approx(rms, rel=0.06)
    assert error.mean() == pytest.approx(mean, abs=0.1 * rms)


def test_the_cascades_noise_is_as_predicted_until_it_clips(lab):
    ratios = np.array([error.std() for error in lab["errors"]]) / lab["forecast"]
    assert ratios[lab["SHIFTS"] <= 2] == pytest.approx(1, abs=0.08)
    assert ratios[lab["SHIFTS"] > 2].min() > 50


def test_one_click_makes_it_scream_in_spite_of_sovm_and_the_fence_cures_it(lab):
    assert abs(lab["evenings"]["Any evening"][-100:]).max() < 27
    assert abs(lab["evenings"]["That one"][-100:]).max() > 20000
    assert lab["run_cascade"]([lab["tone"]], lab["trodden"])[-20:].tolist() == [1] * 20


def test_the_ring_never_ends_but_stays_within_the_guarantee(lab):
    g = signal.lfilter([1], lab["pair"](0.998, 800), signal.unit_impulse(8000))
    assert 100 < abs(lab["rings"]["rounded"][-100:]).max() < abs(g).sum() / 2
    assert abs(lab["rings"]["truncated"][-100:]).max() > 20


def test_q14_holds_minus_two_but_not_two(lab):
    assert list(lab["to_words"]([1, -2, 1], [1, 0, 0])) == [16384, -32768, 16384, 0, 0]
    with pytest.raises(ValueError, match="Q14"):
        lab["to_words"]([1, 2, 1], [1, 0, 0])


def test_the_trace_by_hand(lab):
    cpu = c25.Cpu(lab["biquad"])
    cpu.data["COEF"], cpu.data["HALF"] = lab["tone"], 8192
    cpu.feed(0, [1000, 0, 0])
    for _ in range(3):
        cpu.run(until="SAMPLE")
    assert_trace(3, "b2eb6f1a", cpu, lab["biquad"])


def test_the_boxed_noise_gain_is_the_one_that_sympy_solves_for(lab):
    assert (lab["G"] - lab["noise_gain"](lab["a1"], lab["a2"])).simplify() == 0


def test_storing_the_output_one_place_up_needs_no_dmov(lab):
    source = lab["biquad"].source.replace("SACH  Y,2", "SACH  Y+1,2").replace("OUT   Y,", "OUT   Y+1,")
    shorter = c25.assemble(source.replace("DMOV  Y", ""))
    x = lab["guitar"][:300]
    assert lab["run"](shorter, x, COEF=lab["tone"], HALF=8192).tolist() == lab["model"](lab["tone"], x).tolist()


@pytest.mark.parametrize(
    ("design", "verdict"),
    [
        ("[1, 0, 0], [1, -1.7, 1]", "on the unit circle"),
        ("[1, 0, 0], [1, 1.5, 0.5]", "on the unit circle"),
        ("[1, 2, 1], [1, 0, 0]", "does not fit"),
        ("[1e-6, 0, 0], [1, -1, 0.5]", "rounded to 0"),
        ("[1, 0, 0], [1, 0, 0.5]", "noise 0.3 RMS, offset if truncated -0.3"),
    ],
)
def test_the_recipe_judges_other_biquads(design, verdict, capsys):
    cells = read_notebook(COURSE / "hardware_lab" / "03_biquad.ipynb")["cells"]
    [recipe] = ["".join(cell["source"]) for cell in cells if cell["id"] == "recipe"]
    exec(recipe.replace("signal.butter(2, 300, fs=8000)", design), {})
    assert verdict in capsys.readouterr().out
