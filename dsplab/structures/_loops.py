"""Wraps one sample's statements in a loop, and compiles that."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from dsplab._core.types import Integers

# run(samples, state, fit_data, fit_accumulator) gives the watched values and the state.
Kernel = Callable[..., tuple[list[Any], tuple[Any, ...]]]
_VARIABLE = re.compile(r"\b(?:x|[rv]\d+)\b")
_LONGEST_INLINED = 100  # characters


class Statement(NamedTuple):
    """`name = expression`, and then a line that makes it fit, if it may overflow."""

    name: str
    expression: str
    fitting: str = ""


class Sample(NamedTuple):
    """The work for the input `x`. `following` has each register's next value, and `shown` the watched ones."""

    statements: list[Statement]
    following: dict[str, str]
    shown: str


def _delayed(values: Integers, held: int) -> tuple[Integers, int]:
    """What a register gives out over a block, and what it holds afterward."""
    return np.concatenate([[held], values[:-1]]), int(values[-1])


def _packed(names: Iterable[str]) -> str:
    return "(" + "".join(f"{name}, " for name in names) + ")"


def _compiled(sample: Sample, registers: list[str], before: list[str], loop: str) -> Kernel:
    body = [line for each in sample.statements for line in (f"{each.name} = {each.expression}", each.fitting) if line]
    body.append(f"kept.append(({sample.shown}))")
    if sample.following:
        body.append(f"{_packed(sample.following)} = {_packed(sample.following.values())}")
    state = _packed(name if name in sample.following else f"last_{name}" for name in registers)
    lines = [f"{_packed(registers)} = state", *before, "kept = []", loop, *(f"    {line}" for line in body)]
    heading = "def run(samples, state, fit_data=None, fit_accumulator=None):"
    names: dict[str, Any] = {"delayed": _delayed}
    exec("\n    ".join([heading, *lines, f"return kept, {state}"]), names)
    return names["run"]


def over_a_list(sample: Sample) -> Kernel:
    return _compiled(sample, list(sample.following), [], "for x in samples:")


def _uses(sample: Sample) -> Counter[str]:
    texts = [*(each.expression for each in sample.statements), *sample.following.values(), sample.shown]
    return Counter(_VARIABLE.findall(" ".join(texts)))


def _inlined(sample: Sample) -> Sample:
    """A value that is used once, by a later statement, needs no variable."""
    uses, needed_after = _uses(sample), _uses(sample._replace(statements=[]))
    waiting: dict[str, str] = {}
    statements = []
    for name, expression, fitting in sample.statements:
        expression = _VARIABLE.sub(lambda variable: waiting.get(variable[0], variable[0]), expression)
        if uses[name] == 1 and not (fitting or needed_after[name]) and len(expression) < _LONGEST_INLINED:
            waiting[name] = f"({expression})"
        else:
            statements.append(Statement(name, expression, fitting))
    return sample._replace(statements=statements)


def over_an_array(sample: Sample) -> Kernel:
    """For 64-bit integers. NumPy does beforehand whatever needs only the input and its delay line."""
    before, ahead, following = ["x = samples"], {"x"}, dict(sample.following)
    while delays := [name for name, source in following.items() if source in ahead]:
        before += [f"{name}, last_{name} = delayed({following.pop(name)}, {name})" for name in delays]
        ahead.update(delays)
    statements = []
    for each in sample.statements:
        operands = set(_VARIABLE.findall(each.expression))
        if operands and operands <= ahead and not each.fitting and " if " not in each.expression:
            before.append(f"{each.name} = {each.expression}")
            ahead.add(each.name)
        else:
            statements.append(each)
    rest = Sample(statements, following, sample.shown)
    taken = sorted(ahead & _uses(rest).keys()) or ["x"]
    columns = ", ".join(f"{name}.tolist()" for name in taken)
    loop = f"for {', '.join(taken)} in zip({columns}):" if len(taken) > 1 else f"for {taken[0]} in {columns}:"
    return _compiled(_inlined(rest), list(sample.following), before, loop)
