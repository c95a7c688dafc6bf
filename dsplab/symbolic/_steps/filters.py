"""LaTeX for the numbers and the filters in a design's working."""

import math
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
import sympy as sp

from dsplab._core.filters import Filter
from dsplab._core.roots import come_in_conjugates
from dsplab._core.types import Array, FilterLike, Zpk
from dsplab.spec import Spec
from dsplab.symbolic._steps.working import SHOWN_DIGITS, Step, step
from dsplab.symbolic._steps.writing import over, total

_MOST_FACTORS = 12
_MOST_TERMS = 9
_NOISE = 1e-12
_LINE = 130  # characters of LaTeX, which fill about a notebook's width


def number(value: float | sp.Float, digits: int = SHOWN_DIGITS) -> str:
    """A SymPy float may be past the range of Python's."""
    is_ordinary = value == 0 or 1e-300 < abs(value) < 1e300
    text = f"{float(value) + 0.0:.{digits}g}" if is_ordinary else str(sp.Float(value, digits))
    mantissa, _, exponent = text.partition("e")
    if exponent and 0 < int(exponent) < 7:
        return f"{float(text):.0f}"
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


def listed(*items: str) -> str:
    return r", \qquad ".join(items)


def named(symbol: str, values: Iterable[float], unit: str = "") -> list[str]:
    """`symbol` ends in an open subscript, to which 1 and 2 are added if there are two values."""
    values = list(values)
    marks = [""] if len(values) == 1 else range(1, len(values) + 1)
    return [f"{symbol}{mark}}} = {number(value)}{unit}" for mark, value in zip(marks, values, strict=True)]


def wrapped(start: str, items: Sequence[str], joint: str) -> str:
    """A long row of items, broken into lines before a `joint`."""
    lines = [items[0]]
    for item in items[1:]:
        if len(lines[-1]) + len(item) > _LINE:
            lines.append(f"{joint} {item}")
        else:
            lines[-1] += f" {joint} {item}"
    if len(lines) == 1:
        return f"{start} {lines[0]}"
    return rf"\begin{{aligned}} {start} {{}}& " + r" \\ & ".join(lines) + r" \end{aligned}"


def _upper_half(roots: Array) -> list[tuple[complex, bool]]:
    """The real roots and one of each conjugate pair, each with whether it is a pair."""
    found = []
    for root in np.asarray(roots, complex).ravel():
        real, imaginary = (part if abs(part) > _NOISE * abs(root) else 0.0 for part in (root.real, root.imag))
        if imaginary >= 0:
            found.append((complex(real, imaginary), imaginary > 0))
    return sorted(found, key=lambda each: (not each[1], each[0].real, each[0].imag))


def roots_line(name: str, roots: Array, digits: int = SHOWN_DIGITS) -> str:
    texts = []
    for root, is_pair in _upper_half(roots):
        real = number(root.real, digits) if root.real or not is_pair else ""
        texts.append(rf"{real} \pm j\,{number(root.imag, digits)}" if is_pair else real)
    counted = [text + (rf" \ (\times {texts.count(text)})" if texts.count(text) > 1 else "") for text in texts]
    distinct = _shortened(list(dict.fromkeys(counted)), _MOST_FACTORS) or [r"\text{none}"]
    items = [f"{{{text}}}," for text in distinct[:-1]] + [f"{{{distinct[-1]}}}"]
    return wrapped(rf"\text{{{name}:}}\quad", items, r"\quad")


def _shortened(items: list[str], most: int) -> list[str]:
    return items if len(items) <= most else [*items[: most - 2], r"\cdots", items[-1]]


def polynomial(coefficients: Iterable[float], x: str, digits: int = SHOWN_DIGITS) -> str:
    """In falling powers of s, or of any other letter but z, whose coefficients are in rising powers of 1/z."""
    values, terms = list(coefficients), []
    floor = _NOISE * max(map(abs, values)) if x == "z" else 0
    for index, value in enumerate(values):
        power = -index if x == "z" else len(values) - 1 - index
        monomial = "" if power == 0 else x if power == 1 else f"{x}^{{{power}}}"
        if abs(value) > floor:
            weight = number(value, digits)
            terms.append((weight[:-1] if monomial and weight in ("1", "-1") else weight + " ") + monomial)
    return total(term.strip() for term in _shortened(terms, _MOST_TERMS))


