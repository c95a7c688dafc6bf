"""The lesson's own code, against textbook answers and other methods."""

import io

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.image import imread
from scipy import signal

from dsplab import structures
from tests.support.lessons import assert_clean_and_drive

SEQUENCES = st.lists(st.integers(-9, 9), min_size=1, max_size=8)


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture
def example(reference):
    def given_and_expected(name):
        entry = reference("worked_examples.jsonl")[name]
        return entry["given"], entry["expected"]

    return given_and_expected


def values(formula, count):
    formula = sp.sympify(str(formula))
    return [float(formula.subs("n", n)) for n in range(count)]


@pytest.mark.parametrize(
    ("name", "label"), [("n*x[n]", "n x[n]"), ("x[n]**2", "x[n]²"), ("running_sum", "running sum")]
)
def test_classification_example(lesson, example, name, label):
    expected, system = example("classify-systems")[1][name], lesson["SYSTEMS"][label]
    assert lesson["is_linear"](system) == expected["linear"]
    assert lesson["is_time_invariant"](system) == expected["time_invariant"]
    assert (system(np.ones(500)).max() < 100) == expected["stable"]


def test_zero_state_and_zero_input_example(lesson, example):
    asked, expected = example("zero-state-zero-input")
    step, past = np.ones(asked["n"]), [asked["y_minus1"]]
    for name, x, start in (("zero_state", step, []), ("zero_input", 0 * step, past), ("total", step, past)):
        np.testing.assert_allclose(lesson["run"](asked["b"], asked["a"], x, start), expected[name])


def test_running_average_example_in_every_form(lesson, example):
    asked, expected = example("running-average")
    assert lesson["averages"] == expected["y"]
    np.testing.assert_allclose(lesson["moving_average"](np.array(asked["x"]), asked["taps"]), expected["y"])
    for form in lesson["FORMS"].values():
        np.testing.assert_allclose(structures.realize(form, "direct-1").run(asked["x"]), expected["y"])


def test_five_point_average_example(lesson, example):
    asked, expected = example("moving-average-5")
    clap = signal.unit_impulse(8)
    np.testing.assert_allclose(lesson["moving_average"](clap, asked["length"]), expected["h"], atol=1e-15)
    np.testing.assert_allclose(lesson["run"](expected["b"], expected["a"], clap), expected["h"])


def test_two_roots_example(lesson, example):
    asked, expected = example("impulse-two-real-poles")
    h = lesson["run"](asked["b"], asked["a"], signal.unit_impulse(12))
    np.testing.assert_allclose(h[:6], expected["h_first6"])
    np.testing.assert_allclose(h, values(expected["h_n"], 12))


def test_runaway_example(lesson, example):
    asked, expected = example("step-response-unstable")
    h, step = (lesson["run"](asked["b"], asked["a"], x) for x in (signal.unit_impulse(12), np.ones(12)))
    np.testing.assert_allclose(h, values(expected["h_n"], 12))
    np.testing.assert_allclose(step, values(expected["step_n"], 12))
    np.testing.assert_allclose(step, values(lesson["runaway"], 12))


def test_the_library_traps_shown_are_still_there(lesson, reference):
    traps = reference("library_traps.jsonl")
    assert signal.convolve(lesson["x"], lesson["h"]).tolist() == traps["convolve-int16-wrap"]["naive_result"]["y"]
    late = signal.dimpulse(([1], [1, -0.5], 1), n=4)[1][0].ravel()
    np.testing.assert_allclose(late, traps["z-power-convention"]["naive_result"]["h"])


@given(x=SEQUENCES, h=SEQUENCES)
def test_convolution_is_numpys(lesson, x, h):
    np.testing.assert_array_equal(lesson["convolve"](x, h), np.convolve(x, h))


@given(b=SEQUENCES, feedback=SEQUENCES, x=SEQUENCES, past=SEQUENCES)
def test_the_difference_equation_is_scipys(lesson, b, feedback, x, past):
    a, past = [1, *np.divide(feedback, 8)], past[: len(feedback)]
    expected = signal.lfilter(b, a, x, zi=signal.lfiltic(b, a, past))[0]
    np.testing.assert_allclose(lesson["run"](b, a, x, past), expected, atol=1e-9)


@given(x=SEQUENCES, D=st.integers(1, 10))
def test_the_loop_is_its_difference_equation(lesson, x, D):
    for name in ("loop", "fast_loop"):
        np.testing.assert_allclose(lesson[name](x, D, 0.5), signal.lfilter([1], [1, *[0] * (D - 1), -0.5], x))


def test_one_clap_predicts_the_hall_for_another_sound(lesson):
    noise = np.random.default_rng(9).normal(size=6000)
    np.testing.assert_allclose(lesson["hall"](noise), np.convolve(noise, lesson["h_hall"][:6000])[:6000], atol=1e-12)


def test_the_hall_has_the_reverberation_time_stated(lesson):
    remaining = 10 * np.log10(np.cumsum(lesson["h_hall"][::-1] ** 2)[::-1])
    half_second = lesson["fs"] // 2
    assert 60 / (remaining[half_second] - remaining[3 * half_second]) == pytest.approx(1.8, rel=0.03)


@pytest.mark.parametrize("flipped", ["h", "x"])
def test_flip_and_slide_reads_out_the_worked_example(lesson, flipped):
    explorer = lesson["flip_and_slide"]
    for n, expected in ((1, 11), (3, 4), (5, -1), (6, 0)):
        explorer.set(n=n, flipped=flipped)
        assert int(explorer.readout.replace("−", "-").rpartition("=")[2]) == expected


def test_the_room_has_a_hundred_echoes(lesson):
    assert np.count_nonzero(lesson["h_room"][1:]) == 100


def test_nearly_a_second_of_the_clap_brings_the_error_30_db_down(lesson):
    below = {}
    for kept in (760, 1000):
        lesson["one_clap"].set(kept=kept)
        below[kept] = int(lesson["one_clap"].readout.partition(" dB")[0].split()[-1])
    assert below[760] < 30 < below[1000]


@pytest.mark.parametrize(("rate", "length"), [(8000, 4000), (22_050, 300), (44_100, 9000), (48_000, 60)])
def test_the_recipes_echo_is_as_late_and_as_strong_at_any_rate(lesson, rate, length):
    h = np.zeros(8001)
    h[[0, 8000]] = 1, 0.5
    y, rate_out = lesson["apply_response"](np.hanning(length), rate, h, 16_000)
    assert rate_out == 16_000
    assert y[8000:].max() == pytest.approx(0.5, abs=0.01)
    assert (8000 + y[8000:].argmax()) / rate_out == pytest.approx(0.5 + length / 2 / rate, abs=1e-3)


@pytest.mark.parametrize("name", ["flip_and_slide", "one_clap", "tick_by_tick", "feedback_gain"])
def test_an_explorer_fits_a_small_screen(lesson, name):
    height, width, _ = imread(io.BytesIO(lesson[name].frame)).shape
    assert 8 * height / width < 4.61  # inches, at the usual width of 8


@pytest.mark.parametrize(
    ("system", "invariant"),
    [
        (lambda x: 2 * x + 1, True),
        (lambda x: np.append(x[2:], [0, 0]), True),
        (lambda x: x[::2], False),
        (lambda x: x[::-1], False),
        (lambda x: x * np.cos(np.arange(len(x))), False),
    ],
    ids=["2x[n] + 1", "x[n + 2]", "x[2n]", "x[-n]", "x[n] cos n"],
)
def test_the_ends_of_the_list_do_not_decide_the_trial(lesson, system, invariant):
    assert lesson["is_time_invariant"](system) == invariant
