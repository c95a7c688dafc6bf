"""IIR design against SciPy, sampled analog responses and the analog band transformations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from dsplab import analog, iir, response
from dsplab.spec import Spec
from tests.fir.test_fir import SPECS

W = np.linspace(0.01, 3.1, 200)
ANALOG = [
    ([], [-2] * 5, 32),
    ([0], [-1 + 3j, -1 - 3j] * 2, 5),
    signal.ellip(5, 1, 40, 6, analog=True, output="zpk"),
    signal.butter(12, 3, analog=True, output="zpk"),
    signal.butter(4, [0.05, 0.06], "bandpass", analog=True, output="zpk"),
]


@pytest.mark.parametrize("filter", ANALOG)
def test_the_invariant_designs_sample_the_analog_responses(filter):
    t = np.arange(400) / 10
    h = signal.sosfilt(iir.impulse_invariance(filter, 10, scale="none"), signal.unit_impulse(400))
    np.testing.assert_allclose(h, analog.impulse_response(filter, t), atol=1e-7 * np.abs(h).max())
    step = signal.sosfilt(iir.step_invariance(filter, 10), np.ones(400))
    np.testing.assert_allclose(step, analog.step_response(filter, t), atol=1e-7 * np.abs(step).max())


@pytest.mark.parametrize("filter", [([1, 2], [1, 3, 5, 1]), ([1, 0, 3], [1, 1, 4])])
def test_step_invariance_is_scipys_hold(filter):
    b, a, _ = signal.cont2discrete(filter, 0.2, "zoh")
    for ours, theirs in zip(iir.step_invariance(filter, 5, output="ba"), (b[0], a), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-12)


def test_the_traps(reference):
    traps = reference("library_traps.jsonl")
    expected = traps["impulse-invariance-scaling"]["expected"]
    for scale, key in (("none", "unscaled_h[n]=h(nT)"), ("T", "T_scaled")):
        assert signal.sosfilt(iir.impulse_invariance(([1], [1, 2]), 10, scale=scale), [1, 0, 0]) == pytest.approx(
            expected[key]
        )
    assert response.frequency_response(iir.impulse_invariance(([1], [1, 2]), 10, scale="dc"), 0) == pytest.approx(0.5)
    b, _ = signal.sos2tf(iir.bilinear(signal.butter(8, 2 * np.pi * 20, analog=True), 8000))
    assert b / traps["normalize-drops-numerator"]["expected"]["gain_k"] == pytest.approx(np.poly([-1] * 8))
    spec = Spec((55, 65), (45, 80), 3, 45, 16000)
    assert spec.measure(iir.design(spec, "butter")).meets
    with pytest.raises(ValueError, match="sos"):
        iir.design(spec, "butter", output="ba")


@given(f=st.floats(0.1, 4.9), filter=st.sampled_from([*ANALOG[:4], ([20], [-20], -1)]))
def test_prewarping_keeps_one_frequency_and_warps_the_rest(f, filter):
    w = 2 * np.pi * f / 10
    warped = 2 * np.pi * f * np.tan(np.append(W, w) / 2) / np.tan(w / 2)
    ours = signal.sosfreqz(iir.bilinear(filter, 10, prewarp=f), np.append(W, w))[1]
    np.testing.assert_allclose(ours, signal.freqs_zpk(*filter, warped)[1], atol=1e-8)


def test_a_zero_that_maps_to_infinity_is_a_delay():
    assert iir.bilinear(([-1, 20], [1, 20]), 10, output="ba")[0] == pytest.approx([0, 1])


@settings(max_examples=25)
@given(
    kind=st.sampled_from(["lowpass", "highpass", "bandpass", "bandstop"]),
    low=st.floats(0.05, 0.5),
    old=st.floats(0.1, 0.9),
)
def test_transforming_the_band_equals_designing_it(kind, low, old):
    edges = [low, low + 0.3] if kind.startswith("band") else low
    ours = iir.transform_band(signal.ellip(5, 1, 40, old, output="zpk"), old, kind, edges, fs=2)
    theirs = signal.ellip(5, 1, 40, edges, kind, output="sos")
    np.testing.assert_allclose(signal.sosfreqz(ours, W)[1], signal.sosfreqz(theirs, W)[1], atol=1e-7)


@pytest.mark.parametrize("family", ["butter", "cheby1", "cheby2", "ellip"])
@pytest.mark.parametrize("spec", [*SPECS, Spec(20, 24, 0.1, 80, 48000)], ids=lambda spec: spec.kind)
def test_the_order_is_no_higher_than_scipys(spec, family):
    measured = spec.measure(iir.design(spec, family))
    theirs = signal.iirdesign(
        spec.passband, spec.stopband, spec.ripple_db, spec.attenuation_db, ftype=family, output="zpk", fs=spec.fs
    )
    assert measured.meets and measured.order <= len(theirs[1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: iir.design(Spec(1000, 1000.01, 0.1, 90, 8000), "butter"), "limit"),
        (lambda: iir.design(Spec(1, 2, 1, 40, analog=True)), "digital"),
        (lambda: iir.impulse_invariance(([1, 0], [1, 1]), 10), "holds an impulse"),
        (lambda: iir.impulse_invariance(([], [-1] * 90, 1), 10), "limit"),
        (lambda: iir.matched_z(([1, 0], [1, 1]), 10), "`match` to a frequency in the passband"),
        (lambda: iir.impulse_invariance(([1, 0], [1, 1, 1]), 10, scale="dc"), 'use scale="T"'),
        (lambda: iir.bilinear(([1], [1, 1]), 10, prewarp=5), "fs/2"),
        (lambda: iir.bilinear(([1, 0], [1]), 10), "more zeros"),
        (lambda: iir.transform_band([1, 1], 1, "bandpass", [3, 2], 10), "two rising"),
        (lambda: iir.design(Spec(1000, 1010, 0.1, 80, fs=8000), "butter"), "order 1,003, and the limit is 100"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


NARROW = signal.butter(6, 2 * np.pi * 20, analog=True, output="zpk")


@pytest.mark.parametrize("method", [iir.bilinear, iir.impulse_invariance, iir.step_invariance, iir.matched_z])
def test_a_direct_form_is_the_design_or_is_refused(method):
    with pytest.raises(ValueError, match='output="sos"'):
        method(NARROW, 48000, output="ba")
    for fs in (200, 2000):
        step = np.ones(fs)
        direct = signal.lfilter(*method(NARROW, fs, output="ba"), step)
        np.testing.assert_allclose(direct, signal.sosfilt(method(NARROW, fs), step), atol=1e-4)


@pytest.mark.parametrize("kind", ["bandpass", "bandstop"])
def test_a_narrow_band_has_no_direct_form(kind):
    with pytest.raises(ValueError, match='output="sos"'):
        iir.transform_band(signal.butter(4, 1000, fs=8000), 1000, kind, [50, 60], 8000, output="ba")


@pytest.mark.parametrize("a", [[1, 0], [1, 0, 0], [1, 0, 4], [1, -1], [1, 1, 0]])
def test_integrators_oscillators_and_unstable_filters_have_a_direct_form(a):
    np.testing.assert_allclose(iir.bilinear(([1], a), 10, output="ba"), signal.bilinear([1], a, 10), atol=1e-12)
