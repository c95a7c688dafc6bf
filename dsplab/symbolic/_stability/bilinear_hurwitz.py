"""Stability in z, by mapping the unit disk onto the left half-plane and using the Hurwitz test there."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.forms import SystemLike
from dsplab.symbolic._algebra.symbols import PolynomialLike, z
from dsplab.symbolic._stability.boundary import within_rounding
from dsplab.symbolic._stability.denominator import Denominator, Stability, read_denominator
from dsplab.symbolic._stability.gain import allowed_values
from dsplab.symbolic._stability.hurwitz import HurwitzResult, hurwitz_in
from dsplab.symbolic._stability.words import Writer, plain, reason_with_gain
from dsplab.symbolic._steps.sequences import product_latex
from dsplab.symbolic._steps.working import Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import equation, total

_LAMBDA = sp.Symbol("λ")
_LONGEST_DECIMAL = 400  # digits


@dataclass(frozen=True, repr=False)
class BilinearResult(Stability):
    """What `bilinear_hurwitz` found. Its docstring describes the fields."""

    polynomial: sp.Expr
    lost_degree: int
    quotients: tuple[sp.Expr, ...]

    def __repr__(self) -> str:
        quotients = [f"quotients: {', '.join(map(plain, self.quotients))}"] if self.quotients else []
        return "\n".join([f"{self.verdict}: {self.reason}", f"in λ: {plain(self.polynomial)}", *quotients])


def bilinear_hurwitz(denominator: PolynomialLike | SystemLike, steps: bool = False) -> BilinearResult | Working:
    """Test where the poles of a causal discrete system lie, by the Hurwitz test in λ = (z - 1)/(z + 1).

    How floats are read, and the result's `verdict`, `reason`, `stable_for` and `marginal_for`, are as for `schur_cohn`.
    The result also has

    - `polynomial`: the sum of a[k] (1 - λ)^k (1 + λ)^(P - k);
    - `lost_degree`: by how much its degree falls short of P. That is the number of poles at z = -1, which have no
      image, so the system is not stable even if the polynomial is;
    - `quotients`: those of `hurwitz`.

    Parameters
    ----------
    denominator : sympy.Expr, sequence or filter
        The list `a` of `lfilter`, or a real polynomial in `z` or in 1/z. The degree may be up to 40, or 8 with a gain,
        radicals or π. Or the whole system: H(z) as one fraction, `(b, a)`, `(z, p, k)`, sections or a `dlti`. A flat
        list or a polynomial is always a denominator, and never an FIR filter. Or a characteristic equation, such as
        `sp.Eq(1 + K * G, 0)`.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    BilinearResult or Working
        The verdict, with the fields above.

    Examples
    --------
    >>> from dsplab.symbolic import bilinear_hurwitz
    >>> bilinear_hurwitz([4, -2, 1])
    stable: the degree is kept and the Hurwitz test is passed, so every pole is inside the circle
    in λ: 7*λ**2 + 6*λ + 3
    quotients: 7*λ/6, 2*λ
    >>> result = bilinear_hurwitz([1, 0.5, -0.5])
    >>> result.verdict, result.lost_degree
    ('marginal', 1)
    """
    steps = wants_steps(steps, z)
    found = read_denominator(denominator)
    result, image, working = mapped_test(found, steps)
    return Working(_steps(found, image, working, result), result) if steps else result


def mapped_test(denominator: Denominator, steps: bool = False) -> tuple[BilinearResult, sp.Poly, Any]:
    """The result, the polynomial in λ, and what the Hurwitz test returned for it."""
    polynomial, gain = denominator.polynomial, denominator.gain
    if gain is not None and gain.name == _LAMBDA.name:
        raise ValueError("λ is the test's own variable; give the gain another name")
    field = polynomial.domain
    image = sp.Poly.from_list(polynomial.rep.to_list(), _LAMBDA, domain=field)
    plus, minus = (sp.Poly(1 + sign * _LAMBDA, _LAMBDA, domain=field) for sign in (1, -1))
    image = image.transform(plus, minus).set_domain(field)
    lost = polynomial.degree() - image.degree()
    coefficients = image.all_coeffs()
    if denominator.decimals and all(c.is_Rational and 10**_LONGEST_DECIMAL % c.q == 0 for c in coefficients):
        # Floats make the working come out in decimals, and these are long enough to lose nothing.
        coefficients = [sp.Float(c, 3 * _LONGEST_DECIMAL) for c in coefficients]
    tested = hurwitz_in(coefficients, _LAMBDA, steps=steps)
    inner = tested.answer if steps else tested
    if gain is None:
        verdict = "unstable" if lost > 1 else "marginal" if lost and inner.verdict == "stable" else inner.verdict
        reason = _reason(inner.verdict, lost, polynomial.degree())
        if denominator.is_computed:
            verdict, reason = within_rounding(polynomial, verdict, reason, analog=False)
        summary = (verdict, reason, None, None)
    else:
        summary = _with_gain(inner, image, lost, gain)
    return BilinearResult(*summary, image.as_expr(), lost, inner.quotients), image, tested


def _reason(verdict: str, lost: int, degree: int) -> str:
    if degree == 0:
        return "a constant has no poles"
    if lost > 1:
        return f"{lost} degrees are lost, so the pole at z = -1, on the unit circle, is repeated"
    if verdict == "unstable":
        return "the polynomial in λ fails the Hurwitz test, so a pole lies outside the unit circle or is repeated on it"
    if lost:
        rest = "inside it" if verdict == "stable" else "inside it, or simple and on it"
        return f"one degree is lost, so a pole lies at z = -1, on the unit circle; any others are {rest}"
    if verdict == "marginal":
        return "simple roots in λ lie on the imaginary axis, so simple poles lie on the unit circle, and none outside"
    return "the degree is kept and the Hurwitz test is passed, so every pole is inside the circle"


def _zeros(coefficient: sp.Expr, gain: sp.Symbol) -> sp.Set:
    if coefficient == 0:
        return sp.S.Reals
    x = sp.Symbol("x")  # as in the Hurwitz test, so that equal roots look alike
    factors = sp.Poly(sp.numer(sp.cancel(coefficient)).subs(gain, x), x).factor_list()[1]
    return sp.FiniteSet(*(root for factor, _ in factors for root in factor.monic().real_roots()))


def _with_gain(inner: HurwitzResult, image: sp.Poly, lost: int, gain: sp.Symbol) -> tuple[str, str, sp.Set, sp.Set]:
    """The Hurwitz test's ranges, corrected at the gains that put one pole, or two, at z = -1."""
    everywhere = allowed_values(gain)
    stable, marginal = inner.stable_for, inner.marginal_for
    if stable is None or marginal is None:
        stable, marginal = (everywhere if inner.verdict == word else sp.S.EmptySet for word in ("stable", "marginal"))
    first, second = [*[sp.S.Zero] * lost, *image.all_coeffs(), sp.S.One][:2]
    once = _zeros(first, gain)
    twice = once & _zeros(second, gain)
    stable, marginal = stable - once, (marginal | (stable & once)) - twice
    verdict = "unstable" if stable.is_empty and marginal.is_empty else "conditional"
    verdict = {stable: "stable", marginal: "marginal"}.get(everywhere, verdict)
    return verdict, reason_with_gain(stable, marginal, gain), stable, marginal


