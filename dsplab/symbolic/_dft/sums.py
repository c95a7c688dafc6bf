"""Sums of samples times roots of unity, in their simplest exact form."""

from collections.abc import Iterable
from fractions import Fraction

import mpmath
import sympy as sp

_DIGITS = 90
_LARGEST_DENOMINATOR = 10**9
_AGREEMENT = 1e-75  # of a sum with a short fraction, which no accident comes near


def rotated_sums(values: list[sp.Expr], sign: int) -> list[sp.Expr]:
    """For each k, the sum of values[m] exp(sign · j2πkm/N)."""
    size = len(values)
    angles = [sign * 2 * sp.pi * m / size for m in range(size)]
    turns = [(sp.cos(angle), sp.sin(angle)) for angle in angles]
    sums = [sp.S.Zero] * size
    with mpmath.workdps(_DIGITS):
        rotations = [mpmath.expjpi(mpmath.mpf(2 * sign * m) / size) for m in range(size)]
        for factor, weights in _by_factor(values).items():
            numbers = {m: mpmath.mpc(*(part._to_mpmath(4 * _DIGITS) for part in pair)) for m, pair in weights.items()}
            scale = sp.Rational(
                1,
                sp.ilcm(
                    1,
                    1,
                    *(
                        term.as_coeff_Mul()[0].q
                        for pair in weights.values()
                        for part in pair
                        for term in sp.Add.make_args(part)
                    ),
                ),
            )
            for k in range(size):
                value = mpmath.fsum(number * rotations[k * m % size] for m, number in numbers.items()) * scale.q
                pairs = [(weights[m], turns[k * m % size]) for m in weights]
                real, imaginary = _recognized(value.real), _recognized(value.imag)
                real = _added(a * c - b * s for (a, b), (c, s) in pairs) if real is None else real * scale
                imaginary = (
                    _added(a * s + b * c for (a, b), (c, s) in pairs) if imaginary is None else imaginary * scale
                )
                sums[k] += factor * (real + sp.I * imaginary)
    return sums


def _added(terms: Iterable[sp.Expr]) -> sp.Expr:
    return sp.Add(*map(sp.expand_mul, terms))


def _is_algebraic(factor: sp.Expr) -> bool:
    """Whether it is a fraction, j, a root, or the cosine or sine of a fraction of a turn."""
    if isinstance(factor, sp.cos | sp.sin):
        return bool((factor.args[0] / sp.pi).is_Rational)
    if factor.is_Pow:
        return bool(factor.exp.is_Rational) and _is_algebraic(factor.base)
    if factor.is_Add or factor.is_Mul:
        return all(map(_is_algebraic, factor.args))
    return bool(factor.is_Rational or factor is sp.I)


def _by_factor(values: list[sp.Expr]) -> dict[sp.Expr, dict[int, tuple[sp.Expr, sp.Expr]]]:
    """For each product of parameters and other constants, the real and imaginary part of its weight in each sample."""
    weights: dict[sp.Expr, dict[int, sp.Expr]] = {}
    for m, value in enumerate(values):
        value = sp.expand(value)
        turns = {
            power: power.rewrite(sp.cos) for power in value.atoms(sp.exp) if (power.exp / (sp.I * sp.pi)).is_Rational
        }
        for term in sp.Add.make_args(sp.expand_mul(value.xreplace(turns))):
            algebraic, others = sp.sift(sp.Mul.make_args(term), _is_algebraic, binary=True)
            own = weights.setdefault(sp.Mul(*others), {})
            own[m] = own.get(m, sp.S.Zero) + sp.Mul(*algebraic)
    return {factor: {m: weight.as_real_imag() for m, weight in own.items()} for factor, own in weights.items()}


def _recognized(value: mpmath.mpf) -> sp.Expr | None:
    """A short fraction or the square root of one, which SymPy does not see that a sum of cosines is."""
    if abs(value) > _LARGEST_DENOMINATOR**2:
        return None
    for power in (1, 2):
        target = value**power
        near = Fraction(int(target * 10**_DIGITS), 10**_DIGITS).limit_denominator(_LARGEST_DENOMINATOR)
        if abs(target - mpmath.mpf(near.numerator) / near.denominator) < _AGREEMENT * (1 + abs(target)) and (
            near or power == 1
        ):
            return sp.Rational(near) if power == 1 else int(mpmath.sign(value)) * sp.sqrt(sp.Rational(near))
    return None
