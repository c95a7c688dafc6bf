"""The inverse DTFT of polynomials and exponentials between edges, by doing the integral."""

import itertools
from collections.abc import Callable

import sympy as sp

from dsplab.symbolic._algebra.symbols import n, omega
from dsplab.symbolic._dtft.periodic import place_of
from dsplab.symbolic._fourier.tidy import tidy
from dsplab.symbolic._signals.pieces import ALWAYS, Pieces
from dsplab.symbolic._signals.terms import OutsideTable, gather, integral_at, is_zero, powers_of, terms_of
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import bracket, total

Jumps = dict[sp.Expr, sp.Expr]  # by edge


def outside_table(part: object) -> ValueError:
    return ValueError(
        f"the table has no row for {part}; X may be a ratio of polynomials in exp(-j*omega), impulses, "
        "and polynomials, exponentials and sinusoids in omega between edges"
    )


def within_one_period(jumps: Jumps) -> Jumps:
    """The jumps of a spectrum that is switched off outside the period that it describes."""
    edges = {edge: jump for edge, jump in jumps.items() if edge != ALWAYS and not is_zero(jump)}
    past, places = jumps.get(ALWAYS, sp.S.Zero), [place_of(edge) for edge in edges]
    if is_zero(past) and is_zero(sp.Add(*edges.values())):
        if not places or max(places) - min(places) <= 2 * sp.pi:
            return edges
    else:
        for start in (-sp.pi, sp.S.Zero):
            if all(start <= place <= start + 2 * sp.pi for place in places):
                return (
                    Pieces(edges) + Pieces({start: past}) + Pieces({start + 2 * sp.pi: -past - sum(edges.values())})
                ).jumps
    raise ValueError("X has edges in more than one period; give just one, from -π to π or from 0 to 2π")


def integrated(jumps: Jumps, tex: Callable[[sp.Expr], str]) -> tuple[sp.Expr, list[Step]]:
    """The sequence of a spectrum that has these jumps and is zero outside them, and the working."""
    by_delay: dict[sp.Expr, Jumps] = {}
    for edge, jump in jumps.items():
        try:
            terms = terms_of(jump, omega)
        except OutsideTable as error:
            raise outside_table(error.part) from None
        for exponent, value in terms.items():
            constant, rate, curvature = powers_of(exponent, omega, 3)
            if curvature != 0 or not value.is_polynomial(omega):
                raise outside_table(jump)
            weights = by_delay.setdefault(sp.expand(sp.I * rate), {})
            weights[edge] = weights.get(edge, sp.S.Zero) + value * sp.exp(constant)
    x = sp.Add(*(_of_one_delay(weights, delay) for delay, weights in by_delay.items()))
    if any(delay.has(sp.I) for delay in by_delay):  # real exponentials, whose terms may be conjugates
        real, imaginary = x.as_real_imag()
        x = sp.factor(real) if is_zero(imaginary) else x
    if x.has(sp.KroneckerDelta) and not x.has(sp.sinc, sp.Piecewise):
        taps = total(
            tex(weights[min(weights, key=place_of)] * sp.exp(-sp.I * omega * delay))
            for delay, weights in by_delay.items()
        )
        text = r"Write it as a sum of exponentials. The weight of $e^{-j\omega m}$ is the sample at $n = m$."
        return x, [step(text, taps), step("So the samples are these.", tex(x))]
    text = "Integrate over one period, band by band."
    if any(edge.free_symbols for edge in jumps):
        text += " Edges that are parameters are taken to lie within it."
    how = []
    if x.has(sp.sinc, sp.KroneckerDelta):
        how.append(
            r"A flat band $|\omega| < \omega_c$ gives $\sin(\omega_c n)/(\pi n) = \frac{\omega_c}{\pi} "
            r"\operatorname{sinc}(\omega_c n/\pi)$, and the whole period gives $\delta[n]$."
        )
    if any(delay != 0 for delay in by_delay):
        how.append(r"A factor $e^{-j\omega m}$ replaces $n$ by $n - m$.")
    if any(weight.has(omega) for weights in by_delay.values() for weight in weights.values()):
        how.append(r"Powers of $\omega$ go by parts.")
    if x.has(sp.Piecewise):
        how.append("Where the formula would divide by zero, put that $n$ in before integrating.")
    return x, [step(text, _integrals(jumps, tex)), step(" ".join(how) or "Put in the limits.", tex(x))]


def _integrals(jumps: Jumps, tex: Callable[[sp.Expr], str]) -> str:
    edges = sorted(jumps, key=place_of)
    formulas = itertools.accumulate(jumps[edge] for edge in edges)
    bands = [band for band in zip(formulas, edges, edges[1:], strict=False) if not is_zero(band[0])]
    integrals = []
    for formula, start, stop in bands:
        weight = "" if formula == 1 else bracket(tex(formula))
        integrals.append(
            rf"\frac{{1}}{{2\pi}} \int_{{{tex(start)}}}^{{{tex(stop)}}} {weight} e^{{j\omega n}}\, d\omega"
        )
    return total(integrals)


def _of_one_delay(weights: Jumps, delay: sp.Expr) -> sp.Expr:
    """Of the polynomials that multiply exp(-jω delay)."""
    index, x, weights = n - delay, sp.S.Zero, dict(weights)
    is_flat = delay.is_real and not any(weight.has(omega) for weight in weights.values())
    for edge in sorted(weights, key=place_of, reverse=True) if is_flat else ():
        if edge != 0 and edge in weights and -edge in weights and is_zero(weights[edge] + weights[-edge]):
            height, _ = weights.pop(-edge), weights.pop(edge)
            is_whole = edge == sp.pi and delay.is_integer
            x += height * (sp.KroneckerDelta(n, delay) if is_whole else edge / sp.pi * sp.sinc(edge * index))
    weights = {edge: weight for edge, weight in weights.items() if not is_zero(weight)}
    if not weights:
        return x
    shift = sp.Dummy(integer=True) if delay.is_integer else index
    ends = (
        (sp.I * edge * shift, -integral_at(f, sp.I * shift, omega, edge) / (2 * sp.pi)) for edge, f in weights.items()
    )
    if not delay.is_integer:
        return x + tidy(gather(ends), n)
    general = tidy(gather(ends), shift).xreplace({shift: index})
    areas = (sp.Poly(f, omega).integrate().eval(edge) for edge, f in weights.items())
    center = sp.expand(-sp.Add(*areas) / (2 * sp.pi))
    if general == 0:
        return x + center * sp.KroneckerDelta(n, delay)
    return x + sp.Piecewise((center, sp.Eq(n, delay)), (general, True))
