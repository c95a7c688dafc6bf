"""Every public function that takes a filter, with every form of one."""

import inspect
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure
from scipy import signal

from dsplab import analog, codegen, iir, plot, response, structures
from dsplab._core.filter_forms import parse_filter
from dsplab.spec import Spec
from dsplab.symbolic import n, s, samples, z, z_transform
from tests.support.interface import members, public_objects

W = np.linspace(0.1, 3, 7)
DIGITAL_SPEC, ANALOG_SPEC = Spec(500, 3000, 3, 10, fs=8000), Spec(0.1, 30, 3, 10, analog=True)

# One delay, so that powers of z cannot be mistaken for powers of 1/z.
B, A = [0, 0.2, 0.1, -0.03], [1, -1.1, 0.8, -0.25]
DLTI = signal.dlti(B[1:], A)
DIGITAL = {
    "zpk": (DLTI.zeros, DLTI.poles, 0.2),
    "sections": np.array([[0.2, 0.1, -0.03, 1, -0.6, 0.5], [0, 1, 0, 1, -0.5, 0]]),
    "powers of 1/z": (0.2 / z + 0.1 / z**2 - 0.03 / z**3) / (1 - 1.1 / z + 0.8 / z**2 - 0.25 / z**3),
    "factors": (20 * z**2 + 10 * z - 3) / (5 * (2 * z - 1) * (10 * z**2 - 6 * z + 5)),
    "partial fractions": sp.apart((20 * z**2 + 10 * z - 3) / (5 * (2 * z - 1) * (10 * z**2 - 6 * z + 5))),
    "dlti": DLTI,
    "dlti zpk": DLTI.to_zpk(),
    "dlti state space": DLTI.to_ss(),
}
LTI = signal.lti([2, 6], [1, 3, 7, 5])
ANALOG = {
    "zpk": ([-3], [-1, -1 + 2j, -1 - 2j], 2),
    "sections": np.array([[0, 2, 6, 1, 2, 5], [0, 0, 1, 0, 1, 1]]),
    "formula": (2 * s + 6) / (s**3 + 3 * s**2 + 7 * s + 5),
    "factors in an own symbol": (2 * (s + 3) / ((s + 1) * (s**2 + 2 * s + 5))).subs(s, sp.Symbol("s", positive=True)),
    "lti": LTI,
    "lti zpk": LTI.to_zpk(),
    "lti state space": LTI.to_ss(),
}


def curve(draw, *before, **options):
    def drawn(H, **more):
        ax = draw(Figure().subplots(), *before, H, **options, **more)
        return np.interp(np.linspace(*ax.get_xlim(), 9)[1:-1], *ax.lines[0].get_data())

    return drawn


def marks(H, **options):
    return [np.sort(line.get_xdata()) for line in plot.pole_zero(Figure().subplots(), H, **options).lines[-2:]]


def gain(filter):
    return response.frequency_response(filter, W)


EITHER = {
    "response.frequency_response": lambda H, **kind: response.frequency_response(H, W, **kind),
    "response.phase": lambda H, **kind: response.phase(H, W, **kind),
    "response.group_delay": lambda H, **kind: response.group_delay(H, W, **kind),
    "response.phase_delay": lambda H, **kind: response.phase_delay(H, W, **kind),
    "response.to_zpk": lambda H, **kind: [np.poly(roots) for roots in response.to_zpk(H, **kind)[:2]],
    "plot.pole_zero": marks,
}
ONLY_DIGITAL = {
    "response.minimum_phase_and_allpass": lambda H: [gain(part) for part in response.minimum_phase_and_allpass(H)],
    "plot.gain": curve(plot.gain),
    "plot.phase": curve(plot.phase),
    "plot.group_delay": curve(plot.group_delay),
    "plot.mask": curve(plot.mask, DIGITAL_SPEC),
    "spec.Spec.gain_db": lambda H: DIGITAL_SPEC.gain_db(H, [100, 2000]),
    "spec.Spec.measure": lambda H: [DIGITAL_SPEC.measure(H).attenuation_db, DIGITAL_SPEC.measure(H).order],
    "structures.realize": lambda H: gain(structures.realize(H, "direct-2").filter),
    "structures.cascade_sections": lambda H: gain(structures.cascade_sections(H)),
    "structures.scale_sections": lambda H: gain(structures.scale_sections(H)),
    "structures.parallel_sections": lambda H: structures.parallel_sections(H)[0],
    "structures.ladder_weights": structures.ladder_weights,
    "iir.transform_band": lambda H: gain(iir.transform_band(H, 1000, "highpass", 2000, 8000)),
}
ONLY_ANALOG = {
    "plot.bode": curve(plot.bode),
    "plot.mask": curve(plot.mask, ANALOG_SPEC),
    "spec.Spec.gain_db": lambda H: ANALOG_SPEC.gain_db(H, W),
    "spec.Spec.measure": lambda H: ANALOG_SPEC.measure(H).attenuation_db,
    "analog.impulse_response": lambda H: analog.impulse_response(H, W),
    "analog.step_response": lambda H: analog.step_response(H, W),
    "iir.bilinear": lambda H: gain(iir.bilinear(H, 4)),
    "iir.impulse_invariance": lambda H: gain(iir.impulse_invariance(H, 4)),
    "iir.step_invariance": lambda H: gain(iir.step_invariance(H, 4)),
    "iir.matched_z": lambda H: gain(iir.matched_z(H, 4)),
}
TESTED_ALONE = {
    "audio.live",
    "codegen.quantize",
    "structures.reflection_coefficients",
}  # their arrays mean something narrower


