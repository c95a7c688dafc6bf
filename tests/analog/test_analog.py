"""Designs against SciPy's order formulas and a search, and time responses against exact residues."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, signal, stats

from dsplab import analog
from dsplab.spec import Spec

ORDERS = {"butter": signal.buttord, "cheby1": signal.cheb1ord, "cheby2": signal.cheb2ord, "ellip": signal.ellipord}
KINDS = ["lowpass", "highpass", "bandpass", "bandstop"]
ZPK = {"analog": True, "output": "zpk"}


def make_spec(kind, gaps, scale=1.0, ripple=1.0, attenuation=40.0):
    a, b, c, d = scale * np.cumprod([1, *gaps])
    edges = {"lowpass": (a, b), "highpass": (b, a), "bandpass": ((b, c), (a, d)), "bandstop": ((a, d), (b, c))}
    return Spec(*edges[kind], ripple, attenuation, analog=True)


def loss(filter, w):
    return -20 * np.log10(np.abs(signal.freqs_zpk(*filter, np.atleast_1d(w).astype(float))[1]))


@pytest.mark.parametrize("family", ORDERS)
@given(
    kind=st.sampled_from(KINDS),
    gaps=st.tuples(st.floats(1.4, 4), st.floats(1.05, 20), st.floats(1.4, 4)),
    decade=st.integers(-2, 2),
    ripple=st.floats(0.05, 6),
    attenuation=st.floats(10, 70),
)
def test_it_meets_any_mask_at_no_more_than_scipys_order(family, kind, gaps, decade, ripple, attenuation):
    spec = make_spec(kind, gaps, 10.0**decade, ripple, attenuation)
    filter = analog.design(spec, family)
    assert loss(filter, spec.passband).max() == pytest.approx(ripple, abs=1e-6)
    assert loss(filter, spec.stopband).min() > attenuation - 1e-6
    theirs = ORDERS[family](spec.passband, spec.stopband, ripple, attenuation, analog=True)[0] * np.size(spec.passband)
    assert len(filter[1]) == theirs or (kind == "bandstop" and len(filter[1]) < theirs)
    assert not filter[0].real.any()
    signal.zpk2sos(*signal.bilinear_zpk(*filter, 10.0**decade))  # raises if a root lacks its conjugate


@pytest.mark.parametrize("family", ORDERS)
@pytest.mark.parametrize("kind", KINDS[:3])
def test_it_is_the_filter_that_scipy_designs(family, kind):
    spec, w = make_spec(kind, (1.5, 2, 1.8)), np.geomspace(0.1, 30, 99)
    theirs = signal.iirdesign(spec.passband, spec.stopband, 1, 40, ftype=family, **ZPK)
    ours = analog.design(spec, family)
    np.testing.assert_allclose(signal.freqs_zpk(*ours, w)[1], signal.freqs_zpk(*theirs, w)[1], atol=1e-7)


def test_a_lopsided_bandstop_mask_gets_the_best_center():
    passband, stopband = np.array([1, 30]), np.array([2, 3])

    def order_for(center):
        ratio = np.abs(passband - center**2 / passband).min() / np.abs(stopband - center**2 / stopband).max()
        return 2 * signal.buttord(1, ratio, 1, 60, analog=True)[0]

    order = len(analog.design(Spec(passband, stopband, 1, 60, analog=True), "butter")[1])
    assert order == min(map(order_for, np.linspace(1.9, 5, 200))) < order_for(np.sqrt(30))


def test_edges_in_hertz_give_roots_in_radians_per_second():
    _, poles, gain = analog.design(Spec(100, 2000, 10 * np.log10(2), 20, analog=True, unit="Hz"), "butter")
    np.testing.assert_allclose([*poles, gain], [-200 * np.pi, 200 * np.pi])


@pytest.mark.parametrize("order", range(1, 12))
def test_a_mask_that_an_order_just_meets_costs_no_more(order):
    spec = Spec(1, 3, 10 * np.log10(2), 10 * np.log10(1 + 9.0**order), analog=True)
    assert len(analog.design(spec, "butter")[1]) == order


@pytest.fixture(scope="module")
def bessels():
    return [signal.besselap(order) for order in range(1, 31)]


@pytest.mark.parametrize(("ripple", "ratio"), [(3, 2), (3, 4), (0.5, 8), (1, 3), (10, 2), (0.01, 30), (20, 1.2)])
def test_bessel_is_the_first_order_that_works_or_none_does(bessels, ripple, ratio):
    edges = [optimize.brentq(lambda w, f=f: loss(f, w)[0] - ripple, 1e-4, 20) for f in bessels]
    losses = np.array([loss(f, ratio * edge)[0] for f, edge in zip(bessels, edges, strict=True)])
    for wanted in ripple + (losses.max() - ripple) * np.array([0.3, 0.8, 0.9999]):
        assert len(analog.design(Spec(1, ratio, ripple, wanted, analog=True), "bessel")[1]) == 1 + np.argmax(
            losses >= wanted
        )
    with pytest.raises(ValueError, match=f"no Bessel filter of any order.*of order {1 + losses.argmax()},"):
        analog.design(Spec(1, ratio, ripple, losses.max() + 0.01, analog=True), "bessel")


@pytest.mark.parametrize("kind", KINDS)
def test_bessel_serves_every_band_type(kind):
    spec = make_spec(kind, (4, 2, 5), ripple=3)
    filter = analog.design(spec, "bessel")
    assert loss(filter, spec.passband).max() == pytest.approx(3) and loss(filter, spec.stopband).min() >= 40


def test_a_band_many_decades_wide_keeps_its_low_edge():
    filter = analog.design(Spec((1, 1e14), (0.5, 2e14), 1, 30, analog=True), "ellip")
    np.testing.assert_allclose(loss(filter, [1, 1e14]), 1, atol=1e-6)


def test_a_high_order_is_fine_while_its_gain_fits():
    _, poles, gain = analog.design(Spec(1, 1.05, 1, 60, analog=True), "butter")
    assert len(poles) == 156 and gain == pytest.approx(np.prod(-poles).real)


@pytest.mark.parametrize(
    ("spec", "family", "message"),
    [
        (Spec(1, 1 + 1e-9, 1, 60, analog=True), "butter", "order 7,583,.*limit is 200"),
        (Spec((1, 2), (0.98, 2.04), 1, 60, analog=True), "butter", "limit is 200"),
        (Spec(1e9, 1.1e9, 1, 60, analog=True), "butter", r"k would be about 1e\+720"),
        (Spec(1e-9, 1.1e-9, 1, 60, analog=True), "butter", "k would be about 1e-720"),
        (Spec(1, 1 + 1e-15, 1, 60, analog=True), "ellip", "rounding spoils"),
        (Spec(1, 100, 0.02, 299, analog=True), "bessel", "no Bessel filter with a prototype of order up to 50"),
        (Spec(1, 2, 1, 5000, analog=True), "ellip", "at most 300"),
        (Spec(1, 2, 1e-20, 40, analog=True), "cheby1", "at least 1e-09"),
        (Spec(1, 2, 1, 40, fs=8), "butter", "spec is digital"),
        (Spec(1, 2, 1, 40, analog=True), "chebyshev", "one of 'butter', 'cheby1'"),
        (Spec(1, 2, 1, 40, analog=True), ["butter"], "one of"),
    ],
)
def test_what_cannot_be_designed_says_why(spec, family, message):
    with pytest.raises(ValueError, match=message):
        analog.design(spec, family)


def test_a_spec_is_needed():
    with pytest.raises(TypeError, match="must be a dsplab.spec.Spec"):
        analog.design((1, 2, 1, 40), "butter")


def by_residues(zeros, poles, gain, t):
    with mpmath.workdps(120):
        zeros, poles = [mpmath.mpc(z) for z in zeros], [mpmath.mpc(p) for p in poles]
        residues = [
            gain * mpmath.fprod(p - z for z in zeros) / mpmath.fprod(p - other for other in poles if other is not p)
            for p in poles
        ]
        return np.array([float(mpmath.fdot(residues, [mpmath.exp(p * x) for p in poles]).real) for x in t])


@pytest.mark.parametrize(
    "filter",
    [
        signal.butter(60, 6283, **ZPK),
        signal.cheby1(60, 0.5, 6283, **ZPK),
        signal.cheby2(41, 60, 6283, **ZPK),
        signal.ellip(12, 0.1, 80, 6283, **ZPK),
        signal.bessel(40, 6283, **ZPK),
        signal.cheby1(40, 1, 6283, "highpass", **ZPK),
        signal.butter(20, [6000, 7000], "bandpass", **ZPK),
        signal.cheby1(20, 1, [3000, 7000], "bandstop", **ZPK),
    ],
)
def test_high_orders_are_accurate(filter):
    zeros, poles, gain = filter
    t = np.random.default_rng(0).uniform(0, 0.04, 12)
    np.testing.assert_allclose(analog.step_response(filter, t), by_residues(zeros, [*poles, 0], gain, t), atol=1e-10)
    np.testing.assert_allclose(analog.impulse_response(filter, t), by_residues(*filter, t), atol=1e-10 * 6283)


@pytest.mark.parametrize("rate", [1e-9, 1, 1e9])
def test_a_repeated_pole_gives_the_gamma_distribution(rate):
    filter, t, gamma = ([], [-rate] * 30, rate**30), np.linspace(-5, 80, 9001) / rate, stats.gamma(30, scale=1 / rate)
    np.testing.assert_allclose(analog.impulse_response(filter, t), gamma.pdf(t), atol=1e-12 * rate)
    np.testing.assert_allclose(analog.step_response(filter, t), gamma.cdf(t), atol=1e-12)


@pytest.mark.parametrize("form", ["ba", "zpk", "sos"])
def test_every_form_agrees_with_scipy_at_low_order(form):
    t = np.linspace(0, 30, 200)
    filter, plain = (signal.ellip(5, 1, 40, 2, analog=True, output=output) for output in (form, "ba"))
    np.testing.assert_allclose(analog.step_response(filter, t), signal.step(plain, T=t)[1], atol=1e-10)
    np.testing.assert_allclose(analog.impulse_response(filter, t), signal.impulse(plain, T=t)[1], atol=1e-10)


@pytest.mark.parametrize(
    ("filter", "impulse", "step"),
    [
        (([2], [1, 0, 0]), lambda t: 2 * t, lambda t: t**2),
        (([1], [1, 0, 1]), np.sin, lambda t: 1 - np.cos(t)),
        (([-1], [1, -1]), lambda t: -np.exp(t), lambda t: 1 - np.exp(t)),
        (([1, -1], [1, 1]), lambda t: -2 * np.exp(-t), lambda t: 2 * np.exp(-t) - 1),
        (([3], [2]), np.zeros_like, lambda t: 1.5 + 0 * t),
        (([0], [1, 1]), np.zeros_like, np.zeros_like),
        (([], [-1, -1e10], 1e10), lambda t: np.exp(-t) * (t > 0), lambda t: 1 - np.exp(-t)),
    ],
    ids=["integrators", "undamped", "unstable", "all-pass", "a gain", "nothing", "stiff"],
)
def test_closed_forms(filter, impulse, step):
    t = np.array([[3, 0.0], [0.1, 7]])
    np.testing.assert_allclose(analog.impulse_response(filter, t), impulse(t), atol=1e-9)
    np.testing.assert_allclose(analog.step_response(filter, t), step(t), atol=1e-9)


def test_the_result_has_the_shape_of_t():
    assert [analog.step_response(([1], [1, 1]), t).shape for t in (1, [], [-1])] == [(), (0,), (1,)]


@pytest.mark.parametrize(
    ("filter", "t", "message"),
    [
        (([1, 0, 0], [1, 1]), 1, "more zeros"),
        (([], [-1 + 1j], 1), 1, "not real"),
        (([1j], [1, 1]), 1, "not real"),
        (([], [-1] * 201, 1), 1, "limit is 200"),
        (([1] * 20_000, [1, 1]), 1, "limit is 200"),
        (([1], [1, 1]), 1e300, "the limit for a pole"),
        (([1], [1, -1]), [1, 1000], "by t = 1000 s: the filter is unstable"),
        (([1], [1, 1]), np.nan, "NaN"),
    ],
)
def test_what_has_no_response_says_why(filter, t, message):
    with pytest.raises(ValueError, match=message):
        analog.step_response(filter, t)
