"""The lesson's own code and formulas, against textbook answers and other methods."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from dsplab import symbolic
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_pulse_train_example(lesson, reference):
    expected = reference("worked_examples.jsonl")["fs-pulse-train"]["expected"]
    series, names = lesson["switched"], {name: lesson[name] for name in ("T", "t0", "k")}
    for name, ours in {"a0": series.a(0), "a_k": series.a(names["k"]), "b_k": series.b(names["k"])}.items():
        assert sp.expand(ours - sp.sympify(expected[name], names)) == 0


def test_square_wave_example(lesson, reference):
    expected = reference("worked_examples.jsonl")["fs-square-complex"]["expected"]["C0_to_C5"]
    assert [lesson["square"].c(k) for k in range(6)] == sp.sympify(expected, {"A": lesson["A"]})


def test_brick_wall_example(lesson, reference):
    expected = reference("worked_examples.jsonl")["fs-brickwall-partial-sum"]["expected"]
    assert [lesson["wall"].a(k) for k in range(6)] == sp.sympify(expected["a0_to_a5"])
    assert lesson["wall"].partial_sum(5) == sp.sympify(expected["partial_sum"], {"x": symbolic.t})
    theta = np.linspace(-3, 3, 13)
    ours = lesson["synthesize"](lesson["pulse_train"](np.arange(6), 0.5), theta)
    np.testing.assert_allclose(ours, sp.lambdify("x", expected["partial_sum"])(theta), atol=1e-12)


@given(seed=st.integers(0, 1000), n=st.integers(0, 20))
def test_analysis_undoes_synthesis(lesson, seed, n):
    C = np.append(0.7, np.random.default_rng(seed).normal(size=(n, 2)) @ [1, 1j])
    x = lesson["synthesize"](C, 2 * np.pi * np.arange(50) / 50)
    np.testing.assert_allclose(lesson["analyze"](x, n), C, atol=1e-12)


@given(n=st.integers(0, 60), theta=st.floats(0.01, 6))
def test_the_dirichlet_kernel_is_both_of_its_formulas(lesson, n, theta):
    by_sum, by_sines = np.cos(np.arange(-n, n + 1) * theta).sum(), np.sin((n + 0.5) * theta) / np.sin(theta / 2)
    assert lesson["dirichlet"](theta, n) == pytest.approx(by_sum, abs=1e-9) == by_sines


def test_the_rc_series_is_the_charging_curve(lesson):
    time = np.linspace(0.3, 2.8, 9)
    charging = 1 - 2 * np.exp(-time) / (1 + np.exp(-np.pi))
    np.testing.assert_allclose(lesson["synthesize"](lesson["C_out"], time), charging, atol=2e-3)


def test_twenty_terms_of_the_bessel_series_are_plenty(lesson):
    v = np.linspace(0, 10, 11)
    np.testing.assert_allclose(lesson["bessel_i0"](v), special.i0(v), rtol=1e-9)


def test_fejers_taper_averages_the_partial_sums(lesson):
    theta, C = np.radians(lesson["DEGREES"]), lesson["pulse_train"](np.arange(11), 0.5)
    average = np.mean([lesson["synthesize"](C[: n + 1], theta) for n in range(11)], axis=0)
    np.testing.assert_allclose(lesson["tapered_wall"](11, "Fejér", None)[0], average, atol=1e-12)


@pytest.mark.parametrize(("cycles", "cancels"), [(3, True), (2.4, False), (2.5, True)])
def test_a_sine_that_is_no_harmonic_may_or_may_not_cancel(cycles, cancels):
    time = (np.arange(4000) + 0.5) / 4000
    assert (abs(np.mean(np.sin(4 * np.pi * time) * np.sin(2 * np.pi * cycles * time))) < 1e-6) == cancels


def test_seven_harmonics_hold_very_nearly_99_percent_of_the_vowel(lesson):
    powers = abs(lesson["C_vowel"]) ** 2
    shares = (2 * np.cumsum(powers) - powers[0]) / np.mean(lesson["vowel"] ** 2)
    assert shares[6] < 0.985 and shares[7] == pytest.approx(0.99, abs=5e-4)
