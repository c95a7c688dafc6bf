"""Heart sounds and EEG, on models whose truth is known and on real recordings."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from dsplab import bio, data
from tests.bio.test_qrs import errors


@settings(max_examples=12)
@given(seed=st.integers(0, 999), rate=st.floats(50, 100), second=st.floats(0.4, 2), murmur=st.booleans())
def test_s1_s2_and_a_murmur_are_found(seed, rate, second, murmur):
    rng, t = np.random.default_rng(seed), np.arange(24_000) / 2000
    s1 = np.cumsum(60 / rate * rng.uniform(0.96, 1.04, 30))
    s1, systole = s1[s1 < 11.5], 0.33 * (60 / rate) ** 0.5
    x = rng.normal(0, 0.02, len(t))
    for at in s1:
        x += (np.exp(-(((t - at) / 0.025) ** 2)) + second * np.exp(-(((t - at - systole) / 0.02) ** 2))) * np.sin(
            400 * t
        )
        x += murmur * 0.3 * rng.normal(size=len(t)) * (np.abs(t - at - systole / 2) < systole / 3)
    found = bio.heart_sounds(x, 2000)
    assert errors(found.s1, 2000 * s1, 2000, 0.03) + errors(found.s2, 2000 * (s1 + systole), 2000, 0.03) <= 2
    levels = bio.murmur_levels(x, 2000, *found)
    assert (levels.systolic_db - levels.diastolic_db > 10) == murmur


def test_the_alpha_rhythm_of_a_real_eeg_is_where_its_spectrum_peaks(reference_data):
    x, fs = data.load(reference_data / "recordings" / "eeg" / "rest.edf", channel="O2")
    f, power = signal.welch(x, fs, nperseg=1000)
    rhythm = bio.eeg_rhythm(x, fs)
    assert rhythm.frequency == pytest.approx(f[f > 4][power[f > 4].argmax()], abs=0.5) and rhythm.strength > 0.5


def test_a_shared_rhythm_shows_and_unshared_ones_do_not():
    t, (a, b) = np.arange(10_000) / 250, np.random.default_rng(0).normal(size=(2, 10_000))
    first = a + np.sin(2 * np.pi * 9 * t) + 2 * np.sin(2 * np.pi * 20 * t)
    assert bio.eeg_rhythm(first, 250, b + np.cos(2 * np.pi * 9 * t)).frequency == pytest.approx(9, abs=0.3)
    assert bio.eeg_rhythm(first, 250, b + np.cos(2 * np.pi * 13 * t)).strength < 0.1
    assert bio.eeg_rhythm(a, 250).strength < 0.2 and bio.eeg_rhythm(np.ones(999), 250) == (0, 0)


def test_the_templates_likeness_is_the_correlation_coefficient():
    x, template = np.random.default_rng(0).normal(size=300), np.sin(np.arange(40) ** 1.5 / 9)
    x[100:140] += 50 + 9 * template
    x[200:260] = 3
    starts, gamma = bio.match_template(x, template, 0.9)
    assert list(starts) == [100] and gamma[210] == 0
    assert gamma[:150] == pytest.approx([np.corrcoef(x[n : n + 40], template)[0, 1] for n in range(150)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bio.heart_sounds(np.ones(100), 2000), "3 s"),
        (lambda: bio.heart_sound_envelope(np.ones(100), 500), "fs/2"),
        (lambda: bio.murmur_levels(np.ones(9000), 2000, [0.2], [0.5]), "sample indices"),
        (lambda: bio.eeg_rhythm(np.ones(50), 250), "at least"),
        (lambda: bio.match_template([1, 2, 3], [1, 1]), "must vary"),
        (lambda: bio.heart_sounds(np.ones(2000), 250), "above 300 Hz"),
        (lambda: bio.murmur_levels(np.ones(2000), 500, [0, 900], [300], band=(100, 200)), "above 800 Hz"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("frequency", [40, 50, 60])
def test_a_tone_above_the_band_is_not_taken_for_half_its_frequency(frequency):
    hum, alpha = np.sin(2 * np.pi * np.outer([frequency, 10], np.arange(2000) / 200))
    assert bio.eeg_rhythm(hum, 200) == (0, 0)
    assert bio.eeg_rhythm(hum + alpha, 200).frequency == pytest.approx(10, rel=0.03)
