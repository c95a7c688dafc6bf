"""The Fourier series of a signal that is given over one period."""

import functools
import itertools
import warnings
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from dsplab._core import validate
from dsplab.symbolic._algebra.signs import known_sign, sign_of
from dsplab.symbolic._algebra.symbols import ExprLike, adopt, as_expression, own_symbol, t
from dsplab.symbolic._fourier import tapers
from dsplab.symbolic._fourier.constants import Constants, refuse_one_sided
from dsplab.symbolic._fourier.tidy import tidy
from dsplab.symbolic._fourier.working import series_steps
from dsplab.symbolic._signals.pieces import ALWAYS, MOST_EDGES, checked_count
from dsplab.symbolic._signals.reader import Reader
from dsplab.symbolic._signals.terms import OutsideTable, combine, gather, integral_at, is_zero, powers_of, terms_of
from dsplab.symbolic._steps.working import Working, latex, wants_steps

_MOST_HARMONICS = 1000
_ROUNDING = 1e-13
_K = sp.Dummy("k", integer=True)
# Each kind of coefficient, as weights of C(k) and C(-k).
_MIXES = {"a": {1: sp.S.One, -1: sp.S.One}, "b": {1: sp.I, -1: -sp.I}, "c": {1: sp.S.One}}

Pairs = list[tuple[sp.Expr, sp.Expr]]


