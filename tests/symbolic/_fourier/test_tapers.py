"""The tapers, against SciPy's windows and the power series of I₀."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsplab.symbolic import taper

SCIPY_NAMES = {
    "rectangular": "boxcar",
    "Fejér": "bartlett",
    "lanczos": "lanczos",
    "Hann": "hann",
    "hamming": "hamming",
}


@given(name=st.sampled_from(sorted(SCIPY_NAMES)), n=st.integers(0, 200))
def test_each_is_a_symmetric_scipy_window(name, n):
    window = signal.get_window(SCIPY_NAMES[name], 2 * n + 1, fftbins=False)
    np.testing.assert_allclose(taper(name, n), window, atol=1e-14)


@given(n=st.integers(1, 40), beta=st.floats(0, 12))
def test_kaiser_against_the_power_series(n, beta):
    def bessel(x):
        return sum(((x / 2) ** r / math.factorial(r)) ** 2 for r in range(30))

    u = np.arange(-n, n + 1) / n
    np.testing.assert_allclose(taper("kaiser", n, beta), bessel(beta * np.sqrt(1 - u**2)) / bessel(beta), rtol=1e-10)


def test_a_huge_beta_does_not_overflow():
    assert taper("kaiser", 1, beta=5000).tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("blackman", 4), ValueError, "choose one of"),
        ((4, "hann"), TypeError, "name comes first"),
        (("hann", 2.5), TypeError, "integer"),
        (("hann", True), TypeError, "integer"),
        (("hann", -1), ValueError, "from 0"),
        (("hann", 10**12), ValueError, "from 0"),
        (("hann", 4, 6), ValueError, "only the Kaiser"),
        (("kaiser", 4), ValueError, "needs beta"),
        (("kaiser", 4, -1), ValueError, "0 or more"),
        (("kaiser", 4, np.nan), ValueError, "NaN"),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        taper(*arguments)
