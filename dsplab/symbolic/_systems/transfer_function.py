"""H(s) or H(z) of a system, however it is given."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import sympy as sp
from numpy.typing import ArrayLike

from dsplab._core.scipy_systems import is_system
from dsplab.symbolic._algebra.forms import SystemLike, as_formula, is_filter
from dsplab.symbolic._algebra.symbols import adopt, as_expression, is_equation, s, z
from dsplab.symbolic._systems.equations import of_equation
from dsplab.symbolic._systems.state_space import is_state_space, of_state_space

StateSpaceLike: TypeAlias = Sequence[ArrayLike | sp.MatrixBase]  # (A, B, C, D)


def transfer_function(
    system: SystemLike | StateSpaceLike | sp.Equality,
    variable: sp.Symbol | None = None,
    *,
    analog: bool | None = None,
    output: str | None = None,
) -> sp.Expr:
    """The formula H(s) or H(z) of a filter, of a difference or differential equation, or of a state-space model.

    Numbers do not show whether they are analog, so with them give `variable` or `analog`. An equation, an `lti` and a
    `dlti` say so themselves. Entries may hold parameters. Typed decimals become fractions, and computed floats stay
    floats. Factors stay as they were given: `sp.factor` and `sp.cancel` rearrange the result.

    Parameters
    ----------
    system : filter, sympy.Eq or (A, B, C, D)
        FIR taps, `(b, a)`, `(z, p, k)`, sections, an `lti` or a `dlti`, read as SciPy reads them. Or a linear equation
        with constant coefficients between two unknown signals of `n` or of `t`, which may be shifted, and in `t` also
        differentiated or integrated. Or the matrices of a model with one input, one output and up to 20 states.
    variable : sympy.Symbol, optional
        `s` for an analog system, or `z` for a digital one.
    analog : bool, optional
        The same choice, as the other modules spell it.
    output : str, optional
        The name of an equation's output signal, if it is not y.

    Returns
    -------
    sympy.Expr
        Output over input for a system at rest, in `s` (rad/s) or in `z`.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import n, s, t, z
    >>> transfer_function(([1], [1, -0.5]), z)
    1/(1 - 1/(2*z))
    >>> x, y = sp.symbols("x y", cls=sp.Function)
    >>> transfer_function(sp.Eq(y(n), y(n - 1) / 2 + x(n)))
    1/(1 - 1/(2*z))
    >>> transfer_function(sp.Eq(y(t).diff(t, 2) + 3 * y(t).diff(t) + 2 * y(t), x(t).diff(t)))
    s/(s**2 + 3*s + 2)
    >>> transfer_function(([[0, 1], [-2, -3]], [0, 1], [1, 0], 0), s)
    1/(s**2 + 3*s + 2)
    """
    asked = _asked_variable(variable, analog)
    if isinstance(system, bool | sp.logic.boolalg.BooleanAtom):
        raise TypeError("write an equation as sp.Eq(left, right); == only compares its sides")
    if is_equation(system):
        H, own = of_equation(system, output)
        _agreed(asked, own)
        return H
    if output is not None:
        raise TypeError("output names a signal of an equation, and this system is not one")
    if is_state_space(system):
        return of_state_space(system, _agreed(asked, None))
    if is_filter(system):
        return as_formula(system, _agreed(asked, _variable_of(system)))
    H = as_expression(system, "a system that is not a filter, an sp.Eq or (A, B, C, D)")
    names = {symbol.name for symbol in H.free_symbols}
    if names & {"n", "t"}:
        raise ValueError("this is a signal; for H of an impulse response, use z_transform(h) or laplace_transform(h)")
    return adopt(H, "H", _agreed(asked, s if "s" in names else z if "z" in names else None))


def _variable_of(filter: Any) -> sp.Symbol | None:
    if not is_system(filter):
        return None
    return s if filter.dt is None else z


def _asked_variable(variable: Any, analog: bool | None) -> sp.Symbol | None:
    by_flag = None if analog is None else s if analog else z
    if variable is None:
        return by_flag
    name = variable.name if isinstance(variable, sp.Symbol) else variable
    if not isinstance(name, str) or name not in ("s", "z"):
        raise TypeError(
            "the second argument is the symbol s or z; a filter is one argument, as in transfer_function((b, a), z)"
        )
    named = s if name == "s" else z
    if by_flag not in (None, named):
        raise ValueError(f"the variable {named} contradicts analog={analog}; give one of them")
    return named


def _agreed(asked: sp.Symbol | None, own: sp.Symbol | None) -> sp.Symbol:
    if own is None and asked is None:
        raise ValueError(
            "say whether the system is analog or digital, since its numbers do not: "
            "transfer_function(system, s) or transfer_function(system, z)"
        )
    if own is not None and asked not in (None, own):
        kind = "analog; iir.bilinear makes a digital one of it" if own == s else "digital"
        raise ValueError(f"H({asked}) was asked for, but this system is {kind}")
    return asked if own is None else own
