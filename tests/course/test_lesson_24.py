"""The lesson's own transforms, against textbook answers and PyWavelets."""

import numpy as np
import pytest
import pywt

from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_the_haar_example(lesson, reference):
    example, h = reference("worked_examples.jsonl")["haar-dwt-denoise"], lesson["daubechies"](1)
    first, finest = lesson["haar_step"](np.array(example["given"]["x"]))
    last, coarse = lesson["haar_step"](first)
    for ours, name in ((last, "A2"), (coarse, "D2"), (finest, "D1")):
        assert ours == pytest.approx(example["expected"][name])
    coarse, finest = (np.where(np.abs(each) < 1.5, 0, each) for each in (coarse, finest))
    assert lesson["synthesize"](lesson["synthesize"](last, coarse, h), finest, h) == pytest.approx(
        example["expected"]["denoised"]
    )


def test_the_mirror_filter_example(lesson, reference):
    expected, g = (
        reference("worked_examples.jsonl")["db2-mirror-filter"]["expected"],
        -lesson["mirror"](lesson["daubechies"](2)),
    )
    assert g == pytest.approx(expected["g"])
    assert [np.arange(4) ** k @ g for k in range(3)] == pytest.approx(expected["moments"], abs=1e-8)


@pytest.mark.parametrize("p", [1, 2, 3, 5, 10])
def test_the_filters_and_the_bank_are_pywavelets(lesson, p):
    h, x = lesson["daubechies"](p), np.random.default_rng(p).normal(size=64)
    np.testing.assert_allclose(lesson["analyze"](x, h), pywt.dwt(x, f"db{p}", "periodization"), atol=1e-9)
    np.testing.assert_allclose(lesson["synthesize"](*lesson["analyze"](x, h), h), x, atol=1e-9)


def test_the_claims_about_denoising(lesson):
    assert lesson["microvolts"](lesson["cleaned"]) < 0.85 * lesson["microvolts"](lesson["smoothed"])
    hard, soft = (lesson["multiples"][np.argmin(lesson["errors"][rule])] for rule in ("hard", "soft"))
    assert 2.7 < hard < 3.6 and 0.35 < soft / hard < 0.6


def test_colored_noise_needs_a_threshold_for_each_level(lesson):
    before, single, each = (np.sum((clip - lesson["speech"]) ** 2) for clip in lesson["clips"].values())
    assert single > 0.9 * before and each < 0.6 * before


def test_the_pause_is_quieter_and_the_error_lies_under_the_voice(lesson):
    before, _, after = ((clip - lesson["speech"]) ** 2 for clip in lesson["clips"].values())
    speaking = np.convolve(lesson["speech"] ** 2, np.ones(320) / 320, "same") > 1e-4
    assert 10 * np.log10(before[lesson["pause"]].sum() / after[lesson["pause"]].sum()) > 8
    assert after[speaking].sum() > 0.9 * after.sum()


def test_the_photographs_survivors_are_mostly_not_noise(lesson):
    clean = pywt.coeffs_to_array(pywt.wavedec2(lesson["photo"], "sym4", "periodization", 3))[0]
    details = lesson["survives"].copy()
    details[lesson["slices"][0]] = False
    assert np.mean(np.abs(clean[details]) > 0.08) > 0.85


@pytest.mark.parametrize("length", [5, 999, 1024])
def test_the_recipe_takes_any_length(lesson, length):
    x = np.random.default_rng(length).normal(size=length)
    assert lesson["wavelet_denoise"](x, multiple=1e-9) == pytest.approx(x)
