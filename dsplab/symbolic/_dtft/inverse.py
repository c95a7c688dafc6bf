"""The inverse DTFT: tones for impulses, the inverse z-transform for ratios, and the integral for the rest."""

import itertools
import math

import sympy as sp

from dsplab.symbolic._algebra.coefficients import masked, tidy
from dsplab.symbolic._algebra.floats import with_decimal_bases
from dsplab.symbolic._algebra.forms import SystemLike, as_formula, is_filter
from dsplab.symbolic._algebra.symbols import adopt, n, omega, own_symbol, z
from dsplab.symbolic._dtft.integral import integrated, outside_table, within_one_period
from dsplab.symbolic._dtft.periodic import folded, one_period
from dsplab.symbolic._fourier.constants import Constants, refuse_one_sided
from dsplab.symbolic._signals.edges import EndlessEdges
from dsplab.symbolic._signals.gates import with_steps
from dsplab.symbolic._signals.pieces import ALWAYS, MOST_EDGES, Pieces, checked_count
from dsplab.symbolic._signals.reader import Reader
from dsplab.symbolic._signals.sequence_pieces import MAX_DELAY
from dsplab.symbolic._signals.terms import OutsideTable
from dsplab.symbolic._steps.sequences import with_dots
from dsplab.symbolic._steps.working import Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import PAIR, equation, written
from dsplab.symbolic._z.combination import inverted
from dsplab.symbolic._z.modes import modes_in
from dsplab.symbolic._z.regions import Ring, order_of_radii

_TRIALS = (sp.Rational(1, 100), sp.Rational(3, 7), sp.Rational(99, 100))
_FINEST_FRACTION = 12  # of a sample, in the delays of a ratio


def inverse_dtft(X: SystemLike, steps: bool = False) -> sp.Expr | Working:
    """The sequence x[n], which is 1/2π times the integral of X(ω) exp(jωn) over one period.

    Give one period of `X`: from -π to π, or from 0 to 2π if it has edges past π. Each impulse stands for itself and its
    copies 2π apart, so write it once, or as an endless `Sum`. `X` is made of ratios of polynomials in exp(-jω),
    sinusoids included; of impulses; and of polynomials and exponentials in ω, cut into bands by `rect`, steps, `Abs`,
    `sign` or `Piecewise`. A pole on the unit circle stands for a principal value.

    As in the course's table, parameters are real, one that places a pole has a magnitude below 1, and one that places
    an edge leaves it within the period. Floats give floats.

    Parameters
    ----------
    X : sympy.Expr, number or filter
        The spectrum X(ω), in the symbol `omega` (rad/sample). Of a digital filter, its frequency response is taken.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    sympy.Expr or Working
        x[n], in the symbol `n` (samples). Its `sinc` is SymPy's, sin(x)/x.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import delta, inverse_dtft, omega, rect
    >>> inverse_dtft(rect(omega / sp.pi))
    sinc(pi*n/2)/2
    >>> inverse_dtft(sp.pi * delta(omega) + 1 / (1 - sp.exp(-sp.I * omega)))
    Heaviside(n, 1)
    """
    if is_filter(X):
        X = as_formula(X, z).xreplace({z: sp.exp(sp.I * omega)})
    refuse_one_sided(own_symbol(X, omega))
    X, steps = adopt(X, "X", omega), wants_steps(steps, omega)
    inversion = _Inversion(X)
    return Working(inversion.steps, inversion.x) if steps else inversion.x


