"""The Fourier transform and its inverse, from a table of five entries.

Polynomials times exponentials are integrated by parts at each edge, and what lasts forever at a steady frequency
becomes an impulse. The other entries are impulses, Gaussians and poles. The inverse is the same table, by duality.
"""

import math
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.complex_form import ComplexForm, complex_form
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS
from dsplab.symbolic._algebra.forms import SystemLike, as_formula, is_filter
from dsplab.symbolic._algebra.signs import sign_of
from dsplab.symbolic._algebra.symbols import ExprLike, adopt, omega, own_symbol, s, t
from dsplab.symbolic._fourier.constants import Constants, refuse_one_sided
from dsplab.symbolic._fourier.tidy import neat, tidy, tidy_with_edges
from dsplab.symbolic._fourier.trains import split_trains, train_steps
from dsplab.symbolic._fourier.working import transform_steps
from dsplab.symbolic._signals.pieces import ALWAYS, MOST_EDGES, Pieces, checked_count
from dsplab.symbolic._signals.reader import Reader
from dsplab.symbolic._signals.terms import (
    OutsideTable,
    Terms,
    combine,
    gather,
    integral_at,
    is_zero,
    powers_of,
    terms_of,
    without_zeros,
)
from dsplab.symbolic._steps.working import Working, step, wants_steps
from dsplab.symbolic._steps.writing import equation, written

Pairs = list[tuple[sp.Expr, sp.Expr]]


