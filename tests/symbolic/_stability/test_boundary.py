"""The exact tests and the package's policy give one verdict for the same floats."""

import numpy as np
import pytest
from scipy import signal

from dsplab._core.stability import is_stable
from dsplab.symbolic import bilinear_hurwitz, hurwitz, schur_cohn
from tests.support.z_transform import in_delays


@pytest.mark.parametrize(
    "a",
    [
        *(np.poly([radius] * count) for radius in (0.99, -0.999, 0.9999, 0.99999) for count in (2, 3, 4, 5, 8)),
        *(signal.butter(order, cutoff)[1] for order in (6, 8, 12) for cutoff in (0.001, 0.01, 0.05)),
        [1, -1.9, 0.9],
        np.float32([1, -1.9, 0.9]),
        np.float32(signal.butter(4, 0.01)[1]),
        [1, -0.999999999999],
        [1, -(1 - 1e-14)],
    ],
)
def test_one_verdict_in_z(a):
    verdicts = {schur_cohn(a).verdict, bilinear_hurwitz(a).verdict, schur_cohn(in_delays(a)).verdict}
    assert len(verdicts) == 1 and (verdicts == {"stable"}) == is_stable(a, analog=False)


@pytest.mark.parametrize("depth", [1e-6, 1e-10, 1e-14, 0, -1e-10])
@pytest.mark.parametrize("scale", [1e-5, 1, 1e9])
def test_one_verdict_in_s(depth, scale):
    a = np.poly(scale * np.array([-depth + 2**0.5 * 1j, -depth - 2**0.5 * 1j, -np.e, -0.3])).real
    expected = "marginal" if abs(depth) < 1e-12 else "stable" if depth > 0 else "unstable"
    assert hurwitz(a).verdict == expected and is_stable(a, analog=True) == (expected == "stable")


@pytest.mark.parametrize("frequency", np.linspace(0.3, 2.9, 6))
def test_an_oscillator_is_marginal_whichever_way_it_was_rounded_and_two_are_unstable(frequency):
    for test, pair in [
        (schur_cohn, [1, -2 * np.cos(frequency), 1]),
        (bilinear_hurwitz, [1, -2 * np.cos(frequency), 1]),
        (hurwitz, [1, 0, np.exp(frequency)]),
    ]:
        once = np.convolve(pair, [1, 0.7])
        assert test(pair).verdict == test(once, steps=True).answer.verdict == "marginal"
        assert test(np.convolve(pair, once)).verdict == test(np.convolve(pair, pair)).verdict == "unstable"
