"""LaTeX for polynomials and fractions, in the order and grouping of a handwritten solution."""

from collections.abc import Iterable

import sympy as sp

from dsplab.symbolic._algebra.coefficients import Polynomial
from dsplab.symbolic._algebra.expansion import Expansion
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS
from dsplab.symbolic._algebra.rational import Factors
from dsplab.symbolic._algebra.real_form import Fraction
from dsplab.symbolic._steps.working import SHOWN_DIGITS, CoursePrinter

PAIR = r" \;\longleftrightarrow\; "
_NOISE = 1e-50


class _Printer(CoursePrinter):
    def __init__(self, digits: int, names: dict[sp.Symbol, str]) -> None:
        super().__init__({"imaginary_unit": "j", "symbol_names": names})
        self._digits = digits

    def _print_Float(self, number: sp.Float) -> str:
        digits, _, exponent = str(sp.Float(number, self._digits)).partition("e")
        digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
        return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits or "0"

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        """t - T and 1 - a exp(-jω), where SymPy would start with the minus sign."""
        terms = list(super()._as_ordered_terms(expr, order))
        leaders = [term for term in terms if term.is_Symbol and term.name in ("t", "n")]
        if sp.S.One in terms and any(power.has(sp.I) for power in expr.atoms(sp.exp)):
            leaders.append(sp.S.One)
        if leaders and terms[0].could_extract_minus_sign():
            terms.remove(leaders[0])
            return [leaders[0], *terms]
        return terms

    def _print_sinc(self, sinc: sp.sinc, exp: str | None = None) -> str:
        """The course's sinc, which has a π of its own."""
        power = f"^{{{exp}}}" if exp else ""
        return rf"\operatorname{{sinc}}{power}{bracket(self._print(sinc.args[0] / sp.pi))}"

    def _print_DiracDelta(self, impulse: sp.DiracDelta, exp: str | None = None) -> str:
        order = int(impulse.args[1]) if len(impulse.args) > 1 else 0
        return rf"\delta{primes(order)}{bracket(self._print(impulse.args[0]))}"


def written(expression: sp.Expr, digits: int = SHOWN_DIGITS, names: dict[sp.Symbol, str] | None = None) -> str:
    """LaTeX, with floats to that many digits and with other text for the symbols in `names`."""
    ones = {number: sp.Integer(int(number)) for number in expression.atoms(sp.Float) if abs(number) - 1 == 0}
    return str(_Printer(digits, names or {}).doprint(expression.xreplace(ones)))


def primes(order: int) -> str:
    return "'" * order if order <= 3 else f"^{{({order})}}"


def bracket(text: str) -> str:
    return rf"\left({text}\right)"


def over(top: str, bottom: str) -> str:
    return top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"


def total(terms: Iterable[str]) -> str:
    return " ".join(term if term.startswith("-") else f"+ {term}" for term in terms).removeprefix("+ ") or "0"


def equation(*sides: str) -> str:
    """The sides joined by equals signs, less any that only repeats the one before."""
    plain = [side.replace(" ", "") for side in sides]
    return " = ".join(side for i, side in enumerate(sides) if not i or plain[i] != plain[i - 1])


def scaled(weight: sp.Expr, text: str, digits: int = SHOWN_DIGITS, joint: str = " ") -> str:
    """`weight` times something that needs no bracket."""
    number = written(weight, digits)
    if number in ("1", "-1"):
        return text if number == "1" else f"- {text}"
    return (bracket(number) if weight.is_Add else number) + joint + text


class Writer:
    """Writes the parts of one expansion. Where `at` is given, that number stands in the variable's place."""

    def __init__(self, expansion: Expansion) -> None:
        self._expansion, self.x = expansion, expansion.ratio.variable.name
        # Close poles lose digits twice: when one is taken from another, and when their large terms are added up.
        self.digits = SHOWN_DIGITS + int(expansion.lost + min(expansion.lost, DOUBLE_DIGITS - SHOWN_DIGITS))

    def number(self, value: sp.Expr) -> str:
        return written(self._expansion.shown(value), self.digits)

    def complex_number(self, real: sp.Expr, imaginary: sp.Expr) -> str:
        parts = [] if real.is_zero else [self.number(real)]
        return total(parts + ([] if imaginary.is_zero else [self.times(imaginary, "j")]))

    def times(self, weight: sp.Expr, text: str, joint: str = " ") -> str:
        return scaled(self._expansion.shown(weight), text, self.digits, joint)

    def terms(self, polynomial: Polynomial, at: str | None = None) -> list[str]:
        x, terms = self.x if at is None else bracket(at), []
        for power, coefficient in zip(reversed(range(len(polynomial))), polynomial, strict=True):
            if coefficient.is_zero or self._is_noise(polynomial, power):
                continue
            monomial = x if power == 1 else f"{x}^{{{power}}}"
            terms.append(self.times(coefficient, monomial) if power else self.number(coefficient))
        return terms

    def polynomial(self, polynomial: Polynomial, at: str | None = None) -> str:
        return total(self.terms(polynomial, at))

    def product(self, factors: Factors, at: str | None = None) -> str:
        texts = []
        for base, power in factors:
            terms = self.terms(base, at)
            is_bare = (len(terms) == 1 and len(base) == 2) or (len(factors) == 1 and power == 1)
            text = total(terms)
            if at is not None and len(base) == 2 and len(terms) > 1:
                text = total([at, *terms[1:]])
            texts.append((text if is_bare else bracket(text)) + (f"^{{{power}}}" if power > 1 else ""))
        return " ".join(texts) or "1"

    def ratio(self, numerator: Polynomial, factors: Factors, at: str | None = None) -> str:
        return over(self.polynomial(numerator, at), self.product(factors, at))

    def fraction(self, fraction: Fraction) -> str:
        numerator, bottom = fraction.numerator, ((fraction.base, fraction.power),)
        if len(self.terms(numerator)) == 1 and numerator[0].could_extract_minus_sign():
            return "- " + self.ratio(tuple(-coefficient for coefficient in numerator), bottom)
        return self.ratio(numerator, bottom)

    def _is_noise(self, polynomial: Polynomial, power: int) -> bool:
        """Whether a float coefficient is so small beside another, at every pole, that it can only be a zero."""
        radii = [abs(complex(pole.at)) for pole in self._expansion.poles if pole.at.is_number and pole.at != 0]
        rising = polynomial[::-1]
        if not (rising[power].is_Float and radii and all(coefficient.is_Number for coefficient in rising)):
            return False
        return all(
            abs(rising[power]) < _NOISE * max(abs(c) * sp.Float(radius) ** (k - power) for k, c in enumerate(rising))
            for radius in (min(radii), max(radii))
        )
