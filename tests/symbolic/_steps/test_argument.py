"""What may stand in the place of `steps`."""

from functools import partial

import numpy as np
import pytest
import sympy as sp

from dsplab import symbolic
from dsplab.symbolic import Working, n, s, t, z

each_function = pytest.mark.parametrize(
    ("call", "variable"),
    [
        (partial(symbolic.inverse_laplace, 1 / (s + 1)), s),
        (partial(symbolic.partial_fractions, 1 / (s + 1)), s),
        (partial(symbolic.partial_fractions, 1 / (z + 1)), z),
        (partial(symbolic.z_transform, sp.Heaviside(n)), n),
        (partial(symbolic.inverse_z, z / (z - 2), "causal"), z),
        (partial(symbolic.hurwitz, s + 1), s),
        (partial(symbolic.schur_cohn, z + 2), z),
        (partial(symbolic.bilinear_hurwitz, z + 2), z),
        (lambda steps: symbolic.solve_ode([1, 1], 1, steps=steps), t),
        (lambda steps: symbolic.solve_difference([1, 1], 1, steps=steps), n),
    ],
)


@each_function
def test_truth_values_and_the_variable_are_understood(call, variable):
    answer = call(False)
    assert not isinstance(answer, Working)
    assert all(call(value).answer == answer for value in (True, np.True_, 1))
    assert all(call(value) == answer for value in (0, None, variable, sp.Symbol(variable.name, complex=True)))


@each_function
@pytest.mark.parametrize("value", ["stable", (1, 2), 0.5, 2, abs(z) > 1, sp.Symbol("K"), np.ones(2)], ids=str)
def test_anything_else_is_refused_with_what_would_work(call, variable, value):
    with pytest.raises(TypeError, match="steps, which is True or False.*leave it out"):
        call(value)


@pytest.mark.parametrize("variable", [z, n])
def test_a_variable_in_the_place_of_a_region_is_refused(variable):
    with pytest.raises(ValueError, match='roc must be "causal"'):
        symbolic.inverse_z(z / (z - 2), variable)