class FourierSeries:
    """The coefficients of x(t) = a(0)/2 + Σ [a(k) cos kω₀t + b(k) sin kω₀t] = Σ c(k) exp(jkω₀t).

    `assumes` lists the inequalities that had to be taken for granted to put symbolic edges inside the period.
    """

    def __init__(self, x: ExprLike, period: ExprLike, start: ExprLike | None) -> None:
        self._t, is_start_chosen = own_symbol(x, t), start is not None
        given = adopt(x, "x", t), _constant(period, "period"), _constant(start if is_start_chosen else 0, "start")
        self._constants = Constants(given, t)
        x, self._period, first = map(self._constants.take, given)
        if self._period.has(sp.I) or first.has(sp.I) or sign_of(self._period) <= 0:
            raise ValueError(f"period must be above zero and start must be real, not {given[1]} and {given[2]}")
        if not (first.is_nonnegative and self._t.is_nonnegative):
            refuse_one_sided(self._t)
        reader = Reader(t, (first, first + self._period))
        pieces = checked_count(reader.read(x), MOST_EDGES)
        if not is_start_chosen and (edge := _edge_left_out(x, self._period)) is not None:
            warnings.warn(
                f"x has an edge at t = {self._constants.give(edge, _K)}, but the period is taken from t = 0 to "
                f"{given[1]}, and the rest of x is left out. Give start={-given[1] / 2} for a period that is centered "
                "on t = 0, or start=0 if this is what you mean",
                stacklevel=3,
            )
        self.period: sp.Expr = given[1]
        self.assumes: tuple[sp.Rel, ...] = tuple(
            self._constants.give(depth, _K) > 0 for depth in reader.taken_as_positive
        )
        self._fundamental, self._impulses = 2 * sp.pi / self._period, pieces.impulses
        self._pieces, self._first = pieces, first

        # Each piece is switched on at its edge, and all are switched off at the end of the period.
        jumps = [(first if edge == ALWAYS else edge, terms_of(jump, t)) for edge, jump in pieces.jumps.items()]
        jumps.append((first + self._period, combine(*((-1, jump) for _, jump in jumps))))
        self._by_rate: dict[sp.Expr, list[tuple[sp.Expr, sp.Expr, sp.Expr]]] = {}
        for edge, jump in jumps:
            for exponent, value in jump.items():
                constant, rate, curvature = powers_of(exponent, t, 3)
                if curvature != 0 or not value.is_polynomial(t):
                    raise OutsideTable(f"The Fourier series of {given[0]}")
                self._by_rate.setdefault(self._tuned(rate), []).append((edge, constant, value))
        self._formula = functools.cache(self._find_formula)

    def a(self, k: ExprLike) -> sp.Expr:
        """The weight of cos kω₀t. The mean is a(0)/2.

        Parameters
        ----------
        k : int or sympy.Symbol
            The number of the harmonic, whose frequency is kω₀ = 2πk/T.

        Returns
        -------
        sympy.Expr
            The coefficient, in the unit of x.
        """
        return self._coefficient("a", k)

    def b(self, k: ExprLike) -> sp.Expr:
        """The weight of sin kω₀t.

        Parameters
        ----------
        k : int or sympy.Symbol
            The number of the harmonic, whose frequency is kω₀ = 2πk/T.

        Returns
        -------
        sympy.Expr
            The coefficient, in the unit of x.
        """
        return self._coefficient("b", k)

    def c(self, k: ExprLike) -> sp.Expr:
        """The weight of exp(jkω₀t), which is (a(k) - j b(k))/2.

        Parameters
        ----------
        k : int or sympy.Symbol
            The number of the harmonic, whose frequency is kω₀ = 2πk/T.

        Returns
        -------
        sympy.Expr
            The coefficient, in the unit of x.
        """
        return self._coefficient("c", k)

    def partial_sum(self, n: int, taper: str | ArrayLike | None = "rectangular", beta: float | None = None) -> sp.Expr:
        """The real form of the series, up to one harmonic.

        Parameters
        ----------
        n : int
            The highest harmonic, at most 1000.
        taper : str or array_like, optional
            A name that `symbolic.taper` knows, or 2n + 1 symmetric weights for k = -n … n.
        beta : float, optional
            The shape β of the "kaiser" taper.

        Returns
        -------
        sympy.Expr
            The sum, in `t` (seconds).
        """
        n = tapers.highest_harmonic(n, _MOST_HARMONICS)
        if taper is None or isinstance(taper, str):
            weights = tapers.taper("rectangular" if taper is None else taper, n, beta)
        else:
            weights = validate.samples(taper, "taper")
            if len(weights) != 2 * n + 1 or not np.allclose(weights, weights[::-1]) or beta is not None:
                raise ValueError(f"taper must be a name, or {2 * n + 1} symmetric weights for k = -n … n with no beta")
        parts = []
        for k, weight in enumerate(weights[n:].tolist()):
            weight = sp.Integer(weight) if weight.is_integer() else weight
            angle = self._constants.give(k * self._fundamental, _K) * self._t
            weight = weight if k else weight / 2
            parts += [weight * self.a(k) * sp.cos(angle), weight * self.b(k) * sp.sin(angle)]
        return sp.Add(*parts)

    def __repr__(self) -> str:
        provided = "".join(f", if {condition}" for condition in self.assumes)
        return f"<Fourier series of period {self.period}: c(k) = {self.c(sp.Symbol('k', integer=True))}{provided}>"

    def _repr_latex_(self) -> str:
        provided = "".join(rf", \quad {latex(condition)}" for condition in self.assumes)
        return rf"$\displaystyle C_k = {latex(self.c(sp.Symbol('k', integer=True)))}{provided}$"

    def _resonance(self, rate: sp.Expr) -> sp.Expr:
        """The k at which exp(rate · t) turns with the kernel, so that integrating by parts divides by zero."""
        return sp.expand(rate / (sp.I * self._fundamental))

    def _tuned(self, rate: sp.Expr) -> sp.Expr:
        """A float frequency that misses a harmonic only by rounding is that harmonic."""
        resonance = self._resonance(rate)
        if self._constants.has_floats and resonance.is_number:
            nearest = round(complex(resonance).real)
            if abs(complex(resonance) - nearest) < _ROUNDING * abs(nearest):
                return sp.expand(sp.I * nearest * self._fundamental)
        return rate

    def _share(self, rate: sp.Expr, k: sp.Expr) -> Pairs:
        """What the pieces with exp(rate · t) add to the integral for C(k)."""
        net, pairs = sp.expand(rate - sp.I * k * self._fundamental), []
        for edge, constant, value in self._by_rate[rate]:
            if is_zero(net):
                area = sp.Add(*(c * edge ** (i + 1) / (i + 1) for i, c in enumerate(powers_of(value, t))))
                pairs.append((constant, -area))
            else:
                pairs.append((constant + net * edge, -integral_at(value, net, t, edge)))
        return pairs

    def _impulse_share(self, k: sp.Expr) -> Pairs:
        rate = sp.I * k * self._fundamental
        return [
            (exponent - rate * place, value * rate**order)
            for (place, order), weight in self._impulses.items()
            for exponent, value in terms_of(weight, t).items()
        ]

    def _tidy(self, weighted: list[tuple[sp.Expr, Pairs]]) -> sp.Expr:
        return tidy(combine(*((weight / self._period, gather(pairs)) for weight, pairs in weighted)), _K)

    def _find_formula(self, kind: str) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr], sp.Expr]:
        """The general formula in _K, the harmonics where it fails, and a part that carries its own cases."""
        mix = _MIXES[kind].items()
        # cos(mt) with an integer symbol m resonates at a k that may or may not be another term's.
        floating = [rate for rate in self._by_rate if any(s.is_integer for s in self._resonance(rate).free_symbols)]
        fixed = [rate for rate in self._by_rate if rate not in floating]

        def value_at(k: sp.Expr) -> sp.Expr:
            shares = [(weight, self._share(rate, side * k)) for side, weight in mix for rate in fixed]
            return self._tidy(shares + [(weight, self._impulse_share(side * k)) for side, weight in mix])

        general = value_at(_K)
        special = {side * self._resonance(rate) for rate in fixed for side, _ in mix}
        exceptions = {k: value_at(k) for k in sorted(k for k in special if k.is_Integer)}
        own_cases = sp.S.Zero
        for rate, (side, weight) in itertools.product(floating, mix):
            resonance = self._resonance(rate)
            there, elsewhere = (self._tidy([(sp.S.One, self._share(rate, k))]) for k in (resonance, side * _K))
            own_cases += weight * sp.Piecewise((there, sp.Eq(_K, side * resonance)), (elsewhere, True))
        return general, {k: v for k, v in exceptions.items() if general.xreplace({_K: k}) != v}, own_cases

    def _coefficient(self, kind: str, k: Any) -> sp.Expr:
        if np.ndim(k) != 0:
            raise TypeError(f"k is one harmonic; for several, write [series.{kind}(k) for k in ks]")
        k = as_expression(k, "k")
        if k.is_integer is False or (k.is_number and not k.is_Integer):
            raise ValueError(f"k counts harmonics, so it must be an integer or a symbol, not {k}")
        general, exceptions, own_cases = self._formula(kind)
        if k.is_Integer:
            value = exceptions[k] if k in exceptions else general.xreplace({_K: k})
            return self._constants.give(value + own_cases.xreplace({_K: k}), _K)
        alike: dict[sp.Expr, list[sp.Basic]] = {}
        for harmonic, value in exceptions.items():
            alike.setdefault(value, []).append(sp.Eq(_K, harmonic))
        cases = sp.Piecewise(*((value, sp.Or(*where)) for value, where in alike.items()), (general, True))
        return self._constants.give(cases + own_cases, _K).xreplace({_K: k})