def ratio(b: Iterable[float], a: Iterable[float], x: str, digits: int = SHOWN_DIGITS) -> str:
    return over(polynomial(b, x, digits), polynomial(a, x, digits))


def _real_factors(roots: Array) -> list[list[float]]:
    """Real roots at the origin are taken two at a time, as a band-pass section has them."""
    found = _upper_half(roots)
    factors = [[1, -2 * root.real, abs(root) ** 2] if is_pair else [1, -root.real] for root, is_pair in found if root]
    at_origin = len(found) - len(factors)
    return factors + [[1, 0, 0]] * (at_origin // 2) + [[1, 0]] * (at_origin % 2)


def _product(name: str, gain: str, fractions: list[str]) -> str:
    items = ([] if gain == "1" and fractions else [gain]) + _shortened(fractions, _MOST_FACTORS)
    return wrapped(f"{name} =", items, r"\cdot")


def analog_filter(name: str, zpk: Zpk, x: str = "s", scale: float = 1) -> str:
    """As a product of real factors, with every frequency multiplied by `scale`."""
    zeros, poles = np.atleast_1d(zpk[0]) * scale, np.atleast_1d(zpk[1]) * scale
    if not (come_in_conjugates(zeros) and come_in_conjugates(poles)):
        raise ValueError("the working needs a real filter, in which each complex root has its conjugate")
    gain = sp.Float(np.real(zpk[2])) * sp.Float(scale) ** (len(poles) - len(zeros))
    pairs = list(zip_longest(_real_factors(zeros), _real_factors(poles), fillvalue=[1]))
    if len(pairs) == 1:
        return f"{name} = {ratio([gain * each for each in pairs[0][0]], pairs[0][1], x)}"
    bottom = "".join(f"({polynomial(each, x)})" for _, each in pairs)
    if not len(zeros) and 0 < len(bottom) <= _LINE:
        return f"{name} = {over(number(gain), bottom)}"
    return _product(name, number(gain), [ratio(top, bottom, x) for top, bottom in pairs])


def digits_for(poles: Array) -> int:
    """Poles that crowd z = 1 or z = -1 need more digits, or the filter that is copied down is another."""
    crowding = np.abs(1 - poles**2) ** 2 / 4
    return SHOWN_DIGITS + int(-math.log10(np.clip(crowding[crowding > 0].min(initial=1), 1e-9, 1)))


def digital_filter(name: str, filter: Filter) -> list[str]:
    """In the sections or the polynomials that it has, and also multiplied out if that is short."""
    digits = digits_for(filter.poles())
    if len(filter.ratios) == 1 or (not filter.ratios and filter.order() <= 2):
        return [f"{name} = {ratio(*filter.ba(), 'z', digits)}"]
    pairs: list[tuple[Any, Any]]
    if filter.ratios:
        leads = [b[np.flatnonzero(b)[0]] for b, _ in filter.ratios]
        gain, delay = math.prod(leads), 0
        pairs = [(b / lead, a) for (b, a), lead in zip(filter.ratios, leads, strict=True)]
    else:
        zeros, poles, gain = filter.zpk()
        delay = len(poles) - len(zeros)
        pairs = list(zip_longest(_real_factors(zeros[zeros != 0]), _real_factors(poles[poles != 0]), fillvalue=[1]))
    fractions = [
        ratio(b, a, "z", digits) if any(a[1:]) else rf"\left({polynomial(b, 'z', digits)}\right)" for b, a in pairs
    ]
    lines = [_product(name, number(np.real(gain), digits), ([f"z^{{{-delay}}}"] if delay else []) + fractions)]
    if filter.order() <= 4 and digits <= SHOWN_DIGITS + 1:
        lines.append(f"{name} = {ratio(*filter.ba(), 'z', digits + 1)}")
    return lines


def measured(spec: Spec, filter: FilterLike) -> Step:
    found = spec.measure(filter)
    return step(
        f"Check. The passband's gain spans {found.ripple_db:.3g} dB, and {float(spec.ripple_db):g} dB is allowed. The "
        f"least loss in the stopband is {found.attenuation_db:.4g} dB, and {float(spec.attenuation_db):g} dB is needed."
    )
