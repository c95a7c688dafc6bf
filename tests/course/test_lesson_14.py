"""The lesson's own code and claims, against textbook answers and other methods."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from tests.support.butterflies import row_names, weights_as_drawn
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture(scope="module")
def examples(reference):
    return {id: (entry["given"], entry["expected"]) for id, entry in reference("worked_examples.jsonl").items()}


def noise(size):
    return np.random.default_rng(size).normal(size=(size, 2)) @ [1, 1j]


def test_three_multiplication_example(lesson, examples):
    problem, expected = examples["three-multiply-product"]
    a, b, c, d = sp.symbols("a b c d")
    diagonal = sp.diag(*sp.sympify(expected["diagonal"]))
    product = sp.Matrix(problem["post"]) * diagonal * sp.Matrix(problem["pre"]) * sp.Matrix([a, b])
    assert sp.Matrix(lesson["three_multiplications"](a, b, c, d)).expand() == product.expand()


def test_operation_count_example(lesson, examples):
    problem, expected = examples["fft-operation-counts"]
    N, L, M = (problem[name] for name in "NLM")
    split = lesson["count"](lambda x: lesson["split"](x, L, M), N)
    assert {"direct": [*lesson["direct"][N]], "split": [*split], "radix2": [*lesson["fast"][N]]} == expected


def test_four_point_example(lesson, examples):
    problem, expected = examples["four-point-butterfly"]
    _, halves, X = lesson["dit_stages"](problem["x"])
    np.testing.assert_allclose(halves, expected["even"] + expected["odd"])
    np.testing.assert_allclose(X, np.array(expected["X_c"]) @ [1, 1j], atol=1e-12)


@pytest.mark.parametrize("size", [2, 4, 8, 32, 256])
def test_every_fft_is_the_dft(lesson, size):
    x = noise(size)
    results = [lesson[name](x) for name in ("dft", "fft_dit", "split_radix")]
    results += [lesson["dit_stages"](x)[-1], lesson["dif_stages"](x)[-1][lesson["bit_reversed"](size)]]
    np.testing.assert_allclose(results, [np.fft.fft(x)] * 5, atol=1e-9)
    np.testing.assert_allclose(lesson["ifft_dit"](x), np.fft.ifft(x), atol=1e-12)


@pytest.mark.parametrize("name", ["time_graph", "frequency_graph"])
def test_the_numbers_in_the_boxes_are_those_that_the_wires_deliver(lesson, name):
    for label, x in lesson["INPUTS"].items():
        lesson[name].set(stage=3, x=label)
        (ax,) = lesson[name]._stage.panels
        boxes = {text.get_position(): text.get_text() for text in ax.texts if text.get_bbox_patch()}
        shown = {place: complex(text.replace("−", "-")) for place, text in boxes.items()}
        weights = weights_as_drawn(ax)
        assert len(shown) == 32
        np.testing.assert_allclose(list(shown.values()), [weights(place) @ x for place in shown], atol=0.008)
        np.testing.assert_allclose([shown[3, row] for row in range(8)], np.fft.fft(x)[row_names(ax, "X")], atol=0.008)


@given(L=st.integers(1, 7), M=st.integers(1, 7))
def test_the_cost_of_one_split(lesson, L, M):
    assert lesson["count"](lambda x: lesson["split"](x, L, M), L * M) == (L * M * (M + L + 1), L * M * (M + L - 2))


@pytest.mark.parametrize("stages", range(1, 9))
def test_the_cost_of_split_radix(lesson, stages):
    N = 2**stages
    assert lesson["real_operations"](lesson["split_radix"], N) == 4 * N * stages - 6 * N + 8


def test_the_cost_of_radix_4(lesson):
    def radix_4(x):
        if len(x) == 1:
            return x
        k = np.arange(len(x) // 4)
        a, (b, c, d) = radix_4(x[::4]), (lesson["W"](len(x), row * k) * radix_4(x[row::4]) for row in (1, 2, 3))
        turned = np.array([lesson["Counted"](-1j * number.value) for number in b - d])  # free, so not counted
        return np.concatenate([a + c + (b + d), a - c + turned, a + c - (b + d), a - c - turned])

    assert lesson["count"](radix_4, 256)[0] == 3 / 8 * 256 * 8


@given(length=st.integers(1, 40), taps=st.integers(1, 30))
def test_fast_convolution(lesson, length, taps):
    x, h = noise(length), noise(taps)
    np.testing.assert_allclose(lesson["fast_convolve"](x, h), np.convolve(x, h), atol=1e-10)


@given(size=st.integers(1, 60), k=st.integers(0, 59))
def test_goertzel_gives_the_bin(lesson, size, k):
    np.testing.assert_allclose(lesson["goertzel"](noise(size), k), np.fft.fft(noise(size))[k % size], atol=1e-9)


def test_every_key_is_decoded(lesson):
    keys = "0123456789*#ABCD"
    assert "".join(lesson["which_key"](lesson["key_tone"](key, 205)) for key in keys) == keys


@given(
    size=st.integers(1, 100),
    points=st.integers(1, 121),
    radius=st.floats(0.88, 1.04),
    growth=st.floats(0.9993, 1.0007),
    step=st.floats(-3, 3),
)
def test_chirp_z_evaluates_the_z_transform(lesson, size, points, radius, growth, step):
    x, z0, V = noise(size), radius * np.exp(0.4j), growth * np.exp(1j * step)
    expected = np.polyval(x[::-1], 1 / (z0 * V ** np.arange(points)))
    for result in lesson["chirp_z"](x, points, z0, V), signal.czt(x, points, w=1 / V, a=z0):
        np.testing.assert_allclose(result, expected, atol=1e-7 * abs(expected).max())


def test_the_zoom_on_the_bell_is_a_padded_fft(lesson):
    np.testing.assert_allclose(lesson["zoom"], lesson["padded"], atol=1e-4)


def test_the_prime_factor_algorithm_needs_no_twiddles(lesson):
    np.testing.assert_allclose(lesson["prime_factor_15"](noise(15)), np.fft.fft(noise(15)))
    assert lesson["count"](lesson["prime_factor_15"], 15)[0] == 15 * (3 + 5)


def test_goertzel_between_bins_has_the_magnitude_of_the_dtft(lesson):
    x = noise(205)
    assert abs(lesson["goertzel"](x, 770 * 205 / 8000)) == pytest.approx(abs(np.fft.fft(x, 8000)[770]))


@given(length=st.integers(1, 40), taps=st.integers(1, 30))
def test_the_recipe_convolves(lesson, length, taps):
    x, h = noise(length).real, noise(taps).imag
    np.testing.assert_allclose(lesson["convolve_by_fft"](x, h), np.convolve(x, h), atol=1e-10)
