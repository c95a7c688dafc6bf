"""The number, id and variable that each problem gets on the new sheet."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from dsplab._commands.sheets.sources import Pick, Source
from dsplab._core.errors import InputError
from dsplab.checking._problems.problem import Problem


@dataclass(frozen=True)
class Placed:
    number: int
    source: Source
    problem: Problem
    id: str
    variable: str


def _distinct(names: Sequence[str]) -> list[str]:
    """A name that recurs gains its problem's number."""
    counts, taken, result = Counter(names), set(names), []
    for number, name in enumerate(names, start=1):
        if counts[name] > 1:
            while name in taken:
                name = f"{name}_{number}"
            taken.add(name)
        result.append(name)
    return result


def place(picks: Sequence[Pick]) -> list[Placed]:
    if twice := [problem.name for problem, count in Counter(pick.problem for pick in picks).items() if count > 1]:
        raise InputError(f"{twice[0]} is named twice")
    ids = _distinct([pick.problem.exercise.id for pick in picks])
    variables = _distinct([pick.problem.exercise.variable for pick in picks])
    rows = enumerate(zip(picks, ids, variables, strict=True), start=1)
    return [Placed(number, pick.source, pick.problem, id, variable) for number, (pick, id, variable) in rows]
