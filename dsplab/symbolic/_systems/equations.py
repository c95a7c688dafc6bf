"""The transfer function of a difference or differential equation, as it is written."""

import sympy as sp
from sympy.core.function import AppliedUndef

from dsplab.symbolic._algebra.floats import without_floats
from dsplab.symbolic._algebra.symbols import s, z
from dsplab.symbolic._systems.sums import written_out

_HIGHEST_SHIFT = 2000


def of_equation(equation: sp.Basic, output: object) -> tuple[sp.Expr, sp.Symbol]:
    """Output over input at rest, and whether that is in s or in z."""
    zero = equation.lhs - equation.rhs if isinstance(equation, sp.Equality) else equation
    zero = zero.replace(lambda part: isinstance(part, sp.Derivative), lambda part: part.doit(deep=False))
    zero = zero.replace(lambda part: isinstance(part, sp.Sum), written_out)
    exact, rounded = without_floats(zero)
    zero = zero if rounded else exact
    terms = _signal_terms(zero)
    names = sorted({_name(_signal(term)) for term in terms})
    output_name = _output_name(names, output)
    time = _time(terms)
    variable = s if time.name == "t" else z

    marks = {term: sp.Dummy() for term in terms}
    marked = zero.xreplace(marks)
    sides = dict.fromkeys(names, sp.S.Zero)
    for term, mark in marks.items():
        weight = marked.diff(mark)
        if weight.has(*marks.values()):
            raise ValueError(f"the equation is not linear in {term}, so it has no transfer function")
        if any(symbol.name in (time.name, "s", "z") for symbol in weight.free_symbols):
            raise ValueError(f"{term} is multiplied by {weight}; a transfer function needs constant coefficients")
        sides[_name(_signal(term))] += weight * (_in_s(term, time) if variable == s else _in_z(term, time))
    if (rest := sp.expand(marked.xreplace(dict.fromkeys(marks.values(), 0)))) != 0:
        raise ValueError(
            f"the term {rest} holds neither signal, so output over input is not one function; "
            "write the input as an unknown, such as x"
        )
    bottom = sides.pop(output_name)
    return _normalized(-sides.popitem()[1], bottom, variable), variable


def _signal_terms(expression: sp.Basic) -> list[sp.Expr]:
    """Each signal as it occurs: shifted, differentiated or integrated."""
    if not expression.has(AppliedUndef, sp.Indexed):
        return []
    if isinstance(expression, AppliedUndef | sp.Indexed | sp.Derivative | sp.Integral | sp.Subs):
        return [expression]
    return list(dict.fromkeys(term for part in expression.args for term in _signal_terms(part)))


def _signal(term: sp.Expr) -> sp.Expr:
    return next(sp.ordered(term.atoms(AppliedUndef, sp.Indexed)))


def _name(signal: sp.Basic) -> str:
    return str(signal.base if isinstance(signal, sp.Indexed) else getattr(signal, "name", signal))


def _argument(signal: sp.Expr) -> sp.Expr:
    arguments = signal.indices if isinstance(signal, sp.Indexed) else signal.args
    if len(arguments) != 1:
        raise ValueError(f"a signal has one argument, n or t, and {signal} has {len(arguments)}")
    return arguments[0]


def _output_name(names: list[str], output: object) -> str:
    if len(names) != 2:
        raise ValueError(
            f"the equation must hold two unknown signals, an input and an output, and it holds {len(names)}"
            f"{': ' if names else ''}{', '.join(names)}. Make them with x, y = sp.symbols('x y', cls=sp.Function)"
        )
    name = "y" if output is None else _name(output)
    if name not in names:
        raise ValueError(f'say which signal is the output: output="{names[0]}" or output="{names[1]}"')
    return name


def _time(terms: list[sp.Expr]) -> sp.Symbol:
    symbols = set().union(*(term.free_symbols for term in terms))
    times = [symbol for symbol in symbols if symbol.is_Symbol and symbol.name in ("n", "t")]
    if len(times) != 1:
        raise ValueError(
            "the signals must all be in n, for a difference equation, or all in t, for a differential one; "
            "take the symbol from dsplab.symbolic"
        )
    return times[0]


def _shift(signal: sp.Expr, time: sp.Symbol) -> sp.Expr:
    shift = sp.expand(_argument(signal) - time)
    if shift.has(time):
        raise ValueError(f"{signal} is not a plain shift in {time}, so the system is not time-invariant")
    return shift


def _in_z(term: sp.Expr, n: sp.Symbol) -> sp.Expr:
    if not isinstance(term, AppliedUndef | sp.Indexed):
        raise ValueError(f"a difference equation holds only shifted signals, such as y(n - 1), and not {term}")
    shift = _shift(term, n)
    if shift.is_number and not (shift.is_Integer and abs(shift) <= _HIGHEST_SHIFT):
        raise ValueError(f"{term} must be shifted by a whole number of samples, {_HIGHEST_SHIFT:,} at most")
    return z**shift


def _in_s(term: sp.Expr, t: sp.Symbol) -> sp.Expr:
    if isinstance(term, AppliedUndef | sp.Indexed):
        return sp.exp(s * _shift(term, t))
    if isinstance(term, sp.Derivative) and set(term.variables) == {t}:
        return s**term.derivative_count * _in_s(term.expr, t)
    if isinstance(term, sp.Subs) and isinstance(term.expr, sp.Derivative):  # SymPy's derivative of a delayed signal
        return s**term.expr.derivative_count * _in_s(term.expr.expr.subs(term.variables[0], term.point[0]), t)
    if isinstance(term, sp.Integral) and len(term.limits) == 1:
        dummy, *ends = term.limits[0]
        weight, signal = term.function.as_independent(dummy, as_Add=False)
        if ends in ([0, t], [-sp.oo, t]) or (not ends and dummy == t):
            return weight * _in_s(signal, dummy) / s if not weight.has(t) else _unknown(term)
    return _unknown(term)


def _unknown(term: sp.Expr) -> sp.Expr:
    raise ValueError(f"{term} is not a derivative, a delay or a running integral of one signal; write it as those")


def _normalized(top: sp.Expr, bottom: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """With no power of 1/s, or with the newest output at z⁰; and with a plus sign on the first term below."""
    if bottom == 0:
        raise ValueError("the output cancels out of the equation")
    powers = [term.as_coeff_exponent(variable)[1] for term in sp.Add.make_args(bottom)]
    powers = [power for power in powers if power.is_Integer] or [sp.S.Zero]
    scale = variable ** -(max(powers) if variable == z else min(*powers, 0))
    if bottom.coeff(variable, max(powers)).could_extract_minus_sign():
        scale = -scale
    top, bottom = (sp.Add(*(term * scale for term in sp.Add.make_args(side))) for side in (top, bottom))
    return sp.Mul(top, 1 / bottom)
