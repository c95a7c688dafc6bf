import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsplab.response import frequency_response
from dsplab.spec import Spec

BANDS = {
    "lowpass": (1000, 1500),
    "highpass": (1500, 1000),
    "bandpass": ((1000, 2000), (700, 2500)),
    "bandstop": ((700, 2500), (1000, 2000)),
}


@given(order=st.integers(1, 6), cutoff=st.floats(0.1, 0.9), analog=st.booleans())
def test_every_form_gives_scipys_response(order, cutoff, analog):
    w = np.linspace(0.01, 3, 50)
    ba = signal.ellip(order, 1, 40, cutoff, analog=analog)
    expected = (signal.freqs if analog else signal.freqz)(*ba, w)[1]
    for output in ("ba", "zpk", "sos"):
        design = signal.ellip(order, 1, 40, cutoff, analog=analog, output=output)
        np.testing.assert_allclose(frequency_response(design, w, analog=analog), expected, atol=1e-8)


def test_forms_that_look_alike_are_told_apart():
    ba, sos = signal.butter(5, 0.3), signal.butter(4, 0.3, output="sos")
    for design in (ba, list(ba), sos, sos.tolist()):
        assert abs(frequency_response(design, 0.3 * np.pi)) == pytest.approx(0.5**0.5)
    assert frequency_response((1, 2), 0) == 3
    assert frequency_response((1, [1, -0.5]), 0) == 2


@pytest.mark.parametrize("fs", [8000, None])
@pytest.mark.parametrize("kind", BANDS)
def test_scipys_least_order_meets_the_mask_and_one_less_does_not(kind, fs):
    spec, options = Spec(*BANDS[kind], 1, 50, fs=fs, analog=fs is None), {"fs": fs, "analog": fs is None}
    order, edges = signal.cheb1ord(*BANDS[kind], 1, 50, **options)
    enough, short = (
        spec.measure(signal.cheby1(n, 1, edges, kind, output="zpk", **options)) for n in (order, order - 1)
    )
    assert spec.kind == kind and enough.meets and short.meets_passband and not short.meets
    assert enough.ripple_db == pytest.approx(1, abs=1e-3) and enough.order == order * np.size(edges)


def test_a_measurement_by_hand():
    measured = Spec(1, 10, 4, 25, analog=True).measure(([1], [1, 1]))
    assert (measured.ripple_db, measured.ripple_at) == pytest.approx((10 * np.log10(2), 1))
    assert (measured.attenuation_db, measured.attenuation_at) == pytest.approx((10 * np.log10(101), 10))
    assert measured.stopband_margin_db == pytest.approx(-4.957, abs=1e-3) and not measured.meets


def test_fir_ripple_about_zero_passes_but_a_wrong_gain_does_not():
    spec, taps = Spec(1000, 1500, 0.5, 30, fs=8000), signal.remez(35, [0, 1000, 1500, 4000], [1, 0], fs=8000)
    assert spec.measure(taps).meets and spec.measure(taps).peak_db > 0
    assert not spec.measure(0.8 * taps).meets and not spec.measure(1.2 * taps).meets


def test_a_resonance_between_grid_points_is_found():
    z, p, k = signal.ellip(6, 1, 60, 0.2, output="zpk")
    pair = np.exp(np.array([1j, -1j]) * 2.00001234)
    spiked = np.append(z, (1 - 1e-7) * pair), np.append(p, (1 - 1e-11) * pair), k
    assert Spec(800, 1600, 1, 50, fs=8000).measure(spiked).attenuation_db < 0


def test_the_right_magnitude_from_an_unstable_filter_is_no_pass():
    z, p, k = signal.cheby1(6, 1, 1000, analog=True, output="zpk")
    measured = Spec(1000, 2000, 1, 40, analog=True).measure((z, -p, k))
    assert (
        measured.meets_passband and measured.meets_stopband and "unstable" in measured.unstable and not measured.meets
    )


def test_the_narrow_bandpass_trap(reference):
    radius = reference("library_traps.jsonl")["ba-unstable-bandpass"]["naive_result"]["max_pole_radius"]
    spec, design = (
        Spec((56, 64), (30, 120), 3, 40, fs=16000),
        {"N": 5, "Wn": [55, 65], "btype": "bandpass", "fs": 16000},
    )
    assert spec.measure(signal.butter(**design, output="sos")).meets
    assert float(spec.measure(signal.butter(**design)).unstable.split()[-1]) == pytest.approx(radius, abs=0.03)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((1000, 1000, 1, 40), "no transition band"),
        (((2000, 1000), (500, 3000), 1, 40), "no transition band"),
        (((1000, 2000), (1500, 3000), 1, 40), "no transition band"),
        ((1000, (1500, 3000), 1, 40), "one edge each"),
        ((1000, 4000, 1, 40, 8000), "below fs/2"),
        ((0, 1000, 1, 40), "above zero"),
        ((1000, 2000, 40, 1), "swapped"),
        ((1000, 2000, 1, -40), "above zero"),
    ],
)
def test_an_impossible_specification_is_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        Spec(*arguments, analog=len(arguments) == 4)


def test_digital_or_analog_must_be_said():
    with pytest.raises(ValueError, match="give fs"):
        Spec(0.2, 0.3, 1, 40)
    with pytest.raises(ValueError, match="unit must be 'Hz'"):
        Spec(1000, 2000, 1, 40, 8000, unit="rad/s")


def test_what_cont2discrete_returns_is_a_filter():
    design = signal.cont2discrete(([1], [1, 1]), 2, "bilinear")
    for form in (design, design[:2]):
        assert frequency_response(form, np.pi / 2) == pytest.approx(1 / (1 + 1j))


@pytest.mark.parametrize("design", [3, [], "fir", ([1], [0]), ([1], [np.nan]), [[1, 2, 3]] * 4, np.ones(10**6)])
def test_what_is_no_filter_is_refused(design):
    with pytest.raises((TypeError, ValueError)):
        frequency_response(design, 0)


def test_each_band_has_its_margin_and_long_taps_measure_as_their_response():
    taps, spec = (
        signal.firwin(101, [1000, 2000], pass_zero=False, fs=8000),
        Spec((1200, 1800), (800, 2400), 1, 40, 8000),
    )
    measured, f = spec.measure(taps), np.linspace(2400, 4000, 30_000)
    assert list(measured.band_margins_db) == [(0, 800), (1200, 1800), (2400, 4000)]
    upper = -20 * np.log10(np.abs(signal.freqz(taps, 1, f, fs=8000)[1]).max()) - 40
    assert measured.band_margins_db[2400, 4000] == pytest.approx(upper, abs=1e-3)
    assert measured.band_margins_db[0, 800] > measured.band_margins_db[2400, 4000] == measured.stopband_margin_db
    assert "meets the specification" in str(measured)


def test_a_missing_rate_and_one_too_many_are_told_apart():
    with pytest.raises(ValueError, match=r"give fs.*fs=2\*np.pi for rad/sample") as neither:
        Spec(0.2 * np.pi, 0.3 * np.pi, 1, 15)
    assert "not both" not in str(neither.value)
    with pytest.raises(ValueError, match="not both"):
        Spec(1, 2, 1, 15, fs=8, analog=True)
