"""The working of a Fourier transform or series: the signal interval by interval, and each interval's integral."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.signs import Undecided, known_sign
from dsplab.symbolic._algebra.symbols import omega, t
from dsplab.symbolic._fourier.constants import Constants
from dsplab.symbolic._signals.pieces import ALWAYS, Pieces, stretches
from dsplab.symbolic._signals.terms import Terms, integral_at, is_zero, powers_of, terms_of, without_zeros
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import PAIR, bracket, equation, total, written

_MOST_PARTS = 8  # that are worked one by one
_LONGEST_LINE = 260  # characters of LaTeX
_KERNEL = r"e^{-j\omega t}"
_K = sp.Symbol("k", integer=True, positive=True)
_PAIRS = {
    "constant": rf"1{PAIR}2\pi\,\delta(\omega)",
    "step": rf"u(t){PAIR}\pi\,\delta(\omega) + \frac{{1}}{{j\omega}}, \qquad "
    rf"u(-t){PAIR}\pi\,\delta(\omega) - \frac{{1}}{{j\omega}}",
    "gaussian": rf"e^{{-a t^2}}{PAIR}\sqrt{{\pi/a}}\;e^{{-\omega^2/4a}}",
    "sinc": rf"\frac{{\sin W t}}{{\pi t}}{PAIR}u(\omega + W) - u(\omega - W)",
    "real pole": rf"\frac{{1}}{{\pi t}}{PAIR}-j\operatorname{{sign}}\omega",
    "pole": rf"\frac{{1}}{{a \mp jt}}{PAIR}2\pi\,e^{{\mp a\omega}}\,u(\pm\omega), \qquad "
    rf"\frac{{2a}}{{a^2 + t^2}}{PAIR}2\pi\,e^{{-a|\omega|}}",
    "modulation": rf"e^{{j\omega_0 t}}\,g(t){PAIR}G(\omega - \omega_0)",
    "power": rf"t\,g(t){PAIR}j\,G'(\omega)",
    "shift": rf"g(t - t_0){PAIR}e^{{-j\omega t_0}}\,G(\omega)",
}


class _Part(NamedTuple):
    """A smooth formula that holds from one time to another."""

    start: sp.Expr
    end: sp.Expr
    formula: sp.Expr

    def as_pieces(self) -> Pieces:
        ends = {} if self.end is sp.oo else {self.end: -self.formula}
        return Pieces({self.start: self.formula, **ends})


def _parts(pieces: Pieces, first: sp.Expr, last: sp.Expr) -> list[_Part]:
    """The intervals on which the signal is not 0. If the edges have no known order, parts overlap, and add up."""
    try:
        found = [(edge, values[0]) for edge, values in stretches(pieces)]
        ends = [edge for edge, _ in found[1:]] + [last]
    except Undecided:
        found, ends = list(pieces.jumps.items()), [last] * len(pieces.jumps)
    parts = [
        _Part(first if edge == ALWAYS else edge, end, min(value, sp.expand_mul(value), key=sp.count_ops))
        for (edge, value), end in zip(found, ends, strict=True)
    ]
    return [part for part in parts if part.start != part.end and without_zeros(terms_of(part.formula, t), t)]


class _Writer:
    """LaTeX in the user's own constants."""

    def __init__(self, constants: Constants) -> None:
        self._constants = constants

    def __call__(self, value: sp.Expr) -> str:
        value = value.replace(sp.sinc, lambda x: sp.sin(x) / x)  # SymPy's sinc is not the course's
        return written(value if value.is_infinite else self._constants.give(value, t))

    def factor(self, value: sp.Expr) -> str:
        return bracket(self(value)) if value.is_Add or value.could_extract_minus_sign() else self(value)

    def integral(self, part: _Part, kernel: str = "") -> str:
        body = "" if part.formula == 1 and kernel else self.factor(part.formula)
        return rf"\int_{{{self(part.start)}}}^{{{self(part.end)}}} {body}\,{kernel}\,dt"

    def between(self, antiderivative: sp.Expr, part: _Part) -> str:
        return rf"\left[{self(antiderivative)}\right]_{{{self(part.start)}}}^{{{self(part.end)}}}"

    def impulses(self, pieces: Pieces) -> list[str]:
        terms = (weight * sp.DiracDelta(t - place, order) for (place, order), weight in pieces.impulses.items())
        return [self(term) for term in terms]

    def signal(self, parts: list[_Part], pieces: Pieces, first: sp.Expr, last: sp.Expr) -> str:
        terms = self.impulses(pieces)
        if len(parts) == 1 and (parts[0].start, parts[0].end) == (first, last):
            terms.insert(0, self(parts[0].formula))
        elif any(part.end == other.end for part, other in zip(parts, parts[1:], strict=False)):
            steps = (part.formula * (1 if part.start == ALWAYS else sp.Heaviside(t - part.start)) for part in parts)
            terms = [*map(self, steps), *terms]
        elif parts:
            rows = [f"{self(part.formula)} & {self._interval(part)}" for part in parts]
            if [first, *(part.end for part in parts)] != [*(part.start for part in parts), last]:
                rows.append(r"0 & \text{otherwise}")
            terms.append(r"\begin{cases}" + r" \\ ".join(rows) + r"\end{cases}")
        return f"x(t) = {total(terms)}"

    def _interval(self, part: _Part) -> str:
        if part.start == ALWAYS:
            return f"t < {self(part.end)}"
        return f"t > {self(part.start)}" if part.end is sp.oo else f"{self(part.start)} < t < {self(part.end)}"


