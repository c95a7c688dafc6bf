"""An X(z) with delays that are parameters, or with logarithms or exponentials: a sum of parts, each shifted."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.floats import with_decimal_bases, without_floats
from dsplab.symbolic._algebra.shapes import by_shape
from dsplab.symbolic._algebra.symbols import n, z
from dsplab.symbolic._steps.sequences import delay_latex, index_latex, with_dots
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import equation, scaled, total, written
from dsplab.symbolic._z.inversion import Inversion
from dsplab.symbolic._z.regions import Chooser, asked_ring, is_inside
from dsplab.symbolic._z.series import series_of
from dsplab.symbolic._z.table import Sequence


class _Part(NamedTuple):
    """`transform` times the sum of taps[k] z^-k. A ratio has an `inversion`, and a series has its own `steps`."""

    transform: sp.Expr
    taps: dict[sp.Expr, sp.Expr]
    signal: sp.Expr
    inversion: Inversion | None
    steps: list[Step]


def inverted(
    X: sp.Expr, roc: Any = "causal", name: str = "X", is_within: Chooser = is_inside
) -> "Inversion | Combination":
    return Combination(X, roc, is_within) if X.find(_is_special) else Inversion(X, roc, name, is_within)


def _is_special(part: sp.Basic) -> bool:
    return isinstance(part, sp.log | sp.exp) and part.has(z) or _has_open_power(part)


def _has_open_power(part: sp.Basic) -> bool:
    return bool(part.is_Pow and part.base.has(z) and not part.exp.is_number)


def by_delay(X: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """What multiplies z^-m, for each delay m that is a parameter and for m = 0."""
    parts: dict[sp.Expr, sp.Expr] = {}
    X = X.replace(
        lambda part: part.is_Pow and part.exp.is_negative and part.base.find(_has_open_power), sp.factor_terms
    )
    for shape, part in by_shape(X, _has_open_power).items():
        weight, shift = sp.expand_power_base(shape, force=True).as_independent(z, as_Add=False)
        shift = sp.powdenest(sp.powsimp(shift, force=True), force=True)
        base, power = shift.as_base_exp() if shift.has(z) else (z, sp.S.Zero)
        if base != z or power.has(z):
            raise ValueError(f"X holds {shape}; a parameter may be a power only in a delay on top, such as z**-m")
        number, delay = sp.expand(-power).as_coeff_Add()
        if not (delay.is_integer and number.is_integer):
            name = min(map(str, power.free_symbols))
            raise ValueError(f"the delay {-power} must be a whole number; use Symbol('{name}', integer=True)")
        parts[delay] = parts.get(delay, sp.S.Zero) + weight * part * z**-number
    return parts


class Combination:
    """It stands in for an `Inversion`."""

    is_shifted = True

    def __init__(self, X: sp.Expr, roc: Any, is_within: Chooser) -> None:
        self._roc, self._is_within = roc, is_within
        self._parts: list[_Part] = []
        for delay, delayed in by_delay(X).items():
            for function, factor in by_shape(delayed, _is_special).items():
                self._parts.append(
                    self._ratio(factor, delay) if function == 1 else self._series(function, factor, delay)
                )
        shifted = (tap * part.signal.xreplace({n: n - k}) for part in self._parts for k, tap in part.taps.items())
        self.signal = sp.Add(*shifted)

    def _ratio(self, ratio: sp.Expr, delay: sp.Expr) -> _Part:
        inversion = Inversion(ratio, self._roc, is_within=self._is_within)
        return _Part(ratio, {delay: sp.S.One}, inversion.signal, inversion, [])

    def _series(self, function: sp.Expr, factor: sp.Expr, delay: sp.Expr) -> _Part:
        series = series_of(without_floats(function)[0], asked_ring(self._roc))
        taps: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(sp.expand(factor)):
            tap, power = term.as_coeff_exponent(z)
            if tap.has(z) or not power.is_Integer:
                raise ValueError(f"{function} may be multiplied by constants and whole powers of z, not by {factor}")
            taps[delay - power] = taps.get(delay - power, sp.S.Zero) + tap

        signal = with_decimal_bases(series.signal(), n) if function.has(sp.Float) else series.signal()
        return _Part(function, taps, signal, None, series.steps)

    @property
    def sequences(self) -> list[tuple[sp.Expr, Sequence]]:
        """Each ratio's delay and sequence. The series are left out."""
        return [(k, part.inversion.sequence) for part in self._parts if part.inversion for k in part.taps]

    def latex(self) -> str:
        return with_dots(written(self.signal))

    def steps(self, name: str) -> Iterator[Step]:
        answer = equation(f"{name.lower()}[n]", self.latex())
        if [part.taps for part in self._parts] == [{0: 1}]:
            yield from self._parts[0].steps
            yield step("So the sequence is this.", answer)
            return
        numbered = list(enumerate(self._parts, 1))
        copies = [(i, k, tap) for i, part in numbered for k, tap in part.taps.items()]
        yield step(
            "Set the shifts aside, and invert what they multiply.",
            *(equation(f"G_{{{i}}}(z)", written(part.transform)) for i, part in numbered),
            equation(f"{name}(z)", total(scaled(tap, f"{delay_latex(k)} G_{{{i}}}(z)") for i, k, tap in copies)),
        )
        for i, part in numbered:
            yield from part.inversion.steps(f"G_{{{i}}}") if part.inversion else part.steps
        signals = (scaled(tap, f"g_{{{i}}}[{index_latex(k)}]") for i, k, tap in copies)
        yield step(
            "A factor $z^{-k}$ is a delay by $k$: replace every $n$ by $n - k$.",
            equation(f"{name.lower()}[n]", total(signals)),
            answer,
        )
