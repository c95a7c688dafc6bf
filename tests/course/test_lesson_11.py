"""The lesson's own code and formulas, against textbook answers and other methods."""

import io
import re

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.image import imread
from scipy import signal

from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook
from dsplab.symbolic import inverse_z, laplace_transform, n, s, schur_cohn, solve_difference, t, z, z_transform
from tests.support.laplace import Reader
from tests.support.lessons import assert_clean_and_drive
from tests.support.z_transform import in_delays, samples, series

PATH = COURSE / "notebooks" / "11_z_transform.ipynb"


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture(scope="module")
def examples(reference):
    return reference("worked_examples.jsonl")


def formula(text):
    return sp.sympify(text, {"n": n, "z": z})


def assert_samples(x, expected, start=0):
    np.testing.assert_allclose(samples(x, range(start, start + len(expected))), expected, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "transform", "first", "closed", "holds_from"),
    [
        ("inverse-z-residues", "F", "first_8", "f", 0),
        ("inverse-z-partial-fractions", "F", "first_8", "f", 0),
        ("triple-pole", "X", "x", "closed_form", 0),
        ("inverse-z-residues-delayed", "X_z", "x_first6", "x_n_for_n_ge_1", 1),
        ("inverse-z-partial-fractions-growing", "H", "first", "h", 0),
    ],
)
def test_causal_inverses(lesson, examples, name, transform, first, closed, holds_from):
    X, expected = formula(examples[name]["given"][transform]), examples[name]["expected"]
    assert_samples(inverse_z(X), expected[first])
    assert_samples(inverse_z(X), samples(formula(expected[closed]), range(holds_from, 14)), holds_from)
    b, a = (np.array(sp.Poly(side, z).all_coeffs(), float) for side in sp.fraction(sp.cancel(X)))
    divided = lesson["long_division"](np.pad(b, (len(a) - len(b), 0)), a, len(expected[first]))
    np.testing.assert_allclose(divided, expected[first], atol=1e-12)


def test_the_examples_on_regions(examples):
    example = examples["roc-two-inverses"]
    for ring, roc in (("outer", "causal"), ("inner", "anticausal")):
        assert_samples(inverse_z(formula(example["given"]["X"]), roc), example["expected"][ring], -3)
    example = examples["finite-inverse-z"]
    assert_samples(inverse_z(formula(example["given"]["X"])), [0, *example["expected"]["x"], 0], -4)

    example = examples["roc-choices"]
    responses = [inverse_z(1 / in_delays(example["given"]["a"]), radius) for radius in (0.1, 1, 3)]
    assert [not samples(h, range(-9, 0)).any() for h in responses] == example["expected"]["causal"]
    assert [abs(samples(h, [-50, 50])).max() < 1e-9 for h in responses] == example["expected"]["stable"]
    assert list(map(float, z_transform(responses[1]).roc)) == example["expected"]["poles"]
    assert_samples(responses[1], [-(0.5**k) / 3 if k >= 0 else -4 / 3 * 2.0**k for k in range(-4, 4)], -4)


def test_the_examples_on_systems(examples):
    example = examples["step-by-partial-fractions"]
    y = solve_difference(example["given"]["den"], 1, b=[0, *example["given"]["num"]]).total
    assert_samples(y, example["expected"]["y"])
    assert_samples(y, samples(formula(example["expected"]["closed_form"]), range(12)))

    expected = examples["recursive-running-average"]["expected"]
    assert_samples(inverse_z(in_delays(expected["b"]) / in_delays(expected["a"]), "stable"), [1 / 6] * 6 + [0, 0])

    example = examples["impulse-pole-zero-cancellation"]
    h = inverse_z(in_delays(example["given"]["b"]) / in_delays(example["given"]["a"]))
    assert_samples(h, example["expected"]["h_first6"])
    assert sp.cancel(z_transform(h).X) == formula(example["expected"]["H_z"])


def test_every_row_of_the_printed_table():
    a, T, Omega = sp.Rational(3, 4), sp.Rational(2, 5), 2
    known = {"a": a, "T": T, "r": sp.exp(-a * T), "W": Omega, "w": Omega * T}

    def read(cell):
        text = re.findall(r"\$(.*?)\$", cell)[-1].replace(r"\dfrac", r"\frac").replace(r"\Omega_0 t", "(W t)")
        text = text.replace(r"\Omega_0", " W ").replace(r"\omega_0", " w ")
        return sp.sympify(Reader(text, known).whole())

    table = next(cell["source"] for cell in read_notebook(PATH)["cells"] if "lagged ramp" in cell["source"])
    rows = [line.split(" | ") for line in table[table.index("| step,") :].splitlines() if line.startswith("| ")]
    assert len(rows) == 11
    for f, F, X in (map(read, row) for row in rows):
        assert complex(F.subs(s, 2 + 1j)) == pytest.approx(complex(laplace_transform(f).subs(s, 2 + 1j)))
        assert complex(X.subs(z, 2 + 1j)) == pytest.approx(series(f.subs(t, n * T) * sp.Heaviside(n), 2 + 1j))


