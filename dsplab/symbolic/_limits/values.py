"""The public functions, which hand a transform to the theorem for its variable."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.domain import in_s_or_z
from dsplab.symbolic._algebra.forms import SystemLike
from dsplab.symbolic._algebra.rational import check_is_in
from dsplab.symbolic._algebra.symbols import adopt, s
from dsplab.symbolic._laplace.limit_values import final_level, initial_level
from dsplab.symbolic._steps.working import Step, Working, wants_steps
from dsplab.symbolic._z.limit_values import final_sample, initial_sample
from dsplab.symbolic._z.transform import ZTransform

Theorem = Callable[[sp.Expr], tuple[sp.Expr, list[Step]]]


def initial_value(F: SystemLike, steps: bool = False, *, analog: bool | None = None) -> sp.Expr | Working:
    """f(0⁺) from a Laplace transform, or x[0] from the z-transform of a causal sequence.

    f(0⁺) is the limit of s F(s), once any impulses at t = 0 are taken out. x[0] is the limit of X(z).

    Parameters
    ----------
    F : sympy.Expr, number or filter
        The transform F(s), in the symbol `s` (1/s), or X(z), in `z`; or `(b, a)`, zpk, sections, `lti` or `dlti`.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.
    analog : bool, optional
        Whether coefficients, or a constant, are in s. A constant is in s by default.

    Returns
    -------
    sympy.Expr or Working
        f(0⁺) or x[0], in the unit of the signal.

    Examples
    --------
    >>> from dsplab.symbolic import initial_value, s, z
    >>> initial_value((3 * s + 1) / (s**2 + 4)), initial_value(s / (s + 2))
    (3, -2)
    >>> initial_value((2 * z + 1) / (4 * z - 1))
    1/2
    """
    return _applied(initial_level, initial_sample, F, steps, analog)


def final_value(F: SystemLike, steps: bool = False, *, analog: bool | None = None) -> sp.Expr | Working:
    """The value at which a causal signal settles: the limit of s F(s) at s = 0, or of (z - 1) X(z) at z = 1.

    That limit is the final value only if every pole of s F(s) lies left of the imaginary axis, or every pole of
    (z - 1) X(z) inside the unit circle. Otherwise the signal does not settle, and a ValueError names the pole. Poles
    that cancel between delayed terms, as a pulse's do, do not count.

    Parameters
    ----------
    F : sympy.Expr, number or filter
        The transform F(s), in the symbol `s` (1/s), or X(z), in `z`; or `(b, a)`, zpk, sections, `lti` or `dlti`.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.
    analog : bool, optional
        Whether coefficients, or a constant, are in s. A constant is in s by default.

    Returns
    -------
    sympy.Expr or Working
        f(∞) or x[∞], in the unit of the signal.

    Examples
    --------
    >>> from dsplab.symbolic import final_value, s, z
    >>> final_value(6 / (s * (s + 2))), final_value(z**2 / ((z - 1) * (4 * z - 1)))
    (3, 1/3)
    >>> final_value(1 / (s**2 + 4))
    Traceback (most recent call last):
    ValueError: the final-value theorem does not apply: s F(s) has a pole at s = 2j, on the imaginary axis, so f(t) oscillates forever
    """  # noqa: E501
    return _applied(final_level, final_sample, F, steps, analog)


def _applied(in_s: Theorem, in_z: Theorem, F: Any, steps: bool, analog: bool | None) -> sp.Expr | Working:
    if isinstance(F, ZTransform):
        if F.roc[1] is not sp.oo:
            raise ValueError(f"the theorem is for causal sequences, and this one is not: its transform is {F}")
        F, analog = F.X, False
    F, variable = in_s_or_z(F, analog)
    F, steps = adopt(F, "F", variable), wants_steps(steps, variable)
    check_is_in(F, variable, "F")
    value, working = (in_s if variable is s else in_z)(F)
    return Working(working, value) if steps else value
