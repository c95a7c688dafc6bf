"""The lesson's own code and claims, against textbook answers and other methods."""

import numpy as np
import pytest
from scipy import optimize, signal

from dsplab import audio, data, response
from dsplab._core.files import read_notebook
from tests.support.lessons import assert_clean_and_drive


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture
def example(reference):
    def fetch(name):
        found = reference("worked_examples.jsonl")[name]
        return found["given"], found["expected"]

    return fetch


def gain(system, w):
    return abs(signal.freqz(*system, worN=np.atleast_1d(w))[1]).squeeze()


def half_power(system, low, high):
    return optimize.brentq(lambda w: gain(system, w) - 0.5**0.5, low, high)


def width_around(system, center):
    return half_power(system, center, np.pi) - half_power(system, 0, center)


def test_two_tap_cutoffs_example(lesson, example):
    given, expected = example("two-tap-cascade-cutoffs")
    cutoffs = lesson["two_tap_cutoffs"](np.array(given["M"]))
    np.testing.assert_allclose(cutoffs, [expected["lowpass"], expected["highpass"]], rtol=1e-6)


def test_first_order_example(lesson, example):
    given, expected = example("first-order-iir-cutoffs")
    assert {name: half_power(lesson[name], 0, np.pi) for name in expected} == pytest.approx(expected)
    assert lesson["pole_for"](expected["lowpass"]) == pytest.approx(given["alpha"])


def test_resonator_and_notch_example(lesson, example):
    given, expected = example("resonator-and-notch")
    notch, band = lesson["notch_and_band"](given["alpha"], given["beta"])
    np.testing.assert_allclose([*notch, band[0]], [given["b_notch"], given["a"], given["b_bandpass"]])
    assert gain(band, expected["w0"]) == pytest.approx(expected["peak"])
    assert width_around(band, expected["w0"]) == pytest.approx(expected["bandpass_width"])
    assert width_around(notch, expected["w0"]) == pytest.approx(expected["notch_width"])


def test_three_pole_example(lesson, example):
    given, expected = example("three-pole-response")
    found = [lesson["by_arrows"]([0], np.roots(given["den"]), 1, 2 * np.pi * f / given["fs"]) for f in given["f"]]
    np.testing.assert_allclose(np.transpose(found), [expected["gain"], expected["phase_deg"]], atol=1e-6)


def test_notch_by_placement_example(lesson, example):
    given, expected = example("notch-by-placement")
    notch = lesson["quick_notch"](given["f0"], given["bw"], given["fs"])
    np.testing.assert_allclose(notch, [expected["b"], expected["a"]], rtol=1e-6)
    assert gain(notch, 0) == pytest.approx(expected["dc_gain"])
    assert width_around(notch, np.pi / 4) * given["fs"] / (2 * np.pi) == pytest.approx(expected["width_hz"])


def test_minimum_and_maximum_phase_example(example):
    given, expected = example("min-vs-max-phase")
    systems = [(given[name], given["a"]) for name in ("b1", "b2")]
    assert [response.to_zpk(system)[0][0] for system in systems] == pytest.approx(expected["zeros"])
    assert [response.phase(system, np.pi) for system in systems] == pytest.approx(expected["phase_at_pi"], abs=1e-8)


def test_pole_to_waveform_example(example):
    given, expected = example("pole-to-waveform")
    zeros, poles, _ = response.to_zpk(([0, 0, 1], given["den"]))
    found = abs(np.angle(poles[0])) * given["fs"] / (2 * np.pi), abs(poles[0]), len(poles) - len(zeros)
    assert found == pytest.approx((expected["f_hz"], expected["decay"], expected["delay"]))


def test_the_answers_to_the_two_tuning_problems(lesson, example):
    _, dip = example("shallow-bandstop")
    assert dip["p"] == pytest.approx(0.787, abs=5e-4)
    gains = [lesson["by_arrows"]([0.9j, -0.9j], [1j * dip["p"], -1j * dip["p"]], 1, w)[0] for w in (np.pi / 2, 0)]
    assert gains == pytest.approx([0.5, dip["dc_gain"]])
    _, peak = example("resonator-by-placement")
    edge = lesson["by_arrows"]([], [1j * peak["r"], -1j * peak["r"]], peak["k"], 0.55 * np.pi)[0]
    assert edge == pytest.approx(0.5**0.5) and peak["r"] == pytest.approx(0.856, abs=5e-4)


