"""The rule that reads floats."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsplab._core.exact import all_typed, exact


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (0.0, "0"),
        (0.1 + 0.2, "3/10"),
        (1 - 0.1 - 0.7, "1/5"),
        (-0.300000000001, "-0.300000000001"),
        (4.7e-9 * 1e3, "4.7e-6"),
        (1e300, "1e300"),
        (1 / 3, "1/3"),
        (0.333333333333333, "1/3"),
        (-(2 / 7) * (5 / 9), "-10/63"),
        (np.float32(0.1), "1/10"),
    ],
)
@pytest.mark.parametrize("with_pi", [False, True])
def test_typed_numbers_come_back(value, meant, with_pi):
    assert exact(value, with_pi=with_pi) == (Fraction(meant), True, 0)


@pytest.mark.parametrize(
    ("value", "multiple", "power"), [(2 * np.pi * 50, "100", 1), (-np.pi / 7, "-1/7", 1), (0.3 / np.pi, "3/10", -1)]
)
def test_pi_is_found_only_where_it_is_asked_for(value, multiple, power):
    assert exact(value, with_pi=True) == (Fraction(multiple), True, power)
    assert exact(value) == (Fraction(value), False, 0)


@pytest.mark.parametrize("value", [2**0.5, np.e, 0.99999**3, 1 - 1e-14, 1e12 / 7, np.float32(np.pi)])
def test_any_other_float_stands_for_itself(value):
    assert exact(value, with_pi=True) == (Fraction(float(value)), False, 0)


@given(value=st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False))
def test_no_float_moves_by_more_than_rounding(value):
    fraction, _, power = exact(value, with_pi=True)
    assert abs(fraction * Fraction(np.pi) ** power - Fraction(value)) <= abs(Fraction(value)) * Fraction("2.5e-15")


def test_one_computed_number_makes_a_list_computed():
    assert all_typed([1.0, -4 / 3, 0.1]) == [1, Fraction(-4, 3), Fraction(1, 10)]
    assert all_typed([1.0, 0.1, 2**0.5]) is None
