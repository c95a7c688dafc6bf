"""A student's denominator, as a polynomial whose arithmetic is exact."""

import math
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from dsplab.symbolic._algebra.floats import as_stored, without_floats
from dsplab.symbolic._algebra.forms import factors_of, is_filter
from dsplab.symbolic._algebra.symbols import as_expression, own_symbol

HIGHEST_DEGREE = 40
HIGHEST_DEGREE_UNLESS_RATIONAL = 8  # with a gain, a radical or π, each division makes the formulas longer
HIGHEST_POWER_OF_GAIN = 2
_LARGEST_FIELD = 12  # the degree of the number field; three unrelated square roots make 8
_MOST_BITS = 1500  # more than any float needs
FOR_A_SUM = (
    "for a characteristic equation, give sympy.Eq(1 + K*G, 0), "
    "and for a system H that is a sum of fractions, sympy.denom(sympy.cancel(H))"
)
_DECIMALS = "write the coefficients as decimals, as sympy.N(denominator) does"


def is_coefficient_list(value: Any) -> bool:
    return isinstance(value, list | tuple | np.ndarray | np.poly1d)


def of_system(given: Any, variable: sp.Symbol) -> Any:
    """The denominator of a whole system, as it is written. A flat list or a polynomial is a denominator already."""
    if isinstance(given, sp.Equality):
        return _characteristic(given, variable)
    if isinstance(given, sp.Expr):
        return _below_the_line(given, variable)
    if not is_filter(given) or (is_coefficient_list(given) and not any(map(is_coefficient_list, given))):
        return given
    bottoms = factors_of(given, variable)[1]
    in_delays = [bottom for bottom in bottoms if not bottom.is_polynomial(variable)]
    if any(bottom.as_independent(variable, as_Add=True)[0] == 0 for bottom in in_delays):
        raise ValueError("a[0] multiplies y[n] and must not be zero; leave out the leading zeros")
    return sp.Mul(*bottoms)


def _characteristic(equation: sp.Equality, variable: sp.Symbol) -> sp.Expr:
    """The polynomial that has the roots of an equation such as 1 + K G(s) = 0."""
    if equation.has(AppliedUndef, sp.Indexed):
        raise ValueError("this equation is of signals; test transfer_function(equation) in its place")
    zero, own = equation.lhs - equation.rhs, own_symbol(equation, variable)
    if not zero.is_rational_function(own):
        raise ValueError(f"a characteristic equation must be made of polynomials in {variable}, with no delay")
    if zero.is_polynomial(own):
        return zero
    if any(_degree_at_most(zero, symbol) > 2 * HIGHEST_DEGREE for symbol in zero.free_symbols):
        raise ValueError(f"the highest degree allowed is {HIGHEST_DEGREE}")
    return sp.numer(sp.cancel(without_floats(zero)[0]))


