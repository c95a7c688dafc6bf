"""Initial and final values in z, and of filters in any form."""

import numpy as np
import pytest
import sympy as sp
from scipy import signal

from dsplab.symbolic import final_value, initial_value, n, partial_fractions, s, u, z, z_transform

a, p, L = sp.Symbol("a"), sp.Symbol("p", positive=True), sp.Symbol("L", integer=True, positive=True)


@pytest.mark.parametrize("seed", range(4))
def test_they_agree_with_the_recursion(seed):
    rng = np.random.default_rng(seed)
    top, bottom = rng.integers(1, 5, 3), np.poly([1, *rng.uniform(-0.8, 0.8, 2)])
    x = signal.lfilter(top, bottom, signal.unit_impulse(300))
    assert float(initial_value((top, bottom), analog=False)) == pytest.approx(x[0])
    assert float(final_value((top, bottom), analog=False, steps=True).answer) == pytest.approx(x[-1])


def test_parameters_delays_and_series():
    assert (initial_value(z / (z - a)), initial_value(1 / (z - 1)), initial_value(3 * sp.exp(a / z))) == (1, 0, 3)
    assert final_value(z_transform((1 - sp.exp(-p * n)) * u(n))) == 1
    assert final_value((1 - z**-L) / (1 - 1 / z)) == 0


@pytest.mark.parametrize(
    ("function", "X", "words"),
    [
        (initial_value, z**2 / (z - 1), "starts before"),
        (initial_value, z_transform(2**n * u(-n)), "causal"),
        (final_value, z / (z + 1), "oscillates"),
        (final_value, z / (z**2 + 1), "oscillates"),
        (final_value, z / (z - 1) ** 2, "grows"),
        (final_value, z / (z - 2), "outside"),
        (final_value, z / (z - a), "depends on"),
    ],
    ids=lambda value: getattr(value, "__name__", None) or str(value),
)
def test_a_theorem_that_does_not_apply_is_refused(function, X, words):
    with pytest.raises(ValueError, match=words):
        function(X)


def test_coefficients_must_say_whether_they_are_analog():
    assert final_value(([6], [1, 2, 0]), analog=True) == final_value(signal.lti([6], [1, 2, 0])) == 3
    assert partial_fractions(([1], [1, 3, 2]), analog=True) == 1 / (s + 1) - 1 / (s + 2)
    with pytest.raises(TypeError, match="analog=True"):
        final_value(([6], [1, 2, 0]))
