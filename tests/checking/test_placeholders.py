"""Placeholders, with numbers and with symbols."""

import random

import numpy as np
import pytest
import sympy as sp

from dsplab.checking._notation.answers import read_typed
from dsplab.checking._problems.placeholders import Template

N = sp.Symbol("n", integer=True)
NUMBERS = {
    "p": 0.5,
    "q": -0.25,
    "fs": 8000,
    "c": 1,
    "x": [1, -2],
    "C": 2.2e-8,
    "H": 0.6 - 0.8j,
    "zero": 0,
    "word": "low",
}


@pytest.mark.parametrize(
    ("text", "filled", "in_symbols"),
    [
        ("at {{fs}} Hz, or {{q}}", "at 8000 Hz, or −0.25", "at $f_{s}$ Hz, or $q$"),
        ("${{p - q}}$", "$0.75$", "$p - q$"),
        (
            "$9 - {{fs - 1}} + {{p + c}}/2$",
            "$9 - 7999 + 1.5/2$",
            r"$9 - \left(f_{s} - 1\right) + \left(p + c\right)/2$",
        ),
        ("$p = 1/2 = {{p}}, -{{-c}}$", "$p = 1/2 = 0.5, -(-1)$", "$p = 1/2, -(-c)$"),
        ("${{p=}}$", "$p = 0.5$", "$p$"),
        ("$f_s = {{fs}}$", "$f_s = 8000$", "$f_s$"),
        ("${{1/(p - q)=}}$", r"$\frac{1}{p - q} = \frac{1}{0.5 - (-0.25)} \approx 1.333$", r"$\frac{1}{p - q}$"),
        ("${{(z + c)/(z - q)}}$", r"$\frac{z + 1}{z + 0.25}$", r"$\frac{z + c}{z - q}$"),
        ("${{c*q^n*u[n - c] + zero*n}}$", r"$(-0.25)^{n}\,u[n - 1]$", r"$c\,q^{n}\,u[n - c] + \text{zero} \cdot n$"),
        ("${{cos(2*pi*fs*t + q)}}$", r"$\cos(2\pi \cdot 8000t - 0.25)$", r"$\cos(2\pi\,f_{s}\,t + q)$"),
        ("${{q}}^n + {{q}} - 2{{p}}$", r"$\left(-0.25\right)^n + (-0.25) - 2\cdot 0.5$", "$q^n + q - 2p$"),
        (r"$z^{{fs}} \frac{{p}}{{c}}$", r"$z^{8000} \frac{0.5}{1}$", r"$z^{f_{s}} \frac{p}{c}$"),
        ("${{x}}, {{C}}, {{H}}$", r"$[1,\;-2], 2.2 \times 10^{-8}, 0.6 - j0.8$", "$x, C, H$"),
        ("${{p*pi:pi}}, {{q:frac}}, {{p:.3f}}$", r"$\frac{\pi}{2}, -\frac{1}{4}, 0.500$", r"$p\,\pi, q, p$"),
        ("`LACK {{fs}}` is {{word}}", "`LACK 8000` is low", r"`LACK fs` is $\text{word}$"),
        ("{{if q > 0}}up{{elif p > 0}}half{{else}}down{{end}}.", "half.", None),
        (r"$\frac{{\rm d}}{dt}$ costs \$5", r"$\frac{{\rm d}}{dt}$ costs \$5", r"$\frac{{\rm d}}{dt}$ costs \$5"),
    ],
)
def test_it_reads_well_both_ways(text, filled, in_symbols):
    assert Template(text).filled(NUMBERS) == filled
    assert in_symbols in (None, Template(text).in_symbols())


def test_a_sympy_value_is_written_in_the_courses_notation():
    x = 4.0 * 0.8**N * sp.Heaviside(N, 1) - sp.KroneckerDelta(N, 2)
    assert Template("${{x}}$").filled({"x": x}) == r"$4 \cdot {0.8}^{n}\,u[n] - \delta[n - 2]$"


@pytest.mark.parametrize(
    ("text", "words"), [("{{freq}}", "freq is neither"), ("${{1/zero}}$", "division"), ("{{if p}}", "end")]
)
def test_a_faulty_placeholder_is_named(text, words):
    with pytest.raises(ValueError, match=words):
        Template(text).filled(NUMBERS)


def random_formula(rng, depth=4):
    if depth == 0:
        return rng.choice("abczz")
    left, right = (random_formula(rng, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [
            f"({left} + {right})",
            f"({left} - {right})",
            f"({left} * {right})",
            f"(-{left})",
            f"({left} ** 2)",
            f"({left} / (z - 9))",
        ]
    )


def test_tidying_and_substituting_never_change_a_formula():
    """What is typeset is read back by the parser of typed text, and compared with Python's own arithmetic."""
    rng, z = random.Random(0), np.array([0.7, -1.3])
    for _ in range(400):
        source, numbers = random_formula(rng), {name: rng.choice([-2, -1, -0.5, 0, 1, 3]) for name in "abc"}
        for step in Template("${{" + source + "=}}$").filled(numbers).strip("$").replace(r"\approx", "=").split(" = "):
            read = read_typed(step.replace(r"\,", " "), {"kind": "expression", "variables": ["z"]}, numbers).value
            assert read.invoke({"z": z}, []) == pytest.approx(eval(source, {**numbers, "z": z}) + 0 * z, rel=1e-3), step
