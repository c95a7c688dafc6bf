"""The inverse of ratios in s and their delays, by partial fractions and a table."""

from collections.abc import Iterator

import sympy as sp

from dsplab.symbolic._algebra.coefficients import tidy
from dsplab.symbolic._algebra.expansion import Expansion, Group, expand
from dsplab.symbolic._algebra.floats import without_floats
from dsplab.symbolic._algebra.rational import Ratio, as_ratio
from dsplab.symbolic._algebra.real_form import fractions_of
from dsplab.symbolic._algebra.signs import sign_of
from dsplab.symbolic._algebra.symbols import s, t
from dsplab.symbolic._laplace.delays import Parts, split_delays
from dsplab.symbolic._laplace.modes import lasting_rates
from dsplab.symbolic._laplace.partial_fractions import delays_step, numbered
from dsplab.symbolic._laplace.regions import Strip, asked_strip, is_left_of, strip_between
from dsplab.symbolic._laplace.table import Mode, modes_of, since_latex, switched_on
from dsplab.symbolic._steps.expansion import expansion_steps
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import PAIR, Writer, equation, primes, scaled, total, written

_OVERFLOWING_EXPONENT = 300


class Inversion:
    """The inverse transform of one F(s), and its working."""

    def __init__(self, F: sp.Expr, name: str = "F", strip: Strip | None = None) -> None:
        self._parts: Parts = split_delays(F, with_advances=strip is not None) or {sp.S.Zero: sp.S.Zero}
        self._expansions = {delay: expand(as_ratio(part, s, name)) for delay, part in self._parts.items()}
        self._strip = strip if strip is None or len(self._parts) == 1 else _past_canceled_poles(self._expansions, strip)
        self.signal = sp.Add(*(_signal(expansion, delay, self._strip) for delay, expansion in self._expansions.items()))

    def steps(self, name: str) -> list[Step]:
        """`name` is the transform's LaTeX, and its first letter in lower case names the signal."""
        own = name[0].lower() + name[1:]
        if list(self._parts) == [0]:
            return _undelayed_steps(self._expansions[0], self._parts[0], name, own, self._strip)
        digits = max(Writer(expansion).digits for expansion in self._expansions.values())
        steps = [delays_step(self._parts, name, digits)]
        ratios = [expansion.ratio for expansion in self._expansions.values()]
        shifted = []
        for i, (delay, expansion) in enumerate(self._expansions.items(), 1):
            multiples = ((k, _multiple(expansion.ratio, earlier)) for k, earlier in enumerate(ratios[: i - 1], 1))
            k, multiple = next(((k, multiple) for k, multiple in multiples if multiple is not None), (0, None))
            if multiple is None:
                steps += _undelayed_steps(
                    expansion, self._parts[delay], numbered(name, i), numbered(own, i), self._strip
                )
            else:
                line = equation(f"{numbered(own, i)}(t)", Writer(expansion).times(multiple, f"{numbered(own, k)}(t)"))
                steps.append(
                    step(
                        f"${numbered(name, i)}$ is a multiple of ${numbered(name, k)}$, and so is its signal.",
                        line,
                    )
                )
            shifted.append(f"{numbered(own, i)}({since_latex(delay, digits)})")
        text = "A factor $e^{-sT}$ is a delay by $T$: replace every $t$ by $t - T$, in the step too."
        return [*steps, step(text, equation(f"{own}(t)", total(shifted)), equation(f"{own}(t)", self.latex()))]

    def latex(self) -> str:
        return total(
            term for delay, expansion in self._expansions.items() for term in _terms(expansion, delay, self._strip)
        )


def _past_canceled_poles(expansions: dict[sp.Expr, Expansion], strip: Strip) -> Strip:
    """The poles of a pulse cancel between its delays, so they may lie in the region. Either side does for them."""
    modes = [(mode, delay) for delay, expansion in expansions.items() for mode in _sides(expansion, None)[0]]
    lasting = lasting_rates(modes, floats=any(expansion.ratio.floats for expansion in expansions.values()))
    rates = {sp.re(without_floats(mode.rate, with_pi=True)[0]) for mode, _ in modes}
    if lasting == rates:
        return strip
    left = {rate for rate in lasting if is_left_of(rate, strip, rounded=False)}
    if left == lasting or not left:
        return asked_strip("causal" if left == lasting else "anticausal")
    edge = sp.Max(*left)
    return strip_between(left, (rate for rate in rates if sign_of(rate - edge) > 0))


def _on_its_side(mode: Mode, expansion: Expansion, strip: Strip | None) -> tuple[Mode, bool]:
    """The mode with the sign that it has in the signal, and whether it runs to the right."""
    if strip is None or is_left_of(mode.rate, strip, expansion.ratio.rounded):
        return mode, True
    return mode._replace(weight=-mode.weight), False


def _sides(expansion: Expansion, strip: Strip | None) -> tuple[list[Mode], list[Mode]]:
    """The right-sided modes, and the left-sided ones."""
    modes = [_on_its_side(mode, expansion, strip) for group in expansion.groups for mode in modes_of(expansion, group)]
    return [mode for mode, is_right in modes if is_right], [mode for mode, is_right in modes if not is_right]