def test_the_product_rule_and_parseval():
    v, at = np.exp(2j * np.pi * np.arange(200) / 200), 1.1 + 0.4j
    X, Y = (lambda z: z / (z - 0.5)), (lambda z: z / (z + 0.3))
    assert np.mean(X(v) * Y(at / v)) == pytest.approx(series((-0.15) ** n * sp.Heaviside(n), at))
    assert np.mean(X(v) * X(1 / v)) == pytest.approx(np.sum(0.25 ** np.arange(50)))


@given(tenths=st.lists(st.integers(-13, 13).filter(lambda k: abs(k) != 10), min_size=1, max_size=5))
def test_step_down_finds_the_poles_outside(lesson, tenths):
    a = np.poly(np.array(tenths) / 10)
    assert (abs(lesson["step_down"](a)) < 1).all() == (max(map(abs, tenths)) < 10)


@pytest.mark.parametrize(("a1", "a2"), [(-1.2, 0.84), (0.4, -0.6), (-1.7, 0.7), (0.6, -0.6), (1.9, 0.96), (0.3, 1)])
def test_the_triangles_readout_agrees_with_the_exact_test(lesson, a1, a2):
    explorer = lesson["stability_triangle"]
    explorer.set(point=[(a1, a2)])
    words = {"stable": ". Stable", "marginal": "On the edge", "unstable": "Unstable"}
    assert words[schur_cohn([1, a1, a2]).verdict] in explorer.readout


def test_the_tank_is_what_lfilter_gives(lesson):
    state = signal.lfiltic([1], [1, -0.8], [10])
    assert_samples(lesson["tank"].total, signal.lfilter([1], [1, -0.8], np.ones(20), zi=state)[0])
    assert_samples(lesson["tank"].total, 5 + 4 * 0.8 ** np.arange(20))


@pytest.mark.parametrize(
    ("X", "limit", "start", "settles"),
    [
        (z / ((z - 1) * (z - sp.Rational(1, 2))), 2, [0, 1, 1.5, 1.75], True),
        (z / ((z - 1) * (z - 2)), -1, [0, 1, 3, 7], False),
        (z / (z + 1), 0, [1, -1, 1, -1], False),
    ],
)
def test_the_table_of_final_values(lesson, X, limit, start, settles):
    b, a = lesson["from_powers_of_z"](*(np.array(sp.Poly(side, z).all_coeffs(), float) for side in sp.fraction(X)))
    x = signal.lfilter(b, a, signal.unit_impulse(60))
    assert sp.cancel((z - 1) * X).subs(z, 1) == limit
    np.testing.assert_allclose(x[:4], start)
    assert np.isclose(x[-1], limit) == settles


def test_the_variations_on_partial_fractions():
    k = np.arange(-6, 7)
    between = inverse_z(z / ((z - sp.Rational(1, 2)) * (z - 2)), roc=1)
    assert_samples(between, -2 / 3 * 0.5 ** abs(k), -6)
    k = np.arange(12)
    ringing = signal.lfilter([1], [1, -1, 0.5], k == 0)
    np.testing.assert_allclose(ringing, 2**0.5 * 0.5 ** (k / 2) * np.cos(np.pi * (k - 1) / 4), atol=1e-12)


@pytest.mark.parametrize("name", ["convergence_ring", "rolling_strip", "two_planes", "stability_triangle"])
def test_an_explorer_fits_a_small_screen(lesson, name):
    height, width, _ = imread(io.BytesIO(lesson[name].frame)).shape
    assert 8 * height / width < 4.61  # inches, at the usual width of 8


@pytest.mark.parametrize(
    ("a", "expected"), [([1, -1.9, 0.9], False), ([1, -1.7, 0.7], False), ([1, -2, 1], False), ([1, -0.9999], True)]
)
def test_the_recipe_does_not_call_a_pole_on_the_circle_stable(lesson, a, expected):
    assert lesson["is_stable"](a) == expected