def _below_the_line(H: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Of one fraction. A sum such as 1 + K G(s) is left to be refused, since its zeros may be what is meant."""
    own = own_symbol(H, variable)
    top, bottom = sp.fraction(H)
    is_delay = variable.name == "z" and not bottom.as_independent(own, as_Add=False)[1].has(sp.Add)
    if not bottom.has(own) or is_delay or not H.is_rational_function(own):
        return H
    if top.is_polynomial(own) and bottom.is_polynomial(own):
        return bottom
    if variable.name == "z" and all(side.subs(own, 1 / own).is_polynomial(own) for side in (top, bottom)):
        return bottom
    return sp.denom(sp.together(H))


def from_list(coefficients: Any, variable: sp.Symbol) -> sp.Expr:
    flat = np.asarray(coefficients, dtype=None if isinstance(coefficients, np.ndarray) else object)
    if flat.ndim != 1 or flat.size == 0 or any(map(is_coefficient_list, flat)):
        raise ValueError("the coefficients must be one flat list, highest power first")
    if flat.size > HIGHEST_DEGREE + 1:
        raise ValueError(f"there are {flat.size} coefficients, and the highest degree allowed is {HIGHEST_DEGREE}")
    values = [as_expression(value, "each coefficient") for value in flat]
    if any(symbol.name == variable.name for value in values for symbol in value.free_symbols):
        raise ValueError(f"a coefficient holds {variable}; give either the polynomial itself or its coefficients")
    return sp.Add(*(value * variable**power for power, value in enumerate(reversed(values))))


def is_computed(expression: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether the policy of `_core.stability` takes the floats bit for bit. Beside a gain, each is read on its own."""
    return expression.free_symbols <= {variable} and without_floats(expression)[1]


def _degree_at_most(expression: sp.Expr, symbol: sp.Expr) -> int:
    """Found without expanding, which could take forever."""
    if expression == symbol:
        return 1
    if expression.is_Pow and expression.exp.is_Integer:
        return abs(int(expression.exp)) * _degree_at_most(expression.base, symbol)
    degrees = [_degree_at_most(part, symbol) for part in expression.args]
    return sum(degrees) if expression.is_Mul else max(degrees, default=0)


def _irrationals(number: sp.Expr) -> set[sp.Expr]:
    if number.is_Add or number.is_Mul:
        return set().union(*map(_irrationals, number.args))
    if number.is_Pow and number.exp.is_Integer:
        return _irrationals(number.base)
    return set() if number.is_Rational or number.is_Symbol else {number}


def _generators(number: sp.Expr) -> set[tuple[sp.Expr, float]]:
    """Numbers from which `number` can be built, each with a bound on its degree."""
    if number.is_Pow and number.exp.is_Rational:
        if number.base.is_Integer and number.base < 10**12:
            return {(prime, number.exp.q) for prime in sp.primefactors(number.base)}
        return {(number.base, number.exp.q)}.union(*map(_generators, _irrationals(number.base)))
    if isinstance(number, sp.sin | sp.cos) and (turns := number.args[0] / sp.pi).is_Rational and turns.q < 100:
        return {(sp.cos(sp.pi / turns.q, evaluate=False), int(sp.totient(2 * turns.q)))}
    return {(number, math.inf)}


def _in_number_field(coefficients: list[sp.Expr], variable: sp.Symbol) -> sp.Poly:
    """Rationals, radicals and π: in these, whether a remainder is zero can be decided."""
    irrationals = set().union(*map(_irrationals, coefficients))
    radicals = sorted(irrationals - {sp.pi}, key=sp.default_sort_key)
    if math.prod(degree for _, degree in set().union(*map(_generators, radicals))) > _LARGEST_FIELD:
        names = ", ".join(map(str, radicals[:3])) + (", …" if len(radicals) > 3 else "")
        raise ValueError(f"the test cannot compute exactly with {names}; {_DECIMALS}")
    field, values = sp.construct_domain(radicals, extension=True) if radicals else (sp.QQ, [])
    known = dict(zip(radicals, values, strict=True))
    if sp.pi in irrationals:
        if radicals and len(coefficients) > 5:
            raise ValueError(f"with both π and a radical, the highest degree allowed is 4; {_DECIMALS}")
        field = field.frac_field(sp.pi)
        known = {number: field.field.ground_new(value) for number, value in known.items()} | {sp.pi: field.gens[0]}

    def convert(number: sp.Expr) -> Any:
        if number in known:
            return known[number]
        if number.is_Pow:
            power = convert(number.base) ** abs(int(number.exp))
            return power if number.exp > 0 else field.one / power
        if number.is_Add:
            return sum(map(convert, number.args), field.zero)
        return math.prod(map(convert, number.args), start=field.one) if number.is_Mul else field.from_sympy(number)

    return sp.Poly.from_list([convert(number) for number in coefficients], variable, domain=field)


def _with_gain(coefficients: list[sp.Expr], variable: sp.Symbol, gain: sp.Symbol) -> sp.Poly:
    if not all(value.is_rational_function(gain) for value in coefficients):
        raise ValueError(f"each coefficient must be a polynomial in {gain}, or a ratio of two")
    if any(map(_irrationals, coefficients)):
        raise ValueError(f"beside the symbol {gain}, the numbers must be rational; {_DECIMALS}")
    field = sp.QQ.frac_field(gain)
    polynomial = sp.Poly.from_list([field.from_sympy(value) for value in coefficients], variable, domain=field)
    cleared = polynomial.clear_denoms()[1].rep.to_list()
    if max(value.numer.degree() for value in cleared) > max(HIGHEST_POWER_OF_GAIN, 16 // len(coefficients)):
        raise ValueError(f"the powers of {gain} are too high for a polynomial of this degree; give {gain} a value")
    return polynomial


def exact_polynomial(expression: sp.Expr, variable: sp.Symbol) -> tuple[sp.Poly, sp.Symbol | None]:
    """The polynomial over a field, and the one other symbol that it holds, if any."""
    others = sorted(expression.free_symbols - {variable}, key=str)
    if others and not expression.has(variable):
        raise ValueError(f"the denominator must be a polynomial in {variable}, but it holds only {others[0]}")
    if len(others) > 1:
        raise ValueError(f"one symbolic gain is allowed, but there are {', '.join(map(str, others))}; give numbers")
    if expression.has(sp.oo, -sp.oo):
        raise ValueError("the coefficients must be finite")
    if not expression.is_polynomial(variable):
        raise ValueError(f"the denominator must be a polynomial in {variable}; {FOR_A_SUM}")
    if any(_degree_at_most(expression, symbol) > HIGHEST_DEGREE for symbol in (variable, sp.pi, *others)):
        raise ValueError(f"the highest degree allowed is {HIGHEST_DEGREE}")
    expression = as_stored(expression) if is_computed(expression, variable) else without_floats(expression)[0]
    if any(max(abs(number.p), number.q).bit_length() > _MOST_BITS for number in expression.atoms(sp.Rational)):
        raise ValueError("a coefficient has too many digits; rescale the variable, or round the coefficients")
    symbolic = sp.Poly(expression, variable, domain=sp.EXRAW)
    coefficients = [sp.expand(value) for value in symbolic.all_coeffs()]
    if any(value.has(sp.I) or (value.is_number and value.is_real is False) for value in coefficients):
        raise ValueError("the coefficients must be real, as a real system's are; is a complex pole's partner missing?")
    gain = others[0] if others and any(value.has(others[0]) for value in coefficients) else None
    if len(coefficients) > HIGHEST_DEGREE_UNLESS_RATIONAL + 1 and not all(value.is_Rational for value in coefficients):
        remedy = _DECIMALS if gain is None else f"give {gain} a value"
        raise ValueError(f"past degree {HIGHEST_DEGREE_UNLESS_RATIONAL} the coefficients must be rational; {remedy}")
    polynomial = _in_number_field(coefficients, variable) if gain is None else _with_gain(coefficients, variable, gain)
    if polynomial.is_zero:
        raise ValueError("the denominator is zero")
    return polynomial, gain
