"""The exact DFT, against NumPy's."""

import numpy as np
import pytest
import sympy as sp
from sympy import I, cos, pi

from dsplab.symbolic import convolve, delta, dft, n, u

a, k = sp.Symbol("a"), sp.Symbol("k", integer=True)
N, L = sp.symbols("N L", integer=True, positive=True)


def numbers(values):
    return np.array([complex(value) for value in values])


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 6, 7, 8, 12])
def test_it_agrees_with_the_fft_and_comes_back_exactly(size):
    real, imaginary = np.random.default_rng(size).integers(-5, 6, (2, size))
    x = [int(re) + I * int(im) * (size % 2) for re, im in zip(real, imaginary, strict=True)]
    X, c = dft(x, steps=True).answer, dft(x, series=True)
    assert not sp.Tuple(*X).has(sp.Float)
    assert numbers(X) == pytest.approx(np.fft.fft(numbers(x)))
    assert numbers(c) == pytest.approx(numbers(X) / size)
    assert dft(X, inverse=True) == dft(c, inverse=True, series=True) == x


def test_the_properties_hold():
    x, y = [1, a, 0, 2], [3, 0, -1, 1]
    X, Y = dft(x), dft(y)
    assert dft(x[-1:] + x[:-1]) == [sp.expand((-I) ** m * X[m]) for m in range(4)]
    assert dft(X) == [4 * x[-m] for m in range(4)]
    assert dft(convolve(x, y, circular=4)) == [sp.expand(p * q) for p, q in zip(X, Y, strict=True)]


def test_formulas_padding_and_floats():
    assert dft(cos(2 * pi * n / 7), 7) == [0, sp.Rational(7, 2), 0, 0, 0, 0, sp.Rational(7, 2)]
    assert dft([1, 1], 4) == dft(sp.Heaviside(n) - sp.Heaviside(n - 2), 4) == [2, 1 - I, 0, 1 + I]
    assert dft([0.5, 0.25]) == [sp.Rational(3, 4), sp.Rational(1, 4)]
    assert dft([1, sp.Rational(1, 10**80)])[0] == 1 + sp.Rational(1, 10**80)
    noise = np.random.default_rng(0).normal(size=6)
    assert numbers(dft(noise)) == pytest.approx(np.fft.fft(noise))


@pytest.mark.parametrize(
    "x", [a**n, u(n) - u(n - L), cos(4 * pi * n / N), n, (-1) ** n, delta(n - L), cos(n), I**n], ids=str
)
def test_a_symbolic_length_agrees_with_a_number(x):
    formula, values = dft(x, N, steps=True).answer, {a: sp.S.Half, L: 3, N: 6}
    expected = np.fft.fft(numbers(x.subs(values).subs(n, m) for m in range(6)))
    assert numbers(formula.subs(values).subs(k, m) for m in range(6)) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [((n,), "number of points"), (([],), "at least 1"), (([1, 2, 3], 2), "more than N"), ((range(65),), "numpy.fft")],
)
def test_bad_input_is_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        dft(*arguments)
