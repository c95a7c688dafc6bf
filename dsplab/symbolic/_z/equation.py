"""A difference equation as it is written, and conditions at any indices, in the terms of the one-sided transform."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from dsplab.symbolic._algebra.coefficients import expanded, tidy
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.rational import MAX_ORDER
from dsplab.symbolic._algebra.symbols import as_constants, n
from dsplab.symbolic._signals.pulses import with_even_edges
from dsplab.symbolic._signals.sequence_pieces import MAX_DELAY
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import equation, written
from dsplab.symbolic._z.sequence import as_sequence

Taps = dict[int, sp.Expr]  # the coefficient of each z^-k

_FARTHEST_CONDITION = 2 * MAX_ORDER


class Equation(NamedTuple):
    """The sum of a[k] y[n-k] is that of b[k] x[n-k]. As written, its newest output was y[n + advance]."""

    a: Taps
    b: Taps
    x: sp.Expr
    advance: int = 0
    output: str = "y"


def read_equation(typed: sp.Basic, x: sp.Expr) -> Equation:
    """The output is y, or the only unknown. `x` is the input's formula, which counts from n = 0."""
    zero = typed.lhs - typed.rhs if isinstance(typed, sp.Equality) else typed
    if any(own.name == "t" for own in zero.free_symbols):
        raise ValueError("the equation is in t; a difference equation is in n, and solve_ode takes a differential one")
    signals = {signal: _name_and_index(signal) for signal in zero.atoms(AppliedUndef, sp.Indexed)}
    names = {name for name, _ in signals.values()}
    output = "y" if "y" in names or len(names) != 1 else min(names)
    if output not in names or len(names) > 2:
        raise ValueError(f"the equation must hold the output y and one input at most, not {', '.join(sorted(names))}")
    marks = {signal: sp.Dummy() for signal in signals}
    zero = zero.xreplace(marks)
    left: Taps = {}
    right: Taps = {}
    for signal, (name, index) in signals.items():
        weight, shift = zero.diff(marks[signal]), index.xreplace(_own_n(index)) - n
        if weight.has(*marks.values()) or _own_n(weight):
            raise ValueError(f"the equation must be linear with constant coefficients, and it is not so in {signal}")
        if not (shift.is_Integer and abs(shift) <= MAX_DELAY):
            raise ValueError(f"{signal} must be at n plus or minus a whole number, up to {MAX_DELAY}")
        side, sign = (left, 1) if name == output else (right, -1)
        side[int(shift)] = side.get(int(shift), sp.S.Zero) + sign * weight
    left = {shift: weight for shift, weight in left.items() if not expanded(weight).is_zero}
    if not left or max(left) - min(left) > MAX_ORDER:
        raise ValueError(f"the output must not cancel out of the equation, whose order may be {MAX_ORDER} at most")
    if x != 0 and not right:
        raise ValueError("x is given, but the equation holds no input for it; write one, such as x(n), or leave x out")
    advance = max(left)
    sign = -1 if left[advance].could_extract_minus_sign() else 1
    a = {k: sign * left.get(advance - k, sp.S.Zero) for k in range(advance - min(left) + 1)}
    b = dict(sorted((advance - shift, sign * weight) for shift, weight in right.items()))
    forcing = as_sequence(-sign * zero.xreplace(dict.fromkeys(marks.values(), sp.S.Zero)))
    if forcing == 0 and min(b, default=0) >= 0:
        return Equation(a, b or {0: sp.S.One}, x, advance, output)
    if not b and advance >= 0:
        return Equation(a, {advance: sp.S.One}, forcing, advance, output)
    drive = _drive(b, x) + _drive({advance: sp.S.One}, forcing)
    return Equation(a, {0: sp.S.One}, drive, advance, output)


def _own_n(expression: sp.Expr) -> dict[sp.Symbol, sp.Symbol]:
    return {own: n for own in expression.free_symbols if own.name == "n"}


