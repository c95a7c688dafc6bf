"""The lesson's own code and formulas, against textbook answers and other methods."""

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, signal

from dsplab import response, symbolic
from dsplab.symbolic import s, t
from tests.support.laplace import integral, value_of
from tests.support.lessons import assert_clean_and_drive

u = sp.Heaviside


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture(scope="module")
def examples(reference):
    return reference("worked_examples.jsonl")


def read(text):
    return sp.sympify(text, locals={"s": s, "t": t})


def assert_same_signal(ours, expected):
    times = np.linspace(0.01, 7, 60)
    np.testing.assert_allclose(sp.lambdify(t, ours)(times), sp.lambdify(t, expected)(times), rtol=1e-9, atol=1e-12)


def test_initial_and_final_example(examples):
    example = examples["laplace-initial-final"]
    assert symbolic.initial_value(read(example["given"]["F1"])) == example["expected"]["f1_initial"]
    assert symbolic.final_value(read(example["given"]["F2"])) == example["expected"]["f2_final"]


@pytest.mark.parametrize("name", ["ilt-simple-poles", "ilt-double-imaginary-pair"])
def test_inversion_examples(examples, name):
    F, expected = read(examples[name]["given"]["F"]), examples[name]["expected"]
    ours, theirs = symbolic.partial_fractions(F), read(expected["partial_fractions"])
    assert set(map(sp.cancel, ours.args)) == set(map(sp.cancel, theirs.args))
    assert symbolic.inverse_laplace(F) == read(expected["f"]) * u(t)


def test_third_order_example(examples):
    given, expected = examples["ode-third-order"]["given"], examples["ode-third-order"]["expected"]
    y = symbolic.solve_ode(given["lhs_coeffs"], given["rhs"], initial=given["initial"])
    assert y.total == read(expected["y"]) * u(t)


def test_loop_example(lesson, examples):
    expected = examples["rlc-initial-conditions"]["expected"]
    assert sp.cancel(lesson["current"] - read(expected["I_s"])) == 0
    assert_same_signal(symbolic.inverse_laplace(lesson["current"]), read(expected["i"]))


def test_trapezoid_example(lesson, examples):
    example = examples["rc-trapezoid"]
    assert_same_signal(lesson["y"], read(example["expected"]["v_out"]))
    times, g = np.array(example["given"]["t_eval"]), lesson["ramp_response"]
    by_ramps = g(times, 1) - g(times - 1, 1) - g(times - 3, 1) + g(times - 4, 1)
    np.testing.assert_allclose(by_ramps, example["expected"]["v_out_at_t_eval"], rtol=1e-9)


def test_poles_and_zeros_example(examples):
    example = examples["cubic-poles-zeros"]
    zeros, poles, _ = response.to_zpk((example["given"]["num"], example["given"]["den"]), analog=True)
    for ours, name in ((zeros, "zeros"), (poles, "poles")):
        np.testing.assert_allclose(np.sort_complex(ours.round(6)), np.array(example["expected"][name]) @ [1, 1j])


@pytest.mark.parametrize(
    ("f", "F"),
    [
        (t * sp.cos(3 * t), (s**2 - 9) / (s**2 + 9) ** 2),
        (t * sp.sin(3 * t), 6 * s / (s**2 + 9) ** 2),
        (sp.DiracDelta(t) - 3 * sp.sin(3 * t), s**2 / (s**2 + 9)),
        (sp.sin(t) / t, sp.atan(1 / s)),
        (t * u(t - 2), sp.exp(-2 * s) * (1 / s**2 + 2 / s)),
        (sp.DiracDelta(t, 1) + 2 * sp.DiracDelta(t) + 3 * sp.exp(-t), (s**2 + 3 * s + 5) / (s + 1)),
        (3 - (t**2 + 3 * t + 3) * sp.exp(-t), (s + 3) / (s * (s + 1) ** 3)),
        (sp.DiracDelta(t) + (4 * t - 4) * sp.exp(-2 * t), s**2 / (s + 2) ** 2),
        (2 + sp.exp(2 * t), (3 * s - 4) / (s * (s - 2))),
    ],
    ids=str,
)
def test_the_pairs_in_the_prose(f, F):
    assert integral(f, 3 + 1j) == pytest.approx(value_of(F, 3 + 1j))


def test_the_pair_formula_agrees_with_completing_the_square(lesson):
    by_phi = 2 + lesson["size"] * sp.exp(-t) * sp.sin(2 * t + lesson["angle"])
    assert_same_signal(by_phi, symbolic.inverse_laplace(10 / (s * (s**2 + 2 * s + 5))))


def test_laguerre_finds_a_root(lesson):
    assert abs(np.polyval([1, 2, 3, 1], lesson["guess"])) < 1e-12


def test_both_analyses_agree_with_a_simulation_of_the_two_loops(lesson):
    def slopes(_, state):
        v_a, i = state
        return [2 * (12 - v_a - i), v_a - 5 * i]

    simulated = 5 * integrate.solve_ivp(slopes, (0, 0.5), [4, 0], rtol=1e-10, atol=1e-12).y[1, -1]
    for V in (5 * lesson["loops"][lesson["I2"]], lesson["nodes"][lesson["Vb"]]):
        assert float(symbolic.inverse_laplace(V).subs(t, 0.5)) == pytest.approx(simulated)


def test_the_formula_for_the_ring_is_the_opening_simulation(lesson):
    ring, sigma = lesson["ring"], -2 / (2 * 0.1)
    omega = np.sqrt(1 / (0.1 * 1e-6) - sigma**2)
    v = 5 * np.exp(sigma * ring.t) * (np.cos(omega * ring.t) - sigma / omega * np.sin(omega * ring.t))
    np.testing.assert_allclose(ring.y[0], v, atol=1e-3)
    assert lesson["error"] < 1e-3


def test_scipy_still_has_the_faults_that_the_lesson_shows():
    assert abs(signal.residue([1], [1, 5, 10, 10, 5, 1])[0]).max() > 1e6
    assert len(set(signal.residue([1], [1, 0.0015, 5e-7])[1])) == 1


@pytest.mark.parametrize(
    ("point", "span", "f"),
    [
        (-3 + 1j, (-40, 0), lambda time: np.exp(2 * time) - np.exp(-2 * time)),
        (0.5 + 1j, (-40, 40), lambda time: np.exp(-2 * abs(time))),
        (3 + 1j, (0, 40), lambda time: np.exp(-2 * time) - np.exp(2 * time)),
    ],
    ids=["past", "both", "future"],
)
def test_three_signals_share_one_two_sided_formula(point, span, f):
    time = np.linspace(*span, 80_001)
    assert integrate.trapezoid(f(time) * np.exp(-point * time), time) == pytest.approx(4 / (4 - point**2), rel=1e-4)
