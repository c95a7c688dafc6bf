"""The lesson's own code, against textbook answers and other methods."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_first_order_hold_example(lesson, reference):
    example = reference("worked_examples.jsonl")["first-order-hold"]
    response = lesson["hold_response"]("first-order", np.array(example["given"]["F"]))
    np.testing.assert_allclose(response, np.array(example["expected"]["H_at_F"]) @ [1, 1j], rtol=1e-9)


def test_single_tone_example(lesson, reference):
    example = reference("worked_examples.jsonl")["alias-single-tone"]
    n = np.arange(12)
    for fs in example["given"]["fs"]:
        ours = 3 * np.cos(2 * np.pi * lesson["alias"](50, fs) / fs * n)
        np.testing.assert_allclose(ours, sp.lambdify("n", example["expected"][f"x_{fs}"])(n), atol=1e-12)
    assert abs(lesson["alias"](50, 75)) == example["expected"]["apparent_hz"]


def test_three_tone_example_by_interpolation(lesson, reference):
    example = reference("worked_examples.jsonl")["alias-three-tones"]
    x, y = sp.lambdify("t", example["given"]["x"]), sp.lambdify("t", example["expected"]["y"])
    t = 1 + np.linspace(0, 0.002, 30)
    np.testing.assert_allclose(lesson["interpolate"](x(np.arange(10_000) / 5000), 5000, t), y(t), atol=0.01)


@given(low=st.integers(1, 60), width=st.integers(1, 20), fs=st.integers(1, 170))
def test_safe_rates_are_those_at_which_no_two_frequencies_collide(lesson, low, width, fs):
    inside = np.arange(4 * low + 1, 4 * (low + width), 2) / 4
    collision_free = len(set(np.abs(lesson["alias"](inside, fs)))) == len(inside)
    assert any(a <= fs <= b for a, b in lesson["safe_rates"](low, low + width).values()) == collision_free


@pytest.mark.parametrize("kind", ["zero-order", "delayed linear", "first-order"])
def test_the_images_drawn_are_those_in_the_output(lesson, kind):
    t = (np.arange(20 * 1000) + 0.5) / 1000
    spectrum = np.fft.rfft(lesson["hold"](kind, lambda n: np.cos(2 * np.pi * 0.15 * n), t)) * 2 / len(t)
    bins = np.array([3, 17, 23, 37, 43])
    np.testing.assert_allclose(np.abs(spectrum[bins]), np.abs(lesson["hold_response"](kind, bins / 20)), rtol=1e-4)


def test_the_filter_removes_the_bells_lowest_partial_from_17_on(lesson):
    tone = np.cos(2 * np.pi * 1309 * np.arange(44100) / 44100)
    left = {M: abs(lesson["sample"](tone, 44100, M, filtered=True)[-1000:]).max() for M in range(16, 21)}
    assert left.pop(16) > 0.05
    assert max(left.values()) < 0.001
