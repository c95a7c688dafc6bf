"""Answers that are a filter, judged by measurement so that any design that meets the specification passes."""

import dataclasses
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from dsplab._core.filter_forms import Filter, parse_filter
from dsplab.checking._form import as_filter
from dsplab.checking._given import Given
from dsplab.checking._plain import authors_plain
from dsplab.checking._verdict import RIGHT, Verdict, wrong
from dsplab.checking.kinds._base import Kind, Mistake, Reference, resolve
from dsplab.spec import Measurement, Spec

_CREDIT_WHEN_TOO_COSTLY = 0.5
_SAME_DESIGN_DB = 0.05
_NEAR_RIPPLE, _NEAR_LOSS_DB = 1.05, 0.5
_NOT_SECTIONS = "This task needs second-order sections: an array with a row [b0, b1, b2, 1, a1, a2] for each."
_NEAR_MISS = (
    "It only just misses. Keep every digit of the coefficients, and design for a little more than the mask asks."
)

Judge = Callable[[Any, Any, Callable[[Any], Verdict]], Verdict]


def _apart(measured: float, limit: float) -> str:
    """With decimals enough to differ from the limit."""
    decimals = next((count for count in (2, 3, 4) if round(measured, count) != round(limit, count)), 5)
    return f"{measured:.{decimals}f}"


def _misses(spec: Spec, filter: Filter, measured: Measurement) -> Iterator[str]:
    if measured.unstable:
        yield f"The filter is {measured.unstable}."
        return
    if not measured.meets_passband:
        gain = spec.gain_db(filter, measured.ripple_at)
        yield (
            f"In the passband the gain is {gain:+.2f} dB at {measured.ripple_at:.5g} {spec.unit}: "
            f"its range is {_apart(measured.ripple_db, spec.ripple_db)} dB, and {spec.ripple_db:g} dB is allowed."
        )
    if not measured.meets_stopband:
        yield (
            f"In the stopband the loss is only {_apart(measured.attenuation_db, spec.attenuation_db)} dB at "
            f"{measured.attenuation_at:.5g} {spec.unit}, and {spec.attenuation_db:g} dB is needed."
        )


def _moved(spec: Spec, factor: float) -> Spec | None:
    try:
        edges: Any = {name: np.multiply(getattr(spec, name), factor) for name in ("passband", "stopband")}
        return dataclasses.replace(spec, **edges)
    except ValueError:  # past fs/2
        return None


def _slips(spec: Spec, filter: Filter) -> Iterator[tuple[Spec | None, Any, str]]:
    """Readings of the answer under which it might meet a specification."""
    if spec.analog:
        for factor, size in ((1 / (2 * math.pi), "low"), (2 * math.pi, "high")):
            message = f"The shape is right, but every frequency is 2π too {size}. Analog design functions take rad/s."
            yield _moved(spec, factor), filter, message
        return
    for factor, size in ((0.5, "half"), (2, "twice")):
        message = f"The shape is right, but at {size} the frequency. Without `fs=`, SciPy counts 1 as fs/2."
        yield _moved(spec, factor), filter, message
    flipped = "Your feedback coefficients have the opposite sign: SciPy's denominator is 1 + a₁z⁻¹ + …"
    if filter.direct:
        b, a = filter.direct
        yield spec, (b, np.append(a[0], -a[1:])), flipped
        if b.any() and len(b) <= len(a):
            yield spec, (a, b), "You have swapped `b` and `a`. The numerator comes first."
    elif filter.sections is not None:
        yield spec, filter.sections * [1, 1, 1, 1, -1, -1], flipped


