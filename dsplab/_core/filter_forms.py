"""The one place that tells the forms of a filter apart."""

import math
import sys
from typing import Any

import numpy as np

from dsplab._core.filters import Direct, Filter, Roots, Sections
from dsplab._core.roots import LONGEST_ROOTED
from dsplab._core.scipy_systems import from_system, is_system
from dsplab._core.types import Array
from dsplab._core.validate import finite_array, positive, samples

_FORMS = "FIR taps, (b, a), (z, p, k), an array of second-order sections, a SymPy H(z) or H(s), an lti or a dlti"
LONGEST = 20_001  # coefficients or roots
_SAME_RATE = 1e-4  # a period is often typed to a few digits
_NOT_DIGITAL = (
    "this filter is analog, H(s), and a digital one is needed here; "
    "iir.bilinear(H, fs) makes one of it, and plot.bode draws it as it is"
)
_NOT_ANALOG = (
    "this filter is digital, H(z), and an analog one, H(s), is needed here; "
    "plot.gain and plot.phase draw a digital one, and symbolic.inverse_z gives its impulse response"
)


def _is_row(thing: Any) -> bool:
    return isinstance(thing, list | tuple) or (isinstance(thing, np.ndarray) and thing.ndim > 0)


def _was_one_array(rows: Any) -> bool:
    """True of `tuple(sos)`, whose rows still share their memory."""
    first, second = (getattr(row, "base", None) for row in rows)
    return first is not None and first is second


def _is_a_classic_design(b: Array, a: Array) -> bool:
    """SciPy's digital designs have a[0] = 1, and zeros on the unit circle, so that b is its own mirror image."""
    return a[0] == 1 and any(np.allclose(b, sign * b[::-1], rtol=1e-9, atol=0) for sign in (1, -1))


def _are_two_sections(filter: Any) -> bool:
    """Two rows of six may also be a fifth-order (b, a). SciPy gives that as a tuple, and sections with a0 = 1."""
    rows = finite_array(filter, "the filter", allow_complex=True)
    if rows.ndim != 2 or np.iscomplexobj(rows) or not rows[:, 3:].any(axis=1).all():
        return False
    has_unit_a0 = [row[3] == 1 or (row[3] == 0 and row[4] == 1) for row in rows]  # the latter: analog, first order
    is_pair = isinstance(filter, tuple) and not _was_one_array(filter)
    if all(has_unit_a0):
        if not is_pair:
            return True
    elif is_pair or _is_a_classic_design(*rows):
        return False
    raise ValueError(
        "two rows of six could be two second-order sections, or a fifth-order (b, a). For sections, give one array "
        "with each row divided by its a0: np.array([row / row[3] for row in np.array(sos)]). For (b, a), make the "
        "lengths differ with a zero that changes nothing: ([*b, 0], a), or ([0, *b], a) for an analog filter"
    )


def _is_sos(filter: Any) -> bool:
    if not all(_is_row(row) and len(row) == 6 for row in filter):
        return False
    return len(filter) != 2 or _are_two_sections(filter)


def _within(array: Array, limit: int, name: str) -> Array:
    if array.size > limit:
        raise ValueError(f"{name} has {array.size:,} entries, and the limit is {limit:,}")
    return array


def _roots(values: Any, name: str) -> Array:
    roots = np.atleast_1d(finite_array(values, name, allow_complex=True))
    if roots.ndim != 1:
        raise ValueError(f"{name} must be a flat list, not of shape {roots.shape}")
    return _within(roots, LONGEST_ROOTED, name)


def is_formula(thing: Any) -> bool:
    sympy = sys.modules.get("sympy")  # whoever has a formula has imported it, and nobody else should wait for that
    return sympy is not None and isinstance(thing, sympy.Basic)


def symbols_in(thing: Any) -> set[str]:
    """The names of the SymPy symbols in a formula, or in lists of them."""
    if isinstance(thing, list | tuple) or (_is_row(thing) and thing.dtype == object):
        return set().union(*map(symbols_in, thing))
    return {symbol.name for symbol in thing.free_symbols} if is_formula(thing) else set()


