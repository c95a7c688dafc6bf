"""Smooth signals as sums of rational functions times exponentials: the form that the Fourier table covers."""

import math
from collections.abc import Iterable

import sympy as sp

# Each exponent, a polynomial of degree 2 at most, with the rational function that multiplies its exponential.
Terms = dict[sp.Expr, sp.Expr]

MOST_DEGREE = 24
_MOST_TERMS = 256
_MOST_PRODUCTS = 1000
_MOST_MONOMIALS = 300
_MOST_DIGITS = 5000


class OutsideTable(ValueError):
    """The `part` of a signal that is not known. A transform with a shorter table words the message anew."""

    def __init__(self, part: sp.Basic | str) -> None:
        super().__init__(part)
        self.part = part

    def __str__(self) -> str:
        return (
            f"{self.part} is outside the table, which holds polynomials, exponentials, sinusoids, steps and impulses, "
            "and for transforms also Gaussians, sincs and rational functions; integrate it numerically instead"
        )


def _too_large() -> ValueError:
    return ValueError(
        f"the expression is too large when multiplied out; the limits are degree {MOST_DEGREE} and {_MOST_TERMS} terms"
    )


def gather(pairs: Iterable[tuple[sp.Expr, sp.Expr]]) -> Terms:
    """Add up (exponent, coefficient) pairs. Quarter turns, and half turns times an integer, join the coefficient."""
    terms: Terms = {}
    for exponent, coefficient in pairs:
        kept = []
        for part in sp.Add.make_args(sp.expand(exponent)):
            if part.is_number and part.has(sp.log) and abs(part) > _MOST_DIGITS:  # SymPy would write out 2**(10**9)
                raise ValueError("the result holds a power with thousands of digits; use smaller numbers")
            half_turns, count = (part / (sp.I * sp.pi)).as_coeff_Mul()
            if part.has(sp.I) and count.is_integer:
                whole = round(half_turns)
                coefficient *= (-1) ** (count * (whole % 2))
                part = sp.I * sp.pi * count * (half_turns - whole)
                if count == 1 and (2 * half_turns).is_Integer:
                    coefficient, part = coefficient * sp.exp(part), sp.S.Zero
            kept.append(part)
        key = sp.Add(*kept)
        terms[key] = terms.get(key, sp.S.Zero) + coefficient
    return {exponent: coefficient for exponent, coefficient in terms.items() if coefficient != 0}


def combine(*scaled: tuple[sp.Expr, Terms]) -> Terms:
    """The sum of each (scale, terms)."""
    return gather((exponent, scale * value) for scale, terms in scaled for exponent, value in terms.items())


def _product(left: Terms, right: Terms) -> Terms:
    if len(left) * len(right) > _MOST_PRODUCTS:
        raise _too_large()
    terms = gather((p + q, a * b) for p, a in left.items() for q, b in right.items())
    if len(left) > 1 and len(right) > 1:  # or else each power would nest the sums one level deeper
        terms = {exponent: sp.expand_mul(_checked(value)) for exponent, value in terms.items()}
    return terms


def expanded_size(expression: sp.Expr) -> tuple[int, int]:
    """Bounds on the number of monomials and on the degree that multiplying out would give."""
    if expression.is_Add or expression.is_Mul:
        counts, degrees = zip(*map(expanded_size, expression.args), strict=True)
        count, degree = (sum(counts), max(degrees)) if expression.is_Add else (math.prod(counts), sum(degrees))
    elif expression.is_Pow and expression.exp.is_Rational and abs(expression.exp) >= 1:
        (count, degree), power = expanded_size(expression.base), min(int(abs(expression.exp)), 10_000)
        count, degree = math.comb(power + min(count, 10_000) - 1, power), degree * power
    else:
        inner = max((expanded_size(part)[0] for part in expression.args if isinstance(part, sp.Expr)), default=1)
        return (inner if inner > _MOST_MONOMIALS else 1), int(not (expression.is_Rational or expression is sp.I))
    letters = len(expression.atoms(sp.Symbol, sp.NumberSymbol, sp.Function))
    roots = sum(not power.exp.is_Integer for power in expression.atoms(sp.Pow))
    return min(count, 2 * math.comb(degree + letters + roots, letters + roots)), degree


def _checked(expression: sp.Expr) -> sp.Expr:
    count, degree = expanded_size(expression)
    if count > _MOST_MONOMIALS or degree > 4 * MOST_DEGREE:
        raise _too_large()
    return expression


def _degree(rational: sp.Expr, variable: sp.Symbol) -> int:
    if not rational.has(variable) or rational.is_Atom:
        return int(rational == variable)
    if rational.is_Pow:
        return _degree(rational.base, variable) * int(abs(rational.exp))
    degrees = [_degree(part, variable) for part in rational.args]
    return max(degrees) if rational.is_Add else sum(degrees)