def _chain(*sides: str) -> str:
    """An equation, on several lines if it is long."""
    if len(line := equation(*sides)) <= _LONGEST_LINE:
        return line
    return rf"\begin{{aligned}} {sides[0]} &= " + r" \\ &= ".join(dict.fromkeys(sides[1:])) + r" \end{aligned}"


def _antiderivative(terms: Terms, kernel: sp.Expr) -> sp.Expr:
    """Of the terms times exp(kernel · t), by parts."""
    found = []
    for exponent, value in terms.items():
        constant, rate = powers_of(exponent, t, 2)
        weight = integral_at(value, rate + kernel, t, t)
        found.append(weight * sp.exp(constant + sp.factor_terms(rate + kernel) * t))
    return sp.Add(*found)


def _method(terms: Terms, formula: sp.Expr) -> str:
    hints = []
    if formula.has(*(part for part in formula.atoms(sp.sin, sp.cos) if part.has(t))):
        hints.append("write each sinusoid as two exponentials")
    if any(value.has(t) for value in terms.values()):
        hints.append("take each power of $t$ by parts")
    return f" To do so, {' and '.join(hints)}." if hints else ""


def _pairs_needed(part: _Part, terms: Terms) -> list[str]:
    """The table's rows for what cannot simply be integrated, or none if it can."""
    needed, properties = set(), set()
    edges = [edge for edge in (part.start, part.end) if not edge.is_infinite]
    for exponent, value in terms.items():
        _, rate, curvature = powers_of(exponent, t, 3)
        if curvature != 0:
            needed.add("gaussian")
            properties |= {"shift"} if sp.re(rate) != 0 else set()
        elif not value.is_polynomial(t):
            bottom = sp.denom(sp.together(value))
            is_sinc = part.formula.has(sp.sinc, sp.sin) and sp.degree(bottom, t) == 1 and not bottom.has(sp.I)
            has_real_pole = is_zero(bottom.subs(t, 0)) or (sp.degree(bottom, t) == 1 and not bottom.has(sp.I))
            needed.add("sinc" if is_sinc else "real pole" if has_real_pole else "pole")
        elif len(edges) < 2 and known_sign(sp.re(rate)) == 0:
            needed.add("step" if edges else "constant")
        properties |= {"power"} if value.is_polynomial(t) and value.has(t) else set()
        properties |= {"modulation"} if sp.im(rate) != 0 and "sinc" not in needed else set()
    properties |= {"shift"} if any(edge != 0 for edge in edges) else set()
    return [name for name in _PAIRS if name in needed | properties] if needed else []