def test_the_comb_is_the_filter_with_its_delays_stretched(lesson):
    x = np.random.default_rng(0).normal(size=50)
    expected = signal.lfilter([1, 0, 0, 0.4], [1, 0, 0, -0.7], x)
    np.testing.assert_allclose(lesson["comb"]([1, 0.4], [1, -0.7], 3, x), expected)


def test_the_allpass_delay_formula(lesson):
    pole, w = 0.5 + 0.6j, np.linspace(0, np.pi, 30)
    a = np.poly([pole, pole.conjugate()])
    ours = lesson["allpass_delay"](pole, w) + lesson["allpass_delay"](pole.conjugate(), w)
    np.testing.assert_allclose(ours, signal.group_delay((a[::-1], a), w)[1])


def test_the_suggested_phase_equalizer_levels_the_delay(lesson):
    lesson["delay_budget"].set(r=0.54, angle=0.12)
    assert "spreads over 0.28 samples, against 2.49" in lesson["delay_budget"].readout


@pytest.mark.parametrize(
    ("poles", "zeros"),
    [([0.99 + 0.14j] * 4, []), ([-0.99] * 4, [1] * 4), ([0.14 + 0.99j], [1.4 + 1.4j] * 4), ([], [1] * 4), ([], [])],
)
def test_the_editor_is_never_louder_than_the_speech(lesson, poles, zeros):
    editor, speech = lesson["pole_zero_editor"], lesson["speech"]
    editor.set(poles=poles, zeros=zeros)
    sound = editor._clips[0].x()
    assert 0 < abs(sound).max() <= abs(speech).max() + 1e-9 and sound.std() <= speech.std() + 1e-6


@pytest.mark.parametrize("pole", [1, 0.6 + 0.8j, -1.2 + 1.2j])
def test_an_unstable_editor_says_so_and_is_silent(lesson, pole):
    editor = lesson["pole_zero_editor"]
    editor.set(poles=[pole])
    assert editor.readout.startswith("Unstable") and not editor._clips[0].x().any()


def test_each_preset_loads_and_stays_pressed_until_a_root_moves(lesson):
    editor = lesson["pole_zero_editor"]
    for name, roots in lesson["PRESETS"].items():
        editor.set(preset=name)
        assert {kind: editor.controls[kind].as_array().tolist() for kind in roots} == roots
        assert editor.controls["preset"].value == name and editor.readout.startswith("Poles")
        editor.controls["zeros"].nudge(0, 0, 1)
        assert editor.controls["preset"].value is None


def test_a_maximum_phase_filter_is_undone_backward(lesson):
    np.testing.assert_allclose(lesson["backward"][::-1], [0, 0, 1, 2, 3, 4], atol=1e-12)


@pytest.mark.parametrize("rate", [8000, 22050, 44100, 48000.0])
def test_a_recording_of_any_rate_keeps_its_pitch(lesson_run, lesson, monkeypatch, rate):
    tone = np.sin(2 * np.pi * 500 * np.arange(round(rate / 10)) / rate)
    monkeypatch.setattr(data, "recording", lambda name: (tone, rate))
    monkeypatch.setattr(audio, "play", lambda *clips: None)
    names = dict(lesson)
    for cell in read_notebook(lesson_run.path)["cells"]:
        if cell["cell_type"] == "code" and "data.recording(" in cell["source"]:
            exec(cell["source"], names)
    for name, fs in (("guitar", 44100), ("speech", 8000)):
        assert abs(np.fft.rfft(names[name], fs)).argmax() == 500


@pytest.mark.parametrize("fs", [250, 8000, 48000])
def test_the_recipe_removes_hum_at_any_rate(lesson, fs):
    t = np.arange(fs) / fs
    y = lesson["remove_hum"](np.sin(2 * np.pi * 50 * t) + np.sin(2 * np.pi * 100 * t), fs)
    assert abs(y[fs // 2 :]).max() < 0.01


def test_the_recipe_cleans_each_channel_of_a_stereo_recording(lesson):
    hum = np.sin(2 * np.pi * 50 * np.arange(1000) / 1000)
    assert abs(lesson["remove_hum"](np.column_stack([hum, -hum]), 1000)[500:]).max() < 0.01