def _edge_left_out(x: sp.Expr, period: sp.Expr) -> sp.Expr | None:
    """A sign that `x` was not written for 0 ≤ t < period: an edge outside that, or one that ends a piece at 0."""
    try:
        whole = Reader(t).read(x)
    except ValueError:  # it switches forever, or its edges have no known order
        return None
    for edge in sp.ordered({*whole.jumps, *(place for place, _ in whole.impulses)} - {ALWAYS}):
        if known_sign(edge) == -1 or known_sign(edge - period) == 1:
            return edge
    return sp.S.Zero if {ALWAYS, sp.S.Zero} <= whole.jumps.keys() else None


def _constant(value: Any, name: str) -> sp.Expr:
    if isinstance(value, tuple | list):  # SymPy's own fourier_series takes (t, from, to)
        raise TypeError(f"{name} is one number; for -π ≤ t < π, write fourier_series(x, 2 * sp.pi, start=-sp.pi)")
    expression = as_expression(value, name)
    if any(symbol.name == t.name for symbol in expression.free_symbols):
        raise ValueError(f"{name} must be a constant, but it holds t; the order is fourier_series(x, period, start)")
    return expression


def fourier_series(
    x: ExprLike, period: ExprLike, start: ExprLike | None = None, steps: bool = False
) -> FourierSeries | Working:
    """The series of the signal that equals `x` for start ≤ t < start + period, and repeats from there.

    What `x` does outside that stretch is ignored. Inside, it is made of polynomials, exponentials, sinusoids and
    impulses, cut into at most 64 pieces by steps, `Piecewise`, `Abs`, `sign`, `Min`, `Max`, `floor`, `Mod` or `rect`.
    Parameters are taken as real. A symbolic edge, such as the end of a pulse of width `tau`, is taken to lie inside the
    period, and the result's `assumes` says so.

    Parameters
    ----------
    x : sympy.Expr or number
        The signal x(t) over one period, in the symbol `t` (seconds).
    period : sympy.Expr or number
        The period T, in seconds. A symbol must be declared positive.
    start : sympy.Expr or number, optional
        Where the period begins, in seconds. Without it the period begins at 0, and a warning says so if `x` has edges
        that this leaves out, as a pulse centered on 0 has.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    FourierSeries or Working
        It has `a(k)`, `b(k)`, `c(k)` and `partial_sum(n, taper)`. The constant term is a(0)/2. For a symbol k,
        harmonics that the general formula misses are cases of a `Piecewise`; declare k positive to leave out k ≤ 0.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import fourier_series, t
    >>> rectified = fourier_series(sp.Max(sp.sin(t), 0), 2 * sp.pi)
    >>> rectified.a(0), rectified.b(1), rectified.a(2)
    (2/pi, 1/2, -2/(3*pi))
    >>> fourier_series(t, 2 * sp.pi, start=-sp.pi).partial_sum(2)
    2*sin(t) - sin(2*t)
    """
    steps = wants_steps(steps, t)
    series = FourierSeries(x, period, start)
    return Working(series_steps(series), series) if steps else series