def _signal(expansion: Expansion, delay: sp.Expr, strip: Strip | None) -> sp.Expr:
    weights = enumerate(reversed(expansion.quotient))
    impulses = [
        expansion.shown(c) * (sp.DiracDelta(t - delay, k) if k else sp.DiracDelta(t - delay)) for k, c in weights
    ]
    since = t - (expansion.shown(delay) if delay.is_Float else delay)
    # Before a long delay is over, a fast exponential overflows a float, and the step's zero times that is NaN.
    spans = [pole.at * delay for pole in expansion.poles]
    after, before = since, since
    if any(span.is_number and abs(complex(span).real) > _OVERFLOWING_EXPONENT for span in spans):
        after, before = sp.Max(since, 0), sp.Min(since, 0)
    right, left = _sides(expansion, strip)
    return sp.Add(
        *impulses,
        sp.Add(*(mode.signal(after) for mode in right)) * sp.Heaviside(t - delay),
        sp.Add(*(mode.signal(before) for mode in left)) * sp.Heaviside(delay - t),
    )


def _multiple(ratio: Ratio, other: Ratio) -> sp.Expr | None:
    if set(ratio.factors) != set(other.factors) or len(ratio.numerator) != len(other.numerator) or not ratio.numerator:
        return None
    multiple = tidy(ratio.numerator[0] / other.numerator[0])
    return (
        multiple
        if all(tidy(a - multiple * b) == 0 for a, b in zip(ratio.numerator, other.numerator, strict=True))
        else None
    )


def _undelayed_steps(expansion: Expansion, typed: sp.Expr, name: str, own: str, strip: Strip | None) -> list[Step]:
    return [
        *expansion_steps(expansion, typed, name),
        *_look_ups(expansion, strip),
        step("Add the terms up.", equation(f"{own}(t)", total(_terms(expansion, sp.S.Zero, strip)))),
    ]


def _signal_latex(mode: Mode, expansion: Expansion, strip: Strip | None) -> str:
    mode, is_right = _on_its_side(mode, expansion, strip)
    return switched_on([mode], Writer(expansion).digits, is_right=is_right)


def _look_ups(expansion: Expansion, strip: Strip | None) -> Iterator[Step]:
    write = Writer(expansion)
    if strip is not None and expansion.groups:
        found = strip_between(*([sp.re(mode.rate) for mode in side] for side in _sides(expansion, strip)))
        yield step(
            f"The region of convergence is ${found.latex(write.digits)}$. A pole to its left gives a right-sided term, "
            "with $u(t)$. A pole to its right gives a left-sided term, with $u(-t)$ and a minus sign."
        )
    if expansion.quotient:
        line = write.polynomial(expansion.quotient) + PAIR + total(_impulses(expansion, "t"))
        yield step("A constant is an impulse, and each power of $s$ differentiates it once.", line)
    lines = [
        write.fraction(fraction) + PAIR + _signal_latex(mode, expansion, strip)
        for group in expansion.groups
        if not group.factor.is_complex_pair
        for fraction, mode in zip(fractions_of(expansion, group), modes_of(expansion, group), strict=True)
    ]
    if lines:
        is_repeated = any(group.factor.power > 1 and not group.factor.is_complex_pair for group in expansion.groups)
        row = r"$1/(s - p)^{k+1}$ is $t^k e^{pt}/k!$" if is_repeated else "$1/(s - p)$ is $e^{pt}$"
        when = ", from $t = 0$ on" if strip is None else ", on its side of $t = 0$"
        yield step(f"Look up each term in the table: {row}{when}.", *lines)
    for group in expansion.groups:
        if group.factor.is_complex_pair and modes_of(expansion, group):
            yield _pair_look_up(expansion, group, strip)


def _pair_look_up(expansion: Expansion, group: Group, strip: Strip | None) -> Step:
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
    pairs = (row + PAIR + _signal_latex(mode, expansion, strip) for row, mode in zip(rows, modes, strict=True))
    if set(fractions) == set(rows):
        return step("The pair's terms are rows of the table as they stand.", *pairs)
    return step(text, equation(total(fractions), total(rows)), *pairs)


def _impulses(expansion: Expansion, since: str) -> list[str]:
    orders = reversed(range(len(expansion.quotient)))
    weights = [(order, weight) for order, weight in zip(orders, expansion.quotient, strict=True) if not weight.is_zero]
    return [Writer(expansion).times(weight, rf"\delta{primes(order)}({since})") for order, weight in weights]


def _terms(expansion: Expansion, delay: sp.Expr, strip: Strip | None) -> list[str]:
    digits = Writer(expansion).digits
    sides = zip(_sides(expansion, strip), (True, False), strict=True)
    tails = [switched_on(modes, digits, delay, is_right) for modes, is_right in sides if modes]
    return _impulses(expansion, since_latex(delay, digits)) + tails
