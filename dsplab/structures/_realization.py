"""A filter's stored coefficients in one form: how they are found and rounded, and the filter that they make."""

from dataclasses import dataclass, replace

import numpy as np

from dsplab._core.filters import Filter
from dsplab._core.types import Array, Ba, Sos, Zpk
from dsplab._core.validate import whole_number
from dsplab.fixed import Format
from dsplab.structures import _forms
from dsplab.structures._analysis import zpk
from dsplab.structures._conversions import (
    ladder_weights,
    parallel_sections,
    reflection_coefficients,
    step_up,
)
from dsplab.structures._forms import Stage
from dsplab.structures._graph import Graph
from dsplab.structures._sections import as_sections

FORMS = (*_forms.SECTIONS, "folded", "cascade", "parallel", "lattice")
_MOST_TAPS = 1001


@dataclass(frozen=True)
class Realization:
    """`form` may also be "fir-lattice". `mirror` is a folded filter's length, negative if it is antisymmetric."""

    form: str
    stages: list[Stage]
    section: str = ""
    mirror: int = 0
    silenced_by: Format | None = None  # the format whose rounding cut every path from the input to the output

    def graph(self) -> Graph:
        if self.form in ("cascade", "parallel"):
            return getattr(_forms, self.form)(self.stages, self.section)
        (stage,) = self.stages
        if self.form == "folded":
            return _forms.folded(stage[0], abs(self.mirror), int(np.sign(self.mirror)))
        if self.form in _forms.SECTIONS:
            return _forms.direct(stage, self.form)
        return _forms.iir_lattice(stage) if self.form == "lattice" else _forms.fir_lattice(stage)

    def filter(self) -> Ba | Sos | Zpk:
        pairs = [(forward.copy(), np.append(1, -feedback) + 0.0) for forward, feedback in self.stages]
        if self.form == "cascade":
            return np.array([np.concatenate([np.pad(part, (0, 3 - len(part))) for part in pair]) for pair in pairs])
        if self.form in _forms.SECTIONS or (self.form == "parallel" and len(pairs) == 1):
            return pairs[0]
        if self.form == "folded":
            half, length = pairs[0][0], abs(self.mirror)
            return np.append(half, np.sign(self.mirror) * half[: length // 2][::-1]), np.ones(1)
        if self.form == "fir-lattice":
            return self.stages[0][0] * step_up(self.stages[0][1]), np.ones(1)
        # The spare delays of direct form I would add roots at the origin, which cancel only roughly.
        return zpk(replace(self, section="direct-2").graph())

    def _multipliers(self) -> Array:
        values = np.concatenate([part for stage in self.stages for part in stage])
        return values[np.abs(values) != 1]

    def format_for(self, coefficients: Format | int) -> Format:
        """A word length gets as many integer bits as the largest coefficient needs."""
        if isinstance(coefficients, Format):
            return coefficients
        bits, values = whole_number(coefficients, "the coefficients' word length", 2, 52), self._multipliers()
        largest = np.where(values < 0, np.nextafter(-values, 0), values).max(initial=0.5)
        return Format(bits, bits - 1 - int(np.frexp(largest)[1]))

    def rounded(self, format: Format) -> "Realization":
        values = self._multipliers()
        if (misfits := values[(values <= format.lowest - format.step) | (values >= format.highest + format.step)]).size:
            raise ValueError(
                f"the coefficient {misfits[np.abs(misfits).argmax()]:.6g} does not fit between {format.lowest:g} and "
                f"{format.highest:.6g}; use fewer fraction bits, or give only the word length"
            )
        nearest = replace(format, overflow="saturate")

        def stored(part: Array) -> Array:
            return np.where(np.abs(part) == 1, part, nearest.quantize(part))

        result = replace(self, stages=[(stored(forward), stored(feedback)) for forward, feedback in self.stages])
        return replace(result, silenced_by=format) if result._is_silent() and not self._is_silent() else result

    def _is_silent(self) -> bool:
        is_zero = [not forward.any() for forward, _ in self.stages]
        return any(is_zero) if self.form == "cascade" else all(is_zero)

    def check_not_silenced(self) -> None:
        if self.silenced_by is None:
            return
        if self.form == "cascade":
            number = next(k for k, (forward, _) in enumerate(self.stages, 1) if not forward.any())
            what, advice = f"the numerator of section {number}", "Share the gain among the sections with"
        else:
            what, advice = "the whole numerator", "Use a cascade whose gain is shared among the sections by"
        raise ValueError(
            f"{what} rounds to 0 in steps of {self.silenced_by.step:.3g}, so nothing would come out. "
            f"{advice} structures.scale_sections, or give the coefficients more bits"
        )


def _tidied(gains: Array) -> Array:
    """What is 0 or ±1 but for rounding needs no multiplier."""
    gains = np.where(np.abs(gains) < 1e-15 * np.abs(gains).max(), 0.0, gains)
    return np.where(np.abs(np.abs(gains) - 1) < 1e-14, np.sign(gains), gains)


def _stage(b: Array, a: Array) -> Stage:
    b, a = _tidied(b), _tidied(a)
    return b[: np.flatnonzero(b).max(initial=0) + 1], -np.trim_zeros(a, "b")[1:]


def _folded(b: Array) -> Realization:
    b = _stage(b, np.ones(1))[0]
    b = np.pad(b, (0, np.flatnonzero(b)[0] if b.any() else 0))  # zeros at the start have their mirror images
    for sign in (1, -1):
        if np.allclose(b, sign * b[::-1], rtol=0, atol=1e-9 * np.abs(b).max(initial=0)):
            half = _tidied((b + sign * b[::-1]) / 2)[: (len(b) + 1) // 2]
            return Realization("folded", [(half, np.zeros(0))], mirror=sign * len(b))
    raise ValueError("only symmetric or antisymmetric taps can be folded")


def realization(filter: Filter, form: str, section: str) -> Realization:
    if form == "cascade":
        return Realization(form, [_stage(row[:3], row[3:]) for row in as_sections(filter)], section)
    b, a = filter.ba()
    if len(b) > _MOST_TAPS:
        raise ValueError(f"a structure has at most {_MOST_TAPS:,} taps, not {len(b):,}")
    if form == "parallel":
        taps, sections = parallel_sections(filter)
        return Realization(form, [_stage(*pair) for pair in [(taps, np.ones(1)), *sections]], section)
    if form == "folded":
        if len(a) > 1:
            raise ValueError("only an FIR filter can be folded, and this one has feedback")
        return _folded(b)
    if form == "lattice" and len(a) == 1:
        return Realization("fir-lattice", [(b[:1], reflection_coefficients(b))])
    if form == "lattice":
        reflections, weights = ladder_weights(filter)
        return Realization(form, [(weights[:1] if len(b) == 1 else weights, reflections)])
    return Realization(form, [_stage(b, a)])
