"""Each coder's promise, on seeded signals, and textbook answers."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsplab import bio, data

signals = st.one_of(
    st.lists(st.integers(-(2**24), 2**24), min_size=1, max_size=30),
    st.lists(st.sampled_from([0, 0, 0, 0, 1, -1, 9, -12]), min_size=1, max_size=200).map(
        lambda steps: np.cumsum(steps)
    ),
).map(np.array)


@given(signals)
def test_huffman_and_dpcm_lose_nothing(x):
    for coded in (bio.huffman(x), bio.dpcm(x), bio.dpcm(x, predictor=(1.7, -0.8))):
        np.testing.assert_array_equal(coded.decode(), x)
        assert set(coded.bits) <= {"0", "1"} and sum(coded.sizes.values()) == len(coded)


@given(st.lists(st.integers(1, 50), min_size=2, max_size=5))
def test_no_prefix_code_is_shorter(counts):
    code = bio.huffman_code(dict(enumerate(counts)))
    assert not any(a.startswith(b) for a, b in itertools.permutations(code.values(), 2))
    possible = (each for each in itertools.product(range(1, 5), repeat=len(counts)) if sum(2.0**-n for n in each) <= 1)
    assert sum(len(code[k]) * count for k, count in enumerate(counts)) == min(np.dot(each, counts) for each in possible)


@given(signals, st.integers(0, 20))
def test_the_lossy_coders_keep_their_bounds(x, tolerance):
    assert np.abs(bio.fan(x, tolerance).decode() - x).max() <= tolerance + 1e-6
    assert np.abs(bio.dpcm(x, tolerance + 1, predictor=(2, -1)).decode() - x).max() <= (tolerance + 1) / 2
    coded = bio.aztec(x, tolerance)
    on_a_plateau = np.repeat(coded.parts["lengths"] > 0, np.abs(coded.parts["lengths"]))
    assert np.abs(coded.decode() - x)[on_a_plateau].max(initial=0) <= (tolerance + 1) // 2
    assert len(bio.cortes(x, tolerance).decode()) == len(bio.turning_point(x).decode()) == len(x)


def test_cortes_is_turning_point_where_nothing_is_flat_and_smooths_a_step():
    x = np.random.default_rng(0).integers(-999, 999, 301)
    np.testing.assert_array_equal(bio.cortes(x, 2).decode(), bio.turning_point(x).decode())
    assert bio.cortes([0] * 10 + [21] * 10, 2).decode()[7:13] == pytest.approx([-2, 1, 7, 14, 20, 23])


def test_the_klts_error_is_the_eigenvalues_left_out():
    rng = np.random.default_rng(0)
    rows = np.round(
        rng.normal(size=(200, 6)) * [900, 500, 300, 90, 50, 30] @ np.linalg.qr(rng.normal(size=(20, 6)))[0].T
    )
    coded = bio.klt(rows.ravel(), 20 * np.arange(200), 2, step=1)
    eigenvalues = np.linalg.eigvalsh(np.cov((rows - coded.parts["offsets"][:, None]).T, bias=True))
    assert np.sum((coded.decode() - rows.ravel()) ** 2) / 200 == pytest.approx(eigenvalues[:-2].sum(), rel=0.01)


def test_ratios_count_the_table_and_prd_ignores_the_offset():
    x = np.round(200 * data.recording("ecg")[0][:3600])
    counts = Counter(x)
    payload = sum(len(word) * counts[symbol] for symbol, word in bio.huffman_code(counts).items())
    assert 11 * 3600 / bio.huffman(x).ratio(11) > payload + 2 * len(counts)
    assert bio.prd(x + 1024, bio.fan(x + 1024, 5).decode()) == pytest.approx(bio.prd(x, bio.fan(x, 5).decode()))
    assert list(bio.dpcm([0, 100, 100, 100], 10, bits=3).decode()) == [0, 30, 60, 90]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bio.fan([0.5, 1], 1), "whole numbers"),
        (lambda: bio.aztec([1, 2], -1), "0 or more"),
        (lambda: bio.klt([1, 2, 3, 4], [2], 9), "components"),
        (lambda: bio.dpcm([0, 9999] * 99, predictor=(4,), bits=2), "run away"),
        (lambda: bio.prd([1, 1], [1, 2]), "must vary"),
        (lambda: bio.huffman_code([1, 2]), "Counter"),
        (lambda: bio.klt(np.arange(99), [0.2, 1.1], 1), "sample indices"),
        (lambda: bio.prd([1, 2], bio.huffman([1, 2])), "decode"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_the_stream_cannot_be_damaged_under_the_decoder():
    with pytest.raises(AttributeError):
        bio.huffman([1, 2, 2]).bits = "0"
