"""Every structure against `lfilter`, and the conversions against textbook answers."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from dsplab import diagram, response, structures
from dsplab.structures import realize
from tests.response.test_response import as_ba, random_zpk, seeds

SECTIONS = ["direct-1", "direct-2", "transposed"]
ALL = [(form, "direct-1") for form in [*SECTIONS, "lattice"]] + [
    (f, s) for f in ("cascade", "parallel") for s in SECTIONS
]
X = np.random.default_rng(0).normal(size=60)
W = np.linspace(0.01, 3.1, 50)


@pytest.mark.parametrize(("form", "section"), ALL)
@settings(max_examples=12)
@given(seed=seeds, cut=st.integers(0, 60))
def test_it_gives_lfilters_output_in_one_block_or_many(form, section, seed, cut):
    zpk = random_zpk(seed)
    b, a = as_ba(*zpk)
    expected = signal.lfilter(b, a, X)
    for filter in (zpk, (2 * b, 2 * a)):
        structure = realize(filter, form, section=section)
        blocks = np.append(structure.run(X[:cut]), [structure.step(x) for x in X[cut:]])
        structure.reset()
        np.testing.assert_array_equal(structure.run(X), blocks)
        np.testing.assert_allclose(blocks, expected, atol=1e-7 * np.abs(expected).max())
        np.testing.assert_allclose(
            response.frequency_response(structure.filter, W), signal.freqz(b, a, W)[1], rtol=1e-5
        )


@pytest.mark.parametrize(("form", "section"), ALL)
@pytest.mark.parametrize(
    ("b", "a"),
    [
        ([2.0], [1]),
        ([1, 0.5, -0.3, 0.2], [1]),
        ([3], [1, -0.9, 0.5]),
        ([0, 0, 0, 1], [1, -0.5]),
        ([1, 2, 3, 4, 5], [1, 0, 0.25]),
        ([1, 1], np.poly([0.5] * 3)),
        ([1, 0, -0.25], [1, -0.5]),
        ([1], [1, -1]),
        ([1, 1], [1, -2.5, 1.2]),
    ],
)
def test_awkward_filters(form, section, b, a):
    structure = realize((b, a), form, section=section)
    np.testing.assert_allclose(structure.run(X[:25]), signal.lfilter(b, a, X[:25]), rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(response.frequency_response(structure.filter, W), signal.freqz(b, a, W)[1], rtol=1e-6)


@pytest.mark.parametrize(
    "taps", [[3], [2, 2], [2, 3, 2], [2, 0, -2], [2, 3, -3, -2], [0, 2, 5, 2, 0], signal.firwin(21, 0.4)]
)
def test_folding_halves_the_multiplications(taps):
    structure = realize(taps, "folded")
    np.testing.assert_allclose(structure.run(X), signal.lfilter(taps, 1, X), atol=1e-12)
    np.testing.assert_allclose(structure.filter[0], taps, atol=1e-15)
    assert structure.cost.multiplications == -(-np.count_nonzero(np.round(taps, 12)) // 2)


@pytest.mark.parametrize("form", ["cascade", "parallel", "lattice"])
def test_a_narrow_filter_survives_conversion(form):
    sos = signal.butter(5, [55, 65], "bandpass", fs=16000, output="sos")
    x = np.sin(2 * np.pi * 60 / 16000 * np.arange(6000))
    structure, w = realize(sos, form), 2 * np.pi / 16000 * np.arange(50, 70)
    np.testing.assert_allclose(structure.run(x), signal.sosfilt(sos, x), atol=1e-7)
    np.testing.assert_allclose(response.frequency_response(structure.filter, w), signal.sosfreqz(sos, w)[1], atol=1e-5)


@pytest.mark.parametrize("section", SECTIONS)
def test_parallel_branches_that_nearly_cancel_leave_no_stray_zero(section):
    for seed in (9, 13, 16, 43, 575):
        zpk = random_zpk(seed)
        found = realize(zpk, "parallel", section=section).filter
        np.testing.assert_allclose(response.frequency_response(found, W), signal.freqz(*as_ba(*zpk), W)[1], rtol=1e-5)


def test_counts_and_the_transposed_state():
    b, a = [0.2, 0.3, 0.4, 0.5], [1, -0.5, 0.25]
    assert [tuple(realize((b, a), form).cost) for form in SECTIONS] == [(6, 5, 5), (6, 5, 3), (6, 5, 3)]
    structure = realize((b, a), "transposed")
    structure.state = {"s1": 1, "s3": -2}
    y, final = signal.lfilter(b, a, X, zi=[1, 0, -2])
    np.testing.assert_allclose(structure.trace(X)["y"], y)
    assert structure.state == pytest.approx(dict(zip(["s1", "s2", "s3"], final, strict=True)))


@pytest.mark.parametrize("a", [[1], [1, -0.5, 0.25]])
def test_a_listed_state_is_lfilters_zi(a):
    b, zi = [0.2, 0.3, 0.4, 0.5], [1, 3, -2]
    structure = realize((b, a), "transposed")
    structure.state = zi
    y, final = signal.lfilter(b, a, X, zi=zi)
    np.testing.assert_allclose(structure.run(X), y)
    np.testing.assert_allclose(list(structure.state.values()), final)


@pytest.mark.parametrize(
    ("b", "a"),
    [
        (signal.firwin(101, 0.2), [1]),
        (signal.firwin(70, 0.5), [1]),
        (np.ones(81) / 81, [1]),
        ([1], [1, *[0] * 89, -0.7]),
        ([1], [1, *[0] * 79, -0.49, -0.49]),
    ],
    ids=["low-pass", "even low-pass", "average", "echo", "plucked string"],
)
def test_a_long_cascade_is_not_drowned_in_rounding(b, a):
    x = np.random.default_rng(1).normal(size=400)
    np.testing.assert_allclose(realize((b, a), "cascade").run(x), signal.lfilter(b, a, x), atol=1e-9)


def test_the_worked_examples(reference):
    examples = reference("worked_examples.jsonl")
    given, expected = (examples["cascade-parallel-forms"][key] for key in ("given", "expected"))
    taps, sections = structures.parallel_sections((given["b"], given["a"]))
    assert [*taps, *(b[0] for b, _ in sections)] == pytest.approx([expected["constant"], *expected["residues"]])
    assert [-a[1] for _, a in sections] == pytest.approx(expected["poles"])
    example = examples["lattice-to-fir"]
    assert structures.step_up(example["given"]["K"]) == pytest.approx(example["expected"]["h"])
    given, expected = (
        {
            key: [float(Fraction(v)) for v in values]
            for key, values in examples["lattice-ladder"][side].items()
            if key != "stable"
        }
        for side in ("given", "expected")
    )
    reflections, weights = structures.ladder_weights((given["b"], given["a"]))
    assert reflections == pytest.approx(expected["K"]) and weights == pytest.approx(expected["v"])


@given(st.lists(st.floats(-0.95, 0.95), max_size=8))
def test_stepping_down_undoes_stepping_up(reflections):
    assert structures.reflection_coefficients(structures.step_up(reflections)) == pytest.approx(reflections, abs=1e-5)


def test_pairing_and_order_follow_scipys_where_it_has_them():
    zpk = signal.ellip(6, 1, 60, 0.3, output="zpk")
    np.testing.assert_allclose(structures.cascade_sections(zpk), signal.zpk2sos(*zpk), atol=1e-12)
    other = structures.cascade_sections(zpk, pairing="farthest", order="falling")
    np.testing.assert_allclose(other[:, 3:], signal.zpk2sos(*zpk)[::-1, 3:])
    np.testing.assert_allclose(other[:, 1] / other[:, 0], (s := signal.zpk2sos(*zpk))[:, 1] / s[:, 0])


@pytest.mark.parametrize("norm", ["l1", "peak", "l2"])
def test_scaling_makes_each_inner_gain_one(norm):
    sos = signal.cheby1(6, 1, 0.2, output="sos")
    scaled = structures.scale_sections(sos, norm)
    np.testing.assert_allclose(signal.sosfilt(scaled, X), signal.sosfilt(sos, X), atol=1e-12)
    for count in (1, 2):
        g = signal.sosfilt(scaled[:count], signal.unit_impulse(5000))
        peak = np.abs(signal.sosfreqz(scaled[:count], 20000)[1]).max()
        assert {"l1": np.abs(g).sum(), "peak": peak, "l2": np.sqrt(g @ g)}[norm] == pytest.approx(1, rel=1e-4)
        assert realize(scaled, "cascade").gains(norm)[f"y{count}"] == pytest.approx(1)


def test_the_drawing_holds_the_coefficients_and_the_state(ax):
    structure = realize(([0.2, 0.3], [2, -1, 0.5]), "direct-2")
    structure.run([7, 0])
    texts = [text.get_text() for text in diagram.flow_graph(ax, structure, structure.state).texts]
    assert sorted(text for text in texts if "$" not in text) == sorted(["0.1", "0.15", "0.5", "−0.25", "7", "3.5"])
    with pytest.raises(ValueError, match="too large"):
        diagram.flow_graph(ax, realize(np.ones(50), "direct-1"))
    with pytest.raises(ValueError, match="one sample of each"):
        diagram.flow_graph(ax, structure, structure.trace([1, 0]))
    with pytest.raises(TypeError, match="a dict"):
        diagram.flow_graph(ax, structure, [1, 2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: realize([1, 2, 1], "lattice"), "linear-phase"),
        (lambda: realize([0, 1, 2], "lattice"), "first coefficient"),
        (lambda: realize([1, 2], "folded"), "symmetric"),
        (lambda: realize(([1], [1, 0.5]), "folded"), "feedback"),
        (lambda: realize(([1], [0, 1]), "direct-1"), "not causal"),
        (lambda: realize(([0.5], [], 1), "cascade"), "not causal"),
        (lambda: realize(([0.5j], [0.1], 1), "cascade"), "conjugate"),
        (lambda: realize([1, 2], "df1"), "'direct-1'"),
        (lambda: realize(np.ones(5000), "direct-1"), "at most 1,001"),
        (lambda: realize(np.ones(400), "cascade"), "limit"),
        (lambda: realize([1, 2], "direct-1").run(3), "`step`"),
        (lambda: realize([1, 2], "direct-1").step([3, 4]), "`run`"),
        (lambda: structures.step_up([[1, 2], [3, 4]]), "flat list"),
        (lambda: setattr(realize([1, 2], "direct-1"), "state", {"w": 1}), "x.n-1."),
        (lambda: realize(([1], [1, -1.5]), "direct-1").gains(), "unstable"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
