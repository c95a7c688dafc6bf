"""FIR design against SciPy, the alternation theorem and brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from dsplab import fir
from dsplab.spec import Spec

SPECS = [
    Spec(1000, 1500, 1, 50, 8000),
    Spec(2500, 2100, 0.2, 40, 8000),
    Spec((1200, 2000), (800, 2500), 0.5, 45, 8000),
    Spec((700, 2600), (1300, 2100), 0.1, 35, 8000),
]


def amplitude(taps, w, antisymmetric=False):
    centered = signal.freqz(taps, 1, w)[1] * np.exp(0.5j * (len(taps) - 1) * w)
    return centered.imag if antisymmetric else centered.real


@given(numtaps=st.integers(2, 40), antisymmetric=st.booleans())
def test_frequency_sampling_passes_through_its_samples(numtaps, antisymmetric):
    wanted = np.random.default_rng(numtaps).normal(size=numtaps // 2 + 1)
    wanted[[0] * antisymmetric + [-1] * (numtaps % 2 == 0 and not antisymmetric)] = 0
    taps = fir.frequency_sampling(numtaps, wanted, antisymmetric=antisymmetric)
    np.testing.assert_array_equal(taps, taps[::-1] * (-1) ** antisymmetric)
    np.testing.assert_allclose(
        amplitude(taps, 2 * np.pi * np.arange(len(wanted)) / numtaps, antisymmetric), wanted, atol=1e-12
    )


@pytest.mark.parametrize(
    ("values", "peak"), [([0.3906], -42.5), ([0.5940, 0.1089], -67.2), ([0.7054, 0.2290, 0.0205], -94.5)]
)
def test_the_known_transition_samples(values, peak):
    best = fir.optimal_transition(33, [1] * 7 + [None] * len(values))
    assert best.amplitudes[7 : 7 + len(values)] == pytest.approx(values, abs=2e-3)
    measured = np.abs(amplitude(best.taps, np.linspace(2 * np.pi * (7 + len(values)) / 33, np.pi, 5000))).max()
    assert [best.peak_db, 20 * np.log10(measured)] == pytest.approx([peak, peak], abs=0.15)


@pytest.mark.parametrize(("numtaps", "antisymmetric"), [(32, False), (33, False), (32, True), (33, True)])
def test_no_nearby_transition_is_better_for_any_type(numtaps, antisymmetric):
    best = fir.optimal_transition(numtaps, [0, 0, 0, None, 1, 1, 1, None], antisymmetric=antisymmetric)
    w = 2 * np.pi / numtaps * np.append(np.linspace(0, 2, 500), np.linspace(8, numtaps / 2, 2000))
    for nudge in np.random.default_rng(0).normal(0, 0.01, (20, 2)):
        other = best.amplitudes.copy()
        other[[3, 7]] += nudge
        taps = fir.frequency_sampling(numtaps, other, antisymmetric=antisymmetric)
        assert 20 * np.log10(np.abs(amplitude(taps, w, antisymmetric)).max()) > best.peak_db - 0.02


@given(numtaps=st.integers(8, 90), edge=st.floats(0.05, 0.35), width=st.floats(0.02, 0.08), weight=st.floats(0.1, 30))
def test_remez_agrees_with_scipy_and_alternates(numtaps, edge, width, weight):
    task = {"bands": [0, edge, edge + width, 0.5], "desired": [1, 0], "weight": [1, weight]}
    steps = fir.remez_steps(numtaps, **task)
    last, ripples = steps[-1], [step.ripple for step in steps]
    assert ripples == sorted(ripples) and len(last.extremals) == (numtaps + 1) // 2 + 1
    np.testing.assert_allclose(last.error[last.extremals][1:], -last.error[last.extremals][:-1], rtol=1e-5)
    np.testing.assert_allclose(fir.remez(numtaps, **task), last.taps, atol=1e-3 * last.ripple)
    np.testing.assert_allclose(last.taps, signal.remez(numtaps, **task, grid_density=64), atol=0.02 * last.ripple)


@pytest.mark.parametrize(
    ("numtaps", "bands", "desired", "type"),
    [
        (31, [0.05, 0.45], [1], "hilbert"),
        (30, [0.05, 0.5], [1], "hilbert"),
        (21, [0, 0.4], [1], "differentiator"),
        (20, [0, 0.5], [2 * np.pi], "differentiator"),
        (41, [0, 0.1, 0.15, 0.25, 0.3, 0.5], [0, 1, 0], "bandpass"),
        (401, [0, 0.1, 0.11, 0.5], [1, 0], "bandpass"),
    ],
)
def test_every_type_agrees_with_scipy(numtaps, bands, desired, type):
    theirs = signal.remez(numtaps, bands, desired, type=type, grid_density=64, maxiter=100)
    np.testing.assert_allclose(fir.remez(numtaps, bands, desired, type=type), theirs, atol=1e-4)


def test_the_designs_on_which_scipy_fails_or_crashes(reference):
    traps = reference("library_traps.jsonl")
    taps = fir.remez(**traps["remez-too-many-taps"]["given"])
    errors = np.append(
        amplitude(taps, np.linspace(0, 0.2 * np.pi, 2000)) - 1, amplitude(taps, np.linspace(0.4 * np.pi, np.pi, 4000))
    )
    assert (
        len(taps) == 201
        and np.abs(errors).max() <= traps["remez-too-many-taps"]["expected"]["achievable_max_deviation_at_most"]
    )
    taps = fir.remez(**traps["remez-narrow-band-crash"]["given"])
    assert len(taps) == 81 and amplitude(taps, 2 * np.pi * np.linspace(500, 505) / 16000) == pytest.approx(1)
    w = np.linspace(1e-3, 0.004 * np.pi)
    assert amplitude(fir.remez(64, [0, 0.002], [1], type="differentiator"), w, True) == pytest.approx(w / (2 * np.pi))


def test_kaisers_estimate_misses_and_the_design_does_not(reference):
    trap, spec = reference("library_traps.jsonl")["kaiserord-misses-spec"], Spec(0.25, 0.35, 0.0174, 60, fs=2)
    numtaps, beta = signal.kaiserord(60, 0.1)
    assert not spec.measure(signal.firwin(numtaps, 0.3, window=("kaiser", beta))).meets
    taps = fir.design(spec, "kaiser")
    assert spec.measure(taps).meets and len(taps) <= trap["expected"]["first_numtaps_meeting_stopband_same_beta"]


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: spec.kind)
def test_no_shorter_design_of_scipys_meets_it(spec):
    bands = sorted(spec.passbands + spec.stopbands)
    gains = np.array([band in spec.passbands for band in bands])
    ratio = 10 ** (spec.ripple_db / 20)
    deviations = np.where(gains, (ratio - 1) / (ratio + 1), 10 ** (-spec.attenuation_db / 20))
    window = "kaiser", signal.kaiser_beta(-20 * np.log10(deviations.min()))
    cutoffs = np.sort(np.add(spec.passband, spec.stopband).ravel() / 2)
    makers = {
        "kaiser": lambda n: signal.firwin(n, cutoffs, window=window, pass_zero=bool(gains[0]), scale=False, fs=8000),
        "equiripple": lambda n: signal.remez(n, np.ravel(bands), gains * 1.0, weight=1 / deviations, fs=8000),
    }
    for method, make in makers.items():
        taps = fir.design(spec, method)
        assert spec.measure(taps).meets
        assert not any(spec.measure(make(n)).meets for n in range(9, len(taps)) if n % 2 or not gains[-1])


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), method=st.sampled_from(["kaiser", "equiripple"]))
def test_any_design_meets_its_specification_without_a_bump(seed, method):
    rng = np.random.default_rng(seed)
    a, b, c, d = np.cumsum(0.03 + 0.35 * rng.dirichlet(np.ones(5)))[:4]
    edges = [(a, b), (b, a), ((b, c), (a, d)), ((a, d), (b, c))][rng.integers(4)]
    spec = Spec(*edges, rng.choice([0.01, 0.5, 3]), rng.uniform(15, 90), fs=1)
    taps = fir.design(spec, method)
    assert spec.measure(taps).meets and spec.gain_db(taps, np.linspace(0, 0.5, 999)).max() < spec.ripple_db + 2.5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fir.design(Spec(1000, 1000.01, 1, 60, 48000)), "taps, and the equiripple limit"),
        (lambda: fir.design(Spec(1, 2, 1, 60, analog=True)), "digital"),
        (lambda: fir.design(Spec(1, 2, 1, 900, fs=8)), "160 dB"),
        (lambda: fir.remez(20, [0, 0.2, 0.3, 0.5], [0, 1]), "type 2 always have gain 0 at fs/2"),
        (lambda: fir.remez(21, [0, 0.3, 0.2, 0.5], [1, 0]), "must rise"),
        (lambda: fir.remez(21, [0, 1000, 1500, 4000], [1, 0]), "give fs"),
        (lambda: fir.remez(10**6, [0, 0.1, 0.2, 0.5], [1, 0]), "1,001"),
        (lambda: fir.remez(75, [0, 3400, 3900, 8000], [1, 0], fs=44100), "soars outside the bands"),
        (lambda: fir.frequency_sampling(9, [1, None]), "optimal_transition"),
        (lambda: fir.remez_steps(301, [0, 0.1, 0.2, 0.5], [1, 0]), "lost in rounding"),
        (lambda: fir.frequency_sampling(9, [1] * 6), "have 5 samples"),
        (lambda: fir.frequency_sampling(9, [1], antisymmetric=True), "gain 0 at 0 Hz"),
        (lambda: fir.optimal_transition(9, [1, 0.5]), "None"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