class _Inversion:
    def __init__(self, X: sp.Expr) -> None:
        self._constants, self._is_assumed = Constants([X], omega), False
        self.steps: list[Step] = []
        pieces = checked_count(_read(one_period(self._constants.take(X))), MOST_EDGES)
        terms = sp.Add.make_args(pieces.jumps.get(ALWAYS, sp.S.Zero))
        ratio = sp.Add(*filter(_is_ratio, terms))
        tones = self._tones(pieces)
        x, halves = self._of_ratio(ratio) if ratio != 0 else (sp.S.Zero, sp.S.Zero)
        if jumps := within_one_period({**pieces.jumps, ALWAYS: sp.Add(*terms) - ratio}):
            bands, working = integrated(jumps, self._tex)
            x += bands
            self.steps += working
        x = self._constants.give(x + self._real_form(tones - halves), n)
        self.x = with_decimal_bases(x, n) if self._constants.has_floats else x
        answer = with_dots(written(self.x))
        is_found = bool(self.steps) and self.steps[-1].lines == (answer,)
        self.steps.append(step(self.steps.pop().text if is_found else "In all:", equation("x[n]", answer)))

    def _tex(self, expression: sp.Expr) -> str:
        return with_dots(written(self._constants.give(expression, omega)))

    def _real_form(self, tones: sp.Expr) -> sp.Expr:
        terms = []
        for mode in modes_in(tones, self._constants.rounded):
            term = mode._replace(weight=tidy(mode.weight)).at(n, lambda number: number)
            terms.append(
                term.replace(lambda p: p.is_Pow and isinstance(p.base, sp.exp), lambda p: sp.exp(p.base.exp * p.exp))
            )
        return sp.Add(*terms)

    def _tones(self, pieces: Pieces) -> sp.Expr:
        places = {place for place, _ in pieces.impulses}
        if len({folded(place) for place in places}) < len(places):
            raise ValueError(
                "X has two impulses a whole number of periods apart, which may be one impulse written twice; "
                "write it once, with its whole area: (-1)**n is 2*pi*delta(omega - pi)"
            )
        tones = sp.Add(
            *(
                weight / (2 * sp.pi) * (-sp.I * n) ** order * sp.exp(sp.I * place * n)
                for (place, order), weight in pieces.impulses.items()
            )
        )
        if pieces.impulses:
            text = r"An impulse $2\pi\,\delta(\omega - \omega_0)$, with its copies, is the tone $e^{j\omega_0 n}$."
            impulses = with_steps(Pieces({}, pieces.impulses), omega)
            self.steps.append(step(text, self._tex(impulses) + PAIR + self._tex(self._real_form(tones))))
        return tones

    def _of_ratio(self, ratio: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The inverse with poles on the circle taken as inside it, and half of their tones, which is the excess."""
        in_z = _in_z(ratio)
        if self._constants.rounded:  # so that poles which only rounding parts are joined
            in_z = in_z.xreplace({k: sp.Float(k, precision=53) for k in in_z.atoms(sp.Rational) if k.q > 10**12})
        inversion = inverted(in_z, "stable", is_within=self._is_within)
        text = r"Put $z = e^{j\omega}$, and invert in the region that holds the unit circle."
        if self._is_assumed:
            text += " Parameters are taken to have magnitudes below 1."
        self.steps += [step(text, equation("G(z)", self._tex(in_z))), *inversion.steps("G")]
        lasting = sp.Add(
            *(
                mode.at(n - tail.shift - delay, lambda number: number)
                for delay, sequence in inversion.sequences
                for tail in sequence.tails
                for mode in tail.modes
                if order_of_radii(abs(mode.base), sp.S.One, self._tolerance) == 0
            )
        )
        if (halves := self._real_form(lasting / 2)) != 0:
            text = (
                "Poles on the unit circle were taken as inside it. The terms that they gave have impulses too, as "
                "$u[n]$ has, and the ratio has none. So take away the tones of those impulses."
            )
            self.steps.append(step(text, self._tex(-halves)))
        return inversion.signal, halves

    @property
    def _tolerance(self) -> float:
        return 1e-9 if self._constants.rounded else 1e-40

    def _is_within(self, radius: sp.Expr, _: Ring, tolerance: float) -> bool:
        if (order := order_of_radii(radius, sp.S.One, max(tolerance, self._tolerance))) is not None:
            return order <= 0
        parameters = list(radius.free_symbols)
        choices = [[-size if own.is_negative else size for size in _TRIALS] for own in parameters]
        radii = (radius.xreplace(dict(zip(parameters, values, strict=True))) for values in itertools.product(*choices))
        sides = {bool(abs(value) < 1) if value.is_finite else None for value in itertools.islice(radii, 3**5)}
        if len(sides) > 1 or None in sides or any(own.is_integer for own in parameters):
            raise ValueError(
                f"whether the pole at radius {radius} is inside the unit circle is not known; put in numbers"
            )
        self._is_assumed = True
        return bool(sides.pop())


def _read(X: sp.Expr) -> Pieces:
    try:
        try:
            return Reader(omega).read(X)
        except EndlessEdges:
            if X.has(sp.DiracDelta):
                raise ValueError("X has edges without end beside its impulses; invert the two apart, and add") from None
            return Reader(omega, (-sp.pi, sp.pi)).read(X)
    except OutsideTable as error:
        raise outside_table(error.part) from None


def _is_ratio(term: sp.Expr) -> bool:
    is_divided = any(power.base.has(omega) and power.exp.is_negative for power in term.atoms(sp.Pow))
    return is_divided or any(part.has(omega) for part in term.atoms(sp.tan, sp.cot))


def _in_z(ratio: sp.Expr) -> sp.Expr:
    """With z for exp(jω). Fractions of a delay, as in sin(5ω/2)/sin(ω/2), must cancel."""
    waves = (sp.cos, sp.sin, sp.tan, sp.cot)
    plain = ratio.replace(lambda part: isinstance(part, waves) and part.has(omega), lambda part: part.rewrite(sp.exp))
    shifts = {power: sp.expand(power.exp.diff(omega) / sp.I) for power in plain.atoms(sp.exp) if power.has(omega)}
    shares = {power: shift.as_coefficients_dict() for power, shift in shifts.items()}
    units = {unit: sp.Dummy() for share in shares.values() for unit in share}  # each is z**(unit / fineness)
    numbers = [number for share in shares.values() for number in share.values()]
    if not all(unit.is_integer for unit in units) or not all(abs(number) <= MAX_DELAY for number in numbers):
        raise outside_table(ratio)
    fineness = math.lcm(*(sp.Rational(number).q for number in numbers))
    powers = {
        power: sp.exp(power.exp.subs(omega, 0)) * sp.Mul(*(units[u] ** (k * fineness) for u, k in share.items()))
        for power, share in shares.items()
    }
    plain = plain.xreplace(powers)
    if plain.has(omega) or fineness > _FINEST_FRACTION or not plain.is_rational_function(*units.values()):
        raise outside_table(ratio)
    if fineness > 1:
        hidden, unmask = masked(plain)
        plain = sp.cancel(hidden).xreplace(unmask)
    roots = {root: sp.Dummy(positive=True) for root in units.values()}
    whole = plain.xreplace({root: own ** sp.Rational(1, fineness) for root, own in roots.items()})
    if not whole.is_rational_function(*roots.values()):
        raise ValueError(f"{ratio} does not repeat every 2π, so it is no DTFT; look at the delay in its phase")
    return whole.xreplace({roots[root]: z**unit for unit, root in units.items()})
