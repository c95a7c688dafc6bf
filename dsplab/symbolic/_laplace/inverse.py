"""The inverse Laplace transform, by partial fractions and a table."""

from collections.abc import Iterator

import sympy as sp

from dsplab.symbolic._algebra.coefficients import tidy
from dsplab.symbolic._algebra.expansion import Expansion, Group, expand
from dsplab.symbolic._algebra.rational import Ratio, as_ratio, check_is_in
from dsplab.symbolic._algebra.real_form import fractions_of
from dsplab.symbolic._algebra.symbols import ExprLike, adopt, s, t
from dsplab.symbolic._laplace.delays import Parts, split_delays
from dsplab.symbolic._laplace.partial_fractions import delays_step, numbered
from dsplab.symbolic._laplace.table import Mode, modes_of
from dsplab.symbolic._steps.expansion import expansion_steps
from dsplab.symbolic._steps.working import Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import PAIR, Writer, bracket, equation, primes, scaled, total, written

_OVERFLOWING_EXPONENT = 300


def inverse_laplace(F: ExprLike, steps: bool = False) -> sp.Expr | Working:
    """The signal f(t), from t = 0⁻ on, whose one-sided Laplace transform is `F`.

    `F` is made of ratios of polynomials in s, of order 20 at most, and up to 24 delays exp(-s*T).

    Floats give floats. Exact coefficients give exact terms for the factors of degree 1 and 2, and floats for the rest,
    or for all of them if the denominator holds a constant such as pi and the order is above 6 (3, with several
    constants). Poles that differ only by the rounding of the coefficients are one repeated pole. Poles that are merely
    close have large terms that nearly cancel: their floats get extra digits, which `subs` and `evalf` use but
    `lambdify` drops.

    Parameters may be in a denominator up to order 6, if each factor is linear or a quadratic whose kind of roots is
    known, as in s**2 + w**2 with a positive w. There may be 8 parameters, or 16 / order if a quadratic is one of
    several factors. Poles that are written differently are taken to differ.

    Parameters
    ----------
    F : sympy.Expr or number
        The transform F(s), in the symbol `s` (1/s).
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    sympy.Expr or Working
        f(t), in the symbol `t` (seconds). It is in real form, with its steps (`Heaviside`) and impulses (`DiracDelta`).

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import inverse_laplace, s
    >>> inverse_laplace(10 / (s**2 + 2 * s + 5))
    5*exp(-t)*sin(2*t)*Heaviside(t)
    >>> inverse_laplace(s / (s + 1) + sp.exp(-2 * s) / s)
    DiracDelta(t) + Heaviside(t - 2) - exp(-t)*Heaviside(t)
    """
    F, steps = adopt(F, "F", s), wants_steps(steps, s)
    check_is_in(F, s, "F")
    inversion = Inversion(F)
    return Working(inversion.steps("F"), inversion.signal) if steps else inversion.signal


class Inversion:
    """The inverse transform of one F(s), and its working."""

    def __init__(self, F: sp.Expr, name: str = "F") -> None:
        self._parts: Parts = split_delays(F) or {sp.S.Zero: sp.S.Zero}
        self._expansions = {delay: expand(as_ratio(part, s, name)) for delay, part in self._parts.items()}
        self.signal = sp.Add(*(_signal(expansion, delay) for delay, expansion in self._expansions.items()))

    def steps(self, name: str) -> list[Step]:
        """`name` is the transform's LaTeX, and its first letter in lower case names the signal."""
        own = name[0].lower() + name[1:]
        if list(self._parts) == [0]:
            return _undelayed_steps(self._expansions[0], self._parts[0], name, own)
        digits = max(Writer(expansion).digits for expansion in self._expansions.values())
        steps = [delays_step(self._parts, name, digits)]
        ratios = [expansion.ratio for expansion in self._expansions.values()]
        shifted = []
        for i, (delay, expansion) in enumerate(self._expansions.items(), 1):
            multiples = ((k, _multiple(expansion.ratio, earlier)) for k, earlier in enumerate(ratios[: i - 1], 1))
            k, multiple = next(((k, multiple) for k, multiple in multiples if multiple is not None), (0, None))
            if multiple is None:
                steps += _undelayed_steps(expansion, self._parts[delay], numbered(name, i), numbered(own, i))
            else:
                line = equation(f"{numbered(own, i)}(t)", Writer(expansion).times(multiple, f"{numbered(own, k)}(t)"))
                steps.append(
                    step(
                        f"${numbered(name, i)}$ is a multiple of ${numbered(name, k)}$, and so is its signal.",
                        line,
                    )
                )
            shifted.append(f"{numbered(own, i)}({_since(delay, digits)})")
        text = "A factor $e^{-sT}$ is a delay by $T$: replace every $t$ by $t - T$, in the step too."
        return [*steps, step(text, equation(f"{own}(t)", total(shifted)), equation(f"{own}(t)", self.latex()))]

    def latex(self) -> str:
        return total(term for delay, expansion in self._expansions.items() for term in _terms(expansion, delay))


