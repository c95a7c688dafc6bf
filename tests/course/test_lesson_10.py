"""The lesson's own code and claims, against textbook answers and other methods."""

import io

import numpy as np
import pytest
from matplotlib.image import imread
from scipy import signal

from dsplab import data, response
from dsplab._core.files import read_notebook
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_ideal_lowpass_example(lesson, reference):
    expected = reference("worked_examples.jsonl")["ideal-lowpass"]["expected"]
    np.testing.assert_allclose(lesson["ideal_lowpass"](np.pi / 4, np.arange(5)), expected["x"], atol=1e-9)
    energy = np.sum(lesson["ideal_lowpass"](np.pi / 4, np.arange(-(10**6), 10**6)) ** 2)
    assert energy == pytest.approx(expected["energy"], rel=1e-6)


def test_the_group_delay_trap(lesson, reference):
    expected = reference("library_traps.jsonl")["group-delay-narrowband"]["expected"]
    assert response.group_delay(lesson["narrow"], lesson["w100"]) == pytest.approx(expected["samples"])
    assert lesson["lag"] * 8000 == pytest.approx(expected["samples"], rel=0.005)
    assert lesson["scipy_says"][1] != pytest.approx(expected["samples"], rel=0.005), "SciPy is right: rewrite 10.7"


@pytest.mark.parametrize("L", [2, 5, 8])
def test_the_closed_form_of_the_average(lesson, L):
    w = np.linspace(0.01, 6, 50)
    closed = np.sin(w * L / 2) / (L * np.sin(w / 2)) * np.exp(-0.5j * w * (L - 1))
    np.testing.assert_allclose(lesson["dtft"](np.ones(L) / L, w), closed, atol=1e-12)


def test_the_series_is_the_dft_over_n(lesson):
    x = np.random.default_rng(0).normal(size=7)
    np.testing.assert_allclose(lesson["dtfs"](x), np.fft.fft(x) / 7, atol=1e-12)


def test_the_properties_as_the_lesson_states_them(lesson):
    dtft, (x, g) = lesson["dtft"], np.random.default_rng(1).normal(size=(2, 6, 2)) @ [1, 1j]
    n, w, turn = np.arange(6), 0.7, 2 * np.pi * np.arange(32) / 32
    assert dtft(x, w, first=3) == pytest.approx(np.exp(-3j * w) * dtft(x, w))
    assert dtft(x[::-1], w, first=-5) == pytest.approx(dtft(x, -w))
    assert dtft(x * np.cos(0.4 * n), w) == pytest.approx((dtft(x, w - 0.4) + dtft(x, w + 0.4)) / 2)
    assert dtft(n * x, w) == pytest.approx(1j * (dtft(x, w + 1e-6) - dtft(x, w - 1e-6)) / 2e-6)
    assert dtft(x * g, w) == pytest.approx(np.mean(dtft(x, turn) * dtft(g, w - turn)))
    assert np.vdot(g, x) == pytest.approx(np.mean(dtft(x, turn) * dtft(g, turn).conj()))
    assert dtft(np.correlate(x, g, "full"), w, first=-5) == pytest.approx(dtft(x, w) * dtft(g, w).conj())


def test_the_error_energy_shown_is_that_of_the_curve_drawn(lesson):
    error = lesson["partial_sums"][15 - 4] - (lesson["half_turn"] < np.pi / 4)
    assert np.mean(error**2) == pytest.approx(lesson["error_energies"][15 - 4], rel=0.01)


@pytest.mark.parametrize("w", np.pi * np.array([0.05, 0.15, 0.2, 0.3, 0.5]))
def test_the_two_delays_predict_the_burst(lesson, w):
    system, n = lesson["phase_only"], np.arange(-150, 151)
    envelope = np.exp(-(((n - response.group_delay(system, w)) / 25) ** 2) / 2)
    output = signal.lfilter(*system, np.exp(-((n / 25) ** 2) / 2) * np.cos(w * n))
    np.testing.assert_allclose(output, envelope * np.cos(w * (n - response.phase_delay(system, w))), atol=0.08)


@pytest.mark.parametrize("b", [-0.7, 0.5])
def test_the_two_delays_worked_on_paper(b):
    w = np.linspace(0.1, 3, 7)
    theta = -np.arctan(b * np.sin(w) / (1 + b * np.cos(w)))
    np.testing.assert_allclose(response.phase_delay([1, b], w), -theta / w)
    np.testing.assert_allclose(response.group_delay([1, b], w), (b * np.cos(w) + b**2) / (1 + 2 * b * np.cos(w) + b**2))


@pytest.mark.parametrize(("rate", "seconds"), [(8000, 1), (22_050, 0.1), (44_100, 0.5), (48_000, 0.004)])
def test_a_recording_of_any_rate_is_turned_over_about_2_khz(lesson_run, lesson, monkeypatch, rate, seconds):
    tone = np.cos(2 * np.pi * 500 * np.arange(round(seconds * rate)) / rate)
    monkeypatch.setattr(data, "recording", lambda name: (tone, rate))
    sources = {cell["id"]: cell["source"] for cell in read_notebook(lesson_run.path)["cells"]}
    exec(sources["db4c105b"] + "\n" + sources["scrambled-figure"], names := dict(lesson))
    assert len(names["scrambled"]) == pytest.approx(8000 * seconds, abs=1)
    assert abs(np.fft.rfft(names["scrambled"], 8000)).argmax() == pytest.approx(3500, abs=30)


@pytest.mark.parametrize("rate", [8000, 44_100])
def test_the_recipe_on_a_pure_delay(lesson, rate):
    report = lesson["tone_report"]([0, 0, 0, 0.1], [1], rate / 4, rate)
    assert report == pytest.approx((-20, -270, 3000 / rate))


@pytest.mark.parametrize("name", ["five_arrows", "repeats_move_away", "sinc_terms", "late_burst"])
def test_an_explorer_fits_a_small_screen(lesson, name):
    height, width, _ = imread(io.BytesIO(lesson[name].frame)).shape
    assert 8 * height / width < 4.61  # inches, at the usual width of 8