def flat(result):
    return np.hstack(result) if isinstance(result, list | tuple) else result


def test_the_walk_misses_no_function():
    functions = {}
    for name, value in public_objects().items():
        methods = members(value) if inspect.isclass(value) else {}
        functions |= {name: value} | {f"{name}.{key}": method for key, method in methods.items()}
    taking = {
        name.removeprefix("dsplab.")
        for name, function in functions.items()
        if inspect.isfunction(function)
        and ".symbolic." not in function.__module__
        and "FilterLike" in inspect.getsource(function).partition('"""')[0]
    }
    assert taking == {*EITHER, *ONLY_DIGITAL, *ONLY_ANALOG, *TESTED_ALONE}


@pytest.mark.parametrize("name", EITHER | ONLY_DIGITAL)
def test_every_digital_form_gives_the_same(name):
    use = (EITHER | ONLY_DIGITAL)[name]
    expected = flat(use((B, A)))
    for form, H in DIGITAL.items():
        np.testing.assert_allclose(flat(use(H)), expected, atol=1e-8, err_msg=form)
    if name in ONLY_DIGITAL:
        for H in (ANALOG["formula"], LTI):
            with pytest.raises(ValueError, match="is analog"):
                use(H)
    if name not in ("response.to_zpk", "plot.pole_zero"):
        for H in (z**2 / (z - 0.5), signal.dlti([0, 0], [0.5], 1)):
            with pytest.raises(ValueError, match=r"not causal.*z\*\*-1"):
                use(H)


@pytest.mark.parametrize("name", EITHER | ONLY_ANALOG)
def test_every_analog_form_gives_the_same(name):
    use, flag = (EITHER | ONLY_ANALOG)[name], {"analog": True} if name in EITHER else {}
    expected = flat(use((LTI.num, LTI.den), **flag))
    for form, H in ANALOG.items():
        needed = flag if form in ("zpk", "sections") else {}
        np.testing.assert_allclose(flat(use(H, **needed)), expected, atol=1e-8, err_msg=form)
    for H in (DIGITAL["factors"], DLTI):
        with pytest.raises(ValueError, match="is digital"):
            use(H, **flag)


def test_code_and_lattices_from_a_formula():
    table = codegen.quantize(structures.cascade_sections((B, A)))
    for H in (DIGITAL["factors"], DLTI):
        np.testing.assert_array_equal(codegen.quantize(H).words, table.words)
    np.testing.assert_allclose(structures.reflection_coefficients(1 - 1 / z + 2 / (9 * z**2)), [-9 / 11, 2 / 9])
    with pytest.raises(ValueError, match="has poles"):
        structures.reflection_coefficients(DLTI)


@pytest.mark.parametrize("seed", range(10))
def test_random_systems_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 6)
    matrices = [rng.normal(size=shape) for shape in ((size, size), (size, 1), (1, size), (1, 1))]
    top, bottom = signal.ss2tf(*matrices)
    for system, x, points in ((signal.lti, s, 1j * W), (signal.dlti, z, np.exp(1j * W))):
        expected = np.polyval(top[0], points) / np.polyval(bottom, points)
        formula = sp.Poly(top[0], x).as_expr() / sp.Poly(bottom, x).as_expr()
        for H in (system(*matrices), system(top[0], bottom), formula):
            np.testing.assert_allclose(response.frequency_response(H, W), expected, rtol=1e-8)


