"""The lesson's own code, against textbook answers and SciPy."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsplab import analog, response
from dsplab.spec import Spec
from tests.support.lessons import assert_clean_and_drive

ZPK = {"analog": True, "output": "zpk"}


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture(scope="module")
def agrees(reference):
    """Holds that the values are all of a worked example's answers."""
    examples = reference("worked_examples.jsonl")

    def check(id, **values):
        assert values.keys() == examples[id]["expected"].keys()
        for name, value in values.items():
            ours, theirs = (
                np.concatenate([np.ravel(x) for x in v]) if isinstance(v, list) else v
                for v in (value, examples[id]["expected"][name])
            )
            np.testing.assert_allclose(ours, theirs, rtol=examples[id]["rtol"], atol=1e-12, err_msg=name)

    return check


def pairs(poles, lowest=-1e-9):
    return [[p.real, p.imag] for p in sorted(poles, key=np.imag) if p.imag > lowest]


def quadratics(poles):
    return sorted([1, -2 * p.real, abs(p) ** 2] for p in poles if p.imag > 1e-9)


def loss(filter, w):
    return -20 * np.log10(abs(response.frequency_response(filter, w, analog=True)))


def designed(family, *mask):
    return analog.design(Spec(*mask, analog=True), family)


def assert_same(ours, theirs, atol=1e-9):
    w = np.geomspace(0.01, 30, 300)
    np.testing.assert_allclose(signal.freqs_zpk(*ours, w)[1], signal.freqs_zpk(*theirs, w)[1], atol=atol)


def test_butterworth_pole_examples(lesson, agrees):
    p3, p5, p8 = (lesson["butterworth"](n)[1] for n in (3, 5, 8))
    quality = 1 / (2 * np.sin(lesson["angles"](5)[2::-1]))
    agrees("butterworth-5", poles=pairs(p5), Q=quality, den=np.poly(p5).real)
    agrees("butterworth-poles", den3=np.poly(p3).real, poles5=pairs(p5), poles8=pairs(p8))


def test_butterworth_design_examples(lesson, agrees):
    order, cutoff = lesson["butterworth_order"], lesson["butterworth_cutoff"]
    agrees(
        "butterworth-order",
        order_real=order(2, 0.5, 20),
        order=len(designed("butter", 1000, 2000, 0.5, 20)[1]),
        wc_pass=cutoff(5, 1000, 0.5),
        wc_stop=cutoff(5, 2000, 20),
        loss_at_wp_db=loss(lesson["butterworth"](5), 1000 / cutoff(5, 2000, 20)),
    )
    _, poles, gain = designed("butter", 20, 30, 2, 10)
    agrees(
        "butterworth-analog-design",
        order_exact=order(1.5, 2, 10),
        order=len(poles),
        wc=cutoff(4, 20, 2),
        num=gain,
        den=np.poly(poles).real,
    )


def test_butterworth_response_examples(lesson, agrees):
    sixth = lesson["butterworth"](6)
    agrees(
        "butterworth6-octave-above",
        gain_dB=-loss(sixth, 2),
        phase_wrapped_deg=np.angle(response.frequency_response(sixth, 2, analog=True), deg=True),
        phase_unwrapped_deg=np.degrees(response.phase(sixth, 2, analog=True)),
    )
    fifth = lesson["substitute"](lesson["butterworth"](5), [1, 0], [2 * np.pi * 250])
    agrees("butterworth5-impulse", h_per_s=lesson["impulse_by_residues"](*fifth[1:], 0.0016))
    agrees("butterworth5-impulse", h_per_s=analog.impulse_response(fifth, 0.0016))


def test_chebyshev_design_examples(lesson, agrees):
    agrees(
        "chebyshev-order",
        epsilon=np.sqrt(lesson["excess"](0.5)),
        order_real=lesson["chebyshev_order"](2.33, 0.5, 22),
        order=len(designed("cheby1", 1, 2.33, 0.5, 22)[1]),
        w_half_power=lesson["half_power"](3, 0.5),
        butterworth_order=np.ceil(lesson["butterworth_order"](2.33, 0.5, 22)),
    )
    ripple = -20 * np.log10(1 - 10 ** (-24.5 / 20))
    agrees(
        "chebyshev-order-from-deviations",
        order=len(designed("cheby2", 20, 40, ripple, 35)[1]),
        ripple_db=loss(designed("cheby1", 20, 40, ripple, 35), 20),
        atten_db=loss(lesson["chebyshev1"](5, ripple), 2),
    )
    _, poles, gain = designed("cheby1", 2, 4, 10 * np.log10(2), 20)
    agrees(
        "chebyshev1-analog-design",
        order_exact=lesson["chebyshev_order"](2, 10 * np.log10(2), 20),
        order=len(poles),
        poles=pairs(poles, -np.inf),
        num=gain,
        den=np.poly(poles).real,
    )


def test_chebyshev_pole_examples(lesson, agrees):
    chebyshev = lesson["chebyshev1"]
    _, poles, gain = chebyshev(5, 0.5)
    agrees("guillemin-5", a=np.arcsinh(-poles[2].real), poles=pairs(poles), quadratics=quadratics(poles), gain=gain)
    _, poles, gain = chebyshev(3, 0.5)
    gamma, epsilon = np.exp(np.arcsinh(-poles[1].real)), np.sqrt(lesson["excess"](0.5))
    agrees("chebyshev3-half-db", epsilon=epsilon, gamma=gamma, poles=pairs(poles), H0=gain)
    agrees(
        "chebyshev-pole-table", poles=[pairs(chebyshev(*case)[1]) for case in [(5, 0.1), (2, 0.5), (7, 0.5), (4, 1)]]
    )
    agrees("chebyshev-3db-factors", R_by_ripple=[lesson["half_power"](np.arange(2, 9), Ap) for Ap in (0.1, 0.5, 1)])


