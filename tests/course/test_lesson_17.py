"""The lesson's own code, against textbook answers and other methods."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

from dsplab import iir, response
from dsplab.spec import Spec
from tests.support.lessons import assert_clean_and_drive

ZPK = {"analog": True, "output": "zpk"}


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


@pytest.fixture
def expected(reference):
    return lambda name: reference("worked_examples.jsonl")[name]["expected"]


def assert_coefficients(found, b, a):
    for ours, theirs in zip(found, (b, a), strict=True):
        assert_allclose(np.pad(ours, (0, len(theirs) - len(ours))), theirs, rtol=1e-6, atol=1e-12)


def textbook_butterworth(lesson, edges, exact):
    return lesson["butterworth_for"](edges, -20 * np.log10([0.89125, 0.17783]), exact)


def test_the_test_filter_by_three_methods(lesson, expected):
    prototype, T = lesson["test_filter"], lesson["T"]
    impulse, step, bilinear = (
        expected(f"{name}-butter2") for name in ("impulse-invariance", "step-invariance", "bilinear")
    )
    b, a = lesson["impulse_invariant"](*prototype, T)
    assert_coefficients((b, a), impulse["b_T_scaled"], impulse["a"])
    assert b.sum() / a.sum() == pytest.approx(impulse["dc_gain_T_scaled"])
    assert_coefficients(lesson["step_invariant"], step["b"], step["a"])
    assert signal.lfilter(*lesson["step_invariant"], np.ones(8)) == pytest.approx(step["step"])
    assert_coefficients(lesson["coefficients"](*lesson["bilinear"](*prototype, 2 / T)), bilinear["b"], bilinear["a"])


def test_impulse_invariance_from_a_specification(lesson, expected):
    answer = expected("impulse-invariance-butterworth")
    order, cutoff = textbook_butterworth(lesson, np.array([0.2, 0.3]) * np.pi, 0)
    assert (order, cutoff) == pytest.approx((answer["order_real"], answer["wc"]))
    click = signal.unit_impulse(40)
    parallel = sum(signal.sosfilt([row], click) for row in answer["parallel_sections"])
    ours = lesson["impulse_invariant"](*signal.butter(6, cutoff, **ZPK), 1)
    assert_allclose(signal.lfilter(*ours, click), parallel, atol=1e-9)


def test_bilinear_from_a_specification(lesson, expected):
    answer = expected("bilinear-butterworth")
    order, cutoff = textbook_butterworth(lesson, 2 * np.tan(np.array([0.1, 0.15]) * np.pi), 1)
    _, poles, gain = lesson["bilinear"](*signal.butter(6, cutoff, **ZPK), 2)
    assert (order, cutoff, gain) == pytest.approx((answer["order_real"], answer["wc"], answer["gain"]))
    upper = sorted(poles[poles.imag > 0], key=abs, reverse=True)
    assert_allclose([lesson["expand"]([p, p.conjugate()]) for p in upper], answer["denominators"], rtol=1e-6)


def test_the_band_pass_has_the_least_order_and_keeps_within_its_limits(lesson, expected):
    zeros, poles, gain = lesson["narrow"]
    assert len(poles) == expected("elliptic-bandpass-order")["order"]
    f, H = signal.freqz_zpk(zeros, poles, 1.01 * gain, 20000, fs=2)
    assert abs(abs(H[(f >= 0.3) & (f <= 0.4)]) - 1).max() < 0.010001
    assert abs(H[(f <= 0.29) | (f >= 0.41)]).max() < 0.010001


def test_the_prewarping_examples(lesson, expected):
    def mapped(poles, gain, K):
        return lesson["coefficients"](*lesson["bilinear"](np.array([]), np.array(poles), gain, K))

    one, two, butter = map(expected, ("bilinear-prewarp", "bilinear-two-pole", "butterworth-bilinear"))
    assert_coefficients(mapped([-10], 10, 32), one["b_plain"], one["a_plain"])
    assert_coefficients(mapped([-10], 10, lesson["keeping"](5 / np.pi, 16)), one["b_warped"], one["a_warped"])
    assert 2 * np.pi * lesson["lands_at"](5 / np.pi, 16) == pytest.approx(one["cutoff_plain"])
    assert_coefficients(mapped([-1, -2], 2, lesson["keeping"](1 / np.pi, 2)), two["b"], two["a"])
    cutoff = 2 * np.pi * lesson["prewarp"](35 / np.pi, 100)
    assert cutoff == pytest.approx(butter["w_prewarped"])
    assert_coefficients(mapped(*signal.butter(2, cutoff, **ZPK)[1:], 200), butter["b"], butter["a"])


def test_the_double_pole_and_matched_examples(expected):
    double, sampled, matched = (
        ([4], [1, 4, 4]),
        expected("impulse-invariant-double-pole"),
        expected("matched-z-all-pole"),
    )
    assert_coefficients(iir.impulse_invariance(double, 10, scale="dc", output="ba"), sampled["b"], sampled["a"])
    assert_coefficients(iir.matched_z(double, 10, output="ba"), matched["b"], matched["a"])
    _, (pole,), k = iir.matched_z(([1, 0], [1, 1]), 5, match=5 / np.pi, output="zpk")
    assert {"k": k, "pole": pole} == pytest.approx(expected("matched-z-highpass"))


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_aliasing_formula_with_its_half_jump(lesson, order):
    prototype, w = signal.butter(order, 0.9, **ZPK), np.array([0, 1, 3])
    copies = [signal.freqs_zpk(*prototype, each - 2 * np.pi * np.arange(-20000, 20001))[1].sum() for each in w]
    found = signal.freqz(*lesson["impulse_invariant"](*prototype, 1), w)[1]
    assert_allclose(found, np.array(copies) + (0.45 if order == 1 else 0), atol=1e-4)


@given(old=st.floats(0.3, 2.8), low=st.floats(0.2, 1.4), width=st.floats(0.1, 1.5))
def test_the_table_of_substitutions(old, low, width):
    lowpass, delay, high = signal.butter(3, old / np.pi), np.exp(-1j * np.linspace(0.1, 3, 9)), low + width
    mu = np.cos((high + low) / 2) / np.cos(width / 2)

    def G(c1, c2):
        return (delay**2 - c1 * delay + c2) / (c2 * delay**2 - c1 * delay + 1)

    c, d = np.sin((old - low) / 2) / np.sin((old + low) / 2), -np.cos((old + low) / 2) / np.cos((old - low) / 2)
    k, m = np.tan(old / 2) / np.tan(width / 2), np.tan(old / 2) * np.tan(width / 2)
    for kind, edges, replaced in [
        ("lowpass", low, (delay - c) / (1 - c * delay)),
        ("highpass", low, -(delay + d) / (1 + d * delay)),
        ("bandpass", [low, high], -G(2 * mu * k / (k + 1), (k - 1) / (k + 1))),
        ("bandstop", [low, high], G(2 * mu / (1 + m), (1 - m) / (1 + m))),
    ]:
        direct = signal.freqz_sos(signal.butter(3, edges, kind, output="sos", fs=2 * np.pi), -np.angle(delay))[1]
        assert_allclose(signal.freqz(*lowpass, -np.angle(replaced))[1], direct, atol=1e-8)


def test_the_equalizers_delay_is_that_of_real_all_pass_sections(lesson):
    sections = [[r**2, -2 * r * np.cos(a), 1, 1, -2 * r * np.cos(a), r**2] for r, a in lesson["best"].reshape(2, 3).T]
    delay = response.group_delay(np.vstack([signal.zpk2sos(*lesson["sharp"]), sections]), lesson["w"])
    assert_allclose(lesson["total_delay"](lesson["best"]), delay, rtol=1e-6)
    assert np.ptp(delay) < np.ptp(lesson["own_delay"]) / 5


def test_every_entry_of_the_bench_removes_its_noise(lesson):
    for spec in lesson["JOBS"].values():
        noise = lesson["noisy_speech"](spec) - lesson["speech"]
        for name in lesson["METHODS"]:
            left = lesson["run"](lesson["entry"](spec, name)["design"], noise)[8000:]
            assert 20 * np.log10(left.std() / noise.std()) < -spec.attenuation_db, (spec, name)


def test_what_the_text_says_of_the_bench(lesson):
    table = [{name: lesson["entry"](spec, name) for name in lesson["METHODS"]} for spec in lesson["JOBS"].values()]
    assert [table[0][name]["cost"] for name in ("Elliptic", "Equiripple", "Butterworth")] == [12, 31, 53]
    assert table[1]["Elliptic"]["cost"] == 15
    ranks = [sorted(row, key=lambda name, row=row: row[name]["delay"].max()) for row in table]
    assert [rank[0] for rank in ranks] == ["Chebyshev II"] * 3 + ["Equiripple", "Chebyshev II"]
    assert ranks[3][1] == "Chebyshev II"


def test_the_bench_says_which_methods_cannot_do_a_job(lesson, capsys):
    lesson["bench"](Spec(100, 101, 0.5, 60, fs=1000))
    refused = [line.split()[0] for line in capsys.readouterr().out.splitlines() if "no design:" in line]
    assert refused == ["Equiripple", "Butterworth"]


@pytest.mark.parametrize(("order", "cutoff", "apart", "change_db"), [(2, 3000, 63, 6.8), (3, 1000, 151, -6)])
def test_the_tails_add_like_arrows(lesson, order, cutoff, apart, change_db):
    prototype = signal.butter(order, 2 * np.pi * cutoff, **ZPK)
    [tail] = signal.freqs_zpk(*prototype, [2 * np.pi * 8000])[1]
    [digital] = signal.freqz(*lesson["impulse_invariant"](*prototype, 1 / 16000), [np.pi])[1]
    assert abs(np.angle(tail / tail.conjugate(), deg=True)) == pytest.approx(apart, abs=0.5)
    assert 20 * np.log10(abs(digital / tail)) == pytest.approx(change_db, abs=0.1)


def test_butterworth_without_its_doublings_lies_between_the_fir_filters(lesson):
    butterworth, kaiser, equiripple = (
        lesson["entry"](lesson["hiss"], name) for name in ("Butterworth", "Kaiser", "Equiripple")
    )
    assert np.isclose(butterworth["design"], 2).sum() == 16
    assert equiripple["cost"] < butterworth["cost"] - 16 < kaiser["cost"]


def test_the_high_pass_worked_on_paper(lesson):
    b, a = 0.3972 * np.array([1, -2, 1]), [1, -0.3902, 0.1986]
    assert_allclose(lesson["highpass"], [b, a], atol=1e-4)
    stop, edge = -20 * np.log10(abs(signal.freqz(b, a, [500, 2000], fs=8000)[1]))
    assert stop > 20 and edge == pytest.approx(1, abs=0.002)


def test_filtering_both_ways_squares_the_gain_and_leaves_no_phase(lesson):
    _, H = signal.freqz_sos(lesson["smoother"], len(lesson["pulse"]), whole=True)
    assert_allclose(np.fft.ifft(abs(H) ** 2 * np.fft.fft(lesson["pulse"])), lesson["both_ways"], atol=1e-5)