class _Integral:
    """Collects the integral of x · exp(-j · way · source · target) over all of `source`."""

    def __init__(self, source: sp.Symbol, target: sp.Symbol, way: int, rounded: bool) -> None:
        self._source, self._target, self._way, self._rounded = source, target, way, rounded
        self.digits = DOUBLE_DIGITS  # that floats in the result need
        self._kernel = -sp.I * way * target
        self._smooth: Pairs = []
        self._sides: dict[sp.Expr, tuple[Pairs, Pairs]] = {}
        self._impulses: dict[sp.Expr, Pairs] = {}
        self._special = sp.S.Zero  # error functions and sine integrals, which are left as they come

    def of(self, x: Pieces, scale: sp.Expr) -> sp.Expr:
        source, target = self._source, self._target
        jumps = {edge: combine((scale, terms_of(jump, source))) for edge, jump in x.jumps.items()}
        past = without_zeros(jumps.pop(ALWAYS, {}), source)
        future = without_zeros(combine((1, past), *((1, jump) for jump in jumps.values())), source)
        self._add_tail(past, -1)
        self._add_tail(future, 1)
        for exponent, value in past.items():
            for pole, order, weight in self._expanded(value).fractions:
                self._add_pole(exponent, pole, order, weight)
        for edge, jump in jumps.items():
            self._add_edge(edge, without_zeros(jump, source))
        for (place, order), weight in x.impulses.items():
            for exponent, value in terms_of(scale * weight, source).items():
                self._smooth.append((exponent + self._kernel * place, value * (-self._kernel) ** order))

        sides = {edge: (gather(left), gather(right)) for edge, (left, right) in self._sides.items()}
        impulses = (tidy(gather(weights), target) * impulse for impulse, weights in self._impulses.items())
        return sp.Add(tidy_with_edges(gather(self._smooth), sides, target), self._special, *impulses)

    def _expanded(self, rational: sp.Expr) -> ComplexForm:
        form = complex_form(rational, self._source, self._rounded)
        self.digits = max(self.digits, form.digits)
        return form

    def _add_tail(self, tail: Terms, side: int) -> None:
        """What the signal does far to one side: it must not grow, and what does not fade gives impulses."""
        source = self._source
        for exponent, value in tail.items():
            constant, rate, curvature = powers_of(exponent, source, 3)
            growth = sign_of(sp.re(curvature)) or side * sign_of(sp.re(rate))
            if growth > 0:
                advice = "gate it with a step, or use the Laplace transform" if source == t else "gate it with a step"
                raise ValueError(
                    f"{sp.exp(sp.re(exponent - constant))} grows without bound as {source} goes to "
                    f"{'+' if side > 0 else '-'}infinity, so the Fourier integral diverges; {advice}"
                )
            if curvature != 0:
                self._add_gaussian(exponent, value, side * sp.oo)
            elif growth == 0:
                for order, weight in enumerate(powers_of(self._expanded(value).polynomial, source)):
                    offset = self._target - self._way * sp.im(rate)
                    sign, impulse = (sp.DiracDelta(offset, order) if order else sp.DiracDelta(offset)).as_coeff_Mul()
                    share = sign * sp.pi * (sp.I * self._way) ** order  # each tail gives half of 2π
                    self._impulses.setdefault(impulse, []).append((constant, share * weight))

    def _add_edge(self, edge: sp.Expr, jump: Terms) -> None:
        source, residue_at_edge = self._source, sp.S.Zero
        for exponent, value in jump.items():
            _, rate, curvature = powers_of(exponent, source, 3)
            if curvature != 0:
                self._add_gaussian(exponent, value, edge)
                continue
            polynomial, fractions, _ = self._expanded(value)
            rate += self._kernel
            at_edge = exponent.subs(source, edge) + self._kernel * edge
            self._smooth.append((at_edge, -integral_at(polynomial, rate, source, edge)))
            for pole, order, weight in fractions:
                if order > 1 or sp.re(rate) != 0 or sp.im(pole) != 0:
                    raise OutsideTable(f"{sp.together(value)} with an edge at {source} = {edge}")
                # The integral of exp(jvu)/u from u = gap on. With no gap, the logarithms of the gap must cancel.
                v, gap = sp.im(rate), sp.expand(edge - pole)
                if (side := sign_of(gap)) == 0:
                    residue_at_edge += weight * sp.exp(exponent.subs(source, pole))
                    rest = [-sp.log(abs(v))]
                else:
                    rest = [-sp.Ci(side * gap * abs(v)), -sp.I * side * sp.Si(side * gap * v)]
                at_pole = sp.expand(exponent.subs(source, pole) + self._kernel * pole)
                self._special += sp.Add(*(weight * sp.exp(at_pole) * part for part in rest))
                self._add_sides(rate - self._kernel, at_pole, sp.I * sp.pi * weight / 2, -sp.I * sp.pi * weight / 2)
        if not is_zero(residue_at_edge):
            raise ValueError(f"the signal is infinite at its edge {source} = {edge}, so the Fourier integral diverges")

    def _add_gaussian(self, exponent: sp.Expr, value: sp.Expr, end: sp.Expr) -> None:
        """The antiderivative's share at an edge or at infinity. Each power of the variable is a derivative in q."""
        source, q = self._source, sp.Dummy()
        if not value.is_polynomial(source):
            raise OutsideTable(value * sp.exp(exponent))
        constant, rate, curvature = powers_of(exponent, source, 3)
        sign_of(abs(curvature))  # it must not be able to vanish
        root, peak, rate = sp.sqrt(-curvature), constant - q**2 / (4 * curvature), rate + self._kernel
        # The antiderivative is (a · erf + b · the integrand's exponential), with polynomials a and b in q.
        a, b, of_erf, of_exponential = sp.sqrt(sp.pi) / (2 * root), sp.S.Zero, sp.S.Zero, sp.S.Zero
        for weight in powers_of(value, source):
            of_erf, of_exponential = of_erf + weight * a, of_exponential + weight * b
            if end.is_finite:
                b = sp.expand(b.diff(q) + end * b - a / (sp.sqrt(sp.pi) * root))
            a = sp.expand(a.diff(q) + a * peak.diff(q))
        of_erf, peak = of_erf.subs(q, rate), peak.subs(q, rate)
        if end.is_finite:
            erf = sp.erf(sp.expand(root * end - rate / (2 * root)))
            self._special -= neat(of_erf, self._target) * sp.exp(sp.expand(peak)) * erf
            self._smooth.append((exponent.subs(source, end) + self._kernel * end, -of_exponential.subs(q, rate)))
        else:
            self._smooth.append((peak, of_erf))

    def _add_pole(self, exponent: sp.Expr, pole: sp.Expr, order: int, weight: sp.Expr) -> None:
        """The residue counts for the frequencies on one side, or half on each if the pole is real."""
        _, rate, curvature = powers_of(exponent, self._source, 3)
        if sp.re(rate) != 0 or curvature != 0:
            raise OutsideTable(f"{sp.exp(exponent)} over a polynomial")
        height = sign_of(sp.im(pole))
        value = sp.I * sp.pi * weight * (rate + self._kernel) ** (order - 1) / math.factorial(order - 1)
        at_pole = exponent.subs(self._source, pole) + self._kernel * pole
        self._add_sides(rate, at_pole, (height + 1) * value, (height - 1) * value)

    def _add_sides(self, rate: sp.Expr, exponent: sp.Expr, below: sp.Expr, above: sp.Expr) -> None:
        """Different values for kernel frequencies below and above that of exp(rate · source)."""
        left, right = self._sides.setdefault(sp.expand(self._way * sp.im(rate)), ([], []))[:: self._way]
        left.append((exponent, below))
        right.append((exponent, above))


