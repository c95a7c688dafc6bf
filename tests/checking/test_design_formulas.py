"""A design that is handed in as a formula or as one of SciPy's systems."""

import pytest
import sympy as sp
from scipy import signal

from dsplab.checking import Design, Status
from dsplab.spec import Spec
from dsplab.symbolic import s, transfer_function, z
from tests.checking.test_kinds import judge

DIGITAL = Design(Spec(1000, 2500, 3.1, 20, fs=8000), example=None, max_order=5)
ANALOG = Design(Spec(1, 4, 3.1, 20, analog=True), example=None)
SECOND_ORDER = 1 / (s**2 + sp.sqrt(2) * s + 1)


@pytest.mark.parametrize("output", ["ba", "zpk", "sos"])
@pytest.mark.parametrize("order", [1, 5, 6])
def test_a_formula_gets_the_verdict_of_its_coefficients(order, output):
    design = signal.butter(order, 1000, fs=8000, output=output)
    as_formula, as_given = judge(DIGITAL, transfer_function(design, z)), judge(DIGITAL, design)
    assert (as_formula.status, as_formula.message) == (as_given.status, as_given.message)
    assert (as_formula.status is Status.RIGHT) == (order == 5)


def test_analog_and_digital_are_told_apart():
    assert judge(ANALOG, SECOND_ORDER).status is Status.RIGHT
    assert judge(ANALOG, signal.lti(*signal.butter(2, 1, analog=True))).status is Status.RIGHT
    assert judge(DIGITAL, signal.dlti(*signal.butter(3, 1000, fs=8000))).status is Status.RIGHT
    assert "asks for a digital one" in judge(DIGITAL, SECOND_ORDER).diagnosis
    assert "asks for an analog one" in judge(ANALOG, 1 / z).diagnosis


def test_a_formula_that_is_no_filter_is_explained():
    assert "not causal" in judge(DIGITAL, z + 1).message
    assert "numbers are needed" in judge(DIGITAL, sp.Symbol("a") / z).message