def _part_step(name: str, part: _Part, spectrum: sp.Expr, show: _Writer) -> Step:
    terms = without_zeros(terms_of(part.formula, t), t)
    integral, pairs = show.integral(part, _KERNEL), _pairs_needed(part, terms)
    if not pairs:
        fades = " The exponential fades, so the infinite end gives 0." if sp.oo in (-part.start, part.end) else ""
        bounds = show.between(_antiderivative(terms, -sp.I * omega), part)
        return step(
            f"Integrate.{_method(terms, part.formula)}{fades}", _chain(name, integral, bounds, written(spectrum))
        )
    if {"constant", "step"} & set(pairs):
        text = "This part never fades, so its integral exists only with impulses. Use the table and its properties."
    elif part.start.is_infinite and part.end.is_infinite:
        text = "This integral is not elementary. Use the table, with linearity, shifts and derivatives as needed."
    else:
        return step(
            "This integral is not elementary: it needs special functions.", _chain(name, integral, written(spectrum))
        )
    lines = [_PAIRS[pair] for pair in pairs]
    if "modulation" in pairs and part.formula.has(sp.sin, sp.cos):
        as_exponentials = sp.Add(*(value * sp.exp(exponent) for exponent, value in terms.items()))
        lines.append(_chain(show(part.formula), show(as_exponentials)))
    return step(text, *lines, _chain(name, written(spectrum)))


def transform_steps(
    pieces: Pieces, constants: Constants, transform: Callable[[Pieces], sp.Expr], answer: sp.Expr
) -> list[Step]:
    """`transform` is what gave the answer, and is used again for each part."""
    show, parts = _Writer(constants), _parts(pieces, ALWAYS, sp.oo)
    count = len(parts) + bool(pieces.impulses)
    steps = [
        step(
            "Write the definition, and the signal on each interval.",
            rf"X(\omega) = \int_{{-\infty}}^{{\infty}} x(t)\,{_KERNEL}\,dt",
            show.signal(parts, pieces, ALWAYS, sp.oo),
        )
    ]
    names = [r"X(\omega)"] if count == 1 else [rf"X_{{{index + 1}}}(\omega)" for index in range(count)]
    spectra = [answer] if count == 1 else _each_spectrum(parts, pieces, transform)
    if spectra is None:
        return [*steps, step("Integrate over all the intervals together.", rf"X(\omega) = {written(answer)}")]
    steps += [_part_step(*each, show) for each in zip(names, parts, spectra, strict=False)]
    if pieces.impulses:
        derivatives = (
            r", and each derivative of one adds a factor $j\omega$" if any(k for _, k in pieces.impulses) else ""
        )
        text = rf"An impulse at $t_0$ sifts out $e^{{-j\omega t_0}}${derivatives}."
        steps.append(step(text, _chain(names[-1], written(spectra[-1]))))
    if count != 1:
        steps.append(step("Add the parts, and simplify.", _chain(r"X(\omega)", total(names), written(answer))))
    return steps


def _each_spectrum(parts: list[_Part], pieces: Pieces, transform: Callable[[Pieces], sp.Expr]) -> list[sp.Expr] | None:
    """None if there are too many parts, or if their integrals exist only together."""
    if len(parts) > _MOST_PARTS:
        return None
    try:
        spectra = [transform(part.as_pieces()) for part in parts]
    except ValueError:
        return None
    return [*spectra, transform(Pieces({}, pieces.impulses))] if pieces.impulses else spectra


