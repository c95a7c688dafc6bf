"""The lesson's coders and the package's, against textbook answers, and the lesson's conclusions."""

import numpy as np
import pytest

from dsplab import bio
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture
def example(reference):
    return lambda name: [reference("worked_examples.jsonl")[name][key] for key in ("given", "expected")]


def prd_with_offset(x, rebuilt):
    return bio.prd(x, rebuilt) * np.std(x) / np.sqrt(np.mean(np.square(x)))


def test_the_turning_point_example(lesson, example):
    given, expected = example("turning-point-prd")
    coded = bio.turning_point(given["x"])
    assert list(lesson["turning_points"](given["x"])) == list(coded.parts["kept"]) == expected["kept"]
    assert list(coded.decode()) == expected["reconstruction"]
    assert prd_with_offset(given["x"], coded.decode()) == pytest.approx(expected["prd_percent"])


def test_the_fan_example(lesson, example):
    given, expected = example("fan-compression")
    coded = bio.fan(given["x"], given["eps"])
    assert lesson["fan_corners"](given["x"], 1) == [0, *np.cumsum(coded.parts["runs"])] == expected["kept_indices"]
    assert prd_with_offset(given["x"], coded.decode()) == pytest.approx(expected["prd_percent"])


def test_the_huffman_example(lesson, example):
    given, expected = example("huffman-seven-levels")
    counts = dict(enumerate(given["counts"]))
    for code in (bio.huffman_code(counts), lesson["huffman"](counts)):
        assert sum(len(code[symbol]) * count for symbol, count in counts.items()) == expected["total_bits"]
    assert lesson["entropy"](counts) == pytest.approx(expected["entropy_bits"])


def test_the_conclusions(lesson):
    results = lesson["results"]
    assert all(np.interp(10, results[name][0], results[name][2]) < 0.5 for name in ("AZTEC", "Fan", "KLT"))
    ratios = np.linspace(4, 25, 30)
    assert (np.interp(ratios, *results["Fan"][:2]) < np.interp(ratios, *results["AZTEC"][:2])).all()
    assert results["DPCM + Huffman"][0].max() < 11
    at_ten = {name: np.interp(10, *curve[:2]) for name, curve in results.items() if name != "Turning point"}
    assert 2 * at_ten.pop("DPCM at 120 Hz") < min(at_ten.values())


def test_the_lessons_dpcm_is_the_packages_for_a_long_predictor_too(lesson):
    x, predictor = lesson["ecg"][:500] - lesson["ecg"][0], (3, -3, 1)
    assert list(lesson["dpcm"](x.tolist(), 5, predictor)[0]) == list(
        bio.dpcm(x, 5, predictor=predictor).parts["residuals"]
    )
    assert list(lesson["dpcm"]([10, 13, 16, 19], 8)[1]) == [10, 10, 18, 18]


def test_the_ratios_quoted(lesson):
    lossless = [bio.dpcm(lesson["ecg"], predictor=taps).ratio(11) for taps in ((1,), (2, -1))]
    assert lossless == pytest.approx([2.28, 2.47], abs=0.005)
    ratios, errors, _ = lesson["results"]["AZTEC"]
    assert round(np.interp(10, ratios, errors)) == 9 and np.interp(30, errors[2:], ratios[2:]) > 20


def test_the_covariance_is_numpys_and_eight_shapes_catch_99_percent(lesson):
    np.testing.assert_allclose(lesson["covariance"](lesson["rows"]), np.cov(lesson["rows"].T, bias=True))
    caught = np.cumsum(lesson["eigenvalues"]) / lesson["eigenvalues"].sum()
    assert caught[[1, 7]] == pytest.approx([0.9, 0.99], abs=0.002)


@pytest.mark.parametrize("length", [1, 5, 1000])
def test_the_recipe_keeps_its_promise(lesson, length):
    x = np.random.default_rng(length).normal(size=length)
    assert np.abs(lesson["compress"](x, 0.05)[1] - x).max() <= 0.05


def test_a_smaller_tolerance_puts_more_of_aztec_on_slopes(lesson):
    x = lesson["ecg"][88 * 360 : 98 * 360]
    fine, coarse = (bio.aztec(x, tolerance) for tolerance in (10, 20))
    on_slopes = [-np.minimum(coded.parts["lengths"], 0).sum() for coded in (fine, coarse)]
    assert on_slopes[0] > on_slopes[1]
    assert [round(bio.prd(x, coded.decode())) for coded in (fine, coarse)] == [15, 11]