def _exponential(whole: sp.Expr, exponent: sp.Expr, variable: sp.Symbol, weights: tuple[sp.Expr, sp.Expr]) -> Terms:
    """The first weight times exp(exponent), plus the second times exp(-exponent)."""
    if not exponent.is_polynomial(variable) or _degree(exponent, variable) > 2:
        raise OutsideTable(whole)
    return gather([(_checked(exponent), weights[0]), (-exponent, weights[1])])


def _read(x: sp.Expr, variable: sp.Symbol) -> Terms:
    half, one, zero = sp.S.Half, sp.S.One, sp.S.Zero
    if isinstance(x, sp.exp):
        return _exponential(x, x.args[0], variable, (one, zero))
    if not x.has(sp.exp) and (not x.has(variable) or x.is_rational_function(variable)):
        return gather([(zero, x)])
    if x.is_Add:
        return combine(*((one, _read(part, variable)) for part in x.args))
    if x.is_Mul or (x.is_Pow and x.exp.is_Integer and x.exp > 0):
        if x.is_Pow and x.exp > MOST_DEGREE:
            raise _too_large()
        factors = [_read(part, variable) for part in x.args] if x.is_Mul else [_read(x.base, variable)] * int(x.exp)
        terms = factors[0]
        for factor in factors[1:]:
            terms = _product(terms, factor)
        return terms
    if not x.has(variable):
        return {zero: x}
    if x.is_Pow and x.exp.is_Integer and len(terms := _read(x.base, variable)) == 1:
        return gather((exponent * x.exp, value**x.exp) for exponent, value in terms.items())
    if x.is_Pow and not x.base.has(variable) and x.base.is_positive:
        return _exponential(x, x.exp * sp.log(x.base), variable, (one, zero))
    if isinstance(x, sp.cos | sp.sin | sp.sinc):
        sine = -sp.I / 2 / (x.args[0] if isinstance(x, sp.sinc) else 1)
        return _exponential(x, sp.I * x.args[0], variable, (half, half) if isinstance(x, sp.cos) else (sine, -sine))
    if isinstance(x, sp.cosh | sp.sinh):
        return _exponential(x, x.args[0], variable, (half, half if isinstance(x, sp.cosh) else -half))
    raise OutsideTable(x)


def terms_of(x: sp.Expr, variable: sp.Symbol) -> Terms:
    """`x`, which has no steps or impulses, in the table's form."""
    if x.has(sp.oo, -sp.oo):
        raise ValueError(f"{x} is not finite; for a signal that never ends, leave out the step that ends it")
    terms = _read(x, variable)
    if len(terms) > _MOST_TERMS or any(_degree(value, variable) > MOST_DEGREE for value in terms.values()):
        raise _too_large()
    return {exponent: _checked(value) for exponent, value in terms.items()}


def powers_of(polynomial: sp.Expr, variable: sp.Symbol, at_least: int = 0) -> list[sp.Expr]:
    """The coefficients of a polynomial, from the constant up."""
    coefficients = [sp.S.Zero] * at_least
    for monomial in sp.Add.make_args(sp.expand(polynomial)):
        coefficient, power = monomial.as_independent(variable, as_Add=False)
        order = 0 if not monomial.has(variable) else int(power.as_base_exp()[1])
        coefficients += [sp.S.Zero] * (order + 1 - len(coefficients))
        coefficients[order] += coefficient
    return coefficients


def is_zero(value: sp.Expr) -> bool:
    """True only if `value` is certainly zero."""
    if value == 0:
        return True
    numerator = value.as_numer_denom()[0]
    if expanded_size(numerator)[0] > 10 * _MOST_MONOMIALS:
        return False
    turns = {part: part.rewrite(sp.cos) for part in numerator.atoms(sp.exp) if (part.args[0] / sp.I).is_real}
    return bool(sp.expand(numerator.xreplace(turns)) == 0)


def without_zeros(terms: Terms, variable: sp.Symbol) -> Terms:
    """Less the terms that cancel, even if their exponents differ by a constant."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for exponent in terms:
        groups.setdefault(exponent - exponent.subs(variable, 0), []).append(exponent)
    return {
        exponent: terms[exponent]
        for group in groups.values()
        if not is_zero(sp.Add(*(terms[member] * sp.exp(member - group[0]) for member in group)))
        for exponent in group
    }


def integral_at(polynomial: sp.Expr, rate: sp.Expr, variable: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """The antiderivative of polynomial · exp(rate · variable), over that exponential, at `place`: by parts."""
    total, order = sp.S.Zero, 1
    polynomial = sp.expand(polynomial)
    sign = -1 if rate.could_extract_minus_sign() else 1  # so that rates of opposite sign share a denominator
    while polynomial != 0:
        total -= (-sign) ** order * sp.expand(polynomial.subs(variable, place)) / (sign * rate) ** order
        polynomial, order = polynomial.diff(variable), order + 1
    return total
