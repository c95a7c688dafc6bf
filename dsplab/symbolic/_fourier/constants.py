"""The constants in a Fourier problem: floats made exact and back, and parameters taken as real."""

from collections.abc import Iterable

import sympy as sp

from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, has_long_numbers, without_floats

_MOST_OPERATIONS = 2000
_LOOKALIKES = {"f", "w", "x", "ω", "Omega", "tau", "τ", "theta", "θ", "time"}


class Constants:
    """Takes a problem's floats as exact and its parameters as real, and gives results back in the user's terms."""

    def __init__(self, expressions: Iterable[sp.Expr], variable: sp.Symbol) -> None:
        whole = sp.Tuple(*expressions)
        if sp.count_ops(whole) > _MOST_OPERATIONS:
            raise ValueError(f"the expression has over {_MOST_OPERATIONS} operations; take its terms one at a time")
        parameters = whole.free_symbols - {variable}
        for symbol in parameters:
            if symbol.name in _LOOKALIKES and symbol in whole[0].free_symbols and not whole[0].has(variable):
                raise ValueError(f"the expression is in {symbol}, but its variable must be named {variable}")
            if symbol.name == "j":
                raise ValueError("j is a plain symbol here, which would be taken as real; define it as j = sp.I")
            if symbol.is_real is False:
                raise ValueError(f"parameters must be real, and {symbol} is not; write a complex one as a + sp.I * b")
        if len({symbol.name for symbol in parameters}) < len(parameters):
            raise ValueError("two different symbols have the same name; define each once, then rebuild the expression")
        self.has_floats = whole.has(sp.Float)
        self.rounded = without_floats(whole, with_pi=True)[1]
        self._real = {symbol: sp.Symbol(symbol.name, real=True) for symbol in parameters if not symbol.is_real}

    def take(self, expression: sp.Expr) -> sp.Expr:
        return without_floats(expression, with_pi=True)[0].xreplace(self._real)

    def give(self, result: sp.Expr, variable: sp.Symbol, digits: int = DOUBLE_DIGITS) -> sp.Expr:
        """With floats if the problem had any, or if roots had to be found numerically."""
        if self.has_floats or has_long_numbers(result):
            result = _with_floats(result, variable, digits)
        return result.xreplace({real: own for own, real in self._real.items()})


def _evaluated(number: sp.Expr, digits: int) -> sp.Expr:
    """A zero in disguise, such as log(4) - 2 log(2), comes out of `evalf` as a float with no correct digit."""
    value = number.evalf(digits)
    return value.xreplace({part: sp.S.Zero for part in value.atoms(sp.Float) if not part.is_comparable})


def _with_floats(expression: sp.Basic, variable: sp.Symbol, digits: int) -> sp.Basic:
    """Unlike `evalf`, this leaves small integers, powers and the order of an impulse alone."""

    def convert(part: sp.Basic) -> sp.Basic:
        return _with_floats(part, variable, digits)

    if isinstance(expression, sp.Expr) and expression.is_number:
        whole = expression.as_coefficient(sp.I) or expression
        return expression if whole.is_Integer and abs(whole) < 10**6 else _evaluated(expression, digits)
    if isinstance(expression, sp.Heaviside | sp.DiracDelta):
        return expression.func(convert(expression.args[0]), *expression.args[1:])
    if isinstance(expression, sp.Piecewise):
        return sp.Piecewise(*((convert(value), condition) for value, condition in expression.args))
    if expression.is_Mul or expression.is_Pow:
        return _product_with_floats(expression, variable, digits)
    return expression.func(*map(convert, expression.args)) if expression.args else expression


def _product_with_floats(product: sp.Expr, variable: sp.Symbol, digits: int) -> sp.Expr:
    """Exact fractions leave numbers of any size in front of a sum. So 2/(1 + 2jω) is shown as 1/(0.5 + jω)."""
    scale, factors, sums = sp.S.One, [], []
    for factor in sp.Mul.make_args(product):
        base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
        if factor.is_number:
            scale *= factor
        elif factor.is_Add:
            sums.append(factor)
        else:
            if power.is_Integer and base.is_Add and base.is_polynomial(variable):
                leading = max(base.args, key=lambda term: sp.degree(term, variable))
                size = abs(leading.as_independent(*base.free_symbols, as_Add=False)[0])
                scale, base = scale * size**power, sp.Add(*(term / size for term in base.args))
            exponent = power if power.is_number else _with_floats(power, variable, digits)
            factors.append(_with_floats(base, variable, digits) ** exponent)
    if sums:
        scale, sums[0] = sp.S.One, sp.Add(*(scale * term for term in sums[0].args))
    return sp.Mul(*(_with_floats(part, variable, digits) for part in (scale, *sums)), *factors)


def refuse_one_sided(symbol: sp.Symbol) -> None:
    """SymPy drops the steps and absolute values of a symbol with a sign before they can be seen."""
    if symbol.is_nonnegative or symbol.is_nonpositive:
        raise ValueError(
            f"{symbol} takes both signs here, but yours is declared to have one, which makes Heaviside({symbol}) a "
            f'constant; use sp.Symbol("{symbol}", real=True)'
        )