def test_elliptic_examples(lesson, agrees):
    orders = [np.ceil(lesson[f"{name}_order"](1.5, 0.5, 50)) for name in ("butterworth", "chebyshev", "elliptic")]
    agrees("order-comparison", butterworth=orders[0], chebyshev1=orders[1], elliptic=orders[2])
    p0, a, b, c = lesson["elliptic_sections"](9, 0.1, 0.9375)
    agrees("elliptic9-sections", p0=p0, H0=lesson["elliptic"](9, 0.1, 0.9375)[2], a=a, b=b, c=c)


def test_bessel_examples(lesson, agrees):
    polynomials = {f"B{n}": np.array(sp.Poly(lesson["storch"](n)).all_coeffs(), float) for n in (2, 3, 4)}
    p3, p4 = (lesson["bessel"](n)[1] for n in (3, 4))
    agrees("bessel-storch", **polynomials, B4_quadratics=quadratics(p4))
    den4, den8 = (np.array(lesson["bessel_polynomial"](n), float) for n in (4, 8))
    agrees("bessel-polynomials-poles", den4=den4, den8=den8, poles3=pairs(p3), poles4=pairs(p4))
    agrees("bessel-3db-factors", w3=[lesson["bessel_cutoff"](n) for n in range(2, 9)])


@given(n=st.integers(1, 10), Ap=st.floats(0.01, 3), As=st.floats(20, 80))
def test_the_constructions_give_scipys_filters(lesson, n, Ap, As):
    assert_same(lesson["butterworth"](n), signal.buttap(n))
    assert_same(lesson["chebyshev1"](n, Ap), signal.cheb1ap(n, Ap))
    assert_same(lesson["chebyshev2"](n, As, 2), signal.cheby2(n, As, 2, **ZPK))
    assert_same(lesson["bessel"](n), signal.besselap(n, norm="delay"))


@given(n=st.integers(6, 10), Ap=st.floats(0.1, 2), k=st.floats(0.4, 0.9))
def test_the_elliptic_construction_gives_scipys_filter(lesson, n, Ap, k):
    ours = lesson["elliptic"](n, Ap, k)
    assert_same(ours, signal.ellip(n, Ap, lesson["elliptic_attenuation"](n, Ap, k), np.sqrt(k), **ZPK), atol=1e-3)
    # The complex form of the poles, with Guillemin's distance for V.
    x = (np.arange(1, n // 2 + 1) - (0 if n % 2 else 0.5)) * np.pi / n
    distance = np.arcsinh(lesson["excess"](Ap) ** -0.5) / n
    poles = 1j * lesson["S"](x + 1j * distance, lesson["modular_constant"](k))
    np.testing.assert_allclose(poles, ours[1][: n // 2], atol=1e-7)


@given(n=st.integers(2, 6), center=st.floats(0.5, 4), width=st.floats(0.2, 4))
def test_one_substitution_does_all_four_bands_with_zeros_too(lesson, n, center, width):
    prototype, substitute = signal.ellipap(n, 1, 40), lesson["substitute"]
    assert_same(substitute(prototype, [1, 0], [center]), signal.lp2lp_zpk(*prototype, center))
    assert_same(substitute(prototype, [center], [1, 0]), signal.lp2hp_zpk(*prototype, center))
    assert_same(substitute(prototype, [1, 0, center**2], [width, 0]), signal.lp2bp_zpk(*prototype, center, width))
    assert_same(substitute(prototype, [width, 0], [1, 0, center**2]), signal.lp2bs_zpk(*prototype, center, width))


@pytest.mark.parametrize("f", [500, 1000, 1600])
def test_what_is_heard_has_the_analog_gain(lesson, f):
    tone = np.sin(2 * np.pi * f * np.arange(44100) / 44100)
    for filter in lesson["rivals"].values():
        level = 20 * np.log10(np.sqrt(2) * lesson["through"](filter, tone)[22050:].std())
        assert level == pytest.approx(-loss(filter, 2 * np.pi * f), abs=0.1)


def test_the_clicks_go_through_filters_of_one_cutoff(lesson):
    np.testing.assert_allclose([loss(f, 2 * np.pi * 500) for f in lesson["tenth_order"].values()], 3.01, atol=0.02)


@pytest.mark.parametrize(("edge", "orders"), [(1000, [17, 8, 5]), (1250, [38, 13, 7])])
def test_the_orders_that_the_contest_quotes(lesson, edge, orders):
    formulas = [lesson[f"{family}_order"] for family in ("butterworth", "chebyshev", "elliptic")]
    assert [np.ceil(order(1500 / edge, 0.5, 50)) for order in formulas] == orders


def test_the_opening_elliptic_filter_is_a_ladder_of_seven_parts(lesson):
    """Three shunt capacitors, and between them two coils, each tuned by a capacitor to a null."""
    zeros, poles, K = lesson["rivals"]["ellip"]
    edge, w = 2 * np.pi * 1000, np.linspace(0.01, 3, 300)
    low_null, high_null = np.sort(abs(zeros))[::2] / edge
    volts, amps = 1, 1 + 1j * w * 1.328  # from a load of 1 Ω back to the source
    for coil, null, shunt in [(0.873, low_null, 2.096), (1.095, high_null, 1.564)]:
        volts = volts + amps * 1j * w * coil / (1 - (w / null) ** 2)
        amps = amps + volts * 1j * w * shunt
    _, H = signal.freqs_zpk(zeros, poles, K, w * edge)
    assert 2 / abs(volts + amps) == pytest.approx(abs(H), abs=2e-3)
