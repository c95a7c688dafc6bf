"""The lesson's own code, against textbook answers and other methods."""

import numpy as np
import pytest
import sympy as sp
from scipy import signal

from dsplab import Sheet
from dsplab._core.course import COURSE
from dsplab.symbolic import hurwitz, s, t
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def parts(coefficients):
    terms = [value * s**power for power, value in enumerate(coefficients[::-1])][::-1]
    return sum(terms[::2]), sum(terms[1::2])


def test_triple_pole_example(lesson, reference):
    expected = sp.lambdify("t", reference("worked_examples.jsonl")["step-triple-pole"]["expected"]["g"])
    times = np.linspace(0.1, 5, 20)
    np.testing.assert_allclose(sp.lambdify(t, lesson["step_response"])(times), expected(times), rtol=1e-9)


@pytest.mark.parametrize("id", ["hurwitz-strict", "hurwitz-marginal"])
def test_hurwitz_examples(lesson, reference, id):
    example = reference("worked_examples.jsonl")[id]
    expected = example["expected"]
    assert [str(q / s) for q in lesson["quotients"](*parts(example["given"]["den"]))] == expected["quotients"]
    if "even_factor" in expected:
        assert lesson["D"] == example["given"]["den"] and hurwitz(lesson["D"]).verdict == "marginal"
        even, _ = parts(expected["even_factor"])
        assert [str(q / s) for q in lesson["quotients"](even, even.diff(s))] == expected["even_factor_quotients"]


@pytest.mark.parametrize("K", [sp.Rational(1, 2), sp.Integer(2)])
def test_the_ladder_has_the_polynomials_roots(lesson, K):
    L1, C2, L3 = (float(quotient / s) for quotient in lesson["quotients"](*parts([1, 1, 1, K])))
    states = [[-1 / L1, -1 / L1, 0], [1 / C2, 0, -1 / C2], [0, 1 / L3, 0]]  # two currents and a voltage
    np.testing.assert_allclose(np.poly(states), [1, 1, 1, float(K)])


def test_the_op_amp_loop_is_the_resonator(lesson):
    R, C, Q = (lesson[name] for name in "RCQ")
    w0 = 1 / (R * C)
    assert sp.cancel(lesson["resonator"] - w0**2 / (s**2 + w0 * s / Q + w0**2)) == 0


@pytest.mark.parametrize("system", [([-1, 4], [1, 4]), ([1, -5, 100], [1, 5, 100]), ([9], [1, 1.5, 9])])
def test_through_solves_the_differential_equation(lesson, system):
    times = np.arange(8000) / 1000
    pulse = np.sin(np.pi * times) ** 2 * (times < 1)
    np.testing.assert_allclose(lesson["through"](system, pulse, 1000), signal.lsim(system, pulse, times)[1], atol=1e-4)


@pytest.mark.parametrize(
    ("explorer", "setting", "words"),
    [
        ("one_coefficient", {"K": 1}, "marginal"),
        ("one_coefficient", {"K": 2}, "1, -1, -0.5: unstable"),
        ("corners_and_mask", {"fp": 40, "fz": 400}, "17.0 dB at 40 Hz"),
        ("corners_and_mask", {"fp": 80, "fz": 800}, "It fits"),
        ("two_delays", {"w": 10}, "Phase delay 0.31 s, group delay 0.80 s"),
        ("two_delays", {"w": 12.5}, "Phase delay 0.37 s, group delay 0.36 s"),
    ],
)
def test_the_explorers_say_what_the_text_does(lesson, explorer, setting, words):
    lesson[explorer].set(**setting)
    assert words in lesson[explorer].readout


@pytest.mark.parametrize(("corner", "Q", "is_blamed"), [(1.5, 0.707, False), (0.7, 0.5, True), (0.3, 0.4, True)])
def test_the_hum_filter_is_told_of_real_poles_only_if_it_has_them(monkeypatch, corner, Q, is_blamed):
    monkeypatch.chdir(COURSE / "exercises")
    sheet = Sheet("05_analog_systems")
    w0 = 2 * np.pi * corner * sheet.given("hum_filter").edge
    verdict = sheet.check("hum_filter", ([1, 0, 0], [1, w0 / Q, w0**2]))
    assert verdict.credit == 0 and ("real poles" in verdict.message) == is_blamed


@pytest.mark.parametrize(("b", "is_stable"), [([1, 0], True), ([0, 1, 0], True), ([1, 0, 0], False)])
def test_the_recipe_compares_the_degrees_too(lesson, capsys, b, is_stable):
    lesson["size_up"](b, [1, 1], 5)
    assert ("Stability: stable" in capsys.readouterr().out) == is_stable
