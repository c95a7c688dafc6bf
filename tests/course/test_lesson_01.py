"""The lesson's own code, against textbook answers and other methods."""

import numpy as np
import pytest
from scipy import integrate, signal

from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_power_example(lesson, reference):
    example = reference("worked_examples.jsonl")["signal-power"]
    given, n = example["given"], np.arange(-800, 800)
    tone = given["amplitude"] * np.sin(2 * np.pi * n / given["period"] + given["phase"])
    powers = {"step_power": lesson["power"](lesson["u"](n)), "sine_power": lesson["power"](tone)}
    assert powers == pytest.approx(example["expected"], rel=example["rtol"])


def test_decibel_example(lesson, reference):
    example = reference("worked_examples.jsonl")["decibel-basics"]
    given, to_db = example["given"], lesson["to_db"]
    found = {
        "p_out_mW": lesson["from_db"](to_db(given["p_in_mW"]) + given["gain_dB"]),
        "range_dB": to_db((2 ** given["bits"] - 1) ** 2),
    }
    assert found == pytest.approx(example["expected"], rel=example["rtol"])


@pytest.mark.parametrize("width", [0.05, 0.5, 2])
def test_the_pulse_response_solves_the_circuits_equation(lesson, width):
    t = np.linspace(0, 4, 81)
    solved = integrate.solve_ivp(lambda t, y: (t < width) / width - y, (0, 4), [0], t_eval=t, rtol=1e-9, atol=1e-10)
    np.testing.assert_allclose(lesson["pulse_response"](t, width), solved.y[0], atol=1e-5)


def test_the_convolution_on_paper_is_what_the_circuit_does(lesson):
    t = np.arange(0, 6, lesson["dt"])
    _, y, _ = signal.lsim(([1], [1, 1]), 1.0 * (t < 2), t, interp=False)
    np.testing.assert_allclose(lesson["on_paper"], y, atol=1e-9)


def test_the_growl_is_an_octave_down_and_only_in_the_clipped_sum(lesson):
    overdrive, low, high = lesson["overdrive"], lesson["low"], lesson["high"]
    probe = np.exp(-2j * np.pi * 220 * np.arange(len(low)) / lesson["fs"]) * 2 / len(low)
    assert abs(probe @ overdrive(low + high)) > 0.02
    assert abs(probe @ (overdrive(low) + overdrive(high))) < 1e-9


@pytest.mark.parametrize("fs", [8000, 22050, 48000])
def test_the_recipe_convolves_at_any_rate(lesson, fs):
    t = np.arange(fs // 10) / fs
    y = lesson["respond"](np.ones(len(t)), 50 * np.exp(-50 * t), fs)
    np.testing.assert_allclose(y, 1 - np.exp(-50 * t), atol=0.01)
