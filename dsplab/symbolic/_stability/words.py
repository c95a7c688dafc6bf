"""The Hurwitz test in words: the reason for a verdict, and the divisions as they go on paper."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from dsplab.symbolic._stability.continued_fraction import Chain, Expansion, split
from dsplab.symbolic._steps.working import Step, latex, step

_LONGEST_FRACTION = 10**6
_LONGEST_FORMULA = 12  # operations
_TALLEST_LADDER = 6


def factored(formula: sp.Expr) -> sp.Expr:
    """With 9/(6 − K) where SymPy would write −9/(K − 6)."""
    product = sp.factor(formula)
    if product.is_Mul and product.could_extract_minus_sign():
        for factor in product.args:
            base, power = factor.as_base_exp()
            if base.is_Add and power % 2 and base.as_coeff_Add()[0] < 0:
                return sp.Mul(*((-base) ** power if part == factor else part for part in product.args), -1)
    return product


def readable(number: sp.Expr, decimals: bool = False) -> sp.Expr:
    """`number` as it is, or to five digits if it is too long to copy or if the student works in decimals."""
    if number.free_symbols:
        return factored(number)
    number = sp.expand(number)
    fractions = number.atoms(sp.Rational)
    too_long = any(max(abs(part.p), part.q) > _LONGEST_FRACTION for part in fractions)
    if too_long or number.has(sp.CRootOf) or sp.count_ops(number) > _LONGEST_FORMULA:
        return number if number.is_Integer and abs(number) < 10**12 else number.evalf(5)
    return number.evalf(5) if decimals and not number.is_Integer else number


def plain(expression: sp.Expr) -> str:
    """One line of text, with long numbers cut to five digits."""
    long = {number: readable(number) for number in expression.atoms(sp.Rational)}
    return sp.sstr(readable(expression) if expression.is_number else expression.xreplace(long), full_prec=False)


def _count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"


def _fault(chain: Chain, variable: sp.Symbol, of: str = "") -> str:
    if chain.common_factor is None:
        return f"quotient {len(chain.divisions)}{of} is not of the form α·{variable}"
    *others, last = chain.negatives
    if others:
        return f"quotients {', '.join(map(str, others))} and {last}{of} are negative"
    return f"quotient {last}{of} is negative"


def reason(expansion: Expansion) -> str:
    parts, variable, degree = expansion.parts, expansion.polynomial.gen, expansion.polynomial.degree()
    if degree == 0:
        return "a constant has no roots"
    if not parts.is_positive:
        is_complete = parts.common_factor is not None and not parts.ends_early
        count = len(parts.negatives)
        roots = "1 root lies" if count == 1 else f"{count} roots lie"
        roots = roots if is_complete else "at least one root lies"
        return f"{_fault(parts, variable)}, so {roots} in the right half-plane"
    factor = expansion.factor
    if factor is None:
        quotients = {1: "the one quotient is", 2: "both quotients are"}.get(degree, f"all {degree} quotients are")
        return f"{quotients} positive, so every root lies in the open left half-plane"
    if not factor.is_positive:
        return f"{_fault(factor, variable, ' of E/E′')}, so the factor E has a root in the right half-plane"
    if factor.ends_early:
        return "the expansion of E/E′ ends early too, so a root on the imaginary axis is repeated"
    count = len(factor.divisions)
    where = "root is at the origin" if count == 1 else f"{count} roots are simple and on the imaginary axis"
    rest = ", and the rest lie in the open left half-plane" if count < degree else ""
    return f"the expansion ends early at a factor E whose {where}{rest}"


def _range_in_words(values: sp.Set, gain: sp.Symbol) -> str:
    if isinstance(values, sp.Union):
        return " or ".join(_range_in_words(part, gain) for part in sorted(values.args, key=lambda p: p.inf.evalf()))
    if isinstance(values, sp.FiniteSet):
        return " or ".join(f"{gain} = {plain(value)}" for value in sorted(values, key=sp.N))
    low, high = values.inf, values.sup
    if high.is_infinite:
        return f"every {gain}" if low.is_infinite else f"{gain} {'>' if values.left_open else '≥'} {plain(low)}"
    start = "" if low.is_infinite else f"{plain(low)} {'<' if values.left_open else '≤'} "
    return f"{start}{gain} {'<' if values.right_open else '≤'} {plain(high)}"


def reason_with_gain(stable: sp.Set, marginal: sp.Set, gain: sp.Symbol) -> str:
    if stable.is_empty and marginal.is_empty:
        return f"unstable for every {gain}"
    words = f"stable for no {gain}" if stable.is_empty else f"stable for {_range_in_words(stable, gain)}"
    return words if marginal.is_empty else f"{words}; marginal for {_range_in_words(marginal, gain)}"


@dataclass(frozen=True)
class Writer:
    """Writes the steps that lead up to the verdict."""

    variable: sp.Symbol
    decimals: bool

    def show(self, polynomial: sp.Poly) -> str:
        """In falling powers, each with its coefficient in front."""
        text = ""
        for (power,), value in polynomial.terms():
            value = readable(value, self.decimals)
            negative = value.could_extract_minus_sign() and not value.is_Add
            size = -value if negative else value
            front = rf"\left({latex(size)}\right)" if size.is_Add else latex(size)
            term = front if power == 0 else ("" if size == 1 else front + r"\,") + latex(self.variable**power)
            text += (" - " if negative else " + " if text else "") + term
        return text.strip()

    def _divisions(self, chain: Chain) -> list[str]:
        lines = []
        for division in chain.divisions:
            dividend, divisor, quotient, remainder = map(self.show, division)
            rest = (
                r", \quad \text{remainder } 0"
                if division.remainder.is_zero
                else rf" + \frac{{{remainder}}}{{{divisor}}}"
            )
            lines.append(rf"\frac{{{dividend}}}{{{divisor}}} = {quotient}{rest}")
        return lines

    def _ladder(self, chain: Chain) -> str:
        *upper, ladder = quotients = [self.show(division.quotient) for division in chain.divisions]
        if len(quotients) > _TALLEST_LADDER:
            return r",\quad ".join(quotients)
        for quotient in reversed(upper):
            ladder = rf"{quotient} + \cfrac{{1}}{{{ladder}}}"
        return ladder

    def steps(self, expansion: Expansion, *, negated: bool, with_factor: bool) -> Iterator[Step]:
        polynomial, parts, x = expansion.polynomial, expansion.parts, latex(self.variable)
        opening = "Change every sign, which moves no root, to make the leading coefficient positive."
        yield step(
            opening if negated else f"Write the polynomial in falling powers. Its degree is {polynomial.degree()}.",
            f"{'-' if negated else ''}D({x}) = {self.show(polynomial)}",
        )
        if polynomial.degree() == 0:
            return
        if parts.divisions:
            even, odd = split(polynomial)[:: -1 if polynomial.degree() % 2 else 1]
            yield step(
                "Split it into its even and odd parts.",
                rf"\text{{even: }} {self.show(even)}, \qquad \text{{odd: }} {self.show(odd)}",
            )
            yield step(
                "Divide the part of higher degree by the other. Then keep dividing the last divisor by the remainder.",
                *self._divisions(parts),
            )
        if parts.common_factor is not None and len(parts.divisions) > 1:
            yield step("Collect the quotients.", self._ladder(parts))
        if parts.common_factor is None or not parts.ends_early:
            return
        even = parts.common_factor
        cause = (
            f"The remainder is zero after only {_count(len(parts.divisions), 'quotient')}, so the last divisor is a "
            "factor of both parts"
            if parts.divisions
            else f"It has only {'odd' if polynomial.degree() % 2 else 'even'} powers, so it is itself the factor"
        )
        yield step(f"{cause}. Scaled to a leading 1, call it $E$.", f"E({x}) = {self.show(even)}")
        if with_factor and expansion.factor:
            yield step("Expand $E/E'$ in the same way.", *self._divisions(expansion.factor))