def test_a_model_in_other_coordinates_has_no_false_zeros():
    model, turn = signal.lti([1], [1, 6, 11, 6]).to_ss(), np.random.default_rng(0).normal(size=(3, 3))
    back = np.linalg.inv(turn)
    zeros, poles, k = response.to_zpk(signal.lti(turn @ model.A @ back, turn @ model.B, model.C @ back, 0))
    assert zeros.size == 0
    np.testing.assert_allclose([*np.sort(poles), k], [-3, -2, -1, 1])


def test_factors_are_not_multiplied_out():
    assert parse_filter(1 / (1 - 0.999 / z) ** 12).is_stable()
    assert not parse_filter(1 / (1 - 1.9 / z + 0.9 / z**2)).is_stable()


def test_frequencies_in_hertz():
    f = np.array([0, 500, 3000])
    np.testing.assert_allclose(response.frequency_response((B, A), f, fs=8000), signal.freqz(B, A, f, fs=8000)[1])
    np.testing.assert_allclose(response.group_delay((B, A), f, fs=8000), signal.group_delay((B, A), f, fs=8000)[1])
    np.testing.assert_allclose(response.phase(z**-3, f, fs=8000), -6 * np.pi * f / 8000)
    np.testing.assert_allclose(response.phase_delay(z**-3, f, fs=8000), 3)
    with pytest.raises(ValueError, match="no sample rate"):
        response.phase(LTI, f, fs=8000)


def test_a_dlti_brings_its_sample_rate():
    system = signal.dlti([1], [1, -0.5], dt=0.001)
    assert plot.gain(Figure().subplots(), system).get_xlim() == pytest.approx((0, 500))
    for use in (DIGITAL_SPEC.measure, lambda H: response.phase(H, W, fs=8000)):
        with pytest.raises(ValueError, match="1000 Hz"):
            use(system)


def test_a_delay_keeps_its_true_phase():
    H = sp.exp(-0.5 * s) / (s + 1)
    gain_axes, phase_axes = plot.bode(Figure().subplots(2), H, asymptotes=True)
    w, degrees = phase_axes.lines[0].get_data()
    np.testing.assert_allclose(degrees, -np.degrees(np.arctan(w) + 0.5 * w), atol=1e-6)
    np.testing.assert_allclose(gain_axes.lines[0].get_ydata(), -10 * np.log10(1 + w**2), atol=1e-6)
    np.testing.assert_allclose(response.frequency_response(H, W), samples(H, 1j * W))
    np.testing.assert_allclose(response.group_delay(H, W), 0.5 + 1 / (1 + W**2))
    np.testing.assert_allclose(analog.step_response(H, [0.4, 1.5]), [0, 1 - np.exp(-1)])
    for use in (response.to_zpk, lambda H: iir.bilinear(H, 10)):
        with pytest.raises(ValueError, match=r"delay of 0\.5 s"):
            use(H)


@pytest.mark.parametrize(
    ("H", "words"),
    [
        (1 / (1 - sp.Symbol("a") / z), r"H\.subs\(a"),
        (s / z, "both s and z"),
        (0.5**n, "z_transform"),
        (1 / (sp.Symbol("p") + 1), "is in p"),
        (sp.sqrt(z), "whole powers"),
        (sp.exp(s) / (s + 1), "not causal"),
        ((1 - sp.exp(-s)) / s, "one delay"),
        ((1 + 1 / z) ** 10**6, "limit"),
        (z ** -(10**9), "limit"),
        (1 / ((z + 1) ** 2 - z**2 - 2 * z - 1), "denominator is zero"),
        (signal.lti(np.eye(2), np.eye(2), np.eye(2), np.eye(2)), "one input"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_no_filter_is_explained(H, words):
    with pytest.raises(ValueError, match=words):
        response.frequency_response(H, W)


def test_near_misses_are_explained():
    for H, words in [
        (([1], [1, sp.Symbol("a")]), "hold a"),
        (iir.design(DIGITAL_SPEC, steps=True), r"\.answer"),
        (z_transform(sp.Heaviside(n)), "unpack"),
    ]:
        with pytest.raises(TypeError, match=words):
            response.frequency_response(H, W)


def test_sympy_is_not_imported_for_arrays():
    code = """
import sys
from matplotlib.figure import Figure
from scipy import signal
from dsplab import analog, codegen, fir, iir, plot, spec
mask = spec.Spec(1000, 2000, 1, 30, fs=8000)
fir.design(mask, "hann"), iir.design(mask), iir.bilinear(signal.lti([1], [1, 1]), 10)
plot.samples(Figure().subplots(), [0], [1])
sys.exit("sympy" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
