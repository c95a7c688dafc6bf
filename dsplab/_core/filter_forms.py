"""The one place that tells SciPy's filter forms apart."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsplab._core.validate import finite_array, samples

_FORMS = "FIR taps, (b, a), (z, p, k) or an array of second-order sections"
LONGEST = 20_001  # coefficients or roots
LONGEST_DENOMINATOR = 501  # finding roots takes cubic time


class Filter(NamedTuple):
    """A filter in the form it came in, since converting between forms loses accuracy. Taps are `(b, [1])`."""

    form: Literal["ba", "zpk", "sos"]
    parts: tuple[Any, ...]


def _is_row(thing: Any) -> bool:
    return isinstance(thing, list | tuple) or (isinstance(thing, np.ndarray) and thing.ndim > 0)


def _is_sos(filter: Any) -> bool:
    if not all(_is_row(row) and len(row) == 6 for row in filter):
        return False
    # Two rows of six could be a fifth-order (b, a). SciPy gives that as a tuple, and sections with a0 = 1.
    monic = all(row[3] == 1 or (row[3] == 0 and row[4] == 1) for row in filter)  # the latter: analog, first order
    return len(filter) != 2 or (monic and not isinstance(filter, tuple))


def _within(array: NDArray[Any], limit: int, name: str) -> NDArray[Any]:
    if array.size > limit:
        raise ValueError(f"{name} has {array.size:,} entries, and the limit is {limit:,}")
    return array


def _roots(values: Any, name: str) -> NDArray[Any]:
    roots = np.atleast_1d(finite_array(values, name, allow_complex=True))
    if roots.ndim != 1:
        raise ValueError(f"{name} must be a flat list, not of shape {roots.shape}")
    return _within(roots, LONGEST_DENOMINATOR, name)


def parse_filter(filter: Any) -> Filter:
    """Recognize and check any of the forms."""
    if isinstance(filter, Filter):
        return filter
    if not _is_row(filter) or len(filter) == 0:
        raise TypeError(f"a filter is {_FORMS}")
    if not any(map(_is_row, filter)):
        return Filter("ba", (_within(samples(filter, "the taps", allow_complex=True), LONGEST, "b"), np.ones(1)))
    if len(filter) in (2, 3) and isinstance(filter[0], np.ndarray) and filter[0].shape[:-1] == (1,):
        filter = filter[0][0], filter[1]  # cont2discrete gives b as one row, and then the sample period
    if _is_sos(filter):
        sos = _within(finite_array(filter, "the sections"), 3 * LONGEST_DENOMINATOR, "sos")
        if sos.ndim != 2 or not sos[:, 3:].any(axis=1).all():
            raise ValueError("each section is [b0, b1, b2, a0, a1, a2], with a denominator that is not zero")
        return Filter("sos", (sos,))
    if len(filter) == 2:
        b, a = (
            samples(part if _is_row(part) else [part], name, allow_complex=True)
            for part, name in zip(filter, "ba", strict=True)
        )
        if not a.any():
            raise ValueError("the denominator a is all zeros")
        return Filter("ba", (_within(b, LONGEST, "b"), _within(a, LONGEST_DENOMINATOR, "a")))
    if len(filter) == 3 and not _is_row(filter[2]):
        gain = finite_array(filter[2], "the gain k").item()
        return Filter("zpk", (_roots(filter[0], "z"), _roots(filter[1], "p"), gain))
    raise TypeError(f"a filter is {_FORMS}")


def poles(filter: Filter) -> NDArray[Any]:
    """The roots of the denominator as it is written."""
    if filter.form == "zpk":
        return filter.parts[1]
    if filter.form == "sos":
        return np.concatenate([np.roots(section[3:]) for section in filter.parts[0]])
    return np.roots(filter.parts[1])


def _degrees(filter: Filter, analog: bool) -> tuple[int, int]:
    """Of the numerator and the denominator, in s or in 1/z."""
    if filter.form == "zpk":
        zeros, roots = (part if analog else part[part != 0] for part in filter.parts[:2])
        return len(zeros), len(roots)
    pairs = [(row[:3], row[3:]) for row in filter.parts[0]] if filter.form == "sos" else [filter.parts]
    top, bottom = (
        sum(max(0, len(np.trim_zeros(pair[side], "f" if analog else "b")) - 1) for pair in pairs) for side in (0, 1)
    )
    return top, bottom


def order(filter: Filter, *, analog: bool) -> int:
    return max(_degrees(filter, analog))


def instability(filter: Filter, *, analog: bool) -> str:
    """Why the filter is not causal and stable, or "" if it is."""
    roots = poles(filter)
    if analog:
        top, bottom = _degrees(filter, analog)
        if roots.size and roots.real.max() >= 0:
            return f"unstable: a pole has real part {roots.real.max():+.4g}"
        return "unstable: with more zeros than poles its gain grows without limit" if top > bottom else ""
    if filter.form != "zpk" and not np.all(filter.parts[0][:, 3] if filter.form == "sos" else filter.parts[1][0]):
        return "not causal: a[0] is zero"
    if roots.size and np.abs(roots).max() >= 1:
        return f"unstable: a pole lies at radius {np.abs(roots).max():.4g}"
    return ""