def _steps(denominator: Denominator, image: sp.Poly, tested: Working, result: BilinearResult) -> list[Step]:
    coefficients, degree = denominator.polynomial.all_coeffs(), denominator.polynomial.degree()

    def power(sign: str, count: int) -> str:
        return "" if count == 0 else f"(1 {sign} λ)" + (f"^{{{count}}}" if count > 1 else "")

    terms = (
        product_latex(denominator.shown(c), [power("-", k), power("+", degree - k)], denominator.digits)
        for k, c in enumerate(coefficients)
        if c != 0
    )
    if result.lost_degree:
        kept = f"The degree has fallen from {degree} to {image.degree()}. Each lost degree is a pole at $z = -1$."
    elif image.LC().free_symbols:
        kept = "A gain that makes the leading coefficient zero loses a degree, and puts a pole at $z = -1$."
    else:
        kept = f"The degree is still {degree}, so no pole lies at $z = -1$."
    return [
        step(
            f"Write the denominator in powers of $z^{{-1}}$. Its order is {degree}.",
            f"A(z) = {denominator.latex(coefficients)}",
        ),
        step(
            rf"Put $z^{{-1}} = (1 - λ)/(1 + λ)$, and multiply by $(1 + λ)^{{{degree}}}$ to clear the fractions.",
            equation("D(λ)", total(terms), Writer(_LAMBDA, denominator.decimals).show(image)),
        ),
        step(f"{kept} Now test $D(λ)$ alone."),
        *tested._steps,
        step(f"Back in $z$, the system is **{result.verdict}:** {result.reason.replace('*', '·')}."),
    ]
