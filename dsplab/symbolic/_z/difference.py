"""Linear difference equations with constant coefficients, solved by the one-sided z-transform."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.coefficients import expanded
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.rational import MAX_ORDER
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, as_constants, n, z
from dsplab.symbolic._signals.sequence_pieces import MAX_DELAY
from dsplab.symbolic._steps.response import SequenceResponse
from dsplab.symbolic._steps.sequences import delay_latex, index_latex, product_latex, taps_latex, with_dots
from dsplab.symbolic._steps.working import Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import PAIR, bracket, equation, over, total, written
from dsplab.symbolic._z.inverse import Inversion
from dsplab.symbolic._z.sequence import as_sequence
from dsplab.symbolic._z.transform import Transformation

_DIGITS = 8
Taps = dict[int, sp.Expr]  # the coefficient of each z^-k


def solve_difference(
    a: NumbersLike,
    x: ExprLike | NumbersLike = 0,
    *,
    b: NumbersLike = (1,),
    initial: NumbersLike | None = None,
    steps: bool = False,
) -> SequenceResponse | Working:
    """Solves a[0] y[n] + ... + a[P] y[n-P] = b[0] x[n] + ... + b[M] x[n-M] for n >= 0, with the signs of `lfilter`.

    The order P and that of the input's transform may add up to 20.

    Parameters
    ----------
    a : sequence
        The P + 1 coefficients of y[n] to y[n-P].
    x : sympy.Expr, number or sequence, optional
        The input x[n]: an expression in `n` or a list of samples, as for `z_transform`. It is zero before n = 0, so 1
        is the unit step, and [1] the unit sample.
    b : sequence, optional
        The M + 1 coefficients of x[n] to x[n-M].
    initial : sequence, optional
        y[-1], y[-2] and so on, P values in all, the latest first as for `lfiltic`. The default is rest.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    SequenceResponse or Working
        The fields `total`, `zero_input` and `zero_state` are each an expression in n, as from `inverse_z`. They hold
        from n = 0 on, and are zero before.

    Examples
    --------
    >>> from dsplab.symbolic import solve_difference
    >>> y = solve_difference([1, -2], 1, initial=[3])
    >>> y.total
    (8*2**n - 1)*Heaviside(n, 1)
    >>> y.zero_input, y.zero_state
    (6*2**n*Heaviside(n, 1), (2*2**n - 1)*Heaviside(n, 1))
    """
    return _solved(_taps(a, "a", MAX_ORDER), x, _taps(b, "b", MAX_DELAY), initial, wants_steps(steps, n))


def _solved(a: Taps, x: Any, b: Taps, initial: NumbersLike | None, steps: bool) -> SequenceResponse | Working:
    if not a or not b:
        raise ValueError("a and b each need a coefficient; y[n] = 0.5 y[n-1] + x[n] has a=[1, -0.5] and b=[1]")
    if a[0].is_zero:
        raise ValueError("a[0] multiplies y[n] and must not be zero; shift the equation until y[n] is its latest term")
    order = len(a) - 1
    past = dict.fromkeys(range(order), sp.S.Zero) if initial is None else _taps(initial, "initial", MAX_ORDER)
    if len(past) != order:
        raise ValueError(f"an equation of order {order} needs {order} initial values, y[-1] first, not {len(past)}")

    # y[n - k] transforms to z^-k Y(z) plus y[-k] + y[-k + 1] z^-1 + ... + y[-1] z^-(k - 1).
    starts = {k: {i: past[k - 1 - i] for i in range(k)} for k in range(1, order + 1)}
    stored = {i: _dot((-a[k], starts[k][i]) for k in range(i + 1, order + 1)) for i in range(order)}
    X = Transformation(as_sequence(x), from_zero=True).result.X
    from_past, from_input = _in_z(stored) / _in_z(a), _in_z(b) * X / _in_z(a)
    free, forced = Inversion(from_past, name="Y(z)"), Inversion(from_input, name="Y(z)")
    has_both = from_past != 0 and from_input != 0
    if not has_both:
        summands = [free if from_input == 0 else forced]
    elif free.is_shifted or forced.is_shifted:  # their terms start at different times, so there is nothing to collect
        summands = [free, forced]
    else:
        summands = [Inversion(from_past + from_input, name="Y(z)")]
    response = SequenceResponse(sp.Add(*(part.signal for part in summands)), free.signal, forced.signal)
    if not steps:
        return response

    working = _transform_steps(a, b, X, starts, stored)
    if not has_both:
        return Working([*working, *summands[0].steps("Y")], response)
    parts = equation(
        "y[n]", r"y_{\mathrm{zi}}[n] + y_{\mathrm{zs}}[n]", total(part.sequence.latex() for part in summands)
    )
    last = step("The total response is the sum of the two.", parts)
    return Working([*working, *free.steps(r"Y_{\mathrm{zi}}"), *forced.steps(r"Y_{\mathrm{zs}}"), last], response)


def _taps(values: Any, name: str, highest: int) -> Taps:
    return dict(enumerate(as_constants(values, name, highest, "nz")))


def _dot(pairs: Iterable[tuple[sp.Expr, sp.Expr]]) -> sp.Expr:
    """The sum of the products, with none of the noise that floats leave where decimals cancel."""
    factors = sp.Tuple(*pairs)
    value = expanded(sp.Add(*(first * second for first, second in without_floats(factors)[0])))
    return as_floats(value, DOUBLE_DIGITS) if factors.has(sp.Float) and value != 0 else value


def _in_z(taps: Taps) -> sp.Expr:
    return sp.Add(*(tap * z**-k for k, tap in taps.items() if not tap.is_zero))


def _transform_steps(a: Taps, b: Taps, X: sp.Expr, starts: dict[int, Taps], stored: Taps) -> list[Step]:
    def side(taps: Taps, letter: str) -> str:
        terms = ((tap, [f"{letter}[{index_latex(k)}]"]) for k, tap in taps.items() if not tap.is_zero)
        return total(product_latex(*term, _DIGITS) for term in terms)

    def times(taps: Taps, name: str) -> str:
        text = taps_latex(taps, _DIGITS)
        return name if text == "1" else rf"{bracket(text)} {name}"

    delayed = [
        f"y[n - {k}]{PAIR}"
        + total([rf"{delay_latex(k)} \, Y(z)", *([taps_latex(start, _DIGITS)] if _in_z(start) != 0 else [])])
        for k, start in starts.items()
        if not a[k].is_zero
    ]
    parts = {"zi": taps_latex(stored, _DIGITS)} if _in_z(stored) != 0 else {}
    parts |= {"zs": times(b, "X(z)")} if X != 0 and _in_z(b) != 0 else {}
    A = taps_latex(a, _DIGITS)
    if len(parts) == 2:
        text = "The initial values give the zero-input part, and the input gives the zero-state part."
        solved = [equation(rf"Y_{{\mathrm{{{kind}}}}}(z)", over(top, A)) for kind, top in parts.items()]
    else:
        text = "The input adds nothing, so all of it is the zero-input response."
        text = "The initial values add nothing, so all of it is the zero-state response." if "zs" in parts else text
        solved = [equation("Y(z)", over(total(parts.values()), A))]
    shifting = "Take one-sided transforms. A delay brings in the values from before $n = 0$, where the input is zero."
    return [
        step(
            "The equation, and the transform of its input.",
            f"{side(a, 'y')} = {side(b, 'x')}",
            equation("X(z)", with_dots(written(X, _DIGITS))),
        ),
        *([step(shifting, *delayed)] if delayed else []),
        step(
            "Put those in, and keep the terms with $Y(z)$ on the left.", f"{times(a, 'Y(z)')} = {total(parts.values())}"
        ),
        step(f"Divide. {text}", *solved),
    ]
