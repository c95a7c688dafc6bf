"""Responses and roots, against exact arithmetic, finite differences and SciPy where it is sound."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsplab import response

W = np.linspace(0, np.pi, 4001)[1:-1]
seeds = st.integers(0, 10**6)


def random_zpk(seed, pole_radius=0.95):
    rng = np.random.default_rng(seed)

    def pairs(radii):
        half = radii * np.exp(1j * rng.uniform(0.1, 3, len(radii)))
        return np.concatenate([half, half.conj()])

    radii = rng.uniform(0.2, 0.95, rng.integers(1, 4))
    zeros = pairs(np.where(rng.random(len(radii)) < 0.5, radii, 1 / radii))
    return zeros, pairs(rng.uniform(0.1, pole_radius, len(radii) + rng.integers(2))), rng.choice([-1.5, 0.7])


def as_ba(zeros, poles, gain):
    return np.append(np.zeros(len(poles) - len(zeros)), gain * np.poly(zeros).real), np.poly(poles).real


@given(seeds)
def test_phase_and_delay_agree_with_unwrapping_in_every_form(seed):
    zpk = random_zpk(seed)
    b, a = as_ba(*zpk)
    h = signal.freqz(b, a, np.append(0, W))[1]
    expected = np.unwrap(np.angle(np.append(h[0].real + 0j, h[1:])))[1:]
    for form in (zpk, (b, a)):
        np.testing.assert_allclose(response.phase(form, W[::500]), expected[::500], atol=1e-7)
        np.testing.assert_allclose(response.group_delay(form, W)[1:-1], -np.gradient(expected, W)[1:-1], atol=0.01)


def test_the_narrow_band_trap(reference):
    trap = reference("library_traps.jsonl")["group-delay-narrowband"]
    for output in ("sos", "zpk"):
        narrow = signal.butter(4, trap["given"]["band_hz"], "bandpass", fs=8000, output=output)
        assert response.group_delay(narrow, 2 * np.pi / 80) == pytest.approx(trap["expected"]["samples"], rel=1e-8)
    rounded = signal.butter(4, trap["given"]["band_hz"], "bandpass", fs=8000)
    assert response.group_delay(rounded, 2 * np.pi / 80) == pytest.approx(trap["expected"]["samples"], rel=0.1)
    assert response.group_delay(np.ones(8) / 8, np.pi / 4) == trap["expected"]["second_case_limit"]


def test_a_narrow_direct_form_is_evaluated_as_given():
    b, a = signal.butter(4, [95, 105], "bandpass", fs=8000)
    w = 2 * np.pi * np.array([96, 100, 104]) / 8000
    with mpmath.workdps(60):

        def h(at):
            return mpmath.polyval(b.tolist(), mpmath.expj(at)) / mpmath.polyval(a.tolist(), mpmath.expj(at))

        values = [complex(h(at)) for at in w]
        delays = [float(-(mpmath.diff(h, at) / h(at)).imag) for at in w]
    np.testing.assert_allclose(response.frequency_response((b, a), w), values, rtol=1e-8)
    np.testing.assert_allclose(response.group_delay((b, a), w), delays, rtol=1e-8)
    np.testing.assert_allclose(np.exp(1j * response.phase((b, a), w)), values / np.abs(values), atol=1e-6)


@pytest.mark.parametrize("times", [1, 2, 3, 5])
@pytest.mark.parametrize("angle", [0, 1, np.pi])
def test_delay_at_and_beside_a_zero_on_the_circle(times, angle):
    roots = [np.exp(1j * angle), np.exp(-1j * angle)][: 1 + (angle == 1)] * times
    b = np.convolve(np.poly(roots).real, [0.3, 0.1])
    w = angle + np.array([-1e-3, -1e-5, 0, 1e-8, 1e-4])
    expected = len(roots) / 2 + (0.01 + 0.03 * np.cos(w)) / (0.1 + 0.06 * np.cos(w))
    np.testing.assert_allclose(response.group_delay(b, w), expected, atol=1e-7)


def test_delay_at_the_nulls_of_a_long_filter():
    w = 2 * np.pi * np.arange(1, 5) / 200
    expected = 99.5 + (0.25 + 0.5 * np.cos(w)) / (1.25 + np.cos(w))
    np.testing.assert_allclose(response.group_delay(np.convolve(np.ones(200), [1, 0.5]), w), expected, atol=1e-6)


@pytest.mark.parametrize("length", [5, 8, 300])
def test_a_moving_average_jumps_up_by_pi_at_each_null(length):
    w = np.linspace(0, np.pi, 997)[:-1] + 1e-4
    expected = -w * (length - 1) / 2 + np.pi * np.floor(w * length / (2 * np.pi))
    np.testing.assert_allclose(response.phase(np.ones(length), w), expected, atol=1e-7)


def test_phase_at_the_ends_and_at_double_zeros():
    assert response.phase([1, 1], [0, np.pi]) == pytest.approx([0, -np.pi / 2])
    assert response.phase([1, -1], [0, np.pi]) == pytest.approx([np.pi / 2, 0], abs=1e-12)
    assert response.phase([1, 2, 3, 2, 1], [1, 2 * np.pi / 3, 3]) == pytest.approx([-2, -4 * np.pi / 3, -6])
    for output in ("ba", "sos", "zpk"):
        highpass = signal.butter(8, 0.3, "highpass", output=output)
        assert response.phase(highpass, [0, 0.3 * np.pi, np.pi]) / np.pi == pytest.approx([4, 2, 0], abs=1e-7)


@pytest.mark.parametrize("length", [21, 101, 1001])
def test_a_windowed_sinc_has_its_delay_in_the_passband(length):
    taps, w = signal.firwin(length, 0.4), np.linspace(0, 0.3 * np.pi, 7)
    np.testing.assert_allclose(response.phase_delay(taps, w), (length - 1) / 2)
    np.testing.assert_allclose(response.group_delay(taps, W), (length - 1) / 2)


def test_analog_phase_and_delays_by_hand():
    w = np.array([0, 1, 4, 100])
    allpass = [1, -4], [1, 4]
    np.testing.assert_allclose(response.phase(allpass, w, analog=True), np.pi - 2 * np.arctan(w / 4))
    np.testing.assert_allclose(response.group_delay(allpass, w, analog=True), 8 / (16 + w**2))
    assert response.phase(([1], [1, 0, 0, 0]), 2, analog=True) == pytest.approx(-1.5 * np.pi)
    assert response.phase(([1, 0, 4], [1, 1e-9, 4]), [1, 2.1], analog=True) == pytest.approx([0, 0], abs=1e-6)
    assert response.phase_delay(([3], [1, 3, 3]), 0, analog=True) == pytest.approx(1)
    assert response.phase_delay(([1, 0], [1, 1]), 0, analog=True) == -np.inf
    steep = signal.butter(6, 400, analog=True, output="sos")
    assert np.degrees(response.phase(steep, 800, analog=True)) == pytest.approx(-425.474802459)


@given(seeds, st.integers(2, 7))
def test_a_repeated_root_is_found_exactly_and_close_ones_stay_apart(seed, times):
    root = np.random.default_rng(seed).uniform(0.3, 0.95)
    poles = response.to_zpk(([1], np.poly([root] * times + [-0.5, -0.5001])))[1]
    assert np.sort(poles.real) == pytest.approx([-0.5001, -0.5] + [root] * times, abs=1e-8)
    assert len(set(poles)) == 3


def test_the_roots_at_the_origin_and_a_tiny_numerator_are_kept(reference):
    trap = reference("library_traps.jsonl")["z-power-convention"]
    zeros, poles, _ = response.to_zpk((trap["given"]["b"], trap["given"]["a"]))
    assert (list(zeros), list(poles)) == (trap["expected"]["zeros"], trap["expected"]["poles"])
    zeros, poles, gain = response.to_zpk(1e-17 * np.poly([-1] * 8))
    assert zeros == pytest.approx([-1] * 8) and list(poles) == [0] * 8 and gain == 1e-17


@given(seeds)
def test_the_two_factors_multiply_to_the_filter(seed):
    b, a = as_ba(*random_zpk(seed))
    minimum, allpass = response.minimum_phase_and_allpass((b, a))
    first, second = signal.freqz_zpk(*minimum, W)[1], signal.freqz_zpk(*allpass, W)[1]
    np.testing.assert_allclose(first * second, signal.freqz(b, a, W)[1], rtol=1e-7)
    np.testing.assert_allclose(np.abs(second), 1)
    assert np.abs(minimum[0]).max() < 1 and len(minimum[0]) == len(minimum[1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: response.minimum_phase_and_allpass(([1], [1, -2])), "radius 2"),
        (lambda: response.minimum_phase_and_allpass(([0.5], [], 1)), "not causal"),
        (lambda: response.phase([0, 0], 1), "no phase"),
        (lambda: response.group_delay([1, 1], np.nan), "NaN"),
        (lambda: response.to_zpk(np.ones(5000)), "at most 501"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_repeated_zero_spread_over_sections_jumps_as_in_the_other_forms(order):
    for output in ("ba", "sos", "zpk"):
        bandstop = signal.butter(order, [0.2, 0.5], "bandstop", output=output)
        # The poles take π each, and the response changes sign at the null only if the order is odd.
        assert response.phase(bandstop, np.pi) / np.pi == pytest.approx(order % 2 - order, abs=1e-7)


@pytest.mark.parametrize(("length", "times"), [(6, 2), (32, 4), (64, 3), (200, 1), (200, 2)])
def test_phase_and_delay_exactly_at_the_nulls_of_averages_in_series(length, times):
    taps, m = np.array([1, 0.5]), np.arange(1, length // 2 + 1)
    for _ in range(times):
        taps = np.convolve(taps, np.ones(length) / length)
    w, middle = 2 * np.pi * m / length, times * (length - 1) / 2
    phase = np.angle(1 + 0.5 * np.exp(-1j * w)) - middle * w + np.pi * (times % 2) * (m - 1)
    np.testing.assert_allclose(response.phase(taps, w), phase, atol=1e-3)
    delay = middle + (0.25 + 0.5 * np.cos(w)) / (1.25 + np.cos(w))
    np.testing.assert_allclose(response.group_delay(taps, w), delay, atol=1e-3)


def test_a_long_comb_starts_a_quarter_turn_up_for_each_zero_at_frequency_0():
    comb = np.r_[1, np.zeros(99), -1]
    assert response.phase(np.convolve(np.convolve(comb, comb), comb), 0) == pytest.approx(1.5 * np.pi)


def test_a_pole_that_a_zero_cancels_leaves_the_limit():
    comb, w = np.r_[1, np.zeros(7), -1], np.array([0, np.pi / 4, 1, np.pi])
    for a in ([1, -1], [1, 1], [1, -np.sqrt(2), 1]):
        expected = signal.freqz(np.polydiv(comb, a)[0], worN=w)[1]
        zpk = response.to_zpk((comb, a))
        for form in ((comb, a), zpk, signal.zpk2sos(*zpk)):
            np.testing.assert_allclose(response.frequency_response(form, w), expected, atol=1e-9)
    assert response.frequency_response(([2, 0], [1, 4, 0]), 0, analog=True) == pytest.approx(0.5)
    assert response.frequency_response(([1, -2, 1], [1, -1]), 0) == 0
    assert not np.isfinite(response.frequency_response(([1, -1], [1, -2, 1]), 0))


def test_integrators_and_long_combs_keep_their_gain_beside_frequency_0():
    b = np.zeros(129)
    b[::32] = np.poly([1] * 4)
    np.testing.assert_allclose(abs(response.frequency_response((b, np.poly([1] * 4)), [0, 1e-6, 1e-5])), 32**4, 1e-4)