def series_steps(series: Any) -> list[Step]:
    """Of a `FourierSeries`, from the pieces that it integrated."""
    show, pieces, period, first = _Writer(series._constants), series._pieces, series._period, series._first
    parts, fundamental = _parts(pieces, first, first + period), series._fundamental
    provided = "".join(f" It is assumed that ${written(condition)}$." for condition in series.assumes)
    holds_T = any(symbol.name == "T" for symbol in series.c(_K).free_symbols | period.free_symbols)
    T = "T_p" if holds_T and show(period) != "T" else "T"  # the user's T may be something else
    rate = equation(r"\omega_0", rf"\frac{{2\pi}}{{{T}}}", show(fundamental))
    mean, kernel = rf"\frac{{1}}{{{show(period)}}}" if period != 1 else "", r"e^{-jk\omega_0 t}"
    areas = [show(weight) for (_, order), weight in pieces.impulses.items() if not order]
    shares = [show.integral(part) for part in parts] + areas
    steps = [
        step(
            f"Take the period from $t = {show(first)}$ to ${show(first + period)}$, and write the signal there."
            f"{provided}",
            rate if show(period) == T else rf"{T} = {show(period)}, \qquad {rate}",
            show.signal(parts, pieces, first, first + period),
        ),
        step(
            "The constant term is the mean.",
            _chain(r"C_0 = \frac{a_0}{2}", *_sum_if_short(mean, shares), written(series.c(0))),
        ),
    ]
    definition = rf"C_k = \frac{{1}}{{{T}}} \int_{{{T}}} x(t)\,{kernel}\,dt"
    if len(parts) <= _MOST_PARTS:
        lines, hints = [], []
        for part in parts:
            terms = without_zeros(terms_of(part.formula, t), t)
            bounds = show.between(_antiderivative(terms, -sp.I * _K * fundamental), part)
            lines.append(_chain(show.integral(part, kernel), bounds))
            hints.append(_method(terms, part.formula))
        if pieces.impulses:
            sifted = sp.Add(*(value * sp.exp(exponent) for exponent, value in series._impulse_share(_K)))
            lines.append(_chain(rf"\int_{{{T}}} {bracket(total(show.impulses(pieces)))}\,{kernel}\,dt", show(sifted)))
        steps.append(
            step(f"For the other harmonics, integrate each part.{max(hints, key=len, default='')}", definition, *lines)
        )
    else:
        steps.append(step("For the other harmonics, integrate over each interval.", definition))
    general = series.c(sp.Symbol("k", integer=True))
    cases = " Where the formula would divide by 0, integrate again with that $k$." if general.has(sp.Piecewise) else ""
    cosines, sines = series.a(_K), series.b(_K)
    return [
        *steps,
        step(
            rf"Put in the limits, add, and divide by ${T}$. For a whole $k$, $e^{{-j2\pi k}} = 1$ and "
            rf"$e^{{-j\pi k}} = (-1)^k$.{cases}",
            f"C_k = {written(general)}",
        ),
        step(
            rf"For the real form, pair each $k \ge 1$ with $-k$.{_symmetry(cosines, sines)}",
            _chain("a_k", "C_k + C_{-k}", written(cosines)),
            _chain("b_k", "j(C_k - C_{-k})", written(sines)),
        ),
        step("Write the series, here up to the third harmonic.", _first_terms(series)),
    ]


def _sum_if_short(scale: str, shares: list[str]) -> list[str]:
    if not 0 < len(shares) <= 3:
        return [rf"{scale} \int_{{\text{{period}}}} x(t)\,dt"]
    return [scale + (shares[0] if shares[0].startswith(r"\int") and len(shares) == 1 else bracket(total(shares)))]


def _symmetry(cosines: sp.Expr, sines: sp.Expr) -> str:
    if sines == 0:
        return " The signal is even, so it has no sines."
    return " Apart from its mean the signal is odd, so it has no cosines." if cosines == 0 else ""


def _first_terms(series: Any) -> str:
    terms = [series.c(0)]
    for k in (1, 2, 3):
        angle = series._constants.give(k * series._fundamental, t) * t
        terms += [series.a(k) * sp.cos(angle), series.b(k) * sp.sin(angle)]
    return rf"x(t) \approx {total(written(term) for term in terms if term != 0)}"
