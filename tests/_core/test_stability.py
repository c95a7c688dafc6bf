"""The stability policy, against roots found to 60 digits and against denominators built from known poles."""

import math
import subprocess
import sys

import mpmath
import numpy as np
import pytest
from scipy import signal

from dsplab._core.stability import are_stable, is_stable


def has_stable_roots(a, analog):
    """Of the coefficients as they are stored."""
    with mpmath.workdps(60):
        start = [mpmath.mpc(root) * (1 + 1e-5j * k) for k, root in enumerate(np.roots(a), 1)]
        roots = mpmath.polyroots(np.asarray(a).tolist(), maxsteps=500, extraprec=200, roots_init=start)
        return all(root.real < 0 if analog else abs(root) < 1 for root in roots)


def test_a_fourfold_pole_just_inside_the_circle_is_stable():
    a = np.poly([0.9999] * 4)
    assert has_stable_roots(a, analog=False) and is_stable(a, analog=False)


@pytest.mark.parametrize("radius", [0.99, 0.999, 0.9999, 0.99999, 1.0001])
@pytest.mark.parametrize("count", [3, 4, 5, 7])
@pytest.mark.parametrize("direction", [1, np.exp(0.3j)])
def test_repeated_poles_follow_the_true_roots(radius, count, direction):
    a = np.poly([radius * direction] * count)
    if is_stable(a, analog=False):
        assert has_stable_roots(a, analog=False)
    else:  # or else rounding has put a pole right on the circle
        assert not has_stable_roots(a, analog=False) or math.fsum(a.real) == 0


@pytest.mark.parametrize(("order", "cutoff"), [(4, 1e-3), (6, 1e-3), (8, 0.01), (8, 0.005), (12, 0.05), (12, 0.02)])
def test_a_narrow_design_is_stable_just_when_lfilter_dies_away(order, cutoff):
    b, a = signal.butter(order, cutoff)
    late = np.abs(signal.lfilter(b, a, signal.unit_impulse(200_000))[-100:]).max()
    assert is_stable(a, analog=False) == has_stable_roots(a, analog=False) == (late < 1e-9)


@pytest.mark.parametrize("analog", [False, True])
def test_random_poles_near_the_boundary(analog):
    rng, verdicts = np.random.default_rng(1), []
    for _ in range(200):
        count = rng.integers(1, 5)
        depths = rng.choice([0.5, 1e-3, 1e-7, -1e-7], count, p=[0.3, 0.3, 0.25, 0.15])
        poles = -depths + 1j * (np.arange(count) + rng.uniform(0.3, 0.7, count)) * 0.7
        poles = poles * 10.0 ** rng.integers(-6, 9) if analog else np.exp(poles)
        a = np.poly(poles) if rng.random() < 0.5 else np.poly([*poles, *poles.conj()]).real
        verdicts.append(is_stable(rng.normal() * a, analog=analog))
        assert verdicts[-1] == are_stable(poles, analog=analog) == (depths.min() > 0)
    assert 50 < sum(verdicts) < 150


def test_poles_on_the_boundary_are_not_stable_whichever_way_they_were_rounded():
    for angle in np.linspace(0.1, 3, 60):
        for rest in ([1], [1, -0.9], [1, -0.6, 0.37]):
            assert not is_stable(np.convolve([1, -2 * np.cos(angle), 1], rest), analog=False)
            assert not is_stable(np.convolve([1, -np.exp(1j * angle)], rest), analog=False)
            assert not is_stable(np.convolve([1, 0, np.exp(angle)], np.abs(rest)), analog=True)
        assert not are_stable([np.exp(1j * angle)], analog=False)
        assert not are_stable([angle * np.exp(0.5j * np.pi), -1], analog=True)


@pytest.mark.parametrize(
    ("a", "analog", "stable"),
    [
        ([1, -1.9, 0.9], False, False),
        ([1, -1.99999, 0.99999], False, False),
        (np.float32([1, -1.9, 0.9]), False, False),
        ([1, -4 / 3, 1 / 3], False, False),
        (np.poly([1, 0.99, 0.99, 0.99]), False, False),
        ([1, -0.999999999999], False, True),
        ([1, 1j], False, False),
        ([-2, 1, 0, 0], False, True),
        ([0, 1, 0.5], False, False),
        ([3], False, True),
        ([0, 0], False, False),
        ([1, 0.1, 3, 0.3], True, False),
        ([1, 0.1, 3, 0.299999999999], True, True),
        ([1, 1e-20, 1], True, True),
        ([1, 1, 0], True, False),
        ([1, 0, 1], True, False),
        ([0, -1, -2], True, True),
        ([1e-300, 1e300, 1, 1e-200], True, True),
    ],
)
def test_typed_coefficients_are_exact(a, analog, stable):
    assert is_stable(a, analog=analog) is stable


@pytest.mark.parametrize("order", [10, 30, 90])
def test_analog_designs_follow_the_true_roots(order):
    assert is_stable(signal.butter(order, 3.0, analog=True)[1], analog=True) == (order < 90)


@pytest.mark.parametrize("radius", [0.9999, 1.0001])
def test_order_500(radius):
    """All the poles of 1 + r/z + (r/z)² + ... lie at the radius r."""
    assert is_stable(radius ** np.arange(501), analog=False) == (radius < 1)
    assert is_stable([1, *[0] * 499, -radius], analog=False) == (radius < 1)


def test_sympy_is_not_loaded():
    code = "import sys, dsplab._core.stability; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
