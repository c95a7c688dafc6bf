"""The lesson's own code and formulas, against textbook answers and other methods."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from dsplab.symbolic import fourier_series, fourier_transform, inverse_fourier_transform, omega, rect, t
from tests.support.lessons import assert_clean_and_drive

b, d, w0 = sp.symbols("b d w0", positive=True)
NAMES = {"b": b, "d": d, "w0": w0, "t": t, "w": omega}


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.mark.parametrize("name", ["ft-causal-exponential", "ft-one-over-t"])
def test_table_examples(reference, name):
    example = reference("worked_examples.jsonl")[name]
    x, X = sp.sympify([example["given"]["f"], example["expected"]["F"]], NAMES)
    assert (fourier_transform(x), inverse_fourier_transform(X)) == (X, x)


def test_tone_burst_example(lesson, reference):
    expected = sp.sympify(reference("worked_examples.jsonl")["ft-tone-burst"]["expected"]["F"], NAMES)
    assert fourier_transform(sp.Piecewise((sp.cos(w0 * t), abs(t) < d), (0, True))) == expected
    f = np.linspace(-2000, 2000, 30)
    values = sp.lambdify([omega, w0, d], expected)(2 * np.pi * f, 2 * np.pi * 900, 0.0015)
    np.testing.assert_allclose(lesson["burst_spectrum"](f, 900, 0.003), values, atol=1e-15)


@given(N=st.integers(1, 20), w=st.floats(-20, 20))
def test_the_train_is_the_sum_of_its_impulses(lesson, N, w):
    places = 1.5 * (np.arange(N) - (N - 1) / 2)
    assert lesson["train_spectrum"](w, N, 1.5) == pytest.approx(np.exp(-1j * w * places).sum(), abs=1e-6)


def test_the_spreads_drawn_are_those_of_the_gamma_function(lesson):
    for p, spreads in lesson["SPREADS"].items():
        exact = p / 2 * np.sqrt(special.gamma(3 / p) * special.gamma(2 - 1 / p)) / special.gamma(1 / p)
        assert np.prod(spreads) == pytest.approx(exact, abs=2e-4)


@pytest.mark.parametrize("w", [-2, 0.3, 4])
def test_the_hilbert_relations_hold_for_a_ringing_response(lesson, w):
    H = sp.lambdify(omega, fourier_transform(sp.exp(-t) * sp.cos(3 * t) * sp.Heaviside(t)))
    rebuilt = lesson["hilbert"](lambda mu: H(mu).imag, w) - 1j * lesson["hilbert"](lambda mu: H(mu).real, w)
    assert rebuilt == pytest.approx(H(w))


def test_the_rules_in_the_table():
    x = sp.exp((3 * sp.I - 1) * t) * t * sp.Heaviside(t - 1)
    X = fourier_transform(x)
    for signal, rule in [
        (sp.conjugate(x.subs(sp.Heaviside(t - 1), 1)) * sp.Heaviside(t - 1), sp.conjugate(X.subs(omega, -omega))),
        (x.subs(t, -2 * t), X.subs(omega, -omega / 2) / 2),
        (x.subs(t, t - 3), sp.exp(-3 * sp.I * omega) * X),
        (sp.exp(2 * sp.I * t) * x, X.subs(omega, omega - 2)),
        (x.diff(t), sp.I * omega * X),
        (t * x, sp.I * X.diff(omega)),
        (X.subs(omega, t), 2 * sp.pi * x.subs(t, -omega)),
    ]:
        assert complex(fourier_transform(signal).subs(omega, -1.7)) == pytest.approx(complex(rule.subs(omega, -1.7)))


def test_the_running_integral_keeps_its_impulse():
    X = 1 / (2 + sp.I * omega)
    integral = inverse_fourier_transform(X / (sp.I * omega) + sp.pi * X.subs(omega, 0) * sp.DiracDelta(omega))
    assert sp.expand(integral - (1 - sp.exp(-2 * t)) / 2 * sp.Heaviside(t)) == 0


def test_periodic_correlation_multiplies_one_coefficient_by_the_others_conjugate():
    time = (np.arange(600) + 0.5) / 200
    x, y = np.exp(-time), 1.0 * (time < 1)
    r = np.array([np.mean(np.roll(x, -lag) * y) for lag in range(600)])
    C, D = fourier_series(sp.exp(-t), 3), fourier_series(rect(t - sp.S.Half), 3)
    np.testing.assert_allclose(np.fft.fft(r)[:3] / 600, [complex(C.c(k) * D.c(-k)) for k in range(3)], rtol=1e-3)


@pytest.mark.parametrize("fs", [8000, 22050, 44100])
def test_the_recipe_transforms_at_any_rate(lesson, fs):
    decay = np.exp(-100 * np.arange(fs // 5) / fs)
    assert lesson["spectrum_at"](decay, fs, 20) == pytest.approx(1 / (100 + 40j * np.pi), rel=0.02)
