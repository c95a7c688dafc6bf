"""The step and the impulse, in every transform."""

import numpy as np
import pytest
import sympy as sp

from dsplab.symbolic import (
    delta,
    dtft,
    fourier_transform,
    laplace_transform,
    n,
    omega,
    s,
    samples,
    sinc,
    t,
    u,
    z,
    z_transform,
)


@pytest.mark.parametrize(("slope", "shift"), [(1, 0), (1, -2), (-1, 0), (-1, 3), (2, -4), (2, -3), (-3, 2)])
def test_formulas_in_n_agree_with_arrays(slope, shift):
    places = slope * np.arange(-6, 7) + shift
    for function, expected in ((u, places >= 0), (delta, places == 0)):
        assert np.array_equal(function(places), expected)
        assert [function(slope * n + shift).subs(n, k) for k in range(-6, 7)] == list(expected.astype(int))


def test_they_go_through_every_transform():
    assert laplace_transform(delta(2 * t - 2) + u(3 * t - 6)) == sp.exp(-s) / 2 + sp.exp(-2 * s) / s
    assert fourier_transform(delta(-2 * t)) == sp.S.Half
    assert fourier_transform(sp.exp(t) * u(-t)).equals(1 / (1 - sp.I * omega))
    assert z**-2 == z_transform(delta(2 * n - 4) + delta(2 * n - 1)).X
    assert z_transform(u(-n)).X.equals(1 / (1 - z))
    assert dtft(delta(3 - n)) == sp.exp(-3 * sp.I * omega)


@pytest.mark.parametrize("call", [lambda: u(s), lambda: u(sp.I), lambda: delta([0.5]), lambda: u("n"), lambda: u([n])])
def test_what_is_no_place_is_refused(call):
    with pytest.raises((TypeError, ValueError), match="place|whole-number|SymPy expression"):
        call()


def test_a_half_band_sinc_is_right_at_even_indices():
    cutoff, indices = sp.Symbol("c", positive=True), np.arange(-4, 5)
    for x in (sinc(n / 2), sinc(cutoff * n).subs(cutoff, sp.S.Half), sinc(t).subs(t, -n / 2)):
        assert samples(x, indices) == pytest.approx(np.sinc(indices / 2))
    assert samples(sinc((n - 3) / 2), indices) == pytest.approx(np.sinc((indices - 3) / 2))