def _name_and_index(signal: sp.Expr) -> tuple[str, sp.Expr]:
    name, indices = (str(signal.base), signal.indices) if signal.is_Indexed else (signal.name, signal.args)
    if len(indices) != 1:
        raise ValueError(f"a sequence has one index, and {signal} has {len(indices)}")
    return name, indices[0]


def _drive(b: Taps, x: sp.Expr) -> sp.Expr:
    """The equation's right side as one formula, with an input that is zero before n = 0."""
    switched_on = sp.Piecewise((x, n >= 0), (0, True))
    return sp.Add(*(tap * switched_on.xreplace({n: n - k}) for k, tap in b.items()))


def past_from(conditions: Mapping[Any, Any], given: Equation) -> tuple[Taps, list[Step]]:
    """y[-1], y[-2] and so on, from which the recursion reaches the `conditions`, and the working of that."""
    order = len(given.a) - 1
    values = as_constants(list(conditions.values()), "initial", MAX_ORDER, "nz")
    known = dict(zip((_index(key, given.output, order) for key in conditions), values, strict=True))
    if len(known) != order or len(conditions) != order:
        raise ValueError(f"an equation of order {order} needs {order} values, each at its own n, not {len(conditions)}")
    if all(index < 0 for index in known):
        return {k: known[-1 - k] for k in range(order)}, []

    floats = sp.Tuple(*values, *given.a.values(), *given.b.values(), given.x).has(sp.Float)
    a = {k: without_floats(tap)[0] for k, tap in given.a.items()}
    drive = without_floats(_drive(given.b, with_even_edges(given.x)), with_pi=True)[0]
    halves = [edge for edge in drive.atoms(sp.Heaviside) if edge.args[1] == sp.S.Half]
    drive = drive.xreplace({edge: sp.Heaviside(edge.args[0], 1) for edge in halves})
    names = {index: sp.Symbol(f"y[{index}]") for index in range(-order, max(known) + 1)}
    y, lines = {index: names[index] for index in range(-order, 0)}, []

    def shown(value: sp.Expr) -> sp.Expr:
        return as_floats(value, DOUBLE_DIGITS) if floats and value != 0 else value

    for index in range(max(known) + 1):
        right = drive.subs(n, index)
        y[index] = expanded((right - sp.Add(*(a[k] * y[index - k] for k in range(1, order + 1)))) / a[0])
        left = sp.Add(*(tap * names[index - k] for k, tap in given.a.items()))
        lines.append(rf"n = {index}: \qquad {written(left)} = {written(shown(right))}")
    unknowns = [names[-1 - k] for k in range(order)]
    misses = [y[index] - without_floats(value)[0] for index, value in known.items()]
    matrix, targets = sp.linear_eq_to_matrix(misses, unknowns)
    if tidy(matrix.det(method="berkowitz")).is_zero:
        raise ValueError(f"those values do not fix one solution; give {order} in a row, and end a without a zero")
    past = {k: shown(tidy(value)) for k, value in enumerate(matrix.LUsolve(targets))}
    stated = ", ".join(f"$y[{index}] = {written(value)}$" for index, value in sorted(known.items()))
    found = r", \qquad ".join(equation(f"y[{-1 - k}]", written(value)) for k, value in past.items())
    text = f"The transform needs the values before $n = 0$. Put {stated} into the equation, and solve for them."
    return past, [step(text, *lines, found)]


def _index(key: Any, output: str, order: int) -> int:
    name, index = _name_and_index(key) if isinstance(key, AppliedUndef | sp.Indexed) else (output, key)
    if name != output or isinstance(index, bool) or not hasattr(index, "__index__"):
        raise ValueError(f"the keys of initial are indices or samples, as in {{0: 1}} or {{{output}(0): 1}}, not {key}")
    if not -order <= index <= _FARTHEST_CONDITION:
        raise ValueError(f"a value may be given from n = {-order} to {_FARTHEST_CONDITION}, not at n = {index}")
    return int(index)
