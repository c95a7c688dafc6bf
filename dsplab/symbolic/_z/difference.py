"""Linear difference equations with constant coefficients, solved by the one-sided z-transform."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import sympy as sp

from dsplab.symbolic._algebra.coefficients import expanded
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.rational import MAX_ORDER
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, as_constants, is_equation, n, z
from dsplab.symbolic._signals.sequence_pieces import MAX_DELAY
from dsplab.symbolic._steps.response import SequenceResponse
from dsplab.symbolic._steps.sequences import delay_latex, index_latex, product_latex, taps_latex, with_dots
from dsplab.symbolic._steps.working import Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import PAIR, bracket, equation, over, total, written
from dsplab.symbolic._z.combination import Combination, inverted
from dsplab.symbolic._z.equation import Equation, Taps, past_from, read_equation
from dsplab.symbolic._z.inversion import Inversion
from dsplab.symbolic._z.modes import fingerprint
from dsplab.symbolic._z.sequence import as_sequence
from dsplab.symbolic._z.table import Mode
from dsplab.symbolic._z.transform import Transformation

_DIGITS = 8
ConditionsLike: TypeAlias = NumbersLike | Mapping[int | sp.Expr, ExprLike]  # y[-1], y[-2], ..., or values by index


def solve_difference(
    a: NumbersLike | sp.Basic,
    x: ExprLike | NumbersLike = 0,
    *,
    b: NumbersLike = (1,),
    initial: ConditionsLike | None = None,
    steps: bool = False,
) -> SequenceResponse | Working:
    """Solves a[0] y[n] + ... + a[P] y[n-P] = b[0] x[n] + ... + b[M] x[n-M] for n >= 0, with the signs of `lfilter`.

    The order P and that of the input's transform may add up to 20.

    Parameters
    ----------
    a : sequence or sympy.Eq
        The P + 1 coefficients of y[n] to y[n-P]. Or the equation as it is written, for n >= 0, with delays or advances:
        `sp.Eq(y(n) - y(n - 1) / 2, x(n))`, where y and x are each a `sp.Function` or a `sp.IndexedBase`. Its right side
        may be a formula in `n` in place of x.
    x : sympy.Expr, number or sequence, optional
        The input x[n]: an expression in `n` or a list of samples, as for `z_transform`. It is zero before n = 0, so 1
        is the unit step, and [1] the unit sample.
    b : sequence, optional
        The M + 1 coefficients of x[n] to x[n-M]. An equation holds its own.
    initial : sequence or dict, optional
        y[-1], y[-2] and so on, P values in all, the latest first as for `lfiltic`. Or P values by their indices, as
        in `{0: 1, 1: 3}` or `{y(0): 1, y(1): 3}`. The default is rest.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    SequenceResponse or Working
        The fields `total`, `zero_input` and `zero_state` are each an expression in n, as from `inverse_z`. So are
        `natural`, the terms of the total that solve the equation with no input, and `forced`, the rest. They hold from
        n = 0 on, and are zero before. The zero-state part is the response from rest, wherever the values were given.

    Examples
    --------
    >>> from dsplab.symbolic import solve_difference
    >>> y = solve_difference([1, -2], 1, initial=[3])
    >>> y.total
    (8*2**n - 1)*Heaviside(n, 1)
    >>> y.zero_input, y.zero_state
    (6*2**n*Heaviside(n, 1), (2*2**n - 1)*Heaviside(n, 1))
    >>> import sympy as sp
    >>> from dsplab.symbolic import n
    >>> y = sp.Function("y")
    >>> solved = solve_difference(sp.Eq(y(n + 1), 2 * y(n) + 3**n), initial={0: 5})
    >>> solved.natural, solved.forced
    (4*2**n*Heaviside(n, 1), 3**n*Heaviside(n, 1))
    """
    if isinstance(a, bool | sp.logic.boolalg.BooleanAtom):
        raise TypeError("Python's == compares at once and leaves no equation; write sp.Eq(left, right)")
    if isinstance(a, str):
        raise TypeError(
            "a must be a list of numbers or an equation, not text; with x, y = sp.symbols('x y', cls=sp.Function), "
            "write sp.Eq(y(n) - y(n - 1) / 2, x(n))"
        )
    taps = _taps(b, "b", MAX_DELAY)
    if not is_equation(a):
        given = Equation(_taps(a, "a", MAX_ORDER), taps, as_sequence(x))
    elif taps == {0: 1}:
        given = read_equation(a, as_sequence(x))
    else:
        raise ValueError("an equation holds its own right side; leave b out")
    return _solved(given, initial, wants_steps(steps, n))


def _solved(given: Equation, initial: ConditionsLike | None, steps: bool) -> SequenceResponse | Working:
    a, b = given.a, given.b
    if not a or not b:
        raise ValueError("a and b each need a coefficient; y[n] = 0.5 y[n-1] + x[n] has a=[1, -0.5] and b=[1]")
    if a[0].is_zero:
        raise ValueError("a[0] multiplies y[n] and must not be zero; shift the equation until y[n] is its latest term")
    order = len(a) - 1
    finding: list[Step] = []
    if isinstance(initial, Mapping):
        past, finding = past_from(initial, given)
    elif initial is not None and given.advance > 0:
        raise ValueError("with y[n + 1] in the equation, say where the initial values are, as in initial={0: 1, 1: 3}")
    else:
        past = dict.fromkeys(range(order), sp.S.Zero) if initial is None else _taps(initial, "initial", MAX_ORDER)
    if len(past) != order:
        raise ValueError(f"an equation of order {order} needs {order} initial values, y[-1] first, not {len(past)}")

    # y[n - k] transforms to z^-k Y(z) plus y[-k] + y[-k + 1] z^-1 + ... + y[-1] z^-(k - 1).
    starts = {k: {i: past[k - 1 - i] for i in range(k)} for k in range(1, order + 1)}
    stored = {i: _dot((-a[k], starts[k][i]) for k in range(i + 1, order + 1)) for i in range(order)}
    X = Transformation(given.x, from_zero=True).result.X
    from_past, from_input = _in_z(stored) / _in_z(a), _in_z(b) * X / _in_z(a)
    free, forced = Inversion(from_past, name="Y(z)"), inverted(from_input, name="Y(z)")
    has_both = from_past != 0 and from_input != 0
    summands: list[Inversion | Combination]
    if not has_both:
        summands = [free if from_input == 0 else forced]
    elif free.is_shifted or forced.is_shifted:  # their terms start at different times, so there is nothing to collect
        summands = [free, forced]
    else:
        summands = [Inversion(from_past + from_input, name="Y(z)")]
    response = SequenceResponse(sp.Add(*(part.signal for part in summands)), free.signal, forced.signal)
    response.natural, response.forced = (_share(summands, a, is_natural) for is_natural in (True, False))
    if not steps:
        return response

    stated, *working = _transform_steps(a, b, X, starts, stored)
    if given.advance:
        stated = replace(
            stated,
            text=f"Replace $n$ by ${index_latex(given.advance)}$, so that $y[n]$ is the newest term. {stated.text}",
        )
    if has_both:
        parts = equation("y[n]", r"y_{\mathrm{zi}}[n] + y_{\mathrm{zs}}[n]", total(part.latex() for part in summands))
        working += [*free.steps(r"Y_{\mathrm{zi}}"), *forced.steps(r"Y_{\mathrm{zs}}")]
        working.append(step("The total response is the sum of the two.", parts))
    else:
        working += summands[0].steps("Y")
    if response.natural != 0 and response.forced != 0:
        text = "The terms that solve the equation with no input are the natural response. The rest is forced."
        named = {"natural": response.natural, "forced": response.forced}
        lines = (rf"y_{{\mathrm{{{name}}}}}[n] = {with_dots(written(y))}" for name, y in named.items())
        working.append(step(text, *lines))
    return Working([stated, *finding, *working], response)


def _share(summands: list[Inversion | Combination], a: Taps, is_natural: bool) -> sp.Expr:
    """The natural terms of a solution, or the others."""
    terms = []
    for delay, sequence in (pair for summand in summands for pair in summand.sequences):
        tails = tuple(
            tail._replace(modes=tuple(mode for mode in tail.modes if _is_natural(mode, a) == is_natural))
            for tail in sequence.tails
        )
        share = replace(sequence, impulses={} if is_natural else sequence.impulses, tails=tails)
        terms.append(share.signal().xreplace({n: n - delay}))
    return sp.Add(*terms)


def _is_natural(mode: Mode, a: Taps) -> bool:
    """Whether its pole is a root of the characteristic polynomial more often than its power of n."""
    exact, rounded = without_floats(sp.Tuple(*a.values()))
    pole = fingerprint(mode.base * (sp.cos(mode.frequency) + sp.I * sp.sin(mode.frequency)))
    rows = ([fingerprint(tap) * k**power / pole**k for k, tap in enumerate(exact)] for power in range(mode.power + 1))
    return all(abs(sum(row)) <= (1e-12 if rounded else 1e-30) * max(map(abs, row)) for row in rows)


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
