"""Difference equations against `lfilter`, and against the textbook's answers."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from sympy import Heaviside as u

from dsplab.symbolic import n, solve_difference, t, z
from tests.support.laplace import value_of
from tests.support.z_transform import SequenceReader, assert_lines_hold, own_lines, samples, series

HALF = sp.S.Half
COUNT = 24
INPUTS = [0, 1, n, HALF**n, sp.cos(sp.pi * n / 2), 0.8**n * sp.sin(0.4 * n), u(n + 2) - u(n - 3), u(n - 9), [1, -2, 4]]


def listed(x):
    return np.pad(x, (0, COUNT - len(x))) if isinstance(x, list) else samples(x, range(COUNT)).real


def assert_solves(a, x, b, initial):
    y = solve_difference(a, x, b=b, initial=initial)
    a, b = np.array(a, float), np.array(b, float)
    state = signal.lfiltic(b / a[0], a / a[0], initial)
    free = signal.lfilter(b, a, np.zeros(COUNT), zi=state)[0]
    forced = signal.lfilter(b, a, listed(x))
    for found, truth in zip(y, (free + forced, free, forced), strict=True):
        np.testing.assert_allclose(samples(found, range(-2, COUNT)), [0, 0, *truth], rtol=1e-8, atol=1e-8)


@settings(max_examples=30)
@given(
    first=st.sampled_from([1, 2, -4]),
    rest=st.lists(st.tuples(st.integers(-2, 2), st.integers(-3, 3)), min_size=1, max_size=3),
    b=st.lists(st.integers(-2, 2), min_size=1, max_size=4),
    x=st.sampled_from(INPUTS),
)
def test_each_part_agrees_with_lfilter(first, rest, b, x):
    assert_solves([first, *(a for a, _ in rest)], x, b, [y for _, y in rest])


@pytest.mark.parametrize(
    ("a", "x", "b", "initial"),
    [
        ([1, -0.5], 0.5**n, [1], [1]),
        ([1, -2 * np.cos(0.3), 1], sp.cos(0.3 * n), [1], [0, 1]),
        ([1, -0.1, -0.3], 1, [0.7], [3, -1]),
        (*signal.butter(4, 0.2)[1:], 1, signal.butter(4, 0.2)[0], [1, 0, 0, 2]),
        ([1, -0.9], u(n) - u(n - 20), [1], [2]),
    ],
)
def test_resonance_floats_and_long_pulses(a, x, b, initial):
    assert_solves(a, x, b, initial)


def test_a_weight_does_not_run_into_a_decimal_base():
    assert r"8 \cdot {0.8}^{n}" in solve_difference([1, -0.8], initial=[10])._repr_latex_()


def test_a_loan_with_symbols():
    r, p, debt = sp.symbols("r p D", positive=True)
    owed = solve_difference([1, -(1 + r)], -p, initial=[debt]).total
    assert sp.simplify(owed.subs(n, 1) - ((1 + r) * ((1 + r) * debt - p) - p)) == 0


@pytest.mark.parametrize(
    ("a", "x", "b", "initial"),
    [
        ([1, -HALF], 1, [1], [3]),
        ([2, -2, 1], n, [1, -3], [1, -2]),
        ([1, 0, -0.25], 0, [1], [0, 4]),
        ([-4, 1], u(n - 6), [0, 2], [1]),
        ([1, 1], [1, 2], [1], [0]),
        ([2], [1, 2], [1, 1], []),
        ([1, 1], 0, [1], [0]),
    ],
)
def test_each_line_of_the_working_is_true(a, x, b, initial):
    working, at = solve_difference(a, x, b=b, initial=initial, steps=True), 2 * np.exp(0.7j)
    first, *lines = own_lines(working)
    y = working.answer
    x = sum(value * sp.KroneckerDelta(n, k) for k, value in enumerate(x)) if isinstance(x, list) else x * u(n)
    with_past = y.total + sum(value * sp.KroneckerDelta(n, -k) for k, value in enumerate(initial, 1))
    left, right = (SequenceReader(side, {"x": x, "y": with_past}).whole() for side in first.split(" = "))
    np.testing.assert_allclose(samples(left, range(12)), samples(right, range(12)), atol=1e-12)

    # At the one point where the lines are compared, a transform is just a number.
    known = {"x": x, "y": y.total, "yzi": y.zero_input, "yzs": y.zero_state}
    known |= {name[0].upper() + name[1:]: sp.sympify(series(value, at)) for name, value in known.items()}
    for line in lines:
        if line.startswith("y[n - "):
            delayed, shown = (
                SequenceReader(side, known | {"y": with_past}).whole() for side in line.split(r"\longleftrightarrow")
            )
            assert value_of(shown, at) == pytest.approx(series(delayed * u(n), at))
    assert_lines_hold([line for line in lines if not line.startswith("y[n - ")], known, at=at, rtol=1e-7)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"a": []}, ValueError, "need a coefficient"),
        ({"a": [0, 1]}, ValueError, "must not be zero"),
        ({"a": [1, 2], "initial": [1, 2]}, ValueError, "needs 1 initial"),
        ({"a": [1, n]}, ValueError, "constants"),
        ({"a": [1, 1 / z]}, ValueError, "constants"),
        ({"a": [1, np.inf]}, ValueError, "not finite"),
        ({"a": range(1, 10**9)}, ValueError, "order 20"),
        ({"a": [1, 2], "x": t}, ValueError, "function of n"),
        ({"a": [1, 2], "x": 1 / (n + 1)}, ValueError, "no row"),
        ({"a": [1, 2], "initial": 3}, TypeError, "list of numbers"),
        ({"a": [1, 2], "initial": {3}}, TypeError, "list of numbers"),
        ({"a": "1 2"}, TypeError, "list of numbers"),
    ],
)
def test_bad_input_is_refused(arguments, error, words):
    with pytest.raises(error, match=words):
        solve_difference(**arguments)


def test_the_worked_examples_of_lesson_9(reference):
    examples = reference("worked_examples.jsonl")

    def check(y, expected):
        expected = samples(sp.sympify(expected, {"n": n}), range(12)) if isinstance(expected, str) else expected
        np.testing.assert_allclose(samples(y, range(len(expected))), expected, atol=1e-12)

    given, expected = (examples["zero-state-zero-input"][key] for key in ("given", "expected"))
    for part, y in solve_difference(given["a"], 1, b=given["b"], initial=[given["y_minus1"]])._asdict().items():
        check(y, expected[part])
    given, expected = (examples["running-average"][key] for key in ("given", "expected"))
    check(solve_difference([given["taps"]], given["x"], b=[1] * given["taps"]).total, expected["y"])
    expected = examples["moving-average-5"]["expected"]
    check(solve_difference(expected["a"], [1], b=expected["b"]).total, expected["h"])
    for name, x, keys in [
        ("impulse-two-real-poles", [1], ["h_n", "h_first6"]),
        ("step-response-unstable", [1], ["h_n"]),
        ("step-response-unstable", 1, ["step_n", "step_first6"]),
    ]:
        y = solve_difference(examples[name]["given"]["a"], x, b=examples[name]["given"]["b"]).total
        for key in keys:
            check(y, examples[name]["expected"][key])


def test_an_input_in_another_letter_is_not_taken_for_a_step():
    k = sp.Symbol("k")
    with pytest.raises(ValueError, match="function of n, but it holds only k"):
        solve_difference([1, -0.5], 0.5**k)
    assert solve_difference([1, -HALF], k).total.subs(n, 1) == 3 * k / 2
