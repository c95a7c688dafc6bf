"""Designs with the fixed windows, and the working of every method."""

import numpy as np
import pytest
from scipy import signal

from dsplab import fir
from dsplab.spec import Spec

EDGES = [(1000, 1800), (1800, 1000), ((1500, 2200), (700, 3100)), ((700, 3100), (1500, 2200))]


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize(
    ("window", "attenuation"), [("boxcar", 20), ("bartlett", 24), ("hann", 42), ("hamming", 50), ("blackman", 70)]
)
def test_it_is_the_shortest_firwin_that_meets(window, attenuation, edges):
    spec, cutoffs = Spec(*edges, 2, attenuation, fs=8000), np.mean(edges, axis=0)

    def by_scipy(count):
        return signal.firwin(count, cutoffs, window=window, pass_zero=spec.kind, scale=False, fs=8000)

    def meets(taps):
        passing, stopping = (
            20
            * np.log10(abs(signal.freqz(taps, 1, np.linspace(*np.transpose(bands), 300).ravel(), fs=8000)[1]) + 1e-20)
            for bands in (spec.passbands, spec.stopbands)
        )
        return np.ptp(np.append(passing, 0)) <= 2.001 and stopping.max() <= 0.001 - attenuation

    taps = fir.design(spec, window)
    np.testing.assert_allclose(taps, by_scipy(len(taps)), atol=1e-14)
    assert meets(taps)
    stride = 2 if spec.kind in ("highpass", "bandstop") else 1
    assert not any(meets(by_scipy(count)) for count in range(3, len(taps), stride))


def test_a_window_that_is_too_shallow_says_so():
    with pytest.warns(UserWarning, match='44 dB down.*"blackman"'):
        assert Spec(1000, 2000, 1, 60, fs=8000).measure(fir.design(Spec(1000, 2000, 1, 60, fs=8000), "hann")).meets
    with pytest.raises(ValueError, match='21 dB down.*use "kaiser"'):
        fir.design(Spec(1000, 1500, 1, 90, fs=8000), "rectangular")


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("method", ["hamming", "kaiser", "equiripple"])
def test_the_working_holds_the_taps(method, edges):
    spec = Spec(*edges, 1, 45, fs=8000)
    worked, taps = fir.design(spec, method, steps=True), fir.design(spec, method)
    np.testing.assert_array_equal(worked.answer, taps)
    assert f"N = {len(taps)}," in repr(worked)
    assert f"{taps[len(taps) // 2]:.5g} " in repr(worked)