def parse_filter(filter: Any, *, analog: bool | None = None, causal: bool = True, delay: bool = False) -> Filter:
    """Recognize and check any of the forms.

    A formula, an `lti` and a `dlti` say whether they are analog, and are refused if `analog` asks for the other kind.
    They are refused too with more zeros than poles in z, unless `causal` is off, and with a factor exp(-sT), unless
    the caller takes account of the `delay`.
    """
    parsed = _recognized(filter)
    if analog is not None and parsed.analog not in (None, bool(analog)):
        raise ValueError(_NOT_ANALOG if analog else _NOT_DIGITAL)
    if causal and parsed.analog is False and (advance := _advance(parsed)) > 0:
        raise ValueError(
            "the filter is not causal: H(z) has more zeros than poles, so it answers before its input comes; "
            f"multiply it by z**-{advance}, which delays it and leaves its gain as it is"
        )
    if parsed.delay and not delay:
        raise ValueError(
            f"H(s) holds a delay of {parsed.delay:g} s, and a ratio of polynomials is needed here; "
            "leave out the factor exp(-s*T)"
        )
    return parsed


def parse_either(filter: Any, analog: bool, *, causal: bool = True, delay: bool = False) -> tuple[Filter, bool]:
    """For a function with the flag `analog`, which a form that says so need not repeat: the filter, and its kind."""
    parsed = parse_filter(filter, analog=True if analog else None, causal=causal, delay=delay)
    return parsed, bool(analog or parsed.analog)


def sample_rate(filter: Filter, fs: float | None) -> float | None:
    """The rate that was given, or else the one that a `dlti` has. If there are two, they must agree."""
    if fs is None:
        return filter.fs
    fs = positive(fs, "fs")
    if filter.fs is not None and not math.isclose(fs, filter.fs, rel_tol=_SAME_RATE):
        raise ValueError(
            f"fs is {fs:g} Hz, but the dlti has dt = {1 / filter.fs:g} s, which is {filter.fs:g} Hz; "
            "make the two agree, or make the dlti with dt=True"
        )
    return fs


def _advance(filter: Filter) -> int:
    """By how many samples a digital filter's output comes before its input."""
    if filter.direct:
        return int(np.flatnonzero(filter.direct[1])[0])
    zeros, poles, _ = filter.zpk()
    return len(zeros) - len(poles)


def _recognized(filter: Any) -> Filter:
    if isinstance(filter, Filter):
        return filter
    if is_formula(filter):
        from dsplab._core.formulas import from_formula

        return _within_limits(from_formula(filter))
    if is_system(filter):
        return _within_limits(from_system(filter))
    if hasattr(filter, "answer"):
        raise TypeError("this is a working; the filter is its .answer")
    if hasattr(filter, "roc"):
        raise TypeError("this is a transform with its region; unpack it, as in H, roc = ..., and give H")
    try:
        return _from_arrays(filter)
    except TypeError:
        if not (names := symbols_in(filter)):
            raise
        raise TypeError(
            f"the filter's entries must be numbers, but they hold {', '.join(sorted(names))}; "
            "put in a value for each parameter, and write H(s) or H(z) as one formula"
        ) from None


def _within_limits(filter: Filter) -> Filter:
    _within(filter.parts[0], LONGEST if filter.direct else LONGEST_ROOTED, "the numerator")
    _within(filter.parts[1], LONGEST_ROOTED, "the denominator")
    return filter


def _from_arrays(filter: Any) -> Filter:
    if not _is_row(filter) or len(filter) == 0:
        raise TypeError(f"a filter is {_FORMS}")
    if not any(map(_is_row, filter)):
        return Direct(_within(samples(filter, "the taps", allow_complex=True), LONGEST, "b"), np.ones(1))
    if len(filter) in (2, 3) and isinstance(filter[0], np.ndarray) and filter[0].shape[:-1] == (1,):
        filter = filter[0][0], filter[1]  # cont2discrete gives b as one row, and then the sample period
    if _is_sos(filter):
        sos = _within(finite_array(filter, "the sections"), 3 * LONGEST_ROOTED, "sos")
        if sos.ndim != 2 or not sos[:, 3:].any(axis=1).all():
            raise ValueError("each section is [b0, b1, b2, a0, a1, a2], with a denominator that is not zero")
        return Sections(sos)
    if len(filter) == 2:
        b, a = (
            samples(part if _is_row(part) else [part], name, allow_complex=True)
            for part, name in zip(filter, "ba", strict=True)
        )
        if not a.any():
            raise ValueError("the denominator a is all zeros")
        return Direct(_within(b, LONGEST, "b"), _within(a, LONGEST_ROOTED, "a"))
    if len(filter) == 3 and not _is_row(filter[2]):
        gain = finite_array(filter[2], "the gain k").item()
        return Roots(_roots(filter[0], "z"), _roots(filter[1], "p"), gain)
    raise TypeError(f"a filter is {_FORMS}")
