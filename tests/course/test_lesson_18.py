"""The lesson's own code, against textbook answers and other methods."""

import numpy as np
import pytest
import sympy as sp
from scipy import signal

from dsplab import structures
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture
def example(reference):
    def given_and_expected(name):
        found = reference("worked_examples.jsonl")[name]
        return found["given"], found["expected"]

    return given_and_expected


def numbers(fractions):
    return [float(sp.Rational(each)) for each in fractions]


def test_coefficient_entry_example(lesson, example):
    given, expected = example("coefficient-entry")
    ours = lesson["direct_form_1"](expected["ff"], np.append(1, np.negative(expected["fb"])), lesson["click"][:9])
    np.testing.assert_allclose(ours, signal.dimpulse((given["num"], given["den"], 1), n=9)[1][0].ravel(), atol=1e-12)


def test_cascade_and_parallel_example(lesson, example):
    given, expected = example("cascade-parallel-forms")
    assert lesson["example"] == (given["b"], given["a"])
    taps, sections = structures.parallel_sections(lesson["example"])
    np.testing.assert_allclose(taps, [expected["constant"]])
    np.testing.assert_allclose([b[0] for b, _ in sections], expected["residues"])
    np.testing.assert_allclose([-a[1] for _, a in sections], expected["poles"])
    np.testing.assert_allclose(given["b"] - taps * given["a"], [*expected["second_order_numerator"], 0], atol=1e-12)
    rows = np.array([[1, -zero, 0, 1, -p, 0] for zero, p in zip(expected["zeros"], expected["poles"], strict=True)])
    click = lesson["click"][:9]
    np.testing.assert_allclose(lesson["cascade"](rows, click), signal.lfilter(*lesson["example"], click))


def test_conjugate_section_example(lesson, example):
    given, expected = example("parallel-conjugate-section")
    b, a = lesson["real_section"](complex(*given["A_c"]), complex(*given["p_c"]))
    np.testing.assert_allclose([*b, *a], expected["b"] + expected["a"])


def test_lattice_to_taps_example(lesson, example):
    given, expected = example("lattice-to-fir")
    np.testing.assert_allclose(lesson["fir_lattice"](given["K"], lesson["click"][:4]), expected["h"])


def test_lattice_ladder_example(lesson, example):
    given, expected = example("lattice-ladder")
    assert lesson["both"] == (numbers(given["b"]), numbers(given["a"]))
    K, v = structures.ladder_weights(lesson["both"])
    np.testing.assert_allclose([*K, *v], numbers(expected["K"] + expected["v"]))


@pytest.mark.parametrize(
    ("loop", "M", "P"),
    [(loop, M, P) for loop in ("direct_form_1", "direct_form_2") for M, P in [(0, 3), (4, 1), (3, 0), (2, 2)]]
    + [("transposed_biquad", 2, 2)],
)
def test_the_loops_agree_with_scipy(lesson, loop, M, P):
    rng = np.random.default_rng(18)
    b, a, x = rng.normal(size=M + 1), np.atleast_1d(np.poly(rng.uniform(-0.9, 0.9, P))), rng.normal(size=40)
    np.testing.assert_allclose(lesson[loop](b, a, x), signal.lfilter(b, a, x), atol=1e-10)


@pytest.mark.parametrize("order", [1, 2, 5])
def test_the_all_pole_lattice_inverts_the_polynomial(lesson, order):
    rng = np.random.default_rng(order)
    K, x = rng.uniform(-0.9, 0.9, order), rng.normal(size=40)
    np.testing.assert_allclose(lesson["all_pole_lattice"](K, x), signal.lfilter([1], structures.step_up(K), x))


def test_node_equations_see_through_a_delay_free_loop_and_a_transposition(lesson):
    z = lesson["z"]
    graph = [("x", "u", 1), ("u", "u", sp.Rational(1, 2)), ("u", "u", 1 / (4 * z)), ("u", "y", 1)]
    backward = [(end, start, gain) for start, end, gain in graph]
    for found in (lesson["transfer_function"](graph, "x", "y"), lesson["transfer_function"](backward, "y", "x")):
        assert sp.cancel(found - 2 / (1 - 1 / (2 * z))) == 0


def test_the_quartet_formula(lesson):
    r, cosine = abs(lesson["zero"]), np.cos(np.angle(lesson["zero"]))
    c1, c2 = -2 * (r + 1 / r) * cosine, r**2 + r**-2 + 4 * cosine**2
    np.testing.assert_allclose(lesson["quartet"], [1, c1, c2, c1, 1])


@pytest.mark.parametrize("form", ["direct-1", "direct-2", "transposed", "folded", "cascade", "parallel", "lattice"])
def test_the_bench_takes_every_form(lesson, form, capsys):
    b, a = ([0.2, 0.5, 0.2], [1]) if form == "folded" else ([0.2, 0.1], [1, -0.5, 0.3])
    lesson["bench"](b, a, form)
    (row,) = [line.split()[1:] for line in capsys.readouterr().out.splitlines() if line.split()[0] == "y"]
    np.testing.assert_allclose(np.array(row, float), signal.lfilter(b, a, lesson["click"][:6]), rtol=1e-3, atol=1e-12)


def test_the_parallel_branches_cancel_at_the_zero(lesson):
    residues, poles, [quotient] = signal.residuez(*lesson["example"])
    np.testing.assert_allclose(sorted([quotient, *(residues / (1 + poles))]), [-20, 8, 12])


def test_the_step_down_by_hand(lesson):
    np.testing.assert_allclose(2 * lesson["fir_lattice"]([0.6, 0.5], lesson["click"][:3]), [2, 1.8, 1])
