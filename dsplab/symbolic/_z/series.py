"""Transforms that are no ratio of polynomials, inverted by a known power series: logarithms and exponentials."""

from typing import NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.complex_form import roots_of
from dsplab.symbolic._algebra.symbols import n, z
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import PAIR, equation, written
from dsplab.symbolic._z.regions import Ring, is_inside

_TOLERANCE = 1e-13


class Series(NamedTuple):
    """A sequence as formulas, each with the condition on n under which it counts, and how they were found."""

    cases: list[tuple[sp.Expr, sp.Basic]]
    steps: list[Step]

    def signal(self) -> sp.Expr:
        """Not with steps: 1/n times u[n - 1] has no value at n = 0."""
        return sp.Add(*(sp.Piecewise((value, condition), (0, True)) for value, condition in self.cases))


def series_of(function: sp.Expr, asked: Ring) -> Series:
    if isinstance(function, sp.exp):
        return _exponential(function)
    if isinstance(function, sp.log) and function.args[0].is_rational_function(z):
        return _logarithm(function, asked)
    raise _no_series(function)


def _no_series(function: sp.Expr) -> ValueError:
    return ValueError(
        f"X must be a ratio of polynomials in z, with whole powers, but it holds {function}; "
        "the only other transforms in the table are exp(a/z), exp(a*z) and logarithms such as log(1 + a/z)"
    )


def _exponential(function: sp.exp) -> Series:
    constant, varying = sp.expand(function.args[0]).as_independent(z, as_Add=True)
    a, power = sp.factor_terms(varying).as_coeff_exponent(z)
    if a.has(z) or power not in (1, -1):
        raise _no_series(function)
    index, k = -power * n, sp.Symbol("k", integer=True)
    series = sp.exp(constant) * sp.Sum(a**k / sp.factorial(k) * z ** (power * k), (k, 0, sp.oo))
    value = sp.exp(constant) * a**index / sp.factorial(index)
    region = "|z| > 0" if power < 0 else r"|z| < \infty"
    working = step(
        rf"Put $w = {written(varying)}$ into the series $e^w = \sum_k w^k/k!$, which converges for ${region}$. "
        "The coefficient of $z^{-n}$ is the sample at $n$.",
        equation(written(function), written(series)),
        written(function) + PAIR + written(value * sp.Heaviside(index, 1)),
    )
    return Series([(value, index >= 0)], [working])


def _logarithm(function: sp.log, asked: Ring) -> Series:
    """The argument is a gain times factors 1 - p/z for the roots within the ring, and 1 - z/p for those beyond."""
    gain = sp.S.One
    weights: dict[sp.Expr, int] = {}
    for side, sign in zip(sp.together(function.args[0]).as_numer_denom(), (1, -1), strict=True):
        leading, roots = roots_of(side, z) if side.has(z) else (side, {})
        gain *= leading**sign
        weights |= {root: sign * count for root, count in roots.items()}
    leftover = weights.pop(sp.S.Zero, 0)
    terms, cases, lines = [], [], []
    for root, weight in weights.items():
        if is_inside(abs(root), asked, _TOLERANCE):
            leftover += weight
            term, value, start, side = sp.log(1 - root / z), -(root**n) / n, n - 1, ">"
        else:
            gain *= (-root) ** weight
            term, value, start, side = sp.log(1 - z / root), root**n / n, -n - 1, "<"
        terms.append(weight * term)
        cases.append((weight * value, (n >= 1) if side == ">" else (n <= -1)))
        lines.append(
            rf"{written(term)}{PAIR}{written(value * sp.Heaviside(start, 1))}, \qquad |z| {side} {written(abs(root))}"
        )
    if leftover:
        raise ValueError(
            f"{function} has no power series in that region, since it changes on a trip around the origin; "
            'log(1 + a/z) needs roc="causal", and log(1 + a*z) needs roc="anticausal"'
        )
    constant = sp.log(sp.cancel(gain))
    if constant != 0:
        cases.append((constant, sp.Eq(n, 0)))
    split = sp.Add(constant, *terms)
    splitting = step("The logarithm of a product is a sum.", equation(written(function), written(split)))
    look_up = step(
        r"Use the series $\log(1 - w) = -\sum_{k \ge 1} w^k/k$, which converges for $|w| < 1$. "
        "The coefficient of $z^{-n}$ is the sample at $n$.",
        *lines,
    )
    return Series(cases, [look_up] if split == function else [splitting, look_up])