class Design(Kind):
    """A filter in any of SciPy's forms, or a SymPy H(z) or H(s), that is stable, real, and meets a specification.

    Parameters
    ----------
    spec
        A `dsplab.spec.Spec`, or a function of `given` that returns one.
    example
        `example(given)` returns one design that meets it, which proves that the task can be done.
    max_order
        A design of higher order gets half credit. It may be a function of `given`.
    fir
        Rules out feedback.
    sections
        Accepts second-order sections only.
    judge
        For a task with rules of its own. `judge(filter, given, by_mask)` gets the student's filter in the form it came
        in, taps as `(b, [1])`, and returns a `Verdict`. `by_mask(filter)` is the usual verdict on any filter.
    mistakes
        The known wrong designs. A mistake's `when(gain_db, given)` gets the design's gain as a function of frequency,
        in the specification's unit.

    Examples
    --------
    >>> from scipy import signal
    >>> lowpass = Design(
    ...     lambda g: Spec(g.edge, 2 * g.edge, 1, 40, fs=8000),
    ...     example=lambda g: signal.ellip(4, 1, 40, g.edge, fs=8000, output="sos"),
    ...     max_order=6,
    ... )
    """

    def __init__(
        self,
        spec: Reference,
        *,
        example: Reference,
        max_order: Reference = None,
        fir: bool = False,
        sections: bool = False,
        judge: Judge | None = None,
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        super().__init__(example, mistakes)
        self._spec, self._max_order, self._fir = spec, max_order, fir
        self._sections, self._own_judge = sections, judge

    def _form(self) -> dict[str, Any]:
        return {"kind": "design", "sections": True} if self._sections else {"kind": "design"}

    def _compare(self, value: Filter, given: Given, seed: int) -> Verdict:
        """Checks files copied from release 0.1.0 override this and `_form`."""
        if value.analog is not None and value.analog != resolve(self._spec, given).analog:
            handed_in, needed = ("an analog", "a digital") if value.analog else ("a digital", "an analog")
            return wrong(diagnosis=f"This is {handed_in} filter, and the task asks for {needed} one.")
        if self._sections and value.sections is None:
            return wrong(diagnosis=_NOT_SECTIONS)
        if self._own_judge is None:
            return self._by_mask(value, given)
        as_given = value.parts if value.sections is None else value.sections
        verdict = self._own_judge(as_given, given, lambda filter: self._by_mask(parse_filter(filter), given))
        if not isinstance(verdict, Verdict):
            raise TypeError(f"judge must return a Verdict, not {type(verdict).__name__}")
        return verdict

    def _by_mask(self, value: Filter, given: Given) -> Verdict:
        spec: Spec = resolve(self._spec, given)
        if value.is_zero:
            return wrong(diagnosis="A numerator is all zeros, so this filter passes nothing at any frequency.")
        try:
            measured = spec.measure(value)
        except np.linalg.LinAlgError:
            return wrong("The coefficients differ so much in size that the poles cannot be found.")
        if not value.is_real:
            return wrong("The filter is not real. Each complex pole or zero needs its conjugate.")
        if self._fir and not value.is_fir:
            return wrong("This filter has feedback, and the task asks for an FIR filter.")
        limit = resolve(self._max_order, given)
        if measured.meets and (limit is None or measured.order <= limit):
            return RIGHT
        edges = np.append(spec.passband, spec.stopband)
        probes = np.linspace(0, edges.max(), 64)

        def same_design(other: Any) -> bool:
            ours, theirs = (np.maximum(spec.gain_db(f, probes), -120) for f in (value, as_filter(authors_plain(other))))
            return bool(np.allclose(ours, theirs, rtol=0, atol=_SAME_DESIGN_DB))

        diagnosis = self._known_mistake(lambda f: spec.gain_db(value, f), given, same_design)
        if measured.meets:
            message = f"It meets the mask, but its order is {measured.order} and the limit is {limit}."
            return wrong(message, diagnosis=diagnosis, credit=_CREDIT_WHEN_TOO_COSTLY)
        return wrong(
            " ".join(_misses(spec, value, measured)),
            diagnosis=diagnosis or _slip(spec, value, measured),
            missed_mask=None if measured.unstable else (spec, value),
        )


def _slip(spec: Spec, filter: Filter, measured: Measurement) -> str:
    if filter.direct and [len(part) for part in filter.direct] == [2, 1]:
        first = filter.direct[0][0].real
        if first > 1 and first.is_integer():
            return "That looks like an order and an edge. Give them to a design function to get the filter."
    if spec.analog and measured.unstable and filter.poles().size and not filter.instability(analog=False):
        return "This looks like a digital filter. Pass `analog=True`, with the edges in rad/s."
    for other_spec, other_filter, message in _slips(spec, filter):
        try:
            if other_spec is not None and other_spec.measure(other_filter).meets:
                return message
        except ValueError:
            continue
    if measured.unstable:
        return ""
    if (
        measured.ripple_db <= _NEAR_RIPPLE * spec.ripple_db
        and measured.attenuation_db >= spec.attenuation_db - _NEAR_LOSS_DB
    ):
        return _NEAR_MISS
    passing = np.concatenate([np.linspace(low, min(high, 100 * low or high), 256) for low, high in spec.passbands])
    gain = spec.gain_db(filter, passing)
    shape_fits = (
        np.ptp(gain) <= spec.ripple_db + 0.01 and gain.max() + measured.attenuation_db >= spec.attenuation_db - 0.01
    )
    if shape_fits:
        return "The shape is right, but the overall gain is not. The passband should be at 0 dB."
    return ""
