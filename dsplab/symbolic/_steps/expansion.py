"""The working of a partial-fraction expansion."""

import math
from collections.abc import Iterator

import sympy as sp

from dsplab.symbolic._algebra.coefficients import Polynomial, derivative, multiply, subtract, tidy
from dsplab.symbolic._algebra.expansion import Expansion, Group, Pole, real_numerators
from dsplab.symbolic._algebra.rational import Factors, product_of
from dsplab.symbolic._algebra.real_form import constant_term, fractions_of
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import Writer, bracket, equation, over, primes, total, written

_LONGEST_DERIVATIVE = 6  # in terms of its numerator; past that only its value is shown


def expansion_steps(expansion: Expansion, typed: sp.Expr, name: str = "F") -> list[Step]:
    """From the function as it was `typed` to its sum of fractions. `name` is its LaTeX."""
    return list(_Solution(expansion, typed, name).steps())


class _Solution:
    def __init__(self, expansion: Expansion, typed: sp.Expr, name: str) -> None:
        self.expansion, self.write = expansion, Writer(expansion)
        self.x = self.write.x
        self.name, self.typed = f"{name}({self.x})", written(typed, self.write.digits)
        self.bases: Factors = tuple(base for group in expansion.groups for base in _bases(group))
        taken = {symbol.name[0] for symbol in typed.free_symbols}
        order = expansion.ratio.order
        letters = [letter for letter in "ABCDEKMNPQ" if letter not in taken]
        unknowns = iter(
            letters if order <= min(6, len(letters)) else (f"{letters[0]}_{{{i + 1}}}" for i in range(order))
        )
        # For each base, the unknowns of each numerator, from the highest power down.
        self.unknowns = {base: [[next(unknowns) for _ in base[1:]] for _ in range(power)] for base, power in self.bases}

    def steps(self) -> Iterator[Step]:
        expansion, write = self.expansion, self.write
        fractions = [fraction for group in expansion.groups for fraction in fractions_of(expansion, group)]
        result = equation(self.name, total([*write.terms(expansion.quotient), *map(write.fraction, fractions)]))
        yield from self._preparation()
        if not self.bases:
            yield step("There are no poles, so there is nothing to expand.", result)
            return
        yield self._factoring()
        if len(self.bases) == 1 and len(expansion.remainder) < len(self.bases[0][0]):
            yield step("That is a single partial fraction already.", result)
            return
        yield self._form()
        for group in expansion.groups:
            if group.factor.is_complex_pair:
                yield from self._complex_pair(group)
            else:
                yield from (part for pole in group.poles for part in self._real_pole(pole))
        yield step("Put the numbers into the form.", result)

    def _preparation(self) -> Iterator[Step]:
        ratio, write = self.expansion.ratio, self.write
        if ratio.canceled and ratio.numerator:
            yield step(
                f"Cancel the common factor ${write.product(ratio.canceled)}$.",
                equation(self.name, self.typed, write.ratio(ratio.numerator, ratio.factors)),
            )
        if self.expansion.quotient and self.bases:
            bottom = ((ratio.denominator, 1),)
            divided = total([*write.terms(self.expansion.quotient), write.ratio(self.expansion.remainder, bottom)])
            yield step(
                f"The numerator's degree, {len(ratio.numerator) - 1}, is not below the denominator's, {ratio.order}. "
                "Divide first. The remaining fraction is the one to expand.",
                equation(self.name, write.ratio(ratio.numerator, bottom), divided),
            )

    def _factoring(self) -> Step:
        expansion, write = self.expansion, self.write
        poles = []
        for group in expansion.groups:
            factor = group.factor
            times = {1: "", 2: " (twice)"}.get(factor.power, f" ({factor.power} times)")
            if factor.is_complex_pair:
                center = "" if factor.center.is_zero else f"{write.number(factor.center)} "
                poles.append(rf"${center}\pm {write.times(factor.offset / sp.I, 'j')}${times}")
            else:
                poles += [f"${write.number(root)}${times}" for root in factor.roots]
        text = f"Factor the denominator, with 1 as each leading coefficient. Poles: {', '.join(poles)}."
        if any(group.numerical for group in expansion.groups):
            text += " Those in decimals were found numerically."
        if expansion.ratio.floats or any(group.numerical for group in expansion.groups):
            text += f" Decimals are shown to {write.digits} digits."
        if len(self.bases) > 1 and not all(pole.at.is_number for pole in expansion.poles):
            text += " Poles that are written differently are taken to differ."
        factored = write.ratio(expansion.remainder, self.bases)
        if expansion.quotient:
            return step(text, equation(write.ratio(expansion.remainder, ((expansion.ratio.denominator, 1),)), factored))
        return step(text, equation(self.name, *([] if expansion.ratio.canceled else [self.typed]), factored))

    def _form(self) -> Step:
        text = "Write the form."
        if any(power > 1 for _, power in self.bases):
            text += " A repeated factor gets a term for each of its powers."
        if any(len(base) > 2 for base, _ in self.bases):
            text += " A complex pair stays together, with two unknowns on top."
        terms = [
            over(f" {self.x} + ".join(unknowns), self.write.product(((base, power - k),)))
            for base, power in self.bases
            for k, unknowns in enumerate(self.unknowns[base])
        ]
        return step(text, equation(self.write.ratio(self.expansion.remainder, self.bases), total(terms)))

    def _real_pole(self, pole: Pole) -> Iterator[Step]:
        write, numerator, base = self.write, self.expansion.remainder, (sp.S.One, -pole.at)
        others, at, count = self._without(base), write.number(pole.at), len(pole.residues)
        unknowns, values = [names[0] for names in self.unknowns[base]], pole.residues[::-1]
        covered, numbers_in = write.ratio(numerator, others), write.ratio(numerator, others, at)
        text = f"Cover up ${write.product(((base, count),))}$, and put ${self.x} = {at}$ into what is left"
        if count == 1:
            barred = rf"\left.{covered}\right|_{{{self.x}={at}}}"
            yield step(f"{text}.", equation(unknowns[0], barred, numbers_in, write.number(values[0])))
            return
        yield step(
            rf"{text}, $\Phi$. That gives the highest power's coefficient.",
            equation(rf"\Phi({self.x})", covered),
            equation(unknowns[0], rf"\Phi{bracket(at)}", numbers_in, write.number(values[0])),
        )
        lines = []
        derivatives = _derivatives(numerator, others)
        for k in range(1, count):
            name, factorial = rf"\Phi{primes(k)}", "1" if k == 1 else f"{k}!"
            if (found := next(derivatives, None)) is not None:
                lines.append(equation(f"{name}({self.x})", write.ratio(*found) if found[0] else "0"))
            value = (
                write.ratio(*found, at)
                if found and found[0] and k == 1
                else write.number(values[k] * math.factorial(k))
            )
            sides = over(name + bracket(at), factorial), over(value, str(math.factorial(k))), write.number(values[k])
            lines.append(equation(unknowns[k], *sides))
        yield step(r"Each lower power takes one more derivative of $\Phi$. Divide derivative $k$ by $k!$.", *lines)

    def _complex_pair(self, group: Group) -> Iterator[Step]:
        write, factor = self.write, group.factor
        base, frequency = factor.polynomial, factor.offset / sp.I
        others, at = self._without(base), write.complex_number(factor.center, frequency)
        found = ""
        for k, (numerator, (u, v)) in enumerate(real_numerators(group, self.expansion.remainder)):
            slope, constant = self.unknowns[base][k]
            name, covered = (
                rf"\Phi_{{{k + 1}}}({self.x})" if factor.power > 1 else rf"\Phi({self.x})",
                write.ratio(numerator, others),
            )
            if k == 0:
                text, definition = f"Cover up ${write.product(((base, factor.power),))}$.", equation(name, covered)
            else:
                text = "For the next lower power, subtract the numerator just found and divide by the quadratic."
                rest = over(rf"\Phi_{{{k}}}({self.x}) - {bracket(found)}", write.polynomial(base))
                definition = equation(name, rest, covered)
            imaginary, intercept = tidy(v * frequency), constant_term(u, v, factor.center)
            moved = f"{write.number(u)} - {bracket(write.number(v))} {bracket(write.number(factor.center))}"
            how = (
                "Match the terms with and without that last $j$"
                if (u + v).has(sp.I)
                else "Match imaginary parts, then real parts"
            )
            yield step(
                f"{text} At the pole ${self.x} = {at}$, what is left equals ${slope} {self.x} + {constant}$. {how}.",
                definition,
                equation(
                    f"{slope} {bracket(at)} + {constant}",
                    write.ratio(numerator, others, at),
                    write.complex_number(u, imaginary),
                ),
                equation(slope, over(write.number(imaginary), write.number(frequency)), write.number(v)),
                equation(constant, *([] if factor.center.is_zero else [moved]), write.number(intercept)),
            )
            found = write.polynomial((v, intercept))

    def _without(self, omitted: Polynomial) -> Factors:
        return tuple((base, power) for base, power in self.bases if base != omitted)


def _bases(group: Group) -> Factors:
    factor = group.factor
    if factor.is_complex_pair:
        return ((factor.polynomial, factor.power),)
    return tuple(((sp.S.One, -root), factor.power) for root in factor.roots)


def _derivatives(numerator: Polynomial, factors: Factors) -> Iterator[tuple[Polynomial, Factors]]:
    """The derivatives of numerator / factors by the quotient rule, for as long as they are short enough to read."""
    once = tuple((base, 1) for base, _ in factors)
    while not numerator or not factors or len(numerator) + sum(len(b) - 1 for b, _ in once) - 1 <= _LONGEST_DERIVATIVE:
        result = multiply(derivative(numerator), product_of(once))
        for i, (base, power) in enumerate(factors):
            rest = product_of(once[:i] + once[i + 1 :])
            result = subtract(result, multiply((sp.Integer(power),), numerator, derivative(base), rest))
        numerator, factors = result, tuple((base, power + 1) for base, power in factors)
        yield numerator, factors
