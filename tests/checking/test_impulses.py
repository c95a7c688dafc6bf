"""Expressions with impulses, in the forms in which students write them."""

import pytest
import sympy as sp
from sympy import DiracDelta as delta
from sympy import Heaviside as u

from dsplab.checking import Expression, Mistake
from tests.checking.test_kinds import judge

t, omega, a = sp.symbols("t omega a")
DOUBLET = Expression(delta(t, 1) - 2 * delta(t) + sp.exp(-t) * u(t), over={"t": (-1, 5)})
COSINE = Expression(
    sp.pi * (delta(omega - 4 * sp.pi) + delta(omega + 4 * sp.pi)),
    over={"omega": (-20, 20)},
    mistakes=[Mistake(delta(omega - 4 * sp.pi) / 2 + delta(omega + 4 * sp.pi) / 2, "Those are the weights in Hz.")],
)


@pytest.mark.parametrize(
    ("kind", "answer"),
    [
        (DOUBLET, (delta(t, 1) - 2 * delta(t) + sp.exp(-t)) * u(t)),
        (DOUBLET, sp.exp(2 * t) * delta(t, 1) + sp.exp(-t) * u(t)),
        (DOUBLET, -delta(-t, 1) - 4 * delta(2 * t) + sp.exp(-t) * u(t) + (t - 1) * delta(t - 1)),
        (DOUBLET, delta(t, 1) - delta(a * t) + sp.exp(-t) * u(t)),
        (COSINE, 3.1416 * delta(omega - 12.566) + 3.1416 * delta(omega + 12.566)),
        (COSINE, (delta(omega / (2 * sp.pi) - 2) + delta(omega / (2 * sp.pi) + 2)) / 2),
    ],
)
def test_equivalent_forms_pass(kind, answer):
    assert judge(kind, answer).credit == 1


@pytest.mark.parametrize(
    ("kind", "answer", "words"),
    [
        (DOUBLET, sp.exp(-t) * u(t), "impulse is missing"),
        (DOUBLET, delta(t, 1) - 2 * delta(t) + sp.exp(-t), "right over part"),
        (DOUBLET, delta(t, 2) - 2 * delta(t) + sp.exp(-t) * u(t), "derivative"),
        (DOUBLET, delta(t) ** 2, "no clear place"),
        (DOUBLET, delta(t**2 - 1), "no clear place"),
        (DOUBLET, delta(t) / t, "no clear place"),
        (COSINE, 0, "impulse is missing"),
        (COSINE, sp.pi * (delta(omega - 2) + delta(omega + 2)), "wrong place"),
        (COSINE, sp.pi * (delta(omega - 4 * sp.pi) - delta(omega + 4 * sp.pi)), "a weight is wrong"),
        (COSINE, (delta(omega - 4 * sp.pi) + delta(omega + 4 * sp.pi)) / 2, "weights in Hz"),
        (Expression(sp.exp(-t), over={"t": (0, 5)}), sp.exp(-t) + delta(t), "does not belong"),
    ],
)
def test_a_fault_is_named(kind, answer, words):
    verdict = judge(kind, answer)
    assert verdict.credit == 0 and words in f"{verdict.message} {verdict.diagnosis}"