def _signal(expansion: Expansion, delay: sp.Expr) -> sp.Expr:
    weights = enumerate(reversed(expansion.quotient))
    impulses = [
        expansion.shown(c) * (sp.DiracDelta(t - delay, k) if k else sp.DiracDelta(t - delay)) for k, c in weights
    ]
    since = t - (expansion.shown(delay) if delay.is_Float else delay)
    # Before a long delay is over, a fast exponential overflows a float, and the step's zero times that is NaN.
    spans = [pole.at * delay for pole in expansion.poles]
    if any(span.is_number and abs(complex(span).real) > _OVERFLOWING_EXPONENT for span in spans):
        since = sp.Max(since, 0)
    modes = [mode.signal(since) for group in expansion.groups for mode in modes_of(expansion, group)]
    return sp.Add(*impulses, sp.Add(*modes) * sp.Heaviside(t - delay))


def _multiple(ratio: Ratio, other: Ratio) -> sp.Expr | None:
    if set(ratio.factors) != set(other.factors) or len(ratio.numerator) != len(other.numerator) or not ratio.numerator:
        return None
    multiple = tidy(ratio.numerator[0] / other.numerator[0])
    return (
        multiple
        if all(tidy(a - multiple * b) == 0 for a, b in zip(ratio.numerator, other.numerator, strict=True))
        else None
    )


def _undelayed_steps(expansion: Expansion, typed: sp.Expr, name: str, own: str) -> list[Step]:
    return [
        *expansion_steps(expansion, typed, name),
        *_look_ups(expansion),
        step("Add the terms up.", equation(f"{own}(t)", total(_terms(expansion, sp.S.Zero)))),
    ]


def _look_ups(expansion: Expansion) -> Iterator[Step]:
    write = Writer(expansion)
    if expansion.quotient:
        line = write.polynomial(expansion.quotient) + PAIR + total(_impulses(expansion, "t"))
        yield step("A constant is an impulse, and each power of $s$ differentiates it once.", line)
    lines = [
        write.fraction(fraction) + PAIR + _switched_on([mode], write.digits, "t")
        for group in expansion.groups
        if not group.factor.is_complex_pair
        for fraction, mode in zip(fractions_of(expansion, group), modes_of(expansion, group), strict=True)
    ]
    if lines:
        is_repeated = any(group.factor.power > 1 and not group.factor.is_complex_pair for group in expansion.groups)
        row = r"$1/(s - p)^{k+1}$ is $t^k e^{pt}/k!$" if is_repeated else "$1/(s - p)$ is $e^{pt}$"
        yield step(f"Look up each term in the table: {row}, from $t = 0$ on.", *lines)
    for group in expansion.groups:
        if group.factor.is_complex_pair and modes_of(expansion, group):
            yield _pair_look_up(expansion, group)


def _pair_look_up(expansion: Expansion, group: Group) -> Step:
    write, modes = Writer(expansion), modes_of(expansion, group)
    rows = [
        scaled(m.weight, written(m._replace(weight=sp.S.One).transform(), write.digits), write.digits, r" \cdot ")
        for m in modes
    ]
    text = (
        "Regroup the pair's terms"
        if group.factor.center.is_zero
        else "Complete the square, and regroup the pair's terms"
    )
    text += " into the table's rows for a cosine and a sine" + (
        ", times powers of $t$." if group.factor.power > 1 else "."
    )
    fractions = [write.fraction(fraction) for fraction in fractions_of(expansion, group)]
    pairs = (row + PAIR + _switched_on([mode], write.digits, "t") for row, mode in zip(rows, modes, strict=True))
    if set(fractions) == set(rows):
        return step("The pair's terms are rows of the table as they stand.", *pairs)
    return step(text, equation(total(fractions), total(rows)), *pairs)


def _since(delay: sp.Expr, digits: int) -> str:
    return (
        "t" if delay.is_zero else f"t - {bracket(written(delay, digits)) if delay.is_Add else written(delay, digits)}"
    )


def _impulses(expansion: Expansion, since: str) -> list[str]:
    orders = reversed(range(len(expansion.quotient)))
    weights = [(order, weight) for order, weight in zip(orders, expansion.quotient, strict=True) if not weight.is_zero]
    return [Writer(expansion).times(weight, rf"\delta{primes(order)}({since})") for order, weight in weights]


def _switched_on(modes: list[Mode], digits: int, since: str) -> str:
    time = since if since == "t" else bracket(since)
    terms = []
    for weight, power, rate, frequency, wave in modes:
        shape = [time if power == 1 else f"{time}^{{{power}}}"] if power else []
        shape += [] if rate.is_zero else [f"e^{{{scaled(rate, time, digits)}}}"]
        shape += [] if frequency.is_zero else [rf"\{wave.__name__}{bracket(scaled(frequency, time, digits))}"]
        if len(modes) == 1:
            return scaled(weight, r" \, ".join([*shape, f"u({since})"]), digits)
        terms.append(scaled(weight, " ".join(shape), digits) if shape else written(weight, digits))
    return f"{bracket(total(terms))} u({since})"


def _terms(expansion: Expansion, delay: sp.Expr) -> list[str]:
    digits = Writer(expansion).digits
    since = _since(delay, digits)
    modes = [mode for group in expansion.groups for mode in modes_of(expansion, group)]
    return _impulses(expansion, since) + ([_switched_on(modes, digits, since)] if modes else [])
