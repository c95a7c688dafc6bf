"""The converter, and what a parsed filter says of itself in each form."""

import numpy as np
import pytest
from scipy import signal

from dsplab import analog, codegen, response, structures, symbolic
from dsplab._core.filter_forms import parse_filter
from dsplab._filter_forms import parse_filter as released_parse_filter
from dsplab.spec import Spec

W = np.linspace(0.1, 3, 30)
SOS = signal.butter(4, 0.3, output="sos")
SPEC = Spec(0.1, 0.5, 1, 20, fs=2)


@pytest.mark.parametrize("form", ["ba", "zpk", "sos"])
def test_every_form_gives_the_same_answers(form):
    parsed = parse_filter(signal.ellip(5, 1, 40, 0.3, output=form))
    np.testing.assert_allclose(parsed.ba(), signal.ellip(5, 1, 40, 0.3), atol=1e-12)
    np.testing.assert_allclose(signal.zpk2tf(*parsed.zpk()), signal.ellip(5, 1, 40, 0.3), atol=1e-12)
    assert (parsed.order(), parsed.instability(), parsed.is_real) == (5, "", True)
    assert not parsed.is_fir and not parsed.is_zero
    assert (parsed.direct is not None, parsed.sections is not None) == (form == "ba", form == "sos")


def test_released_checks_can_read_form_and_parts():
    assert [released_parse_filter(each).form for each in ([1, 2], ([], [0.5], 1), SOS)] == ["ba", "zpk", "sos"]
    np.testing.assert_array_equal(released_parse_filter(SOS).parts[0], SOS)


@pytest.mark.parametrize("written", [np.array, tuple, list, np.ndarray.tolist])
def test_two_sections_are_sections_however_they_are_held(written):
    np.testing.assert_allclose(response.frequency_response(written(SOS), W), signal.sosfreqz(SOS, W)[1])


@pytest.mark.parametrize("written", [tuple, list, np.array])
@pytest.mark.parametrize("kind", ["lowpass", "highpass"])
def test_scipys_fifth_order_filters_stay_b_and_a(written, kind):
    for b, a in (signal.butter(5, 0.3, kind), signal.cheby2(5, 40, 0.3, kind), signal.ellip(5, 1, 40, 0.6, kind)):
        np.testing.assert_allclose(response.frequency_response(written((b, a)), W), signal.freqz(b, a, W)[1])


def test_a_pair_by_hand_or_in_s_stays_b_and_a():
    for b, a in (([1, 2, 3, 4, 5, 6], [9, 1, 0, 0, 2, 1]), signal.butter(5, 2, "highpass", analog=True)):
        np.testing.assert_array_equal(parse_filter((b, a)).direct, (b, a))


@pytest.mark.parametrize(
    "rows",
    [
        2 * SOS,
        SOS * [1, 1, 1, 2, 2, 2],
        SOS * [[3], [1]],
        (2 * SOS).tolist(),
        tuple(2 * SOS),
        tuple(SOS.tolist()),
        ([1, 1, 1, 1, 1, 1], [1, 0, 0, 1, 0, 0.5]),
    ],
)
def test_two_rows_that_read_both_ways_are_refused_and_the_advice_works(rows):
    with pytest.raises(ValueError, match=r"sections, or a fifth-order \(b, a\).*row / row\[3\].*\(\[\*b, 0\], a\)"):
        parse_filter(rows)
    b, a = rows
    assert parse_filter(np.array([row / row[3] for row in np.array(rows)])).sections is not None
    assert parse_filter(([*b, 0], a)).direct and parse_filter(([0, *b], a)).direct


@pytest.mark.parametrize(
    ("a", "is_stable"),
    [
        (np.poly([0.9999] * 4), True),
        (np.poly([-0.9999] * 4), True),
        (np.poly([0.999] * 5), True),
        (np.poly([1.001] * 3), False),
        ([1, -1.9, 0.9], False),
        ([1, -2 * np.cos(0.3), 1], False),
        (signal.butter(8, 0.002)[1], False),
    ],
)
def test_everything_agrees_on_stability(a, is_stable):
    assert (SPEC.measure(([1], a)).unstable == "") == is_stable
    assert (symbolic.schur_cohn(list(a)).verdict == "stable") == is_stable
    if is_stable:
        assert response.minimum_phase_and_allpass(([1], a))[1][2] == 1
        return
    refusing = [response.minimum_phase_and_allpass, lambda each: structures.realize(each, "direct-1").gains()]
    if len(a) == 3:
        refusing.append(lambda each: codegen.quantize([[1, 0, 0, *a]]))
    for call in refusing:
        with pytest.raises(ValueError, match="unstable"):
            call(([1], a))


def test_poles_on_the_boundary_are_unstable_in_every_form():
    for angle in np.linspace(0.1, 3, 12):
        poles = np.exp([1j * angle, -1j * angle])
        assert not parse_filter(([], poles, 1)).is_stable()
        assert not parse_filter([[1, 0, 0, *np.poly(poles)]]).is_stable()
        assert parse_filter(([1], np.polymul([1, 0, angle**2], [1, 1]))).instability(analog=True)


@pytest.mark.parametrize("design", [signal.butter, signal.bessel])
def test_distinct_roots_of_a_high_order_are_not_joined(design):
    direct, roots = (design(30, 1, analog=True, output=form) for form in ("ba", "zpk"))
    found = response.to_zpk(direct, analog=True)
    np.testing.assert_allclose(signal.freqs_zpk(*found, W)[1], signal.freqs_zpk(*roots, W)[1], atol=1e-6)
    np.testing.assert_allclose(analog.step_response(direct, 10 * W), analog.step_response(roots, 10 * W), atol=1e-9)