def _transform(given: Any, name: str, source: sp.Symbol, target: sp.Symbol, way: int, steps: bool = False) -> Any:
    x, scale = adopt(given, name, source), sp.S.One if way > 0 else 1 / (2 * sp.pi)
    refuse_one_sided(own_symbol(given, source))
    x, trains = split_trains(x, source, target, lambda impulse: _transform(impulse, name, source, target, way))
    if trains:
        answer = sp.Add(_transform(x, name, source, target, way), *trains.values())
        if not steps:
            return answer
        others = [] if x == 0 else _transform(x, name, source, target, way, steps)._steps
        last = step("In all, with the trains:", equation(r"X(\omega)", written(answer)))
        return Working([*train_steps(trains), *others, last], answer)
    constants = Constants([x], source)
    pieces = checked_count(Reader(source).read(constants.take(x)), MOST_EDGES)

    def transformed(signal: Pieces) -> sp.Expr:
        integral = _Integral(source, target, way, constants.rounded)
        result = integral.of(signal, scale)
        return constants.give(result, target, integral.digits)

    answer = transformed(pieces)
    return Working(transform_steps(pieces, constants, transformed, answer), answer) if steps else answer


def fourier_transform(x: ExprLike, steps: bool = False) -> sp.Expr | Working:
    """The Fourier transform X(ω) = ∫ x(t) exp(-jωt) dt.

    It knows sums and products of polynomials, exponentials, sinusoids and Gaussians, cut into pieces by steps,
    `Piecewise`, `Abs`, `sign` or `rect`; impulses, their derivatives, and endless trains of them written as a `Sum`;
    and sincs and rational functions, modulated or not. Anything else raises ValueError. Parameters are taken as real,
    and must be declared positive where their sign matters. Floats give floats, and poles that differ only by their
    rounding are one repeated pole.

    A pole on the real axis, in x or in the result, stands for a principal value. Where the result reads 0/0, as
    sin(ω)/ω does at 0, its limit is meant. The limits are 64 edges, degree 24 and 16 poles.

    Parameters
    ----------
    x : sympy.Expr or number
        The signal x(t), in the symbol `t` (seconds).
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    sympy.Expr or Working
        The spectrum X(ω), in the symbol `omega` (rad/s).

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import fourier_transform, t
    >>> fourier_transform(sp.cos(3 * t))
    pi*DiracDelta(omega - 3) + pi*DiracDelta(omega + 3)
    >>> fourier_transform(1 / (t**2 + 4))
    pi*exp(-2*Abs(omega))/2
    """
    return _transform(x, "x", t, omega, 1, wants_steps(steps, t))


def inverse_fourier_transform(X: SystemLike) -> sp.Expr:
    """The inverse Fourier transform x(t) = (1/2π) ∫ X(ω) exp(jωt) dω.

    It knows the same functions as `fourier_transform`.

    Parameters
    ----------
    X : sympy.Expr, number or filter
        The spectrum X(ω), in the symbol `omega` (rad/s). An analog filter in one of SciPy's forms stands for H(jω).

    Returns
    -------
    sympy.Expr
        The signal x(t), in the symbol `t` (seconds). At a jump it takes the middle value.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import inverse_fourier_transform, omega
    >>> inverse_fourier_transform(1 / (2 + sp.I * omega))
    exp(-2*t)*Heaviside(t)
    >>> inverse_fourier_transform(sp.pi * sp.DiracDelta(omega) + 1 / (sp.I * omega))
    Heaviside(t)
    """
    if is_filter(X):
        X = as_formula(X, s).xreplace({s: sp.I * omega})
    return _transform(X, "X", omega, t, -1)
