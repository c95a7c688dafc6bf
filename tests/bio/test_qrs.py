"""The heartbeat detectors, on labeled records and on a model whose beats are known."""

import numpy as np
import pytest
from scipy import signal

from dsplab import bio, data

RECORDS = ["100", "103", "105", "108", "119", "203", "208", "232"]


def model(fs=250, period=0.8, heights=(1,), t_wave=0.3, seconds=60, noise=0.01):
    """Gaussian P, QRS and T waves. Every other beat of a list of two heights is wide."""
    t, at = np.arange(seconds * fs) / fs, np.arange(0.5, seconds - 0.4, period)
    x = np.random.default_rng(0).normal(0, noise, len(t)) + 0.3 * np.sin(t)
    for k, (time, height) in enumerate(zip(at, np.resize(heights, len(at)), strict=True)):
        width = 0.03 if len(heights) == 2 and k % 2 else 0.014
        for offset, spread, size in ((-0.16, 0.03, 0.1), (0, width, 1), (0.3 * period**0.5, 0.05, t_wave)):
            x += height * size * np.exp(-(((t - time - offset) / spread) ** 2))
    return x, np.round(at * fs)


def errors(detected, labeled, fs, tolerance=0.15):
    score = bio.score_beats(detected, labeled, fs, tolerance)
    return score.missed + score.false


@pytest.fixture(scope="module")
def records(reference_data):
    folder = reference_data / "recordings" / "mitdb"
    return {name: (data.load(folder / name, channel=0)[0], data.beat_labels(folder / name)) for name in RECORDS}


def test_far_fewer_errors_than_sleepecgs_936(records):
    assert sum(len(labels) for _, labels in records.values()) == 18_394
    assert sum(errors(bio.detect_qrs(x, 360), labels, 360) for x, labels in records.values()) < 250
    assert sum(errors(bio.pan_tompkins(x, 360).beats, labels, 360) for x, labels in records.values()) < 400
    assert errors(bio.derivative_qrs(records["100"][0], 360).beats, records["100"][1], 360) < 20


def test_the_bundled_ecg_is_its_stretch_of_record_208(records):
    x, fs = data.recording("ecg")
    np.testing.assert_allclose(x, records["208"][0][round(1174.5 * fs) :][: len(x)], atol=1e-9)


@pytest.mark.parametrize("fs", [125, 200, 500, 1000])
def test_rate_scale_offset_and_polarity_make_no_difference(fs):
    x = data.recording("ecg")[0]
    other = 1e6 - 3e-2 * signal.resample_poly(x, fs, 360)
    assert errors(bio.detect_qrs(other, fs) * 360 / fs, bio.detect_qrs(x, 360), 360) <= 3


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"period": 2.4},
        {"period": 0.28},
        {"t_wave": 1.2},
        {"heights": (1, 5)},
        {"heights": (1, 1, 1, 0.25)},
        {"noise": 0.1},
    ],
    ids=str,
)
def test_every_model_beat_is_found_at_its_peak(options):
    x, beats = model(**options)
    assert errors(bio.detect_qrs(x, 250), beats, 250, tolerance=0.02) == 0


@pytest.mark.parametrize("trouble", ["flat", "faint noise", "artifact", "quieter", "louder"])
@pytest.mark.parametrize("start", [0, 20])
def test_it_recovers_at_once(trouble, start):
    (x, beats), span = model(), slice(250 * start, 250 * (start + 20))
    noise = np.random.default_rng(1).normal(size=5000)
    x[span] = {
        "flat": 0,
        "faint noise": 0.01 * noise,
        "artifact": 1000 * noise,
        "quieter": x[span] / 8,
        "louder": x[span] * 8,
    }[trouble]
    found = bio.detect_qrs(x, 250)

    def outside(indices, margin):
        return indices[(indices < span.start - margin) | (indices > span.stop + margin)]

    assert errors(outside(found, 100), outside(beats, 100), 250) == 0
    if trouble in ("flat", "faint noise"):
        assert len(outside(found, -100)) == len(found)
    elif trouble != "artifact":
        assert errors(found, beats, 250) <= 2


def test_pan_tompkins_shows_why():
    x, beats = model(200, heights=(1,) * 14 + (0.42,))
    found = bio.pan_tompkins(x, 200)
    assert (
        errors(found.beats, beats, 200, 0.02) <= 1 and [peak.verdict for peak in found.peaks].count("search-back") == 4
    )
    assert errors(bio.pan_tompkins(x, 200, search_back=False).beats, beats, 200) == 4
    for peak, following in zip(found.peaks, found.peaks[1:14], strict=False):
        assert peak.thresholds == pytest.approx(
            0.75 * np.array(peak.noise_levels) + 0.25 * np.array(peak.signal_levels)
        )
        moved = "signal_levels" if peak.verdict == "beat" else "noise_levels"
        assert getattr(following, moved) == pytest.approx((7 * np.array(getattr(peak, moved)) + peak.heights) / 8)
    x, beats = model(200, t_wave=0.7)
    tested, untested = (bio.pan_tompkins(x, 200, t_wave_test=test) for test in (True, False))
    assert errors(tested.beats, beats, 200) < errors(untested.beats, beats, 200)


def test_its_stages_are_the_published_recursions():
    stages = bio.pan_tompkins(model(200, seconds=5)[0], 200).stages
    low = signal.lfilter(np.convolve(*[[1, 0, 0, 0, 0, 0, -1]] * 2) / 32, [1, -2, 1], stages["input"])
    high = np.append(np.zeros(16), low[:-16]) - signal.lfilter([1, *[0] * 31, -1], [32, -32], low)
    np.testing.assert_allclose(stages["band-pass"], high, atol=1e-9)


@pytest.mark.parametrize("x", [[1.0], np.zeros(3000), np.full(70, 5.0)], ids=len)
def test_nothing_has_no_beats(x):
    assert [
        len(found)
        for found in (bio.detect_qrs(x, 360), bio.pan_tompkins(x, 360).beats, bio.derivative_qrs(x, 360).beats)
    ] == [0] * 3


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="resample"):
        bio.detect_qrs([1, 2], 50)
    with pytest.raises(ValueError, match="NaN"):
        bio.pan_tompkins([1, np.nan], 200)


def test_only_sample_indices_are_scored():
    with pytest.raises(ValueError, match="seconds"):
        bio.score_beats([0.1, 0.9, 1.7], [0.5, 1.3, 2.1], 360)
    with pytest.raises(TypeError, match=r"\.beats"):
        bio.score_beats(bio.pan_tompkins(np.zeros(900), 200), [1], 200)
    assert bio.score_beats([100.5, 400.5], [101, 399], 360).found == 2


@pytest.mark.parametrize("fs", [100, 257, 1000])
def test_no_beat_is_lost_or_moved_where_a_long_record_is_cut_into_chunks(fs):
    x, beats = model(fs, period=0.75, seconds=6)
    x, beats = np.tile(x, 250), (beats + len(x) * np.arange(250)[:, None]).ravel()
    found = bio.detect_qrs((1000 * x).astype(np.int16), fs)
    assert np.abs(found[np.abs(found[:, None] - beats).argmin(axis=0)] - beats).max() <= 0.004 * fs + 1
    assert len(np.unique(found)) == len(found) == len(beats)
