"""Linear differential equations with constant coefficients, solved by the Laplace transform."""

from collections.abc import Mapping

import sympy as sp

from dsplab.symbolic._algebra.coefficients import Polynomial, written_out
from dsplab.symbolic._algebra.rational import MAX_ORDER, check_is_in
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, adopt, as_constants, is_equation, s, t
from dsplab.symbolic._laplace.equation import initial_values, read_equation
from dsplab.symbolic._laplace.inversion import Inversion
from dsplab.symbolic._laplace.transformation import Transformation
from dsplab.symbolic._steps.response import Response
from dsplab.symbolic._steps.working import Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import PAIR, bracket, equation, over, primes, scaled, total, written

_DIGITS = 8


def solve_ode(
    a: NumbersLike | sp.Basic,
    x: ExprLike = 0,
    *,
    b: NumbersLike = (1,),
    initial: NumbersLike | Mapping[sp.Expr, ExprLike] | None = None,
    steps: bool = False,
) -> Response | Working:
    """Solves a[0] y^(N) + ... + a[N] y = b[0] x^(M) + ... + b[M] x.

    The equation's order and that of the input's transform may add up to 20.

    Parameters
    ----------
    a : sequence or sympy.Eq
        The N + 1 coefficients of y, the highest derivative's first. Or the equation as it is written:
        `sp.Eq(y(t).diff(t) + 2 * y(t), x(t))`, where y and x are each a `sp.Function`. Its right side may be a formula
        in `t` in place of x.
    x : sympy.Expr or number, optional
        The input x(t), in `t` (seconds), as for `laplace_transform`. It is zero before t = 0, so 1 is the unit step,
        and its derivative is an impulse.
    b : sequence, optional
        The M + 1 coefficients of x, the highest derivative's first. An equation holds its own.
    initial : sequence or dict, optional
        y(0⁻), y'(0⁻) and so on, N values in all, lowest derivative first. The default is rest. The keys of a dict
        are `y(0)`, `y(t).diff(t).subs(t, 0)` and so on, and these too mean 0⁻, before the input acts.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    Response or Working
        The fields `total`, `zero_input` and `zero_state` are each an expression in t, as from `inverse_laplace`.

    Examples
    --------
    >>> from dsplab.symbolic import solve_ode
    >>> y = solve_ode([1, 2], 6, initial=[1])
    >>> y.total
    (3 - 2*exp(-2*t))*Heaviside(t)
    >>> y.zero_input, y.zero_state
    (exp(-2*t)*Heaviside(t), (3 - 3*exp(-2*t))*Heaviside(t))
    """
    output = "y"
    if isinstance(a, bool | sp.logic.boolalg.BooleanAtom):
        raise TypeError("write an equation as sp.Eq(left, right); == only compares its sides")
    if is_equation(a):
        if as_constants(b, "b", MAX_ORDER, "ts") != (1,):
            raise ValueError("an equation holds the coefficients of its input; leave b out")
        a, b, x, output = read_equation(a, adopt(x, "x", t))
    if isinstance(initial, Mapping):
        initial = initial_values(initial, output)
    a, b, x = as_constants(a, "a", MAX_ORDER, "ts"), as_constants(b, "b", MAX_ORDER, "ts"), adopt(x, "x", t)
    check_is_in(x, t, "x")
    steps = wants_steps(steps, t)
    if not a or not b:
        raise ValueError("a and b each need at least one coefficient; the equation y' + 2y = x has a=[1, 2] and b=[1]")
    if a[0].is_zero:
        raise ValueError("a[0] multiplies the highest derivative and must not be zero; leave it out")
    order = len(a) - 1
    initial = (sp.S.Zero,) * order if initial is None else as_constants(initial, "initial", MAX_ORDER, "ts")
    if len(initial) != order:
        raise ValueError(f"an equation of order {order} needs {order} initial values, y(0-) first, not {len(initial)}")

    # Derivative k transforms to s^k Y(s), less this.
    starts = [written_out(initial[:k], s) for k in range(order + 1)]
    stored = sp.Add(*(sp.expand_mul(c * start) for c, start in zip(reversed(a), starts, strict=True)))
    X, A, B = Transformation(x).F, written_out(a, s), written_out(b, s)
    free, forced = Inversion(stored / A, "Y(s)"), Inversion(B * X / A, "Y(s)")
    whole = forced if stored == 0 else free if X == 0 else Inversion(stored / A + B * X / A, "Y(s)")
    response = Response(whole.signal, free.signal, forced.signal)
    if not steps:
        return response

    working = _transform_steps(a, b, X, starts, stored)
    if stored == 0 or X == 0:
        return Working([*working, *whole.steps("Y")], response)
    parts = equation("y(t)", r"y_{\mathrm{zi}}(t) + y_{\mathrm{zs}}(t)", whole.latex())
    last = step("The total response is the sum of the two.", parts)
    return Working([*working, *free.steps(r"Y_{\mathrm{zi}}"), *forced.steps(r"Y_{\mathrm{zs}}"), last], response)


def _transform_steps(a: Polynomial, b: Polynomial, X: sp.Expr, starts: list[sp.Expr], stored: sp.Expr) -> list[Step]:
    def tex(expression: sp.Expr) -> str:
        return written(expression, _DIGITS)

    def side(coefficients: Polynomial, letter: str) -> str:
        terms = zip(reversed(range(len(coefficients))), coefficients, strict=True)
        return total(scaled(c, f"{letter}{primes(k)}(t)", _DIGITS) for k, c in terms if not c.is_zero)

    def times(polynomial: sp.Expr, name: str) -> str:
        return scaled(polynomial, name, _DIGITS, r" \, ")

    A, B = written_out(a, s), written_out(b, s)
    derivatives = [
        f"y{primes(k)}(t){PAIR}{times(s**k, 'Y(s)')}" + ("" if start == 0 else f" - {bracket(tex(start))}")
        for k, start in enumerate(starts)
        if k
    ]
    free, forced = over(tex(stored), tex(A)), over(times(B, "X(s)"), tex(A))
    right = total([*([tex(stored)] if stored != 0 else []), *([times(B, "X(s)")] if X != 0 else [])])
    if stored != 0 and X != 0:
        text = "The initial values give the zero-input part, and the input gives the zero-state part."
        parts = [equation(r"Y_{\mathrm{zi}}(s)", free), equation(r"Y_{\mathrm{zs}}(s)", forced)]
    elif X != 0:
        text, parts = (
            "The initial values add nothing, so all of it is the zero-state response.",
            [equation("Y(s)", forced)],
        )
    else:
        text, parts = "There is no input, so all of it is the zero-input response.", [equation("Y(s)", free)]
    return [
        step(
            "The equation, and the transform of its input.",
            f"{side(a, 'y')} = {side(b, 'x')}",
            equation("X(s)", tex(X)),
        ),
        *([step("Transform each derivative, with the values at $t = 0^-$.", *derivatives)] if derivatives else []),
        step("Put those in, and keep the terms with $Y(s)$ on the left.", f"{times(A, 'Y(s)')} = {right}"),
        step(f"Divide. {text}", *parts),
    ]
