"""The one place that tells SciPy's filter forms apart."""

from typing import Any

import numpy as np

from dsplab._core.filters import Direct, Filter, Roots, Sections
from dsplab._core.roots import LONGEST_ROOTED
from dsplab._core.types import Array
from dsplab._core.validate import finite_array, samples

_FORMS = "FIR taps, (b, a), (z, p, k) or an array of second-order sections"
LONGEST = 20_001  # coefficients or roots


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


def parse_filter(filter: Any) -> Filter:
    """Recognize and check any of the forms."""
    if isinstance(filter, Filter):
        return filter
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
