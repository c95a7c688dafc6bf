"""The Hurwitz test: where a polynomial's roots lie, without finding them."""

from dataclasses import dataclass
from typing import Any, Literal, NoReturn, overload

import sympy as sp

from dsplab.symbolic._algebra.forms import SystemLike
from dsplab.symbolic._algebra.symbols import PolynomialLike, adopt, as_expression, own_symbol, s
from dsplab.symbolic._stability.boundary import within_rounding
from dsplab.symbolic._stability.continued_fraction import Chain, Expansion, leading_sign
from dsplab.symbolic._stability.gain import allowed_values, ranges
from dsplab.symbolic._stability.polynomial import (
    exact_polynomial,
    from_list,
    is_coefficient_list,
    is_computed,
    of_system,
)
from dsplab.symbolic._stability.words import Writer, factored, plain, reason, reason_with_gain
from dsplab.symbolic._steps.working import Working, step, wants_steps


@dataclass(frozen=True, repr=False)
class HurwitzResult:
    """What `hurwitz` found. Its docstring describes the fields."""

    verdict: str
    reason: str
    quotients: tuple[sp.Expr, ...]
    even_factor: sp.Expr | None = None
    even_factor_quotients: tuple[sp.Expr, ...] = ()
    stable_for: sp.Set | None = None
    marginal_for: sp.Set | None = None

    def __repr__(self) -> str:
        rows = {
            "quotients": self.quotients,
            "factor E": () if self.even_factor is None else (self.even_factor,),
            "quotients of E/E′": self.even_factor_quotients,
        }
        lines = [f"{name}: {', '.join(map(plain, row))}" for name, row in rows.items() if row]
        return "\n".join([f"{self.verdict}: {self.reason}", *lines])

    def __bool__(self) -> NoReturn:
        raise TypeError('the result is neither true nor false; ask whether its .verdict == "stable"')


def _written(polynomial: sp.Poly) -> sp.Expr:
    terms = [(factored(c) if c.free_symbols else sp.expand(c), power) for (power,), c in polynomial.terms()]
    return sp.Add(*(coefficient * polynomial.gen**power for coefficient, power in terms))


def _quotients(chain: Chain | None) -> tuple[sp.Expr, ...]:
    return tuple(_written(division.quotient) for division in chain.divisions) if chain else ()


def _verdict_with_gain(stable: sp.Set, marginal: sp.Set, gain: sp.Symbol) -> str:
    if stable.is_empty and marginal.is_empty:
        return "unstable"
    return {stable: "stable", marginal: "marginal"}.get(allowed_values(gain), "conditional")


def hurwitz_in(denominator: Any, variable: sp.Symbol, *, steps: bool = False) -> Any:
    """`hurwitz` for a polynomial in any `variable`, such as the bilinear image of z."""
    is_list = is_coefficient_list(denominator)
    expression = from_list(denominator, variable) if is_list else as_expression(denominator, "the denominator")
    polynomial, gain = exact_polynomial(expression, variable)
    negated = gain is None and leading_sign(polynomial) < 0
    expansion = Expansion(-polynomial if negated else polynomial)
    parts = expansion.parts
    with_factor = gain is not None or parts.is_positive  # after a negative quotient, E cannot save it
    found = (
        _quotients(parts),
        _written(parts.common_factor) if parts.common_factor is not None and parts.ends_early else None,
        _quotients(expansion.factor if with_factor else None),
    )
    if gain is None:
        verdict, words = expansion.verdict, reason(expansion)
        if is_computed(expression, variable):
            verdict, words = within_rounding(polynomial, verdict, words, analog=True)
        result = HurwitzResult(verdict, words, *found)
        conclusion = f"**{result.verdict.capitalize()}:** {result.reason}."
    else:
        stable, marginal = ranges(expansion, gain)
        words = reason_with_gain(stable, marginal, gain)
        result = HurwitzResult(_verdict_with_gain(stable, marginal, gain), words, *found, stable, marginal)
        conclusion = (
            "Stability needs as many positive quotients as the degree. A gain that makes a leading coefficient zero "
            f"changes the divisions, so test it on its own. The polynomial is {words.replace('*', '·')}."
        )
    if not steps:
        return result
    writer = Writer(variable, decimals=expression.has(sp.Float))
    return Working([*writer.steps(expansion, negated=negated, with_factor=with_factor), step(conclusion)], result)


@overload
def hurwitz(denominator: PolynomialLike | SystemLike, steps: Literal[False] = False) -> HurwitzResult: ...
@overload
def hurwitz(denominator: PolynomialLike | SystemLike, steps: Literal[True]) -> Working: ...
def hurwitz(denominator: PolynomialLike | SystemLike, steps: bool = False) -> HurwitzResult | Working:
    """Test where the roots of a real polynomial lie, by the continued fraction of its even and odd parts.

    The arithmetic is exact. A float is read as the decimal that was typed, to 12 digits, and `1 / 3` as a third. If any
    is longer, as in a SciPy design, all are taken bit for bit, and a root within 1e-12 rad of the axis is on it.
    `Spec` decides in the same way. The result has

    - `verdict`: "stable" if every root is in the open left half-plane, "marginal" if some are on the imaginary
      axis instead and those are simple, and otherwise "unstable". The numerator is not looked at, so cancel common
      factors first, and compare the two degrees yourself;
    - `reason`: why, in a sentence;
    - `quotients`: each is αs, unless the test broke off at the last one for not being so;
    - `even_factor` and `even_factor_quotients`: if a remainder is zero early, the monic common factor E of the
      two parts, and the quotients of E/E′. E is odd instead if the origin is a root an odd number of times.

    The coefficients may hold one real symbol, a gain. Then `stable_for` and `marginal_for` are sets of its values, and
    the verdict is "conditional" unless it is the same for all.

    Parameters
    ----------
    denominator : sympy.Expr, sequence or filter
        A polynomial in `s`, or its coefficients with the highest power first. The degree may be up to 40, or 8 with a
        gain, radicals or π. Or the whole system: H(s) as one fraction, `(b, a)`, `(z, p, k)`, sections or an `lti`.
        Or a characteristic equation, such as `sp.Eq(1 + K * G, 0)`.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    HurwitzResult or Working
        The verdict, with the fields above.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import hurwitz, s
    >>> hurwitz(s**3 + s**2 + s + 2)
    unstable: quotients 2 and 3 are negative, so 2 roots lie in the right half-plane
    quotients: s, -s, -s/2
    >>> hurwitz([1, 0.1, 3, 0.3]).even_factor
    s**2 + 3
    >>> hurwitz(s * (s + 1) * (s + 2) + sp.Symbol("K")).reason
    'stable for 0 < K < 6; marginal for K = 0 or K = 6'
    """
    steps = wants_steps(steps, s)
    denominator = of_system(denominator, s)
    if is_coefficient_list(denominator):
        return hurwitz_in(denominator, s, steps=steps)
    variable = own_symbol(denominator, s)
    return hurwitz_in(adopt(denominator, "the denominator", s).xreplace({s: variable}), variable, steps=steps)
