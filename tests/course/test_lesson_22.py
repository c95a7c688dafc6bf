"""The lesson's own code against textbook answers, and what it says of real recordings."""

import numpy as np
import pytest
from scipy import signal

from dsplab import bio, data, response
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_the_filters_example(lesson, reference):
    expected, f = reference("worked_examples.jsonl")["pan-tompkins-filters"]["expected"], np.arange(0, 100, 0.002)
    low, both = (
        np.abs(signal.freqz(h, 1, f, fs=200)[1]) for h in (lesson["low"], np.convolve(lesson["low"], lesson["high"]))
    )
    assert (
        list(32 * lesson["low"]) == expected["lp_taps_x32"]
        and response.group_delay(lesson["low"], 1) == expected["lp_delay_samples"]
    )
    assert f[low > low[0] / 2**0.5][-1] == pytest.approx(expected["lp_cutoff_hz"], rel=0.002)
    assert 20 * np.log10(low[0] / low[30_000]) == pytest.approx(expected["lp_atten_60hz_dB"])
    assert f[both > both.max() / 2**0.5][[0, -1]] == pytest.approx(expected["cascade_band_hz"], rel=0.002)


def test_the_thresholds_example(lesson, reference):
    given, expected = (
        reference("worked_examples.jsonl")["pan-tompkins-thresholds"][key] for key in ("given", "expected")
    )
    thresholds, verdicts, signals, noises = zip(
        *lesson["classify"]([*given["peaks"], 0], given["SPK"], given["NPK"]), strict=True
    )
    assert list(verdicts[:-1]) == expected["is_qrs"] and thresholds[1:] == pytest.approx(expected["T1"], abs=1e-6)
    assert (signals[-2], noises[-2]) == pytest.approx((expected["SPK"], expected["NPK"]), abs=1e-6)


def test_the_figures_quoted_for_real_recordings(lesson, reference_data):
    folder = reference_data / "recordings"
    labels = data.beat_labels(folder / "mitdb" / "208") - round(1174.5 * 360)
    labels = labels[(labels >= 0) & (labels < len(lesson["ecg"]))]
    assert [bio.score_beats(beats, labels, 360)[:3] for beats in (lesson["found"].beats, lesson["truth"])] == [
        (498, 11, 3),
        (500, 9, 2),
    ]
    differences = []
    for name in ("14241_PV", "13918_AV", "85343_TV", "85337_MV"):
        x, fs = data.load(folder / "pcg" / f"{name}.wav")
        differences.append(round(np.subtract(*bio.murmur_levels(x, fs, *bio.heart_sounds(x, fs)))))
    assert differences == [7, 3, -1, -2]
    assert bio.eeg_rhythm(*data.load(folder / "eeg" / "rest.edf", channel="O2")) == pytest.approx((10.9, 0.7), abs=0.05)


def test_search_back_reaches_down_to_a_third(lesson):
    def found(**setting):
        lesson["deciding"].set(**setting)
        return int(lesson["deciding"].readout.split()[0])

    assert [found(size=size, back=back) for size, back in ((0.55, False), (0.45, False), (0.4, True), (0.3, True))] == [
        24,
        23,
        24,
        23,
    ]


def test_the_errors_quoted_for_the_second_lead(reference_data):
    errors = np.zeros(3)
    for header in (reference_data / "recordings" / "mitdb").glob("*.hea"):
        (x, fs), labels = data.load(header, channel=1), data.beat_labels(header)
        detections = bio.derivative_qrs(x, fs).beats, bio.pan_tompkins(x, fs).beats, bio.detect_qrs(x, fs)
        errors += [sum(bio.score_beats(beats, labels, fs)[1:3]) for beats in detections]
    assert list(errors.round(-2)) == [3300, 2100, 1500]


def test_the_sensitivity_quoted_against_the_other_detector(lesson):
    assert round(100 * bio.score_beats(lesson["found"].beats, lesson["truth"], 360).sensitivity, 1) == 99.4


@pytest.mark.parametrize("rate", [100, 500, 8000, 44_100])
def test_the_recipe_counts_beats_at_any_rate(lesson, rate):
    x = lesson["ecg"][240 * 360 : 270 * 360]
    times, per_minute = lesson["heart_rate"](signal.resample_poly(x, rate, 360), rate)
    assert len(times) == pytest.approx(49, abs=1)
    assert per_minute == pytest.approx(lesson["heart_rate"](x, 360)[1], rel=0.02)
