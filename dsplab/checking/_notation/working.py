"""A student's working, one step to a line: finds the first that does not equal the one before."""

import ast
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from dsplab.checking._form import Malformed
from dsplab.checking._notation import arithmetic
from dsplab.checking._notation.answers import constants_of, with_decimal_points
from dsplab.checking._notation.parser import holds, parse
from dsplab.checking._notation.tokens import normalized
from dsplab.checking._notation.units import base_unit, split_unit
from dsplab.checking._verdict import quoted

MOST_LINES = 40
_TOLERANCE = 5e-3  # as for an answer, so that a step may round to three digits
_INDICES = np.arange(-6.0, 14.0)
_UNEVEN = (np.arange(20) + np.sqrt(0.13)) / 20
_POINTS = {
    "n": _INDICES,
    "k": np.roll(_INDICES, 7),
    "t": 6 * (_UNEVEN - 0.3) * np.abs(_UNEVEN - 0.3) * 2,
    "omega": 6 * _UNEVEN - 3,
    "z": (0.7 + _UNEVEN) * np.exp(6j * _UNEVEN),
    "s": (0.5 + 8 * _UNEVEN) * np.exp(2.6j * (np.roll(_UNEVEN, 9) - 0.5)),
}
# What a line may be called: A, x[n], H(e^jω), X(z)/z.
_LABEL = re.compile(r"(?P<name>[^\W\d]\w*)(?P<of>\s*(?:\[[^=\]]{1,12}\]|\([^=]{1,14}\))(?:\s*/\s*[zs])?)?")


def lines_of(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.strip()]


def count_steps(text: str) -> int:
    """A name on the left of `=` is no step."""
    sides = [side.strip() for side in re.split("[=≈\n]", text) if side.strip()]
    is_named = len(sides) > 1 and re.search("[=≈]", lines_of(text)[0]) and _LABEL.fullmatch(sides[0])
    return len(sides) - 1 if is_named else len(sides)


def last_step(text: str) -> str:
    """What the working ends in: the right side of its last line."""
    return re.split("[=≈]", (lines_of(text) or [""])[-1])[-1]


def _is_label(side: str, names: Mapping[str, Any]) -> bool:
    if not _LABEL.fullmatch(side):
        return False
    try:
        tree = parse(side, _POINTS, names)
    except Malformed:
        return True
    # A name that has a value may be given a new one, and may also name a signal, as in y[0].
    return isinstance(tree, ast.Name) and tree.id in names or (side[0] in names and side[1:2] in ("[", "("))


def _value(side: str, names: Mapping[str, Any], points: Mapping[str, Any]) -> Any:
    variables = [name for name in points if name not in names]
    text = with_decimal_points(side)
    try:
        tree = parse(text, variables, names, "Working may use numbers, the givens, and n, k, t, ω, s or z.")
    except Malformed:
        number, scale, unit = split_unit(text, base_unit(text), names)
        if not unit:
            raise
        tree = ast.BinOp(parse(number, variables, names), ast.Mult(), ast.Constant(scale))
    arithmetic.refuse_huge_powers(tree, variables, {name: np.ravel(value)[0] for name, value in names.items()})
    with np.errstate(all="ignore"):
        is_sampled = holds(tree, [name for name in ("n", "k") if name in variables])
        return arithmetic.values(tree, {**points, **names}, is_sampled)


def _are_equal(first: Any, second: Any, tolerance: float = _TOLERANCE) -> bool:
    first, second = np.broadcast_arrays(np.atleast_1d(first), second)
    finite = np.isfinite(first) & np.isfinite(second)
    if not finite.any():
        return bool(np.all(first == second))
    sizes = np.maximum(np.abs(first), np.abs(second))[finite]
    typical = np.median(sizes[sizes > 1e-12]) if (sizes > 1e-12).any() else 0
    with np.errstate(all="ignore"):
        return bool(np.all(np.abs(first - second)[finite] <= tolerance * (sizes + typical * (len(sizes) > 1)) + 1e-12))


def first_bad_step(text: str, given: Mapping[str, Any], domains: Mapping[str, Any]) -> str:
    """A sentence on the first step that fails, or "" if each equals the one before.

    A line that starts with a new name, as in `A = ...`, starts a new chain, and later lines may use that name.
    `domains` has the exercise's own range of any variable.
    """
    lines = lines_of(text)
    if len(lines) > MOST_LINES:
        return f"Your working has more than {MOST_LINES} lines."
    points = _POINTS | {
        name: values[np.linspace(0, len(values) - 1, 20).astype(int)] for name, values in domains.items()
    }
    names: dict[str, Any] = {name: value for name, value in constants_of(given).items() if name not in domains}
    label, before, before_line = "", None, 0
    for number, line in enumerate(lines, start=1):
        try:
            sides = [side.strip() for side in re.split("[=≈]", normalized(line)) if side.strip()]
            name = sides.pop(0).replace(" ", "") if len(sides) > 1 and _is_label(sides[0], names) else label
            if name != label:
                label, before = name, None
            for side in sides:
                value = _value(side, names, points)
                if before is not None and not _are_equal(before, value):
                    if _are_equal(before, value, 4 * _TOLERANCE):
                        return (
                            f"Line {number} is near the step before, but not equal. If you rounded, keep more digits."
                        )
                    if before_line == number:
                        return f"In line {number}, {quoted(side, 80)} does not equal what stands before it."
                    return f"Line {number} does not equal line {before_line}: {quoted(line, 80)}."
                before, before_line = value, number
        except (Malformed, RecursionError) as problem:
            return f"Line {number} cannot be read. {problem if isinstance(problem, Malformed) else 'It is too long.'}"
        if before is not None and label.isidentifier() and label not in points:
            names[label] = before
    return ""
