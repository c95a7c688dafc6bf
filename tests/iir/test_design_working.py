"""The working of analog and IIR designs, and the bilinear transform in symbols."""

import re

import numpy as np
import pytest
import sympy as sp
from scipy import signal

from dsplab import analog, iir, response
from dsplab.spec import Spec
from dsplab.symbolic import Working, s, samples, z

T, a = sp.symbols("T a", positive=True)
W = np.linspace(0.2, 2.9, 6)
EDGES = [(600, 2500), (2500, 600), ((1500, 2000), (400, 3400)), ((400, 3400), (1500, 2000))]


def printed_filter(worked, name, at):
    """The last formula for `name` in the working, read back as a student would copy it."""
    line = [line for line in re.findall(r"\$\$(.*?)\$\$", worked._repr_markdown_()) if f"{name} =" in line][-1]
    text = re.sub(r"\\end\{aligned\}|\{\}&|\\\\ &|\\left|\\right", "", line.partition("=")[2])
    text = re.sub(r" \\cdot 10\^\{(-?\d+)\}", r"e\1", text)
    text = re.sub(r"\^\{(-?\d+)\}", r"**(\1)", text).replace(r"\cdot", "*").replace(r"\frac", "")
    text = text.replace("}{", ")/(@").replace("{", "(").replace("}", ")").replace(")(", ")*(").replace("@", "")
    return eval(re.sub(r"(\d) ?([sz])", r"\1*\2", text), {"s": at, "z": at})


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("family", ["butter", "cheby1", "cheby2", "ellip", "bessel"])
def test_the_filter_that_is_printed_is_the_answer(family, edges):
    spec = Spec(*edges, 2, 18, fs=8000)
    for output in ("sos", "zpk", "ba"):
        worked = iir.design(spec, family, output=output, steps=True)
        assert isinstance(worked, Working)
        np.testing.assert_equal(worked.answer, iir.design(spec, family, output=output))
        expected = response.frequency_response(worked.answer, W)
        np.testing.assert_allclose(printed_filter(worked, "H(z)", np.exp(1j * W)), expected, atol=2e-3)
    np.testing.assert_allclose(printed_filter(worked, "H(s)", 16000j * np.tan(W / 2)), expected, atol=2e-3)
    spec = Spec(*edges, 2, 18, analog=True)
    worked = analog.design(spec, family, steps=True)
    np.testing.assert_equal(worked.answer, analog.design(spec, family))
    expected = signal.freqs_zpk(*worked.answer, 1000 * W)[1]
    np.testing.assert_allclose(printed_filter(worked, "H(s)", 1000j * W), expected, atol=2e-3)


def test_a_textbook_butterworth():
    """0.2π and 0.3π with 1 and 15 dB, at T = 1."""
    text = repr(iir.design(Spec(0.1, 0.15, 1, 15, fs=1), "butter", steps=True))
    for figure in ("0.64984", "1.0191", "5.3044", "N = 6"):
        assert figure in text


def test_a_high_order_is_shortened_and_does_not_overflow():
    text = repr(iir.design(Spec(10_000, 10_800, 1, 60, fs=48_000), "butter", steps=True))
    assert r"\cdots" in text
    assert not re.search(r"\binf\b|\bnan\b", text)


@pytest.mark.parametrize("order", [1, 2, 5])
@pytest.mark.parametrize("prewarp", [None, 0.3])
def test_bilinear_is_worked(order, prewarp):
    worked = iir.bilinear(signal.cheby1(order, 1, 2, analog=True, output="zpk"), 3, prewarp=prewarp, steps=True)
    constant = 6 if prewarp is None else 2 * np.pi * prewarp / np.tan(np.pi * prewarp / 3)
    expected = signal.freqs(*signal.cheby1(order, 1, 2, analog=True), constant * np.tan(W / 2))[1]
    np.testing.assert_allclose(printed_filter(worked, "H(z)", np.exp(1j * W)), expected, atol=2e-3)
    assert f"{constant:.5g}" in repr(worked)


@pytest.mark.parametrize(
    ("kind", "edges"), [("lowpass", 500), ("highpass", 900), ("bandpass", (900, 2000)), ("bandstop", (900, 2000))]
)
def test_a_band_transformation_is_worked(kind, edges):
    b, a = signal.butter(2, 0.3)
    worked = iir.transform_band((b, a), 1200, kind, edges, 8000, steps=True)
    printed = printed_filter(worked, "H(z)", np.exp(1j * W))
    np.testing.assert_allclose(printed, signal.freqz(*signal.butter(2, edges, kind, fs=8000), W)[1], atol=2e-3)


def test_bilinear_keeps_symbols():
    substituted = (a / (s + a)).subs(s, 2 / T * (z - 1) / (z + 1))
    for H in (a / (s + a), ([a], [1, a]), ([], [-a], a)):
        assert sp.cancel(iir.bilinear(H, 1 / T) - substituted) == 0
    assert iir.bilinear(a / (s + a), 1 / T, output="ba")[1] == [1, (T * a - 2) / (T * a + 2)]
    assert iir.bilinear(1 / s, 1 / T, steps=True).answer == iir.bilinear(1 / s, 1 / T)
    with pytest.raises(ValueError, match="fs=1/T"):
        iir.bilinear(1 / s, T)
    with pytest.raises(TypeError, match="True or False"):
        iir.bilinear(1 / s, 10, steps="yes")


@pytest.mark.parametrize("seed", range(5))
def test_symbols_put_in_later_give_the_numerical_result(seed):
    rng = np.random.default_rng(seed)
    filter, prewarp = signal.ellip(rng.integers(1, 5), 1, 30, rng.uniform(1, 3), analog=True), [None, 0.4][seed % 2]
    H = iir.bilinear(filter, 1 / T, prewarp=prewarp).subs(T, 0.25)
    expected = response.frequency_response(iir.bilinear(filter, 4, prewarp=prewarp), W)
    np.testing.assert_allclose(samples(H, np.exp(1j * W)), expected, rtol=1e-8)
    np.testing.assert_allclose(response.frequency_response(H, W), expected, rtol=1e-8)
