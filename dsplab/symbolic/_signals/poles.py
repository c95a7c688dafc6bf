"""Roots and partial fractions with complex, symbolic coefficients, as a function of ω has."""

import itertools
import math

import sympy as sp
from mpmath.libmp import NoConvergence

from dsplab.symbolic._algebra.signs import sign_of
from dsplab.symbolic._signals.terms import is_zero, powers_of

_MOST_POLES = 16
_MOST_SYMBOLIC_DEGREE = 6
_DIGITS = 20
_CLOSEST = 1e-3  # relative: nearer roots have residues that cancel beyond the digits of a float


def _numerical_roots(factor: sp.Poly) -> list[sp.Expr]:
    """As fractions, so that conjugate pairs stay exact pairs through the algebra that follows."""
    if factor.free_symbols - set(factor.gens):
        raise ValueError(
            f"the roots of {factor.as_expr()} have no simple formula; write it in factors, or give numbers"
        )
    # The search starts near the unit circle, and would take long to reach the poles of a radio filter.
    scale = sp.Integer(2) ** int(sp.log(abs(sp.N(factor.TC() / factor.LC())), 2) / factor.degree())
    try:
        found = sp.Poly(factor.as_expr().subs(factor.gen, scale * factor.gen)).nroots(n=2 * _DIGITS, maxsteps=300)
    except NoConvergence:
        found = []
    if not found or any(abs(a - b) < _CLOSEST * abs(a) for a, b in itertools.combinations(found, 2)):
        raise ValueError(
            f"the roots of {sp.N(factor.monic().as_expr(), 6)} are too close to tell apart; write it in factors"
        )

    def rounded(part: sp.Expr, root: sp.Expr) -> sp.Expr:
        return sp.Rational(str(sp.N(part, _DIGITS))) if abs(part) > abs(root) / 10**30 else sp.S.Zero

    return [scale * (rounded(sp.re(root), root) + sp.I * rounded(sp.im(root), root)) for root in found]


def _simple_roots(factor: sp.Poly) -> list[sp.Expr]:
    if factor.degree() == 1:
        return [-factor.TC() / factor.LC()]
    if factor.degree() == 2:
        a, b, c = factor.all_coeffs()
        discriminant = sp.factor_terms(sp.expand(b**2 - 4 * a * c))
        if discriminant.is_real:
            is_pair = discriminant.is_nonpositive or sign_of(discriminant) < 0
            root = sp.I * sp.sqrt(-discriminant) if is_pair else sp.sqrt(discriminant)
            return [(-b + root) / (2 * a), (-b - root) / (2 * a)]
    if factor.degree() == 4 and factor.length() == 2 and (factor.TC() / factor.LC()).is_nonnegative:
        radius = sp.root(factor.TC() / factor.LC(), 4) / sp.sqrt(2)
        return [radius * (real + imaginary) for real in (1, -1) for imaginary in (sp.I, -sp.I)]
    return _numerical_roots(factor)


def factorize(polynomial: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, dict[sp.Expr, int]]:
    """The leading coefficient, and each root with its multiplicity."""
    leading, roots = sp.S.One, dict[sp.Expr, int]()
    if sp.degree(polynomial, variable) > _MOST_POLES:
        raise ValueError(f"a polynomial whose roots are needed may have degree {_MOST_POLES} at most")
    for given in sp.Mul.make_args(polynomial):
        if not given.has(variable):
            leading *= given
            continue
        base, power = given.as_base_exp()
        coefficients = powers_of(base, variable)
        leading *= coefficients[-1] ** power
        # A polynomial in jω is real in s, where it factors much faster.
        turn = -sp.I if base.has(sp.I) else sp.S.One
        turned = sp.expand(sp.Add(*(value * (turn * variable) ** order for order, value in enumerate(coefficients))))
        if len(coefficients) - 1 > _MOST_SYMBOLIC_DEGREE and len(turned.free_symbols) > 2:
            raise ValueError(f"{base} is too large to factor; write it in factors, or give numbers")
        whole = sp.Poly(turned.as_numer_denom()[0], variable)
        for factor, count in whole.factor_list()[1] if whole.degree() > 1 else [(whole, 1)]:
            for found in _simple_roots(factor):
                root = sp.expand(turn * found)
                root = next((known for known in roots if is_zero(known - root)), root)
                roots[root] = roots.get(root, 0) + count * int(power)
    return leading, roots


def _series_product(left: list[sp.Expr], right: list[sp.Expr]) -> list[sp.Expr]:
    return [sp.Add(*(left[i] * right[order - i] for i in range(order + 1))) for order in range(len(left))]


def _reciprocal(value: sp.Expr) -> sp.Expr:
    """A number gets a real denominator, so that sums of these collapse."""
    value = sp.expand(value)
    mirror = value.subs(sp.I, -sp.I)
    if value.is_number and mirror != value:
        return mirror / sp.expand(value * mirror)
    return sp.signsimp(1 / sp.factor_terms(value))


def partial_fractions(rational: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, list[tuple[sp.Expr, int, sp.Expr]]]:
    """The polynomial part, and (pole, order, weight) for each fraction weight / (variable - pole)^order."""
    if rational.is_polynomial(variable):
        return rational, []
    numerator, denominator = sp.together(rational).as_numer_denom()
    leading, poles = factorize(denominator, variable)
    fractions = []
    for pole, count in poles.items():
        # The Taylor series, about the pole, of all but the pole's own factor.
        series = [sp.expand(numerator.diff(variable, i).subs(variable, pole)) / math.factorial(i) for i in range(count)]
        for other, power in poles.items():
            if other != pole:
                inverse = _reciprocal(pole - other)
                series = _series_product(
                    series, [sp.binomial(-power, i) * inverse ** (power + i) for i in range(count)]
                )
                series = [sp.expand(value) if value.is_number else value for value in series]
        fractions += [(pole, count - i, value / leading) for i, value in enumerate(series) if value != 0]

    top, bottom = powers_of(numerator, variable), powers_of(denominator, variable)
    polynomial = sp.S.Zero
    while len(top) >= len(bottom):
        shift, ratio = len(top) - len(bottom), top.pop() / bottom[-1]
        top[shift:] = [sp.expand(value - ratio * below) for value, below in zip(top[shift:], bottom, strict=False)]
        polynomial += ratio * variable**shift
    return polynomial, fractions
